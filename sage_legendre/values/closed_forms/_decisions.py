"""
Exact questions about the number of a tree: whether it is zero, real, rational or algebraic.

Powers and absolute values are here too, as their branch or domain depends on such a question.
A function that finds no proof raises ``UndecidedClosedForm``, unless it says otherwise.
"""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from ..._algebra.balls import first_ball, is_separated_from_zero, sign_by_balls
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import QQ, Algebraic, ComplexBall, Rational, RealBall, RealIntervalField
from ..._runtime.user_warnings import warn_every_time
from ..arithmetic._digits import parts_with_certain_digits
from . import _tree
from ._cancellation import cancels
from ._errors import UndecidedClosedForm
from ._expansion import TreeExpansion
from ._tree import ZERO, AlgebraicNode, MultiplicationNode, Node, RationalNode

FIRST_BITS = 128  # the precision of the first ball, which answers most questions
_SECOND_BITS = 512
_RATIONAL_BITS = 100  # the least height up to which a rational number is recognised
_BRANCH_ACCURACY = 8  # bits; so accurate a ball cannot meet both the negative axis and Re z ≥ 0


def is_zero(x: Node) -> bool:
    """Tell exactly whether x is zero."""
    if isinstance(x, RationalNode):
        return x is ZERO
    if not x.ball(FIRST_BITS).contains_zero() or not x.ball(_SECOND_BITS).contains_zero():
        return False
    if x.facts.is_zero is None:
        if isinstance(x, MultiplicationNode):
            x.facts.is_zero = any(map(is_zero, x.inputs))
        else:
            x.facts.is_zero = _decide_if_zero(x)
    return x.facts.is_zero


@long_call
def _decide_if_zero(x: Node) -> bool:
    """
    Tell exactly whether x is zero, where the first balls around it contain zero.

    The cheap tests come first: formal cancellation in the formula and in the expansion, and then
    balls so narrow that they have overcome any likely cancellation. The full proof is last.
    """
    expansion = TreeExpansion()
    if cancels(x):
        return True
    with suppress(UndecidedClosedForm):
        if not expansion.expand(x).numerator:
            return True
    if is_separated_from_zero(x.ball, x.agreement_bits()):
        return False
    return expansion.vanishes(expansion.expand(x).numerator)


def warn_undecided(statement: str, cause: object) -> None:
    """Warn that ``statement`` is not proven, and give the ``cause``."""
    warn_every_time(f"{statement}, but that is not proven: {cause}")


def sign(x: Node) -> int:
    """Return the sign of the real number x, as −1, 0 or 1."""
    return 0 if is_zero(x) else sign_by_balls(x.ball)


def as_real(x: Node) -> Node | None:
    """Return a tree of the same number that is marked as real, or None if x is not real."""
    return _tree.real_part(x) if is_zero(_tree.imaginary_part(x)) else None


def principal_power(x: Node, exponent: Rational) -> Node:
    """Return the principal power x^exponent of any x, or raise ``ZeroDivisionError``."""
    is_integral = exponent.denominator() == 1
    if is_integral and exponent >= 0:
        return _tree.power(x, exponent)
    if is_zero(x):
        if exponent < 0:
            raise ZeroDivisionError("symbolic division by zero")
        return ZERO
    if is_integral:
        return _tree.power(x, exponent)

    # No ball can choose a branch on the negative axis, so there (−1)^exponent is taken out.
    ball = first_ball(x.ball, lambda z: z.accuracy() > _BRANCH_ACCURACY, FIRST_BITS)
    if ball.real() < 0:
        real = as_real(x)
        if real is not None:
            positive = _tree.negative(real)
            return _tree.product(_tree.root_of_unity(exponent), _tree.power(positive, exponent))
    return _tree.power(x, exponent)


def quotient(x: Node, y: Node) -> Node:
    """Return x/y, or raise ``ZeroDivisionError``."""
    return _tree.product(x, principal_power(y, QQ(-1)))


def absolute_value(x: Node) -> Node:
    """Return |x| for any x."""
    if x.is_real:
        return _tree.product(_tree.rational(sign(x)), x)
    return ZERO if is_zero(x) else _tree.absolute_value(x)


def likely_rational(x: Node) -> Rational | None:
    """
    Return the rational number that a ball around x suggests, or None. This proves nothing.

    Its height may be as large as that of the rationals from which x was built.
    """
    rationals = (node.value for node in x.bottom_up() if isinstance(node, RationalNode))
    largest_bits = max((value.height().nbits() for value in rationals), default=0)
    height_bits = _RATIONAL_BITS + 2 * largest_bits
    if not x.ball(FIRST_BITS).imag().contains_zero():
        return None

    ball = first_ball(x.ball, lambda z: _singles_out_rational(z, height_bits), 5 * height_bits)
    if not ball.imag().contains_zero():
        return None
    if ball.contains_zero():
        return QQ.zero()
    log_of_size = ball.real().abs().log().mid()
    if abs(log_of_size) > height_bits:
        return None
    interval = RealIntervalField(ball.parent().precision())(ball.real())
    guess = interval.simplest_rational()
    return guess if guess.height().nbits() <= height_bits else None


def _singles_out_rational(ball: ComplexBall, height_bits: int) -> bool:
    """Tell whether a ball holds at most one rational of ``height_bits``, and none by chance."""
    is_narrow = ball.rad() << (3 * height_bits) < 1
    return bool(is_narrow or ball.below_abs() >> height_bits > 1)


def proven_rational(x: Node) -> Rational | None:
    """Return x as a rational number if a ball suggests one and it is proven, and else None."""
    guess = likely_rational(x)
    if guess is None:
        return None
    with suppress(UndecidedClosedForm):
        if is_zero(_tree.difference(x, _tree.rational(guess))):
            return guess
    return None


def algebraic_number(x: Node) -> Algebraic | None:
    """Return x as an element of ``QQbar`` or ``AA``, or None if x is transcendental."""
    if isinstance(x, AlgebraicNode):
        return x.number
    facts = x.facts
    if facts.algebraic_number is None and not facts.is_transcendental:
        facts.algebraic_number = TreeExpansion().algebraic_number(x)
        facts.is_transcendental = facts.algebraic_number is None
    return facts.algebraic_number


def _coordinate_equals(x: Node, coordinate: int, value: Rational) -> bool:
    """
    Tell whether the real part (``coordinate`` 0) or imaginary part (1) of x equals ``value``.

    Their digits are known to agree. If no proof is found, warn and return ``True``.
    """
    if coordinate == 0:
        name, part = "real", _tree.real_part(x)
    else:
        name, part = "imaginary", _tree.imaginary_part(x)
    try:
        return is_zero(_tree.difference(part, _tree.rational(value)))
    except UndecidedClosedForm as cause:
        warn_undecided(f"to hundreds of digits the {name} part is {value}", cause)
        return True


def real_and_imaginary_balls(x: Node, digits: int) -> list[RealBall]:
    """Return balls around the real and imaginary parts of x that fix ``digits`` digits of each."""
    return parts_with_certain_digits(x.ball, partial(_coordinate_equals, x), digits)
