"""
An algebraic number as a formula: a rational combination of products of powers of subexpressions.

A :class:`Subexpression` is of one of six kinds. Three are *generators*, on which the Galois group
acts by an explicit rule: a CM value, the square root of an integer, and a root of unity. The others
are a sum that is used as a factor, an n-th root of a sum, and any other algebraic number.

The list :class:`Subexpressions` holds each subexpression once, and a ``Sum`` refers to them by
their indices in that list. A :class:`Formula` is a sum together with its list. As equal
subexpressions are shared, x − x, f²/f and (2^(1/4))⁴ simplify before any conjugate is computed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial, reduce
from math import isqrt

from ..._algebra.balls import (
    PrecisionError,
    any_root,
    exponent_by_balls,
    first_ball,
    narrow,
    quick_minpoly,
    root_of_unity_exponent,
    times_root_of_unity,
)
from ..._algebra.polynomials import content_of, primitive_part
from ..._algebra.qqbar import ball
from ..._runtime.sage_names import (
    QQ,
    ZZ,
    Algebraic,
    AlgebraicNumber,
    ComplexBall,
    Element,
    Parent,
    Polynomial,
    QQbar,
    Rational,
    pari,
    prod,
)
from ...points import _forms
from ...points._forms import Form
from ..galois._group import Images
from ..galois._modular_functions import PSI, J
from ..galois._reciprocity import Enclosures, RootOfUnity, SquareRoot, TwistedGenerator
from ._descriptor import CMDescriptor

# These are plain tuples, as they are sorted and hashed in inner loops.
Product = tuple[tuple[int, int], ...]  # sorted pairs (index of a subexpression, exponent)
Sum = tuple[tuple[Product, Rational], ...]  # sorted pairs (product, coefficient); () is zero

_LARGEST_RADICAND = 10**9  # of a square root that is treated as a generator
_TRIAL_DIVISION_BOUND = 10**5
_GAUSSIAN_DISCRIMINANT = -4


def constant(value: Rational | int) -> Sum:
    """Return the rational ``value`` as a sum."""
    return (((), QQ(value)),) if value else ()


def scale_sum(x: Sum, factor: Rational | int) -> Sum:
    """Return the sum ``x`` times the rational ``factor``."""
    if not factor:
        return ()
    return tuple((product, factor * coefficient) for product, coefficient in x)


def add_sums(x: Sum, y: Sum) -> Sum:
    """Return ``x + y``, with like terms collected."""
    coefficients = dict(x)
    for product, coefficient in y:
        coefficients[product] = coefficients.get(product, 0) + coefficient
    terms = ((product, c) for product, c in coefficients.items() if c)
    return tuple(sorted(terms))


def subexpression_sum(index: int, exponent: int = 1) -> Sum:
    """Return the sum whose only term is the subexpression at ``index``, to this ``exponent``."""
    product = ((index, exponent),)
    return ((product, QQ.one()),)


def evaluate_sum(x: Sum, values: Mapping[int, Element], ring: Parent) -> Element:
    """Return the value of ``x`` in ``ring``, given its subexpressions' ``values`` by index."""
    total = ring.zero()
    for product, coefficient in x:
        factors = (values[index] ** exponent for index, exponent in product)
        total += prod(factors, ring(coefficient))
    return total


class Subexpression:
    """
    A number that a formula uses as a factor. There is a subclass for each of the six kinds.

    ``operand`` is the sum that the subexpression is computed from. It is empty, except in a
    :class:`SumFactor` and an :class:`NthRoot`.
    """

    operand: Sum = ()

    def key(self) -> Hashable:
        """Return a key that two subexpressions of this class must have in common to be shared."""
        raise NotImplementedError

    def sign_relative_to(self, _other: Subexpression) -> int:
        """Return ±1 if this is ± the other subexpression, which has the same key, and else 0."""
        return 1

    def ball(self, earlier: Mapping[int, ComplexBall], enclosures: Enclosures) -> ComplexBall:
        """Return a ball in the field of ``enclosures``, given balls for the ``earlier`` indices."""
        raise NotImplementedError

    def in_qqbar(self, earlier: Mapping[int, Algebraic]) -> Algebraic:
        """Return the number in ``QQbar``, given the numbers at the ``earlier`` indices."""
        raise NotImplementedError

    def rational_equation(self, largest_degree: int) -> list[Rational]:
        """
        Return the coefficients of the minimal polynomial, the constant term first.

        The list may be empty if the degree is above ``largest_degree``, to save computing it.
        A subexpression with an operand has no such equation at hand.
        """
        raise NotImplementedError


class AbelianGenerator(Subexpression):
    """
    A generator: a subexpression in an abelian extension of an imaginary quadratic field.

    ``twisted_generator`` is the same number, written as the Galois group acts on it.
    """

    twisted_generator: TwistedGenerator

    def key(self) -> Hashable:
        """Return the twisted generator, which determines the number."""
        return self.twisted_generator

    def ball(self, _earlier: Mapping[int, ComplexBall], enclosures: Enclosures) -> ComplexBall:
        """Return the ball that ``enclosures`` computes for the twisted generator."""
        return enclosures(self.twisted_generator)


class CMGenerator(AbelianGenerator):
    """The value of a modular function at a CM point. ``descriptor`` names both."""

    def __init__(self, descriptor: CMDescriptor) -> None:
        self.descriptor = descriptor
        self.twisted_generator = descriptor.function.key(descriptor.form)

    def field_discriminant(self) -> int:
        """Return the discriminant of the imaginary quadratic field of the CM point."""
        return _forms.field_discriminant(self.descriptor.form)

    def in_qqbar(self, _earlier: Mapping[int, Algebraic]) -> Algebraic:
        """Return the CM value in ``QQbar``."""
        return AlgebraicNumber(self.descriptor)

    def rational_equation(self, largest_degree: int) -> list[Rational]:
        """List the minimal polynomial's coefficients, or none if its degree is too large."""
        orbit = Images(self.field_discriminant(), [self.twisted_generator])
        if len(orbit.members) > largest_degree:
            return []
        return list(self.descriptor.polynomial())


class SquareRootGenerator(AbelianGenerator):
    """The principal square root of the squarefree integer ``radicand``."""

    n = 2  # as in an n-th root

    def __init__(self, radicand: int) -> None:
        self.radicand = radicand
        self.twisted_generator = (0, SquareRoot(radicand))

    def nth_power(self) -> Sum:
        """Return the square of this root, as a sum."""
        return constant(self.radicand)

    def in_qqbar(self, _earlier: Mapping[int, Algebraic]) -> Algebraic:
        """Return the square root in ``QQbar``."""
        return QQbar(self.radicand).sqrt()

    def rational_equation(self, _largest_degree: int) -> list[Rational]:
        """List the coefficients of x² − radicand."""
        return [-self.radicand, 0, 1]


class RootOfUnityGenerator(AbelianGenerator):
    """The root of unity ζ = exp(2πi/order), for an ``order`` other than 1, 2 and 4."""

    def __init__(self, order: int) -> None:
        self.order = order
        self.twisted_generator = (0, RootOfUnity(1, order))

    def reduce_exponent(self, exponent: int) -> tuple[int, int]:
        """Return a sign and the least k ≥ 0 for which ζ^exponent = sign·ζᵏ."""
        if self.order % 2 == 1:
            return 1, exponent % self.order
        half_turns, remainder = divmod(exponent, self.order // 2)
        sign = -1 if half_turns % 2 == 1 else 1
        return sign, remainder

    def in_qqbar(self, _earlier: Mapping[int, Algebraic]) -> Algebraic:
        """Return ζ in ``QQbar``."""
        return QQbar.zeta(self.order)

    def rational_equation(self, largest_degree: int) -> list[Rational]:
        """List the cyclotomic polynomial's coefficients, or none if its degree is too large."""
        if pari.eulerphi(self.order) > largest_degree:
            return []
        return [QQ(coefficient) for coefficient in pari.polcyclo(self.order).Vecrev()]


class SumFactor(Subexpression):
    """The sum ``operand``, of several terms, as a factor of a product. It is not multiplied out."""

    def __init__(self, operand: Sum) -> None:
        self.operand = operand

    def key(self) -> Hashable:
        """Return the sum itself."""
        return self.operand

    def ball(self, earlier: Mapping[int, ComplexBall], enclosures: Enclosures) -> ComplexBall:
        """Return the sum, evaluated at the ``earlier`` balls."""
        return evaluate_sum(self.operand, earlier, enclosures.field)

    def in_qqbar(self, earlier: Mapping[int, Algebraic]) -> Algebraic:
        """Return the sum, evaluated at the ``earlier`` numbers."""
        return evaluate_sum(self.operand, earlier, QQbar)


class RootOfEquation(Subexpression):
    """
    One root of an equation, for which no rule tells where an automorphism sends it.

    ``number`` is the root that is meant. Each of the other roots counts as a formal conjugate.
    """

    number: Algebraic

    def degree(self) -> int:
        """Return the degree of the equation."""
        raise NotImplementedError

    def in_qqbar(self, _earlier: Mapping[int, Algebraic]) -> Algebraic:
        """Return the root in ``QQbar``."""
        return QQbar(self.number)


class NthRoot(RootOfEquation):
    """The ``n``-th root of the sum ``operand`` that equals ``number``."""

    def __init__(self, n: int, operand: Sum, number: Algebraic) -> None:
        self.n = n
        self.operand = operand
        self.number = number

    def degree(self) -> int:
        """Return n."""
        return self.n

    def nth_power(self) -> Sum:
        """Return the radicand."""
        return self.operand

    def key(self) -> Hashable:
        """Return n and the radicand, which determine the root up to a root of unity."""
        return self.n, self.operand

    def sign_relative_to(self, other: Subexpression) -> int:
        """Return ±1 if balls prove that this root is ± the ``other``, and else 0."""
        assert isinstance(other, NthRoot)
        for bits in (64, 256, 1024):
            with suppress(PrecisionError):
                # The quotient is an n-th root of unity, unless both roots are zero.
                quotient = ball(self.number, bits) / ball(other.number, bits)
                exponent = root_of_unity_exponent(quotient, self.n)
                if exponent == 0:
                    return 1
                return -1 if 2 * exponent == self.n else 0
        return 0

    def ball(self, earlier: Mapping[int, ComplexBall], enclosures: Enclosures) -> ComplexBall:
        """Return the right root of the radicand's ball. Sage's own refinement is the fallback."""
        radicand = evaluate_sum(self.operand, earlier, enclosures.field)
        some_root = any_root(radicand, self.n)
        try:
            exponent = root_of_unity_exponent(ball(self.number, 128) / some_root, self.n)
            return times_root_of_unity(some_root, exponent, self.n)
        except PrecisionError:
            return ball(self.number, enclosures.field.precision())


class OtherAlgebraic(RootOfEquation):
    """An algebraic ``number`` of no other kind, with its minimal ``polynomial`` over Z."""

    def __init__(self, polynomial: Polynomial, number: Algebraic) -> None:
        self.polynomial = polynomial
        self.number = number

    def degree(self) -> int:
        """Return the degree over Q."""
        return int(self.polynomial.degree())

    def key(self) -> Hashable:
        """Return the minimal polynomial."""
        return self.polynomial

    def sign_relative_to(self, other: Subexpression) -> int:
        """Return 1 if ``other`` is the same root of the polynomial, and else 0."""
        assert isinstance(other, OtherAlgebraic)
        return 1 if self.number == other.number else 0

    def ball(self, _earlier: Mapping[int, ComplexBall], enclosures: Enclosures) -> ComplexBall:
        """Return a ball around the number, by Sage's own refinement."""
        return ball(self.number, enclosures.field.precision())

    def rational_equation(self, _largest_degree: int) -> list[Rational]:
        """List the coefficients of the minimal polynomial."""
        return list(self.polynomial)


def _small_squarefree_part(c: Rational) -> int | None:
    """Return a small squarefree d for which c/d is a square, or None if trial division fails."""
    if c.height() < _LARGEST_RADICAND:
        return int(c.squarefree_part())
    factors = (c.numerator() * c.denominator()).factor(limit=_TRIAL_DIVISION_BOUND)
    nonsquares = [p for p, exponent in factors if exponent % 2 == 1 and not p.is_square()]
    radicand = prod(nonsquares, ZZ(c.sign()))
    if abs(radicand) >= _LARGEST_RADICAND:
        return None
    return int(radicand.squarefree_part())


def _is_zero_of_its_function(descriptor: CMDescriptor) -> bool:
    """Tell whether a CM value is zero: j is for discriminant −3, and ψ for −3 and −4."""
    if descriptor.function is J:
        return _forms.order_discriminant(descriptor.form) == -3
    if descriptor.function is PSI:
        return _forms.order_discriminant(descriptor.form) in (-3, -4)
    return False


class Subexpressions(list[Subexpression]):
    """
    The subexpressions of some formulas, each after those that it uses.

    The methods do arithmetic on sums in these subexpressions, and append new ones as needed.
    """

    def __init__(self) -> None:
        self._indices_by_key: dict[tuple[type, Hashable], list[int]] = defaultdict(list)
        self._enclosures_by_precision: dict[int, Enclosures] = {}
        self._balls_by_precision: dict[int, dict[int, ComplexBall]] = defaultdict(dict)

    def _find_or_append(self, new: Subexpression) -> Sum:
        """Return ``new`` as a sum. It is appended, unless the list holds it already up to sign."""
        candidates = self._indices_by_key[type(new), new.key()]
        for index in candidates:
            sign = new.sign_relative_to(self[index])
            if sign:
                return scale_sum(subexpression_sum(index), sign)
        candidates.append(len(self))
        self.append(new)
        return subexpression_sum(len(self) - 1)

    def cm_value(self, descriptor: CMDescriptor) -> Sum:
        """Return the CM value of this ``descriptor``, whose factor must be 1, as a sum."""
        if _is_zero_of_its_function(descriptor):
            return ()
        return self._find_or_append(CMGenerator(descriptor))

    def root_of_unity(self, angle: Rational) -> Sum:
        """Return exp(2πi·angle) as a sum."""
        exponent = int(angle.numerator())
        order = int(angle.denominator())
        if order == 1:
            return constant(1)
        if order == 2:
            return constant(-1)
        generator = SquareRootGenerator(-1) if order == 4 else RootOfUnityGenerator(order)
        return self.power(self._find_or_append(generator), exponent)

    def algebraic_constant(self, number: Algebraic) -> Sum:
        """
        Return a ``number`` that was not computed from CM values, as a sum.

        Its minimal polynomial shows if it is a root of unity, or of the shape a + b^(1/n).
        """
        f = primitive_part(quick_minpoly(number))
        n = int(f.degree())
        cyclotomic_order = int(pari(f).poliscyclo()) if n > 2 else 0
        if cyclotomic_order:
            exponent = exponent_by_balls(partial(ball, number), cyclotomic_order)
            return self.root_of_unity(QQ((exponent, cyclotomic_order)))
        mean_of_roots = -QQ(f[n - 1]) / (n * f[n])
        centred = QQ["x"](f)(QQ["x"].gen() + mean_of_roots).monic()
        if centred.number_of_terms() <= 2:
            radical = self.root(n, constant(-centred[0]), number - mean_of_roots)
            return add_sums(radical, constant(mean_of_roots))
        return self._find_or_append(OtherAlgebraic(f, number))

    def _as_one_term(self, x: Sum) -> tuple[Product, Rational]:
        """Return a nonzero sum as one term. Several become their content times a ``SumFactor``."""
        if len(x) == 1:
            return x[0]
        _, first_coefficient = x[0]
        content = first_coefficient.sign() * content_of(coefficient for _, coefficient in x)
        factor = self._find_or_append(SumFactor(scale_sum(x, ~content)))
        return scale_sum(factor, content)[0]

    def _simplify_term(self, exponents: dict[int, int], coefficient: Rational) -> Sum:
        """
        Return ``coefficient`` times the subexpressions to these ``exponents``, as a sum.

        The exponents of roots and roots of unity are reduced, from the last index down, and a lone
        ``SumFactor`` becomes its sum again. The dictionary is changed.
        """
        for index in sorted(exponents, reverse=True):
            factor = self[index]
            if isinstance(factor, RootOfUnityGenerator):
                sign, exponents[index] = factor.reduce_exponent(exponents[index])
                coefficient *= sign
            elif isinstance(factor, (NthRoot, SquareRootGenerator)):
                quotient, exponents[index] = divmod(exponents[index], factor.n)
                if quotient:
                    remaining_term = (tuple(sorted(exponents.items())), coefficient)
                    return self.product((remaining_term,), self.power(factor.nth_power(), quotient))
        product = tuple(sorted((index, e) for index, e in exponents.items() if e))
        if len(product) == 1:
            ((index, exponent),) = product
            if exponent == 1 and isinstance(self[index], SumFactor):
                return scale_sum(self[index].operand, coefficient)
        return ((product, coefficient),)

    def product(self, x: Sum, y: Sum) -> Sum:
        """Return ``x·y``. Sums of several terms are not multiplied out."""
        if not x or not y:
            return ()
        x_product, x_coefficient = self._as_one_term(x)
        y_product, y_coefficient = self._as_one_term(y)
        exponents = dict(x_product)
        for index, exponent in y_product:
            exponents[index] = exponents.get(index, 0) + exponent
        return self._simplify_term(exponents, x_coefficient * y_coefficient)

    def power(self, x: Sum, n: int) -> Sum:
        """Return ``xⁿ`` for an integer n. Any power of the empty sum is the empty sum."""
        if not x:
            return x
        product, coefficient = self._as_one_term(x)
        exponents = {index: exponent * n for index, exponent in product}
        return self._simplify_term(exponents, coefficient**n)

    def root(self, n: int, radicand: Sum, number: Algebraic) -> Sum:
        """Return the ``n``-th root of ``radicand`` that equals ``number``, as a sum."""
        if not radicand or n == 1:
            return radicand
        product, coefficient = radicand[0]
        is_rational = len(radicand) == 1 and not product
        if is_rational and n % 2 == 0:
            squarefree_part = _small_squarefree_part(coefficient)
            if squarefree_part:
                square_root = self._square_root(coefficient, squarefree_part, number ** (n // 2))
                return self.root(n // 2, square_root, number)
        return self._find_or_append(NthRoot(n, radicand, number))

    def _square_root(self, c: Rational, squarefree_part: int, number: Algebraic) -> Sum:
        """Return ``number``, which is ±√c, as a rational multiple of √squarefree_part."""
        size = (c / squarefree_part).sqrt()

        def may_be_multiplier(candidate: Rational, bits: int) -> bool:
            """Tell whether balls allow that number = candidate·√squarefree_part."""
            multiple = candidate * SquareRoot(squarefree_part).ball(bits)
            return bool(ball(number, bits).overlaps(multiple))

        (multiplier,) = narrow((size, -size), may_be_multiplier)
        if squarefree_part == 1:
            return constant(multiplier)
        return scale_sum(self._find_or_append(SquareRootGenerator(squarefree_part)), multiplier)

    def root_near(self, n: int, radicand: Sum, enclose: Callable[[int], ComplexBall]) -> Sum:
        """Return the ``n``-th root of a nonzero ``radicand`` that lies in ``enclose(bits)``."""
        # Take the principal root in the right half-plane, far from the branch cut.
        rough = first_ball(partial(self.ball, radicand), lambda z: z.accuracy() > 8)
        if rough.real().mid() < 0:
            radicand = scale_sum(radicand, -1)
        principal = self.root(n, radicand, self.number_of(radicand) ** QQ((1, n)))
        # The root that is wanted differs from it by a 2n-th root of unity.
        exponent = exponent_by_balls(lambda bits: enclose(bits) / self.ball(principal, bits), 2 * n)
        return self.product(principal, self.root_of_unity(QQ((exponent, 2 * n))))

    def without_common_factor(self, x: Sum) -> Sum:
        """
        Return a sum that is zero if and only if ``x`` is.

        Negative powers are cleared, and factors of all terms are divided out if a ball shows that
        they are not zero.
        """
        exponents_of_terms = [dict(product) for product, _ in x]
        indices = set().union(*exponents_of_terms)
        common: dict[int, int] = {}
        for index in indices:
            least = min(exponents.get(index, 0) for exponents in exponents_of_terms)
            may_vanish = least > 0 and self.ball(subexpression_sum(index), 256).contains_zero()
            common[index] = 0 if may_vanish else least
        terms = []
        for exponents, (_, coefficient) in zip(exponents_of_terms, x):
            remaining = {index: exponents.get(index, 0) - common[index] for index in indices}
            terms.append(self._simplify_term(remaining, coefficient))
        return reduce(add_sums, terms)

    def used_by(self, x: Sum) -> list[int]:
        """List, in order, the indices of the subexpressions that ``x`` uses at any depth."""
        used = {index for product, _ in x for index, _ in product}
        for last in range(max(used, default=-1), -1, -1):
            if last in used:
                used.update(index for product, _ in self[last].operand for index, _ in product)
        return sorted(used)

    def ball(self, x: Sum, precision: int) -> ComplexBall:
        """Return a ball around the value of ``x``, working at this ``precision``."""
        if precision not in self._enclosures_by_precision:
            self._enclosures_by_precision[precision] = Enclosures(precision)
        enclosures = self._enclosures_by_precision[precision]
        balls = self._balls_by_precision[precision]
        for index in self.used_by(x):
            if index not in balls:
                balls[index] = self[index].ball(balls, enclosures)
        return evaluate_sum(x, balls, enclosures.field)

    def number_of(self, x: Sum, substitutes: Mapping[int, Algebraic] | None = None) -> Algebraic:
        """Return ``x`` in ``QQbar``, with ``substitutes`` in place of the generators they index."""
        numbers = dict(substitutes or {})
        for index in self.used_by(x):
            if index not in numbers:
                numbers[index] = self[index].in_qqbar(numbers)
        return evaluate_sum(x, numbers, QQbar)


@dataclass(frozen=True, eq=False)
class Formula:
    """A number, written as the sum ``terms`` in some ``subexpressions``."""

    subexpressions: Subexpressions
    terms: Sum

    def with_terms(self, terms: Sum) -> Formula:
        """Return the formula of another sum in the same subexpressions."""
        return Formula(self.subexpressions, terms)

    def times(self, factor: Rational | int) -> Formula:
        """Return the formula of this number times a rational ``factor``."""
        return self.with_terms(scale_sum(self.terms, factor))

    def ball(self, precision: int) -> ComplexBall:
        """Return a ball around the number, working at this ``precision``."""
        return self.subexpressions.ball(self.terms, precision)

    def number(self, substitutes: Mapping[int, Algebraic] | None = None) -> Algebraic:
        """Return the number in ``QQbar``, with ``substitutes`` for the generators they index."""
        return self.subexpressions.number_of(self.terms, substitutes)

    def used_subexpressions(self) -> dict[int, Subexpression]:
        """Return the subexpressions that the formula uses at any depth, by index and in order."""
        indices = self.subexpressions.used_by(self.terms)
        return {index: self.subexpressions[index] for index in indices}

    def variables(self) -> dict[int, Subexpression]:
        """Return, by index, the subexpressions that are used and are no ``SumFactor``."""
        used = self.used_subexpressions().items()
        return {index: each for index, each in used if not isinstance(each, SumFactor)}

    def generators(self) -> dict[int, AbelianGenerator]:
        """Return the generators that the formula uses, by index."""
        used = self.used_subexpressions().items()
        return {index: each for index, each in used if isinstance(each, AbelianGenerator)}

    def cm_generators(self) -> dict[int, CMGenerator]:
        """Return the CM values that the formula uses, by index."""
        used = self.used_subexpressions().items()
        return {index: each for index, each in used if isinstance(each, CMGenerator)}

    def roots_of_equations(self) -> dict[int, RootOfEquation]:
        """Return the n-th roots and the other algebraic numbers that the formula uses, by index."""
        used = self.used_subexpressions().items()
        return {index: each for index, each in used if isinstance(each, RootOfEquation)}

    def cm_points(self) -> list[Form]:
        """List the quadratic form of the CM point of each CM value that the formula uses."""
        return [generator.descriptor.form for generator in self.cm_generators().values()]

    def generators_by_field(self) -> dict[int, dict[int, TwistedGenerator]]:
        """
        Group the generators by imaginary quadratic field.

        The result is ``{discriminant: {index: twisted generator}}``. Square roots and roots of
        unity go with the first field, or with Q(i) if there is no CM value.
        """
        generators = self.generators()
        fields: dict[int, dict[int, TwistedGenerator]] = defaultdict(dict)
        for index, generator in generators.items():
            if isinstance(generator, CMGenerator):
                fields[generator.field_discriminant()][index] = generator.twisted_generator
        first_field = next(iter(fields), _GAUSSIAN_DISCRIMINANT)
        for index, generator in generators.items():
            if not isinstance(generator, CMGenerator):
                fields[first_field][index] = generator.twisted_generator
        return dict(fields)

    def cancellation_bits(self) -> int:
        """
        Return a bound on the number of leading zero bits of the CM values in the formula.

        A CM value can be that small, so unequal numbers can agree to that many bits.
        """
        sizes = (-_forms.discriminant(form) for form in self.cm_points())
        return 16 * isqrt(max(sizes, default=0))
