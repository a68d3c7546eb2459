"""Finite fields as PARI sees them. The name that a user gave a generator never goes there."""

from __future__ import annotations

from collections.abc import Iterable

from ..._runtime.sage_names import (
    ZZ,
    Element,
    EllipticCurve_generic,
    Factorization,
    FiniteField,
    FiniteField_pari_ffelt,
    Gen,
    Parent,
    Polynomial,
    pari,
)

_LONG = 20  # a degree


class PariField:
    """Carries the elements of one finite field to PARI and back."""

    def __init__(self, field: Parent) -> None:
        self.field = field
        self._native = field.degree() == 1 or (
            isinstance(field, FiniteField_pari_ffelt)
            and not getattr(field, "_need_replace_varname", False)
        )
        if self._native:
            self.generator = pari(field.gen())
        else:
            modulus = pari([int(c) for c in field.modulus().list()]).Polrev("t")
            self.generator = (modulus * pari(1).Mod(field.characteristic())).ffgen()
        self.one = self.generator**0

    def element(self, value: Element) -> Gen:
        if self._native:
            return pari(value)
        coefficients = pari([int(c) for c in value.polynomial().list()])
        return coefficients.Polrev("t").subst("t", self.generator) * self.one

    def polynomial(self, coefficients: Iterable[Element]) -> Gen:
        """Return the polynomial in x with these coefficients, the constant one first."""
        return pari([self.element(c) for c in coefficients]).Polrev("x")

    def curve(self, curve: EllipticCurve_generic) -> Gen:
        """Carry a curve over this field or a smaller one."""
        return pari.ellinit([self.element(self.field(a)) for a in curve.a_invariants()])

    def back(self, value: Gen) -> Element:
        if self.field.degree() == 1:
            return self.field(ZZ(value.lift()))
        value = value * self.one
        if self._native:
            return self.field(value)
        ring = self.field.prime_subfield()["t"]
        return self.field(ring([ZZ(c) for c in value.getattr("pol").Vecrev()]))

    def coefficients(self, polynomial: Gen) -> list[Element]:
        return [self.back(c) for c in polynomial.Vecrev()]

    def point(self, coordinates: Iterable[Element] | None) -> Gen:
        """Carry an affine pair, or ``None`` for zero."""
        return pari([0] if coordinates is None else [self.element(c) for c in coordinates])

    def pair(self, point: Gen) -> tuple[Element, Element] | None:
        return None if len(point) == 1 else (self.back(point[0]), self.back(point[1]))


class PariExtension:
    """An extension of a finite field that lives in PARI alone, which is quicker to set up."""

    def __init__(self, base: Parent, degree: int) -> None:
        self._below, size = PariField(base), base.degree()
        self._generator = pari(base.characteristic()).ffinit(size * degree).ffgen()
        self._frobenius = pari.fffrobenius(self._generator, size)
        self._up = pari.ffembed(self._below.generator, self._generator) if size > 1 else None

    def curve(self, curve: EllipticCurve_generic) -> Gen:
        coefficients = pari([self._below.element(a) for a in curve.a_invariants()])
        lifted = coefficients if self._up is None else pari.ffmap(self._up, coefficients)
        return pari.ellinit(lifted * self._generator**0)

    def conjugate(self, point: Gen) -> Gen:
        """Apply the Frobenius of the base field."""
        return pari.ffmap(self._frobenius, point)

    def coefficients(self, polynomial: Gen) -> list[Element]:
        """Bring down a polynomial whose coefficients lie in the base field."""
        values = polynomial.Vecrev() * self._generator**0
        if self._up is None:
            return [self._below.field(ZZ(c.getattr("pol").polcoef(0))) for c in values]
        return [self._below.back(c) for c in pari.ffmap(pari.ffinvmap(self._up), values)]


def factored(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """Return the monic irreducible factors and their exponents, sorted as Sage sorts them."""
    ring, field = polynomial.parent(), polynomial.base_ring()
    if polynomial.degree() == 1:
        return [(polynomial.monic(), 1)]
    if not isinstance(field, FiniteField):
        return [(f.monic(), e) for f, e in polynomial.factor()]
    bridge = PariField(field)
    found = zip(*bridge.polynomial(polynomial.list()).factor())
    return list(Factorization([(ring(bridge.coefficients(f)).monic(), int(e)) for f, e in found]))


def roots_in_field(polynomial: Polynomial) -> list[Element]:
    """Return the distinct roots in the field of the coefficients, in Sage's order."""
    field = polynomial.base_ring()
    if not isinstance(field, FiniteField):
        return list(polynomial.roots(multiplicities=False))
    if field.degree() == 1 and polynomial.degree() > _LONG:  # NTL and FLINT beat PARI at this
        x = polynomial.parent().gen()
        polynomial = polynomial.gcd(pow(x, field.order(), polynomial) - x)
    bridge = PariField(field)
    roots = map(bridge.back, bridge.polynomial(polynomial.list()).polrootsmod())
    return sorted(roots, key=lambda root: -root)


def times(n: int, point: Element) -> Element:
    """Multiply a point over a finite field. Sage's own product hands the field's name to PARI."""
    curve = point.curve()
    if point.is_zero():
        return point
    bridge = PariField(curve.base_ring())
    image = bridge.pair(bridge.curve(curve).ellmul(bridge.point(point.xy()), n))
    return curve(0) if image is None else curve.point([*image, bridge.field.one()], check=False)
