"""
Sums of endomorphisms with integer coefficients, which may be inseparable, or zero.

A sum is evaluated term by term, and gets formulas only on demand.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce

from ..._algebra.fields import PariField
from ..._runtime.sage_names import Element, EllipticCurve_generic, FiniteField, Integer
from ..._storage import Stored, stored_as
from .._formulas import sums, x_map
from .._formulas.xy_map import Formulas, separable_formulas
from .._points import counting, torsion
from . import commuting
from .base import ExplicitIsogeny, check_size, formulas_of
from .isomorphisms import identity_of

Term = tuple[int, ExplicitIsogeny]
"""The pair (c, φ) stands for c·φ. It is a plain tuple, as pickles hold it."""

Terms = Sequence[Term]


class Combination(ExplicitIsogeny):
    """The endomorphism Σ c·φ over the ``terms`` (c, φ), whose degree and trace the caller knows."""

    def __init__(self, terms: Terms, degree: int, trace: int) -> None:
        _, first_map = terms[0]
        curve = first_map.domain()
        nonzero_terms = _collect_terms(terms) if degree else ()
        self._terms: Terms = nonzero_terms or ((0, identity_of(curve)),)
        mu = sum(c * phi.scaling_factor() for c, phi in self._terms)
        super().__init__(curve, curve, degree, mu, int(trace))

    def __reduce__(self) -> Stored:
        return stored_as("combination", self._terms, int(self._degree), self._trace)

    def __neg__(self) -> ExplicitIsogeny:
        return Combination([(-1, self)], self._degree, -self.trace())

    def _find_dual(self) -> ExplicitIsogeny:
        """Return the dual, as the trace minus this map."""
        return dual_from_trace(self)

    def _image(self, x: Element, y: Element) -> tuple[Element, Element] | None:
        """Return the image of (x, y), by adding its images under the terms; ``None`` for zero."""
        return _image_under_sum(self._terms, x, y)

    def _sole_term(self) -> ExplicitIsogeny | None:
        """Return ±φ if that is the only term, wrapped to record its trace; otherwise ``None``."""
        if len(self._terms) > 1:
            return None
        c, phi = self._terms[0]
        if c == 1:
            return phi
        if c == -1:
            return -phi
        return None

    def _has_separable_terms(self) -> bool:
        """Tell whether each map φ in the sum is separable."""
        return all(phi._mu for _, phi in self._terms)

    def _pole_sum(self) -> Element:
        """
        Return the centred sum of the poles of the map of x, from those of the terms if possible.

        The pole sum over the multiplier is additive: it is an entry of the action on H¹.
        """
        if not self._has_separable_terms():
            return super()._pole_sum()
        return self._mu * sum(c * phi._pole_sum() / phi._mu for c, phi in self._terms)

    def _find_inseparable_degree(self) -> Integer:
        """
        Return the inseparable degree of an inseparable sum, from its degree p^e·m and its trace.

        On a supersingular curve it is p^e. On an ordinary one, write the map as p^k·β with k
        largest. Then β or its dual is separable, and p has the inseparable degree p.
        """
        p = self._domain.base_ring().characteristic()
        e = self._degree.valuation(p)
        frobenius_trace = counting.cheap_trace(self._domain)
        is_supersingular = frobenius_trace is not None and frobenius_trace % p == 0
        k = min(self.trace().valuation(p), e // 2)
        if k == 0 or is_supersingular:
            return p**e
        if e == 2 * k or commuting.quotient_is_separable(self, p**k):
            return p**k
        return p ** (e - k)

    def _find_formulas(self) -> Formulas:
        """Return the formulas: from the multiplier if it fixes them, and else by the group law."""
        check_size(self)
        sole_term = self._sole_term()
        if sole_term is not None:
            return formulas_of(sole_term)
        curve, degree = self._domain, int(self._degree)
        if self._has_separable_terms() and x_map.series_works(curve.base_ring(), degree):
            cubic = x_map.cubic_of_curve(curve)
            h = x_map.map_from_pole_sum(cubic, cubic, self._mu, degree, self._pole_sum())
            return separable_formulas(h, self._mu, curve, curve)
        terms = [(c, formulas_of(phi)) for c, phi in self._terms]
        return sums.formulas_of_sum(curve, terms, degree, self._mu, self._cancels)

    def _cancels(self, index: int, sign: int) -> bool:
        """Tell whether the terms before the one of this ``index`` add up to −sign times it."""
        coefficient, last_map = self._terms[index]
        terms = [*self._terms[:index], (sign * coefficient, last_map)]
        # The square root of the degree is a norm, so the triangle inequality bounds the degree.
        degree_bound = sum(abs(c) * (phi.degree().isqrt() + 1) for c, phi in terms) ** 2
        points = torsion.witnesses(self._domain, degree_bound)
        return all(_image_under_sum(terms, *point.xy()) is None for point in points)


def _expand_terms(terms: Terms) -> Iterator[Term]:
    """Yield the ``terms``, with each one that is itself a sum replaced by its own terms."""
    for c, phi in terms:
        if isinstance(phi, Combination):
            for d, psi in phi._terms:
                yield int(c) * d, psi
        else:
            yield int(c), phi


def _collect_terms(terms: Terms) -> Terms:
    """Return the nonzero terms of a sum, with the coefficients of each map object added up."""
    coefficients: dict[int, int] = {}
    maps: dict[int, ExplicitIsogeny] = {}
    for c, phi in _expand_terms(terms):
        key = id(phi)  # to hash or compare maps by their values would be slow
        coefficients[key] = coefficients.get(key, 0) + c
        maps[key] = phi
    collected = zip(coefficients.values(), maps.values())
    return tuple((c, phi) for c, phi in collected if c and phi.degree())


def _image_under_sum(terms: Terms, x: Element, y: Element) -> tuple[Element, Element] | None:
    """Return the coordinates of Σ c·φ(x, y) over the ``terms`` (c, φ), or ``None`` for zero."""
    _, first_map = terms[0]
    field = x.parent()
    if isinstance(field, FiniteField):
        pari_field = PariField(field)
        curve = pari_field.curve(first_map.domain())
        summands = (curve.ellmul(pari_field.point(phi._image(x, y)), c) for c, phi in terms)
        return pari_field.pair(reduce(curve.elladd, summands))

    curve = first_map.domain().base_extend(field)
    total = curve(0)
    for c, phi in terms:
        image = phi._image(x, y)
        if image is not None:
            total += c * curve(image)
    return total.xy() if total else None


def multiplication(curve: EllipticCurve_generic, m: int) -> ExplicitIsogeny:
    """Return the multiplication by the integer ``m`` on the curve."""
    return Combination([(m, identity_of(curve))], degree=m * m, trace=2 * m)


def dual_from_trace(phi: ExplicitIsogeny) -> ExplicitIsogeny:
    """Return the dual of an endomorphism ``phi``, as its trace minus itself."""
    terms = [(int(phi.trace()), identity_of(phi.domain())), (-1, phi)]
    return Combination(terms, phi.degree(), phi.trace())
