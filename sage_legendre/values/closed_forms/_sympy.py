"""
A held tree inside SymPy, to which Sage passes the integrals that Maxima cannot do.

SymPy would hand back the bare formula, whose digits can cancel. So it gets a constant like its own
π, which knows its digits and its sign, and returns to Sage as the closed form that it was.
"""

from __future__ import annotations

from contextlib import suppress

import sympy

from ..._runtime.sage_names import Expression
from . import _decisions
from ._expansion import Undecided
from ._tree import Node


class SympyConstant(sympy.AtomicExpr):
    """A closed form as one of SymPy's constants."""

    is_number = is_commutative = is_complex = is_finite = True
    _expression: Expression
    _tree: Node

    @classmethod
    def of(cls, expression: Expression, tree: Node) -> SympyConstant:
        """Return the constant for the expression that holds this tree."""
        constant = cls()
        constant._expression, constant._tree = expression, tree
        return constant

    def _hashable_content(self) -> tuple[int]:
        return (self._tree.serial,)

    def _sage_(self) -> Expression:
        return self._expression

    def _sympystr(self, _printer: object) -> str:
        return str(self._expression)

    def _latex(self, _printer: object) -> str:
        return str(self._expression._latex_())

    def _eval_evalf(self, precision: int) -> sympy.Expr:
        parts = _decisions.parts_of(self._tree, precision // 3 + 2)
        exact = (sympy.Rational(str(part.mid().exact_rational())) for part in parts)
        real, imaginary = (sympy.Float(part, precision=precision) if part else 0 for part in exact)
        return real + sympy.I * imaginary

    # SymPy takes None for "not known".

    def _eval_is_extended_real(self) -> bool | None:
        with suppress(Undecided):
            return _decisions.if_real(self._tree) is not None
        return None

    def _eval_is_extended_positive(self) -> bool | None:
        return self._has_sign(1)

    def _eval_is_extended_negative(self) -> bool | None:
        return self._has_sign(-1)

    def _has_sign(self, sign: int) -> bool | None:
        with suppress(Undecided):
            real = _decisions.if_real(self._tree)
            return real is not None and _decisions.sign(real) == sign
        return None
