"""No map depends on PARI's variables, on its random state, or on its half-gcd being right."""

import random
from pathlib import Path

import pytest
from helpers import python
from sage_session import GF, EllipticCurve, pari

import sage_legendre as sl
from sage_legendre._algebra.fields import PariField
from sage_legendre._runtime.sage_names import PariError
from sage_legendre.maps._formulas import pade
from sage_legendre.maps._steps import kernels as subgroups

X = pari("'x")


def kernels(maps):
    return sorted(str(phi.kernel_polynomial().monic()) for phi in maps)


def test_all_subgroups_of_a_supersingular_curve():
    """The half-gcd of PARI 2.17 is wrong for one of these."""
    E = EllipticCurve(GF((2**61 - 1) ** 2, "i", modulus=[1, 0, 1]), [1, 0])
    found = [phi.kernel_polynomial() for phi in sl.cyclic_isogenies(E, 17)]
    assert len(found) == 18
    assert found[0].parent().prod(found) == E.division_polynomial(17).monic()


def by_euclid(series, terms):
    previous, current = (X**terms, pari(0)), (series, pari(1))
    while current[0] != 0 and 2 * current[0].poldegree() >= terms:
        quotient = previous[0].divrem(current[0])[0]
        previous, current = current, [a - quotient * b for a, b in zip(previous, current)]
    return current


def raise_pari_error(*arguments):
    """Fail as PARI does. A real error passes through a signal, which pytest reports as fatal."""
    raise PariError(1, "a mock failure", None)


WRONG = {
    "too few steps": lambda a, b: pari.matid(2),
    "all steps": lambda a, b: pari.matrix(2, 2, [*a.gcdext(b)[:2], -b / a.gcd(b), a / a.gcd(b)]),
    "a multiple": lambda a, b: pari.matrix(2, 2, [1, 0, 0, X]) * pade._own_half_gcd(a, b),
    "zero": lambda a, b: pari.matrix(2, 2),
    "an error": raise_pari_error,
}


@pytest.mark.parametrize("fault", [None, *WRONG])
def test_approximants_against_euclid(fault, monkeypatch):
    if fault:
        monkeypatch.setattr(pade, "_paris_half_gcd", WRONG[fault])
    rng = random.Random(0)
    for field in (GF(2), GF(3), GF(4, "a"), GF(101), GF((2**61 - 1) ** 2, "i", modulus=[1, 0, 1])):
        bridge = PariField(field)
        for terms in range(1, 40, 2):
            digits = [rng.randrange(2) * (field.gen() + rng.randrange(99)) for _ in range(terms)]
            if any(digits):
                series = bridge.polynomial(digits)
                (r, v), (s, w) = pade.approximant(series, terms), by_euclid(series, terms)
                assert r * w == s * v and v.poldegree() == w.poldegree()


@pytest.mark.parametrize("fault", WRONG)
def test_a_wrong_half_gcd_loses_no_map(fault, monkeypatch):
    def formulas():
        E = sl.cm_curve(-47, GF(83))
        binary = EllipticCurve(GF(2**7, "a"), [1, 1, 0, 0, 1])
        maps = sl.cm_endomorphisms(E, 12) + sl.cm_endomorphisms(binary, 11)
        return [phi.rational_maps() for phi in maps]

    right = formulas()
    monkeypatch.setattr(pade, "_paris_half_gcd", WRONG[fault])
    assert formulas() == right and len(right) == 8


def test_two_wrong_half_gcds_are_an_error_and_not_an_empty_list(monkeypatch):
    for name in ("_paris_half_gcd", "_own_half_gcd"):
        monkeypatch.setattr(pade, name, WRONG["too few steps"])
    with pytest.raises(ArithmeticError, match="half-gcd"):
        sl.cm_endomorphisms(sl.cm_curve(-47, GF(83)), 12)


def test_a_right_half_gcd_is_not_repeated(monkeypatch):
    monkeypatch.setattr(pade, "_own_half_gcd", None)
    assert len(sl.cm_endomorphisms(sl.cm_curve(-47, GF(83)), 12)) == 4


@pytest.mark.parametrize("wrong", ["1", "'x^5 + 1", "an error"])
def test_a_wrong_gcd_loses_no_subgroup(wrong, monkeypatch):
    common_factor, calls = subgroups._common_factor, []

    def wrong_at_first(*polynomials):
        calls.append(polynomials)
        if len(calls) > 1:
            return common_factor(*polynomials)
        if wrong == "an error":
            raise_pari_error()
        return pari(wrong)

    curves = (EllipticCurve(GF(101), [2, b]) for b in range(1, 99))
    E = next(E for E in curves if len(sl.cyclic_isogenies(E, 11)) == 2)
    monkeypatch.setattr(subgroups, "_SMALL_FIELD", 0)
    monkeypatch.setattr(subgroups, "_common_factor", wrong_at_first)
    assert kernels(sl.cyclic_isogenies(E, 11)) == kernels(E.isogenies_prime_degree(11))
    assert calls


SCRIPT = """
import sys
from sage_session import *
if sys.argv[1] == "assigned":
    pari("x = 5; y = 7; t = 3")
    pari.setrand(12345)
import sage_legendre as sl
binary, large = EllipticCurve(GF(2**41, "a"), [1, 1, 0, 0, 1]), EllipticCurve(GF(10009), [1, 0])
maps = sl.cm_endomorphisms(binary, 11) + sl.cm_endomorphisms(large, 1009)
maps += sl.cyclic_isogenies(binary, 23) + sl.cyclic_isogenies(large, 13 * 17)
maps += sl.cyclic_isogenies(EllipticCurve(GF(11**25, "b"), [1, 3]), 5)
maps += sl.cyclic_isogenies(EllipticCurve(GF(59**2, "i", modulus=[1, 0, 1]), [1, 0]), 7, limit=3)
print([phi.x_rational_map() for phi in maps])
a = GF(103**2, "a").gen()
print(sl.glv_parameters(EllipticCurve([0, a]), dimension=3))
"""


@pytest.mark.slow
def test_a_users_variables_and_seed_change_nothing():
    """The assignments come before the import, as some modules make their variable then."""
    here = Path(__file__).parents[1]
    free, assigned = (python("-c", SCRIPT, word, cwd=here) for word in ("free", "assigned"))
    assert free.returncode == 0, free.stderr
    assert assigned.stdout == free.stdout, assigned.stderr
