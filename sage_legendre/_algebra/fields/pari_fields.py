"""
Finite fields in PARI: conversion, factors and roots of polynomials, and multiples of points.

Sage's own conversions pass on the name that a user gave to a field's generator, and PARI may
reserve that name. The conversions here never pass it on.
"""

from __future__ import annotations

from collections.abc import Iterable

from ..._runtime.sage_names import (
    ZZ,
    CurvePoint,
    Element,
    EllipticCurve_generic,
    Factorization,
    FiniteField,
    FiniteField_pari_ffelt,
    Gen,
    Integer,
    Parent,
    Polynomial,
    pari,
    prod,
)
from .towers import absolute_model_of_tower

_LONG_DEGREE = 20  # a polynomial past this degree counts as long


class PariField:
    """
    The conversions of elements, polynomials, curves and points of a finite field, to and from PARI.

    ``field`` is Sage's field, which may be a tower. ``generator`` and ``one`` are PARI's elements.
    """

    def __init__(self, field: Parent) -> None:
        self.field = field
        if isinstance(field, FiniteField):
            self._tower_model = None
            absolute = field
        else:
            self._tower_model = absolute_model_of_tower(field)
            absolute = self._tower_model.down.field
        self._absolute_field = absolute

        # Sage's own conversion is safe if it already holds the elements as PARI's objects.
        self._sage_converts = absolute.degree() == 1 or (
            isinstance(absolute, FiniteField_pari_ffelt)
            and not getattr(absolute, "_need_replace_varname", False)
        )
        if self._sage_converts:
            self.generator = pari(absolute.gen())
        else:
            modulus = pari([int(c) for c in absolute.modulus().list()]).Polrev("t")
            self.generator = (modulus * pari(1).Mod(absolute.characteristic())).ffgen()
        self.one = self.generator**0

    def element(self, value: Element) -> Gen:
        """Return an element of the field as one of PARI's."""
        if self._tower_model:
            value = self._tower_model.down.map(value)
        if self._sage_converts:
            return pari(value)
        coefficients = pari([int(c) for c in value.polynomial().list()])
        return coefficients.Polrev("t").subst("t", self.generator) * self.one

    def polynomial(self, coefficients: Iterable[Element]) -> Gen:
        """Return PARI's polynomial in x with these coefficients, the constant one first."""
        return pari([self.element(c) for c in coefficients]).Polrev("x")

    def curve(self, curve: EllipticCurve_generic) -> Gen:
        """Return PARI's curve over this field, for a curve over this field or a subfield."""
        return pari.ellinit([self.element(self.field(a)) for a in curve.a_invariants()])

    def point(self, coordinates: Iterable[Element] | None) -> Gen:
        """Return PARI's point with these affine coordinates. ``None`` is the point at infinity."""
        return pari([0] if coordinates is None else [self.element(c) for c in coordinates])

    def sage_element(self, value: Gen) -> Element:
        """Return one of PARI's elements, or integers, as an element of Sage's field."""
        field = self._absolute_field
        if field.degree() == 1:
            element = field(ZZ(value.lift()))
        elif self._sage_converts:
            element = field(value * self.one)
        else:
            coefficients = [ZZ(c) for c in (value * self.one).getattr("pol").Vecrev()]
            element = field(field.prime_subfield()["t"](coefficients))
        return self._tower_model.up.map(element) if self._tower_model else element

    def coefficients(self, polynomial: Gen) -> list[Element]:
        """List the coefficients of PARI's polynomial in Sage's field, the constant one first."""
        return [self.sage_element(c) for c in polynomial.Vecrev()]

    def pair(self, point: Gen) -> tuple[Element, Element] | None:
        """Return the coordinates of PARI's point in Sage's field, or ``None`` at infinity."""
        if len(point) == 1:
            return None
        return self.sage_element(point[0]), self.sage_element(point[1])


def irreducible_polynomial(p: Integer, degree: int) -> Gen:
    """Return a monic irreducible polynomial of this degree over F_p, always the same one."""
    polynomial = pari(p).ffinit(degree)
    if pari.version() >= (2, 17):
        return polynomial

    # PARI 2.15 gives a reducible one for some degrees, such as 66 over F_3. Then try all in turn.
    x = pari("'x")
    one = pari(1).Mod(p)
    index = ZZ.zero()
    while not polynomial.polisirreducible():
        index += 1
        polynomial = (x**degree + pari(index.digits(p)).Polrev("x")) * one
    return polynomial


def image_of_generator(small: Gen, large: Gen) -> Gen:
    """
    Return the image of ``small`` under some embedding of its finite field in that of ``large``.

    Both are generators of PARI's fields. PARI's own search is slow unless the degrees are equal, so
    the norm of a random element first gives a generator of the subfield of the right degree.
    """
    p = small.getattr("p")
    small_degree = small.getattr("mod").poldegree()
    large_degree = large.getattr("mod").poldegree()
    if small_degree == large_degree:
        return pari.ffembed(small, large)[1]
    while True:
        norm = large.random() ** ((p**large_degree - 1) / (p**small_degree - 1))
        minpoly = norm.minpoly()
        if minpoly.poldegree() == small_degree:
            subfield_generator = minpoly.ffgen()
            inclusion = [subfield_generator, norm]
            return pari.ffmap(inclusion, image_of_generator(small, subfield_generator))


def monic_factors(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """List the monic irreducible factors over any field, with their exponents, in Sage's order."""
    ring = polynomial.parent()
    field = polynomial.base_ring()
    if polynomial.degree() == 1:
        return [(polynomial.monic(), 1)]
    if not field.is_finite():
        return [(f.monic(), exponent) for f, exponent in polynomial.factor()]

    pari_field = PariField(field)
    pari_factors, exponents = pari_field.polynomial(polynomial.list()).factor()
    factors = [
        (ring(pari_field.coefficients(f)).monic(), int(exponent))
        for f, exponent in zip(pari_factors, exponents)
    ]
    if _paris_gcd_may_fail(polynomial):
        is_complete = prod(f**exponent for f, exponent in factors) == polynomial.monic()
        if not is_complete or not all(f.is_irreducible() for f, _ in factors):
            raise ArithmeticError("PARI's factorisation over this field failed its check")
    return list(Factorization(factors))


def _paris_gcd_may_fail(polynomial: Polynomial) -> bool:
    """
    Tell whether PARI's answers about a polynomial over a finite field need a check.

    The gcd of PARI 2.17 loses common factors of long polynomials over extension fields, if the
    characteristic nearly fills a machine word. It was seen at 61 bits and the degree 128.
    """
    field = polynomial.base_ring()
    fills_a_word = 32 < field.characteristic().nbits() <= 64
    return (
        fills_a_word
        and field.order() > field.characteristic()
        and polynomial.degree() > _LONG_DEGREE
    )


def roots_in_field(polynomial: Polynomial) -> list[Element]:
    """List the distinct roots of a polynomial in the field of its coefficients, in Sage's order."""
    field = polynomial.base_ring()
    if not field.is_finite():
        return list(polynomial.roots(multiplicities=False))

    # Over a prime field, NTL and FLINT find the product of the linear factors sooner than PARI.
    is_prime_field = field.order() == field.characteristic()
    sage_is_quicker = is_prime_field and polynomial.degree() > _LONG_DEGREE
    if sage_is_quicker or _paris_gcd_may_fail(polynomial):
        x = polynomial.parent().gen()
        polynomial = polynomial.gcd(pow(x, field.order(), polynomial) - x)

    pari_field = PariField(field)
    roots: list[Gen] = []
    for factor in _factors_safe_for_pari(polynomial):
        roots.extend(pari_field.polynomial(factor.list()).polrootsmod())
    # Sage sorts the factors x − root by their constant terms.
    return sorted(map(pari_field.sage_element, roots), key=lambda root: -root)


def _factors_safe_for_pari(polynomial: Polynomial) -> list[Polynomial]:
    """
    Split a polynomial into factors whose roots PARI finds reliably, by Cantor and Zassenhaus.

    If it needs splitting, it must be a product of distinct linear factors.
    """
    field = polynomial.base_ring()
    x = polynomial.parent().gen()
    safe = []
    waiting = [polynomial]
    shift = field.one()
    while waiting:
        f = waiting.pop()
        if not _paris_gcd_may_fail(f):
            safe.append(f)
            continue
        shift = shift**2 + field.gen()  # as good as random, and the user's random state is kept
        squares = f.gcd(pow(x + shift, field.order() // 2, f) - 1)
        waiting += [factor for factor in (squares, f // squares) if factor.degree() > 0]
    return safe


def times(n: int, point: CurvePoint) -> CurvePoint:
    """Return n·point over a finite field. Sage's own product gives PARI the generator's name."""
    curve = point.curve()
    if point.is_zero():
        return point
    pari_field = PariField(curve.base_ring())
    multiple = pari_field.curve(curve).ellmul(pari_field.point(point.xy()), n)
    coordinates = pari_field.pair(multiple)
    if coordinates is None:
        return curve(0)
    return curve.point([*coordinates, pari_field.field.one()], check=False)


class PariExtension:
    """
    The extension of a given ``degree`` of Sage's finite field ``base``, in PARI alone.

    Sage has no parent for it, which makes it quick to set up.
    """

    def __init__(self, base: Parent, degree: int) -> None:
        self._base = PariField(base)
        base_degree = base.degree()
        self._absolute_degree = base_degree * degree
        modulus = irreducible_polynomial(base.characteristic(), self._absolute_degree)
        self._generator = modulus.ffgen()
        self._one = self._generator**0
        self._frobenius = pari.fffrobenius(self._generator, base_degree)

        if base_degree > 1:
            self._base_generator_image = image_of_generator(self._base.generator, self._generator)
        else:
            self._base_generator_image = self._one
        base_basis = self._base_generator_image.powers(base_degree - 1)
        # PARI inverts a matrix that is not square from the left.
        self._to_base_coordinates = self._coordinate_matrix(base_basis) ** -1

    def _coordinate_matrix(self, values: Gen) -> Gen:
        """Return the matrix over F_p whose columns are the coordinates of a vector of elements."""
        columns = [c.getattr("pol").Colrev(self._absolute_degree) for c in values * self._one]
        return pari(columns).matconcat().Mod(self._base.field.characteristic())

    def curve(self, curve: EllipticCurve_generic) -> Gen:
        """Return PARI's curve over the extension, for one of Sage's over the base field."""
        coefficients = pari([self._base.element(a) for a in curve.a_invariants()])
        if self._base.field.degree() > 1:
            inclusion = [self._base.generator, self._base_generator_image]
            coefficients = pari.ffmap(inclusion, coefficients)
        return pari.ellinit(coefficients * self._one)

    def conjugate(self, point: Gen) -> Gen:
        """Return the image of a point under the Frobenius of the base field."""
        return pari.ffmap(self._frobenius, point)

    def coefficients(self, polynomial: Gen) -> list[Element]:
        """List the coefficients of PARI's polynomial in Sage's base field, where they must lie."""
        in_extension = self._coordinate_matrix(polynomial.Vecrev())
        in_base = (self._to_base_coordinates * in_extension).lift()
        generator = self._base.generator
        return [self._base.sage_element(c.Polrev("t").subst("t", generator)) for c in in_base]
