"""Reading a user's modulus: a positive integer, an ideal, or a quadratic form for an ideal."""

from __future__ import annotations

from math import isqrt

from ..._runtime.arguments import check_limit, checked_positive, limit, limit_error, quote
from ..._runtime.sage_names import ZZ, BinaryQF, Ideal, NumberFieldBase, abc
from ...points import _forms
from ...points._read_tau import Tau, read_ideal
from ..galois._ray_classes import Modulus

# There are at least √N/2 invertible residues modulo an ideal of norm N, and at most 6 units.
_ROOT_OF_NORM_PER_RAY_CLASS = 12


def _is_ideal(modulus: object) -> bool:
    """Tell whether ``modulus`` is an ideal of a number field, or a spelling of a quadratic form."""
    if isinstance(modulus, Ideal):
        return isinstance(modulus.ring(), (NumberFieldBase, abc.Order))
    if isinstance(modulus, str):
        return "," in modulus
    return isinstance(modulus, (tuple, list, BinaryQF))


def is_integer_one(modulus: object) -> bool:
    """Tell whether a user's ``modulus`` is the integer 1."""
    return not _is_ideal(modulus) and _checked_integer_modulus(modulus) == 1


def _checked_integer_modulus(modulus: object) -> int:
    """Return a user's modulus that is no ideal, which must then be a positive integer."""
    try:
        return checked_positive(modulus, "the modulus")
    except TypeError:
        raise TypeError(
            "the modulus must be a positive integer, an ideal such as K.ideal(2 + i), or a "
            f"quadratic form, not {quote(modulus)}"
        ) from None


def _read_modulus(disc: int, modulus: Tau) -> Modulus:
    """Return a user's modulus for the field of the fundamental discriminant ``disc``."""
    if not _is_ideal(modulus):
        return Modulus(_checked_integer_modulus(modulus), _forms.principal_form(disc))
    if isinstance(modulus, Ideal) and modulus.is_zero():
        raise ValueError("the modulus must not be the zero ideal")
    scale, form = read_ideal(modulus)
    if _forms.discriminant(form) != disc:
        raise ValueError(
            f"the modulus must be an ideal of the maximal order of discriminant {disc}, and this "
            f"one belongs to the discriminant {_forms.discriminant(form)}"
        )
    if scale not in ZZ:
        raise ValueError(f"the modulus must be an integral ideal, not {quote(modulus)}")
    return Modulus(int(scale), form)


def read_conductor(disc: int, modulus: Tau, limit_name: str) -> Modulus:
    """Return the conductor of a user's ray class field, whose degree must be within this limit."""
    if _forms.conductor(disc) != 1:
        fundamental = _forms.field_discriminant(_forms.principal_form(disc))
        raise ValueError(
            f"a ray class field needs a fundamental discriminant, such as {fundamental}, not "
            f"{disc}; the field of an order is its ring class field"
        )
    ideal = _read_modulus(disc, modulus)
    advice = "give a smaller modulus or discriminant"
    lower_bound = isqrt(ideal.norm) // _ROOT_OF_NORM_PER_RAY_CLASS
    if lower_bound > limit(limit_name):  # the modulus may be too large to factor
        raise limit_error(limit_name, f"a degree of at least {quote(lower_bound)}", advice)
    check_limit(limit_name, ideal.ray_class_number(), advice)
    return ideal.conductor()
