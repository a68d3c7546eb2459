"""Printing a result in the format asked for: whole, or row by row as the rows become known."""

from __future__ import annotations

import csv
import json
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

from ..._algebra.plain_data import Data
from ..._runtime.progress import emit
from ..._runtime.typesetting import Entry, Note, Table, cell, latex_head, latex_row, text_row
from . import json_values
from .json_text import document_pieces


def write_result(
    arguments: Namespace,
    make_table: Callable[[], Table],
    make_data: Callable[[], Data],
    more_notes: Iterable[Note] = (),
) -> None:
    """
    Print a result in the format that the command line asks for.

    Text and LaTeX come from ``make_table()``, and JSON from ``make_data()``. Either can be costly,
    so only the one that is needed is called.

    A long result need not be held whole. The table is followed by ``more_notes``, which may be a
    generator, and a JSON field may be an iterator in place of a list. Their items are printed as
    they come, so the caller must refuse bad input first.
    """
    if arguments.format == "json":
        pieces = document_pieces(json_values.document(arguments.command, make_data()))
    elif arguments.format == "latex":
        pieces = make_table().latex_pieces(more_notes)
    else:
        pieces = make_table().text_pieces(more_notes)
    for piece in pieces:
        emit(piece)
    emit("\n")


class Columns(NamedTuple):
    """How to print a list in each format. The three functions take one row, of any type."""

    header: Sequence[Entry]
    widths: Sequence[int]  # for text, as rows are printed before the widest one is known
    cells: Callable[[Any], Iterable[Entry]]  # for text, LaTeX and CSV
    data: Callable[[Any], Data]  # for JSON
    csv_header: Sequence[str] = ()  # further columns, which only CSV has
    csv_cells: Callable[[Any], Iterable[Entry]] = lambda row: ()


def write_rows(
    arguments: Namespace, columns: Columns, rows: Iterable[object], key: str = "rows"
) -> None:
    """Print each of the ``rows`` as soon as it is known. In JSON they form the list ``key``."""
    if arguments.format == "json":
        lines = _json_lines(columns, rows, arguments.command, key)
    elif arguments.format == "csv":
        lines = _csv_lines(columns, rows)
    elif arguments.format == "latex":
        lines = _latex_lines(columns, rows)
    else:
        lines = _text_lines(columns, rows)
    for line in lines:
        emit(line)


def _plain_texts(entries: Iterable[Entry]) -> list[str]:
    """Return each entry of a table as plain text."""
    return [cell(entry).text for entry in entries]


def _json_lines(columns: Columns, rows: Iterable[object], command: str, key: str) -> Iterator[str]:
    """Yield, piece by piece, the JSON document of a command whose list ``key`` holds the rows."""
    without_rows = json.dumps(json_values.document(command, {key: []}))
    yield without_rows.removesuffix("]}")
    separator = "\n"
    for row in rows:
        yield separator + json.dumps(columns.data(row))
        separator = ",\n"
    yield "\n]}\n"


def _csv_lines(columns: Columns, rows: Iterable[object]) -> Iterator[str]:
    """Yield the header and then each row as a line of CSV."""
    # With this stand-in for a file, ``writerow`` returns the line.
    writer = csv.writer(SimpleNamespace(write=str), lineterminator="\n")
    yield writer.writerow([*_plain_texts(columns.header), *columns.csv_header])
    for row in rows:
        yield writer.writerow([*_plain_texts(columns.cells(row)), *columns.csv_cells(row)])


def _latex_lines(columns: Columns, rows: Iterable[object]) -> Iterator[str]:
    """Yield the lines of a LaTeX array with the header and the rows."""
    yield latex_head([cell(entry) for entry in columns.header]) + "\n"
    for row in rows:
        yield latex_row([cell(entry) for entry in columns.cells(row)]) + "\n"
    yield "\\end{array}\n"


def _text_lines(columns: Columns, rows: Iterable[object]) -> Iterator[str]:
    """Yield the header and then each row as a line of aligned text."""
    yield text_row(_plain_texts(columns.header), columns.widths) + "\n"
    for row in rows:
        yield text_row(_plain_texts(columns.cells(row)), columns.widths) + "\n"
