"""
Weber's class invariants at √−m: the smallest numbers from which the polynomial of λ follows.

Let w be Weber's f(√−m) for odd m, and f₁(√−m) for even m. The *least invariant* is the least power
of w, divided by a power of √2, that lies in the ring class field. It is an algebraic integer, with
one conjugate for each class of quadratic forms of the discriminant −4m.
"""

from __future__ import annotations

import cmath
import copy
import math
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple, TypeVar, cast

from ..._algebra.balls import (
    root_of_unity,
    root_of_unity_exponent,
    rotated_into,
    sign_of,
    times_root_of_unity,
)
from ..._algebra.from_conjugates import integral_polynomial
from ..._algebra.modular_balls import weber_triple
from ..._algebra.polynomials import with_roots_raised, with_roots_scaled
from ..._runtime.progress import progress
from ..._runtime.sage_names import ComplexBall, Polynomial, pari
from ...points import _forms
from ...points._forms import Form
from ._eta_table import EtaTable, TabledQuotient, eta_chain_ideal, eta_table
from ._group import artin_action
from ._reciprocity import LEVEL, MINUS_ONE, Monomial, complex_conjugate, reduced_monomial
from ._triple_chains import NEWTON_FROM, TripleChains, TwistedMonomial, chain_ideal
from ._two_isogeny_chains import TwoIsogenyChains, class_above_two

# The precision from which conjugates are found along 2-isogenies. Below it, η is as quick as the
# square roots that replace it.
_CHAINED_FROM = 1200
_SIGN_BITS = 128  # the precision of a ball that identifies a sign or a root of unity

_Number = TypeVar("_Number")


class InvariantExponents(NamedTuple):
    """The exponents in the least invariant w^power/√2^roots."""

    power: int
    roots: int


_EXPONENTS_MODULO_8 = {
    0: InvariantExponents(8, 0),
    1: InvariantExponents(2, 1),
    2: InvariantExponents(2, 1),
    3: InvariantExponents(1, 0),
    4: InvariantExponents(4, 3),
    5: InvariantExponents(4, 2),
    6: InvariantExponents(2, 1),
    7: InvariantExponents(1, 1),
}


def least_invariant(m: int) -> InvariantExponents:
    """
    Return the exponents in the least invariant w^power/√2^roots at √−m.

    They depend on m modulo 8. If 3 divides m, only the cube lies in the ring class field.
    """
    exponents = _EXPONENTS_MODULO_8[m % 8]
    if m % 3 == 0:
        return InvariantExponents(3 * exponents.power, 3 * exponents.roots)
    return exponents


def factor_of_24th_power(m: int) -> int:
    """
    Return the integer c such that c·z^(24/power) is f(√−m)²⁴, or −f₁(√−m)²⁴ for an even m.

    Here z = w^power/√2^roots is the least invariant.
    """
    power, roots = least_invariant(m)
    sign = 1 if m % 2 else -1
    return sign << (12 * roots // power)


def normalised_form(form: Form) -> Form:
    """Return an equivalent of a form of even discriminant, with a prime to 6 and 96 dividing b."""
    return _forms.with_middle_coefficient(form, 0, LEVEL)


def _conjugate_at_class(m: int, form: Form) -> TwistedMonomial:
    """
    Return √2^roots times the conjugate of the least invariant for the class of ``form``.

    Up to the sign that √2^roots takes, this is w^power at the ``normalised_form``.
    """
    power, roots = least_invariant(m)
    a, b, c = normalised_form(form)
    exponents = (power, 0, 0, 0, 0) if m % 2 else (0, power, 0, 0, 0)
    # An ideal of norm ±3 mod 8 sends √2 to −√2.
    twist = MINUS_ONE if roots % 2 == 1 and a % 8 in (3, 5) else 0
    return reduced_monomial((a, b, c), exponents, twist)


def _rough_logarithm(m: int, conjugate: TwistedMonomial) -> complex:
    """
    Return roughly the logarithm of ``conjugate``/√2^roots, a conjugate of the least invariant.

    It comes from the first factors of the q-products, and is used only to set a precision.
    """
    twist, monomial = conjugate
    a, b, c = monomial.form
    f, f1, f2, _, _ = monomial.exponents
    log_q = math.pi * complex(-math.sqrt(4 * a * c - b * b), -b) / (2 * a)  # this is πiτ
    q = cmath.exp(log_q)
    logarithm = cmath.log((1 + q) ** f * (1 - q) ** f1) + (2 * f2 - f - f1) * log_q / 24
    logarithm += f2 * (math.log(2) / 2 + q * q)
    return logarithm + 2j * math.pi * twist / LEVEL - least_invariant(m).roots * math.log(2) / 2


def _invariant_ball(m: int, conjugate: TwistedMonomial, precision: int) -> ComplexBall:
    """Return a ball around ``conjugate``/√2^roots, a conjugate of the least invariant at √−m."""
    twist, monomial = conjugate
    return _over_powers_of_root_two(m, times_root_of_unity(monomial.ball(precision), twist, LEVEL))


def _over_powers_of_root_two(m: int, z: ComplexBall) -> ComplexBall:
    """Return z/√2^roots, for the exponent in the least invariant at √−m."""
    roots = least_invariant(m).roots
    if roots % 2 == 1:
        z *= root_of_unity(1, 8, z.parent()).real()  # which is 1/√2
    return z >> (roots // 2)


def _principal_triple(m: int) -> tuple[TwistedMonomial, ...]:
    """
    Return the three conjugates of the least invariant over the principal class of −m ≡ 5 mod 8.

    With τ = (−1 + √−m)/2, they belong to the points 2τ, τ/2 and (τ + 1)/2. Each is written at τ, as
    a root of unity times a power of the product of two of Weber's functions.
    """
    power = least_invariant(m).power
    c = (m + 1) // 4
    exponents_by_form = {
        (1, 0, m): (power, power, 0, 0, 0),
        (4, 2, c): (power, 0, power, 0, 0),
        (4, -2, c): (0, power, power, 0, 0),
    }
    triple = []
    for form, exponents in exponents_by_form.items():
        monomial = Monomial(_forms.principal_form(-m), exponents)
        conjugate = _invariant_ball(m, _conjugate_at_class(m, form), _SIGN_BITS)
        twist = root_of_unity_exponent(conjugate / monomial.ball(_SIGN_BITS), LEVEL)
        triple.append((twist, monomial))
    return tuple(triple)


class InvariantConjugates:
    """
    The conjugates of the least invariant at √−m, by class of quadratic forms.

    ``classes`` lists the reduced forms of the discriminant −4m, and each has one conjugate. If
    ``triples`` is asked for, and m ≡ 3 mod 8 is above 3, it lists those of −m, and each has three.

    A class and its inverse have complex conjugate values, so only the forms with b ≥ 0 are keys of
    the results. ``monomials`` holds √2^roots times their conjugates, as twisted generators.
    """

    def __init__(self, m: int, triples: bool) -> None:
        self.m = m
        self.triples = triples and m % 8 == 3 and m > 3
        self.classes = _forms.reduced_forms(-m if self.triples else -4 * m)
        self._has_reciprocal_pairs = m % 4 in (1, 2) and len(self.classes) > 1
        forms = [form for form in self.classes if form[1] >= 0]
        self.monomials: dict[Form, tuple[TwistedMonomial, ...]] = {}
        if self.triples:
            principal_triple = _principal_triple(m)
            for form in forms:
                ideal = _forms.with_first_coefficient_prime_to(form, 6)
                image = artin_action(ideal)(principal_triple)
                self.monomials[form] = cast("tuple[TwistedMonomial, ...]", image)
        else:
            for form in forms:
                self.monomials[form] = (_conjugate_at_class(m, form),)

    def parts(self, size: int, precision: int) -> list[InvariantConjugates]:
        """Return copies that share out the forms with b ≥ 0, about ``size`` to each."""
        groups = self._groups_of_neighbours(precision)
        groups_per_part = max(1, size // max(map(len, groups)))
        parts = []
        for start in range(0, len(groups), groups_per_part):
            part = copy.copy(self)
            part.classes = list(chain.from_iterable(groups[start : start + groups_per_part]))
            part.monomials = {form: self.monomials[form] for form in part.classes}
            parts.append(part)
        return parts

    def _groups_of_neighbours(self, precision: int) -> list[tuple[Form, ...]]:
        """
        List the forms with b ≥ 0 so that conjugates that follow from each other are adjacent.

        Each form is a group by itself, except that two with reciprocal conjugates are one group.
        """
        if self.triples:
            ideal = chain_ideal(self.m)
        elif self.m % 8 == 7:
            ideal = class_above_two(self.m)
        elif self._has_reciprocal_pairs:
            ideal = eta_chain_ideal(-4 * self.m, precision)
        else:
            ideal = None
        forms = list(self.monomials)
        if ideal is not None:
            forms = _forms.ordered_along(forms, ideal)
        if not self._has_reciprocal_pairs:
            return [(form,) for form in forms]
        pairs = self._reciprocal_pairs(forms)
        return [tuple({form, _forms.with_nonnegative_b(other)}) for form, other in pairs.items()]

    def logarithms(self) -> dict[Form, list[complex]]:
        """Return rough logarithms of the conjugates, for each reduced form with b ≥ 0."""
        return {
            form: [_rough_logarithm(self.m, conjugate) for conjugate in conjugates]
            for form, conjugates in self.monomials.items()
        }

    def balls(self, precision: int) -> dict[Form, list[ComplexBall]]:
        """Return balls around the conjugates, for each reduced form with b ≥ 0."""
        forms = list(self.monomials)
        if self.triples:
            ideal = chain_ideal(self.m)
            if ideal is not None and precision >= NEWTON_FROM[ideal[0]]:
                return TripleChains(ideal, self.monomials, self._balls_of_triple, precision).balls()
            return {
                form: self._balls_of_triple(form, precision)
                for form in progress(forms, "conjugates")
            }
        if self.m % 8 == 7 and precision >= _CHAINED_FROM:
            power = least_invariant(self.m).power
            balls = TwoIsogenyChains(self.m, power, self._ball_at, precision).conjugate_balls(forms)
        elif self._has_reciprocal_pairs:
            balls = self._balls_in_reciprocal_pairs(precision)
        else:
            balls = {form: self._ball_at(form, precision) for form in progress(forms, "conjugates")}
        return {form: [z] for form, z in balls.items()}

    def _ball_at(self, form: Form, precision: int) -> ComplexBall:
        """Return a ball around the one conjugate at ``form``, evaluated directly."""
        if form in self.monomials:
            (conjugate,) = self.monomials[form]
        else:  # the form belongs to another of the ``parts``
            conjugate = _conjugate_at_class(self.m, form)
        return _invariant_ball(self.m, conjugate, precision)

    def _balls_of_triple(self, form: Form, precision: int) -> list[ComplexBall]:
        """Return balls around the three conjugates at ``form``, from Weber's values at it."""
        power = least_invariant(self.m).power
        f, f1, f2 = weber_triple(_forms.tau_ball(form, precision))
        product_without = [f1 * f2, f * f2, f * f1]
        balls = []
        for twist, monomial in self.monomials[form]:
            missing_function = monomial.exponents.index(0)
            balls.append(
                times_root_of_unity(product_without[missing_function] ** power, twist, LEVEL)
            )
        return balls

    def _reciprocal_pairs(self, forms: Iterable[Form]) -> dict[Form, Form]:
        """
        Map one of each pair of the ``forms`` to its class times the prime above 2.

        That class is reduced, and is the other form of the pair, or the inverse of that form.
        """
        prime_above_two = pari.Qfb(*class_above_two(self.m))
        pairs = {}
        others = set()
        for form in forms:
            if form not in others:
                pairs[form] = _forms.from_pari(pari.Qfb(*form) * prime_above_two)
                others.add(_forms.with_nonnegative_b(pairs[form]))
        return pairs

    def _balls_in_reciprocal_pairs(self, precision: int) -> dict[Form, ComplexBall]:
        """
        Return a ball around the conjugate at each form, for m ≡ 1 or 2 mod 4, evaluating half.

        The class of the ramified prime above 2 sends each conjugate z to ±1/z, with a fixed sign.
        """
        principal_value = self._ball_at(_forms.principal_form(-4 * self.m), _SIGN_BITS)
        sign = sign_of(principal_value * self._ball_at(class_above_two(self.m), _SIGN_BITS))
        table = None
        if eta_chain_ideal(-4 * self.m, precision) is not None:
            table = eta_table(list(self.monomials), precision)
        balls = {}
        for form, other in progress(self._reciprocal_pairs(self.monomials).items(), "conjugates"):
            z = self._ball_at(form, precision) if table is None else self._ball_from(table, form)
            balls[_forms.with_nonnegative_b(other)] = sign / _forms.conjugate_if_negative(z, other)
            balls[form] = z
        return balls

    def _ball_from(self, table: EtaTable, form: Form) -> ComplexBall:
        """
        Return a ball around the conjugate at ``form`` from a ``table``, for m ≡ 1 or 2 mod 4.

        Up to a root of unity, the conjugate of w is η(τ/2)/η(τ), at a point τ of the class whose
        half has the same discriminant.
        """
        source = _forms.with_middle_coefficient(form, 2 * self.m, 2)
        w = TabledQuotient([_forms.multiple(source, 1, 2)], [source]).ball(table)
        z = _over_powers_of_root_two(self.m, w ** least_invariant(self.m).power)
        return rotated_into(self._ball_at(form, _SIGN_BITS), z, LEVEL)


def invariant_polynomial(m: int) -> Polynomial:
    """Return the minimal polynomial of the least invariant at √−m."""
    conjugates = InvariantConjugates(m, triples=True)
    # A conjugate is named by its quadratic form, and its position among those of that form.
    real: list[tuple[Form, int]] = []
    paired: list[tuple[Form, int]] = []  # one of each pair of complex conjugates
    for form, monomials in conjugates.monomials.items():
        a, b, c = form
        if 0 < b < a < c:  # the class is not its own inverse
            paired += [(form, i) for i in range(len(monomials))]
        elif conjugates.triples:  # one of the three is real, and the other two are a pair
            position = next(i for i, z in enumerate(monomials) if complex_conjugate(z) == z)
            real.append((form, position))
            paired.append((form, (position - 1) % 3))
        else:
            real.append((form, 0))

    def real_and_paired(numbers: dict[Form, list[_Number]]) -> tuple[list[_Number], list[_Number]]:
        """Return those of the ``numbers`` that belong to the real conjugates, and to the pairs."""
        return [numbers[form][i] for form, i in real], [numbers[form][i] for form, i in paired]

    def root_balls(precision: int) -> tuple[list[ComplexBall], list[ComplexBall]]:
        """Return balls around the real roots, and around one root of each complex pair."""
        real_balls, paired_balls = real_and_paired(conjugates.balls(precision))
        return [z.parent()(z.real()) for z in real_balls], paired_balls

    return integral_polynomial(root_balls, logarithms=real_and_paired(conjugates.logarithms()))


def polynomial_of_24th_power(m: int) -> Polynomial:
    """Return the product of x − v, for the conjugates v of f(√−m)²⁴, or −f₁(√−m)²⁴ for even m."""
    f = with_roots_raised(invariant_polynomial(m), 24 // least_invariant(m).power)
    return with_roots_scaled(f, factor_of_24th_power(m))
