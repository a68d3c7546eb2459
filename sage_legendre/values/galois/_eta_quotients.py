"""
Values of quotients of Dedekind's η, as generators.

A quotient of η of weight 0 is a modular function of some level N, with a rational q-series. An
ideal of norm n sends its value at τ to its value at (τ − t)/n, where N divides t. So a generator
carries its point modulo Γ(N). Many points have the same value. To keep the orbits short,
generators are compared by a normal form of their value, and not by their point.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable
from fractions import Fraction
from itertools import count
from math import gcd, lcm
from typing import NamedTuple

from ..._algebra.balls import root_of_unity_exponent, times_root_of_unity
from ..._runtime.sage_names import ComplexBall, NumberFieldElement, prod
from ...points import _forms
from ...points._forms import (
    Form,
    accurate_value,
    ball_in_field,
    field_discriminant,
    point_in_field,
    quadratic_field,
)
from ._reciprocity import LEVEL, TwistedGenerator, form_under_ideal

# The factors of a product. For each there are two integers that name it, and its exponent.
FactorTriples = tuple[tuple[int, int, int], ...]

_TWIST_BITS = 64  # the precision of the balls that identify a 48th root of unity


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


class _EtaQuotientValue:
    """
    The generator ζ₄₈^(−twist)·g(τ), where g is ``function`` and τ is the point of ``form``.

    ``EtaProduct.twisted_generator`` finds the twist, and the normal form that decides equality.
    """

    def __init__(self, function: EtaProduct, form: Form, twist: int, normal_form: Hashable) -> None:
        self.function = function
        self.form = form
        self.twist = twist
        self.normal_form = normal_form

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _EtaQuotientValue) and self.normal_form == other.normal_form

    def __hash__(self) -> int:
        return hash(self.normal_form)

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
        value = accurate_value(self.function.ball_at, self.form, precision)
        return times_root_of_unity(value, -self.twist, LEVEL)

    def denominators(self, exponent: int) -> dict[int, Fraction] | None:
        """Return ``{b: e}`` such that ∏ bᵉ times this value to the ``exponent`` is integral."""
        return dict(self.function.denominators(exponent))


class EtaProduct(NamedTuple):
    """The function ∏ η(rτ/s)^e, over the ``terms`` (r, s, e). The exponents have the sum 0."""

    terms: FactorTriples

    def level(self) -> int:
        """Return an N such that this function is invariant under Γ(N)."""
        numerators = (r for r, _, _ in self.terms)
        denominators = (s for _, s, _ in self.terms)
        return 24 * lcm(*numerators) * lcm(*denominators)

    def ball_at(self, tau: ComplexBall) -> ComplexBall:
        """Return a ball around the value of this function at the ball ``tau``."""
        return prod((r * tau / s).modular_eta() ** e for r, s, e in self.terms)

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
        A ball identifies the root of unity.
        """
        exponents: Counter[Form] = Counter()
        kappa = quadratic_field(field_discriminant(form)).one()
        for r, s, e in self.terms:
            reduced, (_, _, c, d) = _forms.reduce(_forms.multiple(form, r, s))
            exponents[reduced] += e
            kappa *= (c * point_in_field(reduced) + d) ** e
        # Only the ideal of κ counts, so take the associate with the largest coordinates.
        kappa = max((unit * kappa for unit in _units_of_field(field_discriminant(form))), key=list)
        eta_powers = tuple(sorted((point, e) for point, e in exponents.items() if e))

        ratio = accurate_value(self.ball_at, form, _TWIST_BITS)
        ratio /= ball_in_field(kappa, ratio.parent()).sqrt()
        for point, e in eta_powers:
            ratio /= accurate_value(ComplexBall.modular_eta, point, _TWIST_BITS) ** e
        twist = root_of_unity_exponent(ratio, LEVEL)
        return twist, _EtaQuotientValue(self, form, twist, (eta_powers, tuple(kappa)))


def _units_of_field(disc: int) -> list[NumberFieldElement]:
    """Return the roots of unity in the imaginary quadratic field of discriminant ``disc``."""
    field = quadratic_field(disc)
    sqrt_disc = field.gen()
    if disc == -3:
        return [((1 + sqrt_disc) / 2) ** k for k in range(6)]
    if disc == -4:
        return [(sqrt_disc / 2) ** k for k in range(4)]
    return [field.one(), -field.one()]
