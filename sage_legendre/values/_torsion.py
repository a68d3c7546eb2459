"""
Torsion points of the curve y² = x(x − 1)(x − λ(τ)), and Jacobi's functions there, as CM values.

Each is a product of Siegel functions g, times a root of unity. Below, r = (r₁, r₂) is the index of
the point z = r₁τ + r₂ of C/(Z + Zτ), and u = (1/2, 0), v = (0, 1/2) and w = (1/2, 1/2) are those of
the half periods.

The point has x = (℘(z) − ℘(τ/2))/(℘(1/2) − ℘(τ/2)). Up to a factor that depends on τ alone,
℘(z) − ℘(τ/2) is g(r + u)·g(r − u)/g(r)². That factor cancels in x.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import permutations
from math import lcm
from typing import NamedTuple

from .._runtime.sage_names import QQ, ZZ, Algebraic, QQbar, Rational
from ..points._forms import Form
from ..points._read_division import TorsionPoint
from ._qqbar.cm_value import cm_value
from .galois._minimal_polynomials import SharedPolynomials
from .galois._siegel import SiegelProduct

_HALF = QQ((1, 2))
_U = _HALF, QQ.zero()
_V = QQ.zero(), _HALF
_W = _HALF, _HALF

# Jacobi's function pq has its zeros at the point of the letter p, and its poles at that of q.
_POINT_OF_LETTER = {"s": (QQ.zero(), QQ.zero()), "c": _V, "d": _W, "n": _U}
JACOBI_KINDS = ["".join(letters) for letters in permutations(_POINT_OF_LETTER, 2)]


class _Product(NamedTuple):
    """The function exp(πi·angle)·∏ g(r)^e, over the ``factors`` (r, e)."""

    angle: Rational
    factors: list[tuple[TorsionPoint, int]]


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


def torsion_y(form: Form, point: TorsionPoint) -> Algebraic:
    """
    Return y = ℘′(z)/(2π³θ₃⁶) at a torsion ``point`` outside the lattice.

    As ℘′(z) = −σ(2z)/σ(z)⁴, this is i·g(2r)·g(u)²·g(v)²/(g(r)⁴·g(w)⁴). It is the plain 0 of
    ``QQbar`` at a point of order 2.
    """
    r1, r2 = point
    double = 2 * r1, 2 * r2
    if _is_in_lattice(double):
        return QQbar.zero()
    factors = [(double, 1), (point, -4), (_U, 2), (_V, 2), (_W, -4)]
    return _value_of_product(form, _Product(_HALF, factors))


def is_jacobi_pole(kind: str, point: TorsionPoint) -> bool:
    """Tell whether Jacobi's function of this ``kind`` has a pole at 2K·z, for z at ``point``."""
    return _is_in_lattice(_translate(point, kind[1]))


def jacobi_value(form: Form, kind: str, point: TorsionPoint) -> Algebraic:
    """Return Jacobi's function of this ``kind`` at 2K·z, for z at a ``point`` that is no pole."""
    upper_letter, lower_letter = kind[0], kind[1]
    if _is_in_lattice(_translate(point, upper_letter)):
        return QQbar.zero()
    numerator = _neville_theta(upper_letter, point)
    denominator = _neville_theta(lower_letter, point)
    factors = numerator.factors + [(index, -e) for index, e in denominator.factors]
    return _value_of_product(form, _Product(numerator.angle - denominator.angle, factors))


def _neville_theta(letter: str, point: TorsionPoint) -> _Product:
    """
    Return exp(πi·r₁z) times Neville's theta function of this ``letter``, at 2K·z.

    Jacobi's function pq is the quotient of those of p and q, in which the exponential cancels. For
    c, d and n, Neville's function is θ(z)/θ(0) with θ₂, θ₃ and θ₄. For s it is θ₃·θ₁(z)/(θ₂·θ₄).
    """
    if letter == "s":
        return _Product(QQ((1, 4)), [(point, 1), (_W, 1), (_U, -1), (_V, -1)])
    r1, r2 = point
    h1, h2 = half_period = _POINT_OF_LETTER[letter]
    return _Product(r2 * h1 - r1 * h2, [(_translate(point, letter), 1), (half_period, -1)])


def _translate(point: TorsionPoint, letter: str) -> TorsionPoint:
    """Return the sum of ``point`` and the point of one of the letters s, c, d and n."""
    r1, r2 = point
    h1, h2 = _POINT_OF_LETTER[letter]
    return r1 + h1, r2 + h2


def _is_in_lattice(point: TorsionPoint) -> bool:
    """Tell whether both coordinates of ``point`` are integers."""
    return all(coordinate in ZZ for coordinate in point)


def _value_of_product(form: Form, product: _Product) -> Algebraic:
    """
    Return the value of a ``product`` at the τ of ``form``: a CM value, unless all factors cancel.

    The level n is chosen so that the constant is a 2n-th root of unity, which a shifted index can
    stand for.
    """
    denominators = [entry.denominator() for index, _ in product.factors for entry in index]
    level = lcm(2, product.angle.denominator(), *denominators)
    terms = tuple((int(level * r1), int(level * r2), e) for (r1, r2), e in product.factors)
    function = SiegelProduct(level, terms)
    function = function._replace(root_exponent=int(product.angle * function.order / 2))
    function = function.with_least_indices()
    if not function.terms:
        turns = QQ((function.root_exponent, function.order))
        return QQbar.zeta(turns.denominator()) ** turns.numerator()
    return cm_value(function.with_constant_absorbed().name(), form)
