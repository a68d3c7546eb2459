"""
Double quotients of η, and their modular equation with j at one value.

For primes ℓ < r with the product N, let w = (η(τ/ℓ)·η(τ/r)/(η(τ)·η(τ/N)))ˢ, where s is the least
exponent that makes w a function for Γ⁰(N). It is fixed by Fricke's involution τ ↦ −N/τ. It has
poles of one order e at the cusps of the widths 1 and N, zeros of that order at those of the widths
ℓ and r, and no others. Its series in q = exp(2πiτ/N) is q⁻ᵉ·(1 + …), with integer coefficients.
"""

from __future__ import annotations

from math import gcd, isqrt
from typing import NamedTuple

from .._runtime.sage_names import ZZ, Element, Parent, Polynomial


class DoubleQuotient(NamedTuple):
    """The function w for the primes ℓ = ``smaller`` and r = ``larger``."""

    smaller: int
    larger: int

    def level(self) -> int:
        """Return N."""
        return self.smaller * self.larger

    def exponent(self) -> int:
        """Return s."""
        return 24 // gcd(24, (self.smaller - 1) * (self.larger - 1))

    def pole_order(self) -> int:
        """Return e. The function has the degree 2e."""
        return self.exponent() * (self.smaller - 1) * (self.larger - 1) // 24

    def series_length(self) -> int:
        """Return the number of terms of the series that ``j_polynomial_at`` needs."""
        return 2 * self.pole_order() * (self.larger + self.level()) + 1

    def gain(self) -> float:
        """Return the degree of j over that of w, which is how many times shorter its values are."""
        return (self.smaller + 1) * (self.larger + 1) / (2 * self.pole_order())


def _euler_product(ring: Parent, step: int, length: int) -> Polynomial:
    """Return ``length`` terms of ∏(1 − q^(step·n)), by the theorem on pentagonal numbers."""
    coefficients = [0] * length
    bound = isqrt(length)
    for n in range(-bound, bound + 1):
        exponent = step * n * (3 * n - 1) // 2
        if exponent < length:
            coefficients[exponent] = -1 if n % 2 else 1
    return ring(coefficients)


def _series_of_j(ring: Parent, length: int) -> Polynomial:
    """Return ``length`` terms of q·j(q), which is E₄³/∏(1 − qⁿ)²⁴."""
    e4 = ring([1] + [240 * sum(d**3 for d in ZZ(n).divisors()) for n in range(1, length)])
    denominator = _euler_product(ring, 1, length).power_trunc(8, length)
    cube_root = (e4 * denominator.inverse_series_trunc(length)).truncate(length)
    return cube_root.power_trunc(3, length)


def _series_of_quotient(quotient: DoubleQuotient, ring: Parent, length: int) -> Polynomial:
    """Return ``length`` terms of qᵉ·w."""

    def product(first_step: int, second_step: int) -> Polynomial:
        """Return the product of two of Euler's products."""
        first = _euler_product(ring, first_step, length)
        return (first * _euler_product(ring, second_step, length)).truncate(length)

    inverse = product(1, quotient.level()).inverse_series_trunc(length)
    root = (product(quotient.smaller, quotient.larger) * inverse).truncate(length)
    return root.power_trunc(quotient.exponent(), length)


def _power_sums_of_j(quotient: DoubleQuotient, value: Element) -> list[Element]:
    """
    List the sums of j, j², …, j²ᵉ over the 2e points at which w has this nonzero ``value``.

    Such a sum is a Laurent polynomial Σ cₙwⁿ over Z, with n ≥ −2r. By the residues at the poles of
    w, the cₙ for jᵏ is the constant term of (j(q)ᵏ + j(qᴺ)ᵏ)·(−q·dw/dq)/wⁿ⁺¹. The sum of the
    cₙ·valueⁿ is then a geometric series, which gives the same constant term with the *kernel*
    (−q·dw/dq)·(w/value)²ʳ/(w − value).
    """
    ring = value.parent()["x"]
    q = ring.gen()
    level = quotient.level()
    e = quotient.pole_order()
    kernel_pole = 2 * quotient.larger * e
    length = quotient.series_length()

    # Each series is multiplied by the power of q that removes its pole.
    w = _series_of_quotient(quotient, ring, length)
    kernel = (w / value).power_trunc(2 * quotient.larger, length)
    kernel = (kernel * (e * w - q * w.derivative())).truncate(length)
    kernel = (kernel * (w - value * q**e).inverse_series_trunc(length)).truncate(length)
    j_length = kernel_pole + 2 * e + 1
    j = _series_of_j(ring, j_length)

    sums = []
    j_power = ring.one()
    for k in range(1, 2 * e + 1):
        j_power = (j_power * j).truncate(j_length)
        constant_term = value.parent().zero()
        for step in (1, level):
            positions = range(kernel_pole + step * k, -1, -step)
            constant_term += sum(j_power[i] * kernel[n] for i, n in enumerate(positions))
        sums.append(constant_term)
    return sums


def j_polynomial_at(quotient: DoubleQuotient, value: Element) -> Polynomial:
    """
    Return the product of J − j over the 2e points at which w has this nonzero ``value``.

    With j(τ), its roots include j(τ/N). The characteristic must not be a prime up to 2e.
    """
    sums = _power_sums_of_j(quotient, value)
    coefficients = [value.parent().one()]  # from the leading one down, by Newton's identities
    for k in range(1, len(sums) + 1):
        total = sum(c * power_sum for c, power_sum in zip(reversed(coefficients), sums))
        coefficients.append(-total / k)
    return value.parent()["x"](coefficients[::-1])
