r"""
From a rational map back to the endomorphism, and the solution, that it comes from.

The quotient of an elliptic curve by an automorphism of order 2, 3, 4 or 6 is a line; for the order
2 it is the `x`-line. A rational map `h` that an endomorphism induces there, perhaps after a
translation, is called a Lattès map. ``_read_map`` reads a user's `h`, ``_equation`` finds its curve
and its multiplier, ``_quartic`` does so in degree 1, and ``_identified`` holds the result.
"""

from __future__ import annotations

from ..._runtime.arguments import quote
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import Element, Expression
from ..._runtime.user_warnings import warn_every_time
from ._equation import SIGNATURES, lattes_equation
from ._identified import IdentifiedMap
from ._quartic import equation_of_automorphism
from ._read_map import read_map


@long_call
def identify_map(
    h: Element | Expression | str, all_signatures: bool = False
) -> IdentifiedMap | None:
    r"""
    Decide exactly whether `h` is conjugate to the map of `x` under an endomorphism.

    A translation by a point of order 2 may follow the endomorphism. These are the Lattès maps of
    signature `(2, 2, 2, 2)`. The others lie on the quotient of a curve by an automorphism of order
    3, 4 or 6, and are returned on request.

    INPUT:

    - ``h`` -- a rational function, or a dynamical system on the projective line, over `\QQ` or a
      number field with an embedding. It may also be a symbolic expression or, over `\QQ`, text
      in any one variable.

    - ``all_signatures`` -- boolean (default: ``False``); whether to return the maps of the
      signatures `(3, 3, 3)`, `(2, 4, 4)` and `(2, 3, 6)` too. Otherwise they give ``None``, with a
      warning. So ``None`` without a warning proves that `h` is no Lattès map.

    OUTPUT: an :class:`~sage_legendre.solutions.identify._identified.IdentifiedMap`, or ``None``

    ALGORITHM:

    For an automorphism of order `n`, these are the maps with `F h'^n = \mu^n F(h)` for a polynomial
    `F` of degree at most `2n`. One prime excludes nearly all `\mu` of the right norm. For the
    others, `2n` linear equations give `F`, and the identity is tested exactly.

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
        sage: identify_map(1 - 2/x^2, all_signatures=True)
        Map of an endomorphism of degree 2
        mu = 1+I
        j = 1728
        signature = (2, 4, 4)
    """
    if all_signatures not in (True, False):
        raise TypeError(f"all_signatures must be True or False, not {quote(all_signatures)}")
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
    if equation.order != 2 and not all_signatures:
        warn_every_time(
            f"this is a Lattès map of signature {SIGNATURES[equation.order]}, which identify_map "
            "returns only with all_signatures=True"
        )
        return None
    return IdentifiedMap(numerator, denominator, *equation)
