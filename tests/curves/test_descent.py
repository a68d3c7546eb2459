"""The descent, the lists of curves, and the search for discriminants."""

from collections import defaultdict
from itertools import count, islice
from types import SimpleNamespace

import pytest
from published_curves import PUBLISHED
from sage_session import (
    GF,
    QQ,
    ZZ,
    EllipticCurve,
    fundamental_discriminant,
    hilbert_class_polynomial,
    pari,
    prime_range,
    proof,
)

from sage_legendre import cm_curve, cm_curves, cm_search, set_limit
from sage_legendre.curves.construction import _descent, _group_orders, _invariants, _twists

P = 2**255 - 19


def instance(disc, v, start=2**24):
    """Return a field and a trace with 4p = t² − v²Δ, with the least such v from this one up."""
    cases = ((t, t * t - w * w * disc) for w in count(v) for t in range(start, start + 3000))
    return next((GF(n // 4), t) for t, n in cases if n % 4 == 0 and ZZ(n // 4).is_prime())


def counted(E):
    E = E.weierstrass() if hasattr(E, "weierstrass") else E
    return ZZ(pari.ellinit([pari(a) for a in E.a_invariants()]).ellcard())


@pytest.mark.slow
@pytest.mark.parametrize("start", range(0, 4000, 500))
def test_every_discriminant(start, monkeypatch):
    fallen_back, polynomial = [], _invariants._j_by_polynomial
    monkeypatch.setattr(
        _invariants,
        "_j_by_polynomial",
        lambda d, *rest: fallen_back.append(d) or polynomial(d, *rest),
    )
    for disc in (-d for d in range(start + 1, start + 501) if -d % 4 < 2):
        F, t = instance(disc, 1 + disc % 7)
        E = cm_curve(disc, F, F.order() + 1 - t, algorithm="descent")
        assert hilbert_class_polynomial(disc)(E.j_invariant()) == 0
        assert counted(E) == F.order() + 1 - t
    assert all(disc > -1100 for disc in fallen_back) and len(fallen_back) < 12


@pytest.mark.slow
@pytest.mark.parametrize("disc", [-3151, -3299, -3315, -2660, -2188, -1999, -4 * 675, -99 * 49])
def test_every_branch_is_a_root(disc):
    for start in (1, 2**40):
        F, t = instance(disc, 3, start)
        roots = hilbert_class_polynomial(disc).roots(F, multiplicities=False)
        for algorithm in ("descent", "polynomial"):
            curves = cm_curves(disc, F, F.order() + 1 - t, algorithm=algorithm)
            assert sorted(E.j_invariant() for E in curves) == sorted(roots)


def test_too_little_precision_is_noticed(monkeypatch):
    F, t = instance(-30011, 1)
    monkeypatch.setattr(_descent, "_MERGED_DEGREE_BOUNDS", (1,))
    expected = cm_curve(-30011, F, algorithm="descent")
    monkeypatch.setattr(_descent, "_precision_estimator", lambda *_: lambda degrees: 64)
    assert cm_curve(-30011, F, algorithm="descent") == expected


def test_a_triple_that_points_do_not_settle():
    curves = cm_curves(-91, GF(127), 116, algorithm="descent")
    roots = hilbert_class_polynomial(-91).roots(GF(127), multiplicities=False)
    assert sorted(E.j_invariant() for E in curves) == sorted(roots) and 63 in roots


def test_a_triple_with_0_or_1728_among_its_candidates():
    for disc, p in ((-19, 47), (-43, 101)):
        assert (
            hilbert_class_polynomial(disc)(cm_curve(disc, p, algorithm="descent").j_invariant())
            == 0
        )


@pytest.mark.parametrize("coefficients", [[1, -2, 1], [1, 1, 59]])
def test_a_level_needs_all_its_roots_and_distinct_ones(coefficients):
    level = SimpleNamespace(degree=2, weighted_sum=lambda weights: coefficients)
    with pytest.raises(_descent.RootsNotSeparated):
        next(_descent._leaves_modulo_p([level], {}, GF(59)))


def test_a_twist_that_points_do_not_settle_is_counted(monkeypatch):
    F, t = instance(-19, 1)
    monkeypatch.setattr(_twists.counting, "sample_points", lambda curve, count: iter([curve(0)]))
    for order in (F.order() + 1 - t, F.order() + 1 + t):
        assert counted(cm_curve(-19, F, order)) == order


def test_a_further_twist_of_1728_has_a_trace_of_its_own():
    p = 2**31 - 1
    F = GF(p**2, "i", modulus=[1, 0, 1])
    E = EllipticCurve(F, [next(a for k in count() if not (a := F.gen() + k).is_square()), 0])
    assert counted(E) == p**2 + 1 and _twists._has_trace(E, 0, {2 * p, -2 * p})


def test_a_released_call_keeps_its_curve():
    for disc, p, a4 in [
        (-23, 274894684439, 21806929969),
        (-35, 274883674151, 59650758937),
        (-59, 274886819927, 148449986081),
        (-84, 274914608413, 183439482116),
        (-104, 274941873827, 18073194840),
        (-299, 274908840881, 182597711154),
        (-771, 274879480003, 139328541605),
        (-1003, 274885771571, 164284731568),
        (-3151, 274884201587, 36554750238),
        (-4004, 274926144557, 67176017327),
        (-5120, 274897831529, 235367438086),
        (-30011, 274880535893, 79672665660),
    ]:
        assert cm_curve(disc, GF(p)).a4() == a4


def test_past_the_limit_of_the_polynomial():
    F, t = instance(-30011, 1)
    set_limit("discriminant", 1000)
    assert cm_curve(-30011, F) == cm_curve(-30011, F, algorithm="descent")
    for field, options in ((F, {"algorithm": "polynomial"}), (GF(F.order() ** 2, "z"), {})):
        with pytest.raises(ValueError, match="set_limit\\('discriminant'"):
            cm_curve(-30011, field, **options)
    set_limit("descent_bits", 1000)
    with pytest.raises(ValueError, match="descent_bits"):
        cm_curve(-30011, F)
    with pytest.raises(ValueError, match="'descent'"):
        cm_curve(-(10**11) - 3, F)


@pytest.mark.slow
@pytest.mark.parametrize("q", [13, 25, 31, 37])
def test_the_lists_hold_every_curve_of_a_small_field_once(q):
    F, classes = GF(q, "z"), defaultdict(list)
    for a, b in ((a, b) for a in F for b in F if 4 * a**3 + 27 * b**2):
        classes[min((a * u**4, b * u**6) for u in F if u)].append(a)
    curves = {key: EllipticCurve(F, list(key)) for key in classes}

    def key_of(E):
        return min((E.a4() * u**4, E.a6() * u**6) for u in F if u)

    for disc in (d for d in range(-3, -60, -1) if d % 4 < 2 and d % F.characteristic()):
        H = hilbert_class_polynomial(disc)
        every = sorted(key for key, E in curves.items() if H(E.j_invariant()) == 0)
        for a in (None, -3, 0, F.gen() + 1):
            found = list(cm_curves(disc, F, a=a))
            assert sorted(map(key_of, found)) == [k for k in every if a is None or a in classes[k]]
            assert all(a in (None, E.a4()) and E.order() == counted(E) for E in found)
            if found:
                assert cm_curve(disc, F, a=a) == found[0]
            else:
                with pytest.raises(ValueError, match="no "):
                    cm_curve(disc, F, a=a)


def test_edwards_curves_with_a_given_coefficient():
    F, found = GF(101), 0
    for a in (-5, -1, 2):
        models = (EllipticCurve([0, 2 * (a + d), 0, (a - d) ** 2, 0]) for d in F if d not in (0, a))
        known = {(E.j_invariant(), counted(E)) for E in models}
        for disc in (-4, -16, -20, -64, -80, -95, -100, -65 * 4, -23 * 16):
            H, curves = hilbert_class_polynomial(disc), list(cm_curves(disc, F, None, "edwards", a))
            assert {(E.j_invariant(), counted(E)) for E in curves} == {
                (j, n) for j, n in known if H(j) == 0
            }
            assert all(E.parameters()["a"] == a for E in curves)
            found += bool(curves)
    assert found > 10


@pytest.mark.slow
@pytest.mark.parametrize("q", [101, 49, 125, 10639])
def test_a_field_and_an_order_alone(q):
    F, rng = GF(q, "z"), range(q + 1 - ZZ(4 * q).isqrt(), q + 2 + ZZ(4 * q).isqrt())
    p = F.characteristic()
    for order in rng[:: 1 + q // 1000]:
        t = q + 1 - order
        if t % p:
            H = hilbert_class_polynomial(fundamental_discriminant(t * t - 4 * q))
            assert H(cm_curve(field=F, order=order).j_invariant()) == 0
        # Waterhouse's theorem, for these fields
        if t % p or t == 0 or t * t == 4 * q:
            assert counted(cm_curve(field=F, order=order)) == order
        else:
            with pytest.raises(ValueError, match="supersingular"):
                cm_curve(field=F, order=order)
    with pytest.raises(ValueError, match="Hasse"):
        cm_curve(field=F, order=rng[-1] + 1)


def test_published_fields_and_orders():
    p, _, r = PUBLISHED["secp256k1"]
    assert cm_curve(field=GF(p), order=r).is_isomorphic(EllipticCurve(GF(p), [0, 7]))
    assert cm_curve(field=GF(P), order=P + 1).is_supersingular()
    p, _, r = PUBLISHED["P-256"]
    with pytest.raises(ValueError, match="out of reach") as error:
        cm_curve(field=GF(p), order=r)
    assert "set_limit" not in str(error.value)


def test_a_cycle_from_a_field():
    disc, p, r = next(cm_search(GF(P)))
    for field, order in ((GF(p), r), (GF(r, proof=False), p)):
        E = cm_curve(field=field, order=order, a=-3)
        assert E.a4() == -3 and (order * E.random_point()).is_zero() and E.order() == order
        assert hilbert_class_polynomial(disc)(E.j_invariant()) == 0


def test_an_iterator_leaves_sage_alone_between_its_steps():
    curves = cm_curves(-15203, GF(P))
    assert len(list(islice(curves, 3))) == 3 and proof.arithmetic()


def by_traces(primes):
    return sorted(
        (-fundamental_discriminant(t * t - 4 * p), p, ZZ(p + 1 - t))
        for p in primes
        for t in range(-ZZ(4 * p).isqrt(), ZZ(4 * p).isqrt() + 1)
    )


@pytest.mark.parametrize("p", [5, 7, 13, 103, 1009, 30011])
def test_the_search_over_a_field(p):
    for cofactor in (1, 2, 3, 4, 12):
        expected = [
            (-d, p, n)
            for d, _, n in by_traces([p])
            if n % cofactor == 0 and (n // cofactor).is_prime()
        ]
        assert list(cm_search(GF(p), cofactor=cofactor)) == expected
        assert list(cm_search(GF(p), None, cofactor, 50)) == [e for e in expected if e[0] >= -50]


def test_the_search_for_an_order():
    every = by_traces(prime_range(5, 400))
    for order in (*range(1, 40), 97, 128, 210, 225, 289):
        found = list(cm_search(order=order))
        assert found == [(-d, p, n) for d, p, n in every if n == order]
        for disc, p, n in found[:2]:
            assert counted(cm_curve(disc, GF(p), n)) == n
            assert list(cm_search(GF(p), n)) == [(disc, p, n)]


def test_the_search_looks_no_further_than_it_must(monkeypatch):
    found, search = [], _group_orders._NEXT_DISCRIMINANT
    monkeypatch.setattr(
        _group_orders, "_NEXT_DISCRIMINANT", lambda *data: found.append(search(*data)) or found[-1]
    )
    disc, p, order = next(cm_search(order=10**40))
    assert (disc, found[-1]) == (-4, 4) and counted(cm_curve(disc, p, order)) == 10**40
    with pytest.raises(ValueError, match="norm_equation"):
        next(cm_search(order=ZZ.prod(prime_range(200)) ** 2))


def test_the_search_for_an_order_with_many_divisors():
    order = 2**5 * 3**2 * 5 * 7
    near = prime_range(order - 210, order + 210)
    traces = ((p, p + 1 - order) for p in near if (p + 1 - order) ** 2 < 4 * p)
    expected = sorted((-fundamental_discriminant(t * t - 4 * p), p) for p, t in traces)
    assert list(cm_search(order=order)) == [(-d, p, order) for d, p in expected]


def test_the_search_at_full_size():
    found = [row[0] for row in cm_search(GF(P), bound=10**6)]
    assert found == [-15203, -91515, -124123, -167995, -224515, -879267]


def test_bad_questions_are_refused_at_once():
    F = GF(59)
    for function, options, cause in [
        (cm_curves, {"field": F}, "give a discriminant"),
        (cm_curves, {"discriminant": -23}, "give a field"),
        (cm_curves, {"discriminant": -23, "field": F, "algorithm": "crt"}, "algorithm"),
        (cm_curve, {"discriminant": -23, "field": F, "a": "-3"}, "a must be"),
        (cm_curve, {"discriminant": -23, "field": F, "a": QQ(1) / 59}, "in the field"),
        (cm_curve, {"discriminant": -23, "field": F, "a": 1, "form": "legendre"}, "coefficient"),
        (cm_curve, {"discriminant": -23, "field": F, "a": 0, "form": "edwards"}, "not 0"),
        (cm_curve, {"discriminant": -23, "field": F, "a": 0}, "that coefficient"),
        (cm_search, {}, "give a field"),
        (cm_search, {"field": GF(25, "z")}, "prime field"),
        (cm_search, {"field": F, "cofactor": 0}, "cofactor"),
        (cm_search, {"order": 7, "cofactor": 2}, "divide"),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            function(**options)


def test_in_the_shell(run, data):
    found = data("curve --p 10639 --order 10477")
    assert (found["discriminant"], found["coefficients"][3]) == (-3, "0")
    assert data("curve --discriminant -23 --p 59 --a -3")["coefficients"][3] == "56"
    assert "order = 48" in run("curve --discriminant -23 --p 59 --algorithm descent")
    rows = data("curve --search --p 1009 --cofactor 4 --bound 3000")["rows"]
    assert [tuple(map(int, row.values())) for row in rows] == list(
        cm_search(GF(1009), None, 4, 3000)
    )
    assert "10477" in run("curve --search --order 10639 --bound 3") and rows
    assert "--search" in run("curve --p 59", status=2)
    assert "takes no --a" in run("curve --search --p 59 --a 1", status=2)
    assert "belong to --search" in run("curve --p 59 --order 48 --bound 9", status=2)


@pytest.mark.parametrize(
    "disc, v",
    [
        (-19999999967, 2**61 - 1),
        (-199999999891, 2**61 - 1),
        (-199999999891, (2**31 - 1) * (2**61 - 1)),
        (-199999999891, 2**31 - 1),
        (-4 * 100003 * 400031, 2**89 - 1),
    ],
)
def test_a_large_discriminant_is_found_from_the_field_and_the_order(disc, v):
    assert pari(disc).isfundamental()
    v *= 2
    trace = next(t for t in count(2, 2) if ZZ((t * t - v * v * disc) // 4).is_pseudoprime())
    p = (trace * trace - v * v * disc) // 4
    assert _group_orders.discriminants_for_order(p, p, p + 1 - trace, "fastest") == [disc]
