"""
Proofs that a number lies in a ring class field, and that it generates it over K.

The ring class field is K(j). So a number lies in it if its image under an automorphism that fixes K
depends only on the image of j. It generates the field if, moreover, those images are distinct.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

from ..._runtime.sage_names import QQ, ComplexBall
from ...points import _forms
from ..arithmetic._conjugate_nodes import Result
from ..arithmetic._formal_conjugates import FormalConjugates
from ..arithmetic._formula import Formula
from ..galois._group import Images
from ..galois._modular_functions import J
from ..galois._reciprocity import TwistedGenerator
from ._abelian_formulas import field_and_generators

_SEPARATING_BITS = 128  # the precision of the balls that tell conjugates apart


def count_separated_balls(balls: Iterable[ComplexBall]) -> int:
    """
    Return a lower bound on the number of distinct values in the ``balls``.

    They are projected on a slanted line, and disjoint intervals there are counted greedily.
    """
    slope = QQ((3, 7))
    projections = (z.real() + z.imag() * slope for z in balls)
    intervals = sorted((x.upper(), x.lower()) for x in projections)
    disjoint = 0
    last_upper = -math.inf
    for upper, lower in intervals:
        if lower > last_upper:
            disjoint += 1
            last_upper = upper
    return disjoint


def _conjugates_by_class(
    formula: Formula, disc: int
) -> tuple[FormalConjugates, list[Result]] | None:
    """
    Return the formal conjugates of ``formula``, and its result at each ideal class of ``disc``.

    Return None if one class has several results. The formula must be abelian over the order's K.
    """
    principal_form = _forms.principal_form(disc)
    _, generators = field_and_generators([formula])
    start = [J.key(principal_form), *generators.values()]
    images = Images(_forms.field_discriminant(principal_form), start)
    conjugates = FormalConjugates(formula, images)
    result_by_j: dict[TwistedGenerator, Result] = {}
    over_field = images.members[: images.order_over_field]
    for (image_of_j, *_), result in zip(over_field, conjugates.results):
        if result_by_j.setdefault(image_of_j, result) != result:
            return None
    return conjugates, list(result_by_j.values())


def lies_in_ring_class_field(formula: Formula, disc: int) -> bool:
    """Tell whether reciprocity proves that ``formula`` lies in the ring class field of ``disc``."""
    return _conjugates_by_class(formula, disc) is not None


def generates_ring_class_field(formula: Formula, disc: int) -> bool:
    """
    Tell whether ``formula`` is proven to generate the ring class field of ``disc`` over K.

    ``False`` only says that no proof was found.
    """
    found = _conjugates_by_class(formula, disc)
    if found is None:
        return False
    conjugates, results = found
    return count_separated_balls(conjugates.balls(results, _SEPARATING_BITS)) == len(results)
