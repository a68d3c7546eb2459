"""From a number back to its period."""

import json
import random
from decimal import Decimal

import mpmath
import numpy
import pytest
import sage_session
from sage.schemes.elliptic_curves.cm import hilbert_class_polynomial, is_cm_j_invariant
from sage_session import (
    AA,
    GF,
    QQ,
    SR,
    ZZ,
    ComplexField,
    EllipticCurve,
    NumberField,
    QQbar,
    QuadraticField,
    pari,
    pi,
    polygen,
    sqrt,
)

import sage_legendre as sl
from sage_legendre import cm_period
from sage_legendre._runtime.old_sage import IS_OLD_SAGE

x = polygen(QQ)


def plain(value):
    """The same number as one of Sage's own, which knows nothing of its point."""
    return min(value.minpoly().roots(QQbar, False), key=lambda z: abs(z.n(200) - value.n(200)))


@pytest.mark.parametrize("seed", range(12))
def test_values_lead_back_to_themselves(seed):
    rng = random.Random(seed)
    a, c = rng.randint(1, 4), rng.randint(1, 6)
    tau = a, rng.randint(-1, 1) * rng.randint(0, min(a, c)), c
    for kind, function in (("lambda", sl.lambda_invariant), ("j", sl.j_invariant)):
        value = function(tau)
        for given in (value, plain(value), 1 * value + 0):
            assert function(cm_period(given, kind)) == value
        assert cm_period(plain(value) + QQ(2) ** -300, kind) is None
        if value not in (0, 1728):
            assert function(cm_period(value.n(digits=30), kind)) == value


def test_moduli():
    assert cm_period((3 - sqrt(7)) / (4 * sqrt(2)), "modulus") == QQbar(-7).sqrt()
    assert cm_period("(3-sqrt(7))/(4*sqrt(2))", "modulus") == QQbar(-7).sqrt()
    for r in (1, QQ(2) / 3, 5, QQ(1) / 6, 58):
        k = sl.singular_modulus(r)
        for given in (plain(k), str(k.radical_expression()), k.n(digits=40)):
            assert cm_period(given, "modulus") == QQbar(-r).sqrt()
    assert cm_period(1 - AA(2).sqrt(), "modulus") == 2 + QQbar(-2).sqrt()
    assert [cm_period(z, "modulus") for z in (0, 1, -1, QQ(1) / 2)] == [None] * 4


def test_against_sages_test_of_j():
    K = QuadraticField(5)
    numbers = [K(n) for n in (0, 1, 1728, 1729, -3375, 54000, 8000, QQ(1) / 2)]
    numbers += [
        j + d
        for D in (-15, -20, -75, -235)
        for j, _ in hilbert_class_polynomial(D).roots(K)
        for d in (0, 1)
    ]
    for j in numbers:
        (is_cm, data), tau = is_cm_j_invariant(j), cm_period(j, "j")
        assert (tau is not None) == is_cm
        if is_cm:
            assert tau.minpoly().numerator().discriminant() == data[0] * data[1] ** 2
            assert sl.j_invariant(tau) == QQbar(j)


def test_curves():
    assert cm_period(EllipticCurve([1, 0])) == cm_period(sl.montgomery_curve(QQ, 0)) == QQbar.gen()
    assert cm_period(EllipticCurve([0, -1, 1, 0, 0])) is None
    K = NumberField(hilbert_class_polynomial(-23), "j")
    assert cm_period(EllipticCurve(j=K.gen())).minpoly() == x**2 + x + 6


def test_decimals_need_enough_digits():
    assert cm_period("0.171572875253810") == cm_period(0.17157287525381) == QQbar(-2).sqrt()
    value = sl.lambda_invariant((2, 1, 3))
    assert sl.lambda_invariant(cm_period(complex(value.n()))) == value
    assert cm_period("0.1716") is cm_period(0.5) is cm_period("0.171572875253899") is None
    rng = random.Random(0)
    for kind in ("lambda", "j", "modulus"):
        assert all(cm_period(rng.random(), kind) is None for _ in range(20))
        assert cm_period(ComplexField(200)(3, 1).sqrt(), kind) is None


def test_bad_input():
    with pytest.raises(ValueError, match="kind"):
        cm_period(2, "weber")
    with pytest.raises(ValueError, match="algebraic"):
        cm_period(pi)
    with pytest.raises(ValueError, match="embedding"):
        cm_period(NumberField(x**2 - 2, "a").gen())
    with pytest.raises(TypeError, match="complex number"):
        cm_period(EllipticCurve(GF(7), [1, 0]))


def test_the_shell(run):
    data = json.loads(run("identify 0.0626229125 --kind modulus --format json"))
    assert (data["tau"], data["r"], data["discriminant"]) == ("sqrt(-7)", "7", -28)
    assert json.loads(run("identify 1/3 --format json"))["tau"] is None
    assert "tau = 2+sqrt(-2)" in run("identify 1-sqrt(2) --kind modulus")


def test_the_numbers_of_other_libraries():
    digits, root = 0.1715728752538099, QQbar(-2).sqrt()
    values = [numpy.float64(digits), numpy.complex128(digits), SR(digits), Decimal(str(digits))]
    values += [pari("3 - 2*sqrt(2)"), pari("3 - 2*quadgen(8)"), 3 - 2 * mpmath.sqrt(2)]
    assert [sl.cm_period(value) for value in values] == [root] * len(values)
    assert sl.cm_period(pari("(1 + 3*sqrt(-7))/32")) == (1 + QQbar(-7).sqrt()) / 2
    assert sl.lambda_invariant(pari("1/2 + I")) == sl.lambda_invariant("1/2 + i")
    for value in (8000.0, "8000.0", complex(8000), numpy.int64(8000), mpmath.mpf(8000)):
        assert sl.cm_period(value, "j") == root


@pytest.mark.skipif(not hasattr(sage_session, "UniversalCyclotomicField"), reason="needs GAP")
@pytest.mark.skipif(IS_OLD_SAGE, reason="Debian's SageMath 9.5 can crash as it starts GAP")
def test_the_universal_cyclotomic_field():
    value = 3 - 2 * sage_session.UniversalCyclotomicField()(2).sqrt()
    assert sl.cm_period(value) == QQbar(-2).sqrt()


@pytest.mark.slow
@pytest.mark.parametrize(
    "form", [(1, 0, 2), (2, 2, 3), (1, 1, 6), (2, 1, 6), (1, 0, 26), (3, 2, 5)]
)
def test_the_text_that_a_value_prints(form):
    for kind, function in (("lambda", sl.lambda_invariant), ("j", sl.j_invariant)):
        value = function(form)
        radicals = str(value.radical_expression())
        for text in (str(value), radicals, sage_session.sage_eval(radicals, vars(sage_session))):
            assert function(sl.cm_period(text, kind)) == value
    assert sl.cm_period(str(sl.lambda_invariant("sqrt(-10001)"))) ** 2 == -10001


def test_huge_numbers():
    assert sl.cm_period(ZZ(10) ** 10000, "j") is sl.cm_period(1 + ZZ(10) ** -10000) is None
    assert sl.cm_period(sl.j_invariant("sqrt(-10^7)").n(), "j") ** 2 == -(10**7)


@pytest.mark.parametrize("disc", [-15, -20, -27 * 4, -32, -71, -147, -427, -64203])
def test_a_curve_over_an_abstract_field_needs_no_roots(disc, monkeypatch):
    monkeypatch.setattr("sage_legendre.values.periods._form_of_algebraic", None)
    K = NumberField(hilbert_class_polynomial(disc), "a")
    assert cm_period(EllipticCurve(j=K.gen())) == (QQbar(disc).sqrt() - disc % 2) / 2
    assert cm_period(EllipticCurve(j=K.gen() + 1)) is None


def test_a_j_in_a_larger_field():
    tau = (QQbar(-23).sqrt() - 1) / 2
    relative = QuadraticField(-23).extension(hilbert_class_polynomial(-23), "j")
    absolute = relative.absolute_field("b")
    for j in (relative.gen(), absolute.structure()[1](relative.gen())):
        assert cm_period(EllipticCurve(j=j)) == tau
    j = sl.ring_class_field(-23).gen()
    assert cm_period(j, "j") == tau and cm_period(j + 1, "j") is None
    value = sl.j_invariant((2, 1, 3))
    _, (j, _) = sl.cm_field(value, QQbar(2).sqrt())
    assert sl.j_invariant(cm_period(EllipticCurve(j=j))) == value
    _, (shifted,) = sl.cm_field(value + 1)
    assert sl.j_invariant(cm_period(shifted - 1, "j")) == value
