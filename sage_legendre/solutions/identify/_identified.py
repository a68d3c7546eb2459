"""
A rational map h that is known to satisfy F·h′ⁿ = μⁿ·F(h), and so to come from an endomorphism.

The *branch points* are the roots of F, with ∞ among them if its degree is less than 2n. The map
permutes or merges them. If it fixes one of weight n, that point can be the origin of the curve. For
n = 2 the curve is y² = F(x), and h is then conjugate to the map of a solution of the paper's
systems.
"""

from __future__ import annotations

from itertools import permutations

from ..._algebra.balls import narrow
from ..._algebra.fields import in_qqbar
from ..._algebra.fields.extensions import all_roots
from ..._algebra.qqbar import ball
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import (
    QQ,
    Algebraic,
    Element,
    Polynomial,
    QQbar,
    SageMatrix,
    SageObject,
    cached_method,
    matrix,
    vector,
)
from ..._runtime.typesetting import MU, Cell, Displayed, Equation, Table, cell
from ..._storage import Stored, stored_as
from ...points import _forms
from ...points._forms import Form
from ...points._marked import marked_period
from ...values.galois._modular_functions import LAMBDA, J
from ..solution import LegendreSolution
from ..solve import legendre_solutions
from ._equation import SIGNATURES, LattesEquation
from ._quartic import over_qqbar, quartic_invariants

_ProjectivePoint = tuple[Element, Element]  # (x, z), for the point x/z of the line

# How many of the six orders of the finite branch points give the same λ, by the discriminant. For
# all other curves it is one, as their automorphisms fix the points of order 2.
_ORDERS_WITH_ONE_LAMBDA = {-3: 3, -4: 2}
_J_BY_ORDER = {3: 0, 4: 1728, 6: 0}  # of the one curve with an automorphism of this order


class IdentifiedMap(Displayed, SageObject):
    r"""
    A rational map that comes from an endomorphism, as :func:`~sage_legendre.identify_map` returns.

    EXAMPLES::

        sage: from sage_legendre import identify_map
        sage: identify_map("-(x^2 + 4x + 2)/(2x)")
        Map of an endomorphism of degree 2
        mu = sqrt(-2)
        j = 8000
    """

    def __init__(
        self,
        numerator: Polynomial,
        denominator: Polynomial,
        branch_polynomial: Polynomial,
        trace: int,
        mu_power: Element,
        order: int = 2,
    ) -> None:
        self._numerator = numerator
        self._denominator = denominator
        self._equation = LattesEquation(branch_polynomial, trace, mu_power, order)
        self._degree = int(max(numerator.degree(), denominator.degree()))

    def __reduce__(self) -> Stored:
        *equation, order = self._equation
        data = (self._numerator, self._denominator, *equation)
        if order == 2:
            return stored_as("identified map", *data)
        return stored_as("map of a quotient", *data, order)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, IdentifiedMap):
            return False
        if self._numerator.parent() != other._numerator.parent():
            return False
        return bool(self._numerator * other._denominator == other._numerator * self._denominator)

    def __hash__(self) -> int:
        return hash((self._degree, self._equation.trace))

    def _table(self) -> Table:
        """Return what is printed: a title, μ, j, and the signature unless it is (2, 2, 2, 2)."""
        trace = self._equation.trace
        if self._has_integer_multiplier():
            mu = Equation(MU, trace // 2)
        else:
            mu = Equation(MU, _forms.tau_cell((1, -trace, self._degree)))
        title = f"Map of an endomorphism of degree {self._degree}"
        if self._has_translation():
            title += ", followed by a translation"
        notes = [mu, Equation(cell("j"), self.j_invariant())]
        if self._equation.order != 2:
            weights = str(self.signature())
            notes.append(Equation(cell("signature"), Cell(weights, weights)))
        return Table(title, notes=notes)

    def _has_integer_multiplier(self) -> bool:
        """Tell whether μ is an integer, so that the curve need not have complex multiplication."""
        return self._equation.trace**2 == 4 * self._degree

    def _has_translation(self) -> bool:
        """Tell whether the map fixes no branch point of weight n, which could be the origin."""
        if self._fixes_branch_point_at_infinity():
            return False
        return bool(self._fixed_branch_polynomial() == 1)

    def _fixes_branch_point_at_infinity(self) -> bool:
        """Tell whether ∞ is a branch point of weight n, and the map fixes it."""
        order = self._equation.order
        multiplicity = 2 * order - self._equation.branch_polynomial.degree()
        has_full_weight = multiplicity == order - 1
        return bool(has_full_weight and self._numerator.degree() > self._denominator.degree())

    @cached_method
    def _fixed_branch_polynomial(self) -> Polynomial:
        """Return the monic polynomial of the finite branch points of weight n with h(x) = x."""
        # They are the roots of multiplicity n − 1. Each step lowers all multiplicities by one.
        F = self._equation.branch_polynomial
        for _ in range(self._equation.order - 2):
            F = F.gcd(F.derivative())
        P, Q = self._numerator, self._denominator
        if self._degree == 1:  # the quartic of a Möbius map lies over QQbar
            P, Q = over_qqbar(P), over_qqbar(Q)
        x = F.parent().gen()
        return F.gcd((P - Q * x) % F).monic()

    @cached_method
    def j_invariant(self) -> Element:
        r"""
        Return the `j`-invariant of the curve, in the field of the map.

        EXAMPLES::

            sage: from sage_legendre import identify_map
            sage: identify_map("(x^2 - 2)^2/(4*(x^3 + 2x + 1)) - 2x/(x^3 + 2x + 1)").j_invariant()
            55296/59
        """
        if self._equation.order != 2:
            return self._numerator.base_ring()(_J_BY_ORDER[self._equation.order])
        invariant_i, invariant_j = quartic_invariants(self._equation.branch_polynomial)
        j = 6912 * invariant_i**3 / (4 * invariant_i**3 - invariant_j**2)
        if self._degree == 1:  # j is 0 or 1728, but lies in QQbar
            j = QQ(j)
        return self._numerator.base_ring()(j)

    def signature(self) -> tuple[int, ...]:
        r"""
        Return the weights of the points over which the curve is branched, in increasing order.

        The last weight is the order of the automorphism by which the curve is divided. A Möbius
        map may lie on several quotients, and always gets `(2, 2, 2, 2)`.

        OUTPUT: one of the tuples ``(2, 2, 2, 2)``, ``(3, 3, 3)``, ``(2, 4, 4)`` and ``(2, 3, 6)``

        .. SEEALSO::

            :meth:`multiplier`

        EXAMPLES::

            sage: from sage_legendre import identify_map
            sage: identify_map("-3x/(4x^3 + 1)").signature()
            (2, 2, 2, 2)
            sage: identify_map("(x^4 + 18x^2 - 27)/(8x^3)", all_signatures=True).signature()
            (3, 3, 3)
        """
        return SIGNATURES[self._equation.order]

    def multiplier(self) -> Algebraic:
        r"""
        Return `\mu` in ``QQbar``, with an argument in `[0, 2\pi/n)`.

        Here `n` is the last weight of the signature, and the map determines only `\mu^n`. For
        `n = 2` this is the `\mu` in the upper half plane, or the positive integer.

        .. SEEALSO::

            :meth:`signature`

        EXAMPLES::

            sage: from sage_legendre import identify_map
            sage: identify_map("-3x/(4x^3 + 1)").multiplier()^2 == -3
            True
            sage: identify_map("1 - 2/x^2", all_signatures=True).multiplier() == 1 + QQbar(I)
            True
        """
        if self._has_integer_multiplier():
            return QQbar(self._equation.trace // 2)
        return _forms.tau_number((1, -self._equation.trace, self._degree))

    @cached_method
    @long_call
    def solution(self) -> LegendreSolution | None:
        r"""
        Return the first solution of this degree whose map is conjugate to this one.

        There is none if `\mu` is an integer, or if the map fixes no branch point: then no choice
        of origin removes the translation. Nor is there one unless the signature is `(2, 2, 2, 2)`.

        OUTPUT: a :class:`~sage_legendre.solutions.solution.LegendreSolution`, or ``None``

        .. SEEALSO::

            :meth:`conjugation`

        EXAMPLES::

            sage: from sage_legendre import identify_map
            sage: identify_map("-(x^2 + 4x + 2)/(2x)").solution()
            Solution of system 5 with degree 2, trace 0 and lambda = 3 - 2*sqrt(2)
        """
        if self._equation.order != 2 or self._has_integer_multiplier() or self._has_translation():
            return None
        trace = self._equation.trace
        first_by_curve: dict[Form, LegendreSolution] = {}
        for solution in legendre_solutions(self._degree, algorithm="analytic", trace=trace):
            reduced_form = _forms.reduce(marked_period(solution).form)[0]
            first_by_curve.setdefault(reduced_form, solution)
        j = in_qqbar(self.j_invariant())

        def may_have_j(form: Form, bits: int) -> bool:
            """Tell whether balls of these ``bits`` allow the curve of ``form`` to have this j."""
            return bool(J.at(form, bits).overlaps(ball(j, bits)))

        (form,) = narrow(list(first_by_curve), may_have_j)
        return first_by_curve[form]

    @cached_method
    @long_call
    def conjugation(self) -> SageMatrix | None:
        r"""
        Return the matrix over ``QQbar`` of a Möbius map `g` with `g \circ h = s \circ g`.

        Here `s` is the map of :meth:`solution`. Without a solution, this is ``None``.

        .. SEEALSO::

            :meth:`solution`

        EXAMPLES::

            sage: from sage_legendre import identify_map
            sage: found = identify_map("-(x^2 + 4x + 2)/(2x)")
            sage: a, b, c, d = found.conjugation().list()
            sage: g, s = lambda x: (a*x + b)/(c*x + d), found.solution().x_rational_map()
            sage: g(-7/2) == s.numerator().change_ring(QQbar)(g(1)) / g(1)
            True
        """
        solution = self.solution()
        if solution is None:
            return None
        form = marked_period(solution).form
        origin, *others = self._branch_points()

        def may_give_lambda(order: tuple[_ProjectivePoint, ...], bits: int) -> bool:
            """Tell whether balls allow that the three points in ``order`` go to 0, 1 and λ."""
            zero, one, last = order
            image = _mobius_matrix(origin, zero, one) * vector(last)
            x, z = (ball(coordinate, bits) for coordinate in image)
            return bool(x.overlaps(z * LAMBDA.at(form, bits)))

        order_count = _ORDERS_WITH_ONE_LAMBDA.get(solution.discriminant(), 1)
        orders = narrow(list(permutations(others)), may_give_lambda, order_count)
        zero, one, _ = orders[0]
        conjugation = _mobius_matrix(origin, zero, one)
        conjugation.set_immutable()
        return conjugation

    def _branch_points(self) -> list[_ProjectivePoint]:
        """Return the four branch points over ``QQbar``, beginning with one that the map fixes."""
        F = self._equation.branch_polynomial
        infinity = (QQbar.one(), QQbar.zero())
        if self._fixes_branch_point_at_infinity():
            return [infinity, *self._roots_as_points(F)]
        fixed = self._fixed_branch_polynomial()
        points = self._roots_as_points(fixed) + self._roots_as_points(F // fixed)
        if F.degree() < 4:
            points.append(infinity)
        return points

    def _roots_as_points(self, factor: Polynomial) -> list[_ProjectivePoint]:
        """Return the roots in ``QQbar`` of a ``factor`` of the quartic, as projective points."""
        if factor.degree() == 0:
            return []
        # The quartic of a Möbius map lies over QQbar already.
        roots = factor.roots(multiplicities=False) if self._degree == 1 else all_roots(factor)
        return [(root, QQbar.one()) for root in roots]


def _mobius_matrix(
    pole: _ProjectivePoint, zero: _ProjectivePoint, one: _ProjectivePoint
) -> SageMatrix:
    """Return the matrix of the Möbius map that sends ``pole``, ``zero`` and ``one`` to ∞, 0, 1."""
    # Two linear forms, which vanish at the zero and at the pole, are scaled to agree at ``one``.
    numerator = vector([zero[1], -zero[0]])
    denominator = vector([pole[1], -pole[0]])
    numerator_at_one = numerator * vector(one)
    denominator_at_one = denominator * vector(one)
    return matrix(QQbar, [numerator * denominator_at_one, denominator * numerator_at_one])
