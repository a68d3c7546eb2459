"""The commands torsion and jacobi, for the values of elliptic functions at a division point."""

from __future__ import annotations

from argparse import Namespace
from typing import NamedTuple

from ..._algebra.plain_data import Data, strings
from ..._runtime.sage_names import QQ, SR, Algebraic
from ..._runtime.typesetting import TAU, Cell, Equation, Table
from ...points._forms import Form, tau_cell
from ...points._read_division import TorsionPoint, read_division_point
from ...points._read_tau import read_tau, read_tau_or_r
from ...values._qqbar.cm_value import CMValue
from ...values.division_values import singular_jacobi, torsion_point
from .._output import json_values
from .._output.numbers import NumberRow, PrintedNumber, number_columns
from .._output.writing import write_result, write_rows
from .running import requested_digits


class _NamedValue(NamedTuple):
    """An algebraic value, with its printed name and its JSON field."""

    value: Algebraic
    name: Cell
    json_key: str


def torsion(arguments: Namespace) -> None:
    """Run the command torsion: print the point of the Legendre curve of TAU that belongs to Z."""
    form = read_tau(arguments.TAU)
    x, y = torsion_point(form, arguments.Z)
    point = read_division_point(arguments.Z, "z", form, form)
    values = [_NamedValue(x, Cell("x", "x"), "x"), _NamedValue(y, Cell("y", "y"), "y")]
    _write_values(arguments, form, "z", point, values, {})


def jacobi(arguments: Namespace) -> None:
    """Run the command jacobi: print the value of Jacobi's function KIND at U times K."""
    form = read_tau_or_r(arguments.TAU)
    kind = arguments.KIND
    value = singular_jacobi(form, kind, arguments.U)
    point = read_division_point(arguments.U, "u", form, form)
    name = Cell(f"{kind}(u*K)", rf"\operatorname{{{kind}}}(uK)")
    _write_values(arguments, form, "u", point, [_NamedValue(value, name, "value")], {"kind": kind})


def _point_cell(point: TorsionPoint) -> Cell:
    """Return r₁τ + r₂ as text and as LaTeX."""
    r1, r2 = point
    in_tau = QQ["tau"]([r2, r1])
    return Cell(str(in_tau), in_tau._latex_())


def _printed_number(value: Algebraic, digits: int, radicals: bool) -> PrintedNumber:
    """
    Return a CM value to print, or one of the constants 0, ±1 and ±i.

    For a constant, Sage's own ``radical_expression`` would need Maxima, which may be missing.
    """
    if isinstance(value, CMValue) or not radicals:
        return PrintedNumber.from_algebraic(value, digits, radicals)
    formula = QQ(value.real()) + QQ(value.imag()) * SR(-1).sqrt()
    return PrintedNumber(value, digits, formula)


def _write_values(
    arguments: Namespace,
    form: Form,
    letter: str,
    point: TorsionPoint,
    values: list[_NamedValue],
    inputs: Data,
) -> None:
    """
    Print the ``values`` at a division ``point``, called ``letter``, for the τ of ``form``.

    The ``inputs`` are further JSON fields, which repeat the command's other arguments.
    """
    digits = requested_digits(arguments, 30)
    names = [each.name for each in values]
    numbers = [_printed_number(each.value, digits, arguments.radicals) for each in values]

    def table() -> Table:
        """Return the lines that give τ, the division point and each value."""
        notes = [Equation(TAU, tau_cell(form)), Equation(Cell(letter, letter), _point_cell(point))]
        for name, number in zip(names, numbers):
            notes += number.equations(name)
        return Table("", notes=notes)

    def data() -> Data:
        """Return the JSON fields of τ, the inputs and the values."""
        results = {each.json_key: number.data() for each, number in zip(values, numbers)}
        return {**json_values.period_data(form), **inputs, letter: strings(point), **results}

    if arguments.format == "csv":
        columns = number_columns(TAU, names, data=lambda row: {})
        write_rows(arguments, columns, [NumberRow(tau_cell(form), numbers)])
    else:
        write_result(arguments, table, data)
