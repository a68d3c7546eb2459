"""
Bounds on the denominator of a formula, from those of its subexpressions.

A bound is a product of rational powers of integers that makes the number an algebraic integer.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from math import ceil, prod
from typing import NamedTuple

from ._formula import AbelianGenerator, Formula, NthRoot, OtherAlgebraic, Subexpression, Sum


class DenominatorFactor(NamedTuple):
    """
    An integer ``base``, a power of which occurs in a bound on a denominator.

    If ``divisor`` is None, that power is valid for each formal conjugate. Otherwise it comes from
    dividing by the subexpression with this index, and is valid on average over them all.
    """

    base: int
    divisor: int | None = None


DenominatorBound = dict[DenominatorFactor, Fraction]  # the exponent of each factor

_ZERO = Fraction(0)
_ONE = Fraction(1)


def _bound_by_rule(subexpression: Subexpression, exponent: int) -> DenominatorBound | None:
    """Return the bound for a power of a generator, or None if no rule gives one."""
    if not isinstance(subexpression, AbelianGenerator):
        return None
    _, generator = subexpression.twisted_generator
    powers = generator.denominators(exponent)
    if powers is None:
        return None
    return {DenominatorFactor(base): power for base, power in powers.items()}


def denominator_bound(
    formula: Formula, bound_for_inverse: Callable[[int], DenominatorBound]
) -> DenominatorBound:
    """
    Return a bound on the denominator of ``formula``.

    ``bound_for_inverse(index)`` bounds the inverse of a subexpression that has no rule of its own.
    At each prime, a sum has at most the larger denominator, and a product the product.
    """
    bounds: dict[int, DenominatorBound] = {}  # of the subexpressions that are no generators

    def bound_for_power(index: int, exponent: int) -> DenominatorBound:
        """Return the bound for a power of the subexpression at ``index``."""
        bound = _bound_by_rule(formula.subexpressions[index], exponent)
        if bound is not None:
            return bound
        bound = bounds[index] if exponent > 0 else bound_for_inverse(index)
        return {factor: power * abs(exponent) for factor, power in bound.items()}

    def bound_for_sum(terms: Sum) -> DenominatorBound:
        """Return the least common multiple of the bounds for the ``terms``."""
        term_bounds = []
        for product, coefficient in terms:
            term_bound = {DenominatorFactor(int(coefficient.denominator())): _ONE}
            for index, exponent in product:
                for factor, power in bound_for_power(index, exponent).items():
                    term_bound[factor] = term_bound.get(factor, 0) + power
            term_bounds.append(term_bound)
        return {
            factor: max(term_bound.get(factor, _ZERO) for term_bound in term_bounds)
            for factor in set().union(*term_bounds)
        }

    for index, subexpression in formula.used_subexpressions().items():
        if isinstance(subexpression, OtherAlgebraic):
            leading = int(subexpression.polynomial.leading_coefficient())
            bounds[index] = {DenominatorFactor(leading): _ONE}
        elif isinstance(subexpression, NthRoot):
            of_radicand = bound_for_sum(subexpression.operand).items()
            bounds[index] = {factor: Fraction(e, subexpression.n) for factor, e in of_radicand}
        elif subexpression.operand:
            bounds[index] = bound_for_sum(subexpression.operand)
    return bound_for_sum(formula.terms)


def integer_exponents(bound: DenominatorBound, power: Fraction | int = 1) -> dict[int, int]:
    """Return ``bound`` to this ``power`` as ``{base: exponent}``, each exponent rounded up."""
    exponents: dict[int, Fraction] = defaultdict(Fraction)
    for factor, exponent in bound.items():
        if factor.base > 1 and exponent > 0:
            exponents[factor.base] += exponent * power
    return {base: ceil(exponent) for base, exponent in exponents.items()}


def has_divisor_without_rule(formula: Formula) -> bool:
    """Tell whether ``formula`` divides by something whose inverse only its conjugates can bound."""
    operands = [each.operand for each in formula.used_subexpressions().values()]
    sums = [formula.terms, *operands]
    powers = {power for terms in sums for product, _ in terms for power in product}
    return any(
        exponent < 0 and _bound_by_rule(formula.subexpressions[index], exponent) is None
        for index, exponent in powers
    )


def denominator_without_conjugates(formula: Formula) -> int | None:
    """Return an integer that makes ``formula`` integral, or None if that needs its conjugates."""
    if has_divisor_without_rule(formula):
        return None
    no_inverses: dict[int, DenominatorBound] = {}
    exponents = integer_exponents(denominator_bound(formula, no_inverses.__getitem__))
    return prod(base**exponent for base, exponent in exponents.items())
