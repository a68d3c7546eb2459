"""Executors, limits and PARI's stack."""

import gc
import linecache
import multiprocessing
import os
import pickle
import traceback
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from helpers import python
from sage_session import GF, QQ, ZZ, EllipticCurve

import sage_legendre as sl
from sage_legendre._runtime.executors import pause_garbage_collector, run_tasks

HUGE = 10**400
E = EllipticCurve(GF(1009), [1, 0])


def results(executor=None):
    solutions = [
        sl.legendre_solutions(D, None, a, executor)
        for D, a in ((3, "literal"), (21, None), (22, "lifting"), (70, None))
    ]
    polynomials = [[s.lambda_invariant().minpoly() for s in found] for found in solutions]
    table = [
        (lam, lam.minpoly(), j.minpoly()) for _, lam, j in sl.cm_table(range(-40, 0), executor)
    ]
    return solutions, polynomials, table, sl.cross_check(9, executor=executor)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_processes_give_identical_results(method):
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as executor:
        assert results(executor) == results()


@pytest.mark.slow
def test_threads_give_identical_results():
    with ThreadPoolExecutor(3) as executor:
        assert results(executor) == results()


@pytest.mark.slow
def test_a_dask_cluster_gives_identical_results():
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with (
        pause_garbage_collector(),
        distributed.LocalCluster(**options) as cluster,
        distributed.Client(cluster) as client,
    ):
        executor = client.get_executor()
        assert results(executor) == results()
        for _ in range(5):  # a failure cancels the tasks after it, and the next call has them too
            with pytest.raises(ValueError, match="positive"):
                list(run_tasks(sl.cm_points, [(n,) for n in range(40)], executor, "test"))
            assert (
                len(list(run_tasks(sl.cm_points, [(n,) for n in range(1, 40)], executor, ""))) == 39
            )


def die_at_three(n):
    return os._exit(1) if n == 3 else n


@pytest.mark.slow
@pytest.mark.parametrize("kind", [ProcessPoolExecutor, ThreadPoolExecutor])
def test_a_dead_worker_is_an_error(kind):
    pool = kind(2)
    with pool, pytest.raises(RuntimeError, match="a worker stopped"):
        list(run_tasks(die_at_three, [(n,) for n in range(9)], pool, "test"))


@pytest.mark.slow
def test_an_error_in_a_task_reaches_the_caller():
    with ThreadPoolExecutor(1) as pool, pytest.raises(ValueError, match="positive"):
        list(run_tasks(sl.cm_points, [(1,), (0,)], pool, "test"))


@pytest.mark.parametrize(
    "call",
    [
        lambda: sl.cm_points(HUGE),
        lambda: sl.legendre_solutions(HUGE),
        lambda: sl.legendre_solutions(5, algorithm="literal"),
        lambda: sl.legendre_solutions(1000, algorithm="elimination"),
        lambda: sl.legendre_solutions(503)[0].x_rational_map(),
        lambda: sl.legendre_solutions(10**4, algorithm="lifting"),
        lambda: sl.legendre_solutions(3)[0].critical_points(HUGE),
        lambda: sl.LegendreSystem(HUGE, 4),
        lambda: sl.LegendreSystem(10**5, 4).ideal(),
        lambda: sl.LegendreSystem(100, 4).ideal("roots"),
        lambda: sl.LegendreSystem(100, 4).ideal(nondegenerate=True),
        lambda: sl.cross_check(HUGE),
        lambda: sl.j_invariant((1, 0, HUGE)),
        lambda: sl.legendre_curve((1, 0, HUGE)),
        lambda: sl.singular_modulus(QQ(1) / HUGE),
        lambda: sl.singular_modulus(2).n(digits=10**10),
        lambda: sl.singular_modulus(2).n(digits=HUGE),
        lambda: sl.lambda_class_polynomial(-HUGE),
        lambda: sl.ring_class_field(-400004),
        lambda: sl.cm_table(range(-HUGE, 0)),
        lambda: sl.lambda_modular_polynomial(HUGE + 1),
        lambda: sl.jacobi_modular_polynomial(HUGE + 1),
        lambda: sl.isogenous_j_invariants(HUGE, 0.3),
        lambda: sl.isogenous_j_invariants(5000, 3),
        lambda: sl.isogenous_j_invariants(2, "9" * 10**6),
        lambda: sl.j_of_multiple(500, "sqrt(-10000)"),
        lambda: sl.legendre_isogenies(210, 3),
        lambda: sl.cm_endomorphisms(E, HUGE),
        lambda: sl.plot_cm_points(HUGE),
    ],
)
def test_input_past_a_limit_is_refused(call):
    with pytest.raises(ValueError, match="past the limit.*set_limit"):
        call()


def test_an_exact_value_is_refused_before_the_matrices_are_listed(monkeypatch):
    monkeypatch.setattr("sage_legendre.points._periods.cyclic_matrices", None)
    with pytest.raises(ValueError, match="past the limit"):
        sl.isogenous_j_invariants(9999991, 3)


def test_a_limit_can_be_raised():
    with pytest.raises(ValueError, match="discriminant"):
        sl.lambda_invariant("sqrt(-10^12)")
    before = sl.current_limits()["discriminant"]
    assert sl.set_limit("discriminant", 10**13) == before
    assert sl.lambda_invariant("sqrt(-10^12)").n().log10().floor() == -1364376


@pytest.mark.parametrize("bad", [0, -3, 2.5, QQ(5) / 2, 2.0, "3", None, True])
@pytest.mark.parametrize(
    "function",
    [
        sl.cm_points,
        sl.legendre_solutions,
        sl.cross_check,
        sl.lambda_modular_polynomial,
        sl.plot_lambdas,
    ],
)
def test_a_bad_degree_says_what_to_give(function, bad):
    with pytest.raises((ValueError, TypeError), match="must be a positive integer"):
        function(bad)


def test_other_bad_arguments():
    for call, cause in [
        (lambda: sl.legendre_solutions(3, 5), "1, 2 or 3"),
        (lambda: sl.LegendreSystem(4, 0), "4, 5 or 6"),
        (
            lambda: sl.legendre_solutions(3, algorithm="fast"),
            "literal, elimination, lifting, cycles, analytic",
        ),
        (lambda: sl.legendre_solutions(3, executor=2), "executor"),
        (lambda: sl.LegendreSystem(3, 1).ideal("zeros"), "'coefficients' or 'roots'"),
        (lambda: sl.lambda_class_polynomial(-5), "0 or 1 mod 4"),
        (lambda: sl.ring_class_field(5), "negative"),
        (lambda: sl.cm_table(-7), "range"),
        (lambda: sl.cm_table([-7, 8]), "negative"),
        (lambda: sl.cross_check(3, 5), "solutions"),
        (lambda: sl.set_limit("glv", 0), "positive"),
    ]:
        with pytest.raises((ValueError, TypeError), match=cause):
            call()


def test_sage_and_python_integers_are_alike():
    for call in (
        lambda n: sl.legendre_solutions(n(3), n(2)),
        lambda n: sl.LegendreSystem(n(3), n(2)).ideal(),
        lambda n: sl.lambda_invariant((n(1), n(1), n(2))).n(digits=n(20)),
        lambda n: sl.lambda_class_polynomial(n(-7)).value(),
        lambda n: sl.isogenous_j_invariants(n(3), j=n(0)),
        lambda n: sl.legendre_isogenies(n(2), n(16)),
        lambda n: sl.cm_endomorphisms(E, n(5), n(2)),
        lambda n: sl.glv_parameters(EllipticCurve(GF(10477), [0, 7]), n(10639)).decompose(n(99)),
    ):
        assert call(int) == call(ZZ)


@pytest.mark.slow
def test_paris_stack_grows():
    result = python(
        "-c",
        "from sage_legendre._runtime.sage_names import pari\n"
        "from sage_legendre import ring_class_field\n"
        "pari.allocatemem(500000, 500000, silent=True)\n"
        "print(ring_class_field(-1031).relative_degree(), pari.stacksizemax() > 600000)",
    )
    assert result.stdout == "35 True\n", result.stderr


@pytest.mark.slow
def test_the_collector_pauses_only_while_an_executor_works():
    class Watching(ThreadPoolExecutor):
        def submit(self, *arguments):
            states.append(gc.isenabled())
            return super().submit(*arguments)

    states, callbacks = [], list(gc.callbacks)
    gc.freeze()
    try:
        with Watching(1) as pool:
            sl.cm_table([-15], executor=pool)
            sl.legendre_solutions(3, algorithm="analytic", executor=pool)
            assert states and not any(states) and gc.isenabled() and gc.callbacks == callbacks
            cycle = []
            cycle.append(cycle)
            del cycle
            assert pool.submit(gc.collect, 0).result() > 0 and gc.get_freeze_count() > 0
    finally:
        gc.unfreeze()


def test_a_traceback_through_a_long_call_shows_true_frames():
    with pytest.raises(ValueError) as caught:
        sl.legendre_solutions(2)[0].critical_points(0)
    for frame, line in traceback.walk_tb(caught.tb):
        assert frame.f_code.co_filename == frame.f_globals["__file__"]
        assert "@" not in linecache.getline(frame.f_code.co_filename, line)


def test_a_long_call_pickles_as_a_function_or_a_method_does():
    assert pickle.loads(pickle.dumps(sl.legendre_solutions)) is sl.legendre_solutions
    assert pickle.loads(pickle.dumps(sl.legendre_solutions(2)[0].verify))() is True
