"""Elements of the fields that are built from CM values go into QQbar as numbers of the package."""

import gc

import pytest
from sage_session import AA, QQ, SR, ComplexBallField, NumberField, QQbar, dumps, loads, polygen

from sage_legendre import (
    artin_image,
    cm_endomorphisms,
    cm_field,
    j_invariant,
    lambda_invariant,
    legendre_curve,
    legendre_isogenies,
    legendre_solutions,
    ramanujan_G,
    relative_minpoly,
    ring_class_field,
)
from sage_legendre._algebra.balls import root_in_balls
from sage_legendre._algebra.qqbar import ball
from sage_legendre.values._qqbar.computed_number import CMNumber
from sage_legendre.values._qqbar.recognition import lambda_at_root
from sage_legendre.values.fields._value_field import ValueField

x = polygen(QQ)


def check_radicals(element):
    """The formula has no decimal, and its text has the value of the element."""
    number = QQbar(element)
    text = str(number.radical_expression())
    assert "." not in text and "?" not in text
    value = ComplexBallField(300)(SR(text))
    assert value.overlaps(ball(number, 300)) and value.rad() < 2**-100


def coefficient_of_degree_seven():
    return legendre_solutions(7, system=2, trace=-2)[0].polynomials()[0][2]


def test_a_coefficient_of_degree_seven():
    element = coefficient_of_degree_seven()
    c = QQbar(element)
    r2, r3, i = QQbar(2).sqrt(), QQbar(3).sqrt(), QQbar.gen()
    real = -30 + 11 * r2 * r3 + 16 * r3 - 18 * r2
    imaginary = 11 - 5 * r2 * r3 - 6 * r3 + 8 * r2
    assert c == real + i * imaginary and c.conjugate() == real - i * imaginary
    assert c != real - i * imaginary and c != c + QQ(2) ** -500
    assert hash(c) == hash(real + i * imaginary)
    assert c.minpoly() == element.minpoly()
    assert relative_minpoly(element).degree() == 4
    for number in (c, c.conjugate(), 2 * c, 1 / c, c.real(), loads(dumps(c))):
        check_radicals(number)


@pytest.mark.slow
@pytest.mark.parametrize("degree", [2, 3])
def test_every_solution_has_its_coefficients_in_radicals(degree):
    for solution in legendre_solutions(degree):
        lam = solution.curve().a4()
        assert QQbar(lam + 1) == solution.lambda_invariant() + 1
        for coefficient in solution.x_rational_map().numerator():
            if coefficient not in QQ and coefficient.minpoly().degree() > 2:
                check_radicals(coefficient)


def test_arithmetic_stays_in_the_field_and_needs_no_basis(monkeypatch):
    monkeypatch.setattr(ValueField, "basis", lambda *_: pytest.fail("the basis was computed"))
    F, (j,) = cm_field(j_invariant("sqrt(-26)"))
    a = QQbar(F.gen())
    assert (a**2 + 1) / a - a == QQbar(1 / F.gen()) and QQbar(j) == j_invariant("sqrt(-26)")
    monkeypatch.undo()
    cm_field(j_invariant("sqrt(-26)"))  # gives the cached field a working basis again


def test_real_fields_and_class_fields():
    F, _ = cm_field(j_invariant("sqrt(-14)"))
    assert str(AA(F.gen() + 1 / F.gen()).radical_expression()) == "1 + sqrt(2)"
    check_radicals(legendre_curve("sqrt(-5)").j_invariant())
    check_radicals(cm_field(ramanujan_G(5))[0].gen() + 1)
    for generator in ("j", "small"):
        L = ring_class_field(-56, generator)
        check_radicals(L.gen() + L.base_field().gen())


@pytest.mark.slow
def test_extensions_of_such_fields():
    endomorphism = cm_endomorphisms(legendre_curve("sqrt(-5)"), 5, extend=True)[0]
    check_radicals(endomorphism.codomain().base_ring().gen())
    for n in (2, 3):
        for isogeny in legendre_isogenies(n, lambda_invariant("sqrt(-2)")):
            check_radicals(isogeny.x_rational_map().base_ring().gen())


def test_an_ideal_need_not_be_prime_to_the_level_of_the_generator():
    j = j_invariant("sqrt(-14)")
    _, (element,) = cm_field(j)
    for ideal in ((2, 0, 7), (3, 2, 5), (3, -2, 5), (5, 2, 3), (7, 0, 2)):
        assert artin_image(element + 1, ideal) == artin_image(j, ideal) + 1
    with pytest.raises(ValueError, match="must be prime to"):
        artin_image(legendre_curve("sqrt(-14)").a2(), (2, 0, 7))


def test_a_field_that_the_user_built_first():
    f = x**4 - 2 * x**3 + x**2 - 2 * x + 1
    own = NumberField(f, "a", embedding=f.roots(AA)[1][0])
    F, _ = cm_field(j_invariant("sqrt(-14)"))
    assert F is own and isinstance(QQbar(own.gen() + 1), CMNumber)
    check_radicals(own.gen() + 1)


def test_a_stored_field_keeps_its_basis():
    stored = dumps(cm_field(j_invariant("sqrt(-17)"))[1][0] + 1)
    gc.collect()
    element = loads(stored)
    check_radicals(element)
    assert QQbar(element) == j_invariant("sqrt(-17)") + 1


def test_a_conjugate_lies_in_the_small_class_field_without_sages_arithmetic(monkeypatch):
    L = ring_class_field(-199, "small")
    monkeypatch.setattr(CMNumber, "exactify", lambda _: pytest.fail("left to Sage"))
    assert j_invariant((2, 1, 25)) in L


def test_only_the_root_itself_is_recognised():
    lam = lambda_invariant("sqrt(-5)")
    assert lambda_at_root(lam.minpoly(), lambda bits: ball(lam, bits)) == lam
    f = x**3 - x - 1  # its roots are as integral as a CM value of lambda
    root = f.roots(AA)[0][0]
    assert root_in_balls(f, lambda bits: ball(root, bits)) == root
    assert lambda_at_root(f, lambda bits: ball(root, bits)) is None


@pytest.mark.parametrize("wrong_form", [(1, 0, 2), (5, 0, 1)])  # another polynomial; another root
def test_a_wrong_guess_of_the_point_is_rejected(wrong_form, monkeypatch):
    lam = lambda_invariant("sqrt(-5)")
    monkeypatch.setattr("sage_legendre.points._forms.simplest_form", lambda _: wrong_form)
    assert lambda_at_root(lam.minpoly(), lambda bits: ball(lam, bits)) is None
