"""What the commands share: reading numbers from options, and writing a result."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from .._runtime.arguments import brief, positive, within
from .._runtime.progress import emit
from .._runtime.typesetting import Table
from ..points._parser import parse
from . import _json


def integer(text: str, what: str) -> int:
    """Read an integer in decimal or hexadecimal digits, or as a formula such as 2^255-19."""
    within("text", len(text))
    wanted = f"{what} must be an integer"
    try:
        parsed = parse(text)
    except ValueError as error:
        raise ValueError(f"{wanted}: {error}") from None
    if parsed.decimals is not None or parsed.degree > 1 or not parsed.value.is_integer():
        raise ValueError(f"{wanted}, such as 12 or 0xc, not {brief(text.strip())}")
    return int(parsed.value)


def optional_integer(text: str | None, what: str) -> int | None:
    return None if text is None else integer(text, what)


def digits_of(arguments: Namespace, default: int) -> int:
    if arguments.digits is None:
        return default
    return within("digits", positive(integer(arguments.digits, "--digits"), "--digits"))


def write(
    arguments: Namespace, table: Callable[[], Table], data: Callable[[], dict[str, Any]]
) -> None:
    """Print a result in the format asked for, computing that one only."""
    if arguments.format == "json":
        emit(json.dumps(_json.document(arguments.command, data()), indent=1) + "\n")
    else:
        emit((table().latex() if arguments.format == "latex" else table().text()) + "\n")
