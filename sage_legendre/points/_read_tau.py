"""
Input normalisation for CM points: any spelling of an imaginary quadratic τ becomes its form.

A user may give τ as a number, a text, a quadratic form, an ideal or an order. The positive rational
r of a singular modulus stands for τ = √−r. An argument called ``original`` is what the user gave,
and is used only in error messages.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import gcd
from typing import Any, NamedTuple, TypeAlias

from .._algebra.balls import first_ball
from .._algebra.fields import in_qqbar, is_embedded
from .._algebra.qqbar import ball
from .._runtime.arguments import check_limit, checked_integer, quote
from .._runtime.sage_names import (
    AA,
    QQ,
    ZZ,
    Algebraic,
    BinaryQF,
    ComplexBall,
    ComplexField,
    Element,
    Expression,
    Gen,
    Ideal,
    NumberFieldBase,
    NumberFieldElement,
    QQbar,
    Rational,
    RealIntervalField,
    SageObject,
    abc,
    matrix,
    parent,
)
from . import _forms
from ._forms import Form
from ._parser import ParsedNumber, UnknownName, parse, parse_rational

# The spellings of a point, and of a rational number.
Tau: TypeAlias = str | Expression | Element | BinaryQF | SageObject | Sequence[int]
Ratio: TypeAlias = int | Fraction | Rational | str
# A number of another library has a class that is not imported here.
_ForeignNumber: TypeAlias = Any

DOUBLE_PRECISION = 53  # the bits of a float of Python's
_SINGLE_PRECISION = 24

_TRIPLE = re.compile(r"[(\[]?([^,]+),([^,]+),([^,)\]]+)[)\]]?")
_SHORT_DECIMAL = re.compile(r"\d{1,6}\.\d{1,6}?0*")

# A float is refused. The message suggests a CM point, for which it trusts this many digits.
_FEWEST_TRUSTED_DIGITS = 4
_MOST_TRUSTED_DIGITS = 12
_SUGGESTED_DENOMINATORS_BELOW = 10**4


class NotQuadratic(ValueError):
    """The point is exact, but its curve has no complex multiplication."""


class _ScaledForm(NamedTuple):
    """The lattice scale·(aZ + aτZ), where τ is the root of the quadratic form (a, b, c)."""

    scale: Rational
    form: Form


# Numbers of other libraries


def as_sage_number(value: _ForeignNumber) -> _ForeignNumber:
    """
    Convert a number of another library to one that the package reads, and return all else as it is.

    This covers ``Fraction``, NumPy, mpmath, PARI, symbolic floats and the universal cyclotomic
    field. A ``Decimal`` becomes its text, and a scalar of NumPy may become a number of Python's.
    """
    if isinstance(value, Expression) and Expression.is_numeric(value) and is_inexact(value):
        return as_sage_number(Expression.pyobject(value))
    if isinstance(value, Gen):
        return _from_pari(value)
    if hasattr(value, "_mpf_") or hasattr(value, "_mpc_"):
        return _from_mpmath(value)
    if type(value).__module__ == "numpy" and hasattr(value, "item") and not value.shape:
        if value.dtype.name in ("float32", "complex64"):
            return ComplexField(_SINGLE_PRECISION)(complex(value))
        return value.item()
    if isinstance(value, Fraction):
        return QQ((value.numerator, value.denominator))
    if isinstance(value, Decimal):
        return str(value)
    # SageMath 9.5 has no abstract class for the universal cyclotomic field.
    if hasattr(value, "to_cyclotomic_field"):
        return QQbar(value)
    return value


def _from_mpmath(value: _ForeignNumber) -> Element:
    """Return a real or complex float of mpmath as one of Sage's, at its context's precision."""
    precision = getattr(getattr(value, "context", None), "prec", DOUBLE_PRECISION)
    coordinates = []
    for coordinate in (value.real, value.imag):
        sign_bit, mantissa, exponent, _ = coordinate._mpf_
        coordinates.append((-1) ** sign_bit * ZZ(int(mantissa)) * QQ(2) ** int(exponent))
    z = ComplexField(precision)(*coordinates)
    return z if hasattr(value, "_mpc_") else z.real()


def _from_pari(value: Gen) -> Element:
    """Return a real, complex or quadratic number of PARI as Sage's, and all else as it is."""
    kind = value.type()
    if kind in ("t_INT", "t_FRAC", "t_REAL"):
        return value.sage()
    if kind == "t_QUAD":  # real() and imag() give the coordinates in the basis of the order
        disc = ZZ(value.getattr("disc"))
        return QQ(value.real()) + QQ(value.imag()) * (disc % 2 + QQbar(disc).sqrt()) / 2
    if kind != "t_COMPLEX":
        return value
    real, imag = value.real().sage(), value.imag().sage()
    precisions = [x.prec() for x in (real, imag) if not x.parent().is_exact()]
    if precisions:
        return ComplexField(min(precisions))(real, imag)
    return real + imag * QQbar.gen()


def is_inexact(value: object) -> bool:
    """Tell whether a value is a float, an interval or a ball, or holds a decimal point."""
    if isinstance(value, Expression):
        try:
            return not value.is_exact()
        except AttributeError:  # which Sage raises for a float of Python's
            return True
    if isinstance(value, str):
        is_triple = "," in value
        return not is_triple and parse(value).decimals is not None
    if isinstance(value, Element):
        return _lattice_of_object(value) is None and not value.parent().is_exact()
    return isinstance(value, (float, complex))


# Points


def read_tau(tau: Tau) -> Form:
    """Return the primitive form of a user's τ, or say why τ is no CM point within the limit."""
    form = _forms.primitive(_form_of_point(tau))
    check_limit("discriminant", -_forms.discriminant(form), "give a tau of smaller discriminant")
    return form


def _form_of_point(tau: Tau) -> Form:
    """Return a quadratic form, not always primitive, of τ in any spelling."""
    lattice = _lattice_of_object(tau)
    if lattice is not None:
        return lattice.form
    tau = as_sage_number(tau)
    if isinstance(tau, str):
        return _form_of_text(tau)
    if isinstance(tau, BinaryQF):
        return _form_of_triple([tau[0], tau[1], tau[2]])
    if isinstance(tau, (tuple, list)):
        return _form_of_triple(tau)
    if isinstance(tau, Expression):
        return _form_of_expression(tau)
    if is_inexact(tau):
        try:
            number = ComplexField(DOUBLE_PRECISION)(tau)
        except (TypeError, ValueError):
            raise _wrong_type_error(tau) from None
        raise TypeError(_float_message(number, _MOST_TRUSTED_DIGITS, tau))
    if isinstance(tau, int) or parent(tau) in (ZZ, QQ):
        raise _half_plane_error(tau, is_real=True)
    if parent(tau) in (QQbar, AA):
        return _form_of_algebraic(QQbar(tau), tau)
    if isinstance(parent(tau), NumberFieldBase):
        return _form_of_field_element(tau)
    raise _wrong_type_error(tau)


def _form_of_text(text: str) -> Form:
    """Return the quadratic form of a text that spells a number τ, or three coefficients."""
    check_limit("text", len(text))
    triple = _TRIPLE.fullmatch(text.strip())
    if triple:
        return _form_of_triple([parse_rational(entry, "a form") for entry in triple.groups()])
    return form_of_parsed_number(parse(text), text)


def _form_of_triple(entries: Sequence[int]) -> Form:
    """Return a user's coefficients as a quadratic form, if they make a positive definite one."""
    if len(entries) != 3:
        raise ValueError(f"a form needs three integers (a, b, c), not {len(entries)}")
    a, b, c = (checked_integer(entry, "each coefficient of a form") for entry in entries)
    if a <= 0 or b * b >= 4 * a * c:
        raise ValueError(
            "the form (a, b, c) must be positive definite, with a > 0 and b^2 < 4ac, "
            "to have a root in the upper half plane"
        )
    return a, b, c


def _form_of_expression(tau: Expression) -> Form:
    """Return the quadratic form of a symbolic τ, by parsing its text or else through ``QQbar``."""
    if tau.variables():  # in text, a variable named i or j would pass for the imaginary unit
        raise TypeError(f"tau must be a number, but {quote(tau)} holds a variable")
    try:
        return form_of_parsed_number(parse(repr(tau)), tau)
    except UnknownName:  # it may still be algebraic, as I*cos(pi/4) is
        pass
    try:
        number = QQbar(tau)
    except (TypeError, ValueError, NotImplementedError, ImportError):
        raise _not_quadratic_error(tau) from None
    return _form_of_algebraic(number, tau)


def embedded_image(element: NumberFieldElement) -> Algebraic | None:
    """Return an element of a number field in ``QQbar``, or ``None`` if there is no embedding."""
    field = element.parent()
    if is_embedded(field):
        return in_qqbar(element)
    if QQbar.has_coerce_map_from(field):  # a ring class field, which is relative
        return QQbar(element)
    return None


def _form_of_field_element(tau: NumberFieldElement) -> Form:
    """
    Return the quadratic form of an element τ of a number field.

    Without an embedding, τ stands for the root of its minimal polynomial in the upper half plane.
    """
    image = embedded_image(tau)
    if image is not None:
        return _form_of_algebraic(image, tau)
    polynomial = tau.absolute_minpoly()
    if polynomial.degree() > 2:
        raise _not_quadratic_error(tau)
    if polynomial.degree() == 1 or polynomial.discriminant() > 0:
        raise _half_plane_error(tau, is_real=True)
    return _forms.form_of_quadratic(polynomial[1], polynomial[0])


def _form_of_algebraic(number: Algebraic, original: object) -> Form:
    """Return the quadratic form of an element of ``QQbar``, from its minimal polynomial."""
    polynomial = number.minpoly()
    if number.imag() <= 0:
        raise _half_plane_error(original, is_real=number.imag() == 0)
    if polynomial.degree() != 2:
        raise _not_quadratic_error(original)
    return _forms.form_of_quadratic(polynomial[1], polynomial[0])


def form_of_parsed_number(parsed: ParsedNumber, original: object) -> Form:
    """
    Return the quadratic form of a number τ that was read from text, and prove it with balls alone.

    Exact arithmetic in ``QQbar`` can take very long. If τ is quadratic, its trace and norm have
    denominators below 2^(2·height), which singles them out. Then Liouville's inequality decides
    whether τ is a root: a nonzero number of degree n and height h has size at least 2^(−nh).
    """
    number = QQbar(parsed.value)
    height = parsed.height + 2
    if parsed.decimals is not None:
        as_float = ComplexField(DOUBLE_PRECISION)(number)
        raise ValueError(_float_message(as_float, parsed.decimals, original))

    def enclosure(bits: int) -> ComplexBall:
        """Enclose τ in a ball of radius less than 2^(−bits)."""
        return first_ball(
            partial(ball, number), lambda z: z.rad().log2() < -bits, start=bits + 2 * height + 64
        )

    tau = enclosure(6 * height)
    if tau.imag().contains_zero():  # a quadratic point would lie further from the axis
        raise _half_plane_error(original, is_real=True)
    if tau.imag() < 0:
        raise _half_plane_error(original, is_real=False)

    # The only candidate for the minimal polynomial is x² + linear·x + constant.
    a, b, c = form = _forms.simplest_form(tau)
    linear, constant = QQ(b) / a, QQ(c) / a
    denominator_bits = max(linear.denominator(), constant.denominator()).nbits()
    if denominator_bits > 2 * height or linear * linear >= 4 * constant:
        raise _not_quadratic_error(original)

    # A cheap test excludes most wrong candidates, and the one at Liouville's bound is the proof.
    height_of_value = 3 * height + linear.height().nbits() + constant.height().nbits()
    for bits in (height_of_value, (parsed.degree + 1) * height_of_value):
        z = enclosure(bits)
        if not (z * z + linear * z + constant).contains_zero():
            raise _not_quadratic_error(original)
    return form


# Ideals and orders


def read_ideal(ideal: Tau) -> tuple[Rational, Form]:
    """Return r and a primitive form (a, b, c) such that a user's ideal is r·(a, (−b + √Δ)/2)."""
    lattice = _lattice_of_object(ideal)
    if lattice is None:
        lattice = _ScaledForm(QQ.one(), _form_of_point(ideal))
    return lattice.scale * gcd(*lattice.form), read_tau(lattice.form)


def _lattice_of_object(value: Tau) -> _ScaledForm | None:
    """
    Return the lattice that an object of Sage or PARI stands for, or else ``None``.

    The objects are ideals, orders, classes of ideals or of forms, PARI's quadratic forms, and
    points that have a quadratic form. Numbers, texts, triples and ``BinaryQF`` give ``None``.
    """
    if isinstance(value, Gen):
        if value.type() not in ("t_QFB", "t_QFI", "t_QFR"):
            return None
        return _ScaledForm(QQ.one(), _form_of_triple(list(value.Vec())[:3]))
    if isinstance(value, (str, Expression, BinaryQF)):
        return None
    if hasattr(value, "form"):
        return _ScaledForm(QQ.one(), _form_of_point(value.form()))
    if hasattr(value, "tau") and hasattr(value, "quadratic_form"):  # Sage's HeegnerPoint
        return _ScaledForm(QQ.one(), _form_of_point(value.quadratic_form()))
    if isinstance(value, abc.Order):
        return _lattice_with_generators(value.basis())
    if isinstance(value, Element) and hasattr(value, "ideal"):  # a class of ideals
        value = value.ideal()
    if isinstance(value, Ideal) and isinstance(value.ring(), (NumberFieldBase, abc.Order)):
        ring = value.ring()
        order = ring if isinstance(ring, abc.Order) else ring.maximal_order()
        return _lattice_with_generators([g * w for g in value.gens() for w in order.basis()])
    return None


def _lattice_with_generators(generators: Sequence[NumberFieldElement]) -> _ScaledForm:
    """
    Return the lattice that some elements of an imaginary quadratic field span over Z.

    Without an embedding, the field's generator stands for its root in the upper half plane.
    """
    field = generators[0].parent().fraction_field()
    is_quadratic = field.absolute_degree() == 2 and field.is_absolute()
    if not is_quadratic or field.polynomial().discriminant() > 0:
        raise ValueError("an ideal or order must lie in an imaginary quadratic field")

    # The Hermite form gives a basis of u + v·w and the least positive rational in the lattice,
    # where w generates the field.
    rows = matrix(QQ, [field(g).list()[::-1] for g in generators])
    if not rows:
        raise ValueError("the zero ideal stands for no point")
    denominator = rows.denominator()
    hermite_form = (denominator * rows).change_ring(ZZ).hermite_form()
    (v, u), (_, least_rational) = hermite_form[:2] / denominator

    tau = (u + v * field.gen()) / least_rational
    if is_embedded(field) and in_qqbar(field.gen()).imag() < 0:
        tau = -tau
    c, b, _ = tau.minpoly().list()
    form = _forms.primitive(_forms.form_of_quadratic(b, c))
    return _ScaledForm(least_rational / form[0], _forms.centred_form(form))


# Errors


def _float_message(number: Element, digits: int, original: object) -> str:
    """Return the message that refuses the float ``number``, which has this many ``digits``."""
    form = _simple_form_near(number, digits)
    if form is None:
        example = ", such as (1+sqrt(-7))/2"
    else:
        example = f": did you mean {_forms.tau_cell(form).text}?"
    return f"tau = {quote(original)} is a float, which fixes no CM point; give it exactly{example}"


def _simple_form_near(number: Element, digits: int) -> Form | None:
    """Return the form of a simple CM point that agrees with a float to ``digits``, or ``None``."""
    if not (1e-6 < number.imag() < 1e6 and abs(number.real()) < 1e6):
        return None
    intervals = RealIntervalField(DOUBLE_PRECISION)
    trusted_digits = min(max(digits, _FEWEST_TRUSTED_DIGITS), _MOST_TRUSTED_DIGITS)
    error = intervals(-1, 1) * intervals(abs(number)) / 10 ** (trusted_digits - 1)
    real = (error + intervals(number.real())).simplest_rational()
    imag_squared = ((error + intervals(number.imag())) ** 2).simplest_rational()
    denominator = real.denominator() * imag_squared.denominator()
    if imag_squared == 0 or denominator >= _SUGGESTED_DENOMINATORS_BELOW:
        return None
    return _forms.form_of_quadratic(-2 * real, real**2 + imag_squared)


def _wrong_type_error(original: object) -> TypeError:
    """Return the error for an object that is no spelling of a point."""
    return TypeError(
        "tau must be an exact number, a quadratic form, a triple, an ideal or a text, not "
        + quote(original)
    )


def _half_plane_error(original: object, is_real: bool) -> ValueError:
    """Return the error for a number that is real, or lies in the lower half plane."""
    place = "is real" if is_real else "lies below the real axis"
    return ValueError(f"tau = {quote(original)} {place}; give a point in the upper half plane")


def _not_quadratic_error(original: object) -> NotQuadratic:
    """Return the error for an exact number that is not quadratic over Q."""
    return NotQuadratic(
        f"tau = {quote(original)} is not quadratic over Q, so its curve has no complex "
        "multiplication; give a point such as (1+sqrt(-7))/2"
    )


# Rational numbers


def read_r(r: Ratio) -> Form:
    """Return the quadratic form of τ = √−r, for a user's positive rational r within the limit."""
    r = as_sage_number(r)
    if isinstance(r, str):
        r = parse_rational(r, "r")
    elif isinstance(r, Expression) and r.is_numeric() and not is_inexact(r):
        r = r.pyobject()
    elif is_inexact(r) and _SHORT_DECIMAL.fullmatch(repr(r)):
        exact = Fraction(repr(r))
        raise TypeError(f"r must be an exact positive rational: did you mean {exact}?")
    if isinstance(r, bool) or parent(r) not in (int, ZZ, QQ):
        raise TypeError(f"r must be an exact positive rational, such as 58 or 2/3, not {quote(r)}")
    if r <= 0:
        raise ValueError(f"r must be a positive rational, such as 58 or 2/3, not {quote(r)}")
    a, c = int(QQ(r).denominator()), int(QQ(r).numerator())
    # The value k_r has up to as many conjugates as there are classes of discriminant −16ac.
    check_limit("discriminant", 16 * a * c, "give an r with a smaller numerator and denominator")
    return a, 0, c


def read_tau_or_r(value: Tau | Ratio) -> Form:
    """Return the quadratic form of a user's point τ, or of √−r if the value is a real number r."""
    return read_r(value) if is_real_number(value) else read_tau(value)


def is_real_number(value: Tau | Ratio) -> bool:
    """Tell whether a user's value, in any spelling, is a real number r rather than a point τ."""
    if _lattice_of_object(value) is not None or isinstance(value, (tuple, list, BinaryQF)):
        return False
    if isinstance(value, str):
        is_triple = "," in value
        return not is_triple and parse(value).value.imag() == 0
    if isinstance(parent(value), NumberFieldBase):
        return value in QQ
    imag = getattr(value, "imag", 0)  # a method in Sage, and an attribute in Python
    return not (imag() if callable(imag) else imag)


def read_rational(n: Ratio, what: str, kind: str = "a rational number") -> Rational:
    """Return a user's number in Q, or raise the error that ``what`` must be ``kind``."""
    n = as_sage_number(n)
    if isinstance(n, str):
        return parse_rational(n, what)
    if parent(n) not in (int, ZZ, QQ):
        raise TypeError(f"{what} must be {kind}, not {quote(n)}")
    return QQ(n)


def read_multiple(multiple: Ratio) -> tuple[int, int]:
    """Return the numerator and denominator of a user's positive rational n, as in η(nτ)."""
    n = read_rational(multiple, "each n", "a positive rational number")
    if n <= 0:
        raise ValueError(f"each n must be positive, not {quote(n)}")
    return int(n.numerator()), int(n.denominator())
