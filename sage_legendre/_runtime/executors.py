"""Running independent tasks, here or on an executor."""

from __future__ import annotations

import gc
import pickle
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar
from uuid import uuid4

from . import helper_process
from .arguments import LIMITS, brief
from .progress import progress

Result = TypeVar("Result")

_IN_FLIGHT = 1024  # bounds the memory held by results that wait for their turn
_SECONDS_BETWEEN_COLLECTIONS = 5

_paused: list[float] = []  # while the collector is paused, the time of the last collection


def check_executor(executor: Executor | None) -> None:
    """Refuse an object that cannot take tasks."""
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures executor, not {brief(executor)}")


@contextmanager
def collecting_here(needed: bool = True) -> Iterator[None]:
    """
    Collect cycles in this thread alone, for as long as a call uses an executor.

    Python collects in whichever thread allocates, and an executor's thread that frees one of PARI's
    objects corrupts PARI's stack. So the collector pauses, and runs between the results instead.
    """
    if not (needed and gc.isenabled()):
        yield
        return
    gc.disable()
    _paused.append(time.monotonic())
    try:
        yield
    finally:
        _paused.clear()
        gc.collect(0)  # which holds all that was made since the last collection
        gc.enable()


def _collect_if_due() -> None:
    if _paused and time.monotonic() - _paused[0] > _SECONDS_BETWEEN_COLLECTIONS:
        gc.collect()
        _paused[0] = time.monotonic()


def spread(
    function: Callable[..., Result],
    tasks: Iterable[Sequence[object]],
    executor: Executor | None,
    label: str,
) -> Iterator[Result]:
    """Yield ``function(*task)`` for each task, in order. A lost task raises an error."""
    results = (
        (function(*task) for task in tasks)
        if executor is None
        else _submitted(function, iter(tasks), executor)
    )
    return progress(results, label, len(tasks) if isinstance(tasks, Sequence) else None)


def _submitted(
    function: Callable[..., Result], tasks: Iterator[Sequence[object]], executor: Executor
) -> Iterator[Result]:
    pending: deque[Future[bytes]] = deque()
    try:
        while True:
            room = _IN_FLIGHT - len(pending)
            packed = (pickle.dumps((function, task, LIMITS)) for task in islice(tasks, room))
            # Dask names a task by its arguments, and an equal one would share a cancelled fate.
            pending.extend(executor.submit(helper_process.run, t, uuid4().hex) for t in packed)
            if not pending:
                return
            failed, outcome = pickle.loads(pending.popleft().result())
            if failed:
                raise outcome
            yield outcome
            _collect_if_due()
    except Exception as error:
        # Dask's errors are told by name, as it need not be installed.
        name = type(error).__name__
        if name == "KilledWorker" or isinstance(error, BrokenExecutor):
            cause = "a worker stopped before it finished"
        elif name == "ClosedClientError" or isinstance(error, CancelledError):
            cause = "the executor or its scheduler stopped, or cancelled a task"
        else:
            raise
        raise RuntimeError(f"{cause}, so there is no result") from error
    finally:
        for future in pending:
            future.cancel()
