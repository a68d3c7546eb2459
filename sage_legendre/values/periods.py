r"""
From a number back to the CM point at which `\lambda`, `j` or the modulus `k` has that value.

The private functions return the quadratic form of that point, or ``None`` if there is none.
Their argument ``kind`` names the modular function: "lambda", "j" or "modulus".
"""

from __future__ import annotations

import re
from contextlib import suppress

from .._algebra.balls import bits_for_digits, first_ball, narrow, quick_minpoly, unique_integer
from .._algebra.fields import in_qqbar, is_embedded
from .._algebra.legendre import may_have_cm_roots
from .._algebra.polynomials import is_absolute_number_field, primitive_part, with_roots_raised
from .._algebra.qqbar import ball, remembered_value, with_minpoly
from .._runtime.arguments import check_limit, checked_choice, limit, quote
from .._runtime.long_calls import long_call
from .._runtime.sage_names import (
    AA,
    QQ,
    ZZ,
    Algebraic,
    ComplexBall,
    ComplexBallField,
    Element,
    EllipticCurve_generic,
    Expression,
    NumberFieldBase,
    NumberFieldElement,
    Parent,
    Polynomial,
    QQbar,
    Rational,
    parent,
    pari,
)
from ..points import _forms
from ..points._forms import Form
from ..points._parser import parse
from ..points._periods import lambda_from_j, reduced_period
from ..points._read_number import Approximate, Number, approximate, read_number
from ..points._read_tau import as_sage_number, is_inexact
from ._qqbar.cm_value import cm_value, form_of, is_value_of, value_at
from ._qqbar.computed_number import CMNumber
from .arithmetic._formal_conjugates import with_known_polynomial
from .closed_forms._expression import ClosedForm
from .galois._modular_functions import function_named

_J_TAIL = 2079  # a bound on |j − 1/q| in the fundamental domain

# A formula with this many roots is enclosed to this accuracy, to guess the value that it spells.
_MANY_ROOTS = 5
_FORMULA_ACCURACY = 512
_MOST_FORMULA_PRECISION = 2**15

# Sage prints an interval as 1.234?e5. The groups are the digits after the point, and the exponent.
_INTERVAL_DIGITS = re.compile(r"(?:\.(\d*))?\?(?:e([-+]?\d+))?")
_NOISY_BITS = 4  # the last bits of a float, which are not trusted
# Digits agree with a CM point beyond chance if |Δ| times the relative radius of τ is at most this.
_CHANCE = QQ((1, 10**6))


@long_call
def cm_period(value: Number | EllipticCurve_generic, kind: str = "lambda") -> Algebraic | None:
    r"""
    Return a CM point `\tau` at which `\lambda`, `j` or `k` takes the given value, if there is one.

    For an exact number, the answer is proven, whether it is a point or ``None``. For a decimal, the
    answer is the `\tau` of least discriminant whose value has the same digits, provided that far
    too many digits agree for this to be chance.

    INPUT:

    - ``value`` -- a rational, an element of ``QQbar`` or of an embedded number field, radicals,
      text or a decimal. An elliptic curve over a number field stands for its `j`; if its field has
      no embedding, for the largest conjugate of `j`.
    - ``kind`` -- the modular function: ``"lambda"`` (the default), ``"j"``, or ``"modulus"`` for
      `k = \theta_2^2/\theta_3^2`

    OUTPUT: an imaginary quadratic element of ``QQbar`` in the upper half plane, or ``None``

    ALGORITHM:

    The arithmetic-geometric mean encloses `\tau`. Some conjugate of a singular `j` is close to
    `e^{\pi\sqrt{|\Delta|}}` in size, so the minimal polynomial bounds `\Delta`. That leaves one
    candidate, whose value is compared exactly.

    EXAMPLES::

        sage: from sage_legendre import cm_period
        sage: cm_period((3 - sqrt(7))/(4*sqrt(2)), "modulus")^2 == -7
        True
        sage: cm_period(-640320^3, "j").minpoly()
        x^2 + x + 41
        sage: cm_period(1/3) is None
        True
        sage: cm_period("0.17157287525381").minpoly()
        x^2 + 2

    .. SEEALSO::

        :func:`~sage_legendre.lambda_invariant`, :func:`~sage_legendre.j_invariant`,
        :func:`~sage_legendre.singular_modulus`
    """
    form = _period_form(value, kind)
    return None if form is None else _forms.tau_number(form)


def _period_form(value: Number, kind: str) -> Form | None:
    """Return the form of the CM point at which the function ``kind`` has a user's ``value``."""
    checked_choice(kind, ("lambda", "j", "modulus"), "the kind")
    if hasattr(value, "j_invariant"):
        return _form_of_curve(value)
    if is_value_of(kind, value):  # one of our CM values, which knows its point
        own_form = form_of(value)
        return _forms.reduce(own_form)[0] if kind == "j" else own_form
    value = as_sage_number(value)
    if isinstance(value, (str, Expression)):
        form = _form_of_printed_radicals(value, kind)
        if form is not None:
            return form
    if is_inexact(value):
        return _form_of_inexact_number(value, kind)
    return _form_of_exact_number(read_number(value, "the value"), kind)


# Curves and elements of number fields


def _form_of_curve(curve: EllipticCurve_generic) -> Form | None:
    """Return the form of a period of a curve with CM. With no embedding, it is a principal form."""
    field = curve.base_ring()
    if isinstance(curve, EllipticCurve_generic) and is_absolute_number_field(field):
        # Sage's own division takes ten times as long in a large field.
        j = field(pari(curve.c4() ** 3) / pari(curve.discriminant()))
    else:
        j = curve.j_invariant()
    if _is_irrational_element(j) and not _has_embedding(field):
        return _principal_form_of_j(j)
    return _form_of_exact_number(j, "j")


def _form_of_exact_number(number: Element | Approximate, kind: str) -> Form | None:
    """Return the form of the CM point at which ``kind`` equals a result of ``read_number``."""
    if _is_irrational_element(number):
        return _form_of_field_element(number, kind)
    return _form_of_algebraic(_as_algebraic_number(number), kind)


def _form_of_field_element(number: NumberFieldElement, kind: str) -> Form | None:
    """
    Return the form of the CM point at which ``kind`` equals an element of an embedded number field.

    The element's minimal polynomial is found here, as that is quicker than in ``QQbar``.
    """
    field = number.parent()
    if not _has_embedding(field):
        raise ValueError("the number's field has no embedding, so give it one, or use QQbar")
    image = in_qqbar(number) if field.is_absolute() else QQbar(number)
    image = remembered_value(image)
    if isinstance(image, CMNumber):
        return _form_of_algebraic(image, kind)

    if kind == "j":
        principal_form = _principal_form_of_j(number)
        if principal_form is None:
            return None
        minpoly = cm_value("j", principal_form).minpoly()
    elif field.is_absolute() and number == field.gen():
        minpoly = field.polynomial()
    else:
        minpoly = number.absolute_minpoly()
    return _form_of_algebraic(with_minpoly(image, minpoly), kind)


def _is_irrational_element(number: object) -> bool:
    """Tell whether an object is an element of a number field that does not lie in Q."""
    return isinstance(number, NumberFieldElement) and not number.is_rational()


def _has_embedding(field: Parent) -> bool:
    """Tell whether a number field is embedded. A ring class field is, although it is relative."""
    if field.is_absolute():
        return is_embedded(field)
    return bool(QQbar.has_coerce_map_from(field))


def _principal_form_of_j(j: NumberFieldElement) -> Form | None:
    """
    Return the principal form of the order whose class polynomial has the root j, or ``None``.

    Finding the element's minimal polynomial can take long. So each divisor of the field's degree is
    tried as the class number, and the trace of j then leaves few discriminants.
    """
    field = j.parent()
    degree = ZZ(field.absolute_degree())
    trace = j.trace() if field.is_absolute() else j.trace(QQ)
    mean_of_conjugates = trace / degree
    for class_number in degree.divisors():
        for disc in _discriminants_with_trace(class_number, class_number * mean_of_conjugates):
            form = _forms.principal_form(disc)
            class_polynomial = cm_value("j", form).minpoly()
            if class_polynomial(j) == 0:
                return form
    return None


def _discriminants_with_trace(class_number: int, trace: Rational) -> list[int]:
    """
    List the discriminants with this class number h whose values of j may have the sum ``trace``.

    With s² = e^(π√|Δ|), one value has the size s², and each other at most s, both up to 2079. So
    their sum t has |s² − |t|| ≤ h(s + 2079), which bounds s from both sides.
    """
    if trace not in ZZ:
        return []
    reals = ComplexBallField(256).base()
    tails = _J_TAIL * class_number
    least_s = (reals(max(abs(trace) - tails, 0)).sqrt() - class_number).max(1)
    greatest_s = reals(abs(trace) + tails).sqrt() + class_number

    # Solve for |Δ| = (2·log s/π)².
    least_size = ((2 * least_s.log() / reals.pi()) ** 2).lower().ceil()
    greatest_size = ((2 * greatest_s.log() / reals.pi()) ** 2).upper().floor()
    discriminants = []
    for size in range(max(least_size, 3), greatest_size + 1):
        disc = -size
        if disc % 4 in (0, 1):
            check_limit("discriminant", size)
            if _forms.class_number(disc) == class_number:
                discriminants.append(disc)
    return discriminants


# Formulas in radicals


def _form_of_printed_radicals(value: str | Expression, kind: str) -> Form | None:
    """
    Return the form of the CM value whose ``radical_expression()`` is this very formula, if any.

    Only a formula with many roots is tried, because its minimal polynomial is out of reach. Balls
    only choose the point to compare with. ``None`` proves nothing, and the caller goes on.
    """
    if isinstance(value, ClosedForm):
        return None
    text = _text_without_spaces(value)
    if text.count("sqrt") + 2 * text.count("^(") < _MANY_ROOTS:
        return None
    with suppress(ValueError, ArithmeticError):
        enclosure = _enclose_formula(text)
        form = None if enclosure is None else _form_of_ball(enclosure, kind)
        if form is None:
            return None
        formula = value_at(kind, form).radical_expression()
        if isinstance(value, str):
            is_same_formula = _text_without_spaces(formula) == text
        else:
            is_same_formula = formula == value
        if is_same_formula:
            return form
    return None


def _text_without_spaces(value: str | Expression) -> str:
    """Return ``str(value)`` without any white space."""
    return "".join(str(value).split())


def _enclose_formula(text: str) -> ComplexBall | None:
    """Return an accurate ball around a formula, or ``None`` if it is rational or none is found."""

    def is_final(z: Rational | ComplexBall) -> bool:
        """Tell whether more precision is needless, or would be too much."""
        if z.parent() is QQ:
            return True
        return z.accuracy() > _FORMULA_ACCURACY or z.parent().precision() >= _MOST_FORMULA_PRECISION

    z = first_ball(
        lambda bits: parse(text, ComplexBallField(bits)).value,
        is_final,
        start=2 * _FORMULA_ACCURACY,
    )
    is_accurate_ball = z.parent() is not QQ and z.accuracy() > _FORMULA_ACCURACY
    return z if is_accurate_ball else None


# Decimals, floats and balls


def _form_of_inexact_number(value: Number, kind: str) -> Form | None:
    """
    Return the form of the CM point at which ``kind`` has the digits of a decimal, float or ball.

    The digits of 8000.0 are too few for a search, so a j that is an integer is also tried exactly.
    """
    form = _form_of_ball(_ball_of_uncertainty(value), kind)
    if form is not None or kind != "j":
        return form
    centre = approximate(_typed_digits(value), "the value").ball
    if centre.is_exact() and centre.contains_integer() and centre.abs() < 2**64:
        return _form_of_algebraic(QQbar(unique_integer(centre)), kind)
    return None


def _typed_digits(value: Number) -> Number:
    """Return the text that was typed if a number still has it, and else the value itself."""
    if isinstance(value, (float, complex)):
        return repr(value)
    return getattr(value, "literal", value)  # Sage's preparser keeps the text of a real literal


def _ball_of_uncertainty(value: Number) -> ComplexBall:
    """
    Enclose all the numbers that an inexact value may stand for.

    A decimal is known to a unit in its last place, and a float to all but its last few bits. An
    interval or a ball says itself how well it is known.
    """
    text = _typed_digits(value)
    z, precision = approximate(value, "the value")
    size = z.mid().abs()
    trusted_bits = precision - _NOISY_BITS
    if not isinstance(text, str):
        is_interval_or_ball = not isinstance(value, Expression) and hasattr(value, "diameter")
        return z if is_interval_or_ball else z.add_error(size >> trusted_bits)

    digits = parse(text).decimals or 0
    z = approximate(text, "the value").ball
    intervals = _INTERVAL_DIGITS.findall(text)
    if intervals:  # the real and the imaginary part may each be one
        units = [QQ(10) ** (int(exponent or 0) - len(places)) for places, exponent in intervals]
        return z.add_error(max(units))
    last_place = QQ(10) ** (size.log10().floor() + 1 - digits) if size else 1
    if isinstance(value, (float, complex)):  # its last digits may be noise
        last_place = max(last_place, size.exact_rational() >> trusted_bits)
    return ComplexBallField(2 * bits_for_digits(digits) + 64)(z).add_error(last_place)


def _form_of_ball(z: ComplexBall, kind: str) -> Form | None:
    """
    Return the form of the simplest CM point at which the value of ``kind`` lies in the ball z.

    Return ``None`` unless the ball is far too narrow for this to be chance. This is no proof.
    """
    tau = _period_ball(z, kind)
    if tau is None:
        return None
    form = _forms.simplest_form(tau)
    size = -_forms.discriminant(form)
    if not 0 < size * tau.rad() <= _CHANCE * tau.imag().lower():
        return None

    function = function_named(kind)
    precision = z.parent().precision()
    matches = [
        candidate
        for candidate in _candidate_forms(form, kind)
        if function.at(candidate, precision).overlaps(z)
    ]
    if matches:
        check_limit("discriminant", size, "the digits suggest such a point")
    return matches[0] if len(matches) == 1 else None


def _period_ball(z: ComplexBall, kind: str) -> ComplexBall | None:
    """Enclose a reduced period of the curve whose ``kind`` is z. Too wide a z gives ``None``."""
    precision = z.parent().precision()
    if kind == "j":
        lam = lambda_from_j(Approximate(z, precision))
    elif kind == "modulus":
        lam = Approximate(z * z, precision)
    else:
        lam = Approximate(z, precision)
    return reduced_period(lam)


def _candidate_forms(form: Form, kind: str) -> list[Form]:
    """List forms equivalent to ``form``, one for each value that ``kind`` takes on its curve."""
    reduced_form, _ = _forms.reduce(form)
    forms = _forms.s3_orbit(reduced_form)
    forms += [_forms.act((1, 2, 0, 1), image) for image in forms]  # τ ↦ τ + 2 negates k
    return function_named(kind).distinct(forms)


# Elements of QQbar


def _as_algebraic_number(number: Element | Approximate) -> Algebraic:
    """Return a rational, or an element of ``QQbar`` or ``AA``, with a quick ``minpoly``."""
    field = parent(number)
    if isinstance(number, Approximate):
        raise ValueError("the value must be algebraic, or a decimal")
    if field is QQbar or field is AA:
        return with_known_polynomial(number)
    if not isinstance(field, NumberFieldBase):
        raise TypeError(f"the value must be a complex number, not an element of {quote(field)}")
    return QQbar(QQ(number))


def _form_of_algebraic(number: Algebraic, kind: str) -> Form | None:
    """Return the form of the CM point at which ``kind`` equals an algebraic number, with proof."""
    if isinstance(number, CMNumber) and number and number != 1 and number != -1:
        # Its formula can prove a guess, which spares the minimal polynomial.
        form = _only_possible_form(number, kind, limit("discriminant"))
        if form is not None and _is_value_at(form, kind, number):
            return form

    minpoly = primitive_part(quick_minpoly(number))
    if not _has_integrality_of_cm_value(minpoly, kind):
        return None
    form = _only_possible_form(number, kind, _discriminant_bound(minpoly, kind))
    if form is None:
        return None
    disc = _forms.discriminant(form)
    check_limit("discriminant", -disc)
    if _forms.class_number(disc) > minpoly.degree():
        return None
    return form if _is_value_at(form, kind, number, minpoly) else None


def _has_integrality_of_cm_value(minpoly: Polynomial, kind: str) -> bool:
    """
    Tell whether the roots of a primitive polynomial are as integral as a CM value of ``kind`` is.

    A CM value of j is an algebraic integer. Away from 2, the numbers λ and 1 − λ are units, and so
    are k, 1 − k and 1 + k.
    """
    if kind == "j":
        return minpoly.is_monic()
    if kind == "modulus":
        x = minpoly.parent().gen()
        return may_have_cm_roots(minpoly) and may_have_cm_roots(minpoly(-x))
    return may_have_cm_roots(minpoly)


def _discriminant_bound(minpoly: Polynomial, kind: str) -> int:
    """
    Return a bound on |Δ| for a CM value of ``kind`` with this primitive minimal polynomial.

    The largest conjugate of j is above e^(π√|Δ|) − 2079, and π > 4·log 2.
    """
    bits_of_roots = max(abs(c) for c in minpoly.list()).nbits() + minpoly.degree() + 2
    # As a function of k, j has the degree 12. All conjugates of j are below 2^bits_of_j.
    bits_of_j = bits_of_roots if kind == "j" else 12 * bits_of_roots + 16
    return int(bits_of_j // 4 + 4) ** 2


def _only_possible_form(number: Algebraic, kind: str, bound: int) -> Form | None:
    """
    Return the only form with |Δ| ≤ ``bound`` at which ``kind`` can equal ``number``, or ``None``.

    Balls exclude all other forms. They do not prove that the value at this one is the number.
    """
    tau = first_ball(
        lambda bits: _period_ball(ball(number, bits), kind),
        lambda z: z is not None and z.rad() * bound < 2**-64,
        start=2 * bound.bit_length() + 192,
    )
    form = _forms.simplest_form(tau)
    if not 0 < -_forms.discriminant(form) <= bound:
        return None

    def may_have_value(candidate: Form, bits: int) -> bool:
        """Tell whether the balls around the number and the value at ``candidate`` overlap."""
        return bool(function_named(kind).at(candidate, bits).overlaps(ball(number, bits)))

    remaining = narrow(_candidate_forms(form, kind), may_have_value, known=False)
    return remaining[0] if remaining else None


def _is_value_at(
    form: Form, kind: str, number: Algebraic, minpoly: Polynomial | None = None
) -> bool:
    """
    Tell exactly whether ``kind`` equals ``number`` at ``form``. Pass its ``minpoly`` if known.

    For the modulus k only k² = λ is compared, since balls have already fixed the sign.
    """
    if kind == "modulus":
        number = number * number
        if minpoly is not None:
            number = with_minpoly(number, with_roots_raised(minpoly, 2).radical())
    return bool(cm_value("j" if kind == "j" else "lambda", form) == number)
