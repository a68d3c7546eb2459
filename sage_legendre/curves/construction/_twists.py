"""
From the values of j to curves: the twist that has a given Frobenius, in a given form.

The twists of a curve are the curves over its field with the same j. There are two, or up to four
for j = 1728 and six for j = 0. A ``form`` is the shape of the equation, such as ``"edwards"``.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, count, permutations
from math import gcd

from ..._algebra.fields.pari_fields import roots_in_field
from ..._algebra.fields.towers import sample_elements, sort_key
from ..._algebra.legendre import curve_of_lambda
from ..._runtime.arguments import quote
from ..._runtime.sage_names import Element, EllipticCurve, EllipticCurve_generic, Parent, lazy_list
from ...maps._formulas.x_map import cubic_of_curve
from ...maps._points import counting
from ..models._curve import Curve, CurveModel, Edwards, Montgomery, models_like
from . import _group_orders
from ._group_orders import FrobeniusElement, NoCurve
from ._invariants import j_invariants
from ._strategy import Strategy

_COUNTED_UP_TO = 2**40  # over a field up to this size, the points of a twist are counted
_SAMPLE_POINTS = 24


class CurvesOfDiscriminant:
    """
    The curves of discriminant ``disc`` over a finite ``field``, found by their Frobenius.

    Their j are computed on request, by this ``strategy``. The attribute
    ``usual_frobenius`` lists what Frobenius can be, apart from ``extra_frobenius``.
    """

    def __init__(self, disc: int, field: Parent, strategy: Strategy) -> None:
        p, n = int(field.characteristic()), int(field.degree())
        self.disc = disc
        self.usual_frobenius = _group_orders.frobenius_elements(disc, p, n)
        self._extra_frobenius_by_j = _group_orders.frobenius_of_extra_twists(disc, p, n)
        self._is_ordinary = _group_orders.splits(disc, p)
        trace = self.usual_frobenius[0].t if self._is_ordinary else None
        self._j_invariants = lazy_list(j_invariants(disc, field, trace, strategy))

    def extra_frobenius(self) -> Iterator[FrobeniusElement]:
        """Yield the Frobenius of the further supersingular twists, if j = 0 or 1728 occurs."""
        for j, elements in self._extra_frobenius_by_j.items():
            if any(j == root for root in self._j_invariants):
                yield from elements

    def with_frobenius(
        self, frobenius: FrobeniusElement, form: str, a: Element | None = None
    ) -> Iterator[Curve]:
        """
        Yield one model in the ``form`` of each curve that has this ``frobenius``.

        If the coefficient a is given, the model has it. A curve with no such model is left out.
        """
        if not self._may_have_model(frobenius, form, a):
            return
        traces = {element.t for element in self.usual_frobenius}
        for j in self._j_invariants:
            for twist in _twists(j):
                if _has_trace(twist, frobenius.t, traces):
                    model = _model_in_form(twist, form, a)
                    if model is not None:
                        yield model

    def _may_have_model(self, frobenius: FrobeniusElement, form: str, a: Element | None) -> bool:
        """Tell whether ``frobenius`` permits the form and the coefficient a, with no j computed."""
        if not frobenius.allows_form(form):
            return False
        if a is None:
            return True
        if form == "edwards":
            return frobenius.allows_edwards(a.is_square())
        # If a = 0 then j = 0, and an ordinary curve with that j has the discriminant −3.
        return a != 0 or not self._is_ordinary or self.disc == -3

    def _orders_in_form(self, form: str) -> list[int]:
        """List by size the numbers of points of the curves that have a model in the ``form``."""
        orders = set()
        for frobenius in chain(self.usual_frobenius, self.extra_frobenius()):
            if not frobenius.allows_form(form):
                continue
            # A Frobenius outside the ring of the discriminant is not sure to occur.
            if frobenius.v is not None or any(self.with_frobenius(frobenius, form)):
                orders.add(frobenius.order)
        return sorted(orders)

    def no_curve_error(self, order: int | None, form: str, a: Element | None) -> NoCurve:
        """Return the error that says why no curve has this order, form and coefficient a."""
        all_orders = self._orders_in_form("weierstrass")
        if not all_orders:
            return _group_orders.small_field_error(self.disc, 2)
        if order in all_orders and a is None:
            return _group_orders.missing_form_error(form)
        orders = self._orders_in_form(form)
        if a is not None and orders and (order is None or order in orders):
            return NoCurve(f"no such curve has a model in the form {form} with that coefficient a")
        if order is None or order in all_orders or not orders:
            return _group_orders.missing_form_error(form)
        # A small number would divide one of the orders by chance.
        multiples = [n for n in orders if n % order == 0 and n < order**2]
        hint = _group_orders.subgroup_hint(multiples[0] // order) if multiples else ""
        listed = ", ".join(map(str, orders))
        return NoCurve(f"no such curve has {quote(order)} points{hint}; the orders are {listed}")


def _twists(j: Element) -> Iterator[EllipticCurve_generic]:
    """Yield each curve with this j once, with small coefficients where the field is prime."""
    field = j.parent()
    q = field.order()
    if j == 0:
        twist_count = gcd(q - 1, 6)
    elif j == 1728:
        twist_count = gcd(q - 1, 4)
    else:
        twist_count = 2
    parameters = map(field, count(1)) if field.degree() == 1 else sample_elements(field, 1)
    seen = set()
    for c in filter(None, parameters):
        residue_symbol = c ** ((q - 1) // twist_count)  # this determines the twist by c
        if residue_symbol not in seen:
            seen.add(residue_symbol)
            yield _twist(j, c)
            if len(seen) == twist_count:
                return


def _twist(j: Element, c: Element) -> EllipticCurve_generic:
    """Return the twist by c of the standard short Weierstrass curve with this j."""
    field = j.parent()
    if j == 0:
        return EllipticCurve(field, [0, c])
    if j == 1728:
        return EllipticCurve(field, [c, 0])
    k = j / (1728 - j)
    return EllipticCurve(field, [3 * k * c**2, 2 * k * c**3])


def _has_trace(curve: EllipticCurve_generic, trace: int, traces: set[int]) -> bool:
    """
    Tell whether Frobenius has this ``trace`` on the ``curve``.

    The curve's own trace is among ``traces``, unless they are just two and j is 0 or 1728. Over a
    large field, points exclude the others. Counting is the fallback.
    """
    q = curve.base_ring().order()
    if q > _COUNTED_UP_TO and (len(traces) > 2 or curve.j_invariant() not in (0, 1728)):
        remaining = counting.traces_left(counting.sample_points(curve, _SAMPLE_POINTS), traces)
        if len(remaining) < 2:
            return remaining == {trace}
    return counting.frobenius_trace(curve) == trace


def _model_in_form(curve: EllipticCurve_generic, form: str, a: Element | None) -> Curve | None:
    """Return an isomorphic curve in the ``form``, with the coefficient a if given, or ``None``."""
    if form == "weierstrass":
        return curve if a is None else _weierstrass_model(curve, a)
    if form == "legendre":
        return _legendre_model(curve)
    return _montgomery_or_edwards_model(curve, form, a)


def _weierstrass_model(curve: EllipticCurve_generic, a: Element) -> EllipticCurve_generic | None:
    """Return a model y² = x³ + ax + b of a short Weierstrass ``curve``, or ``None``."""
    if a == curve.a4():
        return curve
    if a == 0 or curve.a4() == 0:
        return None
    field = curve.base_ring()
    scales = roots_in_field(curve.a4() * field["x"].gen() ** 4 - a)
    b = min((u**6 * curve.a6() for u in scales), key=sort_key, default=None)
    return None if b is None else EllipticCurve(field, [a, b])


def _legendre_model(curve: EllipticCurve_generic) -> EllipticCurve_generic | None:
    """Return a model y² = x(x − 1)(x − λ) of the ``curve`` over its field, or ``None``."""
    roots = sorted(roots_in_field(cubic_of_curve(curve)), key=sort_key)
    for e1, e2, e3 in permutations(roots, 3):
        if (e2 - e1).is_square():
            return curve_of_lambda((e3 - e1) / (e2 - e1))
    return None


def _montgomery_or_edwards_model(
    curve: EllipticCurve_generic, form: str, a: Element | None
) -> CurveModel | None:
    """
    Return a model of the ``curve`` in one of these two forms, or ``None``.

    An Edwards model has the coefficient a, if that is given. A model with B = 1 or a = 1, which is
    not twisted, is preferred.
    """
    one = curve.base_ring().one()
    pattern: CurveModel
    if form == "montgomery":
        pattern = Montgomery(0 * one, one)
        twist_parameter = "B"
    else:
        coefficient = one if a is None else a
        pattern = Edwards(coefficient, one, -coefficient)
        twist_parameter = "a"
    models = [model for model, _, _ in models_like(pattern, curve)]
    if a is not None:
        models = [model for model in models if model.parameters()["a"] == a]
    return min(models, key=lambda model: model.parameters()[twist_parameter] != 1, default=None)
