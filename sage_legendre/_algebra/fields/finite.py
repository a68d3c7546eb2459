"""Extensions of finite fields, and roots in them."""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm

from ..._runtime.sage_names import GF, Element, Parent, Polynomial, pari, prod, remember_prime_field
from .inclusion import Inclusion, identity


def finite_extension(base: Parent, degree: int) -> Inclusion:
    """Return the extension of a finite field, into which the field coerces."""
    if degree == 1:
        return identity(base)
    p, total = base.characteristic(), base.degree() * degree
    modulus = pari(p).ffinit(total).lift().Vecrev().sage()
    # Proving a large p prime again is slow, but Singular takes only the fields made with proof.
    proof = p < 2**64
    # A name of its own keeps this field apart from any that exists without the coercion.
    name = "z" if base.degree() == 1 else f"z{total}_{base.variable_name()}"
    field = GF(
        p**total, name, modulus=modulus, impl="pari_ffelt", check_irreducible=False, proof=proof
    )
    remember_prime_field(field)
    if base.degree() > 1 and not field._is_coercion_cached(base):
        field.register_coercion(base.hom([_prime_field_roots(base.modulus(), field)[0]], field))
    return Inclusion(field, field.coerce)


def frobenius(field: Parent, power: int) -> Inclusion:
    """Return a power of the Frobenius of a finite field, as a substitution in the generator."""
    if power % field.degree() == 0:
        return identity(field)
    substitution = pari.fffrobenius(pari(field.gen()), power)
    return Inclusion(field, lambda element: field(pari.ffmap(substitution, pari(element))))


def extension(irreducible: Polynomial) -> tuple[Inclusion, Element]:
    inclusion = finite_extension(irreducible.base_ring(), irreducible.degree())
    return inclusion, _finite_roots(irreducible, inclusion)[0]


def conjugates(base: Parent, inclusion: Inclusion) -> Iterator[Inclusion]:
    field = inclusion.field
    return (frobenius(field, power) for power in range(0, field.degree(), base.degree()))


def roots_of_each(factors: list[Polynomial]) -> list[list[Element]]:
    """Find the roots of irreducible polynomials, in the base field or the splitting field."""
    splitting = finite_extension(factors[0].base_ring(), lcm(*(f.degree() for f in factors)))
    return [[-f[0]] if f.degree() == 1 else _finite_roots(f, splitting) for f in factors]


def _prime_field_roots(irreducible: Polynomial, field: Parent) -> list[Element]:
    """Find the roots of a polynomial over F_p by embedding its field, which beats factoring."""
    generator = pari(field.gen())
    roots = [pari.ffembed(pari(irreducible.change_variable_name("y")).ffgen(), generator)[1]]
    frobenius = pari.fffrobenius(generator, 1)
    for _ in range(1, irreducible.degree()):
        roots.append(pari.ffmap(frobenius, roots[-1]))
    return sorted((field(root) for root in roots), key=lambda root: root.polynomial().list())


def _finite_roots(irreducible: Polynomial, inclusion: Inclusion) -> list[Element]:
    """Find the roots in an extension among those of the norm to the prime field."""
    base = irreducible.base_ring()
    if base.degree() == 1:
        return _prime_field_roots(irreducible, inclusion.field)
    twists = {
        irreducible.map_coefficients(base.frobenius_endomorphism(i)) for i in range(base.degree())
    }
    norm, over = base.prime_subfield()["x"](prod(twists).list()), inclusion.polynomial(irreducible)
    return [root for root in _prime_field_roots(norm, inclusion.field) if not over(root)]
