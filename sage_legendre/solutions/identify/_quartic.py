"""
The differential equation F·h′² = μ²·F(h), which tells the maps of endomorphisms from all others.

With h = P/Q and W = P′Q − PQ′ it reads F·W² = μ²·Σ Fᵢ·Pⁱ·Q⁴⁻ⁱ, for a quartic F with four distinct
roots, one of which may be ∞. For each μ of the right norm this is linear in F. One prime excludes
nearly all μ, and picks four equations that fix F. The identity is then tested exactly.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from itertools import count
from math import isqrt
from typing import NamedTuple

from ..._algebra.fields.number_fields import in_qqbar, reductions
from ..._algebra.fields.pari_fields import roots_in_field
from ..._algebra.polynomials import homogeneous_value, product_of
from ..._runtime.sage_names import QQ, Element, Parent, Polynomial, QQbar, SageMatrix, matrix, pari

_FIRST_POINT_COUNT = 12  # at which the equation is evaluated; doubled with each further prime
_LEAST_PRIME = 2**30
_UNKNOWN_COUNT = 5  # the coefficients of the quartic F


class LattesEquation(NamedTuple):
    """The equation F·h′² = μ²·F(h): the quartic F, the trace of μ, and μ² itself."""

    quartic: Polynomial
    trace: int  # 2μ, if μ is an integer
    mu_squared: Element


def lattes_equation(P: Polynomial, Q: Polynomial) -> LattesEquation | None:
    """Return the equation of h = P/Q, of degree at least 2, or ``None`` if it satisfies none."""
    field = P.base_ring()
    degree = max(P.degree(), Q.degree())
    for attempt, reduction in enumerate(reductions(field, (*P, *Q), _LEAST_PRIME)):
        # Both sides have degree at most 4D, so further points would add nothing.
        points = _small_integers(min(_FIRST_POINT_COUNT * 2**attempt, 4 * degree + 1))
        left, right = _sides_at(reduction.polynomial(P), reduction.polynomial(Q), points)
        is_conclusive = True
        for trace in range(isqrt(4 * degree) + 1):
            residues = _squares_of_multipliers(degree, trace, reduction.field)
            if all((left - residue * right).rank() == _UNKNOWN_COUNT for residue in residues):
                continue  # only F = 0 solves the equation
            for mu_squared in _squares_of_multipliers(degree, trace, field):
                independent_rows = (left - reduction.map(mu_squared) * right).pivot_rows()
                # Two solutions F would have a quotient that is invariant under h. So the true rank
                # is 4 or 5, and a smaller one is an accident of this prime or of these points.
                if len(independent_rows) < 4:
                    is_conclusive = False
                elif len(independent_rows) == 4:
                    F = _solve_at(P, Q, mu_squared, [points[i] for i in independent_rows])
                    if _has_distinct_roots(F) and _satisfies_equation(P, Q, F, mu_squared):
                        return LattesEquation(F, _trace_with_sign(trace, mu_squared), mu_squared)
        if is_conclusive:
            break
    return None


def equation_of_automorphism(P: Polynomial, Q: Polynomial) -> LattesEquation | None:
    """
    Return an equation over ``QQbar`` for the Möbius map P/Q if its order is 2, 3 or 4, or ``None``.

    The map fixes a pencil of quartics. With order 2 it is taken as that of μ = i, not of μ = 1.
    """
    x = P.parent().gen()
    if x * Q == P:
        raise ValueError("the identity is the map of 1 on every curve, so it has no j-invariant")
    matrix_trace = P[1] + Q[0]
    determinant = P[1] * Q[0] - P[0] * Q[1]
    invariant = matrix_trace**2 / determinant  # 0, 1 and 2 for the orders 2, 3 and 4
    if invariant == 1:
        trace, mu_squared = 1, QQbar.zeta(3)
    elif invariant in (0, 2):
        trace, mu_squared = 0, -QQbar.one()
    else:
        return None
    left, right = _sides_at(over_qqbar(P), over_qqbar(Q), range(_UNKNOWN_COUNT))
    kernel = (left - mu_squared * right).right_kernel_matrix()
    first, second = (QQbar["x"](list(row)) for row in kernel)
    pencil = (first + n * second for n in count(1))
    quartic = next(F for F in pencil if _has_distinct_roots(F))
    return LattesEquation(quartic, trace, mu_squared)


def over_qqbar(f: Polynomial) -> Polynomial:
    """Return the polynomial ``f``, over Q or an embedded number field, as one over ``QQbar``."""
    return QQbar["x"]([in_qqbar(c) for c in f])


def quartic_invariants(F: Polynomial) -> tuple[Element, Element]:
    """Return the classical invariants I and J of ``F``, as a binary quartic."""
    e, d, c, b, a = F.padded_list(5)
    return (
        12 * a * e - 3 * b * d + c * c,
        72 * a * c * e + 9 * b * c * d - 27 * a * d * d - 27 * e * b * b - 2 * c**3,
    )


def _has_distinct_roots(F: Polynomial) -> bool:
    """Tell whether ``F`` has four distinct roots, one of which may be ∞: whether 4I³ ≠ J²."""
    invariant_i, invariant_j = quartic_invariants(F)
    return bool(4 * invariant_i**3 != invariant_j**2)


def _small_integers(length: int) -> list[int]:
    """Return the first ``length`` integers of the sequence 0, −1, 1, −2, 2, …."""
    return [(-1) ** n * ((n + 1) // 2) for n in range(length)]


def _sides_at(P: Polynomial, Q: Polynomial, points: Iterable[int]) -> tuple[SageMatrix, SageMatrix]:
    """
    Return the matrices that send the coefficients of F to F·W² and to Σ Fᵢ·Pⁱ·Q⁴⁻ⁱ at ``points``.

    Each matrix has a row for each point. These are the two sides of the equation, without μ².
    """
    left, right = [], []
    for x in points:
        p, q = P(x), Q(x)
        w_squared = (P.derivative()(x) * q - p * Q.derivative()(x)) ** 2
        left.append([w_squared * x**i for i in range(_UNKNOWN_COUNT)])
        right.append([p**i * q ** (4 - i) for i in range(_UNKNOWN_COUNT)])
    return matrix(P.base_ring(), left), matrix(P.base_ring(), right)


def _squares_of_multipliers(degree: int, trace: int, field: Parent) -> list[Element]:
    """Return the values of μ² in ``field``, for the μ of norm ``degree`` and trace ± ``trace``."""
    return roots_in_field(field["x"]([degree**2, 2 * degree - trace**2, 1]))


def _trace_with_sign(absolute_trace: int, mu_squared: Element) -> int:
    """Return the trace of the μ in the upper half plane. It has the sign of Im μ²."""
    if absolute_trace != 0 and in_qqbar(mu_squared).imag() < 0:
        return -absolute_trace
    return absolute_trace


def _satisfies_equation(P: Polynomial, Q: Polynomial, F: Polynomial, mu_squared: Element) -> bool:
    """Tell whether h = P/Q satisfies F·h′² = μ²·F(h), exactly."""
    W = product_of(P.derivative(), Q) - product_of(P, Q.derivative())
    return bool(product_of(W, W, F) == mu_squared * homogeneous_value(F, P, Q, 4))


def _solve_at(P: Polynomial, Q: Polynomial, mu_squared: Element, points: list[int]) -> Polynomial:
    """Return the monic F for which h = P/Q satisfies the equation at four independent points."""
    left, right = _sides_at(P, Q, points)
    coefficients = _kernel_vector(left - mu_squared * right)
    return _monic_polynomial(P.base_ring(), coefficients)


def _kernel_vector(rows: SageMatrix) -> list[Element]:
    """Return a vector in the kernel of the 4 × 5 matrix ``rows``, by Cramer's rule, undivided."""

    @cache
    def minor(columns: tuple[int, ...]) -> Element:
        """Return the determinant of ``columns`` in the first rows, up to a sign for each size."""
        if not columns:
            return rows.base_ring().one()
        last_row = rows[len(columns) - 1]
        return sum(
            last_row[column] * minor(columns[:i] + columns[i + 1 :]) * (-1) ** i
            for i, column in enumerate(columns)
        )

    columns = tuple(range(_UNKNOWN_COUNT))
    return [minor(columns[:i] + columns[i + 1 :]) * (-1) ** i for i in columns]


def _monic_polynomial(field: Parent, coefficients: list[Element]) -> Polynomial:
    """
    Return the monic polynomial over ``field`` that is proportional to the one of ``coefficients``.

    In a number field, the divisions are left to PARI.
    """
    if field is QQ:
        return field["x"](coefficients).monic()
    modulus = pari(field.polynomial().list()).Polrev("y")
    in_pari = [pari(c.list()).Polrev("y").Mod(modulus) for c in coefficients]
    leading_coefficient = next(c for c in reversed(in_pari) if c)
    quotients = [(c / leading_coefficient).lift() for c in in_pari]
    return field["x"]([field(c.Vecrev(field.degree()).sage()) for c in quotients])
