"""A constructed curve in the std-curves format, with every member that its schema requires."""

from __future__ import annotations

from ..._algebra.fields import times
from ..._runtime.sage_names import ZZ, Element, Integer
from ...maps._points import counting
from ..models._curve import Curve, CurveModel, Edwards, Montgomery, Pair, weierstrass_of
from ._std_curves import Record, curve_in_form

_CATEGORY = "cm"
_SAMPLE_POINTS = 64  # each fails to give a generator with a probability of about 1/r


def _hexadecimal(value: Element | None) -> str:
    """Return the ``value`` in hexadecimal digits. For ``None``, be blank as the database is."""
    return "" if value is None else hex(ZZ(value))


def _form_and_parameters(E: Curve) -> tuple[str, dict[str, Element]]:
    """Return the format's name for the equation of ``E``, and its two parameters by name."""
    if not isinstance(E, CurveModel):
        return "Weierstrass", {"a": -E.c4() / 48, "b": -E.c6() / 864}
    parameters = E.parameters()
    if isinstance(E, Montgomery):
        return "Montgomery", {"a": parameters["A"], "b": parameters["B"]}
    return "TwistedEdwards", {"a": parameters["a"], "d": parameters["d"]}


def _subgroup_generator(E: Curve, order: Integer, r: Integer) -> Pair | None:
    """
    Return an affine point of prime order r on ``E``, which has ``order`` points.

    It is the same in every run. If no sample point gives one, return ``None``.
    """
    if isinstance(E, Edwards) and r == 2:  # its other points of order 2 lie at infinity
        return E.base_ring()(0), E.base_ring()(-1)
    for sample in counting.sample_points(weierstrass_of(E), _SAMPLE_POINTS):
        point = times(order.prime_to_m_part(r), sample)  # its order is a power of r
        while multiple := times(r, point):
            point = multiple
        if not point.is_zero():
            return E.from_weierstrass(point) if isinstance(E, CurveModel) else point.xy()
    return None


def std_curves_category(E: Curve, disc: int, order: Integer, r: Integer | None) -> Record:
    """
    Return the data of a file that holds just ``E``, a curve of discriminant ``disc`` over GF(p).

    The curve has ``order`` points, and r is the largest prime factor of that, if it is known.
    A Legendre curve is written as its short Weierstrass model.
    """
    field = E.base_ring()
    form, parameters = _form_and_parameters(E)
    generator = cofactor = None
    if r is not None:
        curve_in_file = curve_in_form(field, form, *parameters.values())
        generator = _subgroup_generator(curve_in_file, order, r)
        cofactor = order // r
    x, y = generator or (None, None)
    entry = {
        "name": f"cm{-disc}",
        "category": _CATEGORY,
        "desc": f"A curve with complex multiplication by the discriminant {disc}.",
        "field": {"type": "Prime", "p": hex(field.order()), "bits": int(field.order().nbits())},
        "form": form,
        "params": {name: {"raw": _hexadecimal(value)} for name, value in parameters.items()},
        "generator": {"x": {"raw": _hexadecimal(x)}, "y": {"raw": _hexadecimal(y)}},
        "order": _hexadecimal(r),
        "cofactor": _hexadecimal(cofactor),
    }
    return {"name": _CATEGORY, "desc": "Curves from the CM method.", "curves": [entry]}
