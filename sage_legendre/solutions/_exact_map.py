"""
A solution's field and exact map h, computed and checked once for all its Galois conjugates.

- ``SolutionField`` is Q(λ, μ), as an abstract number field with a list of embeddings.
- ``ExactMap`` holds λ, μ and the polynomials A, B, C, E of the system over that field.
- ``EmbeddedMap`` is an exact map together with one embedding. That is one solution.
- ``ConjugateSolutions`` is what all solutions with one minimal polynomial of λ share: that
  polynomial, and their exact maps.
"""

from __future__ import annotations

import operator
from collections.abc import Hashable
from functools import cached_property, lru_cache, partial
from itertools import accumulate
from math import gcd, isqrt
from typing import NamedTuple

from .._algebra.balls import evaluate, with_enough_precision
from .._algebra.fields import Inclusion
from .._algebra.fields.number_fields import are_coprime
from .._algebra.from_conjugates import size_in_bits
from .._algebra.legendre import j_polynomial_from_lambda, may_have_cm_roots
from .._algebra.polynomials import product_of
from .._algebra.qqbar import integral_model
from .._runtime.progress import progress
from .._runtime.sage_names import (
    QQ,
    ZZ,
    AlgebraicNumber,
    ComplexBall,
    ComplexBallField,
    NumberFieldElement,
    Polynomial,
    QQbar,
    SageObject,
    cached_method,
    prod,
)
from .._storage import Stored, stored_as
from ..maps._formulas.x_map import XMap
from ..points import _forms
from ..points._forms import Form, field_discriminant
from ..points._marked import MarkedPeriod
from ..systems import _six
from ..systems._six import OVER_INFINITY, OVER_ZERO
from ..values._qqbar.cm_value import cm_descriptor
from ..values.fields._value_field import ValueField
from ..values.galois._minimal_polynomials import LambdaPolynomials, minimal_polynomial
from ..values.galois._modular_functions import LAMBDA
from ._critical_points import critical_points
from ._first_conjugate import first_conjugate

_ROUGH_BITS = 32  # enough to estimate the size of the critical points
_GUARD_BITS = 64


class SolutionField(ValueField):
    """
    The field Q(λ(τ), √Δ), for the τ of the quadratic ``form``, with its embeddings that fix √Δ.

    The embedding number i sends λ to its value at ``forms[i]``. The integer ``scale`` times λ is an
    algebraic integer, and ``minimal_polynomial`` is that of λ. The search for a
    ``small_generator`` takes time, and is worth it only if the user will see the generator.
    """

    def __init__(self, form: Form, small_generator: bool = True) -> None:
        content = gcd(*form)
        primitive_form = _forms.primitive(form)
        square_root = QQbar(field_discriminant(primitive_form)).sqrt()
        lam = AlgebraicNumber(cm_descriptor("lambda", primitive_form))
        super().__init__([lam, square_root], small_generator)
        self.forms = [form]
        for coset in self.cosets[1:]:
            image_of_lambda = self.generator_image(0, coset)
            a, b, c = LAMBDA.point_of(image_of_lambda)[1]
            self.forms.append((content * a, content * b, content * c))
        self.minimal_polynomial = minimal_polynomial(LAMBDA, form)
        self.scale = integral_model(self.minimal_polynomial)[0]


class ExactMap:
    """
    λ, μ and A, B, C, E over an abstract field, for a ``period`` whose trace is not negative.

    Balls give the critical points at each conjugate, and so the coefficients. On an integral model
    the division polynomials are integral, so by Gauss's lemma D·A, D·B, D·C and D·E are too. That
    proves the map, and :attr:`solves_system` tests it again.

    Each polynomial is computed on first use. It is held *scaled*: times D·f′(θ), where θ generates
    the field and f is its minimal polynomial. That keeps its numbers small. An argument ``fibre``
    is an index from 0 to 3, which stands for A, B, C or E.
    """

    def __init__(self, period: MarkedPeriod, small_generator: bool = True) -> None:
        self.period = period
        self.number_field = SolutionField(period.form, small_generator)
        self.minimal_polynomial = self.number_field.minimal_polynomial
        self.lam, square_root = self.number_field.elements
        disc = period.trace**2 - 4 * period.degree
        conductor = isqrt(disc // ZZ(square_root**2))  # of Z[μ]
        self.mu = (period.trace + conductor * square_root) / 2
        self._cached_critical_points = lru_cache(1)(self._critical_points)
        self._cached_coefficient_balls = lru_cache(2)(self._coefficient_balls)

    @cached_property
    def polynomials(self) -> list[Polynomial]:
        """Return the monic A, B, C and E."""
        return [f * self._unscaling_factor for f in self.scaled_polynomials]

    @cached_property
    def scaled_polynomials(self) -> list[Polynomial]:
        """Return D·f′(θ) times each of A, B, C and E, and free the balls that they came from."""
        polynomials = [self._scaled_polynomial(fibre) for fibre in range(4)]
        self._cached_critical_points.cache_clear()
        self._cached_coefficient_balls.cache_clear()
        return polynomials

    @cached_property
    def numerator_and_denominator(self) -> tuple[Polynomial, Polynomial]:
        """Return P = k·f0·A² and Q = f1·B², whose quotient is h. They need neither C nor E."""
        degree, trace, _ = self.period
        k = (trace - self.mu) ** 2 / degree**2  # 1/μ², without a division in the field
        unscaling_square = self._unscaling_factor**2
        numerator = self._fibre_polynomial(OVER_ZERO) * (unscaling_square * k)
        denominator = self._fibre_polynomial(OVER_INFINITY) * unscaling_square
        self._cached_coefficient_balls.cache_clear()
        return numerator, denominator

    @cached_property
    def x_map(self) -> XMap:
        """Return h as P, f1 and B, which is how an isogeny holds its map of x."""
        numerator, _ = self.numerator_and_denominator
        B = self._scaled_polynomial(OVER_INFINITY) * self._unscaling_factor
        return XMap(numerator, self._simple_factors[OVER_INFINITY], B)

    @cached_property
    def solves_system(self) -> bool:
        """
        Tell whether the system's identities hold, with k = 1/μ² and h of degree D in lowest terms.

        Then A·B·C·E divides the numerator of h′ and has its degree, so F·h′² = μ²·F(h).
        """
        degree, trace, _ = self.period
        lam, mu = self.lam, self.mu
        zeros, poles, ones, lambdas = map(self._fibre_polynomial, progress(range(4), "identities"))
        poles = mu**2 * poles  # the identities are divided by k
        if lam in (0, 1) or self.minimal_polynomial(lam) != 0:
            return False
        if mu**2 - trace * mu + degree != 0:
            return False
        if zeros.degree() != degree or poles.degree() != degree - 1:
            return False
        leading_coefficients = (f.leading_coefficient() for f in self.scaled_polynomials)
        if any(c * self._unscaling_factor != 1 for c in leading_coefficients):
            return False
        if zeros - poles != ones or zeros - lam * poles != lambdas:
            return False
        A, B, _, _ = self.scaled_polynomials
        f0, f1, _, _ = self._simple_factors
        return bool(are_coprime(A * f0, B * f1))

    @cached_property
    def _unscaling_factor(self) -> NumberFieldElement:
        """Return 1/(D·f′(θ)), which makes a scaled polynomial monic."""
        return self.number_field.inverse_derivative / self.period.degree

    @cached_property
    def _simple_factors(self) -> list[Polynomial]:
        """Return f0, f1, f2 and f3, whose roots are the simple points of the four fibres."""
        x = self.number_field.field["x"].gen()
        return _six.simple_factors(self.period.system, x, self.lam)

    @cached_method
    def _fibre_polynomial(self, fibre: int) -> Polynomial:
        """Return f0·A², f1·B², f2·C² or f3·E² for this ``fibre``, times (D·f′(θ))²."""
        double_points = self._scaled_polynomial(fibre)
        return product_of(double_points, double_points, self._simple_factors[fibre])

    @cached_method
    def _scaled_polynomial(self, fibre: int) -> Polynomial:
        """Return D·f′(θ) times A, B, C or E, for this ``fibre``."""
        interpolate = partial(self._integral_coefficients, fibre)
        coefficients = with_enough_precision(interpolate, self._starting_precision)
        # Pass from the roots of the integral model back to those of the Legendre model.
        degree = len(coefficients) - 1
        inverse_scale = ~QQ(self.number_field.scale)
        ring = self.number_field.field["x"]
        return ring([c * inverse_scale ** (degree - i) for i, c in enumerate(coefficients)])

    def _integral_coefficients(self, fibre: int, precision: int) -> list[NumberFieldElement]:
        """
        Return the exact coefficients of the scaled polynomial of ``fibre``, on the integral model.

        They are interpolated from balls of this ``precision`` around their conjugates.
        """
        by_embedding = self._cached_coefficient_balls(fibre, precision)
        by_coefficient = list(zip(*by_embedding))
        return self.number_field.times_derivative(by_coefficient)

    def _coefficient_balls(self, fibre: int, precision: int) -> list[list[ComplexBall]]:
        """
        Return balls around the coefficients of D·A, D·B, D·C or D·E, in a list for each embedding.

        The polynomial of ``fibre`` is taken on the integral model, where each root is multiplied by
        the field's ``scale``. The constant term comes first.
        """
        if fibre == OVER_ZERO and self.period.system in (1, 2):
            return self._coefficient_balls_of_a_from_b(precision)
        scale = self.number_field.scale
        balls = ComplexBallField(precision)
        ring = balls["x"]
        by_embedding = []
        for fibres in self._cached_critical_points(precision):
            linear_factors = [ring([-scale * balls(x), 1]) for x in fibres[fibre]]
            by_embedding.append(prod(linear_factors, ring(self.period.degree)).list())
        return by_embedding

    def _coefficient_balls_of_a_from_b(self, precision: int) -> list[list[ComplexBall]]:
        """
        Return the balls around the coefficients of D·A at each embedding, from those of D·B.

        In systems 1 and 2, where h(0) = 0, the roots are related by αᵢ = λ/βᵢ.
        """
        field = self.number_field
        balls_of_b = self._cached_coefficient_balls(OVER_INFINITY, precision)
        by_embedding = []
        for b, form in zip(balls_of_b, field.forms):
            root_product = field.scale**2 * LAMBDA.at(form, precision)  # αᵢ·βᵢ, on this model
            # The coefficient of x^(d−i) in D·A is b[i] times root_product^i·D/b[0].
            first_factor = self.period.degree / b[0]
            factors = accumulate([root_product] * (len(b) - 1), operator.mul, initial=first_factor)
            leading_first = list(map(operator.mul, b, factors))
            by_embedding.append(leading_first[::-1])
        return by_embedding

    def _critical_points(self, precision: int) -> list[list[list[ComplexBall]]]:
        """Return, for each embedding, the four lists of the roots of A, B, C and E, as balls."""
        forms = progress(self.number_field.forms, "conjugates")
        return [critical_points(self.period._replace(form=form), precision) for form in forms]

    @cached_property
    def _starting_precision(self) -> int:
        """Return an estimate of the bits that balls need to determine the exact coefficients."""
        field = self.number_field
        coefficient_bits = max(
            size_in_bits(field.scale * x for x in roots)
            for fibres in self._critical_points(_ROUGH_BITS)
            for roots in fibres
        )
        generator_bits = size_in_bits(field.generator(64))
        return 2 * generator_bits + coefficient_bits + _GUARD_BITS


class EmbeddedMap(NamedTuple):
    """
    One solution, as an exact map under one embedding of its field, or under the complex conjugate.

    Complex conjugation sends μ to the lower half plane. The multiplier is then −μ, which has the
    same map h and the trace −t.
    """

    exact_map: ExactMap
    embedding_index: int
    is_conjugated: bool

    def embedding(self) -> Inclusion:
        """Return the map from the abstract field to its embedded copy for this solution."""
        return self.exact_map.number_field.inclusion_at(self.embedding_index, self.is_conjugated)

    def multiplier(self) -> NumberFieldElement:
        """Return the solution's multiplier, as an element of the abstract field."""
        return -self.exact_map.mu if self.is_conjugated else self.exact_map.mu

    def trace(self) -> int:
        """Return the trace of the solution's multiplier."""
        trace = self.exact_map.period.trace
        return -trace if self.is_conjugated else trace


class _LambdaPolynomialKey(NamedTuple):
    """What fixes the minimal polynomial of λ(τ): τ's discriminant, and its primitive form mod 2."""

    disc: int
    parity: Form


class ConjugateSolutions:
    """
    The solutions of one ``degree`` whose traces are ± ``trace`` and whose λ are Galois conjugates.

    ``polynomial`` is the minimal polynomial of the λ, or the list of its coefficients. It may also
    be a pair of a discriminant and a parity, from which ``expand`` computes the polynomial on first
    use; by default, that is done analytically. A pickle holds such a list or such a pair.

    A polynomial is ``matched`` if it comes from the values of λ, or has been tested against one.
    """

    def __init__(
        self,
        degree: int,
        trace: int,
        polynomial: Polynomial | list[int] | tuple[int, Form],
        expand: LambdaPolynomials | None = None,
        matched: bool = False,
    ) -> None:
        self.degree = degree
        self.trace = abs(trace)
        self._expand = expand
        self._is_matched = matched
        # The key is kept only until the polynomial is known.
        self._polynomial: Polynomial | None = None
        self._key: _LambdaPolynomialKey | None = None
        if isinstance(polynomial, tuple):
            self._key = _LambdaPolynomialKey(*polynomial)
            if expand is None:
                self._is_matched = True
        else:
            self._polynomial = ZZ["x"](polynomial)
        # The one or two ``LegendreFamily`` objects of these solutions, by key, once they are made.
        self.families: dict[Hashable, SageObject] = {}
        # The solutions whose exact map has been built, by their trace and the key of their λ.
        self._embedded_maps: dict[tuple[int, Hashable], EmbeddedMap] = {}

    def __reduce__(self) -> Stored:
        # A key is expanded analytically when it is loaded, so it cannot stand for other results.
        if self._key is not None and self._is_matched:
            return stored_as("family", self.degree, self.trace, tuple(self._key))
        coefficients = [int(c) for c in self.polynomial().list()]
        return stored_as("family", self.degree, self.trace, coefficients)

    def polynomial(self) -> Polynomial:
        """Return the minimal polynomial of λ over the integers, computing it on first use."""
        if self._key is not None:
            expand = self._expand or LambdaPolynomials()
            self._polynomial = expand(self._key.disc, self._key.parity)
            self._key = None
        return self._polynomial

    @cached_method
    def j_polynomial(self) -> Polynomial:
        """Return the class polynomial: the minimal polynomial of j(λ)."""
        return j_polynomial_from_lambda(self.polynomial())

    def check_polynomial(self, form: Form) -> None:
        """
        Raise an ``ArithmeticError`` if the polynomial fails to vanish at the λ(τ) of ``form``.

        The test is made once, in balls as long as the coefficients, and not at all if the
        polynomial is matched already.
        """
        if self._is_matched:
            return
        polynomial = self.polynomial()
        coefficient_bits = max(map(abs, polynomial)).nbits()
        lam = LAMBDA.at(form, coefficient_bits + _GUARD_BITS)
        if not (may_have_cm_roots(polynomial) and evaluate(polynomial, lam).contains_zero()):
            raise ArithmeticError("the polynomial that was found does not vanish at lambda(tau)")
        self._is_matched = True

    def has_same_polynomial(self, other: ConjugateSolutions) -> bool:
        """
        Tell whether these solutions and ``other`` have the same minimal polynomial of λ.

        Two polynomials that will come from the same values of λ are not computed for this.
        """
        both_matched = self._is_matched and other._is_matched
        if both_matched and self._key is not None and self._key == other._key:
            return True
        return bool(self.polynomial() == other.polynomial())

    def embedded_map(self, period: MarkedPeriod) -> EmbeddedMap:
        """Return the exact map of the solution at ``period``, with its embedding."""
        key = period.trace, LAMBDA.key(period.form)
        if key not in self._embedded_maps:
            self._add_exact_map(period)
        return self._embedded_maps[key]

    def _add_exact_map(self, period: MarkedPeriod) -> None:
        """Build the exact map of the solution at ``period``, and record all its conjugates."""
        degree, trace, form = period
        if _forms.discriminant(form) != trace**2 - 4 * degree:
            raise ArithmeticError("the curve has no endomorphism of this degree and trace")
        if not _six.in_normal_form(period.system, trace, form):
            raise ArithmeticError("the map does not ramify as the system prescribes")
        # The generator of the field depends on the period from which it is built. So that period
        # must not depend on which of the conjugates is asked for first.
        period = first_conjugate(period)
        if period.trace < 0:  # start from the complex conjugate solution
            period = MarkedPeriod(degree, -period.trace, _forms.conjugate_form(period.form))
        exact_map = ExactMap(period)
        forms = exact_map.number_field.forms
        for index, image in enumerate(forms):
            key = -period.trace, LAMBDA.key(_forms.conjugate_form(image))
            self._embedded_maps[key] = EmbeddedMap(exact_map, index, is_conjugated=True)
        # With the trace 0, a solution may occur in both loops. The plain embedding then wins.
        for index, image in enumerate(forms):
            key = period.trace, LAMBDA.key(image)
            self._embedded_maps[key] = EmbeddedMap(exact_map, index, is_conjugated=False)

    def verify(self, period: MarkedPeriod) -> bool:
        """Tell whether the map at ``period`` solves its system, and its λ has this polynomial."""
        exact_map = self.embedded_map(period).exact_map
        return exact_map.solves_system and self.polynomial() == exact_map.minimal_polynomial
