r"""
The interface of the package's morphisms of elliptic curves.

An isogeny is a nonzero morphism of elliptic curves that keeps the origin. Its multiplier μ is the
factor by which it scales the invariant differential, and is zero if and only if the isogeny is
inseparable. The zero map is allowed too, as a sum of endomorphisms.

The interface is the same in every supported Sage version, for any kernel, cyclic or not. A subclass
says how to find the formulas and the dual, and may evaluate without the formulas.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from ..._algebra.fields import roots_in_field
from ..._algebra.polynomials import bivariate, fraction, homogeneous_value, product_of
from ..._runtime.arguments import check_limit, checked_integer, limit, quote, temporary_limit
from ..._runtime.long_calls import long_call
from ..._runtime.old_sage import isogeny_hash, remember_prime_field, with_field_at_hand
from ..._runtime.sage_names import (
    QQ,
    ZZ,
    CurvePoint,
    Element,
    EllipticCurve_generic,
    EllipticCurveHom,
    FractionFieldElement,
    Hom,
    Homset,
    Integer,
    LazyImport,
    Map,
    MPolynomial,
    Parent,
    Polynomial,
    PolynomialRing,
    cached_method,
    latex,
    op_EQ,
    op_NE,
)
from .._formulas import x_map
from .._formulas.x_map import XMap, cubic_of_curve
from .._formulas.xy_map import Formulas, equation_in_y
from .._points import torsion
from . import homsets, labels

# The operators return subclasses of the class below, so their module is loaded on first use.
_operations: Any = LazyImport("sage_legendre.maps", "_operations")

# Sage hashes an isogeny by its kernel polynomial. So do we, up to these degrees, where it is quick.
_HASHED_DEGREE = {"endomorphism": 2**16, "endomorphism_number_field": 2**11}
SMALL_KERNEL = 16  # a kernel of up to so many points is quick to find, whatever the degree


class ExplicitIsogeny(EllipticCurveHom):
    r"""
    An isogeny. Call it on points, compose it with ``*``, negate it with ``-``.

    Endomorphisms also take ``^``, sums with each other and with integers, and ``/`` by an integer
    that divides them.

    EXAMPLES::

        sage: from sage_legendre import cm_endomorphisms
        sage: E = EllipticCurve(GF(101), [1, 0])
        sage: phi = cm_endomorphisms(E, 5, trace=2)[0]
        sage: P = E.gens()[0]
        sage: (phi * phi)(P) - 2*phi(P) + 5*P
        (0 : 1 : 0)
        sage: phi^2 - 2*phi + 5 == 0, ((1 + phi)/2).degree()
        (True, 2)

    .. SEEALSO::

        :func:`~sage_legendre.cm_endomorphisms` and :func:`~sage_legendre.cyclic_isogenies` return
        such maps.
    """

    def __init__(
        self,
        domain: EllipticCurve_generic,
        codomain: EllipticCurve_generic,
        degree: int,
        mu: Element,
        trace: int | None = None,
    ) -> None:
        self._domain = domain
        self._codomain = codomain
        self._degree = ZZ(degree)
        self._mu = mu
        self._trace = trace  # None until it is known
        self._known_formulas: Formulas | None = None
        homset = homsets.homset(domain, codomain)
        self._class: Callable[..., ExplicitIsogeny] = type(self)  # before the next line replaces it
        self.__class__ = homset.__make_element_class__(type(self))  # as Sage's categories expect
        EllipticCurveHom.__init__(self, homset)

    def __init_subclass__(cls) -> None:
        cls.__doc__ = ExplicitIsogeny.__doc__  # which is what ``phi?`` should show

    def __copy__(self) -> ExplicitIsogeny:
        return self

    def _find_formulas(self) -> Formulas:
        """Compute the formulas of both coordinates. The function ``formulas_of`` caches them."""
        raise NotImplementedError

    def _find_dual(self) -> ExplicitIsogeny:
        """Compute the dual isogeny. The method ``dual`` caches it."""
        raise NotImplementedError

    def _find_inseparable_degree(self) -> Integer:
        """Compute the inseparable degree of a nonzero map whose multiplier is zero."""
        raise NotImplementedError

    def _find_trace(self) -> Integer:
        """Compute the trace in a characteristic so small that the multiplier does not fix it."""
        return torsion.trace(self)

    def _x_map(self) -> XMap:
        """Return the map h of the x-line, as a numerator and a factored denominator."""
        return formulas_of(self).h

    def _image(self, x: Element, y: Element) -> tuple[Element, Element] | None:
        """Return the coordinates of the image of (x, y), or ``None`` for a point of the kernel."""
        return formulas_of(self).image(x, y)

    def _pole_sum(self) -> Element:
        """Return the centred sum of the poles of h, which with μ fixes a separable map."""
        return x_map.centred_pole_sum(self._x_map(), cubic_of_curve(self._domain))

    def _preimage(self, abscissas: Polynomial) -> Polynomial:
        """Return a polynomial for the x that go to a root of ``abscissas`` or to infinity."""
        h = self._x_map()
        pullback = homogeneous_value(abscissas, h.numerator, h.denominator())
        return pullback * h.simple * h.square

    def _repr_(self) -> str:
        return labels.text(self, self._domain, self._codomain)

    def _latex_(self) -> str:
        if not 0 < self._degree <= limit(limit_name(self)):
            return labels.tex(self, self._domain, self._codomain)
        return rf"x \mapsto {latex(self.x_rational_map())}{labels.tex_suffix(self)}"

    def _call_(self, point: CurvePoint) -> CurvePoint:
        return self._eval(point)

    def __call__(self, point: CurvePoint, *more: Element) -> CurvePoint:
        """Return the image of ``point``, which may lie over an extension of the base field."""
        if isinstance(point, CurvePoint) and point.curve() is self._domain:
            return self._eval(point)
        if hasattr(point, "curve") and _is_base_extension(point.curve(), self._domain):
            return self._eval(point)
        return EllipticCurveHom.__call__(self, point, *more)

    @with_field_at_hand
    def _eval(self, point: CurvePoint) -> CurvePoint:
        """Return the image of a point over the base field or an extension, without any check."""
        x, y, z = point
        field = z.parent()
        codomain = self._codomain
        if field is not codomain.base_ring():
            codomain = codomain.base_extend(field)
        if not z:
            return codomain(0)
        if not z.is_one():
            x, y = x / z, y / z
        image = self._image(x, y)
        if image is None:
            return codomain(0)
        return codomain.point([*image, field.one()], check=False)

    def __neg__(self) -> ExplicitIsogeny:
        return _operations.multiply(self, -1)

    def __add__(self, other: EllipticCurveHom | Integer) -> EllipticCurveHom:
        return _operations.add(self, other)

    __radd__ = __add__

    def __sub__(self, other: EllipticCurveHom | Integer) -> EllipticCurveHom:
        return self + -other

    def __rsub__(self, other: EllipticCurveHom | Integer) -> EllipticCurveHom:
        return -self + other

    def __mul__(self, other: EllipticCurveHom | Integer) -> EllipticCurveHom:
        if homsets.is_number(other):
            return _operations.multiply(self, other)
        if isinstance(other, Map):
            return EllipticCurveHom.__mul__(self, other)
        return NotImplemented

    def __rmul__(self, other: EllipticCurveHom | Integer) -> ExplicitIsogeny:
        if homsets.is_number(other):
            return _operations.multiply(self, other)
        return NotImplemented

    def __truediv__(self, other: EllipticCurveHom | Integer) -> ExplicitIsogeny:
        if homsets.is_number(other):
            return _operations.multiply(self, ~QQ(other))
        return NotImplemented

    def __invert__(self) -> ExplicitIsogeny:
        if self._degree != 1:
            raise ValueError(
                f"an isogeny of degree {quote(self._degree)} has no inverse; see dual()"
            )
        return self.dual()

    def __pow__(self, exponent: int) -> ExplicitIsogeny:
        return _operations.power(self, checked_integer(exponent, "the exponent"))

    @staticmethod
    def _composition_impl(left: EllipticCurveHom, right: EllipticCurveHom) -> EllipticCurveHom:
        """Return left∘right, or ``NotImplemented``. Sage calls this to compose two maps."""
        return _operations.compose(left, right)

    @staticmethod
    def _comparison_impl(left: EllipticCurveHom, right: EllipticCurveHom, op: int) -> bool:
        """Answer ``==`` or ``!=``, as ``op`` says. Sage calls this to compare two maps."""
        if op not in (op_EQ, op_NE):
            return NotImplemented
        asks_for_equality = op == op_EQ
        return _operations.are_equal(left, right) == asks_for_equality

    def base_ring(self) -> Parent:
        r"""
        Return the field of the curves.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)[0].base_ring()
            Finite Field of size 101
        """
        return self._domain.base_ring()

    def _richcmp_(self, other: EllipticCurveHom, op: int) -> bool:
        if op == op_EQ:
            return self == other
        if op == op_NE:
            return self != other
        return bool(EllipticCurveHom._richcmp_(self, other, op))

    def __eq__(self, other: object) -> bool:
        return _operations.are_equal(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __bool__(self) -> bool:
        return bool(self._degree)

    @cached_method
    def __hash__(self) -> int:
        name = limit_name(self)
        largest = _HASHED_DEGREE[name]
        if not self or (self._degree > largest and self.separable_degree() > SMALL_KERNEL):
            return isogeny_hash(self._domain, self._codomain, self._degree, self._mu)
        with temporary_limit(name, largest):  # the hash must not depend on the user's limits
            kernel = self.kernel_polynomial()
        return isogeny_hash(self._domain, self._codomain, kernel, self._mu)

    def parent(self) -> Homset:
        r"""
        Return Sage's set of morphisms between the two curves.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: E = EllipticCurve(GF(101), [1, 0])
            sage: cm_endomorphisms(E, 2)[0].parent() == Hom(E, E)
            True
        """
        return Hom(self._domain, self._codomain)

    def factors(self) -> tuple[ExplicitIsogeny, ...]:
        r"""
        Return the maps of which this one is held as a product, in the order in which they act.

        OUTPUT: a tuple of isogenies, which holds only this map if it is not held as a product

        EXAMPLES::

            sage: from sage_legendre import cyclic_isogenies
            sage: phi = cyclic_isogenies(EllipticCurve(GF(419), [1, 0]), 15)[0]
            sage: [step.degree() for step in phi.factors()]
            [5, 3]
        """
        return (self,)

    def degree(self) -> Integer:
        r"""
        Return the degree, as an integer. It is 0 for the zero map.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: phi = cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)[0]
            sage: (phi * phi).degree()
            4

        .. SEEALSO::

            :meth:`~.ExplicitIsogeny.separable_degree`, :meth:`~.ExplicitIsogeny.inseparable_degree`
        """
        return self._degree

    def inseparable_degree(self) -> Integer:
        r"""
        Return the degree of the inseparable part, which is 1 or a power of the characteristic.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)[0].inseparable_degree()
            1

        .. SEEALSO::

            :meth:`~.ExplicitIsogeny.separable_degree`, :meth:`~.ExplicitIsogeny.is_separable`
        """
        _check_not_zero(self)
        return ZZ.one() if self._mu else self._find_inseparable_degree()

    def separable_degree(self) -> Integer:
        r"""
        Return the number of points of the kernel, over an algebraic closure.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)[0].separable_degree()
            2

        .. SEEALSO::

            :meth:`~.ExplicitIsogeny.degree`, :meth:`~.ExplicitIsogeny.inseparable_degree`
        """
        return self._degree // self.inseparable_degree()

    def is_separable(self) -> bool:
        r"""
        Tell whether the isogeny is separable.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)[0].is_separable()
            True

        .. SEEALSO::

            :meth:`~.ExplicitIsogeny.inseparable_degree`, :meth:`~.ExplicitIsogeny.scaling_factor`
        """
        return bool(self._mu)

    def is_normalized(self) -> bool:
        r"""
        Tell whether the multiplier is 1.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)[0].is_normalized()
            False

        .. SEEALSO::

            :meth:`~.ExplicitIsogeny.scaling_factor`
        """
        return bool(self._mu == 1)

    def is_identity(self) -> bool:
        r"""
        Tell whether the isogeny is the identity of its curve.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: i = cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 1)[0]
            sage: (i^2).is_identity(), (i^4).is_identity()
            (False, True)
        """
        if self._domain != self._codomain:
            return False
        identity = self**0
        return bool(self == identity)

    def is_injective(self) -> bool:
        r"""
        Tell whether the kernel has no point but zero.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 1)[0].is_injective()
            True

        .. SEEALSO::

            :meth:`~.ExplicitIsogeny.separable_degree`
        """
        return bool(self and self.separable_degree() == 1)

    def scaling_factor(self) -> Element:
        r"""
        Return the multiplier `\mu`, by which the isogeny scales the invariant differential.

        OUTPUT: an element of the base field, which is zero if and only if the map is inseparable

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: E = EllipticCurve(QuadraticField(-1, "i"), [1, 0])
            sage: [phi.scaling_factor() for phi in cm_endomorphisms(E, 2, trace=2)]
            [-i + 1, i + 1]

        .. SEEALSO::

            :meth:`~.ExplicitIsogeny.is_normalized`, :meth:`~.ExplicitIsogeny.is_separable`
        """
        return self._mu

    @long_call
    def trace(self) -> Integer:
        r"""
        Return the trace of an endomorphism.

        OUTPUT: the integer that is the sum of the map and its dual. A ``ValueError`` is raised if
        the domain and the codomain differ.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: [phi.trace() for phi in cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)]
            [-2, -2, 2, 2]

        .. SEEALSO::

            :meth:`~.ExplicitIsogeny.degree`, :obj:`~.ExplicitIsogeny.dual`
        """
        if self._domain != self._codomain:
            raise ValueError("only an endomorphism has a trace")
        if self._trace is None:
            if not self:
                self._trace = 0
            elif x_map.series_works(self._domain.base_ring(), self._degree):
                self._trace = self._trace_from_multiplier()
            else:
                self._trace = self._find_trace()
        return ZZ(self._trace)

    def _trace_from_multiplier(self) -> Element:
        """Return the trace μ + D/μ, in characteristic 0 or a p so large that |trace| < p/2."""
        field = self._domain.base_ring()
        trace = self._mu + self._degree / self._mu
        p = field.characteristic()
        if p == 0:
            return trace
        residue = ZZ(field.prime_subfield()(trace))
        return (residue + p // 2) % p - p // 2

    @long_call
    def kernel_polynomial(self) -> Polynomial:
        r"""
        Return the monic polynomial whose simple roots are the `x`-coordinates of the kernel.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)[0].kernel_polynomial()
            x

        .. SEEALSO::

            :meth:`~.ExplicitIsogeny.kernel_points`
        """
        if not self._mu:
            return _operations.kernel_of_inseparable(self)
        h = self._x_map()
        if h.square.degree() or h.simple.degree() < 2:
            return product_of(h.simple, h.square)
        # The map may hold its whole denominator in f1, with repeated factors.
        return h.simple.radical()

    def kernel_points(self) -> Iterator[CurvePoint]:
        r"""
        Yield the points of the kernel that lie over the base field.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: list(cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)[0].kernel_points())
            [(0 : 1 : 0), (0 : 0 : 1)]

        .. SEEALSO::

            :meth:`~.ExplicitIsogeny.kernel_polynomial`
        """
        kernel = self.kernel_polynomial()
        curve = self._domain
        yield curve(0)
        if kernel.degree() == 0:
            return
        for x in roots_in_field(kernel):
            for y in roots_in_field(equation_in_y(curve, x)):
                yield curve(x, y)

    @long_call
    def x_rational_map(self) -> FractionFieldElement:
        r"""
        Return the map `h` of the `x`-line, as a rational function of `x`.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 2)[0].x_rational_map()
            (5*x^2 + 5)/x

        .. SEEALSO::

            :obj:`~.ExplicitIsogeny.rational_maps`
        """
        return self._x_map().function()

    @cached_method
    @long_call
    def rational_maps(self) -> tuple[FractionFieldElement, FractionFieldElement]:
        r"""
        Return both coordinates of the image, as rational functions of `x` and `y`.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 1)[0].rational_maps()
            (-x, 10*y)

        .. SEEALSO::

            :meth:`~.ExplicitIsogeny.x_rational_map`
        """
        ring = PolynomialRing(self._domain.base_ring(), "x,y")

        def lift(*by_power_of_y: Polynomial) -> MPolynomial:
            """Return the polynomial in x and y with these coefficients of 1, y, …."""
            return bivariate(ring, by_power_of_y)

        h, u, v, w = formulas_of(self)
        image_x = fraction(lift(h.numerator), lift(h.denominator()))
        image_y = fraction(lift(v, u), lift(w))
        return image_x, image_y

    @cached_method
    @long_call
    def dual(self) -> ExplicitIsogeny:
        r"""
        Return the dual isogeny, whose product with this one is the multiplication by the degree.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms
            sage: phi = cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 5)[0]
            sage: (phi.dual() * phi).scaling_factor()
            5

        .. SEEALSO::

            :meth:`~.ExplicitIsogeny.trace`
        """
        return self._find_dual()


def _is_base_extension(extended: EllipticCurve_generic, curve: EllipticCurve_generic) -> bool:
    """Tell whether ``extended`` is ``curve`` over another field, into which its own one coerces."""
    larger, smaller = extended.base_ring(), curve.base_ring()
    if larger is smaller or not larger.has_coerce_map_from(smaller):
        return False
    return bool(extended.a_invariants() == tuple(map(larger, curve.a_invariants())))


def limit_name(curve_or_map: EllipticCurve_generic | ExplicitIsogeny) -> str:
    """Return the name of the limit on the degree of formulas, over the field of a curve or map."""
    if curve_or_map.base_ring().characteristic():
        return "endomorphism"
    return "endomorphism_number_field"


def _check_not_zero(phi: ExplicitIsogeny) -> None:
    """Raise a ``ValueError`` if ``phi`` is the zero map."""
    if not phi:
        raise ValueError("the zero map is no isogeny: it has no formulas and no finite kernel")


def check_size(phi: ExplicitIsogeny) -> None:
    """Raise a ``ValueError`` if ``phi`` is zero, or its degree is past the limit on formulas."""
    _check_not_zero(phi)
    check_limit(
        limit_name(phi), phi.degree(), "evaluate the map at points, which needs no formulas"
    )


def formulas_of(phi: ExplicitIsogeny) -> Formulas:
    """Return the formulas of both coordinates of ``phi``, which are computed on the first call."""
    if phi._known_formulas is None:
        remember_prime_field(phi._domain.base_ring())
        phi._known_formulas = phi._find_formulas()
    return phi._known_formulas
