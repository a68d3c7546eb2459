r"""
Weber's functions, Ramanujan's class invariants and the elliptic alpha function, exactly.

Each result is an algebraic number with quick exact arithmetic, as a singular modulus is.
"""

from __future__ import annotations

from .._runtime.arguments import checked_choice
from .._runtime.sage_names import AA, QQ, Algebraic, AlgebraicReal
from ..points._forms import Form
from ..points._read_tau import Ratio, Tau, read_r, read_tau
from ._qqbar.cm_value import cm_descriptor, cm_value
from .galois._modular_functions import WEBER


def weber_invariant(tau: Tau, kind: str = "f") -> Algebraic:
    r"""
    Return a value of one of Weber's functions as an exact element of ``QQbar``.

    They are `\mathfrak f = \eta(\tau)^2/\eta(\tau/2)\eta(2\tau)`,
    `\mathfrak f_1 = \eta(\tau/2)/\eta(\tau)` and `\mathfrak f_2 = \sqrt2\,\eta(2\tau)/\eta(\tau)`.

    INPUT:

    - ``tau`` -- a CM point, as for :func:`~sage_legendre.lambda_invariant`
    - ``kind`` -- ``"f"`` (default), ``"f1"`` or ``"f2"``; which of the three functions

    OUTPUT: a :class:`~sage_legendre.values._qqbar.cm_value.CMValue`

    EXAMPLES::

        sage: from sage_legendre import weber_invariant
        sage: (weber_invariant("sqrt(-47)") / sqrt(2)).minpoly()
        x^5 - x^3 - 2*x^2 - 2*x - 1
        sage: weber_invariant("sqrt(-2)", "f1").radical_expression()
        2^(1/4)

    .. SEEALSO::

        :func:`~sage_legendre.ramanujan_G`,
        :func:`~sage_legendre.ramanujan_g`,
        :func:`~sage_legendre.eta_quotient`
    """
    name = checked_choice(kind, WEBER, "kind", "'f', 'f1' or 'f2'")
    return cm_value(name, read_tau(tau))


def _real_value(name: str, form: Form) -> Algebraic:
    """Return the real value of the modular function ``name`` at ``form``, as an element of AA."""
    return AlgebraicReal(cm_descriptor(name, form))


def _class_invariant(kind: str, r: Ratio) -> Algebraic:
    """Return the value at √−r of Weber's function ``kind``, divided by the fourth root of 2."""
    return _real_value(kind, read_r(r)) / AA(2).nth_root(4)


def ramanujan_G(r: Ratio) -> Algebraic:
    r"""
    Return `G_r = 2^{-1/4}\mathfrak f(\sqrt{-r}) = (2k_rk_r')^{-1/12}` as an element of ``AA``.

    INPUT:

    - ``r`` -- positive rational number, or text for one

    OUTPUT: a positive real algebraic number, with the methods of
    :class:`~sage_legendre.values._qqbar.computed_number.CMNumber`

    EXAMPLES::

        sage: from sage_legendre import ramanujan_G
        sage: ramanujan_G(25).radical_expression()
        (1 + sqrt(5))/2

    .. SEEALSO::

        :func:`~sage_legendre.ramanujan_g`,
        :func:`~sage_legendre.weber_invariant`,
        :func:`~sage_legendre.singular_modulus`
    """
    return _class_invariant("f", r)


def ramanujan_g(r: Ratio) -> Algebraic:
    r"""
    Return `g_r = 2^{-1/4}\mathfrak f_1(\sqrt{-r})` as an element of ``AA``.

    INPUT:

    - ``r`` -- positive rational number, or text for one

    OUTPUT: a positive real algebraic number, with the methods of
    :class:`~sage_legendre.values._qqbar.computed_number.CMNumber`

    EXAMPLES::

        sage: from sage_legendre import ramanujan_g
        sage: (ramanujan_g(58)^2).radical_expression()
        (5 + sqrt(29))/2

    .. SEEALSO::

        :func:`~sage_legendre.ramanujan_G`,
        :func:`~sage_legendre.weber_invariant`,
        :func:`~sage_legendre.singular_modulus`
    """
    return _class_invariant("f1", r)


def elliptic_alpha(r: Ratio) -> Algebraic:
    r"""
    Return `\alpha(r) = E'/K - \pi/4K^2` at the singular modulus `k_r`, as an element of ``AA``.

    INPUT:

    - ``r`` -- positive rational number, or text for one

    OUTPUT: a real algebraic number, with the methods of
    :class:`~sage_legendre.values._qqbar.computed_number.CMNumber`

    EXAMPLES::

        sage: from sage_legendre import elliptic_alpha
        sage: elliptic_alpha(7).radical_expression()
        (sqrt(7) - 2)/2

    .. SEEALSO::

        :func:`~sage_legendre.singular_modulus`,
        :func:`~sage_legendre.singular_integral`,
        :func:`~sage_legendre.pi_series`
    """
    form = read_r(r)
    a, _, c = form
    lam = _real_value("lambda", form)
    psi = _real_value("psi", form)
    f = _real_value("f", form)
    sqrt_r = AA(QQ((c, a))).sqrt()
    # α(r) = √r·(1 + λ − E₂*/θ₃⁴)/3, and E₂*/θ₃⁴ = ψ/f⁸ for ψ = E₂*/η⁴.
    return sqrt_r * (1 + lam - psi / f**8) / 3
