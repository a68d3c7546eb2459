"""Polynomials in one variable: what Sage lacks, or does slowly."""

from __future__ import annotations

from .._runtime.sage_names import ZZ, Element, Polynomial


def normalised(polynomial: Polynomial) -> Polynomial:
    """Scale to coprime integer coefficients with a positive leading one."""
    polynomial = ZZ["x"](polynomial if polynomial.base_ring() is ZZ else polynomial.numerator())
    content = polynomial.content().abs() * polynomial.leading_coefficient().sign()
    return polynomial if content == 1 else polynomial // content


def homogeneous_value(
    polynomial: Polynomial, top: Element, bottom: Element, degree: int | None = None
) -> Element:
    """Return bottom^degree · polynomial(top/bottom), by halving the list of coefficients."""
    powers: dict[tuple[bool, int], Element] = {}

    def power(of_top: bool, exponent: int) -> Element:
        if (of_top, exponent) not in powers:
            powers[of_top, exponent] = (top if of_top else bottom) ** exponent
        return powers[of_top, exponent]

    def value(start: int, length: int) -> Element:
        if length == 1:
            return top.parent()(polynomial[start])
        low, high = length // 2, length - length // 2
        return value(start, low) * power(False, high) + value(start + low, high) * power(True, low)

    return value(0, (polynomial.degree() if degree is None else degree) + 1)


def fraction(top: Element, bottom: Element) -> Element:
    """Divide coprime polynomials, sparing Sage the gcd."""
    field = top.parent().fraction_field()
    return field._element_class(field, top, bottom, coerce=False, reduce=False)


def monic_root(square: Polynomial) -> Polynomial:
    """Return the monic square root of a monic polynomial, if it is a square."""
    c, root = square.list()[::-1], [square.base_ring().one()]
    for n in range(1, square.degree() // 2 + 1):
        root.append((c[n] - sum(root[i] * root[n - i] for i in range(1, n))) / 2)
    return square.parent()(root[::-1])


def product_of(f: Polynomial, g: Polynomial) -> Polynomial:
    return f * g
