r"""
Parameters for the scalar multiplication of Gallant, Lambert and Vanstone.

If an endomorphism `\varphi` acts on a group of prime order `r` as an integer `e`, then
`kP = k_1 P + k_2 \varphi(P)` whenever `k \equiv k_1 + k_2 e \pmod r`, and `k_1`, `k_2` can be
taken of about half the length of `r`.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import isqrt
from typing import Any

from .._algebra.fields.in_pari import times
from .._runtime.arguments import brief, integer, limit, past_limit, positive
from .._runtime.long_calls import long_call
from .._runtime.sage_names import (
    GF,
    QQ,
    ZZ,
    Element,
    EllipticCurve_generic,
    FiniteField,
    Integer,
    SageObject,
    kronecker,
    matrix,
    pari,
)
from .._runtime.typesetting import Displayed, Table, cell, equation
from .._storage import stored
from ..maps import _counting
from ..maps._morphism import ExplicitIsogeny
from ..points import _forms
from . import _frobenius
from ._input import base_field
from .endomorphisms import cm_endomorphisms

_TRIES = 24  # sample points; each fails to decide with probability at most 1/2
_COUNTED_UP_TO = 2**48  # in a field this small, counting points is the quickest way


class GLVParameters(Displayed, SageObject):
    r"""
    What :func:`glv_parameters` returns.

    EXAMPLES::

        sage: from sage_legendre import glv_parameters
        sage: glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639).basis().det().abs()
        10639
    """

    def __init__(self, phi: ExplicitIsogeny, r: int, eigenvalue: int) -> None:
        self._phi, self._r, self._eigenvalue = phi, int(r), int(eigenvalue)
        # Lagrange's reduction, which in rank 2 gives the two shortest vectors.
        u, v = (self._r, 0), (-self._eigenvalue, 1)
        while True:
            u, v = sorted((u, v), key=lambda w: w[0] ** 2 + w[1] ** 2)
            q = _nearest(u[0] * v[0] + u[1] * v[1], u[0] ** 2 + u[1] ** 2)
            if q == 0:
                break
            v = v[0] - q * u[0], v[1] - q * u[1]
        self._basis = [max(w, (-w[0], -w[1])) for w in (u, v)]

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("glv", self._phi, self._r, self._eigenvalue)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GLVParameters) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self._r, self._eigenvalue))

    def _table(self) -> Table:
        x_map, y_map = self._phi.rational_maps()
        names = {
            "r": self._r,
            "discriminant": self.discriminant(),
            "degree": self._phi.degree(),
            "trace": self._phi.trace(),
            "x-map": x_map,
            "y-map": y_map,
            "eigenvalue": self._eigenvalue,
            "basis": tuple(self._basis),
        }
        notes = (equation(cell(name), value) for name, value in names.items())
        return Table("GLV parameters", notes=notes)

    def endomorphism(self) -> ExplicitIsogeny:
        r"""
        Return the endomorphism, which has the least degree of all non-scalar ones.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639).endomorphism().degree()
            1
        """
        return self._phi

    def discriminant(self) -> Integer:
        r"""
        Return the discriminant of the curve's endomorphism ring.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639).discriminant()
            -3
        """
        return self._phi.trace() ** 2 - 4 * self._phi.degree()

    def eigenvalue(self) -> Integer:
        r"""
        Return the integer in `[0, r)` as which :meth:`endomorphism` acts on the subgroup.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: E = EllipticCurve(GF(10477), [0, 7])
            sage: glv, P = glv_parameters(E, 10639), E.gens()[0]
            sage: glv.endomorphism()(P) == glv.eigenvalue() * P
            True
        """
        return ZZ(self._eigenvalue)

    def basis(self) -> Element:
        r"""
        Return a matrix whose rows are a reduced basis of `\{(a, b) : a + be \equiv 0 \bmod r\}`.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv = glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639)
            sage: [(a + b*glv.eigenvalue()) % 10639 for a, b in glv.basis()]
            [0, 0]
        """
        return matrix(ZZ, self._basis)

    def decompose(self, k: int) -> tuple[Integer, Integer]:
        r"""
        Return short `(k_1, k_2)` with `k \equiv k_1 + k_2 e \pmod r`, by Babai's rounding.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv = glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639)
            sage: k1, k2 = glv.decompose(5000)
            sage: (k1 + k2*glv.eigenvalue()) % 10639, max(abs(k1), abs(k2)) < 100
            (5000, True)
        """
        k = integer(k, "k") % self._r
        (a, b), (c, d) = self._basis
        determinant = a * d - b * c
        m, n = _nearest(k * d, determinant), _nearest(-k * b, determinant)
        return ZZ(k - m * a - n * c), ZZ(-m * b - n * d)


def _nearest(top: int, bottom: int) -> int:
    return (2 * top + bottom) // (2 * bottom)


@long_call
def glv_parameters(E: EllipticCurve_generic, r: int, point: Element | None = None) -> GLVParameters:
    r"""
    Return an endomorphism of least degree, its eigenvalue, and the lattice for splitting scalars.

    INPUT:

    - ``E`` -- ordinary elliptic curve over a finite field
    - ``r`` -- prime that divides the order of ``E``
    - ``point`` -- (optional) a point of order ``r``. It is needed only if all of the `r`-torsion
      is rational, so that ``r`` alone does not fix the subgroup.

    Among the endomorphisms of least degree and trace 0 or −1, the one with the smallest eigenvalue
    is chosen; if the characteristic divides that degree, the next one, with trace −3, is taken.
    A curve whose least degree is past the limit ``glv`` gets a ``ValueError``.

    ALGORITHM:

    If `r > 4\sqrt{q}`, one multiple of `r` lies in Hasse's interval, and a point confirms it.
    Otherwise each small discriminant offers a few orders, which points rule out. Primality of
    ``r`` is tested with Baillie-PSW; the eigenvalue is checked on a point.

    EXAMPLES::

        sage: from sage_legendre import glv_parameters
        sage: E = EllipticCurve(GF(2^256 - 2^32 - 977), [0, 7])   # secp256k1
        sage: r = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141
        sage: glv = glv_parameters(E, r)
        sage: hex(glv.eigenvalue())
        '0x5363ad4cc05c30e0a5261c028812645a122e22ea20816678df02967c1b23bd72'
        sage: max(part.nbits() for part in glv.decompose(3^160)) <= 128
        True
    """
    field = base_field(E)
    if not isinstance(field, FiniteField):
        raise TypeError(f"E must be over a finite field, not over {brief(field)}")
    r, q = positive(r, "r"), int(field.order())
    if r > q + 1 + isqrt(4 * q):
        raise _not_a_divisor(r)
    if not ZZ(r).is_pseudoprime():
        raise ValueError(f"r must be prime, and {brief(r)} is not")
    trace = _frobenius_trace(E, r)
    if (q + 1 - trace) % r:
        raise _not_a_divisor(r)
    if trace % field.characteristic() == 0:
        raise ValueError("the curve is supersingular; GLV needs an ordinary curve")
    candidates, index = _least_endomorphisms(E, trace * trace - 4 * q)
    if point is not None:
        try:
            point = E(point)
        except (TypeError, ValueError):
            raise ValueError(f"the point {brief(point)} is not on the curve") from None
        if point.is_zero() or not times(r, point).is_zero():
            raise ValueError("the point must have order r")
    elif index % r == 0:  # then r divides Frobenius − 1 in the endomorphism ring
        raise ValueError(
            "the curve has several subgroups of order r; pass a point of yours as point="
        )
    else:
        point = _point_of_order(E, q + 1 - trace, r)
    results = []
    for phi in candidates:
        roots = GF(r, proof=False)["x"]([phi.degree(), -phi.trace(), 1]).roots(multiplicities=False)
        results += [GLVParameters(phi, r, e) for e in roots if phi(point) == times(ZZ(e), point)]
    if not results:
        raise ValueError("the endomorphism does not map the subgroup of this point to itself")
    return min(results, key=GLVParameters.eigenvalue)


def _not_a_divisor(r: int) -> ValueError:
    return ValueError(f"r must divide the order of the curve, and {brief(r)} does not")


def _no_small_discriminant() -> ValueError:
    subject = (
        f"the curve has no non-scalar endomorphism of degree up to {limit('glv')}: its CM "
        "discriminant is too large for GLV, as the least degree"
    )
    return past_limit("glv", subject, "give another curve")


def _fundamental_discriminants(p: int) -> Iterator[int]:
    """Yield the small discriminants in which p splits, as it does for an ordinary curve."""
    candidates = range(-3, -4 * limit("glv") - 1, -1)
    return (disc for disc in candidates if pari(disc).isfundamental() and kronecker(disc, p) == 1)


def _frobenius_trace(curve: EllipticCurve_generic, r: int) -> int:
    """Return the trace of Frobenius, unless r or the discriminant is found wanting first."""
    q = int(curve.base_ring().order())
    if r * r > 16 * q:
        order = _nearest(q + 1, r) * r
        for point in _counting.sample_points(curve, _TRIES):
            multiple = times(order // r, point)
            if (q + 1 - order) ** 2 > 4 * q or not times(r, multiple).is_zero():
                raise _not_a_divisor(r)
            if not multiple.is_zero():
                return q + 1 - order
    if q > _COUNTED_UP_TO:
        first, *others = _counting.sample_points(curve, _TRIES)
        if all(times(q + 1, point).is_zero() for point in (first, *others)):
            return 0
        for disc in _fundamental_discriminants(curve.base_ring().characteristic()):
            traces = _frobenius.possible_traces(first, disc)
            if traces := [t for t in traces if all(times(q + 1 - t, p).is_zero() for p in others)]:
                break
        else:
            raise _no_small_discriminant()
        # The endomorphism, which is found later or not at all, proves the field of Frobenius.
        if len(traces) == 1:
            return traces[0]
    return _counting.frobenius_trace(curve)


def _least_endomorphisms(
    curve: EllipticCurve_generic, disc: int
) -> tuple[list[ExplicitIsogeny], int]:
    """Return the least generators of the curve's order, and the index in it of Z[Frobenius]."""
    largest = limit("glv")
    factors = pari(-disc).factor(4 * largest + 1)
    radicand = -int(QQ.prod(ZZ(p) for p, e in zip(*factors) if e % 2 and not p.issquare()))
    fundamental = radicand if radicand % 4 == 1 else 4 * radicand
    conductor = isqrt(disc // fundamental)
    for g in range(1, isqrt(4 * largest // -fundamental) + 1):
        if conductor % g == 0:
            _, trace, degree = _forms.principal_form(fundamental * g * g)
            if degree % curve.base_ring().characteristic() == 0:  # the next generator is prime to p
                trace, degree = trace + 2, degree + trace + 1
            if found := cm_endomorphisms(curve, degree, -trace):
                return found, conductor // g
    raise _no_small_discriminant()


def _point_of_order(curve: EllipticCurve_generic, order: int, r: int) -> Element:
    cofactor = ZZ(order).prime_to_m_part(r)
    for point in _counting.sample_points(curve, 8 * _TRIES):
        point = times(cofactor, point)
        while not point.is_zero():
            previous, point = point, times(r, point)
            if point.is_zero():
                return previous
    raise ArithmeticError("no point of order r was found")
