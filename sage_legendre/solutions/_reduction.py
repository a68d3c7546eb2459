"""A solution modulo a prime, found over the finite field from λ's polynomial alone."""

from __future__ import annotations

from math import gcd, lcm

from .._algebra.fields import factored
from .._algebra.fields.finite_fields import each_root
from .._algebra.fields.towers import into_flat_field
from .._algebra.legendre import curve_of
from .._runtime.arguments import within
from .._runtime.sage_names import ZZ, Parent, Polynomial, trusting_primes
from ..curves._presentation import map_over
from ..curves.models._field import as_field
from ..maps._endomorphisms.search import over_base_field
from ..maps._hom.base import ExplicitIsogeny
from ..points import _forms
from ..points._marked import MarkedPeriod
from ..systems import _six


def _lies_in_larger_order(phi: ExplicitIsogeny, disc: int) -> bool:
    """Try the odd primes ℓ of the conductor, as φ = ℓρ + n. The points of order 2 settle ℓ = 2."""
    curve = phi.domain()
    for ell in ZZ(_forms.conductor(disc)).odd_part().prime_divisors():
        _, trace, degree = _forms.principal_form(disc // ell**2)
        if ell != curve.base_ring().characteristic():
            shift = (phi.trace() - ell * trace) // 2
            if any(phi == ell * rho + shift for rho in over_base_field(curve, degree, [trace])):
                return True
    return False


def reduction(period: MarkedPeriod, polynomial: Polynomial, field: Parent | int) -> ExplicitIsogeny:
    """
    Return the endomorphism as a multiple of the generator of the curve's order, plus an integer.

    The action of the generator on the points of order 2 ties its multiplier to the root λ. By
    Deuring's theorem it lifts to this very order just if it lies in no larger one, apart from p.
    """
    field = as_field(field)
    flat, p = into_flat_field(field).field, field.characteristic()
    within("endomorphism", period.degree)
    if p == 2:
        raise ValueError("a Legendre curve has bad reduction in characteristic 2")
    if period.degree % p == period.trace % p == 0:
        raise ValueError(f"the map has bad reduction: {p} divides its degree and its trace")
    content, form = gcd(*period.form), _forms.primitive(period.form)
    _, trace, degree = _forms.principal_form(disc := _forms.discriminant(form))
    wanted, shift = _six.branch_point_images(trace, form), (period.trace - content * trace) // 2
    inseparable = False
    with trusting_primes(p):
        f = flat["x"](polynomial.list())
        for lam in each_root(f) if flat(disc).is_square() else ():
            curve = curve_of(lam)
            points = {name: curve(x, 0) for name, x in zip(_six.BRANCH_POINTS, (0, 1, lam))}
            points[_six.INFINITY] = curve(0)
            for generator in over_base_field(curve, degree, [trace]):
                fits = all(generator(points[a]) == points[b] for a, b in zip(points, wanted))
                if fits and not _lies_in_larger_order(generator, disc):
                    if content * generator.scaling_factor() + shift:
                        return map_over(generator * content + shift, field)
                    inseparable = True
        if inseparable:
            raise ValueError(f"the map has bad reduction: modulo {p} it is inseparable")
        needed = lcm(min(g.degree() for g, _ in factored(f)), 1 if flat(disc).is_square() else 2)
    raise ValueError(
        "the field is too small to hold lambda and the map; "
        f"its extension of degree {max(needed, 2)} has them"
    )
