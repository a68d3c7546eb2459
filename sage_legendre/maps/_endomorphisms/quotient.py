"""
An endomorphism φ divided by an integer n, over a finite field whose characteristic is prime to n.

The quotient exists just if φ kills the points of order n. It sends P to φ(Q) for any Q with nQ = P.
So it needs no generators of the ring of endomorphisms, which may be far too large to find.
"""

from __future__ import annotations

from ..._algebra.fields import Inclusion, PariField, extension, factored
from ..._algebra.fields.towers import coordinates, from_coordinates
from ..._runtime.sage_names import Element, EllipticCurve_generic, Integer, Parent, Polynomial, pari
from ..._storage import Stored, stored
from .._formulas import x_map
from .._formulas.xy_map import Formulas, equation_in_y, of_separable
from .._hom.base import ExplicitIsogeny, check_size, formulas_of
from .._hom.combination import conjugate
from .search import over_base_field


def _point_over_a_root(
    curve: EllipticCurve_generic, irreducible: Polynomial
) -> tuple[Inclusion, Element, Element]:
    """Return an extension, and a point over it whose x is a root of the polynomial."""
    with_x, x = extension(irreducible)
    with_y, y = extension(factored(equation_in_y(curve, x))[0][0])
    return with_x.then(with_y), with_y.map(x), y


def kills(phi: ExplicitIsogeny, irreducible: Polynomial) -> bool:
    """Tell whether the kernel holds the points whose x is a root of the polynomial."""
    _, x, y = _point_over_a_root(phi.domain(), irreducible)
    return phi._image(x, y) is None


def is_divisible(phi: ExplicitIsogeny, n: Integer) -> bool:
    return all(kills(phi, f) for f, _ in factored(phi.domain().division_polynomial(n)))


def _brought_down(value: Element, field: Parent, inclusion: Inclusion) -> Element:
    """Return the element of the field that has this image in the extension."""
    if inclusion.field is field:
        return value
    one = pari(1).Mod(field.characteristic())
    basis = inclusion.map(field.gen()).powers(field.degree())
    *columns, wanted = (pari(coordinates(z)).Col() * one for z in [*basis, value])
    return from_coordinates(field, iter(pari(columns).matconcat().matinverseimage(wanted).lift()))


class Quotient(ExplicitIsogeny):
    """The endomorphism φ/n, which the caller knows to exist."""

    def __init__(self, phi: ExplicitIsogeny, n: Integer) -> None:
        self._dividend, self._divisor = phi, n
        curve, mu = phi.domain(), phi.scaling_factor() / n
        super().__init__(curve, curve, phi.degree() // n**2, mu, phi.trace() // n)

    def __reduce__(self) -> Stored:
        return stored("quotient", self._dividend, self._divisor)

    def _image(self, x: Element, y: Element) -> tuple[Element, Element] | None:
        field = x.parent()
        inclusion, *part = self._division_point(x, y)
        image = self._dividend._image(*part)
        if image is None:
            return None
        return _brought_down(image[0], field, inclusion), _brought_down(image[1], field, inclusion)

    def _division_point(self, x: Element, y: Element) -> tuple[Inclusion, Element, Element]:
        """Return an extension, and a point Q over it with nQ = (x, y)."""
        curve, bridge = self._domain, PariField(x.parent())
        top, bottom = bridge.curve(curve).ellxn(self._divisor)
        equation = x.parent()["x"](bridge.coefficients(top - bridge.element(x) * bottom))
        least = min((f for f, _ in factored(equation)), key=lambda f: f.degree())
        inclusion, *part = _point_over_a_root(curve, least)
        larger = PariField(inclusion.field)
        model, point = larger.curve(curve), larger.point(part)
        if model.ellmul(point, self._divisor) != larger.point(map(inclusion.map, (x, y))):
            point = model.ellneg(point)
        return inclusion, larger.back(point[0]), larger.back(point[1])

    def _find_dual(self) -> ExplicitIsogeny:
        return conjugate(self)

    def _find_inseparable_degree(self) -> Integer:
        return self._dividend.inseparable_degree()

    def _find_formulas(self) -> Formulas:
        """In large characteristic the multiplier fixes the map. Otherwise search the ring."""
        check_size(self)
        curve, degree = self._domain, int(self._degree)
        if x_map.series_works(curve.base_ring(), degree):
            cubic = x_map.cubic_of_curve(curve)
            if h := x_map.find(cubic, cubic, self._mu, degree):
                return of_separable(h, self._mu, curve, curve)
        else:
            for psi in over_base_field(curve, degree, [int(self.trace())]):
                if self._divisor * psi == self._dividend:
                    return formulas_of(psi)
        raise ArithmeticError("no formulas were found for a quotient that exists")
