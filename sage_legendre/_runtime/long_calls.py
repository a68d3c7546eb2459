"""What every call that may run long needs: room on PARI's stack, and a sign of life."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial, update_wrapper
from types import MethodType
from typing import Any, TypeVar, cast

from .old_sage import IS_OLD_SAGE, one_call, remember_prime_field
from .progress import showing_activity
from .sage_names import PariError, pari

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Item = TypeVar("_Item")


def iterate_within(
    items: Iterator[_Item], context: Callable[[], AbstractContextManager[None]]
) -> Iterator[_Item]:
    """Yield the items, computing each inside a new ``context()``, which ends before the yield."""
    while True:
        with context():
            try:
                item = next(items)
            except StopIteration:
                return
        yield item


@contextmanager
def long_call_block(label: str) -> Iterator[None]:
    """Treat a block as one long call, whose seconds a terminal counts under this label."""
    with showing_activity(label), one_call():
        yield


def _double_pari_stack(overflow: PariError) -> None:
    """Double the largest size of PARI's stack, or raise ``MemoryError``."""
    size = pari.stacksizemax()
    pari.allocatemem(pari.stacksize(), 2 * size, silent=True)
    if pari.stacksizemax() <= size:
        raise MemoryError("PARI's stack cannot grow any further") from overflow


# Sage's help looks through a ``partial`` for the signature, the source and the file of the function
# inside. For a nested function it would name this file. It would also print a class docstring.
class _LongCall(partial[Any]):
    __name__: str
    __qualname__: str

    def __call__(self, /, *arguments: Any, **options: Any) -> Any:
        with long_call_block(self.__name__.strip("_")):
            if IS_OLD_SAGE:
                self._prepare_old_sage(arguments)
            while True:
                try:
                    return self.func(*arguments, **options)
                except PariError as error:
                    if "stack overflows" not in error.errtext():
                        raise
                    _double_pari_stack(error)

    def _prepare_old_sage(self, arguments: tuple[Any, ...]) -> None:
        """Apply ``remember_prime_field`` to the field of the curve or map of this call."""
        subject = getattr(self.func, "__self__", arguments[0] if arguments else None)
        if hasattr(subject, "base_ring"):
            remember_prime_field(cast(Any, subject).base_ring())

    def __get__(self, instance: object, _owner: type | None = None) -> Callable[..., Any]:
        return self if instance is None else long_call(MethodType(self.func, instance))

    def __reduce__(self) -> Any:
        """Pickle a function by its name, and a method by its object and its name."""
        if isinstance(self.func, MethodType):
            return getattr, (self.func.__self__, self.__name__)
        return self.__qualname__

    def __repr__(self) -> str:
        return repr(self.func)


def long_call(function: _Function) -> _Function:
    """
    Decorate a function or a method that may run long.

    While it runs, a terminal counts the seconds. If PARI's stack overflows, the function is run
    again with a larger one.
    """
    return cast(_Function, update_wrapper(_LongCall(function), function))
