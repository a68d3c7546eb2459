"""How the roots of a class polynomial are to be found."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import NamedTuple

from ..._runtime.arguments import limit

ALGORITHMS = ("descent", "polynomial", "fastest")


class Strategy(NamedTuple):
    """
    An algorithm for the roots of a class polynomial, and the executor for its tasks, if any.

    The ``algorithm`` is one that a user can name, or ``"default"``. That stands for any route to
    the very roots that ``"polynomial"`` gives, in the same order.
    """

    algorithm: str
    executor: Executor | None = None


def limit_of_algorithm(algorithm: str | None) -> str:
    """Return the name of the limit on the discriminant for a user's ``algorithm``, or for none."""
    if algorithm == "fastest":
        return "fastest"
    if algorithm == "polynomial" or limit("discriminant") > limit("descent"):
        return "discriminant"
    return "descent"
