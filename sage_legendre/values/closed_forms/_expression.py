"""
The closed form as its user meets it: a symbolic expression that knows the number that it is.

A method of Sage's can reach the number in three ways, and each is safe with no override:

1. It works on the underlying expression, which holds the tree (see ``_symbolic``).
2. It walks through ``operator()`` and ``operands()``. The operands are closed forms again, so
   whatever it rebuilds from them is computed by our exact arithmetic.
3. It sends the number to Maxima, which gets a name for the tree.

The overrides at the end of this file are for the methods whose purpose is to read or to rewrite
the formula. Each turns what it returns into closed forms.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial, wraps
from operator import add, eq, ge, gt, le, lt, mul, ne, pow, sub, truediv
from typing import Any, TypeAlias

from ..._algebra.balls import first_ball, is_parted_from_zero
from ..._algebra.qqbar import rational_value
from ..._runtime.sage_names import (
    QQ,
    SR,
    ZZ,
    Algebraic,
    Element,
    Expression,
    Integer,
    Parent,
    Polynomial,
    QQbar,
    Rational,
    RealBall,
    RealBallField,
    SageObject,
)
from ..._storage import Stored, stored
from ...points._read_number import Number
from ..arithmetic._choices import with_known_polynomial
from ..arithmetic._digits import approximation
from ..radicals._printing import symbolic
from ..radicals._terms import HALF, Radical
from ..radicals._tower import TooLong
from . import _decisions, _tree
from ._expansion import Undecided
from ._reading import enclosure, tree_of
from ._relations import Comparison, holds
from ._symbolic import (
    Convertible,
    exact_in,
    expression_of,
    formula,
    held_tree,
    short_formula,
    simple_formula,
    text_of,
)
from ._tree import Node
from ._writing import in_radicals

_Method: TypeAlias = Callable[..., Expression]

_SIGNS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_MAXIMA_INTERFACE = "sage.interfaces.maxima_lib"  # the module that Sage's calculus uses
_AGREEING_BITS = 64  # a root on another branch differs long before


def _divided(x: Node, y: Node) -> Node:
    return _tree.product(x, _decisions.power(y, QQ(-1)))


def _raised(x: Node, y: Node) -> Node | None:
    return _decisions.power(x, y.data) if y.kind == "rational" else None


def _binary(exact: Callable[[Node, Node], Node | None], plain: _Method, order: int = 1) -> _Method:
    """Make an operator. An operand that is no exact constant leaves the work to Sage."""

    def operation(self: ClosedForm, other: Number) -> Expression:
        tree = _tree_of(other)
        with suppress(Undecided):
            if tree and (result := exact(*(self._operand(), tree)[::order])):
                return ClosedForm(result)
        return plain(*(_bare(self), _bare(other))[::order])

    return operation


def _comparison(operation: Comparison) -> _Method:
    """Make a comparison. With a constant it gives a ``Relation``, and else what Sage gives."""

    def compare(self: ClosedForm, other: Number) -> Expression:
        if not isinstance(other, Expression) and (tree := tree_of(other)):
            # The symbolic ring does not take the elements of every number field.
            return Relation(operation(_bare(self), expression_of(tree)), self, other)
        relation = operation(_bare(self), _bare(other))
        is_constant = isinstance(relation, Expression) and not relation.variables()
        return Relation(relation, self, other) if is_constant else relation

    return compare


class ClosedForm(Convertible, Expression):
    r"""
    An exact number in radicals, `\pi` and values of `\Gamma`, as a symbolic expression.

    Its digits are right at every precision, arithmetic with exact constants gives closed forms
    again, and an equation is true only if it is proven. None of that rests on the printed formula.

    EXAMPLES::

        sage: from sage_legendre import singular_eta, singular_integral
        sage: singular_integral(86).n()
        1.57079632679629
        sage: 2 * singular_eta("2i")
        2^(5/8)*gamma(1/4)/(2*pi^(3/4))
        sage: bool(singular_eta("i/3") == sqrt(3) * singular_eta("3i"))
        True
    """

    def __init__(self, tree: Node, shown: Expression | None = None) -> None:
        """``shown`` is the formula as one of Sage's methods has rewritten it."""
        Expression.__init__(self, SR, expression_of(tree))
        self._tree, self._shown = tree, shown

    def __reduce__(self) -> Stored:
        return stored("closed form", self._tree, self._shown)

    def __copy__(self) -> ClosedForm:
        return self

    def __deepcopy__(self, _memo: object) -> ClosedForm:
        return self

    def _operand(self) -> Node:
        """Return the tree, but an integer for a cube that is only written as one."""
        x = self._tree
        value = rational_value(x.data) if x.kind == "algebraic" else None
        return x if value is None else _tree.rational(value)

    @cached_property
    def _formula(self) -> Expression:
        """The formula as one of Sage's expressions, or the held tree if Sage cannot have it."""
        if self._shown is not None:
            return self._shown
        with suppress(TooLong):
            expression = symbolic(formula(self._tree))
            if _has_value(expression, self._tree):
                return expression
        return _bare(self)

    def _repr_(self) -> str:
        return text_of(self._tree).text if self._shown is None else repr(self._shown)

    def _latex_(self) -> str:
        return text_of(self._tree).latex if self._shown is None else self._shown._latex_()

    def __hash__(self) -> int:
        """Hash the value, but as Sage hashes the formula if that is simple, or short radicals."""
        if (simple := simple_formula(self._tree)) is not None:
            return hash(symbolic(simple))
        radicals = all(top.kind not in ("modular", "gamma") for top in self._tree.steps())
        if radicals and (expression := short_formula(self._tree)) is not None:
            return hash(expression)

        def key(bits: int) -> RealBall:
            z, reals = self._tree.ball(bits), RealBallField(bits)
            return (z.real() + z.imag() * reals(1).exp() + reals.euler_constant()).arctan() << 48

        found = first_ball(
            key, lambda x: x.rad() < 1 and x.lower().floor() == x.upper().floor(), 128
        )
        return hash(found.lower().floor())

    # Digits.

    def numerical_approx(
        self, prec: int | None = None, digits: int | None = None, algorithm: str | None = None
    ) -> Element:
        r"""
        Return a floating-point value whose printed digits are all correctly rounded.

        It is real for a real number. ``n`` is short for this method.

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: singular_eta("128i").n(digits=20)
            2.7967408486984122484e-15
        """

        def parts(count: int) -> list[RealBall]:
            real, imaginary = _decisions.parts_of(self._tree, count)
            return [real] if imaginary.is_zero() else [real, imaginary]

        return approximation(parts, prec, digits)

    def _fast_callable_(self, builder: object) -> object:
        return _bare(self)._fast_callable_(builder)

    # Maxima gets a name for the tree, unless the user hands the number to a session of their own.

    def _maxima_init_(self) -> str:
        return str(_bare(self)._maxima_init_())

    def _maxima_(self, session: SageObject | None = None) -> SageObject:
        is_sages_own = session is None or type(session).__module__ == _MAXIMA_INTERFACE
        return (_bare(self) if is_sages_own else self._formula)._maxima_(session)

    def _walked(self) -> Expression:
        """
        Return the expression that the caller of ``operator`` or ``operands`` is to take apart.

        Sage's ``limit`` and its like translate an argument for Maxima through these two methods,
        and ask no other. So that one caller can be known only by its module.
        """
        caller = sys._getframe(2).f_globals.get("__name__")
        return _bare(self) if caller == _MAXIMA_INTERFACE else self._formula

    # The parts of the formula.

    def operator(self) -> Callable[..., Expression] | None:
        r"""
        Return the last operation of the formula, or ``None`` for a single number.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: singular_modulus(2).radical_expression().operator()
            <function add_vararg at ...>
        """
        return self._walked().operator()

    def operands(self) -> list[Expression]:
        r"""
        Return the operands of the last operation of the formula, each as a closed form.

        EXAMPLES::

            sage: from sage_legendre import singular_integral
            sage: K = singular_integral(86)
            sage: K.operator()(*K.operands()).n()
            1.57079632679629
        """
        expression = self._walked()
        operands = expression.operands()
        return operands if held_tree(expression) else [_closed(operand) for operand in operands]

    def iterator(self) -> Iterator[Expression]:
        r"""
        Return an iterator over :meth:`operands`.

        EXAMPLES::

            sage: from sage_legendre import singular_modulus
            sage: list(singular_modulus(2).radical_expression().iterator())
            [sqrt(2), -1]
        """
        return map(_closed, self._formula.iterator())

    @property
    def op(self) -> _Operands:
        """The operands, by their index or by a tuple of indices."""
        return _Operands(self._formula.op)

    def numerator_denominator(self, normalize: bool = True) -> tuple[Expression, ...]:
        r"""
        Return the numerator and the denominator of the formula, whose quotient is this number.

        INPUT:

        - ``normalize`` -- boolean (default: ``True``); whether to find a common denominator first

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: singular_eta("i").numerator_denominator()
            (gamma(1/4), 2*pi^(3/4))
        """
        numerator, denominator = self._formula.numerator_denominator(normalize)
        if (divisor := tree_of(denominator)) is None:
            return self, SR.one()
        dividend = _tree.product(self._tree, divisor)
        # Sage splits the root of a quotient into two roots, which can change the branch.
        if not _has_value(numerator, dividend):
            return ClosedForm(dividend), _closed(denominator)
        return ClosedForm(dividend, numerator), _closed(denominator)

    def numerator(self, normalize: bool = True) -> Expression:
        r"""
        Return the first part of :meth:`numerator_denominator`.

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: singular_eta("i").numerator()
            gamma(1/4)
        """
        return self.numerator_denominator(normalize)[0]

    def denominator(self, normalize: bool = True) -> Expression:
        r"""
        Return the second part of :meth:`numerator_denominator`.

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: singular_eta("i").denominator()
            2*pi^(3/4)
        """
        return self.numerator_denominator(normalize)[1]

    # Arithmetic.

    __add__, __radd__ = (_binary(_tree.added, add, order) for order in (1, -1))
    __sub__, __rsub__ = (_binary(_tree.subtracted, sub, order) for order in (1, -1))
    __mul__, __rmul__ = (_binary(_tree.product, mul, order) for order in (1, -1))
    __truediv__, __rtruediv__ = (_binary(_divided, truediv, order) for order in (1, -1))
    __pow__, __rpow__ = (_binary(_raised, pow, order) for order in (1, -1))

    def __neg__(self) -> Expression:
        return self * -1

    def __invert__(self) -> Expression:
        return self**-1

    def __abs__(self) -> Expression:
        return ClosedForm(_decisions.absolute(self._operand()))

    # Equations.

    __eq__, __ne__ = _comparison(eq), _comparison(ne)
    __lt__, __le__ = _comparison(lt), _comparison(le)
    __gt__, __ge__ = _comparison(gt), _comparison(ge)

    def __bool__(self) -> bool:
        return holds(ne, self._operand(), _tree.ZERO)

    def is_real(self) -> bool:
        r"""
        Tell exactly whether the number is real. So do ``is_positive`` and ``is_negative``.

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: z = singular_eta("1 + i")
            sage: z.is_real(), (z^12).is_real(), (z^12).is_negative()
            (False, True, True)
        """
        return not self.imag()

    def is_positive(self) -> bool:
        return self.is_real() and _decisions.sign(_tree.real_part(self._tree)) > 0

    def is_negative(self) -> bool:
        return bool((-self).is_positive())

    # Numbers of weight 0.

    def _rational_(self) -> Rational:
        if (value := _decisions.proven_rational(self._tree)) is not None:
            return value
        if self._tree.ball(128).imag().contains_zero():
            number = exact_in(self._tree, QQbar)
            with suppress(ValueError):  # which comes with a warning if it leaves the question open
                return QQ(with_known_polynomial(number))
        raise TypeError("unable to convert an irrational number to a rational")

    def _integer_(self, _ring: Parent = ZZ) -> Integer:
        z = first_ball(self._tree.ball, lambda z: z.rad() < 2**-64, 128)
        nearest = ZZ(z.real().mid().round())
        if self != nearest:
            raise TypeError("unable to convert a number that is no integer to an integer")
        return nearest

    def _polynomial_(self, ring: Parent) -> Polynomial:
        return ring(ring.base_ring()(self))

    def minpoly(
        self, var: str | Expression = "x", *_ignored: object, **_options: object
    ) -> Polynomial:
        r"""
        Return the monic minimal polynomial over `\QQ` of a number of weight 0.

        EXAMPLES::

            sage: from sage_legendre import singular_eta
            sage: (singular_eta("i/5") / singular_eta("5i")).minpoly()
            x^2 - 5
        """
        if (number := _decisions.algebraic_number(self._tree)) is None:
            raise ValueError("a closed form that is not of weight 0 has no minimal polynomial")
        return QQ[str(var)](with_known_polynomial(number).minpoly().list())


def _override(names: str, make: Callable[[_Method], _Method]) -> None:
    """Replace those of these methods that this version of Sage has."""
    for name in names.split():
        if method := getattr(Expression, name, None):
            setattr(ClosedForm, name, wraps(method)(make(method)))


def _exactly(operation: Callable[[Node], Node], method: _Method) -> _Method:
    def exact(self: ClosedForm, *arguments: object, **options: object) -> Expression:
        with suppress(Undecided):
            if not any([*arguments, *options.values()]):  # such as hold=True
                return ClosedForm(operation(self._operand()))
        return method(_bare(self), *arguments, **options)

    return exact


class _Operands:
    """Sage's ``op`` of a formula, with closed forms for its items."""

    def __init__(self, operands: SageObject) -> None:
        self._operands = operands

    def __getitem__(self, index: int | slice | tuple[int, ...]) -> Expression | list[Expression]:
        return _closed(self._operands[index])

    def __repr__(self) -> str:
        return repr(self._operands)


def _closed(result: Any) -> Any:
    """Return what one of Sage's methods gave, with each exact constant in it as a closed form."""
    if type(result) in (list, tuple):
        return type(result)(map(_closed, result))
    if type(result) is dict:
        return {key: _closed(value) for key, value in result.items()}
    if type(result) is Expression and (tree := tree_of(result)):
        return ClosedForm(tree, None if held_tree(result) else result)
    return result


def _has_value(expression: Expression, x: Node) -> bool:
    """
    Tell whether an expression that Sage made of x's formula is still on the same branches.

    This only decides which text is shown. The number itself stays x.
    """
    try:
        if _decisions.is_zero(x):
            return not is_parted_from_zero(partial(enclosure, expression), _AGREEING_BITS)
        return not is_parted_from_zero(
            lambda bits: enclosure(expression, bits) / x.ball(bits) - 1, _AGREEING_BITS
        )
    except Undecided:
        return False


def _on_formula(method: _Method) -> _Method:
    """Make a method that asks something of the formula, or substitutes in it."""

    def answer(self: ClosedForm, *arguments: object, **options: object) -> Any:
        result = method(self._formula, *arguments, **options)
        if not isinstance(result, Expression):
            return _closed(result)
        if result.is_numeric():
            return result
        return self if result.is_trivially_equal(self._formula) else _closed(result)

    return answer


def _if_numeric(method: _Method) -> _Method:
    """Make a method that Sage asks of any expression, and that must not wait for a long formula."""

    def answer(self: ClosedForm) -> Element:
        if self._shown is not None:
            return method(self._shown)
        parts = _tree.real_part(self._tree), _tree.imaginary_part(self._tree)
        is_numeric = None not in map(_decisions.likely_rational, parts)
        return method(self._formula if is_numeric else _bare(self))

    return answer


def _rewriting(method: _Method) -> _Method:
    """Make a method that rewrites the formula. If that changes its value, the formula stays."""

    def rewrite(self: ClosedForm, *arguments: object, **options: object) -> Expression:
        result = method(self._formula, *arguments, **options)
        if result.is_trivially_equal(self._formula) and not result.is_numeric():
            return self
        if not _has_value(result, self._tree):
            return self
        return result if result.is_numeric() and self == result else ClosedForm(self._tree, result)

    return rewrite


_override("real real_part", partial(_exactly, _tree.real_part))
_override("imag imag_part", partial(_exactly, _tree.imaginary_part))
_override("conjugate", partial(_exactly, _tree.conjugate))
_override("abs", partial(_exactly, _decisions.absolute))
_override("sqrt", partial(_exactly, lambda x: _decisions.power(x, HALF)))
_override("norm", partial(_exactly, lambda x: _tree.raised(_decisions.absolute(x), 2)))
_override("pyobject is_numeric is_integer is_constant _pari_init_", _if_numeric)
_override(
    "number_of_operands nops has find match degree low_degree coefficient coefficients "
    "factor_list is_trivially_equal subs substitute _interface_init_ _sympy_",
    _on_formula,
)
_override(
    "expand expand_rational rational_expand factor collect collect_common_factors combine "
    "distribute normalize gamma_normalize simplify simplify_full full_simplify simplify_rational "
    "rational_simplify simplify_factorial factorial_simplify simplify_real simplify_rectform "
    "simplify_trig trig_simplify simplify_log log_simplify rectform canonicalize_radical",
    _rewriting,
)


class Relation(Expression):
    """
    An equation or inequality between a closed form and a constant, whose truth is proven.

    A relation that Sage derives from it, such as its negation, is one of these again.
    """

    def __init__(self, relation: Expression, left: ClosedForm, right: Number) -> None:
        Expression.__init__(self, SR, relation)
        self._sides = left, right

    def __reduce__(self) -> Stored:
        return self.operator(), self._sides

    def _repr_(self) -> str:
        return f" {_SIGNS[self.operator().__name__]} ".join(map(str, self._sides))

    def __bool__(self) -> bool:
        left, right = self._sides
        return holds(self.operator(), left._operand(), _tree_of(right) or SR(right))

    def test_relation(self, *_arguments: object, **_options: object) -> bool:
        r"""
        Return the truth of the relation. Sage's own method would try it on intervals.

        EXAMPLES::

            sage: from sage_legendre import singular_integral
            sage: (singular_integral(2500) > pi/2).test_relation()
            True
        """
        return bool(self)


def _with_exact_sides(method: _Method) -> _Method:
    """Make a method of ``Relation``, whose result has closed forms in place of plain constants."""

    @wraps(method)
    def derive(self: Relation, *arguments: Number, **options: object) -> Any:
        result = method(_bare(self), *map(_bare, arguments), **options)
        if not isinstance(result, Expression) or not result.is_relational():
            return _closed(result)
        left, right = _closed(result.operands())
        return result.operator()(left, right)

    return derive


# Any method of Sage's may derive one relation from another, so none is left out.
_ARITHMETIC = "add radd sub rsub mul rmul truediv rtruediv pow neg invert"
for _name in [*vars(Expression), *(f"__{name}__" for name in _ARITHMETIC.split())]:
    _is_public = not _name.startswith("_") or _name.strip("_") in _ARITHMETIC.split()
    if _is_public and _name not in vars(Relation) and callable(getattr(Expression, _name)):
        setattr(Relation, _name, _with_exact_sides(getattr(Expression, _name)))


def _bare(value: Number) -> Element:
    """Drop the class of a closed form, so that Sage's own methods answer."""
    return Expression(SR, value) if isinstance(value, (ClosedForm, Relation)) else value


def _tree_of(value: Number) -> Node | None:
    return value._operand() if isinstance(value, ClosedForm) else tree_of(value)


def in_written_radicals(number: Algebraic, written: Radical) -> ClosedForm:
    """Return the closed form of an algebraic number whose formula has been found."""
    leaf = _tree.algebraic(number, written=True)
    leaf.memo["radicals"] = written
    return ClosedForm(leaf)


def from_expression(expression: Expression, number: Algebraic | None = None) -> Expression:
    """Open a closed form that was stored as its formula, with its number if it is algebraic."""
    if number is not None and rational_value(number) is not None:
        return ClosedForm(_tree.algebraic(number, written=True))
    if (tree := tree_of(expression)) is None:
        return expression
    if number is None:
        return ClosedForm(tree)
    leaf = _tree.algebraic(number)
    # The stored formula is Sage's reading of ours, which may lie on another branch.
    is_right = _has_value(expression, leaf)
    return in_written_radicals(number, in_radicals(tree)) if is_right else ClosedForm(leaf)


def closed_parts(value: ClosedForm, digits: int) -> list[RealBall]:
    """Enclose the real and imaginary parts until their digits are certain."""
    return _decisions.parts_of(value._tree, digits)


def has_formula(value: ClosedForm) -> bool:
    """Tell whether the formula is within the limit."""
    try:
        in_radicals(value._tree)
    except TooLong:
        return False
    return True
