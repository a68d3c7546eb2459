import random

import pytest
import sage_session
from helpers import close, evaluate_radicals, pari_j, pari_lambda
from sage_session import QQ, SR, BinaryQF_reduced_representatives, QQbar, latex, sage_eval

from sage_legendre import (
    j_invariant,
    lambda_invariant,
    legendre_solutions,
    set_limit,
    singular_integral,
    singular_modulus,
)
from sage_legendre._algebra.balls import PrecisionError
from sage_legendre.values.arithmetic._formal_conjugates import conjugates_under_group
from sage_legendre.values.arithmetic._from_qqbar import formula_of
from sage_legendre.values.closed_forms._writing import _root_call
from sage_legendre.values.galois._group import GaloisGroup
from sage_legendre.values.radicals import _tower, _writer
from sage_legendre.values.radicals._genus import with_units_merged
from sage_legendre.values.radicals._terms import Radical, square_root_of, total

DIGITS_100 = 340  # bits


def read_back(expression):
    return evaluate_radicals(SR(sage_eval(str(expression), vars(sage_session))))


def has_real_square_roots_only(node):
    if node.operator() is None:
        return node.pyobject().imag() == 0
    if node.operator().__name__ == "pow":
        base, exponent = node.operands()
        denominator = QQ(exponent.pyobject()).denominator()
        if not denominator.is_power_of(2) or (
            denominator > 1 and evaluate_radicals(base).real() < 0
        ):
            return False
    return all(map(has_real_square_roots_only, node.operands()))


@pytest.mark.slow
@pytest.mark.parametrize("r", [*range(1, 101), 210, QQ(1) / 14, QQ(2) / 3, QQ(7) / 5])
def test_singular_moduli(r):
    k = singular_modulus(r)
    expression = k.radical_expression()
    assert expression.parent() is SR
    assert close(evaluate_radicals(expression), pari_lambda(QQbar(-r).sqrt()).sqrt(), DIGITS_100)
    assert close(read_back(expression), k, DIGITS_100)
    if k.degree().is_power_of(2):
        assert has_real_square_roots_only(expression)


@pytest.mark.slow
@pytest.mark.parametrize(
    "disc", [d for d in range(-3, -130, -1) if d % 4 < 2] + [-175, -199, -243, -343, -420]
)
def test_lambda_and_j_on_the_right_branches(disc):
    generator = random.Random(disc)
    a, b, c = generator.choice(BinaryQF_reduced_representatives(disc, primitive_only=True))
    tau = (QQbar(disc).sqrt() - b) / (2 * a)
    tau = generator.choice([tau, tau + 1, -1 / tau, -1 / (tau + 1), 1 - 1 / tau, tau / (tau + 1)])
    for function, reference in ((lambda_invariant, pari_lambda), (j_invariant, pari_j)):
        value = function(tau)
        expression = value.radical_expression()
        assert close(evaluate_radicals(expression), reference(tau), DIGITS_100)
        assert close(read_back(expression), reference(tau), DIGITS_100)
        if value.imag() == 0 and value.degree().is_power_of(2):
            assert has_real_square_roots_only(expression)


def test_sage_evaluates_them_to_the_same_number():
    for value in (singular_modulus(11), lambda_invariant((2, 1, 3)), j_invariant((2, 1, 6))):
        assert close(value.radical_expression().n(1000), value)
    assert QQbar(singular_modulus(14).radical_expression()) == singular_modulus(14)


@pytest.mark.parametrize(
    "value, text",
    [
        (lambda: singular_modulus(6), "(2 - sqrt(3))*(sqrt(3) - sqrt(2))"),
        (lambda: singular_modulus(7), "sqrt(2)*(3 - sqrt(7))/8"),
        (lambda: singular_modulus(58), "(sqrt(2) - 1)^6*(13*sqrt(58) - 99)"),
        (lambda: lambda_invariant("(-1+sqrt(-7))/2"), "(1 - 3*sqrt(-7))/32"),
    ],
)
def test_they_print_as_in_a_book(value, text):
    assert str(value().radical_expression()) == text


@pytest.mark.slow
def test_class_invariants_shorten_the_modulus():
    for r, longest in ((210, 200), (625, 1500), (1353, 300)):
        k = singular_modulus(r)
        text = str(k.radical_expression())
        assert len(text) <= longest and close(read_back(text), k, DIGITS_100)


def test_a_multiple_of_a_written_number_takes_no_second_walk(monkeypatch):
    walk, walks = _writer._walk_down_tower, []

    def recording_walk(*arguments):
        walks.append(arguments)
        return walk(*arguments)

    monkeypatch.setattr(_writer, "_walk_down_tower", recording_walk)
    value = singular_integral(QQ((8, 7)))
    assert "gamma" in str(value) and len(walks) == 1


@pytest.mark.slow
def test_the_inverse_is_used_where_the_value_itself_cancels():
    k = singular_modulus(QQ(37) / 8)
    expression = k.radical_expression()
    assert len(str(expression)) < 3000 and close(expression.n(digits=130), k, DIGITS_100)


def test_rational_j_are_factored():
    texts = {
        "(1+sqrt(-163))/2": "-640320^3",
        "sqrt(-3)": "2*30^3",
        "i": "12^3",
        "(1+sqrt(-3))/2": "0",
    }
    for tau, text in texts.items():
        expression = j_invariant(tau).radical_expression()
        assert str(expression) == text and QQbar(expression) == j_invariant(tau)
    assert latex(j_invariant("(1+sqrt(-163))/2").radical_expression()) == "-640320^{3}"


def test_solutions_have_radicals():
    for solution in legendre_solutions(6):
        for value in (solution.lambda_invariant(), solution.j_invariant()):
            assert close(evaluate_radicals(value.radical_expression()), value, DIGITS_100)


def test_a_long_expression_is_refused_until_the_limit_is_raised():
    for value in (lambda_invariant("sqrt(-10001)"), singular_modulus(10**6 + 3)):
        with pytest.raises(ValueError, match="minimal polynomial"):
            value.radical_expression()
    set_limit("radicals", 500)
    with pytest.raises(ValueError, match="500 characters"):
        singular_modulus(86).radical_expression()
    set_limit("radicals", 10**4)
    assert len(str(singular_modulus(86).radical_expression())) > 500


def test_a_wrong_expression_is_never_returned(monkeypatch):
    conjugate = total([square_root_of(2) * -1, Radical(-1)], -1)
    monkeypatch.setattr(_writer, "_write_singular_value", lambda *_: conjugate)
    with pytest.raises(ArithmeticError):
        singular_modulus(2).radical_expression()


def test_a_formula_is_accepted_only_by_a_narrow_ball():
    large = square_root_of(2) * QQ(10) ** 200
    formula = total([total([large, Radical(1)], 1) ** 2, large**2 * -1, large * -2], 1)
    with pytest.raises(PrecisionError):
        _writer._check_value(formula, QQbar(2), 256)
    _writer._check_value(formula, QQbar(1), 2048)


def test_only_units_are_merged():
    for a, b in ((2, 1), (5, 2), (7, 3), (11, 1)):
        factor = total([square_root_of(a), square_root_of(b) * -1], 1)
        field = sage_session.ComplexBallField(200)
        assert with_units_merged(factor**3).ball(field).overlaps(factor.ball(field) ** 3)


@pytest.mark.filterwarnings("ignore:non-integer arguments to randrange")  # in Sage 9.5
def test_a_root_is_named_by_a_box_that_holds_no_other():
    x = QQ["x"].gen()
    f = x**5 - 2 * (10**20 * x - 1) ** 2  # two of its roots share 50 digits
    for root in f.roots(sage_session.AA, multiplicities=False)[:2]:
        named = sage_eval(_root_call(root, f).text, vars(sage_session))
        assert abs(named.n(400) - root.n(400)) < QQ(10) ** -100


def golden_unit(precision):
    """Return (1 − √5)/2 with its conjugates, from j at the discriminant −15."""
    formula = formula_of(j_invariant((1, 1, 4)))
    ((disc, generators),) = formula.generators_by_field().items()
    group = GaloisGroup(disc, list(generators.values()), [])
    j = conjugates_under_group(formula, group)(precision)
    return (j + 138510) / 85995


def test_the_tower_takes_no_number_for_one_that_is_near_it():
    tower, unit = _tower.Tower(10**4), golden_unit(2048)
    first = tower.write(golden_unit(128))
    assert tower.write(unit + unit**400) != first == tower.write(unit)


def test_a_root_in_the_field_is_chosen_only_by_a_narrow_ball(monkeypatch):
    square = (golden_unit(256) ** 2).orbit()
    assert _tower._root_in_field(square, QQ(1), 2).degree == 2
    monkeypatch.setattr(_tower, "evaluate", lambda f, z: f(z).add_error(10))
    with pytest.raises(PrecisionError):
        _tower._root_in_field(square, QQ(1), 2)
