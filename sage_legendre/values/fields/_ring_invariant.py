"""
The search for a small generator of a ring class field.

The candidates are algebraic integers of three families: Weber's invariants, double quotients of η,
and sums of square roots. The *gain* of a candidate predicts how many times shorter its polynomial
is than that of j. Theory only suggests the candidates, and each is proven before it is returned.
All choices are made in exact arithmetic, so the answer is always the same.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from math import gcd
from typing import NamedTuple

from ..._runtime.sage_names import ZZ, Algebraic, Integer, QQbar, fundamental_discriminant, pari
from ...points import _forms
from ...points._forms import Form
from .._qqbar.cm_value import cm_value
from ..arithmetic._from_qqbar import formula_of
from ..galois._class_invariants import least_invariant, normalised_form
from ..galois._minimal_polynomials import radicand_of
from ..galois._modular_functions import name_of_quotient
from ._ring_membership import generates_ring_class_field

_GAIN_OF_WEBER = 72  # that of f itself
_LARGEST_PRIME = 2000  # in a double quotient
_SMALLER_PRIMES = 12  # how many primes are tried as the smaller of a pair
_PAIRS_TRIED = 8

# Predictions are rough in a low degree. There, and between close gains, the polynomials decide.
_ALL_COMPARED_UP_TO = 48
_CLOSE_GAINS = Fraction(5, 4)


class _Candidate(NamedTuple):
    """A number that is likely to generate the field: its ``gain``, and how to ``build`` it."""

    gain: Fraction
    build: Callable[[], Algebraic]


def _is_own_inverse(form: Form) -> bool:
    """Tell whether the class of a reduced quadratic form has the order 1 or 2."""
    a, b, c = form
    return b in (0, a) or a == c


# Weber's invariants


def _weber_invariant(m: int) -> Algebraic:
    """Return Weber's least class invariant at √−m."""
    power, roots = least_invariant(m)
    weber = cm_value("f" if m % 2 == 1 else "f1", (1, 0, m))
    return weber**power / QQbar(2).sqrt() ** (roots % 2) / 2 ** (roots // 2)


def _weber_trace(m: int, sign: int) -> Algebraic:
    """
    Return an integral trace of z^sign to the ring class field of −m ≡ 5 mod 8.

    Here z is the least invariant at √−m. It is cubic over that field, and is f(√−m), which is ∛2
    times a unit, or the cube of that. As 2 is unramified, the traces of f/2 and 1/f are integral.
    """
    power = least_invariant(m).power
    c = (m + 1) // 4
    forms_over_identity = [(1, 0, m), (4, 2, c), (4, -2, c)]
    values = [cm_value("f", normalised_form(form)) for form in forms_over_identity]
    trace = sum(value ** (sign * power) for value in values)
    if sign > 0:
        return trace / 2
    return 2 * trace if power == 3 else trace


def _weber_candidates(disc: int) -> list[_Candidate]:
    """List the candidates from Weber's functions, the best first. All are real."""
    m = radicand_of(disc)
    gain = Fraction(_GAIN_OF_WEBER, least_invariant(m).power)
    if disc % 8 != 5:
        return [_Candidate(gain, partial(_weber_invariant, m))]
    # If one of three conjugates has the size X², the other two have the size 1/X.
    return [
        _Candidate(2 * gain / 3, partial(_weber_trace, m, -1)),
        _Candidate(gain / 3, partial(_weber_trace, m, 1)),
    ]


# Double quotients of η


def _nonprincipal_primes(disc: int) -> dict[int, Form]:
    """Return the small primes under invertible ideals that are not principal, with such a class."""
    conductor = _forms.conductor(disc)
    classes = {}
    for p in map(int, pari.primes([2, _LARGEST_PRIME])):
        if conductor % p != 0 and pari.kronecker(disc, p) >= 0:
            (a, b, c), _ = _forms.reduce(_forms.from_pari(pari(disc).qfbprimeform(p)))
            if a > 1:
                classes[p] = a, abs(b), c
    return classes


def _has_cube_root(disc: int, p: int, q: int) -> bool:
    """Tell whether the double quotient is invariant as soon as its cube is, provided that 3 | b."""
    return disc * p * q % 3 != 0


def _double_quotient(disc: int, p: int, q: int) -> Algebraic:
    """Return η(τ/p)·η(τ/q)/(η(τ)·η(τ/pq)), at a form (1, b, c) in which pq divides c."""
    root_modulo_p = next(b for b in range(2 * p) if (b * b - disc) % (4 * p) == 0)
    lifts = range(root_modulo_p, 2 * p * q, 2 * p)
    b = next(b for b in lifts if (b * b - disc) % (4 * p * q) == 0)
    while b % 3 != 0 and _has_cube_root(disc, p, q):
        b += 2 * p * q
    numerator = [(1, p, 2)] if p == q else [(1, p, 1), (1, q, 1)]
    terms = ((1, 1, -1), *numerator, (1, p * q, -1))
    return cm_value(name_of_quotient(terms), (1, b, (b * b - disc) // 4))


def _product_of_classes(first: Form, second: Form) -> Form:
    """Return the reduced composite of two quadratic forms."""
    return _forms.from_pari(pari.Qfb(*first) * pari.Qfb(*second))


def _eta_candidates(disc: int, forms: list[Form], real: bool) -> list[_Candidate]:
    """
    List the most promising of Schertz's double quotients, the best first. They are units.

    ``forms`` are the reduced forms. A quotient has a ``real`` conjugate if the product of its two
    prime ideals is in a square class.
    """
    classes = _nonprincipal_primes(disc)
    squares = {_product_of_classes(form, form) for form in forms} if real else set()

    def is_suitable(p: int, q: int) -> bool:
        """Tell whether the quotient for these primes should lie in the field, and generate it."""
        modulus = 8 if _has_cube_root(disc, p, q) else 24
        if p > q or (p - 1) * (q - 1) % modulus != 0 or (p == q and disc % p == 0):
            return False
        if _is_own_inverse(classes[p]) and _is_own_inverse(classes[q]):
            return classes[p] == classes[q]  # otherwise their product fixes the quotient
        return not real or _product_of_classes(classes[p], classes[q]) in squares

    def gain(p: int, q: int) -> Fraction:
        """Return the index of Γ⁰(pq), over the degree of the quotient as a function."""
        index = p * (p + 1) if p == q else (p + 1) * (q + 1)
        return Fraction(12 * index, (p - 1) * (q - 1))

    candidates = [
        _Candidate(gain(p, q), partial(_double_quotient, disc, p, q))
        for p in list(classes)[:_SMALLER_PRIMES]
        for q in classes
        if is_suitable(p, q)
    ]
    candidates.sort(key=lambda candidate: -candidate.gain)
    return candidates[:_PAIRS_TRIED]


# Square roots


def _genus_radicands(disc: int, real: bool) -> list[int]:
    """
    List the least squarefree integers whose roots generate the genus field over K, independently.

    That field holds √d whenever d and disc/d are both discriminants. With ``real``, each d > 0.
    """
    signs = (1,) if real else (-1, 1)
    divisors = (sign * int(d) for d in ZZ(disc).divisors() for sign in signs)
    in_field = {1, int(ZZ(disc).squarefree_part())}
    radicands = []
    for d in divisors:
        radicand = int(ZZ(d).squarefree_part())
        if d % 4 < 2 and disc // d % 4 < 2 and radicand not in in_field:
            radicands.append(radicand)
            in_field |= {radicand * r // gcd(radicand, r) ** 2 for r in in_field}
    return radicands


def _genus_generator(disc: int, real: bool) -> Algebraic:
    """Return a sum of quadratic integers that generates the genus field over K."""
    radicands = _genus_radicands(disc, real)
    maximal_order = _forms.principal_form(int(fundamental_discriminant(disc)))
    # The empty quotient of η is 1. Through it, the sum is a number of the CM points of K.
    one = cm_value(name_of_quotient(()), maximal_order)
    if not radicands:
        return one
    whole_roots = [QQbar(d).sqrt() for d in radicands if d % 4 != 1]
    half_roots = [QQbar(d).sqrt() / 2 for d in radicands if d % 4 == 1]
    total = sum(whole_roots + half_roots)
    if len(half_roots) % 2 == 1:  # each (±1 + √d)/2 is integral, and the signs alternate
        total += QQbar(1) / 2
    return one * total


# The search


def _first_generator(
    candidates: Iterable[_Candidate], disc: int
) -> tuple[Fraction, Algebraic] | None:
    """Return the gain and the value of the first of the ``candidates`` that is proven, if any."""
    for candidate in candidates:
        value = candidate.build()
        if generates_ring_class_field(formula_of(value), disc):
            return candidate.gain, value
    return None


def _height(value: Algebraic) -> Integer:
    """Return the largest absolute value of a coefficient of an algebraic integer's polynomial."""
    return max(abs(ZZ(coefficient)) for coefficient in value.minpoly())


def ring_class_invariant(disc: int, real: bool = False) -> Algebraic:
    """
    Return a small algebraic integer, made from CM values, that generates the ring class field.

    It is proven to generate the field of ``disc`` over K. With ``real``, only numbers that have a
    real conjugate are tried, and that conjugate generates Q(j).
    """
    disc = int(disc)
    if disc % 32 == 4:  # 2 splits, and the order of half the conductor has the same field
        disc //= 4
    forms = _forms.reduced_forms(disc)
    families = []
    if len(forms) > 1:
        families += [_weber_candidates(disc), _eta_candidates(disc, forms, real)]
    if all(map(_is_own_inverse, forms)):  # then the ring class field is the genus field
        gain = Fraction(_GAIN_OF_WEBER)  # no prediction is needed in so low a degree
        families.append([_Candidate(gain, partial(_genus_generator, disc, real))])

    generators: dict[int, Algebraic] = {}  # by the position of the family
    least_gain = Fraction(0)
    by_gain = sorted((-family[0].gain, i) for i, family in enumerate(families) if family)
    for _, position in by_gain:
        promising = (each for each in families[position] if each.gain >= least_gain)
        found = _first_generator(promising, disc)
        if found is not None:
            gain, generators[position] = found
            if len(forms) > _ALL_COMPARED_UP_TO:
                least_gain = max(least_gain, gain / _CLOSE_GAINS)
    contenders = [generators[position] for position in sorted(generators)]
    if not contenders:
        return cm_value("j", forms[0])
    return contenders[0] if len(contenders) == 1 else min(contenders, key=_height)
