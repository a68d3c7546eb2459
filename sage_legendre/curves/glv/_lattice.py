"""
The lattice of the relations among eigenvalues modulo r, and the splitting of scalars by it.

For eigenvalues e₀ = 1, e₁, …, a *relation* is a row v of integers with Σ vᵢeᵢ ≡ 0 modulo r.
The *parts* of a scalar k are short integers kᵢ with Σ kᵢeᵢ ≡ k.
"""

from __future__ import annotations

import operator
from collections.abc import Sequence

from ..._runtime.sage_names import ZZ, CurvePoint, Element, matrix, pari
from ...maps._hom.base import ExplicitIsogeny

Row = tuple[int, ...]


def nearest_integer(numerator: int, denominator: int) -> int:
    """Return the integer nearest to a fraction with a positive denominator. Halves go up."""
    return (2 * numerator + denominator) // (2 * denominator)


def monomials(one: Element, generators: Sequence[Element], count: int) -> list[Element]:
    """List ``count`` of 1, φ, ψ, φψ, ψ², φψ², … for two ``generators``, or the powers of one."""
    result = [one, *generators[:-1]]
    while len(result) < count:
        result.append(result[-len(generators)] * generators[-1])
    return result


def monomial_images(
    point: CurvePoint, maps: Sequence[ExplicitIsogeny], count: int
) -> list[CurvePoint]:
    """List the images of the ``point`` under the first ``count`` monomials in the ``maps``."""
    images = [point, *(phi(point) for phi in maps[:-1])]
    while len(images) < count:
        images.append(maps[-1](images[-len(maps)]))
    return images


def dot_product(u: Sequence[Element], v: Sequence[Element]) -> Element:
    """Return Σ uᵢvᵢ."""
    return sum(map(operator.mul, u, v))


def with_first_positive(row: Row) -> Row:
    """Return the ``row`` or its negative, whichever has a positive first nonzero entry."""
    return max(row, tuple(-entry for entry in row))


def _lagrange_reduction(rows: list[Row]) -> list[Row]:
    """Return the basis ``rows`` by length, the first two reduced. In rank 2 that is optimal."""
    while True:
        u, v, *others = sorted(rows, key=lambda row: dot_product(row, row))
        quotient = nearest_integer(dot_product(u, v), dot_product(u, u))
        if quotient == 0:
            return [with_first_positive(row) for row in (u, v, *others)]
        shorter = tuple(b - quotient * a for a, b in zip(u, v))
        rows = [u, shorter, *others]


def _reduced_relations(r: int, eigenvalues: Sequence[int]) -> list[Row]:
    """Return a reduced basis of the relations modulo r among ``eigenvalues`` that start with 1."""
    dimension = len(eigenvalues)
    rows = [(r,) + (0,) * (dimension - 1)]
    for i in range(1, dimension):
        row = [0] * dimension
        row[0] = -eigenvalues[i]
        row[i] = 1
        rows.append(tuple(row))
    if dimension > 2:
        columns = pari(matrix(ZZ, rows).transpose())
        rows = [tuple(map(int, column)) for column in columns * columns.qflll()]
    return _lagrange_reduction(rows)


class RelationLattice:
    """
    The lattice of the relations modulo the prime r among the ``eigenvalues``.

    Its ``rows`` bᵢ are a reduced basis. Write (k, 0, …) = Σ k·αᵢ·bᵢ. Rounding each k·αᵢ leaves the
    parts Σ εᵢ·bᵢ, with |εᵢ| ≤ 1/2. So a part is at most ``bound``, which is half the largest sum of
    a column's absolute values.

    The ``constants`` are the αᵢ, rounded to s binary places, where s is ``shift``. Each k·αᵢ has
    the denominator r, so it is a half or at least 1/(2r) away from one. With the constants it moves
    by less than r/2^(s+1), which for 2^s > r² changes no rounding.
    """

    def __init__(self, r: int, eigenvalues: Sequence[int]) -> None:
        self.r = r
        self.rows = _reduced_relations(r, eigenvalues)
        self.bound = max(sum(map(abs, column)) for column in zip(*self.rows)) // 2
        self.shift = (r * r).bit_length()
        alphas = matrix(ZZ, self.rows).inverse()[0]
        self.constants = [nearest_integer(int(alpha * r) << self.shift, r) for alpha in alphas]

    def decompose(self, k: int) -> Row:
        """Return the parts of the scalar k, by Babai's rounding."""
        k %= self.r
        coordinates = [nearest_integer(k * g, 1 << self.shift) for g in self.constants]
        parts = [-dot_product(coordinates, column) for column in zip(*self.rows)]
        parts[0] += k
        return tuple(parts)
