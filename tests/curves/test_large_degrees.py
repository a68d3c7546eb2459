"""Each quick route to a kernel, against Sage's own isogenies."""

import random
from pathlib import Path

import pytest
from helpers import python
from sage_session import GF, QQ, ZZ, EllipticCurve

from sage_legendre import cyclic_isogenies
from sage_legendre.maps._steps import prime_degree


def kernels(maps):
    return sorted(str(phi.kernel_polynomial().monic()) for phi in maps)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(14))
def test_characteristic_2(seed, monkeypatch):
    from sage_legendre.maps._steps import kernels as module

    rng = random.Random(seed)
    F = GF(2 ** rng.choice([1, 6, 9, 12, 17]), "z")
    a1, a2, a3, b = (F.multiplicative_generator() ** rng.randrange(2**17) for _ in range(4))
    b = b ** ((F.order() - 1) // 7) if F.degree() % 3 == 0 and seed % 2 else b
    E = EllipticCurve([1, a2, 0, 0, b]).change_weierstrass_model([a1, a3, 0, 0])
    for n in (5, 7, 11, 13, 29):
        monkeypatch.setattr(module, "_SMALL_FIELD", 10**9)
        by_points = kernels(cyclic_isogenies(E, n))
        monkeypatch.setattr(module, "_SMALL_FIELD", 0)
        assert kernels(cyclic_isogenies(E, n)) == by_points
        assert n > 7 or by_points == kernels(E.isogenies_prime_degree(n))


def test_a_koblitz_curve():
    E = EllipticCurve(GF(2**163, "z"), [1, 1, 0, 0, 1])
    maps, P = cyclic_isogenies(E, 43), E.random_point()
    assert len(set(kernels(maps))) == 2 and all(phi(3 * P) == 3 * phi(P) for phi in maps)


@pytest.mark.parametrize("shift, n", [(1, 5), (2, 7), (3, 7), (1, 13)])
def test_before_any_count(shift, n):
    a = GF(11**25, "a").gen()
    E = EllipticCurve([a, a + shift])
    assert kernels(cyclic_isogenies(E, n)) == kernels(E.isogenies_prime_degree(n))


@pytest.mark.slow
@pytest.mark.parametrize("j, n", [(-(960**3), 43), (-(5280**3), 67), (-(640320**3), 163)])
def test_the_large_degrees_over_q(j, n):
    E = EllipticCurve(j=QQ(j)).change_weierstrass_model([2, QQ(1) / 3, 0, 0])
    (phi,) = cyclic_isogenies(E, n)
    assert phi.degree() == n and phi.codomain().is_isomorphic(E.quadratic_twist(-n))
    assert cyclic_isogenies(E, n, E) == []


def test_rational_kernels():
    E = EllipticCurve(GF(8809287161813419), [1, 0])
    maps, P = cyclic_isogenies(E, 2003), E.order() // 2003 * E.lift_x(E.gens()[0][0])
    assert len(maps) == 2 and [phi(P).is_zero() for phi in maps].count(True) == 1


@pytest.mark.parametrize("n", [5, 25, 30])
def test_a_few_of_many(n):
    E = EllipticCurve(GF(59**2, "i", modulus=[1, 0, 1]), [1, 0])
    few = kernels(cyclic_isogenies(E, n, limit=4))
    whole = kernels(cyclic_isogenies(E, n))
    assert len(set(few)) == 4 and set(few) < set(whole)
    assert few == kernels(cyclic_isogenies(E, n, limit=4))
    assert kernels(cyclic_isogenies(E, n, limit=10**30)) == whole
    assert len(cyclic_isogenies(E, 5**40, limit=2)) == 2
    with pytest.raises(ValueError, match="positive"):
        cyclic_isogenies(E, n, limit=0)


@pytest.mark.slow
def test_no_answer_depends_on_a_cached_order():
    """Each case runs in two new processes, of which one has counted the points."""
    script = """
import sys
from sage_session import *
import sage_legendre as sl
u = -0xD201000000010000
p = (u**4 - u**2 + 1) * (u - 1) ** 2 // 3 + u
cases = [(EllipticCurve(GF(p), [0, 4]), 10177), (EllipticCurve(GF(2**89 - 1), [2, 3]), 5 * 11 * 23)]
cases += [(EllipticCurve(GF(2**89 - 1), [1, 3]), n) for n in (5, 7, 11, 13, 17, 1601)]
for E, n in cases:
    if sys.argv[1] == "counted":
        E.order()
    print([phi.codomain().j_invariant() for phi in sl.cyclic_isogenies(E, n, limit=1)])
"""
    here = Path(__file__).parents[1]
    fresh, counted = (python("-c", script, word, cwd=here) for word in ("fresh", "counted"))
    assert fresh.stdout == counted.stdout and not fresh.stdout.startswith("[]"), fresh.stderr
    assert fresh.stdout.count("\n") == 8


def test_a_map_over_the_rationals_comes_from_one_prime(monkeypatch):
    """The modular polynomial over Q gives the same map, far more slowly."""
    by_equation = prime_degree._isogenies_by_modular_polynomial

    def modulo_primes_only(curve, *arguments):
        assert curve.base_ring().is_finite()
        return by_equation(curve, *arguments)

    monkeypatch.setattr(prime_degree, "_isogenies_by_modular_polynomial", modulo_primes_only)
    E = EllipticCurve([0, 0, 1, -860, 9707])
    (phi,), (sages,) = cyclic_isogenies(E, 43), E.isogenies_prime_degree(ZZ(43))
    assert phi.kernel_polynomial() == sages.kernel_polynomial()
