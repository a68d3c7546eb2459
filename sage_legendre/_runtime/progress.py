"""Showing that a long call is alive. This module does not load Sage."""

from __future__ import annotations

import multiprocessing
import os
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sized
from contextlib import ExitStack, contextmanager, suppress
from typing import NamedTuple, TypeVar

from tqdm import tqdm

Item = TypeVar("Item")

QUIET_SECONDS = 2.0


class _Bar(tqdm):
    """A bar without tqdm's monitor thread, which would make forking workers unsafe."""

    monitor_interval = 0


def _is_watched() -> bool:
    """Tell whether a terminal or a notebook is looking at this process, which is no worker."""
    if sys.stderr is None or multiprocessing.parent_process() is not None:
        return False
    return sys.stderr.isatty() or "ipykernel" in sys.modules


class _Call(NamedTuple):
    """The outermost long call that is running."""

    start: float
    label: str


class _Ticker:
    """Controls the process of ``ticker.py``, which counts seconds while a call shows no bar."""

    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self.call: _Call | None = None
        self.pauses = 0

    def _send(self, line: str) -> None:
        """Send one line to the counting process, which is started on first use."""
        with suppress(OSError):  # a result matters more than its progress
            if self.process is None:
                script = os.path.join(os.path.dirname(__file__), "ticker.py")
                self.process = subprocess.Popen(
                    [sys.executable, "-I", "-S", script, str(QUIET_SECONDS)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    bufsize=0,
                    start_new_session=True,  # Ctrl-C is not for it; it ends with its input
                )
            assert self.process.stdin and self.process.stdout
            self.process.stdin.write(f"{line}\n".encode())
            if line == "clear":
                self.process.stdout.read(1)

    def _start(self) -> None:
        """Start or resume the count, if a call is running and nothing has paused it."""
        if self.call and not self.pauses:
            self._send(f"{self.call.start} {self.call.label}")

    def _stop(self) -> None:
        """Stop the count. If it may be on the screen, wait until it is wiped."""
        if self.call and not self.pauses:
            may_be_shown = time.monotonic() - self.call.start > QUIET_SECONDS / 2
            self._send("clear" if may_be_shown else "stop")

    @contextmanager
    def pause(self) -> Iterator[None]:
        """Keep the count off the screen for the length of a block."""
        self._stop()
        self.pauses += 1
        try:
            yield
        finally:
            self.pauses -= 1
            self._start()

    @contextmanager
    def count_seconds(self, label: str) -> Iterator[None]:
        """Count the seconds of a block under this label, unless an outer block counts already."""
        is_main_thread = threading.current_thread() is threading.main_thread()
        if self.call or not (is_main_thread and _is_watched() and sys.stderr.isatty()):
            yield
            return
        self.call = _Call(time.monotonic(), label)
        self._start()
        try:
            yield
        finally:
            self._stop()
            self.call = None


_ticker = _Ticker()
os.register_at_fork(after_in_child=_ticker.__init__)  # type: ignore[misc]
showing_activity = _ticker.count_seconds


def _new_bar(label: str, total: int | None, done: int) -> _Bar:
    """Return a progress bar that shows ``done`` of ``total`` items."""
    # tqdm would draw nothing on a terminal that reports no size.
    columns, lines = shutil.get_terminal_size()
    width, height = (columns or 80) - 1, lines or 24
    return _Bar(desc=label, total=total, initial=done, leave=False, ncols=width, nrows=height)


def progress(items: Iterable[Item], label: str, total: int | None = None) -> Iterator[Item]:
    """
    Yield ``items``. Once the loop has run for a few seconds, draw a bar if anyone watches.

    ``total`` is the number of items, for an iterable that has no length.
    """
    start = time.monotonic()
    bar = None
    with ExitStack() as stack:
        for done, item in enumerate(items):
            if bar is None and time.monotonic() - start > QUIET_SECONDS and _is_watched():
                stack.enter_context(_ticker.pause())
                bar = _new_bar(label, len(items) if isinstance(items, Sized) else total, done)
                stack.callback(bar.close)
            yield item
            if bar is not None:
                bar.update()


def emit(text: str) -> None:
    """Write to standard output at once, without running into a progress bar."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    text = text.encode(encoding, "backslashreplace").decode(encoding)  # a name may not fit it
    with _ticker.pause(), _Bar.external_write_mode():
        sys.stdout.write(text)
        sys.stdout.flush()
