"""Isogenies from Sage's own algorithms, for odd characteristics too small for the series."""

from __future__ import annotations

from .._algebra.fields import carried
from .._algebra.fields.in_pari import plainly_named
from .._runtime.arguments import within
from .._runtime.sage_names import ZZ, Element, EllipticCurve, EllipticCurve_generic, Polynomial
from ._x_line import XMap, cubic_of_curve, from_fraction


def check(field: Element, degree: int) -> None:
    """Refuse what neither the series nor Sage's isogenies can do."""
    p = field.characteristic()
    if p == 2 or degree % p == 0:
        raise ValueError(
            f"the characteristic {p} is too small for degree {degree}: it must be odd and must "
            "not divide the degree"
        )
    advice = f"the characteristic {p} is too small for the series, which needs p > 4*degree + 7"
    within("small_characteristic", degree, advice)


def _parts(function: Element, ring: Element) -> tuple[Polynomial, Polynomial]:
    return ring(function.numerator().list()), ring(function.denominator().list())


def cyclic_maps(
    domain: EllipticCurve_generic, codomain: EllipticCurve_generic, degree: int
) -> list[XMap]:
    """Return the maps of all cyclic isogenies of this degree over the base field, up to sign."""
    field = domain.base_ring()
    plain = plainly_named(field)
    ends = (
        EllipticCurve([carried(a, plain) for a in E.a_invariants()]) for E in (domain, codomain)
    )
    return [
        XMap(*(field["x"]([carried(c, field) for c in f.list()]) for f in h))
        for h in _by_prime_steps(next(ends), next(ends), degree)
    ]


def _by_prime_steps(
    domain: EllipticCurve_generic, codomain: EllipticCurve_generic, degree: int
) -> list[XMap]:
    source = cubic_of_curve(domain)
    ring = source.parent()
    x, one = ring.gen(), ring.one()
    chains = [(domain, XMap(x, one, one))]
    for prime, exponent in ZZ(degree).factor():
        torsion = ring(domain.division_polynomial(prime).list())
        for _ in range(exponent):
            longer = []
            for curve, h in chains:
                for step in curve.isogenies_prime_degree(prime):
                    outer = from_fraction(
                        *_parts(step.x_rational_map(), ring), cubic_of_curve(curve)
                    )
                    composite = outer.after(h.numerator, h.denominator(), source)
                    if composite.denominator() % torsion:
                        longer.append((step.codomain(), composite))
            chains = longer
    maps = []
    for curve, h in chains:
        if curve.is_isomorphic(codomain):
            first = curve.isomorphism_to(codomain)
            for second in codomain.automorphisms():
                top = h.numerator
                for step in (first, second):
                    top = (top - step.r * h.denominator()) * ~(step.u**2)
                maps.append(h._replace(numerator=top))
    return list(dict.fromkeys(maps))


def all_maps(
    domain: EllipticCurve_generic, codomain: EllipticCurve_generic, degree: int
) -> list[XMap]:
    """Return the maps of all isogenies of this degree: a cyclic one after a multiplication."""
    source, maps = cubic_of_curve(domain), []
    for m in ZZ(degree).divisors():
        if degree % m**2 == 0:
            scalar = multiplication(domain, m)
            maps += [
                h.after(*scalar, source) for h in cyclic_maps(domain, codomain, degree // m**2)
            ]
    return maps


def multiplication(curve: EllipticCurve_generic, m: int) -> tuple[Polynomial, Polynomial]:
    """Return the numerator and denominator of x([m]P)."""
    ring = curve.base_ring()["x"]
    if m == 1:
        return ring.gen(), ring.one()
    return ring(curve._multiple_x_numerator(m).list()), ring(
        curve._multiple_x_denominator(m).list()
    )


def multiplier(h: XMap) -> Element:
    """Return one of the two μ with h ~ x/μ²."""
    return (~h.numerator.leading_coefficient()).sqrt()
