"""The proofs that a closed form is zero, each with the guards that keep it from claiming more."""

import pytest
import sage_session
from sage_session import QQ, SR, ComplexBallField, I, QQbar, gamma, pi, sage_eval, sqrt

import sage_legendre as sl
from sage_legendre import singular_eisenstein as E
from sage_legendre import singular_eta as eta
from sage_legendre import singular_integral as K
from sage_legendre import singular_theta as theta
from sage_legendre._algebra.balls import PrecisionError
from sage_legendre.values.closed_forms import _decisions, _form_values, _tree
from sage_legendre.values.closed_forms._cancellation import cancels
from sage_legendre.values.closed_forms._errors import UndecidedClosedForm
from sage_legendre.values.closed_forms._expansion import TreeExpansion
from sage_legendre.values.closed_forms._reading import tree_of
from sage_legendre.values.radicals._terms import shift_to_principal_branch

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def read(text):
    """Return the tree of what Sage makes of a text."""
    return tree_of(SR(sage_eval(str(text), vars(sage_session))))


@pytest.mark.parametrize(
    "make",
    [
        lambda: sl.singular_modulus(47).radical_expression(),
        lambda: sl.lambda_invariant((2, -1, 3)).radical_expression(),
        lambda: eta((9, -6, 10)).real(),
        lambda: theta((3, 2, 5), 2),
        lambda: E((2, -1, 3), 2),
        lambda: K(11) * K(6) + 1,
    ],
)
def test_a_number_equals_its_text_without_any_expansion(make, monkeypatch):
    value = make()
    x, text = value._tree, read(value)
    monkeypatch.delattr(TreeExpansion, "expand")
    assert _decisions.is_zero(_tree.difference(x, text))
    assert _decisions.is_zero(_tree.difference(text, x))
    assert not cancels(_tree.total(x, text))
    assert not cancels(_tree.total(_tree.difference(x, text), _tree.rational(QQ(10) ** -900)))


def vanishes(x):
    expansion = TreeExpansion()
    return expansion.vanishes(expansion.expand(x).numerator)


def rounding_error(value, bits):
    """Return a real number minus a rational that shares this many bits with it."""
    return value - value._tree.ball(2 * bits).real().mid().n(bits).exact_rational()


def test_the_normal_form_keeps_each_root_on_its_branch():
    def root(x):
        return _tree.power(x, QQ((1, 2)))

    for a, b, sign in [("I - 2", "sqrt(-3) - 5", -1), ("I - 2", "1 - sqrt(-3)", 1)]:
        whole, apart = (
            root(_tree.product(read(a), read(b))),
            _tree.product(*map(root, map(read, (a, b)))),
        )
        apart = _tree.product(_tree.rational(sign), apart)
        assert cancels(_tree.difference(whole, apart)) and not cancels(_tree.total(whole, apart))


def test_a_ball_across_the_negative_axis_chooses_no_branch():
    field = ComplexBallField(64)
    assert shift_to_principal_branch(field(1, 10)) == -2
    for logarithm in (field(0, 3) * field.pi(), field.zero().add_error(4), field.zero().log()):
        with pytest.raises(PrecisionError):
            shift_to_principal_branch(logarithm)


def test_only_pi_and_one_value_of_eta_are_taken_as_independent():
    assert not vanishes(rounding_error(K(1) / pi, 5000)._tree)
    with pytest.raises(UndecidedClosedForm, match="independent"):
        vanishes(rounding_error(K(1) / K(3), 5000)._tree)
    # Legendre's duplication formula, at a denominator past those that are tried.
    x = QQ((1, 241))
    zero = gamma(x) * gamma(x + QQ((1, 2))) - 2 ** (1 - 2 * x) * sqrt(pi) * gamma(2 * x)
    with pytest.raises(UndecidedClosedForm, match="independent"):
        vanishes(tree_of(zero))
    with pytest.raises(UndecidedClosedForm, match="independent"):
        vanishes(rounding_error(K(1) / K(1) * gamma(x), 5000)._tree)


def test_a_sum_that_vanishes_on_another_branch_is_not_zero():
    size = abs(rounding_error(K(1), 1000))
    root = (size**2).sqrt()
    assert vanishes((root - size)._tree) and not vanishes((root + size)._tree)


def test_the_root_of_a_root_is_a_variable_of_its_own():
    root = (K(1) + 1).sqrt()
    assert vanishes((root.sqrt() * (root + 1) - (root * (root + 1) ** 2).sqrt())._tree)
    assert not vanishes(((rounding_error(K(1), 1000) + 1).sqrt().sqrt() - 1)._tree)


def test_a_product_is_zero_if_and_only_if_a_factor_is():
    k = sl.singular_modulus(2)
    zero, tiny = k**2 + 2 * k - 1, k - k.n(3000).exact_rational()
    assert vanishes((K(1) * k * zero)._tree) and not vanishes((K(1) * k * tiny)._tree)


def test_a_number_is_called_transcendental_only_with_a_proof():
    one = ((K(1) + 1) ** 2).sqrt() - K(1)
    for value in (K(1), K(1) / pi + 1, (K(1) + 1).sqrt(), one * pi, abs(K(1) + I).sqrt() / K(1)):
        assert TreeExpansion().algebraic_number(value._tree) is None
    for value in (one, one * sqrt(2), K(1) + K(3), K(1) * gamma(QQ((1, 5)))):
        with pytest.raises(UndecidedClosedForm, match="not decided"):
            TreeExpansion().algebraic_number(value._tree)
    with pytest.warns(RuntimeWarning, match="not decided"), pytest.raises(TypeError):
        QQbar(K(1) + K(3))


def test_a_formula_of_the_wrong_size_is_never_returned(monkeypatch):
    mean = _form_values.mean_of_eta
    monkeypatch.setattr(
        _form_values, "mean_of_eta", lambda *data: mean(*data) * QQ((2**20, 2**20 + 1))
    )
    with pytest.raises(ArithmeticError):
        _form_values.ModularFormValue("eta", 0, (1, 0, 1)).formula()
