"""
The walk: all roots of a class polynomial in a prime field, from one of them, by small isogenies.

Let an ordinary curve over F_p have a discriminant Δ < −4, and let the odd prime ℓ ≠ p not divide
the conductor of the ring that its Frobenius generates. The roots in F_p of the modular polynomial
Φ_ℓ(j, Y) are the *neighbours* of its j. They are the images of j under the ideals of norm ℓ, and so
have the discriminant Δ too. The walk only ever goes to a neighbour. So once it has as many distinct
values as there are classes, it has the roots of the class polynomial.
"""

from __future__ import annotations

from typing import NamedTuple

from ..._modular.j_equation import j_polynomial
from ..._runtime.arguments import limit
from ..._runtime.sage_names import ZZ, Element, Gen, Parent, kronecker, pari
from ...points._forms import class_number

_PRIMES_BELOW = 200  # the degrees of the isogenies
_CLASSES_PER_DEGREE = 20  # about this many classes repay each unit in the degree of a Φ_ℓ
_GUIDE_RATIO = 2  # a prime guides if it is below this many times the second prime of the grid

_Position = tuple[int, int]  # the numbers of steps by two primes
_Grid = dict[_Position, int]  # the j at each position


class WalkFailed(ArithmeticError):
    """The small isogenies do not lead to every root of the class polynomial."""


class _ModularPolynomial:
    """
    The modular polynomial Φ_ℓ of a ``prime`` ℓ over a prime ``field``. Each j is an integer.

    At the first ℓ + 2 values of j, Φ_ℓ(j, Y) comes from Weber's equation. Those determine all
    coefficients of Φ_ℓ, from which the later ones are had far more quickly.
    """

    def __init__(self, prime: int, field: Parent) -> None:
        self.prime = prime
        self._field = field
        self._one = pari(field.one())
        self._samples: dict[int, Gen] = {}  # for each j, the coefficients of Φ_ℓ(j, Y)
        self._matrix: Gen | None = None  # it takes the powers of j to those coefficients

    def _powers(self, j: int) -> Gen:
        """Return the row of the powers 1, j, …, j^(ℓ+1) modulo p."""
        return (self._one * j).powers(self.prime + 1)

    def _coefficients(self, j: int) -> Gen:
        """Return the row of the coefficients of Φ_ℓ(j, Y) as integers, the constant one first."""
        if self._matrix is not None:
            return self._powers(j).lift() * self._matrix
        if j not in self._samples:
            polynomial = j_polynomial(self.prime, self._field(j), from_j=True)
            self._samples[j] = pari([ZZ(c) for c in polynomial.list()])
        if len(self._samples) == self.prime + 2:
            vandermonde = _matrix_of_rows([self._powers(node) for node in self._samples])
            values = _matrix_of_rows(list(self._samples.values())) * self._one
            self._matrix = vandermonde.matsolve(values).lift()
        return self._samples[j]

    def at(self, j: int) -> Gen:
        """Return Φ_ℓ(j, Y) modulo p."""
        return self._coefficients(j).Polrev() * self._one

    def neighbours(self, j: int) -> list[int]:
        """List the distinct roots of Φ_ℓ(j, Y) in the field."""
        return [int(root) for root in self.at(j).polrootsmod().lift()]

    def next_on_path(self, previous: int | None, j: int) -> int:
        """Return the neighbour of j that continues a path from ``previous``, if that is given."""
        onward = [neighbour for neighbour in self.neighbours(j) if neighbour != previous]
        if onward:
            return onward[0]
        if previous is None:
            raise WalkFailed
        return previous  # the class of the ideal has the order 2


def _matrix_of_rows(rows: list[Gen]) -> Gen:
    """Return PARI's matrix with these ``rows``."""
    return pari(rows).Col().matconcat()


def _common_root(f: Gen, g: Gen) -> int:
    """Return the common root of two polynomials modulo p, whose gcd must be linear."""
    divisor = f.gcd(g)
    if divisor.poldegree() != 1:
        raise WalkFailed
    return int((-divisor[0] / divisor[1]).lift())


class _Guide(NamedTuple):
    """A ``grid`` whose j are neighbours, by this ``polynomial``, of those of the grid to come."""

    grid: _Grid
    polynomial: _ModularPolynomial


def _orbit(
    start: int, first: _ModularPolynomial, second: _ModularPolynomial, guide: _Guide | None
) -> _Grid:
    """
    Return a grid that has once each j which isogenies of two split primes reach from ``start``.

    The position (a, b) holds the j after a steps by the ``first`` prime and b by the ``second``.
    Each j is the common neighbour of two earlier ones, except on the axes if there is no ``guide``.
    There a root is sought, which takes far longer.

    The positions are visited by a + b, and then by a. A position whose j came before is dropped,
    with all beyond it in both directions, since their j come before too.
    """
    grid = {(0, 0): start}

    def value_at(a: int, b: int) -> int | None:
        """Return the j at a position, or ``None`` if that is dropped without a computation."""
        if guide is not None and (a, b) not in guide.grid:  # the two grids have the same shape
            return None
        if a > 0 and b > 0:
            if (a - 1, b) not in grid or (a, b - 1) not in grid:
                return None
            return _common_root(first.at(grid[a - 1, b]), second.at(grid[a, b - 1]))
        if b == 0:
            axis, last, before_last = first, grid[a - 1, 0], grid.get((a - 2, 0))
        else:
            axis, last, before_last = second, grid[0, b - 1], grid.get((0, b - 2))
        if guide is None:
            return axis.next_on_path(before_last, last)
        return _common_root(axis.at(last), guide.polynomial.at(guide.grid[a, b]))

    seen = {start}
    diagonal = {(1, 0), (0, 1)}
    while diagonal:
        next_diagonal = set()
        for a, b in sorted(diagonal):
            j = value_at(a, b)
            if j is not None and j not in seen:
                seen.add(j)
                grid[a, b] = j
                next_diagonal |= {(a + 1, b), (a, b + 1)}
        diagonal = next_diagonal
    return grid


class Walk:
    """
    The walk among the curves of discriminant ``disc`` < −4 over a prime ``field``.

    They must be ordinary, and one of them must have this ``trace``. Raise ``WalkFailed`` at once if
    there are too few small primes to walk by.
    """

    def __init__(self, disc: int, field: Parent, trace: int) -> None:
        p = int(field.order())
        frobenius_disc = trace**2 - 4 * p
        bound = min(_PRIMES_BELOW, limit("modular"), p)
        # An odd prime divides the conductor if and only if its square divides the discriminant.
        self.primes = [
            prime
            for prime in map(int, pari.primes([3, bound - 1]))
            if frobenius_disc % prime**2 != 0 and kronecker(disc, prime) != -1
        ]
        self.split_primes = [prime for prime in self.primes if disc % prime != 0]
        if len(self.split_primes) < 2:
            raise WalkFailed
        self.field = field
        self.class_number = class_number(disc)

    def is_worthwhile(self) -> bool:
        """Tell whether there are enough classes for the walk to beat the class polynomial."""
        return self.class_number >= _CLASSES_PER_DEGREE * sum(self.split_primes[:2])

    def all_j(self, start: Element) -> list[Element]:
        """List the roots of the class polynomial, given one of them, or raise ``WalkFailed``."""
        values = self._reachable_values(int(start))
        if len(values) != self.class_number:
            raise WalkFailed
        return [self.field(j) for j in values]

    def _reachable_values(self, start: int) -> set[int]:
        """
        Return the j that the primes reach from ``start``.

        The two least split primes do nearly all the work. The others lead from one of their orbits
        to the next, and are used only while values are missing.
        """
        first, second = (_ModularPolynomial(prime, self.field) for prime in self.split_primes[:2])
        grids = [_orbit(start, first, second, None)]
        found = set(grids[0].values())
        for prime in self.primes:
            if prime in (first.prime, second.prime):
                continue
            polynomial = _ModularPolynomial(prime, self.field)
            count_before = len(grids)
            guides = prime < _GUIDE_RATIO * second.prime
            for grid in grids:  # this list grows meanwhile
                if len(found) >= self.class_number:
                    return found
                for j in polynomial.neighbours(grid[0, 0]):
                    if j not in found:
                        guide = _Guide(grid, polynomial) if guides else None
                        grids.append(_orbit(j, first, second, guide))
                        found.update(grids[-1].values())
                if len(grids) == count_before:
                    break  # the class of this prime lies in the subgroup of the earlier ones
        return found
