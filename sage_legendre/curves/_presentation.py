"""
Input normalisation for a user's curve, and the translation of results back to the user's terms.

The user may give an entry of a curve file, or a Weierstrass, Montgomery or Edwards curve. Its field
may be ``Zmod(p)`` or a tower of extensions. All searches see only a Weierstrass curve over the
*absolute field*, which is an isomorphic field of Sage's own kind.
"""

from __future__ import annotations

from collections.abc import Iterator

from .._algebra.fields.towers import Inclusion, absolute_model, check_field
from .._runtime.arguments import quote
from .._runtime.sage_names import CurvePoint, EllipticCurve_generic, Parent, trusting_primes
from ..maps._hom.base import ExplicitIsogeny
from ..maps._hom.transported import Transported
from ..maps._points import counting
from .files._entry import ListedCurve, underlying_curve
from .models._curve import (
    Curve,
    CurveModel,
    Point,
    map_coefficients,
    point_in,
    weierstrass_of,
    weierstrass_point,
)
from .models._isogeny import Map, in_models


class Presentation:
    """
    A user's curve ``E`` in three versions, with the translation of points and maps between them.

    - ``given`` is the curve as the user has it, over the user's ``field``;
    - ``model`` has the same kind of equation, over the absolute field;
    - ``curve`` is the Weierstrass curve of ``model``, on which the package computes.

    An error calls the curve by its ``name``.
    """

    def __init__(self, E: Curve | ListedCurve, name: str = "E") -> None:
        self.given = underlying_curve(E)
        if not isinstance(self.given, (EllipticCurve_generic, CurveModel)):
            raise TypeError(f"{name} must be an elliptic curve, not {quote(E)}")
        self.field = self.given.base_ring()
        check_field(self.field, name)
        self._to_absolute, self._from_absolute = absolute_model(self.field)
        self.model = _change_field(self.given, self._to_absolute)
        self.curve = weierstrass_of(self.model)

    def _over_absolute_field(self, point: CurvePoint) -> CurvePoint:
        """Return the point of ``curve`` for a Weierstrass ``point`` over the user's field."""
        if self.model is self.given:
            return point
        return self.curve(*map(self._to_absolute.map, point))

    def internal_point(self, point: Point) -> CurvePoint:
        """Return the point of ``curve`` that corresponds to a ``point`` of the given curve."""
        return self._over_absolute_field(weierstrass_point(self.given, point))

    def sample_points(self, count: int) -> Iterator[CurvePoint]:
        """Yield ``count`` points of ``curve`` that do not depend on the absolute field's choice."""
        points = counting.sample_points(weierstrass_of(self.given), count)
        return map(self._over_absolute_field, points)

    def user_point(self, point: CurvePoint) -> Point:
        """Return the point of the given curve that corresponds to a ``point`` of ``curve``."""
        # A stored point may lie over the user's field already.
        if self.model is not self.given and point.curve() == self.curve:
            point = weierstrass_of(self.given)(*map(self._from_absolute.map, point))
        return point_in(self.given, point)

    def user_map(
        self, phi: ExplicitIsogeny, domain: Curve | None = None, codomain: Curve | None = None
    ) -> Map:
        """
        Return the isogeny ``phi`` in the user's kind of equation, and over the user's field.

        ``domain`` and ``codomain`` are models of its ends over the field of ``phi``, by default
        ``model``. If that field is larger than the absolute field, the map stays over it.
        """
        domain = self.model if domain is None else domain
        codomain = self.model if codomain is None else codomain
        if phi.base_ring() == self.curve.base_ring():
            phi = map_over(phi, self.field)
            domain = self._over_user_field(domain)
            codomain = self._over_user_field(codomain)
        return in_models(phi, domain, codomain)

    def _over_user_field(self, model: Curve) -> Curve:
        """Return a ``model`` over the absolute field as a curve over the user's field."""
        return self.given if model is self.model else _change_field(model, self._from_absolute)


def _change_field(curve: Curve, isomorphism: Inclusion) -> Curve:
    """Return the image of the ``curve`` under an ``isomorphism`` of fields, keeping its order."""
    if isomorphism.field == curve.base_ring():
        return curve
    with trusting_primes(isomorphism.field.characteristic()):
        image = map_coefficients(curve, isomorphism.map)
    order = counting.known_order(weierstrass_of(curve))
    if order:
        counting.remember_order(weierstrass_of(image), order)
    return image


def curve_over(curve: Curve, field: Parent) -> Curve:
    """Return a ``curve`` over the absolute field of ``field`` as a curve over ``field`` itself."""
    _, from_absolute = absolute_model(field)
    return _change_field(curve, from_absolute)


def map_over(phi: ExplicitIsogeny, field: Parent) -> ExplicitIsogeny:
    """Return a map ``phi`` over the absolute field of ``field`` as a map over ``field`` itself."""
    return phi if phi.base_ring() == field else Transported(phi, field)
