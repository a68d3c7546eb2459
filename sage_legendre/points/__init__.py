"""
CM points τ of the upper half plane: their quadratic forms, their orbits, and reading them.

The points of elliptic curves are in ``maps/_points/``.
"""
