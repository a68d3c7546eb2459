"""Membership, conversion into fields, and symmetric functions of conjugates."""

import warnings

import pytest
from sage_session import AA, QQ, ZZ, ComplexBallField, QQbar, QuadraticField, pari, polygen

from sage_legendre import j_invariant, ring_class_field, siegel_product, singular_modulus
from sage_legendre._algebra.qqbar import ball
from sage_legendre._runtime.arguments import temporary_limit
from sage_legendre._runtime.sage_names import NumberField_relative, RealField, prod
from sage_legendre.values.arithmetic import _questions
from sage_legendre.values.arithmetic._formal_conjugates import FormalConjugates, LeftToSage
from sage_legendre.values.arithmetic._from_qqbar import formula_of
from sage_legendre.values.arithmetic._siegel_factors import formula_in_siegel_factors

x = polygen(QQ)
# The warning marks each question that is not decided, or goes to Sage's slow arithmetic.
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def g(r):
    return siegel_product("i", {(0, QQ(r)): 1})


def conjugates(disc):
    """List j at the primitive reduced forms."""
    return [
        j_invariant((a, b, c))
        for a in range(1, ZZ(-disc // 3).isqrt() + 1)
        for b in range(1 - a, a + 1)
        for c, rest in [divmod(b * b - disc, 4 * a)]
        if not rest and (a < c or (a == c and b >= 0)) and ZZ(a).gcd(b).gcd(c) == 1
    ]


def class_polynomial(disc):
    return QQ["x"](pari.polclass(disc))


def test_membership_past_the_limit_on_conjugates():
    quotient, square = g("1/101") / g("-1/101"), g("1/997") ** 2
    assert quotient in ZZ and ZZ(quotient) == -1
    assert g("1/101") / g("-1/101") / 2 in QQ and g("1/101") / g("-1/101") in QuadraticField(2)
    assert square in AA and square in RealField(53) and square not in QQ and g("1/997") not in AA
    both = siegel_product("i", {(0, QQ("1/997")): 1, (0, QQ("2/997")): 1})
    assert both == g("1/997") * g("2/997") and -both != g("1/997") * g("2/997")
    assert g("1/997") == g("996/997")


@pytest.mark.parametrize("tau", [(1, 0, 1), (1, 1, 1), (7, 3, 9)])
def test_a_product_equals_its_siegel_factors(tau):
    value = siegel_product(tau, {(QQ("7/6"), QQ("1/2")): 2, (QQ("-1/3"), QQ("5/3")): -1})
    for number in (value, value.conjugate()):
        formula = formula_in_siegel_factors(number)
        assert formula.ball(128).overlaps(ball(number, 128))


@pytest.mark.parametrize(
    ("make", "parent"),
    [
        (lambda z: (z * z + z**4).sqrt() ** 3 / (z**4 + z**6).sqrt() / (z + z**3), ZZ),
        (lambda z: 1 / (z * z + 3), QQ),
        (lambda z: (z**2).sqrt() - z + 1, AA),
        (lambda z: z, QuadraticField(2)),
        (lambda z: z + 1, QuadraticField(2)),
    ],
)
def test_an_open_question_is_never_a_silent_false(make, parent):
    with temporary_limit("siegel_degree", 10), warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("default")
        for _ in range(2):
            assert make(g("1/13")) not in parent
        with pytest.raises(ValueError, match="siegel_degree"):
            parent(make(g("1/13")))
    assert ["not decided" in str(warning.message) for warning in seen] == [True] * 3


@pytest.mark.parametrize("disc", [-39, -55, -56, -68])
def test_conjugates_in_their_ring_class_field(disc):
    field = ring_class_field(disc)
    values = conjugates(disc)
    elements = list(map(field, values))
    assert len(set(elements)) == 4 and not any(map(class_polynomial(disc), elements))
    for element, value in zip(elements, values):
        assert ComplexBallField(200)(QQbar(element)).overlaps(ball(value, 200))
    with pytest.raises(TypeError, match="unable to convert"):
        field(j_invariant((2, 1, 3)))


@pytest.mark.parametrize("generator", ["j", "small"])
@pytest.mark.parametrize("disc", [-23, -56, -99])
def test_conversion_into_a_ring_class_field_needs_no_root_finding(disc, generator, monkeypatch):
    field = ring_class_field(disc, generator)
    monkeypatch.setattr(NumberField_relative, "_convert_from_qqbar", None)
    first, *_, last = conjugates(disc)
    for value in (last, (first + QQbar(disc).sqrt()) / (3 * last - 1)):
        assert ComplexBallField(200)(QQbar(field(value))).overlaps(ball(value, 200))
    for outside in (conjugates(25 * disc)[1], last + QQbar(5).sqrt()):
        with pytest.raises(TypeError, match="unable to convert"):
            field(outside)


def test_a_polynomial_that_is_left_to_sage_does_not_recurse(monkeypatch):
    def refuse(_number):
        raise LeftToSage

    monkeypatch.setattr(_questions, "minimal_polynomial", refuse)
    assert (singular_modulus(2) + AA(2).sqrt()).minpoly() == x**2 + 2 * x - 7


def test_the_product_of_gross_and_zagier():
    product = prod(a - b for a in conjugates(-71) for b in conjugates(-47))
    assert len(set(FormalConjugates(formula_of(product)).results)) == 1
    assert ZZ(product) == class_polynomial(-71).resultant(class_polynomial(-47))


def test_the_trace_of_a_large_class():
    total, f = sum(conjugates(-9999)), class_polynomial(-9999)
    assert len(set(FormalConjugates(formula_of(total)).results)) == 1
    assert total.minpoly() == x + f[87] and ZZ(total) == -f[87]


def test_other_symmetric_functions():
    values, f = conjugates(-199), class_polynomial(-199)
    assert QQ(sum(j * j for j in values) / 7) == (f[8] ** 2 - 2 * f[7]) / 7
    assert QQ(sum(1 / (1 - j) for j in values)) == f.derivative()(1) / f(1)
    assert prod(values) == -f[0] and prod(values) != -f[0] + QQ(2) ** -9000
    root = prod(a - b for i, a in enumerate(values) for b in values[:i])
    assert ZZ(root**2) == f.discriminant() and (x**2 - f.discriminant()) % root.minpoly() == 0


def test_a_coefficient_that_is_symmetric_only_when_multiplied_out(monkeypatch):
    product, f = prod(polygen(QQbar) - j for j in conjugates(-199)), class_polynomial(-199)
    monkeypatch.delattr(FormalConjugates, "_polynomial_of_results")
    assert product[4].minpoly() == x - f[4]
    assert product.change_ring(ZZ) == f
