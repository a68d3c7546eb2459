"""
Proving exact statements with balls.

A ball is a midpoint and a radius, and is certain to contain the number that it stands for. If that
number is known to be an integer, a root of unity or one of finitely many candidates, then a ball
that is narrow enough identifies it. The functions here raise the precision until it does.

An argument called ``enclose`` is a function that takes a precision in bits, and returns a ball
around one fixed number.
"""

from __future__ import annotations

import cmath
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from math import ceil, log2
from typing import TypeVar

from .._runtime.sage_names import (
    ZZ,
    Algebraic,
    ComplexBall,
    ComplexBallField,
    ComplexIntervalField,
    Integer,
    Parent,
    Polynomial,
    RealBall,
    prod,
)
from .polynomials import rational_factors
from .qqbar import ball, defining_polynomial, isolated_root, with_minpoly

Candidate = TypeVar("Candidate")
Result = TypeVar("Result")

_DOUBLINGS = 16  # how many precisions are tried before giving up
_WORD_BITS = 64


class PrecisionError(ArithmeticError):
    """The balls are too wide to decide; more precision will help."""


def precisions(start: int = 64) -> Iterator[int]:
    """Yield precisions that double from ``start``, and raise an error if the caller needs more."""
    # Whole machine words cost no more, and Sage then builds fewer rings.
    words = (int(start) + _WORD_BITS - 1) // _WORD_BITS
    for doublings in range(_DOUBLINGS):
        yield (words * _WORD_BITS) << doublings
    raise ArithmeticError("ball arithmetic could not prove the result")


def first_ball(
    compute: Callable[[int], Result], good: Callable[[Result], object], start: int = 64
) -> Result:
    """Return the first ``compute(precision)`` that passes ``good``, doubling from ``start``."""
    results = map(compute, precisions(start))
    return next(filter(good, results))


def with_enough_precision(attempt: Callable[[int], Result], start: int = 64) -> Result:
    """Return ``attempt(precision)``, doubling the precision while it raises ``PrecisionError``."""
    for precision in precisions(start):
        with suppress(PrecisionError):
            return attempt(precision)
    raise AssertionError("precisions() raises when it runs out")


def bits_for_digits(digits: int) -> int:
    """Return the precision at which Sage prints this many decimal digits."""
    return ceil((digits + 1) * log2(10))


def narrow(
    candidates: Sequence[Candidate],
    possible: Callable[[Candidate, int], bool],
    count: int = 1,
    known: bool = True,
) -> list[Candidate]:
    """
    Return the candidates that remain when balls have excluded all but at most ``count``.

    The test ``possible(candidate, precision)`` may be false only for a wrong candidate. If
    ``known`` is true, then ``count`` right candidates are known to exist, and fewer are an error.
    """
    remaining = list(candidates)
    for precision in precisions():
        remaining = [candidate for candidate in remaining if possible(candidate, precision)]
        if len(remaining) <= count:
            break
    if known and len(remaining) < count:
        raise ArithmeticError("no exact candidate agrees with the numerical value")
    return remaining


@lru_cache(16)  # one polynomial is often tried at many points
def _ball_polynomial(polynomial: Polynomial, field: Parent) -> Polynomial:
    """Return a rational polynomial with its coefficients converted to a field of balls."""
    return field["x"](polynomial.list())


def evaluate(polynomial: Polynomial, point: ComplexBall) -> ComplexBall:
    """Evaluate a polynomial with rational coefficients at a ball."""
    return _ball_polynomial(polynomial, point.parent())(point)


def isolates(f: Polynomial, box: ComplexBall) -> bool:
    """Tell whether f′ stays away from 0 in ``box``, which then contains at most one root of f."""
    return not evaluate(f.derivative(), box).contains_zero()


def vanishing_factor(
    factors: Sequence[Polynomial], enclose: Callable[[int], ComplexBall]
) -> Polynomial:
    """Return the one of the coprime ``factors`` that vanishes at the enclosed number. One must."""

    def may_vanish(factor: Polynomial, precision: int) -> bool:
        """Tell whether the ball around the value of ``factor`` contains zero."""
        return evaluate(factor, enclose(precision)).contains_zero()

    return narrow(factors, may_vanish)[0]


def is_same_root(
    f: Polynomial, first: Callable[[int], ComplexBall], second: Callable[[int], ComplexBall]
) -> bool:
    """Tell whether two roots of the squarefree ``f`` are equal, given functions to their balls."""

    def decide(bits: int) -> bool:
        """Tell whether both are one root, if this precision decides it."""
        first_root = first(bits)
        second_root = second(bits)
        if not first_root.overlaps(second_root):
            return False
        if not isolates(f, second_root.union(first_root)):
            raise PrecisionError("the balls may hold two roots")
        return True

    return with_enough_precision(decide, 128)


def root_in_balls(minpoly: Polynomial, enclose: Callable[[int], ComplexBall]) -> Algebraic:
    """Return the root of ``minpoly`` that ``enclose(bits)`` holds, as one of Sage's own numbers."""
    box = first_ball(
        lambda bits: ComplexIntervalField(bits)(enclose(bits)),
        lambda z: isolates(minpoly, ComplexBallField(z.prec())(z)),
        128,
    )
    return with_minpoly(isolated_root(minpoly, box), minpoly)


def quick_minpoly(number: Algebraic) -> Polynomial:
    """
    Return the minimal polynomial of an algebraic number.

    If the number was given as a root of a rational polynomial, balls choose the right factor of
    that polynomial, which spares Sage the construction of a number field.
    """
    polynomial = defining_polynomial(number)
    if polynomial is not None:
        factor = vanishing_factor(rational_factors(polynomial), partial(ball, number))
        with_minpoly(number, factor)
    return number.minpoly()


def unique_integer(value: ComplexBall | RealBall) -> Integer:
    """Return the one integer in a ball around a number that is known to be an integer."""
    real = value.real()
    if not real.rad() < 0.25:
        raise PrecisionError("the ball holds more than one integer")
    integer = ZZ(real.mid().round())
    if not (real.contains_exact(integer) and value.imag().contains_zero()):
        raise ArithmeticError("a ball that must hold an integer holds none")
    return integer


def integer_polynomial(factors: Sequence[Polynomial]) -> Polynomial:
    """Return the product of polynomials over balls, which is known to lie in Z[x], exactly."""
    return ZZ["x"]([unique_integer(c) for c in prod(factors).list()])


@lru_cache(2048)
def root_of_unity(k: int, order: int, field: Parent) -> ComplexBall:
    """Enclose exp(2πik/order) in a field of balls."""
    return (field(2 * k) / order).exppii()


def times_root_of_unity(z: ComplexBall, k: int, order: int) -> ComplexBall:
    """Return z·exp(2πik/order)."""
    if not k:
        return z
    return z * root_of_unity(k, order, z.parent())


def root_of_unity_exponent(z: ComplexBall, n: int, width: float = 1 / 4) -> int:
    """
    Return the k with 0 ≤ k < n and z = exp(2πik/n), for a ball around an n-th root of unity.

    The radius of the ball must be less than ``width``/n.
    """
    if not z.rad() * n < width:
        raise PrecisionError("the root of unity is not certain")
    angle = cmath.phase(complex(z))
    k = round(angle * n / (2 * cmath.pi)) % n
    if not z.overlaps(root_of_unity(k, n, z.parent())):
        raise ArithmeticError("a ball that must hold a root of unity holds none")
    return k


def rotated_into(rough: ComplexBall, z: ComplexBall, n: int) -> ComplexBall:
    """
    Return ``z`` times the n-th root of unity that takes it into the short ball ``rough``.

    The quotient of the two enclosed numbers must be known to be such a root.
    """
    twist = root_of_unity_exponent(rough / rough.parent()(z).round(), n)
    return times_root_of_unity(z, twist, n)


def exponent_by_balls(enclose: Callable[[int], ComplexBall], n: int) -> int:
    """Return the k with 0 ≤ k < n for which the enclosed n-th root of unity is exp(2πik/n)."""
    return with_enough_precision(lambda bits: root_of_unity_exponent(enclose(bits), n))


def any_root(z: ComplexBall, n: int) -> ComplexBall:
    """
    Enclose one n-th root of z, not always the principal one. If z contains 0, enclose them all.

    The principal root of a ball that meets the negative real axis would be wide, so in the left
    half plane the root is taken of −z.
    """
    field = z.parent()
    if z.contains_zero():
        reals = field.base()
        size = reals(z.above_abs().upper())
        radius = size ** (reals.one() / n) if size else size
        return field.zero().add_error(radius)
    if z.real().mid() < 0:
        root_of_minus_one = (field.one() / n).exppii()
        return root_of_minus_one * any_root(-z, n)
    if n == 2:
        return z.sqrt()
    return (z.log() / n).exp()


def sign_of(value: ComplexBall) -> int:
    """Return the sign, 1 or −1, of a ball around a nonzero real number."""
    if value.real().contains_zero():
        raise PrecisionError("a sign is not certain")
    return 1 if value.real() > 0 else -1


def sign_by_balls(enclose: Callable[[int], ComplexBall]) -> int:
    """Return the sign, 1 or −1, of the enclosed number, which must be real and nonzero."""
    return with_enough_precision(lambda bits: sign_of(enclose(bits)))


def is_separated_from_zero(enclose: Callable[[int], ComplexBall], depth: int) -> bool:
    """
    Tell whether balls around a number exclude zero before their radius is below 2^(−depth).

    A true answer proves that the number is nonzero. A false one only shows that it is small.
    """

    def is_final(z: ComplexBall) -> bool:
        """Tell whether the ball is as narrow as was asked for, or excludes zero."""
        return (z.rad() << depth) < 1 or not z.contains_zero()

    return not first_ball(enclose, is_final, start=256).contains_zero()
