"""Torsion points, ℘ and Jacobi's functions, against Arb, the group law and their identities."""

import json
import random
from fractions import Fraction

import pytest
from sage_session import (
    AA,
    CC,
    GF,
    QQ,
    SR,
    ZZ,
    BinaryQF,
    ComplexBallField,
    CyclotomicField,
    EllipticCurve,
    I,
    NumberField,
    QQbar,
    QuadraticField,
    cos,
    dumps,
    loads,
    pari,
    pi,
    sqrt,
    vector,
)

import sage_legendre as sl
from sage_legendre.cli import main
from sage_legendre.points._forms import tau_ball
from sage_legendre.points._read_division import read_division_point
from sage_legendre.points._read_tau import read_tau
from sage_legendre.values._qqbar.cm_value import CMValue
from sage_legendre.values.galois._group import Images
from sage_legendre.values.galois._siegel import SiegelProduct

BALLS = ComplexBallField(200)
X = QQ["x"].gen()
FORMS = [(1, 0, 1), (1, 1, 1), (2, -2, 1), (1, 1, 2), (3, 7, 6), (1, 0, 36), (5, -4, 1), (1, -2, 2)]
KINDS = [p + q for p in "scdn" for q in "scdn" if p != q]


def pair(r1, r2):
    return QQ(r1), QQ(r2)


def random_pairs(form, orders):
    generator = random.Random(str(form))
    for order in orders:
        yield pair(*(QQ(generator.randint(-3 * order, 3 * order)) / order for _ in range(2)))


def agrees(value, expected):
    assert expected.rad() < 2**-80
    return BALLS(value).overlaps(expected)


@pytest.mark.parametrize("form", FORMS)
def test_points_and_wp_are_those_of_arb(form):
    tau = tau_ball(form, 200)
    scale = BALLS.pi() * BALLS(0).jacobi_theta(tau)[2] ** 2
    for r1, r2 in random_pairs(form, (2, 2, 3, 4, 5, 6, 8, 12, 997)):
        if r1 in ZZ and r2 in ZZ:
            continue
        wp, derivative = (r1 * tau + r2).elliptic_p(tau, 2)
        x, y = sl.torsion_point(form, (r1, r2))
        assert agrees(x, (wp - (tau / 2).elliptic_p(tau)) / scale**2)
        assert agrees(y, derivative / (2 * scale**3))
        assert agrees(sl.singular_wp(form, (r1, r2)), wp)
        if 2 * r1 not in ZZ or 2 * r2 not in ZZ:
            assert isinstance(x, CMValue) and isinstance(y, CMValue)


@pytest.mark.parametrize("form", FORMS)
def test_jacobis_functions_are_quotients_of_arbs_theta_functions(form):
    tau = tau_ball(form, 200)
    _, t2, t3, t4 = BALLS(0).jacobi_theta(tau)
    whole = [pair(r1, r2) for r1 in (-1, 0, 1, 2) for r2 in (0, 1, 2, 3)]
    for r1, r2 in [*whole, *random_pairs(form, (2, 3, 4, 5, 6, 997))]:
        z1, z2, z3, z4 = ((r1 * tau + r2) / 2).jacobi_theta(tau)
        neville = {"s": t3 * z1 / (t2 * t4), "c": z2 / t2, "d": z3 / t3, "n": z4 / t4}
        for kind in KINDS:
            if neville[kind[1]].contains_zero():
                with pytest.raises(ValueError, match=f"{kind} has a pole"):
                    sl.singular_jacobi(form, kind, (r1, r2))
                continue
            value = sl.singular_jacobi(form, kind, (r1, r2))
            assert agrees(value, neville[kind[0]] / neville[kind[1]])
            assert isinstance(value, CMValue) or value in (0, 1, -1, QQbar(I), -QQbar(I))


def test_known_values():
    x, y = sl.torsion_point("i", "1/5")
    root = AA(5).sqrt()
    assert x == (1 + (3 + 2 * root + 2 * (5 + 2 * root).sqrt()).sqrt()) / 2
    assert str(y.n()) == "-2.41389190875908"
    assert sl.singular_jacobi(2, "sn", "1/3") == QQbar((sqrt(6) - sqrt(2)) / 2)
    assert sl.singular_jacobi(1, "cn", "2/3").minpoly() == X**4 - 2 * X**3 - 2 * X + 1
    assert str(sl.singular_wp("i", "1/3").n()) == "10.0920153073518"
    assert str(sl.singular_wp("i", "(1+i)/2")) == "0"
    assert str(sl.singular_wp((1, 1, 1), "1/sqrt(-3)")) == "0"


def test_the_lemniscate_is_divided_into_five_equal_arcs():
    rho = BALLS(sl.singular_jacobi("1+i", "sn", "4/5"))
    quarter = BALLS(-1).elliptic_k()
    assert agrees(rho.arcsin().elliptic_f(BALLS(-1)), 4 * quarter / 5)


@pytest.mark.slow
@pytest.mark.parametrize(
    "form, z", [((1, 0, 1), "1/5,2/5"), ((2, 3, 2), "1/3,0"), ((1, 0, 2), "1/4,0")]
)
def test_the_group_law_holds_on_sages_curve(form, z):
    r1, r2 = pair(*z.split(","))
    lam = sl.lambda_invariant(form)
    curve = EllipticCurve(QQbar, [0, -1 - lam, 0, lam, 0])

    def point(s, t):
        return curve(sl.torsion_point(form, (s, t)))

    assert 2 * point(r1, r2) == point(2 * r1, 2 * r2)
    assert -point(r1, r2) == point(-r1, -r2)
    assert point(r1, r2) + point(0, "1/2") == point(r1, r2 + QQ("1/2"))


@pytest.mark.slow
@pytest.mark.parametrize("tau, u", [(2, "1/3,0"), ((2, 1, 1), "1/2,1/2"), (1, "0,2/5")])
def test_jacobis_functions_satisfy_their_identities(tau, u):
    form = (1, 0, tau) if tau in (1, 2) else tau
    sn, cn, dn, cs = (sl.singular_jacobi(tau, kind, u) for kind in ("sn", "cn", "dn", "cs"))
    lam = sl.lambda_invariant(form)
    r1, r2 = pair(*u.split(","))
    x, y = sl.torsion_point(form, (r1 / 2, r2 / 2))
    assert sn**2 + cn**2 == 1 == lam * sn**2 + dn**2
    assert cs == cn / sn
    assert x == 1 / sn**2 and y == -cn * dn / sn**3
    doubled = sl.singular_jacobi(tau, "sn", (2 * r1, 2 * r2))
    assert doubled * (1 - lam * sn**4) == 2 * sn * cn * dn


@pytest.mark.slow
def test_the_next_steps_with_a_point():
    x, y = sl.torsion_point("sqrt(-2)", "1/3")
    lam = sl.lambda_invariant("sqrt(-2)")
    assert loads(dumps((x, y))) == (x, y)
    assert y.conjugate() == y and AA(y) < 0
    assert agrees(y.radical_expression(), BALLS(y))
    assert y.minpoly() == (y + 1).minpoly()(X + 1)
    assert sl.relative_minpoly(y).change_ring(BALLS)(BALLS(y)).contains_zero()
    field, (a, b, c) = sl.cm_field(x, y, lam)
    assert (3 * EllipticCurve(field, [0, -1 - c, 0, c, 0])(a, b)).is_zero()


@pytest.mark.parametrize("real, imag", [(-3, 0), (1, 4), (9, 0), (-3, 8)])
def test_the_artin_symbol_multiplies_the_division_point(real, imag):
    field = QuadraticField(-1)
    alpha = field([real, imag])
    images = [sl.artin_image(value, field.ideal(alpha)) for value in sl.torsion_point("i", "1/7")]
    assert all(isinstance(image, CMValue) for image in images)
    assert all(map(agrees, images, map(BALLS, sl.torsion_point("i", alpha / 7))))


@pytest.mark.parametrize("exponent, root_exponent", [(3, 0), (3, 3), (1, 0), (3, 1)])
@pytest.mark.parametrize("form", [(1, 0, 2), (1, 1, 2)])
def test_the_level_of_a_siegel_product_reaches_all_conjugates(
    form, exponent, root_exponent, monkeypatch
):
    value = SiegelProduct(4, ((1, 2, exponent),), root_exponent).twisted_generator(form)
    disc = form[1] ** 2 - 4 * form[2]
    conjugates = set(Images(disc, [value]).members)
    monkeypatch.setattr(SiegelProduct, "level", lambda self: 3 * self.order)
    assert conjugates == set(Images(disc, [value]).members)


def coordinates(tau, z):
    return read_division_point(z, "z", tau, read_tau(tau))


def test_every_spelling_of_a_division_point():
    # With τ = (1 + 3i)/2, the number (2 − i)/5 is −2τ/15 + 7/15.
    i = QuadraticField(-1).gen()
    lower = NumberField(X**2 + 1, "b", embedding=-CC.gen()).gen()
    abstract = NumberField(X**2 + 4, "c").gen()
    spellings = [
        *("(2-i)/5", "1/(2+i)", r"\frac{2-\sqrt{-1}}{5}", "sqrt(3-4i)/5"),
        *(1 / (2 + I), (2 - SR(I)) * cos(pi / 7) * 8 * cos(2 * pi / 7) * cos(3 * pi / 7) / 5),
        *(QQbar(2 - I) / 5, pari("(2-I)/5"), 1 / (2 + i), (2 + lower) / 5, (4 - abstract) / 10),
        (2 - CyclotomicField(8).gen() ** 2) / 5,
        *("-2/15,7/15", "(-2/15, 7/15)", "[-2/15, 7/15]", "(-2)/15, 7/(15)"),
        *(["-2/15", SR(7) / 15], (Fraction(-2, 15), QQbar(7) / 15), vector([-2, 7]) / 15),
    ]
    for z in spellings:
        assert coordinates("(1+3i)/2", z) == pair("-2/15", "7/15"), z
    for z in ("1/3", Fraction(1, 3), SR(1) / 3, AA(1) / 3, (i + 1 - i) / 3, "sqrt(2)^2/6"):
        assert coordinates("(1+3i)/2", z) == pair(0, "1/3"), z
    for z in ((4, 0, 1), "4,0,1", BinaryQF([4, 0, 1])):
        assert coordinates("i", z) == pair("1/2", 0), z


def test_tau_fixes_the_embedding_of_its_field():
    a = NumberField(X**2 + 7, "a").gen()
    zeta = NumberField(X**4 + 1, "zeta").gen()
    for tau in (a, (1 - a) / 2, zeta + zeta**3):
        assert coordinates(tau, (2 - tau) / 3) == pair("-1/3", "2/3")
    with pytest.raises(ValueError, match="does not lie in"):
        coordinates(zeta**2, zeta)
    with pytest.raises(ValueError, match="no embedding"):
        coordinates("i", zeta**2)


def test_a_ring_class_field_keeps_its_embedding():
    field = sl.ring_class_field(-36)
    i = field(field.base_field().gen())
    assert coordinates(i, -i / 5) == pair("-1/5", 0)
    with pytest.raises(ValueError, match="below the real axis"):
        read_tau(-i)


@pytest.mark.parametrize(
    "z, error, message",
    [
        (0, ValueError, "pole"),
        ("3 - 2i", ValueError, "pole"),
        ("sqrt(-2)/3", ValueError, r"does not lie in Q\(sqrt\(-1\)\)"),
        ("sqrt(2)", ValueError, "does not lie in"),
        ("1/3 + sqrt(2)/10^80", ValueError, "does not lie in"),
        (AA(2).sqrt(), ValueError, "does not lie in"),
        (QQbar.zeta(5), ValueError, "does not lie in"),
        (pi, ValueError, "does not lie in"),
        ((1, 1, 1), ValueError, "does not lie in"),
        (0.2, TypeError, "not exact"),
        (CC(0.2, 1), TypeError, "not exact"),
        (SR(0.2) * I, TypeError, "not exact"),
        ("0.2", ValueError, "not exact"),
        ((0.5, 0), TypeError, "not exact"),
        ((I, 0), ValueError, "two rationals"),
        ((1, 2, 3, 4), ValueError, "or a pair"),
        (SR.var("t"), TypeError, "variable"),
        (None, TypeError, "z must be"),
        (True, TypeError, "z must be"),
        (GF(5)(2), TypeError, "z must be"),
        ("1/1001", ValueError, "siegel_level"),
    ],
    ids=str,
)
def test_a_bad_division_point_is_refused(z, error, message):
    for function in (sl.torsion_point, sl.singular_wp):
        with pytest.raises(error, match=message):
            function("i", z)


def test_a_bad_kind_or_modulus_is_refused():
    for kind in ("ss", "am", None):
        with pytest.raises(ValueError, match="the kind must be one of"):
            sl.singular_jacobi(1, kind, 1)
    with pytest.raises(ValueError, match="positive rational"):
        sl.singular_jacobi(-2, "sn", 1)


def shell(capsys, line):
    assert main(line.split()) == 0
    return capsys.readouterr().out


def test_the_command_torsion(capsys):
    data = json.loads(shell(capsys, "torsion i -1/5 --format json --digits 15"))
    assert (data["command"], data["z"]) == ("torsion", ["0", "-1/5"])
    assert data["y"]["real"] == "2.41389190875908"
    assert len(data["x"]["minimal_polynomial"]) == 9
    assert "z = 1/2*tau\nx = 0\nx = 0\n" in shell(capsys, "torsion i 1/2,0 --radicals")
    assert r"\frac{1}{3} \tau" in shell(capsys, "torsion i i/3 --format latex")
    assert shell(capsys, "torsion i 1/2 --format csv").startswith("tau,x,y,")
    assert main(["torsion", "i", "1+i"]) == 2
    assert "pole" in capsys.readouterr().err


def test_the_command_jacobi(capsys):
    data = json.loads(shell(capsys, "jacobi 1 cn 2/3 --format json"))
    assert (data["tau"], data["kind"], data["u"]) == ("I", "cn", ["0", "2/3"])
    assert data["value"]["minimal_polynomial"] == ["1", "-2", "0", "-2", "1"]
    assert "cs(u*K) = -I\n" in shell(capsys, "jacobi 1,1,2 cs 1,0 --digits 3 --radicals")
    assert r"\operatorname{sn}(uK)" in shell(capsys, "jacobi 2 sn 1/3 --format latex")
