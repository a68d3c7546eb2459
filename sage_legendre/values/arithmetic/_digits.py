"""
Correctly rounded decimal values of exact numbers.

A *part* in this module is the real or the imaginary part of a number, enclosed in a real ball.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import log2

from ..._algebra.balls import bits_for_digits, first_ball
from ..._algebra.qqbar import ball, origin
from ..._runtime.arguments import check_limit, checked_positive, checked_precision
from ..._runtime.sage_names import (
    QQ,
    Algebraic,
    ComplexBall,
    ComplexField,
    Element,
    Rational,
    RealBall,
    RealField,
)
from ..._runtime.typesetting import Cell
from ._descriptor import CMDescriptor

_REAL, _IMAGINARY = 0, 1
_GUARD_BITS = 32
_DEFAULT_PRECISION = 53
_FEWEST_DIGITS = 2  # Sage prints no fewer
_SMALLEST_PLAIN_EXPONENT = -5  # a number below 10 to this power is written with an exponent


def _scientific_text(x: Element, digits: int) -> str:
    """Return the floating-point number ``x`` to these ``digits``, always with an exponent."""
    return str(x.str(digits=digits, no_sci=False))


def _has_certain_digits(part: RealBall, digits: int) -> bool:
    """Tell whether both ends of the ball ``part`` round to the same ``digits``."""
    field = RealField(part.parent().precision() + _GUARD_BITS)
    lower = _scientific_text(field(part.lower()), digits)
    upper = _scientific_text(field(part.upper()), digits)
    return lower == upper


def _nearest_tie(part: RealBall, digits: int) -> Rational:
    """Return the midpoint of ``part`` to one more digit: the tie between its two roundings."""
    mantissa, _, exponent = _scientific_text(part.mid(), digits + 1).partition("e")
    return QQ(mantissa.replace(".", "")) * QQ(10) ** (int(exponent or 0) - digits)


def real_and_imaginary_balls(number: Algebraic, digits: int) -> list[RealBall]:
    """Return balls around both parts of an algebraic ``number``, with these ``digits`` certain."""

    def part_equals(which: int, value: Rational) -> bool:
        """Tell whether the real or the imaginary part is exactly ``value``."""
        part = number.imag() if which == _IMAGINARY else number.real()
        return bool(part == value)

    descriptor = origin(number)
    enclose = descriptor.ball if isinstance(descriptor, CMDescriptor) else partial(ball, number)
    return parts_with_certain_digits(enclose, part_equals, digits)


def parts_with_certain_digits(
    enclose: Callable[[int], ComplexBall], equals: Callable[[int, Rational], bool], digits: int
) -> list[RealBall]:
    """
    Return balls around the real and the imaginary part of a number, with these ``digits`` certain.

    ``enclose(bits)`` is a ball around the number. No precision decides a part that is zero, or is
    midway between two roundings. Such a part gets the exact test ``equals(which, value)``, where
    ``which`` is 0 for the real part and 1 for the imaginary part.
    """
    start = bits_for_digits(digits) + _GUARD_BITS
    printed_digits = max(digits, _FEWEST_DIGITS)

    def part_if_certain(part: RealBall, which: int, bits: int) -> RealBall | None:
        """Return ``part``, or an exact zero, if its digits are certain, and else None."""
        if part.contains_zero():
            is_zero = part.is_zero() or (bits >= 2 * start and equals(which, QQ.zero()))
            return part.parent().zero() if is_zero else None
        if part.accuracy() < start - _GUARD_BITS // 2:
            return None
        if _has_certain_digits(part, printed_digits):
            return part
        if bits >= 4 * start and equals(which, _nearest_tie(part, printed_digits)):
            return part
        return None

    def parts_at(bits: int) -> list[RealBall | None]:
        """List both parts at this precision, with None for one that is not yet certain."""
        z = enclose(bits)
        return [part_if_certain(z.real(), _REAL, bits), part_if_certain(z.imag(), _IMAGINARY, bits)]

    return first_ball(parts_at, lambda parts: all(part is not None for part in parts), start)


def _float_with_right_digits(part: RealBall, precision: int, digits: int) -> Element:
    """Return the float nearest to ``part``, or the next one if only that prints these digits."""
    nearest = RealField(precision)(part.mid())
    right_text = _scientific_text(part.mid(), digits)
    for candidate in (nearest, nearest.nextabove(), nearest.nextbelow()):
        if _scientific_text(candidate, digits) == right_text:
            return candidate
    return nearest


def approximation(
    parts: Callable[[int], list[RealBall]], prec: int | None, digits: int | None
) -> Element:
    """
    Return a real or complex float, of ``prec`` bits or these ``digits``, that prints correctly.

    ``parts(n)`` lists the real part and, for a complex result, the imaginary part, each with n
    digits certain.
    """
    if prec is None and digits is not None:
        prec = bits_for_digits(check_limit("digits", checked_positive(digits, "digits")))
    precision = checked_precision(_DEFAULT_PRECISION if prec is None else prec)
    printed_digits = max(int((precision - 1) / log2(10)), _FEWEST_DIGITS)
    floats = [
        _float_with_right_digits(part, precision, printed_digits) for part in parts(printed_digits)
    ]
    if len(floats) == 1:
        return floats[0]
    return ComplexField(precision)(*floats)


def ball_texts(value: ComplexBall, digits: int) -> tuple[str, str]:
    """Return the real and the imaginary part of a ball as text, with at most these ``digits``."""

    def certain_text(part: RealBall) -> str:
        """Return the digits of ``part`` that are certain, but for a unit in the last place."""
        if part.contains_zero():
            return "0"
        accurate_bits = min(part.accuracy(), 4 * digits + 8)  # an exact ball's accuracy is huge
        certain_digits = int(accurate_bits / log2(10)) - 1
        return part_text(part, min(digits, certain_digits))

    return certain_text(value.real()), certain_text(value.imag())


def part_text(part: RealBall, digits: int) -> str:
    """Return ``part`` to these ``digits``, with an exponent only if it is tiny or too large."""
    if part.is_zero():
        return "0"
    value = part.mid()
    digits = max(digits, _FEWEST_DIGITS)
    if _SMALLEST_PLAIN_EXPONENT <= value.n(64).abs().log10() < digits:
        text = value.str(digits=digits, no_sci=2)  # Sage's code for "never an exponent"
    else:
        text = value.str(digits=digits, no_sci=None)
    return str(text).rstrip(".")


def _decimal_in_latex(text: str) -> str:
    """Return a decimal ``text`` in LaTeX, with any exponent written as a power of 10."""
    mantissa, _, exponent = text.partition("e")
    return rf"{mantissa} \cdot 10^{{{exponent}}}" if exponent else text


def _complex_text(real: str, imaginary: str, unit: str) -> str:
    """Return "real + imaginary·unit" as text, without a part that is "0"."""
    if imaginary == "0":
        return real
    if real == "0":
        return imaginary + unit
    sign = "-" if imaginary.startswith("-") else "+"
    return f"{real} {sign} {imaginary.lstrip('-')}{unit}"


def complex_cell(real: str, imaginary: str) -> Cell:
    """Return the complex number with these decimal parts, as plain text and as LaTeX."""
    plain = _complex_text(real, imaginary, "*I")
    typeset = _complex_text(_decimal_in_latex(real), _decimal_in_latex(imaginary), r"\,i")
    return Cell(plain, typeset)
