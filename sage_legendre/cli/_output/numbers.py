"""A number as the commands print it: its digits, its formula and its minimal polynomial."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..._algebra.plain_data import Data
from ..._runtime.sage_names import Algebraic, ComplexBall, Element, Expression, Polynomial
from ..._runtime.typesetting import TAU, Cell, Entry, Equation, Table, cell
from ...points._forms import Form, tau_cell
from ...values._qqbar.cm_value import integer_polynomial_of
from ...values.arithmetic._digits import complex_cell
from ...values.closed_forms._expression import ClosedForm, has_formula
from . import json_values
from .writing import Columns, write_result, write_rows

# The widths of columns of text, in characters.
_ARGUMENT_WIDTH = 5
_WIDTH_BESIDES_DIGITS = 6
_FORMULA_WIDTH = 60


def decimal_cell(value: Element, digits: int) -> Cell:
    """Return a number or a ball as a complex decimal with these significant digits."""
    decimal = json_values.decimal_data(value, digits)
    return complex_cell(decimal["real"], decimal["imag"])


class PrintedNumber(NamedTuple):
    """An algebraic number, a closed form or a ball, with the digits and the formula to print."""

    value: Element
    digits: int
    formula: Expression | None

    @classmethod
    def from_algebraic(cls, value: Algebraic, digits: int, radicals: bool) -> PrintedNumber:
        """Return an algebraic number to print, with its formula in ``radicals`` if that is set."""
        return cls(value, digits, value.radical_expression() if radicals else None)

    @classmethod
    def from_closed_form(cls, value: ClosedForm, digits: int) -> PrintedNumber:
        """Return a closed form to print. It is its own formula, if it has one."""
        return cls(value, digits, value if has_formula(value) else None)

    def decimal(self) -> Cell:
        """Return the number as a complex decimal."""
        return decimal_cell(self.value, self.digits)

    def minimal_polynomial(self) -> Polynomial | None:
        """Return the minimal polynomial over Z, or ``None`` for a ball or a closed form."""
        if isinstance(self.value, (ComplexBall, ClosedForm)):
            return None
        return integer_polynomial_of(self.value)

    def equations(self, name: Cell) -> list[Equation]:
        """Return the lines ``name`` = decimal, ``name`` = formula, and the minimal polynomial."""
        equations = [Equation(name, self.decimal())]
        if self.formula is not None:
            equations.append(Equation(name, self.formula))
        polynomial = self.minimal_polynomial()
        if polynomial is not None:
            equations.append(Equation(cell("minimal polynomial"), polynomial))
        return equations

    def data(self) -> Data:
        """Return the JSON object of the number."""
        return json_values.number_data(self.value, self.digits, self.formula)


class NumberRow(NamedTuple):
    """The values of one or more functions at one argument, which is a rational r or a point τ."""

    argument: Entry
    numbers: list[PrintedNumber]


def number_columns(
    argument: Cell, names: Sequence[Cell], data: Callable[[NumberRow], Data], digits: int = 0
) -> Columns:
    """
    Return the columns for rows of numbers: the argument, each decimal, and then each formula.

    The header calls the argument ``argument``, and the functions ``names``. The function ``data``
    gives a row's JSON object. CSV adds the minimal polynomials.
    """

    def cells(row: NumberRow) -> list[Entry]:
        """Return the entries of a row. A missing formula leaves its entry empty."""
        decimals = [number.decimal() for number in row.numbers]
        formulas = ["" if number.formula is None else number.formula for number in row.numbers]
        return [row.argument, *decimals, *formulas]

    formula_names = [Cell(f"{n.text} exactly", n.latex + r"\text{ exactly}") for n in names]
    decimal_widths = [digits + _WIDTH_BESIDES_DIGITS] * len(names)
    formula_widths = [_FORMULA_WIDTH] * len(names)
    return Columns(
        header=[argument, *names, *formula_names],
        widths=[_ARGUMENT_WIDTH, *decimal_widths, *formula_widths],
        cells=cells,
        data=data,
        csv_header=[f"{name.text}_polynomial" for name in names],
        csv_cells=lambda row: [number.minimal_polynomial() for number in row.numbers],
    )


def write_value_at_point(
    arguments: Namespace, form: Form, name: Cell, number: PrintedNumber, inputs: Data
) -> None:
    """
    Print ``number``, the value of the function ``name`` at the root τ of a quadratic form.

    The ``inputs`` are further JSON fields, which repeat the command's other arguments.
    """
    if arguments.format == "csv":
        columns = number_columns(TAU, [name], data=lambda row: {})
        write_rows(arguments, columns, [NumberRow(tau_cell(form), [number])])
        return
    write_result(
        arguments,
        lambda: Table("", notes=[Equation(TAU, tau_cell(form)), *number.equations(name)]),
        lambda: {**json_values.period_data(form), **inputs, "value": number.data()},
    )
