"""Exact questions on a computed number, each answered by the cheapest proof that applies."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from ..._algebra.balls import is_separated_from_zero
from ..._algebra.qqbar import ball
from ..._runtime.sage_names import ZZ, Algebraic, Integer, Polynomial
from ..._runtime.user_warnings import warn_every_time
from ._denominators import denominator_without_conjugates
from ._formal_conjugates import (
    FormalConjugates,
    LeftToSage,
    has_many_values_of_one_order,
    polynomial_of_weber_power,
)
from ._formula import Formula
from ._from_qqbar import formula_of
from ._identities import vanishes_by_expansion
from ._siegel_factors import count_siegel_values, formula_in_siegel_factors

_EXTRA_BITS = 1600  # balls go this far beyond the size of the CM values before an exact test


@contextmanager
def warning_if_undecided() -> Iterator[None]:
    """
    Return a context that adds a warning, once, to an error that leaves a question open.

    Sage's ``in`` turns these errors into ``False``, and the number cannot tell who is asking.
    """
    try:
        yield
    except (ValueError, ArithmeticError) as error:
        if not isinstance(error, ZeroDivisionError) and not hasattr(error, "has_had_warning"):
            vars(error)["has_had_warning"] = True
            warn_every_time(f"this is not decided, though Sage's `in` then says False: {error}")
        raise


def simplest_formula(number: Algebraic) -> Formula:
    """Return the formula of ``number``, without its Siegel functions if they all cancel."""
    formula = formula_of(number)
    if count_siegel_values(formula) > 1:
        in_factors = formula_in_siegel_factors(number)
        if count_siegel_values(in_factors) == 0:
            return in_factors
    return formula


def is_zero(number: Algebraic) -> bool:
    """
    Tell whether ``number`` is zero, with proof, or raise ``LeftToSage``.

    Try an identity, then balls that have overcome any cancellation, then all formal conjugates.
    """
    formula = simplest_formula(number)
    # Multiplying out a symmetric function is slow, and proves nothing.
    may_be_symmetric = has_many_values_of_one_order(formula)
    if vanishes_by_expansion(formula, briefly=may_be_symmetric):
        return True
    if count_siegel_values(formula) > 1:
        in_factors = formula_in_siegel_factors(number)
        if vanishes_by_expansion(in_factors, briefly=True):
            return True
    if is_separated_from_zero(partial(ball, number), _EXTRA_BITS + formula.cancellation_bits()):
        return False
    try:
        return FormalConjugates(formula).is_zero()
    except LeftToSage:
        if may_be_symmetric and vanishes_by_expansion(formula):
            return True
        raise


def denominator_if_rational(number: Algebraic) -> Integer:
    """Return an integer that the denominator of ``number`` divides, if the number is rational."""
    formula = simplest_formula(number)
    denominator = denominator_without_conjugates(formula)
    if denominator is None:
        return FormalConjugates(formula).denominator()
    return ZZ(denominator)


def minimal_polynomial(number: Algebraic) -> Polynomial:
    """Return the minimal polynomial of ``number`` over Z, or raise ``LeftToSage``."""
    formula = simplest_formula(number)
    polynomial = polynomial_of_weber_power(formula)
    if polynomial is None:
        return FormalConjugates(formula).minimal_polynomial(number)
    return polynomial
