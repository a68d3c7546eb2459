"""
A table of η at the reduced forms of one discriminant, and the quotients of η that it gives.

At high precision, most entries follow from a neighbour. If a prime ℓ among 2, 3, 5, 7 and 13
splits, each class has a form whose τ/ℓ has the same discriminant. Newton's method finds η(τ/ℓ)/η(τ)
from j(τ), and that quotient gives j(τ/ℓ) for the next step.
"""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from ..._algebra.balls import any_root, rotated_into
from ..._algebra.legendre import j_of_lambda
from ..._modular.newton import EtaEquation, refined_root
from ..._runtime.executors import run_tasks
from ..._runtime.sage_names import ComplexBall, ComplexBallField, prod
from ...points import _forms
from ...points._forms import Form

# For each level, the precision from which Newton's method is quicker than η. The best come first.
NEWTON_FROM = {5: 9000, 2: 9000, 7: 10000, 3: 10500, 13: 13000}

_ROUGH_BITS = 128  # the precision of the balls that identify a root of unity
_START_BITS = 1024  # the precision of the balls from which Newton's method starts
_SPARE_BITS = 512  # the extra precision that a chain may use up
_ROOTS_OF_UNITY = 24  # the order of those in the transformation law of η
_FORMS_PER_TASK = 100

EtaTable = dict[Form, ComplexBall]  # its keys are reduced forms with b ≥ 0


def _eta(form: Form, precision: int) -> ComplexBall:
    """Return a ball around η at the point of a ``form``, evaluated directly."""
    return _forms.tau_ball(form, precision).modular_eta()


def _entry(table: EtaTable, form: Form) -> ComplexBall:
    """Return the ball around η at a reduced ``form``, whatever the sign of its b."""
    return _forms.conjugate_if_negative(table[_forms.with_nonnegative_b(form)], form)


class _Reduction(NamedTuple):
    """
    A quotient of values of η, written with reduced forms.

    It is a 24th root of unity times √κ, times the product of η at the forms of the ``numerator``,
    divided by the product at those of the ``denominator``.
    """

    numerator: tuple[Form, ...]
    denominator: tuple[Form, ...]
    kappa: tuple[int, int, int]  # the x, y and z in κ = (x + y·√Δ)/z

    def root_of_kappa(self, precision: int) -> ComplexBall:
        """Return a ball around one square root of κ."""
        x, y, z = self.kappa
        disc = _forms.discriminant(self.numerator[0])
        return any_root((_forms.sqrt_ball(disc, precision) * y + x) / z, 2)


def _reduction(numerator: Sequence[Form], denominator: Sequence[Form]) -> _Reduction:
    """Return the reduction of the quotient of η at these forms, which have one discriminant."""
    disc = _forms.discriminant(numerator[0])
    points = []
    x, y, z = 1, 0, 1
    for position, form in enumerate((*numerator, *denominator)):
        point, (_, _, lower_left, lower_right) = _forms.reduce(form)
        points.append(point)
        # The factor of automorphy is (u + v·√Δ)/w.
        w = 2 * point[0]
        u = w * lower_right - lower_left * point[1]
        v = lower_left
        if position >= len(numerator):  # this η divides, so take the reciprocal
            u, v, w = u * w, -v * w, u * u - v * v * disc
        x, y, z = x * u + y * v * disc, x * v + y * u, z * w
    count = len(numerator)
    return _Reduction(tuple(points[:count]), tuple(points[count:]), (x, y, z))


class TabledQuotient:
    """
    The product of η at some forms of one discriminant, divided by that at some others.

    The ``rough_value`` is a short ball around it.
    """

    def __init__(self, numerator: Sequence[Form], denominator: Sequence[Form]) -> None:
        self._reduction = _reduction(numerator, denominator)
        self.rough_value = prod([_eta(form, _ROUGH_BITS) for form in numerator])
        self.rough_value /= prod([_eta(form, _ROUGH_BITS) for form in denominator])

    def ball(self, table: EtaTable) -> ComplexBall:
        """Return a ball around the quotient, at the precision of a ``table`` that has its η."""
        value = prod([_entry(table, form) for form in self._reduction.numerator])
        value /= prod([_entry(table, form) for form in self._reduction.denominator])
        value *= self._reduction.root_of_kappa(value.parent().precision())
        return rotated_into(self.rough_value, value, _ROOTS_OF_UNITY)


class _EtaChains:
    """The values of η at some reduced ``forms`` with b ≥ 0, found along the powers of an ideal."""

    def __init__(self, forms: list[Form], ideal: Form, precision: int) -> None:
        self._forms = forms
        self._wanted = set(forms)
        self._ideal = ideal
        self._precision = precision
        self._table: EtaTable = {}

    def table(self) -> EtaTable:
        """Return a ball around η at each form."""
        level, b, _ = self._ideal
        for form in self._forms:
            if form not in self._table:
                tau = _forms.tau_ball(form, self._precision + _SPARE_BITS)
                self._table[form] = tau.modular_eta()
                j = j_of_lambda(tau.modular_lambda())
                self._follow_chain(form, j, level, b)
                self._follow_chain(form, j, level, -b)
        field = ComplexBallField(self._precision)
        return {form: field(eta).round() for form, eta in self._table.items()}

    def _follow_chain(self, form: Form, j: ComplexBall, level: int, b: int) -> None:
        """
        Record η along the chain that leaves ``form``, which has this ``j``.

        The ideal of norm ``level`` with the middle coefficient ``b`` gives the direction. The chain
        ends at a class that is known or not wanted, or when the spare precision is used up.
        """
        equation = EtaEquation(level)
        while True:
            source = _forms.with_middle_coefficient(form, b, level)
            target = _forms.multiple(source, 1, level)
            reduction = _reduction([source], [target])
            (next_form,) = reduction.denominator
            key = _forms.with_nonnegative_b(next_form)
            if key in self._table or key not in self._wanted:
                return
            start = _eta(target, _START_BITS) / _eta(source, _START_BITS)
            quotient = refined_root(equation, j, start)
            eta = quotient * _entry(self._table, form)
            eta *= reduction.root_of_kappa(eta.parent().precision())
            if eta.accuracy() < self._precision:
                return
            eta = rotated_into(_eta(next_form, _ROUGH_BITS), eta, _ROOTS_OF_UNITY)
            self._table[key] = _forms.conjugate_if_negative(eta, next_form)
            form = next_form
            j = equation.isogenous_j(quotient)


def eta_chain_ideal(disc: int, precision: float) -> Form | None:
    """Return the prime ideal along which η is best found at this ``precision``, or ``None``."""
    levels = [level for level, least in NEWTON_FROM.items() if precision >= least]
    return _forms.first_split_prime(disc, levels)


def _part_of_table(forms: list[Form], ideal: Form | None, precision: int) -> EtaTable:
    """Return a ball around η at each of the ``forms``, by chains if there is an ``ideal``."""
    if ideal is None:
        return {form: _eta(form, precision) for form in forms}
    return _EtaChains(forms, ideal, precision).table()


def eta_table(forms: list[Form], precision: int, executor: Executor | None = None) -> EtaTable:
    """Return a ball around η at each of the reduced ``forms`` of one discriminant, with b ≥ 0."""
    ideal = eta_chain_ideal(_forms.discriminant(forms[0]), precision)
    if ideal is not None:
        forms = _forms.ordered_along(forms, ideal)
    starts = range(0, len(forms), _FORMS_PER_TASK)
    tasks = [(forms[start : start + _FORMS_PER_TASK], ideal, precision) for start in starts]
    table: EtaTable = {}
    for part in run_tasks(_part_of_table, tasks, executor, "values of eta"):
        table.update(part)
    return table
