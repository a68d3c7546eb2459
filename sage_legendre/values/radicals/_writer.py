"""
From an algebraic number to its checked formula in radicals, by the shortest of several strategies.

A sum in the generators of one imaginary quadratic field goes down the tower of ``_tower``. A
product is a root of its least power that lies in the smallest field. Anything else is put together
from its subexpressions. The values of j, λ and k have some further strategies.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import gcd, lcm
from typing import cast

from ..._algebra.balls import PrecisionError, exponent_by_balls, with_enough_precision
from ..._algebra.polynomials import primitive_part
from ..._algebra.qqbar import as_field_number, ball, integral_model, origin, remembered_value
from ..._runtime.arguments import limit
from ..._runtime.interrupts import interrupted_at_once, interrupted_between_calls
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import (
    QQ,
    SR,
    ZZ,
    Algebraic,
    ComplexBall,
    Expression,
    Integer,
    Polynomial,
    QQbar,
    prod,
)
from ..._runtime.typesetting import Cell, cell
from ...points import _forms
from ...points._forms import Form
from ..arithmetic._descriptor import CMDescriptor
from ..arithmetic._formal_conjugates import FormalConjugates, LeftToSage, conjugates_under_group
from ..arithmetic._formula import (
    Formula,
    NthRoot,
    OtherAlgebraic,
    RootOfUnityGenerator,
    Subexpression,
    Subexpressions,
    Sum,
    SumFactor,
    add_sums,
    constant,
    scale_sum,
    subexpression_sum,
)
from ..arithmetic._from_qqbar import formula_of
from ..galois._group import GaloisGroup, resolvent_primes
from ..galois._modular_functions import LAMBDA, MODULUS, J
from ..galois._reciprocity import LEVEL
from ._printing import cost, is_longer, length
from ._terms import HALF, Radical, Symbol, exp_pi_i, power_of, principal_power, total
from ._tower import TooLong, predicted_length, write_by_tower

_HARMLESS_LOSS = 20  # the bits, of the 53 in a float, that may cancel in a formula
_SHORT_LENGTH = 100  # the length of a formula for a sum at which no other strategy is tried
_GOOD_COST = 300  # the cost of a formula for λ or k that is not worth improving
_GOOD_FIRST_COST = 50  # the same, while only one strategy has been tried
_MANY_FACTORS = 10**4  # a sum with no more factors than this, when written out, is not swollen
_SWOLLEN_BITS = 10**4  # the largest size of the polynomial that is sought for a swollen sum
_COMPARED_UP_TO = 8  # the largest degree at which the tower is tried when another formula is known
_QUICK_DEGREE = 200  # up to here a minimal polynomial is found before the degree is judged
_CUBIC_GROWTH = 35  # the factor by which a cubic equation lengthens a formula
_GROWTH_WITHOUT_FACTORS = 4  # of the integers in a formula, if no power of a unit can be drawn out
_CHECK_BITS = 256  # the first precision at which a finished formula is checked

_Strategy = Callable[[], Radical]


def _sign_if_real(number: Algebraic) -> int:
    """Return the sign of ``number`` if it is real, and otherwise 0."""
    return 0 if number.imag() else int(number.real().sign())


def chosen_root(n: int, root: Algebraic, radicand: Algebraic, written: Radical) -> Radical:
    """
    Return a formula for ``root``, an n-th root of ``radicand``, whose own formula is ``written``.

    The result is a root of unity times the principal root of ±radicand. The sign puts that number
    in the right half plane, where no rounding can change the branch.
    """
    sign = -1 if radicand.real().sign() < 0 else 1

    def root_of_unity(bits: int) -> ComplexBall:
        """Return a ball around ``root`` divided by the principal root, of order dividing 2n."""
        return ball(root, bits) / principal_power(sign * ball(radicand, bits), QQ((1, n)))

    k = exponent_by_balls(root_of_unity, 2 * n) if radicand else 0
    return exp_pi_i(QQ((k, n))) * (written * QQ(sign)).root(n)


def _solve_simple_equation(number: Algebraic, f: Polynomial) -> Radical | None:
    """
    Return ``number`` in radicals if its minimal polynomial f is linear, quadratic or a·xⁿ + b.

    Otherwise return ``None``.
    """
    n = int(f.degree())
    if n == 2:
        c, b, a = f.list()
        disc = b * b - 4 * a * c
        root = chosen_root(2, 2 * a * number + b, QQbar(disc), Radical(disc))
        sign = int(number.real().sign()) if disc > 0 else 0
        return total([root, Radical(-b)], sign) * QQ((1, 2 * a))
    if f.number_of_terms() > 2:
        return None
    nth_power = -QQ(f[0]) / f[n]
    if n == 1:
        return Radical(nth_power)
    return chosen_root(n, number, QQbar(nth_power), Radical(nth_power))


def number_symbol(text: Cell, number: Algebraic, expression: Expression | None = None) -> Symbol:
    """
    Return a symbol that is printed as ``text``, and stands for the algebraic ``number``.

    In the symbolic ring it becomes ``expression``, or by default the number itself.
    """
    return Symbol(
        text,
        lambda field: ball(number, field.precision()),
        lambda: SR(number) if expression is None else expression,
        positive=_sign_if_real(number) > 0,
    )


def _radicals_by_sage(number: Algebraic) -> Radical | None:
    """Return Sage's own radicals for ``number`` as one symbol, or ``None`` if Sage finds none."""
    with interrupted_at_once(), suppress(ImportError):  # Sage asks Maxima, which may be missing
        expression = number.radical_expression()
        if isinstance(expression, Expression):
            text, latex = cell(expression)
            in_brackets = Cell(f"({text})", rf"\left({latex}\right)")
            return power_of(number_symbol(in_brackets, number, expression))
    return None


def _lies_in_one_class_field(formula: Formula) -> bool:
    """Tell whether ``formula`` is rational in generators of one field K, with a CM value."""
    if not formula.cm_generators() or formula.roots_of_equations():
        return False
    return len(formula.generators_by_field()) == 1


class Writer:
    """A writer of sums in some ``subexpressions`` in radicals, which remembers its results."""

    def __init__(self, subexpressions: Subexpressions) -> None:
        self.subexpressions = subexpressions
        self._results: dict[Sum, Radical | None] = {}  # with None for a sum that was refused
        # The walk down a tower is slow, so its result is kept for all rational multiples of a sum.
        # The key is the multiple whose first coefficient is 1.
        self._tower_results: dict[Sum, Radical] = {}

    def write(self, x: Sum) -> Radical:
        """Return the sum x in radicals, or raise ``TooLong``."""
        if x not in self._results:
            self._results[x] = self._shortest_radicals(x)
        radical = self._results[x]
        if radical is None:
            raise TooLong
        return radical

    def write_without_cancellation(self, x: Sum) -> Radical:
        """
        Return the sum x in radicals, if possible so that few digits cancel in floating point.

        If many cancel in the shortest formula, try the subexpressions of x, and then its inverse.
        """
        best = self.write(x)
        for strategy in (self._from_subexpressions, self._from_inverse):
            if best.lost_bits <= _HARMLESS_LOSS:
                break
            with suppress(TooLong, LeftToSage):
                radical = strategy(x)
                if radical is not None:
                    best = min(best, radical, key=cost)
        return best

    def write_in_class_field(self, x: Sum) -> Radical:
        """Return a sum x in the generators of one field in radicals, by its tower alone."""
        return cast(Radical, self._from_minimal_polynomial(x, try_as_root=False))

    def _shortest_radicals(self, x: Sum) -> Radical | None:
        """Return the shortest formula that is found for x, or ``None`` if all are too long."""
        strategies: list[Callable[[Sum], Radical | None]] = [self._from_minimal_polynomial]
        if not self._is_swollen(x):
            strategies.append(self._from_subexpressions)
        best = None
        for strategy in strategies:
            with suppress(TooLong, LeftToSage):
                radical = strategy(x)
                if radical is not None and (best is None or length(radical) < length(best)):
                    best = radical
            if best is not None and length(best) <= _SHORT_LENGTH:
                break
        if best is None or length(best) > limit("radicals"):
            return None
        return best

    def _is_swollen(self, x: Sum) -> bool:
        """Tell whether x, with each subexpression written out, has more factors than the limit."""
        counts: dict[int, int] = {}  # for the index of each subexpression

        def count_factors(y: Sum) -> int:
            """Return the number of factors in the sum y, at any depth and with repetitions."""
            return sum(counts[index] for product, _ in y for index, _ in product)

        for index in self.subexpressions.used_by(x):
            counts[index] = 1 + count_factors(self.subexpressions[index].operand)
        return count_factors(x) > max(limit("radicals"), _MANY_FACTORS)

    def _simplifying_exponent(self, x: Sum) -> int:
        """
        Return an n that frees xⁿ of roots, and of conjugates that differ by a root of unity.

        Return 1 if x has several terms, or if that power does not lie in one class field.
        """
        if len(x) > 1:
            return 1
        ((product, _),) = x
        n = 1
        for index, exponent in product:
            factor = self.subexpressions[index]
            if isinstance(factor, NthRoot):
                n = lcm(n, factor.n // gcd(factor.n, exponent))
        power = Formula(self.subexpressions, self.subexpressions.power(x, n))
        if not _lies_in_one_class_field(power):
            return 1
        # Each conjugate is a 48th root of unity times a node. Compare those with the same node.
        first_twists: dict[int, int] = {}
        differences = []
        for twist, node in FormalConjugates(power).results:
            differences.append(twist - first_twists.setdefault(node, twist))
        return n * LEVEL // gcd(LEVEL, *differences)

    def _from_minimal_polynomial(self, x: Sum, try_as_root: bool = True) -> Radical | None:
        """
        Return x in radicals as one number, however it was computed, or else ``None``.

        The strategies are to solve a simple minimal polynomial, to write x as a root of a simpler
        power if ``try_as_root`` is set, and to go down the tower of its class field.
        """
        formula = Formula(self.subexpressions, x)
        number = formula.number()
        most_bits = _SWOLLEN_BITS if self._is_swollen(x) else None
        conjugates = FormalConjugates(formula, most_bits=most_bits)
        if _has_too_high_a_tower(conjugates):
            has_simpler_power = try_as_root and self._simplifying_exponent(x) > 1
            if not has_simpler_power:
                raise TooLong
        f = conjugates.minimal_polynomial(number)

        candidates = []
        solution = _solve_simple_equation(number, f)
        if solution is not None:
            if try_as_root or f.number_of_terms() < 3:
                return solution
            candidates.append(solution)  # the tower may find a power of a quadratic unit
        if try_as_root and (n := self._simplifying_exponent(x)) > 1:
            power = self.subexpressions.power(x, n)
            with suppress(TooLong):
                radicand = self.subexpressions.number_of(power)
                written = self.write_in_class_field(power)
                candidates.append(chosen_root(n, number, radicand, written))
        if _lies_in_one_class_field(formula) and (not candidates or f.degree() <= _COMPARED_UP_TO):
            candidates.append(self._from_tower(formula, f))
        return min(candidates, key=length, default=None)

    def _from_tower(self, formula: Formula, f: Polynomial) -> Radical:
        """Return ``_walk_down_tower(formula, f)``, reusing the walk for a rational multiple."""
        _, coefficient = formula.terms[0]
        key = scale_sum(formula.terms, ~coefficient)
        if key not in self._tower_results:
            self._tower_results[key] = _walk_down_tower(formula, f) * ~coefficient
        return self._tower_results[key] * coefficient

    def _from_subexpressions(self, x: Sum) -> Radical | None:
        """Return x in radicals from those of its terms, factors or operand, or else ``None``."""
        if len(x) > 1:
            sign = _sign_if_real(self.subexpressions.number_of(x))
            return total((self.write((term,)) for term in x), sign)
        ((product, coefficient),) = x
        index, exponent = product[0]
        if len(product) == 1 and coefficient == 1 and exponent == 1:
            return self._from_definition(self.subexpressions[index])
        factors = (self.write(subexpression_sum(index)) ** e for index, e in product)
        return prod(factors, Radical(coefficient))

    def _from_definition(self, subexpression: Subexpression) -> Radical | None:
        """
        Return ``subexpression`` in radicals, by the operation that defines it.

        Return ``None`` for a CM value or the square root of an integer, which have no such step.
        """
        if isinstance(subexpression, NthRoot):
            radicand = self.subexpressions.number_of(subexpression.operand)
            written = self.write(subexpression.operand)
            return chosen_root(subexpression.n, subexpression.number, radicand, written)
        if isinstance(subexpression, RootOfUnityGenerator):
            return exp_pi_i(QQ((2, subexpression.order)))
        if isinstance(subexpression, OtherAlgebraic):
            return _radicals_by_sage(subexpression.number)
        if isinstance(subexpression, SumFactor):
            return self.write(subexpression.operand)
        return None

    def _from_inverse(self, x: Sum) -> Radical:
        """Return x as 1 over the formula for 1/x."""
        return self.write(self.subexpressions.power(x, -1)) ** -1


def _is_predicted_too_long(degree: Integer, digits: int) -> bool:
    """Tell whether a tower of this ``degree``, with a norm of ``digits``, is past the limit."""
    # Up to two quadratic steps are left out of the prediction.
    return predicted_length(degree // gcd(degree, 4), digits) > limit("radicals")


def _has_too_high_a_tower(conjugates: FormalConjugates) -> bool:
    """Tell whether the degree alone rules out the tower, where the polynomial would be slow."""
    if not conjugates.is_one_orbit or len(set(conjugates.results)) <= _QUICK_DEGREE:
        return False
    return all(_is_predicted_too_long(degree, 0) for degree in conjugates.possible_degrees())


def _walk_down_tower(formula: Formula, f: Polynomial) -> Radical:
    """
    Return a number in radicals, given its ``formula`` in one class field and its polynomial f.

    If the predicted length is over the limit, raise ``TooLong`` before the walk begins.
    """
    degree = ZZ(f.degree())
    scale, integral_polynomial = integral_model(f)  # of the algebraic integer scale·x
    largest_coefficient = max(abs(c) for c in integral_polynomial.list())
    bits = int(largest_coefficient.numerator().nbits())
    digits = bits // 3
    if _is_predicted_too_long(degree, digits):
        raise TooLong

    ((disc, generators),) = formula.generators_by_field().items()
    primes = resolvent_primes(degree)
    group = GaloisGroup(disc, list(generators.values()), primes)
    conjugates = conjugates_under_group(formula.times(scale), group)
    largest_index = max([2, *primes])  # a resolvent is raised to that power
    return write_by_tower(conjugates, largest_index * bits) * ~QQ(scale)


@long_call
@interrupted_between_calls()
def radical_expression(number: Algebraic) -> Radical:
    """Return the algebraic ``number`` in radicals, checked in balls, or raise ``TooLong``."""
    known = remembered_value(number)
    if isinstance(origin(known), CMDescriptor):
        number = known
    formula = formula_of(number)
    if not formula.terms:
        return Radical(0)
    descriptor = origin(number)
    writer = Writer(formula.subexpressions)
    is_cm_value = isinstance(descriptor, CMDescriptor) and descriptor.factor == 1
    if is_cm_value and descriptor.function in (J, LAMBDA, MODULUS):
        radical = _write_singular_value(descriptor, writer, formula.terms)
    elif as_field_number(number):
        radical = _write_field_number(number)
    else:
        radical = writer.write_without_cancellation(formula.terms)
    if is_longer(radical, limit("radicals")):
        raise TooLong
    with_enough_precision(partial(_check_value, radical, number), _CHECK_BITS)
    return radical


def _write_field_number(number: Algebraic) -> Radical:
    """Return a field ``number`` in radicals, or 1 over its inverse if fewer digits then cancel."""
    radical = _write_by_basis(number)
    if radical.lost_bits > _HARMLESS_LOSS:
        with suppress(TooLong):
            radical = min(radical, _write_by_basis(~number) ** -1, key=cost)
    return radical


def _length_without_factors(f: Polynomial) -> int:
    """Return a low estimate of the length of the formula for a typical root of f in its field."""
    _, integral_polynomial = integral_model(f)
    digits = max(c.numerator().nbits() for c in integral_polynomial.list()) // 3
    return predicted_length(ZZ(f.degree()), _GROWTH_WITHOUT_FACTORS * int(digits))


def _write_by_basis(number: Algebraic) -> Radical:
    """
    Return a ``number`` in radicals, with the help of its field if it is a field number.

    The field gives the minimal polynomial, and in one class field the tower does the rest. In any
    other field, the number is put together as a polynomial in the last step of the field's basis.
    """
    formula = formula_of(number)
    field_number = as_field_number(number)
    if not formula.terms:
        return Radical(0)
    if field_number is None:
        return Writer(formula.subexpressions).write(formula.terms)

    f = primitive_part(number.minpoly())
    candidates = []
    solution = _solve_simple_equation(number, f)
    if solution is not None:
        candidates.append(solution)
    is_abelian = not formula.roots_of_equations() and len(formula.generators_by_field()) == 1
    is_worth_walk = not candidates or 2 < f.degree() <= _COMPARED_UP_TO
    if is_abelian and is_worth_walk and _length_without_factors(f) <= limit("radicals"):
        with suppress(TooLong):
            candidates.append(_walk_down_tower(formula, f))
    if candidates:
        return min(candidates, key=length)
    if is_abelian:
        raise TooLong

    generator, element = field_number
    basis = generator.basis()
    if basis is None:
        return Writer(formula.subexpressions).write(formula.terms)
    terms = []
    for exponent, coefficient in enumerate(basis.coefficients(element)):
        if coefficient:
            power = basis.steps[-1].value ** exponent
            terms.append(_write_by_basis(coefficient) * _write_by_basis(power))
    return total(terms, _sign_if_real(number))


def _write_singular_value(descriptor: CMDescriptor, writer: Writer, x: Sum) -> Radical:
    """
    Return the value of j, λ or k that ``descriptor`` names in radicals, or raise ``TooLong``.

    The same value is the sum x in the subexpressions of ``writer``.
    """
    disc = _forms.discriminant(descriptor.form)
    class_number = ZZ(_forms.class_number(disc))
    digits_of_j = 4 * ZZ(-disc).isqrt() // 3  # as j is about exp(π√|Δ|)
    length_of_j = predicted_length(class_number, digits_of_j * class_number)
    if length_of_j > limit("radicals"):
        raise TooLong
    if descriptor.function is J:
        j = writer.write_in_class_field(x)
        return j if j.factors else _as_multiple_of_cube(ZZ(j.coefficient))

    strategies = []
    # Only for Δ ≡ 5 mod 8 does the tower from j to λ have a cubic step.
    if disc % 8 != 5 or _CUBIC_GROWTH * length_of_j <= limit("radicals"):
        strategies = _tower_strategies(descriptor, writer, x)
    if descriptor.function is MODULUS:
        # Unless r or 1/r is an integer, G and g have twice the degree of k, and resolvents make
        # that costly.
        a, _, c = descriptor.form
        if a == 1 or c == 1 or class_number.odd_part() < 5:
            strategies.insert(1, partial(_modulus_from_class_invariant, descriptor.form, writer))
    return _cheapest_radicals(strategies)


def _tower_strategies(descriptor: CMDescriptor, writer: Writer, x: Sum) -> list[_Strategy]:
    """Return functions that write a value x of λ or k by the tower of x, of λ − 1, and of 1/x."""

    def from_value() -> Radical:
        """Return the formula from the tower of x itself."""
        return writer.write_in_class_field(x)

    def from_value_minus_one() -> Radical:
        """Return 1 plus the formula for λ − 1, which may be the number that a symmetry inverts."""
        sign = 0
        if descriptor.real_valued:
            sign = int(descriptor.ball(_CHECK_BITS).real().mid().sign())
        difference = writer.write_in_class_field(add_sums(x, constant(-1)))
        return total([Radical(1), difference], sign)

    def from_inverse() -> Radical:
        """Return 1 over the formula for 1/x. In that for a tiny x, most digits would cancel."""
        return writer.write_in_class_field(writer.subexpressions.power(x, -1)) ** -1

    if descriptor.function is LAMBDA:
        return [from_value, from_value_minus_one, from_inverse]
    return [from_value, from_inverse]


def _cheapest_radicals(strategies: list[_Strategy]) -> Radical:
    """
    Return the formula of least cost that the ``strategies`` give, or raise ``TooLong``.

    They are tried in order, until a formula is good enough.
    """
    best = None
    for position, strategy in enumerate(strategies):
        with suppress(TooLong):
            radical = strategy()
            if best is None or cost(radical) < cost(best):
                best = radical
        good_cost = _GOOD_FIRST_COST if position == 0 else _GOOD_COST
        if best is not None and cost(best) <= good_cost:
            break
    if best is None:
        raise TooLong
    return best


def _modulus_from_class_invariant(form: Form, writer: Writer) -> Radical:
    """
    Return the singular modulus k at ``form`` = (a, 0, c) in radicals, through Ramanujan's G or g.

    For odd a·c it uses G⁻¹² = 2kk′ = 8/f¹², and otherwise g¹² = k′²/2k = f₁¹²/8.
    """
    a, _, c = form
    subexpressions = writer.subexpressions
    one = Radical(1)

    def invariant_power(name: str, exponent: int) -> Radical:
        """Return (w/2^(1/4))^exponent in radicals, for the value w of Weber's function ``name``."""
        value = subexpressions.cm_value(CMDescriptor(name, form))
        power = subexpressions.power(value, exponent)
        return writer.write(scale_sum(power, QQ(2) ** (-exponent // 4)))

    if a * c % 2 == 0:
        # The equation k² + 2g¹²·k − 1 = 0 gives 1/k = g¹² + √(1 + g²⁴).
        g12 = invariant_power("f1", 12)
        root = total([one, g12**2], 1).root(2)
        return total([g12, root], 1) ** -1

    # With u = 2kk′, the larger of k and k′ is √((1 + √(1 − u²))/2). It is k′ if r = c/a exceeds 1.
    u = invariant_power("f", -12)
    root = total([one, u**2 * QQ(-1)], 1).root(2)
    larger = (total([one, root], 1) * HALF).root(2)
    return u * larger**-1 * HALF if c > a else larger


def _as_multiple_of_cube(j: Integer) -> Radical:
    """Return the integer j as a formula m·n³, with the largest such n."""
    if j == 0:
        return Radical(j)
    n = prod((p ** (e // 3) for p, e in j.factor()), ZZ.one())
    if n == 1:
        return Radical(j)
    base = number_symbol(cell(n), QQbar(n), SR(n))  # as a symbol, it is not multiplied out
    return power_of(base, 3) * (j // n**3)


def _check_value(radical: Radical, number: Algebraic, precision: int) -> None:
    """
    Check in balls of this ``precision`` that the formula ``radical`` has the value ``number``.

    Raise ``ArithmeticError`` if they differ, and ``PrecisionError`` unless they agree to 64 bits.
    The formula was derived exactly, so this is a test of the code.
    """
    expected = ball(number, precision)
    result = radical.ball(expected.parent())
    if not result.overlaps(expected):
        raise ArithmeticError("the expression in radicals does not evaluate to the number")
    agrees_closely = (result - expected).above_abs() <= expected.below_abs() >> 64
    if not agrees_closely and not result.is_zero():
        raise PrecisionError("the expression cannot be told from the numbers near it")
