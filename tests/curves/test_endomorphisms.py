import random
from math import isqrt

import pytest
from published_curves import published
from sage.schemes.elliptic_curves.cm import cm_j_invariants_and_orders, hilbert_class_polynomial
from sage.schemes.elliptic_curves.hom import EllipticCurveHom
from sage_session import (
    CC,
    GF,
    QQ,
    ZZ,
    EllipticCurve,
    NumberField,
    QQbar,
    QuadraticField,
    next_prime,
    pari,
)

from sage_legendre import cm_endomorphisms


def traces_in_order(disc, degree):
    """List the trace of each non-integer of this norm in the order."""
    bound = isqrt(4 * degree - 1)
    traces = range(-bound, bound + 1)
    return [
        t
        for t in traces
        for _ in "+-"
        if (QQ(t * t - 4 * degree) / disc).is_square() and (t * t - 4 * degree) % disc == 0
    ]


def assert_characteristic_equation(phi, points):
    E = phi.domain()
    assert isinstance(phi, EllipticCurveHom) and phi.codomain() == E
    for P in points:
        assert (phi * phi)(P) - phi.trace() * phi(P) + phi.degree() * P == E(0)
        assert phi(P) + phi.dual()(P) == phi.trace() * P and (-phi)(P) == -phi(P)


def assert_maps_curve_to_itself(phi, formal=True):
    E, (X, Y) = phi.domain(), phi.rational_maps()
    x, y = X.parent().ring().gens()
    a1, a2, a3, a4, a6 = E.a_invariants()
    image = (Y**2 + a1 * X * Y + a3 * Y - X**3 - a2 * X**2 - a4 * X - a6).numerator()
    assert image.reduce([y**2 + a1 * x * y + a3 * y - x**3 - a2 * x**2 - a4 * x - a6]) == 0
    assert not formal or phi.formal(4)[1] == phi.scaling_factor()


@pytest.mark.slow
@pytest.mark.parametrize("fundamental, conductor, j", cm_j_invariants_and_orders(QQ))
def test_the_thirteen_rational_j(fundamental, conductor, j):
    disc, field = fundamental * conductor**2, QuadraticField(fundamental, "w")
    rational = EllipticCurve(j=j).quadratic_twist(5)
    E, least = (
        rational.change_ring(field).change_weierstrass_model(2, 1, field.gen(), 3),
        -(disc // 4),
    )
    for degree in {1, 2, 3, 4, 7, 12, least, least + 1, least + 2}:
        found = cm_endomorphisms(E, degree)
        assert [phi.trace() for phi in found] == traces_in_order(disc, degree)
        assert len(set(found)) == len(found)
        for phi in found:
            mu = phi.scaling_factor()
            assert (mu.trace(), mu.norm()) == (phi.trace(), degree) and phi.dual() in found
            assert phi.x_rational_map().numerator().degree() == degree
        if found and degree < 8:
            assert_maps_curve_to_itself(found[0])
    radicand = fundamental.squarefree_part()
    with pytest.raises(ValueError, match=rf"QuadraticField\({radicand}\)"):
        cm_endomorphisms(rational, least)


def test_a_point_of_infinite_order():
    E = EllipticCurve(QuadraticField(-1, "i"), [-2, 0])
    for degree in (1, 2, 8, 13):
        for phi in cm_endomorphisms(E, degree)[:3]:
            assert_characteristic_equation(phi, [E(2, 2), E(0, 0), E(0)])


@pytest.mark.parametrize("relative", [False, True])
def test_class_number_three(relative):
    field = QuadraticField(-23, "w").extension(QQ["x"]([-1, -1, 0, 1]), "b")
    if not relative:
        field = NumberField(QQ["x"](pari(field.absolute_polynomial()).polredbest()), "a")
    j = hilbert_class_polynomial(-23).roots(field, multiplicities=False)[0]
    E = EllipticCurve([-3 * j * (j - 1728), -2 * j * (j - 1728) ** 2])
    assert cm_endomorphisms(E, 2) == []
    found = cm_endomorphisms(E, 6) + cm_endomorphisms(E, 8, trace=3)
    assert [phi.trace() for phi in found] == [-1, -1, 1, 1, 3, 3]
    phi, z = found[0], field["x"].gen()
    h, cubic = phi.x_rational_map(), z**3 + E.a4() * z + E.a6()
    assert cubic * h.derivative() ** 2 == phi.scaling_factor() ** 2 * cubic(h)


@pytest.mark.filterwarnings("error::UserWarning")
def test_curves_with_none():
    gaussian = QuadraticField(-1, "i")
    assert cm_endomorphisms(EllipticCurve([0, 0, 1, -1, 0]), 2) == []
    assert cm_endomorphisms(EllipticCurve(gaussian, j=gaussian(5)), 1009) == []
    assert cm_endomorphisms(EllipticCurve(gaussian, [1, 0]), 3) == []
    assert cm_endomorphisms(EllipticCurve(gaussian, [1, 0]), 4, trace=4) == []
    assert cm_endomorphisms(EllipticCurve(QuadraticField(2), [1, 0]), 3) == []
    assert cm_endomorphisms(EllipticCurve([1, 0]), 3) == []
    assert cm_endomorphisms(published("P-256")[0], 1000) == []


def order_discriminant(E):
    """Find the order of an ordinary curve as the one whose class polynomial has j as a root."""
    frobenius = E.trace_of_frobenius() ** 2 - 4 * E.base_ring().order()
    candidates = (
        frobenius // f**2 for f in range(1, isqrt(-frobenius) + 1) if frobenius % f**2 == 0
    )
    return next(
        d for d in candidates if d % 4 < 2 and hilbert_class_polynomial(d)(E.j_invariant()) == 0
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "q", [2, 3, 2**2, 2**5, 2**8, 5, 7, 3**3, 5**2, 13, 3**4, 101, 211, 31**2, 11**3, 1009]
)
def test_seeded_ordinary_curves(q):
    field, seen = GF(q, "a"), 0
    while seen < 4:
        try:
            E = EllipticCurve([field.random_element() for _ in range(5)])
        except ArithmeticError:
            continue
        if E.is_supersingular():
            continue
        disc, seen = order_discriminant(E), seen + 1
        for degree in {4, 6, -(disc // 4), -(disc // 4) + 2}:
            found = cm_endomorphisms(E, degree)
            assert [phi.trace() for phi in found] == traces_in_order(disc, degree)
            for phi in found[:2]:
                assert_characteristic_equation(phi, [E.random_point() for _ in range(3)])


@pytest.mark.slow
@pytest.mark.parametrize("disc", [-3, -4, -12, -15, -28, -47, -75, -84, -1019, -1592])
@pytest.mark.parametrize("power", [1, 2])
def test_cm_curves_over_large_fields(disc, power):
    generator = random.Random(disc)
    p = ZZ(generator.getrandbits(70 if power == 1 else 30))
    while not pari.Qfb(1, 0, -disc).qfbsolve(p) or not p.is_prime():
        p = next_prime(p)
    field = GF(p**power, "a")
    j = hilbert_class_polynomial(disc).roots(GF(p), multiplicities=False)[0]
    E = EllipticCurve(j=field(j)).quadratic_twist(field.random_element())
    E = E.change_weierstrass_model([field.random_element() for _ in range(4)])
    least = -(disc // 4)
    for degree in (least, least + 2, least + 4) + ((4 * least,) if least < 30 else ()):
        found = cm_endomorphisms(E, degree)
        assert [phi.trace() for phi in found] == traces_in_order(disc, degree)
        for phi in found[:: 3 if least < 30 else 9]:
            assert_characteristic_equation(phi, [E.random_point()])


@pytest.mark.slow
@pytest.mark.parametrize("p", [3, 7, 11, 103])
@pytest.mark.parametrize("degree", [1, 2, 4, 5])
def test_supersingular_curves_have_a_quaternion_order(p, degree):
    E = EllipticCurve(GF(p**2, "a"), [1, 0])
    # The norm form of Z⟨1, i, (i+j)/2, (1+k)/2⟩, with i² = −1 and j² = −p.
    box = range(-6, 7)
    norms = [
        ((2 * a + d) ** 2 + (2 * b + c) ** 2 + p * (c * c + d * d), 2 * a + d)
        for a in box
        for b in box
        for c in box
        for d in box
    ]
    found = cm_endomorphisms(E, degree)
    expected = sorted(t for norm, t in norms if norm == 4 * degree and t * t < 4 * degree)
    assert [phi.trace() for phi in found] == expected
    for phi in found[::7]:
        assert_characteristic_equation(phi, E.gens())


def test_a_large_degree_on_bandersnatch():
    E, _ = published("Bandersnatch")
    first, second = cm_endomorphisms(E, 1019, trace=42)
    assert first.dual() == second != first and first.kernel_polynomial().degree() == 509
    P = E.random_point()
    assert_characteristic_equation(first, [P])
    assert tuple(f(*P.xy()) for f in first.rational_maps()) == first(P).xy()


def test_composition():
    E = EllipticCurve(GF(1009), [3, 0]).change_weierstrass_model(2, 3, 4, 5)
    phi, psi = cm_endomorphisms(E, 2)[0], cm_endomorphisms(E, 5)[0]
    product, P = phi * psi, E.random_point()
    assert product in cm_endomorphisms(E, 10) and product == psi * phi
    assert product.x_rational_map() == phi.x_rational_map()(psi.x_rational_map())
    assert_characteristic_equation(product, [P])
    assert (psi * psi.dual()).rational_maps() == E.multiplication_by_m(5)
    other = E.isogenies_prime_degree(2)[0]
    assert (other * phi)(P) == other(phi(P))
    forth = E.isomorphism_to(E.change_weierstrass_model(5, 6, 7, 8))
    transported = forth * phi * ~forth
    assert transported(forth(P)) == forth(phi(P)) and transported in cm_endomorphisms(
        forth.codomain(), 2
    )


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ((EllipticCurve(GF(101), [1, 0]), 0), "positive"),
        ((EllipticCurve(GF(101), [1, 0]), 2, 0.5), "trace"),
        ((EllipticCurve(GF(101), [1, 0]), 10**9), "limit"),
        ((EllipticCurve(GF(9, "a"), [1, 0]), 10**5), "maps_listed"),
        ((EllipticCurve(QQbar, [1, 0]), 2), "extend=True"),
        ((EllipticCurve(CC, [1, 0]), 2), "number field or a finite field"),
        (("E", 2), "elliptic curve"),
    ],
)
def test_bad_input(arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        cm_endomorphisms(*arguments)
