"""The commands for the value of a modular function or modular form at a CM point, and table."""

from __future__ import annotations

from argparse import Namespace
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from ..._algebra.plain_data import Data
from ..._runtime.arguments import quote
from ..._runtime.progress import emit
from ..._runtime.sage_names import Algebraic, Element, Rational
from ..._runtime.typesetting import LAMBDA, Cell, J, Table, cell
from ...points._forms import Form
from ...points._parser import parse_rational
from ...points._read_tau import read_tau
from ...values._display import short_radicals
from ...values._qqbar.cm_value import form_of, integer_polynomial_of
from ...values.cm_table._rows import HEADER, LARGEST_DEGREE, PERIODS, table_cells, table_rows
from ...values.invariants import j_invariant, lambda_invariant
from ...values.modular_forms import (
    eta_quotient,
    rogers_ramanujan,
    siegel_product,
    singular_eisenstein,
    singular_eta,
    singular_theta,
)
from ...values.ramanujan import weber_invariant
from .._output import json_values
from .._output.numbers import PrintedNumber, write_value_at_point
from .._output.writing import Columns, write_rows
from .running import inclusive_range, parse_integer, parse_range_ends, requested_digits
from .workers import requested_executor

_Index = TypeVar("_Index")


class _LabelledNumber(NamedTuple):
    """A value at a CM point, its printed name, and the JSON fields that repeat its inputs."""

    value: Element
    name: Cell
    inputs: Data


def algebraic_value(arguments: Namespace) -> None:
    """Run the command lambda, j, weber, eta-quotient, siegel or rogers-ramanujan."""
    digits = requested_digits(arguments, 30)
    value, name, inputs = _evaluate_modular_function(arguments)
    number = PrintedNumber.from_algebraic(value, digits, arguments.radicals)
    write_value_at_point(arguments, read_tau(arguments.TAU), name, number, inputs)


def _evaluate_modular_function(arguments: Namespace) -> _LabelledNumber:
    """Return the algebraic value at TAU of the modular function that the command names."""
    command, tau = arguments.command, arguments.TAU
    if command == "lambda":
        return _LabelledNumber(lambda_invariant(tau), LAMBDA, {})
    if command == "j":
        return _LabelledNumber(j_invariant(tau), J, {})
    if command == "rogers-ramanujan":
        return _LabelledNumber(rogers_ramanujan(tau), Cell("R", "R"), {})
    if command == "weber":
        kind = arguments.kind
        latex = {"f": r"\mathfrak{f}", "f1": r"\mathfrak{f}_1", "f2": r"\mathfrak{f}_2"}[kind]
        return _LabelledNumber(weber_invariant(tau, kind), Cell(kind, latex), {"kind": kind})
    if command == "eta-quotient":
        exponents = _parse_exponents(arguments.TERMS, _parse_eta_index, "N", "5:1 1:-1")
        by_text = {str(n): exponent for n, exponent in exponents.items()}
        return _LabelledNumber(
            eta_quotient(tau, exponents), cell("quotient"), {"exponents": by_text}
        )
    exponents = _parse_exponents(arguments.TERMS, _parse_siegel_index, "R1,R2", "0,2/7:1 0,1/7:-1")
    by_text = {",".join(map(str, index)): exponent for index, exponent in exponents.items()}
    return _LabelledNumber(siegel_product(tau, exponents), cell("product"), {"exponents": by_text})


def _parse_eta_index(text: str) -> Rational:
    """Return the rational n of a factor η(nτ), from its text."""
    return parse_rational(text, "each N")


def _parse_siegel_index(text: str) -> tuple[Rational, ...]:
    """Return the rationals that index a Siegel function, from a text such as ``0,2/7``."""
    entries = text.strip(" ()").split(",")
    return tuple(parse_rational(entry, "each of R1 and R2") for entry in entries)


def _parse_exponents(
    terms: list[str], parse_index: Callable[[str], _Index], placeholder: str, example: str
) -> dict[_Index, int]:
    """
    Return the total exponent of each index in a product, from its ``terms`` ``INDEX:EXPONENT``.

    An error message writes ``placeholder`` for the index, and quotes ``example``, a whole product.
    """
    exponents: Counter[_Index] = Counter()
    for term in terms:
        index, colon, exponent = term.partition(":")
        if not colon:
            raise ValueError(
                f"a term must be {placeholder}:E, such as {example.split()[0]}, not {quote(term)}"
            )
        exponents[parse_index(index)] += parse_integer(exponent, "each exponent")
    if not any(exponents.values()):
        raise ValueError(f"all exponents are 0; give terms such as {example}")
    return exponents


def closed_form(arguments: Namespace) -> None:
    """Run the command eta, theta or eisenstein, which print a closed form in values of Γ."""
    form = read_tau(arguments.TAU)
    digits = requested_digits(arguments, 30)
    value, name, inputs = _evaluate_modular_form(arguments, form)
    number = PrintedNumber.from_closed_form(value, digits)
    write_value_at_point(arguments, form, name, number, inputs)


def _evaluate_modular_form(arguments: Namespace, form: Form) -> _LabelledNumber:
    """Return the closed form of the command's modular form, at the root of a quadratic form."""
    if arguments.command == "eta":
        return _LabelledNumber(singular_eta(form), Cell("eta", r"\eta"), {})
    if arguments.command == "theta":
        n = arguments.N
        return _LabelledNumber(singular_theta(form, n), Cell(f"theta{n}", rf"\theta_{n}"), {"n": n})
    k = arguments.K
    value = singular_eisenstein(form, k)
    latex = f"E_{k}" if k < 10 else f"E_{{{k}}}"
    return _LabelledNumber(value, Cell(f"E{k}", latex), {"k": k})


def table(arguments: Namespace) -> None:
    """Run the command table: print λ and j for a range of discriminants, or the paper's table."""
    digits = requested_digits(arguments, 10)
    with requested_executor(arguments) as executor:
        if arguments.discriminants is None:
            _write_table_of_paper(arguments, digits)
        else:
            rows = table_rows(_parse_discriminant_range(arguments.discriminants), executor)
            write_rows(arguments, _table_columns(digits), rows)


def _write_table_of_paper(arguments: Namespace, digits: int) -> None:
    """Print λ and j at the periods of the paper's table."""
    rows = [(lambda_invariant(tau), j_invariant(tau)) for tau in PERIODS]
    if arguments.format == "text":  # all rows are known, so the columns can be fitted to them
        cells = (table_cells(lam, j, digits) for lam, j in rows)
        emit(Table("", HEADER, cells).text() + "\n")
    else:
        write_rows(arguments, _table_columns(digits), rows)


def _parse_discriminant_range(text: str) -> range:
    """Return the negative integers of a range ``A..B``. One of its ends may be 0."""
    if ".." not in text:
        raise ValueError(f"--discriminants takes a range such as -3..-100, not {quote(text)}")
    first, last = parse_range_ends(text)
    if first > 0 or last > 0 or first == last == 0:
        raise ValueError(
            f"discriminants are negative; give a range such as -3..-100, not {quote(text)}"
        )
    return inclusive_range(min(first, -1), min(last, -1))


def _table_columns(digits: int) -> Columns:
    """Return the columns of the command table, whose rows are pairs of CM values (λ, j)."""

    def row_data(row: tuple[Algebraic, Algebraic]) -> Data:
        """Return the JSON object with the point and the two values of a row."""
        lam, j = row
        data = json_values.period_data(form_of(lam))
        for name, value in (("lambda", lam), ("j", j)):
            radicals = short_radicals(value, LARGEST_DEGREE)
            data[name] = json_values.number_data(value, digits, radicals)
        return data

    return Columns(
        header=HEADER,
        widths=(12, 22, 44, 44, 0),
        cells=lambda row: table_cells(row[0], row[1], digits),
        data=row_data,
        csv_header=("lambda_polynomial", "j_polynomial"),
        csv_cells=lambda row: map(integer_polynomial_of, row),
    )
