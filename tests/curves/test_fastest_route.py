"""The descent on an executor, and on the class invariant of least cost."""

import pickle
from concurrent.futures import Future
from itertools import count, islice

import pytest
from sage_session import GF, ZZ, ComplexBallField, hilbert_class_polynomial

from sage_legendre import cm_curve
from sage_legendre._algebra.modular_balls import weber
from sage_legendre._modular.double_eta import DoubleQuotient, j_polynomial_at
from sage_legendre._modular.newton import EtaEquation, WeberEquation, refined_root
from sage_legendre.curves.construction import _by_descent, _by_double_eta, _descent, _fastest
from sage_legendre.points._forms import conductor, reduced_forms, tau_ball
from sage_legendre.values.galois import _class_invariants, _eta_table, _triple_chains


class InProcess:
    """An executor that runs each task at once, and counts them."""

    tasks = 0

    def submit(self, function, *arguments):
        self.tasks += 1
        future = Future()
        future.set_result(function(*arguments))
        return future


def instance(disc, v=1, start=2**24):
    """Return a field and a trace with 4p = t² − v²Δ, with the least such v from this one up."""
    cases = ((t, t * t - w * w * disc) for w in count(v) for t in range(start, start + 3000))
    return next((GF(n // 4), t) for t, n in cases if n % 4 == 0 and ZZ(n // 4).is_prime())


def hilbert_roots(disc, field):
    return set(hilbert_class_polynomial(disc).roots(field, multiplicities=False))


def test_a_ball_travels_exactly():
    z = ComplexBallField(3000)(2, 3).exp() << 10**6
    assert pickle.loads(pickle.dumps(z)).identical(z)


@pytest.mark.parametrize("disc", [-1999, -1911, -3299, -3315, *range(-2660, -2692, -4)])
def test_an_executor_gives_the_same_roots_in_the_same_order(disc, monkeypatch):
    monkeypatch.setattr(_class_invariants, "_CHAINED_FROM", 0)
    field, trace = instance(disc)
    alone = list(_by_descent.j_by_descent(disc, field, trace))
    assert set(alone) == hilbert_roots(disc, field)
    for size in (1, 3):
        monkeypatch.setattr(_by_descent, "FORMS_PER_TASK", size)
        executor = InProcess()
        assert list(_by_descent.j_by_descent(disc, field, trace, executor)) == alone
        assert executor.tasks > 1


def usable_discriminants(quotient, start):
    discs = (-n for n in count(start) if -n % 4 < 2)
    return (d for d in discs if _by_double_eta.is_usable(quotient, d, conductor(d)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "pair", [(3, 13), (5, 7), (2, 13), (3, 7), (3, 5), (2, 7), (2, 5), (2, 3), (5, 13), (2, 17)]
)
def test_a_double_quotient_gives_every_root(pair):
    quotient = DoubleQuotient(*pair)
    for disc in islice(usable_discriminants(quotient, 400), 8 // quotient.pole_order() ** 2):
        field, trace = instance(disc, 1 + disc % 3)
        found = _by_double_eta.j_by_double_quotient(quotient, disc, field, trace)
        assert set(found) == hilbert_roots(disc, field)


@pytest.mark.slow
@pytest.mark.parametrize("pair", [(2, 73), (3, 37), (7, 13), (3, 19)])
def test_a_double_quotient_of_higher_degree(pair):
    quotient = DoubleQuotient(*pair)
    disc = next(usable_discriminants(quotient, 3000))
    field, trace = instance(disc)
    found = set(islice(_by_double_eta.j_by_double_quotient(quotient, disc, field, trace), 2))
    assert len(found) == 2 and found <= hilbert_roots(disc, field)


def test_a_double_quotient_on_an_executor(monkeypatch):
    monkeypatch.setattr(_eta_table, "_FORMS_PER_TASK", 2)
    arguments = DoubleQuotient(3, 13), -1011, *instance(-1011)
    executor = InProcess()
    spread = list(_by_double_eta.j_by_double_quotient(*arguments, executor))
    assert spread == list(_by_double_eta.j_by_double_quotient(*arguments)) and executor.tasks > 1
    assert set(spread) == hilbert_roots(-1011, arguments[2])


@pytest.mark.parametrize(
    "disc, usable",
    [(-1011, True), (-1019, False), (-39 * 29, False), (-9 * 43, False), (-35, False)],
    ids=["split and ramified", "inert", "both ramified", "in the conductor", "principal"],
)
def test_which_discriminants_a_quotient_suits(disc, usable):
    assert _by_double_eta.is_usable(DoubleQuotient(3, 13), disc, conductor(disc)) == usable


def test_points_must_exclude_the_other_roots_of_the_modular_equation(monkeypatch):
    quotient = DoubleQuotient(5, 13)
    field, trace = instance(-1004)
    wanted = sorted(hilbert_roots(-1004, field))[:2]
    x = field["x"].gen()
    equation = (x - wanted[0]) * (x - wanted[1]) * (x - 5) * (x - 1728)
    monkeypatch.setattr(_by_double_eta, "j_polynomial_at", lambda *_: equation)
    assert sorted(_by_double_eta._j_from_quotient(quotient, field(1), trace)) == wanted
    monkeypatch.setattr(_by_double_eta, "points_allow_trace", lambda *_: True)
    with pytest.raises(_descent.RootsNotSeparated):
        _by_double_eta._j_from_quotient(quotient, field(1), trace)


def test_the_modular_equation_at_a_point_without_complex_multiplication():
    balls = ComplexBallField(600)
    quotient = DoubleQuotient(2, 3)
    tau = balls(1, 7) / balls.pi()
    eta = {n: (tau / n).modular_eta() for n in (1, 2, 3, 6)}
    equation = j_polynomial_at(quotient, (eta[2] * eta[3] / (eta[1] * eta[6])) ** 12)
    for point in (tau, tau / 6):
        value = equation(point.modular_j())
        assert value.contains_zero() and value.rad() < 1e-20


def test_the_choice_of_the_invariant():
    p = 2**255 - 19
    assert _fastest.cheapest_quotient(-1000000011, p) == (3, 13)
    assert _fastest.cheapest_quotient(-1000000052, p) is not None
    for disc in (-1011, -1000000007, -1000000019):
        assert _fastest.cheapest_quotient(disc, p) is None


def test_fastest_uses_the_chosen_quotient_and_then_weber(monkeypatch):
    def unproven(*_):
        raise _descent.RootsNotSeparated

    field, trace = instance(-1011)
    roots = hilbert_roots(-1011, field)
    monkeypatch.setattr(_fastest, "cheapest_quotient", lambda *_: DoubleQuotient(3, 13))
    with monkeypatch.context() as patch:
        patch.setattr(_fastest, "j_by_descent", unproven)
        assert set(_fastest.j_by_fastest(-1011, field, trace)) == roots
    monkeypatch.setattr(_by_double_eta, "_j_from_quotient", unproven)
    assert set(_fastest.j_by_fastest(-1011, field, trace)) == roots


@pytest.fixture
def newton_everywhere(monkeypatch):
    for thresholds in (_triple_chains.NEWTON_FROM, _eta_table.NEWTON_FROM):
        for level in thresholds:
            monkeypatch.setitem(thresholds, level, 0)
    monkeypatch.setattr(_eta_table, "_START_BITS", 192)


def radicands_with_level(level, start):
    ideals = ((m, _triple_chains.chain_ideal(m)) for m in count(start, 8))
    return (m for m, ideal in ideals if ideal and ideal[0] == level)


@pytest.mark.slow
@pytest.mark.parametrize("level", [5, 7, 11, 13])
def test_newtons_method_gives_every_root(level, newton_everywhere, monkeypatch):
    monkeypatch.setattr(_by_descent, "FORMS_PER_TASK", 3)
    for m in islice(radicands_with_level(level, 3003), 3):
        field, trace = instance(-m)
        alone = list(_by_descent.j_by_descent(-m, field, trace))
        assert set(alone) == hilbert_roots(-m, field)
        assert list(_by_descent.j_by_descent(-m, field, trace, InProcess())) == alone


@pytest.mark.parametrize("level", [5, 7, 11, 13])
def test_newtons_method_replaces_most_values_of_eta(level, newton_everywhere, monkeypatch):
    monkeypatch.setattr(_triple_chains, "_SPARE_BITS", 64)  # so that some chains run out of bits
    m = next(radicands_with_level(level, 100003))
    conjugates = _class_invariants.InvariantConjugates(m, triples=True)
    evaluate, precisions = conjugates._balls_of_triple, []
    conjugates._balls_of_triple = lambda form, bits: precisions.append(bits) or evaluate(form, bits)
    balls = conjugates.balls(1000)
    assert sum(bits >= 1000 for bits in precisions) < len(balls) / 2
    for form, triple in balls.items():
        for z, direct in zip(triple, evaluate(form, 1200)):
            assert z.overlaps(direct) and z.accuracy() > 980


def test_newtons_method_keeps_the_root_enclosed():
    balls = ComplexBallField(2000)
    tau = balls(1, 4) / 3
    u, v = weber(0, tau), weber(0, 5 * tau)
    for error, accuracy in ((1e-35, 1500), (1e-6, 50), (10, None)):
        start = ComplexBallField(128)(v + balls(error / 2)).add_error(error)
        refined = refined_root(WeberEquation(5), u, start)
        assert refined.overlaps(v)
        assert refined.accuracy() > accuracy if accuracy else refined.accuracy() < 0


@pytest.mark.parametrize("level", [2, 3, 5, 7, 13])
def test_the_equation_of_eta_at_a_point_without_complex_multiplication(level):
    balls = ComplexBallField(2000)
    tau = balls(1, 7) / balls.pi()
    quotient = (tau / level).modular_eta() / tau.modular_eta()
    equation = EtaEquation(level)
    j = equation.isogenous_j(quotient)
    assert j.overlaps((tau / level).modular_j()) and j.accuracy() > 1900
    for error, accuracy in ((1e-35, 1500), (1e-6, 50), (10, None)):
        start = ComplexBallField(128)(quotient + balls(error / 2)).add_error(error)
        refined = refined_root(equation, tau.modular_j(), start)
        assert refined.overlaps(quotient)
        assert refined.accuracy() > accuracy if accuracy else refined.accuracy() < 0


def discriminants_with_eta_chain(level, start):
    discs = (-n for n in count(start) if -n % 4 < 2)
    ideals = ((disc, _eta_table.eta_chain_ideal(disc, 1000)) for disc in discs)
    return (disc for disc, ideal in ideals if ideal and ideal[0] == level)


@pytest.fixture
def chain_starts(monkeypatch):
    """Return a list that gets an entry whenever a chain of η starts from a direct evaluation."""
    starts, j_of_lambda = [], _eta_table.j_of_lambda
    monkeypatch.setattr(_eta_table, "j_of_lambda", lambda z: starts.append(z) or j_of_lambda(z))
    return starts


@pytest.mark.parametrize("level", [2, 3, 5, 7, 13])
def test_most_of_the_table_of_eta_comes_from_neighbours(
    level, newton_everywhere, chain_starts, monkeypatch
):
    monkeypatch.setattr(_eta_table, "_SPARE_BITS", 64)  # so that some chains run out of bits
    for disc in islice(discriminants_with_eta_chain(level, 100000), 2):
        forms = [form for form in reduced_forms(disc) if form[1] >= 0]
        chain_starts.clear()
        table = _eta_table.eta_table(forms, 1000)
        assert set(table) == set(forms) and 0 < len(chain_starts) < len(forms) / 2
        for form, eta in table.items():
            assert eta.overlaps(tau_ball(form, 1200).modular_eta()) and eta.accuracy() > 990


def test_chains_of_eta_pass_through_the_points_with_automorphisms(newton_everywhere):
    for disc in (-3, -4, -7, -12, -15, -16, -27, -75, -100):
        forms = [form for form in reduced_forms(disc) if form[1] >= 0]
        for form, eta in _eta_table.eta_table(forms, 500).items():
            assert eta.overlaps(tau_ball(form, 600).modular_eta()) and eta.accuracy() > 490


@pytest.mark.parametrize("m", [1001, 1002, 1005, 1006, 1013, 1014, 1017, 1018, 1025])
def test_webers_invariant_from_chains_of_eta(m, newton_everywhere, chain_starts, monkeypatch):
    monkeypatch.setattr(_by_descent, "FORMS_PER_TASK", 6)
    field, trace = instance(-4 * m)
    alone = list(_by_descent.j_by_descent(-4 * m, field, trace))
    assert set(alone) == hilbert_roots(-4 * m, field) and chain_starts
    assert list(_by_descent.j_by_descent(-4 * m, field, trace, InProcess())) == alone


@pytest.mark.parametrize("pair", [(3, 13), (5, 7), (2, 13)])
def test_a_double_quotient_from_chains_of_eta(pair, newton_everywhere, chain_starts):
    quotient = DoubleQuotient(*pair)
    disc = next(usable_discriminants(quotient, 2000))
    field, trace = instance(disc)
    found = _by_double_eta.j_by_double_quotient(quotient, disc, field, trace)
    assert set(found) == hilbert_roots(disc, field) and chain_starts


def test_a_triple_is_completed_only_if_short_balls_tell_its_members_apart():
    triple = _class_invariants.InvariantConjugates(59, triples=True).balls(200)[3, 1, 5]
    completed = _triple_chains._completed_triple(triple[1], 1, triple)
    assert all(z.overlaps(direct) for z, direct in zip(completed, triple))
    assert _triple_chains._completed_triple(triple[1], 1, [z.add_error(9) for z in triple]) is None


def test_fastest_takes_the_polynomial_for_a_tiny_class_number(monkeypatch):
    monkeypatch.setattr("sage_legendre.curves.construction._invariants.j_by_fastest", None)
    assert cm_curve(-19, GF(101), algorithm="fastest").j_invariant() == -884736
