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

from ._runtime.old_sage import finite_field_key, open_later_fields_while_alive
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

_RESTORERS = {
    "factory": "_storage:_from_factory",
    "element": "_storage:_element",
    "polynomial": "_storage:_polynomial",
    "tower": "_storage:_tower",
    "curve point": "_storage:_curve_point",
    "point": "points.orbits:CMPoint",
    "points": "points.orbits:CMPoints",
    "value": "values._qqbar.cm_value:cm_value",
    "description": "values._qqbar.cm_value:description",
    "computed": "values._qqbar.computed_number:computed",
    "radicals": "values.closed_forms._expression:from_expression",
    "closed form": "values.closed_forms._expression:ClosedForm",
    "tree": "values.closed_forms._tree:from_steps",
    "form value": "values.modular_forms:_form_value",
    "held function": "values.closed_forms._symbolic:held_function",
    "held tree": "values.closed_forms._symbolic:_Argument",
    "series": "values.series._series:PiSeries",
    "system": "solutions.system:LegendreSystem",
    "family": "solutions._exact_map:Family",
    "solution": "solutions.solution:LegendreSolution",
    "solutions": "solutions.listing:LegendreSolutions",
    "identified map": "solutions.identify._identified:IdentifiedMap",
    "class field": "values.fields._value_field:class_field",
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


_alive: WeakValueDictionary[Any, Any] = WeakValueDictionary()


class _Portable:
    """Stands for one of Sage's objects while it is pickled."""

    def __init__(self, value: SageObject) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Portable) and bool(self.value == other.value)

    def __reduce__(self) -> Stored:
        return stored(*_recipe(self.value))


def _portable(value: SageObject) -> _Portable:
    """Return the one stand-in of an object, so that a pickle holds each field once."""
    return _alive.setdefault(id(value), _Portable(value))


def _unwrapped(data: Any) -> Any:
    """Undo ``_portable``. Python's ``copy`` calls ``load`` with the stand-ins themselves."""
    if type(data) in (list, tuple):
        return type(data)(map(_unwrapped, data))
    return data.value if isinstance(data, _Portable) else data


def _restored(kind: str, *data: object) -> object:
    module, name = _RESTORERS[kind].split(":")
    return getattr(import_module(f".{module}", __package__), name)(*data)


def _afresh(value: SageObject) -> object:
    """Rebuild what another version of Sage pickled, which comes back as an unequal copy."""
    data = _each(_afresh, list(_recipe(value)))
    if data[1] is GF and data[2][1] == ("z",):  # in format 1, our own extensions skipped a check
        data[2] = data[2][:10]
    return _restored(*data)


def stored(kind: str, *data: object) -> Stored:
    """Return what ``__reduce__`` gives for an object of this kind."""
    return __getattr__("load"), (FORMAT_VERSION, kind, *_each(_portable, data))


class EqualIfStoredAlike:
    """Makes two results equal just if they are of one class and are stored as the same data."""

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.__reduce__()[1])


def __getattr__(name: str) -> Callable[..., object]:
    """
    Make ``load``, which rebuilds a stored object.

    An unpickler fetches it before it reads the data, and drops it at the end. So its lifetime is
    that for which Sage 9.5 needs help with format 1.
    """
    if name != "load":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def load(version: int, kind: str, *data: object) -> object:
        if version > FORMAT_VERSION or kind not in _RESTORERS:
            raise ValueError("this object was stored by a newer sage_legendre; upgrade to open it")
        return _restored(kind, *(_each(_afresh, data) if version == 1 else _unwrapped(data)))

    load.__qualname__ = name
    if _alive.setdefault(name, load) is load:
        open_later_fields_while_alive(load)
    return _alive[name]


def _is_field(ring: object) -> bool:
    kinds = FiniteField, NumberFieldBase, IntegerModRing_generic, PolynomialQuotientRing_generic
    return isinstance(ring, kinds) and ring is not QQ


def _has_recipe(value: SageObject) -> bool:
    if isinstance(value, Element):
        return isinstance(value, (Polynomial, CurvePoint)) or _is_field(value.parent())
    made_once = _is_field(value) or isinstance(value, EllipticCurve_generic)
    return made_once and bool(getattr(value, "_factory_data", None))


def _each(function: Callable[[Any], Any], data: Any) -> Any:
    """Apply a function to the objects in nested lists and tuples that have a recipe."""
    if type(data) in (list, tuple):
        return type(data)(_each(function, item) for item in data)
    return function(data) if _has_recipe(data) else data


def _recipe(value: SageObject) -> tuple[Any, ...]:
    """Return the kind of an object, and the arguments that rebuild it."""
    if isinstance(value, Polynomial):
        return "polynomial", value.base_ring(), value.variable_name(), [*map(_coordinates, value)]
    if isinstance(value, CurvePoint):
        return "curve point", value.curve(), list(value)
    if isinstance(value, Element):
        return "element", value.parent(), _coordinates(value)
    if isinstance(value, PolynomialQuotientRing_generic):
        return "tower", value.modulus(), value.variable_name()
    factory, _, key, options = value._factory_data
    return "factory", factory, key, options


def _coordinates(value: Element) -> object:
    field = value.parent()
    if isinstance(field, IntegerModRing_generic):
        return int(value)
    if isinstance(field, FiniteField):
        return [int(c) for c in value.polynomial()]
    return value.list() if _is_field(field) else value


def _from_factory(
    factory: SageObject, key: tuple[object, ...], options: dict[str, object]
) -> Parent:
    key = finite_field_key(key) if factory is GF else key
    version = tuple(int(n) if n.isdigit() else n for n in sage_version.split("."))
    return factory.get_object(factory.get_version(version), key, options)


def _tower(modulus: Polynomial, name: str) -> Parent:
    return modulus.parent().quotient(modulus, name)


def _element(field: Parent, coordinates: Any) -> Element:
    if isinstance(field, FiniteField) and field.degree() > 1:
        return field(field.modulus().parent()(list(map(ZZ, coordinates))))
    return field(coordinates)


def _polynomial(ring: Parent, name: str, coefficients: list[object]) -> Polynomial:
    return ring[name]([_element(ring, c) for c in coefficients])


def _curve_point(curve: EllipticCurve_generic, coordinates: list[Element]) -> CurvePoint:
    return curve.point(coordinates, check=False)
