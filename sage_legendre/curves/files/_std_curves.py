"""Reading the std-curves format: its JSON, numbers, fields and equations."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from itertools import accumulate
from typing import Any, BinaryIO

from ..._algebra.fields.finite_fields import PROVEN_BELOW, prime_field
from ..._algebra.plain_data import Data
from ..._runtime.arguments import brief, limit, one_of, past_limit, positive, within
from ..._runtime.old_sage import remember_prime_field
from ..._runtime.sage_names import (
    GF,
    ZZ,
    Element,
    EllipticCurve,
    EllipticCurve_generic,
    Integer,
    Parent,
    pari,
)
from ..models import edwards_curve, montgomery_curve
from ..models._curve import Curve

Record = Data

# Standards print hexadecimal numbers in groups: 0xFFFFFFFF FFFFAC73, or 01:b8:fa.
_BYTES = re.compile(r"[0-9a-fA-F]{1,2}(:[0-9a-fA-F]{2})+")
_NUMBER = re.compile(r"([-+]?)(?:0[xX]([0-9a-fA-F]+)|([0-9]+)(?:\.0+)?)")
_FORMS = {"Weierstrass": "ab", "Montgomery": "ab", "Edwards": "cd", "TwistedEdwards": "ad"}


def member(record: object, key: str, where: str) -> Any:
    if not isinstance(record, dict) or record.get(key) is None:
        raise ValueError(f"{where} has no {key!r}")
    return record[key]


def is_blank(value: object) -> bool:
    """The database writes what it lacks as empty texts, or leaves it out."""
    if isinstance(value, dict):
        return all(map(is_blank, value.values()))
    return value in (None, "", [])


def number(value: object, what: str) -> Integer:
    text = value.strip() if isinstance(value, str) and within("text", len(value)) else ""
    joined = "".join(text.split())
    if _BYTES.fullmatch(joined):
        text = "0x" + joined.replace(":", "")
    elif re.match(r"[-+]?0[xX]", text):
        text = re.sub(r"\s+0[xX]|[\s:]", "", text)
    match = _NUMBER.fullmatch(text)
    if not match:
        raise ValueError(f"{what} must be a decimal or hexadecimal integer, not {brief(value)}")
    sign, hexadecimal, decimal = match.groups()
    size = ZZ(hexadecimal, 16) if hexadecimal else ZZ(decimal, 10)
    return -size if sign == "-" else size


def _choice(value: object, choices: Iterable[str], what: str) -> str:
    folded = value.strip().casefold() if isinstance(value, str) else None
    return one_of(next((c for c in choices if c.casefold() == folded), value), choices, what)


def _coefficients(terms: object, degree: int, what: str) -> list[Integer]:
    if not isinstance(terms, list):
        raise ValueError(f"the 'poly' of {what} must be a list of terms")
    found = [ZZ.zero()] * (degree + 1)
    for term in terms:
        power, c = (
            number(member(term, key, f"a term of {what}"), f"a {key} of {what}")
            for key in ("power", "coeff")
        )
        if not 0 <= power <= degree:
            raise ValueError(f"a power in {what} must be from 0 to {degree}, not {brief(power)}")
        found[power] += c
    return found


def _field_of(record: Record) -> Parent:
    data = member(record, "field", "the entry")
    kind = _choice(member(data, "type", "the field"), ("Prime", "Binary", "Extension"), "the field")
    if kind == "Prime":
        return prime_field(number(member(data, "p", "the field"), "p"))
    if _choice(data.get("basis", "poly"), ("poly", "normal"), "the basis") == "normal":
        raise ValueError("a normal basis is not supported; give the curve in a polynomial basis")
    p = ZZ(2) if kind == "Binary" else number(member(data, "base", "the field"), "the base")
    base = prime_field(p)
    degree = positive(number(member(data, "degree", "the field"), "the degree"), "the degree")
    within("field_bits", degree * (p - 1).nbits())
    modulus = base["x"](_coefficients(member(data, "poly", "the field"), degree, "the field"))
    if modulus.degree() != degree or not pari(modulus).polisirreducible():
        raise ValueError(f"the field's polynomial must be irreducible, and of degree {degree}")
    if degree == 1:
        return base
    field = GF((p, degree), "t", modulus=modulus.monic(), proof=p < PROVEN_BELOW)
    remember_prime_field(field)
    return field


def element(field: Parent, data: object, what: str) -> Element:
    """Read a polynomial, or an integer: in a binary field, its bits are the coefficients."""
    degree, p = field.degree(), field.characteristic()
    if isinstance(data, dict) and "poly" in data:
        coefficients = _coefficients(data["poly"], degree - 1, what)
    else:
        value = number(member(data, "raw", what) if isinstance(data, dict) else data, what)
        coefficients = value.bits() if p == 2 else [value]
        if degree > 1 and (len(coefficients) > degree or (p > 2 and abs(value) >= p)):
            raise ValueError(f"{what} is too large for the field")
    return field(
        coefficients[0] if degree == 1 and coefficients else field.modulus().parent()(coefficients)
    )


def curve_in_form(field: Parent, form: str, first: Element, second: Element) -> Curve:
    """Return the curve with the two parameters that the format gives this form."""
    if form == "Montgomery":
        return montgomery_curve(field, first, second)
    if form != "Weierstrass":
        return edwards_curve(field, second, **{_FORMS[form][0]: first})
    binary = field.characteristic() == 2
    return weierstrass_curve(field, [1, first, 0, 0, second] if binary else [first, second])


def weierstrass_curve(field: Parent, coefficients: list[Element | int]) -> EllipticCurve_generic:
    try:
        return EllipticCurve(field, coefficients)
    except ArithmeticError:
        raise ValueError("these coefficients give a singular curve") from None


def curve_of_record(record: Record) -> Curve:
    field = _field_of(record)
    form = _choice(member(record, "form", "the entry"), _FORMS, "the form")
    data = member(record, "params", "the entry")
    values = (element(field, member(data, key, "'params'"), key) for key in _FORMS[form])
    return curve_in_form(field, form, *values)


_STRING = re.compile(r'"(?:[^"\\]|\\.)*"?', re.DOTALL)


def read_json(file: BinaryIO, name: str) -> Any:
    """Return the data of a file in any Unicode encoding. Numbers stay text, and so exact."""
    data = file.read(limit("file_bytes") + 1)
    if len(data) > limit("file_bytes"):
        raise past_limit("file_bytes", f"the file {name}", "give a smaller file")
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:  # only names and descriptions can be other than ASCII
        text = data.decode("cp1252", "replace")
    brackets = re.findall(r"[][{}]", _STRING.sub("", text))
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    if any(depth > limit("file_depth") for depth in depths):
        raise past_limit("file_depth", f"the file {name}", "give a file of curves")
    try:
        return json.loads(text, parse_int=str, parse_float=str, object_pairs_hook=_without_repeats)
    except ValueError as error:
        raise ValueError(f"the file {name} is not valid JSON: {error}") from None


def _without_repeats(pairs: list[tuple[str, object]]) -> Data:
    result: Data = {}
    for key, value in pairs:
        if result.setdefault(key, value) != value:
            raise ValueError(f"the key {brief(key)} has two different values in one object")
    return result
