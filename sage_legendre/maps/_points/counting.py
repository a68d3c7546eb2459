"""
The number of points of a curve over a finite field, and when it is cheap to know.

A curve over F_q has q + 1 − t points, where t is the trace of its Frobenius endomorphism. A full
count is slow over a large field. But if only a few traces are possible, a few points exclude all
but one, since the number of points must kill each point.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial

from ..._algebra.fields import PariField, sort_key, times
from ..._algebra.fields.towers import from_coordinates, random_digits
from ..._runtime.sage_names import GF, ZZ, CurvePoint, Element, EllipticCurve_generic, Integer, pari
from ...points._norms import norm_solutions

_COUNTED_UP_TO = 2**80  # in a field this small, PARI counts points at once
_SUPERSINGULAR_POINTS = 24  # at most so many points choose among the supersingular traces
_ABSCISSAS_TRIED = 64  # for one sample point


def sample_points(curve: EllipticCurve_generic, count: int) -> Iterator[CurvePoint]:
    """Yield ``count`` points that are the same in every run. The user's random state is unused."""
    field = curve.base_ring()
    pari_field = PariField(field)
    pari_curve = pari_field.curve(curve)
    for seed in range(count):
        digits = random_digits(field.characteristic(), seed)
        for _ in range(_ABSCISSAS_TRIED):
            x = from_coordinates(field, digits)
            ordinates = pari_curve.ellordinate(pari_field.element(x))
            if ordinates:
                y = min(map(pari_field.sage_element, ordinates), key=sort_key)
                yield curve.point([x, y, field.one()], check=False)
                break
        else:  # over the smallest fields, zero may be the only point
            yield curve(0)


def power_trace(trace: int, q: int, exponent: int) -> int:
    """Return the trace of π^exponent, where Frobenius π has this trace and the degree ``q``."""
    characteristic_polynomial = pari([1, -trace, q]).Pol()
    return int(characteristic_polynomial.polsym(exponent)[exponent])


def eigenvalues(trace: int, q: int, prime: int) -> list[Element]:
    """Return the distinct eigenvalues in F_ℓ of Frobenius on E[ℓ], for ℓ = ``prime``."""
    characteristic_polynomial = GF(prime)["x"]([q, -trace, 1])
    return list(characteristic_polynomial.roots(multiplicities=False))


def known_order(curve: EllipticCurve_generic) -> Integer | None:
    """Return the number of points of the curve if Sage has cached it, and otherwise ``None``."""
    return getattr(curve, "_order", None)


def group_order(curve: EllipticCurve_generic) -> Integer:
    """Return the number of points of the curve, counting them unless Sage has cached the count."""
    if not known_order(curve):
        field = curve.base_ring()
        trace = _supersingular_trace(curve) if field.order() > _COUNTED_UP_TO else None
        if trace is None:
            remember_order(curve, PariField(field).curve(curve).ellcard())
        else:
            remember_order(curve, field.order() + 1 - trace)
    return ZZ(curve._order)


def frobenius_trace(curve: EllipticCurve_generic) -> int:
    """Return the trace of Frobenius of the curve, counting its points if need be."""
    return int(curve.base_ring().order() + 1 - group_order(curve))


def order_over(curve: EllipticCurve_generic, degree: int) -> Integer:
    """Return the number of points of the curve over the extension of this degree."""
    q = curve.base_ring().order()
    return q**degree + 1 - power_trace(frobenius_trace(curve), q, degree)


def cheap_trace(curve: EllipticCurve_generic, use_cache: bool = True) -> int | None:
    """
    Return the trace of Frobenius of the curve, or ``None`` if that takes a long count.

    It never does for a supersingular curve. If ``use_cache`` is false, the answer is the same
    whether or not Sage has cached the number of points.
    """
    field = curve.base_ring()
    q = field.order()
    cached_order = known_order(curve)
    if (use_cache and cached_order) or q <= _COUNTED_UP_TO or curve.j_invariant() in (0, 1728):
        return frobenius_trace(curve)
    if cached_order:
        is_supersingular = frobenius_trace(curve) % field.characteristic() == 0
        return frobenius_trace(curve) if is_supersingular else None
    trace = _supersingular_trace(curve)
    if trace is not None:
        remember_order(curve, q + 1 - trace)
    return trace


def remember_order(curve: EllipticCurve_generic, order: int) -> None:
    """
    Store the proven number of points of the curve where Sage caches its own count.

    Over a tower of fields Sage's curves lack ``order()`` and ``cardinality()``, so these are added.
    """
    curve._order = ZZ(order)
    if not hasattr(curve, "order"):
        curve.order = curve.cardinality = partial(ZZ, order)


def share_order(curve: EllipticCurve_generic, other: EllipticCurve_generic) -> None:
    """
    Store the number of points of ``other``, if that of ``curve`` is cached.

    The curve ``other`` lies over the same field or an extension, and is isogenous there.
    """
    if known_order(curve):
        degree = other.base_ring().degree() // curve.base_ring().degree()
        remember_order(other, order_over(curve, degree))


@lru_cache(1)
def _times_q_plus_one(curve: EllipticCurve_generic, point: CurvePoint) -> CurvePoint:
    """Return (q + 1) times the point. The curve is in the key, as points compare across curves."""
    return times(curve.base_ring().order() + 1, point)


def traces_left(points: Iterable[CurvePoint], traces: Iterable[int]) -> set[int]:
    """
    Return those t among ``traces`` for which q + 1 − t kills the ``points``.

    Once at most one trace is left, the remaining points are not tried.
    """
    remaining = set(traces)
    for point in points:
        multiples = {size: times(size, point) for size in set(map(abs, remaining))}
        survivors = set()
        for t in remaining:
            multiple = multiples[t] if t >= 0 else -multiples[-t]
            if multiple == _times_q_plus_one(point.curve(), point):
                survivors.add(t)
        remaining = survivors
        if len(remaining) < 2:
            break
    return remaining


def _supersingular_trace(curve: EllipticCurve_generic) -> int | None:
    """
    Return the trace of Frobenius if the curve is supersingular and points single out its trace.

    Otherwise return ``None``. A supersingular curve over F_q has t² = 0, q, 2q, 3q or 4q.
    """
    field = curve.base_ring()
    q = field.order()
    sizes = [(k * q).isqrt() for k in range(5) if (k * q).is_square()]
    candidates = [sign * size for size in sizes for sign in (1, -1)]
    traces = traces_left(sample_points(curve, _SUPERSINGULAR_POINTS), candidates)
    if not traces or not PariField(field).curve(curve).ellissupersingular():
        return None
    return int(traces.pop()) if len(traces) == 1 else None


def possible_traces(point: CurvePoint, disc: int) -> set[int]:
    """
    Return the traces that Frobenius can have if it generates Q(√disc), for fundamental ``disc``.

    Frobenius has norm q, and the group order q + 1 − t kills ``point``. Frobenius commutes with
    every rational endomorphism, so an empty set proves that none of them generates this field,
    unless Frobenius is a scalar.
    """
    field = point.curve().base_ring()
    q, p = field.order(), field.characteristic()
    if not pari.Mod(4 * q, -disc).issquare():
        return set()
    solutions = norm_solutions(disc, {p: field.degree()})  # of t² − disc·v² = 4q
    return traces_left([point], (t for t, v in solutions if v))
