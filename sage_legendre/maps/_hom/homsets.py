"""
The parent of our endomorphisms, through which Sage's integers reach them.

In ``1 + phi`` or ``2*phi`` Sage never asks phi. It asks phi's parent how integers act, and failing
that makes a morphism of its own. So our maps have a parent of ours, which embeds in Sage's.
"""

from __future__ import annotations

import operator

from ..._runtime.sage_names import (
    QQ,
    ZZ,
    Action,
    EllipticCurve_generic,
    EllipticCurveHom,
    Hom,
    Homset,
    Integer,
    Map,
    Parent,
    Rational,
    weak_cached_function,
)

_REFLECTED = {operator.add: "__radd__", operator.sub: "__rsub__", operator.mul: "__rmul__"}


def is_number(value: object) -> bool:
    """Tell whether ``value`` is an integer, of Python or Sage, or one of Sage's rationals."""
    return isinstance(value, (int, Integer, Rational))


class _NumberOnTheLeft(Action):
    """The action that hands ``n + phi``, ``n - phi`` or ``n * phi`` to the method of the map."""

    def _act_(self, number: Rational, phi: EllipticCurveHom) -> EllipticCurveHom:
        reflected_method = getattr(phi, _REFLECTED[self.operation()])
        return reflected_method(number)


class _EmbeddingInSagesHomset(Map):
    """The coercion from our set of endomorphisms to Sage's ``Hom(E, E)``."""

    def _call_(self, phi: EllipticCurveHom) -> EllipticCurveHom:
        """Return a shallow copy of the map, whose parent is Sage's."""
        map_class = phi.__class__
        copy = map_class.__new__(map_class)
        copy.__dict__.update(phi.__dict__)
        EllipticCurveHom.__init__(copy, self.codomain())
        return copy


class _EndomorphismSet(Homset):
    """The set of endomorphisms of a curve, which tells Sage how numbers act on its elements."""

    def __init__(self, domain: EllipticCurve_generic, codomain: EllipticCurve_generic) -> None:
        sages_homset = Hom(domain, codomain)
        category = sages_homset.homset_category()
        super().__init__(domain, codomain, category, sages_homset.base(), check=False)
        self.register_embedding(_EmbeddingInSagesHomset(self, sages_homset))

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)

    def _get_action_(self, numbers: Parent, op: object, self_on_left: bool) -> Action | None:
        if self_on_left or op not in _REFLECTED or not (numbers is ZZ or numbers is QQ):
            return None
        return _NumberOnTheLeft(numbers, self, True, op)


@weak_cached_function
def homset(domain: EllipticCurve_generic, codomain: EllipticCurve_generic) -> Homset:
    """
    Return the parent of our maps from ``domain`` to ``codomain``.

    Only endomorphisms can be added to integers, so other maps keep Sage's parent.
    """
    if domain == codomain:
        return _EndomorphismSet(domain, codomain)
    return Hom(domain, codomain)


def sages_sum(ours: EllipticCurveHom, other: EllipticCurveHom) -> EllipticCurveHom:
    """
    Return the sum of a map of ours and another map, as Sage computes it.

    Sage works in the parent of the first term, which must not be ours.
    """
    return EllipticCurveHom.__add__(other, ours)
