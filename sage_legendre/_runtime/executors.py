"""Running independent tasks, here or on an executor."""

from __future__ import annotations

import gc
import pickle
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from itertools import islice
from typing import Any, TypeVar
from uuid import uuid4

from . import helper_process
from .arguments import LIMITS, brief
from .progress import progress

Result = TypeVar("Result")

_IN_FLIGHT = 1024  # bounds the memory held by results that wait for their turn


def check_executor(executor: Executor | None) -> None:
    """Refuse an object that cannot take tasks."""
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures executor, not {brief(executor)}")


def _freeze_off_the_main_thread(phase: str, _info: Any) -> None:
    if threading.current_thread() is not threading.main_thread():
        (gc.freeze if phase == "start" else gc.unfreeze)()


def collect_garbage_in_the_main_thread() -> None:
    """
    Keep an executor's threads from freeing PARI's objects, which corrupts PARI's stack.

    Python collects cycles in whichever thread allocates. From here on, any but the main one finds
    nothing to collect. That lasts, as the executor's threads outlive the call.
    """
    if _freeze_off_the_main_thread not in gc.callbacks:
        gc.callbacks.append(_freeze_off_the_main_thread)


def spread(
    function: Callable[..., Result],
    tasks: Iterable[Sequence[Any]],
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
    function: Callable[..., Result], tasks: Iterator[Sequence[Any]], executor: Executor
) -> Iterator[Result]:
    collect_garbage_in_the_main_thread()
    pending: deque[Any] = deque()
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
    except Exception as error:
        # Dask's errors are told by name, as it need not be installed.
        lost = type(error).__name__ in ("KilledWorker", "ClosedClientError")
        if not (lost or isinstance(error, (BrokenExecutor, CancelledError))):
            raise
        raise RuntimeError("a worker stopped before it finished, so there is no result") from error
    finally:
        for future in pending:
            future.cancel()
