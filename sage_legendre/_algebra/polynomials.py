"""Operations on polynomials that Sage lacks, or does slowly."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import nullcontext
from functools import cache, reduce
from math import lcm

from .._runtime.interrupts import interrupted_at_once
from .._runtime.sage_names import (
    QQ,
    ZZ,
    Element,
    FiniteField,
    FractionFieldElement,
    Integer,
    MPolynomial,
    NumberFieldBase,
    Parent,
    Polynomial,
    Rational,
    pari,
)

_LEAST_DEGREE_TO_PACK = 4  # below this, Kronecker substitution does not pay
_SLOW_TO_FACTOR_BYTES = 2**16  # a polynomial of this size can take seconds to factor
_PARI_POLYNOMIAL_WITH_ROOTS = pari(
    "(roots, q) -> centerlift(factorback(['x - Mod(r, q) | r <- roots]))"
)


def content_of(coefficients: Iterable[Rational]) -> Rational:
    """
    Return the content of some rationals: the c > 0 that divides them to coprime integers.

    Sage's own gcd of a list is slow.
    """
    numerators, denominators = zip(*((c.numerator(), c.denominator()) for c in coefficients))
    return abs(reduce(Integer.gcd, numerators) / reduce(Integer.lcm, denominators))


def primitive_part(polynomial: Polynomial) -> Polynomial:
    """Scale a rational polynomial to coprime integer coefficients, with a positive leading one."""
    if polynomial.base_ring() is not ZZ:
        polynomial = polynomial.numerator()
    integral = ZZ["x"](polynomial)
    content = integral.content().abs() * integral.leading_coefficient().sign()
    return integral if content == 1 else integral // content


def rational_factors(polynomial: Polynomial) -> list[Polynomial]:
    """
    List the distinct irreducible factors over Q of a polynomial, as primitive polynomials over Z.

    PARI does the work. Over Z Sage would ask NTL, where Ctrl-C can hang or crash.
    """
    in_pari = pari(primitive_part(polynomial))
    may_be_slow = in_pari.sizebyte() > _SLOW_TO_FACTOR_BYTES
    with interrupted_at_once() if may_be_slow else nullcontext():
        factors = in_pari.factor()[0]
    return [ZZ["x"](factor) for factor in factors if factor.poldegree()]


def homogeneous_value(
    polynomial: Polynomial, top: Polynomial, bottom: Polynomial, degree: int | None = None
) -> Polynomial:
    """
    Return bottom^degree · polynomial(top/bottom), where the degree defaults to the polynomial's.

    The list of coefficients is halved recursively, so that the factors of each product are of
    similar size.
    """

    @cache
    def power(of_top: bool, exponent: int) -> Polynomial:
        """Return a positive power of ``top`` if ``of_top`` is true, and else of ``bottom``."""
        half = exponent // 2
        if half == 0:
            return top if of_top else bottom
        return _product(power(of_top, half), power(of_top, exponent - half))

    def value_of_block(start: int, length: int) -> Polynomial:
        """Return the homogeneous value for the ``length`` coefficients from index ``start`` on."""
        if length == 1:
            return top.parent()(polynomial[start])
        low_length = length // 2
        high_length = length - low_length
        low = _product(value_of_block(start, low_length), power(False, high_length))
        high = _product(value_of_block(start + low_length, high_length), power(True, low_length))
        return low + high

    if degree is None:
        degree = polynomial.degree()
    return value_of_block(0, degree + 1)


def fraction(top: Element, bottom: Element) -> FractionFieldElement:
    """Return top/bottom for polynomials that are known to be coprime, without computing a gcd."""
    field = top.parent().fraction_field()
    return field._element_class(field, top, bottom, coerce=False, reduce=False)


def bivariate(ring: Parent, rows: Iterable[Polynomial]) -> MPolynomial:
    """Return the polynomial Σ rows[k](x)·yᵏ in a ring with the two variables x and y."""
    terms = []
    for k, row in enumerate(rows):
        terms += [(i + k, i, k, c) for i, c in enumerate(row.list()) if c]
    # In increasing order each term goes to the head of Singular's list, which takes no search.
    return ring({(i, k): c for _total_degree, i, k, c in sorted(terms)})


def monic_square_root(square: Polynomial) -> Polynomial:
    """Return the monic square root of a monic polynomial that is the square of a squarefree one."""
    field = square.base_ring()
    if isinstance(field, FiniteField):  # only this case needs the root to be squarefree
        return square.gcd(square.derivative()).monic()

    # Compare coefficients, from the leading one down.
    coefficients = square.list()[::-1]
    root = [field.one()]
    for n in range(1, square.degree() // 2 + 1):
        known_terms = sum(root[i] * root[n - i] for i in range(1, n))
        root.append((coefficients[n] - known_terms) / 2)
    return square.parent()(root[::-1])


def is_absolute_number_field(field: Parent) -> bool:
    """Tell whether a ring is a number field other than Q that is given by one generator over Q."""
    return isinstance(field, NumberFieldBase) and field is not QQ and field.is_absolute()


def product_of(*factors: Polynomial) -> Polynomial:
    """Return the product of polynomials. Over a number field this is faster than Sage's product."""
    return reduce(_product, factors)


def _product(f: Polynomial, g: Polynomial) -> Polynomial:
    """
    Return f·g, by Kronecker substitution if they are long and over an absolute number field.

    Sage would multiply those term by term, while FLINT multiplies two polynomials over Z at once.
    """
    field = f.base_ring()
    if min(f.degree(), g.degree()) < _LEAST_DEGREE_TO_PACK or not is_absolute_number_field(field):
        return f * g
    packed_f, denominator_f = _pack(f)
    packed_g, denominator_g = (packed_f, denominator_f) if g is f else _pack(g)
    packed_product = (packed_f * packed_g).list()
    denominator = denominator_f * denominator_g

    modulus = field.polynomial().change_variable_name("x")
    stride = 2 * field.degree() - 1
    coefficients = []
    for start in range(0, len(packed_product), stride):
        numerator = QQ["x"](packed_product[start : start + stride]) % modulus
        coefficients.append(field(numerator / denominator))
    return f.parent()(coefficients)


def _pack(polynomial: Polynomial) -> tuple[Polynomial, Integer]:
    """
    Return the Kronecker substitution over Z of a polynomial over a number field, and a denominator.

    In a field of degree n, each coefficient takes 2n − 1 places: its n coordinates times the
    common denominator, and then zeros that leave room for a product.
    """
    padding = [0] * (polynomial.base_ring().degree() - 1)
    denominator = ZZ(lcm(*(c.denominator() for c in polynomial)))
    entries = []
    for coefficient in polynomial:
        entries += (coefficient * denominator).list() + padding
    return ZZ["x"](entries), denominator


def with_roots_raised(f: Polynomial, exponent: int) -> Polynomial:
    """
    Return a polynomial whose roots are those of f, raised to an ``exponent`` that divides 24.

    This is Graeffe's method. The result is monic up to sign if f is monic.
    """
    ring = f.parent()
    x = ring.gen()
    if exponent % 3 == 0:  # the costliest step comes first, while the numbers are short
        a, b, c = (ring(f.list()[i::3]) for i in range(3))  # f = a(x³) + x·b(x³) + x²·c(x³)
        f = a**3 + x * (b * (b**2 - 3 * a * c) + x * c**3)
    while exponent % 2 == 0:
        a, b = (ring(f.list()[i::2]) for i in range(2))  # f = a(x²) + x·b(x²)
        f = a**2 - x * b**2
        exponent //= 2
    return f


def with_roots_scaled(f: Polynomial, factor: Element) -> Polynomial:
    """Return the primitive polynomial whose roots are those of f, over Z, times a rational."""
    numerator, denominator = QQ(factor).numerator(), QQ(factor).denominator()
    if (numerator * denominator).abs().is_power_of(2):
        if numerator < 0:
            f = f(-f.parent().gen())
        return with_roots_times_power_of_2(f, numerator.nbits() - denominator.nbits())
    degree = f.degree()
    coefficients = [c * numerator ** (degree - i) * denominator**i for i, c in enumerate(f.list())]
    return primitive_part(ZZ["x"](coefficients))


def with_roots_times_power_of_2(f: Polynomial, k: int) -> Polynomial:
    """
    Return the primitive polynomial whose roots are those of f, over Z, times 2ᵏ.

    The power of 2 in the content of f(x/2ᵏ) is found first, so that no long numbers are made.
    """
    coefficients = f.list()
    valuation = min(c.trailing_zero_bits() - k * i for i, c in enumerate(coefficients) if c)
    return primitive_part(ZZ["x"]([c << (-k * i - valuation) for i, c in enumerate(coefficients)]))


def with_roots_modulo(roots: Iterable[int], modulus: int) -> Polynomial:
    """Return ∏(x − root) modulo ``modulus``, lifted to the least coefficients in absolute value."""
    return ZZ["x"](_PARI_POLYNOMIAL_WITH_ROOTS(list(map(int, roots)), int(modulus)))
