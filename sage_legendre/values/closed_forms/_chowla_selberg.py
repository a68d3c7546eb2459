"""
The formula of Chowla and Selberg for η at a CM point, in its two factors.

One is a mean over the classes, written in few values of Γ. The other is algebraic: a root of a
quotient of values of Δ = η²⁴.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from ..._algebra.balls import with_enough_precision
from ..._algebra.from_conjugates import size_in_bits
from ..._runtime.arguments import limit
from ..._runtime.sage_names import (
    QQ,
    ZZ,
    ComplexBall,
    Element,
    NumberFieldElement,
    Rational,
    fundamental_discriminant,
    gamma,
    kronecker,
    latex,
    pari,
    pi,
    prod,
)
from ..._runtime.typesetting import Cell
from ...points import _forms
from ...points._forms import Form, ball_in_field, field_of, point_in_field
from ..galois._group import GaloisGroup, Images, odd_primes
from ..galois._integers import Conjugates, labelled
from ..galois._reciprocity import Enclosures, State, under_ideal
from ..radicals._genus import as_product, unit_power
from ..radicals._terms import Radical, Symbol, square_root_of, total
from ..radicals._tower import TooLong, by_tower, predicted_length

PI_SYMBOL = Symbol(Cell("pi", r"\pi"), lambda field: field.pi(), lambda: pi)


class GammaSymbol(Symbol):
    """Γ at a fraction between 0 and 1."""

    def __init__(self, x: Rational) -> None:
        text = Cell(f"gamma({x})", rf"\Gamma\left({latex(x)}\right)")
        super().__init__(text, lambda field: field(field.base().gamma(x)), lambda: gamma(x))
        self.argument = x


def _value_at_zero(disc: int) -> Rational:
    """Return L(0, χ) = 2h/w."""
    return QQ((_forms.class_number(disc), {-3: 3, -4: 2}.get(disc, 1)))


def _euler_factor(disc: int, level: int, without: int = 1) -> int:
    return prod(1 - kronecker(disc, p) for p in ZZ(level).prime_divisors() if p != without)


def _times(first: int, second: int) -> int:
    """Return the discriminant of the product of two characters."""
    return int(fundamental_discriminant(first * second))


def _kernel(disc: int, group: list[int]) -> list[int]:
    return [m for m in range(1, -disc) if all(kronecker(e, m) == 1 for e in (disc, *group))]


def _best_group(disc: int) -> list[int]:
    """Choose even quadratic characters modulo d, by their discriminants, that leave few values."""

    def size(group: list[int]) -> int:
        others = (d for d in (_times(disc, e) for e in group[1:]) if _euler_factor(d, disc))
        return len(_kernel(disc, group)) + sum(len(_kernel(d, [])) for d in others)

    even = [int(e) for e in ZZ(disc).divisors()[1:] if e == fundamental_discriminant(e)]
    group = [1]
    while True:
        larger = (group + [_times(e, f) for f in group] for e in even if e not in group)
        best = min([group, *larger], key=size)
        if best is group:
            return group
        group = best


def mean_of_eta(disc: int, power: int) -> Radical:
    """
    Return a power of the geometric mean of y^(1/4)·|η| over the classes of a maximal order.

    Let S(χ, n) be the sum of χ(m)·log Γ(m/n) over the m prime to n. Wanted is S for the character
    of d and n = |d|. Adding the other odd characters of a group of quadratic characters leaves only
    the m in their kernel. The multiplication formula takes each of those down to its own conductor,
    where it often vanishes, and the reflection formula then halves what is left.
    """
    of_prime: dict[int, Rational] = defaultdict(QQ)
    of_gamma: dict[Rational, Rational] = defaultdict(QQ)
    of_pi, radical = QQ((-power, 4)), Radical(1)

    def add_integer(n: int, exponent: Rational) -> None:
        for p, e in ZZ(n).factor():
            of_prime[p] += e * exponent

    def add_kernel(d: int, group: list[int], weight: Rational) -> None:
        """Add the sum of S over the group, by Γ(x)/Γ(1 − x) = Γ(x)²·2·sin(πx)/2π."""
        nonlocal of_pi, radical
        kernel = _kernel(d, group)
        for m in kernel:
            of_gamma[QQ((m, -d))] += 2 * len(group) * weight
        of_pi -= len(group) * len(kernel) * weight
        of_prime[2] -= len(group) * len(kernel) * weight
        # The sines give √p if |d| is a power of p, and a unit for each even character.
        if (prime := ZZ(-d).perfect_power()[0]).is_prime():
            of_prime[prime] += weight / 2
        for e in group[1:]:
            if exponent := -weight * ZZ(pari(e).qfbclassno(1)) * _euler_factor(e, d):
                radical *= unit_power(ZZ(e).squarefree_part(), exponent)

    group, weight = _best_group(disc), power / (4 * _value_at_zero(disc))
    add_integer(-16 * disc, QQ((-power, 8)))
    add_kernel(disc, group, weight)
    for e in group[1:]:
        d = _times(disc, e)
        if factor := _euler_factor(d, disc):
            add_kernel(d, [1], -weight * factor)
            add_integer(disc // d, -weight * factor * _value_at_zero(d))
        for p in ZZ(disc).prime_divisors():
            of_prime[p] -= weight * _value_at_zero(d) * kronecker(d, p) * _euler_factor(d, disc, p)
    for p, e in of_prime.items():
        radical *= Radical(p).root(e.denominator()) ** e.numerator()
    return radical * Radical(
        1, [(PI_SYMBOL, QQ(of_pi)), *((GammaSymbol(x), e) for x, e in of_gamma.items())]
    )


def _reduced(form: Form) -> tuple[Form, NumberFieldElement]:
    """Return the reduced form, of τ₀ say, and Δ(τ)/Δ(τ₀)."""
    reduced, (_, _, c, d) = _forms.reduce(form)
    return reduced, (c * point_in_field(reduced) + d) ** 12


@lru_cache(64)
def _classes(disc: int) -> list[Form]:
    return _forms.reduced_forms(disc)


@lru_cache(256)
def _delta(form: Form, precision: int) -> ComplexBall:
    return _forms.tau_ball(form, precision).modular_delta()


class _DeltaQuotient(NamedTuple):
    """
    The atom κ·Π Δ(τ)/Δ(τᵢ), over the reduced forms τᵢ of the maximal order.

    The factor κ lies in K, which is generated by the root of its discriminant.
    """

    form: Form
    factor: Element

    def _others(self) -> list[Form]:
        return _classes(int(self.factor.parent().gen() ** 2))

    def _mapped(
        self, factor: NumberFieldElement, image: Callable[[Form], tuple[Form, Element]]
    ) -> State:
        form, top = image(self.form)
        return 0, _DeltaQuotient(
            form, prod((top / image(other)[1] for other in self._others()), factor)
        )

    def moved(self, ideal: Form) -> State:
        def image(form: Form) -> tuple[Form, NumberFieldElement]:
            start = _forms.with_first_coefficient_prime_to(form, ideal[0])
            reduced, factor = _reduced(under_ideal(start, ideal))
            return reduced, factor / _reduced(start)[1]

        return self._mapped(self.factor, image)

    def mirrored(self) -> State:
        factor = self.factor.trace() - self.factor
        return self._mapped(factor, lambda form: _reduced(_forms.mirror(form)))

    def modulus(self) -> int:
        return _forms.conductor_of(self.form)

    def ball(self, precision: int) -> ComplexBall:
        top, *others = (_delta(form, precision) for form in (self.form, *self._others()))
        return prod((top / other for other in others), ball_in_field(self.factor, top.parent()))

    def denominators(self, exponent: int) -> dict[int, Fraction] | None:
        return None


def _generator(u: NumberFieldElement, v: NumberFieldElement) -> NumberFieldElement | None:
    """Return a generator of the ideal Zu + Zv of the maximal order, if it is principal."""
    tau = v / u * (v / u)[1].sign()
    reduced, (_, _, c, d) = _forms.reduce(_forms.of_quadratic(-tau.trace(), tau.norm()))
    # The lattice of τ is that of the reduced form, divided by cτ₀ + d.
    return u / (c * point_in_field(reduced) + d) if reduced[0] == 1 else None


def _turn(form: Form) -> tuple[NumberFieldElement, int]:
    """
    Return a generator of norm 1 of the least principal power of 𝔞/𝔞̄, and that exponent.

    Reduction of forms finds it, with no hypothesis and no random choice.
    """
    (a, b, _), tau = form, point_in_field(form)
    if b % a == 0:
        return tau**0, 1
    y, element = pari("'y"), a * tau
    field = (y**2 - field_of(form)).nfinit()
    ideal = field.idealhnf(a, element[0] + element[1] * y)

    def generator_of_power(k: int) -> NumberFieldElement | None:
        columns = (field.nfbasistoalg(column).lift() for column in field.idealpow(ideal, k))
        u, v = (tau.parent()([QQ(c) for c in column.Vecrev(2)]) for column in columns)
        return _generator(u, v)

    k, alpha = next((k, found) for k in count(1) if (found := generator_of_power(k)))
    # Units change the quotient for the discriminants −3 and −4. Take the one nearest to 1.
    unit = point_in_field(_forms.principal_form(field_of(form))) if field_of(form) >= -4 else 1
    quotients = (alpha**2 / alpha.norm() * unit ** (2 * n) for n in range(3))
    return max(quotients, key=list), k


def _written(quotient: _DeltaQuotient) -> Radical:
    disc, start = field_of(quotient.form), [(0, quotient)]
    order = ZZ(Images(disc, start).over_field)
    size = ZZ(-_forms.discriminant(quotient.form)).isqrt()
    if predicted_length(order, size * order) > limit("radicals"):
        raise TooLong
    group = GaloisGroup(disc, start, odd_primes(order))
    labels, distinct = labelled(states[0] for states in group.states)

    def conjugates(precision: int) -> Conjugates:
        return Conjugates(group, labels, list(map(Enclosures(precision), distinct)))

    def in_units(precision: int) -> Radical | None:
        """A product of fundamental units keeps its form under a root."""
        x = conjugates(precision).orbit()
        suits = x.is_real and len(x.involutions) == x.degree - 1 > 0 and x.is_unit_multiple()
        return as_product(x) if suits else None

    bits = 2 * size_in_bits(conjugates(64).values)
    return with_enough_precision(in_units, 128 + bits) or by_tower(conjugates, 2 * bits)


def algebraic_part(form: Form) -> Radical:
    """
    Return y^(1/4)·η(τ) over the geometric mean of yᵢ^(1/4)·|η(τᵢ)|, up to a root of unity.

    Here y = Im τ. For the lattice of an ideal 𝔞, the number y⁶Δ(τ) generates (𝔞̄/𝔞)⁶. Without that
    part the 24h-th power is a unit for the maximal order, and else the conductor clears it.
    """
    disc, index = field_of(form), _forms.conductor_of(form)
    others, h = _classes(disc), _forms.class_number(disc)
    start = _forms.with_first_coefficient_prime_to(_forms.reduce(form)[0], index)
    (turn, k), (reduced, factor) = _turn(start), _reduced(start)
    factor = factor**h * turn ** (6 * h // k)
    for a, b, c in others:
        factor *= QQ((index * a, start[0])) ** 6
        if a == c and 0 < b < a:  # on the unit circle, Δ(τ)·τ⁶ is real
            factor /= point_in_field((a, b, c)) ** 6
    scale = QQ(index) ** (6 * h)
    quotient = _DeltaQuotient(reduced, factor * scale)
    result = (_written(quotient) * ~scale).any_root(24 * h)
    _, _, c, d = _forms.product(_forms.reduce(form)[1], _forms.inverse(_forms.reduce(start)[1]))
    z = c * point_in_field(start) + d
    u = (z**2 / z.norm()) ** k / turn
    if u**12 == 1:
        return result
    u *= u[0].sign()
    return result * total([Radical(u[0]), square_root_of(QQ(disc)) * u[1]], 0).any_root(4 * k)
