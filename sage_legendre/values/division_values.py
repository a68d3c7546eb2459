r"""
The values of elliptic functions at the division points of a curve with complex multiplication.

A *division point* is a number `z = r_1\tau + r_2` with rational `r_1` and `r_2`. These are the
numbers of the field of `\tau`, and they give the torsion points of `\CC/(\ZZ + \ZZ\tau)`.
"""

from __future__ import annotations

from .._runtime.arguments import checked_choice, quote
from .._runtime.long_calls import long_call
from .._runtime.sage_names import ZZ, Algebraic
from ..points._forms import Form
from ..points._read_division import Division, TorsionPoint, read_division_point
from ..points._read_tau import Ratio, Tau, read_tau, read_tau_or_r
from ._qqbar.cm_value import cm_value
from ._torsion import JACOBI_KINDS, is_jacobi_pole, jacobi_value, torsion_x, torsion_y
from .closed_forms import _tree
from .closed_forms._expression import ClosedForm
from .closed_forms._form_values import ModularFormValue


def _read_finite_point(tau: Tau, z: Division) -> tuple[Form, TorsionPoint]:
    """Return the quadratic form of a user's τ, and the coordinates of a z outside its lattice."""
    form = read_tau(tau)
    r1, r2 = read_division_point(z, "z", tau, form)
    if r1 in ZZ and r2 in ZZ:
        raise ValueError(
            f"z = {quote(z)} lies in the lattice Z + Z*tau, so it is a pole: the point at infinity"
        )
    return form, (r1, r2)


def torsion_point(tau: Tau, z: Division) -> tuple[Algebraic, Algebraic]:
    r"""
    Return the torsion point of `y^2 = x(x-1)(x-\lambda(\tau))` that belongs to `z`.

    With Weierstrass's `\wp` for the periods 1 and `\tau`, its coordinates are

    .. MATH::

        x = \frac{\wp(z) - \wp(\tau/2)}{\pi^2\theta_3^4}, \qquad
        y = \frac{\wp'(z)}{2\pi^3\theta_3^6}.

    So `\tau/2`, `1/2` and `(1 + \tau)/2` lie over `x = 0`, 1 and `\lambda`, and the sum of two `z`
    belongs to the sum of their points.

    INPUT:

    - ``tau`` -- a CM point, in any notation that :func:`~sage_legendre.lambda_invariant` takes
    - ``z`` -- a number of the field of `\tau`, in any such notation, or a pair ``(r1, r2)`` of
      rationals for `r_1\tau + r_2`. It must lie outside the lattice `\ZZ + \ZZ\tau`. A number field
      without an embedding is embedded so that `\tau`, if that is its element, or else its
      generator lies in the upper half plane.

    OUTPUT:

    The pair ``(x, y)`` of CM values. The coordinates 0 and 1 of the points of order 2 are plain
    elements of ``QQbar``.

    EXAMPLES::

        sage: from sage_legendre import lambda_invariant, torsion_point
        sage: x, y = torsion_point("i", 1/5)
        sage: x.n(), y.n()
        (2.34577240128287, -2.41389190875908)
        sage: y^2 == x*(x - 1)*(x - lambda_invariant("i"))
        True
        sage: torsion_point("i", "1/(2 + i)")[0].minpoly()
        x^4 - 2*x^3 + 7/5*x^2 - 2/5*x + 1/20
        sage: torsion_point("i", (1/2, 1/2))
        (1/2, 0)

    .. SEEALSO::

        :func:`~sage_legendre.singular_wp`, :func:`~sage_legendre.singular_jacobi`,
        :func:`~sage_legendre.legendre_curve`, :func:`~sage_legendre.cm_field`
    """
    form, point = _read_finite_point(tau, z)
    return torsion_x(form, point), torsion_y(form, point)


def singular_jacobi(tau: Tau | Ratio, kind: str, u: Division) -> Algebraic:
    r"""
    Return the value at `uK` of one of Jacobi's twelve elliptic functions.

    The modulus is `k = \theta_2^2/\theta_3^2`, and `K = (\pi/2)\,\theta_3^2` is its complete
    integral. As `iK' = \tau K`, the argument `u = \tau` stands for `iK'`.

    INPUT:

    - ``tau`` -- a CM point. A positive rational `r`, or text for one, stands for `\sqrt{-r}`, and
      gives the modulus `k_r`.
    - ``kind`` -- ``"sn"``, ``"cn"``, ``"dn"``, or any other two of the letters s, c, d and n
    - ``u`` -- a number of the field of `\tau`, or a pair ``(r1, r2)`` of rationals for
      `r_1\tau + r_2`, as for :func:`torsion_point`. It must not be a pole.

    OUTPUT:

    A CM value. A value that is the same for every `\tau`, such as `\operatorname{sn} K = 1`, is a
    plain element of ``QQbar``.

    EXAMPLES::

        sage: from sage_legendre import singular_jacobi
        sage: singular_jacobi(2, "sn", 1/3).radical_expression()
        sqrt(2)*(sqrt(3) - 1)/2
        sage: singular_jacobi(1, "cn", 2/3).minpoly()
        x^4 - 2*x^3 - 2*x + 1
        sage: singular_jacobi(1, "sn", I)
        Traceback (most recent call last):
        ...
        ValueError: sn has a pole at u*K for u = I

    .. SEEALSO::

        :func:`~sage_legendre.singular_modulus`, :func:`~sage_legendre.singular_integral`,
        :func:`~sage_legendre.torsion_point`
    """
    form = read_tau_or_r(tau)
    checked_choice(kind, JACOBI_KINDS, "the kind")
    r1, r2 = read_division_point(u, "u", tau, form)
    point = r1 / 2, r2 / 2  # the periods 1 and τ of z correspond to 2K and 2iK′
    if is_jacobi_pole(kind, point):
        raise ValueError(f"{kind} has a pole at u*K for u = {quote(u)}")
    return jacobi_value(form, kind, point)


@long_call
def singular_wp(tau: Tau, z: Division) -> ClosedForm:
    r"""
    Return the value `\wp(z)` of Weierstrass's function with the periods 1 and `\tau`.

    It is `\pi^2\theta_3^4\,(x - (1 + \lambda)/3)`, for the `x` of :func:`torsion_point`.

    INPUT:

    - ``tau`` -- a CM point
    - ``z`` -- a division point outside the lattice, as for :func:`torsion_point`

    OUTPUT: a :class:`~sage_legendre.values.closed_forms._expression.ClosedForm`

    EXAMPLES::

        sage: from sage_legendre import singular_wp
        sage: singular_wp("i", 1/2)
        gamma(1/4)^4/(8*pi)
        sage: singular_wp("i", 1/3).n()
        10.0920153073518

    .. SEEALSO::

        :func:`~sage_legendre.torsion_point`, :func:`~sage_legendre.singular_eisenstein`,
        :func:`~sage_legendre.singular_theta`
    """
    form, point = _read_finite_point(tau, z)
    factor = torsion_x(form, point) - (1 + cm_value("lambda", form)) / 3
    if factor == 0:
        return ClosedForm(_tree.ZERO)
    integral = _tree.modular(ModularFormValue("integral", 0, form))
    scale = _tree.product(_tree.rational(4), _tree.power(integral, 2))  # π²θ₃⁴ = 4K²
    return ClosedForm(_tree.product(scale, _tree.algebraic(factor)))
