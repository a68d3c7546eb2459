"""What every call that may run long needs: room on PARI's stack, and a sign of life."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from .progress import working
from .sage_names import PariError, pari

_Function = TypeVar("_Function", bound=Callable[..., Any])


def long_call(function: _Function) -> _Function:
    """Count the seconds on a terminal, and run again with more room if PARI's stack overflows."""

    @wraps(function)
    def wrapper(*args: Any, **kwargs: Any) -> Any:
        with working(function.__name__.strip("_")):
            while True:
                try:
                    return function(*args, **kwargs)
                except PariError as error:
                    if "stack overflows" not in error.errtext():
                        raise
                    before = pari.stacksizemax()
                    pari.allocatemem(pari.stacksize(), 2 * before, silent=True)
                    if pari.stacksizemax() <= before:
                        raise MemoryError("PARI's stack cannot grow any further") from error

    return cast(_Function, wrapper)
