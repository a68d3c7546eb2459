"""Checks on arguments, and the table of limits. This module does not load Sage."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

LIMITS: dict[str, tuple[int, str]] = {
    "orbits": (2 * 10**6, "the degree for listing orbits"),
    "analytic": (300_000, "the degree for the analytic algorithm"),
    "elimination": (300, "the degree for elimination"),
    "lifting": (2000, "the degree for lifting"),
    "cycles": (50_000, "the degree for cycles"),
    "literal": (4, "the degree for the literal algorithm"),
    "cross_check": (50_000, "the degree for the cross-check"),
    "maps": (500, "the degree for the maps of a solution"),
    "critical_points": (10**6, "the degree for the critical points of a solution"),
    "equations": (1000, "the degree for the equations in coefficients"),
    "root_equations": (26, "the degree for the equations in roots"),
    "nondegeneracy": (15, "the degree for the non-degeneracy condition"),
    "root_nondegeneracy": (11, "the degree for the non-degeneracy condition in roots"),
    "discriminant": (10**9, "the absolute value of a CM discriminant"),
    "descent": (2 * 10**10, "the absolute value of a discriminant for the descent"),
    "descent_bits": (15 * 10**8, "the class number times the precision of the descent, in bits"),
    "class_field": (250, "the degree of a ring class field"),
    "cm_field": (600, "the degree of the field that some CM values generate"),
    "digits": (3 * 10**7, "the number of digits"),
    "radicals": (100_000, "the length of an expression in radicals, in characters"),
    "eta_exponents": (1000, "the sum of the absolute exponents in a product of eta or g"),
    "weight": (2000, "the weight of an Eisenstein series"),
    "siegel_level": (1000, "the common denominator in a product of Siegel functions"),
    "siegel_degree": (20_000, "the number of conjugates of a product of Siegel functions"),
    "terms": (10**6, "the number of terms of a series"),
    "neighbours": (10**7, "the number of cyclic subgroups of order n"),
    "modular": (1600, "the number of cyclic subgroups of order n, for a modular polynomial"),
    "isogenies": (100, "the number of cyclic subgroups of order n, for maps over a number field"),
    "endomorphism": (3 * 10**6, "the degree of an endomorphism over a finite field"),
    "endomorphism_number_field": (20_000, "the degree of an endomorphism over a number field"),
    "small_characteristic": (1000, "a prime factor of a degree, in small characteristic"),
    "prime_degree": (10**6, "a prime factor of the degree of an isogeny"),
    "degree_bits": (4096, "the size of the degree of an isogeny, in bits"),
    "factors": (10**6, "the number of factors of a power of an endomorphism"),
    "divisor": (12, "the integer by which an endomorphism is divided at points"),
    "maps_listed": (20_000, "the number of isogenies or endomorphisms in one list"),
    "glv": (10_000, "the degree of the endomorphism that GLV looks for"),
    "glv_conjugate": (100, "the degree of the isogeny from the conjugate curve that GLV looks for"),
    "glv_dimension": (32, "the number of parts for GLV"),
    "file_bytes": (10**7, "the size of a curve file, in bytes"),
    "file_depth": (32, "the nesting of a curve file"),
    "field_bits": (8192, "the size of a finite field, in bits"),
    "search_bits": (1024, "the size of a field that is searched for, in bits"),
    "counted_bits": (300, "the size of a field in which points are counted unasked, in bits"),
    "factored_bits": (170, "the size of a composite number that is factored in full, in bits"),
    "norm_equation": (10**5, "the number of ideals whose norm is a given order or degree"),
    "plot": (100_000, "the degree for a picture of points or of lambda"),
    "plot_map": (5000, "the degree for a picture of a map"),
    "text": (5000, "the length of a text, in characters"),
    "text_bits": (8192, "the size of the numbers in a text, in bits"),
    "text_degree": (128, "the product of the indices of the roots in a text"),
}


_WHOLE_BITS = 190  # up to here a number is quoted in full
_COUNTED_BITS = 10**5  # past this, counting its digits would delay the error


def _abbreviated(n: int) -> str:
    """Write a long integer by its first and last digits. Python's ``str`` refuses the longest."""
    sign, n = "-" if n < 0 else "", abs(n)
    if n.bit_length() > _COUNTED_BITS:
        return f"about {sign}2^{round(math.log2(n))}"
    dropped = int(math.log10(n)) - 20
    first = str(n // 10**dropped)
    return f"{sign}{first[:10]}...{n % 10**10:010} ({len(first) + dropped} digits)"


def brief(value: Any) -> str:
    """Quote a user's value on one short line."""
    if isinstance(value, str):
        return repr(value if len(value) <= 60 else value[:57] + "...")
    is_integer = isinstance(value, int) or type(value).__name__ == "Integer"
    if is_integer and int(value).bit_length() > _WHOLE_BITS:
        return _abbreviated(int(value))
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else text[:57] + "..."


def integer(value: Any, what: str, kind: str = "an integer") -> int:
    """Return a Python or Sage integer as an ``int``; refuse floats and text."""
    if not isinstance(value, bool):
        try:
            return operator.index(value)
        except TypeError:
            pass
    raise TypeError(f"{what} must be {kind}, not {brief(value)}")


def positive(value: object, what: str) -> int:
    """Return a positive integer as an ``int``."""
    kind = "a positive integer (1, 2, 3, ...)"
    number = integer(value, what, kind)
    if number < 1:
        raise ValueError(f"{what} must be {kind}, not {brief(number)}")
    return number


def one_of(value: object, choices: Iterable[str], what: str, spelled: str = "") -> str:
    """Return a word that is among the choices."""
    if not isinstance(value, str) or value not in choices:
        wanted = spelled or f"one of {', '.join(choices)}"
        raise ValueError(f"{what} must be {wanted}, not {brief(value)}")
    return value


def check_characteristic(p: int, n: int) -> None:
    if p and n % p == 0:
        raise ValueError(
            f"the characteristic {brief(p)} divides n = {brief(n)}; give an n prime to it"
        )


def limit(name: str) -> int:
    """Return the limit in force."""
    return LIMITS[name][0]


def past_limit(name: str, subject: str, advice: str = "") -> ValueError:
    """Return the error for something that is too large."""
    return ValueError(
        f"{subject} is past the limit of {limit(name)} on {LIMITS[name][1]}; "
        f"{advice or 'give a smaller input'}, or raise the limit with "
        f"set_limit('{name}', N) (in the shell: --limit {name}=N)"
    )


def within(name: str, value: int, advice: str = "") -> int:
    """Return ``value``, or refuse it if it is past the limit called ``name``."""
    if value > limit(name):
        raise past_limit(name, brief(value), advice)
    return value


def checked_precision(value: object) -> int:
    """Return a user's precision in bits."""
    within("digits", (bits := positive(value, "prec")) * 3 // 10)
    return bits


@contextmanager
def exactly(name: str, value: int) -> Iterator[None]:
    """Set a limit for the length of a block, whatever the user has set."""
    before = LIMITS[name]
    LIMITS[name] = value, before[1]
    try:
        yield
    finally:
        LIMITS[name] = before
