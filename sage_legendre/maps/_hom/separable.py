"""
A separable isogeny that is held as its map h of the x-line and its multiplier.

In characteristic 2 these do not fix the map of y, so the numerator v of its constant term is held
too.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..._runtime.sage_names import Element, EllipticCurve_generic, Polynomial, cached_method
from ..._storage import Stored, stored_as
from .._formulas import x_map
from .._formulas.x_map import XMap, cubic_of_curve
from .._formulas.xy_map import Formulas, separable_formulas
from .base import ExplicitIsogeny


class SeparableIsogeny(ExplicitIsogeny):
    """
    The separable isogeny with the multiplier ``mu`` that acts on x by ``h``.

    The argument ``h`` holds the three polynomials of an ``XMap``. In characteristic 2, and only
    there, ``v`` is the polynomial of that name in ``Formulas``.
    """

    def __init__(
        self,
        domain: EllipticCurve_generic,
        codomain: EllipticCurve_generic,
        degree: int,
        mu: Element,
        h: Sequence[Polynomial],
        trace: int | None = None,
        v: Polynomial | None = None,
    ) -> None:
        self._h = h if isinstance(h, XMap) else XMap(*h)
        self._v = v
        super().__init__(domain, codomain, degree, mu, trace)

    def __reduce__(self) -> Stored:
        data = [self._domain, self._codomain, self._degree, self._mu, tuple(self._h), self._trace]
        if self._v is not None:
            data.append(self._v)
        return stored_as("isogeny", *data)

    def _x_map(self) -> XMap:
        """Return the map h of the x-line."""
        return self._h

    def _find_formulas(self) -> Formulas:
        """Return the formulas of both coordinates, from h and the multiplier."""
        return separable_formulas(self._h, self._mu, self._domain, self._codomain, self._v)

    def _image(self, x: Element, y: Element) -> tuple[Element, Element] | None:
        """
        Return the image (X, Y) of (x, y), or ``None`` for a point of the kernel.

        Y follows from μ·(2Y + a₁X + a₃) = h′(x)·(2y + a₁x + a₃). To differentiate h = P/(f1·B²) at
        the point is cheaper than to multiply out the formulas.
        """
        if self._v is not None:
            return super()._image(x, y)
        P, f1, B = (polynomial(x) for polynomial in self._h)
        if not f1 * B:
            return None
        dP, df1, dB = (derivative(x) for derivative in self._derivatives())
        denominator = f1 * B**2
        X = P / denominator
        h_derivative = dP / denominator - X * (df1 / f1 + 2 * dB / B)
        centred_y = y + (self._domain.a1() * x + self._domain.a3()) / 2
        centred_Y = centred_y * h_derivative / self._mu
        Y = centred_Y - (self._codomain.a1() * X + self._codomain.a3()) / 2
        return X, Y

    @cached_method
    def _derivatives(self) -> list[Polynomial]:
        """Return P′, f1′ and B′, where h = P/(f1·B²)."""
        return [polynomial.derivative() for polynomial in self._h]

    def __neg__(self) -> ExplicitIsogeny:
        if self._v is not None:
            return super().__neg__()
        trace = None if self._trace is None else -self._trace
        return self._class(self._domain, self._codomain, self._degree, -self._mu, self._h, trace)

    def _find_dual(self) -> ExplicitIsogeny:
        """
        Return the dual, by the series, from its multiplier and the sum of its poles.

        Both follow from the fact that the product with the dual is the multiplication by the
        degree, whose centred pole sum is zero.
        """
        degree = int(self._degree)
        mu = self._degree / self._mu
        pole_sum = -degree * self._pole_sum() / self._mu**2
        source, target = cubic_of_curve(self._codomain), cubic_of_curve(self._domain)
        h = x_map.map_from_pole_sum(source, target, mu, degree, pole_sum)
        return SeparableIsogeny(self._codomain, self._domain, degree, mu, h, self._trace)
