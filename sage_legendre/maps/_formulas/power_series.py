"""
The power series behind every map in the package, over any ring.

An isogeny of degree D from y² = F(x) to y² = G(x) with multiplier μ acts on x by a rational
function h with F·h′² = μ²·G(h). That equation fixes the expansion of H = μ²h at infinity. The
expansion in turn fixes the denominator f1·B² of h up to one unknown: the sum s of its roots.

A cubic is given by its coefficients (1, a₂, a₄, a₆), and μ lies in a field in which the integers up
to twice the number of terms are invertible. Plain integers modulo m can be used too, given a
function ``divide`` that divides by a small integer and reduces.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence

from ..._algebra.fields import PariField
from ..._runtime.progress import progress
from ..._runtime.sage_names import Element, FiniteField, Gen, newton_method_sizes, parent, pari

Cubic = Sequence[Element]

Divide = Callable[[Element, int], Element]

_NEWTON_FROM = 200  # terms; over a finite field, Newton's method then beats the recurrences


def _division_by_integers(sample: Element) -> Divide:
    """Return the function (value, n) ↦ value/n for the field or algebra that holds ``sample``."""
    ring = sample.parent()
    scalars = ring if ring.is_field() else ring.base_ring()
    return lambda value, n: value * ~scalars(n)


def _newton_is_quicker(sample: Element, terms: int) -> bool:
    """Tell whether to use Newton's method for so many terms over the ring that holds ``sample``."""
    return terms > _NEWTON_FROM and isinstance(parent(sample), FiniteField)


def map_series(
    source: Cubic, target: Cubic, mu: Element, terms: int, divide: Divide | None = None
) -> list[Element]:
    """
    Return c₀, …, c_(terms−1) in the expansion H = μ²h = Σ c_n x^(1−n) at infinity.

    Here F is ``source`` and G is ``target``. With g(X) = μ⁶·G(X/μ²), the equation is F·H′² = g(H).
    The recurrence compares coefficients in its derivative, 2F·H″ + F′·H′ = g′(H).
    """
    f = source
    g = [target[i] * mu ** (2 * i) for i in range(4)]
    if _newton_is_quicker(f[1], terms):
        return _map_series_by_newton(f, g, terms)

    divide = divide or _division_by_integers(mu)
    c = [f[0]]
    for n in progress(range(1, terms), "series"):
        if n == 3:  # the derivative of the equation is singular here; use the equation itself
            total = f[3] - 2 * f[1] * c[2] - 6 * c[1] * c[2] - c[1] ** 3
            total -= g[1] * (2 * c[2] + c[1] ** 2) + g[2] * c[1] + g[3]
            c.append(divide(total, 7))
            continue

        # The known terms of g′(H) = 3H² + 2g₁H + g₂. Each product cᵢ·c_(n−i) is computed once.
        cross_terms = sum(map(operator.mul, c[1 : (n + 1) // 2], reversed(c)))
        total = 6 * cross_terms + 2 * g[1] * c[n - 1]
        if n % 2 == 0:
            total += 3 * c[n // 2] ** 2
        if n == 2:
            total += g[2]

        # The known terms of 2F·H″ + F′·H′.
        total -= f[1] * c[n - 1] * (2 * (n - 2) ** 2)
        if n > 1:
            total -= f[2] * c[n - 2] * ((n - 3) * (2 * n - 5))
        if n > 2:
            total -= f[3] * c[n - 3] * ((n - 4) * (2 * n - 6))
        c.append(divide(total, (2 * n + 1) * (n - 3)))
    return c


def denominator_power_sums(
    source: Cubic, series: Sequence[Element], degree: int, s: Element, divide: Divide | None = None
) -> list[Element]:
    """
    Return the power sums p₀, p₁ = s, p₂, … of the D − 1 poles of h, as many as ``series`` has.

    Here ``series`` is the result of ``map_series``, D is ``degree`` and F is ``source``. The
    logarithmic derivative L of the denominator of h satisfies 4F·L′ + 2F′·L = 2(Dx − H) + const.
    """
    divide = divide or _division_by_integers(s)
    _, a2, a4, a6 = source
    pole_count = s * 0 + (degree - 1)  # in the ring of s
    sums = [pole_count, s]
    for n in range(2, len(series)):
        total = series[n] - a2 * sums[n - 1] * (2 * n - 2) - a4 * sums[n - 2] * (2 * n - 3)
        if n > 2:
            total -= a6 * sums[n - 3] * (2 * n - 4)
        sums.append(divide(total, 2 * n - 1))
    return sums[: len(series)]


def square_part(
    sums: Sequence[Element], simple: Sequence[Element], divide: Divide | None = None
) -> list[Element]:
    """
    Return b₀ = 1, b₁, … with B = Σ b_n x^(d−n), where the roots of f1·B² have the power ``sums``.

    The coefficients of f1 are ``simple``, leading one first. If B is a polynomial then b_n = 0 for
    n > d: these are the equations in two unknowns.
    """
    divide = divide or _division_by_integers(sums[0])
    if any(simple[1:]):
        sums = list(map(operator.sub, sums, power_sums(simple, len(sums))))
    # What is left is twice the power sums of B, to which Newton's identities apply.
    if _newton_is_quicker(sums[0], len(sums)):
        return _coefficients_by_newton([total / 2 for total in sums])

    one = sums[0] * 0 + 1
    b = [one]
    higher_sums = sums[1:]
    for n in progress(range(1, len(sums)), "kernel"):
        total = sum(map(operator.mul, reversed(b), higher_sums))
        b.append(divide(total, -2 * n))
    return b


def power_sums(coefficients: Sequence[Element], terms: int) -> list[Element]:
    """
    Return the power sums p₀, …, p_(terms−1) of the roots of a monic polynomial.

    Its ``coefficients`` come leading one first. The recurrence is Newton's identities.
    """
    degree = len(coefficients) - 1
    sums: list[Element] = [degree]
    for n in range(1, terms):
        total = sum(coefficients[i] * sums[n - i] for i in range(1, min(n - 1, degree) + 1))
        if n <= degree:
            total += n * coefficients[n]
        sums.append(-total)
    return sums


# Long series over a finite field are found by Newton's method. PARI multiplies and inverts series
# in quasi-linear time, but its exponential and square root are quadratic.

_X = pari("'x")


def _with_precision(series: Gen, terms: int) -> Gen:
    """Return a PARI series or polynomial as a series of so many terms, cut or padded with zeros."""
    polynomial = series.truncate() if series.type() == "t_SER" else series
    return polynomial + pari(f"O('x^{terms})")


def _first_coefficients(pari_field: PariField, series: Gen, terms: int) -> list[Element]:
    """Return the first ``terms`` coefficients of a PARI series, as elements of Sage's field."""
    polynomial = _with_precision(series, terms).truncate()
    return [pari_field.sage_element(c) for c in polynomial.Vecrev(terms)]


def _coefficients_by_newton(sums: Sequence[Element]) -> list[Element]:
    """
    Return the leading coefficients of the monic polynomial whose roots have the power ``sums``.

    They are those of exp(−Σ sums[n]·xⁿ/n), and there are as many as there are sums. Each step of
    Newton's method replaces an approximation e to exp(l) by e·(1 + l − log e).
    """
    pari_field = PariField(sums[0].parent())
    logarithm = -pari_field.polynomial(sums[1:]).intformal("x")
    exponential = pari_field.one
    for n in progress(newton_method_sizes(len(sums))[1:], "kernel"):
        exponential = _with_precision(exponential, n)
        log_derivative = _with_precision(exponential.deriv("x") / exponential, n - 1)
        exponential *= 1 + _with_precision(logarithm, n) - log_derivative.intformal("x")
    return _first_coefficients(pari_field, exponential, len(sums))


def _map_series_by_newton(source: Cubic, scaled_target: Cubic, terms: int) -> list[Element]:
    """
    Return the coefficients of ``map_series`` over a finite field, in quasi-linear time.

    Let f be the polynomial with the coefficients ``source``, constant term first, and let
    ``scaled_target`` be (1, g₁, g₂, g₃). Then u = Σ c_n xⁿ solves
    f·(u − xu′)² = u³ + g₁xu² + g₂x²u + g₃x³. The linearised equation has the solution
    √f·(u − xu′), so each step of Newton's method is one integration.
    """
    pari_field = PariField(source[1].parent())
    f = pari_field.polynomial(source)
    g = [pari_field.element(c) for c in scaled_target]
    # The integration divides the coefficient of xⁱ by 2i + 1.
    odd_inverses = pari([pari_field.one / (2 * i + 1) for i in range(terms)]).Polrev("x")

    u = pari_field.one
    inverse_root = pari_field.one  # approximates 1/√f
    for n in progress(newton_method_sizes(terms)[1:], "series"):
        inverse_root = _with_precision(inverse_root, n)
        inverse_root += inverse_root * (1 - f * inverse_root**2) / 2

        u = _with_precision(u, n)
        slope = u - _X * u.deriv("x")
        error = f * slope**2 - u**2 * (u + g[1] * _X) - g[2] * _X**2 * u - g[3] * _X**3
        linear_solution = f * inverse_root * slope
        integrand = _with_precision(error * inverse_root * linear_solution**-2, n)
        integral = pari.serconvol(integrand, _with_precision(odd_inverses, n))
        u += linear_solution * integral
    return _first_coefficients(pari_field, u, terms)
