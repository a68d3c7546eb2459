"""
Reading the std-curves format: its JSON, numbers, fields and equations.

A *record* is the JSON object of one curve, and a *form* is the shape of its equation. The arguments
``what`` and ``where`` are the words by which an error names the faulty value.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from typing import Any, BinaryIO

from ..._algebra.fields.finite_fields import PROVEN_BELOW, prime_field
from ..._algebra.plain_data import Data
from ..._runtime.arguments import (
    check_limit,
    checked_choice,
    checked_positive,
    limit,
    limit_error,
    quote,
)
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
_HEXADECIMAL_PREFIX = re.compile(r"[-+]?0[xX]")
_GROUP_SEPARATOR = re.compile(r"\s+0[xX]|[\s:]")
_NUMBER = re.compile(r"([-+]?)(?:0[xX]([0-9a-fA-F]+)|([0-9]+)(?:\.0+)?)")
_JSON_STRING = re.compile(r'"(?:[^"\\]|\\.)*"?', re.DOTALL)

_FIELD_TYPES = ("Prime", "Binary", "Extension")
_PARAMETER_NAMES = {
    "Weierstrass": ("a", "b"),
    "Montgomery": ("a", "b"),
    "Edwards": ("c", "d"),
    "TwistedEdwards": ("a", "d"),
}


def required_member(record: object, key: str, where: str) -> Any:
    """Return the value at the ``key`` of a JSON object, which must be there and not be null."""
    if not isinstance(record, dict) or record.get(key) is None:
        raise ValueError(f"{where} has no {key!r}")
    return record[key]


def is_blank(value: object) -> bool:
    """Tell whether a JSON ``value`` is absent or empty, as the database writes what it lacks."""
    if isinstance(value, dict):
        return all(map(is_blank, value.values()))
    return value in (None, "", [])


def _join_digit_groups(text: str) -> str:
    """Return a hexadecimal number in groups as one word with ``0x``, and other text as it is."""
    without_spaces = "".join(text.split())
    if _BYTES.fullmatch(without_spaces):
        return "0x" + without_spaces.replace(":", "")
    if _HEXADECIMAL_PREFIX.match(text):
        return _GROUP_SEPARATOR.sub("", text)
    return text


def read_integer(value: object, what: str) -> Integer:
    """Return the integer that the text ``value`` gives, in decimal or hexadecimal digits."""
    match = None
    if isinstance(value, str):
        check_limit("text", len(value))
        match = _NUMBER.fullmatch(_join_digit_groups(value.strip()))
    if match is None:
        raise ValueError(f"{what} must be a decimal or hexadecimal integer, not {quote(value)}")
    sign, hexadecimal, decimal = match.groups()
    magnitude = ZZ(hexadecimal, 16) if hexadecimal else ZZ(decimal, 10)
    return -magnitude if sign == "-" else magnitude


def _read_keyword(value: object, keywords: Iterable[str], what: str) -> str:
    """Return that of the ``keywords`` which ``value`` spells, without regard to case."""
    if isinstance(value, str):
        for keyword in keywords:
            if keyword.casefold() == value.strip().casefold():
                return keyword
    return checked_choice(value, keywords, what)  # which raises the usual error


def _read_coefficients(terms: object, degree: int, what: str) -> list[Integer]:
    """Return the coefficients up to ``degree`` of a polynomial's ``terms``, the constant first."""
    if not isinstance(terms, list):
        raise ValueError(f"the 'poly' of {what} must be a list of terms")
    coefficients = [ZZ.zero()] * (degree + 1)
    where = f"a term of {what}"
    for term in terms:
        power = read_integer(required_member(term, "power", where), f"a power of {what}")
        coefficient = read_integer(required_member(term, "coeff", where), f"a coeff of {what}")
        if not 0 <= power <= degree:
            raise ValueError(f"a power in {what} must be from 0 to {degree}, not {quote(power)}")
        coefficients[power] += coefficient
    return coefficients


def _read_field(record: Record) -> Parent:
    """Return the finite field of a curve's ``record``."""
    data = required_member(record, "field", "the entry")
    kind = _read_keyword(required_member(data, "type", "the field"), _FIELD_TYPES, "the field")
    if kind == "Prime":
        return prime_field(read_integer(required_member(data, "p", "the field"), "p"))
    if _read_keyword(data.get("basis", "poly"), ("poly", "normal"), "the basis") == "normal":
        raise ValueError("a normal basis is not supported; give the curve in a polynomial basis")
    if kind == "Binary":
        return _read_extension_field(data, ZZ(2))
    p = read_integer(required_member(data, "base", "the field"), "the base")
    return _read_extension_field(data, p)


def _read_extension_field(data: Data, p: Integer) -> Parent:
    """Return the extension of GF(p) with the degree and the polynomial in a field's ``data``."""
    base = prime_field(p)
    degree = read_integer(required_member(data, "degree", "the field"), "the degree")
    degree = checked_positive(degree, "the degree")
    check_limit("field_bits", degree * (p - 1).nbits())
    terms = required_member(data, "poly", "the field")
    modulus = base["x"](_read_coefficients(terms, degree, "the field"))
    if modulus.degree() != degree or not pari(modulus).polisirreducible():
        raise ValueError(f"the field's polynomial must be irreducible, and of degree {degree}")
    if degree == 1:
        return base
    field = GF((p, degree), "t", modulus=modulus.monic(), proof=p < PROVEN_BELOW)
    remember_prime_field(field)
    return field


def read_element(field: Parent, data: object, what: str) -> Element:
    """
    Return the element of the ``field`` that ``data`` gives, as a polynomial or as an integer.

    In a binary field, the bits of an integer are the coefficients.
    """
    degree = field.degree()
    p = field.characteristic()
    if isinstance(data, dict) and "poly" in data:
        coefficients = _read_coefficients(data["poly"], degree - 1, what)
    else:
        text = required_member(data, "raw", what) if isinstance(data, dict) else data
        value = read_integer(text, what)
        if p == 2:
            coefficients = value.bits()
            is_too_large = len(coefficients) > degree
        else:
            coefficients = [value]
            is_too_large = abs(value) >= p
        if degree > 1 and is_too_large:
            raise ValueError(f"{what} is too large for the field")
    if degree == 1 and coefficients:
        return field(coefficients[0])
    polynomial_ring = field.modulus().parent()
    return field(polynomial_ring(coefficients))


def curve_in_form(field: Parent, form: str, first: Element, second: Element) -> Curve:
    """Return the curve over the ``field`` with the two parameters that the format gives a form."""
    if form == "Montgomery":
        return montgomery_curve(field, first, second)
    if form == "Edwards":
        return edwards_curve(field, second, c=first)
    if form == "TwistedEdwards":
        return edwards_curve(field, second, a=first)
    if field.characteristic() == 2:  # y² + xy = x³ + ax² + b
        return weierstrass_curve(field, [1, first, 0, 0, second])
    return weierstrass_curve(field, [first, second])


def weierstrass_curve(field: Parent, coefficients: list[Element | int]) -> EllipticCurve_generic:
    """Return Sage's curve with these ``coefficients``, or raise a ``ValueError`` if singular."""
    try:
        return EllipticCurve(field, coefficients)
    except ArithmeticError:
        raise ValueError("these coefficients give a singular curve") from None


def curve_of_record(record: Record) -> Curve:
    """Return the curve that a ``record`` describes, in the record's own form."""
    field = _read_field(record)
    form = _read_keyword(required_member(record, "form", "the entry"), _PARAMETER_NAMES, "the form")
    data = required_member(record, "params", "the entry")
    first, second = (
        read_element(field, required_member(data, name, "'params'"), name)
        for name in _PARAMETER_NAMES[form]
    )
    return curve_in_form(field, form, first, second)


def read_json(file: BinaryIO, name: str) -> object:
    """
    Return the data of an open JSON ``file``, which an error calls by this ``name``.

    Any Unicode encoding is read. Numbers stay text, and so exact.
    """
    data = file.read(limit("file_bytes") + 1)
    if len(data) > limit("file_bytes"):
        raise limit_error("file_bytes", f"the file {name}", "give a smaller file")
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:  # only names and descriptions can be other than ASCII
        text = data.decode("cp1252", "replace")
    if _nests_deeper_than(text, limit("file_depth")):
        raise limit_error("file_depth", f"the file {name}", "give a file of curves")
    try:
        return json.loads(
            text, parse_int=str, parse_float=str, object_pairs_hook=_dict_without_conflicts
        )
    except ValueError as error:
        raise ValueError(f"the file {name} is not valid JSON: {error}") from None


def _nests_deeper_than(text: str, largest_depth: int) -> bool:
    """Tell whether the brackets of a JSON ``text``, outside its strings, nest past this depth."""
    depth = 0
    for bracket in re.findall(r"[][{}]", _JSON_STRING.sub("", text)):
        depth += 1 if bracket in "[{" else -1
        if depth > largest_depth:
            return True
    return False


def _dict_without_conflicts(pairs: list[tuple[str, object]]) -> Data:
    """Return the dictionary of these ``pairs``, refusing a key that has two different values."""
    result: Data = {}
    for key, value in pairs:
        if result.setdefault(key, value) != value:
            raise ValueError(f"the key {quote(key)} has two different values in one object")
    return result
