"""Whether an equation or an inequality between two constants holds, with proof."""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress

from ..._algebra.balls import first_ball
from ..._runtime.sage_names import SR, ComplexBall, Element, Expression, parent
from . import _decisions, _tree
from ._conversions import approximate_in
from ._decisions import FIRST_BITS
from ._errors import UndecidedClosedForm
from ._reading import enclosure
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
            return _compare_with_zero(comparison, _tree.difference(left, right))
        return _compare_with_expression(comparison, left, right)
    except UndecidedClosedForm as cause:
        _decisions.warn_undecided("the two sides may be equal", cause)
        return comparison is operator.ne


def _compare_with_zero(comparison: Comparison, x: Node) -> bool:
    """Tell exactly whether ``comparison(x, 0)`` is true."""
    if _decisions.is_zero(x):
        return bool(comparison(0, 0))
    if comparison in _EQUALITIES:
        return comparison is operator.ne
    real = _decisions.as_real(x)
    return real is not None and bool(comparison(_decisions.sign(real), 0))


def _compare_with_expression(comparison: Comparison, left: Node, right: Expression) -> bool:
    """
    Tell whether ``comparison(left, right)`` is true, for a constant ``right`` that has no tree.

    A float is compared at its own precision, as Sage compares it with an algebraic number. Any
    other finite constant is compared by balls, which can prove only that the two are unequal.
    """
    if right.is_infinity():
        is_comparable = comparison in _EQUALITIES or _decisions.as_real(left) is not None
        return is_comparable and bool(comparison(SR.zero(), right))
    if right.is_numeric():
        number = right.pyobject()
        if _is_float(number):
            with suppress(TypeError):  # the float is real, and the left side is not
                return bool(comparison(approximate_in(left, parent(number)), number))

    difference = _nonzero_difference(left, right)
    if comparison in _EQUALITIES:
        return comparison is operator.ne
    if not difference.imag().contains_zero():
        return False
    if not difference.imag().is_zero() and not _are_both_real(left, right):
        raise UndecidedClosedForm("their difference is not known to be real")
    return bool(comparison(difference.real().mid(), 0))


def _is_float(number: Element) -> bool:
    """Tell whether ``number`` is inexact: a float, an interval or a ball, real or complex."""
    field = parent(number)
    return field in (float, complex) or hasattr(field, "precision")


def _are_both_real(left: Node, right: Expression) -> bool:
    """Return ``True`` if ``left`` is real and a ball proves that ``right`` is real."""
    right_is_real = enclosure(right, FIRST_BITS).imag().is_zero()
    return right_is_real and _decisions.as_real(left) is not None


def _nonzero_difference(left: Node, right: Expression) -> ComplexBall:
    """Return a ball around left − right that excludes zero, or raise ``UndecidedClosedForm``."""
    # Each precision is tried until it exceeds the bits to which unequal numbers may well agree.
    most_bits = 2 * left.agreement_bits()
    difference = first_ball(
        lambda bits: left.ball(bits) - enclosure(right, bits),
        lambda ball: not ball.contains_zero() or ball.parent().precision() > most_bits,
        FIRST_BITS,
    )
    if difference.contains_zero():
        raise UndecidedClosedForm(
            "their digits agree, and one is not made of radicals, pi and gamma"
        )
    return difference
