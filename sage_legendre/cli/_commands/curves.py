"""Reading a curve from the options, and the commands endomorphism, isogenies and glv."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..._algebra.fields.finite_fields import prime_field
from ..._algebra.plain_data import Data
from ..._runtime.arguments import brief, within
from ..._runtime.progress import emit, progress
from ..._runtime.sage_names import ZZ, Parent, trusting_primes
from ..._runtime.typesetting import Entry, Equation, Note, Table, cell, printable, whole_table
from ...curves.cyclic import cyclic_isogenies
from ...curves.endomorphisms import cm_endomorphisms
from ...curves.files import read_curves
from ...curves.files._entry import CurveFile, ListedCurve, cause_of, curves_in, unlisted
from ...curves.files._std_curves import curve_in_form, weierstrass_curve
from ...curves.glv import _search, glv_parameters
from ...curves.glv._parameters import GLVParameters
from ...curves.models._curve import Curve, CurveModel, Edwards
from ...curves.models._isogeny import Map, described, morphism_of
from .._output import json_curves
from .._output.writing import Columns, stream, write
from .running import integer

_FORMS = {"montgomery": "Montgomery", "edwards": "Edwards", "twisted-edwards": "TwistedEdwards"}
_GLV_HEADER = (
    "name",
    "bits of r",
    "discriminant",
    "bits of the bound",
    "eigenvalue, or why there is none",
)


def _in_form(field: Parent, form: str | None, texts: Sequence[str]) -> Curve:
    words = [word for text in texts for word in text.strip("[] ").split(",") if word.strip()]
    values = [field(ZZ(integer(word, "a coefficient"))) for word in words]
    if form in _FORMS:
        if len(values) != 2:
            raise ValueError(f"the form {form} takes 2 coefficients, not {len(values)}")
        return curve_in_form(field, _FORMS[form], *values)
    if len(values) not in (2, 5):
        raise ValueError(f"give 2 coefficients (a4 a6) or 5 (a1 a2 a3 a4 a6), not {len(values)}")
    return weierstrass_curve(field, values)


def _form_of(curve: Curve) -> str | None:
    if isinstance(curve, Edwards):
        return "twisted-edwards" if curve.parameters()["c"] == 1 else "edwards"
    return "montgomery" if isinstance(curve, CurveModel) else None


def _standard_input() -> CurveFile:
    if sys.stdin is None:
        raise ValueError("--curve - reads standard input, which is closed")
    return curves_in(sys.stdin.buffer, "on standard input")


def _given_curves(arguments: Namespace) -> list[Curve | ListedCurve]:
    """Return the curve of the options, or the entries of the file that they select."""
    if arguments.curve is None:
        if arguments.name is not None:
            raise ValueError("--name needs --curve")
        if arguments.p is None or arguments.coefficients is None:
            raise ValueError("give the curve with --p and --coefficients, or with --curve")
        field = prime_field(ZZ(arguments.p))
        return [_in_form(field, arguments.form, arguments.coefficients)]
    if arguments.p is not None or arguments.coefficients or arguments.form:
        raise ValueError("--curve takes the place of --p, --coefficients and --form")
    curves = _standard_input() if arguments.curve == "-" else read_curves(arguments.curve)
    return curves if arguments.name is None else [curves[arguments.name]]


def _only(curves: list[Curve | ListedCurve]) -> Curve | ListedCurve:
    if len(curves) > 1:
        names = ", ".join(brief(curve.name()) for curve in curves[:5]) + ", ..." * (len(curves) > 5)
        raise ValueError(f"the file has {len(curves)} curves; choose one with --name: {names}")
    return curves[0]


def _field_notes(field: Parent) -> list[Note]:
    """Say what the generator of an extension field stands for."""
    if field.degree() == 1:
        return []
    return [Equation(cell(field.modulus().change_variable_name(field.variable_name())), 0)]


def _notes(curve: Curve, maps: list[Map], facts: Callable[[Map], Data]) -> Iterator[Note]:
    yield from _field_notes(curve.base_ring())
    for phi in maps:
        yield cell("")
        values = {**facts(phi), **described(phi)}
        yield from (Equation(cell(name), value) for name, value in values.items())


@trusting_primes()
def endomorphism(arguments: Namespace) -> None:
    given, degree = _only(_given_curves(arguments)), arguments.degree
    curve, trace = unlisted(given), arguments.trace
    found = cm_endomorphisms(curve, degree, trace, arguments.extend)
    curve = found[0].domain() if found else curve

    def facts(phi: Map) -> Data:
        return {"trace": phi.trace(), "scaling factor": morphism_of(phi).scaling_factor()}

    def data() -> Data:
        maps = [json_curves.endomorphism(phi) for phi in found]
        return {**json_curves.curve(curve, given), "endomorphisms": maps}

    title = f"Non-scalar endomorphisms of degree {degree}: {len(found)}"
    write(arguments, lambda: Table(title, notes=_notes(curve, found, facts)), data)


@trusting_primes()
def isogenies(arguments: Namespace) -> None:
    given, degree = _only(_given_curves(arguments)), arguments.degree
    curve, codomain = unlisted(given), None
    if arguments.codomain:
        form = arguments.form or _form_of(curve)
        codomain = _in_form(curve.base_ring(), form, arguments.codomain)
    within("endomorphism", degree, "the shell writes out each map, so give a smaller degree")
    found = cyclic_isogenies(curve, degree, codomain, arguments.count)

    def facts(phi: Map) -> Data:
        image = phi.codomain()
        if isinstance(image, CurveModel):
            return {
                f"codomain ({', '.join(image.parameters())})": tuple(image.parameters().values())
            }
        return {"codomain": image.a_invariants(), "kernel": morphism_of(phi).kernel_polynomial()}

    def data() -> Data:
        maps = [json_curves.isogeny(phi) for phi in found]
        return {**json_curves.curve(curve, given), "degree": degree, "isogenies": maps}

    title = f"Cyclic isogenies of degree {degree}: {len(found)}"
    write(arguments, lambda: Table(title, notes=_notes(curve, found, facts)), data)


class _GLVRow(NamedTuple):
    given: ListedCurve
    found: GLVParameters | None
    refused: str


@trusting_primes()
def glv(arguments: Namespace) -> None:
    dimension = _search.checked_dimension(arguments.dimension)
    curves, r = _given_curves(arguments), arguments.r
    point = arguments.point and [ZZ(integer(text, "a coordinate")) for text in arguments.point]
    if len(curves) > 1 and r is None and point is None and arguments.format != "python":
        _glv_of_each(arguments, curves, dimension)
        return
    given = _only(curves)
    found = glv_parameters(given, r, point, dimension)

    def table() -> Table:
        result = whole_table(found)
        result.notes[:0] = _field_notes(found.endomorphism().domain().base_ring())
        if isinstance(given, ListedCurve):
            result.notes.insert(0, Equation(cell("name"), printable(given.name())))
        return result

    if arguments.format == "python":
        emit(found.python_module())
    else:
        write(arguments, table, lambda: json_curves.glv(found, given))


def _glv_of_each(arguments: Namespace, curves: list[ListedCurve], dimension: int) -> None:
    def row(given: ListedCurve) -> _GLVRow:
        try:
            return _GLVRow(given, glv_parameters(given, dimension=dimension), "")
        except ValueError as error:
            return _GLVRow(given, None, str(error))

    def cells(row: _GLVRow) -> list[Entry]:
        name, found = printable(row.given.name()), row.found
        if found is None:
            return [name, "", "", "", f"refused: {cause_of(row.refused, row.given)}"]
        r, bound = found.order(), found.bound()
        return [name, r.nbits(), found.discriminant(), bound.nbits(), found.eigenvalue()]

    def data(row: _GLVRow) -> Data:
        if row.found is None:
            return {"name": row.given.name(), "refused": row.refused}
        return json_curves.glv(row.found, row.given)

    longest = max(len(printable(curve.name())) for curve in curves)
    widths = [min(max(longest, 4), 40), *map(len, _GLV_HEADER[1:])]
    columns = Columns(_GLV_HEADER, widths, cells, data)
    stream(arguments, columns, map(row, progress(curves, "curves")), "curves")
