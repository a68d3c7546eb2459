"""The command curve: a curve over a prime field by the CM method, or a search for discriminants."""

from __future__ import annotations

from argparse import Namespace
from concurrent.futures import Executor

from ..._algebra.fields.finite_fields import prime_field
from ..._algebra.plain_data import Data, element
from ..._runtime.arguments import check_limit, checked_positive
from ..._runtime.sage_names import ZZ, Integer, Parent, trusting_primes
from ..._runtime.typesetting import Equation, Table, cell
from ..._runtime.user_warnings import warn_user
from ...curves.construction import cm_search
from ...curves.construction._design import EMBEDDING_DEGREE_BOUND, DesignFacts, design_facts
from ...curves.construction._request import Request
from ...curves.construction._sized import curve_of_size
from ...curves.construction._strategy import checked_for_algorithm
from ...curves.files._writing import std_curves_category, subgroup_generator
from ...curves.models._curve import Curve, CurveModel, Pair, weierstrass_of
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
    generator = None if r is None else subgroup_generator(E, order, r)
    design = design_facts(E.base_ring().order(), order, r)
    if design is not None:
        for warning in design.warnings():
            warn_user(warning)

    def make_table() -> Table:
        """Return the lines that describe the curve."""
        facts = _curve_facts(E, arguments.form, disc, order, r) | _design_lines(design, generator)
        return Table("", notes=[Equation(cell(name), value) for name, value in facts.items()])

    def make_data() -> Data:
        """Return the JSON fields. They also make the output a file in the std-curves format."""
        return {
            **json_curves.curve_data(E, None),
            "discriminant": disc,
            "order": str(order),
            **_design_data(design, generator),
            **std_curves_category(E, disc, order, r, generator),
        }

    write_result(arguments, make_table, make_data)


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
        disc = checked_for_algorithm(disc, algorithm)
        return disc, curve_of_size(disc, bits, form, a, algorithm, executor, arguments.small)
    request = Request(disc, field, order, form, a, algorithm, executor, arguments.small)
    return request.first()


def _curve_facts(E: Curve, form: str, disc: int, order: Integer, r: Integer | None) -> Data:
    """
    Return by name the values that describe a curve with this discriminant and number of points.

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
    return facts


def _design_lines(design: DesignFacts | None, generator: Pair | None) -> Data:
    """Return by name the values that a designer checks, if the curve has such a subgroup."""
    if design is None:
        return {}
    degree: int | str
    if design.is_anomalous:
        degree = "none"
    elif design.embedding_degree is None:
        degree = f"above {EMBEDDING_DEGREE_BOUND}"
    else:
        degree = design.embedding_degree
    lines: Data = {} if generator is None else {"generator": generator}
    return lines | {"twist order": design.twist_order, "embedding degree": degree}


def _design_data(design: DesignFacts | None, generator: Pair | None) -> Data:
    """Return the JSON fields that a designer checks, if the curve has such a subgroup."""
    if design is None:
        return {}
    return {
        "generator": None if generator is None else [element(c) for c in generator],
        "twist_order": str(design.twist_order),
        "embedding_degree": design.embedding_degree,
        "embedding_degree_bound": EMBEDDING_DEGREE_BOUND,
        "anomalous": design.is_anomalous,
    }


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
