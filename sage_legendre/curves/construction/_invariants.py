"""
The roots in a finite field of the class polynomial of a discriminant, from Weber's invariant.

Throughout, m is the radicand of the discriminant, and z is a conjugate of the least class invariant
that Weber's functions give at √−m. A power of z gives a number v with j = (v − 16)³/v. If the
discriminant is 5 modulo 8, three conjugates give the same j, and are called a *triple*.
"""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import suppress
from functools import cache

from ..._algebra.fields import monic_factors
from ..._algebra.fields.finite_fields import each_root, in_order_of_each_root
from ..._algebra.polynomials import with_roots_raised
from ..._runtime.arguments import check_limit
from ..._runtime.sage_names import Element, Parent, Polynomial
from ...points._forms import class_number
from ...values.galois._class_invariants import (
    factor_of_24th_power,
    invariant_polynomial,
    least_invariant,
)
from ...values.galois._minimal_polynomials import radicand_of
from ._by_descent import j_by_descent, j_from_invariant
from ._descent import RootsNotSeparated
from ._fastest import j_by_fastest
from ._strategy import Strategy
from ._walk import Walk, WalkFailed

_FEW_CONJUGATES = 25  # with fewer, the descent's preparations cost more than it saves
_LARGEST_WITH_FEW = 10**5  # past this, the class number is not worth computing


def j_invariants(
    disc: int, field: Parent, trace: int | None, strategy: Strategy
) -> Iterator[Element]:
    """
    Yield once each root in the ``field`` of the class polynomial of ``disc``, computed on request.

    The ``trace`` is that of Frobenius on one such curve, or ``None`` if they are supersingular.
    If the ``strategy`` asks for the descent, that is used where it applies. The default gives the
    roots in the polynomial's order, but takes them from the walk where that is quicker.
    """
    seen = set()
    for j in _j_invariants_with_repeats(disc, field, trace, strategy):
        if j not in seen:
            seen.add(j)
            yield j


def _j_invariants_with_repeats(
    disc: int, field: Parent, trace: int | None, strategy: Strategy
) -> Iterator[Element]:
    """Yield the ``j_invariants``, some perhaps twice. The polynomial is the descent's fallback."""
    can_descend = field.degree() == 1 and disc < -4
    if strategy.algorithm == "fastest" and _has_few_invariants(disc):
        can_descend = False
    if trace is not None and can_descend and strategy.algorithm in ("descent", "fastest"):
        route = j_by_descent if strategy.algorithm == "descent" else j_by_fastest
        with suppress(RootsNotSeparated):
            yield from route(disc, field, trace, strategy.executor)
            return
    check_limit("discriminant", -disc, "the descent does not apply here; give a split prime field")
    if trace is not None and can_descend and strategy.algorithm == "default":
        roots = _roots_by_walk(disc, field, trace, strategy.executor)
        if roots is not None:
            yield from in_order_of_each_root(roots, field)
            return
    yield from _j_by_polynomial(disc, field, trace is not None)


def _has_few_invariants(disc: int) -> bool:
    """Tell whether Weber's invariant has so few conjugates that its polynomial is the quickest."""
    is_small = -disc < _LARGEST_WITH_FEW
    return is_small and class_number(-4 * radicand_of(disc)) < _FEW_CONJUGATES


def _roots_by_walk(
    disc: int, field: Parent, trace: int, executor: Executor | None
) -> list[Element] | None:
    """
    List all j of ``disc`` by the descent and the walk, or return ``None`` to ask the polynomial.

    Only if ``disc`` is 5 modulo 8 does the polynomial's order of the j depend on their set alone.
    """
    if disc % 8 != 5:
        return None
    try:
        walk = Walk(disc, field, trace)
        if not walk.is_worthwhile():
            return None
        start = _first_j_by_descent(disc, field, trace, executor)
        return None if start is None else walk.all_j(start)
    except WalkFailed:
        return None


def _first_j_by_descent(
    disc: int, field: Parent, trace: int, executor: Executor | None
) -> Element | None:
    """Return one j of ``disc``, or ``None`` if the descent fails or is past one of its limits."""
    try:
        return next(j_by_descent(disc, field, trace, executor))
    except (RootsNotSeparated, ValueError):
        return None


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
        yield j_from_invariant(disc, z)
    if not is_ordinary and field.characteristic() <= disc**2:
        # Two conjugate invariants may have one j, which then lies in the prime field.
        for factor, _ in monic_factors(f):
            if factor.degree() == 2:
                j = j_from_invariant(disc, ring.quotient(factor).gen()).lift()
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
