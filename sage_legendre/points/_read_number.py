"""Input normalisation: a user's number becomes an element of an exact field, or a ball."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple, TypeAlias

from .._algebra.balls import bits_for_digits
from .._algebra.qqbar import ball
from .._runtime.arguments import check_limit, quote
from .._runtime.old_sage import remember_prime_field
from .._runtime.sage_names import (
    QQ,
    SR,
    ZZ,
    ComplexBall,
    ComplexBallField,
    ComplexField,
    Element,
    Expression,
    FiniteField,
    QQbar,
    parent,
)
from ._parser import parse
from ._read_tau import DOUBLE_PRECISION, as_sage_number, is_inexact

Number: TypeAlias = int | float | complex | Fraction | str | Expression | Element

_GUARD_BITS = 64  # the working precision is three times that of the input, plus these


class Approximate(NamedTuple):
    """A ball at a high working precision, and the ``precision`` that results should have."""

    ball: ComplexBall
    precision: int


def approximate(value: Number, what: str) -> Approximate:
    """
    Enclose a user's real or complex number, which error messages call ``what``.

    A float or a decimal text stands for exactly the rational that it spells.
    """
    if isinstance(value, str):
        parsed = parse(value)
        precision = max(DOUBLE_PRECISION, bits_for_digits(parsed.decimals or 0))
        return Approximate(ball(QQbar(parsed.value), 3 * precision + _GUARD_BITS), precision)

    ring = parent(value)
    has_precision = hasattr(ring, "precision") and ring is not SR
    precision = int(ring.precision()) if has_precision else DOUBLE_PRECISION
    digits = check_limit("digits", precision * 3 // 10 + 1)
    field = ComplexBallField(10 * digits + _GUARD_BITS)  # ten bits hold three digits
    if isinstance(value, (float, complex)) or str(ring).endswith("Double Field"):
        value = ComplexField(DOUBLE_PRECISION)(value)
    try:
        enclosure = field(value)
    except (TypeError, ValueError):
        raise TypeError(f"{what} must be a real or complex number, not {quote(value)}") from None
    if not (enclosure.real().is_finite() and enclosure.imag().is_finite()):
        raise ValueError(f"{what} must be finite, not {quote(value)}")
    return Approximate(enclosure, precision)


def read_number(value: Number, what: str) -> Element | Approximate:
    """
    Return a user's value as an element of an exact field if possible, and else as a ball.

    Error messages call the value ``what``.
    """
    value = as_sage_number(value)
    if is_inexact(value):
        return approximate(value, what)
    if isinstance(value, str):
        return parse(value).value
    if isinstance(value, Expression):
        if value.variables():
            raise TypeError(
                f"for a generic {what}, give the generator of a rational function field"
            )
        try:
            return QQbar(value)
        except (TypeError, ValueError, NotImplementedError, ImportError):
            return approximate(value, what)
    if parent(value) in (int, ZZ):
        return QQ(value)
    if isinstance(value, Element) and _lies_in_integral_domain(value):
        return _in_fraction_field(value)
    raise TypeError(f"{what} must be a number or an element of a field, not {quote(value)}")


def _lies_in_integral_domain(value: Element) -> bool:
    """Tell whether the parent of an element is a ring without zero divisors."""
    ring = value.parent()
    return hasattr(ring, "is_integral_domain") and bool(ring.is_integral_domain())


def _in_fraction_field(value: Element) -> Element:
    """Return an element of an integral domain in its fraction field. ``Zmod`` becomes ``GF``."""
    field = value.parent().fraction_field()
    if field.characteristic() and field.is_finite() and not isinstance(field, FiniteField):
        field = field.field()
    remember_prime_field(field)
    return field(value)
