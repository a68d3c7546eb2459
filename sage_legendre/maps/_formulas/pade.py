"""
Padé approximants over a finite field, by the half-gcd of a power of x and a series.

PARI's half-gcd is quick, but that of version 2.17 gives a wrong matrix or an error for some series,
such as the even ones over the field of (2⁶¹ − 1)² elements. So each answer is checked, and a wrong
one is computed afresh here, also in quasi-linear time.
"""

from __future__ import annotations

from contextlib import suppress

from ..._runtime.sage_names import Gen, PariError, pari

_X = pari("'x")


def approximant(series: Gen, terms: int) -> tuple[Gen, Gen]:
    """
    Return the least r and v with v·series ≡ r modulo x^terms, deg r < terms/2 and deg v ≤ terms/2.

    The series is a nonzero PARI polynomial in x of degree below ``terms``.
    """
    power = series.pollead() ** 0 * _X**terms
    with suppress(PariError):
        if found := _checked_row(_paris_half_gcd(power, series), power, series):
            return found
    if found := _checked_row(_own_half_gcd(power, series), power, series):
        return found
    raise ArithmeticError("the half-gcd of two polynomials failed its check")


def _checked_row(steps: Gen, power: Gen, series: Gen) -> tuple[Gen, Gen] | None:
    """
    Return r and v, if the second row of this matrix is that of Euclid's algorithm, halfway.

    Any row within these degrees is a multiple of Euclid's. A constant determinant makes its two
    entries coprime, so the factor is a constant.
    """
    steps *= power.pollead()  # over a prime field, PARI's matrix holds plain integers
    terms, u, v = _degree(power), steps[1, 0], steps[1, 1]
    remainder = u * power + v * series
    if 2 * _degree(remainder) >= terms or 2 * _degree(v) > terms:
        return None
    determinant = steps[0, 0] * v - steps[0, 1] * u
    return (remainder, v) if _degree(determinant) == 0 else None


def _degree(polynomial: Gen) -> int:
    """Return the degree, which is −1 for zero."""
    return -1 if polynomial == 0 else int(polynomial.poldegree(_X))


def _paris_half_gcd(a: Gen, b: Gen) -> Gen:
    return a.halfgcd(b)[0]


def _own_half_gcd(a: Gen, b: Gen) -> Gen:
    """
    Return the matrix of Euclid's steps, up to the first remainder below half the degree of a.

    The first half of the quotients depends only on the upper halves of the two polynomials.
    """
    half = (_degree(a) + 1) // 2
    if _degree(b) < half:
        return pari.matid(2)
    steps = _own_half_gcd(_upper_part(a, half), _upper_part(b, half))
    a, b = steps * pari([a, b]).Col()
    if _degree(b) < half:
        return steps
    quotient, remainder = a.divrem(b)
    steps = pari.matrix(2, 2, [0, 1, 1, -quotient]) * steps
    if _degree(remainder) < half:
        return steps
    dropped = 2 * half - _degree(b)
    return _own_half_gcd(_upper_part(b, dropped), _upper_part(remainder, dropped)) * steps


def _upper_part(polynomial: Gen, dropped: int) -> Gen:
    """Return the quotient by x^dropped, where that is at most the degree."""
    return polynomial.Vec()[: _degree(polynomial) + 1 - dropped].Pol(_X)
