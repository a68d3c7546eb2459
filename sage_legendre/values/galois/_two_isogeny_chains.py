"""The conjugates of Weber's least invariant at √−m, along the powers of a prime above 2."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from ..._algebra.balls import any_root, rotated_into
from ..._runtime.progress import progress
from ..._runtime.sage_names import ComplexBall, ComplexBallField, pari
from ...points import _forms
from ...points._forms import Form
from ._reciprocity import LEVEL
from ._triple_chains import other_two_roots

_SPARE_BITS = 160  # the extra precision that a chain of 2-isogenies may use up
_ROUGH_BITS = 50  # the precision of the balls that choose the roots along a chain


def class_above_two(m: int) -> Form:
    """Return the class for −4m of a prime above 2, if m ≡ 1 or 2 mod 4, or m ≡ 7 mod 8."""
    if m % 8 == 7:
        a, b, c = _forms.with_first_coefficient_prime_to((2, 1, (m + 1) // 8), 2)
        form = a, 2 * b, 4 * c
    else:
        parity = m % 2
        form = 2, 2 * parity, (m + parity) // 2
    reduced, _ = _forms.reduce(form)
    return reduced


class _ChainStep(NamedTuple):
    """A step along a 2-isogeny, with what short balls tell about the class that it reaches."""

    ideal: object  # the prime above 2 that was applied, as one of PARI's quadratic forms
    form: Form  # the reduced form of the class
    rough_value: ComplexBall  # the conjugate of the least invariant at that class
    which_root: int  # the position of C among the two candidates for it


class TwoIsogenyChains:
    """
    The conjugates of the least invariant for m ≡ 7 mod 8, most of them without evaluating η.

    The invariant is z to the ``power`` 1 or 3, where z = f(√−m)/√2. At a class of −m, the numbers
    f⁸, −f₁⁸ and −f₂⁸ have the sum 0 and the product 16. Two of them belong to the 2-isogenies to
    other such classes. The third is C, with C³ = z⁻²⁴. An isogeny that leaves with the number B
    arrives with 16/B. So each z follows from the last by four square roots, among which short balls
    choose.

    ``evaluate(form, bits)`` returns the conjugate at a class directly, from η.
    """

    def __init__(
        self, m: int, power: int, evaluate: Callable[[Form, int], ComplexBall], precision: int
    ) -> None:
        self._power = power
        self._evaluate = evaluate
        self._precision = precision
        self._rough_field = ComplexBallField(_ROUGH_BITS)
        self._rough_value = cache(lambda form: evaluate(form, _ROUGH_BITS))
        self._prime_above_two = pari.Qfb(*class_above_two(m))
        self._values: dict[Form, ComplexBall] = {}
        self._wanted: set[Form] = set()

    def conjugate_balls(self, forms: list[Form]) -> dict[Form, ComplexBall]:
        """Return a ball around the conjugate at each of the reduced ``forms``, all with b ≥ 0."""
        self._wanted = set(forms)
        both_primes = [self._prime_above_two, self._prime_above_two**-1]
        for form in progress(forms, "conjugates"):
            if form in self._values:
                continue
            self._values[form] = self._evaluate(form, self._precision + _SPARE_BITS)
            third = self._third_number(self._values[form])
            for leaving in other_two_roots(third, 16 / third):
                self._follow_chain(form, leaving, both_primes)
        field = ComplexBallField(self._precision)
        return {form: field(z) for form, z in self._values.items()}

    def _third_number(self, invariant: ComplexBall) -> ComplexBall:
        """Return a C with C³ = z⁻²⁴, given the ``invariant``, which is z or z³."""
        if self._power == 1:
            return invariant**-8
        cube = invariant**-8
        sign = 1 if cube.real() > 0 else -1  # keep away from the cut of the logarithm
        return sign * ((sign * cube).log() / 3).exp()

    def _follow_chain(self, form: Form, leaving: ComplexBall, ideals: list[object]) -> None:
        """
        Record the conjugates along the chain that leaves ``form`` with the number B = ``leaving``.

        One of the ``ideals`` gives the direction. The chain ends at a class that is known or not
        wanted, at a step that short balls cannot identify, or when the spare precision is used up.
        """
        while True:
            roots = other_two_roots(16 / leaving, leaving)
            step = self._identify_step(form, roots, ideals)
            if step is None:
                return
            key = _forms.with_nonnegative_b(step.form)
            if key in self._values or key not in self._wanted:
                return
            if min(root.accuracy() for root in roots) < self._precision:
                return
            # C^(−1/8) is z up to a root of unity, which the rough value identifies.
            value = any_root(roots[step.which_root], 2).sqrt().rsqrt() ** self._power
            value = rotated_into(step.rough_value, value, LEVEL)
            self._values[key] = _forms.conjugate_if_negative(value, step.form)
            form = step.form
            leaving = roots[1 - step.which_root]
            ideals = [step.ideal]

    def _identify_step(
        self, form: Form, roots: Sequence[ComplexBall], ideals: list[object]
    ) -> _ChainStep | None:
        """
        Return the step from ``form`` by one of the ``ideals`` at whose end C is one of ``roots``.

        Return ``None`` unless short balls leave exactly one choice of the ideal and the root.
        """
        cubes = [self._rough_field(root) ** 3 for root in roots]
        steps = []
        for ideal in ideals:
            image = _forms.from_pari(pari.Qfb(*form) * ideal)
            rough_value = self._rough_value(_forms.with_nonnegative_b(image))
            rough_value = _forms.conjugate_if_negative(rough_value, image)
            expected_cube = rough_value ** (-24 // self._power)
            for which_root, cube in enumerate(cubes):
                if cube.overlaps(expected_cube):
                    steps.append(_ChainStep(ideal, image, rough_value, which_root))
        return steps[0] if len(steps) == 1 else None
