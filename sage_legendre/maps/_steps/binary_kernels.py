"""
The two rational subgroups of order ℓ of an ordinary curve in characteristic 2, on NTL's fields.

On y² + xy = x³ + b, with b = 1/j, the x-coordinates of a subgroup are those of all twists. So the
work is done over the field F_(2ⁿ) that b generates, with x-coordinates alone, in the least
extension that holds them. A vector over F₂ is held as the bits of an integer.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import cast

from ..._algebra.fields import PariField
from ..._algebra.fields.pari_fields import image_of_generator
from ..._algebra.fields.towers import sample_elements
from ..._runtime.sage_names import GF, ZZ, Element, EllipticCurve_generic, Gen, Parent, pari
from .._points.counting import eigenvalues, power_trace


def _to_bits(z: Element) -> int:
    """Return the integer whose bits are the coefficients of an element ``z`` of a binary field."""
    return int(z.to_integer() if hasattr(z, "to_integer") else z.integer_representation())


def _square_repeatedly(z: Element, times: int) -> Element:
    """Return z^(2^times)."""
    for _ in range(times):
        z *= z
    return z


class _BinarySpan:
    """The span over F₂ of some ``elements`` of a binary field, held in echelon form."""

    def __init__(self, elements: list[Element]) -> None:
        # For each leading bit: a vector of the span, and which of the elements add up to it.
        self._rows: dict[int, tuple[int, int]] = {}
        for index, z in enumerate(elements):
            remainder, summands = self._eliminate(_to_bits(z), 1 << index)
            if remainder:
                self._rows[remainder.bit_length()] = remainder, summands
        self._is_independent = len(self._rows) == len(elements)

    def _eliminate(self, vector: int, summands: int) -> tuple[int, int]:
        """Return ``vector`` reduced by the rows, and ``summands`` plus those of the rows used."""
        rows = self._rows
        while vector.bit_length() in rows:
            row, row_summands = rows[vector.bit_length()]
            vector ^= row
            summands ^= row_summands
        return vector, summands

    def coordinates(self, z: Element) -> int | None:
        """Return the coordinates of ``z`` as bits; ``None`` if they are not unique, or absent."""
        remainder, summands = self._eliminate(_to_bits(z), 0)
        if remainder or not self._is_independent:
            return None
        return summands


def _embed_generator(generator: Gen, n: int, field: Parent) -> Element:
    """
    Return an image in NTL's ``field`` of PARI's ``generator`` of the field with 2ⁿ elements.

    The trace of some element to the subfield of degree n generates that subfield. So PARI has only
    to match two fields of degree n.
    """
    for z in sample_elements(field):
        trace = z
        for _ in range(field.degree() // n - 1):
            trace = _square_repeatedly(trace, n) + z
        powers = trace.powers(n + 1)
        lower_coefficients = _BinarySpan(powers[:n]).coordinates(powers[n])
        if not lower_coefficients:  # this trace does not generate the subfield
            continue
        coefficients = ZZ(lower_coefficients | 1 << n).bits()  # of its minimal polynomial
        trace_in_pari = pari(coefficients).Polrev("t").Mod(2).ffgen()
        digits = image_of_generator(generator, trace_in_pari).getattr("pol").Vecrev()
        return sum((power for power, digit in zip(powers, digits) if digit), field.zero())
    raise AssertionError("the elements do not end")


class _KummerLine:
    """The x-line of y² + xy = x³ + b and of its twist. Zero has no x, and is ``None``."""

    def __init__(self, b: Element) -> None:
        self.b = b
        self.field = b.parent()
        degree = self.field.degree()
        self._fourth_root_of_b = _square_repeatedly(b, (degree - 2) % degree)

    def times(self, n: int, x: Element) -> Element | None:
        """
        Return the x-coordinate of nP, given that of P.

        This is Montgomery's ladder, in the form of López and Dahab. It keeps mP = (X : Z) and
        (m + 1)P = (U : V), where m is the number that the bits of n read so far spell.
        """
        X, Z = self.field.one(), self.field.zero()
        U, V = x, self.field.one()
        root = self._fourth_root_of_b
        for bit in bin(n)[2:]:
            left, right = X * V, U * Z
            sum_Z = (left + right) * (left + right)
            sum_X = x * sum_Z + left * right
            if bit == "1":
                U, V = _square_repeatedly(U + root * V, 2), _square_repeatedly(U * V, 1)
                X, Z = sum_X, sum_Z
            else:
                X, Z = _square_repeatedly(X + root * Z, 2), _square_repeatedly(X * Z, 1)
                U, V = sum_X, sum_Z
        return X / Z if Z else None

    def sum_and_difference(self, x1: Element, x2: Element) -> list[Element]:
        """Return the x-coordinates of P + Q and P − Q, in either order, given those of P and Q."""
        scale = ~((x1 + x2) * (x1 + x2))
        total = x1 * x2 * scale  # of the two results
        product = (x1 * x1 * x2 * x2 + self.b) * scale
        z = self._artin_schreier_root(product / (total * total))
        return [total * z, total * z + total]

    def _artin_schreier_root(self, c: Element) -> Element:
        """Return a root of z² + z = c, for ``c`` of trace 0, by Hilbert's theorem 90."""
        of_trace_one = next(t for t in sample_elements(self.field) if t.trace())
        z = self.field.zero()
        partial_trace = of_trace_one
        for _ in range(self.field.degree() - 1):
            partial_trace *= partial_trace
            z = z * z + partial_trace * c
            partial_trace += of_trace_one
        return z

    def subgroup_polynomial(self, x: Element, prime: int) -> list[Element]:
        """Return the coefficients of the kernel polynomial of a point of this ``x`` and order."""
        zero = self.field.zero()
        coefficients = [self.field.one()]
        for multiplier in range(1, prime // 2 + 1):
            root = cast(Element, self.times(multiplier, x))
            shifted, padded = [zero, *coefficients], [*coefficients, zero]
            coefficients = [c + root * d for c, d in zip(shifted, padded)]
        return coefficients


def _eigenvectors(
    line: _KummerLine, n: int, trace: int, prime: int, eigenvalue: Element
) -> Iterator[Element]:
    """
    Yield without end the x of points of order ``prime`` on which Frobenius acts as ±``eigenvalue``.

    Frobenius is the 2ⁿ-th power, and has this ``trace``.
    """
    k = line.field.degree() // n
    # The eigenvalue has the k-th power ±1. For −1 the points are rational on the quadratic twist,
    # which has the x for which x + b/x² has the trace 1.
    if eigenvalue**k == 1:
        wanted_trace = 0
        point_count = ZZ(2 ** (n * k) + 1 - power_trace(trace, 2**n, k))
    else:
        wanted_trace = 1
        point_count = ZZ(2 ** (n * k) + 1 + power_trace(trace, 2**n, k))
    exponent, cofactor = point_count.val_unit(prime)

    other_eigenvalue = trace - eigenvalue
    both_are_rational = other_eigenvalue**k == eigenvalue**k
    approximation = pari(f"{other_eigenvalue} + O({prime}^{exponent})")
    other_lift = ZZ(pari([1, -trace, 2**n]).Pol().padicappr(approximation)[0].lift())

    for sample in sample_elements(line.field):
        if not sample or (sample + line.b / (sample * sample)).trace() != wanted_trace:
            continue
        start = line.times(cofactor, sample)  # its order is a power of the prime
        if not start:
            continue
        candidates = [start]
        if both_are_rational:  # Frobenius minus the other eigenvalue kills the other eigenspace
            conjugate = _square_repeatedly(start, n)
            multiple = line.times(other_lift, start)
            if multiple and conjugate != multiple:
                candidates += line.sum_and_difference(conjugate, multiple)
        for x in filter(None, candidates):
            while (next_x := line.times(prime, x)) is not None:
                x = next_x
            if _square_repeatedly(x, n) == line.times(int(eigenvalue), x):
                yield x


def _field_of_abscissas(n: int, eigenvalue: Element) -> Parent:
    """Return NTL's extension of F_(2ⁿ) that holds the x of the points with this ``eigenvalue``."""
    degree = n * int((eigenvalue**2).multiplicative_order())
    degree = max(degree, 2)  # NTL has no prime field here
    return GF(2**degree, "t", modulus="minimal_weight", impl="ntl", check_irreducible=False)


def kernel_polynomials(curve: EllipticCurve_generic, prime: int) -> Iterator[list[Element]]:
    """
    Yield the coefficients of the kernel polynomials of the two rational subgroups of this order.

    Frobenius must have two eigenvalues modulo ``prime``.
    """
    b = ~curve.j_invariant()
    ring = b.parent()["x"]
    minimal_polynomial = PariField(b.parent()).element(b).minpoly()
    n = int(minimal_polynomial.poldegree())
    b_in_pari = minimal_polynomial.ffgen()
    trace = 2**n + 1 - int(pari.ellinit([1, 0, 0, 0, b_in_pari]).ellcard())
    powers_of_b = b.powers(n)

    found = []
    for eigenvalue in eigenvalues(trace, 2**n, prime):
        line = _KummerLine(_embed_generator(b_in_pari, n, _field_of_abscissas(n, eigenvalue)))
        subfield = _BinarySpan(line.b.powers(n))
        # If the eigenvalues differ by a sign, x alone does not tell their subgroups apart.
        for x in _eigenvectors(line, n, trace, prime, eigenvalue):
            coordinates = [subfield.coordinates(c) for c in line.subgroup_polynomial(x, prime)]
            if coordinates not in found:
                found.append(coordinates)
                break
        coefficients = [
            sum(power for power, bit in zip(powers_of_b, ZZ(bits).bits()) if bit)
            for bits in coordinates
        ]
        # This is the x of y² + xy = x³ + b, as a function of the x of the given curve.
        standard_x = (ring.gen() + curve.a3() / curve.a1()) / curve.a1() ** 2
        yield ring(coefficients)(standard_x).monic().list()
