"""
Running one task wherever an executor puts it. This module does not load Sage.

PARI works only in the thread that loaded it, while thread pools and Dask run tasks in others.
So tasks and results travel as bytes, and such a thread hands them to a helper process of its own.
"""

from __future__ import annotations

import io
import os
import pickle
import signal
import subprocess
import sys
import threading
import weakref
from concurrent.futures import BrokenExecutor
from importlib import import_module

from .arguments import LIMITS

_own = threading.local()


def run(task: bytes, _ticket: str) -> bytes:
    """Run a pickled ``(function, arguments, limits)``; return a pickled ``(failed, outcome)``."""
    if threading.current_thread() is threading.main_thread():
        return _run_here(task)
    if not hasattr(_own, "helper"):
        _own.helper = _Helper()
    try:
        return _own.helper.run(task)
    except (EOFError, OSError, pickle.UnpicklingError) as error:
        del _own.helper
        raise BrokenExecutor("the helper process of a worker thread died") from error


def _run_here(task: bytes) -> bytes:
    import_module(f"{__package__}.sage_names")  # Sage's objects unpickle only once it has loaded
    try:
        function, arguments, limits = pickle.loads(task)
        LIMITS.update(limits)
        return pickle.dumps((False, function(*arguments)))
    except Exception as error:
        return pickle.dumps((True, error))


def python_command(module: str, function: str) -> list[str]:
    """
    Return the command that calls a function in a new Python.

    The working directory, where a user's ``random.py`` may lie, comes last in its search path:
    it finds there only what it would find nowhere else. The package is this very copy.
    """
    here = os.getcwd()
    folders = sorted(map(os.path.abspath, sys.path), key=lambda folder: folder == here)
    home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    package = __name__.partition(".")[0]
    code = (
        f"import sys; sys.path[:] = {folders!r}; "
        "from importlib.machinery import PathFinder; from importlib.util import module_from_spec; "
        f"spec = PathFinder.find_spec({package!r}, [{home!r}]); "
        f"sys.modules[{package!r}] = own = module_from_spec(spec); spec.loader.exec_module(own); "
        f"from {module} import {function}; {function}()"
    )
    return [sys.executable, "-P", "-c", code]


class _Helper:
    """A process that serves one thread, and ends with it."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            python_command(__name__, "_serve"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        weakref.finalize(self, _stop, self.process)

    def run(self, task: bytes) -> bytes:
        assert self.process.stdin and self.process.stdout
        pickle.dump(task, self.process.stdin)
        self.process.stdin.flush()
        return bytes(pickle.load(self.process.stdout))


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.communicate()


def _serve() -> None:
    results = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not land among the results
    sys.stderr = io.StringIO()  # and progress is the caller's to show

    import_module(f"{__package__}.sage_names")  # which sets a handler of its own
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        while True:
            pickle.dump(_run_here(pickle.load(sys.stdin.buffer)), results)
            results.flush()
    except (EOFError, BrokenPipeError):
        os._exit(0)
