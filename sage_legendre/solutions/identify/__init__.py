r"""
From a rational map back to the endomorphism, and the solution, that it comes from.

A rational map `h` that an endomorphism of an elliptic curve induces on the `x`-line, perhaps after
a translation by a point of order 2, is called a Lattès map. ``_read_map`` reads a user's `h`,
``_quartic`` finds its curve and its multiplier, and ``_identified`` holds the result.
"""

from __future__ import annotations

from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import Element, Expression
from ._identified import IdentifiedMap
from ._quartic import equation_of_automorphism, lattes_equation
from ._read_map import read_map


@long_call
def identify_map(h: Element | Expression | str) -> IdentifiedMap | None:
    r"""
    Decide exactly whether `h` is conjugate to the map of `x` under an endomorphism.

    A translation by a point of order 2 may follow the endomorphism.

    INPUT:

    - ``h`` -- a rational function, or a dynamical system on the projective line, over `\QQ` or a
      number field with an embedding. It may also be a symbolic expression or, over `\QQ`, text
      in any one variable.

    OUTPUT: an :class:`~sage_legendre.solutions.identify._identified.IdentifiedMap`, or ``None``

    ALGORITHM:

    These are the maps with `F h'^2 = \mu^2 F(h)` for a squarefree `F` of degree 3 or 4. One prime
    excludes nearly all `\mu` of the right norm. For the others, four linear equations give `F`, and
    the identity is tested exactly.

    .. SEEALSO::

        :func:`~sage_legendre.legendre_solutions`,
        :meth:`~sage_legendre.solutions.solution.LegendreSolution.x_rational_map`

    EXAMPLES::

        sage: from sage_legendre import identify_map
        sage: x = var("x")
        sage: found = identify_map((x + 1/x) / (2*I))
        sage: found.multiplier()^2 == 2*I, found.j_invariant()
        (True, 1728)
        sage: identify_map(x^2 - 2) is None
        True
    """
    numerator, denominator = read_map(h)
    degree = max(numerator.degree(), denominator.degree())
    if degree < 1 or not numerator:
        return None
    if degree == 1:
        equation = equation_of_automorphism(numerator, denominator)
    else:
        equation = lattes_equation(numerator, denominator)
    if equation is None:
        return None
    return IdentifiedMap(numerator, denominator, *equation)
