"""
Formulas in radicals, and their algebra.

A formula is a ``Radical``: a rational number times principal powers of *bases*. A base is a prime,
−1, a symbol such as π, a sum of formulas, or another formula under a root.

Equal bases are merged, and like terms are added, as a formula is built. Sage's symbolic ring takes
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
TRIAL_DIVISION = 10**4  # integers are factored by trial division up to this bound
_CANCELLATION_BITS = 2048  # the precision of the ball that measures cancellation
_BRANCH_BITS = 128, 2048, 2**15  # the precisions at which the branch of a root is sought

# An integer goes under a root of index above 3 only if it is below this, and so are its exponents.
_SMALL_RADICAND = 100
_SMALL_EXPONENT = 7


class _FormulaPiece:
    """
    What symbols, sums and products have in common.

    Two of them are equal if their ``key`` is. ``positive`` tells whether the value is known to be a
    positive real number, and ``memo`` holds what ``_printing`` has computed about the formula.
    """

    def __init__(self, key: Hashable, positive: bool) -> None:
        self.key = key
        self._hash = hash(key)
        self.positive = positive
        self.memo: dict[str, object] = {}

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _FormulaPiece):
            return False
        return self._hash == other._hash and self.key == other.key


class Symbol(_FormulaPiece):
    """
    A base that stays whole: π, a value of Γ, or the call that names a number.

    ``cell`` holds its text and LaTeX. ``ball(field)`` encloses it in a field of balls, and
    ``expression()`` returns it in Sage's symbolic ring.
    """

    def __init__(
        self,
        cell: Cell,
        ball: Callable[[Parent], ComplexBall],
        expression: Callable[[], Expression],
        positive: bool = True,
    ) -> None:
        super().__init__(cell.text, positive)
        self.cell = cell
        self.ball = ball
        self.expression = expression

    def conjugate(self) -> Symbol:
        """Return a symbol for the complex conjugate."""
        if self.positive:
            return self
        return Symbol(
            Cell(f"conjugate({self.cell.text})", rf"\overline{{{self.cell.latex}}}"),
            lambda field: self.ball(field).conjugate(),
            lambda: self.expression().conjugate(),
            positive=False,
        )


class Terms(_FormulaPiece):
    """A sum of at least two unlike terms, as the base of a power."""

    def __init__(self, terms: Iterable[Radical], positive: bool) -> None:
        self.terms = tuple(terms)
        super().__init__(frozenset(self.terms), positive)
        # These are kept, as a sum can occur very many times in one formula.
        self._last_ball: ComplexBall | None = None
        self._conjugate: Terms | None = None

    def ball(self, field: Parent) -> ComplexBall:
        """Return a ball of ``field`` around the value of this sum."""
        if self._last_ball is None or self._last_ball.parent() is not field:
            value = sum((term.ball(field) for term in self.terms), field.zero())
            self._last_ball = field(value.real()) if self.positive else value
        return self._last_ball

    def conjugate(self) -> Terms:
        """Return the sum of the complex conjugates of the terms."""
        if self.positive:
            return self
        if self._conjugate is None:
            self._conjugate = Terms((term.conjugate() for term in self.terms), positive=False)
            self._conjugate._conjugate = self
        return self._conjugate


class Radical(_FormulaPiece):
    """
    A rational ``coefficient`` times a product of principal powers.

    ``shape`` is the frozen set of the pairs (base, exponent), and ``factors`` is the same as a
    dictionary. Two formulas are *like terms* if they have the same shape.

    A prime, or −1, has an exponent between 0 and 1. A base that is itself a product has an exponent
    that is no integer. No base other than −1 is a negative real number under a root.
    """

    def __init__(self, coefficient: Rational | int, factors: Iterable[BasePower] = ()) -> None:
        """Multiply out. ``factors`` in a frozen set must come from a shape, and are not merged."""
        coefficient = QQ(coefficient)
        if not isinstance(factors, frozenset) or not coefficient:
            coefficient, factors = _merge_powers(coefficient, list(factors))
        self.coefficient: Rational = coefficient
        self.shape = factors
        self.factors = dict(factors)
        positive = coefficient.sign() > 0 and all(map(is_positive, self.factors))
        super().__init__((coefficient, factors), positive)

    def __mul__(self, other: Radical | Rational | int) -> Radical:
        if not isinstance(other, Radical):
            return self if other == 1 else Radical(self.coefficient * other, self.shape)
        coefficient = self.coefficient * other.coefficient
        if self.shape and other.shape:
            return Radical(coefficient, [*self.shape, *other.shape])
        return Radical(coefficient, self.shape | other.shape)  # there is nothing to merge

    def __pow__(self, exponent: int) -> Radical:
        powers = ((base, e * exponent) for base, e in self.shape)
        return Radical(self.coefficient**exponent, powers)

    def root(self, index: int) -> Radical:
        """
        Return the principal root of this ``index``.

        The number must be positive or not real, unless it is a rational.
        """
        if index == 1 or not self.coefficient:
            return self
        # Write the number as |coefficient|·exp(πi·angle)·∏ powers, so that principal logs add up.
        powers = [(base, e) for base, e in self.shape if is_positive(base)]
        other_factors = Radical(self.coefficient.sign(), self.shape.difference(powers))
        angle, other_powers = _split_principal_logarithm(other_factors)
        powers += other_powers
        rational_root = _root_of_rational(abs(self.coefficient), index)

        # A book writes ∛(4·(a + b)), not ∛4·∛(a + b).
        if rational_root.factors and len(powers) == 1 and powers[0][1] == 1 and angle == 0:
            radicand = _small_radicand(rational_root, index)
            if radicand is not None:
                rational_root = Radical(rational_root.coefficient)
                powers = [(radicand * Radical(1, powers), QQ.one())]

        roots = Radical(1, ((base, e / index) for base, e in powers))
        return rational_root * exp_pi_i(angle / index) * roots

    def as_base(self) -> Base:
        """Return the base whose first power this formula is. It must have at least one factor."""
        (base, exponent), *others = self.shape
        if others or exponent != 1:
            return self
        if isinstance(base, Terms) and self.coefficient == -1:
            return Terms((term * -1 for term in base.terms), positive=False)
        return base if self.coefficient == 1 else self

    def any_root(self, index: int) -> Radical:
        """Return a root of this ``index`` up to a root of unity, taken factor by factor."""
        roots = ((base, e / index) for base, e in self.shape if base != -1)
        return Radical(abs(self.coefficient)).root(index) * Radical(1, roots)

    def conjugate(self) -> Radical:
        """
        Return the complex conjugate, by conjugating each base.

        Conjugation commutes with a principal root, away from the negative real axis.
        """
        powers: list[BasePower] = []
        for base, exponent in self.shape:
            if not isinstance(base, int):
                powers.append((base.conjugate(), exponent))
            elif base == -1:
                powers.append((base, -exponent))
            else:
                powers.append((base, exponent))
        return Radical(self.coefficient, powers)

    def ball(self, field: Parent) -> ComplexBall:
        """Return a ball of ``field`` around the value of this formula."""
        value = field(self.coefficient)
        for base, exponent in self.shape:
            if isinstance(base, int):
                value *= _integer_power_ball(base, exponent, field)
            else:
                value *= principal_power(base.ball(field), exponent)
        return value

    @cached_property
    def lost_bits(self) -> int:
        """Return the number of bits that cancel when the formula is evaluated in floating point."""
        accuracy = self.ball(ComplexBallField(_CANCELLATION_BITS)).accuracy()
        loss = max(_CANCELLATION_BITS - accuracy, 0)
        return int(min(loss, _CANCELLATION_BITS))


Base = int | Symbol | Terms | Radical
BasePower = tuple[Base, Rational]  # a base and its exponent


def _merge_powers(
    coefficient: Rational, pending: list[BasePower]
) -> tuple[Rational, frozenset[BasePower]]:
    """
    Return the coefficient and the shape of ``coefficient`` times the ``pending`` powers.

    The exponents of equal bases are added, whole powers of integers go into the coefficient, and
    whole powers of products are multiplied out. The list is used up.
    """
    factors: dict[Base, Rational] = {}
    while pending and coefficient:
        base, exponent = pending.pop()
        if base in factors:
            exponent += factors.pop(base)
        if isinstance(base, int) and (whole := exponent.floor()):
            coefficient *= QQ(base) ** whole
            exponent -= whole
        if isinstance(base, Radical) and exponent.is_integer():
            coefficient *= base.coefficient**exponent
            pending += [(inner_base, e * exponent) for inner_base, e in base.shape]
        elif exponent:
            factors[base] = exponent
    return coefficient, frozenset(factors.items())


def _small_radicand(root: Radical, index: int) -> Radical | None:
    """
    Return the integer n such that ``root`` is a rational times the root of n of this ``index``.

    Return ``None`` if the index is above 3, and n is too large to look well under a root.
    """
    if index <= 3:
        return Radical(1, root.shape) ** index
    if any(e * index >= _SMALL_EXPONENT for _, e in root.shape):
        return None
    radicand = Radical(1, root.shape) ** index
    return radicand if radicand.coefficient < _SMALL_RADICAND else None


def principal_power(z: ComplexBall, exponent: Rational) -> ComplexBall:
    """Return a ball around exp(exponent·log z), with the principal logarithm."""
    if exponent.denominator() == 1:
        return z ** exponent.numerator()
    if exponent.denominator() == 2:
        return z.sqrt() ** exponent.numerator()
    return (z.log() * exponent).exp()


def _split_principal_logarithm(x: Radical) -> tuple[Rational, list[BasePower]]:
    """
    Return ``(angle, powers)`` with log x = πi·angle + Σ e·log(base), all logarithms principal.

    The coefficient of x is ±1, and none of its bases is known to be positive. With the result, a
    root of x is a root of unity times a root of each factor. Sage would take the root of such a
    product apart itself, and can then choose a wrong branch. If balls cannot find the angle, x is
    kept whole.
    """
    angle = x.factors.get(-1, QQ.zero())
    powers = [(base, e) for base, e in x.shape if not isinstance(base, int)]
    if x.coefficient < 0:
        angle += 1
    if not powers:  # x is a root of unity, whose principal angle is at most 1
        return (angle - 2 if angle > 1 else angle), []
    whole = x.as_base()
    if isinstance(whole, Radical):
        for bits in _BRANCH_BITS:
            with suppress(PrecisionError):
                return _split_logarithm_by_balls(angle, powers, ComplexBallField(bits))
    return QQ.zero(), [(whole, QQ.one())]


def _split_logarithm_by_balls(
    angle: Rational, powers: list[tuple[Symbol | Terms | Radical, Rational]], field: Parent
) -> tuple[Rational, list[BasePower]]:
    """
    Return a new angle and new powers for exp(πi·angle)·∏ ``powers``, as its principal logarithm.

    That is, the principal logarithm of the product is πi·angle + Σ e·log(base) for the result.
    Raise ``PrecisionError`` if the balls of ``field`` are too wide to tell.
    """
    new_powers: list[BasePower] = []
    logarithm = field.zero()
    for base, exponent in powers:
        z = base.ball(field)
        if exponent.is_integer() and z.real() < 0:  # so that no base is a negative number
            negated_base = (power_of(base) * -1).as_base()
            new_powers.append((negated_base, exponent))
            angle += exponent
            z = -z
        else:
            new_powers.append((base, exponent))
        logarithm += z.log() * exponent
    logarithm += field(0, angle) * field.pi()
    return angle + 2 * shift_to_principal_branch(logarithm), new_powers


def shift_to_principal_branch(logarithm: ComplexBall) -> int:
    """
    Return the k for which ``logarithm`` + 2πik is the principal logarithm of the same number.

    Raise ``PrecisionError`` unless the ball proves that the number is off the negative real axis.
    """
    imaginary_part = logarithm.imag()
    windings = imaginary_part / (2 * imaginary_part.parent().pi())
    k = -int(windings.mid().round()) if windings.rad() < 1 else 0
    if not abs(windings + k) < HALF:
        raise PrecisionError("the branch of a root is not certain")
    return k


@lru_cache(512)
def _integer_power_ball(base: int, exponent: Rational, field: Parent) -> ComplexBall:
    """Return a ball of ``field`` around the principal power of ``base``, which is −1 or above 1."""
    if base == -1:
        return field(exponent).exppii()
    return principal_power(field(base), exponent)


def is_positive(base: Base) -> bool:
    """Tell whether ``base`` is known to be a positive real number."""
    return base > 0 if isinstance(base, int) else base.positive


@lru_cache(512)
def _root_of_rational(number: Rational, index: int) -> Radical:
    """Return the root of this ``index`` of a positive rational ``number``, prime by prime."""
    powers = []
    for integer, sign in ((number.numerator(), 1), (number.denominator(), -1)):
        for factor, multiplicity in integer.factor(limit=TRIAL_DIVISION):
            base, power = factor.perfect_power()  # the last factor need not be a prime
            powers.append((int(base), QQ((sign * multiplicity * power, index))))
    return Radical(1, powers)


def exp_pi_i(angle: Rational) -> Radical:
    """Return the root of unity exp(πi·angle), as a formula."""
    return Radical(1, [(-1, QQ(angle))])


def power_of(base: Base, exponent: Rational | int = 1) -> Radical:
    """Return the principal power of ``base`` with this ``exponent``, as a formula."""
    return Radical(1, [(base, QQ(exponent))])


@lru_cache(512)
def square_root_of(number: Rational) -> Radical:
    """Return the principal square root of a rational ``number``, as a formula."""
    return Radical(number).root(2)


def lone_sum(x: Radical) -> Terms | None:
    """Return the sum s if x is c·s or c·i·s for a rational c, and otherwise ``None``."""
    has_factor_i = x.factors.get(-1) == HALF
    if len(x.shape) != (2 if has_factor_i else 1):
        return None
    for base, exponent in x.shape:
        if isinstance(base, Terms) and exponent == 1:
            return base
    return None


def summands(x: Radical) -> list[Radical]:
    """Return the terms of x if it is c or c·i times a sum, for a rational c, or else ``[x]``."""
    base = lone_sum(x)
    if base is None:
        return [x]
    multiplier = Radical(x.coefficient, x.shape - {(base, QQ.one())})
    return [multiplier * term for term in base.terms]


def total(terms: Iterable[Radical], sign: int) -> Radical:
    """
    Return the sum of the ``terms``, with like terms added, and with its content in front.

    ``sign`` is the sign of the sum, or 0 if the sum is not known to be real.
    """
    coefficients: dict[frozenset[BasePower], Rational] = {}
    for formula in terms:
        for term in summands(formula):
            coefficients[term.shape] = coefficients.get(term.shape, 0) + term.coefficient
    coefficients = {shape: c for shape, c in coefficients.items() if c}
    if not coefficients:
        return Radical(0)
    if len(coefficients) == 1:
        ((shape, coefficient),) = coefficients.items()
        return Radical(coefficient, shape)

    # A real sum is made positive. Any other is left with at least one positive coefficient.
    sign_in_front = sign or max(coefficients.values()).sign()
    content = content_of(coefficients.values()) * sign_in_front
    primitive_terms = (Radical(c / content, shape) for shape, c in coefficients.items())
    base = Terms(primitive_terms, positive=sign != 0)
    return Radical(content, frozenset([(base, QQ.one())]))
