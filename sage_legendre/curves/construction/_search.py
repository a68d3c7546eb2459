"""The search for the discriminants in whose rings an integer is a norm, range by range."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from itertools import islice

from ..._runtime.executors import run_tasks
from ..._runtime.progress import progress
from ...points._norms import norm_solutions
from ._group_orders import NormSieve

_FIRST_BATCH = 8  # tasks; the batches double from there
_LARGEST_BATCH = 1024


def _survivors_of_range(sieve: NormSieve, start: int) -> list[int]:
    """List the d that pass the ``sieve`` in one range. This is the task of a worker."""
    return list(sieve.survivors(start))


def _all_survivors(sieve: NormSieve, executor: Executor | None) -> Iterator[int]:
    """
    Yield by size all d that pass the ``sieve``.

    An executor gets the ranges in growing batches, and each batch is finished before any of it is
    yielded. So no task runs while the caller holds a result and the garbage collector is on, and a
    caller who wants only the first results wastes little work.
    """
    starts = sieve.range_starts()
    if executor is None:
        for start in progress(starts, "discriminants"):
            yield from sieve.survivors(start)
        return
    tasks = ((sieve, start) for start in starts)
    batch_size = _FIRST_BATCH
    while batch := list(islice(tasks, batch_size)):
        finished = list(run_tasks(_survivors_of_range, batch, executor, "discriminants"))
        for survivors in finished:
            yield from survivors
        batch_size = min(2 * batch_size, _LARGEST_BATCH)


def discriminants_and_traces_of_norm(
    n: int, factors: dict[int, int], odd: bool, bound: int, executor: Executor | None
) -> Iterator[tuple[int, int]]:
    """
    Yield (Δ, t) for the numbers (t + v√Δ)/2 of norm n, with Δ fundamental and |Δ| ≤ ``bound``.

    ``factors`` has the exponent of each prime in n. If n and t are to be ``odd``, only the Δ that
    are 5 modulo 8 are tried.
    """
    sieve = NormSieve(n, factors, step=8 if odd else 1, end=min(bound, 4 * n))
    for d in _all_survivors(sieve, executor):
        for trace in sorted({t for t, _ in norm_solutions(-d, factors)}):
            yield -d, trace
