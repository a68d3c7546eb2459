"""Sums, products, quotients and comparisons of maps, ours and Sage's, without their formulas."""

from __future__ import annotations

from typing import Any

from .._algebra.fields import algebraic, factored, is_embedded
from .._runtime.arguments import brief, limit, past_limit, within
from .._runtime.long_calls import long_call
from .._runtime.sage_names import (
    QQ,
    ZZ,
    Element,
    EllipticCurveHom,
    Integer,
    Polynomial,
    Rational,
    prod,
)
from ._endomorphisms.quotient import Quotient, is_divisible, kills
from ._endomorphisms.search import least_generators
from ._formulas.x_map import series_works
from ._hom import commuting, homsets
from ._hom.base import SMALL_KERNEL, ExplicitIsogeny, limit_name
from ._hom.combination import Combination, multiplication
from ._hom.frobenius import Frobenius
from ._hom.isomorphisms import identity_of
from ._hom.products import Composite, joined
from ._hom.sages_maps import adopted, agree, are_ours

_SOUGHT_UP_TO = 10_000  # the degree of a least generator, where division at points can stand in


def _is_endomorphism(phi: EllipticCurveHom) -> bool:
    return bool(phi.domain() == phi.codomain())


def composed(left: EllipticCurveHom, right: EllipticCurveHom) -> EllipticCurveHom:
    factors = [
        adopted(phi, _is_endomorphism(phi) and not hasattr(phi, "factors")) for phi in (right, left)
    ]
    return joined(factors) if are_ours(*factors) else NotImplemented


def power(phi: ExplicitIsogeny, exponent: int) -> ExplicitIsogeny:
    if not _is_endomorphism(phi) and exponent not in (1, -1):
        raise TypeError("only an endomorphism has powers")
    base, count = (phi, exponent) if exponent >= 0 else (~phi, -exponent)
    if phi.degree() <= 1:  # an automorphism has the order 1, 2, 3, 4 or 6
        count = count % 12 if phi else min(count, 1)
    within("factors", count * len(base.factors()), "give a smaller exponent")
    return joined([base] * count) if count else identity_of(phi.domain())


@long_call
def added(phi: ExplicitIsogeny, other: EllipticCurveHom | Integer) -> EllipticCurveHom:
    curve = phi.domain()
    if homsets.is_number(other):
        if other not in ZZ or not _is_endomorphism(phi):
            raise TypeError("only an endomorphism and an integer can be added as numbers")
        other = multiplication(curve, int(other))
    if not isinstance(other, EllipticCurveHom):
        return NotImplemented
    if (other.domain(), other.codomain()) != (curve, phi.codomain()):
        raise TypeError("maps can be added only if they start and end on the same curves")
    psi = adopted(other)
    if not are_ours(psi) or not _is_endomorphism(phi):
        return homsets.sages_sum(phi, other)
    # The degree is a quadratic form, whose polarisation is the trace of φ times ψ's dual.
    s, t = phi.trace(), psi.trace()
    scalar = not (commuting.discriminant(phi) and commuting.discriminant(psi))
    pairing = s * t // 2 if scalar else s * t - Composite(phi, psi).trace()
    return Combination([(1, phi), (1, psi)], phi.degree() + psi.degree() + pairing, s + t)


@long_call
def scaled(phi: ExplicitIsogeny, factor: Rational | int) -> ExplicitIsogeny:
    factor, end = QQ(factor), phi.codomain()
    m, n = factor.numerator(), factor.denominator()
    if n > 1:
        if not _is_endomorphism(phi):
            raise TypeError("only an endomorphism can be divided by an integer")
        phi = _quotient(phi, n)
    if abs(m) == 1:
        return phi if m == 1 else joined([phi, -identity_of(end)])
    if not _is_endomorphism(phi):
        return joined([phi, multiplication(end, m)])
    return Combination([(m, phi)], m * m * phi.degree(), m * phi.trace())


def _quotient(phi: ExplicitIsogeny, n: Integer) -> ExplicitIsogeny:
    """
    Take whole multiples of n out of the terms, and write the rest by a least generator.

    If that generator is large, a curve over a finite field divides the rest at points instead.
    """
    curve, error = phi.domain(), ValueError(f"the endomorphism is not divisible by {brief(n)}")
    if phi.trace() % n or phi.degree() % n**2:
        raise error
    terms = phi._terms if isinstance(phi, Combination) else ()
    whole: Any = sum(((c / n).round() * psi for c, psi in terms), multiplication(curve, 0))
    rest = phi - n * whole
    disc, trace = commuting.discriminant(rest), rest.trace() // n
    if not disc:
        return whole + trace // 2
    p = curve.base_ring().characteristic()
    at_points = p > 0 and n % p != 0
    largest = _SOUGHT_UP_TO if at_points else limit(limit_name(curve))
    for found, _ in least_generators(curve, disc, largest):
        for rho in found:
            if (u := commuting.ratio(rest, rho)) is not None:
                if u / n not in ZZ:
                    raise error
                return whole + u / n * rho + (trace - u / n * rho.trace()) // 2
    if not at_points:
        subject = "the least endomorphism in the field of this one"
        raise past_limit(limit_name(curve), subject, "divide the images of points instead")
    within("divisor", n, "divide by one factor at a time")
    if not is_divisible(rest, n):
        raise error
    return whole + Quotient(rest, n)


def _spelled(phi: ExplicitIsogeny) -> list[ExplicitIsogeny]:
    """List the factors in the order in which they act, with wrapped products opened."""
    inner = (isinstance(f, Combination) and f._sole_term() or f for f in phi.factors())
    return [step for psi in inner for step in psi.factors()]


def _alike(first: ExplicitIsogeny, second: ExplicitIsogeny) -> bool:
    return first is second or (
        first._class is second._class and first.__reduce__() == second.__reduce__()
    )


def _cancelled(left: ExplicitIsogeny, right: ExplicitIsogeny) -> list[ExplicitIsogeny]:
    """Drop the factors with which both products begin, and those with which both end."""
    ours, theirs = _spelled(left), _spelled(right)
    for _ in range(2):
        while ours and theirs and _alike(ours[-1], theirs[-1]):
            last = ours.pop(), theirs.pop()
        ours, theirs = ours[::-1], theirs[::-1]
    start = ours[0].domain() if ours else theirs[0].domain() if theirs else last[0].domain()
    return [joined(steps) if steps else identity_of(start) for steps in (ours, theirs)]


def _data(phi: EllipticCurveHom) -> list[Element]:
    return [*phi.domain().a_invariants(), *phi.codomain().a_invariants(), phi.scaling_factor()]


@long_call
def equal(left: EllipticCurveHom, right: EllipticCurveHom | Integer) -> bool:
    """Compare a map of ours with anything. Only the last resort takes many points."""
    if homsets.is_number(right):
        scalar = _is_endomorphism(left) and left.degree() == right**2
        return bool(scalar and left.trace() == 2 * right)
    left, right = adopted(left), adopted(right)
    if not isinstance(right, EllipticCurveHom):
        return NotImplemented
    curve, field, degree = left.domain(), left.base_ring(), left.degree()
    if degree != right.degree():
        return False
    if not hasattr(right, "scaling_factor"):  # an isogeny of Sage 9.5
        ends = (curve, left.codomain()) == (right.domain(), right.codomain())
        return ends and left.rational_maps() == right.rational_maps()
    if field != right.domain().base_ring():
        # Versions of PARI present one subfield of C by different generators.
        embedded = all(
            not K.is_finite() and is_embedded(K) for K in (field, right.domain().base_ring())
        )
        same = embedded and field.degree() == right.domain().base_ring().degree()
        return same and all(algebraic(a) == algebraic(b) for a, b in zip(_data(left), _data(right)))
    if _data(left) != _data(right):
        return False
    # The difference is inseparable, and of degree at most 4D.
    if series_works(field, degree) or not degree:
        return True
    if not agree(left, right, proof=False):
        return False
    if not are_ours(left, right):
        return agree(left, right)
    ours, theirs = _cancelled(left, right)
    if ours is theirs or series_works(field, ours.degree()):
        return _data(ours) == _data(theirs)
    if _is_endomorphism(left) and commuting.all_commute(curve):
        if left.trace() != right.trace():
            return False
        return not commuting.discriminant(left) or commuting.ratio(left, right) == 1
    return agree(ours, theirs)


def kernel_of_inseparable(phi: ExplicitIsogeny) -> Polynomial:
    """Pull zero back through the factors, or try the few points that the kernel can have."""
    size, curve = phi.separable_degree(), phi.domain()
    one, steps = curve.base_ring()["x"].one(), _spelled(phi)
    if size == 1:
        return one
    if size <= SMALL_KERNEL and not all(f._mu or isinstance(f, Frobenius) for f in steps):
        factors = factored(curve.division_polynomial(size))
        return prod((f for f, _ in factors if kills(phi, f)), one)
    within("endomorphism", size, "evaluate the map at points, which needs no formulas")
    return joined(steps)._preimage(one).radical().monic()
