"""The roots of a class polynomial in a prime field, by the quickest proven route."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor

from ..._runtime.sage_names import Element, Parent
from ._by_descent import j_by_descent


def j_by_fastest(
    disc: int, field: Parent, trace: int, executor: Executor | None = None
) -> Iterator[Element]:
    """
    Yield the j of ``disc`` in a prime ``field``, some perhaps twice, given one curve's ``trace``.

    Their order may differ between releases, but does not depend on the ``executor``.
    """
    return j_by_descent(disc, field, trace, executor)
