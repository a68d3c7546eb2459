"""
The systems reduced to two unknowns: the sum s of the poles of h, and one parameter of the curve.

On y² = F(x), the map h of an endomorphism μ satisfies F·h′² = μ²·F(h). That equation and s
determine the denominator Q = f1·B² of h, with B as a series b₀xᵈ + b₁xᵈ⁻¹ + …. As B is a polynomial
of degree d, the coefficients b_(d+1), b_(d+2), … vanish. These are the equations.

The endomorphisms μ and μ + n live on the same curves. So only the discriminant t² − 4D matters, and
a system can be replaced by that of the least degree with the same discriminant.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from math import ceil
from typing import NamedTuple

from .._runtime.sage_names import Element, RealBallField
from ..maps._formulas import power_series
from ..points import _forms

EQUATION_COUNT = 4  # how many of the coefficients b_(d+1), b_(d+2), … are used
_J_TAIL_BOUND = 2079  # on |j − 1/q| in the fundamental domain


class ReducedSystem(NamedTuple):
    """
    The equations in two unknowns for an endomorphism of this degree and trace.

    The curve is y² = x³ + ax + b for an odd degree, and y² = x(x² + ax + b) for an even one.
    """

    degree: int
    trace: int

    @property
    def weights(self) -> tuple[int, int]:
        """Return the weights of the curve's coefficients a and b, where x and s have weight 1."""
        return (2, 3) if self.degree % 2 else (1, 2)

    @property
    def first_index(self) -> int:
        """Return d + 1, the index of the first coefficient of B that must vanish."""
        return (self.degree + 1) // 2

    @property
    def simple_factor(self) -> tuple[int, ...]:
        """
        Return the coefficients of f1, leading one first.

        For an odd degree f1 = 1. For an even degree f1 = x, as the kernel holds the point (0, 0).
        """
        return (1,) if self.degree % 2 else (1, 0)

    def cubic(self, a: Element, b: Element) -> tuple[Element, ...]:
        """Return the coefficients of the cubic F with these ``a`` and ``b``, leading one first."""
        return (1, 0, a, b) if self.degree % 2 else (1, a, b, 0)

    def equations(self, mu: Element, s: Element, a: Element, b: int = 1) -> list[Element]:
        """
        Return b_(d+1), b_(d+2), …: the first few coefficients of B that vanish at a solution.

        They lie in the ring of the sum ``s`` of the poles. The multiplier is ``mu``, and the curve
        has the coefficients ``a`` and ``b``.
        """
        cubic = [s.parent()(c) for c in self.cubic(a, b)]
        series = power_series.map_series(cubic, cubic, mu, self.first_index + EQUATION_COUNT)
        power_sums = power_series.denominator_power_sums(cubic, series, self.degree, s)
        coefficients = power_series.square_part(power_sums, self.simple_factor)
        return coefficients[self.first_index :]


def least_system(disc: int) -> ReducedSystem:
    """Return the system of least degree with t² − 4D = ``disc``, and of odd degree if possible."""
    if disc % 2:
        trace = 1  # the degrees for all odd traces have the same parity
    elif disc % 8:
        trace = 0
    else:
        trace = 2  # as the trace 0 would give an even degree
    return ReducedSystem((trace * trace - disc) // 4, trace)


def has_endomorphism(system: ReducedSystem, mu: Element, a: int, b: int) -> bool:
    """Tell whether ``system``, with the multiplier ``mu``, has a root s on the curve (a, b)."""
    s = mu.parent()["x"].gen()
    common_factor = reduce(lambda f, g: f.gcd(g), system.equations(mu, s, a, b))
    return bool(common_factor.degree() > 0)


def height_bound(disc: int, forms: Sequence[_forms.Form]) -> int:
    """
    Return n such that 2ⁿ exceeds twice each coefficient of ∏(x − j), in absolute value.

    The product is over the reduced quadratic ``forms``, of discriminant ``disc``. No coefficient
    exceeds ∏(1 + |j|). The q-expansion of j has positive coefficients, and |q| ≤ exp(−π√3) at a
    reduced form, which gives |j − 1/q| < 2079.
    """
    balls = RealBallField(53)
    exponent = balls.pi() * balls(-disc).sqrt()  # |1/q| = exp(exponent/a) at the form (a, b, c)
    factors = ((exponent / a).exp() + (_J_TAIL_BOUND + 1) for a, _, _ in forms)
    logarithm = sum(factor.log() for factor in factors)
    return ceil((logarithm / balls(2).log()).upper()) + 1
