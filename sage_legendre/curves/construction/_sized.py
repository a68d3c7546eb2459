"""A curve over a field of a given size, with a prime order times the least cofactor."""

from __future__ import annotations

from contextlib import suppress
from itertools import islice

from ..._runtime.arguments import brief
from ..models._curve import Curve
from . import _group_orders
from ._group_orders import Frobenius, NoCurve
from ._request import Request

_COFACTORS = 4  # how many are tried for a given coefficient
_SMALL_FIELDS = 40  # a cofactor is given up if none of these has the coefficient
_FIELDS = 200
_SPARE_BITS = 24  # of a small field, beyond those of the discriminant


def curve_of_size(disc: int, bits: int, form: str, a: int | None, algorithm: str | None) -> Curve:
    """
    Return a curve over the first field of the search that has one with the coefficient ``a``.

    The coefficient can force a larger cofactor, as y² = x³ − x has four points of order up to 2.
    That depends on congruences alone, so small fields, which are quickly found, show it.
    """

    def curve_with(frobenius: Frobenius) -> Curve | None:
        if form == "edwards" and a and a % frobenius.q == 0:
            return None
        with suppress(NoCurve):
            return next(Request(disc, frobenius.q, frobenius.order, form, a, algorithm).curves())[1]
        return None

    def search(size: int, cofactor: int, tries: int) -> Curve | None:
        fields = islice(_group_orders.with_cofactor(disc, size, form, cofactor), tries)
        return next(filter(None, map(curve_with, fields)), None)

    if curve := curve_with(_group_orders.with_least_cofactor(disc, bits, form)):
        return curve
    if form == "weierstrass" and a is not None and (a == 0) != (disc == -3):
        raise ValueError(
            f"a = {brief(a)} does not fit the discriminant {disc}, in any field: "
            "the curves with a = 0 are those of discriminant -3"
        )
    small = min(bits, disc.bit_length() + _SPARE_BITS)
    cofactors = _group_orders.cofactors(disc, form)[:_COFACTORS]
    for cofactor in cofactors:
        if search(small, cofactor, _SMALL_FIELDS) and (curve := search(bits, cofactor, _FIELDS)):
            return curve
    raise ValueError(
        f"found no field of {bits} bits with a curve of discriminant {disc} in the form {form}, "
        f"a = {brief(a)} and a cofactor up to {cofactors[-1]}; give more bits, or another a"
    )
