r"""
The orbits of Proposition 1.

A curve `\CC/(\ZZ + \ZZ\tau)` has an endomorphism of degree `D` and trace `t` exactly when `\tau`
belongs to a form of discriminant `t^2 - 4D`, primitive or not.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import isqrt
from typing import Any

from .._arguments import positive, within
from .._sage import ZZ, BinaryQF, Element, Integer, SageObject
from .._storage import stored
from .._tables import MU, TAU, Listing, Table
from .._work import progress
from . import _forms
from ._forms import Form


class CMPoint(SageObject):
    r"""
    A period `\tau` together with an endomorphism of its curve.

    EXAMPLES::

        sage: from sage_legendre import cm_points
        sage: cm_points(2)[3]
        CM point tau = (-1+sqrt(-7))/2 of degree 2 and trace 1, in system 6
    """

    def __init__(self, degree: int, trace: int, form: Form) -> None:
        self._degree, self._trace, self._form = degree, trace, form

    def _key(self) -> tuple[Any, ...]:
        return self._degree, self._trace, self._form

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("point", *self._key())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _repr_(self) -> str:
        return (
            f"CM point tau = {_forms.tau_cell(self._form).text} of degree {self._degree} "
            f"and trace {self._trace}, in system {self.system()}"
        )

    def _latex_(self) -> str:
        return rf"\tau = {_forms.tau_cell(self._form).latex},\ \mu = {self._mu_cell().latex}"

    def _mu_cell(self) -> Any:
        return _forms.tau_cell(_forms.multiplier_form(self._degree, self._trace))

    def degree(self) -> Integer:
        r"""
        Return the degree `D` of the endomorphism.

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: cm_points(2)[3].degree()
            2
        """
        return ZZ(self._degree)

    def trace(self) -> Integer:
        r"""
        Return the trace `t` of the endomorphism.

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: [point.trace() for point in cm_points(2)]
            [-2, -1, 0, 1, 2]
        """
        return ZZ(self._trace)

    def form(self) -> BinaryQF:
        r"""
        Return the form of `\tau`, of discriminant `t^2 - 4D`.

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: [point.form() for point in cm_points(3) if point.trace() == 0]
            [x^2 + 3*y^2, 2*x^2 + 2*x*y + 2*y^2]
        """
        return BinaryQF(list(self._form))

    def tau(self) -> Element:
        r"""
        Return the period `\tau`, in ``QQbar``.

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: cm_points(2)[2].tau() == QQbar(-2).sqrt()
            True
        """
        return _forms.tau_number(self._form)

    def multiplier(self) -> Element:
        r"""
        Return `\mu = (t + \sqrt{t^2-4D})/2`, in ``QQbar`` and in the upper half plane.

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: cm_points(2)[3].multiplier().minpoly()
            x^2 - x + 2
        """
        return _forms.tau_number(_forms.multiplier_form(self._degree, self._trace))

    def discriminant(self) -> Integer:
        r"""
        Return the discriminant of the full endomorphism ring of the curve.

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: [point.discriminant() for point in cm_points(3) if point.trace() == 0]
            [-12, -3]
        """
        return ZZ(_forms.discriminant(_forms.primitive(self._form)))

    def conductor(self) -> Integer:
        r"""
        Return the conductor of the endomorphism ring.

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: [point.conductor() for point in cm_points(3) if point.trace() == 0]
            [2, 1]
        """
        return ZZ(_forms.conductor(self.discriminant()))

    def system(self) -> Integer:
        r"""
        Return the number, from 1 to 6, of the system that this endomorphism falls in.

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: [point.system() for point in cm_points(2)]
            [5, 6, 5, 6, 5]
        """
        kind = 3 if self._trace % 2 else 2 if any(_forms.parity(self._form)) else 1
        return ZZ(kind if self._degree % 2 else kind + 3)


class CMPoints(Listing):
    r"""
    The list that :func:`cm_points` returns. It prints as a table.

    EXAMPLES::

        sage: from sage_legendre import cm_points
        sage: len(cm_points(4))
        12
    """

    def __init__(self, degree: int, points: Iterable[CMPoint]) -> None:
        super().__init__(points)
        self._degree = degree

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("points", self._degree, list(self))

    def _table_of(self, items: Sequence[CMPoint]) -> Table:
        return Table(
            f"CM points of degree {self._degree}: {len(self)}",
            ["trace", MU, "form", TAU, "discriminant", "conductor", "system"],
            (
                [p.trace(), p._mu_cell(), str(p._form), _forms.tau_cell(p._form)]
                + [p.discriminant(), p.conductor(), p.system()]
                for p in items
            ),
        )


def cm_points(D: int) -> CMPoints:
    r"""
    List the `SL_2(\ZZ)`-orbits of periods with a non-scalar endomorphism of degree ``D``.

    There is one point for each trace `|t| < 2\sqrt{D}` and each reduced form of discriminant
    `t^2 - 4D`, imprimitive forms included, sorted by trace and then by form.

    EXAMPLES::

        sage: from sage_legendre import cm_points
        sage: cm_points(2)
        CM points of degree 2: 5
        trace  mu               form       tau              discriminant  conductor  system
        -----  ---------------  ---------  ---------------  ------------  ---------  ------
        -2     -1+I             (1, 0, 1)  I                -4            1          5
        -1     (-1+sqrt(-7))/2  (1, 1, 2)  (-1+sqrt(-7))/2  -7            1          6
        0      sqrt(-2)         (1, 0, 2)  sqrt(-2)         -8            1          5
        1      (1+sqrt(-7))/2   (1, 1, 2)  (-1+sqrt(-7))/2  -7            1          6
        2      1+I              (1, 0, 1)  I                -4            1          5
    """
    return _orbits(within("orbits", positive(D, "the degree")))


def _orbits(degree: int) -> CMPoints:
    largest = isqrt(4 * degree - 1)
    forms = [
        _forms.reduced_forms(t * t - 4 * degree, primitive_only=False)
        for t in progress(range(largest + 1), "traces")
    ]
    traces = range(-largest, largest + 1)
    return CMPoints(degree, (CMPoint(degree, t, form) for t in traces for form in forms[abs(t)]))
