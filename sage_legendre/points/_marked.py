"""
Marked periods: a period τ together with an endomorphism of its curve, as plain integers.

The curve of τ has an endomorphism of degree D and trace t, other than an integer, if and only if τ
is the root of a quadratic form of discriminant t² − 4D, which need not be primitive.
"""

from __future__ import annotations

from functools import cache
from math import isqrt
from typing import NamedTuple, Protocol

from .._runtime.arguments import check_limit, checked_integer
from .._runtime.progress import progress
from .._runtime.sage_names import BinaryQF, Integer
from . import _forms
from ._forms import Form
from ._norms import factors_of_norm, norm_solutions


class MarkedPeriod(NamedTuple):
    """The degree D and trace t of an endomorphism, and the form of τ of discriminant t² − 4D."""

    degree: int
    trace: int
    form: Form

    @property
    def system(self) -> int:
        """Return the number, from 1 to 6, of the system that this endomorphism solves."""
        if self.trace % 2 == 1:
            system_for_odd_degree = 3
        elif any(_forms.parity(self.form)):
            system_for_odd_degree = 2
        else:
            system_for_odd_degree = 1
        return system_for_odd_degree if self.degree % 2 == 1 else system_for_odd_degree + 3

    @property
    def multiplier(self) -> Form:
        """Return the form whose root is the multiplier μ = (t + √(t²−4D))/2."""
        return 1, -self.trace, self.degree


class HasMarkedPeriod(Protocol):
    """The methods that a CM point and a solution have in common."""

    def degree(self) -> Integer:
        """Return the degree of the endomorphism."""

    def trace(self) -> Integer:
        """Return the trace of the endomorphism."""

    def form(self) -> BinaryQF:
        """Return the quadratic form of τ."""


def marked_period(point: HasMarkedPeriod) -> MarkedPeriod:
    """Return the marked period of a CM point or of a solution."""
    a, b, c = point.form()
    return MarkedPeriod(int(point.degree()), int(point.trace()), (int(a), int(b), int(c)))


class Selection(NamedTuple):
    """
    A filter on the marked periods of one degree, by trace and by the discriminant of the curve.

    A field that is ``None`` allows every value, so ``Selection()`` selects everything.
    """

    trace: int | None = None
    discriminant: int | None = None

    @classmethod
    def from_arguments(cls, trace: int | None, discriminant: int | None) -> Selection:
        """Return the selection for a user's arguments. An integer that never occurs is no error."""
        return cls(
            None if trace is None else checked_integer(trace, "the trace"),
            None if discriminant is None else checked_integer(discriminant, "the discriminant"),
        )

    def traces(self, degree: int) -> list[int]:
        """
        List the traces of the selected marked periods of this degree D, in increasing order.

        For a discriminant Δ, they are the t for which t² − f²Δ = 4D has a solution with f > 0.
        """
        trace, disc = self
        if disc is not None and (disc >= 0 or disc % 4 > 1 or disc < -4 * degree):
            return []
        if trace is not None:
            form_disc = trace * trace - 4 * degree
            fits_curve = disc is None or _forms.order_contains(disc, form_disc)
            return [trace] if form_disc < 0 and fits_curve else []
        if disc is None:
            largest = isqrt(4 * degree - 1)
            return list(range(-largest, largest + 1))
        factors = factors_of_norm(degree, "the degree", "give the trace too")
        return [t for t, index in norm_solutions(disc, factors) if index != 0]

    def least_degree(self, degree: int) -> int:
        """
        Return the least degree whose discriminants are as large as those selected from ``degree``.

        The work depends on that number alone. A selection that is past the limits is refused.
        """
        if self == Selection():
            return degree
        check_limit("degree_bits", degree.bit_length())
        discs = [self.discriminant or t * t - 4 * degree for t in self.traces(degree)]
        largest = -min(discs, default=-3)
        check_limit("discriminant", largest, "select a smaller one")
        return (largest + 3) // 4

    def text(self) -> str:
        """Return words to append to a title, such as " with trace 1", or "" if all is selected."""
        conditions = [
            f"{name} {value}" for name, value in zip(self._fields, self) if value is not None
        ]
        if not conditions:
            return ""
        return " with " + " and ".join(conditions)


def reduced_periods(degree: int, selection: Selection) -> list[MarkedPeriod]:
    """List the selected marked periods of a degree whose form is reduced, by trace and by form."""
    reduced_forms = cache(_forms.reduced_forms)

    def forms_of_trace(trace: int) -> list[Form]:
        """List the selected reduced forms of discriminant t² − 4D, imprimitive ones included."""
        form_disc = trace * trace - 4 * degree
        if selection.discriminant is None:
            return reduced_forms(form_disc, primitive_only=False)
        content = isqrt(form_disc // selection.discriminant)
        primitive_forms = reduced_forms(selection.discriminant)
        return [(content * a, content * b, content * c) for a, b, c in primitive_forms]

    traces = progress(selection.traces(degree), "traces")
    return [MarkedPeriod(degree, trace, form) for trace in traces for form in forms_of_trace(trace)]
