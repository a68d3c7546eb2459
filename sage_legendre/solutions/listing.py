r"""The solutions of a degree, as a list that prints as a table."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .._runtime.arguments import check_limit
from .._runtime.long_calls import long_call
from .._runtime.progress import progress
from .._runtime.sage_names import Polynomial
from .._runtime.typesetting import (
    LAMBDA,
    MU,
    TAU,
    Cell,
    Entry,
    Equation,
    J,
    Listing,
    Table,
    polynomial_label,
)
from .._storage import Stored, stored_as
from ..points._forms import tau_cell
from ..points._marked import Selection, marked_period
from ..values._display import once_per_value, value_cell
from ..values._qqbar.cm_value import integer_polynomial_of
from ._certificate import certificate_of_list
from .family import LegendreFamilies
from .solution import LegendreSolution

_WIDEST_POLYNOMIAL = 400  # characters; in a session, a longer polynomial shows only its degree


class LegendreSolutions(Listing):
    r"""
    The list that :func:`~sage_legendre.legendre_solutions` returns.

    In its table, values stand in radicals where those are short. The last column names the
    minimal polynomial of `\lambda`.

    EXAMPLES::

        sage: from sage_legendre import legendre_solutions
        sage: len(legendre_solutions(12))
        88
    """

    def __init__(
        self,
        degree: int,
        algorithm: str,
        solutions: Iterable[LegendreSolution],
        system: int | None = None,
        trace: int | None = None,
        discriminant: int | None = None,
    ) -> None:
        super().__init__(solutions)
        self._degree = degree
        self._algorithm = algorithm
        self._system = system
        self._selection = Selection(trace, discriminant)

    def __reduce__(self) -> Stored:
        return stored_as(
            "solutions", self._degree, self._algorithm, list(self), self._system, *self._selection
        )

    @long_call
    def families(self) -> LegendreFamilies:
        r"""
        Return the families of the solutions: the sets of those that are conjugate over `\QQ`.

        Each family has one formula in `\lambda` and `\mu` for all its solutions, as in the paper.

        OUTPUT:

        A list of :class:`~sage_legendre.solutions.family.LegendreFamily`, sorted by system and
        trace. No formula is computed until it is asked for.

        .. SEEALSO:: :meth:`~sage_legendre.solutions.solution.LegendreSolution.family`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: [len(family.solutions()) for family in legendre_solutions(3).families()]
            [2, 2, 4, 6, 2]
        """
        # Conjugate solutions return the same object, and its address is quicker to compare.
        families = {id(family): family for family in map(LegendreSolution.family, self)}
        return LegendreFamilies(sorted(set(families.values())))

    @long_call
    def certificate(self) -> str:
        r"""
        Return a script for PARI/GP that checks every solution, and that none is missing.

        If the list is restricted to one system, trace or discriminant, the script says so, and
        proves that no solution with that restriction is missing.

        OUTPUT: a string

        .. SEEALSO::

            :meth:`~sage_legendre.solutions.solution.LegendreSolution.certificate` of one solution,
            :func:`~sage_legendre.cross_check`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: print(legendre_solutions(3, trace=2).certificate().splitlines()[0])
            \\ This covers all solutions of degree 3 with trace 2, in the systems 1, 2, 3.
        """
        check_limit("maps", self._degree)
        return certificate_of_list(self, self._degree, self._system, self._selection)

    def algorithm(self) -> str:
        r"""
        Return the name of the algorithm that found the solutions.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(5).algorithm(), legendre_solutions(200).algorithm()
            ('elimination', 'analytic')
        """
        return self._algorithm

    def _table_of(
        self, items: Sequence[LegendreSolution], digits: int = 10, whole: bool = False
    ) -> Table:
        """
        Return the table of the solutions ``items``, with the minimal polynomials of λ below it.

        A value without a short formula shows this many ``digits``. Long polynomials are written
        out only if ``whole`` is true.
        """
        labels: dict[Polynomial, Cell] = {}
        cell_of = once_per_value(lambda value: value_cell(value, digits))
        rows: list[list[Entry]] = []
        for number, solution in enumerate(progress(items, "rows"), 1):
            period = marked_period(solution)
            lam = solution.lambda_invariant()
            label = labels.setdefault(integer_polynomial_of(lam), polynomial_label(len(labels)))
            mu_and_tau = [tau_cell(period.multiplier), tau_cell(period.form)]
            lambda_and_j = [cell_of(lam), cell_of(solution.j_invariant())]
            rows.append([number, period.system, period.trace, *mu_and_tau, *lambda_and_j, label])
        notes = []
        for polynomial, label in labels.items():
            if whole or len(str(polynomial)) <= _WIDEST_POLYNOMIAL:
                notes.append(Equation(label, polynomial))
            else:
                notes.append(Equation(label, f"a polynomial of degree {polynomial.degree()}"))
        title = (
            f"Solutions of degree {self._degree}{self._selection.text()}: {len(self)} "
            f"(algorithm: {self._algorithm})"
        )
        return Table(title, ["row", "system", "trace", MU, TAU, LAMBDA, J, "root of"], rows, notes)
