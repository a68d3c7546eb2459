"""Recognising a root of a polynomial as a value of λ, when a field is extended by that root."""

from __future__ import annotations

from collections.abc import Callable

from ..._algebra.balls import is_same_root, root_in_balls
from ..._algebra.legendre import may_have_cm_roots
from ..._algebra.polynomials import primitive_part
from ..._runtime.arguments import limit
from ..._runtime.sage_names import Algebraic, AlgebraicNumber, ComplexBall, Polynomial
from ...points import _forms
from ...points._periods import Period
from ..arithmetic._descriptor import CMDescriptor

_PERIOD_BITS = 512  # far more than are needed to single out a form within the limit


def lambda_at_root(minpoly: Polynomial, enclose: Callable[[int], ComplexBall]) -> Algebraic | None:
    """
    Return the root of ``minpoly`` that ``enclose(bits)`` holds as a CM value of λ, or else None.

    A ball around the period suggests the point. The polynomial of λ there then proves it.
    """
    f = primitive_part(minpoly)
    if not may_have_cm_roots(f):
        return None
    tau = Period(root_in_balls(minpoly, enclose)).at(_PERIOD_BITS)
    form = _forms.simplest_form(tau)
    disc = _forms.discriminant(form)
    if not 0 < -disc <= limit("discriminant") or _forms.class_number(disc) > f.degree():
        return None
    descriptor = CMDescriptor("lambda", form)
    if descriptor.polynomial() == f and is_same_root(f, descriptor.ball, enclose):
        return AlgebraicNumber(descriptor)
    return None
