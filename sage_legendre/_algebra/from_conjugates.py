"""
Exact polynomials and elements of number fields, from balls around their conjugates.

If θ is an algebraic integer with the minimal polynomial f, then every integer y of Q(θ) has y·f′(θ)
in Z[θ]: it is the value at θ of the trace of y·f(x)/(x − θ). The coefficients of this trace are no
larger than those of f and y together, while those of y itself have huge denominators.

The roots of a real polynomial are given in two lists. Each root in ``alone`` stands for itself, and
each root in ``paired`` stands for itself and its complex conjugate.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate

from .._runtime.sage_names import (
    ZZ,
    ComplexBall,
    ComplexBallField,
    Parent,
    Polynomial,
    RealBall,
    matrix,
)
from .balls import integer_polynomial, unique_integer, with_enough_precision

_GUARD_BITS = 96
_HUGE_LOGARITHM = 14  # past this log |z|, the distance from z to the unit circle is taken as |z|
_LEAST_DISTANCE = 1e-9  # keeps the logarithm finite if a root is one of the sample points
_SAFETY_FACTOR = 1.1  # allows for larger values between the sample points


def real_factors(
    ring: Parent, alone: Iterable[ComplexBall | RealBall], paired: Iterable[ComplexBall]
) -> list[Polynomial]:
    """List x − z for each z in ``alone`` and (x − z)(x − z̄) for each in ``paired``, in ``ring``."""
    factors = [ring([-z, 1]) for z in alone]
    for z in paired:
        real, imag = z.real(), z.imag()
        factors.append(ring([real * real + imag * imag, -2 * real, 1]))
    return factors


def integral_polynomial(
    roots: Callable[[int], tuple[list[ComplexBall], list[ComplexBall]]],
    leading: int = 1,
    logarithms: tuple[list[complex], list[complex]] | None = None,
) -> Polynomial:
    """
    Return the polynomial with these roots and leading coefficient, which is known to lie in Z[x].

    ``roots(precision)`` returns the lists ``alone`` and ``paired``. The precision is estimated from
    rough ``logarithms`` of the same roots. If they are not given, a first pass in balls finds them.
    """

    def multiply_out(precision: int) -> Polynomial:
        """Return the exact polynomial, or raise ``PrecisionError``."""
        ring = ComplexBallField(precision)["x"]
        alone, paired = roots(precision)
        return integer_polynomial([ring(leading), *real_factors(ring, alone, paired)])

    if logarithms is None:
        alone, paired = with_enough_precision(roots)
        logarithms = list(map(_rough_logarithm, alone)), list(map(_rough_logarithm, paired))
    logs_alone, logs_paired = logarithms
    factor_count = len(logs_alone) + len(logs_paired)
    guard_bits = 3 * factor_count.bit_length() + _GUARD_BITS + int(leading).bit_length()
    return with_enough_precision(multiply_out, likely_height(logs_alone, logs_paired) + guard_bits)


def _rough_logarithm(z: ComplexBall) -> complex:
    """Return the logarithm of the midpoint of a ball as a float, or −∞ if the midpoint is 0."""
    if not z.mid():
        return -math.inf
    return complex(z.squash().log())


def likely_height(alone: Sequence[complex], paired: Sequence[complex]) -> int:
    """
    Estimate the bits of the coefficients of the monic polynomial whose roots have these logarithms.

    The estimate is the largest value at some points of the unit circle. Roots near the circle
    cancel, so this can be half of the usual bound. It is no proof, and only sets a precision.
    """
    logarithms = [*alone, *paired, *(z.conjugate() for z in paired)]
    bits_of_huge_roots = sum(z.real for z in logarithms if z.real > _HUGE_LOGARITHM) / math.log(2)
    small_roots = [cmath.exp(z) for z in logarithms if z.real <= _HUGE_LOGARITHM]

    # The samples are the 16th roots of unity. For a real polynomial, the upper half is enough.
    sample_count = 9 if paired else 16
    samples = (cmath.exp(1j * math.pi * k / 8) for k in range(sample_count))
    bits_of_small_roots = max(
        sum([math.log2(abs(sample - root) + _LEAST_DISTANCE) for root in small_roots])
        for sample in samples
    )
    return int(bits_of_huge_roots + _SAFETY_FACTOR * max(bits_of_small_roots, 0)) + 1


def size_in_bits(values: Iterable[ComplexBall]) -> int:
    """Bound the bits of ∏(1 + |z|), and so of the coefficients of ∏(x − z), for z in ``values``."""
    return int(sum((1 + z.above_abs()).upper().log2() for z in values)) + 1


def times_derivative(
    f: Polynomial, roots: Sequence[ComplexBall], elements: Sequence[Sequence[ComplexBall]]
) -> list[Polynomial]:
    """
    Return y·f′(θ) as a polynomial over Z in a root θ of f, for each integer y of Q(θ).

    ``roots`` holds all roots of f, or one of each complex pair if none is real. Each y in
    ``elements`` is given by its conjugates, in the order of ``roots``.
    """
    balls = roots[0].parent()
    weight = f.degree() // len(roots)  # 2 if each root stands for a complex pair
    coefficients = [balls(c) for c in f.list()]
    quotients = [_quotient_by_root(coefficients, root) for root in roots]
    traces = matrix(balls, elements) * matrix(balls, quotients)
    return [
        ZZ["x"]([unique_integer(weight * traces[row, n].real()) for n in range(f.degree())])
        for row in range(len(elements))
    ]


def _quotient_by_root(coefficients: Sequence[ComplexBall], root: ComplexBall) -> list[ComplexBall]:
    """
    Return the coefficients of f(x)/(x − root), given those of f, with the constant terms first.

    Errors do not grow if the division starts at the leading term for a root in the unit disc, and
    at the constant term for a root outside it.
    """
    if root.mid().abs() <= 1:
        from_the_top = reversed(coefficients[1:])
        descending = list(accumulate(from_the_top, lambda previous, c: previous * root + c))
        return descending[::-1]
    inverse = ~root
    ascending = accumulate(
        coefficients[:-1], lambda previous, c: (previous - c) * inverse, initial=0
    )
    return list(ascending)[1:]
