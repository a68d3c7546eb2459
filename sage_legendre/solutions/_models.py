"""A solution's field Q(λ, μ) and its map h, computed once for all conjugates."""

from __future__ import annotations

from itertools import product
from typing import Any, NamedTuple

from .._algebra.balls import ball, evaluate, narrow
from .._algebra.fields import as_polynomial, complex_roots, embedded_copy, extension
from .._algebra.legendre import cubic_of, j_polynomial_of
from .._runtime.sage_names import QQ, ZZ, Element, Polynomial, QQbar, cached_method
from .._storage import stored
from ..maps import _x_line
from ..maps._x_line import XMap


class Model(NamedTuple):
    """λ, μ and h over an embedded number field."""

    lam: Element
    mu: Element
    h: XMap


class Family:
    """The solutions of one degree whose λ have one minimal polynomial and whose traces are ±t."""

    def __init__(self, degree: int, trace: int, polynomial: Polynomial) -> None:
        self.degree, self.trace, self.polynomial = degree, abs(trace), ZZ["x"](polynomial)
        self.disc = ZZ(trace * trace - 4 * degree)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("family", self.degree, self.trace, [int(c) for c in self.polynomial.list()])

    @cached_method
    def j_polynomial(self) -> Polynomial:
        """Return the minimal polynomial of j, from that of λ."""
        return j_polynomial_of(self.polynomial)

    @cached_method
    def _abstract(self) -> tuple[Element, Element, list[Element]]:
        """Return λ and √Δ in one abstract field, and the embeddings of that field."""
        inclusion, lam = extension(QQ["x"](self.polynomial))
        radicand = self.disc.squarefree_part()
        further, root = extension(inclusion.field["x"]([-radicand, 0, 1]).factor()[0][0])
        return (
            further.map(lam),
            root * (self.disc // radicand).isqrt(),
            complex_roots(further.field),
        )

    @cached_method
    def _map(self, sign: int) -> XMap:
        lam, root, _ = self._abstract()
        mu = (self.trace + sign * root) / 2
        h = next(_x_line.endomorphism_maps(cubic_of(lam), self.degree, self.trace, mu), None)
        if h is None:
            raise ArithmeticError("the curve has no endomorphism of this degree and trace")
        return h

    def model(self, lam: Element, trace: int) -> Model:
        """Carry the abstract solution to the embedding that gives this λ and this trace."""
        abstract, root, embeddings = self._abstract()

        # −μ has the same map as μ, and the trace −t; its √Δ lies in the lower half plane.
        flip = -1 if trace < 0 else 1
        wanted = [
            (as_polynomial(abstract), lam),
            (as_polynomial(root), flip * QQbar(self.disc).sqrt()),
        ]

        def fits(choice: tuple[Element, int], bits: int) -> bool:
            point, signs = ball(choice[0], bits), (1, choice[1])
            return all(
                (sign * evaluate(polynomial, point)).overlaps(ball(number, bits))
                for sign, (polynomial, number) in zip(signs, wanted)
            )

        # If Q(λ) holds √Δ, then λ fixes the embedding, and the sign of √Δ is left to choose.
        signs = (1, -1) if len(embeddings) == self.polynomial.degree() else (1,)
        ((generator, sign),) = narrow(list(product(embeddings, signs)), fits)
        copy = embedded_copy(abstract.parent(), generator)
        mu = flip * (self.trace + sign * root) / 2
        return Model(copy.map(abstract), copy.map(mu), self._map(sign if trace else 1).over(copy))
