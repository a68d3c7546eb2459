"""Our numbers beside Sage's own, in single steps and in random sequences of them."""

import operator
import os
import pickle
import random
import subprocess
import sys
import warnings

import pytest
from sage_session import (
    AA,
    QQ,
    SR,
    ZZ,
    ComplexBallField,
    EllipticCurve,
    I,
    NumberField,
    QQbar,
    QuadraticField,
    latex,
    polygen,
    sqrt,
)

import sage_legendre as sl
from sage_legendre import lambda_invariant as L
from sage_legendre import singular_modulus as k
from sage_legendre._algebra.balls import ball
from sage_legendre._runtime.sage_names import qqbar

RUNS = int(os.environ.get("SAGE_LEGENDRE_RUNS", 1))
x = polygen(QQ)
# The warning marks each question that goes to Sage's slow arithmetic.
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_comparisons_with_sages_roots():
    for root in (QuadraticField(2).gen(), (x**2 - 2).roots(AA)[1][0], AA(2).sqrt()):
        assert k(2) + 1 == root and root == k(2) + 1 and k(2) != root


INTERRUPTED = """
import random
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from sage_legendre import ramanujan_g
rng = random.Random(0)
ramanujan_g("13/9")
for _ in range({tries}):
    try:
        alarm(rng.uniform(0.001, 0.4))
        ramanujan_g("13/9").radical_expression()
        cancel_alarm()
    except AlarmInterrupt:
        pass
value = ramanujan_g("13/9")
assert abs(value.radical_expression().n(200) - value.n(200)) < 1e-40
"""


@pytest.mark.slow
def test_interrupts_leave_the_process_alive():
    subprocess.run([sys.executable, "-c", INTERRUPTED.format(tries=8 * RUNS)], check=True)


AT_ANY_MOMENT = """
import random, signal
from sage_legendre._runtime import sage_names
from sage_legendre._runtime import interrupts as i
from cysignals.alarm import AlarmInterrupt, alarm
from cysignals.pysignals import getossignal
def handlers():
    return [(signal.getsignal(n), getossignal(n)) for n in (signal.SIGINT, signal.SIGALRM)]
before, rng, kinds = handlers(), random.Random(0), []
blocks = i.uninterrupted, i.interrupted_between_calls, i.interrupted_at_once
for _ in range(300):
    try:
        alarm(rng.uniform(1e-4, 3e-4))
        for _ in range(10000):
            with rng.choice(blocks)(), rng.choice(blocks)():
                pass
    except KeyboardInterrupt as error:
        kinds.append(type(error))
    assert handlers() == before
assert kinds.count(AlarmInterrupt) > 290
"""


def test_an_alarm_at_any_moment_stays_an_alarm_and_leaves_the_handlers():
    subprocess.run([sys.executable, "-c", AT_ANY_MOMENT], check=True)


@pytest.mark.slow
def test_a_value_stays_quick_after_sage_has_used_it():
    lam = L("sqrt(-10001)")
    before = (lam**2 + lam).minpoly()
    assert EllipticCurve([0, -1 - lam, 0, lam, 0]).j_invariant() == sl.j_invariant("sqrt(-10001)")
    assert (lam**2 + lam).minpoly() == before


@pytest.mark.parametrize("make", [lambda: k(1001) ** 2, lambda: L("(1+sqrt(-201))/3")])
def test_curves_whose_coefficients_lie_in_subfields(make):
    lam = make()
    curve = EllipticCurve([0, -1 - lam, 0, lam, 0]).short_weierstrass_model()
    assert (
        L(sl.cm_period(lam)) == lam and sl.j_invariant(sl.cm_period(curve)) == curve.j_invariant()
    )
    for z in (lam, lam**2 - lam, curve.a4(), curve.a6()):
        field, element, embedding = z.as_number_field_element(minimal=True)
        assert field.degree() == z.degree() and z.minpoly()(element) == 0
        assert embedding(element) == z and z.conjugate().minpoly() == z.minpoly()


def test_numbers_of_two_large_fields_that_agree_to_many_digits():
    for r, s in ((100001, 50002), (10**7 + 1, 10**7 + 2)):
        assert 1 + k(r) != 1 + k(s) and (1 + k(r) < 1 + k(s)) == (r > s)


def test_one_ball_shows_that_a_sum_is_no_integer():
    total = k(5) + k(6) + k(7) + k(11)
    assert not total.is_integer() and total not in ZZ and total not in QQ
    with pytest.raises((TypeError, ValueError)):
        ZZ(total)
    assert ZZ((k(2) + 1) ** 2) == 2


def test_a_value_is_a_root_of_its_polynomial():
    lam = L("sqrt(-5001)")
    assert lam.minpoly()(lam) == 0 and (lam.minpoly() + 1)(lam) != 0


def test_digits_near_a_tie():
    assert str((QQ(1) / 8 + k(1001)).n(digits=2)) == "0.13"
    assert str((QQ(1) / 8 - k(1001)).n(digits=2)) == "0.12"


def test_a_series_prints_without_long_radicals():
    assert len(repr(sl.pi_series((4, 4, 5), 3))) < 400


def test_the_radical_display_falls_back_on_digits():
    QQbar.options.display_format = "radical"
    try:
        assert "sqrt(2)" in repr(k(2)) and "?" in repr(L("sqrt(-10001)"))
    finally:
        QQbar.options._reset()


def test_radicals_keep_their_digits():
    value = sl.pi_series("(1+sqrt(-427))/2", 1).coefficients()[2].radical_expression()
    assert abs(value.n() * (5280 * (236674 + 30303 * sqrt(61.0))) ** 3 / -1728 - 1) < 1e-12


@pytest.mark.parametrize("text", ["e^(pi*i/3)", "exp(2*pi*I/3)"])
def test_roots_of_unity_as_text(text):
    assert sl.j_invariant(text) == 0


def test_a_question_left_to_sage_warns():
    with pytest.warns(RuntimeWarning, match="Sage"):
        qqbar.number_field_elements_from_algebraics([k(11), k(19)])
    with pytest.raises(RuntimeWarning, match="Sage"):
        qqbar.number_field_elements_from_algebraics([k(1001), k(1002)])


def pool():
    cubic = NumberField(x**3 - 2, "c", embedding=AA(2).nth_root(3)).gen()
    ours = [k(2), k(3), k(5), L("sqrt(-6)"), L("(1+sqrt(-7))/2"), sl.ramanujan_G(13)]
    sages = [QuadraticField(2).gen(), QuadraticField(-3).gen(), AA(5).sqrt(), QQbar(I), cubic]
    sages += [(x**2 - x - 1).roots(AA)[1][0], SR(3).sqrt() + 1, QQ(2) / 3]
    return ours, sages


def independent(value):
    return ball(QQbar(value), 600)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6 * RUNS))
def test_sequences(seed):
    rng, field, (ours, sages) = random.Random(seed), ComplexBallField(600), pool()
    ours = [(z, field(independent(z)), 1) for z in rng.sample(ours, 2)]
    sages = [(z, field(independent(z)), 0) for z in rng.sample(sages, 2)]
    for step in range(14):
        (a, A, m), (b, B, n) = rng.sample([rng.choice(ours), rng.choice(ours + sages)], 2)
        op = rng.choice([operator.add, operator.sub, operator.mul, operator.truediv])
        if op is operator.truediv and B.contains_zero():
            assert b == 0
            continue
        z, Z = QQbar(op(a, b)), op(A, B)
        change = rng.choice(["abs", "conjugate", "real", "exact", "pickle", "print", "hash"])
        if change in ("abs", "conjugate", "real"):
            z, Z = getattr(z, change)(), field(getattr(Z, change)())
        elif change == "exact":
            if m + n <= 1 and step < 3:  # this asks for Sage's route, so the field must be small
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    z.exactify()
        elif change == "pickle":
            z = pickle.loads(pickle.dumps(z))
        else:
            assert latex(z) and repr(z) if change == "print" else hash(z) == hash(z + 0)
        assert ball(z, 300).overlaps(Z) and (z == 0) == Z.contains_zero()
        assert z.minpoly()(Z).contains_zero() and z.minpoly()(z) == 0
        assert (z in ZZ) == Z.contains_integer()
        for w, W, _ in ours:
            assert (z == w) == Z.overlaps(W)
        if z.degree() <= 32:
            ours.append((z, Z, m + n))
