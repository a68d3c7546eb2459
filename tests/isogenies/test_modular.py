import random

import pytest
from helpers import close, pari_lambda
from sage_session import QQ, ZZ, ComplexBallField, pari

from sage_legendre import (
    isogenous_j_polynomial,
    jacobi_modular_polynomial,
    lambda_modular_polynomial,
)


def vanishes(f, x, y):
    """Test that f(x, y) is tiny against its largest term."""
    terms = [c * x**i * y**k for (i, k), c in f.dict().items()]
    return abs(sum(terms)) < max(map(abs, terms)) / 2**300


@pytest.mark.slow
@pytest.mark.parametrize("n", [*range(1, 31), 45, 61])
def test_the_polynomial_vanishes_at_random_points(n):
    f, generator = lambda_modular_polynomial(n), random.Random(n)
    for _ in range(2):
        tau = ComplexBallField(600)(
            generator.uniform(-1, 1), generator.uniform(0.6, 1.5) / n**0.5
        ).mid()
        assert vanishes(f, pari_lambda(tau), pari_lambda(n * tau))
        assert not vanishes(f, pari_lambda(tau), pari_lambda((n + 1) * tau))
    index = 4 * n * ZZ.prod(p + 1 for p in ZZ(2 * n).prime_divisors()) // ZZ(2 * n).radical()
    assert f.degrees() == (index // 6, index // 6) and f.content() == 1 and f.base_ring() is ZZ


@pytest.mark.parametrize("n", range(1, 17))
def test_the_polynomial_is_irreducible(n):
    assert [e for _, e in lambda_modular_polynomial(n).change_ring(QQ).factor()] == [1]


def test_jacobis_own_equations():
    # Fundamenta Nova, with his u and v exchanged: his v belongs to τ/n.
    v, u = jacobi_modular_polynomial(3).parent().gens()
    assert jacobi_modular_polynomial(3) == u**4 - v**4 + 2 * u * v * (1 - u**2 * v**2)
    quintic = u**6 - v**6 + 5 * u**2 * v**2 * (u**2 - v**2) + 4 * u * v * (1 - u**4 * v**4)
    assert jacobi_modular_polynomial(5) == quintic
    assert jacobi_modular_polynomial(7) == (1 - u * v) ** 8 - (1 - u**8) * (1 - v**8)


@pytest.mark.parametrize("n", [1, 9, 11, 13, 15, 23, 101])
def test_jacobis_equation_at_the_positive_roots(n):
    tau = ComplexBallField(600)(0, 1.1 / n**0.5).mid()
    u, v = (pari_lambda(z).real().nth_root(8) for z in (tau, n * tau))
    assert close(u**8, pari_lambda(tau)) and vanishes(jacobi_modular_polynomial(n), u, v)


@pytest.mark.parametrize("n", [2, 3, 5, 7, 11])
def test_the_generic_polynomial_is_paris(n):
    ours = isogenous_j_polynomial(n)
    lam = ours.base_ring().gen()
    classical = ZZ["x,y"](pari.polmodular(n))
    assert ours == classical(
        256 * (lam**2 - lam + 1) ** 3 / (lam**2 - lam) ** 2, ours.parent().gen()
    )


@pytest.mark.parametrize("n", [2, 3, 13, 23])
@pytest.mark.parametrize("j", [0, 1728, QQ(-5) / 7])
def test_from_j_it_is_paris(n, j):
    ours = isogenous_j_polynomial(n, j=j)
    assert ours == ZZ["x,y"](pari.polmodular(n))(j, ours.parent().gen())


def test_a_generic_j_gives_the_classical_polynomial():
    j = QQ["j"].gen()
    ours = isogenous_j_polynomial(3, j=j)
    assert ours == ZZ["x,y"](pari.polmodular(3))(ours.base_ring()(j), ours.parent().gen())


def test_the_transform_gives_webers_values():
    from sage_session import ComplexBallField

    from sage_legendre._modular.interpolation import WEBER, _weber_values_by_fourier

    tau = ComplexBallField(300)(0, 1.25)
    for b, z in enumerate(_weber_values_by_fourier(211, tau), 1):
        assert z.accuracy() > 280 and z.overlaps(WEBER.value((tau + 48 * b) / 211))
