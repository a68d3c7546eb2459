"""Modular equations, isogenous curves, endomorphisms of a given curve, and GLV."""
