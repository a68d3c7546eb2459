"""
Exact elements of a number field, from balls around their conjugates.

If θ is an integer with the polynomial f, every integer y of Q(θ) has y·f′(θ) in Z[θ], namely the
trace of y·f(x)/(x − θ). Its coefficients are no larger than those of f and y together, while those
of y itself have huge denominators.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate

from .._runtime.sage_names import ZZ, ComplexBall, Polynomial, matrix
from .balls import balanced_product, unique_integer


def polynomial_with_roots(real: Sequence[ComplexBall], paired: Sequence[ComplexBall]) -> Polynomial:
    """Multiply out, in balls, the roots ``real``, the roots ``paired`` and their conjugates."""
    ring = [*real, *paired][0].parent()["x"]
    factors = [ring([-z, 1]) for z in real]
    parts = ((z.real(), z.imag()) for z in paired)
    return balanced_product(factors + [ring([x * x + y * y, -2 * x, 1]) for x, y in parts])


def rounded(polynomial: Polynomial) -> Polynomial:
    """Return a polynomial in balls that is known to lie in Z[x]."""
    return ZZ["x"]([unique_integer(c) for c in polynomial.list()])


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
