"""
The critical points of h, as values of the x-coordinate at division points of μ.

The roots of A, B, C and E, the paper's αᵢ, βᵢ, γᵢ and δᵢ, are the x(z) for the points z of
C/(Z + Zτ) that μ sends to a half period, and that are no half periods themselves.

With the elliptic modulus κ = θ₂²/θ₃², a point has x(z) = κ·θ₄(z)²/θ₁(z)². Other quotients of the
four theta functions at z give x at z plus each half period, so one call of Arb's gives four points.
Their mean is x(2z). So the same call gives a run of doubled points too, while the accuracy lasts.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, product
from math import gcd

from .._algebra.balls import first_ball
from .._runtime.progress import progress
from .._runtime.sage_names import QQ, Algebraic, ComplexBall
from ..points import _forms
from ..points._marked import MarkedPeriod
from ..systems import _six
from ..values._torsion import torsion_x_values

# x(z + (u + vτ)/2) is κ times the square of a quotient of two of θ₁(z), …, θ₄(z). For each (u, v),
# these are the indices of its numerator and its denominator, counted from 0.
_THETA_QUOTIENTS = {(0, 0): (3, 0), (1, 0): (2, 1), (0, 1): (0, 3), (1, 1): (1, 2)}


def critical_points(period: MarkedPeriod, precision: int) -> list[list[ComplexBall]]:
    """Return balls around the roots of A, B, C and E at ``period``, each of ``precision`` bits."""

    def balls_at(working_precision: int) -> list[list[ComplexBall]]:
        """Return the four lists of balls, computed with ``working_precision`` bits."""
        coordinates = _DivisionValues(period, working_precision, precision)
        return [
            [coordinates.x_at(m, n) for m, n in progress(fibre, "points")]
            for fibre in _division_points(period)
        ]

    def is_accurate(fibres: list[list[ComplexBall]]) -> bool:
        """Tell whether all balls in ``fibres`` have the relative accuracy that was asked for."""
        return all(x.accuracy() > precision for fibre in fibres for x in fibre)

    a, _, _ = period.form
    guard_bits = 32 + 4 * max(a, period.degree).bit_length()
    return first_ball(balls_at, is_accurate, precision + guard_bits)


def exact_critical_points(period: MarkedPeriod) -> list[list[Algebraic]]:
    """Return the roots of A, B, C and E at ``period`` as CM values, in the order of their balls."""
    fibres = _division_points(period)
    denominator = 2 * period.degree
    points = [(QQ((n, denominator)), QQ((m, denominator))) for fibre in fibres for m, n in fibre]
    # All fibres go into one call, as a root of one polynomial can be conjugate to one of another.
    values = iter(torsion_x_values(period.form, progress(points, "points")))
    return [list(islice(values, len(fibre))) for fibre in fibres]


def _division_points(period: MarkedPeriod) -> list[list[tuple[int, int]]]:
    """
    Return, for each fibre of h, the (m, n) of the points (m + nτ)/2D over its critical points.

    The point μ̄(u + vτ)/2D goes to the half period (u + vτ)/2, and (u, v) matters only modulo 2μ.
    Of two opposite points one is listed, and the half periods themselves are left out.
    """
    degree, t, (a, b, c) = period
    denominator = 2 * degree
    # In Hermite normal form, the lattice 2μ(Z + Zτ) has the diagonal entries 2D/g and 2g.
    g = gcd(a, (t - b) // 2)
    preimages: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
    for u, v in product(range(denominator // g), range(2 * g)):
        m = (u * (t - b) // 2 + v * c) % denominator
        n = (v * (t + b) // 2 - u * a) % denominator
        if (m, n) < (-m % denominator, -n % denominator):
            preimages[u % 2, v % 2].append((m, n))
    return [preimages[_six.HALF_PERIODS[fibre]] for fibre in _six.FIBRES]


class _DivisionValues:
    """
    Balls around x at the points (m + nτ)/2D, for the τ and D of ``period``.

    They are computed on demand with ``precision`` bits. A value that comes from doubling is kept
    only if it has more than ``needed_accuracy`` correct bits.
    """

    def __init__(self, period: MarkedPeriod, precision: int, needed_accuracy: int) -> None:
        self.degree = period.degree
        self.denominator = 2 * period.degree
        self.needed_accuracy = needed_accuracy
        self.tau = _forms.tau_ball(period.form, precision)
        _, theta2, theta3, _ = self.tau.parent().zero().jacobi_theta(self.tau)
        self.elliptic_modulus = (theta2 / theta3) ** 2
        self.lam = self.elliptic_modulus**2
        self.values: dict[tuple[int, int], ComplexBall] = {}

    def x_at(self, m: int, n: int) -> ComplexBall:
        """Return x at the point (m + nτ)/2D."""
        x = self._look_up(m, n)
        if x is None:
            self._compute_from(m % self.degree, n % self.degree)
            x = self._look_up(m, n)
        return x

    def _look_up(self, m: int, n: int) -> ComplexBall | None:
        """Return the stored x at (m + nτ)/2D or at its negative, or ``None`` if there is none."""
        x = self.values.get((m, n))
        if x is None:
            return self.values.get((-m % self.denominator, -n % self.denominator))
        return x

    def _compute_from(self, m: int, n: int) -> None:
        """Store x at z = (m + nτ)/2D and at 2z, 4z, …, each also plus the three half periods."""
        degree, denominator = self.degree, self.denominator
        thetas = ((m + n * self.tau) / denominator).jacobi_theta(self.tau)
        first_translates = [
            self.elliptic_modulus * (thetas[top] / thetas[bottom]) ** 2
            for top, bottom in _THETA_QUOTIENTS.values()
        ]
        for translates in _doublings(first_translates, self.lam, self.needed_accuracy):
            for (u, v), x in zip(_THETA_QUOTIENTS, translates):
                self.values[(m + u * degree) % denominator, (n + v * degree) % denominator] = x
            m, n = 2 * m % denominator, 2 * n % denominator
            is_half_period = m % degree == 0 and n % degree == 0
            if is_half_period or self._look_up(m, n) is not None:
                return


def _doublings(
    translates: list[ComplexBall], lam: ComplexBall, needed_accuracy: int
) -> Iterator[list[ComplexBall]]:
    """
    Yield ``translates`` for z, and the same list for 2z, 4z, … while it has ``needed_accuracy``.

    The list holds x at z, z + 1/2, z + τ/2 and z + (1 + τ)/2, on the Legendre curve of ``lam``.
    """
    while True:
        yield translates
        x = sum(translates) >> 2  # the mean of the four
        x_plus_half = (x - lam) / (x - 1)
        translates = [x, x_plus_half, lam / x, lam / x_plus_half]
        if min(value.accuracy() for value in translates) <= needed_accuracy:
            return
