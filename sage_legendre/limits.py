r"""
The size past which each entry point refuses its input.

A limit lies above what two cores finish in about ten minutes. It exists so that a slip of the
finger gives an error, not a run that never ends, and :func:`~sage_legendre.set_limit` raises it.
"""

from __future__ import annotations

from ._runtime.arguments import LIMITS, checked_positive, quote


def current_limits() -> dict[str, int]:
    r"""
    Return the limits in force, by name.

    OUTPUT: a new dictionary from the name of each limit to its value. :doc:`/limits` explains them.

    .. SEEALSO:: :func:`~sage_legendre.set_limit`

    EXAMPLES::

        sage: from sage_legendre import current_limits
        sage: current_limits()["literal"]
        4
    """
    return {name: value for name, (value, _) in LIMITS.items()}


def set_limit(name: str, value: int) -> int:
    r"""
    Set a limit for this process, and return its former value.

    INPUT:

    - ``name`` -- a key of :func:`current_limits`
    - ``value`` -- positive integer

    OUTPUT: the former value, as an ``int``

    .. SEEALSO:: :func:`~sage_legendre.current_limits`

    EXAMPLES::

        sage: from sage_legendre import cm_points, set_limit
        sage: before = set_limit("orbits", 10)
        sage: cm_points(11)
        Traceback (most recent call last):
        ...
        ValueError: 11 is past the limit of 10 on the degree for listing orbits; ...
        sage: set_limit("orbits", before)
        10
    """
    if name not in LIMITS:
        raise ValueError(f"no limit is named {quote(name)}; choose from {', '.join(LIMITS)}")
    former_value, meaning = LIMITS[name]
    LIMITS[name] = (checked_positive(value, "a limit"), meaning)
    return former_value
