"""Exact questions about a tree, and the operations whose branch or domain depends on one."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from ..._algebra.balls import first_ball, is_parted_from_zero, sign_by_balls
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import QQ, Algebraic, ComplexBall, Rational, RealBall, RealIntervalField
from ..._runtime.user_warnings import warn_every_time
from ..arithmetic._digits import settled_parts
from . import _tree
from ._expansion import Expansion, Undecided
from ._tree import ZERO, Node
from ._writing import cancels

_RATIONAL_BITS = 100  # the least height up to which a rational number is recognised


def is_zero(x: Node) -> bool:
    """Decide exactly, or raise ``Undecided``."""
    if x.kind == "rational" or not x.ball(128).contains_zero() or not x.ball(512).contains_zero():
        return x is ZERO
    if "zero" not in x.memo:
        x.memo["zero"] = any(map(is_zero, x.inputs)) if x.kind == "product" else _zero_test(x)
    return bool(x.memo["zero"])


@long_call
def _zero_test(x: Node) -> bool:
    """Try formal cancellation, then balls that have overcome any cancellation, then the proof."""
    expansion = Expansion()
    if cancels(x):
        return True
    with suppress(Undecided):
        if not expansion.of(x)[0]:
            return True
    depth = x.depth()
    if is_parted_from_zero(x.ball, depth):
        return False
    return expansion.vanishes(expansion.of(x)[0])


def warn_undecided(question: str, cause: object) -> None:
    warn_every_time(f"{question}, but that is not proven: {cause}")


def sign(x: Node) -> int:
    """Return the sign of a real number."""
    return 0 if is_zero(x) else sign_by_balls(x.ball)


def if_real(x: Node) -> Node | None:
    """Return a tree of the number that is known to be real, or None if it is not real."""
    return _tree.real_part(x) if is_zero(_tree.imaginary_part(x)) else None


def power(x: Node, exponent: Rational) -> Node:
    """Return the principal power."""
    whole = exponent.denominator() == 1
    if whole and exponent >= 0:
        return _tree.raised(x, exponent)
    if is_zero(x):
        if exponent < 0:
            raise ZeroDivisionError("symbolic division by zero")
        return ZERO
    if whole:
        return _tree.raised(x, exponent)
    z = first_ball(x.ball, lambda z: z.accuracy() > 8, 128)
    if z.real() < 0 and (real := if_real(x)):
        size = _tree.product(_tree.rational(-1), real)
        return _tree.product(_tree.unity(exponent), _tree.raised(size, exponent))
    return _tree.raised(x, exponent)


def absolute(x: Node) -> Node:
    if x.real:
        return _tree.product(_tree.rational(sign(x)), x)
    return ZERO if is_zero(x) else _tree.modulus(x)


def likely_rational(x: Node) -> Rational | None:
    """
    Return the rational number that a ball around x suggests, if there is one.

    Its height may be as large as that of the rationals from which x was built.
    """
    heights = (top.data.height().nbits() for top in x.steps() if top.kind == "rational")
    height_bits = _RATIONAL_BITS + 2 * max(heights, default=0)
    if not x.ball(128).imag().contains_zero():
        return None
    z = first_ball(x.ball, lambda z: _is_narrow(z, height_bits), 5 * height_bits)
    if not z.imag().contains_zero():
        return None
    if z.contains_zero():
        return QQ.zero()
    if abs(z.real().abs().log().mid()) > height_bits:
        return None
    guess = RealIntervalField(z.parent().precision())(z.real()).simplest_rational()
    return guess if guess.height().nbits() <= height_bits else None


def _is_narrow(z: ComplexBall, height_bits: int) -> bool:
    """Tell whether a ball holds at most one rational of this height, and none by chance."""
    return bool(z.rad() << 3 * height_bits < 1 or z.below_abs() >> height_bits > 1)


def proven_rational(x: Node) -> Rational | None:
    """Return x as a rational number if a ball suggests one and it is proven, and else None."""
    guess = likely_rational(x)
    with suppress(Undecided):
        if guess is not None and is_zero(_tree.subtracted(x, _tree.rational(guess))):
            return guess
    return None


def algebraic_number(x: Node) -> Algebraic | None:
    """Return the number in ``QQbar`` or ``AA``, or None if it is not of weight 0."""
    if "algebraic" not in x.memo:
        x.memo["algebraic"] = x.data if x.kind == "algebraic" else Expansion().algebraic(x)
    return x.memo["algebraic"]


def _part_equals(x: Node, which: int, value: Rational) -> bool:
    part = (_tree.real_part, _tree.imaginary_part)[which](x)
    try:
        return is_zero(_tree.subtracted(part, _tree.rational(value)))
    except Undecided as cause:
        name = ("real", "imaginary")[which]
        warn_undecided(f"to hundreds of digits the {name} part is {value}", cause)
        return True


def parts_of(x: Node, digits: int) -> list[RealBall]:
    """Enclose the real and imaginary parts until their digits are certain."""
    return settled_parts(x.ball, partial(_part_equals, x), digits)
