"""The commands for isogenies: modular-equation, isogenous, endomorphism, glv."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from .._algebra.polynomials import normalised
from .._runtime.arguments import brief, within
from .._runtime.sage_names import GF, ZZ, ComplexBall, EllipticCurve, EllipticCurve_generic
from .._runtime.typesetting import Cell, J, Table, cell, equation, polynomial_label, whole_table
from ..curves.endomorphisms import cm_endomorphisms
from ..curves.glv import glv_parameters
from ..isogenies.modular import jacobi_modular_polynomial, lambda_modular_polynomial
from ..isogenies.neighbours import isogenous_j_invariants
from ..values._decimals import complex_cell
from . import _json
from ._common import digits_of, integer, optional_integer, write


def modular_equation(arguments: Namespace) -> None:
    n = integer(arguments.N, "n")
    polynomial = (jacobi_modular_polynomial if arguments.jacobi else lambda_modular_polynomial)(n)
    write(
        arguments,
        lambda: Table("", notes=[polynomial]),
        lambda: {
            "n": n,
            "variables": _json.strings(polynomial.parent().gens()),
            "terms": [
                [int(i), int(k), str(c)]
                for (i, k), c in sorted((tuple(e), c) for e, c in polynomial.dict().items())
            ],
        },
    )


def isogenous(arguments: Namespace) -> None:
    n, digits = integer(arguments.N, "n"), digits_of(arguments, 15)
    tau, lam, j = (text and text.strip() for text in (arguments.tau, arguments.lam, arguments.j))
    if tau is None and lam is None and j is None:
        raise ValueError("give the curve with --tau, --lambda or --j")
    found = isogenous_j_invariants(n, lam, j=j, tau=tau)
    values = found if tau is None else list(found.values())
    matrices = [None if tau is None else [int(e) for e in m.list()] for m in found]

    def table() -> Table:
        labels: dict[Any, Cell] = {}
        rows = []
        for matrix, value in zip(matrices, values):
            row: list[Any] = [] if matrix is None else [str(tuple(matrix))]
            row.append(complex_cell(*_json.decimal(value, digits).values()))
            if not isinstance(value, ComplexBall):
                row.append(
                    labels.setdefault(normalised(value.minpoly()), polynomial_label(len(labels)))
                )
            rows.append(row)
        header = ["matrix"] * (tau is not None) + [J] + ["root of"] * bool(labels)
        notes = (equation(name, f) for f, name in labels.items())
        return Table(f"Curves cyclically {n}-isogenous: {len(rows)}", header, rows, notes)

    def data() -> dict[str, Any]:
        entries = [{"matrix": m, "j": _json.number(v, digits)} for m, v in zip(matrices, values)]
        return {"n": n, "neighbours": entries}

    write(arguments, table, data)


def _curve(arguments: Namespace) -> EllipticCurve_generic:
    p = ZZ(integer(arguments.p, "p"))
    within("field_bits", p.nbits())
    if not p.is_pseudoprime():
        raise ValueError(f"p must be prime, and {brief(p)} is not")
    words = [
        word
        for text in arguments.coefficients
        for word in text.strip("[] ").split(",")
        if word.strip()
    ]
    if len(words) not in (2, 5):
        raise ValueError(f"give 2 coefficients (a4 a6) or 5 (a1 a2 a3 a4 a6), not {len(words)}")
    try:
        return EllipticCurve(
            GF(p, proof=False), [ZZ(integer(word, "a coefficient")) for word in words]
        )
    except ArithmeticError:
        raise ValueError("these coefficients give a singular curve modulo p") from None


def endomorphism(arguments: Namespace) -> None:
    curve, degree = _curve(arguments), integer(arguments.degree, "the degree")
    found = cm_endomorphisms(curve, degree, optional_integer(arguments.trace, "the trace"))

    def table() -> Table:
        notes = []
        for phi in found:
            values = (phi.trace(), phi.scaling_factor(), *phi.rational_maps())
            names = ("trace", "scaling factor", "x-map", "y-map")
            notes += [
                cell(""),
                *(equation(cell(name), value) for name, value in zip(names, values)),
            ]
        return Table(f"Non-scalar endomorphisms of degree {degree}: {len(found)}", notes=notes)

    write(
        arguments,
        table,
        lambda: {**_json.curve(curve), "endomorphisms": [_json.endomorphism(phi) for phi in found]},
    )


def glv(arguments: Namespace) -> None:
    curve, r = _curve(arguments), integer(arguments.r, "r")
    point = arguments.point and [ZZ(integer(text, "a coordinate")) for text in arguments.point]
    found = glv_parameters(curve, r, point)
    write(
        arguments,
        lambda: whole_table(found),
        lambda: {
            **_json.curve(curve),
            "r": str(r),
            "discriminant": int(found.discriminant()),
            "endomorphism": _json.endomorphism(found.endomorphism()),
            "eigenvalue": str(found.eigenvalue()),
            "basis": [_json.strings(row) for row in found.basis()],
        },
    )
