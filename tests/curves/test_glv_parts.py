"""GLV over towers, in more parts, and the test of membership."""

import itertools
import json
import random
from contextlib import suppress

import pytest
from published_curves import (
    BANDERSNATCH_D,
    PUBLISHED,
    four_q,
    g2,
    gaussian,
    gls,
    koblitz,
    published,
)
from sage_session import GF, ZZ, EllipticCurve, Zmod, dumps, loads

import sage_legendre as sl
from sage_legendre._algebra.plain_data import pair
from sage_legendre.curves.glv._python_module import _literal


def module_of(glv):
    module = {}
    exec(glv.python_module(), module)
    module["check"]()
    return module


def assert_splits(glv, bits):
    r, P, k = glv.order(), glv.point(), random.Random(0).randrange(glv.order())
    assert glv.bound().nbits() <= bits and max(map(abs, glv.decompose(k))) <= glv.bound()
    assert sum(a * e for a, e in zip(glv.decompose(k), glv.eigenvalues())) % r == k
    assert all(phi(P) == e * P for phi, e in zip(glv.endomorphisms(), glv.eigenvalues()))
    assert glv.in_subgroup(P) and loads(dumps(glv)) == glv
    assert len(module_of(glv)["decompose"](k)) == len(glv.eigenvalues())


@pytest.mark.slow
def test_gls254_over_its_tower():
    z = GF(2)["z"].gen()
    base = GF(2**127, "z", modulus=z**127 + z**63 + 1)
    tower = base.extension(base["u"]([1, 1, 1]), "u")
    E = EllipticCurve(tower, [1, tower.gen(), 0, 0, 1 + base.gen() ** 27])
    r = 2**253 + 83877821160623817322862211711964450037
    glv = sl.glv_parameters(E, r)
    assert (glv.eigenvalue() ** 2 + 1) % r == 0 and glv.endomorphism().domain() == E
    assert_splits(glv, 127)
    assert not glv.in_subgroup((0, 1 + base.gen() ** (27 * 2**126)))


def test_maps_over_small_towers():
    base = GF(49, "i", modulus=[1, 0, 1])
    for field in (Zmod(101), base.extension(base["v"]([-2 - base.gen(), 0, 1]), "v")):
        E = EllipticCurve(field, [1, 0])
        maps = sl.cm_endomorphisms(E, 2) + sl.cyclic_isogenies(E, 2)
        assert len(maps) >= 7 and all(phi.domain() == E for phi in maps)
        assert {phi.kernel_polynomial().base_ring() for phi in maps} == {field}


@pytest.mark.slow
def test_eight_parts_on_bls24():
    u = ZZ(-0xBFCFFFFF)
    r = u**8 - u**4 + 1
    p = (u - 1) ** 2 * r // 3 + u
    v = GF((p, 4), "v", modulus=[-13, 0, 0, 0, 1], proof=False).gen()
    E = EllipticCurve([0, 1 / v])
    glv = sl.glv_parameters(E, r, dimension=8)
    assert glv.eigenvalues()[2] == p % r and glv.bound().nbits() <= 33
    module_of(glv)
    with pytest.raises(ValueError, match="largest is 8"):
        sl.glv_parameters(E, r, dimension=9)


@pytest.mark.slow
@pytest.mark.parametrize("dimension", [2, 3, 4])
def test_a_subfield_curve(dimension):
    p = ZZ(2**31 - 1)
    field = GF((p, 5), "t")
    for b in range(1, 999):
        small = EllipticCurve(GF(p), [1, b])
        if (r := small.cardinality(extension_degree=5) // small.order()).is_prime():
            break
    E = EllipticCurve(field, [1, b])
    assert_splits(sl.glv_parameters(E, r, dimension=dimension), {2: 64, 3: 48, 4: 33}[dimension])
    with pytest.raises(ValueError, match="largest is 4"):
        sl.glv_parameters(E, r, dimension=5)


def test_a_prime_field_has_two_parts():
    with pytest.raises(ValueError, match="largest is 2"):
        sl.glv_parameters(EllipticCurve(GF(10477), [0, 7]), dimension=3)


def small_curves():
    for p, n in ((61, 1), (73, 1), (7, 2), (5, 3), (2, 6)):
        F = GF(p**n, "g")
        g = F.multiplicative_generator()
        for k in range(1, 7):
            with suppress(ArithmeticError):
                yield EllipticCurve(F, [1, g**k, 0, 0, 1] if p == 2 else [g**k, k % 3])
            if p > 3:
                yield EllipticCurve(F, [0, g**k])
                yield sl.edwards_curve(F, g**k)
                with suppress(ValueError):
                    yield sl.montgomery_curve(F, g**k)


@pytest.mark.slow
@pytest.mark.parametrize("part", range(2))
def test_membership_at_every_point(part):
    tried = 0
    for E in list(small_curves())[part::5]:
        plain = E.weierstrass() if hasattr(E, "weierstrass") else E
        r = max(plain.order().prime_divisors())
        if r == 2 or plain.is_supersingular():
            continue
        point = next(P for P in plain if P.order() == r)
        shown = E.from_weierstrass if plain is not E else lambda P: P
        try:
            glv = sl.glv_parameters(E, r, shown(point), 4 if E.base_ring().order() == 49 else 2)
        except ValueError as error:
            assert "to itself" in str(error)
            continue
        module, members, tried = module_of(glv), [k * point for k in range(r)], tried + 1
        for P in plain:
            with suppress(ValueError):  # a point at infinity of an Edwards curve
                given = shown(P)
                answers = glv.in_subgroup(given), module["in_subgroup"](eval(_literal(pair(given))))
                assert answers == (P in members,) * 2
                assert glv.in_subgroup(glv.clear_cofactor(given))
    assert tried > 8


@pytest.mark.slow
def test_the_test_is_short():
    u = ZZ(-0xD201000000010000)
    r = u**4 - u**2 + 1
    i = gaussian((u - 1) ** 2 * r // 3 + u).gen()
    for glv in (
        sl.glv_parameters(EllipticCurve([0, 4 + 4 * i]), r, dimension=4),
        sl.glv_parameters(*four_q(), dimension=4),
    ):
        (row,) = glv.subgroup_relations()
        assert max(map(abs, row)).nbits() <= 66 and not glv.in_subgroup((1, 1))
        assert {inside for _, inside in module_of(glv)["TEST_MEMBERS"]} == {True, False}
        assert max(map(abs, glv.cofactor_relation())).nbits() <= 126
        assert len(module_of(glv)["TEST_CLEARED"]) == 4


@pytest.mark.slow
@pytest.mark.parametrize("name", ["G2", "BN254", "BLS12-381", "secp256k1", "GLS", "K-163"])
def test_clearing_the_cofactor_of_a_published_curve(name):
    other = {"G2": lambda: g2("BLS12-381"), "BN254": lambda: g2(name), "GLS": gls, "K-163": koblitz}
    E, r = other.get(name, lambda: published(name))()
    glv = sl.glv_parameters(E, r, dimension=4 if name in ("G2", "BN254") else 2)
    P, Q = E.random_point(), E.random_point()
    image, row = glv.clear_cofactor(P), glv.cofactor_relation()
    assert image and not r * image and glv.clear_cofactor(P + Q) == image + glv.clear_cofactor(Q)
    assert image == sum(c * phi(P) for c, phi in zip(row, glv.endomorphisms()))
    assert max(map(abs, row)) ** len(row) <= 2 ** len(row) * (E.order() // r)
    assert module_of(glv)["clear_cofactor"](in_module(P)) == in_module(image)
    with pytest.raises(ValueError, match="not on the curve"):
        glv.clear_cofactor((3, 3))


def test_the_module_clears_points_of_small_order_on_an_incomplete_edwards_curve():
    p, _, r = PUBLISHED["Bandersnatch"]
    glv = sl.glv_parameters(sl.edwards_curve(GF(p), BANDERSNATCH_D, a=-5), r)
    clear, (x, y) = module_of(glv)["clear_cofactor"], map(int, glv.point())
    assert clear((0, p - 1)) == clear((0, 1)) == (0, 1)
    assert clear((p - x, p - y)) == tuple(glv.clear_cofactor(glv.point())) != (0, 1)


def test_the_json_holds_the_test(run):
    data = json.loads(run("glv --p 10477 --coefficients 0 1 --format json"))
    ((a, b),) = data["subgroup_test"]["relations"]
    assert (int(a) + int(b) * int(data["eigenvalue"])) % int(data["r"]) == 0
    E, clearing = EllipticCurve(GF(10477), [0, 1]), data["cofactor_clearing"]
    assert {E(list(map(int, v["cleared"]))).order() for v in clearing["vectors"]} == {
        int(data["r"])
    }


@pytest.mark.slow
@pytest.mark.parametrize("q", [4, 8, 9, 13, 16, 25])
def test_the_module_and_the_subgroup_test_on_the_curves_of_a_small_field(q):
    """Take each ordinary j once, with every prime, in two parts and in four."""
    F, tested = GF(q, "z"), 0
    p, extra = F.characteristic(), [EllipticCurve(F, [7, 5])] if q == 13 else []
    extra += [EllipticCurve([1, 1, 0, 0, F.gen() + 1])] if q == 8 else []
    for E in [*(EllipticCurve(j=j) for j in list(F)[: 8 if q > 9 else q]), *extra]:
        points = E.points()
        primes = ZZ(len(points)).prime_divisors() if (q + 1 - len(points)) % p else []
        for r, dimension in itertools.product(primes, (2, 4)):
            try:
                found = sl.glv_parameters(E, r, dimension=dimension)
            except ValueError as error:
                assert "several subgroups" in str(error) or "the largest is" in str(error)
                continue
            module, P, tested = {}, found.point(), tested + 1
            exec(found.python_module(), module)
            module["check"]()
            subgroup = [k * P for k in range(r)]
            assert [Q for Q in points if found.in_subgroup(Q)] == sorted(subgroup)
            cleared = [found.clear_cofactor(Q) for Q in points]
            assert sorted(set(cleared)) == sorted(subgroup)
            assert [module["clear_cofactor"](in_module(Q)) for Q in points] == [
                *map(in_module, cleared)
            ]
            for k, Q in enumerate(subgroup):
                assert module["multiply"](k, in_module(P)) == in_module(Q)
    assert tested


def in_module(point):
    def written(z):
        digits = [int(c) for c in z.polynomial().padded_list(z.parent().degree())]
        if z.parent().characteristic() == 2:
            return int(ZZ(digits, 2))
        return digits[0] if len(digits) == 1 else tuple(digits)

    return tuple(map(written, point.xy())) if point else None


def test_four_parts_print_their_second_map():
    a = GF(103**2, "a").gen()
    glv = sl.glv_parameters(EllipticCurve([0, a]), dimension=4)
    assert f"psi x-map = {glv.conjugate_isogeny().rational_maps()[0]}" in repr(glv)
    assert f"eigenvalues of 1, phi, psi, phi*psi = {glv.eigenvalues()}" in repr(glv)
