r"""
Pictures, as Sage graphics.

Systems and fibres differ in shape as well as in colour, and the colours are those of Okabe and
Ito, which colour-blind readers can tell apart.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import pi
from typing import Any

from ._algebra.balls import ball
from ._algebra.fields import algebraic
from ._algebra.legendre import S3
from ._runtime.arguments import brief, positive, within
from ._runtime.sage_names import ComplexField, ComplexPlot, Graphics, arc, circle, line2d, point2d
from .points import _forms
from .points._marked import marked_period
from .points.orbits import cm_points
from .solutions.solution import LegendreSolution
from .solutions.solve import legendre_solutions
from .systems._six import simple_factors, systems_of
from .values._functions import LAMBDA

_STYLES = (("#0072B2", "s", 95), ("#E69F00", "o", 48), ("#009E73", "^", 42))
_FIBRES = (
    ("0", "#FFFFFF", "o"),
    (r"\infty", "#000000", "X"),
    ("1", "#F0E442", "s"),
    (r"\lambda", "#56B4E9", "^"),
)
_GREY = "#777777"
_PIXELS = 600


def _marks(values: Iterable[complex], label: str, **style: Any) -> Graphics:
    places = sorted({(z.real, z.imag) for z in values})
    return point2d(places, legend_label=label, **{"zorder": 5, **style}) if places else Graphics()


def _by_system(degree: int, values: Sequence[tuple[int, complex]]) -> Graphics:
    """Mark values by system; larger marks go below, so a point in two systems shows both."""
    picture = Graphics()
    for layer, (system, (colour, marker, size)) in enumerate(zip(systems_of(degree), _STYLES)):
        own = (z for number, z in values if number == system)
        picture += _marks(
            own, f"system {system}", color=colour, marker=marker, size=size, zorder=5 + layer
        )
    return picture


def _finished(
    picture: Graphics, title: str, variable: str, box: Sequence[float], **options: Any
) -> Graphics:
    picture.set_legend_options(
        loc="upper left",
        bbox_to_anchor=(1.02, 1),
        back_color="white",
        handletextpad=1.2,
        labelspacing=0.5,
        font_size=11,
        shadow=False,
    )
    labels = [rf"$\mathrm{{Re}}\,{variable}$", rf"$\mathrm{{Im}}\,{variable}$"]
    picture._set_extra_kwds(
        dict(zip(("xmin", "xmax", "ymin", "ymax"), box))
        | {
            "title": title,
            "frame": True,
            "axes": False,
            "axes_labels": labels,
            "axes_labels_size": 1.2,
        }
        | {"figsize": (8, 6), "fontsize": 11, **options}
    )
    return picture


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
    picture.set_aspect_ratio("automatic")
    return _finished(
        picture,
        f"CM points of degree {degree}",
        r"\tau",
        (-0.6, 0.6, 0.7, top),
        aspect_ratio="automatic",
    )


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
    orbits = (complex(LAMBDA.at(_forms.act(m, form), 53)) for form in forms for m in S3.values())
    picture = line2d([(0.5, -radius), (0.5, radius)], color=_GREY, thickness=0.6)
    for centre in (0, 1):
        picture += circle((centre, 0), 1, color=_GREY, thickness=0.6, clip=True)
    picture += _marks(filter(inside, orbits), "$S_3$-images", color=_GREY, size=14, zorder=4)
    shown = [(system, z) for system, z in values if inside(z)]
    picture += _by_system(degree, shown)
    outside = len(values) - len(shown)
    title = rf"$\lambda$ of degree {degree}: {len(values)} solutions, {outside} outside the frame"
    box = (0.5 - radius, 0.5 + radius, -radius, radius)
    return _finished(picture, title, r"\lambda", box, aspect_ratio=1)


def plot_map(solution: LegendreSolution) -> Graphics:
    r"""
    Draw the phase portrait of a solution's `h`, with its fibres over `0, \infty, 1, \lambda`.

    The colour is the argument of `h(x)`. Large marks are double points, small ones simple points.

    EXAMPLES::

        sage: from sage_legendre import legendre_solutions, plot_map
        sage: plot_map(legendre_solutions(3)[0])
        Graphics object consisting of ... graphics primitives
    """
    if not isinstance(solution, LegendreSolution):
        raise TypeError(f"give one entry of legendre_solutions(D), not {brief(solution)}")
    import numpy
    from matplotlib import colormaps

    lam, squares = solution.curve().a4(), solution.polynomials()
    simple = simple_factors(int(solution.system()), squares[0].parent().gen(), lam)
    fibres = [[_roots(f) for f in pair] for pair in zip(simple, squares)]
    everything = numpy.array([z for fibre in fibres for part in fibre for z in part])
    low = complex(everything.real.min(), everything.imag.min())
    high = complex(everything.real.max(), everything.imag.max())
    centre, half = (low + high) / 2, 0.58 * max((high - low).real, (high - low).imag)
    steps = numpy.linspace(-half, half, _PIXELS)
    grid = centre + steps[None, :] + 1j * steps[:, None]
    phase = numpy.full(grid.shape, numpy.angle(complex(solution.k())))
    for sign, (simple, double) in zip((1, -1), fibres):
        for z in [*simple, *double, *double]:
            phase += sign * numpy.angle(grid - z)

    def colour(angle: Any) -> Any:
        return 0.15 + 0.85 * colormaps["twilight"](angle / (2 * pi) % 1)[..., :3]

    box = (centre.real - half, centre.real + half, centre.imag - half, centre.imag + half)
    picture = Graphics()
    picture.add_primitive(
        ComplexPlot(colour(phase), box[:2], box[2:], {"interpolation": "bilinear"})
    )
    for (name, face, marker), (simple, double) in zip(_FIBRES, fibres):
        style = {"color": face, "marker": marker, "faceted": True, "markeredgecolor": "black"}
        picture += _marks(double, f"$h = {name}$, double", size=85, **style)
        picture += _marks(simple, f"$h = {name}$, simple", size=30, **style)
    for quarter, name in enumerate(("0", r"\pi/2", r"\pi", r"3\pi/2")):  # a key to the colours
        shade = tuple(float(c) for c in colour(numpy.array([quarter * pi / 2]))[0])
        corner = [(box[0] - half, box[2])] * 2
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
    return _finished(picture, title, "x", box, aspect_ratio=1)


def _roots(polynomial: Any) -> list[complex]:
    field = ComplexField(200)
    numerical = field["x"]([ball(algebraic(c), 1000).mid() for c in polynomial.list()])
    return [complex(z) for z in numerical.roots(multiplicities=False)]
