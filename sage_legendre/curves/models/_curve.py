"""
Montgomery and Edwards curves, each tied to one Weierstrass model Y² = X³ + a₂X² + k²X.

Negation fixes one coordinate of such a curve, which we call z, and changes the sign of the other,
w. So (z, w) is (x, y) on a Montgomery curve, and (y, x) on an Edwards curve. The change of model
has the shape of an isogeny's formulas, (z, w) ↦ (X(z), S(z)·w), and is composed as one.

The functions below the classes take a curve in any model, a Sage curve included.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias, TypeVar

from ..._algebra.fields import roots_in_field, sort_key
from ..._runtime.arguments import quote
from ..._runtime.sage_names import (
    ZZ,
    CurvePoint,
    Element,
    EllipticCurve,
    EllipticCurve_generic,
    Integer,
    Parent,
    SageObject,
    cached_method,
    latex,
    trusting_primes,
)
from ..._storage import Stored, stored_as
from ...maps._formulas.x_map import cubic_of_curve
from ...maps._formulas.xy_map import Formulas, equation_in_y, from_functions
from ...maps._hom.base import ExplicitIsogeny
from ...maps._hom.isomorphisms import Isomorphism
from ...maps._points import counting

Pair = tuple[Element, Element]
_Coordinate = TypeVar("_Coordinate")


class CurveModel(SageObject):
    r"""
    A Montgomery or Edwards curve.

    Its points are affine pairs `(x, y)`. The zero of a Montgomery curve is ``None``.

    EXAMPLES::

        sage: from sage_legendre import edwards_curve
        sage: C = edwards_curve(GF(13), 2)
        sage: C.from_weierstrass(2 * C.to_weierstrass((1, 0)))
        (0, 12)
    """

    _parameter_names = ""  # one letter for each parameter
    _zero: Pair | None = None

    def __init__(self, *parameters: Element) -> None:
        self._parameters = parameters

    def _weierstrass_coefficients(self) -> Pair:
        """Return a₂ and k of the Weierstrass model Y² = X³ + a₂X² + k²X."""
        raise NotImplementedError

    def _equation_sides(self, x: Element, y: Element) -> Pair:
        """Return the left and the right side of the curve's equation at (x, y)."""
        raise NotImplementedError

    def _change_to_weierstrass(self, z: Element) -> Pair:
        """Return X(z) and S(z), where the Weierstrass point of (z, w) is (X(z), S(z)·w)."""
        raise NotImplementedError

    def _change_from_weierstrass(self, X: Element) -> Pair:
        """Return z(X) and T(X), where the Weierstrass point (X, Y) comes from (z(X), T(X)·Y)."""
        raise NotImplementedError

    def _model_for(self, a2: Element, k: Element) -> tuple[CurveModel, Element]:
        """
        Return a model of this kind for the curve Y² = X³ + a₂X² + k²X, and a square u².

        The model's own Weierstrass curve has the coefficients a₂/u² and k/u². The scale u is chosen
        so that the model keeps this one's B, or its a, where the field allows that.
        """
        raise NotImplementedError

    def __reduce__(self) -> Stored:
        return stored_as(type(self).__name__.lower(), *self._parameters)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)) or self.base_ring() != other.base_ring():
            return False
        return self._parameters == other._parameters

    def __hash__(self) -> int:
        return hash(self._parameters)

    def _repr_(self) -> str:
        left, right = self._equation_sides(*self.base_ring()["x,y"].gens())
        return f"{type(self).__name__} curve {left} = {right} over {self.base_ring()}"

    def _latex_(self) -> str:
        sides = self._equation_sides(*self.base_ring()["x,y"].gens())
        return " = ".join(map(latex, sides))

    def base_ring(self) -> Parent:
        r"""
        Return the field over which the curve is defined.

        EXAMPLES::

            sage: from sage_legendre import montgomery_curve
            sage: montgomery_curve(QQ, 6).base_ring()
            Rational Field
        """
        return self._parameters[0].parent()

    def parameters(self) -> dict[str, Element]:
        r"""
        Return the coefficients as a dictionary, under the names that the constructor has for them.

        EXAMPLES::

            sage: from sage_legendre import montgomery_curve
            sage: montgomery_curve(QQ, 6).parameters()
            {'A': 6, 'B': 1}
        """
        return dict(zip(self._parameter_names, self._parameters))

    @cached_method
    def weierstrass(self) -> EllipticCurve_generic:
        r"""
        Return the isomorphic Sage curve, in Weierstrass form, on which the arithmetic is done.

        EXAMPLES::

            sage: from sage_legendre import montgomery_curve
            sage: montgomery_curve(QQ, 6).weierstrass()
            Elliptic Curve defined by y^2 = x^3 + 6*x^2 + x over Rational Field

        .. SEEALSO::

            :meth:`to_weierstrass`, :meth:`from_weierstrass`
        """
        a2, k = self._weierstrass_coefficients()
        with trusting_primes(self.base_ring().characteristic()):
            return EllipticCurve(self.base_ring(), [0, a2, 0, k * k, 0])

    def j_invariant(self) -> Element:
        r"""
        Return the `j`-invariant, an element of the base field.

        EXAMPLES::

            sage: from sage_legendre import montgomery_curve
            sage: montgomery_curve(QQ, 6).j_invariant()
            287496
        """
        return self.weierstrass().j_invariant()

    def order(self) -> Integer:
        r"""
        Return the number of points over a finite field, including any at infinity.

        EXAMPLES::

            sage: from sage_legendre import montgomery_curve
            sage: montgomery_curve(GF(419), 0).order()
            420
        """
        self._check_finite_field()
        return counting.group_order(self.weierstrass())

    cardinality = order

    def random_point(self) -> Pair:
        r"""
        Return a uniformly random affine point over a finite field, as a pair.

        EXAMPLES::

            sage: from sage_legendre import edwards_curve
            sage: x, y = edwards_curve(GF(13), 2).random_point()
            sage: x^2 + y^2 == 1 + 2*x^2*y^2
            True
        """
        self._check_finite_field()
        while True:
            # Each z has two slots for its points, so that all points are equally likely.
            points = points_over(self, self.base_ring().random_element())
            slot = ZZ.random_element(2)
            if slot < len(points):
                return points[slot]

    def _check_finite_field(self) -> None:
        """Raise a ``TypeError`` unless the base field is finite."""
        if not self.base_ring().is_finite():
            raise TypeError("the curve must be over a finite field")

    def to_weierstrass(self, point: Pair | None) -> CurvePoint:
        r"""
        Return the point of :meth:`weierstrass` that corresponds to a point of this curve.

        INPUT:

        - ``point`` -- a pair `(x, y)` on this curve, or ``None`` for zero

        EXAMPLES::

            sage: from sage_legendre import edwards_curve
            sage: edwards_curve(GF(13), 2).to_weierstrass((1, 0)).order()
            4

        .. SEEALSO::

            :meth:`from_weierstrass`
        """
        if point is None:
            return self.weierstrass()(0)
        try:
            x, y = map(self.base_ring(), point)
        except (TypeError, ValueError):
            raise TypeError(f"a point must be a pair in the field, not {quote(point)}") from None
        left, right = self._equation_sides(x, y)
        if left != right:
            raise ValueError(f"the point {quote(point)} is not on the curve")
        z, w = swap_if_edwards(self, x, y)
        image = coordinate_changes(self).to_weierstrass.image(z, w)
        return self.weierstrass()(0 if image is None else image)

    def from_weierstrass(self, point: CurvePoint) -> Pair | None:
        r"""
        Return the point of this curve that corresponds to a point of :meth:`weierstrass`.

        An Edwards curve can have points of order 2 or 4 at infinity; these get a ``ValueError``.

        INPUT:

        - ``point`` -- a point of :meth:`weierstrass`

        OUTPUT: a pair `(x, y)`, or ``None`` for the zero of a Montgomery curve

        EXAMPLES::

            sage: from sage_legendre import edwards_curve
            sage: C = edwards_curve(GF(13), 2)
            sage: C.from_weierstrass(C.weierstrass()(0))
            (0, 1)

        .. SEEALSO::

            :meth:`to_weierstrass`
        """
        point = self.weierstrass()(point)
        if point.is_zero():
            return self._zero
        formulas = coordinate_changes(self).from_weierstrass
        is_pole = not formulas.w(point[0])
        image = None if is_pole else formulas.image(*point.xy())
        if image is None:
            raise ValueError("this point lies at infinity on the Edwards curve")
        return swap_if_edwards(self, *image)


class Montgomery(CurveModel):
    r"""
    The Montgomery curve `By^2 = x^3 + Ax^2 + x`.

    Its points are affine pairs `(x, y)`, and its zero is ``None``.

    EXAMPLES::

        sage: from sage_legendre import montgomery_curve
        sage: C = montgomery_curve(GF(13), 0)
        sage: C.from_weierstrass(2 * C.to_weierstrass((0, 0))) is None
        True
    """

    _parameter_names = "AB"

    def _weierstrass_coefficients(self) -> Pair:
        """Return a₂ = AB and k = B of the Weierstrass model."""
        A, B = self._parameters
        return A * B, B

    def _equation_sides(self, x: Element, y: Element) -> Pair:
        """Return the two sides of By² = x³ + Ax² + x."""
        A, B = self._parameters
        return B * y**2, x**3 + A * x**2 + x

    def _change_to_weierstrass(self, z: Element) -> Pair:
        """Return X = Bx and Y/y = B², as functions of z = x."""
        _, B = self._parameters
        return B * z, B**2 * z.parent().one()

    def _change_from_weierstrass(self, X: Element) -> Pair:
        """Return x = X/B and y/Y = 1/B², as functions of X."""
        _, B = self._parameters
        return X / B, X.parent().one() / B**2

    def _model_for(self, a2: Element, k: Element) -> tuple[CurveModel, Element]:
        """Return a Montgomery model of Y² = X³ + a₂X² + k²X, with this B if possible, and u²."""
        _, B = self._parameters
        if not (k / B).is_square():
            B = k
        return Montgomery(a2 / k, B), k / B


class Edwards(CurveModel):
    r"""
    The Edwards curve `ax^2 + y^2 = c^2(1 + dx^2y^2)`.

    Its points are affine pairs `(x, y)`, and its zero is `(0, c)`.

    EXAMPLES::

        sage: from sage_legendre import edwards_curve
        sage: C = edwards_curve(GF(13), 2)
        sage: C.from_weierstrass(2 * C.to_weierstrass((1, 0)))
        (0, 12)
    """

    _parameter_names = "acd"

    def __init__(self, a: Element, c: Element, d: Element) -> None:
        super().__init__(a, c, d)
        self._zero = (c.parent().zero(), c)

    def _weierstrass_coefficients(self) -> Pair:
        """Return a₂ = 2(a + c⁴d) and k = a − c⁴d of the Weierstrass model."""
        a, c, d = self._parameters
        return 2 * (a + c**4 * d), a - c**4 * d

    def _equation_sides(self, x: Element, y: Element) -> Pair:
        """Return the two sides of ax² + y² = c²(1 + dx²y²)."""
        a, c, d = self._parameters
        return a * x**2 + y**2, c**2 * (1 + d * x**2 * y**2)

    def _change_to_weierstrass(self, z: Element) -> Pair:
        """Return X and Y/x of the Weierstrass point, as functions of z = y."""
        a, c, d = self._parameters
        _, k = self._weierstrass_coefficients()
        return k * (c + z) / (c - z), 2 * c * k * (a - c**2 * d * z**2) / (c - z) ** 2

    def _change_from_weierstrass(self, X: Element) -> Pair:
        """Return y and x/Y of the Edwards point, as functions of X."""
        _, c, _ = self._parameters
        a2, k = self._weierstrass_coefficients()
        return c * (X - k) / (X + k), 2 * c / (X**2 + a2 * X + k**2)

    def _model_for(self, a2: Element, k: Element) -> tuple[CurveModel, Element]:
        """Return an Edwards model of Y² = X³ + a₂X² + k²X, with this a if possible, and u²."""
        a, c, _ = self._parameters
        unscaled_a = (a2 + 2 * k) / 4
        if not (unscaled_a / a).is_square():
            a = unscaled_a
        u_squared = unscaled_a / a
        d = (unscaled_a - k) / (u_squared * c**4)
        return Edwards(a, c, d), u_squared


Curve: TypeAlias = EllipticCurve_generic | CurveModel
Point: TypeAlias = CurvePoint | Pair | None  # of a Sage curve, or an affine pair, or zero


def weierstrass_of(curve: Curve) -> EllipticCurve_generic:
    """Return the Sage curve of a Montgomery or Edwards curve, and a Sage curve as it is."""
    return curve.weierstrass() if isinstance(curve, CurveModel) else curve


def weierstrass_point(curve: Curve, point: Point) -> CurvePoint:
    """Return a user's point of a curve in any model as a point of the Weierstrass model."""
    if isinstance(curve, CurveModel):
        return curve.to_weierstrass(point)
    try:
        return curve(0 if point is None else point)
    except (TypeError, ValueError):
        raise ValueError(f"the point {quote(point)} is not on the curve") from None


def point_in(curve: Curve, point: CurvePoint) -> Point:
    """Return a point of the curve's Weierstrass model in the curve's own coordinates."""
    return curve.from_weierstrass(point) if isinstance(curve, CurveModel) else point


def points_over(curve: Curve, z: Element) -> list[Pair]:
    """Return the rational affine points (x, y) whose coordinate fixed by negation equals z."""
    unknown = z.parent()["x"].gen()
    if isinstance(curve, CurveModel):
        left, right = curve._equation_sides(*swap_if_edwards(curve, z, unknown))
        equation = left - right
    else:
        equation = equation_in_y(curve, z)
    return [swap_if_edwards(curve, z, w) for w in roots_in_field(equation)]


def swap_if_edwards(
    curve: Curve, first: _Coordinate, second: _Coordinate
) -> tuple[_Coordinate, _Coordinate]:
    """Return the pair, swapped on an Edwards curve. This takes (x, y) to (z, w), and back."""
    return (second, first) if isinstance(curve, Edwards) else (first, second)


class CoordinateChanges(NamedTuple):
    """The formulas between a model's coordinates (z, w) and its Weierstrass coordinates (X, Y)."""

    to_weierstrass: Formulas
    from_weierstrass: Formulas


@lru_cache(16)
def coordinate_changes(model: CurveModel) -> CoordinateChanges:
    """Return the formulas from the model to its Weierstrass curve, and back."""
    functions = model.base_ring()["x"].fraction_field()
    variable = functions.gen()
    return CoordinateChanges(
        from_functions(*model._change_to_weierstrass(variable), functions.zero()),
        from_functions(*model._change_from_weierstrass(variable), functions.zero()),
    )


def map_coefficients(curve: Curve, function: Callable[[Element], Element]) -> Curve:
    """Return the image of a curve under ``function``, a homomorphism of fields, in its model."""
    if isinstance(curve, CurveModel):
        return type(curve)(*map(function, curve._parameters))
    return EllipticCurve([function(a) for a in curve.a_invariants()])


class IsomorphicModel(NamedTuple):
    """A model of a Sage curve. Its X and the curve's x satisfy x = u²·X + shift."""

    model: CurveModel
    u_squared: Element
    shift: Element


def models_like(
    model: CurveModel, curve: EllipticCurve_generic, markings: Sequence[Pair] = ()
) -> list[IsomorphicModel]:
    """
    Return the models of a Sage ``curve`` that are of the same kind as ``model``.

    There is one for each marking (e, k): a root e of the curve's cubic, and a square root k of the
    cubic's derivative at e. By default all ``markings`` over the base field are taken.
    """
    cubic = cubic_of_curve(curve)
    if not markings:
        roots = sorted(roots_in_field(cubic), key=sort_key)
        markings = [(e, k) for e in roots for k in _square_roots(cubic.derivative()(e))]
    models = []
    for e, k in markings:
        a2 = 3 * e + cubic[2]  # after the root e is shifted to 0
        new_model, u_squared = model._model_for(a2, k)
        models.append(IsomorphicModel(new_model, u_squared, e))
    return models


def extend_chain_to_model(
    model: CurveModel, chain: Sequence[ExplicitIsogeny]
) -> tuple[Curve, list[ExplicitIsogeny]]:
    """
    Return the codomain of a chain in the same kind of ``model``, and the chain extended to it.

    The ``chain`` consists of normalised isogenies, and starts on the model's Weierstrass curve. Of
    the possible results, one that shares the most parameters with ``model`` is taken. After an even
    degree there may be none over the field, and then the codomain and the chain stay as they are.
    """
    codomain = chain[-1].codomain() if chain else model.weierstrass()
    if all(step.degree() % 2 for step in chain):
        # An odd degree carries over the points with X = 0 and X = k, of order 2 and 4.
        x_of_order_2 = codomain.base_ring().zero()
        _, x_of_order_4 = model._weierstrass_coefficients()
        for step in chain:
            h = step.x_rational_map()
            x_of_order_2, x_of_order_4 = h(x_of_order_2), h(x_of_order_4)
        candidates = models_like(model, codomain, [(x_of_order_2, x_of_order_4 - x_of_order_2)])
    else:
        candidates = models_like(model, codomain)
    if not candidates:
        return codomain, list(chain)

    def count_differences(candidate: IsomorphicModel) -> int:
        """Return the number of parameters in which a candidate differs from ``model``."""
        pairs = zip(model._parameters, candidate.model._parameters)
        return sum(1 for old, new in pairs if old != new)

    best = min(candidates, key=count_differences)
    u = best.u_squared if best.u_squared == 1 else _square_roots(best.u_squared)[0]
    isomorphism = Isomorphism(codomain, best.model.weierstrass(), (u, best.shift, 0, 0))
    return best.model, [*chain, isomorphism]


def _square_roots(value: Element) -> list[Element]:
    """Return the square roots of ``value`` in its own field, in a fixed order."""
    equation = value.parent()["x"]([-value, 0, 1])
    return sorted(roots_in_field(equation), key=sort_key)
