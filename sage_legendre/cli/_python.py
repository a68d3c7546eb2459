"""Writing GLV parameters as a Python module. Of a user's text it holds only the name, quoted."""

from __future__ import annotations

from math import isqrt
from typing import Any

from .._runtime.sage_names import ZZ, Element, Parent
from ..curves._model import Curve, CurveModel, Edwards
from ..curves._model_map import Map, ModelMap, morphism_of, polynomials_of
from ..curves.glv import GLVParameters
from ..maps._frobenius_map import Frobenius
from . import _curve_json, _json
from . import _python_parts as parts


def _literal(data: Any) -> str:
    """Write JSON's data in Python: its integers, which are strings there, and tuples of them."""
    if isinstance(data, list):
        return f"({', '.join(map(_literal, data))}{',' * (len(data) == 1)})"
    if data is None:
        return "None"
    return hex(int(data)) if abs(int(data)) > 2**32 else str(data)


def _assigned(**values: Any) -> str:
    """Assign each value, with one line for each entry of a long tuple."""
    lines = []
    for name, data in values.items():
        text = _literal(data)
        if len(text) > 80 and isinstance(data, list):
            text = "(\n" + "".join(f"    {_literal(entry)},\n" for entry in data) + ")"
        lines.append(f"{name} = {text}\n")
    return "".join(lines)


def _map(name: str, phi: Map, power: int = 1) -> str:
    values: dict[str, Any] = {name: [power, *map(_json.polynomial, polynomials_of(phi))]}
    if isinstance(phi, ModelMap):
        values[f"{name}_EXCEPTIONS"] = list(map(_curve_json.pair, phi.exceptional_points()))
    return _assigned(**values)


def _field(field: Parent) -> tuple[str, str]:
    p = field.characteristic()
    if field.degree() == 1:
        return _assigned(P=p), parts.PRIME_FIELD
    modulus = [int(c) for c in field.modulus().list()]
    if p == 2:
        return _assigned(MODULUS=ZZ(modulus, 2)), parts.BINARY_FIELD
    return _assigned(P=p, MODULUS=modulus), parts.EXTENSION_FIELD


def _curve(curve: Curve) -> tuple[str, str]:
    if isinstance(curve, Edwards):
        return _assigned(
            COEFFICIENTS=[_json.element(c) for c in curve.parameters().values()]
        ), parts.EDWARDS
    one = curve.base_ring().one()
    if isinstance(curve, CurveModel):
        A, B = curve.parameters().values()
        coefficients = [B, 0 * one, A, 0 * one, one, 0 * one]
    else:
        coefficients = [one, *curve.a_invariants()]
    return _assigned(COEFFICIENTS=list(map(_json.element, coefficients))), parts.CUBIC


def module(found: GLVParameters, point: Element, name: str | None) -> str:
    """Return the text of the module, with test vectors for this point of the subgroup."""
    phi, rho, four = found.endomorphism(), found.conjugate_isogeny(), len(found.eigenvalues()) == 4
    field = phi.domain().base_ring()
    root = isqrt(field.order())
    if isinstance(morphism_of(phi), Frobenius):
        maps = _map("PHI", found.endomorphisms()[0], phi.degree())
    else:
        maps = _map("PHI", phi) if four or rho is None else _map("PHI", rho, root)
    (field_data, field_code), (curve_data, curve_code) = _field(field), _curve(phi.domain())
    r, (rounding, shift) = int(abs(found.basis().det())), found.rounding_constants()
    constants = _assigned(
        R=r,
        EIGENVALUE=found.eigenvalue(),
        EIGENVALUES=list(found.eigenvalues()),
        BOUND=found.bound(),
        BASIS=list(map(list, found.basis())),
        ROUNDING_CONSTANTS=list(rounding),
        SHIFT=shift,
    )
    vectors = list(_curve_json.vectors(found, point, r))
    rows = [[vector[key] for key in ("k", "parts", "multiple")] for vector in vectors]
    sections = [
        parts.HEAD + f"\nNAME = {ascii(name)}\n" + constants + field_data + curve_data,
        parts.MAPS + maps + (_map("PSI", rho, root) if four else ""),
        parts.VECTORS
        + _assigned(
            TEST_POINT=vectors[0]["point"], TEST_IMAGES=vectors[0]["images"], TEST_VECTORS=rows
        ),
        "\n" + parts.ELEMENT + "\n" + field_code,
        "\n" + curve_code,
        "\n" + parts.FUNCTIONS + "\n\n" + (parts.FOUR if four else parts.TWO),
        "\n" + parts.MULTIPLY,
    ]
    return "\n".join(sections)
