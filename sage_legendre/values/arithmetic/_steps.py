"""The way in which Sage built a number, as a list of steps from CM values and constants."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from ..._runtime.sage_names import AA, QQ, Element, QQbar, parent, qqbar
from ...points import _forms
from .._description import Description


class Step(NamedTuple):
    """
    One operation on earlier steps. What ``data`` holds depends on the kind:

    - ``rational``: the number; ``value``: a description; ``other``: an algebraic number
    - ``sum``, ``product``, ``inverse``: nothing
    - ``root``: the index, the root that is meant, and its radicand
    """

    kind: str
    inputs: tuple[int, ...] = ()
    data: Any = None


def origin(number: Element) -> Any:
    """Return the description that a number was built with, though Sage may have replaced it."""
    return getattr(number, "_origin", number._descr)


def _rational(number: Element) -> Element | None:
    if QQ.has_coerce_map_from(parent(number)):
        return QQ(number)
    return number._descr._value if isinstance(number._descr, qqbar.ANRational) else None


def operands(description: Any) -> list[Element]:
    """Return the numbers that a description combines. For a root of xⁿ + c, that is c."""
    if isinstance(description, qqbar.ANBinaryExpr):
        return [description._left, description._right]
    if isinstance(description, qqbar.ANUnaryExpr):
        return [description._arg]
    if isinstance(description, qqbar.ANRoot):
        constant, *middle, leading = description._poly._poly.list()
        if _rational(leading) == 1 and all(_rational(c) == 0 for c in middle):
            return [QQbar(constant) if parent(constant) is QQ else constant]
    return []


def _image(number: Element, mirrored: bool) -> Element:
    return number.conjugate() if mirrored and number.parent() is not AA else number


class _Builder:
    """Complex conjugation is passed down to the values, so that no step is a conjugate."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.known: dict[Hashable, int] = {}
        self.alive: list[Element] = []  # so that no id is used twice

    def key(self, number: Element, mirrored: bool) -> Hashable:
        description = origin(number)
        return id(description), mirrored and description.is_complex()

    def step(self, kind: str, *inputs: int, data: Any = None) -> int:
        self.steps.append(Step(kind, inputs, data))
        return len(self.steps) - 1

    def scaled(self, factor: Element, index: int) -> int:
        return self.step("product", self.step("rational", data=QQ(factor)), index)

    def needs(self, number: Element, mirrored: bool) -> Iterator[tuple[Element, bool]]:
        description = origin(number)
        operation = description._op if isinstance(description, qqbar.ANUnaryExpr) else None
        for operand in operands(description):
            if operation in ("real", "imag", "abs", "norm"):
                yield from ((operand, False), (operand, True))
            else:
                yield operand, mirrored != (operation == "conjugate")

    def add(self, number: Element) -> None:
        """Walk with a stack, as a sum of many terms is deep."""
        stack = [(number, False)]
        while stack:
            needs = list(self.needs(*stack[-1]))
            self.alive += [operand for operand, _ in needs]
            if missing := [need for need in needs if self.key(*need) not in self.known]:
                stack += missing
            elif self.key(*(top := stack.pop())) not in self.known:
                inputs = [self.known[self.key(*need)] for need in needs]
                self.known[self.key(*top)] = self.built(*top, inputs, needs)

    def built(self, number: Element, mirrored: bool, inputs: list[int], needs: list[Any]) -> int:
        description = origin(number)
        if isinstance(description, qqbar.ANRational):
            return self.step("rational", data=description._value)
        if isinstance(description, Description):
            form = _forms.mirror(description.form) if mirrored else description.form
            value = self.step("value", data=Description(description.function.name, form))
            return self.scaled(description.factor, value)
        if not inputs:
            return self.step("other", data=_image(number, mirrored))
        if isinstance(description, qqbar.ANRoot):
            data = description._poly._poly.degree(), _image(number, mirrored), -_image(*needs[0])
            return self.step("root", self.scaled(-1, inputs[0]), data=data)
        operation, first, last = description._op, inputs[0], inputs[-1]
        if operation in (operator.sub, "imag"):
            last = self.scaled(-1, last)
        elif operation in (operator.truediv, "~"):
            last = self.step("inverse", last)
        if operation in ("~", "-", "conjugate"):
            return self.scaled(-1 if operation == "-" else 1, last)
        additive = operation in (operator.add, operator.sub, "real", "imag")
        result = self.step("sum" if additive else "product", first, last)
        if operation == "abs":
            return self.step("root", result, data=(2, number, number * number))
        if operation == "imag":
            result = self.step("product", result, self.step("other", data=-QQbar.gen()))
        return self.scaled(QQ((1, 2)), result) if operation in ("real", "imag") else result


def steps_of(number: Element) -> list[Step]:
    """Return the steps, each after its inputs. The last one gives the number."""
    builder = _Builder()
    builder.add(number)
    return builder.steps
