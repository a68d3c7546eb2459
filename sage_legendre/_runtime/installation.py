"""Finding Sage without loading it, and what to tell a user who has none."""

from __future__ import annotations

from importlib.util import find_spec

_NO_SAGE = (
    "sage_legendre needs SageMath, and this Python has none. From the source directory of "
    "sage_legendre, either install it with the pip of your Sage (see the README) or bring Sage "
    "to this Python (pip install '.[passagemath]')"
)


def require_sage() -> None:
    """Raise an ``ImportError`` that says how to get Sage, if there is none."""
    if find_spec("sage") is None:
        raise ImportError(_NO_SAGE)


def top_level_modules() -> list[str]:
    """Return the names of the modules that load Sage. Modular passagemath has no ``sage.all``."""
    require_sage()
    for names in (["sage.all"], ["sage.all__sagemath_schemes", "sage.all__sagemath_symbolics"]):
        if all(find_spec(name) for name in names):
            return names
    raise ImportError(_NO_SAGE)
