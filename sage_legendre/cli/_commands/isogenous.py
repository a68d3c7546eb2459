"""The commands from τ to nτ: modular-equation, isogenous."""

from __future__ import annotations

from argparse import Namespace

from ..._algebra.plain_data import Data, strings
from ..._algebra.polynomials import normalised
from ..._runtime.sage_names import ComplexBall, Element
from ..._runtime.typesetting import Cell, Entry, Equation, J, Table, polynomial_label
from ...isogenies.modular import jacobi_modular_polynomial, lambda_modular_polynomial
from ...isogenies.neighbours import isogenous_j_invariants
from ...values.arithmetic._digits import complex_cell
from .._output import json_values
from .._output.writing import write
from .running import digits_of


def modular_equation(arguments: Namespace) -> None:
    f = (jacobi_modular_polynomial if arguments.jacobi else lambda_modular_polynomial)(arguments.N)

    def data() -> Data:
        terms = sorted([int(i), int(k), str(c)] for (i, k), c in f.dict().items())
        return {"n": arguments.N, "variables": strings(f.parent().gens()), "terms": terms}

    write(arguments, lambda: Table("", notes=[f]), data)


def isogenous(arguments: Namespace) -> None:
    n, digits = arguments.N, digits_of(arguments, 15)
    tau, lam, j = arguments.tau, arguments.lam, arguments.j
    if tau is None and lam is None and j is None:
        raise ValueError("give the curve with --tau, --lambda or --j")
    found = isogenous_j_invariants(n, lam, j=j, tau=tau)
    values = list(found.values()) if isinstance(found, dict) else found
    matrices = [None if tau is None else [int(e) for e in m.list()] for m in found]

    def table() -> Table:
        labels: dict[Element, Cell] = {}
        rows = []
        for matrix, value in zip(matrices, values):
            row: list[Entry] = [] if matrix is None else [str(tuple(matrix))]
            row.append(complex_cell(*json_values.decimal(value, digits).values()))
            if not isinstance(value, ComplexBall):
                row.append(
                    labels.setdefault(normalised(value.minpoly()), polynomial_label(len(labels)))
                )
            rows.append(row)
        header = ["matrix"] * (tau is not None) + [J] + ["root of"] * bool(labels)
        notes = (Equation(name, f) for f, name in labels.items())
        return Table(f"Curves cyclically {n}-isogenous: {len(rows)}", header, rows, notes)

    def data() -> Data:
        entries = [
            {"matrix": m, "j": json_values.number(v, digits)} for m, v in zip(matrices, values)
        ]
        return {"n": n, "neighbours": entries}

    write(arguments, table, data)
