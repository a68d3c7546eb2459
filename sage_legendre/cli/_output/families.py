"""The families of a list of solutions, as lines of text or LaTeX, and as JSON."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from ..._algebra.plain_data import Data, strings
from ..._algebra.polynomials import primitive_part
from ..._runtime.progress import progress
from ..._runtime.sage_names import MPolynomial
from ..._runtime.typesetting import Note, cell, whole_table
from ...solutions.family import LegendreFamily
from ...solutions.listing import LegendreSolutions


def _families_with_rows(solutions: LegendreSolutions) -> Iterator[tuple[LegendreFamily, list[int]]]:
    """Yield each family, with the numbers of the rows that its members have among ``solutions``."""
    rows = defaultdict(list)
    for row, solution in enumerate(solutions, 1):
        rows[solution.family()].append(row)
    for family in progress(solutions.families(), "families"):
        yield family, rows[family]


def family_notes(solutions: LegendreSolutions) -> Iterator[Note]:
    """Yield the lines that give the formulas of each family of the ``solutions``."""
    for family, rows in _families_with_rows(solutions):
        table = whole_table(family)
        label = "row" if len(rows) == 1 else "rows"
        yield cell("")
        yield cell(f"{table.title} ({label} {', '.join(map(str, rows))})")
        yield from table.notes


def family_data(solutions: LegendreSolutions) -> Iterator[Data]:
    """Yield the JSON object of each family of the ``solutions``."""
    for family, rows in _families_with_rows(solutions):
        *_, first_identity, second_identity = whole_table(family).notes
        data: Data = {
            "system": int(family.system()),
            "trace": int(family.trace()),
            "discriminant": int(family.discriminant()),
            "rows": rows,
            "lambda_polynomial": strings(primitive_part(family.lambda_polynomial()).list()),
            "relations": [_nested_coefficients(relation) for relation in family.relations()],
            "k": _nested_coefficients(family.k()),
        }
        for name, polynomial in zip("ABCE", family.polynomials()):
            data[name] = [_nested_coefficients(coefficient) for coefficient in polynomial]
        data["identities"] = [first_identity.text, second_identity.text]
        yield data


def _nested_coefficients(polynomial: MPolynomial) -> list[list[str]]:
    """Return the lists whose entry [i][e] is the coefficient of λⁱμᵉ in ``polynomial``."""
    terms = {tuple(exponents): c for exponents, c in polynomial.dict().items()}
    if not terms:
        return []
    degree_in_lambda, degree_in_mu = polynomial.degrees()
    return [
        [str(terms.get((i, e), 0)) for e in range(degree_in_mu + 1)]
        for i in range(degree_in_lambda + 1)
    ]
