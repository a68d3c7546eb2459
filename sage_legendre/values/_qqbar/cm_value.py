r"""
The exact numbers that the package returns for `\lambda`, `j` and `k_r`.

They are elements of ``QQbar`` (of ``AA`` for `k_r`) that remember the CM point that they come
from, and use it for digits, for their minimal polynomial and for radicals.
"""

from __future__ import annotations

from collections.abc import Callable

from ..._algebra.balls import PrecisionError, isolates, quick_minpoly, with_enough_precision
from ..._algebra.polynomials import normalised
from ..._algebra.qqbar import ball
from ..._runtime.sage_names import (
    AA,
    QQ,
    ZZ,
    Algebraic,
    AlgebraicNumber,
    AlgebraicReal,
    Integer,
    Polynomial,
    QQbar,
    RealBall,
    op_EQ,
    op_NE,
)
from ..._storage import Stored, stored
from ...points import _forms
from ...points._forms import Form
from ..arithmetic import _digits
from ..arithmetic._description import CMDescriptor
from ..arithmetic._questions import warning_if_undecided
from ..galois._modular_functions import MODULUS
from ..galois._siegel import SiegelValue
from . import hooks
from .computed_number import CMNumber, ComplexCMNumber, RealCMNumber

_RATIONAL_UP_TO = 200  # only past this discriminant is the test for a rational value left for later


class CMValue(CMNumber):
    r"""
    A value of `\lambda`, `j`, `k` or another modular function at a CM point.

    EXAMPLES::

        sage: from sage_legendre import lambda_invariant
        sage: lam = lambda_invariant("sqrt(-2)"); lam
        0.1715728752538099?
        sage: lam.parent()
        Algebraic Field
        sage: lam + 1/lam == 6
        True
    """

    _point: CMDescriptor

    def __reduce__(self) -> Stored:
        point = self._point
        known = point.known_polynomial
        coefficients = None if known is None else [int(c) for c in known.list()]
        return stored("value", point.function.name, point.form, coefficients)

    def _richcmp_(self, other: Algebraic, op: int) -> bool:
        computed = isinstance(other, CMNumber) and not isinstance(other, CMValue)
        if op in (op_EQ, op_NE) and not computed:
            return self._equals(other) == (op == op_EQ)
        return CMNumber._richcmp_(self, other, op)

    def _parts(self, digits: int) -> list[RealBall]:
        return _digits.parts_of(self, digits)[: 1 if self._point.real_valued else 2]

    def _equals(self, other: Algebraic) -> bool:
        """Decide equality without isolating all roots of the minimal polynomial, as Sage would."""
        point, function = self._point, self._point.function
        if function.faithful and is_value_of(function.name, other):
            return function.key(point.form) == function.key(form_of(other))
        apart = any(not point.ball(bits).overlaps(ball(other, bits)) for bits in (64, 128))
        if apart:
            return False
        if isinstance(function.key(point.form)[1], SiegelValue) and isinstance(other, CMValue):
            return CMNumber._richcmp_(self, other, op_EQ)  # their polynomials may be out of reach
        with warning_if_undecided():
            if quick_minpoly(other) != self.minpoly():
                return False

        def same_root(bits: int) -> bool:
            mine, theirs = point.ball(bits), ball(other, bits)
            if mine.overlaps(theirs) and not isolates(point.polynomial(), theirs.union(mine)):
                raise PrecisionError("the balls may hold two roots")
            return bool(mine.overlaps(theirs))

        return with_enough_precision(same_root, 128)

    def minpoly(self) -> Polynomial:
        r"""
        Return the monic minimal polynomial over `\QQ`.

        EXAMPLES::

            sage: from sage_legendre import lambda_invariant
            sage: lambda_invariant("sqrt(-5)").minpoly()
            x^4 - 2*x^3 + 11/2*x^2 - 9/2*x + 1/16
        """
        return QQ["x"](self._point.polynomial()).monic()

    def degree(self) -> Integer:
        r"""
        Return the degree over `\QQ`.

        EXAMPLES::

            sage: from sage_legendre import lambda_invariant
            sage: lambda_invariant("sqrt(-100001)").degree()
            920
        """
        point = self._point
        if point.known_polynomial is not None or point.source or not point.function.faithful:
            return ZZ(point.polynomial().degree())
        return ZZ(len(point.function.images(point.form).states))


@QQbar.__make_element_class__
class ComplexCMValue(CMValue, ComplexCMNumber):
    __doc__ = CMValue.__doc__


@AA.__make_element_class__
class RealCMValue(CMValue, RealCMNumber):
    __doc__ = CMValue.__doc__


def description(name: str, form: Form, factor: int = 1) -> CMDescriptor:
    """Describe factor·f(τ) to Sage, which from then on needs the hooks."""
    hooks.install()
    return CMDescriptor(name, form, factor)


def cm_value(
    name: str,
    form: Form,
    polynomial: Polynomial | list[int] | Callable[[], Polynomial] | None = None,
) -> Algebraic:
    """Return f(τ). Its minimal polynomial over Z may be given, or a function that returns it."""
    point = description(name, _forms.primitive(form))
    if isinstance(polynomial, (list, Polynomial)):
        point.known_polynomial = ZZ["x"](polynomial)
    else:
        point.source = polynomial
    real = point.function is MODULUS
    value = (AlgebraicReal if real else AlgebraicNumber)(point)
    value._point, value.__class__ = point, RealCMValue if real else ComplexCMValue
    small = -_forms.discriminant(point.form) <= _RATIONAL_UP_TO and point.function.faithful
    if small and point.real_valued and value.degree() == 1:
        value.exactify()
    return value


def form_of(value: Algebraic) -> Form:
    """Return the point at which a CM value was taken."""
    return description_of(value).form


def is_value_of(name: str, value: object) -> bool:
    """Tell whether this is a CM value of the function of this name."""
    return isinstance(value, CMValue) and value._point.function.name == name


def integer_polynomial_of(value: Algebraic) -> Polynomial:
    """Return the minimal polynomial over Z of an algebraic number."""
    return value._point.polynomial() if isinstance(value, CMValue) else normalised(value.minpoly())


def description_of(value: Algebraic) -> CMDescriptor:
    return value._point


def value_at(kind: str, form: Form) -> Algebraic:
    """Return the value. Away from the imaginary axis, k is not real."""
    return QQbar(description(kind, form)) if form[1] and kind == "modulus" else cm_value(kind, form)
