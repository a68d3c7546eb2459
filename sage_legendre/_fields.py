"""
Adjoining roots to number fields and finite fields.

Work is done once in an abstract extension and then carried to each of its conjugates. Number
fields stay absolute, with an integral generator, and nothing here factors a discriminant.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import lcm
from typing import NamedTuple

from ._balls import ball, evaluate, narrow
from ._sage import (
    AA,
    GF,
    QQ,
    AlgebraicNumber,
    AlgebraicReal,
    Element,
    FiniteField,
    NumberField,
    Parent,
    Polynomial,
    QQbar,
    pari,
    qqbar,
)

_REDUCED_UP_TO = 36  # past this degree, polredbest costs more than the smaller numbers save


class Inclusion(NamedTuple):
    """A field, and the map into it from a smaller one."""

    field: Parent
    map: Callable[[Element], Element]

    def then(self, other: Inclusion) -> Inclusion:
        return Inclusion(other.field, lambda element: other.map(self.map(element)))

    def polynomial(self, polynomial: Polynomial) -> Polynomial:
        return self.field["x"]([self.map(c) for c in polynomial.list()])


def identity(field: Parent) -> Inclusion:
    """Return the inclusion of a field in itself."""
    return Inclusion(field, field)


def as_polynomial(element: Element) -> Polynomial:
    """Write an element of Q or of a number field as a polynomial in the generator."""
    return QQ["x"](element.list())


def _sending_generator(image: Element) -> Inclusion:
    field = image.parent()
    return Inclusion(field, lambda element: field(as_polynomial(element)(image)))


def integral_model(polynomial: Polynomial) -> tuple[Element, Polynomial]:
    """Return d and the monic integral polynomial of d times a root."""
    return qqbar.clear_denominators(QQ["x"](polynomial).monic())


def extension(polynomial: Polynomial) -> tuple[Inclusion, Element]:
    """Adjoin a root of an irreducible polynomial; return the inclusion and the root."""
    base, polynomial = polynomial.base_ring(), polynomial.monic()
    if polynomial.degree() == 1:
        return identity(base), -polynomial[0]
    if isinstance(base, FiniteField):
        inclusion = finite_extension(base, polynomial.degree())
        return inclusion, min(inclusion.polynomial(polynomial).roots(multiplicities=False))
    ring = QQ["x"]
    if base is QQ:
        absolute, generator, shift = ring(polynomial), ring.zero(), 0
    else:
        modulus = pari(base.polynomial().list()).Polrev("y")
        relative = pari([pari(c.list()).Polrev("y").Mod(modulus) for c in polynomial.list()])
        absolute, generator, shift = modulus.rnfequation(relative.Polrev("x"), 1)
        absolute, generator = ring(absolute), ring(generator.lift())
    scale, integral = integral_model(absolute)
    primitive = ring.gen()
    if integral.degree() <= _REDUCED_UP_TO:
        integral, primitive = (ring(p.lift()) for p in pari(integral).polredbest(1))
    field = NumberField(integral, "a", check=False)
    primitive = field(primitive) / scale
    image = field(generator(primitive))
    return _sending_generator(image), primitive - QQ(shift) * image


def finite_extension(base: Parent, degree: int) -> Inclusion:
    """Return the extension of a finite field, into which the field coerces."""
    if degree == 1:
        return identity(base)
    p, total = base.characteristic(), base.degree() * degree
    modulus = GF(p)["x"](pari(p).ffinit(total).lift().Vecrev().sage())
    if base.degree() == 1:
        field = GF(p**total, "z", modulus=modulus)
        return Inclusion(field, field)
    # A name of its own keeps this field apart from any that exists without the coercion.
    field = GF(p**total, f"z{total}_{base.variable_name()}", modulus=modulus)
    if not field._is_coercion_cached(base):
        image = min(base.modulus().change_ring(field).roots(multiplicities=False))
        field.register_coercion(base.hom([image], field))
    return Inclusion(field, field.coerce)


def embedded_copy(field: Parent, generator: Element) -> Inclusion:
    """Return the copy of a number field whose generator is the given algebraic number."""
    if field is QQ:
        return identity(QQ)
    real, root = generator._value.imag().is_zero(), generator._descr
    if isinstance(root, qqbar.ANRoot):
        # Sage tests that the generator is a root, and would first search for a field for it.
        if real:
            root = qqbar.ANRoot(field.polynomial(), root._interval.real())
        root = qqbar.ANExtensionElement(qqbar.AlgebraicGenerator(field, root), field.gen())
    generator = AlgebraicReal(root) if real and not root.is_complex() else AlgebraicNumber(root)
    copy = NumberField(field.polynomial(), "a", embedding=generator, check=False)
    return Inclusion(copy, lambda element: copy(element.list()))


def complex_roots(field: Parent) -> list[Element]:
    """Return the images of a number field's generator in ``QQbar``."""
    return [QQbar.one()] if field is QQ else field.polynomial().roots(QQbar, multiplicities=False)


def conjugates(base: Parent, inclusion: Inclusion) -> Iterator[Inclusion]:
    """Return the conjugates of an extension of a finite field or an embedded number field."""
    field = inclusion.field
    if field is base:
        return iter([identity(base)])
    count = field.degree() // base.degree()
    if isinstance(base, FiniteField):
        frobenius = field.frobenius_endomorphism
        return (Inclusion(field, frobenius(i * base.degree())) for i in range(count))
    generator, image = algebraic(base.gen()), as_polynomial(inclusion.map(base.gen()))

    def extends(root: Element, precision: int) -> bool:
        return evaluate(image, ball(root, precision)).overlaps(ball(generator, precision))

    return (embedded_copy(field, root) for root in narrow(complex_roots(field), extends, count))


def algebraic(element: Element) -> Element:
    """Return a number field element in ``QQbar``, under the field's embedding or its first."""
    field = element.parent()
    if field is QQ or field in (QQbar, AA):
        return QQbar(element)
    if field.is_absolute() and field.coerce_embedding() is not None:
        return QQbar(element)
    return field.embeddings(QQbar)[0](element)


def in_number_field(number: Element) -> Element:
    """Return an algebraic number as an element of the embedded field that it generates."""
    number.exactify()
    polynomial = number.minpoly()
    if polynomial.degree() == 1:
        return -polynomial[0]
    scale, integral = integral_model(polynomial)
    field = embedded_copy(NumberField(integral, "a", check=False), QQbar(scale * number)).field
    return field.gen() / scale


def square_root(element: Element) -> tuple[Inclusion, Element]:
    """Return a square root, in the same field or in an extension that is embedded if it was."""
    field = element.parent()
    inclusion, root = extension(field["x"]([-element, 0, 1]).factor()[0][0])
    conjugate = next(conjugates(field, inclusion))
    return inclusion.then(conjugate), conjugate.map(root)


def all_roots(polynomial: Polynomial) -> list[Element]:
    """
    List the roots with multiplicity: in ``QQbar`` for Q or an embedded number field.

    Over a finite field, the roots outside it lie in one extension, the splitting field.
    """
    base, factors = polynomial.base_ring(), polynomial.factor()
    if isinstance(base, FiniteField):
        splitting = finite_extension(base, lcm(*(f.degree() for f, _ in factors)))

        def roots(factor: Polynomial) -> list[Element]:
            over = factor if factor.degree() == 1 else splitting.polynomial(factor)
            return sorted(over.roots(multiplicities=False))
    else:
        roots = _algebraic_roots
    return [root for f, multiplicity in factors for root in roots(f) for _ in range(multiplicity)]


def _algebraic_roots(factor: Polynomial) -> list[Element]:
    """Find the roots of an irreducible polynomial among those of its norm to Q."""
    base = factor.base_ring()
    if factor.degree() == 1:
        return [algebraic(-factor[0] / factor[1])]
    if base is QQ:
        return _roots_knowing_polynomial(factor)
    modulus = pari(base.polynomial().list()).Polrev("y")
    lifted = pari([pari(c.list()).Polrev("y") for c in factor.list()]).Polrev("x")
    norm = QQ["x"](modulus.polresultant(lifted, "y")).radical()
    generator = algebraic(base.gen())

    def is_root(root: Element, precision: int) -> bool:
        point = ball(generator, precision)
        values = [evaluate(as_polynomial(c), point) for c in factor.list()]
        return point.parent()["x"](values)(ball(root, precision)).contains_zero()

    return narrow(_roots_knowing_polynomial(norm), is_root, factor.degree())


def _roots_knowing_polynomial(irreducible: Polynomial) -> list[Element]:
    """Isolate the roots, and fill Sage's cache so that ``minpoly`` needs no search."""
    roots, monic = (
        irreducible.roots(QQbar, multiplicities=False),
        QQ["x"](irreducible.list()).monic(),
    )
    for root in roots:
        root._minimal_polynomial = monic
    return list(roots)
