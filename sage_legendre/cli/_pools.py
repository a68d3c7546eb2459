"""The worker processes of ``--jobs``, which never outlive the command."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

_MOST = 1024


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and exit if the parent is killed outright."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def watch() -> None:
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def workers(jobs: int) -> Iterator[Executor | None]:
    """Provide an executor, or none for a single job."""
    if not 1 <= jobs <= _MOST:
        raise ValueError(f"--jobs must be between 1 and {_MOST}")
    if jobs == 1:
        yield None
        return
    others = set(multiprocessing.active_children())
    # Forked workers inherit the loaded Sage.
    executor = ProcessPoolExecutor(jobs, multiprocessing.get_context("fork"), _start_worker)
    try:
        yield executor
    except BaseException:
        for child in set(multiprocessing.active_children()) - others:
            child.kill()
        raise
    finally:
        executor.shutdown(cancel_futures=True)
