"""
The rational subgroups of prime order ℓ, from division polynomials or from points.

Over F_q such a subgroup is a line of E[ℓ] on which Frobenius acts as a root of x² − tx + q modulo
ℓ. If that root has the order k, the points of the line are defined over the extension of degree k.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate

from ..._algebra.fields import PariField, roots_in_field
from ..._algebra.fields.pari_fields import PariExtension
from ..._algebra.pari_seed import fixed_pari_seed
from ..._runtime.progress import progress
from ..._runtime.sage_names import (
    ZZ,
    Element,
    EllipticCurve_generic,
    Gen,
    Parent,
    PariError,
    Polynomial,
    pari,
)
from .._points import counting
from . import binary_kernels

_SMALL_DIVISION = 19  # a prime
_SMALL_FIELD = 400  # bits; in such an extension, PARI finds points at once


def kernel_polynomials(curve: EllipticCurve_generic, prime: int) -> Iterable[Polynomial]:
    """Give the rational subgroups of this order. Past 3, the field must be finite."""
    ring, (b2, b4, b6, b8) = curve.base_ring()["x"], curve.b_invariants()
    if prime <= 3:
        division = ring([b6, 2 * b4, b2, 4] if prime == 2 else [b8, 3 * b6, 3 * b4, b2, 3])
        return [ring.gen() - root for root in roots_in_field(division)]
    if before_counting(curve, prime) and (found := _from_division(curve, prime)) is not None:
        return map(ring, found)
    q, trace = int(curve.base_ring().order()), counting.frobenius_trace(curve)
    roots = counting.eigenvalues(trace, q, prime)
    degree = max((root.multiplicative_order() for root in roots), default=0)
    if len(roots) == 2 and degree * q.bit_length() > _SMALL_FIELD:
        if q % 2 == 0 and curve.a1():
            return map(ring, binary_kernels.kernel_polynomials(curve, prime))
        if q % 2 and prime < 4 * degree and (found := _from_division(curve, prime, roots)):
            return map(ring, found)
    return map(ring, _from_points(curve, prime))


def before_counting(curve: EllipticCurve_generic, prime: int, known: bool = True) -> bool:
    """Tell whether the division polynomial is cheaper than a count of the points."""
    odd = curve.base_ring().characteristic() > 2
    return odd and prime <= _SMALL_DIVISION and counting.cheap_trace(curve, known) is None


def _from_division(
    curve: EllipticCurve_generic, prime: int, roots: Sequence[Element] = ()
) -> list[list[Element]] | None:
    """
    Solve x^q = x(kP) modulo the division polynomial, unless one k has several subgroups.

    The gcd of long polynomials rests on PARI's half-gcd, which can fail. An eigenvalue among the
    ``roots`` has a subgroup, so the answer is ``None`` too unless that subgroup is found.
    """
    bridge, found = PariField(curve.base_ring()), []
    model = bridge.curve(curve)
    division = model.elldivpol(prime)
    image = (pari("'x") * bridge.one).Mod(division) ** bridge.field.order()
    for k in [abs(root.lift_centered()) for root in roots] or range(1, prime // 2 + 1):
        top, bottom = model.ellxn(k)
        equation = (image * bottom - top).lift()
        try:
            kernel = _common_factor(equation, division)
        except PariError:
            return None
        if roots and (kernel.poldegree() != prime // 2 or equation % kernel or division % kernel):
            return None
        if kernel.poldegree() > prime // 2:
            return None
        if kernel.poldegree() > 0:
            found.append(bridge.coefficients(kernel / kernel.pollead()))
    return found


def _common_factor(first: Gen, second: Gen) -> Gen:
    return first.gcd(second)


@lru_cache(16)
def _extension(base: Parent, degree: int) -> PariExtension:
    with fixed_pari_seed():
        return PariExtension(base, degree)


def _from_points(curve: EllipticCurve_generic, prime: int) -> Iterator[list[Element]]:
    q, trace = int(curve.base_ring().order()), counting.frobenius_trace(curve)
    roots, x = counting.eigenvalues(trace, q, prime), pari("'x")
    for root in roots:
        degree = int(root.multiplicative_order())
        field = _extension(curve.base_ring(), degree)
        group = _Sylow(field, field.curve(curve), prime)
        order = counting.order_over(curve, degree)
        with fixed_pari_seed():
            if len(roots) == 2:
                lines = [group.eigenvector(order, int(trace - root) % prime)]
            else:
                lines = group.lines(order)
        for generator in progress(lines, "kernels"):
            multiples = accumulate([generator] * (prime // 2), group.curve.elladd)
            yield field.coefficients(pari([x - point[0] for point in multiples]).vecprod())


def has_all_torsion(curve: EllipticCurve_generic, prime: int) -> bool:
    """Tell whether all ℓ² points of order dividing ℓ are rational."""
    q = curve.base_ring().order()
    order, field = counting.group_order(curve), _extension(curve.base_ring(), 1)
    if (q - 1) % prime or order % prime**2:
        return False
    with fixed_pari_seed():
        return len(_Sylow(field, field.curve(curve), prime).basis(order)) == 2


class _Sylow:
    """The points of ℓ-power order over one extension. They are random, and the subgroups not."""

    def __init__(self, field: PariExtension, curve: Gen, prime: int) -> None:
        self.field, self.curve, self.prime = field, curve, prime

    def _random(self, order: int) -> Gen:
        return self.curve.ellmul(self.curve.random(), ZZ(order).prime_to_m_part(self.prime))

    def _tower(self, point: Gen) -> list[Gen]:
        """List P, ℓP, ℓ²P, … as long as they are not zero."""
        tower = []
        while len(point) > 1:
            tower.append(point)
            point = self.curve.ellmul(point, self.prime)
        return tower

    def eigenvector(self, order: int, other: int) -> Gen:
        """Return a point of order ℓ, having projected away the other eigenvalue."""
        while True:
            point = self._random(order)
            for _ in range(ZZ(order).valuation(self.prime)):
                multiple = self.curve.ellmul(point, other)
                point = self.curve.ellsub(self.field.conjugate(point), multiple)
            if tower := self._tower(point):
                return tower[-1]

    def lines(self, order: int) -> list[Gen]:
        """Return a generator of each subgroup of order ℓ: there is one, or there are ℓ + 1."""
        first, *second = self.basis(order)
        steps = [first] * (self.prime - 1)
        return [first, *(accumulate(second + steps, self.curve.elladd) if second else ())]

    def basis(self, order: int) -> list[Gen]:
        """Return a basis of the points of order ℓ, given the number of all points."""
        curve, prime = self.curve, self.prime
        first: list[Gen] = []
        while len(first) < ZZ(order).valuation(prime):
            first, second = sorted((self._tower(self._random(order)), first), key=len)[::-1]
            while second:
                if curve.ellweilpairing(first[-1], second[-1], prime) != 1:
                    return [first[-1], second[-1]]
                shift = curve.ellmul(
                    first[-len(second)], curve.elllog(second[-1], first[-1], prime)
                )
                second = self._tower(curve.ellsub(second[0], shift))
        return [first[-1]]
