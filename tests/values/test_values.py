import copy
import pickle
import random

import pytest
from helpers import close, pari_j, pari_lambda
from sage.schemes.elliptic_curves.cm import hilbert_class_polynomial
from sage_session import (
    AA,
    QQ,
    ZZ,
    BinaryQF,
    BinaryQF_reduced_representatives,
    ComplexField,
    QQbar,
    RealField,
    pari,
    prod,
)

from sage_legendre import (
    cm_table,
    j_invariant,
    lambda_class_polynomial,
    lambda_invariant,
    legendre_curve,
    ring_class_field,
    singular_modulus,
)

x = QQ["x"].gen()


def tau_of(form):
    a, b, c = form
    return (QQbar(b * b - 4 * a * c).sqrt() - b) / (2 * a)


def random_forms(count, size, seed):
    generator = random.Random(seed)
    for _ in range(count):
        a, b = generator.randint(1, size), generator.randint(-2 * size, 2 * size)
        yield a, b, b * b // (4 * a) + generator.randint(1, size)


@pytest.mark.slow
@pytest.mark.parametrize("start", range(0, 1000, 200))
def test_every_discriminant_against_hilbert(start):
    for disc in range(-start - 1, -start - 201, -1):
        if disc % 4 > 1:
            continue
        hilbert = hilbert_class_polynomial(disc)
        form = BinaryQF_reduced_representatives(disc, primitive_only=True)[-1]
        assert j_invariant(form).minpoly() == hilbert
        factors = [f for f, _ in lambda_class_polynomial(disc)]
        over = hilbert(256 * (x * x - x + 1) ** 3 / (x * x - x) ** 2).numerator()
        assert prod(factors).change_ring(QQ).monic() == over.radical().monic()
        assert all(f.is_irreducible() and f.content() == 1 for f in factors)
        assert lambda_invariant(form).minpoly() in [f.change_ring(QQ).monic() for f in factors]


@pytest.mark.parametrize(
    "form", [(1, 0, 1), (1, 1, 1), (1, 1, 2), (2, 1, 3), (1, 0, 5), (1, 1, 7), (3, 2, 3)]
)
def test_all_six_cosets(form):
    z = tau_of(form)
    values = []
    for tau in (z, z + 1, -1 / z, -1 / (z + 1), 1 - 1 / z, z / (z + 1), (7 * z + 3) / (16 * z + 7)):
        lam = lambda_invariant(tau)
        assert close(lam, pari_lambda(tau))
        assert (
            abs(lam.minpoly()(pari_lambda(tau))) < 1e-80 and lam.degree() == lam.minpoly().degree()
        )
        assert j_invariant(tau) == j_invariant(z) and close(j_invariant(tau), pari_j(z))
        values.append(lam)
    assert len(set(values)) == {(1, 0, 1): 3, (1, 1, 1): 2}.get(form, 6)


def test_points_with_extra_automorphisms():
    assert [lambda_invariant(t) for t in ("i", "1+i", "(1+i)/2")] == [QQ(1) / 2, -1, 2]
    assert lambda_invariant("(1+sqrt(-3))/2") == (1 + QQbar(-3).sqrt()) / 2
    assert (j_invariant("5+i"), j_invariant("(3+sqrt(-3))/6")) == (1728, 0)
    assert ZZ(j_invariant("(1+sqrt(-163))/2")) == -(640320**3)


@pytest.mark.parametrize("form", list(random_forms(25, 6, seed=1)))
def test_transformation_laws(form):
    tau = tau_of(form)
    lam = lambda_invariant(tau)
    assert lambda_invariant(tau + 1) == lam / (lam - 1)
    assert lambda_invariant(-1 / tau) == 1 - lam
    assert lambda_invariant(tau + 2) == lam != lam + QQ(1) / 10**200
    assert j_invariant(tau) == 256 * (lam**2 - lam + 1) ** 3 / (lam**2 - lam) ** 2


def test_complementary_moduli():
    generator = random.Random(2)
    for _ in range(15):
        r = QQ(generator.randint(1, 12)) / generator.randint(1, 4)
        k = singular_modulus(r)
        assert k.parent() is AA and 0 < k < 1
        assert k**2 + singular_modulus(1 / r) ** 2 == 1
        assert k**2 == lambda_invariant(QQbar(-r).sqrt())


@pytest.mark.parametrize("r", [*range(1, 41), 64, 100, QQ(2) / 3, QQ(1) / 16, QQ(9) / 4, QQ(5) / 8])
def test_the_polynomial_of_a_modulus_is_minimal(r):
    f, value = singular_modulus(r).minpoly(), pari_lambda(QQbar(-r).sqrt()).sqrt()
    assert f.is_irreducible() and abs(f(value) / f.derivative()(value)) < 1e-90


def test_ramanujans_k210():
    def s(n):
        return AA(n).sqrt()

    product = (s(2) - 1) ** 2 * (2 - s(3)) * (s(7) - s(6)) ** 2 * (8 - 3 * s(7))
    product *= (s(10) - 3) ** 2 * (s(15) - s(14)) * (4 - s(15)) ** 2 * (6 - s(35))
    assert singular_modulus(210) == product


@pytest.mark.parametrize(
    "form", [(1, 0, 210), (210, 0, 1), (3, 1, 5), (101, 201, 150), (1, 0, 10001)]
)
def test_a_thousand_digits(form):
    for function, reference in ((lambda_invariant, pari_lambda), (j_invariant, pari_j)):
        value, expected = function(form).n(digits=1000), reference(tau_of(form), 5000)
        assert (
            str(value.real())
            == expected.real().str(digits=1000, no_sci=None)[: len(str(value.real())) + 9]
        )
        if value.imag():
            assert str(value.imag()) == expected.imag().str(digits=1000)
        else:
            assert abs(expected.imag()) < abs(expected.real()) / 10**1200


def test_every_printed_digit_is_correctly_rounded():
    k, reference = singular_modulus(5), pari_lambda(QQbar(-5).sqrt(), 2000).sqrt().real()
    for digits in range(2, 300):
        assert str(k.n(digits=digits)) == reference.str(digits=digits)


def test_values_are_ordinary_sage_numbers():
    lam, k = lambda_invariant((2, 1, 3)), singular_modulus(6)
    assert copy.copy(lam) == copy.deepcopy(lam) == lam
    assert QQbar(lam) is lam and close(ComplexField(500)(lam), pari_lambda(tau_of((2, 1, 3))))
    assert lam.conjugate() == lambda_invariant((2, -1, 3)) != lam
    assert (lam * lam.conjugate()).imag() == 0 and lam.sqrt() ** 2 == lam
    assert RealField(80)(k) < float(singular_modulus(5)) and k + 1 > 1 and QQbar(k) == k
    assert hash(lam) == hash((lam + 1) - 1) and pickle.loads(pickle.dumps(lam + k)) - k == lam


def test_a_large_polynomial_vanishes_at_its_value():
    f = lambda_invariant("sqrt(-10001)").minpoly()
    value = pari_lambda(QQbar(-10001).sqrt(), 30000)
    assert f.degree() == 320 and abs(f(value) / f.derivative()(value)) < abs(value) / 10**1000


@pytest.mark.parametrize("form", [(1, 0, 1), (1, 1, 1), (1, 0, 5), (2, 1, 3), (3, 1, 5)])
def test_legendre_curve(form):
    E = legendre_curve(form)
    assert E.a2() == -1 - E.a4() and QQbar(E.a4()) == lambda_invariant(form)
    assert close(E.j_invariant(), pari_j(tau_of(form)))


@pytest.mark.parametrize("disc", [-3, -4, -15, -23, -44, -56, -75])
def test_ring_class_field(disc):
    field = ring_class_field(disc)
    assert (
        field.relative_degree() == pari(disc).qfbclassno() and field.base_field()(disc).is_square()
    )
    ramified = ZZ(field.relative_discriminant().norm()).prime_divisors()
    assert ramified == {-44: [2], -75: [5]}.get(disc, [])


def test_table_rows():
    rows = cm_table(range(-24, -19))
    assert [tau for tau, _, _ in rows[:2]] == [tau_of(BinaryQF(1, 0, 6)), tau_of((2, 0, 3))]
    assert len(rows) == 2 + 3 + 2
    for tau, lam, j in rows:
        assert close(lam, pari_lambda(tau)) and close(j, pari_j(tau))
        assert lam.minpoly() == lambda_invariant(tau).minpoly()


@pytest.mark.parametrize("residue", [r for r in range(96) if r % 4 < 2])
def test_each_class_invariant_leads_to_paris_class_polynomial(residue):
    disc = residue - 288
    x = ZZ["x"].gen()
    hilbert = ZZ["x"](pari.polclass(disc))
    over = hilbert(256 * (x**2 - x + 1) ** 3 / (x**2 * (x - 1) ** 2)).numerator()
    found = lambda_invariant((1, disc % 2, (disc % 2 - disc) // 4)).minpoly()
    assert found in [QQ["x"](f).monic() for f, _ in over.factor()]


def test_a_decimal_r_gets_its_fraction_suggested():
    with pytest.raises(ValueError, match="did you mean 3/4"):
        singular_modulus("0.75")
