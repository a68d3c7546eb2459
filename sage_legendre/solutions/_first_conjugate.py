"""
The solution from which the field of all its Galois conjugates is built.

It is the one that comes first in the list of all solutions of their degree. That rule fixes the
generator ``a`` of each solution's field, and so must not change between releases.
"""

from __future__ import annotations

from math import gcd

from ..points import _forms
from ..points._marked import MarkedPeriod
from ..systems import _six
from ..values.galois._modular_functions import LAMBDA


def first_conjugate(period: MarkedPeriod) -> MarkedPeriod:
    """
    Return the period of the first solution that is conjugate over Q to the one at ``period``.

    Solutions are sorted by trace, then by reduced form, and then by the element of S₃ that takes
    this form to the normal form of the system.
    """
    degree, trace, form = period
    if trace > 0:  # the complex conjugate solution has the trace −t, and so comes earlier
        trace = -trace
        form = _forms.conjugate_form(form)

    # An automorphism that moves μ changes the sign of the trace, so it counts only for the trace 0.
    images = LAMBDA.images(form)
    conjugates = images.members if trace == 0 else images.members[: images.order_over_field]
    conjugate_lambdas = {lam for (lam,) in conjugates}

    content = gcd(*form)
    for a, b, c in _forms.reduced_forms(_forms.order_discriminant(form)):
        for candidate in _forms.s3_orbit((content * a, content * b, content * c)):
            is_solution = _six.in_normal_form(period.system, trace, candidate)
            if is_solution and LAMBDA.key(candidate) in conjugate_lambdas:
                return MarkedPeriod(degree, trace, candidate)
    raise ArithmeticError("no conjugate of the solution is in the normal form of its system")
