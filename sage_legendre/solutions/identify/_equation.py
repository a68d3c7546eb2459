"""
The differential equation F·h′ⁿ = μⁿ·F(h), which tells the Lattès maps from all others.

Here n is the order of the automorphism by which the curve is divided, and F is a binary form of
degree 2n, so ∞ is a root if its degree as a polynomial is less. With h = P/Q and W = P′Q − PQ′ the
equation reads F·Wⁿ = μⁿ·Σ Fᵢ·Pⁱ·Q²ⁿ⁻ⁱ. For each μ of the right norm this is linear in F. One prime
excludes nearly all μ, and picks 2n equations that fix F. The identity is then tested exactly.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import isqrt
from typing import NamedTuple

from ..._algebra.fields.number_fields import in_qqbar, reductions
from ..._algebra.fields.pari_fields import roots_in_field
from ..._algebra.fields.towers import Inclusion
from ..._algebra.polynomials import homogeneous_value, product_of
from ..._runtime.sage_names import ZZ, Element, Parent, Polynomial, SageMatrix, lazy_list, matrix
from ._kernel import monic_kernel_polynomial

# The weights of the branch points, by the order n of the automorphism. The orders must increase: a
# power of F solves the equation of a multiple of n, so only the least n tells the signature.
SIGNATURES = {2: (2, 2, 2, 2), 3: (3, 3, 3), 4: (2, 4, 4), 6: (2, 3, 6)}

_DISCRIMINANTS = {3: -3, 4: -4, 6: -3}  # of the curves with an automorphism of these orders
_TWICE_COSINES = {2: -2, 3: -1, 4: 0, 6: 1}  # 2·cos(2π/n)
_SPARE_POINT_COUNT = 8  # past the 2n that fix F; all points are doubled with each further prime
_LEAST_PRIME = 2**30


class LattesEquation(NamedTuple):
    """The equation F·h′ⁿ = μⁿ·F(h), where the argument of μ lies in [0, 2π/n)."""

    branch_polynomial: Polynomial  # F
    trace: int  # of μ; it is 2μ, if μ is an integer
    mu_power: Element  # μⁿ
    order: int = 2  # n


class _ReducedMap(NamedTuple):
    """The numerator and denominator of a map modulo a prime."""

    reduction: Inclusion
    numerator: Polynomial
    denominator: Polynomial


def lattes_equation(P: Polynomial, Q: Polynomial) -> LattesEquation | None:
    """Return the equation of least order of h = P/Q, of degree at least 2, or ``None``."""
    reduced_maps = lazy_list(_reduced_maps(P, Q))  # shared by all orders
    for order in SIGNATURES:
        equation = _equation_of_order(P, Q, order, reduced_maps)
        if equation is not None:
            return equation
    return None


def _reduced_maps(P: Polynomial, Q: Polynomial) -> Iterator[_ReducedMap]:
    """Yield the map P/Q modulo one large prime after another."""
    for reduction in reductions(P.base_ring(), (*P, *Q), _LEAST_PRIME):
        yield _ReducedMap(reduction, reduction.polynomial(P), reduction.polynomial(Q))


def _equation_of_order(
    P: Polynomial, Q: Polynomial, order: int, reduced_maps: Iterable[_ReducedMap]
) -> LattesEquation | None:
    """Return the equation of h = P/Q with n = ``order``, or ``None`` if it satisfies none."""
    degree = max(P.degree(), Q.degree())
    candidates = _candidate_traces(degree, order)
    if not candidates:
        return None
    corank_one = 2 * order  # the rank at which the solutions F form a line
    for attempt, (reduction, reduced_p, reduced_q) in enumerate(reduced_maps):
        point_count = (corank_one + _SPARE_POINT_COUNT) * 2**attempt
        # Both sides have degree at most 2nD, so further points would add nothing.
        points = _small_integers(min(point_count, 2 * order * degree + 1))
        left, right = sides_at(reduced_p, reduced_q, points, order)
        is_conclusive = True
        for power_trace, traces in candidates.items():
            residues = _numbers_with(power_trace, degree**order, reduction.field)
            if all((left - residue * right).rank() > corank_one for residue in residues):
                continue  # only F = 0 solves the equation
            for mu_power in _numbers_with(power_trace, degree**order, P.base_ring()):
                independent_rows = (left - reduction.map(mu_power) * right).pivot_rows()
                # Two solutions F would have a quotient that is invariant under h. So the true rank
                # is at least 2n, and a smaller one is an accident of this prime or of these points.
                if len(independent_rows) < corank_one:
                    is_conclusive = False
                elif len(independent_rows) == corank_one:
                    F = _solve_at(P, Q, mu_power, order, [points[i] for i in independent_rows])
                    if _satisfies_equation(P, Q, F, mu_power, order):
                        return LattesEquation(F, _trace_of_root(mu_power, traces), mu_power, order)
        if is_conclusive:
            break
    return None


def _candidate_traces(degree: int, order: int) -> dict[int, list[int]]:
    """
    Return the traces of the possible μ of norm ``degree``, listed under the trace of μⁿ.

    Of the associates with the same μⁿ, the one with an argument in [0, 2π/n) is taken. So each list
    has one trace if μⁿ is real, and else two: one for μⁿ and one for its complex conjugate.
    """
    twice_cosine = _TWICE_COSINES[order]
    largest_trace = isqrt(4 * degree)
    candidates: dict[int, list[int]] = {}
    for trace in range(largest_trace, -largest_trace - 1, -1):
        # The argument is less than 2π/n if trace > 2·cos(2π/n)·√D. Compare the signed squares.
        if trace * abs(trace) <= twice_cosine * abs(twice_cosine) * degree:
            break
        if order == 2 or _lies_in_order(trace, degree, _DISCRIMINANTS[order]):
            candidates.setdefault(_trace_of_power(trace, degree, order), []).append(trace)
    return candidates


def _lies_in_order(trace: int, norm: int, discriminant: int) -> bool:
    """Tell whether the numbers of this trace and norm lie in the order of ``discriminant``."""
    index_squared, remainder = divmod(trace**2 - 4 * norm, discriminant)
    return remainder == 0 and bool(ZZ(index_squared).is_square())


def _trace_of_power(trace: int, norm: int, exponent: int) -> int:
    """Return the trace of a positive power of a quadratic integer, by Lucas's recurrence."""
    previous, current = 2, trace
    for _ in range(exponent - 1):
        previous, current = current, trace * current - norm * previous
    return current


def _numbers_with(trace: int, norm: int, field: Parent) -> list[Element]:
    """Return the roots of x² − ``trace``·x + ``norm`` in ``field``."""
    return roots_in_field(field["x"]([norm, -trace, 1]))


def _trace_of_root(mu_power: Element, traces: list[int]) -> int:
    """Return which of the ``traces`` μ has: the larger, if μⁿ lies in the upper half plane."""
    if len(traces) > 1 and in_qqbar(mu_power).imag() < 0:
        return min(traces)
    return max(traces)


def _small_integers(length: int) -> list[int]:
    """Return the first ``length`` integers of the sequence 0, −1, 1, −2, 2, …."""
    return [(-1) ** n * ((n + 1) // 2) for n in range(length)]


def sides_at(
    P: Polynomial, Q: Polynomial, points: Iterable[int], order: int
) -> tuple[SageMatrix, SageMatrix]:
    """
    Return the matrices that send the coefficients of F to F·Wⁿ and to Σ Fᵢ·Pⁱ·Q²ⁿ⁻ⁱ at ``points``.

    Each matrix has a row for each point. These are the two sides of the equation, without μⁿ.
    """
    form_degree = 2 * order
    exponents = range(form_degree + 1)
    p_derivative, q_derivative = P.derivative(), Q.derivative()
    left, right = [], []
    for x in points:
        p, q = P(x), Q(x)
        w_power = (p_derivative(x) * q - p * q_derivative(x)) ** order
        left.append([w_power * x**i for i in exponents])
        right.append([p**i * q ** (form_degree - i) for i in exponents])
    return matrix(P.base_ring(), left), matrix(P.base_ring(), right)


def _solve_at(
    P: Polynomial, Q: Polynomial, mu_power: Element, order: int, points: list[int]
) -> Polynomial:
    """Return the monic F for which h = P/Q satisfies the equation at 2n independent points."""
    left, right = sides_at(P, Q, points, order)
    return monic_kernel_polynomial(left - mu_power * right)


def _satisfies_equation(
    P: Polynomial, Q: Polynomial, F: Polynomial, mu_power: Element, order: int
) -> bool:
    """Tell whether h = P/Q satisfies F·h′ⁿ = μⁿ·F(h), exactly."""
    W = product_of(P.derivative(), Q) - product_of(P, Q.derivative())
    left = product_of(*[W] * order, F)
    return bool(left == mu_power * homogeneous_value(F, P, Q, 2 * order))
