"""Input normalisation for a field, in whose place a user may give its size, a prime power."""

from __future__ import annotations

from ..._algebra.fields.finite_fields import PROVEN_BELOW, prime_field
from ..._runtime.arguments import check_limit, quote
from ..._runtime.old_sage import remember_prime_field
from ..._runtime.sage_names import GF, ZZ, Integer, Parent, trusting_primes


def as_field(field: Parent | int) -> Parent:
    """Return the finite field of size ``field`` if that is an integer, and else ``field``."""
    if not isinstance(field, (int, Integer)):
        return field
    size = ZZ(field)
    check_limit("field_bits", size.nbits())
    p, degree = size.perfect_power()
    if size < 2 or not p.is_pseudoprime():
        raise ValueError(f"the size of a field must be a prime power, and {quote(size)} is not")
    if degree == 1:
        return prime_field(p)
    with trusting_primes(p):
        extension = GF((p, degree), f"z{degree}", proof=p < PROVEN_BELOW)
    remember_prime_field(extension)
    return extension
