"""Each check that a proof of a class polynomial rests on, in a case where that check decides."""

from itertools import count

import pytest
from sage_session import ZZ, RealField, hilbert_class_polynomial, pari

from sage_legendre.points import _forms
from sage_legendre.systems import _cycles, _elimination, _lifting
from sage_legendre.systems._two_unknowns import height_bound

R = RealField(100)
COPIES = 10**4  # of one form, so that rounding up to a whole bit hides nothing


def on_the_axis(square):
    return pari(R(square).sqrt()) * pari(-1).sqrt()


def test_the_height_bound_covers_the_whole_series_of_j():
    """The series has positive coefficients, so its value on the axis is the sum of their sizes."""
    largest = R(abs(on_the_axis(0.75).ellj()))
    assert height_bound(-3, [(1, 1, 1)] * COPIES) >= COPIES * (1 + largest).log2() + 1


@pytest.mark.parametrize("disc", [-4, -15, -20, -23, -84, -420])
def test_the_height_bound_covers_hilberts_polynomial(disc):
    largest = max(map(abs, hilbert_class_polynomial(disc)))
    assert 2 ** height_bound(disc, _forms.reduced_forms(disc)) > 2 * largest


@pytest.mark.parametrize("spoiled", [2, 3])
def test_elimination_passes_over_an_extra_root(spoiled, monkeypatch):
    """At the first prime the root is in two resultants, or in all three, which costs that prime."""
    resultants, calls = _elimination._resultants, count()

    def with_extra_root(*arguments):
        is_first = next(calls) == 0
        for index, f in enumerate(resultants(*arguments)):
            yield f * (f.parent().gen() - 5) if is_first and index < spoiled else f

    monkeypatch.setattr(_elimination, "_resultants", with_extra_root)
    assert _elimination.j_polynomials([-47]) == {-47: hilbert_class_polynomial(-47)}


def test_elimination_needs_all_its_primes(monkeypatch):
    modulo, calls = _elimination._eliminate_modulo, count()
    monkeypatch.setattr(
        _elimination, "_eliminate_modulo", lambda *a: None if next(calls) else modulo(*a)
    )
    with pytest.raises(ArithmeticError, match="could not prove"):
        _elimination.j_polynomials([-47])


def test_elimination_over_a_number_field_counts_its_roots(monkeypatch):
    monkeypatch.setattr(_elimination, "has_endomorphism", lambda *_: True)
    with pytest.raises(ArithmeticError, match="could not prove"):
        _elimination.j_polynomials([-11])


def lifted(disc=-23):
    return _lifting._lift_from_prime(disc, ZZ["x"].one(), *next(_lifting._split_primes(disc)))


def test_lifting_needs_every_curve(monkeypatch):
    assert lifted() == hilbert_class_polynomial(-23)
    curves = _lifting._CURVES_WITH_TRACE
    monkeypatch.setattr(_lifting, "_CURVES_WITH_TRACE", lambda *data: list(curves(*data))[:1])
    assert lifted() is None
    with pytest.raises(ArithmeticError, match="could not prove"):
        _lifting.j_polynomials([-23])


def test_lifting_refuses_a_curve_with_two_solutions(monkeypatch):
    curves, gcd_in_s, extra = _lifting._CURVES_WITH_TRACE, _lifting._ResidueEquations.gcd_in_s, -1
    monkeypatch.setattr(_lifting, "_CURVES_WITH_TRACE", lambda *data: [*curves(*data), extra])
    monkeypatch.setattr(
        _lifting._ResidueEquations,
        "gcd_in_s",
        lambda self, k: ZZ["x"]([-1, 0, 1]) if k == extra else gcd_in_s(self, k),
    )
    assert lifted() is None


def test_lifting_refuses_a_singular_jacobian(monkeypatch):
    logarithmic_derivative, (p, _) = (
        _lifting._ResidueEquations.logarithmic_derivative,
        next(_lifting._split_primes(-23)),
    )
    monkeypatch.setattr(
        _lifting._ResidueEquations,
        "logarithmic_derivative",
        lambda self, k: [
            c * (1 if self.modulus == p else p) for c in logarithmic_derivative(self, k)
        ],
    )
    assert lifted() is None


@pytest.mark.parametrize("disc", [-3, -4, -12, -16, -27, -63, -99])
def test_lifting_keeps_the_orders_apart(disc):
    expected = ZZ["x"].prod(map(hilbert_class_polynomial, _forms.orders_containing(disc)))
    assert _lifting.j_polynomials([disc]) == {disc: expected}


@pytest.mark.parametrize("m, a, kind", [(37, 7, 0), (3, 2, 2)])
def test_the_precision_of_cycles_covers_the_whole_series_of_v(m, a, kind):
    largest = R(abs(on_the_axis(R(m) / a**2).weber(kind))) ** 24
    assert _cycles._needed_bits(m, [(a, 0, 0)] * COPIES, 1, 1) >= COPIES * (1 + largest).log2() + 1


@pytest.fixture
def walk():
    """Return a walker for m = 14, its first curve's k, and the degree and length of its cycle."""
    _, p, w, steps = next(_cycles._plans(14, 4, 100, 1))
    k, trace = _cycles._first_curve(14, p, w)
    return _cycles._IsogenyWalker(p, trace, 100), k, *steps[0]


def test_a_step_needs_a_point_of_the_kernel(walk):
    walker, k, degree, _ = walk
    x, _ = walker.step((1, k), degree, 2)
    with pytest.raises(ArithmeticError, match="point of the kernel"):
        walker.step((1, k), degree, 2, x + walker.moduli[1], known_level=2)


def test_a_cycle_must_close(walk):
    walker, _, _, length = walk
    assert len(_cycles._lift_cycle(*walk)) == length
    step, calls, last = walker.step, count(1), length * (len(walker.moduli) + 1)

    def astray(*arguments):
        x, (a, b) = step(*arguments)
        return x, (a, b + walker.moduli[-2] * (next(calls) == last))

    walker.step = astray
    with pytest.raises(ArithmeticError, match="does not close"):
        _cycles._lift_cycle(*walk)


def test_a_cycle_with_the_derivative_1_is_given_up(walk):
    walker, k, degree, length = walk
    walker.step = lambda *_: (1, (degree**length, k))
    assert _cycles._lift_cycle(*walk) == []


def test_cycles_must_reach_every_curve(monkeypatch):
    monkeypatch.setattr(_cycles, "_all_curves", lambda _, cycle, steps: [cycle[0]] * 4)
    with pytest.raises(ArithmeticError, match="every curve"):
        _cycles.polynomial_of_v(14)


@pytest.mark.parametrize("m", [18, 27, 45, 63])
def test_the_first_curve_has_no_larger_order(m):
    H = hilbert_class_polynomial(-4 * m)
    for w in (w for w in range(7, 60) if ZZ(w * w + m).is_prime()):
        p = w * w + m
        k, _ = _cycles._first_curve(m, p, w)
        assert H(ZZ(pari.ellinit([0, 1, 0, k, 0], p).j().lift())) % p == 0
