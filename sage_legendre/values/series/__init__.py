r"""
Series for `1/\pi` of Ramanujan's kind, from a CM point.

At the levels 1 to 4 let `\sigma` be 1/6, 1/4, 1/3 and 1/2. The series is

.. MATH::

    \frac1\pi = \sum_{n \ge 0} \frac{(1/2)_n (\sigma)_n (1-\sigma)_n}{n!^3} (A + Bn) x^n.
"""

from __future__ import annotations

from ..._runtime.long_calls import long_call
from ...points import _forms
from ...points._read_tau import Tau, read_tau
from ._series import PiSeries, checked_level, converges


@long_call
def pi_series(tau: Tau, level: int) -> PiSeries:
    r"""
    Return the series for `1/\pi` of a CM point. Its constants are derived, not fitted.

    The point must lie so high that `|x| \le 1` from there up to `i\infty`.

    INPUT:

    - ``tau`` -- a CM point, written in any way that :func:`~sage_legendre.lambda_invariant` takes
    - ``level`` -- 1, 2, 3 or 4

    OUTPUT: a :class:`~sage_legendre.values.series.PiSeries`, which prints as the series

    EXAMPLES::

        sage: from sage_legendre import pi_series
        sage: pi_series("sqrt(-58)/2", 2)
        1/pi = 2*sqrt(2)/9801 * sum_{n>=0} (4n)!/n!^4 * (1103 + 26390*n) / 396^(4n)

    .. SEEALSO::

        :func:`~sage_legendre.elliptic_alpha`, :func:`~sage_legendre.singular_modulus`
    """
    level = checked_level(level)
    form = read_tau(tau)
    if not converges(form, level):
        raise ValueError(
            f"the series of level {level} does not converge to 1/pi at tau = "
            f"{_forms.tau_cell(form).text}; give a point with a larger imaginary part"
        )
    return PiSeries(_forms.centred_form(form), level)
