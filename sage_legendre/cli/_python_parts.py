"""The fixed parts of a generated module, for each kind of field and of group law."""

HEAD = """\
\"""
GLV scalar multiplication, written by sage_legendre. Run this file to check its test vectors.

This is a reference, and not constant-time: do not use it on secrets.
A point is an affine pair, in the subgroup of order R.
\"""
"""

MAPS = """\
# A map is (power, n, d, u, v, w), with polynomials as coefficients from the constant one up. It
# raises both coordinates to the power. Then the coordinate z that negation fixes goes to n(z)/d(z),
# and the other, s, to (u(z)*s + v(z))/w(z). Where d or w vanishes, the image is not affine.
"""

VECTORS = """\
# Each vector is k, its parts, and k times the point.
"""

ELEMENT = '''\
class Element:
    """An element of the field. An integer that multiplies it comes first."""

    def __eq__(self, other):
        return self.value == other.value

    def __neg__(self):
        return -1 * self

    def __sub__(self, other):
        return self + -other

    def __truediv__(self, other):
        if other == 0 * other:
            raise ZeroDivisionError("an exceptional point")
        return self * other.inverse()

    def __pow__(self, n):
        result = self
        for bit in bin(n)[3:]:
            result = result * result * self if bit == "1" else result * result
        return result
'''

PRIME_FIELD = """\
    # Its value is an integer modulo P.

    def __init__(self, value):
        self.value = value % P

    def __add__(self, other):
        return Element(self.value + other.value)

    def __mul__(self, other):
        return Element(self.value * other.value)

    def __rmul__(self, n):
        return Element(n * self.value)

    def inverse(self):
        return Element(pow(self.value, -1, P))
"""

BINARY_FIELD = """\
    # Its value is an integer, whose bits are the coefficients of a polynomial modulo MODULUS.

    def __init__(self, value):
        if value < 0:
            raise ValueError("an element of a binary field is not negative")
        while (excess := value.bit_length() - MODULUS.bit_length()) >= 0:
            value ^= MODULUS << excess
        self.value = value

    def __add__(self, other):
        return Element(self.value ^ other.value)

    def __mul__(self, other):
        total = 0
        for bit in bin(other.value)[2:]:
            total = total << 1 ^ (self.value if bit == "1" else 0)
        return Element(total)

    def __rmul__(self, n):
        return Element(n % 2 * self.value)

    def inverse(self):
        a, b, u, v = self.value, MODULUS, 1, 0
        while a != 1:
            if a < b:
                a, b, u, v = b, a, v, u
            shift = a.bit_length() - b.bit_length()
            a, u = a ^ b << shift, u ^ v << shift
        return Element(u)
"""

EXTENSION_FIELD = """\
    # Its value is the tuple of the coefficients of a polynomial modulo P and the monic MODULUS,
    # the constant one first.

    def __init__(self, value):
        degree = len(MODULUS) - 1
        value = [*value, *[0] * (degree - len(value))]
        while len(value) > degree:
            top = value.pop()
            value[-degree:] = [c - top * m for c, m in zip(value[-degree:], MODULUS)]
        self.value = tuple(c % P for c in value)

    def __add__(self, other):
        return Element([a + b for a, b in zip(self.value, other.value)])

    def __mul__(self, other):
        total = [0] * (2 * len(self.value) - 1)
        for i, a in enumerate(self.value):
            for j, b in enumerate(other.value):
                total[i + j] += a * b
        return Element(total)

    def __rmul__(self, n):
        return Element([n * c for c in self.value])

    def inverse(self):
        others, conjugate = Element([1]), self
        for _ in self.value[1:]:
            conjugate = evaluate([[c] for c in conjugate.value], FROBENIUS)
            others *= conjugate
        return pow((self * others).value[0], -1, P) * others


FROBENIUS = Element([0, 1]) ** P
"""

CUBIC = """\
# The curve is B*y^2 + A1*x*y + A3*y = x^3 + A2*x^2 + A4*x + A6, and its zero is None.
B, A1, A2, A3, A4, A6 = map(Element, COEFFICIENTS)
ZERO = None
FIXED = 0  # negation fixes x


def is_on_curve(x, y):
    return (B * y + A1 * x + A3) * y == ((x + A2) * x + A4) * x + A6


def negative(point):
    return point and (point[0], -point[1] - A1 * point[0] - A3)


def add(first, second):
    if first is None or second is None:
        return first or second
    if first == negative(second):
        return None
    (x1, y1), (x2, y2) = first, second
    if x1 == x2:
        slope = (3 * x1 * x1 + 2 * A2 * x1 + A4 - A1 * y1) / (2 * B * y1 + A1 * x1 + A3)
    else:
        slope = (y2 - y1) / (x2 - x1)
    x3 = (B * slope + A1) * slope - A2 - x1 - x2
    return negative((x3, y1 + slope * (x3 - x1)))
"""

EDWARDS = """\
# The curve is A*x^2 + y^2 = C^2*(1 + D*x^2*y^2). Its law has no exceptions at points of odd order.
A, C, D = map(Element, COEFFICIENTS)
ZERO = 0 * C, C
FIXED = 1  # negation fixes y


def is_on_curve(x, y):
    return A * x * x + y * y == C * C + D * (C * x * y) ** 2


def negative(point):
    return -point[0], point[1]


def add(first, second):
    (x1, y1), (x2, y2) = first, second
    product = C * D * x1 * x2 * y1 * y2
    return (x1 * y2 + y1 * x2) / (C + product), (y1 * y2 - A * x1 * x2) / (C - product)
"""

FUNCTIONS = '''\
def read(point):
    if point is None:
        return ZERO
    x, y = map(Element, point)
    if not is_on_curve(x, y):
        raise ValueError("the point is not on the curve")
    return x, y


def written(point):
    return point and (point[0].value, point[1].value)


def evaluate(coefficients, z):
    total = 0 * z
    for c in reversed(coefficients):
        total = total * z + Element(c)
    return total


def apply(formulas, point):
    if point is None:
        return None
    power, *polynomials = formulas
    z, s = point[FIXED] ** power, point[1 - FIXED] ** power
    n, d, u, v, w = (evaluate(f, z) for f in polynomials)
    if ZERO is None and d == 0 * d:
        return None
    image = n / d, (u * s + v) / w
    return image[FIXED], image[1 - FIXED]


def endomorphism(point):
    """Return the image of a point, which in the subgroup is EIGENVALUE times it."""
    return written(apply(PHI, read(point)))
'''

TWO = '''\
def images(point):
    """Return the multiples of a point of Elements by the EIGENVALUES."""
    return [point, apply(PHI, point)]
'''

FOUR = '''\
def images(point):
    """Return the multiples of a point of Elements by the EIGENVALUES."""
    other = apply(PSI, point)
    return [point, apply(PHI, point), other, apply(PHI, other)]
'''

MULTIPLY = '''\
def decompose(k):
    """Return parts, none past BOUND in size, whose sum with the EIGENVALUES is k modulo R."""
    k %= R
    parts = [k] + [0] * (len(BASIS) - 1)
    for constant, row in zip(ROUNDING_CONSTANTS, BASIS):
        c = (k * constant + (1 << (SHIFT - 1))) >> SHIFT
        parts = [part - c * entry for part, entry in zip(parts, row)]
    return tuple(parts)


def multiply(k, point):
    """Return k times a point of the subgroup, with one doubling for each bit of BOUND."""
    terms = [
        (abs(part), negative(image) if part < 0 else image)
        for part, image in zip(decompose(k), images(read(point)))
    ]
    total = ZERO
    for bit in reversed(range(BOUND.bit_length())):
        total = add(total, total)
        for size, image in terms:
            if size >> bit & 1:
                total = add(total, image)
    return written(total)


def check():
    """Raise an error unless every test vector holds."""
    if tuple(map(written, images(read(TEST_POINT)))) != TEST_IMAGES:
        raise ArithmeticError("the images of the test point are wrong")
    for k, parts, multiple in TEST_VECTORS:
        if decompose(k) != parts or multiply(k, TEST_POINT) != multiple:
            raise ArithmeticError(f"the test vector with k = {k} fails")


if __name__ == "__main__":
    check()
    print(f"{len(TEST_VECTORS)} test vectors hold")
'''
