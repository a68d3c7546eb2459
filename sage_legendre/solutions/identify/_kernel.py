"""The one solution of a few linear equations with long coefficients, over Q or a number field."""

from __future__ import annotations

from ..._runtime.sage_names import QQ, Element, Polynomial, SageMatrix, pari


def monic_kernel_polynomial(rows: SageMatrix) -> Polynomial:
    """
    Return the monic polynomial whose coefficients span the kernel of ``rows``, which is a line.

    The equations are written out over Q. There PARI works modulo primes until it has the kernel, so
    the time depends on the size of the answer, and not on the far larger minors of the matrix.
    """
    field = rows.base_ring()
    field_degree = field.degree()
    rational_rows = [row for equation in rows for row in _over_rationals(list(equation))]
    entries = [entry for row in rational_rows for entry in row]
    kernel = pari.matrix(len(rational_rows), len(rational_rows[0]), entries).matker()
    coordinates = [QQ(coordinate) for coordinate in kernel[0]]
    if field is QQ:
        return field["x"](coordinates).monic()
    starts = range(0, len(coordinates), field_degree)
    coefficients = [field(coordinates[start : start + field_degree]) for start in starts]
    return field["x"](coefficients).monic()


def _over_rationals(equation: list[Element]) -> list[list[Element]]:
    """Return the rational equations, in the coordinates of the unknowns, that make up this one."""
    field = equation[0].parent()
    basis = [field.gen() ** i for i in range(field.degree())]
    columns = [(coefficient * element).list() for coefficient in equation for element in basis]
    return [list(row) for row in zip(*columns)]
