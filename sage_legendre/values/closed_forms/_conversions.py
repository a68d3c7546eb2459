"""The number of a tree in Sage's other fields: floats, intervals, balls, ``QQbar`` and ``QQ``."""

from __future__ import annotations

from contextlib import suppress

from ..._runtime.arguments import check_limit, quote
from ..._runtime.sage_names import (
    AA,
    QQ,
    Algebraic,
    Element,
    Parent,
    QQbar,
    Rational,
    RealIntervalField,
    abc,
)
from ..arithmetic._formal_conjugates import with_known_polynomial
from ..arithmetic._questions import warning_if_undecided
from . import _decisions
from ._decisions import FIRST_BITS
from ._tree import Node

_DOUBLE_BITS = 53  # the precision of Python's float and complex
_GUARD_BITS = 16

_COMPLEX_FIELDS = (
    abc.ComplexField,
    abc.ComplexDoubleField,
    abc.ComplexIntervalField,
    abc.ComplexBallField,
)


def approximate_in(x: Node, field: Parent) -> Element:
    """
    Return x in a ``field`` of floats, intervals or balls, which may be ``float`` or ``complex``.

    Raise ``TypeError`` if the field is real and x is not.
    """
    is_python_type = field in (float, complex)
    precision = _DOUBLE_BITS if is_python_type else field.precision()
    digits = check_limit("digits", precision * 31 // 100 + 2)  # a bit is less than 0.31 digits
    real, imaginary = _decisions.real_and_imaginary_balls(x, digits)

    if field is complex or isinstance(field, _COMPLEX_FIELDS):
        coordinates = [real, imaginary]
    elif imaginary.is_zero():
        coordinates = [real]
    else:
        raise TypeError(f"unable to convert a number that is not real to {quote(field)}")

    if is_python_type:
        return field(*(float(ball.mid()) for ball in coordinates))
    has_error_bounds = hasattr(field.an_element(), "diameter")
    if has_error_bounds:
        intervals = RealIntervalField(precision + _GUARD_BITS)
        return field(*map(intervals, coordinates))
    return field(*(ball.mid() for ball in coordinates))


def exact_in(x: Node, field: Parent) -> Algebraic:
    """Return x in ``field``, which is ``QQbar`` or ``AA``, if x is of weight 0."""
    if field is AA and not x.ball(FIRST_BITS).imag().contains_zero():
        raise ValueError("unable to convert a number that is not real to a real algebraic number")
    with warning_if_undecided():
        number = _decisions.algebraic_number(x)
        wants_real = number is not None and field is AA
        is_proven_real = wants_real and _decisions.as_real(x) is not None
    if number is None:
        raise TypeError(
            "unable to convert a closed form that is not of weight 0 to an algebraic number"
        )
    return number.real() if is_proven_real else field(number)


def exact_rational(x: Node) -> Rational:
    """Return x as a rational number, or raise ``TypeError``."""
    value = _decisions.proven_rational(x)
    if value is not None:
        return value
    # The height may be too large for a ball to suggest the number.
    if x.ball(FIRST_BITS).imag().contains_zero():
        number = exact_in(x, QQbar)
        with suppress(ValueError):  # which comes with a warning if it leaves the question open
            return QQ(with_known_polynomial(number))
    raise TypeError("unable to convert an irrational number to a rational")


class Convertible:
    """The methods by which Sage and Python convert an object that stands for a tree."""

    __slots__ = ()
    _tree: Node

    def _eval_self(self, field: Parent) -> Element:
        """Return the number in a ``field`` of floats, intervals or balls."""
        return approximate_in(self._tree, field)

    _arb_ = _acb_ = _mpfr_ = _complex_mpfr_field_ = _eval_self
    _real_mpfi_ = _complex_mpfi_ = _real_double_ = _complex_double_ = _eval_self

    def __float__(self) -> float:
        return float(self._eval_self(float))

    def __complex__(self) -> complex:
        return complex(self._eval_self(complex))

    def _algebraic_(self, field: Parent) -> Algebraic:
        return exact_in(self._tree, field)
