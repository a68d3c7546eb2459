"""
The formulas of a solution in λ and μ, which hold for all its Galois conjugates at once.

The field of a solution is Q(λ, μ). If λ has the degree n over Q(μ), then the products λⁱμᵉ with
i < n and e < 2 are a basis of that field. So each coefficient of the map is in exactly one way a
polynomial in λ and μ of these degrees. Linear algebra finds it from the exact map.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import gcd

from .._runtime.sage_names import (
    QQ,
    Algebraic,
    Gen,
    MPolynomial,
    NumberFieldElement,
    Parent,
    Polynomial,
    PolynomialRing,
    pari,
)
from ..points import _forms
from ..points._marked import MarkedPeriod
from ..values.class_fields import relative_minpoly
from ._exact_map import ExactMap


@cache
def coefficient_ring() -> Parent:
    """Return the ring Q[lam, mu] of the coefficients of all formulas."""
    return PolynomialRing(QQ, ["lam", "mu"])


# The absolute trace, the content of the quadratic form, and a, b, c of the primitive form modulo
# 2, 4 and 2. It is a plain tuple, as one is made for each solution of a long list.
FamilyKey = tuple[int, int, int, int, int]


def family_key(period: MarkedPeriod) -> FamilyKey:
    """
    Return what the solution at ``period`` has in common with its conjugates over Q, and no other.

    By Shimura's reciprocity law, the conjugates of λ(τ) over Q(μ) are its values at the primitive
    forms (a, b, c) of the same discriminant with the same a and c modulo 2, and b modulo 4. Complex
    conjugation changes the signs of b and of the trace. For an even b that is no change modulo 4.
    """
    _, trace, (a, b, c) = period
    content = gcd(a, b, c)
    middle = b // content
    # With the trace 0, a solution and its complex conjugate have the same trace and opposite b.
    if trace < 0 or (trace == 0 and middle % 4 == 3):
        middle = -middle
    return abs(trace), content, a // content % 2, middle % 4, c // content % 2


def multiplier_relation(degree: int, trace: int) -> MPolynomial:
    """Return μ² − tμ + D."""
    _, mu = coefficient_ring().gens()
    return mu**2 - trace * mu + degree


def lambda_relation(period: MarkedPeriod, lam: Algebraic) -> MPolynomial:
    """
    Return the monic minimal polynomial over Q(μ) of ``lam``, the λ of the solution at ``period``.

    Here μ is the solution's multiplier if its trace is positive, and the negative of that if the
    trace is negative. With the trace 0 both signs fit. The sign of μ is then the one that gives the
    first term with μ a negative coefficient.
    """
    ring = coefficient_ring()
    degree, trace, form = period
    if _forms.order_discriminant(form) % 2 == 0:  # then Q(λ) does not contain μ
        return ring({(i, 0): c for i, c in enumerate(lam.minpoly())})

    # The coefficients are u + v·√d, and the multiplier is (t + f·√d)/2.
    polynomial = relative_minpoly(lam)
    d = QQ(polynomial.base_ring().gen() ** 2)
    f = ((trace**2 - 4 * degree) / d).sqrt()
    pairs = [coefficient.list() for coefficient in polynomial]
    if trace == 0:
        first_irrational_part = next(v for _, v in reversed(pairs) if v)
        sign = -first_irrational_part.sign()
    else:
        sign = 1 if trace > 0 else -1
    # As μ is sign times the multiplier, √d = sign·(2μ − |t|)/f.
    terms = {}
    for i, (u, v) in enumerate(pairs):
        terms[i, 0] = u - sign * v * abs(trace) / f
        terms[i, 1] = 2 * sign * v / f
    return ring(terms)


class LambdaMuBasis:
    """
    The basis λⁱμᵉ of the field of an ``exact_map``, where λ and μ satisfy ``relation``.

    If the trace is 0, the μ of the relation may be the negative of the map's own.
    """

    def __init__(self, exact_map: ExactMap, relation: MPolynomial) -> None:
        degree_in_lambda, _ = relation.degrees()
        self._exponents = [(i, e) for i in range(degree_in_lambda) for e in range(2)]
        self._powers = exact_map.lam.powers(degree_in_lambda + 1)
        self._mu = exact_map.mu
        if exact_map.period.trace == 0 and self._value_of(relation) != 0:
            self._mu = -self._mu
        is_basis = len(self._exponents) == self._mu.parent().degree()
        if not is_basis or self._value_of(relation) != 0:
            raise ArithmeticError("lambda and mu do not satisfy the relation of their family")

    def _value_of(self, polynomial: MPolynomial) -> NumberFieldElement:
        """Return the value in the field of a polynomial that is at most linear in μ."""
        parts = [self._mu.parent().zero()] * 2
        for (i, e), coefficient in polynomial.dict().items():
            parts[e] += self._powers[i] * coefficient
        return parts[0] + parts[1] * self._mu

    def rewrite(
        self, polynomials: Sequence[Polynomial], divisor: NumberFieldElement
    ) -> list[Polynomial]:
        """
        Return each of the ``polynomials`` over the field, divided by ``divisor``, over Q[lam, mu].

        The division is part of the linear system, whose numbers stay much smaller that way.
        """
        multiples = divisor, divisor * self._mu
        basis = [self._powers[i] * multiples[e] for i, e in self._exponents]
        coefficients = [c for polynomial in polynomials for c in polynomial.list()]
        solution = pari.matsolve(_columns(basis), _columns(coefficients))
        ring = coefficient_ring()
        in_basis = (ring(dict(zip(self._exponents, map(QQ, column)))) for column in solution)
        return [ring["x"]([next(in_basis) for _ in f.list()]) for f in polynomials]


def _columns(elements: Sequence[NumberFieldElement]) -> Gen:
    """Return PARI's matrix whose columns are the coordinates of these elements of a field."""
    return pari([pari(element.list()).Col() for element in elements]).matconcat()
