"""Extensions of a field, one on top of another."""

from . import TOWER, Element
from .arithmetic import Arithmetic


# Copied from here on.
def extension(Below, modulus):
    """Return the class of the polynomials over the field Below, modulo a monic modulus."""
    *modulus, one = map(Below, modulus)
    zero = 0 * one

    class Above(Arithmetic):
        """The value is the tuple of the values of the coefficients, the constant one first."""

        def __init__(self, value):
            parts = [c if isinstance(c, Below) else Below(c) for c in value]
            while len(parts) > len(modulus):
                top = parts.pop()
                for i, m in enumerate(modulus, len(parts) - len(modulus)):
                    parts[i] -= top * m
            self.parts = parts + [zero] * (len(modulus) - len(parts))
            self.value = tuple(c.value for c in self.parts)

        def __add__(self, other):
            return Above(a + b for a, b in zip(self.parts, other.parts))

        def __mul__(self, other):
            total = [zero] * (2 * len(modulus) - 1)
            for i, a in enumerate(self.parts):
                for j, b in enumerate(other.parts):
                    total[i + j] += a * b
            return Above(total)

        def __rmul__(self, n):
            return Above(n * c for c in self.parts)

        def inverse(self):
            """Return the inverse, by Euclid's algorithm. Here u and v times self are a and b."""
            a, u, b, v = list(self.parts), Above([one]), [*modulus, one], Above([])
            while True:
                while a[-1] == zero:
                    a.pop()
                if len(a) == 1:
                    return u * Above([one / a[0]])
                if len(a) < len(b):
                    a, u, b, v = b, v, a, u
                shift, c = [zero] * (len(a) - len(b)), a[-1] / b[-1]
                a, u = [x - c * y for x, y in zip(a, shift + b)], u - Above([*shift, c]) * v

    return Above


for layer in TOWER:
    Element = extension(Element, layer)
