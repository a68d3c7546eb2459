"""The generator ``a`` of a solution's field is fixed, however the solution is reached."""

import random
from pathlib import Path

import pytest
from sage_session import CC, QQbar, pari

from sage_legendre import legendre_solutions
from sage_legendre.points._marked import marked_period
from sage_legendre.solutions._first_conjugate import first_conjugate
from sage_legendre.values.galois._group import _ray_class_generators

PARI_VERSION = "2.15" if pari.version() < (2, 16) else "2.17"
LINES = (Path(__file__).parents[1] / "data" / "generators.txt").read_text().splitlines()
PINNED = [line.split(" | ")[1:] for line in LINES if line.startswith(("any", PARI_VERSION))]


def choice(solution):
    """Return the root a, and as text its polynomial, λ and μ."""
    lam = solution.curve().a4()
    field = lam.parent()
    modulus = field.polynomial().change_variable_name("a")
    mu = solution.endomorphism().scaling_factor()
    return CC(QQbar(field.gen())), [str(modulus), str(lam), str(mu)]


@pytest.mark.slow
@pytest.mark.parametrize("pinned", PINNED, ids=lambda pinned: "-".join(pinned[:2]))
def test_the_generator_is_the_pinned_one(pinned):
    degree, row, root, *formulas = pinned
    solution = legendre_solutions(int(degree), algorithm="analytic")[int(row) - 1]
    found_root, found_formulas = choice(solution)
    assert found_formulas == formulas
    assert abs(found_root - CC(complex(root.replace(" ", "").replace("*I", "j")))) < 1e-3


@pytest.mark.slow
def test_the_generator_depends_on_no_algorithm_selection_order_or_seed():
    expected = {marked_period(s): choice(s) for s in legendre_solutions(5)}
    generator = random.Random(0)
    for seed, options in enumerate(
        [
            {"algorithm": "analytic"},
            {"algorithm": "lifting", "trace": 1},
            {"algorithm": "cycles", "trace": 0},
            {"discriminant": -11},
        ],
        start=2,
    ):
        _ray_class_generators.cache_clear()
        pari.setrand(seed)
        solutions = list(legendre_solutions(5, **options))
        for solution in generator.sample(solutions, 2):
            root, formulas = choice(solution)
            expected_root, expected_formulas = expected[marked_period(solution)]
            assert formulas == expected_formulas and abs(root - expected_root) < 1e-10


@pytest.mark.slow
@pytest.mark.parametrize("degree", [1, 4, 9, 14])
def test_a_field_is_built_from_the_first_of_its_rows(degree):
    first_rows = {}
    for solution in legendre_solutions(degree, algorithm="analytic"):
        period = marked_period(solution)
        exact_map = solution._embedded_map().exact_map
        assert first_conjugate(period) == first_rows.setdefault(exact_map, period)
