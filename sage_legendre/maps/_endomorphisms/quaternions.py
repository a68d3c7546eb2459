"""
The endomorphisms of a supersingular curve whose Frobenius is a scalar.

They form a maximal order in a quaternion algebra, and all are rational. The pure parts 2φ − Tr φ
form Gross's lattice, of rank 3, with the degree as its quadratic form. An endomorphism of degree D
and trace t is (t + v)/2 for a vector v of norm 4D − t² in that lattice.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from ..._runtime.arguments import check_limit
from ..._runtime.progress import progress
from ..._runtime.sage_names import (
    ZZ,
    Element,
    EllipticCurve_generic,
    Integer,
    SageMatrix,
    matrix,
    pari,
    vector,
)
from .._hom.base import ExplicitIsogeny
from .._hom.combination import Combination
from .._hom.commuting import discriminant
from .._hom.isomorphisms import identity_of, isomorphisms
from .._hom.products import composition
from .._points import torsion
from .._steps import chains, velu

_DEPENDENT_VECTORS = 4  # the flag with which PARI's qflllgram returns a kernel and a reduced basis


class _GrossLattice(NamedTuple):
    """Gross's lattice of a curve, as the span of the pure parts of some endomorphisms."""

    generators: list[ExplicitIsogeny]
    basis: SageMatrix  # its columns write a reduced basis in terms of the generators
    gram: SageMatrix  # of that basis


def _closed_walks(curve: EllipticCurve_generic, prime: int) -> Iterator[ExplicitIsogeny]:
    """
    Yield without end endomorphisms of the curve that are products of isogenies of degree ``prime``.

    The isogeny graph is searched breadth first. When a walk reaches a j-invariant that an earlier
    walk has reached, it is closed by going back along that one. The automorphisms come first.
    """
    first_walk_to: dict[Element, list[ExplicitIsogeny]] = {}
    queue: deque[list[ExplicitIsogeny]] = deque([[]])
    while True:
        walk = queue.popleft()
        end = chains.end_of_chain(curve, walk)
        first_walk = first_walk_to.setdefault(end.j_invariant(), walk)
        if first_walk is not walk or not walk:
            walk_back = [step.dual() for step in reversed(first_walk)]
            for isomorphism in isomorphisms(end, chains.end_of_chain(curve, first_walk)):
                yield composition([*walk, isomorphism, *walk_back])
        steps = velu.isogenies(end, prime)
        if walk:
            steps = chains.drop_backtracking(walk[-1], steps)
        queue.extend([*walk, step] for step in steps)


def _pure_pairing(phi: ExplicitIsogeny, psi: ExplicitIsogeny) -> Integer:
    """Return the inner product of the pure parts of two endomorphisms."""
    return phi.trace() * psi.trace() - 2 * torsion.trace(phi * psi)


def _extended_gram_matrix(
    gram: SageMatrix, generators: list[ExplicitIsogeny], phi: ExplicitIsogeny
) -> SageMatrix:
    """Return the Gram matrix of the pure parts of ``generators`` and ``phi``, from the former's."""
    pairings = [_pure_pairing(phi, psi) for psi in generators]
    rows = [[*row, pairing] for row, pairing in zip(gram, pairings)]
    rows.append([*pairings, -discriminant(phi)])
    return matrix(ZZ, rows)


@lru_cache(8)
def _gross_lattice(curve: EllipticCurve_generic) -> _GrossLattice:
    """
    Return Gross's lattice of the curve, with endomorphisms that generate it.

    They come from closed walks in two isogeny graphs, in turn. The pure parts found so far span the
    whole lattice if and only if they have the rank 3 and the determinant 4p².
    """
    p = curve.base_ring().characteristic()
    primes = [prime for prime in (2, 3, 5) if prime != p][:2]
    walks = chain.from_iterable(zip(*(_closed_walks(curve, prime) for prime in primes)))

    generators: list[ExplicitIsogeny] = []
    gram = matrix(ZZ, 0)  # of the generators
    rank, determinant = 0, 1  # of their span
    for phi in progress(walks, "loops"):
        if discriminant(phi) == 0:
            continue
        new_gram = _extended_gram_matrix(gram, generators, phi)
        _, reduced_columns = pari(new_gram).qflllgram(_DEPENDENT_VECTORS)
        basis = matrix(ZZ, reduced_columns.sage())
        reduced_gram = basis.transpose() * new_gram * basis
        new_rank, new_determinant = reduced_gram.nrows(), reduced_gram.det()
        if new_rank > rank or (new_rank == rank and new_determinant < determinant):
            generators.append(phi)
            gram = new_gram
            rank, determinant = new_rank, new_determinant
        if rank == 3 and determinant == 4 * p * p:
            return _GrossLattice(generators, basis, reduced_gram)
    raise AssertionError("the walks do not end")


def quaternion_endomorphisms(
    curve: EllipticCurve_generic, degree: int, traces: Sequence[int]
) -> Iterator[ExplicitIsogeny]:
    """Yield the endomorphisms of the curve with this degree and one of the ``traces``."""
    expected_count = 24 * degree // curve.base_ring().characteristic()
    check_limit("maps_listed", expected_count, "give a smaller degree")
    lattice = _gross_lattice(curve)
    traces_by_norm = defaultdict(list)
    for t in traces:
        traces_by_norm[4 * degree - t * t].append(t)

    quadratic_form = pari(lattice.gram)
    # PARI lists one vector of each pair ±v.
    _, _, short_vectors = quadratic_form.qfminim(max(traces_by_norm, default=1))
    for v in short_vectors:
        norm = int(quadratic_form.qfeval(v))
        for t in traces_by_norm.get(norm, ()):
            for sign in (1, -1):
                coefficients = sign * lattice.basis * vector(ZZ, list(v))
                terms = list(zip(coefficients, lattice.generators))
                scalar = (t - sum(c * phi.trace() for c, phi in terms)) // 2
                yield Combination([*terms, (scalar, identity_of(curve))], degree, t)
