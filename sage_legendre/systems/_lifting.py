"""
Class polynomials, by solving the equations in two unknowns modulo one small prime and lifting.

The equations of ``_two_unknowns`` are solved modulo p by search, on the curves with a = b = k. Here
k is the curve's parameter, and not the constant k of the paper. Each solution (s, k) is then lifted
by Newton's method. No modular function is evaluated.

Why the result is proven: p splits completely in the ring class field, so the N curves sought lie
over Z_p, and they stay distinct modulo p (Deuring). If the search finds exactly N solutions besides
those of larger orders, they are these. Where the Jacobian is invertible the lift is unique
(Hensel), so it is that very curve.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from functools import cache, reduce
from itertools import combinations, count, islice
from math import ceil, gcd, log2

from .._algebra.polynomials import with_roots_modulo
from .._runtime.executors import run_tasks
from .._runtime.long_calls import long_call
from .._runtime.progress import progress
from .._runtime.sage_names import GF, ZZ, Element, Polynomial, mpz, newton_method_sizes, pari, prod
from ..maps._formulas import power_series
from ..points import _forms
from ._two_unknowns import (
    EQUATION_COUNT,
    ReducedSystem,
    has_endomorphism,
    height_bound,
    least_system,
)

_SHORT_BITS = 120  # up to here Python's integers beat GMP's
_PRIMES_TO_TRY = 12  # a prime fails if it has a spurious solution or a singular one

# Lists the k modulo p whose curve is smooth and has the trace of Frobenius ±u. For an even degree,
# 2 splits in the order, so only the curves with all points of order 2 rational are listed.
_CURVES_WITH_TRACE = pari(
    "(p, u, odd) -> [k | k <- [1 .. p - 1], if(odd, (4*k + 27) % p, kronecker(k*(k - 4), p) > 0)"
    " && abs(ellap(ellinit(if(odd, [k, k], [0, k, 0, k, 0]), p))) == u]"
)

_Solution = tuple[int, int]  # the sum s of the poles, and the curve's parameter k


def j_polynomials(discs: Sequence[int], executor: Executor | None = None) -> dict[int, Polynomial]:
    """
    Return, for each of ``discs``, the product of x − j over all its reduced quadratic forms.

    Imprimitive forms count too. An ``executor`` takes one task for each discriminant.
    """
    tasks = [(disc,) for disc in discs]
    polynomials = list(run_tasks(_j_polynomial, tasks, executor, "discriminants"))
    return dict(zip(discs, polynomials))


@long_call
def _j_polynomial(disc: int) -> Polynomial:
    """
    Return the product of the class polynomials of all orders that contain the order of ``disc``.

    The orders are taken from the maximal one down, so that each is solved at its own least degree.
    """
    class_polynomials: dict[int, Polynomial] = {}
    for order_disc in _forms.orders_containing(disc):
        larger = (f for other, f in class_polynomials.items() if order_disc % other == 0)
        class_polynomials[order_disc] = _class_polynomial(order_disc, prod(larger, ZZ["x"].one()))
    return prod(class_polynomials.values())


def _class_polynomial(disc: int, larger_orders: Polynomial) -> Polynomial:
    """Return the class polynomial of ``disc``, given the product of those of ``larger_orders``."""
    if disc >= -4:
        return _class_polynomial_with_automorphisms(disc)
    for p, frobenius_trace in islice(_split_primes(disc), _PRIMES_TO_TRY):
        polynomial = _lift_from_prime(disc, larger_orders, p, frobenius_trace)
        if polynomial is not None:
            return polynomial
    raise ArithmeticError(f"lifting could not prove its result for discriminant {disc}")


def _class_polynomial_with_automorphisms(disc: int) -> Polynomial:
    """
    Return the class polynomial of ``disc`` = −3 or −4, whose endomorphism has degree 1.

    No k gives the curves with j = 0 and j = 1728, so the equations are tested on each, exactly.
    """
    system = least_system(disc)
    mu = (system.trace + _forms.quadratic_field(disc).gen()) / 2
    x = ZZ["x"].gen()
    curves = {0: (0, 1), 1728: (1, 0)}  # a and b for each j
    return prod(x - j for j, (a, b) in curves.items() if has_endomorphism(system, mu, a, b))


def _system_for_lifting(disc: int) -> ReducedSystem:
    """Return the system for ``disc`` of the least degree that 4 does not divide."""
    system = least_system(disc)
    if system.degree % 4:
        return system
    # The trace is 1 here. Pass from μ to μ + 1.
    return ReducedSystem(system.degree + 2, system.trace + 2)


def _split_primes(disc: int) -> Iterator[tuple[int, int]]:
    """
    Yield pairs (p, u) with a prime p > 4D + 7 and 4p = u² − v²·``disc``, by increasing p.

    Such a p splits completely in the ring class field, and ±u is the trace of Frobenius. The
    integer v is the least for which p can be odd.
    """
    v = 2 if disc % 8 == 1 else 1
    constant_term = -disc * v**2
    lower_bound = 4 * _system_for_lifting(disc).degree + 7
    least_u = 1 if constant_term % 2 else 2
    for u in count(least_u, 2):
        p = (u * u + constant_term) // 4
        if p > lower_bound and ZZ(p).is_prime():
            yield p, u


def _lift_from_prime(
    disc: int, larger_orders: Polynomial, p: int, frobenius_trace: int
) -> Polynomial | None:
    """
    Return the class polynomial of ``disc`` from the solutions modulo ``p``, or ``None`` on failure.

    The curves sought have ± ``frobenius_trace``, and their j is no root of ``larger_orders``. The
    prime fails if the number of solutions is not the class number, or if one of them is singular.
    """
    system = _system_for_lifting(disc)
    forms = _forms.reduced_forms(disc)
    final_exponent = ceil(height_bound(disc, forms) / log2(p)) + 1
    modulus = p**final_exponent
    square_root = int(pari(f"{disc} + O({p}^{final_exponent})").sqrt().lift())
    mu = (system.trace + square_root) * pow(2, -1, modulus) % modulus

    equations = _ResidueEquations(system, mu % p, p)
    solutions = _search_solutions(equations, larger_orders, frobenius_trace)
    if solutions is None or len(solutions) != len(forms):
        return None

    # The exponents start at 1, and each is about twice the last.
    for exponent in progress(newton_method_sizes(final_exponent)[1:], "lifting"):
        old_modulus = int(equations.modulus)
        equations = _ResidueEquations(system, mu % p**exponent, p**exponent)
        lifts = [equations.newton_step(s, k, old_modulus) for s, k in solutions]
        if None in lifts:
            return None
        solutions = [lift for lift in lifts if lift is not None]
    return with_roots_modulo((_j_invariant(system, k, modulus) for _, k in solutions), modulus)


def _search_solutions(
    equations: _ResidueEquations, larger_orders: Polynomial, frobenius_trace: int
) -> list[_Solution] | None:
    """
    Return the solutions (s, k) of ``equations`` modulo a prime, or ``None`` if a k has several s.

    Only the curves with ± ``frobenius_trace`` are tried whose j is no root of ``larger_orders``.
    """
    system, p = equations.system, int(equations.modulus)
    parameters = [int(k) for k in _CURVES_WITH_TRACE(p, frobenius_trace, system.degree % 2)]
    solutions = []
    for k in progress(parameters, "curves"):
        if larger_orders(_j_invariant(system, k, p)) % p == 0:
            continue
        in_s = equations.gcd_in_s(k)
        if in_s.degree() == 1:
            s = int(-in_s[0] / in_s[1])
            solutions.append((s, k))
        elif in_s.degree() != 0:
            return None
    return solutions


def _j_invariant(system: ReducedSystem, k: int, modulus: int) -> int:
    """Return the j-invariant, modulo ``modulus``, of the curve of ``system`` with a = b = ``k``."""
    if system.degree % 2:
        numerator, denominator = 6912 * k, 4 * k + 27
    else:
        numerator, denominator = 256 * (k - 3) ** 3, k - 4
    return int(numerator * pow(denominator, -1, modulus) % modulus)


class _ResidueEquations:
    """
    The equations of ``system``, with the multiplier ``mu``, modulo one prime power ``modulus``.

    Residues are plain integers, which are the fastest here. An endomorphism of even degree is the
    2-isogeny with the kernel (0, 0), which Vélu's formula gives, followed by a map of odd degree
    back to the curve. The equations are then those of that map, whose series are half as long.
    """

    def __init__(self, system: ReducedSystem, mu: int, modulus: int) -> None:
        integer_type = int if modulus.bit_length() <= _SHORT_BITS else mpz
        modulus = integer_type(modulus)
        self.system = system
        self.mu = integer_type(mu)
        self.modulus = modulus
        self.odd_degree = system.degree if system.degree % 2 else system.degree // 2
        self.first_index = (self.odd_degree + 1) // 2  # of a coefficient of B that must vanish
        self.term_count = self.first_index + EQUATION_COUNT

        @cache
        def inverse(n: int) -> int:
            """Return the inverse of the small integer ``n``, as a residue."""
            return pow(integer_type(n), -1, modulus)

        def divide(value: int, n: int) -> int:
            """Return ``value`` divided by the small integer ``n``, as a residue."""
            return value % modulus * inverse(n) % modulus

        self.divide: Callable[[int, int], int] = divide

    def _domain_cubic(self, k: int) -> tuple[int, ...]:
        """Return the cubic of the curve from which the map of odd degree goes to curve ``k``."""
        if self.system.degree % 2:
            return self.system.cubic(k, k)
        return 1, -2 * k, k * (k - 4), 0  # the image under the 2-isogeny

    def kernel_series(self, s: int, k: int) -> list[int]:
        """
        Return the coefficients b₀, b₁, … of B, for the sum ``s`` of the poles on the curve ``k``.

        Those from ``first_index`` on are the values of the equations, and vanish at a solution.
        """
        domain = self._domain_cubic(k)
        codomain = self.system.cubic(k, k)
        series = power_series.map_series(domain, codomain, self.mu, self.term_count, self.divide)
        sums = power_series.denominator_power_sums(domain, series, self.odd_degree, s, self.divide)
        return power_series.square_part(sums, [1], self.divide)

    def logarithmic_derivative(self, k: int) -> list[int]:
        """
        Return the coefficients of the series W in 1/x with ∂B/∂s = W·B, on the curve ``k``.

        The power sums pₙ of the poles are linear in s, and B = xᵈ·exp(−Σ pₙ/(2n·xⁿ)). So W does not
        depend on s. The recurrence for the pₙ gives the ∂pₙ/∂s if its other terms are set to zero.
        """
        domain = self._domain_cubic(k)
        zeros = [0] * self.term_count
        slopes = power_series.denominator_power_sums(domain, zeros, 1, 1, self.divide)
        return [0] + [self.divide(slope, -2 * n) for n, slope in enumerate(slopes[1:], 1)]

    def gcd_in_s(self, k: int) -> Polynomial:
        """
        Return the gcd of the equations on the curve ``k``, as polynomials in s modulo a prime.

        As B = B(0)·exp(sW), the coefficient of sⁱ in B is the series B(0)·Wⁱ/i!.
        """
        ring = GF(int(self.modulus))["x"]
        term = ring([int(c) for c in self.kernel_series(0, k)])
        # W has no constant term. It is held shifted by one place, so B(0)·Wⁱ is shifted by i.
        shifted_w = ring([int(c) for c in self.logarithmic_derivative(k)[1:]])
        inverse_factorial = ring.base_ring().one()
        equations: list[list[Element]] = [[] for _ in range(EQUATION_COUNT)]
        for i in range(self.term_count):
            for n, coefficients in enumerate(equations, self.first_index - i):
                coefficients.append(term[n] * inverse_factorial if n >= 0 else 0)
            term = term._mul_trunc_(shifted_w, self.term_count - i)
            inverse_factorial /= i + 1
        return reduce(lambda f, g: f.gcd(g), map(ring, equations))

    def newton_step(self, s: int, k: int, old_modulus: int) -> _Solution | None:
        """
        Lift the solution (``s``, ``k``) modulo ``old_modulus`` to one modulo ``self.modulus``.

        Return ``None`` if no two of the equations have an invertible Jacobian there.
        """
        b = self.kernel_series(s, k)
        w = self.logarithmic_derivative(k)
        # The new modulus divides the square of the old, so a difference quotient gives ∂/∂k.
        b_nearby = self.kernel_series(s, k + old_modulus)
        linearisations = []
        for n in range(self.first_index, len(b)):
            derivative_in_s = sum(map(operator.mul, b[n::-1], w))
            derivative_in_k = (b_nearby[n] - b[n]) // old_modulus
            linearisations.append((b[n], derivative_in_s, derivative_in_k))
        for (f, f_s, f_k), (g, g_s, g_k) in combinations(linearisations, 2):
            determinant = (f_s * g_k - f_k * g_s) % self.modulus
            if gcd(int(determinant), old_modulus) == 1:
                inverse = pow(determinant, -1, self.modulus)
                new_s = (s - (f * g_k - g * f_k) * inverse) % self.modulus
                new_k = (k - (g * f_s - f * g_s) * inverse) % self.modulus
                return new_s, new_k
        return None
