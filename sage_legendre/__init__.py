r"""
Elliptic curves with complex multiplication in Legendre form, `y^2 = x(x-1)(x-\lambda)`.

The public names load on first use, so that the shell's ``--help`` does not wait for Sage.
"""

from __future__ import annotations

import sys as _sys
from importlib import import_module as _import_module
from typing import Any as _Any

from ._runtime.installation import require_sage as _require_sage
from ._runtime.moved_modules import MovedModules as _MovedModules

__version__ = "0.1.0"

_MODULES = {
    "points.orbits": ["cm_points"],
    "solutions.system": ["LegendreSystem"],
    "solutions.solve": ["legendre_solutions"],
    "checks.cross_check": ["cross_check"],
    "values.invariants": ["lambda_invariant", "j_invariant", "singular_modulus", "legendre_curve"],
    "values.ramanujan": ["weber_invariant", "ramanujan_G", "ramanujan_g", "elliptic_alpha"],
    "values.integrals": ["singular_integral"],
    "values.series": ["pi_series"],
    "values.class_fields": ["lambda_class_polynomial", "ring_class_field"],
    "values.cm_table": ["cm_table"],
    "isogenies.modular": ["lambda_modular_polynomial", "jacobi_modular_polynomial"],
    "isogenies.neighbours": [
        "isogenous_j_invariants",
        "isogenous_j_polynomial",
        "j_of_multiple",
        "lambda_of_multiple",
    ],
    "isogenies.formulas": ["j_duplication", "j_triplication", "triplication_polynomial"],
    "isogenies.legendre_isogenies": ["legendre_isogenies"],
    "curves.cyclic": ["cyclic_isogenies"],
    "curves.models": ["montgomery_curve", "edwards_curve"],
    "curves.files": ["read_curves"],
    "curves.endomorphisms": ["cm_endomorphisms"],
    "curves.glv": ["glv_parameters"],
    "plots": ["plot_cm_points", "plot_lambdas", "plot_map"],
    "limits": ["current_limits", "set_limit"],
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_HOMES)
_sys.meta_path.append(_MovedModules())

# The shell reports a missing Sage itself, in one line, and its help needs none.
if not getattr(_sys, "argv", [""])[0].endswith(("-m", "sage-legendre")):
    _require_sage()


def __getattr__(name: str) -> _Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
