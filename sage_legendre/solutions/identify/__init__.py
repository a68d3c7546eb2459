r"""From a rational map back to the endomorphism, and the solution, that it comes from."""

from __future__ import annotations

from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import Element, Expression
from ._identified import IdentifiedMap
from ._quartic import equation_of, equation_of_automorphism
from ._read_map import read_map


@long_call
def identify_map(h: Element | Expression | str) -> IdentifiedMap | None:
    r"""
    Decide exactly whether `h` is conjugate to the map of `x` under an endomorphism.

    A translation by a point of order 2 may follow the endomorphism.

    INPUT:

    - ``h`` -- a rational function, or a dynamical system on the projective line, over `\QQ` or a
      number field with an embedding. A symbolic expression serves too, and over `\QQ` so does text
      in any one variable.

    OUTPUT: an :class:`~sage_legendre.solutions.identify._identified.IdentifiedMap`, or ``None``

    ALGORITHM:

    These are the maps with `F h'^2 = \mu^2 F(h)` for a squarefree `F` of degree 3 or 4. One prime
    excludes nearly all `\mu` of the right norm. For the others, four linear equations give `F`, and
    the identity is tested exactly.

    EXAMPLES::

        sage: from sage_legendre import identify_map
        sage: x = var("x")
        sage: found = identify_map((x + 1/x) / (2*I))
        sage: found.multiplier()^2 == 2*I, found.j_invariant()
        (True, 1728)
        sage: identify_map(x^2 - 2) is None
        True
    """
    top, bottom = read_map(h)
    degree = max(top.degree(), bottom.degree())
    if degree < 1 or not top:
        return None
    found = (equation_of_automorphism if degree == 1 else equation_of)(top, bottom)
    return found and IdentifiedMap(top, bottom, *found)
