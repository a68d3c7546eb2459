"""
From the arguments of GLV to its endomorphisms, and their eigenvalues on a subgroup of order r.

The map φ is a non-scalar endomorphism of least degree. The map ψ, which needs an extension field,
is described in ``_conjugation``.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import isqrt
from typing import NamedTuple

from ..._algebra.fields import times
from ..._runtime.arguments import (
    check_limit,
    checked_integer,
    checked_positive,
    limit,
    limit_error,
    quote,
)
from ..._runtime.sage_names import (
    ZZ,
    CurvePoint,
    EllipticCurve_generic,
    FiniteField,
    trusting_primes,
)
from ...maps._endomorphisms.search import least_generators
from ...maps._hom.base import ExplicitIsogeny
from ...maps._hom.frobenius import Frobenius
from ...maps._points import counting
from ...points._norms import large_prime
from .._presentation import Presentation
from ..files._entry import ListedCurve, name_in_errors
from ..models._curve import Curve, Point, weierstrass_point
from . import _conjugation, _subgroup
from ._conjugation import IsogeniesFromConjugate, MapWithEigenvalue, eigenvalues_at
from ._parameters import GLVParameters


class _SubgroupAction(NamedTuple):
    """A subgroup of prime order ``r``, a ``point`` that generates it, and its ``maps`` φ and ψ."""

    r: int
    point: CurvePoint
    maps: list[MapWithEigenvalue]  # one of the two, or both in that order


def find_parameters(
    E: Curve | ListedCurve, r: int | None, point: Point, dimension: int
) -> GLVParameters:
    """Check the arguments of ``glv_parameters``, and return its result."""
    dimension = checked_dimension(dimension)
    name = E.name() if isinstance(E, ListedCurve) else None
    with name_in_errors(E), trusting_primes():
        if isinstance(E, ListedCurve):
            E, r, point = _arguments_from_entry(E, r, point)
        presentation = Presentation(E)
        field = presentation.curve.base_ring()
        if not isinstance(field, FiniteField):
            raise TypeError(f"E must be over a finite field, not over {quote(field)}")
        if r is not None:
            r = _checked_prime(r, int(field.order()))
        if point is not None:
            point = presentation.internal_point(point)
        action = _find_subgroup_action(presentation.curve, r, point, dimension)
    first, last = action.maps[0], action.maps[-1]
    return GLVParameters(
        first.endomorphism,
        action.r,
        first.eigenvalue,
        second=(last.endomorphism, last.eigenvalue) if len(action.maps) == 2 else None,
        rho=last.rho,
        model=presentation,
        point=action.point,
        name=name,
        dimension=dimension,
    )


def checked_dimension(value: int) -> int:
    """Return a user's number of parts, which must be at least 2 and within the limit."""
    dimension = checked_integer(value, "the dimension", "an integer, at least 2")
    if dimension < 2:
        raise ValueError(f"the dimension must be at least 2, not {quote(dimension)}")
    return check_limit("glv_dimension", dimension)


def _checked_prime(r: int, q: int) -> int:
    """Return a user's r, which must be a prime within Hasse's bound for a curve over GF(q)."""
    r = checked_positive(r, "r")
    if r > q + 1 + isqrt(4 * q):
        raise _subgroup.not_a_divisor_error(r)
    if not ZZ(r).is_pseudoprime():
        raise ValueError(f"r must be prime, and {quote(r)} is not")
    return r


def _arguments_from_entry(
    entry: ListedCurve, r: int | None, point: Point
) -> tuple[Curve, int | None, Point]:
    """
    Return the curve of a file's ``entry``, with the r and the point to use.

    The file's order is taken unless the user gives another ``r``. Its generator comes with it,
    unless the user gives a ``point``.
    """
    curve = entry.curve()
    try:
        file_order = entry.subgroup_order()
    except ValueError:
        if r is None:
            raise
        return curve, r, point
    if r is not None and r != file_order:
        return curve, r, point
    if file_order is not None and not file_order.is_pseudoprime():
        raise ValueError("the file's order is not prime; give a prime factor of it as r")
    if point is None:
        point = entry.generator()
        has_both = file_order is not None and point is not None
        if has_both and not times(file_order, weierstrass_point(curve, point)).is_zero():
            raise ValueError("the file's generator does not have the file's order")
    return curve, file_order, point


def _find_subgroup_action(
    curve: EllipticCurve_generic, r: int | None, point: CurvePoint | None, dimension: int
) -> _SubgroupAction:
    """
    Return the subgroup that ``r`` and ``point`` select, with the maps for ``dimension`` parts.

    Two parts use φ, or ψ if there is no φ. More parts use whichever of the two exist.
    """
    q = int(curve.base_ring().order())
    trace = _checked_trace(curve, r)
    if trace is None:
        phi_candidates: list[ExplicitIsogeny] = []
        index = 1
    else:
        phi_candidates, index = _least_endomorphisms(curve, trace * trace - 4 * q)
    has_phi = bool(phi_candidates)
    rhos = None
    if dimension > 2 or not has_phi:
        rhos = _conjugation.least_isogenies_from_conjugate(curve, trace, has_phi, dimension)
    if not has_phi and rhos is None:
        raise _large_discriminant_error()

    # Without φ, nothing has confirmed a trace that was inferred from a few points.
    if trace is None or (not has_phi and counting.cheap_trace(curve) is None):
        trace = counting.frobenius_trace(curve)
    order = q + 1 - trace
    counting.remember_order(curve, order)
    r = _subgroup_order(order, r)
    point = _subgroup_generator(curve, order, r, point, index)

    phi = _best_phi(phi_candidates, point, r) if has_phi else None
    maps = [] if phi is None else [phi]
    if rhos is not None:
        maps.append(_best_psi(rhos, phi, dimension, trace, point, r))
    elif dimension > 2:
        raise _conjugation.dimension_error(dimension, 2)
    return _SubgroupAction(r, point, maps)


def _checked_trace(curve: EllipticCurve_generic, r: int | None) -> int | None:
    """Return the ``quick_trace``, if any. The curve must be ordinary, and r divide its order."""
    field = curve.base_ring()
    trace = _subgroup.quick_trace(curve, r)
    if trace is None:
        return None
    if r is not None and (field.order() + 1 - trace) % r != 0:
        raise _subgroup.not_a_divisor_error(r)
    if trace % field.characteristic() == 0:
        raise ValueError("the curve is supersingular; GLV needs an ordinary curve")
    return trace


def _subgroup_order(order: int, r: int | None) -> int:
    """Return r, which must divide the curve's ``order``, or by default its large prime factor."""
    if r is None:
        prime = large_prime(order)
        if prime is None:
            raise ValueError(
                f"the order of the curve, {order}, is not a prime times a small cofactor; give r"
            )
        return int(prime)
    if order % r != 0:
        raise _subgroup.not_a_divisor_error(r)
    return r


def _subgroup_generator(
    curve: EllipticCurve_generic, order: int, r: int, point: CurvePoint | None, index: int
) -> CurvePoint:
    """
    Return the user's ``point``, which must have order r, or by default find such a point.

    The curve has ``order`` points, and Z[Frobenius] has this ``index`` in its endomorphism ring.
    """
    if point is None:
        if index % r == 0:  # then r divides Frobenius − 1 in the endomorphism ring
            raise ValueError(
                "the curve has several subgroups of order r; pass a point of yours as point="
            )
        return _subgroup.point_of_order(curve, order, r)
    if point.is_zero() or not times(r, point).is_zero():
        raise ValueError("the point must have order r")
    return point


def _best_phi(
    endomorphisms: Iterable[ExplicitIsogeny], point: CurvePoint, r: int
) -> MapWithEigenvalue:
    """Return that of the ``endomorphisms`` with the least eigenvalue at a point of order r."""
    candidates = (
        MapWithEigenvalue(phi, eigenvalue)
        for phi in endomorphisms
        for eigenvalue in eigenvalues_at(phi, point, r)
    )
    return _best_by_eigenvalue(candidates, preferred=None)


def _best_psi(
    rhos: IsogeniesFromConjugate,
    phi: MapWithEigenvalue | None,
    dimension: int,
    trace: int,
    point: CurvePoint,
    r: int,
) -> MapWithEigenvalue:
    """
    Return the ψ to use beside ``phi`` for ``dimension`` parts, made from one of the ``rhos``.

    Frobenius has this ``trace``, and the ``point`` has order r.
    """
    field = point.curve().base_ring()
    exponent = rhos.exponent
    candidates = (
        psi
        for rho in rhos.isogenies
        for psi in _conjugation.psi_with_eigenvalue(rho, exponent, trace, phi, point, r)
    )
    psi = _best_by_eigenvalue(candidates, preferred=pow(int(field.characteristic()), exponent, r))
    if phi is None and psi.eigenvalue in (1, r - 1):  # the subgroup lies over the subfield
        raise _large_discriminant_error()
    uses_no_higher_power = dimension == (2 if phi is None else 4)
    if uses_no_higher_power and 2 * exponent == field.degree():
        return psi
    return _conjugation.best_power_of_psi(phi, psi, exponent, dimension, trace, point, r)


def _best_by_eigenvalue(
    candidates: Iterable[MapWithEigenvalue], preferred: int | None
) -> MapWithEigenvalue:
    """Return the candidate with the ``preferred`` eigenvalue, or else with the least one."""
    best = min(
        candidates, key=lambda each: (each.eigenvalue != preferred, each.eigenvalue), default=None
    )
    if best is None:
        raise ValueError("the endomorphism does not map the subgroup of this point to itself")
    return best


def _large_discriminant_error() -> ValueError:
    """Return the error for a curve that has neither φ nor a useful ψ."""
    subject = (
        f"the curve has no non-scalar endomorphism of degree up to {limit('glv')}: its CM "
        "discriminant is too large for GLV, as the least degree"
    )
    return limit_error("glv", subject, "give another curve")


def _least_endomorphisms(
    curve: EllipticCurve_generic, disc: int
) -> tuple[list[ExplicitIsogeny], int]:
    """
    Return the least generators of the endomorphism ring, and the index in it of Z[Frobenius].

    Frobenius has the discriminant ``disc``. If the generators' degree is past the limit, return an
    empty list and 1.
    """
    for generators, index in least_generators(curve, disc, limit("glv")):
        frobenius = _koblitz_frobenius(curve, generators[0])
        if frobenius is not None:
            return [frobenius], index
        return generators, index
    return [], 1


def _koblitz_frobenius(curve: EllipticCurve_generic, phi: ExplicitIsogeny) -> Frobenius | None:
    """Return the Frobenius of a subfield if it is ±``phi`` or its dual, and otherwise ``None``."""
    exponent, cofactor = phi.degree().val_unit(curve.base_ring().characteristic())
    if exponent > 0 and cofactor == 1:
        frobenius = Frobenius(curve, exponent)
        if frobenius.codomain() == curve and abs(frobenius.trace()) == abs(phi.trace()):
            return frobenius
    return None
