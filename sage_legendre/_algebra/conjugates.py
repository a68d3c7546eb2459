"""
Exact elements of a number field, from balls around their conjugates.

If θ is an integer with the polynomial f, every integer y of Q(θ) has y·f′(θ) in Z[θ], namely the
trace of y·f(x)/(x − θ). Its coefficients are no larger than those of f and y together, while those
of y itself have huge denominators.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate

from .._runtime.sage_names import ZZ, ComplexBall, ComplexBallField, Polynomial, matrix
from .balls import integer_polynomial, unique_integer, with_enough_precision


def integral_polynomial(
    roots: Callable[[int], tuple[list[ComplexBall], list[ComplexBall]]],
) -> Polynomial:
    """
    Return the monic polynomial with these roots, which is known to lie in Z[x].

    For a precision, ``roots`` gives the real roots, and one of each complex pair.
    """

    def attempt(precision: int) -> Polynomial:
        (real, paired), ring = roots(precision), ComplexBallField(precision)["x"]
        parts = ((z.real(), z.imag()) for z in paired)
        return integer_polynomial(
            [ring([-z.real(), 1]) for z in real]
            + [ring([x * x + y * y, -2 * x, 1]) for x, y in parts]
        )

    real, paired = roots(64)
    guard = 3 * len(real + paired).bit_length() + 64
    return with_enough_precision(attempt, size_in_bits(real) + 2 * size_in_bits(paired) + guard)


def size_in_bits(values: Iterable[ComplexBall]) -> int:
    """Bound the bits of the product of all 1 + |z|."""
    return int(sum((1 + z.above_abs()).upper().log2() for z in values)) + 1


def times_derivative(
    f: Polynomial, roots: Sequence[ComplexBall], elements: Sequence[Sequence[ComplexBall]]
) -> list[Polynomial]:
    """
    Return y·f′(θ) as a polynomial in θ, for each integer y that is given by its conjugates.

    ``roots`` holds all roots of f, or one of each pair if none is real.
    """
    balls, weight = roots[0].parent(), f.degree() // len(roots)
    coefficients = [balls(c) for c in f.list()]
    quotients = [_without_root(coefficients, z) for z in roots]
    traces = matrix(balls, elements) * matrix(balls, quotients)
    return [
        ZZ["x"]([unique_integer(weight * traces[i, n].real()) for n in range(f.degree())])
        for i in range(len(elements))
    ]


def _without_root(coefficients: Sequence[ComplexBall], root: ComplexBall) -> list[ComplexBall]:
    """Divide by x − root, from the end at which errors do not grow."""
    if root.mid().abs() <= 1:
        return list(accumulate(coefficients[:0:-1], lambda q, c: q * root + c))[::-1]
    inverse = ~root
    return list(accumulate(coefficients[:-1], lambda q, c: (q - c) * inverse, initial=0))[1:]
