r"""
CM values: the exact numbers that the package returns for `\lambda`, `j`, `k_r` and the like.

They are elements of ``QQbar`` (of ``AA`` for `k_r`) that remember the CM point that they come
from, and use it for digits, for their minimal polynomial and for radicals.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ..._algebra.balls import is_same_root, quick_minpoly
from ..._algebra.polynomials import primitive_part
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
    op_EQ,
    op_NE,
)
from ..._storage import Stored, stored_as
from ...points import _forms
from ...points._forms import Form
from ..arithmetic._descriptor import CMDescriptor
from ..arithmetic._questions import warning_if_undecided
from ..galois._modular_functions import MODULUS
from ..galois._siegel import SiegelValue
from . import hooks
from .computed_number import CMNumber, ComplexCMNumber, RealCMNumber
from .field_number import FieldNumber

# Up to this size of discriminant, a new value is tested at once for being rational.
_LARGEST_DISCRIMINANT_TESTED = 200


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

    .. SEEALSO:: :class:`~sage_legendre.values._qqbar.computed_number.CMNumber`, for its methods
    """

    _point: CMDescriptor  # names the modular function and the CM point

    def __reduce__(self) -> Stored:
        descriptor = self._point
        polynomial = descriptor.known_polynomial
        coefficients = None if polynomial is None else [int(c) for c in polynomial.list()]
        return stored_as("value", descriptor.function.name, descriptor.form, coefficients)

    def _richcmp_(self, other: Algebraic, op: int) -> bool:
        """Compare with ``other``. Equality has a fast path, unless ``other`` is from arithmetic."""
        is_from_arithmetic = isinstance(other, CMNumber) and not isinstance(
            other, (CMValue, FieldNumber)
        )
        if is_from_arithmetic or op not in (op_EQ, op_NE):
            return CMNumber._richcmp_(self, other, op)
        are_equal = self._equals(other)
        return are_equal if op == op_EQ else not are_equal

    def _is_known_to_be_real(self) -> bool:
        """Tell whether the CM point shows that the value is real."""
        return self._point.real_valued

    def _equals(self, other: Algebraic) -> bool:
        """
        Tell whether this equals ``other``, which is a CM value, a field number or one of Sage's.

        Sage would isolate all roots of the minimal polynomial. Here just one is isolated.
        """
        descriptor = self._point
        function = descriptor.function
        if function.faithful and is_value_of(function.name, other):
            return function.key(descriptor.form) == function.key(form_of(other))
        if not all(descriptor.ball(bits).overlaps(ball(other, bits)) for bits in (64, 128)):
            return False
        _, generator = function.key(descriptor.form)
        if isinstance(generator, SiegelValue) and isinstance(other, CMValue):
            return CMNumber._richcmp_(self, other, op_EQ)  # their polynomials may be out of reach
        with warning_if_undecided():
            if quick_minpoly(other) != self.minpoly():
                return False
        return is_same_root(descriptor.polynomial(), descriptor.ball, partial(ball, other))

    def minpoly(self) -> Polynomial:
        r"""
        Return the monic minimal polynomial over `\QQ`.

        EXAMPLES::

            sage: from sage_legendre import lambda_invariant
            sage: lambda_invariant("sqrt(-5)").minpoly()
            x^4 - 2*x^3 + 11/2*x^2 - 9/2*x + 1/16

        .. SEEALSO:: :meth:`degree`, :func:`~sage_legendre.relative_minpoly`
        """
        return QQ["x"](self._point.polynomial()).monic()

    def degree(self) -> Integer:
        r"""
        Return the degree over `\QQ`, as an integer.

        For `j`, `\lambda` and `k` the conjugates are only counted, and no polynomial is computed.

        EXAMPLES::

            sage: from sage_legendre import lambda_invariant
            sage: lambda_invariant("sqrt(-100001)").degree()
            920

        .. SEEALSO:: :meth:`minpoly`
        """
        descriptor = self._point
        has_polynomial = descriptor.known_polynomial is not None or descriptor.source is not None
        if has_polynomial or not descriptor.function.faithful:
            return ZZ(descriptor.polynomial().degree())
        orbit = descriptor.function.images(descriptor.form)
        return ZZ(len(orbit.members))


@QQbar.__make_element_class__
class ComplexCMValue(CMValue, ComplexCMNumber):
    __doc__ = CMValue.__doc__


@AA.__make_element_class__
class RealCMValue(CMValue, RealCMNumber):
    __doc__ = CMValue.__doc__


def cm_descriptor(name: str, form: Form, factor: int = 1) -> CMDescriptor:
    """
    Return the descriptor of ``factor``·f(τ), and install the hooks that Sage needs for it.

    f is the modular function of this ``name``, and τ the root of the quadratic ``form``.
    """
    hooks.install()
    return CMDescriptor(name, form, factor)


def cm_value(
    name: str,
    form: Form,
    polynomial: Polynomial | list[int] | Callable[[], Polynomial] | None = None,
) -> Algebraic:
    """
    Return the value of the modular function of this ``name`` at the root of the quadratic ``form``.

    ``polynomial`` may give its minimal polynomial over Z: as a polynomial, as a list of
    coefficients, or as a function that returns it. Only a value of k is in ``AA``.
    """
    descriptor = cm_descriptor(name, _forms.primitive(form))
    if isinstance(polynomial, (list, Polynomial)):
        descriptor.known_polynomial = ZZ["x"](polynomial)
    else:
        descriptor.source = polynomial
    if descriptor.function is MODULUS:
        value = AlgebraicReal(descriptor)
        value.__class__ = RealCMValue
    else:
        value = AlgebraicNumber(descriptor)
        value.__class__ = ComplexCMValue
    value._point = descriptor
    is_small = -_forms.discriminant(descriptor.form) <= _LARGEST_DISCRIMINANT_TESTED
    if is_small and descriptor.function.faithful and descriptor.real_valued and value.degree() == 1:
        value.exactify()
    return value


def descriptor_of(value: Algebraic) -> CMDescriptor:
    """Return the descriptor that the CM ``value`` was made with."""
    return value._point


def form_of(value: Algebraic) -> Form:
    """Return the quadratic form of the point at which the CM ``value`` was taken."""
    return descriptor_of(value).form


def is_value_of(name: str, value: object) -> bool:
    """Tell whether ``value`` is a CM value of the modular function of this ``name``."""
    return isinstance(value, CMValue) and value._point.function.name == name


def integer_polynomial_of(value: Algebraic) -> Polynomial:
    """Return the minimal polynomial over Z of any algebraic number."""
    if isinstance(value, CMValue):
        return value._point.polynomial()
    return primitive_part(value.minpoly())


def value_at(name: str, form: Form) -> Algebraic:
    """
    Return the value of a modular function as ``cm_value`` does, but allow k at any point.

    Away from the imaginary axis k is not real, and it is then a computed number in ``QQbar``.
    """
    _, b, _ = form
    if name == "modulus" and b != 0:
        return QQbar(cm_descriptor(name, form))
    return cm_value(name, form)
