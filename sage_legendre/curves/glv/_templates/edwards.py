"""The group law of an Edwards curve."""

from . import COEFFICIENTS, Element

# Copied from here on.
# The curve is A*x^2 + y^2 = C^2*(1 + D*x^2*y^2). Its law has no exceptions at points of odd order.
A, C, D = map(Element, COEFFICIENTS)
ZERO = 0 * C, C
FIXED = 1  # negation fixes y


def is_on_curve(x, y):
    """Tell whether the Elements x and y satisfy the equation of the curve."""
    return A * x * x + y * y == C * C + D * (C * x * y) ** 2


def negative(point):
    """Return the negative of a point of Elements."""
    return -point[0], point[1]


def add(first, second):
    """Return the sum of two points of Elements. Raise ZeroDivisionError at an exception."""
    (x1, y1), (x2, y2) = first, second
    product = C * D * x1 * x2 * y1 * y2
    return (x1 * y2 + y1 * x2) / (C + product), (y1 * y2 - A * x1 * x2) / (C - product)
