"""
The value of a modular form at a CM point, as an algebraic number times a power of η.

The modular forms are η itself, Jacobi's θ₂, θ₃ and θ₄, the Eisenstein series Eₙ, and the complete
elliptic integral K = (π/2)·θ₃². The *modular part* of a value is the value itself, except for E₂,
where it is E₂* = E₂ − 3/(π·Im τ). The modular part is an algebraic number times powers of η and π.
"""

from __future__ import annotations

from functools import lru_cache, reduce
from typing import NamedTuple

from ..._algebra.balls import root_of_unity_exponent, with_enough_precision
from ..._algebra.modular_balls import completed_e2, eisenstein, theta
from ..._algebra.qqbar import ball
from ..._runtime.arguments import limit
from ..._runtime.sage_names import QQ, ZZ, ComplexBall, Gen, Polynomial, Rational, pari
from ..._runtime.typesetting import Cell
from ..._storage import Stored, stored_as
from ...points import _forms
from ...points._forms import Form, accurate_value, field_discriminant
from ..arithmetic._descriptor import CMDescriptor
from ..arithmetic._formula import Subexpressions, Sum, add_sums, constant, scale_sum
from ..galois._modular_functions import name_of_quotient
from ..radicals._genus import with_units_merged
from ..radicals._terms import HALF, Radical, exp_pi_i, power_of, square_root_of, total
from ..radicals._tower import TooLong
from ..radicals._writer import Writer
from ._chowla_selberg import PI_SYMBOL, eta_over_mean, mean_of_eta

_WEBER_FUNCTIONS = {2: "f2", 3: "f", 4: "f1"}  # θₙ is η times the square of this function
_LATEX_NAMES = {"eta": r"\eta", "theta": r"\theta", "eisenstein": "E", "integral": "K"}
_QUICK_UP_TO = 16  # the |Δ|, and the weight, up to which a formula takes some milliseconds
_GAMMA_LENGTH = 10  # the characters that the values of Γ are reckoned to take, for each unit of |Δ|
_ROOT_OF_UNITY_ORDER = 4 * 144  # times the class number: the order of what a formula leaves open


class _AlgebraicPower(NamedTuple):
    """Some power ``base``^``exponent`` of an algebraic number. The branch is left open."""

    base: Sum
    exponent: Rational


class ModularFormValue(NamedTuple):
    """
    A modular form at the point τ of the quadratic form ``form``.

    ``name`` is "eta", "theta", "eisenstein" or "integral". ``n`` is the index of θₙ or of Eₙ, and
    is 0 for η and K.
    """

    name: str
    n: int
    form: Form

    def __reduce__(self) -> Stored:
        return stored_as("form value", *self)

    @property
    def eta_exponent(self) -> int:
        """The exponent of η in the modular part, which is twice the weight."""
        if self.name == "eisenstein":
            return 2 * self.n
        return 2 if self.name == "integral" else 1

    @property
    def pi_exponent(self) -> int:
        """The exponent of π in the modular part."""
        return 1 if self.name == "integral" else 0

    @property
    def is_e2(self) -> bool:
        """Whether this is E₂, which is modular only without its term 3/(π·Im τ)."""
        return self.name == "eisenstein" and self.n == 2

    def vanishes_by_symmetry(self) -> bool:
        """Tell whether this is an Eₙ that an automorphism of τ multiplies by a number ≠ 1."""
        if self.name != "eisenstein" or self.is_e2:
            return False
        automorphism_count = {-3: 6, -4: 4}.get(_forms.discriminant(self.form), 2)
        return self.n % automorphism_count != 0

    def has_real_series(self) -> bool:
        """Tell whether each term of the q-series is real at τ, so that the value is real."""
        # That is so where Re τ = −b/2a is a multiple of half the function's period.
        if self.name == "eta":
            period = 24
        elif self.name == "eisenstein":
            period = 1
        else:
            period = 8 if self.n == 2 else 2
        a, b, _ = self.form
        return b % (period * a) == 0

    def has_quick_formula(self) -> bool:
        """Tell whether the point and the weight are so small that the formula takes no time."""
        return max(-_forms.discriminant(self.form), self.n, self.form[0]) <= _QUICK_UP_TO

    def _modular_part(self, tau: ComplexBall) -> ComplexBall:
        """Return a ball around the modular part, given the ball ``tau`` around the point."""
        if self.name == "eta":
            return tau.modular_eta()
        if self.name == "theta":
            return theta(self.n, tau)
        if self.name == "integral":
            return theta(3, tau) ** 2 * tau.parent().pi() / 2
        return completed_e2(tau) if self.is_e2 else eisenstein(self.n, tau)

    def ball(self, precision: int) -> ComplexBall:
        """Return a ball around the value that is accurate to about ``precision`` bits."""

        def value_at(tau: ComplexBall) -> ComplexBall:
            """Return a ball around the value, given the ball ``tau`` around the point."""
            correction = 3 / (tau.parent().pi() * tau.imag()) if self.is_e2 else 0
            return self._modular_part(tau) + correction

        return accurate_value(value_at, self.form, precision)

    def call(self) -> Cell:
        """Return the call that gives the value, as text, and its usual notation, as LaTeX."""
        tau_text, tau_latex = _forms.tau_cell(self.form)
        arguments = f'"{tau_text}"'
        symbol = _LATEX_NAMES[self.name]
        if self.n:
            arguments += f", {self.n}"
            symbol += f"_{{{self.n}}}"
        return Cell(f"singular_{self.name}({arguments})", rf"{symbol}\left({tau_latex}\right)")

    # The algebraic factor. Each sum is written in the given ``subexpressions``.

    def _cm_value(self, subexpressions: Subexpressions, function: str, exponent: int = 1) -> Sum:
        """Return a power of the value at τ of the modular function whose name is ``function``."""
        if function == "j" and _forms.discriminant(self.form) == -4:
            return constant(1728)
        value = subexpressions.cm_value(CMDescriptor(function, self.form))
        return subexpressions.power(value, exponent)

    def _algebraic_powers(self, subexpressions: Subexpressions) -> list[_AlgebraicPower]:
        """List powers whose product is the modular part divided by its powers of η and π."""
        if self.name == "eta":
            return []
        if self.name == "theta":
            base = self._cm_value(subexpressions, _WEBER_FUNCTIONS[self.n], 2)
        elif self.name == "integral":
            base = scale_sum(self._cm_value(subexpressions, "f", 4), HALF)
        elif self.is_e2:
            base = self._cm_value(subexpressions, "psi")
        else:
            return self._eisenstein_powers(subexpressions)
        return [_AlgebraicPower(base, QQ.one())]

    def _eisenstein_powers(self, subexpressions: Subexpressions) -> list[_AlgebraicPower]:
        """List the factors of Eₙ/η²ⁿ = f(j)·j^(a/3)·(j − 1728)^(b/2), for n > 2."""
        e4_exponent, e6_exponent, f = _eisenstein_in_j(self.n)
        j = self._cm_value(subexpressions, "j")
        terms = (scale_sum(subexpressions.power(j, i), f[i]) for i in range(1, f.degree() + 1))
        powers = [_AlgebraicPower(reduce(add_sums, terms, constant(f[0])), QQ.one())]
        if e4_exponent:
            powers.append(_AlgebraicPower(j, QQ((e4_exponent, 3))))
        if e6_exponent:
            powers.append(_AlgebraicPower(add_sums(j, constant(-1728)), QQ((e6_exponent, 2))))
        return powers

    def _root_by_weber(self, subexpressions: Subexpressions, index: int) -> Sum:
        """Return E₄/η⁸, a cube root of j, for ``index`` 3, or else E₆/η¹² = ±√(j − 1728)."""
        f, f1, f2 = (self._cm_value(subexpressions, name, 8) for name in ("f", "f1", "f2"))
        cube = subexpressions.power(f, 3)  # these three are the eighth powers of Weber's functions
        if index == 3:
            numerator = add_sums(cube, constant(-16))
        else:
            difference = add_sums(f1, scale_sum(f2, -1))
            numerator = subexpressions.product(add_sums(cube, constant(8)), difference)
        return subexpressions.product(numerator, subexpressions.power(f, -1))

    def algebraic_factor(self, subexpressions: Subexpressions) -> Sum:
        """Return the modular part divided by its powers of η and π, exactly."""
        result = constant(1)
        for base, exponent in self._algebraic_powers(subexpressions):
            if exponent.denominator() > 1:
                base = self._root_by_weber(subexpressions, exponent.denominator())
            power = subexpressions.power(base, int(exponent.numerator()))
            result = subexpressions.product(result, power)
        return result

    # The formula.

    def formula(self) -> Radical:
        """Return the formula of the value in radicals, π and Γ, or raise ``TooLong``."""
        modular_part = self._formula_of_modular_part()
        if not self.is_e2:
            return modular_part
        # 3/(π·Im τ) = 6a/(π·√|Δ|)
        denominator = square_root_of(QQ(-_forms.discriminant(self.form))) * power_of(PI_SYMBOL)
        correction = denominator**-1 * (6 * self.form[0])
        sign = int(self.ball(64).real().mid().sign()) if self.has_real_series() else 0
        return total([modular_part, correction], sign)

    def _formula_of_modular_part(self) -> Radical:
        """
        Return the formula of Chowla and Selberg for the modular part, or raise ``TooLong``.

        The derivation fixes the value up to a root of unity, which a ball identifies.
        """
        subexpressions = Subexpressions()
        powers = self._algebraic_powers(subexpressions)
        if not all(power.base for power in powers):
            return Radical(0)
        disc = field_discriminant(self.form)
        if _GAMMA_LENGTH * -disc > limit("radicals"):
            raise TooLong

        y_squared = QQ((-_forms.discriminant(self.form), 4 * self.form[0] ** 2))  # y = Im τ
        fourth_root_of_y = Radical(y_squared).root(8)
        formula = (eta_over_mean(self.form) * fourth_root_of_y**-1) ** self.eta_exponent
        formula *= mean_of_eta(disc, self.eta_exponent)
        for base, exponent in powers:
            base_formula = _formula_up_to_root_of_unity(subexpressions, base)
            formula *= base_formula.any_root(exponent.denominator()) ** exponent.numerator()
        formula = with_units_merged(formula) * power_of(PI_SYMBOL, self.pi_exponent)

        order = _ROOT_OF_UNITY_ORDER * _forms.class_number(disc)

        def missing_exponent(bits: int) -> int:
            """Return the k for which the value is the formula times exp(2πik/order)."""
            value = accurate_value(self._modular_part, self.form, bits)
            ratio = value / formula.ball(value.parent())
            # A narrow ball tests the size of the formula as well.
            return root_of_unity_exponent(ratio, order, 2**-32)

        k = with_enough_precision(missing_exponent, 256)
        return formula * exp_pi_i(QQ((2 * k, order)))


def _formula_up_to_root_of_unity(subexpressions: Subexpressions, x: Sum) -> Radical:
    """Return x times some root of unity in radicals, as a root of x's least real power."""
    z = ball(subexpressions.number_of(x), 128)
    real_exponents = (n for n in (1, 2, 3, 4, 6, 12, 24) if (z**n).imag().contains_zero())
    n = next(real_exponents, 1)
    power = subexpressions.power(x, n) if n > 1 else x
    return Writer(subexpressions).write(power).any_root(n)


@lru_cache(16)
def _eisenstein_in_j(k: int) -> tuple[int, int, Polynomial]:
    """Return a < 3, b < 2 and the polynomial f with E_k = E₄^a·E₆^b·Δ^m·f(j)."""
    a = k % 3
    b = k // 2 % 2
    m = (k - 4 * a - 6 * b) // 12

    def eisenstein_series(weight: int) -> Gen:
        """Return the q-series of the Eisenstein series of this ``weight``, up to q^(m + 1)."""
        divisor_sums = [pari(n).sigma(weight - 1) for n in range(1, m + 2)]
        tail = pari([0, *divisor_sums]).Polrev("x")
        return 1 - 2 * weight / pari(weight).bernfrac() * tail + pari(f"O('x^{m + 2})")

    e4 = eisenstein_series(4)
    e6 = eisenstein_series(6)
    j = 1728 * e4**3 / (e4**3 - e6**2)
    # This is f(j)/j^m, a polynomial in 1/j = q + …, so its constant term is the leading one of f.
    remainder = eisenstein_series(k) / (e4 ** (a + 3 * m) * e6**b)
    coefficients = []
    for _ in range(m + 1):
        leading = remainder.polcoef(0, "x")
        coefficients.append(QQ(leading))
        remainder = (remainder - leading) * j
    coefficients.reverse()
    return a, b, QQ["x"](coefficients)


def eta_ratio(subexpressions: Subexpressions, form: Form, base: Form) -> Sum:
    """
    Return η(τ)/η(τ₀) in CM values, for the points τ of ``form`` and τ₀ of ``base`` in one field.

    If τ − ρτ₀ is an integer for a rational ρ, one quotient of η is enough. Otherwise the path leads
    through aτ, for the first coefficient a, and the maximal order, so that no conductor grows.
    """
    a, b, _ = form
    base_a, base_b, _ = base
    conductor = _forms.conductor_of(form)
    rho = QQ((conductor * base_a, _forms.conductor_of(base) * a))  # Im τ/Im τ₀
    shift = rho * base_b / (2 * base_a) - QQ((b, 2 * a))  # τ − ρτ₀

    if shift in ZZ:
        if rho == 1:
            quotient = constant(1)
        else:
            terms = sorted([(int(rho.numerator()), int(rho.denominator()), 1), (1, 1, -1)])
            quotient = subexpressions.cm_value(CMDescriptor(name_of_quotient(tuple(terms)), base))
        return subexpressions.product(quotient, subexpressions.root_of_unity(shift / 24))

    if a == 1 and (base_a > 1 or conductor == 1):
        return subexpressions.power(eta_ratio(subexpressions, base, form), -1)
    if a == 1:
        middle = _forms.principal_form(field_discriminant(form))
        first_step = eta_ratio(subexpressions, form, middle)
    else:
        middle = _forms.multiple(form, a)
        first_step = subexpressions.power(eta_ratio(subexpressions, middle, form), -1)
    return subexpressions.product(first_step, eta_ratio(subexpressions, middle, base))
