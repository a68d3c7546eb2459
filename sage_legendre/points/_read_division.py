"""
Input normalisation for division points: any spelling of a z in Q(τ) becomes a pair of rationals.

The pair (r₁, r₂) stands for z = r₁τ + r₂. Unlike τ, the number z may be rational, or lie below the
real axis.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from .._algebra.qqbar import ball
from .._runtime.arguments import check_limit, quote
from .._runtime.sage_names import (
    AA,
    QQ,
    ZZ,
    Algebraic,
    Element,
    Expression,
    NumberFieldElement,
    QQbar,
    Rational,
    parent,
)
from . import _forms
from ._forms import Form
from ._parser import ParsedNumber, UnknownName, parse
from ._read_tau import (
    NotQuadratic,
    Ratio,
    Tau,
    as_sage_number,
    embedded_image,
    form_of_parsed_number,
    is_inexact,
    read_tau,
)

Division: TypeAlias = Tau | Ratio | Sequence[Ratio]  # the spellings of a division point
TorsionPoint = tuple[Rational, Rational]  # the pair (r₁, r₂) stands for r₁τ + r₂

_ROUGH_BITS = 64  # the precision of a ball that only bounds the size of a number


class _Quadratic(NamedTuple):
    """The number real + multiple·√d, where d is the discriminant of the field of τ."""

    real: Rational
    multiple: Rational


def read_division_point(z: Division, name: str, tau: Tau, form: Form) -> TorsionPoint:
    """
    Return the rationals r₁ and r₂ with z = r₁τ + r₂, for a user's ``z`` in any spelling.

    Error messages call it ``name``. ``tau`` is τ as the user gave it, and ``form`` is its form.
    """
    reader = _Reader(z, name, tau, _forms.field_discriminant(form))
    entries = _entries_of_pair(z)
    if entries is None:
        number = reader.number(z)
        root = reader.root_of(form)
        r1 = number.multiple / root.multiple
        r2 = number.real - r1 * root.real
    else:
        r1, r2 = map(reader.rational, entries)
    order = r1.denominator().lcm(r2.denominator())
    check_limit("siegel_level", order, f"give a {name} with a smaller denominator")
    return r1, r2


def _entries_of_pair(z: Division) -> Sequence[Ratio] | None:
    """Return the two entries of z if it is a pair, or the text of one, and else ``None``."""
    if isinstance(z, str):
        check_limit("text", len(z))
        return _split_pair(z.strip()) if z.count(",") == 1 else None
    if isinstance(z, Element) and hasattr(z, "dot_product"):  # one of Sage's vectors
        z = z.list()
    return z if isinstance(z, (tuple, list)) and len(z) == 2 else None


def _split_pair(text: str) -> list[str]:
    """Return the two sides of the one comma in a text, without any brackets around both."""
    first, second = text.split(",")
    for opening, closing in ("()", "[]"):
        is_left_open = first.startswith(opening) and first.count(opening) > first.count(closing)
        if is_left_open and second.endswith(closing):
            return [first[1:], second[:-1]]
    return [first, second]


class _Reader:
    """
    A reader of the numbers in a user's argument ``original``, which errors call ``name``.

    They must lie in the field of discriminant ``disc``, which is that of the user's ``tau``.
    """

    def __init__(self, original: Division, name: str, tau: Tau, disc: int) -> None:
        self.original = original
        self.name = name
        self.tau = tau
        self.disc = disc

    def rational(self, entry: Ratio) -> Rational:
        """Return one entry of a pair, which must be rational."""
        try:
            number = self.number(entry)
        except NotQuadratic:
            number = None
        if number is None or number.multiple != 0:
            raise ValueError(
                f"a pair (r1, r2) must hold two rationals, and {quote(self.original)} does not"
            )
        return number.real

    def number(self, value: Division) -> _Quadratic:
        """Return the coordinates of a number in any spelling but that of a pair."""
        value = as_sage_number(value)
        if isinstance(value, bool):
            raise self._wrong_type_error()
        if parent(value) in (int, ZZ, QQ):
            return _Quadratic(QQ(value), QQ.zero())
        if isinstance(value, str) and "," not in value:
            return self._parsed_number(parse(value))
        if isinstance(value, Expression):
            return self._expression(value)
        if parent(value) in (QQbar, AA):
            return self._algebraic_number(QQbar(value))
        if isinstance(value, NumberFieldElement):
            return self._field_element(value)
        if is_inexact(value):
            raise TypeError(self._float_message())
        try:
            form = read_tau(value)  # a quadratic form, or an object that has one
        except TypeError:
            raise self._wrong_type_error() from None
        except ValueError as error:
            raise ValueError(f"{self._wrong_type_error()}: {error}") from None
        return self.root_of(form)

    def root_of(self, form: Form) -> _Quadratic:
        """Return the coordinates of the root of a quadratic form in the upper half plane."""
        a, b, _ = form
        index_squared = QQ((_forms.discriminant(form), self.disc))
        if not index_squared.is_square():
            raise self._outside_field_error()
        return _Quadratic(QQ((-b, 2 * a)), index_squared.sqrt() / (2 * a))

    def _expression(self, value: Expression) -> _Quadratic:
        """Return the coordinates of a symbolic number, from its text or else through ``QQbar``."""
        if value.variables():
            raise TypeError(f"{self.name} must be a number, but {quote(value)} holds a variable")
        if is_inexact(value):
            raise TypeError(self._float_message())
        try:
            return self._parsed_number(parse(repr(value)))
        except UnknownName:  # it may still be algebraic, as cos(pi/7) is
            pass
        try:
            number = QQbar(value)
        except (TypeError, ValueError, NotImplementedError, ImportError):
            raise self._outside_field_error() from None
        return self._algebraic_number(number)

    def _parsed_number(self, parsed: ParsedNumber) -> _Quadratic:
        """
        Return the coordinates of a number that was read from text.

        Adding a large multiple of √d moves it into the upper half plane, where it is read like a τ.
        """
        if parsed.decimals is not None:
            raise ValueError(self._float_message())
        if parsed.value.parent() is QQ:
            return _Quadratic(parsed.value, QQ.zero())
        shift = ball(parsed.value, _ROUGH_BITS).above_abs().upper().ceil() + 1
        shifted = ParsedNumber(
            value=parsed.value + shift * QQbar(self.disc).sqrt(),
            height=parsed.height + int(shift * self.disc).bit_length() + 1,
            degree=2 * parsed.degree,
            decimals=None,
        )
        try:
            root = self.root_of(form_of_parsed_number(shifted, self.original))
        except NotQuadratic:
            raise self._outside_field_error() from None
        return _Quadratic(root.real, root.multiple - shift)

    def _algebraic_number(self, number: Algebraic) -> _Quadratic:
        """Return the coordinates of an element of ``QQbar``, from its minimal polynomial."""
        polynomial = number.minpoly()
        if polynomial.degree() == 1:
            return _Quadratic(-polynomial[0], QQ.zero())
        if polynomial.degree() > 2:
            raise self._outside_field_error()
        root = self.root_of(_forms.form_of_quadratic(polynomial[1], polynomial[0]))
        return root if number.imag() > 0 else _Quadratic(root.real, -root.multiple)

    def _field_element(self, element: NumberFieldElement) -> _Quadratic:
        """
        Return the coordinates of an element of a number field.

        A field without an embedding gets the one that puts τ in the upper half plane if τ is its
        element. Otherwise it must be quadratic, and its generator is put there.
        """
        field = element.parent().fraction_field()
        element = field(element)
        if element in QQ:
            return _Quadratic(QQ(element), QQ.zero())
        image = embedded_image(element)
        if image is not None:
            return self._algebraic_number(image)
        if parent(self.tau) is field:
            upper = field(self.tau)
        elif field.is_absolute() and field.degree() == 2:
            upper = field.gen()
        else:
            raise ValueError(
                f"the field of {self.name} = {quote(element)} has no embedding, so give it one"
            )
        polynomial = upper.absolute_minpoly()
        root = self.root_of(_forms.form_of_quadratic(polynomial[1], polynomial[0]))
        sqrt_disc = (upper - root.real) / root.multiple
        real = -element.absolute_minpoly()[1] / 2  # half the trace, if the element is quadratic
        multiple = (element - real) / sqrt_disc
        if multiple not in QQ:
            raise self._outside_field_error()
        return _Quadratic(real, QQ(multiple))

    def _float_message(self) -> str:
        """Return the message that refuses a float or a decimal."""
        return (
            f"{self.name} = {quote(self.original)} is not exact, and so fixes no division point; "
            "give it exactly, such as 1/5"
        )

    def _outside_field_error(self) -> NotQuadratic:
        """Return the error for an exact number that does not lie in the field of τ."""
        radicand = ZZ(self.disc).squarefree_part()
        return NotQuadratic(
            f"{self.name} = {quote(self.original)} does not lie in Q(sqrt({radicand})), the field "
            "of tau, so it is no division point; give r1*tau + r2 with rational r1 and r2"
        )

    def _wrong_type_error(self) -> TypeError:
        """Return the error for an object that is no spelling of a division point."""
        return TypeError(
            f"{self.name} must be an exact number of the field of tau, or a pair (r1, r2) of "
            f"rationals, not {quote(self.original)}"
        )
