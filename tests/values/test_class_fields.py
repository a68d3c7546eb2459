"""The Artin map, the fields of CM values and Siegel's functions, against PARI and Arb."""

import pickle
import random

import pytest
import sage_session
from helpers import CB, close, pari_j
from sage_session import (
    CC,
    QQ,
    ZZ,
    BinaryQF_reduced_representatives,
    EllipticCurve,
    QQbar,
    QuadraticField,
    gcd,
    hilbert_class_polynomial,
    number_field_elements_from_algebraics,
    pari,
    prime_range,
    prod,
)

from sage_legendre import (
    artin_image,
    cm_field,
    cm_points,
    eta_quotient,
    j_invariant,
    j_of_multiple,
    lambda_invariant,
    legendre_curve,
    ramanujan_G,
    relative_minpoly,
    ring_class_field,
    rogers_ramanujan,
    set_limit,
    siegel_product,
    singular_integral,
    weber_invariant,
)

x = QQ["x"].gen()
HALF, SEVENTH = QQ(1) / 2, QQ(1) / 7
UNIT = {(0, 2 * SEVENTH): 2, (0, 3 * SEVENTH): 1, (0, SEVENTH): -3}


def siegel(r1, r2, tau):
    """The product of Kubert and Lang, as it stands."""
    q, w = (2 * tau).exppii(), (2 * (r1 * tau + r2)).exppii()
    lead = (tau * (r1 * r1 - r1 + QQ(1) / 6) + r2 * (r1 - 1)).exppii()
    return -lead * (1 - w) * prod((1 - q**n * w) * (1 - q**n / w) for n in range(1, 200))


def prime_forms(disc, count, avoided):
    for p in prime_range(5, 500):
        for b in (b for b in range(-p + 1, p) if (b * b - disc) % (4 * p) == 0):
            if gcd(p, avoided * disc) == 1 and (count := count - 1) >= 0:
                yield p, b, (b * b - disc) // (4 * p)


VALUES = {
    "j": (-23, lambda: j_invariant((2, 1, 3))),
    "j of an order": (-4, lambda: j_invariant("5i")),
    "lambda": (-56, lambda: lambda_invariant("sqrt(-14)")),
    "lambda off the axis": (-15, lambda: lambda_invariant((2, 1, 2))),
    "weber": (-7, lambda: weber_invariant("sqrt(-7)/3", "f") ** 6),
    "eta": (-20, lambda: eta_quotient("sqrt(-5)", {3: 6, 1: -6})),
    "siegel": (-3, lambda: siegel_product((1, 1, 1), UNIT)),
    "rogers-ramanujan": (-4, lambda: rogers_ramanujan("i")),
    "a sum": (-23, lambda: j_invariant((1, 1, 6)) * QQbar(2).sqrt() + QQbar.zeta(3)),
}


@pytest.mark.parametrize("name", VALUES)
def test_the_artin_symbol_is_the_frobenius_that_pari_finds(name):
    disc, value = VALUES[name][0], VALUES[name][1]()
    F, (element, root) = cm_field(value, QQbar(disc).sqrt())
    f = pari(F.polynomial())
    avoided = 2 * 3 * 5 * 7 * F.polynomial().discriminant()
    forms = list(prime_forms(disc, 4, avoided))
    nf = pari([f, [p for p, _, _ in forms]]).nfinit()
    group = nf.galoisinit()
    for p, b, c in forms:
        inside = pari(((root - b) / 2).polynomial())
        prime = next(P for P in nf.idealprimedec(p) if nf.nfeltval(inside, P) > 0)
        image = group.galoispermtopol(nf.idealfrobenius(group, prime))
        expected = element.polynomial()(F(QQ["x"](image)))
        assert close(artin_image(value, (p, b, c)).n(300), QQbar(expected).n(300), 200)
    assert len(forms) == 4


@pytest.mark.parametrize(
    ("value", "ideal", "image"),
    [
        (lambda: j_invariant((1, 1, 6)), (3, 1, 2), 737.849984966684103 + 1764.01893861274614j),
        (lambda: lambda_invariant("sqrt(-14)"), "5,2,3", -1.08471983224126 - 2.70173028658409j),
        (lambda: lambda_invariant("sqrt(-14)"), (3, 2, 5), -0.12797598907657 - 0.3187519904834j),
        (
            lambda: weber_invariant("sqrt(-71)", "f") / QQbar(2).sqrt(),
            (5, 3, 4),
            -0.268859512185100027 + 0.841085774013298001j,
        ),
    ],
)
def test_known_images(value, ideal, image):
    assert close(artin_image(value(), ideal).n(), image, 40)


def test_symbols_multiply():
    K, rng = QuadraticField(-14), random.Random(1)
    value = lambda_invariant("sqrt(-14)") + weber_invariant("sqrt(-14)", "f1") ** 2
    primes = [P for p in (5, 11, 13, 19, 23) for P in K.primes_above(p)]
    for _ in range(6):
        a, b = rng.sample(primes, 2)
        assert artin_image(artin_image(value, a), b) == artin_image(value, a * b)
        assert artin_image(artin_image(value, a), ~a) == value


def test_every_ideal_moves_j_of_a_maximal_order():
    K = QuadraticField(-210)
    for ideal in (P for p in (2, 3, 5, 7, 11, 29) for P in K.primes_above(p)):
        assert artin_image(j_invariant(K.maximal_order()), ideal) == j_invariant(~ideal)


def test_what_has_no_image():
    value = lambda_invariant("sqrt(-14)")
    for number, ideal, cause in [
        (value, (2, 0, 7), "prime to"),
        (value, (3, 1, 2), "belongs to the field"),
        (value + j_invariant((1, 1, 6)), (3, 2, 5), "several quadratic fields"),
        (value + QQbar(2) ** (QQ(1) / 3), (3, 2, 5), "another root"),
        (0.5, (3, 2, 5), "exact"),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            artin_image(number, ideal)


@pytest.mark.parametrize("name", VALUES)
def test_the_relative_polynomial_is_a_factor_over_k(name):
    disc, value = VALUES[name][0], VALUES[name][1]()
    f = relative_minpoly(value)
    assert f.base_ring() is QuadraticField(ZZ(disc).squarefree_part())
    assert f in dict(value.minpoly().change_ring(f.base_ring()).factor())
    assert CB["x"]([CB(QQbar(c)) for c in f])(CB(value)).contains_zero()


def test_the_relative_polynomial_of_a_value_with_another_root():
    root = lambda_invariant((2, 1, 3)) ** (QQ(1) / 3)
    for value, degree in ((ramanujan_G(23), 12), (root, 9)):
        f = relative_minpoly(value)
        assert f.degree() == degree and f.is_irreducible() and f.is_monic()
        assert CB["x"]([CB(QQbar(c)) for c in f])(CB(value)).contains_zero()
    with pytest.raises(ValueError, match="just one"):
        relative_minpoly(QQbar(2).sqrt())


@pytest.mark.parametrize("name", VALUES)
def test_a_field_holds_its_value_and_no_more(name):
    value = VALUES[name][1]()
    F, (image,) = cm_field(value)
    assert image.minpoly() == value.minpoly() and F.degree() == value.degree()
    assert QQbar(image) == value and QQbar(image + 1) != value
    assert relative_minpoly(image) == relative_minpoly(value)
    copy = pickle.loads(pickle.dumps(image))
    assert close(QQbar(copy).n(400), value.n(400))


def test_generators_are_small():
    assert cm_field(j_invariant("sqrt(-14)"))[0].polynomial() == x**4 - 2 * x**3 + x**2 - 2 * x + 1
    assert max(map(abs, cm_field(siegel_product((1, 1, 1), UNIT))[0].polynomial())) <= 30
    for disc in (-59, -251, -1003, -479, -1155):
        F, (j,) = cm_field(j_invariant((1, 1, (1 - disc) // 4)))
        assert j.minpoly() == hilbert_class_polynomial(disc)
        assert max(map(abs, F.polynomial())) ** 4 < max(map(abs, j.minpoly()))
    assert cm_field(j_invariant("i"), 3) == (QQ, [1728, 3])


def test_several_values_and_other_numbers():
    tau = "(3+sqrt(-23))/2"
    f2 = weber_invariant(tau, "f2")
    values = [(f2**24 + 16) / f2**8, f2**24 + 1]
    for F, images, *into in (cm_field(*values), number_field_elements_from_algebraics(values)):
        found = list(map(into[0] if into else QQbar, images))
        assert F.degree() == 3 and all(map(close, (z.n(400) for z in found), values))
    F, images = cm_field(QQbar(2) ** (QQ(1) / 3), QQbar(5).sqrt())
    assert (F.degree(), images[0] ** 3, images[1] ** 2) == (6, 2, 5)


@pytest.mark.parametrize("generator", ["j", "small"])
@pytest.mark.parametrize(("disc", "conductor"), [(-23, 1), (-59, 1), (-100, 5), (-63, 3), (-84, 1)])
def test_a_ring_class_field_has_its_conductor(disc, conductor, generator):
    L = ring_class_field(disc, generator)
    K = pari(L.base_field().polynomial()).subst("x", "y").bnfinit()
    found = K.rnfconductor(pari(QQ["x"](L.relative_polynomial())))
    assert found[0][0] == pari.matid(2) * conductor
    assert L.relative_degree() == len(BinaryQF_reduced_representatives(disc, primitive_only=True))
    assert L.relative_polynomial()(L.gen()) == 0
    assert hilbert_class_polynomial(disc).change_ring(L).roots()
    root = L(L.base_field().gen())
    assert close(QQbar(L.gen() * root).n(400), (QQbar(L.gen()) * QQbar(root)).n(400))
    assert QQbar(root).imag() > 0 and pickle.loads(pickle.dumps(L.gen())) == L.gen()


def test_the_ring_class_field_is_embedded_and_our_own():
    L = ring_class_field(-23)
    assert L.gen() == j_invariant((1, 1, 6)) and close(CC(QQbar(L.gen())), -3493225.699969933, 40)
    assert EllipticCurve(j=L.gen()).cm_discriminant() == -23
    theirs = L.base_field().extension(L.relative_polynomial(), "j")
    assert theirs.coerce_embedding() is None
    assert [QQbar(ring_class_field(d).gen()) for d in (-3, -4, -7)] == [0, 1728, -3375]
    with pytest.raises(ValueError, match="'j' or 'small'"):
        ring_class_field(-23, "tiny")


@pytest.mark.parametrize("seed", range(12))
def test_a_siegel_product_is_its_q_product_and_a_root(seed):
    rng = random.Random(seed)
    n, (a, b, c) = (
        rng.choice([2, 3, 4, 5]),
        rng.choice([(1, 0, 1), (1, 1, 1), (2, 1, 3), (3, 4, 2)]),
    )
    pairs = [(QQ(rng.randint(-7, 7)) / n, QQ(rng.randint(-7, 7)) / n) for _ in range(3)]
    exponents = {
        r: rng.choice([-2, 3, 6, 12]) for r in pairs if (r[0] + r[1] * x).denominator() > 1
    }
    tau = (CB(b * b - 4 * a * c).sqrt() - b) / (2 * a)
    expected = prod((siegel(*r, tau) ** e for r, e in exponents.items()), CB(1))
    value = siegel_product((a, b, c), exponents)
    assert close(value.n(400), expected.mid(), 200)
    f = value.minpoly()
    assert f.is_irreducible() and f(sage_session.ComplexBallField(4000)(value)).contains_zero()
    assert pickle.loads(pickle.dumps(value)) == value


def test_ray_class_fields():
    f = siegel_product("sqrt(-10)", {(0, QQ(1) / 6): 12}).minpoly()
    assert f.list()[:2] == [1, -425670800] and f.list()[-3:] == [-1252488, 20560, 1]
    conductor, ray, subgroup = pari("y^2 + 10").bnfinit().rnfconductor(pari(f))[:3]
    assert conductor[0] == 6 * pari.matid(2) and subgroup.matdet() == ray[4][0] == 16
    fraction = siegel_product("8*sqrt(-2)", {(QQ(1) / 8, 0): 1, (QQ(3) / 8, 0): -1})
    assert close(fraction.n(), 0.0117603533297976533, 48)
    assert fraction.minpoly().list()[-3:] == [-408, 80, 1]


def test_bad_siegel_products(run):
    for exponents, cause in [
        ({(1, 2): 1}, "outside"),
        ({HALF: 1}, "pair"),
        ({(0, HALF): HALF}, "exponent"),
        ({(0, QQ(1) / 10**6): 1}, "limit"),
        ([1], "dictionary"),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            siegel_product("i", exponents)
    with pytest.raises(ValueError, match="siegel_degree"):
        siegel_product("i", {(0, QQ(1) / 997): 1}).minpoly()
    assert "R1,R2:E" in run("siegel i 1/2", status=2)


def test_siegel_in_the_shell(data):
    found = data("siegel 1,1,1 0,2/7:2 0,3/7:1 0,1/7:-3")
    assert found["exponents"] == {"0,2/7": 2, "0,3/7": 1, "0,1/7": -3}
    assert '["1", "5", "-10", "-15", "30", "-11", "1"]' in str(found).replace("'", '"')


def test_a_point_in_sages_own_terms():
    K = QuadraticField(-23)
    ideal, tau = K.ideal(2, (K.gen() - 1) / 2), (CB(-23).sqrt() - 1) / 4
    spellings = [ideal, ideal * 3, ideal / 5, K.class_group()(ideal), pari("Qfb(2, 1, 3)")]
    if hasattr(sage_session, "BQFClassGroup"):
        spellings.append(sage_session.BQFClassGroup(-23)(sage_session.BinaryQF(2, 1, 3)))
    for spelling in spellings:
        assert close(j_invariant(spelling).n(400), pari_j(tau.mid()))
    assert j_invariant(K.maximal_order()) == j_invariant((1, 1, 6))
    assert j_invariant(K.order(K.gen())) == j_invariant("sqrt(-23)")
    point = cm_points(5)[3]
    assert lambda_invariant(point) == lambda_invariant(point.tau())
    assert legendre_curve(ideal) == legendre_curve((2, 1, 3))
    with pytest.raises((TypeError, ValueError), match="imaginary"):
        j_invariant(QuadraticField(5).ideal(2))


def test_sages_eta_product():
    from sage.modular.etaproducts import EtaProduct

    product = EtaProduct(2, {1: 24, 2: -24})
    assert eta_quotient("i", product) == 512


def test_a_rational_value_lies_in_every_field():
    rational, j = j_invariant("i"), j_invariant((1, 1, 6))
    assert relative_minpoly(rational + 1) == x - 1729
    assert relative_minpoly(rational).base_ring() is QuadraticField(-1)
    assert relative_minpoly(j + rational) == hilbert_class_polynomial(-23)(x - 1728)
    assert relative_minpoly(j + rational).base_ring() is QuadraticField(-23)
    assert artin_image(rational, (2, 1, 3)) == 1728
    assert artin_image(j * rational, (2, 1, 3)) == 1728 * j_invariant((2, -1, 3))
    F, images = cm_field(rational, j)
    assert F.polynomial() == x**3 - x - 1 and images[0] == 1728


def test_the_field_of_a_relative_polynomial_can_be_named():
    K = QuadraticField(-7)
    number = (1 - lambda_invariant("i")) + QQbar(-7).sqrt()
    with pytest.raises(ValueError, match="name the field"):
        relative_minpoly(number)
    for field in (K, -7, -28, "(1+sqrt(-7))/2", (2, 1, 1), K.maximal_order()):
        assert relative_minpoly(number, field) == x - HALF - K.gen()
    assert relative_minpoly(number, -4) == (x - HALF) ** 2 + 7
    value = lambda_invariant((2, 1, 2))  # its field holds the square root of −3
    f = relative_minpoly(value, -3)
    assert 2 * f.degree() == value.degree()
    assert CB["x"]([CB(QQbar(c)) for c in f])(CB(value)).contains_zero()
    for field in (QuadraticField(5), QQ, 5):
        with pytest.raises(ValueError, match=r"imaginary|negative"):
            relative_minpoly(number, field)


def test_a_field_past_the_limit_is_refused_before_the_work(monkeypatch):
    module = "sage_legendre.values.fields._value_field"
    j, other = j_invariant((1, 1, 6)), j_invariant((2, 1, 3))
    set_limit("cm_field", 5)
    assert cm_field(j + other)[0].degree() == 3
    for skipped, values in [
        ("integral_polynomial", [j, other]),
        ("_integral_multiplier", [j + 2 * other]),
        ("GaloisGroup", [lambda_invariant((1, 1, 6))]),
        ("GaloisGroup", [j_invariant("sqrt(-1000001)") ** 2]),
    ]:
        monkeypatch.setattr(f"{module}.{skipped}", None)
        with pytest.raises(ValueError, match="cm_field"):
            cm_field(*values)


def test_a_heegner_point_is_a_tau():
    heegner = pytest.importorskip("sage.schemes.elliptic_curves.heegner")
    on_curve = EllipticCurve([0, 0, 1, -1, 0]).heegner_point(ZZ(-7))
    for point in (on_curve, heegner.heegner_point(ZZ(37), ZZ(-7), ZZ(3))):
        tau = point.tau()[0] + point.tau()[1] * QQbar(-7).sqrt()
        assert close(j_invariant(point).n(400), pari_j(tau))
        assert lambda_invariant(point) == lambda_invariant(tau)
        assert j_of_multiple(37, point) == j_invariant(37 * tau)
        assert close(singular_integral(point).n(400), singular_integral(tau).n(400))
