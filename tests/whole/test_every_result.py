"""One contract for a sample result of every public name: it stays right in its user's hands."""

import copy
import pickle
from contextlib import suppress
from pathlib import Path

import pytest
import sage_session
from sage_session import (
    CC,
    GF,
    QQ,
    ComplexBallField,
    EllipticCurve,
    QQbar,
    dumps,
    latex,
    loads,
    sage_eval,
)

import sage_legendre as sl

B = ComplexBallField(300)
TAU, FORM = (B(-23).sqrt() - 1) / 4, (2, 1, 3)
ROOT = B(-14).sqrt()


def eta(tau):
    return tau.modular_eta()


def theta(tau, n):
    return B(0).jacobi_theta(tau)[n - 1]


def alpha(tau):
    m, K = tau.modular_lambda(), tau.modular_lambda().elliptic_k()
    return (1 - m).elliptic_e() / K - B.pi() / (4 * K**2)


def fraction(tau):
    q, tail = (2 * tau).exppii(), B(1)
    for n in range(80, 0, -1):
        tail = 1 + q**n / tail
    return (2 * tau / 5).exppii() / tail


# Each number comes with a ball around its value, which the package has not computed.
NUMBERS = {
    "lambda_invariant": (lambda: sl.lambda_invariant(FORM), TAU.modular_lambda()),
    "j_invariant": (lambda: sl.j_invariant(FORM), TAU.modular_j()),
    "singular_modulus": (lambda: sl.singular_modulus(14), ROOT.modular_lambda().sqrt()),
    "weber_invariant": (lambda: sl.weber_invariant(FORM, "f1"), eta(TAU / 2) / eta(TAU)),
    "ramanujan_G": (
        lambda: sl.ramanujan_G(14),
        (theta(ROOT, 3) ** 2 / eta(ROOT) ** 2 / 2) ** (QQ(1) / 4),
    ),
    "ramanujan_g": (lambda: sl.ramanujan_g(14), eta(ROOT / 2) / eta(ROOT) / B(2).sqrt().sqrt()),
    "elliptic_alpha": (lambda: sl.elliptic_alpha(14), alpha(ROOT)),
    "rogers_ramanujan": (lambda: sl.rogers_ramanujan("2i"), fraction(B(0, 2))),
    "eta_quotient": (lambda: sl.eta_quotient(FORM, {2: 1, 1: -1}), eta(2 * TAU) / eta(TAU)),
    "singular_eta": (lambda: sl.singular_eta(FORM), eta(TAU)),
    "singular_theta": (lambda: sl.singular_theta("sqrt(-14)", 2), theta(ROOT, 2)),
    "singular_eisenstein": (
        lambda: sl.singular_eisenstein(FORM, 4),
        sum(theta(TAU, n) ** 8 for n in (2, 3, 4)) / 2,
    ),
    "singular_integral": (lambda: sl.singular_integral(14), ROOT.modular_lambda().elliptic_k()),
    "siegel_product": (
        lambda: sl.siegel_product(FORM, {(0, QQ(1) / 2): 1}),
        B(0, 1) * theta(TAU, 2) / eta(TAU),
    ),
    "singular_jacobi": (
        lambda: sl.singular_jacobi(FORM, "dn", QQ(1) / 2),
        theta(TAU, 4) / theta(TAU, 3),
    ),
    "singular_wp": (lambda: sl.singular_wp("2i", QQ(1) / 3), (B(1) / 3).elliptic_p(B(0, 2))),
    "artin_image": (lambda: sl.artin_image(sl.j_invariant((1, 1, 6)), (2, -1, 3)), TAU.modular_j()),
    "cm_period": (lambda: sl.cm_period(sl.lambda_invariant(FORM)), TAU),
    "j_of_multiple": (lambda: sl.j_of_multiple(2, FORM), (2 * TAU).modular_j()),
    "lambda_of_multiple": (lambda: sl.lambda_of_multiple(2, FORM), (2 * TAU).modular_lambda()),
}


def curve():
    return EllipticCurve(GF(10477), [0, 7])


def on_a_point(maps):
    return [phi(phi.domain().lift_x(phi.domain().base_ring()(3), all=True)[0]) for phi in maps]


def drawn(picture):
    return len(picture), picture.get_minmax_data()


# Each other result comes with the next thing that a user does with it.
OTHERS = {
    "cm_points": (lambda: sl.cm_points(5), lambda r: sl.j_invariant(r[3].tau())),
    "LegendreSystem": (lambda: sl.LegendreSystem(3, 2), lambda r: r.solutions()),
    "legendre_solutions": (
        lambda: sl.legendre_solutions(3),
        lambda r: (r[5].verify(), r[5].x_rational_map()),
    ),
    "cross_check": (lambda: sl.cross_check(2), bool),
    "legendre_curve": (lambda: sl.legendre_curve("sqrt(-5)"), lambda r: QQbar(r.j_invariant())),
    "pi_series": (lambda: sl.pi_series("sqrt(-15)/2", 4), lambda r: r.partial_sum(3).mid()),
    "lambda_class_polynomial": (lambda: sl.lambda_class_polynomial(-7), lambda r: r.value()),
    "ring_class_field": (lambda: sl.ring_class_field(-15), lambda r: r(5).is_square()),
    "ray_class_field": (lambda: sl.ray_class_field(-7, 3), lambda r: r(-3).is_square()),
    "class_invariant": (lambda: sl.class_invariant(-8, 5), sl.relative_minpoly),
    "cm_field": (lambda: sl.cm_field(sl.j_invariant(FORM)), lambda r: QQbar(r[1][0]).n()),
    "torsion_point": (lambda: sl.torsion_point(FORM, QQ(1) / 3), lambda r: r[1].minpoly()),
    "relative_minpoly": (lambda: sl.relative_minpoly(sl.lambda_invariant(FORM)), lambda r: r(1)),
    "identify_map": (lambda: sl.identify_map("-3x/(4x^3 + 1)"), lambda r: r.solution()),
    "cm_table": (lambda: sl.cm_table([-15]), lambda r: r[0][1].minpoly()),
    "cm_curve": (lambda: sl.cm_curve(-20, GF(89), form="edwards"), lambda r: r.order()),
    "cm_curves": (lambda: list(sl.cm_curves(-23, GF(59))), lambda r: r[4].order()),
    "cm_search": (lambda: list(sl.cm_search(order=103)), lambda r: sl.cm_curve(r[0][0], order=103)),
    "lambda_modular_polynomial": (lambda: sl.lambda_modular_polynomial(3), lambda r: r(2, 3)),
    "jacobi_modular_polynomial": (lambda: sl.jacobi_modular_polynomial(3), lambda r: r(2, 3)),
    "isogenous_j_invariants": (lambda: sl.isogenous_j_invariants(2, tau=FORM), sum),
    "isogenous_j_polynomial": (lambda: sl.isogenous_j_polynomial(3, GF(103)(6)), lambda r: r(1)),
    "j_duplication": (lambda: sl.j_duplication(QQ(3)), str),
    "j_triplication": (lambda: sl.j_triplication(QQ(3)), str),
    "triplication_polynomial": (lambda: sl.triplication_polynomial(QQ(3)), lambda r: r(1)),
    "legendre_isogenies": (lambda: sl.legendre_isogenies(3, 5), lambda r: r[0].verify()),
    "cyclic_isogenies": (lambda: sl.cyclic_isogenies(curve(), 7), on_a_point),
    "cm_endomorphisms": (lambda: sl.cm_endomorphisms(curve(), 3), on_a_point),
    "montgomery_curve": (
        lambda: sl.montgomery_curve(GF(419), 0),
        lambda r: sl.cyclic_isogenies(r, 3),
    ),
    "edwards_curve": (
        lambda: sl.edwards_curve(GF(13), -1),
        lambda r: sl.cm_endomorphisms(r, 1)[0]((0, 12)),
    ),
    "read_curves": (
        lambda: sl.read_curves(Path(sl.__file__).with_name("sample.json")),
        lambda r: sl.glv_parameters(r["toy"]),
    ),
    "glv_parameters": (
        lambda: sl.glv_parameters(curve()),
        lambda r: (r.in_subgroup(r.point()), r.python_module()),
    ),
    "plot_cm_points": (lambda: sl.plot_cm_points(3), drawn),
    "plot_lambdas": (lambda: sl.plot_lambdas(3), drawn),
    "plot_map": (lambda: sl.plot_map(sl.legendre_solutions(2)[0]), drawn),
    "current_limits": (sl.current_limits, lambda r: r["literal"]),
    "set_limit": (lambda: sl.set_limit("literal", 4), lambda r: sl.set_limit("literal", r)),
}


def copies(result):
    return [
        copy.copy(result),
        copy.deepcopy(result),
        pickle.loads(pickle.dumps(result)),
        loads(dumps(result)),
    ]


def check_copies(result, use, equal=True):
    expected = use(result)
    for other in copies(result):
        assert use(other) == expected and repr(other) == repr(result)
        if equal:
            assert latex(other) == latex(result)
            assert other == result and not other != result  # noqa: SIM202
            with suppress(TypeError):  # a list has no hash
                assert hash(other) == hash(result)


def test_every_name_has_a_sample():
    assert sorted([*NUMBERS, *OTHERS]) == sl.__all__


@pytest.mark.slow
@pytest.mark.parametrize("name", NUMBERS)
def test_a_number(name):
    make, reference = NUMBERS[name]
    value = make()

    def is_right(z, bits=48):
        return (B(CC(z)) - reference).abs() < reference.abs() >> bits

    assert is_right(value.n()) and is_right(complex(value))
    check_copies(value, lambda z: ((z + 1) ** 2).n())
    symbolic = value.parent() is sage_session.SR
    if name != "cm_period":  # one of Sage's own numbers, whose radicals need Maxima
        closed = value if symbolic else value.radical_expression()
        assert is_right(closed.n()) and sage_eval(str(closed), vars(sage_session)) == closed
    if not symbolic:
        assert is_right(sage_eval(str(value).replace("?", ""), vars(sage_session)), 44)


@pytest.mark.slow
@pytest.mark.parametrize("name", OTHERS)
def test_any_other_result(name):
    make, use = OTHERS[name]
    result = make()
    check_copies(result, use, use is not drawn)  # Sage compares pictures by identity
    for member in result[:2] if isinstance(result, list) else ():
        check_copies(member, repr)
