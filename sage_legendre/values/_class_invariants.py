"""
Weber's class invariants at √−m: the smallest numbers from which λ's polynomial follows.

The invariants are Weber's, and each is an algebraic integer. Their conjugates are the values at
one of Schertz's N-systems of forms, for N = 48.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from .._algebra.conjugates import integral_polynomial
from .._runtime.progress import progress
from .._runtime.sage_names import ZZ, ComplexBall, ComplexBallField, Parent, Polynomial, kronecker
from ..points import _forms
from ..points._forms import Form


class _Invariant(NamedTuple):
    """The number w^power/√2^roots, where w is Weber's f for odd m, and f₁ for even m."""

    power: int
    roots: int

    def at(self, form: Form, m: int, precision: int) -> ComplexBall:
        """Return the conjugate for a class of discriminant −4m."""
        a, b, c = _forms.with_first_coefficient_prime_to(form, 6)
        tau = _forms.tau_ball(_translated((a, b, c)), precision + 4 * a.bit_length())
        # f₁(τ) = η(τ/2)/η(τ), and f(τ) = η((τ + 1)/2)/(ζ₄₈·η(τ)).
        top = ((tau + m % 2) / 2).modular_eta()
        if m % 2:
            top *= (-tau.parent().one() / 24).exppii()
        value = (top / tau.modular_eta()) ** self.power / _root_of_two(tau.parent()) ** self.roots
        return ComplexBallField(precision)(kronecker(2, a) ** self.roots * value)


@lru_cache(8)
def _root_of_two(field: Parent) -> ComplexBall:
    return field(2).sqrt()


def _translated(form: Form) -> Form:
    """Translate τ so that 96 divides the middle coefficient."""
    return _forms.act((1, form[1] // 2 * pow(form[0], -1, 48) % 48, 0, 1), form)


def _least_invariant(m: int) -> _Invariant:
    """Choose by m modulo 8. If 3 divides m, only the cube lies in the ring class field."""
    power, roots = ((8, 0), (2, 1), (2, 1), (1, 0), (4, 3), (4, 2), (2, 1), (1, 1))[m % 8]
    return _Invariant(power, roots) if m % 3 else _Invariant(3 * power, 3 * roots)


def _with_roots_raised(f: Polynomial, prime: int) -> Polynomial:
    """Square or cube the roots of a polynomial, by Graeffe's method."""
    x = f.parent().gen()
    parts = [f.parent()(f.list()[i::prime]) for i in range(prime)]
    if prime == 2:
        return parts[0] ** 2 - x * parts[1] ** 2
    a, b, c = parts
    return a**3 + x * (b * (b**2 - 3 * a * c) + x * c**3)


def polynomial_of_24th_power(m: int) -> Polynomial:
    """Return the product of x − w²⁴ over the classes of discriminant −4m, up to a constant."""
    invariant = _least_invariant(m)
    forms = [form for form in _forms.reduced_forms(-4 * m) if form[1] >= 0]
    real = {(a, b, c) for a, b, c in forms if b in (0, a) or a == c}

    def conjugates(precision: int) -> tuple[list[ComplexBall], list[ComplexBall]]:
        values = {form: invariant.at(form, m, precision) for form in progress(forms, "conjugates")}
        return [values[f] for f in forms if f in real], [values[f] for f in forms if f not in real]

    f = integral_polynomial(conjugates)
    exponent = 24 // invariant.power
    for prime, count in ZZ(exponent).factor():
        for _ in range(count):
            f = _with_roots_raised(f, prime)
    shift, degree = invariant.roots * exponent // 2, f.degree()
    return f.parent()([c << shift * (degree - i) for i, c in enumerate(f.list())])
