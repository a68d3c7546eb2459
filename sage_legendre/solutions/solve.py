r"""
All Legendre curves with a non-scalar endomorphism of a given degree.

Each algorithm finds the minimal polynomials of `\lambda`. The periods come from the orbits of
Proposition 1, moved into the normal form of their system, and balls match the two.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from functools import cache, partial
from math import gcd

from .._algebra.balls import vanishing_factor
from .._algebra.legendre import S3, w_polynomial_over
from .._algebra.polynomials import rational_factors
from .._runtime.arguments import one_of, positive, within
from .._runtime.executors import check_executor, collecting_here, spread
from .._runtime.long_calls import long_call
from .._runtime.progress import progress
from .._runtime.sage_names import Polynomial
from ..points import _forms
from ..points._forms import Form, Matrix
from ..points._marked import MarkedPeriod, Selection, reduced_periods
from ..systems import _cycles, _elimination, _lifting, _six
from ..values.galois._class_invariants import polynomial_of_24th_power
from ..values.galois._minimal_polynomials import LambdaPolynomials, radicand_of
from ..values.galois._modular_functions import LAMBDA
from ._exact_map import Family
from .listing import LegendreSolutions
from .solution import LegendreSolution

_INTERACTIVE_UP_TO = 40  # the largest degree that elimination serves by default


@long_call
def legendre_solutions(
    D: int,
    system: int | None = None,
    algorithm: str | None = None,
    executor: Executor | None = None,
    trace: int | None = None,
    discriminant: int | None = None,
) -> LegendreSolutions:
    r"""
    Return every pair `(h, \lambda)` that solves one of the six systems for the degree ``D``.

    INPUT:

    - ``D`` -- positive integer. For a square, multiplication by `\sqrt{D}` is left out.
    - ``system`` -- (optional) 1, 2 or 3 for odd ``D``; 4, 5 or 6 for even ``D``
    - ``algorithm`` -- one of

      - ``"literal"`` -- Singular on the system as printed, up to ``D = 4``
      - ``"elimination"`` -- the system reduced to two unknowns, over `\QQ(\mu)` or modulo primes
      - ``"lifting"`` -- the same two unknowns modulo one small prime, then Newton's method
      - ``"cycles"`` -- a closed chain of small isogenies modulo one prime, then Newton's method
      - ``"analytic"`` -- conjugates from the class group, multiplied out in balls on first use
      - ``None`` -- elimination up to ``D = 40``, then analytic

    - ``executor`` -- (optional) a ``concurrent.futures`` executor for the independent tasks
    - ``trace``, ``discriminant`` -- (optional) list only the solutions with this trace, or whose
      curve has this discriminant. The work, the limits and the default algorithm then depend on
      the least degree with those discriminants, and not on ``D``.

    OUTPUT:

    A :class:`~sage_legendre.solutions.listing.LegendreSolutions`, sorted by system, trace and
    orbit. Every algorithm gives the same list.

    ALGORITHM:

    The first three solve the systems of [Filom]_. Cycles solve a chain of small systems in their
    place, by the `p`-adic method of Couveignes, Henocq and Bröker [Bro2011]_. For that and the
    analytic route, see also [BBEL2008]_.

    EXAMPLES::

        sage: from sage_legendre import legendre_solutions
        sage: legendre_solutions(2, system=5)
        Solutions of degree 2: 4 (algorithm: elimination)
        row  system  trace  mu        tau             lambda         j     root of
        ---  ------  -----  --------  --------------  -------------  ----  -------
        1    5       -2     -1+I      1+I             -1             12^3  f1
        2    5       0      sqrt(-2)  sqrt(-2)        3 - 2*sqrt(2)  20^3  f2
        3    5       0      sqrt(-2)  (2+sqrt(-2))/3  3 + 2*sqrt(2)  20^3  f2
        4    5       2      1+I       1+I             -1             12^3  f1
        f1 = x + 1
        f2 = x^2 - 6*x + 1
        sage: legendre_solutions(3, algorithm="literal") == legendre_solutions(3)
        True
        sage: len(legendre_solutions(10^12 + 1000, trace=2*10^6))
        120
    """
    degree = positive(D, "the degree")
    wanted = _six.system_numbers(degree) if system is None else [_six.read_system_number(degree, system)]
    part = Selection.checked(trace, discriminant)
    least = part.least_degree(degree)
    if algorithm is None:
        algorithm = "elimination" if least <= _INTERACTIVE_UP_TO else "analytic"
    one_of(algorithm, _ALGORITHMS, "the algorithm")
    advice = {
        "literal": "use elimination",
        "elimination": "use lifting",
        "lifting": "use cycles",
        "cycles": "use the analytic algorithm",
    }
    if part == Selection() or algorithm != "analytic":
        fallback = "give a smaller degree, a trace or a discriminant"
        within(
            algorithm, degree if algorithm == "literal" else least, advice.get(algorithm, fallback)
        )
    check_executor(executor)
    # The collector would walk through a long list again and again while it grows.
    with collecting_here(executor is not None or least > _INTERACTIVE_UP_TO):
        points = _periods(degree, wanted, part)
        solutions = list(map(_solution, points, _ALGORITHMS[algorithm](points, executor)))
    return LegendreSolutions(degree, algorithm, solutions, system and wanted[0], *part)


def _periods(degree: int, systems: Sequence[int], part: Selection) -> list[MarkedPeriod]:
    by_system: dict[int, list[MarkedPeriod]] = {number: [] for number in systems}
    for orbit in progress(reduced_periods(degree, part), "orbits"):
        if (number := orbit.system) in by_system:
            by_system[number] += _normal_forms(orbit, number)
    return [point for points in by_system.values() for point in points]


def _solution(period: MarkedPeriod, family: Family) -> LegendreSolution:
    """Make a solution that shares its period, as a list may hold a million."""
    solution = LegendreSolution.__new__(LegendreSolution)
    solution._period, solution._family = period, family
    return solution


@cache
def _moves(system: int, trace: int, form: Form) -> list[Matrix]:
    """List the matrices of S₃ that lead to the normal form, given t, a, b, c modulo 4, 2, 4, 2."""
    return [m for m in S3.values() if _six.in_normal_form(system, trace, _forms.act(m, form))]


def _normal_forms(orbit: MarkedPeriod, system: int) -> list[MarkedPeriod]:
    """Return one period for each λ of the orbit's curve that puts h in its system's form."""
    degree, trace, (a, b, c) = orbit
    moves = _moves(system, trace % 4, (a % 2, b % 4, c % 2))
    forms = [_forms.act(matrix, orbit.form) for matrix in moves]
    if a == c and b in (0, a):  # at i and ρ, images of λ coincide
        forms = LAMBDA.distinct(forms)
    return [MarkedPeriod(degree, trace, form) for form in forms]


def _through_weber(
    powers: Callable[[int], Polynomial],
    lazy: bool,
    points: Sequence[MarkedPeriod],
    executor: Executor | None,
) -> Iterator[Family]:
    """Group the periods by order and parity. A family expands its polynomial on first use."""
    if executor is not None or not lazy:
        orders = {(point.trace, gcd(*point.form)): point.form for point in points}
        discs = (_forms.order_of(form) for form in orders.values())
        radicands = sorted(set(map(radicand_of, discs)))
        results = spread(powers, [(m,) for m in radicands], executor, "discriminants")
        powers = dict(zip(radicands, list(results))).__getitem__
    polynomials = LambdaPolynomials(powers)

    @cache
    def family(degree: int, trace: int, content: int, parity: Form) -> Family:
        disc = (trace**2 - 4 * degree) // content**2
        return Family(degree, trace, (disc, parity), polynomials, matched=lazy)

    def family_of(point: MarkedPeriod) -> Family:
        degree, trace, (a, b, c) = point
        g = gcd(a, b, c)
        return family(degree, abs(trace), g, (a // g & 1, b // g & 1, c // g & 1))

    return map(family_of, points)


def _through_j(
    j_polynomials: Callable[[Sequence[int], Executor | None], dict[int, Polynomial]],
    points: Sequence[MarkedPeriod],
    executor: Executor | None,
) -> Iterator[Family]:
    # The polynomial for the smallest order of a trace covers the larger orders too.
    smallest: dict[int, int] = {}
    for _, trace, form in points:
        smallest[trace] = min(smallest.get(trace, 0), _forms.order_of(form))
    discs = sorted(set(smallest.values()))
    in_j = j_polynomials(discs, executor)
    tasks = [(in_j[disc],) for disc in discs]
    candidates = dict(zip(discs, list(spread(_lambda_factors, tasks, executor, "factors"))))
    return _matched(points, lambda point: candidates[smallest[point.trace]])


@long_call
def _lambda_factors(in_j: Polynomial) -> list[Polynomial]:
    """Factor H(j(λ)) in stages, through w = λ(1 − λ)."""
    in_w = (g for f in rational_factors(in_j) for g in rational_factors(w_polynomial_over(f)))
    return [f for g in in_w for f in rational_factors(g(g.parent()([0, 1, -1])))]


def _by_literal(points: Sequence[MarkedPeriod], executor: Executor | None) -> Iterator[Family]:
    systems = sorted({point.system for point in points})
    whole = _periods(points[0].degree, systems, Selection()) if points else []
    counts = Counter(point.system for point in whole)
    tasks = [(points[0].degree, system) for system in counts]
    results = list(spread(_six.solve_as_printed, tasks, executor, "systems"))
    candidates = {}
    for system, (by_trace, count) in zip(counts, results):
        if count != counts[system]:
            raise ArithmeticError(
                f"system {system} has {count} solutions but {counts[system]} periods"
            )
        candidates.update({(system, t): rational_factors(f) for t, f in by_trace.items()})
    return _matched(points, lambda point: candidates[point.system, abs(point.trace)])


def _matched(
    points: Sequence[MarkedPeriod], candidates: Callable[[MarkedPeriod], list[Polynomial]]
) -> Iterator[Family]:
    """For each period, find the one candidate whose value at λ(τ) may be zero."""
    value = cache(LAMBDA.at)
    family = cache(Family)

    def match(point: MarkedPeriod) -> Family:
        polynomial = vanishing_factor(candidates(point), partial(value, point.form))
        return family(point.degree, abs(point.trace), polynomial, matched=True)

    return map(match, progress(points, "matching"))


_ALGORITHMS: dict[str, Callable[[Sequence[MarkedPeriod], Executor | None], Iterator[Family]]] = {
    "literal": _by_literal,
    "elimination": partial(_through_j, _elimination.j_polynomials),
    "lifting": partial(_through_j, _lifting.j_polynomials),
    "cycles": partial(_through_weber, _cycles.polynomial_of_v, False),
    "analytic": partial(_through_weber, polynomial_of_24th_power, True),
}
