"""The period τ of a curve with known λ or j, in balls, by the arithmetic-geometric mean."""

from __future__ import annotations

from itertools import product
from math import comb, gcd
from typing import Any

from .._balls import ball, precisions
from .._legendre import S3, j_of, lambda_polynomial_over, s3_image, word_of
from .._sage import QQ, ZZ, ComplexBall, ComplexField, Element, pari
from ..points._forms import Matrix
from ._inputs import Approximate

_NEAR = 0.01  # how far, relative to Im τ, a rough τ may lie from the period that it stands for
_SMALL = [
    m for m in product((-1, 0, 1), repeat=4) if m[0] * m[3] - m[1] * m[2] == 1 and m > (0,) * 4
]


def cyclic_matrices(n: int) -> list[Matrix]:
    """List one matrix of determinant n for each cyclic subgroup, starting with τ ↦ nτ."""
    divisors = [int(d) for d in ZZ(n).divisors()]
    return [(n // d, b, 0, d) for d in divisors for b in range(d) if gcd(n // d, b, d) == 1]


def moved(matrix: Matrix, tau: Any) -> Any:
    a, b, c, d = matrix
    return (a * tau + b) / (c * tau + d)


def _times(left: Matrix, right: Matrix) -> Matrix:
    (a, b, c, d), (p, q, r, s) = left, right
    return a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s


def _reducing(tau: ComplexBall) -> Matrix:
    """Return a matrix that takes the midpoint of a ball to the fundamental domain, or close."""
    z, matrix = tau.mid(), (1, 0, 0, 1)
    while True:
        k = int(z.real().round())
        z, matrix = z - k, _times((1, -k, 0, 1), matrix)
        if z.norm() > 0.999:
            return matrix
        z, matrix = -1 / z, _times((0, -1, 1, 0), matrix)


def j_at(tau: ComplexBall) -> ComplexBall:
    return j_of(moved(_reducing(tau), tau).modular_lambda())


def lambda_over(j: Approximate) -> Approximate:
    """
    Enclose a λ with this j.

    For each k, a sextic Σ cᵢ(x−z)ⁱ has a root within |C(6,k)·c₀/c_k|^(1/k) of z.
    """
    field = j.ball.parent()
    x = field["x"].gen()
    sextic = lambda_polynomial_over(x - j.ball)
    floats = ComplexField(field.precision())
    roots = pari([floats(c.mid()) for c in sextic.list()]).Polrev().polroots(field.precision())
    z = field(min((floats(root) for root in roots), key=abs))
    taylor = sextic(x + z).list()
    radius = min(
        (
            field.base()((comb(6, k) * taylor[0] / taylor[k]).above_abs().upper()) ** QQ((1, k))
        ).upper()
        for k in range(1, 7)
        if not taylor[k].contains_zero()
    )
    return Approximate(z.add_error(radius), j.precision)


class Period:
    """A τ whose λ(τ) is a given algebraic or approximate number."""

    def __init__(self, lam: Any) -> None:
        self.lam = lam
        first = self._lambda(128)
        # The image nearest 0 in the right half plane is far from the cuts of both means.
        images = {word: s3_image(word, first).mid() for word in S3}
        self.word = min(images, key=lambda word: (images[word].real() <= 0, abs(images[word])))
        self.matrix = S3[word_of(_inverse(S3[self.word]))]

    def _lambda(self, precision: int) -> ComplexBall:
        if isinstance(self.lam, Approximate):
            return self.lam.ball
        balls = (ball(self.lam, bits) for bits in precisions(precision))
        return next(z for z in balls if min(z.accuracy(), (1 - z).accuracy()) >= precision)

    def at(self, precision: int) -> ComplexBall:
        """Enclose τ."""
        lam = s3_image(self.word, self._lambda(precision))
        tau = lam.parent()(0, 1) * (1 - lam).sqrt().agm1() / lam.sqrt().agm1()
        if not tau.imag() > 0:
            raise ValueError("the ball is too wide to fix a period; give more digits")
        return moved(self.matrix, tau)

    def move_near(self, rough: ComplexBall, same_lambda: bool) -> None:
        """Become the period of the same curve that ``rough`` stands for."""
        tau = self.at(rough.parent().precision())
        back, forth = _inverse(_reducing(rough)), _reducing(tau)
        matrices = [_times(back, _times(m, forth)) for m in _SMALL]  # type: ignore[arg-type]

        def distance(matrix: Matrix) -> Element:
            return (moved(matrix, tau) - rough).mid().abs()

        least = min(map(distance, matrices))
        slack = rough.rad() + moved(min(matrices, key=distance), tau).rad()
        if least > _NEAR * rough.imag().mid() + 2 * slack:
            raise ValueError("tau is no period of the curve with this lambda or j")
        rivals = [m for m in matrices if distance(m) <= 4 * (least + slack)]
        special = (
            not isinstance(self.lam, Approximate)
            and len(rivals) > 1
            and j_of(self.lam) in (0, 1728)
        )
        points = [moved(m, tau) for m in rivals]
        coincide = special or (isinstance(self.lam, Approximate) and self.lam.ball.is_exact())
        if len(rivals) > 1 and not (coincide and all(p.overlaps(points[0]) for p in points)):
            raise ValueError("tau is near several periods of this curve; give more digits of it")
        rivals = [m for m in rivals if word_of(m) == "" or not same_lambda]
        if not rivals:
            raise ValueError("lambda is not lambda(tau) itself, but another member of its S3-orbit")
        self.matrix = _times(rivals[0], self.matrix)


def _inverse(matrix: Matrix) -> Matrix:
    a, b, c, d = matrix
    return d, -b, -c, a
