"""
The classical modular polynomial, specialised at one j, from the smaller equation of Weber's f.

Over a field F, this is the monic polynomial Ψ(J) whose roots are the j-invariants of the curves
that are cyclically n-isogenous to the given one.

Weber's x = f²⁴ = 16/(λ(1−λ)) satisfies (x − 16)³ = j·x, and stands for a curve with a subgroup of
order 2. We write x for its value on the given curve, and y for its value on an isogenous one. The
identities below are generic, so they hold in F[x] modulo that cubic, whether or not this algebra
is a field. A polynomial in y over the algebra is *packed* as a polynomial in x over F[y], which
Sage multiplies quickly.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from .._algebra.polynomials import homogeneous_value
from .._runtime.progress import progress
from .._runtime.sage_names import ZZ, Element, Polynomial
from ..points._forms import subgroup_count
from .interpolation import WEBER, WEBER_CUBED, modular_equation
from .lambda_equation import checked_level

_Remainder = tuple[Polynomial, Polynomial, Polynomial]  # (a, b, c) stands for a + bz + cz²


def j_polynomial(n: int, value: Element, from_j: bool) -> Polynomial:
    """
    Return the monic Ψ(J) of level n for the curve whose j (if ``from_j``) or λ is ``value``.

    The characteristic of the field of ``value`` must not divide n.
    """
    field = value.parent()
    x = field["x"].gen()
    doublings, odd_part = ZZ(checked_level(n, "modular")).val_unit(2)
    if not from_j:
        modulus = x - 16 / (value * (1 - value))
    elif field.characteristic() != 2:
        modulus = _weber_cubic(value)
    elif value:  # the third root of the cubic, 0, is no unit
        modulus = x**2 - value
    else:  # 0 is the only supersingular j in characteristic 2
        return field["J"].gen() ** subgroup_count(n)
    psi = _packed_psi_of_odd_level(int(odd_part), modulus)[0]  # it does not involve x
    return field["J"](_double_level(psi, doublings).list())


def j_polynomial_expansion(n: int, j: Element, terms: int) -> list[Polynomial]:
    """
    Return the first ``terms`` coefficients of Ψ at j + δ, as a power series in δ.

    Each coefficient is a polynomial in J. The level n must be odd, and the characteristic not 2.
    """
    rest = _packed_psi_of_odd_level(n, _weber_cubic(j) ** terms)
    ring = rest.parent()
    cubic = ring(_weber_cubic(j).list())
    coefficients = []
    for _ in range(terms):  # divide with remainder by δ = cubic/x
        rest, remainder = rest.quo_rem(cubic)
        coefficients.append(remainder[0])
        rest *= ring.gen()
    return coefficients


def _weber_cubic(j: Element) -> Polynomial:
    """Return (x − 16)³ − j·x, whose roots are the three values of Weber's x above this j."""
    x = j.parent()["x"].gen()
    return (x - 16) ** 3 - j * x


def _double_level(psi: Polynomial, doublings: int) -> Polynomial:
    """
    Return Ψ of the level n·2^doublings, given ``psi`` of an odd level n as a polynomial in F[y].

    Each step divides every curve by its subgroups of order 2, except the one that leads back. The
    map y ↦ 2¹²/y gives the quotient curve, together with the kernel of the dual isogeny.
    """
    ring = psi.parent()
    y = ring.gen()
    field = ring.base_ring()
    packed_ring = ring["x"]
    dual_kernels = ring.one()  # its roots stand for the subgroups that lead back
    for _ in progress(range(doublings), "doublings"):
        kernels = homogeneous_value(psi, (y - 16) ** 3, y) // dual_kernels
        scaled = [c * field(2**12) ** i for i, c in enumerate(kernels.list())]
        dual_kernels = ring(scaled[::-1])
        psi = _map_roots_to_j(packed_ring(dual_kernels), packed_ring.gen())[0].monic()
    return psi


class _WeberAlgebra:
    """The algebra F[x]/(modulus), with the packing of polynomials in y over it."""

    def __init__(self, modulus: Polynomial) -> None:
        self.modulus = modulus
        self.quotient = modulus.parent().quotient(modulus, "x")
        self.packed_ring = modulus.base_ring()["y"]["x"]
        self.packed_modulus = self.packed_ring(modulus.list())

    def pack(self, coefficients: list[Element]) -> Polynomial:
        """Return the packed polynomial with these coefficients in y, the leading one first."""
        size = self.modulus.degree()
        y_ring = self.packed_ring.base_ring()
        rows = [c.lift().padded_list(size) for c in reversed(coefficients)]
        return self.packed_ring([y_ring(list(column)) for column in zip(*rows)])

    def unpack(self, f: Polynomial, degree: int) -> list[Element]:
        """Return the coefficients in y of a packed f of this degree, the leading one first."""
        columns = [in_y.padded_list(degree + 1) for in_y in f.list()]
        return [self.quotient(list(row)) for row in zip(*columns)][::-1]

    def inverse(self, unit: Element) -> Element:
        """Return 1/unit. Sage's own inverse fails if the generator of F is also called x."""
        gcd, cofactor, _ = unit.lift().xgcd(self.modulus)
        return self.quotient(cofactor // gcd)

    def monic(self, f: Polynomial, degree: int) -> Polynomial:
        """Return a packed f of this degree in y, divided by its leading coefficient in y."""
        leading = self.quotient([in_y[degree] for in_y in f.list()])
        return f * self.pack([self.inverse(leading)]) % self.packed_modulus


def _packed_psi_of_odd_level(n: int, modulus: Polynomial) -> Polynomial:
    """
    Return the monic Ψ of odd level n over F[x]/(modulus), as a packed polynomial.

    Weber's equation relates U and V, where U^M = x and V^M = y. For s ≡ n modulo M, the equation of
    w = V/U^s involves U only through x. So we raise its roots to the power M, multiply them by x^s
    to get the values of y, and map those to j.
    """
    function = WEBER if n % 3 else WEBER_CUBED
    order = function.order
    degree = subgroup_count(n)
    s = (n + order // 2) % order - order // 2  # the least in absolute value
    algebra = _WeberAlgebra(modulus)
    x = algebra.quotient.gen()
    x_inverse = algebra.inverse(x)

    # The coefficient of w^(N−m) is P_m(x) divided by x^⌊ms/M⌋.
    w_coefficients = []
    exponent = 0
    scale = algebra.quotient.one()  # x^(−exponent)
    for m, row in enumerate(modular_equation(function, n)):
        if m * s // order != exponent:
            exponent = m * s // order
            scale *= x_inverse if s > 0 else x
        w_coefficients.append(algebra.quotient(modulus.parent()(row.list())) * scale)

    equation = algebra.pack(w_coefficients)
    primes_of_order = (2, 2, 2, 3) if order == 24 else (2, 2, 2)
    for prime in progress(primes_of_order, "norms"):
        equation = _raise_roots(equation, prime, algebra.packed_modulus)

    x_to_the_s = x**s if s > 0 else x_inverse**-s
    y_coefficients = []
    scale = algebra.quotient.one()
    for coefficient in algebra.unpack(equation, degree):
        y_coefficients.append(coefficient * scale)
        scale *= x_to_the_s

    psi = _map_roots_to_j(algebra.pack(y_coefficients), algebra.packed_modulus)
    return algebra.monic(psi, degree)


def _raise_roots(f: Polynomial, prime: int, modulus: Polynomial) -> Polynomial:
    """
    Return a packed polynomial whose roots in y are those of f to the power ``prime``, 2 or 3.

    This is Graeffe's method. For f = a(y²) + y·b(y²) the result is a² − y·b², and for
    f = a(y³) + y·b(y³) + y²·c(y³) it is a³ + y·(b³ − 3abc) + y²·c³. It is reduced by ``modulus``.
    """
    packed_ring = f.parent()
    y_ring = f.base_ring()
    y = y_ring.gen()
    columns = [in_y.list() for in_y in f.list()]
    sections = [
        packed_ring([y_ring(column[residue::prime]) for column in columns])
        for residue in range(prime)
    ]
    if prime == 2:
        a, b = sections
        return (a * a - y * (b * b)) % modulus
    a, b, c = sections
    multiple_of_y = b * ((b * b - 3 * a * c) % modulus) + y * (c * (c * c % modulus))
    return (a * (a * a % modulus) + y * multiple_of_y) % modulus


def _reducer_modulo_cubic(p: Polynomial, q: Polynomial) -> Callable[[list[Element]], _Remainder]:
    """Return the function that reduces a polynomial in y = z + 16 modulo z³ − pz − q."""
    zero = p.parent().zero()

    def multiply(left: _Remainder, right: _Remainder) -> _Remainder:
        """Return the product of two remainders, reduced modulo the cubic."""
        a, b, c = left
        u, v, w = right
        cubic_term = b * w + c * v
        quartic_term = c * w
        return (
            a * u + q * cubic_term,
            a * v + b * u + p * cubic_term + q * quartic_term,
            a * w + b * v + c * u + p * quartic_term,
        )

    @cache
    def repeated_square_of_y(k: int) -> _Remainder:
        """Return the remainder of y to the power 2^k."""
        if k == 0:
            return zero + 16, zero + 1, zero
        root = repeated_square_of_y(k - 1)
        return multiply(root, root)

    def remainder(coefficients: list[Element]) -> _Remainder:
        """Return the remainder of Σ coefficients[i]·yⁱ, by splitting the list in two."""
        if len(coefficients) <= 4:
            # Expand a + by + cy² + dy³ in powers of z, and replace z³ by pz + q.
            a, b, c, d = [*coefficients, 0, 0, 0, 0][:4]
            constant = a + 16 * (b + 16 * (c + 16 * d))
            linear = b + 32 * (c + 24 * d)
            quadratic = c + 48 * d
            return q * d + constant, p * d + linear, zero + quadratic
        k = (len(coefficients) - 1).bit_length() - 1
        low = remainder(coefficients[: 1 << k])
        high = multiply(remainder(coefficients[1 << k :]), repeated_square_of_y(k))
        return low[0] + high[0], low[1] + high[1], low[2] + high[2]

    return remainder


def _map_roots_to_j(f: Polynomial, modulus: Polynomial) -> Polynomial:
    """
    Return a packed polynomial whose roots are J = (y − 16)³/y, for the roots y of a packed f.

    The result is reduced by ``modulus``, and need not be monic. It is the norm of f from the cubic
    extension z³ = Jz + 16J, where z = y − 16. The variable J keeps the name y.
    """
    packed_ring = f.parent()
    y_ring = f.base_ring()
    p = y_ring.gen()
    q = p * y_ring.base_ring()(16)
    remainder = _reducer_modulo_cubic(p, q)
    remainders = [remainder(in_y.list()) for in_y in f.list()]
    a, b, c = (packed_ring(list(column)) for column in zip(*remainders))
    # The norm of a + bz + cz² is the determinant with the columns (a, b, c), (qc, d, b) and
    # (qb, qc + pb, d).
    d = a + p * c
    b_squared = b * b % modulus
    c_squared = c * c % modulus
    multiple_of_a = (d * d - p * b_squared) % modulus
    multiple_of_b = b_squared - (3 * a + p * c) * c % modulus
    return (a * multiple_of_a + q * (b * multiple_of_b + q * (c * c_squared))) % modulus
