"""Newton's method in balls, on two kinds of modular equation Φ(U, V) = 0 of a prime level ℓ."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from math import gcd
from typing import NamedTuple, Protocol

from .._runtime.sage_names import ComplexBall, ComplexBallField, Integer, Parent
from .interpolation import WEBER, modular_equation

_SLACK_BITS = 32  # a step starts from this much more than half of its precision

# Klein's and Fricke's polynomials A and B with j = A(t)·B(t)³/t, from the constant term up, for
# each prime level at which Γ₀(ℓ) has the genus 0.
_FACTORS_OF_J = {
    2: ((1,), (16, 1)),
    3: ((27, 1), (3, 1)),
    5: ((1,), (5, 10, 1)),
    7: ((49, 13, 1), (1, 5, 1)),
    13: ((13, 5, 1), (1, 19, 20, 7, 1)),
}


class BallEquation(Protocol):
    """A polynomial Φ(U, V) that can be evaluated at balls."""

    def value(self, u: ComplexBall, v: ComplexBall) -> ComplexBall:
        """Enclose Φ(u, v)."""

    def v_times_derivative(self, u: ComplexBall, v: ComplexBall) -> ComplexBall:
        """Enclose V·∂Φ/∂V at (u, v)."""


def _power(known: dict[int, ComplexBall], n: int) -> ComplexBall:
    """Return the n-th power of ``known[1]``, and record it among the ``known`` powers."""
    if n not in known:
        first = n - 1 if n % 2 == 1 else n // 2
        known[n] = _power(known, first) * _power(known, n - first)
    return known[n]


@cache
def _weber_terms(level: int) -> list[tuple[Integer, int, int]]:
    """List the triples (c, i, k) with Φ = Σ c·Uⁱ·Vᵏ, for Weber's equation of this ``level``."""
    return [
        (c, m * level % WEBER.order + n * WEBER.order, level + 1 - m)
        for m, polynomial in enumerate(modular_equation(WEBER, level))
        for n, c in enumerate(polynomial.list())
        if c != 0
    ]


class WeberEquation(NamedTuple):
    """The equation between U = f(τ) and V = f(ℓτ), for a prime ℓ = ``level`` above 3."""

    level: int

    def value(self, u: ComplexBall, v: ComplexBall) -> ComplexBall:
        """Enclose Φ(u, v)."""
        return sum(self._term_values(u, v), v.parent().zero())

    def v_times_derivative(self, u: ComplexBall, v: ComplexBall) -> ComplexBall:
        """Enclose V·∂Φ/∂V at (u, v)."""
        total = v.parent().zero()
        for (_, _, k), term in zip(_weber_terms(self.level), self._term_values(u, v)):
            if k > 0:
                total += term * k
        return total

    def _term_values(self, u: ComplexBall, v: ComplexBall) -> list[ComplexBall]:
        """List the values of the ``_weber_terms``. Most of them are powers of u·v."""
        powers_of_u = {1: u}
        powers_of_v = {1: v}
        powers_of_product = {1: u * v}
        values = []
        for c, i, k in _weber_terms(self.level):
            if i == k:
                value = _power(powers_of_product, i)
            else:
                value = _power(powers_of_u, i - k) if i > k else _power(powers_of_v, k - i)
                if i > 0 and k > 0:
                    value *= _power(powers_of_product, min(i, k))
            values.append(value if c == 1 else value * c)
        return values


def _polynomial_value(coefficients: Sequence[int], powers: dict[int, ComplexBall]) -> ComplexBall:
    """Return Σ coefficients[n]·tⁿ, given some ``powers`` of t."""
    total = powers[1].parent()(coefficients[0])
    for n in range(1, len(coefficients)):
        total += _power(powers, n) * coefficients[n]
    return total


class EtaEquation(NamedTuple):
    """
    The equation between U = j(τ) and V = η(τ/ℓ)/η(τ), for ℓ = ``level`` among 2, 3, 5, 7 and 13.

    Let s = 24/gcd(24, ℓ − 1) and t = Vˢ. Then Φ = A(t)·B(t)³ − U·t. Fricke's involution sends t to
    ℓ^(s/2)/t, and j(τ) to j(τ/ℓ).
    """

    level: int

    def value(self, u: ComplexBall, v: ComplexBall) -> ComplexBall:
        """Enclose Φ(u, v)."""
        t = v ** self._exponent()
        return self._j_times(t) - u * t

    def v_times_derivative(self, u: ComplexBall, v: ComplexBall) -> ComplexBall:
        """Enclose V·∂Φ/∂V at (u, v), which is s·t·∂Φ/∂t."""
        t = v ** self._exponent()
        powers = {1: t}
        factors = _FACTORS_OF_J[self.level]
        a, b = (_polynomial_value(factor, powers) for factor in factors)
        t_da, t_db = (
            _polynomial_value([n * c for n, c in enumerate(factor)], powers) for factor in factors
        )
        return (b * b * (t_da * b + a * t_db * 3) - u * t) * self._exponent()

    def isogenous_j(self, v: ComplexBall) -> ComplexBall:
        """Enclose j(τ/ℓ), given a ball ``v`` around V."""
        s = self._exponent()
        reciprocal = v**s / self.level ** (s // 2)  # that of the image of t
        return self._j_times(~reciprocal) * reciprocal

    def _exponent(self) -> int:
        """Return s."""
        return 24 // gcd(24, self.level - 1)

    def _j_times(self, t: ComplexBall) -> ComplexBall:
        """Enclose A(t)·B(t)³, which is j times ``t``."""
        powers = {1: t}
        a, b = (_polynomial_value(factor, powers) for factor in _FACTORS_OF_J[self.level])
        return b * b * b * a


@lru_cache(8)
def _growing_fields(start: int, end: int) -> list[Parent]:
    """List the fields of balls for the steps that lead from ``start`` bits to ``end`` bits."""
    precisions = [end]
    while precisions[-1] > 2 * (start - _SLACK_BITS):
        precisions.append(precisions[-1] // 2 + _SLACK_BITS)
    return [ComplexBallField(precision) for precision in reversed(precisions)]


def refined_root(equation: BallEquation, u: ComplexBall, v: ComplexBall) -> ComplexBall:
    """
    Return a ball around V at the precision of ``u``, given a short ball ``v`` around it.

    The number U in ``u`` must satisfy Φ(U, V) = 0. For the midpoint M of a ball around V, the
    quotient Φ(U, M)/(M − V) is a mean of ∂Φ/∂V over that ball. So each step keeps V enclosed. If
    the derivative may vanish, the result is a ball of infinite radius.
    """
    for field in _growing_fields(v.parent().precision(), u.parent().precision()):
        short_field = v.parent()
        # A conversion keeps all digits of the midpoint, which would slow down each product.
        v_times_derivative = equation.v_times_derivative(short_field(u).round(), v)
        midpoint = field(v.squash())
        residual = equation.value(field(u).round(), midpoint)
        correction = short_field(residual) * v / v_times_derivative
        v = midpoint - field(correction)
    return v
