"""From a tree to its formula: in radicals, π and Γ, or through the calls that name its leaves."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial

from ..._algebra.balls import PrecisionError, first_ball, isolates
from ..._algebra.qqbar import ball
from ..._runtime.arguments import limit
from ..._runtime.sage_names import (
    QQ,
    Algebraic,
    ComplexBall,
    ComplexBallField,
    Expression,
    Polynomial,
    Rational,
    prod,
)
from ..._runtime.typesetting import Cell, cell
from ...points._forms import discriminant, tau_cell
from ..arithmetic._description import Description
from ..arithmetic._formula import Sum, single
from ..arithmetic._from_qqbar import after_operands, formula_of
from ..radicals._genus import with_units_merged
from ..radicals._normal_form import Monomial, NormalForms, collected, times
from ..radicals._printing import is_longer, least_length, length
from ..radicals._terms import (
    HALF,
    Radical,
    Symbol,
    Terms,
    is_positive,
    power_of,
    square_root_of,
    summands,
    total,
    turn,
)
from ..radicals._tower import TooLong
from ..radicals._writer import chosen_root, number_symbol, radical_expression
from ._chowla_selberg import PI_SYMBOL, GammaSymbol
from ._tree import QUICK_SIZE, Node

_SIGN_BITS = 2**13  # past these, a sum is written as if its sign were not known
_LEAST_ROOM = 10**4  # characters, so that a low limit on radicals leaves room for the calls
_NORMAL_FORM_BITS = 256, 2048, 2**14  # the precisions at which branches are sought
_SHORT_TEXT = 8  # nodes; a formula of no more is left to the exact test


def _is_real(x: Radical) -> bool:
    return all(map(is_positive, x.factors))


def _signed_total(terms: Sequence[Radical], real: bool = False) -> Radical:
    whole = total(terms, 0)
    if _is_real(whole) or not (real or all(map(_is_real, terms))):
        return whole
    value = first_ball(
        lambda bits: whole.ball(ComplexBallField(bits)).real(),
        lambda z: not z.contains_zero() or z.parent().precision() >= _SIGN_BITS,
        128,
    )
    return whole if value.contains_zero() else total(terms, 1 if value > 0 else -1)


def _spread(x: Radical) -> list[Radical]:
    """Multiply out a factor that is a sum of terms in π and Γ."""
    for base, e in sorted(x.shape, key=lambda item: length(power_of(*item))):
        inner = base.terms if isinstance(base, Terms) and e == 1 else ()
        if any(isinstance(b, Symbol) for term in inner for b in term.factors):
            return [x * power_of(base, -1) * term for term in inner]
    return summands(x)


def _sum(formulas: Sequence[Radical], real: bool = False) -> Radical:
    """Add, and collect the terms that have the same powers of π and Γ."""
    groups: dict[Radical, list[Radical]] = defaultdict(list)
    for term in (term for formula in formulas for term in _spread(formula) if term.coefficient):
        symbols = Radical(
            1, ((b, e) for b, e in term.shape if isinstance(b, Symbol) and b.positive)
        )
        groups[symbols] += summands(term * symbols**-1)
    alone = real and len(groups) == 1
    return _signed_total([_signed_total(t, alone) * symbols for symbols, t in groups.items()], real)


def _cosine(angle: Rational) -> Radical | None:
    """Write cos(π·angle) by halving, where the odd part of the denominator is 1 or 3."""
    angle = abs(angle - 2 * (angle / 2).round())
    if angle.denominator() <= 3:
        return Radical(1 - 2 * angle if angle.denominator() < 3 else HALF * (1 - 2 * angle).sign())
    if angle.denominator() % 2 or (double := _cosine(2 * angle)) is None:
        return None
    root = total([Radical(2), double * 2], 1).root(2) * HALF * (1 - 2 * angle).sign()
    return min(root, with_units_merged(root), key=length)


def _split(x: Radical) -> tuple[Radical, Radical] | None:
    """Return the real and imaginary parts, if real radicals give them at once."""
    size = Radical(x.coefficient, (item for item in x.shape if is_positive(item[0])))
    angle = x.factors.get(-1, QQ.zero())
    u, v = _cosine(angle), _cosine(HALF - angle)
    if u is None or v is None:
        return None
    for base, exponent in x.shape - size.shape - {(-1, angle)}:
        pairs = list(map(_split, base.terms)) if isinstance(base, Terms) else [None]
        if exponent != 1 or None in pairs:
            return None
        s, t = (_sum(parts) for parts in zip(*filter(None, pairs)))
        u, v = _sum([u * s, v * t * -1]), _sum([u * t, v * s])
    return size * u, size * v


def _real_part(x: Radical) -> Radical:
    if parts := _split(x):
        return parts[0]
    size = Radical(1, (item for item in x.shape if is_positive(item[0])))
    rest = x * size**-1
    return size * _signed_total([rest, rest.conjugate()], True) * HALF


def _modulus(x: Radical) -> Radical:
    result = Radical(abs(x.coefficient))
    for base, e in x.shape:
        if is_positive(base):
            result *= power_of(base, e)
        elif base != -1:
            z = power_of(base)
            parts = _split(z)
            square = total([part**2 for part in parts], 1) if parts else z * z.conjugate()
            result *= square.root(2 * e.denominator()) ** e.numerator()
    return result


def _combined(x: Node, inputs: list[Radical]) -> Radical:
    match x.kind:
        case "rational":
            return Radical(x.data)
        case "unity":
            return turn(x.data)
        case "pi" | "gamma":
            return power_of(PI_SYMBOL if x.kind == "pi" else GammaSymbol(x.data))
        case "sum":
            return _sum(inputs, x.real)
        case "product":
            whole = prod(inputs[1:], inputs[0])
            several = sum(any(not isinstance(b, int) for b in y.factors) for y in inputs) > 1
            return min(whole, with_units_merged(whole), key=length) if several else whole
        case "power":
            return inputs[0].root(x.data.denominator()) ** x.data.numerator()
        case "real":
            return _real_part(inputs[0])
        case "abs":
            return _modulus(inputs[0])
    return inputs[0].conjugate()


def _room() -> int:
    """Return the length that a part of a formula, or a formula by calls, may have."""
    return max(limit("radicals"), _LEAST_ROOM)


def _has_room_for_power(x: Radical, exponent: Rational) -> bool:
    """Estimate the digits of the rational factor of a power, before they are computed."""
    bits = x.coefficient.height().nbits() - 1
    bits += sum(e * (base.bit_length() - 1) for base, e in x.shape if isinstance(base, int))
    return bool(bits * abs(exponent) <= 8 * _room())


def _written(x: Node, key: object, of_leaf: Callable[[Node], Radical]) -> Radical:
    """Write each node after its inputs, and raise ``TooLong`` at the first one that is."""
    for top in x.steps(lambda top: key in top.memo):
        inputs = [y.memo[key] for y in top.inputs]
        if top.kind == "power" and not _has_room_for_power(inputs[0], top.data):
            raise TooLong
        formula = of_leaf(top) if top.kind in ("algebraic", "modular") else _combined(top, inputs)
        if least_length(formula) > _room():
            raise TooLong
        top.memo[key] = formula
    return x.memo[key]


def _leaf_in_radicals(x: Node) -> Radical:
    """Write a leaf once. A refusal is remembered with the limit that caused it."""
    if x.memo.get("refused", 0) >= limit("radicals"):
        raise TooLong
    try:
        formula = x.data.formula() if x.kind == "modular" else radical_expression(x.data)
        if is_longer(formula, limit("radicals")):
            raise TooLong
    except TooLong:
        x.memo["refused"] = limit("radicals")
        raise
    return formula


def in_radicals(x: Node) -> Radical:
    """Return the formula, or raise ``TooLong``."""
    formula = _written(x, "radicals", _leaf_in_radicals)
    if x.inputs and is_longer(formula, limit("radicals")):
        raise TooLong
    return formula


def _call(point: Description) -> Cell:
    name, (a, _, c), (text, tex) = point.function.name, point.form, tau_cell(point.form)
    at = rf"\left({tex}\right)"
    if name in ("j", "lambda"):
        return Cell(f'{name}_invariant("{text}")', ("j" if name == "j" else r"\lambda") + at)
    if name in ("f", "f1", "f2"):
        return Cell(f'weber_invariant("{text}", "{name}")', rf"\mathfrak{{f}}_{{{name[1:]}}}{at}")
    if name == "modulus":
        return Cell(f"singular_modulus({QQ((c, a))})", f"k_{{{QQ((c, a))}}}")
    if name == "psi":
        correction = f"{6 * a}/(pi*sqrt({-discriminant(point.form)}))"
        quotient = f'(singular_eisenstein("{text}", 2) - {correction})/singular_eta("{text}")^4'
        return Cell(f"({quotient})", rf"\frac{{E_2^*{at}}}{{\eta{at}^4}}")
    call = point.function.call.format(f'"{text}"')
    return Cell(call, cell(call).latex)


def _root_call(number: Algebraic, f: Polynomial) -> Cell:
    """Name a root of f by a box in which f′ has no zero."""

    def around(centre: ComplexBall) -> ComplexBall:
        return centre.squash().add_error(centre.above_abs() >> centre.parent().precision() // 4)

    centre = first_ball(
        partial(ball, number), lambda z: z in around(z) and isolates(f, around(z)), 128
    )
    box, bits = around(centre), centre.parent().precision()
    ends = [(part.lower(), part.upper()) for part in (box.real(), box.imag())]
    sides = (
        f"RealIntervalField({bits})({a.exact_rational()}, {b.exact_rational()})" for a, b in ends
    )
    place = f"ComplexIntervalField({bits})({', '.join(sides)})"
    call = f"QQbar.polynomial_root(QQ['x']({f.list()}), {place})"
    return Cell(call, cell(call).latex)


def _by_names(number: Algebraic) -> Radical:
    """Return a formula whose text reads back in a session that has the package's names."""
    parts, x = formula_of(number)

    def of_sum(y: Sum) -> Radical:
        terms = (prod((of_part(i) ** e for i, e in product), Radical(c)) for product, c in y)
        return total(terms, 0)

    @cache
    def of_part(index: int) -> Radical:
        kind, data, argument, root = parts[index]
        if kind == "root":
            return chosen_root(data, root, parts.number_of(argument), of_sum(argument))
        if kind in ("value", "other"):
            value = parts.number_of(single(index))
            text = _call(data) if kind == "value" else _root_call(value, data)
            return power_of(number_symbol(text, value))
        if kind == "sum":
            return of_sum(argument)
        return square_root_of(QQ(data)) if kind == "surd" else turn(QQ((2, data)))

    return of_sum(x)


def by_calls(x: Node, held: Callable[[Node], Expression]) -> Radical:
    """Return a formula in which calls stand for the leaves that they name, or raise ``TooLong``."""

    @cache
    def of_leaf(leaf: Node) -> Radical:
        if leaf.kind == "algebraic":
            return _by_names(leaf.data)
        positive = leaf.real and bool(leaf.ball(64).real() > 0)
        value = Symbol(
            leaf.data.call(),
            lambda field: leaf.ball(field.precision()),
            lambda: held(leaf),
            positive,
        )
        return power_of(value)

    formula = _written(x, "calls", of_leaf)
    if is_longer(formula, _room()):
        raise TooLong
    return formula


def _normal_form(x: Node, forms: NormalForms, as_printed: bool) -> Monomial:
    """Return the normal form of the formula of x, or else follow its tree down to the leaves."""
    known: dict[Node, Monomial] = {}

    def operands(top: Node) -> tuple[Node, ...]:
        return top.inputs if top.kind in ("sum", "product", "power") and not as_printed else ()

    for top in after_operands(x, operands, lambda _: False):
        inputs = [known[y] for y in operands(top)]
        if not inputs:
            known[top] = forms.of(_written(top, "radicals", _leaf_in_radicals))
        elif top.kind == "power":
            known[top] = forms.power(inputs[0], top.data)
        else:
            known[top] = forms.total(inputs) if top.kind == "sum" else times(*inputs)
    return known[x]


def _sides_cancel(sides: Sequence[Node], printed_side: Node | None) -> bool:
    """Tell whether the normal forms add up to 0, with at most one side taken as it is printed."""
    for bits in _NORMAL_FORM_BITS:
        with suppress(PrecisionError):
            forms = NormalForms(bits)
            in_order = sorted(sides, key=lambda side: side is not printed_side)
            return not collected([_normal_form(y, forms, y is printed_side) for y in in_order])
    return False


def cancels(x: Node) -> bool:
    """
    Return ``True`` if the formulas prove that x is zero. ``False`` says nothing.

    This is the quick proof that a number equals its own text. The formula of a leaf is a proven
    identity, but takes time to find. So it is used only if x holds a formula to compare it with.
    """
    plain: dict[Node, bool] = {}  # whether a node is made of radicals, π and Γ alone
    for top in x.steps():
        if top.kind == "power" and abs(top.data) >= 8 * QUICK_SIZE:
            return False
        plain[top] = top.kind not in ("algebraic", "modular") and all(map(plain.get, top.inputs))
    if not plain[x] and not any(plain[top] and top.size > _SHORT_TEXT for top in plain):
        return False
    sides = x.inputs if x.kind == "sum" else (x,)
    candidates = sorted(sides, key=plain.__getitem__) if len(sides) == 2 else []
    for printed_side in (*candidates[:1], None, *candidates[1:]):
        with suppress(TooLong):
            if _sides_cancel(sides, printed_side):
                return True
    with suppress(TooLong):
        return plain[x] and not _written(x, "radicals", _leaf_in_radicals).coefficient
    return False
