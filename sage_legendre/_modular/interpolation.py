"""
The modular equations of odd level of Jacobi's and Weber's functions, interpolated in balls.

Let U be the value of such a function at τ, and V its value at nτ. The modular equation between
them has integer coefficients and is monic in V. Its degree in each variable is N = ψ(n), the number
of cyclic subgroups of order n.

A translation of τ multiplies U by a root of unity of some order M. So the coefficient of V^(N−m)
is U^(mn mod M) times a polynomial P_m in U^M, and only the polynomials P_m are stored.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from itertools import accumulate, count
from math import gcd, log2
from typing import NamedTuple

from .._algebra.balls import root_of_unity, unique_integer, with_enough_precision
from .._algebra.from_conjugates import real_factors
from .._algebra.modular_balls import weber
from .._runtime.progress import progress
from .._runtime.sage_names import (
    QQ,
    ZZ,
    ComplexBall,
    ComplexBallField,
    Integer,
    Parent,
    Polynomial,
    RealBall,
    SageMatrix,
    kronecker,
    matrix,
    pari,
    prod,
)
from ..points._forms import subgroup_count

_FOURIER_ABOVE_LEVEL = 200  # above this, a Fourier transform beats evaluating f at each point
_SPARE_BITS = 100
_HEIGHT_BITS = 16  # Im τ at a node has this many binary places, so that its ball is exact


class EquationFunction(NamedTuple):
    """
    A modular function U with a real q-expansion, and the symmetries of its modular equations.

    One symmetry is the inversion (U, V) ↦ (√C/U, ±√C/V), for an integer C. Kronecker's symbol
    (2/·) enters in one of two places. Either the root at (aτ + b)/d has the sign (2/d), or the
    inversion has the sign (2/n).
    """

    value: Callable[[ComplexBall], ComplexBall]  # τ ↦ U(τ)
    order: int  # M
    period: int  # U(τ + period) = U(τ)
    inversion_constant: int  # C
    has_signed_roots: bool
    # A precision of N·(bits_growth·log₂(n) + bits_slack) bits suffices for the interpolation.
    bits_growth: float
    bits_slack: float

    def inversion_sign(self, n: int) -> int:
        """Return the sign that V gets under the inversion, in the equation of level n."""
        return 1 if self.has_signed_roots else kronecker(2, n)


def _eighth_root_of_lambda(tau: ComplexBall) -> ComplexBall:
    """Enclose λ(τ)^(1/8) = f₂/f. The factor η(τ) cancels, so 1 is passed in its place."""
    one = tau.parent().one()
    return weber(2, tau, one) / weber(0, tau, one)


JACOBI = EquationFunction(
    _eighth_root_of_lambda,
    order=8,
    period=16,
    inversion_constant=1,
    has_signed_roots=True,
    bits_growth=0.125,
    bits_slack=0.8,
)
WEBER = EquationFunction(
    partial(weber, 0),
    order=24,
    period=48,
    inversion_constant=2,
    has_signed_roots=False,
    bits_growth=0.084,
    bits_slack=0.6,
)
WEBER_CUBED = EquationFunction(
    lambda tau: weber(0, tau) ** 3,
    order=8,
    period=16,
    inversion_constant=8,
    has_signed_roots=False,
    bits_growth=0.25,
    bits_slack=1.0,
)


@lru_cache(8)
def modular_equation(function: EquationFunction, n: int) -> tuple[Polynomial, ...]:
    """Return the function's equation of odd level n, as the polynomials P_0, …, P_N in Z[x]."""
    bits_per_degree = function.bits_growth * log2(n) + function.bits_slack
    first_precision = int(subgroup_count(n) * bits_per_degree) + _SPARE_BITS
    return with_enough_precision(partial(_interpolate_equation, function, n), first_precision)


def _coefficients_at(function: EquationFunction, n: int, tau: ComplexBall) -> list[ComplexBall]:
    """
    Enclose the coefficients of V^N, …, V^0 in the equation of level n, at an imaginary ``tau``.

    The roots are the values at (aτ + period·b)/d with ad = n. The root with b = 0 is real, and the
    roots for b and −b are complex conjugates, so only half of them are evaluated.
    """
    real_roots: list[ComplexBall] = []
    complex_roots: list[ComplexBall] = []  # one of each conjugate pair
    uses_fourier = function is WEBER and n > _FOURIER_ABOVE_LEVEL and ZZ(n).is_prime()
    for d in map(int, ZZ(n).divisors()):
        a = n // d
        sign = kronecker(2, d) if function.has_signed_roots else 1
        if gcd(a, d) == 1:
            root = sign * function.value(a * tau / d)
            real_roots.append(root.real())
        if uses_fourier and d == n:
            complex_roots += _weber_values_by_fourier(n, tau)
            continue
        for b in range(1, (d + 1) // 2):
            if gcd(a, b, d) == 1:
                point = (a * tau + function.period * b) / d
                complex_roots.append(sign * function.value(point))
    equation = prod(real_factors(tau.parent()["x"], real_roots, complex_roots))
    return list(equation.list()[::-1])


def _coefficients_after_inversion(
    coefficients: list[ComplexBall], constant: ComplexBall, wanted: int
) -> list[ComplexBall]:
    """
    Return the first ``wanted`` coefficients of the monic polynomial with the roots ``constant``/V.

    Here V runs over the roots of the given polynomial. Both lists start with the leading term.
    """
    result = []
    scale = ~coefficients[-1]
    for coefficient in coefficients[::-1][:wanted]:
        result.append(coefficient * scale)
        scale *= constant
    return result


def _interpolate_equation(
    function: EquationFunction, n: int, precision: int
) -> tuple[Polynomial, ...]:
    """
    Return the polynomials P_0, …, P_N of the equation of level n, using balls of this precision.

    The inversion saves work twice. Each value of τ gives two nodes, U and √C/U. And only the P_m
    with m ≤ N/2 are interpolated, as they determine the others.
    """
    field = ComplexBallField(precision)
    order = function.order
    degree = subgroup_count(n)
    point_count = degree // order // 2 + 1
    half = degree // 2 + 1
    root_of_constant = field(function.inversion_constant).sqrt()
    signed_root = function.inversion_sign(n) * root_of_constant

    nodes = []  # values of U^M
    samples = []  # for each node, the values of the P_m there
    for i in progress(range(point_count), "values"):
        height = 1 + QQ((((i + 1) << _HEIGHT_BITS) // point_count, 2**_HEIGHT_BITS))
        tau = field(0, height)
        u = field(function.value(tau).real())
        coefficients = _coefficients_at(function, n, tau)
        at_inverse = _coefficients_after_inversion(coefficients, signed_root, half)
        for point, values in ((u, coefficients[:half]), (root_of_constant / u, at_inverse)):
            inverse_powers = [point**-k for k in range(order)]
            nodes.append(point**order)
            samples.append([c * inverse_powers[m * n % order] for m, c in enumerate(values)])

    rows = _integer_interpolants(nodes, samples)
    constant_sign = unique_integer(coefficients[-1] / u**degree)  # the constant term is ±U^N
    for m in range(degree - half, -1, -1):
        rows.append(_opposite_row(function, n, m, rows[m], constant_sign))
    return tuple(map(ZZ["x"], rows))


def _opposite_row(
    function: EquationFunction, n: int, m: int, row: list[Integer], constant_sign: Integer
) -> list[Integer]:
    """
    Return the coefficients of P_(N−m), given those of P_m as ``row``.

    The inversion takes the term V^(N−m)·U^e to a multiple of V^m·U^(N−e). The constant term of the
    equation is ``constant_sign``·U^N.
    """
    order = function.order
    degree = subgroup_count(n)
    sign = constant_sign * function.inversion_sign(n) ** m
    constant = ZZ(function.inversion_constant)
    opposite = {}
    for i, coefficient in enumerate(row):
        if coefficient:
            e = m * n % order + order * i
            opposite[(degree - e) // order] = sign * coefficient * constant ** ((e - m) // 2)
    return [opposite.get(i, 0) for i in range(len(row))]


def _integer_interpolants(
    nodes: list[ComplexBall], samples: list[list[ComplexBall]]
) -> list[list[Integer]]:
    """
    Return the coefficients of the polynomials in Z[x] that take given values at the ``nodes``.

    The m-th polynomial has the value ``samples[i][m]`` at ``nodes[i]``. A coefficient is accepted
    only if its ball holds exactly one integer.
    """
    values = matrix(nodes[0].parent(), samples).transpose()
    integers = [unique_integer(c) for c in (values * _lagrange_basis(nodes)).list()]
    size = len(nodes)
    return [integers[start : start + size] for start in range(0, len(integers), size)]


def _lagrange_basis(nodes: list[ComplexBall]) -> SageMatrix:
    """Return the matrix whose rows hold the coefficients of Lagrange's basis for these nodes."""
    field = nodes[0].parent()
    x = field["x"].gen()

    def partial_products(roots: Iterable[ComplexBall]) -> list[Polynomial]:
        """Return the product of x − z over the first k ``roots``, for k = 0, 1, 2, …."""
        return list(accumulate((x - z for z in roots), operator.mul, initial=x**0))

    over_first = partial_products(nodes)
    over_last = partial_products(reversed(nodes))
    rows = []
    for i, node in enumerate(nodes):
        other_nodes = nodes[:i] + nodes[i + 1 :]
        numerator = over_first[i] * over_last[len(other_nodes) - i]
        denominator = prod((node - z for z in other_nodes), field.one())
        rows.append((numerator * ~denominator).list())
    return matrix(field, rows)


@lru_cache(1)
def _rader_kernel(n: int, field: Parent) -> tuple[list[int], Polynomial]:
    """
    Return the powers gⁱ of a primitive root modulo the prime n, and the kernel of Rader's method.

    The kernel is the polynomial over ``field`` whose i-th coefficient is cos + sin of 2π·gⁱ/n.
    """
    generator = int(pari(n).znprimroot().lift())
    powers = [pow(generator, i, n) for i in range(n - 1)]
    roots_of_unity = (root_of_unity(r, n, field) for r in powers)
    return powers, field["x"]([z.real() + z.imag() for z in roots_of_unity])


def _twice_fourier_transform(terms: list[RealBall], field: Parent) -> list[ComplexBall]:
    """
    Return 2·Σ terms[r]·ζ^(rb) in ``field`` for 0 < b < n/2, where ζ = exp(2πi/n).

    The number n of terms must be prime. Indexing by the powers of a primitive root, after Rader,
    makes the transform one product of real polynomials.
    """
    n = len(terms)
    powers, kernel = _rader_kernel(n, field)
    # Adding one number to all terms changes no such sum, and keeps the product quick.
    offset = 4
    product = field["x"]([terms[powers[-i]] + offset for i in range(n - 1)]) * kernel
    # sums[b] is the sum over r ≠ 0, with cos + sin of 2π·rb/n in place of ζ^(rb).
    sums = {b: (product[i] + product[i + n - 1]).real() for i, b in enumerate(powers)}
    first_term = 2 * (terms[0] + offset)
    return [
        field(sums[b] + sums[n - b] + first_term, sums[b] - sums[n - b])
        for b in range(1, n // 2 + 1)
    ]


def _weber_values_by_fourier(n: int, tau: ComplexBall) -> list[ComplexBall]:
    """
    Enclose Weber's f((τ + 48b)/n) for all 0 < b < n/2, for a prime n and an exact τ = iy.

    Let t = e^(−πy/24n)·ζᵇ, and let g = k(3k − 1)/2 run over the pentagonal numbers. The value is
    Σ (−1)^(k+g)·t^(24g−1) divided by Σ (−1)ᵏ·t^(48g). Once its terms are collected by their
    exponent modulo n, each sum is a Fourier transform.
    """
    extra_bits = 2 * n // 5 + 48  # η is small near a cusp
    field = ComplexBallField(tau.parent().precision() + extra_bits)
    reals = field.base()
    decay = reals.pi() * reals(tau.imag()) / n
    q = (-decay).exp()  # |t|²⁴
    negligible = reals.one() >> field.precision()

    numerator_terms = [reals.zero()] * n
    denominator_terms = [reals.zero()] * n
    q_cubed = q**3
    for direction in (1, -1):
        power = reals.one()  # q^g
        step = q ** ((3 - direction) // 2)  # the ratio of the next power to this one
        for k in count(0, direction):
            g = k * (3 * k - 1) // 2
            if k != 0 or direction == 1:  # the term k = 0 is counted once
                numerator_terms[(24 * g - 1) % n] += -power if (k + g) % 2 else power
                denominator_terms[48 * g % n] += -power * power if k % 2 else power * power
            if power < negligible:
                break
            power *= step
            step *= q_cubed

    tail = 2 * negligible / (1 - q)  # bounds the terms that are left out of each sum
    factor = (decay / 24).exp()  # 1/|t|
    numerators = _twice_fourier_transform(numerator_terms, field)
    denominators = _twice_fourier_transform(denominator_terms, field)
    return [
        tau.parent()(factor * numerator.add_error(2 * tail) / denominator.add_error(2 * tail))
        for numerator, denominator in zip(numerators, denominators)
    ]
