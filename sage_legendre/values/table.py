r"""Tables of `\tau`, `\lambda`, `j` and the endomorphism ring, like the one in the paper."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from typing import Any

from .._arguments import brief, integer, within
from .._sage import Element, Polynomial
from .._storage import stored
from .._tables import LAMBDA, TAU, Cell, J, Listing, Table
from .._work import check_executor, spread
from ..points import _forms
from ..points._forms import Form
from . import _functions
from ._display import value_cell
from ._polynomials import lambda_class_factors, minimal_polynomial
from .number import _cm_value

_Row = tuple[Element, Element, Element]
_HEADER = ("discriminant", TAU, LAMBDA, J, "order")
_LARGEST_DEGREE = 8  # of a value that is tried in radicals


class CMTable(Listing):
    r"""
    The list of triples `(\tau, \lambda, j)` that :func:`cm_table` returns. It prints as a table.

    EXAMPLES::

        sage: from sage_legendre import cm_table
        sage: tau, lam, j = cm_table([-16])[0]
        sage: tau, j
        (2*I, 287496)
    """

    def __init__(self, values: Iterable[tuple[Element, Element]]) -> None:
        super().__init__((_forms.tau_number(lam._point.form), lam, j) for lam, j in values)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("table", [row[1:] for row in self])

    def _table_of(self, items: Sequence[_Row]) -> Table:
        return Table("", _HEADER, (_cells(lam, j) for _, lam, j in items))


def cm_table(discriminants: Iterable[int], executor: Executor | None = None) -> CMTable:
    r"""
    Return `(\tau, \lambda(\tau), j(\tau))` for each reduced primitive form of each discriminant.

    The minimal polynomials are computed with the table.

    INPUT:

    - ``discriminants`` -- negative integers; those that are 2 or 3 mod 4 are passed over, so a
      range will do
    - ``executor`` -- (optional) a :mod:`concurrent.futures` executor, which gets one task for
      each discriminant

    EXAMPLES::

        sage: from sage_legendre import cm_table
        sage: cm_table(range(-4, -9, -1))
        discriminant  tau              lambda                  j      order
        ------------  ---------------  ----------------------  -----  -----------------
        -4            I                1/2                     12^3   Z[I]
        -7            (-1+sqrt(-7))/2  -3/32*I*sqrt(7) + 1/32  -15^3  Z[(1+sqrt(-7))/2]
        -8            sqrt(-2)         -2*sqrt(2) + 3          20^3   Z[sqrt(-2)]
    """
    return CMTable(_values(discriminants, executor))


def _values(
    discriminants: Iterable[int], executor: Executor | None
) -> Iterator[tuple[Element, Element]]:
    """Check the input now, and return λ and j for each row as it becomes known."""
    check_executor(executor)
    if not isinstance(discriminants, Iterable) or isinstance(discriminants, str):
        raise TypeError(f"give a list or a range of discriminants, not {brief(discriminants)}")
    if isinstance(discriminants, range):
        extremes = [*discriminants[:1], *discriminants[-1:]]
    else:
        discriminants = extremes = [integer(d, "each discriminant") for d in discriminants]
    for disc in extremes:
        if disc >= 0:
            raise ValueError(f"each discriminant must be negative, not {brief(disc)}")
        within("discriminant", -disc)
    tasks = ((disc,) for disc in discriminants if disc % 4 < 2)
    return (
        (_cm_value("lambda", form, of_lambda[_forms.parity(form)]), _cm_value("j", form, of_j))
        for forms, of_lambda, of_j in spread(_polynomials, tasks, executor, "discriminants")
        for form in forms
    )


def _polynomials(disc: int) -> tuple[list[Form], dict[Form, Polynomial], Polynomial]:
    forms = _forms.reduced_forms(disc)
    return forms, lambda_class_factors(disc), minimal_polynomial(_functions.J, forms[0])


def _order(disc: int) -> Cell:
    generator = _forms.tau_cell(_forms.mirror(_forms.principal_form(disc)))
    return Cell(f"Z[{generator.text}]", rf"\mathbb{{Z}}\left[{generator.latex}\right]")


def _cells(lam: Element, j: Element, digits: int = 10) -> list[Any]:
    form = lam._point.form
    disc = _forms.discriminant(form)
    values = (value_cell(value, digits, _LARGEST_DEGREE) for value in (lam, j))
    return [disc, _forms.tau_cell(form), *values, _order(disc)]
