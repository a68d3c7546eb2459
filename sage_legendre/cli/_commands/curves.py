"""Reading a curve from the options, and the commands endomorphism, isogenies and glv."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..._algebra.fields.finite_fields import prime_field
from ..._algebra.plain_data import Data
from ..._runtime.arguments import check_limit, quote
from ..._runtime.progress import emit, progress
from ..._runtime.sage_names import ZZ, Parent, trusting_primes
from ..._runtime.typesetting import Entry, Equation, Note, Table, cell, printable, whole_table
from ...curves.cyclic import cyclic_isogenies
from ...curves.endomorphisms import cm_endomorphisms
from ...curves.files import read_curves
from ...curves.files._entry import (
    CurveFile,
    ListedCurve,
    message_without_name,
    read_curve_file,
    underlying_curve,
)
from ...curves.files._std_curves import curve_in_form, weierstrass_curve
from ...curves.glv import _search, glv_parameters
from ...curves.glv._parameters import GLVParameters
from ...curves.models._curve import Curve, CurveModel, Edwards
from ...curves.models._isogeny import Map, formula_entries, morphism_of
from .._output import json_curves
from .._output.writing import Columns, write_result, write_rows
from .running import parse_integer

# For each value of --form but "weierstrass", the name of that model in a std-curves file.
_MODEL_NAMES = {
    "montgomery": "Montgomery",
    "edwards": "Edwards",
    "twisted-edwards": "TwistedEdwards",
}
_NAMES_IN_ERROR = 5  # how many of a file's curves an error message lists
_WIDEST_NAME_COLUMN = 40
_GLV_HEADER = (
    "name",
    "bits of r",
    "discriminant",
    "bits of the bound",
    "eigenvalue, or why there is none",
)


def _parse_curve(field: Parent, form: str | None, texts: Sequence[str]) -> Curve:
    """
    Return the curve with the coefficients in ``texts``, in the model that ``form`` names.

    The coefficients may be separate words, or a list such as ``[1, 0]``. Without a ``form``, they
    are those of a Weierstrass equation.
    """
    words = [word for text in texts for word in text.strip("[] ").split(",") if word.strip()]
    values = [field(ZZ(parse_integer(word, "a coefficient"))) for word in words]
    if form in _MODEL_NAMES:
        if len(values) != 2:
            raise ValueError(f"the form {form} takes 2 coefficients, not {len(values)}")
        return curve_in_form(field, _MODEL_NAMES[form], *values)
    if len(values) not in (2, 5):
        raise ValueError(f"give 2 coefficients (a4 a6) or 5 (a1 a2 a3 a4 a6), not {len(values)}")
    return weierstrass_curve(field, values)


def _form_option(curve: Curve) -> str | None:
    """Return the value of --form for this curve's model, or ``None`` for a Sage curve."""
    if isinstance(curve, Edwards):
        return "twisted-edwards" if curve.parameters()["c"] == 1 else "edwards"
    return "montgomery" if isinstance(curve, CurveModel) else None


def _read_curve_file(path: str) -> CurveFile:
    """Return the curves of the std-curves file at ``path``, where ``-`` is standard input."""
    if path != "-":
        return read_curves(path)
    if sys.stdin is None:
        raise ValueError("--curve - reads standard input, which is closed")
    return read_curve_file(sys.stdin.buffer, "on standard input")


def _given_curves(arguments: Namespace) -> list[Curve | ListedCurve]:
    """Return the curve of --p and --coefficients, or the entries that --curve and --name select."""
    if arguments.curve is None:
        if arguments.name is not None:
            raise ValueError("--name needs --curve")
        if arguments.p is None or arguments.coefficients is None:
            raise ValueError("give the curve with --p and --coefficients, or with --curve")
        field = prime_field(ZZ(arguments.p))
        return [_parse_curve(field, arguments.form, arguments.coefficients)]
    if arguments.p is not None or arguments.coefficients or arguments.form:
        raise ValueError("--curve takes the place of --p, --coefficients and --form")
    curves = _read_curve_file(arguments.curve)
    return curves if arguments.name is None else [curves[arguments.name]]


def _single_curve(curves: list[Curve | ListedCurve]) -> Curve | ListedCurve:
    """Return the only curve of the list. If a file gave several, raise an error that names some."""
    if len(curves) > 1:
        names = ", ".join(quote(curve.name()) for curve in curves[:_NAMES_IN_ERROR])
        if len(curves) > _NAMES_IN_ERROR:
            names += ", ..."
        raise ValueError(f"the file has {len(curves)} curves; choose one with --name: {names}")
    return curves[0]


def _field_notes(field: Parent) -> list[Note]:
    """Return the line with the equation of a finite field's generator; none for a prime field."""
    if field.degree() == 1:
        return []
    modulus = field.modulus().change_variable_name(field.variable_name())
    return [Equation(cell(modulus), 0)]


def _map_notes(curve: Curve, maps: list[Map], facts: Callable[[Map], Data]) -> Iterator[Note]:
    """Yield the lines that describe the ``maps`` of a curve: ``facts(phi)``, then the formulas."""
    yield from _field_notes(curve.base_ring())
    for phi in maps:
        yield cell("")
        entries = {**facts(phi), **formula_entries(phi)}
        for name, value in entries.items():
            yield Equation(cell(name), value)


def _endomorphism_facts(phi: Map) -> Data:
    """Return the trace and the scaling factor of an endomorphism, by their printed labels."""
    return {"trace": phi.trace(), "scaling factor": morphism_of(phi).scaling_factor()}


def _isogeny_facts(phi: Map) -> Data:
    """Return the codomain of an isogeny, and its kernel if that is a Sage curve, by label."""
    codomain = phi.codomain()
    if isinstance(codomain, CurveModel):
        parameters = codomain.parameters()
        names = ", ".join(parameters)
        return {f"codomain ({names})": tuple(parameters.values())}
    return {"codomain": codomain.a_invariants(), "kernel": morphism_of(phi).kernel_polynomial()}


@trusting_primes()
def endomorphism(arguments: Namespace) -> None:
    """Run the command endomorphism: print a curve's non-scalar endomorphisms of one degree."""
    given = _single_curve(_given_curves(arguments))
    curve = underlying_curve(given)
    maps = cm_endomorphisms(curve, arguments.degree, arguments.trace, arguments.extend)
    if maps:
        curve = maps[0].domain()  # --extend may have enlarged the field

    def make_table() -> Table:
        """Return the title and the lines of all the endomorphisms."""
        title = f"Non-scalar endomorphisms of degree {arguments.degree}: {len(maps)}"
        return Table(title, notes=_map_notes(curve, maps, _endomorphism_facts))

    def make_data() -> Data:
        """Return the JSON fields of the curve and its endomorphisms."""
        entries = [json_curves.endomorphism_data(phi) for phi in maps]
        return {**json_curves.curve_data(curve, given), "endomorphisms": entries}

    write_result(arguments, make_table, make_data)


@trusting_primes()
def isogenies(arguments: Namespace) -> None:
    """Run the command isogenies: print the cyclic isogenies of one degree from a curve."""
    given = _single_curve(_given_curves(arguments))
    curve = underlying_curve(given)
    degree = arguments.degree
    codomain = None
    if arguments.codomain:
        form = arguments.form or _form_option(curve)
        codomain = _parse_curve(curve.base_ring(), form, arguments.codomain)
    check_limit("endomorphism", degree, "the shell writes out each map, so give a smaller degree")
    maps = cyclic_isogenies(curve, degree, codomain, arguments.count)

    def make_table() -> Table:
        """Return the title and the lines of all the isogenies."""
        title = f"Cyclic isogenies of degree {degree}: {len(maps)}"
        return Table(title, notes=_map_notes(curve, maps, _isogeny_facts))

    def make_data() -> Data:
        """Return the JSON fields of the curve and its isogenies."""
        entries = [json_curves.isogeny_data(phi) for phi in maps]
        return {**json_curves.curve_data(curve, given), "degree": degree, "isogenies": entries}

    write_result(arguments, make_table, make_data)


@trusting_primes()
def glv(arguments: Namespace) -> None:
    """Run the command glv: print the GLV parameters of one curve, or a row for each of a file."""
    dimension = _search.checked_dimension(arguments.dimension)
    curves = _given_curves(arguments)
    point = None
    if arguments.point is not None:
        point = [ZZ(parse_integer(text, "a coordinate")) for text in arguments.point]
    needs_one_curve = arguments.r is not None or point is not None or arguments.format == "python"
    if len(curves) > 1 and not needs_one_curve:
        _write_glv_rows(arguments, curves, dimension)
        return

    given = _single_curve(curves)
    parameters = glv_parameters(given, arguments.r, point, dimension)
    if arguments.format == "python":
        emit(parameters.python_module())
        return
    write_result(
        arguments,
        lambda: _glv_table(parameters, given),
        lambda: json_curves.glv_data(parameters, given),
    )


def _glv_table(parameters: GLVParameters, given: Curve | ListedCurve) -> Table:
    """Return the table of GLV parameters, headed by the ``given`` curve's name and its field."""
    table = whole_table(parameters)
    heading = _field_notes(parameters.endomorphism().domain().base_ring())
    if isinstance(given, ListedCurve):
        heading.insert(0, Equation(cell("name"), printable(given.name())))
    table.notes = heading + table.notes
    return table


class _GLVRow(NamedTuple):
    """A curve of a file with its GLV parameters, or with the reason why it has none."""

    entry: ListedCurve
    parameters: GLVParameters | None
    refusal: str

    def cells(self) -> list[Entry]:
        """Return the entries of this row under ``_GLV_HEADER``."""
        name = printable(self.entry.name())
        if self.parameters is None:
            return [name, "", "", "", f"refused: {message_without_name(self.refusal, self.entry)}"]
        return [
            name,
            self.parameters.order().nbits(),
            self.parameters.discriminant(),
            self.parameters.bound().nbits(),
            self.parameters.eigenvalue(),
        ]

    def data(self) -> Data:
        """Return the JSON object of this row."""
        if self.parameters is None:
            return {"name": self.entry.name(), "refused": self.refusal}
        return json_curves.glv_data(self.parameters, self.entry)


def _glv_row(entry: ListedCurve, dimension: int) -> _GLVRow:
    """Return a listed curve with its GLV parameters in this dimension, or with their refusal."""
    try:
        return _GLVRow(entry, glv_parameters(entry, dimension=dimension), "")
    except ValueError as error:
        return _GLVRow(entry, None, str(error))


def _write_glv_rows(arguments: Namespace, curves: list[ListedCurve], dimension: int) -> None:
    """Print a row of GLV parameters in this dimension for each of a file's curves."""
    name_title, *other_titles = _GLV_HEADER
    longest_name = max(len(printable(curve.name())) for curve in curves)
    name_width = min(max(longest_name, len(name_title)), _WIDEST_NAME_COLUMN)
    widths = [name_width, *map(len, other_titles)]
    columns = Columns(_GLV_HEADER, widths, _GLVRow.cells, _GLVRow.data)
    rows = (_glv_row(entry, dimension) for entry in progress(curves, "curves"))
    write_rows(arguments, columns, rows, "curves")
