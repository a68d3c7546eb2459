"""
The model of a curve that has the smallest coefficients, by the rule in the manual.

Each form but Legendre's has one coefficient that a change of scale multiplies by any n-th power:
a or b of a Weierstrass equation, B of a Montgomery equation, and a of an Edwards equation. We call
it the *scaled* coefficient. Only the first value in each class modulo n-th powers need be tried.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, count, permutations, product
from math import gcd

from ..._algebra.fields.pari_fields import roots_in_field
from ..._algebra.fields.towers import coordinates, from_coordinates
from ..._algebra.legendre import curve_of_lambda
from ..._runtime.sage_names import Element, EllipticCurve, EllipticCurve_generic, Parent
from ...maps._formulas.x_map import cubic_of_curve
from ..models._curve import Curve, Edwards, Montgomery, Pair, models_like, weierstrass_of

_J_OF_QUARTIC_TWISTS = 1728


def small_model(curve: Curve, form: str, a: Element | None) -> Curve:
    """
    Return the smallest model in this ``form`` that is isomorphic to a ``curve`` in that form.

    If the coefficient a is given, the curve has it, and the model keeps it.
    """
    curve = weierstrass_of(curve)
    if form == "weierstrass":
        return _small_weierstrass_model(curve, a)
    if form == "legendre":
        return _small_legendre_model(curve)
    if form == "montgomery":
        return _small_montgomery_model(curve)
    return _small_edwards_model(curve, a)


# The order of the elements of a field


def _size(element: Element) -> tuple[bool, int, list[int]]:
    """Return the key that sorts a field as ``_elements_by_size`` does: 0, 1, −1, 2, −2, ..."""
    p = int(element.parent().characteristic())
    signed = [c if 2 * c < p else c - p for c in coordinates(element)]
    ranks = [2 * c - 1 if c > 0 else -2 * c for c in signed]
    return any(signed[1:]), max(map(abs, signed)), ranks[::-1]


def _lies_in_prime_field(element: Element) -> bool:
    """Tell whether an element of a finite field lies in its prime field."""
    return not any(coordinates(element)[1:])


def _elements_by_size(field: Parent, length: int) -> Iterator[Element]:
    """
    Yield the nonzero elements of the ``field`` that use only the first ``length`` coordinates.

    They come by their largest coordinate in absolute value, and then by their coordinates from the
    last to the first, each in the order 0, 1, −1, 2, −2, ...
    """
    digits = [0]
    padding = [0] * (field.degree() - length)
    for height in range(1, field.characteristic() // 2 + 1):
        digits += [height, -height]
        for last_to_first in product(digits, repeat=length):
            if max(map(abs, last_to_first)) == height:
                yield from_coordinates(field, chain(reversed(last_to_first), padding))


def _first_of_each_class(elements: Iterable[Element], size: int, n: int) -> Iterator[Element]:
    """Yield the first of the ``elements`` in each class modulo the n-th powers of GF(``size``)."""
    class_count = gcd(size - 1, n)
    seen = set()
    for element in elements:
        residue_symbol = element ** ((size - 1) // class_count)
        if residue_symbol not in seen:
            seen.add(residue_symbol)
            yield element
            if len(seen) == class_count:
                return


def _values_to_try(field: Parent, n: int, first: Iterable[Element]) -> Iterator[Element]:
    """
    Yield values for a coefficient that is scaled by n-th powers, with the best first.

    The values in ``first``, which lie in the prime field, lead. The rest of that field follows.
    """
    in_prime_field = chain(first, _elements_by_size(field, 1))
    yield from _first_of_each_class(in_prime_field, field.characteristic(), n)
    if field.degree() > 1:
        yield from _first_of_each_class(_elements_by_size(field, field.degree()), field.order(), n)


def _best_pair(values: Iterable[Element], partners: Callable[[Element], list[Element]]) -> Pair:
    """
    Return the scaled coefficient and the other coefficient of the best model.

    ``partners`` lists the other coefficient of each model that has a given scaled one. The first of
    the ``values`` that has any gets its least partner, unless a later pair lies in the prime field
    and this one does not.
    """
    first_pair = None
    for value in values:
        if first_pair is not None and not _lies_in_prime_field(value):
            break
        partner = min(partners(value), key=_size, default=None)
        if partner is None:
            continue
        if _lies_in_prime_field(value) and _lies_in_prime_field(partner):
            return value, partner
        if first_pair is None:
            first_pair = value, partner
    assert first_pair is not None  # the values meet the class of the curve's own coefficient
    return first_pair


# The four forms


def _small_weierstrass_model(
    curve: EllipticCurve_generic, a: Element | None
) -> EllipticCurve_generic:
    """Return the smallest y² = x³ + ax + b that is isomorphic to a short Weierstrass ``curve``."""
    field = curve.base_ring()
    if curve.a4() == 0:
        return EllipticCurve(field, [0, _least_constant_term(curve.a6())])

    def constant_terms(value: Element) -> list[Element]:
        """List the b of the models whose a is this ``value``."""
        scales = roots_in_field(curve.a4() * field["x"].gen() ** 4 - value)
        return [u**6 * curve.a6() for u in scales]

    # Over an extension, y² = x³ + x is the convention, though y² = x³ − 3x may be the same curve.
    prefers_one = field.degree() > 1 and curve.j_invariant() == _J_OF_QUARTIC_TWISTS
    first = [] if prefers_one else [field(-3)]
    values = _values_to_try(field, 4, first) if a is None else [a]
    return EllipticCurve(field, list(_best_pair(values, constant_terms)))


def _least_constant_term(b: Element) -> Element:
    """Return the least positive integer that is b times a sixth power, or else such an element."""
    field = b.parent()
    exponent = (field.order() - 1) // gcd(field.order() - 1, 6)
    positive_integers = map(field, count(1))
    values = _values_to_try(field, 6, positive_integers)
    return next(value for value in values if (value / b) ** exponent == 1)


def _small_legendre_model(curve: EllipticCurve_generic) -> EllipticCurve_generic:
    """Return the curve y² = x(x − 1)(x − λ) with the least λ that is isomorphic to this one."""
    orderings = permutations(roots_in_field(cubic_of_curve(curve)))
    lambdas = [(e3 - e1) / (e2 - e1) for e1, e2, e3 in orderings if (e2 - e1).is_square()]
    return curve_of_lambda(min(lambdas, key=_size))


def _small_montgomery_model(curve: EllipticCurve_generic) -> Montgomery:
    """Return the Montgomery model of the ``curve`` with the least B, and then the least A."""
    field = curve.base_ring()

    def values_of_a(B: Element) -> list[Element]:
        """List the A of the models that have this B."""
        found = models_like(Montgomery(field.zero(), B), curve)
        models = [model.parameters() for model, _, _ in found]
        return [model["A"] for model in models if model["B"] == B]

    B, A = _best_pair(_values_to_try(field, 2, []), values_of_a)
    return Montgomery(A, B)


def _small_edwards_model(curve: EllipticCurve_generic, a: Element | None) -> Edwards:
    """Return the Edwards model with a = −1, or the least a, or the given one, and the least d."""
    field = curve.base_ring()

    def values_of_d(value: Element) -> list[Element]:
        """List the d of the models whose a is this ``value``, and whose c is 1."""
        found = models_like(Edwards(value, field.one(), -value), curve)
        models = [model.parameters() for model, _, _ in found]
        return [model["d"] for model in models if model["a"] == value]

    values = _values_to_try(field, 2, [field(-1)]) if a is None else [a]
    best_a, d = _best_pair(values, values_of_d)
    return Edwards(best_a, field.one(), d)
