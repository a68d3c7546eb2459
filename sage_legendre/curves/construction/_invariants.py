"""
The roots in a finite field of the class polynomial of a discriminant, from Weber's invariant.

Throughout, m is the radicand of the discriminant, and z is a conjugate of the least class invariant
that Weber's functions give at √−m. A power of z gives a number v with j = (v − 16)³/v. If the
discriminant is 5 modulo 8, three conjugates give the same j, and are called a *triple*.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from functools import cache

from ..._algebra.fields import monic_factors
from ..._algebra.fields.finite_fields import each_root
from ..._algebra.fields.pari_fields import roots_in_field
from ..._algebra.polynomials import with_roots_raised
from ..._runtime.arguments import check_limit
from ..._runtime.sage_names import ComplexBall, Element, EllipticCurve, Parent, Polynomial
from ...maps._formulas.power_series import power_sums
from ...maps._points import counting
from ...points._forms import Form
from ...values.galois._class_invariants import (
    InvariantConjugates,
    factor_of_24th_power,
    invariant_polynomial,
    least_invariant,
)
from ...values.galois._minimal_polynomials import radicand_of
from ._descent import RootsNotSeparated, roots_by_descent

_TINY = 1e-9  # stands for a sum that is 0 in floating point, so that it has a logarithm
_SAMPLE_BITS = 256  # the points that test a trace have about this many bits in all


def j_invariants(disc: int, field: Parent, trace: int | None, descend: bool) -> Iterator[Element]:
    """
    Yield once each root in the ``field`` of the class polynomial of ``disc``, computed on request.

    The ``trace`` is that of Frobenius on one such curve, or ``None`` if they are supersingular.
    With ``descend``, the descent is used where it applies.
    """
    seen = set()
    for j in _j_invariants_with_repeats(disc, field, trace, descend):
        if j not in seen:
            seen.add(j)
            yield j


def _j_invariants_with_repeats(
    disc: int, field: Parent, trace: int | None, descend: bool
) -> Iterator[Element]:
    """Yield the ``j_invariants``, some perhaps twice. The polynomial is the descent's fallback."""
    if descend and trace is not None and field.degree() == 1 and disc < -4:
        try:
            yield from _j_by_descent(disc, field, trace)
            return
        except RootsNotSeparated:
            pass
    check_limit("discriminant", -disc, "the descent does not apply here; give a split prime field")
    yield from _j_by_polynomial(disc, field, trace is not None)


def _j_from_invariant(disc: int, z: Element) -> Element:
    """Return the j that belongs to the conjugate z of Weber's invariant for ``disc``."""
    m = radicand_of(disc)
    power, _ = least_invariant(m)
    v = factor_of_24th_power(m) * z ** (24 // power)
    if disc % 2 == 1:
        v = 4096 / v
    return (v - 16) ** 3 / v


def _j_by_polynomial(disc: int, field: Parent, is_ordinary: bool) -> Iterator[Element]:
    """Yield the j of ``disc`` in the ``field``, from the minimal polynomial of the invariant."""
    m = radicand_of(disc)
    prime_field = field if field.degree() == 1 else field.prime_subfield()
    ring = prime_field["x"]
    f = ring(invariant_polynomial(m).list())
    if disc % 8 == 5 and disc < -3:  # the invariant lies in a cubic extension of the field of j
        coefficients = _class_polynomial_from_triples(_polynomial_of_v(f, m))
        yield from each_root(field["x"](coefficients), is_ordinary)
        return
    for z in each_root(field["x"](f.list()), is_ordinary):
        yield _j_from_invariant(disc, z)
    if not is_ordinary and field.characteristic() <= disc**2:
        # Two conjugate invariants may have one j, which then lies in the prime field.
        for factor, _ in monic_factors(f):
            if factor.degree() == 2:
                j = _j_from_invariant(disc, ring.quotient(factor).gen()).lift()
                if j.degree() < 1:
                    yield field(j[0])


def _polynomial_of_v(f: Polynomial, m: int) -> Polynomial:
    """Return a polynomial whose roots are the v, given the invariant's f for discriminant −m."""
    ring = f.parent()
    power, _ = least_invariant(m)
    # Here v = scale/z^(24/power): raise the roots, divide them by the scale, and invert them.
    raised = with_roots_raised(f, 24 // power)
    scale = ring.base_ring()(4096 // factor_of_24th_power(m))
    coefficients = [c * s for c, s in zip(raised.list(), scale.powers(f.degree() + 1))]
    return ring(coefficients).reverse()


def _class_polynomial_from_triples(f: Polynomial) -> list[Element]:
    """
    Return the coefficients of a multiple of the class polynomial H, given the polynomial f of v.

    For each root j of H, the roots of f include the three v with (v − 16)³ = jv. So up to a
    constant, f is Σ Hᵢ·xʰ⁻ⁱ·(x − 16)³ⁱ. Its low terms give the upper half of H.
    """

    @cache
    def cube_power(n: int) -> Polynomial:
        """Return (x − 16)³ⁿ."""
        return (f.parent().gen() - 16) ** (3 * n)

    @cache
    def inverse_cube_power(n: int, length: int) -> Polynomial:
        """Return the first ``length`` terms of the series of (x − 16)⁻³ⁿ."""
        return cube_power(n).inverse_series_trunc(length)

    def expand(g: Polynomial, n: int) -> tuple[list[Element], Polynomial]:
        """Return the Hᵢ of the sum of n such terms that agrees with g modulo xⁿ, and that sum."""
        if n == 1:
            return [g[0]], g.truncate(1)
        k = n // 2
        quotient = (g.truncate(k) * inverse_cube_power(n - k, k)).truncate(k)
        upper_coefficients, upper_sum = expand(quotient, k)
        upper_sum *= cube_power(n - k)
        remainder = (g - upper_sum).shift(-k).truncate(n - k)
        lower_coefficients, lower_sum = expand(remainder, n - k)
        return lower_coefficients + upper_coefficients, upper_sum + lower_sum.shift(k)

    class_number = f.degree() // 3
    coefficients, _ = expand(f, class_number + 1)
    return coefficients


def _j_by_descent(disc: int, field: Parent, trace: int) -> Iterator[Element]:
    """
    Yield the j of ``disc`` in a prime ``field`` by the descent, given one curve's ``trace``.

    The leaves of the descent are small algebraic integers x. For m ≡ 3 mod 4 take x = c/z, whose
    conjugates are half as long, and otherwise x = z. For a triple, take the sum of its x. That lies
    in the field of j, where 2 is unramified, so that 2 divides it, or 4 for the cube of the
    invariant. That factor is removed.
    """
    m = radicand_of(disc)
    conjugates = InvariantConjugates(m, triples=disc % 2 == 1)
    power, _ = least_invariant(m)
    is_inverted = m % 4 == 3
    c = 2**power if m % 8 == 3 else 1
    halvings = 1 + power // 3 if conjugates.triples else 0

    def leaf_logarithm(logs: Sequence[complex]) -> complex:
        """Return a rough logarithm of a class's leaf, given the ``logs`` of its conjugates z."""
        if is_inverted:
            logs = [math.log(c) - log for log in logs]
        largest = max(log.real for log in logs)  # taken out, against an overflow
        scaled_sum = sum(cmath.exp(log - largest) for log in logs) / 2**halvings
        return largest + cmath.log(scaled_sum or _TINY)

    def leaf_ball(z: Sequence[ComplexBall]) -> ComplexBall:
        """Return the leaf of a class, given its one or three conjugates z."""
        if conjugates.triples:  # the product of the three is c, so this is the sum of the c/z
            return (z[0] * (z[1] + z[2]) + z[1] * z[2]) >> halvings
        return c / z[0] if is_inverted else z[0]

    def leaf_balls(bits: int) -> dict[Form, ComplexBall]:
        """Return the leaf of each class, at a precision of this many ``bits``."""
        return {form: leaf_ball(z) for form, z in conjugates.balls(bits).items()}

    logarithms = {form: leaf_logarithm(logs) for form, logs in conjugates.logarithms().items()}
    for leaf in roots_by_descent(conjugates.classes, logarithms, leaf_balls, field):
        if conjugates.triples:
            yield _j_from_triple_sum(leaf * 2**halvings, power, trace)
        else:
            yield _j_from_invariant(disc, c / leaf if is_inverted else leaf)


def _j_from_triple_sum(s1: Element, power: int, trace: int) -> Element:
    """
    Return the j of a triple whose three x have the sum ``s1``, and whose curve has ±``trace``.

    The invariant is this ``power`` of Weber's function, 1 or 3. The product s3 of the x and the sum
    of their eighth powers are known, which gives a quartic for their second symmetric function s2.
    That leaves four values of j at most. Raise ``RootsNotSeparated`` unless points exclude all but
    one.
    """
    field = s1.parent()
    s3 = 4**power
    eighth_power_sum = 48 * 4096 if power == 3 else 0
    quartic = power_sums([1, -s1, field["x"].gen(), -s3], 9)[-1] - eighth_power_sum
    candidates = set()
    for s2 in roots_in_field(quartic):
        # The three v = x^(24/power)/4096 are the roots of v³ − 48v² + (768 − j)v − 4096.
        # So Σ v² = 768 + 2j, and this power sum is 2²⁴ times that.
        power_sum = power_sums([1, -s1, s2, -s3], 48 // power + 1)[-1]
        candidates.add(power_sum / 2**25 - 384)
    candidates -= {field(0), field(1728)}
    if len(candidates) > 1:
        candidates = {j for j in candidates if _points_allow_trace(j, trace)}
    if len(candidates) != 1:
        raise RootsNotSeparated
    return candidates.pop()


def _points_allow_trace(j: Element, trace: int) -> bool:
    """Tell whether sample points on a curve with this j, not 0 or 1728, allow ±``trace``."""
    field = j.parent()
    curve = EllipticCurve(field, [3 * j * (1728 - j), 2 * j * (1728 - j) ** 2])
    points = counting.sample_points(curve, 2 + _SAMPLE_BITS // field.order().nbits())
    return all(counting.traces_left([point], {trace, -trace}) for point in points)
