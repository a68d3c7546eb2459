"""
Points of known order on a curve over a finite field, and what they prove of a morphism.

These tests hold in every characteristic, and need no formula of the morphism.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from math import lcm

from .._algebra.fields import PariField, finite_extension
from .._algebra.fields.in_pari import times
from .._runtime.progress import progress
from .._runtime.sage_names import (
    ZZ,
    Element,
    EllipticCurve_generic,
    EllipticCurveHom,
    Integer,
    crt,
    prod,
    seed,
)

_SMOOTH = 2**18  # the largest prime that an order may hold


def sample_points(curve: EllipticCurve_generic, count: int) -> Iterator[Element]:
    """Yield points that are the same in every run, leaving the user's random state alone."""
    for index in range(count):
        with seed(index):
            point = curve.random_point()
        yield point


def frobenius_trace(curve: EllipticCurve_generic) -> int:
    """Count the points, or take the count that Sage holds."""
    field = curve.base_ring()
    if not hasattr(curve, "_order"):
        curve._order = ZZ(PariField(field).curve(curve).ellcard())
    return int(field.order() + 1 - curve._order)


def power_trace(trace: int, q: int, exponent: int) -> int:
    """Return the trace of a power of Frobenius."""
    previous, current = 2, trace
    for _ in range(exponent - 1):
        previous, current = current, trace * current - q * previous
    return current


def _spanning_points(
    curve: EllipticCurve_generic, size: int, prime_to: int = 1
) -> Iterator[tuple[Element, Integer]]:
    """Yield points over growing fields, with orders, until the lcm of those passes ``size``."""
    base, reached = curve.base_ring(), ZZ.one()
    q, trace = int(base.order()), frobenius_trace(curve)
    for degree in progress(count(1), "points"):
        order = ZZ(q**degree + 1 - power_trace(trace, q, degree))
        factors = [(p, e) for p, e in order.factor(limit=_SMOOTH) if p < _SMOOTH and prime_to % p]
        smooth = prod((p**e for p, e in factors), ZZ.one())
        if smooth.divides(reached):
            continue
        extended = curve.base_extend(finite_extension(base, degree).field)
        point = times(order // smooth, next(sample_points(extended, 1)))
        for p, _ in factors:
            while smooth % p == 0 and times(smooth // p, point).is_zero():
                smooth //= p
        yield point, smooth
        reached = reached.lcm(smooth)
        if reached > size:
            return


def agree(first: EllipticCurveHom, second: EllipticCurveHom) -> bool:
    """Compare isogenies of degree D: a difference that kills more than 4D points is zero."""
    points = _spanning_points(first.domain(), 4 * first.degree())
    return all(first._eval(point) == second._eval(point) for point, _ in points)


def trace(phi: EllipticCurveHom) -> Integer:
    """Solve φ²(P) + D·P = t·φ(P) at enough points, as |t| ≤ 2√D."""
    degree, residues, moduli = phi.degree(), [], []
    for point, order in _spanning_points(phi.domain(), 4 * degree.isqrt() + 4, degree):
        if order > 1:
            image, bridge = phi._eval(point), PariField(point.curve().base_ring())
            total, base = (
                [bridge.element(c) for c in p.xy()] if p else [0]
                for p in (phi._eval(image) + times(degree, point), image)
            )
            residues.append(ZZ(bridge.curve(point.curve()).elllog(total, base, order)))
            moduli.append(order)
    modulus = lcm(*moduli)
    return (crt(residues, moduli) + modulus // 2) % modulus - modulus // 2
