"""
Quotients of sums of terms: the field in which a tree is expanded.

A *term* is an algebraic coefficient times a monomial, which is a product of rational powers of
variables. A *variable* is a tree: π, a value of η or of Γ, or a root that cannot be taken term by
term. Like terms are collected, but no common factor of a quotient is cancelled.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from math import prod
from typing import NamedTuple

from ..._runtime.sage_names import QQ, ComplexBall, ComplexBallField, Rational
from ..arithmetic._formula import Subexpressions, Sum, add_sums, constant, scale_sum
from ..radicals._terms import principal_power
from ._errors import UndecidedClosedForm
from ._tree import Node

_MOST_PRODUCTS = 50_000  # of coefficients, for one question

VariablePowers = frozenset[tuple[Node, Rational]]  # a monomial: pairs (variable, exponent)
TermSum = dict[VariablePowers, Sum]  # the coefficient of each monomial; {} is zero

ONE_TERM: TermSum = {frozenset(): constant(1)}  # the number 1, which is recognised by identity


class TermQuotient(NamedTuple):
    """A quotient of two sums of terms."""

    numerator: TermSum
    denominator: TermSum = ONE_TERM


class RootEquation(NamedTuple):
    """The equation T^``degree`` = ``radicand`` of a variable T that is a root."""

    degree: int
    radicand: TermQuotient


def single_term(coefficient: Sum, *powers: tuple[Node, Rational | int]) -> TermQuotient:
    """Return ``coefficient`` times the ``powers``, which are pairs (variable, exponent)."""
    if not coefficient:
        return TermQuotient({})
    monomial = frozenset((variable, QQ(exponent)) for variable, exponent in powers if exponent)
    return TermQuotient({monomial: coefficient})


def variable_power(variable: Node, exponent: int = 1) -> TermQuotient:
    """Return a power of one ``variable``."""
    return single_term(constant(1), (variable, exponent))


def variables_in(monomials: Iterable[VariablePowers]) -> set[Node]:
    """Return the set of the variables that occur in the ``monomials``."""
    return {variable for monomial in monomials for variable, _ in monomial}


def _monomial_product(first: VariablePowers, second: VariablePowers) -> VariablePowers:
    """Return the product of two monomials."""
    exponents = Counter(dict(first))
    exponents.update(dict(second))
    return frozenset((variable, exponent) for variable, exponent in exponents.items() if exponent)


def monomial_ball(monomial: VariablePowers, bits: int) -> ComplexBall:
    """Return a ball around the value of a ``monomial``, whose powers are the principal ones."""
    powers = (principal_power(variable.ball(bits), exponent) for variable, exponent in monomial)
    return prod(powers, start=ComplexBallField(bits).one())


def add_terms(f: TermSum, g: TermSum) -> TermSum:
    """Return f + g."""
    coefficients = dict(f)
    for monomial, coefficient in g.items():
        coefficients[monomial] = add_sums(f.get(monomial, ()), coefficient)
    return {monomial: coefficient for monomial, coefficient in coefficients.items() if coefficient}


def scale_quotient(x: TermQuotient, factor: Rational | int) -> TermQuotient:
    """Return x times a rational ``factor`` that is not zero."""
    numerator = {monomial: scale_sum(c, factor) for monomial, c in x.numerator.items()}
    return TermQuotient(numerator, x.denominator)


class TermField:
    """
    The arithmetic of the quotients that arise in one question.

    The coefficients are sums in ``subexpressions``. ``roots`` holds the equation of each variable
    that is a root, after those of the roots in its radicand.
    """

    def __init__(self, subexpressions: Subexpressions) -> None:
        self.subexpressions = subexpressions
        self.roots: dict[Node, RootEquation] = {}
        self._product_count = 0

    def multiply_terms(self, f: TermSum, g: TermSum) -> TermSum:
        """Return f·g, or raise ``UndecidedClosedForm`` if the question has taken too much work."""
        if f is ONE_TERM:
            return g
        if g is ONE_TERM:
            return f
        self._product_count += len(f) * len(g)
        if self._product_count > _MOST_PRODUCTS:
            raise UndecidedClosedForm("the expansion is too long")
        result: TermSum = {}
        for f_monomial, c in f.items():
            row = {
                _monomial_product(f_monomial, g_monomial): self.subexpressions.product(c, d)
                for g_monomial, d in g.items()
            }
            result = add_terms(result, row)
        return result

    def multiply(self, x: TermQuotient, y: TermQuotient) -> TermQuotient:
        """Return x·y."""
        numerator = self.multiply_terms(x.numerator, y.numerator)
        return TermQuotient(numerator, self.multiply_terms(x.denominator, y.denominator))

    def add(self, x: TermQuotient, y: TermQuotient) -> TermQuotient:
        """Return x + y."""
        if x.denominator == y.denominator:
            return TermQuotient(add_terms(x.numerator, y.numerator), x.denominator)
        numerator = add_terms(
            self.multiply_terms(x.numerator, y.denominator),
            self.multiply_terms(y.numerator, x.denominator),
        )
        return TermQuotient(numerator, self.multiply_terms(x.denominator, y.denominator))

    def power(self, x: TermQuotient, n: int) -> TermQuotient:
        """Return xⁿ for an integer n. A variable that is a root gets no negative exponent."""
        if len(x.numerator) == 1 and x.denominator is ONE_TERM:
            ((monomial, coefficient),) = x.numerator.items()
            if n > 0 or not any(variable in self.roots for variable, _ in monomial):
                powers = ((variable, exponent * n) for variable, exponent in monomial)
                return single_term(self.subexpressions.power(coefficient, n), *powers)
        if n < 0:
            inverse = TermQuotient(x.denominator, x.numerator)
            return inverse if n == -1 else self.power(inverse, -n)
        if n == 0:
            return TermQuotient(ONE_TERM)
        if n == 1:
            return x
        half = self.power(x, n // 2)
        return self.multiply(self.multiply(half, half), self.power(x, n % 2))

    def ball(self, f: TermSum, bits: int) -> ComplexBall:
        """Return a ball around the value of f, computed with this many ``bits``."""
        terms = (
            self.subexpressions.ball(coefficient, bits) * monomial_ball(monomial, bits)
            for monomial, coefficient in f.items()
        )
        return sum(terms, ComplexBallField(bits).zero())

    def last_root(self, monomials: Iterable[VariablePowers]) -> Node | None:
        """Return the latest root among the variables of the ``monomials``, or None."""
        variables = variables_in(monomials)
        return next((root for root in reversed(self.roots) if root in variables), None)

    def transcendentals(self, monomials: Iterable[VariablePowers]) -> set[Node]:
        """Return the variables other than roots in the ``monomials``, and under their roots."""
        variables = variables_in(monomials)
        for root, (_, radicand) in reversed(self.roots.items()):
            if root in variables:
                variables |= variables_in([*radicand.numerator, *radicand.denominator])
        return variables - self.roots.keys()

    # Polynomials in one root T, as dictionaries {exponent: coefficient}.

    def _add_to_coefficient(
        self, polynomial: dict[int, TermQuotient], exponent: int, summand: TermQuotient
    ) -> None:
        """Add ``summand``·T^``exponent`` to a ``polynomial``, in place."""
        if exponent in polynomial:
            summand = self.add(polynomial[exponent], summand)
        polynomial[exponent] = summand

    def polynomial_in_root(self, f: TermSum, root: Node) -> dict[int, TermQuotient]:
        """Return f as a polynomial in the variable ``root``, reduced by that root's equation."""
        degree, radicand = self.roots[root]
        polynomial: dict[int, TermQuotient] = {}
        for monomial, coefficient in f.items():
            root_exponent = int(dict(monomial).get(root, 0))
            radicand_exponent, reduced_exponent = divmod(root_exponent, degree)
            other_powers = ((variable, e) for variable, e in monomial if variable is not root)
            term = single_term(coefficient, *other_powers)
            if radicand_exponent:
                term = self.multiply(term, self.power(radicand, radicand_exponent))
            self._add_to_coefficient(polynomial, reduced_exponent, term)
        return polynomial

    def remainder(
        self, dividend: dict[int, TermQuotient], divisor: dict[int, TermQuotient]
    ) -> dict[int, TermQuotient]:
        """Return the remainder of two polynomials. The divisor's leading term must not vanish."""
        degree = max(divisor)
        minus_inverse = scale_quotient(self.power(divisor[degree], -1), -1)
        # Modulo the divisor, T^degree equals this polynomial.
        reduction = {e: self.multiply(c, minus_inverse) for e, c in divisor.items() if e < degree}
        remainder = dict(dividend)
        while remainder and max(remainder) >= degree:
            top_exponent = max(remainder)
            leading = remainder.pop(top_exponent)
            for exponent, coefficient in reduction.items():
                term = self.multiply(leading, coefficient)
                self._add_to_coefficient(remainder, top_exponent - degree + exponent, term)
        return remainder
