"""A ray class field as one of Sage's relative number fields, embedded in ``QQbar``."""

from __future__ import annotations

from contextlib import suppress

from ..._algebra.balls import unique_integer, with_enough_precision
from ..._algebra.qqbar import integral_model
from ..._runtime.sage_names import (
    QQ,
    ZZ,
    Algebraic,
    ComplexBall,
    Gen,
    NumberFieldElement,
    Parent,
    Polynomial,
    QQbar,
    QuadraticField,
    cached_method,
    weak_cached_function,
)
from ..._storage import Stored, stored_as
from ...points._forms import Form
from .._qqbar.computed_number import CMNumber
from ..arithmetic._formal_conjugates import LeftToSage, conjugates_under_group
from ..arithmetic._from_qqbar import FormulaReader
from ..arithmetic._questions import warning_if_undecided
from ..galois._group import GaloisGroup
from ..galois._ray_classes import Modulus
from ._abelian_formulas import NotAbelian, field_and_generators, in_fewest_fields
from ._artin import minpoly_over_quadratic_field
from ._ray_invariant import ray_class_invariant
from ._relative_field import EmbeddedRelativeField

_FIRST_PRECISION = 128


def _trace_polynomial(roots: list[ComplexBall], values: list[ComplexBall]) -> Polynomial:
    """Return Σ yᵢ·f(x)/(x − θᵢ), for the ``values`` yᵢ and f = ∏ (x − θᵢ) over the ``roots``."""
    ring = roots[0].parent()["x"]
    # Add the fractions yᵢ/(x − θᵢ) in pairs, each as its numerator and denominator.
    fractions = [(ring([value]), ring([-root, 1])) for root, value in zip(roots, values)]
    while len(fractions) > 1:
        (p, q), (r, s), *others = fractions
        fractions = [*others, (p * s + r * q, q * s)]
    ((numerator, _),) = fractions
    return numerator


class _RayClassField(EmbeddedRelativeField):
    """The ray class field K(θ) of a ``conductor``; θ is an integral multiple of ``invariant``."""

    def __init__(self, conductor: Modulus, invariant: Algebraic) -> None:
        self._conductor_of_field = conductor
        base = QuadraticField(ZZ(conductor.disc).squarefree_part(), "w")
        theta = QQbar(invariant)
        scale, _ = integral_model(theta.minpoly())
        if scale != 1:
            theta *= scale
        self._theta = theta
        coefficients = minpoly_over_quadratic_field(theta, conductor.disc)
        polynomial = base["x"]([base(c.list()) for c in coefficients])
        super().__init__(polynomial, "u", theta)

    @cached_method
    def _pari_relative_structure(self) -> tuple[Gen, Gen, Gen]:
        """
        Return the polynomial that PARI is to work with, and θ and its root in terms of each other.

        It is the polynomial of θ itself. Sage would take a coefficient such as (1 + w)/2 for a
        fraction, and search at length for another polynomial.
        """
        f = self.relative_polynomial()._pari_with_name("x")
        theta = f.variable().Mod(f)
        return f, theta, theta

    def _convert_from_qqbar(self, x: Algebraic) -> NumberFieldElement:
        """Return ``x`` in this field, or raise ``TypeError``. Sage's slow way is the fallback."""
        if isinstance(x, CMNumber):
            with suppress(NotAbelian, LeftToSage):
                return self._convert_by_conjugates(x)
        return super()._convert_from_qqbar(x)

    def _convert_by_conjugates(self, x: Algebraic) -> NumberFieldElement:
        """
        Return ``x`` in this field. Raise ``NotAbelian`` unless it is abelian over K.

        If f is the polynomial of θ over K, and y is an integer of the field, then y·f′(θ) is the
        value at θ of the trace of y·f(x)/(x − θ). That trace has integers of K as coefficients.
        """
        disc = self._conductor_of_field.disc
        reader = FormulaReader()
        values = in_fewest_fields([self._theta, x], disc)
        formula_of_theta, formula = formulas = [reader.formula(value) for value in values]
        own_disc, generators = field_and_generators(formulas)
        if own_disc not in (None, disc):
            raise NotAbelian("the value belongs to another quadratic field")
        with warning_if_undecided():
            group = GaloisGroup(disc, list(generators.values()), [])
            multiplier, _ = integral_model(x.minpoly())
            theta = conjugates_under_group(formula_of_theta, group)
            integer = conjugates_under_group(formula.times(multiplier), group)
            orbit_of_theta, orbit = with_enough_precision(
                lambda bits: (theta(bits).orbit(), integer(bits).orbit()), _FIRST_PRECISION
            )

        # By Galois theory, x lies in K(θ) if and only if all that fixes K and θ also fixes x.
        fixing_base = range(group.order_over_field)
        if any(orbit_of_theta.labels[g] == 0 and orbit.labels[g] != 0 for g in fixing_base):
            raise TypeError(f"unable to convert {x!r} to {self}")
        embeddings = {orbit_of_theta.labels[g]: g for g in fixing_base}.values()

        def trace_over_base(bits: int) -> Polynomial:
            """Return the trace of y·f(x)/(x − θ), read from balls of this precision."""
            roots, images = (
                [number.values[number.labels[g]] for g in embeddings]
                for number in (theta(bits), integer(bits))
            )
            coefficients = map(self._integer_of_base, _trace_polynomial(roots, images))
            return self.base_field()["x"](list(coefficients))

        numerator = with_enough_precision(trace_over_base, _FIRST_PRECISION)
        denominator = multiplier * self.relative_polynomial().derivative()
        return self._value_at_generator(numerator) / self._value_at_generator(denominator)

    def _integer_of_base(self, z: ComplexBall) -> NumberFieldElement:
        """Return the integer of K in the ball ``z``. Its coordinates may be halves."""
        base = self.base_field()
        size_of_w = z.parent().base()(-ZZ(base.gen() ** 2)).sqrt()
        return base([unique_integer(2 * z.real()), unique_integer(2 * z.imag() / size_of_w)]) / 2

    def _value_at_generator(self, f: Polynomial) -> NumberFieldElement:
        """Return f(θ) for a polynomial ``f`` over K, without converting each coefficient."""
        first_part, multiple_of_w = (QQ["x"]([c[i] for c in f])(self.gen()) for i in (0, 1))
        return first_part + multiple_of_w * self(self.base_field().gen())

    def __reduce__(self) -> Stored:
        return stored_as("ray class field", *self._conductor_of_field, self._theta)


@weak_cached_function
def field_of_conductor(content: int, form: Form) -> Parent:
    """Return the ray class field whose conductor, other than 1, is ``Modulus(content, form)``."""
    conductor = Modulus(content, form)
    return _RayClassField(conductor, ray_class_invariant(conductor))


def restore_ray_class_field(content: int, form: Form, theta: Algebraic) -> Parent:
    """
    Return the ray class field that was stored with this conductor and this generator ``theta``.

    Stored elements are written in θ, so the field keeps it even if the search finds another one.
    """
    field = field_of_conductor(content, form)
    if QQbar(field.gen()) == theta:
        return field
    return _RayClassField(Modulus(content, form), theta)
