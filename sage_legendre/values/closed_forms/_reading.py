"""Reading Sage's numbers and symbolic constants: exactly as trees, or else as balls."""

from __future__ import annotations

import operator
from fractions import Fraction
from functools import partial
from numbers import Integral

from ..._algebra.balls import is_separated_from_zero
from ..._algebra.fields import in_qqbar, is_embedded
from ..._algebra.qqbar import remembered_value
from ..._runtime.interrupts import uninterrupted
from ..._runtime.sage_names import (
    AA,
    QQ,
    SR,
    ZZ,
    ComplexBall,
    ComplexBallField,
    Element,
    Expression,
    NumberFieldBase,
    QQbar,
    Rational,
    RealBall,
    golden_ratio,
    parent,
    pi,
    prod,
)
from ...points._read_tau import as_sage_number
from ..radicals._terms import HALF
from . import _decisions, _tree
from ._errors import UndecidedClosedForm
from ._symbolic import held_tree
from ._tree import PI, Node, RationalNode

_LARGEST_SHIFT = 1000  # of the argument of Γ
_AGREEING_BITS = 64  # a root on another branch differs long before

# The operations of the symbolic ring, by Sage's names for them.
_CIRCULAR_FUNCTIONS = "exp", "sin", "cos", "tan"
_UNARY_OPERATIONS = {
    "abs": _decisions.absolute_value,
    "conjugate": _tree.conjugate,
    "real_part": _tree.real_part,
    "imag_part": _tree.imaginary_part,
}

# Arb has these functions of Sage's under other names, so Sage does not enclose them by itself.
_NAMES_IN_ARB = {"elliptic_kc": "elliptic_k", "elliptic_ec": "elliptic_e"}


class _Unreadable(Exception):
    """The value holds something for which trees have no node."""


def tree_of(value: object) -> Node | None:
    """Return the tree of an exact constant in radicals, π, Γ and closed forms, and else None."""
    try:
        with uninterrupted():
            if isinstance(value, Expression):
                return _read_expression(value)
            return _read_number(value)
    except (_Unreadable, UndecidedClosedForm):
        return None


def _read_number(number: Element) -> Node:
    """Return the tree of a rational or an embedded algebraic number, or raise ``_Unreadable``."""
    field = parent(number)
    if field in (ZZ, QQ) or isinstance(number, (Integral, Fraction)):
        return _tree.rational(as_sage_number(number))
    if field is QQbar or field is AA:
        return _tree.algebraic(number)
    if not isinstance(field, NumberFieldBase):
        raise _Unreadable
    if not is_embedded(field):
        if not QQbar.has_coerce_map_from(field):  # as the relative class fields have
            raise _Unreadable
        return _tree.algebraic(remembered_value(QQbar(number)))

    is_gaussian = field.polynomial().list() == [1, 0, 1]
    if is_gaussian and in_qqbar(field.gen()).imag() > 0:
        real, imaginary = map(_tree.rational, number.list())
        return _tree.total(real, _tree.product(imaginary, _tree.root_of_unity(HALF)))
    return _tree.algebraic(in_qqbar(number))


def _read_rational(expression: Expression) -> Rational:
    """Return the rational number that ``expression`` plainly is, or raise ``_Unreadable``."""
    tree = _read_expression(expression)
    if not isinstance(tree, RationalNode):
        raise _Unreadable
    return tree.value


def _read_expression(expression: Expression) -> Node:
    """Return the tree of a symbolic constant, or raise ``_Unreadable``."""
    tree = held_tree(expression)
    if tree is not None:
        return tree
    # Sage's own methods are called, because a closed form overrides them to show its formula.
    operation = Expression.operator(expression)
    if operation is None:
        return _read_leaf(expression)

    operands = Expression.operands(expression)
    if operation is operator.pow:
        base, exponent = operands
        return _decisions.principal_power(_read_expression(base), _read_rational(exponent))
    name = getattr(operation, "__name__", None) or str(operation)
    if name == "add_vararg":
        return _tree.total(*map(_read_expression, operands))
    if name == "mul_vararg":
        return _tree.product(*map(_read_expression, operands))
    if name in _UNARY_OPERATIONS:
        return _UNARY_OPERATIONS[name](_read_expression(operands[0]))
    if name == "gamma" and len(operands) == 1:
        return _read_gamma(_read_rational(operands[0]))
    if name in _CIRCULAR_FUNCTIONS:
        return _read_circular_function(name, operands[0])
    raise _Unreadable


def _read_leaf(expression: Expression) -> Node:
    """Return the tree of a number, of π or of the golden ratio, or raise ``_Unreadable``."""
    if Expression.is_numeric(expression):
        return _read_number(Expression.pyobject(expression))
    if expression.is_trivially_equal(pi):
        return PI
    if expression.is_trivially_equal(golden_ratio):
        return _read_expression((1 + SR(5).sqrt()) / 2)
    raise _Unreadable


def _read_circular_function(name: str, argument: Expression) -> Node:
    """
    Return the tree of the function ``name``, one of exp, sin, cos and tan, at ``argument``.

    Raise ``_Unreadable`` unless the argument is a rational multiple of π, or for exp of πi.
    """
    if name == "exp":
        return _tree.root_of_unity(_read_rational(argument / (pi * SR(-1).sqrt())))
    root_of_unity = _tree.root_of_unity(_read_rational(argument / pi))
    cosine = _tree.real_part(root_of_unity)
    sine = _tree.imaginary_part(root_of_unity)
    if name == "tan":
        return _decisions.quotient(sine, cosine)
    return cosine if name == "cos" else sine


def _read_gamma(x: Rational) -> Node:
    """
    Return the tree of Γ(x), as a rational multiple of a value of Γ between 0 and 1.

    Raise ``_Unreadable`` if x is an integer, or is very large.
    """
    shift = int(x.floor())
    if x == shift or abs(shift) > _LARGEST_SHIFT:
        raise _Unreadable
    # Γ(x + 1) = x·Γ(x). One of these two products is empty.
    numerator = prod(x - k for k in range(1, shift + 1))
    denominator = prod((x + k for k in range(-shift)), QQ.one())
    return _tree.product(_tree.rational(numerator / denominator), _tree.gamma_value(x - shift))


def enclosure(constant: Expression, precision: int) -> ComplexBall:
    """
    Return a ball around any symbolic constant, computed with ``precision`` bits.

    Raise ``UndecidedClosedForm`` if the constant holds a function that Arb does not have.
    """
    tree = tree_of(constant)
    if tree is not None:
        return tree.ball(precision)
    field = ComplexBallField(precision)
    operation = Expression.operator(constant)
    operands = [enclosure(operand, precision) for operand in Expression.operands(constant)]
    try:
        with uninterrupted():
            if operation is None:
                value = field(constant)
            elif str(operation) in _NAMES_IN_ARB:
                value = getattr(operands[0], _NAMES_IN_ARB[str(operation)])()
            else:
                value = operation(*operands)
    except (TypeError, ValueError, NotImplementedError):
        value = None
    if not isinstance(value, (RealBall, ComplexBall)):
        raise UndecidedClosedForm(f"Sage has no ball arithmetic for {operation or constant}")
    return field(value)


def agrees_numerically(expression: Expression, x: Node) -> bool:
    """
    Tell whether an ``expression`` that Sage made of x's formula has the first digits of x.

    It has if its roots are still on the same branches. This only decides which text is shown: the
    number itself stays x.
    """

    def relative_error(bits: int) -> ComplexBall:
        """Return a ball around expression/x − 1, computed with this many bits."""
        return enclosure(expression, bits) / x.ball(bits) - 1

    try:
        error = partial(enclosure, expression) if _decisions.is_zero(x) else relative_error
        return not is_separated_from_zero(error, _AGREEING_BITS)
    except UndecidedClosedForm:
        return False
