"""A period with an endomorphism of its curve, as plain integers."""

from __future__ import annotations

from math import isqrt
from typing import Any, NamedTuple

from .._runtime.progress import progress
from . import _forms
from ._forms import Form


class MarkedPeriod(NamedTuple):
    """The form of τ, of discriminant t² − 4D, with the degree D and the trace t."""

    degree: int
    trace: int
    form: Form

    @property
    def system(self) -> int:
        kind = 3 if self.trace % 2 else 2 if any(_forms.parity(self.form)) else 1
        return kind if self.degree % 2 else kind + 3

    @property
    def multiplier(self) -> Form:
        """Return the form of μ = (t + √(t²−4D))/2."""
        return 1, -self.trace, self.degree


def marked_period(point: Any) -> MarkedPeriod:
    """Return the data of a CM point or a solution."""
    a, b, c = point.form()
    return MarkedPeriod(int(point.degree()), int(point.trace()), (int(a), int(b), int(c)))


def reduced_periods(degree: int) -> list[MarkedPeriod]:
    """List one period for each trace and each reduced form, sorted by trace and then by form."""
    largest = isqrt(4 * degree - 1)
    forms = [
        _forms.reduced_forms(t * t - 4 * degree, primitive_only=False)
        for t in progress(range(largest + 1), "traces")
    ]
    return [MarkedPeriod(degree, t, f) for t in range(-largest, largest + 1) for f in forms[abs(t)]]
