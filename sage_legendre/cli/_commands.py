"""From the name of a command to the function that runs it."""

from __future__ import annotations

import sys
import warnings
from argparse import Namespace
from typing import Any

from .._runtime import sage_names  # noqa: F401  (first, as its absence has the best message)
from .._runtime.arguments import brief
from .._runtime.progress import working
from ..limits import current_limits, set_limit
from . import _curves, _degrees, _glv, _isogenies, _pictures, _ramanujan, _values
from ._common import integer
from ._options import PROGRAM

_COMMANDS = {
    "solve": _degrees.solve,
    "orbits": _degrees.orbits,
    "system": _degrees.system,
    "verify": _degrees.verify,
    "lambda": _values.value,
    "j": _values.value,
    "weber": _values.value,
    "modulus": _ramanujan.at_r,
    "ramanujan": _ramanujan.at_r,
    "alpha": _ramanujan.at_r,
    "integral": _ramanujan.at_r,
    "pi": _ramanujan.pi,
    "table": _values.table,
    "modular-equation": _isogenies.modular_equation,
    "isogenous": _isogenies.isogenous,
    "endomorphism": _curves.endomorphism,
    "isogenies": _curves.isogenies,
    "glv": _glv.glv,
    "plot": _pictures.plot,
}


def run(arguments: Namespace) -> int:
    """Run a command under the limits that it asks for, and return its exit status."""
    before = current_limits()
    try:
        for setting in arguments.limit:
            name, equals, value = setting.partition("=")
            if not equals:
                raise ValueError(f"--limit takes NAME=N, not {brief(setting)}")
            set_limit(name.strip(), integer(value, "a limit"))
        with working(arguments.command), warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = _show_warning
            return int(_COMMANDS[arguments.command](arguments) or 0)
    finally:
        for name, limit in before.items():
            set_limit(name, limit)


def _show_warning(message: Warning | str, *_origin: Any, **_more: Any) -> None:
    print(f"{PROGRAM}: warning: {message}", file=sys.stderr)
