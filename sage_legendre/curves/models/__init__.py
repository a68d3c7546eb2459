r"""Curves in the models of Montgomery and of Edwards, which implementers compute in."""

from __future__ import annotations

from contextlib import suppress

from ..._algebra.fields.towers import check_field
from ..._runtime.arguments import brief
from ..._runtime.sage_names import Element, Parent, Rational, parent
from ._curve import CurveModel, Edwards, Montgomery
from ._field import as_field


def montgomery_curve(field: Parent | int, A: Element | int, B: Element | int = 1) -> CurveModel:
    r"""
    Return the curve `By^2 = x^3 + Ax^2 + x` over a finite field or a number field.

    A prime power stands for the finite field of that size.

    EXAMPLES::

        sage: from sage_legendre import cyclic_isogenies, montgomery_curve
        sage: C = montgomery_curve(GF(419), 0); C
        Montgomery curve y^2 = x^3 + x over Finite Field of size 419
        sage: sorted(phi.codomain().parameters()["A"] for phi in cyclic_isogenies(C, 3))
        [158, 261]
    """
    A, B = _elements(field, A=A, B=B)
    _check(("B = 0", B), ("A^2 = 4", A * A - 4))
    return Montgomery(A, B)


def edwards_curve(
    field: Parent | int, d: Element | int, *, a: Element | int = 1, c: Element | int = 1
) -> CurveModel:
    r"""
    Return the curve `ax^2 + y^2 = c^2(1 + dx^2y^2)`, whose zero is `(0, c)`.

    Give ``a`` for a twisted Edwards curve. The field is given as for :func:`montgomery_curve`.

    EXAMPLES::

        sage: from sage_legendre import cm_endomorphisms, edwards_curve
        sage: C = edwards_curve(GF(13), -1); C
        Edwards curve x^2 + y^2 = -x^2*y^2 + 1 over Finite Field of size 13
        sage: cm_endomorphisms(C, 1)[0].rational_maps()[1]
        1/y
    """
    a, c, d = _elements(field, a=a, c=c, d=d)
    _check(("a = 0", a), ("c = 0", c), ("d = 0", d), ("a = c^4*d", a - c**4 * d))
    return Edwards(a, c, d)


def _elements(field: Parent | int, **values: Element | int) -> list[Element]:
    field = as_field(field)
    check_field(field, "the curve")
    if field.characteristic() == 2:
        raise ValueError("Montgomery and Edwards curves need a characteristic other than 2")
    elements = []
    for name, value in values.items():
        if isinstance(value, (Rational, int)) or field.has_coerce_map_from(parent(value)):
            with suppress(ArithmeticError):  # a denominator that the characteristic divides
                elements.append(field(value))
                continue
        raise TypeError(f"{name} must be an element of the field, not {brief(value)}")
    return elements


def _check(*conditions: tuple[str, Element]) -> None:
    for cause, value in conditions:
        if not value:
            raise ValueError(f"the curve is singular, as {cause}")
