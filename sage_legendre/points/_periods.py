"""
The period τ of a curve whose λ or j is known, in balls.

Gauss's formula gives τ = i·M(1, √(1 − λ))/M(1, √λ), where M is the arithmetic-geometric mean. The
other periods of the same curve are the images of τ under SL₂(Z).
"""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from itertools import product
from math import comb, gcd
from typing import NamedTuple

from .._algebra.balls import first_ball
from .._algebra.legendre import S3, j_of_lambda, lambda_polynomial_from_j, s3_image, s3_word
from .._algebra.qqbar import ball
from .._runtime.arguments import quote
from .._runtime.sage_names import QQ, ZZ, ComplexBall, ComplexField, Element, Polynomial, pari
from . import _forms
from ._forms import Form, Matrix, matrix_inverse, matrix_product
from ._read_number import Approximate, approximate
from ._read_tau import DOUBLE_PRECISION, NotQuadratic, Tau, as_sage_number, is_inexact, read_tau

_LARGE_J = 2**100  # past this |j|, the six λ lie too far apart for a general search for roots
_TOLERANCE = 0.01  # how far, relative to Im τ, a rough τ may lie from the period it stands for
_NEARLY_ONE = 0.999  # reduction stops at this |τ|², so that rounding cannot make it go on for ever

# The matrices of SL₂(Z), up to sign, that take the fundamental domain to itself or next to it.
_SMALL_MATRICES: list[Matrix] = [
    (a, b, c, d)
    for a, b, c, d in product((-1, 0, 1), repeat=4)
    if a * d - b * c == 1 and (a, b, c, d) > (0, 0, 0, 0)
]


def cyclic_matrices(n: int) -> list[Matrix]:
    """List one matrix of determinant n for each cyclic subgroup of order n. The first is τ ↦ nτ."""
    divisors = [int(d) for d in ZZ(n).divisors()]
    return [(n // d, b, 0, d) for d in divisors for b in range(d) if gcd(n // d, b, d) == 1]


def moebius_image(matrix: Matrix, tau: ComplexBall) -> ComplexBall:
    """Return Mτ = (aτ + b)/(cτ + d), for the matrix M = (a, b, c, d)."""
    a, b, c, d = matrix
    return (a * tau + b) / (c * tau + d)


def _reducing_matrix(tau: ComplexBall) -> Matrix:
    """Return a matrix of SL₂(Z) that takes a midpoint into or near the fundamental domain."""
    z = tau.mid()
    matrix = (1, 0, 0, 1)
    while True:
        k = int(z.real().round())
        z = z - k
        matrix = matrix_product((1, -k, 0, 1), matrix)
        if z.norm() > _NEARLY_ONE:
            return matrix
        z = -1 / z
        matrix = matrix_product((0, -1, 1, 0), matrix)


def _reduce(tau: ComplexBall) -> ComplexBall:
    """Return an image of τ under SL₂(Z) that lies in or near the fundamental domain."""
    return moebius_image(_reducing_matrix(tau), tau)


def value_at(name: str, matrix: Matrix, tau: ComplexBall) -> ComplexBall:
    """Enclose j(Mτ) if ``name`` is "j", and λ(Mτ) otherwise."""
    image = moebius_image(matrix, tau)
    if name == "j":
        return j_of_lambda(_reduce(image).modular_lambda())
    return image.modular_lambda()


class RoughPeriod(NamedTuple):
    """A user's τ, which may be approximate and need not be a CM point."""

    ball: ComplexBall
    precision: int  # the precision that results should have
    exact: bool  # whether τ was given exactly
    form: Form | None = None  # the form of τ, if it is exact and a CM point


def read_period(tau: Tau) -> RoughPeriod:
    """Return a user's point of the upper half plane, in any spelling, as a ``RoughPeriod``."""
    tau = as_sage_number(tau)
    is_exact = not is_inexact(tau)
    if is_exact:
        with suppress(NotQuadratic):
            form = read_tau(tau)
            return RoughPeriod(_forms.tau_ball(form, 256), DOUBLE_PRECISION, exact=True, form=form)
    rough = approximate(tau, "tau")
    if not rough.ball.imag() > 0:
        raise ValueError(f"tau must lie in the upper half plane, and {quote(tau)} does not")
    return RoughPeriod(rough.ball, rough.precision, is_exact)


def lambda_from_j(j: Approximate) -> Approximate:
    """Enclose a λ whose Legendre curve has this j-invariant."""
    field = j.ball.parent()
    sextic = lambda_polynomial_from_j(field["x"].gen() - j.ball)
    floats = ComplexField(field.precision())
    midpoint = floats(j.ball.mid())
    if abs(midpoint) > _LARGE_J:
        estimate = field(_small_lambda_of_large_j(midpoint))
    else:
        coefficients = [floats(c.mid()) for c in sextic.list()]
        roots = pari(coefficients).Polrev().polroots(field.precision())
        estimate = field(min((floats(root) for root in roots), key=abs))
    return Approximate(estimate.add_error(_distance_to_root(sextic, estimate)), j.precision)


def _small_lambda_of_large_j(j: Element) -> Element:
    """
    Return a float close to a λ near 0 with this j-invariant, for a large complex float j.

    The number w = λ(1 − λ) solves 256(1 − w)³ = jw², and the iteration w ↦ 16(1 − w)^(3/2)/√j
    converges to it. Each step gains about half as many bits as j has.
    """
    floats = j.parent()
    steps = 2 * floats.precision() // (abs(j).log2().floor() - 10) + 2
    scale = 16 / j.sqrt()
    w = floats.zero()
    for _ in range(steps):
        w = scale * (1 - w) * (1 - w).sqrt()
    return 2 * w / (1 + (1 - 4 * w).sqrt())


def _distance_to_root(sextic: Polynomial, z: ComplexBall) -> Element:
    """
    Return an upper bound on the distance from z to the nearest root of a sextic over balls.

    For each k, the sextic Σ cᵢ(x − z)ⁱ has a root within |C(6, k)·c₀/c_k|^(1/k) of z.
    """
    reals = z.parent().base()
    taylor = sextic(sextic.parent().gen() + z).list()
    bounds = []
    for k in range(1, 7):
        if not taylor[k].contains_zero():
            size = (comb(6, k) * taylor[0] / taylor[k]).above_abs().upper()
            bounds.append((reals(size) ** QQ((1, k))).upper())
    return min(bounds)


class Period:
    """
    A point τ at which the modular function λ has the algebraic or approximate value ``lam``.

    Gauss's formula is applied to the image of ``lam`` under the element ``word`` of S₃. Then
    ``matrix`` takes the result to a τ for ``lam`` itself.
    """

    def __init__(self, lam: Element | Approximate) -> None:
        self.lam = lam
        rough_lambda = self._lambda_ball(128)
        # The image nearest 0 in the right half plane is far from the branch cuts of both means.
        images = {word: s3_image(word, rough_lambda).mid() for word in S3}
        self.word = min(images, key=lambda word: (images[word].real() <= 0, abs(images[word])))
        inverse_word = s3_word(matrix_inverse(S3[self.word]))
        self.matrix = S3[inverse_word]

    def _lambda_ball(self, precision: int) -> ComplexBall:
        """Enclose λ. If it is exact, both λ and 1 − λ get this relative accuracy."""
        if isinstance(self.lam, Approximate):
            return self.lam.ball
        return first_ball(
            partial(ball, self.lam),
            lambda z: min(z.accuracy(), (1 - z).accuracy()) >= precision,
            start=precision,
        )

    def at(self, precision: int) -> ComplexBall:
        """Enclose τ at this precision, or as well as an approximate λ allows."""
        lam = s3_image(self.word, self._lambda_ball(precision))
        i = lam.parent()(0, 1)
        tau = i * (1 - lam).sqrt().agm1() / lam.sqrt().agm1()
        if not tau.imag() > 0:
            raise ValueError("the ball is too wide to fix a period; give more digits")
        return moebius_image(self.matrix, tau)

    def matrices_to(self, given: RoughPeriod, same_lambda: bool) -> list[Matrix]:
        """
        List the M in SL₂(Z) for which Mτ is the period that a user's point ``given`` stands for.

        If ``same_lambda`` is true, M must also fix λ. As a rule there is one M, but the periods of
        a curve crowd near i and exp(2πi/3). Several are returned only if λ is approximate, and more
        digits of the user's point would not tell them apart.
        """
        tau = self.at(given.ball.parent().precision())
        matrices = _matrices_to_nearest_images(tau, given.ball)
        if same_lambda:
            matrices = [matrix for matrix in matrices if s3_word(matrix) == ""]
        if not matrices:
            raise ValueError("lambda is not lambda(tau) itself, but another member of its S3-orbit")

        images = [moebius_image(matrix, tau) for matrix in matrices]
        may_coincide = all(image.overlaps(images[0]) for image in images)
        if isinstance(self.lam, Approximate) and (given.exact or may_coincide):
            return matrices
        # If j is 0 or 1728, several matrices take τ to the very same point.
        if len(matrices) > 1 and not (may_coincide and j_of_lambda(self.lam) in (0, 1728)):
            raise ValueError("tau is near several periods of this curve; give more digits of it")
        return matrices[:1]


def _matrices_to_nearest_images(tau: ComplexBall, target: ComplexBall) -> list[Matrix]:
    """
    List the M in SL₂(Z), up to sign, for which Mτ is nearest to ``target`` or almost as near.

    Raise ``ValueError`` if even the nearest image is too far away for ``target`` to stand for it.
    """
    to_target = matrix_inverse(_reducing_matrix(target))
    from_tau = _reducing_matrix(tau)
    matrices = [matrix_product(to_target, matrix_product(m, from_tau)) for m in _SMALL_MATRICES]

    distances = {m: (moebius_image(m, tau) - target).mid().abs() for m in matrices}
    nearest = min(matrices, key=lambda m: distances[m])
    uncertainty = target.rad() + moebius_image(nearest, tau).rad()
    if distances[nearest] > _TOLERANCE * target.imag().mid() + 2 * uncertainty:
        raise ValueError("tau is no period of the curve with this lambda or j")
    return [m for m in matrices if distances[m] <= 4 * (distances[nearest] + uncertainty)]


def reduced_period(lam: Approximate) -> ComplexBall | None:
    """
    Enclose a period of the Legendre curve of λ, in or near the fundamental domain.

    Return ``None`` if the ball around λ is too wide for that.
    """
    if lam.ball.contains_zero() or (1 - lam.ball).contains_zero():
        return None
    try:
        tau = Period(lam).at(lam.precision)
    except ValueError:
        return None
    tau = _reduce(tau)
    return tau if tau.imag() > 0 else None
