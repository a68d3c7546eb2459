"""
The roots that were adjoined to make a number field, and the basis that they give.

An extension of a field that is built from CM values is made in the abstract, with a new generator.
Each adjoined root is a CM value again, or else mostly a square root away from the earlier ones.
"""

from __future__ import annotations

from functools import partial
from weakref import WeakKeyDictionary

from ..._runtime.sage_names import (
    QQ,
    Algebraic,
    ComplexBall,
    NumberFieldElement,
    Parent,
    Polynomial,
)
from ..balls import evaluate, narrow
from ..field_basis import FieldBasis, Step
from ..qqbar import ball, element_minpoly

# For each field, one pair of polynomials in a generator for each extension that led to it: the
# generator of the field before, and the adjoined root. They are only hints, and prove nothing.
_extensions: WeakKeyDictionary[Parent, list[tuple[Polynomial, Polynomial]]] = WeakKeyDictionary()


def record_extension(base: Parent, image: NumberFieldElement, root: NumberFieldElement) -> None:
    """Record that a field is ``base`` with ``root`` adjoined. ``image`` is the base's generator."""
    earlier = [] if base is QQ else _extensions.get(base, [])
    _extensions[root.parent()] = [*earlier, (image.polynomial(), root.polynomial())]


def _adjoined_roots(field: Parent) -> list[NumberFieldElement]:
    """List the roots that were adjoined to make ``field``, in order, and then its generator."""
    generator = field.gen()
    roots = [generator]
    for image, root in reversed(_extensions.get(field, [])):
        roots.append(field(root(generator)))
        generator = field(image(generator))
    return roots[::-1]


def basis_of_extension(
    image: NumberFieldElement, base_generator: Algebraic, generator: Algebraic
) -> FieldBasis | None:
    """
    Return a basis in CM values and square roots of an extension, or None if none is found.

    The extension is embedded by ``generator``. Its element ``image`` is the ``base_generator``.
    """
    field = image.parent()
    basis = FieldBasis(field, [Step(image, base_generator, int(base_generator.degree()))])
    for root in _adjoined_roots(field):
        degree = basis.degree_of(root)
        if degree == 1:
            continue
        enclose = partial(_ball_of_element, root, generator)
        value = base_generator._cm_value_at_root_(element_minpoly(root), enclose)
        if value is None and degree == 2:
            root = basis.without_trace(root)
            value = _square_root(basis.expand(root**2), root, generator)
        if value is not None:
            basis = basis.with_step(Step(root, value, degree))
    return basis if basis.is_complete() else None


def _ball_of_element(element: NumberFieldElement, generator: Algebraic, bits: int) -> ComplexBall:
    """Return a ball around ``element``, under the embedding of its field by ``generator``."""
    return evaluate(QQ["x"](element.list()), ball(generator, bits))


def _square_root(square: Algebraic, root: NumberFieldElement, generator: Algebraic) -> Algebraic:
    """Return the square root of ``square`` that ``root`` is, in the embedding by ``generator``."""

    def may_be_root(candidate: Algebraic, bits: int) -> bool:
        """Tell whether balls allow that the ``candidate`` is the root."""
        return bool(ball(candidate, bits).overlaps(_ball_of_element(root, generator, bits)))

    return narrow(square.sqrt(all=True), may_be_root)[0]
