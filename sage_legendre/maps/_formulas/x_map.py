"""
The map h of the x-line under an isogeny, from the two curves and the multiplier.

A curve is y² = F(x) for a monic cubic F. Every map returned has been checked exactly against
F·h′² = μ²·G(h), which is what makes (x, y) ↦ (h, y·h′/μ) an isogeny.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

from ..._algebra.fields import Inclusion, PariField, roots_in_field
from ..._algebra.fields.number_fields import are_coprime
from ..._algebra.polynomials import fraction, homogeneous_value, monic_root, product_of
from ..._runtime.sage_names import (
    Element,
    EllipticCurve_generic,
    FiniteField,
    FractionFieldElement,
    Parent,
    Polynomial,
    prod,
)
from . import pade, power_series

_EQUATIONS = 3


class XMap(NamedTuple):
    """h = P/(f1·B²) in lowest terms, where f1 vanishes at the 2-torsion in the kernel."""

    numerator: Polynomial
    simple: Polynomial
    square: Polynomial

    def denominator(self) -> Polynomial:
        return product_of(self.square, self.square, self.simple)

    def slope(self) -> Polynomial:
        """Return the numerator of h′ over f1²·B³."""
        p, f, b = self
        inner = f.derivative() * b + 2 * f * b.derivative()
        return product_of(p.derivative(), f * b) - product_of(p, inner)

    def function(self) -> FractionFieldElement:
        return fraction(self.numerator, self.denominator())

    def over(self, inclusion: Inclusion) -> XMap:
        return XMap(*map(inclusion.polynomial, self))

    def after(self, top: Polynomial, bottom: Polynomial, source: Polynomial) -> XMap:
        """Return h ∘ (top/bottom), for a separable map from the curve with the cubic ``source``."""
        degree = self.numerator.degree()
        numerator = homogeneous_value(self.numerator, top, bottom)
        denominator = homogeneous_value(self.denominator(), top, bottom, degree)
        return from_fraction(numerator, denominator, source)


def from_fraction(top: Polynomial, bottom: Polynomial, source: Polynomial) -> XMap:
    """Split the denominator of a separable isogeny's map, given in lowest terms."""
    top, bottom = top / bottom.leading_coefficient(), bottom.monic()
    simple = bottom.gcd(source).monic()
    return XMap(bottom.parent()(top), simple, monic_root(bottom // simple))


def cubic_of_curve(curve: EllipticCurve_generic) -> Polynomial:
    """Return F with (y + (a₁x + a₃)/2)² = F(x)."""
    b2, b4, b6, _ = curve.b_invariants()
    return curve.base_ring()["x"]([b6 / 4, b4 / 2, b2 / 4, 1])


def series_works(field: Parent, degree: int) -> bool:
    """Tell whether the series exists, and a map of this degree is fixed by its multiplier."""
    return not 0 < field.characteristic() <= 4 * degree + 2 * _EQUATIONS + 1


def _solves(h: XMap, source: Polynomial, target: Polynomial, mu: Element) -> bool:
    """Check F·h′² = μ²·G(h)."""
    top, bottom, slope = h.numerator, h.denominator(), h.slope()
    image = product_of(product_of(top, top), top + target[2] * bottom)
    image += product_of(product_of(bottom, bottom), target[1] * top + target[0] * bottom)
    return bool(product_of(slope, slope, source) == mu**2 * h.simple * image)


def _in_lowest_terms(h: XMap) -> bool:
    return are_coprime(h.numerator, h.simple * h.square)


def is_isogeny(h: XMap, source: Polynomial, target: Polynomial, mu: Element) -> bool:
    return _solves(h, source, target, mu) and _in_lowest_terms(h)


def _simple_parts(source: Polynomial, degree: int) -> list[Polynomial]:
    """List what f1 can be: the kernel holds no 2-torsion point, one, or all three."""
    if degree % 2:
        return [source.parent().one()]
    x = source.parent().gen()
    whole = [source] if degree % 4 == 0 else []
    return whole + [x - e for e in roots_in_field(source)]


def _expansion(source: Polynomial, target: Polynomial, mu: Element, terms: int) -> list[Element]:
    return power_series.map_series(source.list()[::-1], target.list()[::-1], mu, terms)


def _with_pole_sum(
    source: Polynomial, target: Polynomial, mu: Element, degree: int, s: Element
) -> Iterator[XMap]:
    """Yield the solutions whose poles add up to ``s``. They may not be in lowest terms."""
    ring = source.parent()
    series = _expansion(source, target, mu, (degree + 1) // 2 + 1)
    sums = power_series.denominator_power_sums(source.list()[::-1], series, degree, s)
    for simple in _simple_parts(source, degree):
        b = power_series.square_part(sums, simple.list()[::-1])
        count = (degree - 1 - simple.degree()) // 2 + 1
        if any(b[count:]):
            continue
        square = ring(b[:count][::-1])
        # H = Dx + c₁ − s − 2F·L′ − F′·L for L = Q′/Q = M/(f1·B).
        m = simple.derivative() * square + 2 * simple * square.derivative()
        radical, rest = simple * square, source // simple
        outer = (degree * ring.gen() + series[1] - s) * radical - source.derivative() * m
        inner = product_of(m.derivative(), radical) - product_of(m, radical.derivative())
        top = product_of(outer, square) - 2 * rest * inner
        h = XMap(top * ~(mu**2), simple, square)
        if _solves(h, source, target, mu):
            yield h


def known_map(source: Polynomial, target: Polynomial, mu: Element, degree: int, s: Element) -> XMap:
    """
    Return the map of an isogeny that is known to exist, given its centred pole sum.

    No isogeny of a lower degree has the same multiplier, so the map is in lowest terms.
    """
    for h in _with_pole_sum(source, target, mu, degree, s - (degree - 1) * source[2] / 3):
        return h
    raise ArithmeticError("the series gave no map for an isogeny that exists")


def find(source: Polynomial, target: Polynomial, mu: Element, degree: int) -> XMap | None:
    """Return the map of this degree and multiplier, if there is one."""
    finite = isinstance(source.base_ring(), FiniteField)
    for s in (_sums_by_pade if finite else _sums_by_gcd)(source, target, mu, degree):
        for h in filter(_in_lowest_terms, _with_pole_sum(source, target, mu, degree, s)):
            return h
    return None


def _sums_by_gcd(
    source: Polynomial, target: Polynomial, mu: Element, degree: int
) -> Iterator[Element]:
    """Solve b_(d+1) = b_(d+2) = … = 0 for s. Unlike Padé's method, this has no swell."""
    s = source.base_ring()["s"].gen()
    series = _expansion(source, target, mu, (degree + 1) // 2 + _EQUATIONS)
    sums = power_series.denominator_power_sums(source.list()[::-1], series, degree, s)
    for simple in _simple_parts(source, degree):
        equations = power_series.square_part(sums, simple.list()[::-1])[
            (degree + 1 - simple.degree()) // 2 :
        ]
        common = reduce(lambda f, g: f.gcd(g) if f.degree() > 1 else f, equations)
        yield from (
            [-common[0] / common[1]] if common.degree() == 1 else common.roots(multiplicities=False)
        )


def _sums_by_pade(
    source: Polynomial, target: Polynomial, mu: Element, degree: int
) -> Iterator[Element]:
    """Read s off the denominator of Padé's approximant to H − x, in quasi-linear time."""
    bridge = PariField(source.base_ring())
    tail = bridge.polynomial(_expansion(source, target, mu, 2 * degree)[1:])
    if not tail:
        yield bridge.field.zero()
        return
    _, denominator = pade.approximant(tail, 2 * degree - 1)
    first, second = (bridge.back(denominator.polcoef(i, "x")) for i in (0, 1))
    if first:
        yield -second / first


def centred_pole_sum(h: XMap, source: Polynomial) -> Element:
    """Return the sum of the poles of h, with multiplicity, on the model whose cubic has no x²."""
    total = sum(m * f[f.degree() - 1] for m, f in enumerate(h[1:], 1) if f.degree())
    return (h.numerator.degree() - 1) * source[2] / 3 - total


def ramification(
    h: XMap, source_lam: Element, lam: Element
) -> list[tuple[Polynomial, Polynomial]] | None:
    """
    Return (f0, A), (f1, B), (f2, C), (f3, E) for a map between Legendre curves.

    The answer is ``None`` unless the identities hold: over 0, ∞, 1 and λ, the points 0, 1 and
    ``source_lam`` are simple and all other finite points are double.
    """
    x, top, bottom = h.numerator.parent().gen(), h.numerator, h.denominator()
    parts = []
    for fibre in (top, bottom, top - bottom, top - lam * bottom):
        fibre = fibre.monic()
        simple = prod((x - e for e in (0, 1, source_lam) if fibre(e) == 0), x**0)
        root = monic_root(fibre // simple)
        if product_of(root, root, simple) != fibre:
            return None
        parts.append((simple, root))
    return parts if sum(simple.degree() for simple, _ in parts) == 3 else None
