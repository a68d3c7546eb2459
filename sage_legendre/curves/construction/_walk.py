"""
The walk: all roots of a class polynomial in a prime field, from one of them, by small isogenies.

Let an ordinary curve over F_p have a discriminant Δ < −4, and let the odd prime ℓ ≠ p not divide
the conductor of the ring that its Frobenius generates. The roots in F_p of the modular polynomial
Φ_ℓ(j, Y) are the *neighbours* of its j. They are the images of j under the ideals of norm ℓ, and so
have the discriminant Δ too. The walk only ever goes to a neighbour. So once it has as many distinct
values as there are classes, it has the roots of the class polynomial.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..._modular.j_equation import j_polynomial
from ..._runtime.arguments import limit
from ..._runtime.progress import progress
from ..._runtime.sage_names import ZZ, Element, Gen, Parent, kronecker, pari
from ...points._forms import class_number

_PRIMES_BELOW = 200  # the degrees of the isogenies
_CLASSES_PER_DEGREE = 30  # about this many classes repay each unit in the degree of a Φ_ℓ

_Position = tuple[int, int]  # the numbers of steps by two primes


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


def _orbit(start: int, first: _ModularPolynomial, second: _ModularPolynomial) -> Iterator[int]:
    """
    Yield once each j that isogenies of two split primes reach from ``start``.

    The position (a, b) holds the j after a steps by the ``first`` prime and b by the ``second``.
    Only on the axes is a root sought: elsewhere j is the common neighbour of two earlier ones.

    The positions are visited by a + b, and then by a. A position whose j came before is dropped,
    with all beyond it in both directions, since their j come before too.
    """
    grid: dict[_Position, int] = {}

    def value_at(a: int, b: int) -> int | None:
        """Return the j at a position, or ``None`` if that is beyond one which was dropped."""
        if a == b == 0:
            return start
        if b == 0:
            return first.next_on_path(grid.get((a - 2, 0)), grid[a - 1, 0])
        if a == 0:
            return second.next_on_path(grid.get((0, b - 2)), grid[0, b - 1])
        if (a - 1, b) in grid and (a, b - 1) in grid:
            return _common_root(first.at(grid[a - 1, b]), second.at(grid[a, b - 1]))
        return None

    seen = set()
    diagonal = {(0, 0)}
    while diagonal:
        next_diagonal = set()
        for a, b in sorted(diagonal):
            j = value_at(a, b)
            if j is not None and j not in seen:
                seen.add(j)
                grid[a, b] = j
                next_diagonal |= {(a + 1, b), (a, b + 1)}
                yield j
        diagonal = next_diagonal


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
        reachable = self._reachable_values(int(start))
        values = list(progress(reachable, "isogenies", self.class_number))
        if len(values) != self.class_number:
            raise WalkFailed
        return [self.field(j) for j in values]

    def _reachable_values(self, start: int) -> Iterator[int]:
        """
        Yield once each j that the primes reach from ``start``.

        The two least split primes do nearly all the work. The others lead from one of their orbits
        to the next, and are used only while values are missing.
        """
        first, second = (_ModularPolynomial(prime, self.field) for prime in self.split_primes[:2])
        found: set[int] = set()
        starts = []  # one j of each orbit

        def explore(j: int) -> Iterator[int]:
            """Yield the orbit of j, and record it."""
            starts.append(j)
            for value in _orbit(j, first, second):
                found.add(value)
                yield value

        yield from explore(start)
        for prime in self.primes:
            if prime in (first.prime, second.prime):
                continue
            polynomial = _ModularPolynomial(prime, self.field)
            for j in starts:  # this list grows meanwhile
                if len(found) >= self.class_number:
                    return
                new = [other for other in polynomial.neighbours(j) if other not in found]
                if j == start and not new:
                    break  # the class of this prime lies in the subgroup of the earlier ones
                for other in new:
                    if other not in found:
                        yield from explore(other)
