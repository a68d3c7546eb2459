"""
Values of quotients of Dedekind's η, as generators.

A quotient of η of weight 0 is a modular function of some level N, with a rational q-series. An
ideal of norm n sends its value at τ to its value at (τ − t)/n, where N divides t. So a generator
carries its point modulo Γ(N). Many points have the same value. To keep the orbits short,
generators are compared by a normal form of their value, and not by their point.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import gcd, lcm, prod
from typing import NamedTuple

from ..._algebra.balls import root_of_unity_exponent
from ..._runtime.sage_names import ComplexBall, ComplexBallField, NumberFieldElement, pari
from ...points import _forms
from ...points._forms import (
    Form,
    Matrix,
    accurate_value,
    field_discriminant,
    point_in_field,
    quadratic_field,
)
from ._reciprocity import LEVEL, TwistedGenerator, form_under_ideal

# The factors of a product. For each there are two integers that name it, and its exponent.
FactorTriples = tuple[tuple[int, int, int], ...]

_TWIST_BITS = 64  # the precision of the balls that identify a 48th root of unity
_GUARD_BITS = 16

# An orbit is walked several times, and each value of η occurs in several of its members.
_REMEMBERED_GENERATORS = 4096
_REMEMBERED_BALLS = 1024


def _small_equivalent_form(form: Form, level: int, prime_to: int = 1) -> Form:
    """
    Return a quadratic form with small coefficients that is equivalent to ``form`` under Γ(level).

    Its first coefficient is prime to ``prime_to``. It is the image of the reduced form under a
    small matrix (a, b, c, d), which is congruent to the one that leads back to ``form``.
    """
    reduced, (p, q, r, s) = _forms.reduce(form)
    for size in count():
        for i in range(size + 1):
            c = r % level + (i + 1) * level
            d = s % level + (size - i) * level
            if gcd(c, d) != 1:
                continue
            a = pow(d, -1, c)
            b = (a * d - 1) // c
            k = (a * q - b * p) % level  # adding k times the lower row gives (p, q)
            image = _forms.act((a + k * c, b + k * d, c, d), reduced)
            if gcd(image[0], prime_to) == 1:
                return image
    raise AssertionError("count() does not end")


def _eta_multiplier(matrix: Matrix) -> int:
    """
    Return the k with η(Mτ) = ζ₄₈ᵏ·√(cτ + d)·η(τ), by Dedekind's transformation law.

    The ``matrix`` M = (a, b, c, d) must have c > 0, or c = 0 and d = 1.
    """
    a, b, c, d = matrix
    if c == 0:
        return 2 * b
    return 2 * ((a + d - int(12 * c * pari.sumdedekind(d, c))) // c - 3)


@lru_cache(_REMEMBERED_BALLS)
def _eta_ball(form: Form, precision: int) -> ComplexBall:
    """Return a ball around η at a reduced form. Conjugate forms share one evaluation."""
    if form[1] < 0:
        return _eta_ball(_forms.conjugate_form(form), precision).conjugate()
    return accurate_value(ComplexBall.modular_eta, form, precision)


@lru_cache(_REMEMBERED_BALLS)
def _exact_and_rough_point(form: Form) -> tuple[NumberFieldElement, ComplexBall]:
    """Return the point of a reduced form as an element of K, and as a short ball."""
    return point_in_field(form), _forms.tau_ball(form, _TWIST_BITS)


def _square_root_ball(kappa: NumberFieldElement, disc: int, precision: int) -> ComplexBall:
    """Return a ball around the principal root of ``kappa``, which lies in the field of ``disc``."""
    root_of_discriminant = _forms.sqrt_ball(disc, precision)
    return (kappa[0] + kappa[1] * root_of_discriminant).sqrt()


class _NormalForm(NamedTuple):
    """The number √κ·∏ η(τᵢ)^eᵢ, for reduced points τᵢ and a κ in the field of ``disc``."""

    disc: int
    eta_powers: tuple[tuple[Form, int], ...]
    kappa: NumberFieldElement


class _EtaQuotientValue:
    """
    The generator ζ₄₈^(−twist)·g(τ), where g is ``function`` and τ is the point of ``form``.

    ``EtaProduct.twisted_generator`` finds the twist, and the normal form that decides equality.
    """

    def __init__(
        self, function: EtaProduct, form: Form, twist: int, normal_form: _NormalForm
    ) -> None:
        self.function = function
        self.form = form
        self.twist = twist
        self.normal_form = normal_form
        self._hash = hash(normal_form)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _EtaQuotientValue) and self.normal_form == other.normal_form

    def __hash__(self) -> int:
        return self._hash

    def artin_image(self, ideal: Form) -> TwistedGenerator:
        """Return the image of this value under ``ideal``: the same function at another point."""
        level = self.function.level()
        norm = ideal[0]
        start = _small_equivalent_form(self.form, level, norm)
        image = _small_equivalent_form(form_under_ideal(start, ideal, level), level)
        twist, generator = self.function.twisted_generator(image)
        return (twist - self.twist * pow(norm, -1, LEVEL)) % LEVEL, generator

    def complex_conjugate(self) -> TwistedGenerator:
        """Return the complex conjugate, which comes from the value at the conjugate form."""
        twist, generator = self.function.twisted_generator(_forms.conjugate_form(self.form))
        return (twist + self.twist) % LEVEL, generator

    def modulus(self) -> int:
        """Return a level of the function times the conductor of the point."""
        return int(self.function.level() * _forms.conductor_of(self.form))

    def ball(self, precision: int) -> ComplexBall:
        """Return a ball around this generator, with about ``precision`` correct bits."""
        disc, eta_powers, kappa = self.normal_form
        bits = precision + _GUARD_BITS + sum(abs(e) for _, e in eta_powers).bit_length()
        value = _square_root_ball(kappa, disc, bits)
        for point, e in eta_powers:
            value *= _eta_ball(point, bits) ** e
        return ComplexBallField(precision)(value)

    def denominators(self, exponent: int) -> dict[int, Fraction] | None:
        """Return ``{b: e}`` such that ∏ bᵉ times this value to the ``exponent`` is integral."""
        if self.function.is_unit_at(self.form):
            return {}
        return dict(self.function.denominators(exponent))


class EtaProduct(NamedTuple):
    """The function ∏ η(rτ/s)^e, over the ``terms`` (r, s, e). The exponents have the sum 0."""

    terms: FactorTriples

    def level(self) -> int:
        """Return an N such that this function is invariant under Γ(N)."""
        numerators = (r for r, _, _ in self.terms)
        denominators = (s for _, s, _ in self.terms)
        return 24 * lcm(*numerators) * lcm(*denominators)

    def is_unit_at(self, form: Form) -> bool:
        """
        Tell whether Deuring's theorem shows that the value at the point τ of ``form`` is a unit.

        Let N divide c, and be prime to the conductor. For each s | N, the lattice of τ/s
        is then that of τ divided by an ideal 𝔰 of norm s, which is multiplicative in s. The square
        of η(τ/s)/η(τ) generates the conjugate of 𝔰, and these ideals cancel if ∏ sᵉ = 1.
        """
        _, _, c = form
        n = lcm(*(s for _, s, _ in self.terms))
        if any(r != 1 for r, _, _ in self.terms):
            return False
        if c % n != 0 or gcd(n, _forms.conductor_of(form)) != 1:
            return False
        return prod(Fraction(s) ** e for _, s, e in self.terms) == 1

    def denominators(self, exponent: int) -> dict[int, Fraction]:
        """
        Return ``{b: e}`` such that ∏ bᵉ times any CM value to the ``exponent`` is integral.

        Both √r·η(rτ/s)/η(τ) and √s·η(τ)/η(rτ/s) are algebraic integers.
        """
        powers: dict[int, Fraction] = defaultdict(Fraction)
        for r, s, e in self.terms:
            base = r if e * exponent > 0 else s
            powers[base] += Fraction(abs(e * exponent), 2)
        return powers

    def twisted_generator(self, form: Form) -> TwistedGenerator:
        """
        Return the value of this function at the point of ``form``, as a twisted generator.

        By the transformation law of η, the value is a 48th root of unity times √κ·∏ η(τᵢ)^eᵢ, where
        the points τᵢ are reduced and κ lies in K. These data are the normal form of the generator.
        """
        return _twisted_generator(self, form)


@lru_cache(_REMEMBERED_GENERATORS)
def _twisted_generator(function: EtaProduct, form: Form) -> TwistedGenerator:
    """Return the value of ``function`` at ``form`` as a twisted generator, without evaluating η."""
    disc = field_discriminant(form)
    exponents: Counter[Form] = Counter()
    twist = 0
    kappa = quadratic_field(disc).one()
    product_of_roots = ComplexBallField(_TWIST_BITS).one()
    for r, s, e in function.terms:
        reduced, (a, b, c, d) = _forms.reduce(_forms.multiple(form, r, s))
        if (c, d) < (0, 0):
            a, b, c, d = -a, -b, -c, -d
        point, rough_point = _exact_and_rough_point(reduced)
        exponents[reduced] += e
        twist += e * _eta_multiplier((a, b, c, d))
        kappa *= (c * point + d) ** e
        product_of_roots *= (c * rough_point + d).sqrt() ** e
    # Only the ideal of κ counts, so take the associate with the largest coordinates.
    kappa = max((unit * kappa for unit in _units_of_field(disc)), key=list)
    root_of_unity = product_of_roots / _square_root_ball(kappa, disc, _TWIST_BITS)
    twist = (twist + root_of_unity_exponent(root_of_unity, LEVEL)) % LEVEL
    eta_powers = tuple(sorted((point, e) for point, e in exponents.items() if e))
    return twist, _EtaQuotientValue(function, form, twist, _NormalForm(disc, eta_powers, kappa))


@lru_cache(16)
def _units_of_field(disc: int) -> list[NumberFieldElement]:
    """Return the roots of unity in the imaginary quadratic field of discriminant ``disc``."""
    field = quadratic_field(disc)
    sqrt_disc = field.gen()
    if disc == -3:
        return [((1 + sqrt_disc) / 2) ** k for k in range(6)]
    if disc == -4:
        return [(sqrt_disc / 2) ** k for k in range(4)]
    return [field.one(), -field.one()]
