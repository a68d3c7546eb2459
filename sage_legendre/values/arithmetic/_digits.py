"""Correctly rounded decimal values of exact numbers."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import log2

from ..._algebra.balls import bits_for, first_ball
from ..._algebra.qqbar import ball, origin
from ..._runtime.arguments import checked_precision, positive, within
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
from ._description import CMDescriptor


def _rounded(part: RealBall, digits: int) -> set[str]:
    field = RealField(part.parent().precision() + 32)
    ends = part.lower(), part.upper()
    return {field(end).str(digits=max(digits, 2), no_sci=False) for end in ends}


def parts_of(number: Algebraic, digits: int) -> list[RealBall]:
    """Enclose both parts of an algebraic number until their digits are certain."""
    point = origin(number)
    return settled_parts(
        point.ball if isinstance(point, CMDescriptor) else partial(ball, number),
        lambda which, value: bool((number.imag() if which else number.real()) == value),
        digits,
    )


def settled_parts(
    enclose: Callable[[int], ComplexBall], equals: Callable[[int, Rational], bool], digits: int
) -> list[RealBall]:
    """
    Raise the precision until the digits of the real and of the imaginary part are certain.

    A part that stays on zero, or between two roundings, gets the exact test ``equals``.
    """
    start = bits_for(digits) + 32

    def settled(part: RealBall, which: int, bits: int) -> RealBall | None:
        if part.contains_zero():
            zero = part.is_zero() or (bits >= 2 * start and equals(which, QQ.zero()))
            return part.parent().zero() if zero else None
        if part.accuracy() < start - 16:
            return None
        if len(_rounded(part, digits)) == 1:
            return part
        if bits < 4 * start:
            return None
        mantissa, _, exponent = (
            part.mid().str(digits=max(digits, 2) + 1, no_sci=False).partition("e")
        )
        tie = QQ(mantissa.replace(".", "")) * QQ(10) ** (int(exponent or 0) - max(digits, 2))
        return part if equals(which, tie) else None

    def both(bits: int) -> list[RealBall | None]:
        value = enclose(bits)
        return [settled(value.real(), 0, bits), settled(value.imag(), 1, bits)]

    return first_ball(both, lambda parts: all(part is not None for part in parts), start)


def approximation(
    parts: Callable[[int], list[RealBall]], prec: int | None, digits: int | None
) -> Element:
    """Round the parts to a float, one step off the nearest where that would print wrongly."""
    if prec is None and digits is not None:
        prec = bits_for(within("digits", positive(digits, "digits")))
    precision = checked_precision(53 if prec is None else prec)
    field = RealField(precision)
    digits = max(int((precision - 1) / log2(10)), 2)
    results = []
    for part in parts(digits):
        nearest, text = field(part.mid()), part.mid().str(digits=digits, no_sci=False)
        choices = (nearest, nearest.nextabove(), nearest.nextbelow())
        results.append(
            next((x for x in choices if x.str(digits=digits, no_sci=False) == text), nearest)
        )
    return results[0] if len(results) == 1 else ComplexField(precision)(*results)


def ball_texts(value: ComplexBall, digits: int) -> tuple[str, str]:
    """Write the digits of a ball that are certain, but for a unit in the last place."""

    def text(part: RealBall) -> str:
        certain = min(digits, int(min(part.accuracy(), 4 * digits + 8) / log2(10)) - 1)
        return "0" if part.contains_zero() else part_text(part, max(certain, 2))

    return text(value.real()), text(value.imag())


def part_text(part: RealBall, digits: int) -> str:
    """Use an exponent only for a number that is tiny, or too large for its digits."""
    if part.is_zero():
        return "0"
    value, digits = part.mid(), max(digits, 2)
    plain = -5 <= value.n(64).abs().log10() < digits
    return str(value.str(digits=digits, no_sci=2 if plain else None)).rstrip(".")


def complex_cell(real: str, imaginary: str) -> Cell:
    """Join the parts of a decimal value."""

    def join(x: str, y: str, unit: str) -> str:
        if imaginary == "0":
            return x
        if real == "0":
            return y + unit
        return f"{x} {'-' if y.startswith('-') else '+'} {y.lstrip('-')}{unit}"

    def tex(text: str) -> str:
        mantissa, _, exponent = text.partition("e")
        return rf"{mantissa} \cdot 10^{{{exponent}}}" if exponent else text

    return Cell(join(real, imaginary, "*I"), join(tex(real), tex(imaginary), r"\,i"))
