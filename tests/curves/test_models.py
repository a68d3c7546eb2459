"""Maps of Montgomery and Edwards curves, against the equations and laws of those models."""

import pickle
import random
import warnings
from contextlib import suppress

import pytest
from published_curves import (
    BANDERSNATCH_B,
    BANDERSNATCH_C,
    BANDERSNATCH_D,
    PUBLISHED,
    add_in_model,
    affine_points,
)
from sage_session import GF, QQ, EllipticCurve, QuadraticField, latex

from sage_legendre import (
    cm_endomorphisms,
    cyclic_isogenies,
    edwards_curve,
    glv_parameters,
    montgomery_curve,
)

FORMS = {
    "Montgomery": lambda field, u, v: montgomery_curve(field, u, v),
    "Edwards": lambda field, u, v: edwards_curve(field, u, c=v),
    "twisted": lambda field, u, v: edwards_curve(field, u, a=v),
}


def seeded_curves(form, q, count):
    generator, field, found = random.Random(q), GF(q, "a"), []
    while len(found) < count:
        with suppress(ValueError):
            found.append(FORMS[form](field, *generator.sample(list(field), 2)))
    return found


def assert_holds_at_every_point(phi, points):
    """The formulas fail just at the stated points, and elsewhere are a homomorphism."""
    formulas, images = phi.rational_maps(), {}
    for point in points:
        if all(f.denominator()(*point) for f in formulas):
            images[point] = tuple(f(*point) for f in formulas)
    assert set(phi.exceptional_points()) == set(points) - set(images)
    target = phi.codomain()
    if not hasattr(target, "parameters"):
        assert all(target(image) == phi(point) for point, image in images.items())
        return
    assert set(images.values()) <= set(affine_points(target))
    assert all(phi(point) == image for point, image in images.items())
    for first, second in zip(images, list(images)[3:]):
        with suppress(ZeroDivisionError, KeyError):
            total = images[add_in_model(phi.domain(), first, second)]
            assert total == add_in_model(target, images[first], images[second])


@pytest.mark.slow
@pytest.mark.parametrize("q", [27, 29, 31])
@pytest.mark.parametrize("form", FORMS)
def test_seeded_maps(form, q):
    count = 0
    for curve in seeded_curves(form, q, 3):
        E, points = curve.weierstrass(), affine_points(curve)
        assert 0 <= E.order() - len(points) <= 4
        least = -(-(4 * q - E.trace_of_frobenius() ** 2) // 4)
        with warnings.catch_warnings(action="ignore"):
            maps = cm_endomorphisms(curve, max(least, 1))[:2]
        for n in (1, 2, 4, 5, 7):
            found = cyclic_isogenies(curve, n)
            assert len(found) == len(cyclic_isogenies(E, n))
            assert n % 2 == 0 or all(type(phi.codomain()) is type(curve) for phi in found)
            maps += found[:2]
        for phi in maps:
            assert_holds_at_every_point(phi, points)
        count += len(maps)
    assert count > 12


def test_formulas_are_in_lowest_terms():
    for curve in (edwards_curve(GF(101), -1), montgomery_curve(GF(101), 0, 2)):
        for phi in cm_endomorphisms(curve, 2) + cm_endomorphisms(curve, 5):
            for f in phi.rational_maps():
                assert f.numerator().gcd(f.denominator()).is_constant()


def test_bandersnatch_has_its_published_map():
    p, _, r = PUBLISHED["Bandersnatch"]
    field, b, c = GF(p, proof=False), BANDERSNATCH_B, BANDERSNATCH_C
    curve = edwards_curve(field, BANDERSNATCH_D, a=-5)
    phi = glv_parameters(curve, r).endomorphism()
    ours = phi.rational_maps()
    for _ in range(6):  # a difference of such small degree has few zeros
        x, y = curve.from_weierstrass(4 * curve.weierstrass().random_point())
        theirs = c * (1 - y**2) / (x * y), b * (y**2 + b) / (y**2 - b)
        assert (ours[0](x, y) ** 2, ours[1](x, y)) == (theirs[0] ** 2, theirs[1])
    assert phi.exceptional_points() == []


def test_the_first_steps_of_csidh():
    """Castryck, Lange, Martindale, Panny and Renes draw this graph for p = 419."""
    start = montgomery_curve(GF(419), 0)
    for n, ends in {3: {158, 261}, 5: {199, 220}, 7: {75, 344}}.items():
        found = [phi.codomain() for phi in cyclic_isogenies(start, n)]
        assert set(found) == {montgomery_curve(GF(419), A) for A in ends}


def test_a_codomain_in_another_model():
    field = GF(31)
    edwards = edwards_curve(field, 3, a=2)
    others = montgomery_curve(field, field(10) / -1, field(4) / -1), edwards.weierstrass()
    for other in others:
        (phi,) = cyclic_isogenies(edwards, 1, other)
        assert phi.codomain() == other
        assert_holds_at_every_point(phi, affine_points(edwards))
        (back,) = cyclic_isogenies(other, 1, edwards)
        assert (back * phi).rational_maps()[1] == phi.rational_maps()[0].parent().gen(1)


def test_number_fields_and_extension():
    curve = edwards_curve(QQ, -1)
    phi = cm_endomorphisms(curve, 1, extend=True)[0]
    x, y = phi.rational_maps()[0].parent().gens()
    assert (phi.rational_maps()[0] ** 2, phi.rational_maps()[1]) == (-(x**2), 1 / y)
    assert len(cm_endomorphisms(montgomery_curve(QuadraticField(-1), 0, 3), 5)) == 8
    assert len(cyclic_isogenies(montgomery_curve(QQ, 6), 2)) == 1
    with pytest.warns(UserWarning, match="extend=True"):
        assert cm_endomorphisms(edwards_curve(GF(31), -1), 1) == []
    maps = cm_endomorphisms(edwards_curve(GF(31), -1), 1, extend=True)
    assert [phi.domain().base_ring().order() for phi in maps] == [31**2] * 2


def test_models_and_their_maps_can_be_stored_and_typeset():
    curve = edwards_curve(GF(101), -1)
    for value in (curve, montgomery_curve(QQ, 6), cm_endomorphisms(curve, 5)[0]):
        copy = pickle.loads(pickle.dumps(value))
        assert copy == value and hash(copy) == hash(value) and "y^{2}" in latex(copy)


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: montgomery_curve(GF(13), 2), r"A\^2 = 4"),
        (lambda: edwards_curve(GF(13), 2, a=0), "a = 0"),
        (lambda: edwards_curve(GF(13), 1), r"a = c\^4\*d"),
        (lambda: edwards_curve(GF(4, "a"), 1), "characteristic"),
        (lambda: edwards_curve(GF(13), "2"), "element of the field"),
        (lambda: edwards_curve(GF(13), GF(11)(2)), "element of the field"),
        (lambda: edwards_curve(GF(13), 2).to_weierstrass((1, 1)), "not on the curve"),
        (lambda: cyclic_isogenies(edwards_curve(GF(13), 2), 3, EllipticCurve(j=GF(7)(2))), "field"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()
