"""
The modular equations, in exact integer arithmetic.

For odd n, the equation between U = (λ/16)^(1/8) at τ and at nτ is monic in one variable and of
degree ψ(n) in the other, so ψ(n) + 1 terms of the q-expansions determine it. Three norms lead to
λ, and Landen's transformation doubles n. A polynomial in X and Y is the list of its coefficients
in Y, each in Z[X].
"""

from __future__ import annotations

from math import gcd

from .._algebra.legendre import j_polynomial_under, lambda_polynomial_over, s3_image
from .._algebra.polynomials import homogeneous_value
from .._runtime.arguments import positive, within
from .._runtime.progress import progress
from .._runtime.sage_names import ZZ, Element, Polynomial, kronecker, moebius, prod

Rows = list[Polynomial]

_THIRDS = ("", "R", "I")  # one λ for each of the three subgroups of order 2
_COSETS = ("", "R", "RI")  # of λ ↦ 1/λ


def subgroup_count(n: int) -> int:
    """Return ψ(n), the number of cyclic subgroups of order n."""
    return int(prod((p + 1) * p ** (e - 1) for p, e in ZZ(n).factor()))


def checked_level(value: int, limit: str = "neighbours") -> int:
    """Return a user's n as an ``int``. As ψ(n) ≥ n, a huge n is refused without factoring it."""
    n = within(limit, positive(value, "n"), "give a smaller n")
    within(limit, subgroup_count(n), f"give a smaller n than {n}")
    return n


def _theta_quotient(terms: int) -> Polynomial:
    """Return U/q^(1/8) = Σ q^(k²+k) / Σ q^(k(k+1)/2), for q = exp(πiτ)."""
    triangular = [k * (k + 1) // 2 for k in range(2 * ZZ(terms).isqrt() + 2)]
    top, bottom = (ZZ["x"]({m * t: 1 for t in triangular if m * t < terms}) for m in (2, 1))
    return top._mul_trunc_(bottom.inverse_series_trunc(terms), terms)


def in_eighth_roots(n: int) -> Rows:
    """
    Return the product of V − (2/d)·U((aτ + 16b)/d) over ad = n, as a polynomial in U and V.

    In w = q^(1/8), the m-th power sum and the m-th coefficient are w^(mn mod 8) times a series
    in q, and only that series is stored.
    """
    ring, degree = ZZ["x"], subgroup_count(n)
    terms = degree // 8 + 1
    length = terms * n + 1
    unit = _theta_quotient(length)
    # Summing over b keeps the exponents that d/e divides, for the squarefree e | gcd(a, d).
    sieves = [
        (int(a // e), int(n // a // e), int(moebius(e)), kronecker(2, n // a))
        for a in ZZ(n).divisors()
        for e in ZZ(gcd(a, n // a)).divisors()
        if moebius(e)
    ]
    power, powers = ring.one(), [ring.one()]
    sums, coefficients = [ring.zero()], [ring.one()]
    for m in progress(range(1, degree + 1), "power sums"):
        power = power._mul_trunc_(unit, length - m // 8)
        powers.append(power.truncate(terms))
        total = [ZZ.zero()] * terms
        for up, down, sign, twist in sieves:
            for i in range(terms):
                k, rest = divmod(8 * i + m * n % 8, up)
                if rest == 0 and k * down >= m:
                    total[i] += sign * twist**m * down * power[(k * down - m) // 8]
        sums.append(ring(total))
        newton: Polynomial = sum(
            sums[i]._mul_trunc_(coefficients[m - i], terms) << (i * n % 8 + (m - i) * n % 8) // 8
            for i in range(1, m + 1)
        )
        coefficients.append(newton.truncate(terms) // -m)
    rows = []
    for m, series in enumerate(coefficients):
        row = {}
        for i, exponent in enumerate(range(m * n % 8, degree + 1, 8)):
            row[exponent] = series[i]
            series -= series[i] * powers[exponent] << i
        rows.append(ring(row))
    return rows[::-1]


def _square(rows: Rows) -> Rows:
    """Square by Kronecker's substitution, in one multiplication of FLINT's."""
    ring, stride = ZZ["x"], 2 * max(row.degree() for row in rows) + 1
    flat = (ring([c for row in rows for c in row.padded_list(stride)]) ** 2).list()
    return [ring(flat[i * stride : (i + 1) * stride]) for i in range(2 * len(rows) - 1)]


def _square_roots(rows: Rows) -> Rows:
    """Return G with G(X, Y²) = F(X, Y)·F(X, −Y): Graeffe's step in Y."""
    zero = [ZZ["x"].zero()]
    even, odd = _square(rows[::2]) + zero, zero + _square(rows[1::2]) + zero
    return [a - b for a, b in zip(even, odd)][: len(rows)]


def _landen(rows: Rows) -> Rows:
    """
    Pass from n to 2n, by λ(nτ) = 4k/(1+k)² for k² = λ(2nτ).

    The norm k ↦ −k doubles the degree in X, and the degree in Y = k² comes out doubled too.
    """
    ring = ZZ["x"]
    k, degree = ring.gen(), len(rows) - 1
    columns = (ring([row[i] for row in rows]) for i in range(degree + 1))
    in_k = [homogeneous_value(column, 4 * k, (1 + k) ** 2, degree) for column in columns]
    return _square_roots([ring([column[i] for column in in_k]) for i in range(2 * degree + 1)])


def in_lambda(n: int) -> Rows:
    """Return the primitive Φ with Φ(λ(τ), λ(nτ)) = 0."""
    ring = ZZ["x"]
    doublings, odd = ZZ(checked_level(n, "modular")).val_unit(2)
    rows = in_eighth_roots(int(odd))
    for _ in progress(range(3), "norms"):  # each norm in V leaves a polynomial in U²
        rows = [ring(row.list()[::2]) for row in _square_roots(rows)]
    rows = rescaled(rows, 8)
    for _ in progress(range(doublings), "doublings"):
        rows = _landen(rows)
    content = ZZ(gcd(*(row.content() for row in rows))) * rows[-1].leading_coefficient().sign()
    return rows if content == 1 else [row // content for row in rows]


def rescaled(rows: Rows, half_bits: int) -> Rows:
    """Multiply both variables by 2^(half_bits/2), keeping the polynomial monic in Y."""
    degree = len(rows) - 1
    return [
        row.parent()([c << half_bits * (degree - i - k) // 2 for i, c in enumerate(row.list())])
        for k, row in enumerate(rows)
    ]


def specialised(rows: Rows, lam: Element) -> Polynomial:
    """Return Φ(λ, Y)."""
    ring = lam.parent()
    return ring["Y"]([ring(row(lam)) for row in rows])


def j_polynomial(n: int, value: Element, from_j: bool) -> Polynomial:
    """Return the monic polynomial of the j that are cyclically n-isogenous to a λ or a j."""
    field, rows, lam = value.parent(), in_lambda(n), value
    if from_j:  # the identities are generic, so they hold in this algebra, reduced or not
        ring = field["lambda_"]
        lam = ring.quotient(lambda_polynomial_over(ring.gen() - value).monic(), "l").gen()
    if n % 2:
        polynomial = j_polynomial_under(specialised(rows, lam))
    else:  # one λ sees a third of the neighbours, each as λ′ and 1/λ′
        thirds = (specialised(rows, s3_image(word, lam)) for word in _THIRDS)
        polynomial = j_polynomial_under(prod(thirds), _COSETS)
    scale = ~polynomial.leading_coefficient()
    coefficients = [c * scale for c in polynomial.list()]
    return field["J"]([c.lift()[0] for c in coefficients] if from_j else coefficients)
