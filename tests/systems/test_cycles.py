"""Cycles of small isogenies, and the polynomials of Weber's invariants."""

import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest
from sage_session import AA, ZZ, dumps, loads, pari

import sage_legendre as sl
from sage_legendre.systems import _cycles
from sage_legendre.systems._cycles import polynomial_of_v
from sage_legendre.values.galois import _class_invariants, _reciprocity


def polynomials(solutions):
    return [s.lambda_invariant().minpoly() for s in solutions]


@pytest.mark.parametrize("m", [*range(2, 50), 63, 75, 144, 225, 675, 1155, 2025])
def test_v_lies_over_paris_class_polynomial(m):
    f, x = polynomial_of_v(m), ZZ["x"].gen()
    over_j = pari.polclass(-4 * m).subst("x", (x - 16) ** 3 / x).numerator()
    assert f.degree() == pari(-4 * m).qfbclassno() and ZZ["x"](over_j) % f == 0
    assert f == _class_invariants.polynomial_of_24th_power(m)


@pytest.mark.parametrize("D", [1, 2, 3, 4, 16, 27, 60])
def test_cycles_evaluate_no_modular_function(D, monkeypatch):
    expected = sl.legendre_solutions(D, algorithm="lifting")
    monkeypatch.delattr(_reciprocity.Monomial, "ball")
    found = sl.legendre_solutions(D, algorithm="cycles")
    theirs = [s._conjugate_solutions.polynomial() for s in found]
    monkeypatch.undo()
    assert found == expected and [f.monic() for f in theirs] == polynomials(expected)


def test_cycles_with_an_executor():
    with ProcessPoolExecutor(2, get_context("fork")) as pool:
        found = sl.legendre_solutions(45, 2, "cycles", pool)
    assert polynomials(found) == polynomials(sl.legendre_solutions(45, 2, "analytic"))


def test_the_analytic_list_expands_on_first_use(monkeypatch):
    monkeypatch.delattr(_class_invariants, "invariant_polynomial")
    found = sl.legendre_solutions(500)
    stored = loads(dumps(found))
    assert stored == found and found[2001].lambda_invariant().n()
    monkeypatch.undo()
    f = sl.lambda_invariant(found[2000].tau()).minpoly()
    assert polynomials([found[2000], stored[2000]]) == [f, f]


@pytest.mark.parametrize("m", [7, 15, 23, 39, 63, 255, 1007, 1155 + 4, 4095, 10007])
def test_the_chain_gives_the_conjugates(m, monkeypatch):
    direct = _class_invariants.invariant_polynomial(m)
    monkeypatch.setattr(_class_invariants, "_CHAINED_FROM", 0)
    assert _class_invariants.invariant_polynomial(m) == direct


@pytest.mark.parametrize("m", range(40, 64))
def test_powers_of_the_invariants(m):
    w = sl.weber_invariant((1, 0, m), "f" if m % 2 else "f1")
    for z in (w**24 / 3, w**-12, w**6 / AA(2).sqrt(), w / AA(2).sqrt()):
        f = z.minpoly()
        assert f.is_irreducible() and (z + 1).minpoly()(f.parent().gen() + 1) == f


def test_a_wrong_polynomial_does_not_pass(monkeypatch):
    right, multiplied_out = (
        sl.legendre_solutions(50, algorithm="analytic"),
        _cycles.with_roots_modulo,
    )
    monkeypatch.setattr(_cycles, "with_roots_modulo", lambda *data: multiplied_out(*data) + 1)
    wrong = sl.legendre_solutions(50, algorithm="cycles")
    assert wrong != right != pickle.loads(pickle.dumps(wrong))
    for solution in (s for s in wrong if s.discriminant() < -4):
        with pytest.raises(ArithmeticError, match="does not vanish"):
            solution.lambda_invariant()
