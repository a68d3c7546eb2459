"""
The closed form as its user meets it: a symbolic expression that knows the number that it is.

A method of Sage's can reach the number in three ways, and each is safe with no override:

1. It works on the underlying expression, which holds the tree (see ``_symbolic``).
2. It walks through ``operator()`` and ``operands()``. The operands are closed forms again, so
   whatever it rebuilds from them is computed by our exact arithmetic.
3. It sends the number to Maxima, which gets a name for the tree.

The overrides that follow the class are for the methods whose purpose is to read or to rewrite the
formula. Each turns what it returns into closed forms.

A comparison of a closed form gives a ``Relation``, whose sides are closed forms. So the two classes
share this module.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial, wraps
from operator import add, eq, ge, gt, le, lt, mul, ne, pow, sub, truediv
from typing import TypeAlias

from ..._algebra.balls import first_ball
from ..._algebra.qqbar import rational_value
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import (
    QQ,
    SR,
    ZZ,
    Algebraic,
    Element,
    Expression,
    Integer,
    Parent,
    Polynomial,
    Rational,
    RealBall,
    SageObject,
)
from ..._storage import Stored, stored_as
from ...points._read_number import Number
from ..arithmetic._digits import approximation
from ..arithmetic._formal_conjugates import with_known_polynomial
from ..radicals._printing import symbolic
from ..radicals._terms import HALF, Radical
from ..radicals._tower import TooLong, radicals_error
from . import _decisions, _tree
from ._conversions import Convertible, exact_rational
from ._decisions import FIRST_BITS
from ._errors import UndecidedClosedForm
from ._reading import agrees_numerically, tree_of
from ._relations import Comparison, holds
from ._simplification import shortest_tree, tree_in_radicals
from ._symbolic import expression_of, hash_of, held_tree, printed_formula, text_of
from ._tree import AlgebraicNode, Node, Notation, RationalNode
from ._writing import formula_in_radicals

_Method: TypeAlias = Callable[..., Expression]
_TreeOperation: TypeAlias = Callable[[Node, Node], Node | None]  # None: the result has no tree

_COMPARISON_SIGNS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_MAXIMA_INTERFACE = "sage.interfaces.maxima_lib"  # the module that Sage's calculus uses


def _rational_power(base: Node, exponent: Node) -> Node | None:
    """Return the principal power if ``exponent`` is a rational leaf, and else None."""
    if not isinstance(exponent, RationalNode):
        return None
    return _decisions.principal_power(base, exponent.value)


def _operator_methods(on_trees: _TreeOperation, in_sage: _Method) -> tuple[_Method, _Method]:
    """
    Return the method for a binary operator and its reflection, such as ``__add__``, ``__radd__``.

    They apply ``on_trees`` if both operands are exact constants, and else Sage's ``in_sage``.
    """

    def apply(left: Number, right: Number) -> Expression:
        """Return the result of the operator, as a closed form if it can be one."""
        left_tree, right_tree = _operand_tree(left), _operand_tree(right)
        if left_tree is not None and right_tree is not None:
            with suppress(UndecidedClosedForm):
                result = on_trees(left_tree, right_tree)
                if result is not None:
                    return ClosedForm(result)
        return in_sage(_plain_expression(left), _plain_expression(right))

    def apply_reflected(right: Number, left: Number) -> Expression:
        """Return the result of the operator, where the closed form is the right operand."""
        return apply(left, right)

    return apply, apply_reflected


def _comparison_method(comparison: Comparison) -> _Method:
    """Return the method for a ``comparison``, such as ``__le__`` for ``operator.le``."""

    def compare(self: ClosedForm, other: Number) -> Expression:
        """Return a ``Relation`` if ``other`` is a constant, and else what Sage gives."""
        if not isinstance(other, Expression):
            tree = tree_of(other)
            if tree is not None:
                # The symbolic ring does not take the elements of every number field.
                relation = comparison(_plain_expression(self), expression_of(tree))
                return Relation(relation, self, other)
        relation = comparison(_plain_expression(self), _plain_expression(other))
        is_constant = isinstance(relation, Expression) and not relation.variables()
        return Relation(relation, self, other) if is_constant else relation

    return compare


class ClosedForm(Convertible, Expression):
    r"""
    An exact number in radicals, `\pi` and values of `\Gamma`, as a symbolic expression.

    Its digits are right at every precision, arithmetic with exact constants gives closed forms
    again, and an equation is true only if it is proven. None of that rests on the printed formula.

    EXAMPLES::

        sage: from sage_legendre import singular_eta, singular_integral
        sage: singular_integral(86).n()
        1.57079632679629
        sage: 2 * singular_eta("2i")
        2^(5/8)*gamma(1/4)/(2*pi^(3/4))
        sage: bool(singular_eta("i/3") == sqrt(3) * singular_eta("3i"))
        True

    .. SEEALSO::

        :func:`~sage_legendre.singular_eta`, :func:`~sage_legendre.singular_theta`,
        :func:`~sage_legendre.singular_eisenstein`, :func:`~sage_legendre.singular_integral`
    """

    def __init__(self, tree: Node, shown: Expression | None = None) -> None:
        """Make the closed form of ``tree``. ``shown`` is its formula, if Sage has rewritten it."""
        Expression.__init__(self, SR, expression_of(tree))
        self._tree = tree
        self._shown = shown

    def __reduce__(self) -> Stored:
        return stored_as("closed form", self._tree, self._shown)

    def __copy__(self) -> ClosedForm:
        return self

    def __deepcopy__(self, _memo: object) -> ClosedForm:
        return self

    def _tree_for_arithmetic(self) -> Node:
        """Return the tree, but a rational leaf for a rational that only prints as a cube, say."""
        if isinstance(self._tree, AlgebraicNode):
            value = rational_value(self._tree.number)
            if value is not None:
                return _tree.rational(value)
        return self._tree

    @cached_property
    def _formula(self) -> Expression:
        """The formula as one of Sage's expressions, or the held tree if Sage cannot have it."""
        if self._shown is not None:
            return self._shown
        with suppress(TooLong):
            expression = symbolic(printed_formula(self._tree))
            if agrees_numerically(expression, self._tree):
                return expression
        return _plain_expression(self)

    def _repr_(self) -> str:
        return text_of(self._tree).text if self._shown is None else repr(self._shown)

    def _latex_(self) -> str:
        return text_of(self._tree).latex if self._shown is None else self._shown._latex_()

    def __hash__(self) -> int:
        return hash_of(self._tree)

    # Digits.

    def numerical_approx(
        self, prec: int | None = None, digits: int | None = None, algorithm: str | None = None
    ) -> Element:
        r"""
        Return a floating-point value whose printed digits are all correctly rounded.

        ``n`` is short for this method.

        INPUT:

        - ``prec`` -- positive integer (default: 53); the precision in bits
        - ``digits`` -- positive integer (optional); the precision in decimal digits, in place of
          ``prec``
        - ``algorithm`` -- ignored

        OUTPUT: an element of a ``RealField`` if the number is real, and else of a ``ComplexField``

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: singular_eta("128i").n(digits=20)
            2.7967408486984122484e-15
        """

        def coordinates(digit_count: int) -> list[RealBall]:
            """Enclose the real part, and the imaginary part unless it is 0, to so many digits."""
            real, imaginary = _decisions.real_and_imaginary_balls(self._tree, digit_count)
            return [real] if imaginary.is_zero() else [real, imaginary]

        return approximation(coordinates, prec, digits)

    def _fast_callable_(self, builder: object) -> object:
        return _plain_expression(self)._fast_callable_(builder)

    # Maxima gets a name for the tree, unless the user hands the number to a session of their own.

    def _maxima_init_(self) -> str:
        return str(_plain_expression(self)._maxima_init_())

    def _maxima_(self, session: SageObject | None = None) -> SageObject:
        is_sages_own = session is None or type(session).__module__ == _MAXIMA_INTERFACE
        expression = _plain_expression(self) if is_sages_own else self._formula
        return expression._maxima_(session)

    def _expression_for_caller(self) -> Expression:
        """
        Return the expression that the caller of ``operator`` or ``operands`` is to take apart.

        That is the formula, except for the interface to Maxima. Sage's ``limit`` and its like
        translate an argument for Maxima through these two methods, and ask no other. So that one
        caller can be known only by its module.
        """
        calling_module = sys._getframe(2).f_globals.get("__name__")
        return _plain_expression(self) if calling_module == _MAXIMA_INTERFACE else self._formula

    # The subexpressions of the formula.

    def operator(self) -> Callable[..., Expression] | None:
        r"""
        Return the last operation of the formula, or ``None`` for a single number.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: singular_modulus(2).radical_expression().operator()
            <function add_vararg at ...>

        .. SEEALSO:: ``operands``
        """
        return self._expression_for_caller().operator()

    def operands(self) -> list[Expression]:
        r"""
        Return the list of the operands of the formula's last operation, each as a closed form.

        EXAMPLES::

            sage: from sage_legendre import singular_integral
            sage: K = singular_integral(86)
            sage: K.operator()(*K.operands()).n()
            1.57079632679629

        .. SEEALSO:: ``operator``, ``iterator``
        """
        expression = self._expression_for_caller()
        operands = expression.operands()
        if held_tree(expression) is not None:
            return operands
        return [_with_closed_forms(operand) for operand in operands]

    def iterator(self) -> Iterator[Expression]:
        r"""
        Return an iterator over :meth:`operands`.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: list(singular_modulus(2).radical_expression().iterator())
            [sqrt(2), -1]
        """
        return map(_with_closed_forms, self._formula.iterator())

    @property
    def op(self) -> _Operands:
        """The operands, by their index or by a tuple of indices."""
        return _Operands(self._formula.op)

    def numerator_denominator(self, normalize: bool = True) -> tuple[Expression, ...]:
        r"""
        Return the numerator and the denominator of the formula, whose quotient is this number.

        INPUT:

        - ``normalize`` -- boolean (default: ``True``); whether to find a common denominator first

        OUTPUT: a pair of closed forms; or this number and 1, if the denominator cannot be read

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: singular_eta("i").numerator_denominator()
            (gamma(1/4), 2*pi^(3/4))
        """
        numerator, denominator = self._formula.numerator_denominator(normalize)
        denominator_tree = tree_of(denominator)
        if denominator_tree is None:
            return self, SR.one()
        numerator_tree = _tree.product(self._tree, denominator_tree)
        # Sage splits the root of a quotient into two roots, which can change the branch.
        shown = numerator if agrees_numerically(numerator, numerator_tree) else None
        return ClosedForm(numerator_tree, shown), _with_closed_forms(denominator)

    def numerator(self, normalize: bool = True) -> Expression:
        r"""
        Return the closed form that is the first entry of :meth:`numerator_denominator`.

        INPUT:

        - ``normalize`` -- boolean (default: ``True``); whether to find a common denominator first

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: singular_eta("i").numerator()
            gamma(1/4)
        """
        return self.numerator_denominator(normalize)[0]

    def denominator(self, normalize: bool = True) -> Expression:
        r"""
        Return the closed form that is the second entry of :meth:`numerator_denominator`.

        INPUT:

        - ``normalize`` -- boolean (default: ``True``); whether to find a common denominator first

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: singular_eta("i").denominator()
            2*pi^(3/4)
        """
        return self.numerator_denominator(normalize)[1]

    # Arithmetic.

    __add__, __radd__ = _operator_methods(_tree.total, add)
    __sub__, __rsub__ = _operator_methods(_tree.difference, sub)
    __mul__, __rmul__ = _operator_methods(_tree.product, mul)
    __truediv__, __rtruediv__ = _operator_methods(_decisions.quotient, truediv)
    __pow__, __rpow__ = _operator_methods(_rational_power, pow)

    def __neg__(self) -> Expression:
        return self * -1

    def __invert__(self) -> Expression:
        return self**-1

    def __abs__(self) -> Expression:
        return ClosedForm(_decisions.absolute_value(self._tree_for_arithmetic()))

    # Equations.

    __eq__ = _comparison_method(eq)
    __ne__ = _comparison_method(ne)
    __lt__ = _comparison_method(lt)
    __le__ = _comparison_method(le)
    __gt__ = _comparison_method(gt)
    __ge__ = _comparison_method(ge)

    def __bool__(self) -> bool:
        return holds(ne, self._tree_for_arithmetic(), _tree.ZERO)

    def is_real(self) -> bool:
        r"""
        Tell exactly whether the number is real. ``is_positive`` and ``is_negative`` are exact too.

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: z = singular_eta("1 + i")
            sage: z.is_real(), (z^12).is_real(), (z^12).is_negative()
            (False, True, True)
        """
        return not self.imag()

    def is_positive(self) -> bool:
        r"""
        Tell exactly whether the number is real and positive.

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: singular_eta("i").is_positive(), singular_eta("1 + i").is_positive()
            (True, False)
        """
        return self.is_real() and _decisions.sign(_tree.real_part(self._tree)) > 0

    def is_negative(self) -> bool:
        r"""
        Tell exactly whether the number is real and negative.

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: singular_eta("12 + i").is_negative()
            True
        """
        return bool((-self).is_positive())

    @long_call
    def simplify(self, *arguments: object, **options: object) -> Expression:
        r"""
        Return the same number, with a shorter formula if one is found.

        The algebraic factor of each term is written in radicals anew, from its value. That needs no
        Maxima.

        INPUT: nothing. With any argument, Sage's own method rewrites the formula instead.

        OUTPUT: a closed form, whose text is no longer than that of this one

        EXAMPLES::

            sage: from sage_legendre import singular_theta
            sage: quotient = singular_theta("9i", 3) / singular_theta("i", 3)
            sage: len(str(quotient)), quotient.simplify()
            (157, (1 + (2*(1 + sqrt(3)))^(1/3))/3)

        .. SEEALSO:: :meth:`radical_expression`
        """
        if arguments or options:
            return _rewriting_method(Expression.simplify)(self, *arguments, **options)
        shorter = shortest_tree(self._tree, repr(self))
        return self if shorter is None else ClosedForm(shorter)

    # Numbers of weight 0.

    @long_call
    def radical_expression(self) -> Expression:
        r"""
        Return a number of weight 0 as a closed form in radicals alone.

        A ``ValueError`` says if the number is not of weight 0, or if the formula would be longer
        than the limit ``radicals``.

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: (singular_eta("i/5") / singular_eta("5i")).radical_expression()
            sqrt(5)

        .. SEEALSO:: :meth:`simplify`, :meth:`minpoly`
        """
        try:
            return ClosedForm(tree_in_radicals(self._tree))
        except TooLong:
            raise radicals_error() from None

    def _rational_(self) -> Rational:
        return exact_rational(self._tree)

    def _integer_(self, _ring: Parent = ZZ) -> Integer:
        ball = first_ball(self._tree.ball, lambda z: z.rad() < 2**-64, FIRST_BITS)
        nearest = ZZ(ball.real().mid().round())
        if self != nearest:
            raise TypeError("unable to convert a number that is no integer to an integer")
        return nearest

    def _polynomial_(self, ring: Parent) -> Polynomial:
        return ring(ring.base_ring()(self))

    def minpoly(
        self, var: str | Expression = "x", *_ignored: object, **_options: object
    ) -> Polynomial:
        r"""
        Return the monic minimal polynomial over `\QQ` of a number of weight 0.

        INPUT:

        - ``var`` -- string or symbolic variable (default: ``"x"``); the polynomial's variable

        The further arguments of Sage's method for symbolic expressions are ignored.

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: (singular_eta("i/5") / singular_eta("5i")).minpoly()
            x^2 - 5

        .. SEEALSO:: :func:`~sage_legendre.eta_quotient`
        """
        number = _decisions.algebraic_number(self._tree)
        if number is None:
            raise ValueError("a closed form that is not of weight 0 has no minimal polynomial")
        coefficients = with_known_polynomial(number).minpoly().list()
        return QQ[str(var)](coefficients)


class _Operands:
    """Sage's ``op`` of a formula, with closed forms for its items."""

    def __init__(self, operands: SageObject) -> None:
        self._operands = operands

    def __getitem__(self, index: int | slice | tuple[int, ...]) -> Expression | list[Expression]:
        return _with_closed_forms(self._operands[index])

    def __repr__(self) -> str:
        return repr(self._operands)


# Between closed forms and Sage's own expressions.


def _plain_expression(value: Number) -> Element:
    """Return a closed form or ``Relation`` as a mere ``Expression``, and other values unchanged."""
    return Expression(SR, value) if isinstance(value, (ClosedForm, Relation)) else value


def _operand_tree(value: Number) -> Node | None:
    """Return the tree with which ``value`` enters arithmetic, or None if it has none."""
    return value._tree_for_arithmetic() if isinstance(value, ClosedForm) else tree_of(value)


def _with_closed_forms(result: SageObject) -> SageObject:
    """Return the ``result`` of a method of Sage's, with its exact constants as closed forms."""
    if type(result) in (list, tuple):
        return type(result)(map(_with_closed_forms, result))
    if type(result) is dict:
        return {key: _with_closed_forms(value) for key, value in result.items()}
    if type(result) is not Expression:
        return result
    tree = tree_of(result)
    if tree is None:
        return result
    shown = result if held_tree(result) is None else None
    return ClosedForm(tree, shown)


# The overrides of Sage's methods.


def _override(names: str, wrap: Callable[[_Method], _Method]) -> None:
    """Give ``ClosedForm`` the method ``wrap(m)`` for each method m of Sage's among ``names``."""
    for name in names.split():
        method = getattr(Expression, name, None)
        if method is not None:  # not every version of Sage has each
            setattr(ClosedForm, name, wraps(method)(wrap(method)))


def _exact_method(on_tree: Callable[[Node], Node], method: _Method) -> _Method:
    """Return a replacement for Sage's unary ``method`` that applies ``on_tree`` where it can."""

    def apply(self: ClosedForm, *arguments: object, **options: object) -> Expression:
        """Return the closed form of the result, but leave options such as ``hold`` to Sage."""
        with suppress(UndecidedClosedForm):
            if not any([*arguments, *options.values()]):
                return ClosedForm(on_tree(self._tree_for_arithmetic()))
        return method(_plain_expression(self), *arguments, **options)

    return apply


def _square_root(x: Node) -> Node:
    """Return the principal square root of x."""
    return _decisions.principal_power(x, HALF)


def _complex_norm(x: Node) -> Node:
    """Return |x|²."""
    return _tree.power(_decisions.absolute_value(x), 2)


def _formula_method(method: _Method) -> _Method:
    """Return a replacement for Sage's ``method`` that inspects or substitutes in the formula."""

    def apply(self: ClosedForm, *arguments: object, **options: object) -> SageObject:
        """Return the method's result for the formula, with its constants as closed forms."""
        result = method(self._formula, *arguments, **options)
        if isinstance(result, Expression):
            if result.is_numeric():
                return result
            if result.is_trivially_equal(self._formula):
                return self
        return _with_closed_forms(result)

    return apply


def _numeric_method(method: _Method) -> _Method:
    """
    Return a replacement for a ``method``, such as ``is_integer``, that asks for a plain number.

    Sage calls these on any expression, so they must not wait for a long formula.
    """

    def apply(self: ClosedForm) -> Element:
        """Return the method's result, for the formula only if the number seems to lie in Q(i)."""
        if self._shown is not None:
            return method(self._shown)
        coordinates = _tree.real_part(self._tree), _tree.imaginary_part(self._tree)
        if all(_decisions.likely_rational(x) is not None for x in coordinates):
            return method(self._formula)
        return method(_plain_expression(self))

    return apply


def _rewriting_method(method: _Method) -> _Method:
    """Return a replacement for a ``method``, such as ``expand``, that rewrites the formula."""

    def rewrite(self: ClosedForm, *arguments: object, **options: object) -> Expression:
        """Return the same number with the new formula, or with the old if the new one is wrong."""
        result = method(self._formula, *arguments, **options)
        if result.is_trivially_equal(self._formula) and not result.is_numeric():
            return self
        if not agrees_numerically(result, self._tree):
            return self
        if result.is_numeric() and self == result:
            return result
        return ClosedForm(self._tree, result)

    return rewrite


_override("real real_part", partial(_exact_method, _tree.real_part))
_override("imag imag_part", partial(_exact_method, _tree.imaginary_part))
_override("conjugate", partial(_exact_method, _tree.conjugate))
_override("abs", partial(_exact_method, _decisions.absolute_value))
_override("sqrt", partial(_exact_method, _square_root))
_override("norm", partial(_exact_method, _complex_norm))
_override("pyobject is_numeric is_integer is_constant _pari_init_", _numeric_method)
_override(
    "number_of_operands nops has find match degree low_degree coefficient coefficients "
    "factor_list is_trivially_equal subs substitute _interface_init_ _sympy_",
    _formula_method,
)
_override(
    "expand expand_rational rational_expand factor collect collect_common_factors combine "
    "distribute normalize gamma_normalize simplify_full full_simplify simplify_rational "
    "rational_simplify simplify_factorial factorial_simplify simplify_real simplify_rectform "
    "simplify_trig trig_simplify simplify_log log_simplify rectform canonicalize_radical",
    _rewriting_method,
)


# Equations and inequalities.


class Relation(Expression):
    """
    An equation or inequality between a closed form and a constant, whose truth is proven.

    A relation that Sage derives from it, such as its negation, is one of these again.
    """

    def __init__(self, relation: Expression, left: ClosedForm, right: Number) -> None:
        Expression.__init__(self, SR, relation)
        self._sides = left, right

    def __reduce__(self) -> Stored:
        return self.operator(), self._sides

    def _repr_(self) -> str:
        left, right = self._sides
        sign = _COMPARISON_SIGNS[self.operator().__name__]
        return f"{left!s} {sign} {right!s}"

    def __bool__(self) -> bool:
        left, right = self._sides
        left_tree, right_tree = left._tree_for_arithmetic(), _operand_tree(right)
        return holds(self.operator(), left_tree, SR(right) if right_tree is None else right_tree)

    def test_relation(self, *_arguments: object, **_options: object) -> bool:
        r"""
        Return the truth of the relation. Sage's own method would try it on intervals.

        INPUT: the arguments of Sage's method, which are ignored

        EXAMPLES::

            sage: from sage_legendre import singular_integral
            sage: (singular_integral(2500) > pi/2).test_relation()
            True
        """
        return bool(self)


def _relation_method(method: _Method) -> _Method:
    """Return a replacement for Sage's ``method`` on a ``Relation``, which keeps it exact."""

    @wraps(method)
    def apply(self: Relation, *arguments: Number, **options: object) -> SageObject:
        """Return the method's result, with closed forms in place of plain constants."""
        result = method(_plain_expression(self), *map(_plain_expression, arguments), **options)
        if not isinstance(result, Expression) or not result.is_relational():
            return _with_closed_forms(result)
        left, right = _with_closed_forms(result.operands())
        return result.operator()(left, right)

    return apply


def _override_relation_methods() -> None:
    """
    Wrap each public or arithmetic method that ``Relation`` inherits in ``_relation_method``.

    Any method of Sage's may derive one relation from another, so none is left out.
    """
    operators = "add radd sub rsub mul rmul truediv rtruediv pow neg invert"
    arithmetic_names = [f"__{name}__" for name in operators.split()]
    for name in [*vars(Expression), *arithmetic_names]:
        is_public = not name.startswith("_") or name.strip("_") in operators.split()
        if is_public and name not in vars(Relation) and callable(getattr(Expression, name)):
            setattr(Relation, name, _relation_method(getattr(Expression, name)))


_override_relation_methods()


# What the rest of the package asks of closed forms.


def closed_form_of_radicals(number: Algebraic, formula: Radical) -> ClosedForm:
    """Return the closed form of an algebraic ``number`` whose ``formula`` has been found."""
    leaf = _tree.algebraic(number, has_formula=True)
    leaf.facts.formulas[Notation.RADICALS] = formula
    return ClosedForm(leaf)


def from_expression(expression: Expression, number: Algebraic | None = None) -> Expression:
    """
    Return the closed form that was stored as its formula, the symbolic ``expression``.

    An algebraic closed form was stored with its ``number``. An expression that cannot be read as a
    tree is returned as it is.
    """
    if number is not None and rational_value(number) is not None:
        return ClosedForm(_tree.algebraic(number, has_formula=True))
    tree = tree_of(expression)
    if tree is None:
        return expression
    if number is None:
        return ClosedForm(tree)
    leaf = _tree.algebraic(number)
    # The stored formula is Sage's reading of ours, which may lie on another branch.
    if not agrees_numerically(expression, leaf):
        return ClosedForm(leaf)
    return closed_form_of_radicals(number, formula_in_radicals(tree))


def closed_form_coordinates(value: ClosedForm, digits: int) -> list[RealBall]:
    """Return balls around the real and imaginary parts that fix ``digits`` digits of each."""
    return _decisions.real_and_imaginary_balls(value._tree, digits)


def has_formula(value: ClosedForm) -> bool:
    """Tell whether the formula of ``value`` in radicals is within the limit ``radicals``."""
    try:
        formula_in_radicals(value._tree)
    except TooLong:
        return False
    return True
