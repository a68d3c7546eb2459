"""
Every change that the package makes to Sage. They are made when the first CM value is.

1. A new element of ``QQbar`` or ``AA`` gets our class if it is computed from a CM value. Sage
   builds ``QQbar(k)``, ``2*k`` and a stored sum without asking any method of ``k``.
2. Sage's table of binary operations gets rows for our two kinds of description.
3. Beside a symbolic radical or ``I``, a CM value stays algebraic. Left alone, Sage would move it
   into the symbolic ring for ``sqrt(2)*k``, and refuse ``I*k`` for ``k`` in ``AA``.

All other numbers get the results that Sage alone would give.
"""

from __future__ import annotations

import operator
from functools import cache, partial, wraps

from ..._algebra.qqbar import Descriptor, ExactForm, operands
from ..._runtime.sage_names import (
    AA,
    SR,
    Action,
    Algebraic,
    AlgebraicNumber,
    AlgebraicReal,
    Element,
    NumberFieldBase,
    Parent,
    QQbar,
    coercion_model,
    qqbar,
)
from ..arithmetic._description import CMDescriptor
from .computed_number import CMNumber, ComplexCMNumber, RealCMNumber, algebraic_constant

_OPERATIONS = (operator.add, operator.sub, operator.mul, operator.truediv)


@cache
def install() -> None:
    _choose_the_class(AlgebraicNumber, QQbar, ComplexCMNumber)
    _choose_the_class(AlgebraicReal, AA, RealCMNumber)
    table, ours = qqbar._binop_algo, (CMDescriptor, ExactForm)
    for other in {left for left, _ in table}.union(ours):
        for kind in ours:
            table[kind, other] = table[other, kind] = qqbar.an_binop_expr
    for home in (AA, QQbar):
        home._get_action_ = partial(_action, home)
    coercion_model.reset_cache()


def _choose_the_class(plain: type[AlgebraicNumber], home: Parent, own: type) -> None:
    """Replace Sage's constructor, which is these first lines. A wrapper would cost a call more."""
    initialise, real, binary = Algebraic.__init__, home is AA, qqbar.ANBinaryExpr
    others = frozenset((CMDescriptor, ExactForm, qqbar.ANUnaryExpr, qqbar.ANRoot))

    @wraps(plain.__init__)
    def constructor(number: Algebraic, x: Descriptor) -> None:
        initialise(number, home, x)
        if real:
            number._ensure_real()
        if type(x) is binary:
            if isinstance(x._left, CMNumber) or isinstance(x._right, CMNumber):
                number._origin, number.__class__ = x, own
        elif type(x) in others and _is_ours(x):
            number._origin, number.__class__ = getattr(x, "origin", x), own

    plain.__init__ = constructor


def _is_ours(description: Descriptor) -> bool:
    return isinstance(description, (CMDescriptor, ExactForm)) or any(
        isinstance(operand, CMNumber) for operand in operands(description)
    )


def _action(home: Parent, other: Parent, operation: object, home_first: bool) -> Action | None:
    embedded = isinstance(other, NumberFieldBase) and QQbar.has_coerce_map_from(other)
    foreign = other is SR or (embedded and not home.has_coerce_map_from(other))
    if foreign and operation in _OPERATIONS:
        return _Mixing(home, other, operation, home_first)
    return type(home)._get_action_(home, other, operation, home_first)


class _Mixing(Action):
    """One operation between ``AA`` or ``QQbar`` and the parent of a constant."""

    def __init__(self, home: Parent, other: Parent, operation: object, home_first: bool) -> None:
        Action.__init__(self, other, home, not home_first, operation)
        self._order = 1 if home_first else -1

    def _act_(self, other: Element, number: Algebraic) -> Element:
        home = number.parent()
        constant = algebraic_constant(other, home) if isinstance(number, CMNumber) else None
        pair = [number, other if constant is None else constant][:: self._order]
        return self.op(*coercion_model.canonical_coercion(*pair))
