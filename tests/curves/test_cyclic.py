"""The cyclic isogenies of a user's curve, against Sage's."""

import pytest
from sage_session import (
    GF,
    QQ,
    ZZ,
    EllipticCurve,
    NumberField,
    QuadraticField,
    dumps,
    loads,
    next_prime,
    pari,
)

from sage_legendre import cyclic_isogenies, isogenous_j_invariants, isogenous_j_polynomial
from sage_legendre.maps._steps import prime_degree, velu


def random_curves(field, count):
    while count:
        try:
            yield EllipticCurve([field.random_element() for _ in range(5)])
            count -= 1
        except ArithmeticError:
            pass


def kernels(maps):
    return sorted(str(phi.kernel_polynomial().monic().list()) for phi in maps)


def sages_kernels(E, n):
    """Chain Sage's steps, and keep the products that kill no whole E[ℓ]."""
    x = E.base_ring()["x"].gen()
    found = [(E, x / 1 + 0 / x)]
    for prime, exponent in ZZ(n).factor():
        torsion = E.division_polynomial(prime).radical()
        for _ in range(exponent):
            found = [
                (step.codomain(), x.parent().fraction_field()(step.x_rational_map())(h))
                for curve, h in found
                for step in curve.isogenies_prime_degree(prime)
            ]
            found = [(curve, h) for curve, h in found if h.denominator() % torsion]
    return sorted(str(h.denominator().radical().monic().list()) for _, h in found)


def assert_isogeny(phi, n, points):
    assert phi.degree() == n and phi.is_separable()
    for P in points:
        assert phi.dual()(phi(P)) == n * P and (-phi)(P) == -phi(P)
        assert phi(P + points[0]) == phi(P) + phi(points[0])


@pytest.mark.slow
@pytest.mark.parametrize(
    "q", [2, 2**2, 2**5, 3, 3**2, 3**3, 5, 5**2, 13, 61, 43**2, 10007, next_prime(2**90)]
)
def test_seeded_curves(q):
    field = GF(q, "a")
    special = [EllipticCurve(j=field(j)) for j in (0, 1728)]
    for E in [*random_curves(field, 3), *special]:
        for n in (2, 3, 4, 5, 7, 9, 10, 11, 15):
            if n % field.characteristic():
                found = cyclic_isogenies(E, n)
                assert kernels(found) == sages_kernels(E, n)
                assert all(phi.is_normalized() for phi in found)
                for phi in found[-1:]:
                    assert_isogeny(phi, n, [E.random_point(), E.random_point()])


@pytest.mark.slow
@pytest.mark.parametrize(
    "q, prime", [(103**2, 5), (103**2, 13), (107**2, 7), (107, 11), (109, 13), (1009, 29)]
)
def test_both_methods_agree_where_branches_meet(q, prime):
    field = GF(q, "a")
    for j in (0, 1728, 8000, -3375, 54000, 287496, -12288000):
        E = EllipticCurve(j=field(j)).change_weierstrass_model(2, 3, 5, 7)
        ours = list(prime_degree._isogenies_by_modular_polynomial(E, prime, None))
        theirs = list(velu.isogenies(E, prime))
        assert kernels(ours) == kernels(theirs)
        assert {phi.codomain() for phi in ours} == {phi.codomain() for phi in theirs}


@pytest.mark.parametrize(
    "coefficients, n, count",
    [
        ([0, -1, 1, -10, -20], 5, 2),
        ([0, -1, 1, 0, 0], 25, 1),
        ([1, 0, 1, 4, -6], 6, 2),
        ([1, 1, 1, -10, -10], 4, 4),
        ([0, 0, 1, 0, -7], 9, 1),
        ([1, 1, 1, -8, 6], 37, 1),
        ([0, 0, 1, -860, 9707], 43, 1),
        ([0, 0, 1, -1, 0], 999983, 0),
    ],
)
def test_over_the_rationals(coefficients, n, count):
    E = EllipticCurve(coefficients)
    found = cyclic_isogenies(E, n)
    curves, degrees = pari(E).ellisomat(0, 1)
    expected = [QQ(pari.ellinit(c).j()) for c, d in zip(curves, degrees[0]) if d == n]
    assert len(found) == count
    assert sorted(phi.codomain().j_invariant() for phi in found) == sorted(expected)


@pytest.mark.slow
@pytest.mark.parametrize(
    "field, j",
    [
        (QuadraticField(-1), 1728),
        (QuadraticField(-3), 0),
        (QuadraticField(-7), -3375),
        (NumberField(QQ["x"]([-2, 0, 0, 1]), "b"), 0),
        (QuadraticField(-1).extension(QQ["x"]([-2, 0, 1]), "b"), 8000),
    ],
)
def test_over_number_fields(field, j):
    E = EllipticCurve(j=field(j))
    for n in (2, 3, 5, 7, 11) if field.is_absolute() else (2, 3, 11):
        assert kernels(cyclic_isogenies(E, n)) == kernels(E.isogenies_prime_degree(n))


def test_a_given_codomain():
    field = GF(67)
    E, target = EllipticCurve(field, [0, 11]), EllipticCurve(field, [0, 7])
    for model in (target, target.change_weierstrass_model(2, 3, 5, 7)):
        found = cyclic_isogenies(E, 7, model)
        assert field["x"]([65, 0, 0, 1]) in [phi.kernel_polynomial() for phi in found]
        assert len(found) == sum(
            f.codomain().is_isomorphic(target) for f in E.isogenies_prime_degree(7)
        )
        for phi in found:
            assert phi.codomain() is model and loads(dumps(phi)) == phi
            assert_isogeny(phi, 7, E.gens())
    assert cyclic_isogenies(E, 7, target.quadratic_twist(2)) == []


def test_two_subgroups_with_one_image():
    E = EllipticCurve(QuadraticField(-1), [1, 0])
    assert len(set(kernels(cyclic_isogenies(E, 5, EllipticCurve([1, 0]))))) == 2


@pytest.mark.parametrize(
    "field", [GF(2), GF(4, "a"), GF(3), GF(81, "a"), GF(13), QQ, QuadraticField(-3)]
)
def test_degree_one_is_an_isomorphism(field):
    for j in (0, 1728, 1):
        E = EllipticCurve(j=field(j))
        model = E.change_weierstrass_model(field.gen(), *(field.random_element() for _ in "rst"))
        (phi,) = cyclic_isogenies(E, 1, model)
        assert phi.codomain() is model and (~phi * phi).is_identity()
        assert all(phi(P) in model for P in (E if field.is_finite() else ()))
        assert [f.is_identity() for f in cyclic_isogenies(E, 1)] == [True]


def test_a_prime_past_the_modular_polynomials():
    p = next(p for k in range(2**90, 2**91) if (p := ZZ(4 * 2003 * k - 1)).is_pseudoprime())
    E = EllipticCurve(GF(p), [1, 0])
    found = cyclic_isogenies(E, 2003)
    kernel = (p + 1) // 2003 * E.random_point()
    assert kernel and sorted(phi(kernel).is_zero() for phi in found) == [False, True]


@pytest.mark.slow
def test_a_long_chain():
    E = EllipticCurve(GF(2**127 - 1), [1, 0]).isogenies_prime_degree(2)[0].codomain()
    P = E.random_point()
    found = cyclic_isogenies(E, 2**100)
    assert found and all(phi.dual()(phi(P)) == 2**100 * P for phi in found)


@pytest.mark.parametrize("q", [2**4, 3**3, 101])
def test_isogenous_j_invariants_of_a_curve(q):
    field = GF(q, "a")
    for E in [*random_curves(field, 2), EllipticCurve(j=field(0))]:
        j = E.j_invariant()
        for n in (5, 7):
            phi = ZZ["x,y"](pari.polmodular(n).sage({"x": ZZ["x,y"].gen(0), "y": ZZ["x,y"].gen(1)}))
            assert isogenous_j_polynomial(n, E) == phi(field["J"].gen(), j)
        assert isogenous_j_invariants(5, E) == isogenous_j_invariants(5, j=j)


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ((EllipticCurve(GF(5), [1, 0]), 10), "characteristic 5 divides"),
        ((EllipticCurve([1, 0]), 0), "positive"),
        ((EllipticCurve([1, 0]), 2**5000), "degree_bits"),
        ((EllipticCurve([1, 0]), 2**127 - 1), "prime_degree"),
        ((EllipticCurve(GF(103**2, "a"), [1, 0]), 2**40), "maps_listed"),
        ((EllipticCurve(GF(2**127 - 1), [3, 5]), 2003), "modular"),
        ((EllipticCurve([1, 0]), 2, 1728), "codomain must be an elliptic curve"),
        ((EllipticCurve(GF(7), [1, 0]), 2, EllipticCurve(GF(5), [1, 0])), "field of E"),
        (("E", 2), "elliptic curve"),
    ],
)
def test_bad_input(arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        cyclic_isogenies(*arguments)
