"""The one solution of a few linear equations with long coefficients, over Q or a number field."""

from __future__ import annotations

from functools import cache

from ..._runtime.sage_names import QQ, Element, Parent, Polynomial, SageMatrix, pari

# Cramer's rule is the quicker for so few unknowns, in a field of more than this degree.
_FEW_UNKNOWNS = 5
_LARGE_FIELD_DEGREE = 32


def monic_kernel_polynomial(rows: SageMatrix) -> Polynomial:
    """
    Return the monic polynomial whose coefficients span the kernel of ``rows``, which is a line.

    There is one row less than there are columns.
    """
    field = rows.base_ring()
    if rows.ncols() <= _FEW_UNKNOWNS and field.degree() > _LARGE_FIELD_DEGREE:
        return _monic_polynomial(field, _kernel_vector_by_minors(rows))
    return field["x"](_kernel_vector_over_rationals(rows)).monic()


def _kernel_vector_by_minors(rows: SageMatrix) -> list[Element]:
    """Return a vector in the kernel of ``rows``, by Cramer's rule, with no division."""

    @cache
    def minor(columns: tuple[int, ...]) -> Element:
        """Return the determinant of ``columns`` in the first rows, up to a sign for each size."""
        if not columns:
            return rows.base_ring().one()
        last_row = rows[len(columns) - 1]
        return sum(
            last_row[column] * minor(columns[:i] + columns[i + 1 :]) * (-1) ** i
            for i, column in enumerate(columns)
        )

    columns = tuple(range(rows.ncols()))
    return [minor(columns[:i] + columns[i + 1 :]) * (-1) ** i for i in columns]


def _monic_polynomial(field: Parent, coefficients: list[Element]) -> Polynomial:
    """Return the monic multiple of a polynomial over a number field. PARI divides more quickly."""
    modulus = pari(field.polynomial().list()).Polrev("y")
    in_pari = [pari(c.list()).Polrev("y").Mod(modulus) for c in coefficients]
    leading_coefficient = next(c for c in reversed(in_pari) if c)
    quotients = [(c / leading_coefficient).lift() for c in in_pari]
    return field["x"]([field(c.Vecrev(field.degree()).sage()) for c in quotients])


def _kernel_vector_over_rationals(rows: SageMatrix) -> list[Element]:
    """
    Return a vector in the kernel of ``rows``, from the equations written out over Q.

    There PARI works modulo primes until it has the kernel, so the time depends on the size of the
    answer, and not on the far larger minors of the matrix.
    """
    field = rows.base_ring()
    field_degree = field.degree()
    rational_rows = [row for equation in rows for row in _over_rationals(list(equation))]
    entries = [entry for row in rational_rows for entry in row]
    kernel = pari.matrix(len(rational_rows), len(rational_rows[0]), entries).matker()
    coordinates = [QQ(coordinate) for coordinate in kernel[0]]
    if field is QQ:
        return coordinates
    starts = range(0, len(coordinates), field_degree)
    return [field(coordinates[start : start + field_degree]) for start in starts]


def _over_rationals(equation: list[Element]) -> list[list[Element]]:
    """Return the rational equations, in the coordinates of the unknowns, that make up this one."""
    field = equation[0].parent()
    basis = [field.gen() ** i for i in range(field.degree())]
    columns = [(coefficient * element).list() for coefficient in equation for element in basis]
    return [list(row) for row in zip(*columns)]
