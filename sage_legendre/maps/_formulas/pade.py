"""
Padé approximants over a finite field, by the half-gcd of a power of x and a series.

A Padé approximant is a fraction r/v of small degree whose expansion begins like a given series. The
half-gcd is the matrix of the steps of Euclid's algorithm, up to the point where the degree has been
halved. Its second row gives r and v.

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
    one = series.pollead() ** 0
    modulus = one * _X**terms
    with suppress(PariError):
        if found := _checked_approximant(_paris_half_gcd(modulus, series), modulus, series):
            return found
    if found := _checked_approximant(_own_half_gcd(modulus, series), modulus, series):
        return found
    raise ArithmeticError("the half-gcd of two polynomials failed its check")


def _checked_approximant(half_gcd: Gen, modulus: Gen, series: Gen) -> tuple[Gen, Gen] | None:
    """
    Return the approximant (r, v) from an alleged half-gcd of ``modulus`` and ``series``.

    Return ``None`` if the second row (u, v) of that matrix is not the row that Euclid's algorithm
    reaches halfway. Any row within the bounds on the degrees is a multiple of Euclid's. A constant
    determinant makes u and v coprime, so the factor is a constant.
    """
    half_gcd *= modulus.pollead()  # over a prime field, PARI's matrix holds plain integers
    terms = _degree(modulus)
    u, v = half_gcd[1, 0], half_gcd[1, 1]
    remainder = u * modulus + v * series
    if 2 * _degree(remainder) >= terms or 2 * _degree(v) > terms:
        return None
    determinant = half_gcd[0, 0] * v - half_gcd[0, 1] * u
    if _degree(determinant) != 0:
        return None
    return remainder, v


def _degree(polynomial: Gen) -> int:
    """Return the degree in x of a PARI polynomial, which is −1 for zero."""
    return -1 if polynomial == 0 else int(polynomial.poldegree(_X))


def _paris_half_gcd(a: Gen, b: Gen) -> Gen:
    """Return PARI's half-gcd matrix of the polynomials ``a`` and ``b``, which may be wrong."""
    return a.halfgcd(b)[0]


def _own_half_gcd(a: Gen, b: Gen) -> Gen:
    """
    Return the matrix of Euclid's steps on (a, b), up to the first remainder below half of deg a.

    The first half of the quotients depends only on the upper halves of the two polynomials. So two
    recursive calls of half the size suffice, with one division between them.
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
    later_steps = _own_half_gcd(_upper_part(b, dropped), _upper_part(remainder, dropped))
    return later_steps * steps


def _upper_part(polynomial: Gen, dropped: int) -> Gen:
    """Return the quotient of ``polynomial`` by x^dropped, where ``dropped`` ≤ its degree."""
    kept = _degree(polynomial) + 1 - dropped
    return polynomial.Vec()[:kept].Pol(_X)
