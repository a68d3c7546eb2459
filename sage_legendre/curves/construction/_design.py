"""What the designer of a curve over a prime field checks, once its order is known."""

from __future__ import annotations

from typing import NamedTuple

from ..._runtime.sage_names import Integer

EMBEDDING_DEGREE_BOUND = 10_000  # the embedding degree is looked for up to here
_LEAST_SAFE_DEGREE = 100


class DesignFacts(NamedTuple):
    """
    Facts about a curve over GF(p) and its subgroup of prime order r.

    The ``embedding_degree`` is the least k for which r divides pᵏ − 1. It is ``None`` if it is
    above ``EMBEDDING_DEGREE_BOUND``, and on a curve that ``is_anomalous``, where r = p.
    """

    twist_order: Integer
    embedding_degree: int | None
    is_anomalous: bool

    def warnings(self) -> list[str]:
        """List a sentence for each of these facts that makes discrete logarithms easier."""
        if self.is_anomalous:
            return [
                "the curve is anomalous: its subgroup has the order p, "
                "so discrete logarithms in it are easy"
            ]
        k = self.embedding_degree
        if k is not None and k < _LEAST_SAFE_DEGREE:
            return [
                f"the embedding degree is only {k}, "
                f"so a pairing carries discrete logarithms to the field of p^{k} elements"
            ]
        return []


def _embedding_degree(p: int, r: int) -> int | None:
    """Return the order of p modulo r, or ``None`` if it has none up to the bound."""
    power = 1
    for k in range(1, EMBEDDING_DEGREE_BOUND + 1):
        power = power * p % r
        if power == 1:
            return k
    return None


def design_facts(p: Integer, order: Integer, r: Integer | None) -> DesignFacts | None:
    """
    Return the facts about a curve with ``order`` points over GF(p), whose largest prime is r.

    Return ``None`` unless r is known and exceeds its cofactor.
    """
    if r is None or order // r >= r:
        return None
    return DesignFacts(2 * (p + 1) - order, _embedding_degree(p, r), bool(r == p))
