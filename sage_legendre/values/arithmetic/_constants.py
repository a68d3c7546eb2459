"""
Radicals and I, as a Sage session writes them, in arithmetic with CM values.

Left alone, Sage would move the value into the symbolic ring for 2^(1/4), and refuse ``I`` beside
an element of ``AA``. Other elements of ``QQbar`` and ``AA`` are treated as Sage treats them.
"""

from __future__ import annotations

import operator
from functools import partial
from typing import Any

from ..._runtime.sage_names import (
    AA,
    QQ,
    SR,
    ZZ,
    Action,
    Element,
    Expression,
    NumberFieldBase,
    Parent,
    QQbar,
    coercion_model,
    parent,
)

_OPERATIONS = (operator.add, operator.sub, operator.mul, operator.truediv)


def _is_radical(expression: Expression) -> bool:
    operation, operands = expression.operator(), expression.operands()
    if operation is None:
        return bool(expression.is_numeric() and expression.is_exact())
    if operation is operator.pow:
        exponent = operands[1]
        return (
            exponent.is_numeric()
            and parent(exponent.pyobject()) in (ZZ, QQ)
            and _is_radical(operands[0])
        )
    name = getattr(operation, "__name__", "")
    return name in ("add_vararg", "mul_vararg") and all(map(_is_radical, operands))


def algebraic_constant(other: Any, home: Parent) -> Element | None:
    """Return a constant in ``home`` or in ``QQbar``, or None if it is not plainly algebraic."""
    if isinstance(other, Expression):
        if not _is_radical(other):
            return None
    elif not isinstance(parent(other), NumberFieldBase) or not QQbar.has_coerce_map_from(
        parent(other)
    ):
        return None
    number = QQbar(other)
    return number.real() if home is AA and number._value.imag().is_zero() else number


class _Mixing(Action):
    """One operation between ``AA`` or ``QQbar`` and the parent of a constant."""

    def __init__(
        self, kind: type, home: Parent, other: Parent, operation: Any, home_first: bool
    ) -> None:
        Action.__init__(self, other, home, not home_first, operation)
        self._kind, self._order = kind, 1 if home_first else -1

    def _act_(self, other: Element, number: Element) -> Element:
        home = number.parent()
        constant = algebraic_constant(other, home) if isinstance(number, self._kind) else None
        pair = [number, other if constant is None else constant][:: self._order]
        return self.op(*coercion_model.canonical_coercion(*pair))


def mix_constants_with(kind: type) -> None:
    """Keep the results algebraic when one operand is of this class."""

    def hook(home: Parent, other: Any, operation: Any, home_first: bool) -> Action | None:
        embedded = isinstance(other, NumberFieldBase) and QQbar.has_coerce_map_from(other)
        if operation in _OPERATIONS and (
            other is SR or (embedded and not home.has_coerce_map_from(other))
        ):
            return _Mixing(kind, home, other, operation, home_first)
        return type(home)._get_action_(home, other, operation, home_first)

    for home in (AA, QQbar):
        home._get_action_ = partial(hook, home)
    coercion_model.reset_cache()
