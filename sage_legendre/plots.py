r"""
Pictures of the periods `\tau`, the parameters `\lambda` and the maps `h`, as Sage graphics.

Systems and fibres differ in shape as well as in colour, and the colours are those of Okabe and
Ito, which colour-blind readers can tell apart.
"""

from __future__ import annotations

import cmath
from collections.abc import Iterable, Sequence
from math import isqrt, pi
from typing import TYPE_CHECKING, Literal, NamedTuple

from ._runtime.arguments import check_limit, checked_positive, quote
from ._runtime.long_calls import long_call
from ._runtime.progress import progress
from ._runtime.sage_names import ComplexPlot, Graphics, arc, circle, line2d, point2d
from .points import _forms
from .points._marked import MarkedPeriod, marked_period
from .points.orbits import cm_points
from .solutions._critical_points import critical_points
from .solutions.solution import LegendreSolution
from .solutions.solve import legendre_solutions
from .systems import _six
from .values.galois._modular_functions import LAMBDA

if TYPE_CHECKING:
    from numpy import ndarray


class _MarkerStyle(NamedTuple):
    """The colour of a mark, and its shape in Matplotlib's notation."""

    colour: str
    shape: str


class _PlotWindow(NamedTuple):
    """The rectangle of the complex plane that a picture shows."""

    xmin: float
    xmax: float
    ymin: float
    ymax: float

    def contains(self, z: complex) -> bool:
        """Tell whether the point ``z`` lies in the rectangle."""
        return bool(self.xmin <= z.real <= self.xmax and self.ymin <= z.imag <= self.ymax)


class _FibrePoints(NamedTuple):
    """The finite simple points, and the double points, of a fibre of h."""

    simple: list[complex]
    double: list[complex]

    def with_multiplicity(self) -> list[complex]:
        """Return the points, with each double point twice."""
        return [*self.simple, *self.double, *self.double]


class _MapChart(NamedTuple):
    """
    The coordinate in which a map is drawn: x itself, or log(x − ``origin``).

    Points are held as x − origin. The origin is 1 if they crowd toward 1, where floating point
    could not tell them apart, and else 0.
    """

    origin: int
    is_logarithmic: bool

    def positions(self, points: Iterable[complex]) -> list[complex]:
        """Return where ``points`` are drawn. On a logarithmic scale the origin is left out."""
        if self.is_logarithmic:  # with the cut away from the real axis, where points often lie
            return [cmath.log(z / 1j) + 1j * pi / 2 for z in points if z]
        return [z + self.origin for z in points]

    def pixel_points(self, window: _PlotWindow) -> ndarray:
        """Return the array of the points x − origin under the pixels of ``window``."""
        import numpy

        real_parts = numpy.linspace(window.xmin, window.xmax, _PIXELS)
        imaginary_parts = numpy.linspace(window.ymin, window.ymax, _PIXELS)
        positions = real_parts[None, :] + 1j * imaginary_parts[:, None]
        if self.is_logarithmic:
            return numpy.exp(positions)
        return positions - self.origin


# For the three systems of a degree. Larger marks go below, so a point in two systems shows both.
_SYSTEM_STYLES = (
    _MarkerStyle("#0072B2", "s"),
    _MarkerStyle("#E69F00", "o"),
    _MarkerStyle("#009E73", "^"),
)
_SYSTEM_MARK_SIZES = (95, 48, 42)
# For the four fibres of h, by the value of h in LaTeX.
_FIBRE_STYLES = {
    "0": _MarkerStyle("#FFFFFF", "o"),
    r"\infty": _MarkerStyle("#000000", "X"),
    "1": _MarkerStyle("#F0E442", "s"),
    r"\lambda": _MarkerStyle("#56B4E9", "^"),
}
_GREY = "#777777"
_MARK_LAYER = 5  # Matplotlib's zorder; a higher layer covers a lower one
_PIXELS = 600  # along each side of a phase portrait
_WIDEST_LINEAR_SPREAD = 6  # of log|x|; past it, no linear scale shows the points apart
_ALL_SHOWN_UP_TO = 60  # points; of more, the farthest may fall outside the frame
_NEAR_ONE = 0.01  # if λ is this near to 1, the points crowd toward 1


@long_call
def plot_cm_points(D: int) -> Graphics:
    r"""
    Draw the CM points of degree ``D`` in the fundamental domain, marked by system.

    INPUT:

    - ``D`` -- positive integer

    OUTPUT: a ``Graphics`` object

    .. SEEALSO::

        :func:`~sage_legendre.cm_points`, :func:`~sage_legendre.plot_lambdas`

    EXAMPLES::

        sage: from sage_legendre import plot_cm_points
        sage: plot_cm_points(12)
        Graphics object consisting of 6 graphics primitives
    """
    degree = check_limit("plot", checked_positive(D, "the degree"))
    periods = map(marked_period, cm_points(degree))
    taus = [(period.system, complex(_forms.tau_ball(period.form, 53))) for period in periods]
    top = 1.1 * max(tau.imag for _, tau in taus) + 0.1
    # The boundary of the fundamental domain, whose corners are (±1 + √−3)/2.
    picture = arc((0, 0), 1, sector=(pi / 3, 2 * pi / 3), color=_GREY)
    for x in (-0.5, 0.5):
        picture += line2d([(x, 0.75**0.5), (x, top)], color=_GREY)
    picture += _marks_by_system(degree, taus)
    window = _PlotWindow(xmin=-0.6, xmax=0.6, ymin=0.7, ymax=top)
    _set_layout(picture, f"CM points of degree {degree}", r"\tau", window)
    return picture


@long_call
def plot_lambdas(D: int, radius: float = 2.5) -> Graphics:
    r"""
    Draw the `\lambda` of degree ``D`` by system, with the rest of their `S_3`-orbits in grey.

    Two circles and a line cut the plane into six regions, which `S_3` permutes. The picture is
    the square of the given ``radius`` around `1/2`; its title counts the `\lambda` outside.

    INPUT:

    - ``D`` -- positive integer
    - ``radius`` -- positive real number (default: 2.5); half the side of the square

    OUTPUT: a ``Graphics`` object

    .. SEEALSO::

        :func:`~sage_legendre.legendre_solutions`, :func:`~sage_legendre.plot_cm_points`,
        :func:`~sage_legendre.plot_map`

    EXAMPLES::

        sage: from sage_legendre import plot_lambdas
        sage: plot_lambdas(12)
        Graphics object consisting of 7 graphics primitives
    """
    degree = check_limit("plot", checked_positive(D, "the degree"))
    if not 0 < radius < float("inf"):
        raise ValueError(f"the radius must be a positive number, not {quote(radius)}")
    radius = float(radius)
    periods = [marked_period(s) for s in legendre_solutions(degree, algorithm="analytic")]

    def is_shown(z: complex) -> bool:
        """Tell whether ``z`` lies in the square around 1/2."""
        return max(abs(z.real - 0.5), abs(z.imag)) <= radius

    lambdas = [(period.system, complex(LAMBDA.at(period.form, 53))) for period in periods]
    shown_lambdas = [(system, lam) for system, lam in lambdas if is_shown(lam)]
    reduced_forms = {_forms.reduce(period.form)[0] for period in periods}
    image_forms = (image for form in reduced_forms for image in _forms.s3_orbit(form))
    images = (complex(LAMBDA.at(form, 53)) for form in image_forms)

    picture = line2d([(0.5, -radius), (0.5, radius)], color=_GREY, thickness=0.6)
    for centre in (0, 1):
        picture += circle((centre, 0), 1, color=_GREY, thickness=0.6, clip=True)
    picture += _marks(
        filter(is_shown, images), "$S_3$-images", color=_GREY, size=14, zorder=_MARK_LAYER - 1
    )
    picture += _marks_by_system(degree, shown_lambdas)
    outside = len(lambdas) - len(shown_lambdas)
    title = rf"$\lambda$ of degree {degree}: {len(lambdas)} solutions, {outside} outside the frame"
    window = _PlotWindow(xmin=0.5 - radius, xmax=0.5 + radius, ymin=-radius, ymax=radius)
    _set_layout(picture, title, r"\lambda", window, aspect_ratio=1)
    return picture


@long_call
def plot_map(solution: LegendreSolution) -> Graphics:
    r"""
    Draw the phase portrait of a solution's `h`, with its fibres over `0, \infty, 1, \lambda`.

    The colour is the argument of `h(x)`. Large marks are double points, small ones simple points.
    Marks shrink as the degree grows, and a few far points may lie outside the frame. Where the
    points spread over many orders of magnitude, the plane is that of `\log x` or `\log(x - 1)`.

    INPUT:

    - ``solution`` -- an entry of :func:`~sage_legendre.legendre_solutions`

    OUTPUT: a ``Graphics`` object

    .. SEEALSO::

        :meth:`~sage_legendre.solutions.solution.LegendreSolution.critical_points`,
        :func:`~sage_legendre.plot_lambdas`

    EXAMPLES::

        sage: from sage_legendre import legendre_solutions, plot_map
        sage: plot_map(legendre_solutions(3)[0])
        Graphics object consisting of ... graphics primitives
    """
    if not isinstance(solution, LegendreSolution):
        raise TypeError(f"give one entry of legendre_solutions(D), not {quote(solution)}")
    period = marked_period(solution)
    check_limit("plot_map", period.degree)
    origin, fibres = _origin_and_fibres(period)
    points = [z for fibre in fibres for z in fibre.simple + fibre.double]
    chart, window = _chart_and_window(points, origin)

    picture = _phase_portrait(complex(solution.k()), fibres, chart, window)
    picture += _marks_by_fibre(period.degree, fibres, chart, window)
    picture += _colour_legend(window)

    title = f"$h$ in system {period.system}: degree {period.degree}, trace {period.trace}"
    positions = chart.positions(points)
    outside = [z for z in positions if not window.contains(z)]
    if outside:
        title += f"; {len(outside)} of {len(positions)} points outside"
    if chart.is_logarithmic:
        _set_layout(picture, title, r"\log(x-1)" if origin == 1 else r"\log x", window)
    else:
        _set_layout(picture, title, "x", window, aspect_ratio=1)
    return picture


def _origin_and_fibres(period: MarkedPeriod) -> tuple[int, list[_FibrePoints]]:
    """
    Return an origin, and the four fibres of the h of ``period`` with that origin subtracted.

    The origin is 1 if the points crowd toward 1, and else 0.
    """
    bits = 64 + 5 * isqrt(4 * period.degree)  # λ can be as near to 1 as j is large
    lam = LAMBDA.at(period.form, bits)
    if abs(complex(lam - 1)) < _NEAR_ONE:
        origin = 1
        double_points = critical_points(period, bits)  # as subtracting 1 cancels the leading bits
    else:
        origin = 0
        double_points = critical_points(period, 53)
    branch_points = {_six.ZERO: 0, _six.ONE: 1, _six.LAMBDA: lam}
    fibres = []
    for simple_names, double_balls in zip(_six.simple_points(period.system), double_points):
        simple = [complex(branch_points[name] - origin) for name in simple_names]
        double = [complex(x - origin) for x in double_balls]
        fibres.append(_FibrePoints(simple, double))
    return origin, fibres


def _chart_and_window(points: Sequence[complex], origin: int) -> tuple[_MapChart, _PlotWindow]:
    """Return the coordinate and the rectangle that show ``points``, given relative to an origin."""
    import numpy

    log_sizes = numpy.log(abs(numpy.array([z for z in points if z != 0])))
    if len(log_sizes) > _ALL_SHOWN_UP_TO:
        small, large = numpy.quantile(log_sizes, [0.1, 0.9])
        if large - small > _WIDEST_LINEAR_SPREAD:
            window = _PlotWindow(log_sizes.min() - 1, log_sizes.max() + 1, -pi / 2, 3 * pi / 2)
            return _MapChart(origin, is_logarithmic=True), window
    chart = _MapChart(origin, is_logarithmic=False)
    return chart, _square_around(chart.positions(points))


def _square_around(positions: Sequence[complex]) -> _PlotWindow:
    """Return a square around all ``positions``, or around most of them if there are many."""
    import numpy

    share_cut_off = 0.0 if len(positions) <= _ALL_SHOWN_UP_TO else 0.06  # on each side
    quantiles = [share_cut_off, 1 - share_cut_off]
    left, right = numpy.quantile([z.real for z in positions], quantiles)
    bottom, top = numpy.quantile([z.imag for z in positions], quantiles)
    x = (left + right) / 2
    y = (bottom + top) / 2
    half_side = 0.58 * max(right - left, top - bottom)  # which leaves a margin
    return _PlotWindow(x - half_side, x + half_side, y - half_side, y + half_side)


def _phase_portrait(
    k: complex, fibres: Sequence[_FibrePoints], chart: _MapChart, window: _PlotWindow
) -> Graphics:
    """Return ``window`` coloured by the argument of h, from its constant ``k`` and its fibres."""
    import numpy

    x = chart.pixel_points(window)
    first_zero, *other_zeros = fibres[_six.OVER_ZERO].with_multiplicity()
    poles = fibres[_six.OVER_INFINITY].with_multiplicity()
    values = k * (x - first_zero)
    for zero, pole in zip(progress(other_zeros, "pixels"), poles):
        values *= (x - zero) / (x - pole)
        values /= abs(values)  # only the argument is needed, and the product could overflow
    colours = _colours_of_angles(numpy.angle(values))
    x_range = (window.xmin, window.xmax)
    y_range = (window.ymin, window.ymax)
    picture = Graphics()
    picture.add_primitive(ComplexPlot(colours, x_range, y_range, {"interpolation": "bilinear"}))
    return picture


def _colours_of_angles(angles: ndarray) -> ndarray:
    """Return the red, green and blue for each of ``angles``, from a lightened cyclic colour map."""
    from matplotlib import colormaps

    with_opacity = colormaps["twilight"](angles / (2 * pi) % 1)
    return 0.15 + 0.85 * with_opacity[..., :3]


def _colour_legend(window: _PlotWindow) -> Graphics:
    """Return legend entries for the colours of four arguments, as lines outside ``window``."""
    import numpy

    hidden_point = (2 * window.xmin - window.xmax, window.ymin)
    picture = Graphics()
    for quarter, name in enumerate(("0", r"\pi/2", r"\pi", r"3\pi/2")):
        (colour,) = _colours_of_angles(numpy.array([quarter * pi / 2]))
        picture += line2d(
            [hidden_point, hidden_point],
            rgbcolor=tuple(float(c) for c in colour),
            thickness=9,
            legend_label=rf"$\arg h = {name}$",
            legend_color="black",
        )
    return picture


def _marks_by_fibre(
    degree: int, fibres: Sequence[_FibrePoints], chart: _MapChart, window: _PlotWindow
) -> Graphics:
    """Return marks at the points of ``fibres`` in ``window``, the smaller the higher the degree."""
    double_size = max(9, min(85, 2500 // degree))
    has_outline = double_size > 20
    picture = Graphics()
    for (value, style), fibre in zip(_FIBRE_STYLES.items(), fibres):
        for kind, points, size in (
            ("double", fibre.double, double_size),
            ("simple", fibre.simple, double_size // 3),
        ):
            picture += _marks(
                filter(window.contains, chart.positions(points)),
                f"$h = {value}$, {kind}",
                size=size,
                color=style.colour,
                marker=style.shape,
                faceted=has_outline,
                markeredgecolor="black" if has_outline else None,
            )
    return picture


def _marks_by_system(degree: int, points: Sequence[tuple[int, complex]]) -> Graphics:
    """Return marks at ``points``, pairs of a system of ``degree`` and a position, by system."""
    picture = Graphics()
    for index, system in enumerate(_six.system_numbers(degree)):
        style = _SYSTEM_STYLES[index]
        picture += _marks(
            (z for number, z in points if number == system),
            f"system {system}",
            color=style.colour,
            marker=style.shape,
            size=_SYSTEM_MARK_SIZES[index],
            zorder=_MARK_LAYER + index,
        )
    return picture


def _marks(
    positions: Iterable[complex], label: str, zorder: int = _MARK_LAYER, **style: object
) -> Graphics:
    """Return one mark at each of ``positions``, with this ``label`` in the legend if any."""
    coordinates = sorted({(z.real, z.imag) for z in positions})
    if not coordinates:
        return Graphics()
    return point2d(coordinates, legend_label=label, zorder=zorder, **style)


def _set_layout(
    picture: Graphics,
    title: str,
    variable: str,
    window: _PlotWindow,
    aspect_ratio: int | Literal["automatic"] = "automatic",
) -> None:
    """Give ``picture`` its title, its legend, and a frame around ``window`` for ``variable``."""
    picture.set_legend_options(
        loc="upper left",
        font_weight="normal",  # Sage's default is not among the weights of Matplotlib's font
        bbox_to_anchor=(1.02, 1),
        back_color="#DDDDDD",
        handletextpad=1.2,
        labelspacing=0.5,
        font_size=11,
        shadow=False,
    )
    picture.set_aspect_ratio(aspect_ratio)
    options = {
        **window._asdict(),
        "title": title,
        "frame": True,
        "axes": False,
        "axes_labels": [rf"$\mathrm{{Re}}\,{variable}$", rf"$\mathrm{{Im}}\,{variable}$"],
        "axes_labels_size": 1.2,
        "figsize": (8, 6),
        "fontsize": 11,
        "aspect_ratio": aspect_ratio,
    }
    picture._set_extra_kwds(options)
