"""
The least endomorphism of an order, from which all the others follow.

In large characteristic the series finds it. Where some φ + k has a smooth degree, a chain of small
isogenies does, in any characteristic.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import inf, isqrt

from ..._runtime.arguments import limit
from ..._runtime.sage_names import (
    QQ,
    ZZ,
    Element,
    EllipticCurve_generic,
    Integer,
    Polynomial,
    Rational,
    fundamental_discriminant,
)
from ...points import _forms
from ...values.galois._minimal_polynomials import minimal_polynomial
from ...values.galois._modular_functions import J
from .._formulas import x_map
from .._formulas.x_map import XMap, centred_pole_sum, known_map
from .._hom.base import ExplicitIsogeny
from .._hom.combination import Combination
from .._hom.frobenius import Frobenius
from .._hom.isomorphisms import identity_of
from .._hom.products import joined
from .._points import counting
from .._steps import chains, prime_degree

_TRIES_PER_UNIT = 2  # so many degrees are factored in the time of one unit of a chain's cost


def has_discriminant(j: Element, disc: int) -> bool:
    """
    Tell whether the curves with this j have an endomorphism of this discriminant, over any field.

    By Deuring's lifting theorem they do just if j is a root of the polynomial of a CM value.
    """
    field = j.parent()
    orders = _forms.orders_containing(disc)
    if not field.characteristic():
        orders = [d for d in orders if field.absolute_degree() % _forms.class_number(d) == 0]
    return any(not minimal_polynomial(J, _forms.principal_form(d))(j) for d in orders)


def _by_series(
    source: Polynomial, degree: int, trace: int, mu: Element
) -> tuple[Element, XMap] | None:
    """Return the multiplier and map of a least generator of the curve's order, if μ lies in it."""
    field, disc = source.base_ring(), trace * trace - 4 * degree
    for order in _forms.orders_containing(disc):
        index = isqrt(disc // order)
        # A number field that holds j and √Δ has a degree divisible by twice the class number.
        if (
            field.characteristic()
            or field.absolute_degree() % (2 * _forms.class_number(order)) == 0
        ):
            _, least_trace, least_degree = _forms.principal_form(order)
            least = (least_trace + (2 * mu - trace) / index) / 2
            if h := x_map.find(source, source, least, least_degree):
                return least, h
    return None


def endomorphism_maps(source: Polynomial, degree: int, trace: int, mu: Element) -> Iterator[XMap]:
    """
    Yield the maps of μ and of its dual t − μ, if the curve has that endomorphism.

    For every μ of one order, the poles add up to c·(μ² − D) when centred, where c is the value
    of the non-holomorphic Eisenstein series of weight 2. So the search for s is made once, with
    the endomorphism of least degree, and any other costs only the series.
    """
    generator = _by_series(source, degree, trace, mu)
    if generator is None:
        return
    least, h = generator
    least_degree = h.numerator.degree()
    c = centred_pole_sum(h, source) / (least**2 - least_degree)
    for multiplier in (mu, trace - mu):
        same = (multiplier**2, degree) == (least**2, least_degree)
        s = c * (multiplier**2 - degree)
        yield h if same else known_map(source, source, multiplier, degree, s)


def _as_chains(curve: EllipticCurve_generic, norm: Integer, disc: int) -> Iterator[ExplicitIsogeny]:
    """
    Yield endomorphisms of this degree and discriminant, which must lie in no larger order.

    Of such a map and its dual, one is a power of Frobenius and then a cyclic isogeny.
    """
    power, rest = ZZ(norm).val_unit(curve.base_ring().characteristic())
    first = [Frobenius(curve, power)] if power else []
    start = first[0].codomain() if first else curve
    for psi in chains.cyclic_maps(start, curve, rest, prime_degree.isogenies):
        phi = joined([*first, psi])
        if phi.trace() ** 2 - 4 * norm == disc:
            yield phi


def smoothest_generator(curve: EllipticCurve_generic, disc: int) -> ExplicitIsogeny | None:
    """Find an endomorphism of this discriminant, as the chain whose largest prime is least."""
    p, traces = curve.base_ring().characteristic(), range(disc % 2, 2 * isqrt(-disc) + 5, 2)
    norms = (ZZ(t * t - disc) // 4 for t in traces)
    norm = min(norms, key=lambda n: max(n.prime_to_m_part(p).prime_divisors() or [1]))
    return next(_as_chains(curve, norm, disc), None)


def _frobenius_discriminant(curve: EllipticCurve_generic, disc: int) -> int:
    """Guess t² − 4q for a curve that has this discriminant. It steers the search, and no proof."""
    trace = counting.cheap_trace(curve)
    if trace is None:
        point = next(counting.sample_points(curve, 1))
        trace = min(counting.possible_traces(point, fundamental_discriminant(disc)), default=1)
    return int(trace * trace - 4 * curve.base_ring().order())


def _chain_cost(norm: Integer, p: Integer, index: Rational) -> float:
    """
    Estimate the search for a chain, in the unit in which the series costs the degree of its map.

    The index is the quotient of Frobenius's discriminant by that of the order. A prime has two
    chains, except for as many steps as its square divides the index: there all subgroups count.
    """
    branches, steps = 1, 0
    for prime, exponent in norm.factor():
        if prime == p or prime >= limit("modular"):
            return inf
        depth = min(exponent, index.valuation(prime) // 2) if index else exponent
        branches *= (prime + 1) * prime ** (depth - 1) if depth > 0 else 2
        steps += (prime + 15) * exponent
    return int(branches * steps)


def through_smooth_degree(
    curve: EllipticCurve_generic, degree: int, trace: int
) -> list[ExplicitIsogeny] | None:
    """
    Return the endomorphisms φ of this degree and trace, or None if the series is the quicker way.

    Each is held as a chain for some φ + k, minus k, and gets its long formulas only on demand.
    The curve must have no larger order in the field of φ.
    """
    disc, field = trace * trace - 4 * degree, curve.base_ring()
    if not (field.is_finite() and x_map.series_works(field, degree)):
        return None
    index = QQ(_frobenius_discriminant(curve, disc)) / disc
    least_cost: float = degree
    best = None
    for tried, t in enumerate(range(trace, trace + degree // 4 * 2 + 1, 2)):
        if tried > _TRIES_PER_UNIT * least_cost:
            break
        if (cost := _chain_cost(ZZ(t * t - disc) // 4, field.characteristic(), index)) < least_cost:
            least_cost, best = cost, t
    if best is None:
        return None
    shift = (trace - best) // 2, identity_of(curve)
    cycles = _as_chains(curve, ZZ(best * best - disc) // 4, disc)
    return [Combination([(1, c), shift], degree, trace) for c in cycles if c.trace() == best]
