"""
The formulas of a sum of endomorphisms, from the group law on series at infinity.

The image of the generic point (x, y) is (X, U·y + V), for three Laurent series in 1/x over a finite
field. PARI tracks their precision. Enough terms fix the rational functions, so the cost follows
the degree of the sum and not the degrees of the partial sums.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..._algebra.fields import PariField
from ..._runtime.progress import progress
from ..._runtime.sage_names import Element, EllipticCurve_generic, Gen, Polynomial, pari
from . import pade
from .x_map import cubic_of_curve, from_fraction
from .xy_map import Formulas, from_functions, of_separable

_Point = tuple[Gen, Gen, Gen]
_Z = pari("'x")  # stands for 1/x


class _Imprecise(Exception):
    """Too many terms have cancelled."""


def _inverse(series: Gen) -> Gen:
    if series == 0:
        raise _Imprecise
    return 1 / series


class _Law:
    """The group law, to a number of terms."""

    def __init__(self, curve: EllipticCurve_generic, terms: int) -> None:
        self.bridge, self.error = PariField(curve.base_ring()), pari(f"O('x^{terms})")
        self.a1, self.a2, self.a3, self.a4, _ = map(self.bridge.element, curve.a_invariants())
        cubic, line = curve.hyperelliptic_polynomials()
        self.cubic, self.line = self.series(cubic), self.series(line)
        self.inverse_norm = _inverse(self.series(4 * cubic + line**2))

    def series(self, f: Polynomial) -> Gen:
        if not f:
            return self.error * self.bridge.one
        return (self.bridge.polynomial(f.list()[::-1]) + self.error) * _Z ** -int(f.degree())

    def point(self, formulas: Formulas) -> _Point:
        h, u, v, w = formulas
        scale = _inverse(self.series(w))
        image = self.series(h.numerator) * _inverse(self.series(h.denominator()))
        return image, self.series(u) * scale, self.series(v) * scale

    def negative(self, point: _Point) -> _Point:
        x, u, v = point
        return x, -u, -v - self.a1 * x - self.a3

    def _third(self, point: _Point, other: Gen, a: Gen, b: Gen) -> _Point:
        """Add along the line of slope a·y + b. In the new x the terms with y cancel."""
        x, u, v = point
        new = a * a * self.cubic + b * (b + self.a1) - self.a2 - x - other
        return self.negative((new, u + a * (new - x), v + b * (new - x)))

    def double(self, point: _Point) -> _Point:
        x, u, v = point
        top = (3 * x + 2 * self.a2) * x + self.a4 - self.a1 * v
        scale = _inverse(u) * self.inverse_norm
        a = (2 * top + self.a1 * u * self.line) * scale
        return self._third(point, x, a, (top * self.line - 2 * self.a1 * u * self.cubic) * scale)

    def add(self, point: _Point, other: _Point) -> _Point:
        scale = _inverse(other[0] - point[0])
        a, b = ((other[i] - point[i]) * scale for i in (1, 2))
        return self._third(point, other[0], a, b)

    def multiple(self, c: int, point: _Point) -> _Point:
        total = point
        for bit in bin(abs(c))[3:]:
            total = self.add(self.double(total), point) if bit == "1" else self.double(total)
        return total if c > 0 else self.negative(total)

    def _known(self, series: Gen, terms: int) -> Gen:
        """Cut a series without poles to a polynomial of this many terms."""
        if series.serprec("x") < terms:
            raise _Imprecise
        return (series + pari(f"O('x^{terms})")).truncate()

    def _reversed(self, polynomial: Gen, degree: int) -> Polynomial:
        coefficients = [self.bridge.back(c) for c in polynomial.Vecrev(degree + 1)]
        return self.bridge.field["x"](coefficients[::-1])

    def fraction(self, series: Gen, degree: int) -> tuple[Polynomial, Polynomial]:
        """Return the rational function of this degree with a pole at infinity, by Padé's method."""
        pole, terms = -int(_inverse(_inverse(series)).valuation(_Z)), 2 * degree + 1
        known = self._known(series * _Z**pole, terms)
        top, bottom = pade.approximant(known, terms)
        return self._reversed(top, degree), self._reversed(bottom, degree - pole)

    def polynomial(self, series: Gen, degree: int) -> Polynomial:
        """Return the polynomial in x, of at most this degree, that a series is."""
        return self._reversed(self._known(series * _Z**degree, degree + 1), degree)


def formulas_of_sum(
    curve: EllipticCurve_generic,
    terms: Sequence[tuple[int, Formulas]],
    degree: int,
    mu: Element,
    cancels: Callable[[int, int], bool],
) -> Formulas:
    """
    Return the formulas of Σ c·φ, which has this degree and multiplier.

    Where the series cannot tell, ``cancels(i, sign)`` must: whether the terms before the one of
    index i, and ``sign`` times that one, add up to zero.
    """
    precision = 2 * degree + 16
    while True:
        law, total = _Law(curve, precision), None
        try:
            for index, (c, formulas) in enumerate(progress(terms, "terms")):
                point = law.multiple(c, law.point(formulas))
                if total is None:
                    total = point
                elif total[0] != point[0]:
                    total = law.add(total, point)
                elif cancels(index, -1):
                    total = law.double(point)
                elif cancels(index, 1):
                    total = None
                else:
                    raise _Imprecise
            assert total is not None
            top, bottom = law.fraction(total[0], degree)
            if mu and curve.base_ring().characteristic() != 2:
                h = from_fraction(top, bottom, cubic_of_curve(curve))
                return of_separable(h, mu, curve, curve)
            square = bottom**2  # it clears the denominators of U and V
            u, v = (law.polynomial(f * law.series(square), 2 * degree) for f in total[1:])
            return from_functions(top / bottom, u / square, v / square)
        except _Imprecise:
            precision *= 2
