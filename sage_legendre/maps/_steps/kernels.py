"""
The rational subgroups of prime order ℓ, from division polynomials or from points.

Over F_q such a subgroup is a line of E[ℓ] on which Frobenius acts as a root of x² − tx + q modulo
ℓ. If that root has the order k, the points of the line are defined over the extension of degree k.
A subgroup is given by its kernel polynomial, whose roots are the x-coordinates of its points.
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

_SMALL_PRIME = 19  # up to this ℓ, the division polynomial is cheaper than a long count of points
_SMALL_FIELD = 400  # bits; in such an extension, PARI finds points at once


def kernel_polynomials(curve: EllipticCurve_generic, prime: int) -> Iterable[Polynomial]:
    """
    Return the kernel polynomials of the rational subgroups of order ``prime``.

    For a prime above 3, the field must be finite.
    """
    ring = curve.base_ring()["x"]
    if prime > 3:
        return map(ring, _kernels_over_finite_field(curve, prime))
    # A subgroup of order 2 or 3 has a single x-coordinate.
    b2, b4, b6, b8 = curve.b_invariants()
    if prime == 2:
        division_polynomial = ring([b6, 2 * b4, b2, 4])
    else:
        division_polynomial = ring([b8, 3 * b6, 3 * b4, b2, 3])
    return [ring.gen() - root for root in roots_in_field(division_polynomial)]


def _kernels_over_finite_field(curve: EllipticCurve_generic, prime: int) -> Iterable[list[Element]]:
    """Return the coefficients of the kernel polynomials for ``prime``, by the cheapest method."""
    if division_beats_counting(curve, prime):
        found = _kernels_from_division_polynomial(curve, prime)
        if found is not None:
            return found

    q = int(curve.base_ring().order())
    eigenvalues = counting.eigenvalues(counting.frobenius_trace(curve), q, prime)
    degree = extension_degree(eigenvalues)
    if len(eigenvalues) == 2 and degree * q.bit_length() > _SMALL_FIELD:
        if q % 2 == 0 and curve.a1():  # an ordinary curve in characteristic 2
            return binary_kernels.kernel_polynomials(curve, prime)
        if q % 2 == 1 and prime < 4 * degree:
            found = _kernels_from_division_polynomial(curve, prime, eigenvalues)
            if found:
                return found
    return _kernels_from_points(curve, prime)


def extension_degree(eigenvalues: Sequence[Element]) -> int:
    """Return the largest degree of a field that the points with one of these eigenvalues need."""
    return max((eigenvalue.multiplicative_order() for eigenvalue in eigenvalues), default=0)


def division_beats_counting(
    curve: EllipticCurve_generic, prime: int, use_cache: bool = True
) -> bool:
    """
    Tell whether the division polynomial of ``prime`` is cheaper than a count of the points.

    If ``use_cache`` is false, a count that Sage has cached makes no difference.
    """
    if curve.base_ring().characteristic() <= 2 or prime > _SMALL_PRIME:
        return False
    return counting.cheap_trace(curve, use_cache) is None


def _kernels_from_division_polynomial(
    curve: EllipticCurve_generic, prime: int, eigenvalues: Sequence[Element] = ()
) -> list[list[Element]] | None:
    """
    Return the coefficients of the kernel polynomials for ``prime``, or ``None`` if this fails.

    The points on which Frobenius acts as ±k are the solutions of x^q = x(kP) among the roots of the
    division polynomial. Each k is tried, or only the ``eigenvalues`` if they are given.

    The method fails if one k has several subgroups. It also rests on PARI's half-gcd, which can be
    wrong. Each of the ``eigenvalues`` has a subgroup, so it fails too unless that one is found.
    """
    pari_field = PariField(curve.base_ring())
    pari_curve = pari_field.curve(curve)
    division_polynomial = pari_curve.elldivpol(prime)
    x = (pari("'x") * pari_field.one).Mod(division_polynomial)
    x_to_the_q = x ** pari_field.field.order()
    kernel_degree = prime // 2
    if eigenvalues:
        multipliers = [abs(eigenvalue.lift_centered()) for eigenvalue in eigenvalues]
    else:
        multipliers = list(range(1, kernel_degree + 1))

    found = []
    for k in multipliers:
        top, bottom = pari_curve.ellxn(k)
        equation = (x_to_the_q * bottom - top).lift()
        try:
            kernel = _common_factor(equation, division_polynomial)
        except PariError:
            return None
        degree = kernel.poldegree()
        if eigenvalues and (
            degree != kernel_degree or equation % kernel or division_polynomial % kernel
        ):
            return None
        if degree > kernel_degree:
            return None
        if degree > 0:
            found.append(pari_field.coefficients(kernel / kernel.pollead()))
    return found


def _common_factor(first: Gen, second: Gen) -> Gen:
    """Return PARI's gcd of two polynomials, which may be wrong if they are long."""
    return first.gcd(second)


@lru_cache(16)
def _pari_extension(base: Parent, degree: int) -> PariExtension:
    """Return the extension of this degree of a finite field, in PARI, and the same in every run."""
    with fixed_pari_seed():
        return PariExtension(base, degree)


def _kernels_from_points(curve: EllipticCurve_generic, prime: int) -> Iterator[list[Element]]:
    """Yield the coefficients of the kernel polynomials for ``prime``, from points of that order."""
    q = int(curve.base_ring().order())
    trace = counting.frobenius_trace(curve)
    eigenvalues = counting.eigenvalues(trace, q, prime)
    x = pari("'x")
    for eigenvalue in eigenvalues:
        degree = int(eigenvalue.multiplicative_order())
        field = _pari_extension(curve.base_ring(), degree)
        sylow = _SylowSubgroup(field, field.curve(curve), prime, counting.order_over(curve, degree))
        with fixed_pari_seed():
            if len(eigenvalues) == 2:
                other_eigenvalue = int(trace - eigenvalue) % prime
                generators = [sylow.eigenvector(other_eigenvalue)]
            else:
                generators = sylow.subgroup_generators()
        for generator in progress(generators, "kernels"):
            multiples = accumulate([generator] * (prime // 2), sylow.curve.elladd)
            kernel = pari([x - point[0] for point in multiples]).vecprod()
            yield field.coefficients(kernel)


def has_all_torsion(curve: EllipticCurve_generic, prime: int) -> bool:
    """Tell whether all ℓ² points of order dividing ℓ = ``prime`` are rational."""
    q = curve.base_ring().order()
    point_count = counting.group_order(curve)
    field = _pari_extension(curve.base_ring(), 1)
    if (q - 1) % prime or point_count % prime**2:
        return False
    with fixed_pari_seed():
        sylow = _SylowSubgroup(field, field.curve(curve), prime, point_count)
        return len(sylow.torsion_basis()) == 2


class _SylowSubgroup:
    """
    The points of ℓ-power order, for ℓ = ``prime``, of a PARI curve over one finite field.

    The curve has ``point_count`` points there in all. The methods return random points, but the
    subgroups that are found from them do not depend on chance.
    """

    def __init__(self, field: PariExtension, curve: Gen, prime: int, point_count: int) -> None:
        self.field = field
        self.curve = curve
        self.prime = prime
        # The group has ℓ^exponent elements, and the index ``cofactor``.
        self.exponent, self.cofactor = ZZ(point_count).val_unit(prime)

    def _random_point(self) -> Gen:
        """Return a random point whose order is a power of ℓ."""
        return self.curve.ellmul(self.curve.random(), self.cofactor)

    def _nonzero_multiples(self, point: Gen) -> list[Gen]:
        """List P, ℓP, ℓ²P, … for P = ``point``, as long as they are not zero."""
        multiples = []
        while len(point) > 1:  # PARI writes zero as [0]
            multiples.append(point)
            point = self.curve.ellmul(point, self.prime)
        return multiples

    def eigenvector(self, other_eigenvalue: int) -> Gen:
        """
        Return an eigenvector of Frobenius of order ℓ, whose eigenvalue is not ``other_eigenvalue``.

        A high power of Frobenius minus the other eigenvalue kills the other eigenspace.
        """
        while True:
            point = self._random_point()
            for _ in range(self.exponent):
                multiple = self.curve.ellmul(point, other_eigenvalue)
                point = self.curve.ellsub(self.field.conjugate(point), multiple)
            multiples = self._nonzero_multiples(point)
            if multiples:
                return multiples[-1]

    def subgroup_generators(self) -> list[Gen]:
        """Return a generator of each subgroup of order ℓ: there is one, or there are ℓ + 1."""
        basis = self.torsion_basis()
        if len(basis) == 1:
            return basis
        P, Q = basis
        # The others are Q, Q + P, …, Q + (ℓ − 1)P.
        return [P, *accumulate([P] * (self.prime - 1), self.curve.elladd, initial=Q)]

    def torsion_basis(self) -> list[Gen]:
        """
        Return a basis, of one or two points, of the rational points that ℓ kills.

        Keep the point of the largest order found so far. Any other point is reduced by multiples of
        that one, until it is zero or the Weil pairing shows the two to be independent.
        """
        curve, prime = self.curve, self.prime
        longest: list[Gen] = []  # the nonzero multiples of the point of largest order
        while len(longest) < self.exponent:
            other = self._nonzero_multiples(self._random_point())
            if len(other) > len(longest):
                longest, other = other, longest
            while other:
                P, Q = longest[-1], other[-1]  # both of order ℓ
                if curve.ellweilpairing(P, Q, prime) != 1:
                    return [P, Q]
                of_same_order = longest[-len(other)]
                correction = curve.ellmul(of_same_order, curve.elllog(Q, P, prime))
                other = self._nonzero_multiples(curve.ellsub(other[0], correction))
        return [longest[-1]]  # one point generates the whole group
