"""
All conjugates of a double quotient of η at a CM point, from one value of η for each class.

Let N be the level of the quotient w, and let neither of its primes be inert or divide the
conductor. Fix B with B² ≡ Δ mod 4N. Each class has a form (a, b, c) with a prime to N and
b ≡ B mod 2N. By Enge and Schertz, the values of w at these forms are units of the ring class field,
which its Galois group over K permutes as it does the values of j. Fricke's involution shows that
the complex conjugate of the value at (a, b, c) is the one at (c/N, b, aN).
"""

from __future__ import annotations

from concurrent.futures import Executor

from ..._modular.double_eta import DoubleQuotient
from ..._runtime.progress import progress
from ..._runtime.sage_names import ComplexBall, kronecker
from ...points import _forms
from ...points._forms import Form
from ._eta_table import TabledQuotient, eta_table


def is_class_invariant(quotient: DoubleQuotient, disc: int, conductor: int) -> bool:
    """
    Tell whether the ``quotient`` has conjugates as above for ``disc``, which has this conductor.

    Two ramified primes are refused as well, as the product of their ideals fixes the values.
    """
    symbols = [kronecker(disc, prime) for prime in quotient]
    divides_conductor = any(conductor % prime == 0 for prime in quotient)
    return -1 not in symbols and 1 in symbols and not divides_conductor


def _root_of_conjugate(quotient: DoubleQuotient, form: Form) -> TabledQuotient:
    """Return an s-th root of the value at a ``form`` whose last coefficient the level divides."""
    a, b, c = form
    numerator = [(a * prime, b, c // prime) for prime in quotient]  # the forms of τ/ℓ and τ/r
    level = quotient.level()
    return TabledQuotient(numerator, [form, (a * level, b, c // level)])


class DoubleQuotientConjugates:
    """
    The conjugates of a ``quotient`` that ``is_class_invariant`` for ``disc``, by class.

    ``classes`` lists the reduced forms, and ``conjugate_class`` maps each to the one that has the
    complex conjugate value. Only one of two such forms is a key of the results.
    """

    def __init__(self, quotient: DoubleQuotient, disc: int) -> None:
        self.classes = _forms.reduced_forms(disc)
        self.conjugate_class: dict[Form, Form] = {}
        self._exponent = quotient.exponent()
        self._roots: dict[Form, TabledQuotient] = {}
        level = quotient.level()
        common_b = next(b for b in range(2 * level) if (b * b - disc) % (4 * level) == 0)
        for form in self.classes:
            if form in self.conjugate_class:
                continue
            a, b, c = _forms.with_middle_coefficient(form, common_b, level)
            self._roots[form] = _root_of_conjugate(quotient, (a, b, c))
            partner, _ = _forms.reduce((c // level, b, a * level))
            self.conjugate_class[form] = partner
            self.conjugate_class[partner] = form

    def logarithms(self) -> dict[Form, complex]:
        """Return rough logarithms of the conjugates."""
        return {
            form: self._exponent * complex(root.rough_value.log())
            for form, root in self._roots.items()
        }

    def balls(self, precision: int, executor: Executor | None = None) -> dict[Form, ComplexBall]:
        """Return balls around the conjugates. The ``executor`` evaluates η."""
        table = eta_table([form for form in self.classes if form[1] >= 0], precision, executor)
        return {
            form: root.ball(table) ** self._exponent
            for form, root in progress(self._roots.items(), "conjugates")
        }
