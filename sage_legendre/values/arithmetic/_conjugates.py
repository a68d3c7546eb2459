"""
All conjugates of a number that was computed from CM values, and what they prove.

A *choice* is an automorphism of the ring class field that holds the values, a branch of each root
and a conjugate of each other constant. The Galois group of Q permutes the results of all choices,
one of which is the number. So they are the roots of a rational polynomial.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from math import ceil, lcm, prod
from typing import Any

from ..._algebra.balls import (
    PrecisionError,
    ball,
    evaluate,
    integer_polynomial,
    narrow,
    precisions,
    with_enough_precision,
)
from ..._algebra.conjugates import size_in_bits
from ..._algebra.polynomials import normalised
from ..._runtime.progress import progress
from ..._runtime.sage_names import (
    ZZ,
    ComplexBall,
    ComplexBallField,
    Element,
    Integer,
    Polynomial,
    QQbar,
    fundamental_discriminant,
)
from ...points import _forms
from ...points._forms import Form
from .._description import Description
from ._steps import steps_of

_MOST_BRANCHES = 512  # choices beyond the classes of one field; past that, Sage's way is better

_SMALL_FIELD, _SWOLLEN_BITS, _MANY_STEPS = 32, 20_000, 150


class LeftToSage(Exception):
    """Sage's own methods are the better way for this number."""


def _order_of(value: Description) -> int:
    return value.function.order_discriminant(value.form)


def _restricted(ideal_class: Form, disc: int) -> Form:
    """Return the image of a class in an order that contains its own."""
    index = int(ZZ(_forms.discriminant(ideal_class) // disc).isqrt())
    a, b, _ = _forms.with_first_coefficient_prime_to(ideal_class, 2 * index)
    b = b * pow(index, -1, a) % a
    b += a * ((b - disc) % 2)
    return a, b, (b * b - disc) // (4 * a)


@lru_cache(64)
def _roots(polynomial: Polynomial) -> list[Element]:
    return list(polynomial.roots(QQbar, multiplicities=False))


def any_root(z: ComplexBall, n: int) -> ComplexBall:
    """Enclose one n-th root, away from the cut of the principal one. Near 0, enclose them all."""
    field = z.parent()
    if z.contains_zero():
        size = field.base()(z.above_abs().upper())
        return field.zero().add_error(size ** (field.base().one() / n) if size else size)
    if z.real().mid() < 0:
        return (field.one() / n).exppii() * any_root(-z, n)
    return z.sqrt() if n == 2 else (z.log() / n).exp()


class Conjugates:
    """The results of all choices. A step depends on some of them, its *axes*, and on no other."""

    def __init__(self, number: Element) -> None:
        self.number, self.steps = number, steps_of(number)
        orders: dict[int, int] = {}
        for step in self.steps:
            if step.kind == "value":
                field = int(fundamental_discriminant(_order_of(step.data)))
                orders[field] = -lcm(orders.get(field, field), _order_of(step.data))
        self.classes = {field: _forms.reduced_forms(disc) for field, disc in orders.items()}
        # A field is an axis under its discriminant, and a root or a constant under its step.
        self.sizes = {field: 2 * len(classes) for field, classes in self.classes.items()}
        self.axes: list[tuple[int, ...]] = []
        self.others: dict[int, Polynomial] = {}
        for index, step in enumerate(self.steps):
            axes = {axis for i in step.inputs for axis in self.axes[i]} | self._own_axes(index)
            self.axes.append(tuple(sorted(axes)))
        self.largest = max((self.sizes[field] for field in self.classes), default=1)
        if self._count(-1) > _MOST_BRANCHES * self.largest:
            raise LeftToSage
        self._check_swell(0)
        self.inverted: dict[int, Polynomial] = {}
        for index, step in enumerate(self.steps):
            if step.kind == "inverse":
                self.inverted[index] = self._polynomial(step.inputs[0])

    def _own_axes(self, index: int) -> set[int]:
        kind, _, data = self.steps[index]
        if kind == "value":
            return {int(fundamental_discriminant(_order_of(data)))}
        if kind == "root":
            self.sizes[index] = int(data[0])
        elif kind == "other":
            self.others[index] = f = normalised(data.minpoly())
            for earlier in self.others:
                if (
                    earlier < index
                    and self.others[earlier] == f
                    and self.steps[earlier].data == data
                ):
                    return set(self.axes[earlier])
            self.sizes[index] = int(f.degree())
        return {index} & self.sizes.keys()

    def _count(self, index: int) -> int:
        return prod(self.sizes[axis] for axis in self.axes[index])

    def _check_swell(self, bits: int) -> None:
        """Long computations swell the bounds, while in a small field Sage cancels at each step."""
        swollen = bits > _SWOLLEN_BITS or len(self.steps) > _MANY_STEPS
        if swollen and self.largest <= _SMALL_FIELD:
            raise LeftToSage

    def _used_by(self, last: int) -> list[int]:
        used = {last}
        for index in range(last, -1, -1):
            used.update(self.steps[index].inputs if index in used else ())
        return sorted(used)

    def _values(self, last: int, precision: int) -> list[ComplexBall]:
        """Enclose the results of one step under all choices."""
        field = ComplexBallField(precision)
        found: dict[int, dict[tuple[int, ...], ComplexBall]] = {}
        at = cache(lambda function, form: function.at(form, precision))
        for index in self._used_by(last):
            kind, inputs, data = self.steps[index]
            choices = list(product(*(range(self.sizes[axis]) for axis in self.axes[index])))
            places = [[self.axes[index].index(axis) for axis in self.axes[i]] for i in inputs]
            columns = [
                [found[i][tuple(choice[p] for p in place)] for choice in choices]
                for i, place in zip(inputs, places)
            ]
            values: Iterator[ComplexBall] | list[ComplexBall]
            if kind == "rational":
                values = [field(data)]
            elif kind == "value":
                classes, disc = self.classes[self.axes[index][0]], _order_of(data)
                points = (data.function.moved(data.form, _restricted(c, disc)) for c in classes)
                values = [
                    at(data.function, z) for z in progress(points, "conjugates", len(classes))
                ]
                values += [z.conjugate() for z in values]
            elif kind == "other":
                values = [ball(z, precision) for z in _roots(self.others[index])]
            elif kind == "root":
                n, place = data[0], self.axes[index].index(index)
                units = [(field(2 * k) / n).exppii() for k in range(n)]
                roots = {id(z): any_root(z, n) for z in {id(z): z for z in columns[0]}.values()}
                values = (units[c[place]] * roots[id(z)] for c, z in zip(choices, columns[0]))
            elif kind == "inverse":
                least = ~field.base()(1 + max(abs(c) for c in self.inverted[index].list()))
                values = [_inverse(z, least) for z in columns[0]]
            else:
                values = (x + y if kind == "sum" else x * y for x, y in zip(*columns))
            found[index] = dict(zip(choices, values))
        return list(found[last].values())

    def _denominator(self, last: int) -> Integer:
        """
        Return a multiple of the leading coefficient of the step's polynomial over Z.

        At each prime, a sum has at most the larger denominator, and a product the product.
        """
        powers: dict[int, Counter[Hashable]] = {}
        for index in self._used_by(last):
            kind, inputs, data = self.steps[index]
            parts = [powers[i] for i in inputs]
            own: Any
            if kind in ("sum", "product"):
                own = parts[0] | parts[1] if kind == "sum" else parts[0] + parts[1]
            elif kind == "root":
                own = {base: Fraction(e) / int(data[0]) for base, e in parts[0].items()}
            elif kind == "inverse":
                lowest = next(c for c in self.inverted[index].list() if c)
                own = {(abs(lowest), index): Fraction(1, self._count(index))}
            elif kind == "other":
                own = {(self.others[index].leading_coefficient(), None): 1}
            else:
                whole = data.denominator() if kind == "rational" else data.function.denominator
                own = {(ZZ(whole), None): 1}
            powers[index] = Counter(own)
        count = self._count(last)
        items: Any = powers[last].items()
        factors = [(base, ceil(e * count)) for (base, _), e in items if base > 1]
        self._check_swell(sum(base.nbits() * e for base, e in factors))
        return prod((base**e for base, e in factors), start=ZZ.one())

    def _height(self, last: int) -> int:
        """Bound the bits of the coefficients of the step's polynomial."""
        size = with_enough_precision(lambda bits: size_in_bits(self._values(last, bits)))
        self._check_swell(size)
        return size + int(self._denominator(last).nbits())

    def _polynomial(self, last: int) -> Polynomial:
        def attempt(precision: int) -> Polynomial:
            ring = ComplexBallField(precision)["x"]
            factors = [ring([-z, 1]) for z in self._values(last, precision)]
            return integer_polynomial([ring(self._denominator(last)), *factors])

        return normalised(with_enough_precision(attempt, self._height(last) + 128))

    def minimal_polynomial(self) -> Polynomial:
        """Return the minimal polynomial over Z."""
        f = self._polynomial(len(self.steps) - 1)
        f = normalised(f // f.gcd(f.derivative()))
        if len(self.sizes) == len(self.classes) == 1:  # then all results are conjugate
            return f
        return narrow(
            [normalised(g) for g, _ in f.factor() if g.degree()],
            lambda g, bits: evaluate(g, ball(self.number, bits)).contains_zero(),
        )[0]

    def is_zero(self) -> bool:
        """The product of the results that are not zero, times the denominator, is an integer."""
        height = self._height(len(self.steps) - 1)
        for precision in precisions(height + 64):
            value = ball(self.number, precision)
            if not value.contains_zero() or (value.above_abs() << height) < 1:
                break
        return bool(value.contains_zero())


def _inverse(z: ComplexBall, least: Element) -> ComplexBall:
    """Invert, with 1/0 = 0 for a choice that is no conjugate. Other values exceed ``least``."""
    if not z.contains_zero():
        return ~z
    if z.above_abs() < least:
        return z.parent().zero()
    raise PrecisionError("a divisor cannot be told from zero")
