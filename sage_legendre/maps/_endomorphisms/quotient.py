"""
An endomorphism φ divided by an integer n, over a finite field whose characteristic is prime to n.

The quotient exists if and only if φ kills the points of order n. It sends P to φ(Q) for any Q with
nQ = P. So it needs no generators of the ring of endomorphisms, which may be far too large to find.
"""

from __future__ import annotations

from typing import NamedTuple

from ..._algebra.fields import Inclusion, PariField, extension, monic_factors
from ..._algebra.fields.towers import coordinates, from_coordinates
from ..._runtime.sage_names import (
    Element,
    EllipticCurve_generic,
    Gen,
    Integer,
    Parent,
    Polynomial,
    pari,
)
from ..._storage import Stored, stored_as
from .._formulas import x_map
from .._formulas.xy_map import Formulas, equation_in_y, separable_formulas
from .._hom.base import ExplicitIsogeny, check_size, formulas_of
from .._hom.combination import dual_from_trace
from .search import rational_endomorphisms


class _PointOverExtension(NamedTuple):
    """A point (x, y) over a larger field, with the inclusion of the smaller field in that one."""

    inclusion: Inclusion
    x: Element
    y: Element


def _point_above_root(curve: EllipticCurve_generic, irreducible: Polynomial) -> _PointOverExtension:
    """Return a point of the curve, over an extension, whose x is a root of ``irreducible``."""
    to_field_of_x, x = extension(irreducible)
    factor, _ = monic_factors(equation_in_y(curve, x))[0]
    to_field_of_y, y = extension(factor)
    return _PointOverExtension(to_field_of_x.then(to_field_of_y), to_field_of_y.map(x), y)


def kills_roots(phi: ExplicitIsogeny, irreducible: Polynomial) -> bool:
    """Tell whether the kernel of ``phi`` holds the points whose x is a root of ``irreducible``."""
    point = _point_above_root(phi.domain(), irreducible)
    return phi._image(point.x, point.y) is None


def is_divisible(phi: ExplicitIsogeny, n: Integer) -> bool:
    """Tell whether ``phi`` is n times an endomorphism: whether it kills all points that n kills."""
    factors = monic_factors(phi.domain().division_polynomial(n))
    return all(kills_roots(phi, factor) for factor, _ in factors)


def _preimage_in_subfield(value: Element, subfield: Parent, inclusion: Inclusion) -> Element:
    """Return the element of ``subfield`` that ``inclusion`` maps to ``value``."""
    if inclusion.field is subfield:
        return value
    one = pari(1).Mod(subfield.characteristic())

    def column(z: Element) -> Gen:
        """Return the coordinates of ``z`` over the prime field, as a PARI column."""
        return pari(coordinates(z)).Col() * one

    basis = inclusion.map(subfield.gen()).powers(subfield.degree())
    basis_matrix = pari([column(z) for z in basis]).matconcat()
    solution = basis_matrix.matinverseimage(column(value))
    return from_coordinates(subfield, iter(solution.lift()))


class Quotient(ExplicitIsogeny):
    """The endomorphism φ/n, which the caller knows to exist."""

    def __init__(self, phi: ExplicitIsogeny, n: Integer) -> None:
        self._dividend = phi
        self._divisor = n
        curve = phi.domain()
        mu = phi.scaling_factor() / n
        super().__init__(curve, curve, phi.degree() // n**2, mu, phi.trace() // n)

    def __reduce__(self) -> Stored:
        return stored_as("quotient", self._dividend, self._divisor)

    def _image(self, x: Element, y: Element) -> tuple[Element, Element] | None:
        """Return the coordinates of φ(Q) for a point Q with nQ = (x, y), or ``None`` for zero."""
        Q = self._division_point(x, y)
        image = self._dividend._image(Q.x, Q.y)
        if image is None:
            return None
        image_x, image_y = (_preimage_in_subfield(c, x.parent(), Q.inclusion) for c in image)
        return image_x, image_y

    def _division_point(self, x: Element, y: Element) -> _PointOverExtension:
        """Return a point Q with nQ = (x, y), over an extension of the field of x and y."""
        curve = self._domain
        pari_field = PariField(x.parent())
        top, bottom = pari_field.curve(curve).ellxn(self._divisor)  # x(nQ), as a function of x(Q)
        coefficients = pari_field.coefficients(top - pari_field.element(x) * bottom)
        factors = [factor for factor, _ in monic_factors(x.parent()["x"](coefficients))]
        smallest_factor = min(factors, key=lambda factor: factor.degree())
        inclusion, root_x, root_y = _point_above_root(curve, smallest_factor)

        # So far nQ = ±(x, y).
        larger_field = PariField(inclusion.field)
        pari_curve = larger_field.curve(curve)
        Q = larger_field.point((root_x, root_y))
        wanted = larger_field.point((inclusion.map(x), inclusion.map(y)))
        if pari_curve.ellmul(Q, self._divisor) != wanted:
            Q = pari_curve.ellneg(Q)
        return _PointOverExtension(
            inclusion, larger_field.sage_element(Q[0]), larger_field.sage_element(Q[1])
        )

    def _find_dual(self) -> ExplicitIsogeny:
        """Return the dual, as the trace minus this map."""
        return dual_from_trace(self)

    def _find_inseparable_degree(self) -> Integer:
        """Return the inseparable degree of φ, as the multiplication by n is separable."""
        return self._dividend.inseparable_degree()

    def _find_formulas(self) -> Formulas:
        """Return the formulas: from the multiplier if it fixes them, and else by a search."""
        check_size(self)
        curve = self._domain
        degree = int(self._degree)
        if x_map.series_works(curve.base_ring(), degree):
            cubic = x_map.cubic_of_curve(curve)
            h = x_map.find(cubic, cubic, self._mu, degree)
            if h is not None:
                return separable_formulas(h, self._mu, curve, curve)
        else:
            for psi in rational_endomorphisms(curve, degree, [int(self.trace())]):
                if self._divisor * psi == self._dividend:
                    return formulas_of(psi)
        raise ArithmeticError("no formulas were found for a quotient that exists")
