"""
The Artin symbol of an ideal applied to a number, and the minimal polynomial of a number over K.

The reciprocity law gives the image of a generator under the inverse of the symbol, and only for a
primitive ideal of norm prime to 6. So an ideal 𝔞 is first replaced by such an ideal α/𝔞 of the
inverse ray class, with α ≡ 1.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from math import gcd

from ..._algebra.balls import PrecisionError, narrow, unique_integer, with_enough_precision
from ..._algebra.polynomials import primitive_part
from ..._algebra.qqbar import ball, origin
from ..._runtime.sage_names import (
    QQ,
    ZZ,
    Algebraic,
    ComplexBall,
    ComplexBallField,
    Polynomial,
    QQbar,
    QuadraticField,
    Rational,
    pari,
    prod,
)
from ...points import _forms
from ...points._forms import Form, field_discriminant
from .._qqbar.cm_value import value_at
from ..arithmetic._conjugate_nodes import Result
from ..arithmetic._descriptor import CMDescriptor
from ..arithmetic._formal_conjugates import FormalConjugates, LeftToSage
from ..arithmetic._formula import CMGenerator, Formula, Subexpression, subexpression_sum
from ..arithmetic._from_qqbar import FormulaReader, defining_values, formula_of
from ..galois._group import Images, artin_action
from ..galois._modular_functions import J
from ..galois._reciprocity import LEVEL, RootOfUnity, SquareRoot, TwistedGenerator, modulus_of
from ..galois._siegel import SiegelValue
from ._abelian_formulas import (
    NotAbelian,
    field_and_generators,
    field_discriminants,
    in_fewest_fields,
)
from ._ring_membership import lies_in_ring_class_field


def _pairs_of_natural_numbers() -> Iterator[tuple[int, int]]:
    """Yield all pairs of integers that are at least 0, in the order of their sums."""
    for total in count():
        for first in range(total + 1):
            yield first, total - first


def _ideal_in_inverse_ray_class(scale: Rational, form: Form, modulus: int, level: int) -> Form:
    """
    Return an ideal of K in the inverse of the class of ``scale``·``form``, modulo ``modulus``.

    The result is primitive, of norm prime to 6·``level``, and is written as a quadratic form.
    ``level`` is a multiple of the modulus.
    """
    a, b, _ = form
    disc = field_discriminant(form)
    _, trace, norm = _forms.principal_form(disc)
    field = pari.nfinit(pari([1, -trace, norm]).Pol("y"))
    root_of_discriminant = _forms.conductor_of(form) * (2 * pari("'y") - trace)
    ideal = field.idealmul(scale, field.idealhnf(a, (root_of_discriminant - b) / 2))
    for integral_ideal in field.idealnumden(ideal):
        if field.idealnorm(field.idealadd(integral_ideal, modulus)) != 1:
            raise ValueError(
                f"the ideal must be prime to {modulus}, the level and conductor of this value"
            )

    # Clear the denominator by an integer that is 1 modulo the modulus, which keeps the ray class.
    denominator = int(ideal.denominator())
    ideal = field.idealmul(ideal, denominator * (pow(denominator, -1, modulus) or 1))

    # Run through the α in the ideal with α ≡ 1, until α/𝔞 is primitive and of a permitted norm.
    first_alpha = field.nfalgtobasis(field.idealaddtoone(ideal, modulus)[0])
    for coordinates in _pairs_of_natural_numbers():
        alpha = first_alpha + modulus * ideal * pari(list(coordinates)).Col()
        if not alpha:
            continue
        quotient = field.idealdiv(alpha, ideal)  # a matrix in Hermite's normal form
        quotient_norm = int(quotient[0, 0])
        is_primitive = quotient[1, 1] == 1
        if is_primitive and gcd(quotient_norm, 6 * level) == 1:
            second_basis_element = field.nfbasistoalg(quotient[1]).lift()  # u + v·y, with v = ±1
            u, v = (int(second_basis_element.polcoef(i, "y")) for i in (0, 1))
            middle = -v * (2 * u + trace * v)
            return quotient_norm, middle, (middle * middle - disc) // (4 * quotient_norm)
    raise AssertionError("the pairs do not end")


def image_as_number(source: Subexpression, image: TwistedGenerator) -> Algebraic:
    """
    Return the twisted generator ``image``, a conjugate of ``source``, as an algebraic number.

    The image of a CM value is written with the same modular function, if possible.
    """
    root_exponent, generator = image
    if isinstance(generator, SquareRoot):
        sign = -1 if root_exponent else 1
        return QQbar(generator.radicand).sqrt() * sign
    if isinstance(generator, RootOfUnity):
        return QQbar.zeta(generator.order) ** generator.k

    # The image is exp(2πi·angle) times the value of a modular function.
    if isinstance(generator, SiegelValue):
        product = generator.function.with_constant_absorbed()
        angle = QQ((product.root_exponent, product.order))
        value = value_at(product._replace(root_exponent=0).name(), generator.form)
    else:
        assert isinstance(source, CMGenerator)
        function = source.descriptor.function
        exponent, form = function.point_of(image)
        angle = QQ((exponent, LEVEL))
        value = value_at(function.name, form)
    if angle.denominator() <= 2:
        return -value if angle else value
    return QQbar.zeta(angle.denominator()) ** angle.numerator() * value


def _uses_only_j(formula: Formula) -> bool:
    """Tell whether each generator in ``formula`` is a value of j."""
    return all(
        isinstance(generator, CMGenerator) and generator.descriptor.function is J
        for generator in formula.generators().values()
    )


def _modulus_of_defining_values(value: Algebraic, disc: int) -> int:
    """
    Return a modulus of the numbers that define ``value`` over the field ``disc``, or else 0.

    A field is written in a small class invariant, whose level is often higher than the field's.
    """
    reader = FormulaReader(disc=disc)
    formulas = [reader.formula(leaf) for leaf in defining_values(value, disc)]
    try:
        own_disc, generators = field_and_generators(formulas)
    except NotAbelian:
        return 0
    if own_disc != disc:
        return 0
    root_of_field = (0, SquareRoot(int(ZZ(disc).squarefree_part())))
    return modulus_of([each for each in generators.values() if each != root_of_field])


def _is_in_ring_class_field(formula: Formula, disc: int) -> bool:
    """Tell whether ``formula`` is proven, at a fair cost, to lie in the field of order ``disc``."""
    with suppress(LeftToSage):
        return lies_in_ring_class_field(formula, disc)
    return False


def apply_artin_symbol(value: Algebraic, scale: Rational, form: Form) -> Algebraic:
    """Return the image of ``value`` under the Artin symbol of the ideal ``scale``·``form``."""
    (value,) = in_fewest_fields([value], field_discriminant(form))
    formula = FormulaReader(disc=field_discriminant(form)).formula(value)
    disc, generators = field_and_generators([formula])
    if disc not in (None, field_discriminant(form)):
        raise ValueError(
            f"the value belongs to the field of discriminant {disc}, and the ideal to that of "
            f"{field_discriminant(form)}"
        )
    level = modulus_of(generators.values())
    modulus = gcd(level, _modulus_of_defining_values(value, field_discriminant(form)))
    conductor = _forms.conductor_of(form)
    primes_of_ideal = int(scale.numerator() * scale.denominator()) * form[0]
    meets_modulus = gcd(primes_of_ideal, modulus) > 1
    is_plainly_in_ring_class_field = conductor % level == 0 and _uses_only_j(formula)
    if is_plainly_in_ring_class_field or (
        meets_modulus and _is_in_ring_class_field(formula, _forms.discriminant(form))
    ):
        # On the ring class field only the class of an ideal of the order matters.
        scale = QQ.one()
        form = _forms.with_first_coefficient_prime_to(form, conductor * level)
    elif meets_modulus:
        # A class invariant has a higher level than its field, whose conductor may miss the ideal.
        coprime_part = int(ZZ(modulus).prime_to_m_part(primes_of_ideal))
        conductors = map(_forms.conductor_of, formula.cm_points())
        smaller_modulus = gcd(coprime_part, *conductors)
        if _is_in_ring_class_field(formula, field_discriminant(form) * smaller_modulus**2):
            modulus = smaller_modulus
    automorphism = artin_action(_ideal_in_inverse_ray_class(scale, form, modulus, level))
    images = automorphism(tuple(generators.values()))
    numbers = {
        index: image_as_number(formula.subexpressions[index], image)
        for index, image in zip(generators, images)
    }
    for index, number in numbers.items():
        if formula.terms == subexpression_sum(index):  # the image of a CM value stays a CM value
            return number
    return formula.number(numbers)


def sole_field_discriminant(value: Algebraic) -> int | None:
    """Return the discriminant of the field of the CM values in ``value``, if there is just one."""
    descriptor = origin(value)
    if isinstance(descriptor, CMDescriptor):
        return field_discriminant(descriptor.form)
    discriminants = field_discriminants(formula_of(value))
    if not discriminants:  # an element of a quadratic field is read without its CM values
        for leaf in defining_values(value):
            discriminants |= field_discriminants(formula_of(leaf))
    return discriminants.pop() if len(discriminants) == 1 else None


def _factor_vanishing_at(value: Algebraic, f: Polynomial) -> Polynomial:
    """Return the irreducible factor of ``f``, a polynomial over K, that has the root ``value``."""

    def may_vanish(factor: Polynomial, bits: int) -> bool:
        """Tell whether the ball of ``factor`` at the value contains zero."""
        balls = ComplexBallField(bits)
        with_ball_coefficients = balls["x"]([_forms.ball_in_field(c, balls) for c in factor])
        return bool(with_ball_coefficients(ball(value, bits)).contains_zero())

    factors = [factor for factor, _ in f.factor()]
    return narrow(factors, may_vanish)[0]


def _distinct_over_field(conjugates: FormalConjugates, count: int, f: Polynomial) -> list[Result]:
    """
    List one result for each distinct value among the first ``count`` of the ``conjugates``.

    Their values are the roots of f, so deg f balls that do not meet hold one root each. Any other
    ball that meets just one of them has the same value.
    """
    results = list(dict.fromkeys(conjugates.results))
    over_field = set(conjugates.results[:count])

    def representatives(bits: int) -> list[Result]:
        """List the first result of each value, if balls of this precision tell the values apart."""
        balls_by_value: dict[Result, ComplexBall] = {}
        balls = conjugates.balls(results, bits)
        for result, z in zip(results, balls):
            if not any(z.overlaps(other) for other in balls_by_value.values()):
                balls_by_value[result] = z
        is_ambiguous = any(sum(map(z.overlaps, balls_by_value.values())) > 1 for z in balls)
        if is_ambiguous or len(balls_by_value) < f.degree():
            raise PrecisionError("two conjugates cannot be told apart")
        return list(balls_by_value)

    distinct = results if len(results) == f.degree() else with_enough_precision(representatives)
    return [result for result in distinct if result in over_field]


def minpoly_over_quadratic_field(value: Algebraic, disc: int) -> Polynomial:
    """
    Return the monic minimal polynomial of ``value`` over the field K of discriminant ``disc``.

    The conjugates over K are multiplied out. By Gauss's lemma, the leading coefficient of the
    polynomial over Z is a denominator. If the Artin map does not act on the value, that polynomial
    is factored over K.
    """
    (value,) = in_fewest_fields([value], disc)
    formula = formula_of(value)
    f = primitive_part(value.minpoly())
    radicand = ZZ(disc).squarefree_part()
    field = QuadraticField(radicand)
    ring = field["x"]
    if f.degree() % 2 == 1:  # then the field of the value does not contain K
        return ring(f).monic()
    try:
        own_disc, generators = field_and_generators([formula])
    except NotAbelian:
        return _factor_vanishing_at(value, ring(f))
    if own_disc not in (None, disc):
        return _factor_vanishing_at(value, ring(f))

    images = Images(disc, list(generators.values()))
    conjugates = FormalConjugates(formula, images)
    results = _distinct_over_field(conjugates, images.order_over_field, f)
    if len(results) == f.degree():
        return ring(f).monic()

    def multiply_out(bits: int) -> Polynomial:
        """Return the product of x − z over the conjugates z, read from balls of this precision."""
        balls = ComplexBallField(bits)
        roots = conjugates.balls(results, bits)
        denominator = 2 * f.leading_coefficient()  # an integer of K may have halves as coordinates
        product = prod([balls["x"]([-z, 1]) for z in roots]) * denominator
        size_of_root = balls.base()(-radicand).sqrt()
        coefficients = [
            field([unique_integer(c.real()), unique_integer(c.imag() / size_of_root)])
            for c in product
        ]
        return ring(coefficients) / denominator

    return with_enough_precision(multiply_out, 128 + max(map(abs, f)).nbits())
