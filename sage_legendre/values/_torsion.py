"""
The x-coordinates of torsion points on the Legendre curve y² = x(x − 1)(x − λ(τ)), as CM values.

The point z = r₁τ + r₂ of C/(Z + Zτ) has x = (℘(z) − ℘(τ/2))/(℘(1/2) − ℘(τ/2)). Up to a factor that
depends on τ alone, ℘(z) − ℘(τ/2) is g(r + u)·g(r − u)/g(r)², where g is Siegel's function and
u = (1/2, 0). That factor cancels in x, which is therefore a product of Siegel functions.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from math import lcm

from .._runtime.sage_names import Algebraic, QQbar, Rational
from ..points._forms import Form
from ._qqbar.cm_value import cm_value
from .galois._minimal_polynomials import SharedPolynomials
from .galois._siegel import SiegelProduct

TorsionPoint = tuple[Rational, Rational]  # the pair (r₁, r₂) stands for r₁τ + r₂


def torsion_x(form: Form, point: TorsionPoint) -> Algebraic:
    """
    Return x at a torsion ``point``, on the Legendre curve of the τ of the quadratic ``form``.

    The result is a CM value, except for the plain 0 and 1 of ``QQbar`` at τ/2 and 1/2. A point of
    the lattice is a pole, and raises ``ValueError``.
    """
    (x,) = torsion_x_values(form, [point])
    return x


def torsion_x_values(form: Form, points: Iterable[TorsionPoint]) -> list[Algebraic]:
    """List ``torsion_x`` at each of the ``points``. Conjugate values share their polynomial."""
    polynomials = SharedPolynomials()
    return [_x_value(form, point, polynomials) for point in points]


def _x_value(form: Form, point: TorsionPoint, polynomials: SharedPolynomials) -> Algebraic:
    """Return x at ``point``, as a value that asks ``polynomials`` for its minimal polynomial."""
    r1, r2 = point
    level = lcm(2, r1.denominator(), r2.denominator())
    index = int(level * r1) % level, int(level * r2) % level
    if level == 2:
        return _x_at_half_period(form, index)
    name = _x_as_siegel_product(level, index).name()
    return cm_value(name, form, partial(polynomials, name, form))


def _x_at_half_period(form: Form, index: tuple[int, int]) -> Algebraic:
    """Return x at (sτ + t)/2, where ``index`` is the pair (s, t) of zeros and ones."""
    if index == (0, 0):
        raise ValueError("the point lies in the lattice Z + Z*tau, where x has a pole")
    if index == (1, 0):
        return QQbar.zero()
    if index == (0, 1):
        return QQbar.one()
    return cm_value("lambda", form)


def _x_as_siegel_product(level: int, index: tuple[int, int]) -> SiegelProduct:
    """
    Return the function x at (sτ + t)/level, where ``index`` is (s, t) and ``level`` is even.

    The point must not be of order 1 or 2.
    """
    s, t = index
    half = level // 2
    at_point = [(s + half, t, 1), (s - half, t, 1), (s, t, -2)]
    over_value_at_one_half = [(half, half, -1), (-half, half, -1), (0, half, 2)]
    return SiegelProduct(level, tuple(sorted(at_point + over_value_at_one_half)))
