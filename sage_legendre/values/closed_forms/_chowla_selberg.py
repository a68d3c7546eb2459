"""
The formula of Chowla and Selberg for η at a CM point τ, in its two factors.

Write y = Im τ. The first factor of y^(1/4)·η(τ) is the geometric mean of y^(1/4)·|η| over the ideal
classes of the maximal order, written in few values of Γ (``mean_of_eta``). The second is algebraic:
it is a root of a quotient of values of Δ = η²⁴ (``eta_over_mean``).

A quadratic character is given by its fundamental discriminant d. It is the Kronecker symbol
χ = (d/·), which is odd if d < 0 and even if d > 0.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ..._algebra.balls import with_enough_precision
from ..._algebra.from_conjugates import size_in_bits
from ..._runtime.arguments import limit
from ..._runtime.sage_names import (
    QQ,
    ZZ,
    ComplexBall,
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
from ...points._forms import Form, ball_in_field, field_discriminant, point_in_field
from ..galois._group import GaloisGroup, Images, resolvent_primes
from ..galois._integers import Conjugates, label_items
from ..galois._reciprocity import Enclosures, TwistedGenerator, form_under_ideal
from ..radicals._genus import as_product, unit_power
from ..radicals._terms import Radical, Symbol, square_root_of, total
from ..radicals._tower import TooLong, predicted_length, write_by_tower

PI_SYMBOL = Symbol(Cell("pi", r"\pi"), lambda field: field.pi(), lambda: pi)

_TRIVIAL_CHARACTER = 1


class GammaSymbol(Symbol):
    """The value of Γ at a fraction between 0 and 1, as a base in a formula."""

    def __init__(self, x: Rational) -> None:
        text = Cell(f"gamma({x})", rf"\Gamma\left({latex(x)}\right)")
        super().__init__(text, lambda field: field(field.base().gamma(x)), lambda: gamma(x))
        self.argument = x


# The mean over the classes.


def _l_value_at_zero(disc: int) -> Rational:
    """Return L(0, χ) = 2h/w, for the character χ of the negative discriminant ``disc``."""
    half_the_units = {-3: 3, -4: 2}.get(disc, 1)
    return QQ((_forms.class_number(disc), half_the_units))


def _euler_factor(character: int, level: int, without: int = 1) -> int:
    """Return the product of 1 − χ(p) over the primes p of ``level``, other than ``without``."""
    return prod(1 - kronecker(character, p) for p in ZZ(level).prime_divisors() if p != without)


def _character_product(first: int, second: int) -> int:
    """Return the discriminant of the product of the characters ``first`` and ``second``."""
    return int(fundamental_discriminant(first * second))


def _common_kernel(disc: int, characters: list[int]) -> list[int]:
    """List the m below |disc| at which the character of ``disc`` and all ``characters`` are 1."""
    all_characters = (disc, *characters)
    return [m for m in range(1, -disc) if all(kronecker(d, m) == 1 for d in all_characters)]


def _best_character_group(disc: int) -> list[int]:
    """
    Return a group of even quadratic characters modulo |disc| that leaves few values of Γ.

    The trivial character comes first. The group grows by its best generator for as long as that
    makes the formula of ``mean_of_eta`` shorter.
    """

    def gamma_count(group: list[int]) -> int:
        """Count the values of Γ in the formula that results from this ``group``."""
        count = len(_common_kernel(disc, group))
        for even in group[1:]:
            odd = _character_product(disc, even)
            if _euler_factor(odd, disc):
                count += len(_common_kernel(odd, []))
        return count

    divisors = ZZ(disc).divisors()[1:]
    even_characters = [int(d) for d in divisors if d == fundamental_discriminant(d)]
    group = [_TRIVIAL_CHARACTER]
    while True:
        candidates = [group]
        for generator in even_characters:
            if generator not in group:
                coset = [_character_product(generator, member) for member in group]
                candidates.append(group + coset)
        best = min(candidates, key=gamma_count)
        if best is group:
            return group
        group = best


class _GammaProduct:
    """A growing product of rational powers of primes, of π, of values of Γ and of units."""

    def __init__(self, pi_exponent: Rational) -> None:
        self.pi_exponent = pi_exponent
        self.prime_exponents: dict[int, Rational] = defaultdict(QQ)
        self.gamma_exponents: dict[Rational, Rational] = defaultdict(QQ)
        self.units = Radical(1)

    def multiply_by_integer(self, n: int, exponent: Rational) -> None:
        """Multiply by n^exponent, for a positive integer n."""
        for p, multiplicity in ZZ(n).factor():
            self.prime_exponents[p] += multiplicity * exponent

    def multiply_by_coset(self, disc: int, group: list[int], exponent: Rational) -> None:
        """
        Multiply by ∏ Γ(m/|disc|)^(exponent·χ(m)), over all m and the χ in a coset of ``group``.

        The coset is that of the odd character of ``disc``. Only the m in the common kernel and
        their negatives are left, and they pair off by Γ(x)/Γ(1 − x) = Γ(x)²·2·sin(πx)/2π.
        """
        kernel = _common_kernel(disc, group)
        for m in kernel:
            self.gamma_exponents[QQ((m, -disc))] += 2 * len(group) * exponent
        exponent_of_two_pi = -len(group) * len(kernel) * exponent
        self.pi_exponent += exponent_of_two_pi
        self.prime_exponents[2] += exponent_of_two_pi

        # The sines give √p if |disc| is a power of p, and a unit for each even character.
        base, _ = ZZ(-disc).perfect_power()
        if base.is_prime():
            self.prime_exponents[base] += exponent / 2
        for even in group[1:]:
            real_class_number = ZZ(pari(even).qfbclassno(1))
            unit_exponent = -exponent * real_class_number * _euler_factor(even, disc)
            if unit_exponent:
                self.units *= unit_power(ZZ(even).squarefree_part(), unit_exponent)

    def formula(self) -> Radical:
        """Return the product as a formula."""
        algebraic = self.units
        for p, exponent in self.prime_exponents.items():
            algebraic *= Radical(p).root(exponent.denominator()) ** exponent.numerator()
        gammas = [(GammaSymbol(x), exponent) for x, exponent in self.gamma_exponents.items()]
        return algebraic * Radical(1, [(PI_SYMBOL, QQ(self.pi_exponent)), *gammas])


def mean_of_eta(disc: int, power: int) -> Radical:
    """
    Return a ``power`` of the geometric mean of y^(1/4)·|η| over the classes of a maximal order.

    The order has the discriminant ``disc``. Let S(χ, n) be the sum of χ(m)·log Γ(m/n) over the m
    prime to n. The formula needs S for the character of ``disc`` and n = |disc|. Adding the other
    odd characters of a group of quadratic characters leaves only the m in their kernel. They must
    then be subtracted. The multiplication formula takes each down to its own conductor, where it
    often vanishes, and the reflection formula halves what is left.
    """
    group = _best_character_group(disc)
    exponent = power / (4 * _l_value_at_zero(disc))  # the coefficient of S in the logarithm
    mean = _GammaProduct(pi_exponent=QQ((-power, 4)))
    mean.multiply_by_integer(-16 * disc, QQ((-power, 8)))
    mean.multiply_by_coset(disc, group, exponent)

    for even in group[1:]:
        odd = _character_product(disc, even)
        l_value = _l_value_at_zero(odd)
        euler_factor = _euler_factor(odd, disc)
        if euler_factor:
            mean.multiply_by_coset(odd, [_TRIVIAL_CHARACTER], -exponent * euler_factor)
            mean.multiply_by_integer(disc // odd, -exponent * euler_factor * l_value)
        for p in ZZ(disc).prime_divisors():
            other_factors = _euler_factor(odd, disc, without=p)
            mean.prime_exponents[p] -= exponent * l_value * kronecker(odd, p) * other_factors
    return mean.formula()


# The algebraic factor.


class _DeltaMultiple(NamedTuple):
    """The number ``factor``·Δ(τ), for the point τ of the reduced quadratic form ``form``."""

    form: Form
    factor: NumberFieldElement


def _delta_at_reduced_form(form: Form) -> _DeltaMultiple:
    """Return Δ at the point of a quadratic form, as a multiple of Δ at its reduced form."""
    reduced, (_, _, c, d) = _forms.reduce(form)
    return _DeltaMultiple(reduced, (c * point_in_field(reduced) + d) ** 12)


@lru_cache(64)
def _class_representatives(disc: int) -> list[Form]:
    """List the reduced quadratic forms of the discriminant ``disc``."""
    return _forms.reduced_forms(disc)


@lru_cache(256)
def _delta_ball(form: Form, precision: int) -> ComplexBall:
    """Return a ball around Δ at the point of a quadratic form."""
    return _forms.tau_ball(form, precision).modular_delta()


class _DeltaQuotient(NamedTuple):
    """
    The number κ·∏ Δ(τ)/Δ(τᵢ), where the τᵢ are the reduced points of the maximal order.

    Here τ is the point of the reduced quadratic form ``form``. The ``factor`` κ lies in K, which is
    generated by the root of its discriminant. The methods make this a generator in the sense of
    ``galois._reciprocity``.
    """

    form: Form
    factor: NumberFieldElement

    def _denominator_forms(self) -> list[Form]:
        """List the quadratic forms of the points τᵢ."""
        disc = int(self.factor.parent().gen() ** 2)
        return _class_representatives(disc)

    def _image(
        self, factor_image: NumberFieldElement, delta_image: Callable[[Form], _DeltaMultiple]
    ) -> TwistedGenerator:
        """Return the image under an automorphism, given the images of κ and of each Δ."""
        top = delta_image(self.form)
        ratios = (top.factor / delta_image(form).factor for form in self._denominator_forms())
        return 0, _DeltaQuotient(top.form, prod(ratios, factor_image))

    def artin_image(self, ideal: Form) -> TwistedGenerator:
        """Return the image under the inverse of the Artin symbol of an ``ideal`` of K."""

        def delta_image(form: Form) -> _DeltaMultiple:
            """Return what takes the place of Δ at the point of ``form``."""
            norm = ideal[0]
            coprime_form = _forms.with_first_coefficient_prime_to(form, norm)
            image = _delta_at_reduced_form(form_under_ideal(coprime_form, ideal))
            source = _delta_at_reduced_form(coprime_form)
            return _DeltaMultiple(image.form, image.factor / source.factor)

        return self._image(self.factor, delta_image)

    def complex_conjugate(self) -> TwistedGenerator:
        """Return the complex conjugate."""
        conjugate_factor = self.factor.trace() - self.factor
        return self._image(
            conjugate_factor, lambda form: _delta_at_reduced_form(_forms.conjugate_form(form))
        )

    def modulus(self) -> int:
        """Return the conductor of τ: the number lies in the ring class field of that conductor."""
        return _forms.conductor_of(self.form)

    def ball(self, precision: int) -> ComplexBall:
        """Return a ball around the number, computed with ``precision`` bits."""
        top = _delta_ball(self.form, precision)
        ratios = (top / _delta_ball(form, precision) for form in self._denominator_forms())
        return prod(ratios, ball_in_field(self.factor, top.parent()))

    def denominators(self, exponent: int) -> dict[int, Fraction] | None:
        """Return None, as no denominator of the number's powers is given."""
        return None


def _ideal_generator(u: NumberFieldElement, v: NumberFieldElement) -> NumberFieldElement | None:
    """Return a generator of the ideal Zu + Zv of the maximal order, or None if it has none."""
    ratio = v / u
    tau = ratio * ratio[1].sign()  # in the upper half-plane
    reduced, (_, _, c, d) = _forms.reduce(_forms.form_of_quadratic(-tau.trace(), tau.norm()))
    is_principal = reduced[0] == 1
    if not is_principal:
        return None
    # The lattice of τ is that of the reduced form, divided by cτ₀ + d.
    return u / (c * point_in_field(reduced) + d)


class _PrincipalPower(NamedTuple):
    """A ``generator``, of norm 1, of the power (𝔞/𝔞̄)^``exponent`` for an ideal 𝔞."""

    generator: NumberFieldElement
    exponent: int


def _least_principal_power(form: Form) -> _PrincipalPower:
    """
    Return a generator of (𝔞/𝔞̄)^k, and k, for the ideal 𝔞 of a quadratic form.

    If 𝔞 = 𝔞̄ then k is 1. Otherwise 𝔞^k is the least principal power of 𝔞. Reduction of quadratic
    forms finds it, with no hypothesis and no random choice.
    """
    a, b, _ = form
    tau = point_in_field(form)
    field = tau.parent()
    if b % a == 0:
        return _PrincipalPower(field.one(), 1)
    disc = field_discriminant(form)
    y = pari("'y")
    pari_field = (y**2 - disc).nfinit()
    a_tau = a * tau
    ideal = pari_field.idealhnf(a, a_tau[0] + a_tau[1] * y)

    def generator_of_power(k: int) -> NumberFieldElement | None:
        """Return a generator of 𝔞^k, or None if that ideal is not principal."""
        basis = []
        for column in pari_field.idealpow(ideal, k):
            coordinates = pari_field.nfbasistoalg(column).lift().Vecrev(2)
            basis.append(field([QQ(c) for c in coordinates]))
        return _ideal_generator(*basis)

    exponent = 1
    alpha = generator_of_power(exponent)
    while alpha is None:
        exponent += 1
        alpha = generator_of_power(exponent)

    # Units change α/ᾱ for the discriminants −3 and −4. Take the quotient that is nearest to 1.
    unit = point_in_field(_forms.principal_form(disc)) if disc >= -4 else 1
    quotients = (alpha**2 / alpha.norm() * unit ** (2 * n) for n in range(3))
    return _PrincipalPower(max(quotients, key=list), exponent)


def _formula_of_quotient(quotient: _DeltaQuotient) -> Radical:
    """Return a ``quotient`` of values of Δ in radicals, or raise ``TooLong``."""
    disc = field_discriminant(quotient.form)
    generators = [(0, quotient)]
    degree = ZZ(Images(disc, generators).order_over_field)
    root_of_discriminant = ZZ(-_forms.discriminant(quotient.form)).isqrt()
    if predicted_length(degree, root_of_discriminant * degree) > limit("radicals"):
        raise TooLong
    group = GaloisGroup(disc, generators, resolvent_primes(degree))
    labels, distinct_images = label_items(images[0] for images in group.members)

    def conjugates(precision: int) -> Conjugates:
        """Return balls around the quotient's Galois conjugates, with ``precision`` bits."""
        return Conjugates(group, labels, list(map(Enclosures(precision), distinct_images)))

    def as_product_of_units(precision: int) -> Radical | None:
        """Return the quotient as a product of powers of quadratic units, or None if it is none."""
        orbit = conjugates(precision).orbit()
        if not orbit.is_real or orbit.degree == 1:
            return None
        is_multiquadratic = len(orbit.involutions) == orbit.degree - 1
        return as_product(orbit) if is_multiquadratic and orbit.is_unit_multiple() else None

    # A product of units is preferred, because a root of it is such a product again.
    bits = 2 * size_in_bits(conjugates(64).values)
    in_units = with_enough_precision(as_product_of_units, 128 + bits)
    return in_units or write_by_tower(conjugates, 2 * bits)


def eta_over_mean(form: Form) -> Radical:
    """
    Return y^(1/4)·η(τ) over the geometric mean of yᵢ^(1/4)·|η(τᵢ)|, up to a root of unity.

    Here τ is the point of the quadratic form ``form``, and y = Im τ. For the lattice of an ideal 𝔞,
    the number y⁶Δ(τ) generates (𝔞̄/𝔞)⁶. Without that factor the 24h-th power is a unit for the
    maximal order, and otherwise the conductor clears its denominator.
    """
    disc = field_discriminant(form)
    conductor = _forms.conductor_of(form)
    h = _forms.class_number(disc)
    reduced, _ = _forms.reduce(form)
    coprime_form = _forms.with_first_coefficient_prime_to(reduced, conductor)
    principal = _least_principal_power(coprime_form)
    delta = _delta_at_reduced_form(coprime_form)

    # The 24h-th power, at the point of ``coprime_form`` and without the factor (𝔞̄/𝔞)^(6h).
    factor = delta.factor**h * principal.generator ** (6 * h // principal.exponent)
    for a, b, c in _class_representatives(disc):
        factor *= QQ((conductor * a, coprime_form[0])) ** 6  # (y/yᵢ)⁶
        if a == c and 0 < b < a:  # on the unit circle, Δ(τ)·τ⁶ is real
            factor /= point_in_field((a, b, c)) ** 6
    denominator = QQ(conductor) ** (6 * h)
    integer = _formula_of_quotient(_DeltaQuotient(delta.form, factor * denominator))
    root = (integer * ~denominator).any_root(24 * h)

    phase = _phase_power(form, coprime_form, principal)
    if phase**12 == 1:
        return root
    phase *= phase[0].sign()
    phase_formula = total([Radical(phase[0]), square_root_of(QQ(disc)) * phase[1]], 0)
    return root * phase_formula.any_root(4 * principal.exponent)


def _phase_power(form: Form, equivalent: Form, principal: _PrincipalPower) -> NumberFieldElement:
    """
    Return the 4k-th power of the factor of absolute value 1 that ``eta_over_mean`` must put back.

    That factor leads from the point τ′ of the quadratic form ``equivalent`` to the point
    (aτ′ + b)/(cτ′ + d) of ``form``. It also undoes the multiplication by the generator in
    ``principal``, whose exponent is k.
    """
    _, to_form = _forms.reduce(form)
    _, to_equivalent = _forms.reduce(equivalent)
    _, _, c, d = _forms.matrix_product(to_form, _forms.matrix_inverse(to_equivalent))
    z = c * point_in_field(equivalent) + d
    return (z**2 / z.norm()) ** principal.exponent / principal.generator
