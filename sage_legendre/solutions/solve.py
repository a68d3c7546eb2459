r"""
All Legendre curves with a non-scalar endomorphism of a given degree.

These are the solutions `(h, \lambda)` of the six systems of Theorem 1 in Filom's paper. They are
found in three steps.

1. Proposition 1 lists the periods `\tau` of the curves, up to equivalence. Each is replaced by the
   equivalent periods whose `\lambda(\tau)` is in the normal form of its system.
2. One of five algorithms finds the minimal polynomials of the `\lambda`.
3. Each period is matched with the polynomial that vanishes at `\lambda(\tau)`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from functools import cache, partial
from math import gcd

from .._algebra.balls import vanishing_factor
from .._algebra.legendre import w_polynomial_from_j
from .._algebra.polynomials import rational_factors
from .._runtime.arguments import check_limit, checked_choice, checked_positive
from .._runtime.executors import check_executor, pause_garbage_collector, run_tasks
from .._runtime.long_calls import long_call
from .._runtime.progress import progress
from .._runtime.sage_names import Polynomial
from ..points import _forms
from ..points._forms import Form
from ..points._marked import MarkedPeriod, Selection
from ..systems import _cycles, _elimination, _lifting, _six
from ..values.galois._class_invariants import polynomial_of_24th_power
from ..values.galois._minimal_polynomials import LambdaPolynomials, radicand_of
from ..values.galois._modular_functions import LAMBDA
from ._exact_map import ConjugateSolutions
from ._normal_forms import periods_in_normal_form
from .listing import LegendreSolutions
from .solution import LegendreSolution

_INTERACTIVE_UP_TO = 40  # the largest degree for which elimination is the default

# What to tell a user whose degree is past the limit of an algorithm.
_ADVICE = {
    "literal": "use elimination",
    "elimination": "use lifting",
    "lifting": "use cycles",
    "cycles": "use the analytic algorithm",
    "analytic": "give a smaller degree, a trace or a discriminant",
}

# An algorithm takes the periods and an executor, and yields the conjugates of each solution.
_Algorithm = Callable[[Sequence[MarkedPeriod], "Executor | None"], Iterator[ConjugateSolutions]]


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

    .. NOTE::

        Python's cyclic garbage collector is paused while this function runs, if there is an
        executor, or if the degree on which the work depends exceeds 40. It would otherwise walk
        through the growing list again and again, or free PARI's objects in an executor's thread.
        It is enabled again when the function ends.

    .. SEEALSO::

        :func:`~sage_legendre.cm_points`, :class:`~sage_legendre.LegendreSystem`,
        :func:`~sage_legendre.cross_check`, :func:`~sage_legendre.identify_map`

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
    degree = checked_positive(D, "the degree")
    if system is None:
        systems: Sequence[int] = _six.system_numbers(degree)
    else:
        system = _six.read_system_number(degree, system)
        systems = [system]
    selection = Selection.from_arguments(trace, discriminant)
    least_degree = selection.least_degree(degree)
    is_small = least_degree <= _INTERACTIVE_UP_TO
    if algorithm is None:
        algorithm = "elimination" if is_small else "analytic"
    checked_choice(algorithm, _ALGORITHMS, "the algorithm")
    if algorithm == "literal":  # it solves the whole system, whatever is selected
        check_limit(algorithm, degree, _ADVICE[algorithm])
    elif algorithm != "analytic" or selection == Selection():
        check_limit(algorithm, least_degree, _ADVICE[algorithm])
    check_executor(executor)
    with pause_garbage_collector(executor is not None or not is_small):
        periods = periods_in_normal_form(degree, systems, selection)
        conjugates = _ALGORITHMS[algorithm](periods, executor)
        solutions = list(map(_make_solution, periods, conjugates))
    return LegendreSolutions(
        degree, algorithm, solutions, system, selection.trace, selection.discriminant
    )


def _make_solution(period: MarkedPeriod, conjugates: ConjugateSolutions) -> LegendreSolution:
    """
    Return the solution with this ``period``, which is one of these ``conjugates``.

    The constructor would copy the period, which is too costly for a list of a million solutions.
    """
    solution = LegendreSolution.__new__(LegendreSolution)
    solution._period = period
    solution._conjugate_solutions = conjugates
    return solution


def _solve_literally(
    periods: Sequence[MarkedPeriod], executor: Executor | None
) -> Iterator[ConjugateSolutions]:
    """
    Return the conjugates of the solution at each of ``periods``, from the systems as printed.

    Each system must have exactly as many solutions as it has periods.
    """
    if not periods:
        return iter(())
    degree = periods[0].degree
    systems = sorted({period.system for period in periods})
    all_periods = periods_in_normal_form(degree, systems, Selection())
    period_counts = Counter(period.system for period in all_periods)
    tasks = [(degree, system) for system in systems]
    results = list(run_tasks(_six.solve_as_printed, tasks, executor, "systems"))
    candidates = {}
    for system, (by_trace, solution_count) in zip(systems, results):
        if solution_count != period_counts[system]:
            raise ArithmeticError(
                f"system {system} has {solution_count} solutions "
                f"but {period_counts[system]} periods"
            )
        for trace, polynomial in by_trace.items():
            candidates[system, trace] = rational_factors(polynomial)
    return _match_periods(periods, lambda period: candidates[period.system, abs(period.trace)])


def _solve_through_j(
    j_polynomials: Callable[[Sequence[int], Executor | None], dict[int, Polynomial]],
    periods: Sequence[MarkedPeriod],
    executor: Executor | None,
) -> Iterator[ConjugateSolutions]:
    """
    Return the conjugates of the solution at each of ``periods``, by factoring H(j(λ)).

    The function ``j_polynomials`` finds H for each discriminant: the product of the class
    polynomials of its order and of all larger ones. So a trace needs only its smallest order.
    """
    disc_of_trace: dict[int, int] = {}
    for _, trace, form in periods:
        disc_of_trace[trace] = min(disc_of_trace.get(trace, 0), _forms.order_discriminant(form))
    discs = sorted(set(disc_of_trace.values()))
    in_j = j_polynomials(discs, executor)
    tasks = [(in_j[disc],) for disc in discs]
    factors = list(run_tasks(_lambda_factors, tasks, executor, "factors"))
    candidates = dict(zip(discs, factors))
    return _match_periods(periods, lambda period: candidates[disc_of_trace[period.trace]])


@long_call
def _lambda_factors(in_j: Polynomial) -> list[Polynomial]:
    """
    Return the irreducible factors of the numerator of H(j(λ)), for the polynomial H = ``in_j``.

    As j is a function of w = λ(1 − λ), the factors are found in stages: in j, in w, and in λ.
    """
    factors = []
    for factor_in_j in rational_factors(in_j):
        for factor_in_w in rational_factors(w_polynomial_from_j(factor_in_j)):
            lam = factor_in_w.parent().gen()
            factors += rational_factors(factor_in_w(lam * (1 - lam)))
    return factors


def _match_periods(
    periods: Sequence[MarkedPeriod], candidates: Callable[[MarkedPeriod], list[Polynomial]]
) -> Iterator[ConjugateSolutions]:
    """
    Return the conjugates of the solution at each of ``periods``, by picking its minimal polynomial.

    That is the one among ``candidates(period)`` that a ball around λ(τ) cannot exclude.
    """
    lambda_ball = cache(LAMBDA.at)
    shared_conjugates = cache(ConjugateSolutions)

    def conjugates_at(period: MarkedPeriod) -> ConjugateSolutions:
        """Return the conjugates of the solution at ``period``."""
        polynomial = vanishing_factor(candidates(period), partial(lambda_ball, period.form))
        return shared_conjugates(period.degree, abs(period.trace), polynomial, matched=True)

    return map(conjugates_at, progress(periods, "matching"))


def _solve_through_weber(
    weber_polynomial: Callable[[int], Polynomial],
    periods: Sequence[MarkedPeriod],
    executor: Executor | None,
    is_analytic: bool,
) -> Iterator[ConjugateSolutions]:
    """
    Return the conjugates of the solution at each of ``periods``, from Weber's class invariants.

    ``weber_polynomial(m)`` is the polynomial of f(√−m)²⁴, or of −f₁(√−m)²⁴ for even m. A
    substitution turns it into the minimal polynomial of λ(τ). Which substitution depends only on
    the discriminant of τ, and on its primitive quadratic form modulo 2.

    If it ``is_analytic``, the polynomial comes from the values of modular functions, and so needs
    no test against λ(τ). Without an ``executor``, it is then computed only on first use.
    """
    if executor is not None or not is_analytic:
        form_of_order = {(period.trace, gcd(*period.form)): period.form for period in periods}
        discs = map(_forms.order_discriminant, form_of_order.values())
        radicands = sorted(set(map(radicand_of, discs)))
        tasks = [(m,) for m in radicands]
        results = list(run_tasks(weber_polynomial, tasks, executor, "discriminants"))
        weber_polynomial = dict(zip(radicands, results)).__getitem__
    lambda_polynomials = LambdaPolynomials(weber_polynomial)

    @cache
    def shared_conjugates(
        degree: int, trace: int, content: int, parity: Form
    ) -> ConjugateSolutions:
        """Return the solutions whose quadratic form is ``content`` times one of this ``parity``."""
        disc = (trace**2 - 4 * degree) // content**2
        return ConjugateSolutions(
            degree, trace, (disc, parity), lambda_polynomials, matched=is_analytic
        )

    def conjugates_at(period: MarkedPeriod) -> ConjugateSolutions:
        """Return the conjugates of the solution at ``period``."""
        degree, trace, (a, b, c) = period
        content = gcd(a, b, c)
        parity = (a // content % 2, b // content % 2, c // content % 2)
        return shared_conjugates(degree, abs(trace), content, parity)

    return map(conjugates_at, periods)


_ALGORITHMS: dict[str, _Algorithm] = {
    "literal": _solve_literally,
    "elimination": partial(_solve_through_j, _elimination.j_polynomials),
    "lifting": partial(_solve_through_j, _lifting.j_polynomials),
    "cycles": partial(_solve_through_weber, _cycles.polynomial_of_v, is_analytic=False),
    "analytic": partial(_solve_through_weber, polynomial_of_24th_power, is_analytic=True),
}
