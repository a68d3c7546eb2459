"""
Trees inside Sage's symbolic ring.

Whatever Sage builds from a closed form, such as log(K) or a matrix, keeps only its expression. So
that expression is a formula only if Sage can do it no harm. Otherwise it is the function
``closed_form`` of the tree itself, which gives Sage correct digits and prints as the formula. We
say that such a tree is *held*.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import cache, total_ordering
from weakref import WeakValueDictionary

from ..._algebra.balls import sign_by_balls
from ..._runtime.arguments import brief, within
from ..._runtime.interrupts import set_safe_printer, uninterrupted
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import (
    AA,
    QQ,
    SR,
    Algebraic,
    BuiltinFunction,
    ComplexBallField,
    Element,
    Expression,
    Integer,
    Parent,
    RealField,
    RealIntervalField,
    SageObject,
    abc,
    pari,
)
from ..._runtime.typesetting import Cell
from ..._storage import Stored, stored
from ..arithmetic._digits import complex_cell, part_text
from ..arithmetic._questions import warning_if_undecided
from ..radicals._printing import length, printed, symbolic
from ..radicals._terms import HALF, Radical, Terms, is_positive, power_of, square_root_of
from ..radicals._tower import TooLong
from . import _decisions, _tree
from ._chowla_selberg import PI_SYMBOL
from ._tree import PI, QUICK_SIZE, Node
from ._writing import by_calls, in_radicals

_HARMLESS_LOSS = 5  # bits of a ball; the error of a float is a few times smaller
_PLAIN_LENGTH = 200  # characters
_PARI_DIGITS = 40  # gp works with 38 unless it is told otherwise
_STAND_IN_DIGITS = 15

# Sage calls on these systems unasked, to simplify or to integrate, and reads their answers back.
_SYSTEMS_THAT_GET_A_NAME = ("_maxima", "_giac")

_COMPLEX_FIELDS = (
    abc.ComplexField,
    abc.ComplexDoubleField,
    abc.ComplexIntervalField,
    abc.ComplexBallField,
)

_trees_by_name: WeakValueDictionary[int, Node] = WeakValueDictionary()


def converted(x: Node, field: Parent) -> Element:
    """Return the number in a field of floats, intervals or balls, or as a float or complex."""
    python = field in (float, complex)
    precision = 53 if python else field.precision()
    real, imaginary = _decisions.parts_of(x, within("digits", precision * 31 // 100 + 2))
    is_complex = field is complex or isinstance(field, _COMPLEX_FIELDS)
    if not is_complex and not imaginary.is_zero():
        raise TypeError(f"unable to convert a number that is not real to {brief(field)}")
    if python:
        return field(*(float(part.mid()) for part in (real, imaginary)[: 1 + is_complex]))
    if hasattr(field.an_element(), "diameter"):
        intervals = RealIntervalField(precision + 16)
        parts = [intervals(real), intervals(imaginary)]
    else:
        parts = [real.mid(), imaginary.mid()]
    return field(*parts[: 1 + is_complex])


def simple_formula(x: Node) -> Radical | None:
    """Return the formula of a rational, its square root, or a rational times π or 1/π, or None."""
    for exponent in (0, 1, -1):
        quotient = _tree.product(x, _tree.raised(PI, -exponent))
        if (value := _decisions.proven_rational(quotient)) is not None:
            return power_of(PI_SYMBOL, exponent) * value
    square = _decisions.proven_rational(_tree.raised(x, 2))
    if square is None:
        return None
    root = square_root_of(square)
    return root * sign_by_balls(lambda bits: x.ball(bits) / root.ball(ComplexBallField(bits)))


@long_call
def formula(x: Node) -> Radical:
    """Return the formula that a tree prints as, or raise ``TooLong``."""
    if x.inputs and (simple := simple_formula(x)) is not None:
        return simple
    try:
        return in_radicals(x)
    except (TooLong, ValueError):  # a ValueError tells of another limit
        return by_calls(x, held)


def text_of(x: Node) -> Cell:
    """Return the text and LaTeX of the formula, or of the digits if every formula is too long."""
    try:
        return printed(formula(x))
    except TooLong:
        parts = _decisions.parts_of(x, _STAND_IN_DIGITS)
        digits = complex_cell(*(part_text(part, _STAND_IN_DIGITS) for part in parts))
        return Cell(f"<closed form near {digits.text}>", rf"\langle {digits.latex} \rangle")


class Convertible:
    """Sage's conversions of the number that a tree stands for."""

    __slots__ = ()
    _tree: Node

    def _eval_self(self, field: Parent) -> Element:
        return converted(self._tree, field)

    _arb_ = _acb_ = _mpfr_ = _complex_mpfr_field_ = _eval_self
    _real_mpfi_ = _complex_mpfi_ = _real_double_ = _complex_double_ = _eval_self

    def __float__(self) -> float:
        return float(self._eval_self(float))

    def __complex__(self) -> complex:
        return complex(self._eval_self(complex))

    def _algebraic_(self, field: Parent) -> Algebraic:
        return exact_in(self._tree, field)


@total_ordering
class _Argument(Convertible):
    """A tree as the symbolic ring holds a number: hashed, ordered among all others, converted."""

    def __init__(self, tree: Node) -> None:
        self._tree = tree

    def __reduce__(self) -> Stored:
        return stored("held tree", self._tree)

    def __hash__(self) -> int:
        return self._tree.serial

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Argument) and self._tree is other._tree

    def __lt__(self, other: object) -> bool:
        return isinstance(other, _Argument) and self._tree.serial < other._tree.serial

    def __repr__(self) -> str:
        return str(held_function()._print_(self))[1:-1]

    def _maxima_init_(self) -> str:
        return _name_of(self._tree)

    _maxima_lib_init_ = _maxima_init_

    def parent(self) -> type:
        return type(self)

    def base_ring(self) -> Parent:
        return QQ  # of which Sage asks only whether it is exact


class _Held(BuiltinFunction):
    """The identity function, which keeps the symbolic ring from computing with its argument."""

    def __init__(self) -> None:
        set_safe_printer(self, "_print_", _text_in_brackets, "(...)")
        set_safe_printer(self, "_print_latex_", _latex_in_brackets, r"(\ldots)")
        BuiltinFunction.__init__(self, "closed_form", evalf_params_first=False)

    def __reduce__(self) -> Stored:
        return stored("held function")

    def __call__(self, x: Element, **_options: object) -> Element:
        x = x.pyobject() if isinstance(x, Expression) and x.is_numeric() else x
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
        return converted(_tree_in(x), parent or RealField())

    def _derivative_(self, *_arguments: object, **_options: object) -> Expression:
        return SR.zero()

    def _conjugate_(self, x: Expression) -> Expression:
        return held(_tree.conjugate(_tree_in(x)))

    def _real_part_(self, x: Expression) -> Expression:
        return held(_tree.real_part(_tree_in(x)))

    def _imag_part_(self, x: Expression) -> Expression:
        return held(_tree.imaginary_part(_tree_in(x)))

    def _sympy_(self, x: Expression) -> SageObject:
        from ._sympy import SympyConstant  # SymPy takes a second to load

        tree = _tree_in(x)
        return SympyConstant.of(held(tree), tree)

    def _pari_init_evaled_(self, x: Expression) -> str:
        """PARI would evaluate the formula in floating point, so it gets the digits."""
        digits = within("digits", max(pari.get_real_precision(), _PARI_DIGITS))
        parts = (part.mid() for part in _decisions.parts_of(_tree_in(x), digits))
        return "({} + {}*I)".format(
            *(z.str(digits=digits, no_sci=False) if z else 0 for z in parts)
        )

    def __getattr__(self, name: str) -> Callable[[Expression], str]:
        """Return the method that writes a held tree in the language of another system."""
        if not name.endswith("_init_evaled_"):
            raise AttributeError(name)
        if name.startswith(_SYSTEMS_THAT_GET_A_NAME):
            unit = "%i" if name.startswith("_maxima") else "i"
            return lambda x: _as_real_unknowns(_tree_in(x), unit)
        in_system = operator.methodcaller(name.removesuffix("evaled_"))
        return lambda x: f"({in_system(symbolic(in_radicals(_tree_in(x))))})"


@cache
def held_function() -> _Held:
    return _Held()


def _tree_in(x: Expression | _Argument) -> Node:
    argument: _Argument = x.pyobject() if isinstance(x, Expression) else x
    return argument._tree


def _text_in_brackets(x: Expression | _Argument) -> str:
    return f"({text_of(_tree_in(x)).text})"


def _latex_in_brackets(x: Expression) -> str:
    return rf"\left({text_of(_tree_in(x)).latex}\right)"


def _name_of(x: Node) -> str:
    """Return the integer n, as text, for which ``closed_form(n)`` reads back as this tree."""
    _trees_by_name[x.serial] = x
    return str(x.serial)


def _as_real_unknowns(x: Node, imaginary_unit: str) -> str:
    """Write a tree for a system that takes the value of an unknown function to be real."""
    if x.real:
        return f"closed_form({_name_of(x)})"
    # A name is valid only as long as its tree lives, so x keeps its two parts.
    parts = x.memo.setdefault("parts", (_tree.real_part(x), _tree.imaginary_part(x)))
    real, imaginary = (_as_real_unknowns(part, imaginary_unit) for part in parts)
    return f"({real} + {imaginary_unit}*{imaginary})"


def held(x: Node) -> Expression:
    """Return the expression ``closed_form(x)``, or a rational as it is."""
    return SR(x.data) if x.kind == "rational" else held_function()(_Argument(x))


def held_tree(expression: Expression) -> Node | None:
    """Return x for the expression ``closed_form(x)``, and None for any other."""
    if not isinstance(Expression.operator(expression), _Held):
        return None
    return _tree_in(Expression.operands(expression)[0])


def short_formula(x: Node) -> Expression | None:
    """Return the formula of a tree if it is short and floating point evaluates it well, or None."""
    if x.size > QUICK_SIZE:
        return None
    try:
        written = in_radicals(x)
    except TooLong:
        return None
    if length(written) > _PLAIN_LENGTH or written.lost > _HARMLESS_LOSS:
        return None
    expression = symbolic(written)
    return expression if _is_evaluated_well(expression, x) else None


def expression_of(x: Node) -> Expression:
    """Return the expression that stands for a tree in all that Sage builds from it."""
    expression = None if x.kind == "rational" else short_formula(x)
    if expression is not None and _has_only_plain_roots(in_radicals(x)):
        return expression
    return held(x)


def _has_only_plain_roots(written: Radical) -> bool:
    """
    Tell whether each root in a formula is that of a positive number, or is i.

    Sage and Maxima move other roots to another branch. Maxima takes (−1)^(1/3) for −1.
    """
    for base, exponent in written.shape:
        is_root = exponent.denominator() > 1
        if is_root and not is_positive(base) and (base, exponent) != (-1, HALF):
            return False
        if isinstance(base, Radical) and not _has_only_plain_roots(base):
            return False
        if isinstance(base, Terms) and not all(map(_has_only_plain_roots, base.terms)):
            return False
    return True


def _is_evaluated_well(expression: Expression, x: Node) -> bool:
    """Tell whether Sage's floating point gives the digits of x, and a real number for a real x."""
    with uninterrupted():
        value = expression.n()
    if x.real and not isinstance(value.parent(), abc.RealField):
        return False
    exact = x.ball(128)
    error = (exact - ComplexBallField(128)(value)).abs()
    return bool(error <= exact.abs() >> 49)


def exact_in(x: Node, field: Parent) -> Algebraic:
    """Return a number of weight 0 in ``QQbar`` or ``AA``."""
    if field is AA and not x.ball(128).imag().contains_zero():
        raise ValueError("unable to convert a number that is not real to a real algebraic number")
    with warning_if_undecided():
        number = _decisions.algebraic_number(x)
        is_real = number is not None and field is AA and _decisions.if_real(x) is not None
    if number is None:
        raise TypeError(
            "unable to convert a closed form that is not of weight 0 to an algebraic number"
        )
    return number.real() if is_real else field(number)
