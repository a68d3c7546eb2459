"""The way in which Sage built a number, read into a formula."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import reduce
from typing import TypeVar

from ..._algebra.balls import root_of_unity_exponent
from ..._algebra.qqbar import Descriptor, in_roots_of_unity, operands, operation_of, origin
from ..._runtime.sage_names import AA, QQ, Algebraic, QQbar, Rational
from ._description import Description
from ._formula import Parts, Sum, added, constant, scaled

_Item = TypeVar("_Item")


def after_operands(
    root: _Item, below: Callable[[_Item], Iterable[_Item]], done: Callable[[_Item], bool]
) -> Iterator[_Item]:
    """Yield each item of a tree that is not done, once and after its operands. No recursion."""
    stack, seen = [(root, False)], set()
    while stack:
        top, ready = stack.pop()
        if ready:
            yield top
        elif id(top) not in seen and not done(top):
            seen.add(id(top))
            stack += [(top, True), *((operand, False) for operand in [*below(top)][::-1])]


def _image(number: Algebraic, mirrored: bool) -> Algebraic:
    return number.conjugate() if mirrored and number.parent() is not AA else number


class Reader:
    """Complex conjugation is passed down to the values, so that no part is a conjugate."""

    def __init__(self, parts: Parts | None = None) -> None:
        self.parts = Parts() if parts is None else parts
        self.known: dict[Hashable, Sum] = {}
        self._read: dict[int, Descriptor] = {}  # Sage may drop one, and its id must not come back

    def key(self, number: Algebraic, mirrored: bool) -> Hashable:
        description = origin(number)
        self._read[id(description)] = description
        return id(description), mirrored and description.is_complex()

    def needs(self, number: Algebraic, mirrored: bool) -> Iterator[tuple[Algebraic, bool]]:
        description = origin(number)
        operation = operation_of(description)
        for operand in operands(description):
            if operation in ("real", "imag", "abs", "norm"):
                yield from ((operand, False), (operand, True))
            else:
                yield operand, mirrored != (operation == "conjugate")

    def read(self, number: Algebraic, mirrored: bool = False) -> Sum:
        """Return the number, or its conjugate. A sum of many terms is deep, so use a stack."""
        stack = [(number, mirrored)]
        while stack:
            needs = list(self.needs(*stack[-1]))
            if missing := [need for need in needs if self.key(*need) not in self.known]:
                stack += missing
            elif self.key(*(top := stack.pop())) not in self.known:
                inputs = [self.known[self.key(*need)] for need in needs]
                self.known[self.key(*top)] = self.built(*top, inputs)
        return self.known[self.key(number, mirrored)]

    def built(self, number: Algebraic, mirrored: bool, inputs: list[Sum]) -> Sum:
        description, parts = origin(number), self.parts
        if isinstance(operation := operation_of(description), Rational):
            return constant(operation)
        if isinstance(description, Description):
            point = description.conjugate() if mirrored else description
            return scaled(parts.value(Description(point.function.name, point.form)), point.factor)
        if found := in_roots_of_unity(description):
            order, zeta, coefficients = found
            angle = QQ((root_of_unity_exponent(zeta, order), -order if mirrored else order))
            terms = (scaled(parts.unity(angle * k), c) for k, c in enumerate(coefficients))
            return reduce(added, terms)
        if not inputs:
            return parts.other(_image(number, mirrored))
        if isinstance(operation, int):
            return parts.root(operation, scaled(inputs[0], -1), _image(number, mirrored))
        first, last = inputs[0], inputs[-1]
        if operation in (operator.sub, "imag", "-"):
            last = scaled(last, -1)
        elif operation in (operator.truediv, "~"):
            last = parts.power(last, -1)
        if operation in ("~", "-", "conjugate"):
            return last
        if operation in (operator.add, operator.sub):
            return added(first, last)
        if operation in ("real", "imag"):
            half = scaled(added(first, last), QQ((1, 2)))
            return half if operation == "real" else parts.product(half, parts.other(-QQbar.gen()))
        result = parts.product(first, last)
        return parts.root(2, result, number) if operation == "abs" else result


def formula_of(number: Algebraic) -> tuple[Parts, Sum]:
    """Return the parts, and the number as a sum in them."""
    reader = Reader()
    return reader.parts, reader.read(number)
