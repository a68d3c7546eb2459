r"""Theorems 3 and 4 of the paper: `j(2\tau)` and `j(3\tau)` as explicit formulas."""

from __future__ import annotations

from .._algebra.fields import all_roots
from .._algebra.legendre import j_of_lambda
from .._runtime.long_calls import long_call
from .._runtime.sage_names import Element, Expression, Polynomial
from ..points._read_number import Number
from ..points._read_tau import is_inexact
from ._given_invariant import read_invariant


def _lambda_operand(n: int, lam: Number) -> Element:
    """
    Return a user's λ as an element to put into the formula of degree n, after checking it.

    An exact symbolic expression is returned as it is, so that the result is symbolic too.
    """
    if isinstance(lam, Expression) and not is_inexact(lam):
        if not lam.variables():
            read_invariant(n, lam)  # only to refuse a bad value
        return lam
    return read_invariant(n, lam).operand()


def j_duplication(lam: Number) -> list[Element]:
    r"""
    Return `j(2\tau)`, `j(\tau/2)` and `j((\tau+1)/(1-\tau))` for `\lambda = \lambda(\tau)`.

    This is Theorem 3: the values of `16(u + 1/u + 14)^3/(u + 1/u - 2)^2` at `u = 1 - \lambda`,
    `\lambda` and `(\lambda-1)/\lambda`.

    INPUT:

    - ``lam`` -- the Legendre parameter, other than 0 and 1: a number, an element of any exact field
      whose characteristic is not 2, or a symbolic expression

    OUTPUT: a list of three values in the field of ``lam``; balls if ``lam`` is a float or a ball

    EXAMPLES::

        sage: from sage_legendre import j_duplication
        sage: j_duplication(1/2)
        [287496, 287496, 1728]

    .. SEEALSO::

        :func:`~sage_legendre.j_triplication`, :func:`~sage_legendre.isogenous_j_invariants`
    """
    lam = _lambda_operand(2, lam)
    return [16 * (u + 1 / u + 14) ** 3 / (u + 1 / u - 2) ** 2 for u in (1 - lam, lam, 1 - 1 / lam)]


def triplication_polynomial(lam: Number) -> Polynomial:
    r"""
    Return the equation of Theorem 4 as a monic quartic in `m = \sqrt{\lambda\lambda'}`.

    The equation is `(\lambda + \lambda' + 6m)^2 = 16m(1 + m)^2`. Each root gives the Legendre
    parameter `\lambda' = m^2/\lambda` of one 3-isogenous curve.

    INPUT:

    - ``lam`` -- the Legendre parameter, other than 0 and 1: a number, an element of any exact field
      whose characteristic is not 2 or 3, or a symbolic expression

    OUTPUT: a polynomial in `m` over the field of ``lam``

    EXAMPLES::

        sage: from sage_legendre import triplication_polynomial
        sage: triplication_polynomial(-1)
        m^4 - 28*m^3 + 6*m^2 - 28*m + 1

    .. SEEALSO::

        :func:`~sage_legendre.j_triplication`, :func:`~sage_legendre.lambda_modular_polynomial`
    """
    lam = _lambda_operand(3, lam)
    m = lam.parent()["m"].gen()
    return (m**2 + 6 * lam * m + lam**2) ** 2 - 16 * lam**2 * m * (1 + m) ** 2


@long_call
def j_triplication(lam: Number) -> list[Element]:
    r"""
    Return the four values of Theorem 4: `j(3\tau)` and `j((\tau + b)/3)`, in no fixed order.

    INPUT:

    - ``lam`` -- algebraic number, or element of a finite field

    OUTPUT:

    A list of four values, with multiplicity. They lie in ``QQbar``, or in the finite field of
    ``lam`` or an extension of it.

    EXAMPLES::

        sage: from sage_legendre import j_triplication
        sage: j_triplication(-1)[0].minpoly()
        x^2 - 153542016*x - 1790957481984

    .. SEEALSO::

        :func:`~sage_legendre.triplication_polynomial`, :func:`~sage_legendre.j_duplication`,
        :func:`~sage_legendre.isogenous_j_invariants`
    """
    given = read_invariant(3, lam)
    lam_in_closure = given.element_of_closure()
    roots = all_roots(triplication_polynomial(given.field_element()))
    return [j_of_lambda(m**2 / lam_in_closure) for m in roots]
