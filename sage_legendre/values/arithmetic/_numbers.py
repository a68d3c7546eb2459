r"""
The numbers that result from arithmetic on CM values.

They are Sage's own lazy algebraic numbers, of a class that answers exact questions from the
conjugates of the values.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

from ..._algebra.balls import ball, precisions
from ..._algebra.polynomials import normalised
from ..._runtime.arguments import positive, within
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import (
    AA,
    QQ,
    ZZ,
    AlgebraicNumber,
    AlgebraicReal,
    ComplexField,
    Element,
    Expression,
    Integer,
    Polynomial,
    QQbar,
    RealField,
    op_EQ,
    op_NE,
    qqbar,
    rich_to_bool,
)
from .. import _decimals
from .._description import Description
from ..radicals._printing import InRadicals
from ..radicals._value import radical_expression
from ._choices import Choices, LeftToSage
from ._constants import algebraic_constant, mix_constants_with
from ._reading import formula_of, operands


class CMNumber:
    r"""
    An element of ``QQbar`` or ``AA`` that was computed from CM values.

    EXAMPLES::

        sage: from sage_legendre import singular_modulus
        sage: singular_modulus(101)^2 + singular_modulus(1/101)^2 == 1
        True
    """

    __slots__ = ()
    _plain: Any
    _descr: Any
    __dict__: dict[str, Any]

    def _is_exact(self) -> bool:
        return isinstance(self._descr, (qqbar.ANRational, qqbar.ANExtensionElement))

    def __bool__(self) -> bool:
        if self._is_exact():
            return bool(self._plain.__bool__(self))
        return not (all(ball(self, b).contains_zero() for b in (32, 200)) and self._zero_test())

    @long_call
    def _zero_test(self) -> bool:
        try:
            zero = Choices(*formula_of(self)).is_zero(self)
        except LeftToSage:
            return not self._plain.__bool__(self)
        if zero:
            self._plain._set_descr(self, qqbar.ANRational(0))
        return zero

    def _richcmp_(self, other: Any, op: int) -> bool:
        difference = self - other
        if op in (op_EQ, op_NE):
            return bool(difference) == (op == op_NE)
        return bool(rich_to_bool(op, int(difference.real().sign() or difference.imag().sign())))

    def __eq__(self, other: Any) -> Any:
        number: Any = self
        constant = algebraic_constant(other, number.parent())
        return self._plain.__eq__(self, other if constant is None else constant)

    def __ne__(self, other: Any) -> Any:
        number: Any = self
        constant = algebraic_constant(other, number.parent())
        return self._plain.__ne__(self, other if constant is None else constant)

    def __hash__(self) -> int:
        return int(self._plain.__hash__(self))

    def _rational_(self) -> Element:
        if self._is_exact():
            return self._plain._rational_(self)
        if self.degree() > 1:
            raise ValueError(f"Cannot coerce irrational algebraic number {self} to Rational")
        return -self.minpoly()[0]

    def _integer_(self, _ring: Any = None) -> Integer:
        if (value := self._rational_()).denominator() > 1:
            raise ValueError(f"Cannot coerce non-integral algebraic number {self} to Integer")
        return ZZ(value)

    @long_call
    def minpoly(self) -> Polynomial:
        r"""
        Return the monic minimal polynomial over `\QQ`.

        EXAMPLES::

            sage: from sage_legendre import lambda_invariant
            sage: (1 - lambda_invariant("sqrt(-2)")).minpoly()
            x^2 + 4*x - 4
        """
        if "_polynomial" not in self.__dict__:
            try:
                f = Choices(*formula_of(self)).minimal_polynomial(self)
            except LeftToSage:
                f = normalised(self._plain.minpoly(self))
            self.__dict__["_polynomial"] = QQ["x"](f).monic()
        return self.__dict__["_polynomial"]

    def degree(self) -> Integer:
        r"""
        Return the degree over `\QQ`.

        EXAMPLES::

            sage: from sage_legendre import j_invariant
            sage: j_invariant("sqrt(-14)").real().nth_root(3).degree()
            4
        """
        return ZZ(self.minpoly().degree())

    def _parts(self, digits: int) -> list[Element]:
        number: Any = self
        parts = _decimals.settled_parts(
            lambda bits: ball(self, bits), digits, lambda i: not (number.real, number.imag)[i]()
        )
        return parts[: 1 if isinstance(self, AlgebraicReal) else 2]

    def numerical_approx(
        self, prec: int | None = None, digits: int | None = None, algorithm: str | None = None
    ) -> Element:
        r"""
        Return a floating-point value whose printed digits are all correctly rounded.

        It is real for a real CM value, and for any element of ``AA``.
        ``n`` is short for this method.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: (1 - singular_modulus(1/10001)^2).n(digits=10)
            5.749934364e-136
        """
        if prec is None and digits is not None:
            prec = _decimals.bits_for(within("digits", positive(digits, "digits")))
        prec = 53 if prec is None else positive(prec, "prec")
        within("digits", prec * 3 // 10)
        parts = _decimals.floats(self._parts, prec)
        return RealField(prec)(parts[0]) if len(parts) == 1 else ComplexField(prec)(*parts)

    def radical_expression(self) -> Expression:
        r"""
        Return the number as a symbolic expression in radicals, with principal branches.

        The expression is proven, and needs no Maxima. If that of a CM value would be longer than
        the limit ``radicals``, a ``ValueError`` says so.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: singular_modulus(58).radical_expression()
            (sqrt(2) - 1)^6*(13*sqrt(58) - 99)
            sage: (singular_modulus(2) + 1).radical_expression()
            sqrt(2)
        """
        if "_radicals" not in self.__dict__:
            self.__dict__["_radicals"] = radical_expression(self)
        return InRadicals(self.__dict__["_radicals"], self)


@QQbar.__make_element_class__
class ComplexCMNumber(CMNumber, AlgebraicNumber):
    _plain = AlgebraicNumber


@AA.__make_element_class__
class RealCMNumber(CMNumber, AlgebraicReal):
    _plain = AlgebraicReal

    def sign(self) -> int:
        r"""
        Return 1, 0 or −1.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: (singular_modulus(2)^2 + 2*singular_modulus(2) - 1).sign()
            0
        """
        if not self:
            return 0
        parts = (ball(self, bits).real() for bits in precisions(32))
        return 1 if next(part for part in parts if not part.contains_zero()) > 0 else -1


def _choosing_the_class(initialise: Callable[..., None]) -> Callable[..., None]:
    """Sage has no hook for the class of a result, so it is set as each number is made."""

    @wraps(initialise)
    def wrapper(number: Any, parent: Any, x: Any) -> None:
        initialise(number, parent, x)
        description = number._descr
        if "_point" in number.__dict__:
            number._origin = description
        elif isinstance(description, Description) or any(
            isinstance(operand, CMNumber) for operand in operands(description)
        ):
            number._origin, number.__class__ = (
                description,
                RealCMNumber if parent is AA else ComplexCMNumber,
            )
        elif isinstance(number, CMNumber):
            number.__class__ = number._plain

    return wrapper


qqbar.AlgebraicNumber_base.__init__ = _choosing_the_class(qqbar.AlgebraicNumber_base.__init__)


mix_constants_with(CMNumber)
