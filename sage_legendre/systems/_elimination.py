"""
Class polynomials, by eliminating one of the two unknowns.

Dividing out the symmetries of λ leaves the unknowns s and a of ``_two_unknowns``, on the curves
y² = x³ + ax + 1 for an odd degree, or y² = x(x² + ax + 1) for an even one. Eliminating s leaves a
polynomial in a, the *eliminant*. The curve depends only on u = a³ or u = a², respectively, and j is
a rational function of u. No modular function is evaluated.

Why the result is proven: every curve sought solves the equations, and there are as many curves
as reduced quadratic forms. So an eliminant of exactly that degree in j has no other root. The same
holds modulo a prime that splits in Q(μ), where distinct curves stay distinct (Deuring), and an
a priori bound on the coefficients says how many primes determine them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from itertools import islice

from .._algebra.polynomials import homogeneous_value
from .._runtime.executors import run_tasks
from .._runtime.long_calls import long_call
from .._runtime.sage_names import (
    GF,
    QQ,
    ZZ,
    Element,
    Polynomial,
    PolynomialRing,
    QuadraticField,
    kronecker,
    matrix,
    pari,
    previous_prime,
)
from ..points import _forms
from ._two_unknowns import (
    EQUATION_COUNT,
    ReducedSystem,
    has_endomorphism,
    height_bound,
    least_system,
)

_DIRECT_UP_TO = 7  # past this degree, coefficients swell over Q(μ) and primes are faster
_PRIME_BITS = 60
_ROUNDS = 5  # of fresh primes, to replace those where the eliminant has extra roots


def j_polynomials(discs: Sequence[int], executor: Executor | None = None) -> dict[int, Polynomial]:
    """
    Return, for each of ``discs``, the product of x − j over all its reduced quadratic forms.

    Imprimitive forms count too, so this is the product of the class polynomials of all orders that
    contain the order of that discriminant. An ``executor`` takes one task for each prime.
    """
    forms = {disc: _forms.reduced_forms(disc, primitive_only=False) for disc in discs}
    polynomials = {
        disc: _eliminate_over_number_field(disc)
        for disc in discs
        if least_system(disc).degree <= _DIRECT_UP_TO
    }
    remaining = {disc: forms[disc] for disc in discs if disc not in polynomials}
    polynomials.update(_eliminate_modulo_primes(remaining, executor))
    for disc in discs:
        if disc not in polynomials or polynomials[disc].degree() != len(forms[disc]):
            raise ArithmeticError(f"elimination could not prove its result for discriminant {disc}")
    return polynomials


def _eliminate_over_number_field(disc: int) -> Polynomial:
    """Return the eliminant for ``disc`` as a polynomial in j, computed by Singular over Q(μ)."""
    system = least_system(disc)
    field = QuadraticField(disc, "w")
    mu = (system.trace + field.gen()) / 2
    ring = PolynomialRing(field, "s,a")
    s, a = ring.gens()
    basis = ring.ideal(system.equations(mu, s, a)).groebner_basis()
    eliminant = ring.ideal(basis).elimination_ideal([s]).gen(0)
    univariate = field["x"]
    in_a = univariate(eliminant(0, univariate.gen()))
    in_j = _eliminant_in_j(system, mu, _eliminant_in_u(system, in_a))
    return ZZ["x"]([QQ(c) for c in in_j.list()])


def _eliminant_in_u(system: ReducedSystem, in_a: Polynomial) -> Polynomial:
    """
    Return the polynomial whose roots are the u = a³ or u = a², for the roots a of ``in_a``.

    Apart from a power of a, the eliminant ``in_a`` of ``system`` is a polynomial in u already.
    """
    _, exponent = system.weights  # u = a^exponent
    valuation = in_a.valuation()
    in_u = in_a.parent()(in_a.list()[valuation::exponent])
    if valuation > 0:
        return in_u << 1  # times u, for the root a = 0
    return in_u


def _eliminant_in_j(system: ReducedSystem, mu: Element, in_u: Polynomial) -> Polynomial:
    """
    Return the product of x − j over the smooth curves whose u is a root of ``in_u``.

    For an odd degree, j = 1728 is added if its curve solves ``system`` with the multiplier ``mu``.
    """
    ring = in_u.parent()
    u = x = ring.gen()
    in_u //= in_u.gcd(in_u.derivative())
    if system.degree % 2 == 0:
        # Here j = 256(u − 3)³/(u − 4). Take the characteristic polynomial of j modulo in_u.
        in_u = (in_u // in_u.gcd(u - 4)).monic()
        degree = in_u.degree()
        j = 256 * (u - 3) ** 3 * (u - 4).inverse_mod(in_u)
        times_j = matrix([(j * u**i % in_u).padded_list(degree) for i in range(degree)])
        return ring(pari(times_j).charpoly().Vecrev().python_list())
    # Here j = 6912u/(4u + 27), so that u = 27j/(6912 − 4j).
    in_u //= in_u.gcd(4 * u + 27)
    in_j = homogeneous_value(in_u, 27 * x, 6912 - 4 * x)
    # Scaling b to 1 misses the curve y² = x³ + x, so it gets a test of its own.
    if has_endomorphism(system, mu, 1, 0):
        in_j *= x - 1728
    return in_j.monic()


def _eliminate_modulo_primes(
    forms: dict[int, list[_forms.Form]], executor: Executor | None
) -> dict[int, Polynomial]:
    """
    Return the eliminant in j for each discriminant in ``forms``, by the Chinese remainder theorem.

    ``forms`` maps a discriminant to its reduced quadratic forms. A discriminant is left out of the
    result if too many of its primes fail.
    """
    bits_per_prime = _PRIME_BITS - 1  # each prime exceeds 2 to this power
    primes_needed = {disc: height_bound(disc, forms[disc]) // bits_per_prime + 1 for disc in forms}
    primes = {disc: _split_primes(disc) for disc in forms}
    reductions: dict[int, dict[int, list[int]]] = {disc: {} for disc in forms}
    for _ in range(_ROUNDS):
        tasks = []
        for disc in forms:
            missing = primes_needed[disc] - len(reductions[disc])
            tasks += [(disc, len(forms[disc]), p) for p in islice(primes[disc], missing)]
        results = list(run_tasks(_eliminate_modulo, tasks, executor, "primes"))
        for (disc, _, p), coefficients in zip(tasks, results):
            if coefficients is not None:
                reductions[disc][p] = coefficients
    polynomials = {}
    for disc, by_prime in reductions.items():
        if len(by_prime) == primes_needed[disc]:
            residues = [pari(values).Polrev("x").Mod(p) for p, values in by_prime.items()]
            polynomials[disc] = ZZ["x"](pari(residues).chinese().centerlift())
    return polynomials


def _split_primes(disc: int) -> Iterator[int]:
    """Yield the primes of 60 bits that split in Q(√disc), the largest first."""
    p = 2**_PRIME_BITS
    while True:
        p = int(previous_prime(p))
        if kronecker(disc, p) == 1:
            yield p


@long_call
def _eliminate_modulo(disc: int, curve_count: int, p: int) -> list[int] | None:
    """
    Return the coefficients of the eliminant in j for ``disc`` modulo ``p``, constant term first.

    Return ``None`` if it has extra roots modulo ``p``, so that its degree is not ``curve_count``.
    """
    system = least_system(disc)
    field = GF(p)
    mu = (system.trace + field(disc).sqrt()) / 2
    # Kronecker's substitution a = z, s = z^stride, where the stride exceeds every degree in a.
    weight_of_a, _ = system.weights
    stride = (system.first_index + EQUATION_COUNT) // weight_of_a + 1
    z = field["x"].gen()
    equations = system.equations(mu, z**stride, z)
    in_u = z.parent().zero()
    for index, resultant in enumerate(_resultants(system, equations, stride)):
        in_u = in_u.gcd(resultant)
        if index > 0 and in_u != 0:  # one resultant alone has extra roots
            in_j = _eliminant_in_j(system, mu, in_u)
            if in_j.degree() == curve_count:
                return [int(c) for c in in_j.list()]
    return None


def _resultants(
    system: ReducedSystem, equations: Sequence[Polynomial], stride: int
) -> Iterator[Polynomial]:
    """
    Yield the resultants in s of the first of ``equations`` with each other, as polynomials in u.

    The equations of ``system`` are given modulo a prime, as polynomials in z, with a = z and
    s = z^stride. They are weighted homogeneous, and bₙ has the weight n. So the weight of a
    resultant is known, and with it its degree in u and the power of a that multiplies it. The
    resultant is then interpolated from its values at a = 1, 2, 3, ….
    """
    ring = equations[0].parent()
    field = ring.base_ring()
    p = int(ring.characteristic())
    weight_of_a, weight_of_b = system.weights
    first_weight = system.first_index
    largest_weight = first_weight * (first_weight + len(equations) - 1)
    largest_degree = largest_weight // (weight_of_a * weight_of_b)
    values_of_a = range(1, largest_degree + 2)
    powers_of_a = matrix(ZZ, [[pow(a, i, p) for i in range(stride)] for a in values_of_a])

    def specialisations(equation: Polynomial) -> list[Polynomial]:
        """Return ``equation`` at each of the values of a, as a polynomial in s."""
        length = equation.degree() // stride + 1
        entries = [c.lift() for c in equation.padded_list(length * stride)]
        coefficients = matrix(ZZ, length, stride, entries)  # a row for each power of s
        values = (powers_of_a * coefficients.transpose()).list()
        return [ring(values[i : i + length]) for i in range(0, len(values), length)]

    first_equation = specialisations(equations[0])
    values_of_u = pari([field(a) ** weight_of_b for a in values_of_a])
    for offset in range(1, len(equations)):
        weight = first_weight * (first_weight + offset)
        # The resultant is a^exponent times a polynomial in u.
        exponent = weight * pow(weight_of_a, -1, weight_of_b) % weight_of_b
        other_equation = specialisations(equations[offset])
        values = [
            f.resultant(g) / field(a) ** exponent
            for a, f, g in zip(values_of_a, first_equation, other_equation)
        ]
        resultant = ring(pari.polinterpolate(values_of_u, values).lift().Vecrev().sage())
        if exponent > 0:
            resultant <<= 1  # times u, for the root a = 0
        yield resultant
