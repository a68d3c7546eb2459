"""
The number field that some CM values generate, from their conjugates.

The class group lists the embeddings, so nothing is factored and no root is searched for. The
generator is a small class invariant, or its trace, where that serves. It is proven to generate by
counting its distinct conjugates.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, partial, reduce
from itertools import count

from ..._algebra.balls import PrecisionError, evaluate, first_ball, with_enough_precision
from ..._algebra.fields.number_fields import (
    REDUCED_UP_TO,
    algebraic,
    embedded_copy,
    in_number_field,
    in_one_field,
)
from ..._algebra.from_conjugates import integral_polynomial, size_in_bits, times_derivative
from ..._algebra.qqbar import (
    field_of_root,
    integral_model,
    isolated_root,
    remember_value,
    with_polynomial,
)
from ..._runtime.arguments import limit, past_limit
from ..._runtime.sage_names import (
    AA,
    QQ,
    ZZ,
    Algebraic,
    ComplexBall,
    ComplexBallField,
    ComplexIntervalField,
    Element,
    Fields,
    Hom,
    Integer,
    NumberField_relative,
    NumberFieldElement,
    Parent,
    Polynomial,
    QQbar,
    QuadraticField,
    SetMorphism,
    cached_method,
    fundamental_discriminant,
    pari,
    prod,
    weak_cached_function,
)
from ..._storage import Stored, stored
from ...points import _forms
from ...points._forms import field_of
from .._qqbar.cm_value import cm_value, description
from ..arithmetic._choices import Choices, conjugates_of, with_known_polynomial
from ..arithmetic._formula import AbelianGenerator, Formula, Parts, Sum, added, constant, scaled
from ..arithmetic._from_qqbar import Reader
from ..galois._class_invariants import least_invariant
from ..galois._group import GaloisGroup
from ..galois._integers import Conjugates, Orbit
from ..galois._minimal_polynomials import radicand_of
from ..galois._modular_functions import J
from ..galois._reciprocity import State

Values = Callable[[int], list[ComplexBall]]
_Integer = Callable[[int], Conjugates]


class NotAbelian(ValueError):
    """A number is not made of atoms of one field."""


def field_and_atoms(parts: Parts, sums: Sequence[Sum]) -> tuple[int | None, dict[int, State]]:
    """Return the discriminant of the CM values in these sums, and the states of all their atoms."""
    used = {index: parts[index] for x in sums for index in parts.used_by(x)}
    fields = {field_of(p) for x in sums for p in Formula(parts, x).cm_points()}
    if len(fields) > 1:
        raise NotAbelian("the value is made from CM values of several quadratic fields")
    if any(part.kind in ("root", "other") for part in used.values()):
        raise NotAbelian(
            "the value must be made from CM values, rationals, square roots of rationals and roots "
            "of unity, and this one holds another root"
        )
    states = {
        index: part.twisted_generator
        for index, part in used.items()
        if isinstance(part, AbelianGenerator)
    }
    return next(iter(fields), None), states


def _rational_values(parts: Parts, x: Sum) -> dict[int, Algebraic]:
    """Return the rational CM values of class number 1 in a sum, as plain numbers."""
    found = {}
    for index in parts.used_by(x):
        kind, point, _, _ = parts[index]
        if kind == "value" and point.real_valued:
            one_class = _forms.class_number(_forms.order_of(point.form)) == 1
            if one_class and (f := point.polynomial()).degree() == 1:
                found[index] = QQbar(-f[0] / f[1])
    return found


def fields_of(parts: Parts, x: Sum) -> set[int]:
    """Return the discriminants of a sum's CM values. Among several, rational values have none."""
    fields = set(map(field_of, Formula(parts, x).cm_points()))
    if len(fields) > 1:
        rational = _rational_values(parts, x)
        others = (parts[index] for index in parts.used_by(x) if index not in rational)
        return {field_of(part.data.form) for part in others if part.kind == "value"}
    return fields


def in_fewest_fields(values: Sequence[Algebraic], *fields: int) -> Sequence[Algebraic]:
    """Where CM values of several fields meet, or meet these, make the rational ones plain."""
    reader = Reader()
    parts, sums = reader.parts, [reader.read(value) for value in values]
    if len({*fields, *(field_of(p) for x in sums for p in Formula(parts, x).cm_points())}) < 2:
        return values
    rational = [_rational_values(parts, x) for x in sums]
    return [
        parts.number_of(x, known) if known else value
        for value, x, known in zip(values, sums, rational)
    ]


def _denominator(parts: Parts, x: Sum) -> Integer:
    """Return a number that makes a sum an algebraic integer."""
    choices = Choices(parts, x)
    powers = choices.average_denominator(x).items()
    if all(base == 1 or e <= 0 for (base, _), e in powers):
        return ZZ.one()
    if any(part is not None or base != 2 for (base, part), e in powers if e > 0):
        return integral_model(choices.minimal_polynomial())[0]  # a unit may have a large bound
    return prod((ZZ(base) ** math.ceil(e) for (base, _), e in powers if e > 0), ZZ.one())


def _class_invariants(parts: Parts, states: Iterable[int]) -> list[Sum]:
    """List Weber's least invariant for the order of each value, and for twice its conductor."""
    radicands = set()
    for kind, point, _, _ in map(parts.__getitem__, states):
        if kind == "value" and point.function.name.split()[0] not in ("eta", "siegel"):
            disc = _forms.order_of(point.form)
            radicands |= {radicand_of(disc), radicand_of(disc if point.function is J else 4 * disc)}
    found = []
    for m in sorted(radicands):
        power, roots = least_invariant(m)
        weber = parts.value(description("f" if m % 2 else "f1", (1, 0, m)))
        root = parts.root(2, constant(2), AA(2).sqrt())
        found.append(parts.product(parts.power(weber, power), parts.power(root, -roots)))
    return found


def _check_degree(lower_bound: int) -> None:
    if lower_bound > limit("cm_field"):
        subject = f"a CM value or field with at least {lower_bound} conjugates"
        raise past_limit("cm_field", subject, "use the minimal polynomial (minpoly)")


def _check_one_value(parts: Parts, x: Sum) -> None:
    """Refuse a sum in one CM value before any ball is computed, where its point shows enough."""
    used = parts.used_by(x)
    points = [parts[index].data for index in used if parts[index].kind == "value"]
    if len(points) == 1 and points[0].function.faithful:
        function, form = points[0].function, points[0].form
        _check_degree(_forms.class_number(_forms.order_of(form)))
        if len(used) == 1 and all(e == 1 for product, _ in x for _, e in product):
            _check_degree(len(function.images(form).states))


def _count_apart(balls: Iterable[ComplexBall]) -> int:
    """Bound the number of distinct values from below, by disjoint shadows on a slanted line."""
    shadows = (z.real() + z.imag() * QQ((3, 7)) for z in balls)
    found, reached = 0, -math.inf
    for upper, lower in sorted((shadow.upper(), shadow.lower()) for shadow in shadows):
        if lower > reached:
            found, reached = found + 1, upper
    return found


class ValueField:
    """
    An abstract ``field``, with one embedding for each of the ``cosets`` in ``group``.

    Where the field holds K, only the embeddings that fix K are kept: one of each complex pair.
    With ``reduced``, PARI looks for a still smaller generator in a field of low degree.
    With ``limited``, a degree past the limit ``cm_field`` is refused as soon as it shows.
    """

    def __init__(
        self, values: Sequence[Algebraic], reduced: bool = False, limited: bool = False
    ) -> None:
        reader = Reader()
        parts, sums = reader.parts, [reader.read(value) for value in values]
        disc, states = field_and_atoms(parts, sums)
        disc, self._limited = disc or -4, limited
        if limited:
            for x in sums:
                _check_one_value(parts, x)
        small = _class_invariants(parts, states)
        small.append(parts.root(2, constant(disc), QQbar(disc).sqrt()))
        small[-1] = scaled(added(small[-1], constant(disc % 2)), QQ((1, 2)))
        self.places = field_and_atoms(parts, sums + small)[1]
        self.group = GaloisGroup(disc, list(self.places.values()), [])
        if limited and len(self.group.all) > limit("cm_field"):
            for x in sums:  # before any orbit or polynomial, which take far more time and memory
                found = with_enough_precision(conjugates_of(parts, x, self.group), 128)
                _check_degree(_count_apart(found.values))
        self.scales = [_denominator(parts, x) for x in sums]
        self._values = [
            conjugates_of(parts, scaled(*p), self.group) for p in zip(sums, self.scales)
        ]
        invariants = [conjugates_of(parts, x, self.group) for x in small]
        generator, orbit = with_enough_precision(partial(self._generator, invariants), 128)
        over_field = [g for g in orbit.cosets if g < self.group.over_field]
        holds_field = all(g < self.group.over_field for g in orbit.stabiliser)
        self.cosets = over_field if holds_field else orbit.cosets
        self.generator: Values = cache(partial(self._at_cosets, generator))
        self.polynomial = integral_polynomial(
            lambda bits: ([], self.generator(bits)) if holds_field else (self.generator(bits), [])
        )
        if reduced:
            self.polynomial, self.generator = _reduced(self.polynomial, self.generator)
        self.field = field_of_root(self.polynomial)

    def _at_cosets(self, integer: _Integer, precision: int) -> list[ComplexBall]:
        found = integer(precision)
        return [found.values[found.labels[g]] for g in self.cosets]

    def _generator(self, invariants: list[_Integer], precision: int) -> tuple[_Integer, Orbit]:
        """Return the smallest candidate whose stabiliser is that of the values."""
        orbits = [value(precision).orbit() for value in self._values]
        fixing = [g for g in self.group.all if not any(orbit.labels[g] for orbit in orbits)]
        if self._limited:
            _check_degree(len(self.group.all) // len(fixing))
        *traces, root = (self._trace(z, fixing, precision) for z in invariants)
        singles = [*traces, *self._values, root]

        def combination(integers: Sequence[_Integer], k: int) -> _Integer:
            return lambda bits: reduce(lambda x, y: x * k + y, (z(bits) for z in integers))

        def difference(z: _Integer, g: int) -> _Integer:
            return lambda bits: z(bits) - z(bits).moved(g)

        def generating(candidates: Iterable[_Integer]) -> Iterator[tuple[_Integer, Orbit]]:
            pairs = ((candidate, candidate(precision).orbit()) for candidate in candidates)
            return (pair for pair in pairs if len(pair[1].stabiliser) == len(fixing))

        with_root = [combination([root, z], k) for z in singles[:-1] for k in (1, 2)]
        found = [*generating(singles), *generating(with_root)]
        if max(fixing) < self.group.over_field:  # K is needed, and two conjugates often give it
            others = ((z, g) for z in traces for g in z(precision).orbit().cosets[1:4])
            found += generating(difference(z, g) for z, g in others if g < self.group.over_field)
        if found:
            return min(found, key=lambda pair: pair[1].height)
        return next(generating(combination(self._values, k) for k in count(1)))

    def _trace(self, integer: _Integer, fixing: list[int], precision: int) -> _Integer:
        """Sum the images under the stabiliser, of the conjugate that has the fewest."""
        orbit, group = integer(precision).orbit(), self.group
        rows = [group.row(g) for g in fixing]
        images = ({orbit.labels[row[g]]: row[g] for row in rows} for g in orbit.cosets)
        first, *others = min(images, key=len).values()
        return cache(lambda bits: sum(map(integer(bits).moved, others), integer(bits).moved(first)))

    def state(self, index: int, coset: int) -> State:
        """Return the image of the atom with this number among the parts."""
        return self.group.states[coset][list(self.places).index(index)]

    def scaled(self, elements: Sequence[Sequence[ComplexBall]]) -> list[NumberFieldElement]:
        """Return f′(θ) times each integer, given its conjugates."""
        roots = self.generator(elements[0][0].parent().precision())
        return [self.field(g) for g in times_derivative(self.polynomial, roots, elements)]

    @cached_property
    def inverse_derivative(self) -> NumberFieldElement:
        derivative = pari(self.polynomial.derivative()).Mod(pari(self.polynomial))
        return self.field(QQ["x"]((~derivative).lift()))

    @cached_property
    def elements(self) -> list[NumberFieldElement]:
        """Write the values in the generator."""

        def conjugates(bits: int) -> list[list[ComplexBall]]:
            return [self._at_cosets(value, bits) for value in self._values]

        largest = max(size_in_bits([z]) for row in conjugates(128) for z in row)
        start = 2 * size_in_bits(self.generator(128)) + largest + 128
        found = with_enough_precision(lambda bits: self.scaled(conjugates(bits)), start)
        return [g * self.inverse_derivative * ~QQ(scale) for g, scale in zip(found, self.scales)]

    def root(self, index: int = 0, conjugated: bool = False) -> Algebraic:
        """Return the generator under one embedding, or under its complex conjugate."""

        def isolated(bits: int) -> Algebraic:
            roots = list(self.generator(bits))
            if len(roots) < self.polynomial.degree():
                roots += [z.conjugate() for z in roots]
            z = roots.pop(index + conjugated * len(self.cosets))
            if not any(z.conjugate().overlaps(other) for other in roots):
                z = z.parent()(z.real())  # its conjugate is a root too, so it is real
            box = ComplexIntervalField(bits)(z)
            if any(z.parent()(box).overlaps(other) for other in roots):
                raise PrecisionError("two conjugates cannot be told apart")
            return isolated_root(self.polynomial, box)

        return with_enough_precision(isolated, 128 + size_in_bits(self.generator(128)))


def _reduced(f: Polynomial, roots: Values) -> tuple[Polynomial, Values]:
    """Pass to a generator with smaller numbers, where that is cheap."""
    if not 1 < f.degree() <= REDUCED_UP_TO:
        return f, cache(roots)
    smaller, old = pari(f).polredbest(1)
    new = QQ["x"](old.modreverse().lift())

    @cache
    def values(bits: int) -> list[ComplexBall]:
        accurate = first_ball(
            lambda more: [evaluate(new, z) for z in roots(more)],
            lambda zs: all(z.accuracy() >= bits for z in zs),
            bits + 64,
        )
        return [ComplexBallField(bits)(z) for z in accurate]

    return QQ["x"](smaller), values


def as_generator_of_field(value: Algebraic) -> Element:
    """Return a value in the embedded field that a multiple of it generates. That needs no group."""
    element = in_number_field(value)
    remember_value(element, value)
    return element


def embedded_field(values: Sequence[Algebraic]) -> tuple[Parent, list[Element]]:
    """Return the field of some algebraic numbers, and each of them in it."""
    try:
        found = ValueField(in_fewest_fields(values), limited=True)
    except NotAbelian:
        if len(values) == 1:
            element = as_generator_of_field(with_known_polynomial(values[0]))
            return element.parent(), [element]
        field, elements = in_one_field(values)
    else:
        if found.polynomial.degree() == 1:
            return QQ, list(map(QQ, found.elements))
        field, into = embedded_copy(found.field, found.root())
        elements = list(map(into, found.elements))
    for element, value in zip(elements, values):
        remember_value(element, value)
    return field, elements


class _RingClassField(NumberField_relative):
    """
    A ring class field over K, embedded in ``QQbar``.

    Sage shares its own fields among all who ask for that polynomial, and takes no embedding for a
    relative one. This one is born with its embedding, and is stored with it.
    """

    def __init__(self, disc: int, generator: str) -> None:
        self._arguments = disc, generator
        base = QuadraticField(fundamental_discriminant(disc).squarefree_part(), "w")
        root = j = cm_value("j", _forms.principal_form(disc))
        if generator == "small":
            small = ValueField([j])
            polynomial, root = small.polynomial, with_polynomial(small.root(), small.polynomial)
        else:
            polynomial = j.minpoly()
        name = "j" if generator == "j" else "u"
        NumberField_relative.__init__(self, base, polynomial.change_ring(base), name, check=False)

        def image(element: NumberFieldElement) -> Algebraic:
            if element == self.gen():  # Sage takes long to find relative coordinates
                return root
            coefficients = [algebraic(c) for c in element.list()]
            return sum((c * root**k for k, c in enumerate(coefficients) if c), QQbar.zero())

        self._unset_coercions_used()
        self.register_embedding(SetMorphism(Hom(self, QQbar, Fields()), image))

    @cached_method
    def _gen_relative(self) -> NumberFieldElement:
        """Return the generator, which Sage would take many seconds to convert from PARI."""
        _, base, shift, *_ = self._pari_rnfeq()
        return self._element_class(
            self, QQ["x"].gen() - QQ(shift) * QQ["x"](list(base.lift().Vecrev()))
        )

    def __reduce__(self) -> Stored:
        return stored("class field", *self._arguments)


@weak_cached_function
def class_field(disc: int, generator: str) -> Parent:
    return _RingClassField(disc, generator)
