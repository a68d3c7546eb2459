"""The commands that lead from τ to nτ: modular-equation and isogenous."""

from __future__ import annotations

from argparse import Namespace

from ..._algebra.plain_data import Data, strings
from ..._algebra.polynomials import primitive_part
from ..._runtime.sage_names import ComplexBall, Element, Polynomial
from ..._runtime.typesetting import Cell, Entry, Equation, J, Table, polynomial_label
from ...isogenies.modular import jacobi_modular_polynomial, lambda_modular_polynomial
from ...isogenies.neighbours import isogenous_j_invariants
from .._output import json_values
from .._output.numbers import decimal_cell
from .._output.writing import write_result
from .running import requested_digits


def modular_equation(arguments: Namespace) -> None:
    """Run the command modular-equation: print the equation of level N for λ, or Jacobi's."""
    n = arguments.N
    equation = jacobi_modular_polynomial(n) if arguments.jacobi else lambda_modular_polynomial(n)

    def make_data() -> Data:
        """Return the JSON fields, in which a term is its two exponents and its coefficient."""
        terms = sorted([int(i), int(k), str(c)] for (i, k), c in equation.dict().items())
        return {"n": n, "variables": strings(equation.parent().gens()), "terms": terms}

    write_result(arguments, lambda: Table("", notes=[equation]), make_data)


def isogenous(arguments: Namespace) -> None:
    """Run the command isogenous: print the j-invariants of the cyclically N-isogenous curves."""
    n = arguments.N
    digits = requested_digits(arguments, 15)
    if arguments.tau is None and arguments.lam is None and arguments.j is None:
        raise ValueError("give the curve with --tau, --lambda or --j")
    result = isogenous_j_invariants(n, arguments.lam, j=arguments.j, tau=arguments.tau)
    matrices: list[list[int] | None]
    if isinstance(result, dict):  # with --tau, each value is labelled by its matrix
        matrices = [[int(entry) for entry in matrix.list()] for matrix in result]
        values = list(result.values())
    else:
        matrices = [None] * len(result)
        values = result

    def make_data() -> Data:
        """Return the JSON fields, with one entry for each isogenous curve."""
        entries = [
            {"matrix": matrix, "j": json_values.number_data(value, digits)}
            for matrix, value in zip(matrices, values)
        ]
        return {"n": n, "neighbours": entries}

    write_result(arguments, lambda: _isogenous_table(n, matrices, values, digits), make_data)


def _isogenous_table(
    n: int, matrices: list[list[int] | None], values: list[Element], digits: int
) -> Table:
    """
    Return the table of the n-isogenous j-invariants ``values``, each with its matrix if it has one.

    An exact value names its minimal polynomial, and these polynomials follow below the table.
    """
    labels: dict[Polynomial, Cell] = {}
    rows = []
    for matrix, value in zip(matrices, values):
        row: list[Entry] = [decimal_cell(value, digits)]
        if matrix is not None:
            row.insert(0, str(tuple(matrix)))
        if not isinstance(value, ComplexBall):
            polynomial = primitive_part(value.minpoly())
            row.append(labels.setdefault(polynomial, polynomial_label(len(labels))))
        rows.append(row)
    header: list[Entry] = [J]
    if matrices[0] is not None:
        header.insert(0, "matrix")
    if labels:
        header.append("root of")
    notes = (Equation(label, polynomial) for polynomial, label in labels.items())
    return Table(f"Curves cyclically {n}-isogenous: {len(rows)}", header, rows, notes)
