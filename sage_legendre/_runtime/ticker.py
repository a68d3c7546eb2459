"""
The process that counts seconds on a terminal while its parent is inside one long library call.

No thread could, as PARI, FLINT and Singular keep the interpreter's lock. This file runs as a
script, and imports nothing of the package. Each line of its input is ``START LABEL`` to count from
that time, ``stop``, or ``clear`` to stop, wipe the line and answer.
"""

import os
import select
import sys
import time

_SECONDS_BETWEEN_TICKS = 0.5
_INPUT, _OUTPUT, _TERMINAL = 0, 1, 2  # file descriptors


def _count_seconds(quiet_seconds: float) -> None:
    """Obey the lines of the input until it closes. A count shows only after ``quiet_seconds``."""
    start: float | None = None
    label = ""
    shown_width = 0
    unread = b""
    while True:
        timeout = None if start is None else _SECONDS_BETWEEN_TICKS
        has_input, _, _ = select.select([_INPUT], [], [], timeout)
        if not has_input:
            if start is not None and (seconds := time.monotonic() - start) > quiet_seconds:
                text = f"{label}: working, {seconds:.0f} s"
                shown_width = os.write(_TERMINAL, b"\r" + text.encode())
            continue
        received = os.read(_INPUT, 4096)
        if shown_width:
            os.write(_TERMINAL, b"\r" + b" " * shown_width + b"\r")
            shown_width = 0
        if not received:
            return
        *lines, unread = (unread + received).split(b"\n")
        for line in lines:
            first_word, _, label = line.decode().partition(" ")
            start = float(first_word) if label else None
            if first_word == "clear":
                os.write(_OUTPUT, b"\n")


if __name__ == "__main__":
    _count_seconds(float(sys.argv[1]))
