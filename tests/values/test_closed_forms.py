"""Closed forms as their users meet them: at Sage's default precision, and in the next step."""

import copy
import json
import operator
import os
import pickle
import random
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import pytest
import sage_session
from helpers import python
from sage_session import (
    AA,
    CBF,
    CC,
    CDF,
    CIF,
    QQ,
    RBF,
    RDF,
    RIF,
    RR,
    SR,
    ZZ,
    BinaryQF_reduced_representatives,
    ComplexBallField,
    I,
    QQbar,
    RealField,
    elliptic_kc,
    exp,
    fast_callable,
    gamma,
    latex,
    log,
    matrix,
    pi,
    sage_eval,
    sqrt,
)

import sage_legendre as sl
from sage_legendre import singular_eisenstein as E
from sage_legendre import singular_eta as eta
from sage_legendre import singular_integral as K
from sage_legendre import singular_theta as theta

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

B = ComplexBallField(1500)
x, half = SR.var("x"), QQ(1) / 2
RUNS = int(os.environ.get("SAGE_LEGENDRE_RUNS", 1))


def point(form):
    a, b, c = form
    return (B(b * b - 4 * a * c).sqrt() - b) / (2 * a)


def theta_ball(n, tau):
    """Through η, while the package sums θ itself."""
    whole, lower, upper = ((tau * k).modular_eta() for k in (1, half, 2))
    return {2: 2 * upper**2 / whole, 3: whole**5 / (lower * upper) ** 2, 4: lower**2 / whole}[n]


def integral_ball(r):
    return point((1, 0, r)).modular_lambda().elliptic_k()


def eisenstein_ball(k, tau):
    q = (2 * tau).exppii()
    terms = range(1, int(60 / tau.imag().mid()) + 2 * k)
    series = sum(n ** (k - 1) * q**n / (1 - q**n) for n in terms)
    return 1 - 2 * k / sage_session.bernoulli(k) * series


def right(value, reference, bits=48):
    """Tell whether both parts have their digits. A real number must be given as real."""
    z = B(CC(value) if isinstance(value, (float, complex)) else value)
    pairs = (z.real(), reference.real()), (z.imag(), reference.imag())
    tiny = reference.abs() >> 400
    real = sage_session.parent(value) in (float, RR, RDF, RIF, RBF)
    return (real or not reference.imag().abs() <= tiny or bits < 48) and all(
        (a - b).abs() <= (b.abs() >> bits) + tiny for a, b in pairs
    )


def read_back(value):
    return sage_eval(str(value), vars(sage_session) | {n: getattr(sl, n) for n in sl.__all__})


@pytest.mark.parametrize("start", range(1, 11))
def test_the_digits_of_integrals(start):
    for r in range(start, 101, 10):
        assert right(K(r).n(), integral_ball(r)) and right(float(K(r)), integral_ball(r))
        assert right(log(K(r)).n(), integral_ball(r).log())


@pytest.mark.parametrize("start", range(10))
def test_the_digits_at_every_discriminant(start):
    for disc in [d for d in range(-3, -201, -1) if d % 4 < 2][start::10]:
        rng = random.Random(disc)
        form = tuple(rng.choice(BinaryQF_reduced_representatives(disc, primitive_only=True)))
        tau, n, k = point(form), rng.choice([2, 3, 4]), rng.choice([2, 4, 6, 8, 12, 26])
        assert right(eta(form).n(), tau.modular_eta()), form
        assert right(theta(form, n).n(), theta_ball(n, tau)), form
        if value := E(form, k):
            assert right(value.n(), eisenstein_ball(k, tau)), form


@pytest.mark.parametrize("make", [lambda: K(86), lambda: K(1)])
def test_every_field_gets_the_digits(make):
    value = make()
    z = integral_ball(86 if value < 1.6 else 1)
    for built, reference in ((value, z), (log(value), z.log()), (exp(-value), (-z).exp())):
        for field in (float, RR, RDF, RIF, RBF, complex, CC, CDF, CIF, CBF):
            assert right(field(built), reference, 46), field
    assert B(CBF(value)).overlaps(z) and B(RIF(value)).overlaps(z) and RBF(value).accuracy() > 50
    for bits in (10, 24, 100, 1000):
        assert value.n(bits).parent() is RealField(bits)
        assert (B(value.n(bits)) - z).abs() < z.abs() >> bits - 3
    assert right(matrix([[value, 1], [2, value]]).det().n(), z * z - 2, 44)
    assert right(fast_callable(x * value, vars=[x], domain=RDF)(2), 2 * z)


def test_digits_that_cancel():
    assert right(eta("128i").n(), B(0, 128).modular_eta())
    assert right((K(2500) - pi / 2).n(), integral_ball(2500) - B.pi() / 2)
    k = sl.singular_modulus(71).radical_expression()
    assert right(k.n(), point((1, 0, 71)).modular_lambda().sqrt())
    assert right(E("1/3+20i", 4).n(), eisenstein_ball(4, B(QQ(1) / 3, 20)))
    assert (eta("1+i") ** 12).n().parent() is RR and eta("6+i").n().real() == 0
    with pytest.raises(TypeError, match="not real"):
        float(eta("1+i"))
    for constant in sl.pi_series("sqrt(-71)", 1).coefficients()[1:]:
        assert right(constant.radical_expression().n(), B(constant.n(200)))


@pytest.mark.skipif(not find_spec("sage.interfaces.maxima_lib"), reason="needs Maxima")
def test_digits_come_back_from_maxima():
    value, z = K(86), integral_ball(86)
    assert right((value * matrix.identity(SR, 4) + 1).det().n(), (z + 1) ** 4, 44)
    assert right((x * value).integrate(x, 0, 2).n(), 2 * z)
    assert sl.singular_modulus(2).radical_expression().simplify_full() == sqrt(2) - 1
    k = sl.singular_modulus(11).radical_expression().canonicalize_radical()
    assert right(k.n(), point((1, 0, 11)).modular_lambda().sqrt())
    square = sl.singular_modulus(2).radical_expression() ** 2
    assert str(square.canonicalize_radical()) == "-2*sqrt(2) + 3"


def test_pari_gets_the_digits():
    pari, z = sage_session.pari, integral_ball(86)
    for value, reference in [
        (K(86), z),
        (log(K(86)), z.log()),
        (K(2500) - pi / 2, integral_ball(2500) - B.pi() / 2),
        (eta("(1+sqrt(-23))/4"), point((2, -1, 3)).modular_eta()),
        (eta("128i"), B(0, 128).modular_eta()),
    ]:
        found = pari(value)
        assert right(CC(found.real(), found.imag()), reference, 47)
    assert right(RR(pari(x * K(86)).polcoef(1)), z)
    assert pari(K(86) * 10**39).type() == "t_REAL"
    assert str(pari(theta("i", 2) ** 4 / theta("i", 3) ** 4)) == "1/2"
    before = pari.set_real_precision(100)
    try:
        assert (B(RealField(330)(pari(K(86)))) - z).abs() < z.abs() >> 320
    finally:
        pari.set_real_precision(before)


def test_another_system_gets_the_formula_in_its_own_language():
    formula = K(13)._mathematica_init_()
    assert "Gamma[1/52]" in formula and "Pi" in formula
    assert formula in (x * K(13))._mathematica_init_()


def test_gamma_at_other_fractions_and_trigonometric_values_are_read():
    third = QQ((3, 4))
    assert eta("i") == 2 * gamma(2 - third) / pi**third
    assert eta("i") == -3 * gamma(-third) / (8 * pi**third)
    assert eta("i") == pi ** (1 - third) / (sqrt(2) * gamma(third))
    assert eta("1+i") == eta("i") * exp(pi * I / 12)
    assert eta("1+i").imag() == eta("1+i").real() * (pi / 12).tan()


@pytest.mark.parametrize(
    "top, bottom", [((1, 0, 4), (2, -2, 5)), ((9, -6, 5), (5, -2, 2)), ((2, -1, 3), (1, 0, 23))]
)
def test_eta_at_any_two_points_of_a_field(top, bottom):
    quotient = point(top).modular_eta() / point(bottom).modular_eta()
    assert right(CC(QQbar(eta(top) / eta(bottom))), quotient)


def test_arithmetic_prints_as_in_a_book():
    for value, text in [
        (2 * eta("2i"), "2^(5/8)*gamma(1/4)/(2*pi^(3/4))"),
        (sl.elliptic_alpha(3) * K(3), "2^(2/3)*3^(1/4)*(sqrt(3) - 1)*gamma(1/3)^3/(16*pi)"),
        (K(1) + sqrt(3) * K(1), "(1 + sqrt(3))*gamma(1/4)^2/(4*sqrt(pi))"),
        (eta("1+i").imag(), "sqrt(2)*(sqrt(3) - 1)*gamma(1/4)/(8*pi^(3/4))"),
        (abs(eta("1+i")), "gamma(1/4)/(2*pi^(3/4))"),
        (theta("sqrt(-5)", 3) ** 2 / K(5), "2/pi"),
        (sl.j_invariant("sqrt(-3)").radical_expression() + 1, "54001"),
    ]:
        assert str(value) == text


@pytest.mark.slow
def test_equations():
    tau, other = "sqrt(-5)", "(1+sqrt(-167))/4"
    for left, right_side in [
        (theta(tau, 3) ** 4, theta(tau, 2) ** 4 + theta(tau, 4) ** 4),
        (theta(other, 2) * theta(other, 3) * theta(other, 4), 2 * eta(other) ** 3),
        (E(other, 4) ** 3 - E(other, 6) ** 2, 1728 * eta(other) ** 24),
        (691 * E("1/3+i", 12), 441 * E("1/3+i", 4) ** 3 + 250 * E("1/3+i", 6) ** 2),
        (E(tau, 4) * E(tau, 10), E(tau, 14)),
        (K(QQ(1) / 11), sqrt(11) * K(11)),
        (eta("i/3"), sqrt(3) * eta("3i")),
        (eta("-4/(1+sqrt(-167))"), sqrt(-I * (1 + sqrt(-167)) / 4) * eta(other)),
        (
            eta("(1+sqrt(-167))/8") * eta("(1+sqrt(-167))/2") * eta("(5+sqrt(-167))/8"),
            exp(I * pi / 24) * eta(other) ** 3,
        ),
        (sqrt((1 - K(5)) ** 2), K(5) - 1),
        (abs((eta("1+i") + 1) * (K(1) + I)), abs(eta("1+i") + 1) * sqrt(K(1) ** 2 + 1)),
        (theta("i", 3), pi ** (half / 2) / gamma(3 * half / 2)),
        (
            K(2),
            sqrt(sqrt(2) + 1)
            * gamma(half / 4)
            * gamma(3 * half / 4)
            / 2 ** (13 * half / 2)
            / sqrt(pi),
        ),
        (theta(tau, 2) ** 2 / theta(tau, 3) ** 2, sl.singular_modulus(5)),
    ]:
        assert left == right_side and right_side == left and not left != right_side  # noqa: SIM202
        assert left <= right_side or not left.is_real()
        assert left != right_side * (1 + QQ(10) ** -700) and left != -right_side
    assert len({eta("i/3"), sqrt(3) * eta("3i")}) == 1
    assert K(7) > pi / 2 > K(7) - half and sorted([K(2), K(3), K(1)]) == [K(3), K(2), K(1)]
    assert theta("1000i", 3) != 1 and K(1) != K(3) and K(1) != x


@pytest.mark.parametrize("r", [1, 3, 11, 23, 30, 71, 86, 167])
def test_legendres_relation(r):
    def second_kind(r):
        return K(r) + (pi / (4 * K(r)) - sl.elliptic_alpha(r) * K(r)) / sqrt(r)

    s = 1 / QQ(r)
    assert right(second_kind(r).n(), point((1, 0, r)).modular_lambda().elliptic_e())
    assert str(second_kind(r) * K(s) + second_kind(s) * K(r) - K(r) * K(s)) == "pi/2"


@pytest.mark.slow
@pytest.mark.parametrize(
    "form", [(1, 0, 11), (2, -1, 3), (1, 0, 24), (9, -6, 10), (3, 2, 5), (1, 0, 47)]
)
def test_a_value_equals_its_text(form):
    radicals = sl.lambda_invariant(form).radical_expression()
    for value in (eta(form), theta(form, 2), E(form, 2), E(form, 12), eta(form).real(), radicals):
        assert value == read_back(value) == value and 2 * read_back(value) + 1 == 2 * value + 1


def test_what_cannot_be_decided_gets_a_warning():
    with pytest.warns(RuntimeWarning, match="not proven"):
        assert not K(1) == elliptic_kc(half)  # noqa: SIM201
    assert K(1) != elliptic_kc(half / 2) and K(2) == K(2).n()


def test_quotients_of_weight_zero():
    quotient, value = eta("3i") / eta("6i"), sl.eta_quotient("3i", {1: 1, 2: -1})
    assert quotient.minpoly() == value.minpoly() and quotient.minpoly().degree() == 96
    assert (
        QQbar(quotient) == value == AA(quotient) and QQbar(quotient).radical_expression() == value
    )
    assert ZZ(E("2i", 4) ** 3 / eta("2i") ** 24) == 66**3 and QQ(pi * E("i", 2)) == 3
    assert (abs(eta("1+i")) / eta("i")).minpoly("y") == QQ["y"].gen() - 1
    assert K(1) not in QQbar and K(1) not in QQ and K(1) in RR
    with pytest.raises(ValueError, match="weight 0"):
        K(1).minpoly()
    with pytest.raises(ZeroDivisionError):
        1 / (K(QQ(1) / 7) - sqrt(7) * K(7))


def test_no_refusal_for_length(run):
    tau = "(1+sqrt(-167))/2"
    value, z = eta(tau), point((1, -1, 42)).modular_eta()
    assert str(value) == f'singular_eta("{tau}")' and latex(value).startswith(r"\eta")
    for built in (value, 2 * value**2 / pi + 1, value.real(), sl.lambda_invariant(tau) * value):
        assert "?" not in str(built) and read_back(built) == built
    shown = json.loads(run(f"eta {tau} --format json"))["value"]
    assert shown["radicals"] is None and right(CC(shown["real"], shown["imag"]), z)
    assert str(K(10007)) == 'singular_integral("sqrt(-10007)")'
    assert "2.1192455985065" in run("eisenstein i 8")


def test_any_algebraic_number_mixes_in():
    root = (QQ["x"].gen() ** 5 - QQ["x"].gen() - 1).roots(QQbar, multiplicities=False)[2]
    for number in (root, QQbar.zeta(5), AA(2).sqrt(), sl.rogers_ramanujan("sqrt(-167)")):
        assert "?" not in str(number * K(1)) and read_back(number * K(1)) == K(1) * number


def test_they_remain_symbolic_expressions():
    value, radicals = K(86), sl.singular_modulus(58).radical_expression()
    assert value.parent() is SR and value.variables() == () and value.subs(x=1) is value
    assert K(7).has(gamma(QQ(1) / 7)) and len(radicals.operands()) == 2
    assert (x * value).diff(x) == value and right((x * value).subs(x=2).n(), 2 * integral_ball(86))
    assert "(" not in str(radicals.expand()).replace("sqrt(", "") and radicals.expand() == radicals
    assert right(radicals.expand().n(), B(sl.singular_modulus(58).n(200)))
    short = sl.singular_modulus(2).radical_expression()
    assert (x**2 + 2 * x - 1).subs(x=short).expand().is_trivial_zero() and short in {sqrt(2) - 1}
    assert eta("i").subs({gamma(half / 2): x}) == x / (2 * pi ** (3 * half / 2))
    assert (sl.singular_modulus(58) == radicals) is True and AA(radicals) == radicals
    assert right((RR(1.5) * value).n(), 3 * integral_ball(86) / 2) and int(value) == 1


def test_stored_closed_forms(tmp_path):
    value = K(86) * sl.elliptic_alpha(7)
    for stored in (pickle.loads(pickle.dumps(value)), copy.copy(value), copy.deepcopy(value)):
        assert stored == value and hash(stored) == hash(value) and stored.n() == value.n()
    (tmp_path / "K").write_bytes(pickle.dumps([K(86), x * log(K(86)) + 3]))
    script = (
        "import pickle, sage_legendre._runtime.sage_names; K, f = pickle.load(open('K', 'rb'))\n"
        "print(K.n(), f.subs(x=2).n(digits=8), bool(K / K == 1))"
    )
    assert python("-c", script, cwd=tmp_path).stdout == "1.57079632679629 3.9031654 True\n"


def test_closed_forms_that_were_stored_as_formulas():
    path = Path(__file__).parents[1] / "data" / "format_2_closed_forms.pickle"
    stored = {name: pickle.loads(data) for name, data in pickle.loads(path.read_bytes()).items()}
    for name, fresh in {
        "eta": eta("(1+sqrt(-23))/4"),
        "theta": theta("sqrt(-24)", 2),
        "integral": K(86),
        "eisenstein": E("(1+5i)/2", 2),
        "modulus": sl.singular_modulus(71).radical_expression(),
        "cube": sl.j_invariant("sqrt(-3)").radical_expression(),
    }.items():
        assert stored[name].n() == fresh.n() and stored[name] == fresh, name
    assert str(stored["cube"]) == "2*30^3"


@pytest.mark.parametrize("seed", range(12 * RUNS))
def test_chains_of_operations(seed):
    """Each chain is followed in balls, and undone by an equation."""
    rng = random.Random(seed)
    d = rng.choice([1, 2, 3, 7, 15])

    def leaf():
        a, b = rng.randint(1, 2), rng.randint(-1, 1)
        form, n = (a * a, -2 * a * b, b * b + d), rng.randint(2, 4)
        tau = point(form)
        return rng.choice(
            [
                (eta(form), tau.modular_eta()),
                (theta(form, n), theta_ball(n, tau)),
                (K(d), integral_ball(d)),
            ]
        )

    constants = [(3, B(3)), (Fraction(-2, 5), B(-2) / 5), (sqrt(2), B(2).sqrt()), (pi, B.pi())]
    constants += [(I, B(0, 1)), (sl.singular_modulus(d), point((1, 0, d)).modular_lambda().sqrt())]
    value, z = leaf()
    for _ in range(5):
        before, kind = value, rng.randrange(5)
        if kind < 3:
            other, w = leaf() if kind else rng.choice(constants)
            operation, inverse = rng.choice(
                [(operator.add, operator.sub), (operator.mul, operator.truediv)]
            )
            value = operation(*[value, other][:: rng.choice([1, -1])])
            z = operation(z, w)
            assert inverse(value, other) == before
        elif kind == 3:
            e = rng.choice([QQ(2), QQ(-1), half, QQ(2) / 3])
            value, z = value**e, (B(z.real()) if z.imag().contains_zero() else z) ** e
            assert value ** e.denominator() == before ** e.numerator()
        else:
            name = rng.choice(["real", "conjugate", "abs"])
            value, z = getattr(value, name)(), B(getattr(z, name)())
            assert before.real() + I * before.imag() == before
        if z.contains_zero():
            assert value == 0
            break
        assert type(value) is type(before) and right(value.n(), z)
    assert "?" not in str(value) and (B(read_back(value).n(1000)) - z).abs() < QQ(10) ** -100


def test_signs_and_parts_inside_an_expression():
    K, eta, t = sl.singular_integral(3), sl.singular_eta("(1+sqrt(-23))/4"), SR.symbol("t")
    assert K.is_positive() and (-K).is_negative() and not eta.is_real()
    assert abs(-K) == K and ~K * K == 1
    assert (t * eta).conjugate().subs(t=1).n() == eta.n().conjugate()
    assert (t * eta).derivative(t).n() == eta.n()


@pytest.mark.parametrize("top, bottom", [("3i", "1/2+5i/2"), ("1/3+i/3", "2i"), ("3i", "2i")])
def test_quotients_of_eta_between_unrelated_orders(top, bottom):
    quotient = sl.singular_eta(top) / sl.singular_eta(bottom)
    f, z = quotient.minpoly(), ComplexBallField(2000)(quotient)
    assert f.is_irreducible() and f(z).contains_zero() and f(z).rad() < 1e-100


def test_values_past_the_limit_print_as_calls_that_read_back():
    sl.set_limit("radicals", 50)
    eta, f = sl.singular_eta("sqrt(-71)"), sl.weber_invariant("sqrt(-71)")
    for value in (eta * (f + 1).sqrt() * sl.singular_modulus(71), eta * sl.elliptic_alpha(71)):
        assert "singular_eta" in str(value) and read_back(value).n() == value.n()
