"""
The elements of a given norm in an imaginary quadratic order, and the factoring that this needs.

The element (t + v√Δ)/2 of the order of discriminant Δ has the norm n if and only if t² − v²Δ = 4n.
PARI gives a factorisation as a matrix, with one column of factors and one of exponents.
"""

from __future__ import annotations

import math

from .._runtime.arguments import check_limit, limit, limit_error, quote
from .._runtime.sage_names import ZZ, Gen, Integer, kronecker, matrix, pari, prod

_TRIAL_DIVISION_BITS = 16  # trial division uses the primes of up to this size
_TRIAL_DIVISION_BOUND = 2**_TRIAL_DIVISION_BITS
_COFACTOR_PRIME_BOUND = 2**20
_RHO_BITS = 1024  # up to here, Pollard's method gives up within seconds
_QUICKLY_FACTORED_BITS = 128  # up to here, PARI factors any number at once
_RHO_ONLY = 11  # the flag of PARI's factorint for no sieve and no elliptic curves
_ALL_SOLUTIONS = 3  # the flag of PARI's qfbsolve for all solutions up to units, primitive or not

_SMOOTHNESS_BOUND = 3000  # in Lenstra's method
_CURVES_PER_FOURTH_ROOT = 0.25  # so many curves, times the fourth root of a prime, rarely miss it
_LARGEST_PRIME_SOUGHT = 10**14  # this bounds the number of curves, whatever limit a user has set

# A function of PARI that returns a proper divisor of n by Lenstra's method, or 0. It multiplies the
# point (0, 1) of the curves y² = x³ + ax + 1, until an inverse modulo n fails. PARI's own use of
# this method, in factorint, cannot be held to a few curves.
_LENSTRA_DIVISOR = pari(
    "(n, bound, curves) -> my(k = lcm([1..bound]));"
    " for(a = 1, curves,"
    "   my(d = iferr(ellmul(ellinit([a, 1]*Mod(1, n)), [0, 1]*Mod(1, n), k); 1,"
    '                E, gcd(lift(component(E, 2)), n), errname(E) == "e_INV"));'
    "   if(1 < d && d < n, return(d)));"
    " 0"
)


def _has_long_composite(factors: Gen) -> bool:
    """Tell whether a partial factorisation has a composite factor that is too long to factor."""
    return any(ZZ(f).nbits() > limit("factored_bits") and not f.ispseudoprime() for f in factors[0])


def small_factors(n: int) -> Gen:
    """Return a factorisation of n by trial division and Pollard's rho. It may be incomplete."""
    factors = pari(n).factor(_TRIAL_DIVISION_BOUND)
    largest = ZZ(max(factors[0], default=1))
    rest, _exponent = largest.perfect_power()
    # A short rest is prime, since it has no small factor.
    if 2 * _TRIAL_DIVISION_BITS < rest.nbits() <= _RHO_BITS:
        return pari(n).factorint(_RHO_ONLY)
    return factors


def _nonsquare_factors(factors: Gen) -> list[Integer]:
    """List those of the ``factors`` that have an odd exponent, and are not squares."""
    return [ZZ(f) for f, exponent in zip(*factors) if exponent % 2 == 1 and not f.issquare()]


def _field_of_radicand(radicand: int) -> int:
    """Return the discriminant of Q(√radicand), for a squarefree ``radicand``."""
    return int(radicand if radicand % 4 == 1 else 4 * radicand)


def field_of_factors(factors: Gen) -> int:
    """Return the discriminant of Q(√−n), from factors of n that are each squarefree or a square."""
    return _field_of_radicand(-prod(_nonsquare_factors(factors)))


def _lenstra_divisor(n: Integer, largest_prime: int) -> Integer | None:
    """Return a divisor of n above 1 that is quick to factor, or ``None`` if none is found."""
    if n.nbits() <= _QUICKLY_FACTORED_BITS:
        return n
    if n.nbits() > _RHO_BITS or n.is_pseudoprime():
        return None
    fourth_root = math.pow(min(largest_prime, _LARGEST_PRIME_SOUGHT), 1 / 4)
    curve_count = math.ceil(_CURVES_PER_FOURTH_ROOT * fourth_root)
    return ZZ(_LENSTRA_DIVISOR(n, _SMOOTHNESS_BOUND, curve_count)) or None


def field_within_bound(n: int, bound: int) -> int:
    """
    Return the discriminant of Q(√−n), if n is found to be a square times a number up to ``bound``.

    Otherwise the result is below −``bound``, and may have square factors. Pollard's method gives up
    too soon for the primes of a large discriminant, so Lenstra's looks for those.
    """
    factors = _nonsquare_factors(small_factors(n))
    squarefree = prod(f for f in factors if f.is_pseudoprime())
    rest = ZZ(prod(factors) // squarefree)
    while bound // squarefree > _TRIAL_DIVISION_BOUND and not rest.is_square():
        divisor = _lenstra_divisor(rest, bound // squarefree)
        if divisor is None:
            break
        for prime, _ in divisor.factor(proof=False):
            exponent, rest = rest.val_unit(prime)
            squarefree *= prime ** (exponent % 2)
    if rest.is_square():
        return _field_of_radicand(-squarefree)
    return _field_of_radicand(-squarefree * rest)


def large_prime(n: int) -> Integer | None:
    """Return the largest prime factor of n if all others are below 2²⁰, and else ``None``."""
    factors = pari(n).factor(_COFACTOR_PRIME_BOUND)
    largest = ZZ(max(factors[0], default=1))
    return largest if largest.is_pseudoprime() else None


def factors_of_norm(n: int, what: str, advice: str) -> dict[int, int]:
    """
    Return the factorisation of n as ``{prime: exponent}``, or refuse an n that is too hard.

    What is left after the small primes must be short or prime. The error calls n ``what``, and
    gives the user ``advice``.
    """
    factors = pari(n).factor(_TRIAL_DIVISION_BOUND)
    if _has_long_composite(factors):
        factors = small_factors(n)
        if _has_long_composite(factors):
            subject = f"{what} {quote(n)} is too hard to factor: what is left of it"
            raise limit_error("factored_bits", subject, advice)

    exponents = {}
    for factor, multiplicity in zip(*factors):
        for p, exponent in zip(*factor.factor(proof=False)):
            exponents[int(p)] = int(multiplicity * exponent)
    return exponents


def norm_solutions(disc: int, factors: dict[int, int]) -> list[tuple[int, int]]:
    """List all (t, v) with t² − v²Δ = 4n and v ≥ 0, sorted, given n as ``{prime: exponent}``."""
    factors_of_4n = factors | {2: factors.get(2, 0) + 2}
    common_factor = 1  # of t and v
    other_factors = []
    for p, exponent in sorted(factors_of_4n.items()):
        if p > 2 and kronecker(disc, p) < 0:  # an inert prime divides both t and v
            if exponent % 2 == 1:
                return []
            common_factor *= int(p) ** (exponent // 2)
        else:
            other_factors.append((p, exponent))
    check_limit(
        "norm_equation",
        _estimate_of_ideal_count(disc, other_factors),
        "give more of the answer, or a number with fewer factors",
    )

    rest = prod(p**exponent for p, exponent in other_factors)
    rest_with_factors = [rest, pari(matrix(ZZ, other_factors))]
    pairs = pari.Qfb(1, 0, -disc).qfbsolve(rest_with_factors, _ALL_SOLUTIONS)
    solutions = {(abs(int(t)) * common_factor, abs(int(v)) * common_factor) for t, v in pairs}
    for t, v in list(solutions):
        solutions.update(_associates(disc, t, v))
    return sorted({(sign * t, v) for t, v in solutions for sign in (1, -1)})


def _estimate_of_ideal_count(disc: int, factors: list[tuple[int, int]]) -> int:
    """Estimate how many ideals PARI tries for a norm with these pairs (prime, exponent)."""
    count = 1
    for p, exponent in factors:
        if disc % p != 0:
            count *= exponent + 1
        else:
            count *= p ** (min(exponent, ZZ(disc).valuation(p)) // 2)
    return int(count)


def _associates(disc: int, t: int, v: int) -> list[tuple[int, int]]:
    """List (|t′|, |v′|) for the products (t′ + v′√Δ)/2 of (t + v√Δ)/2 with the units but ±1."""
    if disc == -4:
        return [(2 * v, t // 2)]
    if disc == -3:
        return [((t + 3 * v) // 2, abs(t - v) // 2), (abs(t - 3 * v) // 2, (t + v) // 2)]
    return []
