"""
The formulas of a family as the paper prints them, in text and in LaTeX.

Each coefficient is an integer polynomial in λ and μ over one denominator, with its sign in front.
The text reads back into Sage, in the variables ``lam``, ``mu``, ``k`` and ``x``.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from .._algebra.polynomials import content_of
from .._runtime.sage_names import Integer, MPolynomial, Polynomial
from .._runtime.typesetting import MU, Cell
from ..systems import _six

_LAMBDA = Cell("lam", r"\lambda")  # "lambda" is a keyword of Python
_X = Cell("x", "x")
_K = Cell("k", "k")
_ONE = Cell("1", "1")
_SIMPLE_FACTORS = {
    _six.ZERO: _X,
    _six.ONE: Cell("(x - 1)", "(x - 1)"),
    _six.LAMBDA: Cell("(x - lam)", r"(x - \lambda)"),
}


class _Term(NamedTuple):
    """One term of a sum: its sign, and what follows the sign."""

    is_negative: bool
    size: Cell


def _product(factors: Sequence[Cell]) -> Cell:
    """Return the product of the ``factors``, leaving out those that are 1."""
    factors = [factor for factor in factors if factor != _ONE] or [_ONE]
    return Cell("*".join(f.text for f in factors), " ".join(f.latex for f in factors))


def _power(base: Cell, exponent: int) -> Cell:
    """Return a power of a variable or of a sum in brackets."""
    if exponent == 0:
        return _ONE
    if exponent == 1:
        return base
    return Cell(f"{base.text}^{exponent}", f"{base.latex}^{{{exponent}}}")


def _in_brackets(inside: Cell) -> Cell:
    """Return a sum in brackets."""
    return Cell(f"({inside.text})", rf"\left({inside.latex}\right)")


def _sum(terms: Iterable[_Term]) -> Cell:
    """Return the sum of the ``terms``, of which there is at least one."""
    texts: list[str] = []
    latex_texts: list[str] = []
    for is_negative, size in terms:
        if texts:
            sign = " - " if is_negative else " + "
        else:
            sign = "-" if is_negative else ""
        texts += [sign, size.text]
        latex_texts += [sign, size.latex]
    return Cell("".join(texts), "".join(latex_texts))


def _integer_terms(polynomial: MPolynomial) -> tuple[list[_Term], Integer]:
    """Return the terms of d times a polynomial in λ and μ, and its least denominator d."""
    coefficients = {tuple(exponents): c for exponents, c in polynomial.dict().items()}
    denominator = content_of(coefficients.values()).denominator()
    terms = []
    for exponents in sorted(coefficients, reverse=True):
        integer = coefficients[exponents] * denominator
        digits = str(abs(integer))
        size = _product([Cell(digits, digits), _monomial(*exponents)])
        terms.append(_Term(integer.sign() < 0, size))
    return terms, denominator


@cache
def _monomial(i: int, e: int) -> Cell:
    """Return λⁱμᵉ."""
    return _product([_power(_LAMBDA, i), _power(MU, e)])


def _term_in_x(coefficient: MPolynomial, exponent: int) -> _Term:
    """Return a nonzero coefficient times a power of x, such as (lam + 1)*x/2."""
    terms, denominator = _integer_terms(coefficient)
    is_negative = terms[0].is_negative
    numerator = _sum(_Term(term.is_negative != is_negative, term.size) for term in terms)
    factor = _in_brackets(numerator) if len(terms) > 1 else numerator
    power = _power(_X, exponent)
    if denominator == 1:
        if exponent == 0 and not is_negative:  # a constant that is added needs no brackets
            return _Term(False, numerator)
        return _Term(is_negative, _product([factor, power]))
    fraction = Cell("", rf"\frac{{{numerator.latex}}}{{{denominator}}}")
    text = f"{_product([factor, power]).text}/{denominator}"
    return _Term(is_negative, Cell(text, _product([fraction, power]).latex))


def coefficient_cell(coefficient: MPolynomial) -> Cell:
    """Return a nonzero polynomial in λ and μ, over its denominator."""
    return _sum([_term_in_x(coefficient, 0)])


def relation_cell(relation: MPolynomial) -> Cell:
    """
    Return the equation that a monic ``relation`` in λ and μ is zero, with its denominator cleared.

    A relation that is linear in λ is solved for λ.
    """
    lam, _ = relation.parent().gens()
    if relation.degree(lam) == 1:
        value = coefficient_cell(lam - relation)
        return Cell(f"{_LAMBDA.text} = {value.text}", f"{_LAMBDA.latex} = {value.latex}")
    terms, _ = _integer_terms(relation)
    left = _sum(terms)
    return Cell(f"{left.text} = 0", f"{left.latex} = 0")


def _square(polynomial: Polynomial) -> Cell:
    """Return the square of a monic polynomial in x over Q[lam, mu]."""
    if polynomial.degree() == 0:
        return _ONE
    nonzero = [(c, exponent) for exponent, c in enumerate(polynomial) if c]
    terms = [_term_in_x(c, exponent) for c, exponent in reversed(nonzero)]
    return _power(_in_brackets(_sum(terms)), 2)


def identity_cells(system: int, polynomials: Sequence[Polynomial]) -> list[Cell]:
    """Return the two identities of a ``system``, with these ``polynomials`` for A, B, C and E."""
    fibres = []
    for points, polynomial in zip(_six.simple_points(system), polynomials):
        simple_factors = [_SIMPLE_FACTORS[point] for point in points]
        fibres.append(_product([*simple_factors, _square(polynomial)]))
    zeros, poles, ones, lambdas = fibres
    numerator = _product([_K, zeros])
    identities = []
    for value, fibre in ((_ONE, ones), (_LAMBDA, lambdas)):
        left = _sum([_Term(False, numerator), _Term(True, _product([value, poles]))])
        right = _product([_K, fibre])
        identities.append(Cell(f"{left.text} = {right.text}", f"{left.latex} = {right.latex}"))
    return identities
