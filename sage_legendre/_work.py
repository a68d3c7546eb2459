"""Running independent tasks, here or on an executor, with a progress bar when they are slow."""

from __future__ import annotations

import multiprocessing
import pickle
import shutil
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from itertools import islice
from typing import Any, TypeVar

from tqdm import tqdm

from . import _tasks
from ._arguments import brief

Item = TypeVar("Item")
Result = TypeVar("Result")

QUIET_SECONDS = 2.0
_IN_FLIGHT = 1024  # bounds the memory held by results that wait for their turn


class _Bar(tqdm):
    """A bar without tqdm's monitor thread, which would make forking workers unsafe."""

    monitor_interval = 0


def _watched() -> bool:
    """Tell whether a terminal or a notebook is looking at this process, which is no worker."""
    if sys.stderr is None or multiprocessing.parent_process() is not None:
        return False
    return sys.stderr.isatty() or "ipykernel" in sys.modules


def progress(items: Iterable[Item], label: str, total: int | None = None) -> Iterator[Item]:
    """Yield ``items``. Once a loop has run for a few seconds, draw a bar if anyone watches."""
    start, count, bar = time.monotonic(), 0, None
    try:
        for item in items:
            if bar is None and time.monotonic() - start > QUIET_SECONDS and _watched():
                # tqdm would draw nothing on a terminal that reports no size.
                columns, lines = shutil.get_terminal_size()
                bar = _Bar(
                    desc=label,
                    total=len(items) if isinstance(items, Sized) else total,
                    initial=count,
                    leave=False,
                    ncols=(columns or 80) - 1,
                    nrows=lines or 24,
                )
            yield item
            count += 1
            if bar is not None:
                bar.update()
    finally:
        if bar is not None:
            bar.close()


def emit(text: str) -> None:
    """Write to standard output at once, without running into a progress bar."""
    with _Bar.external_write_mode():
        sys.stdout.write(text)
        sys.stdout.flush()


def check_executor(executor: Executor | None) -> None:
    """Refuse an object that cannot take tasks."""
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures executor, not {brief(executor)}")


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
    pending: deque[Any] = deque()
    try:
        while True:
            room = _IN_FLIGHT - len(pending)
            packed = (pickle.dumps((function, task)) for task in islice(tasks, room))
            pending.extend(executor.submit(_tasks.run, task) for task in packed)
            if not pending:
                return
            failed, outcome = pickle.loads(pending.popleft().result())
            if failed:
                raise outcome
            yield outcome
    except (BrokenExecutor, CancelledError) as error:
        raise RuntimeError("a worker stopped before it finished, so there is no result") from error
    finally:
        for future in pending:
            future.cancel()
