"""
How the elements of a number field are written in some algebraic numbers that generate it.

A field that is built from CM values has a generator that was chosen to be small, and that is known
only as a root of its polynomial. A ``FieldBasis`` leads back from there to the CM values.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from .._runtime.sage_names import (
    QQ,
    Algebraic,
    Gen,
    NumberFieldElement,
    Parent,
    QQbar,
    Rational,
    pari,
)


class Step(NamedTuple):
    """An ``element`` of a field, its ``value`` in ``QQbar``, and its degree over earlier steps."""

    element: NumberFieldElement
    value: Algebraic
    degree: int


def _as_columns(elements: Sequence[NumberFieldElement]) -> Gen:
    """Return PARI's matrix whose columns are the coordinates of the ``elements``."""
    return pari([pari(element.list()).Col() for element in elements]).matconcat()


class FieldBasis:
    """
    A basis over Q of a subfield of ``field``, made of the products of powers of some ``steps``.

    Each step adjoins one element. The exponent of the first step varies fastest. ``values`` are the
    numbers that the subfield was defined by. By default they are the values of the steps.
    """

    def __init__(
        self, field: Parent, steps: Iterable[Step] = (), values: Iterable[Algebraic] = ()
    ) -> None:
        self.field = field
        self.steps = tuple(steps)
        self.values = list(values) or [step.value for step in self.steps]

    @cached_property
    def _monomials(self) -> list[NumberFieldElement]:
        """List the elements of the basis."""
        monomials = [self.field.one()]
        for element, _, degree in self.steps:
            monomials = [power * m for power in element.powers(degree) for m in monomials]
        return monomials

    def is_complete(self) -> bool:
        """Tell whether the steps generate the whole field."""
        return len(self._monomials) == self.field.degree()

    def degree_of(self, element: NumberFieldElement) -> int:
        """Return the degree of an ``element`` of the field over the subfield."""
        largest = self.field.degree() // len(self._monomials)
        for degree in range(1, largest):
            if largest % degree == 0:
                larger = self.with_step(Step(element, None, degree))
                if larger._coordinates(element**degree) is not None:
                    return degree
        return int(largest)

    def with_step(self, step: Step) -> FieldBasis:
        """Return the basis with one more ``step``."""
        return FieldBasis(self.field, [*self.steps, step])

    def with_value(self, element: NumberFieldElement, value: Algebraic) -> FieldBasis:
        """Return a basis of the subfield with ``element`` adjoined, which equals ``value``."""
        degree = self.degree_of(element)
        return self if degree == 1 else self.with_step(Step(element, value, degree))

    def without_trace(self, element: NumberFieldElement) -> NumberFieldElement:
        """Return a shift of a quadratic ``element`` whose square lies in the subfield."""
        coordinates = self.with_step(Step(element, None, 2))._coordinates(element**2)
        assert coordinates is not None
        trace = sum(c * m for c, m in zip(coordinates[len(self._monomials) :], self._monomials))
        return element - trace / 2

    def _coordinates(self, element: NumberFieldElement) -> list[Rational] | None:
        """Return the coordinates of ``element`` in the basis, or None if it is not in its span."""
        if len(self.steps) == 1:
            (step,) = self.steps
            if step.degree == self.field.degree() and step.element == self.field.gen():
                return list(element.list())
        solution = _as_columns(self._monomials).matinverseimage(pari(element.list()).Col())
        return [QQ(c) for c in solution] or None

    def coefficients(self, element: NumberFieldElement) -> list[Algebraic]:
        """List the coefficients of an ``element`` of the subfield in powers of the last step."""
        coordinates = self._coordinates(element)
        assert coordinates is not None
        numbers = [QQbar(c) for c in coordinates]
        for _, value, degree in self.steps[:-1]:
            starts = range(0, len(numbers), degree)
            numbers = [_power_sum(numbers[i : i + degree], value) for i in starts]
        return numbers

    def expand(self, element: NumberFieldElement) -> Algebraic:
        """Return an ``element`` of the subfield as a number computed from the steps' values."""
        if not self.steps:
            return QQbar(QQ(element))
        return _power_sum(self.coefficients(element), self.steps[-1].value)


def _power_sum(coefficients: Sequence[Algebraic], value: Algebraic) -> Algebraic:
    """Return the sum of the ``coefficients`` times the powers of ``value``, by Horner's rule."""
    total = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        total = total * value + coefficient
    return total


def power_basis(field: Parent, generator: Algebraic) -> FieldBasis:
    """Return the basis of the powers of the field's own generator, which equals ``generator``."""
    return FieldBasis(field, [Step(field.gen(), generator, int(field.degree()))])


def basis_from_values(
    field: Parent, elements: Iterable[NumberFieldElement], values: Iterable[Algebraic]
) -> FieldBasis:
    """Return a basis of the subfield that the ``elements`` generate, given their ``values``."""
    basis = FieldBasis(field)
    for element, value in zip(elements, values):
        basis = basis.with_value(element, value)
    return basis
