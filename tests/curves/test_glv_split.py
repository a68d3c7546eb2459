"""Frobenius, the split in four, and the bound on the parts."""

import itertools
import pickle
import random

import pytest
from published_curves import four_q, g2, gaussian, gls, koblitz, published
from sage_session import GF, QQ, ZZ, EllipticCurve, hilbert_class_polynomial, vector

from sage_legendre import cm_endomorphisms, glv_parameters


def by_constants(glv, k):
    constants, shift = glv.rounding_constants()
    multiples = vector((k * g + 2 ** (shift - 1)) >> shift for g in constants)
    return tuple(vector([k] + [0] * (len(constants) - 1)) - multiples * glv.basis())


def worst_scalars(glv, r):
    """Yield the scalars of the integer points just inside each corner of the rounding box."""
    basis, eigenvalues = glv.basis(), vector(glv.eigenvalues())
    for signs in itertools.product((1, -1), repeat=basis.nrows()):
        corner = vector(signs) * basis * (QQ(1) / 2 - QQ(1) / 2**30)
        yield vector(c.round() for c in corner) * eigenvalues % r


def largest_part(glv, r, scalars):
    largest, eigenvalues, coordinates = 0, glv.eigenvalues(), glv.basis().inverse()[0]
    for k in scalars:
        parts = glv.decompose(k)
        exact = vector((k * alpha + QQ(1) / 2).floor() for alpha in coordinates)
        assert parts == by_constants(glv, k) == tuple((k * coordinates - exact) * glv.basis())
        assert sum(a * e for a, e in zip(parts, eigenvalues, strict=True)) % r == k
        largest = max(largest, *map(abs, parts))
    return largest


def assert_eigenvalues(glv, E, r):
    plain = E.weierstrass() if hasattr(E, "weierstrass") else E
    while not (P := plain.order().prime_to_m_part(r) * plain.random_point()):
        pass
    own = E.from_weierstrass if E is not plain else lambda point: point
    assert glv.eigenvalues()[0] == 1 and abs(glv.basis().det()) == r
    for phi, e in zip(glv.endomorphisms(), glv.eigenvalues(), strict=True):
        assert phi(own(P)) == own(e * P)


@pytest.mark.slow
@pytest.mark.parametrize(
    "make, dimension, bits",
    [
        (lambda: published("secp256k1"), 2, 128),
        (lambda: published("Bandersnatch"), 2, 127),
        (koblitz, 2, 82),
        (gls, 2, 127),
        (lambda: g2("BN254"), 4, 64),
        (lambda: g2("BLS12-381"), 4, 64),
        (four_q, 4, 63),
    ],
    ids=["secp256k1", "Bandersnatch", "K-163", "GLS", "BN254", "BLS12-381", "FourQ"],
)
def test_published_curves(make, dimension, bits):
    E, r = make()
    glv, generator = glv_parameters(E, r, dimension=dimension), random.Random(0)
    assert len(glv.eigenvalues()) == dimension and glv.bound().nbits() <= bits
    assert_eigenvalues(glv, E, r)
    assert 0.999 * glv.bound() < largest_part(glv, r, worst_scalars(glv, r)) <= glv.bound()
    scalars = [0, 1, r // 2, r - 1, *(generator.randrange(r) for _ in range(50))]
    assert largest_part(glv, r, scalars) <= glv.bound()
    copy = pickle.loads(pickle.dumps(glv))
    assert copy == glv and copy.decompose(3**99) == glv.decompose(3**99)


def test_the_maps_are_the_known_ones():
    E, r = koblitz()
    phi = glv_parameters(E, r).endomorphism()
    x, y = phi.rational_maps()[0].parent().gens()
    assert phi.rational_maps() == (x**2, y**2)
    E, r = g2("BN254")
    assert glv_parameters(E, r, dimension=4).eigenvalues()[2] == E.base_ring().characteristic() % r
    glv = glv_parameters(*four_q(), dimension=4)
    assert (glv.discriminant(), glv.conjugate_isogeny().degree()) == (-160, 7)
    E, r = gls()
    assert glv_parameters(E, r).eigenvalue() ** 2 % r == r - 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "field, dimension", [(GF(601), 2), (GF(2**9, "a"), 2), (gaussian(31), 4), (GF(3**6, "a"), 4)]
)
def test_every_scalar_on_seeded_small_curves(field, dimension):
    count = 0
    while count < 3:
        E = EllipticCurve(j=field.random_element())
        r = max(E.order().prime_divisors())
        if E.is_ordinary() and r > 100:
            glv = glv_parameters(E, dimension=dimension)
            assert_eigenvalues(glv, E, r)
            assert largest_part(glv, r, range(r)) <= glv.bound()
            count += 1


@pytest.mark.slow
def test_a_large_degree_is_held_as_a_chain_and_has_the_same_formulas():
    disc = -4155
    p = next(n for t in itertools.count(2**20 + 1, 2) if (n := ZZ(t * t - disc) // 4).is_prime())
    E = EllipticCurve(j=hilbert_class_polynomial(disc).roots(GF(p))[0][0])
    r = max(E.order().prime_divisors())
    glv = glv_parameters(E, r)
    phi = glv.endomorphism()
    assert (glv.discriminant(), phi.degree()) == (disc, 1039)
    assert_eigenvalues(glv, E, r)
    assert phi.rational_maps() in [psi.rational_maps() for psi in cm_endomorphisms(E, 1039, -1)]


def test_r_may_be_left_out():
    for name in ("secp256k1", "Bandersnatch"):
        E, r = published(name)
        assert glv_parameters(E) == glv_parameters(E, r)
    with pytest.raises(ValueError, match="give r"):
        glv_parameters(published("BLS12-381")[0].quadratic_twist())


def test_refusals():
    for (E, r), dimension, cause in [
        (published("secp256k1"), 4, "largest is 2"),
        (published("secp256k1"), 1, "at least 2"),
        (gls(), 4, "largest is 2"),
    ]:
        with pytest.raises(ValueError, match=cause):
            glv_parameters(E, r, dimension=dimension)
