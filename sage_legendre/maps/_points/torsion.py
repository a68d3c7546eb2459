"""
Points of known order on a curve over a finite field, and what they prove of a morphism.

A nonzero isogeny of degree D kills at most D points. So a map of bounded degree is zero if it kills
points that generate a large enough group; such points are called *witnesses* here. These tests hold
in every characteristic, and need no formula of the morphism.

An integer is *smooth* if all its prime factors are below ``_SMOOTH_BOUND``, and *rough* if none is.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, count
from math import lcm
from typing import NamedTuple

from ..._algebra.fields import PariField, finite_extension
from ..._algebra.fields.pari_fields import times
from ..._runtime.progress import progress
from ..._runtime.sage_names import (
    ZZ,
    CurvePoint,
    EllipticCurve_generic,
    EllipticCurveHom,
    Factorization,
    Gen,
    Integer,
    crt,
)
from .counting import group_order, order_over, sample_points

_SMOOTH_BOUND = 2**18


def _smooth_factors(n: Integer) -> Factorization:
    """Return the factorisation of the largest smooth divisor of ``n``, by trial division."""
    factors = n.factor(limit=_SMOOTH_BOUND)
    return Factorization([(p, exponent) for p, exponent in factors if p < _SMOOTH_BOUND])


@lru_cache(32)
def _point_of_smooth_order(curve: EllipticCurve_generic, degree: int) -> tuple[CurvePoint, Integer]:
    """Return a point of the curve over the extension of this degree, and its smooth order."""
    point_count = order_over(curve, degree)
    factors = _smooth_factors(point_count)
    extended_curve = curve.base_extend(finite_extension(curve.base_ring(), degree).field)
    order = ZZ(factors.value())  # a multiple of the order, until the loop has reduced it
    point = times(point_count // order, next(sample_points(extended_curve, 1)))
    for p, _ in factors:
        while order % p == 0 and times(order // p, point).is_zero():
            order //= p
    return point, order


@lru_cache(32)
def _point_of_rough_order(curve: EllipticCurve_generic) -> CurvePoint:
    """Return zero, or a rational point of the curve whose order has no small prime factor."""
    smooth_part = _smooth_factors(group_order(curve)).value()
    return times(smooth_part, next(sample_points(curve, 1)))


def _points_with_orders(
    curve: EllipticCurve_generic, size: int, prime_to: int = 1
) -> Iterator[tuple[CurvePoint, Integer]]:
    """
    Yield pairs (point, order) over growing extensions, until the lcm of the orders passes ``size``.

    Each order is smooth, and coprime to ``prime_to``.
    """
    lcm_of_orders = ZZ.one()
    for degree in progress(count(1), "points"):
        point, full_order = _point_of_smooth_order(curve, degree)
        order = full_order.prime_to_m_part(prime_to)
        if order.divides(lcm_of_orders):
            continue
        if order != full_order:
            point = times(full_order // order, point)
        yield point, order
        lcm_of_orders = lcm_of_orders.lcm(order)
        if lcm_of_orders > size:
            return


def witnesses(curve: EllipticCurve_generic, size: int) -> Iterator[CurvePoint]:
    """Yield points of the curve such that no isogeny of degree up to ``size`` kills them all."""
    rough_point = _point_of_rough_order(curve)
    if rough_point:
        yield rough_point
        size //= _SMOOTH_BOUND  # the order of that point is at least this bound
    if size:
        for point, _ in _points_with_orders(curve, size):
            yield point


class _TraceEquation(NamedTuple):
    """The equation t·image = multiple for the trace t of a map, between points on a PARI curve."""

    curve: Gen
    image: Gen
    multiple: Gen


def _trace_equation(phi: EllipticCurveHom, point: CurvePoint) -> _TraceEquation:
    """Return the equation t·φ(P) = φ²(P) + deg(φ)·P at P = ``point``, where φ²(P) is not zero."""
    image = phi(point)
    pari_field = PariField(point.curve().base_ring())
    curve = pari_field.curve(point.curve())
    P, phi_P, phi_phi_P = (pari_field.point(Q.xy()) for Q in (point, image, phi(image)))
    multiple = curve.elladd(phi_phi_P, curve.ellmul(P, phi.degree()))
    return _TraceEquation(curve, phi_P, multiple)


def trace(phi: EllipticCurveHom) -> Integer:
    """
    Return the trace t of an endomorphism φ of degree D, from its values at points.

    It solves φ²(P) + D·P = t·φ(P) at enough points P, as |t| ≤ 2√D.
    """
    if phi.degree() < _SMOOTH_BOUND:
        rough_point = _point_of_rough_order(phi.domain())
        if rough_point:
            return _trace_by_search(phi, rough_point)
    return _trace_by_logarithms(phi)


def _trace_by_search(phi: EllipticCurveHom, point: CurvePoint) -> Integer:
    """Return the trace of ``phi`` by trying each |t| ≤ 2√D at one ``point`` of large order."""
    curve, image, wanted = _trace_equation(phi, point)
    bound = (4 * phi.degree()).isqrt()
    lowest = curve.ellmul(image, -bound)
    multiples = accumulate([image] * (2 * bound), curve.elladd, initial=lowest)
    return next(index - bound for index, multiple in enumerate(multiples) if multiple == wanted)


def _trace_by_logarithms(phi: EllipticCurveHom) -> Integer:
    """Return the trace of ``phi`` from its residues, which are discrete logarithms of points."""
    degree = phi.degree()
    residues, moduli = [], []
    for point, order in _points_with_orders(phi.domain(), 4 * degree.isqrt() + 4, prime_to=degree):
        curve, image, multiple = _trace_equation(phi, point)
        residues.append(ZZ(curve.elllog(multiple, image, order)))
        moduli.append(order)
    modulus = lcm(*moduli)
    half = modulus // 2
    return (crt(residues, moduli) + half) % modulus - half
