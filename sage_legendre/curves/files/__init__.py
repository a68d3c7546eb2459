r"""Files in the JSON format of the std-curves database, by Jan Jancar and Vladimir Sedlacek."""

from __future__ import annotations

import os

from ..._runtime.arguments import quote
from ._entry import CurveFile, read_curve_file


def read_curves(path: str | os.PathLike[str]) -> CurveFile:
    r"""
    Read a file of the std-curves database: one curve, or a category with its ``curves``.

    Prime fields, extension fields and binary fields in a polynomial basis are read. An entry is
    checked when it is used; a fault then gets a ``ValueError`` with the curve's name.

    INPUT:

    - ``path`` -- the path of a JSON file, as a string or a path object

    OUTPUT:

    A :class:`~sage_legendre.curves.files.CurveFile`, which is a list of
    :class:`~sage_legendre.curves.files._entry.ListedCurve`.

    EXAMPLES::

        sage: from importlib.resources import files
        sage: from sage_legendre import glv_parameters, read_curves
        sage: curves = read_curves(files("sage_legendre") / "sample.json")
        sage: glv_parameters(curves["toy"]).eigenvalue()
        1893

    .. SEEALSO::

        :func:`~sage_legendre.glv_parameters`, :func:`~sage_legendre.cm_endomorphisms` and
        :func:`~sage_legendre.cyclic_isogenies`, which take an entry in place of a curve.
    """
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"the path must be a text or a path, not {quote(path)}")
    name = quote(os.fspath(path))
    try:
        with open(path, "rb") as file:
            return read_curve_file(file, name)
    except OSError as error:
        raise ValueError(f"cannot read {name}: {error.strerror}") from None
