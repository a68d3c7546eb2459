"""
A formula as a book prints it: positive factors, one denominator, and √−7 for i·√7.

Sage's symbolic ring orders terms and moves signs in its own way, so the text is made here. The
symbolic expression is built by the very operations that Sage performs when it reads that text.
"""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import reduce, wraps
from typing import NamedTuple, TypeVar, cast

from ..._runtime.interrupts import uninterrupted
from ..._runtime.sage_names import QQ, SR, ZZ, Expression, Rational
from ..._runtime.typesetting import Cell
from ._terms import HALF, Base, Radical, Symbol, Terms, is_positive, lone_sum, power_of, total

_NESTING = 20  # characters

_Result = TypeVar("_Result")
_Kept = TypeVar("_Kept", Radical, Terms)
_Power = tuple[Base, Rational]


def _remembered(function: Callable[[_Kept], _Result]) -> Callable[[_Kept], _Result]:
    """Keep a result with the formula, whose parts occur many times in a long one."""

    @wraps(function)
    def remembering(x: _Kept) -> _Result:
        if function.__name__ not in x.memo:
            x.memo[function.__name__] = function(x)
        return cast(_Result, x.memo[function.__name__])

    return remembering


class _Layout(NamedTuple):
    """The factors above and below the fraction bar, in their order, with positive exponents."""

    negative: bool
    top: list[_Power]
    bottom: list[_Power]


@_remembered
def _with_common_root_outside(base: Terms) -> Radical | None:
    shared = frozenset.intersection(*(term.shape for term in base.terms))
    if not (surds := [(p, e) for p, e in shared if isinstance(p, int) and p > 0 and e == HALF]):
        return None
    root = Radical(1, surds)
    return root * total((term * root**-1 for term in base.terms), int(base.positive))


@_remembered
def _layout(x: Radical) -> _Layout:
    for base, exponent in list(x.shape):
        if isinstance(base, Terms) and exponent == 1 and (y := _with_common_root_outside(base)):
            x = x * power_of(base, -1) * y
    roots: dict[Rational, int] = defaultdict(lambda: 1)
    powers: list[_Power] = []
    for base, exponent in x.shape:
        if isinstance(base, int) and (base > 0 or exponent == HALF):
            roots[exponent] *= base
        else:
            powers.append((base, exponent))
    surd = [(roots.pop(HALF), HALF)] if HALF in roots else []
    powers += [(base, exponent) for exponent, base in roots.items()]
    texts = {base: _base_cell(base).text for base, _ in powers}
    powers.sort(key=lambda p: (isinstance(p[0], Symbol), len(texts[p[0]]), texts[p[0]], p[1]))
    top, bottom = (
        [(int(n), QQ.one())] * (n != 1)
        for n in (abs(x.coefficient.numerator()), x.coefficient.denominator())
    )
    return _Layout(
        x.coefficient < 0,
        [*top, *surd, *((base, e) for base, e in powers if e > 0)],
        [*bottom, *((base, -e) for base, e in powers if e < 0)],
    )


@_remembered
def _ordered(base: Terms) -> list[tuple[bool, Radical]]:
    """List the sign and size of each term. Negative terms come last, or else those not real."""
    real = base.positive or all(is_positive(b) for term in base.terms for b in term.factors)

    def place(item: tuple[bool, Radical]) -> tuple[bool, int, str]:
        text = printed(item[1]).text
        return item[0] if real else not item[1].positive, len(text), text

    return sorted(((t.coefficient < 0, t * t.coefficient.sign()) for t in base.terms), key=place)


@_remembered
def _sum_cell(base: Terms) -> Cell:
    signed = [(" - " if negative else " + ", printed(term)) for negative, term in _ordered(base)]
    texts = ("".join(sign + text[i] for sign, text in signed) for i in (0, 1))
    return Cell(*(text[3:] if text[1] == "+" else "-" + text[3:] for text in texts))


def _base_cell(base: Base) -> Cell:
    if isinstance(base, int):
        return Cell(text := str(QQ(base)), text)  # Python refuses to write a long int
    if isinstance(base, Symbol):
        return base.cell
    if isinstance(base, Radical):
        return printed(base)
    return _sum_cell(base)


def _under(power: _Power) -> Base:
    """Return the base as it is written. ``_layout`` has taken the root out of a first power."""
    base, exponent = power
    if not isinstance(base, Terms) or exponent == 1:
        return base
    mostly_negative = sum(term.coefficient.sign() for term in base.terms) < 0
    if mostly_negative and not base.positive and exponent / 2 in ZZ:
        base = Terms((term * -1 for term in base.terms), False)
    return _with_common_root_outside(base) or base


def _raised(power: _Power, alone: bool = False) -> Cell:
    base, exponent = power
    if power == (-1, HALF):
        return Cell("I", "i")
    text, tex = _base_cell(_under(power))
    if exponent == HALF:
        return Cell(f"sqrt({text})", rf"\sqrt{{{tex}}}")
    if (isinstance(base, (Terms, Radical)) or base == -1) and not (alone and exponent == 1):
        text, tex = f"({text})", rf"\left({tex}\right)"
    if exponent == 1:
        return Cell(text, tex)
    shown = exponent if exponent.denominator() == 1 else f"({exponent})"
    return Cell(f"{text}^{shown}", f"{tex}^{{{exponent}}}")


def _joined(powers: Sequence[_Power], alone: bool = False) -> Cell:
    """Join factors. A fraction bar, or nothing around it, serves a single sum as its brackets."""
    factors, tex = [_raised(power, alone and len(powers) == 1) for power in powers], ""
    for factor in factors:
        tex += (r" \cdot " if factor.latex[0].isdigit() else " ") * bool(tex) + factor.latex
    return Cell("*".join(factor.text for factor in factors) or "1", tex or "1")


@_remembered
def printed(x: Radical) -> Cell:
    """Return the text, which reads back into Sage with the same value, and the LaTeX."""
    negative, top, bottom = _layout(x)
    if not bottom and not negative:
        return _joined(top, True)
    above, below, minus = _joined(top), _joined(bottom), "-" * negative
    if not bottom:
        return Cell(minus + above.text, minus + above.latex)
    return Cell(
        f"{minus}{above.text}/{f'({below.text})' if len(bottom) > 1 else below.text}",
        rf"{minus}\frac{{{_joined(top, True).latex}}}{{{_joined(bottom, True).latex}}}",
    )


@_remembered
def length(x: Radical) -> int:
    """Measure the text. A root of a sum counts as long, a denominator twice, and brackets not."""
    nested = sum(e.denominator() > 1 and not isinstance(base, int) for base, e in x.shape)
    brackets = 0 if not lone_sum(x) else 1 if x.coefficient == 1 else -1
    return (
        len(printed(x).text) + _NESTING * nested + brackets + x.coefficient.denominator().ndigits()
    )


@_remembered
def least_length(x: Radical) -> int:
    """Bound the length of the text from below, without writing it."""
    count = (x.coefficient.height().nbits() - 1) * 3 // 10
    for base, exponent in x.shape:
        count += (exponent.height().nbits() - 1) * 3 // 10
        if isinstance(base, Symbol):
            count += len(base.cell.text)
        elif not isinstance(base, int):
            count += least_length(base) if isinstance(base, Radical) else _least_length_of_sum(base)
    return int(count)


@_remembered
def _least_length_of_sum(base: Terms) -> int:
    return sum(map(least_length, base.terms)) + len(" + ") * (len(base.terms) - 1)


def is_longer(x: Radical, most: int) -> bool:
    """Tell whether the text has more characters. A far longer one is never written."""
    return least_length(x) > most or len(printed(x).text) > most


def cost(x: Radical) -> int:
    """Count characters, and nearly two for each bit that the text loses in floating point."""
    return length(x) + 7 * x.lost // 4


def _power_expression(power: _Power) -> Expression:
    base, exponent = _under(power), power[1]
    if isinstance(base, Terms):
        value = _sum_expression(base)
    elif isinstance(base, Radical):
        value = _expression(base)
    else:
        value = SR(base) if isinstance(base, int) else base.expression()
    return value if exponent == 1 else value**exponent


def _sum_expression(base: Terms) -> Expression:
    (negative, first), *others = _ordered(base)
    value = _expression(first * (-1 if negative else 1))
    for negative, term in others:
        value = value - _expression(term) if negative else value + _expression(term)
    return value


@_remembered
def _expression(x: Radical) -> Expression:
    negative, top, bottom = _layout(x)
    first, *others = map(_power_expression, top or [(1, QQ.one())])
    value = reduce(operator.mul, others, -first if negative else first)
    return value / reduce(operator.mul, map(_power_expression, bottom)) if bottom else value


@uninterrupted()
def symbolic(x: Radical) -> Expression:
    """Return the formula in Sage's symbolic ring."""
    return _expression(x)
