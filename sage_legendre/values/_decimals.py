"""Correctly rounded decimal values of exact numbers."""

from __future__ import annotations

from collections.abc import Callable
from math import ceil, log2

from .._algebra.balls import precisions
from .._runtime.sage_names import AlgebraicNumber, ComplexBall, Element, RealBall, RealField
from .._runtime.typesetting import Cell
from ._description import Description

_TIE_DOUBLINGS = 3  # a part that still straddles a rounding boundary then is right either way


def bits_for(digits: int) -> int:
    """Return the precision at which Sage prints this many digits."""
    return ceil((digits + 1) * log2(10))


def _rounded(part: RealBall, digits: int) -> set[str]:
    field = RealField(part.parent().precision() + 32)
    ends = part.lower(), part.upper()
    return {field(end).str(digits=max(digits, 2), no_sci=False) for end in ends}


def settled_parts(
    enclose: Callable[[int], ComplexBall], digits: int, is_zero: Callable[[int], bool]
) -> list[RealBall]:
    """
    Enclose the real and imaginary parts until their first digits are certain.

    ``is_zero(0)`` and ``is_zero(1)`` decide exactly whether a part vanishes.
    """
    start = bits_for(digits) + 32
    for step, precision in enumerate(precisions(start)):
        value = enclose(precision)
        parts = [value.real(), value.imag()]
        for index, part in enumerate(parts):
            if part.contains_zero() and step and is_zero(index):
                parts[index] = part.parent().zero()
        if all(
            len(_rounded(part, digits)) == 1 or part.accuracy() > start << _TIE_DOUBLINGS
            for part in parts
        ):
            break
    return parts


def parts_of(point: Description, digits: int) -> list[RealBall]:
    def is_zero(index: int) -> bool:
        if index:
            return bool(point.real_valued)
        # A number on the imaginary axis is conjugate to its negative.
        f = point.polynomial()
        symmetric = f(-f.parent().gen()) in (f, -f)
        return bool(symmetric and AlgebraicNumber(point).real() == 0)

    return settled_parts(point.ball, digits, is_zero)[: 1 if point.real_valued else 2]


def floats(parts: Callable[[int], list[RealBall]], precision: int) -> list[Element]:
    """Round the parts to floats, one step off the nearest where that one would print wrongly."""
    field = RealField(precision)
    digits = max(int((precision - 1) / log2(10)), 2)
    results = []
    for part in parts(digits + 2):
        nearest, text = field(part.mid()), part.mid().str(digits=digits, no_sci=False)
        choices = (nearest, nearest.nextabove(), nearest.nextbelow())
        results.append(
            next((x for x in choices if x.str(digits=digits, no_sci=False) == text), nearest)
        )
    return results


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
