"""
Isomorphisms of Weierstrass models, and all of them between two models, in any characteristic.

An isomorphism is a change of variables x = u²·X + r, y = u³·Y + u²·s·X + t, from the domain with
the coordinates (x, y) to the codomain with (X, Y). Sage calls it (u, r, s, t).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..._algebra.fields import roots_in_field, sort_key
from ..._runtime.sage_names import Element, EllipticCurve_generic, Polynomial, weak_cached_function
from ..._storage import Stored, stored_as
from .._formulas.x_map import XMap
from .._formulas.xy_map import Formulas
from .base import ExplicitIsogeny


class Isomorphism(ExplicitIsogeny):
    """The change of variables that Sage calls (u, r, s, t). Its multiplier is u."""

    def __init__(
        self,
        domain: EllipticCurve_generic,
        codomain: EllipticCurve_generic,
        urst: Sequence[Element | int],
    ) -> None:
        self._urst = tuple(map(domain.base_ring(), urst))
        u = self._urst[0]
        self._x_scale = u**-2
        self._y_scale = u**-3
        super().__init__(domain, codomain, degree=1, mu=u)

    def __reduce__(self) -> Stored:
        return stored_as("isomorphism", self._domain, self._codomain, self._urst)

    def _image(self, x: Element, y: Element) -> tuple[Element, Element]:
        """Return the new coordinates (X, Y) of the point (x, y)."""
        _, r, s, t = self._urst
        return (x - r) * self._x_scale, (y - s * (x - r) - t) * self._y_scale

    def _find_formulas(self) -> Formulas:
        """Return the formulas, which are linear in x and y."""
        ring = self.base_ring()["x"]
        one = ring.one()
        new_x, new_y_at_zero = self._image(ring.gen(), ring.zero())
        return Formulas(XMap(new_x, one, one), one * self._y_scale, new_y_at_zero, one)

    def __neg__(self) -> ExplicitIsogeny:
        u, r, s, t = self._urst
        a1, a3 = self._domain.a1(), self._domain.a3()
        return Isomorphism(self._domain, self._codomain, (-u, r, -s - a1, -t - a1 * r - a3))

    def _find_dual(self) -> ExplicitIsogeny:
        """Return the inverse change of variables."""
        u, r, s, t = self._urst
        inverse = ~u, -r / u**2, -s / u, (r * s - t) / u**3
        return Isomorphism(self._codomain, self._domain, inverse)

    def _compose_with(self, first: Isomorphism) -> Isomorphism:
        """Return the isomorphism that applies ``first`` and then this one."""
        u1, r1, s1, t1 = first._urst
        u2, r2, s2, t2 = self._urst
        u = u1 * u2
        r = u1 * u1 * r2 + r1
        s = u1 * s2 + s1
        t = u1 * u1 * (u1 * t2 + s1 * r2) + t1
        return Isomorphism(first._domain, self._codomain, (u, r, s, t))


@weak_cached_function
def identity_of(curve: EllipticCurve_generic) -> Isomorphism:
    """Return the identity map of the curve, as one shared object."""
    return Isomorphism(curve, curve, (1, 0, 0, 0))


def _common_roots(*polynomials: Polynomial) -> list[Element]:
    """Return the sorted common roots, in their own field, of polynomials that are not all zero."""
    common, *others = [f for f in polynomials if f]
    for f in others:
        common = common.gcd(f)
    if common.degree() == 0:
        return []
    if common.degree() == 1:
        return [-common[0] / common[1]]
    return sorted(roots_in_field(common), key=sort_key)


# Each function below solves those of Tate's equations that hold one new unknown, called z. It takes
# them all at once, as which of them degenerate depends on the characteristic. Small letters are the
# invariants of the domain, and capitals those of the codomain.


def _solve_for_u(domain: EllipticCurve_generic, codomain: EllipticCurve_generic) -> list[Element]:
    """Return the u that an isomorphism between the curves can have, with 1 first if it is one."""
    z = domain.base_ring()["x"].gen()
    roots = _common_roots(
        z**4 * codomain.c4() - domain.c4(),
        z**6 * codomain.c6() - domain.c6(),
        z**12 * codomain.discriminant() - domain.discriminant(),
    )
    return sorted(roots, key=lambda u: u != 1)


def _solve_for_r(
    domain: EllipticCurve_generic, codomain: EllipticCurve_generic, u: Element
) -> list[Element]:
    """Return the r that an isomorphism between the curves can have, given its u."""
    z = domain.base_ring()["x"].gen()
    b2, b4, b6, b8 = domain.b_invariants()
    B2, B4, B6, B8 = codomain.b_invariants()
    return _common_roots(
        12 * z + b2 - u**2 * B2,
        (6 * z + b2) * z + b4 - u**4 * B4,
        ((4 * z + b2) * z + 2 * b4) * z + b6 - u**6 * B6,
        (((3 * z + b2) * z + 3 * b4) * z + 3 * b6) * z + b8 - u**8 * B8,
    )


def _solve_for_s_and_t(
    domain: EllipticCurve_generic, codomain: EllipticCurve_generic, u: Element, r: Element
) -> Iterator[tuple[Element, Element]]:
    """Yield the pairs (s, t) for which (u, r, s, t) is an isomorphism between the curves."""
    z = domain.base_ring()["x"].gen()
    a1, a2, a3, a4, a6 = domain.a_invariants()
    A1, A2, A3, A4, A6 = codomain.a_invariants()
    equations_for_s = (2 * z + a1 - u * A1, (z + a1) * z - a2 - 3 * r + u**2 * A2)
    for s in _common_roots(*equations_for_s):
        equations_for_t = (
            2 * z + a3 + r * a1 - u**3 * A3,
            (2 * s + a1) * z + s * (a3 + r * a1) - a4 - (2 * a2 + 3 * r) * r + u**4 * A4,
            (z + a3 + r * a1) * z - a6 - ((r + a2) * r + a4) * r + u**6 * A6,
        )
        for t in _common_roots(*equations_for_t):
            yield s, t


def isomorphisms(
    domain: EllipticCurve_generic, codomain: EllipticCurve_generic
) -> Iterator[Isomorphism]:
    """Yield all isomorphisms between two curves over their field. Those with u = 1 come first."""
    if domain.j_invariant() != codomain.j_invariant():
        return
    for u in _solve_for_u(domain, codomain):
        for r in _solve_for_r(domain, codomain, u):
            for s, t in _solve_for_s_and_t(domain, codomain, u, r):
                yield Isomorphism(domain, codomain, (u, r, s, t))
