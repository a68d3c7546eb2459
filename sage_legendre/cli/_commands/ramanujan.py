"""
The commands in Ramanujan's notation: modulus, ramanujan, alpha and integral, and the command pi.

The first four take a positive rational r, which stands for τ = √−r, or a range of integers r.
"""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..._algebra.plain_data import Data
from ..._runtime.sage_names import Element, Rational
from ..._runtime.typesetting import TAU, Cell, Entry, Equation, Table, whole_table
from ...points import _forms
from ...points._forms import Form
from ...points._parser import parse_rational
from ...points._read_tau import is_real_number, read_r, read_tau
from ...values._display import short_radicals, value_cell
from ...values.cm_table._rows import LARGEST_DEGREE
from ...values.invariants import singular_modulus
from ...values.modular_forms import singular_integral
from ...values.ramanujan import elliptic_alpha, ramanujan_G, ramanujan_g
from ...values.series import pi_series
from ...values.series._series import (
    LEVELS,
    checked_level,
    converges,
    largest_degree_in_radicals,
    rational_points,
)
from .._output import json_values
from .._output.numbers import NumberRow, PrintedNumber, number_columns, write_value_at_point
from .._output.writing import Columns, write_result, write_rows
from .running import inclusive_range, parse_range_ends, requested_digits


class _FunctionOfR(NamedTuple):
    """A function of the rational r, with its printed name and the JSON field of its value."""

    evaluate: Callable[[Rational], Element]
    name: Cell
    json_key: str = "value"


_R = Cell("r", "r")
_K = Cell("K", "K")
_FUNCTIONS_BY_COMMAND = {
    "modulus": [_FunctionOfR(singular_modulus, Cell("k", "k"))],
    "ramanujan": [
        _FunctionOfR(ramanujan_G, Cell("G", "G"), "G"),
        _FunctionOfR(ramanujan_g, Cell("g", "g"), "g"),
    ],
    "alpha": [_FunctionOfR(elliptic_alpha, Cell("alpha", r"\alpha"))],
    "integral": [_FunctionOfR(singular_integral, _K)],
}


def values_at_r(arguments: Namespace) -> None:
    """Run the command modulus, ramanujan, alpha or integral, at one r or on a range of them."""
    text = arguments.R
    is_range = ".." in text
    digits = requested_digits(arguments, 15 if is_range else 30)
    if arguments.command == "integral" and not is_range and not is_real_number(text):
        form = read_tau(text)  # the integral also takes a point τ
        number = PrintedNumber.from_closed_form(singular_integral(form), digits)
        write_value_at_point(arguments, form, _K, number, {})
        return

    functions = _FUNCTIONS_BY_COMMAND[arguments.command]

    def row_data(row: NumberRow) -> Data:
        """Return the JSON object with one r and the values there."""
        values = {f.json_key: number.data() for f, number in zip(functions, row.numbers)}
        return {"r": str(row.argument), **values}

    columns = number_columns(_R, [function.name for function in functions], row_data, digits)
    if is_range:
        ends = parse_range_ends(text)
        for end in ends:
            read_r(end)  # refuse a bad range before any row is printed
        rows = (_row_at(arguments, r, digits, in_range=True) for r in inclusive_range(*ends))
        write_rows(arguments, columns, rows)
        return

    row = _row_at(arguments, parse_rational(text, "r"), digits, in_range=False)
    if arguments.format == "csv":
        write_rows(arguments, columns, [row])
    else:
        write_result(arguments, lambda: _single_row_table(functions, row), lambda: row_data(row))


def _row_at(arguments: Namespace, r: Rational, digits: int, in_range: bool) -> NumberRow:
    """
    Return the values at r of the command's functions, to be printed with these digits.

    An algebraic value gets its formula if --radicals asks for it. In a range it also gets a formula
    that is short.
    """
    numbers = []
    for function in _FUNCTIONS_BY_COMMAND[arguments.command]:
        value = function.evaluate(r)
        if arguments.command == "integral":
            numbers.append(PrintedNumber.from_closed_form(value, digits))
        elif in_range and not arguments.radicals:
            numbers.append(PrintedNumber(value, digits, short_radicals(value, 8 * LARGEST_DEGREE)))
        else:
            numbers.append(PrintedNumber.from_algebraic(value, digits, arguments.radicals))
    return NumberRow(r, numbers)


def _single_row_table(functions: list[_FunctionOfR], row: NumberRow) -> Table:
    """Return the lines that give one r, and the value of each of the ``functions`` there."""
    notes = [Equation(_R, row.argument)]
    for function, number in zip(functions, row.numbers):
        notes += number.equations(function.name)
    return Table("", notes=notes)


class _PointAndLevel(NamedTuple):
    """The quadratic form of a CM point and a level, which together fix a series for 1/π."""

    form: Form
    level: int


def _requested_series(arguments: Namespace) -> Iterable[_PointAndLevel]:
    """
    Return the point and the level of each series that the command pi is to print.

    For a given τ these are the levels that converge. Without one, they are all the series with a
    rational x.
    """
    levels = list(LEVELS) if arguments.level is None else [checked_level(arguments.level)]
    if arguments.TAU is None:
        return (_PointAndLevel(form, level) for level in levels for form in rational_points(level))
    form = read_tau(arguments.TAU)
    convergent = [level for level in levels if converges(form, level)]
    if not convergent:
        pi_series(form, levels[0])  # this raises the error that explains why
    return [_PointAndLevel(form, level) for level in convergent]


def pi(arguments: Namespace) -> None:
    """Run the command pi: print the series for 1/π at a point, or all with a rational x."""
    digits = requested_digits(arguments, 30)
    digits_in_text = requested_digits(arguments, 20)
    columns = Columns(
        header=("level", TAU, "series"),
        widths=(5, 18, 0),
        cells=lambda point: _series_cells(point, digits_in_text),
        data=lambda point: _series_data(point, digits),
        csv_header=("A", "B", "x"),
        csv_cells=lambda point: _series_constant_texts(point, digits),
    )
    write_rows(arguments, columns, _requested_series(arguments), "series")


def _series_cells(point: _PointAndLevel, digits: int) -> list[Entry]:
    """Return the row of a series: its level, its τ, and its printed lines joined into one."""
    notes = whole_table(pi_series(point.form, point.level), digits=digits).notes
    text = ", ".join(note.text for note in notes)
    latex = r", \quad ".join(note.latex for note in notes)
    return [point.level, _forms.tau_cell(point.form), Cell(text, latex)]


def _series_data(point: _PointAndLevel, digits: int) -> Data:
    """Return the JSON object of a series: its level, its τ, its text and its constants A, B, x."""
    series = pi_series(point.form, point.level)
    A, B, x = series.coefficients()
    largest = largest_degree_in_radicals(x, LARGEST_DEGREE)
    data = {"level": point.level, **json_values.period_data(point.form), "text": str(series)}
    for name, constant in (("A", A), ("B", B), ("x", x)):
        data[name] = json_values.number_data(constant, digits, short_radicals(constant, largest))
    return data


def _series_constant_texts(point: _PointAndLevel, digits: int) -> list[str]:
    """Return the constants A, B and x of a series as text: short radicals, or else decimals."""
    A, B, x = pi_series(point.form, point.level).coefficients()
    largest = largest_degree_in_radicals(x, LARGEST_DEGREE)
    return [value_cell(constant, digits, largest).text for constant in (A, B, x)]
