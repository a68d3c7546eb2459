"""The orbit of some atoms under the Galois group of Q, and the group that it carries."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from functools import cache, cached_property, lru_cache
from math import gcd, isqrt
from typing import cast

from ..._algebra.pari_seed import fixed_pari_seed
from ..._runtime.arguments import within
from ..._runtime.progress import progress
from ..._runtime.sage_names import ZZ, kronecker, pari
from ...points import _forms
from ...points._forms import Form
from ._reciprocity import LEVEL, Atom, RootOfUnity, SquareRoot, State, mirrored, modulus_of
from ._siegel import SiegelValue

States = tuple[State, ...]
_Move = Callable[[States], States]


@lru_cache(256)
def _generators(disc: int, modulus: int) -> list[Form]:
    """
    List ideals, prime to 6 and to the modulus, that generate the ray class group.

    The primes below Minkowski's bound generate the class group, without any hypothesis.
    """
    avoided, (_, t, n) = 6 * modulus, _forms.principal_form(disc)
    primes = (p for p in pari.primes([2, isqrt(-disc // 3)]) if kronecker(disc, p) >= 0)
    forms = [_forms.from_pari(pari(disc).qfbprimeform(p)) for p in primes]
    ideals = [
        _forms.with_first_coefficient_prime_to(form, avoided) for form in forms if gcd(*form) == 1
    ]
    field = pari.nfinit(pari([1, -t, n]).Pol("y"))
    with fixed_pari_seed():  # the order of the conjugates, and so each formula, follows from these
        units = field.idealstar(modulus, 2).bid_get_gen()
    for unit in units:
        alpha = field.nfbasistoalg(unit).lift()
        x, y = (int(alpha.polcoef(i, "y")) % modulus + modulus for i in (0, 1))
        for step in itertools.count():  # find a primitive x + yω in the same class
            u, v = x + step // 6 * modulus, y + step % 6 * modulus
            norm = u * u + t * u * v + n * v * v
            if gcd(u, v) == gcd(norm, avoided) == 1:
                b = -t - 2 * u * pow(v, -1, norm)
                ideals.append((norm, b, (b * b - disc) // (4 * norm)))
                break
    return ideals


class Images:
    """
    All images of a tuple of states, the tuple itself first.

    The first ``over_field`` of them are those under the automorphisms that fix K.
    """

    def __init__(self, disc: int, start: Sequence[State]) -> None:
        self.disc, self.modulus = disc, modulus_of(start)
        self.states: list[States] = [tuple(start)]
        self.index = {self.states[0]: 0}
        self._origins: list[tuple[_Move, int]] = [(tuple, 0)]  # a move, and the image that it moved
        for ideal in progress(_generators(disc, self.modulus), "class group"):
            self._close_under(action(ideal))
        self.over_field = len(self.states)
        image = cache(mirrored)
        self._conjugation = lambda states: tuple(map(image, states))
        self._close_under(self._conjugation)

    def _close_under(self, move: _Move) -> None:
        """Add one coset after another. The first image of each tells whether it is new."""
        size = len(self.states)
        of_siegel = any(isinstance(atom, SiegelValue) for _, atom in self.states[0])
        while move(self.states[-size]) not in self.index:
            if of_siegel:  # whose degree can grow as the cube of the level
                within("siegel_degree", len(self.states) + size, "give a smaller level")
            for source in range(len(self.states) - size, len(self.states)):
                image = move(self.states[source])
                self.index[image] = len(self.states)
                self.states.append(image)
                self._origins.append((move, source))

    @cached_property
    def mirror_images(self) -> list[int]:
        """List the number of the complex conjugate of each image."""
        return [self.index[self._conjugation(states)] for states in self.states]


def action(ideal: Form) -> _Move:
    """Return the map by which an ideal moves states: the inverse of its Artin symbol."""
    inverse, moved = pow(ideal[0], -1, LEVEL), cache(lambda atom: atom.moved(ideal))

    def one(unit: int, atom: Atom) -> State:
        turn, image = moved(atom)
        return (unit * inverse + turn) % LEVEL, image

    return lambda states: tuple(one(*state) for state in states)


def odd_primes(order: int) -> list[int]:
    """List the odd p whose roots of unity a group of this order needs, and they in turn."""
    primes = {int(p) for p in ZZ(order).prime_divisors() if p > 2}
    return sorted(primes.union(*(odd_primes(p - 1) for p in primes)))


class GaloisGroup(Images):
    """
    A group that maps onto that of the normal closure of some states and p-th roots of unity.

    Its elements are the numbers of the images; 0 is the identity.
    """

    def __init__(self, disc: int, start: Sequence[State], primes: Sequence[int]) -> None:
        self._primes, radicand = list(primes), int(ZZ(disc).squarefree_part())
        roots: list[State] = [(0, RootOfUnity(1, p)) for p in primes]
        super().__init__(disc, [*start, *map(mirrored, start), (0, SquareRoot(radicand)), *roots])
        self.all = range(len(self.states))
        self.conjugation = self.mirror_images[0]
        self._rows, self._columns = {0: list(self.all)}, {0: list(self.all)}
        self._permutation = cache(lambda move: [self.index[move(s)] for s in self.states])

    def times(self, left: int, right: int) -> int:
        return self.row(left)[right]

    def column(self, right: int) -> list[int]:
        """List γ·right, for each element γ."""
        if right not in self._columns:
            column = [right]
            for move, source in self._origins[1:]:
                column.append(self._permutation(move)[column[source]])
            self._columns[right] = column
        return self._columns[right]

    def row(self, left: int) -> list[int]:
        """List left·γ, for each element γ."""
        missing = [left]
        while missing[-1] not in self._rows:
            missing.append(self._origins[missing[-1]][1])
        for element in missing[-2::-1]:
            move, source = self._origins[element]
            permutation = self._permutation(move)
            self._rows[element] = [permutation[g] for g in self._rows[source]]
        return self._rows[left]

    def powers(self, element: int) -> list[int]:
        """List the cyclic group that an element generates."""
        powers = [0]
        while power := self.times(powers[-1], element):
            powers.append(power)
        return powers

    def exponents_on_root_of_unity(self, p: int) -> list[int]:
        """List the u with γ(ζₚ) = ζₚ^u, for each element γ."""
        place = self._primes.index(p) - len(self._primes)
        return [cast(RootOfUnity, states[place][1]).k for states in self.states]
