"""The critical points of a solution as CM values, against their balls and their polynomials."""

import pickle

import pytest

import sage_legendre as sl
from sage_legendre._runtime.arguments import temporary_limit
from sage_legendre._runtime.sage_names import QQ, BinaryQF, ComplexBallField, QQbar, pari, prod
from sage_legendre.values._qqbar.cm_value import CMValue
from sage_legendre.values.arithmetic._formal_conjugates import FormalConjugates
from sage_legendre.values.fields._artin import _distinct_over_field
from sage_legendre.values.galois import _minimal_polynomials

BALLS = ComplexBallField(100)


def all_roots(solution):
    return [x for fibre in solution.critical_points(exact=True) for x in fibre]


def norm_over_q(f):
    coefficients = [pari(c.list()).Polrev("y") for c in f]
    modulus = pari(f.base_ring().polynomial().list()).Polrev("y")
    return QQ["x"](modulus.polresultant(pari(coefficients).Polrev("x"), "y"))


@pytest.mark.parametrize("degree", [2, 3, 4, 6, 9])
def test_exact_roots_are_cm_values_in_the_order_of_the_balls(degree):
    for solution in sl.legendre_solutions(degree):
        exact = solution.critical_points(exact=True)
        balls = solution.critical_points(100)
        assert list(map(len, exact)) == list(map(len, balls))
        for x, z in zip(sum(exact, []), sum(balls, [])):
            assert isinstance(x, CMValue)
            assert BALLS(x).overlaps(z)


@pytest.mark.slow
@pytest.mark.parametrize("degree", [3, 4, 5, 8])
def test_the_minimal_polynomials_are_the_factors_of_the_norms_of_a_b_c_e(degree):
    for solution in list(sl.legendre_solutions(degree))[::5]:
        for f, roots in zip(solution.polynomials(), solution.critical_points(exact=True)):
            factors = {g.monic() for g, _ in norm_over_q(f).factor()}
            assert {x.minpoly() for x in roots} == factors


def test_the_roots_multiply_out_to_the_polynomials():
    solution = sl.legendre_solutions(5, system=1, trace=2)[0]
    x = QQbar["x"].gen()
    for f, roots in zip(solution.polynomials(), solution.critical_points(exact=True)):
        assert all(f(root) == 0 for root in roots)
        assert prod(x - root for root in roots).list() == [QQbar(c) for c in f]


def test_the_root_of_the_papers_example_of_degree_3():
    for solution in sl.legendre_solutions(3, system=2, trace=0):
        (alpha,), (beta,), _, _ = solution.critical_points(exact=True)
        lam = solution.lambda_invariant()
        assert alpha == (lam + 1) / 2
        assert beta == 2 * lam / (lam + 1)
        assert alpha != beta


def test_a_root_does_the_next_thing():
    solution = sl.legendre_solutions(7, system=2, trace=-2)[0]
    root = solution.critical_points(exact=True)[0][0]
    f = root.minpoly()
    assert f.degree() == 24
    assert abs(f(root.n(digits=200))) < 10**-150
    assert BALLS(QQbar(root.radical_expression())).overlaps(BALLS(root))

    restored = pickle.loads(pickle.dumps(root))
    assert isinstance(restored, CMValue)
    assert restored == root

    field, (element,) = sl.cm_field(root)
    assert (field.degree(), element.minpoly()) == (24, f)
    over_k = sl.relative_minpoly(root)
    assert over_k.degree() == 12
    assert f % over_k == 0
    image = sl.artin_image(root, BinaryQF(5, 4, 2))
    assert image != root
    assert sl.relative_minpoly(image) == over_k


def test_conjugate_roots_share_one_polynomial(monkeypatch):
    calls = []
    multiply_out = _minimal_polynomials.integral_polynomial

    def counted(*arguments):
        calls.append(arguments)
        return multiply_out(*arguments)

    solution = sl.legendre_solutions(7, system=2, trace=-2)[0]
    monkeypatch.setattr(_minimal_polynomials, "integral_polynomial", counted)
    roots = all_roots(solution)
    assert not calls
    polynomials = {x.minpoly() for x in roots}
    assert len(calls) == len(polynomials) < len(roots)


@pytest.mark.slow
def test_a_root_of_high_degree_prints_and_is_refused_without_its_polynomial(monkeypatch):
    root = sl.legendre_solutions(101, trace=1)[0].critical_points(exact=True)[0][0]
    monkeypatch.delattr(FormalConjugates, "_polynomial_of_results")
    with pytest.raises(ValueError, match="radicals"):
        root.radical_expression()
    assert "siegel_product" in str(root * sl.singular_eta("i"))


def test_the_limits_of_exact_roots():
    solution = sl.legendre_solutions(7, system=2, trace=-2)[0]
    with temporary_limit("exact_critical_points", 6):
        assert len(solution.critical_points()) == 4
        with pytest.raises(ValueError, match="exact_critical_points"):
            solution.critical_points(exact=True)
    with temporary_limit("siegel_degree", 10):
        root = all_roots(solution)[0]
        assert BALLS(root).overlaps(solution.critical_points()[0][0])
        with pytest.raises(ValueError, match="siegel_degree"):
            root.minpoly()


def test_the_artin_map_and_the_polynomial_over_k_need_no_normal_closure():
    root = sl.legendre_solutions(7, system=2, trace=-2)[0].critical_points(exact=True)[0][0]
    with temporary_limit("siegel_degree", root.degree()):
        image = sl.artin_image(root, BinaryQF(5, 4, 2))
        assert isinstance(image, CMValue)
        assert image.minpoly() == root.minpoly()
        assert sl.relative_minpoly(image).degree() == 12


def test_conjugates_whose_balls_overlap_are_not_merged():
    class Conjugates:
        """The values 0, 1/4 and 0 again. Short balls around the last one meet both others."""

        results = ["first", "second", "third"]

        def balls(self, _results, bits):
            field = ComplexBallField(bits)
            error = 1 if bits < 128 else 0
            return [field(0), field(1) / 4, field(0).add_error(error)]

    class Ambiguous(Conjugates):
        results = ["third", "first", "second"]

        def balls(self, results, bits):
            first, second, third = super().balls(results, bits)
            return [third, first, second]

    f = QQ["x"]([0, -1, 4])
    assert _distinct_over_field(Conjugates(), 3, f) == ["first", "second"]
    assert _distinct_over_field(Ambiguous(), 3, f) == ["third", "second"]
