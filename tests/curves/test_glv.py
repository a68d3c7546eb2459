import random

import pytest
from published_curves import SECP_BETA, SECP_LAMBDA, published
from sage_session import GF, ZZ, EllipticCurve, matrix

from sage_legendre import glv_parameters, set_limit
from sage_legendre.maps._points import counting


def point_of_order(E, r):
    cofactor = E.order().prime_to_m_part(r)
    while not (P := cofactor * E.random_point()):
        pass
    while r * P:
        P *= r
    return P


def assert_sound(glv, P, r):
    phi, e, basis = glv.endomorphism(), glv.eigenvalue(), glv.basis()
    assert phi(P) == e * P and 0 <= e < r
    assert abs(basis.det()) == r and all((a + b * e) % r == 0 for a, b in basis)
    assert basis[0].norm() <= min(row.norm() for row in matrix(ZZ, [[r, 0], [-e, 1]]).LLL())
    assert 2 * abs(basis[0] * basis[1]) <= basis[0] * basis[0] <= basis[1] * basis[1]
    generator = random.Random(int(r))
    for k in (0, 1, -5, r - 1, r, 3 * r + 2, *(generator.randrange(int(r)) for _ in range(8))):
        k1, k2 = glv.decompose(k)
        assert k1 * P + k2 * phi(P) == k * P
        assert max(k1**2, k2**2) <= 4 * (phi.degree() + 2) * r


@pytest.mark.slow
@pytest.mark.parametrize(
    "name, disc, degree",
    [("secp256k1", -3, 1), ("BN254", -3, 1), ("BLS12-381", -3, 1), ("Bandersnatch", -8, 2)],
)
def test_published_curves_without_counting_points(name, disc, degree, monkeypatch):
    E, r = published(name)
    with monkeypatch.context() as patch:
        for method in ("cardinality", "order", "cardinality_pari"):
            patch.setattr(type(E), method, None, raising=False)
        glv = glv_parameters(E, r)
    assert (glv.discriminant(), glv.endomorphism().degree()) == (disc, degree)
    assert_sound(glv, point_of_order(E, r), r)


def test_without_r_the_order_follows_from_a_small_discriminant(monkeypatch):
    E, r = published("Bandersnatch")
    E = E.change_weierstrass_model(7, 0, 0, 0)  # of which Sage has no count
    monkeypatch.setattr(counting, "group_order", lambda curve: curve._order)
    assert glv_parameters(E).order() == r


def test_secp256k1_has_its_published_pair():
    glv = glv_parameters(*published("secp256k1"))
    x, y = glv.endomorphism().rational_maps()[0].parent().gens()
    assert (
        glv.endomorphism().rational_maps() == (SECP_BETA * x, y) and glv.eigenvalue() == SECP_LAMBDA
    )


def test_a_subgroup_too_small_to_fix_the_order():
    E, _ = published("BLS12-381")
    assert_sound(glv_parameters(E, 3), point_of_order(E, 3), 3)
    # The cofactor is 3·11²·…, and all of the 11-torsion is rational.
    with pytest.raises(ValueError, match="several subgroups"):
        glv_parameters(E, 11)


def test_a_chosen_point_fixes_the_subgroup():
    E = EllipticCurve(GF(101), [1, 0])  # Z/10 × Z/10
    outcomes = []
    for P in (P for P in E if P.order() == 5):
        try:
            assert_sound(glv := glv_parameters(E, 5, P), P, 5)
            assert {Q for Q in E if glv.in_subgroup(Q)} == {k * P for k in range(5)}
            assert {glv.clear_cofactor(Q) for Q in E} == {k * P for k in range(5)}
            outcomes.append(True)
        except ValueError as error:
            assert "does not map the subgroup" in str(error)
            outcomes.append(False)
    assert (outcomes.count(True), outcomes.count(False)) == (8, 16)


@pytest.mark.parametrize("q", [1009, 10007, 101**2])
def test_seeded_curves(q):
    field = GF(q, "a")
    for _ in range(4):
        E = EllipticCurve(j=field.random_element())
        r = max(E.order().prime_divisors())
        if (
            E.is_ordinary()
            and E.order() % r**2
            and 4 * q - E.trace_of_frobenius() ** 2 < field.characteristic()
        ):
            assert_sound(glv_parameters(E, r), point_of_order(E, r), r)
    E = EllipticCurve(j=field(16581375))  # conductor 2 in Q(√−7)
    if E.is_ordinary():
        r = max(E.order().prime_divisors())
        P = point_of_order(E, r)
        glv = glv_parameters(E, r, P if E.order() % r**2 else None)
        assert (glv.discriminant(), glv.endomorphism().degree()) == (-28, 7)
        assert_sound(glv, P, r)


def test_refusals():
    E, r = published("secp256k1")
    for arguments, cause in [
        (published("P-256"), "too large for GLV"),
        ((E, r - 2), "must be prime"),
        ((E, int(ZZ(r).next_prime())), "must divide"),
        ((E, int(ZZ(2**200).next_prime())), "must divide"),
        ((E, 101), "must divide"),
        ((E, 10**1000), "must divide"),
        ((E, 0), "positive"),
        ((E, r, E(0)), "order r"),
        ((EllipticCurve(GF(2**127 - 1), [1, 0]), 2), "supersingular"),
        ((EllipticCurve(GF(103), [1, 0]), 13), "supersingular"),
        ((EllipticCurve([1, 0]), 2), "finite field"),
    ]:
        with pytest.raises((ValueError, TypeError), match=cause):
            glv_parameters(*arguments)
    set_limit("glv", 1)
    with pytest.raises(ValueError, match="degree up to 1:"):
        glv_parameters(*published("Bandersnatch"))
