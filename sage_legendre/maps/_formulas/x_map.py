"""
The map h of the x-line under an isogeny, from the two curves and the multiplier μ.

The curves are y² = F(x) and y² = G(x), for monic cubics F and G, which the functions here take as
``source`` and ``target``. Every map returned has been checked exactly against F·h′² = μ²·G(h),
which is what makes (x, y) ↦ (h, y·h′/μ) an isogeny.

The *pole sum* s of h is the sum of its finite poles, with multiplicity. It is *centred* if it is
taken after the translation of x that removes the term x² from F.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ..._algebra.fields import Inclusion, PariField, roots_in_field
from ..._algebra.fields.number_fields import are_coprime
from ..._algebra.polynomials import fraction, homogeneous_value, monic_square_root, product_of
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

_EQUATIONS = 3  # so many coefficients past the degree of B are set to zero, to solve for s


class XMap(NamedTuple):
    """
    The rational function h = P/(f1·B²) in lowest terms, by which an isogeny acts on x.

    The fields are P, f1 and B. The roots of f1 are the x of the points of order 2 in the kernel,
    and those of B are the x of its other points.
    """

    numerator: Polynomial
    simple: Polynomial
    square: Polynomial

    def denominator(self) -> Polynomial:
        """Return f1·B²."""
        return product_of(self.square, self.square, self.simple)

    def derivative_numerator(self) -> Polynomial:
        """Return the polynomial h′·f1²·B³."""
        P, f1, B = self
        from_denominator = f1.derivative() * B + 2 * f1 * B.derivative()
        return product_of(P.derivative(), f1 * B) - product_of(P, from_denominator)

    def function(self) -> FractionFieldElement:
        """Return h as an element of Sage's field of rational functions."""
        return fraction(self.numerator, self.denominator())

    def over(self, inclusion: Inclusion) -> XMap:
        """Return h with its coefficients mapped to another field by ``inclusion``."""
        return XMap(*map(inclusion.polynomial, self))

    def after(self, top: Polynomial, bottom: Polynomial, source: Polynomial) -> XMap:
        """Return h ∘ (top/bottom), for a separable map from the curve with the cubic ``source``."""
        degree = self.numerator.degree()
        numerator = homogeneous_value(self.numerator, top, bottom)
        denominator = homogeneous_value(self.denominator(), top, bottom, degree)
        return from_fraction(numerator, denominator, source)


def from_fraction(top: Polynomial, bottom: Polynomial, source: Polynomial) -> XMap:
    """Return the map top/bottom of a separable isogeny, given in lowest terms, as an ``XMap``."""
    numerator = top / bottom.leading_coefficient()
    denominator = bottom.monic()
    simple = denominator.gcd(source).monic()
    square = monic_square_root(denominator // simple)
    return XMap(denominator.parent()(numerator), simple, square)


def cubic_of_curve(curve: EllipticCurve_generic) -> Polynomial:
    """Return the monic cubic F for which the curve is (y + (a₁x + a₃)/2)² = F(x)."""
    b2, b4, b6, _ = curve.b_invariants()
    return curve.base_ring()["x"]([b6 / 4, b4 / 2, b2 / 4, 1])


def series_works(field: Parent, degree: int) -> bool:
    """
    Tell whether the characteristic of ``field`` is 0 or large enough for maps of this degree.

    If so, the power series of such a map exists, and the map is fixed by its multiplier.
    """
    p = field.characteristic()
    return bool(p == 0 or p > 4 * degree + 2 * _EQUATIONS + 1)


def _solves_equation(h: XMap, source: Polynomial, target: Polynomial, mu: Element) -> bool:
    """Tell whether F·h′² = μ²·G(h), where F is ``source`` and G is ``target``."""
    top, bottom = h.numerator, h.denominator()
    slope = h.derivative_numerator()
    # This is bottom³·G(h).
    target_at_h = product_of(product_of(top, top), top + target[2] * bottom)
    target_at_h += product_of(product_of(bottom, bottom), target[1] * top + target[0] * bottom)
    return bool(product_of(slope, slope, source) == mu**2 * h.simple * target_at_h)


def _is_in_lowest_terms(h: XMap) -> bool:
    """Tell whether the numerator and the denominator of ``h`` are coprime."""
    return are_coprime(h.numerator, h.simple * h.square)


def is_isogeny(h: XMap, source: Polynomial, target: Polynomial, mu: Element) -> bool:
    """Tell whether ``h`` is in lowest terms, and is the map of an isogeny with multiplier μ."""
    return _solves_equation(h, source, target, mu) and _is_in_lowest_terms(h)


def _possible_simple_parts(source: Polynomial, degree: int) -> list[Polynomial]:
    """List what f1 can be in this degree: the kernel has no point of order 2, one, or all three."""
    if degree % 2:
        return [source.parent().one()]
    x = source.parent().gen()
    linear_factors = [x - root for root in roots_in_field(source)]
    if degree % 4 == 0:
        return [source, *linear_factors]
    return linear_factors


def _leading_first(polynomial: Polynomial) -> list[Element]:
    """Return the coefficients of a polynomial, starting with the leading one."""
    return polynomial.list()[::-1]


def _expansion(source: Polynomial, target: Polynomial, mu: Element, terms: int) -> list[Element]:
    """Return the first ``terms`` coefficients c_n of μ²h = Σ c_n x^(1−n), for these two cubics."""
    return power_series.map_series(_leading_first(source), _leading_first(target), mu, terms)


def _maps_with_pole_sum(
    source: Polynomial, target: Polynomial, mu: Element, degree: int, s: Element
) -> Iterator[XMap]:
    """
    Yield the solutions h of F·h′² = μ²·G(h) of this degree whose poles add up to ``s``.

    They may not be in lowest terms.
    """
    ring = source.parent()
    series = _expansion(source, target, mu, (degree + 1) // 2 + 1)
    sums = power_series.denominator_power_sums(_leading_first(source), series, degree, s)
    for simple in _possible_simple_parts(source, degree):
        coefficients = power_series.square_part(sums, _leading_first(simple))
        length = (degree - 1 - simple.degree()) // 2 + 1
        if any(coefficients[length:]):  # B is no polynomial
            continue
        square = ring(coefficients[:length][::-1])
        linear_part = degree * ring.gen() + series[1] - s
        scaled_numerator = _numerator_from_poles(source, simple, square, linear_part)
        h = XMap(scaled_numerator * ~(mu**2), simple, square)
        if _solves_equation(h, source, target, mu):
            yield h


def _numerator_from_poles(
    source: Polynomial, simple: Polynomial, square: Polynomial, linear_part: Polynomial
) -> Polynomial:
    """
    Return the numerator of H = μ²h over the denominator Q = simple·square².

    With F = ``source`` and L = Q′/Q, Kohel's formula is H = (Dx + c₁ − s) − F′·L − 2F·L′. Its first
    summand is ``linear_part``.
    """
    radical = simple * square
    M = simple.derivative() * square + 2 * simple * square.derivative()  # L = M/radical
    # The first two summands of H are over the radical, and L′ is over the square of the radical.
    first_summands = linear_part * radical - source.derivative() * M
    derivative_of_L = product_of(M.derivative(), radical) - product_of(M, radical.derivative())
    return product_of(first_summands, square) - 2 * (source // simple) * derivative_of_L


def map_from_pole_sum(
    source: Polynomial, target: Polynomial, mu: Element, degree: int, centred_sum: Element
) -> XMap:
    """
    Return the map of an isogeny that is known to exist, given its centred pole sum.

    No isogeny of a lower degree has the same multiplier, so the map is in lowest terms.
    """
    pole_sum = centred_sum - (degree - 1) * source[2] / 3
    for h in _maps_with_pole_sum(source, target, mu, degree, pole_sum):
        return h
    raise ArithmeticError("the series gave no map for an isogeny that exists")


def find(source: Polynomial, target: Polynomial, mu: Element, degree: int) -> XMap | None:
    """Return the map of the isogeny of this degree and multiplier, or ``None`` if there is none."""
    if isinstance(source.base_ring(), FiniteField):
        candidates = _pole_sums_by_pade(source, target, mu, degree)
    else:
        candidates = _pole_sums_by_gcd(source, target, mu, degree)
    for pole_sum in candidates:
        for h in _maps_with_pole_sum(source, target, mu, degree, pole_sum):
            if _is_in_lowest_terms(h):
                return h
    return None


def _pole_sums_by_gcd(
    source: Polynomial, target: Polynomial, mu: Element, degree: int
) -> Iterator[Element]:
    """
    Yield candidates for the pole sum s of the map of this degree and multiplier, by a gcd.

    The coefficients b_(d+1), b_(d+2), … of B past its degree d are polynomials in s, and must
    vanish. Unlike Padé's method, this does not make the numbers swell in characteristic 0.
    """
    s = source.base_ring()["s"].gen()
    series = _expansion(source, target, mu, (degree + 1) // 2 + _EQUATIONS)
    sums = power_series.denominator_power_sums(_leading_first(source), series, degree, s)
    for simple in _possible_simple_parts(source, degree):
        coefficients = power_series.square_part(sums, _leading_first(simple))
        length = (degree - 1 - simple.degree()) // 2 + 1
        common, *other_equations = coefficients[length:]
        for equation in other_equations:
            if common.degree() > 1:
                common = common.gcd(equation)
        if common.degree() == 1:
            yield -common[0] / common[1]
        else:
            yield from common.roots(multiplicities=False)


def _pole_sums_by_pade(
    source: Polynomial, target: Polynomial, mu: Element, degree: int
) -> Iterator[Element]:
    """
    Yield the only candidate, if any, for the pole sum of the map of this degree and multiplier.

    It is read off the denominator of the Padé approximant to μ²h − x, in quasi-linear time. The
    field must be finite.
    """
    pari_field = PariField(source.base_ring())
    series = _expansion(source, target, mu, 2 * degree)
    tail = pari_field.polynomial(series[1:])
    if not tail:
        yield pari_field.field.zero()
        return
    _, denominator = pade.approximant(tail, 2 * degree - 1)
    # The denominator is in 1/x, so its lowest coefficients are the leading ones in x.
    leading = pari_field.sage_element(denominator.polcoef(0, "x"))
    second = pari_field.sage_element(denominator.polcoef(1, "x"))
    if leading:
        yield -second / leading


def _root_sum(monic: Polynomial) -> Element:
    """Return the sum of the roots of a monic polynomial."""
    degree = monic.degree()
    return -monic[degree - 1] if degree else 0


def centred_pole_sum(h: XMap, source: Polynomial) -> Element:
    """Return the sum of the poles of h, with multiplicity, on the model whose cubic has no x²."""
    pole_sum = _root_sum(h.simple) + 2 * _root_sum(h.square)
    pole_count = h.numerator.degree() - 1
    return pole_count * source[2] / 3 + pole_sum


def ramification(
    h: XMap, source_lam: Element, lam: Element
) -> list[tuple[Polynomial, Polynomial]] | None:
    """
    Return (f0, A), (f1, B), (f2, C), (f3, E) for a map ``h`` between Legendre curves, or ``None``.

    The fibres of h over 0, ∞, 1 and ``lam`` are f0·A², f1·B², f2·C² and f3·E². The answer is
    ``None`` unless the points 0, 1 and ``source_lam`` are simple in these fibres, and all other
    finite points are double.
    """
    ring = h.numerator.parent()
    x = ring.gen()
    top, bottom = h.numerator, h.denominator()
    factorisations = []
    for fibre in (top, bottom, top - bottom, top - lam * bottom):
        fibre = fibre.monic()
        simple = prod((x - e for e in (0, 1, source_lam) if fibre(e) == 0), ring.one())
        root = monic_square_root(fibre // simple)
        if product_of(root, root, simple) != fibre:
            return None
        factorisations.append((simple, root))
    simple_points = sum(simple.degree() for simple, _ in factorisations)
    return factorisations if simple_points == 3 else None
