"""Minimal polynomials of CM values, multiplied out from their conjugates in balls."""

from __future__ import annotations

from .._algebra.balls import PrecisionError, integer_polynomial, precisions
from .._algebra.legendre import S3, lambda_polynomial_over, s3_image_of_roots
from .._algebra.polynomials import normalised
from .._runtime.progress import progress
from .._runtime.sage_names import ZZ, ComplexBallField, Polynomial
from ..points import _forms
from ..points._forms import Form
from ._functions import LAMBDA, WEBER, J, ModularFunction


def minimal_polynomial(function: ModularFunction, form: Form) -> Polynomial:
    """Return the minimal polynomial over Z of a function's value at a CM point."""
    if function is LAMBDA:
        return _of_lambda(_forms.primitive(form))
    real, paired = function.conjugates(form)
    scale, points = function.denominator, real + paired

    def size(point: Form) -> int:
        return int((1 + scale * function.at(point, 64).above_abs()).upper().log2().ceil())

    bits = sum(map(size, real)) + 2 * sum(map(size, paired))
    for precision in precisions(bits + 3 * len(points).bit_length() + 64):
        ring = ComplexBallField(precision)["x"]
        factors = []
        for index, point in enumerate(progress(points, "conjugates")):
            value = scale * function.at(point, precision)
            x, y = value.real(), value.imag()
            factors.append(ring([-x, 1] if index < len(real) else [x * x + y * y, -2 * x, 1]))
        try:
            integral = integer_polynomial(factors)
        except PrecisionError:
            continue
        return normalised(ZZ["x"]([c * scale**i for i, c in enumerate(integral.list())]))
    raise AssertionError("precisions() raises when it runs out")


def lambda_class_factors(disc: int) -> dict[Form, Polynomial]:
    """Return the minimal polynomials of all λ of a discriminant, by the parity of their forms."""
    polynomial, words = _lambda_orbits(disc)
    return {key: normalised(s3_image_of_roots(word, polynomial)) for key, word in words.items()}


def _of_lambda(form: Form) -> Polynomial:
    polynomial, words = _lambda_orbits(_forms.discriminant(form))
    return normalised(s3_image_of_roots(words[_forms.parity(form)], polynomial))


def _lambda_orbits(disc: int) -> tuple[Polynomial, dict[Form, str]]:
    """
    Return one minimal polynomial of λ, and for each parity the element of S₃ that leads to its own.

    For Δ ≡ 5 mod 8 there is one polynomial, H(j(λ)). Otherwise there are three, and the one that
    τ ↦ τ + 1 fixes is a polynomial in 16λ²/(λ−1), of half the degree and far smaller height.
    """
    principal = _forms.principal_form(disc)
    if disc % 8 == 5:
        fixed, polynomial = principal, lambda_polynomial_over(minimal_polynomial(J, principal))
    else:
        images = (_forms.act(matrix, principal) for matrix in S3.values())
        fixed = next(form for form in images if (form[0] + form[1]) % 2 == 0)
        in_v = minimal_polynomial(WEBER, fixed)
        x = in_v.parent().gen()
        # v = 16/w for w = λ′(1−λ′) and λ′ = 1/λ.
        in_w = normalised(in_v.parent()([c << 4 * i for i, c in enumerate(in_v.list())]).reverse())
        polynomial = in_w(x * (1 - x)).reverse()
    if disc >= -4:  # extra automorphisms make images of λ coincide
        polynomial = polynomial.radical()
    return polynomial, {
        _forms.parity(_forms.act(m, fixed)): word for word, m in reversed(S3.items())
    }
