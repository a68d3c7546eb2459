"""Finding λ′, μ and h for every cyclic isogeny E_λ′ → E_λ of a given degree."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from .._algebra.fields import (
    Inclusion,
    conjugates,
    extension,
    factored,
    finite_extension,
    frobenius,
    identity,
    square_root,
)
from .._algebra.legendre import cubic_of, curve_of
from .._runtime.arguments import within
from .._runtime.progress import progress
from .._runtime.sage_names import ZZ, Element, Polynomial
from ..maps import _chains, _x_line
from ..maps._morphism import formulas_of
from ..maps._x_line import XMap
from . import _prime_degree
from ._modular_equations import Rows, in_lambda, specialised


class Neighbour(NamedTuple):
    """An isogeny from E_source to E_target, over one field."""

    source: Element
    target: Element
    mu: Element
    h: XMap

    def over(self, inclusion: Inclusion) -> Neighbour:
        source, target, mu = map(inclusion.map, self[:3])
        return Neighbour(source, target, mu, self.h.over(inclusion))

    def holds(self) -> bool:
        """Check the differential equation and the ramification identities."""
        cubics = cubic_of(self.source), cubic_of(self.target)
        return (
            _x_line.is_isogeny(self.h, *cubics, self.mu)
            and _x_line.ramification(self.h, self.source, self.target) is not None
        )

    def checked(self) -> Neighbour:
        if not self.holds():
            raise ArithmeticError("a map failed the ramification identities")
        return self


def neighbours(n: int, lam: Element) -> list[tuple[Neighbour, Inclusion]]:
    """
    Treat the odd part by the modular polynomial, then each factor 2 by the paper's formula.

    Conjugates share one map, and each has the inclusion that carries it to its own.
    """
    doublings, odd = ZZ(n).val_unit(2)
    found = list(_odd_neighbours(int(odd), lam))
    if not doublings:
        return found
    chains = (c for start, into in found for c in _doubled(start.over(into), doublings, True))
    return [(chain, identity(chain.mu.parent())) for chain in progress(chains, "neighbours")]


def _odd_neighbours(n: int, lam: Element) -> Iterator[tuple[Neighbour, Inclusion]]:
    field, rows = lam.parent(), in_lambda(n)
    small = not _x_line.series_works(field, n)
    if small:
        within("small_characteristic", max(ZZ(n).prime_divisors(), default=1))
    for factor, multiplicity in progress(factored(specialised(rows, lam)), "neighbours"):
        inclusion, root = extension(factor)
        if small:
            for neighbour in _by_chains(n, root, inclusion.map(lam), multiplicity):
                for i in range(factor.degree()):
                    yield neighbour, frobenius(neighbour.mu.parent(), i * field.degree())
            continue
        for branch, _ in factored(_tangent_cone(rows, inclusion.map(lam), root, multiplicity)):
            further, slope = extension(branch)
            whole = inclusion.then(further)
            neighbour = _from_slope(n, further.map(root), whole.map(lam), slope)
            yield from ((neighbour, into) for into in conjugates(field, whole))


def _tangent_cone(rows: Rows, lam: Element, root: Element, multiplicity: int) -> Polynomial:
    """Return the polynomial of the slopes dλ′/dλ of the branches of Φ = 0 through a point."""
    coefficients = []
    for i in range(multiplicity + 1):
        in_y = specialised([row.derivative(multiplicity - i) for row in rows], lam)
        coefficients.append(ZZ(multiplicity).binomial(i) * in_y.derivative(i)(root))
    return lam.parent()["x"](coefficients)


def _from_slope(n: int, source: Element, target: Element, slope: Element) -> Neighbour:
    """
    Use Jacobi's formula for the multiplier: μ² = n·λ′(1−λ′)/(λ(1−λ)) · dλ/dλ′.

    That gives μ²h as a normalised map. As h(1) = 1 and h(λ′/x) = λ/h(x), its poles give μ itself.
    """
    square = n * source * (1 - source) / (target * (1 - target) * slope)
    x = source.parent()["x"].gen()
    h = _x_line.find(cubic_of(source), x * (x - square) * (x - square * target), square**0, n)
    if h is None:
        raise ArithmeticError("the series gave no map for a root of the modular polynomial")
    mu = h.square(source) / (h.square(0) * h.square(1))
    if mu**2 != square:
        raise ArithmeticError("the poles of a map do not give its multiplier")
    mu = max(mu, -mu)
    return Neighbour(source, target, mu, h._replace(numerator=h.numerator * ~square))


def _by_chains(n: int, source: Element, target: Element, count: int) -> list[Neighbour]:
    """Find the maps that fix 0 and 1. A supersingular curve may need the quadratic extension."""
    for degree in (1, 2):
        inclusion = finite_extension(source.parent(), degree)
        ends = inclusion.map(source), inclusion.map(target)
        maps = _chains.cyclic_maps(curve_of(ends[0]), curve_of(ends[1]), n, _prime_degree.isogenies)
        found = {formulas_of(phi).h: phi.scaling_factor() for phi in maps}
        found = {
            h: mu
            for h, mu in found.items()
            if h.numerator(0) == 0 and h.numerator(1) == h.denominator()(1)
        }
        if len(found) == count:
            return [Neighbour(*ends, mu, h).checked() for h, mu in found.items()]
    raise ArithmeticError("the chains do not account for a root of the modular polynomial")


def _doubled(start: Neighbour, steps: int, first: bool) -> Iterator[Neighbour]:
    """
    Put maps kx(x−1)/(x−λ′), with k² = u and λ′ = (k + 1/k + 2)/4, in front of h.

    Such a map sends the 2-torsion to 0 and has its kernel at λ′. The product stays cyclic unless
    the next one sends the 2-torsion to λ′. The multiplier is adjoined last.
    """
    if steps == 0:
        inclusion, mu = square_root(~start.h.numerator.leading_coefficient())
        yield start.over(inclusion)._replace(mu=mu).checked()
        return
    zero, one, lam = start.source.parent()(0), start.source.parent()(1), start.source
    for points in [(zero, one, lam), (one, zero, lam), (lam, zero, one)][: 3 if first else 2]:
        inclusion, k = square_root((points[2] - points[0]) / (points[1] - points[0]))
        e0, e1 = map(inclusion.map, points[:2])
        source, lifted = (k + 1 / k + 2) / 4, start.over(inclusion)
        x = inclusion.field["x"].gen()
        top = e0 * (x - source) + (e1 - e0) * k * x * (x - 1)
        h = lifted.h.after(top, x - source, cubic_of(source))
        yield from _doubled(lifted._replace(source=source, h=h), steps - 1, False)
