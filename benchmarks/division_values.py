"""The targets for the polynomials of torsion points and of Jacobi's functions."""

from __future__ import annotations

from functools import partial

from harness import measure, report

import sage_legendre as sl

# Each case is the name of a value, τ, the division point, and the degree of the polynomial.
CASES = [
    ("x", "i", "1/31", 480),
    ("y", "i", "1/23", 528),
    ("x", "sqrt(-14)", "1/11", 480),
    ("x", "(1+sqrt(-163))/2", "1/13", 504),
    ("y", "(1+sqrt(-7))/2", "1/17", 576),
    ("x", "sqrt(-10001)", "1/3", 640),
    ("sn", "i", "2/23", 528),
]


def polynomial_of_value(name: str, tau: str, z: str, degree: int) -> None:
    if name in ("x", "y"):
        x, y = sl.torsion_point(tau, z)
        value = x if name == "x" else y
    else:
        value = sl.singular_jacobi(tau, name, z)
    assert value.minpoly().degree() == degree


def division_values() -> None:
    for name, tau, z, degree in CASES:
        case = partial(polynomial_of_value, name, tau, z, degree)
        report(f"polynomial of {name} at {tau} and {z}, degree {degree}", measure(case), 1)
