"""How the roots of a class polynomial are to be found."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import NamedTuple


class Strategy(NamedTuple):
    """
    An algorithm for the roots of a class polynomial, and the executor for its tasks, if any.

    The ``algorithm`` is one that a user can name, or ``"default"``. That stands for any route to
    the very roots that ``"polynomial"`` gives, in the same order.
    """

    algorithm: str
    executor: Executor | None = None
