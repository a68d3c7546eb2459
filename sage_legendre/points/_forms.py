"""
Positive definite binary quadratic forms, and the CM points that they stand for.

The form (a, b, c) is ax² + bxy + cy². It has the discriminant Δ = b² − 4ac, and stands for its root
τ = (−b + √Δ)/2a in the upper half plane. A matrix (a, b, c, d) acts by τ ↦ (aτ + b)/(cτ + d). An
imaginary quadratic order is given by its discriminant.

The user sees Sage's ``BinaryQF``. Inner loops use plain tuples of Python's integers, for speed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from math import gcd

from .._algebra.balls import first_ball
from .._algebra.legendre import S3
from .._runtime.arguments import check_limit, checked_integer, quote
from .._runtime.sage_names import (
    ZZ,
    Algebraic,
    BinaryQF_reduced_representatives,
    ComplexBall,
    ComplexBallField,
    Gen,
    NumberFieldElement,
    Parent,
    QQbar,
    QuadraticField,
    Rational,
    RealIntervalField,
    fundamental_discriminant,
    kronecker,
    pari,
    prod,
)
from .._runtime.typesetting import Cell

Form = tuple[int, int, int]
Matrix = tuple[int, int, int, int]

_PARI_CLASS_NUMBER_PROVEN_BELOW = 2 * 10**10  # a bound on |Δ|

# Sage lists the reduced forms up to this |Δ|, which covers every degree up to 250. It takes four or
# five times as long as the function below, but up to here that is a few milliseconds for a degree.
_LISTED_BY_SAGE_UP_TO = 1000

# A function of PARI that lists a, b, a, b, … for the reduced forms of discriminant D. For each
# b ≥ 0, a runs over the divisors of n = (b² − D)/4 with b ≤ a ≤ √n. The form with −b is reduced
# too, unless b = 0, b = a or a = c.
_PARI_REDUCED_FORMS = pari(
    "(D, primitive) -> my(L = List());"
    " forstep(b = D % 2, sqrtint(-D \\ 3), 2,"
    "   my(n = (b^2 - D)/4);"
    "   fordiv(n, a,"
    "     if(a^2 > n, break);"
    "     if(a >= b && (!primitive || gcd([a, b, n/a]) == 1),"
    "       listput(L, a); listput(L, b);"
    "       if(b && b < a && a^2 < n, listput(L, a); listput(L, -b)))));"
    " Vecsmall(Vec(L))"
)


# Invariants of forms and orders


def discriminant(form: Form) -> int:
    """Return b² − 4ac."""
    a, b, c = form
    return b * b - 4 * a * c


def order_discriminant(form: Form) -> int:
    """Return the discriminant of the endomorphism ring at τ: that of the primitive form."""
    return discriminant(form) // gcd(*form) ** 2


def field_discriminant(form: Form) -> int:
    """Return the discriminant of the field Q(τ)."""
    return int(fundamental_discriminant(discriminant(form)))


def parity(form: Form) -> Form:
    """Return the coefficients of a form modulo 2."""
    a, b, c = form
    return a % 2, b % 2, c % 2


def conductor(disc: int) -> int:
    """Return the conductor of the order of discriminant ``disc``."""
    return int(ZZ(disc // fundamental_discriminant(disc)).isqrt())


def conductor_of(form: Form) -> int:
    """Return the conductor of the order that has the same discriminant as the form."""
    return conductor(discriminant(form))


def orders_containing(disc: int) -> list[int]:
    """List the discriminants of the orders that contain that of ``disc``, the maximal one first."""
    indices = ZZ(conductor(disc)).divisors()
    return [int(disc // index**2) for index in reversed(indices)]


def order_contains(order: int, disc: int) -> bool:
    """Tell whether the order of discriminant ``order`` contains that of discriminant ``disc``."""
    return disc % order == 0 and bool(ZZ(disc // order).is_square())


def subgroup_count(n: int) -> int:
    """Return Dedekind's ψ(n), the number of cyclic subgroups of order n in (Z/n)²."""
    return int(prod((p + 1) * p ** (e - 1) for p, e in ZZ(n).factor()))


def class_number(disc: int) -> int:
    """Return the number of classes of primitive forms of discriminant ``disc``, with proof."""
    if -disc < _PARI_CLASS_NUMBER_PROVEN_BELOW:
        return int(pari(disc).qfbclassno())
    return len(reduced_forms(disc))


def checked_discriminant(value: int, limit: str = "discriminant", advice: str = "") -> int:
    """
    Return a user's CM discriminant as an ``int``, if it is valid and within the named limit.

    The error for a larger one gives the ``advice``.
    """
    disc = checked_integer(value, "the discriminant", "a negative integer")
    if disc >= 0 or disc % 4 > 1:
        raise ValueError(
            f"the discriminant must be negative and 0 or 1 mod 4, such as -15, not {quote(disc)}"
        )
    check_limit(limit, -disc, advice)
    return disc


# Making forms


def primitive(form: Form) -> Form:
    """Return the form divided by the gcd of its coefficients. It stands for the same τ."""
    a, b, c = form
    content = gcd(a, b, c)
    return a // content, b // content, c // content


def conjugate_form(form: Form) -> Form:
    """Return (a, −b, c), the form of −τ̄, at which j and λ take the complex conjugate values."""
    a, b, c = form
    return a, -b, c


def with_nonnegative_b(form: Form) -> Form:
    """Return (a, |b|, c), which is the form or its ``conjugate_form``."""
    a, b, c = form
    return a, abs(b), c


def conjugate_if_negative(z: ComplexBall, form: Form) -> ComplexBall:
    """
    Return the complex conjugate of ``z`` if the b of the ``form`` is negative, and otherwise ``z``.

    This passes between a function's values at the form and at ``with_nonnegative_b(form)``.
    """
    return z.conjugate() if form[1] < 0 else z


def principal_form(disc: int) -> Form:
    """Return the reduced form (1, b, c) of a discriminant, the identity of the class group."""
    b = disc % 2
    return 1, b, (b - disc) // 4


def reduced_forms(disc: int, primitive_only: bool = True) -> list[Form]:
    """List the reduced forms of discriminant ``disc``, in lexicographic order."""
    if -disc <= _LISTED_BY_SAGE_UP_TO:
        forms = BinaryQF_reduced_representatives(ZZ(disc), primitive_only=primitive_only)
        return sorted((int(a), int(b), int(c)) for a, b, c in forms)
    return _reduced_forms_by_divisors(disc, primitive_only)


def _reduced_forms_by_divisors(disc: int, primitive_only: bool) -> list[Form]:
    """List the same forms as ``reduced_forms``, by a loop in PARI that suits a large ``disc``."""
    entries = _PARI_REDUCED_FORMS(disc, int(primitive_only)).python_list_small()
    pairs = sorted(zip(entries[::2], entries[1::2]))
    return [(a, b, (b * b - disc) // (4 * a)) for a, b in pairs]


def from_pari(form: Gen) -> Form:
    """Return one of PARI's binary quadratic forms as a triple."""
    a, b, c = form.Vec()[:3]
    return int(a), int(b), int(c)


def first_split_prime(disc: int, primes: Iterable[int]) -> Form | None:
    """Return a form (ℓ, b, c) of ``disc`` for the first of the ``primes`` that splits, if any."""
    for prime in primes:
        if kronecker(disc, prime) == 1:
            return from_pari(pari(disc).qfbprimeform(prime))
    return None


def ordered_along(forms: list[Form], ideal: Form) -> list[Form]:
    """
    List some reduced ``forms`` with b ≥ 0 in runs, in which each class is ``ideal`` times the last.

    A form stands for its class and for the inverse class.
    """
    step = pari.Qfb(*ideal)
    unlisted = set(forms)
    listed = []
    for form in forms:
        while with_nonnegative_b(form) in unlisted:
            listed.append(with_nonnegative_b(form))
            unlisted.remove(listed[-1])
            form = from_pari(pari.Qfb(*form) * step)
    return listed


def form_of_quadratic(b: Rational, c: Rational) -> Form:
    """Return the primitive form whose τ is a root of x² + bx + c."""
    a = b.denominator().lcm(c.denominator())
    return int(a), int(a * b), int(a * c)


def simplest_form(tau: ComplexBall) -> Form:
    """
    Return the form of x² + bx + c, for the simplest rationals b and c in −2·Re τ and |τ|².

    If a narrow ball contains a CM point of small discriminant, this is its form.
    """
    intervals = RealIntervalField(tau.parent().precision())
    b = intervals(-2 * tau.real()).simplest_rational()
    c = intervals(tau.abs() ** 2).simplest_rational()
    return form_of_quadratic(b, c)


# The action of matrices


def matrix_product(left: Matrix, right: Matrix) -> Matrix:
    """Return the product of two matrices. On τ, it acts as ``right`` and then ``left``."""
    a, b, c, d = left
    p, q, r, s = right
    return a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s


def matrix_inverse(matrix: Matrix) -> Matrix:
    """Return the inverse of a matrix of determinant 1."""
    a, b, c, d = matrix
    return d, -b, -c, a


def act(matrix: Matrix, form: Form) -> Form:
    """Return a form of Mτ, for a matrix M of positive determinant. It need not be primitive."""
    p, q, r, s = matrix
    a, b, c = form
    return (
        a * s * s - b * r * s + c * r * r,
        b * (p * s + q * r) - 2 * (a * q * s + c * p * r),
        a * q * q - b * p * q + c * p * p,
    )


def multiple(form: Form, r: int, s: int = 1) -> Form:
    """Return the primitive form of rτ/s."""
    return primitive(act((r, 0, 0, s), form))


def s3_orbit(form: Form) -> list[Form]:
    """List six forms equivalent to the given one, one for each image of λ(τ) under S₃."""
    return [act(matrix, form) for matrix in S3.values()]


def centred_form(form: Form) -> Form:
    """Return the form of τ + n, for the integer n with −1/2 < Re τ + n ≤ 1/2."""
    a, b, _ = form
    n = (b + a - 1) // (2 * a)
    return act((1, n, 0, 1), form)


def reduce(form: Form) -> tuple[Form, Matrix]:
    """Return the equivalent reduced form, with the root τ₀, and the M in SL₂(Z) with τ = Mτ₀."""
    a, b, c = form
    p, q, r, s = 1, 0, 0, 1  # the matrix M
    while True:
        # Translate τ₀ by −k, so that −a < b ≤ a.
        k = (a - b) // (2 * a)
        b, c = b + 2 * a * k, (a * k + b) * k + c
        q, s = q + p * k, s + r * k
        if a < c or (a == c and b >= 0):
            return (a, b, c), (p, q, r, s)
        # Replace τ₀ by −1/τ₀.
        a, b, c = c, -b, a
        p, q, r, s = q, -p, s, -r


def with_first_coefficient_prime_to(form: Form, modulus: int) -> Form:
    """Return an equivalent of a primitive form whose first coefficient is prime to ``modulus``."""
    a, b, c = form
    if gcd(a, modulus) == 1:
        return form

    # Any value of the form at coprime x and y is the first coefficient of an equivalent form.
    size = 0
    while True:
        size += 1
        for x in range(-size, size + 1):
            y = size - abs(x) + 1
            if gcd(x, y) == 1 and gcd(a * x * x + b * x * y + c * y * y, modulus) == 1:
                p = pow(x, -1, y)
                q = (1 - p * x) // y
                return act((p, q, -y, x), form)


def with_middle_coefficient(form: Form, residue: int, level: int) -> Form:
    """
    Return an equivalent (a, b, c) of a primitive form, with b ≡ ``residue`` modulo 2·``level``.

    Its a is prime to the level. If 4·level divides residue² − Δ, then the level divides c.
    """
    a, b, _ = with_first_coefficient_prime_to(form, level)
    b += 2 * a * ((residue - b) // 2 * pow(a, -1, level) % level)
    return a, b, (b * b - discriminant(form)) // (4 * a)


# The point τ itself


@lru_cache(8)
def sqrt_ball(disc: int, precision: int) -> ComplexBall:
    """Enclose the square root in the upper half plane of a negative integer."""
    field = ComplexBallField(precision)
    return field(0, field.base()(-disc).sqrt())


def tau_ball(form: Form, precision: int) -> ComplexBall:
    """Enclose the τ of a form."""
    a, b, _ = form
    return (sqrt_ball(discriminant(form), precision) - b) / (2 * a)


def tau_number(form: Form) -> Algebraic:
    """Return the τ of a form in ``QQbar``."""
    a, b, _ = form
    return (QQbar(discriminant(form)).sqrt() - b) / (2 * a)


def tau_cell(form: Form) -> Cell:
    """Return the τ of a form in lowest terms, as text that can be read back and as LaTeX."""
    # Write τ = (real + factor·√radicand)/denominator.
    a, b, _ = form
    radicand = ZZ(discriminant(form)).squarefree_part()
    factor = int(ZZ(discriminant(form) // radicand).isqrt())
    common = gcd(2 * a, b, factor)
    real, factor, denominator = -b // common, factor // common, 2 * a // common

    if radicand == -1:
        text, tex = "I", "i"
    else:
        text, tex = f"sqrt({radicand})", rf"\sqrt{{{radicand}}}"
    if factor != 1:
        text, tex = f"{factor}*{text}", f"{factor}{tex}"
    if real:
        text, tex = f"{real}+{text}", f"{real}+{tex}"
    if denominator != 1:
        text = f"({text})/{denominator}" if real else f"{text}/{denominator}"
        tex = rf"\frac{{{tex}}}{{{denominator}}}"
    return Cell(text, tex)


@lru_cache(16)
def quadratic_field(disc: int) -> Parent:
    """Return the field Q(w) with w² = ``disc``, without an embedding."""
    return QuadraticField(disc, "w", embedding=False)


def point_in_field(form: Form) -> NumberFieldElement:
    """Return the τ of a form in ``quadratic_field(d)``, where d is the discriminant of Q(τ)."""
    a, b, _ = form
    root = quadratic_field(field_discriminant(form)).gen() * conductor_of(form)
    return (root - b) / (2 * a)


def ball_in_field(z: NumberFieldElement, field: Parent) -> ComplexBall:
    """Enclose an element of a ``quadratic_field`` in a field of balls, with Im w positive."""
    disc = ZZ(z.parent().gen() ** 2)
    return z[0] + z[1] * field(disc).sqrt()


def accurate_value(
    function: Callable[[ComplexBall], ComplexBall], form: Form, bits: int
) -> ComplexBall:
    """
    Enclose ``function(τ)``, which must not be zero, with a relative accuracy of about ``bits``.

    Far from the fundamental domain that takes more precision, so it is raised as needed.
    """
    guard_bits = 16 + 4 * max(map(abs, form)).bit_length()
    value = first_ball(
        lambda precision: function(tau_ball(form, precision)),
        lambda z: z.accuracy() >= bits - 4,
        start=bits + guard_bits,
    )
    return ComplexBallField(bits)(value)
