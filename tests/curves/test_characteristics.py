"""Endomorphisms in small characteristic, inseparable ones, and those over a larger field."""

import pytest
from sage_session import (
    AA,
    GF,
    QQ,
    ZZ,
    EllipticCurve,
    NumberField,
    QQbar,
    QuadraticField,
    dumps,
    loads,
    pari,
)
from test_endomorphisms import assert_characteristic_equation, assert_maps_curve_to_itself

from sage_legendre import cm_endomorphisms, legendre_curve
from sage_legendre.maps._points.counting import sample_points


def assert_formulas_agree(phi, points):
    X, Y = phi.rational_maps()
    assert phi.x_rational_map().numerator().degree() == phi.degree()
    for P in points:
        if P and X.denominator()(*P.xy()):
            values = [f.numerator()(*P.xy()) / f.denominator()(*P.xy()) for f in (X, Y)]
            assert list(phi(P).xy()) == values


def test_frobenius_and_its_dual_on_a_koblitz_curve():
    E = EllipticCurve(GF(2**163, "a"), [1, 1, 0, 0, 1])
    found, P = cm_endomorphisms(E, 2), E.random_point()
    frobenius = E(P[0] ** 2, P[1] ** 2)
    assert len(found) == 4
    assert {phi(P) for phi in found} == {frobenius, -frobenius, P - frobenius, frobenius - P}
    assert [phi.inseparable_degree() for phi in found] == [2, 1, 2, 1]
    for phi in found:
        assert phi.dual() in found and loads(dumps(phi)) == phi
        assert_characteristic_equation(phi, [P])
        assert_formulas_agree(phi, [P])


@pytest.mark.parametrize("degree, a, b", [(101, 10, 1), (401, 20, 1)])
def test_degrees_past_the_characteristic(degree, a, b):
    E = EllipticCurve(GF(101), [1, 0])
    found, large = cm_endomorphisms(E, degree), E.base_extend(GF(101**4, "a"))
    P = large.random_point()
    i_times_P = large(-P[0], 10 * P[1])
    pairs = [(s * c, t * d) for c, d in ((a, b), (b, a)) for s in (1, -1) for t in (1, -1)]
    assert len(found) == len(set(found)) == 8
    assert {(phi.trace(), phi(P)) for phi in found} == {
        (2 * c, c * P + d * i_times_P) for c, d in pairs
    }
    assert sum(phi.is_separable() for phi in found) == (4 if degree == 101 else 8)
    for phi in found:
        assert_formulas_agree(phi, [E.random_point() for _ in range(3)])


@pytest.mark.slow
@pytest.mark.parametrize(
    "q, j", [(2, 1), (8, 1), (4, 0), (2, 0), (3, 1), (9, 0), (3, 0), (25, 0), (7, 6)]
)
def test_formulas_of_sums(q, j):
    E = EllipticCurve(j=GF(q, "a")(j))
    E = E.change_weierstrass_model(1, *(E.base_ring().random_element() for _ in range(3)))
    lists = [cm_endomorphisms(E, degree, extend=True) for degree in (1, 2, 3, 4, 7, 8, 9, 11)]
    assert any(lists)
    for found in lists:
        for phi in found[:: len(found) // 3 + 1]:
            points = phi.domain().points()[:12]
            assert_maps_curve_to_itself(phi, formal=False)
            assert_formulas_agree(phi, points)
            assert_characteristic_equation(phi, points[-2:])
            assert phi.is_separable() == (phi.x_rational_map().derivative() != 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    "p, degree", [(2, 6), (3, 6), (5, 10), (13, 13), (11, 7), (37, 9), (83, 20)]
)
def test_eichlers_count_of_quaternions(p, degree):
    """Summed over all j with weights 1/|Aut|, each trace has half a Hurwitz class number."""
    field, counts = GF(p**2, "a"), {}
    for j in field:
        E = EllipticCurve(j=j)
        if pari.ellinit([j]).ellissupersingular() if p > 3 else j == 0:
            units = 2 + len(cm_endomorphisms(E, 1, extend=True))
            for phi in cm_endomorphisms(E, degree, extend=True):
                counts[phi.trace()] = counts.get(phi.trace(), 0) + QQ(1) / units
    for t in range(-ZZ(4 * degree - 1).isqrt(), ZZ(4 * degree - 1).isqrt() + 1):
        size = 4 * degree - t * t
        while size % p**2 == 0 and -size // p**2 % 4 < 2:
            size //= p**2
        expected = QQ(pari(size).qfbhclassno()) * (1 - ZZ(-size).kronecker(p)) / 2
        assert counts.get(t, 0) == expected


def test_a_large_supersingular_curve():
    p = 2**216 * 3**137 - 1
    E = EllipticCurve(GF(p**2, "i", modulus=[1, 0, 1], proof=False), [0, 6, 0, 1, 0])
    found = cm_endomorphisms(E, 13)  # 13 = 3² + (2·1)², in Z[2i]
    assert [phi.trace() for phi in found] == [-6, -6, 6, 6]
    assert_characteristic_equation(found[0], list(sample_points(E, 1)))


def test_a_warning_where_a_larger_field_has_them():
    for E, cause in [
        (legendre_curve("sqrt(-2)"), r"sqrt\(-2\)"),
        (EllipticCurve(GF(103), [1, 0]), "degree 2 of its field"),
        (EllipticCurve(GF(2**127 - 1), [1, 0]), "degree 2 of its field"),
        (EllipticCurve(GF(11), [1, 0]), "degree 2 of its field"),
    ]:
        with pytest.warns(UserWarning, match=f"{cause}.*extend=True") as caught:
            assert cm_endomorphisms(E, 2) == []
        assert caught[0].filename == __file__
        found = cm_endomorphisms(E, 2, extend=True)
        assert found and found[0].domain().base_ring().degree() == 2 * E.base_ring().degree()


def test_extending_changes_nothing_that_is_complete():
    for E, degree in [
        (EllipticCurve(GF(101), [1, 0]), 2),
        (EllipticCurve(GF(103), [1, 0]), 3),
        (EllipticCurve(QuadraticField(-1), [1, 0]), 5),
        (EllipticCurve([0, 0, 1, -1, 0]), 2),
    ]:
        assert cm_endomorphisms(E, degree, extend=True) == cm_endomorphisms(E, degree)


@pytest.mark.parametrize(
    "field",
    [
        QQ,
        QuadraticField(3, "w"),
        NumberField(QQ["x"]([-2, 0, 0, 1]), "w"),
        QuadraticField(3, "s").extension(QQ["x"]([-5, 0, 1]), "w"),
    ],
)
def test_the_users_points_go_through_the_extended_maps(field):
    E = EllipticCurve(field, [-2, 0])
    found = cm_endomorphisms(E, 2, extend=True)
    larger = found[0].domain()
    assert len(found) == 4 and larger.base_ring().absolute_degree() == 2 * field.absolute_degree()
    assert found[0].dual()(found[0](E(2, 2))) == larger(2 * E(2, 2))


@pytest.mark.parametrize("field", [QQbar, AA])
def test_a_curve_over_the_algebraic_numbers(field):
    lam = 3 - 2 * field(2).sqrt()
    E = EllipticCurve(field, [0, -1 - lam, 0, lam, 0])
    found = cm_endomorphisms(E, 2, extend=True)
    assert [QQbar(phi.scaling_factor()) ** 2 for phi in found] == [-2, -2]
    assert found[0].domain().base_ring().absolute_degree() == 4
    P = E.change_ring(QQbar).lift_x(QQbar(2))
    assert found[0](found[0](P)) == -2 * P
    assert len(cm_endomorphisms(EllipticCurve(field, [1, 0]), 1, extend=True)) == 2


def test_a_degree_for_which_an_older_pari_offers_a_reducible_modulus():
    E = EllipticCurve(GF(3**11, "a"), [-1, 1])
    found = cm_endomorphisms(E, 1, extend=True)
    assert len(found) == 10 and found[0].domain().base_ring().degree() == 66
    assert found[0].domain().base_ring().modulus().is_irreducible()
