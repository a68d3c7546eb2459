"""
Weber's functions, Ramanujan's invariants, K(k_r) and the series for 1/π.

The published values are from S. Ramanujan, *Modular equations and approximations to π*, Quart. J.
Math. 45 (1914); H. Weber, *Lehrbuch der Algebra* III; J. and P. Borwein, *Pi and the AGM*; and
D. and G. Chudnovsky, *Approximations and complex multiplication according to Ramanujan* (1988).
"""

import csv
import json
import pickle
import random

import mpmath
import pytest
import sage_session
from helpers import BITS, as_float, close
from sage_session import AA, QQ, SR, ComplexField, QQbar, latex, pari, pi, sage_eval

from sage_legendre import (
    elliptic_alpha,
    pi_series,
    ramanujan_G,
    ramanujan_g,
    singular_integral,
    singular_modulus,
    weber_invariant,
)
from sage_legendre.cli import main
from sage_legendre.values.galois import _class_invariants
from sage_legendre.values.galois._reciprocity import Monomial

x = QQ["x"].gen()


def root(n):
    return AA(n).sqrt()


def test_published_values():
    assert ramanujan_G(25) == (1 + root(5)) / 2
    assert ramanujan_g(58) ** 2 == (5 + root(29)) / 2
    assert (ramanujan_G(47) / SR(2) ** QQ("1/4")).minpoly() == x**5 - x**3 - 2 * x**2 - 2 * x - 1
    assert elliptic_alpha(7) == (root(7) - 2) / 2
    assert elliptic_alpha(1) == QQ("1/2")


@pytest.mark.parametrize("seed", range(12))
def test_webers_functions_agree_with_pari(seed):
    rng = random.Random(seed)
    tau = (rng.randint(-60, 60) + QQbar(-rng.randint(1, 12)).sqrt()) / rng.randint(1, 4)
    z, values = pari(as_float(tau, ComplexField(BITS + 100))), []
    for flag, kind in enumerate(("f", "f1", "f2")):
        values.append(weber_invariant(tau, kind))
        assert close(as_float(values[-1], ComplexField(BITS)), z.weber(flag, precision=BITS + 100))
    f, f1, f2 = values
    assert f**8 == f1**8 + f2**8 and f * f1 * f2 == root(2) != f * f1 * f2 + QQ(2) ** -300
    assert f.minpoly().is_irreducible() and f.minpoly()(f) == 0
    assert pickle.loads(pickle.dumps(f1)) == f1


@pytest.mark.parametrize("r", [71, 10007])
def test_webers_polynomial_has_the_field_of_paris(r):
    f, g = (weber_invariant((1, 0, r)) / root(2)).minpoly(), QQ["x"](pari.polclass(-r, 1))
    assert f in [h(s * x).monic() for h in (g, g.reverse()) for s in (1, -1)]


def elliptic_integrals(r):
    """Return K, K′ and E′ from mpmath's theta functions."""
    m = mpmath.mfrom(q=mpmath.exp(-mpmath.pi * mpmath.sqrt(mpmath.mpmathify(str(r)))))
    return mpmath.ellipk(m), mpmath.ellipk(1 - m), mpmath.ellipe(1 - m)


@pytest.mark.parametrize("r", [*range(1, 9), 11, 14, 23, 25, 27, 58, 71, 100, "1/3", "5/2"])
def test_the_integral_and_alpha_agree_with_mpmath(r):
    with mpmath.workdps(100):
        K, _, E = elliptic_integrals(r)
        expected = str(K), str(E / K - mpmath.pi / (4 * K**2))
    expression = singular_integral(r)
    assert close(expression.n(1000), expected[0], 200)
    assert close(sage_eval(str(expression), vars(sage_session)).n(1000), expected[0], 200)
    assert close(elliptic_alpha(r).n(300), expected[1], 200)


def test_invariants_and_the_modulus():
    for r in (30, QQ("7/3")):
        k, complement = singular_modulus(r), singular_modulus(1 / QQ(r))
        assert ramanujan_G(r) ** -12 == 2 * k * complement
        assert ramanujan_g(r) ** 12 == complement**2 / (2 * k)


GOLDEN = (root(5) - 1) / 2
# The level, τ, and (c, a, b, x) for 1/π = c·Σ aₙ(a + bn)xⁿ: Ramanujan's equations 28 to 44.
SERIES = [
    (4, "sqrt(-3)/2", "1/4", 1, 6, "1/4"),
    (4, "sqrt(-7)/2", "1/16", 5, 42, "1/64"),
    (4, "sqrt(-15)/2", "1/32", 5 * root(5) - 1, 42 * root(5) + 30, GOLDEN**8 / 64),
    (3, "2*sqrt(-3)/3", "4/27", 2, 15, "2/27"),
    (3, "sqrt(-15)/3", 2 / (15 * root(3)), 4, 33, "4/125"),
    (1, "sqrt(-3)", 2 * root(3) / (5 * root(5)), 1, 11, "4/125"),
    (1, "sqrt(-7)", 18 * root(3) / (85 * root(85)), 8, 133, QQ("4/85") ** 3),
    (2, "(1+sqrt(-5))/2", "1/8", 3, 20, "-1/4"),
    (2, "(1+3i)/2", root(3) / 16, 3, 28, "-1/48"),
    (2, "(1+sqrt(-13))/2", "1/72", 23, 260, "-1/324"),
    (2, "(1+5i)/2", root(5) / 288, 41, 644, -QQ(1) / (5 * 72**2)),
    (2, "(1+sqrt(-37))/2", "1/3528", 1123, 21460, -(QQ(882) ** -2)),
    (2, "sqrt(-6)/2", 1 / (2 * root(3)), 1, 8, "1/9"),
    (2, "sqrt(-10)/2", 2 * root(2) / 9, 1, 10, "1/81"),
    (2, "sqrt(-18)/2", 3 * root(3) / 49, 3, 40, QQ(49) ** -2),
    (2, "sqrt(-22)/2", root(11) / 198, 19, 280, QQ(99) ** -2),
    (2, "sqrt(-58)/2", 2 * root(2) / 9801, 1103, 26390, QQ(99) ** -4),
    (1, "(1+sqrt(-163))/2", 12 / root(640320**3), 13591409, 545140134, -(QQ(53360) ** -3)),
]


@pytest.mark.parametrize("row", SERIES, ids=lambda row: f"{row[0]}, {row[1]}")
def test_the_series_of_ramanujan_and_the_chudnovskys(row):
    level, tau, *numbers = row
    c, a, b, z = (QQ(n) if isinstance(n, str) else n for n in numbers)
    series = pi_series(tau, level)
    assert series.coefficients() == (c * a, c * b, z)
    assert close(series.partial_sum(120).mid(), (1 / pi).n(300), 200)


@pytest.mark.parametrize("level", [1, 2, 3, 4])
@pytest.mark.parametrize("tau", ["(1+sqrt(-47))/4", "7+sqrt(-11)", "(1+sqrt(-23))/3"])
def test_a_series_at_any_high_point_sums_to_the_inverse_of_pi(tau, level):
    series = pi_series(tau, level)
    assert close(series.partial_sum(30, 200).mid(), (1 / pi).n(300), 80)
    assert pickle.loads(pickle.dumps(series)) == series and r"\sum" in latex(series)


def test_a_series_that_does_not_converge_is_refused():
    for tau, level in (("i", 1), ("(1+sqrt(-3))/2", 1), ("sqrt(-2)/4", 2), ("(1+i)/2", 4)):
        with pytest.raises(ValueError, match="does not converge"):
            pi_series(tau, level)
    with pytest.raises(ValueError, match="1, 2, 3 or 4"):
        pi_series("2i", 5)
    with pytest.raises(ValueError, match="'f', 'f1' or 'f2'"):
        weber_invariant("i", "g")


def shell(capsys, line):
    assert main(line.split()) == 0
    return capsys.readouterr().out


@pytest.mark.slow
def test_the_shell_finds_the_rational_series(capsys):
    found = json.loads(shell(capsys, "pi --format json"))["series"]
    # H. H. Chan and S. Cooper, Rational analogues of Ramanujan's series for 1/π (2012), list them.
    assert [sum(s["level"] == n for s in found) for n in (1, 2, 3, 4)] == [11, 12, 9, 4]
    values = {(s["level"], QQ(s["x"]["radicals"])) for s in found}
    assert all((row[0], QQ(row[5])) in values for row in SERIES if "15)/2" not in row[1])


@pytest.mark.parametrize("command", ["modulus", "ramanujan", "alpha", "integral"])
def test_the_shell_takes_r_or_a_range(capsys, command):
    one = json.loads(shell(capsys, f"{command} 3 --format json --digits 12 --radicals"))
    rows = json.loads(shell(capsys, f"{command} 2..4 --format json --digits 12 --radicals"))["rows"]
    assert len(rows) == 3 and rows[1].items() <= one.items()
    table = list(csv.reader(shell(capsys, f"{command} 2..4 --format csv --digits 12").splitlines()))
    number = one.get("value") or one["G"]
    assert table[2][:2] == ["3", number["real"]] and len({len(row) for row in table}) == 1
    assert close(sage_eval(number["radicals"], vars(sage_session)).n(), number["real"], 35)
    assert shell(capsys, f"{command} 1..2 --format latex").count(r"\\") == 3
    for bad, cause in (("0.75", "3/4"), ("0..5", "positive"), ("1..10^12", "limit")):
        assert main([command, bad]) == 2
        printed = capsys.readouterr()
        assert cause in printed.err and not printed.out


def test_most_conjugates_come_along_two_isogenies(monkeypatch):
    """Each of the others costs a long value of η. The class number is 77."""
    long_values, enclose = [], Monomial.ball

    def counting(monomial, precision):
        if precision > 100:
            long_values.append(monomial)
        return enclose(monomial, precision)

    monkeypatch.setattr(Monomial, "ball", counting)
    monkeypatch.setattr(_class_invariants, "_CHAINED_FROM", 0)
    f = _class_invariants.invariant_polynomial(10007)
    assert len(long_values) < 8 and f.degree() == 77
    g = pari(-10007).polclass(1)
    assert pari(f) in (
        g,
        -g(-pari("x")),
        g.polrecip(),
        -g.polrecip(),
        g(-pari("x")).polrecip(),
        -g(-pari("x")).polrecip(),
    )
