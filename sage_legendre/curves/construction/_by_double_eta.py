"""The roots of a class polynomial in a prime field, by the descent on a double quotient of η."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial

from ..._algebra.fields.pari_fields import roots_in_field
from ..._modular.double_eta import DoubleQuotient, j_polynomial_at
from ..._runtime.sage_names import Element, Parent
from ...values.galois._double_eta_conjugates import DoubleQuotientConjugates, is_class_invariant
from ._by_descent import points_allow_trace
from ._descent import RootsNotSeparated, roots_by_descent


def is_usable(quotient: DoubleQuotient, disc: int, conductor: int) -> bool:
    """
    Tell whether ``j_by_double_quotient`` is proven for this ``quotient`` and ``disc``.

    If |Δ| > 4N for the level N, then no ideal of norm N is principal, and p > N.
    """
    return -disc > 4 * quotient.level() and is_class_invariant(quotient, disc, conductor)


def j_by_double_quotient(
    quotient: DoubleQuotient, disc: int, field: Parent, trace: int, executor: Executor | None = None
) -> Iterator[Element]:
    """
    Yield the j of ``disc`` in a prime ``field``, each twice, given one curve's ``trace``.

    The ``quotient`` must be one that ``is_usable``. The ``executor`` evaluates η.
    """
    conjugates = DoubleQuotientConjugates(quotient, disc)
    balls = partial(conjugates.balls, executor=executor)
    values = roots_by_descent(
        conjugates.classes, conjugates.logarithms(), balls, field, conjugates.conjugate_class
    )
    for value in values:
        yield from _j_from_quotient(quotient, value, trace)


def _j_from_quotient(quotient: DoubleQuotient, value: Element, trace: int) -> list[Element]:
    """
    List j(τ) and j(τ/N) modulo p, given the ``value`` of the ``quotient`` at τ modulo p.

    They belong to different classes, so they differ modulo a split p, by Deuring's theorem. Both
    are roots of the modular equation, and have curves with ±``trace``. Raise ``RootsNotSeparated``
    unless points exclude all other roots.
    """
    roots = roots_in_field(j_polynomial_at(quotient, value))
    candidates = [j for j in roots if j not in (0, 1728)]
    if len(candidates) > 2:
        candidates = [j for j in candidates if points_allow_trace(j, trace)]
    if len(candidates) != 2:
        raise RootsNotSeparated
    return candidates
