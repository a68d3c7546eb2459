"""The arguments of the CM method, checked, and the curves that answer them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain

from ..._algebra.fields.finite_fields import prime_field
from ..._algebra.fields.towers import into_flat_field
from ..._runtime.arguments import brief, integer, limit, one_of, positive, within
from ..._runtime.long_calls import long_call, stepwise
from ..._runtime.sage_names import QQ, ZZ, Element, Integer, Parent, parent, trusting_primes
from ...maps._points import counting
from ...points import _forms
from ...points._norms import factors_of_norm
from .._presentation import curve_over
from ..models._curve import Curve, weierstrass_of
from ..models._field import as_field
from . import _group_orders
from ._group_orders import NoCurve
from ._twists import Curves


def _characteristic_of(field: Parent) -> int:
    if (p := int(into_flat_field(field).field.characteristic())) <= 3:
        raise ValueError(f"the characteristic must be above 3, not {p}")
    return p


def _checked_order(order: int | None) -> int | None:
    if order is not None:
        within("field_bits", (order := positive(order, "the order")).bit_length() - 1)
    return order


class Request:
    def __init__(
        self,
        disc: int | None,
        field_or_size: Parent | int | None,
        order: int | None,
        form: str,
        a: Element | int | None,
        algorithm: str | None,
    ) -> None:
        if algorithm is not None:
            one_of(algorithm, ("descent", "polynomial"), "the algorithm", "descent or polynomial")
        one_of(form, _group_orders.FORMS, "the form")
        if a is not None and form not in ("weierstrass", "edwards"):
            raise ValueError(f"a is a coefficient of the forms weierstrass and edwards, not {form}")
        field = None if field_or_size is None else as_field(field_or_size)
        if field is not None:
            _characteristic_of(field)
        if not (
            a is None
            or parent(a) is QQ
            or (field is not None and field.has_coerce_map_from(parent(a)))
        ):
            a = integer(a, "a", "an integer or an element of the field")
        self.field, self.order, self.form, self.a = field, _checked_order(order), form, a
        self.discs = self._discriminants(disc, algorithm)
        # A call without the newer arguments keeps the curve that the polynomial gives.
        kept = disc is not None and a is None and -self.discs[0] <= limit("discriminant")
        self.descend = not kept if algorithm is None else algorithm == "descent"
        if field is not None:
            self._coefficient(field)
        elif order is None:
            raise ValueError("give a field, an order, or both")

    def _discriminants(self, disc: int | None, algorithm: str | None) -> list[int]:
        if disc is not None:
            discs = [disc]
        elif self.field is None or self.order is None:
            raise ValueError(
                "give a discriminant, or both a field and an order; cm_search lists the "
                "discriminants that fit one of them"
            )
        else:
            p = _characteristic_of(self.field)
            discs = _group_orders.discriminants_of_order(p, int(self.field.order()), self.order)
        name = "discriminant" if algorithm == "polynomial" else "descent"
        if name == "descent" and limit("discriminant") > limit(name):
            name = "discriminant"
        return [_forms.checked_discriminant(each, name) for each in discs]

    def _coefficient(self, field: Parent) -> Element | None:
        if self.a is None:
            return None
        if parent(self.a) is QQ and QQ(self.a).denominator() % field.characteristic() == 0:
            raise ValueError(f"a = {brief(self.a)} does not lie in the field")
        if not (a := field(self.a)) and self.form == "edwards":
            raise ValueError("an Edwards curve needs an a that is not 0")
        return a

    @long_call
    def first(self) -> tuple[int, Curve]:
        try:
            return next(self.curves())
        except NoCurve as error:
            raise ValueError(*error.args) from None

    def curves(self) -> Iterator[tuple[int, Curve]]:
        """Yield the curves of the first case that has any, each after its discriminant."""
        disc, order = self.discs[0], self.order
        if self.field is not None and len(self.discs) == 1:
            yield from self._over(disc, self.field)
            return
        if self.field is None:
            primes = _group_orders.characteristics(disc, order or 0)
            cases = ((disc, prime_field(ZZ(p))) for p in primes)
        else:
            cases = ((each, self.field) for each in self.discs)
        for case in cases:
            try:
                yield from self._over(*case)
                return
            except NoCurve:
                pass
        shape = f" in the form {self.form}" * (self.form != "weierstrass")
        shape += " with that coefficient a and" * (self.a is not None)
        raise NoCurve(
            f"no prime field has a curve of discriminant {disc}{shape} with {brief(order)} points"
            "; if that is the order of a subgroup, multiply it by the cofactor"
            if self.field is None
            else f"found no curve{shape} with {brief(order)} points, which would be supersingular"
        )

    def _over(self, disc: int, field: Parent) -> Iterator[tuple[int, Curve]]:
        down, seen = into_flat_field(field), set()
        a = None if self.a is None else down.map(self._coefficient(field))

        def every() -> Iterator[tuple[int, Curve]]:
            curves = Curves(disc, down.field, self.descend)
            usual = sorted(curves.usual, key=lambda f: (not ZZ(f.order).is_pseudoprime(), f.order))
            for frobenius in chain(usual, curves.special()):
                wanted = self.order in (None, frobenius.order)
                for flat in curves.having(frobenius, self.form, a) if wanted else ():
                    if flat not in seen:
                        seen.add(flat)
                        curve = curve_over(flat, field)
                        counting.remember_order(weierstrass_of(curve), frobenius.order)
                        yield disc, curve
            if not seen:
                raise curves.why_none(self.order, self.form, a)

        return stepwise(every(), partial(trusting_primes, field.characteristic()))


def searched(
    field_or_size: Parent | int | None, order: int | None, cofactor: int, bound: int
) -> Iterator[tuple[Integer, Integer, Integer]]:
    """Check the arguments of ``cm_search`` now, and search on request."""
    order = _checked_order(order)
    cofactor, bound = positive(cofactor, "the cofactor"), positive(bound, "the bound")
    if order is not None and order % cofactor:
        raise ValueError(f"the cofactor must divide the order, and {brief(cofactor)} does not")
    field = None if field_or_size is None else as_field(field_or_size)
    if field is not None:
        if (n := _characteristic_of(field)) != field.order():
            raise ValueError(f"the field must be a prime field, not {brief(field)}")
        factors = {n: 1}
        odd = bool((order or cofactor) % 2 and n > 16 * cofactor)  # so that the prime is not 2
    elif order is not None:
        n, odd = order, bool(order % 2)
        factors = factors_of_norm(order, "the order", "give a field in its place")
    else:
        raise ValueError("give a field, an order, or both")

    def found() -> Iterator[tuple[Integer, Integer, Integer]]:
        for disc, t in _group_orders.with_norm(n, factors, odd, bound):
            other = ZZ(n + 1 + t)
            if field is None:
                if other > 3 and other.is_pseudoprime():
                    yield ZZ(disc), other, ZZ(n)
            elif other == order if order else _is_prime_times(other, cofactor):
                yield ZZ(disc), ZZ(n), other

    return found()


def _is_prime_times(n: Integer, cofactor: int) -> bool:
    return bool(n % cofactor == 0 and (n // cofactor).is_pseudoprime())
