"""From any spelling of an imaginary quadratic τ to its primitive form."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import gcd
from typing import Any, TypeAlias

from .._algebra.balls import first_ball
from .._algebra.fields import algebraic, is_embedded
from .._algebra.qqbar import ball
from .._runtime.arguments import brief, integer, within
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
from ._parser import Parsed, UnknownName, parse, parse_rational

# The spellings of a point, and of a rational number.
Tau: TypeAlias = str | Expression | Element | BinaryQF | SageObject | Sequence[int]
Ratio: TypeAlias = int | Fraction | Rational | str

_TRIPLE = re.compile(r"[(\[]?([^,]+),([^,]+),([^,)\]]+)[)\]]?")


class NotQuadratic(ValueError):
    """The point is exact but has no complex multiplication."""


def read_tau(tau: Tau) -> Form:
    """Return the primitive form of τ, or say why τ is no CM point within the limit."""
    form = _forms.primitive(_form_of(tau))
    within("discriminant", -_forms.discriminant(form), "give a tau of smaller discriminant")
    return form


def native(value: Any) -> Any:
    """Return a number of Python, NumPy, mpmath, PARI or a cyclotomic field as one of Sage's."""
    if isinstance(value, Expression) and Expression.is_numeric(value) and is_inexact(value):
        return native(Expression.pyobject(value))
    if isinstance(value, Gen):
        return _from_pari(value)
    if hasattr(value, "_mpf_") or hasattr(value, "_mpc_"):
        field = ComplexField(getattr(getattr(value, "context", None), "prec", 53))
        parts = (p._mpf_ for p in (value.real, value.imag))
        z = field(*((-1) ** s * ZZ(int(m)) * QQ(2) ** int(e) for s, m, e, _ in parts))
        return z if hasattr(value, "_mpc_") else z.real()
    if type(value).__module__ == "numpy" and hasattr(value, "item") and not value.shape:
        single = value.dtype.name in ("float32", "complex64")
        return ComplexField(24)(complex(value)) if single else value.item()
    if isinstance(value, Fraction):
        return QQ((value.numerator, value.denominator))
    if isinstance(value, Decimal):
        return str(value)
    # SageMath 9.5 has no abstract class for the universal cyclotomic field.
    return QQbar(value) if hasattr(value, "to_cyclotomic_field") else value


def _from_pari(value: Gen) -> Element:
    kind = value.type()
    if kind in ("t_INT", "t_FRAC", "t_REAL"):
        return value.sage()
    if kind == "t_QUAD":
        disc = ZZ(value.getattr("disc"))
        return QQ(value.real()) + QQ(value.imag()) * (disc % 2 + QQbar(disc).sqrt()) / 2
    if kind != "t_COMPLEX":
        return value
    x, y = value.real().sage(), value.imag().sage()
    bits = [part.prec() for part in (x, y) if not part.parent().is_exact()]
    return ComplexField(min(bits))(x, y) if bits else x + y * QQbar.gen()


def is_inexact(value: object) -> bool:
    """Tell whether a value is a float, an interval or a ball, or holds a decimal point."""
    if isinstance(value, Expression):
        try:
            return not value.is_exact()
        except AttributeError:  # which Sage raises for a float of Python's
            return True
    if isinstance(value, str):
        return "," not in value and parse(value).decimals is not None
    if isinstance(value, Element):
        return not _in_sages_terms(value) and not value.parent().is_exact()
    return isinstance(value, (float, complex))


def _form_of(tau: Tau) -> Form:
    if (ideal := _in_sages_terms(tau)) is not None:
        return ideal[1]
    tau = native(tau)
    if isinstance(tau, str):
        within("text", len(tau))
        if triple := _TRIPLE.fullmatch(tau.strip()):
            return _from_triple([parse_rational(entry, "a form") for entry in triple.groups()])
        return _from_parsed(parse(tau), tau)
    if isinstance(tau, BinaryQF):
        return _from_triple([tau[0], tau[1], tau[2]])
    if isinstance(tau, (tuple, list)):
        return _from_triple(tau)
    if isinstance(tau, Expression):
        return _from_expression(tau)
    if is_inexact(tau):
        try:
            number = ComplexField(53)(tau)
        except (TypeError, ValueError):
            raise _wrong_type(tau) from None
        raise TypeError(_float_message(number, 12, tau))
    if isinstance(tau, int) or parent(tau) in (ZZ, QQ):
        raise _off_half_plane(tau, real=True)
    if parent(tau) in (QQbar, AA):
        return _from_algebraic(QQbar(tau), tau)
    if isinstance(parent(tau), NumberFieldBase):
        if is_embedded(tau.parent()):
            return _from_algebraic(algebraic(tau), tau)
        # Without an embedding, τ is the root of its polynomial in the upper half plane.
        polynomial = tau.absolute_minpoly()
        if polynomial.degree() > 2:
            raise _not_quadratic(tau)
        if polynomial.degree() == 1 or polynomial.discriminant() > 0:
            raise _off_half_plane(tau, real=True)
        return _forms.of_quadratic(polynomial[1], polynomial[0])
    raise _wrong_type(tau)


def read_ideal(ideal: Tau) -> tuple[Rational, Form]:
    """Return r and a primitive form (a, b, c), for the ideal r·(a, (−b + √Δ)/2)."""
    scale, form = _in_sages_terms(ideal) or (QQ.one(), _form_of(ideal))
    return scale * gcd(*form), read_tau(form)


def _in_sages_terms(value: Tau) -> tuple[Rational, Form] | None:
    """Read an ideal, a class of ideals or forms, an order, PARI's form, or a point with a form."""
    if isinstance(value, Gen):
        is_form = value.type() in ("t_QFB", "t_QFI", "t_QFR")
        return (QQ.one(), _from_triple(list(value.Vec())[:3])) if is_form else None
    if isinstance(value, (str, Expression, BinaryQF)):
        return None
    if hasattr(value, "form"):
        return QQ.one(), _form_of(value.form())
    if hasattr(value, "tau") and hasattr(value, "quadratic_form"):  # Sage's HeegnerPoint
        return QQ.one(), _form_of(value.quadratic_form())
    if isinstance(value, abc.Order):
        return _of_lattice(value.basis())
    if isinstance(value, Element) and hasattr(value, "ideal"):
        value = value.ideal()
    if isinstance(value, Ideal) and isinstance(ring := value.ring(), (NumberFieldBase, abc.Order)):
        order = ring if isinstance(ring, abc.Order) else ring.maximal_order()
        return _of_lattice([g * w for g in value.gens() for w in order.basis()])
    return None


def _of_lattice(generators: Sequence[NumberFieldElement]) -> tuple[Rational, Form]:
    """Without an embedding, the field's generator stands for its root in the upper half plane."""
    field = generators[0].parent().fraction_field()
    if (
        field.absolute_degree() != 2
        or not field.is_absolute()
        or field.polynomial().discriminant() > 0
    ):
        raise ValueError("an ideal or order must lie in an imaginary quadratic field")
    rows = matrix(QQ, [field(g).list()[::-1] for g in generators])
    if not rows:
        raise ValueError("the zero ideal stands for no point")
    scale = rows.denominator()
    (v, u), (_, least) = (scale * rows).change_ring(ZZ).hermite_form()[:2] / scale
    sign = -1 if is_embedded(field) and algebraic(field.gen()).imag() < 0 else 1
    c, b, _ = (sign * (u + v * field.gen()) / least).minpoly().list()
    form = _forms.primitive(_forms.of_quadratic(b, c))
    return least / form[0], _forms.centred(form)


def _from_triple(entries: Sequence[int]) -> Form:
    if len(entries) != 3:
        raise ValueError(f"a form needs three integers (a, b, c), not {len(entries)}")
    a, b, c = (integer(entry, "each coefficient of a form") for entry in entries)
    if a <= 0 or b * b >= 4 * a * c:
        raise ValueError(
            "the form (a, b, c) must be positive definite, with a > 0 and b^2 < 4ac, "
            "to have a root in the upper half plane"
        )
    return a, b, c


def _from_expression(tau: Expression) -> Form:
    if tau.variables():  # in text, a variable named i or j would pass for the imaginary unit
        raise TypeError(f"tau must be a number, but {brief(tau)} holds a variable")
    try:
        return _from_parsed(parse(repr(tau)), tau)
    except UnknownName:  # it may still be algebraic, as I*cos(pi/4) is
        pass
    try:
        number = QQbar(tau)
    except (TypeError, ValueError, NotImplementedError, ImportError):
        raise _not_quadratic(tau) from None
    return _from_algebraic(number, tau)


def _from_algebraic(number: Algebraic, shown: object) -> Form:
    polynomial = number.minpoly()
    if number.imag() <= 0:
        raise _off_half_plane(shown, real=number.imag() == 0)
    if polynomial.degree() != 2:
        raise _not_quadratic(shown)
    return _forms.of_quadratic(polynomial[1], polynomial[0])


def _from_parsed(parsed: Parsed, shown: object) -> Form:
    """
    Decide with balls alone, since exact arithmetic in ``QQbar`` can take very long.

    If τ is quadratic, its trace and norm have denominators below 2^(2·height), which singles them
    out. By Liouville's inequality, a nonzero number of degree n and height h is at least 2^(−nh).
    """
    number, height = QQbar(parsed.value), parsed.height + 2
    if parsed.decimals is not None:
        raise ValueError(_float_message(ComplexField(53)(number), parsed.decimals, shown))

    def enclosure(bits: int) -> ComplexBall:
        return first_ball(
            partial(ball, number), lambda z: z.rad().log2() < -bits, bits + 2 * height + 64
        )

    z = enclosure(6 * height)
    if z.imag().contains_zero():  # a quadratic point would lie further from the axis
        raise _off_half_plane(shown, real=True)
    if z.imag() < 0:
        raise _off_half_plane(shown, real=False)
    form = _forms.simplest_form(z)
    b, c = QQ(form[1]) / form[0], QQ(form[2]) / form[0]
    bits = 3 * height + b.height().nbits() + c.height().nbits()
    balls = (enclosure(multiple * bits) for multiple in (1, parsed.degree + 1))
    if (
        max(b.denominator(), c.denominator()).nbits() > 2 * height
        or b * b >= 4 * c
        or not all((w * w + b * w + c).contains_zero() for w in balls)
    ):
        raise _not_quadratic(shown)
    return form


def _float_message(number: Element, digits: int, shown: object) -> str:
    """Refuse a float, and suggest the simplest CM point that it may stand for."""
    example = ", such as (1+sqrt(-7))/2"
    if 1e-6 < number.imag() < 1e6 and abs(number.real()) < 1e6:
        reals = RealIntervalField(53)
        slack = reals(-1, 1) * reals(abs(number)) / 10 ** (min(max(digits, 4), 12) - 1)
        real = (slack + reals(number.real())).simplest_rational()
        square = ((slack + reals(number.imag())) ** 2).simplest_rational()
        if square and real.denominator() * square.denominator() < 10**4:
            form = _forms.of_quadratic(-2 * real, real**2 + square)
            example = f": did you mean {_forms.tau_cell(form).text}?"
    return f"tau = {brief(shown)} is a float, which fixes no CM point; give it exactly{example}"


def _wrong_type(shown: object) -> TypeError:
    return TypeError(
        "tau must be an exact number, a quadratic form, a triple, an ideal or a text, not "
        + brief(shown)
    )


def _off_half_plane(shown: object, real: bool) -> ValueError:
    place = "is real" if real else "lies below the real axis"
    return ValueError(f"tau = {brief(shown)} {place}; give a point in the upper half plane")


def _not_quadratic(shown: object) -> ValueError:
    return NotQuadratic(
        f"tau = {brief(shown)} is not quadratic over Q, so its curve has no complex "
        "multiplication; give a point such as (1+sqrt(-7))/2"
    )


def read_r(r: Ratio) -> Form:
    """Return the form of √−r, for a positive rational r within the limit."""
    if isinstance(r := native(r), str):
        r = parse_rational(r, "r")
    elif isinstance(r, Expression) and r.is_numeric() and not is_inexact(r):
        r = r.pyobject()
    elif is_inexact(r) and re.fullmatch(r"\d{1,6}\.\d{1,6}?0*", repr(r)):
        exact = Fraction(repr(r))
        raise TypeError(f"r must be an exact positive rational: did you mean {exact}?")
    if isinstance(r, bool) or parent(r) not in (int, ZZ, QQ):
        raise TypeError(f"r must be an exact positive rational, such as 58 or 2/3, not {brief(r)}")
    if r <= 0:
        raise ValueError(f"r must be a positive rational, such as 58 or 2/3, not {brief(r)}")
    a, c = int(QQ(r).denominator()), int(QQ(r).numerator())
    # The value k_r has up to as many conjugates as there are classes of discriminant −16ac.
    within("discriminant", 16 * a * c, "give an r with a smaller numerator and denominator")
    return a, 0, c


def is_real_number(value: Tau | Ratio) -> bool:
    """Tell an r from a point, in any spelling of either."""
    if _in_sages_terms(value) or isinstance(value, (tuple, list, BinaryQF)):
        return False
    if isinstance(value, str):
        return "," not in value and parse(value).value.imag() == 0
    if isinstance(parent(value), NumberFieldBase):
        return value in QQ
    imaginary = getattr(value, "imag", 0)
    return not (imaginary() if callable(imaginary) else imaginary)


def read_rational(n: Ratio, what: str, kind: str = "a rational number") -> Rational:
    if isinstance(n := native(n), str):
        return parse_rational(n, what)
    if parent(n) not in (int, ZZ, QQ):
        raise TypeError(f"{what} must be {kind}, not {brief(n)}")
    return QQ(n)


def read_multiple(multiple: Ratio) -> tuple[int, int]:
    """Return the numerator and denominator of the n in η(nτ)."""
    n = read_rational(multiple, "each n", "a positive rational number")
    if n <= 0:
        raise ValueError(f"each n must be positive, not {brief(n)}")
    return int(n.numerator()), int(n.denominator())
