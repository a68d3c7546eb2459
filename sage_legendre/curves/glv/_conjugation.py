"""
The map ψ: a power of the characteristic on both coordinates, then an isogeny ρ back to the curve.

If the m-th power of that conjugation is the Frobenius π of the field, then ψᵐ = απ for a small
endomorphism α. As π fixes the points, the eigenvalue of ψ is a root of a small polynomial.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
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
    Element,
    EllipticCurve_generic,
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
from ._lattice import Lattice, monomials


class Part(NamedTuple):
    """An endomorphism with its eigenvalue. If it follows a Frobenius map, also what follows."""

    phi: ExplicitIsogeny
    eigenvalue: int
    after_frobenius: ExplicitIsogeny | None = None


def eigenvalues(phi: ExplicitIsogeny, point: CurvePoint, r: int) -> list[int]:
    """Return the eigenvalue on the point, if it is a root of x² − trace·x + degree."""
    roots, image = pari([1, -phi.trace(), phi.degree()]).Pol().polrootsmod(r).lift(), phi(point)
    return [int(e) for e in roots if times(int(e), point) == image]


def _from_conjugate(
    curve: EllipticCurve_generic, exponent: int, degrees: Iterable[int]
) -> list[tuple[ExplicitIsogeny, int]]:
    """List the isogenies ρ from a conjugate curve, for the first of these degrees that has any."""
    p, conjugate = curve.base_ring().characteristic(), Frobenius(curve, exponent).codomain()
    for d in progress(degrees, "degrees"):
        found = chains.cyclic_maps(conjugate, curve, d, prime_degree.isogenies) if d % p else ()
        if pairs := [(rho, int(exponent)) for rho in found]:
            return pairs
    return []


def returning(
    curve: EllipticCurve_generic, trace: int | None, small: bool, dimension: int
) -> list[tuple[ExplicitIsogeny, int]]:
    """
    List the ρ of least degree d, each with the exponent of the conjugation.

    With a small discriminant every conjugate has one, of the least norm in an ideal class. Without,
    α is an integer. For a field of order q₀² then ψ² = ±dπ, and d·(2q₀ ± t) is a square.
    """
    n, root = ZZ(curve.base_ring().degree()), isqrt(curve.base_ring().order())
    exponents = n.divisors()[:-1]
    if n % 2 == 0 and dimension == (4 if small else 2):  # two powers of ψ: halve the degree
        exponents.insert(0, exponents.pop())
    searches: list[tuple[int, Iterable[int]]] = [(e, count(1) if small else [1]) for e in exponents]
    if n % 2 == 0:
        possible = (
            d
            for d in range(2, limit("glv_conjugate") + 1)
            if trace is None or any(ZZ(d * (2 * root + s * trace)).is_square() for s in (1, -1))
        )
        searches.append((n // 2, possible))
    return next(filter(None, (_from_conjugate(curve, *search) for search in searches)), [])


def _possible_traces(rho: ExplicitIsogeny, exponent: int, trace: int, phi: Part | None) -> set[int]:
    """List few candidates for the trace of ψ: by its norm in a small field, or from ψᵐ = απ."""
    field, d = rho.codomain().base_ring(), rho.degree()
    p, n = field.characteristic(), field.degree()
    norm = p**exponent * d
    if phi:
        disc = fundamental_discriminant(phi.phi.trace() ** 2 - 4 * phi.phi.degree())
        return {t for t, _ in norm_solutions(disc, dict(d.factor()) | {p: exponent})}
    common, x = ZZ(n).gcd(exponent), ZZ["x"].gen()
    of_power, before = x, x.parent()(2)  # the traces of ψᵏ and ψᵏ⁻¹, in that of ψ
    for _ in range(n // common - 1):
        of_power, before = x * of_power - norm * before, of_power
    wanted = d * power_trace(trace, p**n, exponent // common)  # here d = 1, or m = 2 and α = ±d
    return {int(t) for s in (1, -1) for t, _ in (of_power - s * wanted).roots()}


def parts(
    rho: ExplicitIsogeny, exponent: int, trace: int, phi: Part | None, point: Element, r: int
) -> Iterator[Part]:
    """Yield ψ, if it keeps the subgroup."""
    curve = rho.codomain()
    psi: ExplicitIsogeny = Composite(rho, Frobenius(curve, exponent))
    candidates = _possible_traces(rho, exponent, trace, phi)
    points = chain([point], torsion.witnesses(curve, 16 * psi.degree() ** 2))
    while len(candidates) > 1:
        witness = next(points)
        image = psi(witness)
        total = psi(image) + times(psi.degree(), witness)
        candidates = {t for t in candidates if times(t, image) == total}
    (own,) = candidates
    psi = Combination([(1, psi)], psi.degree(), own)
    yield from (Part(psi, e, rho) for e in eigenvalues(psi, point, r))


def too_many(dimension: int, largest: int) -> ValueError:
    return ValueError(
        f"the endomorphisms of this curve do not allow the dimension {dimension}; "
        f"the largest is {largest}"
    )


def _rank(found: Sequence[Part], m: int, frobenius: int, r: int) -> int:
    """Return the degree of the field in which the eigenvalues satisfy their small equations."""
    psi, eigenvalue, rho = found[-1]
    assert rho is not None
    q, norm, x = psi.domain().base_ring().order(), rho.degree() ** m, ZZ["x"].gen()
    # The traces of ψᵐπ̄ = qα and of ψᵐπ differ in the sign of one root, and q divides the first.
    power = power_trace(psi.trace(), psi.degree(), m)
    root = isqrt((power**2 - 4 * q * norm) * (frobenius**2 - 4 * q))
    trace = next(t // (2 * q) for s in (1, -1) if (t := power * frobenius + s * root) % q == 0)
    factors = rational_factors(x ** (2 * m) - trace * x**m + norm)
    f = min((f for f in factors if f(eigenvalue) % r == 0), key=lambda f: f.degree())
    if len(found) == 1 or f.degree() > limit("glv_dimension"):
        return int(f.degree())
    disc = found[0].phi.trace() ** 2 - 4 * found[0].phi.degree()
    return int(f.degree() * 2 // len((pari("'y") ** 2 - disc).nffactor(f)[0]))


def best_power(
    found: Sequence[Part], exponent: int, dimension: int, trace: int, point: CurvePoint, r: int
) -> Part:
    """Return the power of ψ that gives the shortest parts. Few parts want distant powers."""
    *phi, (psi, eigenvalue, rho) = found
    curve = psi.domain()
    m = int(curve.base_ring().degree()) // exponent
    if dimension > (largest := max(_rank(found, m, trace, r), 2)):
        raise too_many(dimension, largest)

    def bound(step: int) -> int:
        values = [part.eigenvalue for part in phi] + [pow(eigenvalue, step, r)]
        return Lattice(r, [e % r for e in monomials(1, values, dimension)]).bound

    steps = range(1, min(m, 2 * largest // dimension + 1)) if rho and rho.degree() == 1 else [1]
    if (step := min(steps, key=bound)) == 1:
        return found[-1]
    return next(
        part
        for rho, _ in _from_conjugate(curve, step * exponent, [1])
        for part in parts(rho, step * exponent, trace, phi[0] if phi else None, point, r)
        if part.eigenvalue == pow(eigenvalue, step, r)
    )
