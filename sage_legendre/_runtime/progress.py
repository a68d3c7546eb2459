"""Showing that a long call is alive. This module does not load Sage."""

from __future__ import annotations

import multiprocessing
import shutil
import sys
import time
from collections.abc import Iterable, Iterator, Sized
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")

QUIET_SECONDS = 2.0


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
