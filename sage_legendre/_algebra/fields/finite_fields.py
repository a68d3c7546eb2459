"""Extensions of finite fields, their automorphisms, and the roots of polynomials in them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import accumulate
from math import lcm

from ..._runtime.arguments import check_limit, quote
from ..._runtime.old_sage import remember_prime_field
from ..._runtime.sage_names import (
    GF,
    ZZ,
    Element,
    FiniteField_pari_ffelt,
    Gen,
    Integer,
    Parent,
    Polynomial,
    WithProof,
    cached_method,
    is_quickly_proven,
    jacobi,
    pari,
    prod,
    weak_cached_function,
)
from ..._storage import Stored, stored_as
from .pari_fields import PariField, image_of_generator, irreducible_polynomial, roots_in_field
from .towers import Inclusion, coordinates, identity, sample_elements

# Sage's GF(p) and GF(p, proof=False) are different objects, and users have the first. So p is
# proven prime below this bound, past which a proof takes seconds.
PROVEN_BELOW = 2**400
_SMALL_DEGREE = 8  # up to this degree, all roots of a polynomial are found at once


class _RelativeExtension(FiniteField_pari_ffelt):
    """
    The extension of a given degree of one finite field ``base`` that is not prime.

    Sage's own fields are shared by all who ask for the same modulus, and remember that a coercion
    was not found. This field has the coercion from ``base`` from the start, and is pickled with it.
    """

    def __init__(self, base: Parent, degree: int) -> None:
        p = base.characteristic()
        absolute_degree = base.degree() * degree
        name = f"z{absolute_degree}_{base.variable_name()}"
        with WithProof("arithmetic", is_quickly_proven(p)):
            FiniteField_pari_ffelt.__init__(self, p, _standard_modulus(p, absolute_degree), name)
        self._base_and_degree = base, degree
        image = _roots_of_prime_field_polynomial(base.modulus(), self)[0]
        self.register_coercion(base.hom([image], self))

    def __reduce__(self) -> Stored:
        return stored_as("extension", *self._base_and_degree)

    @cached_method
    def prime_subfield(self) -> Parent:
        """Return F_p, as Sage does, but build it only once."""
        return super().prime_subfield()

    def construction(self) -> None:
        """Return ``None``, because none of Sage's functors builds this field."""


def _standard_modulus(p: Integer, degree: int) -> Polynomial:
    """Return the irreducible polynomial over F_p that defines our extensions of this degree."""
    coefficients = irreducible_polynomial(p, degree).lift().Vecrev()
    return GF(p, proof=is_quickly_proven(p))["x"]([ZZ(c) for c in coefficients])


@weak_cached_function
def extension_field(base: Parent, degree: int) -> Parent:
    """Return the extension of a finite field of a degree above 1. The base coerces into it."""
    if base.degree() > 1:
        return _RelativeExtension(base, degree)
    p = base.characteristic()
    modulus = _standard_modulus(p, degree)
    field = GF(p**degree, "z", modulus=modulus, impl="pari_ffelt", proof=is_quickly_proven(p))
    remember_prime_field(field, ours=True)
    return field


def finite_extension(base: Parent, degree: int) -> Inclusion:
    """Return the inclusion of a finite field in its extension of this degree. It is a coercion."""
    if degree == 1:
        return identity(base)
    field = extension_field(base, int(degree))
    return Inclusion(field, field.coerce)


@lru_cache(16)
def _frobenius_powers(field: Parent) -> list[Gen]:
    """
    List the powers φ, φ², …, φⁿ of the Frobenius φ of a field of degree n, as PARI's maps.

    Such a map is the pair of a generator and its image. Composing maps is far cheaper than raising
    the generator to a power.
    """
    first = pari.fffrobenius(PariField(field).generator, 1)
    return list(accumulate([first] * field.degree(), pari.ffcompomap))


def frobenius(field: Parent, power: int) -> Inclusion:
    """Return the automorphism z ↦ z^(p^power) of a finite field, computed as a linear map."""
    degree = field.degree()
    if power % degree == 0:
        return identity(field)
    pari_field = PariField(field)

    @cache
    def images_of_basis() -> Gen:
        """Return the row of the images of 1, g, g², …, where g generates the field."""
        automorphism = _frobenius_powers(field)[power % degree - 1]
        image = automorphism[1]
        return image.powers(degree - 1)

    def apply(z: Element) -> Element:
        """Return the image of z."""
        column = pari_field.element(z).getattr("pol").Colrev(degree)
        return pari_field.sage_element(images_of_basis() * column)

    return Inclusion(field, apply)


def extension(irreducible: Polynomial) -> tuple[Inclusion, Element]:
    """Adjoin a root of a polynomial over a finite field; return the inclusion and the root."""
    inclusion = finite_extension(irreducible.base_ring(), irreducible.degree())
    return inclusion, _roots_in_extension(irreducible, inclusion)[0]


def conjugates(base: Parent, inclusion: Inclusion) -> Iterator[Inclusion]:
    """Iterate over the automorphisms of the finite field ``inclusion.field`` that fix ``base``."""
    field = inclusion.field
    return (frobenius(field, power) for power in range(0, field.degree(), base.degree()))


def roots_of_each(factors: list[Polynomial]) -> list[list[Element]]:
    """
    List the roots of each of some monic irreducible polynomials over one finite field.

    The root of a linear polynomial stays in that field. The others lie in the splitting field.
    """
    degree = lcm(*(f.degree() for f in factors))
    splitting_field = finite_extension(factors[0].base_ring(), degree)
    return [
        [-f[0]] if f.degree() == 1 else _roots_in_extension(f, splitting_field) for f in factors
    ]


def _roots_of_prime_field_polynomial(irreducible: Polynomial, field: Parent) -> list[Element]:
    """
    List the roots of an irreducible polynomial over F_p in a field where it splits, sorted.

    One root comes from embedding the polynomial's own field, which is faster than factoring. The
    Frobenius gives the others.
    """
    generator = pari(field.gen())
    abstract_root = pari(irreducible.change_variable_name("y")).ffgen()
    roots = [image_of_generator(abstract_root, generator)]
    frobenius_map = _frobenius_powers(field)[0]
    for _ in range(1, irreducible.degree()):
        roots.append(pari.ffmap(frobenius_map, roots[-1]))
    return sorted((field(root) for root in roots), key=lambda root: root.polynomial().list())


def _roots_in_extension(irreducible: Polynomial, inclusion: Inclusion) -> list[Element]:
    """
    List the roots of an irreducible polynomial in ``inclusion.field``, where it splits.

    They are found among the roots of the product of its distinct conjugates, which lies over F_p.
    """
    base = irreducible.base_ring()
    if base.degree() == 1:
        return _roots_of_prime_field_polynomial(irreducible, inclusion.field)
    conjugate_polynomials = {
        irreducible.map_coefficients(base.frobenius_endomorphism(i)) for i in range(base.degree())
    }
    norm = base.prime_subfield()["x"](prod(conjugate_polynomials).list())
    over_extension = inclusion.polynomial(irreducible)
    candidates = _roots_of_prime_field_polynomial(norm, inclusion.field)
    return [root for root in candidates if not over_extension(root)]


def each_root(f: Polynomial, splits: bool = False, parts: int = 2) -> Iterator[Element]:
    """
    Yield the distinct roots of f in its finite base field, in the same order in every Sage.

    The characteristic must be odd. If ``splits`` is true, f is known to be a product of distinct
    linear factors. Cantor and Zassenhaus's method splits off about one root in n, for some n up to
    ``parts``. The larger factor is not split further until its roots are asked for.
    """
    field = f.base_ring()
    x = f.parent().gen()
    if not splits and f.degree() > _SMALL_DEGREE:
        f = f.gcd(pow(x, field.order(), f.monic()) - x)
    unit_count = field.order() - 1
    shifts = sample_elements(field)
    waiting = [f.monic()]
    while waiting:
        f = waiting.pop()
        if f.degree() <= _SMALL_DEGREE:
            if f.degree() != 0:
                yield from sorted(roots_in_field(f), key=coordinates)
            continue

        # Split off the roots r for which r + shift is an n-th power.
        largest_n = max(min(parts, f.degree() // 4), 2)
        n = max(n for n in range(2, largest_n + 1) if unit_count % n == 0)
        factor = f.gcd(pow(x + next(shifts), unit_count // n, f) - 1).monic()
        waiting += sorted((factor, f // factor), key=lambda g: -g.degree())


def in_order_of_each_root(roots: list[Element], field: Parent) -> Iterator[Element]:
    """
    Yield distinct elements of a prime field as ``each_root`` yields the roots of their polynomial.

    That order, for the default number of parts, depends on the set of ``roots`` alone.
    """
    p = int(field.order())
    shifts = sample_elements(field)
    waiting = [roots]
    while waiting:
        part = waiting.pop()
        if len(part) <= _SMALL_DEGREE:
            yield from sorted(part, key=coordinates)
            continue
        shift = int(next(shifts))
        squares: list[Element] = []
        others: list[Element] = []
        for root in part:
            is_nonzero_square = jacobi(int(root) + shift, p) == 1
            (squares if is_nonzero_square else others).append(root)
        waiting += sorted((squares, others), key=lambda half: -len(half))


def prime_field(p: Integer) -> Parent:
    """Return F_p for a user's p, after checking that p is prime and within the limit."""
    check_limit("field_bits", p.nbits())
    if not p.is_pseudoprime():
        raise ValueError(f"p must be prime, and {quote(p)} is not")
    return GF(p, proof=p < PROVEN_BELOW)
