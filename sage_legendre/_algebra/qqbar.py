"""
The private parts of Sage's ``QQbar`` that the package reads and extends.

Sage holds an algebraic number as an interval and a *descriptor*. The descriptor is a rational
(``ANRational``), a root of a polynomial (``ANRoot``), an operation on other numbers
(``ANUnaryExpr``, ``ANBinaryExpr``), or an element of a number field (``ANExtensionElement``). To
*exactify* a number is to replace its descriptor by one of the first or the last kind.

Only this module and ``values/_qqbar/``, which has our own classes of numbers, depend on that.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from typing import NamedTuple, TypeAlias

from .._runtime.interrupts import interrupted_at_once
from .._runtime.sage_names import (
    QQ,
    Algebraic,
    AlgebraicNumber,
    AlgebraicReal,
    ComplexBall,
    ComplexBallField,
    ComplexIntervalField,
    Element,
    Integer,
    NumberField,
    NumberFieldElement,
    Parent,
    Polynomial,
    QQbar,
    Rational,
    RealIntervalField,
    matrix,
    pari,
    qqbar,
    vector,
)
from .._storage import Stored, stored_as
from .field_basis import FieldBasis, Step, power_basis

Descriptor: TypeAlias = qqbar.ANDescr
BasisFinder: TypeAlias = Callable[[], "FieldBasis | None"]

SMALL_FIELD = 32  # the degree up to which Sage's own arithmetic is quick
_GUARD_BITS = 32
_LARGEST_CYCLOTOMIC_DEGREE = 10**4
_TEST_PRIME = 2**61 - 1  # conjugates are compared modulo this prime
_SUBFIELD_TERMS = 7  # enough for the invariants of a curve, as polynomials in λ
_SAGES_CLASSES = (AlgebraicNumber, AlgebraicReal)
_joins_in_progress: list[bool] = []  # one entry for each open block of ``joining_fields``


# Reading Sage's numbers


def ball(number: Algebraic, precision: int) -> ComplexBall:
    """Enclose an element of ``QQbar`` or ``AA`` in a ball of the given precision."""
    field = ComplexBallField(precision)
    intervals = RealIntervalField(precision)
    # The guard bits absorb a fault of Sage 9.5, whose complex intervals can lose the last bit
    # in a division.
    while number._value.prec() < precision + _GUARD_BITS:
        number._more_precision()
    real = field.base()(intervals(number._value.real()))
    imag = field.base()(intervals(number._value.imag()))
    return field(real, imag)


def origin(number: Algebraic) -> Descriptor:
    """Return the descriptor that a number was built with, though Sage may have replaced it."""
    return getattr(number, "_origin", number._descr)


def rational_value(number: Algebraic) -> Rational | None:
    """Return the number as an element of Q if Sage holds it as a rational, and else ``None``."""
    return number._descr._value if isinstance(number._descr, qqbar.ANRational) else None


def operands(descriptor: Descriptor) -> list[Algebraic]:
    """Return the algebraic numbers that a descriptor combines. For a root of xⁿ + c, that is c."""
    if isinstance(descriptor, qqbar.ANBinaryExpr):
        return [descriptor._left, descriptor._right]
    if isinstance(descriptor, qqbar.ANUnaryExpr):
        return [descriptor._arg]
    if isinstance(descriptor, qqbar.ANRoot):
        constant, *middle, leading = descriptor._poly._poly.list()
        if isinstance(constant, Algebraic):
            is_binomial = all(rational_value(c) == 0 for c in middle)
            if is_binomial and rational_value(leading) == 1:
                return [constant]
    return []


def operation_of(descriptor: Descriptor) -> Callable[..., Element] | str | int | Rational | None:
    """
    Return what a descriptor does to its operands, or ``None`` for an element of a number field.

    That is the operator of a binary expression, the name of a unary operation, or the degree of
    the polynomial of a root, as an ``int``. A rational has no operands, and gives its value.
    """
    if isinstance(descriptor, qqbar.ANRoot):
        return int(descriptor._poly._poly.degree())
    if isinstance(descriptor, qqbar.ANRational):
        return descriptor._value
    return getattr(descriptor, "_op", None)


class CyclotomicElement(NamedTuple):
    """The number Σ coefficients[k]·ζᵏ, where the ball ``zeta`` encloses a root of unity ζ."""

    order: int  # the exact order of ζ
    zeta: ComplexBall
    coefficients: list[Rational]


def as_cyclotomic_element(descriptor: Descriptor) -> CyclotomicElement | None:
    """Return the number as a polynomial in a root of unity if Sage holds it so, or ``None``."""
    if not isinstance(descriptor, qqbar.ANExtensionElement):
        return None
    generator = descriptor.generator()
    polynomial = generator.field().polynomial()
    if not 2 < polynomial.degree() <= _LARGEST_CYCLOTOMIC_DEGREE:
        return None
    order = int(pari(polynomial).poliscyclo())
    if order == 0:  # the polynomial is not cyclotomic
        return None
    zeta = ComplexBallField(64)(generator._interval_fast(64))
    return CyclotomicElement(order, zeta, descriptor.field_element_value().list())


def is_sages_own_result(number: Algebraic) -> bool:
    """Tell whether Sage computed the number from other numbers, none of which is a CM value."""
    return type(number) in _SAGES_CLASSES and bool(operands(number._descr))


def is_from_cm_values(number: Algebraic) -> bool:
    """Tell whether the number is a CM value, or was computed from one."""
    return hasattr(number, "_origin")


def as_field_number(number: Algebraic) -> tuple[CMFieldGenerator, NumberFieldElement] | None:
    """Return the generator and the element, if the number is from a field built from CM values."""
    descriptor = origin(number)
    generator = getattr(descriptor, "_generator", None)
    if not isinstance(generator, CMFieldGenerator):
        return None
    return generator, descriptor.field_element_value()


def is_plainly_real(number: Algebraic) -> bool:
    """Tell whether the number's interval lies on the real axis, so that no exact test is needed."""
    return bool(number._value.imag().is_zero())


def defining_polynomial(number: Algebraic) -> Polynomial | None:
    """
    Return the rational polynomial as a root of which the number was given.

    Return ``None`` if it was given otherwise, or if Sage already has its minimal polynomial.
    """
    if not isinstance(number._descr, qqbar.ANRoot) or hasattr(number, "_minimal_polynomial"):
        return None
    coefficients = number._descr._poly._poly.list()
    for c in coefficients:
        if c.parent() is not QQ and not isinstance(getattr(c, "_descr", None), qqbar.ANRational):
            return None
    return QQ["x"](coefficients)


# Telling Sage what is already known


@lru_cache(1)  # all roots of one polynomial come in a row
def _monic_over_q(polynomial: Polynomial) -> Polynomial:
    """Return the monic multiple of a rational polynomial, in Q[x]."""
    return QQ["x"](polynomial.list()).monic()


def with_minpoly(number: Algebraic, polynomial: Polynomial) -> Algebraic:
    """Put ``polynomial`` in Sage's cache as the number's minimal one, and return the number."""
    number._minimal_polynomial = _monic_over_q(polynomial)
    return number


def integral_model(polynomial: Polynomial) -> tuple[Integer, Polynomial]:
    """Return an integer d, and the monic polynomial over Z whose roots are d times the given."""
    return qqbar.clear_denominators(QQ["x"](polynomial).monic())


def field_of_root(irreducible: Polynomial) -> Parent:
    """Return the number field Q[x]/(irreducible), with no embedding and no test of the modulus."""
    return NumberField(irreducible, "a", check=False)


def isolated_root(polynomial: Polynomial, box: Element) -> Algebraic:
    """
    Return the root of ``polynomial`` in ``box``, a narrow interval that is known to isolate it.

    Sage's constructor would refine the interval, often by isolating all roots. That is skipped.
    """
    root = qqbar.ANRoot.__new__(qqbar.ANRoot)
    root.refine_interval = lambda interval, _precision: interval
    root.__init__(polynomial, box)
    del root.refine_interval
    return AlgebraicNumber(root)


def as_generator(
    field: Parent, number: Algebraic, find_basis: BasisFinder | None = None
) -> Algebraic:
    """
    Return a copy of ``number``, a root of the polynomial of ``field``, as that field's generator.

    This spares Sage the search for a field in which to exactify the number. The copy is a field
    number if ``number`` is from CM values, or if ``find_basis`` leads from the field to some.
    """
    is_real = is_plainly_real(number)
    descriptor = origin(number)
    if is_real and isinstance(descriptor, qqbar.ANRoot):
        descriptor = qqbar.ANRoot(field.polynomial(), descriptor._interval.real())
    number_class = AlgebraicReal if is_real and not descriptor.is_complex() else AlgebraicNumber
    if find_basis is None and is_from_cm_values(number):
        find_basis = partial(power_basis, field, number)
    if find_basis is not None and field.degree() > 1:
        generator = CMFieldGenerator(field, descriptor, find_basis)
        return number_class(qqbar.ANExtensionElement(generator, field.gen()))
    if isinstance(descriptor, qqbar.ANExtensionElement):  # it is exact already
        return number_class(descriptor)

    exact = qqbar.ANExtensionElement(FieldGenerator(field, descriptor), field.gen())
    copy = number_class(descriptor)
    copy._set_descr(exact)
    copy._evaluate_polynomial = partial(value_at_generator, type(copy), exact.generator())
    return copy


def adopt_generator(cached: Algebraic, generator: Algebraic) -> CMFieldGenerator | None:
    """
    Make a field's elements go into ``QQbar`` as field numbers, if ``generator`` is one.

    Sage builds a field once for each polynomial and root, and ``cached`` is the equal root that it
    got first, perhaps from the user. The result is the generator that those numbers have.
    """
    new = as_field_number(generator)
    if new is None:
        return None
    evaluate = getattr(cached, "_evaluate_polynomial", None)
    old = as_field_number(evaluate(QQ["x"].gen())) if evaluate and cached is not generator else None
    if old is None and cached is not generator:
        cached._evaluate_polynomial = generator._evaluate_polynomial
    return (old or new)[0]


def element_minpoly(element: NumberFieldElement) -> Polynomial:
    """Return the monic minimal polynomial of an element of an absolute number field."""
    modulus = element.parent().polynomial()
    if element == element.parent().gen():
        return QQ["x"](modulus.list()).monic()
    residue = pari(element.list()).Polrev().Mod(pari(modulus.list()).Polrev())
    return QQ["x"](residue.minpoly()).monic()


def value_at_generator(number_class: type, generator: FieldGenerator, f: Polynomial) -> Algebraic:
    """
    Return the value of a rational polynomial f at ``generator``, as a ``number_class``.

    Sage's own evaluation would compute an interval at each step of Horner's rule. It falls back on
    that if ``NotImplementedError`` is raised.
    """
    if f.base_ring() is not QQ:
        raise NotImplementedError
    field = generator.field()
    modulus = f.parent()(field.polynomial().list())
    number = number_class(qqbar.ANExtensionElement(generator, field(f % modulus)))
    known = remembered_value(number)
    if known is not number and type(known) in _SAGES_CLASSES:
        with_minpoly(number, known.minpoly())  # by which Sage compares two of its own numbers
    return number


def remember_value(element: Element, value: Algebraic) -> None:
    """Record that an element of an embedded number field is ``value``, for ``remembered_value``."""
    descriptor = QQbar(element)._descr
    if isinstance(descriptor, qqbar.ANExtensionElement):
        known_values = vars(descriptor.generator()).setdefault("values", {})
        known_values[descriptor.field_element_value()] = value


def remembered_value(number: Element) -> Element:
    """Return the value that ``remember_value`` recorded for a number, or else the number itself."""
    descriptor = getattr(number, "_descr", None)
    if not isinstance(descriptor, qqbar.ANExtensionElement):
        return number
    known_values = vars(descriptor.generator()).get("values")
    if not known_values:
        return number
    return known_values.get(descriptor.field_element_value(), number)


def descriptor_from_minpoly(number: Algebraic, minpoly: Polynomial) -> Descriptor:
    """Return an exact descriptor of ``number`` in the field it generates. ``minpoly`` is monic."""
    if minpoly.degree() == 1:
        return qqbar.ANRational(-minpoly[0])
    scale, integral = integral_model(minpoly)
    generator = FieldGenerator(field_of_root(integral), origin(scale * number))
    return qqbar.ANExtensionElement(generator, generator.field().gen() * ~QQ(scale))


# Our own descriptors


class BallDescriptor(qqbar.ANDescr):
    """
    The base class of a descriptor whose number can be enclosed in balls of any precision.

    It implements Sage's interface from ``real_valued``, ``ball``, ``isolated`` and ``in_field``,
    which a subclass provides.
    """

    real_valued: bool

    def ball(self, precision: int) -> ComplexBall:
        """Enclose the number."""
        raise NotImplementedError

    def isolated(self) -> tuple[Polynomial, int]:
        """Return the minimal polynomial, and a precision at which a ball contains only one root."""
        raise NotImplementedError

    def in_field(self) -> tuple[FieldGenerator | None, Element]:
        """Return a field's generator and the number in that field, or ``None`` and a rational."""
        raise NotImplementedError

    def is_complex(self) -> bool:
        """Tell Sage whether the intervals of this descriptor are complex."""
        return not self.real_valued

    def _interval_fast(self, precision: int) -> Element:
        """Return an interval around the number, which is a real one if the number is real."""
        value = self.ball(precision)
        intervals = RealIntervalField(precision)
        if self.real_valued:
            return intervals(value.real())
        return ComplexIntervalField(precision)(intervals(value.real()), intervals(value.imag()))

    def handle_sage_input(
        self, builder: object, coerce: bool, is_qqbar: bool
    ) -> tuple[object, bool]:
        """Write the number for ``sage_input`` as a root, which reads back without this package."""
        minpoly, precision = self.isolated()
        root = qqbar.ANRoot(minpoly, self._interval_fast(precision))
        return root.handle_sage_input(builder, coerce, is_qqbar)

    def exactify(self) -> Descriptor:
        """Return Sage's descriptor of the number as a rational, or an element of a number field."""
        generator, value = self.in_field()
        if generator:
            return qqbar.ANExtensionElement(generator, value)
        return qqbar.ANRational(value)


def _operation_on_origin(name: str) -> Callable[[ExactForm, Element], Descriptor]:
    """Return a method for ``ExactForm`` that applies the unary operation ``name`` to the origin."""

    def operation(self: ExactForm, number: Algebraic | None) -> Descriptor:
        """Return the descriptor of the result. ``number`` is the number that ``self`` describes."""
        if number is None:  # Sage is exactifying another number, and needs an exact result
            return getattr(qqbar.ANExtensionElement, name)(self, None)
        return getattr(self.origin, name)(number)

    return operation


class ExactForm(qqbar.ANExtensionElement):
    """
    The descriptor of a computed number that Sage has placed in a number field.

    It copies Sage's descriptor ``exact``, and keeps the earlier one as ``origin``. Arithmetic and
    intervals use the origin, because they are slow in a field of large degree.
    """

    def __new__(cls, exact: Descriptor, origin: Descriptor) -> ExactForm:
        return qqbar.ANDescr.__new__(cls)

    def __init__(self, exact: Descriptor, origin: Descriptor) -> None:
        self.__dict__.update(vars(exact), origin=origin)

    def __reduce__(self) -> Stored:
        return tuple(self.origin.__reduce__())

    def _interval_fast(self, precision: int) -> Element:
        """Return an interval around the number, computed from the origin."""
        value = self.origin._interval_fast(precision)
        return value.real() if self._exactly_real else value

    neg = _operation_on_origin("neg")
    invert = _operation_on_origin("invert")
    abs = _operation_on_origin("abs")
    norm = _operation_on_origin("norm")
    real = _operation_on_origin("real")
    imag = _operation_on_origin("imag")
    conjugate = _operation_on_origin("conjugate")


# Composita and subfields
#
# Sage finds a subfield, and the compositum of two fields, by factoring over number fields, which is
# out of reach in a large degree. Here a subfield remembers its embedding in the larger field.


@contextmanager
def joining_fields(degree: int) -> Iterator[None]:
    """
    Run a block in which Sage finds a compositum of at most this ``degree``; warn if that is large.

    Of nested blocks only the outermost can warn, so that one question gets one warning.
    """
    if not _joins_in_progress and degree > SMALL_FIELD:
        warnings.warn(
            "this is left to Sage's own exact arithmetic, which can be very slow: the number is "
            "built from several CM values or roots, and Sage must find one field for them all",
            RuntimeWarning,
            stacklevel=1,
        )
    _joins_in_progress.append(True)
    try:
        with interrupted_at_once():
            yield
    finally:
        _joins_in_progress.pop()


class FieldGenerator(qqbar.AlgebraicGenerator):
    """An algebraic integer that generates ``field``, and a descriptor of which root it is."""

    def __init__(self, field: Parent, descriptor: Descriptor) -> None:
        super().__init__(field, descriptor)
        self.root_descriptor = descriptor

    def union(self, other: qqbar.AlgebraicGenerator, **options: str) -> qqbar.AlgebraicGenerator:
        """Return Sage's generator of the compositum with ``other``; warn if that may be slow."""
        is_known = other is self or other.is_trivial() or other in self._unions
        degree = 1 if is_known else self.field().degree() * other.field().degree()
        with joining_fields(degree):
            return super().union(other, **options)


class CMFieldGenerator(FieldGenerator):
    """
    The generator of a field that is built from CM values.

    ``find_basis`` returns a basis that is written in those values, or None if it finds none. It is
    called when the basis is first needed, so that building the field costs nothing more.

    One field can come from the CM values of several quadratic fields, with a basis for each.
    """

    def __init__(self, field: Parent, descriptor: Descriptor, find_basis: BasisFinder) -> None:
        super().__init__(field, descriptor)
        self._latest_finder: BasisFinder = cache(find_basis)
        self._finders_by_discriminant: dict[int, BasisFinder] = {}

    def basis(self, disc: int | None = None) -> FieldBasis | None:
        """Return the basis for the quadratic field ``disc`` if it has one, and else the latest."""
        if disc in self._finders_by_discriminant:
            return self._finders_by_discriminant[disc]()
        return self._latest_finder()

    def add_basis(self, disc: int, find_basis: BasisFinder) -> None:
        """Record a basis in the CM values of the quadratic field of discriminant ``disc``."""
        self._latest_finder = self._finders_by_discriminant[disc] = cache(find_basis)

    def __reduce__(self) -> Stored:
        basis = self.basis()
        data = None if basis is None else ([tuple(step) for step in basis.steps], basis.values)
        return stored_as("field generator", self.field(), self.root_descriptor, data)

    def conjugate(self) -> CMFieldGenerator:
        """Return the generator of the complex conjugate field."""
        if not self.is_complex():
            return self
        if "_conjugate" not in vars(self):
            descriptor = origin(self.root_as_algebraic().conjugate())
            self._conjugate = CMFieldGenerator(self.field(), descriptor, self._conjugate_basis)
            self._conjugate._conjugate = self
        return self._conjugate

    def _conjugate_basis(self) -> FieldBasis | None:
        """Return the basis with the complex conjugate values, or None if there is no basis."""
        basis = self.basis()
        if basis is None:
            return None
        steps = (Step(element, z.conjugate(), degree) for element, z, degree in basis.steps)
        return FieldBasis(self.field(), steps, (z.conjugate() for z in basis.values))


def descriptor_in_least_field(number: Algebraic) -> Descriptor:
    """Return a descriptor of an exactified irrational number, in the field that it generates."""
    generator = number._descr.generator()
    value = number._descr.field_element_value()
    while not _certainly_generates_its_parent(value):
        found = _find_in_known_subfield(generator, value)
        generator, value = found or _place_in_new_subfield(generator, value, number)
    descriptor = qqbar.ANExtensionElement(generator, value)
    descriptor._is_simple = True
    return descriptor


def _certainly_generates_its_parent(value: NumberFieldElement) -> bool:
    """Tell whether the conjugates of ``value`` are distinct modulo a prime, and so distinct."""
    modulus = value.parent().polynomial()
    in_generator = value.polynomial()
    if in_generator.degree() == 1:
        return True
    one = pari(1).Mod(_TEST_PRIME)
    residue = (pari(in_generator.numerator()) * one).Mod(pari(modulus) * one)
    return bool(residue.charpoly("x").issquarefree())


def _find_in_known_subfield(
    generator: FieldGenerator, value: NumberFieldElement
) -> tuple[FieldGenerator, NumberFieldElement] | None:
    """
    Return the generator of a known proper subfield that contains ``value``, and the value there.

    Only polynomials of small degree in the subfield's generator are tried. If there is none that
    equals ``value``, return ``None``.
    """
    for smaller, relation in generator._unions.items():
        is_subfield = relation.parent is generator and relation.child2 is smaller
        if not is_subfield or smaller.field().degree() >= generator.field().degree():
            continue
        image = value.parent()(relation.child2_poly)
        powers = matrix(QQ, [(image**i).list() for i in range(_SUBFIELD_TERMS)]).transpose()
        coefficients = pari(powers).matinverseimage(pari(vector(value.list())).Col())
        if coefficients:
            return smaller, smaller.field()(QQ["x"](list(coefficients)))
    return None


def _place_in_new_subfield(
    generator: FieldGenerator, value: NumberFieldElement, number: Algebraic
) -> tuple[FieldGenerator, NumberFieldElement]:
    """
    Return a generator of the field Q(number), and the number as an element of that field.

    ``value`` is the same number in the field of ``generator``. The inclusion is recorded on both
    generators, so that Sage need not search for their compositum.
    """
    scale, polynomial = integral_model(number.minpoly())
    integer = scale * number
    integer.exactify()
    smaller = FieldGenerator(field_of_root(polynomial), integer._descr)
    image = QQ["x"]((scale * value).list())
    relation = qqbar.AlgebraicGeneratorRelation(generator, QQ["x"].gen(), smaller, image, generator)
    generator._unions[smaller] = relation
    smaller._unions[generator] = relation
    return smaller, smaller.field().gen() * ~QQ(scale)
