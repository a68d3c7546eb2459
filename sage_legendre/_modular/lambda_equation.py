"""
The modular equations of λ and of its eighth root, as polynomials in two variables.

Three norms lead from Jacobi's equation for λ^(1/8) to the equation for λ, and Landen's
transformation doubles the level n. A polynomial in X and Y is held as its *rows*: the list of the
coefficients of Y⁰, Y¹, Y², …, each in Z[X].
"""

from __future__ import annotations

from math import gcd

from .._algebra.polynomials import homogeneous_value
from .._runtime.arguments import check_limit, checked_positive
from .._runtime.progress import progress
from .._runtime.sage_names import ZZ, Element, Polynomial
from ..points._forms import subgroup_count
from .interpolation import JACOBI, modular_equation

Rows = list[Polynomial]


def checked_level(value: int, limit: str = "neighbours") -> int:
    """
    Return a user's level n as an ``int``, if ψ(n) is within the limit of this name.

    Here ψ(n) counts the cyclic subgroups of order n. As ψ(n) ≥ n, a huge n is refused without
    factoring it.
    """
    n = check_limit(limit, checked_positive(value, "n"), "give a smaller n")
    check_limit(limit, subgroup_count(n), f"give a smaller n than {n}")
    return n


def jacobi_rows(n: int) -> Rows:
    """
    Return the rows of Jacobi's equation of odd level n, between u = λ(τ)^(1/8) and v = u(nτ).

    It is the product of v − (2/d)·u((aτ + 16b)/d) over ad = n and b modulo d.
    """
    ring = ZZ["x"]
    leading_first = [
        ring({8 * i + m * n % 8: c for i, c in enumerate(in_eighth_power.list())})
        for m, in_eighth_power in enumerate(modular_equation(JACOBI, n))
    ]
    return leading_first[::-1]


def _square(rows: Rows) -> Rows:
    """Return the rows of the square of a polynomial, by Kronecker's substitution Y = X^stride."""
    ring = ZZ["x"]
    stride = 2 * max(row.degree() for row in rows) + 1
    univariate = ring([c for row in rows for c in row.padded_list(stride)])
    square = (univariate**2).list()
    return [ring(square[i * stride : (i + 1) * stride]) for i in range(2 * len(rows) - 1)]


def _graeffe_step(rows: Rows) -> Rows:
    """
    Return the rows of G with G(X, Y²) = F(X, Y)·F(X, −Y), given those of F.

    For F = A(Y²) + Y·B(Y²) that is G = A² − Y·B². Its roots in Y are the squares of those of F.
    """
    zero = ZZ["x"].zero()
    from_even_rows = [*_square(rows[::2]), zero]
    from_odd_rows = [zero, *_square(rows[1::2]), zero]
    return [a - b for a, b in zip(from_even_rows, from_odd_rows)][: len(rows)]


def _landen_step(rows: Rows) -> Rows:
    """
    Return the rows of the equation for λ of level 2n, given those of level n.

    Landen's transformation says that λ(nτ) = 4k/(1+k)², where k² = λ(2nτ). The norm under k ↦ −k
    doubles the degree in X, and the degree in Y = k² comes out doubled too.
    """
    ring = ZZ["x"]
    k = ring.gen()
    degree = len(rows) - 1
    columns = (ring([row[i] for row in rows]) for i in range(degree + 1))  # one for each Xⁱ
    columns_in_k = [homogeneous_value(column, 4 * k, (1 + k) ** 2, degree) for column in columns]
    rows_in_k = [ring([column[i] for column in columns_in_k]) for i in range(2 * degree + 1)]
    return _graeffe_step(rows_in_k)


def lambda_rows(n: int) -> Rows:
    """Return the rows of the primitive Φ with Φ(λ(τ), λ(nτ)) = 0 and a positive leading term."""
    ring = ZZ["x"]
    doublings, odd_part = ZZ(checked_level(n, "modular")).val_unit(2)
    rows = jacobi_rows(int(odd_part))
    for _ in progress(range(3), "norms"):  # each norm in v leaves a polynomial in u²
        rows = [ring(row.list()[::2]) for row in _graeffe_step(rows)]
    for _ in progress(range(doublings), "doublings"):
        rows = _landen_step(rows)
    content = ZZ(gcd(*(row.content() for row in rows)))
    divisor = content * rows[-1].leading_coefficient().sign()
    if divisor == 1:
        return rows
    return [row // divisor for row in rows]


def specialisation(rows: Rows, lam: Element) -> Polynomial:
    """Return Φ(λ, Y) over the field of ``lam``, where Φ(X, Y) has these rows."""
    field = lam.parent()
    return field["Y"]([field(row(lam)) for row in rows])
