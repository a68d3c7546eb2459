"""The text of a closed form: Sage reads it rightly, it is always the same, and it has a limit."""

import operator
import os
import random

import pytest
import sage_session
from sage_session import QQ, SR, BinaryQF, ComplexBallField, I, pari, pi, sage_eval, sqrt

from sage_legendre import singular_eta as eta
from sage_legendre import singular_integral as K
from sage_legendre import singular_modulus
from sage_legendre import singular_theta as theta
from sage_legendre.points import _forms
from sage_legendre.values.closed_forms import _chowla_selberg, _form_values, _tree
from sage_legendre.values.closed_forms._cancellation import cancels
from sage_legendre.values.closed_forms._decisions import is_zero
from sage_legendre.values.closed_forms._reading import tree_of
from sage_legendre.values.closed_forms._symbolic import hold
from sage_legendre.values.closed_forms._writing import formula_by_calls, formula_in_radicals
from sage_legendre.values.radicals import _printing, _writer
from sage_legendre.values.radicals._printing import formula_cell, least_length, symbolic
from sage_legendre.values.radicals._terms import Radical
from sage_legendre.values.radicals._tower import TooLong

RUNS = int(os.environ.get("SAGE_LEGENDRE_RUNS", 1))


def assert_is_read_rightly(value):
    x, formula = value._tree, formula_in_radicals(value._tree)
    text, z = formula_cell(formula).text, x.ball(400)
    assert least_length(formula) <= len(text)
    for reading in (SR(text), SR(sage_eval(text, vars(sage_session))), symbolic(formula)):
        assert (ComplexBallField(400)(reading.n(400)) - z).abs() < z.abs() >> 100, text
        tree = tree_of(reading)
        assert (cancels if tree.size > 8 else is_zero)(_tree.difference(x, tree)), text


def test_the_inverse_of_the_root_of_a_product():
    assert_is_read_rightly(1 / (eta("(1+sqrt(-3))/2") * (sqrt(-7) - 30)).sqrt())


def test_a_factor_that_is_negative_without_seeming_real():
    z = eta("7+i")
    for factor in (z + z.conjugate(), -z - z.conjugate()):
        for other in (eta("1+i"), eta("-1+i")):
            value = 1 / (factor * other * (sqrt(-7) - 30)).sqrt()
            assert_is_read_rightly(value)
            assert not any(
                isinstance(base, Radical) for base in formula_in_radicals(value._tree).factors
            )


@pytest.mark.parametrize("seed", range(4 * RUNS))
def test_sage_reads_every_root_on_its_branch(seed):
    rng = random.Random(seed)
    values = [eta("(1+sqrt(-3))/2"), eta("5+i"), eta("(1+sqrt(-7))/4"), theta("1/2+i", 2), -K(1)]
    constants = [sqrt(-7) - 30, I - 2, -3 - sqrt(-2), 1 - sqrt(3), sqrt(2), pi, I, QQ((-4, 3))]
    for _ in range(4):
        value = rng.choice(values) * rng.choice(constants)
        for _ in range(4):
            other = rng.choice(values + constants)
            operation = rng.choice([operator.mul, operator.truediv, operator.add])
            value = operation(value, other) ** QQ((rng.choice([-3, -1, 1, 2]), rng.randint(1, 4)))
            value = rng.choice([value, 1 / value, value.conjugate()])
            assert_is_read_rightly(value)


@pytest.mark.parametrize(
    "step",
    [
        lambda z: (z + 2 / z) / 2,
        lambda z: (z + 2 / z.conjugate()) / 2,
        lambda z: (z.real() + I * abs(z + 1)).sqrt(),
        lambda z: z * z,
        lambda z: z**2,
    ],
)
def test_a_long_formula_is_refused_before_it_is_written(step, monkeypatch):
    join = _printing._product_cell

    def joined(*arguments):
        cell = join(*arguments)
        assert len(cell.text) < 2 * 10**6
        return cell

    monkeypatch.setattr(_printing, "_product_cell", joined)
    z = eta("1+i") / 3
    for _ in range(40):
        z = step(z)
    with pytest.raises(TooLong):
        formula_in_radicals(z._tree)
    with pytest.raises(TooLong):
        formula_by_calls(z._tree, hold)


def test_a_formula_does_not_depend_on_the_state_of_pari():
    def texts():
        _form_values._eisenstein_in_j.cache_clear()
        values = [("eta", 0, (7, 3, 9)), ("eta", 0, (5, 2, 13)), ("eisenstein", 12, (2, 1, 3))]
        return [
            formula_cell(_form_values.ModularFormValue(*value).formula()).text for value in values
        ]

    expected, state = texts(), pari.getrand()
    try:
        pari("x = 3; y = 5")
        for seed in range(1, 6):
            pari.setrand(seed)
            assert texts() == expected
    finally:
        pari("x = 'x; y = 'y")
        pari.setrand(state)


@pytest.mark.parametrize("disc", [-23, -47, -56, -71, -260, -971])
def test_the_least_principal_power_of_an_ideal(disc):
    for form in _forms.reduced_forms(disc):
        (a, b, _), (quotient, k) = form, _chowla_selberg._least_principal_power(form)
        if b % a:
            powers = [pari(BinaryQF(form)).qfbpow(n).qfbred() for n in range(1, k + 1)]
            assert [power[0] == 1 for power in powers] == [False] * (k - 1) + [True]
            ideal = quotient.parent().ideal(a, a * _forms.point_in_field(form))
            assert quotient.parent().ideal(quotient) == (ideal**2 / a) ** k


def test_a_long_computation_with_a_cm_value_is_refused_without_writing_its_steps(monkeypatch):
    monkeypatch.delattr(_writer.Writer, "_from_subexpressions")
    z = singular_modulus(5)
    for _ in range(40):
        z = (z + 2 / z) / 2
    x = _tree.algebraic(z)
    with pytest.raises(TooLong):
        formula_in_radicals(x)
    with pytest.raises(TooLong):
        formula_by_calls(x, hold)
