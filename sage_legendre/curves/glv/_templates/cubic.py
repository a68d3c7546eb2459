"""The group law of a Weierstrass or Montgomery curve."""

from . import COEFFICIENTS, Element

# Copied from here on.
# The curve is B*y^2 + A1*x*y + A3*y = x^3 + A2*x^2 + A4*x + A6, and its zero is None.
B, A1, A2, A3, A4, A6 = map(Element, COEFFICIENTS)
ZERO = None
FIXED = 0  # negation fixes x


def is_on_curve(x, y):
    """Tell whether the Elements x and y satisfy the equation of the curve."""
    return (B * y + A1 * x + A3) * y == ((x + A2) * x + A4) * x + A6


def negative(point):
    """Return the negative of a point of Elements."""
    return point and (point[0], -point[1] - A1 * point[0] - A3)


def add(first, second):
    """Return the sum of two points of Elements, by their chord or tangent."""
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
