"""The commands that start from a degree: solve, orbits, system, verify."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from .._algebra.fields import algebraic
from .._runtime.arguments import positive, within
from .._runtime.progress import progress
from .._runtime.typesetting import LAMBDA, MU, Cell, Table, cell, equation, whole_table
from ..checks.cross_check import CrossCheck, cross_check
from ..points.orbits import cm_points
from ..solutions.listing import LegendreSolutions
from ..solutions.solution import LegendreSolution
from ..solutions.solve import legendre_solutions
from ..solutions.system import LegendreSystem
from ..values._decimals import complex_cell
from ..values._display import decimal_texts, once_per_value, short_radicals
from ..values._number import integer_polynomial_of
from . import _json
from ._common import digits_of, integer, optional_integer, write
from ._pools import workers

_MAPS_CHECKED_UP_TO = 20


def _solutions(arguments: Namespace, degree: int, number: int | None = None) -> LegendreSolutions:
    if arguments.maps:
        within("maps", positive(degree, "the degree"), "leave out --maps")
    with workers(integer(arguments.jobs, "--jobs")) as executor:
        return legendre_solutions(degree, number, arguments.algorithm, executor)


def solve(arguments: Namespace) -> None:
    degree, digits = integer(arguments.D, "the degree"), digits_of(arguments, 10)
    solutions = _solutions(arguments, degree, optional_integer(arguments.system, "the system"))

    def table() -> Table:
        result = whole_table(solutions, digits=digits, whole=True)
        for index, solution in enumerate(progress(solutions, "maps") if arguments.maps else (), 1):
            result.notes += _map_notes(index, solution, digits)
        return result

    def data() -> dict[str, Any]:
        polynomials: dict[Any, int] = {}

        @once_per_value
        def number(value: Any) -> dict[str, Any]:
            radicals = short_radicals(value)
            return {
                **_json.decimal(value, digits),
                "polynomial": polynomials.setdefault(
                    integer_polynomial_of(value), len(polynomials)
                ),
                "radicals": None if radicals is None else str(radicals),
            }

        entries = [
            _json.point(s)
            | {"lambda": number(s.lambda_invariant()), "j": number(s.j_invariant())}
            | ({"maps": _json.maps(s, digits)} if arguments.maps else {})
            for s in progress(solutions, "rows")
        ]
        return {
            "degree": degree,
            "algorithm": solutions.algorithm(),
            "solutions": entries,
            "polynomials": [_json.strings(f.list()) for f in polynomials],
        }

    write(arguments, table, data)


def _map_notes(index: int, solution: LegendreSolution, digits: int) -> list[Cell]:
    lam, mu = solution.curve().a4(), solution.endomorphism().scaling_factor()
    field = lam.parent()
    values = {
        "a": complex_cell(*decimal_texts(algebraic(field.gen()), digits)),
        "0": field.polynomial().change_variable_name("a"),
        "k": mu**-2,
        "h": solution.x_rational_map(),
        **dict(zip("ABCE", solution.polynomials())),
    }
    notes = [equation(Cell(name, name), value) for name, value in values.items()]
    notes[2:2] = equation(LAMBDA, lam), equation(MU, mu)
    return [cell(""), cell(f"Solution {index}, over Q(a):"), *notes]


def orbits(arguments: Namespace) -> None:
    degree = integer(arguments.D, "the degree")
    points = cm_points(degree)
    write(
        arguments,
        lambda: whole_table(points),
        lambda: {"degree": degree, "points": [_json.point(p) for p in points]},
    )


def system(arguments: Namespace) -> None:
    degree, number = integer(arguments.D, "the degree"), integer(arguments.N, "the system")
    found = LegendreSystem(degree, number)

    def data() -> dict[str, Any]:
        ideal = found.ideal()
        return {
            "degree": degree,
            "system": number,
            "identities": [note.text for note in whole_table(found).notes],
            "unknowns": _json.strings(ideal.ring().gens()),
            "equations": _json.strings(ideal.gens()),
        }

    write(arguments, lambda: whole_table(found), data)


def verify(arguments: Namespace) -> int:
    degree = within("cross_check", positive(integer(arguments.D, "the degree"), "the degree"))
    solutions = _solutions(arguments, degree)
    lines = list(cross_check(degree, solutions))
    if arguments.maps or degree <= _MAPS_CHECKED_UP_TO:
        passed = sum(solution.verify() for solution in progress(solutions, "maps"))
        lines.append(("identities", f"{passed} of {len(solutions)} maps", passed == len(solutions)))
    report = CrossCheck(degree, lines)
    checks = [dict(zip(("check", "subject", "passed"), line)) for line in report]
    write(
        arguments,
        lambda: whole_table(report),
        lambda: {"degree": degree, "passed": bool(report), "checks": checks},
    )
    return 0 if report else 1
