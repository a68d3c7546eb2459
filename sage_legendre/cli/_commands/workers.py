"""The executors of ``--jobs``, whose processes never outlive the command, and ``--scheduler``."""

from __future__ import annotations

import asyncio
import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from types import SimpleNamespace
from typing import Any

from ..._runtime.arguments import quote
from ..._runtime.executors import pause_garbage_collector

_MOST_JOBS = 1024
_CONNECT_SECONDS = 4


def _prepare_worker() -> None:
    """Make this worker process leave Ctrl-C to its parent, and exit if the parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def exit_with_parent() -> None:
        """Wait until the parent process has ended, and then end this one."""
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()


class _Pool(ProcessPoolExecutor):
    """
    A pool of processes whose tasks are cancelled only when it shuts down.

    Before Python 3.12, the pool's thread raises if it finds a dead worker and a cancelled task.
    """

    def submit(self, *args: Any, **kwargs: Any) -> Any:
        """Start a task, and return a stand-in for its future, whose ``cancel`` does nothing."""
        future = super().submit(*args, **kwargs)
        return SimpleNamespace(result=future.result, cancel=lambda: False)


@contextmanager
def _process_pool(jobs: int) -> Iterator[Executor | None]:
    """Provide a pool of ``jobs`` processes, or ``None`` for one job. An error kills them."""
    if not 1 <= jobs <= _MOST_JOBS:
        raise ValueError(f"--jobs must be between 1 and {_MOST_JOBS}")
    if jobs == 1:
        yield None
        return
    earlier_children = set(multiprocessing.active_children())
    # Forked workers inherit the loaded Sage.
    executor = _Pool(jobs, multiprocessing.get_context("fork"), _prepare_worker)
    try:
        with pause_garbage_collector():
            yield executor
    except BaseException:
        for child in set(multiprocessing.active_children()) - earlier_children:
            child.kill()
        raise
    finally:
        executor.shutdown(cancel_futures=True)


def _silence_dask() -> None:
    """Silence each logger of Dask, as we report its errors. Some have a level of their own."""
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] == "distributed":
            logging.getLogger(name).setLevel(logging.CRITICAL)


def _scheduler_answers(address: str) -> bool:
    """
    Return whether a Dask scheduler at this address accepts a connection within the time limit.

    The client's own time limit does not cover a port that listens and stays silent.
    """
    import distributed

    async def connect_and_close() -> None:
        """Open a connection to the scheduler, and close it at once."""
        security = distributed.Security().get_connection_args("client")
        connection = await distributed.comm.connect(address, _CONNECT_SECONDS, **security)
        connection.abort()

    try:
        asyncio.run(asyncio.wait_for(connect_and_close(), _CONNECT_SECONDS))
    except (OSError, EOFError):
        return False
    return True


@contextmanager
def _dask_executor(address: str) -> Iterator[Executor]:
    """Provide an executor on the Dask scheduler at this address. Its loss is a clear error."""
    try:
        import distributed
    except ImportError:
        raise ImportError("--scheduler needs Dask: install the extra 'dask'") from None
    _silence_dask()
    try:
        if not _scheduler_answers(address):
            raise ConnectionError
        gc.collect()  # free Sage's objects here, before the client's thread can do so
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, EOFError):
        raise ConnectionError(f"no Dask scheduler answers at {quote(address)}") from None
    except (ValueError, TypeError, OverflowError):
        raise ValueError(
            f"--scheduler takes an address such as tcp://localhost:8786, not {quote(address)}"
        ) from None
    with pause_garbage_collector(), client:
        try:
            if not client.nthreads():
                print("waiting for a worker to join the scheduler", file=sys.stderr, flush=True)
            yield client.get_executor()
        except Exception:
            # Dask's error depends on the moment of the loss, so ask the scheduler itself.
            if client.status == "running" and _scheduler_answers(address):
                raise
            raise ConnectionError(
                f"the Dask scheduler at {quote(address)} stopped answering, so there is no result"
            ) from None


def requested_executor(arguments: Namespace) -> AbstractContextManager[Executor | None]:
    """Return a context that provides the executor of --jobs or --scheduler, or ``None``."""
    jobs = arguments.jobs
    if arguments.scheduler is None:
        return _process_pool(jobs)
    if jobs != 1:
        raise ValueError("give --jobs or --scheduler, not both")
    if not arguments.scheduler:
        raise ValueError("--scheduler takes an address such as tcp://localhost:8786")
    return _dask_executor(arguments.scheduler)
