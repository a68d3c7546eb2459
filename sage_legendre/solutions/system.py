r"""
The six systems of Theorem 1 in Filom's paper, as objects.

A system is a pair of polynomial identities in `x`. Its unknowns are `k`, `\lambda` and the critical
points `\alpha_i, \beta_i, \gamma_i, \delta_i` of the map `h`. Systems 1 to 3 are for odd degrees,
and systems 4 to 6 for even ones.
"""

from __future__ import annotations

from concurrent.futures import Executor

from .._runtime.arguments import check_limit, checked_choice, checked_positive
from .._runtime.long_calls import long_call
from .._runtime.sage_names import Ideal, SageObject
from .._runtime.typesetting import Displayed, Table
from .._storage import EqualIfStoredAlike, Stored, stored_as
from ..systems import _six
from .listing import LegendreSolutions
from .solve import legendre_solutions


class _WithArguments(type):
    """
    A metaclass that makes ``LegendreSystem?`` show the arguments ``D`` and ``n``.

    Sage's help shows the arguments of a metaclass's ``__call__``, and not those of ``__init__``.
    """

    def __call__(self, D: int, n: int) -> LegendreSystem:
        return super().__call__(D, n)


class LegendreSystem(EqualIfStoredAlike, Displayed, SageObject, metaclass=_WithArguments):
    r"""
    System ``n`` of the paper for the degree ``D``. It prints as its two identities.

    INPUT:

    - ``D`` -- positive integer
    - ``n`` -- 1, 2 or 3 for odd ``D``; 4, 5 or 6 for even ``D``

    .. SEEALSO::

        :func:`~sage_legendre.legendre_solutions`

    EXAMPLES::

        sage: from sage_legendre import LegendreSystem
        sage: LegendreSystem(3, 2)
        System 2 for degree 3
        k*x*(x-alpha)^2 - (x-beta)^2 = k*(x-lambda)*(x-gamma)^2
        k*x*(x-alpha)^2 - lambda*(x-beta)^2 = k*(x-1)*(x-delta)^2
    """

    def __init__(self, D: int, n: int) -> None:
        self._degree = check_limit("orbits", checked_positive(D, "the degree"))
        self._number = _six.read_system_number(self._degree, n)

    def __reduce__(self) -> Stored:
        return stored_as("system", self._degree, self._number)

    def _table(self) -> Table:
        """Return what is printed: a title and the two identities."""
        title = f"System {self._number} for degree {self._degree}"
        return Table(title, notes=_six.identities(self._degree, self._number))

    @long_call
    def ideal(self, unknowns: str = "coefficients", nondegenerate: bool = False) -> Ideal:
        r"""
        Return the ideal over `\QQ` whose generators are the `2D` equations in `2D` unknowns.

        INPUT:

        - ``unknowns`` -- ``"roots"`` for the paper's ``alpha1``, …, ``delta1``, …, or
          ``"coefficients"`` for ``a1``, …, ``b1``, …, ``c1``, …, ``e1``, …, where
          `A = x^d + a_1 x^{d-1} + \dots`. The last two unknowns are ``k`` and ``lam``.
        - ``nondegenerate`` -- boolean; whether to add a first unknown ``z`` and the equation
          `z k \lambda(\lambda-1) \operatorname{Res}(f_0 A, f_1 B) = 1`, without which maps of lower
          degree solve the system too. For a square `D` it also excludes multiplication by
          `\sqrt{D}`.

        For ``D = 2``, system 4 has `B = 0`, one unknown more, and only degenerate solutions.

        .. SEEALSO::

            :meth:`solutions`

        EXAMPLES::

            sage: from sage_legendre import LegendreSystem
            sage: system = LegendreSystem(3, 2)
            sage: system.ideal("roots").ring().gens()
            (alpha1, beta1, gamma1, delta1, k, lam)
            sage: system.ideal().ngens(), system.ideal().dimension()
            (6, 1)
            sage: system.ideal(nondegenerate=True).vector_space_dimension()
            6
        """
        checked_choice(unknowns, ("coefficients", "roots"), "unknowns", "'coefficients' or 'roots'")
        in_roots = unknowns == "roots"
        limit = "nondegeneracy" if nondegenerate else "equations"
        if in_roots:
            limit = f"root_{limit}"
        check_limit(limit, self._degree)
        return _six.system_ideal(self._degree, self._number, in_roots, nondegenerate)

    def solutions(
        self, algorithm: str | None = None, executor: Executor | None = None
    ) -> LegendreSolutions:
        r"""
        Return all pairs `(h, \lambda)` that solve this system.

        INPUT:

        - ``algorithm``, ``executor`` -- (optional) as for :func:`~sage_legendre.legendre_solutions`

        OUTPUT: a :class:`~sage_legendre.solutions.listing.LegendreSolutions`

        .. SEEALSO::

            :meth:`ideal`

        EXAMPLES::

            sage: from sage_legendre import LegendreSystem
            sage: sorted(solution.j_invariant() for solution in LegendreSystem(3, 2).solutions())
            [8000, 8000, 8000, 8000, 54000, 54000]
        """
        return legendre_solutions(self._degree, self._number, algorithm, executor)
