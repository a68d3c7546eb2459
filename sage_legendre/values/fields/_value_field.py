"""
The number field that some CM values generate, found from their conjugates.

The class group lists the embeddings, so nothing is factored and no root is searched for. The
primitive element θ is a small class invariant, or its trace, if that generates the field. Counting
its distinct conjugates proves that it does.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property, partial, reduce
from itertools import count
from typing import NamedTuple

from ..._algebra.balls import PrecisionError, evaluate, first_ball, with_enough_precision
from ..._algebra.field_basis import FieldBasis, Step
from ..._algebra.fields import Inclusion
from ..._algebra.fields.number_fields import (
    REDUCED_UP_TO,
    embedded_copy,
    in_number_field,
    in_one_field,
)
from ..._algebra.from_conjugates import integral_polynomial, size_in_bits, times_derivative
from ..._algebra.qqbar import (
    as_generator,
    field_of_root,
    integral_model,
    isolated_root,
    remember_value,
)
from ..._runtime.arguments import limit, limit_error
from ..._runtime.sage_names import (
    AA,
    QQ,
    ZZ,
    Algebraic,
    ComplexBall,
    ComplexBallField,
    ComplexIntervalField,
    Element,
    Integer,
    NumberFieldElement,
    Parent,
    Polynomial,
    QQbar,
    QuadraticField,
    fundamental_discriminant,
    pari,
    prod,
    weak_cached_function,
)
from ..._storage import Stored, stored_as
from ...points import _forms
from .._qqbar.cm_value import cm_descriptor, cm_value
from .._qqbar.computed_number import CMNumber
from ..arithmetic._formal_conjugates import (
    FormalConjugates,
    LeftToSage,
    conjugates_under_group,
    with_known_polynomial,
)
from ..arithmetic._formula import Formula, Subexpressions, add_sums, constant
from ..arithmetic._from_qqbar import FormulaReader, formula_of
from ..arithmetic._questions import warning_if_undecided
from ..galois._class_invariants import least_invariant
from ..galois._group import GaloisGroup
from ..galois._integers import Conjugates, Orbit
from ..galois._minimal_polynomials import radicand_of
from ..galois._modular_functions import J
from ..galois._reciprocity import Enclosures, TwistedGenerator
from ._abelian_formulas import NotAbelian, field_and_generators, in_fewest_fields
from ._artin import image_as_number
from ._relative_field import EmbeddedRelativeField
from ._ring_invariant import ring_class_invariant
from ._ring_membership import count_separated_balls

# Each of these is a function of the precision.
_BallsAtEmbeddings = Callable[[int], list[ComplexBall]]  # a number under each embedding of a field
_AlgebraicInteger = Callable[[int], Conjugates]  # an integer under each element of a Galois group

_FIRST_PRECISION = 128
_GAUSSIAN_DISCRIMINANT = -4  # K is Q(i) if there is no CM value to name it

# A searched invariant replaces θ only below this share of its height, so rounding breaks no tie.
_CLEARLY_SMALLER = 0.99
_LARGEST_SEARCHED = 1000  # a class number; beyond it, the search would delay a refusal


def _integral_multiplier(formula: Formula) -> Integer:
    """Return a positive integer whose product with the abelian ``formula`` is integral."""
    conjugates = FormalConjugates(formula)
    bound = conjugates.average_denominator(formula.terms)
    powers = {factor: exponent for factor, exponent in bound.items() if exponent > 0}
    if all(factor.base == 1 for factor in powers):
        return ZZ.one()
    if all(factor.base == 2 and factor.divisor is None for factor in powers):
        return prod((ZZ(2) ** math.ceil(exponent) for exponent in powers.values()), ZZ.one())
    # The bound may be far too large, as it is for some units, so use the minimal polynomial.
    multiplier, _ = integral_model(conjugates.minimal_polynomial())
    return multiplier


def _related_orders(formulas: Sequence[Formula]) -> list[int]:
    """
    List the discriminants whose class invariants may generate the field of the ``formulas``.

    These belong to the order of each CM value and, except for j, to that of twice its conductor.
    """
    orders = set()
    for formula in formulas:
        for generator in formula.cm_generators().values():
            function = generator.descriptor.function
            if function.name.split()[0] in ("eta", "siegel"):
                continue
            disc = _forms.order_discriminant(generator.descriptor.form)
            orders.add(disc)
            if function is not J:
                orders.add(4 * disc)
    return sorted(orders, reverse=True)


def _searched_invariants(reader: FormulaReader, orders: Iterable[int]) -> list[Formula]:
    """List the formula of a small class invariant with a real conjugate, for each of ``orders``."""
    small_orders = (disc for disc in orders if _forms.class_number(disc) <= _LARGEST_SEARCHED)
    return [reader.formula(ring_class_invariant(disc, real=True)) for disc in small_orders]


def _least_multiplier(formula: Formula) -> Integer:
    """Return 1 if the abelian ``formula`` is integral, and else an integer that makes it so."""
    multiplier = _integral_multiplier(formula)
    if multiplier > 1:
        with suppress(LeftToSage):
            if FormalConjugates(formula).minimal_polynomial().is_monic():
                return ZZ.one()
    return multiplier


def _weber_invariant(subexpressions: Subexpressions, m: int) -> Formula:
    """Return the formula of Weber's least class invariant at √−m, in these ``subexpressions``."""
    power, sqrt2_divisions = least_invariant(m)
    name = "f" if m % 2 == 1 else "f1"
    weber = subexpressions.cm_value(cm_descriptor(name, (1, 0, m)))
    sqrt2 = subexpressions.root(2, constant(2), AA(2).sqrt())
    weber_power = subexpressions.power(weber, power)
    sqrt2_power = subexpressions.power(sqrt2, -sqrt2_divisions)
    return Formula(subexpressions, subexpressions.product(weber_power, sqrt2_power))


def _quadratic_integer(subexpressions: Subexpressions, disc: int) -> Formula:
    """Return the formula of ω, for which Z[ω] has the discriminant ``disc``."""
    root = subexpressions.root(2, constant(disc), QQbar(disc).sqrt())
    twice_omega = Formula(subexpressions, add_sums(root, constant(disc % 2)))
    return twice_omega.times(QQ((1, 2)))


def _check_degree(lower_bound: int) -> None:
    """Refuse a field whose degree is at least ``lower_bound``, if that is past the limit."""
    if lower_bound > limit("cm_field"):
        subject = f"a CM value or field with at least {lower_bound} conjugates"
        raise limit_error("cm_field", subject, "use the minimal polynomial (minpoly)")


def _check_degree_by_cm_point(formula: Formula) -> None:
    """Refuse a ``formula`` in one CM value before any ball is computed, if its point suffices."""
    descriptors = [generator.descriptor for generator in formula.cm_generators().values()]
    if len(descriptors) != 1 or not descriptors[0].function.faithful:
        return
    (descriptor,) = descriptors
    _check_degree(_forms.class_number(_forms.order_discriminant(descriptor.form)))
    exponents = [exponent for product, _ in formula.terms for _, exponent in product]
    is_linear = len(formula.used_subexpressions()) == 1 and set(exponents) == {1}
    if is_linear:
        orbit = descriptor.function.images(descriptor.form)
        _check_degree(len(orbit.members))


class _Integer:
    """
    An algebraic integer on which a Galois group acts. Calling it gives its ``conjugates``.

    ``image`` is a function from an element of the group to the integer's image, in ``QQbar``.
    """

    def __init__(self, conjugates: _AlgebraicInteger, image: Callable[[int], Algebraic]) -> None:
        self._conjugates = conjugates
        self.image = image

    def __call__(self, bits: int) -> Conjugates:
        return self._conjugates(bits)


def _polynomial_combination(integers: Sequence[_Integer], k: int) -> _Integer:
    """Return the value at ``k`` of the polynomial whose coefficients, leading first, are given."""
    horner = partial(reduce, lambda x, y: x * k + y)
    return _Integer(
        lambda bits: horner(z(bits) for z in integers),
        lambda g: horner(z.image(g) for z in integers),
    )


def _difference_from_image(integer: _Integer, h: int, group: GaloisGroup) -> _Integer:
    """Return z − h(z), for the algebraic ``integer`` z and an element ``h`` of its ``group``."""
    return _Integer(
        lambda bits: integer(bits) - integer(bits).galois_image(h),
        lambda g: integer.image(g) - integer.image(group.times(g, h)),
    )


def _balls_at(conjugates: Conjugates, elements: Iterable[int]) -> list[ComplexBall]:
    """List the balls of an integer's ``conjugates`` under these ``elements`` of its group."""
    return [conjugates.values[conjugates.labels[g]] for g in elements]


def _inverse_of_derivative(f: Polynomial) -> Polynomial:
    """Return the inverse of f′ modulo ``f``. PARI finds it more quickly than Sage."""
    derivative = pari(f.derivative()).Mod(pari(f))
    return QQ["x"]((~derivative).lift())


class _PrimitiveElement(NamedTuple):
    """An algebraic ``integer`` that generates a field, and its proven ``orbit``."""

    integer: _Integer
    orbit: Orbit


class ValueField:
    """
    The number field Q(θ) that some ``values`` generate. They must be abelian over one field K.

    With ``reduced``, PARI looks for a still smaller θ in a field of low degree. With ``limited``,
    a degree past the limit ``cm_field`` is refused as soon as it shows. With ``searched``, the
    results of ``ring_class_invariant`` are tried for θ beside Weber's. The attributes are:

    - ``field`` and ``polynomial``: Q(θ) as an abstract field, and the minimal polynomial of θ
    - ``group`` and ``cosets``: a Galois group, and an element of it for each embedding. If the
      field contains K, only the embeddings that fix K are kept: one of each complex pair.
    - ``generator``: a function from a precision to the balls of θ under those embeddings
    """

    polynomial: Polynomial
    cosets: list[int]
    generator: _BallsAtEmbeddings

    def __init__(
        self,
        values: Sequence[Algebraic],
        reduced: bool = False,
        limited: bool = False,
        searched: bool = False,
    ) -> None:
        reader = FormulaReader()
        formulas = [reader.formula(value) for value in values]
        disc, _ = field_and_generators(formulas)
        disc = disc or _GAUSSIAN_DISCRIMINANT
        self._disc = disc
        self._formulas = formulas
        self._is_limited = limited
        if limited:
            for formula in formulas:
                _check_degree_by_cm_point(formula)

        # The group acts on the values, and on the small numbers from which θ may be made.
        orders = _related_orders(formulas)
        radicands = sorted(set(map(radicand_of, orders)))
        invariants = [_weber_invariant(reader.subexpressions, m) for m in radicands]
        searched_invariants = _searched_invariants(reader, orders) if searched else []
        omega = _quadratic_integer(reader.subexpressions, disc)
        _, generators = field_and_generators([*formulas, *invariants, omega, *searched_invariants])
        self._generator_indices = list(generators)
        self.group = GaloisGroup(disc, list(generators.values()), [])
        if limited:
            self._check_degree_by_balls(formulas)

        find_multiplier = _least_multiplier if searched else _integral_multiplier
        self._multipliers = [find_multiplier(formula) for formula in formulas]
        self._integral_values = [
            self._integer(formula.times(multiplier))
            for formula, multiplier in zip(formulas, self._multipliers)
        ]
        self._set_primitive_element(self._least_theta(invariants, searched_invariants, omega))
        self._integer_in_theta = QQ["x"].gen()
        if reduced:
            self.polynomial, self.generator, self._integer_in_theta = _smaller_primitive_element(
                self.polynomial, self.generator
            )
        self.field = field_of_root(self.polynomial)

    def _least_theta(
        self, invariants: list[Formula], searched_invariants: list[Formula], omega: Formula
    ) -> _PrimitiveElement:
        """Return the θ from Weber's ``invariants``, unless the searched ones give a smaller one."""
        theta = self._primitive_element_from(invariants, omega)
        if searched_invariants:
            rival = self._primitive_element_from(searched_invariants, omega)
            if rival.orbit.height < _CLEARLY_SMALLER * theta.orbit.height:
                return rival
        return theta

    def _primitive_element_from(
        self, invariants: list[Formula], omega: Formula
    ) -> _PrimitiveElement:
        """Return the least θ that is found with the help of these ``invariants`` and ``omega``."""
        integers = [self._integer(invariant) for invariant in invariants]
        find_theta = partial(self._find_primitive_element, integers, self._integer(omega))
        return with_enough_precision(find_theta, _FIRST_PRECISION)

    def _integer(self, formula: Formula) -> _Integer:
        """Return the algebraic integer that has this ``formula``, with the action of the group."""

        def image(g: int) -> Algebraic:
            """Return the image under ``g``, written in the images of the formula's generators."""
            images = {
                index: image_as_number(generator, self.generator_image(index, g))
                for index, generator in formula.generators().items()
            }
            return formula.number(images)

        return _Integer(conjugates_under_group(formula, self.group), image)

    def _check_degree_by_balls(self, formulas: Sequence[Formula]) -> None:
        """Refuse values with too many conjugates, before any costly orbit or polynomial."""
        if len(self.group.all) <= limit("cm_field"):
            return
        for formula in formulas:
            enclose = conjugates_under_group(formula, self.group)
            conjugates = with_enough_precision(enclose, _FIRST_PRECISION)
            _check_degree(count_separated_balls(conjugates.values))

    def _fixes_quadratic_field(self, g: int) -> bool:
        """Tell whether the element ``g`` of the group fixes K."""
        return g < self.group.order_over_field

    def _set_primitive_element(self, theta: _PrimitiveElement) -> None:
        """Set ``cosets``, ``generator`` and ``polynomial`` to those of ``theta``."""
        contains_quadratic_field = all(map(self._fixes_quadratic_field, theta.orbit.stabiliser))
        self._primitive_integer = theta.integer
        self.cosets = theta.orbit.cosets
        if contains_quadratic_field:
            self.cosets = list(filter(self._fixes_quadratic_field, self.cosets))
        self.generator = cache(partial(self._at_embeddings, theta.integer))

        def roots(bits: int) -> tuple[list[ComplexBall], list[ComplexBall]]:
            """Return the conjugates of θ that stand alone, and those that stand for a pair."""
            if contains_quadratic_field:
                return [], self.generator(bits)
            return self.generator(bits), []

        self.polynomial = integral_polynomial(roots)

    def _at_embeddings(self, integer: _AlgebraicInteger, precision: int) -> list[ComplexBall]:
        """List the balls of an ``integer`` of the field under each embedding."""
        return _balls_at(integer(precision), self.cosets)

    def _find_primitive_element(
        self, invariants: list[_Integer], omega: _Integer, precision: int
    ) -> _PrimitiveElement:
        """
        Return the candidate of least height that has the same stabiliser as the values.

        The candidates are made from the values, and from the traces to their field of the class
        ``invariants`` and of the quadratic integer ``omega``.
        """
        orbits = [value(precision).orbit() for value in self._integral_values]
        stabiliser = [g for g in self.group.all if all(orbit.labels[g] == 0 for orbit in orbits)]
        if self._is_limited:
            _check_degree(len(self.group.all) // len(stabiliser))

        def primitive_among(candidates: Iterable[_Integer]) -> Iterator[_PrimitiveElement]:
            """Yield the ``candidates``, which lie in the field, that generate it."""
            for candidate in candidates:
                orbit = candidate(precision).orbit()
                if len(orbit.stabiliser) == len(stabiliser):
                    yield _PrimitiveElement(candidate, orbit)

        traces = [self._trace(invariant, stabiliser, precision) for invariant in invariants]
        omega_trace = self._trace(omega, stabiliser, precision)
        singles = [*traces, *self._integral_values]
        with_omega = [_polynomial_combination([omega_trace, z], k) for z in singles for k in (1, 2)]
        candidates = [*singles, omega_trace, *with_omega]
        if all(map(self._fixes_quadratic_field, stabiliser)):
            # The field contains K, and the difference of two conjugates often gives that.
            for trace in traces:
                a_few_cosets = trace(precision).orbit().cosets[1:4]
                for g in filter(self._fixes_quadratic_field, a_few_cosets):
                    candidates.append(_difference_from_image(trace, g, self.group))
        primitive = list(primitive_among(candidates))
        if primitive:
            return min(primitive, key=lambda element: element.orbit.height)
        # By the theorem of the primitive element, all but finitely many of these generate.
        combinations = (_polynomial_combination(self._integral_values, k) for k in count(1))
        return next(primitive_among(combinations))

    def _trace(self, integer: _Integer, stabiliser: list[int], precision: int) -> _Integer:
        """
        Return the sum of the distinct images under ``stabiliser`` of a conjugate of ``integer``.

        The conjugate with the fewest images is taken, as it gives the smallest sum.
        """
        orbit = integer(precision).orbit()
        rows = [self.group.row(h) for h in stabiliser]

        def distinct_images(g: int) -> list[int]:
            """List one product h·g, with h in the stabiliser, for each image of g(integer)."""
            element_by_label = {orbit.labels[row[g]]: row[g] for row in rows}
            return list(element_by_label.values())

        first, *others = min(map(distinct_images, orbit.cosets), key=len)

        @cache
        def trace(bits: int) -> Conjugates:
            """Return the conjugates of the sum, at this precision."""
            conjugates = integer(bits)
            return sum((conjugates.galois_image(g) for g in others), conjugates.galois_image(first))

        def image(g: int) -> Algebraic:
            """Return the image of the sum under ``g``."""
            return sum(integer.image(self.group.times(g, h)) for h in (first, *others))

        return _Integer(trace, image)

    def generator_image(self, index: int, coset: int) -> TwistedGenerator:
        """Return the image, under the element ``coset``, of the generator at this ``index``."""
        return self.group.members[coset][self._generator_indices.index(index)]

    def times_derivative(
        self, elements: Sequence[Sequence[ComplexBall]]
    ) -> list[NumberFieldElement]:
        """Return f′(θ)·y in the field, for each integer y that is given under all embeddings."""
        precision = elements[0][0].parent().precision()
        polynomials = times_derivative(self.polynomial, self.generator(precision), elements)
        return [self.field(g) for g in polynomials]

    @cached_property
    def inverse_derivative(self) -> NumberFieldElement:
        """Return 1/f′(θ), where f is the minimal polynomial of θ."""
        return self.field(_inverse_of_derivative(self.polynomial))

    @cached_property
    def elements(self) -> list[NumberFieldElement]:
        """List the values as elements of the field."""

        def values_at(bits: int) -> list[list[ComplexBall]]:
            """List the balls of each integral value under each embedding."""
            return [self._at_embeddings(value, bits) for value in self._integral_values]

        value_bits = max(size_in_bits([z]) for row in values_at(_FIRST_PRECISION) for z in row)
        theta_bits = size_in_bits(self.generator(_FIRST_PRECISION))
        start = 2 * theta_bits + value_bits + _FIRST_PRECISION
        numerators = with_enough_precision(
            lambda bits: self.times_derivative(values_at(bits)), start
        )
        return [
            numerator * self.inverse_derivative * ~QQ(multiplier)
            for numerator, multiplier in zip(numerators, self._multipliers)
        ]

    def root(self, index: int = 0, conjugated: bool = False) -> Algebraic:
        """Return θ in ``QQbar``, under the embedding at ``index`` or its complex conjugate."""
        place = index + len(self.cosets) if conjugated else index

        def isolate(bits: int) -> Algebraic:
            """Return the root, if balls of this precision separate it from the others."""
            others = list(self.generator(bits))
            if len(others) < self.polynomial.degree():
                others += [z.conjugate() for z in others]
            z = others.pop(place)
            if not any(z.conjugate().overlaps(other) for other in others):
                z = z.parent()(z.real())  # its conjugate is a root too, so it is real
            box = ComplexIntervalField(bits)(z)
            if any(z.parent()(box).overlaps(other) for other in others):
                raise PrecisionError("two conjugates cannot be told apart")
            return isolated_root(self.polynomial, box)

        start = _FIRST_PRECISION + size_in_bits(self.generator(_FIRST_PRECISION))
        return with_enough_precision(isolate, start)

    def basis(self, index: int = 0, conjugated: bool = False) -> FieldBasis:
        """Return a basis in CM values, under the embedding at ``index`` or its conjugate."""
        g = self.cosets[index]
        if conjugated:
            g = self.group.times(self.group.conjugation, g)
        integer = self._primitive_integer.image(g)
        step = Step(self.field(self._integer_in_theta), integer, self.polynomial.degree())
        # Conjugates have the same level, which is all that the values are asked for.
        return FieldBasis(self.field, [step], (formula.number() for formula in self._formulas))

    def inclusion_at(self, index: int = 0, conjugated: bool = False) -> Inclusion:
        """Return the map to the field's image under embedding ``index``, or under its conjugate."""
        find_basis = partial(self.basis, index, conjugated)
        return embedded_copy(self.field, self.root(index, conjugated), find_basis, self._disc)


def _smaller_primitive_element(
    f: Polynomial, roots: _BallsAtEmbeddings
) -> tuple[Polynomial, _BallsAtEmbeddings, Polynomial]:
    """
    Return the polynomial and the ``roots`` of a smaller primitive element than a root of ``f``.

    The third result is the old element as a polynomial in the new one, which PARI's ``polredbest``
    finds. In a degree where that is slow, the element is kept.
    """
    if not 1 < f.degree() <= REDUCED_UP_TO:
        return f, cache(roots), QQ["x"].gen()
    smaller_polynomial, old_in_new = pari(f).polredbest(1)
    new_in_old = QQ["x"](old_in_new.modreverse().lift())

    @cache
    def new_roots(bits: int) -> list[ComplexBall]:
        """List the new element under each embedding, with this many accurate bits."""
        accurate = first_ball(
            lambda more_bits: [evaluate(new_in_old, z) for z in roots(more_bits)],
            lambda balls: all(z.accuracy() >= bits for z in balls),
            bits + 64,
        )
        return [ComplexBallField(bits)(z) for z in accurate]

    return QQ["x"](smaller_polynomial), new_roots, QQ["x"](old_in_new.lift())


def as_generator_of_field(value: Algebraic) -> Element:
    """Return ``value`` in the embedded field that a multiple of it generates, without a group."""
    element = in_number_field(value)
    remember_value(element, value)
    return element


def embedded_field(values: Sequence[Algebraic]) -> tuple[Parent, list[Element]]:
    """Return the embedded number field that the ``values`` generate, and each of them in it."""
    try:
        abstract = ValueField(in_fewest_fields(values), limited=True, searched=True)
    except NotAbelian:
        if len(values) == 1:
            element = as_generator_of_field(with_known_polynomial(values[0]))
            return element.parent(), [element]
        field, elements = in_one_field(values)
    else:
        if abstract.polynomial.degree() == 1:
            return QQ, list(map(QQ, abstract.elements))
        field, isomorphism = abstract.inclusion_at()
        elements = list(map(isomorphism, abstract.elements))
    for element, value in zip(elements, values):
        remember_value(element, value)
    return field, elements


class _RingClassField(EmbeddedRelativeField):
    """
    The ring class field K(θ) of the discriminant ``disc``, relative to K and embedded in ``QQbar``.

    θ generates the real subfield Q(j). It is j itself if ``generator`` is "j". It is a smaller
    number if that is "searched", or "small", which tries only Weber's invariants.
    """

    def __init__(self, disc: int, generator: str) -> None:
        self._arguments = disc, generator
        self._principal_form = _forms.principal_form(disc)
        base = QuadraticField(fundamental_discriminant(disc).squarefree_part(), "w")
        j = cm_value("j", self._principal_form)
        self._small_subfield = None
        if generator != "j":
            self._small_subfield = ValueField([j], searched=generator == "searched")
        if self._small_subfield is None:
            name = "j"
            polynomial = j.minpoly()
            theta = j
        else:
            name = "u"
            subfield = self._small_subfield
            polynomial = subfield.polynomial
            theta = QQbar(as_generator(subfield.field, subfield.root(), subfield.basis))
        self._polynomial_of_theta = QQ["x"](polynomial)
        super().__init__(polynomial.change_ring(base), name, theta)

    def _convert_from_qqbar(self, x: Algebraic) -> NumberFieldElement:
        """
        Return the algebraic number ``x`` in this field, or raise ``TypeError``.

        Sage finds the roots of its minimal polynomial in the field, which is slow. That is only the
        fallback, for a number on whose formula the Artin map of K does not act.
        """
        if isinstance(x, CMNumber) and self.relative_degree() > 1:
            with suppress(NotAbelian, LeftToSage):
                return self._convert_by_conjugates(x)
        return super()._convert_from_qqbar(x)

    def _convert_by_conjugates(self, x: Algebraic) -> NumberFieldElement:
        """Return ``x`` in this field. Raise ``NotAbelian`` unless it is abelian over K."""
        disc = _forms.field_discriminant(self._principal_form)
        formula = formula_of(*in_fewest_fields([x], disc))
        own_disc, generators = field_and_generators([formula])
        if own_disc not in (None, disc):
            raise NotAbelian("the value belongs to another quadratic field")
        with warning_if_undecided():
            group = GaloisGroup(disc, [J.key(self._principal_form), *generators.values()], [])
            multiplier = _integral_multiplier(formula)
            integer = conjugates_under_group(formula.times(multiplier), group)
            orbit = with_enough_precision(lambda bits: integer(bits).orbit(), _FIRST_PRECISION)

        # By Galois theory, x lies in K(j) if and only if all that fixes K and j also fixes x.
        elements_by_image_of_j = defaultdict(list)
        for g in range(group.order_over_field):
            elements_by_image_of_j[group.members[g][0]].append(g)
        fixing_j = elements_by_image_of_j[group.members[0][0]]
        if not set(fixing_j) <= set(orbit.stabiliser):
            raise TypeError(f"unable to convert {x!r} to {self}")
        embeddings = {image: elements[0] for image, elements in elements_by_image_of_j.items()}
        return self._interpolate(integer, embeddings) * ~QQ(multiplier)

    def _theta_by_image_of_j(
        self, images: Iterable[TwistedGenerator], bits: int
    ) -> list[ComplexBall]:
        """List the balls of θ under the embeddings that send j to each of these ``images``."""
        subfield = self._small_subfield
        if subfield is None:
            return list(map(Enclosures(bits), images))
        images_of_j = (subfield.generator_image(0, coset) for coset in subfield.cosets)
        balls = dict(zip(images_of_j, subfield.generator(bits)))
        return [balls[image] for image in images]

    def _interpolate(
        self, integer: _AlgebraicInteger, embeddings: dict[TwistedGenerator, int]
    ) -> NumberFieldElement:
        """
        Return an ``integer`` y of this field, which is given by its conjugates, as an element.

        ``embeddings`` maps each conjugate of j to an element of y's group that gives it and fixes
        K. The integers y + ȳ and (y − ȳ)·w are real, so they are polynomials in θ over Q.
        """
        f = self._polynomial_of_theta
        w = self.base_field().gen()
        radicand = ZZ(w**2)

        def numerators(bits: int) -> list[Polynomial]:
            """Return both real integers, times f′(θ), from balls of this precision."""
            y = integer(bits)
            y_bar = y.galois_image(y.group.conjugation)
            w_ball = ComplexBallField(bits)(radicand).sqrt()
            sums = _balls_at(y + y_bar, embeddings.values())
            differences = [z * w_ball for z in _balls_at(y - y_bar, embeddings.values())]
            roots = self._theta_by_image_of_j(embeddings, bits)
            return times_derivative(f, roots, [sums, differences])

        theta_bits = size_in_bits(self._theta_by_image_of_j(embeddings, _FIRST_PRECISION))
        inverse = _inverse_of_derivative(f)
        real_sum, real_difference = (
            numerator * inverse % f
            for numerator in with_enough_precision(numerators, 2 * theta_bits + _FIRST_PRECISION)
        )
        theta = self.gen()
        return (real_sum / 2)(theta) + (real_difference / (2 * radicand))(theta) * self(w)

    def __reduce__(self) -> Stored:
        return stored_as("class field", *self._arguments)


@weak_cached_function
def _ring_class_field(disc: int, generator: str) -> Parent:
    """Return the one ``_RingClassField`` with these arguments."""
    return _RingClassField(disc, generator)


def class_field(disc: int, generator: str) -> Parent:
    """Return the ring class field of ``disc``, with the ``generator`` "j" or "small"."""
    return _ring_class_field(disc, "searched" if generator == "small" else generator)


def restore_class_field(disc: int, generator: str) -> Parent:
    """
    Return the ring class field that was stored with this ``generator``.

    The elements of a field stored as "small" are written in a θ from Weber's invariants. If the
    search finds the same θ, then the field is the one that ``class_field`` returns.
    """
    field = _ring_class_field(disc, generator)
    if generator == "small":
        searched = class_field(disc, generator)
        same_polynomial = searched.relative_polynomial() == field.relative_polynomial()
        if same_polynomial and QQbar(searched.gen()) == QQbar(field.gen()):
            return searched
    return field
