"""Curves, their maps and their GLV parameters as plain data for JSON."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .._algebra.fields import times
from .._runtime.sage_names import Element, Integer
from ..curves._listed import ListedCurve
from ..curves._model import Curve, CurveModel, ordered, point_in, weierstrass_of
from ..curves._model_map import Map, ModelMap, morphism_of, polynomials_of
from ..curves.glv import GLVParameters
from ._json import Data, element, polynomial, strings

_VECTORS = 3  # pseudorandom scalars, beside those at the ends of the range


def _size(value: Integer) -> int | str:
    """Write as a number what every reader of JSON holds exactly."""
    return int(value) if abs(value) < 2**53 else str(value)


def pair(point: Any) -> list[Any] | None:
    """Write a point of any model, or null for one at infinity."""
    if isinstance(point, Element):
        point = point.xy() if point else None
    return None if point is None else [element(c) for c in point]


def _equation(E: Curve) -> Data:
    data: Data = {"coefficients": [element(a) for a in weierstrass_of(E).a_invariants()]}
    if isinstance(E, CurveModel):
        parameters = {name: element(value) for name, value in E.parameters().items()}
        data["model"] = {"form": type(E).__name__, **parameters}
    return data


def curve(E: Curve, given: Any) -> Data:
    """Describe a curve, with the name that it was given under."""
    field = E.base_ring()
    name = {"name": given.name()} if isinstance(given, ListedCurve) else {}
    modulus = {"modulus": strings(field.modulus().list())} if field.degree() > 1 else {}
    return {**name, "p": str(field.characteristic()), **modulus, **_equation(E)}


def _coordinates(phi: Map) -> Data:
    top, bottom, u, v, w = map(polynomial, polynomials_of(phi))
    (fixed, negated), (_, variable) = (ordered(E, "x", "y") for E in (phi.codomain(), phi.domain()))
    return {
        f"{fixed}_map": {"numerator": top, "denominator": bottom},
        f"{negated}_map": {f"{variable}_coefficient": u, "constant": v, "denominator": w},
    }


def formulas(phi: Map) -> Data:
    """Describe a map between the Weierstrass models, and in the user's own if that differs."""
    data = _coordinates(morphism_of(phi))
    if isinstance(phi, ModelMap):
        exceptional = [pair(point) for point in phi.exceptional_points()]
        data["model"] = {**_coordinates(phi), "exceptional_points": exceptional}
    return data


def isogeny(phi: Map) -> Data:
    return {
        "degree": _size(phi.degree()),
        "scaling_factor": element(morphism_of(phi).scaling_factor()),
        "kernel": polynomial(morphism_of(phi).kernel_polynomial()),
        **formulas(phi),
        "codomain": _equation(phi.codomain()),
    }


def endomorphism(phi: Map, rho: Map = None) -> Data:
    """Describe an endomorphism, or one that is ρ after a Frobenius map."""
    return {
        "degree": _size(phi.degree()),
        "trace": _size(phi.trace()),
        "scaling_factor": element(morphism_of(phi).scaling_factor()),
        **({} if rho is None else {"frobenius_power": str(phi.degree() // rho.degree())}),
        **formulas(phi if rho is None else rho),
    }


def vectors(found: GLVParameters, point: Element, r: int) -> Iterator[Data]:
    """Multiply with PARI alone, so that a vector checks the maps and does not repeat them."""
    model = found.endomorphism().domain()
    scalars = [0, 1, r - 1, r // 2, *(pow(3, 1000 * i, r) for i in range(1, _VECTORS + 1))]
    images = [pair(point_in(model, times(e, point))) for e in found.eigenvalues()]
    for k in dict.fromkeys(scalars):
        yield {
            "k": str(k),
            "parts": strings(found.decompose(k)),
            "point": images[0],
            "images": images,
            "multiple": pair(point_in(model, times(k, point))),
        }


def glv(found: GLVParameters, point: Element, given: Any) -> Data:
    maps, rho, r = found.endomorphisms(), found.conjugate_isogeny(), int(abs(found.basis().det()))
    constants, shift = found.rounding_constants()
    return {
        **curve(maps[0].domain(), given),
        "r": str(r),
        "discriminant": _size(found.discriminant()),
        "endomorphism": endomorphism(maps[1], rho if len(maps) == 2 else None),
        **({"psi": endomorphism(maps[2], rho)} if len(maps) == 4 else {}),
        "eigenvalue": str(found.eigenvalue()),
        "eigenvalues": strings(found.eigenvalues()),
        "basis": [strings(row) for row in found.basis()],
        "bound": str(found.bound()),
        "rounding_constants": {"constants": strings(constants), "shift": int(shift)},
        "test_vectors": list(vectors(found, point, r)),
    }
