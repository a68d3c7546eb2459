"""
Reading an element of ``QQbar`` or ``AA`` into a formula.

Sage keeps a computed number as a tree of descriptors, which record the operations that built it.
The reader walks that tree, and repeats each operation on sums.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial, reduce
from typing import TypeVar

from ..._algebra.balls import root_in_balls, root_of_unity_exponent
from ..._algebra.qqbar import (
    Descriptor,
    as_cyclotomic_element,
    as_field_number,
    ball,
    is_from_cm_values,
    operands,
    operation_of,
    origin,
    remembered_value,
)
from ..._runtime.sage_names import AA, QQ, Algebraic, QQbar, Rational
from ._descriptor import CMDescriptor
from ._formula import Formula, Subexpressions, Sum, add_sums, constant, scale_sum

_Item = TypeVar("_Item")
_Request = tuple[Algebraic, bool]  # a number, and whether its complex conjugate is wanted

_HALF = QQ((1, 2))
_OPERATIONS_WITH_CONJUGATE = ("real", "imag", "abs", "norm")  # functions of z and its conjugate


def in_postorder(
    root: _Item, operands_of: Callable[[_Item], Iterable[_Item]], is_done: Callable[[_Item], bool]
) -> Iterator[_Item]:
    """
    Yield each item of the tree at ``root`` once, after its operands, without recursion.

    An item for which ``is_done`` holds is skipped, and its operands are not visited through it.
    """
    stack = [(root, False)]
    seen = set()
    while stack:
        item, operands_are_done = stack.pop()
        if operands_are_done:
            yield item
        elif id(item) not in seen and not is_done(item):
            seen.add(id(item))
            stack.append((item, True))
            stack += [(operand, False) for operand in reversed(list(operands_of(item)))]


def _conjugate_if(number: Algebraic, conjugate: bool) -> Algebraic:
    """Return the complex conjugate of ``number`` if ``conjugate`` is set, and else the number."""
    if conjugate and number.parent() is not AA:
        return number.conjugate()
    return number


def _requests_for_operands(number: Algebraic, conjugate: bool) -> list[_Request]:
    """List the numbers and conjugates from which ``number``, or its ``conjugate``, is computed."""
    descriptor = origin(number)
    operation = operation_of(descriptor)
    requests = []
    for operand in operands(descriptor):
        if operation in _OPERATIONS_WITH_CONJUGATE:
            requests += [(operand, False), (operand, True)]
        elif operation == "conjugate":
            requests.append((operand, not conjugate))
        else:
            requests.append((operand, conjugate))
    return requests


class FormulaReader:
    """
    Reads algebraic numbers into sums that share one list of ``subexpressions``.

    Complex conjugation is passed down to the leaves, so that no subexpression is a conjugation. A
    field number is read in the CM values of the quadratic field ``disc``, if its field has such.
    """

    def __init__(
        self, subexpressions: Subexpressions | None = None, disc: int | None = None
    ) -> None:
        self._disc = disc
        self.subexpressions = Subexpressions() if subexpressions is None else subexpressions
        self._sums: dict[Hashable, Sum] = {}
        # Sage may drop a descriptor, and its id must not come back as that of another.
        self._kept_alive: dict[int, Descriptor] = {}

    def _key(self, number: Algebraic, conjugate: bool) -> Hashable:
        """Return the key under which the sum of ``number``, or of its ``conjugate``, is stored."""
        descriptor = origin(number)
        self._kept_alive[id(descriptor)] = descriptor
        return id(descriptor), conjugate and descriptor.is_complex()

    def formula(self, number: Algebraic) -> Formula:
        """Return ``number`` as a formula in the reader's subexpressions."""
        return Formula(self.subexpressions, self.read(number))

    def read(self, number: Algebraic, conjugate: bool = False) -> Sum:
        """Return ``number`` as a sum, or its complex conjugate if ``conjugate`` is set."""
        stack = [(number, conjugate)]  # the tree of a long sum is too deep for recursion
        while stack:
            request = stack[-1]
            needed = _requests_for_operands(*request)
            missing = [each for each in needed if self._key(*each) not in self._sums]
            if missing:
                stack += missing
                continue
            stack.pop()
            if self._key(*request) not in self._sums:
                inputs = [self._sums[self._key(*each)] for each in needed]
                result = self._read_step(*request, inputs) if inputs else self._read_leaf(*request)
                self._sums[self._key(*request)] = result
        return self._sums[self._key(number, conjugate)]

    def _read_leaf(self, number: Algebraic, conjugate: bool) -> Sum:
        """Return the sum for a ``number`` that has no operands, or for its ``conjugate``."""
        descriptor = origin(number)
        rational = operation_of(descriptor)
        if isinstance(rational, Rational):
            return constant(rational)
        if isinstance(descriptor, CMDescriptor):
            if conjugate:
                descriptor = descriptor.conjugate()
            without_factor = CMDescriptor(descriptor.function.name, descriptor.form)
            return scale_sum(self.subexpressions.cm_value(without_factor), descriptor.factor)
        if as_field_number(number):
            return self._read_field_number(number, conjugate)
        cyclotomic = as_cyclotomic_element(descriptor)
        if cyclotomic:
            order, zeta, coefficients = cyclotomic
            angle = QQ((root_of_unity_exponent(zeta, order), order))
            if conjugate:
                angle = -angle
            terms = (
                scale_sum(self.subexpressions.root_of_unity(angle * k), coefficient)
                for k, coefficient in enumerate(coefficients)
            )
            return reduce(add_sums, terms)
        return self.subexpressions.algebraic_constant(_conjugate_if(number, conjugate))

    def _read_field_number(self, number: Algebraic, conjugate: bool) -> Sum:
        """Return the sum for a field ``number`` or its ``conjugate``, in the field's CM values."""
        known = remembered_value(number)
        if isinstance(origin(known), CMDescriptor):
            return self.read(known, conjugate)
        field_number = as_field_number(number)
        assert field_number is not None
        generator, element = field_number
        # Fields of many values share a quadratic subfield, so it is read as a square root.
        basis = None if generator.field().degree() == 2 else generator.basis(self._disc)
        if basis is None:
            root = root_in_balls(number.minpoly(), partial(ball, number))
            return self.read(root, conjugate)
        return self.read(basis.expand(element), conjugate)

    def _read_step(self, number: Algebraic, conjugate: bool, inputs: list[Sum]) -> Sum:
        """Return the sum for ``number`` or its ``conjugate``, from the sums of its operands."""
        operation = operation_of(origin(number))
        if isinstance(operation, int):  # a root of xⁿ + c, where the operand is c
            radicand = scale_sum(inputs[0], -1)
            return self.subexpressions.root(operation, radicand, _conjugate_if(number, conjugate))
        if isinstance(operation, str):
            return self._apply_unary(operation, number, inputs)
        left, right = inputs
        if operation is operator.add:
            return add_sums(left, right)
        if operation is operator.sub:
            return add_sums(left, scale_sum(right, -1))
        if operation is operator.truediv:
            right = self.subexpressions.power(right, -1)
        return self.subexpressions.product(left, right)

    def _apply_unary(self, operation: str, number: Algebraic, inputs: list[Sum]) -> Sum:
        """Return the sum for ``number``, the result of Sage's unary ``operation`` on ``inputs``."""
        subexpressions = self.subexpressions
        if operation == "conjugate":  # the operand was read as its conjugate
            return inputs[0]
        if operation == "-":
            return scale_sum(inputs[0], -1)
        if operation == "~":
            return subexpressions.power(inputs[0], -1)
        z, z_bar = inputs
        if operation == "real":
            return scale_sum(add_sums(z, z_bar), _HALF)
        if operation == "imag":
            half_difference = scale_sum(add_sums(z, scale_sum(z_bar, -1)), _HALF)
            minus_i = subexpressions.algebraic_constant(-QQbar.gen())
            return subexpressions.product(half_difference, minus_i)
        norm = subexpressions.product(z, z_bar)
        return subexpressions.root(2, norm, number) if operation == "abs" else norm


def defining_values(number: Algebraic, disc: int | None = None) -> list[Algebraic]:
    """
    List the leaves of ``number``, with each field number replaced by those that define its field.

    ``disc`` is the preferred quadratic field, as for ``FormulaReader``.
    """

    def parts(each: Algebraic) -> list[Algebraic]:
        """List the operands of a number, or the values that define its field."""
        field_number = as_field_number(each)
        basis = field_number[0].basis(disc) if field_number else None
        return operands(origin(each)) if basis is None else basis.values

    def is_leaf(each: Algebraic) -> bool:
        """Tell whether a number is kept whole, as a root is, and one that has no CM value."""
        operation = operation_of(origin(each))
        may_leave_field = isinstance(operation, int) or operation in ("abs", "imag")
        return may_leave_field or not is_from_cm_values(each) or not parts(each)

    walk = in_postorder(number, lambda each: [] if is_leaf(each) else parts(each), lambda _: False)
    return list(filter(is_leaf, walk))


def formula_of(number: Algebraic) -> Formula:
    """Return ``number`` as a formula, with a new list of subexpressions."""
    return FormulaReader().formula(number)
