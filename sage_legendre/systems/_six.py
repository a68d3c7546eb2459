"""
The six systems of Theorem 1 in Filom's paper: one table, and the equations that follow from it.

An endomorphism μ of degree D of y² = x(x − 1)(x − λ) acts on x by a rational map h = P/Q of
degree D. The *branch points* are 0, 1, λ and ∞, the x-coordinates of the points of order 1 and 2.
In the fibre of h over a branch point, each point is double unless it is a branch point itself
(Proposition 3). For the fibres over 0, ∞, 1 and λ, which are always taken in this order, that says

    P = k·f0·A²,    Q = f1·B²,    P − Q = k·f2·C²,    P − λQ = k·f3·E².

Here k is a constant, and A, B, C, E are the monic polynomials whose roots are the paper's αᵢ, βᵢ,
γᵢ, δᵢ. The roots of the monic f0, f1, f2, f3 are the finite branch points in the four fibres.
Eliminating P and Q leaves the two identities that the paper calls a system.

So a system is determined by the images of 0, 1 and λ under h. Up to a permutation of these three
points, there are three cases for odd D (Corollary 1) and three for even D (Corollary 2). A pair
(h, λ) is in *normal form* if it is one of these six cases without any permutation.
"""

from __future__ import annotations

from itertools import product
from math import isqrt

from .._runtime.arguments import checked_integer, quote
from .._runtime.sage_names import (
    QQ,
    ZZ,
    Element,
    Ideal,
    MPolynomial,
    Polynomial,
    PolynomialRing,
    prod,
    singular_function,
)
from .._runtime.typesetting import Cell
from ..points._forms import Form

# The names of the branch points.
ZERO, ONE, LAMBDA, INFINITY = "0", "1", "lambda", "infinity"
BRANCH_POINTS = (ZERO, ONE, LAMBDA)  # the finite ones; h always fixes ∞

# The values of h at the roots of A, B, C and E, and the index of each fibre in that order.
FIBRES = (ZERO, INFINITY, ONE, LAMBDA)
OVER_ZERO, OVER_INFINITY, OVER_ONE, OVER_LAMBDA = range(4)

# h(0), h(1) and h(λ) in each of the systems (1) to (6) of the paper.
IMAGES = {
    1: (ZERO, ONE, LAMBDA),
    2: (ZERO, LAMBDA, ONE),
    3: (ONE, LAMBDA, ZERO),
    4: (INFINITY, INFINITY, INFINITY),
    5: (INFINITY, ZERO, ZERO),
    6: (ZERO, ZERO, INFINITY),
}

# The pair (m, n) of the half period (m + nτ)/2 that lies over each branch point, and the converse.
HALF_PERIODS = {ZERO: (0, 1), ONE: (1, 0), LAMBDA: (1, 1), INFINITY: (0, 0)}
_POINT_UNDER = {half_period: point for point, half_period in HALF_PERIODS.items()}

# The names of the roots, and of the coefficients, of A, B, C and E.
_ROOT_NAMES = ("alpha", "beta", "gamma", "delta")
_COEFFICIENT_NAMES = ("a", "b", "c", "e")


def system_numbers(degree: int) -> tuple[int, int, int]:
    """Return the numbers of the paper's three systems for the parity of ``degree``."""
    return (1, 2, 3) if degree % 2 else (4, 5, 6)


def read_system_number(degree: int, value: int) -> int:
    """Return a user's ``value`` as the number of a system for ``degree``, or raise an error."""
    choices = "{}, {} or {}".format(*system_numbers(degree))
    number = checked_integer(value, "the system", choices)
    if number not in system_numbers(degree):
        parity = "odd" if degree % 2 else "even"
        raise ValueError(
            f"the degree {quote(degree)} is {parity}, so the system must be {choices}, "
            f"not {quote(number)}"
        )
    return number


def simple_points(system: int) -> list[list[str]]:
    """Return, for each fibre of ``system``, the names of its finite simple points."""
    images = dict(zip(BRANCH_POINTS, IMAGES[system]))
    return [[point for point in BRANCH_POINTS if images[point] == fibre] for fibre in FIBRES]


def simple_factors(system: int, x: Polynomial, lam: Element) -> list[Polynomial]:
    """Return f0, f1, f2 and f3 of ``system``, as polynomials in ``x``, with ``lam`` for λ."""
    values = {ZERO: 0, ONE: 1, LAMBDA: lam}
    one = x.parent().one()
    return [prod((x - values[point] for point in points), one) for points in simple_points(system)]


def double_point_counts(degree: int, system: int) -> list[int]:
    """
    Return the numbers of double points in the four fibres: the degrees of A, B, C and E.

    For D = 2, system 4 has B = 0, whose degree is −1.
    """
    counts = []
    for fibre, points in zip(FIBRES, simple_points(system)):
        simple_count = len(points)
        if fibre == INFINITY:  # ∞ itself is a simple pole
            simple_count += 1
        counts.append((degree - simple_count) // 2)
    return counts


def branch_point_images(trace: int, form: Form) -> tuple[str, ...]:
    """
    Return the names of h(0), h(1) and h(λ), for the endomorphism μ with this ``trace`` t.

    The quadratic ``form`` (a, b, c), of discriminant t² − 4D, gives τ and λ = λ(τ). Then
    μ = (t + b)/2 + aτ and μτ = −c + (t − b)/2·τ, which shows how μ acts on the half periods.
    """
    a, b, c = form
    images = []
    for point in BRANCH_POINTS:
        m, n = HALF_PERIODS[point]
        image_m = m * (trace + b) // 2 - n * c
        image_n = m * a + n * (trace - b) // 2
        images.append(_POINT_UNDER[image_m % 2, image_n % 2])
    return tuple(images)


def in_normal_form(system: int, trace: int, form: Form) -> bool:
    """Tell whether the map of this ``trace`` and ``form`` sends 0, 1, λ as ``system`` requires."""
    return branch_point_images(trace, form) == IMAGES[system]


def identities(degree: int, system: int) -> list[Cell]:
    """Return the two identities of ``system`` as the paper prints them, in text and in LaTeX."""
    texts = _identity_texts(degree, system, latex=False)
    latex_texts = _identity_texts(degree, system, latex=True)
    return [Cell(text, latex_text) for text, latex_text in zip(texts, latex_texts)]


def _identity_texts(degree: int, system: int, latex: bool) -> list[str]:
    """Return the two identities of ``system``, as LaTeX if ``latex`` is true, or as plain text."""
    times = " " if latex else "*"
    lam = r"\lambda" if latex else "lambda"
    zeros, poles, ones, lambdas = (_factor_texts(degree, system, i, latex) for i in range(4))

    def product_text(*factors: str) -> str:
        """Return the text of the product of ``factors``, which is 1 if there are none."""
        return times.join(factors) or "1"

    numerator = product_text("k", *zeros)
    return [
        f"{numerator} - {product_text(*poles)} = {product_text('k', *ones)}",
        f"{numerator} - {product_text(lam, *poles)} = {product_text('k', *lambdas)}",
    ]


def _factor_texts(degree: int, system: int, fibre: int, latex: bool) -> list[str]:
    """Return the texts of the factors of f0·A², f1·B², f2·C² or f3·E², for ``fibre`` 0 to 3."""
    count = double_point_counts(degree, system)[fibre]
    if count < 0:
        return ["0"]
    backslash = "\\" if latex else ""
    linear_factors = {ZERO: "x", ONE: "(x-1)", LAMBDA: f"(x-{backslash}lambda)"}
    factors = [linear_factors[point] for point in simple_points(system)[fibre]]
    root = backslash + _ROOT_NAMES[fibre]
    if count == 1:
        factors.append(f"(x-{root})^2")
    elif count > 1 and latex:
        factors.append(rf"\prod_{{i=1}}^{{{count}}}(x-{root}_i)^2")
    elif count > 1:
        factors.append(f"prod((x-{root}_i)^2, i=1..{count})")
    return factors


def system_ideal(degree: int, system: int, in_roots: bool, nondegenerate: bool) -> Ideal:
    """
    Return the ideal of the 2D equations that compare coefficients in the identities of ``system``.

    The unknowns are the roots of A, B, C, E if ``in_roots`` is true, and else their coefficients,
    followed by k and λ. If ``nondegenerate`` is true, there is a first unknown z as well, with the
    equation z·kλ(λ − 1)·Res(f0·A, f1·B) = 1. It says that the curve is smooth and h has degree D.
    """
    counts = double_point_counts(degree, system)
    stems = _ROOT_NAMES if in_roots else _COEFFICIENT_NAMES
    names_by_fibre = [
        [f"{stem}{i + 1}" for i in range(count)] for stem, count in zip(stems, counts)
    ]
    names = [name for group in names_by_fibre for name in group] + ["k", "lam"]
    if nondegenerate:
        names.insert(0, "z")
    ring = PolynomialRing(QQ, names)
    unknowns = ring.gens_dict()
    k, lam = unknowns["k"], unknowns["lam"]
    ring_in_x = ring["x"]
    x = ring_in_x.gen()

    # Each of A, B, C and E is held as a list of factors, which keeps the resultants small.
    if in_roots:
        double = [[x - unknowns[name] for name in group] for group in names_by_fibre]
    else:
        coefficients = [[unknowns[name] for name in reversed(group)] for group in names_by_fibre]
        double = [[ring_in_x([*lower_terms, 1])] for lower_terms in coefficients]
    if counts[OVER_INFINITY] < 0:
        double[OVER_INFINITY] = [ring_in_x.zero()]
    simple = simple_factors(system, x, lam)
    zeros, poles, ones, lambdas = (
        f * prod(factors, ring_in_x.one()) ** 2 for f, factors in zip(simple, double)
    )

    first_identity = k * (zeros - ones) - poles
    second_identity = k * (zeros - lambdas) - lam * poles
    equations = [f[i] for f in (first_identity, second_identity) for i in range(degree)]
    if nondegenerate:
        zero_factors = [simple[OVER_ZERO], *double[OVER_ZERO]]
        pole_factors = [simple[OVER_INFINITY], *double[OVER_INFINITY]]
        resultants = (_resultant(f, g) for f, g in product(zero_factors, pole_factors))
        nonzero = prod(resultants, k * lam * (lam - 1))
        if system in (1, 4) and ZZ(degree).is_square():
            # Exclude multiplication by √D, which has k = 1/D and solves the system for every λ.
            nonzero *= degree * k - 1
        equations.append(unknowns["z"] * nonzero - 1)
    return ring.ideal(equations)


def _resultant(first: Polynomial, second: Polynomial) -> MPolynomial:
    """Return the resultant of the monic ``first`` with ``second``, which is monic or zero."""
    if not second:
        return first.base_ring().zero()
    if first.degree() == 0 or second.degree() == 0:
        return first.base_ring().one()
    return first.sylvester_matrix(second).determinant()


def solve_as_printed(degree: int, system: int) -> tuple[dict[int, Polynomial], int]:
    """
    Solve ``system`` in all its 2D unknowns, by a Gröbner basis from Singular.

    Return a dictionary and the number of solutions. For each t ≥ 0, the dictionary has the
    polynomial whose roots are the λ of the solutions with the trace ±t.
    """
    equations = system_ideal(degree, system, in_roots=False, nondegenerate=True)
    ring = equations.ring()
    ideal = ring.ideal(singular_function("slimgb")(equations))
    *other_unknowns, k, _ = ring.gens()
    eliminated = [*other_unknowns, k]
    x = QQ["x"].gen()
    by_trace = {}
    for trace in range(isqrt(4 * degree - 1) + 1):
        # From k = 1/μ² and t = μ + D/μ follows (Dk + 1)² = t²k. For t = 0, take the square root.
        has_trace = (degree * k + 1) ** 2 - trace**2 * k if trace else degree * k + 1
        eliminant = (ideal + ring.ideal(has_trace)).elimination_ideal(eliminated).gen(0)
        in_x = QQ["x"](eliminant([0] * len(eliminated) + [x]))
        by_trace[trace] = ZZ["x"](in_x.numerator())
    return by_trace, int(ideal.vector_space_dimension())
