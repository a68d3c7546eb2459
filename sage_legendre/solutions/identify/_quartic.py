"""The quartic F of a curve y² = F(x): its invariants, and one that a Möbius map preserves."""

from __future__ import annotations

from itertools import count

from ..._algebra.fields.number_fields import in_qqbar
from ..._runtime.sage_names import Element, Polynomial, QQbar
from ._equation import LattesEquation, sides_at

_COEFFICIENT_COUNT = 5  # of a quartic


def equation_of_automorphism(P: Polynomial, Q: Polynomial) -> LattesEquation | None:
    """
    Return an equation over ``QQbar`` for the Möbius map P/Q if its order is 2, 3 or 4, or ``None``.

    The map fixes a pencil of quartics. With order 2 it is taken as that of μ = i, not of μ = 1.
    """
    x = P.parent().gen()
    if x * Q == P:
        raise ValueError("the identity is the map of 1 on every curve, so it has no j-invariant")
    matrix_trace = P[1] + Q[0]
    determinant = P[1] * Q[0] - P[0] * Q[1]
    invariant = matrix_trace**2 / determinant  # 0, 1 and 2 for the orders 2, 3 and 4
    if invariant == 1:
        trace, mu_squared = 1, QQbar.zeta(3)
    elif invariant in (0, 2):
        trace, mu_squared = 0, -QQbar.one()
    else:
        return None
    left, right = sides_at(over_qqbar(P), over_qqbar(Q), range(_COEFFICIENT_COUNT), order=2)
    kernel = (left - mu_squared * right).right_kernel_matrix()
    first, second = (QQbar["x"](list(row)) for row in kernel)
    pencil = (first + n * second for n in count(1))
    quartic = next(F for F in pencil if _has_distinct_roots(F))
    return LattesEquation(quartic, trace, mu_squared)


def over_qqbar(f: Polynomial) -> Polynomial:
    """Return the polynomial ``f``, over Q or an embedded number field, as one over ``QQbar``."""
    return QQbar["x"]([in_qqbar(c) for c in f])


def quartic_invariants(F: Polynomial) -> tuple[Element, Element]:
    """Return the classical invariants I and J of ``F``, as a binary quartic."""
    e, d, c, b, a = F.padded_list(5)
    return (
        12 * a * e - 3 * b * d + c * c,
        72 * a * c * e + 9 * b * c * d - 27 * a * d * d - 27 * e * b * b - 2 * c**3,
    )


def _has_distinct_roots(F: Polynomial) -> bool:
    """Tell whether ``F`` has four distinct roots, one of which may be ∞: whether 4I³ ≠ J²."""
    invariant_i, invariant_j = quartic_invariants(F)
    return bool(4 * invariant_i**3 != invariant_j**2)
