"""The descent on an executor, and on the class invariant of least cost."""

import pickle
from concurrent.futures import Future
from itertools import count

import pytest
from sage_session import GF, ZZ, ComplexBallField, hilbert_class_polynomial

from sage_legendre.curves.construction import _by_descent
from sage_legendre.values.galois import _class_invariants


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
