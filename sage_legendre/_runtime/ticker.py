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

_TICK = 0.5


def _serve(quiet: float) -> None:
    start, label, width, unread = None, "", 0, b""
    while True:
        if not select.select([0], [], [], None if start is None else _TICK)[0]:
            if start is not None and (seconds := time.monotonic() - start) > quiet:
                text = f"{label}: working, {seconds:.0f} s"
                width = os.write(2, b"\r" + text.encode())
            continue
        received = os.read(0, 4096)
        if width:
            os.write(2, b"\r" + b" " * width + b"\r")
            width = 0
        if not received:
            return
        *lines, unread = (unread + received).split(b"\n")
        for line in lines:
            first, _, label = line.decode().partition(" ")
            start = float(first) if label else None
            if first == "clear":
                os.write(1, b"\n")


if __name__ == "__main__":
    _serve(float(sys.argv[1]))
