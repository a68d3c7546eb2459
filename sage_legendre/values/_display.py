"""A CM value in a table: in radicals where they are short, else in decimals."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TypeVar

from .._runtime.arguments import limit, temporary_limit
from .._runtime.sage_names import Algebraic, Element, Expression
from .._runtime.typesetting import Cell, cell
from ._qqbar.cm_value import descriptor_of
from .arithmetic._digits import complex_cell, part_text, real_and_imaginary_balls
from .closed_forms._expression import ClosedForm, closed_form_coordinates

_Answer = TypeVar("_Answer")

_LONGEST_CELL = 100  # the most characters that a formula in a table may have
_LONGEST_DRAFT = 10 * _LONGEST_CELL  # a longer intermediate formula seldom shrinks to fit


def short_radicals(value: Algebraic, largest_degree: int = 4) -> Expression | None:
    """
    Return ``value`` in radicals if it needs square roots only and fits in a table, else ``None``.

    A number whose degree exceeds ``largest_degree`` is not tried.
    """
    degree = value.degree()
    if degree > largest_degree or not degree.is_power_of(2):
        return None
    try:
        with temporary_limit("radicals", min(limit("radicals"), _LONGEST_DRAFT)):
            expression = value.radical_expression()
    except ValueError:  # past the limit on the length
        return None
    return expression if len(str(expression)) <= _LONGEST_CELL else None


def once_per_value(function: Callable[[Element], _Answer]) -> Callable[[Element], _Answer]:
    """
    Return ``function``, which takes a CM value, with a cache of its answers.

    Many solutions share their λ or j. The key is the twisted generator of the value, so that no
    algebraic numbers are hashed or compared.
    """
    answers: dict[Hashable, _Answer] = {}

    def cached_function(value: Algebraic) -> _Answer:
        """Return the answer for the CM value ``value``, computed at the first call only."""
        descriptor = descriptor_of(value)
        key = descriptor.function.name, descriptor.function.key(descriptor.form)
        if key not in answers:
            answers[key] = function(value)
        return answers[key]

    return cached_function


def value_cell(value: Algebraic, digits: int = 10, largest_degree: int = 4) -> Cell:
    """Return a table's cell for ``value``: its ``short_radicals``, or else ``digits`` digits."""
    expression = short_radicals(value, largest_degree)
    if expression is None:
        return complex_cell(*decimal_texts(value, digits))
    return cell(expression)


def decimal_texts(number: Element, digits: int) -> tuple[str, str]:
    """
    Return the real and the imaginary part of ``number`` as decimals with ``digits`` digits.

    The number is an algebraic number or a closed form.
    """
    if isinstance(number, ClosedForm):
        real, imaginary = closed_form_coordinates(number, digits)
    else:
        real, imaginary = real_and_imaginary_balls(number, digits)
    return part_text(real, digits), part_text(imaginary, digits)
