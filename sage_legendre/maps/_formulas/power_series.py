"""
The power series behind every map in the package, over any ring.

An isogeny from y² = F(x) to y² = G(x) with multiplier μ descends to h with F·h′² = μ²·G(h).
That fixes the expansion of H = μ²h at infinity, and then the denominator f1·B² of h up to one
unknown: the sum s of its roots. A cubic is given by its coefficients (1, a₂, a₄, a₆), and μ lies
in a field in which the integers up to twice the number of terms are invertible. Plain integers
modulo m serve too, given a function ``divide`` that divides by a small integer and reduces.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence

from ..._algebra.fields import PariField
from ..._runtime.progress import progress
from ..._runtime.sage_names import Element, FiniteField, Gen, newton_method_sizes, parent, pari

Cubic = Sequence[Element]

Divide = Callable[[Element, int], Element]

_NEWTON_FROM = 200  # terms; over a finite field, doubling then beats the recurrences


def _dividing(like: Element) -> Divide:
    ring = like.parent()
    scalars = ring if ring.is_field() else ring.base_ring()
    return lambda value, n: value * ~scalars(n)


def _is_long(like: Element, terms: int) -> bool:
    return terms > _NEWTON_FROM and isinstance(parent(like), FiniteField)


def map_series(
    source: Cubic, target: Cubic, mu: Element, terms: int, divide: Divide | None = None
) -> list[Element]:
    """Return c₀, …, c_(terms−1) in μ²h = Σ c_n x^(1−n)."""
    f, g = source, [target[i] * mu ** (2 * i) for i in range(4)]
    if _is_long(f[1], terms):
        return _long_map_series(f, g, terms)
    divide, c = divide or _dividing(mu), [f[0]]
    for n in progress(range(1, terms), "series"):
        if n == 3:  # the derivative of the equation is singular here; use the equation itself
            rest = f[3] - 2 * f[1] * c[2] - 6 * c[1] * c[2] - c[1] ** 3
            rest -= g[1] * (2 * c[2] + c[1] ** 2) + g[2] * c[1] + g[3]
            c.append(divide(rest, 7))
            continue
        rest = 6 * sum(map(operator.mul, c[1 : (n + 1) // 2], reversed(c))) + 2 * g[1] * c[n - 1]
        if n % 2 == 0:
            rest += 3 * c[n // 2] ** 2 + (g[2] if n == 2 else 0)
        rest -= f[1] * c[n - 1] * (2 * (n - 2) ** 2)
        if n > 1:
            rest -= f[2] * c[n - 2] * ((n - 3) * (2 * n - 5))
            rest -= f[3] * c[n - 3] * ((n - 4) * (2 * n - 6)) if n > 2 else 0
        c.append(divide(rest, (2 * n + 1) * (n - 3)))
    return c


def denominator_power_sums(
    source: Cubic, series: Sequence[Element], degree: int, s: Element, divide: Divide | None = None
) -> list[Element]:
    """Return the power sums of the D − 1 poles of h, from 4F·L′ + 2F′·L = 2(Dx − H) + const."""
    divide, sums = divide or _dividing(s), [s * 0 + (degree - 1), s]
    _, a2, a4, a6 = source
    for n in range(2, len(series)):
        # For n = 2 the last term has the factor 0.
        rest = a2 * sums[n - 1] * (2 * n - 2) + a4 * sums[n - 2] * (2 * n - 3)
        sums.append(divide(series[n] - rest - a6 * sums[n - 3] * (2 * n - 4), 2 * n - 1))
    return sums[: len(series)]


def square_part(
    sums: Sequence[Element], simple: Sequence[Element], divide: Divide | None = None
) -> list[Element]:
    """
    Return b₀ = 1, b₁, … with B = Σ b_n x^(d−n), where f1·B² has the power sums ``sums``.

    A solution has b_n = 0 for n > d: these are the equations in two unknowns. The coefficients of
    f1 come leading one first.
    """
    divide = divide or _dividing(sums[0])
    if any(simple[1:]):
        sums = list(map(operator.sub, sums, power_sums(simple, len(sums))))
    if _is_long(sums[0], len(sums)):
        return _long_from_power_sums([total / 2 for total in sums])
    b, later = [sums[0] * 0 + 1], sums[1:]
    for n in progress(range(1, len(sums)), "kernel"):
        b.append(divide(sum(map(operator.mul, reversed(b), later)), -2 * n))
    return b


def power_sums(e: Sequence[Element], terms: int) -> list[Element]:
    """Apply Newton's identities to the coefficients of a monic polynomial, leading one first."""
    degree = len(e) - 1
    sums: list[Element] = [degree]
    for n in range(1, terms):
        known = sum(e[i] * sums[n - i] for i in range(1, min(n - 1, degree) + 1))
        sums.append(-known - (n * e[n] if n <= degree else 0))
    return sums


# Long series over a finite field are found by Newton's method. PARI multiplies and inverts series
# in quasi-linear time, but its exponential and square root are quadratic.

_X = pari("'x")


def _to(series: Gen, terms: int) -> Gen:
    """Cut a series to this many terms, or pad it with zeros."""
    known = series.truncate() if series.type() == "t_SER" else series
    return known + pari(f"O('x^{terms})")


def _listed(bridge: PariField, series: Gen, terms: int) -> list[Element]:
    return [bridge.back(c) for c in _to(series, terms).truncate().Vecrev(terms)]


def _long_from_power_sums(sums: Sequence[Element]) -> list[Element]:
    """Return the coefficients of exp(−Σ sums[n]·xⁿ/n), as many as there are sums."""
    bridge = PariField(sums[0].parent())
    logarithm, result = -bridge.polynomial(sums[1:]).intformal("x"), bridge.one
    for n in progress(newton_method_sizes(len(sums))[1:], "kernel"):
        result = _to(result, n)
        result *= 1 + _to(logarithm, n) - _to(result.deriv("x") / result, n - 1).intformal("x")
    return _listed(bridge, result, len(sums))


def _long_map_series(
    source: Sequence[Element], target: Sequence[Element], terms: int
) -> list[Element]:
    """
    Solve f·(u − xu′)² = u³ + g₁xu² + g₂x²u + g₃x³, where f and g list the two cubics.

    The linearised equation has the solution √f·(u − xu′), so each step is one integration.
    """
    bridge = PariField(source[1].parent())
    f, g = bridge.polynomial(source), [bridge.element(c) for c in target]
    inverse_root = u = bridge.one  # the first of f
    odd_inverses = pari([bridge.one / (2 * i + 1) for i in range(terms)]).Polrev("x")
    for n in progress(newton_method_sizes(terms)[1:], "series"):
        inverse_root, u = _to(inverse_root, n), _to(u, n)
        inverse_root += inverse_root * (1 - f * inverse_root**2) / 2
        slope = u - _X * u.deriv("x")
        residue = f * slope**2 - u**2 * (u + g[1] * _X) - g[2] * _X**2 * u - g[3] * _X**3
        weight = f * inverse_root * slope
        integrand = _to(residue * inverse_root * weight**-2, n)
        u += weight * pari.serconvol(integrand, _to(odd_inverses, n))
    return _listed(bridge, u, terms)
