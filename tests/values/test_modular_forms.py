"""Closed forms and quotients of eta, against q-series, Arb and published values."""

import json
import random

import pytest
import sage_session
from sage_session import AA, QQ, ComplexBallField, ComplexField, dumps, loads, sage_eval

import sage_legendre as sl

C = ComplexField(300)


def point(form):
    a, b, c = form
    return (C(b * b - 4 * a * c).sqrt() - b) / (2 * a)


def nome(tau, exponent):
    return (2 * C.pi() * C.gen() * tau * exponent).exp()


def terms(tau):
    return range(1, int(30 / tau.imag()) + 9)


def eta(tau):
    return C(ComplexBallField(400)(tau).modular_eta().mid())


def series(name, tau):
    q = nome(tau, 1)
    if name in (2, 3, 4):
        shift, sign = QQ(name == 2) / 2, -1 if name == 4 else 1
        return sum(sign ** abs(n) * nome(tau, (n + shift) ** 2 / 2) for n in range(-60, 60))
    k, c = {"E2": (2, -24), "E4": (4, 240), "E6": (6, -504)}[name]
    return 1 + c * sum(n ** (k - 1) * q**n / (1 - q**n) for n in terms(tau))


def agrees(expression, value):
    read = sage_eval(str(expression), vars(sage_session))
    return all(abs(C(z.n(1000)) - value) < 1e-40 * (1 + abs(value)) for z in (expression, read))


def random_form(rng, largest=100):
    while True:
        a, b, c = rng.randint(1, 9), rng.randint(-9, 9), rng.randint(1, 9)
        if 0 < 4 * a * c - b * b <= largest:
            return a, b, c


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(14))
def test_closed_forms_at_random_points(seed):
    form = random_form(random.Random(seed))
    tau, n, k = point(form), seed % 3 + 2, 2 * (seed // 3 % 3 + 1)
    assert agrees(sl.singular_eta(form), eta(tau))
    assert agrees(sl.singular_theta(form, n), series(n, tau))
    assert agrees(sl.singular_eisenstein(form, k), series(f"E{k}", tau))
    assert agrees(sl.singular_integral(form), C.pi() * series(3, tau) ** 2 / 2)


@pytest.mark.parametrize("form", [(1, 0, 1), (1, 1, 1), (1, -1, 1), (5, 4, 1), (7, 5, 1)])
def test_the_points_with_more_automorphisms(form):
    assert agrees(sl.singular_eta(form), eta(point(form)))
    for k in (2, 4, 6):
        assert agrees(sl.singular_eisenstein(form, k), series(f"E{k}", point(form)))


def test_published_values_and_lengths():
    assert all(len(str(sl.singular_eta((1, 0, n * n)))) <= 150 for n in range(1, 7))
    assert abs(sl.singular_eta("6i").n() - 0.2078795763507619) < 1e-14
    assert abs(sl.eta_quotient("i", {23: 1, 1: -1}).n() - 0.003158323755860689) < 1e-17
    assert abs(sl.singular_eisenstein("(1+5i)/2", 2).n() - 1.000003616839826) < 1e-14
    assert abs(sl.singular_integral("1+i/sqrt(2)").n() - 0.96395164815038) < 1e-13
    five, R = AA(5).sqrt(), sl.rogers_ramanujan("i")
    assert ((5 + five) / 2).sqrt() - (1 + five) / 2 == R and len(str(R.radical_expression())) < 42
    counts = [str(sl.singular_eta((1, 0, r))).count("gamma") for r in (5, 6)]
    assert counts == [2, 2] and str(sl.singular_integral(r=7)) == str(sl.singular_integral(7))


@pytest.mark.parametrize("seed", range(12))
def test_quotients_of_eta(seed):
    rng = random.Random(seed)
    form, (m, n) = random_form(rng, 24), rng.sample([1, 2, 3, 4, 5, QQ(1) / 2, QQ(2) / 3], 2)
    e = rng.choice([1, 2, 3, 8])
    value, tau = sl.eta_quotient(form, {m: e, n: -e}), point(form)
    expected = (eta(m * tau) / eta(n * tau)) ** e
    f = value.minpoly()
    assert abs(C(value.n(300)) / expected - 1) < 1e-50 and f.is_irreducible()
    assert abs(f(expected) / f.derivative()(expected) / expected) < 1e-30
    assert loads(dumps(value)) == value and value.degree() == f.degree()
    assert value * sl.eta_quotient(form, {m: -e, n: e}) == 1


def test_quotients_meet_webers_functions():
    for tau in ("sqrt(-5)", "(1+sqrt(-15))/4", "(2+i)/5"):
        assert sl.eta_quotient(tau, {1: 2, 2: -1, "1/2": -1}) == sl.weber_invariant(tau)
    assert sl.eta_quotient("i", {2: 0}) == 1
    assert agrees(
        sl.eta_quotient("i", {3: 1, 1: -1}).radical_expression(), eta(C(0, 3)) / eta(C(0, 1))
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_continued_fraction(seed):
    form = random_form(random.Random(seed), 40)
    R, tau, tail = sl.rogers_ramanujan(form), point(form), 1
    for n in reversed(terms(tau)):
        tail = 1 + nome(tau, n) / tail
    expected, f = nome(tau, QQ(1) / 5) / tail, R.minpoly()
    assert abs(C(R.n(300)) - expected) < 1e-40 and f.is_irreducible() and abs(f[0]) == 1
    assert sl.eta_quotient(form, {"1/5": 1, 5: -1}) == 1 / R - 1 - R and loads(dumps(R)) == R


def test_bad_input():
    for call, message in [
        (lambda: sl.eta_quotient("i", {2: 1}), "sum to 0"),
        (lambda: sl.eta_quotient("i", {-2: 1, 1: -1}), "positive"),
        (lambda: sl.eta_quotient("i", {10**9: 1, 1: -1}), "limit"),
        (lambda: sl.eta_quotient("i", {2: 10**6, 1: -(10**6)}), "limit"),
        (lambda: sl.singular_eta("2^(1/3)*i"), "quadratic"),
        (lambda: sl.singular_eisenstein("i", 7), "even"),
        (lambda: sl.singular_eisenstein("i", 10**6), "limit"),
        (lambda: sl.singular_theta("i", 1), "2, 3 or 4"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


def test_the_shell(run):
    for line, name in (
        ("theta 1/3+i 4", 4),
        ("eisenstein 1/3+i 2", "E2"),
        ("eisenstein 1/3+i 6", "E6"),
    ):
        value = json.loads(run(f"{line} --format json"))["value"]
        assert abs(C(value["real"], value["imag"]) - series(name, point((9, -6, 10)))) < 1e-27
    assert "0.9639516481503" in run("integral 1+i/sqrt(2)")
    assert "x^2 - 5" in run("eta-quotient i 1/5:1 5:-1")
