"""
The stored form of results.

A pickle of one of our objects is a call of :func:`load` with a format version, a kind and plain
data. It names no class, so classes may move; this module's name and that function must stay.

Format 1 holds fields, curves and polynomials as Sage pickles them, which ties them to one version
of Sage. Sage makes each field and curve once, in a factory whose cache is keyed by its version, so
such a pickle opens in another version as a second object, unequal to the first. Format 2 holds them
as *recipes*: data that every version reads alike.
"""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any
from weakref import WeakValueDictionary

from ._runtime.old_sage import OLD_KEY_LENGTH, finite_field_key, open_later_fields_while_alive
from ._runtime.sage_names import (
    GF,
    QQ,
    ZZ,
    CurvePoint,
    Element,
    EllipticCurve_generic,
    FiniteField,
    IntegerModRing_generic,
    NumberFieldBase,
    Parent,
    Polynomial,
    PolynomialQuotientRing_generic,
    SageObject,
    sage_version,
)

FORMAT_VERSION = 2

Stored = tuple[Callable[..., object], tuple[object, ...]]  # what ``__reduce__`` returns

# For each kind of stored object, the module and the name of the function that rebuilds it.
_RESTORERS = {
    "factory": "_storage:_from_factory",
    "element": "_storage:_element",
    "polynomial": "_storage:_polynomial",
    "tower": "_storage:_tower",
    "curve point": "_storage:_curve_point",
    "point": "points.orbits:CMPoint",
    "points": "points.orbits:CMPoints",
    "value": "values._qqbar.cm_value:cm_value",
    "description": "values._qqbar.cm_value:cm_descriptor",
    "computed": "values._qqbar.computed_number:restore_computed_number",
    "field generator": "values._qqbar.hooks:restore_field_generator",
    "radicals": "values.closed_forms._expression:from_expression",
    "closed form": "values.closed_forms._expression:ClosedForm",
    "tree": "values.closed_forms._tree:from_steps",
    "form value": "values.modular_forms:_form_value",
    "held function": "values.closed_forms._symbolic:held_function",
    "held tree": "values.closed_forms._symbolic:_Argument",
    "series": "values.series._series:PiSeries",
    "system": "solutions.system:LegendreSystem",
    "family": "solutions._exact_map:ConjugateSolutions",
    "solution": "solutions.solution:LegendreSolution",
    "solutions": "solutions.listing:LegendreSolutions",
    "family of solution": "solutions.solution:_family_of",
    "families": "solutions.family:LegendreFamilies",
    "identified map": "solutions.identify._identified:IdentifiedMap",
    "map of a quotient": "solutions.identify._identified:IdentifiedMap",
    "class field": "values.fields._value_field:restore_class_field",
    "ray class field": "values.fields._ray_field:restore_ray_class_field",
    "extension": "_algebra.fields.finite_fields:extension_field",
    "isogeny": "maps._steps.velu:separable_isogeny",
    "isomorphism": "maps._hom.isomorphisms:Isomorphism",
    "composite": "maps._hom.products:Composite",
    "combination": "maps._hom.combination:Combination",
    "quotient": "maps._endomorphisms.quotient:Quotient",
    "frobenius": "maps._hom.frobenius:Frobenius",
    "transported": "maps._hom.transported:Transported",
    "neighbour": "isogenies.legendre_isogenies:LegendreIsogeny",
    "montgomery": "curves.models._curve:Montgomery",
    "edwards": "curves.models._curve:Edwards",
    "model map": "curves.models._isogeny:ModelMap",
    "listed curve": "curves.files._entry:ListedCurve",
    "curve file": "curves.files._entry:CurveFile",
    "glv": "curves.glv._parameters:GLVParameters",
    "report": "checks.cross_check:CrossCheck",
    "table": "values.cm_table._rows:CMTable",
}


# The objects that the running pickler or unpickler holds: stand-ins, and the function ``load``.
_alive: WeakValueDictionary[Any, Any] = WeakValueDictionary()


class _StandIn:
    """Takes the place of one of Sage's objects while it is pickled, and stores it as a recipe."""

    def __init__(self, value: SageObject) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _StandIn) and bool(self.value == other.value)

    def __reduce__(self) -> Stored:
        return stored_as(*_recipe(self.value))


def _stand_in(value: SageObject) -> _StandIn:
    """Return the one stand-in of an object, so that a pickle holds each field once."""
    return _alive.setdefault(id(value), _StandIn(value))


def _without_stand_ins(data: Any) -> Any:
    """
    Return nested lists and tuples with each stand-in replaced by its object.

    This is for Python's ``copy``, which calls ``load`` with the stand-ins themselves.
    """
    if type(data) in (list, tuple):
        return type(data)(map(_without_stand_ins, data))
    return data.value if isinstance(data, _StandIn) else data


def _restore(kind: str, *data: object) -> object:
    """Return the object of this kind that has these data."""
    module, name = _RESTORERS[kind].split(":")
    restorer = getattr(import_module(f".{module}", __package__), name)
    return restorer(*data)


def _rebuild_in_this_sage(value: SageObject) -> object:
    """Return this Sage's own copy of an object that another version pickled in format 1."""
    kind, *data = _map_over_recipes(_rebuild_in_this_sage, _recipe(value))
    if data[0] is GF:
        factory, key, options = data
        generator_names = key[1]
        if generator_names == ("z",):  # in format 1, our own extensions skipped a check
            data = [factory, key[:OLD_KEY_LENGTH], options]
    return _restore(kind, *data)


def stored_as(kind: str, *data: object) -> Stored:
    """Return what ``__reduce__`` gives for an object of this kind with these data."""
    load = __getattr__("load")
    return load, (FORMAT_VERSION, kind, *_map_over_recipes(_stand_in, data))


class EqualIfStoredAlike:
    """Makes two results equal if and only if they are of one class and are stored alike."""

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        arguments_of_load = self.__reduce__()[1]
        return hash(arguments_of_load)


def __getattr__(name: str) -> Callable[..., object]:
    """
    Return the module's function ``load``, which is made anew whenever nobody holds it.

    An unpickler fetches it before it reads the data, and drops it at the end. So it lives exactly
    as long as Sage 9.5 needs help with the finite fields of format 1.
    """
    if name != "load":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def load(version: int, kind: str, *data: object) -> object:
        """Return the object of this kind that was stored with these data, in this format."""
        if version > FORMAT_VERSION or kind not in _RESTORERS:
            raise ValueError("this object was stored by a newer sage_legendre; upgrade to open it")
        if version == 1:
            return _restore(kind, *_map_over_recipes(_rebuild_in_this_sage, data))
        return _restore(kind, *_without_stand_ins(data))

    load.__qualname__ = name
    if _alive.setdefault(name, load) is load:
        open_later_fields_while_alive(load)
    return _alive[name]


def _is_field_with_recipe(ring: object) -> bool:
    """Tell whether this is a finite field, a tower of them, or a number field other than Q."""
    kinds = FiniteField, NumberFieldBase, IntegerModRing_generic, PolynomialQuotientRing_generic
    return isinstance(ring, kinds) and ring is not QQ


def _has_recipe(value: SageObject) -> bool:
    """Tell whether an object is stored as a recipe, and not as Sage would pickle it."""
    if isinstance(value, (Polynomial, CurvePoint)):
        return True
    if isinstance(value, Element):
        return _is_field_with_recipe(value.parent())
    is_unique = _is_field_with_recipe(value) or isinstance(value, EllipticCurve_generic)
    return is_unique and bool(getattr(value, "_factory_data", None))


def _map_over_recipes(function: Callable[[Any], Any], data: Any) -> Any:
    """Return nested lists and tuples with a function applied to each object that has a recipe."""
    if type(data) in (list, tuple):
        return type(data)(_map_over_recipes(function, item) for item in data)
    return function(data) if _has_recipe(data) else data


def _recipe(value: SageObject) -> tuple[Any, ...]:
    """Return the kind of one of Sage's objects, followed by the arguments that rebuild it."""
    if isinstance(value, Polynomial):
        return "polynomial", value.base_ring(), value.variable_name(), [*map(_coordinates, value)]
    if isinstance(value, CurvePoint):
        return "curve point", value.curve(), list(value)
    if isinstance(value, Element):
        return "element", value.parent(), _coordinates(value)
    if isinstance(value, PolynomialQuotientRing_generic):
        return "tower", value.modulus(), value.variable_name()
    factory, _version, key, options = value._factory_data
    return "factory", factory, key, options


def _coordinates(value: Element) -> object:
    """Return the coordinates of a field element over its base field. A rational is its own."""
    field = value.parent()
    if isinstance(field, IntegerModRing_generic):
        return int(value)
    if isinstance(field, FiniteField):
        return [int(c) for c in value.polynomial()]
    return value.list() if _is_field_with_recipe(field) else value


def _from_factory(
    factory: SageObject, key: tuple[object, ...], options: dict[str, object]
) -> Parent:
    """Return the field or curve that one of this Sage's factories makes for a stored key."""
    if factory is GF:
        key = finite_field_key(key)
    version = tuple(int(n) if n.isdigit() else n for n in sage_version.split("."))
    return factory.get_object(factory.get_version(version), key, options)


def _tower(modulus: Polynomial, name: str) -> Parent:
    """Return the extension by a root, with this name, of a polynomial over a finite field."""
    return modulus.parent().quotient(modulus, name)


def _element(field: Parent, coordinates: Any) -> Element:
    """Return the element of a field that has these coordinates."""
    if isinstance(field, FiniteField) and field.degree() > 1:
        polynomials = field.modulus().parent()
        return field(polynomials(list(map(ZZ, coordinates))))
    return field(coordinates)


def _polynomial(ring: Parent, name: str, coefficients: list[object]) -> Polynomial:
    """Return the polynomial over ``ring`` whose coefficients have these coordinates."""
    return ring[name]([_element(ring, coordinates) for coordinates in coefficients])


def _curve_point(curve: EllipticCurve_generic, coordinates: list[Element]) -> CurvePoint:
    """Return the point of a curve that has these projective coordinates."""
    return curve.point(coordinates, check=False)
