"""
Algebraic integers of an abelian extension of K, each held as balls around all its conjugates.

An algebraic integer whose conjugates are all smaller than 1 is zero, as its norm is an integer.
That makes balls into proofs: of an element's stabiliser, of an equality, and of the value of a
rational element.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple, TypeVar

from ..._algebra.balls import PrecisionError, integer_polynomial, root_of_unity, unique_integer
from ..._algebra.from_conjugates import real_factors
from ..._runtime.sage_names import ZZ, ComplexBall, Integer, Polynomial, Rational, pari
from ._group import GaloisGroup

_Item = TypeVar("_Item")

_LARGEST_RADII = 1 / 16  # of two overlapping balls together, if their numbers count as close
_HEIGHT_BITS = 30  # the precision of the logarithms in a height

# These primes are 1 modulo 6, so that a residue can fail to be a square, or to be a cube.
_RESIDUE_PRIMES = 37, 43, 61, 67, 73, 79, 97, 103


def _are_close(first: ComplexBall, second: ComplexBall) -> bool:
    """
    Return ``True`` if the numbers in two balls are less than 1/2 apart, ``False`` if they differ.

    Raise ``PrecisionError`` if the balls overlap, but are too wide to prove the former.
    """
    if not first.overlaps(second):
        return False
    if first.rad() + second.rad() > _LARGEST_RADII:
        raise PrecisionError("two conjugates cannot be told apart")
    return True


def _conjugatewise_operator(operation: Callable[..., ComplexBall]) -> Callable[..., Conjugates]:
    """Return a method of ``Conjugates`` that applies the binary ``operation`` at each conjugate."""

    def method(x: Conjugates, y: Conjugates | Rational | int) -> Conjugates:
        """Return the result of the operation on x and y, where y may be a rational number."""
        if not isinstance(y, Conjugates):
            return x.map(lambda z: operation(z, y))
        labels, pairs = label_items(zip(x.labels, y.labels))
        return Conjugates(x.group, labels, [operation(x.values[i], y.values[k]) for i, k in pairs])

    return method


def label_items(items: Iterable[_Item]) -> tuple[list[int], list[_Item]]:
    """Return ``(labels, distinct)``, where the i-th of the ``items`` is ``distinct[labels[i]]``."""
    label_of: dict[_Item, int] = {}
    labels = [label_of.setdefault(item, len(label_of)) for item in items]
    return labels, list(label_of)


class Conjugates:
    """
    An algebraic integer x, held as balls around its conjugates.

    For an element γ of ``group``, the ball ``values[labels[γ]]`` encloses γ(x). Conjugates that are
    known to be equal share a label, and so are computed once. ``ball`` encloses x itself.
    """

    def __init__(
        self, group: GaloisGroup, labels: Sequence[int], values: Sequence[ComplexBall]
    ) -> None:
        self.group = group
        self.labels = labels
        self.values = values
        self.ball = values[labels[0]]

    __add__ = _conjugatewise_operator(operator.add)
    __sub__ = _conjugatewise_operator(operator.sub)
    __mul__ = _conjugatewise_operator(operator.mul)
    __truediv__ = _conjugatewise_operator(operator.truediv)  # the quotient must be integral

    def __pow__(self, exponent: int) -> Conjugates:
        return self.map(lambda z: z**exponent)

    def map(self, function: Callable[[ComplexBall], ComplexBall]) -> Conjugates:
        """Return the number whose conjugates are the values of ``function`` at those of x."""
        return Conjugates(self.group, self.labels, [function(z) for z in self.values])

    def galois_image(self, element: int) -> Conjugates:
        """Return g(x), for the ``element`` g of the group."""
        labels = [self.labels[product] for product in self.group.column(element)]
        return Conjugates(self.group, labels, self.values)

    def equals(self, other: Conjugates) -> bool:
        """Tell whether x equals ``other``, with proof, by comparing all their conjugates."""
        pairs = set(zip(self.labels, other.labels))
        return all(_are_close(self.values[i], other.values[k]) for i, k in pairs)

    def orbit(self) -> Orbit:
        """
        Return x with its proven stabiliser, and with one ball for each distinct conjugate.

        The elements that leave x close to itself are the candidates for the stabiliser. They do fix
        x if the conjugates are close along each of their cosets. If not, raise ``PrecisionError``.
        """
        group = self.group
        close_labels = {i for i in set(self.labels) if _are_close(self.values[i], self.ball)}
        stabiliser = [g for g in group.all if self.labels[g] in close_labels]
        coset_numbers = [-1] * len(group.all)  # −1 until the coset of the element is met
        representatives: list[int] = []
        for g in group.all:
            if coset_numbers[g] >= 0:
                continue
            row = group.row(g)
            coset = [row[h] for h in stabiliser]
            conjugate = self.values[self.labels[g]]
            labels = {self.labels[k] for k in coset}
            meets_another = any(coset_numbers[k] >= 0 for k in coset)
            if meets_another or not all(_are_close(conjugate, self.values[i]) for i in labels):
                raise PrecisionError("the stabiliser is not certain")
            for k in coset:
                coset_numbers[k] = len(representatives)
            representatives.append(g)
        conjugates = [self.values[self.labels[g]] for g in representatives]
        return Orbit(group, coset_numbers, conjugates, representatives, stabiliser)

    def root_of_unity(self, p: int) -> Conjugates:
        """Return ζₚ with its conjugates, for the same group and precision as x."""
        roots = [root_of_unity(k, p, self.ball.parent()) for k in range(p)]
        return Conjugates(self.group, self.group.exponents_on_root_of_unity(p), roots)


class LagrangeResolvent(NamedTuple):
    """A resolvent Σ ζⁱᵏ·gᵏ(x), for a p-th root of unity ζ, and its p-th power."""

    value: Conjugates
    power: Conjugates


class Orbit(Conjugates):
    """
    An algebraic integer x with one label for each distinct conjugate. Its own label is 0.

    ``stabiliser`` lists the elements of the group that fix x. ``cosets`` lists one element of each
    coset of the stabiliser, in the order of the labels.
    """

    def __init__(
        self,
        group: GaloisGroup,
        labels: Sequence[int],
        values: Sequence[ComplexBall],
        cosets: list[int],
        stabiliser: list[int],
    ) -> None:
        super().__init__(group, labels, values)
        self.cosets = cosets
        self.stabiliser = stabiliser
        self.degree = len(cosets)
        self.is_real = labels[group.conjugation] == 0

    def integer(self) -> Integer:
        """Return x as a rational integer. Its degree must be 1."""
        return unique_integer(self.ball)

    @cached_property
    def polynomial(self) -> Polynomial:
        """Return the minimal polynomial of x, over Z."""
        return integer_polynomial(real_factors(self.ball.parent()["x"], self.values, ()))

    @cached_property
    def residues(self) -> list[tuple[int, int]]:
        """
        Return some pairs (r, q) such that x ≡ r modulo a prime of degree 1 over q ≡ 1 mod 6.

        Each simple root r of the minimal polynomial modulo q gives such a prime.
        """
        f = pari(self.polynomial)
        derivative = f.deriv()
        return [
            (int(root.lift()), q)
            for q in _RESIDUE_PRIMES
            for root in f.polrootsmod(q)
            if derivative(root) != 0
        ]

    @cached_property
    def height(self) -> float:
        """Return the average of log₂(1 + |z|) over the conjugates z, a measure of the size of x."""
        sizes = (z.above_abs().mid().n(_HEIGHT_BITS) for z in self.values)
        return sum(float((1 + size).log2()) for size in sizes) / self.degree

    @cached_property
    def involutions(self) -> list[int]:
        """Return one element of the group for each automorphism of order 2 of Q(x)."""
        group, labels = self.group, self.labels
        involutions = []
        for g in self.cosets[1:]:
            if labels[group.times(g, g)] == 0:
                # The conjugate g(x) lies in Q(x) if and only if the stabiliser of x fixes it.
                times_g = group.column(g)
                if all(labels[times_g[h]] == labels[g] for h in self.stabiliser):
                    involutions.append(g)
        return involutions

    def odd_cycle(self) -> list[int] | None:
        """
        Return 1, g, …, gᵖ⁻¹ for an element g that fixes K, and takes x around a cycle of length p.

        Here p is the largest prime factor of the degree, and the order of g is a power of p. Return
        ``None`` if p is 2, or if there is no such element.
        """
        p = int(max(ZZ(self.degree).prime_divisors()))
        if p == 2:
            return None
        for g in range(self.group.order_over_field):
            if self.labels[g] == 0:
                continue
            powers = self.group.powers(g)
            order = len(powers)
            if ZZ(order).is_power_of(p) and self.labels[powers[p % order]] == 0:
                return powers[:p]
        return None

    def resolvents(self, cycle: Sequence[int]) -> Iterator[LagrangeResolvent]:
        """
        Yield Lagrange's resolvents Σ ζₚⁱᵏ·gᵏ(x) for 0 ≤ i < p, each with its p-th power.

        ``cycle`` is 1, g, …, gᵖ⁻¹, as from ``odd_cycle``. Every conjugate of a resolvent is such a
        sum along one of a few cycles of conjugates of x. A different start on the same cycle only
        multiplies the sum by a power of ζₚ, so each cycle is summed once for each i.
        """
        p = len(cycle)
        zeta = self.root_of_unity(p)
        # For each γ: the labels of the γgᵏ(x), and the u with γ(ζₚ) = ζₚ^u.
        conjugate_cycles = zip(*(self.galois_image(g).labels for g in cycle))
        labels, cases = label_items(zip(conjugate_cycles, zeta.labels))

        @cache
        def sum_and_power(row: tuple[int, ...], i: int) -> tuple[ComplexBall, ComplexBall]:
            """Return Σ ζₚⁱᵏ·zₖ and its p-th power, where zₖ has the label ``row[k]``."""
            start = row.index(min(row))
            if start > 0:
                value, power = sum_and_power(row[start:] + row[:start], i)
                return value * zeta.values[i * start % p], power
            value = sum(zeta.values[i * k % p] * self.values[label] for k, label in enumerate(row))
            return value, value**p

        for i in range(p):
            values, powers = zip(*(sum_and_power(row, i * u % p) for row, u in cases))
            yield LagrangeResolvent(
                Conjugates(self.group, labels, values), Conjugates(self.group, labels, powers)
            )

    def is_unit_multiple(self) -> bool:
        """
        Tell whether x is a unit times a root of an integer, so that each x/γ(x) is a unit.

        In degree n, that holds if and only if x divided by an n-th root of its norm is integral.
        """
        f, n = self.polynomial, self.degree
        return all(f[n - i] ** n % f[0] ** i == 0 for i in range(1, n))
