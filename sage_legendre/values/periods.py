r"""From a number back to the CM point at which `\lambda`, `j` or `k` has that value."""

from __future__ import annotations

import re
from contextlib import suppress

from .._algebra.balls import bits_for, first_ball, narrow, quick_minpoly, unique_integer
from .._algebra.fields import algebraic, is_embedded
from .._algebra.legendre import may_have_singular_roots
from .._algebra.polynomials import is_absolute_number_field, normalised, with_roots_raised
from .._algebra.qqbar import ball, remembered_value, with_polynomial
from .._runtime.arguments import brief, limit, one_of, within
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
from ..points._periods import lambda_over, reduced_period
from ..points._read_number import Approximate, Number, approximate, read_number
from ..points._read_tau import is_inexact, native
from ._qqbar.cm_value import cm_value, form_of, is_value_of, value_at
from ._qqbar.computed_number import CMNumber
from .arithmetic._choices import with_known_polynomial
from .closed_forms._expression import ClosedForm
from .galois._modular_functions import function_named

_MANY_ROOTS = 5
_J_TAIL = 2079  # a bound on |j − 1/q| in the fundamental domain
_SAGES_DIGITS = re.compile(r"(?:\.(\d*))?\?(?:e([-+]?\d+))?")
_CHANCE = QQ((1, 10**6))  # the most that |Δ| times the relative radius of τ may be


@long_call
def cm_period(value: Number | EllipticCurve_generic, kind: str = "lambda") -> Algebraic | None:
    r"""
    Return a `\tau` at which the function has this very value, or ``None`` if there is no CM point.

    For an exact number both answers are proven. A decimal gets the `\tau` of least discriminant
    whose value has its digits, if they are far too many for chance.

    INPUT:

    - ``value`` -- a rational, an element of ``QQbar`` or of an embedded number field, radicals,
      text or a decimal. An elliptic curve over a number field stands for its `j`; if its field has
      no embedding, for the largest conjugate of `j`.
    - ``kind`` -- ``"lambda"``, ``"j"``, or ``"modulus"`` for `k = \theta_2^2/\theta_3^2`

    OUTPUT: an element of ``QQbar``, or ``None``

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
    """
    form = _period_form(value, kind)
    return None if form is None else _forms.tau_number(form)


def _period_form(value: Number, kind: str) -> Form | None:
    one_of(kind, ("lambda", "j", "modulus"), "the kind")
    if hasattr(value, "j_invariant"):
        return _of_curve(value)
    if is_value_of(kind, value):
        return _forms.reduce(form_of(value))[0] if kind == "j" else form_of(value)
    value = native(value)
    if isinstance(value, (str, Expression)) and (form := _of_own_text(value, kind)):
        return form
    if is_inexact(value):
        return _of_rounded(value, kind)
    return _of_exact(read_number(value, "the value"), kind)


def _of_curve(curve: EllipticCurve_generic) -> Form | None:
    field = curve.base_ring()
    if isinstance(curve, EllipticCurve_generic) and is_absolute_number_field(field):
        # Sage's own division takes ten times as long in a large field.
        j = field(pari(curve.c4() ** 3) / pari(curve.discriminant()))
    else:
        j = curve.j_invariant()
    if _is_irrational_element(j) and not _has_embedding(field):
        return _order_of_element(j)
    return _of_exact(j, "j")


def _of_exact(number: Element | Approximate, kind: str) -> Form | None:
    if _is_irrational_element(number):
        return _of_element(number, kind)
    return _of_algebraic(_algebraic(number), kind)


def _of_element(number: NumberFieldElement, kind: str) -> Form | None:
    field = number.parent()
    if not _has_embedding(field):
        raise ValueError("the number's field has no embedding, so give it one, or use QQbar")
    image = remembered_value(algebraic(number) if field.is_absolute() else QQbar(number))
    if isinstance(image, CMNumber):
        return _of_algebraic(image, kind)
    if kind == "j":
        form = _order_of_element(number)
        if form is None:
            return None
        f = cm_value("j", form).minpoly()
    elif field.is_absolute() and number == field.gen():
        f = field.polynomial()
    else:
        f = number.absolute_minpoly()
    return _of_algebraic(with_polynomial(image, f), kind)


def _is_irrational_element(number: object) -> bool:
    return isinstance(number, NumberFieldElement) and not number.is_rational()


def _has_embedding(field: Parent) -> bool:
    """Tell whether a number field is embedded. A ring class field is, although it is relative."""
    return is_embedded(field) if field.is_absolute() else bool(QQbar.has_coerce_map_from(field))


def _order_of_element(j: NumberFieldElement) -> Form | None:
    """Return the principal form of the order, if an element of a number field is a singular j."""
    degree = ZZ(j.parent().absolute_degree())
    average = (j.trace() if j.parent().is_absolute() else j.trace(QQ)) / degree
    for n in degree.divisors():  # the degree of j is not known, as its polynomial can take long
        for disc in _discriminants_with_trace(n, n * average):
            form = _forms.principal_form(disc)
            if cm_value("j", form).minpoly()(j) == 0:
                return form
    return None


def _discriminants_with_trace(n: int, trace: Rational) -> list[int]:
    """
    List the discriminants of class number n whose values of j may have this sum.

    With s² = e^(π√|Δ|), one value has the size s², and each other at most s, both up to 2079. So
    their sum t has |s² − |t|| ≤ n(s + 2079), which bounds s from both sides.
    """
    if trace not in ZZ:
        return []
    reals, slack = ComplexBallField(256).base(), _J_TAIL * n
    least = reals(max(abs(trace) - slack, 0)).sqrt() - n
    most = reals(abs(trace) + slack).sqrt() + n
    low, high = ((2 * s.log() / reals.pi()) ** 2 for s in (least.max(1), most))
    sizes = range(max(low.lower().ceil(), 3), high.upper().floor() + 1)
    discriminants = (-within("discriminant", size) for size in sizes if -size % 4 < 2)
    return [disc for disc in discriminants if _forms.class_number(disc) == n]


def _of_own_text(value: str | Expression, kind: str) -> Form | None:
    """
    Recognise radicals with many roots as the very formula that a value prints as.

    Their own minimal polynomial is out of reach. The balls only choose the point to compare with.
    """
    if isinstance(value, ClosedForm):
        return None
    text = "".join(str(value).split())
    if text.count("sqrt") + 2 * text.count("^(") < _MANY_ROOTS:
        return None
    with suppress(ValueError, ArithmeticError):
        z = first_ball(
            lambda bits: parse(text, ComplexBallField(bits)).value,
            lambda z: z.parent() is QQ or z.accuracy() > 512 or z.parent().precision() >= 2**15,
            1024,
        )
        if z.parent() is not QQ and z.accuracy() > 512 and (form := _of_decimal(z, kind)):
            formula = value_at(kind, form).radical_expression()
            own = "".join(str(formula).split())
            return form if (text == own if isinstance(value, str) else formula == value) else None
    return None


def _of_rounded(value: Number, kind: str) -> Form | None:
    """Try the digits. Those of 8000.0 are too few for a search, but j may be that very integer."""
    if (form := _of_decimal(_digits_of(value), kind)) or kind != "j":
        return form
    centre = approximate(_spelling(value), "the value").ball
    whole = centre.is_exact() and centre.contains_integer() and centre.abs() < 2**64
    return _of_algebraic(QQbar(unique_integer(centre)), kind) if whole else None


def _spelling(value: Number) -> Number:
    """Return the digits that were typed, if a number still has them."""
    return repr(value) if isinstance(value, (float, complex)) else getattr(value, "literal", value)


def _algebraic(number: Element | Approximate) -> Algebraic:
    """Return a rational or a number of ``QQbar`` or ``AA``, whose polynomial is then at hand."""
    field = parent(number)
    if isinstance(number, Approximate):
        raise ValueError("the value must be algebraic, or a decimal")
    if field is QQbar or field is AA:
        return with_known_polynomial(number)
    if not isinstance(field, NumberFieldBase):
        raise TypeError(f"the value must be a complex number, not an element of {brief(field)}")
    return QQbar(QQ(number))


def _digits_of(value: Number) -> ComplexBall:
    """Enclose all that a decimal may stand for: a unit in its last place, or 4 bits of a float."""
    text = _spelling(value)
    z, precision = approximate(value, "the value")
    size = z.mid().abs()
    if isinstance(text, str):
        digits = parse(text).decimals or 0
        z = approximate(text, "the value").ball
        if found := _SAGES_DIGITS.findall(text):  # each part is known to a unit in its last place
            return z.add_error(max(QQ(10) ** (int(e or 0) - len(places)) for places, e in found))
        unit = QQ(10) ** (size.log10().floor() + 1 - digits) if size else 1
        if isinstance(value, (float, complex)):  # its last digits may be noise
            unit = max(unit, size.exact_rational() >> precision - 4)
        return ComplexBallField(2 * bits_for(digits) + 64)(z).add_error(unit)
    is_ball = not isinstance(value, Expression) and hasattr(value, "diameter")
    return z if is_ball else z.add_error(size >> precision - 4)


def _period(z: ComplexBall, kind: str) -> ComplexBall | None:
    given = Approximate(z * z if kind == "modulus" else z, z.parent().precision())
    return reduced_period(lambda_over(given) if kind == "j" else given)


def _candidates(form: Form, kind: str) -> list[Form]:
    """List a point for each value that the function takes on the curve of this form."""
    forms = _forms.s3_orbit(_forms.reduce(form)[0])
    forms += [_forms.act((1, 2, 0, 1), image) for image in forms]  # which negates k
    return function_named(kind).distinct(forms)


def _of_decimal(z: ComplexBall, kind: str) -> Form | None:
    if (tau := _period(z, kind)) is None:
        return None
    form, bits = _forms.simplest_form(tau), z.parent().precision()
    if not 0 < -_forms.discriminant(form) * tau.rad() <= _CHANCE * tau.imag().lower():
        return None
    found = [f for f in _candidates(form, kind) if function_named(kind).at(f, bits).overlaps(z)]
    if found:
        within("discriminant", -_forms.discriminant(form), "the digits suggest such a point")
    return found[0] if len(found) == 1 else None


def _of_algebraic(number: Algebraic, kind: str) -> Form | None:
    if isinstance(number, CMNumber) and number and number != 1 and number != -1:
        # Its formula can prove a guess, which spares the minimal polynomial.
        form = _guess(number, kind, limit("discriminant"))
        if form is not None and _is_value_at(form, kind, number):
            return form
    f = normalised(quick_minpoly(number))
    images = [f, f(-f.parent().gen())][: 1 + (kind == "modulus")]
    if not (f.is_monic() if kind == "j" else all(map(may_have_singular_roots, images))):
        return None
    # All conjugates of j are below 2^bits. The largest is above e^(π√|Δ|) − 2079, and π > 4·log 2.
    bits = max(abs(c) for c in f.list()).nbits() + f.degree() + 2
    bits = bits if kind == "j" else 12 * bits + 16
    if (form := _guess(number, kind, int(bits // 4 + 4) ** 2)) is None:
        return None
    if _forms.class_number(-within("discriminant", -_forms.discriminant(form))) > f.degree():
        return None
    return form if _is_value_at(form, kind, number, f) else None


def _guess(number: Algebraic, kind: str, largest: int) -> Form | None:
    """Return the only point with |Δ| up to this bound at which the value can be the number."""
    tau = first_ball(
        lambda bits: _period(ball(number, bits), kind),
        lambda z: z is not None and z.rad() * largest < 2**-64,
        2 * largest.bit_length() + 192,
    )
    form = _forms.simplest_form(tau)
    if not 0 < -_forms.discriminant(form) <= largest:
        return None

    def possible(image: Form, bits: int) -> bool:
        return bool(function_named(kind).at(image, bits).overlaps(ball(number, bits)))

    return next(iter(narrow(_candidates(form, kind), possible, known=False)), None)


def _is_value_at(form: Form, kind: str, number: Algebraic, f: Polynomial | None = None) -> bool:
    """Compare exactly, given the number's polynomial if known. Balls have fixed the sign of k."""
    if kind == "modulus":
        number *= number
        number = number if f is None else with_polynomial(number, with_roots_raised(f, 2).radical())
    return bool(cm_value("j" if kind == "j" else "lambda", form) == number)
