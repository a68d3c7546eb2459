"""The targets for the polynomials of ray class fields, beside PARI's unproven ``quadray``."""

from __future__ import annotations

from functools import partial

from harness import measure, report

import sage_legendre as sl
from sage_legendre._runtime.sage_names import pari


def ray_polynomial(disc: int, modulus: int) -> None:
    """Search for the invariant of a ray class field, and compute its polynomial over K."""
    sl.relative_minpoly(sl.class_invariant(disc, modulus))


def ray_class_fields() -> None:
    """Time the polynomials of three ray class fields, and one such field as Sage's object."""
    for disc, modulus, degree, target in (
        (-4, 31, 240, 1),
        (-163, 11, 60, 1),
        (-4, 67, 1122, None),
    ):
        peer = measure(partial(pari.quadray, disc, modulus))
        report(f"PARI's quadray({disc}, {modulus}), unproven", peer)
        ours = measure(partial(ray_polynomial, disc, modulus))
        report(f"polynomial of class_invariant({disc}, {modulus}), degree {degree}", ours, target)
    report("ray_class_field(-4, 31)", measure(partial(sl.ray_class_field, -4, 31)))
