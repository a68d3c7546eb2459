"""
The elements of a given norm in an imaginary quadratic order, and the factoring that this needs.

The element (t + v√Δ)/2 of the order of discriminant Δ has the norm n if and only if t² − v²Δ = 4n.
PARI gives a factorisation as a matrix, with one column of factors and one of exponents.
"""

from __future__ import annotations

from .._runtime.arguments import check_limit, limit, limit_error, quote
from .._runtime.sage_names import ZZ, Gen, Integer, kronecker, matrix, pari, prod

_TRIAL_DIVISION_BITS = 16  # trial division uses the primes of up to this size
_TRIAL_DIVISION_BOUND = 2**_TRIAL_DIVISION_BITS
_COFACTOR_PRIME_BOUND = 2**20
_RHO_BITS = 1024  # up to here, Pollard's method gives up within seconds
_RHO_ONLY = 11  # the flag of PARI's factorint for no sieve and no elliptic curves
_ALL_SOLUTIONS = 3  # the flag of PARI's qfbsolve for all solutions up to units, primitive or not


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


def field_of_factors(factors: Gen) -> int:
    """Return the discriminant of Q(√−n), from factors of n that are each squarefree or a square."""
    radicand = -prod(int(f) for f, e in zip(*factors) if e % 2 and not f.issquare())
    return int(radicand if radicand % 4 == 1 else 4 * radicand)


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
