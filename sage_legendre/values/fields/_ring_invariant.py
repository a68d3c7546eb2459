"""The search for a small generator of a ring class field."""

from __future__ import annotations

from ..._runtime.sage_names import Algebraic
from ...points import _forms
from .._qqbar.cm_value import cm_value


def ring_class_invariant(disc: int) -> Algebraic:
    """Return a CM value that generates the ring class field of ``disc`` over K."""
    return cm_value("j", _forms.principal_form(disc))
