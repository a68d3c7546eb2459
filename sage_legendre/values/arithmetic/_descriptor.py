"""
The descriptor of a CM value.

An element of ``QQbar`` holds a *descriptor*, which can enclose the number and place it in a number
field. That of a CM value gets its balls from Arb, and its minimal polynomial from the class group.
"""

from __future__ import annotations

from collections.abc import Callable

from ..._algebra.balls import first_ball, isolates
from ..._algebra.legendre import s3_image, s3_word
from ..._algebra.qqbar import BallDescriptor, FieldGenerator, field_of_root, integral_model
from ..._runtime.sage_names import (
    QQ,
    Algebraic,
    ComplexBall,
    Element,
    Polynomial,
    weak_cached_function,
)
from ..._storage import Stored, stored_as
from ...points import _forms
from ...points._forms import Form
from ..galois._minimal_polynomials import minimal_polynomial
from ..galois._modular_functions import LAMBDA, function_named

_GUARD_BITS = 32


class CMDescriptor(BallDescriptor):
    """
    The number ``factor``·f(τ), as one of Sage's descriptors of an algebraic number.

    f is the modular function of this ``name``, and τ the root of the quadratic ``form``.
    ``polynomial`` is the minimal polynomial of f(τ) over Z, if that is known. The attribute
    ``source`` may be set to a function that returns it, so that conjugates share the work.
    """

    def __init__(
        self, name: str, form: Form, factor: int = 1, polynomial: Polynomial | None = None
    ) -> None:
        self.function = function_named(name)
        self.form = form
        self.factor = factor
        self.known_polynomial = polynomial
        self.source: Callable[[], Polynomial] | None = None
        self.real_valued = self.function.is_real(form)

    def __reduce__(self) -> Stored:
        return stored_as("description", self.function.name, self.form, self.factor)

    def polynomial(self) -> Polynomial:
        """Return the minimal polynomial over Z of f(τ), without the factor."""
        if self.known_polynomial is None:
            if self.source is None:
                self.known_polynomial = minimal_polynomial(self.function, self.form)
            else:
                self.known_polynomial = self.source()
        return self.known_polynomial

    def ball(self, precision: int) -> ComplexBall:
        """Return a ball of this relative ``precision``. A real number's has imaginary part 0."""
        value = first_ball(
            lambda bits: self.function.at(self.form, bits + _GUARD_BITS),
            lambda z: z.accuracy() >= precision or _is_tiny_ball_around_zero(z, precision),
            precision,
        )
        multiple = self.factor * value
        if self.real_valued:
            return multiple.parent()(multiple.real())
        return multiple

    def isolated(self) -> tuple[Polynomial, int]:
        """Return the number's minimal polynomial, and a precision whose ball holds one root."""
        without_factor = self.polynomial()
        f = QQ["x"](without_factor(without_factor.parent().gen() / self.factor))

        def isolates_the_root(bits: int) -> bool:
            """Tell whether a ball of this precision holds one root, even after some rounding."""
            z = self.ball(bits)
            rounding_error = z.mid().abs() >> (bits - 4)
            return isolates(f, z.add_error(2 * z.rad() + rounding_error))

        precision = first_ball(lambda bits: bits, isolates_the_root)
        return f, precision

    def conjugate(self, _number: Algebraic | None = None) -> CMDescriptor:
        """Return the descriptor of the complex conjugate, which is a value at −τ̄."""
        name = self.function.conjugate or self.function.name
        return CMDescriptor(
            name, _forms.conjugate_form(self.form), self.factor, self.known_polynomial
        )

    def in_field(self) -> tuple[FieldGenerator | None, Element]:
        """
        Return the generator of a number field, and the number as an element of that field.

        A rational number has None for a generator. The six images of one λ share their field.
        """
        f = self.polynomial()
        if f.degree() == 1:
            return None, -self.factor * f[0] / f[1]
        form = self.form
        word_in_s3 = ""
        if self.function is LAMBDA:
            form, matrix = _forms.reduce(form)
            word_in_s3 = s3_word(matrix)
        generator = _field_generator(self.function.name, form)
        # Multiply by the inverse: Sage would divide by Euclid's algorithm, even by an integer.
        value_at_form = generator.field().gen() * ~QQ(generator.root_descriptor.factor)
        return generator, self.factor * s3_image(word_in_s3, value_at_form)


def _is_tiny_ball_around_zero(z: ComplexBall, precision: int) -> bool:
    """Tell whether ``z`` holds 0 and is narrow. A value like j = 0 has no relative accuracy."""
    return bool(z.contains_zero() and z.rad().log2() < -precision)


@weak_cached_function
def _field_generator(name: str, form: Form) -> FieldGenerator:
    """Return an integral multiple of a CM value, as Sage's generator of the value's field."""
    scale, integral_polynomial = integral_model(minimal_polynomial(function_named(name), form))
    return FieldGenerator(field_of_root(integral_polynomial), CMDescriptor(name, form, int(scale)))
