r"""Tables of `\tau`, `\lambda`, `j` and the endomorphism ring, like the one in the paper."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor

from ..._runtime.executors import pause_garbage_collector
from ..._runtime.long_calls import long_call
from ._rows import CMTable, table_rows


@long_call
def cm_table(discriminants: Iterable[int], executor: Executor | None = None) -> CMTable:
    r"""
    Return the table of `(\tau, \lambda(\tau), j(\tau))` for these discriminants.

    There is one row for each reduced primitive quadratic form. The minimal polynomials are
    computed with the table.

    INPUT:

    - ``discriminants`` -- negative integers; those that are 2 or 3 mod 4 are passed over, so a
      range will do
    - ``executor`` -- (optional) a ``concurrent.futures`` executor, which gets one task for
      each discriminant

    OUTPUT:

    A :class:`~sage_legendre.values.cm_table.CMTable`: a list of triples of algebraic numbers, which
    prints as a table.

    EXAMPLES::

        sage: from sage_legendre import cm_table
        sage: cm_table(range(-4, -9, -1))
        discriminant  tau              lambda               j      order
        ------------  ---------------  -------------------  -----  -----------------
        -4            I                1/2                  12^3   Z[I]
        -7            (-1+sqrt(-7))/2  (1 - 3*sqrt(-7))/32  -15^3  Z[(1+sqrt(-7))/2]
        -8            sqrt(-2)         3 - 2*sqrt(2)        20^3   Z[sqrt(-2)]

    .. SEEALSO::

        :func:`~sage_legendre.lambda_invariant`, :func:`~sage_legendre.j_invariant`,
        :func:`~sage_legendre.lambda_class_polynomial`
    """
    with pause_garbage_collector(executor is not None):
        return CMTable(table_rows(discriminants, executor))
