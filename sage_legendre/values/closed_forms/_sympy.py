"""
A held tree inside SymPy, to which Sage passes the integrals that Maxima cannot do.

SymPy would hand back the bare formula, whose digits can cancel. So it gets a constant like its own
π, which knows its digits and its sign, and returns to Sage as the closed form that it was.
"""

from __future__ import annotations

from contextlib import suppress

import sympy

from ..._runtime.sage_names import Expression, RealBall
from . import _decisions
from ._errors import UndecidedClosedForm
from ._tree import Node


def _sympy_float(ball: RealBall, precision: int) -> sympy.Float | int:
    """Return the midpoint of ``ball`` as a float of ``precision`` bits, or an exact 0."""
    midpoint = sympy.Rational(str(ball.mid().exact_rational()))
    return sympy.Float(midpoint, precision=precision) if midpoint else 0


class SympyConstant(sympy.AtomicExpr):
    """A closed form as one of SymPy's constants. SymPy fixes the names of the methods."""

    is_number = is_commutative = is_complex = is_finite = True
    _expression: Expression
    _tree: Node

    @classmethod
    def from_held_tree(cls, expression: Expression, tree: Node) -> SympyConstant:
        """Return the constant for the ``expression`` that holds ``tree``."""
        constant = cls()
        constant._expression = expression
        constant._tree = tree
        return constant

    def _hashable_content(self) -> tuple[int]:
        """Return the data by which SymPy compares and hashes the constant."""
        return (self._tree.serial,)

    def _sage_(self) -> Expression:
        return self._expression

    def _sympystr(self, _printer: object) -> str:
        """Return the constant as text."""
        return str(self._expression)

    def _latex(self, _printer: object) -> str:
        """Return the constant in LaTeX."""
        return str(self._expression._latex_())

    def _eval_evalf(self, precision: int) -> sympy.Expr:
        """Return the constant in floating point, with ``precision`` bits."""
        digits = precision // 3 + 2
        real, imaginary = _decisions.real_and_imaginary_balls(self._tree, digits)
        return _sympy_float(real, precision) + sympy.I * _sympy_float(imaginary, precision)

    def _eval_is_extended_real(self) -> bool | None:
        """Tell whether the constant is real, or return None if that is not decided."""
        with suppress(UndecidedClosedForm):
            return _decisions.as_real(self._tree) is not None
        return None

    def _eval_is_extended_positive(self) -> bool | None:
        """Tell whether the constant is positive, or return None if that is not decided."""
        return self._has_sign(1)

    def _eval_is_extended_negative(self) -> bool | None:
        """Tell whether the constant is negative, or return None if that is not decided."""
        return self._has_sign(-1)

    def _has_sign(self, sign: int) -> bool | None:
        """Tell whether the constant is real with this ``sign``, or return None if not decided."""
        with suppress(UndecidedClosedForm):
            real = _decisions.as_real(self._tree)
            return real is not None and _decisions.sign(real) == sign
        return None
