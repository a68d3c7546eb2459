"""
How a map prints, so that different maps look different.

The curves, the degree D and the multiplier fix a map if the characteristic is 0 or above 4D, as
the difference of two such maps is inseparable and of degree at most 4D. In a smaller
characteristic a fingerprint is added: a digest of the images of two points over a large field.
"""

from __future__ import annotations

from hashlib import sha256
from math import ceil

from ..._algebra.fields import finite_extension, sort_key
from ..._runtime.sage_names import EllipticCurveHom, SageObject, latex
from .._formulas.x_map import series_works
from .._points.counting import sample_points

_FIELD_BITS = 48  # the size of the field of the two points
_FINGERPRINT_DIGITS = 8


def _fingerprint(phi: EllipticCurveHom) -> str | None:
    """Return a short digest of the map ``phi``, or ``None`` if its multiplier identifies it."""
    phi = getattr(phi, "absolute_map", phi)  # for a map over a tower of fields
    curve = phi.domain()
    field = curve.base_ring()
    if series_works(field, phi.degree()):
        return None
    degree = ceil(_FIELD_BITS / int((field.order() - 1).nbits()))
    extended_curve = curve.base_extend(finite_extension(field, degree).field)
    images = map(phi._eval, sample_points(extended_curve, 2))
    coordinates = [[sort_key(c) for c in image] for image in images]
    return sha256(repr(coordinates).encode()).hexdigest()[:_FINGERPRINT_DIGITS]


def text(phi: EllipticCurveHom, domain: SageObject, codomain: SageObject) -> str:
    """Return the plain description of ``phi``, shown as a map from ``domain`` to ``codomain``."""
    if domain == codomain:
        description = f"Endomorphism of degree {phi.degree()} of {domain}"
    else:
        description = f"Isogeny of degree {phi.degree()} from {domain} to {codomain}"
    description += f", with multiplier {phi.scaling_factor()}"
    fingerprint = _fingerprint(phi)
    if fingerprint:
        description += f" and fingerprint {fingerprint}"
    return description


def tex_suffix(phi: EllipticCurveHom) -> str:
    """Return the LaTeX that follows a formula of ``phi``: its multiplier, and any fingerprint."""
    suffix = rf",\quad \mu = {latex(phi.scaling_factor())}"
    fingerprint = _fingerprint(phi)
    if fingerprint:
        suffix += rf",\quad \mathtt{{{fingerprint}}}"
    return suffix


def tex(phi: EllipticCurveHom, domain: SageObject, codomain: SageObject) -> str:
    """Return the LaTeX of ``phi`` as an arrow from ``domain`` to ``codomain``, with no formula."""
    return rf"{latex(domain)} \xrightarrow{{{phi.degree()}}} {latex(codomain)}{tex_suffix(phi)}"
