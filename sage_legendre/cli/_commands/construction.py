"""The command curve: a curve over a prime field by the CM method, or a search for discriminants."""

from __future__ import annotations

from argparse import Namespace
from concurrent.futures import Executor

from ..._algebra.fields.finite_fields import prime_field
from ..._algebra.plain_data import Data
from ..._runtime.arguments import check_limit, checked_positive
from ..._runtime.sage_names import ZZ, Integer, Parent, trusting_primes
from ..._runtime.typesetting import Equation, Table, cell
from ...curves.construction import cm_search
from ...curves.construction._request import Request
from ...curves.construction._sized import curve_of_size
from ...curves.files._writing import std_curves_category
from ...curves.models._curve import Curve, CurveModel, weierstrass_of
from ...points import _forms
from ...points._norms import large_prime
from .._output import json_curves
from .._output.writing import Columns, write_result, write_rows
from .workers import requested_executor


@trusting_primes()
def curve(arguments: Namespace) -> None:
    """Run the command curve: print a curve with the given field, order or size, or search."""
    has_field_or_order = arguments.p is not None or arguments.order is not None
    has_size = arguments.bits is not None
    if has_field_or_order == has_size:
        raise ValueError("give --p, --order or both, or else --bits")
    field = None if arguments.p is None else prime_field(ZZ(arguments.p))
    with requested_executor(arguments) as executor:
        if arguments.search:
            _write_search(arguments, field, executor)
            return
        disc, E = _construct_curve(arguments, field, executor)
    order = weierstrass_of(E).order()
    r = large_prime(order)

    def make_data() -> Data:
        """Return the JSON fields. They also make the output a file in the std-curves format."""
        return {
            **json_curves.curve_data(E, None),
            "discriminant": disc,
            "order": str(order),
            **std_curves_category(E, disc, order, r),
        }

    write_result(arguments, lambda: _curve_table(E, arguments.form, disc, order, r), make_data)


def _construct_curve(
    arguments: Namespace, field: Parent | None, executor: Executor | None
) -> tuple[int, Curve]:
    """Return the discriminant and the curve that the options ask for, over ``field`` if given."""
    disc, order = arguments.discriminant, arguments.order
    if arguments.cofactor is not None or arguments.bound is not None:
        raise ValueError("--cofactor and --bound belong to --search")
    if disc is None and (field is None or order is None):
        raise ValueError("give --discriminant, or both --p and --order, or --search")
    form, a, algorithm = arguments.form, arguments.a, arguments.algorithm
    if arguments.bits is not None:
        bits = check_limit("search_bits", checked_positive(arguments.bits, "--bits"))
        disc = _forms.checked_discriminant(disc, "fastest" if algorithm == "fastest" else "descent")
        return disc, curve_of_size(disc, bits, form, a, algorithm, executor, arguments.small)
    request = Request(disc, field, order, form, a, algorithm, executor, arguments.small)
    return request.first()


def _curve_table(E: Curve, form: str, disc: int, order: Integer, r: Integer | None) -> Table:
    """
    Return the lines that describe a curve with this discriminant and this number of points.

    The coefficients are those of ``form``, the value of --form. The cofactor is shown if the
    largest prime factor ``r`` of the order is known.
    """
    facts: Data = {"discriminant": disc, "p": E.base_ring().order()}
    if isinstance(E, CurveModel):
        facts |= E.parameters()
    elif form == "legendre":
        facts["lambda"] = E.a4()
    else:
        facts |= {"a4": E.a4(), "a6": E.a6()}
    facts["order"] = order
    if r is not None:
        facts["cofactor"] = order // r
    return Table("", notes=[Equation(cell(name), value) for name, value in facts.items()])


def _write_search(arguments: Namespace, field: Parent | None, executor: Executor | None) -> None:
    """Print the discriminants that fit the field or the order, each with its p and its order."""
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    unfit: list[str] = [
        name for name in ("discriminant", "bits", "a", "algorithm") if name in given
    ]
    if arguments.form != "weierstrass":
        unfit.append("form")
    if arguments.small:
        unfit.append("small")
    if unfit:
        raise ValueError(f"--search lists discriminants, and takes no --{unfit[0]}")
    options = {name: given[name] for name in ("cofactor", "bound") if name in given}
    rows = cm_search(field, arguments.order, executor=executor, **options)

    def row_data(row: tuple[Integer, ...]) -> Data:
        """Return the JSON object of one triple that the search found."""
        disc, p, order = row
        return {"discriminant": int(disc), "p": str(p), "order": str(order)}

    size = arguments.p if arguments.order is None else arguments.order
    width = len(str(size))
    columns = Columns(("discriminant", "p", "order"), (12, width, width), tuple, row_data)
    write_rows(arguments, columns, rows)
