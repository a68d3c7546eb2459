"""
Writing GLV parameters as a Python module: constants, followed by the code in ``_templates``.

Of a user's text the module holds only the curve's name, quoted.
"""

from __future__ import annotations

from importlib.resources import files
from typing import Any, NamedTuple

from ..._algebra.plain_data import Data, Plain, element, pair, polynomial
from ..._runtime.sage_names import ZZ, Parent, PolynomialQuotientRing_generic
from ..models._curve import Curve, CurveModel, Edwards
from ..models._isogeny import Map, ModelMap, coordinate_polynomials

_HEAD = '''\
"""
GLV scalar multiplication, written by sage_legendre. Run this file to check its test vectors.

This is a reference, and not constant-time: do not use it on secrets.
A point is an affine pair. multiply needs one of the subgroup of order R, which in_subgroup tests.
clear_cofactor sends any point of the curve into that subgroup.
"""
'''

_MAPS_COMMENT = """\
# A map is (power, n, d, u, v, w), with polynomials as coefficients from the constant one up. It
# raises both coordinates to the power. Then the coordinate z that negation fixes goes to n(z)/d(z),
# and the other, s, to (u(z)*s + v(z))/w(z). Where d or w vanishes, the image is not affine.
"""

_TEMPLATE_MARKER = "# Copied from here on.\n"
_DECIMAL_UP_TO = 2**32  # larger integers are written in hexadecimal digits
_LONGEST_LITERAL = 80  # characters on one line


class MapAfterPower(NamedTuple):
    """The endomorphism that raises both coordinates to a ``power``, then applies an ``isogeny``."""

    isogeny: Map
    power: int


class _Section(NamedTuple):
    """The text of some ``constants``, and the names of the ``templates`` that use them."""

    constants: str
    templates: list[str]


def _template_text(name: str) -> str:
    """Return the code of the template of this ``name``, from its marker on."""
    text = files(__package__).joinpath("_templates", f"{name}.py").read_text("utf-8")
    _, _, code = text.partition(_TEMPLATE_MARKER)
    return "\n" + code


def _literal(data: str | int | list[Any] | None) -> str:
    """Return Python's text for ``None``, an integer or its digits, or nested lists, as tuples."""
    if isinstance(data, list):
        entries = ", ".join(map(_literal, data))
        return f"({entries},)" if len(data) == 1 else f"({entries})"
    if data is None:
        return "None"
    return hex(int(data)) if abs(int(data)) > _DECIMAL_UP_TO else str(data)


def _assignments(**values: Any) -> str:
    """Return lines that assign the ``values`` to their names. A long tuple takes several lines."""
    lines = []
    for name, data in values.items():
        text = _literal(data)
        if len(text) > _LONGEST_LITERAL and isinstance(data, list):
            text = "(\n" + "".join(f"    {_literal(entry)},\n" for entry in data) + ")"
        lines.append(f"{name} = {text}\n")
    return "".join(lines)


def _map_constants(name: str, endomorphism: MapAfterPower) -> str:
    """Return the text that assigns the formulas of the ``endomorphism`` to this ``name``."""
    isogeny = endomorphism.isogeny
    values: Data = {name: [endomorphism.power, *map(polynomial, coordinate_polynomials(isogeny))]}
    if isinstance(isogeny, ModelMap):
        values[f"{name}_EXCEPTIONS"] = list(map(pair, isogeny.exceptional_points()))
    return _assignments(**values)


def _field_section(field: Parent) -> _Section:
    """Return the constants of a ``field``, which may be a tower, and the templates for it."""
    moduli: list[list[Plain]] = []  # of the layers of a tower, the lowest first
    while isinstance(field, PolynomialQuotientRing_generic):
        moduli.insert(0, polynomial(field.modulus().monic()))
        field = field.base_ring()
    ground = _ground_field_section(field)
    if not moduli:
        return ground
    return _Section(ground.constants + _assignments(TOWER=moduli), [*ground.templates, "tower"])


def _ground_field_section(field: Parent) -> _Section:
    """Return the constants of a ``field`` that is no tower, and the template for its elements."""
    p = field.characteristic()
    if field.order() == p:
        return _Section(_assignments(P=p), ["prime_field"])
    modulus = [int(c) for c in field.modulus().list()]
    if p == 2:
        return _Section(_assignments(MODULUS=ZZ(modulus, 2)), ["binary_field"])
    return _Section(_assignments(P=p, MODULUS=modulus), ["extension_field"])


def _curve_section(curve: Curve) -> _Section:
    """Return the coefficients of the ``curve``, and the template for its group law."""
    zero, one = curve.base_ring().zero(), curve.base_ring().one()
    if isinstance(curve, Edwards):
        template = "edwards"
        coefficients = list(curve.parameters().values())
    elif isinstance(curve, CurveModel):  # a Montgomery curve
        template = "cubic"
        A, B = curve.parameters().values()
        coefficients = [B, zero, A, zero, one, zero]
    else:
        template = "cubic"
        coefficients = [one, *curve.a_invariants()]
    return _Section(_assignments(COEFFICIENTS=list(map(element, coefficients))), [template])


def _subgroup_constants(r: int, data: Data) -> str:
    """Return the text that assigns r, and the eigenvalues and relations in the plain ``data``."""
    return _assignments(
        R=r,
        EIGENVALUE=data["eigenvalue"],
        EIGENVALUES=data["eigenvalues"],
        BOUND=data["bound"],
        BASIS=data["basis"],
        ROUNDING_CONSTANTS=data["rounding_constants"]["constants"],
        SHIFT=data["rounding_constants"]["shift"],
        SUBGROUP_RELATIONS=data["subgroup_test"]["relations"],
        COFACTOR_RELATION=data["cofactor_clearing"]["relation"],
    )


def _test_vector_paragraphs(data: Data) -> list[str]:
    """Return the texts that assign the three kinds of test vector in the plain ``data``."""
    vectors = data["test_vectors"]
    multiples = [[vector["k"], vector["parts"], vector["multiple"]] for vector in vectors]
    members = [[each["point"], each["in_subgroup"]] for each in data["subgroup_test"]["vectors"]]
    cleared = [[each["point"], each["cleared"]] for each in data["cofactor_clearing"]["vectors"]]
    return [
        "# Each vector is k, its parts, and k times the point.\n"
        + _assignments(TEST_POINT=vectors[0]["point"], TEST_IMAGES=vectors[0]["images"])
        + _assignments(TEST_VECTORS=multiples),
        "# Each of these is a pair, and whether it lies in the subgroup.\n"
        + _assignments(TEST_MEMBERS=members),
        "# Each of these is a point, and its image under clear_cofactor.\n"
        + _assignments(TEST_CLEARED=cleared),
    ]


def module_text(
    name: str | None, curve: Curve, r: int, maps: list[MapAfterPower], data: Data
) -> str:
    """
    Return the text of the module for the subgroup of order r on a ``curve`` with this ``name``.

    There are one or two ``maps``. The ``data`` is the result of ``plain_data``.
    """
    field = _field_section(curve.base_ring())
    equation = _curve_section(curve)
    constants = _subgroup_constants(r, data) + field.constants + equation.constants
    phi = _map_constants("PHI", maps[0])
    psi = _map_constants("PSI", maps[1]) if len(maps) == 2 else _assignments(PSI=None)
    templates = ["arithmetic", *field.templates, *equation.templates, "multiply"]
    paragraphs = [
        _HEAD + f"\nNAME = {ascii(name)}\n" + constants,
        _MAPS_COMMENT + phi + psi,
        *_test_vector_paragraphs(data),
        *map(_template_text, templates),
    ]
    return "\n".join(paragraphs)
