"""A field of characteristic 2."""

from . import MODULUS
from .arithmetic import Arithmetic


# Copied from here on.
class Ground(Arithmetic):
    """
    The value is an integer, whose bits are the coefficients of a polynomial modulo MODULUS.
    """

    def __init__(self, value):
        if value < 0:
            raise ValueError("an element of a binary field is not negative")
        while (excess := value.bit_length() - MODULUS.bit_length()) >= 0:
            value ^= MODULUS << excess
        self.value = value

    def __add__(self, other):
        return Ground(self.value ^ other.value)

    def __mul__(self, other):
        total = 0
        for bit in bin(other.value)[2:]:
            total = total << 1 ^ (self.value if bit == "1" else 0)
        return Ground(total)

    def __rmul__(self, n):
        return Ground(n % 2 * self.value)

    def inverse(self):
        """Return the inverse, by Euclid's algorithm. Throughout, u and v times self are a and b."""
        a, b, u, v = self.value, MODULUS, 1, 0
        while a != 1:
            if a < b:
                a, b, u, v = b, a, v, u
            shift = a.bit_length() - b.bit_length()
            a, u = a ^ b << shift, u ^ v << shift
        return Ground(u)


Element = Ground
