r"""The modular polynomials of `\lambda`, and Jacobi's equations in `u = \lambda^{1/8}`."""

from __future__ import annotations

from .._algebra.polynomials import bivariate
from .._modular.lambda_equation import checked_level, jacobi_rows, lambda_rows
from .._runtime.long_calls import long_call
from .._runtime.sage_names import ZZ, MPolynomial, PolynomialRing


@long_call
def lambda_modular_polynomial(n: int) -> MPolynomial:
    r"""
    Return the irreducible `\Phi \in \ZZ[X, Y]` with `\Phi(\lambda(\tau), \lambda(n\tau)) = 0`.

    It is primitive, with a positive leading coefficient in `Y`. For odd ``n`` it is symmetric
    (but for ``n = 1``) and monic.

    INPUT:

    - ``n`` -- positive integer

    OUTPUT: a polynomial in `X` and `Y` over `\ZZ`

    ALGORITHM:

    Jacobi's equation for the odd part of ``n`` is interpolated in balls. Three norms lead from `u`
    to `\lambda`, and Landen's transformation supplies each factor 2.

    EXAMPLES::

        sage: from sage_legendre import lambda_modular_polynomial
        sage: lambda_modular_polynomial(2)
        X^2*Y^2 - 2*X^2*Y + X^2 + 16*X*Y - 16*Y
        sage: lambda_modular_polynomial(15).degrees()
        (24, 24)

    .. SEEALSO::

        :func:`~sage_legendre.jacobi_modular_polynomial`,
        :func:`~sage_legendre.isogenous_j_polynomial`
    """
    return bivariate(PolynomialRing(ZZ, "X,Y"), lambda_rows(n))


@long_call
def jacobi_modular_polynomial(n: int) -> MPolynomial:
    r"""
    Return Jacobi's equation between `u = \lambda(\tau)^{1/8}` and `v = \lambda(n\tau)^{1/8}`.

    The eighth root is `u = \sqrt{2}\,q^{1/8}(1 - q + \dots)` with `q = e^{\pi i\tau}`, positive on
    the imaginary axis. The polynomial is monic in `v`.

    INPUT:

    - ``n`` -- odd positive integer

    OUTPUT: a polynomial in `u` and `v` over `\ZZ`

    EXAMPLES::

        sage: from sage_legendre import jacobi_modular_polynomial
        sage: jacobi_modular_polynomial(3)
        -2*u^3*v^3 - u^4 + v^4 + 2*u*v

    .. SEEALSO::

        :func:`~sage_legendre.lambda_modular_polynomial`
    """
    n = checked_level(n, "modular")
    if n % 2 == 0:
        raise ValueError(
            f"Jacobi's equation needs an odd n; for {n}, ask for the equation in lambda"
        )
    return bivariate(PolynomialRing(ZZ, "u,v"), jacobi_rows(n))
