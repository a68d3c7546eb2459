r"""
Elliptic curves in the models of Montgomery and of Edwards, which implementers compute in.

Such a curve can be passed to the package's functions in place of a Sage curve. The maps that they
return are then written in its own coordinates.
"""

from __future__ import annotations

from contextlib import suppress

from ..._algebra.fields.towers import check_field
from ..._runtime.arguments import quote
from ..._runtime.sage_names import Element, Parent, Rational, parent
from ._curve import CurveModel, Edwards, Montgomery
from ._field import as_field


def montgomery_curve(field: Parent | int, A: Element | int, B: Element | int = 1) -> CurveModel:
    r"""
    Return the curve `By^2 = x^3 + Ax^2 + x` over a finite field or a number field.

    INPUT:

    - ``field`` -- a finite field or a number field, of characteristic other than 2; a prime power
      stands for the finite field of that size
    - ``A`` -- an element of the field, other than `\pm 2`
    - ``B`` -- (default: 1) a nonzero element of the field

    OUTPUT: a :class:`~sage_legendre.curves.models._curve.CurveModel`

    EXAMPLES::

        sage: from sage_legendre import cyclic_isogenies, montgomery_curve
        sage: C = montgomery_curve(GF(419), 0); C
        Montgomery curve y^2 = x^3 + x over Finite Field of size 419
        sage: sorted(phi.codomain().parameters()["A"] for phi in cyclic_isogenies(C, 3))
        [158, 261]

    .. SEEALSO::

        :func:`~sage_legendre.edwards_curve`, :func:`~sage_legendre.cyclic_isogenies`,
        :func:`~sage_legendre.cm_endomorphisms`
    """
    A, B = _read_coefficients(field, A=A, B=B)
    _check_nonsingular({"B = 0": B, "A^2 = 4": A * A - 4})
    return Montgomery(A, B)


def edwards_curve(
    field: Parent | int, d: Element | int, *, a: Element | int = 1, c: Element | int = 1
) -> CurveModel:
    r"""
    Return the curve `ax^2 + y^2 = c^2(1 + dx^2y^2)`, whose zero is `(0, c)`.

    INPUT:

    - ``field`` -- a finite field or a number field, of characteristic other than 2; a prime power
      stands for the finite field of that size
    - ``d`` -- a nonzero element of the field, with `c^4d \ne a`
    - ``a`` -- (default: 1) a nonzero element of the field; give it for a twisted Edwards curve
    - ``c`` -- (default: 1) a nonzero element of the field

    OUTPUT: a :class:`~sage_legendre.curves.models._curve.CurveModel`

    EXAMPLES::

        sage: from sage_legendre import cm_endomorphisms, edwards_curve
        sage: C = edwards_curve(GF(13), -1); C
        Edwards curve x^2 + y^2 = -x^2*y^2 + 1 over Finite Field of size 13
        sage: cm_endomorphisms(C, 1)[0].rational_maps()[1]
        1/y

    .. SEEALSO::

        :func:`~sage_legendre.montgomery_curve`, :func:`~sage_legendre.cyclic_isogenies`,
        :func:`~sage_legendre.cm_endomorphisms`
    """
    a, c, d = _read_coefficients(field, a=a, c=c, d=d)
    _check_nonsingular({"a = 0": a, "c = 0": c, "d = 0": d, "a = c^4*d": a - c**4 * d})
    return Edwards(a, c, d)


def _read_coefficients(field: Parent | int, **values: Element | int) -> list[Element]:
    """Return a user's coefficients as elements of the field, after checking the field itself."""
    field = as_field(field)
    check_field(field, "the curve")
    if field.characteristic() == 2:
        raise ValueError("Montgomery and Edwards curves need a characteristic other than 2")
    return [_read_coefficient(field, name, value) for name, value in values.items()]


def _read_coefficient(field: Parent, name: str, value: Element | int) -> Element:
    """Return ``value`` in the field, or raise a ``TypeError`` that calls it by ``name``."""
    if isinstance(value, (Rational, int)) or field.has_coerce_map_from(parent(value)):
        with suppress(ArithmeticError):  # a denominator that the characteristic divides
            return field(value)
    raise TypeError(f"{name} must be an element of the field, not {quote(value)}")


def _check_nonsingular(factors: dict[str, Element]) -> None:
    """Raise a ``ValueError`` if a factor of the discriminant is 0. Its key names the cause."""
    for cause, factor in factors.items():
        if not factor:
            raise ValueError(f"the curve is singular, as {cause}")
