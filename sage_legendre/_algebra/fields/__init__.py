"""
Adjoining roots to number fields and finite fields.

Work is done once in an abstract extension, and then carried to each of its conjugates.
"""

# ruff: noqa: F401
from __future__ import annotations

from .extensions import all_roots, conjugates, extension, square_root
from .finite_fields import finite_extension, frobenius
from .number_fields import (
    REDUCED_UP_TO,
    as_polynomial,
    complex_roots,
    embedded_copy,
    in_embedded_field,
    in_number_field,
    in_qqbar,
    is_embedded,
)
from .pari_fields import PariField, monic_factors, roots_in_field, times
from .towers import Inclusion, identity, sort_key
