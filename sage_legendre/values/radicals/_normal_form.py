"""
A normal form that proves two ways of writing one formula to be equal.

The normal form of a number is a monomial: an element of Q(i) times rational powers of bases. Each
base has one fixed logarithm, so powers multiply by adding exponents, and a ball finds the branch of
each root. Sums that differ only by a numerical factor share one base. The normal form therefore
does not depend on where a formula has put its signs, fractions and surds, which is what Sage
changes when it reads a text.

Equal monomials are equal numbers. Unequal monomials prove nothing.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..._algebra.balls import PrecisionError
from ..._algebra.polynomials import content_of
from ..._runtime.sage_names import QQ, SR, ComplexBall, ComplexBallField, Element, Integer, Rational
from ._terms import HALF, TRIAL_DIVISION, Base, Radical, Symbol, Terms, shift_to_principal_branch

_I = SR(-1).sqrt().pyobject()
_GAUSSIAN = _I.parent()  # the field Q(i)


class _SumOfMonomials:
    """A sum of unlike monomials, as a base. It is compared by identity."""

    def __init__(self, terms: list[NormalMonomial]) -> None:
        self.terms = terms


# A numerical base is −1, an integer above 1, or the pair (a, b) for a + bi.
_Base = int | tuple[int, int] | Symbol | _SumOfMonomials
_Power = tuple[_Base, Rational]


class NormalMonomial(NamedTuple):
    """A coefficient in Q(i) times powers. The whole powers of numbers are in the coefficient."""

    coefficient: Element
    powers: frozenset[_Power] = frozenset()


def _is_numerical(base: _Base) -> bool:
    """Tell whether ``base`` is an element of Z[i], and not a symbol or a sum."""
    return isinstance(base, (int, tuple))


def _monomial(coefficient: Element, powers: Iterable[_Power]) -> NormalMonomial:
    """
    Return the normal form of ``coefficient`` times the ``powers``.

    The exponents of equal bases are added. Then the powers of i, and the whole powers of the other
    numerical bases, go into the coefficient.
    """
    exponents: dict[_Base, Rational] = {}
    for base, exponent in powers:
        exponents[base] = exponents.get(base, 0) + exponent
    for base, exponent in exponents.items():
        if base == -1:
            power_of_i = (2 * exponent).floor()
            coefficient *= _I ** (power_of_i % 4)
            exponents[base] -= power_of_i * HALF
        elif _is_numerical(base) and (whole := exponent.floor()):
            number = _GAUSSIAN(list(base) if isinstance(base, tuple) else base)
            coefficient *= number**whole
            exponents[base] -= whole
    if not coefficient:
        return NormalMonomial(coefficient)
    return NormalMonomial(coefficient, frozenset((base, e) for base, e in exponents.items() if e))


def _constant(value: Rational | int, angle: Rational | int = 0) -> NormalMonomial:
    """Return the normal form of value·exp(πi·angle)."""
    return _monomial(_GAUSSIAN(value), [(-1, QQ(angle))])


def _first_power(base: _Base) -> NormalMonomial:
    """Return the monomial that consists of ``base`` alone."""
    return _monomial(_GAUSSIAN.one(), [(base, QQ.one())])


def times(*factors: NormalMonomial) -> NormalMonomial:
    """Return the normal form of the product of the ``factors``."""
    coefficient = _GAUSSIAN.one()
    for factor in factors:
        coefficient *= factor.coefficient
    return _monomial(coefficient, (power for factor in factors for power in factor.powers))


def _whole_power(x: NormalMonomial, n: int) -> NormalMonomial:
    """Return the normal form of xⁿ, for an integer n."""
    return _monomial(x.coefficient**n, ((base, e * n) for base, e in x.powers))


def _numerical_factor(x: NormalMonomial) -> NormalMonomial:
    """Return the monomial x without its powers of symbols and of sums."""
    powers = frozenset((base, e) for base, e in x.powers if _is_numerical(base))
    return NormalMonomial(x.coefficient, powers)


def _terms_of(x: NormalMonomial) -> list[NormalMonomial]:
    """Return the terms of x if it is a numerical multiple of a sum, or else ``[x]``."""
    factor = _numerical_factor(x)
    other_powers = x.powers - factor.powers
    if len(other_powers) == 1:
        ((base, exponent),) = other_powers
        if isinstance(base, _SumOfMonomials) and exponent == 1:
            return [times(factor, term) for term in base.terms]
    return [x]


def collect_like_terms(terms: Iterable[NormalMonomial]) -> list[NormalMonomial]:
    """Return the ``terms`` of a sum with the like ones added. If none is left, the sum is zero."""
    coefficients: dict[frozenset[_Power], Element] = {}
    for term in terms:
        for coefficient, powers in _terms_of(term):
            coefficients[powers] = coefficients.get(powers, 0) + coefficient
    return [NormalMonomial(c, powers) for powers, c in coefficients.items() if c]


class NormalForms:
    """
    The normal forms of some formulas that are to be compared, with the bases that they share.

    A method raises ``PrecisionError`` if balls of the given ``precision`` are too wide for it.
    """

    def __init__(self, precision: int) -> None:
        self._field = ComplexBallField(precision)
        self._logarithms: dict[_Base, ComplexBall] = {}
        # The terms in a key add up to the base times the numerical monomial beside it.
        self._sums: dict[frozenset[NormalMonomial], tuple[_SumOfMonomials, NormalMonomial]] = {}
        self._large_factors: list[Integer] = []  # what trial division has left over
        self._normal_forms: dict[Base, NormalMonomial] = {}

    def _logarithm(self, base: _Base) -> ComplexBall:
        """Return a ball around the logarithm that defines the powers of ``base``, chosen once."""
        if base not in self._logarithms:
            z = self._base_ball(base)
            if z.contains_zero():
                raise PrecisionError("a base may be zero")
            if z.real().mid() < 0:  # keep away from the cut of the principal logarithm
                self._logarithms[base] = (-z).log() + self._field(0, 1) * self._field.pi()
            else:
                self._logarithms[base] = z.log()
        return self._logarithms[base]

    def _base_ball(self, base: _Base) -> ComplexBall:
        """Return a ball around the value of ``base``."""
        if isinstance(base, _SumOfMonomials):
            return sum(map(self._monomial_ball, base.terms), self._field.zero())
        if isinstance(base, Symbol):
            return base.ball(self._field)
        if isinstance(base, tuple):
            return self._field(*base)
        return self._field(base)

    def _sum_of_logarithms(self, powers: Iterable[_Power]) -> ComplexBall:
        """Return a ball around Σ e·log(base) over the ``powers``, with the fixed logarithms."""
        return sum((self._logarithm(base) * e for base, e in powers), self._field.zero())

    def _monomial_ball(self, x: NormalMonomial) -> ComplexBall:
        """Return a ball around the value of the monomial x."""
        return self._field(*x.coefficient.list()) * self._sum_of_logarithms(x.powers).exp()

    def _factor_integer(self, n: Integer) -> list[tuple[int, int]]:
        """
        Return pairs (base, exponent) whose product is the positive integer ``n``.

        The bases come from the large factors that have occurred before, and from trial division.
        """
        factors = []
        for large_factor in self._large_factors:
            exponent, n = n.val_unit(large_factor)
            if exponent > 0:
                factors.append((int(large_factor), exponent))
        for factor, exponent in n.factor(limit=TRIAL_DIVISION):
            base, power = factor.perfect_power()
            factors.append((int(base), exponent * power))
            if base > TRIAL_DIVISION:
                self._large_factors.append(base)
        return factors

    def _factor_coefficient(self, coefficient: Element) -> list[_Power]:
        """Return powers of numerical bases whose product is a nonzero ``coefficient`` in Q(i)."""
        content = content_of(c for c in coefficient.list() if c)
        # Divide the primitive part a + bi by i, until it lies in the first quadrant.
        a, b = (coefficient / content).list()
        angle = QQ.zero()
        while a <= 0 or b < 0:
            a, b = b, -a
            angle += HALF
        powers: list[_Power] = [(-1, angle)]
        if b != 0:
            powers.append(((int(a), int(b)), QQ.one()))
        powers += [(base, QQ(e)) for base, e in self._factor_integer(content.numerator())]
        powers += [(base, QQ(-e)) for base, e in self._factor_integer(content.denominator())]
        return powers

    def power(self, x: NormalMonomial, exponent: Rational) -> NormalMonomial:
        """Return the normal form of the principal power of x with this ``exponent``."""
        if exponent.denominator() == 1:
            return _whole_power(x, exponent.numerator())
        if not x.coefficient:
            return x
        powers = [*self._factor_coefficient(x.coefficient), *x.powers]
        # An even power of −1 makes the sum of the fixed logarithms the principal logarithm of x.
        shift = shift_to_principal_branch(self._sum_of_logarithms(powers))
        powers.append((-1, QQ(2 * shift)))
        return _monomial(_GAUSSIAN.one(), ((base, e * exponent) for base, e in powers))

    def total(self, summands: Iterable[NormalMonomial]) -> NormalMonomial:
        """Return the normal form of the sum of the ``summands``, on a known base if one fits."""
        terms = collect_like_terms(summands)
        if not terms:
            return _constant(0)
        if len(terms) == 1:
            return terms[0]
        # All numerical multiples of a sum give one key, when they are divided by the numerical
        # factor of the same term. Only the terms whose other factors have the least hash are tried.
        hashes = [hash(term.powers - _numerical_factor(term).powers) for term in terms]
        least_hash = min(hashes)
        leading_terms = [term for term, h in zip(terms, hashes) if h == least_hash]
        for leading_term in leading_terms:
            divisor = _numerical_factor(leading_term)
            inverse = _whole_power(divisor, -1)
            key = frozenset(times(inverse, term) for term in terms)
            if key in self._sums:
                break
        if key not in self._sums:
            base, content = self._new_base(terms)
            self._sums[key] = base, times(inverse, _constant(content))
        base, scale = self._sums[key]
        return times(divisor, scale, _first_power(base))

    def _new_base(self, terms: list[NormalMonomial]) -> tuple[_SumOfMonomials, Rational]:
        """Return a new base, and the rational content, whose product is the sum of ``terms``."""
        content = content_of(c for term in terms for c in term.coefficient.list() if c)
        base = _SumOfMonomials([NormalMonomial(c / content, powers) for c, powers in terms])
        self._logarithm(base)  # at once, so that no chain of bases is left to a recursion
        return base, content

    def normal_form(self, x: Base) -> NormalMonomial:
        """Return the normal form of x, which is a formula or one of its bases."""
        if isinstance(x, int):
            return _constant(x)
        if x not in self._normal_forms:
            self._normal_forms[x] = self._compute_normal_form(x)
        return self._normal_forms[x]

    def _compute_normal_form(self, x: Symbol | Terms | Radical) -> NormalMonomial:
        """Return the normal form of x, from those of its terms or its bases."""
        if isinstance(x, Symbol):
            return _first_power(x)
        if isinstance(x, Terms):
            return self.total([self.normal_form(term) for term in x.terms])
        factors = [_constant(x.coefficient)]
        for base, exponent in x.shape:
            if base == -1:
                factors.append(_constant(1, angle=exponent))
            else:
                factors.append(self.power(self.normal_form(base), exponent))
        return times(*factors)
