"""
When Ctrl-C and ``alarm`` take effect.

Sage jumps out of a library at once, and now and then leaves its memory broken or locked. Work made
of many short calls is safer if the interrupt waits for the call to return.
"""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import TYPE_CHECKING, Any

from cysignals.pysignals import getossignal, setossignal, setsignal

if TYPE_CHECKING:
    from contextlib import _GeneratorContextManager

    _Block = _GeneratorContextManager[None]  # a context manager, and a decorator too

# When an interrupt takes effect: at once, when a library's call returns, or when the mode changes.
_AT_ONCE, _BETWEEN_CALLS, _HELD = range(3)


class _Relay:
    """A handler for SIGINT and SIGALRM, which passes them on to the saved handlers when it may."""

    def __init__(self) -> None:
        self.mode = _AT_ONCE
        self.saved_handlers: dict[int, tuple[Any, Any]] = {}
        self.deferred: list[int] = []

    def __call__(self, number: int, _frame: object) -> None:
        self.deferred.append(number)
        if self.mode != _HELD:
            self.switch(_AT_ONCE)

    def switch(self, mode: int) -> None:
        """Change to this mode, and deliver the deferred signals if the mode allows that."""
        if mode == _AT_ONCE:
            self._restore_handlers()
            return
        for number in (signal.SIGALRM, signal.SIGINT):  # Sage passes an alarm on as a Ctrl-C
            if number not in self.saved_handlers and signal.getsignal(number) is not None:
                self.mode = _HELD
                self.saved_handlers[number] = signal.getsignal(number), getossignal(number)
                signal.signal(number, self)
        self.mode = mode
        if self.deferred and mode != _HELD:
            self._restore_handlers()

    def _restore_handlers(self) -> None:
        """
        Restore the saved handlers of SIGINT and SIGALRM, and then raise the deferred signals.

        The timer is paused meanwhile, because an alarm during the swap would end the process.
        """
        self.mode = _HELD
        seconds_left, interval = signal.getitimer(signal.ITIMER_REAL)
        # Stopping the timer gives a later reading, but one of under a microsecond reads as 0.
        seconds_left = signal.setitimer(signal.ITIMER_REAL, 0)[0] or seconds_left
        try:
            while self.saved_handlers:
                number, (python_handler, system_handler) = self.saved_handlers.popitem()
                try:
                    setsignal(number, python_handler, system_handler)
                finally:  # a Ctrl-C can stop that call halfway
                    setossignal(number, system_handler)
        finally:
            self.mode = _AT_ONCE
            deferred, self.deferred = self.deferred, []
            if seconds_left and (interval or signal.SIGALRM not in deferred):
                signal.setitimer(signal.ITIMER_REAL, seconds_left, interval)
        for number in deferred:
            signal.raise_signal(number)


_relay = _Relay()


@contextmanager
def _in_mode(mode: int) -> Iterator[None]:
    """Treat interrupts in this mode during a block, unless an outer block holds them back."""
    before = _relay.mode
    if before in (mode, _HELD) or threading.current_thread() is not threading.main_thread():
        yield
        return
    try:
        _relay.switch(mode)
        yield
    except GeneratorExit:  # an interrupt passed over this block's end, and Sage's handlers are back
        raise
    except BaseException:
        _relay.switch(before)
        raise
    _relay.switch(before)


def uninterrupted() -> _Block:
    """
    Return a block that delivers an interrupt only when it ends, and so must be short.

    Sage's symbolic ring calls back into Python for its numbers, and crashes if that call raises.
    """
    return _in_mode(_HELD)


def interrupted_between_calls() -> _Block:
    """Return a block that delivers an interrupt when the running call of a library returns."""
    return _in_mode(_BETWEEN_CALLS)


def interrupted_at_once() -> _Block:
    """Return a block that leaves interrupts to Sage, for a call of a library that can take long."""
    return _in_mode(_AT_ONCE)


_PRINTING_METHODS = ("_print_", "_print_latex_")  # those that the symbolic ring calls back
_postponed: list[BaseException] = []


def set_safe_printer(owner: object, name: str, write: Callable[[Any], str], fallback: str) -> None:
    """
    Give ``owner`` a method of this name, which the symbolic ring may call back while it prints.

    An exception that leaves such a method ends the process. So the method returns
    ``write(argument)`` if it can, and else ``fallback``. The exception is then raised as soon as
    the symbolic ring has returned.

    Python raises a pending interrupt on entering a function, before any ``try`` can catch it. So
    the method is the ``send`` of a generator, which waits for its argument inside the ``try``.
    """

    def texts() -> Generator[str, Any, None]:
        """Yield the text of each argument that is sent in."""
        text = fallback
        while True:
            try:
                while True:
                    argument = yield text
                    set_safe_printer(owner, name, write, fallback)  # this generator is busy
                    with interrupted_between_calls():
                        text = fallback if _postponed else write(argument)
            except GeneratorExit:
                raise
            except BaseException as error:
                text = fallback
                _raise_after_printing(error, sys._getframe())

    waiting = texts()
    next(waiting)
    setattr(owner, name, waiting.send)


def _raise_after_printing(error: BaseException, callback: FrameType) -> None:
    """
    Raise an exception at the next instruction of the code that asked Sage for the text.

    A signal cannot do that, as Python would handle it in the symbolic ring's next call of
    ``repr``. A trace function can, and Python removes it when it raises.
    """
    caller = callback.f_back
    frame = caller
    while frame is not None:  # the printing of one function can call for that of its argument
        if frame.f_code.co_name in _PRINTING_METHODS:
            caller = frame.f_back
        frame = frame.f_back
    if caller is None or _postponed:
        return

    def deliver(frame: FrameType, _event: str, _argument: object) -> None:
        """Raise the postponed exception in the traced frame."""
        frame.f_trace_opcodes = False
        raise _postponed.pop()

    _postponed.append(error)
    caller.f_trace, caller.f_trace_opcodes = deliver, True
    sys.settrace(lambda *_event: None)
