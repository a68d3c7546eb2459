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
from .arguments import LIMITS, quote
from .progress import progress

Result = TypeVar("Result")

_MOST_PENDING_TASKS = 1024  # bounds the memory held by results that wait for their turn
_SECONDS_BETWEEN_COLLECTIONS = 5

_last_collection: list[float] = []  # holds its time while the collector is paused, else nothing


def check_executor(executor: Executor | None) -> None:
    """Refuse an object that cannot take tasks."""
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures executor, not {quote(executor)}")


@contextmanager
def pause_garbage_collector(needed: bool = True) -> Iterator[None]:
    """
    Switch off Python's automatic collection of cycles for the length of a block, if ``needed``.

    There are two reasons to do so. Python collects in whichever thread allocates, and a thread of
    an executor that frees one of PARI's objects corrupts PARI's stack. And even with no executor,
    the collector would walk through a long list again and again while that list grows.

    ``run_tasks`` still collects now and then, in the calling thread, between an executor's results.
    """
    if not (needed and gc.isenabled()):
        yield
        return
    gc.disable()
    _last_collection.append(time.monotonic())
    try:
        yield
    finally:
        _last_collection.clear()
        gc.collect(0)  # the youngest generation holds all that was made since the last collection
        gc.enable()


def _collect_if_due() -> None:
    """Collect garbage if the collector is paused, and has not run for some seconds."""
    if _last_collection and time.monotonic() - _last_collection[0] > _SECONDS_BETWEEN_COLLECTIONS:
        gc.collect()
        _last_collection[0] = time.monotonic()


def run_tasks(
    function: Callable[..., Result],
    tasks: Iterable[Sequence[object]],
    executor: Executor | None,
    label: str,
) -> Iterator[Result]:
    """
    Yield ``function(*task)`` for each task in order, computed on the executor if there is one.

    A progress bar with this label counts the results. A lost task raises ``RuntimeError``.
    """
    if executor is None:
        results: Iterator[Result] = (function(*task) for task in tasks)
    else:
        results = _results_from_executor(function, iter(tasks), executor)
    task_count = len(tasks) if isinstance(tasks, Sequence) else None
    return progress(results, label, task_count)


def _results_from_executor(
    function: Callable[..., Result], tasks: Iterator[Sequence[object]], executor: Executor
) -> Iterator[Result]:
    """Yield ``function(*task)`` for each task in order, and keep the executor supplied."""
    pending: deque[Future[bytes]] = deque()
    try:
        while True:
            for task in islice(tasks, _MOST_PENDING_TASKS - len(pending)):
                message = pickle.dumps((function, task, LIMITS))
                # Dask names a task by its arguments, and would cancel equal tasks together.
                ticket = uuid4().hex
                pending.append(executor.submit(helper_process.run, message, ticket))
            if not pending:
                return
            has_failed, outcome = pickle.loads(pending.popleft().result())
            if has_failed:
                raise outcome
            yield outcome
            _collect_if_due()
    except Exception as error:
        if cause := _cause_of_lost_task(error):
            raise RuntimeError(f"{cause}, so there is no result") from error
        raise
    finally:
        for future in pending:
            future.cancel()


def _cause_of_lost_task(error: Exception) -> str | None:
    """Return words for an executor's own failure, or None if the error is that of a task."""
    # Dask's errors are recognised by their names, as Dask need not be installed.
    name = type(error).__name__
    if name == "KilledWorker" or isinstance(error, BrokenExecutor):
        return "a worker stopped before it finished"
    if name == "ClosedClientError" or isinstance(error, CancelledError):
        return "the executor or its scheduler stopped, or cancelled a task"
    return None
