"""From a CM value to its checked expression in radicals, or to a refusal if that is too long."""

from __future__ import annotations

import operator
from contextlib import suppress

from ..._algebra.balls import PrecisionError, with_enough_precision
from ..._runtime.arguments import limit, past_limit
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import (
    QQ,
    SR,
    ZZ,
    ComplexBall,
    Expression,
    Integer,
    Parent,
    pari,
    prod,
)
from ...points import _forms
from .._description import Description
from .._functions import LAMBDA, J
from ._galois import GaloisGroup, odd_primes
from ._genus import sign_if_real
from ._terms import Radical, total
from ._tower import TooLong, Tower

_READABLE = 300  # the cost of an expression that is not worth improving


@long_call
def radical_expression(point: Description) -> Expression:
    """Return the value in radicals."""
    longest, function = limit("radicals"), point.function
    form = _forms.primitive(point.form)
    class_number = ZZ(pari(_forms.discriminant(form)).quadclassunit()[0])
    if _predicted_length(function is J, _forms.discriminant(form), class_number) > longest:
        raise _too_long(longest)
    disc = function.order_discriminant(form)
    group = GaloisGroup(disc, odd_primes(len(_forms.reduced_forms(disc))))
    size = 5 * ZZ(-_forms.discriminant(form)).isqrt()

    def attempt(precision: int) -> Expression:
        expression = _written(point, group, precision, longest)
        _check(expression, point, precision)
        return expression

    try:
        return with_enough_precision(attempt, 128 + size * class_number)
    except TooLong:
        raise _too_long(longest) from None


def _predicted_length(of_j: bool, disc: int, class_number: Integer) -> int:
    """
    Predict the length from the class number and the size of j, to refuse before any work.

    The constants are fitted to actual lengths, which they meet within a factor of about three.
    """
    digits = 4 * ZZ(-disc).isqrt() // 3
    # Only for Δ ≡ 5 mod 8 does the way from j to λ pass through a cubic equation.
    leaves = _leaves(class_number) * (1 if of_j or disc % 8 != 5 else 35)
    return int(leaves * (25 + digits * class_number // 12))


def _leaves(order: Integer) -> int:
    """Count the numbers at the bottom of a tower, with a weight for the roots of unity."""
    sizes = (((1 + (p - 1) * _leaves(p - 1)) * (p // 2)) ** e for p, e in order.factor())
    return int(prod(sizes))


def _too_long(longest: int) -> ValueError:
    subject = f"an expression of over {longest} characters"
    return past_limit("radicals", subject, "use the minimal polynomial (minpoly)")


def _written(point: Description, group: GaloisGroup, precision: int, longest: int) -> Expression:
    function, scale = point.function, point.function.denominator
    x = group.value(lambda g: scale * function.at(function.moved(point.form, g), precision)).orbit()
    if function is J and x.degree == 1:
        return _factored(x.integer())
    tower = Tower(longest)
    ways = [tower.write(x, True)]
    if function is LAMBDA and x.degree > 2:  # λ − 1 may be the one that a symmetry inverts
        ways.append(total([Radical(scale), tower.write(x - scale, True)], sign_if_real(x)))
    expression = min(((way * QQ((1, scale))).expression for way in ways), key=_length)

    def cost(e: Expression) -> int:
        """Count characters, and for each bit lost in evaluation two more."""
        return _length(e) + 2 * int(
            min(precision - enclosure(e, x.ball.parent()).accuracy(), precision)
        )

    # A value far below its conjugates comes out as a difference of nearly equal numbers.
    # Its inverse does not, and 16/λ and 4/k are integers too.
    if function is not J and cost(expression) > _READABLE:
        with suppress(TooLong):
            inverse = scale / tower.write(x**-1 * scale**2, True).expression
            expression = min(expression, inverse, key=cost)
    if _length(expression) > longest:
        raise TooLong
    return expression


def _length(expression: Expression) -> int:
    return len(repr(expression))


def _factored(j: Integer) -> Expression:
    """Write an integer as a multiple of its largest cube, held so that Sage leaves it so."""
    base = prod((p ** (e // 3) for p, e in j.factor()), ZZ.one()) if j else ZZ.one()
    if base == 1:
        return SR(j)
    cube = SR(base).power(3, hold=True)
    # Inside a product, a held power survives only as the base of another.
    return cube if j == base**3 else cube.power(1, hold=True).mul(j // base**3, hold=True)


def _check(expression: Expression, point: Description, precision: int) -> None:
    """Evaluate the finished expression, so that Sage's automatic rewriting is checked too."""
    value = point.ball(precision)
    result = enclosure(expression, value.parent())
    if not result.overlaps(value):
        raise ArithmeticError("the expression in radicals does not evaluate to the number")
    if not (result - value).above_abs() <= value.below_abs() >> 64 and not result.is_zero():
        raise PrecisionError("the expression cannot be told from its neighbours")


def enclosure(expression: Expression, field: Parent) -> ComplexBall:
    """Evaluate an expression in radicals in balls, with principal branches."""
    operation, operands = expression.operator(), expression.operands()
    if operation is None:
        number = expression.pyobject()
        return field(QQ(number.real()), QQ(number.imag()))
    if operation is operator.pow:
        return enclosure(operands[0], field) ** QQ(operands[1].pyobject())
    return operation(*(enclosure(operand, field) for operand in operands))
