"""
Identities that follow from multiplying out, such as (a + b)·c = ac + bc, or f(λ) = 0.

The subexpressions of a formula become variables, and each is then reduced by the one equation that
defines it. This needs no conjugate, so it works for CM values of any number of fields.
"""

from __future__ import annotations

from ..._runtime.sage_names import QQ, MPolynomial, PolynomialRing
from ._formula import CMGenerator, Formula, NthRoot, Subexpression, Sum

_MOST_TERMS = 10**5  # in one product
_MOST_TERMS_IF_BRIEF = 500
_LARGEST_DEGREE = 2**14

_Quotient = tuple[MPolynomial, MPolynomial]  # (numerator, denominator)


class _ProductTooLarge(Exception):
    """A product of polynomials would have too many terms, or too large a degree."""


class _PolynomialModel:
    """
    The subexpressions of a formula, as quotients of polynomials over Q.

    ``variables`` holds, by index, the variable of each subexpression that is no sum. A product of
    more than ``most_terms`` terms raises ``_ProductTooLarge``.
    """

    def __init__(self, formula: Formula, most_terms: int) -> None:
        indices = list(formula.variables())
        self._ring = PolynomialRing(QQ, max(len(indices), 1), "v")
        self._one = self._ring.one()
        self._most_terms = most_terms
        self.variables = dict(zip(indices, self._ring.gens()))
        self._quotients: dict[int, _Quotient] = {}
        for index, subexpression in formula.used_subexpressions().items():
            if index in self.variables:
                self._quotients[index] = self.variables[index], self._one
            else:
                self._quotients[index] = self.quotient(subexpression.operand)

    def _product(self, f: MPolynomial, g: MPolynomial) -> MPolynomial:
        """Return ``f·g``, unless that would be too large."""
        terms = f.number_of_terms() * g.number_of_terms()
        if terms > self._most_terms or f.degree() + g.degree() > _LARGEST_DEGREE:
            raise _ProductTooLarge
        return f * g

    def _power(self, f: MPolynomial, n: int) -> MPolynomial:
        """Return ``fⁿ`` by repeated squaring, unless that would be too large."""
        if n < 2:
            return f**n
        half = self._power(f, n // 2)
        square = self._product(half, half)
        return self._product(square, f ** (n % 2))

    def quotient(self, x: Sum) -> _Quotient:
        """Return a numerator and a denominator of the sum ``x``, which need not be coprime."""
        numerator = self._ring.zero()
        denominator = self._one
        for product, coefficient in x:
            term_numerator = coefficient * self._one
            term_denominator = self._one
            for index, exponent in product:
                above, below = self._quotients[index]
                if exponent < 0:
                    above, below = below, above
                size = abs(exponent)
                term_numerator = self._product(term_numerator, self._power(above, size))
                term_denominator = self._product(term_denominator, self._power(below, size))
            if term_denominator == denominator:
                numerator += term_numerator
            else:
                numerator = self._product(numerator, term_denominator)
                numerator += self._product(term_numerator, denominator)
                denominator = self._product(denominator, term_denominator)
        return numerator, denominator

    def equation(self, subexpression: Subexpression, largest_degree: int) -> list[MPolynomial]:
        """
        List the coefficients of the equation that defines ``subexpression``, the constant first.

        The list may be empty if the degree of the equation is above ``largest_degree``.
        """
        if isinstance(subexpression, NthRoot):
            numerator, denominator = self.quotient(subexpression.operand)
            middle = [self._ring.zero()] * (subexpression.n - 1)
            return [-numerator, *middle, denominator]
        return [c * self._one for c in subexpression.rational_equation(largest_degree)]

    def pseudo_remainder(
        self, f: MPolynomial, variable: MPolynomial, equation: list[MPolynomial]
    ) -> MPolynomial:
        """
        Return ``f`` modulo the polynomial in ``variable`` that has the coefficients ``equation``.

        The result is right up to a power of the leading coefficient, whose value is not zero.
        """
        modulus = sum(c * variable**i for i, c in enumerate(equation))
        modulus_degree = len(equation) - 1
        leading = equation[-1]
        while (degree := f.degree(variable)) >= modulus_degree:
            multiplier = f.coefficient({variable: degree}) * variable ** (degree - modulus_degree)
            multiple = self._product(multiplier, modulus)
            if leading.is_constant():
                f -= multiple / QQ(leading)
            else:
                f = self._product(f, leading) - multiple
        return f


def vanishes_by_expansion(formula: Formula, briefly: bool = False) -> bool:
    """
    Return ``True`` if multiplying out proves that ``formula`` is zero. ``False`` says nothing.

    With ``briefly``, give up sooner, and do without the equations of the CM values.
    """
    most_terms = _MOST_TERMS_IF_BRIEF if briefly else _MOST_TERMS
    try:
        model = _PolynomialModel(formula, most_terms)
        numerator, _ = model.quotient(formula.terms)
        # An equation holds only earlier variables, so start with the last.
        for index, variable in reversed(model.variables.items()):
            subexpression = formula.subexpressions[index]
            degree = numerator.degree(variable)
            if degree < 2 or (briefly and isinstance(subexpression, CMGenerator)):
                continue
            equation = model.equation(subexpression, degree)
            if equation:
                numerator = model.pseudo_remainder(numerator, variable, equation)
    except _ProductTooLarge:
        return False
    return not numerator
