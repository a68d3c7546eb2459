"""
The conjugates of z = f(√−m) for m ≡ 3 mod 8 and prime to 3, most of them without evaluating η.

Each class of the discriminant −m has a *triple* of conjugates. Their product is 2, and the sum of
their z⁻⁸ is 0, so one gives the other two. An ideal of prime norm ℓ sends f(τ) to f((τ − t)/ℓ),
where 48 divides t. So a conjugate and its image satisfy Weber's modular equation of level ℓ, which
Newton's method solves. Reciprocity tells exactly which conjugate the image is.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import cast

from ..._algebra.balls import any_root, rotated_into
from ..._modular.newton import WeberEquation, refined_root
from ..._runtime.progress import progress
from ..._runtime.sage_names import ComplexBall, ComplexBallField
from ...points import _forms
from ...points._forms import Form
from ._group import artin_action
from ._reciprocity import Monomial, complex_conjugate

# For each level that is used, the precision from which Newton's method is quicker than η.
NEWTON_FROM = {5: 5000, 7: 5000, 11: 8500, 13: 14000}

_ROUGH_BITS = 192  # the precision of the balls from which Newton's method starts
_SPARE_BITS = 256  # the extra precision that a chain may use up
_TOLERATED_LOSS = 4  # bits that may cancel in the formula for a root of a quadratic equation

TwistedMonomial = tuple[int, Monomial]


def chain_ideal(m: int) -> Form | None:
    """Return the form of discriminant −m of a small split prime, or ``None`` if none will do."""
    if m % 3 == 0:
        return None
    return _forms.first_split_prime(-m, NEWTON_FROM)


def other_two_roots(known: ComplexBall, product: ComplexBall) -> tuple[ComplexBall, ComplexBall]:
    """
    Return the two numbers that have this ``product``, and whose sum with ``known`` is 0.

    They solve Y² + known·Y + product = 0. If one is far smaller than the other, its digits cancel
    in the usual formula, and it is found by a division.
    """
    root = any_root(known * known - (product << 2), 2)
    solutions = (-known - root) >> 1, (root - known) >> 1
    worse, better = sorted(solutions, key=ComplexBall.accuracy)
    if worse.accuracy() > better.accuracy() - _TOLERATED_LOSS:
        return better, worse
    return better, product / better


def _completed_triple(
    z: ComplexBall, position: int, rough_triple: Sequence[ComplexBall]
) -> list[ComplexBall] | None:
    """
    Return the triple that has ``z`` at this ``position``, given short balls around all three.

    Return ``None`` unless those tell the other two apart.
    """
    rough_next = rough_triple[(position + 1) % 3]
    rough_field = rough_next.parent()
    eighth_power = z**8
    roots = other_two_roots(~eighth_power, eighth_power >> 8)
    matches = [root for root in roots if rough_field(root).overlaps(rough_next**-8)]
    if len(matches) != 1:
        return None
    following = rotated_into(rough_next, any_root(matches[0], 2).sqrt().rsqrt(), 8)
    from_position = [z, following, 2 / (z * following)]
    return [from_position[(i - position) % 3] for i in range(3)]


class TripleChains:
    """
    The triples at some reduced forms with b ≥ 0, found along the powers of a ``chain_ideal``.

    ``monomials`` has the exact triple of each form, and ``evaluate(form, bits)`` returns its balls
    directly, from η.
    """

    def __init__(
        self,
        ideal: Form,
        monomials: dict[Form, tuple[TwistedMonomial, ...]],
        evaluate: Callable[[Form, int], list[ComplexBall]],
        precision: int,
    ) -> None:
        self._ideal = ideal
        self._monomials = monomials
        self._evaluate = evaluate
        self._precision = precision
        self._triples: dict[Form, list[ComplexBall]] = {}

    def balls(self) -> dict[Form, list[ComplexBall]]:
        """Return balls around the triple at each form."""
        field = ComplexBallField(self._precision)
        balls = {}
        for form in progress(self._monomials, "conjugates"):
            if form not in self._triples:
                self._triples[form] = self._evaluate(form, self._precision + _SPARE_BITS)
                self._follow_chain(form, self._ideal)
                self._follow_chain(form, _forms.conjugate_form(self._ideal))
            balls[form] = [field(z).round() for z in self._triples[form]]
            # This frees the long balls, and the form still counts as known.
            self._triples[form] = []
        return balls

    def _follow_chain(self, form: Form, ideal: Form) -> None:
        """
        Record the triples along the chain that leaves ``form`` by the ``ideal``.

        The chain ends at a class that is known or not wanted, at a triple that short balls cannot
        complete, or when the spare precision is used up.
        """
        equation = WeberEquation(ideal[0])
        conjugate = self._monomials[form][0]
        z = self._triples[form][0]
        while True:
            conjugate = cast("TwistedMonomial", artin_action(ideal)((conjugate,))[0])
            if conjugate[1].form[1] < 0:  # go on along the complex conjugate of the chain
                conjugate = cast("TwistedMonomial", complex_conjugate(conjugate))
                z = z.conjugate()
                ideal = _forms.conjugate_form(ideal)
            form = conjugate[1].form
            if form in self._triples or form not in self._monomials:
                return
            position = self._monomials[form].index(conjugate)
            rough_triple = self._evaluate(form, _ROUGH_BITS)
            z = refined_root(equation, z, rough_triple[position])
            if z.accuracy() < self._precision:
                return
            triple = _completed_triple(z, position, rough_triple)
            if triple is None:
                return
            self._triples[form] = triple
