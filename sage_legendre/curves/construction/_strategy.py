"""How the roots of a class polynomial are to be found."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import NamedTuple

from ..._runtime.arguments import limit
from ...points._forms import checked_discriminant

ALGORITHMS = ("descent", "polynomial", "fastest")


class Strategy(NamedTuple):
    """
    An algorithm for the roots of a class polynomial, and the executor for its tasks, if any.

    The ``algorithm`` is one that a user can name, or ``"default"``. That stands for any route to
    the very roots that ``"polynomial"`` gives, in the same order.
    """

    algorithm: str
    executor: Executor | None = None


def checked_for_algorithm(disc: int, algorithm: str | None) -> int:
    """Return a user's discriminant, if it is within the limit of the ``algorithm``, or of none."""
    if algorithm == "fastest":
        return checked_discriminant(disc, "fastest")
    is_polynomial = algorithm == "polynomial" or limit("discriminant") > limit("descent")
    limit_name = "discriminant" if is_polynomial else "descent"
    advice = ""
    if limit("fastest") > limit(limit_name):
        advice = f"ask for the algorithm 'fastest', which reaches {limit('fastest')}"
    return checked_discriminant(disc, limit_name, advice)
