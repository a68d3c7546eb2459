"""PARI's random choices, made the same in each run."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from .._runtime.sage_names import pari


@contextmanager
def fixed_pari_seed() -> Iterator[None]:
    """Run a block from one fixed random state, and give the user's state back afterwards."""
    state = pari.getrand()
    pari.setrand(1)
    try:
        yield
    finally:
        pari.setrand(state)
