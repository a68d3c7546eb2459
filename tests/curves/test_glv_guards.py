"""Each test reaches one guard of a proof about the subgroup of GLV."""

import pytest
from sage_session import GF, EllipticCurve

import sage_legendre as sl
from sage_legendre.curves.glv import _subgroup
from sage_legendre.maps._points import counting


def test_a_map_that_is_a_scalar_on_the_torsion_tells_no_subgroup():
    """All 25 points of order dividing 5 are rational, and ψ is one multiplication on them all."""
    sl.set_limit("glv", 1)
    i = GF(59**2, "i", modulus=[1, 0, 1]).gen()
    E = EllipticCurve([54 * i, 4 * i + 55])
    glv = sl.glv_parameters(E, 5, E(54 * i + 8, 32 * i + 50))
    torsion = E(0).division_points(5)
    assert len(torsion) == 25
    assert all(glv.endomorphism()(P) == glv.eigenvalue() * P for P in torsion)
    assert glv.subgroup_relations() == glv.cofactor_relation() == ()
    with pytest.raises(ValueError, match="do not tell this subgroup"):
        glv.in_subgroup(glv.point())


@pytest.mark.parametrize("short_rows", [0, _subgroup._MEMBERSHIP_ROWS])
@pytest.mark.parametrize(
    "p, coefficients, point", [(7, [0, 2], (0, 3)), (7, [3, 2], (5, 3)), (11, [1, 3], (1, 4))]
)
def test_membership_where_nine_divides_the_order(p, coefficients, point, short_rows, monkeypatch):
    monkeypatch.setattr(_subgroup, "_MEMBERSHIP_ROWS", short_rows)
    E = EllipticCurve(GF(p), coefficients)
    glv = sl.glv_parameters(E, 3, E(point))
    subgroup = {k * E(point) for k in range(3)}
    assert set(filter(glv.in_subgroup, E)) == set(map(glv.clear_cofactor, E)) == subgroup


def test_a_cyclic_group_needs_no_map_to_tell_its_subgroup():
    sl.set_limit("glv", 1)
    i = GF(19**2, "i", modulus=[1, 0, 1]).gen()
    E = EllipticCurve([2 * i, 2 * i + 17])
    glv = sl.glv_parameters(E, 5, E(18, 4))
    assert glv.subgroup_relations() == ((5, 0),) and len(E(0).division_points(5)) == 5


def test_a_large_prime_near_the_order_is_not_taken_for_it(monkeypatch):
    """The curve has 10639 points. The first sample is zero, which every order would kill."""
    sample_points = counting.sample_points
    monkeypatch.setattr(counting, "sample_points", lambda E, n: [E(0), *sample_points(E, n)])
    with pytest.raises(ValueError, match="must divide the order"):
        _subgroup.quick_trace(EllipticCurve(GF(10477), [0, 7]), 10631)


def test_a_small_prime_does_not_give_the_order():
    E = EllipticCurve(GF(1009), [0, 1])
    assert _subgroup.quick_trace(E, 3) == 1010 - len(list(E))


def test_a_wrong_eigenvalue_gives_no_point():
    glv = sl.glv_parameters(EllipticCurve(GF(10477), [0, 7]))
    with pytest.raises(ArithmeticError, match="no point of the subgroup"):
        _subgroup.eigenvector([(glv.endomorphism(), 2)], 10639)
