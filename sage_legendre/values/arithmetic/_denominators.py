"""Bounds on the denominator of a formula, from those of its parts."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from fractions import Fraction
from math import ceil, prod
from typing import Any

from ._formula import Parts, Sum

# Each key has an exponent. It is a pair of an integer and None, if the power serves under each
# choice, or of an integer and the number of a part, if it serves on average over the choices.
Denominators = dict[tuple[int, int | None], Fraction]


def denominators(parts: Parts, x: Sum, of_inverse: Callable[[int], Denominators]) -> Denominators:
    """
    Bound the denominator of a sum by powers of integers.

    At each prime, a sum has at most the larger denominator, and a product the product.
    ``of_inverse`` gives the bound for the inverse of a part that has no rule of its own.
    """
    known: dict[int, Denominators] = {}

    def of_power(index: int, exponent: int) -> Denominators:
        state = parts[index].state()
        if state and (powers := state[1].denominators(exponent)) is not None:
            return {(base, None): e for base, e in powers.items()}
        bound = known[index] if exponent > 0 else of_inverse(index)
        return {key: e * abs(exponent) for key, e in bound.items()}

    def of_sum(terms: Sum) -> Denominators:
        each: list[Any] = []
        for product, c in terms:
            each.append(Counter({(int(c.denominator()), None): 1}))
            for index, exponent in product:
                each[-1].update(of_power(index, exponent))
        return {key: max(term[key] for term in each) for key in set().union(*each)}

    for index in parts.used_by(x):
        kind, data, argument, _ = parts[index]
        if kind == "other":
            known[index] = {(int(data.leading_coefficient()), None): Fraction(1)}
        elif argument:
            share = Fraction(1, data or 1)
            known[index] = {key: share * e for key, e in of_sum(argument).items()}
    return of_sum(x)


def whole_powers(bound: Denominators, times: Fraction | int = 1) -> dict[int, int]:
    """Raise a bound to a power, and return for each integer an exponent that is no smaller."""
    exponents: dict[int, Fraction] = defaultdict(Fraction)
    for (base, _), e in bound.items():
        if base > 1 and e > 0:
            exponents[base] += e * times
    return {base: ceil(e) for base, e in exponents.items()}


def divides_by_sums(parts: Parts, x: Sum) -> bool:
    """Tell whether a formula divides by a part whose inverse only its conjugates can bound."""
    sums = [x, *(parts[index].argument for index in parts.used_by(x))]
    powers = {power for terms in sums for product, _ in terms for power in product}
    divisors = ((parts[index].state(), e) for index, e in powers if e < 0)
    return any(state is None or state[1].denominators(e) is None for state, e in divisors)


def plain_denominator(parts: Parts, x: Sum) -> int | None:
    """Return an integer that makes a sum integral, or None if only its conjugates can give one."""
    if divides_by_sums(parts, x):
        return None
    no_inverses: dict[int, Denominators] = {}
    powers = whole_powers(denominators(parts, x, no_inverses.__getitem__))
    return prod(base**e for base, e in powers.items())
