"""
The formulas of a sum of endomorphisms, from the group law on series at infinity.

The image of the generic point (x, y) is (X, U·y + V), for three Laurent series in 1/x over a finite
field. PARI tracks their precision. Enough terms fix the rational functions, so the cost follows
the degree of the sum and not the degrees of the partial sums.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..._algebra.fields import PariField
from ..._runtime.progress import progress
from ..._runtime.sage_names import Element, EllipticCurve_generic, Gen, Polynomial, pari
from . import pade
from .x_map import cubic_of_curve, from_fraction
from .xy_map import Formulas, from_functions, separable_formulas

_Z = pari("'x")  # stands for 1/x
_SPARE_TERMS = 16  # beyond those that fix the result, as some cancel in the group law


class _SeriesPoint(NamedTuple):
    """The point (x, u·y + v), where x, u and v are Laurent series and y is the generic ordinate."""

    x: Gen
    u: Gen
    v: Gen


class _TooFewTerms(Exception):
    """So many terms of a series have cancelled that the work must restart with more."""


def _inverse(series: Gen) -> Gen:
    """Return 1/series, or raise ``_TooFewTerms`` if all known terms of the series are zero."""
    if series == 0:
        raise _TooFewTerms
    return 1 / series


def _truncation(series: Gen, terms: int) -> Gen:
    """Return the polynomial of the first ``terms`` terms of a series without poles, if known."""
    if series.serprec("x") < terms:
        raise _TooFewTerms
    return (series + pari(f"O('x^{terms})")).truncate()


class _SeriesGroupLaw:
    """The group law of a curve y² + line(x)·y = cubic(x), on series with so many ``terms``."""

    def __init__(self, curve: EllipticCurve_generic, terms: int) -> None:
        self.pari_field = PariField(curve.base_ring())
        self.error_term = pari(f"O('x^{terms})")
        self.a1, self.a2, self.a3, self.a4, _ = map(self.pari_field.element, curve.a_invariants())
        cubic, line = curve.hyperelliptic_polynomials()
        self.cubic = self.series(cubic)
        self.line = self.series(line)
        # This is 1/(2y + line)², with which the slope of a tangent is made linear in y.
        self.inverse_norm = _inverse(self.series(4 * cubic + line**2))

    def series(self, polynomial: Polynomial) -> Gen:
        """Return a polynomial in x as a Laurent series in 1/x."""
        if not polynomial:
            return self.error_term * self.pari_field.one
        reverse = self.pari_field.polynomial(polynomial.list()[::-1])
        return (reverse + self.error_term) * _Z ** -int(polynomial.degree())

    def generic_image(self, formulas: Formulas) -> _SeriesPoint:
        """Return the image of the generic point under the map with these formulas."""
        h, u, v, w = formulas
        inverse_w = _inverse(self.series(w))
        x = self.series(h.numerator) * _inverse(self.series(h.denominator()))
        return _SeriesPoint(x, self.series(u) * inverse_w, self.series(v) * inverse_w)

    def negative(self, point: _SeriesPoint) -> _SeriesPoint:
        """Return the negative of a point."""
        x, u, v = point
        return _SeriesPoint(x, -u, -v - self.a1 * x - self.a3)

    def _add_along_line(self, point: _SeriesPoint, other_x: Gen, a: Gen, b: Gen) -> _SeriesPoint:
        """Return ``point`` plus the point above ``other_x`` on the line of slope ay + b."""
        x, u, v = point
        # In the x-coordinate of the third point on the line, the terms with y cancel.
        third_x = a * a * self.cubic + b * (b + self.a1) - self.a2 - x - other_x
        run = third_x - x
        return self.negative(_SeriesPoint(third_x, u + a * run, v + b * run))

    def double(self, point: _SeriesPoint) -> _SeriesPoint:
        """Return twice a point, by its tangent, whose slope is a·y + b."""
        x, u, v = point
        numerator = (3 * x + 2 * self.a2) * x + self.a4 - self.a1 * v
        scale = _inverse(u) * self.inverse_norm
        a = (2 * numerator + self.a1 * u * self.line) * scale
        b = (numerator * self.line - 2 * self.a1 * u * self.cubic) * scale
        return self._add_along_line(point, x, a, b)

    def add(self, point: _SeriesPoint, other: _SeriesPoint) -> _SeriesPoint:
        """Return the sum of two points with different x, by their chord, of slope a·y + b."""
        inverse_run = _inverse(other.x - point.x)
        a = (other.u - point.u) * inverse_run
        b = (other.v - point.v) * inverse_run
        return self._add_along_line(point, other.x, a, b)

    def multiple(self, n: int, point: _SeriesPoint) -> _SeriesPoint:
        """Return n times a point, for a nonzero integer n, by doubling and adding."""
        total = point
        for bit in f"{abs(n):b}"[1:]:
            total = self.double(total)
            if bit == "1":
                total = self.add(total, point)
        return total if n > 0 else self.negative(total)

    def _polynomial_in_x(self, polynomial: Gen, degree: int) -> Polynomial:
        """Return x^degree times a PARI polynomial in 1/x, as a Sage polynomial in x."""
        coefficients = [self.pari_field.sage_element(c) for c in polynomial.Vecrev(degree + 1)]
        return self.pari_field.field["x"](coefficients[::-1])

    def to_fraction(self, series: Gen, degree: int) -> tuple[Polynomial, Polynomial]:
        """
        Return the numerator and denominator of the function of this degree with this expansion.

        The function has a pole at infinity, and is found as a Padé approximant.
        """
        if series == 0:
            raise _TooFewTerms
        pole_order = -int(series.valuation(_Z))
        terms = 2 * degree + 1
        top, bottom = pade.approximant(_truncation(series * _Z**pole_order, terms), terms)
        numerator = self._polynomial_in_x(top, degree)
        denominator = self._polynomial_in_x(bottom, degree - pole_order)
        return numerator, denominator

    def to_polynomial(self, series: Gen, degree: int) -> Polynomial:
        """Return the polynomial in x, of at most this degree, whose expansion is ``series``."""
        reverse = _truncation(series * _Z**degree, degree + 1)
        return self._polynomial_in_x(reverse, degree)


def formulas_of_sum(
    curve: EllipticCurve_generic,
    terms: Sequence[tuple[int, Formulas]],
    degree: int,
    mu: Element,
    cancels: Callable[[int, int], bool],
) -> Formulas:
    """
    Return the formulas of Σ c·φ over the ``terms`` (c, φ), given its degree and multiplier.

    Series of finite precision cannot prove two maps equal. So ``cancels(i, sign)`` must tell
    whether the terms before the one of index i, and ``sign`` times that one, add up to zero.
    """
    precision = 2 * degree + _SPARE_TERMS
    while True:
        law = _SeriesGroupLaw(curve, precision)
        try:
            image = _generic_image_of_sum(law, terms, cancels)
            return _formulas_from_series(curve, law, image, degree, mu)
        except _TooFewTerms:
            precision *= 2


def _generic_image_of_sum(
    law: _SeriesGroupLaw,
    terms: Sequence[tuple[int, Formulas]],
    cancels: Callable[[int, int], bool],
) -> _SeriesPoint:
    """Return the image of the generic point under Σ c·φ ≠ 0, with ``formulas_of_sum``'s terms."""
    total = None  # stands for zero
    for index, (coefficient, formulas) in enumerate(progress(terms, "terms")):
        point = law.multiple(coefficient, law.generic_image(formulas))
        if total is None:
            total = point
        elif total.x != point.x:
            total = law.add(total, point)
        elif cancels(index, -1):
            total = law.double(point)
        elif cancels(index, 1):
            total = None
        else:
            raise _TooFewTerms
    assert total is not None
    return total


def _formulas_from_series(
    curve: EllipticCurve_generic,
    law: _SeriesGroupLaw,
    image: _SeriesPoint,
    degree: int,
    mu: Element,
) -> Formulas:
    """Return the formulas of the map of this degree and multiplier with this generic ``image``."""
    top, bottom = law.to_fraction(image.x, degree)
    if mu and curve.base_ring().characteristic() != 2:
        h = from_fraction(top, bottom, cubic_of_curve(curve))
        return separable_formulas(h, mu, curve, curve)

    common_denominator = bottom**2  # of U and V
    expansion = law.series(common_denominator)
    u = law.to_polynomial(image.u * expansion, 2 * degree)
    v = law.to_polynomial(image.v * expansion, 2 * degree)
    return from_functions(top / bottom, u / common_denominator, v / common_denominator)
