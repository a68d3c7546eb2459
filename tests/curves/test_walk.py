"""The default call of the CM method, which walks to the roots that the polynomial would give."""

from itertools import count, islice
from random import Random

import pytest
from sage_session import GF, ZZ, hilbert_class_polynomial, pari, prod

from sage_legendre import cm_curve, cm_curves, set_limit
from sage_legendre._algebra.fields.finite_fields import each_root, in_order_of_each_root
from sage_legendre._algebra.fields.towers import sample_elements
from sage_legendre.curves.construction import _invariants, _walk
from sage_legendre.curves.construction._strategy import Strategy


def instance(disc, v=1, start=2**24):
    """Return the first prime field and trace from ``start`` on with 4p = t² − v²Δ."""
    cases = ((t, t * t - v * v * disc) for t in count(start))
    return next((GF(n // 4), t) for t, n in cases if n % 4 == 0 and ZZ(n // 4).is_prime())


def all_j(disc, field, trace, algorithm):
    return list(_invariants.j_invariants(disc, field, trace, Strategy(algorithm)))


@pytest.fixture
def fallbacks(monkeypatch):
    """Let the default walk for every size, and list the discriminants that ask the polynomial."""
    asked, polynomial = [], _invariants._j_by_polynomial
    monkeypatch.setattr(_walk, "_CLASSES_PER_DEGREE", 0)
    monkeypatch.setattr(
        _invariants, "_j_by_polynomial", lambda d, *rest: asked.append(d) or polynomial(d, *rest)
    )
    return asked


@pytest.mark.parametrize("p", [37, 101, 10007, 2**89 - 1])
def test_the_order_of_each_root_needs_no_polynomial(p):
    field, random = GF(p), Random(p)
    x = field["x"].gen()
    for size in (0, 1, 7, 8, 9, 15, 17, 19, 30, 60):
        roots = {field(random.randrange(p)) for _ in range(size)}
        roots = list(roots | {-next(sample_elements(field))})  # with the first shift, this gives 0
        expected = list(each_root(prod(x - root for root in roots), splits=True))
        assert list(in_order_of_each_root(roots, field)) == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    "disc, v, start",
    [
        (-30011, 1, 2**40),
        (-30011, 1, 1),  # the least p
        (-30011, 2 * 3 * 5, 2**24),
        (-30011, 3 * 5 * 7 * 11, 2**24),
        (-3299, 4, 2**24),  # the class group is not cyclic
        (-435435, 1, 2**24),  # it needs five generators
        (-1019 * 9, 1, 2**24),
        (-1019 * 15**2, 2, 2**24),
        (-3 * 101**2, 1, 2**24),
        (-163, 1, 2**24),  # there is one class
    ],
)
def test_the_walk_gives_the_roots_in_the_polynomials_order(disc, v, start, fallbacks):
    field, trace = instance(disc, v, start)
    walked = all_j(disc, field, trace, "default")
    assert not fallbacks
    assert walked == all_j(disc, field, trace, "polynomial")
    assert sorted(walked) == sorted(hilbert_class_polynomial(disc).roots(field, False))


@pytest.mark.slow
def test_a_default_call_walks(monkeypatch):
    field, trace = instance(-1000019)
    order = field.order() + 1 - trace
    curves = list(islice(cm_curves(-1000019, field, order, algorithm="polynomial"), 12))
    monkeypatch.delattr(_invariants, "_j_by_polynomial")
    assert cm_curve(-1000019, field, order) == curves[0]
    assert list(islice(cm_curves(-1000019, field, order), 12)) == curves


@pytest.mark.parametrize(
    "algorithm, route",
    [("default", "j_by_descent"), ("descent", "j_by_descent"), ("fastest", "j_by_fastest")],
)
def test_each_route_gets_the_executor_and_may_give_up(algorithm, route, fallbacks, monkeypatch):
    monkeypatch.setattr(_invariants, "_FEW_CONJUGATES", 0)
    calls, executor = [], object()

    def give_up(*arguments):
        calls.append(arguments)
        raise _invariants.RootsNotSeparated

    monkeypatch.setattr(_invariants, route, give_up)
    field, trace = instance(-59)
    values = list(_invariants.j_invariants(-59, field, trace, Strategy(algorithm, executor)))
    assert calls == [(-59, field, trace, executor)]
    assert fallbacks == [-59] and len(values) == 3


def test_other_calls_do_not_walk(fallbacks, monkeypatch):
    monkeypatch.delattr(_invariants, "Walk")
    cm_curve(-23, 59)
    cm_curve(-59, 17**2)
    cm_curve(-59, 13)  # supersingular
    cm_curve(-59, 17, algorithm="polynomial")
    assert fallbacks == [-23, -59, -59, -59]


def test_few_classes_are_not_worth_a_walk(monkeypatch):
    monkeypatch.delattr(_walk.Walk, "all_j")
    field, trace = instance(-30011)
    assert len(all_j(-30011, field, trace, "default")) == pari(-30011).qfbclassno()


def test_few_roots_are_sought_and_few_modular_polynomials_computed(monkeypatch):
    field, trace = instance(-1000019)
    start = cm_curve(-1000019, field, algorithm="descent").j_invariant()
    calls = []
    for owner, name in ((_walk, "j_polynomial"), (_walk._ModularPolynomial, "neighbours")):
        function = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a, f=function, **k: calls.append(f) or f(*a, **k))
    values = _walk.Walk(-1000019, field, trace).all_j(start)
    assert len(set(values)) == pari(-1000019).qfbclassno() > 3 * len(calls)


def test_only_the_first_grid_seeks_roots_on_its_axes(monkeypatch):
    field, trace = instance(-435435)
    start = cm_curve(-435435, field, algorithm="descent").j_invariant()
    guides, orbit = [], _walk._orbit
    monkeypatch.setattr(_walk, "_orbit", lambda *a: guides.append(a[-1]) or orbit(*a))
    _walk.Walk(-435435, field, trace).all_j(start)
    assert guides.count(None) == 1 and len(guides) >= 8


def test_the_walk_avoids_inert_primes_and_those_of_the_conductor():
    field, trace = instance(-59 * 3**2, 5)
    assert _walk.Walk(-59 * 3**2, field, trace).primes[:4] == [7, 17, 19, 29]
    assert _walk.Walk(-59, *instance(-59, 1, 3)).primes == [3, 5, 7]  # these lie below p = 17


@pytest.mark.parametrize(
    "disc, name, value",
    [
        (-30011, "modular", 4),  # one split prime is too few
        (-30011, "descent_bits", 1),
        (-19635, "modular", 1600),  # a gcd is not linear
    ],
)
def test_the_polynomial_answers_if_the_walk_cannot(disc, name, value, fallbacks):
    field, trace = instance(disc)
    set_limit(name, value)
    values = all_j(disc, field, trace, "default")
    assert fallbacks == [disc]
    assert values == all_j(disc, field, trace, "polynomial")


def test_a_walk_that_misses_classes_is_refused():
    field, trace = instance(-435435)
    start = cm_curve(-435435, field, algorithm="descent").j_invariant()
    walk = _walk.Walk(-435435, field, trace)
    walk.primes = walk.split_primes[:2]  # the class group needs five generators
    assert len(walk._reachable_values(int(start))) < walk.class_number
    with pytest.raises(_walk.WalkFailed):
        walk.all_j(start)


def test_a_gcd_that_is_not_linear_is_refused():
    field, trace = instance(-59)  # the class group has the order 3, so all neighbours are shared
    start = hilbert_class_polynomial(-59).roots(field, False)[0]
    first, second = (_walk._ModularPolynomial(prime, field) for prime in (3, 5))
    with pytest.raises(_walk.WalkFailed):
        _walk._common_root(first.at(int(start)), second.at(int(start)))


def test_a_start_with_no_neighbour_is_refused():
    field, _ = instance(-59)
    start = hilbert_class_polynomial(-59).roots(field, False)[0]
    with pytest.raises(_walk.WalkFailed):
        _walk._ModularPolynomial(11, field).next_on_path(None, int(start))  # 11 is inert


def test_the_polynomial_answers_if_the_descent_does_not(fallbacks):
    values = all_j(-91, GF(127), 12, "default")
    assert fallbacks == [-91]
    assert values == all_j(-91, GF(127), 12, "polynomial") and len(values) == 2


def test_a_characteristic_that_divides_the_conductor(fallbacks):
    disc = -59 * 17**2
    assert list(cm_curves(disc, 17)) == list(cm_curves(disc, 17, algorithm="polynomial"))
