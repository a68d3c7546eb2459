import random
from fractions import Fraction

import pytest
from helpers import CB, close, pari_j, pari_lambda
from sage_session import (
    CBF,
    GF,
    QQ,
    RBF,
    RIF,
    ZZ,
    ComplexField,
    EllipticCurve,
    I,
    NumberField,
    QQbar,
    QuadraticField,
    RealField,
    Zmod,
    matrix,
    pi,
    prod,
    sqrt,
    var,
)

from sage_legendre import (
    isogenous_j_invariants,
    isogenous_j_polynomial,
    j_duplication,
    j_of_multiple,
    j_triplication,
    lambda_invariant,
    lambda_of_multiple,
    legendre_isogenies,
)

C = ComplexField(500)


def psi(n):
    return n * prod(1 + QQ(1) / p for p in ZZ(n).prime_divisors())


def j_of(lam):
    return 256 * (lam**2 - lam + 1) ** 3 / (lam**2 - lam) ** 2


def moved(M, tau):
    return (M[0, 0] * tau + M[0, 1]) / M[1, 1]


def same_numbers(first, second, bits=200):
    left = [C(z.mid() if hasattr(z, "mid") else z) for z in second]
    for z in first:
        left.remove(next(w for w in left if close(z, w, bits)))
    return not left


@pytest.mark.parametrize("n", range(1, 31))
def test_at_random_tau(n):
    generator = random.Random(n)
    tau = C(generator.uniform(-1.5, 1.5), generator.uniform(0.4, 1.5))
    lam = C(pari_lambda(tau))
    values = isogenous_j_invariants(n, lam, tau=tau)
    assert len(values) == psi(n) and all(M.det() == n for M in values)
    assert all(close(value.mid(), pari_j(moved(M, tau)), 300) for M, value in values.items())
    assert close(lambda_of_multiple(n, complex(tau), lam).mid(), pari_lambda(n * tau), 300)
    assert close(j_of_multiple(n, tau, j=C(pari_j(tau))).mid(), pari_j(n * tau), 300)


@pytest.mark.parametrize("n", range(1, 31))
def test_the_exact_polynomial_has_the_numerical_roots(n):
    lam = QQ(random.Random(n).randint(2, 9)) / 11
    f, J = isogenous_j_polynomial(n, lam), CB["J"].gen()
    product = prod(J - value for value in isogenous_j_invariants(n, CB(lam)))
    assert f.degree() == psi(n) and f == isogenous_j_polynomial(n, j=j_of(lam))
    assert all(CB(c).overlaps(b) and b.accuracy() > 200 for c, b in zip(f.list(), product.list()))


@pytest.mark.parametrize("n", [2, 3, 4, 5, 6])
@pytest.mark.parametrize(
    "lam",
    [
        -1,
        Fraction(1, 2),
        (1 + sqrt(-3)) / 2,
        QQ(1) / 10**30,
        1 - QQ(1) / 10**30,
        10**20,
        QQbar(2) ** (QQ(1) / 3),
    ],
    ids=str,
)
def test_exact_roots_agree_with_balls(n, lam):
    exact = isogenous_j_invariants(n, lam)
    numerical = ComplexField(900)(QQbar(QQ(str(lam)) if isinstance(lam, Fraction) else lam))
    assert all(value.parent() is QQbar for value in exact)
    assert same_numbers(exact, isogenous_j_invariants(n, numerical))


def test_multiplicities_at_special_j():
    assert sorted(isogenous_j_invariants(2, j=0)) == [54000] * 3
    assert sorted(isogenous_j_invariants(3, j=0)) == [-12288000] * 3 + [0]
    assert isogenous_j_invariants(5, j=1728).count(1728) == 2
    assert all(
        z.contains_exact(ZZ(54000)) and z.accuracy() > 45 for z in isogenous_j_invariants(2, j=0.0)
    )
    assert sum(z.contains_exact(ZZ(287496)) for z in isogenous_j_invariants(2, j=1728.0)) == 2


def test_balls_enclose_every_value_in_the_input():
    for lam in (RBF(0.3).add_error(1e-9), RIF(0.3 - 1e-9, 0.3 + 1e-9), CBF(0.3).add_error(1e-9)):
        balls = isogenous_j_invariants(3, lam)
        for inside in (0.3 - 9e-10, 0.3 + 9e-10):
            exact = isogenous_j_invariants(3, RealField(53)(inside).exact_rational())
            assert all(any(CB(z).overlaps(CB(b)) for b in balls) for z in exact)


def test_number_fields_and_cm_values():
    for lam in (QuadraticField(2).gen(), NumberField(QQ["x"]([1, 0, 3]), "b").gen()):
        assert isogenous_j_polynomial(3, lam).base_ring() is lam.parent()
        f = isogenous_j_polynomial(3, lam.parent().embeddings(QQbar)[-(lam**2 == 2)](lam))
        assert all(abs(f.change_ring(C)(C(z))) < 1e-60 for z in isogenous_j_invariants(3, lam))
    lam = lambda_invariant((2, 1, 3))
    assert same_numbers(isogenous_j_invariants(4, lam), isogenous_j_invariants(4, lam + 0))


@pytest.mark.slow
@pytest.mark.parametrize("q", [7, 11**2, 101, 3**5, 2**61 - 1])
@pytest.mark.parametrize("n", [2, 5, 13])
def test_finite_fields_against_sage(q, n):
    field = GF(q, "a")
    for lam in (
        field(-1),
        *(z for z in (field.random_element() for _ in range(2)) if z not in (0, 1)),
    ):
        values, f = isogenous_j_invariants(n, lam), isogenous_j_polynomial(n, lam)
        J = values[-1].parent()["J"].gen()
        assert prod(J - value for value in values) == f.change_ring(J.base_ring())
        E = EllipticCurve([0, -1 - lam, 0, lam, 0])
        expected = sorted(phi.codomain().j_invariant() for phi in E.isogenies_prime_degree(n))
        rational = sorted(value for value in values if value.parent() is field)
        # A multiple root can be rational although the isogenies are not.
        assert set(expected) <= set(rational) and (expected == rational or not f.is_squarefree())


def test_a_rough_tau_labels_exact_roots():
    lam, tau = QQ(1) / 3, C(0, 1) * C(QQ(2) / 3).sqrt().agm(1) / C(QQ(1) / 3).sqrt().agm(1)
    for period in (tau, tau + 1, -1 / (tau + 5)):
        for given in ({"lam": lam}, {"j": j_of(lam)}):
            values = isogenous_j_invariants(4, tau=complex(period), **given)
            assert all(
                v.parent() is QQbar and close(v, pari_j(moved(M, period)))
                for M, v in values.items()
            )
    assert close(lambda_of_multiple(6, 1.17j, lam), pari_lambda(6 * tau))
    assert j_of_multiple(2, 1.0j, j=1728) == 287496


def test_tau_alone():
    values = isogenous_j_invariants(2, tau="i")
    assert values[matrix(ZZ, [[1, 1], [0, 2]], immutable=True)] == 1728
    assert close(j_of_multiple(3, I * pi).mid(), pari_j(C(0, 3 * pi)), 45)
    assert close(j_of_multiple(2, "2^(1/3)*i").mid(), pari_j(C(0, 2) * C(2) ** (QQ(1) / 3)), 45)


def test_closed_formulas_agree_with_the_polynomial():
    for lam in (QQ(5), GF(101)(7), QQbar(-2).sqrt()):
        for n, formula in ((2, j_duplication), (3, j_triplication)):
            values, expected = formula(lam), isogenous_j_invariants(n, lam)
            if lam.parent().characteristic():
                assert sorted(v.minpoly() for v in values) == sorted(v.minpoly() for v in expected)
            else:
                assert same_numbers(values, expected)
    assert j_duplication(var("l"))[1].subs(l=-1) == 1728


@pytest.mark.slow
@pytest.mark.parametrize(
    "n, lam",
    [(n, 3) for n in range(1, 9)]
    + [(n, -1) for n in (2, 3, 4, 5, 9)]
    + [(7, (1 + sqrt(-3)) / 2), (3, QuadraticField(2).gen() * 2 + 3), (3, QQ(1) / 10**12)]
    + [(n, GF(1009)(5)) for n in (2, 3, 8, 9, 12, 15)]
    + [(5, GF(1009)(-1)), (5, GF(103)(2)), (7, GF(103)(2)), (6, GF(101**2, "a").gen())]
    + [
        (5, GF(11)(2)),
        (5, GF(11)(8)),
        (13, GF(2**255 - 19)(5)),
        (7, GF(5)(2)),
        (9, GF(7)(3)),
        (10, GF(9, "a").gen()),
        (5, GF(3)(2)),
    ],
    ids=str,
)
def test_legendre_isogenies(n, lam):
    isogenies = legendre_isogenies(n, lam)
    values = [isogeny.j_invariant() for isogeny in isogenies]
    expected = isogenous_j_invariants(n, lam)
    finite = expected[0].parent().characteristic() > 0
    if finite:
        assert sorted(v.minpoly() for v in values) == sorted(v.minpoly() for v in expected)
    else:
        assert same_numbers(values, expected)
    for isogeny in isogenies[:: max(1, len(isogenies) // 3)]:
        other, h, phi = isogeny
        source, target, z = phi.domain(), phi.codomain(), h.parent().gen()
        assert isogeny.verify() and phi.degree() == n and source.a4() == other
        assert target.a4() == lam if finite else close(target.a4(), QQbar(lam))
        image = h * (h - 1) * (h - target.a4())
        assert z * (z - 1) * (z - other) * h.derivative() ** 2 == phi.scaling_factor() ** 2 * image
        if finite:
            P, Q = source.random_point(), source.random_point()
            assert phi(P + Q) == phi(P) + phi(Q) and phi.dual()(phi(P)) == n * P


@pytest.mark.slow
def test_each_cyclic_subgroup_comes_once():
    # Over this field all 4-torsion and 3-torsion subgroups are rational.
    field = GF(47**2, "a")
    for n in (3, 4, 12):
        kernels = {
            str(x.isogeny().dual().kernel_polynomial()) for x in legendre_isogenies(n, field(-1))
        }
        assert len(kernels) == psi(n)


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: isogenous_j_invariants(2, 0), "singular"),
        (lambda: isogenous_j_invariants(2, 1.0), "singular"),
        (lambda: isogenous_j_polynomial(2, GF(7)(8)), "singular"),
        (lambda: legendre_isogenies(2, "1"), "singular"),
        (lambda: j_duplication(0), "singular"),
        (lambda: isogenous_j_invariants(0, 2), "positive"),
        (lambda: isogenous_j_invariants(3, GF(9, "a").gen()), "characteristic 3"),
        (lambda: legendre_isogenies(3, GF(4, "a").gen()), "characteristic 2"),
        (lambda: isogenous_j_invariants(2), "either"),
        (lambda: isogenous_j_invariants(2, 3, j=3), "either"),
        (lambda: isogenous_j_invariants(2, float("nan")), "finite"),
        (lambda: isogenous_j_invariants(2, [3]), "number"),
        (lambda: isogenous_j_invariants(2, Zmod(15)(2)), "field"),
        (lambda: isogenous_j_invariants(2, QQ["t"].gen()), "isogenous_j_polynomial"),
        (lambda: isogenous_j_polynomial(2, 0.3), "exact"),
        (lambda: legendre_isogenies(2, 0.3), "exact"),
        (lambda: j_of_multiple(2, "i", 3), "no period"),
        (lambda: j_of_multiple(2, 1.5j, 3), "no period"),
        (lambda: j_of_multiple(2, -1.5j, 3), "upper half plane"),
        (lambda: j_of_multiple(2, "i", GF(7)(3)), "no period"),
        (lambda: lambda_of_multiple(2, "i", -1), "S3-orbit"),
        (lambda: lambda_of_multiple(2, 1.17j, QQ(2) / 3), "S3-orbit"),
        (lambda: j_of_multiple(2, 1.0j, QQ(1) / 2 + QQ(1) / 10**9), "several periods"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()
