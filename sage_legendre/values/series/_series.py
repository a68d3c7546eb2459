"""
A series 1/π = Σ aₙ·(A + Bn)·xⁿ: its constants, where it converges, its partial sums and its text.

The level N, from 1 to 4, fixes the sequence aₙ. The algebraic numbers A, B and x depend on a CM
point τ = Re τ + iy, which is given as the root of a quadratic form. The manual's page on the method
derives them.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd
from typing import NamedTuple

from ..._algebra.qqbar import ball
from ..._runtime.arguments import check_limit, checked_integer, checked_precision, quote
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import (
    AA,
    QQ,
    ZZ,
    Algebraic,
    AlgebraicNumber,
    ComplexBall,
    Element,
    Integer,
    QQbar,
    Rational,
    RealBall,
    SageObject,
    prod,
)
from ..._runtime.typesetting import Cell, Displayed, Equation, Table, cell
from ..._storage import EqualIfStoredAlike, Stored, stored_as
from ...points import _forms
from ...points._forms import Form
from .._display import value_cell
from .._qqbar.cm_value import cm_descriptor

LEVELS = (1, 2, 3, 4)
_LARGEST_DISCRIMINANT = 427  # of class number at most 2, by Baker and Stark
_LONG_DEGREE = 4  # past this degree, x in radicals fills a line by itself


class _Sequence(NamedTuple):
    """The sequence aₙ = (1/2)ₙ(σ)ₙ(1−σ)ₙ/n!³ of one level. It also equals factorials/baseⁿ."""

    sigma: Rational
    base: int
    factorials: Cell


_SEQUENCES = {
    1: _Sequence(QQ((1, 6)), 1728, Cell("(6n)!/((3n)! n!^3)", r"\frac{(6n)!}{(3n)!\,n!^3}")),
    2: _Sequence(QQ((1, 4)), 256, Cell("(4n)!/n!^4", r"\frac{(4n)!}{n!^4}")),
    3: _Sequence(QQ((1, 3)), 108, Cell("(2n)! (3n)!/n!^5", r"\frac{(2n)!\,(3n)!}{n!^5}")),
    4: _Sequence(QQ((1, 2)), 64, Cell("(2n)!^3/n!^6", r"\frac{(2n)!^3}{n!^6}")),
}


class _SeriesConstants(NamedTuple):
    """The constants of a series Σ aₙ·(A + Bn)·xⁿ."""

    A: Algebraic
    B: Algebraic
    x: Algebraic


def checked_level(level: int) -> int:
    """Return a user's level of a series as an ``int``, if it is 1, 2, 3 or 4."""
    number = checked_integer(level, "the level", "1, 2, 3 or 4")
    if number not in LEVELS:
        raise ValueError(f"the level must be 1, 2, 3 or 4, not {quote(level)}")
    return number


def _value_at(name: str, form: Form, multiple: int = 1) -> Algebraic:
    """
    Return the modular function ``name`` at multiple·τ, for the root τ of a quadratic form.

    The names are "j", Weber's "f", "f1" and "f2", and "psi" for E₂*/η⁴.
    """
    return AlgebraicNumber(cm_descriptor(name, _forms.multiple(form, multiple)))


def _constants_of_level_1(form: Form, y: Algebraic) -> _SeriesConstants:
    """Return A, B and x of level 1 at the root τ of a quadratic form, given y = Im τ."""
    x = 1728 / _value_at("j", form)
    f8 = _value_at("f", form) ** 8
    B = 2 * y * (1 - x).sqrt()
    difference = _value_at("f1", form) ** 8 - _value_at("f2", form) ** 8
    e4_over_e6 = (f8**3 - 16) / ((f8**3 + 8) * difference)  # times η⁴
    A = B * (1 - _value_at("psi", form) * e4_over_e6) / 6
    return _SeriesConstants(A, B, x)


def _eta_quotient(form: Form, level: int) -> Algebraic:
    """Return (η(Nτ)/η(τ))⁴ for the level N = 2, 3 or 4, at the root τ of a quadratic form."""
    if level == 3:
        f, f_at_triple = _value_at("f", form), _value_at("f", form, 3)
        f2, f2_at_triple = _value_at("f2", form), _value_at("f2", form, 3)
        multiplier = 1 + 2 * (f2_at_triple / f_at_triple) ** 3 * f / f2  # θ₃(τ)²/θ₃(3τ)²
        return (f / f_at_triple) ** 8 / multiplier**2
    # f₂(τ)⁴/4 is (η(2τ)/η(τ))⁴.
    multiples = (1,) if level == 2 else (1, 2)
    return prod(_value_at("f2", form, n) ** 4 / 4 for n in multiples)


def _constants_of_higher_level(form: Form, y: Algebraic, level: int) -> _SeriesConstants:
    """Return A, B and x of level 2, 3 or 4 at the root τ of a quadratic form, given y = Im τ."""
    w = _eta_quotient(form, level)
    u = (level * w) ** (6 // (level - 1))  # a Hauptmodul of Γ₀(N)
    psi = _value_at("psi", form)
    # This is (N − 1)·E₂*(τ) divided by N·E₂*(Nτ) − E₂*(τ), a modular form of weight 2.
    e2_ratio = (level - 1) * psi / (level * w * _value_at("psi", form, level) - psi)
    A = y / 3 * ((1 - level * u) / (1 + u) - e2_ratio)
    B = 2 * y * (1 - u) / (1 + u)
    x = 4 * u / (1 + u) ** 2
    return _SeriesConstants(A, B, x)


def _series_constants(form: Form, level: int) -> _SeriesConstants:
    """
    Return A, B and x of this level at the root τ of a quadratic form.

    On the lines Re τ = 0 and Re τ = 1/2 they are real, and are returned in ``AA``.
    """
    a, b, _ = form
    y = QQbar(-_forms.discriminant(form)).sqrt() / (2 * a)
    if level == 1:
        constants = _constants_of_level_1(form, y)
    else:
        constants = _constants_of_higher_level(form, y, level)
    if b % a == 0:
        return _SeriesConstants(*(z.real() for z in constants))
    return constants


def converges(form: Form, level: int) -> bool:
    """
    Return whether the series of this level N converges to 1/π at the root τ of a quadratic form.

    For that, τ must lie above the arc that bounds the fundamental domain of Γ₀(N)⁺, with |x| ≤ 1
    and x ≠ 1.
    """
    form = _forms.centred_form(form)
    a, _, c = form
    if level * c <= a:  # |τ|² ≤ 1/N; on the arc itself, x ≥ 1
        return False
    x = _series_constants(form, level).x
    return bool(x * x.conjugate() <= 1)


def _has_rational_x(form: Form, level: int) -> bool:
    """
    Return whether the constant x of this level is rational at the root of a quadratic form.

    At each level 6912/x is an algebraic integer, so a ball excludes most candidates.
    """
    x = _series_constants(form, level).x
    return bool(ball(6912 / x, 200).contains_integer() and x.degree() == 1)


def _forms_on_real_lines(disc: int) -> Iterator[Form]:
    """Yield the primitive quadratic forms of this discriminant whose root has Re τ = 0 or 1/2."""
    for a in map(int, ZZ(disc).divisors()):
        for b in (0, -a):
            form = (a, b, (b * b - disc) // (4 * a))
            if _forms.discriminant(form) == disc and gcd(*form) == 1:
                yield form


def rational_points(level: int) -> Iterator[Form]:
    """
    Yield the quadratic form of each point at which the series converges and has a rational x.

    At such a point j has degree at most 2, and Re τ is 0 or 1/2.
    """
    for disc in range(-3, -_LARGEST_DISCRIMINANT - 1, -1):
        if disc % 4 in (0, 1) and _forms.class_number(disc) <= 2:
            for form in _forms_on_real_lines(disc):
                if converges(form, level) and _has_rational_x(form, level):
                    yield form


def largest_degree_in_radicals(x: Algebraic, usual: int) -> int:
    """Return the degree up to which a series with this x shows its constants in radicals."""
    return usual if x.degree() <= _LONG_DEGREE else _LONG_DEGREE


class PiSeries(EqualIfStoredAlike, Displayed, SageObject):
    r"""
    A series for `1/\pi`, as :func:`~sage_legendre.pi_series` returns it. It prints as the series.

    EXAMPLES::

        sage: from sage_legendre import pi_series
        sage: pi_series("sqrt(-7)/2", 4)
        1/pi = 1/16 * sum_{n>=0} (2n)!^3/n!^6 * (5 + 42*n) / 2^(12n)
    """

    def __init__(self, form: Form, level: int) -> None:
        self._form = form
        self._level = level
        self._constants = _series_constants(form, level)

    def __reduce__(self) -> Stored:
        return stored_as("series", self._form, self._level)

    def coefficients(self) -> tuple[Algebraic, ...]:
        r"""
        Return the exact constants `(A, B, x)` of the series `\sum a_n (A + Bn) x^n`.

        OUTPUT: a tuple of three numbers, in ``AA`` if `x` is real and otherwise in ``QQbar``

        EXAMPLES::

            sage: from sage_legendre import pi_series
            sage: A, B, x = pi_series("sqrt(-58)/2", 2).coefficients()
            sage: QQ(A / B), QQ(1 / x) == 99^4
            (1103/26390, True)

        .. SEEALSO::

            :meth:`partial_sum`
        """
        return tuple(self._constants)

    @long_call
    def partial_sum(self, terms: int, prec: int | None = None) -> RealBall | ComplexBall:
        r"""
        Return a ball around the sum of the first terms. It does not account for the rest.

        INPUT:

        - ``terms`` -- the number of terms
        - ``prec`` -- (optional) the precision in bits; by default, enough to show all that the
          terms give

        OUTPUT: a real ball if `x` is real, and otherwise a complex ball

        EXAMPLES::

            sage: from sage_legendre import pi_series
            sage: RBF(1 / pi_series("sqrt(-58)/2", 2).partial_sum(1))
            [3.14159273001330... +/- ...]

        .. SEEALSO::

            :meth:`coefficients`
        """
        terms = checked_integer(terms, "terms")
        if terms < 0:
            raise ValueError(f"terms must not be negative, not {quote(terms)}")
        check_limit("terms", terms)
        constants = self._constants
        if prec is None:
            bits_per_term = -ball(constants.x, 64).below_abs().lower().log2()
            prec = 128 + int(terms * max(bits_per_term, 0)) + 2 * terms.bit_length()
        precision = max(checked_precision(prec), 2)
        A, B, x = (ball(z, precision) for z in constants)
        if constants.x.degree() == 1:
            x = QQ(constants.x)
        sigma = _SEQUENCES[self._level].sigma
        plain_sum, weighted_sum, denominator = _sum_by_binary_splitting(sigma, x, terms)
        total = (A * plain_sum + B * weighted_sum) / denominator
        return total.real() if constants.x.parent() is AA else total

    def _series_cell(self) -> Cell:
        """Return the equation 1/π = Σ …, as text and as LaTeX."""
        sequence = _SEQUENCES[self._level]
        if self._constants.x.degree() == 1:
            return _rational_series_cell(self._constants, sequence)
        base, factorials = sequence.base, sequence.factorials
        return Cell(
            f"1/pi = sum_{{n>=0}} {factorials.text} * (A + B*n) * (x/{base})^n",
            rf"\frac{{1}}{{\pi}} = \sum_{{n=0}}^\infty {factorials.latex} "
            rf"(A + Bn) \left(\frac{{x}}{{{base}}}\right)^n",
        )

    def _table(self, digits: int = 20) -> Table:
        """Return the printed series. If x is irrational, A, B and x follow with these digits."""
        x = self._constants.x
        values = []
        if x.degree() != 1:
            largest = largest_degree_in_radicals(x, 8)
            for name, constant in zip("ABx", self._constants):
                values.append(Equation(Cell(name, name), value_cell(constant, digits, largest)))
        return Table("", notes=[self._series_cell(), *values])


def _sum_by_binary_splitting(
    sigma: Rational, x: Rational | ComplexBall, terms: int
) -> tuple[Element, Element, Element]:
    """
    Return (s, t, q) with s/q = Σ aₙxⁿ and t/q = Σ n·aₙxⁿ, where n runs over the first ``terms``.

    The sequence aₙ is the one with this ``sigma``. For a rational x all three are integers.
    """
    is_rational = isinstance(x, Rational)
    half = QQ((1, 2))

    def sum_range(start: int, stop: int) -> tuple[Element, Element, Element, Element]:
        """
        Return (p, q, s, t) for the terms with start ≤ n < stop, each divided by the first of them.

        Then s/q and t/q are the two sums, and p/q is the term with n = stop.
        """
        if stop == start + 1:
            n = QQ(start)
            ratio = x * ((n + half) * (n + sigma) * (n + 1 - sigma) / (n + 1) ** 3)
            if is_rational:
                p, q = ratio.numerator(), ratio.denominator()
            else:
                p, q = ratio, ZZ.one()
            return p, q, q, start * q
        middle = (start + stop) // 2
        p1, q1, s1, t1 = sum_range(start, middle)
        p2, q2, s2, t2 = sum_range(middle, stop)
        return p1 * p2, q1 * q2, s1 * q2 + p1 * s2, t1 * q2 + p1 * t2

    if terms == 0:
        return 0, 0, 1
    _, q, s, t = sum_range(0, terms)
    return s, t, q


def _rational_series_cell(constants: _SeriesConstants, sequence: _Sequence) -> Cell:
    """
    Return the equation of a series with a rational x, as text and as LaTeX.

    A/B is then rational too. So one factor is pulled out, and only integers are left in the sum.
    """
    ratio = QQ(constants.A / constants.B)
    a, b = ratio.numerator(), ratio.denominator()
    factor = cell((constants.B / b).radical_expression())
    z = QQ(constants.x) / sequence.base
    sign = "(-1)^n " if z < 0 else ""
    numerator = _nth_power_cell(abs(z.numerator()))
    denominator = _nth_power_cell(z.denominator())
    times_numerator = f" * {numerator.text}" if numerator.text else ""
    return Cell(
        f"1/pi = {factor.text} * sum_{{n>=0}} {sign}{sequence.factorials.text} * "
        f"({a} + {b}*n){times_numerator} / {denominator.text}",
        rf"\frac{{1}}{{\pi}} = {factor.latex} \sum_{{n=0}}^\infty {sign}"
        rf"{sequence.factorials.latex} "
        rf"\frac{{({a} + {b}n){numerator.latex}}}{{{denominator.latex}}}",
    )


def _nth_power_cell(number: Integer) -> Cell:
    """Return numberⁿ, written with the least base, as in 2^(12n). For 1 the cell is empty."""
    if number == 1:
        return Cell("", "")
    base, exponent = number.perfect_power()
    if exponent == 1:
        return Cell(f"{number}^n", rf"\,{number}^n")
    return Cell(f"{base}^({exponent}n)", rf"\,{base}^{{{exponent}n}}")
