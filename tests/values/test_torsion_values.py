"""The x-coordinates of torsion points, against Arb's elliptic functions and the group law."""

import random

import pytest

import sage_legendre as sl
from sage_legendre._runtime.sage_names import QQ, ZZ, ComplexBallField
from sage_legendre.points._forms import tau_ball
from sage_legendre.values._torsion import torsion_x
from sage_legendre.values.arithmetic._formal_conjugates import FormalConjugates
from sage_legendre.values.arithmetic._from_qqbar import formula_of
from sage_legendre.values.galois import _minimal_polynomials

BALLS = ComplexBallField(200)
HALF = QQ(1) / 2
FORMS = [(1, 0, 1), (1, 1, 1), (2, -2, 1), (1, 1, 2), (3, 7, 6), (2, 0, 4), (5, -4, 1), (1, 0, 7)]


def point(r1, r2):
    return QQ(r1), QQ(r2)


def x_by_arb(form, r1, r2):
    tau = tau_ball(form, 200)
    at_z, at_zero, at_one = (z.elliptic_p(tau) for z in (r1 * tau + r2, tau / 2, BALLS(HALF)))
    return (at_z - at_zero) / (at_one - at_zero)


@pytest.mark.parametrize("form", FORMS)
def test_x_is_that_of_arbs_weierstrass_function(form):
    generator = random.Random(str(form))
    for order in (2, 2, 2, 3, 4, 4, 5, 6, 8, 12, 1009):
        r1, r2 = (QQ(generator.randint(-2 * order, 2 * order)) / order for _ in range(2))
        if r1 not in ZZ or r2 not in ZZ:
            expected = x_by_arb(form, r1, r2)
            assert expected.rad() < 2**-100
            assert BALLS(torsion_x(form, (r1, r2))).overlaps(expected)


def test_the_points_of_order_one_and_two():
    form = (3, 7, 6)
    assert torsion_x(form, point("-1/2", 3)) == 0
    assert torsion_x(form, point(1, "1/2")) == 1
    assert torsion_x(form, point("1/2", "3/2")) == sl.lambda_invariant(form)
    with pytest.raises(ValueError, match="pole"):
        torsion_x(form, point(2, -1))


@pytest.mark.parametrize("z", [("1/3", 0), ("1/4", "1/2"), ("1/5", "2/5"), ("1/8", "3/8")])
def test_x_obeys_the_group_law_exactly(z):
    form = (1, 1, 2)
    r1, r2 = point(*z)
    lam = sl.lambda_invariant(form)
    x = torsion_x(form, (r1, r2))
    assert x == torsion_x(form, (1 - r1, -r2))
    assert x * torsion_x(form, (r1 + HALF, r2)) == lam
    doubled = torsion_x(form, (2 * r1, 2 * r2))
    assert 4 * doubled * x * (x - 1) * (x - lam) == (x**2 - lam) ** 2


@pytest.mark.parametrize("form", [(1, 0, 1), (1, 1, 1), (1, 1, 2), (1, 0, 7), (2, 1, 3)])
def test_the_common_denominator_agrees_with_one_for_each_conjugate(form):
    # A computed number gets its polynomial from a denominator of each conjugate by itself.
    indices = [point(0, "1/2"), point("1/2", "1/2"), point("1/3", 0), point("1/4", "1/2")]
    values = [sl.siegel_product(form, {r: -12}) for r in indices]
    values += [torsion_x(form, r) for r in indices[2:]]
    for value in values:
        assert value.minpoly() == (value + 1).minpoly()(QQ["x"].gen() + 1)


def test_the_points_of_one_curve_share_their_denominator(monkeypatch):
    leading_coefficients = []
    multiply_out = _minimal_polynomials.integral_polynomial

    def recorded(roots, leading):
        leading_coefficients.append(leading)
        return multiply_out(roots, leading)

    monkeypatch.setattr(_minimal_polynomials, "integral_polynomial", recorded)
    f = torsion_x((1, 0, 1), point(0, "1/7")).minpoly()
    (leading,) = leading_coefficients
    assert f.degree() == 24
    assert 1 == f.denominator().valuation(7) <= leading.valuation(7) <= 2


def test_the_possible_degrees_allow_for_equal_conjugates():
    lam = sl.lambda_invariant("sqrt(-2)")
    x = torsion_x((1, 0, 2), point(0, "1/5"))
    assert FormalConjugates(formula_of(x)).possible_degrees() == [x.degree()]
    # The product of two translates is λ, though each of its factors has many conjugates.
    product = x * torsion_x((1, 0, 2), point(HALF, "1/5"))
    conjugates = FormalConjugates(formula_of(product))
    assert len(set(conjugates.results)) > lam.degree()
    assert lam.degree() in conjugates.possible_degrees()
