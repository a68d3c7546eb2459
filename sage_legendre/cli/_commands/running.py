"""Reading the numbers that options hold, and running a command under its limits."""

from __future__ import annotations

import sys
import warnings
from argparse import Namespace
from importlib import import_module

from ..._runtime.arguments import check_limit, checked_positive, quote
from ..._runtime.long_calls import long_call_block
from ...limits import current_limits, set_limit
from ...points._parser import parse
from .._options import PROGRAM, IntegerText


def parse_integer(text: str, what: str) -> int:
    """
    Return the integer in a text: decimal or hexadecimal digits, or a formula such as 2^255-19.

    An error message calls it ``what``.
    """
    check_limit("text", len(text))
    requirement = f"{what} must be an integer"
    try:
        parsed = parse(text)
    except ValueError as error:
        raise ValueError(f"{requirement}: {error}") from None
    if parsed.decimals is not None or parsed.degree > 1 or not parsed.value.is_integer():
        raise ValueError(f"{requirement}, such as 12 or 0xc, not {quote(text.strip())}")
    return int(parsed.value)


def requested_digits(arguments: Namespace, default: int) -> int:
    """Return the checked value of --digits, or ``default`` if the option is not given."""
    if arguments.digits is None:
        return default
    return check_limit("digits", checked_positive(arguments.digits, "--digits"))


def parse_range_ends(text: str) -> list[int]:
    """Return the integers A and B of a text ``A..B``."""
    return [parse_integer(end, "each end of the range") for end in text.split("..", 1)]


def inclusive_range(first: int, last: int) -> range:
    """Return the integers from ``first`` up or down to ``last``, with both ends."""
    if first <= last:
        return range(first, last + 1)
    return range(first, last - 1, -1)


def run(arguments: Namespace) -> int:
    """Run a parsed command line under the limits that it asks for, and return its exit status."""
    saved_limits = current_limits()
    try:
        for setting in arguments.limit:
            _apply_limit(setting)
        _parse_integer_arguments(arguments)
        module_name, function_name = arguments.function.split(".")
        command = getattr(import_module(f".{module_name}", __package__), function_name)
        with long_call_block(arguments.command), warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.simplefilter("ignore", DeprecationWarning)
            warnings.showwarning = _show_warning
            status = command(arguments)
        return 0 if status is None else int(status)
    finally:
        for name, limit in saved_limits.items():
            set_limit(name, limit)


def _apply_limit(setting: str) -> None:
    """Set the limit that one value ``NAME=N`` of --limit describes."""
    name, equals_sign, value = setting.partition("=")
    if not equals_sign:
        raise ValueError(f"--limit takes NAME=N, not {quote(setting)}")
    set_limit(name.strip(), parse_integer(value, "a limit"))


def _parse_integer_arguments(arguments: Namespace) -> None:
    """Replace, in place, each argument that the grammar left as the text of an integer."""
    for name, value in vars(arguments).items():
        if isinstance(value, IntegerText):
            setattr(arguments, name, parse_integer(value.text, value.what))


def _show_warning(message: Warning | str, *_origin: object, **_more: object) -> None:
    """Print a warning on standard error, without the file and line from which it came."""
    print(f"{PROGRAM}: warning: {message}", file=sys.stderr)
