"""
Values of products of Siegel functions g_r, as generators.

The index r = (r₁, r₂) lies in Q², and g_r is normalised as by Kubert and Lang. A matrix M of SL₂(Z)
sends g_r to χ(M)·g_(rM), where χ is the character of η². A shift of r by integers, or a change of
its sign, multiplies g_r by a known root of unity. The automorphism ζ ↦ ζᵈ of the coefficients of
the q-series multiplies r₂ by d. So the Galois group acts by a rule in integers.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import ceil, gcd
from typing import NamedTuple

from ..._algebra.balls import root_of_unity, times_root_of_unity
from ..._algebra.modular_balls import siegel_translates_times_eta
from ..._runtime.sage_names import QQ, ZZ, ComplexBall, ComplexBallField, Integer, Rational, prod
from ...points import _forms
from ...points._forms import Form, Matrix, accurate_value
from ._eta_quotients import FactorTriples
from ._reciprocity import TwistedGenerator, form_under_ideal

_IDENTITY: Matrix = (1, 0, 0, 1)

# A generator of the stabiliser in SL₂(Z), for the reduced quadratic forms of i and of ρ.
_AUTOMORPHISMS: dict[Form, Matrix] = {(1, 0, 1): (0, -1, 1, 0), (1, 1, 1): (0, -1, 1, 1)}


class SiegelProduct(NamedTuple):
    """The function exp(2πi·root_exponent/order)·∏ g_(u/n, v/n)^e, over the terms (u, v, e)."""

    n: int
    terms: FactorTriples
    root_exponent: int = 0

    @property
    def order(self) -> int:
        """Return a multiple of the level, and of the orders of all roots of unity that occur."""
        return 12 * self.n**2

    def level(self) -> int:
        """
        Return an N such that this function has the level N, and a q-series over Q(ζ_N).

        Each g_r is η² times a Klein form, whose level divides 2n². While η² has the level 12, its
        cube has the level 4. So a factor 3 may be needed only for η² or for the constant.
        """
        total_exponent = sum(e for _, _, e in self.terms)
        if total_exponent % 3 == 0 and self.root_exponent % 3 == 0:
            return self.order // 3
        return self.order

    def name(self) -> str:
        """Return the name under which values of this function are stored: ``siegel n u,v,e …``."""
        words = [f"{u},{v},{e}" for u, v, e in self.terms]
        return " ".join(["siegel", str(self.n), *words])

    def call(self) -> str:
        """Return the public call for a value of this function, as a format string that takes τ."""
        entries = (f"({QQ((u, self.n))}, {QQ((v, self.n))}): {e}" for u, v, e in self.terms)
        return "siegel_product({}, {{" + ", ".join(entries) + "}})"

    def with_constant_absorbed(self) -> SiegelProduct:
        """
        Return the same function, without its root of unity if a shifted index can stand for that.

        For even n, each 2n-th root of unity is some g_(s, 1/n)/g_(0, 1/n) = exp(πi·s·(n − 1)/n).
        """
        n = self.n
        k, remainder = divmod(self.root_exponent, self.order // (2 * n))
        if n % 2 == 1 or remainder != 0:
            return self
        shift = k * pow(n - 1, -1, 2 * n) % (2 * n)
        exponents = Counter({(u, v): e for u, v, e in self.terms})
        exponents[shift * n, 1] += 1
        exponents[0, 1] -= 1
        return SiegelProduct(n, tuple(sorted((u, v, e) for (u, v), e in exponents.items() if e)))

    def with_least_indices(self) -> SiegelProduct:
        """Return the same function, with each index the least one modulo Z² and up to sign."""
        return self.composition_with(_IDENTITY)

    def galois_conjugate(self, d: int) -> SiegelProduct:
        """Return the function whose q-series comes from this one's by the automorphism ζ ↦ ζᵈ."""
        terms = tuple((u, d * v, e) for u, v, e in self.terms)
        return SiegelProduct(self.n, terms, d * self.root_exponent)

    def conjugate(self) -> SiegelProduct:
        """Return the function whose q-series has the complex conjugate coefficients."""
        return self.galois_conjugate(-1)

    def composition_with(self, matrix: Matrix) -> SiegelProduct:
        """
        Return the function τ ↦ g(Mτ), where g is this function and M is ``matrix``.

        Each index of the result is the least one modulo Z² and up to sign.
        """
        a, b, c, d = matrix
        n = self.n
        # The character of η² is χ(M) = exp(2πi·character/12).
        character = (1 - c * c) * (b * d + 3 * (c - 1) * d + c + 3) + c * (a + d - 3)
        root_exponent = self.root_exponent
        exponents: Counter[tuple[int, int]] = Counter()
        for u, v, e in self.terms:
            u, v = u * a + v * c, u * b + v * d
            twelfths = character
            if (-u % n, -v % n) < (u % n, v % n):  # use that g_(−r) = −g_r
                u, v = -u, -v
                twelfths += 6
            # The shift of r by (s, t) gives a factor (−1)^(st + s + t)·exp(−πi·(s·r₂ − t·r₁)).
            s, u = divmod(u, n)
            t, v = divmod(v, n)
            twelfths += 6 * (s * t + s + t)
            root_exponent += e * n * (twelfths * n - 6 * (s * v - t * u))
            exponents[u, v] += e
        terms = tuple(sorted((u, v, e) for (u, v), e in exponents.items() if e))
        return SiegelProduct(n, terms, root_exponent % self.order)

    def twisted_generator(self, form: Form) -> TwistedGenerator:
        """Return the value of this function at the point of ``form``, as a twisted generator."""
        reduced, matrix = _forms.reduce(form)
        functions = [self.composition_with(matrix)]
        if reduced in _AUTOMORPHISMS:
            # At i and at ρ, up to three functions have this value. The least of them is taken.
            for _ in range(2):
                functions.append(functions[-1].composition_with(_AUTOMORPHISMS[reduced]))
        return 0, SiegelValue(min(functions), reduced)


# The continued fraction of Rogers and Ramanujan is g_(1/5, 0)/g_(2/5, 0) at 5τ. At τ itself, each
# of these two is a product of five Siegel functions.
_NUMERATOR = tuple((1, v, 1) for v in range(5))
_DENOMINATOR = tuple((2, v, -1) for v in range(5))
ROGERS_RAMANUJAN = SiegelProduct(5, _NUMERATOR + _DENOMINATOR, 60)


class SiegelValue(NamedTuple):
    """The value of a product of Siegel functions at the point of a reduced quadratic form."""

    function: SiegelProduct
    form: Form

    def artin_image(self, ideal: Form) -> TwistedGenerator:
        """Return the image of this value under ``ideal``, by Shimura's reciprocity law."""
        norm = ideal[0]
        order = self.function.order
        # First write the value at an equivalent form whose first coefficient is prime to the norm.
        start = _forms.with_first_coefficient_prime_to(self.form, norm)
        _, matrix = _forms.reduce(start)
        function_at_start = self.function.composition_with(_forms.matrix_inverse(matrix))
        image = function_at_start.galois_conjugate(pow(norm, -1, order))
        return image.twisted_generator(form_under_ideal(start, ideal, order))

    def complex_conjugate(self) -> TwistedGenerator:
        """Return the complex conjugate: the conjugate function at the conjugate form."""
        return self.function.conjugate().twisted_generator(_forms.conjugate_form(self.form))

    def modulus(self) -> int:
        """Return a level of the function times the conductor of the point."""
        return self.function.level() * _forms.conductor_of(self.form)

    def ball(self, precision: int) -> ComplexBall:
        """Return a ball around the value, with about ``precision`` correct bits."""
        n, terms, root_exponent = self.function
        constant = root_of_unity(root_exponent, self.function.order, ComplexBallField(precision))
        factors = (_siegel_ball(self.form, n, u, v, precision) ** e for u, v, e in terms)
        return prod(factors, constant)

    def denominators(self, exponent: int) -> dict[int, Fraction] | None:
        """
        Return ``{p: e}`` such that ∏ pᵉ times this value to the ``exponent`` is integral.

        Each value of a g_r is an algebraic integer, and is a unit unless the order of r modulo Z²
        is a power of a prime p. In that case it divides p, and so does its square for odd p, as the
        product over all r of one order is p.
        """
        n = self.function.n
        powers: dict[int, Fraction] = defaultdict(Fraction)
        for u, v, e in self.function.terms:
            order_of_index = ZZ(n // gcd(u, v, n))
            p, valuation = order_of_index.is_prime_power(get_data=True)
            if valuation > 0 and e * exponent < 0:
                powers[int(p)] += Fraction(-e * exponent, 1 if p == 2 else 2)
        return powers


def common_denominator(values: Iterable[SiegelValue]) -> Integer:
    """
    Return an integer L such that L·∏ (x − z), over the ``values`` z, has integral coefficients.

    Any L will do that the product of all the factors with negative exponents divides. At one point
    τ, consider the g_r of one order pᵏ, with one of each pair ±r. Their product is a unit times √p,
    or times 2 for the order 2. So only the largest exponent among them counts, and not the sum.
    """
    exponents: Counter[tuple[Form, int, int, int]] = Counter()  # in the denominators, for each g_r
    for function, form in values:
        for u, v, e in function.terms:
            if e < 0:
                common = gcd(u, v, function.n)
                exponents[form, function.n // common, u // common, v // common] -= e

    largest_exponents: Counter[tuple[Form, int]] = Counter()
    for (form, order, _, _), exponent in exponents.items():
        largest_exponents[form, order] = max(largest_exponents[form, order], exponent)

    powers: dict[Integer, Fraction] = defaultdict(Fraction)
    for (_, order), exponent in largest_exponents.items():
        p, valuation = ZZ(order).is_prime_power(get_data=True)
        if valuation > 0:
            powers[p] += Fraction(exponent, 1 if order == 2 else 2)
    return prod((p ** ceil(exponent) for p, exponent in powers.items()), ZZ.one())


@lru_cache(1024)  # the conjugates of a product share their factors
def _siegel_ball(form: Form, n: int, u: int, v: int, precision: int) -> ComplexBall:
    """
    Return a ball around g_(u/n, v/n) at the point of ``form``, to ``precision`` bits.

    Up to sign, the index is a base point in [0, 1/2)² plus halves of integers. The indices with one
    base point, such as those of the factors of a division value, share their theta functions.
    """
    sign = 1
    if (-2 * u % n, -2 * v % n) < (2 * u % n, 2 * v % n):  # use that g_(−r) = −g_r
        sign, u, v = -1, -u, -v
    halves_of_r1, rest_of_r1 = divmod(2 * u, n)
    halves_of_r2, rest_of_r2 = divmod(2 * v, n)
    base_point = QQ((rest_of_r1, 2 * n)), QQ((rest_of_r2, 2 * n))

    # A shift by the integers (s, t) gives the same factor as in ``composition_with``.
    s, first_half = divmod(halves_of_r1, 2)
    t, second_half = divmod(halves_of_r2, 2)
    exponent_of_shift = n * (s * t + s + t) - (s * v - t * u)

    def value_at(tau: ComplexBall) -> ComplexBall:
        """Return a ball around the value, with the precision of the ball ``tau`` around τ."""
        bits = tau.parent().precision()
        times_eta = _translates_times_eta(form, base_point, bits)[first_half, second_half]
        value = sign * times_eta / _eta_ball(form, bits)
        return times_root_of_unity(value, exponent_of_shift % (2 * n), 2 * n)

    return accurate_value(value_at, form, precision)


@lru_cache(256)
def _eta_ball(form: Form, precision: int) -> ComplexBall:
    """Return a ball around η at the point of ``form``, computed with ``precision`` bits."""
    return _forms.tau_ball(form, precision).modular_eta()


@lru_cache(512)
def _translates_times_eta(
    form: Form, index: tuple[Rational, Rational], precision: int
) -> dict[tuple[int, int], ComplexBall]:
    """Return ``siegel_translates_times_eta`` for this ``index``, at the point of ``form``."""
    return siegel_translates_times_eta(*index, _forms.tau_ball(form, precision))
