"""
Cyclic isogenies of any degree, as chains of isogenies of prime degree.

Each isogeny of a chain is called a step. The product of a chain has a cyclic kernel if and only if
the chain does not backtrack: no step has the kernel of the dual of the step before it. An isogeny
is normalised if its multiplier is 1.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import count

from ..._algebra.fields import sort_key
from ..._runtime.arguments import check_limit
from ..._runtime.progress import progress
from ..._runtime.sage_names import ZZ, Element, EllipticCurve_generic, Rational
from .._hom.base import ExplicitIsogeny
from .._hom.isomorphisms import isomorphisms
from .._hom.products import composition

Steps = Callable[[EllipticCurve_generic, int, "Element | None"], Iterable[ExplicitIsogeny]]
"""Lists a curve's normalised isogenies of a prime degree; those to one j, if that is given."""


def drop_backtracking(
    last: ExplicitIsogeny, steps: Iterable[ExplicitIsogeny]
) -> Iterator[ExplicitIsogeny]:
    """
    Yield the normalised ``steps`` that follow ``last``, except the one with the kernel of its dual.

    That step ends on the domain of ``last``, scaled by the degree. The dual itself is computed only
    if several steps end there.
    """
    n = last.degree()
    start = last.domain()
    scaled_invariants = n**4 * start.c4(), n**6 * start.c6(), n**12 * start.discriminant()
    suspects = []
    for phi in steps:
        end = phi.codomain()
        if phi.degree() == n and (*end.c_invariants(), end.discriminant()) == scaled_invariants:
            suspects.append(phi)
        else:
            yield phi
    if len(suspects) > 1:
        for phi in suspects:
            if phi.kernel_polynomial() != last.dual().kernel_polynomial():
                yield phi


def kernel_sort_key(phi: ExplicitIsogeny) -> list[list[int | Rational]]:
    """Return a key that sorts isogenies by their kernel polynomials, leading coefficient first."""
    return [sort_key(c) for c in phi.kernel_polynomial().list()[::-1]]


def chains(
    curve: EllipticCurve_generic, n: int, steps: Steps, j: Element | None = None, lazy: bool = False
) -> Iterator[list[ExplicitIsogeny]]:
    """
    Yield one chain of isogenies from ``curve`` for each rational cyclic subgroup of order ``n``.

    The function ``steps`` lists the isogenies of prime degree. If ``j`` is given, the last step
    must end on that j-invariant. The chains are sorted by their kernels, unless ``lazy`` asks for
    each step as soon as it is found. The search is depth first, with the costliest prime first.
    """
    primes = [int(p) for p, exponent in ZZ(n).factor()[::-1] for _ in range(exponent)]
    # Entry k of the stack yields the chains of k steps that are still to be visited.
    stack: list[Iterator[list[ExplicitIsogeny]]] = [iter([[]])]
    visited_by_length = [0] * (len(primes) + 1)
    for _ in progress(count(), "chains"):
        chain = next(stack[-1], None)
        if chain is None:
            stack.pop()
            if not stack:
                return
            continue

        length = len(chain)
        visited_by_length[length] += 1
        check_limit("maps_listed", visited_by_length[length], "give a smaller degree")
        if length == len(primes):
            yield chain
            continue

        wanted_j = j if length + 1 == len(primes) else None
        next_steps = steps(end_of_chain(curve, chain), primes[length], wanted_j)
        if chain:
            next_steps = drop_backtracking(chain[-1], next_steps)
        if not lazy:
            next_steps = sorted(next_steps, key=kernel_sort_key)
        stack.append(_longer_chains(chain, next_steps))


def end_of_chain(
    start: EllipticCurve_generic, chain: list[ExplicitIsogeny]
) -> EllipticCurve_generic:
    """Return the curve on which ``chain`` ends, which is ``start`` if the chain is empty."""
    return chain[-1].codomain() if chain else start


def _longer_chains(
    chain: list[ExplicitIsogeny], steps: Iterable[ExplicitIsogeny]
) -> Iterator[list[ExplicitIsogeny]]:
    """Yield ``chain`` with each of the ``steps`` appended in turn."""
    for phi in steps:
        yield [*chain, phi]


def cyclic_maps(
    domain: EllipticCurve_generic, codomain: EllipticCurve_generic, n: int, steps: Steps
) -> Iterator[ExplicitIsogeny]:
    """Yield all cyclic isogenies of degree ``n`` between two curves, as products of ``steps``."""
    for chain in chains(domain, n, steps, codomain.j_invariant()):
        for isomorphism in isomorphisms(end_of_chain(domain, chain), codomain):
            yield composition([*chain, isomorphism])
