"""The Lattès maps on the quotients of a curve by automorphisms of order 3, 4 and 6."""

import copy
import pickle
import random
import warnings
from functools import cache

import pytest
from sage_session import QQ, SR, EllipticCurve, NumberField, ProjectiveSpace, QQbar, latex

from sage_legendre import identify_map
from sage_legendre.solutions.identify import _equation

x = QQ["x"].gen()
SIGNATURES = {3: (3, 3, 3), 4: (2, 4, 4), 6: (2, 3, 6)}
KNOWN = {
    4: 1 - 2 / x**2,
    3: (x**4 + 18 * x**2 - 27) / (8 * x**3),
    6: x * (x - 8) ** 3 / (64 * (x + 1) ** 3),
}
GAUSS = NumberField(x**2 + 1, "i", embedding=QQbar.zeta(4))
EISENSTEIN = NumberField(x**2 + x + 1, "w", embedding=QQbar.zeta(3))
i, w = GAUSS.gen(), EISENSTEIN.gen()
FIRST_PRIME = 2**30 + 3


def identify(h):
    return identify_map(h, all_signatures=True)


def in_power(f, k):
    """The rational function g with g(x^k) = f(x)."""
    parts = f.numerator(), f.denominator()
    assert all(e % k == 0 for part in parts for e in part.exponents())
    top, bottom = (part.parent()(part.list()[::k]) for part in parts)
    return top / bottom


@cache
def x_map(n, mu):
    """The x-coordinate of mu on y^2 = x^3 + x or y^2 = x^3 + 1, by Sage's formulas."""
    E = EllipticCurve([1, 0] if n == 4 else [0, 1])
    if mu.parent() is QQ:
        return x.parent().fraction_field()(E.multiplication_by_m(abs(int(mu)), x_only=True))
    field, (a, b) = mu.parent(), mu.list()
    X = field["x"].gen()
    E = E.change_ring(field)
    # The kernel is where a·P and b·(unit)·P have one x. So is that of a − b·(unit).
    first, second = (x_map(n, c) for c in (a, b))
    unit_on_x = field.gen() ** -2
    both = first.numerator()(X) * second.denominator()(X)
    both -= unit_on_x * second.numerator()(X) * first.denominator()(X)
    kernels = both.gcd(E.division_polynomial(int(mu.norm()))).factor()
    # Vélu's isogeny keeps the differential, so scaling it back to E by mu gives the multiplier mu.
    scaled = (E.a4() * mu**4, E.a6() * mu**6)
    isogenies = (E.isogeny(kernel) for kernel, _ in kernels)
    (isogeny,) = (f for f in isogenies if f.codomain().ainvs()[3:] == scaled)
    assert isogeny.degree() == mu.norm()
    return X.parent().fraction_field()(isogeny.x_rational_map()) / mu**2


def quotient_map(n, mu):
    """The map that mu induces on x^2 (n = 4), on x^3 (n = 6) or on y (n = 3)."""
    f = x_map(4 if n == 4 else 6, mu)
    if n != 3:
        return in_power(f ** (n // 2), n // 2)
    y = f.numerator().parent().gen()
    return y * in_power(f.derivative() / mu, 3)(y**2 - 1)


def conjugated(h, a, b, c, d):
    field = (a + b + c + d + h.base_ring().zero()).parent()
    X = field["x"].gen()
    point = (d * X - b) / (a - c * X)
    inner = h.numerator()(point) / h.denominator()(point)
    return (a * inner + b) / (c * inner + d)


def check(h, n, mu, translated=False):
    found = identify(h)
    assert found.signature() == SIGNATURES[n]
    assert found.j_invariant() == (1728 if n == 4 else 0)
    assert found.j_invariant().parent() is h.base_ring()
    assert found.solution() is found.conjugation() is None
    associates = [QQbar(mu) * QQbar.zeta(n) ** k for k in range(n)]
    upper = [z for z in associates if z.imag() > 0 or (z.imag() == 0 and z.real() > 0)]
    assert found.multiplier() == max(upper, key=lambda z: z.real())
    assert ("translation" in repr(found)) == translated


CASES = [
    *((4, mu) for mu in (QQ(2), QQ(3), 2 + i, 2 - i, 3 + 2 * i)),
    *((6, mu) for mu in (QQ(2), QQ(3), 3 + w, 2 - w)),
    *((3, mu) for mu in (QQ(2), QQ(-2), QQ(3), 3 + w, -3 - w, 2 - w, w - 2)),
]


@pytest.mark.slow
@pytest.mark.parametrize(("n", "mu"), CASES, ids=str)
def test_maps_from_sages_isogenies_and_their_conjugates(n, mu):
    h, rng = quotient_map(n, mu), random.Random(f"{n} {mu}")
    check(h, n, mu)
    for p in (0, 1, -1):  # each branch point goes to infinity in turn
        check(conjugated(h, *map(QQ, (0, 1, 1, -p))), n, mu)
    a, b, c = (rng.randint(7, 15) + rng.randint(0, 3) * mu for _ in range(3))
    check(conjugated(h, a, b, c, (b * c + 1) / a), n, mu)


@pytest.mark.parametrize(("n", "mu"), [(4, 1 + i), (3, 2), (6, 2)])
def test_known_maps(n, mu):
    check(KNOWN[n], n, mu)


def test_degree_three():
    f = (x**3 + 4) / (-3 * x**2)  # the x-coordinate of √−3 on y^2 = x^3 + 1
    check(in_power(f**3, 3), 6, 1 + 2 * w)
    y = EISENSTEIN["x"].gen()
    for mu in (1 + 2 * w, -1 - 2 * w):  # these have only two critical values
        check(y * in_power(f.derivative(), 3)(y**2 - 1) / mu, 3, mu)


def test_translations():
    # Adding (0, 0) on y^2 = x^3 + x inverts x^2. It swaps the points of weight 4 and fixes −1.
    for mu, stays in ((QQ(3), True), (2 + i, True), (QQ(2), False)):
        h = 1 / quotient_map(4, mu)
        check(h, 4, mu, stays)
        check(conjugated(h, *map(QQ, (0, 1, 1, 1))), 4, mu, stays)
    # Adding (0, 1) on y^2 = x^3 + 1 sends y to (y − 3)/(y + 1). It stays if mu = 1 modulo √−3.
    for mu, stays in ((QQ(-2), True), (QQ(2), False), (QQ(3), False)):
        h = quotient_map(3, mu)
        check((h - 3) / (h + 1), 3, mu, stays)


def rational_form(h):
    top, bottom = h.numerator(), h.denominator()
    scale = bottom.leading_coefficient()
    return (top / scale).change_ring(QQ) / (bottom / scale).change_ring(QQ)


def test_branch_points_that_are_conjugate_over_the_field():
    s = NumberField(x**2 - 2, "s", embedding=QQbar(2).sqrt()).gen()
    check(rational_form(conjugated(quotient_map(4, QQ(3)), s, s, 1, -1)), 4, 3)  # ±√2 and 0
    check(rational_form(conjugated(KNOWN[3], s, 0, 0, 1)), 3, 2)  # ±√2 and ∞
    # Desboves's formula for −2 on X^3 − 2Y^3 = Z^3 acts on X/Y, branched at the cube roots of 2.
    check(x * (x**3 - 4) / (2 - 2 * x**3), 3, -2)


@pytest.mark.parametrize("n", KNOWN)
def test_number_fields(n):
    for polynomial in (x**3 - 2, 2 * x**2 - 3):
        root = polynomial.roots(QQbar, multiplicities=False)[0]
        a = NumberField(polynomial, "a", embedding=root).gen()
        check(conjugated(KNOWN[n], a, 1, 2, a + 5), n, 1 + i if n == 4 else 2)


def test_the_embedding_decides_the_multiplier():
    h = quotient_map(4, 2 + i)
    other = NumberField(x**2 + 1, "i", embedding=-QQbar.zeta(4))["x"]
    top, bottom = (
        other([other.base_ring()(c.list()) for c in f]) for f in (h.numerator(), h.denominator())
    )
    check(top / bottom, 4, 2 - i)


@pytest.mark.slow
@pytest.mark.parametrize("n", KNOWN)
def test_a_high_degree(n):
    check(quotient_map(n, QQ(7)), n, 7)  # 49 is the norm of other numbers too


def test_every_spelling():
    line = ProjectiveSpace(QQ, 1, "u,v")
    u, v = line.gens()
    morphism = line.Hom(line)([u**2 - 2 * v**2, u**2])
    spellings = ["1 - 2/t^2", 1 - 2 / SR.var("z") ** 2, morphism, morphism.as_dynamical_system()]
    assert all(identify(h) == identify(KNOWN[4]) for h in spellings)


@pytest.mark.parametrize("n", KNOWN)
def test_the_default_warns(n):
    with pytest.warns(RuntimeWarning, match="all_signatures=True") as caught:
        assert identify_map(KNOWN[n]) is None
    (warning,) = caught
    assert str(SIGNATURES[n]) in str(warning.message) and warning.filename == __file__


def test_maps_of_x_keep_their_signature():
    for h in (x_map(4, QQ(2)), x_map(6, QQ(2)), -3 * x / (4 * x**3 + 1), 1 / x, 1 / (1 - x)):
        assert identify(h) == identify_map(h)
        assert identify(h).signature() == (2, 2, 2, 2) and "signature" not in repr(identify(h))


def test_other_maps_are_excluded_by_one_prime(monkeypatch):
    monkeypatch.delattr(_equation, "_solve_at")
    finite_orbits = [x**2, x**-3, x**4, x**2 - 2, x**3 - 3 * x, x**2 - 1, 1 - 1 / x**2]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for h in (*finite_orbits, 3 * x**2 - 2 * x**3, 1 - 3 / x**2, KNOWN[6] + 1, KNOWN[3] * 2):
            assert identify_map(h) is identify(h) is None


@pytest.mark.parametrize("n", KNOWN)
def test_a_map_that_is_lattes_only_modulo_the_prime(n):
    assert identify(KNOWN[n] + FIRST_PRIME) is None


@pytest.mark.parametrize("n", KNOWN)
def test_a_prime_of_bad_reduction_decides_nothing(n):
    h = KNOWN[n]
    top, bottom = (FIRST_PRIME * f for f in (h.numerator(), h.denominator()))
    assert _equation.lattes_equation(top, bottom).order == n


def test_printing_equality_and_pickles():
    found = [identify(h) for h in KNOWN.values()]
    assert repr(found[0]).split("\n")[1:] == ["mu = 1+I", "j = 1728", "signature = (2, 4, 4)"]
    assert r"\text{signature} = (2, 3, 6)" in latex(found[2])
    found.append(identify(quotient_map(3, -3 - w)))
    assert len(set(found)) == 4
    for result in found:
        for again in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
            assert again == result and hash(again) == hash(result) and repr(again) == repr(result)
            assert again.signature() == result.signature()


def test_a_bad_argument():
    with pytest.raises(TypeError, match="all_signatures must be True or False"):
        identify_map(KNOWN[4], "no")


def test_in_the_shell(run, data):
    command = "identify --kind map"
    assert data(f"{command} --all-signatures 1-2/x^2").items() >= {
        ("multiplier", "1+I"),
        ("j", "1728"),
        ("solution", None),
    }
    assert data(f"{command} --all-signatures 1-2/x^2")["signature"] == [2, 4, 4]
    assert "signature = (2, 4, 4)" in run(f"{command} --all-signatures 1-2/x^2")
    assert "add --all-signatures" in run(f"{command} 1-2/x^2")
    for h, signature in (("1-2/x^2", [2, 4, 4]), ("x^2-2", None)):
        found = data(command, h)
        assert (found["multiplier"], found["signature"]) == (None, signature)
    assert data(command, "-3x/(4x^3+1)")["signature"] == [2, 2, 2, 2]
    assert "--kind map" in run("identify 1728 --kind j --all-signatures", status=2)
