r"""
Pictures, as Sage graphics.

Systems and fibres differ in shape as well as in colour, and the colours are those of Okabe and
Ito, which colour-blind readers can tell apart.
"""

from __future__ import annotations

import cmath
from collections.abc import Iterable, Sequence
from math import isqrt, pi
from typing import Any

from ._runtime.arguments import brief, positive, within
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
from .systems._six import system_numbers
from .values.galois._modular_functions import LAMBDA

_STYLES = (("#0072B2", "s", 95), ("#E69F00", "o", 48), ("#009E73", "^", 42))
_FIBRES = (
    ("0", "#FFFFFF", "o"),
    (r"\infty", "#000000", "X"),
    ("1", "#F0E442", "s"),
    (r"\lambda", "#56B4E9", "^"),
)
_GREY = "#777777"
_PIXELS = 600
_WIDE = 6  # a spread of log|x| past which no linear scale shows the points apart
_ALL_SHOWN = 60  # points; of more, the farthest may fall outside the frame


def _marks(values: Iterable[complex], label: str, **style: Any) -> Graphics:
    places = sorted({(z.real, z.imag) for z in values})
    return point2d(places, legend_label=label, **{"zorder": 5, **style}) if places else Graphics()


def _by_system(degree: int, values: Sequence[tuple[int, complex]]) -> Graphics:
    """Mark values by system; larger marks go below, so a point in two systems shows both."""
    picture = Graphics()
    for layer, (system, (colour, marker, size)) in enumerate(zip(system_numbers(degree), _STYLES)):
        own = (z for number, z in values if number == system)
        picture += _marks(
            own, f"system {system}", color=colour, marker=marker, size=size, zorder=5 + layer
        )
    return picture


def _finished(
    picture: Graphics,
    title: str,
    variable: str,
    box: Sequence[float],
    ratio: int | str = "automatic",
) -> Graphics:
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
    labels = [rf"$\mathrm{{Re}}\,{variable}$", rf"$\mathrm{{Im}}\,{variable}$"]
    options: dict[str, Any] = dict(zip(("xmin", "xmax", "ymin", "ymax"), box), title=title)
    options.update(frame=True, axes=False, axes_labels=labels, axes_labels_size=1.2)
    picture.set_aspect_ratio(ratio)
    picture._set_extra_kwds(options | {"figsize": (8, 6), "fontsize": 11, "aspect_ratio": ratio})
    return picture


@long_call
def plot_cm_points(D: int) -> Graphics:
    r"""
    Draw the CM points of degree ``D`` in the fundamental domain, marked by system.

    EXAMPLES::

        sage: from sage_legendre import plot_cm_points
        sage: plot_cm_points(12)
        Graphics object consisting of 6 graphics primitives
    """
    degree = within("plot", positive(D, "the degree"))
    values = [
        (int(p.system()), complex(_forms.tau_ball(marked_period(p).form, 53)))
        for p in cm_points(degree)
    ]
    top = 1.1 * max(z.imag for _, z in values) + 0.1
    picture = arc((0, 0), 1, sector=(pi / 3, 2 * pi / 3), color=_GREY)
    for x in (-0.5, 0.5):
        picture += line2d([(x, 0.75**0.5), (x, top)], color=_GREY)
    picture += _by_system(degree, values)
    return _finished(picture, f"CM points of degree {degree}", r"\tau", (-0.6, 0.6, 0.7, top))


@long_call
def plot_lambdas(D: int, radius: float = 2.5) -> Graphics:
    r"""
    Draw the `\lambda` of degree ``D`` by system, with the rest of their `S_3`-orbits in grey.

    Two circles and a line cut the plane into six regions, which `S_3` permutes. The picture is
    the square of the given ``radius`` around `1/2`; its title counts the `\lambda` outside.

    EXAMPLES::

        sage: from sage_legendre import plot_lambdas
        sage: plot_lambdas(12)
        Graphics object consisting of 7 graphics primitives
    """
    degree = within("plot", positive(D, "the degree"))
    if not 0 < radius < float("inf"):
        raise ValueError(f"the radius must be a positive number, not {brief(radius)}")
    radius, solutions = float(radius), legendre_solutions(degree, algorithm="analytic")

    def inside(z: complex) -> bool:
        return max(abs(z.real - 0.5), abs(z.imag)) <= radius

    values = [(int(s.system()), complex(LAMBDA.at(marked_period(s).form, 53))) for s in solutions]
    forms = {_forms.reduce(marked_period(s).form)[0] for s in solutions}
    orbits = (complex(LAMBDA.at(image, 53)) for form in forms for image in _forms.s3_orbit(form))
    picture = line2d([(0.5, -radius), (0.5, radius)], color=_GREY, thickness=0.6)
    for centre in (0, 1):
        picture += circle((centre, 0), 1, color=_GREY, thickness=0.6, clip=True)
    picture += _marks(filter(inside, orbits), "$S_3$-images", color=_GREY, size=14, zorder=4)
    shown = [(system, z) for system, z in values if inside(z)]
    picture += _by_system(degree, shown)
    outside = len(values) - len(shown)
    title = rf"$\lambda$ of degree {degree}: {len(values)} solutions, {outside} outside the frame"
    box = (0.5 - radius, 0.5 + radius, -radius, radius)
    return _finished(picture, title, r"\lambda", box, 1)


@long_call
def plot_map(solution: LegendreSolution) -> Graphics:
    r"""
    Draw the phase portrait of a solution's `h`, with its fibres over `0, \infty, 1, \lambda`.

    The colour is the argument of `h(x)`. Large marks are double points, small ones simple points.
    Marks shrink as the degree grows, and a few far points may lie outside the frame. Where the
    points spread over many orders of magnitude, the plane is that of `\log x` or `\log(x - 1)`.

    EXAMPLES::

        sage: from sage_legendre import legendre_solutions, plot_map
        sage: plot_map(legendre_solutions(3)[0])
        Graphics object consisting of ... graphics primitives
    """
    if not isinstance(solution, LegendreSolution):
        raise TypeError(f"give one entry of legendre_solutions(D), not {brief(solution)}")
    import numpy
    from matplotlib import colormaps

    period = marked_period(solution)
    within("plot_map", period.degree)
    offset, fibres = _fibres(period)
    everything = numpy.array([z for fibre in fibres for part in fibre for z in part])
    sizes = numpy.log(abs(everything[everything != 0]))
    logarithmic = len(sizes) > _ALL_SHOWN and numpy.ptp(numpy.quantile(sizes, [0.1, 0.9])) > _WIDE

    def placed(points: Sequence[complex]) -> list[complex]:
        if logarithmic:  # with the cut away from the real axis, where points often lie
            return [cmath.log(z / 1j) + 1j * pi / 2 for z in points if z]
        return [z + offset for z in points]

    shown = numpy.array(placed(everything))
    box = (sizes.min() - 1, sizes.max() + 1, -pi / 2, 3 * pi / 2) if logarithmic else _frame(shown)
    grid = (
        numpy.linspace(*box[:2], _PIXELS)[None, :] + 1j * numpy.linspace(*box[2:], _PIXELS)[:, None]
    )
    grid = numpy.exp(grid) if logarithmic else grid - offset
    zeros, poles = ([*simple, *double, *double] for simple, double in fibres[:2])
    values = complex(solution.k()) * (grid - zeros[0])
    for zero, pole in zip(progress(zeros[1:], "pixels"), poles):
        values *= (grid - zero) / (grid - pole)
        values /= abs(values)

    def inside(z: complex) -> bool:
        return bool(box[0] <= z.real <= box[1] and box[2] <= z.imag <= box[3])

    def colour(angle: Any) -> Any:
        return 0.15 + 0.85 * colormaps["twilight"](angle / (2 * pi) % 1)[..., :3]

    picture = Graphics()
    picture.add_primitive(
        ComplexPlot(colour(numpy.angle(values)), box[:2], box[2:], {"interpolation": "bilinear"})
    )
    size = max(9, min(85, 2500 // period.degree))
    for (name, face, marker), (simple, double) in zip(_FIBRES, fibres):
        style = {
            "color": face,
            "marker": marker,
            "faceted": size > 20,
            "markeredgecolor": "black" if size > 20 else None,
        }
        for points, kind, area in ((double, "double", size), (simple, "simple", size // 3)):
            picture += _marks(
                filter(inside, placed(points)), f"$h = {name}$, {kind}", size=area, **style
            )
    for quarter, name in enumerate(("0", r"\pi/2", r"\pi", r"3\pi/2")):  # a key to the colours
        shade = tuple(float(c) for c in colour(numpy.array([quarter * pi / 2]))[0])
        corner = [(2 * box[0] - box[1], box[2])] * 2
        picture += line2d(
            corner,
            rgbcolor=shade,
            thickness=9,
            legend_label=rf"$\arg h = {name}$",
            legend_color="black",
        )
    title = (
        f"$h$ in system {solution.system()}: degree {solution.degree()}, trace {solution.trace()}"
    )
    if outside := sum(not inside(z) for z in shown):
        title += f"; {outside} of {len(shown)} points outside"
    if logarithmic:
        variable = r"\log(x-1)" if offset else r"\log x"
        return _finished(picture, title, variable, box)
    return _finished(picture, title, "x", box, 1)


def _fibres(period: MarkedPeriod) -> tuple[int, list[tuple[list[complex], list[complex]]]]:
    """Return the simple and double points of each fibre, less 1 if they crowd toward 1."""
    bits = 64 + 5 * isqrt(4 * period.degree)  # λ can be as near to 1 as j is large
    lam = LAMBDA.at(period.form, bits)
    offset = int(abs(complex(lam - 1)) < 0.01)
    branch = {_six.ZERO: 0, _six.ONE: 1, _six.LAMBDA: lam}
    pairs = zip(_six.simple_points(period.system), critical_points(period, bits if offset else 53))
    return offset, [
        ([complex(branch[name] - offset) for name in simple], [complex(x - offset) for x in double])
        for simple, double in pairs
    ]


def _frame(points: Any) -> tuple[float, float, float, float]:
    """Return a square around all points, or around most of many."""
    import numpy

    share = 0.0 if len(points) <= _ALL_SHOWN else 0.06
    (left, right), (low, high) = (
        numpy.quantile(part, [share, 1 - share]) for part in (points.real, points.imag)
    )
    x, y, half = (left + right) / 2, (low + high) / 2, 0.58 * max(right - left, high - low)
    return x - half, x + half, y - half, y + half
