"""A curve over a prime field of a given size, whose order is a prime times the least cofactor."""

from __future__ import annotations

from concurrent.futures import Executor
from itertools import islice

from ..._runtime.arguments import quote
from ..models._curve import Curve
from . import _group_orders
from ._group_orders import FrobeniusElement, NoCurve
from ._request import Request

_COFACTORS = 4  # how many are tried for a given coefficient
_SMALL_FIELDS = 40  # a cofactor is given up if none of these has the coefficient
_FIELDS = 200  # how many of the full size are tried for one cofactor
_SPARE_BITS = 24  # of a small field, beyond those of the discriminant


def curve_of_size(
    disc: int,
    bits: int,
    form: str,
    a: int | None,
    algorithm: str | None,
    executor: Executor | None,
    small: bool,
) -> Curve:
    """
    Return a curve over the first prime field of this many ``bits`` that the search finds to fit.

    The other arguments are those of ``cm_curve``. The coefficient ``a`` can force a larger
    cofactor, as y² = x³ − x has four points of order up to 2. That depends on congruences alone, so
    small fields, which are quickly found, show it.
    """

    def curve_with_frobenius(frobenius: FrobeniusElement) -> Curve | None:
        """Return a requested curve with this Frobenius, or ``None``."""
        if form == "edwards" and a and a % frobenius.q == 0:
            return None
        try:
            request = Request(
                disc, frobenius.q, frobenius.order, form, a, algorithm, executor, small
            )
            return next(request.curves()).curve
        except NoCurve:
            return None

    def curve_with_cofactor(field_bits: int, cofactor: int, field_count: int) -> Curve | None:
        """Return a requested curve over one of the first ``field_count`` fields, or ``None``."""
        candidates = _group_orders.frobenius_with_cofactor(disc, field_bits, form, cofactor)
        for frobenius in islice(candidates, field_count):
            curve = curve_with_frobenius(frobenius)
            if curve is not None:
                return curve
        return None

    curve = curve_with_frobenius(_group_orders.frobenius_with_least_cofactor(disc, bits, form))
    if curve is not None:
        return curve
    if form == "weierstrass" and a is not None and (a == 0) != (disc == -3):
        raise ValueError(
            f"a = {quote(a)} does not fit the discriminant {disc}, in any field: "
            "the curves with a = 0 are those of discriminant -3"
        )
    small_bits = min(bits, disc.bit_length() + _SPARE_BITS)
    cofactors = _group_orders.possible_cofactors(disc, form)[:_COFACTORS]
    for cofactor in cofactors:
        if curve_with_cofactor(small_bits, cofactor, _SMALL_FIELDS) is None:
            continue
        curve = curve_with_cofactor(bits, cofactor, _FIELDS)
        if curve is not None:
            return curve
    raise ValueError(
        f"found no field of {bits} bits with a curve of discriminant {disc} in the form {form}, "
        f"a = {quote(a)} and a cofactor up to {cofactors[-1]}; give more bits, or another a"
    )
