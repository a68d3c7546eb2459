"""The proofs that a closed form is zero, each with the guards that keep it from claiming more."""

import pytest
import sage_session
from sage_session import QQ, SR, sage_eval

import sage_legendre as sl
from sage_legendre import singular_eisenstein as E
from sage_legendre import singular_eta as eta
from sage_legendre import singular_integral as K
from sage_legendre import singular_theta as theta
from sage_legendre.values.closed_forms import _decisions, _tree
from sage_legendre.values.closed_forms._expansion import Expansion
from sage_legendre.values.closed_forms._symbolic import tree_of
from sage_legendre.values.closed_forms._writing import cancels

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
    monkeypatch.delattr(Expansion, "of")
    assert _decisions.is_zero(_tree.subtracted(x, text))
    assert _decisions.is_zero(_tree.subtracted(text, x))
    assert not cancels(_tree.added(x, text))
    assert not cancels(_tree.added(_tree.subtracted(x, text), _tree.rational(QQ(10) ** -900)))
