"""Warnings that an answer is not proven. This module does not load Sage."""

from __future__ import annotations

import sys
import warnings

_LIBRARIES = ("sage_legendre", "sage", "contextlib")


def warn_every_time(message: str) -> None:
    """
    Issue a ``RuntimeWarning`` at the user's own line, also if that line has had one before.

    Python shows a warning once for each line, so a second unproven answer would look proven.
    """
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
        frame = frame.f_back
    module = frame.f_globals.get("__name__", "")
    warnings.warn_explicit(
        message, RuntimeWarning, frame.f_code.co_filename, frame.f_lineno, module, registry=None
    )
