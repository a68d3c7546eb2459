"""Sums, products, real parts and absolute values of formulas, as a book would write them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ..._algebra.balls import first_ball
from ..._runtime.sage_names import QQ, ComplexBallField, Rational, prod
from ..radicals._genus import with_units_merged
from ..radicals._printing import length
from ..radicals._terms import HALF, Radical, Symbol, Terms, is_positive, power_of, summands, total

_SIGN_BITS = 2**13  # past these, a sum is written as if its sign were not known


def _is_visibly_real(x: Radical) -> bool:
    """Tell whether each base in the formula x is known to be positive."""
    return all(map(is_positive, x.factors))


def _positive_powers(x: Radical) -> Radical:
    """Return the product of those powers in x whose bases are positive, without the coefficient."""
    return Radical(1, ((base, exponent) for base, exponent in x.shape if is_positive(base)))


def _total_with_sign(terms: Sequence[Radical], is_real: bool = False) -> Radical:
    """
    Return the sum of the ``terms``. A real sum is written as a rational times a positive sum.

    The sum is taken as real if ``is_real`` says so, or if each term visibly is.
    """
    unsigned = total(terms, 0)
    if _is_visibly_real(unsigned):
        return unsigned
    if not is_real and not all(map(_is_visibly_real, terms)):
        return unsigned
    value = first_ball(
        lambda bits: unsigned.ball(ComplexBallField(bits)).real(),
        lambda ball: not ball.contains_zero() or ball.parent().precision() >= _SIGN_BITS,
        128,
    )
    if value.contains_zero():
        return unsigned
    return total(terms, 1 if value > 0 else -1)


def _terms_of(x: Radical) -> list[Radical]:
    """List the terms of x. Its shortest factor that is a sum in π or Γ is multiplied out."""
    for base, exponent in sorted(x.shape, key=lambda power: length(power_of(*power))):
        if isinstance(base, Terms) and exponent == 1:
            inner_bases = (inner for term in base.terms for inner in term.factors)
            if any(isinstance(inner, Symbol) for inner in inner_bases):
                cofactor = x * power_of(base, -1)
                return [cofactor * term for term in base.terms]
    return summands(x)


def formula_sum(formulas: Sequence[Radical], is_real: bool = False) -> Radical:
    """
    Return the sum of the ``formulas``, with the terms that share their powers of π and Γ collected.

    ``is_real`` says that the sum is known to be real.
    """
    coefficients_of: dict[Radical, list[Radical]] = defaultdict(list)
    for formula in formulas:
        for term in _terms_of(formula):
            if term.coefficient:
                powers = ((b, e) for b, e in term.shape if isinstance(b, Symbol) and b.positive)
                symbols = Radical(1, powers)
                coefficients_of[symbols] += summands(term * symbols**-1)

    has_real_coefficient = is_real and len(coefficients_of) == 1
    collected_terms = [
        _total_with_sign(coefficients, has_real_coefficient) * symbols
        for symbols, coefficients in coefficients_of.items()
    ]
    return _total_with_sign(collected_terms, is_real)


def formula_product(formulas: Sequence[Radical]) -> Radical:
    """Return the product of the ``formulas``, with quadratic units merged if that is shorter."""
    product = prod(formulas[1:], formulas[0])
    compound = [x for x in formulas if not all(isinstance(base, int) for base in x.factors)]
    if len(compound) < 2:
        return product
    return min(product, with_units_merged(product), key=length)


def _cosine(angle: Rational) -> Radical | None:
    """Return cos(π·angle) in square roots if the denominator is 2ᵏ or 3·2ᵏ, and else None."""
    angle = abs(angle - 2 * (angle / 2).round())  # between 0 and 1
    sign = (1 - 2 * angle).sign()
    if angle.denominator() <= 2:
        return Radical(sign)
    if angle.denominator() == 3:
        return Radical(HALF * sign)
    if angle.denominator() % 2 == 1:
        return None
    cosine_of_double = _cosine(2 * angle)
    if cosine_of_double is None:
        return None
    # 2·cos θ = ±√(2 + 2·cos 2θ)
    cosine = total([Radical(2), cosine_of_double * 2], 1).root(2) * HALF * sign
    return min(cosine, with_units_merged(cosine), key=length)


def _real_and_imaginary(x: Radical) -> tuple[Radical, Radical] | None:
    """Return the real and imaginary parts of x if real radicals give them at once, or None."""
    real_factor = _positive_powers(x) * x.coefficient
    angle = x.factors.get(-1, QQ.zero())
    # The product of the other factors so far is u + iv. The first is (−1)^angle.
    u = _cosine(angle)
    v = _cosine(HALF - angle)
    if u is None or v is None:
        return None
    for base, exponent in x.shape - real_factor.shape - {(-1, angle)}:
        if not isinstance(base, Terms) or exponent != 1:
            return None
        pairs = [pair for pair in map(_real_and_imaginary, base.terms) if pair is not None]
        if len(pairs) < len(base.terms):
            return None
        s = formula_sum([real for real, _ in pairs])
        t = formula_sum([imaginary for _, imaginary in pairs])
        u, v = formula_sum([u * s, v * t * -1]), formula_sum([u * t, v * s])  # times s + it
    return real_factor * u, real_factor * v


def formula_real_part(x: Radical) -> Radical:
    """Return the real part of x: in real radicals if that is easy, and else as (x + x̄)/2."""
    coordinates = _real_and_imaginary(x)
    if coordinates is not None:
        real, _ = coordinates
        return real
    positive_factor = _positive_powers(x)
    rest = x * positive_factor**-1
    return positive_factor * _total_with_sign([rest, rest.conjugate()], is_real=True) * HALF


def formula_absolute_value(x: Radical) -> Radical:
    """Return |x|, taken factor by factor."""
    result = Radical(abs(x.coefficient))
    for base, exponent in x.shape:
        if is_positive(base):
            result *= power_of(base, exponent)
        elif base != -1:
            z = power_of(base)
            coordinates = _real_and_imaginary(z)
            if coordinates is None:
                norm = z * z.conjugate()
            else:
                norm = total([coordinate**2 for coordinate in coordinates], 1)
            result *= norm.root(2 * exponent.denominator()) ** exponent.numerator()
    return result
