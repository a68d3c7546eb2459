"""Whether an equation or an inequality between two constants holds, with proof."""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress

from ..._algebra.balls import first_ball
from ..._runtime.sage_names import SR, ComplexBall, Element, Expression, parent
from . import _decisions, _tree
from ._expansion import Undecided
from ._reading import enclosure
from ._symbolic import converted
from ._tree import Node

Comparison = Callable[..., object]  # such as ``operator.le``

_EQUALITIES = (operator.eq, operator.ne)


def holds(comparison: Comparison, left: Node, right: Node | Expression) -> bool:
    """
    Tell whether ``comparison(left, right)`` is true. Numbers that are not real have no order.

    The right side is an expression if it cannot be read as a tree. If no proof is found, warn, and
    answer as for two numbers that are unequal and have no order.
    """
    try:
        if isinstance(right, Node):
            return _holds_exactly(comparison, _tree.subtracted(left, right))
        return _holds_for_expression(comparison, left, right)
    except Undecided as cause:
        _decisions.warn_undecided("the two sides may be equal", cause)
        return comparison is operator.ne


def _holds_exactly(comparison: Comparison, difference: Node) -> bool:
    """Compare a difference with zero."""
    if _decisions.is_zero(difference):
        return bool(comparison(0, 0))
    if comparison in _EQUALITIES:
        return comparison is operator.ne
    real = _decisions.if_real(difference)
    return real is not None and bool(comparison(_decisions.sign(real), 0))


def _holds_for_expression(comparison: Comparison, left: Node, right: Expression) -> bool:
    """Compare with a float at its own precision, and with any other constant by balls."""
    if right.is_infinity():
        is_comparable = comparison in _EQUALITIES or _decisions.if_real(left) is not None
        return is_comparable and bool(comparison(SR.zero(), right))
    if right.is_numeric() and _is_float(number := right.pyobject()):
        with suppress(TypeError):  # as Sage compares a float with an algebraic number
            return bool(comparison(converted(left, parent(number)), number))
    difference = _nonzero_difference(left, right)
    if comparison in _EQUALITIES:
        return comparison is operator.ne
    if not difference.imag().contains_zero():
        return False
    if not difference.imag().is_zero() and not _are_both_real(left, right):
        raise Undecided("their difference is not known to be real")
    return bool(comparison(difference.real().mid(), 0))


def _is_float(number: Element) -> bool:
    field = parent(number)
    return field in (float, complex) or hasattr(field, "precision")


def _are_both_real(left: Node, right: Expression) -> bool:
    is_real = enclosure(right, 128).imag().is_zero()
    return is_real and _decisions.if_real(left) is not None


def _nonzero_difference(left: Node, right: Expression) -> ComplexBall:
    """Return a ball around the difference that excludes zero, or raise ``Undecided``."""
    # Each precision is tried until it exceeds the bits to which unequal numbers may well agree.
    most_bits = 2 * left.depth()
    difference = first_ball(
        lambda bits: left.ball(bits) - enclosure(right, bits),
        lambda z: not z.contains_zero() or z.parent().precision() > most_bits,
        128,
    )
    if difference.contains_zero():
        raise Undecided("their digits agree, and one is not made of radicals, pi and gamma")
    return difference
