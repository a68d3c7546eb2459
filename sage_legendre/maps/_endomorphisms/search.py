"""The endomorphisms of a given degree that are defined over a curve's own field."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice
from math import isqrt

from ..._algebra.fields import sort_key
from ..._runtime.arguments import within
from ..._runtime.progress import progress
from ..._runtime.sage_names import (
    ZZ,
    Element,
    EllipticCurve_generic,
    FiniteField,
    SageMatrix,
    fundamental_discriminant,
    kronecker,
    matrix,
    pari,
    vector,
)
from ...points import _forms
from ...points._norms import field_of_factors
from .._formulas import x_map
from .._hom.base import ExplicitIsogeny
from .._hom.combination import Combination
from .._hom.commuting import all_commute, discriminant
from .._hom.isomorphisms import identity_of, isomorphisms
from .._hom.products import joined
from .._hom.separable import SeparableIsogeny
from .._points import counting, torsion
from .._steps import chains, velu
from .least import endomorphism_maps, has_discriminant, smoothest_generator, through_smooth_degree

_WRITTEN_OUT = 2000  # over a finite field, a map of larger degree gets its formulas on demand


def over_base_field(
    curve: EllipticCurve_generic, degree: int, traces: Sequence[int]
) -> list[ExplicitIsogeny]:
    field = curve.base_ring()
    found: Iterable[ExplicitIsogeny]
    if not x_map.series_works(field, degree):
        found = _from_generators(curve, degree, traces)
    elif degree == 1:
        found = isomorphisms(curve, curve)
    elif field.characteristic() or curve.j_invariant().is_integral():
        found = _by_series(curve, degree, {abs(t) for t in traces})
        found = (psi for phi in found for psi in ([phi, -phi] if phi.trace() else [phi]))
    else:
        return []
    return sorted(
        (phi for phi in found if int(phi.trace()) in traces),
        key=lambda phi: (phi.trace(), sort_key(phi.scaling_factor())),
    )


def _by_series(
    curve: EllipticCurve_generic, degree: int, traces: set[int]
) -> Iterator[ExplicitIsogeny]:
    """Yield the endomorphisms with these traces, each followed by its dual."""
    field = curve.base_ring()
    maps_of_trace = _as_sums if field.is_finite() and degree > _WRITTEN_OUT else _written_out
    fields = {t: fundamental_discriminant(t * t - 4 * degree) for t in traces}
    possible = _sieve(curve)
    known: int | None = None  # a trace that the curve has
    for t in progress(sorted(traces, key=lambda t: -fields[t]), "traces"):
        disc = t * t - 4 * degree
        # By a theorem of Kaneko, orders of different fields in one ring have Δ·Δ′ ≥ 4p.
        other = known is not None and fields[known] != fields[t]
        if other and not 0 < 4 * field.characteristic() <= disc * ((known or 0) ** 2 - 4 * degree):
            continue
        if not field(disc).is_square() or not possible(disc):
            continue
        for phi in maps_of_trace(curve, degree, t):
            known = t
            yield phi


def _written_out(
    curve: EllipticCurve_generic, degree: int, trace: int
) -> Iterator[ExplicitIsogeny]:
    """Yield the endomorphism of this degree and trace and its dual, if any, with their formulas."""
    mu = (trace + curve.base_ring()(trace * trace - 4 * degree).sqrt()) / 2
    maps = endomorphism_maps(x_map.cubic_of_curve(curve), degree, trace, mu)
    for multiplier, h in zip((mu, trace - mu), maps):
        phi = SeparableIsogeny(curve, curve, degree, multiplier, h, trace)
        yield phi
        if trace == 0:  # the dual is the negative
            yield -phi
            return


def _as_sums(curve: EllipticCurve_generic, degree: int, trace: int) -> list[ExplicitIsogeny]:
    """Return the same two maps as a·φ + b, for a least generator φ of the curve's own order."""
    disc = trace * trace - 4 * degree
    for order in _forms.orders_containing(disc):
        if (phi := _least_generator(curve, order)) is not None:
            return _in_order_of(phi, degree, trace)
    return []


@lru_cache(64)
def _least_generator(curve: EllipticCurve_generic, order: int) -> ExplicitIsogeny | None:
    """The characteristic must allow the series, and the curve have no larger order."""
    _, trace, degree = _forms.principal_form(order)
    found = through_smooth_degree(curve, degree, trace)
    return next(iter(_written_out(curve, degree, trace) if found is None else found), None)


def _in_order_of(phi: ExplicitIsogeny, degree: int, trace: int) -> list[ExplicitIsogeny]:
    """Return the two elements of Z[φ] that have this degree and trace."""
    index, one = isqrt((trace * trace - 4 * degree) // discriminant(phi)), identity_of(phi.domain())
    return [
        Combination([(a, phi), ((trace - a * phi.trace()) // 2, one)], degree, trace)
        for a in (index, -index)
    ]


def _sieve(curve: EllipticCurve_generic) -> Callable[[int], bool]:
    """Return a quick test that each discriminant of a rational endomorphism passes."""
    field = curve.base_ring()
    if not isinstance(field, FiniteField):
        return lambda disc: True
    p, point = field.characteristic(), next(counting.sample_points(curve, 1))
    if not all_commute(curve):
        return lambda disc: kronecker(disc, p) != 1 and has_discriminant(curve.j_invariant(), disc)
    return lambda disc: bool(counting.possible_traces(point, fundamental_discriminant(disc)))


def least_generators(
    curve: EllipticCurve_generic, disc: int, largest: int
) -> Iterator[tuple[list[ExplicitIsogeny], int]]:
    """
    Yield the least generators of each order above that of ``disc`` that acts on the curve.

    The largest order comes first, and each comes with the index in it of the order of ``disc``.
    Degrees stop at ``largest``, so trial division does all the factoring.
    """
    fundamental = field_of_factors(pari(-disc).factor(4 * largest + 1))
    p, conductor = curve.base_ring().characteristic(), isqrt(disc // fundamental)
    for g in range(1, isqrt(4 * largest // -fundamental) + 1):
        if conductor % g == 0:
            _, trace, degree = _forms.principal_form(fundamental * g * g)
            if p > 2 and degree % p == 0:  # the next generator is separable
                trace, degree = trace + 2, degree + trace + 1
            if (found := through_smooth_degree(curve, degree, -trace)) is None:
                found = over_base_field(curve, degree, [-trace])
            if found:
                yield found, conductor // g


def _from_generators(
    curve: EllipticCurve_generic, degree: int, traces: Sequence[int]
) -> Iterator[ExplicitIsogeny]:
    """
    Yield those with these traces, none a scalar's, where the characteristic forbids the series.

    They are sums of a few generators of the rational endomorphism ring. That ring is quadratic,
    unless Frobenius is a scalar; then it is a maximal order of quaternions.
    """
    frobenius = counting.frobenius_trace(curve) ** 2 - 4 * curve.base_ring().order()
    if frobenius == 0:
        yield from _among_quaternions(curve, degree, traces)
        return
    discs = {t: t * t - 4 * degree for t in traces}
    discs = {t: disc for t, disc in discs.items() if ZZ(disc * frobenius).is_square()}
    larger = {order for disc in discs.values() for order in _forms.orders_containing(disc)}
    for order in sorted(larger, reverse=True):  # the first that the curve has is its own
        phi = smoothest_generator(curve, order) if _forms.contains(order, frobenius) else None
        if phi is None:
            continue
        for t, disc in discs.items():
            if _forms.contains(order, disc):
                yield from _in_order_of(phi, degree, t)
        return


def _loops(curve: EllipticCurve_generic, prime: int) -> Iterator[ExplicitIsogeny]:
    """Yield, without end, a walk followed by the way back along the first walk to its j."""
    first: dict[Element, list[ExplicitIsogeny]] = {}
    walks: deque[list[ExplicitIsogeny]] = deque([[]])
    while True:
        walk = walks.popleft()
        here = walk[-1].codomain() if walk else curve
        other = first.setdefault(here.j_invariant(), walk)
        if other is not walk or not walk:
            back = [step.dual() for step in other[::-1]]
            for turn in isomorphisms(here, other[-1].codomain() if other else curve):
                yield joined([*walk, turn, *back])
        steps = velu.isogenies(here, prime)
        walks += [[*walk, step] for step in (chains.onward(walk[-1], steps) if walk else steps)]


@lru_cache(8)
def _gross_lattice(
    curve: EllipticCurve_generic,
) -> tuple[list[ExplicitIsogeny], SageMatrix, SageMatrix]:
    """
    Return generators, the columns that make a reduced basis of them, and its Gram matrix.

    Walks of 2- or 3-isogenies that meet give endomorphisms φ. The vectors 2φ − Tr φ span a lattice
    of rank 3, which is Gross's lattice of the whole ring just if its determinant is 4p².
    """
    p, gram, size = curve.base_ring().characteristic(), matrix(ZZ, 0), (0, -1)
    kept: list[ExplicitIsogeny] = []
    walks = (_loops(curve, prime) for prime in (2, 3, 5) if prime != p)
    for phi in progress(chain.from_iterable(zip(*islice(walks, 2))), "loops"):
        norm = 4 * phi.degree() - phi.trace() ** 2
        if not norm:
            continue
        row = [phi.trace() * psi.trace() - 2 * torsion.trace(phi * psi) for psi in kept]
        larger = matrix(ZZ, [*([*old, b] for old, b in zip(gram, row)), [*row, norm]])
        basis = matrix(ZZ, pari(larger).qflllgram(4)[1].sage())
        reduced = basis.transpose() * larger * basis
        if (new := (reduced.nrows(), -reduced.det())) > size:
            kept, gram, size = [*kept, phi], larger, new
        if size == (3, -4 * p * p):
            return kept, basis, reduced
    raise AssertionError("the walks do not end")


def _among_quaternions(
    curve: EllipticCurve_generic, degree: int, traces: Sequence[int]
) -> Iterator[ExplicitIsogeny]:
    """Yield (t + v)/2 for the vectors v of norm 4D − t²."""
    advice = "give a smaller degree"
    within("maps_listed", 24 * degree // curve.base_ring().characteristic(), advice)
    generators, basis, gram = _gross_lattice(curve)
    wanted = defaultdict(list)
    for t in traces:
        wanted[4 * degree - t * t].append(t)
    form = pari(gram)
    for short in form.qfminim(max(wanted, default=1))[2]:
        for t in wanted.get(int(form.qfeval(short)), ()):
            for sign in (1, -1):
                terms = list(zip(sign * basis * vector(ZZ, list(short)), generators))
                scalar = (t - sum(c * phi.trace() for c, phi in terms)) // 2
                yield Combination([*terms, (scalar, identity_of(curve))], degree, t)
