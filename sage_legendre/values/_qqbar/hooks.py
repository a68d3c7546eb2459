"""
Every change that the package makes to Sage. They are made when the first CM value is.

1. A new element of ``QQbar`` or ``AA`` gets our class if it is computed from a CM value. Sage
   builds ``QQbar(k)``, ``2*k`` and a stored sum without asking any method of ``k``, so its two
   constructors are wrapped.
2. Sage's table of binary operations gets rows for our two kinds of descriptor.
3. Beside a symbolic radical or ``I``, a CM value stays algebraic. Left alone, Sage would move it
   into the symbolic ring for ``sqrt(2)*k``, and refuse ``I*k`` for ``k`` in ``AA``.

All other numbers get the results that Sage alone would give.
"""

from __future__ import annotations

import operator
from functools import cache, partial, wraps

from ..._algebra.field_basis import FieldBasis, Step
from ..._algebra.qqbar import CMFieldGenerator, Descriptor, ExactForm, operands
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
    parent,
    qqbar,
)
from ..arithmetic._descriptor import CMDescriptor
from .computed_number import CMNumber, ComplexCMNumber, RealCMNumber, algebraic_constant
from .field_number import ComplexFieldNumber, FieldNumber, RealFieldNumber

_FIELD_OPERATIONS = (operator.add, operator.sub, operator.mul, operator.truediv)
_OUR_DESCRIPTORS = (CMDescriptor, ExactForm)

_StoredBasis = tuple[list[tuple[Element, Algebraic, int]], list[Algebraic]]  # its steps and values


@cache
def install() -> None:
    """Make the three changes to Sage. Any later call does nothing."""
    _wrap_constructor(AlgebraicNumber, ComplexCMNumber, ComplexFieldNumber)
    _wrap_constructor(AlgebraicReal, RealCMNumber, RealFieldNumber)
    _extend_table_of_operations()
    for field in (AA, QQbar):
        field._get_action_ = partial(_find_action, field)
    coercion_model.reset_cache()


def restore_field_generator(
    field: Parent, descriptor: Descriptor, stored_basis: _StoredBasis | None
) -> CMFieldGenerator:
    """Return a stored generator of ``field`` with its basis, and install the hooks."""
    install()
    basis = None
    if stored_basis is not None:
        steps, values = stored_basis
        basis = FieldBasis(field, map(Step._make, steps), values)
    return CMFieldGenerator(field, descriptor, lambda: basis)


def _wrap_constructor(
    sage_class: type[Algebraic], our_class: type[CMNumber], class_in_field: type[FieldNumber]
) -> None:
    """
    Make ``sage_class`` give ``our_class`` to each new number that comes from a CM value.

    An element of a number field that is built from CM values gets ``class_in_field``.
    """
    sages_constructor = sage_class.__init__
    binary_operation = qqbar.ANBinaryExpr
    field_element = qqbar.ANExtensionElement
    other_kinds = frozenset((*_OUR_DESCRIPTORS, qqbar.ANUnaryExpr, qqbar.ANRoot))

    @wraps(sages_constructor)
    def constructor(number: Algebraic, x: Descriptor) -> None:
        """Run Sage's constructor, and change the class if the descriptor ``x`` calls for it."""
        sages_constructor(number, x)
        # Every algebraic number passes here, so the usual cases are told apart without a call.
        if type(x) is binary_operation:
            if isinstance(x._left, CMNumber) or isinstance(x._right, CMNumber):
                number._origin = x
                number.__class__ = our_class
        elif type(x) is field_element:
            if type(x.generator()) is CMFieldGenerator:
                number._origin = x
                number.__class__ = class_in_field
        elif type(x) in other_kinds and _comes_from_cm_value(x):
            number._origin = getattr(x, "origin", x)
            number.__class__ = our_class

    sage_class.__init__ = constructor


def _comes_from_cm_value(descriptor: Descriptor) -> bool:
    """Tell whether ``descriptor`` is one of ours, or has a computed number as an operand."""
    if isinstance(descriptor, _OUR_DESCRIPTORS):
        return True
    return any(isinstance(operand, CMNumber) for operand in operands(descriptor))


def _extend_table_of_operations() -> None:
    """Tell Sage to combine our descriptors with any other lazily, as an unevaluated operation."""
    table = qqbar._binop_algo
    all_kinds = {left for left, _ in table}.union(_OUR_DESCRIPTORS)
    for kind in all_kinds:
        for our_kind in _OUR_DESCRIPTORS:
            table[our_kind, kind] = qqbar.an_binop_expr
            table[kind, our_kind] = qqbar.an_binop_expr


def _find_action(
    field: Parent, other: Parent, operation: object, field_is_left: bool
) -> Action | None:
    """
    Return how Sage is to apply ``operation`` to elements of ``field`` and of ``other``.

    ``field`` is ``AA`` or ``QQbar``. The action is ours if ``other`` is the symbolic ring, or an
    embedded number field that does not coerce into ``field``. Otherwise it is Sage's own.
    """
    is_embedded = isinstance(other, NumberFieldBase) and QQbar.has_coerce_map_from(other)
    is_foreign = other is SR or (is_embedded and not field.has_coerce_map_from(other))
    if is_foreign and operation in _FIELD_OPERATIONS:
        return _OperationWithConstant(field, other, operation, field_is_left)
    return type(field)._get_action_(field, other, operation, field_is_left)


class _OperationWithConstant(Action):
    """One ``operation`` between ``field``, which is ``AA`` or ``QQbar``, and another parent."""

    def __init__(
        self, field: Parent, other: Parent, operation: object, field_is_left: bool
    ) -> None:
        Action.__init__(self, other, field, not field_is_left, operation)
        self._number_is_left = field_is_left

    def _act_(self, other: Element, number: Algebraic) -> Element:
        """Apply the operation. Beside a computed number, first make ``other`` algebraic."""
        if isinstance(number, CMNumber):
            constant = algebraic_constant(other, parent(number))
            if constant is not None:
                other = constant
        if self._number_is_left:
            left, right = coercion_model.canonical_coercion(number, other)
        else:
            left, right = coercion_model.canonical_coercion(other, number)
        return self.op(left, right)
