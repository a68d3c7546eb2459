"""
Which imaginary quadratic field K a formula belongs to.

A formula is *abelian* over K if it is made from generators alone, and all its CM values are at
points of K. It then lies in an abelian extension of K, and the Artin map acts on it by a rule.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..._runtime.sage_names import Algebraic, QQbar
from ...points import _forms
from ..arithmetic._formula import Formula
from ..arithmetic._from_qqbar import FormulaReader
from ..galois._reciprocity import TwistedGenerator


class NotAbelian(ValueError):
    """A number is not made from the generators of one imaginary quadratic field."""


def _all_field_discriminants(formulas: Sequence[Formula]) -> set[int]:
    """Return the discriminants of the quadratic fields of all CM values in the ``formulas``."""
    return {_forms.field_discriminant(form) for formula in formulas for form in formula.cm_points()}


def field_and_generators(
    formulas: Sequence[Formula],
) -> tuple[int | None, dict[int, TwistedGenerator]]:
    """
    Return the discriminant of K, and the twisted generators of the ``formulas`` by index.

    The formulas share their subexpressions. The discriminant is None if they use no CM value.
    ``NotAbelian`` is raised unless they are abelian over one field.
    """
    discriminants = _all_field_discriminants(formulas)
    if len(discriminants) > 1:
        raise NotAbelian("the value is made from CM values of several quadratic fields")
    if any(formula.roots_of_equations() for formula in formulas):
        raise NotAbelian(
            "the value must be made from CM values, rationals, square roots of rationals and roots "
            "of unity, and this one holds another root"
        )
    generators = {
        index: generator.twisted_generator
        for formula in formulas
        for index, generator in formula.generators().items()
    }
    return next(iter(discriminants), None), generators


def _rational_cm_values(formula: Formula) -> dict[int, Algebraic]:
    """Return, by index, the rational CM values of class number 1 in a formula, as plain numbers."""
    rationals = {}
    for index, generator in formula.cm_generators().items():
        descriptor = generator.descriptor
        if (
            descriptor.real_valued
            and _forms.class_number(_forms.order_discriminant(descriptor.form)) == 1
        ):
            f = descriptor.polynomial()
            if f.degree() == 1:
                rationals[index] = QQbar(-f[0] / f[1])
    return rationals


def field_discriminants(formula: Formula) -> set[int]:
    """
    Return the discriminants of the quadratic fields of the CM values in ``formula``.

    If there are several, the CM values that are rational do not count.
    """
    discriminants = _all_field_discriminants([formula])
    if len(discriminants) <= 1:
        return discriminants
    rationals = _rational_cm_values(formula)
    return {
        generator.field_discriminant()
        for index, generator in formula.cm_generators().items()
        if index not in rationals
    }


def in_fewest_fields(values: Sequence[Algebraic], *discriminants: int) -> Sequence[Algebraic]:
    """
    Return the same ``values``, rewritten to use the CM values of as few fields as possible.

    If they and the ``discriminants`` involve several fields, rational CM values become rationals.
    """
    reader = FormulaReader()
    formulas = [reader.formula(value) for value in values]
    if len(_all_field_discriminants(formulas).union(discriminants)) < 2:
        return values
    rewritten = []
    for value, formula in zip(values, formulas):
        rationals = _rational_cm_values(formula)
        rewritten.append(formula.number(rationals) if rationals else value)
    return rewritten
