"""
Trees inside Sage's symbolic ring.

Whatever Sage builds from a closed form, such as log(K) or a matrix, keeps only its expression. So
that expression is a formula only if Sage can do it no harm. Otherwise it is the function
``closed_form`` of the tree itself, which gives Sage correct digits and prints as the formula. We
say that such a tree is *held*.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, total_ordering
from weakref import WeakValueDictionary

from ..._algebra.balls import first_ball, sign_by_balls
from ..._runtime.arguments import check_limit
from ..._runtime.interrupts import set_safe_printer, uninterrupted
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import (
    QQ,
    SR,
    BuiltinFunction,
    ComplexBallField,
    Element,
    Expression,
    Integer,
    Parent,
    RealBall,
    RealBallField,
    RealField,
    SageObject,
    abc,
    pari,
)
from ..._runtime.typesetting import Cell
from ..._storage import Stored, stored_as
from ..arithmetic._digits import complex_cell, part_text
from ..radicals._printing import formula_cell, length, symbolic
from ..radicals._terms import HALF, Radical, Terms, is_positive, power_of, square_root_of
from ..radicals._tower import TooLong
from . import _decisions, _tree
from ._chowla_selberg import PI_SYMBOL
from ._conversions import Convertible, approximate_in
from ._decisions import FIRST_BITS
from ._tree import PI, QUICK_SIZE, GammaNode, ModularNode, Node, RationalNode
from ._writing import formula_by_calls, formula_in_radicals

_HARMLESS_LOSS = 5  # bits of a ball; the error of a float is a few times smaller
_CORRECT_BITS = 49  # of the 53 in a float, that a short formula must give
_SHORT_LENGTH = 200  # characters
_PARI_DIGITS = 40  # gp works with 38 unless it is told otherwise
_STAND_IN_DIGITS = 15  # shown in place of a formula that is too long
_HASH_BITS = 48

# Sage calls on these systems unasked, to simplify or to integrate, and reads their answers back.
_SYSTEMS_THAT_GET_A_NAME = ("_maxima", "_giac")

_trees_by_name: WeakValueDictionary[int, Node] = WeakValueDictionary()


# The text of a tree.


def _simple_formula(x: Node) -> Radical | None:
    """Return the formula of x if it is r, r·π, r/π or ±√r for a rational r, and else None."""
    for exponent in (0, 1, -1):
        coefficient = _decisions.proven_rational(_tree.product(x, _tree.power(PI, -exponent)))
        if coefficient is not None:
            return power_of(PI_SYMBOL, exponent) * coefficient
    square = _decisions.proven_rational(_tree.power(x, 2))
    if square is None:
        return None
    root = square_root_of(square)
    sign = sign_by_balls(lambda bits: x.ball(bits) / root.ball(ComplexBallField(bits)))
    return root * sign


@long_call
def printed_formula(x: Node) -> Radical:
    """Return the formula that x prints as, or raise ``TooLong``."""
    if x.inputs:
        simple = _simple_formula(x)
        if simple is not None:
            return simple
    try:
        return formula_in_radicals(x)
    except (TooLong, ValueError):  # a ValueError tells of another limit
        return formula_by_calls(x, hold)


def text_of(x: Node) -> Cell:
    """Return the text and LaTeX of x's formula, or of its digits if every formula is too long."""
    try:
        return formula_cell(printed_formula(x))
    except TooLong:
        balls = _decisions.real_and_imaginary_balls(x, _STAND_IN_DIGITS)
        digits = complex_cell(*(part_text(ball, _STAND_IN_DIGITS) for ball in balls))
        return Cell(f"<closed form near {digits.text}>", rf"\langle {digits.latex} \rangle")


# Held trees.


@total_ordering
class _Argument(Convertible):
    """
    A tree as the argument of ``closed_form``.

    The symbolic ring takes it for a number, so it has a hash, conversions and a place in an order.
    """

    def __init__(self, tree: Node) -> None:
        self._tree = tree

    def __reduce__(self) -> Stored:
        return stored_as("held tree", self._tree)

    def __hash__(self) -> int:
        return self._tree.serial

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Argument) and self._tree is other._tree

    def __lt__(self, other: object) -> bool:
        return isinstance(other, _Argument) and self._tree.serial < other._tree.serial

    def __repr__(self) -> str:
        text_in_brackets = str(held_function()._print_(self))
        return text_in_brackets[1:-1]

    def _maxima_init_(self) -> str:
        return _register_name(self._tree)

    _maxima_lib_init_ = _maxima_init_

    def parent(self) -> type:
        """Return the class, which is what Sage takes for the parent of a Python number."""
        return type(self)

    def base_ring(self) -> Parent:
        """Return ``QQ``. Sage asks of this ring only whether it is exact."""
        return QQ


class _HoldingFunction(BuiltinFunction):
    """The identity function ``closed_form``, which keeps Sage from computing with its argument."""

    def __init__(self) -> None:
        set_safe_printer(self, "_print_", _text_in_brackets, "(...)")
        set_safe_printer(self, "_print_latex_", _latex_in_brackets, r"(\ldots)")
        BuiltinFunction.__init__(self, "closed_form", evalf_params_first=False)

    def __reduce__(self) -> Stored:
        return stored_as("held function")

    def __call__(self, x: Element, **_options: object) -> Element:
        """Return the expression that holds x, a tree or its integer name. Leave any other x."""
        if isinstance(x, Expression) and x.is_numeric():
            x = x.pyobject()
        if isinstance(x, Integer):
            if int(x) not in _trees_by_name:
                raise ValueError(f"closed_form({x}) names no number of this session")
            x = _Argument(_trees_by_name[int(x)])
        if not isinstance(x, _Argument):
            return x
        with uninterrupted():
            return BuiltinFunction.__call__(self, SR._force_pyobject(x, force=True), hold=True)

    @uninterrupted()
    def _evalf_(
        self, x: Expression, parent: Parent = None, algorithm: str | None = None
    ) -> Element:
        return approximate_in(_tree_of_argument(x), parent or RealField())

    def _derivative_(self, *_arguments: object, **_options: object) -> Expression:
        return SR.zero()

    def _conjugate_(self, x: Expression) -> Expression:
        return hold(_tree.conjugate(_tree_of_argument(x)))

    def _real_part_(self, x: Expression) -> Expression:
        return hold(_tree.real_part(_tree_of_argument(x)))

    def _imag_part_(self, x: Expression) -> Expression:
        return hold(_tree.imaginary_part(_tree_of_argument(x)))

    def _sympy_(self, x: Expression) -> SageObject:
        from ._sympy import SympyConstant  # SymPy takes a second to load

        tree = _tree_of_argument(x)
        return SympyConstant.from_held_tree(hold(tree), tree)

    def _pari_init_evaled_(self, x: Expression) -> str:
        """Return the digits of x as text for PARI, which would evaluate a formula in floats."""
        digits = check_limit("digits", max(pari.get_real_precision(), _PARI_DIGITS))
        balls = _decisions.real_and_imaginary_balls(_tree_of_argument(x), digits)
        midpoints = (ball.mid() for ball in balls)
        real, imaginary = (z.str(digits=digits, no_sci=False) if z else "0" for z in midpoints)
        return f"({real} + {imaginary}*I)"

    def __getattr__(self, name: str) -> Callable[[Expression], str]:
        """Return the method ``_SYSTEM_init_evaled_``, which writes a held tree for that system."""
        if not name.endswith("_init_evaled_"):
            raise AttributeError(name)

        def write_name(x: Expression) -> str:
            """Return text that names the tree in x, and that Sage can read back."""
            imaginary_unit = "%i" if name.startswith("_maxima") else "i"
            return _text_in_real_unknowns(_tree_of_argument(x), imaginary_unit)

        def write_formula(x: Expression) -> str:
            """Return the formula of the tree in x, in the system's own language."""
            expression = symbolic(formula_in_radicals(_tree_of_argument(x)))
            translate = getattr(expression, name.removesuffix("evaled_"))
            return f"({translate()})"

        return write_name if name.startswith(_SYSTEMS_THAT_GET_A_NAME) else write_formula


@cache
def held_function() -> _HoldingFunction:
    """Return the symbolic function ``closed_form``, which is made when it is first needed."""
    return _HoldingFunction()


def _tree_of_argument(x: Expression | _Argument) -> Node:
    """Return the tree in x, an argument of ``closed_form`` that Sage may have wrapped."""
    argument: _Argument = x.pyobject() if isinstance(x, Expression) else x
    return argument._tree


def _text_in_brackets(x: Expression | _Argument) -> str:
    """Return the text that ``closed_form(x)`` prints as."""
    return f"({text_of(_tree_of_argument(x)).text})"


def _latex_in_brackets(x: Expression) -> str:
    """Return the LaTeX that ``closed_form(x)`` prints as."""
    return rf"\left({text_of(_tree_of_argument(x)).latex}\right)"


def _register_name(x: Node) -> str:
    """Return an integer n, as text, for which ``closed_form(n)`` reads back as the tree x."""
    _trees_by_name[x.serial] = x
    return str(x.serial)


def _text_in_real_unknowns(x: Node, imaginary_unit: str) -> str:
    """
    Return x as the text ``closed_form(n)`` if it is real, and else as a + ib with two such texts.

    Maxima and Giac take the value of an unknown function to be real. ``imaginary_unit`` is the
    system's name for i.
    """
    if x.is_real:
        return f"closed_form({_register_name(x)})"
    # A name is valid only as long as its tree lives, so x keeps its real and imaginary parts.
    if x.facts.real_and_imaginary is None:
        x.facts.real_and_imaginary = _tree.real_part(x), _tree.imaginary_part(x)
    real, imaginary = x.facts.real_and_imaginary
    real_text = _text_in_real_unknowns(real, imaginary_unit)
    imaginary_text = _text_in_real_unknowns(imaginary, imaginary_unit)
    return f"({real_text} + {imaginary_unit}*{imaginary_text})"


def hold(x: Node) -> Expression:
    """Return the expression ``closed_form(x)``, or a rational as it is."""
    if isinstance(x, RationalNode):
        return SR(x.value)
    return held_function()(_Argument(x))


def held_tree(expression: Expression) -> Node | None:
    """Return x for the expression ``closed_form(x)``, and None for any other."""
    if not isinstance(Expression.operator(expression), _HoldingFunction):
        return None
    return _tree_of_argument(Expression.operands(expression)[0])


# The choice between a formula and a held tree.


def expression_of(x: Node) -> Expression:
    """Return the expression that stands for x in all that Sage builds from it."""
    if not isinstance(x, RationalNode):
        expression = _short_expression(x)
        if expression is not None and _has_only_safe_roots(formula_in_radicals(x)):
            return expression
    return hold(x)


def _short_expression(x: Node) -> Expression | None:
    """Return x's formula as an expression if it is short and floats evaluate it well, or None."""
    if x.size > QUICK_SIZE:
        return None
    try:
        formula = formula_in_radicals(x)
    except TooLong:
        return None
    if length(formula) > _SHORT_LENGTH or formula.lost_bits > _HARMLESS_LOSS:
        return None
    expression = symbolic(formula)
    return expression if _is_evaluated_well(expression, x) else None


def _has_only_safe_roots(formula: Radical) -> bool:
    """
    Tell whether each root in a formula is that of a positive number, or is i.

    Sage and Maxima move other roots to another branch. Maxima takes (−1)^(1/3) for −1.
    """
    for base, exponent in formula.shape:
        is_root = exponent.denominator() > 1
        if is_root and not is_positive(base) and (base, exponent) != (-1, HALF):
            return False
        if isinstance(base, Radical) and not _has_only_safe_roots(base):
            return False
        if isinstance(base, Terms) and not all(map(_has_only_safe_roots, base.terms)):
            return False
    return True


def _is_evaluated_well(expression: Expression, x: Node) -> bool:
    """Tell whether ``expression.n()`` gives the digits of x, and a real number for a real x."""
    with uninterrupted():
        value = expression.n()
    if x.is_real and not isinstance(value.parent(), abc.RealField):
        return False
    exact = x.ball(FIRST_BITS)
    error = (exact - ComplexBallField(FIRST_BITS)(value)).abs()
    return bool(error <= exact.abs() >> _CORRECT_BITS)


# Hashes.


def hash_of(x: Node) -> int:
    """
    Return the hash of the closed form with the tree x.

    If the formula is simple, or is short and in radicals alone, this is Sage's hash of the formula.
    So such a closed form is found in a set of Sage's expressions. Any other is hashed by its value.
    """
    simple = _simple_formula(x)
    if simple is not None:
        return hash(symbolic(simple))
    if not any(isinstance(node, (ModularNode, GammaNode)) for node in x.bottom_up()):
        expression = _short_expression(x)
        if expression is not None:
            return hash(expression)
    return _hash_of_value(x)


def _hash_of_value(x: Node) -> int:
    """Return a hash that depends only on the number x: the integer part of a function of it."""

    def scrambled_value(bits: int) -> RealBall:
        """Enclose 2⁴⁸·arctan(Re x + e·Im x + γ), which is bounded and is hardly an integer."""
        z = x.ball(bits)
        reals = RealBallField(bits)
        mixture = z.real() + z.imag() * reals(1).exp() + reals.euler_constant()
        return mixture.arctan() << _HASH_BITS

    def has_one_floor(ball: RealBall) -> bool:
        """Tell whether all numbers in ``ball`` have the same integer part."""
        return bool(ball.rad() < 1 and ball.lower().floor() == ball.upper().floor())

    ball = first_ball(scrambled_value, has_one_floor, FIRST_BITS)
    return hash(ball.lower().floor())
