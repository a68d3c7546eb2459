"""Warnings that point at the user's own line. This module does not load Sage."""

from __future__ import annotations

import sys
import warnings
from types import FrameType

_LIBRARIES = ("sage_legendre", "sage", "contextlib")


def _users_frame() -> FrameType:
    """Return the innermost frame of the call stack that belongs neither to us nor to Sage."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
        frame = frame.f_back
    return frame


def warn_every_time(message: str, category: type[Warning] = RuntimeWarning) -> None:
    """
    Issue a warning at the user's own line, also if that line has had one before.

    Python shows a warning once for each line, so a second unproven answer would look proven.
    """
    frame = _users_frame()
    module = frame.f_globals.get("__name__", "")
    warnings.warn_explicit(
        message, category, frame.f_code.co_filename, frame.f_lineno, module, registry=None
    )


def warn_user(message: str) -> None:
    """Issue a ``UserWarning`` at the user's own line, which Python shows once for that line."""
    frame = _users_frame()
    module = frame.f_globals.get("__name__", "")
    shown_before = frame.f_globals.setdefault("__warningregistry__", {})
    warnings.warn_explicit(
        message, UserWarning, frame.f_code.co_filename, frame.f_lineno, module, shown_before
    )
