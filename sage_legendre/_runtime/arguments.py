"""Checks on arguments, and the table of limits. This module does not load Sage."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

# For each name, the value of the limit and what it bounds.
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
    "exact_critical_points": (50_000, "the degree for the exact critical points of a solution"),
    "equations": (1000, "the degree for the equations in coefficients"),
    "root_equations": (26, "the degree for the equations in roots"),
    "nondegeneracy": (15, "the degree for the non-degeneracy condition"),
    "root_nondegeneracy": (11, "the degree for the non-degeneracy condition in roots"),
    "discriminant": (10**9, "the absolute value of a CM discriminant"),
    "descent": (2 * 10**10, "the absolute value of a discriminant for the descent"),
    "fastest": (2 * 10**11, "the absolute value of a discriminant for the fastest algorithm"),
    "descent_bits": (15 * 10**9, "the class number times the precision of the descent, in bits"),
    "class_field": (250, "the degree of a ring class field or a ray class field"),
    "ray_invariant": (3000, "the degree of the invariant of a ray class field"),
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


_LONGEST_QUOTE = 60  # characters
_WHOLE_BITS = 190  # up to here a number is quoted in full
_COUNTED_BITS = 10**5  # past this, counting its digits would delay the error
_SHOWN_DIGITS = 10  # at each end of a longer number


def _abbreviation(n: int) -> str:
    """Return the first and last digits of a long integer. Python's ``str`` refuses the longest."""
    sign = "-" if n < 0 else ""
    size = abs(n)
    if size.bit_length() > _COUNTED_BITS:
        return f"about {sign}2^{round(math.log2(size))}"
    dropped_digits = int(math.log10(size)) - 2 * _SHOWN_DIGITS
    leading = str(size // 10**dropped_digits)
    trailing = str(size % 10**_SHOWN_DIGITS).zfill(_SHOWN_DIGITS)
    digit_count = len(leading) + dropped_digits
    return f"{sign}{leading[:_SHOWN_DIGITS]}...{trailing} ({digit_count} digits)"


def _truncation(text: str) -> str:
    """Return a text, cut to the length of a quotation if it is longer."""
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."


def quote(value: Any) -> str:
    """Return a user's value as one short line, for use in an error message."""
    if isinstance(value, str):
        return repr(_truncation(value))
    is_integer = isinstance(value, int) or type(value).__name__ == "Integer"
    if is_integer and int(value).bit_length() > _WHOLE_BITS:
        return _abbreviation(int(value))
    return _truncation(" ".join(repr(value).split()))


def checked_integer(value: Any, what: str, kind: str = "an integer") -> int:
    """
    Return a Python or Sage integer as an ``int``, and refuse floats, booleans and text.

    The error says that ``what``, such as "the degree", must be ``kind``.
    """
    if not isinstance(value, bool):
        with suppress(TypeError):
            return operator.index(value)
    raise TypeError(f"{what} must be {kind}, not {quote(value)}")


def checked_positive(value: object, what: str) -> int:
    """Return a positive integer as an ``int``. An error calls the value ``what``."""
    kind = "a positive integer (1, 2, 3, ...)"
    number = checked_integer(value, what, kind)
    if number < 1:
        raise ValueError(f"{what} must be {kind}, not {quote(number)}")
    return number


def checked_choice(value: object, choices: Iterable[str], what: str, spelled: str = "") -> str:
    """
    Return ``value`` if it is one of the words in ``choices``, and refuse it otherwise.

    The error calls the value ``what``, and lists the choices unless ``spelled`` describes them.
    """
    if not isinstance(value, str) or value not in choices:
        wanted = spelled or f"one of {', '.join(choices)}"
        raise ValueError(f"{what} must be {wanted}, not {quote(value)}")
    return value


def check_characteristic(p: int, n: int) -> None:
    """Refuse a degree n that the characteristic p divides."""
    if p and n % p == 0:
        raise ValueError(
            f"the characteristic {quote(p)} divides n = {quote(n)}; give an n prime to it"
        )


def limit(name: str) -> int:
    """Return the current value of the limit with this name."""
    value, _meaning = LIMITS[name]
    return value


def limit_error(name: str, subject: str, advice: str = "") -> ValueError:
    """Return the error that says that ``subject`` is past the limit ``name``, with some advice."""
    value, meaning = LIMITS[name]
    return ValueError(
        f"{subject} is past the limit of {value} on {meaning}; "
        f"{advice or 'give a smaller input'}, or raise the limit with "
        f"set_limit('{name}', N) (in the shell: --limit {name}=N)"
    )


def check_limit(name: str, value: int, advice: str = "") -> int:
    """Return ``value``, or refuse it with this advice if it is past the limit called ``name``."""
    if value > limit(name):
        raise limit_error(name, quote(value), advice)
    return value


def checked_precision(value: object) -> int:
    """Return a user's precision in bits, which must be within the limit on digits."""
    bits = checked_positive(value, "prec")
    check_limit("digits", bits * 3 // 10)
    return bits


@contextmanager
def temporary_limit(name: str, value: int) -> Iterator[None]:
    """Set a limit to ``value`` for the length of a block, whatever the user has set."""
    former_value, meaning = LIMITS[name]
    LIMITS[name] = value, meaning
    try:
        yield
    finally:
        LIMITS[name] = former_value, meaning
