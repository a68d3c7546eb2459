"""
A formula as a book prints it: positive factors, one denominator, and √−7 for i·√7.

Sage's symbolic ring orders terms and moves signs in its own way, so the text is made here. The
symbolic expression is built by the very operations that Sage performs when it reads that text.
This module also measures formulas, so that the shortest of several can be chosen.
"""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import reduce, wraps
from typing import NamedTuple, TypeVar, cast

from ..._runtime.interrupts import uninterrupted
from ..._runtime.sage_names import QQ, SR, ZZ, Expression, Rational
from ..._runtime.typesetting import Cell
from ._terms import (
    HALF,
    Base,
    BasePower,
    Radical,
    Symbol,
    Terms,
    is_positive,
    lone_sum,
    power_of,
    total,
)

_NESTING_PENALTY = 20  # the characters that a nested root adds to the length of a formula

_Result = TypeVar("_Result")
_Piece = TypeVar("_Piece", Radical, Terms)


def _cache_on_formula(function: Callable[[_Piece], _Result]) -> Callable[[_Piece], _Result]:
    """
    Return ``function`` with a cache, which keeps each result in the ``memo`` of its argument.

    The subexpressions of a long formula occur in it many times.
    """

    @wraps(function)
    def cached_function(x: _Piece) -> _Result:
        """Return the result for x, which is computed at the first call only."""
        if function.__name__ not in x.memo:
            x.memo[function.__name__] = function(x)
        return cast(_Result, x.memo[function.__name__])

    return cached_function


class _Layout(NamedTuple):
    """The sign of a formula, and its factors above and below the bar, with positive exponents."""

    negative: bool
    numerator: list[BasePower]
    denominator: list[BasePower]


class _SignedTerm(NamedTuple):
    """A term of a sum, as a sign and a formula with a positive coefficient."""

    negative: bool
    unsigned: Radical


@_cache_on_formula
def _with_common_root_outside(base: Terms) -> Radical | None:
    """Return the sum ``base`` as √n·(…) if all its terms have a factor √n, or else ``None``."""
    shared = frozenset.intersection(*(term.shape for term in base.terms))
    square_roots = [(p, e) for p, e in shared if isinstance(p, int) and p > 0 and e == HALF]
    if not square_roots:
        return None
    root = Radical(1, square_roots)
    sign = 1 if base.positive else 0
    return root * total((term * root**-1 for term in base.terms), sign)


@_cache_on_formula
def _layout(x: Radical) -> _Layout:
    """
    Return the factors of x as they are printed, above and below the fraction bar.

    The integer comes first, then the square root of an integer, then the other powers from short to
    long, with the symbols last.
    """
    for base, exponent in list(x.shape):
        if isinstance(base, Terms) and exponent == 1:
            factored_sum = _with_common_root_outside(base)
            if factored_sum is not None:
                x = x * power_of(base, -1) * factored_sum

    # Integers with the same exponent go under one root. The base −1 joins only a square root.
    radicands: dict[Rational, int] = defaultdict(lambda: 1)
    powers: list[BasePower] = []
    for base, exponent in x.shape:
        if isinstance(base, int) and (base > 0 or exponent == HALF):
            radicands[exponent] *= base
        else:
            powers.append((base, exponent))

    numerator = _integer_factor(abs(x.coefficient.numerator()))
    denominator = _integer_factor(x.coefficient.denominator())
    if HALF in radicands:
        numerator.append((radicands.pop(HALF), HALF))
    powers += [(radicand, exponent) for exponent, radicand in radicands.items()]
    for base, exponent in sorted(powers, key=_order_of_factor):
        if exponent > 0:
            numerator.append((base, exponent))
        else:
            denominator.append((base, -exponent))
    return _Layout(x.coefficient < 0, numerator, denominator)


def _integer_factor(n: int) -> list[BasePower]:
    """Return the integer ``n`` as a list of one factor, or of none if it is 1."""
    return [] if n == 1 else [(int(n), QQ.one())]


def _order_of_factor(power: BasePower) -> tuple[bool, int, str, Rational]:
    """Return a key that sorts a ``power`` by the length of its base's text, with symbols last."""
    base, exponent = power
    text = _base_cell(base).text
    return isinstance(base, Symbol), len(text), text, exponent


@_cache_on_formula
def _terms_in_order(base: Terms) -> list[_SignedTerm]:
    """
    Return the terms of the sum ``base`` in the order of printing, from short to long.

    In a real sum the negative terms come last, and in any other sum those that are not real.
    """
    is_real = base.positive or all(is_positive(b) for term in base.terms for b in term.factors)

    def sort_key(term: _SignedTerm) -> tuple[bool, int, str]:
        """Return whether ``term`` is among the last, and the length of its text, and that text."""
        comes_last = term.negative if is_real else not term.unsigned.positive
        text = formula_cell(term.unsigned).text
        return comes_last, len(text), text

    terms = (_SignedTerm(t.coefficient < 0, t * t.coefficient.sign()) for t in base.terms)
    return sorted(terms, key=sort_key)


@_cache_on_formula
def _sum_cell(base: Terms) -> Cell:
    """Return the text and LaTeX of the sum ``base``, without brackets."""
    first, *others = _terms_in_order(base)
    pieces = [("-" if first.negative else "", formula_cell(first.unsigned))]
    pieces += [(" - " if term.negative else " + ", formula_cell(term.unsigned)) for term in others]
    text = "".join(sign + cell.text for sign, cell in pieces)
    latex = "".join(sign + cell.latex for sign, cell in pieces)
    return Cell(text, latex)


def _base_cell(base: Base) -> Cell:
    """Return the text and LaTeX of ``base``, without brackets."""
    if isinstance(base, int):
        digits = str(QQ(base))  # Python refuses to write a long int
        return Cell(digits, digits)
    if isinstance(base, Symbol):
        return base.cell
    if isinstance(base, Radical):
        return formula_cell(base)
    return _sum_cell(base)


def _base_as_printed(power: BasePower) -> Base:
    """
    Return the base of ``power`` in the shape in which it is printed.

    Under an even exponent, a sum of mostly negative terms is negated. A square root that all terms
    share is taken out of the sum; for a first power, ``_layout`` has done that already.
    """
    base, exponent = power
    if not isinstance(base, Terms) or exponent == 1:
        return base
    mostly_negative = sum(term.coefficient.sign() for term in base.terms) < 0
    if mostly_negative and not base.positive and exponent / 2 in ZZ:
        base = Terms((term * -1 for term in base.terms), positive=False)
    return _with_common_root_outside(base) or base


def _power_cell(power: BasePower, alone: bool = False) -> Cell:
    """Return the text and LaTeX of ``power``. A first power that is ``alone`` has no brackets."""
    base, exponent = power
    if power == (-1, HALF):
        return Cell("I", "i")
    text, latex = _base_cell(_base_as_printed(power))
    if exponent == HALF:
        return Cell(f"sqrt({text})", rf"\sqrt{{{latex}}}")
    is_compound = isinstance(base, (Terms, Radical)) or base == -1
    if is_compound and not (alone and exponent == 1):
        text = f"({text})"
        latex = rf"\left({latex}\right)"
    if exponent == 1:
        return Cell(text, latex)
    exponent_text = str(exponent) if exponent.denominator() == 1 else f"({exponent})"
    return Cell(f"{text}^{exponent_text}", f"{latex}^{{{exponent}}}")


def _product_cell(powers: Sequence[BasePower], alone: bool = False) -> Cell:
    """
    Return the text and LaTeX of the product of the ``powers``.

    The product is ``alone`` if nothing, or only a fraction bar, stands next to it. A single sum
    then needs no brackets.
    """
    if not powers:
        return Cell("1", "1")
    factors = [_power_cell(power, alone and len(powers) == 1) for power in powers]
    latex = factors[0].latex
    for factor in factors[1:]:
        separator = r" \cdot " if factor.latex[0].isdigit() else " "
        latex += separator + factor.latex
    return Cell("*".join(factor.text for factor in factors), latex)


@_cache_on_formula
def formula_cell(x: Radical) -> Cell:
    """Return the text of the formula x, which Sage reads back with its value, and the LaTeX."""
    negative, numerator, denominator = _layout(x)
    if not denominator and not negative:
        return _product_cell(numerator, True)
    minus = "-" if negative else ""
    above = _product_cell(numerator)
    if not denominator:
        return Cell(minus + above.text, minus + above.latex)

    text_below = _product_cell(denominator).text
    if len(denominator) > 1:
        text_below = f"({text_below})"
    latex_above = _product_cell(numerator, True).latex
    latex_below = _product_cell(denominator, True).latex
    return Cell(
        f"{minus}{above.text}/{text_below}", rf"{minus}\frac{{{latex_above}}}{{{latex_below}}}"
    )


@_cache_on_formula
def length(x: Radical) -> int:
    """
    Return the length of the text of x, weighted so that the shorter formula is the more readable.

    A nested root counts as long, and a denominator counts twice. The brackets that a multiple of a
    sum needs do not count against it.
    """
    count = len(formula_cell(x).text) + x.coefficient.denominator().ndigits()
    for base, exponent in x.shape:
        if exponent.denominator() > 1 and not isinstance(base, int):
            count += _NESTING_PENALTY
    if lone_sum(x) is not None:
        count += 1 if x.coefficient == 1 else -1
    return count


def _least_digits(number: Rational) -> int:
    """Return a lower bound for the number of digits of a rational ``number``: log₁₀ 2 > 3/10."""
    return (number.height().nbits() - 1) * 3 // 10


@_cache_on_formula
def least_length(x: Radical) -> int:
    """Return a lower bound for the number of characters in the text of x, without writing it."""
    count = _least_digits(x.coefficient)
    for base, exponent in x.shape:
        count += _least_digits(exponent)
        if isinstance(base, Symbol):
            count += len(base.cell.text)
        elif isinstance(base, Radical):
            count += least_length(base)
        elif isinstance(base, Terms):
            count += _least_length_of_sum(base)
    return int(count)


@_cache_on_formula
def _least_length_of_sum(base: Terms) -> int:
    """Return a lower bound for the number of characters in the text of the sum ``base``."""
    return sum(map(least_length, base.terms)) + len(" + ") * (len(base.terms) - 1)


def is_longer(x: Radical, most: int) -> bool:
    """Tell whether the text of x has more than ``most`` characters. A huge one is not written."""
    return least_length(x) > most or len(formula_cell(x).text) > most


def cost(x: Radical) -> int:
    """Return the ``length`` of x, plus 7/4 for each bit that x loses in floating point."""
    return length(x) + 7 * x.lost_bits // 4


def _power_expression(power: BasePower) -> Expression:
    """Return ``power`` in the symbolic ring, built as Sage would build it from its text."""
    _, exponent = power
    base = _base_as_printed(power)
    if isinstance(base, Terms):
        value = _sum_expression(base)
    elif isinstance(base, Radical):
        value = _formula_expression(base)
    elif isinstance(base, Symbol):
        value = base.expression()
    else:
        value = SR(base)
    return value if exponent == 1 else value**exponent


def _sum_expression(base: Terms) -> Expression:
    """Return the sum ``base`` in the symbolic ring, added up in the order of its text."""
    first, *others = _terms_in_order(base)
    value = _formula_expression(first.unsigned * -1 if first.negative else first.unsigned)
    for term in others:
        if term.negative:
            value = value - _formula_expression(term.unsigned)
        else:
            value = value + _formula_expression(term.unsigned)
    return value


@_cache_on_formula
def _formula_expression(x: Radical) -> Expression:
    """Return the formula x in the symbolic ring, multiplied out in the order of its text."""
    negative, numerator, denominator = _layout(x)
    first, *others = map(_power_expression, numerator or [(1, QQ.one())])
    value = reduce(operator.mul, others, -first if negative else first)
    if denominator:
        return value / reduce(operator.mul, map(_power_expression, denominator))
    return value


@uninterrupted()
def symbolic(x: Radical) -> Expression:
    """Return the formula x in Sage's symbolic ring. An interrupt waits until that is done."""
    return _formula_expression(x)
