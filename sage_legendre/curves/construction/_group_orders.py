"""
Which discriminants, fields and group orders fit together, before any curve is found.

Frobenius is π = (t + v√Δ)/2 with the norm q. The group of points is the order modulo π − 1.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice
from math import gcd, isqrt
from typing import NamedTuple

from ..._runtime.arguments import brief, limit, within
from ..._runtime.progress import progress
from ..._runtime.sage_names import ZZ, fundamental_discriminant, kronecker, matrix, pari, prod
from ...points import _forms
from ...points._norms import factors_of_norm, field_of_factors, norm_solutions, small_factors

FORMS = ("weierstrass", "legendre", "montgomery", "edwards")
_NEEDS = {
    "legendre": "three points of order 2, two of whose x-coordinates differ by a square",
    "montgomery": "a point of order 4, on the curve or its twist",
    "edwards": "a point of order 4, on the curve or its twist",
}


class NoCurve(ValueError):
    """The question is sound, and no curve answers it."""


class Frobenius(NamedTuple):
    """The number (t + v√Δ)/2. With v = None it lies outside the order, on a supersingular curve."""

    disc: int
    q: int
    t: int
    v: int | None

    @property
    def order(self) -> int:
        return self.q + 1 - self.t

    def _is(self, residue: int, n: int) -> bool:
        """Tell whether it acts on the points of order n as this integer."""
        v = self.v
        return v is not None and v % n == (self.t - 2 * residue - v * self.disc) % (2 * n) == 0

    def allows(self, form: str) -> bool:
        """
        Tell whether a curve with this Frobenius has the form.

        Where Frobenius lies outside the order, test only that 4 divides the number of points.
        """
        if form == "weierstrass" or self.order % 4 or self.v is None:
            return form == "weierstrass" or self.order % 4 == 0
        if form == "legendre":  # with no square among the differences, the twist has all of E[4]
            return self._is(1, 2) and not self._is(-1, 4)
        return self.q % 4 == 1 or not self._is(1, 2) or self.order % 8 == 0

    def allows_edwards(self, is_square: bool) -> bool:
        """
        Tell whether an Edwards model may have an a that is a square, or one that is not.

        A square gives a point of order 4 on the curve, and any other a gives one on its twist.
        """
        holder = self if is_square else self._replace(t=-self.t)
        return holder.order % (8 if self._is(1, 2) else 4) == 0


def lacks(form: str) -> NoCurve:
    return NoCurve(f"the form {form} needs {_NEEDS[form]}, which such a curve does not have")


def splits(disc: int, p: int) -> bool:
    return bool(kronecker(fundamental_discriminant(disc), p) == 1)


def too_small(disc: int, degree: int) -> NoCurve:
    return NoCurve(
        f"no curve over this field has the discriminant {disc}; "
        f"its extension of degree {degree} has one"
    )


def possible(disc: int, p: int, n: int) -> list[Frobenius]:
    """List what Frobenius can be over GF(pⁿ), or say why there is no curve."""
    q, ordinary = p**n, splits(disc, p)
    if ordinary and disc % p == 0:
        raise NoCurve(
            f"the characteristic divides the conductor of {disc} and splits, so no curve has that "
            f"ring; the discriminant {disc // p**2} is its reduction"
        )
    if not ordinary and n % 2:
        # Past Δ², the values of j stay distinct, and genus theory tells whether one is rational.
        genus = (d for d in ZZ(disc).divisors() if d % 4 < 2 and disc // d % 4 < 2)
        if p > disc**2 and any(kronecker(d, p) < 0 for d in genus):
            raise too_small(disc, 2)
        return [Frobenius(disc, q, 0, None)]
    if not ordinary and disc < -4:
        return [Frobenius(disc, q, sign * 2 * isqrt(q), 0) for sign in (1, -1)]
    pairs = norm_solutions(disc, {p: n})
    found = [Frobenius(disc, q, t, v) for t, v in pairs if t % p or not ordinary]
    if not found:
        ideal, one = pari(disc).qfbprimeform(p) ** n, pari(disc).qfbprimeform(1)
        divisors = ZZ(_forms.class_number(disc)).divisors()
        raise too_small(disc, next(k for k in divisors if (ideal**k).qfbred() == one))
    return found


def of_special_j(disc: int, p: int, n: int) -> dict[int, list[Frobenius]]:
    """
    List what Frobenius can be on the further twists of a supersingular curve with j = 0 or 1728.

    Such a ring holds the order beside a root of unity, which by Kaneko's bound needs p ≤ |Δ|.
    """
    if splits(disc, p) or n % 2 or disc >= -4 or p > -disc:
        return {}
    q = p**n
    traces = {0: [isqrt(q), -isqrt(q)] * (p % 3 == 2), 1728 % p: [0] * (p % 4 == 3)}
    return {j: [Frobenius(disc, q, t, None) for t in ts] for j, ts in traces.items() if ts}


def characteristics(disc: int, order: int) -> Iterator[int]:
    """
    Yield by size the primes over which this many points may occur.

    Either π − 1 has the norm ``order``, or the curve is supersingular and has p + 1 points.
    """
    pairs = norm_solutions(disc, factors_of_norm(order, "the order", "give the field too"))
    candidates = sorted({order + 1 + s for s, _ in pairs} | {order - 1})
    return (p for p in progress(candidates, "fields") if p > 3 and ZZ(p).is_pseudoprime())


def _usable(disc: int, t: int, v: int, form: str) -> Frobenius | None:
    """Return (t + v√Δ)/2, if it has an odd norm and allows the form."""
    q, rest = divmod(t * t - v * v * disc, 4)
    found = Frobenius(disc, q, t, v)
    return found if not rest and q % 2 and found.order and found.allows(form) else None


def cofactors(disc: int, form: str) -> list[int]:
    """List by size the powers of 2 in the orders that occur. No other prime can be forced."""
    residues = filter(None, (_usable(disc, t, v, form) for t in range(64) for v in range(32)))
    return sorted({each.order & -each.order for each in residues})


def with_cofactor(disc: int, bits: int, form: str, cofactor: int) -> Iterator[Frobenius]:
    """Search the primes of this size, from the top, for a prime order times the cofactor."""

    def candidates() -> Iterator[Frobenius | None]:
        tops = {v: isqrt(n) for v in range(1, 97) if (n := (4 << bits) + v * v * disc) >= 0}
        for step in count():
            tops = {v: t for v, t in tops.items() if t > step}
            if not tops:
                return
            for v, t in tops.items():
                yield from (_usable(disc, sign * (t - step), v, form) for sign in (1, -1))

    small = int(prod(pari.primes([3, 500 if bits > 16 else 2])))
    for each in progress(filter(None, candidates()), "fields"):
        r, rest = divmod(each.order, cofactor)
        if (
            not rest
            and each.q.bit_length() == bits
            and gcd(each.q * r, small) == 1
            and all(n > 3 and ZZ(n).is_pseudoprime() for n in (each.q, r))
            and splits(disc, each.q)
        ):
            yield each


def with_least_cofactor(disc: int, bits: int, form: str) -> Frobenius:
    """Return Frobenius over the first field of the search."""
    for found in with_cofactor(disc, bits, form, cofactors(disc, form)[0]):
        return found
    raise ValueError(f"found no such field of {bits} bits for the discriminant {disc}; give more")


_CHUNK = 40_000
_QUICK_SUPERSINGULAR = 10**6
_NEAR = 10  # times the limit; past that, a higher limit would not help

_FEW_DIVISORS = 64

# Returns the first fundamental −d in a range of which n may be a norm, or 0. Genus theory spares
# most of the square roots: each prime discriminant that divides −d must be a square modulo n, and
# no inert prime has an odd exponent in n. With ``solve``, the norm equation decides the rest.
_NEXT_DISCRIMINANT = pari(
    "(start, end, step, n, factors, solve) -> my(f); forstep(d = start, end, step,"
    " if(kronecker(-d, n) < 0 || !isfundamental(-d), next); f = factor(d >> valuation(d, 2))[, 1];"
    " for(i = 1, #f, if(kronecker(f[i] * (-1)^(f[i] \\ 2), n) < 0, next(2)));"
    " for(i = 1, #factors~, if(factors[i, 2] % 2 && kronecker(-d, factors[i, 1]) < 0, next(2)));"
    " if(!solve || #qfbsolve(Qfb(1, d % 2, (d + 3) \\ 4), [n, factors], 2), return(d))); 0"
)


def subgroup_hint(cofactor: int) -> str:
    """Return the clause of an error for an order that divides a possible number of points."""
    return f"; if that is the order of a subgroup, multiply it by the cofactor {brief(cofactor)}"


def _outside_hasse(q: int, order: int) -> ValueError:
    """Return the error for this order. If just one multiple of it is inside, name that."""
    width = isqrt(4 * q)
    cofactor = (q + 1 + width) // order
    is_alone = (cofactor - 1) * order < q + 1 - width <= cofactor * order
    hint = subgroup_hint(cofactor) if is_alone else ""
    return ValueError(f"no curve has {brief(order)} points: that is outside Hasse's interval{hint}")


def discriminants_of_order(p: int, q: int, order: int) -> list[int]:
    """
    List the discriminants to try for a field and an order: that of the field of Frobenius.

    A supersingular curve holds many orders, so small ones follow.
    """
    t = q + 1 - order
    if (n := 4 * q - t * t) < 0:
        raise _outside_hasse(q, order)
    if t % p == 0:
        small = (-d for d in count(3) if pari(-d).isfundamental() and kronecker(-d, p) < 1)
        own = [int(fundamental_discriminant(-n))] if n and p < _QUICK_SUPERSINGULAR else []
        return own + list(islice(small, 40))
    # A prime factor within the limit is found, so what is left must be a square.
    disc = field_of_factors(small_factors(n))
    if -disc > _NEAR * limit("descent"):
        raise ValueError(
            "the discriminant of a curve with that order is out of reach of the CM method: "
            f"4q - t^2 was not found to be a square times a number up to {limit('descent')}"
        )
    return [-within("descent", -disc, "give another order")]


def with_norm(n: int, factors: dict[int, int], odd: bool, bound: int) -> Iterator[tuple[int, int]]:
    """
    Yield the fundamental discriminants and traces of the numbers of norm n, given its factors.

    If n and the trace are to be ``odd``, the discriminant is 5 modulo 8.
    """
    end, own = min(bound, 4 * n), pari(matrix(ZZ, len(factors), 2, sorted(factors.items())))
    step = 8 if odd else 1
    # PARI tries each divisor of n. Where they are many, the limit of ``norm_solutions`` must apply.
    solve = int(prod(e + 1 for e in factors.values()) <= _FEW_DIVISORS)
    for start in progress(range(3, end + 1, _CHUNK), "discriminants"):
        last, d = min(start + _CHUNK - 1, end), start - step
        while d := int(_NEXT_DISCRIMINANT(d + step, last, step, n, own, solve)):
            yield from ((-d, t) for t in sorted({t for t, _ in norm_solutions(-d, factors)}))
