"""
Both coordinates of an isogeny as quotients of polynomials, in any characteristic.

As y is quadratic over the functions of x, an isogeny is (x, y) ↦ (h, U·y + V) for three rational
functions h, U and V of x.
"""

from __future__ import annotations

from typing import NamedTuple

from ..._algebra.polynomials import fraction, homogeneous_value, product_of
from ..._runtime.sage_names import Element, EllipticCurve_generic, FractionFieldElement, Polynomial
from .x_map import XMap


class Formulas(NamedTuple):
    """The map (x, y) ↦ (h(x), (u·y + v)/w). If it is inseparable, h may hold all poles in f1."""

    h: XMap
    u: Polynomial
    v: Polynomial
    w: Polynomial

    def image(self, x: Element, y: Element) -> tuple[Element, Element] | None:
        """Return the coordinates of the image of (x, y), or ``None`` for a point of the kernel."""
        numerator, simple, square = (polynomial(x) for polynomial in self.h)
        if not simple * square:
            return None
        image_x = numerator / (simple * square**2)
        image_y = (self.u(x) * y + self.v(x)) / self.w(x)
        return image_x, image_y

    def functions(self) -> tuple[FractionFieldElement, ...]:
        """Return h, u/w and v/w in lowest terms."""
        return self.h.function(), self.u / self.w, self.v / self.w

    def after(self, inner: Formulas) -> Formulas:
        """Return the formulas of the composition in which ``inner`` acts first, and then this."""
        top, bottom = inner.h.numerator, inner.h.denominator()
        h, u, v = (_substitute(function, top, bottom) for function in self.functions())
        _, inner_u, inner_v = inner.functions()
        return from_functions(h, u * inner_u, u * inner_v + v)


def _substitute(
    function: FractionFieldElement, top: Polynomial, bottom: Polynomial
) -> FractionFieldElement:
    """Return the rational function ``function(top/bottom)``."""
    numerator, denominator = function.numerator(), function.denominator()
    degree = max(numerator.degree(), denominator.degree())
    return fraction(
        homogeneous_value(numerator, top, bottom, degree),
        homogeneous_value(denominator, top, bottom, degree),
    )


def from_functions(
    h: FractionFieldElement, u: FractionFieldElement, v: FractionFieldElement
) -> Formulas:
    """Return the formulas of (x, y) ↦ (h, u·y + v), for rational functions of x in lowest terms."""
    scale = ~h.denominator().leading_coefficient()
    top = h.numerator() * scale
    bottom = h.denominator() * scale
    common_denominator = bottom.lcm(u.denominator()).lcm(v.denominator()).monic()
    u_numerator = u.numerator() * (common_denominator // u.denominator())
    v_numerator = v.numerator() * (common_denominator // v.denominator())
    map_of_x = XMap(top, simple=bottom, square=bottom.parent().one())
    return Formulas(map_of_x, u_numerator, v_numerator, common_denominator)


def separable_formulas(
    h: XMap,
    mu: Element,
    domain: EllipticCurve_generic,
    codomain: EllipticCurve_generic,
    v: Polynomial | None = None,
) -> Formulas:
    """
    Return the formulas of the separable isogeny that acts on x by ``h`` and has the multiplier μ.

    The image (X, Y) satisfies μ·(2Y + a₁X + a₃) = h′·(2y + a₁x + a₃), with the coefficients of each
    side's own curve. In characteristic 2 that does not fix Y, so the caller must give ``v``.
    """
    u = h.derivative_numerator() * ~mu
    radical = h.simple * h.square
    if v is None:
        ring = h.numerator.parent()
        domain_line = ring([domain.a3(), domain.a1()])
        twice_v = u * domain_line if domain_line else ring.zero()
        if codomain.a1() or codomain.a3():
            codomain_line = codomain.a1() * h.numerator + codomain.a3() * h.denominator()
            twice_v -= product_of(codomain_line, radical)
        v = twice_v * ~mu.parent()(2)
    return Formulas(h, u, v, product_of(h.denominator(), radical))


def equation_in_y(curve: EllipticCurve_generic, x: Element) -> Polynomial:
    """Return the quadratic whose roots are the y above ``x``, which may lie in a larger field."""
    a1, a2, a3, a4, a6 = curve.a_invariants()
    cubic = ((x + a2) * x + a4) * x + a6
    return x.parent()["x"]([-cubic, a1 * x + a3, 1])
