"""
The Galois conjugates over Q of a computed number, each as a computed number again.

Each formal conjugate of the number's formula is built with Sage's lazy arithmetic. These include
all true conjugates. Balls then sort out the others, and those that have the same value.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress

from ..._algebra.balls import PrecisionError, evaluate, with_enough_precision
from ..._algebra.qqbar import ball
from ..._runtime.progress import progress
from ..._runtime.sage_names import QQ, Algebraic, ComplexBall, Polynomial, QQbar
from ..arithmetic._formal_conjugates import FormalConjugates, LeftToSage
from ..arithmetic._formula import Formula, NthRoot, OtherAlgebraic, Subexpression, subexpression_sum
from ..arithmetic._from_qqbar import formula_of
from ..galois._group import Images
from ._artin import image_as_number

_Numbers = dict[int, Algebraic]  # a value for each subexpression, by its index


def galois_conjugates(number: Algebraic) -> list[Algebraic]:
    """List the roots of the minimal polynomial of a computed ``number``, with itself first."""
    f = number.minpoly()
    if f.degree() == 1:
        return [number]
    formula = formula_of(number)
    try:
        others = _polynomial_of_false_conjugates(formula, f)
    except LeftToSage:
        roots = f.roots(QQbar, multiplicities=False)
        return _one_for_each_root([number, *roots], f, f.parent().one())
    return _one_for_each_root([number, *_formal_conjugates(formula)], f, others)


def _polynomial_of_false_conjugates(formula: Formula, f: Polynomial) -> Polynomial:
    """Return a polynomial prime to f that vanishes at each formal conjugate where f does not."""
    conjugates = FormalConjugates(formula)
    if conjugates.is_one_orbit:
        return f.parent().one()
    return QQ["x"](conjugates.squarefree_polynomial()) // f


def _formal_conjugates(formula: Formula) -> Iterator[Algebraic]:
    """Yield the value of ``formula`` at each formal conjugate that divides by no zero."""
    choices = list(itertools.product(*_images_by_field(formula)))
    for images in progress(choices, "conjugates"):
        partial_values: list[_Numbers] = [{k: v for each in images for k, v in each.items()}]
        for index, subexpression in formula.used_subexpressions().items():
            partial_values = [
                values | {index: value}
                for values in partial_values
                for value in _possible_values(subexpression, index, formula, values)
            ]
        for values in partial_values:
            with suppress(ZeroDivisionError):
                yield _value_of(formula, values)


def _value_of(formula: Formula, values: _Numbers) -> Algebraic:
    """Return ``formula`` at these ``values``. A lone CM value stays one, with no arithmetic."""
    for index, value in values.items():
        if formula.terms == subexpression_sum(index):
            return value
    return formula.number(values)


def _images_by_field(formula: Formula) -> Iterator[list[_Numbers]]:
    """Yield, for each quadratic field, the images of its generators under each automorphism."""
    sources = formula.generators()
    for disc, generators in formula.generators_by_field().items():
        yield [
            {i: image_as_number(sources[i], image) for i, image in zip(generators, member)}
            for member in Images(disc, list(generators.values())).members
        ]


def _possible_values(
    subexpression: Subexpression, index: int, formula: Formula, earlier: _Numbers
) -> list[Algebraic]:
    """List the values that the ``subexpression`` at ``index`` can take, given the ``earlier``."""
    if index in earlier:  # a generator
        return [earlier[index]]
    if isinstance(subexpression, OtherAlgebraic):
        return list(subexpression.polynomial.roots(QQbar, multiplicities=False))
    try:
        operand = formula.with_terms(subexpression.operand).number(earlier)
    except ZeroDivisionError:
        return []
    if not isinstance(subexpression, NthRoot):
        return [operand]
    n = subexpression.n
    root = operand ** QQ((1, n))
    return [root, *(root * QQbar.zeta(n) ** k for k in range(1, n))]


def _one_for_each_root(
    candidates: list[Algebraic], f: Polynomial, others: Polynomial
) -> list[Algebraic]:
    """
    List the first of the ``candidates`` that equals each root of f.

    Each candidate is a root of exactly one of f and ``others``, and each root of f occurs. So a
    candidate at which ``others`` does not vanish is a root of f. Any deg f of those are all roots
    if their balls do not meet.
    """

    def select(bits: int) -> list[Algebraic]:
        """Return the list, if balls of this precision separate enough roots."""
        roots: list[Algebraic] = []
        balls: list[ComplexBall] = []
        for position, candidate in enumerate(candidates):
            z = ball(candidate, bits)
            is_root = position == 0 or not evaluate(others, z).contains_zero()
            if is_root and not any(map(z.overlaps, balls)):
                roots.append(candidate)
                balls.append(z)
        if len(roots) < f.degree():
            raise PrecisionError("two conjugates cannot be told apart")
        return roots

    return with_enough_precision(select)
