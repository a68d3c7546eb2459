"""Each check of an exact map and of its conjugates, on data that only this check refuses."""

from types import SimpleNamespace

import pytest
from sage_session import ZZ

from sage_legendre import legendre_solutions
from sage_legendre.solutions._exact_map import ConjugateSolutions, ExactMap
from sage_legendre.systems import _six

X = ZZ["x"].gen()


@pytest.fixture(scope="module")
def solution():
    return next(s for s in legendre_solutions(3) if s.trace() == 1)


def holds_with(exact, fibres=None, **changes):
    """Test the identities on a copy of the map's data, of which some are changed."""
    names = (
        "period",
        "lam",
        "mu",
        "minimal_polynomial",
        "scaled_polynomials",
        "_unscaling_factor",
        "_simple_factors",
    )
    data = {name: getattr(exact, name) for name in names} | changes
    fibre = exact._fibre_polynomial if fibres is None else fibres.__getitem__
    return ExactMap.solves_system.func(SimpleNamespace(**data, _fibre_polynomial=fibre))


def test_each_condition_on_a_map(solution):
    exact = ExactMap(solution._period)
    zeros, poles, ones, lambdas = fibres = [exact._fibre_polynomial(i) for i in range(4)]
    A, _, C, E = exact.scaled_polynomials
    assert holds_with(exact)
    assert not holds_with(exact, [zeros, poles, ones, zeros], lam=0, minimal_polynomial=X)
    assert not holds_with(exact, minimal_polynomial=exact.minimal_polynomial + 1)
    assert not holds_with(exact, mu=-exact.mu)
    assert not holds_with(exact, [f * f.parent().gen() for f in fibres])
    assert not holds_with(exact, _unscaling_factor=2 * exact._unscaling_factor)
    assert not holds_with(exact, [zeros, poles, ones + 1, lambdas])
    assert not holds_with(exact, [zeros, poles, ones, lambdas + 1])
    assert not holds_with(exact, scaled_polynomials=[A, A, C, E])


def test_conjugates_have_the_polynomial_of_their_lambda(solution):
    period, f = solution._period, solution._conjugate_solutions.polynomial()
    assert ConjugateSolutions(3, 1, f).verify(period) and not ConjugateSolutions(
        3, 1, f * f
    ).verify(period)
    other = next(
        s for s in legendre_solutions(3) if s.trace() == 2
    )._conjugate_solutions.polynomial()
    for wrong in (other, f * (3 * X - 7)):
        with pytest.raises(ArithmeticError, match="does not vanish"):
            ConjugateSolutions(3, 1, wrong).check_polynomial(period.form)


def test_a_period_must_fit_its_map(solution):
    period, conjugates = (
        solution._period,
        ConjugateSolutions(3, 1, solution._conjugate_solutions.polynomial()),
    )
    with pytest.raises(ArithmeticError, match="no endomorphism"):
        conjugates.embedded_map(period._replace(form=(1, 1, 5)))
    equivalent = [(1, 1, 3), (1, -1, 3), (3, 1, 1), (3, -1, 1), (3, 5, 3), (3, -5, 3)]
    images = (period._replace(form=form) for form in equivalent)
    wrong = next(p for p in images if not _six.in_normal_form(p.system, p.trace, p.form))
    with pytest.raises(ArithmeticError, match="does not ramify"):
        conjugates.embedded_map(wrong)
