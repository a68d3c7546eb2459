"""The command glv, for one curve or for each curve of a file."""

from __future__ import annotations

from argparse import Namespace
from typing import Any, NamedTuple

from .._runtime.long_calls import long_call
from .._runtime.progress import emit, progress
from .._runtime.sage_names import ZZ, Element, trusting_primes
from .._runtime.typesetting import Equation, Table, cell, printable, whole_table
from ..curves import _glv_input
from ..curves._listed import ListedCurve, cause_of
from ..curves.glv import GLVParameters
from . import _curve_json, _python
from ._common import integer, optional_integer, write
from ._curves import field_notes, given_curves, only
from ._streams import Columns, stream

_HEADER = (
    "name",
    "bits of r",
    "discriminant",
    "bits of the bound",
    "eigenvalue, or why there is none",
)


class _Row(NamedTuple):
    given: Any
    found: GLVParameters | None
    point: Element
    refused: str


@long_call
def _parameters(
    given: Any, r: int | None, point: Any, dimension: int
) -> tuple[GLVParameters, Element]:
    data, point = _glv_input.searched(given, r, point, dimension)
    return GLVParameters(*data), point


@trusting_primes()
def glv(arguments: Namespace) -> None:
    dimension = _glv_input.checked_dimension(integer(arguments.dimension, "the dimension"))
    curves, r = given_curves(arguments), optional_integer(arguments.r, "r")
    point = arguments.point and [ZZ(integer(text, "a coordinate")) for text in arguments.point]
    if len(curves) > 1 and r is None and point is None and arguments.format != "python":
        _each(arguments, curves, dimension)
        return
    given = only(curves)
    found, point = _parameters(given, r, point, dimension)

    def table() -> Table:
        result = whole_table(found)
        result.notes[:0] = field_notes(point.curve().base_ring())
        if isinstance(given, ListedCurve):
            result.notes.insert(0, Equation(cell("name"), printable(given.name())))
        return result

    if arguments.format == "python":
        emit(_python.module(found, point, given.name() if isinstance(given, ListedCurve) else None))
    else:
        write(arguments, table, lambda: _curve_json.glv(found, point, given))


def _each(arguments: Namespace, curves: list[ListedCurve], dimension: int) -> None:
    def row(given: ListedCurve) -> _Row:
        try:
            return _Row(given, *_parameters(given, None, None, dimension), "")
        except ValueError as error:
            return _Row(given, None, None, str(error))

    def cells(row: _Row) -> list[Any]:
        name, found = printable(row.given.name()), row.found
        if found is None:
            return [name, "", "", "", f"refused: {cause_of(row.refused, row.given)}"]
        r, bound = found.basis().det(), found.bound()
        return [name, r.nbits(), found.discriminant(), bound.nbits(), found.eigenvalue()]

    def data(row: _Row) -> dict[str, Any]:
        if row.found is None:
            return {"name": row.given.name(), "refused": row.refused}
        return _curve_json.glv(row.found, row.point, row.given)

    longest = max(len(printable(curve.name())) for curve in curves)
    widths = [min(max(longest, 4), 40), *map(len, _HEADER[1:])]
    columns = Columns(_HEADER, widths, cells, data, (), lambda row: ())
    stream(arguments, columns, map(row, progress(curves, "curves")), "curves")
