"""
An isogeny in the coordinates of Montgomery or Edwards curves.

It wraps a morphism between the Weierstrass models, which does all the arithmetic. Points and
formulas are translated at both ends. As in ``_curve``, z is the coordinate that negation fixes.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from ..._algebra.fields import roots_in_field, sort_key
from ..._algebra.polynomials import bivariate, fraction, homogeneous_value
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import (
    FractionFieldElement,
    Integer,
    MPolynomial,
    Polynomial,
    PolynomialRing,
    SageObject,
    cached_method,
)
from ..._runtime.typesetting import Entry
from ..._storage import Stored, stored_as
from ...maps._hom import labels
from ...maps._hom.base import ExplicitIsogeny, formulas_of
from ...maps._hom.homsets import is_number
from ...maps._hom.transported import forwarding_method
from ._curve import (
    Curve,
    CurveModel,
    Pair,
    Point,
    coordinate_changes,
    point_in,
    points_over,
    swap_if_edwards,
    weierstrass_point,
)


class ModelMap(SageObject):
    r"""
    An isogeny in the user's own model. Call it on pairs, compose with ``*``, negate with ``-``.

    Endomorphisms also take ``^``, ``+``, and ``/`` by an integer that divides them.
    The multiplier refers to the invariant differentials of the Weierstrass models.

    EXAMPLES::

        sage: from sage_legendre import cm_endomorphisms, edwards_curve
        sage: i = cm_endomorphisms(edwards_curve(GF(13), -1), 1)[0]
        sage: (i * i)((1, 0))
        (12, 0)
    """

    def __init__(self, phi: ExplicitIsogeny, domain: Curve, codomain: Curve) -> None:
        self._phi = phi  # between the Weierstrass models of the two curves
        self._domain = domain
        self._codomain = codomain

    def __reduce__(self) -> Stored:
        return stored_as("model map", self._phi, self._domain, self._codomain)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ModelMap):
            return is_number(other) and self._domain == self._codomain and self._phi == other
        return self._has_same_ends(other) and self._phi == other._phi

    def _repr_(self) -> str:
        return labels.text(self._phi, self._domain, self._codomain)

    def _latex_(self) -> str:
        return labels.tex(self._phi, self._domain, self._codomain)

    def __call__(self, point: Point) -> Point:
        image = self._phi(weierstrass_point(self._domain, point))
        return point_in(self._codomain, image)

    def _forward(self, name: str, *numbers: Integer) -> object:
        """
        Return the result of the wrapped morphism's method ``name``, called with these integers.

        A result that is a morphism is wrapped again. The methods just below are made from this one.
        """
        if not all(map(is_number, numbers)):
            return NotImplemented
        if name == "trace" and self._domain != self._codomain:
            raise ValueError("only an endomorphism has a trace")
        result = getattr(self._phi, name)(*numbers)
        if name in ("dual", "__invert__"):
            return ModelMap(result, self._codomain, self._domain)
        if isinstance(result, ExplicitIsogeny):
            return self._wrap(result)
        return result

    __bool__ = forwarding_method("__bool__")
    __hash__ = forwarding_method("__hash__")
    __invert__ = forwarding_method("__invert__")
    __neg__ = forwarding_method("__neg__")
    __truediv__ = forwarding_method("__truediv__")
    degree = forwarding_method("degree")
    dual = forwarding_method("dual")
    scaling_factor = forwarding_method("scaling_factor")
    trace = forwarding_method("trace")

    def _wrap(self, phi: ExplicitIsogeny) -> ModelMap:
        """Return a morphism of the Weierstrass models as a map between this one's two curves."""
        return ModelMap(phi, self._domain, self._codomain)

    def _has_same_ends(self, other: ModelMap) -> bool:
        """Return whether ``other`` has the same domain and the same codomain as this map."""
        return (self._domain, self._codomain) == (other._domain, other._codomain)

    def _check_endomorphism(self, wanted: str) -> None:
        """Raise a ``TypeError`` unless this is an endomorphism. It names what was ``wanted``."""
        if self._domain != self._codomain:
            raise TypeError(f"only an endomorphism has {wanted}")

    def __add__(self, other: ModelMap | Integer) -> ModelMap:
        if isinstance(other, ModelMap):
            if not self._has_same_ends(other):
                raise TypeError("maps can be added only if they start and end on the same curves")
        elif not is_number(other):
            return NotImplemented
        self._check_endomorphism("sums")
        return self._wrap(self._phi + morphism_of(other))

    __radd__ = __add__
    __sub__ = ExplicitIsogeny.__sub__
    __rsub__ = ExplicitIsogeny.__rsub__

    def __mul__(self, first: Map | Integer) -> Map:
        if is_number(first):
            return self._wrap(self._phi * first)
        if not isinstance(first, (ModelMap, ExplicitIsogeny)):
            return NotImplemented
        if first.codomain() != self._domain:
            raise TypeError("the second map must start on the curve where the first one ends")
        return in_models(self._phi * morphism_of(first), first.domain(), self._codomain)

    def __rmul__(self, second: ExplicitIsogeny | Integer) -> Map:
        if isinstance(second, ExplicitIsogeny):
            return ModelMap(second, second.domain(), second.codomain()) * self
        return self * second if is_number(second) else NotImplemented

    def __pow__(self, exponent: int) -> ModelMap:
        if exponent == 1:
            return self
        if exponent == -1:
            return ~self
        self._check_endomorphism("powers")
        return self._wrap(self._phi**exponent)

    def domain(self) -> Curve:
        r"""
        Return the curve on which the map starts.

        EXAMPLES::

            sage: from sage_legendre import cyclic_isogenies, montgomery_curve
            sage: cyclic_isogenies(montgomery_curve(GF(419), 0), 3)[0].domain().parameters()
            {'A': 0, 'B': 1}

        .. SEEALSO::

            :meth:`codomain`
        """
        return self._domain

    def codomain(self) -> Curve:
        r"""
        Return the curve on which the map ends.

        OUTPUT: a Montgomery curve, an Edwards curve or a Sage curve

        EXAMPLES::

            sage: from sage_legendre import cyclic_isogenies, montgomery_curve
            sage: cyclic_isogenies(montgomery_curve(GF(419), 0), 3)[0].codomain().parameters()["B"]
            1

        .. SEEALSO::

            :meth:`domain`
        """
        return self._codomain

    def weierstrass(self) -> ExplicitIsogeny:
        r"""
        Return the Sage morphism between the Weierstrass models.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms, edwards_curve
            sage: cm_endomorphisms(edwards_curve(GF(13), -1), 1)[0].weierstrass().scaling_factor()
            5
        """
        return self._phi

    def kernel_polynomial(self) -> Polynomial:
        r"""
        Return the monic polynomial whose roots are the `x` of the kernel's points other than zero.

        On an Edwards curve, where a point shares `y` with its negative, the roots are their `y`.

        EXAMPLES::

            sage: from sage_legendre import cyclic_isogenies, edwards_curve, montgomery_curve
            sage: cyclic_isogenies(montgomery_curve(GF(419), 0), 2)[0].kernel_polynomial()
            x
            sage: cyclic_isogenies(edwards_curve(GF(419), -1), 2)[0].kernel_polynomial()
            y + 1
        """
        kernel = self._phi.kernel_polynomial()
        if not isinstance(self._domain, CurveModel):
            return kernel
        X = coordinate_changes(self._domain).to_weierstrass.h  # as a function of z
        kernel_in_z = homogeneous_value(kernel, X.numerator, X.denominator()).monic()
        name_of_z, _ = swap_if_edwards(self._domain, "x", "y")
        return kernel_in_z.change_variable_name(name_of_z)

    def factors(self) -> tuple[Map, ...]:
        r"""
        Return the maps of which this one is a product, in the order in which they act.

        The curves between them are in Weierstrass form.

        OUTPUT: a tuple of maps

        EXAMPLES::

            sage: from sage_legendre import cyclic_isogenies, montgomery_curve
            sage: phi = cyclic_isogenies(montgomery_curve(GF(419), 0), 15)[0]
            sage: [step.degree() for step in phi.factors()]
            [5, 3, 1]
        """
        steps = self._phi.factors()
        curves = [self._domain, *(step.codomain() for step in steps[:-1]), self._codomain]
        return tuple(map(in_models, steps, curves, curves[1:]))

    @cached_method
    @long_call
    def _rational_functions(self) -> tuple[FractionFieldElement, ...]:
        """Return the functions h, u, v of z for which the map is (z, w) ↦ (h, u·w + v)."""
        formulas = formulas_of(self._phi)
        if isinstance(self._domain, CurveModel):
            formulas = formulas.after(coordinate_changes(self._domain).to_weierstrass)
        if isinstance(self._codomain, CurveModel):
            formulas = coordinate_changes(self._codomain).from_weierstrass.after(formulas)
        return formulas.functions()

    def rational_maps(self) -> tuple[FractionFieldElement, FractionFieldElement]:
        r"""
        Return both coordinates of the image, as rational functions in lowest terms.

        The denominators are polynomials in `y` on an Edwards curve, and in `x` on any other.

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms, edwards_curve
            sage: cm_endomorphisms(edwards_curve(GF(13), -1), 1)[0].rational_maps()
            (5*x, 1/y)

        .. SEEALSO::

            :meth:`exceptional_points`
        """
        ring = PolynomialRing(self._domain.base_ring(), "x,y")
        polynomials = coordinate_polynomials(self)

        def in_x_and_y(*rows: Polynomial) -> MPolynomial:
            """Return rows[0](z) + rows[1](z)·w + … as a polynomial in the domain's x and y."""
            terms = bivariate(ring, rows).dict().items()
            return ring({swap_if_edwards(self._domain, *exponents): c for exponents, c in terms})

        z_image = fraction(
            in_x_and_y(polynomials.z_numerator), in_x_and_y(polynomials.z_denominator)
        )
        w_image = fraction(
            in_x_and_y(polynomials.w_constant, polynomials.w_coefficient),
            in_x_and_y(polynomials.w_denominator),
        )
        return swap_if_edwards(self._codomain, z_image, w_image)

    @long_call
    def exceptional_points(self) -> list[Pair]:
        r"""
        Return the affine points over the base field at which a denominator vanishes.

        They are those whose image is not affine: the kernel, if the map ends on a Montgomery curve.

        OUTPUT: a sorted list of pairs `(x, y)`

        EXAMPLES::

            sage: from sage_legendre import cm_endomorphisms, edwards_curve
            sage: cm_endomorphisms(edwards_curve(GF(13), -1), 1)[0].exceptional_points()
            [(1, 0), (12, 0)]

        .. SEEALSO::

            :meth:`rational_maps`, :meth:`kernel_polynomial`
        """
        polynomials = coordinate_polynomials(self)
        poles = set(roots_in_field(polynomials.z_denominator))
        poles |= set(roots_in_field(polynomials.w_denominator))
        points = [point for z in poles for point in points_over(self._domain, z)]
        return sorted(points, key=lambda point: [sort_key(c) for c in point])


Map: TypeAlias = ExplicitIsogeny | ModelMap


def in_models(phi: ExplicitIsogeny, domain: Curve, codomain: Curve) -> Map:
    """
    Return a morphism of Weierstrass models as a map from ``domain`` to ``codomain``.

    If both are Sage curves, that is ``phi`` itself.
    """
    if isinstance(domain, CurveModel) or isinstance(codomain, CurveModel):
        return ModelMap(phi, domain, codomain)
    return phi


def morphism_of(phi: Map) -> ExplicitIsogeny:
    """Return the morphism of Weierstrass models inside a map, and anything else as it is."""
    return phi.weierstrass() if isinstance(phi, ModelMap) else phi


class CoordinatePolynomials(NamedTuple):
    """
    The five polynomials in z that define a map. On a Sage curve (z, w) is (x, y).

    The image of (z, w) has the coordinates z_numerator/z_denominator and
    (w_coefficient·w + w_constant)/w_denominator.
    """

    z_numerator: Polynomial
    z_denominator: Polynomial
    w_coefficient: Polynomial
    w_constant: Polynomial
    w_denominator: Polynomial


def coordinate_polynomials(phi: Map) -> CoordinatePolynomials:
    """Return the polynomials that define a map, in the coordinates of its own two curves."""
    if not isinstance(phi, ModelMap):
        h, *for_y = formulas_of(phi)
        return CoordinatePolynomials(h.numerator, h.denominator(), *for_y)

    def numerator_over(denominator: Polynomial, f: FractionFieldElement) -> Polynomial:
        """Return the numerator of f, when it is written over a multiple of its denominator."""
        return f.numerator() * (denominator // f.denominator())

    h, u, v = phi._rational_functions()
    z_denominator = h.denominator().monic()
    w_denominator = u.denominator().lcm(v.denominator()).monic()
    return CoordinatePolynomials(
        numerator_over(z_denominator, h),
        z_denominator,
        numerator_over(w_denominator, u),
        numerator_over(w_denominator, v),
        w_denominator,
    )


def formula_entries(phi: Map) -> dict[str, Entry]:
    """Return what a table shows of a map, by label: its formulas and any exceptional points."""
    x_image, y_image = phi.rational_maps()
    entries = {"x-map": x_image, "y-map": y_image}
    if isinstance(phi, ModelMap):
        entries["exceptional points"] = tuple(phi.exceptional_points()) or "none"
    return entries
