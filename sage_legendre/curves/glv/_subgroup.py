"""
The subgroup of prime order r: a point of it, a test of membership, and clearing the cofactor.

The ``maps`` are one or two endomorphisms, and the φᵢ are the monomials in them. A relation v among
their eigenvalues gives the endomorphism ρ = Σ vᵢφᵢ, which kills the subgroup. The order of its
rational kernel divides both its degree and the number of points. If their gcd is r, it kills
nothing else.

The rational points are the kernel of π − 1, which is separable. So an endomorphism α sends them
into the subgroup if and only if π − 1 divides ρ·α for each such ρ. Those α form a lattice. The
subgroup has prime order, so α is onto it as soon as one point has an image that is not zero.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product

from ..._algebra.fields import times
from ..._runtime.arguments import limit, quote
from ..._runtime.sage_names import (
    QQ,
    ZZ,
    CurvePoint,
    Element,
    EllipticCurve_generic,
    SageMatrix,
    kronecker,
    matrix,
    pari,
)
from ...maps._hom import commuting
from ...maps._hom.base import ExplicitIsogeny
from ...maps._hom.frobenius import Frobenius
from ...maps._points import counting
from ...maps._steps import kernels
from ._lattice import (
    RelationLattice,
    Row,
    dot_product,
    monomial_images,
    monomials,
    nearest_integer,
    with_first_positive,
)

_SAMPLE_POINTS = 24  # each fails to decide with probability at most 1/2
_CONFIRMING_POINTS = 3  # of those, the ones that are tried again on the traces that are left
_MEMBERSHIP_ROWS = 500  # short rows to try for the test of membership
_CLEARING_ROWS = 200  # short rows to try for clearing the cofactor
_CLEARING_POINTS = 32  # one of which must have an image that is not zero
_LARGEST_COEFFICIENT = 3  # in a short combination of the rows of a basis


def not_a_divisor_error(r: int) -> ValueError:
    """Return the error for an r that does not divide the number of points."""
    return ValueError(f"r must divide the order of the curve, and {quote(r)} does not")


def quick_trace(curve: EllipticCurve_generic, r: int | None) -> int | None:
    """
    Return the trace of Frobenius without a long count, or ``None`` if that is not possible.

    It is possible if a large prime factor r of the order is given, or the discriminant is small.
    """
    if r is not None and r * r > 16 * curve.base_ring().order():
        trace = _trace_from_large_factor(curve, r)
        if trace is not None:
            return trace
    trace = counting.cheap_trace(curve)
    if trace is not None:
        return trace
    return _trace_from_small_discriminant(curve)


def _trace_from_large_factor(curve: EllipticCurve_generic, r: int) -> int | None:
    """
    Return the trace, given a prime factor r > 4√q of the order, or ``None`` if no point decides.

    At most one multiple of r lies in Hasse's interval, and a point of order r confirms it.
    """
    q = int(curve.base_ring().order())
    cofactor = nearest_integer(q + 1, r)
    trace = q + 1 - cofactor * r
    for point in counting.sample_points(curve, _SAMPLE_POINTS):
        multiple = times(cofactor, point)
        if trace**2 > 4 * q or not times(r, multiple).is_zero():
            raise not_a_divisor_error(r)
        if not multiple.is_zero():
            counting.remember_order(curve, cofactor * r)
            return trace
    return None


def _small_split_discriminants(p: int) -> Iterator[int]:
    """Yield the small fundamental discriminants in which p splits, as for an ordinary curve."""
    candidates = range(-3, -4 * limit("glv") - 1, -1)
    return (disc for disc in candidates if pari(disc).isfundamental() and kronecker(disc, p) == 1)


def _trace_from_small_discriminant(curve: EllipticCurve_generic) -> int | None:
    """
    Return the trace that sample points allow for some small discriminant, or ``None``.

    This is no proof. The endomorphism, which is found later or not at all, proves the field of
    Frobenius.
    """
    first, *others = counting.sample_points(curve, _SAMPLE_POINTS)
    confirming = others[:_CONFIRMING_POINTS]
    for disc in _small_split_discriminants(curve.base_ring().characteristic()):
        traces = counting.traces_left(others, counting.possible_traces(first, disc))
        if traces and all(counting.traces_left([point], traces) for point in confirming):
            return traces.pop() if len(traces) == 1 else counting.frobenius_trace(curve)
    return None


def point_of_order(curve: EllipticCurve_generic, order: int, r: int) -> CurvePoint:
    """Return a point of prime order r on a ``curve`` that has ``order`` points."""
    cofactor = ZZ(order).prime_to_m_part(r)
    for sample in counting.sample_points(curve, 8 * _SAMPLE_POINTS):
        point = times(cofactor, sample)  # its order is a power of r
        while not point.is_zero():
            multiple = times(r, point)
            if multiple.is_zero():
                return point
            point = multiple
    raise ArithmeticError("no point of order r was found")


def eigenvector(maps: Sequence[tuple[ExplicitIsogeny, int]], r: int) -> CurvePoint:
    """Return a point of order r on which each of the ``maps`` acts as the eigenvalue beside it."""
    first_map, _ = maps[0]
    curve = first_map.domain()
    point = point_of_order(curve, counting.group_order(curve), r)
    for phi, eigenvalue in maps:
        if phi(point) != times(eigenvalue, point):  # project away the other eigenvalue
            point = phi(point) - times(phi.trace() - eigenvalue, point)
    if point.is_zero() or any(phi(point) != times(eigenvalue, point) for phi, eigenvalue in maps):
        raise ArithmeticError("no point of the subgroup was found; make the parameters afresh")
    return point


def linear_combination(row: Sequence[int], points: Sequence[CurvePoint]) -> CurvePoint:
    """Return the sum of the ``points``, each times its entry of the ``row``."""
    return sum(map(times, row, points))


def _as_quadratic_numbers(maps: Sequence[ExplicitIsogeny]) -> list[Element]:
    """Return one or two endomorphisms as elements of the quadratic field of the first, Q(φ)."""
    trace = maps[0].trace()
    ring = QQ["x"]
    phi = ring.quotient(ring([maps[0].degree(), -trace, 1])).gen()
    if len(maps) == 1:
        return [phi]
    # The parts of trace 0 of the two maps are proportional, and traces fix their ratio.
    second = (maps[1].trace() + commuting.ratio(maps[1], maps[0]) * (2 * phi - trace)) / 2
    return [phi, second]


def _short_combinations(rows: Sequence[Row]) -> Iterator[Row]:
    """Yield the ``rows``, then their combinations with small coefficients, up to sign."""
    yield from rows
    for largest in range(1, _LARGEST_COEFFICIENT + 1):
        allowed = [c for c in range(-largest, largest + 1) if c != 0]
        for count in range(2, len(rows) + 1):
            for chosen in combinations(rows, count):
                for coefficients in product(allowed, repeat=count):
                    if coefficients[0] > 0:
                        yield tuple(dot_product(coefficients, column) for column in zip(*chosen))


def membership_relations(
    maps: Sequence[ExplicitIsogeny], eigenvalue: int, lattice: RelationLattice, has_phi: bool
) -> list[Row]:
    """
    Return relations of the ``lattice`` that all hold on the subgroup alone, or an empty list.

    The first of the ``maps`` has this ``eigenvalue``. With ``has_phi`` it is φ, which generates the
    endomorphism ring.
    """
    curve = maps[0].domain()
    r = lattice.r
    dimension = len(lattice.rows)
    quick_trace(curve, r)  # which spares a stored curve the count, if r is large
    order = counting.group_order(curve)
    if order == r:  # every point passes, and the relation 0 costs nothing
        return [(0,) * dimension]
    generators = _as_quadratic_numbers(maps)
    basis = monomials(generators[0].parent().one(), generators, dimension)
    for row in islice(_short_combinations(lattice.rows), _MEMBERSHIP_ROWS):
        degree = ZZ(dot_product(row, basis).norm())
        if degree.gcd(order) == r:
            return [row]
    killed_by_r = (r,) + (0,) * (dimension - 1)
    if order % r**2 != 0:
        return [killed_by_r]
    # A map that is a scalar on the points of order r has a discriminant that r² divides, and does
    # not generate the ring as φ does.
    disc = maps[0].trace() ** 2 - 4 * maps[0].degree()
    if disc % r**2 == 0:
        if not kernels.has_all_torsion(curve, r):
            return [killed_by_r]
        if not has_phi:
            return []
    has_eigenvalue = (-eigenvalue, 1) + (0,) * (dimension - 2)
    return [killed_by_r, has_eigenvalue]


def _clearing_lattice(maps: Sequence[ExplicitIsogeny], relations: Sequence[Row]) -> list[Row]:
    """
    Return a reduced basis of the rows whose α = Σ rowᵢ·φᵢ sends every point into the subgroup.

    For the ρ of each of the membership ``relations``, the quotient ρα/(π − 1) must lie in the ring
    that the ``maps`` and π generate.
    """
    curve = maps[0].domain()
    generators = _as_quadratic_numbers(maps)
    _, pi = _as_quadratic_numbers([maps[0], Frobenius(curve, curve.base_ring().degree())])
    one = pi.parent().one()
    basis = monomials(one, generators, len(relations[0]))
    spanning_set = [z * w for z in monomials(one, generators, 4) for w in (one, pi)]
    ring_basis = (QQ**2).span([z.list() for z in spanning_set], ZZ).basis_matrix()
    to_ring_coordinates = ~ring_basis
    conditions = []  # linear forms in the row, whose values must be integers
    for relation in relations:
        quotient = dot_product(relation, basis) / (pi - 1)
        products = matrix(QQ, [(quotient * z).list() for z in basis])
        conditions += (products * to_ring_coordinates).columns()
    return _integral_solutions(matrix(conditions))


def _integral_solutions(conditions: SageMatrix) -> list[Row]:
    """Return a reduced basis of the integer vectors v for which ``conditions``·v is integral."""
    denominator = conditions.denominator()
    zero = pari([0] * conditions.nrows()).Col()
    _, kernel = pari(conditions * denominator).matsolvemod(denominator, zero, 1)
    return [tuple(map(int, column)) for column in kernel * kernel.qflll()]


def clearing_relation(
    maps: Sequence[ExplicitIsogeny], eigenvalues: Sequence[int], r: int, relations: Sequence[Row]
) -> Row:
    """
    Return a short row whose α = Σ rowᵢ·φᵢ maps the group onto the subgroup, or () if none is found.

    The φᵢ have these ``eigenvalues`` modulo r, and the ``relations`` are the test of membership.
    """
    curve = maps[0].domain()
    dimension = len(eigenvalues)
    order = counting.group_order(curve)
    if order == r:
        return (1,) + (0,) * (dimension - 1)
    rows = islice(_short_combinations(_clearing_lattice(maps, relations)), _CLEARING_ROWS)
    candidates = sorted(map(with_first_positive, rows), key=lambda row: (max(map(abs, row)), row))
    if order % r**2 != 0:  # then α is onto if and only if it does not kill the subgroup
        return next((row for row in candidates if dot_product(row, eigenvalues) % r != 0), ())
    samples = [
        monomial_images(point, maps, dimension)
        for point in counting.sample_points(curve, _CLEARING_POINTS)
    ]
    for row in candidates:
        if any(not linear_combination(row, images).is_zero() for images in samples):
            return row
    return ()
