"""
The descent: roots modulo p of a class polynomial, from small polynomials along a tower of fields.

It descends through the subgroups of the class group, and is no descent in the sense of Selmer
groups.

A chain of subgroups arranges the conjugates as the leaves of a tree, in which each node holds the
sum of its children. Let P be the product of X − y over a node's children y, and let c be the node's
weight, which is 1 at the top. The Galois group permutes the terms of U = Σ c·P, a sum over the
nodes of one level. So U lies in Z[X], and is rounded from balls.

Given a root r of U modulo p, a child y gets the weight c·(P/(X − y))(r), with each power of r
lifted to an integer. Modulo a prime above p, which splits completely, that is zero at all children
but one. So the next U is a multiple of that child's P, and the last r is a conjugate.

The nodes of a level are numbered from 0, and the children of a node are consecutive. Lists of
levels, and of their degrees, begin at the leaves.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple, TypeVar

from ..._algebra.balls import PrecisionError, precisions, unique_integer
from ..._algebra.fields.finite_fields import each_root
from ..._algebra.from_conjugates import likely_height, real_factors
from ..._runtime.arguments import check_limit
from ..._runtime.progress import progress
from ..._runtime.sage_names import ZZ, ComplexBall, Element, Integer, Parent, Polynomial, pari, prod
from ...points import _forms
from ...points._forms import Form

_Value = TypeVar("_Value", float, complex, ComplexBall)
_Weights = dict[int, ComplexBall]  # the weight c of each node of a level

# Each level costs the bits of p, so small ones may be merged. These bounds on a degree are tried.
_MERGED_DEGREE_BOUNDS = (1, 4, 9, 16, 36)
_CANCELLATION_DEGREE = 30  # from this degree, roots near the unit circle make a product smaller
_SPLITTING_PARTS = 16  # the first root then costs little more than one power of x
_SPARE_BITS = 160
_WORD_BITS = 64


class RootsNotSeparated(ArithmeticError):
    """The descent cannot single out a root modulo p, as when two nodes of a level agree there."""

    def __init__(self, levels_below: int = 0) -> None:
        super().__init__(levels_below)
        self.levels_below = levels_below


def _subgroup_chain(classes: Sequence[Form]) -> tuple[list[Form], list[int]]:
    """
    Return the ``classes`` arranged along a chain of subgroups, and the indices in that chain.

    The indices are primes, the largest first. Each subgroup is an initial segment of the list, and
    its cosets are the following blocks of the same length. The principal class must come first.
    """
    class_number = len(classes)
    subgroup = [pari.Qfb(*classes[0])]
    members = {classes[0]: None}  # the same classes as reduced quadratic forms, in an ordered set
    indices = []
    for prime, exponent in reversed(ZZ(class_number).factor()):
        sylow_order = prime**exponent
        target_order = len(subgroup) * sylow_order
        candidates = iter(classes)
        while len(subgroup) < target_order:
            # Take an element of the Sylow subgroup, and its p-th powers until one is a member.
            powers = [pari.Qfb(*next(candidates)) ** (class_number // sylow_order)]
            while _forms.from_pari(powers[-1]) not in members:
                powers.append(powers[-1] ** prime)
            for generator in reversed(powers[:-1]):
                old_order = len(subgroup)
                for i in range(old_order * (prime - 1)):
                    subgroup.append(subgroup[i] * generator)
                members.update(dict.fromkeys(map(_forms.from_pari, subgroup[old_order:])))
                indices.append(int(prime))
    return list(members), indices


def _merge_small_degrees(degrees: Sequence[int], bound: int) -> list[int]:
    """Multiply consecutive ``degrees`` together, as long as the product is at most ``bound``."""
    merged = [1]
    for degree in degrees:
        if merged[-1] == 1 or merged[-1] * degree <= bound:
            merged[-1] *= degree
        else:
            merged.append(degree)
    return merged


def _blocks(values: Sequence[_Value], length: int) -> list[Sequence[_Value]]:
    """Cut the ``values`` into consecutive blocks of this ``length``."""
    return [values[i : i + length] for i in range(0, len(values), length)]


class _LevelSizes(NamedTuple):
    """Estimates, in bits, of the numbers at one level of the tree."""

    degree: int  # the number of children of each node
    child_bits: Sequence[float]  # the size of each child
    polynomial_bits: Sequence[float]  # the height of each node's P


def _precision_estimator(logarithms: Sequence[complex], p: int) -> Callable[[Sequence[int]], int]:
    """
    Return the function that estimates the precision of a descent from the degrees of its levels.

    The estimate is the size in bits of the largest term c·P, for the prime ``p`` and for leaves
    with these rough ``logarithms``.
    """
    leaf_bits = [max(z.real, 0) / math.log(2) for z in logarithms]

    @cache
    def lowest_heights(degree: int) -> list[int]:
        """Estimate the heights of the P just above the leaves, allowing for cancellation."""
        return [likely_height(block, []) for block in _blocks(logarithms, degree)]

    def level_sizes(degrees: Sequence[int]) -> list[_LevelSizes]:
        """Estimate the sizes at each level of a tree with these ``degrees``."""
        levels: list[_LevelSizes] = []
        child_bits: Sequence[float] = leaf_bits
        heights: Sequence[float]
        for degree in degrees:
            blocks = _blocks(child_bits, degree)
            if not levels and degree >= _CANCELLATION_DEGREE:
                heights = lowest_heights(degree)
            else:
                heights = [sum(block) + degree for block in blocks]
            levels.append(_LevelSizes(degree, child_bits, heights))
            child_bits = [max(block) + math.log2(degree) / 2 for block in blocks]
        return levels

    def precision(degrees: Sequence[int]) -> int:
        """Return the bits that a tree with these ``degrees`` needs, in whole machine words."""
        from_top = level_sizes(degrees)[::-1]
        term_bits = [from_top[0].polynomial_bits[0]]
        for upper, lower in zip(from_top, from_top[1:]):
            # A child's term is its parent's, times a power of r, over y, times the child's own P.
            term_bits = [
                term_bits[child // upper.degree] + p.bit_length() - size + height
                for child, (size, height) in enumerate(zip(upper.child_bits, lower.polynomial_bits))
            ]
        bits = int(max(term_bits)) + 3 * len(leaf_bits).bit_length() + _SPARE_BITS
        return bits // _WORD_BITS * _WORD_BITS

    return precision


def _functional_at_quotients(
    functional: Polynomial, roots: Sequence[ComplexBall]
) -> list[ComplexBall]:
    """
    Return Σ functional[j]·f[j] for each f = P/(X − y), where y runs through the ``roots`` of P.

    A division by X − y would cancel digits, so the functional is passed down the product tree.
    """
    ring = functional.parent()

    @cache
    def reversed_product(start: int, end: int) -> Polynomial:
        """Return the product of 1 − yX over the y in ``roots[start:end]``."""
        middle = (start + end) // 2
        if start == middle:
            return ring([1, -roots[start]])
        return reversed_product(start, middle) * reversed_product(middle, end)

    def values(f: Polynomial, start: int, end: int) -> list[ComplexBall]:
        """Return the values for ``roots[start:end]``. The functional f allows for the others."""
        middle = (start + end) // 2
        if start == middle:
            return [f[0]]
        left_count = middle - start
        right_count = end - middle
        left = ((f * reversed_product(middle, end)) >> right_count).truncate(left_count)
        right = ((f * reversed_product(start, middle)) >> left_count).truncate(right_count)
        return values(left, start, middle) + values(right, middle, end)

    return values(functional, 0, len(roots))


class _Level:
    """
    One level of the tree: nodes that have ``degree`` of the ``children`` each.

    The complex conjugate of child i is child ``conjugate_child[i]``. Of two complex conjugate
    nodes, only the first gets its polynomial P.
    """

    def __init__(
        self, children: list[ComplexBall], conjugate_child: Sequence[int], degree: int
    ) -> None:
        self.degree = degree
        self.ring = children[0].parent()["x"]
        self.children = _blocks(children, degree)
        self.conjugate_child = conjugate_child
        self.conjugate_node = [child // degree for child in conjugate_child[::degree]]
        nodes = [node for node, conjugate in enumerate(self.conjugate_node) if node <= conjugate]
        self.polynomials = {
            node: self._node_polynomial(node) for node in progress(nodes, "products")
        }

    def _node_polynomial(self, node: int) -> Polynomial:
        """Return P, the product of X − y over the children y of the ``node``."""
        children = self.children[node]
        if self.conjugate_node[node] != node:
            return prod(real_factors(self.ring, children, ()))
        real_roots = []
        paired_roots = []  # one of each pair of complex conjugates
        for child, y in enumerate(children, node * self.degree):
            if self.conjugate_child[child] == child:
                real_roots.append(y.real())
            elif self.conjugate_child[child] > child:
                paired_roots.append(y)
        return prod(real_factors(self.ring, real_roots, paired_roots))

    def weighted_sum(self, weights: _Weights) -> list[Integer]:
        """Return the integer coefficients of U = Σ c·P, given the ``weights`` c of the nodes."""
        total = self.ring.zero()
        for node, polynomial in self.polynomials.items():
            weight = weights[node]
            if self.conjugate_node[node] != node:
                weight <<= 1  # the term of the conjugate node has the same real part
            total += polynomial * weight
        return [unique_integer(coefficient.real()) for coefficient in total.list()]

    def child_weights(self, weights: _Weights, root: Element) -> _Weights:
        """Return the children's weights, given the nodes' ``weights`` and a ``root`` of U mod p."""
        lifted_powers = self.ring([ZZ(power) for power in root.powers(self.degree)])
        result = {}
        for node in self.polynomials:
            factors = _functional_at_quotients(lifted_powers, self.children[node])
            for child, factor in enumerate(factors, node * self.degree):
                result[child] = factor * weights[node]
                result[self.conjugate_child[child]] = result[child].conjugate()
        return result


def _build_levels(
    leaves: list[ComplexBall], conjugate_leaf: Sequence[int], degrees: Sequence[int]
) -> list[_Level]:
    """Return the levels of these ``degrees``. Leaves i and ``conjugate_leaf[i]`` are conjugate."""
    levels = []
    children, conjugate_child = leaves, conjugate_leaf
    for degree in degrees:
        level = _Level(children, conjugate_child, degree)
        levels.append(level)
        children = list(map(sum, level.children))
        conjugate_child = level.conjugate_node
    return levels


def _leaves_modulo_p(
    levels: Sequence[_Level], weights: _Weights, field: Parent
) -> Iterator[Element]:
    """Yield leaves in the ``field``, descending from the top level, which has these ``weights``."""
    *lower_levels, top = levels
    U = field["x"](top.weighted_sum(weights))
    if U.degree() < top.degree or U.gcd(U.derivative()).degree() != 0:
        raise RootsNotSeparated(len(lower_levels))
    for root in each_root(U, splits=True, parts=_SPLITTING_PARTS):
        if lower_levels:
            yield from _leaves_modulo_p(lower_levels, top.child_weights(weights, root), field)
        else:
            yield root


def roots_by_descent(
    classes: Sequence[Form],
    logarithms: dict[Form, complex],
    balls: Callable[[int], dict[Form, ComplexBall]],
    field: Parent,
    conjugate_class: dict[Form, Form] | None = None,
) -> Iterator[Element]:
    """
    Yield the conjugates of an integer of a ring class field in a prime field, some perhaps twice.

    The conjugates are indexed by the ``classes``, which are reduced quadratic forms (a, b, c).
    The complex conjugate of a value is at the ``conjugate_class``, by default the inverse class.
    For one of each such pair, ``logarithms`` has a rough logarithm and ``balls(bits)`` has a ball.
    Raise ``RootsNotSeparated`` if two conjugates agree in the ``field``.
    """
    leaf_classes, indices = _subgroup_chain(classes)
    position = {form: i for i, form in enumerate(leaf_classes)}
    if conjugate_class is None:
        conjugate_leaf = [
            position.get(_forms.conjugate_form(form), i) for i, form in enumerate(leaf_classes)
        ]
    else:
        conjugate_leaf = [position[conjugate_class[form]] for form in leaf_classes]

    def leaf_values(values: dict[Form, _Value]) -> list[_Value]:
        """List the value at each leaf, given the ``values`` at one of each conjugate pair."""
        return [
            values[form] if form in values else values[leaf_classes[conjugate]].conjugate()
            for form, conjugate in zip(leaf_classes, conjugate_leaf)
        ]

    precision_for = _precision_estimator(leaf_values(logarithms), int(field.order()))
    candidates = (_merge_small_degrees(indices, bound) for bound in _MERGED_DEGREE_BOUNDS)
    degrees = min(candidates, key=precision_for)
    check_limit(
        "descent_bits", len(leaf_classes) * precision_for(degrees), "give another discriminant"
    )
    growing_precisions = precisions(precision_for(degrees))
    while True:
        levels: list[_Level] = []  # this frees the polynomials of a failed attempt
        leaves = leaf_values(balls(next(growing_precisions)))
        levels = _build_levels(leaves, conjugate_leaf, degrees)
        try:
            yield from _leaves_modulo_p(levels, {0: leaves[0].parent().one()}, field)
            return
        except PrecisionError:
            pass
        except RootsNotSeparated as error:
            failed = error.levels_below
            if failed == 0:
                raise
            # A sum does not generate its field, so merge that level with the one below.
            degrees[failed - 1 : failed + 1] = [degrees[failed - 1] * degrees[failed]]
            growing_precisions = precisions(precision_for(degrees))
