"""The conjugates of a number, and shorter formulas for a closed form."""

import pickle

import pytest
from sage_session import AA, QQ, SR, ZZ, ComplexBallField, QQbar, gamma, pi, prod, sqrt

import sage_legendre as sl
from sage_legendre import singular_eta as eta
from sage_legendre import singular_integral as K
from sage_legendre import singular_theta as theta
from sage_legendre._algebra.qqbar import ball
from sage_legendre.values._qqbar.cm_value import CMValue
from sage_legendre.values._qqbar.computed_number import CMNumber
from sage_legendre.values.fields import _conjugates

B = ComplexBallField(300)
x = QQ["x"].gen()

NUMBERS = {
    "lambda": lambda: sl.lambda_invariant((2, 1, 3)),
    "j": lambda: sl.j_invariant("sqrt(-14)"),
    "rational": lambda: sl.j_invariant("i"),
    "modulus": lambda: sl.singular_modulus(5),
    "weber": lambda: sl.weber_invariant("sqrt(-7)"),
    "eta quotient": lambda: sl.eta_quotient("i", {3: 2, 1: -2}),
    "siegel": lambda: sl.rogers_ramanujan("i"),
    "in a subfield": lambda: sl.lambda_invariant("sqrt(-5)") + 1 / sl.lambda_invariant("sqrt(-5)"),
    "two fields": lambda: sl.singular_modulus(2) + sl.j_invariant((1, 1, 4)),
    "a root": lambda: (1 + sl.singular_modulus(3)).nth_root(3),
    "a root in the field": lambda: (sl.singular_modulus(2) ** 2 * 2).sqrt() + sqrt(2),
    "another number": lambda: sl.singular_modulus(2) * (x**3 - x - 1).roots(AA)[0][0],
    "a coefficient": lambda: QQbar(sl.legendre_solutions(3, trace=2)[0].polynomials()[0][0]),
}


@pytest.mark.parametrize("name", NUMBERS)
def test_the_conjugates_are_the_roots_of_the_minimal_polynomial(name):
    number = NUMBERS[name]()
    conjugates, f = number.galois_conjugates(), number.minpoly()
    assert conjugates[0] == number and len(conjugates) == f.degree()
    product = prod(B["x"]([-B(ball(z, 300)), 1]) for z in conjugates)
    assert all(a.overlaps(B(b)) and a.accuracy() > 50 or not b for a, b in zip(product, f))
    last = conjugates[-1]
    assert isinstance(last, CMNumber) and last.minpoly() == f
    assert pickle.loads(pickle.dumps(last)) == last and (last + 1).minpoly() == f(x - 1)


def test_the_conjugates_of_j_and_lambda_are_cm_values():
    for value in (sl.j_invariant((1, 1, 18)), sl.lambda_invariant("sqrt(-14)")):
        conjugates = value.galois_conjugates()
        assert all(isinstance(z, CMValue) for z in conjugates)
        assert QQ(sum(conjugates)) == -value.minpoly()[value.degree() - 1]
    assert ZZ(sum(sl.j_invariant((1, 1, 6)).galois_conjugates())) == -3491750


def test_a_false_conjugate_is_not_taken_for_a_close_true_one():
    root = QQbar(2).sqrt()
    near = QQbar(QQ(root.real().n(200).exact_rational()))
    found = _conjugates._one_for_each_root([-root, near, root], x**2 - 2, x - QQ(near))
    assert found[1] is root


def test_close_conjugates_are_both_listed():
    tiny = QQbar(2).sqrt() / 10**40
    assert len(_conjugates._one_for_each_root([1 + tiny, 1 - tiny], tiny.minpoly(), x**0)) == 2


def test_the_quotient_of_two_thetas():
    quotient = theta("9i", 3) / theta("i", 3)
    expected = B(0).jacobi_theta(B(0, 9))[2] / B(0).jacobi_theta(B(0, 1))[2]
    for short in (quotient.simplify(), quotient.radical_expression()):
        assert str(short) == "(1 + (2*(1 + sqrt(3)))^(1/3))/3"
        assert short == quotient and B(short).overlaps(expected)


@pytest.mark.parametrize(
    "make",
    [
        lambda: K(1),
        lambda: theta("9i", 3),
        lambda: eta("2i") * eta("4i") / eta("(1+3i)/2"),
        lambda: K(5) * sl.singular_modulus(5) + K(20),
        lambda: 1 / (K(9) + pi) + gamma(QQ(1) / 5),
        lambda: (1 + K(3)).sqrt() * K(2),
        lambda: (sl.singular_modulus(3).radical_expression() ** 2).expand(),
        lambda: K(QQ(1) / 4) - 2 * K(4),
        lambda: sl.singular_eisenstein("(1+5i)/2", 2),
        lambda: eta("(1+sqrt(-167))/2") ** 2,
    ],
)
def test_simplify_keeps_the_value_and_never_lengthens(make):
    value = make()
    short = value.simplify()
    assert type(short) is type(value) and len(str(short)) <= len(str(value))
    assert B(short).overlaps(B(value)) and B(short).rad() < 1e-80 and short == value


def test_simplify_shortens_a_transcendental_number():
    value = theta("9i", 3)
    short = value.simplify()
    assert len(str(short)) < len(str(value)) / 2 and "gamma(1/4)" in str(short)
    assert SR(str(short)) == value


def test_only_weight_zero_has_radicals():
    assert str((pi * sl.singular_eisenstein("i", 2)).radical_expression()) == "3"
    assert "gamma" not in str((eta("i") / gamma(QQ(1) / 4) * pi ** QQ((3, 4))).radical_expression())
    with pytest.raises(ValueError, match="weight 0"):
        K(1).radical_expression()
    sl.set_limit("radicals", 10)
    with pytest.raises(ValueError, match="past the limit"):
        (eta("7i") / eta("i")).radical_expression()
