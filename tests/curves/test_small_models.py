"""The smallest model of a curve, against a list of all equations over a small field."""

from collections import defaultdict
from itertools import product

import pytest
from sage_session import GF, ZZ, EllipticCurve, pari

from sage_legendre import cm_curve, cm_curves, edwards_curve, montgomery_curve
from sage_legendre.curves.construction._small_models import small_model

FORMS = ["weierstrass", "legendre", "montgomery", "edwards"]


def short_equation(form, first, second):
    """The a and b of a short model, by the textbook formulas, or None if it is singular."""
    if form == "weierstrass":
        a2, a4, a6 = 0, first, second
    elif form == "legendre":
        a2, a4, a6 = -1 - first, first, 0
    elif form == "montgomery":
        a2, a4, a6 = first * second, first**2, 0
    else:
        a2, a4, a6 = 2 * (first + second), (first - second) ** 2, 0
    third = first.parent()(a2) / 3
    a, b = a4 - 3 * third**2, a6 - a4 * third + 2 * third**3
    return (a, b) if 4 * a**3 + 27 * b**2 else None


def isomorphism_classes(F, form):
    """All equations in the form, as pairs of coefficients, grouped by isomorphism over F."""
    classes, label = defaultdict(list), {}
    scales = {(u**4, u**6) for u in F if u}
    for pair in product(F, [F(0)] if form == "legendre" else F):
        if short := short_equation(form, *pair):
            if short not in label:
                label.update({(short[0] * s, short[1] * t): short for s, t in scales})
            classes[label[short]].append(pair)
    return list(classes.values())


def curve_of(form, first, second):
    F = first.parent()
    if form == "weierstrass":
        return EllipticCurve(F, [first, second])
    if form == "legendre":
        return EllipticCurve(F, [0, -1 - first, 0, first, 0])
    if form == "montgomery":
        return montgomery_curve(F, second, B=first)
    return edwards_curve(F, second, a=first)


def pair_of(form, E):
    if form in ("weierstrass", "legendre"):
        return E.a4(), E.a6()
    return tuple(E.parameters()[name] for name in ("BA" if form == "montgomery" else "ad"))


def size(c):
    digits = [d.lift_centered() for d in c.polynomial().padded_list(c.parent().degree())]
    return any(digits[1:]), max(map(abs, digits)), [(abs(d), d < 0) for d in reversed(digits)]


def rank(form, first, second):
    """The rule of the manual, as a key."""
    outside = size(first)[0], size(second)[0]
    if form == "weierstrass" and first == 0:
        return outside, 0 if outside[1] else ZZ(second.polynomial()[0]), size(second)
    favourite = {"weierstrass": -3, "edwards": -1}.get(form)
    if form == "weierstrass" and second == 0 and first.parent().degree() > 1:
        favourite = None
    return any(outside), first != favourite, size(first), size(second)


@pytest.mark.slow
@pytest.mark.parametrize("q", [5, 7, 11, 13, 17, 25, 37, 49])
def test_against_every_equation(q):
    F = GF(q, "z")
    for form in FORMS:
        for pairs in isomorphism_classes(F, form):
            E = curve_of(form, *pairs[-1])
            expected = min(pairs, key=lambda pair: rank(form, *pair))
            assert pair_of(form, small_model(E, form, None)) == expected
            if form in ("weierstrass", "edwards"):
                a = pairs[-1][0]
                with_a = [pair for pair in pairs if pair[0] == a]
                expected = min(with_a, key=lambda pair: rank(form, *pair))
                assert pair_of(form, small_model(E, form, a)) == expected


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_the_same_curves_which_know_their_order(form):
    checked = 0
    for disc, q in product((-3, -4, -16, -32), (73, 11**2, 7**3)):
        for a in (None, -3) if form in ("weierstrass", "edwards") else (None,):
            arguments = disc, GF(q, "z"), None, form, a
            usual, small = list(cm_curves(*arguments)), list(cm_curves(*arguments, small=True))
            assert len(usual) == len(small)
            for E, model in zip(usual, small):
                assert a is None or pair_of(form, model)[0] == a
                if form in ("montgomery", "edwards"):
                    E, model = E.weierstrass(), model.weierstrass()
                assert E.is_isomorphic(model)
                assert model._order == pari.ellinit(list(model.a_invariants())).ellcard()
                checked += 1
    assert checked > 10


def test_published_curves():
    p = 2**256 - 2**32 - 977
    n = 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEBAAEDCE6AF48A03BBFD25E8CD0364141
    assert cm_curve(-3, p, n, small=True).a_invariants() == (0, 0, 0, 0, 7)  # secp256k1
    u = -0xD201000000010000
    assert cm_curve(-8, u**4 - u**2 + 1, form="montgomery", small=True).parameters()["B"] == 5
    for p in (419, 2**127 - 1):
        E = cm_curve(-4, GF(p**2, "i", modulus=[1, 0, 1]), (p + 1) ** 2, small=True)
        assert E.a_invariants() == (0, 0, 0, 1, 0)


def test_a_tower():
    base = GF(49, "a")
    tower = base["t"].quotient(base["t"]([-base.gen(), 0, 1]), "b")
    E = cm_curve(-4, tower, 48**2, small=True)
    assert E.base_ring() is tower and E.a_invariants() == (0, 0, 0, 1, 0) and E.order() == 48**2


def test_small_in_the_shell(data, run):
    for options in ("--discriminant -19 --bits 40", "--p 10639 --discriminant -43"):
        usual, small = data(f"curve {options}"), data(f"curve {options} --small")
        F = GF(ZZ(usual["p"]))
        E, model = (EllipticCurve(F, list(map(ZZ, d["coefficients"]))) for d in (usual, small))
        assert E.is_isomorphic(model) and abs(model.a4().lift_centered()) < 10
        assert abs(E.a4().lift_centered()) > 10
    assert "takes no --small" in run("curve --search --p 59 --small", status=2)
    with pytest.raises(TypeError, match="True or False"):
        cm_curve(-19, 101, small="no")
