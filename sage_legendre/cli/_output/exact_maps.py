"""
The exact maps that ``solve --maps`` prints, one solution at a time.

Conjugate solutions have the same formulas in the generator ``a`` of their field. They differ only
in the root that ``a`` is, and in the sign of μ. So each formula is written once, and is kept until
the last of those solutions has been printed.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import NamedTuple

from ..._algebra.balls import first_ball, isolates
from ..._algebra.plain_data import Data, element, polynomial, strings
from ..._algebra.polynomials import fraction
from ..._algebra.qqbar import ball
from ..._runtime.long_calls import long_call
from ..._runtime.progress import progress
from ..._runtime.sage_names import Algebraic, NumberFieldElement, Polynomial, Rational
from ..._runtime.typesetting import LAMBDA, MU, Cell, Equation, Note, RepeatedNote, cell
from ...points._marked import marked_period
from ...solutions._exact_map import ConjugateSolutions, ExactMap
from ...solutions.solution import LegendreSolution
from ...values._qqbar.cm_value import integer_polynomial_of
from ...values.arithmetic._digits import complex_cell, part_text, parts_with_certain_digits
from .json_text import RepeatedValue

_REAL_PART = 0  # as parts_with_certain_digits numbers the parts


class _Formulas:
    """The field of an exact map, and k, h, A, B, C, E over it, each written on first use."""

    def __init__(self, exact_map: ExactMap) -> None:
        self.modulus = exact_map.number_field.field.polynomial()
        self.lam = exact_map.lam
        self._k = exact_map.mu**-2
        self._numerator, self._denominator = exact_map.numerator_and_denominator
        self._polynomials = dict(zip("ABCE", exact_map.polynomials))

    @cached_property
    def notes(self) -> list[Note]:
        """Return the lines for k, h, A, B, C and E."""
        h = fraction(self._numerator, self._denominator)
        formulas = {"k": self._k, "h": h, **self._polynomials}
        return [RepeatedNote(Equation(Cell(name, name), f)) for name, f in formulas.items()]

    @cached_property
    def data(self) -> Data:
        """Return the JSON fields for k, h, A, B, C and E."""
        polynomials = {
            "numerator": self._numerator,
            "denominator": self._denominator,
            **self._polynomials,
        }
        fields = {name: RepeatedValue(polynomial(f)) for name, f in polynomials.items()}
        return {"k": element(self._k), **fields}


class PrintedMap(NamedTuple):
    """The map of one solution: the formulas that it shares, its μ, and the decimals of its a."""

    formulas: _Formulas
    multiplier: NumberFieldElement
    real_part: str
    imaginary_part: str

    def notes(self, row: int) -> list[Note]:
        """Return the lines for the solution in this row: Q(a), and λ, μ, k, h, A, B, C, E."""
        return [
            cell(""),
            cell(f"Solution {row}, over Q(a):"),
            Equation(Cell("a", "a"), complex_cell(self.real_part, self.imaginary_part)),
            Equation(Cell("0", "0"), self.formulas.modulus.change_variable_name("a")),
            Equation(LAMBDA, self.formulas.lam),
            Equation(MU, self.multiplier),
            *self.formulas.notes,
        ]

    def data(self) -> Data:
        """Return the JSON object of the map: its field, and λ, μ, k, h, A, B, C, E there."""
        return {
            "field": strings(self.formulas.modulus.list()),
            "generator": {"real": self.real_part, "imag": self.imaginary_part},
            "lambda": element(self.formulas.lam),
            "multiplier": element(self.multiplier),
            **self.formulas.data,
        }


class _SharedMaps:
    """The exact maps, with their formulas, of the solutions with one |t| and polynomial of λ."""

    def __init__(self, degree: int, trace: int, lambda_polynomial: Polynomial) -> None:
        # The solutions would keep their own exact maps for as long as the list lives.
        self._conjugates = ConjugateSolutions(degree, trace, lambda_polynomial)
        self._formulas: dict[ExactMap, _Formulas] = {}

    @long_call
    def printed_map(self, solution: LegendreSolution, digits: int) -> PrintedMap:
        """Return the map of one of these solutions, with these ``digits`` of its generator."""
        embedded_map = self._conjugates.embedded_map(marked_period(solution))
        exact_map, index, is_conjugated = embedded_map
        if exact_map not in self._formulas:
            self._formulas[exact_map] = _Formulas(exact_map)
        formulas = self._formulas[exact_map]
        generator = exact_map.number_field.root(index, is_conjugated)
        decimals = decimals_of_root(generator, formulas.modulus, digits)
        return PrintedMap(formulas, embedded_map.multiplier(), *decimals)


def printed_maps(solutions: Sequence[LegendreSolution], digits: int) -> Iterator[PrintedMap]:
    """Yield the map of each of the ``solutions``, with these ``digits`` of its generator."""
    keys = [
        (int(s.degree()), abs(int(s.trace())), integer_polynomial_of(s.lambda_invariant()))
        for s in solutions
    ]
    rows_left = Counter(keys)
    shared: dict[tuple[int, int, Polynomial], _SharedMaps] = {}
    for solution, key in zip(progress(solutions, "maps"), keys):
        if key not in shared:
            shared[key] = _SharedMaps(*key)
        yield shared[key].printed_map(solution, digits)
        rows_left[key] -= 1
        if rows_left[key] == 0:
            del shared[key]


def decimals_of_root(root: Algebraic, minimal_polynomial: Polynomial, digits: int) -> list[str]:
    """Return the real and the imaginary part of a ``root``, with these ``digits`` correct."""

    def part_equals(which: int, value: Rational) -> bool:
        """Tell whether the real or the imaginary part is exactly ``value``."""
        if which == _REAL_PART:
            return has_real_part(root, minimal_polynomial, value)
        return bool(root.imag() == value)

    parts = parts_with_certain_digits(partial(ball, root), part_equals, digits)
    return [part_text(part, digits) for part in parts]


def has_real_part(root: Algebraic, minimal_polynomial: Polynomial, value: Rational) -> bool:
    """
    Tell whether the real part of ``root`` is ``value``, without Sage's exact arithmetic.

    That holds if the root z equals its reflection 2·value − z̄. The minimal polynomial f is then
    symmetric about ``value``, so the reflection is a root of f too. Two roots in one rectangle
    are equal if the rectangle that encloses f′ there does not contain 0.
    """
    f = minimal_polynomial
    x = f.parent().gen()
    if f(2 * value - x) not in (f, -f):
        return False

    def answer_at(bits: int) -> bool | None:
        """Return the answer, or ``None`` if balls of this precision leave it open."""
        z = ball(root, bits)
        reflection = 2 * value - z.conjugate()
        if not z.overlaps(reflection):
            return False
        rectangle = z.parent()(z.real().union(reflection.real()), z.imag())
        return True if isolates(f, rectangle) else None

    return bool(first_ball(answer_at, lambda answer: answer is not None))
