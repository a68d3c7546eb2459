"""
The roots of a class polynomial in a prime field, by the descent on Weber's invariant.

The notation is that of ``_invariants``.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from functools import partial

from ..._algebra.fields.pari_fields import roots_in_field
from ..._runtime.executors import run_tasks
from ..._runtime.sage_names import ComplexBall, Element, EllipticCurve, Parent
from ...maps._formulas.power_series import power_sums
from ...maps._points import counting
from ...points._forms import Form
from ...values.galois._class_invariants import (
    InvariantConjugates,
    factor_of_24th_power,
    least_invariant,
)
from ...values.galois._minimal_polynomials import radicand_of
from ._descent import RootsNotSeparated, roots_by_descent

FORMS_PER_TASK = 100  # the conjugates that an executor is given at a time

_TINY = 1e-9  # stands for a sum that is 0 in floating point, so that it has a logarithm
_SAMPLE_BITS = 256  # the points that test a trace have about this many bits in all


def j_from_invariant(disc: int, z: Element) -> Element:
    """Return the j that belongs to the conjugate z of Weber's invariant for ``disc``."""
    m = radicand_of(disc)
    power, _ = least_invariant(m)
    v = factor_of_24th_power(m) * z ** (24 // power)
    if disc % 2 == 1:
        v = 4096 / v
    return (v - 16) ** 3 / v


class _WeberLeaves:
    """
    The leaves of the descent that belong to some ``conjugates`` z of Weber's invariant.

    They are small algebraic integers x. For m ≡ 3 mod 4 take x = c/z, whose conjugates are half as
    long, and otherwise x = z. For a triple, take the sum of its x. That lies in the field of j,
    where 2 is unramified, so that 2 divides it, or 4 for the cube of the invariant. That factor is
    removed.
    """

    def __init__(self, conjugates: InvariantConjugates) -> None:
        m = conjugates.m
        self.conjugates = conjugates
        self.power = least_invariant(m).power
        self.is_inverted = m % 4 == 3
        self.c = 2**self.power if m % 8 == 3 else 1
        self.halvings = 1 + self.power // 3 if conjugates.triples else 0

    def logarithms(self) -> dict[Form, complex]:
        """Return a rough logarithm of the leaf of each class with b ≥ 0."""
        logarithms = self.conjugates.logarithms()
        return {form: self._logarithm(logs) for form, logs in logarithms.items()}

    def _logarithm(self, logs: Sequence[complex]) -> complex:
        """Return a rough logarithm of a class's leaf, given the ``logs`` of its conjugates z."""
        if self.is_inverted:
            logs = [math.log(self.c) - log for log in logs]
        largest = max(log.real for log in logs)  # taken out, against an overflow
        scaled_sum = sum(cmath.exp(log - largest) for log in logs) / 2**self.halvings
        return largest + cmath.log(scaled_sum or _TINY)

    def balls(self, bits: int, executor: Executor | None = None) -> dict[Form, ComplexBall]:
        """Return the leaf of each class with b ≥ 0, at a precision of this many ``bits``."""
        if executor is None:
            return {form: self._ball(z) for form, z in self.conjugates.balls(bits).items()}
        parts = self.conjugates.parts(FORMS_PER_TASK, bits)
        tasks = [(_WeberLeaves(part), bits) for part in parts]
        leaves = {}
        for balls in run_tasks(_WeberLeaves.balls, tasks, executor, "conjugates"):
            leaves.update(balls)
        return leaves

    def _ball(self, z: Sequence[ComplexBall]) -> ComplexBall:
        """Return the leaf of a class, given its one or three conjugates z."""
        if self.conjugates.triples:  # the product of the three is c, so this is the sum of the c/z
            return (z[0] * (z[1] + z[2]) + z[1] * z[2]) >> self.halvings
        return self.c / z[0] if self.is_inverted else z[0]


def j_by_descent(
    disc: int, field: Parent, trace: int, executor: Executor | None = None
) -> Iterator[Element]:
    """
    Yield the j of ``disc`` in a prime ``field`` by the descent, given one curve's ``trace``.

    The ``executor`` computes the conjugates. The descent rounds them to exact integers, so the
    result does not depend on it.
    """
    conjugates = InvariantConjugates(radicand_of(disc), triples=disc % 2 == 1)
    leaves = _WeberLeaves(conjugates)
    balls = partial(leaves.balls, executor=executor)
    for leaf in roots_by_descent(conjugates.classes, leaves.logarithms(), balls, field):
        if conjugates.triples:
            yield _j_from_triple_sum(leaf * 2**leaves.halvings, leaves.power, trace)
        else:
            yield j_from_invariant(disc, leaves.c / leaf if leaves.is_inverted else leaf)


def _j_from_triple_sum(s1: Element, power: int, trace: int) -> Element:
    """
    Return the j of a triple whose three x have the sum ``s1``, and whose curve has ±``trace``.

    The invariant is this ``power`` of Weber's function, 1 or 3. The product s3 of the x and the sum
    of their eighth powers are known, which gives a quartic for their second symmetric function s2.
    That leaves four values of j at most. Raise ``RootsNotSeparated`` unless points exclude all but
    one.
    """
    field = s1.parent()
    s3 = 4**power
    eighth_power_sum = 48 * 4096 if power == 3 else 0
    quartic = power_sums([1, -s1, field["x"].gen(), -s3], 9)[-1] - eighth_power_sum
    candidates = set()
    for s2 in roots_in_field(quartic):
        # The three v = x^(24/power)/4096 are the roots of v³ − 48v² + (768 − j)v − 4096.
        # So Σ v² = 768 + 2j, and this power sum is 2²⁴ times that.
        power_sum = power_sums([1, -s1, s2, -s3], 48 // power + 1)[-1]
        candidates.add(power_sum / 2**25 - 384)
    candidates -= {field(0), field(1728)}
    if len(candidates) > 1:
        candidates = {j for j in candidates if points_allow_trace(j, trace)}
    if len(candidates) != 1:
        raise RootsNotSeparated
    return candidates.pop()


def points_allow_trace(j: Element, trace: int) -> bool:
    """Tell whether sample points on a curve with this j, not 0 or 1728, allow ±``trace``."""
    field = j.parent()
    curve = EllipticCurve(field, [3 * j * (1728 - j), 2 * j * (1728 - j) ** 2])
    points = counting.sample_points(curve, 2 + _SAMPLE_BITS // field.order().nbits())
    return all(counting.traces_left([point], {trace, -trace}) for point in points)
