"""
A normal form that proves two ways of writing one formula to be equal.

A number is a monomial: an element of Q(i) times rational powers of bases. Each base has one fixed
logarithm, so powers multiply by adding exponents, and a ball finds the branch of each root. Sums
that differ only by a numerical factor share one base. The form therefore does not depend on where
a formula has put its signs, fractions and surds, which is what Sage changes when it reads a text.

Equal monomials are equal numbers. Unequal monomials prove nothing.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..._algebra.balls import PrecisionError
from ..._algebra.polynomials import content_of
from ..._runtime.sage_names import QQ, SR, ComplexBall, ComplexBallField, Element, Integer, Rational
from ._terms import HALF, TRIAL_DIVISION, Base, Radical, Symbol, Terms, turns_to_principal

_I = SR(-1).sqrt().pyobject()
_GAUSSIAN = _I.parent()


class _Sum:
    """A sum of unlike monomials, as a base. It is compared by identity."""

    def __init__(self, terms: list[Monomial]) -> None:
        self.terms = terms


# A number, as a base, is −1, an integer above 1, or the pair (a, b) for a + bi.
_Base = int | tuple[int, int] | Symbol | _Sum
_Powers = frozenset[tuple[_Base, Rational]]


class Monomial(NamedTuple):
    """A coefficient in Q(i) times powers. Whole powers of numbers are in the coefficient."""

    coefficient: Element
    powers: _Powers = frozenset()


def _is_number(base: _Base) -> bool:
    return isinstance(base, (int, tuple))


def _monomial(coefficient: Element, powers: Iterable[tuple[_Base, Rational]]) -> Monomial:
    exponents: dict[_Base, Rational] = {}
    for base, exponent in powers:
        exponents[base] = exponents.get(base, 0) + exponent
    for base, exponent in exponents.items():
        if base == -1:
            quarter_turns = (2 * exponent).floor()
            coefficient *= _I ** (quarter_turns % 4)
            exponents[base] -= quarter_turns * HALF
        elif _is_number(base) and (whole := exponent.floor()):
            coefficient *= _GAUSSIAN(list(base) if isinstance(base, tuple) else base) ** whole
            exponents[base] -= whole
    kept = (power for power in exponents.items() if power[1] and coefficient)
    return Monomial(coefficient, frozenset(kept))


def number(value: Rational | int, angle: Rational | int = 0) -> Monomial:
    """Return value·exp(πi·angle)."""
    return _monomial(_GAUSSIAN(value), [(-1, QQ(angle))])


def times(*factors: Monomial) -> Monomial:
    coefficient = _GAUSSIAN.one()
    for factor in factors:
        coefficient *= factor.coefficient
    return _monomial(coefficient, (power for factor in factors for power in factor.powers))


def _whole_power(x: Monomial, n: int) -> Monomial:
    return _monomial(x.coefficient**n, ((base, e * n) for base, e in x.powers))


def _numerical_part(x: Monomial) -> Monomial:
    return Monomial(x.coefficient, frozenset(power for power in x.powers if _is_number(power[0])))


def _multiplied_out(x: Monomial) -> list[Monomial]:
    """Return the terms of a numerical multiple of a sum, or else x alone."""
    factor = _numerical_part(x)
    match list(x.powers - factor.powers):
        case [(_Sum() as base, exponent)] if exponent == 1:
            return [times(factor, term) for term in base.terms]
    return [x]


def collected(terms: Iterable[Monomial]) -> list[Monomial]:
    """Add the like terms of a sum. If none is left, the sum is zero."""
    like: dict[_Powers, Element] = {}
    for term in terms:
        for coefficient, powers in _multiplied_out(term):
            like[powers] = like.get(powers, 0) + coefficient
    return [Monomial(coefficient, powers) for powers, coefficient in like.items() if coefficient]


class NormalForms:
    """The bases of one question. A method raises ``PrecisionError`` if the balls are too wide."""

    def __init__(self, precision: int) -> None:
        self._field = ComplexBallField(precision)
        self._logarithms: dict[_Base, ComplexBall] = {}
        self._sums: dict[frozenset[Monomial], tuple[_Sum, Monomial]] = {}
        self._large_factors: list[Integer] = []
        self._known: dict[Base, Monomial] = {}

    def _logarithm(self, base: _Base) -> ComplexBall:
        """Enclose the logarithm that defines the powers of a base. It is chosen only once."""
        if base not in self._logarithms:
            field = self._field
            if isinstance(base, _Sum):
                z = sum(map(self._ball, base.terms), field.zero())
            elif isinstance(base, Symbol):
                z = base.ball(field)
            else:
                z = field(*base) if isinstance(base, tuple) else field(base)
            if z.contains_zero():
                raise PrecisionError("a base may be zero")
            on_the_left = z.real().mid() < 0
            self._logarithms[base] = (
                (-z).log() + field(0, 1) * field.pi() if on_the_left else z.log()
            )
        return self._logarithms[base]

    def _sum_of_logarithms(self, powers: Iterable[tuple[_Base, Rational]]) -> ComplexBall:
        return sum((self._logarithm(base) * e for base, e in powers), self._field.zero())

    def _ball(self, x: Monomial) -> ComplexBall:
        return self._field(*x.coefficient.list()) * self._sum_of_logarithms(x.powers).exp()

    def _factors_of_integer(self, n: Integer) -> list[tuple[int, int]]:
        """Factor by trial division, and by the large factors that have occurred."""
        factors = []
        for known in self._large_factors:
            exponent, n = n.val_unit(known)
            factors.append((int(known), exponent))
        for factor, exponent in n.factor(limit=TRIAL_DIVISION):
            base, power = factor.perfect_power()
            factors.append((int(base), exponent * power))
            if base > TRIAL_DIVISION:
                self._large_factors.append(base)
        return [factor for factor in factors if factor[1]]

    def _factors(self, coefficient: Element) -> list[tuple[_Base, Rational]]:
        """Write an element of Q(i), other than zero, as a product of powers of bases."""
        content = content_of(part for part in coefficient.list() if part)
        (a, b), angle = (coefficient / content).list(), QQ.zero()
        while a <= 0 or b < 0:
            a, b, angle = b, -a, angle + HALF
        factors: list[tuple[_Base, Rational]] = [(-1, angle)]
        if b:
            factors.append(((int(a), int(b)), QQ.one()))
        for integer, sign in ((content.numerator(), 1), (content.denominator(), -1)):
            factors += [(p, QQ(sign * e)) for p, e in self._factors_of_integer(integer)]
        return factors

    def power(self, x: Monomial, exponent: Rational) -> Monomial:
        """Return the principal power."""
        if exponent.denominator() == 1:
            return _whole_power(x, exponent.numerator())
        if not x.coefficient:
            return x
        powers = [*self._factors(x.coefficient), *x.powers]
        powers.append((-1, QQ(2 * turns_to_principal(self._sum_of_logarithms(powers)))))
        return _monomial(_GAUSSIAN.one(), ((base, e * exponent) for base, e in powers))

    def total(self, summands: Iterable[Monomial]) -> Monomial:
        """Return a sum, as a multiple of a known base if it is one."""
        terms = collected(summands)
        if len(terms) < 2:
            return terms[0] if terms else number(0)
        # Dividing by the numerical part of the right term turns all multiples into one key.
        shapes = [hash(term.powers - _numerical_part(term).powers) for term in terms]
        least = min(shapes)
        for term in (term for term, shape in zip(terms, shapes) if shape == least):
            divisor = _numerical_part(term)
            inverse = _whole_power(divisor, -1)
            key = frozenset(times(inverse, other) for other in terms)
            if key in self._sums:
                break
        else:
            content = content_of(part for term in terms for part in term.coefficient.list() if part)
            base = _Sum([Monomial(term.coefficient / content, term.powers) for term in terms])
            self._logarithm(base)  # at once, so that no chain of bases is left to a recursion
            self._sums[key] = base, times(inverse, number(content))
        base, scale = self._sums[key]  # the key's terms add up to base·scale
        return times(divisor, scale, _monomial(_GAUSSIAN.one(), [(base, QQ.one())]))

    def of(self, x: Base) -> Monomial:
        """Return the normal form of a formula."""
        if isinstance(x, int):
            return number(x)
        if x not in self._known:
            self._known[x] = self._built(x)
        return self._known[x]

    def _built(self, x: Symbol | Terms | Radical) -> Monomial:
        if isinstance(x, Symbol):
            return _monomial(_GAUSSIAN.one(), [(x, QQ.one())])
        if isinstance(x, Terms):
            return self.total([self.of(term) for term in x.terms])
        powers = [
            number(1, e) if base == -1 else self.power(self.of(base), e) for base, e in x.shape
        ]
        return times(number(x.coefficient), *powers)
