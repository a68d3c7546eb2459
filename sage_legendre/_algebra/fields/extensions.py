"""
Extensions and roots, with one interface for finite fields and number fields.

The modules ``finite_fields`` and ``number_fields`` each implement ``extension``, ``conjugates`` and
``roots_of_each``. The functions here treat the trivial cases, and pass the others on.
"""

from __future__ import annotations

from collections.abc import Iterator
from types import ModuleType

from ..._runtime.sage_names import Element, FiniteField, Parent, Polynomial
from . import finite_fields, number_fields
from .pari_fields import monic_factors
from .towers import Inclusion, identity


def _module_for(field: Parent) -> ModuleType:
    """Return the module that implements extensions of this kind of field."""
    return finite_fields if isinstance(field, FiniteField) else number_fields


def extension(polynomial: Polynomial) -> tuple[Inclusion, Element]:
    """Adjoin a root of an irreducible polynomial; return the inclusion of fields and the root."""
    base = polynomial.base_ring()
    polynomial = polynomial.monic()
    if polynomial.degree() == 1:
        return identity(base), -polynomial[0]
    return _module_for(base).extension(polynomial)


def conjugates(base: Parent, inclusion: Inclusion) -> Iterator[Inclusion]:
    """
    Iterate over the embeddings of the extension ``inclusion.field`` that fix ``base``.

    For a finite field these are automorphisms. A number field ``base`` must be embedded, and each
    result maps the extension to a copy whose complex embedding extends that of ``base``.
    """
    if inclusion.field is base:
        return iter([identity(base)])
    return _module_for(base).conjugates(base, inclusion)


def square_root(element: Element) -> tuple[Inclusion, Element]:
    """
    Return the inclusion into a field in which ``element`` is a square, and a square root there.

    That is the element's own field if possible. An extension of an embedded field is embedded too.
    """
    field = element.parent()
    factor, _ = monic_factors(field["x"]([-element, 0, 1]))[0]
    inclusion, root = extension(factor)
    embedding = next(conjugates(field, inclusion))
    return inclusion.then(embedding), embedding.map(root)


def all_roots(polynomial: Polynomial) -> list[Element]:
    """
    List all roots of a polynomial, each as often as its multiplicity.

    Over Q or an embedded number field, they lie in ``QQbar``. Over a finite field, those outside
    that field lie in one extension, the splitting field.
    """
    factors = monic_factors(polynomial)
    module = _module_for(polynomial.base_ring())
    roots_by_factor = module.roots_of_each([factor for factor, _ in factors])
    roots = []
    for roots_of_factor, (_, multiplicity) in zip(roots_by_factor, factors):
        for root in roots_of_factor:
            roots += [root] * multiplicity
    return roots
