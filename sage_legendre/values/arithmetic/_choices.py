"""
All conjugates of a formula, and what they prove.

A *choice* is an automorphism of the field of the atoms, a branch of each root and a conjugate of
each other constant. Under each choice the formula is evaluated formally, to a root of unity times
a *node*, so that equal results are enclosed once. The Galois group of Q permutes the distinct
results, one of which is the number. So they are the roots of a rational polynomial.

A node does not depend on the order of terms and factors, so a sum or product over all conjugates
has one result.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from contextlib import AbstractContextManager, suppress
from fractions import Fraction
from functools import cache, lru_cache, partial
from typing import Any

from ..._algebra.balls import (
    PrecisionError,
    any_root,
    evaluate,
    first_ball,
    turned,
    vanishing_factor,
    with_enough_precision,
)
from ..._algebra.from_conjugates import integral_polynomial, size_in_bits
from ..._algebra.polynomials import (
    normalised,
    rational_factors,
    with_roots_raised,
    with_roots_scaled,
)
from ..._algebra.qqbar import (
    SMALL_FIELD,
    ball,
    is_sages_own_result,
    joining_fields,
    with_polynomial,
)
from ..._runtime.progress import progress
from ..._runtime.sage_names import (
    ZZ,
    Algebraic,
    ComplexBall,
    ComplexField,
    Integer,
    Polynomial,
    QQbar,
    Rational,
    prod,
)
from ...points._forms import field_of, order_of
from ..galois._class_invariants import invariant_polynomial, least_invariant
from ..galois._group import GaloisGroup, Images
from ..galois._integers import Conjugates, labelled
from ..galois._modular_functions import LAMBDA, MODULUS, J
from ..galois._reciprocity import LEVEL, Enclosures, State
from ._denominators import Denominators, denominators, divides_by_sums, whole_powers
from ._formula import Part, Parts, Sum, single
from ._from_qqbar import formula_of

_MOST_BRANCHES = 512  # choices beyond the images of one field; past that, Sage's way is better
_SWOLLEN_BITS, _MANY_PARTS = 20_000, 60
_MOST_JOINED_BITS = 10**6  # in place of those, where Sage would have to join large fields
_TINY_FIELD = 8  # the degree up to which it does that quickly

Result = tuple[int, int]  # the exponent of a root of unity, and the number of a node
_Shape = tuple[tuple[Rational, tuple[int, ...]], ...]  # the coefficient and exponents of each term


class LeftToSage(Exception):
    """Sage's own methods are the better way for this number."""


def left_to_sage(parts: Parts, x: Sum) -> AbstractContextManager[None]:
    """Warn if Sage must join several large fields to answer it."""
    used = [parts[i] for i in parts.used_by(x) if parts[i].kind != "sum"]
    degrees = [
        p.data if p.kind == "root" else p.data.degree() for p in used if p.number is not None
    ]
    if len(used) > 1:
        fields = atoms_of(parts, x).items()
        degrees += [len(Images(disc, list(atoms.values())).states) for disc, atoms in fields]
    return joining_fields(math.prod(degrees))


@lru_cache(64)
def _roots(polynomial: Polynomial) -> list[Algebraic]:
    return list(polynomial.roots(QQbar, multiplicities=False))


def atoms_of(parts: Parts, x: Sum) -> dict[int, dict[int, State]]:
    """Sort the atoms that a sum uses by their field. Those of all fields join the first."""
    fields: dict[int, dict[int, State]] = defaultdict(dict)
    used = [(index, parts[index]) for index in parts.used_by(x)]
    for index, part in sorted(used, key=lambda item: item[1].kind != "value"):
        if state := part.state():
            field = field_of(part.data.form) if part.kind == "value" else next(iter(fields), -4)
            fields[field][index] = state
    return dict(fields)


def holds_many_conjugates(parts: Parts, x: Sum) -> bool:
    """Tell whether a sum uses several CM values of one order, as a symmetric function does."""
    return max(Counter(map(order_of, parts.points(x))).values(), default=0) > 2


class Choices:
    """
    The results of a sum under all choices. ``group`` may stand for the images of its atoms.

    With ``most_bits``, that alone bounds the work, and not what Sage would do more quickly.
    """

    def __init__(
        self, parts: Parts, x: Sum, group: Images | None = None, most_bits: int | None = None
    ) -> None:
        self.parts, self.x, self.used = parts, x, parts.used_by(x)
        self._most_bits = most_bits
        fields = atoms_of(parts, x)
        images = [group or Images(disc, list(atoms.values())) for disc, atoms in fields.items()]
        branches = {i: parts[i].data for i in self.used if parts[i].kind == "root"}
        self._order = LEVEL * math.prod(branches.values())
        branches |= {i: parts[i].data.degree() for i in self.used if parts[i].kind == "other"}
        self._images = images
        sizes = [len(each.states) for each in images]
        self._largest, self.irreducible = max(sizes, default=1), len(sizes) < 2 and not branches
        if math.prod([*sizes, *branches.values()]) > _MOST_BRANCHES * self._largest:
            raise LeftToSage
        self._many_conjugates = holds_many_conjugates(parts, x)
        self._slow_in_sage = math.prod(sizes) > _TINY_FIELD and (
            self._many_conjugates or (len(parts.points(x)) > 1 and not divides_by_sums(parts, x))
        )
        self._check_swell(0)
        choices = list(itertools.product(*map(range, [*sizes, *branches.values()])))
        self._count = len(choices)
        self._nodes: dict[tuple[Any, ...], int] = {}
        self._results: dict[int, list[Result]] = {}
        self._sums: dict[_Shape, dict[tuple[Result, ...], Result]] = defaultdict(dict)
        step = self._order // LEVEL
        for axis, (atoms, each) in enumerate(zip(fields.values(), images)):
            for index, state in atoms.items():
                place = each.states[0].index(state)
                column = [
                    (s[place][0] * step, self._node("atom", s[place][1])) for s in each.states
                ]
                self._results[index] = [column[choice[axis]] for choice in choices]
        axes = {index: len(sizes) + place for place, index in enumerate(branches)}
        for index in self.used:
            if index not in self._results:
                own = [choice[axes[index]] for choice in choices] if index in axes else []
                self._results[index] = self._of_part(parts[index], own)
        self.results = self._of_sum(x)
        self._divisors: dict[frozenset[Result], Polynomial] = {}

    def _node(self, *recipe: Hashable) -> int:
        return self._nodes.setdefault(recipe, len(self._nodes))

    def _of_part(self, part: Part, branches: list[int]) -> list[Result]:
        if part.kind == "other":
            return [(0, self._node("other", tuple(part.data.list()), k)) for k in branches]
        inner = self._of_sum(part.argument)
        if part.kind == "sum":
            return inner
        n = part.data
        return [
            ((unit + k * self._order) // n, self._node("root", n, node))
            for (unit, node), k in zip(inner, branches)
        ]

    def _of_sum(self, x: Sum) -> list[Result]:
        shape = tuple((c, tuple(e for _, e in product)) for product, c in x)
        columns = [self._results[index] for product, _ in x for index, _ in product]
        rows = list(zip(*columns)) if columns else [()] * self._count
        half_turn = self._order // 2
        terms = [(self._node("size", abs(c)), half_turn * (c < 0), powers) for c, powers in shape]
        known = self._sums[shape]
        for row in rows:
            if row not in known:
                known[row] = self._of_row(terms, row)
        return [known[row] for row in rows]

    def _of_row(
        self, shape: list[tuple[int, int, tuple[int, ...]]], row: tuple[Result, ...]
    ) -> Result:
        """Put the results of its parts into a sum, and sort the factors and terms."""
        entries, terms = iter(row), []
        for size, turn, exponents in shape:
            factors = []
            for exponent, (unit, node) in zip(exponents, entries):
                turn += exponent * unit
                factors.append((node, exponent))
            terms.append((size, tuple(sorted(factors)), turn))
        # Terms that differ only by roots of unity have no order that the Galois group respects.
        if len({term[:2] for term in terms}) == len(terms):
            terms.sort()
        unit = terms[0][2] if terms else 0
        relative = tuple((size, f, (turn - unit) % self._order) for size, f, turn in terms)
        return unit % self._order, self._node("sum", relative)

    def _check_swell(self, bits: int) -> None:
        """Long computations swell the bounds, while in a small field Sage cancels at each step."""
        if self._slow_in_sage:
            swollen = bits > _MOST_JOINED_BITS
        else:
            swollen = bits > _SWOLLEN_BITS or len(self.used) > _MANY_PARTS
        if bits > self._most_bits if self._most_bits else swollen and self._largest <= SMALL_FIELD:
            raise LeftToSage

    def values(self, results: Iterable[Result], precision: int) -> list[ComplexBall]:
        """Enclose results."""
        results, recipes, enclose = list(results), list(self._nodes), Enclosures(precision)
        field = enclose.field
        found: dict[int, ComplexBall] = {}

        def power(node: int, exponent: int) -> ComplexBall:
            z = found[node]
            if exponent < 0 and z.contains_zero():
                # A choice that is no conjugate may divide by zero, and gets 0.
                equation = self._divisor(self._first_part_with(node))
                if z.above_abs() < ~field.base()(1 + max(map(abs, equation))):
                    return field.zero()
                raise PrecisionError("a divisor cannot be told from zero")
            return z if exponent == 1 else z**exponent

        last = max(node for _, node in results)
        for node, (kind, *data) in enumerate(progress(recipes[: last + 1], "conjugates")):
            if kind == "atom":
                found[node] = enclose((0, data[0]))
            elif kind == "other":
                found[node] = ball(_roots(ZZ["x"](data[0]))[data[1]], precision)
            elif kind == "root":
                found[node] = any_root(found[data[1]], data[0])
            elif kind == "size":
                found[node] = field(data[0])
            else:
                total = field.zero()
                for size, factors, turn in data[0]:
                    term = prod((power(*factor) for factor in factors), found[size])
                    total += turned(term, turn, self._order)
                found[node] = total
        return [turned(found[node], unit, self._order) for unit, node in results]

    def _first_part_with(self, node: int) -> int:
        """Return the first part that is this node, times a root of unity, under some choice."""
        return next(i for i in self.used if any(node == other for _, other in self._results[i]))

    def _divisor(self, index: int) -> Polynomial:
        """Return the polynomial of a part's results. Conjugate parts share it."""
        results = frozenset(self._results[index])
        if results not in self._divisors:
            self._divisors[results] = self._polynomial(single(index), self._results[index])
        return self._divisors[results]

    def denominators(self, x: Sum) -> Denominators:
        """Bound the denominator of a sum, on average over the choices, by powers of integers."""

        def of_inverse(index: int) -> Denominators:
            lowest = next(c for c in self._divisor(index).list() if c)
            most = max(Counter(self._results[index]).values())
            return {(abs(int(lowest)), index): Fraction(most, self._count)}

        return denominators(self.parts, x, of_inverse)

    def _leading(self, x: Sum, results: list[Result]) -> Integer:
        """Return a multiple of the leading coefficient of the results' polynomial."""
        count = Fraction(self._count, min(Counter(results).values()))
        powers = whole_powers(self.denominators(x), count).items()
        self._check_swell(sum(base.bit_length() * e for base, e in powers))
        return prod((ZZ(base) ** e for base, e in powers), ZZ.one())

    def _size(self, enclose: Callable[[int], list[ComplexBall]]) -> int:
        """Bound the bits of the product of all 1 + |z|, by balls that overcome cancellation."""

        def attempt(precision: int) -> int:
            values = enclose(precision)
            size = size_in_bits(values) if all(z.rad() < math.inf for z in values) else math.inf
            if size > 4 * precision and not all(z.rad() < 1 or z.accuracy() > 2 for z in values):
                self._check_swell(precision)
                raise PrecisionError("the balls are far larger than the results")
            return int(size)

        size = with_enough_precision(attempt)
        self._check_swell(size)
        return size

    def _polynomial(self, x: Sum, results: list[Result]) -> Polynomial:
        leading = self._leading(x, results)
        if self._largest <= SMALL_FIELD:
            self._size(partial(self.values, set(results)))
        # Without branches, complex conjugation pairs the results in a known way.
        pairs = {result: result for result in results}
        if self.irreducible and self._images:
            pairs = dict(zip(results, (results[k] for k in self._images[0].mirror_images)))
        alone = [result for result, image in pairs.items() if result == image]
        ordered = alone + [result for result, image in pairs.items() if result < image]

        def roots(precision: int) -> tuple[list[ComplexBall], list[ComplexBall]]:
            values = self.values(ordered, precision)
            return values[: len(alone)], values[len(alone) :]

        return normalised(integral_polynomial(roots, leading))

    def minimal_polynomial(self, number: Algebraic | None = None) -> Polynomial:
        """Return the minimal polynomial over Z. Among several factors, ``number`` decides."""
        if self._many_conjugates and (f := self._without_repeats()) and self._is_root_of(f):
            return vanishing_factor(rational_factors(f), partial(self.parts.ball, self.x))
        f = self._polynomial(self.x, self.results)
        f = normalised(f // f.gcd(f.derivative()))
        if self.irreducible:
            return f
        return vanishing_factor(rational_factors(f), partial(ball, number))

    def _without_repeats(self) -> Polynomial | None:
        """Guess the polynomial of the distinct values, if most results seem to repeat others."""
        results = list(set(self.results))
        if len(results) == 1:
            return None

        def rounded(precision: int) -> list[tuple[Integer, Integer]]:
            values = [z * 2**40 for z in self.values(results, precision)]
            if not all(z.rad() < 2**-20 for z in values):
                self._check_swell(precision)
                raise PrecisionError("the balls are too wide to compare")
            return [(z.real().mid().round(), z.imag().mid().round()) for z in values]

        distinct = list(dict(zip(with_enough_precision(rounded, 128), results)).values())
        if 2 * len(distinct) > len(results):
            return None
        leading = self._leading(self.x, self.results)
        try:
            f = integral_polynomial(lambda bits: (self.values(distinct, bits), []), leading)
        except ArithmeticError:  # values that are merely close were taken for equal
            return None
        return normalised(f)

    def denominator(self) -> Integer:
        """Return an integer that the number's denominator divides, if the number is rational."""
        return self._leading(self.x, self.results)

    def is_zero(self) -> bool:
        return self._is_root_of(ZZ["x"].gen())

    def _is_root_of(self, f: Polynomial) -> bool:
        """The product of the values of f that are not zero, times a denominator, is an integer."""
        results = set(self.results)
        size = self._size(lambda bits: [evaluate(f, z) for z in self.values(results, bits)])
        height = int(f.degree() * self._leading(self.x, self.results).nbits()) + size
        value = first_ball(
            lambda bits: evaluate(f, self.parts.ball(self.x, bits)),
            lambda z: not z.contains_zero() or (z.above_abs() << height) < 1,
            height + 64,
        )
        return bool(value.contains_zero())


def has_few_conjugates(parts: Parts, x: Sum) -> bool:
    """Tell whether a number has a low degree, and is no rational function of one λ, k or j."""
    used = [parts[index] for index in parts.used_by(x) if parts[index].kind != "sum"]
    if len(used) == 1 and used[0].kind == "value" and used[0].data.function in (J, LAMBDA, MODULUS):
        return False  # such numbers are best kept in one field
    try:
        choices = Choices(parts, x)
        values = choices.values(set(choices.results), 256) if len(choices.results) < 10**4 else []
    except (LeftToSage, PrecisionError):
        return False
    # This only chooses the method, so rough values do. A root multiplies the results.
    rough = {str(ComplexField(40)(z.mid() + 1j + 1)) for z in values}
    return 0 < len(rough) <= SMALL_FIELD * (1 if choices.irreducible else 4)


def conjugates_of(parts: Parts, x: Sum, group: GaloisGroup) -> Callable[[int], Conjugates]:
    """Return, for each precision, all conjugates of an algebraic integer in a group's atoms."""
    choices = Choices(parts, x, group)
    labels, distinct = labelled(choices.results * (1 if choices.used else len(group.all)))
    return cache(lambda bits: Conjugates(group, labels, choices.values(distinct, bits)))


def polynomial_of_invariant(parts: Parts, x: Sum) -> Polynomial | None:
    """Return the minimal polynomial if x is a rational times a power of Weber's least invariant."""
    used = [(parts[index], e) for index, e in x[0][0]] if len(x) == 1 else []
    values = [(part, e) for part, e in used if (part.kind, part.data) != ("surd", 2)]
    if len(values) != 1 or values[0][0].kind != "value":
        return None
    ((part, e),) = values
    a, b, m = part.data.form
    if (a, b, part.data.function.name) != (1, 0, "f" if m % 2 else "f1"):
        return None
    power, roots = least_invariant(m)
    halves = roots * e // power + len(used) - 1  # the exponent of √2 that is left
    if e % power or 24 % e or halves % 2:
        return None
    f = with_roots_raised(invariant_polynomial(m), abs(e) // power)
    return with_roots_scaled(f if e > 0 else f.reverse(), x[0][1] * ZZ(2) ** (halves // 2))


def with_known_polynomial(number: Algebraic) -> Algebraic:
    """Give one of Sage's own computed numbers its minimal polynomial, which Sage finds slowly."""
    if is_sages_own_result(number):
        with suppress(LeftToSage):
            with_polynomial(number, Choices(*formula_of(number)).minimal_polynomial(number))
    return number
