"""
The j-invariants of all curves with an endomorphism of given discriminant, by elimination.

No modular function is evaluated. The endomorphisms μ and μ + n live on the same curves, so each
trace is moved to the least degree, odd if possible. Dividing out the symmetries of λ leaves the
unknowns s and a, on the curves y² = x³ + ax + 1 (odd degree) or y² = x(x² + ax + 1) (even).

Why the result is proven: every curve sought solves the equations, and there are as many curves
as reduced forms. So an eliminant of exactly that degree has no other root. The same holds modulo
a prime that splits in Q(μ), where distinct curves stay distinct (Deuring), and an a priori bound
on the coefficients says how many primes determine them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from functools import reduce
from itertools import islice
from math import ceil
from typing import NamedTuple

from .._algebra.polynomials import homogeneous_value
from .._runtime.executors import spread
from .._runtime.sage_names import (
    GF,
    QQ,
    ZZ,
    Element,
    Polynomial,
    PolynomialRing,
    QuadraticField,
    RealBallField,
    crt,
    growing_pari_stack,
    kronecker,
    matrix,
    pari,
    previous_prime,
)
from ..maps import _series
from ..points import _forms

_DIRECT_UP_TO = 7  # past this degree, coefficients swell over Q(μ) and primes are faster
_PRIME_BITS = 60
_EQUATIONS = 4
_ROUNDS = 5  # of fresh primes, to replace those where the eliminant has extra roots


class _Problem(NamedTuple):
    """The endomorphism that stands in for all those of one discriminant."""

    degree: int
    trace: int

    @property
    def weights(self) -> tuple[int, int]:
        """Return the weights of a and of the coefficient that is scaled to 1; s has weight 1."""
        return (2, 3) if self.degree % 2 else (1, 2)


def _problem(disc: int) -> _Problem:
    trace = 1 if disc % 2 else 0 if disc % 8 else 2
    return _Problem((trace * trace - disc) // 4, trace)


def _equations(problem: _Problem, mu: Element, s: Element, a: Element, b: int = 1) -> list[Element]:
    """Return b_(d+1), b_(d+2), …: the coefficients that B must not have."""
    ring, line, odd = s.parent(), mu.parent()["x"], problem.degree % 2
    cubic = [ring(c) for c in ((1, 0, a, b) if odd else (1, a, b, 0))]
    first = (problem.degree + 1) // 2
    series = _series.map_series(cubic, cubic, mu, first + _EQUATIONS)
    sums = _series.denominator_power_sums(cubic, series, problem.degree, s)
    return _series.square_part(sums, line.one() if odd else line.gen())[first:]


def _invariant_part(problem: _Problem, eliminant: Polynomial) -> Polynomial:
    """Rewrite a polynomial in a, up to a power of a, in u = a³ (odd degree) or u = a² (even)."""
    valuation = eliminant.valuation()
    part = eliminant.parent()(eliminant.list()[valuation :: problem.weights[1]])
    return part << 1 if valuation else part


def _in_j(problem: _Problem, mu: Element, in_u: Polynomial) -> Polynomial:
    """Return the monic polynomial of j on the smooth curves whose u is a root of ``in_u``."""
    u = in_u.parent().gen()
    in_u //= in_u.gcd(in_u.derivative())
    if problem.degree % 2 == 0:
        in_u = (in_u // in_u.gcd(u - 4)).monic()
        j = 256 * (u - 3) ** 3 * (u - 4).inverse_mod(in_u)
        rows = [(j * u**i % in_u).padded_list(in_u.degree()) for i in range(in_u.degree())]
        return u.parent()(pari(matrix(rows)).charpoly().Vecrev().python_list())
    in_u //= in_u.gcd(4 * u + 27)
    in_j = homogeneous_value(in_u, 27 * u, 6912 - 4 * u)
    # Scaling a₆ to 1 misses the curve y² = x³ + x, so it gets a test of its own.
    if reduce(lambda f, g: f.gcd(g), _equations(problem, mu, u, 1, 0)).degree() > 0:
        in_j *= u - 1728
    return in_j.monic()


def _over_number_field(disc: int) -> Polynomial:
    """Eliminate s with Singular, over Q(μ)."""
    problem, field = _problem(disc), QuadraticField(disc, "w")
    mu = (problem.trace + field.gen()) / 2
    ring = PolynomialRing(field, "s,a")
    s, a = ring.gens()
    ideal = ring.ideal(ring.ideal(_equations(problem, mu, s, a)).groebner_basis())
    eliminant = ideal.elimination_ideal([s]).gen(0)
    line = field["x"]
    in_u = _invariant_part(problem, line(eliminant(0, line.gen())))
    return ZZ["x"]([QQ(c) for c in _in_j(problem, mu, in_u).list()])


def _resultants(
    problem: _Problem, equations: Sequence[Polynomial], stride: int
) -> Iterator[Polynomial]:
    """
    Yield the resultants in s of the first equation with each other one, as polynomials in u.

    The equations come packed by a = z and s = z^stride. They are weighted homogeneous, which
    gives the degree of a resultant and the power of a in it; the rest is interpolation.
    """
    line = equations[0].parent()
    field, p = line.base_ring(), int(line.characteristic())
    weight, order = problem.weights
    first = (problem.degree + 1) // 2
    points = range(1, first * (first + len(equations) - 1) // (weight * order) + 2)
    powers = matrix(ZZ, [[pow(a, i, p) for i in range(stride)] for a in points])

    def specialised(equation: Polynomial) -> list[Polynomial]:
        length = equation.degree() // stride + 1
        entries = [c.lift() for c in equation.padded_list(length * stride)]
        values = (powers * matrix(ZZ, length, stride, entries).transpose()).list()
        return [line(values[i : i + length]) for i in range(0, len(values), length)]

    base = specialised(equations[0])
    nodes = pari([field(a) ** order for a in points])
    for offset in range(1, len(equations)):
        power = first * (first + offset) * pow(weight, -1, order) % order
        pairs = zip(points, base, specialised(equations[offset]))
        values = [f.resultant(g) / field(a) ** power for a, f, g in pairs]
        resultant = line(pari.polinterpolate(nodes, values).lift().Vecrev().sage())
        yield resultant << 1 if power else resultant


@growing_pari_stack
def _modulo(disc: int, count: int, p: int) -> list[int] | None:
    """Return the polynomial of j modulo p, or ``None`` if the eliminant has extra roots there."""
    problem, field = _problem(disc), GF(p)
    mu = (problem.trace + field(disc).sqrt()) / 2
    z = field["x"].gen()
    stride = ((problem.degree + 1) // 2 + _EQUATIONS) // problem.weights[0] + 1
    common = z.parent().zero()
    for index, resultant in enumerate(
        _resultants(problem, _equations(problem, mu, z**stride, z), stride)
    ):
        common = common.gcd(resultant)
        if index and common:
            in_j = _in_j(problem, mu, common)
            if in_j.degree() == count:
                return [int(c) for c in in_j.list()]
    return None


def _height(disc: int, forms: Sequence[_forms.Form]) -> int:
    """
    Bound the bits of twice a coefficient of the polynomial of j.

    The q-expansion of j has positive coefficients and |q| ≤ exp(−π√3) at a reduced form, which
    gives |j − 1/q| < 2079.
    """
    balls = RealBallField(53)
    size = balls.pi() * balls(-disc).sqrt()
    return (
        ceil((sum(((size / a).exp() + 2080).log() for a, _, _ in forms) / balls(2).log()).upper())
        + 1
    )


def _split_primes(disc: int) -> Iterator[int]:
    p = 2**_PRIME_BITS
    while True:
        p = int(previous_prime(p))
        if kronecker(disc, p) == 1:
            yield p


def j_polynomials(discs: Sequence[int], executor: Executor | None = None) -> dict[int, Polynomial]:
    """For each discriminant, return the polynomial of j over all its forms, imprimitive too."""
    forms = {disc: _forms.reduced_forms(disc, primitive_only=False) for disc in discs}
    found = {d: _over_number_field(d) for d in discs if _problem(d).degree <= _DIRECT_UP_TO}
    # Each prime exceeds 2^(_PRIME_BITS − 1).
    needed = {d: _height(d, forms[d]) // (_PRIME_BITS - 1) + 1 for d in discs if d not in found}
    primes = {disc: _split_primes(disc) for disc in needed}
    images: dict[int, dict[int, list[int]]] = {disc: {} for disc in needed}
    for _ in range(_ROUNDS):
        tasks = [
            (disc, len(forms[disc]), p)
            for disc in needed
            for p in islice(primes[disc], needed[disc] - len(images[disc]))
        ]
        for (disc, _, p), image in zip(tasks, list(spread(_modulo, tasks, executor, "primes"))):
            if image is not None:
                images[disc][p] = image
    for disc, image_at in images.items():
        if len(image_at) == needed[disc]:
            found[disc] = _lift(image_at)
    for disc in discs:
        if disc not in found or found[disc].degree() != len(forms[disc]):
            raise ArithmeticError(f"elimination could not prove its result for discriminant {disc}")
    return found


def _lift(image_at: dict[int, list[int]]) -> Polynomial:
    primes = [ZZ(p) for p in image_at]
    modulus = ZZ.prod(primes)
    residues = (crt([ZZ(c) for c in column], primes) for column in zip(*image_at.values()))
    return ZZ["x"]([r - modulus if 2 * r > modulus else r for r in residues])
