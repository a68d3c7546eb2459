"""
The quick proof that a closed form equals its own text, after Sage has read that text back.

Both sides are brought to the normal form of ``radicals._normal_form``, where they cancel. A tree is
called *explicit* if it is made of radicals, π and Γ alone, as the tree of a text is.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from ..._algebra.balls import PrecisionError
from ..arithmetic._from_qqbar import in_postorder
from ..radicals._normal_form import NormalForms, NormalMonomial, collect_like_terms, times
from ..radicals._tower import TooLong
from ._tree import (
    EXPONENT_PER_NODE,
    QUICK_SIZE,
    AdditionNode,
    AlgebraicNode,
    ModularNode,
    MultiplicationNode,
    Node,
    PowerNode,
)
from ._writing import working_formula

_NORMAL_FORM_BITS = 256, 2048, 2**14  # the precisions at which branches are sought
_SHORT_TEXT = 8  # nodes; a formula of no more is left to the exact test
_HUGE_EXPONENT = EXPONENT_PER_NODE * QUICK_SIZE  # from here on, a power is slow to write


def _normal_form_of_tree(x: Node, normal_forms: NormalForms) -> NormalMonomial:
    """Return the normal form of x, built along the sums, products and powers of its tree."""

    def operands(node: Node) -> tuple[Node, ...]:
        """Return the inputs of a ``node``, or none if it is to be taken as it is printed."""
        return (
            node.inputs if isinstance(node, (AdditionNode, MultiplicationNode, PowerNode)) else ()
        )

    results: dict[Node, NormalMonomial] = {}
    for node in in_postorder(x, operands, lambda _: False):
        inputs = [results[operand] for operand in operands(node)]
        match node:
            case AdditionNode():
                results[node] = normal_forms.total(inputs)
            case MultiplicationNode():
                results[node] = times(*inputs)
            case PowerNode(exponent):
                results[node] = normal_forms.power(inputs[0], exponent)
            case _:
                results[node] = normal_forms.normal_form(working_formula(node))
    return results[x]


def _terms_cancel(terms: Sequence[Node], printed_term: Node | None) -> bool:
    """
    Tell whether the normal forms of the ``terms`` add up to zero.

    That of ``printed_term``, if one is given, is taken first, and from its formula, not its tree.
    """
    ordered_terms = sorted(terms, key=lambda term: term is not printed_term)
    for bits in _NORMAL_FORM_BITS:
        with suppress(PrecisionError):
            normal_forms = NormalForms(bits)
            monomials = []
            for term in ordered_terms:
                if term is printed_term:
                    monomials.append(normal_forms.normal_form(working_formula(term)))
                else:
                    monomials.append(_normal_form_of_tree(term, normal_forms))
            return not collect_like_terms(monomials)
    return False


def _explicit_subtrees(x: Node) -> set[Node]:
    """Return the subtrees of x that hold no algebraic leaf and no value of a modular form."""
    explicit: set[Node] = set()
    for node in x.bottom_up():
        if not isinstance(node, (AlgebraicNode, ModularNode)) and explicit.issuperset(node.inputs):
            explicit.add(node)
    return explicit


def cancels(x: Node) -> bool:
    """
    Return ``True`` if the formulas of its terms prove that x is zero. ``False`` says nothing.

    The formula of a leaf is a proven identity, but takes time to find. So it is used only if x
    holds a long explicit subtree to compare it with.
    """
    exponents = (node.exponent for node in x.bottom_up() if isinstance(node, PowerNode))
    if any(abs(exponent) >= _HUGE_EXPONENT for exponent in exponents):
        return False
    explicit = _explicit_subtrees(x)
    if x not in explicit and not any(node.size > _SHORT_TEXT for node in explicit):
        return False

    terms = x.inputs if isinstance(x, AdditionNode) else (x,)
    printed_terms: list[Node | None] = [None]
    if len(terms) == 2:
        # The side that is not explicit is the likely source of the other side's text.
        source, text = sorted(terms, key=lambda term: term in explicit)
        printed_terms = [source, None, text]
    for printed_term in printed_terms:
        with suppress(TooLong):
            if _terms_cancel(terms, printed_term):
                return True
    with suppress(TooLong):
        return x in explicit and not working_formula(x).coefficient
    return False
