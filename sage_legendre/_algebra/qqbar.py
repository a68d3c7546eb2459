"""
The private parts of Sage's ``QQbar`` that the package reads and extends.

Sage holds an algebraic number as an interval and a *description*: a rational, a root of a
polynomial, an operation on other numbers, or an element of a number field. Only this module and
``values/_qqbar/``, which has our own classes of numbers, know that.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import TypeAlias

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
from .._storage import Stored

Descriptor: TypeAlias = qqbar.ANDescr

_GUARD_BITS = 32
_LARGEST_CYCLOTOMIC = 10**4  # a degree
SMALL_FIELD = 32  # the degree up to which Sage's own arithmetic is quick
_PRIME = 2**61 - 1
_TERMS = 7  # enough for the invariants of a curve, as polynomials in λ
_warned: list[bool] = []  # not empty while a question that has had its warning is being answered


def ball(number: Algebraic, precision: int) -> ComplexBall:
    """Enclose an element of ``QQbar`` or ``AA``."""
    field, reals = ComplexBallField(precision), RealIntervalField(precision)
    # The guard bits absorb a fault of Sage 9.5, whose complex intervals can lose the last bit
    # in a division.
    while number._value.prec() < precision + _GUARD_BITS:
        number._more_precision()
    return field(
        field.base()(reals(number._value.real())), field.base()(reals(number._value.imag()))
    )


def origin(number: Algebraic) -> Descriptor:
    """Return the description that a number was built with, though Sage may have replaced it."""
    return getattr(number, "_origin", number._descr)


def rational_value(number: Algebraic) -> Rational | None:
    """Return the number in Q if Sage holds it as a rational."""
    return number._descr._value if isinstance(number._descr, qqbar.ANRational) else None


def operands(description: Descriptor) -> list[Algebraic]:
    """Return the algebraic numbers that a description combines: c, for a root of xⁿ + c."""
    if isinstance(description, qqbar.ANBinaryExpr):
        return [description._left, description._right]
    if isinstance(description, qqbar.ANUnaryExpr):
        return [description._arg]
    if isinstance(description, qqbar.ANRoot):
        constant, *middle, leading = description._poly._poly.list()
        algebraic = isinstance(constant, Algebraic)
        if algebraic and list(map(rational_value, (*middle, leading))) == [0] * len(middle) + [1]:
            return [constant]
    return []


def operation_of(description: Descriptor) -> Callable[..., Element] | str | int | Rational | None:
    """Return the operator or its name, the index of a root, or else the value if it is rational."""
    if isinstance(description, qqbar.ANRoot):
        return int(description._poly._poly.degree())
    rational = isinstance(description, qqbar.ANRational)
    return description._value if rational else getattr(description, "_op", None)


def in_roots_of_unity(description: Descriptor) -> tuple[int, ComplexBall, list[Rational]] | None:
    """For an element of a cyclotomic field, return n, a ball around ζₙ, and its coefficients."""
    if not isinstance(description, qqbar.ANExtensionElement):
        return None
    generator = description.generator()
    f = generator.field().polynomial()
    if not 2 < f.degree() <= _LARGEST_CYCLOTOMIC or not (order := int(pari(f).poliscyclo())):
        return None
    zeta = ComplexBallField(64)(generator._interval_fast(64))
    return order, zeta, description.field_element_value().list()


def is_sages_own_result(number: Algebraic) -> bool:
    """Tell whether Sage computed the number from others, none of them ours."""
    return type(number) in (AlgebraicNumber, AlgebraicReal) and bool(operands(number._descr))


def is_plainly_real(number: Algebraic) -> bool:
    """Tell whether Sage knows that the number is real, without a test."""
    return bool(number._value.imag().is_zero())


@lru_cache(1)  # all roots of one polynomial come in a row
def _monic(polynomial: Polynomial) -> Polynomial:
    return QQ["x"](polynomial.list()).monic()


def with_polynomial(number: Algebraic, polynomial: Polynomial) -> Algebraic:
    """Leave the minimal polynomial where Sage keeps its own."""
    number._minimal_polynomial = _monic(polynomial)
    return number


def defining_polynomial(number: Algebraic) -> Polynomial | None:
    """Return the rational polynomial that a root was given by, unless Sage has its minimal one."""
    if not isinstance(number._descr, qqbar.ANRoot) or hasattr(number, "_minimal_polynomial"):
        return None
    given = number._descr._poly._poly.list()
    rational = all(
        c.parent() is QQ or isinstance(getattr(c, "_descr", 0), qqbar.ANRational) for c in given
    )
    return QQ["x"](given) if rational else None


def integral_model(polynomial: Polynomial) -> tuple[Integer, Polynomial]:
    """Return d and the monic integral polynomial of d times a root."""
    return qqbar.clear_denominators(QQ["x"](polynomial).monic())


def field_of_root(irreducible: Polynomial) -> Parent:
    return NumberField(irreducible, "a", check=False)


def isolated_root(polynomial: Polynomial, box: Element) -> Algebraic:
    """Return the one root in a narrow box. Sage would refine it, often by isolating all roots."""
    root = qqbar.ANRoot.__new__(qqbar.ANRoot)
    root.refine_interval = lambda interval, _precision: interval
    root.__init__(polynomial, box)
    del root.refine_interval
    return AlgebraicNumber(root)


def as_generator(field: Parent, number: Algebraic) -> Algebraic:
    """Describe a root of a field's polynomial as its generator, which spares Sage a search."""
    real, root = is_plainly_real(number), origin(number)
    if real and isinstance(root, qqbar.ANRoot):
        root = qqbar.ANRoot(field.polynomial(), root._interval.real())
    elif isinstance(root, qqbar.ANExtensionElement):  # it is exact already
        return AlgebraicReal(root) if real and not root.is_complex() else AlgebraicNumber(root)
    exact = qqbar.ANExtensionElement(Generator(field, root), field.gen())
    copy = AlgebraicReal(root) if real and not root.is_complex() else AlgebraicNumber(root)
    copy._set_descr(exact)
    copy._evaluate_polynomial = partial(_at_generator, type(copy), exact.generator())
    return copy


def _at_generator(kind: type, generator: Generator, f: Polynomial) -> Algebraic:
    """Serve ``f(generator)``, where Sage would find an interval at each step of Horner's rule."""
    if f.base_ring() is not QQ:
        raise NotImplementedError
    field = generator.field()
    value = field(f % f.parent()(field.polynomial().list()))
    number = kind(qqbar.ANExtensionElement(generator, value))
    known = remembered_value(number)
    if known is not number and type(known) in (AlgebraicNumber, AlgebraicReal):
        with_polynomial(number, known.minpoly())  # by which Sage compares two of its own numbers
    return number


def remember_value(element: Element, value: Algebraic) -> None:
    """Note which number an element of an embedded field is, for ``remembered_value``."""
    description = QQbar(element)._descr
    if isinstance(description, qqbar.ANExtensionElement):
        known = vars(description.generator()).setdefault("values", {})
        known[description.field_element_value()] = value


def remembered_value(number: Element) -> Element:
    """Return the CM value that an element of a field is known to be, or else the number itself."""
    description = getattr(number, "_descr", None)
    if not isinstance(description, qqbar.ANExtensionElement):
        return number
    known = vars(description.generator()).get("values")
    return known.get(description.field_element_value(), number) if known else number


def in_field_of_its_own(number: Algebraic, f: Polynomial) -> Descriptor:
    """Describe a number with the monic minimal polynomial f, in the field that it generates."""
    if f.degree() == 1:
        return qqbar.ANRational(-f[0])
    scale, integral = integral_model(f)
    generator = Generator(field_of_root(integral), origin(scale * number))
    return qqbar.ANExtensionElement(generator, generator.field().gen() * ~QQ(scale))


class Enclosed(qqbar.ANDescr):
    """The base of our own description. A subclass gives balls, a polynomial and a number field."""

    real_valued: bool

    def ball(self, precision: int) -> ComplexBall:
        raise NotImplementedError

    def isolated(self) -> tuple[Polynomial, int]:
        """Return the minimal polynomial, and a precision at which a ball holds one root."""
        raise NotImplementedError

    def in_field(self) -> tuple[Generator | None, Element]:
        """Return the number as a rational, or as an element of a generator's field."""
        raise NotImplementedError

    def is_complex(self) -> bool:
        return not self.real_valued

    def _interval_fast(self, precision: int) -> Element:
        value, reals = self.ball(precision), RealIntervalField(precision)
        if self.real_valued:
            return reals(value.real())
        return ComplexIntervalField(precision)(reals(value.real()), reals(value.imag()))

    def handle_sage_input(
        self, builder: object, coerce: bool, is_qqbar: bool
    ) -> tuple[object, bool]:
        """Write a root of the minimal polynomial, which reads back without this package."""
        f, bits = self.isolated()
        return qqbar.ANRoot(f, self._interval_fast(bits)).handle_sage_input(
            builder, coerce, is_qqbar
        )

    def exactify(self) -> Descriptor:
        generator, value = self.in_field()
        return qqbar.ANExtensionElement(generator, value) if generator else qqbar.ANRational(value)


# Sage finds a subfield, and the field that two generate, by factoring over number fields, which is
# out of reach in a large degree. Here a subfield remembers where it lies.


def _unary(name: str) -> Callable[[ExactForm, Element], Descriptor]:
    def operation(self: ExactForm, number: Algebraic | None) -> Descriptor:
        if number is None:  # Sage is making another number exact
            return getattr(qqbar.ANExtensionElement, name)(self, None)
        return getattr(self.origin, name)(number)

    return operation


class ExactForm(qqbar.ANExtensionElement):
    """
    A computed number that Sage has placed in a number field, and the description that it had.

    Arithmetic and digits go on from the latter, as they are slow in a field of large degree.
    """

    def __new__(cls, exact: Descriptor, origin: Descriptor) -> ExactForm:
        return qqbar.ANDescr.__new__(cls)

    def __init__(self, exact: Descriptor, origin: Descriptor) -> None:
        self.__dict__.update(vars(exact), origin=origin)

    def __reduce__(self) -> Stored:
        return tuple(self.origin.__reduce__())

    def _interval_fast(self, precision: int) -> Element:
        value = self.origin._interval_fast(precision)
        return value.real() if self._exactly_real else value

    neg, invert, abs, norm = map(_unary, ("neg", "invert", "abs", "norm"))
    real, imag, conjugate = map(_unary, ("real", "imag", "conjugate"))


@contextmanager
def joining_fields(degree: int) -> Iterator[None]:
    """Warn, once for a question, if Sage must join fields whose degrees have a large product."""
    if not _warned and degree > SMALL_FIELD:
        warnings.warn(
            "this is left to Sage's own exact arithmetic, which can be very slow: the number is "
            "built from several CM values or roots, and Sage must find one field for them all",
            RuntimeWarning,
            stacklevel=1,
        )
    _warned.append(True)
    try:
        with interrupted_at_once():
            yield
    finally:
        _warned.pop()


class Generator(qqbar.AlgebraicGenerator):
    """An algebraic integer, given by its field and by Sage's description of it."""

    def __init__(self, field: Parent, description: Descriptor) -> None:
        super().__init__(field, description)
        self.description = description

    def union(self, other: qqbar.AlgebraicGenerator, **options: str) -> qqbar.AlgebraicGenerator:
        known = other is self or other.is_trivial() or other in self._unions
        with joining_fields(1 if known else self.field().degree() * other.field().degree()):
            return super().union(other, **options)


def in_own_field(number: Algebraic) -> Descriptor:
    """Describe a number that is exact and irrational, as an element of the field it generates."""
    generator, value = number._descr.generator(), number._descr.field_element_value()
    while not _generates(value):
        generator, value = _in_known_subfield(generator, value) or _in_new_subfield(
            generator, value, number
        )
    description = qqbar.ANExtensionElement(generator, value)
    description._is_simple = True
    return description


def _generates(value: NumberFieldElement) -> bool:
    """Tell whether the conjugates are distinct. If they are so modulo a prime, that proves it."""
    f, g = value.parent().polynomial(), value.polynomial()
    one = pari(1).Mod(_PRIME)
    return g.degree() == 1 or bool(
        (pari(g.numerator()) * one).Mod(pari(f) * one).charpoly("x").issquarefree()
    )


def _in_known_subfield(
    generator: Generator, value: NumberFieldElement
) -> tuple[Generator, NumberFieldElement] | None:
    """Look for a subfield in whose generator the value is a short polynomial."""
    for smaller, relation in generator._unions.items():
        inside = relation.parent is generator and relation.child2 is smaller
        if inside and smaller.field().degree() < generator.field().degree():
            image = value.parent()(relation.child2_poly)
            columns = matrix(QQ, [(image**i).list() for i in range(_TERMS)]).transpose()
            if found := pari(columns).matinverseimage(pari(vector(value.list())).Col()):
                return smaller, smaller.field()(QQ["x"](list(found)))
    return None


def _in_new_subfield(
    generator: Generator, value: NumberFieldElement, number: Algebraic
) -> tuple[Generator, NumberFieldElement]:
    scale, polynomial = integral_model(number.minpoly())
    (root := scale * number).exactify()
    smaller = Generator(field_of_root(polynomial), root._descr)
    image = QQ["x"]((scale * value).list())
    relation = qqbar.AlgebraicGeneratorRelation(generator, QQ["x"].gen(), smaller, image, generator)
    generator._unions[smaller] = smaller._unions[generator] = relation
    return smaller, smaller.field().gen() * ~QQ(scale)
