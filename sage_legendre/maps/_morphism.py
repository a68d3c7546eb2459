r"""
A Sage morphism of elliptic curves, given by its map `h` of the `x`-line and its multiplier.

It has the same methods in every supported Sage version, for any kernel, cyclic or not.
"""

from __future__ import annotations

from typing import Any

from .._algebra.polynomials import fraction
from .._runtime.sage_names import (
    ZZ,
    Element,
    EllipticCurve_generic,
    EllipticCurveHom,
    Hom,
    Integer,
    Polynomial,
    PolynomialRing,
    WeierstrassIsomorphism,
    bivariate,
    cached_method,
    growing_pari_stack,
    op_EQ,
    op_NE,
)
from .._storage import stored
from . import _small_characteristic, _x_line
from ._x_line import XMap, cubic_of_curve


class ExplicitIsogeny(EllipticCurveHom):
    r"""
    A separable isogeny. Call it on points, compose it with ``*``, negate it with ``-``.

    EXAMPLES::

        sage: from sage_legendre import cm_endomorphisms
        sage: E = EllipticCurve(GF(101), [1, 0])
        sage: phi = cm_endomorphisms(E, 5, trace=2)[0]
        sage: P = E.gens()[0]
        sage: (phi * phi)(P) - 2*phi(P) + 5*P
        (0 : 1 : 0)
    """

    def __init__(
        self,
        domain: EllipticCurve_generic,
        codomain: EllipticCurve_generic,
        degree: int,
        mu: Element,
        h: Any,
        trace: int | None = None,
    ) -> None:
        self._domain, self._codomain, self._degree = domain, codomain, ZZ(degree)
        self._mu, self._trace = mu, trace
        self._known_h = None if h is None else XMap(*h)
        EllipticCurveHom.__init__(self, Hom(domain, codomain))

    def __reduce__(self) -> tuple[Any, ...]:
        data = self._domain, self._codomain, self._degree, self._mu, tuple(self._h()), self._trace
        return stored("isogeny", *data)

    def _h(self) -> XMap:
        assert self._known_h is not None
        return self._known_h

    def _repr_(self) -> str:
        if self._domain == self._codomain:
            return f"Endomorphism of degree {self._degree} of {self._domain}"
        return f"Isogeny of degree {self._degree} from {self._domain} to {self._codomain}"

    def _latex_(self) -> str:
        return rf"x \mapsto {self.x_rational_map()._latex_()}"

    @cached_method
    def _slope(self) -> Polynomial:
        return self._h().slope()

    def _call_(self, point: Element) -> Element:
        return self._eval(point)

    def _eval(self, point: Element) -> Element:
        """Evaluate at a point over the base field or over an extension of it."""
        field = point.curve().base_ring()
        codomain = self._codomain
        if field is not codomain.base_ring():
            codomain = codomain.base_extend(field)
        if point.is_zero():
            return codomain(0)
        x, y = point.xy()
        top, simple, square = (f(x) for f in self._h())
        if not simple * square:
            return codomain(0)
        image = top / (simple * square**2)
        slope = self._slope()(x) / (self._mu * simple**2 * square**3)
        centred = (y + (self._domain.a1() * x + self._domain.a3()) / 2) * slope
        return codomain(image, centred - (codomain.a1() * image + codomain.a3()) / 2)

    def __neg__(self) -> ExplicitIsogeny:
        trace = None if self._trace is None else -self._trace
        return ExplicitIsogeny(
            self._domain, self._codomain, self._degree, -self._mu, self._h(), trace
        )

    @staticmethod
    def _composition_impl(left: Any, right: Any) -> Any:
        left, right = _adopted(left), _adopted(right)
        if isinstance(left, ExplicitIsogeny) and isinstance(right, ExplicitIsogeny):
            return Composite(left, right)
        return NotImplemented

    def _richcmp_(self, other: Any, op: int) -> bool:
        if op not in (op_EQ, op_NE) or not hasattr(other, "scaling_factor"):
            return EllipticCurveHom._richcmp_(self, other, op)
        equal = (self._domain, self._codomain, self._degree, self._mu) == (
            other.domain(),
            other.codomain(),
            other.degree(),
            other.scaling_factor(),
        )
        # The difference is then inseparable, and of degree at most 4D.
        if equal and not _x_line.series_works(self._domain.base_ring(), self._degree):
            equal = self.x_rational_map() == other.x_rational_map()
        return bool(equal == (op == op_EQ))

    def __hash__(self) -> int:
        return hash((self._domain, self._codomain, self.kernel_polynomial(), self._mu))

    def degree(self) -> Integer:
        r"""
        Return the degree.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: phi = cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)[0]
            sage: (phi * phi).degree()
            4
        """
        return self._degree

    def inseparable_degree(self) -> Integer:
        r"""
        Return 1: these isogenies are separable.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)[0].inseparable_degree()
            1
        """
        return ZZ.one()

    def scaling_factor(self) -> Element:
        r"""
        Return the multiplier `\mu`, by which the isogeny scales the invariant differential.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: E = EllipticCurve(QuadraticField(-1, "i"), [1, 0])
            sage: [phi.scaling_factor() for phi in cm_endomorphisms(E, 2, trace=2)]
            [-i + 1, i + 1]
        """
        return self._mu

    def trace(self) -> Integer:
        r"""
        Return the trace of an endomorphism.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: [phi.trace() for phi in cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)]
            [-2, -2, 2, 2]
        """
        if self._domain != self._codomain:
            raise ValueError("only an endomorphism has a trace")
        if self._trace is None:
            field, total = self._domain.base_ring(), self._mu + self._degree / self._mu
            if field.characteristic() == 0:
                self._trace = int(ZZ(total))
            elif _x_line.series_works(field, self._degree):
                p = field.characteristic()
                self._trace = int((ZZ(field.prime_subfield()(total)) + p // 2) % p - p // 2)
            else:
                self._trace = _small_characteristic.trace(
                    self._h(), cubic_of_curve(self._domain), self._mu
                )
        return ZZ(self._trace)

    def kernel_polynomial(self) -> Polynomial:
        r"""
        Return the monic polynomial whose simple roots are the `x`-coordinates of the kernel.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)[0].kernel_polynomial()
            x
        """
        return self._h().simple * self._h().square

    def x_rational_map(self) -> Element:
        r"""
        Return the map `h` of the `x`-line.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)[0].x_rational_map()
            (5*x^2 + 5)/x
        """
        return self._h().function()

    def _y_parts(self) -> tuple[Polynomial, Polynomial, Polynomial]:
        """Return u, v, w such that the image of (x, y) has the y-coordinate (u·y + v)/w."""
        top, simple, square = self._h()
        x, (a1, _, a3, _, _) = top.parent().gen(), self._domain.a_invariants()
        u = self._slope() * ~self._mu
        shift = self._codomain.a1() * top + self._codomain.a3() * simple * square**2
        v = (u * (a1 * x + a3) - shift * simple * square) * ~self._mu.parent()(2)
        return u, v, simple**2 * square**3

    @cached_method
    def rational_maps(self) -> tuple[Element, Element]:
        r"""
        Return both coordinates of the image, as rational functions of `x` and `y`.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 1)[0].rational_maps()
            (-x, 10*y)
        """
        ring = PolynomialRing(self._domain.base_ring(), "x,y")

        def lift(*by_power_of_y: Polynomial) -> Element:
            return bivariate(ring, by_power_of_y)

        u, v, w = self._y_parts()
        x_map = fraction(lift(self._h().numerator), lift(self._h().denominator()))
        return x_map, fraction(lift(v, u), lift(w))

    @cached_method
    def dual(self) -> ExplicitIsogeny:
        r"""
        Return the dual isogeny.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: phi = cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 5)[0]
            sage: (phi.dual() * phi).scaling_factor()
            5
        """
        degree, mu = int(self._degree), self._degree / self._mu
        return ExplicitIsogeny(
            self._codomain, self._domain, degree, mu, self._dual_h(mu), self._trace
        )

    @growing_pari_stack
    def _dual_h(self, mu: Element) -> XMap:
        degree, h = int(self._degree), self._h()
        source, target = cubic_of_curve(self._codomain), cubic_of_curve(self._domain)
        if _x_line.series_works(source.base_ring(), degree):
            # On models without x², the dual has the pole sum −D·s/μ².
            centred = _x_line.pole_sum(h) + (degree - 1) * target[2] / 3
            s = -degree * centred / self._mu**2 - (degree - 1) * source[2] / 3
            found = _x_line.with_pole_sum(source, target, mu, degree, s)
            if found is None:
                raise ArithmeticError("the series gave no map for the dual isogeny")
            return found
        maps = _small_characteristic.all_maps(self._codomain, self._domain, degree)
        maps = [g for g in maps if g.numerator.leading_coefficient() * mu**2 == 1]
        if len(maps) > 1:
            scalar = _x_line.from_fraction(
                *_small_characteristic.multiplication(self._domain, degree), target
            )
            maps = [g for g in maps if g.after(h.numerator, h.denominator(), target) == scalar]
        return maps[0]


def _adopted(morphism: Any) -> Any:
    """Turn one of Sage's isomorphisms into our class, so that products keep all methods."""
    if not isinstance(morphism, WeierstrassIsomorphism):
        return morphism
    x = morphism.domain().base_ring()["x"].gen()
    u, r = x.base_ring()(morphism.u), x.base_ring()(morphism.r)
    return ExplicitIsogeny(
        morphism.domain(), morphism.codomain(), 1, u, ((x - r) * u**-2, x**0, x**0)
    )


class Composite(ExplicitIsogeny):
    """A product, which evaluates through its factors and expands its map only on demand."""

    def __init__(self, left: ExplicitIsogeny, right: ExplicitIsogeny) -> None:
        self._left, self._right = left, right
        degree, mu = left._degree * right._degree, left._mu * right._mu
        super().__init__(right._domain, left._codomain, degree, mu, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("composite", self._left, self._right)

    def _h(self) -> XMap:
        if self._known_h is None:
            inner, source = self._right._h(), cubic_of_curve(self._domain)
            self._known_h = self._left._h().after(inner.numerator, inner.denominator(), source)
        return self._known_h

    def _eval(self, point: Element) -> Element:
        return self._left._eval(self._right._eval(point))

    def __neg__(self) -> ExplicitIsogeny:
        return Composite(-self._left, self._right)

    def dual(self) -> ExplicitIsogeny:
        return Composite(self._right.dual(), self._left.dual())


def formulas_of(phi: ExplicitIsogeny) -> Any:
    return phi._h(), *phi._y_parts()
