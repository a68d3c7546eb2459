"""
The ``sage-legendre`` command: arguments in, text out.

``_options`` holds the grammar, ``_commands`` a function for each command, and ``_output`` the
formats. Sage is loaded only after the command line has been parsed.
"""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress

from ._options import PROGRAM, UsageError, parse_arguments

# Exit statuses. By the convention of shells, a signal gives 128 plus its number.
_FAILED = 1
_BAD_INPUT = 2
_INTERRUPTED = 128 + signal.SIGINT
_BROKEN_PIPE = 128 + signal.SIGPIPE
_TERMINATED = 128 + signal.SIGTERM

_FAILING_SCRIPTS = {  # by the value of --format
    "gp": f'print("{PROGRAM} failed, and nothing is certified"); quit(1)',
    "python": f'raise SystemExit("{PROGRAM} failed, and wrote no module")',
}


def main(argv: Sequence[str] | None = None) -> int:
    r"""
    Run a command line, and return its exit status.

    INPUT:

    - ``argv`` -- (optional) the words after the program's name; by default, those of this process

    OUTPUT: 0 for success, 1 for a failed check or computation, and 2 for bad input

    EXAMPLES::

        sage: from sage_legendre.cli import main
        sage: main(["j", "2i", "--digits", "8"])
        tau = 2*I
        j = 287496.00
        minimal polynomial = x - 287496
        0
    """
    if argv is not None:
        return _run_and_report_errors(argv, owns_process=False)
    words = sys.argv[1:]
    status = _run_and_report_errors(words, owns_process=True)
    if status != 0:
        _print_failing_script(words)
    return status


def _print_failing_script(words: Sequence[str]) -> None:
    """
    Print a script that fails, if the command line ``words`` asks for a script to a pipe or file.

    A program that runs our output must learn that we failed, and an empty script would succeed.
    """
    line = " ".join(words).replace("=", " ")
    for name, script in _FAILING_SCRIPTS.items():
        if f" --format {name} " in f" {line} " and not sys.stdout.isatty():
            with suppress(OSError):
                print(script, flush=True)


def _run_and_report_errors(words: Sequence[str], owns_process: bool) -> int:
    """
    Run the command line ``words``, and return its exit status. An error becomes a line of text.

    A handler for SIGTERM is set only if the command ``owns_process``, and not inside a session.
    """
    try:
        arguments = parse_arguments(words)
        from ._commands.running import run  # this loads Sage

        if owns_process:  # exit by an exception, as unwinding is what stops the workers
            signal.signal(signal.SIGTERM, lambda *_: sys.exit(_TERMINATED))
        status = run(arguments)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader has left; keep Python's last flush from complaining about it.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except KeyboardInterrupt:
        _print_error("interrupted")
        return _INTERRUPTED
    except SystemExit as stop:
        if stop.code != _TERMINATED:  # as after --help
            raise
        return _TERMINATED
    except (UsageError, ValueError, TypeError) as error:
        _print_error(f"error: {error}")
        return _BAD_INPUT
    except (ArithmeticError, RuntimeError, ImportError, MemoryError, OSError) as error:
        _print_error(f"error: {str(error) or type(error).__name__}")
        return _FAILED


def _print_error(message: str) -> None:
    """Print a message on one line of standard error, after the program's name."""
    one_line = " ".join(message.split())
    print(f"{PROGRAM}: {one_line}", file=sys.stderr)
