"""
The map ψ: a power of the characteristic on both coordinates, then an isogeny ρ back to the curve.

Raising the coordinates to the power p^exponent is called the *conjugation*, and its image the
*conjugate curve*. If the m-th power of the conjugation is the Frobenius π of the field, then
ψᵐ = απ for a small endomorphism α. As π fixes the points, the eigenvalue of ψ is a root of a small
polynomial.

In this module ``trace`` is that of π, and ``point`` generates a subgroup of prime order ``r``.
``phi`` is the curve's endomorphism φ of small degree, or ``None`` if it has none.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, count
from math import isqrt
from typing import NamedTuple

from ..._algebra.fields import times
from ..._algebra.polynomials import rational_factors
from ..._runtime.arguments import limit
from ..._runtime.progress import progress
from ..._runtime.sage_names import (
    ZZ,
    CurvePoint,
    EllipticCurve_generic,
    Integer,
    fundamental_discriminant,
    pari,
)
from ...maps._hom.base import ExplicitIsogeny
from ...maps._hom.combination import Combination
from ...maps._hom.frobenius import Frobenius
from ...maps._hom.products import Composite
from ...maps._points import torsion
from ...maps._points.counting import power_trace
from ...maps._steps import chains, prime_degree
from ...points._norms import norm_solutions
from ._lattice import RelationLattice, monomials


class MapWithEigenvalue(NamedTuple):
    """An endomorphism, and the integer as which it acts on the subgroup. For ψ, also its ρ."""

    endomorphism: ExplicitIsogeny
    eigenvalue: int
    rho: ExplicitIsogeny | None = None

    def discriminant(self) -> Integer:
        """Return the discriminant of the endomorphism's characteristic polynomial."""
        return self.endomorphism.trace() ** 2 - 4 * self.endomorphism.degree()


class IsogeniesFromConjugate(NamedTuple):
    """The ``isogenies`` ρ of one degree to a curve, from its conjugate by p^``exponent``."""

    exponent: int
    isogenies: list[ExplicitIsogeny]


def eigenvalues_at(phi: ExplicitIsogeny, point: CurvePoint, r: int) -> list[int]:
    """List the roots e modulo r of x² − trace·x + degree with ``phi(point)`` = e·``point``."""
    characteristic_polynomial = pari([1, -phi.trace(), phi.degree()]).Pol()
    roots = characteristic_polynomial.polrootsmod(r).lift()
    image = phi(point)
    return [int(e) for e in roots if times(int(e), point) == image]


def _isogenies_from_conjugate(
    curve: EllipticCurve_generic, exponent: int, degrees: Iterable[int]
) -> list[ExplicitIsogeny]:
    """List the cyclic ρ from the conjugate by p^exponent, for the first of ``degrees`` with any."""
    p = curve.base_ring().characteristic()
    conjugate = Frobenius(curve, exponent).codomain()
    for degree in progress(degrees, "degrees"):
        if degree % p != 0:
            isogenies = list(chains.cyclic_maps(conjugate, curve, degree, prime_degree.isogenies))
            if isogenies:
                return isogenies
    return []


def _degrees_from_quadratic_conjugate(q: int, trace: int | None) -> Iterator[int]:
    """
    Yield the degrees d > 1 within the limit that ρ can have for m = 2, if α is an integer.

    The field has the order q = q₀². Then ψ² = ±dπ, so that d·(2q₀ ± ``trace``) is a square. If the
    trace is not known, every degree is possible.
    """
    q0 = isqrt(q)
    for d in range(2, limit("glv_conjugate") + 1):
        if trace is None or any(ZZ(d * (2 * q0 + sign * trace)).is_square() for sign in (1, -1)):
            yield d


def least_isogenies_from_conjugate(
    curve: EllipticCurve_generic, trace: int | None, has_phi: bool, dimension: int
) -> IsogeniesFromConjugate | None:
    """
    Return the ρ of least degree from a conjugate that suits the ``dimension``, or ``None``.

    If the curve ``has_phi``, its discriminant is small, and every conjugate has such an isogeny, of
    the least norm in an ideal class. Otherwise α is an integer, so ρ is an isomorphism or m = 2.
    """
    field = curve.base_ring()
    n = ZZ(field.degree())
    exponents = n.divisors()[:-1]
    if n % 2 == 0 and dimension == (4 if has_phi else 2):
        # Only 1 and ψ are used of the powers of ψ, so try the exponent n/2 first.
        exponents.insert(0, exponents.pop())
    searches: list[tuple[int, Iterable[int]]] = []
    for exponent in exponents:
        searches.append((exponent, count(1) if has_phi else [1]))
    if n % 2 == 0:
        searches.append((n // 2, _degrees_from_quadratic_conjugate(field.order(), trace)))
    for exponent, degrees in searches:
        isogenies = _isogenies_from_conjugate(curve, exponent, degrees)
        if isogenies:
            return IsogeniesFromConjugate(int(exponent), isogenies)
    return None


def _possible_traces(
    rho: ExplicitIsogeny, exponent: int, trace: int, phi: MapWithEigenvalue | None
) -> set[int]:
    """
    Return a few candidates for the trace of ψ, which is ``rho`` after the power p^``exponent``.

    They come from the norm of ψ in the field of φ, or else from ψᵐ = απ.
    """
    field = rho.codomain().base_ring()
    p, n = field.characteristic(), field.degree()
    d = rho.degree()
    if phi is not None:
        disc = fundamental_discriminant(phi.discriminant())
        norm_factors = dict(d.factor()) | {p: exponent}
        return {t for t, _ in norm_solutions(disc, norm_factors)}
    norm = p**exponent * d
    common = ZZ(n).gcd(exponent)
    m = n // common
    # The traces of ψᵏ and ψᵏ⁻¹, as polynomials in the trace x of ψ, from k = 1 to m.
    x = ZZ["x"].gen()
    current, previous = x, x.parent()(2)
    for _ in range(m - 1):
        current, previous = x * current - norm * previous, current
    # Here d = 1, or m = 2 and α = ±d. So this is the trace of ψᵐ, up to its sign.
    target = d * power_trace(trace, p**n, exponent // common)
    return {int(t) for sign in (1, -1) for t, _ in (current - sign * target).roots()}


def psi_with_eigenvalue(
    rho: ExplicitIsogeny,
    exponent: int,
    trace: int,
    phi: MapWithEigenvalue | None,
    point: CurvePoint,
    r: int,
) -> Iterator[MapWithEigenvalue]:
    """Yield ψ, which is ``rho`` after the power p^``exponent``, if it keeps the subgroup."""
    curve = rho.codomain()
    composite = Composite(rho, Frobenius(curve, exponent))
    degree = composite.degree()
    candidates = _possible_traces(rho, exponent, trace, phi)
    witnesses = chain([point], torsion.witnesses(curve, 16 * degree**2))
    while len(candidates) > 1:  # keep the t with ψ² + degree = tψ at the next point
        witness = next(witnesses)
        image = composite(witness)
        left_side = composite(image) + times(degree, witness)
        candidates = {t for t in candidates if times(t, image) == left_side}
    (psi_trace,) = candidates
    psi = Combination([(1, composite)], degree, psi_trace)  # the same map, which knows its trace
    for eigenvalue in eigenvalues_at(psi, point, r):
        yield MapWithEigenvalue(psi, eigenvalue, rho)


def dimension_error(dimension: int, largest: int) -> ValueError:
    """Return the error for a ``dimension`` above the ``largest`` that the curve allows."""
    return ValueError(
        f"the endomorphisms of this curve do not allow the dimension {dimension}; "
        f"the largest is {largest}"
    )


def _trace_of_alpha(psi: ExplicitIsogeny, m: int, alpha_norm: int, trace: int) -> int:
    """Return the trace of the endomorphism α with ψᵐ = απ, given its norm and the trace of π."""
    q = psi.domain().base_ring().order()
    trace_of_power = power_trace(psi.trace(), psi.degree(), m)
    # The traces of ψᵐπ̄ = qα and of ψᵐπ differ in the sign of this root, and q divides the first.
    root = isqrt((trace_of_power**2 - 4 * q * alpha_norm) * (trace**2 - 4 * q))
    doubled_traces = (trace_of_power * trace + sign * root for sign in (1, -1))
    return next(doubled // (2 * q) for doubled in doubled_traces if doubled % q == 0)


def _eigenvalue_field_degree(
    phi: MapWithEigenvalue | None, psi: MapWithEigenvalue, m: int, trace: int, r: int
) -> int:
    """
    Return the degree of the number field that the small equations of the eigenvalues define.

    That is the largest useful number of parts. If the equation of ψ alone has a degree past the
    limit on the dimension, that degree is returned.
    """
    assert psi.rho is not None
    alpha_norm = psi.rho.degree() ** m
    alpha_trace = _trace_of_alpha(psi.endomorphism, m, alpha_norm, trace)
    x = ZZ["x"].gen()
    factors = rational_factors(x ** (2 * m) - alpha_trace * x**m + alpha_norm)
    vanishing = (factor for factor in factors if factor(psi.eigenvalue) % r == 0)
    equation = min(vanishing, key=lambda factor: factor.degree())
    if phi is None or equation.degree() > limit("glv_dimension"):
        return int(equation.degree())
    # Adjoining φ doubles the degree, unless the equation has two factors over the field of φ.
    field_of_phi = pari("'y") ** 2 - phi.discriminant()
    factor_count = len(field_of_phi.nffactor(equation)[0])
    return int(equation.degree() * 2 // factor_count)


def best_power_of_psi(
    phi: MapWithEigenvalue | None,
    psi: MapWithEigenvalue,
    exponent: int,
    dimension: int,
    trace: int,
    point: CurvePoint,
    r: int,
) -> MapWithEigenvalue:
    """
    Return the power of ``psi`` that gives the shortest parts, when there are ``dimension`` of them.

    The conjugation of ``psi`` is by p^``exponent``. Few parts are shortest for distant powers.
    Raise a ``ValueError`` if the curve does not allow the dimension.
    """
    curve = psi.endomorphism.domain()
    m = int(curve.base_ring().degree()) // exponent
    largest = max(_eigenvalue_field_degree(phi, psi, m, trace, r), 2)
    if dimension > largest:
        raise dimension_error(dimension, largest)
    if psi.rho is None or psi.rho.degree() != 1:  # the degree of ρ would grow with the power
        return psi

    def bound_on_parts(power: int) -> int:
        """Return the bound on the parts if this ``power`` of ψ takes the place of ψ."""
        generators = [pow(psi.eigenvalue, power, r)]
        if phi is not None:
            generators.insert(0, phi.eigenvalue)
        return RelationLattice(r, [e % r for e in monomials(1, generators, dimension)]).bound

    power = min(range(1, min(m, 2 * largest // dimension + 1)), key=bound_on_parts)
    if power == 1:
        return psi
    eigenvalue = pow(psi.eigenvalue, power, r)
    return next(
        candidate
        for rho in _isogenies_from_conjugate(curve, power * exponent, [1])
        for candidate in psi_with_eigenvalue(rho, power * exponent, trace, phi, point, r)
        if candidate.eigenvalue == eigenvalue
    )
