"""
From τ to nτ: modular polynomials, and the curves that are isogenous to one with a given λ or j.

The isogenies of a user's own curve are in ``curves``, and the classes of morphisms in ``maps``.
"""
