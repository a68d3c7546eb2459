"""The commands for values at CM points: lambda, j, modulus, table."""

from __future__ import annotations

import csv
import json
from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from .._runtime.arguments import brief
from .._runtime.progress import emit
from .._runtime.sage_names import Element
from .._runtime.typesetting import (
    LAMBDA,
    TAU,
    Cell,
    J,
    Table,
    cell,
    equation,
    latex_head,
    latex_row,
    text_row,
)
from ..checks._paper import PERIODS
from ..points import _forms
from ..points._parser import parse_rational
from ..values._decimals import complex_cell
from ..values._display import decimal_texts, short_radicals
from ..values._number import form_of, integer_polynomial_of
from ..values._table_rows import HEADER, LARGEST_DEGREE, table_cells, table_rows
from ..values.invariants import j_invariant, lambda_invariant, singular_modulus
from . import _json
from ._common import digits_of, integer, write
from ._pools import workers

_WIDTHS = (12, 22, 44, 44, 0)  # of a table whose rows are printed before all are known


def value(arguments: Namespace) -> None:
    digits = digits_of(arguments, 30)
    if arguments.command == "modulus":
        r = parse_rational(arguments.R.strip(), "r")
        number, name = singular_modulus(r), Cell("k", "k")
        given, inputs = equation(Cell("r", "r"), r), {"r": str(r)}
    else:
        function, name = (
            (j_invariant, J) if arguments.command == "j" else (lambda_invariant, LAMBDA)
        )
        number = function(arguments.TAU.strip())
        given, inputs = (
            equation(TAU, _forms.tau_cell(form_of(number))),
            _json.period(form_of(number)),
        )
    radicals = number.radical_expression() if arguments.radicals else None

    def table() -> Table:
        notes = [given, equation(name, complex_cell(*decimal_texts(number, digits)))]
        notes += [] if radicals is None else [equation(name, radicals)]
        return Table(
            "", notes=[*notes, equation(cell("minimal polynomial"), integer_polynomial_of(number))]
        )

    write(arguments, table, lambda: {**inputs, "value": _json.number(number, digits, radicals)})


def _range(text: str) -> range:
    first, dots, last = text.partition("..")
    if not dots:
        raise ValueError(
            f"--discriminants takes a range such as -3..-100, not {brief(text.strip())}"
        )
    ends = [integer(end, "each end of the range") for end in (first, last)]
    if max(ends) > 0 or min(ends) == 0:
        raise ValueError(
            f"discriminants are negative; give a range such as -3..-100, not {brief(text.strip())}"
        )
    start, stop = (min(end, -1) for end in ends)
    return range(start, stop + 1) if start < stop else range(start, stop - 1, -1)


def table(arguments: Namespace) -> None:
    digits = digits_of(arguments, 10)
    with workers(arguments) as executor:
        rows: Iterable[tuple[Element, Element]]
        if arguments.discriminants is not None:
            rows = table_rows(_range(arguments.discriminants), executor)
        else:
            rows = [(lambda_invariant(tau), j_invariant(tau)) for tau in PERIODS]
            if arguments.format == "text":
                emit(Table("", HEADER, (table_cells(*row, digits) for row in rows)).text() + "\n")
                return
        for text in _WRITERS[arguments.format](rows, digits):
            emit(text)


def _cells(row: tuple[Element, Element], digits: int) -> list[Cell]:
    return [cell(entry) for entry in table_cells(*row, digits)]


def _as_text(rows: Iterable[Any], digits: int) -> Iterable[str]:
    yield text_row([cell(entry).text for entry in HEADER], _WIDTHS) + "\n"
    for row in rows:
        yield text_row([entry.text for entry in _cells(row, digits)], _WIDTHS) + "\n"


def _as_latex(rows: Iterable[Any], digits: int) -> Iterable[str]:
    yield latex_head([cell(entry) for entry in HEADER]) + "\n"
    for row in rows:
        yield latex_row(_cells(row, digits)) + "\n"
    yield "\\end{array}\n"


class _Echo:
    """A file whose ``write`` returns its text, so that ``csv`` can format one row at a time."""

    def write(self, text: str) -> str:
        return text


def _as_csv(rows: Iterable[Any], digits: int) -> Iterable[str]:
    writer = csv.writer(_Echo(), lineterminator="\n")
    yield writer.writerow([*(cell(e).text for e in HEADER), "lambda_polynomial", "j_polynomial"])
    for row in rows:
        yield writer.writerow(
            [*(e.text for e in _cells(row, digits)), *(integer_polynomial_of(x) for x in row)]
        )


def _as_json(rows: Iterable[Any], digits: int) -> Iterable[str]:
    yield json.dumps(_json.document("table", {"rows": []})).removesuffix("]}")
    for index, row in enumerate(rows):
        entry = _json.period(form_of(row[0]))
        for name, number in zip(("lambda", "j"), row):
            entry[name] = _json.number(number, digits, short_radicals(number, LARGEST_DEGREE))
        yield ("," if index else "") + "\n" + json.dumps(entry)
    yield "\n]}\n"


_WRITERS = {"text": _as_text, "latex": _as_latex, "csv": _as_csv, "json": _as_json}
