"""The arguments of the CM method, checked, and the curves or search results that answer them."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial
from itertools import chain
from typing import NamedTuple

from ..._algebra.fields.finite_fields import prime_field
from ..._algebra.fields.towers import into_absolute_field
from ..._runtime.arguments import (
    check_limit,
    checked_choice,
    checked_integer,
    checked_positive,
    limit,
    quote,
)
from ..._runtime.executors import check_executor
from ..._runtime.long_calls import iterate_within, long_call
from ..._runtime.sage_names import QQ, ZZ, Element, Integer, Parent, parent, trusting_primes
from ...maps._points import counting
from ...points._norms import factors_of_norm
from .._presentation import curve_over
from ..models._curve import Curve, weierstrass_of
from ..models._field import as_field
from . import _group_orders
from ._group_orders import FrobeniusElement, NoCurve
from ._search import discriminants_and_traces_of_norm
from ._small_models import small_model
from ._strategy import ALGORITHMS, Strategy, checked_for_algorithm
from ._twists import CurvesOfDiscriminant

_SearchResult = tuple[Integer, Integer, Integer]  # a discriminant, a prime p and an order


class ConstructedCurve(NamedTuple):
    """A curve from the CM method, and the discriminant for which it was made."""

    disc: int
    curve: Curve


def _checked_characteristic(field: Parent) -> int:
    """Return the characteristic of a user's ``field``, which must be finite, with p above 3."""
    p = int(into_absolute_field(field).field.characteristic())
    if p <= 3:
        raise ValueError(f"the characteristic must be above 3, not {p}")
    return p


def _checked_order(order: int | None) -> int | None:
    """Return a user's number of points, if given. It must be positive and within the limit."""
    if order is None:
        return None
    order = checked_positive(order, "the order")
    check_limit("field_bits", order.bit_length() - 1)
    return order


def _checked_coefficient(a: Element | int | None, field: Parent | None) -> Element | int | None:
    """Return a user's coefficient a, if given. It must be rational, or lie in the ``field``."""
    if a is None or parent(a) is QQ:
        return a
    if field is not None and field.has_coerce_map_from(parent(a)):
        return a
    return checked_integer(a, "a", "an integer or an element of the field")


def _prime_orders_first(frobenius: FrobeniusElement) -> tuple[bool, int]:
    """Return the key that sorts by the number of points, with the primes before all others."""
    return not ZZ(frobenius.order).is_pseudoprime(), frobenius.order


class Request:
    """The checked arguments of ``cm_curve``, with methods that find the curves they ask for."""

    def __init__(
        self,
        disc: int | None,
        field_or_size: Parent | int | None,
        order: int | None,
        form: str,
        a: Element | int | None,
        algorithm: str | None,
        executor: Executor | None = None,
        small: bool = False,
    ) -> None:
        check_executor(executor)
        if small not in (True, False):
            raise TypeError(f"small must be True or False, not {quote(small)}")
        self.small = small
        if algorithm is not None:
            checked_choice(algorithm, ALGORITHMS, "the algorithm")
        self.form = checked_choice(form, _group_orders.CURVE_FORMS, "the form")
        if a is not None and form not in ("weierstrass", "edwards"):
            raise ValueError(f"a is a coefficient of the forms weierstrass and edwards, not {form}")
        self.field = None if field_or_size is None else as_field(field_or_size)
        if self.field is not None:
            _checked_characteristic(self.field)
        self.a = _checked_coefficient(a, self.field)
        self.order = _checked_order(order)
        self.discs = self._discriminants_to_try(disc, algorithm)
        if algorithm is None:
            # The algorithms may give different curves. So that existing calls return the same
            # curve, the polynomial is the default wherever it is enough.
            descends = disc is None or a is not None or -self.discs[0] > limit("discriminant")
            algorithm = "descent" if descends else "default"
        self.strategy = Strategy(algorithm, executor)
        if self.field is not None:
            self._coefficient_in(self.field)  # to refuse a bad one at once
        elif order is None:
            raise ValueError("give a field, an order, or both")

    def _discriminants_to_try(self, disc: int | None, algorithm: str | None) -> list[int]:
        """List ``disc``, or else those for the field and order, within the algorithm's limit."""
        if disc is not None:
            discs = [disc]
        elif self.field is None or self.order is None:
            raise ValueError(
                "give a discriminant, or both a field and an order; cm_search lists the "
                "discriminants that fit one of them"
            )
        else:
            p = _checked_characteristic(self.field)
            q = int(self.field.order())
            reach = "fastest" if algorithm == "fastest" else "descent"
            discs = _group_orders.discriminants_for_order(p, q, self.order, reach)
        return [checked_for_algorithm(candidate, algorithm) for candidate in discs]

    def _coefficient_in(self, field: Parent) -> Element | None:
        """Return the coefficient a as an element of the ``field``, or ``None`` if none is given."""
        if self.a is None:
            return None
        if parent(self.a) is QQ and QQ(self.a).denominator() % field.characteristic() == 0:
            raise ValueError(f"a = {quote(self.a)} does not lie in the field")
        a = field(self.a)
        if not a and self.form == "edwards":
            raise ValueError("an Edwards curve needs an a that is not 0")
        return a

    @long_call
    def first(self) -> ConstructedCurve:
        """Return the first of ``curves``, or raise a ``ValueError`` that says why there is none."""
        try:
            return next(self.curves())
        except NoCurve as error:
            raise ValueError(*error.args) from None

    def curves(self) -> Iterator[ConstructedCurve]:
        """Yield the curves of the first discriminant and field with any, or raise ``NoCurve``."""
        if self.field is not None and len(self.discs) == 1:
            yield from self._curves_over(self.discs[0], self.field)
            return
        for disc, field in self._discriminants_and_fields():
            try:
                yield from self._curves_over(disc, field)
                return
            except NoCurve:
                pass
        raise self._exhausted_error()

    def _discriminants_and_fields(self) -> Iterator[tuple[int, Parent]]:
        """Yield the pairs to try: the given field with each discriminant, or else prime fields."""
        if self.field is not None:
            for disc in self.discs:
                yield disc, self.field
        else:
            assert self.order is not None
            disc = self.discs[0]
            for p in _group_orders.primes_for_order(disc, self.order):
                yield disc, prime_field(ZZ(p))

    def _exhausted_error(self) -> NoCurve:
        """Return the error for when none of several discriminants or fields has a curve."""
        conditions = ""
        if self.form != "weierstrass":
            conditions += f" in the form {self.form}"
        if self.a is not None:
            conditions += " with that coefficient a and"
        conditions += f" with {quote(self.order)} points"
        if self.field is not None:
            return NoCurve(f"found no curve{conditions}, which would be supersingular")
        return NoCurve(
            f"no prime field has a curve of discriminant {self.discs[0]}{conditions}"
            "; if that is the order of a subgroup, multiply it by the cofactor"
        )

    def _final_model(self, curve: Curve, a: Element | None) -> Curve:
        """Return the ``curve``, or its smallest model with the coefficient a if that is wanted."""
        return small_model(curve, self.form, a) if self.small else curve

    def _curves_over(self, disc: int, field: Parent) -> Iterator[ConstructedCurve]:
        """Yield the requested curves of one discriminant over a field, or raise ``NoCurve``."""
        to_absolute = into_absolute_field(field)
        a = None if self.a is None else to_absolute.map(self._coefficient_in(field))

        def distinct_curves() -> Iterator[ConstructedCurve]:
            """Find the curves over the absolute field, and yield each once, over the user's."""
            curves = CurvesOfDiscriminant(disc, to_absolute.field, self.strategy)
            usual_frobenius = sorted(curves.usual_frobenius, key=_prime_orders_first)
            seen = set()
            for frobenius in chain(usual_frobenius, curves.extra_frobenius()):
                if self.order is not None and frobenius.order != self.order:
                    continue
                for absolute_curve in curves.with_frobenius(frobenius, self.form, a):
                    if absolute_curve not in seen:
                        seen.add(absolute_curve)
                        curve = curve_over(self._final_model(absolute_curve, a), field)
                        counting.remember_order(weierstrass_of(curve), frobenius.order)
                        yield ConstructedCurve(disc, curve)
            if not seen:
                raise curves.no_curve_error(self.order, self.form, a)

        return iterate_within(distinct_curves(), partial(trusting_primes, field.characteristic()))


def search_results(
    field_or_size: Parent | int | None,
    order: int | None,
    cofactor: int,
    bound: int,
    executor: Executor | None,
) -> Iterator[_SearchResult]:
    """Check the arguments of ``cm_search`` at once, and return an iterator over its results."""
    check_executor(executor)
    order = _checked_order(order)
    cofactor = checked_positive(cofactor, "the cofactor")
    bound = checked_positive(bound, "the bound")
    if order is not None and order % cofactor != 0:
        raise ValueError(f"the cofactor must divide the order, and {quote(cofactor)} does not")
    if field_or_size is not None:
        field = as_field(field_or_size)
        p = _checked_characteristic(field)
        if p != field.order():
            raise ValueError(f"the field must be a prime field, not {quote(field)}")
        return _search_over_field(p, order, cofactor, bound, executor)
    if order is None:
        raise ValueError("give a field, an order, or both")
    factors = factors_of_norm(order, "the order", "give a field in its place")
    return _search_for_order(order, factors, bound, executor)


def _search_over_field(
    p: int, order: int | None, cofactor: int, bound: int, executor: Executor | None
) -> Iterator[_SearchResult]:
    """Yield the results over GF(p) with this ``order``, or else a prime times the ``cofactor``."""
    known_factor = cofactor if order is None else order
    is_odd = known_factor % 2 == 1 and p > 16 * cofactor  # so large that the prime is not 2
    for disc, trace in discriminants_and_traces_of_norm(p, {p: 1}, is_odd, bound, executor):
        point_count = ZZ(p + 1 + trace)
        if order is None:
            fits = point_count % cofactor == 0 and (point_count // cofactor).is_pseudoprime()
        else:
            fits = point_count == order
        if fits:
            yield ZZ(disc), ZZ(p), point_count


def _search_for_order(
    order: int, factors: dict[int, int], bound: int, executor: Executor | None
) -> Iterator[_SearchResult]:
    """Yield the results over any prime field for an ``order`` that has these prime ``factors``."""
    is_odd = order % 2 == 1
    solutions = discriminants_and_traces_of_norm(order, factors, is_odd, bound, executor)
    for disc, trace in solutions:  # the trace is that of π − 1
        p = ZZ(order + 1 + trace)
        if p > 3 and p.is_pseudoprime():
            yield ZZ(disc), p, ZZ(order)
