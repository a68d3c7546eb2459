"""Each test reaches one guard of a proof about maps, with a case that only that guard stops."""

from math import lcm

import pytest
from sage_session import GF, QQ, EllipticCurve

import sage_legendre as sl
from sage_legendre.isogenies.legendre_isogenies import _cyclic_maps_onto, _maps_from_chains
from sage_legendre.maps import _operations
from sage_legendre.maps._endomorphisms import least
from sage_legendre.maps._formulas import x_map
from sage_legendre.maps._hom import commuting, sages_maps
from sage_legendre.maps._hom.combination import multiplication
from sage_legendre.maps._hom.frobenius import Frobenius
from sage_legendre.maps._points import counting, torsion


def only_zero(curve, count):
    return iter([curve(0)])


def test_a_series_that_only_begins_like_a_map_gives_none():
    """The two curves differ in their constant term, which so short a series does not see."""
    x = GF(101)["x"].gen()
    assert x_map.find(x**3 + x + 1, x**3 + x + 1, x.base_ring()(1), 1) is not None
    assert x_map.find(x**3 + x + 1, x**3 + x + 2, x.base_ring()(1), 1) is None


@pytest.mark.parametrize("field", [QQ, GF(101)])
def test_a_map_of_lower_degree_is_no_answer(field, monkeypatch):
    """The identity solves the equation in any odd degree, with a common factor above and below."""
    x = field["x"].gen()
    cubic = x**3 + x + 1
    padded = x_map.XMap(x * (x - 1) ** 2, x**0, x - 1)
    assert not x_map.is_isogeny(padded, cubic, cubic, field(1))
    monkeypatch.setattr(x_map, "_maps_with_pole_sum", lambda *problem: [padded])
    for name in ("_pole_sums_by_pade", "_pole_sums_by_gcd"):
        monkeypatch.setattr(x_map, name, lambda *problem: [field(2)])
    assert x_map.find(cubic, cubic, field(1), 3) is None


def test_points_alone_do_not_make_a_curve_supersingular(monkeypatch):
    monkeypatch.setattr(counting, "sample_points", only_zero)
    assert counting.cheap_trace(EllipticCurve(GF(2**89 - 1), [5, 77]), use_cache=False) is None


def test_points_that_leave_several_traces_choose_none(monkeypatch):
    monkeypatch.setattr(counting, "sample_points", only_zero)
    E = EllipticCurve(GF(103**2, "i", modulus=[1, 0, 1]), [1, 0])
    assert counting._supersingular_trace(E) is None


@pytest.mark.parametrize("p", [7, 1009, 1000003])
def test_witnesses_span_more_points_than_a_kernel_has(p):
    curves = (EllipticCurve(GF(p), [1, b]) for b in range(1, p))
    E = next(E for E in curves if max(E.order().prime_divisors()) > p // 3)
    for size in (5, 10**3, 10**6, 10**11):
        assert lcm(*(point.order() for point in torsion.witnesses(E, size))) > size


@pytest.mark.slow
def test_the_largest_trace_of_a_degree_is_found():
    for p in (2, 3, 7):
        E = EllipticCurve(j=GF(p)(1))
        for m in range(-11, 12, 2):
            assert torsion.trace(multiplication(E, m)) == 2 * m


@pytest.mark.slow
def test_one_point_does_not_prove_two_maps_equal(monkeypatch):
    """In characteristic 2 the multiplier does not tell a sign, and these two do not commute."""
    monkeypatch.setattr(counting, "sample_points", only_zero)
    E = EllipticCurve(GF(4, "a"), [0, 0, 1, 0, 0])
    maps = sl.cm_endomorphisms(E, 3, trace=0)
    assert [phi == psi for phi in maps for psi in maps].count(True) == len(maps) > 2
    assert not sages_maps.agree_on_points(maps[0], -maps[0])


def test_one_point_does_not_prove_commuting_maps_equal(monkeypatch):
    monkeypatch.setattr(_operations, "agree_on_points", lambda *maps, proof=True: True)
    E = EllipticCurve(GF(2**5, "a"), [1, 1, 0, 0, 1])
    maps = sl.cm_endomorphisms(E, 7) + sl.cm_endomorphisms(E, 8)
    assert [phi == psi for phi in maps for psi in maps].count(True) == len(maps) > 4


def test_a_point_of_order_two_tells_no_sign(monkeypatch):
    monkeypatch.setattr(counting, "sample_points", only_zero)
    pi = Frobenius(EllipticCurve(GF(2), [1, 1, 0, 0, 1]), 1)
    assert (commuting.ratio(pi + 1, pi), commuting.ratio(1 - pi, pi)) == (1, -1)


def test_maps_of_one_discriminant_need_not_commute():
    E = EllipticCurve(GF(4, "a"), [0, 0, 1, 0, 0])
    units = sl.cm_endomorphisms(E, 1, trace=0)
    ratios = [commuting.ratio(unit, units[0]) for unit in units]
    assert sorted(map(str, ratios)) == ["-1", "1", "None", "None", "None", "None"]


def test_a_chain_of_the_right_degree_may_have_another_discriminant():
    """Both 4 + 7i and 1 + 8i have the degree 65, and so have their products with i."""
    E = EllipticCurve(GF(1009), [1, 0])
    assert sorted(phi.trace() for phi in least._endomorphisms_by_chains(E, 65, -4 * 49)) == [
        -8,
        -8,
        8,
        8,
    ]


def test_the_degree_and_the_trace_do_not_prove_a_quotient():
    """The ring of this curve is Z[2i], which lacks i."""
    twice_i = sl.cm_endomorphisms(sl.cm_curve(-16, GF(101)), 4, trace=0)[0]
    with pytest.raises(ValueError, match="not divisible"):
        twice_i / 2


def test_the_ramification_does_not_prove_a_multiplier():
    isogeny = _cyclic_maps_onto(3, GF(101)(5))[0][0].require_identities()
    with pytest.raises(ArithmeticError, match="failed"):
        isogeny._replace(mu=2 * isogeny.mu).require_identities()


def test_a_map_without_the_ramification_is_refused():
    field = GF(101)
    x = field["x"].gen()
    assert x_map.ramification(x_map.XMap(x, x**0, x**0), field(5), field(5)) is not None
    wrong = x_map.XMap(x * (x - 2) ** 2, x**0, x - 3)
    assert x_map.ramification(wrong, field(5), field(7)) is None
    # Here 0, 1 and 5 are simple, as they should be, but the other points are not double.
    top = x * (x - 1) * (x - 5)
    assert x_map.ramification(x_map.XMap(top, x**0, x - 3), field(5), field(7)) is None


def test_chains_must_account_for_each_multiplicity():
    isogeny = _cyclic_maps_onto(5, GF(7)(3))[0][0]
    with pytest.raises(ArithmeticError, match="do not account"):
        _maps_from_chains(5, isogeny.source, isogeny.target, 7)


def test_one_supersingular_curve_has_endomorphisms_of_several_fields():
    """Kaneko's bound may skip a field only where it is too small to lie beside a known one."""
    E = EllipticCurve(GF(71**2, "i", modulus=[1, 0, 1]), [17, 27])
    one_by_one = [phi for t in range(-5, 6) for phi in sl.cm_endomorphisms(E, 9, trace=t)]
    assert {commuting.discriminant(phi).squarefree_part() for phi in one_by_one} == {-1, -2}
    assert sl.cm_endomorphisms(E, 9) == one_by_one
