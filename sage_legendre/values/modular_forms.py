r"""
The values at CM points of Dedekind's `\eta`, of other modular forms, and of their quotients.

The value of a modular form is a power of `\eta` times an algebraic number, and has a closed form in
radicals, `\pi` and values of `\Gamma`. In weight 0 only the algebraic number is left.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from math import lcm

from .._runtime.arguments import check_limit, checked_integer, quote
from .._runtime.long_calls import long_call
from .._runtime.sage_names import ZZ, Algebraic, QQbar, Rational
from ..points import _forms
from ..points._read_tau import Ratio, Tau, read_multiple, read_rational, read_tau, read_tau_or_r
from ._qqbar import hooks
from ._qqbar.cm_value import cm_value
from .closed_forms import _tree
from .closed_forms._expression import ClosedForm
from .closed_forms._form_values import ModularFormValue
from .galois._modular_functions import name_of_quotient
from .galois._siegel import SiegelProduct


def _form_value(name: str, n: int, form: _forms.Form) -> ModularFormValue:
    """Return the value of the modular form (``name``, n) at the point of a quadratic form."""
    hooks.install()  # its equations are decided with CM values
    return ModularFormValue(name, n, form)


def _closed_form(name: str, n: int, form: _forms.Form) -> ClosedForm:
    """Return the closed form of the modular form (``name``, n) at the point of a quadratic form."""
    return ClosedForm(_tree.modular(_form_value(name, n, form)))


@long_call
def singular_eta(tau: Tau) -> ClosedForm:
    r"""
    Return the value `\eta(\tau)` of Dedekind's function at a CM point, in closed form.

    It prints in radicals, `\pi` and values of `\Gamma`. That formula is derived and proven, its
    root of unity included. Past the limit ``radicals``, the value prints as the call that names it.

    INPUT:

    - ``tau`` -- a CM point, in any notation that :func:`~sage_legendre.lambda_invariant` takes

    OUTPUT: a :class:`~sage_legendre.values.closed_forms._expression.ClosedForm`

    ALGORITHM:

    The formula of Chowla and Selberg gives the mean of `|\eta|` over the classes of the maximal
    order. A power of the quotient lies in the ring class field, and is written from its conjugates.

    EXAMPLES::

        sage: from sage_legendre import singular_eta
        sage: singular_eta("i")
        gamma(1/4)/(2*pi^(3/4))
        sage: singular_eta("6i").n()
        0.207879576350762

    .. SEEALSO::

        :func:`~sage_legendre.singular_theta`, :func:`~sage_legendre.singular_eisenstein`,
        :func:`~sage_legendre.singular_integral`, :func:`~sage_legendre.eta_quotient`
    """
    return _closed_form("eta", 0, read_tau(tau))


@long_call
def singular_theta(tau: Tau, n: int) -> ClosedForm:
    r"""
    Return the value `\theta_n(\tau)` of Jacobi's theta function at a CM point, in closed form.

    The nome is `e^{\pi i\tau}`, so that `\lambda = \theta_2^4/\theta_3^4`.

    INPUT:

    - ``tau`` -- a CM point
    - ``n`` -- 2, 3 or 4

    OUTPUT: a :class:`~sage_legendre.values.closed_forms._expression.ClosedForm`

    EXAMPLES::

        sage: from sage_legendre import singular_theta
        sage: singular_theta("i", 3)
        sqrt(2)*gamma(1/4)/(2*pi^(3/4))

    .. SEEALSO::

        :func:`~sage_legendre.singular_eta`, :func:`~sage_legendre.singular_integral`,
        :func:`~sage_legendre.lambda_invariant`
    """
    index = checked_integer(n, "n", "2, 3 or 4")
    if index not in (2, 3, 4):
        raise ValueError(f"n must be 2, 3 or 4, not {quote(index)}")
    return _closed_form("theta", index, read_tau(tau))


@long_call
def singular_eisenstein(tau: Tau, k: int) -> ClosedForm:
    r"""
    Return the Eisenstein series `E_k(\tau) = 1 + \dots` in closed form.

    INPUT:

    - ``tau`` -- a CM point
    - ``k`` -- the weight, a positive even integer

    OUTPUT: a :class:`~sage_legendre.values.closed_forms._expression.ClosedForm`

    EXAMPLES::

        sage: from sage_legendre import singular_eisenstein
        sage: singular_eisenstein("i", 2), singular_eisenstein("i", 4), singular_eisenstein("i", 6)
        (3/pi, 3*gamma(1/4)^8/(64*pi^6), 0)
        sage: singular_eisenstein("i", 8).n()
        2.11924559850656

    .. SEEALSO::

        :func:`~sage_legendre.singular_eta`, :func:`~sage_legendre.j_invariant`
    """
    weight = checked_integer(k, "k", "a positive even integer")
    if weight < 2 or weight % 2 == 1:
        raise ValueError(f"k must be a positive even integer, not {quote(weight)}")
    return _closed_form("eisenstein", check_limit("weight", weight), read_tau(tau))


@long_call
def singular_integral(tau: Tau | None = None, *, r: Ratio | None = None) -> ClosedForm:
    r"""
    Return the complete elliptic integral `K = (\pi/2)\,\theta_3^2` in closed form.

    INPUT:

    - ``tau`` -- a CM point. A positive rational, or text for one, is `r`, and gives `K(k_r)`.
    - ``r`` -- the same argument, by its other name; give exactly one of the two

    OUTPUT: a :class:`~sage_legendre.values.closed_forms._expression.ClosedForm`

    EXAMPLES::

        sage: from sage_legendre import singular_integral
        sage: singular_integral(1)
        gamma(1/4)^2/(4*sqrt(pi))
        sage: singular_integral(7).n(), singular_integral("1 + i/sqrt(2)").n()
        (1.57233975340614, 0.96395164815037...)

    .. SEEALSO::

        :func:`~sage_legendre.singular_modulus`, :func:`~sage_legendre.elliptic_alpha`,
        :func:`~sage_legendre.singular_theta`
    """
    if (tau is None) == (r is None):
        raise TypeError("give either tau or r")
    form = read_tau_or_r(r if tau is None else tau)
    return _closed_form("integral", 0, form)


def _read_exponents(
    exponents: object, key_notation: str, read_key: Callable[..., tuple[Rational, ...]]
) -> dict[tuple[Rational, ...], int]:
    """
    Return a user's dictionary of ``exponents``, with each key read by ``read_key``.

    The exponents of two spellings of one key are added, and a key with exponent 0 is dropped.
    ``key_notation`` shows the shape of a key in the error message.
    """
    if not isinstance(exponents, Mapping):
        raise TypeError(
            f"exponents must be a dictionary {{{key_notation}: e}}, not {quote(exponents)}"
        )
    merged = Counter[tuple[Rational, ...]]()
    for key, exponent in exponents.items():
        merged[read_key(key)] += checked_integer(exponent, "each exponent")
    check_limit("eta_exponents", sum(map(abs, merged.values())))
    return {key: exponent for key, exponent in merged.items() if exponent}


def _read_siegel_index(pair: object) -> tuple[Rational, ...]:
    """Return a user's ``pair`` (r1, r2) as two rationals, which must not both be integers."""
    if not isinstance(pair, tuple) or len(pair) != 2:
        raise TypeError(f"each key must be a pair (r1, r2), not {quote(pair)}")
    r1, r2 = (read_rational(entry, "each of r1 and r2") for entry in pair)
    if r1 in ZZ and r2 in ZZ:
        raise ValueError(f"a pair must lie outside Z^2, and {quote(pair)} does not")
    return r1, r2


def eta_quotient(tau: Tau, exponents: Mapping[Ratio, int]) -> Algebraic:
    r"""
    Return the value of the eta quotient `\prod \eta(n\tau)^e` of weight 0 at a CM point.

    INPUT:

    - ``tau`` -- a CM point
    - ``exponents`` -- a dictionary ``{n: e}`` with positive rational `n`, and integers `e` whose
      sum is 0; or one of Sage's ``EtaProduct``

    OUTPUT: a CM value, which is an exact element of ``QQbar`` with quick arithmetic

    EXAMPLES::

        sage: from sage_legendre import eta_quotient
        sage: eta_quotient("i", {2: 1, 1: -1})^8 == 1/8
        True
        sage: eta_quotient("i", {1/5: 1, 5: -1}).minpoly()
        x^2 - 5

    .. SEEALSO::

        :func:`~sage_legendre.singular_eta`, :func:`~sage_legendre.weber_invariant`,
        :func:`~sage_legendre.siegel_product`
    """
    if hasattr(exponents, "level") and hasattr(exponents, "r"):  # Sage's EtaProduct
        exponents = {n: exponents.r(n) for n in ZZ(exponents.level()).divisors()}
    factors = _read_exponents(exponents, "n", read_multiple)
    form = read_tau(tau)
    # The term (r, s, e) stands for η(rτ/s)^e.
    terms = tuple(sorted((r, s, e) for (r, s), e in factors.items()))
    total = sum(factors.values())
    if total != 0:
        raise ValueError(
            f"the exponents must sum to 0, not {quote(total)}: any other weight gives a "
            "transcendental number; use singular_eta"
        )
    if not terms:
        return QQbar.one()
    multiples = [_forms.multiple(form, r, s) for r, s, _ in terms]
    common_discriminant = lcm(*map(_forms.discriminant, [form, *multiples]))
    check_limit("discriminant", common_discriminant, "give smaller n")
    return cm_value(name_of_quotient(terms), form)


def siegel_product(tau: Tau, exponents: Mapping[tuple[Ratio, Ratio], int]) -> Algebraic:
    r"""
    Return the product `\prod g_{(r_1, r_2)}(\tau)^e` of Siegel functions at a CM point.

    With `q = e^{2\pi i\tau}` and `w = e^{2\pi i(r_1\tau + r_2)}`, Siegel's function is

    .. MATH::

        g = -q^{(r_1^2 - r_1 + 1/6)/2} e^{\pi i r_2(r_1 - 1)} (1 - w)
        \prod_{n \ge 1} (1 - q^n w)(1 - q^n/w).

    INPUT:

    - ``tau`` -- a CM point
    - ``exponents`` -- a dictionary ``{(r1, r2): e}`` of rational pairs outside `\ZZ^2` and integers

    OUTPUT: a CM value, which is an exact element of ``QQbar`` with quick arithmetic

    EXAMPLES::

        sage: from sage_legendre import siegel_product
        sage: siegel_product((1, 1, 1), {(0, 2/7): 2, (0, 3/7): 1, (0, 1/7): -3}).minpoly()
        x^6 - 11*x^5 + 30*x^4 - 15*x^3 - 10*x^2 + 5*x + 1

    .. SEEALSO::

        :func:`~sage_legendre.eta_quotient`, :func:`~sage_legendre.rogers_ramanujan`
    """
    factors = _read_exponents(exponents, "(r1, r2)", _read_siegel_index)
    form = read_tau(tau)
    if not factors:
        return QQbar.one()
    denominators = (entry.denominator() for pair in factors for entry in pair)
    level = check_limit("siegel_level", lcm(*denominators))
    terms = tuple(sorted((int(level * r1), int(level * r2), e) for (r1, r2), e in factors.items()))
    return cm_value(SiegelProduct(level, terms).name(), form)


def rogers_ramanujan(tau: Tau) -> Algebraic:
    r"""
    Return the value of Rogers and Ramanujan's continued fraction at a CM point.

    It is `R = q^{1/5}/(1 + q/(1 + q^2/(1 + \dots)))`, with `q^{1/5} = e^{2\pi i\tau/5}`.

    INPUT:

    - ``tau`` -- a CM point

    OUTPUT: a CM value, which is an exact element of ``QQbar`` with quick arithmetic

    EXAMPLES::

        sage: from sage_legendre import rogers_ramanujan
        sage: rogers_ramanujan("i").radical_expression()
        (sqrt(2*(5 + sqrt(5))) - 1 - sqrt(5))/2

    .. SEEALSO::

        :func:`~sage_legendre.eta_quotient`, :func:`~sage_legendre.siegel_product`
    """
    return cm_value("rogers-ramanujan", read_tau(tau))
