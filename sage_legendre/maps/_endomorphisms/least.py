"""
The least generator of an order of endomorphisms, from which all its other elements follow.

An imaginary quadratic order is Z[φ] for some φ, and is named here by its discriminant. A *least
generator* is such a φ of the least degree. In large characteristic the power series finds it. Where
some φ + k has a smooth degree, a chain of small isogenies does, in any characteristic.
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
from .._formulas.x_map import XMap, centred_pole_sum, map_from_pole_sum
from .._hom.base import ExplicitIsogeny
from .._hom.combination import Combination
from .._hom.frobenius import Frobenius
from .._hom.isomorphisms import identity_of
from .._hom.products import composition
from .._points import counting
from .._steps import chains, prime_degree

# Costs are in the unit in which the series for a map costs the degree of that map.
_STEP_OVERHEAD = 15  # a step of prime degree ℓ in a chain costs ℓ plus this
_TRIES_PER_UNIT = 2  # so many degrees are factored in the time of one unit


def has_discriminant(j: Element, disc: int) -> bool:
    """
    Tell whether the curves with this j have an endomorphism of this discriminant, over any field.

    By Deuring's lifting theorem they do if and only if j is a root of the class polynomial of an
    order that contains the order of discriminant ``disc``.
    """
    field = j.parent()
    orders = _forms.orders_containing(disc)
    if field.characteristic() == 0:  # the class number is the degree of j
        orders = [d for d in orders if field.absolute_degree() % _forms.class_number(d) == 0]
    for order in orders:
        class_polynomial = minimal_polynomial(J, _forms.principal_form(order))
        if class_polynomial(j) == 0:
            return True
    return False


def _least_generator_by_series(
    source: Polynomial, degree: int, trace: int, mu: Element
) -> tuple[Element, XMap] | None:
    """
    Return the multiplier and the map of x of a least generator of the order of y² = source(x).

    Return ``None`` if that order has no element of this degree and trace with the multiplier μ.
    """
    field = source.base_ring()
    disc = trace * trace - 4 * degree
    for order in _forms.orders_containing(disc):
        # A number field that holds j and √Δ has a degree divisible by twice the class number.
        is_number_field = field.characteristic() == 0
        if is_number_field and field.absolute_degree() % (2 * _forms.class_number(order)):
            continue
        index = isqrt(disc // order)
        root_of_order = (2 * mu - trace) / index
        _, least_trace, least_degree = _forms.principal_form(order)
        least_mu = (least_trace + root_of_order) / 2
        h = x_map.find(source, source, least_mu, least_degree)
        if h is not None:
            return least_mu, h
    return None


def endomorphism_maps(source: Polynomial, degree: int, trace: int, mu: Element) -> Iterator[XMap]:
    """
    Yield the maps of x of the endomorphism μ of y² = source(x) and of its dual, if they exist.

    For every μ of one order, the poles add up to c·(μ² − D) when centred, where c is the value
    of the non-holomorphic Eisenstein series of weight 2. So the search for the pole sum is made
    once, with the endomorphism of least degree, and any other costs only the series.
    """
    generator = _least_generator_by_series(source, degree, trace, mu)
    if generator is None:
        return
    least_mu, least_map = generator
    least_degree = least_map.numerator.degree()
    c = centred_pole_sum(least_map, source) / (least_mu**2 - least_degree)
    for multiplier in (mu, trace - mu):
        if multiplier**2 == least_mu**2 and degree == least_degree:
            yield least_map
        else:
            pole_sum = c * (multiplier**2 - degree)
            yield map_from_pole_sum(source, source, multiplier, degree, pole_sum)


def _endomorphisms_by_chains(
    curve: EllipticCurve_generic, degree: Integer, disc: int
) -> Iterator[ExplicitIsogeny]:
    """
    Yield endomorphisms of this degree and discriminant, as chains of isogenies of prime degree.

    The curve must have no larger order than that of ``disc``. Of such a map and its dual, one is a
    power of Frobenius followed by a cyclic isogeny, and that one is yielded.
    """
    exponent, separable_degree = ZZ(degree).val_unit(curve.base_ring().characteristic())
    inseparable_steps: list[ExplicitIsogeny] = [Frobenius(curve, exponent)] if exponent else []
    start = chains.end_of_chain(curve, inseparable_steps)
    for cyclic in chains.cyclic_maps(start, curve, separable_degree, prime_degree.isogenies):
        phi = composition([*inseparable_steps, cyclic])
        if phi.trace() ** 2 - 4 * degree == disc:
            yield phi


def _degree_from_trace(trace: int, disc: int) -> Integer:
    """Return the degree of an endomorphism with this trace and discriminant."""
    return ZZ(trace * trace - disc) // 4


def smoothest_generator(curve: EllipticCurve_generic, disc: int) -> ExplicitIsogeny | None:
    """
    Return an endomorphism of the curve of discriminant ``disc``, or ``None`` if there is none.

    It is a chain. Among the small traces, the one is taken whose degree has the least largest prime
    factor. The characteristic does not count, as Frobenius costs nothing.
    """
    p = curve.base_ring().characteristic()

    def largest_prime(degree: Integer) -> Integer:
        """Return the largest prime factor of ``degree`` other than p, or 1 if there is none."""
        return max(degree.prime_to_m_part(p).prime_divisors(), default=1)

    traces = range(disc % 2, 2 * isqrt(-disc) + 5, 2)
    degree = min((_degree_from_trace(t, disc) for t in traces), key=largest_prime)
    return next(_endomorphisms_by_chains(curve, degree, disc), None)


def _guess_frobenius_discriminant(curve: EllipticCurve_generic, disc: int) -> int:
    """
    Return a guess of t² − 4q, for a curve that has an endomorphism of discriminant ``disc``.

    The guess only steers the search, and no proof rests on it.
    """
    trace = counting.cheap_trace(curve)
    if trace is None:
        point = next(counting.sample_points(curve, 1))
        trace = min(counting.possible_traces(point, fundamental_discriminant(disc)), default=1)
    return int(trace * trace - 4 * curve.base_ring().order())


def _chain_cost(degree: Integer, p: Integer, index_squared: Rational) -> float:
    """
    Return the estimated cost of the search for a chain of this degree, in characteristic ``p``.

    Here ``index_squared`` is the quotient of Frobenius's discriminant by that of the order. A prime
    has two chains, except for as many steps as it divides the index: there all subgroups count.
    """
    chain_count = 1
    cost_of_one_chain = 0
    for prime, exponent in degree.factor():
        if prime == p or prime >= limit("modular"):
            return inf
        depth = exponent  # if Frobenius is a scalar, all subgroups count at every step
        if index_squared:
            depth = min(exponent, index_squared.valuation(prime) // 2)
        if depth > 0:
            chain_count *= (prime + 1) * prime ** (depth - 1)
        else:
            chain_count *= 2
        cost_of_one_chain += (prime + _STEP_OVERHEAD) * exponent
    return int(chain_count * cost_of_one_chain)


def _trace_of_cheapest_chain(curve: EllipticCurve_generic, degree: int, trace: int) -> int | None:
    """
    Return the trace of the φ + k whose chain is cheapest to find, for φ of this degree and trace.

    Return ``None`` if no chain is cheaper than the series for φ itself.
    """
    disc = trace * trace - 4 * degree
    p = curve.base_ring().characteristic()
    index_squared = QQ(_guess_frobenius_discriminant(curve, disc)) / disc
    least_cost: float = degree
    best_trace = None
    for k in range(degree // 4 + 1):
        if k > _TRIES_PER_UNIT * least_cost:  # to search on would cost more than it can save
            break
        shifted_trace = trace + 2 * k
        cost = _chain_cost(_degree_from_trace(shifted_trace, disc), p, index_squared)
        if cost < least_cost:
            least_cost = cost
            best_trace = shifted_trace
    return best_trace


def endomorphisms_by_smooth_shift(
    curve: EllipticCurve_generic, degree: int, trace: int
) -> list[ExplicitIsogeny] | None:
    """
    Return the endomorphisms φ of this degree and trace, or ``None`` if the series is quicker.

    Each is held as a chain for some φ + k of smooth degree, minus k, and gets its long formulas
    only on demand. The curve must have no larger order in the field of φ.
    """
    field = curve.base_ring()
    if not (field.is_finite() and x_map.series_works(field, degree)):
        return None
    shifted_trace = _trace_of_cheapest_chain(curve, degree, trace)
    if shifted_trace is None:
        return None
    disc = trace * trace - 4 * degree
    k = (shifted_trace - trace) // 2
    identity = identity_of(curve)
    return [
        Combination([(1, chain), (-k, identity)], degree, trace)
        for chain in _endomorphisms_by_chains(curve, _degree_from_trace(shifted_trace, disc), disc)
        if chain.trace() == shifted_trace
    ]
