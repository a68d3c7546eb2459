r"""
The numbers that result from arithmetic on CM values.

They are Sage's own lazy algebraic numbers, of a class that answers exact questions from the
conjugates of the values.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from ..._algebra.balls import PrecisionError, first_ball, sign_by_balls, with_enough_precision
from ..._algebra.qqbar import (
    SMALL_FIELD,
    Descriptor,
    ExactForm,
    ball,
    in_field_of_its_own,
    in_own_field,
    is_plainly_real,
    operands,
    origin,
    remembered_value,
)
from ..._runtime.arguments import exactly, limit, past_limit
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import (
    AA,
    QQ,
    ZZ,
    Algebraic,
    AlgebraicNumber,
    AlgebraicReal,
    ComplexIntervalField,
    Element,
    Expression,
    Integer,
    NumberFieldBase,
    Parent,
    Polynomial,
    QQbar,
    Rational,
    RealBall,
    RealIntervalField,
    latex,
    op_EQ,
    op_NE,
    parent,
    qqbar,
    rich_to_bool,
)
from ..._storage import Stored, stored
from ..arithmetic import _digits, _questions
from ..arithmetic._choices import LeftToSage, deserves_own_field, warning_if_sage_joins_fields
from ..arithmetic._description import CMDescriptor
from ..arithmetic._from_qqbar import after_operands, formula_of
from ..arithmetic._questions import simplest_formula, warning_if_undecided
from ..closed_forms._expression import ClosedForm, in_written_radicals
from ..radicals._tower import TooLong
from ..radicals._writer import radical_expression

_CLOSE = 200  # bits; only a number that is this close to zero gets an exact test
_DISPLAYED = 2000  # characters of radicals


class CMNumber:
    r"""
    An element of ``QQbar`` or ``AA`` that was computed from CM values.

    EXAMPLES::

        sage: from sage_legendre import singular_modulus
        sage: singular_modulus(101)^2 + singular_modulus(1/101)^2 == 1
        True
    """

    __slots__ = ()
    _plain: Any  # the class of Sage's that this one stands in for
    _descr: Descriptor
    _value: Element
    __dict__: dict[str, Any]

    def __new__(cls, description: Descriptor) -> Algebraic:
        # Sage builds the result of arithmetic as type(self)(description).
        return cls._plain(description)

    def __init__(self, description: Descriptor) -> None:
        """``__new__`` has done it all."""

    def __reduce__(self) -> Stored:
        places: dict[int, int] = {}
        steps: list[tuple[Any, ...]] = []

        def is_leaf(number: Algebraic) -> bool:
            return not isinstance(origin(number), (qqbar.ANBinaryExpr, qqbar.ANUnaryExpr))

        for number in _not_yet(self, is_leaf):
            kind, data = origin(number).__reduce__()
            places[id(number)] = len(steps)
            steps.append((number.parent() is AA, kind, *(places.get(id(x), x) for x in data)))
        return stored("computed", steps or [(isinstance(self, AlgebraicReal), None, origin(self))])

    def __copy__(self) -> CMNumber:
        return self

    def _repr_(self) -> str:
        return self._shown(self._plain._repr_, str)

    def _latex_(self) -> str:
        return self._shown(self._plain._latex_, latex)

    def _shown(self, plain: Callable[[Element], str], notation: Callable[[Element], str]) -> str:
        """Where Sage is set to display radicals, fall back on digits if they are too long."""
        if QQbar.options.display_format != "radical" or isinstance(self._descr, qqbar.ANRational):
            return plain(self)
        with suppress(ValueError), exactly("radicals", min(limit("radicals"), _DISPLAYED)):
            return str(notation(self.radical_expression()))
        real = isinstance(self, AlgebraicReal)
        text = repr((RealIntervalField if real else ComplexIntervalField)(53)(self._value))
        return text if notation is str else text.replace("*I", r" \sqrt{-1}")

    def _more_precision(self) -> None:
        precision = 2 * self._value.prec()
        for number in _not_yet(self, lambda number: number._value.prec() >= precision):
            value = number._descr._interval_fast(precision)
            number._value = value.real() if isinstance(number, AlgebraicReal) else value

    def _set_descr(self, description: Descriptor) -> None:
        if isinstance(description, qqbar.ANExtensionElement):
            description = ExactForm(description, origin(self))
        self._plain._set_descr(self, description)

    def _div_(self, other: Algebraic) -> Algebraic:
        """In a number field Sage inverts even a rational by Euclid's algorithm, which is slow."""
        rational = isinstance(other._descr, qqbar.ANRational)
        return self._plain._mul_(self, ~other) if rational else self._plain._div_(self, other)

    def _is_exact(self) -> bool:
        return isinstance(self._descr, (qqbar.ANRational, qqbar.ANExtensionElement))

    def exactify(self) -> None:
        r"""
        Place the number in a number field. Its arithmetic stays quick.

        A number of low degree gets its own field, as its parts may lie in far larger ones.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: k = singular_modulus(2) + 1
            sage: k.exactify(); k^2
            2.000000000000000?
        """
        if self._is_exact():
            return
        with warning_if_undecided():
            computed = not isinstance(origin(self), CMDescriptor)
            if computed and deserves_own_field(simplest_formula(self)):
                with suppress(LeftToSage):
                    self._set_descr(in_field_of_its_own(self, self._minpoly_by_conjugates()))
                    return
            with warning_if_sage_joins_fields(formula_of(self)):
                for number in _not_yet(self, CMNumber._is_exact):
                    number._plain.exactify(number)

    def simplify(self) -> None:
        r"""
        Place the number in the field that it generates. Sage does so for the equation of a curve.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: k = singular_modulus(2) + 1
            sage: k.simplify(); k.as_number_field_element()[0].degree()
            2
        """
        self.exactify()
        if self._plain._exact_field(self).field().degree() > SMALL_FIELD:
            self._set_descr(in_own_field(self))
        else:
            self._plain.simplify(self)

    def __bool__(self) -> bool:
        if self._is_exact() or not self._value.contains_zero():
            return bool(self._plain.__bool__(self))
        return not (ball(self, 32).contains_zero() and self._zero_test())

    @long_call
    def _zero_test(self) -> bool:
        if not ball(self, _CLOSE).contains_zero():
            return False
        try:
            with warning_if_undecided():
                zero = _is_multiple_of_minpoly(self) or _questions.is_zero(self)
        except LeftToSage:
            self.exactify()
            return not self
        if zero:
            self._set_descr(qqbar.ANRational(0))
        return zero

    def _richcmp_(self, other: Algebraic, op: int) -> bool:
        difference = self - other
        if op in (op_EQ, op_NE):
            return bool(difference) == (op == op_NE)
        return bool(rich_to_bool(op, int(difference.real().sign() or difference.imag().sign())))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, ClosedForm):
            return bool(other == self)
        number: Element = self
        other = remembered_value(other)
        constant = algebraic_constant(other, number.parent())
        return self._plain.__eq__(self, other if constant is None else constant)

    def __ne__(self, other: object) -> bool:
        equal = self.__eq__(other)
        return not equal if isinstance(equal, bool) else self._plain.__ne__(self, other)

    def __hash__(self) -> int:
        return int(self._plain.__hash__(self))

    def _over(self, denominator: Integer) -> Rational | None:
        """Return the number if it is a fraction with this denominator. A ball leaves one."""
        with warning_if_undecided():
            value = first_ball(
                lambda bits: ball(self, bits) * denominator,
                lambda z: z.rad() < 2**-16,
                denominator.nbits() + 32,
            )
        nearest = ZZ(value.real().mid().round())
        possible = (value - nearest).contains_zero()
        return nearest / denominator if possible and self == nearest / denominator else None

    @long_call
    def _rational_(self) -> Rational:
        if self._is_exact():
            return self._plain._rational_(self)
        found = self._over(ZZ.one())
        if found is None and ball(self, _CLOSE).imag().contains_zero():
            try:
                with warning_if_undecided():
                    found = self._over(_questions.denominator_if_rational(self))
            except LeftToSage:
                found = self._over(self._value.real().simplest_rational().denominator())
                if found is None:
                    return self._plain._rational_(self)
        if found is None:
            raise ValueError(f"Cannot coerce irrational algebraic number {self} to Rational")
        return found

    def _integer_(self, _ring: object = None) -> Integer:
        if (found := self._over(ZZ.one())) is None:
            raise ValueError(f"Cannot coerce irrational or fractional number {self} to Integer")
        return ZZ(found)

    @long_call
    def minpoly(self) -> Polynomial:
        r"""
        Return the monic minimal polynomial over `\QQ`.

        EXAMPLES::

            sage: from sage_legendre import lambda_invariant
            sage: (1 - lambda_invariant("sqrt(-2)")).minpoly()
            x^2 + 4*x - 4
        """
        try:
            return self._minpoly_by_conjugates()
        except LeftToSage:
            self.__dict__["_polynomial"] = QQ["x"](self._plain.minpoly(self).list())
        return self.__dict__["_polynomial"]

    def _minpoly_by_conjugates(self) -> Polynomial:
        """Never fall back on Sage's ``minpoly``, which calls ``exactify``, which calls this."""
        if "_polynomial" not in self.__dict__:
            self.__dict__["_polynomial"] = QQ["x"](_questions.minimal_polynomial(self)).monic()
        return self.__dict__["_polynomial"]

    def _parts(self, digits: int) -> list[RealBall]:
        return _digits.parts_of(self, digits)[: 1 if isinstance(self, AlgebraicReal) else 2]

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
        return _digits.approximation(self._parts, prec, digits)

    def radical_expression(self) -> Expression:
        r"""
        Return the number as a closed form in radicals, with principal branches.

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
            try:
                self.__dict__["_radicals"] = radical_expression(self)
            except TooLong:
                subject = f"an expression of over {limit('radicals')} characters"
                advice = "use the minimal polynomial (minpoly)"
                raise past_limit("radicals", subject, advice) from None
        return in_written_radicals(self, self.__dict__["_radicals"])


@QQbar.__make_element_class__
class ComplexCMNumber(CMNumber, AlgebraicNumber):
    __doc__, _plain = CMNumber.__doc__, AlgebraicNumber


@AA.__make_element_class__
class RealCMNumber(CMNumber, AlgebraicReal):
    __doc__, _plain = CMNumber.__doc__, AlgebraicReal

    def interval_exact(self, field: Parent) -> Element:
        r"""
        Return the narrowest interval of this precision around the number. Hashes rest on it.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: (1 + singular_modulus(10001)).interval_exact(RIF).endpoints()
            (1.00000000000000, 1.00000000000001)
        """

        def narrowest(bits: int) -> Element:
            close = self._interval_fast(bits)
            wide = field(close)
            lower, upper = wide.endpoints()
            if lower.nextabove() == upper and lower not in close and upper not in close:
                return wide
            inside = [field(x) for x in (0, lower, upper, lower.nextabove()) if x in close]
            if bits > _CLOSE and inside and self == inside[0].lower().exact_rational():
                return inside[0]
            raise PrecisionError("the number may be an end of the interval")

        return with_enough_precision(narrowest, field.prec() + 8)

    def sign(self) -> int:
        r"""
        Return 1, 0 or −1.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: (singular_modulus(2)^2 + 2*singular_modulus(2) - 1).sign()
            0
        """
        return sign_by_balls(partial(ball, self)) if self else 0


def _not_yet(number: Algebraic, done: Callable[[Algebraic], bool]) -> Iterator[Algebraic]:
    """Yield the computed numbers in a formula, operands first and without recursion."""
    return after_operands(
        number,
        lambda top: operands(origin(top)),
        lambda top: not isinstance(top, CMNumber) or done(top),
    )


def _is_multiple_of_minpoly(number: Algebraic) -> bool:
    """Tell whether this is g(z), for a computed z whose polynomial is known and divides g."""
    found: dict[int, Polynomial] = {}
    z: Element = None

    def polynomial(operand: Algebraic) -> Polynomial | None:
        nonlocal z
        if isinstance(operand._descr, qqbar.ANRational):
            return QQ["x"](operand._descr._value)
        z = operand if z is None and "_polynomial" in vars(operand) else z
        return QQ["x"].gen() if operand is z else found.get(id(operand))

    for top in _not_yet(number, lambda operand: "_polynomial" in vars(operand)):
        step = origin(top)
        if getattr(step, "_op", None) not in (operator.add, operator.sub, operator.mul):
            return False
        left, right = map(polynomial, operands(step))
        if left is None or right is None or z is None:
            return False
        found[id(top)] = step._op(left, right) % z.minpoly()
    return found.get(id(number)) == 0


def computed(steps: list[tuple[Any, ...]]) -> Algebraic:
    """Rebuild a stored number. An operand that is an ``int`` is the result of an earlier step."""
    numbers: list[Element] = []
    for real, kind, *data in steps:
        data = [numbers[item] if type(item) is int else item for item in data]
        numbers.append(
            (AlgebraicReal if real else AlgebraicNumber)(kind(*data) if kind else data[0])
        )
    return numbers[-1]


def _is_radical(expression: Expression) -> bool:
    operation, operands = expression.operator(), expression.operands()
    if operation is None:
        if not expression.is_numeric() or isinstance(expression.pyobject(), (float, complex)):
            return False  # Sage's own test fails on Python's floats
        return bool(expression.is_exact())
    if operation is operator.pow:
        exponent = operands[1]
        return (
            exponent.is_numeric()
            and parent(exponent.pyobject()) in (ZZ, QQ)
            and _is_radical(operands[0])
        )
    name = getattr(operation, "__name__", "")
    return name in ("add_vararg", "mul_vararg") and all(map(_is_radical, operands))


def algebraic_constant(other: object, home: Parent) -> Algebraic | None:
    """Return a constant in ``home`` or in ``QQbar``, or None if it is not plainly algebraic."""
    if isinstance(other, Expression):
        if isinstance(other, ClosedForm) or not _is_radical(other):
            return None
    elif not isinstance(parent(other), NumberFieldBase) or not QQbar.has_coerce_map_from(
        parent(other)
    ):
        return None
    number = QQbar(other)
    return number.real() if home is AA and is_plainly_real(number) else number
