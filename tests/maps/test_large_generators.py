"""Endomorphisms and quotients in rings whose generators are too large to write out."""

import pytest
from sage_session import GF, EllipticCurve, dumps, loads

import sage_legendre as sl
from sage_legendre._algebra.fields import finite_extension
from sage_legendre.maps import _operations
from sage_legendre.maps._endomorphisms import least, search
from sage_legendre.maps._formulas import x_map
from sage_legendre.maps._hom.frobenius import Frobenius


@pytest.fixture
def short_series(monkeypatch):
    expansion = x_map._expansion

    def refuse_long(source, target, mu, terms):
        assert terms < 2000
        return expansion(source, target, mu, terms)

    monkeypatch.setattr(x_map, "_expansion", refuse_long)


@pytest.mark.slow
def test_a_large_discriminant_is_found_as_a_chain(short_series):
    t, degree = 2**127 + 415, 3 * 5**7 * 11
    p = (t**2 + 10000019) // 4
    a = 7216423915019742611488189894366339175471004735474224126267902810971225192198
    b = 2384892976027394601344399962778791291161003370982397998232655893087775172147
    E = EllipticCurve(GF(p), [a, b])  # of the discriminant −10000019, and with the trace t
    phi, psi = sl.cm_endomorphisms(E, degree, trace=559)
    P = E.random_point()
    assert phi(psi(P)) == degree * P and phi(P) + psi(P) == 559 * P
    # Frobenius fixes P, and is one of these two plus (t − 559)/2.
    assert sorted(f(P) + (t - 559) // 2 * P == P for f in (phi, psi)) == [False, True]


def test_a_large_degree_of_a_small_discriminant_is_a_sum(short_series):
    E = EllipticCurve(GF(2**255 - 19), [1, 0])
    P, i = E.random_point(), sl.cm_endomorphisms(E, 1, trace=0)[0]
    images = {phi(P) for phi in sl.cm_endomorphisms(E, 1700**2 + 1, trace=2)}
    assert images == {P + 1700 * i(P), P - 1700 * i(P)}


@pytest.mark.parametrize(
    "disc, p, degree", [(-4, 1009, 65), (-3, 1009, 49), (-63, 2179, 144), (-403, 22751, 107)]
)
def test_sums_are_the_maps_of_the_series(disc, p, degree, monkeypatch):
    E = sl.cm_curve(disc, GF(p))
    written_out = [(phi.trace(), phi.rational_maps()) for phi in sl.cm_endomorphisms(E, degree)]
    monkeypatch.setattr(search, "_FORMULAS_UP_TO", 0)
    sums = sl.cm_endomorphisms(E, degree)
    assert sums and [(phi.trace(), phi.rational_maps()) for phi in sums] == written_out


def test_a_quotient_among_quaternions(monkeypatch):
    """All subgroups of this curve are rational, so a search through chains would not end."""
    monkeypatch.setattr(least, "_endomorphisms_by_chains", None)
    E = EllipticCurve(GF((2**31 - 1) ** 2, "i", modulus=[1, 0, 1]), [1, 0])
    i, pi = sl.cm_endomorphisms(E, 1, trace=0)[0], Frobenius(E, 1)
    half = (i + (E.frobenius_isogeny() if hasattr(E, "frobenius_isogeny") else pi)) / 2
    P, Q = E.random_point(), E.random_point()
    assert (half.degree(), half.trace()) == (2**29, 0) and half.is_separable()
    assert 2 * half(P) == i(P) + pi(P) and half(P + Q) == half(P) + half(Q)
    assert half(half(P)) == -(2**29) * P and half.dual()(P) == -half(P)
    assert loads(dumps(half))(P) == half(P) and 2 * half == i + pi
    for phi, n in ((i + pi, 4), (pi + 1, 2)):  # the degree and the trace allow both
        with pytest.raises(ValueError, match=f"not divisible by {n}"):
            phi / n


def test_a_large_divisor_is_refused():
    E = EllipticCurve(GF((2**31 - 1) ** 2, "i", modulus=[1, 0, 1]), [1, 0])
    total = sl.cm_endomorphisms(E, 1, trace=0)[0] + Frobenius(E, 1)
    with pytest.raises(ValueError, match="limit of 12 on the integer by which"):
        total / 16


@pytest.mark.parametrize(
    "q, coefficients, n",
    [(23**2, [1, 0], 2), (101, [1, 0], 10), (109, [0, 1], 3), (2**4, [1, 0, 0, 0, 1], 3)],
)
def test_division_at_points_agrees_with_division_by_a_generator(q, coefficients, n, monkeypatch):
    E = EllipticCurve(GF(q, "a"), coefficients)
    pi = Frobenius(E, 1 if q == 23**2 else E.base_ring().degree())
    dividend = pi + sl.cm_endomorphisms(E, 1, trace=0)[0] if q == 23**2 else None
    for k in range(n) if dividend is None else ():
        if (pi + k).trace() % n == 0 == (pi + k).degree() % n**2:
            dividend = pi + k
    right = dividend / n
    monkeypatch.setattr(_operations, "least_generators", lambda *arguments: ())
    quotient = dividend / n
    larger = E.base_extend(finite_extension(E.base_ring(), 2).field)
    points = [*E.points()[:12], larger.random_point()]
    assert list(map(quotient, points)) == list(map(right, points))
    assert quotient == right and quotient.rational_maps() == right.rational_maps()
    assert quotient.kernel_polynomial() == right.kernel_polynomial()
