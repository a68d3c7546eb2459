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
from typing import NamedTuple

from ..._algebra.balls import any_root, root_of_unity_exponent, times_root_of_unity
from ..._modular.double_eta import DoubleQuotient
from ..._runtime.executors import run_tasks
from ..._runtime.progress import progress
from ..._runtime.sage_names import ComplexBall, ComplexBallField, kronecker
from ...points import _forms
from ...points._forms import Form

_ROUGH_BITS = 128  # the precision of the balls that identify a root of unity
_ROOTS_OF_UNITY = 24  # the order of those in the transformation law of η
_FORMS_PER_TASK = 100


def is_class_invariant(quotient: DoubleQuotient, disc: int, conductor: int) -> bool:
    """
    Tell whether the ``quotient`` has conjugates as above for ``disc``, which has this conductor.

    Two ramified primes are refused as well, as the product of their ideals fixes the values.
    """
    symbols = [kronecker(disc, prime) for prime in quotient]
    divides_conductor = any(conductor % prime == 0 for prime in quotient)
    return -1 not in symbols and 1 in symbols and not divides_conductor


class _Conjugate(NamedTuple):
    """
    An s-th root of a conjugate, as a 24th root of unity times √κ·η(τ₁)·η(τ₂)/(η(τ₃)·η(τ₄)).

    The τᵢ are the points of the reduced forms in ``points``. The ``rough_value`` is a short ball.
    """

    points: tuple[Form, ...]
    kappa: tuple[int, int, int]  # the x, y and z in κ = (x + y·√Δ)/z
    rough_value: ComplexBall


def _conjugate_at(quotient: DoubleQuotient, form: Form) -> _Conjugate:
    """Return the conjugate at a ``form`` whose last coefficient is divisible by the level."""
    a, b, c = form
    disc = _forms.discriminant(form)
    points = []
    etas = []
    x, y, z = 1, 0, 1
    for divisor in (*quotient, 1, quotient.level()):
        divided_form = a * divisor, b, c // divisor  # that of τ/divisor
        etas.append(_forms.tau_ball(divided_form, _ROUGH_BITS).modular_eta())
        point, (_, _, lower_left, lower_right) = _forms.reduce(divided_form)
        points.append(point)
        # The factor of automorphy is (u + v·√Δ)/denominator.
        denominator = 2 * point[0]
        u = denominator * lower_right - lower_left * point[1]
        v = lower_left
        if divisor not in quotient:  # this η divides, so take the reciprocal
            u, v, denominator = u * denominator, -v * denominator, u * u - v * v * disc
        x, y, z = x * u + y * v * disc, x * v + y * u, z * denominator
    return _Conjugate(tuple(points), (x, y, z), etas[0] * etas[1] / (etas[2] * etas[3]))


def _eta_balls(forms: list[Form], precision: int) -> list[ComplexBall]:
    """List balls around η at the points of the ``forms``."""
    return [_forms.tau_ball(form, precision).modular_eta() for form in forms]


class DoubleQuotientConjugates:
    """
    The conjugates of a ``quotient`` that ``is_class_invariant`` for ``disc``, by class.

    ``classes`` lists the reduced forms, and ``conjugate_class`` maps each to the one that has the
    complex conjugate value. Only one of two such forms is a key of the results.
    """

    def __init__(self, quotient: DoubleQuotient, disc: int) -> None:
        self.classes = _forms.reduced_forms(disc)
        self.conjugate_class: dict[Form, Form] = {}
        self._disc = disc
        self._exponent = quotient.exponent()
        self._conjugates: dict[Form, _Conjugate] = {}
        level = quotient.level()
        common_b = next(b for b in range(2 * level) if (b * b - disc) % (4 * level) == 0)
        for form in self.classes:
            if form in self.conjugate_class:
                continue
            a, b, _ = _forms.with_first_coefficient_prime_to(form, level)
            b += 2 * a * ((common_b - b) // 2 * pow(a, -1, level) % level)
            c = (b * b - disc) // (4 * a)
            self._conjugates[form] = _conjugate_at(quotient, (a, b, c))
            partner, _ = _forms.reduce((c // level, b, a * level))
            self.conjugate_class[form] = partner
            self.conjugate_class[partner] = form

    def logarithms(self) -> dict[Form, complex]:
        """Return rough logarithms of the conjugates."""
        return {
            form: self._exponent * complex(conjugate.rough_value.log())
            for form, conjugate in self._conjugates.items()
        }

    def balls(self, precision: int, executor: Executor | None = None) -> dict[Form, ComplexBall]:
        """Return balls around the conjugates. The ``executor`` evaluates η."""
        eta_table = self._eta_table(precision, executor)
        root_of_disc = _forms.tau_ball((1, 0, -self._disc), precision)
        rough_field = ComplexBallField(_ROUGH_BITS)
        balls = {}
        for form, conjugate in progress(self._conjugates.items(), "conjugates"):
            etas = [
                eta_table[a, b, c] if b >= 0 else eta_table[a, -b, c].conjugate()
                for a, b, c in conjugate.points
            ]
            x, y, z = conjugate.kappa
            value = any_root((root_of_disc * y + x) / z, 2)
            value *= etas[0] * etas[1] / (etas[2] * etas[3])
            missing_factor = conjugate.rough_value / rough_field(value).round()
            twist = root_of_unity_exponent(missing_factor, _ROOTS_OF_UNITY)
            balls[form] = times_root_of_unity(value, twist, _ROOTS_OF_UNITY) ** self._exponent
        return balls

    def _eta_table(self, precision: int, executor: Executor | None) -> dict[Form, ComplexBall]:
        """Return a ball around η at each reduced form with b ≥ 0."""
        forms = [form for form in self.classes if form[1] >= 0]
        starts = range(0, len(forms), _FORMS_PER_TASK)
        tasks = [(forms[start : start + _FORMS_PER_TASK], precision) for start in starts]
        results = run_tasks(_eta_balls, tasks, executor, "values of eta")
        return dict(zip(forms, [ball for balls in results for ball in balls]))
