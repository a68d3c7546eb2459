"""
The periods of the solutions of a degree.

Proposition 1 of the paper lists one period τ for each curve. Of the six equivalent periods that
give its six λ, a solution has those whose λ is in the normal form of its system.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from .._algebra.legendre import S3
from .._runtime.progress import progress
from ..points import _forms
from ..points._forms import Form, Matrix
from ..points._marked import MarkedPeriod, Selection, reduced_periods
from ..systems import _six
from ..values.galois._modular_functions import LAMBDA


def periods_in_normal_form(
    degree: int, systems: Sequence[int], selection: Selection
) -> list[MarkedPeriod]:
    """Return a period for each solution of these ``systems`` in ``selection``, sorted by system."""
    by_system: dict[int, list[MarkedPeriod]] = {system: [] for system in systems}
    for reduced_period in progress(reduced_periods(degree, selection), "orbits"):
        system = reduced_period.system
        if system in by_system:
            by_system[system] += _equivalent_periods_in_normal_form(reduced_period, system)
    return [period for periods in by_system.values() for period in periods]


def _equivalent_periods_in_normal_form(period: MarkedPeriod, system: int) -> list[MarkedPeriod]:
    """Return a period for each λ of the curve of ``period`` that fits ``system``'s normal form."""
    degree, trace, (a, b, c) = period
    matrices = _matrices_to_normal_form(system, trace % 4, (a % 2, b % 4, c % 2))
    forms = [_forms.act(matrix, period.form) for matrix in matrices]
    if a == c and b in (0, a):  # at τ = i and τ = ρ, some of the six λ coincide
        forms = LAMBDA.distinct(forms)
    return [MarkedPeriod(degree, trace, form) for form in forms]


@cache
def _matrices_to_normal_form(system: int, trace: int, form: Form) -> list[Matrix]:
    """
    Return those of the six matrices of S₃ that take a period to the normal form of ``system``.

    They depend only on its ``trace`` modulo 4, and on its quadratic ``form`` modulo (2, 4, 2).
    """
    return [
        matrix
        for matrix in S3.values()
        if _six.in_normal_form(system, trace, _forms.act(matrix, form))
    ]
