"""The size of a finite field, given in place of the field."""

from __future__ import annotations

from ..._algebra.fields.finite_fields import PROVEN_BELOW, prime_field
from ..._runtime.arguments import brief, within
from ..._runtime.old_sage import remember_prime_field
from ..._runtime.sage_names import GF, ZZ, Integer, Parent, trusting_primes


def as_field(field: Parent | int) -> Parent:
    """Return the finite field of this size, and anything that is no integer as it is."""
    if not isinstance(field, (int, Integer)):
        return field
    size = ZZ(field)
    within("field_bits", size.nbits())
    p, degree = size.perfect_power()
    if size < 2 or not p.is_pseudoprime():
        raise ValueError(f"the size of a field must be a prime power, and {brief(size)} is not")
    if degree == 1:
        return prime_field(p)
    with trusting_primes(p):
        extension = GF((p, degree), f"z{degree}", proof=p < PROVEN_BELOW)
    remember_prime_field(extension)
    return extension
