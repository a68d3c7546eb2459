"""Ray class fields and their invariants, against PARI's class field theory."""

import pytest
from sage_session import QQ, ZZ, ComplexBallField, QQbar, QuadraticField, dumps, loads, pari

from sage_legendre import (
    artin_image,
    class_invariant,
    cm_field,
    j_invariant,
    ray_class_field,
    relative_minpoly,
    ring_class_field,
)
from sage_legendre.values.fields import _ray_field, _ray_invariant, _relative_field
from sage_legendre.values.galois._ray_classes import Modulus
from sage_legendre.values.galois._siegel import SiegelProduct


def pari_field(disc):
    """PARI's field, whose variable y is the generator of QuadraticField."""
    return pari([1, 0, -ZZ(disc).squarefree_part()]).Pol("y").bnfinit(1)


def pari_ideal(disc, modulus):
    if isinstance(modulus, int):
        return pari_field(disc).idealhnf(modulus)
    a, b, c = modulus
    content = ZZ(a).gcd(b).gcd(c)
    root = pari("'y") * (1 if disc % 4 else 2)
    return pari_field(disc).idealhnf(a, (content * root - b) / 2)


def pari_polynomial(f):
    return pari([c[0] + c[1] * pari("'y") for c in f]).Polrev()


def digits(f):
    """The digits in the longest coefficient of one of PARI's polynomials over K."""
    parts = (c.lift().polcoef(i, "y") for c in f.Vec() for i in (0, 1))
    return max(len(str(abs(part.numerator()))) for part in parts)


def assert_generates(value, disc, modulus):
    field = pari_field(disc)
    rays = field.bnrinit(pari_ideal(disc, modulus))
    f = relative_minpoly(value, disc)
    assert f.degree() == rays[4][0]
    if f.degree() > 1:
        scale = f.denominator()
        integral = f(f.parent().gen() / scale).monic()
        assert field.rnfconductor(pari_polynomial(integral))[0][0] == rays.bnrconductor()[0]


SMALL_FIELDS = [
    *[(-7, 3), (-8, 5), (-3, 9), (-4, 8), (-11, 2), (-20, 2), (-15, 3)],
    *[(-4, (13, 10, 2)), (-4, (13, -10, 2)), (-3, (19, 15, 3)), (-23, (9, 7, 2))],  # split primes
    *[(-7, (4, 2, 2)), (-7, (8, 5, 1)), (-15, (15, 15, 4))],  # other ideals
    *[(-3, 5), (-3, (9, 9, 3)), (-4, 4), (-7, (7, 7, 2)), (-8, 2)],  # roots of unity over K
    *[(-15, (5, 5, 2)), (-23, 3), (-40, 2), (-40, (10, 0, 4))],  # and over a larger class field
    *[(-7, 6), (-4, (26, 10, 1)), (-3, (14, 10, 2))],  # no conductors
    *[(-23, 2), (-20, (3, 2, 2)), (-3, 3), (-4, 2), (-4, (5, 4, 1))],  # H or K
]


@pytest.mark.slow
@pytest.mark.parametrize("disc, modulus", SMALL_FIELDS)
def test_the_invariant_generates_the_field_that_pari_names(disc, modulus):
    assert_generates(class_invariant(disc, modulus), disc, modulus)


@pytest.mark.slow
@pytest.mark.parametrize(
    "disc, modulus",
    [(-7, 3), (-8, 5), (-23, 5), (-56, 9), (-163, 11), (-4, 31), (-23, 3), (-56, 6)],
)
def test_the_polynomial_is_small_and_needs_no_field(disc, modulus, monkeypatch):
    monkeypatch.setattr(_ray_invariant, "_weber_candidates", lambda conductor: [])
    monkeypatch.setattr(_ray_field, "_RayClassField", None)
    f = relative_minpoly(class_invariant(disc, modulus))
    peer = pari.quadray(disc, modulus)
    assert f.degree() == peer.poldegree()
    assert digits(pari_polynomial(f)) <= 2 * digits(peer) + 3


@pytest.mark.parametrize("disc", [-3, -4, -7, -20, -23])
def test_ray_class_numbers_and_conductors(disc):
    field = pari([1, -(disc % 2), (disc % 2 - disc) // 4]).Pol("y").bnfinit(1)
    for ideal in (ideal for ideals in field.ideallist(36) for ideal in ideals):
        modulus, rays = Modulus.from_pari(disc, ideal), field.bnrinit(ideal)
        assert modulus.ray_class_number() == rays[4][0]
        assert modulus.conductor().as_pari() == rays.bnrconductor()[0]


def test_every_sage_and_every_spelling_give_one_invariant():
    i = QuadraticField(-1).gen()
    ideal = i.parent().ideal(3 + 2 * i)
    value = class_invariant(-4, ideal)
    assert relative_minpoly(value).list() == [-1, 1, i - 1, 1]
    assert abs(complex(value) - (0.413491528617141 - 1.402225776838626j)) < 1e-12
    for spelling in ((13, 10, 2), (13, 36, 25), "13,10,2", ideal * (1 + i)):
        assert class_invariant(-4, spelling) == value
    assert loads(dumps(value)) == value
    field, (image,) = cm_field(value)
    assert field.degree() == 6 and QQbar(image) == value


@pytest.mark.slow
@pytest.mark.parametrize(
    "disc, modulus", [(-7, 3), (-4, (13, 10, 2)), (-3, 5), (-23, (13, 9, 2)), (-15, (5, 5, 2))]
)
def test_the_artin_map_has_the_ray_as_its_kernel(disc, modulus):
    value, field = class_invariant(disc, modulus), pari_field(disc)
    K, conductor = QuadraticField(ZZ(disc).squarefree_part()), pari_ideal(disc, modulus)
    rays = field.bnrinit(conductor, 1)
    primes = [prime for p in (2, 3, 5, 13) for prime in K.primes_above(p)]
    balls, images = ComplexBallField(100), []
    for ideal in [K.ideal(1), *primes, primes[0] / primes[1]]:
        u, v = (g[0] + g[1] * pari("'y") for g in ideal.gens_two())
        hermite_form = field.idealhnf(u, v)
        if any(field.idealval(hermite_form, p) for p in field.idealfactor(conductor)[0]):
            with pytest.raises(ValueError, match="must be prime to"):
                artin_image(value, ideal)
        else:
            ray_class = rays.bnrisprincipal(hermite_form, 0)
            images.append((ray_class, balls(artin_image(value, ideal))))
    assert len(images) > 4
    for first_class, first in images:
        for second_class, second in images:
            assert first.overlaps(second) == (first_class == second_class)


@pytest.mark.slow
@pytest.mark.parametrize("disc, modulus", [(-7, 3), (-3, 5), (-4, (13, 10, 2)), (-15, (5, 5, 2))])
def test_the_field_is_embedded_and_pickles(disc, modulus):
    L, value = ray_class_field(disc, modulus), class_invariant(disc, modulus)
    u, w = L.gen(), L.base_field().gen()
    assert L.relative_polynomial()(u) == 0 and L(value) == u
    assert QQbar(u**2 + w) == value**2 + QQbar(w)
    assert L((value**2 + QQbar(w)) / 7) == (u**2 + w) / 7
    assert loads(dumps(L)) is L and loads(dumps(u + w)) == u + w
    assert ZZ(L.relative_discriminant().norm()).prime_divisors() == [
        ZZ(pari_ideal(disc, modulus)[0, 0])
    ]


def test_conversion_needs_no_root_finding_and_refuses_other_values(monkeypatch):
    L = ray_class_field(-7, 3)
    monkeypatch.setattr(
        _relative_field.NumberField_relative, "_convert_from_qqbar", None, raising=False
    )
    j = j_invariant((1, 1, 16))
    assert QQbar(L(j)) == j
    with pytest.raises(TypeError, match="unable to convert"):
        L(j_invariant((1, 1, 44)))


def test_a_stored_field_keeps_its_generator():
    other = class_invariant(-7, 3) + 1
    field = loads(dumps(_ray_field._RayClassField(Modulus(3, (1, 1, 2)), other)))
    assert QQbar(field.gen()) == other and field is not ray_class_field(-7, 3)


def test_the_degree_and_group_of_two_fields():
    assert ray_class_field(-7, 3).relative_degree() == 4
    f = pari_polynomial(ray_class_field(-8, 5).relative_polynomial())
    _, rays, subgroup = pari_field(-8).rnfconductor(f)[:3]
    assert list(subgroup.matsnf(4)) == [12] and rays.bnrconductor()[0] == pari_ideal(-8, 5)


def test_moduli_of_one_field_give_one_object():
    assert ray_class_field(-7, 6) is ray_class_field(-7, 3)
    assert ray_class_field(-23, 2) is ring_class_field(-23, "small")
    assert ray_class_field(-4, 2).relative_degree() == 1


@pytest.mark.slow
@pytest.mark.parametrize("disc, modulus", [(-3, 4), (-4, (13, 10, 2)), (-7, 3), (-20, 2)])
def test_webers_function_generates_when_nothing_else_does(disc, modulus, monkeypatch):
    monkeypatch.setattr(_ray_invariant, "_smallest_siegel_generator", lambda conductor: None)
    monkeypatch.setattr(_ray_invariant, "_composite_candidates", lambda conductor: [])
    assert_generates(class_invariant(disc, modulus), disc, modulus)


def test_a_computed_candidate_of_a_subfield_is_passed_over(monkeypatch):
    monkeypatch.setattr(_ray_invariant, "_smallest_siegel_generator", lambda conductor: None)
    monkeypatch.setattr(_ray_invariant, "_composite_candidates", lambda conductor: [QQbar.zeta(3)])
    assert relative_minpoly(class_invariant(-7, 3)).degree() == 4


def test_a_computed_candidate_is_made_only_from_units_of_the_field(monkeypatch):
    inside = next(_ray_invariant._siegel_quotients(Modulus(3, (1, 1, 2))))
    outside = _ray_invariant._root_of_unity_as_product(5)
    monkeypatch.setattr(_ray_invariant, "_smallest_siegel_generator", lambda conductor: None)
    monkeypatch.setattr(_ray_invariant, "_siegel_quotients", lambda conductor: [outside, inside])
    monkeypatch.setattr(_ray_invariant, "_weber_candidates", lambda conductor: [])
    assert_generates(class_invariant(-7, 3), -7, 3)


def test_a_candidate_of_the_right_degree_in_another_field_is_refused():
    conductor = Modulus(3, (1, 1, 2))
    fifth_root = _ray_invariant._root_of_unity_as_product(5)  # it has four conjugates over K too
    assert _ray_invariant._height_if_generator(fifth_root, conductor) is None


def test_a_candidate_of_a_subfield_is_refused():
    conductor = Modulus(3, (1, 1, 2))
    cube_root = _ray_invariant._root_of_unity_as_product(3)
    assert _ray_invariant._height_if_generator(cube_root, conductor) is None


def test_a_candidate_whose_conjugates_differ_only_formally_is_refused():
    # The product of the three g_r of order 2 is a constant, but it has a name at each of h points.
    constant = SiegelProduct(2, ((0, 1, 12), (1, 0, 12), (1, 1, 12)))
    conductor = Modulus(1, (1, 1, 6))
    assert conductor.ray_fixes([constant.twisted_generator(conductor.form)])
    assert _ray_invariant._height_if_generator(constant, conductor) is None


GAUSSIAN = QuadraticField(-1)


@pytest.mark.parametrize("function", [class_invariant, ray_class_field])
@pytest.mark.parametrize(
    "disc, modulus, message",
    [
        (5, 3, "must be negative"),
        (-12, 5, "fundamental discriminant, such as -3"),
        (-4, 0, "positive integer"),
        (-4, QQ(1) / 2, "positive integer"),
        (-4, 2 + GAUSSIAN.gen(), "an ideal such as"),
        (-4, GAUSSIAN.ideal(0), "zero ideal"),
        (-4, GAUSSIAN.ideal(QQ(1) / 3), "integral ideal"),
        (-7, GAUSSIAN.ideal(3), "belongs to the discriminant -4"),
        (-4, (1, 0, 9), "belongs to the discriminant -36"),
        (-4, 1009, "254016 is past the limit"),
        pytest.param(-4, 10**400 + 1, "at least .* is past the limit", id="too large to factor"),
    ],
)
def test_bad_input(function, disc, modulus, message):
    with pytest.raises((TypeError, ValueError), match=message):
        function(disc, modulus)


def test_the_shell_prints_the_polynomial(run, data):
    line = "class-polynomial -7 --modulus 3"
    assert "w = sqrt(-7)\npolynomial = x^4 - w*x^3 - 3*x^2 + w*x + 1\n" in run(line)
    assert r"x^{4} - w x^{3}" in run(line + " --format latex")
    document = data("class-polynomial -4 --modulus 13,10,2")
    assert document["polynomial"] == [["-1", "0"], ["1", "0"], ["-1", "1"], ["1", "0"]]
    assert (document["radicand"], document["modulus"]) == (-1, "13,10,2")
    assert data("class-polynomial -92")["degree"] == 3
