"""Whatever Sage does with a closed form, the result has the right value, or a warning."""

import ctypes
import inspect
import operator
import signal
import sys
import warnings
from functools import partial
from importlib.util import find_spec

import pytest
from sage.symbolic.expression import Expression
from sage.symbolic.expression_conversions import ExpressionTreeWalker
from sage_session import (
    AA,
    CC,
    QQ,
    SR,
    ZZ,
    ComplexBallField,
    I,
    QQbar,
    cos,
    elliptic_kc,
    exp,
    function,
    integrate,
    latex,
    limit,
    log,
    oo,
    pi,
    sin,
    sqrt,
)

import sage_legendre as sl
from sage_legendre import singular_eta as eta
from sage_legendre import singular_integral as K
from sage_legendre.values.closed_forms import _expression, _symbolic

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
needs_maxima = pytest.mark.skipif(
    not find_spec("sage.interfaces.maxima_lib"), reason="needs Maxima"
)

B = ComplexBallField(1000)
x = SR.var("x")


def integral_ball(r):
    return B(-r).sqrt().modular_lambda().elliptic_k()


def eta_ball(real, square):
    return (B(real) + B(-square).sqrt()).modular_eta()


def agrees(value, reference):
    return (B(CC(SR(value).n())) - reference).abs() <= reference.abs() >> 44


def root_of_a_product():
    half = QQ(1) / 2
    value = 1 / (eta("(1+sqrt(-3))/2") * (sqrt(-7) - 30)).sqrt()
    return value, 1 / (eta_ball(half, 3 * half**2) * (B(-7).sqrt() - 30)).sqrt()


SAMPLES = {
    "cancelling": lambda: (K(86), integral_ball(86)),
    "short": lambda: (K(1), integral_ball(1)),
    "root of unity": lambda: (eta("4+i"), eta_ball(4, 1)),
    "root of a product": root_of_a_product,
    "radicals": lambda: (
        sl.singular_modulus(58).radical_expression(),
        B(-58).sqrt().modular_lambda().sqrt(),
    ),
}

# What a method returns for the number z. Any method that is not listed here must return z itself.
FUNCTIONS = "sin cos tan sinh cosh tanh arcsin arccos arctan arcsinh arccosh arctanh exp log sqrt"
MEANINGS = {name: operator.methodcaller(name) for name in f"{FUNCTIONS} gamma zeta".split()} | {
    "abs": abs,
    "conjugate": lambda z: z.conjugate(),
    "log_gamma": lambda z: z.log_gamma(),
    "norm": lambda z: abs(z) ** 2,
    "round": lambda z: z.real().mid().round(),
}
MEANINGS |= dict.fromkeys(["real", "real_part"], lambda z: z.real())
MEANINGS |= dict.fromkeys(["imag", "imag_part"], lambda z: z.imag())
MEANINGS |= dict.fromkeys(["step", "csgn", "factorial"])  # Sage leaves these unevaluated
MEANINGS |= dict.fromkeys(["Order", "numerator", "denominator", "default_variable"])
MEANINGS |= dict.fromkeys(["nops", "number_of_operands", "number_of_arguments"])
MEANINGS |= dict.fromkeys(["is_one", "minpoly", "additive_order", "multiplicative_order", "order"])
MEANINGS |= dict.fromkeys(["derivative", "diff", "differentiate"], lambda z: 0)
REFUSALS = TypeError, ValueError, LookupError, RuntimeError, ImportError, AttributeError
WITH_SIDE_EFFECTS = {"show", "plot", "save", "rename", "assume", "forget"}


def results_of_all_methods(value):
    """Yield the name and the result of each public method that accepts a call with no argument."""
    is_long = len(str(value)) > 500  # Maxima takes seconds to simplify such a formula
    for name in dir(Expression):
        is_slow = is_long and ("simplify" in name or name == "canonicalize_radical")
        if name[0] != "_" and name not in WITH_SIDE_EFFECTS and not is_slow:
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", DeprecationWarning)
                    yield name, getattr(value, name)()
            except REFUSALS:
                continue


@pytest.mark.slow
@pytest.mark.parametrize("sample", SAMPLES)
def test_every_method_without_arguments(sample):
    value, z = SAMPLES[sample]()
    checked = set()
    for name, result in results_of_all_methods(value):
        is_number = isinstance(result, Expression) or hasattr(result, "prec")
        meaning = MEANINGS.get(name, lambda z: z)
        may_be_on_a_cut = name.startswith("arc") and z.imag().contains_zero()
        if meaning and (is_number or name == "round") and not may_be_on_a_cut:
            # Sage's own cos and tan cancel near π/2, where K(86) lies.
            digits = result.n(200) if name in ("cos", "tan") else result
            assert agrees(digits, B(meaning(z))), name
            checked.add(name)
    assert checked >= {"unhold", "expand", "exponentialize", "sqrt", "log", "n"}
    numerator, denominator = value.numerator_denominator()
    assert numerator / denominator == value == value.numerator() / value.denominator()
    assert agrees(SR(str(numerator)).n(2000) / SR(str(denominator)).n(2000), z)


@pytest.mark.parametrize("sample", SAMPLES)
def test_what_is_rebuilt_from_the_operands_is_a_closed_form(sample):
    value, z = SAMPLES[sample]()
    rebuilt = ExpressionTreeWalker(value)()
    assert type(rebuilt) is type(value) and agrees(rebuilt, z)
    for operands in (value.operands(), list(value.iterator()), value.op[:]):
        assert agrees(value.operator()(*operands), z)
    assert agrees(value.coefficients(x)[0][0], z) and agrees(value.coefficient(x, 0), z)
    assert agrees(value.horner(x), z) and agrees(value.polynomial(ring=CC["x"])[0], z)


def test_a_rewriting_that_changes_the_branch_is_dropped(monkeypatch):
    value = eta("4+i")
    assert _expression._rewriting_method(lambda formula: -formula)(value) is value
    monkeypatch.setattr(_expression, "symbolic", lambda _: SR(3))
    assert agrees(ExpressionTreeWalker(K(86))(), integral_ball(86))


@needs_maxima
def test_calculus_with_closed_forms():
    value, z = K(86), integral_ball(86)
    assert agrees(integrate(exp(-value * x), x, 0, oo), 1 / z)
    assert agrees(integrate(value, x, 0, 1), z) and agrees(integrate(1, x, 0, value), z)
    assert agrees(limit(x, x=value), z) and agrees(limit(value, x=1), z)
    assert agrees(sin(x).taylor(x, value, 1).subs(x=0), z.sin() - z * z.cos())
    assert agrees((x**2 - value).roots(x)[1][0], z.sqrt())


@needs_maxima
def test_maxima_knows_which_closed_forms_are_complex():
    value, z = eta("(1+sqrt(-7))/2"), eta_ball(QQ(1) / 2, QQ(7) / 4)
    assert agrees((abs(value * x) ** 2).simplify().subs(x=1), B(abs(z) ** 2))
    assert agrees((eta("4+i") * x).expand_log().subs(x=1), eta_ball(4, 1))


def test_sympy_returns_the_closed_form():
    z = integral_ball(86)
    integral = integrate(cos(K(86) * x), x, algorithm="sympy")
    assert agrees(integral.subs(x=1), z.sin() / z)
    constant = (x * K(86))._sympy_().subs("x", 1)
    assert constant.is_positive and abs(B(str(constant.n(40))) - z) < QQ(10) ** -38


def test_a_difference_behind_many_equal_digits():
    w = root_of_a_product()[0]
    shift = 10**200 * (1 + I)
    assert w + shift != SR(str(-w + shift)) and w + shift == SR(str(w + shift))


def test_inequalities_with_any_constant():
    value, leading_term = eta("14i"), exp(-14 * pi / 12)
    assert value < leading_term and leading_term > value and value != leading_term
    assert not value >= leading_term and not value == leading_term  # noqa: SIM201
    assert eta("300i") < exp(-25 * pi)
    assert -oo < K(86) < oo and K(86) != oo and elliptic_kc(QQ(1) / 4) < K(1)
    assert not eta("1+i") < 1 and not eta("1+i") >= log(2)


@pytest.mark.parametrize("name", ["eq", "lt", "le", "gt", "ge", "ne"])
def test_each_undecided_comparison_warns(name):
    for other in (elliptic_kc(QQ(1) / 2), function("unknown")(1)):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default")
            answers = [bool(getattr(operator, name)(K(1), other)) for _ in range(2)]
        assert answers == [name == "ne"] * 2
        assert [warning.filename for warning in caught] == [__file__] * 2


def test_membership_is_proven_or_has_a_warning():
    two, unknown = K(QQ(1) / 4) / K(4), K(1) + K(3)
    assert two in ZZ and two / 3 in QQ and two / 3 not in ZZ and two.sqrt() not in QQ
    assert unknown not in ZZ and unknown * I not in QQ and unknown * I not in AA
    assert K(1) not in QQbar and ((K(1) + 1) ** 2).sqrt() - K(1) in ZZ
    for field in (QQ, AA, QQbar):
        with pytest.warns(RuntimeWarning, match="not decided"):
            assert unknown not in field


def test_a_stored_formula_on_another_branch_gives_way_to_its_number():
    k = sl.singular_modulus(2)
    assert str(_expression.from_expression(1 - sqrt(2), k)) == "sqrt(2) - 1"


def test_relations_that_sage_derives():
    true = K(QQ(1) / 11) == sqrt(11) * K(11)
    for derived in (true, 2 * true, true + 1, true**2, true.subtract_from_both_sides(pi)):
        assert derived and not derived.negation() and derived.negation().negation()
    assert true.lhs() == true.rhs() and true.test_relation()
    assert (K(2500) <= pi / 2).negation()


def test_elements_of_a_class_field_on_either_side():
    radicals = sl.j_invariant((1, 1, 4)).radical_expression()
    generator = sl.ring_class_field(-15).gen()
    assert radicals == generator and generator == radicals and radicals != generator + 1
    assert radicals - generator == 0


def test_equal_numbers_have_equal_hashes():
    two = K(QQ(1) / 4) / K(4)
    for value, plain in [
        (two, 2),
        (two / 7, QQ(2) / 7),
        (two * 10**80, 2 * ZZ(10) ** 80),
        (K(QQ(1) / 11) / K(11), sqrt(11)),
        (-two * pi, -2 * pi),
        (two - 2, 0),
    ]:
        assert value in {plain} and str(value) == str(plain)
    assert K(10**4) - pi / 2 not in {0}


@pytest.mark.parametrize("write", [str, latex, lambda f: latex(abs(f) + exp(f))])
@pytest.mark.parametrize("fault", ["error", "Ctrl-C"])
def test_a_fault_while_sage_prints_reaches_the_caller(write, fault, monkeypatch):
    def fail(_tree):
        if fault == "error":
            raise MemoryError
        signal.raise_signal(signal.SIGINT)

    expression, tracer = 3 * x * K(86) + 5 * x**2 * K(94), sys.gettrace()
    with monkeypatch.context() as patch, pytest.raises((MemoryError, KeyboardInterrupt)):
        patch.setattr(_symbolic, "text_of", fail)
        write(expression)
    assert sys.gettrace() in (tracer, None) and inspect.currentframe().f_trace is None
    assert "gamma" in str(expression)


def test_an_interrupt_that_is_pending_when_sage_starts_to_print():
    expression = x * K(86)
    print_in_c = _symbolic.held_function()._print_
    argument = Expression.operands(K(86))[0]
    # No Python code runs between these two calls, so the signal waits for the second.
    calls = [partial(ctypes.CDLL(None)["raise"], signal.SIGINT), partial(print_in_c, argument)]
    texts = []
    with pytest.raises(KeyboardInterrupt):
        texts.extend(map(operator.call, calls))
    assert texts == [0, "(...)"] and "gamma" in str(expression)


def test_a_value_past_a_limit_prints_inside_an_expression():
    value = K(1) * sl.siegel_product("i", {(0, QQ(1) / 101): 1})
    assert "siegel_product" in str(log(value))


def test_a_number_with_no_short_formula_prints_its_digits():
    z = K(1)
    for _ in range(40):
        z = (z + 2 / z) / 2
    assert str(z) == "<closed form near 1.41421356237310>" and "1.414" in latex(z)
    assert str(x * z).count("closed form near") == 1
