"""What a map knows of itself, without its formulas."""

import operator
import pickle

import pytest
from published_curves import g2, gaussian, koblitz
from sage_session import GF, QQ, ZZ, EllipticCurve, Zmod, latex, polygen

import sage_legendre as sl
from sage_legendre._runtime.old_sage import IS_OLD_SAGE
from sage_legendre.maps import _operations
from sage_legendre.maps._hom import base
from sage_legendre.maps._points import torsion

new_sage = pytest.mark.skipif(IS_OLD_SAGE, reason="Sage 9.5 has no such morphisms")


@pytest.fixture
def no_slow_route(monkeypatch):
    """Call it to forbid long formulas and proofs by many points."""

    def small_only(phi):
        assert phi.degree() < 100

    def forbid():
        monkeypatch.setattr(base, "check_limit", lambda name, degree, advice: degree < 100 or 1 / 0)
        agree, trace = _operations.agree_on_points, torsion.trace
        monkeypatch.setattr(torsion, "trace", lambda f: small_only(f) or trace(f))
        monkeypatch.setattr(
            _operations,
            "agree_on_points",
            lambda f, g, proof=True: (proof and small_only(f)) or agree(f, g, proof),
        )

    return forbid


def test_psi_of_bls12_381(no_slow_route):
    E, r = g2("BLS12-381")
    glv, p = sl.glv_parameters(E, r, dimension=4), E.base_ring().characteristic()
    _, phi, psi, both = glv.endomorphisms()
    no_slow_route()
    assert (psi.inseparable_degree(), psi.separable_degree(), psi.is_injective()) == (p, 1, True)
    assert psi.kernel_polynomial() == 1 and list(psi.kernel_points()) == [E(0)]
    P = E.random_point()
    assert both(both(P)) + p * P == both.trace() * both(P)
    assert phi * psi == psi * phi != phi * phi * psi and hash(phi * psi) == hash(psi * phi)
    assert psi**4 - psi**2 * (psi.trace() ** 2 - 2 * p) + p * p == 0
    assert (psi * (phi - 1)).kernel_polynomial() == polygen(E.base_ring())


def test_inseparable_degrees_on_k163(no_slow_route):
    E, _ = koblitz()
    found = sl.cm_endomorphisms(E, 2**10)
    no_slow_route()
    # They are ±τ^a·τ′^b with a + b = 10, but for the scalars ±2^5.
    expected = [2**a for a in range(11) if a != 5] * 2
    assert sorted(phi.inseparable_degree() for phi in found) == sorted(expected)


@pytest.mark.slow
@pytest.mark.parametrize(
    "q, coefficients",
    [(2, [1, 0, 0, 0, 1]), (9, [0, 1, 0, 0, 1]), (7, [1, 0]), (4, [0, 0, 1, 0, 0])],
)
@pytest.mark.filterwarnings("ignore:this curve")
def test_kernels_agree_with_the_formulas(q, coefficients):
    E = EllipticCurve(GF(q, "a"), coefficients)
    p = E.base_ring().characteristic()
    maps = [
        phi
        for n in (p, 2 * p, p * p, 3 * p, p**3)
        if n < 100
        for phi in sl.cm_endomorphisms(E, n)[:6]
    ]
    assert maps
    for phi in maps + [p * phi for phi in maps if phi.degree() * p * p < 200]:
        h, power = phi.x_rational_map(), phi.inseparable_degree()
        exponents = h.numerator().exponents() + h.denominator().exponents()
        assert power == p ** min(ZZ(e).valuation(p) for e in exponents if e)
        assert phi.kernel_polynomial() == h.denominator().radical().monic()


@new_sage
def test_equal_maps_hash_alike_whatever_the_limits():
    field = GF(3000073**2, "a")
    u = next(field.gen() + k for k in range(9) if not (field.gen() + k).is_square())
    E = EllipticCurve([-3 * u**2, 44 * u**3])
    psi = sl.glv_parameters(E, E.order().prime_factors()[-1]).endomorphism()
    frobenius = E.frobenius_isogeny()
    (sages,) = [f for i in frobenius.codomain().isomorphisms(E) if (f := i * frobenius) == psi]
    assert psi == sages and hash(psi) == hash(sages)
    first, second = (sl.cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 5)[0] for _ in "12")
    before = hash(first * first)
    sl.set_limit("endomorphism", 3)
    assert hash(second * second) == before


def test_powers_of_an_automorphism():
    rho = sl.cm_endomorphisms(EllipticCurve(GF(103), [0, 7]), 1, trace=1)[0]
    assert rho ** (10**12) == rho**4 == -rho and rho ** -(10**12 + 1) == rho
    with pytest.raises(ValueError, match="factors"):
        (rho + 1) ** 10**12


def test_a_quotient_over_a_number_field():
    E = EllipticCurve([-QQ(13824) / 539, QQ(27648) / 539])
    phi = sl.cm_endomorphisms(E, 11, trace=0, extend=True)[0]
    for half in ((phi + 1) / 2, (ZZ(1) + phi) / ZZ(2), QQ((1, 2)) * (1 + phi)):
        assert isinstance(half, base.ExplicitIsogeny) and (half.degree(), half.trace()) == (3, 1)
        (same,) = [f for f in sl.cm_endomorphisms(phi.domain(), 3) if f == half]
        assert half.rational_maps() == same.rational_maps()
    assert ((phi**41 + 1) / 2).degree() == (11**41 + 1) // 4
    with pytest.raises(ValueError, match="not divisible by 3"):
        (phi + 1) / 3


def test_a_quotient_that_is_integral_but_no_endomorphism():
    root = sl.cm_endomorphisms(EllipticCurve(GF(103), [-15, 22]), 3, trace=0)[0]  # Z[√−3]
    with pytest.raises(ValueError, match="not divisible by 2"):
        (root + 1) / 2


def test_the_zero_map():
    phi = sl.cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 5)[0]
    zero = phi - phi
    assert not zero and zero == 0 * phi == zero * phi and zero + phi == phi
    assert zero(phi.domain().random_point()).is_zero() and zero.trace() == 0
    assert pickle.loads(pickle.dumps(zero)) == zero and latex(zero) and hash(zero) == hash(0 * phi)
    for method in (zero.rational_maps, zero.kernel_polynomial, zero.inseparable_degree):
        with pytest.raises(ValueError, match="zero map"):
            method()


def test_kernel_points_of_an_automorphism_over_a_large_field():
    E = EllipticCurve(gaussian(2**40 + 15), [0, 7])
    rho = sl.cm_endomorphisms(E, 1)[0]
    assert list(rho.kernel_points()) == [E(0)]
    assert set((rho * 2).kernel_points()) == set(E(0).division_points(2))


@pytest.mark.slow
@pytest.mark.parametrize(
    "q, coefficients, degree", [(101, [1, 0], 2), (4, [0, 0, 1, 0, 0], 3), (2, [1, 0, 0, 0, 1], 8)]
)
def test_different_maps_look_different(q, coefficients, degree):
    maps = sl.cm_endomorphisms(EllipticCurve(GF(q, "a"), coefficients), degree)
    assert len(set(map(repr, maps))) == len({str(latex(phi)) for phi in maps}) == len(maps) > 3
    assert repr(maps[0] + 1 - 1) == repr(maps[0])


@pytest.mark.parametrize("model", [sl.montgomery_curve(GF(101), 0), sl.edwards_curve(GF(101), -1)])
def test_maps_of_models_are_a_ring(model):
    phi = sl.cm_endomorphisms(model, 5, trace=2)[0]
    assert phi**2 - ZZ(2) * phi + 5 == 0 and ((ZZ(1) + phi) / 2).degree() == 2
    assert (phi + phi).scaling_factor() == 2 * phi.scaling_factor()
    assert model.order() == model.weierstrass().cardinality_exhaustive()
    fixed = int("A" not in model.parameters())
    for P in (model.random_point() for _ in range(200)):
        Q = model.to_weierstrass(P)
        assert not Q or (phi.kernel_polynomial()(P[fixed]) == 0) == phi.weierstrass()(Q).is_zero()
    chain = sl.cyclic_isogenies(model, 25)[0]
    first, second, last = chain.factors()
    assert last * (second * first) == chain


def test_a_curve_over_zmod():
    E = EllipticCurve(Zmod(101), [1, 0])
    maps, P = sl.cm_endomorphisms(E, 2), E.random_point()
    assert [phi.trace() for phi in maps] == [-2, -2, 2, 2]
    assert all(phi(phi(P)) + 2 * P == phi.trace() * phi(P) for phi in maps)
    assert all(phi.codomain().base_ring() is Zmod(101) for phi in sl.cyclic_isogenies(E, 5))
    assert sl.glv_parameters(EllipticCurve(Zmod(10477), [0, 7])).eigenvalue() == 1893
    with pytest.raises(TypeError, match="finite field"):
        sl.cm_endomorphisms(EllipticCurve(Zmod(91), [1, 0]), 2)


def test_a_sum_with_a_product_that_is_zero():
    phi = sl.cm_endomorphisms(EllipticCurve(GF(32, "a"), [1, 1, 0, 0, 1]), 2)[0]
    assert (phi + phi * (0 * phi) + 1).x_rational_map() == (phi + 1).x_rational_map()


@new_sage
@pytest.mark.parametrize("field", [GF(101), Zmod(101)], ids=str)
def test_sums_with_sages_own_maps_in_either_order(field):
    E = EllipticCurve(field, [1, 0])
    phi, P = sl.cm_endomorphisms(E, 5)[0], E.random_point()
    doubling = E.scalar_multiplication(2)
    sums = [doubling + doubling] * (field is GF(101))  # Sage cannot negate one over Zmod
    for other in (doubling, E.isogeny(E(0, 0), E), *sums):
        assert (phi + other)(P) == (other + phi)(P) == phi(P) + other(P)
        assert (phi - other)(P) == -(other - phi)(P) == phi(P) - other(P)
        assert (phi * other)(P) == (other * phi)(P) == phi(other(P))


def test_the_algebra_of_maps_over_a_tower():
    i, u = gaussian(103).gen(), polygen(gaussian(103), "u")
    tower = u.parent().quotient(
        next(f for k in range(9) if (f := u**2 - i - k).is_irreducible()), "t"
    )
    phi, *_, psi = sl.cm_endomorphisms(EllipticCurve(tower, [1, 0]), 5)
    assert pickle.loads(pickle.dumps(phi)) == phi != psi and not phi - phi
    assert phi * phi.dual() == 5 and 1 - phi == -(phi - 1) and (2 * phi) / 2 == phi
    assert (phi * psi).factors() == (psi, phi) and phi.kernel_polynomial().base_ring() is tower


@pytest.mark.parametrize("model", [sl.montgomery_curve(GF(101), 0), sl.edwards_curve(GF(101), -1)])
def test_duals_and_inverses_in_a_model(model):
    i, step = sl.cm_endomorphisms(model, 1)[0], sl.cyclic_isogenies(model, 5)[0]
    assert ~i == i**-1 == -i and (1 - i).degree() == 2 and not i - i
    assert (step.dual().domain(), step.dual().codomain()) == (step.codomain(), model)
    assert step.dual() * step == 5 and (2 * step).degree() == 20 and "degree 5" in repr(step)
    for operation in (operator.add, operator.mul, operator.truediv):
        with pytest.raises(TypeError):
            operation(i, "2")


def test_formulas_of_a_sum_whose_terms_repeat_or_cancel():
    E = EllipticCurve(GF(32, "a"), [1, 1, 0, 0, 1])
    phi = sl.cm_endomorphisms(E, 11)[0]
    twin = pickle.loads(pickle.dumps(phi))
    for total, n in ((phi + twin + 1, 2), (phi - twin + 1, 0)):
        f, g = total.rational_maps()
        for P in E:
            if image := n * phi(P) + P:
                assert (f(*P.xy()), g(*P.xy())) == image.xy()


def test_the_dual_of_frobenius():
    E = EllipticCurve(GF(2**7, "a"), [1, 0, 0, 0, 1])
    tau, P = sl.glv_parameters(E).endomorphism(), E.random_point()
    assert tau.dual()(tau(P)) == 2 * P and tau.dual().is_separable()
    assert tau.inseparable_degree() == 2
