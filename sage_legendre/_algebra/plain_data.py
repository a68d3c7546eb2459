"""
Field elements, polynomials and points as the strings and lists that JSON and generated code hold.

A polynomial is the list of its coefficients, with the constant term first. An element of an
extension field is such a list too, as a polynomial in the generator.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from .._runtime.sage_names import (
    ZZ,
    CurvePoint,
    Element,
    FiniteField,
    IntegerModRing_generic,
    Polynomial,
)

Plain: TypeAlias = "str | Sequence[Plain]"  # an element of a field
Data = dict[str, Any]  # a JSON object, whose values have many types


def strings(values: Iterable[object]) -> list[str]:
    """Return the list of ``str(value)`` for all values."""
    return [str(value) for value in values]


def element(value: Element) -> Plain:
    """
    Return an element of a field as a string, or as the list of its coefficients.

    An element of a binary field is written as the integer whose bits are its coefficients.
    """
    field = value.parent()
    if not field.is_finite():
        return strings(value.list())
    if isinstance(field, IntegerModRing_generic):
        return str(value)
    if not isinstance(field, FiniteField):  # a tower of extensions
        return [element(c) for c in value.list()]
    coefficients = value.polynomial().padded_list(field.degree())
    if field.characteristic() == 2:
        bits = [ZZ(c) for c in coefficients]
        return str(ZZ(bits, 2))
    return strings(coefficients)


def polynomial(f: Polynomial) -> list[Plain]:
    """Return the coefficients of f as plain data, with the constant term first."""
    return [element(c) for c in f.list()]


def pair(point: CurvePoint | Sequence[Element] | None) -> list[Plain] | None:
    """Return the affine coordinates of a point as plain data, or ``None`` for one at infinity."""
    if isinstance(point, Element):
        point = point.xy() if point else None
    if point is None:
        return None
    return [element(coordinate) for coordinate in point]
