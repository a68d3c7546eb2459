"""
The values that the formal conjugates of a formula take, as a graph of shared nodes.

A *node* says how to compute a complex number from earlier nodes. Equal nodes get the same number,
so a value that occurs in many formal conjugates is enclosed once. A *result* is a root of unity
times a node. All the roots of unity in one graph are powers of one, whose order the graph holds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from ..._algebra.balls import PrecisionError, any_root, times_root_of_unity
from ..._algebra.qqbar import ball
from ..._runtime.progress import progress
from ..._runtime.sage_names import (
    ZZ,
    Algebraic,
    ComplexBall,
    Integer,
    Polynomial,
    QQbar,
    Rational,
    prod,
)
from ..galois._reciprocity import Enclosures, GaloisGenerator

# These are plain tuples, as there is one for each formal conjugate of each subexpression.
Result = tuple[int, int]  # (exponent of the root of unity, number of the node)
NodePowers = tuple[tuple[int, int], ...]  # pairs (number of a node, exponent)
NodeTerm = tuple[int, NodePowers, int]  # (coefficient's node, factors, root of unity's exponent)


@lru_cache(64)
def _complex_roots(polynomial: Polynomial) -> list[Algebraic]:
    """List the roots of ``polynomial`` in ``QQbar``, always in the same order."""
    return list(polynomial.roots(QQbar, multiplicities=False))


class GeneratorNode(NamedTuple):
    """The image of a generator under an automorphism, without its root of unity."""

    generator: GaloisGenerator

    def ball(self, evaluation: _Evaluation) -> ComplexBall:
        """Return a ball around the generator."""
        return evaluation.enclosures((0, self.generator))


class CoefficientNode(NamedTuple):
    """The absolute value of a rational coefficient."""

    size: Rational

    def ball(self, evaluation: _Evaluation) -> ComplexBall:
        """Return a ball around the rational."""
        return evaluation.field(self.size)


class PolynomialRootNode(NamedTuple):
    """The root at place ``branch`` among those of the polynomial with these ``coefficients``."""

    coefficients: tuple[Integer, ...]
    branch: int

    def ball(self, evaluation: _Evaluation) -> ComplexBall:
        """Return a ball around the root."""
        roots = _complex_roots(ZZ["x"](self.coefficients))
        return ball(roots[self.branch], evaluation.field.precision())


class NthRootNode(NamedTuple):
    """Some ``n``-th root of the node with the number ``radicand``."""

    n: int
    radicand: int

    def ball(self, evaluation: _Evaluation) -> ComplexBall:
        """Return a ball around any one of the roots. The formal conjugates run through them all."""
        return any_root(evaluation.balls[self.radicand], self.n)


class SumNode(NamedTuple):
    """A sum of ``terms``, each a coefficient times powers of nodes times a root of unity."""

    terms: tuple[NodeTerm, ...]

    def ball(self, evaluation: _Evaluation) -> ComplexBall:
        """Return a ball around the sum."""
        total = evaluation.field.zero()
        for coefficient, factors, root_exponent in self.terms:
            powers = (evaluation.power(node, exponent) for node, exponent in factors)
            term = prod(powers, evaluation.balls[coefficient])
            total += times_root_of_unity(term, root_exponent, evaluation.order)
        return total


ConjugateNode = GeneratorNode | CoefficientNode | PolynomialRootNode | NthRootNode | SumNode


class _Evaluation:
    """The ``balls`` of the nodes that have been evaluated so far, at one precision."""

    def __init__(
        self, precision: int, order: int, divisor_polynomial: Callable[[int], Polynomial]
    ) -> None:
        self.enclosures = Enclosures(precision)
        self.field = self.enclosures.field
        self.order = order
        self.balls: list[ComplexBall] = []
        self._divisor_polynomial = divisor_polynomial

    def power(self, node: int, exponent: int) -> ComplexBall:
        """
        Return a ball around a power of the ``node`` with this number.

        A formal conjugate that is no true conjugate may divide by zero. That quotient counts as 0.
        """
        z = self.balls[node]
        if exponent < 0 and z.contains_zero():
            # By Cauchy's bound, a root of an integer polynomial is zero if it is this small.
            height = max(map(abs, self._divisor_polynomial(node)))
            if z.above_abs() < ~self.field.base()(1 + height):
                return self.field.zero()
            raise PrecisionError("a divisor cannot be told from zero")
        return z if exponent == 1 else z**exponent


class NodeGraph:
    """Numbered nodes, each after those that it uses. The roots of unity have this ``order``."""

    def __init__(self, order: int) -> None:
        self.order = order
        # The class is in the key, since named tuples of different classes can be equal.
        self._numbers: dict[tuple[type, ConjugateNode], int] = {}
        self._numbers_of_generators: dict[GaloisGenerator, int] = {}

    def add(self, node: ConjugateNode) -> int:
        """Add ``node`` unless an equal one is there, and return its number."""
        return self._numbers.setdefault((type(node), node), len(self._numbers))

    def add_generator(self, generator: GaloisGenerator) -> int:
        """Return the number of the node of ``generator``. It is built once, as generators recur."""
        number = self._numbers_of_generators.get(generator)
        if number is None:
            number = self.add(GeneratorNode(generator))
            self._numbers_of_generators[generator] = number
        return number

    def balls(
        self,
        results: Iterable[Result],
        precision: int,
        divisor_polynomial: Callable[[int], Polynomial],
    ) -> list[ComplexBall]:
        """
        Return a ball around each of the ``results``, working at this ``precision``.

        ``divisor_polynomial(node)`` is an integer polynomial with a root of the same absolute value
        as that node. It is asked for when the ball of a divisor contains zero.
        """
        results = list(results)
        last = max(node for _, node in results)
        evaluation = _Evaluation(precision, self.order, divisor_polynomial)
        balls = evaluation.balls
        for _, node in progress(list(self._numbers)[: last + 1], "conjugates"):
            balls.append(node.ball(evaluation))
        return [
            times_root_of_unity(balls[number], exponent, self.order) for exponent, number in results
        ]
