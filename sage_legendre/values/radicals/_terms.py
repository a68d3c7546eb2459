"""
The algebra of formulas: a rational times principal powers of primes, of −1, of sums and of symbols.

Equal bases are merged and like terms are added as a formula is built. Sage's symbolic ring takes
no part in that; ``_printing`` hands it the finished formula.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from functools import cached_property, lru_cache

from ..._algebra.balls import PrecisionError
from ..._algebra.polynomials import content_of
from ..._runtime.sage_names import QQ, ComplexBall, ComplexBallField, Expression, Parent, Rational
from ..._runtime.typesetting import Cell

HALF = QQ((1, 2))
TRIAL_DIVISION = 10**4
_BITS = 2048  # of the ball that measures cancellation
_BRANCH_BITS = 128, 2048, 2**15  # the precisions at which the branch of a root is sought


class _Formula:
    """What the three kinds of formula share. ``key`` tells them apart, and ``memo`` holds texts."""

    def __init__(self, key: Hashable, positive: bool) -> None:
        self.key, self._hash = key, hash(key)
        self.positive = positive  # whether the value is known to be a positive real number
        self.memo: dict[str, object] = {}

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Formula) and self._hash == other._hash and self.key == other.key


class Symbol(_Formula):
    """A base that stays whole: π, a value of Γ, or the call that names a number."""

    def __init__(
        self,
        cell: Cell,
        ball: Callable[[Parent], ComplexBall],
        expression: Callable[[], Expression],
        positive: bool = True,
    ) -> None:
        super().__init__(cell.text, positive)
        self.cell, self.ball, self.expression = cell, ball, expression

    def conjugate(self) -> Symbol:
        if self.positive:
            return self
        return Symbol(
            Cell(f"conjugate({self.cell.text})", rf"\overline{{{self.cell.latex}}}"),
            lambda field: self.ball(field).conjugate(),
            lambda: self.expression().conjugate(),
            False,
        )


class Terms(_Formula):
    """A sum of at least two unlike terms, as the base of a power."""

    def __init__(self, terms: Iterable[Radical], positive: bool) -> None:
        self.terms = tuple(terms)
        super().__init__(frozenset(self.terms), positive)
        self._known: ComplexBall | None = None
        self._conjugate: Terms | None = None

    def ball(self, field: Parent) -> ComplexBall:
        if self._known is None or self._known.parent() is not field:
            value = sum((term.ball(field) for term in self.terms), field.zero())
            self._known = field(value.real()) if self.positive else value
        return self._known

    def conjugate(self) -> Terms:
        if self.positive:
            return self
        if self._conjugate is None:  # kept, as a sum can occur very many times in one formula
            self._conjugate = Terms((term.conjugate() for term in self.terms), False)
            self._conjugate._conjugate = self
        return self._conjugate


class Radical(_Formula):
    """
    A rational coefficient times a product of principal powers.

    A prime, or −1, has an exponent between 0 and 1. A base that is itself a product has one that is
    no integer. No base other than −1 is a negative real number under a root.
    """

    def __init__(
        self, coefficient: Rational | int, factors: Iterable[tuple[Base, Rational]] = ()
    ) -> None:
        """Factors that come as a frozen set are part of a ``shape``, and need no merging."""
        coefficient = QQ(coefficient)
        if not isinstance(factors, frozenset) or not coefficient:
            coefficient, factors = _merged(coefficient, list(factors))
        self.coefficient: Rational = coefficient
        self.shape, self.factors = factors, dict(factors)
        positive = coefficient.sign() > 0 and all(map(is_positive, self.factors))
        super().__init__((coefficient, factors), positive)

    def __mul__(self, other: Radical | Rational | int) -> Radical:
        if not isinstance(other, Radical):
            return self if other == 1 else Radical(self.coefficient * other, self.shape)
        both = (
            [*self.shape, *other.shape] if self.shape and other.shape else self.shape | other.shape
        )
        return Radical(self.coefficient * other.coefficient, both)

    def __pow__(self, exponent: int) -> Radical:
        return Radical(self.coefficient**exponent, ((b, e * exponent) for b, e in self.shape))

    def root(self, index: int) -> Radical:
        """Return the principal root of a number that is positive or not real."""
        if index == 1 or not self.coefficient:
            return self
        factors = [(base, e) for base, e in self.shape if is_positive(base)]
        rest = Radical(self.coefficient.sign(), self.shape.difference(factors))
        angle, others = _angle_and_bases(rest)
        factors += others
        size = _root_of_rational(abs(self.coefficient), index)
        # A book writes ∛(4·(a + b)), not ∛4·∛(a + b).
        small = index <= 3 or all(e * index < 7 for _, e in size.shape)
        if size.factors and small and len(factors) == 1 and factors[0][1] == 1 and not angle:
            inside = Radical(1, size.shape) ** index
            if index <= 3 or inside.coefficient < 100:
                size = Radical(size.coefficient)
                factors = [(inside * Radical(1, factors), QQ.one())]
        return size * turn(angle / index) * Radical(1, ((b, e / index) for b, e in factors))

    def as_base(self) -> Base:
        """Return the base whose first power this is."""
        (base, exponent), *others = self.shape
        if others or exponent != 1:
            return self
        if isinstance(base, Terms) and self.coefficient == -1:
            return Terms((term * -1 for term in base.terms), False)
        return base if self.coefficient == 1 else self

    def any_root(self, index: int) -> Radical:
        """Return some root, up to a root of unity, factor by factor."""
        factors = ((base, e / index) for base, e in self.shape if base != -1)
        return Radical(abs(self.coefficient)).root(index) * Radical(1, factors)

    def conjugate(self) -> Radical:
        """Conjugate each base. That commutes with a principal root away from the negative axis."""
        images = (
            (b, e if b > 0 else -e) if isinstance(b, int) else (b.conjugate(), e)
            for b, e in self.shape
        )
        return Radical(self.coefficient, images)

    def ball(self, field: Parent) -> ComplexBall:
        value = field(self.coefficient)
        for base, e in self.shape:
            value *= (
                _root_ball(base, e, field)
                if isinstance(base, int)
                else principal_power(base.ball(field), e)
            )
        return value

    @cached_property
    def lost(self) -> int:
        """Count the bits that cancel when the formula is evaluated in floating point."""
        return int(min(max(_BITS - self.ball(ComplexBallField(_BITS)).accuracy(), 0), _BITS))


Base = int | Symbol | Terms | Radical


def _merged(
    coefficient: Rational, pending: list[tuple[Base, Rational]]
) -> tuple[Rational, frozenset[tuple[Base, Rational]]]:
    factors: dict[Base, Rational] = {}
    while pending and coefficient:
        base, exponent = pending.pop()
        if base in factors:
            exponent += factors.pop(base)
        if isinstance(base, int) and (whole := exponent.floor()):
            coefficient, exponent = coefficient * QQ(base) ** whole, exponent - whole
        if isinstance(base, Radical) and exponent.is_integer():
            coefficient *= base.coefficient**exponent
            pending += [(inner, e * exponent) for inner, e in base.shape]
        elif exponent:
            factors[base] = exponent
    return coefficient, frozenset(factors.items())


def principal_power(z: ComplexBall, exponent: Rational) -> ComplexBall:
    if exponent.denominator() == 1:
        return z ** exponent.numerator()
    if exponent.denominator() == 2:
        return z.sqrt() ** exponent.numerator()
    return (z.log() * exponent).exp()


def _angle_and_bases(x: Radical) -> tuple[Rational, list[tuple[Base, Rational]]]:
    """
    Write the principal logarithm of x as πi·angle plus multiples of those of some bases.

    So a root is taken of each factor that is not positive, with a root of unity in front. Sage
    would take the root of such a product apart itself, and can then choose a wrong branch.
    """
    angle = x.factors.get(-1, QQ.zero())
    bases = [(base, e) for base, e in x.shape if not isinstance(base, int)]
    if not bases:
        return angle + (0 if x.coefficient > 0 else -1 if angle else 1), []
    whole = x.as_base()
    for bits in _BRANCH_BITS if isinstance(whole, Radical) else ():
        with suppress(PrecisionError):
            return _taken_apart(angle + int(x.coefficient < 0), bases, ComplexBallField(bits))
    return QQ.zero(), [(whole, QQ.one())]


def _taken_apart(
    angle: Rational, powers: list[tuple[Symbol | Terms | Radical, Rational]], field: Parent
) -> tuple[Rational, list[tuple[Base, Rational]]]:
    bases: list[tuple[Base, Rational]] = []
    logarithm = field.zero()
    for base, exponent in powers:
        z = base.ball(field)
        if exponent.is_integer() and z.real() < 0:  # so that no base is a negative number
            bases.append(((power_of(base) * -1).as_base(), exponent))
            angle, z = angle + exponent, -z
        else:
            bases.append((base, exponent))
        logarithm += z.log() * exponent
    return angle + 2 * turns_to_principal(logarithm + field(0, angle) * field.pi()), bases


def turns_to_principal(logarithm: ComplexBall) -> int:
    """Return the k for which a logarithm plus 2πik is the principal one, off the negative axis."""
    turns = logarithm.imag() / (2 * logarithm.imag().parent().pi())
    k = -int(turns.mid().round()) if turns.rad() < 1 else 0
    if not abs(turns + k) < HALF:
        raise PrecisionError("the branch of a root is not certain")
    return k


@lru_cache(512)
def _root_ball(base: int, exponent: Rational, field: Parent) -> ComplexBall:
    return field(exponent).exppii() if base == -1 else principal_power(field(base), exponent)


def is_positive(base: Base) -> bool:
    return base > 0 if isinstance(base, int) else base.positive


@lru_cache(512)
def _root_of_rational(size: Rational, index: int) -> Radical:
    factors = []
    for integer, sign in ((size.numerator(), 1), (size.denominator(), -1)):
        for p, e in integer.factor(limit=TRIAL_DIVISION):
            base, power = p.perfect_power()
            factors.append((int(base), QQ((sign * e * power, index))))
    return Radical(1, factors)


def turn(angle: Rational) -> Radical:
    """Return exp(πi·angle)."""
    return Radical(1, [(-1, QQ(angle))])


def power_of(base: Base, exponent: Rational | int = 1) -> Radical:
    return Radical(1, [(base, QQ(exponent))])


@lru_cache(512)
def square_root_of(number: Rational) -> Radical:
    """Return the principal square root of a rational number."""
    return Radical(number).root(2)


def lone_sum(x: Radical) -> Terms | None:
    """Return the sum that x is a multiple of, by a rational or by i times one."""
    if len(x.shape) != 1 + (x.factors.get(-1) == HALF):
        return None
    return next((base for base, e in x.shape if isinstance(base, Terms) and e == 1), None)


def summands(x: Radical) -> list[Radical]:
    """Multiply such a multiple out."""
    if (base := lone_sum(x)) is None:
        return [x]
    outside = Radical(x.coefficient, x.shape - {(base, QQ.one())})
    return [outside * term for term in base.terms]


def total(terms: Iterable[Radical], sign: int) -> Radical:
    """Add terms whose sum has this sign, or is not known to be real if the sign is 0."""
    like: dict[frozenset[tuple[Base, Rational]], Rational] = {}
    for term in (part for whole in terms for part in summands(whole)):
        like[term.shape] = like.get(term.shape, 0) + term.coefficient
    like = {shape: c for shape, c in like.items() if c}
    if len(like) < 2:
        return next((Radical(c, shape) for shape, c in like.items()), Radical(0))
    content = content_of(like.values()) * (sign or max(like.values()).sign())
    base = Terms((Radical(c / content, shape) for shape, c in like.items()), bool(sign))
    return Radical(content, frozenset([(base, QQ.one())]))
