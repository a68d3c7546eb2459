"""Reading Sage's numbers and symbolic constants: exactly as trees, or else as balls."""

from __future__ import annotations

import operator
from fractions import Fraction
from numbers import Integral

from ..._algebra.fields import algebraic, is_embedded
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
from ...points._read_tau import native
from ..radicals._terms import HALF
from . import _decisions, _tree
from ._expansion import Undecided
from ._symbolic import held_tree
from ._tree import PI, Node

_LARGEST_SHIFT = 1000  # of the argument of Γ
_TRIGONOMETRIC = "exp", "sin", "cos", "tan"

# Arb has these functions of Sage's under other names, so Sage does not enclose them by itself.
_NAMES_IN_ARB = {"elliptic_kc": "elliptic_k", "elliptic_ec": "elliptic_e"}


class _Unreadable(Exception):
    pass


def tree_of(value: object) -> Node | None:
    """Read an exact constant in radicals, π, Γ and closed forms. Anything else gives None."""
    try:
        with uninterrupted():
            return _read(value) if isinstance(value, Expression) else _read_number(value)
    except (_Unreadable, Undecided):
        return None


def _read_number(number: Element) -> Node:
    field = parent(number)
    if field in (ZZ, QQ) or isinstance(number, (Integral, Fraction)):
        return _tree.rational(native(number))
    if field is QQbar or field is AA:
        return _tree.algebraic(number)
    if not isinstance(field, NumberFieldBase):
        raise _Unreadable
    if not is_embedded(field):
        if not QQbar.has_coerce_map_from(field):  # as the relative class fields have
            raise _Unreadable
        return _tree.algebraic(remembered_value(QQbar(number)))
    if field.polynomial().list() == [1, 0, 1] and algebraic(field.gen()).imag() > 0:
        u, v = map(_tree.rational, number.list())
        return _tree.added(u, _tree.product(v, _tree.unity(HALF)))
    return _tree.algebraic(algebraic(number))


def _rational_in(expression: Expression) -> Rational:
    if (x := _read(expression)).kind != "rational":
        raise _Unreadable
    return x.data


def _read(expression: Expression) -> Node:
    # A closed form overrides these methods, to show its formula.
    operation, operands = Expression.operator(expression), Expression.operands(expression)
    name = getattr(operation, "__name__", None) or str(operation)
    if (tree := held_tree(expression)) is not None:
        return tree
    if operation is None and Expression.is_numeric(expression):
        return _read_number(Expression.pyobject(expression))
    if operation is None and expression.is_trivially_equal(pi):
        return PI
    if operation is None and expression.is_trivially_equal(golden_ratio):
        return _read((1 + SR(5).sqrt()) / 2)
    if operation is operator.pow:
        return _decisions.power(_read(operands[0]), _rational_in(operands[1]))
    if name in ("add_vararg", "mul_vararg"):
        return (_tree.added if name == "add_vararg" else _tree.product)(*map(_read, operands))
    if name in _UNARY:
        return _UNARY[name](_read(operands[0]))
    if name == "gamma" and len(operands) == 1:
        return _gamma(_rational_in(operands[0]))
    if name in _TRIGONOMETRIC:
        z = _tree.unity(_rational_in(operands[0] / (pi * SR(-1).sqrt() if name == "exp" else pi)))
        cosine, sine = _tree.real_part(z), _tree.imaginary_part(z)
        if name == "tan":
            return _tree.product(sine, _decisions.power(cosine, QQ(-1)))
        return {"exp": z, "cos": cosine, "sin": sine}[name]
    raise _Unreadable


_UNARY = {
    "abs": _decisions.absolute,
    "conjugate": _tree.conjugate,
    "real_part": _tree.real_part,
    "imag_part": _tree.imaginary_part,
}


def _gamma(x: Rational) -> Node:
    n = int(x.floor())
    if x == n or abs(n) > _LARGEST_SHIFT:
        raise _Unreadable
    factor = prod(x - k for k in range(1, n + 1)) / prod((x + k for k in range(-n)), QQ.one())
    return _tree.product(_tree.rational(factor), _tree.gamma_at(x - n))


def enclosure(constant: Expression, precision: int) -> ComplexBall:
    """Return a ball around any symbolic constant, or raise ``Undecided`` if Arb has none."""
    if (tree := tree_of(constant)) is not None:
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
        raise Undecided(f"Sage has no ball arithmetic for {operation or constant}")
    return field(value)
