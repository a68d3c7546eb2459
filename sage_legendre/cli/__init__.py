"""The ``sage-legendre`` command: arguments in, text out."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from ._options import PROGRAM, UsageError, parse_arguments

_FAILED, _BAD_INPUT = 1, 2


def main(argv: Sequence[str] | None = None) -> int:
    r"""
    Run the command line, and return its exit status.

    That is 0 for success, 1 for a failed check or computation, and 2 for bad input.

    EXAMPLES::

        sage: from sage_legendre.cli import main
        sage: main(["j", "2i", "--digits", "8"])
        tau = 2*I
        j = 287496.00
        minimal polynomial = x - 287496
        0
    """
    try:
        arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
        from ._commands import run

        if argv is None:  # the process is ours, and unwinding is what stops the workers
            signal.signal(signal.SIGTERM, _terminated)
        status = run(arguments)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader has left; keep Python's last flush from complaining about it.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return _fail("interrupted", 128 + signal.SIGINT)
    except (UsageError, ValueError, TypeError) as error:
        return _fail(f"error: {error}", _BAD_INPUT)
    except (ArithmeticError, RuntimeError, ImportError, MemoryError, OSError) as error:
        return _fail(f"error: {str(error) or type(error).__name__}", _FAILED)


def _terminated(number: int, _frame: object) -> NoReturn:
    raise SystemExit(128 + number)


def _fail(message: str, status: int) -> int:
    print(f"{PROGRAM}: {' '.join(message.split())}", file=sys.stderr)
    return status
