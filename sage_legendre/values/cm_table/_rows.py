"""
A table of CM values, with one row for each reduced primitive quadratic form.

A row shows the discriminant, the root τ of the quadratic form, λ(τ), j(τ) and the endomorphism
ring. The rows of one discriminant are computed together, as one task for an executor.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from ..._runtime.arguments import check_limit, checked_integer, quote
from ..._runtime.executors import check_executor, run_tasks
from ..._runtime.sage_names import Algebraic, Polynomial
from ..._runtime.typesetting import LAMBDA, TAU, Cell, Entry, J, Listing, Table
from ..._storage import Stored, stored_as
from ...points import _forms
from ...points._forms import Form
from .._display import value_cell
from .._qqbar.cm_value import cm_value, form_of
from ..galois import _modular_functions
from ..galois._minimal_polynomials import lambda_class_factors, minimal_polynomial

HEADER = ("discriminant", TAU, LAMBDA, J, "order")
# The periods of the paper's table, in its order. The values there are computed, not stored.
PERIODS = [
    *("sqrt(-2)", "sqrt(-3)", "(1+sqrt(-7))/2", "2*I", "2*sqrt(-2)", "2*sqrt(-3)", "sqrt(-7)"),
    *("4*I", "(-1+2*sqrt(-2))/3", "3*I", "(1+3*I)/2", "(1+sqrt(-15))/4", "(1+sqrt(-15))/2"),
]
LARGEST_DEGREE = 8  # a value of a higher degree is not tried in radicals


def table_rows(
    discriminants: Iterable[int], executor: Executor | None
) -> Iterator[tuple[Algebraic, Algebraic]]:
    """
    Return an iterator over the pairs (λ, j) of the table for a user's discriminants.

    The input is checked at once, but the values are computed only as they are asked for.
    """
    check_executor(executor)
    discriminants = _checked_discriminants(discriminants)
    tasks = ((disc,) for disc in discriminants if disc % 4 in (0, 1))
    results = run_tasks(_class_polynomials, tasks, executor, "discriminants")
    return (row for polynomials in results for row in _rows_from_polynomials(polynomials))


def _checked_discriminants(discriminants: Iterable[int]) -> Sequence[int]:
    """Return a user's discriminants as a range or a list, if all are negative and not too large."""
    if not isinstance(discriminants, Iterable) or isinstance(discriminants, str):
        raise TypeError(f"give a list or a range of discriminants, not {quote(discriminants)}")
    if isinstance(discriminants, range):  # it may be long, and its ends bound the rest
        to_check = [*discriminants[:1], *discriminants[-1:]]
    else:
        discriminants = [checked_integer(d, "each discriminant") for d in discriminants]
        to_check = discriminants
    for disc in to_check:
        if disc >= 0:
            raise ValueError(f"each discriminant must be negative, not {quote(disc)}")
        check_limit("discriminant", -disc)
    return discriminants


class _DiscriminantPolynomials(NamedTuple):
    """The reduced quadratic forms of one discriminant, and the minimal polynomials of λ and j."""

    forms: list[Form]
    of_lambda: dict[Form, Polynomial]  # by the quadratic form modulo 2
    of_j: Polynomial


def _class_polynomials(disc: int) -> _DiscriminantPolynomials:
    """Return the reduced quadratic forms of a discriminant, with the polynomials of λ and j."""
    forms = _forms.reduced_forms(disc)
    of_lambda = lambda_class_factors(disc)
    of_j = minimal_polynomial(_modular_functions.J, forms[0])
    return _DiscriminantPolynomials(forms, of_lambda, of_j)


def _rows_from_polynomials(
    polynomials: _DiscriminantPolynomials,
) -> Iterator[tuple[Algebraic, Algebraic]]:
    """Yield the CM values (λ, j) at each quadratic form, with their minimal polynomials set."""
    for form in polynomials.forms:
        lam = cm_value("lambda", form, polynomials.of_lambda[_forms.parity(form)])
        yield lam, cm_value("j", form, polynomials.of_j)


def _order_cell(disc: int) -> Cell:
    """Return the quadratic order of this discriminant, written as Z[generator]."""
    generator = _forms.tau_cell(_forms.conjugate_form(_forms.principal_form(disc)))
    return Cell(f"Z[{generator.text}]", rf"\mathbb{{Z}}\left[{generator.latex}\right]")


def table_cells(lam: Algebraic, j: Algebraic, digits: int = 10) -> list[Entry]:
    """Return the entries of the row of the CM values λ and j, with decimals of these ``digits``."""
    form = form_of(lam)
    disc = _forms.discriminant(form)
    values = (value_cell(value, digits, LARGEST_DEGREE) for value in (lam, j))
    return [disc, _forms.tau_cell(form), *values, _order_cell(disc)]


_Row = tuple[Algebraic, Algebraic, Algebraic]


class CMTable(Listing):
    r"""
    The list of triples `(\tau, \lambda, j)` that :func:`~sage_legendre.cm_table` returns.

    It prints as a table.

    EXAMPLES::

        sage: from sage_legendre import cm_table
        sage: tau, lam, j = cm_table([-16])[0]
        sage: tau, j
        (2*I, 287496)
    """

    def __init__(self, values: Iterable[tuple[Algebraic, Algebraic]]) -> None:
        """Make the table from the pairs of CM values (λ, j) of its rows."""
        super().__init__((_forms.tau_number(form_of(lam)), lam, j) for lam, j in values)

    def __reduce__(self) -> Stored:
        return stored_as("table", [row[1:] for row in self])  # τ is restored from λ

    def _table_of(self, items: Sequence[_Row]) -> Table:
        """Return the printed table of these rows."""
        return Table("", HEADER, (table_cells(lam, j) for _, lam, j in items))
