r"""
The periods whose curves have an endomorphism of a given degree, up to `SL_2(\ZZ)`.

A curve `\CC/(\ZZ + \ZZ\tau)` has a non-scalar endomorphism of degree `D` and trace `t` if and only
if `\tau` is the root of a quadratic form of discriminant `t^2 - 4D`, primitive or not. So the
orbits of such periods correspond to the reduced forms. This is Proposition 1 of the paper.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .._runtime.arguments import check_limit, checked_positive
from .._runtime.long_calls import long_call
from .._runtime.sage_names import ZZ, Algebraic, BinaryQF, Integer, SageObject
from .._runtime.typesetting import MU, TAU, Listing, Table
from .._storage import Stored, stored_as
from . import _forms
from ._forms import Form
from ._marked import MarkedPeriod, Selection, reduced_periods


class CMPoint(SageObject):
    r"""
    A period `\tau` together with an endomorphism of its curve.

    These are the items of the list that :func:`~sage_legendre.cm_points` returns.

    EXAMPLES::

        sage: from sage_legendre import cm_points
        sage: cm_points(2)[3]
        CM point tau = (-1+sqrt(-7))/2 of degree 2 and trace 1, in system 6
    """

    __slots__ = ("_period", "__dict__", "__weakref__")  # a list may hold a million

    def __init__(self, degree: int, trace: int, form: Form) -> None:
        self._period = MarkedPeriod(degree, trace, form)

    def __reduce__(self) -> Stored:
        return stored_as("point", *self._period)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._period == other._period

    def __hash__(self) -> int:
        return hash(self._period)

    def _repr_(self) -> str:
        degree, trace, form = self._period
        return (
            f"CM point tau = {_forms.tau_cell(form).text} of degree {degree} "
            f"and trace {trace}, in system {self.system()}"
        )

    def _latex_(self) -> str:
        tau = _forms.tau_cell(self._period.form)
        mu = _forms.tau_cell(self._period.multiplier)
        return rf"\tau = {tau.latex},\ \mu = {mu.latex}"

    def degree(self) -> Integer:
        r"""
        Return the degree `D` of the endomorphism.

        OUTPUT: a positive integer

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: cm_points(2)[3].degree()
            2

        .. SEEALSO:: :meth:`trace`, :meth:`multiplier`
        """
        return ZZ(self._period.degree)

    def trace(self) -> Integer:
        r"""
        Return the trace `t` of the endomorphism.

        OUTPUT: an integer with `t^2 < 4D`

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: [point.trace() for point in cm_points(2)]
            [-2, -1, 0, 1, 2]

        .. SEEALSO:: :meth:`degree`, :meth:`multiplier`
        """
        return ZZ(self._period.trace)

    def form(self) -> BinaryQF:
        r"""
        Return the quadratic form of discriminant `t^2 - 4D` whose root is `\tau`.

        OUTPUT: a positive definite ``BinaryQF``, which need not be primitive

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: [point.form() for point in cm_points(3) if point.trace() == 0]
            [x^2 + 3*y^2, 2*x^2 + 2*x*y + 2*y^2]

        .. SEEALSO:: :meth:`tau`, :meth:`discriminant`
        """
        return BinaryQF(list(self._period.form))

    def tau(self) -> Algebraic:
        r"""
        Return the period `\tau`.

        OUTPUT: an element of ``QQbar`` in the upper half plane

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: cm_points(2)[2].tau() == QQbar(-2).sqrt()
            True

        .. SEEALSO:: :meth:`form`
        """
        return _forms.tau_number(self._period.form)

    def multiplier(self) -> Algebraic:
        r"""
        Return the number `\mu = (t + \sqrt{t^2-4D})/2` by which the endomorphism multiplies `\CC`.

        OUTPUT: an element of ``QQbar`` in the upper half plane

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: cm_points(2)[3].multiplier().minpoly()
            x^2 - x + 2

        .. SEEALSO:: :meth:`degree`, :meth:`trace`
        """
        return _forms.tau_number(self._period.multiplier)

    def discriminant(self) -> Integer:
        r"""
        Return the discriminant of the full endomorphism ring of the curve.

        OUTPUT: a negative integer, which is `t^2 - 4D` divided by a square

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: [point.discriminant() for point in cm_points(3) if point.trace() == 0]
            [-12, -3]

        .. SEEALSO:: :meth:`conductor`, :meth:`form`
        """
        return ZZ(_forms.order_discriminant(self._period.form))

    def conductor(self) -> Integer:
        r"""
        Return the conductor of the endomorphism ring, which is its index in the maximal order.

        OUTPUT: a positive integer

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: [point.conductor() for point in cm_points(3) if point.trace() == 0]
            [2, 1]

        .. SEEALSO:: :meth:`discriminant`
        """
        return ZZ(_forms.conductor(self.discriminant()))

    def system(self) -> Integer:
        r"""
        Return the number of the paper's system of equations that this endomorphism solves.

        OUTPUT: an integer from 1 to 3 if the degree is odd, and from 4 to 6 if it is even

        EXAMPLES::

            sage: from sage_legendre import cm_points
            sage: [point.system() for point in cm_points(2)]
            [5, 6, 5, 6, 5]

        .. SEEALSO:: :func:`~sage_legendre.legendre_solutions`
        """
        return ZZ(self._period.system)


class CMPoints(Listing):
    r"""
    The list that :func:`~sage_legendre.cm_points` returns. It prints as a table.

    EXAMPLES::

        sage: from sage_legendre import cm_points
        sage: len(cm_points(4))
        12
    """

    def __init__(self, degree: int, points: Iterable[CMPoint]) -> None:
        super().__init__(points)
        self._degree = degree

    def __reduce__(self) -> Stored:
        return stored_as("points", self._degree, list(self))

    def _table_of(self, items: Sequence[CMPoint]) -> Table:
        """Return the table that has one row for each of the points ``items``."""
        return Table(
            f"CM points of degree {self._degree}: {len(self)}",
            ["trace", MU, "form", TAU, "discriminant", "conductor", "system"],
            (_table_row(point) for point in items),
        )


def _table_row(point: CMPoint) -> list[object]:
    """Return the entries of a point's row in the table of :class:`CMPoints`."""
    period = point._period
    return [
        point.trace(),
        _forms.tau_cell(period.multiplier),
        str(period.form),
        _forms.tau_cell(period.form),
        point.discriminant(),
        point.conductor(),
        point.system(),
    ]


@long_call
def cm_points(D: int, trace: int | None = None, discriminant: int | None = None) -> CMPoints:
    r"""
    List the `SL_2(\ZZ)`-orbits of periods with a non-scalar endomorphism of degree ``D``.

    There is one point for each trace `|t| < 2\sqrt{D}` and each reduced quadratic form of
    discriminant `t^2 - 4D`, imprimitive forms included.

    INPUT:

    - ``D`` -- a positive integer, the degree
    - ``trace`` -- an integer (optional); list only the points whose endomorphism has this trace
    - ``discriminant`` -- an integer (optional); list only the points whose curve has an
      endomorphism ring of this discriminant

    OUTPUT: a :class:`~sage_legendre.points.orbits.CMPoints`, which is a list of
    :class:`~sage_legendre.points.orbits.CMPoint`, sorted by trace and then by form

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

    .. SEEALSO:: :func:`~sage_legendre.legendre_solutions`, :func:`~sage_legendre.plot_cm_points`
    """
    degree = checked_positive(D, "the degree")
    selection = Selection.from_arguments(trace, discriminant)
    if selection == Selection():
        check_limit("orbits", degree, "give a smaller degree, a trace or a discriminant")
    selection.least_degree(degree)  # refuses a selection that is past the limits
    return CMPoints(degree, (CMPoint(*period) for period in reduced_periods(degree, selection)))
