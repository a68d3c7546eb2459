"""
Endomorphisms that commute, as numbers of one quadratic field.

An endomorphism φ of trace t and degree D has the pure part 2φ − t, whose square is t² − 4D. Two
endomorphisms commute if and only if their pure parts are proportional. A sign is then all that is
left to find, and the multiplier or one point tells it, however large the degrees are.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain

from ..._algebra.fields import times
from ..._runtime.sage_names import (
    QQ,
    ZZ,
    CurvePoint,
    EllipticCurve_generic,
    EllipticCurveHom,
    Integer,
    Rational,
    matrix,
    prod,
)
from .._points import counting, torsion


def discriminant(phi: EllipticCurveHom) -> Integer:
    """Return t² − 4D for an endomorphism of trace t and degree D. It is zero for a scalar alone."""
    return phi.trace() ** 2 - 4 * phi.degree()


def all_commute(curve: EllipticCurve_generic) -> bool:
    """
    Tell whether all endomorphisms of the curve over its own field commute with each other.

    Over a finite field they commute with Frobenius, and so with each other unless it is a scalar.
    """
    field = curve.base_ring()
    if not field.is_finite() or not field.order().is_square():
        return True
    trace = counting.cheap_trace(curve)  # it is always cheap for a supersingular curve
    return trace is None or trace**2 != 4 * field.order()


def _pure_part_at(phi: EllipticCurveHom, point: CurvePoint) -> CurvePoint:
    """Return the image of ``point`` under the pure part 2φ − Tr φ of ``phi``."""
    return times(2, phi._eval(point)) - times(phi.trace(), point)


def _choose_sign(
    u: Rational, phi: EllipticCurveHom, other: Callable[[CurvePoint], CurvePoint]
) -> Rational:
    """Return that one of ±u for which the pure part of ``phi`` is ±u times the map ``other``."""
    curve = phi.domain()
    numerator, denominator = u.numerator(), u.denominator()
    # The degree of the difference of the two sides, if the sign is wrong.
    degree = -4 * denominator**2 * discriminant(phi)
    for point in chain(counting.sample_points(curve, 2), torsion.witnesses(curve, degree)):
        image = times(denominator, _pure_part_at(phi, point))
        if image != -image:
            return u if image == times(numerator, other(point)) else -u
    raise AssertionError("a map that is not zero kills all witnesses")


def quotient_is_separable(phi: EllipticCurveHom, scalar: Integer) -> bool:
    """
    Tell whether β = φ/scalar is separable, on an ordinary curve and for a degree divisible by p.

    The dual π′ of the field's Frobenius π is separable. So the multiplier of βπ′ + β′π, which is a
    trace, vanishes if and only if that of β does.
    """
    field = phi.domain().base_ring()
    q = field.order()
    t = counting.frobenius_trace(phi.domain())

    def pure_part_of_frobenius(point: CurvePoint) -> CurvePoint:
        """Return the image of ``point`` under 2π − t."""
        frobenius_image = point.curve()([coordinate**q for coordinate in point])
        return times(2, frobenius_image) - times(t, point)

    frobenius_disc = t * t - 4 * q
    size = (discriminant(phi) / frobenius_disc).sqrt()
    u = _choose_sign(size, phi, pure_part_of_frobenius)
    trace = (phi.trace() * t - u * frobenius_disc) / (2 * scalar)  # of βπ′
    return bool(trace.valuation(field.characteristic()) == 0)


def ratio(phi: EllipticCurveHom, rho: EllipticCurveHom) -> Rational | None:
    """
    Return the rational u with 2φ − Tr φ = u·(2ρ − Tr ρ), or ``None`` if φ and ρ do not commute.

    The endomorphism ρ must not be a scalar.
    """
    square = discriminant(phi) / discriminant(rho)
    if phi is rho or not square:
        return QQ(square)
    if not square.is_square():
        return None
    size = square.sqrt()

    if not all_commute(rho.domain()):
        # By Cauchy and Schwarz, the projection has the full size only for proportional vectors.
        pairing = 2 * torsion.trace(phi * rho) - phi.trace() * rho.trace()
        projection = pairing / discriminant(rho)
        return projection if abs(projection) == size else None

    # The multipliers of the two pure parts tell the sign, unless they are their own negatives.
    left = size.denominator() * (2 * phi.scaling_factor() - phi.trace())
    right = size.numerator() * (2 * rho.scaling_factor() - rho.trace())
    if right != -right:
        return size if left == right else -size
    return _choose_sign(size, phi, lambda point: _pure_part_at(rho, point))


def trace_of_product(factors: Sequence[EllipticCurveHom]) -> Integer | None:
    """
    Return the trace of the product of the endomorphisms ``factors``; ``None`` unless they commute.

    Each is written as a number (t + u·√Δ)/2, and held as a 2 × 2 matrix. Here √Δ is the pure part
    of the factor of least nonzero |Δ|.
    """
    distinct = {id(phi): phi for phi in factors}
    non_scalars = [phi for phi in distinct.values() if discriminant(phi)]
    rho = max(non_scalars, key=discriminant, default=factors[0])
    disc = discriminant(rho)
    matrices = {}
    for key, phi in distinct.items():
        u = ratio(phi, rho) if disc else 0
        if u is None:
            return None
        matrices[key] = matrix(QQ, [[phi.trace(), u * disc], [u, phi.trace()]]) / 2
    return ZZ(prod([matrices[id(phi)] for phi in factors]).trace())
