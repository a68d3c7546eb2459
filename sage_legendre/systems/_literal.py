"""Singular on a system as the paper prints it: the reference for small degrees."""

from __future__ import annotations

from math import isqrt

from .._runtime.sage_names import QQ, ZZ, Polynomial, singular_function
from ._equations import ideal_of


def lambda_polynomials(degree: int, system: int) -> tuple[dict[int, Polynomial], int]:
    """Return the polynomial of λ for each trace t ≥ 0, and the number of solutions."""
    printed = ideal_of(degree, system, in_roots=False, nondegenerate=True)
    ring = printed.ring()
    ideal = ring.ideal(singular_function("slimgb")(printed))
    *others, k, _ = ring.gens()
    line = QQ["x"]
    found = {}
    for trace in range(isqrt(4 * degree - 1) + 1):
        # k = 1/μ², and t = μ + D/μ.
        condition = (degree * k + 1) ** 2 - trace**2 * k if trace else degree * k + 1
        eliminant = (ideal + ring.ideal(condition)).elimination_ideal([*others, k]).gen(0)
        found[trace] = ZZ["x"](line(eliminant([0] * len(others) + [0, line.gen()])).numerator())
    return found, int(ideal.vector_space_dimension())
