"""
From a number to its checked formula in radicals, by the shortest of several ways.

A sum in the atoms of one field goes down the tower. A product is a root of its least power that
lies in the smallest field. Anything else is put together from its parts. The values of j, λ and k
have some further ways.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import gcd, lcm
from typing import cast

from ..._algebra.balls import PrecisionError, exponent_by_balls, with_enough_precision
from ..._algebra.qqbar import ball, integral_model, origin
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
from ..arithmetic._choices import Choices, LeftToSage, atoms_of, conjugates_of
from ..arithmetic._description import Description
from ..arithmetic._formula import Parts, Sum, added, constant, scaled, single
from ..arithmetic._from_qqbar import formula_of
from ..galois._group import GaloisGroup, odd_primes
from ..galois._modular_functions import LAMBDA, MODULUS, J
from ..galois._reciprocity import LEVEL
from ._printing import cost, is_longer, length
from ._terms import Radical, Symbol, power_of, principal_power, total, turn
from ._tower import TooLong, by_tower, predicted_length

_HARMLESS_LOSS = 20  # bits, of the 53 in a float
_SHORT = 100  # the length of an expression for which no other way is tried
_READABLE = 300  # the cost of an expression that is not worth improving
_MANY_FACTORS = 10**4
_SWOLLEN_BITS = 10**4  # of the polynomial that is sought for a sum with more factors than that
_BITS = 256
_SPECIAL = J, LAMBDA, MODULUS


def _sign(number: Algebraic) -> int:
    """Return the sign, or 0 for a number that is not real."""
    return 0 if number.imag() else int(number.real().sign())


def chosen_root(n: int, root: Algebraic, radicand: Algebraic, written: Radical) -> Radical:
    """Turn the radicand to the right half plane, where no rounding changes a branch."""
    sign = -1 if radicand.real().sign() < 0 else 1

    def ratio(bits: int) -> ComplexBall:
        return ball(root, bits) / principal_power(sign * ball(radicand, bits), QQ((1, n)))

    k = exponent_by_balls(ratio, 2 * n) if radicand else 0
    return turn(QQ((k, n))) * (written * QQ(sign)).root(n)


def _of_low_degree(number: Algebraic, f: Polynomial) -> Radical | None:
    """Solve a linear, quadratic or pure equation."""
    n = int(f.degree())
    if n == 2:
        c, b, a = f.list()
        disc = b * b - 4 * a * c
        root = chosen_root(2, 2 * a * number + b, QQbar(disc), Radical(disc))
        return total([root, Radical(-b)], int(number.real().sign()) if disc > 0 else 0) * QQ(
            (1, 2 * a)
        )
    if f.number_of_terms() > 2:
        return None
    power = -QQ(f[0]) / f[n]
    return Radical(power) if n == 1 else chosen_root(n, number, QQbar(power), Radical(power))


def number_symbol(text: Cell, number: Algebraic, expression: Expression | None = None) -> Symbol:
    """Return a symbol with this text for an algebraic number."""
    return Symbol(
        text,
        lambda field: ball(number, field.precision()),
        lambda: SR(number) if expression is None else expression,
        _sign(number) > 0,
    )


def _as_sage_writes(number: Algebraic) -> Radical | None:
    """Return Sage's own radicals for a number that is not ours, if it finds any."""
    with interrupted_at_once(), suppress(ImportError):  # Sage asks Maxima
        if isinstance(found := number.radical_expression(), Expression):
            text, tex = cell(found)
            brackets = Cell(f"({text})", rf"\left({tex}\right)")
            return power_of(number_symbol(brackets, number, found))
    return None


class Writer:
    """Writes sums in the parts of one formula."""

    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        self._written: dict[Sum, Radical | None] = {}
        self._walked: dict[Sum, Radical] = {}  # up to a rational factor, as a walk is slow

    def keeping_digits(self, x: Sum) -> Radical:
        """Write a sum. If its digits would cancel, try its parts, and then its inverse."""
        best = self.write(x)
        for way in (self._from_parts, lambda x: self.write(self.parts.power(x, -1)) ** -1):
            if best.lost > _HARMLESS_LOSS:
                with suppress(TooLong, LeftToSage):
                    best = min(best, way(x) or best, key=cost)
        return best

    def write(self, x: Sum) -> Radical:
        """Write a sum, or raise ``TooLong``. A refusal is remembered too, as parts recur."""
        if x not in self._written:
            self._written[x] = self._shortest(x)
        if (formula := self._written[x]) is None:
            raise TooLong
        return formula

    def _shortest(self, x: Sum) -> Radical | None:
        best = None
        for way in [self._whole] if self._is_swollen(x) else [self._whole, self._from_parts]:
            with suppress(TooLong, LeftToSage):
                if (found := way(x)) is not None and (best is None or length(found) < length(best)):
                    best = found
            if best is not None and length(best) <= _SHORT:
                break
        return None if best is None or length(best) > limit("radicals") else best

    def _is_swollen(self, x: Sum) -> bool:
        """Tell whether the sum, with each part written out, has more factors than the limit."""
        counts: dict[int, int] = {}

        def factors_in(y: Sum) -> int:
            return sum(counts[index] for product, _ in y for index, _ in product)

        for index in self.parts.used_by(x):
            counts[index] = 1 + factors_in(self.parts[index].argument)
        return factors_in(x) > max(limit("radicals"), _MANY_FACTORS)

    def _is_abelian(self, x: Sum) -> bool:
        kinds = {self.parts[index].kind for index in self.parts.used_by(x)}
        return (
            "value" in kinds and not kinds & {"root", "other"} and len(atoms_of(self.parts, x)) == 1
        )

    def _least_power(self, x: Sum) -> int:
        """Return the exponent that frees a product of its roots, and of varying roots of unity."""
        if len(x) > 1:
            return 1
        roots = ((self.parts[i], e) for i, e in x[0][0])
        n = lcm(*(part.data // gcd(part.data, e) for part, e in roots if part.kind == "root"))
        if not self._is_abelian(power := self.parts.power(x, n)):
            return 1
        first: dict[int, int] = {}
        turns = (
            unit - first.setdefault(node, unit) for unit, node in Choices(self.parts, power).results
        )
        return n * LEVEL // gcd(LEVEL, *turns)

    def _whole(self, x: Sum, as_root: bool = True) -> Radical | None:
        number = self.parts.number_of(x)
        most_bits = _SWOLLEN_BITS if self._is_swollen(x) else None
        f = Choices(self.parts, x, most_bits=most_bits).minimal_polynomial(number)
        low = _of_low_degree(number, f)
        if low is not None and (as_root or f.number_of_terms() < 3):
            return low
        ways = [] if low is None else [low]
        if as_root and (n := self._least_power(x)) > 1:
            power = self.parts.power(x, n)
            with suppress(TooLong):
                radicand = self.parts.number_of(power)
                ways.append(chosen_root(n, number, radicand, self.in_one_field(power)))
        if self._is_abelian(x) and (not ways or f.degree() <= 8):
            c = x[0][1]
            if (monic := scaled(x, ~c)) not in self._walked:
                self._walked[monic] = _by_tower(self.parts, x, f) * ~c
            ways.append(self._walked[monic] * c)
        return min(ways, key=length, default=None)

    def _from_parts(self, x: Sum) -> Radical | None:
        if len(x) > 1:
            return total((self.write((term,)) for term in x), _sign(self.parts.number_of(x)))
        ((product, c),) = x
        if len(product) > 1 or c != 1 or product[0][1] != 1:
            return prod((self.write(single(index)) ** e for index, e in product), Radical(c))
        kind, data, argument, number = self.parts[product[0][0]]
        if kind == "root":
            return chosen_root(data, number, self.parts.number_of(argument), self.write(argument))
        if kind == "unity":
            return turn(QQ((2, data)))
        if kind == "other":
            return _as_sage_writes(number)
        return self.write(argument) if kind == "sum" else None

    def in_one_field(self, x: Sum) -> Radical:
        """Write a sum in the atoms of one field by the tower alone."""
        return cast(Radical, self._whole(x, as_root=False))


def _by_tower(parts: Parts, x: Sum, f: Polynomial) -> Radical:
    """Write a sum in the atoms of one field, given its minimal polynomial."""
    (scale, integral), degree = integral_model(f), ZZ(f.degree())
    bits = int(max(abs(c) for c in integral.list()).numerator().nbits())
    if predicted_length(
        degree.prime_to_m_part(2) << max(degree.valuation(2) - 2, 0), bits // 3
    ) > limit("radicals"):
        raise TooLong
    ((disc, atoms),) = atoms_of(parts, x).items()
    group = GaloisGroup(disc, list(atoms.values()), odd_primes(degree))
    growth = max([2, *odd_primes(degree)])  # a resolvent is raised to that power
    return by_tower(conjugates_of(parts, scaled(x, scale), group), growth * bits) * ~QQ(scale)


@long_call
@interrupted_between_calls()
def radical_expression(number: Algebraic) -> Radical:
    """Return an algebraic number in radicals, or raise ``TooLong``."""
    parts, x = formula_of(number)
    point, writer = origin(number), Writer(parts)
    if not x:
        return Radical(0)
    if isinstance(point, Description) and point.factor == 1 and point.function in _SPECIAL:
        formula = _of_value(point, writer, x)
    else:
        formula = writer.keeping_digits(x)
    if is_longer(formula, limit("radicals")):
        raise TooLong
    with_enough_precision(partial(_check, formula, number), _BITS)
    return formula


def _of_value(point: Description, writer: Writer, x: Sum) -> Radical:
    function, parts, disc = point.function, writer.parts, _forms.discriminant(point.form)
    class_number = ZZ(_forms.class_number(disc))
    predicted = predicted_length(class_number, 4 * ZZ(-disc).isqrt() // 3 * class_number)
    if predicted > limit("radicals"):
        raise TooLong
    if function is J:
        j = writer.in_one_field(x)
        return j if j.factors else _factored(ZZ(j.coefficient))
    ways: list[Callable[[], Radical]] = []
    # Only for Δ ≡ 5 mod 8 does the way from j to λ pass through a cubic equation.
    if disc % 8 != 5 or 35 * predicted <= limit("radicals"):
        ways.append(lambda: writer.in_one_field(x))
        if function is LAMBDA:  # λ − 1 may be the one that a symmetry inverts
            sign = int(point.ball(_BITS).real().mid().sign()) * point.real_valued
            ways.append(
                lambda: total([Radical(1), writer.in_one_field(added(x, constant(-1)))], sign)
            )
        # A value far below its conjugates comes out as a difference of nearly equal numbers.
        ways.append(lambda: writer.in_one_field(parts.power(x, -1)) ** -1)
    # At a fraction, G and g have twice the degree of k, and resolvents make that costly.
    if function is MODULUS and (1 in point.form[::2] or class_number.odd_part() < 5):
        ways[1:1] = _through_class_invariants(point.form, writer)
    found: list[tuple[int, int, Radical]] = []
    for index, way in enumerate(ways):
        with suppress(TooLong):
            found.append((cost(radical := way()), index, radical))
        if found and min(found)[0] <= (_READABLE if index else _READABLE // 6):
            break
    if not found:
        raise TooLong
    return min(found)[2]


def _through_class_invariants(form: Form, writer: Writer) -> list[Callable[[], Radical]]:
    """Write k through G⁻¹² = 2kk′ = 8/f¹², or for even r through g¹² = k′²/2k = f₁¹²/8."""
    (a, _, c), parts, one = form, writer.parts, Radical(1)

    def weber(name: str, exponent: int) -> Radical:
        power = parts.power(parts.value(Description(name, form)), exponent)
        return writer.write(scaled(power, QQ(2) ** (-exponent // 4)))

    def with_f() -> Radical:
        u = weber("f", -12)
        root = total([one, u**2 * QQ(-1)], 1).root(2)
        larger = (total([one, root], 1) * QQ((1, 2))).root(2)
        return u * larger**-1 * QQ((1, 2)) if c > a else larger

    def with_f1() -> Radical:
        g = weber("f1", 12)
        return total([g, total([one, g**2], 1).root(2)], 1) ** -1

    return [with_f if a * c % 2 else with_f1]


def _factored(j: Integer) -> Radical:
    """Write an integer as a multiple of its largest cube."""
    base = prod((p ** (e // 3) for p, e in j.factor()), ZZ.one()) if j else ZZ.one()
    if base == 1:
        return Radical(j)
    return power_of(number_symbol(cell(base), QQbar(base), SR(base)), 3) * (j // base**3)


def _check(formula: Radical, number: Algebraic, precision: int) -> None:
    """Evaluate the finished formula. It was derived exactly, so this is a test of the code."""
    value = ball(number, precision)
    result = formula.ball(value.parent())
    if not result.overlaps(value):
        raise ArithmeticError("the expression in radicals does not evaluate to the number")
    if not (result - value).above_abs() <= value.below_abs() >> 64 and not result.is_zero():
        raise PrecisionError("the expression cannot be told from its neighbours")
