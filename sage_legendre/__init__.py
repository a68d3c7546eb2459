r"""
Elliptic curves with complex multiplication in Legendre form, `y^2 = x(x-1)(x-\lambda)`.

Type a name and ``?`` for its documentation. The names load on first use.

- Solving a degree: ``legendre_solutions``, ``LegendreSystem``, ``cm_points``, ``cross_check``,
  ``identify_map``
- Values at a CM point: ``lambda_invariant``, ``j_invariant``, ``singular_modulus``,
  ``legendre_curve``, ``lambda_class_polynomial``, ``cm_table``
- Back to `\tau`, and down to a finite field: ``cm_period``, ``cm_curve``, ``cm_curves``,
  ``cm_search``
- Weber and Ramanujan: ``weber_invariant``, ``ramanujan_G``, ``ramanujan_g``, ``elliptic_alpha``,
  ``rogers_ramanujan``, ``pi_series``
- Modular forms: ``singular_eta``, ``singular_theta``, ``singular_eisenstein``,
  ``singular_integral``, ``eta_quotient``, ``siegel_product``
- Division values: ``torsion_point``, ``singular_jacobi``, ``singular_wp``
- Class fields: ``artin_image``, ``relative_minpoly``, ``cm_field``, ``ring_class_field``,
  ``ray_class_field``, ``class_invariant``
- From `\tau` to `n\tau`: ``lambda_modular_polynomial``, ``jacobi_modular_polynomial``,
  ``isogenous_j_invariants``, ``isogenous_j_polynomial``, ``j_of_multiple``,
  ``lambda_of_multiple``, ``j_duplication``, ``j_triplication``, ``triplication_polynomial``,
  ``legendre_isogenies``
- Your own curve: ``cm_endomorphisms``, ``cyclic_isogenies``, ``glv_parameters``,
  ``montgomery_curve``, ``edwards_curve``, ``read_curves``
- Pictures: ``plot_cm_points``, ``plot_lambdas``, ``plot_map``
- Sizes: ``current_limits``, ``set_limit``

EXAMPLES::

    sage: from sage_legendre import *
    sage: singular_modulus(2).radical_expression()
    sqrt(2) - 1
"""

from __future__ import annotations

import sys as _sys
from importlib import import_module as _import_module
from typing import Any as _Any

from ._runtime.installation import require_sage as _require_sage

__version__ = "0.1.0"

_MODULES = {
    "points.orbits": ["cm_points"],
    "solutions.system": ["LegendreSystem"],
    "solutions.solve": ["legendre_solutions"],
    "solutions.identify": ["identify_map"],
    "checks.cross_check": ["cross_check"],
    "values.invariants": ["lambda_invariant", "j_invariant", "singular_modulus", "legendre_curve"],
    "values.ramanujan": ["weber_invariant", "ramanujan_G", "ramanujan_g", "elliptic_alpha"],
    "values.modular_forms": [
        "singular_eta",
        "singular_theta",
        "singular_eisenstein",
        "singular_integral",
        "eta_quotient",
        "siegel_product",
        "rogers_ramanujan",
    ],
    "values.division_values": ["torsion_point", "singular_jacobi", "singular_wp"],
    "values.series": ["pi_series"],
    "values.class_fields": [
        "lambda_class_polynomial",
        "ring_class_field",
        "ray_class_field",
        "class_invariant",
        "artin_image",
        "relative_minpoly",
        "cm_field",
    ],
    "values.cm_table": ["cm_table"],
    "values.periods": ["cm_period"],
    "curves.construction": ["cm_curve", "cm_curves", "cm_search"],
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
_MODULE_OF_NAME = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_MODULE_OF_NAME)

# The shell reports a missing Sage itself, in one line, and its help needs none.
if not getattr(_sys, "argv", [""])[0].endswith(("-m", "sage-legendre")):
    _require_sage()


def __getattr__(name: str) -> _Any:
    """Return a public function or class, whose module is imported on first use."""
    if name not in _MODULE_OF_NAME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(_import_module(f"{__name__}.{_MODULE_OF_NAME[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
