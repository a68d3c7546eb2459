"""Minimal polynomials of CM values, multiplied out from balls around their conjugates."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple, cast

from ..._algebra.from_conjugates import integral_polynomial
from ..._algebra.legendre import S3, s3_image_of_roots
from ..._algebra.polynomials import primitive_part, with_roots_scaled, with_roots_times_power_of_2
from ..._runtime.progress import progress
from ..._runtime.sage_names import ZZ, ComplexBall, Integer, Polynomial
from ...points import _forms
from ...points._forms import Form
from ._class_invariants import polynomial_of_24th_power
from ._modular_functions import LAMBDA, ModularFunction, function_named
from ._reciprocity import Enclosures, GaloisGenerator, TwistedGenerator, complex_conjugate
from ._siegel import SiegelValue, common_denominator


def minimal_polynomial(function: ModularFunction, form: Form) -> Polynomial:
    """Return the minimal polynomial over Z of the value of ``function`` at ``form``."""
    if function is LAMBDA:
        form = _forms.primitive(form)
        return LambdaPolynomials()(_forms.discriminant(form), _forms.parity(form))
    return _polynomial_of_conjugates(_conjugates(function, form), function.faithful)


class SharedPolynomials:
    """
    A function of a modular function's name and a form, which returns the value's polynomial over Z.

    Each minimal polynomial is computed once, and kept for all conjugates of the value.
    """

    def __init__(self) -> None:
        self._polynomials: dict[TwistedGenerator, Polynomial] = {}

    def __call__(self, name: str, form: Form) -> Polynomial:
        function = function_named(name)
        value = function.key(form)
        if value not in self._polynomials:
            conjugates = _conjugates(function, form)
            polynomial = _polynomial_of_conjugates(conjugates, function.faithful)
            self._polynomials.update(dict.fromkeys(conjugates, polynomial))
        return self._polynomials[value]


def _conjugates(function: ModularFunction, form: Form) -> list[TwistedGenerator]:
    """List the conjugates over Q of the value of ``function`` at ``form``, that value first."""
    return [conjugate for (conjugate,) in function.images(form).members]


def _polynomial_of_conjugates(orbit: Sequence[TwistedGenerator], are_distinct: bool) -> Polynomial:
    """
    Return the minimal polynomial over Z of the values in a whole Galois ``orbit``.

    ``are_distinct`` says that different twisted generators are known to have different values.
    """
    generators = [generator for _, generator in orbit]
    if isinstance(generators[0], SiegelValue):
        leading = common_denominator(cast(list[SiegelValue], generators))
        f = primitive_part(_polynomial_of_orbit(orbit, leading=leading))
    else:
        scale = _denominator(generators[0])
        f = with_roots_scaled(_polynomial_of_orbit(orbit, scale=scale), 1 / scale)
    if are_distinct:
        return f
    # Different twisted generators may have the same value, which is then a multiple root.
    return primitive_part(f // f.gcd(f.derivative()))


def _denominator(generator: GaloisGenerator) -> Integer:
    """Return an integer whose product with ``generator`` is an algebraic integer."""
    denominators = generator.denominators(1) or {}
    scale = ZZ.one()
    for base, exponent in denominators.items():
        if exponent > 0:
            scale *= ZZ(base) ** math.ceil(exponent)
    return scale


def lambda_class_factors(disc: int) -> dict[Form, Polynomial]:
    """
    Return the minimal polynomials of all λ of the discriminant ``disc``.

    Their keys are the parities of the quadratic forms: the coefficients (a, b, c) modulo 2.
    """
    polynomials = LambdaPolynomials()
    return {parity: polynomials(disc, parity) for parity in polynomials.orbits(disc).substitutions}


def radicand_of(disc: int) -> int:
    """Return the m such that the λ of discriminant ``disc`` follow from Weber's values at √−m."""
    return -disc if disc % 2 else -disc // 4


class LambdaPolynomials:
    """
    A function of a discriminant and a parity of forms, which returns the minimal polynomial of λ.

    ``powers`` takes m, and returns the same polynomial as ``polynomial_of_24th_power``. It is
    called on request, and at most once for each m.
    """

    def __init__(self, powers: Callable[[int], Polynomial] = polynomial_of_24th_power) -> None:
        powers = cache(powers)  # an odd Δ and 4Δ have the same m
        self.orbits = cache(lambda disc: _lambda_orbits(disc, powers(radicand_of(disc))))

    def __call__(self, disc: int, parity: Form) -> Polynomial:
        polynomial, substitutions = self.orbits(disc)
        return primitive_part(s3_image_of_roots(substitutions[parity], polynomial))


class _LambdaOrbits(NamedTuple):
    """The Galois orbits of the λ of one discriminant, as images of one of them under S₃."""

    polynomial: Polynomial  # the minimal polynomial of one λ
    substitutions: dict[Form, str]  # for each parity, the element of S₃ that leads to its orbit


def _lambda_orbits(disc: int, weber_polynomial: Polynomial) -> _LambdaOrbits:
    """
    Return the orbits of the λ of discriminant ``disc``, given ``polynomial_of_24th_power`` for it.

    For Δ ≡ 5 mod 8 there is one minimal polynomial, and otherwise there are three. The one that
    τ ↦ τ + 1 fixes is a polynomial in v = 16λ²/(λ−1) = −f₂(τ)²⁴. The conjugates of v are those of
    f(√−m)²⁴ or −f₁(√−m)²⁴ for Δ = −4m, and of 2¹²/f(√Δ)²⁴ for odd Δ.
    """
    equivalent_forms = _forms.s3_orbit(_forms.principal_form(disc))
    # τ ↦ τ + 1 keeps the parity of (a, b, c) if a + b is even.
    fixed_form = next((a, b, c) for a, b, c in equivalent_forms if (a + b) % 2 == 0)

    # With λ′ = 1/λ and w = λ′(1 − λ′), we have w = 16/v.
    if disc % 2 == 1:
        polynomial_of_w = with_roots_times_power_of_2(weber_polynomial, -8)
    else:
        polynomial_of_w = with_roots_times_power_of_2(weber_polynomial.reverse(), 4)
    x = weber_polynomial.parent().gen()
    polynomial = polynomial_of_w(x * (1 - x)).reverse()
    if disc >= -4:  # extra automorphisms make images of λ coincide
        polynomial = polynomial.radical()

    substitutions = {}
    for word, matrix in reversed(S3.items()):  # so that the earliest word for a parity is kept
        substitutions[_forms.parity(_forms.act(matrix, fixed_form))] = word
    return _LambdaOrbits(polynomial, substitutions)


def _polynomial_of_orbit(
    orbit: Sequence[TwistedGenerator], scale: int = 1, leading: int = 1
) -> Polynomial:
    """Return leading·∏ (x − scale·z) over a whole Galois ``orbit``. It must lie in Z[x]."""
    real: list[TwistedGenerator] = []
    paired: list[TwistedGenerator] = []  # one of each pair of complex conjugates
    partners = set()
    for value in orbit:
        if value in partners:
            continue
        conjugate = complex_conjugate(value)
        partners.add(conjugate)
        if conjugate == value:
            real.append(value)
        else:
            paired.append(value)

    def root_balls(precision: int) -> tuple[list[ComplexBall], list[ComplexBall]]:
        """Return balls around the real roots, and around one root of each complex pair."""
        enclose = Enclosures(precision)
        balls = [scale * enclose(value) for value in progress(real + paired, "conjugates")]
        real_balls = [enclose.field(z.real()) for z in balls[: len(real)]]
        return real_balls, balls[len(real) :]

    return integral_polynomial(root_balls, leading)
