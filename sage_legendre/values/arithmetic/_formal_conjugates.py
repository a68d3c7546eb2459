"""
The formal conjugates of a formula, and what they prove.

A *formal conjugate* is given by an automorphism of the field of the generators, a branch of each
n-th root, and a conjugate of each other algebraic number. For each of them the formula is evaluated
symbolically, to a *result*: a root of unity times a node of ``_conjugate_nodes``. The Galois group
of Q permutes the distinct results, one of which is the number. So they are the roots of a rational
polynomial.

A node does not depend on the order of terms and factors, so a sum or product over all conjugates
has one result.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, suppress
from fractions import Fraction
from functools import cache, partial

from ..._algebra.balls import (
    PrecisionError,
    evaluate,
    first_ball,
    vanishing_factor,
    with_enough_precision,
)
from ..._algebra.from_conjugates import integral_polynomial, size_in_bits
from ..._algebra.polynomials import (
    primitive_part,
    rational_factors,
    with_roots_raised,
    with_roots_scaled,
)
from ..._algebra.qqbar import SMALL_FIELD, ball, is_sages_own_result, joining_fields, with_minpoly
from ..._runtime.sage_names import (
    ZZ,
    Algebraic,
    ComplexBall,
    ComplexField,
    Integer,
    Polynomial,
    Rational,
    prod,
)
from ...points._forms import order_discriminant
from ..galois._class_invariants import invariant_polynomial, least_invariant
from ..galois._group import GaloisGroup, Images
from ..galois._integers import Conjugates, label_items
from ..galois._modular_functions import LAMBDA, MODULUS, J
from ..galois._reciprocity import LEVEL, TwistedGenerator
from ._conjugate_nodes import (
    CoefficientNode,
    NodeGraph,
    NthRootNode,
    PolynomialRootNode,
    Result,
    SumNode,
)
from ._denominators import (
    DenominatorBound,
    DenominatorFactor,
    denominator_bound,
    has_divisor_without_rule,
    integer_exponents,
)
from ._formula import (
    CMGenerator,
    Formula,
    NthRoot,
    OtherAlgebraic,
    RootOfEquation,
    SquareRootGenerator,
    Sum,
    subexpression_sum,
)
from ._from_qqbar import formula_of

# Past these bounds, Sage's own arithmetic is the better strategy.
_MOST_BRANCHES = 512  # formal conjugates for each automorphism of the largest field
_MOST_BITS = 20_000  # in a small field
_MOST_SUBEXPRESSIONS = 60  # in a small field
_MOST_BITS_IF_SAGE_IS_SLOW = 10**6  # in place of those two, where Sage would join large fields
_TINY_FIELD = 8  # the degree up to which Sage joins fields quickly

_MOST_CONJUGATES_TO_COUNT = 10**4
_SAMPLE_COUNT = 8  # how many results are compared with all others, as some may lie in a cluster
_ROUGH_BITS = 40  # to which values are compared where a wrong guess does no harm

# The coefficient and the exponents of each term of a sum, without the subexpressions.
_Shape = tuple[tuple[Rational, tuple[int, ...]], ...]
# A term of a shape: (node of |coefficient|, its sign as a power of the root of unity, exponents)
_TermPattern = tuple[int, int, tuple[int, ...]]


class LeftToSage(Exception):
    """Sage's own methods are the better strategy for this number."""


def warning_if_sage_joins_fields(formula: Formula) -> AbstractContextManager[None]:
    """Return a context that warns if Sage must join large fields to make ``formula`` exact."""
    degrees = [root.degree() for root in formula.roots_of_equations().values()]
    if len(formula.variables()) > 1:
        for discriminant, generators in formula.generators_by_field().items():
            orbit = Images(discriminant, list(generators.values()))
            degrees.append(len(orbit.members))
    return joining_fields(math.prod(degrees))


def has_many_values_of_one_order(formula: Formula) -> bool:
    """Tell whether ``formula`` uses over two CM values of one order, as a symmetric one does."""
    counts = Counter(map(order_discriminant, formula.cm_points()))
    return max(counts.values(), default=0) > 2


class FormalConjugates:
    """
    All formal conjugates of a formula. ``results`` lists the result of each.

    ``group``, if given, is used in place of the orbit of the formula's generators.
    ``LeftToSage`` is raised where Sage would be quicker. With ``most_bits``, the size of the
    numbers is held to that bound instead, however quick Sage would be.

    ``is_one_orbit`` tells whether each formal conjugate is a true one. That holds if there is at
    most one field, and there are only generators and sums.
    """

    def __init__(
        self, formula: Formula, group: Images | None = None, most_bits: int | None = None
    ) -> None:
        self.formula = formula
        self._used = formula.used_subexpressions()
        self._most_bits = most_bits
        fields = formula.generators_by_field()
        self._orbits = [
            group or Images(discriminant, list(generators.values()))
            for discriminant, generators in fields.items()
        ]
        roots = formula.roots_of_equations()
        orbit_sizes = [len(orbit.members) for orbit in self._orbits]
        sizes = orbit_sizes + [root.degree() for root in roots.values()]
        self._count = math.prod(sizes)
        self._largest_orbit = max(orbit_sizes, default=1)
        self.is_one_orbit = len(orbit_sizes) < 2 and not roots
        if self._count > _MOST_BRANCHES * self._largest_orbit:
            raise LeftToSage
        self._may_be_symmetric = has_many_values_of_one_order(formula)
        self._is_slow_in_sage = math.prod(orbit_sizes) > _TINY_FIELD and self._joins_cm_values()
        self._give_up_if_too_large(0)

        root_indices = [root.n for root in roots.values() if isinstance(root, NthRoot)]
        self._graph = NodeGraph(LEVEL * math.prod(root_indices))
        self._results_by_index: dict[int, list[Result]] = {}
        self._results_by_shape: dict[_Shape, dict[tuple[Result, ...], Result]] = defaultdict(dict)
        self._divisor_polynomials: dict[frozenset[Result], Polynomial] = {}
        self._evaluate_subexpressions(list(fields.values()), roots, sizes)
        self.results = self._results_of_sum(formula.terms)

    def _joins_cm_values(self) -> bool:
        """Tell whether the formula combines CM values in a manner that is slow in Sage."""
        if self._may_be_symmetric:
            return True
        return len(self.formula.cm_points()) > 1 and not has_divisor_without_rule(self.formula)

    def _give_up_if_too_large(self, bits: int) -> None:
        """
        Raise ``LeftToSage`` if numbers of this many ``bits`` are not worth computing.

        A long computation swells the bounds, while in a small field Sage cancels at each step.
        """
        if self._most_bits:
            is_too_large = bits > self._most_bits
        elif self._largest_orbit > SMALL_FIELD:
            is_too_large = False
        elif self._is_slow_in_sage:
            is_too_large = bits > _MOST_BITS_IF_SAGE_IS_SLOW
        else:
            is_too_large = bits > _MOST_BITS or len(self._used) > _MOST_SUBEXPRESSIONS
        if is_too_large:
            raise LeftToSage

    # The symbolic evaluation. A list of results has one entry for each formal conjugate.

    def _evaluate_subexpressions(
        self,
        fields: list[dict[int, TwistedGenerator]],
        roots: dict[int, RootOfEquation],
        sizes: list[int],
    ) -> None:
        """
        Store the results of each subexpression.

        A formal conjugate has one coordinate for each of the ``fields`` of generators, and then one
        for each of the ``roots``. ``sizes`` says how many values each coordinate takes.
        """
        coordinates = list(zip(*itertools.product(*map(range, sizes))))
        for generators, orbit, automorphisms in zip(fields, self._orbits, coordinates):
            for index, generator in generators.items():
                images = self._images_of_generator(generator, orbit)
                self._results_by_index[index] = [images[g] for g in automorphisms]
        branches = dict(zip(roots, coordinates[len(fields) :]))
        for index, subexpression in self._used.items():
            if isinstance(subexpression, NthRoot):
                results = self._results_of_nth_root(subexpression, branches[index])
            elif isinstance(subexpression, OtherAlgebraic):
                results = self._results_of_other_number(subexpression, branches[index])
            elif subexpression.operand:
                results = self._results_of_sum(subexpression.operand)
            else:
                continue
            self._results_by_index[index] = results

    def _images_of_generator(self, generator: TwistedGenerator, orbit: Images) -> list[Result]:
        """List the image of a twisted ``generator`` under each automorphism of its ``orbit``."""
        place = orbit.members[0].index(generator)
        step = self._graph.order // LEVEL
        images = (generators[place] for generators in orbit.members)
        return [(exponent * step, self._graph.add_generator(g)) for exponent, g in images]

    def _results_of_nth_root(self, root: NthRoot, branches: Iterable[int]) -> list[Result]:
        """List the results of ``root``, given its branch in each formal conjugate."""
        results = []
        for (exponent, radicand), branch in zip(self._results_of_sum(root.operand), branches):
            root_exponent = (exponent + branch * self._graph.order) // root.n
            results.append((root_exponent, self._graph.add(NthRootNode(root.n, radicand))))
        return results

    def _results_of_other_number(
        self, number: OtherAlgebraic, branches: Iterable[int]
    ) -> list[Result]:
        """List the results of ``number``, given which of its conjugates each one takes."""
        coefficients = tuple(number.polynomial.list())
        return [(0, self._graph.add(PolynomialRootNode(coefficients, k))) for k in branches]

    def _results_of_sum(self, x: Sum) -> list[Result]:
        """List the results of the sum ``x``, from those of its subexpressions."""
        shape = tuple((c, tuple(exponent for _, exponent in product)) for product, c in x)
        patterns = []
        for coefficient, exponents in shape:
            size_node = self._graph.add(CoefficientNode(abs(coefficient)))
            sign_exponent = self._graph.order // 2 if coefficient < 0 else 0
            patterns.append((size_node, sign_exponent, exponents))
        # A row holds the results of all factors of all terms, for one formal conjugate.
        columns = [self._results_by_index[index] for product, _ in x for index, _ in product]
        rows = list(zip(*columns)) if columns else [()] * self._count
        known = self._results_by_shape[shape]
        for row in rows:
            if row not in known:
                known[row] = self._substitute(patterns, row)
        return [known[row] for row in rows]

    def _substitute(self, patterns: list[_TermPattern], row: tuple[Result, ...]) -> Result:
        """
        Return the result of the sum with these term ``patterns`` and the factors in ``row``.

        Factors and terms are sorted, and the first term's root of unity is taken out of the node.
        """
        order = self._graph.order
        remaining_factors = iter(row)
        terms = []
        for size_node, root_exponent, exponents in patterns:
            factors = []
            for exponent, (factor_root_exponent, node) in zip(exponents, remaining_factors):
                root_exponent += exponent * factor_root_exponent
                factors.append((node, exponent))
            terms.append((size_node, tuple(sorted(factors)), root_exponent))
        # Terms that differ only by roots of unity have no order that the Galois group respects.
        if len({(size, powers) for size, powers, _ in terms}) == len(terms):
            terms.sort()
        common_exponent = 0
        if terms:
            _, _, common_exponent = terms[0]
        relative = tuple((size, powers, (e - common_exponent) % order) for size, powers, e in terms)
        return common_exponent % order, self._graph.add(SumNode(relative))

    # Balls, and bounds on the polynomial whose roots are the results.

    def balls(self, results: Iterable[Result], precision: int) -> list[ComplexBall]:
        """Return a ball around each of the ``results``, working at this ``precision``."""
        return self._graph.balls(results, precision, self._polynomial_for_node)

    def _polynomial_for_node(self, node: int) -> Polynomial:
        """Return the polynomial of the first subexpression that has ``node`` in a result."""
        index = next(
            index
            for index in self._used
            if any(node == other for _, other in self._results_by_index[index])
        )
        return self._polynomial_of_subexpression(index)

    def _polynomial_of_subexpression(self, index: int) -> Polynomial:
        """Return the polynomial of the results at ``index``. Conjugate subexpressions share it."""
        results = self._results_by_index[index]
        key = frozenset(results)
        if key not in self._divisor_polynomials:
            polynomial = self._polynomial_of_results(subexpression_sum(index), results)
            self._divisor_polynomials[key] = polynomial
        return self._divisor_polynomials[key]

    def _denominator_of_inverse(self, index: int) -> DenominatorBound:
        """Return a bound on the denominator of the inverse of the subexpression at ``index``."""
        lowest_coefficient = next(c for c in self._polynomial_of_subexpression(index).list() if c)
        most_repeats = max(Counter(self._results_by_index[index]).values())
        factor = DenominatorFactor(abs(int(lowest_coefficient)), divisor=index)
        return {factor: Fraction(most_repeats, self._count)}

    def average_denominator(self, x: Sum) -> DenominatorBound:
        """Return a bound on the denominator of ``x``, on average over the formal conjugates."""
        return denominator_bound(self.formula.with_terms(x), self._denominator_of_inverse)

    def _leading_coefficient(self, x: Sum, results: list[Result]) -> Integer:
        """Return a multiple of the leading coefficient of the polynomial of x's ``results``."""
        fewest_repeats = min(Counter(results).values())
        power = Fraction(self._count, fewest_repeats)
        exponents = integer_exponents(self.average_denominator(x), power).items()
        self._give_up_if_too_large(sum(base.bit_length() * e for base, e in exponents))
        return prod((ZZ(base) ** e for base, e in exponents), ZZ.one())

    def _bits_of_product(self, enclose: Callable[[int], list[ComplexBall]]) -> int:
        """
        Return a bound on the bits of the product of 1 + |z|, for z in ``enclose(precision)``.

        The precision is raised until the balls have overcome any cancellation. ``LeftToSage`` is
        raised if the bound is too large.
        """

        def bound_at(precision: int) -> int:
            """Return the bound from balls of this ``precision``, unless they inflate it."""
            balls = enclose(precision)
            are_finite = all(z.rad() < math.inf for z in balls)
            bits = size_in_bits(balls) if are_finite else math.inf
            if bits > 4 * precision and not all(z.rad() < 1 or z.accuracy() > 2 for z in balls):
                self._give_up_if_too_large(precision)
                raise PrecisionError("the balls are far larger than the results")
            return int(bits)

        bound = with_enough_precision(bound_at)
        self._give_up_if_too_large(bound)
        return bound

    def _polynomial_of_results(self, x: Sum, results: list[Result]) -> Polynomial:
        """Return the polynomial over Z whose roots are the distinct ``results`` of the sum x."""
        leading_coefficient = self._leading_coefficient(x, results)
        if self._largest_orbit <= SMALL_FIELD:
            self._bits_of_product(partial(self.balls, set(results)))  # gives up if it is too large
        # Within one orbit, complex conjugation pairs the results in a known manner.
        if self.is_one_orbit and self._orbits:
            partners = [results[g] for g in self._orbits[0].conjugate_positions]
        else:
            partners = results
        partner_of = dict(zip(results, partners))
        unpaired = [result for result, partner in partner_of.items() if result == partner]
        one_of_each_pair = [result for result, partner in partner_of.items() if result < partner]

        def roots(precision: int) -> tuple[list[ComplexBall], list[ComplexBall]]:
            """Return balls for the unpaired roots, and for one root of each conjugate pair."""
            balls = self.balls(unpaired + one_of_each_pair, precision)
            return balls[: len(unpaired)], balls[len(unpaired) :]

        return primitive_part(integral_polynomial(roots, leading_coefficient))

    # The exact questions.

    def squarefree_polynomial(self) -> Polynomial:
        """Return the polynomial over Z that has the value of each result as a simple root."""
        f = self._polynomial_of_results(self.formula.terms, self.results)
        return primitive_part(f // f.gcd(f.derivative()))

    def minimal_polynomial(self, number: Algebraic | None = None) -> Polynomial:
        """
        Return the minimal polynomial over Z.

        ``number`` is the value of the formula. It singles out a factor, and is needed unless the
        formal conjugates are one orbit.
        """
        if self._may_be_symmetric:
            guess = self._guess_polynomial()
            if guess and self._is_root_of(guess):
                return vanishing_factor(rational_factors(guess), self.formula.ball)
        squarefree = self.squarefree_polynomial()
        if self.is_one_orbit:
            return squarefree
        return vanishing_factor(rational_factors(squarefree), partial(ball, number))

    def possible_degrees(self) -> list[Integer]:
        """
        List some integers among which is the degree over Q, without finding any polynomial.

        The formal conjugates must be one orbit. Then each value is taken by the same number of
        results, which is at most the number of balls that meet any one ball.
        """
        results = list(dict.fromkeys(self.results))
        balls = with_enough_precision(partial(self.balls, results))
        samples = balls[:: 1 + len(balls) // _SAMPLE_COUNT]
        most_repeats = min(sum(z.overlaps(sample) for z in balls) for sample in samples)
        count = ZZ(len(results))
        return [count // repeats for repeats in count.divisors() if repeats <= most_repeats]

    def _guess_polynomial(self) -> Polynomial | None:
        """
        Return an unproven polynomial of the distinct values of the results, or None.

        There is a guess only if at least half of the results seem to have the value of another.
        """
        results = list(set(self.results))
        if len(results) == 1:
            return None

        def nearest_grid_points(precision: int) -> list[tuple[Integer, Integer]]:
            """List the results, rounded to a fine grid so that equal values coincide."""
            balls = [z * 2**_ROUGH_BITS for z in self.balls(results, precision)]
            if not all(z.rad() < 2**-20 for z in balls):
                self._give_up_if_too_large(precision)
                raise PrecisionError("the balls are too wide to compare")
            return [(z.real().mid().round(), z.imag().mid().round()) for z in balls]

        grid_points = with_enough_precision(nearest_grid_points, 128)
        distinct = list(dict(zip(grid_points, results)).values())
        if 2 * len(distinct) > len(results):
            return None
        leading_coefficient = self.denominator()
        try:
            f = integral_polynomial(
                lambda bits: (self.balls(distinct, bits), []), leading_coefficient
            )
        except ArithmeticError:  # values that are merely close were taken for equal
            return None
        return primitive_part(f)

    def denominator(self) -> Integer:
        """
        Return a multiple of the leading coefficient of the polynomial of the results.

        If the number is rational, then its denominator divides this.
        """
        return self._leading_coefficient(self.formula.terms, self.results)

    def is_zero(self) -> bool:
        """Tell whether the number is zero. Either answer is proven."""
        return self._is_root_of(ZZ["x"].gen())

    def _is_root_of(self, f: Polynomial) -> bool:
        """
        Tell whether the number is a root of the integer polynomial ``f``, by Liouville's bound.

        The product of the nonzero values of f at the results, times a denominator, is a nonzero
        integer. So a value below 2^(−height) is zero.
        """
        results = set(self.results)
        numerator_bits = self._bits_of_product(
            lambda bits: [evaluate(f, z) for z in self.balls(results, bits)]
        )
        height = int(f.degree() * self.denominator().nbits()) + numerator_bits
        value = first_ball(
            lambda bits: evaluate(f, self.formula.ball(bits)),
            lambda z: not z.contains_zero() or (z.above_abs() << height) < 1,
            height + 64,
        )
        return bool(value.contains_zero())


def _is_function_of_one_invariant(formula: Formula) -> bool:
    """Tell whether ``formula`` is a rational function of one value of λ, k or j."""
    variables = list(formula.variables().values())
    if len(variables) != 1 or not isinstance(variables[0], CMGenerator):
        return False
    return variables[0].descriptor.function in (J, LAMBDA, MODULUS)


def deserves_own_field(formula: Formula) -> bool:
    """
    Tell whether a number is best made exact in the field that it generates.

    That is so if its degree seems low, unless it is a rational function of one λ, k or j: such
    numbers are best kept in one field. This only chooses a strategy, so rough values suffice.
    """
    if _is_function_of_one_invariant(formula):
        return False
    try:
        conjugates = FormalConjugates(formula)
        if len(conjugates.results) >= _MOST_CONJUGATES_TO_COUNT:
            return False
        balls = conjugates.balls(set(conjugates.results), 256)
    except (LeftToSage, PrecisionError):
        return False
    # The shift by 1 + i hides the rounding errors in a real or imaginary part that is zero.
    rough_values = {str(ComplexField(_ROUGH_BITS)(z.mid() + 1j + 1)) for z in balls}
    # Outside one orbit there are more results than conjugates.
    most_values = SMALL_FIELD if conjugates.is_one_orbit else 4 * SMALL_FIELD
    return len(rough_values) <= most_values


def conjugates_under_group(formula: Formula, group: GaloisGroup) -> Callable[[int], Conjugates]:
    """
    Return a function from a precision to the images of ``formula`` under all of ``group``.

    The formula must be an algebraic integer, made from generators on which the group acts.
    """
    conjugates = FormalConjugates(formula, group)
    results = conjugates.results
    is_rational = not any(product for product, _ in formula.terms)
    if is_rational:
        results = results * len(group.all)
    labels, distinct = label_items(results)
    return cache(lambda bits: Conjugates(group, labels, conjugates.balls(distinct, bits)))


def polynomial_of_weber_power(formula: Formula) -> Polynomial | None:
    """
    Return the minimal polynomial of a rational times a power of Weber's least class invariant.

    For any other ``formula``, return None. This is a fast path: that invariant is f(√−m) or f₁(√−m)
    to a power, over a power of √2, and its own polynomial is quick to find.
    """
    if len(formula.terms) != 1:
        return None
    ((product, coefficient),) = formula.terms
    sqrt2_exponent = 0
    other_factors = []
    for index, exponent in product:
        factor = formula.subexpressions[index]
        if isinstance(factor, SquareRootGenerator) and factor.radicand == 2:
            sqrt2_exponent = 1  # higher powers have gone into the coefficient
        else:
            other_factors.append((factor, exponent))
    if len(other_factors) != 1:
        return None
    ((weber, exponent),) = other_factors
    if not isinstance(weber, CMGenerator):
        return None
    a, b, m = weber.descriptor.form
    expected_name = "f" if m % 2 == 1 else "f1"
    if (a, b) != (1, 0) or weber.descriptor.function.name != expected_name:
        return None
    least_power, sqrt2_divisions = least_invariant(m)
    sqrt2_exponent += sqrt2_divisions * exponent // least_power
    if exponent % least_power != 0 or 24 % exponent != 0 or sqrt2_exponent % 2 == 1:
        return None
    f = with_roots_raised(invariant_polynomial(m), abs(exponent) // least_power)
    if exponent < 0:
        f = f.reverse()
    return with_roots_scaled(f, coefficient * ZZ(2) ** (sqrt2_exponent // 2))


def with_known_polynomial(number: Algebraic) -> Algebraic:
    """
    Return ``number``, after storing its minimal polynomial in it if it is Sage's own result.

    The formal conjugates give that polynomial more quickly than Sage would.
    """
    if is_sages_own_result(number):
        with suppress(LeftToSage):
            polynomial = FormalConjugates(formula_of(number)).minimal_polynomial(number)
            with_minpoly(number, polynomial)
    return number
