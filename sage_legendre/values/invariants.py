r"""
Exact values at a CM point: `\lambda(\tau)`, `j(\tau)` and the singular moduli.

`\lambda` is the classical function `\theta_2^4/\theta_3^4`, so that `\lambda(i) = 1/2`.
"""

from __future__ import annotations

from .._algebra.legendre import curve_of_lambda
from .._runtime.long_calls import long_call
from .._runtime.sage_names import Algebraic, EllipticCurve_generic
from ..points._read_tau import Ratio, Tau, read_r, read_tau
from ._qqbar.cm_value import cm_value
from .fields._value_field import as_generator_of_field


def lambda_invariant(tau: Tau) -> Algebraic:
    r"""
    Return `\lambda(\tau)` as an exact element of ``QQbar``.

    INPUT:

    - ``tau`` -- an imaginary quadratic number in the upper half plane, reduced or not: a symbolic
      expression, an element of a number field or of ``QQbar``, a ``BinaryQF``, a triple
      ``(a, b, c)``, or text; or an ideal, a class, an order or a point of
      :func:`~sage_legendre.cm_points`. An element of a field without an embedding stands for the
      root of its minimal polynomial in the upper half plane.

    OUTPUT: a :class:`~sage_legendre.values._qqbar.cm_value.CMValue`

    ALGORITHM:

    The minimal polynomial is computed on first use. Shimura's reciprocity law lists the conjugates
    of Weber's smallest class invariant, which are multiplied out in balls. Graeffe's method and the
    substitution `v = 16\lambda^2/(\lambda-1)` lead from that polynomial to the one of `\lambda`.

    EXAMPLES::

        sage: from sage_legendre import lambda_invariant
        sage: lambda_invariant(I)
        1/2
        sage: lambda_invariant("(1+sqrt(-7))/2").minpoly()
        x^2 - 1/16*x + 1/16
        sage: lambda_invariant(sqrt(-210)).n(digits=20)
        2.7066257892455517276e-19

    .. SEEALSO::

        :func:`~sage_legendre.j_invariant`,
        :func:`~sage_legendre.singular_modulus`,
        :func:`~sage_legendre.legendre_curve`,
        :func:`~sage_legendre.lambda_class_polynomial`
    """
    return cm_value("lambda", read_tau(tau))


def j_invariant(tau: Tau) -> Algebraic:
    r"""
    Return `j(\tau)` as an exact element of ``QQbar``.

    INPUT:

    - ``tau`` -- as for :func:`lambda_invariant`

    OUTPUT: a :class:`~sage_legendre.values._qqbar.cm_value.CMValue`

    EXAMPLES::

        sage: from sage_legendre import j_invariant
        sage: j_invariant("2i")
        287496
        sage: j_invariant((2, 1, 2)).minpoly()
        x^2 + 191025*x - 121287375

    .. SEEALSO::

        :func:`~sage_legendre.lambda_invariant`,
        :func:`~sage_legendre.weber_invariant`,
        :func:`~sage_legendre.ring_class_field`
    """
    return cm_value("j", read_tau(tau))


def singular_modulus(r: Ratio) -> Algebraic:
    r"""
    Return `k_r = \sqrt{\lambda(\sqrt{-r})}` as an exact element of ``AA``, between 0 and 1.

    INPUT:

    - ``r`` -- positive rational number, or text for one

    OUTPUT: a :class:`~sage_legendre.values._qqbar.cm_value.CMValue`

    EXAMPLES::

        sage: from sage_legendre import singular_modulus
        sage: singular_modulus(3).minpoly()
        x^4 - x^2 + 1/16
        sage: singular_modulus(3)^2 + singular_modulus(1/3)^2 == 1
        True

    .. SEEALSO::

        :func:`~sage_legendre.lambda_invariant`,
        :func:`~sage_legendre.ramanujan_G`,
        :func:`~sage_legendre.singular_integral`,
        :func:`~sage_legendre.elliptic_alpha`
    """
    return cm_value("modulus", read_r(r))


@long_call
def legendre_curve(tau: Tau) -> EllipticCurve_generic:
    r"""
    Return the curve `y^2 = x(x-1)(x-\lambda(\tau))` over the embedded field `\QQ(\lambda)`.

    INPUT:

    - ``tau`` -- as for :func:`lambda_invariant`

    OUTPUT: an elliptic curve over a number field, which has an embedding into the complex numbers

    EXAMPLES::

        sage: from sage_legendre import legendre_curve
        sage: E = legendre_curve("sqrt(-2)")
        sage: E.a_invariants()
        (0, -a - 1, 0, a, 0)
        sage: E.j_invariant()
        8000
        sage: QQbar(E.a4())
        0.1715728752538099?

    .. SEEALSO::

        :func:`~sage_legendre.lambda_invariant`,
        :func:`~sage_legendre.cm_field`,
        :func:`~sage_legendre.cm_endomorphisms`
    """
    lam = as_generator_of_field(lambda_invariant(tau))
    return curve_of_lambda(lam)
