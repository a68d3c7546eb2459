"""The CM method with an executor, and the limit of the fastest algorithm."""

import gc
from concurrent.futures import Future

import pytest
from sage.schemes.elliptic_curves.cm import hilbert_class_polynomial

from sage_legendre import cm_curve, cm_curves, cm_search
from sage_legendre._runtime.arguments import temporary_limit
from sage_legendre.curves.construction import _group_orders, _twists


class Immediate:
    """An executor that runs each task at once, and notes whether the collector was on."""

    def __init__(self):
        self.collector_was_on = []

    def submit(self, function, *arguments):
        self.collector_was_on.append(gc.isenabled())
        future = Future()
        future.set_result(function(*arguments))
        return future


@pytest.mark.parametrize(
    "arguments", [{"field": 10007}, {"field": 10007, "cofactor": 4}, {"order": 10008}]
)
def test_a_spread_search_has_the_same_results(arguments, monkeypatch):
    expected = list(cm_search(**arguments))
    monkeypatch.setattr(_group_orders, "_DISCRIMINANTS_PER_STEP", 800)
    executor = Immediate()
    results = cm_search(**arguments, executor=executor)
    first = next(results)
    assert len(executor.collector_was_on) == 8 and gc.isenabled()
    assert [first, *results] == expected
    assert executor.collector_was_on == [False] * 51


def test_the_executor_reaches_the_roots(monkeypatch):
    seen, j_invariants = [], _twists.j_invariants

    def watched(disc, field, trace, strategy):
        seen.append((strategy.executor, gc.isenabled()))
        return j_invariants(disc, field, trace, strategy)

    expected, executor = list(cm_curves(-23, 59)), Immediate()
    monkeypatch.setattr(_twists, "j_invariants", watched)
    assert cm_curve(-23, 59, executor=executor) == expected[0]
    assert list(cm_curves(-23, 59, executor=executor)) == expected
    assert seen == [(executor, False)] * 2 and gc.isenabled()


def test_a_bad_executor_is_refused_at_once():
    for function in (cm_curve, cm_curves, cm_search):
        with pytest.raises(TypeError, match="executor must be"):
            function(field=59, order=48, executor=2)


def test_the_fastest_algorithm_has_its_own_limit(run):
    with temporary_limit("descent", 5):
        for E in (cm_curve(disc, 59, 48, algorithm="fastest") for disc in (-23, None)):
            assert hilbert_class_polynomial(-23)(E.j_invariant()) == 0
    for options in (
        "--discriminant -23 --p 59",
        "--discriminant -23 --bits 20",
        "--p 59 --order 48",
    ):
        error = run(f"curve {options} --algorithm fastest --limit fastest=20", status=2)
        assert "--limit fastest=N" in error


def test_a_discriminant_past_the_descent_is_sent_to_the_fastest_algorithm(run):
    with pytest.raises(ValueError, match="ask for the algorithm 'fastest'"):
        cm_curve(-100000000099, 2**255 - 19)
    assert "algorithm 'fastest'" in run("curve --discriminant -100000000099 --bits 256", status=2)
    with pytest.raises(ValueError, match="its extension of degree 2 has one"):
        cm_curve(-100000000099, 2**255 - 19, algorithm="fastest")


@pytest.mark.slow
def test_jobs_in_the_shell(run):
    for command in ("curve --search --p 2^61-1 --bound 100000", "curve --discriminant -23 --p 59"):
        assert run(f"{command} --jobs 2") == run(command)
    assert "not both" in run("curve --p 59 --order 48 --jobs 2 --scheduler x", status=2)
