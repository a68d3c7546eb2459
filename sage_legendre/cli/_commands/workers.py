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

from ..._runtime.arguments import brief
from ..._runtime.executors import collecting_here

_MOST = 1024
_CONNECT_SECONDS = 4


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


class _Pool(ProcessPoolExecutor):
    """
    A pool whose tasks only its shutdown cancels.

    Before Python 3.12, its thread raises if it finds a dead worker and a cancelled task.
    """

    def submit(self, *args: Any, **kwargs: Any) -> Any:
        return SimpleNamespace(result=super().submit(*args, **kwargs).result, cancel=lambda: False)


@contextmanager
def _processes(jobs: int) -> Iterator[Executor | None]:
    """Provide an executor, or none for a single job."""
    if not 1 <= jobs <= _MOST:
        raise ValueError(f"--jobs must be between 1 and {_MOST}")
    if jobs == 1:
        yield None
        return
    others = set(multiprocessing.active_children())
    # Forked workers inherit the loaded Sage.
    executor = _Pool(jobs, multiprocessing.get_context("fork"), _start_worker)
    try:
        with collecting_here():
            yield executor
    except BaseException:
        for child in set(multiprocessing.active_children()) - others:
            child.kill()
        raise
    finally:
        executor.shutdown(cancel_futures=True)


def _silence_dask() -> None:
    """Leave the report of errors to us. Dask gives some of its loggers a level of their own."""
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] == "distributed":
            logging.getLogger(name).setLevel(logging.CRITICAL)


def _answers(address: str) -> bool:
    """Try to connect. The client's time limit does not cover a port that listens and is silent."""
    import distributed

    async def greet() -> None:
        security = distributed.Security().get_connection_args("client")
        (await distributed.comm.connect(address, _CONNECT_SECONDS, **security)).abort()

    try:
        asyncio.run(asyncio.wait_for(greet(), _CONNECT_SECONDS))
    except (OSError, EOFError):
        return False
    return True


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        import distributed
    except ImportError:
        raise ImportError("--scheduler needs Dask: install the extra 'dask'") from None
    _silence_dask()
    try:
        if not _answers(address):
            raise ConnectionError
        gc.collect()  # before the client's thread can
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, EOFError):
        raise ConnectionError(f"no Dask scheduler answers at {brief(address)}") from None
    except (ValueError, TypeError, OverflowError):
        raise ValueError(
            f"--scheduler takes an address such as tcp://localhost:8786, not {brief(address)}"
        ) from None
    with collecting_here(), client:
        try:
            if not client.nthreads():
                print("waiting for a worker to join the scheduler", file=sys.stderr, flush=True)
            yield client.get_executor()
        except Exception:
            # Dask's error depends on the moment of the loss, so ask the scheduler itself.
            if client.status == "running" and _answers(address):
                raise
            raise ConnectionError(
                f"the Dask scheduler at {brief(address)} stopped answering, so there is no result"
            ) from None


def workers(arguments: Namespace) -> AbstractContextManager[Executor | None]:
    """Provide the executor that the command line asks for."""
    jobs = arguments.jobs
    if arguments.scheduler is None:
        return _processes(jobs)
    if jobs != 1:
        raise ValueError("give --jobs or --scheduler, not both")
    if not arguments.scheduler:
        raise ValueError("--scheduler takes an address such as tcp://localhost:8786")
    return _cluster(arguments.scheduler)
