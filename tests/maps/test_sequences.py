"""Random sequences of steps on a pool of endomorphisms, beside plain functions on points."""

import os
import pickle
import random

import pytest
from sage_session import GF, ZZ, EllipticCurve, latex

import sage_legendre as sl
from sage_legendre._algebra.fields import finite_extension
from sage_legendre._runtime.old_sage import IS_OLD_SAGE
from sage_legendre.maps._hom.base import ExplicitIsogeny

RUNS = int(os.environ.get("SAGE_LEGENDRE_RUNS", 1))
CURVES = [
    (101, [1, 0]),
    (103, [0, 7]),
    (10007, [-35, 98]),
    (2**61 - 1, [0, 5]),
    (11**2, [1, 0]),
    (2**5, [1, 1, 0, 0, 1]),
    (4, [0, 0, 1, 0, 0]),
    (27, [0, 1, 0, 0, 1]),
    (9, [1, 0]),
]


def start(E):
    """Pair each of our maps, and of Sage's, with a function on points."""
    ours = [phi for n in (1, 2, 3, 4, 5, 7, 11) for phi in sl.cm_endomorphisms(E, n)[:3]]
    sages = list(E.automorphisms()[:2])
    if not IS_OLD_SAGE:
        sages += [E.frobenius_endomorphism(), E.scalar_multiplication(2)]
    return [(phi, phi._eval) for phi in ours], [] if IS_OLD_SAGE else [(f, f._eval) for f in sages]


def step(rng, pool, sages):
    (f, F), (g, G) = rng.choice(pool), rng.choice(pool + sages)
    n, (h, H) = rng.choice([int, ZZ])(rng.randint(-3, 4)), rng.choice(pool)
    return rng.choice(
        [
            lambda: (f * g, lambda P: F(G(P))),
            lambda: (h * f, lambda P: H(F(P))),
            lambda: (f + g, lambda P: F(P) + G(P)),
            lambda: (f - g, lambda P: F(P) - G(P)),
            lambda: (n + f, lambda P: n * P + F(P)),
            lambda: (n * f, lambda P: n * F(P)),
            lambda: (f**2, lambda P: F(F(P))),
            lambda: (f.dual(), lambda P: f.trace() * P - F(P)),
            lambda: ((f * 2 + 2 * h) / 2, lambda P: F(P) + H(P)),
            lambda: (pickle.loads(pickle.dumps(f)), F),
        ]
    )()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:this curve")
@pytest.mark.parametrize("seed", range(RUNS))
@pytest.mark.parametrize("q, coefficients", CURVES)
def test_sequences(q, coefficients, seed):
    rng, E = random.Random(f"{q} {seed}"), EllipticCurve(GF(q, "a"), coefficients)
    larger = E.base_extend(finite_extension(E.base_ring(), max(3, 1 + 60 // q.bit_length())).field)
    points, (pool, sages) = [larger.random_point() for _ in "12"], start(E)
    images = {id(f): [F(P) for P in points] for f, F in pool + sages}
    for _ in range(25):
        f, F = step(rng, pool, sages)
        values, P = [F(P) for P in points], points[0]
        assert isinstance(f, ExplicitIsogeny) and [f(P) for P in points] == values
        assert f(f(P)) + f.degree() * P == f.trace() * f(P)
        for g, _ in pool + sages:
            assert (f == g) == (g == f) == (images[id(g)] == values)
            assert f != g or f.degree() > 30 or hash(f) == hash(g)
        if 0 < f.degree() <= 30:
            assert repr(f) and latex(f)
            assert [r(*P.xy()) for r in f.rational_maps()] == list(f(P).xy())
            assert f.kernel_polynomial() == f.x_rational_map().denominator().radical().monic()
            assert not any(map(f, f.kernel_points()))
        if f.degree() < 10**6:
            pool.append((f, F))
            images[id(f)] = values
