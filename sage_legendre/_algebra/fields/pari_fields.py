"""Finite fields as PARI sees them. The name that a user gave a generator never goes there."""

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
from .towers import flat_form_of_tower

_LONG = 20  # a degree


class PariField:
    """Carries the elements of one finite field to PARI and back."""

    def __init__(self, field: Parent) -> None:
        self.field = field
        self._flat = None if isinstance(field, FiniteField) else flat_form_of_tower(field)
        self._plain = field = self._flat.down.field if self._flat else field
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
        value = self._flat.down.map(value) if self._flat else value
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
        field = self._plain
        if field.degree() == 1:
            found = field(ZZ(value.lift()))
        elif self._native:
            found = field(value * self.one)
        else:
            digits = [ZZ(c) for c in (value * self.one).getattr("pol").Vecrev()]
            found = field(field.prime_subfield()["t"](digits))
        return self._flat.up.map(found) if self._flat else found

    def coefficients(self, polynomial: Gen) -> list[Element]:
        return [self.back(c) for c in polynomial.Vecrev()]

    def point(self, coordinates: Iterable[Element] | None) -> Gen:
        """Carry an affine pair, or ``None`` for zero."""
        return pari([0] if coordinates is None else [self.element(c) for c in coordinates])

    def pair(self, point: Gen) -> tuple[Element, Element] | None:
        return None if len(point) == 1 else (self.back(point[0]), self.back(point[1]))


def irreducible(p: Integer, degree: int) -> Gen:
    """Return a monic irreducible polynomial over F_p, always the same one."""
    x, one, index = pari("'x"), pari(1).Mod(p), ZZ.zero()
    polynomial = pari(p).ffinit(degree)
    # PARI 2.15 gives a reducible one for some degrees, such as 66 over F_3.
    while pari.version() < (2, 17) and not polynomial.polisirreducible():
        index += 1
        polynomial = (x**degree + pari(index.digits(p)).Polrev("x")) * one
    return polynomial


def embedded(small: Gen, large: Gen) -> Gen:
    """Return a conjugate of one field's generator in another field, by way of a random norm."""
    p = small.getattr("p")
    degree, total = (generator.getattr("mod").poldegree() for generator in (small, large))
    if degree == total:  # between different degrees, PARI's own search is far slower
        return pari.ffembed(small, large)[1]
    while True:
        norm = large.random() ** ((p**total - 1) / (p**degree - 1))
        polynomial = norm.minpoly()
        if polynomial.poldegree() == degree:
            copy = polynomial.ffgen()
            return pari.ffmap([copy, norm], embedded(small, copy))


def factored(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """Return the monic irreducible factors and their exponents, sorted as Sage sorts them."""
    ring, field = polynomial.parent(), polynomial.base_ring()
    if polynomial.degree() == 1:
        return [(polynomial.monic(), 1)]
    if not field.is_finite():
        return [(f.monic(), e) for f, e in polynomial.factor()]
    bridge = PariField(field)
    found = zip(*bridge.polynomial(polynomial.list()).factor())
    factors = [(ring(bridge.coefficients(f)).monic(), int(e)) for f, e in found]
    if _paris_gcd_may_fail(polynomial):
        is_complete = prod(f**e for f, e in factors) == polynomial.monic()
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
    return fills_a_word and field.order() > field.characteristic() and polynomial.degree() > _LONG


def roots_in_field(polynomial: Polynomial) -> list[Element]:
    """Return the distinct roots in the field of the coefficients, in Sage's order."""
    field = polynomial.base_ring()
    if not field.is_finite():
        return list(polynomial.roots(multiplicities=False))
    # Over a prime field, NTL and FLINT find the product of the linear factors sooner than PARI.
    is_quicker = field.order() == field.characteristic() and polynomial.degree() > _LONG
    if is_quicker or _paris_gcd_may_fail(polynomial):
        x = polynomial.parent().gen()
        polynomial = polynomial.gcd(pow(x, field.order(), polynomial) - x)
    bridge = PariField(field)
    pieces = _short_factors(polynomial)
    roots = [root for f in pieces for root in bridge.polynomial(f.list()).polrootsmod()]
    return sorted(map(bridge.back, roots), key=lambda root: -root)


def _short_factors(polynomial: Polynomial) -> list[Polynomial]:
    """
    Split a polynomial into factors whose roots PARI finds reliably, by Cantor and Zassenhaus.

    If it needs splitting, it must be a product of distinct linear factors.
    """
    field, x = polynomial.base_ring(), polynomial.parent().gen()
    short, waiting = [], [polynomial]
    shift = field.one()
    while waiting:
        f = waiting.pop()
        if not _paris_gcd_may_fail(f):
            short.append(f)
            continue
        shift = shift**2 + field.gen()  # as good as random, and the user's random state is kept
        squares = f.gcd(pow(x + shift, field.order() // 2, f) - 1)
        waiting += [factor for factor in (squares, f // squares) if factor.degree() > 0]
    return short


def times(n: int, point: CurvePoint) -> CurvePoint:
    """Multiply a point over a finite field. Sage's own product hands the field's name to PARI."""
    curve = point.curve()
    if point.is_zero():
        return point
    bridge = PariField(curve.base_ring())
    image = bridge.pair(bridge.curve(curve).ellmul(bridge.point(point.xy()), n))
    return curve(0) if image is None else curve.point([*image, bridge.field.one()], check=False)


class PariExtension:
    """An extension of a finite field that lives in PARI alone, which makes it quick to set up."""

    def __init__(self, base: Parent, degree: int) -> None:
        self._below, p, size = PariField(base), base.characteristic(), base.degree()
        self._generator = irreducible(p, size * degree).ffgen()
        self._frobenius = pari.fffrobenius(self._generator, size)
        self._degree, self._image = size * degree, self._generator**0
        if size > 1:
            self._image = embedded(self._below.generator, self._generator)
        self._down = self._columns(self._image.powers(size - 1)) ** -1  # a left inverse

    def _columns(self, values: Gen) -> Gen:
        """Return the matrix over F_p of the coordinates of some elements."""
        columns = [c.getattr("pol").Colrev(self._degree) for c in values * self._generator**0]
        return pari(columns).matconcat().Mod(self._below.field.characteristic())

    def curve(self, curve: EllipticCurve_generic) -> Gen:
        coefficients = pari([self._below.element(a) for a in curve.a_invariants()])
        if self._below.field.degree() > 1:
            coefficients = pari.ffmap([self._below.generator, self._image], coefficients)
        return pari.ellinit(coefficients * self._generator**0)

    def conjugate(self, point: Gen) -> Gen:
        """Apply the Frobenius of the base field."""
        return pari.ffmap(self._frobenius, point)

    def coefficients(self, polynomial: Gen) -> list[Element]:
        """Bring down a polynomial whose coefficients lie in the base field."""
        columns = (self._down * self._columns(polynomial.Vecrev())).lift()
        below = self._below
        return [below.back(c.Polrev("t").subst("t", below.generator)) for c in columns]
