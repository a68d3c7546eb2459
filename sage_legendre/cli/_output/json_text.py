"""The text of a JSON document, piece by piece, in the layout of ``json.dumps(..., indent=1)``."""

from __future__ import annotations

import json
from collections.abc import Iterator

from ..._algebra.plain_data import Data


class RepeatedValue:
    """A long value that many objects of a document have as a field. It is encoded only once."""

    def __init__(self, value: object) -> None:
        self.text = _text_of(value, depth=0)


def document_pieces(document: Data) -> Iterator[str]:
    """
    Yield the text of a ``document`` that has at least one field.

    A field of the document that is an iterator is written as a list, with one piece for each item.
    A field of the document, of such an item, or of an object in one, may be a ``RepeatedValue``.
    """
    opening = "{"
    for name, value in document.items():
        label = f"{opening}{_new_line(1)}{json.dumps(name)}: "
        if isinstance(value, Iterator):
            yield label
            yield from _list_pieces(value, depth=1)
        else:
            yield label + _text_of(value, depth=1)
        opening = ","
    yield "\n}"


def _new_line(depth: int) -> str:
    """Return a line break, and the indentation for what lies inside ``depth`` brackets."""
    return "\n" + " " * depth


def _list_pieces(items: Iterator[object], depth: int) -> Iterator[str]:
    """Yield the text of the list of ``items``, which lies inside ``depth`` brackets."""
    is_empty = True
    for item in items:
        opening = "[" if is_empty else ","
        yield opening + _new_line(depth + 1) + _text_of(item, depth + 1)
        is_empty = False
    yield "[]" if is_empty else _new_line(depth) + "]"


def _text_of(value: object, depth: int) -> str:
    """Return the text of a ``value`` that lies inside ``depth`` brackets."""
    if isinstance(value, dict) and value:
        fields = [
            f"{_new_line(depth + 1)}{json.dumps(str(name))}: {_text_of(field, depth + 1)}"
            for name, field in value.items()
        ]
        return "{" + ",".join(fields) + _new_line(depth) + "}"
    text = value.text if isinstance(value, RepeatedValue) else json.dumps(value, indent=1)
    return text.replace("\n", _new_line(depth))  # JSON has no line break inside a string
