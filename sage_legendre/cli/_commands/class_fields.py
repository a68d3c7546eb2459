"""The command class-polynomial."""

from __future__ import annotations

from argparse import Namespace

from ..._algebra.plain_data import Data, strings
from ..._runtime.sage_names import ZZ, QuadraticField
from ..._runtime.typesetting import Cell, Equation, Table, cell
from ...points._forms import checked_discriminant
from ...values.class_fields import class_invariant, relative_minpoly
from .._output import json_values
from .._output.numbers import decimal_cell
from .._output.writing import write_result
from .running import parse_integer, requested_digits


def _parse_modulus(text: str) -> list[int]:
    """Return the one integer of a modulus N, or the three of a quadratic form A,B,C."""
    return [parse_integer(entry, "the modulus") for entry in text.strip("()").split(",")]


def class_polynomial(arguments: Namespace) -> None:
    """Run the command class-polynomial: print a small polynomial over K of a class field."""
    digits = requested_digits(arguments, 15)
    disc = checked_discriminant(arguments.DISCRIMINANT)
    entries = _parse_modulus(arguments.modulus)
    value = class_invariant(disc, entries[0] if len(entries) == 1 else entries)
    radicand = ZZ(disc).squarefree_part()
    field = QuadraticField(radicand, "w", latex_name="w")
    coordinates = [c.list() for c in relative_minpoly(value, disc)]

    def make_table() -> Table:
        """Return the lines that give w, the polynomial, and the root that is the invariant."""
        notes = [
            Equation(Cell("w", "w"), Cell(f"sqrt({radicand})", rf"\sqrt{{{radicand}}}")),
            Equation(cell("polynomial"), field["x"](list(map(field, coordinates)))),
            Equation(cell("root"), decimal_cell(value, digits)),
        ]
        kind = "Ring" if entries == [1] else "Ray"
        return Table(f"{kind} class field of degree {len(coordinates) - 1} over Q(w)", notes=notes)

    def make_data() -> Data:
        """Return the JSON fields, in which a coefficient u + vw is the pair of u and v."""
        return {
            "discriminant": disc,
            "modulus": ",".join(strings(entries)),
            "radicand": int(radicand),
            "degree": len(coordinates) - 1,
            "polynomial": [strings(pair) for pair in coordinates],
            "root": json_values.decimal_data(value, digits),
        }

    write_result(arguments, make_table, make_data)
