r"""
Families: the sets of solutions that are conjugate over `\QQ`, each with one formula for all.

The paper gives its solutions in this way. It writes `\alpha = (\lambda + 1)/2` where
`\lambda^2 + 14\lambda + 1 = 0`, and so covers both roots `\lambda` at once.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol

from .._algebra.polynomials import fraction
from .._runtime.arguments import check_limit, limit
from .._runtime.long_calls import long_call
from .._runtime.progress import progress
from .._runtime.sage_names import (
    QQ,
    ZZ,
    Algebraic,
    FractionFieldElement,
    Integer,
    MPolynomial,
    Polynomial,
    SageObject,
    cached_method,
)
from .._runtime.typesetting import Cell, Displayed, Entry, Equation, Listing, Table
from .._storage import Stored, stored_as
from ..points import _forms
from ..points._forms import Form
from ..points._marked import MarkedPeriod, Selection
from ._exact_map import ConjugateSolutions, ExactMap
from ._family_formulas import (
    FamilyKey,
    LambdaMuBasis,
    coefficient_ring,
    family_key,
    lambda_relation,
    multiplier_relation,
)
from ._family_text import coefficient_cell, identity_cells, relation_cell
from ._normal_forms import periods_in_normal_form

_WIDEST_POLYNOMIAL = 80  # characters; in a list of families, a longer one shows only its degree


class _Solution(Protocol):
    """A ``LegendreSolution``. Its module imports this one, so the class cannot be named here."""

    def lambda_invariant(self) -> Algebraic:
        """Return λ, as a CM value."""


class LegendreFamily(Displayed, SageObject):
    r"""
    The solutions that are conjugate over `\QQ` to a given one, with one formula for all of them.

    The formula is a pair of identities whose coefficients are polynomials in `\lambda` and `\mu`.
    It holds for each solution of the family, where ``lam`` is that solution's `\lambda`, and
    ``mu`` is its multiplier or the negative of that, whichever satisfies the :meth:`relations`. The
    formula is unique, so it is the same in every release and on every Sage.

    .. SEEALSO::

        :meth:`~sage_legendre.solutions.listing.LegendreSolutions.families`,
        :meth:`~sage_legendre.solutions.solution.LegendreSolution.family`

    EXAMPLES::

        sage: from sage_legendre import legendre_solutions
        sage: legendre_solutions(3, system=2, trace=0)[0].family()
        Family of degree 3, system 2 and trace 0, with 2 solutions
        mu^2 + 3 = 0
        lam^2 + 14*lam + 1 = 0
        k = -1/3
        k*x*(x - (lam + 1)/2)^2 - (x + (lam + 1)/6)^2 = k*(x - lam)*(x + 1)^2
        k*x*(x - (lam + 1)/2)^2 - lam*(x + (lam + 1)/6)^2 = k*(x - 1)*(x + lam)^2
    """

    def __init__(
        self,
        period: MarkedPeriod,
        conjugates: ConjugateSolutions,
        solution_class: Callable[[int, int, Form, ConjugateSolutions], _Solution],
    ) -> None:
        """Make the family of the solution at ``period``, which is one of these ``conjugates``."""
        self._member = period
        self._trace = abs(period.trace)
        self._key = family_key(period)
        self._conjugates = conjugates
        self._solution_class = solution_class

    def __reduce__(self) -> Stored:
        return stored_as("family of solution", self._solution_at(self._member))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LegendreFamily):
            return False
        return self.degree() == other.degree() and self._key == other._key

    def __lt__(self, other: LegendreFamily) -> bool:
        return self._position() < other._position()

    def _position(self) -> tuple[int, int, FamilyKey]:
        """Return what families are sorted by: the degree, the system, and then the key."""
        return self._member.degree, self._member.system, self._key

    def __hash__(self) -> int:
        return hash(self._key)

    def _solution_at(self, period: MarkedPeriod) -> _Solution:
        """Return the solution of this family that has this ``period``."""
        return self._solution_class(*period, self._conjugates)

    def degree(self) -> Integer:
        r"""
        Return the degree `D` of the endomorphisms.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(3)[0].family().degree()
            3
        """
        return ZZ(self._member.degree)

    def system(self) -> Integer:
        r"""
        Return the number of the paper's system that the family solves.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: [family.system() for family in legendre_solutions(3).families()]
            [1, 2, 2, 3, 3]
        """
        return ZZ(self._member.system)

    def trace(self) -> Integer:
        r"""
        Return the trace `t \ge 0` of ``mu``. The solutions have the traces `t` and `-t`.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: [family.trace() for family in legendre_solutions(3).families()]
            [0, 0, 2, 1, 3]
        """
        return ZZ(self._trace)

    def discriminant(self) -> Integer:
        r"""
        Return the discriminant of the ring of endomorphisms of the family's curves.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: [family.discriminant() for family in legendre_solutions(3).families()]
            [-3, -12, -8, -11, -3]
        """
        return ZZ(_forms.order_discriminant(self._member.form))

    @long_call
    def solutions(self) -> list[_Solution]:
        r"""
        Return all solutions of the family, in the order of their rows.

        They have both signs of the trace, even if the family comes from a list of one trace.

        OUTPUT: a list of :class:`~sage_legendre.solutions.solution.LegendreSolution`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: family = legendre_solutions(3, trace=2)[0].family()
            sage: [s.trace() for s in family.solutions()]
            [-2, -2, 2, 2]
        """
        degree, disc = self._member.degree, int(self.discriminant())
        periods = []
        for trace in sorted({-self._trace, self._trace}):
            periods += periods_in_normal_form(degree, [self._member.system], Selection(trace, disc))
        return [self._solution_at(period) for period in periods if family_key(period) == self._key]

    def _solution_count(self) -> int:
        """Return the number of solutions, without listing them."""
        conjugates_of_lambda = int(self._integer_polynomial().degree())
        lambda_determines_multiplier = self._trace == 0 or self.discriminant() % 2 == 1
        return conjugates_of_lambda if lambda_determines_multiplier else 2 * conjugates_of_lambda

    def _integer_polynomial(self) -> Polynomial:
        """Return the minimal polynomial of λ over the integers."""
        self._conjugates.check_polynomial(self._member.form)
        return self._conjugates.polynomial()

    @long_call
    def lambda_polynomial(self) -> Polynomial:
        r"""
        Return the monic minimal polynomial of `\lambda` over `\QQ`.

        It needs no map, so it is quick at every degree that can be solved.

        OUTPUT: an element of ``QQ["x"]``, equal to the ``minpoly()`` of each solution's `\lambda`

        .. SEEALSO:: :meth:`relations`, :func:`~sage_legendre.lambda_class_polynomial`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: [family.lambda_polynomial() for family in legendre_solutions(2).families()]
            [x^2 - 6*x + 1, x + 1, x^2 - 1/16*x + 1/16]
        """
        polynomial = self._integer_polynomial()
        return QQ["x"](polynomial) * ~polynomial.leading_coefficient()

    @cached_method
    @long_call
    def relations(self) -> tuple[MPolynomial, MPolynomial]:
        r"""
        Return `\mu^2 - t\mu + D`, and the monic minimal polynomial of `\lambda` over `\QQ(\mu)`.

        If `t = 0`, then `\mu` and `-\mu` both satisfy the first relation. If the second depends on
        `\mu`, the sign is chosen so that, among its terms with `\mu`, the one of the highest degree
        in `\lambda` is negative.

        OUTPUT: a pair of elements of ``QQ["lam, mu"]``

        .. SEEALSO:: :meth:`lambda_polynomial`, :meth:`polynomials`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(2, system=6)[0].family().relations()
            (mu^2 - mu + 2, lam - 3/16*mu + 1/16)
        """
        lam = self._solution_at(self._member).lambda_invariant()
        of_multiplier = multiplier_relation(self._member.degree, self._trace)
        return of_multiplier, lambda_relation(self._member, lam)

    def k(self) -> MPolynomial:
        r"""
        Return the leading coefficient `k = 1/\mu^2` of `h`, as a linear polynomial in ``mu``.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(2, system=6)[0].family().k()
            -1/4*mu - 1/4
        """
        _, mu = coefficient_ring().gens()
        degree, trace = self.degree(), self.trace()
        return (trace**2 - degree - trace * mu) / degree**2

    def _exact_map_and_basis(self) -> tuple[ExactMap, LambdaMuBasis]:
        """Return a new exact map of the family, which is too large to keep, and its basis λⁱμᵉ."""
        degree, trace, form = self._member
        check_limit("maps", degree, "use lambda_polynomial() and relations(), which need no map")
        if trace < 0:  # start from the complex conjugate solution
            form = _forms.conjugate_form(form)
        exact_map = ExactMap(MarkedPeriod(degree, abs(trace), form), small_generator=False)
        _, relation = self.relations()
        return exact_map, LambdaMuBasis(exact_map, relation)

    @cached_method
    @long_call
    def polynomials(self) -> tuple[Polynomial, ...]:
        r"""
        Return the monic polynomials `(A, B, C, E)` of the system's identities.

        OUTPUT:

        A tuple of four elements of ``QQ["lam, mu"]["x"]``. Their coefficients are reduced by the
        :meth:`relations`: they have a lower degree in each variable than its relation has.

        .. SEEALSO::

            :meth:`x_rational_map`,
            :meth:`~sage_legendre.solutions.solution.LegendreSolution.polynomials` of one solution

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(3, system=2, trace=0)[0].family().polynomials()
            (x - 1/2*lam - 1/2, x + 1/6*lam + 1/6, x + 1, x + lam)
        """
        exact_map, basis = self._exact_map_and_basis()
        scaled_polynomials = exact_map.scaled_polynomials
        scaling_factor = scaled_polynomials[0].leading_coefficient()
        return tuple(basis.rewrite(scaled_polynomials, scaling_factor))

    @cached_method
    @long_call
    def x_rational_map(self) -> FractionFieldElement:
        r"""
        Return the rational map `h`, with a monic denominator.

        OUTPUT:

        A quotient of two elements of ``QQ["lam, mu"]["x"]``, whose coefficients are reduced by the
        :meth:`relations`.

        .. SEEALSO:: :meth:`polynomials`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(2, trace=2)[0].family().x_rational_map()
            ((-1/2*mu + 1/2)*x^2 + 1/2*mu - 1/2)/x
        """
        exact_map, basis = self._exact_map_and_basis()
        one = exact_map.lam.parent().one()
        return fraction(*basis.rewrite(exact_map.numerator_and_denominator, one))

    def _table(self) -> Table:
        """Return the title, the relations, k and the two identities, each as a line."""
        count = self._solution_count()
        title = (
            f"Family of degree {self.degree()}, system {self.system()} and trace {self.trace()}, "
            f"with {count} {'solution' if count == 1 else 'solutions'}"
        )
        notes: list[Entry] = [relation_cell(relation) for relation in self.relations()]
        notes.append(Equation(Cell("k", "k"), coefficient_cell(self.k())))
        if self.degree() <= limit("maps"):
            notes += identity_cells(self._member.system, self.polynomials())
        else:
            notes.append("The identities are left out, as the degree is past the limit 'maps'.")
        return Table(title, notes=notes)


class LegendreFamilies(Listing):
    r"""
    The list of families that :meth:`~sage_legendre.solutions.listing.LegendreSolutions.families`
    returns. Its table needs no map. To see a formula, print one family.

    EXAMPLES::

        sage: from sage_legendre import legendre_solutions
        sage: legendre_solutions(2).families()
        Families of solutions: 3
        index  system  trace  discriminant  solutions  polynomial of lambda
        -----  ------  -----  ------------  ---------  --------------------
        0      5       0      -8            2          x^2 - 6*x + 1
        1      5       2      -4            2          x + 1
        2      6       1      -7            2          16*x^2 - x + 1
    """

    def __reduce__(self) -> Stored:
        return stored_as("families", list(self))

    def _table_of(self, items: Sequence[LegendreFamily]) -> Table:
        """Return the table of the families ``items``, with one row for each."""
        rows = []
        for index, family in enumerate(progress(items, "families")):
            polynomial = family._integer_polynomial()
            is_short = polynomial.degree() < _WIDEST_POLYNOMIAL
            is_short = is_short and len(str(polynomial)) <= _WIDEST_POLYNOMIAL
            shown = polynomial if is_short else f"of degree {polynomial.degree()}"
            invariants = [family.system(), family.trace(), family.discriminant()]
            rows.append([index, *invariants, family._solution_count(), shown])
        header = ["index", "system", "trace", "discriminant", "solutions", "polynomial of lambda"]
        return Table(f"Families of solutions: {len(self)}", header, rows)
