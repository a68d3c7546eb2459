"""The targets for the exact critical points of a solution."""

from __future__ import annotations

from functools import partial
from typing import Any

from harness import measure, report, worst

import sage_legendre as sl


def polynomials_of_roots(solution: Any) -> None:
    for fibre in solution.critical_points(exact=True):
        for root in fibre:
            root.minpoly()


def exact_roots() -> None:
    # One solution stands for each system, absolute trace and discriminant.
    cases = {
        (solution.system(), abs(solution.trace()), solution.discriminant()): partial(
            polynomials_of_roots, solution
        )
        for solution in sl.legendre_solutions(20)
    }
    worst("polynomials of all exact roots, D = 20", cases, 2)
    solution = sl.legendre_solutions(1009, trace=1)[0]
    listing = partial(solution.critical_points, exact=True)
    report("critical_points(exact=True), D = 1009", measure(listing))
