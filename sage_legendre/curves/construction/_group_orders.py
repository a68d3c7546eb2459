"""
The discriminants, fields and group orders that fit together, found before any curve is.

Let a curve over GF(q) have an endomorphism ring of discriminant Δ. Its Frobenius is an element
π = (t + v√Δ)/2 of norm q, and its group of points is that ring modulo π − 1.

In this module ``order`` is a number of points, and ``form`` is the shape of the curve's equation,
one of ``CURVE_FORMS``.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice
from math import gcd, isqrt
from typing import NamedTuple

from ..._runtime.arguments import check_limit, limit, quote
from ..._runtime.progress import progress
from ..._runtime.sage_names import ZZ, fundamental_discriminant, kronecker, matrix, pari, prod
from ...points import _forms
from ...points._norms import factors_of_norm, field_within_bound, norm_solutions

CURVE_FORMS = ("weierstrass", "legendre", "montgomery", "edwards")
_TORSION_NEEDED = {
    "legendre": "three points of order 2, two of whose x-coordinates differ by a square",
    "montgomery": "a point of order 4, on the curve or its twist",
    "edwards": "a point of order 4, on the curve or its twist",
}

_LARGEST_V = 96  # in the search for a field of a given size
_SIEVE_BOUND = 500  # the odd primes up to this are tried before a test of primality
_UNSIEVED_BITS = 16  # in a field of up to this size, the order may be one of those primes

_QUICK_SUPERSINGULAR = 10**6  # below this characteristic, the field of Frobenius is tried first
_SMALL_DISCRIMINANTS = 40  # how many are tried for a supersingular curve
_FAR_PAST_LIMIT = 10  # times the limit; past that, a higher limit would not help

_DISCRIMINANTS_PER_STEP = 40_000  # in one task, or between two reports of progress
_FEW_DIVISORS = 64

# Returns the first d in a range for which −d is fundamental and n may be a norm, or 0. Genus theory
# spares most of the square roots. With ``solve``, the norm equation decides the rest.
_NEXT_DISCRIMINANT = pari(
    "(start, end, step, n, factors, solve) -> my(f); forstep(d = start, end, step,"
    " if(kronecker(-d, n) < 0 || !isfundamental(-d), next); f = factor(d >> valuation(d, 2))[, 1];"
    # Each prime discriminant that divides −d must be a square modulo n.
    " for(i = 1, #f, if(kronecker(f[i] * (-1)^(f[i] \\ 2), n) < 0, next(2)));"
    # No inert prime has an odd exponent in n.
    " for(i = 1, #factors~, if(factors[i, 2] % 2 && kronecker(-d, factors[i, 1]) < 0, next(2)));"
    " if(!solve || #qfbsolve(Qfb(1, d % 2, (d + 3) \\ 4), [n, factors], 2), return(d))); 0"
)


class NoCurve(ValueError):
    """The arguments are valid, but no curve has the properties that they ask for."""


class FrobeniusElement(NamedTuple):
    """
    The Frobenius of a curve over GF(q), as the number (t + v√Δ)/2, where Δ is ``disc``.

    On a supersingular curve it can lie outside the ring of discriminant Δ. Then v is ``None``.
    """

    disc: int
    q: int
    t: int
    v: int | None

    @property
    def order(self) -> int:
        """The number of points of a curve with this Frobenius."""
        return self.q + 1 - self.t

    def _acts_as(self, scalar: int, n: int) -> bool:
        """Tell whether Frobenius is known to act on the n-torsion as the integer ``scalar``."""
        if self.v is None or self.v % n != 0:
            return False
        return (self.t - 2 * scalar - self.v * self.disc) % (2 * n) == 0

    def allows_form(self, form: str) -> bool:
        """
        Tell whether a curve with this Frobenius has a model in the ``form``.

        Where v is ``None``, test only that 4 divides the number of points.
        """
        if form == "weierstrass":
            return True
        if self.order % 4 != 0:
            return False
        if self.v is None:
            return True
        has_all_two_torsion = self._acts_as(1, 2)
        if form == "legendre":
            # If no difference of two roots of the cubic is a square, the twist has all of E[4].
            return has_all_two_torsion and not self._acts_as(-1, 4)
        return self.q % 4 == 1 or not has_all_two_torsion or self.order % 8 == 0

    def allows_edwards(self, is_square: bool) -> bool:
        """
        Tell whether an Edwards model may have a coefficient a that ``is_square``, or is not.

        A square gives a point of order 4 on the curve, and any other a gives one on its twist.
        """
        order = self.order if is_square else self.q + 1 + self.t
        divisor = 8 if self._acts_as(1, 2) else 4
        return order % divisor == 0


def missing_form_error(form: str) -> NoCurve:
    """Return the error for curves that lack the torsion points which the ``form`` needs."""
    return NoCurve(
        f"the form {form} needs {_TORSION_NEEDED[form]}, which such a curve does not have"
    )


def small_field_error(disc: int, degree: int) -> NoCurve:
    """Return the error for a discriminant that needs an extension of this ``degree``."""
    return NoCurve(
        f"no curve over this field has the discriminant {disc}; "
        f"its extension of degree {degree} has one"
    )


def subgroup_hint(cofactor: int) -> str:
    """Return the clause of an error for an order that divides a possible number of points."""
    return f"; if that is the order of a subgroup, multiply it by the cofactor {quote(cofactor)}"


def _hasse_error(q: int, order: int) -> ValueError:
    """Return the error for an ``order`` outside Hasse's interval, with a hint at a cofactor."""
    lowest = q + 1 - isqrt(4 * q)
    highest = q + 1 + isqrt(4 * q)
    cofactor = highest // order
    just_one_multiple_inside = (cofactor - 1) * order < lowest <= cofactor * order
    hint = subgroup_hint(cofactor) if just_one_multiple_inside else ""
    return ValueError(f"no curve has {quote(order)} points: that is outside Hasse's interval{hint}")


def splits(disc: int, p: int) -> bool:
    """Tell whether the prime p splits in Q(√disc), so that the curves are ordinary."""
    return bool(kronecker(fundamental_discriminant(disc), p) == 1)


def _genus_character_is_negative(disc: int, p: int) -> bool:
    """Tell whether (d/p) = −1 for some d such that d and disc/d are both 0 or 1 modulo 4."""
    factors = (d for d in ZZ(disc).divisors() if d % 4 < 2 and (disc // d) % 4 < 2)
    return any(kronecker(d, p) < 0 for d in factors)


def _ideal_class_order(disc: int, p: int, n: int) -> int:
    """Return the order in the class group of ``disc`` of the n-th power of a prime above p."""
    ideal = pari(disc).qfbprimeform(p) ** n
    principal = pari(disc).qfbprimeform(1)
    divisors = ZZ(_forms.class_number(disc)).divisors()
    return next(k for k in divisors if (ideal**k).qfbred() == principal)


def frobenius_elements(disc: int, p: int, n: int) -> list[FrobeniusElement]:
    """List what Frobenius can be for the discriminant over GF(pⁿ), or raise ``NoCurve``."""
    q = p**n
    is_ordinary = splits(disc, p)
    if is_ordinary and disc % p == 0:
        raise NoCurve(
            f"the characteristic divides the conductor of {disc} and splits, so no curve has that "
            f"ring; the discriminant {disc // p**2} is its reduction"
        )
    if not is_ordinary and n % 2 == 1:
        # Past Δ², the values of j stay distinct, and genus theory tells whether one is rational.
        if p > disc**2 and _genus_character_is_negative(disc, p):
            raise small_field_error(disc, 2)
        return [FrobeniusElement(disc, q, 0, None)]
    if not is_ordinary and disc < -4:  # Frobenius is the integer ±√q
        return [FrobeniusElement(disc, q, sign * 2 * isqrt(q), 0) for sign in (1, -1)]
    elements = [
        FrobeniusElement(disc, q, t, v)
        for t, v in norm_solutions(disc, {p: n})
        if t % p != 0 or not is_ordinary
    ]
    if not elements:
        raise small_field_error(disc, _ideal_class_order(disc, p, n))
    return elements


def frobenius_of_extra_twists(disc: int, p: int, n: int) -> dict[int, list[FrobeniusElement]]:
    """
    Return, by j, what Frobenius can be on the further supersingular twists with j = 0 or 1728.

    The field is GF(pⁿ). The endomorphism ring of such a curve holds both the ring of discriminant
    ``disc`` and a root of unity, which by Kaneko's bound needs p ≤ |Δ|.
    """
    if splits(disc, p) or n % 2 == 1 or disc >= -4 or p > -disc:
        return {}
    q = p**n
    by_j = {}
    if p % 3 == 2:
        by_j[0] = [FrobeniusElement(disc, q, t, None) for t in (isqrt(q), -isqrt(q))]
    if p % 4 == 3:
        by_j[1728 % p] = [FrobeniusElement(disc, q, 0, None)]
    return by_j


def primes_for_order(disc: int, order: int) -> Iterator[int]:
    """
    Yield by size the primes over which a curve of the discriminant may have ``order`` points.

    Either π − 1 has the norm ``order``, or the curve is supersingular and has p + 1 points.
    """
    factors = factors_of_norm(order, "the order", "give the field too")
    candidates = {order + 1 + trace for trace, _ in norm_solutions(disc, factors)}
    candidates.add(order - 1)
    return (p for p in progress(sorted(candidates), "fields") if p > 3 and ZZ(p).is_pseudoprime())


def _frobenius_if_usable(disc: int, t: int, v: int, form: str) -> FrobeniusElement | None:
    """Return (t + v√Δ)/2 if it is not 1, has an odd norm and allows the form, else ``None``."""
    q, remainder = divmod(t * t - v * v * disc, 4)
    if remainder != 0 or q % 2 == 0:
        return None
    frobenius = FrobeniusElement(disc, q, t, v)
    return frobenius if frobenius.order != 0 and frobenius.allows_form(form) else None


def possible_cofactors(disc: int, form: str) -> list[int]:
    """
    List by size the exact powers of 2 in the orders of curves of this discriminant and form.

    They are read from t modulo 64 and v modulo 32. No other prime can be forced into the order.
    """
    cofactors = set()
    for t in range(64):
        for v in range(32):
            frobenius = _frobenius_if_usable(disc, t, v, form)
            if frobenius is not None:
                cofactors.add(frobenius.order & -frobenius.order)  # its lowest set bit
    return sorted(cofactors)


def _frobenius_candidates(disc: int, bits: int, form: str) -> Iterator[FrobeniusElement]:
    """Yield the usable (t + v√Δ)/2 with a small v, as their norms go down from 2^bits."""
    largest_traces = {}
    for v in range(1, _LARGEST_V + 1):
        square = (4 << bits) + v * v * disc
        if square >= 0:
            largest_traces[v] = isqrt(square)
    for step in range(max(largest_traces.values(), default=0)):
        for v, largest_trace in largest_traces.items():
            t = largest_trace - step
            if t <= 0:
                continue
            for trace in (t, -t):
                frobenius = _frobenius_if_usable(disc, trace, v, form)
                if frobenius is not None:
                    yield frobenius


def frobenius_with_cofactor(
    disc: int, bits: int, form: str, cofactor: int
) -> Iterator[FrobeniusElement]:
    """
    Yield the Frobenius of ordinary curves whose order is a prime times the ``cofactor``.

    The curves have this discriminant and form. Their prime fields have this many ``bits``, and are
    searched from the top.
    """
    sieve_bound = _SIEVE_BOUND if bits > _UNSIEVED_BITS else 2
    small_primes_product = int(prod(pari.primes([3, sieve_bound])))
    for frobenius in progress(_frobenius_candidates(disc, bits, form), "fields"):
        r, remainder = divmod(frobenius.order, cofactor)
        if (
            remainder == 0
            and frobenius.q.bit_length() == bits
            and gcd(frobenius.q * r, small_primes_product) == 1
            and all(n > 3 and ZZ(n).is_pseudoprime() for n in (frobenius.q, r))
            and splits(disc, frobenius.q)
        ):
            yield frobenius


def frobenius_with_least_cofactor(disc: int, bits: int, form: str) -> FrobeniusElement:
    """Return the first result of ``frobenius_with_cofactor`` for the least possible cofactor."""
    least_cofactor = possible_cofactors(disc, form)[0]
    for frobenius in frobenius_with_cofactor(disc, bits, form, least_cofactor):
        return frobenius
    raise ValueError(f"found no such field of {bits} bits for the discriminant {disc}; give more")


def discriminants_for_order(p: int, q: int, order: int, limit_name: str) -> list[int]:
    """
    List the discriminants to try for ``order`` points over GF(q), whose characteristic is p.

    For an ordinary curve there is one: that of the field which Frobenius generates. It must be
    within the named limit. The ring of a supersingular curve holds many quadratic rings, so small
    discriminants are listed too.
    """
    trace = q + 1 - order
    n = 4 * q - trace * trace
    if n < 0:
        raise _hasse_error(q, order)
    if trace % p == 0:
        discs = []
        if n != 0 and p < _QUICK_SUPERSINGULAR:
            discs.append(int(fundamental_discriminant(-n)))
        not_split = (-d for d in count(3) if pari(-d).isfundamental() and kronecker(-d, p) < 1)
        return discs + list(islice(not_split, _SMALL_DISCRIMINANTS))
    disc = field_within_bound(n, limit(limit_name))
    if -disc > _FAR_PAST_LIMIT * limit(limit_name):
        raise ValueError(
            "the discriminant of a curve with that order is out of reach of the CM method: "
            f"4q - t^2 was not found to be a square times a number up to {limit(limit_name)}"
        )
    return [-check_limit(limit_name, -disc, "give another order")]


class NormSieve(NamedTuple):
    """Sifts every ``step``-th d up to ``end`` for those where n may be a norm from Q(√−d)."""

    n: int
    factors: dict[int, int]
    step: int
    end: int

    def range_starts(self) -> range:
        """Return the first d of each range."""
        return range(3, self.end + 1, _DISCRIMINANTS_PER_STEP)

    def survivors(self, start: int) -> Iterator[int]:
        """Yield by size the d that pass, in the range that begins at ``start``."""
        factor_matrix = pari(matrix(ZZ, len(self.factors), 2, sorted(self.factors.items())))
        # PARI tries each divisor of n. Of many, the limit of ``norm_solutions`` must take care.
        divisor_count = prod(exponent + 1 for exponent in self.factors.values())
        solve = 1 if divisor_count <= _FEW_DIVISORS else 0
        last = min(start + _DISCRIMINANTS_PER_STEP - 1, self.end)
        while d := int(_NEXT_DISCRIMINANT(start, last, self.step, self.n, factor_matrix, solve)):
            yield d
            start = d + self.step
