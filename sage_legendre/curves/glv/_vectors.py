"""
Test vectors for an implementation of GLV, as plain data in the user's model of the curve.

In this module ``member`` is a point of prime order r on the Weierstrass curve of a presentation.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress

from ..._algebra.fields import times
from ..._algebra.plain_data import Data, pair, strings
from ..._runtime.sage_names import CurvePoint, Element
from .._presentation import Presentation
from ..models._curve import Edwards, Point
from ._lattice import RelationLattice

_PSEUDORANDOM = 3  # scalars or points, beside the special ones
_TOY_ORDER = 2**16


def multiplication_vectors(
    presentation: Presentation,
    member: CurvePoint,
    lattice: RelationLattice,
    eigenvalues: Sequence[int],
) -> Iterator[Data]:
    """
    Yield scalars k with their parts, the images of ``member``, and k times that point.

    The images come from the ``eigenvalues``, with PARI alone. So a vector checks the maps, and does
    not repeat them.
    """
    r = lattice.r
    scalars = [0, 1, r - 1, r // 2]
    scalars += [pow(3, 1000 * i, r) for i in range(1, _PSEUDORANDOM + 1)]
    images = [pair(presentation.user_point(times(e, member))) for e in eigenvalues]
    for k in dict.fromkeys(scalars):  # each once, in this order
        yield {
            "k": str(k),
            "parts": strings(lattice.decompose(k)),
            "point": images[0],
            "images": images,
            "multiple": pair(presentation.user_point(times(k, member))),
        }


def _user_points(presentation: Presentation, points: Iterable[CurvePoint]) -> Iterator[Point]:
    """Yield the ``points`` in the user's model, without those at infinity of an Edwards curve."""
    for point in points:
        with suppress(ValueError):
            yield presentation.user_point(point)


def _points_outside_subgroup(
    presentation: Presentation, member: CurvePoint, r: int
) -> Iterator[CurvePoint]:
    """Yield points that r does not kill: samples, r times them, and those plus the ``member``."""
    for point in presentation.sample_points(_PSEUDORANDOM):
        multiple = times(r, point)
        if multiple.is_zero():
            continue
        yield point
        if not times(r, multiple).is_zero():
            yield multiple
            yield multiple + member


def membership_vectors(presentation: Presentation, member: CurvePoint, r: int) -> Iterator[Data]:
    """Yield vectors for the subgroup test: ``member``, points outside, and a pair off the curve."""
    user_member: Element = presentation.user_point(member)
    yield {"point": pair(user_member), "in_subgroup": True}
    for point in _user_points(presentation, _points_outside_subgroup(presentation, member, r)):
        yield {"point": pair(point), "in_subgroup": False}
    x, y = user_member[0], user_member[1]
    for nearby in ((x + 1, y), (x, y + 1), (x + 1, y + 1)):
        try:
            presentation.internal_point(nearby)
        except ValueError:  # it is off the curve
            yield {"point": pair(nearby), "in_subgroup": False}
            return


def clearing_vectors(
    presentation: Presentation, member: CurvePoint, r: int, clear: Callable[[Point], Point]
) -> Iterator[Data]:
    """Yield points of the whole group, with their images in the subgroup under ``clear``."""
    points = [member]
    # On a toy Edwards curve, the generated module may be unable to avoid the points at infinity.
    if not isinstance(presentation.model, Edwards) or r > _TOY_ORDER:
        points += presentation.sample_points(_PSEUDORANDOM)
    for point in _user_points(presentation, points):
        yield {"point": pair(point), "cleared": pair(clear(point))}
