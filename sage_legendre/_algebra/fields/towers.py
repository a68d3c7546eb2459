"""
Maps between fields, and the finite fields that Sage does not treat as such.

Those are ``Zmod(p)``, and the quotients of polynomial rings over finite fields. Both kinds are
called *towers* here. A tower has an *absolute model*: an isomorphic field made by ``GF``, with the
maps to and from it. All the work is done in that absolute field.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import accumulate, chain, count
from operator import mul
from random import Random
from typing import NamedTuple

from ..._runtime.arguments import check_limit, quote
from ..._runtime.old_sage import remember_prime_field
from ..._runtime.sage_names import (
    GF,
    QQ,
    ZZ,
    Element,
    FiniteField,
    Gen,
    IntegerModRing_generic,
    NumberFieldBase,
    Parent,
    Polynomial,
    PolynomialQuotientRing_generic,
    Rational,
    is_quickly_proven,
    pari,
)


class Inclusion(NamedTuple):
    """A homomorphism ``map`` into ``field`` from another field, or a reduction modulo a prime."""

    field: Parent
    map: Callable[[Element], Element]

    def then(self, other: Inclusion) -> Inclusion:
        """Return the composition that applies this map first, and then ``other``."""
        return Inclusion(other.field, lambda element: other.map(self.map(element)))

    def polynomial(self, polynomial: Polynomial) -> Polynomial:
        """Return the polynomial in x whose coefficients are the images of the given one's."""
        return self.field["x"]([self.map(c) for c in polynomial.list()])


def identity(field: Parent) -> Inclusion:
    """Return the inclusion of a field in itself."""
    return Inclusion(field, field)


def _is_tower(field: object) -> bool:
    """Tell whether a ring is a finite field, but not an instance of Sage's ``FiniteField``."""
    if isinstance(field, FiniteField):
        return False
    if isinstance(field, IntegerModRing_generic):
        return bool(field.order().is_pseudoprime())
    if not isinstance(field, PolynomialQuotientRing_generic):
        return False
    base = field.base_ring()
    is_over_finite_field = isinstance(base, FiniteField) or _is_tower(base)
    return is_over_finite_field and bool(field.is_field())


def coordinates(value: Element) -> list[int]:
    """List the coordinates over the prime field of an element of a finite field or a tower."""
    field = value.parent()
    if isinstance(field, IntegerModRing_generic):
        return [int(value)]
    if isinstance(field, FiniteField):
        return [int(c) for c in value.polynomial().padded_list(field.degree())]
    return [c for coefficient in value.list() for c in coordinates(coefficient)]


def from_coordinates(field: Parent, digits: Iterator[int | Gen]) -> Element:
    """Return the element of a finite field whose coordinates are the next items of ``digits``."""
    if isinstance(field, IntegerModRing_generic):
        return field(ZZ(next(digits)))
    modulus = field.modulus()
    ring = modulus.parent()
    coefficients = [from_coordinates(ring.base_ring(), digits) for _ in range(modulus.degree())]
    return field(ring(coefficients))


def random_digits(p: int, seed: int) -> Iterator[int]:
    """Yield pseudo-random residues modulo p that depend on ``seed`` alone, not on Sage's state."""
    generator = Random(seed)
    return (generator.randrange(p) for _ in count())


def sample_elements(field: Parent, start: int = 0) -> Iterator[Element]:
    """Yield pseudo-random elements of a finite field, one for each seed from ``start`` on."""
    p = field.characteristic()
    return (from_coordinates(field, random_digits(p, seed)) for seed in count(start))


def sort_key(element: Element) -> list[int | Rational]:
    """Return an element's coordinates, which order one field in the same way in every Sage."""
    field = element.parent()
    if field.is_finite():
        return coordinates(element)
    if field is QQ:
        return [element]
    return list(element.vector())


class AbsoluteModel(NamedTuple):
    """The isomorphisms between a tower and its absolute field."""

    down: Inclusion  # from the tower to the absolute field
    up: Inclusion  # from the absolute field to the tower


def absolute_model(field: Parent) -> AbsoluteModel:
    """Return the maps to and from the absolute field. They are the identity, except for a tower."""
    if _is_tower(field):
        return absolute_model_of_tower(field)
    return AbsoluteModel(identity(field), identity(field))


@lru_cache(32)
def absolute_model_of_tower(tower: Parent) -> AbsoluteModel:
    """
    Return the isomorphisms between a tower and a field made by ``GF``.

    Let g generate the tower, of degree n, over F_p. Both maps are changes to and from the basis
    1, g, …, gⁿ⁻¹, and the coordinates of gⁿ in that basis give the modulus of the absolute field.
    """
    p = tower.characteristic()
    degree = len(coordinates(tower.one()))
    basis, next_power = _power_basis(tower, degree)
    inverse_basis = basis**-1

    prime_field = GF(p, proof=is_quickly_proven(p))
    if degree == 1:
        absolute = prime_field
    else:
        lower_terms = [ZZ(-c) for c in (inverse_basis * next_power).lift()]
        modulus = prime_field["x"]([*lower_terms, 1])
        absolute = GF(
            p**degree, "t", modulus=modulus, impl="pari_ffelt", proof=is_quickly_proven(p)
        )
    return AbsoluteModel(down=_linear_map(absolute, inverse_basis), up=_linear_map(tower, basis))


def _power_basis(tower: Parent, degree: int) -> tuple[Gen, Gen]:
    """
    Return the matrix with the columns 1, g, …, gⁿ⁻¹, and the column gⁿ, where n is ``degree``.

    Here g is an element that generates the tower over F_p, and a column holds coordinates over F_p.
    """
    one = pari(1).Mod(tower.characteristic())
    candidates = chain([tower.gen()], sample_elements(tower))
    while True:
        powers = accumulate([next(candidates)] * degree, mul, initial=tower.one())
        *columns, next_power = (pari(coordinates(z)).Col() * one for z in powers)
        basis = pari(columns).matconcat()
        if basis.matrank() == degree:
            return basis, next_power


def _linear_map(codomain: Parent, matrix: Gen) -> Inclusion:
    """Return the map into a finite field that multiplies the coordinates over F_p by ``matrix``."""

    def apply(z: Element) -> Element:
        """Return the image of z."""
        column = matrix * pari(coordinates(z)).Col()
        return from_coordinates(codomain, iter(column.lift()))

    return Inclusion(codomain, apply)


def check_field(field: Parent, name: str) -> None:
    """
    Refuse a user's ring unless it is a number field, or a finite field within the limit.

    ``name`` says in the message what is defined over the ring, such as "the curve".
    """
    if isinstance(field, FiniteField) or _is_tower(field):
        check_limit("field_bits", field.order().nbits())
        remember_prime_field(field)
    elif not isinstance(field, NumberFieldBase):
        raise TypeError(
            f"{name} must be over a number field or a finite field, not over {quote(field)}"
        )


def into_absolute_field(field: Parent) -> Inclusion:
    """Check a user's finite field, and return the isomorphism from it to its absolute field."""
    if not isinstance(field, FiniteField) and not _is_tower(field):
        raise TypeError(f"the field must be a finite field, not {quote(field)}")
    check_field(field, "the curve")
    return absolute_model(field).down
