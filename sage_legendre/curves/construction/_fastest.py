"""
The roots of a class polynomial in a prime field, by the descent on the invariant of least cost.

The cost is predicted from the discriminant, its class number and the length of p. A prediction
only chooses among proven routes. Its constants are in microseconds, and were fitted to runs with
discriminants from 10⁷ to 10⁹, and to the times of single chains at up to 100,000 bits.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import suppress
from itertools import combinations

from ..._modular.double_eta import DoubleQuotient
from ..._runtime.sage_names import ZZ, Element, Parent, pari
from ...points import _forms
from ...values.galois import _eta_table, _triple_chains
from ...values.galois._class_invariants import least_invariant
from ...values.galois._minimal_polynomials import radicand_of
from ._by_descent import j_by_descent
from ._by_double_eta import is_usable, j_by_double_quotient
from ._descent import RootsNotSeparated

_LARGEST_PRIME = 100  # in a double quotient
_LARGEST_POLE_ORDER = 6  # past this, the modular equation is long and the gain is no better
_QUOTIENTS = [
    quotient
    for pair in combinations(map(int, pari.primes([2, _LARGEST_PRIME])), 2)
    if (quotient := DoubleQuotient(*pair)).pole_order() <= _LARGEST_POLE_ORDER
]
_WEBER_ALONE_UP_TO = 10**5  # for such a |Δ|, a modular equation costs more than the whole descent

_GAIN_OF_WEBER = 72  # that of f itself
_LEVELS = 3  # of a typical tree; each costs the bits of p
_SPARE_BITS = 200
_LARGEST_TERM = 2.3  # its usual length, in units of the longest conjugate

# The cost for each class is a fixed part, plus a weight times (bits/1000)^_COST_EXPONENT.
_COST_EXPONENT = 1.6
_FIXED_COST_OF_WEBER = 60
_WEIGHT_OF_WEBER = {0: 58, 1: 42, 2: 42, 3: 55, 4: 58, 5: 42, 6: 42, 7: 30}  # by m modulo 8
_FIXED_COST_OF_QUOTIENT = 150
_WEIGHT_OF_QUOTIENT = 38
_COST_OF_SERIES_TERM = 2  # in the modular equation, for each bit of p
_REQUIRED_SHARE = 0.85  # of the cost of Weber's invariant, as the predictions are rough

# From the precision at which a chain of neighbours is as quick as η, it gains about the square root
# of the further growth in precision. That is on the conjugates, which have this share of the cost.
_SHARE_OF_CONJUGATES = 0.82
_TWO_ISOGENIES_GAIN_FROM = 16000  # bits; the weight for m ≡ 7 mod 8 allows for their gain below it


def _eta_chains_gain_from(disc: int) -> float:
    """Return the precision from which a table of η for ``disc`` is found along chains."""
    ideal = _eta_table.eta_chain_ideal(disc, math.inf)
    return math.inf if ideal is None else _eta_table.NEWTON_FROM[ideal[0]]


def _weber_chains_gain_from(disc: int) -> float:
    """Return the precision from which chains lower the cost of Weber's invariant for ``disc``."""
    m = radicand_of(disc)
    if m % 4 in (1, 2):
        return _eta_chains_gain_from(disc)
    if m % 8 == 7:
        return _TWO_ISOGENIES_GAIN_FROM
    ideal = _triple_chains.chain_ideal(m) if disc % 8 == 5 else None
    return math.inf if ideal is None else _triple_chains.NEWTON_FROM[ideal[0]]


def cheapest_quotient(disc: int, p: int) -> DoubleQuotient | None:
    """Return the double quotient of least predicted cost, or ``None`` if Weber's invariant wins."""
    if -disc <= _WEBER_ALONE_UP_TO:
        return None
    class_number = _forms.class_number(disc)
    largest_degree = int(max(ZZ(class_number).prime_divisors(), default=1))
    # A form (a, b, c) has a j that is 1/a as long as the longest, and 1/a is about this on average.
    mean_share = math.log(-disc) / math.sqrt(-disc)
    longest_j = math.pi * math.sqrt(-disc) / math.log(2)
    bits_for_j = longest_j * (_LARGEST_TERM + largest_degree * mean_share)
    eta_chains_from = _eta_chains_gain_from(disc)

    def descent_cost(gain: float, fixed_cost: int, weight: int, chains_from: float) -> float:
        """Return the cost of the descent on an invariant with this ``gain`` over j."""
        bits = bits_for_j / gain + _LEVELS * p.bit_length() + _SPARE_BITS
        gain_of_chains = math.sqrt(max(1, bits / chains_from))
        share_left = 1 - _SHARE_OF_CONJUGATES + _SHARE_OF_CONJUGATES / gain_of_chains
        growing_cost = weight * math.pow(bits / 1000, _COST_EXPONENT) * share_left
        return class_number * (fixed_cost + growing_cost)

    def quotient_cost(quotient: DoubleQuotient) -> float:
        """Return the cost of the descent on a ``quotient``, and of its modular equation."""
        equation_cost = _COST_OF_SERIES_TERM * quotient.series_length() * p.bit_length()
        return equation_cost + descent_cost(
            quotient.gain(), _FIXED_COST_OF_QUOTIENT, _WEIGHT_OF_QUOTIENT, eta_chains_from
        )

    m = radicand_of(disc)
    weber_gain = _GAIN_OF_WEBER / least_invariant(m).power
    if disc % 8 == 5:  # the leaf is a sum of three reciprocals
        weber_gain *= 2 / 3
    weber_cost = descent_cost(
        weber_gain, _FIXED_COST_OF_WEBER, _WEIGHT_OF_WEBER[m % 8], _weber_chains_gain_from(disc)
    )
    conductor = _forms.conductor(disc)
    for quotient in sorted(_QUOTIENTS, key=quotient_cost):
        if quotient_cost(quotient) > _REQUIRED_SHARE * weber_cost:
            break
        if is_usable(quotient, disc, conductor):
            return quotient
    return None


def j_by_fastest(
    disc: int, field: Parent, trace: int, executor: Executor | None = None
) -> Iterator[Element]:
    """
    Yield the j of ``disc`` in a prime ``field``, some perhaps twice, given one curve's ``trace``.

    Their order may differ between releases, but does not depend on the ``executor``. Weber's
    invariant takes over if a double quotient leaves a root unproven.
    """
    quotient = cheapest_quotient(disc, int(field.order()))
    if quotient is not None:
        with suppress(RootsNotSeparated):
            yield from j_by_double_quotient(quotient, disc, field, trace, executor)
            return
    yield from j_by_descent(disc, field, trace, executor)
