"""How ``QQbar`` sees a CM value: enclosed by Arb, and made exact by the class group."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ..._algebra.balls import first_ball, isolates
from ..._algebra.legendre import s3_image, word_of
from ..._algebra.qqbar import Enclosed, Generator, field_of_root, integral_model
from ..._runtime.sage_names import (
    QQ,
    Algebraic,
    ComplexBall,
    Element,
    Polynomial,
    weak_cached_function,
)
from ..._storage import Stored, stored
from ...points import _forms
from ...points._forms import Form
from ..galois._minimal_polynomials import minimal_polynomial
from ..galois._modular_functions import LAMBDA, function_named


class CMDescriptor(Enclosed):
    """The number ``factor``·f(τ), as one of Sage's descriptions of an algebraic number."""

    def __init__(
        self, name: str, form: Form, factor: int = 1, polynomial: Polynomial | None = None
    ) -> None:
        self.function, self.form, self.factor = function_named(name), form, factor
        self.known_polynomial = polynomial
        self.source: Callable[[], Polynomial] | None = None  # shares the work among conjugates
        self.real_valued = self.function.is_real(form)

    def __reduce__(self) -> Stored:
        return stored("description", self.function.name, self.form, self.factor)

    def polynomial(self) -> Polynomial:
        """Return the minimal polynomial over Z of f(τ)."""
        if self.known_polynomial is None:
            source = self.source or partial(minimal_polynomial, self.function, self.form)
            self.known_polynomial = source()
        return self.known_polynomial

    def ball(self, precision: int) -> ComplexBall:
        """Enclose the number, with an imaginary part of exactly zero if it is real."""
        value = self.factor * first_ball(
            lambda bits: self.function.at(self.form, bits + 32),
            lambda z: z.accuracy() >= precision or _tiny(z, precision),
            precision,
        )
        return value.parent()(value.real()) if self.real_valued else value

    def isolated(self) -> tuple[Polynomial, int]:
        f = self.polynomial()
        f = QQ["x"](f(f.parent().gen() / self.factor))

        def suffices(bits: int) -> bool:
            z = self.ball(bits)
            return isolates(f, z.add_error(2 * z.rad() + (z.mid().abs() >> bits - 4)))

        return f, first_ball(int, suffices)

    def conjugate(self, _number: Algebraic | None = None) -> CMDescriptor:
        name = self.function.conjugate or self.function.name
        return CMDescriptor(name, _forms.mirror(self.form), self.factor, self.known_polynomial)

    def in_field(self) -> tuple[Generator | None, Element]:
        """Place the number in its field. The six images of one λ share theirs."""
        if self.polynomial().degree() == 1:
            return None, -self.factor * self.polynomial()[0] / self.polynomial()[1]
        form, word = self.form, ""
        if self.function is LAMBDA:
            form, matrix = _forms.reduce(form)
            word = word_of(matrix)
        generator = _generator(self.function.name, form)
        # Sage would divide by Euclid's algorithm, even by an integer.
        value = s3_image(word, generator.field().gen() * ~QQ(generator.description.factor))
        return generator, self.factor * value


Description = CMDescriptor  # ALIAS


def _tiny(value: ComplexBall, precision: int) -> bool:
    """Accept a ball around j = 0, the one value with no relative accuracy."""
    return bool(value.contains_zero() and value.rad().log2() < -precision)


@weak_cached_function
def _generator(name: str, form: Form) -> Generator:
    scale, integral = integral_model(minimal_polynomial(function_named(name), form))
    return Generator(field_of_root(integral), CMDescriptor(name, form, int(scale)))
