"""
Sums, products, quotients and comparisons of maps, ours and Sage's, without their formulas.

These functions stand behind the operators of ``ExplicitIsogeny``. One that returns
``NotImplemented`` leaves the operation to Python or Sage.
"""

from __future__ import annotations

from .._algebra.fields import in_qqbar, is_embedded, monic_factors
from .._runtime.arguments import check_limit, limit, limit_error, quote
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
from ._endomorphisms.quotient import Quotient, is_divisible, kills_roots
from ._endomorphisms.search import least_generators
from ._formulas.x_map import series_works
from ._hom import commuting, homsets
from ._hom.base import SMALL_KERNEL, ExplicitIsogeny, limit_name
from ._hom.combination import Combination, multiplication
from ._hom.frobenius import Frobenius
from ._hom.isomorphisms import identity_of
from ._hom.products import Composite, composition
from ._hom.sages_maps import agree_on_points, are_ours, convert_if_possible

_SOUGHT_UP_TO = 10_000  # the degree of a least generator, if division at points is the fallback
_AUTOMORPHISM_EXPONENT = 12  # an automorphism has the order 1, 2, 3, 4 or 6


def _is_endomorphism(phi: EllipticCurveHom) -> bool:
    """Tell whether ``phi`` starts and ends on the same curve."""
    return bool(phi.domain() == phi.codomain())


def compose(left: EllipticCurveHom, right: EllipticCurveHom) -> EllipticCurveHom:
    """Return left∘right, or ``NotImplemented`` if one is a map of Sage's that we cannot convert."""
    factors = []
    for phi in (right, left):
        # Our Frobenius has a dual only as an endomorphism, which a factor of a product need not be.
        convert_frobenius = _is_endomorphism(phi) and not hasattr(phi, "factors")
        factors.append(convert_if_possible(phi, convert_frobenius))
    return composition(factors) if are_ours(*factors) else NotImplemented


def power(phi: ExplicitIsogeny, exponent: int) -> ExplicitIsogeny:
    """Return ``phi`` composed with itself so many times; a negative exponent needs an inverse."""
    if not _is_endomorphism(phi) and exponent not in (1, -1):
        raise TypeError("only an endomorphism has powers")
    base = phi if exponent >= 0 else ~phi
    count = abs(exponent)
    if phi.degree() == 0:
        count = min(count, 1)
    elif phi.degree() == 1:
        count %= _AUTOMORPHISM_EXPONENT
    check_limit("factors", count * len(base.factors()), "give a smaller exponent")
    return composition([base] * count) if count else identity_of(phi.domain())


@long_call
def add(phi: ExplicitIsogeny, other: EllipticCurveHom | Integer) -> EllipticCurveHom:
    """Return ``phi`` plus a map between the same curves, or plus an integer."""
    curve = phi.domain()
    if homsets.is_number(other):
        if other not in ZZ or not _is_endomorphism(phi):
            raise TypeError("only an endomorphism and an integer can be added as numbers")
        other = multiplication(curve, int(other))
    if not isinstance(other, EllipticCurveHom):
        return NotImplemented
    if (other.domain(), other.codomain()) != (curve, phi.codomain()):
        raise TypeError("maps can be added only if they start and end on the same curves")
    psi = convert_if_possible(other)
    if not are_ours(psi) or not _is_endomorphism(phi):
        return homsets.sages_sum(phi, other)
    trace = phi.trace() + psi.trace()
    degree = phi.degree() + psi.degree() + _degree_pairing(phi, psi)
    return Combination([(1, phi), (1, psi)], degree, trace)


def _degree_pairing(phi: ExplicitIsogeny, psi: ExplicitIsogeny) -> Integer:
    """Return deg(φ + ψ) − deg φ − deg ψ, which is the trace of φ times the dual of ψ."""
    product_of_traces = phi.trace() * psi.trace()
    if commuting.discriminant(phi) == 0 or commuting.discriminant(psi) == 0:  # one is a scalar
        return product_of_traces // 2
    return product_of_traces - Composite(phi, psi).trace()


@long_call
def multiply(phi: ExplicitIsogeny, factor: Rational | int) -> ExplicitIsogeny:
    """Return ``phi`` times a rational ``factor``, whose denominator must divide ``phi``."""
    factor = QQ(factor)
    m, n = factor.numerator(), factor.denominator()
    if n > 1:
        if not _is_endomorphism(phi):
            raise TypeError("only an endomorphism can be divided by an integer")
        phi = _divide(phi, n)
    if m == 1:
        return phi
    if m == -1:
        return composition([phi, -identity_of(phi.codomain())])
    if not _is_endomorphism(phi):
        return composition([phi, multiplication(phi.codomain(), m)])
    return Combination([(m, phi)], m * m * phi.degree(), m * phi.trace())


def _not_divisible_error(n: Integer) -> ValueError:
    """Return the error for an endomorphism that is not divisible by ``n``."""
    return ValueError(f"the endomorphism is not divisible by {quote(n)}")


def _rounded_quotient(phi: ExplicitIsogeny, n: Integer) -> ExplicitIsogeny:
    """Return Σ round(c/n)·ψ if ``phi`` is held as a sum Σ c·ψ, and otherwise the zero map."""
    quotient = multiplication(phi.domain(), 0)
    if isinstance(phi, Combination):
        for c, psi in phi._terms:
            quotient += (c / n).round() * psi
    return quotient


def _divide(phi: ExplicitIsogeny, n: Integer) -> ExplicitIsogeny:
    """
    Return the endomorphism φ/n, or raise a ``ValueError`` if there is none.

    Whole multiples of n are taken out of the terms, and the remainder is expressed by a least
    generator of the curve's order. If that generator is large, a curve over a finite field divides
    the remainder at points instead.
    """
    if phi.trace() % n or phi.degree() % n**2:
        raise _not_divisible_error(n)
    curve = phi.domain()
    whole = _rounded_quotient(phi, n)
    remainder = phi - n * whole
    disc = commuting.discriminant(remainder)
    trace = remainder.trace() // n  # of remainder/n
    if disc == 0:  # the remainder is a scalar
        return whole + trace // 2

    p = curve.base_ring().characteristic()
    can_divide_points = p > 0 and n % p != 0
    largest = _SOUGHT_UP_TO if can_divide_points else limit(limit_name(curve))
    for generators, _ in least_generators(curve, disc, largest):
        for rho in generators:
            ratio = commuting.ratio(remainder, rho)
            if ratio is None:
                continue
            # The quotient remainder/n is a·ρ + b, if a is an integer.
            a = ratio / n
            if a not in ZZ:
                raise _not_divisible_error(n)
            b = (trace - a * rho.trace()) // 2
            return whole + a * rho + b

    if not can_divide_points:
        subject = "the least endomorphism in the field of this one"
        raise limit_error(limit_name(curve), subject, "divide the images of points instead")
    check_limit("divisor", n, "divide by one factor at a time")
    if not is_divisible(remainder, n):
        raise _not_divisible_error(n)
    return whole + Quotient(remainder, n)


def _all_factors(phi: ExplicitIsogeny) -> list[ExplicitIsogeny]:
    """List the factors of ``phi`` in the order in which they act, opening sums of a single term."""
    steps: list[ExplicitIsogeny] = []
    for factor in phi.factors():
        sole_term = factor._sole_term() if isinstance(factor, Combination) else None
        unwrapped = factor if sole_term is None else sole_term
        steps.extend(unwrapped.factors())
    return steps


def _are_built_alike(first: ExplicitIsogeny, second: ExplicitIsogeny) -> bool:
    """Tell whether two maps have the same class and the same defining data, and so are equal."""
    if first is second:
        return True
    return first._class is second._class and first.__reduce__() == second.__reduce__()


def _cancel_common_factors(
    left: ExplicitIsogeny, right: ExplicitIsogeny
) -> tuple[ExplicitIsogeny, ExplicitIsogeny]:
    """Return two products without the factors with which both end, and with which both begin."""
    left_steps, right_steps = _all_factors(left), _all_factors(right)
    while left_steps and right_steps and _are_built_alike(left_steps[-1], right_steps[-1]):
        left_steps.pop()
        right_steps.pop()

    start = left.domain()
    shared = 0
    for left_step, right_step in zip(left_steps, right_steps):
        if not _are_built_alike(left_step, right_step):
            break
        start = left_step.codomain()
        shared += 1

    def product(steps: list[ExplicitIsogeny]) -> ExplicitIsogeny:
        """Return the composition of ``steps``, which is the identity if there are none."""
        return composition(steps) if steps else identity_of(start)

    return product(left_steps[shared:]), product(right_steps[shared:])


def _curves_and_multiplier(phi: EllipticCurveHom) -> list[Element]:
    """List the coefficients of the domain and the codomain of ``phi``, and then its multiplier."""
    return [*phi.domain().a_invariants(), *phi.codomain().a_invariants(), phi.scaling_factor()]


@long_call
def are_equal(left: EllipticCurveHom, right: EllipticCurveHom | Integer) -> bool:
    """
    Tell whether two maps, of which one is ours, are equal; or whether a map is a given integer.

    If ``right`` is neither a map nor a number, return ``NotImplemented``.
    """
    if homsets.is_number(right):
        if not _is_endomorphism(left):
            return False
        return bool(left.degree() == right**2 and left.trace() == 2 * right)

    left, right = convert_if_possible(left), convert_if_possible(right)
    if not isinstance(right, EllipticCurveHom):
        return NotImplemented
    field = left.base_ring()
    degree = left.degree()
    if degree != right.degree():
        return False
    if not hasattr(right, "scaling_factor"):  # an isogeny of Sage 9.5
        same_curves = (left.domain(), left.codomain()) == (right.domain(), right.codomain())
        return same_curves and left.rational_maps() == right.rational_maps()
    if field != right.domain().base_ring():
        return _are_equal_as_complex_maps(left, right)
    if _curves_and_multiplier(left) != _curves_and_multiplier(right):
        return False
    # The difference is inseparable, and of degree at most 4D. So it is zero if p > 4D.
    if series_works(field, degree) or degree == 0:
        return True
    return _are_equal_in_small_characteristic(left, right)


def _are_equal_as_complex_maps(left: EllipticCurveHom, right: EllipticCurveHom) -> bool:
    """
    Tell whether two maps of one degree, over different fields, are the same map over C.

    Both fields must be embedded number fields of the same degree. Versions of PARI present one
    subfield of C by different generators.
    """
    left_field, right_field = left.base_ring(), right.domain().base_ring()
    if any(field.is_finite() or not is_embedded(field) for field in (left_field, right_field)):
        return False
    if left_field.degree() != right_field.degree():
        return False
    pairs = zip(_curves_and_multiplier(left), _curves_and_multiplier(right))
    return all(in_qqbar(a) == in_qqbar(b) for a, b in pairs)


def _are_equal_in_small_characteristic(left: EllipticCurveHom, right: EllipticCurveHom) -> bool:
    """
    Tell whether two maps with the same curves, degree and multiplier are equal.

    The cheap tests come first. Only the last resort takes many points.
    """
    if not agree_on_points(left, right, proof=False):
        return False
    if not are_ours(left, right):
        return agree_on_points(left, right)

    left_rest, right_rest = _cancel_common_factors(left, right)
    if left_rest is right_rest or series_works(left.base_ring(), left_rest.degree()):
        return _curves_and_multiplier(left_rest) == _curves_and_multiplier(right_rest)

    if _is_endomorphism(left) and commuting.all_commute(left.domain()):
        # In a quadratic field, the degree and the trace leave only a map and its dual.
        if left.trace() != right.trace():
            return False
        return commuting.discriminant(left) == 0 or commuting.ratio(left, right) == 1
    return agree_on_points(left_rest, right_rest)


def kernel_of_inseparable(phi: ExplicitIsogeny) -> Polynomial:
    """
    Return the kernel polynomial of an inseparable map ``phi``.

    Zero is pulled back through the factors. That needs the formulas of each factor but Frobenius.
    So if another factor is inseparable, and the kernel small, its few possible points are tried.
    """
    size = phi.separable_degree()
    curve = phi.domain()
    one = curve.base_ring()["x"].one()
    steps = _all_factors(phi)
    if size == 1:
        return one
    is_easy_to_pull_back = all(step._mu or isinstance(step, Frobenius) for step in steps)
    if size <= SMALL_KERNEL and not is_easy_to_pull_back:
        factors = monic_factors(curve.division_polynomial(size))
        return prod((factor for factor, _ in factors if kills_roots(phi, factor)), one)
    check_limit("endomorphism", size, "evaluate the map at points, which needs no formulas")
    return composition(steps)._preimage(one).radical().monic()
