"""
The endomorphisms of a given degree that are defined over a curve's own field.

An endomorphism of degree D and trace t generates the quadratic order of discriminant t² − 4D. If
the characteristic is 0 or large, the power series finds it from its multiplier (t + √(t² − 4D))/2.
Otherwise it is written as a sum of generators of the ring of endomorphisms. An order is named here
by its discriminant.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from math import isqrt

from ..._algebra.fields import sort_key
from ..._runtime.progress import progress
from ..._runtime.sage_names import (
    ZZ,
    EllipticCurve_generic,
    FiniteField,
    fundamental_discriminant,
    kronecker,
    pari,
)
from ...points import _forms
from ...points._norms import field_of_factors
from .._formulas import x_map
from .._hom.base import ExplicitIsogeny
from .._hom.combination import Combination
from .._hom.commuting import all_commute, discriminant
from .._hom.isomorphisms import identity_of, isomorphisms
from .._hom.separable import SeparableIsogeny
from .._points import counting
from .least import (
    endomorphism_maps,
    endomorphisms_by_smooth_shift,
    has_discriminant,
    smoothest_generator,
)
from .quaternions import quaternion_endomorphisms

_FORMULAS_UP_TO = 2000  # over a finite field, a map of larger degree gets its formulas on demand


def rational_endomorphisms(
    curve: EllipticCurve_generic, degree: int, traces: Sequence[int]
) -> list[ExplicitIsogeny]:
    """
    Return the endomorphisms over the curve's own field with this degree and one of the ``traces``.

    They are sorted by trace, and then by multiplier. No trace may be that of a scalar.
    """
    field = curve.base_ring()
    found: Iterable[ExplicitIsogeny]
    if not x_map.series_works(field, degree):
        found = _search_in_small_characteristic(curve, degree, traces)
    elif degree == 1:
        found = isomorphisms(curve, curve)
    elif field.characteristic() == 0 and not curve.j_invariant().is_integral():
        return []  # the j-invariant of a curve with complex multiplication is an algebraic integer
    else:
        found = _add_negatives(_search_by_series(curve, degree, {abs(t) for t in traces}))
    wanted = [phi for phi in found if int(phi.trace()) in traces]
    return sorted(wanted, key=lambda phi: (phi.trace(), sort_key(phi.scaling_factor())))


def _add_negatives(endomorphisms: Iterable[ExplicitIsogeny]) -> Iterator[ExplicitIsogeny]:
    """Yield each of the ``endomorphisms``, followed by its negative unless its trace is zero."""
    for phi in endomorphisms:
        yield phi
        if phi.trace():
            yield -phi


def _search_by_series(
    curve: EllipticCurve_generic, degree: int, traces: set[int]
) -> Iterator[ExplicitIsogeny]:
    """Yield the endomorphisms of this degree with these traces, each followed by its dual."""
    field = curve.base_ring()
    p = field.characteristic()
    discs = {t: t * t - 4 * degree for t in traces}
    fundamental = {t: fundamental_discriminant(discs[t]) for t in traces}
    may_occur = _discriminant_test(curve)
    found_trace: int | None = None  # of an endomorphism that the curve has
    for t in progress(sorted(traces, key=lambda t: -fundamental[t]), "traces"):
        if found_trace is not None and fundamental[found_trace] != fundamental[t]:
            # By a theorem of Kaneko, orders of different fields in one ring have Δ·Δ′ ≥ 4p.
            can_coexist = p > 0 and discs[t] * discs[found_trace] >= 4 * p
            if not can_coexist:
                continue
        if not field(discs[t]).is_square() or not may_occur(discs[t]):
            continue
        pair: Iterable[ExplicitIsogeny]
        if field.is_finite() and degree > _FORMULAS_UP_TO:
            pair = _dual_pair_as_sums(curve, degree, t)
        else:
            pair = _dual_pair_with_formulas(curve, degree, t)
        for phi in pair:
            found_trace = t
            yield phi


def _dual_pair_with_formulas(
    curve: EllipticCurve_generic, degree: int, trace: int
) -> Iterator[ExplicitIsogeny]:
    """Yield the endomorphism of this degree and trace and its dual, if any, with their formulas."""
    root = curve.base_ring()(trace * trace - 4 * degree).sqrt()
    mu = (trace + root) / 2
    maps = endomorphism_maps(x_map.cubic_of_curve(curve), degree, trace, mu)
    for multiplier, h in zip((mu, trace - mu), maps):
        phi = SeparableIsogeny(curve, curve, degree, multiplier, h, trace)
        yield phi
        if trace == 0:  # the dual is the negative
            yield -phi
            return


def _dual_pair_as_sums(
    curve: EllipticCurve_generic, degree: int, trace: int
) -> list[ExplicitIsogeny]:
    """
    Return the endomorphism of this degree and trace and its dual, if any, without their formulas.

    They are held as a·φ + b, for a least generator φ of the curve's own order.
    """
    for order in _forms.orders_containing(trace * trace - 4 * degree):
        generator = _least_generator(curve, order)
        if generator is not None:
            return _dual_pair_from_generator(generator, degree, trace)
    return []


@lru_cache(64)
def _least_generator(curve: EllipticCurve_generic, order: int) -> ExplicitIsogeny | None:
    """
    Return an endomorphism of least degree with the discriminant ``order``, or ``None`` if none.

    The characteristic must allow the series, and the curve must have no larger order.
    """
    _, trace, degree = _forms.principal_form(order)
    found = endomorphisms_by_smooth_shift(curve, degree, trace)
    if found is None:
        return next(_dual_pair_with_formulas(curve, degree, trace), None)
    return found[0] if found else None


def _dual_pair_from_generator(
    phi: ExplicitIsogeny, degree: int, trace: int
) -> list[ExplicitIsogeny]:
    """Return the two elements a·φ + b of Z[φ] that have this degree and trace."""
    index = isqrt((trace * trace - 4 * degree) // discriminant(phi))
    identity = identity_of(phi.domain())
    pair: list[ExplicitIsogeny] = []
    for a in (index, -index):
        b = (trace - a * phi.trace()) // 2
        pair.append(Combination([(a, phi), (b, identity)], degree, trace))
    return pair


def _discriminant_test(curve: EllipticCurve_generic) -> Callable[[int], bool]:
    """Return a quick test that the discriminant of each rational endomorphism of a curve passes."""
    field = curve.base_ring()
    if not isinstance(field, FiniteField):
        return lambda disc: True
    p = field.characteristic()
    point = next(counting.sample_points(curve, 1))
    if all_commute(curve):  # each endomorphism lies in the quadratic field of Frobenius
        return lambda disc: bool(counting.possible_traces(point, fundamental_discriminant(disc)))
    # The curve is supersingular, so p does not split in the field of any endomorphism.
    return lambda disc: kronecker(disc, p) != 1 and has_discriminant(curve.j_invariant(), disc)


def least_generators(
    curve: EllipticCurve_generic, disc: int, largest: int
) -> Iterator[tuple[list[ExplicitIsogeny], int]]:
    """
    Yield the least generators of each order that contains that of ``disc`` and acts on the curve.

    The largest order comes first, and each list comes with the index in it of the order of
    ``disc``. Degrees stop at ``largest``, so trial division does all the factoring.
    """
    p = curve.base_ring().characteristic()
    fundamental = field_of_factors(pari(-disc).factor(4 * largest + 1))
    given_conductor = isqrt(disc // fundamental)
    largest_conductor = isqrt(4 * largest // -fundamental)
    for conductor in range(1, largest_conductor + 1):
        if given_conductor % conductor:
            continue
        _, trace, degree = _forms.principal_form(fundamental * conductor**2)
        if p > 2 and degree % p == 0:  # take the generator plus 1, which is separable
            degree += trace + 1
            trace += 2
        found = endomorphisms_by_smooth_shift(curve, degree, -trace)
        if found is None:
            found = rational_endomorphisms(curve, degree, [-trace])
        if found:
            yield found, given_conductor // conductor


def _search_in_small_characteristic(
    curve: EllipticCurve_generic, degree: int, traces: Sequence[int]
) -> Iterator[ExplicitIsogeny]:
    """
    Yield the endomorphisms of this degree with these traces, where the series cannot be used.

    They are sums of a few generators of the rational endomorphism ring. That ring is quadratic,
    unless Frobenius is a scalar; then it is a maximal order of quaternions. No trace may be that of
    a scalar.
    """
    frobenius_disc = counting.frobenius_trace(curve) ** 2 - 4 * curve.base_ring().order()
    if frobenius_disc == 0:
        yield from quaternion_endomorphisms(curve, degree, traces)
        return

    discs = {}  # for the traces that give the field of Frobenius
    for t in traces:
        disc = t * t - 4 * degree
        if ZZ(disc * frobenius_disc).is_square():
            discs[t] = disc
    orders = {order for disc in discs.values() for order in _forms.orders_containing(disc)}
    for order in sorted(orders, reverse=True):  # the first that the curve has is its own
        if not _forms.order_contains(order, frobenius_disc):
            continue
        generator = smoothest_generator(curve, order)
        if generator is None:
            continue
        for t, disc in discs.items():
            if _forms.order_contains(order, disc):
                yield from _dual_pair_from_generator(generator, degree, t)
        return
