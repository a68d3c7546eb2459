"""The Frobenius isogeny, which raises both coordinates to a power of the characteristic."""

from __future__ import annotations

from math import gcd

from ..._algebra.fields import frobenius
from ..._algebra.polynomials import fraction
from ..._runtime.sage_names import (
    Element,
    EllipticCurve,
    EllipticCurve_generic,
    FractionFieldElement,
    Integer,
    Polynomial,
    PolynomialRing,
)
from ..._storage import Stored, stored_as
from .._formulas.x_map import XMap
from .._formulas.xy_map import Formulas
from .._points import counting
from .base import ExplicitIsogeny, check_size
from .combination import dual_from_trace


class Frobenius(ExplicitIsogeny):
    """
    The map (x, y) ↦ (x^q, y^q) to the conjugate curve, for q = p^exponent.

    Its dual is found as trace minus itself. So if the curves differ, the map must stay inside a
    ``Combination``, which records the trace of a whole loop.
    """

    def __init__(self, curve: EllipticCurve_generic, exponent: int) -> None:
        self._exponent = int(exponent)
        field = curve.base_ring()
        q = field.characteristic() ** exponent
        codomain = EllipticCurve(field, [a**q for a in curve.a_invariants()])
        counting.share_order(curve, codomain)
        super().__init__(curve, codomain, degree=q, mu=field.zero())

    def __reduce__(self) -> Stored:
        return stored_as("frobenius", self._domain, self._exponent)

    def _image(self, x: Element, y: Element) -> tuple[Element, Element]:
        """Return (x^q, y^q)."""
        return x**self._degree, y**self._degree

    def _find_inseparable_degree(self) -> Integer:
        """Return the whole degree q, as the map is purely inseparable."""
        return self._degree

    def _preimage(self, abscissas: Polynomial) -> Polynomial:
        """Return the polynomial whose roots are the q-th roots of those of ``abscissas``."""
        return frobenius(self.base_ring(), -self._exponent).polynomial(abscissas)

    def _find_trace(self) -> Integer:
        """
        Return the trace, from a count of points where that is possible.

        As the map is an endomorphism, the curve lies over a subfield whose Frobenius has this map
        as a power. The count is used if that is the prime field or the whole field.
        """
        field = self.base_ring()
        subfield_degree = gcd(self._exponent, field.degree())
        if subfield_degree == field.degree():
            curve = self._domain
        elif subfield_degree == 1:
            prime_field = field.prime_subfield()
            curve = EllipticCurve([prime_field(a) for a in self._domain.a_invariants()])
        else:
            return super()._find_trace()
        trace = counting.frobenius_trace(curve)
        exponent = self._exponent // subfield_degree
        return counting.power_trace(trace, curve.base_ring().order(), exponent)

    def _find_dual(self) -> ExplicitIsogeny:
        """Return the dual, as the trace minus this map."""
        return dual_from_trace(self)

    def rational_maps(self) -> tuple[FractionFieldElement, FractionFieldElement]:
        """Return the rational functions x^q and y^q, not reduced by the equation of the curve."""
        check_size(self)
        ring = PolynomialRing(self.base_ring(), "x,y")
        x, y = ring.gens()
        return fraction(x**self._degree, ring.one()), fraction(y**self._degree, ring.one())

    def _find_formulas(self) -> Formulas:
        """Return the formulas, with y^q written as u·y + v by the equation y² = cubic − line·y."""
        check_size(self)
        cubic, line = self._domain.hyperelliptic_polynomials()
        ring = cubic.parent()
        one = ring.one()
        u, v = one, ring.zero()
        for bit in self._degree.binary()[1:]:
            u, v = u * (2 * v - u * line), v * v + u * u * cubic  # square
            if bit == "1":
                u, v = v - u * line, u * cubic  # multiply by y
        x_to_the_q = one << self._degree
        return Formulas(XMap(x_to_the_q, one, one), u, v, one)
