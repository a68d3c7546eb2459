"""A prime field."""

from . import P
from .arithmetic import Arithmetic


# Copied from here on.
class Ground(Arithmetic):
    """The value is an integer modulo P."""

    def __init__(self, value):
        self.value = value % P

    def __add__(self, other):
        return Ground(self.value + other.value)

    def __mul__(self, other):
        return Ground(self.value * other.value)

    def __rmul__(self, n):
        return Ground(n * self.value)

    def inverse(self):
        """Return the inverse modulo P."""
        return Ground(pow(self.value, -1, P))


Element = Ground
