"""
Modular functions at CM points, and their Galois conjugates.

Each function f here generates the function field of X₀(N) over Q, in the variable z = τ/scale.
By the main theorem of complex multiplication, the conjugates of f(z) over Q(τ) are its values at
the images of z under a class group: that of the largest order that keeps the level structure.
Complex conjugation sends z to −z̄. Distinct points of X₀(N) give distinct values.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from math import gcd
from typing import NamedTuple

from .._algebra.legendre import j_of, s3_image, word_of
from .._runtime.sage_names import ComplexBall, ComplexBallField
from ..points import _forms
from ..points._forms import Form


class ModularFunction(NamedTuple):
    """A function of τ whose CM values, times ``denominator``, are algebraic integers."""

    name: str
    level: int
    scale: int
    denominator: int
    at: Callable[[Form, int], ComplexBall]

    def _level_form(self, form: Form) -> Form:
        """Return the least form of z whose first coefficient the level divides."""
        a, b, c = _forms.primitive(_forms.act((1, 0, 0, self.scale), form))
        multiple = self.level // gcd(a, self.level)
        return a * multiple, b * multiple, c * multiple

    def key(self, form: Form) -> Hashable:
        """Return a label that two points share exactly when their values are equal."""
        return _forms.level_key(self._level_form(form), self.level)

    def is_real(self, form: Form) -> bool:
        return self.key(form) == self.key(_forms.mirror(form))

    def order_discriminant(self, form: Form) -> int:
        """Return the discriminant of the order whose ring class field holds the value."""
        return _forms.discriminant(self._level_form(form))

    def moved(self, form: Form, ideal_class: Form) -> Form:
        """Return the point of the conjugate under a class of that order."""
        image = _forms.compose(self._level_form(form), ideal_class)
        return _forms.primitive(_forms.act((self.scale, 0, 0, 1), image))

    def conjugates(self, form: Form) -> tuple[list[Form], list[Form]]:
        """Return points for the real conjugates over Q, and for one of each complex pair."""
        real: list[Form] = []
        paired: list[Form] = []
        seen: set[Hashable] = set()
        for ideal_class in _forms.reduced_forms(self.order_discriminant(form)):
            point = self.moved(form, ideal_class)
            key = self.key(point)
            if key not in seen:
                mirrored = self.key(_forms.mirror(point))
                seen |= {key, mirrored}
                (real if key == mirrored else paired).append(point)
        return real, paired


def _lambda(form: Form, precision: int) -> ComplexBall:
    reduced, matrix = _forms.reduce(form)
    return s3_image(word_of(matrix), _forms.tau_ball(reduced, precision).modular_lambda())


def _j(form: Form, precision: int) -> ComplexBall:
    return j_of(_lambda(_forms.reduce(form)[0], precision))


def _modulus(form: Form, precision: int) -> ComplexBall:
    """Return k = θ₂²/θ₃²."""
    tau = _forms.tau_ball(form, precision + 2 * form[0].bit_length())
    _, theta2, theta3, _ = tau.parent()(0).jacobi_theta(tau)
    return ComplexBallField(precision)((theta2 / theta3) ** 2)


J = ModularFunction("j", 1, 1, 1, _j)
LAMBDA = ModularFunction("lambda", 4, 2, 16, _lambda)
MODULUS = ModularFunction("modulus", 8, 4, 4, _modulus)
FUNCTIONS = {function.name: function for function in (J, LAMBDA, MODULUS)}
