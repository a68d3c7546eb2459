"""
The moduli of an imaginary quadratic field K: their ray class numbers, conductors and rays.

The *ray* of a modulus 𝔪 consists of the ideals (α) with α ≡ 1 mod 𝔪. Its Artin symbols are the
automorphisms that fix the ray class field. Nothing here needs the structure of the class group, so
nothing depends on the Riemann hypothesis.

In PARI's field, y is (t + √Δ)/2, where (1, t, n) is the principal form of the discriminant Δ of K.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from math import gcd, lcm
from typing import NamedTuple

from ..._algebra.pari_seed import fixed_pari_seed
from ..._runtime.sage_names import QQ, Gen, Rational, pari, prod
from ...points import _forms
from ...points._forms import Form
from ._group import artin_action, principal_ideal_in_class
from ._reciprocity import TwistedGenerator, modulus_of

_UNIT_COUNTS = {-3: 6, -4: 4}  # in these two fields y generates the units; the others have ±1


@lru_cache(16)
def _pari_field(disc: int) -> Gen:
    """Return PARI's number field of the fundamental discriminant ``disc``."""
    _, trace, norm = _forms.principal_form(disc)
    return pari.nfinit(pari([1, -trace, norm]).Pol("y"))


def _coordinates(field: Gen, element: Gen) -> tuple[int, int]:
    """Return the integers u and v for which an integer of PARI's ``field`` is u + vy."""
    polynomial = field.nfbasistoalg(element).lift()
    return int(polynomial.polcoef(0, "y")), int(polynomial.polcoef(1, "y"))


class Modulus(NamedTuple):
    """
    The ideal ``content``·(a, (−b + √Δ)/2) of K, where ``form`` is (a, b, c) and Δ is fundamental.

    As a lattice, it is ``least_integer`` times Z + Zτ, where τ is the point of the quadratic form.
    """

    content: int
    form: Form

    @classmethod
    def from_pari(cls, disc: int, ideal: Gen) -> Modulus:
        """Return PARI's integral ``ideal`` of the field ``disc``, with a form that has |b| ≤ a."""
        field = _pari_field(disc)
        hermite_form = field.idealhnf(ideal)
        content = int(hermite_form[1, 1])
        a = int(hermite_form[0, 0]) // content
        u, v = _coordinates(field, hermite_form[1] / content)  # v = ±1
        b = -2 * u * v - disc % 2
        return cls(content, _forms.centred_form((a, b, (b * b - disc) // (4 * a))))

    @property
    def disc(self) -> int:
        """Return the discriminant of K."""
        return _forms.discriminant(self.form)

    @property
    def least_integer(self) -> int:
        """Return the least positive integer in this ideal."""
        return self.content * self.form[0]

    @property
    def norm(self) -> int:
        """Return the norm of this ideal."""
        return self.content * self.least_integer

    def as_pari(self) -> Gen:
        """Return this ideal as PARI's matrix in Hermite's normal form."""
        a, b, _ = self.form
        second_generator = pari("'y") - (b + self.disc % 2) // 2
        return self.content * _pari_field(self.disc).idealhnf(a, second_generator)

    def contains(self, u: int, v: int) -> bool:
        """Tell whether u + v·(−b + √Δ)/2 lies in this ideal."""
        return u % self.least_integer == 0 and v % self.content == 0

    def units(self) -> list[tuple[int, int]]:
        """List the units of K, each as the pair (u, v) for u + v·(−b + √Δ)/2."""
        if self.disc not in _UNIT_COUNTS:
            return [(1, 0), (-1, 0)]
        field = _pari_field(self.disc)
        powers = (field.nfeltpow(pari("'y"), k) for k in range(_UNIT_COUNTS[self.disc]))
        pairs = (_coordinates(field, field.nfalgtobasis(power)) for power in powers)
        shift = (self.form[1] + self.disc % 2) // 2
        return [(u + v * shift, v) for u, v in pairs]

    def prime_factors(self) -> list[Gen]:
        """List PARI's prime ideals that divide this ideal."""
        with fixed_pari_seed():
            return list(_pari_field(self.disc).idealfactor(self.as_pari())[0])

    def degree_over_hilbert_class_field(self) -> int:
        """Return the number of invertible residues modulo this ideal, up to the units of K."""
        field = _pari_field(self.disc)
        norms = [int(field.idealnorm(prime)) for prime in self.prime_factors()]
        residue_count = self.norm // prod(norms) * prod(norm - 1 for norm in norms)
        units = self.units()
        trivial_units = [(u, v) for u, v in units if self.contains(u - 1, v)]
        return int(residue_count * len(trivial_units) // len(units))

    def ray_class_number(self) -> int:
        """Return the order of the ray class group, which is the degree of its field over K."""
        return _forms.class_number(self.disc) * self.degree_over_hilbert_class_field()

    def conductor(self) -> Modulus:
        """Return the least divisor of this ideal that has the same ray class field."""
        degree = self.degree_over_hilbert_class_field()
        for prime in self.prime_factors():
            quotient = _pari_field(self.disc).idealdiv(self.as_pari(), prime)
            divisor = Modulus.from_pari(self.disc, quotient)
            if divisor.degree_over_hilbert_class_field() == degree:
                return divisor.conductor()
        return Modulus.from_pari(self.disc, self.as_pari())

    def ray_fixes(self, twisted_generators: Iterable[TwistedGenerator]) -> bool:
        """
        Tell whether the reciprocity law shows that the ray fixes all the ``twisted_generators``.

        A true answer proves that they lie in the ray class field.
        """
        start = tuple(twisted_generators)
        level = lcm(self.least_integer, modulus_of(start))
        return all(artin_action(ideal)(start) == start for ideal in ray_generators(self, level))

    def root_of_unity_order(self) -> int:
        """Return the number of roots of unity in the ray class field."""
        # An ideal of norm n acts on them by the n-th power. Their number divides this level.
        level = 24 * self.least_integer**2
        norms = (ideal[0] for ideal in ray_generators(self, level))
        return gcd(level, *(norm - 1 for norm in norms))


@lru_cache(64)
def ray_generators(modulus: Modulus, level: int) -> list[Form]:
    """
    Return ideals that generate the ray of ``modulus``, modulo the ray of its multiple ``level``.

    They come from the kernel of the map (O/level)* → (O/modulus)*, where O is the maximal order.
    """
    field = _pari_field(modulus.disc)
    with fixed_pari_seed():
        residues_of_level = field.idealstar(level, 2)
        residues_of_modulus = field.idealstar(modulus.as_pari(), 2)
        generators = residues_of_level.bid_get_gen()
        logarithms = [field.ideallog(unit, residues_of_modulus) for unit in generators]
    orders = residues_of_modulus.bid_get_cyc()
    if len(orders) == 0:
        kernel = pari.matid(len(generators))
    else:
        _, kernel = pari(logarithms).matconcat().matsolvemod(orders.Col(), 0, 1)

    # The products are taken in Z[y] modulo the level, which keeps them short.
    one = pari(1).Mod(level)
    residues = [field.nfbasistoalg(unit) * one for unit in generators]
    ideals = []
    for exponents in kernel.mathnf():
        alpha = prod(residue**e for residue, e in zip(residues, exponents)).liftall()
        u, v = (int(alpha.polcoef(i, "y")) for i in (0, 1))
        ideals.append(principal_ideal_in_class(modulus.disc, level, u, v))
    return ideals


class CoprimeIdeal(NamedTuple):
    """The ideal ``scale``·``form``, and a ``modulus`` modulo which it stands for another ideal."""

    scale: Rational
    form: Form
    modulus: Modulus


def ideal_prime_to_level(scale: Rational, form: Form, level: int) -> CoprimeIdeal:
    """
    Return an ideal prime to ``level`` that lies in the ray class of the ideal ``scale``·``form``.

    The modulus of that class is the largest divisor of the level that is prime to the given ideal.
    """
    disc = _forms.discriminant(form)
    field = _pari_field(disc)
    ideal = scale * Modulus(1, form).as_pari()
    primes = Modulus(level, _forms.principal_form(disc)).prime_factors()
    valuations = [int(field.idealval(ideal, prime)) for prime in primes]

    def factorisation(exponents: list[int]) -> Gen:
        """Return PARI's factorisation with these exponents of the primes of the level."""
        return pari([pari(primes).Col(), pari(exponents).Col()]).matconcat()

    # Multiply by an α that is 1 modulo the modulus, and that cancels the level's other primes.
    in_modulus = [0 if v else int(field.idealval(level, p)) for p, v in zip(primes, valuations)]
    modulus = field.idealfactorback(factorisation(in_modulus))
    cancelling = field.idealappr(factorisation([-v for v in valuations]))
    targets = [cancelling if v else 1 for v in valuations]
    accuracies = [1 - v if v else e for v, e in zip(valuations, in_modulus)]
    alpha = field.idealchinese(factorisation(accuracies), targets)
    multiple = field.idealmul(ideal, alpha)
    denominator = multiple.denominator()
    content, new_form = Modulus.from_pari(disc, denominator * multiple)
    return CoprimeIdeal(QQ((content, int(denominator))), new_form, Modulus.from_pari(disc, modulus))
