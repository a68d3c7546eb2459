"""
The curves with the order Z[√−m], lifted from one prime by a cycle of small isogenies.

An ideal of norm ℓ gives an isogeny of degree ℓ between two curves with the same order. Repeated as
often as the order of its class, it returns to the first curve. That this *cycle* closes is one
equation in the curve, which Newton's method solves p-adically. Further isogenies then reach all
other curves with that order. This is the method of Couveignes, Henocq and Bröker.

On y² = x(x² + ax + b) let v = 64 − 16a²/b, so that (v − 16)³ = jv. For the point of order 2 that
the order singles out, v is a conjugate of f(√−m)²⁴, or of −f₁(√−m)²⁴ for even m. No modular
function is evaluated. The manual has the proof.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count
from math import isqrt
from typing import NamedTuple

from .._algebra.polynomials import with_roots_modulo, with_roots_raised, with_roots_scaled
from .._runtime.long_calls import long_call
from .._runtime.sage_names import (
    ZZ,
    Gen,
    Polynomial,
    RealBall,
    RealBallField,
    jacobi,
    kronecker,
    mpz,
    newton_method_sizes,
    pari,
)
from ..points import _forms
from ..points._forms import Form
from ..values.galois._class_invariants import factor_of_24th_power, least_invariant

_LEAST_PRIME = 50
_STEP_DEGREES = [int(p) for p in pari.primes([3, 1000])]
_COST_OF_TRYING_A_CURVE = 12  # roughly in microseconds, as are all costs here

# Gives the least k ≥ start for which y² = x(x² + x + k) modulo p has the trace ±2w and just one
# point of order 2, so that Z[√−m] has odd index in its ring. It gives 0 if there is none. Such a
# curve has a point of order 4 if and only if k is a square, which rules out half of the k at once.
_NEXT_CURVE = pari(
    "(start, p, w) -> my(s = if((p + 1 - 2*w) % 4, -1, 1)); for(k = start, p - 1,"
    " if(kronecker(k, p) == s && kronecker(1 - 4*k, p) < 0"
    " && abs(ellap(ellinit([0, 1, 0, k, 0], p))) == 2*w, return(k))); 0"
)

_Curve = tuple[mpz, mpz]  # a and b, of y² = x(x² + ax + b)


class _ClassGenerator(NamedTuple):
    """An ideal class of prime norm ``degree``, with its order modulo the earlier generators."""

    degree: int
    relative_order: int


class _CyclePlan(NamedTuple):
    """A prime p = w² + m, generators of the class group to use with it, and the estimated cost."""

    cost: float
    p: int
    w: int
    generators: tuple[_ClassGenerator, ...]


@long_call
def polynomial_of_v(m: int) -> Polynomial:
    """Return the product of x − v over the curves with the order Z[√−m]."""
    if m == 1:  # the one curve with a = 0
        return ZZ["x"]([-64, 1])
    forms = _forms.reduced_forms(-4 * m)
    exponent, scale = _exponent_and_scale(m)
    bits = _needed_bits(m, forms, exponent, scale)
    for plan in _plans(m, len(forms), bits, exponent):
        k, trace = _first_curve(m, plan.p, plan.w)
        walker = _IsogenyWalker(plan.p, trace, bits)
        cycle = _lift_cycle(walker, k, *plan.generators[0])
        if cycle:
            break
    modulus = walker.moduli[-1]
    curves = _all_curves(walker, cycle, plan.generators)
    values = [(64 - 16 * a * a * pow(b, -1, modulus)) % modulus for a, b in curves]
    if len({v % plan.p for v in values}) != len(forms):
        raise ArithmeticError("the isogenies do not reach every curve of the order")
    # Multiply out the smaller numbers (v/scale)^(1/exponent), and pass to v over the integers.
    inverse_scale = pow(scale, -1, modulus)
    roots = (walker.nth_root(v * inverse_scale % modulus, exponent) for v in values)
    polynomial_of_roots = with_roots_modulo(roots, modulus)
    return with_roots_scaled(with_roots_raised(polynomial_of_roots, exponent), scale)


def _exponent_and_scale(m: int) -> tuple[int, int]:
    """
    Return e and c such that the v of Z[√−m] are c·rᵉ, for conjugate algebraic integers r.

    The r have fewer digits than the v, and each can be told from the other e-th roots modulo p.
    If 3 ∤ m, there is one cube root modulo a prime p ≡ 2 mod 3. If m is 2 or 3 modulo 4, then
    p ≡ 3 mod 4, and the square of Weber's least invariant is the one root that is a square.
    """
    if m % 4 in (2, 3):
        power, _ = least_invariant(m)
        return 12 // power, factor_of_24th_power(m)
    if m % 3:
        return 3, 1
    return 1, 1


def _needed_bits(m: int, forms: list[Form], exponent: int, scale: int) -> int:
    """
    Return n such that 2ⁿ exceeds twice each coefficient of ∏(x − r), where v = scale·r^exponent.

    The product is over the reduced quadratic ``forms`` of discriminant −4m. Each |v| is bounded by
    the first term of its q-series and an estimate of the tail.
    """
    balls = RealBallField(53)
    height = balls.pi() * balls(m).sqrt()

    @cache
    def bound_on_factor(a: int) -> RealBall:
        """Return a bound on 1 + |r| at a quadratic form with the first coefficient ``a``."""
        bound_on_v = (height / a).exp() + 60 if a % 2 else 4600 * (-2 * height / a).exp()
        return 1 + ((bound_on_v / abs(scale)).log() / exponent).exp()

    bound = balls(2)
    for a, _, _ in forms:
        bound *= bound_on_factor(a)
    return int(bound.log(2).upper().ceil()) + 1


def _plans(m: int, class_number: int, bits: int, exponent: int) -> Iterator[_CyclePlan]:
    """
    Yield plans for Z[√−m] without end, the cheapest first.

    The curves will be lifted to this many ``bits``, and roots with this ``exponent`` will be taken.
    """
    planner = _CyclePlanner(m, class_number, bits)
    waiting: list[_CyclePlan] = []
    for w in count(1):
        p = w * w + m
        while waiting and min(waiting).cost <= planner.least_cost(p):  # no later prime can win
            cheapest = min(waiting)
            waiting.remove(cheapest)
            yield cheapest
        has_unique_roots = exponent % 3 != 0 or p % 3 == 2
        if p >= _LEAST_PRIME and has_unique_roots and ZZ(p).is_prime():
            plan = planner.plan(p, w)
            if plan is not None:
                waiting.append(plan)


class _CyclePlanner:
    """Chooses generators of the class group of Z[√−m], and estimates the cost at these ``bits``."""

    def __init__(self, m: int, class_number: int, bits: int) -> None:
        self.m = m
        self.class_number = class_number
        self.product_cost = 1.3 + 1.6 * (bits / 1900) ** 1.7  # of one product of residues
        conductor = _forms.conductor(-4 * m)
        # The primes that are norms of invertible ideals.
        self.degrees = [ell for ell in _STEP_DEGREES if conductor % ell and kronecker(-m, ell) >= 0]
        self._subgroups: dict[tuple[int, ...], set[Gen]] = {(): {pari.Qfb(1, 0, m)}}

    def step_cost(self, degree: int) -> float:
        """Return the cost of one isogeny of this ``degree``, at full precision."""
        return 40 + self.product_cost * (9 * degree - 12)

    def search_cost(self, p: int) -> float:
        """Return the cost of finding the first curve modulo ``p``."""
        return _COST_OF_TRYING_A_CURVE * p / self.class_number

    def least_cost(self, p: int) -> float:
        """Return a lower bound on the cost of any plan whose prime is at least ``p``."""
        return self.search_cost(p) + self.class_number * self.step_cost(self.degrees[0])

    def subgroup(self, degrees: tuple[int, ...]) -> set[Gen]:
        """Return the classes, as PARI's quadratic forms, that primes over ``degrees`` generate."""
        if degrees not in self._subgroups:
            smaller_group = self.subgroup(degrees[:-1])
            generator = pari(-4 * self.m).qfbprimeform(degrees[-1])
            group = set(smaller_group)
            coset = list(smaller_group)
            while coset[0] * generator not in group:
                coset = [form * generator for form in coset]
                group.update(coset)
            self._subgroups[degrees] = group
        return self._subgroups[degrees]

    def plan(self, p: int, w: int) -> _CyclePlan | None:
        """
        Return the plan for ``p`` = w² + m, or ``None`` if its degrees do not generate the group.

        A degree can be used if it divides the number of points p + 1 ± 2w of the curve or its
        twist, as the kernel then has rational x-coordinates. The first degree makes the cycle.
        """
        generators: list[_ClassGenerator] = []
        chosen_degrees: tuple[int, ...] = ()
        subgroup_order = 1
        cost = self.search_cost(p)
        for degree in self.degrees:
            if (p + 1 - 2 * w) % degree and (p + 1 + 2 * w) % degree:
                continue
            makes_cycle = not generators
            if makes_cycle and self.m % degree == 0:  # the cycle needs a prime that splits
                continue
            relative_order = len(self.subgroup((*chosen_degrees, degree))) // subgroup_order
            if makes_cycle or relative_order > 1:
                generators.append(_ClassGenerator(degree, relative_order))
                chosen_degrees += (degree,)
                subgroup_order *= relative_order
                step_count = self.class_number // subgroup_order * (relative_order - 1)
                if makes_cycle:  # Newton's method costs about two more rounds of the cycle
                    step_count += 2 * relative_order
                cost += step_count * self.step_cost(degree)
            if subgroup_order == self.class_number:
                return _CyclePlan(cost, p, w, tuple(generators))
        return None


def _first_curve(m: int, p: int, w: int) -> tuple[int, int]:
    """
    Return k and the trace ±2w of a curve y² = x(x² + x + k) modulo ``p`` with the ring Z[√−m].

    Frobenius generates that order, as p = w² + m. Curves with a larger ring are passed over: their
    v is a root of the polynomial of that ring.
    """
    odd_indices = [index for index in range(3, isqrt(m) + 1, 2) if m % index**2 == 0]
    larger_orders = [polynomial_of_v(m // index**2) for index in odd_indices]
    k = int(_NEXT_CURVE(1, p, w))
    while k != 0:
        v = 64 - 16 * pow(k, -1, p)
        if all(f(v) % p != 0 for f in larger_orders):
            return k, int(pari.ellinit([0, 1, 0, k, 0], p).ellap())
        k = int(_NEXT_CURVE(k + 1, p, w))
    raise ArithmeticError("no curve has the order that must occur")


def _lift_cycle(walker: _IsogenyWalker, k: mpz, degree: int, length: int) -> list[_Curve]:
    """
    Return the canonical lifts of the curves in the cycle through (1, ``k``), or [] if p fails.

    The cycle has ``length`` isogenies of this ``degree`` ℓ, and ends on (A, B) = (μ², μ⁴k). So
    Newton's method solves B/A² = k. As a function of k, the left side has the derivative
    A/ℓ^length. If that is 1 modulo p, the method fails, and another prime must be used.
    """
    norm = degree**length
    kernel_xs: list[mpz | None] = [None] * length
    top_level = len(walker.moduli) - 1
    for level in [*range(top_level + 1), top_level]:  # the last round only tests the result
        modulus = walker.moduli[level]
        known_level = max(level - 2, 0)  # the level to which k was right in the previous round
        curves = [(1, k)]
        for i in range(length):
            kernel_xs[i], image = walker.step(curves[-1], degree, level, kernel_xs[i], known_level)
            curves.append(image)
        A, B = curves.pop()
        if (A - norm) % walker.p == 0:
            return []
        error = (B - k * A * A) % modulus
        k = (k - norm * error * pow(A * A * (A - norm), -1, modulus)) % modulus
    if error != 0:
        raise ArithmeticError("the cycle of isogenies does not close")
    return curves


def _all_curves(
    walker: _IsogenyWalker, cycle: list[_Curve], generators: Sequence[_ClassGenerator]
) -> list[_Curve]:
    """
    Return one curve for each ideal class, given the ``cycle`` of the first of the ``generators``.

    The other generators lead to one curve in each coset of the cycle, and the first then walks
    through that coset. The costliest generator is used first, as it then takes the fewest steps.
    """
    cycle_generator, *other_generators = generators
    representatives = [cycle[0]]
    for degree, order in reversed(other_generators):
        paths = [walker.path(curve, degree, order) for curve in representatives]
        representatives = [curve for path in paths for curve in path]
    curves = list(cycle)
    for curve in representatives[1:]:
        curves += walker.path(curve, cycle_generator.degree, cycle_generator.relative_order)
    return curves


class _IsogenyWalker:
    """
    Computes isogenies of odd prime degree ℓ, from curves with this ``trace`` modulo ``p``.

    It works modulo the ``moduli``: powers of p, each about the square of the one before, of which
    the last has more than ``bits`` bits. A *level* is an index into that list.

    Let P generate the kernel, and xᵢ = x(iP) for i up to d = (ℓ − 1)/2. Then the map is
    x·∏((x − b/xᵢ)/(x − xᵢ))², which has the shape of the paper's system 1, between two curves.
    Each xᵢ is held as a fraction X/Z, so that a step has few divisions.
    """

    def __init__(self, p: int, trace: int, bits: int) -> None:
        self.p = p
        self.trace = trace
        final_exponent = max(bits // p.bit_length(), 1)
        while (p**final_exponent).bit_length() <= bits:
            final_exponent += 1
        self.moduli = [mpz(p) ** n for n in newton_method_sizes(final_exponent)]
        self._inverses = cache(lambda n: [pow(n, -1, q) for q in self.moduli[1:]])

    def step(
        self, curve: _Curve, degree: int, level: int, x: mpz | None = None, known_level: int = 0
    ) -> tuple[mpz, _Curve]:
        """
        Return x(P) and the image of ``curve`` under the isogeny of this ``degree``, at ``level``.

        A given ``x`` is an approximation to x(P) that is right at ``known_level``.
        """
        if x is None:
            x = self._kernel_x_modulo_p(curve, degree)
        for i in range(known_level, level):
            x = _lift_kernel_x(curve, degree, x, self.moduli[i], self.moduli[i + 1])
        return x, _isogenous_curve(curve, degree, x, self.moduli[level])

    def path(self, curve: _Curve, degree: int, length: int) -> list[_Curve]:
        """Return ``length`` curves, from ``curve`` on by steps of ``degree``, at full precision."""
        top_level = len(self.moduli) - 1
        curves = [curve]
        for _ in range(length - 1):
            _, image = self.step(curves[-1], degree, top_level)
            curves.append(image)
        return curves

    def _kernel_x_modulo_p(self, curve: _Curve, degree: int) -> mpz:
        """
        Return x(P) modulo p, for a point P of the order ``degree``.

        P lies on ``curve`` if that degree divides its number of points, and else on its twist.
        """
        p = self.p
        a, b = int(curve[0] % p), int(curve[1] % p)
        twist_sign = 1 if (p + 1 - self.trace) % degree == 0 else -1
        cofactor = (p + 1 - twist_sign * self.trace) // degree
        for x in range(1, p):
            if jacobi(x * ((x + a) * x + b), p) == twist_sign:
                X, Z = _montgomery_ladder(a, b, x, cofactor, p)
                if Z != 0:
                    return mpz(X * pow(Z, -1, p) % p)
        raise ArithmeticError("the curve has no point of an order that it must have")

    def nth_root(self, unit: mpz, n: int) -> mpz:
        """
        Return the ``n``-th root of ``unit``, at full precision.

        For odd n the prime is such that there is just one. For even n, the root is the one that is
        a square modulo p.
        """
        if n == 1:
            return unit
        # Raising to the power n permutes the units modulo p, or the squares if n is even.
        group_order = self.p - 1 if n % 2 else (self.p - 1) // 2
        # Newton's method lifts y = 1/root, for which it needs no division.
        y = pow(unit, -pow(n, -1, group_order), self.p)
        for q, inverse_of_n in zip(self.moduli[1:], self._inverses(n)):
            y = y * (n + 1 - unit % q * pow(y, n, q)) % q * inverse_of_n % q
        modulus = self.moduli[-1]
        return unit * pow(y, n - 1, modulus) % modulus


def _lift_kernel_x(curve: _Curve, degree: int, x: mpz, old_modulus: mpz, q: mpz) -> mpz:
    """
    Lift ``x`` = x(P), for P of the order ``degree`` on ``curve``, from ``old_modulus`` to ``q``.

    This is one step of Newton's method on x_(d+1) − x_d = 0, where ℓ = 2d + 1 is the degree. That
    difference has the derivative −ℓ·y_d/y₁, which is needed only modulo the old modulus.
    """
    a, b = curve[0] % q, curve[1] % q
    d = degree // 2
    multiples = _x_of_multiples(a, b, x, d, q)
    X, Z = multiples[-2]  # x_d
    next_X, next_Z = multiples[-1]
    # The error x_(d+1) − x_d is taken times Z·next_Z. The fraction top/bottom is the inverse of
    # the derivative, divided by that same factor.
    error = next_X * Z - X * next_Z
    if d == 1:
        top, bottom = 1, -3 * next_Z
    else:
        previous_X, previous_Z = multiples[-3]
        top = 4 * x * ((x + a) * x + b) % old_modulus * Z * Z * previous_Z
        bottom = degree * next_Z * (X * previous_Z - previous_X * Z) % old_modulus
        bottom *= (X - x * Z) ** 2
    return (x - error * (top * pow(bottom, -1, old_modulus) % old_modulus)) % q


def _isogenous_curve(curve: _Curve, degree: int, x: mpz, q: mpz) -> _Curve:
    """
    Return the quotient of ``curve`` modulo ``q`` by the point P of order ``degree`` with this x.

    Its coefficients are a + 6(b·Σ 1/xᵢ − Σ xᵢ) and b^ℓ/∏ xᵢ⁴, for i from 1 to d = (ℓ − 1)/2.
    """
    a, b = curve[0] % q, curve[1] % q
    *kernel, (next_X, next_Z) = _x_of_multiples(a, b, x, degree // 2, q)
    last_X, last_Z = kernel[-1]
    if (next_X * last_Z - last_X * next_Z) % q != 0:  # P has the order ℓ if x_(d+1) = x_d
        raise ArithmeticError("Newton's method has not reached a point of the kernel")
    # The loop keeps Σ xᵢ = sum_top/product_Z and Σ 1/xᵢ = inverse_sum_top/product_X.
    sum_top = inverse_sum_top = 0
    product_X = product_Z = 1
    for X, Z in kernel:
        sum_top = (sum_top * Z + X * product_Z) % q
        inverse_sum_top = (inverse_sum_top * X + Z * product_X) % q
        product_X = product_X * X % q
        product_Z = product_Z * Z % q
    inverse_of_both = pow(product_X * product_Z, -1, q)  # the only inversion
    inverse_of_X = inverse_of_both * product_Z % q
    sum_of_xs = sum_top * inverse_of_both * product_X
    new_a = (a + 6 * (b * inverse_sum_top * inverse_of_X - sum_of_xs)) % q
    new_b = pow(b, degree, q) * pow(product_Z * inverse_of_X, 4, q) % q
    return new_a, new_b


def _x_of_multiples(a: mpz, b: mpz, x: mpz, d: int, q: mpz) -> list[tuple[mpz, mpz]]:
    """
    Return xᵢ = x(iP) for i from 1 to ``d`` + 1, as fractions (X, Z) modulo ``q``.

    P has the coordinate ``x`` on y² = x(x² + ax + b). After one doubling, the recurrence is
    x_(i+1)·x_(i−1) = (xᵢ·x − b)²/(xᵢ − x)².
    """
    square = x * x % q
    previous_X, previous_Z = x, 1
    X = (square - b) ** 2 % q
    Z = 4 * x * (square + a * x + b) % q
    multiples = [(previous_X, previous_Z), (X, Z)]
    for _ in range(d - 1):
        top = (X * x - b * Z) % q
        bottom = (X - x * Z) % q
        next_X = top * top * previous_Z % q
        next_Z = bottom * bottom * previous_X % q
        previous_X, previous_Z = X, Z
        X, Z = next_X, next_Z
        multiples.append((X, Z))
    return multiples


def _montgomery_ladder(a: int, b: int, x: int, n: int, p: int) -> tuple[int, int]:
    """Return x(nP) as a fraction (X, Z) modulo ``p``, for x(P) = x ≠ 0 on y² = x(x² + ax + b)."""
    # X/Z = x(mP) and U/V = x((m + 1)P), where m consists of the bits of n that have been read.
    X, Z = 1, 0
    U, V = x, 1
    for bit in bin(n)[2:]:
        sum_X = (X * U - b * Z * V) ** 2 % p
        sum_Z = x * (X * V - U * Z) ** 2 % p
        if bit == "1":  # double (m + 1)P, and not mP
            X, Z = U, V
        XX, XZ, bZZ = X * X, X * Z, b * Z * Z
        double_X = (XX - bZZ) ** 2 % p
        double_Z = 4 * XZ * (XX + a * XZ + bZZ) % p
        if bit == "1":
            X, Z = sum_X, sum_Z
            U, V = double_X, double_Z
        else:
            X, Z = double_X, double_Z
            U, V = sum_X, sum_Z
    return X, Z
