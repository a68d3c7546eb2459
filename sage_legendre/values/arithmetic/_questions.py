"""Exact questions on a computed number, each answered by the cheapest proof that applies."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from ..._algebra.balls import is_parted_from_zero
from ..._algebra.qqbar import ball
from ..._runtime.sage_names import ZZ, Algebraic, Integer, Polynomial
from ..._runtime.user_warnings import warn_every_time
from ._choices import Choices, LeftToSage, holds_many_conjugates, polynomial_of_invariant
from ._denominators import plain_denominator
from ._formula import Parts, Sum
from ._from_qqbar import formula_of
from ._identities import expands_to_zero
from ._siegel_factors import count_siegel_values, in_siegel_factors

_DEPTH = 1600  # bits; balls go this far beyond the size of the CM values before an exact test


@contextmanager
def warning_if_undecided() -> Iterator[None]:
    """
    Add a warning to an error that leaves a question open.

    Sage's ``in`` turns these errors into ``False``, and the number cannot tell who is asking.
    """
    try:
        yield
    except (ValueError, ArithmeticError) as error:
        if not isinstance(error, ZeroDivisionError) and not hasattr(error, "has_had_warning"):
            vars(error)["has_had_warning"] = True
            warn_every_time(f"this is not decided, though Sage's `in` then says False: {error}")
        raise


def simplest_formula(number: Algebraic) -> tuple[Parts, Sum]:
    """Return the number's formula, without its Siegel functions if they all cancel."""
    formula = formula_of(number)
    if count_siegel_values(*formula) > 1:
        split = in_siegel_factors(number)
        if not count_siegel_values(*split):
            return split
    return formula


def is_zero(number: Algebraic) -> bool:
    """Try an identity, then balls that have overcome any cancellation, then all conjugates."""
    parts, x = simplest_formula(number)
    # Multiplying out a symmetric function is slow, and proves nothing.
    briefly = holds_many_conjugates(parts, x)
    if expands_to_zero(parts, x, briefly):
        return True
    if count_siegel_values(parts, x) > 1 and expands_to_zero(*in_siegel_factors(number), True):
        return True
    if is_parted_from_zero(partial(ball, number), _DEPTH + parts.depth(x)):
        return False
    try:
        return Choices(parts, x).is_zero()
    except LeftToSage:
        if briefly and expands_to_zero(parts, x):
            return True
        raise


def denominator_if_rational(number: Algebraic) -> Integer:
    """Return an integer that the number's denominator divides, if the number is rational."""
    parts, x = simplest_formula(number)
    return ZZ(plain_denominator(parts, x) or Choices(parts, x).denominator())


def minimal_polynomial(number: Algebraic) -> Polynomial:
    """Return the minimal polynomial over Z."""
    parts, x = simplest_formula(number)
    return polynomial_of_invariant(parts, x) or Choices(parts, x).minimal_polynomial(number)
