"""Solving a degree, and the solution object that each algorithm returns."""
