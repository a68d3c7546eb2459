"""What the Frobenius of a curve over a finite field can be, without counting its points."""

from __future__ import annotations

from .._algebra.fields.in_pari import times
from .._runtime.sage_names import ZZ, Element, matrix, pari


def possible_traces(point: Element, disc: int) -> list[int]:
    """
    Return the traces that Frobenius can have if it lies in Q(√disc), for fundamental ``disc``.

    It has norm q, and the group order q + 1 − t kills the point. Frobenius commutes with every
    rational endomorphism, so an empty list proves that none of them generates this field.
    """
    field = point.curve().base_ring()
    q, p = field.order(), field.characteristic()
    factors = [[2, 2 + field.degree()]] if p == 2 else [[2, 2], [p, field.degree()]]
    solutions = pari.Qfb(1, 0, -disc).qfbsolve([4 * q, pari(matrix(ZZ, factors))], 3)
    traces = {sign * int(solution[0]) for solution in solutions for sign in (1, -1)}
    return sorted(t for t in traces if times(q + 1 - t, point).is_zero())
