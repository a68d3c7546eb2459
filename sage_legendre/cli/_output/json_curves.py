"""
Curves, their maps and their GLV parameters as plain data for JSON.

A curve or a map is always described in Weierstrass form. If the user gave a Montgomery or an
Edwards curve, the field ``model`` adds the description in those coordinates.
"""

from __future__ import annotations

from ..._algebra.plain_data import Data, element, pair, polynomial, strings
from ..._runtime.sage_names import Integer
from ...curves.files._entry import ListedCurve
from ...curves.glv._parameters import GLVParameters, has_both_maps, plain_data
from ...curves.models._curve import Curve, CurveModel, swap_if_edwards, weierstrass_of
from ...curves.models._isogeny import Map, ModelMap, coordinate_polynomials, morphism_of

_EXACT_BELOW = 2**53  # every reader of JSON holds the integers below this exactly


def _json_integer(value: Integer) -> int | str:
    """Return an integer as a number if every reader of JSON holds it exactly, and else as text."""
    return int(value) if abs(value) < _EXACT_BELOW else str(value)


def _equation_data(E: Curve) -> Data:
    """Return the JSON fields of a curve's equation: its a-invariants, and its own model if any."""
    data: Data = {"coefficients": [element(a) for a in weierstrass_of(E).a_invariants()]}
    if isinstance(E, CurveModel):
        parameters = {name: element(value) for name, value in E.parameters().items()}
        data["model"] = {"form": type(E).__name__, **parameters}
    return data


def curve_data(E: Curve, given: Curve | ListedCurve | None) -> Data:
    """Return the JSON fields of a curve and its field, with a name if it was ``given`` by file."""
    field = E.base_ring()
    data: Data = {}
    if isinstance(given, ListedCurve):
        data["name"] = given.name()
    data["p"] = str(field.characteristic())
    if field.degree() > 1:
        data["modulus"] = strings(field.modulus().list())
    return data | _equation_data(E)


def _coordinate_data(phi: Map) -> Data:
    """Return the JSON fields ``x_map`` and ``y_map`` of a map, in its own coordinates."""
    polynomials = coordinate_polynomials(phi)
    # Negation fixes the coordinate z, and changes the sign of w.
    image_z, image_w = swap_if_edwards(phi.codomain(), "x", "y")
    _, source_w = swap_if_edwards(phi.domain(), "x", "y")
    return {
        f"{image_z}_map": {
            "numerator": polynomial(polynomials.z_numerator),
            "denominator": polynomial(polynomials.z_denominator),
        },
        f"{image_w}_map": {
            f"{source_w}_coefficient": polynomial(polynomials.w_coefficient),
            "constant": polynomial(polynomials.w_constant),
            "denominator": polynomial(polynomials.w_denominator),
        },
    }


def _formula_data(phi: Map) -> Data:
    """Return the JSON fields of a map's formulas, in Weierstrass form and in the user's model."""
    data = _coordinate_data(morphism_of(phi))
    if isinstance(phi, ModelMap):
        exceptional = [pair(point) for point in phi.exceptional_points()]
        data["model"] = {**_coordinate_data(phi), "exceptional_points": exceptional}
    return data


def isogeny_data(phi: Map) -> Data:
    """Return the JSON object of an isogeny: its degree, kernel, formulas and codomain."""
    morphism = morphism_of(phi)
    return {
        "degree": _json_integer(phi.degree()),
        "scaling_factor": element(morphism.scaling_factor()),
        "kernel": polynomial(morphism.kernel_polynomial()),
        **_formula_data(phi),
        "codomain": _equation_data(phi.codomain()),
    }


def endomorphism_data(phi: Map, rho: Map | None = None) -> Data:
    """
    Return the JSON object of an endomorphism: its degree, trace and formulas.

    If ``rho`` is given, then ``phi`` is that isogeny after a Frobenius map, and the formulas are
    those of ``rho``.
    """
    data: Data = {
        "degree": _json_integer(phi.degree()),
        "trace": _json_integer(phi.trace()),
        "scaling_factor": element(morphism_of(phi).scaling_factor()),
    }
    if rho is None:
        return data | _formula_data(phi)
    data["frobenius_power"] = str(phi.degree() // rho.degree())
    return data | _formula_data(rho)


def glv_data(parameters: GLVParameters, given: Curve | ListedCurve | None) -> Data:
    """Return the JSON object of GLV parameters, with the curve's name if ``given`` has one."""
    maps = parameters.endomorphisms()  # the first is the identity
    rho = parameters.conjugate_isogeny()
    data = curve_data(maps[0].domain(), given)
    data["r"] = str(parameters.order())
    data["discriminant"] = _json_integer(parameters.discriminant())
    if has_both_maps(parameters):
        data["endomorphism"] = endomorphism_data(maps[1])
        data["psi"] = endomorphism_data(maps[2], rho)
    else:
        data["endomorphism"] = endomorphism_data(maps[1], rho)
    return data | plain_data(parameters)
