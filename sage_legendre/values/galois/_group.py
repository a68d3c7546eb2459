"""
The orbit of a tuple of twisted generators under the Galois group of Q, and the group that it gives.

The generators lie in an abelian extension of an imaginary quadratic field K. The automorphisms that
fix K come from the ideals of a ray class group, and complex conjugation gives the others.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from functools import cache, cached_property, lru_cache
from math import gcd, isqrt
from typing import cast

from ..._algebra.pari_seed import fixed_pari_seed
from ..._runtime.arguments import check_limit
from ..._runtime.progress import progress
from ..._runtime.sage_names import ZZ, kronecker, pari
from ...points import _forms
from ...points._forms import Form
from ._reciprocity import (
    LEVEL,
    RootOfUnity,
    SquareRoot,
    TwistedGenerator,
    complex_conjugate,
    modulus_of,
)
from ._siegel import SiegelValue

GeneratorTuple = tuple[TwistedGenerator, ...]
_Automorphism = Callable[[GeneratorTuple], GeneratorTuple]

_SEARCH_WIDTH = 6  # how many values of y are tried for each x, in the search for an x + yω


@lru_cache(256)
def _ray_class_generators(disc: int, modulus: int) -> list[Form]:
    """
    Return ideals that generate the ray class group of ``modulus``, in the field of ``disc``.

    They are prime to 6 and to the modulus. The primes below Minkowski's bound generate the class
    group, without any hypothesis. The other ideals are principal, and come from generators of the
    units modulo ``modulus``.
    """
    ideals = []
    for p in pari.primes([2, isqrt(-disc // 3)]):
        if kronecker(disc, p) >= 0:
            form = _forms.from_pari(pari(disc).qfbprimeform(p))
            if gcd(*form) == 1:
                ideals.append(_forms.with_first_coefficient_prime_to(form, 6 * modulus))

    _, trace, norm = _forms.principal_form(disc)
    field = pari.nfinit(pari([1, -trace, norm]).Pol("y"))
    with fixed_pari_seed():  # the order of the conjugates, and so each formula, follows from these
        units = field.idealstar(modulus, 2).bid_get_gen()
    for unit in units:
        alpha = field.nfbasistoalg(unit).lift()
        x, y = (int(alpha.polcoef(i, "y")) for i in (0, 1))
        ideals.append(principal_ideal_in_class(disc, modulus, x, y))
    return ideals


def principal_ideal_in_class(disc: int, modulus: int, x: int, y: int) -> Form:
    """
    Return a primitive ideal (α) with α ≡ x + yω modulo ``modulus``, as a quadratic form.

    Its norm is prime to 6 and to the modulus. Here ω is the root of X² − tX + n, where (1, t, n) is
    the principal form of discriminant ``disc``.
    """
    _, t, n = _forms.principal_form(disc)
    for step in itertools.count():
        row, column = divmod(step, _SEARCH_WIDTH)
        u = x % modulus + (row + 1) * modulus
        v = y % modulus + (column + 1) * modulus
        norm = u * u + t * u * v + n * v * v
        if gcd(u, v) == 1 and gcd(norm, 6 * modulus) == 1:
            b = -t - 2 * u * pow(v, -1, norm)
            return norm, b, (b * b - disc) // (4 * norm)
    raise AssertionError("count() does not end")


class Images:
    """
    All images of the tuple ``start`` of twisted generators under the Galois group of Q.

    ``disc`` is the discriminant of K. The images are listed in ``members``, with the tuple itself
    first, and ``index`` gives the position of each. The first ``order_over_field`` of them are the
    images under the automorphisms that fix K.
    """

    def __init__(self, disc: int, start: Sequence[TwistedGenerator]) -> None:
        self.disc = disc
        self.modulus = modulus_of(start)
        self.members: list[GeneratorTuple] = [tuple(start)]
        self.index = {self.members[0]: 0}
        # Each member came from an earlier one: this is the automorphism, and that one's position.
        self._origins: list[tuple[_Automorphism, int]] = [(tuple, 0)]
        for ideal in progress(_ray_class_generators(disc, self.modulus), "class group"):
            self._close_under(artin_action(ideal))
        self.order_over_field = len(self.members)

        conjugate = cache(complex_conjugate)
        self._conjugation = lambda member: tuple(map(conjugate, member))
        self._close_under(self._conjugation)

    def _close_under(self, automorphism: _Automorphism) -> None:
        """
        Add the images of the members under all powers of ``automorphism``.

        The members so far are the orbit of a normal subgroup, so the new ones come in whole cosets.
        The first image in a coset tells whether that coset is new.
        """
        members = self.members
        coset_size = len(members)
        has_siegel_value = any(isinstance(generator, SiegelValue) for _, generator in members[0])
        while automorphism(members[-coset_size]) not in self.index:
            if has_siegel_value:  # whose degree can grow as the cube of the level
                check_limit("siegel_degree", len(members) + coset_size, "give a smaller level")
            last_coset = range(len(members) - coset_size, len(members))
            for source in last_coset:
                image = automorphism(members[source])
                self.index[image] = len(members)
                members.append(image)
                self._origins.append((automorphism, source))

    @cached_property
    def conjugate_positions(self) -> list[int]:
        """Return, for each member, the position of its complex conjugate among the members."""
        return [self.index[self._conjugation(member)] for member in self.members]


def artin_action(ideal: Form) -> _Automorphism:
    """Return the inverse of the Artin symbol of ``ideal``, as a map on tuples of generators."""
    inverse_of_norm = pow(ideal[0], -1, LEVEL)
    image_of_generator = cache(lambda generator: generator.artin_image(ideal))

    def apply(twisted_generators: GeneratorTuple) -> GeneratorTuple:
        """Return the image of each of the ``twisted_generators``."""
        images = []
        for twist, generator in twisted_generators:
            extra_twist, image = image_of_generator(generator)
            images.append(((twist * inverse_of_norm + extra_twist) % LEVEL, image))
        return tuple(images)

    return apply


def resolvent_primes(order: int) -> list[int]:
    """
    Return the odd primes p for which ζₚ is needed to solve a group of this ``order`` in radicals.

    These are the odd prime factors of the order, and in turn those of each p − 1.
    """
    primes = {int(p) for p in ZZ(order).prime_divisors() if p > 2}
    return sorted(primes.union(*(resolvent_primes(p - 1) for p in primes)))


class GaloisGroup(Images):
    """
    A group that maps onto the Galois group over Q of a normal field.

    That field is the normal closure of K, of the twisted generators in ``start``, and of the p-th
    roots of unity for the p in ``primes``. An element of the group is the position of a member of
    the orbit, and 0 is the identity. ``all`` lists the elements, and ``conjugation`` is complex
    conjugation. The rows and columns of the multiplication table are computed on request.
    """

    def __init__(self, disc: int, start: Sequence[TwistedGenerator], primes: Sequence[int]) -> None:
        self._primes = list(primes)
        generator_of_field = (0, SquareRoot(int(ZZ(disc).squarefree_part())))
        roots_of_unity = [(0, RootOfUnity(1, p)) for p in primes]
        conjugates = map(complex_conjugate, start)
        super().__init__(disc, [*start, *conjugates, generator_of_field, *roots_of_unity])
        self.all = range(len(self.members))
        self.conjugation = self.conjugate_positions[0]
        self._rows = {0: list(self.all)}
        self._columns = {0: list(self.all)}
        self._permutation = cache(self._as_permutation)

    def _as_permutation(self, automorphism: _Automorphism) -> list[int]:
        """Return the list of automorphism·γ, for each element γ."""
        return [self.index[automorphism(member)] for member in self.members]

    def times(self, left: int, right: int) -> int:
        """Return the product left·right, in which ``right`` acts first."""
        return self.row(left)[right]

    def column(self, right: int) -> list[int]:
        """Return the list of γ·right, for each element γ."""
        if right not in self._columns:
            column = [right]
            for automorphism, source in self._origins[1:]:
                column.append(self._permutation(automorphism)[column[source]])
            self._columns[right] = column
        return self._columns[right]

    def row(self, left: int) -> list[int]:
        """Return the list of left·γ, for each element γ."""
        # Follow the origins back to an element whose row is known, and then work forward again.
        missing = []
        element = left
        while element not in self._rows:
            missing.append(element)
            _, element = self._origins[element]
        for element in reversed(missing):
            automorphism, source = self._origins[element]
            permutation = self._permutation(automorphism)
            self._rows[element] = [permutation[g] for g in self._rows[source]]
        return self._rows[left]

    def powers(self, element: int) -> list[int]:
        """Return the cyclic group 1, g, g², … that the ``element`` g generates."""
        powers = [0]
        while (power := self.times(powers[-1], element)) != 0:
            powers.append(power)
        return powers

    def exponents_on_root_of_unity(self, p: int) -> list[int]:
        """Return, for each element γ, the u with γ(ζₚ) = ζₚ^u. Here p is one of the ``primes``."""
        position = self._primes.index(p) - len(self._primes)  # the roots of unity come last
        images = (member[position] for member in self.members)
        return [cast(RootOfUnity, generator).k for _, generator in images]
