"""
Compositions of isogenies, held as the list of their factors.

A composition is evaluated factor by factor, so its degree may be far too large for formulas.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from ..._runtime.progress import progress
from ..._runtime.sage_names import Element, Integer, Polynomial, cached_method, prod
from ..._storage import Stored, stored_as
from .._formulas.x_map import XMap, cubic_of_curve
from .._formulas.xy_map import Formulas, separable_formulas
from . import commuting
from .base import ExplicitIsogeny, check_size, formulas_of
from .isomorphisms import Isomorphism


def composition(steps: Sequence[ExplicitIsogeny]) -> ExplicitIsogeny:
    """Return the composition of the maps ``steps``, of which the first is applied first."""
    last_to_first = steps[::-1]
    isomorphisms = [phi for phi in last_to_first if isinstance(phi, Isomorphism)]
    if len(isomorphisms) == len(steps):
        return reduce(Isomorphism._compose_with, isomorphisms)
    if len(steps) == 1:
        return steps[0]
    return Composite(*last_to_first)


class Composite(ExplicitIsogeny):
    """
    The composition of ``factors``, of which the last is applied first.

    A factor that is a composition itself is replaced by its own factors, so nothing here recurses.
    """

    def __init__(self, *factors: ExplicitIsogeny) -> None:
        # The steps are in the order in which they act.
        self._steps: tuple[ExplicitIsogeny, ...] = tuple(
            step for phi in reversed(factors) for step in phi.factors()
        )
        degree = prod([phi._degree for phi in factors])
        mu = prod([phi._mu for phi in factors])
        super().__init__(factors[-1]._domain, factors[0]._codomain, degree, mu)

    def __reduce__(self) -> Stored:
        return stored_as("composite", *reversed(self._steps))

    def factors(self) -> tuple[ExplicitIsogeny, ...]:
        """Return the maps of which this one is the product, in the order in which they act."""
        return self._steps

    def _x_map_fixes_formulas(self) -> bool:
        """Tell whether the map of y follows from that of x: for a separable map, if 2 ≠ 0."""
        return bool(self._mu and self._domain.base_ring().characteristic() != 2)

    @cached_method
    def _x_map(self) -> XMap:
        """Return the map of the x-line, by composing those of the factors."""
        if not self._x_map_fixes_formulas():
            return formulas_of(self).h
        check_size(self)
        source = cubic_of_curve(self._domain)
        h = self._steps[0]._x_map()
        for phi in progress(self._steps[1:], "factors"):
            h = phi._x_map().after(h.numerator, h.denominator(), source)
        return h

    def _find_formulas(self) -> Formulas:
        """Return the formulas: from the map of x if possible, and else by composing in full."""
        if self._x_map_fixes_formulas():
            return separable_formulas(self._x_map(), self._mu, self._domain, self._codomain)
        check_size(self)
        formulas = formulas_of(self._steps[0])
        for phi in self._steps[1:]:
            formulas = formulas_of(phi).after(formulas)
        return formulas

    def _image(self, x: Element, y: Element) -> tuple[Element, Element] | None:
        """Return the image of (x, y), by applying each factor in turn; ``None`` for zero."""
        for phi in self._steps:
            image = phi._image(x, y)
            if image is None:
                return None
            x, y = image
        return x, y

    def _pole_sum(self) -> Element:
        """
        Return the centred sum s of the poles of the map of x, from those of the factors.

        It satisfies s(ψ∘φ) = deg(ψ)·s(φ) + μ(φ)²·s(ψ).
        """
        # These belong to ψ, the product of the factors that act after φ.
        pole_sum = 0 * self._mu
        degree = 1
        for phi in reversed(self._steps):
            pole_sum = degree * phi._pole_sum() + phi._mu**2 * pole_sum
            degree *= phi._degree
        return pole_sum

    def _preimage(self, abscissas: Polynomial) -> Polynomial:
        """Return a polynomial for the x that go to a root of ``abscissas`` or to infinity."""
        for phi in reversed(self._steps):
            abscissas = phi._preimage(abscissas)
        return abscissas

    def _find_inseparable_degree(self) -> Integer:
        """Return the product of the inseparable degrees of the factors."""
        return prod([phi.inseparable_degree() for phi in self._steps])

    def _endomorphism_factors(self) -> list[ExplicitIsogeny]:
        """
        Return endomorphisms with this product, by cutting wherever a factor ends on the domain.

        A run of factors that recurs gives one and the same object, so its trace is found once.
        """
        by_run: dict[tuple[int, ...], ExplicitIsogeny] = {}
        endomorphisms = []
        run = []
        for phi in self._steps:
            run.append(phi)
            if phi._codomain == self._domain:
                key = tuple(map(id, run))
                if key not in by_run:
                    by_run[key] = composition(run)
                endomorphisms.append(by_run[key])
                run = []
        return endomorphisms

    def _find_trace(self) -> Integer:
        """Return the trace: from those of commuting factors if possible, and else from points."""
        endomorphisms = self._endomorphism_factors()
        # Among quaternions, to tell whether two commute costs as much as their product's trace.
        worthwhile_from = 2 if commuting.all_commute(self._domain) else 3
        if len(endomorphisms) >= worthwhile_from:
            trace = commuting.trace_of_product(endomorphisms)
            if trace is not None:
                return trace
        return super()._find_trace()

    def __neg__(self) -> ExplicitIsogeny:
        *earlier, last = self._steps
        return Composite(-last, *reversed(earlier))

    def _find_dual(self) -> ExplicitIsogeny:
        """Return the product of the duals of the factors, in the opposite order."""
        return Composite(*(phi.dual() for phi in self._steps))
