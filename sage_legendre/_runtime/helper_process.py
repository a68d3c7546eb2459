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

_thread_state = threading.local()


def run(task: bytes, _ticket: str) -> bytes:
    """
    Run a pickled ``(function, arguments, limits)``, and return a pickled ``(failed, outcome)``.

    The outcome is the function's result or its exception. The ticket only makes the call unique.
    """
    if threading.current_thread() is threading.main_thread():
        return _run_here(task)
    if not hasattr(_thread_state, "helper"):
        _thread_state.helper = _HelperProcess()
    try:
        return _thread_state.helper.run(task)
    except (EOFError, OSError, pickle.UnpicklingError) as error:
        del _thread_state.helper
        raise BrokenExecutor("the helper process of a worker thread died") from error


def _run_here(task: bytes) -> bytes:
    """Do the work of ``run`` in this thread, which must be the main one."""
    import_module(f"{__package__}.sage_names")  # Sage's objects unpickle only once it has loaded
    try:
        function, arguments, limits = pickle.loads(task)
        LIMITS.update(limits)
        return pickle.dumps((False, function(*arguments)))
    except Exception as error:
        return pickle.dumps((True, error))


def python_command(module: str, function: str) -> list[str]:
    """
    Return the command that calls ``function`` of ``module``, with no argument, in a new Python.

    The working directory, where a user's ``random.py`` may lie, comes last in the new search
    path, so it hides no other module. The new Python imports this very copy of the package.
    """
    here = os.getcwd()
    folders = sorted(map(os.path.abspath, sys.path), key=lambda folder: folder == here)
    package_folder = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    package = __name__.partition(".")[0]
    code = (
        f"import sys; sys.path[:] = {folders!r}; "
        "from importlib.machinery import PathFinder; from importlib.util import module_from_spec; "
        f"spec = PathFinder.find_spec({package!r}, [{package_folder!r}]); "
        f"sys.modules[{package!r}] = own = module_from_spec(spec); spec.loader.exec_module(own); "
        f"from {module} import {function}; {function}()"
    )
    return [sys.executable, "-P", "-c", code]


class _HelperProcess:
    """A process that runs the tasks of one thread, and ends with that thread."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            python_command(__name__, "_answer_tasks"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        weakref.finalize(self, _kill, self.process)

    def run(self, task: bytes) -> bytes:
        """Send a pickled task to the process, and return its pickled answer."""
        assert self.process.stdin and self.process.stdout
        pickle.dump(task, self.process.stdin)
        self.process.stdin.flush()
        return bytes(pickle.load(self.process.stdout))


def _kill(process: subprocess.Popen[bytes]) -> None:
    """End a process, and wait for it."""
    process.kill()
    process.communicate()


def _answer_tasks() -> None:
    """Run the tasks that arrive on standard input, until it closes: a helper's main loop."""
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
