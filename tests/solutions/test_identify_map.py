"""From a map back to its solution, and parts of the list of solutions."""

import random

import pytest
from helpers import CB
from sage_session import (
    GF,
    QQ,
    SR,
    ZZ,
    AffineSpace,
    EllipticCurve,
    I,
    NumberField,
    ProjectiveSpace,
    QQbar,
)

from sage_legendre import cm_points, identify_map, legendre_curve, legendre_solutions, set_limit
from sage_legendre.solutions.identify import _kernel

x = QQ["x"].gen()


def conjugated(h, rng):
    field, X = h.base_ring(), h.parent().gen()
    while True:
        a, b, c, d = (rng.randint(-3, 3) + rng.randint(-1, 1) * field.gen() for _ in range(4))
        if a * d != b * c:
            inner = h((d * X - b) / (a - c * X))
            return (a * inner + b) / (c * inner + d)


def at(h, z):
    top, bottom = (CB["x"]([CB(QQbar(c)) for c in f]) for f in (h.numerator(), h.denominator()))
    return top(z) / bottom(z)


def check_conjugation(h, found):
    a, b, c, d = map(CB, found.conjugation().list())
    z, s = CB(QQ(3) / 7, QQ(2) / 11), found.solution().x_rational_map()
    difference = (a * at(h, z) + b) / (c * at(h, z) + d) - at(s, (a * z + b) / (c * z + d))
    assert difference.abs() < QQ(2) ** -100 and not (a * d - b * c).contains_zero()


@pytest.mark.slow
@pytest.mark.parametrize("D", [1, 2, 3, 4, 5])
def test_every_solution_is_found_again(D):
    rng, solutions = random.Random(D), legendre_solutions(D)
    for s in solutions:
        h = conjugated(s.x_rational_map(), rng)
        found = identify_map(h)
        assert found.j_invariant().parent() is h.base_ring()
        assert QQbar(found.j_invariant()) == s.j_invariant()
        # In degree 1, the maps of the two cube roots of unity are conjugate.
        assert D == 1 or found.multiplier() ** 2 == s.multiplier() ** 2
        assert found.multiplier().imag() > 0 and found.solution() in solutions
        check_conjugation(h, found)


@pytest.mark.parametrize(
    ("h", "square", "j"),
    [
        ((SR.var("z") + 1 / SR.var("z")) / (2 * I), 2 * QQbar(I), 1728),
        (-(x**2 + 4 * x + 2) / (2 * x), -2, 8000),
        (-3 * x / (4 * x**3 + 1), -3, 0),
        ("-3x/(4x^3 + 1)", -3, 0),
    ],
)
def test_known_maps(h, square, j):
    found = identify_map(h)
    assert (found.multiplier() ** 2, found.j_invariant()) == (square, j)
    assert found.solution().j_invariant() == j


def test_other_maps_are_none():
    near = -(x**2 + 4 * x + 2 + 2**30 + 3 - 2) / (2 * x)
    for h in (x**2 - 2, x**2 + 1 / x, x**2, x**3 - 3 * x, 2 * x, x + 1, near, x**0):
        assert identify_map(h) is None


@pytest.mark.parametrize("n", [2, 3, 4])
def test_an_integer_and_a_translation(n):
    E = EllipticCurve([0, -4, 0, 3, 0])
    h = E.multiplication_by_m(n, x_only=True)
    for other in (h, 3 / h, ProjectiveSpace(QQ, 1).Lattes_map(E, n)):
        found = identify_map(other)
        assert (found.multiplier(), found.j_invariant()) == (n, E.j_invariant())
        assert found.solution() is found.conjugation() is None


@pytest.mark.slow
def test_a_translation_may_or_may_not_be_removed():
    seen = set()
    for s in legendre_solutions(3):
        h = s.curve().a4() / s.x_rational_map()  # the point (0, 0) is added
        found = identify_map(h)
        assert found.multiplier() ** 2 == s.multiplier() ** 2
        t, points = s.curve().a4(), [0, 1, s.curve().a4()]
        fixes = any(h.denominator()(t * 0 + e) and h(e) == e for e in points)
        assert (found.solution() is not None) == fixes
        seen.add(fixes)
        if fixes:
            check_conjugation(h, found)
    assert seen == {True, False}


def test_our_own_dynamical_system():
    s = legendre_solutions(5)[7]
    assert identify_map(s.dynamical_system()) == identify_map(s.x_rational_map())


def test_bad_maps():
    K = NumberField(x**2 + 1, "i")
    for h, cause in [
        (GF(7)["x"].gen() ** 2, "over Q or a number field"),
        (K["x"].gen() ** 2, "embedding"),
        (SR.var("z").sin(), "no rational function"),
        (x, "identity"),
        ("__import__('os')", "."),
        ([1], "rational function"),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            identify_map(h)


@pytest.mark.parametrize("name", ["z", "t", "j", "X", "x0", "tau", "λ", "u_1"])
def test_a_text_in_any_one_variable(name, data):
    for text in ("-(V^2 + 4V + 0x2)/(2*V)", r"-\frac{V^2 + 4 \cdot V + 2}{2V}"):
        assert identify_map(text.replace("V", name)).j_invariant() == 8000
    assert data("identify --kind map", f"-({name}^2+4{name}+2)/(2{name})")["j"] == "8000"


def test_bad_texts():
    for text, cause in [
        ("z + w", "both 'w' and 'z'"),
        ("sin(z)", "one variable"),
        ("I*z", "'I\\*z': a map must have rational"),
        ("1e5*z", "decimal point"),
        ("z +", "'z \\+': it ends too early"),
    ]:
        with pytest.raises(ValueError, match=cause):
            identify_map(text)


def test_a_high_degree_is_refused_before_it_is_multiplied_out(monkeypatch):
    z, (X, _) = SR.var("z"), QQ["X,Y"].gens()
    many = SR.prod([(z + k) ** 400 for k in range(1, 200)])
    poles = SR.sum([1 / (z + k) for k in range(50)])
    monkeypatch.delattr("sage_legendre.solutions.identify._read_map.are_coprime")
    for h in ((z + 1) ** 10**5 / z, many, poles**400, (z + SR(2).sqrt()) ** -(10**9), X**30000):
        with pytest.raises(ValueError, match="set_limit\\('maps'"):
            identify_map(h)
    for text in ("(x + 1)^(10^5)/x", "(z + 1)^2000/z"):
        with pytest.raises(ValueError, match="past the limit"):
            identify_map(text)


def test_the_limit_counts_the_degree_in_lowest_terms():
    h = SR.var("z")
    for _ in range(3):
        h = (h + 1 / h) / (2 * SR(-1).sqrt())
    set_limit("maps", 8)
    assert identify_map(h).j_invariant() == 1728


def test_a_map_in_the_shell(run, data):
    found = data("identify --kind map", "-(x^2+4x+2)/(2x)")
    assert found["j"] == "8000"
    assert legendre_solutions(2)[found["solution"]["row"] - 1].j_invariant() == 8000
    assert "no endomorphism" in run("identify --kind map x^2-2")


@pytest.mark.parametrize("algorithm", ["elimination", "lifting", "cycles", "analytic", "literal"])
def test_a_part_of_the_list(algorithm):
    D = 3 if algorithm == "literal" else 12
    whole = legendre_solutions(D, algorithm="analytic")
    asked = [{"trace": t} for t in (-3, 0, 2, 6, 7)] + [{"discriminant": d} for d in (-3, -12, -7)]
    for part in [*asked, {"trace": 0, "discriminant": -12}, {"trace": 1, "discriminant": -3}]:
        expected = [s for s in whole if all(getattr(s, k)() == v for k, v in part.items())]
        assert list(legendre_solutions(D, algorithm=algorithm, **part)) == expected
        assert list(cm_points(D, **part)) == [
            p for p in cm_points(D) if all(getattr(p, k)() == v for k, v in part.items())
        ]


def test_a_part_of_a_huge_degree():
    D, t = 10**12 + 1000, 2 * 10**6
    found = legendre_solutions(D, trace=t)
    assert found == legendre_solutions(D, algorithm="cycles", trace=t)
    small = legendre_solutions(1000, trace=0)
    assert {s.lambda_invariant() for s in found} == {s.lambda_invariant() for s in small}
    assert found[0].multiplier() == t // 2 + QQbar(-1000).sqrt()
    assert {QQ(s.j_invariant()) for s in legendre_solutions(10**12 + 1, discriminant=-4)} == {1728}


def test_a_part_in_the_shell(data):
    for command, key in (("solve", "solutions"), ("orbits", "points")):
        whole = data(f"{command} 7")[key]
        for flag, value in (("trace", -2), ("discriminant", -3)):
            found = data(f"{command} 7 --{flag} {value}")[key]
            assert [s["tau"] for s in found] == [s["tau"] for s in whole if int(s[flag]) == value]


def test_the_curve_without_the_map():
    s = legendre_solutions(2000, trace=89)[-1]
    assert QQbar(s.curve().a4()) == s.lambda_invariant()
    s = legendre_solutions(7)[9]
    assert s.curve() == s.endomorphism().domain()
    for form in ((1, -1, 200), (200, 1, 1), (1, 1, 200)):
        assert legendre_curve(form).a4().minpoly().degree() == legendre_curve(form).base().degree()


def test_every_spelling_of_a_map():
    X, _ = QQ["X,Y"].gens()
    line = AffineSpace(QQ, 1, "z")
    for z, wrap in ((X, lambda h: h), (line.gen(), lambda h: line.Hom(line)([h]))):
        assert identify_map(wrap(-(z**2 + 4 * z + 2) / (2 * z))).j_invariant() == 8000
    assert identify_map(ZZ["x"].gen() ** 2) is None


def test_a_large_field_takes_cramers_rule(monkeypatch):
    monkeypatch.setattr(_kernel, "_kernel_vector_over_rationals", None)
    field = NumberField(QQ["x"].gen() ** 33 - 2, "a", embedding=QQbar(2).nth_root(33).real())
    z, a = field["z"].gen(), field.gen()
    h = -(z**2 + 4 * z + 2) / (2 * z)
    assert identify_map((h(a * z + 1) - 1) / a).j_invariant() == 8000
