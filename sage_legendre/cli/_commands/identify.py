"""The command identify: the CM point of a value of λ, j or k, or the endomorphism behind a map."""

from __future__ import annotations

from argparse import Namespace

from ..._algebra.balls import bits_for_digits
from ..._algebra.plain_data import Data
from ..._algebra.qqbar import ball
from ..._runtime.sage_names import QQ
from ..._runtime.typesetting import LAMBDA, TAU, Cell, Equation, J, Table, cell, whole_table
from ...points import _forms
from ...points._forms import Form
from ...points._read_tau import read_tau
from ...solutions.identify import identify_map
from ...solutions.solve import legendre_solutions
from ...values._display import short_radicals, value_cell
from ...values._qqbar.cm_value import value_at
from ...values.cm_table._rows import LARGEST_DEGREE
from ...values.periods import cm_period
from .._output import json_values
from .._output.numbers import PrintedNumber
from .._output.writing import write_result
from .running import requested_digits

_LARGEST_CLASS_NUMBER = 100  # for which the minimal polynomial is printed
_SPARE_BITS = 128  # for a ball, beyond the digits that are printed
_SIGNATURE_OF_X_LINE = (2, 2, 2, 2)
_NAMES_BY_KIND = {"lambda": LAMBDA, "j": J, "modulus": cell("k")}


def identify(arguments: Namespace) -> None:
    """Run the command identify, for a value or for a map, as --kind says."""
    digits = requested_digits(arguments, 30)
    if arguments.kind == "map":
        _write_identified_map(arguments)
    elif arguments.all_signatures:
        raise ValueError("--all-signatures is for --kind map")
    else:
        _write_identified_value(arguments, digits)


def _write_identified_value(arguments: Namespace, digits: int) -> None:
    """Print the CM point at which λ, j or k has the given value, or that none is found."""
    kind = arguments.kind
    tau = cm_period(arguments.VALUE, kind)
    if tau is None:
        write_result(
            arguments,
            lambda: Table("No CM point is found for this value"),
            lambda: {"kind": kind, "tau": None},
        )
        return
    form = read_tau(tau)
    a, b, c = form
    r = QQ((c, a)) if b == 0 else None  # τ = √−r
    number = _printed_value(kind, form, digits)

    def make_table() -> Table:
        """Return the lines with τ, its discriminant, its r if it has one, and the value."""
        notes = [
            Equation(TAU, _forms.tau_cell(form)),
            Equation(cell("discriminant"), _forms.discriminant(form)),
        ]
        if r is not None:
            notes.append(Equation(Cell("r", "r"), r))
        return Table("", notes=notes + number.equations(_NAMES_BY_KIND[kind]))

    def make_data() -> Data:
        """Return the JSON fields of the point and the value."""
        return {
            "kind": kind,
            **json_values.period_data(form),
            "r": None if r is None else str(r),
            "value": number.data(),
        }

    write_result(arguments, make_table, make_data)


def _printed_value(kind: str, form: Form, digits: int) -> PrintedNumber:
    """
    Return the value of the function ``kind`` at the root of a quadratic form, ready to print.

    For a large class number that is only a ball. The value is then named by its point, and the
    commands lambda and j give its polynomial.
    """
    value = value_at(kind, form)
    if _forms.class_number(_forms.discriminant(form)) <= _LARGEST_CLASS_NUMBER:
        return PrintedNumber(value, digits, short_radicals(value, 8 * LARGEST_DEGREE))
    return PrintedNumber(ball(value, bits_for_digits(digits) + _SPARE_BITS), digits, None)


def _write_no_endomorphism(arguments: Namespace, signature: tuple[int, ...] | None) -> None:
    """Print that no endomorphism acts on x by the map, and its ``signature`` if it has another."""
    table = Table("This is the map of no endomorphism")
    data: Data = {"kind": "map", "multiplier": None, "signature": None}
    if signature is not None:
        table.title += " on the x-line"
        table.notes.append(cell(f"It has the signature {signature}: add --all-signatures"))
        data["signature"] = list(signature)
    write_result(arguments, lambda: table, lambda: data)


def _write_identified_map(arguments: Namespace) -> None:
    """Print the endomorphism that acts by the given map, and its row in the output of solve."""
    identified = identify_map(arguments.VALUE, all_signatures=True)
    if identified is None:
        _write_no_endomorphism(arguments, None)
        return
    signature = identified.signature()
    if signature != _SIGNATURE_OF_X_LINE and not arguments.all_signatures:
        _write_no_endomorphism(arguments, signature)
        return
    table = whole_table(identified)
    data: Data = {
        "kind": "map",
        "multiplier": table.notes[0].text.removeprefix("mu = "),
        "j": str(identified.j_invariant()),
        "signature": list(signature),
        "solution": None,
    }
    solution = identified.solution()
    if solution is not None:
        degree = solution.degree()
        row = legendre_solutions(degree, None, "analytic").index(solution) + 1
        data["solution"] = {"row": row, **json_values.point_data(solution)}
        table.notes.append(cell(f"It is conjugate to row {row} of solve {degree}"))
        table.notes.append(Equation(LAMBDA, value_cell(solution.lambda_invariant())))
    write_result(arguments, lambda: table, lambda: data)
