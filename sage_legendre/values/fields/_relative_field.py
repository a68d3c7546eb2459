"""Extensions of an imaginary quadratic field that are born with an embedding into ``QQbar``."""

from __future__ import annotations

from ..._algebra.fields import in_qqbar
from ..._runtime.sage_names import (
    QQ,
    Algebraic,
    Fields,
    Hom,
    NumberField_relative,
    NumberFieldElement,
    Polynomial,
    QQbar,
    SetMorphism,
    cached_method,
)


class EmbeddedRelativeField(NumberField_relative):
    """
    The field K(θ), where ``theta`` is a root in ``QQbar`` of a ``polynomial`` over K = Q(w).

    Sage shares its own fields among all who ask for that polynomial, and takes no embedding for a
    relative one. This one is born with its embedding, and a subclass stores it with the field.
    """

    def __init__(self, polynomial: Polynomial, name: str, theta: Algebraic) -> None:
        base = polynomial.base_ring()
        NumberField_relative.__init__(self, base, polynomial, name, check=False)

        def image_in_qqbar(element: NumberFieldElement) -> Algebraic:
            """Return the image of ``element`` in ``QQbar``."""
            if element == self.gen():  # Sage takes long to find relative coordinates
                return theta
            coordinates = [c.list() for c in element.list()]  # in the basis 1, w
            first_part, multiple_of_w = (QQ["x"](row)(theta) for row in zip(*coordinates))
            return QQbar(first_part) + multiple_of_w * in_qqbar(base.gen())

        self._unset_coercions_used()
        self.register_embedding(SetMorphism(Hom(self, QQbar, Fields()), image_in_qqbar))

    @cached_method
    def _gen_relative(self) -> NumberFieldElement:
        """Return θ, which Sage would take many seconds to convert from PARI."""
        # Sage's absolute generator is θ + shift·w.
        _, w, shift, *_ = self._pari_rnfeq()
        w_as_polynomial = QQ["x"](list(w.lift().Vecrev()))
        return self._element_class(self, QQ["x"].gen() - QQ(shift) * w_as_polynomial)
