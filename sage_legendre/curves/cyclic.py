"""
The cyclic isogenies of a given degree from the user's own curve.

An isogeny is cyclic if it is separable and its kernel is a cyclic group. It is found as a chain of
isogenies of prime degree, called its steps.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import partial
from itertools import islice

from .._runtime.arguments import (
    check_characteristic,
    check_limit,
    checked_positive,
    limit,
    limit_error,
    quote,
)
from .._runtime.long_calls import long_call
from .._runtime.sage_names import ZZ, EllipticCurve_generic, FiniteField, Parent, kronecker, pari
from ..maps._hom.base import ExplicitIsogeny
from ..maps._hom.isomorphisms import identity_of, isomorphisms
from ..maps._hom.products import composition
from ..maps._points import counting
from ..maps._steps import chains, prime_degree
from ..points._forms import subgroup_count
from ._presentation import Presentation
from .files._entry import ListedCurve
from .models._curve import Curve, CurveModel, extend_chain_to_model, map_coefficients
from .models._isogeny import Map


@long_call
def cyclic_isogenies(
    E: Curve | ListedCurve,
    n: int,
    codomain: Curve | ListedCurve | None = None,
    limit: int | None = None,
) -> list[Map]:
    r"""
    Return one isogeny for each cyclic subgroup of order ``n`` that is defined over the base field.

    INPUT:

    - ``E`` -- elliptic curve over a number field or a finite field, in any model
    - ``n`` -- positive integer, prime to the characteristic
    - ``codomain`` -- (optional) a curve over the same field. Only the subgroups whose image is
      isomorphic to it over that field are kept, and their isogenies end on this very curve.
    - ``limit`` -- (optional) stop after this many maps, which need not be the first of all.

    OUTPUT:

    For a Weierstrass curve, a list of :class:`~sage_legendre.maps._hom.base.ExplicitIsogeny`.
    Without ``codomain`` they are normalised, and end on the curve that Vélu's formulas give.

    For a Montgomery or Edwards curve, a list of
    :class:`~sage_legendre.curves.models._isogeny.ModelMap`.
    They end on a curve of the same form, with the same `B`, or `a` and `c`, where the field allows
    it. After an even degree the image may have no such form, and is then a Weierstrass curve.

    ALGORITHM:

    Steps of prime degree are chained. Each comes from points over an extension, or from a root of
    the modular polynomial, which is evaluated through Weber's as in [Sut2013]_.

    EXAMPLES::

        sage: from sage_legendre import cyclic_isogenies
        sage: E = EllipticCurve([0, -1, 1, -10, -20])
        sage: [phi.kernel_polynomial() for phi in cyclic_isogenies(E, 5)]
        [x^2 - 21*x + 80, x^2 + x - 29/5]
        sage: F = GF(67)
        sage: maps = cyclic_isogenies(EllipticCurve(F, [0, 11]), 7, EllipticCurve(F, [0, 7]))
        sage: [phi.kernel_polynomial() for phi in maps]
        [x^3 + 34, x^3 + 65]

    .. SEEALSO::

        :func:`~sage_legendre.cm_endomorphisms` for maps from a curve to itself, and
        :func:`~sage_legendre.isogenous_j_invariants` for the `j`-invariants alone.
    """
    source = Presentation(E)
    n = checked_positive(n, "n")
    target = None if codomain is None else _codomain_presentation(codomain, source.field)
    count = None if limit is None else min(checked_positive(limit, "the limit"), sys.maxsize)
    lazy = count is not None
    check_limit("degree_bits", n.bit_length())
    check_characteristic(source.field.characteristic(), n)
    _check_prime_factors(n)
    if not lazy:
        _check_list_length(source.curve, n)
    results = islice(_codomains_and_chains(source, n, target, lazy), count)
    return [source.user_map(composition(chain), codomain=model) for model, chain in results]


def _codomains_and_chains(
    source: Presentation, n: int, target: Presentation | None, lazy: bool
) -> Iterator[tuple[Curve, list[ExplicitIsogeny]]]:
    """
    Yield, for each cyclic isogeny of degree n from ``source``, the model it ends on and its steps.

    Both lie over the absolute field. With a ``target``, only the isogenies to that curve are
    yielded. With ``lazy`` each comes as soon as it is found, and otherwise they are sorted.
    """
    curve = source.curve
    steps = partial(prime_degree.isogenies, in_order=lazy)
    target_j = None if target is None else target.curve.j_invariant()
    for chain in chains.chains(curve, n, steps, target_j, lazy):
        image = chain[-1].codomain() if chain else curve
        if target is not None:
            for isomorphism in islice(isomorphisms(image, target.curve), 1):
                yield target.model, [*chain, isomorphism]
        elif isinstance(source.model, CurveModel):
            yield extend_chain_to_model(source.model, chain)
        else:
            yield image, chain or [identity_of(curve)]


def _codomain_presentation(codomain: Curve | ListedCurve, field: Parent) -> Presentation:
    """Return the presentation of a user's ``codomain``, extended to the domain's ``field``."""
    target = Presentation(codomain, "the codomain")
    if not field.has_coerce_map_from(target.field):
        raise ValueError(
            f"the codomain must be over the field of E, not over {quote(target.field)}"
        )
    return target if target.field is field else Presentation(map_coefficients(target.given, field))


def _check_prime_factors(n: int) -> None:
    """Refuse a degree n that has a prime factor past the limit."""
    largest = limit("prime_degree")
    factors, _ = pari(n).factor(largest + 1)
    if any(factor > largest for factor in factors):
        raise limit_error("prime_degree", f"a factor of {quote(n)}", "give a smoother n")


def _check_list_length(curve: EllipticCurve_generic, n: int) -> None:
    """Refuse the degree n if the ``curve`` is known to have too many cyclic isogenies to list."""
    field = curve.base_ring()
    if not isinstance(field, FiniteField) or subgroup_count(n) <= limit("maps_listed"):
        return
    trace = counting.cheap_trace(curve)
    if trace is None:
        return
    disc = trace * trace - 4 * field.order()
    if disc == 0:  # Frobenius is a scalar, and keeps every subgroup
        least_count = subgroup_count(n)
    else:  # a split prime has two subgroups of each order
        split_primes = [p for p in ZZ(n).prime_divisors() if kronecker(disc, p) == 1]
        least_count = 2 ** len(split_primes)
    check_limit("maps_listed", least_count, "give a smaller degree")
