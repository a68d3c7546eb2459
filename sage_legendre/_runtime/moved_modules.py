"""Released module paths that now lead elsewhere. This module does not load Sage."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_PACKAGE = __name__.partition(".")[0]
_MOVED = {
    f"{_PACKAGE}.{old}": f"{_PACKAGE}.{new}"
    for old, new in {
        "isogenies.endomorphisms": "curves.endomorphisms",
        "isogenies.glv": "curves.glv",
        "isogenies.maps": "isogenies.legendre_isogenies",
        "isogenies.morphism": "maps._morphism",
        "values.number": "values._number",
        "values.table": "values.cm_table",
    }.items()
}


class MovedModules(MetaPathFinder, Loader):
    """Answers the import of an old path with the very module that replaced it."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_MOVED[module.__name__])
