"""Times each case in a process of its own, forked once Sage has loaded, so no cache is shared."""

from __future__ import annotations

import multiprocessing
import os
import resource
import signal
import statistics
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import sage_legendre

for _name in sage_legendre.__all__:  # import time is no part of any figure
    getattr(sage_legendre, _name)

_REPEATED_BELOW = 5  # seconds; quicker cases run three times, and the median counts


class Measure(NamedTuple):
    """Wall time, or ``None`` if the case was stopped, and the peak memory of its process."""

    seconds: float | None
    megabytes: int
    timeout: float

    def __str__(self) -> str:
        if self.seconds is None:
            return f"over {self.timeout:g} s"
        return f"{self.seconds:.3g} s, {self.megabytes} MB"


def _child(case: Callable[[], Any], pipe: Any) -> None:
    os.setsid()  # so that stopping the case stops what it has started
    start = time.perf_counter()
    case()
    seconds = time.perf_counter() - start
    peaks = (
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    pipe.send((seconds, max(peaks) // 1024))


def _once(case: Callable[[], Any], timeout: float) -> Measure:
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_child, args=(case, theirs))
    process.start()
    theirs.close()
    try:
        seconds, megabytes = ours.recv() if ours.poll(timeout) else (None, 0)
    finally:
        if process.pid and process.is_alive():
            os.killpg(process.pid, signal.SIGKILL)
        process.join()
    return Measure(seconds, megabytes, timeout)


def measure(case: Callable[[], Any], timeout: float = 120) -> Measure:
    first = _once(case, timeout)
    if first.seconds is None or first.seconds > _REPEATED_BELOW:
        return first
    runs = [first, _once(case, timeout), _once(case, timeout)]
    return first._replace(seconds=statistics.median(run.seconds or timeout for run in runs))


def report(
    label: str, found: Measure, seconds: float | None = None, megabytes: int | None = None
) -> Measure:
    """Print a line, with a verdict if there is a target."""
    verdict = ""
    if seconds is not None:
        met = found.seconds is not None and found.seconds <= seconds
        met = met and (megabytes is None or found.megabytes <= megabytes)
        verdict = f"target {seconds:.3g} s: {'met' if met else 'MISSED'}"
    print(f"{label:<62}{found!s:<22}{verdict}".rstrip(), flush=True)
    return found


def worst(
    label: str, cases: dict[Any, Callable[[], Any]], seconds: float, megabytes: int | None = None
) -> Measure:
    """Report the slowest of several cases, and return their total time and highest peak."""
    found = {key: _once(case, 2 * seconds) for key, case in cases.items()}
    key = max(found, key=lambda k: found[k].seconds or float("inf"))
    report(f"{label} (slowest: {key})", found[key], seconds, megabytes)
    total = sum(m.seconds or m.timeout for m in found.values())
    return Measure(total, max(m.megabytes for m in found.values()), total)
