"""
Isogenies of curves over a tower of finite fields.

Sage and PARI compute well only in an absolute field, which is a single extension of the prime
field. So such an isogeny wraps one over an absolute field that is isomorphic to the tower, and
carries each argument there and each result back.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..._algebra.fields.towers import absolute_model_of_tower
from ..._runtime.sage_names import (
    Element,
    EllipticCurve,
    EllipticCurve_generic,
    EllipticCurveHom,
    Integer,
    Parent,
    Polynomial,
    trusting_primes,
)
from ..._storage import Stored, stored_as
from .._formulas.xy_map import Formulas
from . import homsets
from .base import ExplicitIsogeny, formulas_of


def forwarding_method(name: str) -> Callable[..., Any]:
    """
    Return a method that hands the call of ``name`` on to the map that its object wraps.

    The class must define ``_forward(name, *arguments)``, which converts arguments and result. The
    method gets the docstring that it has in ``ExplicitIsogeny``.
    """

    def method(self: Any, *arguments: object) -> Any:
        """Return the result of the wrapped map's method, converted by ``_forward``."""
        return self._forward(name, *arguments)

    method.__name__ = name
    method.__doc__ = getattr(ExplicitIsogeny, name).__doc__
    return method


class Transported(ExplicitIsogeny):
    """The isogeny ``absolute_map``, carried from an absolute field to the isomorphic ``tower``."""

    def __init__(self, absolute_map: ExplicitIsogeny, tower: Parent) -> None:
        self.absolute_map = absolute_map
        self._to_absolute, self._to_tower = absolute_model_of_tower(tower)
        domain = self._curve_over_tower(absolute_map.domain())
        codomain = self._curve_over_tower(absolute_map.codomain())
        mu = self._to_tower.map(absolute_map.scaling_factor())
        super().__init__(domain, codomain, absolute_map.degree(), mu)

    def __reduce__(self) -> Stored:
        return stored_as("transported", self.absolute_map, self._to_tower.field)

    def _curve_over_tower(self, curve: EllipticCurve_generic) -> EllipticCurve_generic:
        """Return a ``curve`` over the absolute field, with its coefficients mapped to the tower."""
        tower = self._to_tower.field
        with trusting_primes(tower.characteristic()):
            return EllipticCurve(tower, [self._to_tower.map(a) for a in curve.a_invariants()])

    def _forward(self, name: str, *arguments: object) -> object:
        """
        Call the method ``name`` of the wrapped map, and return its result over the tower.

        If one of the ``arguments`` is a morphism of Sage's, Sage's own method is called instead.
        """
        unwrapped: list[object] = []
        for argument in arguments:
            if isinstance(argument, Transported):
                unwrapped.append(argument.absolute_map)
            elif not isinstance(argument, EllipticCurveHom):
                unwrapped.append(argument)
            elif name == "__add__":
                return homsets.sages_sum(self, argument)
            else:
                return getattr(EllipticCurveHom, name)(self, *arguments)
        result = getattr(self.absolute_map, name)(*unwrapped)
        return self._result_over_tower(result)

    def _result_over_tower(self, result: object) -> object:
        """Return a map, a polynomial or a tuple of them over the tower; anything else as it is."""
        if isinstance(result, tuple):
            return tuple(map(self._result_over_tower, result))
        if isinstance(result, Polynomial):
            return self._to_tower.polynomial(result)
        if isinstance(result, ExplicitIsogeny):
            return Transported(result, self._to_tower.field)
        return result

    def _find_formulas(self) -> Formulas:
        """Return the formulas of the wrapped map, with their coefficients mapped to the tower."""
        h, u, v, w = formulas_of(self.absolute_map)
        to_tower = self._to_tower.polynomial
        return Formulas(h.over(self._to_tower), to_tower(u), to_tower(v), to_tower(w))

    def _image(self, x: Element, y: Element) -> tuple[Element, Element] | None:
        """Return the image of (x, y), computed over the absolute field; ``None`` for zero."""
        image = self.absolute_map._image(self._to_absolute.map(x), self._to_absolute.map(y))
        if image is None:
            return None
        image_x, image_y = image
        return self._to_tower.map(image_x), self._to_tower.map(image_y)

    @staticmethod
    def _composition_impl(left: EllipticCurveHom, right: EllipticCurveHom) -> EllipticCurveHom:
        """Leave the product to Sage, which calls this only if one of the two maps is its own."""
        return NotImplemented

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Transported):
            return self._domain == other._domain and self.absolute_map == other.absolute_map
        if isinstance(other, (int, Integer)):
            return self.absolute_map == other
        return super().__eq__(other)

    __hash__ = ExplicitIsogeny.__hash__
    __add__ = __radd__ = forwarding_method("__add__")
    __neg__ = forwarding_method("__neg__")
    __invert__ = forwarding_method("__invert__")
    __pow__ = forwarding_method("__pow__")
    __mul__ = forwarding_method("__mul__")
    __rmul__ = forwarding_method("__rmul__")
    __truediv__ = forwarding_method("__truediv__")
    dual = forwarding_method("dual")
    factors = forwarding_method("factors")
    trace = forwarding_method("trace")
    inseparable_degree = forwarding_method("inseparable_degree")
    kernel_polynomial = forwarding_method("kernel_polynomial")
