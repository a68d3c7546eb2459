"""From the values of j to curves: the twist that has a given Frobenius, in a given form."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, count, permutations
from math import gcd

from ..._algebra.fields.pari_fields import roots_in_field
from ..._algebra.fields.towers import sample_elements, sort_key
from ..._algebra.legendre import curve_of
from ..._runtime.arguments import brief
from ..._runtime.sage_names import Element, EllipticCurve, EllipticCurve_generic, Parent, lazy_list
from ...maps._formulas.x_map import cubic_of_curve
from ...maps._points import counting
from ..models._curve import Curve, Edwards, Montgomery, models_like
from . import _group_orders
from ._group_orders import Frobenius, NoCurve
from ._invariants import j_invariants

_COUNTED_UP_TO = 2**40


class Curves:
    """The curves of one discriminant over one field, by their Frobenius."""

    def __init__(self, disc: int, field: Parent, descend: bool) -> None:
        p, n = int(field.characteristic()), int(field.degree())
        self.disc, self.usual = disc, _group_orders.possible(disc, p, n)
        self._of_special_j = _group_orders.of_special_j(disc, p, n)
        self._trace = self.usual[0].t if _group_orders.splits(disc, p) else None
        self._invariants = lazy_list(j_invariants(disc, field, self._trace, descend))

    def special(self) -> Iterator[Frobenius]:
        """Yield the further Frobenius of j = 0 and 1728, if those are among the invariants."""
        for j, found in self._of_special_j.items():
            yield from found if any(j == root for root in self._invariants) else ()

    def having(self, frobenius: Frobenius, form: str, a: Element | None = None) -> Iterator[Curve]:
        """Yield one model of each curve with this Frobenius that has the form and coefficient."""
        traces = {each.t for each in self.usual}
        hopeless = a == 0 and self._trace is not None and self.disc != -3  # j would be 0
        if form == "edwards" and a is not None:
            hopeless = not frobenius.allows_edwards(a.is_square())
        for j in self._invariants if frobenius.allows(form) and not hopeless else ():
            for twist in _twists(j):
                if _has_trace(twist, frobenius.t, traces) and (curve := _in_form(twist, form, a)):
                    yield curve

    def why_none(self, order: int | None, form: str, a: Element | None) -> NoCurve:
        """Name the cause. A Frobenius that lies outside the order is not sure to occur."""

        def orders(form: str) -> list[int]:
            every = chain(self.usual, self.special())
            found = (f for f in every if f.allows(form))
            return sorted({f.order for f in found if f.v is not None or any(self.having(f, form))})

        if not (every := orders("weierstrass")):
            return _group_orders.too_small(self.disc, 2)
        fitting = orders(form) if order is None or order not in every or a is not None else []
        if a is not None and fitting and order in (None, *fitting):
            return NoCurve(f"no such curve has a model in the form {form} with that coefficient a")
        if order is None or order in every or not fitting:
            return _group_orders.lacks(form)
        listed = ", ".join(map(str, fitting))
        # A small number would divide one of the orders by chance.
        multiples = [each for each in fitting if each % order == 0 and each < order**2]
        hint = _group_orders.subgroup_hint(multiples[0] // order) if multiples else ""
        return NoCurve(f"no such curve has {brief(order)} points{hint}; the orders are {listed}")


def _twists(j: Element) -> Iterator[EllipticCurve_generic]:
    """Yield each curve with this j once, with small coefficients where the field is prime."""
    field, q = j.parent(), j.parent().order()
    n, seen = gcd(q - 1, 6 if j == 0 else 4 if j == 1728 else 2), set()
    for c in map(field, count(1)) if field.degree() == 1 else sample_elements(field, 1):
        if c and (kind := c ** ((q - 1) // n)) not in seen:
            seen.add(kind)
            if j in (0, 1728):
                yield EllipticCurve(field, [c, 0] if j else [0, c])
            else:
                k = j / (1728 - j)
                yield EllipticCurve(field, [3 * k * c**2, 2 * k * c**3])
            if len(seen) == n:
                return


def _has_trace(curve: EllipticCurve_generic, trace: int, traces: set[int]) -> bool:
    """Let points exclude the other traces, among which is the curve's own unless j is 0 or 1728."""
    q = curve.base_ring().order()
    if q > _COUNTED_UP_TO and (len(traces) > 2 or curve.j_invariant() not in (0, 1728)):
        traces = counting.traces_left(counting.sample_points(curve, 24), traces)
        if len(traces) < 2:
            return traces == {trace}
    return counting.frobenius_trace(curve) == trace


def _in_form(curve: EllipticCurve_generic, form: str, a: Element | None) -> Curve | None:
    """Return an isomorphic curve in the form, with the coefficient if one is given, or ``None``."""
    if form == "weierstrass":
        if a is None or a == curve.a4():
            return curve
        x = curve.base_ring()["x"].gen()
        scales = roots_in_field(curve.a4() * x**4 - a) if a and curve.a4() else []
        b = min((u**6 * curve.a6() for u in scales), key=sort_key, default=None)
        return None if b is None else EllipticCurve(curve.base_ring(), [a, b])
    one = curve.base_ring().one()
    if form == "legendre":
        triples = permutations(sorted(roots_in_field(cubic_of_curve(curve)), key=sort_key), 3)
        found = (curve_of((c - a) / (b - a)) for a, b, c in triples if (b - a).is_square())
        return next(found, None)
    like = Montgomery(0 * one, one) if form == "montgomery" else Edwards(a or one, one, -(a or one))
    models = [m for m, _, _ in models_like(like, curve) if a is None or m.parameters()["a"] == a]
    name = "B" if form == "montgomery" else "a"
    return min(models, key=lambda model: model.parameters()[name] != 1, default=None)
