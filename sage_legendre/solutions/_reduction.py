"""
A solution modulo a prime, found over the finite field from the minimal polynomial of λ alone.

The endomorphism is μ = nω + r, for integers n and r and a generator ω of the curve's order. The
degree of ω depends only on that order, so a search finds it on the reduced curve.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd, lcm

from .._algebra.fields import monic_factors
from .._algebra.fields.finite_fields import each_root
from .._algebra.fields.towers import into_absolute_field
from .._algebra.legendre import curve_of_lambda
from .._runtime.arguments import check_limit
from .._runtime.sage_names import ZZ, Element, Parent, Polynomial, trusting_primes
from ..curves._presentation import map_over
from ..curves.models._field import as_field
from ..maps._endomorphisms.search import rational_endomorphisms
from ..maps._hom.base import ExplicitIsogeny
from ..points import _forms
from ..points._forms import Form
from ..points._marked import MarkedPeriod
from ..systems import _six


def reduction(period: MarkedPeriod, polynomial: Polynomial, field: Parent | int) -> ExplicitIsogeny:
    """
    Return the endomorphism of the solution at ``period``, reduced to the finite ``field``.

    ``polynomial`` is the minimal polynomial of λ. Its first root in the field that gives a
    separable map is used. If there is none, a ``ValueError`` says why.
    """
    field = as_field(field)
    absolute_field = into_absolute_field(field).field
    p = field.characteristic()
    check_limit("endomorphism", period.degree)
    if p == 2:
        raise ValueError("a Legendre curve has bad reduction in characteristic 2")
    if period.degree % p == 0 and period.trace % p == 0:
        raise ValueError(f"the map has bad reduction: {p} divides its degree and its trace")

    # μ = content·ω + shift, where ω is the generator of the order that the principal form gives.
    content = gcd(*period.form)
    form = _forms.primitive(period.form)
    disc = _forms.discriminant(form)
    _, generator_trace, _ = _forms.principal_form(disc)
    shift = (period.trace - content * generator_trace) // 2
    with trusting_primes(p):
        reduced_polynomial = absolute_field["x"](polynomial.list())
        holds_multiplier = absolute_field(disc).is_square()
        found_inseparable = False
        if holds_multiplier:
            for lam in each_root(reduced_polynomial):
                for generator in _reduced_generators(lam, form):
                    multiplier = content * generator.scaling_factor() + shift
                    if multiplier != 0:
                        return map_over(generator * content + shift, field)
                    found_inseparable = True
        if found_inseparable:
            raise ValueError(f"the map has bad reduction: modulo {p} it is inseparable")
        degree_for_lambda = min(factor.degree() for factor, _ in monic_factors(reduced_polynomial))
        degree_for_multiplier = 1 if holds_multiplier else 2
    extension_degree = max(lcm(degree_for_lambda, degree_for_multiplier), 2)
    raise ValueError(
        "the field is too small to hold lambda and the map; "
        f"its extension of degree {extension_degree} has them"
    )


def _reduced_generators(lam: Element, form: Form) -> Iterator[ExplicitIsogeny]:
    """
    Yield the reductions, on the Legendre curve of ``lam``, of the generator ω of the order of τ.

    The primitive quadratic ``form`` gives τ. An endomorphism with the degree and trace of ω must
    act on the points of order 2 as ω does, which ties its multiplier to the root ``lam``. By
    Deuring's theorem it then lifts to this very order if and only if it lies in no larger one,
    apart from the characteristic.
    """
    disc = _forms.discriminant(form)
    _, trace, degree = _forms.principal_form(disc)
    curve = curve_of_lambda(lam)
    points = {
        _six.ZERO: curve(0, 0),
        _six.ONE: curve(1, 0),
        _six.LAMBDA: curve(lam, 0),
        _six.INFINITY: curve(0),
    }
    images = dict(zip(_six.BRANCH_POINTS, _six.branch_point_images(trace, form)))
    for candidate in rational_endomorphisms(curve, degree, [trace]):
        acts_alike = all(candidate(points[name]) == points[images[name]] for name in images)
        if acts_alike and not _lies_in_larger_order(candidate, disc):
            yield candidate


def _lies_in_larger_order(phi: ExplicitIsogeny, disc: int) -> bool:
    """
    Tell whether ``phi``, of discriminant ``disc``, is ℓρ + n for an endomorphism ρ and integer n.

    Only the odd primes ℓ of the conductor are tried, apart from the characteristic. The action on
    the points of order 2 settles ℓ = 2.
    """
    curve = phi.domain()
    for ell in ZZ(_forms.conductor(disc)).odd_part().prime_divisors():
        if ell == curve.base_ring().characteristic():
            continue
        _, trace, degree = _forms.principal_form(disc // ell**2)
        shift = (phi.trace() - ell * trace) // 2
        if any(phi == ell * rho + shift for rho in rational_endomorphisms(curve, degree, [trace])):
            return True
    return False
