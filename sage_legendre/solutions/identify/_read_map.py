"""From any spelling of a rational map to its numerator and denominator over Q or a number field."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from contextlib import suppress

from ..._algebra.fields.number_fields import are_coprime, in_one_field, is_embedded
from ..._runtime.arguments import brief, within
from ..._runtime.sage_names import (
    AA,
    GF,
    QQ,
    ZZ,
    Element,
    Expression,
    FractionFieldElement,
    MPolynomial,
    NumberFieldBase,
    Polynomial,
    QQbar,
    parent,
)
from ...points._parser import parse_map
from ...points._read_tau import is_inexact

_PRIME = 2**61 - 1
_SUM_AND_PRODUCT = {"add_vararg": operator.add, "mul_vararg": operator.mul}
# The group holds a name. Numbers and the commands of LaTeX are passed over.
_WORD = re.compile(r"0[xX][0-9a-fA-F]+|[0-9.]+(?:[eE][-+]?[0-9]+)?|\\[a-zA-Z]+|([^\W\d]\w*)")
_CONSTANT = re.compile(r"(?i:sqrt|exp|pi)\w*|[iIeπⅈ𝑖]")
_PRODUCT_IN_X = re.compile(r"x[x0-9]*")


def read_map(h: Element | Expression | str) -> tuple[Polynomial, Polynomial]:
    """Return coprime polynomials in x, over Q or an embedded number field."""
    top, bottom = _fraction(_parsed(h) if isinstance(h, str) else h)
    within("maps", max(top.degree(), bottom.degree()))
    field = top.base_ring()
    if field in (QQbar, AA):
        field, images = in_one_field([*top, *bottom])
        length = top.degree() + 1
        top, bottom = field["x"](images[:length]), field["x"](images[length:])
    elif field is ZZ:
        field = QQ
    elif field is not QQ and not isinstance(field, NumberFieldBase):
        raise TypeError(f"h must be over Q or a number field, not over {brief(field)}")
    elif field is not QQ and not is_embedded(field):
        raise ValueError("the field of h must be absolute and have an embedding, which fixes mu")
    top, bottom = (field["x"](list(f)) for f in (top, bottom))
    if not are_coprime(top, bottom):
        common = top.gcd(bottom)
        top, bottom = top // common, bottom // common
    return top, bottom


def _parsed(text: str) -> FractionFieldElement:
    """Read a text in any one variable, which is renamed for the parser."""
    within("text", len(text))
    names = {name for name in _WORD.findall(text) if name and not _CONSTANT.fullmatch(name)}
    if len(names) > 1 and not all(map(_PRODUCT_IN_X.fullmatch, names)):
        first, second = map(brief, sorted(names)[:2])
        raise ValueError(
            f"cannot read {brief(text)}: a map is a rational function of one variable, and this "
            f"holds both {first} and {second}"
        )
    renamed = text
    if len(names) == 1 and set(*names) != {"x"}:
        renamed = _WORD.sub(lambda word: "x" if word[1] in names else word[0], text)
    try:
        return parse_map(renamed)
    except ValueError as error:
        raise ValueError(str(error).replace(brief(renamed), brief(text), 1)) from None


def _modulo_prime(h: Expression, constants: dict[str, int]) -> FractionFieldElement:
    """
    Refuse an expression with a part of too high a degree, before Sage multiplies it out.

    Return its image modulo a prime, where the degrees are cheap to follow. Each part that is not
    rational gets an arbitrary residue, which ``constants`` remembers.
    """
    field, operation = GF(_PRIME)["x"].fraction_field(), h.operator()
    if h.is_symbol():
        return field.gen()
    if _is_rational(h):
        return field(field.base_ring()(h.pyobject()))
    parts = [_modulo_prime(part, constants) for part in h.operands()] if h.variables() else []
    if parts and operation is operator.pow and _is_rational(h.operands()[1]):
        exponent = QQ(h.operands()[1].pyobject())
        within("maps", _degree(parts[0]) * abs(exponent).floor())
        if exponent.is_integer():
            return parts[0] ** ZZ(exponent)
    combine = _SUM_AND_PRODUCT.get(getattr(operation, "__name__", ""))
    if not parts or combine is None:
        return field(constants.setdefault(repr(h), pow(3, 100 + len(constants) ** 3, _PRIME)))
    result = parts[0]
    for part in parts[1:]:
        result = combine(result, part)
        within("maps", _degree(result))
    return result


def _is_rational(h: Expression) -> bool:
    return bool(h.is_numeric() and parent(h.pyobject()) in (ZZ, QQ, int))


def _degree(f: FractionFieldElement) -> int:
    return int(max(f.numerator().degree(), f.denominator().degree()))


def _fraction(h: Element | Expression) -> tuple[Polynomial, Polynomial]:
    if hasattr(h, "defining_polynomials"):
        return _of_dynamical_system(h)
    if isinstance(h, Expression):
        if len(h.variables()) != 1 or is_inexact(h):
            raise ValueError(f"h must be an exact function of one variable, not {brief(h)}")
        with suppress(ZeroDivisionError):  # by a constant that the prime divides
            _modulo_prime(h, {})
        try:
            h = h.fraction(QQbar)
        except (TypeError, ValueError, NotImplementedError):
            raise ValueError(
                f"{brief(h)} is no rational function with algebraic coefficients"
            ) from None
    if isinstance(h, Element) and hasattr(h.parent(), "variable_names") and hasattr(h, "numerator"):
        parts = (h.numerator(), h.denominator()) if h.parent().is_field() else (h, h.parent().one())
        if all(isinstance(f, Polynomial) for f in parts):
            return parts
        if (
            all(hasattr(f, "variables") for f in parts)
            and len({*parts[0].variables(), *parts[1].variables()}) == 1
        ):
            return _in_x(parts[0]), _in_x(parts[1])
    raise TypeError(
        f"h must be a rational function of one variable, or a dynamical system, not {brief(h)}"
    )


def _in_x(f: MPolynomial, degree: Callable[[tuple[int, ...]], int] = sum) -> Polynomial:
    terms = {within("maps", degree(exponents)): c for exponents, c in f.dict().items()}
    return f.base_ring()["x"](terms)


def _of_dynamical_system(h: Element) -> tuple[Polynomial, Polynomial]:
    line, forms = h.domain(), h.defining_polynomials()
    if line.ambient_space().dimension_relative() != 1 or line != h.codomain() or len(forms) > 2:
        raise TypeError("a dynamical system must act on the projective line")
    if len(forms) == 1:
        return _fraction(forms[0])
    top, bottom = (_in_x(f, lambda exponents: exponents[0]) for f in forms)
    return top, bottom
