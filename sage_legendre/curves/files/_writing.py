"""A constructed curve in the std-curves format, with every member that its schema requires."""

from __future__ import annotations

from ..._algebra.fields import times
from ..._runtime.sage_names import ZZ, Element, Integer
from ...maps._points import counting
from ..models._curve import Curve, CurveModel, Edwards, Montgomery, Pair, weierstrass_of
from ._std_curves import Record, curve_in_form

_CATEGORY = "cm"
_POINTS = 64  # each fails with a probability of about 1/r


def _number(value: Element | None) -> str:
    """Write a number in hexadecimal digits. The database leaves blank what it lacks."""
    return "" if value is None else hex(ZZ(value))


def _form_and_parameters(E: Curve) -> tuple[str, dict[str, Element]]:
    if not isinstance(E, CurveModel):
        return "Weierstrass", {"a": -E.c4() / 48, "b": -E.c6() / 864}
    given = E.parameters()
    if isinstance(E, Montgomery):
        return "Montgomery", {"a": given["A"], "b": given["B"]}
    return "TwistedEdwards", {"a": given["a"], "d": given["d"]}


def _generator(E: Curve, order: Integer, r: Integer) -> Pair | None:
    """Return an affine point of the prime order r, which is the same in every run."""
    if isinstance(E, Edwards) and r == 2:  # its other points of order 2 lie at infinity
        return E.base_ring()(0), E.base_ring()(-1)
    for sample in counting.sample_points(weierstrass_of(E), _POINTS):
        point = times(order.prime_to_m_part(r), sample)
        while multiple := times(r, point):
            point = multiple
        if point:
            return E.from_weierstrass(point) if isinstance(E, CurveModel) else point.xy()
    return None


def category_of(E: Curve, disc: int, order: Integer, r: Integer | None) -> Record:
    """
    Write a file of one curve over a prime field. A Legendre curve stands there as its short model.

    The curve has ``order`` points, and r is the largest prime factor of that, if it is known.
    """
    field, (form, values) = E.base_ring(), _form_and_parameters(E)
    generator = r and _generator(curve_in_form(field, form, *values.values()), order, r)
    x, y = generator or (None, None)
    entry = {
        "name": f"cm{-disc}",
        "category": _CATEGORY,
        "desc": f"A curve with complex multiplication by the discriminant {disc}.",
        "field": {"type": "Prime", "p": hex(field.order()), "bits": int(field.order().nbits())},
        "form": form,
        "params": {name: {"raw": _number(value)} for name, value in values.items()},
        "generator": {"x": {"raw": _number(x)}, "y": {"raw": _number(y)}},
        "order": _number(r),
        "cofactor": _number(r and order // r),
    }
    return {"name": _CATEGORY, "desc": "Curves from the CM method.", "curves": [entry]}
