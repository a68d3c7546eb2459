r"""The endomorphisms of a given degree of the user's own curve."""

from __future__ import annotations

from collections.abc import Iterator
from math import isqrt
from typing import Any

from .._runtime.arguments import integer, positive, within
from .._runtime.long_calls import long_call
from .._runtime.progress import progress
from .._runtime.sage_names import (
    QQ,
    ZZ,
    EllipticCurve_generic,
    FiniteField,
    QuadraticField,
    fundamental_discriminant,
)
from ..maps import _small_characteristic, _torsion, _x_line
from ..maps._morphism import ExplicitIsogeny
from ..maps._separable import SeparableIsogeny
from . import _frobenius
from ._input import base_field


@long_call
def cm_endomorphisms(
    E: EllipticCurve_generic, degree: int, trace: int | None = None
) -> list[ExplicitIsogeny]:
    r"""
    Return all non-scalar endomorphisms of ``E`` of this degree, defined over its base field.

    INPUT:

    - ``E`` -- elliptic curve over a number field or a finite field, in any Weierstrass model
    - ``degree`` -- positive integer
    - ``trace`` -- (optional) integer; only endomorphisms with this trace are returned

    OUTPUT: a list of :class:`~sage_legendre.isogenies.morphism.ExplicitIsogeny` from ``E`` to
    itself, sorted by trace. With `\varphi` it holds the dual, and `-\varphi` if no trace is given.

    A curve over `\QQ` whose endomorphisms of this degree need a larger field gets a
    ``ValueError`` that names the field. So does characteristic 2, or one that divides the degree.

    ALGORITHM:

    The multiplier `\mu` is a root of `x^2 - tx + D`, and `F h'^2 = \mu^2 F(h)` gives `h` as a
    series. In characteristic up to `4D + 7`, Sage's isogenies of prime degree are used instead.

    EXAMPLES::

        sage: from sage_legendre import cm_endomorphisms
        sage: K.<w> = QuadraticField(-2)
        sage: E = EllipticCurve(K, [0, 4, 0, 2, 0])
        sage: phi = cm_endomorphisms(E, 2)[1]
        sage: phi.scaling_factor(), phi.x_rational_map()
        (w, (-1/2*x^2 - 2*x - 1)/x)
        sage: cm_endomorphisms(E, 5)
        []
        sage: cm_endomorphisms(EllipticCurve([0, 4, 0, 2, 0]), 2)
        Traceback (most recent call last):
        ...
        ValueError: this curve has complex multiplication, but the endomorphisms are defined over
        Q(sqrt(-2)), not over Q; use E.change_ring(QuadraticField(-2))
    """
    field = base_field(E)
    finite = isinstance(field, FiniteField)
    limit = "endomorphism" if finite else "endomorphism_number_field"
    degree = within(limit, positive(degree, "the degree"))
    largest = isqrt(4 * degree - 1)
    traces: Any = range(-largest, largest + 1)
    if trace is not None:
        traces = [t for t in [integer(trace, "the trace")] if abs(t) <= largest]
    if not finite and not E.j_invariant().is_integral():
        return []
    if field is QQ:
        _refuse_over_rationals(E, degree, {abs(t) for t in traces})
        return []
    if _x_line.series_works(field, degree):
        found = _by_series(E, degree, sorted({abs(t) for t in traces}))
    else:
        found = _by_chains(E, degree)
    signed = (psi for phi in found for psi in ([phi, -phi] if phi.trace() else [phi]))
    return sorted((phi for phi in signed if int(phi.trace()) in traces), key=_order)


def _order(phi: ExplicitIsogeny) -> tuple[Any, ...]:
    mu = phi.scaling_factor()
    if isinstance(mu.parent(), FiniteField):
        return phi.trace(), [int(c) for c in mu.polynomial().list()]
    return phi.trace(), mu.vector().list()


def _by_series(
    curve: EllipticCurve_generic, degree: int, traces: list[int]
) -> Iterator[ExplicitIsogeny]:
    """Yield the endomorphisms with these traces, each followed by its dual."""
    field, source = curve.base_ring(), _x_line.cubic_of_curve(curve)
    point = next(_torsion.sample_points(curve, 1)) if isinstance(field, FiniteField) else None
    for t in progress(traces, "traces"):
        disc = t * t - 4 * degree
        if not field(disc).is_square():
            continue
        if point is not None and not _frobenius.possible_traces(
            point, fundamental_discriminant(disc)
        ):
            continue
        mu = (t + field(disc).sqrt()) / 2
        for multiplier, h in zip((mu, t - mu), _x_line.endomorphism_maps(source, degree, t, mu)):
            phi = SeparableIsogeny(curve, curve, degree, multiplier, h, t)
            yield phi
            if t == 0:  # the dual is the negative
                yield -phi
                break


def _by_chains(curve: EllipticCurve_generic, degree: int) -> Iterator[ExplicitIsogeny]:
    """Yield the endomorphisms with trace at least 0, and the scalars if there are any."""
    _small_characteristic.check(curve.base_ring(), degree)
    for h in _small_characteristic.all_maps(curve, curve, degree):
        phi = SeparableIsogeny(curve, curve, degree, _small_characteristic.multiplier(h), h)
        yield from (psi for psi in (phi, -phi) if psi.trace() >= 0)


def _refuse_over_rationals(curve: EllipticCurve_generic, degree: int, traces: set[int]) -> None:
    """Name the field over which a curve over Q has such an endomorphism, if there is one."""
    for t in sorted(traces):
        d = ZZ(t * t - 4 * degree).squarefree_part()
        field = QuadraticField(d, "w")
        source = _x_line.cubic_of_curve(curve).change_ring(field)
        mu = (t + field(t * t - 4 * degree).sqrt()) / 2
        if _x_line.least_endomorphism(source, degree, t, mu):
            raise ValueError(
                "this curve has complex multiplication, but the endomorphisms are defined over "
                f"Q(sqrt({d})), not over Q; use E.change_ring(QuadraticField({d}))"
            )
