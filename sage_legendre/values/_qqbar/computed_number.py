"""
Computed numbers: the results of arithmetic on CM values.

They are Sage's own lazy algebraic numbers, of a class that answers exact questions from the formal
conjugates of the formula. Sage would first build one number field for all the operands.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import Any

from ..._algebra.balls import PrecisionError, first_ball, sign_by_balls, with_enough_precision
from ..._algebra.polynomials import primitive_part
from ..._algebra.qqbar import (
    SMALL_FIELD,
    Descriptor,
    ExactForm,
    ball,
    descriptor_from_minpoly,
    descriptor_in_least_field,
    is_plainly_real,
    operands,
    origin,
    remembered_value,
)
from ..._runtime.arguments import limit, temporary_limit
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import (
    AA,
    QQ,
    ZZ,
    Algebraic,
    AlgebraicNumber,
    AlgebraicReal,
    ComplexBall,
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
from ..._storage import Stored, stored_as
from ..arithmetic import _digits, _questions
from ..arithmetic._descriptor import CMDescriptor
from ..arithmetic._formal_conjugates import (
    LeftToSage,
    deserves_own_field,
    warning_if_sage_joins_fields,
)
from ..arithmetic._from_qqbar import formula_of, in_postorder
from ..arithmetic._questions import simplest_formula, warning_if_undecided
from ..closed_forms._expression import ClosedForm, closed_form_of_radicals
from ..radicals._tower import TooLong, radicals_error
from ..radicals._writer import radical_expression
from .recognition import lambda_at_root

_NEAR_ZERO_BITS = 200  # only a number that is this close to zero gets an exact test
_MOST_DISPLAYED_CHARACTERS = 2000  # of radicals

# A stored step is (is it in AA?, the class of its descriptor, the arguments of that class).
_StoredStep = tuple[Any, ...]


class CMNumber:
    r"""
    An element of ``QQbar`` or ``AA`` that was computed from CM values.

    EXAMPLES::

        sage: from sage_legendre import singular_modulus
        sage: singular_modulus(101)^2 + singular_modulus(1/101)^2 == 1
        True
    """

    __slots__ = ()
    _sage_class: Any  # the class ``AlgebraicNumber`` or the class ``AlgebraicReal``
    _descr: Descriptor  # Sage's name for the descriptor
    _value: Element  # Sage's name for the interval around the number
    __dict__: dict[str, Any]

    def __new__(cls, descriptor: Descriptor) -> Algebraic:
        # Sage builds the result of arithmetic as type(self)(descriptor). The hooks pick its class.
        return cls._sage_class(descriptor)

    def __init__(self, descriptor: Descriptor) -> None:
        """Do nothing, as ``__new__`` has initialised the number."""

    def __reduce__(self) -> Stored:
        """Store the number as a list of steps, as a deep tree would overflow Python's stack."""
        step_of_number: dict[int, int] = {}  # by the number's id
        steps: list[_StoredStep] = []
        for number in _pending_operands(self, is_done=_is_leaf):
            descriptor_class, arguments = origin(number).__reduce__()
            stored_arguments = [step_of_number.get(id(item), item) for item in arguments]
            step_of_number[id(number)] = len(steps)
            steps.append((number.parent() is AA, descriptor_class, *stored_arguments))
        if not steps:  # the number is a leaf, and its descriptor is stored whole
            steps.append((isinstance(self, AlgebraicReal), None, origin(self)))
        return stored_as("computed", steps)

    def __copy__(self) -> CMNumber:
        return self

    def _repr_(self) -> str:
        return self._display_text(self._sage_class._repr_, str)

    def _latex_(self) -> str:
        return self._display_text(self._sage_class._latex_, latex)

    def _display_text(
        self, sages_method: Callable[[Element], str], notation: Callable[[Element], str]
    ) -> str:
        """
        Return the text that ``sages_method`` gives, unless Sage is set to display radicals.

        In that case return the radicals in this ``notation``, which is ``str`` or ``latex``. Digits
        are the fallback if the radicals are too long.
        """
        if QQbar.options.display_format != "radical" or isinstance(self._descr, qqbar.ANRational):
            return sages_method(self)
        most_characters = min(limit("radicals"), _MOST_DISPLAYED_CHARACTERS)
        with suppress(ValueError), temporary_limit("radicals", most_characters):
            return str(notation(self.radical_expression()))
        intervals = RealIntervalField if isinstance(self, AlgebraicReal) else ComplexIntervalField
        text = repr(intervals(53)(self._value))
        return text if notation is str else text.replace("*I", r" \sqrt{-1}")

    def _more_precision(self) -> None:
        """Double the precision of the interval, operands first and without recursion."""
        precision = 2 * self._value.prec()
        for number in _pending_operands(self, lambda each: each._value.prec() >= precision):
            interval = number._descr._interval_fast(precision)
            number._value = interval.real() if isinstance(number, AlgebraicReal) else interval

    def _set_descr(self, descriptor: Descriptor) -> None:
        """Replace the descriptor. One in a number field remembers how the number was built."""
        if isinstance(descriptor, qqbar.ANExtensionElement):
            descriptor = ExactForm(descriptor, origin(self))
        self._sage_class._set_descr(self, descriptor)

    def _div_(self, other: Algebraic) -> Algebraic:
        """Return ``self / other``, as a product with the inverse if ``other`` is rational."""
        # In a number field Sage inverts even a rational by Euclid's algorithm, which is slow.
        if isinstance(other._descr, qqbar.ANRational):
            return self._sage_class._mul_(self, ~other)
        return self._sage_class._div_(self, other)

    def _is_exact(self) -> bool:
        """Tell whether Sage holds the number as a rational, or as an element of a number field."""
        return isinstance(self._descr, (qqbar.ANRational, qqbar.ANExtensionElement))

    def exactify(self) -> None:
        r"""
        Place the number in a number field. Its arithmetic stays quick.

        A number of low degree gets its own field, as its operands may lie in far larger ones.

        OUTPUT: ``None``. The number is changed in place, and keeps its value.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: k = singular_modulus(2) + 1
            sage: k.exactify(); k^2
            2.000000000000000?

        .. SEEALSO:: :meth:`simplify`, :func:`~sage_legendre.cm_field`
        """
        if self._is_exact():
            return
        with warning_if_undecided():
            is_cm_value = isinstance(origin(self), CMDescriptor)
            if not is_cm_value and deserves_own_field(simplest_formula(self)):
                with suppress(LeftToSage):
                    self._set_descr(descriptor_from_minpoly(self, self._minpoly_by_conjugates()))
                    return
            with warning_if_sage_joins_fields(formula_of(self)):
                for number in _pending_operands(self, CMNumber._is_exact):
                    number._sage_class.exactify(number)

    def simplify(self) -> None:
        r"""
        Place the number in the field that it generates. Sage does so for the equation of a curve.

        OUTPUT: ``None``. The number is changed in place, and keeps its value.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: k = singular_modulus(2) + 1
            sage: k.simplify(); k.as_number_field_element()[0].degree()
            2

        .. SEEALSO:: :meth:`exactify`
        """
        self.exactify()
        if self._sage_class._exact_field(self).field().degree() > SMALL_FIELD:
            self._set_descr(descriptor_in_least_field(self))
        else:
            self._sage_class.simplify(self)

    def __bool__(self) -> bool:
        if self._is_exact() or not self._value.contains_zero():
            return bool(self._sage_class.__bool__(self))
        if not ball(self, 32).contains_zero():
            return True
        return not self._decide_if_zero()

    @long_call
    def _decide_if_zero(self) -> bool:
        """Tell, with proof, whether the number is zero. If so, Sage holds it as 0 from then on."""
        if not ball(self, _NEAR_ZERO_BITS).contains_zero():
            return False
        try:
            with warning_if_undecided():
                is_zero = _vanishes_by_known_minpoly(self) or _questions.is_zero(self)
        except LeftToSage:
            self.exactify()
            return not self
        if is_zero:
            self._set_descr(qqbar.ANRational(0))
        return is_zero

    def _richcmp_(self, other: Algebraic, op: int) -> bool:
        """Compare with ``other``. As in Sage, the order is by real and then by imaginary part."""
        difference = self - other
        if op == op_EQ:
            return not difference
        if op == op_NE:
            return bool(difference)
        sign = difference.real().sign() or difference.imag().sign()
        return bool(rich_to_bool(op, int(sign)))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, ClosedForm):
            return bool(other == self)
        other = remembered_value(other)
        constant = algebraic_constant(other, parent(self))
        if constant is not None:
            other = constant
        return self._sage_class.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        equal = self.__eq__(other)
        if isinstance(equal, bool):
            return not equal
        return self._sage_class.__ne__(self, other)  # beside a symbolic variable, a relation

    def __hash__(self) -> int:
        return int(self._sage_class.__hash__(self))

    def _rational_with_denominator(self, denominator: Integer) -> Rational | None:
        """
        Return ``self`` as a rational if ``denominator * self`` is an integer, and else ``None``.

        A ball singles out the only candidate, which is then compared exactly.
        """
        with warning_if_undecided():
            multiple = first_ball(
                lambda bits: ball(self, bits) * denominator,
                lambda z: z.rad() < 2**-16,
                denominator.nbits() + 32,
            )
        numerator = ZZ(multiple.real().mid().round())
        if not (multiple - numerator).contains_zero():
            return None
        candidate = numerator / denominator
        return candidate if self == candidate else None

    @long_call
    def _rational_(self) -> Rational:
        """Return the number in ``QQ``, or raise ``ValueError`` if it is irrational."""
        if self._is_exact():
            return self._sage_class._rational_(self)
        rational = self._rational_with_denominator(ZZ.one())
        if rational is None and ball(self, _NEAR_ZERO_BITS).imag().contains_zero():
            try:
                with warning_if_undecided():
                    denominator = _questions.denominator_if_rational(self)
                    rational = self._rational_with_denominator(denominator)
            except LeftToSage:
                likely_denominator = self._value.real().simplest_rational().denominator()
                rational = self._rational_with_denominator(likely_denominator)
                if rational is None:
                    return self._sage_class._rational_(self)
        if rational is None:
            raise ValueError(f"Cannot coerce irrational algebraic number {self} to Rational")
        return rational

    def _integer_(self, _ring: object = None) -> Integer:
        """Return the number in ``ZZ``, or raise ``ValueError`` if it is no integer."""
        integer = self._rational_with_denominator(ZZ.one())
        if integer is None:
            raise ValueError(f"Cannot coerce irrational or fractional number {self} to Integer")
        return ZZ(integer)

    @long_call
    def minpoly(self) -> Polynomial:
        r"""
        Return the monic minimal polynomial over `\QQ`.

        EXAMPLES::

            sage: from sage_legendre import lambda_invariant
            sage: (1 - lambda_invariant("sqrt(-2)")).minpoly()
            x^2 + 4*x - 4

        .. SEEALSO:: :func:`~sage_legendre.relative_minpoly`, :meth:`radical_expression`
        """
        try:
            return self._minpoly_by_conjugates()
        except LeftToSage:
            self.__dict__["_polynomial"] = QQ["x"](self._sage_class.minpoly(self).list())
        return self.__dict__["_polynomial"]

    @long_call
    def galois_conjugates(self) -> list[Algebraic]:
        r"""
        Return the conjugates of this number over `\QQ`: the roots of its minimal polynomial.

        OUTPUT:

        A list of elements of ``QQbar`` without repetitions, which starts with this number. They are
        written in CM values as this one is, and so have the same quick arithmetic.

        EXAMPLES::

            sage: from sage_legendre import j_invariant, singular_modulus
            sage: [k.radical_expression() for k in singular_modulus(2).galois_conjugates()]
            [sqrt(2) - 1, -(1 + sqrt(2))]
            sage: ZZ(sum(j_invariant("sqrt(-14)").galois_conjugates()))
            16220384512

        .. SEEALSO:: :meth:`minpoly`, :func:`~sage_legendre.artin_image`
        """
        # The conjugates are built from CM values, whose class is derived from this one.
        builder = import_module("..fields._conjugates", __package__)
        conjugates = builder.galois_conjugates(self)
        f = self.minpoly()
        over_integers = primitive_part(f)
        for conjugate in conjugates:
            if isinstance(conjugate, CMNumber):
                conjugate._set_minpoly(f, over_integers)
        return conjugates

    def _set_minpoly(self, f: Polynomial, over_integers: Polynomial) -> None:
        """Record the monic minimal polynomial f, and its primitive multiple ``over_integers``."""
        self.__dict__["_polynomial"] = f
        descriptor = origin(self)
        if isinstance(descriptor, CMDescriptor) and descriptor.factor == 1:
            descriptor.known_polynomial = over_integers

    def _minpoly_by_conjugates(self) -> Polynomial:
        """
        Return the monic minimal polynomial from the formal conjugates, or raise ``LeftToSage``.

        This must not fall back on Sage's ``minpoly``, which calls ``exactify``, which calls this.
        """
        if "_polynomial" not in self.__dict__:
            self.__dict__["_polynomial"] = QQ["x"](_questions.minimal_polynomial(self)).monic()
        return self.__dict__["_polynomial"]

    @staticmethod
    def _cm_value_at_root_(
        minpoly: Polynomial, enclose: Callable[[int], ComplexBall]
    ) -> Algebraic | None:
        """Return a root of ``minpoly`` as a CM value, or None. Extensions of fields ask for it."""
        return lambda_at_root(minpoly, enclose)

    def _is_known_to_be_real(self) -> bool:
        """Tell whether the number's approximation is to be real, without any test of its value."""
        return isinstance(self, AlgebraicReal)

    def _balls_with_digits(self, digits: int) -> list[RealBall]:
        """List balls with these ``digits`` certain: the real part, and any imaginary part."""
        real, imaginary = _digits.real_and_imaginary_balls(self, digits)
        return [real] if self._is_known_to_be_real() else [real, imaginary]

    def numerical_approx(
        self, prec: int | None = None, digits: int | None = None, algorithm: str | None = None
    ) -> Element:
        r"""
        Return a floating-point value whose printed digits are all correctly rounded.

        ``n`` is short for this method.

        INPUT:

        - ``prec`` -- (default: 53) the precision in bits
        - ``digits`` -- the precision in decimal digits, which is used if ``prec`` is not given
        - ``algorithm`` -- ignored; Sage's function ``numerical_approx`` passes it

        OUTPUT:

        A real number for a real CM value and for any element of ``AA``, and else a complex number.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: (1 - singular_modulus(1/10001)^2).n(digits=10)
            5.749934364e-136

        .. SEEALSO:: :meth:`minpoly` and :meth:`radical_expression`, for exact results
        """
        return _digits.approximation(self._balls_with_digits, prec, digits)

    def radical_expression(self) -> Expression:
        r"""
        Return the number as a closed form in radicals, with principal branches.

        The expression is proven, and needs no Maxima. If that of a CM value would be longer than
        the limit ``radicals``, a ``ValueError`` says so.

        OUTPUT: an element of the symbolic ring

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: singular_modulus(58).radical_expression()
            (sqrt(2) - 1)^6*(13*sqrt(58) - 99)
            sage: (singular_modulus(2) + 1).radical_expression()
            sqrt(2)

        .. SEEALSO:: :meth:`minpoly`, :meth:`numerical_approx`
        """
        if "_radicals" not in self.__dict__:
            try:
                self.__dict__["_radicals"] = radical_expression(self)
            except TooLong:
                raise radicals_error() from None
        return closed_form_of_radicals(self, self.__dict__["_radicals"])


@QQbar.__make_element_class__
class ComplexCMNumber(CMNumber, AlgebraicNumber):
    __doc__ = CMNumber.__doc__
    _sage_class = AlgebraicNumber


@AA.__make_element_class__
class RealCMNumber(CMNumber, AlgebraicReal):
    __doc__ = CMNumber.__doc__
    _sage_class = AlgebraicReal

    def interval_exact(self, field: Parent) -> Element:
        r"""
        Return the narrowest interval in ``field`` around the number. Sage's hashes rest on it.

        INPUT:

        - ``field`` -- a ``RealIntervalField``

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: (1 + singular_modulus(10001)).interval_exact(RIF).endpoints()
            (1.00000000000000, 1.00000000000001)
        """

        def narrowest(bits: int) -> Element:
            """Return the interval, if an enclosure of this precision decides it."""
            enclosure = self._interval_fast(bits)
            interval = field(enclosure)
            lower, upper = interval.endpoints()
            if lower.nextabove() == upper and lower not in enclosure and upper not in enclosure:
                return interval
            # The enclosure holds a floating-point number, which may be the number itself.
            floats = (0, lower, upper, lower.nextabove())
            points = [field(x) for x in floats if x in enclosure]
            if bits > _NEAR_ZERO_BITS and points and self == points[0].lower().exact_rational():
                return points[0]
            raise PrecisionError("the number may be an end of the interval")

        return with_enough_precision(narrowest, field.prec() + 8)

    def sign(self) -> int:
        r"""
        Return the sign of the number, which is 1, 0 or −1.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: (singular_modulus(2)^2 + 2*singular_modulus(2) - 1).sign()
            0
        """
        return sign_by_balls(partial(ball, self)) if self else 0


def _pending_operands(
    number: Algebraic, is_done: Callable[[Algebraic], bool]
) -> Iterator[Algebraic]:
    """
    Yield the computed numbers that ``number`` is built from, operands first and itself last.

    One for which ``is_done`` holds is skipped, with its operands. There is no recursion.
    """
    return in_postorder(
        number,
        lambda each: operands(origin(each)),
        lambda each: not isinstance(each, CMNumber) or is_done(each),
    )


def _is_leaf(number: Algebraic) -> bool:
    """Tell whether ``number`` was built by anything but a unary or a binary operation."""
    return not isinstance(origin(number), (qqbar.ANBinaryExpr, qqbar.ANUnaryExpr))


def _has_known_minpoly(number: Algebraic) -> bool:
    """Tell whether ``number`` is a computed number whose minimal polynomial has been stored."""
    return "_polynomial" in vars(number)


def _vanishes_by_known_minpoly(number: Algebraic) -> bool:
    """
    Tell whether ``number`` is g(z), where z has a stored minimal polynomial that divides g.

    ``True`` proves that the number is zero, and ``False`` says nothing. This is the fast path for
    putting a number into its own minimal polynomial.
    """
    polynomials: dict[int, Polynomial] = {}  # in z, by the id of each intermediate result
    z: Algebraic | None = None

    def polynomial_in_z(operand: Algebraic) -> Polynomial | None:
        """Return ``operand`` as a polynomial in z, or None. The first that can be z becomes z."""
        nonlocal z
        if isinstance(operand._descr, qqbar.ANRational):
            return QQ["x"](operand._descr._value)
        if z is None and _has_known_minpoly(operand):
            z = operand
        if operand is z:
            return QQ["x"].gen()
        return polynomials.get(id(operand))

    for intermediate in _pending_operands(number, is_done=_has_known_minpoly):
        step = origin(intermediate)
        if getattr(step, "_op", None) not in (operator.add, operator.sub, operator.mul):
            return False
        left, right = map(polynomial_in_z, operands(step))
        if left is None or right is None or z is None:
            return False
        polynomials[id(intermediate)] = step._op(left, right) % z.minpoly()
    return polynomials.get(id(number)) == 0


def restore_computed_number(steps: list[_StoredStep]) -> Algebraic:
    """
    Return the computed number that was stored as these ``steps``.

    An argument that is an ``int`` stands for the result of that earlier step. A step with None for
    a class holds a whole descriptor.
    """
    numbers: list[Algebraic] = []
    for is_real, descriptor_class, *stored_arguments in steps:
        arguments = [numbers[item] if type(item) is int else item for item in stored_arguments]
        descriptor = descriptor_class(*arguments) if descriptor_class else arguments[0]
        number_class = AlgebraicReal if is_real else AlgebraicNumber
        numbers.append(number_class(descriptor))
    return numbers[-1]


def _is_radical(expression: Expression) -> bool:
    """Tell whether ``expression`` is built from exact numbers by +, × and rational powers."""
    operation = expression.operator()
    if operation is None:
        if not expression.is_numeric() or isinstance(expression.pyobject(), (float, complex)):
            return False  # Sage's own test fails on Python's floats
        return bool(expression.is_exact())
    if operation is operator.pow:
        base, exponent = expression.operands()
        is_rational_power = exponent.is_numeric() and parent(exponent.pyobject()) in (ZZ, QQ)
        return is_rational_power and _is_radical(base)
    is_sum_or_product = getattr(operation, "__name__", "") in ("add_vararg", "mul_vararg")
    return is_sum_or_product and all(map(_is_radical, expression.operands()))


def _is_plainly_algebraic(value: object) -> bool:
    """Tell whether ``value`` is a plain symbolic radical, or lies in an embedded number field."""
    if isinstance(value, Expression):
        return not isinstance(value, ClosedForm) and _is_radical(value)
    field = parent(value)
    return isinstance(field, NumberFieldBase) and bool(QQbar.has_coerce_map_from(field))


def algebraic_constant(value: object, field: Parent) -> Algebraic | None:
    """
    Return ``value`` as an algebraic number, or None if it is not plainly one.

    The result is in ``QQbar``, unless ``field`` is ``AA`` and the value is plainly real.
    """
    if not _is_plainly_algebraic(value):
        return None
    number = QQbar(value)
    if field is AA and is_plainly_real(number):
        return number.real()
    return number
