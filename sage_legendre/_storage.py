"""
The stored form of results.

A pickle of one of our objects is a call of :func:`load` with a format version, a kind and plain
data. It names no class, so classes may move; this module's name and that function must stay.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

FORMAT_VERSION = 1

_RESTORERS = {
    "point": "points.orbits:CMPoint",
    "points": "points.orbits:CMPoints",
    "value": "values._number:cm_value",
    "description": "values._description:Description",
    "radicals": "values.radicals._printing:InRadicals",
    "series": "values.series:PiSeries",
    "system": "solutions.system:LegendreSystem",
    "family": "solutions._family:Family",
    "solution": "solutions.solution:LegendreSolution",
    "solutions": "solutions.listing:LegendreSolutions",
    "extension": "_algebra.fields.finite:extension_field",
    "isogeny": "maps._separable:SeparableIsogeny",
    "isomorphism": "maps._morphism:Isomorphism",
    "composite": "maps._morphism:Composite",
    "combination": "maps._combination:Combination",
    "frobenius": "maps._frobenius_map:Frobenius",
    "neighbour": "isogenies.legendre_isogenies:LegendreIsogeny",
    "montgomery": "curves._model:Montgomery",
    "edwards": "curves._model:Edwards",
    "model map": "curves._model_map:ModelMap",
    "listed curve": "curves._listed:ListedCurve",
    "curve file": "curves.files:CurveFile",
    "glv": "curves.glv:GLVParameters",
    "report": "checks.cross_check:CrossCheck",
    "table": "values.cm_table:CMTable",
}


def stored(kind: str, *data: Any) -> tuple[Any, tuple[Any, ...]]:
    """Return what ``__reduce__`` gives for an object of this kind."""
    return load, (FORMAT_VERSION, kind, *data)


def load(version: int, kind: str, *data: Any) -> Any:
    """Rebuild a stored object."""
    if version > FORMAT_VERSION or kind not in _RESTORERS:
        raise ValueError("this object was stored by a newer sage_legendre; upgrade to open it")
    module, name = _RESTORERS[kind].split(":")
    return getattr(import_module(f"{__package__}.{module}"), name)(*data)
