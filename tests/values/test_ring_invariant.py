"""Small generators of ring class fields, against PARI and the polynomial of j."""

import pickle
import random
from pathlib import Path

import pytest
from helpers import close
from sage_session import (
    QQ,
    ZZ,
    ComplexBallField,
    QQbar,
    QuadraticField,
    hilbert_class_polynomial,
    pari,
    prod,
)

from sage_legendre import (
    artin_image,
    cm_field,
    eta_quotient,
    j_invariant,
    relative_minpoly,
    ring_class_field,
    weber_invariant,
)
from sage_legendre.points._forms import conductor, principal_form, reduced_forms
from sage_legendre.values.arithmetic._from_qqbar import formula_of
from sage_legendre.values.fields import _ring_invariant
from sage_legendre.values.fields._ring_invariant import ring_class_invariant
from sage_legendre.values.fields._ring_membership import generates_ring_class_field
from sage_legendre.values.galois._eta_quotients import EtaProduct

RELEASED_FIELDS = Path(__file__).parents[1] / "data" / "small_class_fields.pickle"
FUNDAMENTAL = [d for d in range(-3, -20000, -1) if pari(d).isfundamental()]


def digits(coefficients):
    return max(len(str(abs(ZZ(c)))) for c in coefficients)


def polynomial(value):
    return QQ["x"](relative_minpoly(value).list())


def j_of_order(disc):
    return j_invariant(principal_form(disc))


@pytest.mark.slow
@pytest.mark.parametrize(
    "disc", [-83, -163, -5460, -100011, -100020, *random.Random(0).sample(FUNDAMENTAL, 12)]
)
def test_the_polynomial_is_about_as_short_as_paris(disc):
    ours, theirs = polynomial(ring_class_invariant(disc)), pari(disc).quadhilbert()
    assert ours.degree() == theirs.poldegree()
    assert digits(ours) <= 1.25 * digits(theirs.Vec()) + 3


def test_webers_invariant_is_kept_where_it_is_smaller():
    assert ring_class_invariant(-10007) == weber_invariant("sqrt(-10007)") / QQbar(2).sqrt()
    assert digits(polynomial(ring_class_invariant(-10019))) < digits(
        pari(-10019).quadhilbert().Vec()
    )


@pytest.mark.slow
@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize(
    "disc", [-3, -4, -27, -59, -83, -91, -92, -100, -243, -288, -339, -420, -768]
)
def test_the_field_is_the_ring_class_field(disc, real):
    value = ring_class_invariant(disc, real)
    radicand = ZZ(disc).squarefree_part()
    assert relative_minpoly(value).base_ring() is QuadraticField(radicand)
    f = polynomial(value)
    assert f.degree() == len(reduced_forms(disc)) and f in ZZ["x"]
    assert not real or pari(f).polsturm() > 0
    (over_q,) = pari(f).polcompositum(pari([1, 0, -radicand]).Pol())[:1]
    assert over_q.poldegree() == 2 * f.degree()
    assert len(over_q.subst("x", "y").nfroots(pari(hilbert_class_polynomial(disc)))) == f.degree()


@pytest.mark.slow
@pytest.mark.parametrize("disc", [-23, -59, -83, -84, -339, -243])
def test_every_prime_outside_the_conductor_acts_as_its_frobenius(disc):
    value = ring_class_invariant(disc)
    f = polynomial(value)
    K = QuadraticField(disc)
    for p in (p for p in (2, 3, 5, 7, 13, 37) if conductor(disc) % p):
        prime = K.primes_above(p)[0]
        image = artin_image(value, prime)
        assert polynomial(image) == f
        # The Frobenius is congruent to a power, modulo each prime over this one.
        norm = relative_minpoly(image - value ** prime.norm(), disc)[0]
        assert K([norm[0], norm[1] / ZZ(disc // ZZ(disc).squarefree_part()).sqrt()]) in prime


def test_a_prime_of_the_conductor_does_not_act():
    with pytest.raises(ValueError, match="prime to"):
        artin_image(ring_class_invariant(-243), QuadraticField(-3).primes_above(3)[0])


def test_a_number_outside_the_field_or_in_a_subfield_is_not_proven():
    j = j_of_order(-56)
    assert generates_ring_class_field(formula_of(j + QQbar(2).sqrt()), -56)
    assert not generates_ring_class_field(formula_of(j + QQbar(3).sqrt()), -56)
    assert not generates_ring_class_field(formula_of(QQbar(2).sqrt()), -56)


def test_the_search_returns_no_candidate_that_is_unproven(monkeypatch):
    monkeypatch.setattr(_ring_invariant, "_weber_invariant", lambda _: QQbar(2).sqrt())
    monkeypatch.setattr(_ring_invariant, "_double_quotient", lambda *_: QQbar(3).sqrt())
    assert ring_class_invariant(-56) == j_of_order(-56)


@pytest.mark.slow
@pytest.mark.parametrize("disc", [-83, -91, -339, -5460])
def test_the_fields_use_the_search(disc):
    most_digits = 1.25 * digits(pari(disc).quadhilbert().Vec()) + 3
    j = j_of_order(disc)
    for value in (j, ring_class_invariant(disc)):
        F, (image,) = cm_field(value)
        assert digits(F.polynomial()) <= most_digits and QQbar(image) == value
    L = ring_class_field(disc, "small")
    assert digits(L.relative_polynomial()) <= most_digits and QQbar(L.gen()).imag() == 0
    assert close(QQbar(L(j)).n(400), j.n(400))
    assert pickle.loads(pickle.dumps(L)) is L


def test_released_small_fields_keep_their_generator():
    elements = pickle.loads(RELEASED_FIELDS.read_bytes())
    for disc, element in zip((-23, -83, -91), elements):
        assert QQbar(element) == j_of_order(disc) + QQbar(disc).sqrt()
        assert pickle.loads(pickle.dumps(element)) == element
    assert elements[0].parent() is ring_class_field(-23, "small")


@pytest.mark.parametrize("seed", range(8))
def test_a_quotient_of_eta_agrees_with_arb_far_from_the_fundamental_domain(seed):
    rng = random.Random(seed)
    a, b, c = rng.choice([(1, 1, 1), (1, 0, 1), (2, 1, 3), (3, 2, 5)])
    for _ in range(3):
        k = rng.randint(-9, 9)
        a, b, c = (a * k + b) * k + c, -b - 2 * a * k, a
    exponents = {QQ(rng.randint(2, 6)): 3, QQ(1) / rng.randint(2, 6): -1, QQ(1): -2}
    tau = (ComplexBallField(600)(b * b - 4 * a * c).sqrt() - b) / (2 * a)
    expected = prod((n * tau).modular_eta() ** e for n, e in exponents.items())
    assert close(eta_quotient((a, b, c), exponents).n(400), expected.mid(), 300)


@pytest.mark.parametrize(
    ("form", "exponents", "is_unit"),
    [
        ((1, 1, 6), {1: -1, 2: 1, 3: 1, 6: -1}, True),
        ((2, 1, 4), {1: -1, 2: 2, 4: -1}, True),
        ((1, 1, 6), {1: -1, 2: 1}, False),  # the ideals do not cancel
        ((1, 1, 1), {1: -1, 2: 2, 4: -1}, False),  # N does not divide c
        ((1, 0, 4), {1: -1, 2: 2, 4: -1}, False),  # N meets the conductor
    ],
)
def test_which_quotients_are_units(form, exponents, is_unit):
    function = EtaProduct(tuple((1, s, e) for s, e in exponents.items()))
    f = eta_quotient(form, {QQ(1) / s: e for s, e in exponents.items()}).minpoly()
    assert function.is_unit_at(form) == is_unit == (f in ZZ["x"] and abs(f[0]) == 1)
