"""
Field numbers: the images in ``QQbar`` of the elements of a field that is built from CM values.

They are Sage's own elements of a number field, so that their arithmetic stays in that field. Their
generator can write each of them in CM values, which is done only when a question needs it.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ..._algebra.balls import first_ball, is_same_root, quick_minpoly
from ..._algebra.qqbar import (
    CMFieldGenerator,
    Descriptor,
    ball,
    element_minpoly,
    origin,
    remembered_value,
    value_at_generator,
)
from ..._runtime.sage_names import (
    AA,
    QQ,
    Algebraic,
    Element,
    NumberFieldElement,
    Polynomial,
    QQbar,
    op_EQ,
    op_NE,
    qqbar,
)
from ..arithmetic._descriptor import CMDescriptor
from .computed_number import CMNumber, ComplexCMNumber, RealCMNumber

_FIRST_BITS = 64  # of the balls that tell most unequal numbers apart, and that are printed


def _are_equal_generators(first: CMFieldGenerator, second: CMFieldGenerator) -> bool:
    """Tell whether two generators are the same root of the polynomial of one field."""
    if first is second or first.field() is not second.field():
        return first is second
    roots = [partial(ball, generator.root_as_algebraic()) for generator in (first, second)]
    return is_same_root(first.field().polynomial(), *roots)


class FieldNumber(CMNumber):
    r"""
    An element of ``QQbar`` or ``AA`` from a number field that was built from CM values.

    EXAMPLES::

        sage: from sage_legendre import cm_field, j_invariant
        sage: F, _ = cm_field(j_invariant("sqrt(-14)"))
        sage: QQbar(F.gen() + 1/F.gen()).radical_expression()
        1 + sqrt(2)

    .. SEEALSO:: :class:`~sage_legendre.values._qqbar.computed_number.CMNumber`, for its methods
    """

    __slots__ = ()

    def _generator_and_element(self) -> tuple[CMFieldGenerator, NumberFieldElement]:
        """Return the generator of the number's field, and the number as an element of it."""
        descriptor = origin(self)
        return descriptor.generator(), descriptor.field_element_value()

    def _evaluate_polynomial(self, f: Polynomial) -> Algebraic:
        """Return f(self) for the field's generator, which is how Sage embeds an element."""
        generator, element = self._generator_and_element()
        if element != generator.field().gen():
            raise NotImplementedError  # Sage then uses Horner's rule
        return value_at_generator(self._sage_class, generator, f)

    def _display_text(
        self, sages_method: Callable[[Element], str], notation: Callable[[Element], str]
    ) -> str:
        """Return the number's text, once its interval has overcome the cancellation of its sum."""
        first_ball(partial(ball, self), lambda z: z.accuracy() >= _FIRST_BITS)
        return CMNumber._display_text(self, sages_method, notation)

    def _set_descr(self, descriptor: Descriptor) -> None:
        """Replace the descriptor, unless it is the same: arithmetic then stays in the field."""
        if descriptor is not self._descr:
            CMNumber._set_descr(self, descriptor)

    def _minpoly_by_conjugates(self) -> Polynomial:
        """Return the monic minimal polynomial, which the number's field gives."""
        if "_polynomial" not in self.__dict__:
            known = remembered_value(self)
            if isinstance(known, FieldNumber):
                polynomial = element_minpoly(self._generator_and_element()[1])
            else:
                polynomial = QQ["x"](known.minpoly().list())
            self.__dict__["_polynomial"] = polynomial
        return self.__dict__["_polynomial"]

    def _richcmp_(self, other: Algebraic, op: int) -> bool:
        """Compare with ``other``. Equality has fast paths."""
        if op in (op_EQ, op_NE):
            return self._equals(other) == (op == op_EQ)
        return CMNumber._richcmp_(self, other, op)

    def _equals(self, other: Algebraic) -> bool:
        """Tell whether this equals ``other``, if possible without writing it in CM values."""
        generator, element = self._generator_and_element()
        if isinstance(other._descr, qqbar.ANRational):
            return False
        if isinstance(other, FieldNumber):
            other_generator, other_element = other._generator_and_element()
            if _are_equal_generators(generator, other_generator):
                return bool(element == other_element)
        if not ball(self, _FIRST_BITS).overlaps(ball(other, _FIRST_BITS)):
            return False
        is_sages_leaf = isinstance(other._descr, (qqbar.ANRoot, qqbar.ANExtensionElement))
        is_cm_value = isinstance(origin(other), CMDescriptor)
        if is_cm_value or (is_sages_leaf and not isinstance(other, CMNumber)):
            if quick_minpoly(other).list() != self.minpoly().list():
                return False
            return is_same_root(self.minpoly(), partial(ball, self), partial(ball, other))
        return CMNumber._richcmp_(self, other, op_EQ)

    def __hash__(self) -> int:
        # Sage hashes the generator whenever it builds the field, and a plain number does it faster.
        plain = self._sage_class(origin(self))
        plain.__class__ = self._sage_class
        return hash(plain)


@QQbar.__make_element_class__
class ComplexFieldNumber(FieldNumber, ComplexCMNumber):
    __doc__ = FieldNumber.__doc__


@AA.__make_element_class__
class RealFieldNumber(FieldNumber, RealCMNumber):
    __doc__ = FieldNumber.__doc__
