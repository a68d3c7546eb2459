"""
The power series behind every map in the package, over any ring.

An isogeny from y² = F(x) to y² = G(x) with multiplier μ descends to h with F·h′² = μ²·G(h).
That fixes the expansion of H = μ²h at infinity, and then the denominator f1·B² of h up to one
unknown: the sum s of its roots. A cubic is given by its coefficients (1, a₂, a₄, a₆), and μ lies
in a field in which the integers up to twice the number of terms are invertible.
"""

from __future__ import annotations

from collections.abc import Sequence

from .._runtime.progress import progress
from .._runtime.sage_names import Element, FiniteField, Polynomial
from . import _doubling

Cubic = Sequence[Element]

_NEWTON_FROM = 200  # terms; over a finite field, doubling then beats the recurrences


def map_series(source: Cubic, target: Cubic, mu: Element, terms: int) -> list[Element]:
    """Return c₀, …, c_(terms−1) in μ²h = Σ c_n x^(1−n)."""
    ring, scalars = source[1].parent(), mu.parent()
    f, g = source, [target[i] * mu ** (2 * i) for i in range(4)]
    if terms > _NEWTON_FROM and isinstance(ring, FiniteField):
        return _doubling.map_series(f, g, terms)
    c = [ring.one()]
    for n in progress(range(1, terms), "series"):
        if n == 3:  # the derivative of the equation is singular here; use the equation itself
            rest = f[3] - 2 * f[1] * c[2] - 6 * c[1] * c[2] - c[1] ** 3
            rest -= g[1] * (2 * c[2] + c[1] ** 2) + g[2] * c[1] + g[3]
            c.append(rest * ~scalars(7))
            continue
        rest = 6 * sum(c[i] * c[n - i] for i in range(1, (n + 1) // 2)) + 2 * g[1] * c[n - 1]
        if n % 2 == 0:
            rest += 3 * c[n // 2] ** 2 + (g[2] if n == 2 else 0)
        for i in range(1, min(n, 3) + 1):
            rest -= f[i] * c[n - i] * ((1 - n + i) * (3 - 2 * n + i))
        c.append(rest * ~scalars((2 * n + 1) * (n - 3)))
    return c


def denominator_power_sums(
    source: Cubic, series: Sequence[Element], degree: int, s: Element
) -> list[Element]:
    """Return the power sums of the D − 1 poles of h, from 4F·L′ + 2F′·L = 2(Dx − H) + const."""
    ring = s.parent()
    scalars = ring if ring.is_field() else ring.base_ring()
    sums = [ring(degree - 1), s]
    for n in range(2, len(series)):
        rest = sum(source[i] * sums[n - i] * (2 * n - 1 - i) for i in range(1, min(n, 3) + 1))
        sums.append((series[n] - rest) * ~scalars(2 * n - 1))
    return sums[: len(series)]


def square_part(sums: Sequence[Element], simple: Polynomial) -> list[Element]:
    """
    Return b₀ = 1, b₁, … with B = Σ b_n x^(d−n), where f1·B² has the power sums ``sums``.

    A solution has b_n = 0 for n > d: these are the equations in two unknowns.
    """
    ring, scalars = sums[0].parent(), simple.base_ring()
    own = _power_sums(simple, len(sums))
    half = ~scalars(2)
    sums = [(total - part) * half for total, part in zip(sums, own)]
    if len(sums) > _NEWTON_FROM and isinstance(ring, FiniteField):
        return _doubling.from_power_sums(sums)
    b = [ring.one()]
    for n in progress(range(1, len(sums)), "kernel"):
        b.append(sum(sums[i] * b[n - i] for i in range(1, n + 1)) * ~scalars(-n))
    return b


def _power_sums(polynomial: Polynomial, terms: int) -> list[Element]:
    degree, e = polynomial.degree(), polynomial.list()[::-1]
    sums = [polynomial.base_ring()(degree)]
    for n in range(1, terms):
        known = sum(e[i] * sums[n - i] for i in range(1, min(n - 1, degree) + 1))
        sums.append(sums[0].parent()(-known - (n * e[n] if n <= degree else 0)))
    return sums
