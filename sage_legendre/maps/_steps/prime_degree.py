"""
The rational isogenies of a prime degree ℓ, by whichever of five methods suits the curve.

1. Factors of the division polynomial: for ℓ ≤ 3, or in small odd characteristic where the points
   would need a count or a large extension.
2. The x-coordinates of points alone: in characteristic 2, where the extension is large.
3. Points over an extension: if Frobenius has an eigenvalue of small order modulo ℓ, and otherwise
   in characteristic up to 4ℓ + 7. The first three end with Vélu's formulas.
4. A guess modulo one large prime, which the series proves: over Q, for ℓ past 40.
5. The roots of the modular polynomial, in all other cases. Each of its branches gives the
   normalised image, from which the series gives the map.

An isogeny, and also its image, is called normalised if the multiplier is 1.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from ..._algebra.fields import roots_in_field
from ..._algebra.fields.number_fields import reductions
from ..._modular.j_equation import j_polynomial_expansion
from ..._modular.lambda_equation import checked_level
from ..._runtime.arguments import check_limit, limit, limit_error
from ..._runtime.progress import progress
from ..._runtime.sage_names import (
    GF,
    QQ,
    ZZ,
    Element,
    EllipticCurve_generic,
    FiniteField,
    Polynomial,
    pari,
    trusting_primes,
)
from .._formulas import x_map
from .._formulas.x_map import cubic_of_curve
from .._hom.base import ExplicitIsogeny
from .._hom.separable import SeparableIsogeny
from .._points import counting
from . import chains, kernels, velu

_LIFTED_PAST = 40  # a degree; below it, the modular polynomial is as quick over Q
_SIEVE_PRIMES = 40  # good primes of a number field; each rules out about half of the ℓ with no map
_SIEVE_START = 100  # those primes are larger than this


def isogenies(
    curve: EllipticCurve_generic, prime: int, j: Element | None = None, in_order: bool = False
) -> Iterable[ExplicitIsogeny]:
    """
    Return the normalised isogenies of degree ``prime`` from the curve; those to ``j``, if given.

    Each method lists them in its own order. With ``in_order``, the order does not depend on what
    Sage has cached.
    """
    if prime <= 3:
        return velu.isogenies(curve, prime, j)
    if isinstance(curve.base_ring(), FiniteField):
        return _isogenies_over_finite_field(curve, prime, j, in_order)
    return _isogenies_over_number_field(curve, prime, j)


def _isogenies_over_number_field(
    curve: EllipticCurve_generic, prime: int, j: Element | None
) -> Iterable[ExplicitIsogeny]:
    """Return the normalised isogenies of a prime degree above 3; those to ``j``, if given."""
    # A rational subgroup is an eigenspace of Frobenius at every good prime.
    for p, trace in islice(_frobenius_traces(curve), _SIEVE_PRIMES):
        if p != prime and not counting.eigenvalues(trace, p, prime):
            return []
    if curve.base_ring() is QQ and prime > _LIFTED_PAST:
        phi = _lift_from_large_prime(curve, prime)
        if phi is not None:  # by the theorems of Mazur and Kenku, there is no second one
            return [phi] if j is None or phi.codomain().j_invariant() == j else []
    return _isogenies_by_modular_polynomial(curve, prime, j)


def _isogenies_over_finite_field(
    curve: EllipticCurve_generic, prime: int, j: Element | None, in_order: bool
) -> Iterable[ExplicitIsogeny]:
    """Return the result of ``isogenies`` for a prime above 3, by the cheapest method."""
    field = curve.base_ring()
    q = field.order()
    small_characteristic = not x_map.series_works(field, prime)
    if small_characteristic and kernels.division_beats_counting(curve, prime, not in_order):
        found = velu.isogenies(curve, prime, j)
        return sorted(found, key=chains.kernel_sort_key) if in_order else found

    # Where the modular polynomial cannot be used, the number of points is needed.
    past_modular_limit = prime + 1 > limit("modular")
    if small_characteristic or (past_modular_limit and q.nbits() <= limit("counted_bits")):
        counting.frobenius_trace(curve)  # the count is cached
    use_cache = small_characteristic or past_modular_limit or not in_order
    trace = counting.cheap_trace(curve, use_cache)
    if trace is None:
        if past_modular_limit:
            subject = f"counting the points for a degree past {limit('modular')}"
            advice = "call order() or set_order() on the curve first"
            raise limit_error("counted_bits", subject, advice)
        return _isogenies_by_modular_polynomial(curve, prime, j)

    if _kernel_points_are_cheap(trace, q, prime):
        return velu.isogenies(curve, prime, j)
    if small_characteristic:
        check_limit("small_characteristic", prime, "give a degree with smaller prime factors")
        return velu.isogenies(curve, prime, j)
    return _isogenies_by_modular_polynomial(curve, prime, j)


def _kernel_points_are_cheap(trace: int, q: int, prime: int) -> bool:
    """
    Tell whether the rational subgroups of order ``prime`` have their points in a small extension.

    The curve lies over F_q, and Frobenius has this ``trace``. The bound on the size grows with the
    prime, as does the cost of the modular polynomial.
    """
    eigenvalues = counting.eigenvalues(trace, q, prime)
    extension_bits = ZZ(q).nbits() * kernels.extension_degree(eigenvalues)
    return bool(extension_bits <= 1000 + 10 * min(prime, 1000))


def _lift_from_large_prime(curve: EllipticCurve_generic, prime: int) -> ExplicitIsogeny | None:
    """
    Return a normalised isogeny of degree ``prime`` over Q, or ``None`` if the guess fails.

    Its image is guessed by rational reconstruction from the image modulo one large prime p. The
    series then proves the guess.
    """
    height_bits = max(c.height().nbits() for c in (curve.c4() ** 2, curve.c6()))
    p = ZZ(2 ** (3 * height_bits + 16 * prime.bit_length())).next_probable_prime()
    with trusting_primes(), suppress(ArithmeticError, ValueError):
        for reduction in _isogenies_by_modular_polynomial(curve.change_ring(GF(p)), prime, None):
            with suppress(ArithmeticError, ValueError):
                c4, c6 = (c.rational_reconstruction() for c in reduction.codomain().c_invariants())
                return _isogeny_to_invariants(curve, prime, c4, c6)
    return None


def _frobenius_traces(curve: EllipticCurve_generic) -> Iterator[tuple[int, int]]:
    """Yield p and the trace of Frobenius, at good primes of degree 1 of a number field."""
    field = curve.base_ring()
    coefficients = curve.a_invariants()
    if not field.is_absolute():
        field = field.absolute_field("a")
        _, to_absolute = field.structure()
        coefficients = [to_absolute(a) for a in coefficients]
    for reduction in reductions(field, coefficients, _SIEVE_START):
        reduced_curve = pari.ellinit([pari(reduction.map(a)) for a in coefficients])
        if len(reduced_curve):  # PARI returns an empty vector for a singular curve
            yield int(reduction.field.order()), int(reduced_curve.ellap())


def _ramification_index(j: Element) -> int:
    """Return the order to which the function j(τ) takes the value ``j``."""
    if j == 0:
        return 3
    if j == 1728:
        return 2
    return 1


def _j_speed(curve: EllipticCurve_generic) -> Element:
    """
    Return the κ for which the curve's j moves by κ·t^e, to first order, when its τ moves by t.

    Here e is the ramification index of j. Ramanujan's differential equations give κ from E₄ = c₄
    and E₆ = c₆.
    """
    j = curve.j_invariant()
    c4, c6 = curve.c_invariants()
    if j == 0:
        return 64 * c6
    if j == 1728:
        return 432 * c4
    return -j * c6 / c4


def _invariants_from_speed(j: Element, speed: Element) -> tuple[Element, Element]:
    """Return c₄ and c₆ of the model with this j-invariant whose ``_j_speed`` is ``speed``."""
    zero = 0 * j
    if j == 0:
        return zero, speed / 64
    if j == 1728:
        return speed / 432, zero
    c6_over_c4 = -speed / j
    c4 = c6_over_c4**2 * j / (j - 1728)
    return c4, c6_over_c4 * c4


def _multiplicity(root: Element, polynomial: Polynomial) -> int:
    """Return the multiplicity of a ``root`` of ``polynomial``, in large characteristic."""
    multiplicity = 1
    while not polynomial.derivative(multiplicity)(root):
        multiplicity += 1
    return multiplicity


def _isogenies_by_modular_polynomial(
    curve: EllipticCurve_generic, prime: int, wanted_j: Element | None
) -> Iterator[ExplicitIsogeny]:
    """
    Yield the normalised isogenies of degree ``prime``; those to ``wanted_j``, if that is given.

    Let τ move by t, so that j moves by κ₀·t^e and an isogenous j-invariant J by κ·t^e′, to first
    order. The terms of least weight in t of the modular polynomial Ψ have the κ of all its branches
    through (j, J) as their roots. These are distinct, and a subgroup is rational if and only if its
    κ is. Each κ gives the c₄ and c₆ of the normalised image.
    """
    checked_level(prime, "modular")
    ring = curve.base_ring()["x"]
    j = curve.j_invariant()
    index = _ramification_index(j)
    speed = _j_speed(curve)
    taylor = j_polynomial_expansion(prime, j, 2)  # Ψ(j + ε, J) = Σ taylor[i](J)·εⁱ
    if wanted_j is None:
        isogenous_js = roots_in_field(taylor[0])
    elif taylor[0](wanted_j) == 0:
        isogenous_js = [wanted_j]
    else:
        isogenous_js = []

    for J in progress(isogenous_js, "isogenous curves"):
        image_index = _ramification_index(J)
        multiplicity = _multiplicity(J, taylor[0])
        terms_needed = multiplicity * image_index // index + 1
        if len(taylor) < terms_needed:
            taylor = j_polynomial_expansion(prime, j, terms_needed)
        # The term εⁱ·(ΔJ)^k has the weight i·index + k·image_index.
        lowest_terms = {}
        for k in range(multiplicity + 1):
            i, remainder = divmod((multiplicity - k) * image_index, index)
            if remainder == 0:
                lowest_terms[k] = speed**i * taylor[i].derivative(k)(J) / ZZ(k).factorial()
        for image_speed in roots_in_field(ring(lowest_terms)):
            c4, c6 = _invariants_from_speed(J, image_speed * prime**image_index)
            yield _isogeny_to_invariants(curve, prime, c4, c6)


def _isogeny_to_invariants(
    curve: EllipticCurve_generic, prime: int, c4: Element, c6: Element
) -> ExplicitIsogeny:
    """Return the normalised isogeny of degree ``prime`` whose image has the invariants c₄, c₆."""
    # These are the sums t and w of Vélu's formulas.
    t = (c4 - curve.c4()) / 240
    w = (c6 - curve.c6() - 504 * curve.b2() * t) / 6048
    codomain = velu.normalised_codomain(curve, t, w)
    one = curve.base_ring().one()
    h = x_map.find(cubic_of_curve(curve), cubic_of_curve(codomain), one, prime)
    if h is None:
        raise ArithmeticError("the series gave no map for a root of the modular polynomial")
    return SeparableIsogeny(curve, codomain, prime, one, h)
