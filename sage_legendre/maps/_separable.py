"""A separable isogeny that is held as its map h of the x-line and its multiplier."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._runtime.sage_names import Element, EllipticCurve_generic, Polynomial, cached_method
from .._storage import stored
from . import _small_characteristic, _x_line
from ._formulas import Formulas, of_separable
from ._morphism import ExplicitIsogeny
from ._x_line import XMap, cubic_of_curve


class SeparableIsogeny(ExplicitIsogeny):
    def __init__(
        self,
        domain: EllipticCurve_generic,
        codomain: EllipticCurve_generic,
        degree: int,
        mu: Element,
        h: Sequence[Polynomial],
        trace: int | None = None,
    ) -> None:
        self._h = h if isinstance(h, XMap) else XMap(*h)
        super().__init__(domain, codomain, degree, mu, trace)

    def __reduce__(self) -> tuple[Any, ...]:
        data = self._domain, self._codomain, self._degree, self._mu, tuple(self._h), self._trace
        return stored("isogeny", *data)

    def _x_map(self) -> XMap:
        return self._h

    def _find_formulas(self) -> Formulas:
        return of_separable(self._h, self._mu, self._domain, self._codomain)

    def _image(self, x: Element, y: Element) -> tuple[Element, Element] | None:
        """Differentiate at the point, which is cheaper than to multiply out the formulas."""
        top, simple, square = (f(x) for f in self._h)
        if not simple * square:
            return None
        slopes = [f(x) for f in self._derivatives()]
        bottom = simple * square**2
        image = top / bottom
        slope = slopes[0] / bottom - image * (slopes[1] / simple + 2 * slopes[2] / square)
        centred = (y + (self._domain.a1() * x + self._domain.a3()) / 2) * slope / self._mu
        return image, centred - (self._codomain.a1() * image + self._codomain.a3()) / 2

    @cached_method
    def _derivatives(self) -> list[Polynomial]:
        return [f.derivative() for f in self._h]

    def __neg__(self) -> ExplicitIsogeny:
        trace = None if self._trace is None else -self._trace
        ends = self._domain, self._codomain
        return SeparableIsogeny(*ends, self._degree, -self._mu, self._h, trace)

    def _find_dual(self) -> ExplicitIsogeny:
        degree, mu = int(self._degree), self._degree / self._mu
        ends = self._codomain, self._domain
        return SeparableIsogeny(*ends, degree, mu, self._dual_h(mu), self._trace)

    def _dual_h(self, mu: Element) -> XMap:
        degree, h = int(self._degree), self._h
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
