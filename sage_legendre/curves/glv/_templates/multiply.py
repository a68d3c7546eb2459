"""The endomorphisms, the split of a scalar, and the multiplication."""

from . import (
    BASIS,
    COFACTOR_RELATION,
    FIXED,
    PHI,
    PSI,
    ROUNDING_CONSTANTS,
    SHIFT,
    SUBGROUP_RELATIONS,
    TEST_CLEARED,
    TEST_IMAGES,
    TEST_MEMBERS,
    TEST_POINT,
    TEST_VECTORS,
    ZERO,
    Element,
    R,
    add,
    is_on_curve,
    negative,
)


# Copied from here on.
def read(point):
    """Return a pair of plain values as a point of Elements, and None as ZERO."""
    if point is None:
        return ZERO
    x, y = map(Element, point)
    if not is_on_curve(x, y):
        raise ValueError("the point is not on the curve")
    return x, y


def written(point):
    """Return a point of Elements as a pair of plain values. None stays None."""
    return point and (point[0].value, point[1].value)


def evaluate(coefficients, z):
    """Return the value at z of the polynomial with these coefficients, the constant one first."""
    total = 0 * z
    for c in reversed(coefficients):
        total = total * z + Element(c)
    return total


def apply(formulas, point):
    """Return the image of a point of Elements under the map with these formulas, PHI or PSI."""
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


def images(point):
    """Return the multiples of a point of Elements by the EIGENVALUES."""
    found = [point] if PSI is None else [point, apply(PHI, point)]
    step = len(found)
    while len(found) < len(BASIS):
        found.append(apply(PSI or PHI, found[-step]))
    return found


def decompose(k):
    """Return parts, none past BOUND in size, whose sum with the EIGENVALUES is k modulo R."""
    k %= R
    parts = [k] + [0] * (len(BASIS) - 1)
    for constant, row in zip(ROUNDING_CONSTANTS, BASIS):
        c = (k * constant + (1 << (SHIFT - 1))) >> SHIFT
        parts = [part - c * entry for part, entry in zip(parts, row)]
    return tuple(parts)


def combination(parts, points):
    """Return the sum of each part times its point, with one doubling for each bit of a part."""
    terms = [(abs(part), negative(p) if part < 0 else p) for part, p in zip(parts, points)]
    total = ZERO
    for bit in reversed(range(max(size for size, _ in terms).bit_length())):
        total = add(total, total)
        for size, image in terms:
            if size >> bit & 1:
                total = add(total, image)
    return total


def multiply(k, point):
    """Return k times a point of the subgroup, with at most one doubling for each bit of BOUND."""
    return written(combination(decompose(k), images(read(point))))


def in_subgroup(point):
    """Tell whether a pair lies in the subgroup. There alone all SUBGROUP_RELATIONS hold."""
    if not SUBGROUP_RELATIONS:
        raise ValueError("the endomorphisms do not tell this subgroup from the others")
    try:
        found = images(read(point))
        return all(written(combination(row, found)) == written(ZERO) for row in SUBGROUP_RELATIONS)
    except (ValueError, ZeroDivisionError):  # no formula has an exception inside the subgroup
        return False


def clear_cofactor(point):
    """Send any point of the curve into the subgroup, by a homomorphism that is onto."""
    if not COFACTOR_RELATION:
        raise ValueError("the endomorphisms do not tell this subgroup from the others")
    point, shift = read(point), ZERO
    for _ in range(min(R, 64)):
        try:
            moved = combination(COFACTOR_RELATION, images(add(point, shift)))
            if shift is ZERO:
                return written(moved)
            return written(add(moved, combination(COFACTOR_RELATION, images(negative(shift)))))
        except (ValueError, ZeroDivisionError):  # go round a point that is not affine
            shift = add(shift, read(TEST_POINT))
    raise ValueError("the formulas of this model have an exception at that point")


def check():
    """Raise an error unless every test vector holds."""
    if tuple(map(written, images(read(TEST_POINT)))) != TEST_IMAGES:
        raise ArithmeticError("the images of the test point are wrong")
    for k, parts, multiple in TEST_VECTORS:
        if decompose(k) != parts or multiply(k, TEST_POINT) != multiple:
            raise ArithmeticError(f"the test vector with k = {k} fails")
    for point, inside in TEST_MEMBERS:
        if in_subgroup(point) != inside:
            raise ArithmeticError(f"the subgroup test fails at {point}")
    for point, image in TEST_CLEARED:
        if clear_cofactor(point) != image:
            raise ArithmeticError(f"clearing the cofactor fails at {point}")


if __name__ == "__main__":
    check()
    print(f"{len(TEST_VECTORS)} test vectors hold")
