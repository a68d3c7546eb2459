r"""
An independent check of the solutions of a degree.

The solutions are compared with Sage's Hilbert class polynomials and its values of `j`, and their
number with the Kronecker-Hurwitz class number relation.

This is the only module that calls ``hilbert_class_polynomial`` and ``elliptic_j``.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor

from .._algebra.balls import evaluate
from .._algebra.legendre import j_of_lambda, j_polynomial_from_lambda, lambda_polynomial_from_j
from .._runtime.arguments import check_limit, checked_positive
from .._runtime.long_calls import long_call
from .._runtime.progress import progress
from .._runtime.sage_names import QQ, ZZ, ComplexField, SageObject
from .._runtime.typesetting import Displayed, Table
from .._storage import EqualIfStoredAlike, Stored, stored_as
from ..points import _forms
from ..points._marked import marked_period
from ..solutions.solution import LegendreSolution
from ..solutions.solve import legendre_solutions
from ..systems._six import in_normal_form
from ..values._qqbar.cm_value import integer_polynomial_of
from ..values.galois._modular_functions import LAMBDA

_Line = tuple[str, str, bool]  # the check, its subject, and whether it passed
_WORKING_BITS = 200
_COMPARED_BITS = 100

# How many of the six λ of a curve are in the normal form of each system.
_LAMBDAS_IN_NORMAL_FORM = {1: 6, 2: 2, 3: 3, 4: 6, 5: 2, 6: 1}


class CrossCheck(EqualIfStoredAlike, Displayed, SageObject):
    r"""
    The report of :func:`~sage_legendre.cross_check`. It is true if every line passed.

    Iterating over it gives the lines, as ``(check, subject, passed)``.

    EXAMPLES::

        sage: from sage_legendre import cross_check
        sage: report = cross_check(7)
        sage: bool(report), list(report)[0]
        (True, ('hilbert_class_polynomial', 'discriminant -3', True))
    """

    def __init__(self, degree: int, lines: Iterable[_Line]) -> None:
        self._degree = degree
        self._lines = tuple(lines)

    def __reduce__(self) -> Stored:
        return stored_as("report", self._degree, self._lines)

    def __iter__(self) -> Iterator[_Line]:
        return iter(self._lines)

    def __bool__(self) -> bool:
        return all(passed for _, _, passed in self._lines)

    def _table(self) -> Table:
        """Return what is printed: the verdict, and a row for each check."""
        verdict = "passed" if self else "FAILED"
        rows = [[check, subject, "ok" if passed else "FAILED"] for check, subject, passed in self]
        title = f"Cross-check of degree {self._degree}: {verdict}"
        return Table(title, ["check", "subject", "result"], rows)


@long_call
def cross_check(
    D: int, solutions: Sequence[LegendreSolution] | None = None, executor: Executor | None = None
) -> CrossCheck:
    r"""
    Compare the solutions of degree ``D`` with what Sage and the theory say of them.

    - For each discriminant, exactly: `j` has the Hilbert class polynomial `H` as its minimal
      polynomial, and that of `\lambda` divides `H(j(\lambda))`.
    - For each solution, to 100 bits: its `\lambda` is a root of its polynomial, and `j(\lambda)`
      is ``elliptic_j`` at its `\tau`.
    - The solutions are distinct and in normal form, and their weighted number is the one that the
      Kronecker-Hurwitz relation `\sum_t H(4D - t^2) = \sum_{d \mid D} \max(d, D/d)` gives.

    INPUT:

    - ``D`` -- positive integer
    - ``solutions`` -- (optional) the solutions of all three systems; by default they are computed
    - ``executor`` -- (optional) passed to the solver

    OUTPUT: a :class:`~sage_legendre.checks.cross_check.CrossCheck`, which is true if all agrees

    .. SEEALSO::

        :func:`~sage_legendre.legendre_solutions`,
        :meth:`~sage_legendre.solutions.solution.LegendreSolution.verify`,
        :meth:`~sage_legendre.solutions.listing.LegendreSolutions.certificate`

    EXAMPLES::

        sage: from sage_legendre import cross_check
        sage: cross_check(1)
        Cross-check of degree 1: passed
        check                     subject                                  result
        ------------------------  ---------------------------------------  ------
        hilbert_class_polynomial  discriminant -3                          ok
        elliptic_j                discriminant -3                          ok
        hilbert_class_polynomial  discriminant -4                          ok
        elliptic_j                discriminant -4                          ok
        Kronecker-Hurwitz         3 solutions of weight 7/6, expected 7/6  ok
    """
    degree = check_limit("cross_check", checked_positive(D, "the degree"))
    if solutions is None:
        solutions = legendre_solutions(degree, executor=executor)
    if not (
        isinstance(solutions, Sequence) and all(isinstance(s, LegendreSolution) for s in solutions)
    ):
        raise TypeError("solutions must be what legendre_solutions returns")
    by_discriminant = defaultdict(list)
    for solution in solutions:
        by_discriminant[int(solution.discriminant())].append(solution)
    lines = []
    for disc in progress(sorted(by_discriminant, reverse=True), "discriminants"):
        try:
            agrees_exactly = _agrees_with_class_polynomial(disc, by_discriminant[disc])
            agrees_numerically = _agrees_with_values_of_j(by_discriminant[disc])
        except ArithmeticError:  # a polynomial does not even fit its own τ
            agrees_exactly = agrees_numerically = False
        subject = f"discriminant {disc}"
        lines.append(("hilbert_class_polynomial", subject, agrees_exactly))
        lines.append(("elliptic_j", subject, agrees_numerically))
    lines.append(_kronecker_hurwitz_line(degree, solutions))
    return CrossCheck(degree, lines)


def _agrees_with_class_polynomial(disc: int, solutions: Sequence[LegendreSolution]) -> bool:
    """
    Tell whether the λ of ``solutions`` lie over the roots of Sage's class polynomial of ``disc``.

    For that polynomial H, each minimal polynomial of λ must divide H(j(λ)), and must give H as the
    minimal polynomial of j.
    """
    from sage.schemes.elliptic_curves.cm import hilbert_class_polynomial

    class_polynomial = ZZ["x"](hilbert_class_polynomial(disc))
    in_lambda = QQ["x"](lambda_polynomial_from_j(class_polynomial))
    minimal_polynomials = {
        integer_polynomial_of(solution.lambda_invariant()) for solution in solutions
    }
    return all(
        f.degree() > 0 and in_lambda % f == 0 and j_polynomial_from_lambda(f) == class_polynomial
        for f in minimal_polynomials
    )


def _agrees_with_values_of_j(solutions: Sequence[LegendreSolution]) -> bool:
    """Tell whether each λ(τ) of ``solutions`` gives Sage's j(τ), and fits its own polynomial."""
    from sage.functions.special import elliptic_j

    for solution in solutions:
        form = marked_period(solution).form
        polynomial = integer_polynomial_of(solution.lambda_invariant())
        # A λ near 1 loses as many bits as j has, which is less than 5·√|Δ|.
        bits = _WORKING_BITS + 5 * ZZ(-_forms.discriminant(form)).isqrt()
        lam = LAMBDA.at(form, bits)
        tau = ComplexField(bits)(_forms.tau_ball(form, bits).mid())
        sages_j = elliptic_j(tau, bits)
        tolerance = (1 + abs(sages_j)) >> _COMPARED_BITS
        if abs(j_of_lambda(lam).mid() - sages_j) > tolerance:
            return False
        if not evaluate(polynomial, lam).contains_zero():
            return False
    return True


def _kronecker_hurwitz_line(degree: int, solutions: Sequence[LegendreSolution]) -> _Line:
    """
    Return the report's line on whether ``solutions`` are all those of ``degree``, each once.

    A solution is weighted by the share of its curve that it stands for. Extra automorphisms merge
    the λ of a curve, just as they lower its weight in the Hurwitz class number.
    """
    weights = (QQ((1, _LAMBDAS_IN_NORMAL_FORM[solution.system()])) for solution in solutions)
    total_weight = QQ(sum(weights))
    expected_weight = QQ(sum(max(d, degree // d) for d in ZZ(degree).divisors()))
    if ZZ(degree).is_square():  # t = ±2√D, where H(0) = −1/12, is multiplication by √D
        expected_weight += QQ((1, 6))
    distinct_solutions = set()
    for period in map(marked_period, solutions):
        has_endomorphism = _forms.discriminant(period.form) == period.trace**2 - 4 * degree
        if has_endomorphism and in_normal_form(period.system, period.trace, period.form):
            distinct_solutions.add((period.trace, LAMBDA.key(period.form)))
    passed = total_weight == expected_weight and len(distinct_solutions) == len(solutions)
    subject = f"{len(solutions)} solutions of weight {total_weight}, expected {expected_weight}"
    return "Kronecker-Hurwitz", subject, passed
