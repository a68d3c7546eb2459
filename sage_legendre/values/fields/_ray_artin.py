"""
The Artin symbol of an ideal that meets the level of a value, but not the conductor of its field.

An elliptic unit of the modulus 𝔪 has a level that is also divisible by 6 and by the conjugate of 𝔪.
The ideal is then replaced by one of the same ray class that is prime to the level.
"""

from __future__ import annotations

from contextlib import suppress

from ..._runtime.sage_names import QQ, Algebraic, Rational
from ...points import _forms
from ...points._forms import Form
from ..arithmetic._from_qqbar import FormulaReader
from ..galois._ray_classes import ideal_prime_to_level, ray_generators
from ..galois._reciprocity import modulus_of
from ._abelian_formulas import NotAbelian, field_and_generators
from ._artin import apply_artin_symbol


def image_by_ray_class(value: Algebraic, scale: Rational, form: Form) -> Algebraic | None:
    """
    Return the image of ``value`` under the Artin symbol of the ideal ``scale``·``form`` of K.

    Return ``None`` unless the value lies in a ray class field whose modulus is prime to the ideal.
    """
    disc = _forms.discriminant(form)
    if _forms.conductor(disc) != 1:
        return None
    with suppress(NotAbelian):
        own_disc, generators = field_and_generators([FormulaReader(disc=disc).formula(value)])
        if own_disc not in (None, disc):
            return None
        level = modulus_of(generators.values())
        ideal = ideal_prime_to_level(scale, form, level)
        if ideal.modulus.ray_fixes(generators.values()) or all(
            apply_artin_symbol(value, QQ.one(), principal_ideal) == value
            for principal_ideal in ray_generators(ideal.modulus, level)
        ):
            return apply_artin_symbol(value, ideal.scale, ideal.form)
    return None
