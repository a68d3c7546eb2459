"""Newton's method in balls on a modular equation Φ(U, V) = 0 of Weber's function."""

from __future__ import annotations

from functools import cache, lru_cache

from .._runtime.sage_names import ComplexBall, ComplexBallField, Integer, Parent
from .interpolation import WEBER, modular_equation

_SLACK_BITS = 32  # a step starts from this much more than half of its precision


@cache
def _terms(level: int) -> list[tuple[Integer, int, int]]:
    """List the triples (c, i, k) with Φ = Σ c·Uⁱ·Vᵏ, for a prime ``level`` above 3."""
    return [
        (c, m * level % WEBER.order + n * WEBER.order, level + 1 - m)
        for m, polynomial in enumerate(modular_equation(WEBER, level))
        for n, c in enumerate(polynomial.list())
        if c != 0
    ]


@lru_cache(8)
def _growing_fields(start: int, end: int) -> list[Parent]:
    """List the fields of balls for the steps that lead from ``start`` bits to ``end`` bits."""
    precisions = [end]
    while precisions[-1] > 2 * (start - _SLACK_BITS):
        precisions.append(precisions[-1] // 2 + _SLACK_BITS)
    return [ComplexBallField(precision) for precision in reversed(precisions)]


def _power(known: dict[int, ComplexBall], n: int) -> ComplexBall:
    """Return the n-th power of ``known[1]``, and record it among the ``known`` powers."""
    if n not in known:
        first = n - 1 if n % 2 == 1 else n // 2
        known[n] = _power(known, first) * _power(known, n - first)
    return known[n]


def _term_values(level: int, u: ComplexBall, v: ComplexBall) -> list[ComplexBall]:
    """List the values of the ``_terms``. Most of them are powers of u·v."""
    powers_of_u = {1: u}
    powers_of_v = {1: v}
    powers_of_product = {1: u * v}
    values = []
    for c, i, k in _terms(level):
        if i == k:
            value = _power(powers_of_product, i)
        else:
            value = _power(powers_of_u, i - k) if i > k else _power(powers_of_v, k - i)
            if i > 0 and k > 0:
                value *= _power(powers_of_product, min(i, k))
        values.append(value if c == 1 else value * c)
    return values


def refined_root(level: int, u: ComplexBall, v: ComplexBall) -> ComplexBall:
    """
    Return a ball around V at the precision of ``u``, given a short ball ``v`` around it.

    The number U in ``u`` must satisfy Φ(U, V) = 0. For the midpoint M of a ball around V, the
    quotient Φ(U, M)/(M − V) is a mean of ∂Φ/∂V over that ball. So each step keeps V enclosed. If
    the derivative may vanish, the result is a ball of infinite radius.
    """
    for field in _growing_fields(v.parent().precision(), u.parent().precision()):
        short_field = v.parent()
        # A conversion keeps all digits of the midpoint, which would slow down each product.
        short_terms = _term_values(level, short_field(u).round(), v)
        v_times_derivative = short_field.zero()
        for (_, _, k), term in zip(_terms(level), short_terms):
            if k > 0:
                v_times_derivative += term * k
        midpoint = field(v.squash())
        residual = sum(_term_values(level, field(u).round(), midpoint), field.zero())
        correction = short_field(residual) * v / v_times_derivative
        v = midpoint - field(correction)
    return v
