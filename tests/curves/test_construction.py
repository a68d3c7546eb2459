"""The CM method, against Hilbert's polynomials and against every curve of a small field."""

import io
import json
from collections import defaultdict
from contextlib import suppress
from itertools import product

import pytest
from sage.schemes.elliptic_curves.cm import hilbert_class_polynomial
from sage_session import GF, ZZ, EllipticCurve, Zmod, fundamental_discriminant, kronecker, pari

import sage_legendre as sl
from sage_legendre import cm_curve


def counted(E):
    E = E.weierstrass() if hasattr(E, "weierstrass") else E
    return ZZ(pari.ellinit([pari(a) for a in E.a_invariants()]).ellcard())


def census(F):
    """For each form and j, the orders of all curves."""
    found = defaultdict(set)
    twists = [F.multiplicative_generator() ** i for i in range(6)]
    for a in F:
        curves = [("weierstrass", [a * c**2, a * c**3]) for c in twists[:2]]
        curves += [("weierstrass", c) for c in ([a, 0], [0, a])]
        curves += [("legendre", [0, -1 - a, 0, a, 0])]
        curves += [("montgomery", [0, a * c, 0, c * c, 0]) for c in twists[:2]]
        for form, coefficients in curves:
            try:
                E = EllipticCurve(F, coefficients)
            except ArithmeticError:
                continue
            found[form, E.j_invariant()].add(counted(E))
    return found


@pytest.mark.slow
@pytest.mark.parametrize("q", [5, 7, 13, 25, 37, 43, 49])
def test_every_curve_of_a_small_field(q):
    F = GF(q, "a")
    p, known = F.characteristic(), census(F)
    for disc in (d for d in range(-3, -70, -1) if d % 4 < 2):
        roots = hilbert_class_polynomial(disc).roots(F, multiplicities=False)
        ordinary = kronecker(fundamental_discriminant(disc), p) == 1
        for form in ("weierstrass", "legendre", "montgomery", "edwards"):
            orders = {n for j in roots for n in known[form.replace("edwards", "montgomery"), j]}
            if ordinary and disc % p == 0:
                orders = set()
            for order in range(q + 1 - ZZ(4 * q).isqrt(), q + 2 + ZZ(4 * q).isqrt()):
                if order in orders:
                    E = cm_curve(disc, F, order, form)
                    assert E.j_invariant() in roots and counted(E) == E.order() == order
                else:
                    with pytest.raises(ValueError) as error:
                        cm_curve(disc, F, order, form)
                    listed = str(error.value).partition("the orders are ")[2]
                    assert listed in ("", ", ".join(map(str, sorted(orders))))


@pytest.mark.slow
@pytest.mark.parametrize("disc", [-3, -4, -163, -1155, -1003, -1007, -999, -4004, -4 * 567])
def test_large_fields(disc, run):
    data = json.loads(run(f"curve --discriminant {disc} --bits 100 --format json"))
    F, order = GF(ZZ(data["p"])), ZZ(data["order"])
    E = cm_curve(disc, F, order)
    assert F.order().nbits() == 100 and order.odd_part().is_prime() and order % 8
    assert E.base_ring() is F
    assert counted(E) == order and hilbert_class_polynomial(disc)(E.j_invariant()) == 0
    assert counted(cm_curve(disc, order=order)) == order


def test_six_twists_and_the_reasons():
    F = GF(2**256 - 2**32 - 977)
    n = 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEBAAEDCE6AF48A03BBFD25E8CD0364141
    assert (
        cm_curve(-3, F, n).is_isomorphic(EllipticCurve(F, [0, 7]))
        and counted(cm_curve(-3, F)).is_pseudoprime()
    )
    with pytest.raises(ValueError, match=r"orders are (\d+, ){5}\d+$") as error:
        cm_curve(-3, F, 5)
    for order in map(ZZ, str(error.value).split("are ")[1].split(", ")):
        assert counted(cm_curve(-3, F, order)) == order
    with pytest.raises(ValueError, match="order 4"):
        cm_curve(-3, F, n, "edwards")
    with pytest.raises(ValueError, match="degree 3"):
        cm_curve(-23, GF(13))
    with pytest.raises(ValueError, match="above 3"):
        cm_curve(-23, GF(27))
    with pytest.raises(ValueError, match="too hard"):
        cm_curve(-3, order=(2**127 - 1) * (2**107 - 1))


@pytest.mark.parametrize("disc", [-15, -20, -23, -32, -35, -48, -84])
def test_supersingular_curves_of_a_large_characteristic(disc):
    primes = [p for p in pari.primes([2**45, 2**45 + 500]) if kronecker(disc, ZZ(p)) < 0]
    for p in map(ZZ, primes):
        H = hilbert_class_polynomial(disc)
        if H.roots(GF(p)):
            assert H(cm_curve(disc, GF(p)).j_invariant()) == 0
        else:
            with pytest.raises(ValueError, match="degree 2"):
                cm_curve(disc, GF(p))
    E = cm_curve(disc, GF(p**2, "a"), (p + 1) ** 2)
    assert H(E.j_invariant()) == 0 and counted(E) == (p + 1) ** 2


def test_the_users_own_field():
    assert cm_curve(-19, Zmod(101)).base_ring() is Zmod(101)
    base = GF(49, "a")
    tower = base["t"].quotient(base["t"]([-base.gen(), 0, 1]), "b")
    absolute = cm_curve(-3, GF(7**4, "c"))
    assert cm_curve(-3, tower).order() == cm_curve(-3, tower).cardinality() == counted(absolute)


@pytest.mark.slow
@pytest.mark.parametrize("disc", [-3, -4, -7, -15])
def test_an_order_alone_gets_the_least_field(disc):
    def least(order):
        for p in map(ZZ, pari.primes([5, 2 * order + 10])):
            with suppress(ValueError):
                return cm_curve(disc, GF(p), order).base_ring().order()

    for order in filter(least, range(2, 50)):
        E = cm_curve(disc, order=order)
        assert (E.base_ring().order(), counted(E)) == (least(order), order)
    assert cm_curve(-4, order=32).base_ring() is GF(31)


def test_orders_with_many_factors():
    u = -0xD201000000010000
    for disc, order in ((-3, (u**4 - u**2 + 1) * (u - 1) ** 2 // 3), (-7, ZZ(40).factorial() ** 2)):
        assert counted(cm_curve(disc, order=order)) == order
    with pytest.raises(ValueError, match="norm_equation"):
        cm_curve(-7, order=ZZ(200).factorial() ** 2)


@pytest.mark.slow
@pytest.mark.parametrize("form, name", [("edwards", "a"), ("montgomery", "B")])
def test_a_curve_is_twisted_only_if_it_must_be(form, name):
    """Compare with all models that have a = 1 or B = 1."""
    F, seen = GF(53), set()
    make = sl.edwards_curve if name == "a" else sl.montgomery_curve
    plain = set()
    for c in F:
        with suppress(ValueError):
            plain.add((make(F, c).j_invariant(), counted(make(F, c))))
    for disc, order in product(range(-4, -213, -4), range(40, 69, 4)):
        with suppress(ValueError):
            E = cm_curve(disc, F, order, form)
            seen.add(untwisted := E.parameters()[name] == 1)
            assert untwisted == ((E.j_invariant(), order) in plain)
    assert seen == {True, False}


@pytest.mark.parametrize("form", ["weierstrass", "legendre", "montgomery", "edwards"])
def test_the_json_is_a_curve_file(form, run, tmp_path):
    path = tmp_path / "curve.json"
    path.write_text(run(f"curve --discriminant -8 --bits 128 --form {form} --format json"))
    assert "discriminant = -8" in run(f"glv --curve {path}")
    assert counted(sl.read_curves(path)[0].curve()) == int(json.loads(path.read_text())["order"])


@pytest.mark.parametrize("form", ["weierstrass", "legendre", "montgomery", "edwards"])
def test_the_json_has_what_the_schema_of_std_curves_requires(form, data, tmp_path):
    path = tmp_path / "curve.json"
    for options in ("--discriminant -7 --bits 40", "--p 101 --order 100", "--p 17 --order 16"):
        document = data(f"curve {options} --form {form}")
        required = {"name", "category", "desc", "field", "form", "generator", "order", "cofactor"}
        assert {"name", "desc"} <= set(document) and required <= set(document["curves"][0])
        path.write_text(json.dumps(document))
        entry = sl.read_curves(path)[0]
        E, point = entry.curve(), entry.generator()
        point = E.to_weierstrass(point) if hasattr(E, "to_weierstrass") else point
        assert point.order() == entry.subgroup_order() == max(counted(E).prime_divisors())


def test_the_json_leaves_an_unknown_subgroup_blank(data):
    order = ((2**31 - 1) * (2**61 - 1)) ** 2 * 4 * 5**4 * 13**2
    p = next(sl.cm_search(order=order))[1]
    entry = data(f"curve --p {p} --order {order}")["curves"][0]
    assert entry["order"] == entry["cofactor"] == entry["generator"]["x"]["raw"] == ""


def test_a_curve_on_standard_input(run, monkeypatch):
    def feed(text):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))

    feed(run("curve --p 10639 --order 10477 --format json"))
    assert "r = 10477" in run("glv --curve -")
    feed("")
    assert "standard input is not valid JSON" in run("isogenies --degree 2 --curve=-", status=2)
    monkeypatch.setattr("sys.stdin", None)
    assert "closed" in run("glv --curve -", status=2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "disc, bits, form, a, cofactor",
    [
        (-19, 256, "weierstrass", -3, 1),
        (-4, 40, "weierstrass", -1, 8),  # its group holds Z/2 × Z/4
        (-8, 40, "edwards", 1, 8),  # with the cofactor 4 the group holds Z/2 × Z/2
        (-8, 40, "edwards", 5, 4),
        (-3, 40, "weierstrass", 0, 1),
    ],
)
def test_the_search_goes_on_to_a_field_with_the_coefficient(disc, bits, form, a, cofactor, data):
    found = data(f"curve --discriminant {disc} --bits {bits} --form {form} --a {a}")
    p, order = ZZ(found["p"]), ZZ(found["order"])
    E = EllipticCurve(GF(p), [ZZ(c) for c in found["coefficients"]])
    assert p.nbits() == bits and order % cofactor == 0 and (order // cofactor).is_pseudoprime()
    assert hilbert_class_polynomial(disc)(E.j_invariant()) == 0 and counted(E) == order
    assert int(found["curves"][0]["params"]["a"]["raw"], 16) == a % p


def test_the_search_ends_where_no_field_has_the_coefficient(run):
    for options, cause in [
        ("-19 --bits 40 --a 0", "in any field"),
        ("-3 --bits 40 --a -3", "in any field"),
        ("-8 --bits 40 --a 0 --form edwards", "not 0"),
        ("-4 --bits 4 --a 13", "found no field of 4 bits"),
    ]:
        assert cause in run(f"curve --discriminant {options}", status=2)


def test_an_edwards_coefficient_is_refused_without_a_class_polynomial(monkeypatch):
    assert cm_curve(-8, GF(17), 12, "edwards", 3).parameters()["a"] == 3
    monkeypatch.delattr("sage_legendre.curves.construction._invariants.j_by_descent")
    with pytest.raises(ValueError, match="that coefficient"):
        cm_curve(-8, GF(17), 12, "edwards", 1)


def test_a_size_stands_for_its_field():
    assert cm_curve(-7, 107) == cm_curve(-7, GF(107)) == next(sl.cm_curves(-7, ZZ(107)))
    assert cm_curve(-23, 13**3).base_ring().order() == 13**3
    assert sl.montgomery_curve(419, 0) == sl.montgomery_curve(GF(419), 0)
    assert sl.edwards_curve(49, 3).base_ring().order() == 49
    solution = sl.legendre_solutions(2, system=5)[1]
    assert solution.reduction(17) == solution.reduction(GF(17))
    for size in (15, 36, 1, 0, -7, -27):
        with pytest.raises(ValueError, match="prime power"):
            cm_curve(-7, size)
    with pytest.raises(ValueError, match="field_bits"):
        cm_curve(-7, 5**10**5)


def test_the_order_of_a_subgroup_is_recognised():
    r = 2**252 + 27742317777372353535851937790883648493  # of Curve25519
    with pytest.raises(
        ValueError, match=r"has 7237005577\.{3}5454250989 \(76 digits\) .*factor 8$"
    ):
        cm_curve(field=2**255 - 19, order=r)
    with pytest.raises(ValueError, match="subgroup, multiply it by the cofactor 4; the orders"):
        cm_curve(-19, 101, 23)
    with pytest.raises(ValueError, match="no prime field.*subgroup"):
        cm_curve(-8, order=10007)
    for order in (2, 70, 200):
        with pytest.raises(ValueError, match="interval$"):
            cm_curve(field=101, order=order)


def test_a_users_pari_variables_change_nothing():
    def results():
        x = ZZ["x"].gen()
        curves = [cm_curve(-71, 107, algorithm=name) for name in ("descent", "polynomial")]
        lists = [sl.legendre_solutions(9, 1, name) for name in ("elimination", "lifting", "cycles")]
        h = sl.legendre_solutions(3)[2].x_rational_map()
        found = [sl.identify_map(f).j_invariant() for f in (h, -(x**2 + 4 * x + 2) / (2 * x))]
        polynomials = [s._conjugate_solutions.polynomial() for each in lists for s in each]
        return curves, polynomials, found, next(sl.cm_search(order=10639))

    expected, names = results(), "xyzadfiknpstuvw"
    try:
        for name in names:
            pari(f"{name} = 5")
        assert results() == expected
    finally:
        for name in names:
            pari(f"{name} = '{name}")
