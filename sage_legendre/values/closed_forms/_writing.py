"""
The formula of a tree, in either of two notations.

The first writes algebraic numbers and values of modular forms in radicals, π and Γ. If that is too
long, the second writes them as the calls that return them, such as ``singular_eta("i")``.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial

from ..._algebra.balls import first_ball, isolates
from ..._algebra.qqbar import ball
from ..._runtime.arguments import limit
from ..._runtime.sage_names import (
    QQ,
    Algebraic,
    ComplexBall,
    Expression,
    Polynomial,
    Rational,
    RealBall,
    prod,
)
from ..._runtime.typesetting import Cell, cell
from ...points._forms import discriminant, tau_cell
from ..arithmetic._descriptor import CMDescriptor
from ..arithmetic._formula import (
    CMGenerator,
    NthRoot,
    OtherAlgebraic,
    RootOfUnityGenerator,
    SquareRootGenerator,
    Sum,
    subexpression_sum,
)
from ..arithmetic._from_qqbar import formula_of
from ..radicals._printing import is_longer, least_length
from ..radicals._terms import Radical, Symbol, exp_pi_i, power_of, square_root_of, total
from ..radicals._tower import TooLong
from ..radicals._writer import chosen_root, number_symbol, radical_expression
from . import _tree
from ._chowla_selberg import PI_SYMBOL, GammaSymbol
from ._formula_operations import (
    formula_absolute_value,
    formula_product,
    formula_real_part,
    formula_sum,
)
from ._tree import AlgebraicNode, ModularNode, Node, Notation

_LEAST_ROOM = 10**4  # characters, so that a low limit on radicals leaves room for the calls
_BITS_PER_CHARACTER = 8  # more than a digit holds, so that no power that fits is refused

_ValueLeaf = AlgebraicNode | ModularNode  # the leaves that the two notations write differently


# What the two notations share.


def _room() -> int:
    """Return the length that a subtree's formula, or a formula by calls, may have."""
    return max(limit("radicals"), _LEAST_ROOM)


def _power_formula(x: Radical, exponent: Rational) -> Radical:
    """Return a principal power of x, or raise ``TooLong`` before a huge coefficient is computed."""
    bits = x.coefficient.height().nbits() - 1
    bits += sum(e * (base.bit_length() - 1) for base, e in x.shape if isinstance(base, int))
    if bits * abs(exponent) > _BITS_PER_CHARACTER * _room():
        raise TooLong
    return x.root(exponent.denominator()) ** exponent.numerator()


def _node_formula(
    x: Node, inputs: list[Radical], write_leaf: Callable[[_ValueLeaf], Radical]
) -> Radical:
    """Return the formula of x, from those of its ``inputs`` or by calling ``write_leaf``."""
    match x:
        case _tree.RationalNode(value):
            return Radical(value)
        case _tree.RootOfUnityNode(angle):
            return exp_pi_i(angle)
        case _tree.PiNode():
            return power_of(PI_SYMBOL)
        case _tree.GammaNode(argument):
            return power_of(GammaSymbol(argument))
        case AlgebraicNode() | ModularNode():
            return write_leaf(x)
        case _tree.AdditionNode():
            return formula_sum(inputs, x.is_real)
        case _tree.MultiplicationNode():
            return formula_product(inputs)
        case _tree.PowerNode(exponent):
            return _power_formula(inputs[0], exponent)
        case _tree.RealPartNode():
            return formula_real_part(inputs[0])
        case _tree.AbsoluteValueNode():
            return formula_absolute_value(inputs[0])
        case _:  # a ConjugateNode
            return inputs[0].conjugate()


def _tree_formula(
    x: Node, notation: Notation, write_leaf: Callable[[_ValueLeaf], Radical]
) -> Radical:
    """
    Return the formula of x in a ``notation``, whose leaves ``write_leaf`` writes.

    Each node keeps its formula. ``TooLong`` is raised at the first node whose formula has no room.
    """
    for node in x.bottom_up(lambda node: notation in node.facts.formulas):
        inputs = [operand.facts.formulas[notation] for operand in node.inputs]
        formula = _node_formula(node, inputs, write_leaf)
        if least_length(formula) > _room():
            raise TooLong
        node.facts.formulas[notation] = formula
    return x.facts.formulas[notation]


# Formulas in radicals.


def _leaf_in_radicals(leaf: _ValueLeaf) -> Radical:
    """Return a ``leaf`` in radicals, or raise ``TooLong`` and remember the limit that it passed."""
    if leaf.facts.exceeded_limit >= limit("radicals"):
        raise TooLong
    try:
        if isinstance(leaf, ModularNode):
            formula = leaf.value.formula()
        else:
            formula = radical_expression(leaf.number)
        if is_longer(formula, limit("radicals")):
            raise TooLong
    except TooLong:
        leaf.facts.exceeded_limit = limit("radicals")
        raise
    return formula


def working_formula(x: Node) -> Radical:
    """
    Return the formula of x in radicals, π and Γ, for use in a proof, or raise ``TooLong``.

    Its leaves are within the limit ``radicals``, but the whole may be too long to be printed.
    """
    return _tree_formula(x, Notation.RADICALS, _leaf_in_radicals)


def formula_in_radicals(x: Node) -> Radical:
    """Return the formula of x in radicals, π and Γ, or raise ``TooLong`` past that limit."""
    formula = working_formula(x)
    if x.inputs and is_longer(formula, limit("radicals")):
        raise TooLong
    return formula


# Formulas by calls.


def _cm_value_call(descriptor: CMDescriptor) -> Cell:
    """Return the call that gives a CM value, as text, and its usual notation, as LaTeX."""
    name = descriptor.function.name
    a, _, c = descriptor.form
    tau, tau_latex = tau_cell(descriptor.form)
    at_tau = rf"\left({tau_latex}\right)"
    if name == "j":
        return Cell(f'j_invariant("{tau}")', f"j{at_tau}")
    if name == "lambda":
        return Cell(f'lambda_invariant("{tau}")', rf"\lambda{at_tau}")
    if name in ("f", "f1", "f2"):
        index = name.removeprefix("f")
        return Cell(f'weber_invariant("{tau}", "{name}")', rf"\mathfrak{{f}}_{{{index}}}{at_tau}")
    if name == "modulus":
        r = QQ((c, a))
        return Cell(f"singular_modulus({r})", f"k_{{{r}}}")
    if name == "psi":  # E₂*/η⁴, which has no function of its own
        correction = f"{6 * a}/(pi*sqrt({-discriminant(descriptor.form)}))"
        quotient = f'(singular_eisenstein("{tau}", 2) - {correction})/singular_eta("{tau}")^4'
        return Cell(f"({quotient})", rf"\frac{{E_2^*{at_tau}}}{{\eta{at_tau}^4}}")
    call = descriptor.function.call.format(f'"{tau}"')
    return Cell(call, cell(call).latex)


def _root_call(number: Algebraic, f: Polynomial) -> Cell:
    """Return a call of ``QQbar.polynomial_root`` that gives ``number``, which is a root of f."""

    def box_around(z: ComplexBall) -> ComplexBall:
        """Return a box around the midpoint of z that is accurate to a quarter of its precision."""
        radius = z.above_abs() >> (z.parent().precision() // 4)
        return z.squash().add_error(radius)

    def gives_isolating_box(z: ComplexBall) -> bool:
        """Tell whether the box around z holds all of z, and at most one root of f."""
        return z in box_around(z) and isolates(f, box_around(z))

    centre = first_ball(partial(ball, number), gives_isolating_box, 128)
    box = box_around(centre)
    bits = centre.parent().precision()

    def interval_text(side: RealBall) -> str:
        """Return the call that gives the interval of one ``side`` of the box."""
        lower, upper = side.lower().exact_rational(), side.upper().exact_rational()
        return f"RealIntervalField({bits})({lower}, {upper})"

    sides = f"{interval_text(box.real())}, {interval_text(box.imag())}"
    call = f"QQbar.polynomial_root(QQ['x']({f.list()}), ComplexIntervalField({bits})({sides}))"
    return Cell(call, cell(call).latex)


def _algebraic_by_calls(number: Algebraic) -> Radical:
    """Return a formula for ``number`` whose text reads back wherever the package is imported."""
    formula = formula_of(number)
    subexpressions = formula.subexpressions

    def write_sum(x: Sum) -> Radical:
        """Return the formula of a sum in the number's subexpressions."""
        terms = []
        for product, coefficient in x:
            powers = (write_subexpression(index) ** exponent for index, exponent in product)
            terms.append(prod(powers, Radical(coefficient)))
        return total(terms, 0)

    @cache
    def write_subexpression(index: int) -> Radical:
        """Return the formula of the subexpression at ``index``."""
        match subexpressions[index]:
            case SquareRootGenerator(radicand=radicand):
                return square_root_of(QQ(radicand))
            case RootOfUnityGenerator(order=order):
                return exp_pi_i(QQ((2, order)))
            case CMGenerator(descriptor=descriptor):
                value = subexpressions.number_of(subexpression_sum(index))
                return power_of(number_symbol(_cm_value_call(descriptor), value))
            case OtherAlgebraic(polynomial=polynomial):
                value = subexpressions.number_of(subexpression_sum(index))
                return power_of(number_symbol(_root_call(value, polynomial), value))
            case NthRoot(n=n, number=root, operand=operand):
                return chosen_root(n, root, subexpressions.number_of(operand), write_sum(operand))
            case sum_factor:
                return write_sum(sum_factor.operand)

    return write_sum(formula.terms)


def formula_by_calls(x: Node, hold: Callable[[Node], Expression]) -> Radical:
    """
    Return a formula for x in which calls stand for the leaves, or raise ``TooLong``.

    ``hold`` gives the symbolic expression that stands for the value of a modular form.
    """

    def write_leaf(leaf: _ValueLeaf) -> Radical:
        """Return the formula by calls of one ``leaf``."""
        if isinstance(leaf, AlgebraicNode):
            return _algebraic_by_calls(leaf.number)
        is_positive = leaf.is_real and bool(leaf.ball(64).real() > 0)
        symbol = Symbol(
            leaf.value.call(),
            lambda field: leaf.ball(field.precision()),
            lambda: hold(leaf),
            is_positive,
        )
        return power_of(symbol)

    formula = _tree_formula(x, Notation.CALLS, write_leaf)
    if is_longer(formula, _room()):
        raise TooLong
    return formula
