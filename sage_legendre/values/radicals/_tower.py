"""
Algebraic integers in radicals, by a walk down a composition series of the Galois group.

Each step writes an element through elements of smaller fields, by an identity that holds exactly.
All that is left to choose is the branch of each root, and balls make that certain. Where there are
several strategies for a step, the shortest formula is kept.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..._algebra.balls import (
    PrecisionError,
    any_root,
    evaluate,
    root_of_unity_exponent,
    sign_of,
    times_root_of_unity,
    with_enough_precision,
)
from ..._algebra.polynomials import rational_factors
from ..._runtime.arguments import limit, limit_error
from ..._runtime.sage_names import QQ, ZZ, ComplexBall, ComplexBallField, Integer, Rational, prod
from ..galois._integers import Conjugates, Orbit
from . import _genus
from ._genus import sign_if_real
from ._printing import length
from ._terms import HALF, Radical, exp_pi_i, total

_UNITS_UP_TO = 48  # the largest degree at which a product of relative units is tried
_SEARCHED_UP_TO = 8  # the largest degree at which every strategy is tried
_BRANCH_BITS = 64  # the precision of the balls that identify the branch of a root
_SPARE_BITS = 128  # the precision of a walk, beyond the size of the minimal polynomial
_HEIGHT_RATIO = 0.95  # a root replaces a number only if its height is smaller by this factor

# The pairs (n, c) for which c times a number is tried as an n-th power, in this order.
_INDICES_AND_MULTIPLIERS = (2, 1), (2, -1), (3, 1), (2, 2), (2, -2), (3, 2), (3, 4)


class TooLong(Exception):
    """A subexpression is already longer than the whole formula may be."""


def radicals_error() -> ValueError:
    """Return the error that a user gets in place of ``TooLong``."""
    subject = f"an expression of over {limit('radicals')} characters"
    return limit_error("radicals", subject, "use the minimal polynomial (minpoly)")


class _QuadraticStep(NamedTuple):
    """The image y of a number x under an involution of Q(x), with x + y and x·y."""

    conjugate: Conjugates
    trace: Orbit
    norm: Orbit

    def size(self) -> float:
        """Return about the number of bits in the minimal polynomials of the trace and the norm."""
        return self.trace.degree * self.trace.height + self.norm.degree * self.norm.height


def _quadratic_steps(x: Orbit) -> list[_QuadraticStep]:
    """Return a step for each involution of Q(x), those with the smallest trace and norm first."""
    steps = []
    for involution in x.involutions:
        y = x.galois_image(involution)
        steps.append(_QuadraticStep(y, (x + y).orbit(), (x * y).orbit()))
    return sorted(steps, key=_QuadraticStep.size)


class Tower:
    """
    A writer of the algebraic integers of one field in radicals, which remembers its formulas.

    A formula whose length exceeds ``longest`` raises ``TooLong``.
    """

    def __init__(self, longest: int) -> None:
        self.longest = longest
        # The numbers that were written, with their formulas, by degree and by ``seek_powers``.
        self._formulas: dict[tuple[int, bool], list[tuple[Orbit, Radical]]] = defaultdict(list)

    def write(self, element: Conjugates, seek_powers: bool = False) -> Radical:
        """
        Return the algebraic integer ``element`` in radicals.

        With ``seek_powers``, also try it as a square or a cube, and as a product of units.
        """
        x = element if isinstance(element, Orbit) else element.orbit()
        if x.degree == 1:
            return Radical(x.integer())
        known = self._formulas[x.degree, seek_powers]
        for other, formula in known:
            if other.ball.overlaps(x.ball) and other.equals(x):
                return formula

        product = self._as_product_of_relative_units(x) if seek_powers else None
        candidates = self._candidate_formulas(x, seek_powers)
        if x.degree <= _SEARCHED_UP_TO or _is_multiquadratic(x):
            formulas = list(candidates)
        else:
            formulas = [next(candidates)]
        if product is not None:
            formulas.append(product)

        best = min(formulas, key=length)
        if length(best) > self.longest:
            raise TooLong
        known.append((x, best))
        return best

    def _candidate_formulas(self, x: Orbit, seek_powers: bool) -> Iterator[Radical]:
        """Yield a formula for x by each strategy that applies, the most promising first."""
        if _is_multiquadratic(x):
            if x.is_real and x.is_unit_multiple():
                yield _genus.as_product(x)
            yield _genus.as_sum(x)
            if seek_powers and (power := self._as_square_or_cube(x)) is not None:
                yield power
            return

        steps = _quadratic_steps(x)
        has_short_formula = False
        for step in steps:
            if step.trace.degree == 1 or step.norm.degree == 1:
                has_short_formula = True
                yield self._by_quadratic_formula(x, step)
        if seek_powers and (power := self._as_square_or_cube(x)) is not None:
            has_short_formula = True
            yield power

        cycle = x.odd_cycle()
        if cycle is not None:
            if not has_short_formula:
                yield self._by_resolvents(x, cycle)
            return
        for step in steps:
            yield self._by_sum_and_difference(x, step)
            if x.is_real and seek_powers and step.trace.degree > 1 and x.is_unit_multiple():
                yield self._by_relative_unit(x, step)

    def _root_on_branch(
        self, value: Conjugates, power: Orbit, power_formula: Radical, index: int
    ) -> Radical:
        """
        Return ``value`` as a root of unity times a root of ``power_formula``.

        That formula stands for ``power``, which is ``value`` raised to the prime ``index``.
        """
        sign = sign_if_real(power) or 1  # a negative radicand is negated
        field = ComplexBallField(_BRANCH_BITS)
        principal_root = field(power.ball * sign) ** QQ((1, index))
        # The value is exp(πi·k/index) times the principal root.
        k = root_of_unity_exponent(field(value.ball) / principal_root, 2 * index)
        root = (power_formula * sign).root(index)
        if index == 2:
            return root * exp_pi_i(QQ((k, 2)))
        # For an odd index p, that factor is (−1)ᵏ times a power of ζₚ, which is itself written.
        even_k = k if k % 2 == 0 else k + index
        zeta_power = value.root_of_unity(index) ** (even_k // 2 % index)
        return root * self.write(zeta_power) * (-1) ** k

    def _as_root_of_power(self, value: Conjugates, power: Conjugates, index: int) -> Radical:
        """Return ``value`` as a root of the formula for ``power``, its power of this ``index``."""
        orbit = power.orbit()
        power_formula = self.write(orbit)
        if power_formula.coefficient == 0:
            return power_formula
        return self._root_on_branch(value, orbit, power_formula, index)

    def _by_sum_and_difference(self, x: Orbit, step: _QuadraticStep) -> Radical:
        """Return x as half of (x + y) ± √((x − y)²), for the conjugate y of this ``step``."""
        trace = self.write(step.trace)
        difference = x - step.conjugate
        root = self._as_root_of_power(difference, difference**2, 2)
        return total([trace, root], sign_if_real(x)) * HALF

    def _by_quadratic_formula(self, x: Orbit, step: _QuadraticStep) -> Radical:
        """
        Return x as half of t ± √(t² − 4n), for the trace t and the norm n of this ``step``.

        It is used where one of t and n is rational, and the other may be a high power.
        """
        trace = self.write(step.trace, seek_powers=True)
        norm = self.write(step.norm, seek_powers=True)
        difference = x - step.conjugate
        discriminant = (difference**2).orbit()
        radicand = total([trace**2, norm * -4], sign_if_real(discriminant))
        root = self._root_on_branch(difference, discriminant, radicand, 2)
        return total([trace, root], sign_if_real(x)) * HALF

    def _by_relative_unit(self, x: Orbit, step: _QuadraticStep) -> Radical:
        """
        Return the real multiple x of a unit as ±√|n|·(√(t + 2) ± √(t − 2))/2.

        Here n = x·y is the norm of this ``step``, and t is the trace of the relative unit |x/y|.
        """
        y = step.conjugate
        sign_of_norm = sign_of(step.norm.ball)
        t = (x**2 + y**2) / step.norm * sign_of_norm
        inner_sign = sign_of(x.ball**2 - y.ball**2)
        roots = [self.write(t + 2).root(2), self.write(t - 2).root(2) * inner_sign]
        twice_the_unit = total(roots, 1)
        root_of_norm = (self.write(step.norm, seek_powers=True) * sign_of_norm).root(2)
        return root_of_norm * twice_the_unit * QQ((sign_of(x.ball), 2))

    def _by_resolvents(self, x: Orbit, cycle: list[int]) -> Radical:
        """
        Return x as the average of its Lagrange resolvents along ``cycle``, of prime length p.

        The cycle fixes their p-th powers, which therefore lie in a smaller field.
        """
        p = len(cycle)
        trace, *others = x.resolvents(cycle)
        terms = [self.write(trace.value)]
        terms += [self._as_root_of_power(value, power, p) for value, power in others]
        return total(terms, sign_if_real(x)) * QQ((1, p))

    def _as_square_or_cube(self, x: Orbit) -> Radical | None:
        """Return x as ±2ᵏ·y² or 2ᵏ·y³ for a smaller y of the same field, or else ``None``."""
        f, n = x.polynomial, x.degree
        # This is the largest power of 2 by which x is divisible.
        content = 2 ** min(f[n - i].valuation(2) // i for i in range(1, n + 1) if f[n - i])
        for index, multiplier in _INDICES_AND_MULTIPLIERS:
            root = _root_in_field(x, QQ((multiplier, content)), index)
            if root is not None and root.height < _HEIGHT_RATIO * (x / content).orbit().height:
                return self.write(root, seek_powers=True) ** index * QQ((content, multiplier))
        return None

    def _as_product_of_relative_units(self, x: Orbit) -> Radical | None:
        """
        Return x as a product of roots of small units, as Ramanujan did, or else ``None``.

        The number x must be a real multiple of a unit, and the involutions of Q(x) must form a
        group V of order at least 4. Then x^|V| is the product of ∏ γ(x)^χ(γ) over the characters χ
        of V, and each such factor lies in a field of much lower degree.
        """
        group = [0, *x.involutions]
        if not 4 <= len(group) < x.degree <= _UNITS_UP_TO:
            return None
        if not (x.is_real and x.is_unit_multiple()):
            return None
        products = {x.labels[x.group.times(g, h)] for g in group for h in group}
        if len(products) > len(group):  # the involutions form no group
            return None

        images = [x.galois_image(g) for g in group]
        factors: list[Conjugates] = []
        multiquadratic_factors = []
        for character in _genus.characters(x, group):
            powers = (y**sign for y, sign in zip(images[1:], character[1:]))
            factor = prod(powers, images[0]).orbit()
            if _is_multiquadratic(factor):
                multiquadratic_factors.append(factor)
            else:
                factors.append(factor)
        if multiquadratic_factors:  # they are written together, so that their units merge
            first, *others = multiquadratic_factors
            factors.append(prod(others, first))

        absolute_values = (self.write(y, seek_powers=True) * sign_of(y.ball) for y in factors)
        roots = (value.root(len(group)) for value in absolute_values)
        return prod(roots, Radical(sign_of(x.ball)))


def _is_multiquadratic(x: Orbit) -> bool:
    """Tell whether Q(x) is generated by square roots of rationals, by counting its involutions."""
    return len(x.involutions) == x.degree - 1


def _may_be_power(x: Orbit, factor: Rational, index: int) -> bool:
    """Tell whether the norm and the residues of factor·x allow it to be an ``index``-th power."""
    norm = ZZ(x.polynomial[0] * factor**x.degree)
    _, norm_is_power = abs(norm).nth_root(index, truncate_mode=True)
    if not norm_is_power:
        return False
    integral_factor = int(factor * factor.denominator() ** index)
    # By Euler's criterion, a power gives 0 or 1 here.
    return all(pow(r * integral_factor, (q - 1) // index, q) <= 1 for r, q in x.residues)


def _root_in_field(x: Orbit, factor: Rational, index: int) -> Orbit | None:
    """
    Return a root of this ``index`` of the algebraic integer factor·x in Q(x), or else ``None``.

    Such a root exists if f(T^index/factor) has a factor of the degree of x, where f is the minimal
    polynomial of x.
    """
    if not _may_be_power(x, factor, index):
        return None
    polynomial_of_all_roots = x.polynomial(ZZ["x"].gen() ** index / factor)
    polynomials = [g for g in rational_factors(polynomial_of_all_roots) if g.degree() == x.degree]
    if not polynomials:
        return None
    minimal_polynomial = polynomials[0]

    def matching_root(z: ComplexBall) -> ComplexBall:
        """Return the one root of the ball z at which the minimal polynomial vanishes."""
        roots = (times_root_of_unity(any_root(z, index), k, index) for k in range(index))
        matches = [w for w in roots if evaluate(minimal_polynomial, w).contains_zero()]
        if len(matches) != 1:
            raise PrecisionError("a root is not isolated")
        return matches[0]

    return (x * factor).map(matching_root).orbit()


def predicted_length(order: Integer, digits: int) -> int:
    """
    Return the likely length of a formula, for a group of this ``order`` and a norm of ``digits``.

    It is used to refuse before any work. The constants are fitted to actual lengths, which they
    meet within a factor of about three.
    """
    length_per_integer = 25 + digits // 12
    return _count_integers_in_formula(order) * length_per_integer


def _count_integers_in_formula(order: Integer) -> int:
    """
    Return about how many integers stand in the formula for a Galois group of this ``order``.

    A step of prime order p has the trace and p − 1 resolvents, which lie in a field with ζₚ. The
    weight p // 2 allows for the roots of unity.
    """
    count = 1
    for p, exponent in order.factor():
        branches = 1 + (p - 1) * _count_integers_in_formula(p - 1)
        count *= (branches * (p // 2)) ** exponent
    return int(count)


def write_by_tower(conjugates: Callable[[int], Conjugates], bits: int) -> Radical:
    """
    Return an algebraic integer in radicals, or raise ``TooLong``.

    ``conjugates(precision)`` gives the number at any precision. ``bits`` is about the size of the
    coefficients of its minimal polynomial, and sets the first precision.
    """
    longest = limit("radicals")

    def attempt(precision: int) -> Radical:
        """Return the formula from balls of this ``precision``, or raise ``PrecisionError``."""
        return Tower(longest).write(conjugates(precision), seek_powers=True)

    return with_enough_precision(attempt, _SPARE_BITS + bits)
