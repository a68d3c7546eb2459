"""
Vélu's formulas for a kernel of prime order, given by its polynomial, in any characteristic.

They give the normalised isogeny, whose multiplier is 1, as sums over the points of the kernel. Each
such sum is computed here modulo the kernel polynomial, without its roots.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..._algebra.fields import times
from ..._runtime.sage_names import Element, EllipticCurve, EllipticCurve_generic, Polynomial
from .._formulas.x_map import XMap, series_works
from .._hom.base import ExplicitIsogeny
from .._hom.combination import dual_from_trace, multiplication
from .._hom.products import Composite
from .._hom.separable import SeparableIsogeny
from .._points import counting, torsion
from . import chains
from .kernels import kernel_polynomials


class _SmallCharacteristicIsogeny(SeparableIsogeny):
    """A separable isogeny in a characteristic so small that the series of its dual is undefined."""

    def _find_dual(self) -> ExplicitIsogeny:
        """Return the dual, as the one map ψ back to the domain with ψ∘φ = deg φ at points."""
        if self.domain() == self.codomain():
            return dual_from_trace(self)
        n = self.degree()
        candidates = self._candidates_for_dual()
        points = torsion.witnesses(self.domain(), 4 * n * n)
        while len(candidates) > 1:
            point = next(points)
            candidates = [psi for psi in candidates if psi(self(point)) == times(n, point)]
        return candidates[0]

    def _candidates_for_dual(self) -> list[ExplicitIsogeny]:
        """List the maps from the codomain to the domain with the dual's degree and multiplier."""
        n = self.degree()
        candidates = []
        for m in n.divisors():  # each such map is an integer m times a cyclic isogeny
            if n % m**2:
                continue
            for psi in chains.cyclic_maps(self.codomain(), self.domain(), n // m**2, isogenies):
                if m * psi.scaling_factor() * self.scaling_factor() != n:
                    continue
                if m > 1:
                    psi = Composite(multiplication(self.domain(), m), psi)
                candidates.append(psi)
        return candidates


def separable_isogeny(
    domain: EllipticCurve_generic,
    codomain: EllipticCurve_generic,
    degree: int,
    mu: Element,
    h: Sequence[Polynomial],
    trace: int | None = None,
    v: Polynomial | None = None,
) -> SeparableIsogeny:
    """Return the ``SeparableIsogeny`` with these data, of a class that can find its dual."""
    if series_works(domain.base_ring(), degree):
        return SeparableIsogeny(domain, codomain, degree, mu, h, trace, v)
    return _SmallCharacteristicIsogeny(domain, codomain, degree, mu, h, trace, v)


def isogenies(
    curve: EllipticCurve_generic, prime: int, j: Element | None = None
) -> Iterator[ExplicitIsogeny]:
    """Yield the normalised isogenies of degree ``prime`` from the curve; those to ``j``, if any."""
    kernels = kernel_polynomials(curve, prime)
    found = (isogeny_with_kernel(curve, kernel, prime) for kernel in kernels)
    return (phi for phi in found if j is None or phi.codomain().j_invariant() == j)


def normalised_codomain(
    curve: EllipticCurve_generic, t: Element, w: Element
) -> EllipticCurve_generic:
    """Return the image of the curve under a normalised isogeny, from Vélu's sums t and w."""
    a1, a2, a3, a4, a6 = curve.a_invariants()
    coefficients = [a1, a2, a3, a4 - 5 * t, a6 - curve.b2() * t - 7 * w]
    codomain = EllipticCurve(curve.base_ring(), coefficients)
    counting.share_order(curve, codomain)
    return codomain


def _hasse_derivative(f: Polynomial) -> Polynomial:
    """Return the second Hasse derivative f″/2, which exists in characteristic 2 as well."""
    return f.parent()([c * (i * (i - 1) // 2) for i, c in enumerate(f.list())][2:])


def _sum_over_roots(g: Polynomial, kernel: Polynomial) -> Polynomial:
    """Return the numerator, over ``kernel``, of Σ g(e)/(x − e) over the roots e of ``kernel``."""
    return g * kernel.derivative() % kernel


def isogeny_with_kernel(
    curve: EllipticCurve_generic, kernel: Polynomial, prime: int
) -> SeparableIsogeny:
    """
    Return the normalised isogeny of degree ``prime`` whose kernel polynomial is ``kernel``.

    The prime must differ from the characteristic. The map is h = x + Σ t(e)/(x − e) + u(e)/(x − e)²
    over the roots e of the kernel polynomial, for Vélu's polynomials t and u.
    """
    ring = kernel.parent()
    x = ring.gen()
    b2, b4, b6, _ = curve.b_invariants()
    t = ring([b4, b2, 6])
    u = ring([b6, 2 * b4, b2, 4])
    if prime == 2:  # at a point of order 2, t is halved and u vanishes
        t *= ~ring.base_ring()(2)
    t_sum = _sum_over_roots(t, kernel)

    if prime == 2:
        h = XMap(x * kernel + t_sum, simple=kernel, square=ring.one())
    else:
        u_sum = _sum_over_roots(u, kernel)
        numerator = (x * kernel + t_sum - u_sum.derivative()) * kernel + u_sum * kernel.derivative()
        h = XMap(numerator, simple=ring.one(), square=kernel)
    v = _binary_y_numerator(curve, kernel) if ring.characteristic() == 2 else None

    # The top coefficient of the numerator of Σ g(e)/(x − e) is Σ g(e).
    top = kernel.degree() - 1
    w_sum = _sum_over_roots(u + x * t, kernel)
    codomain = normalised_codomain(curve, t_sum[top], w_sum[top])
    return separable_isogeny(curve, codomain, prime, ring.base_ring().one(), h, v=v)


def _binary_y_numerator(curve: EllipticCurve_generic, kernel: Polynomial) -> Polynomial:
    """
    Return the polynomial v for which Vélu's isogeny has Y = h′·y + v/kernel³, in characteristic 2.

    Write the curve as y² + L·y = f. Then Y − h′·y = Σ (a₁²·L/d + f′·L/d² + L³/d³), where e runs
    over the roots of ``kernel``, d = x − e, and L and f′ are taken at e.
    """
    x = kernel.parent().gen()
    a1, _, a3, a4, _ = curve.a_invariants()
    L = a1 * x + a3
    # These three sums have simple poles. Derivatives raise the last two to the orders 2 and 3.
    first = _sum_over_roots(a1**2 * L, kernel)
    second = _sum_over_roots((x**2 + a4) * L, kernel)
    third = _sum_over_roots(L**3, kernel)
    slope = kernel.derivative()
    over_kernel = first + second.derivative() + _hasse_derivative(third)
    over_square = (second + third.derivative()) * slope + third * _hasse_derivative(kernel)
    over_cube = third * slope**2
    return (over_kernel * kernel + over_square) * kernel + over_cube
