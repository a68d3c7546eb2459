"""Each test fails if one guard of a proof about balls, conjugates or fields is removed."""

from types import SimpleNamespace

import pytest
from helpers import CB, close
from sage_session import (
    AA,
    QQ,
    RIF,
    ComplexBallField,
    EllipticCurve,
    NumberField,
    QQbar,
    QuadraticField,
    hilbert_class_polynomial,
    pari,
)

import sage_legendre as sl
from sage_legendre._algebra import balls
from sage_legendre._algebra.balls import PrecisionError
from sage_legendre._algebra.fields.number_fields import are_coprime, reductions
from sage_legendre.points._parser import parse
from sage_legendre.points._periods import lambda_from_j
from sage_legendre.points._read_number import Approximate
from sage_legendre.points._read_tau import form_of_parsed_number
from sage_legendre.values.fields._value_field import ValueField
from sage_legendre.values.galois._group import GaloisGroup
from sage_legendre.values.galois._integers import Conjugates
from sage_legendre.values.galois._reciprocity import RootOfUnity

x = QQ["x"].gen()
HALF, THIRD = QQ(1) / 2, QQ(1) / 3
SHORT = ComplexBallField(64)


def around(centre, radius):
    return SHORT(centre).add_error(QQ(radius))


def test_a_siegel_value_of_order_two_can_take_all_of_two():
    value = sl.siegel_product("sqrt(-7)", {(HALF, HALF): -12})
    weber = pari(CB(-7).sqrt().mid()).weber(0, precision=400)
    assert close(abs(value.n(400)), abs(weber.sage()) ** -24, 200)
    assert value.minpoly() in (x - QQ(2) ** -12, x + QQ(2) ** -12)


@pytest.mark.parametrize(
    "make",
    [
        lambda: sl.siegel_product("sqrt(-3)", {(THIRD, 0): -12}),
        lambda: sl.siegel_product("sqrt(-3)", {(0, THIRD): -12}),
        lambda: sl.eta_quotient("sqrt(-2)", {3: 12, 1: -12}),
        lambda: sl.eta_quotient("3*sqrt(-2)", {THIRD: -12, 1: 12}),
        lambda: sl.weber_invariant("sqrt(-7)", "f") ** -24 + 1,
        lambda: 1 / QQbar(3).sqrt() * sl.weber_invariant("sqrt(-5)", "f") ** 4,
    ],
)
def test_the_bound_on_a_denominator_suffices(make):
    value = make()
    f = value.minpoly()
    assert f.denominator() > 1 and f.is_irreducible()
    assert f(CB(value)).contains_zero()


@pytest.mark.parametrize("denominator", [2, 3, 11])
def test_a_fractional_ideal_raises_a_root_of_unity_to_its_norm(denominator):
    K, zeta = QuadraticField(-23), QQbar.zeta(7)
    ideal = K.prime_above(13) / denominator
    assert sl.artin_image(zeta, ideal) == zeta ** (ideal.norm() % 7)


def test_only_the_class_of_an_ideal_counts_for_j_of_its_own_order():
    j, zeta = sl.j_invariant("5i"), QQbar.zeta(5)
    assert sl.artin_image(j * zeta, (2, 0, 50)) == j * zeta**4  # the ideal (2), of norm 4
    j = sl.j_invariant("3i")
    assert sl.artin_image(j, (4, 0, 1)) == j  # the ideal (2i), of the order of conductor 2


def test_a_ball_names_an_integer_only_if_it_holds_exactly_one():
    with pytest.raises(PrecisionError):
        balls.unique_integer(around(HALF, 1))
    for z in (around(THIRD, 0.01), around(1, 0.01) + SHORT(0, 1)):
        with pytest.raises(ArithmeticError, match="holds none"):
            balls.unique_integer(z)


def test_a_ball_names_a_root_of_unity_only_if_it_holds_exactly_one():
    with pytest.raises(PrecisionError):
        balls.root_of_unity_exponent(around(1, 0.2), 48)
    with pytest.raises(ArithmeticError, match="holds none"):
        balls.root_of_unity_exponent(SHORT(2), 48)


def test_a_ball_around_zero_has_no_sign_and_all_roots():
    with pytest.raises(PrecisionError):
        balls.sign_of(around(0.1, 1))
    root = balls.any_root(around(0, QQ(1) / 1000), 3)
    assert root.rad() < 1 and root.overlaps(SHORT(-1) / 10)


def test_losing_the_true_candidate_is_an_error():
    with pytest.raises(ArithmeticError, match="no exact candidate"):
        balls.narrow([1, 2], lambda candidate, bits: False)


def on_fifth_roots(values):
    """Give balls to the automorphisms of Q(i, ζ₅), by their exponent on ζ₅."""
    group = GaloisGroup(-4, [(0, RootOfUnity(1, 5))], [5])
    return Conjugates(group, [k - 1 for k in group.exponents_on_root_of_unity(5)], values)


def test_wide_balls_prove_no_equality():
    first, second = (on_fifth_roots([around(centre, 0.6)] * 4) for centre in (0, 1))
    with pytest.raises(PrecisionError):
        first.equals(second)


def test_a_stabiliser_must_hold_at_each_conjugate():
    """Two conjugates of an integer may be very close, if their images are far apart."""
    with pytest.raises(PrecisionError):
        on_fifth_roots([around(centre, 0.01) for centre in (0, 5, 9, 0)]).orbit()


def test_a_generator_is_isolated_from_its_conjugates():
    """The roots of this polynomial are 1 ± √2/2²⁰⁰, and short balls hold both."""
    gap = QQbar(2).sqrt() / 2**200

    def roots(bits):
        field = ComplexBallField(bits)
        return [1 + sign * field(2).sqrt() / 2**200 for sign in (1, -1)]

    field = SimpleNamespace(polynomial=(1 + gap).minpoly(), generator=roots, cosets=[0, 1])
    first, second = (ValueField.root(field, index) for index in (0, 1))
    assert not first._descr._interval.overlaps(second._descr._interval)


def test_a_reduction_avoids_denominators_and_ramified_primes():
    a = NumberField(x**2 - 7, "a").gen()
    assert next(reductions(a.parent(), [], 5)).field.order() == 19
    assert next(reductions(a.parent(), [a / 19], 7)).field.order() == 29


def test_a_common_factor_that_vanishes_modulo_the_prime_is_seen():
    K = QuadraticField(2)
    y, p = K["y"].gen(), next(reductions(K, [], 2**30)).field.order()
    assert not are_coprime((p * y + 1) * (y**4 + 2), (p * y + 1) * (y**4 + 3))


def test_the_ball_of_lambda_covers_the_ball_of_j():
    field = ComplexBallField(200)
    wide = lambda_from_j(Approximate(field(8000).add_error(QQ(1) / 1000), 53)).ball
    assert wide.overlaps(lambda_from_j(Approximate(field(8000 + QQ(1) / 2000), 53)).ball)


def test_a_point_very_near_a_quadratic_one_is_refused():
    """This root has a height below one bit, and lies within 2⁻²⁰⁰ of 1/2."""
    root = AA.polynomial_root(x**200 - 2 * x + 1, RIF(0.4, 0.6))
    tau = parse("i")._replace(value=QQbar.gen() + root, height=4, degree=400)
    with pytest.raises(ValueError, match="not quadratic"):
        form_of_parsed_number(tau, "tau")


def test_the_trace_of_a_singular_j_does_not_make_one():
    f = hilbert_class_polynomial(-23) + 1
    assert sl.cm_period(EllipticCurve(j=NumberField(f, "a").gen())) is None
