"""A constructed curve in the std-curves format, with every member that its schema requires."""

from __future__ import annotations

from collections.abc import Iterator

from ..._algebra.fields import roots_in_field, sort_key, times
from ..._runtime.sage_names import ZZ, CurvePoint, Element, EllipticCurve_generic, Integer
from ...maps._formulas.x_map import cubic_of_curve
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


def _points_to_try(curve: EllipticCurve_generic) -> Iterator[CurvePoint]:
    """Yield the sample points of the ``curve``, and then those with y = 0, which they lack."""
    yield from counting.sample_points(curve, _SAMPLE_POINTS)
    for x in sorted(roots_in_field(cubic_of_curve(curve)), key=sort_key):
        yield curve(x, 0)


def _point_of_prime_order(E: Curve, order: Integer, r: Integer) -> Pair | None:
    """
    Return an affine point of prime order r on ``E``, which has ``order`` points.

    It is the same in every run. If no sample point gives one, return ``None``.
    """
    if isinstance(E, Edwards) and r == 2:  # its other points of order 2 lie at infinity
        return E.base_ring()(0), E.base_ring()(-1)
    for sample in _points_to_try(weierstrass_of(E)):
        point = times(order.prime_to_m_part(r), sample)  # its order is a power of r
        while multiple := times(r, point):
            point = multiple
        if not point.is_zero():
            return E.from_weierstrass(point) if isinstance(E, CurveModel) else point.xy()
    return None


def _shift_to_short_model(E: Curve) -> Element:
    """Return what is added to x on the way from ``E`` to the curve of its file."""
    return E.base_ring().zero() if isinstance(E, CurveModel) else E.a2() / 3


def subgroup_generator(E: Curve, order: Integer, r: Integer) -> Pair | None:
    """
    Return the point of prime order r that the file of ``E`` holds, in the coordinates of ``E``.

    The curve has ``order`` points. If no such point is found, return ``None``.
    """
    form, parameters = _form_and_parameters(E)
    curve_in_file = curve_in_form(E.base_ring(), form, *parameters.values())
    point = _point_of_prime_order(curve_in_file, order, r)
    if point is None:
        return None
    x, y = point
    return x - _shift_to_short_model(E), y


def std_curves_category(
    E: Curve, disc: int, order: Integer, r: Integer | None, generator: Pair | None
) -> Record:
    """
    Return the data of a file that holds just ``E``, a curve of discriminant ``disc`` over GF(p).

    The curve has ``order`` points, and r is the largest prime factor of that, if it is known.
    The ``generator`` is a point of ``E`` of order r, if one is known.
    A Legendre curve is written as its short Weierstrass model.
    """
    field = E.base_ring()
    form, parameters = _form_and_parameters(E)
    cofactor = None if r is None else order // r
    x, y = generator or (None, None)
    if x is not None:
        x += _shift_to_short_model(E)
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
