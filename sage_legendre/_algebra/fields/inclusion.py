"""A field together with the map into it from a smaller one."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..._runtime.sage_names import Element, Parent, Polynomial


class Inclusion(NamedTuple):
    """A field, and the map into it from a smaller one."""

    field: Parent
    map: Callable[[Element], Element]

    def then(self, other: Inclusion) -> Inclusion:
        return Inclusion(other.field, lambda element: other.map(self.map(element)))

    def polynomial(self, polynomial: Polynomial) -> Polynomial:
        return self.field["x"]([self.map(c) for c in polynomial.list()])


def identity(field: Parent) -> Inclusion:
    """Return the inclusion of a field in itself."""
    return Inclusion(field, field)
