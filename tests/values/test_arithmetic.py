"""Arithmetic on CM values, against Sage's plain algebraic numbers and known identities."""

import operator
import pickle
import random

import pytest
from sage_session import AA, QQ, SR, ZZ, ComplexBallField, EllipticCurve, I, QQbar, pari

from sage_legendre import j_invariant, lambda_invariant, singular_modulus
from sage_legendre.values.arithmetic._from_qqbar import FormulaReader

x = QQ["x"].gen()


def plain(value):
    """Return the same number, as a root that Sage has found."""
    roots = value.minpoly().roots(QQbar, multiplicities=False)
    return min(roots, key=lambda root: abs(root.n(200) - value.n(200)))


@pytest.mark.parametrize("r", [2, 29, 1001, QQ(7) / 3])
def test_complementary_moduli(r):
    total = singular_modulus(r) ** 2 + singular_modulus(1 / QQ(r)) ** 2
    assert total == 1 and QQ(total) == 1 and total.parent() is AA
    assert total != 1 + QQ(10) ** -400 and total < 1 + QQ(10) ** -400


def test_legendres_modular_equation_of_degree_three():
    k, m = singular_modulus(23), singular_modulus(9 * 23)
    assert (k * m).sqrt() + ((1 - k**2) * (1 - m**2)).nth_root(4) == 1
    assert (k * m).sqrt() - ((1 - k**2) * (1 - m**2)).nth_root(4) != 1


def test_webers_class_invariant_of_47():
    k = singular_modulus(47)
    G = ~(2 * k * singular_modulus(QQ(1) / 47)).nth_root(12)
    assert (G / AA(2).nth_root(4)).minpoly() == x**5 - x**3 - 2 * x**2 - 2 * x - 1


def test_polynomials_of_large_degree():
    lam = lambda_invariant("sqrt(-10001)")
    assert (1 - lam).minpoly() == lam.minpoly()(1 - x)
    cube_root = j_invariant("sqrt(-1001)").real().nth_root(3)
    assert cube_root.minpoly() == QQ["x"](pari.polclass(-4004, 5))


@pytest.mark.parametrize("seed", range(20))
def test_seeded_expressions_agree_with_sage(seed):
    rng = random.Random(seed)
    forms = rng.choice([[(1, 1, 2), (2, 1, 1)], [(1, 0, 2), (3, 2, 1)], [(1, 0, 1), (1, 1, 2)]])
    values = [lambda_invariant(form) for form in forms]
    unary = [lambda z: z.sqrt(), lambda z: z.conjugate(), lambda z: z.real(), lambda z: z.imag()]
    unary += [abs, operator.neg, lambda z: z + QQbar.gen() / 3]
    first, second = rng.sample(unary, 2)
    binary = rng.choice([operator.add, operator.sub, operator.mul, lambda y, z: y / (z + 7)])
    ours, sages = (second(binary(first(y), z)) for y, z in (values, map(plain, values)))
    assert ours.minpoly() == sages.minpoly() and ours == sages
    assert ours != sages + QQ(10) ** -90
    assert pickle.loads(pickle.dumps(ours)) == ours
    balls = ComplexBallField(200)
    assert (
        balls(ours.radical_expression()) - balls(QQbar(sages).n(200))
    ).above_abs().upper() < 1e-40


def test_a_branch_that_divides_by_zero_is_no_conjugate():
    k = singular_modulus(5)
    assert (1 / ((k * k).sqrt() + k)).minpoly() == (1 / (2 * plain(k))).minpoly()
    with pytest.raises(ZeroDivisionError):
        1 / ((k * k).sqrt() - k)


def test_radicals_read_back():
    k = singular_modulus(47)
    assert k == AA(k.radical_expression())
    written = (1 - singular_modulus(29) ** 2).sqrt().radical_expression()
    assert abs(written.n(300) - singular_modulus(QQ(1) / 29).n(300)) < 1e-60
    assert str(pickle.loads(pickle.dumps(written))) == str(written)


def test_many_roots_are_left_to_sage():
    k = singular_modulus(2)
    assert sum((k * n * n).sqrt() for n in range(1, 11)) == 55 * k.sqrt()


def test_other_numbers_stay_sages_own():
    assert type(AA(2).sqrt() + 1) is type(AA(1))
    with pytest.raises(ValueError, match="irrational"):
        ZZ(singular_modulus(3) + 1)


def test_the_group_law_over_qqbar():
    lam = lambda_invariant("sqrt(-5)")
    point = EllipticCurve([0, -1 - lam, 0, lam, 0]).lift_x(QQbar(2))
    assert 6 * point == 2 * (3 * point) != 5 * point
    assert (1 - lambda_invariant("sqrt(-6)")).n().parent() is plain(1 - lam).n().parent()


def test_radicals_and_i_of_a_session_mix_in():
    k, fourth_root = singular_modulus(101), SR(2) ** QQ("1/4")
    assert (fourth_root * k).parent() is AA and (k / fourth_root) ** 4 == k**4 / 2
    assert (k + I).parent() is QQbar and (I * k).minpoly() == k.minpoly()(I * x)
    assert singular_modulus(2) == SR(2).sqrt() - 1 and (k * SR.var("t")).parent() is SR


def test_values_of_different_fields():
    first, second = singular_modulus(2), singular_modulus(3)
    assert (first + second).minpoly() == (plain(first) + plain(second)).minpoly()


def test_a_number_is_not_mistaken_for_one_that_sage_has_since_made_exact():
    """Sage then drops the old descriptor, and Python gives its address to the next one."""
    reader, root = FormulaReader(), QQbar(2).sqrt()
    for n in range(1, 60):
        number = root + n
        assert reader.formula(number).number() == QQbar(2).sqrt() + n
        number.exactify()
        root = QQbar(2).sqrt()
