"""Numbers that would get a wrong answer if one step of a proof were left out."""

import sys

import pytest
from sage_session import AA, QQ, SR, ZZ, NumberField, QQbar, polygen

import sage_legendre as sl
from sage_legendre import singular_modulus as k
from sage_legendre._algebra import qqbar as private
from sage_legendre._algebra.from_conjugates import integral_polynomial, times_derivative
from sage_legendre._runtime.sage_names import ComplexBallField, RealIntervalField
from sage_legendre.values._qqbar.cm_value import cm_value, descriptor_of
from sage_legendre.values._qqbar.computed_number import algebraic_constant
from sage_legendre.values.arithmetic._formal_conjugates import FormalConjugates
from sage_legendre.values.arithmetic._formula import NthRoot, SquareRootGenerator
from sage_legendre.values.arithmetic._from_qqbar import formula_of
from sage_legendre.values.arithmetic._identities import vanishes_by_expansion

x = polygen(QQ)
TINY = QQ(2) ** -3000
ROOT = AA(2).sqrt()  # k(2) is ROOT - 1


def pell(n):
    """Return a and b with (√2 − 1)ⁿ = a + b·(√2 − 1)."""
    return (x**n % (x**2 + 2 * x - 1)).list()


def test_liouvilles_bound_counts_the_other_conjugates():
    a, b = pell(780)
    assert not FormalConjugates(formula_of(a + b * k(2))).is_zero()


def test_liouvilles_bound_counts_the_denominator():
    a, b = pell(780)
    assert not FormalConjugates(formula_of(a / b + k(2))).is_zero()


def test_the_denominator_grows_with_the_degree_of_a_polynomial():
    a, b = pell(200)
    near = FormalConjugates(formula_of(a / b + k(2) + 1))
    assert not near._is_root_of(ZZ["x"]((x - 1) ** 8))


def test_liouvilles_bound_gets_a_ball_that_is_small_enough():
    hidden = (k(2) + 2**2030) ** 2 - 2**4060 - 2**2031 * k(2) - k(2) ** 2
    assert not FormalConjugates(formula_of(hidden + 1)).is_zero()


@pytest.mark.parametrize(
    "make",
    [
        lambda z: z / 3 + QQ(1) / 5,
        lambda z: 1 / (z + 4) ** 3,
        lambda z: 1 / (z + 4) + 1 / (2 - z),
        lambda z: 1 / (z + 4) + AA(3).sqrt(),
        lambda z: (z / 7).nth_root(3),
        lambda z: z + (5 * x**3 + x + 1).roots(AA)[0][0],
        lambda z: 1 / ((z + 1) ** 2 + z * z + 2 * z + 4),
    ],
)
def test_each_source_of_denominators(make):
    assert make(k(2)).minpoly() == make(ROOT - 1).minpoly()


def test_a_fraction_that_only_a_divisor_explains():
    assert QQ(1 / (k(2) + 4) + 1 / (2 - k(2))) == QQ(6) / 7
    assert QQ(((k(2) + 1) ** 2 / 18).sqrt()) == QQ(1) / 3


def test_a_divisor_whose_ball_holds_zero_need_not_be_zero():
    a, b = pell(300)
    assert (1 / (a + b * k(2))).minpoly() == (1 / (a + b * (ROOT - 1))).minpoly()


def test_terms_that_differ_by_a_root_of_unity():
    """The results of an irreducible formula are an orbit, so each occurs equally often."""
    first, second, third = (cm_value("f", (1, -2 * n, n * n + 5)) for n in (0, 8, 16))
    for number in (first + second, first**5 + second**5, first**2 + second**2 + third**2):
        results = FormalConjugates(formula_of(number)).results
        assert len({results.count(result) for result in results}) == 1


def test_a_guessed_polynomial_is_proven(monkeypatch):
    total = sum(sl.j_invariant(form) for form in [(1, 1, 6), (2, 1, 3), (2, -1, 3)])
    assert (total + ROOT / 10**30).minpoly() == (x + 3491750) ** 2 - QQ(2) / 10**60
    monkeypatch.setattr(FormalConjugates, "_guess_polynomial", lambda _: ZZ["x"]([1, 1]))
    assert total.minpoly() == x + 3491750


def test_the_polynomial_has_no_other_factor():
    assert ((k(2) + 1) ** 2 + k(2)).minpoly() == x**2 - 2 * x - 1
    assert ((k(2) ** 2).sqrt() + 1 + k(2)).minpoly() == x**2 + 2 * x - 7
    assert (k(2) ** 2 + 2 * k(2)).minpoly() == x - 1


@pytest.mark.parametrize("form", [(1, 0, 3), (1, 0, 5), (1, 0, 11), (2, 2, 3), (2, 0, 3)])
def test_powers_of_webers_function_that_are_not_its_least_invariant(form):
    for power in (1, 2, 3, 4, 5, 8, -4):
        for factor in (3, ROOT):
            number = factor * cm_value("f", form) ** power
            f = FormalConjugates(formula_of(number)).minimal_polynomial(number)
            assert number.minpoly() == QQ["x"](f).monic()


def test_a_number_next_to_an_integer():
    for ring, number in ((ZZ, 1 + k(2) * TINY), (QQ, QQ(1) / 3 + k(2) / 2**300)):
        with pytest.raises(ValueError, match="irrational"):
            ring(number)


def test_an_interval_next_to_a_float():
    lower, upper = (1 + k(2) * TINY).interval_exact(RealIntervalField(53)).endpoints()
    assert lower == 1 < upper


def test_a_value_next_to_another_number():
    assert k(2) != ROOT - 1 + TINY


def test_a_ball_that_holds_two_roots_proves_no_equation(monkeypatch):
    def wide_at_first(number, bits):
        return private.ball(number, bits).add_error(10 if bits <= 128 else 0)

    monkeypatch.setattr(sys.modules[cm_value.__module__], "ball", wide_at_first)
    assert k(2) != -ROOT - 1 and k(2) == ROOT - 1


def test_equal_values_at_unequal_twisted_generators():
    """Only a faithful function tells its values apart by their generators. This one is constant."""
    exponents = {(0, QQ(1) / 2): 8, (QQ(1) / 2, 0): 8, (QQ(1) / 2, QQ(1) / 2): 8}
    first, second = (sl.siegel_product(form, exponents) for form in [(1, 1, 6), (2, 1, 3)])
    assert first.degree() == 1 and first == second


def test_j_is_zero_at_rho_alone():
    assert (sl.j_invariant("i") + k(2) + 1).minpoly() == (x - 1728) ** 2 - 2


def test_a_stored_root_is_isolated():
    point = descriptor_of(sl.lambda_invariant((941, -1, 1)))
    assert point.isolated()[1] > 128


def test_a_polynomial_in_two_numbers_is_no_multiple_of_one_minpoly():
    z, w = k(2) + 1, k(2) + 1 + TINY
    assert z.minpoly() == x**2 - 2 != w.minpoly()
    assert z * w != 2 and (z * z) / z == z


def test_roots_of_one_radicand_stay_apart():
    roots = (polygen(QQbar) ** 4 - k(2)).roots(multiplicities=False)
    first = QQbar(k(2)).nth_root(4, all=True)
    assert [sum(a == b for b in roots) for a in first] == [1] * 4
    one, other, _ = (x**3 - 4 * x + 1).roots(AA, False)
    assert formula_of(k(2) + one - other - k(2)).terms


def test_roots_of_one_polynomial_keep_their_own_branch():
    ring = polygen(QQbar)
    f = QQbar.common_polynomial(ring**4 - k(2))
    size = k(2).n() ** 0.25
    boxes = [
        private.ComplexIntervalField(53)(ComplexBallField(53)(u * size).add_error(0.01))
        for u in (1, 1j, -1)
    ]
    real, imaginary, negative = (QQbar.polynomial_root(f, box) for box in boxes)
    assert not formula_of(real + negative).terms
    assert (real + imaginary).minpoly() == (x**2 + 2 * x - 1)(-(x**4) / 4) * 16


def test_a_root_of_a_trinomial_is_no_radical():
    root = AA.polynomial_root(polygen(AA) ** 3 + polygen(AA) + k(2), RealIntervalField(53)(-1, 0))
    assert private.operands(private.origin(root)) == []
    assert private.defining_polynomial(root) is None


def test_the_square_root_of_a_large_rational():
    for radicand in (-14 * 10**40, 3 * (2**61 - 1) ** 2, 2**61 - 1, -((2**61 - 1) ** 2)):
        for root in (x**2 - radicand).roots(QQbar, False):
            formula = formula_of(root)
            assert formula.ball(128).overlaps(private.ball(root, 128))
            kind = NthRoot if radicand == 2**61 - 1 else SquareRootGenerator
            assert isinstance(formula.subexpressions[0], kind)


def test_a_common_factor_that_is_zero_is_kept():
    zero = k(2) ** 2 + 2 * k(2) - 1
    formula = formula_of(zero * k(3) + zero * k(5))
    terms = formula.subexpressions.without_common_factor(formula.terms)
    assert formula.with_terms(terms).ball(128).contains_zero()


def test_an_identity_with_a_root_of_a_quotient():
    root = (k(2) / (k(3) + 1)).sqrt()
    square = (root + 1) * (root - 1) + 1
    assert vanishes_by_expansion(formula_of(square * (k(3) + 1) - k(2)))
    assert not vanishes_by_expansion(formula_of(square - k(2)))


def test_a_failed_expansion_proves_nothing():
    assert not vanishes_by_expansion(formula_of((k(2) + k(3) + k(5)) ** 99), briefly=True)


def test_digits_of_a_part_that_is_hidden_by_cancellation():
    a, b = pell(780)
    assert (a + b * k(2)).n(digits=5) == pytest.approx((2**0.5 - 1) ** 780, rel=1e-4, abs=0)


def test_digits_very_near_a_tie():
    texts = [str((QQ(3) / 20 + QQ(1) / 200 + s * k(2) * TINY).n(digits=2)) for s in (1, -1)]
    assert texts == ["0.16", "0.15"]


def test_only_exact_radicals_are_algebraic_constants():
    for constant in (
        SR(0.5),
        SR(QQ(1).n()),
        SR(2) ** SR(-1).sqrt(),
        SR(2) ** SR(2).sqrt(),
        SR(2).log(),
        NumberField(x**2 - 2, "a").gen(),
    ):
        assert algebraic_constant(constant, QQbar) is None


def test_an_element_of_a_subfield_is_no_generator():
    a = NumberField(x**4 - 2, "a").gen()
    assert private._certainly_generates_its_parent(
        a + a**2
    ) and not private._certainly_generates_its_parent(a**2)


def test_a_generator_takes_only_rational_polynomials_on_the_fast_path():
    root = private.as_generator(NumberField(x**3 - 2, "a"), (x**3 - 2).roots(AA)[0][0])
    with pytest.raises(NotImplementedError):
        root._evaluate_polynomial(polygen(AA) + ROOT)


def test_coefficients_are_read_only_from_narrow_balls():
    def roots(bits):
        return [ComplexBallField(bits)(7 + 40 * (bits < 500)).add_error(50 * (bits < 500))], []

    assert integral_polynomial(roots) == x - 7
    wide = ComplexBallField(53)(2).sqrt().add_error(1)
    with pytest.raises(ArithmeticError):
        times_derivative(ZZ["x"](x**2 - 2), [wide, -wide], [[wide, -wide]])
