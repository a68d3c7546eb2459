"""The targets for small polynomials of Hilbert class fields, beside PARI's ``quadhilbert``."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from harness import measure, report

import sage_legendre as sl
from sage_legendre._runtime.sage_names import pari


def polynomial_over_field(disc: int) -> Any:
    """Return the polynomial over K of the class invariant, which is first searched for."""
    return sl.relative_minpoly(sl.class_invariant(disc))


def digits(coefficients: Iterable[Any]) -> int:
    """Return the number of digits of the longest of some integer ``coefficients``."""
    return max(len(str(c).lstrip("-")) for c in coefficients)


def class_invariants() -> None:
    """Report the times, and then the sizes, so that no timed run finds anything cached."""
    discriminants = -3628843, -1000011
    for disc in discriminants:
        report(f"PARI's quadhilbert({disc}), unproven", measure(partial(pari.quadhilbert, disc)))
        ours = measure(partial(polynomial_over_field, disc))
        report(f"the polynomial of class_invariant({disc})", ours, 1)
    for disc in discriminants:
        our_digits = digits(polynomial_over_field(disc))
        their_digits = digits(pari.quadhilbert(disc).Vec())
        print(f"digits for {disc}: {our_digits}, and PARI's {their_digits}", flush=True)
