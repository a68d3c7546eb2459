"""The commands that start from a degree: solve, orbits, system, verify and plot."""

from __future__ import annotations

from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from pathlib import Path

from ... import plots
from ..._algebra.balls import bits_for_digits
from ..._algebra.plain_data import Data, strings
from ..._runtime.arguments import check_limit, checked_positive, checked_precision, quote
from ..._runtime.executors import run_tasks
from ..._runtime.progress import emit, progress
from ..._runtime.sage_names import Algebraic, Polynomial
from ..._runtime.typesetting import Cell, Equation, Note, cell, whole_table
from ...checks.cross_check import CrossCheck, cross_check
from ...points.orbits import cm_points
from ...solutions.listing import LegendreSolutions
from ...solutions.solution import LegendreSolution
from ...solutions.solve import legendre_solutions
from ...solutions.system import LegendreSystem
from ...values._display import once_per_value, short_radicals
from ...values._qqbar.cm_value import integer_polynomial_of
from ...values.arithmetic._digits import complex_cell
from .._output import json_values
from .._output.exact_maps import printed_maps
from .._output.families import family_data, family_notes
from .._output.writing import write_result
from .running import requested_digits
from .workers import requested_executor

_MAPS_CHECKED_UP_TO = 20  # the degree up to which verify checks the maps without --maps
_SPARE_BITS = 32  # for the critical points, beyond the digits that are printed
_CRITICAL_POINT_NAMES = ("alpha", "beta", "gamma", "delta")  # the roots of A, B, C and E


def _selection_data(arguments: Namespace) -> Data:
    """Return the JSON fields that repeat the degree, and --trace and --discriminant if given."""
    data: Data = {"degree": arguments.D}
    if arguments.trace is not None:
        data["trace"] = str(arguments.trace)
    if arguments.discriminant is not None:
        data["discriminant"] = str(arguments.discriminant)
    return data


def solve(arguments: Namespace) -> None:
    """Run the command solve: print the Legendre curves with an endomorphism of degree D."""
    degree = arguments.D
    digits = requested_digits(arguments, 10)
    if arguments.maps or arguments.format == "gp":
        check_limit("maps", checked_positive(degree, "the degree"), "ask for --critical-points")
    if arguments.families:
        check_limit("maps", checked_positive(degree, "the degree"), "leave out --families")
        if arguments.format == "gp":
            raise ValueError("a script for gp has its own fields, and no place for --families")
    if arguments.critical_points and arguments.format == "gp":
        raise ValueError("a script for gp is exact, and has no place for --critical-points")
    with requested_executor(arguments) as executor:
        solutions = legendre_solutions(
            degree,
            arguments.system,
            arguments.algorithm,
            executor,
            arguments.trace,
            arguments.discriminant,
        )
    if arguments.format == "gp":
        emit(solutions.certificate())
        return
    if arguments.critical_points and solutions:  # refuse before the first rows are printed
        checked_precision(_critical_point_bits(digits))
        check_limit("critical_points", degree)
    write_result(
        arguments,
        lambda: whole_table(solutions, digits=digits, whole=True),
        lambda: _solutions_data(arguments, solutions, digits),
        _requested_notes(arguments, solutions, digits),
    )


def _requested_notes(
    arguments: Namespace, solutions: LegendreSolutions, digits: int
) -> Iterator[Note]:
    """Yield the lines below the table of solve: families, maps and roots, if asked for."""
    if arguments.families:
        yield from family_notes(solutions)
    if arguments.maps:
        for row, printed_map in enumerate(printed_maps(solutions, digits), 1):
            yield from printed_map.notes(row)
    if arguments.critical_points:
        for row, solution in enumerate(progress(solutions, "critical points"), 1):
            yield from _critical_point_notes(row, solution, digits)


def _solutions_data(arguments: Namespace, solutions: LegendreSolutions, digits: int) -> Data:
    """Return the JSON fields of solve. Each minimal polynomial is listed once, at the end."""
    polynomial_indices: dict[Polynomial, int] = {}

    @once_per_value
    def value_data(value: Algebraic) -> Data:
        """Return the JSON object of a λ or a j, with the index of its minimal polynomial."""
        radicals = short_radicals(value)
        data = json_values.decimal_data(value, digits)
        polynomial = integer_polynomial_of(value)
        data["polynomial"] = polynomial_indices.setdefault(polynomial, len(polynomial_indices))
        data["radicals"] = None if radicals is None else str(radicals)
        return data

    entries = []
    for solution in progress(solutions, "rows"):
        entry = json_values.point_data(solution)
        entry["lambda"] = value_data(solution.lambda_invariant())
        entry["j"] = value_data(solution.j_invariant())
        entries.append(entry)

    # The long fields are made for one solution at a time, as it is printed.
    rows: Iterator[Data] = iter(entries)
    if arguments.maps:
        maps = (printed_map.data() for printed_map in printed_maps(solutions, digits))
        rows = _with_field(rows, "maps", maps)
    if arguments.critical_points:
        points = (_critical_point_data(s, digits) for s in progress(solutions, "critical points"))
        rows = _with_field(rows, "critical_points", points)
    data = {
        **_selection_data(arguments),
        "algorithm": solutions.algorithm(),
        "solutions": rows,
        "polynomials": [strings(polynomial.list()) for polynomial in polynomial_indices],
    }
    if arguments.families:
        data["families"] = family_data(solutions)
    return data


def _with_field(rows: Iterator[Data], name: str, values: Iterator[object]) -> Iterator[Data]:
    """Yield a copy of each JSON object of ``rows``, with the next of ``values`` as ``name``."""
    for row, value in zip(rows, values, strict=True):
        yield {**row, name: value}


def _critical_point_bits(digits: int) -> int:
    """Return the precision of the balls from which these ``digits`` are printed."""
    return bits_for_digits(digits) + _SPARE_BITS


def _critical_point_data(solution: LegendreSolution, digits: int) -> dict[str, list[Data]]:
    """Return the JSON object of a solution's critical points: four lists of decimals, by name."""
    fibres = solution.critical_points(_critical_point_bits(digits))
    return {
        name: [json_values.decimal_data(point, digits) for point in fibre]
        for name, fibre in zip(_CRITICAL_POINT_NAMES, fibres)
    }


def _critical_point_notes(row: int, solution: LegendreSolution, digits: int) -> list[Note]:
    """Return the lines that list the critical points of the solution in this row, as decimals."""
    notes: list[Note] = [cell(""), cell(f"Critical points of solution {row}:")]
    for name, fibre in _critical_point_data(solution, digits).items():
        for i, point in enumerate(fibre, 1):
            label = Cell(f"{name}{i}", rf"\{name}_{{{i}}}")
            notes.append(Equation(label, complex_cell(point["real"], point["imag"])))
    return notes


def orbits(arguments: Namespace) -> None:
    """Run the command orbits: print the CM points of degree D."""
    points = cm_points(arguments.D, arguments.trace, arguments.discriminant)

    def make_data() -> Data:
        """Return the JSON fields, with one entry for each point."""
        entries = [json_values.point_data(point) for point in points]
        return {**_selection_data(arguments), "points": entries}

    write_result(arguments, lambda: whole_table(points), make_data)


def system(arguments: Namespace) -> None:
    """Run the command system: print the two identities of system N for degree D."""
    legendre_system = LegendreSystem(arguments.D, arguments.N)

    def make_data() -> Data:
        """Return the JSON fields, which add the unknowns and the equations to the identities."""
        ideal = legendre_system.ideal()
        return {
            "degree": arguments.D,
            "system": arguments.N,
            "identities": [note.text for note in whole_table(legendre_system).notes],
            "unknowns": strings(ideal.ring().gens()),
            "equations": strings(ideal.gens()),
        }

    write_result(arguments, lambda: whole_table(legendre_system), make_data)


def verify(arguments: Namespace) -> int:
    """Run the command verify: solve degree D, print the checks, and return 1 if one fails."""
    degree = check_limit("cross_check", checked_positive(arguments.D, "the degree"))
    if arguments.maps:
        check_limit("maps", degree, "leave out --maps")
    with requested_executor(arguments) as executor:
        solutions = legendre_solutions(degree, None, arguments.algorithm, executor)
        lines = list(cross_check(degree, solutions))
        if arguments.maps or degree <= _MAPS_CHECKED_UP_TO:
            correct = _count_correct_maps(solutions, executor)
            subject = f"{correct} of {len(solutions)} maps"
            lines.append(("identities", subject, correct == len(solutions)))
    report = CrossCheck(degree, lines)
    checks = [
        {"check": check, "subject": subject, "passed": passed} for check, subject, passed in report
    ]
    data = {"degree": degree, "passed": bool(report), "checks": checks}
    write_result(arguments, lambda: whole_table(report), lambda: data)
    return 0 if report else 1


def _count_correct_maps(solutions: LegendreSolutions, executor: Executor | None) -> int:
    """
    Return the number of solutions whose map satisfies its identities.

    Conjugate solutions share their field and their map, so they go to the executor as one task.
    """
    conjugates = defaultdict(list)
    for solution in solutions:
        polynomial = integer_polynomial_of(solution.lambda_invariant())
        conjugates[abs(solution.trace()), polynomial].append(solution)
    tasks = [(group,) for group in conjugates.values()]
    return sum(run_tasks(_count_verified, tasks, executor, "maps"))


def _count_verified(solutions: Sequence[LegendreSolution]) -> int:
    """Return the number of these solutions for which ``verify()`` succeeds."""
    return sum(1 for solution in solutions if solution.verify())


def plot(arguments: Namespace) -> None:
    """Run the command plot: save a picture of the CM points, of their λ, or of one map."""
    path = Path(arguments.output)
    if path.suffix.lower() not in (".png", ".svg"):
        raise ValueError(f"the file must end in .png or .svg, not {quote(path.name)}")
    if not path.parent.is_dir():
        raise ValueError(f"the directory {quote(str(path.parent))} does not exist")
    if arguments.kind == "map":
        picture = plots.plot_map(_solution_to_plot(arguments))
    elif arguments.system is not None or arguments.index is not None:
        raise ValueError("--system and --index choose a solution, so they go with 'plot map' only")
    elif arguments.kind == "points":
        picture = plots.plot_cm_points(arguments.D)
    else:
        picture = plots.plot_lambdas(arguments.D)
    picture.save(str(path))


def _solution_to_plot(arguments: Namespace) -> LegendreSolution:
    """Return the solution of degree D that --system and --index choose. Rows count from 1."""
    check_limit("plot_map", checked_positive(arguments.D, "the degree"))
    solutions = legendre_solutions(arguments.D, arguments.system)
    row = 1 if arguments.index is None else arguments.index
    if not 1 <= row <= len(solutions):
        raise ValueError(f"--index {quote(row)} is no row: there are {len(solutions)} solutions")
    return solutions[row - 1]
