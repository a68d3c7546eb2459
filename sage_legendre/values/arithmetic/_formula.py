"""
A number as a formula: a rational combination of products of powers of *parts*.

A part is an atom, a sum that is used as a factor, a root, or any other algebraic number. Equal
parts are shared, so that x − x, f²/f and (2^(1/4))⁴ simplify before any conjugate is computed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from functools import partial, reduce
from math import isqrt
from typing import Any, NamedTuple, cast

from ..._algebra.balls import (
    PrecisionError,
    any_root,
    exponent_by_balls,
    first_ball,
    narrow,
    quick_minpoly,
    root_of_unity_exponent,
    turned,
)
from ..._algebra.polynomials import content_of, normalised
from ..._algebra.qqbar import ball
from ..._runtime.sage_names import (
    QQ,
    ZZ,
    Algebraic,
    AlgebraicNumber,
    ComplexBall,
    Element,
    Parent,
    QQbar,
    Rational,
    pari,
    prod,
)
from ...points import _forms
from ...points._forms import Form
from ..galois._modular_functions import PSI, J
from ..galois._reciprocity import Enclosures, RootOfUnity, SquareRoot, State
from ._description import Description

Product = tuple[tuple[int, int], ...]  # pairs of a part's number and its exponent
Sum = tuple[tuple[Product, Rational], ...]

_LARGEST_RADICAND = 10**9  # of a square root that joins the Galois group
_TRIAL_DIVISION = 10**5


class Part(NamedTuple):
    """
    What ``data`` holds depends on the kind:

    - ``value``: a description; ``surd``: a squarefree integer, whose principal root is meant
    - ``unity``: an order n above 2, for exp(2πi/n)
    - ``sum``: nothing; ``root``: the index; both have an ``argument``
    - ``other``: the minimal polynomial over Z
    """

    kind: str
    data: Any
    argument: Sum = ()
    number: Algebraic = None  # for a root or another number: the one that is meant

    def state(self) -> State | None:
        """Return the state of a part on which the Galois group acts by a rule."""
        if self.kind == "value":
            return cast(State, self.data.function.key(self.data.form))
        if self.kind == "surd":
            return 0, SquareRoot(self.data)
        return (0, RootOfUnity(1, self.data)) if self.kind == "unity" else None


def constant(value: Rational | int) -> Sum:
    return (((), QQ(value)),) if value else ()


def scaled(x: Sum, factor: Rational | int) -> Sum:
    return tuple((product, factor * c) for product, c in x) if factor else ()


def added(x: Sum, y: Sum) -> Sum:
    terms = dict(x)
    for product, c in y:
        terms[product] = terms.get(product, 0) + c
    return tuple(sorted(term for term in terms.items() if term[1]))


def single(index: int, exponent: int = 1) -> Sum:
    return ((((index, exponent),), QQ.one()),)


def value_of(x: Sum, known: Mapping[int, Element], ring: Parent) -> Element:
    """Evaluate a sum in a ring, given the values of its parts."""
    terms = (prod((known[i] ** e for i, e in product), ring(c)) for product, c in x)
    return sum(terms, ring.zero())


def _small_squarefree_part(c: Rational) -> int | None:
    """Return a small squarefree d for which c/d is a square, if trial division finds it."""
    if c.height() < _LARGEST_RADICAND:
        return int(c.squarefree_part())
    factors = (c.numerator() * c.denominator()).factor(limit=_TRIAL_DIVISION)
    odd = [p for p, e in factors if e % 2 and not p.is_square()]
    rest = prod(odd, ZZ(c.sign()))
    return int(rest.squarefree_part()) if abs(rest) < _LARGEST_RADICAND else None


class Parts(list[Part]):
    """The parts of a formula, each after those that it uses, with the arithmetic on sums."""

    def __init__(self) -> None:
        self._known: dict[Hashable, list[int]] = defaultdict(list)
        self._balls: dict[int, tuple[Enclosures, dict[int, ComplexBall]]] = {}

    def _shared(self, key: Hashable, part: Part) -> Sum:
        """Return the part, or a known one that is the same up to sign."""
        for index in self._known[key]:
            if sign := self._sign_against(part, self[index]):
                return scaled(single(index), sign)
        self._known[key].append(len(self))
        self.append(part)
        return single(len(self) - 1)

    @staticmethod
    def _sign_against(new: Part, old: Part) -> int:
        if new.kind == "other":
            return int(new.number == old.number)
        if new.kind != "root":
            return 1
        for bits in (64, 256, 1024):  # the quotient is a root of unity, unless both are zero
            with suppress(PrecisionError):
                ratio = ball(new.number, bits) / ball(old.number, bits)
                return {0: 1, new.data: -1}.get(2 * root_of_unity_exponent(ratio, new.data), 0)
        return 0

    def value(self, description: Description) -> Sum:
        function, form = description.function, description.form
        state = function.key(form)
        if function in (PSI, J) and _forms.order_of(form) >= -3 - (function is PSI):
            return ()
        return self._shared(("value", state), Part("value", description))

    def _factor(self, x: Sum) -> tuple[Product, Rational]:
        if len(x) > 1:
            content = x[0][1].sign() * content_of(c for _, c in x)
            x = scaled(x, ~content)
            x = scaled(self._shared(("sum", x), Part("sum", None, x)), content)
        return x[0]

    def _normal(self, exponents: dict[int, int], coefficient: Rational) -> Sum:
        """Reduce the exponents of roots, the latest first."""
        for index in sorted(exponents, reverse=True):
            part = self[index]
            if part.kind == "unity":
                half = part.data // 2 if part.data % 2 == 0 else part.data
                times, exponents[index] = divmod(exponents[index], half)
                coefficient *= -1 if half < part.data and times % 2 else 1
            if part.kind in ("root", "surd"):
                times, rest = divmod(exponents[index], part.data if part.kind == "root" else 2)
                if times:
                    radicand = part.argument if part.kind == "root" else constant(part.data)
                    outer = tuple(sorted((exponents | {index: rest}).items()))
                    return self.product(((outer, coefficient),), self.power(radicand, times))
        product = tuple(sorted(pair for pair in exponents.items() if pair[1]))
        if len(product) == 1 and product[0][1] == 1 and self[product[0][0]].kind == "sum":
            return scaled(self[product[0][0]].argument, coefficient)
        return ((product, coefficient),)

    def product(self, x: Sum, y: Sum) -> Sum:
        if not x or not y:
            return ()
        (first, c), (second, d) = self._factor(x), self._factor(y)
        exponents = dict(first)
        for index, exponent in second:
            exponents[index] = exponents.get(index, 0) + exponent
        return self._normal(exponents, c * d)

    def power(self, x: Sum, n: int) -> Sum:
        if not x:
            return x
        product, c = self._factor(x)
        return self._normal({index: e * n for index, e in product}, c**n)

    def root(self, n: int, radicand: Sum, number: Algebraic) -> Sum:
        """Return the n-th root of the radicand that ``number`` is."""
        if not radicand or n == 1:
            return radicand
        (product, c), *others = radicand
        if not product and not others and n % 2 == 0 and (d := _small_squarefree_part(c)):
            half = number ** (n // 2)
            size = (c / d).sqrt()
            (sign,) = narrow(
                (size, -size),
                lambda s, bits: ball(half, bits).overlaps(s * SquareRoot(d).ball(bits)),
            )
            surd = constant(1) if d == 1 else self._shared(("surd", d), Part("surd", d))
            return self.root(n // 2, scaled(surd, sign), number)
        return self._shared(("root", n, radicand), Part("root", n, radicand, number))

    def root_near(self, n: int, radicand: Sum, enclose: Callable[[int], ComplexBall]) -> Sum:
        """Return the n-th root of a nonzero radicand that these balls enclose."""
        z = first_ball(partial(self.ball, radicand), lambda z: z.accuracy() > 8)
        sign = -1 if z.real().mid() < 0 else 1
        radicand = scaled(radicand, sign)
        root = self.root(n, radicand, self.number_of(radicand) ** QQ((1, n)))
        k = exponent_by_balls(lambda bits: enclose(bits) / self.ball(root, bits), 2 * n)
        return self.product(root, self.unity(QQ((k, 2 * n))))

    def unity(self, angle: Rational) -> Sum:
        """Return exp(2πi·angle)."""
        k, n = int(angle.numerator()), int(angle.denominator())
        if n <= 2:
            return constant(3 - 2 * n)
        part = Part("surd", -1) if n == 4 else Part("unity", n)
        return self.power(self._shared(part[:2], part), k)

    def other(self, number: Algebraic) -> Sum:
        """Return a number that was not computed from CM values. Small radicals are recognised."""
        f = normalised(quick_minpoly(number))
        n = int(f.degree())
        if n > 2 and (order := int(pari(f).poliscyclo())):
            return self.unity(QQ((exponent_by_balls(partial(ball, number), order), order)))
        shift = -QQ(f[n - 1]) / (n * f[n])
        centred = QQ["x"](f)(QQ["x"].gen() + shift).monic()
        if centred.number_of_terms() <= 2:
            return added(self.root(n, constant(-centred[0]), number - shift), constant(shift))
        return self._shared(("other", f), Part("other", f, number=number))

    def used_by(self, x: Sum) -> list[int]:
        """List the parts that a sum needs, in order."""
        used = {index for product, _ in x for index, _ in product}
        for last in range(max(used, default=-1), -1, -1):
            if last in used:
                used.update(index for product, _ in self[last].argument for index, _ in product)
        return sorted(used)

    def points(self, *sums: Sum) -> list[Form]:
        """List the points of the CM values that some sums need."""
        used = (self[index] for x in sums for index in self.used_by(x))
        return [part.data.form for part in used if part.kind == "value"]

    def depth(self, x: Sum) -> int:
        """Bound the leading zero bits of a sum's CM values. Unequal numbers can agree so far."""
        return 16 * isqrt(max((-_forms.discriminant(form) for form in self.points(x)), default=0))

    def without_common_factor(self, x: Sum) -> Sum:
        """Clear the denominators of a sum, and divide by the nonzero parts that all terms share."""
        rows = [dict(product) for product, _ in x]
        least = {index: min(row.get(index, 0) for row in rows) for index in set().union(*rows)}
        common = {
            index: e
            for index, e in least.items()
            if e < 0 or (e and not self.ball(single(index), 256).contains_zero())
        }
        terms = (
            self._normal({i: row.get(i, 0) - common.get(i, 0) for i in least}, c)
            for row, (_, c) in zip(rows, x)
        )
        return reduce(added, terms)

    def ball(self, x: Sum, precision: int) -> ComplexBall:
        """Enclose the number that a sum stands for, working at this precision."""
        enclose, known = self._balls.setdefault(precision, (Enclosures(precision), {}))

        for index in self.used_by(x):
            if index in known:
                continue
            kind, n, argument, number = part = self[index]
            if state := part.state():
                known[index] = enclose(state)
            elif kind == "root":
                z = known[index] = any_root(value_of(argument, known, enclose.field), n)
                with suppress(PrecisionError):  # Sage's own refinement is slower
                    k = root_of_unity_exponent(ball(number, 128) / z, n)
                    known[index] = turned(z, k, n)
                    continue
                known[index] = ball(number, precision)
            elif kind == "sum":
                known[index] = value_of(argument, known, enclose.field)
            else:
                known[index] = ball(number, precision)
        return value_of(x, known, enclose.field)

    def number_of(self, x: Sum, atoms: Mapping[int, Algebraic] | None = None) -> Algebraic:
        """Return the element of ``QQbar`` that a sum stands for, or with other ``atoms`` put in."""
        known = dict(atoms or {})

        def of_part(part: Part) -> Algebraic:
            if part.kind == "value":
                return AlgebraicNumber(part.data)
            if part.kind == "surd":
                return QQbar(part.data).sqrt()
            if part.kind == "unity":
                return QQbar.zeta(part.data)
            return (
                value_of(part.argument, known, QQbar) if part.kind == "sum" else QQbar(part.number)
            )

        for index in self.used_by(x):
            if index not in known:
                known[index] = of_part(self[index])
        return value_of(x, known, QQbar)
