"""A computed number in radicals: the steps that built it, applied to the radicals of its values."""

from __future__ import annotations

from typing import Any

from ..._algebra.balls import ball, narrow
from ..._algebra.polynomials import normalised
from ..._runtime.sage_names import QQ, SR, Element, Expression, Polynomial, QQbar
from ..._storage import stored
from ..radicals._value import radical_expression
from ._steps import steps_of


class InRadicals(Expression):
    """An expression that is proven equal to a number, which ``AA`` and ``QQbar`` get back."""

    def __init__(self, expression: Expression, number: Element) -> None:
        Expression.__init__(self, SR, expression)
        self._expression, self._number = expression, number

    def _algebraic_(self, field: Any) -> Element:
        return field(self._number)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("radicals", self._expression, self._number)


def _root(n: int, root: Element, radicand: Element, written: Expression) -> Expression:
    """Turn the radicand to the right half plane, where no rounding changes a branch."""
    sign = -1 if radicand.real().sign() < 0 else 1

    def possible(k: int, bits: int) -> bool:
        z = sign * ball(radicand, bits)
        if z.contains_zero():
            return True
        guess = (z.log() / n).exp() * (z.parent()(k) / n).exppii()
        return bool(guess.overlaps(ball(root, bits)))

    (k,) = narrow(range(2 * n), possible)
    return SR(-1) ** QQ((k, n)) * (sign * written) ** QQ((1, n))


def _of_low_degree(number: Element, f: Polynomial) -> Expression | None:
    """Solve a linear, quadratic or pure equation."""
    n = int(f.degree())
    if n == 2:
        c, b, a = f.list()
        disc = b * b - 4 * a * c
        return (_root(2, 2 * a * number + b, QQbar(disc), SR(disc)) - b) / (2 * a)
    if f.number_of_terms() > 2:
        return None
    power = -QQ(f[0]) / f[n]
    return SR(power) if n == 1 else _root(n, number, QQbar(power), SR(power))


def in_radicals(number: Element) -> Expression:
    """Return the number as a symbolic expression, with principal branches."""
    if (short := _of_low_degree(number, normalised(number.minpoly()))) is not None:
        return short
    written: list[Expression] = []
    for kind, inputs, data in steps_of(number):
        parts = [written[i] for i in inputs]
        if kind == "rational":
            result = SR(data)
        elif kind == "value":
            result = radical_expression(data)
        elif kind == "other":
            result = _of_low_degree(data, normalised(data.minpoly()))
            result = SR(data.radical_expression()) if result is None else result
        elif kind == "root":
            result = _root(int(data[0]), data[1], data[2], parts[0])
        elif kind == "inverse":
            result = ~parts[0]
        else:
            result = parts[0] + parts[1] if kind == "sum" else parts[0] * parts[1]
        written.append(result)
    return written[-1]
