"""
Shorter formulas for a closed form, found from its value and not from the way it was computed.

The formula of a product is the product of the formulas, which can hide much cancellation. The
expansion in π and η instead gives each term one algebraic coefficient, which is written in radicals
as a single number.
"""

from __future__ import annotations

from contextlib import suppress

from ...points import _forms
from ..arithmetic._formal_conjugates import LeftToSage
from ..radicals._tower import TooLong
from . import _decisions, _tree
from ._errors import UndecidedClosedForm
from ._expansion import TreeExpansion
from ._form_values import ModularFormValue
from ._symbolic import text_of
from ._tree import ModularNode, Node
from ._writing import formula_in_radicals

# What can stop the search for another formula. A ``ValueError`` tells of a limit.
_FAILURES = (TooLong, LeftToSage, UndecidedClosedForm, ValueError)


def shortest_tree(x: Node, text: str) -> Node | None:
    """Return a tree of the same number whose text is shorter than ``text``, or None."""
    candidates = [x]
    for bases in ([], _etas_of_maximal_orders(x)):
        with suppress(*_FAILURES):
            candidate = _tree_of_expansion(x, bases)
            formula_in_radicals(candidate)
            candidates.append(candidate)
        if len(_fields_of(x)) == 0 or _is_algebraic_leaf(candidates[-1]):
            break  # the choice of a value of η makes no difference
    shortest = min(candidates, key=lambda tree: len(text_of(tree).text))
    return shortest if len(text_of(shortest).text) < len(text) else None


def _is_algebraic_leaf(x: Node) -> bool:
    """Tell whether x is a single algebraic number."""
    return isinstance(x, (_tree.AlgebraicNode, _tree.RationalNode))


def _fields_of(x: Node) -> list[int]:
    """List the discriminants of the quadratic fields at whose points x takes modular forms."""
    leaves = (node for node in x.bottom_up() if isinstance(node, ModularNode))
    return sorted({_forms.field_discriminant(leaf.value.form) for leaf in leaves})


def _etas_of_maximal_orders(x: Node) -> list[Node]:
    """List η at the principal form of each field of x. Its formula is usually the shortest."""
    forms = map(_forms.principal_form, _fields_of(x))
    return [_tree.modular(ModularFormValue("eta", 0, form)) for form in forms]


def _tree_of_expansion(x: Node, bases: list[Node]) -> Node:
    """
    Return x as a quotient of sums, whose terms each have one algebraic leaf.

    The terms are written in the values of η that ``bases`` lists, or else in those that x uses.
    """
    expansion = TreeExpansion()
    for base in bases:  # the first value of η in each field becomes the base of the expansion
        expansion.expand(base)
    numerator, denominator = (
        _tree.total(*(_tree.product(*factors) for factors in terms))
        for terms in expansion.terms_as_trees(x)
    )
    return _decisions.quotient(numerator, denominator)


def tree_in_radicals(x: Node) -> Node:
    """
    Return the algebraic leaf that equals x, after its formula in radicals has been found.

    Raise ``ValueError`` if x is not algebraic, and ``TooLong`` if the formula is past the limit.
    """
    number = _decisions.algebraic_number(x)
    if number is None:
        raise ValueError("a closed form that is not of weight 0 has no formula in radicals alone")
    leaf = _tree.algebraic(number)
    formula_in_radicals(leaf)
    return leaf
