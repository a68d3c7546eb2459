"""An extension of a prime field."""

from . import MODULUS, P
from .arithmetic import Arithmetic


# Copied from here on.
class Ground(Arithmetic):
    """
    The value is the tuple of the coefficients of a polynomial modulo P and the monic MODULUS,
    the constant one first.
    """

    def __init__(self, value):
        degree = len(MODULUS) - 1
        value = [*value, *[0] * (degree - len(value))]
        while len(value) > degree:
            top = value.pop()
            value[-degree:] = [c - top * m for c, m in zip(value[-degree:], MODULUS)]
        self.value = tuple(c % P for c in value)

    def __add__(self, other):
        return Ground([a + b for a, b in zip(self.value, other.value)])

    def __mul__(self, other):
        total = [0] * (2 * len(self.value) - 1)
        for i, a in enumerate(self.value):
            for j, b in enumerate(other.value):
                total[i + j] += a * b
        return Ground(total)

    def __rmul__(self, n):
        return Ground([n * c for c in self.value])

    def inverse(self):
        """Return the inverse: the product of the other conjugates, divided by the norm."""
        others, conjugate = Ground([1]), self
        for _ in self.value[1:]:
            image = 0 * self
            for c in reversed(conjugate.value):
                image = image * FROBENIUS + Ground([c])
            conjugate = image
            others *= conjugate
        return pow((self * others).value[0], -1, P) * others


FROBENIUS = Ground([0, 1]) ** P


Element = Ground
