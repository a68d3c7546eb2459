"""
Generators: numbers on which the Galois group acts by an exact rule, without any ball.

Each generator lies in an abelian extension of an imaginary quadratic field K. An ideal of K, whose
norm n is prime to the generator's modulus, acts as the inverse of its Artin symbol: on roots of
unity by ζ ↦ ζ^(1/n), and on values of modular functions by Shimura's reciprocity law. An ideal is
given as a quadratic form whose first coefficient is its norm.

The image of a generator is a *twisted generator*: a pair (k, g) that stands for ζ₄₈ᵏ·g, where g is
a generator and ζ₄₈ = exp(2πi/48). We call k the *twist*. Equal pairs have equal values.
"""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable
from fractions import Fraction
from math import gcd, isqrt, lcm
from typing import NamedTuple, Protocol

from ..._algebra.balls import root_of_unity, times_root_of_unity
from ..._algebra.legendre import j_of_lambda
from ..._algebra.modular_balls import completed_e2, weber
from ..._runtime.sage_names import (
    ComplexBall,
    ComplexBallField,
    fundamental_discriminant,
    kronecker,
)
from ...points import _forms
from ...points._forms import Form

LEVEL = 48  # the level of Weber's functions, and the modulus of a twist
MINUS_ONE = LEVEL // 2  # the twist that stands for a factor −1


class GaloisGenerator(Hashable, Protocol):
    """The methods that every kind of generator has."""

    def artin_image(self, ideal: Form) -> TwistedGenerator:
        """Return the image of this generator under the inverse of the Artin symbol of ``ideal``."""

    def complex_conjugate(self) -> TwistedGenerator:
        """Return the complex conjugate of this generator."""

    def modulus(self) -> int:
        """Return an N such that the principal ideals (α) with α ≡ 1 mod N fix this generator."""

    def ball(self, precision: int) -> ComplexBall:
        """Return a ball around the value, computed with ``precision`` bits."""

    def denominators(self, exponent: int) -> dict[int, Fraction] | None:
        """
        Return ``{b: e}`` such that ∏ bᵉ times this generator to the ``exponent`` is integral.

        Return ``None`` if no such product is known.
        """


# The pair (twist, generator). It is a plain tuple, as the orbits of large groups make very many.
TwistedGenerator = tuple[int, GaloisGenerator]

Exponents = tuple[int, int, int, int, int]  # those of f, f₁, f₂, ψ and j in a monomial

# The triple (twist, form, exponents) stands for ζ₄₈^twist times the monomial with these exponents
# at the point of the quadratic form, which need not be reduced.
_Representation = tuple[int, Form, Exponents]


def form_under_ideal(form: Form, ideal: Form, level: int = LEVEL) -> Form:
    """
    Return the quadratic form of the point to which ``ideal`` sends the point τ of ``form``.

    That point is (τ − t)/n, where n is the norm of the ideal, and t is a multiple of ``level``.
    Its lattice is the lattice of τ divided by the ideal. The norm must be prime to the level, and
    to the first coefficient of ``form``.
    """
    a, b, _ = form
    norm, ideal_b, _ = ideal
    disc = _forms.discriminant(form)
    # The new b is the old one modulo 2a·level, and is that of the ideal modulo 2·norm.
    ideal_b *= isqrt(disc // _forms.discriminant(ideal))
    steps = (ideal_b - b) // 2 * pow(level * a, -1, norm) % norm
    b += 2 * a * level * steps
    return a * norm, b, (b * b - disc) // (4 * a * norm)


def _translate(twist: int, form: Form, exponents: Exponents, shift: int) -> _Representation:
    """Rewrite ζ₄₈^twist times a monomial at the point τ of ``form`` as one at τ − ``shift``."""
    a, b, c = form
    f, f1, f2, psi, j = exponents
    twist += shift * (2 * f2 - f - f1 - 8 * psi)
    if shift % 2 == 1:  # τ ↦ τ + 1 exchanges f and f₁
        exponents = f1, f, f2, psi, j
    return twist, (a, b + 2 * a * shift, (a * shift + b) * shift + c), exponents


def _invert(twist: int, form: Form, exponents: Exponents) -> _Representation:
    """Rewrite ζ₄₈^twist times a monomial at the point τ of ``form`` as one at −1/τ."""
    a, b, c = form
    f, f1, f2, psi, j = exponents
    # τ ↦ −1/τ exchanges f₁ and f₂, and negates ψ.
    return twist + MINUS_ONE * psi, (c, -b, a), (f, f2, f1, psi, j)


def reduced_monomial(form: Form, exponents: Exponents, twist: int = 0) -> tuple[int, Monomial]:
    """
    Return ζ₄₈^twist times the monomial with these ``exponents`` at ``form``, at a reduced form.

    The quadratic form may be any primitive one. Gauss's algorithm reduces it, and the monomial is
    transformed along with it.
    """
    while True:
        a, b, _ = form
        twist, form, exponents = _translate(twist, form, exponents, (a - b) // (2 * a))
        _, b, c = form
        if a < c or (a == c and b >= 0):
            break
        twist, form, exponents = _invert(twist, form, exponents)
    if c == 1:
        # The points i (b = 0) and ρ (b = 1) are fixed by a matrix of order b + 2. Of the
        # representations that its powers give, take the one with the least exponents.
        representations = [(twist, form, exponents)]
        for _ in range(b + 1):
            representations.append(_translate(*_invert(*representations[-1]), b))
        twist, form, exponents = min(representations, key=lambda triple: triple[2])
    return twist % LEVEL, Monomial(form, exponents)


class Monomial(NamedTuple):
    """
    The value of a product of powers of Weber's f, f₁ and f₂, of ψ = E₂*/η⁴ and of j.

    It is taken at the point of a reduced quadratic form. For the methods, see ``GaloisGenerator``.
    """

    form: Form
    exponents: Exponents

    def artin_image(self, ideal: Form) -> TwistedGenerator:
        """Return the image of this value under ``ideal``, by Shimura's reciprocity law."""
        form, exponents = self
        a, b, c = form
        norm = ideal[0]
        twist = 0
        if gcd(a, norm) > 1:
            # Pass to an equivalent form whose first coefficient is prime to the norm.
            shift = next(m for m in itertools.count() if gcd((a * m + b) * m + c, norm) == 1)
            twist, form, exponents = _invert(*_translate(twist, form, exponents, shift))
            twist *= pow(norm, -1, LEVEL)
        # The q-series of f₂ has a factor √2, which an ideal of norm ±3 mod 8 sends to −√2.
        # The other q-series are rational.
        _, _, f2, _, _ = exponents
        if f2 % 2 == 1 and norm % 8 in (3, 5):
            twist += MINUS_ONE
        return reduced_monomial(form_under_ideal(form, ideal), exponents, twist)

    def complex_conjugate(self) -> TwistedGenerator:
        """Return the complex conjugate, which is the same monomial at the conjugate form."""
        return reduced_monomial(_forms.conjugate_form(self.form), self.exponents)

    def modulus(self) -> int:
        """Return a level of the monomial times the conductor of the point."""
        *weber_exponents, psi, _ = self.exponents
        level = 16 // gcd(*weber_exponents, 16)
        if any(weber_exponents) or psi:
            level = lcm(level, 2)
        if (sum(weber_exponents) - psi) % 3 != 0:
            level *= 3
        return level * _forms.conductor_of(self.form)

    def ball(self, precision: int) -> ComplexBall:
        """Return a ball around the value, computed with ``precision`` bits."""
        tau = _forms.tau_ball(self.form, precision)
        f, f1, f2, psi, j = self.exponents
        value = j_of_lambda(tau.modular_lambda()) ** j if j else tau.parent().one()
        weber_exponents = [f, f1, f2]
        if any(weber_exponents) and f + f1 + f2 == 0 and gcd(f, f1, f2) % 8 == 0:
            # One value of λ is enough, as f⁸ : f₁⁸ : f₂⁸ = 1 : 1 − λ : λ.
            lam = tau.modular_lambda()
            value *= (1 - lam) ** (f1 // 8) * lam ** (f2 // 8)
            weber_exponents = [0, 0, 0]
        if any(weber_exponents) or psi:
            eta = tau.modular_eta()
            for which, exponent in enumerate(weber_exponents):
                if exponent:
                    value *= weber(which, tau, eta) ** exponent
            if psi:
                value *= (completed_e2(tau) / eta**4) ** psi
        return value

    def denominators(self, exponent: int) -> dict[int, Fraction] | None:
        """
        Return powers of 2 and of |Δ| that make this value to the ``exponent`` integral.

        Return ``None`` if that power has ψ or j in its denominator.

        Weber's three values are algebraic integers with the product √2, and j and 8√Δ·ψ are
        algebraic integers. If 2 splits and divides the conductor, one 2-isogeny ascends. The value
        that belongs to it is √2 times a unit, so that the other two are units.
        """
        *weber_exponents, psi, j = (exponent * e for e in self.exponents)
        if psi < 0 or j < 0:
            return None
        a, b, c = self.form
        disc = _forms.discriminant(self.form)
        if disc % 2 == 0 and fundamental_discriminant(disc) % 8 == 1:
            # Keep the exponent of the ascending isogeny, at which the form is divisible by 4.
            form_values = a - b + c, c, a
            weber_exponents = [e for e, n in zip(weber_exponents, form_values) if n % 4 == 0]
        return {2: 3 * psi - Fraction(min(weber_exponents), 2), -disc: Fraction(psi, 2)}


class SquareRoot(NamedTuple):
    """The principal square root of a squarefree integer, as a generator."""

    radicand: int

    def artin_image(self, ideal: Form) -> TwistedGenerator:
        """Return ± this root. The sign is the Kronecker symbol at the norm of ``ideal``."""
        if kronecker(self.radicand, ideal[0]) < 0:
            return MINUS_ONE, self
        return 0, self

    def complex_conjugate(self) -> TwistedGenerator:
        """Return this root, negated if it is imaginary."""
        if self.radicand < 0:
            return MINUS_ONE, self
        return 0, self

    def modulus(self) -> int:
        """Return a multiple of the conductor of the quadratic field of this root."""
        return 4 * abs(self.radicand)

    def ball(self, precision: int) -> ComplexBall:
        """Return a ball around the root, computed with ``precision`` bits."""
        return ComplexBallField(precision)(self.radicand).sqrt()

    def denominators(self, exponent: int) -> dict[int, Fraction] | None:
        """Return the power of the radicand that makes this root to the ``exponent`` a unit."""
        return {abs(self.radicand): Fraction(-exponent, 2)}


class RootOfUnity(NamedTuple):
    """The number exp(2πi·k/order), as a generator."""

    k: int
    order: int

    def artin_image(self, ideal: Form) -> TwistedGenerator:
        """Return ζ^(1/n), where ζ is this root of unity and n is the norm of ``ideal``."""
        inverse_of_norm = pow(ideal[0], -1, self.order)
        return 0, RootOfUnity(self.k * inverse_of_norm % self.order, self.order)

    def complex_conjugate(self) -> TwistedGenerator:
        """Return the inverse of this root of unity."""
        return 0, RootOfUnity(-self.k % self.order, self.order)

    def modulus(self) -> int:
        """Return the order, which is a multiple of the conductor of the cyclotomic field."""
        return self.order

    def ball(self, precision: int) -> ComplexBall:
        """Return a ball around the root of unity, computed with ``precision`` bits."""
        return root_of_unity(self.k, self.order, ComplexBallField(precision))

    def denominators(self, exponent: int) -> dict[int, Fraction] | None:
        """Return the empty product, as every power of a root of unity is integral."""
        return {}


def complex_conjugate(twisted: TwistedGenerator) -> TwistedGenerator:
    """Return the complex conjugate of the twisted generator ``twisted``."""
    twist, generator = twisted
    extra_twist, image = generator.complex_conjugate()
    return (extra_twist - twist) % LEVEL, image


def modulus_of(twisted_generators: Iterable[TwistedGenerator]) -> int:
    """Return an N such that the ideals (α) with α ≡ 1 mod N fix all the ``twisted_generators``."""
    modulus = 1
    for twist, generator in twisted_generators:
        order_of_twist = LEVEL // gcd(LEVEL, twist)
        modulus = lcm(modulus, generator.modulus(), order_of_twist)
    return modulus


class Enclosures:
    """
    A function that returns a ball around a twisted generator, at one precision.

    Each generator is evaluated once, and its complex conjugate needs no second evaluation.
    """

    def __init__(self, precision: int) -> None:
        self.field = ComplexBallField(precision)
        self._balls: dict[GaloisGenerator, ComplexBall] = {}

    def __call__(self, twisted: TwistedGenerator) -> ComplexBall:
        twist, generator = twisted
        if generator not in self._balls:
            conjugate_twist, conjugate = generator.complex_conjugate()
            if conjugate_twist == 0 and conjugate in self._balls:
                self._balls[generator] = self._balls[conjugate].conjugate()
            else:
                self._balls[generator] = generator.ball(self.field.precision())
        return times_root_of_unity(self._balls[generator], twist, LEVEL)
