import pytest
from helpers import CB, close, pari_j, pari_lambda
from sage_session import CBF, ZZ, ComplexBallField, ComplexField, QQbar, pari, prod

from sage_legendre import cross_check, lambda_invariant, legendre_solutions
from sage_legendre.points import _forms
from sage_legendre.solutions._exact_map import ConjugateSolutions, ExactMap
from sage_legendre.solutions.solution import LegendreSolution
from sage_legendre.systems import _elimination, _lifting

x = ZZ["x"].gen()

COUNTS = {
    1: (0, 1, 2),
    2: (0, 4, 2),
    3: (2, 6, 8),
    4: (7, 6, 6),
    5: (6, 10, 12),
    6: (0, 16, 10),
    7: (10, 14, 16),
    8: (24, 12, 14),
    9: (12, 21, 26),
    12: (36, 28, 24),
    25: (42, 55, 62),
    60: (240, 176, 166),
}
SEXTIC = x**6 - 3 * x**5 + 134 * x**4 - 263 * x**3 + 134 * x**2 - 3 * x + 1
POLYNOMIALS = {  # (degree, system, |trace|)
    (2, 5, 0): x**2 - 6 * x + 1,
    (2, 5, 2): x + 1,
    (2, 6, 1): 16 * x**2 - x + 1,
    (3, 1, 0): x**2 - x + 1,
    (3, 2, 0): x**2 + 14 * x + 1,
    (3, 3, 1): SEXTIC,
    (4, 4, 0): (x - 2) * (x + 1) * (2 * x - 1),
    (4, 5, 0): x**2 - 34 * x + 1,
    (4, 6, 1): 256 * x**4 - 752 * x**3 + 753 * x**2 - 2 * x + 1,
    (5, 2, 0): x**4 + 68 * x**3 - 122 * x**2 + 68 * x + 1,
    (5, 3, 3): SEXTIC,
}


def described(solutions):
    return [(s.system(), s.trace(), s.form(), s.lambda_invariant().minpoly()) for s in solutions]


@pytest.mark.parametrize("D", COUNTS)
def test_counts_by_system(D):
    systems = [solution.system() for solution in legendre_solutions(D)]
    assert systems == sorted(systems)
    assert tuple(systems.count(n + 3 * (1 - D % 2)) for n in (1, 2, 3)) == COUNTS[D]


@pytest.mark.parametrize("D, system, trace", POLYNOMIALS)
def test_polynomials_of_small_degrees(D, system, trace):
    solutions = [s for s in legendre_solutions(D, system) if abs(s.trace()) == trace]
    found = prod({s.lambda_invariant().minpoly() for s in solutions})
    assert found == POLYNOMIALS[D, system, trace].change_ring(found.base_ring()).monic()


@pytest.mark.slow
@pytest.mark.parametrize("D", [1, 2, 3, 4])
def test_literal_agrees_with_elimination(D):
    literal = legendre_solutions(D, algorithm="literal")
    assert literal.algorithm() == "literal"
    assert described(literal) == described(legendre_solutions(D, algorithm="elimination"))


@pytest.mark.slow
@pytest.mark.parametrize("D", [*range(1, 21), 27, 36, 41, 60, 61])
def test_elimination_agrees_with_analytic_and_with_sage(D):
    solutions = legendre_solutions(D, algorithm="elimination")
    assert described(solutions) == described(legendre_solutions(D, algorithm="analytic"))
    report = cross_check(D, solutions)
    assert report, report


@pytest.mark.slow
def test_the_default_algorithm_is_reported():
    assert legendre_solutions(12).algorithm() == "elimination"
    large = legendre_solutions(300)
    assert large.algorithm() == "analytic" and cross_check(300, large)


def test_elimination_evaluates_no_modular_function(monkeypatch):
    monkeypatch.setattr(_forms, "tau_ball", None)
    found = _elimination.j_polynomials([-15, -47])
    assert found[-15] == x**2 + 191025 * x - 121287375
    assert found[-47][0] == 16042929600623870849609375


def test_singular_and_the_primes_agree(monkeypatch):
    discs = [d for d in range(-3, -29, -1) if d % 4 < 2]
    direct = _elimination.j_polynomials(discs)
    monkeypatch.setattr(_elimination, "_DIRECT_UP_TO", 2)
    assert _elimination.j_polynomials(discs) == direct


def test_an_unlucky_prime_is_replaced_and_too_many_are_an_error(monkeypatch):
    expected, modulo = _elimination.j_polynomials([-71]), _elimination._eliminate_modulo
    first = next(_elimination._split_primes(-71))
    monkeypatch.setattr(
        _elimination, "_eliminate_modulo", lambda d, n, p: None if p == first else modulo(d, n, p)
    )
    assert _elimination.j_polynomials([-71]) == expected
    monkeypatch.setattr(_elimination, "_eliminate_modulo", lambda d, n, p: None)
    with pytest.raises(ArithmeticError, match="could not prove"):
        _elimination.j_polynomials([-71])


@pytest.mark.slow
@pytest.mark.parametrize("D", [1, 4, 7, 12])
def test_lambda_is_the_value_at_that_very_tau(D):
    for s in legendre_solutions(D):
        assert close(s.lambda_invariant(), pari_lambda(s.tau()))
        assert close(s.j_invariant(), pari_j(s.tau()))
        assert lambda_invariant(s.tau()) == s.lambda_invariant()
        assert s.k() * s.multiplier() ** 2 == 1 and ComplexField(99)(s.multiplier()).imag() > 0


@pytest.mark.slow
@pytest.mark.parametrize("D", range(1, 21))
def test_verify(D):
    assert all(solution.verify() is True for solution in legendre_solutions(D))


@pytest.mark.slow
@pytest.mark.parametrize("D", [1, 2, 3, 4, 5, 8])
def test_the_maps_belong_to_the_embedded_numbers(D):
    for s in legendre_solutions(D):
        E, phi, h = s.curve(), s.endomorphism(), s.x_rational_map()
        assert phi.domain() == phi.codomain() == E and phi.degree() == D
        assert close(E.a4(), s.lambda_invariant()) and close(E.j_invariant(), s.j_invariant())
        assert close(phi.scaling_factor(), s.multiplier())
        assert phi.x_rational_map() == h and phi.trace() == s.trace()


def test_the_endomorphism_is_what_sage_builds_from_its_kernel():
    for s in legendre_solutions(5)[::5]:
        phi, E = s.endomorphism(), s.curve()
        sage_map = E.isogeny(phi.kernel_polynomial()).x_rational_map()
        difference = sage_map - phi.scaling_factor() ** 2 * sage_map.parent()(phi.x_rational_map())
        assert difference.derivative() == 0
        assert QQbar(phi.scaling_factor()) == s.multiplier()


def test_s3_images_are_endomorphisms_of_the_other_models():
    solution = legendre_solutions(3, 3)[1]
    mu, images = solution.endomorphism().scaling_factor(), solution.s3_images()
    lam = images[0][1]
    assert [pair[1] for pair in images] == [
        lam,
        1 - lam,
        1 / lam,
        1 / (1 - lam),
        1 - 1 / lam,
        lam / (lam - 1),
    ]
    for h, image in images:
        z = h.parent().gen()
        assert z * (z - 1) * (z - image) * h.derivative() ** 2 == mu**2 * h * (h - 1) * (h - image)


def test_the_dynamical_system_is_h():
    for solution in legendre_solutions(3)[::4]:
        f, h = solution.dynamical_system(), solution.x_rational_map()
        line = f.domain()
        assert f.degree() == 3 and f(line(5, 1)) == line(h(5), 1) and f(line(1, 0)) == line(1, 0)


def corrupted(solution, trace=None, form=None, polynomial=None):
    trace = int(solution.trace()) if trace is None else trace
    conjugates = ConjugateSolutions(
        int(solution.degree()), trace, polynomial or solution._conjugate_solutions.polynomial()
    )
    return LegendreSolution(
        int(solution.degree()), trace, form or solution._period.form, conjugates
    )


@pytest.mark.parametrize(
    "damage",
    [
        {"polynomial": SEXTIC + x},
        {"polynomial": x**6 - 3 * x**5 + 3462 * x**4 - 6919 * x**3 + 3462 * x**2 - 3 * x + 1},
        {"form": (1, 1, 5)},
        {"trace": 3},
        {"trace": 1},
    ],
)
def test_a_corrupted_solution_fails_both_checks(damage):
    solutions = list(legendre_solutions(3))
    index = next(i for i, s in enumerate(solutions) if s.trace() == -1)
    assert corrupted(solutions[index]).verify() and cross_check(3, solutions)
    solutions[index] = corrupted(solutions[index], **damage)
    assert solutions[index].verify() is False
    assert not cross_check(3, solutions)


@pytest.mark.parametrize("fibre", range(4))
def test_a_corrupted_map_fails_verify(fibre, monkeypatch):
    coefficients = ExactMap._integral_coefficients

    def damaged(self, i, precision):
        values = coefficients(self, i, precision)
        values[0] += i == fibre
        return values

    monkeypatch.setattr(ExactMap, "_integral_coefficients", damaged)
    solution = legendre_solutions(5)[7]
    assert solution.verify() is False


def test_conjugates_share_one_exact_map(monkeypatch):
    built, init = [], ExactMap.__init__
    monkeypatch.setattr(ExactMap, "__init__", lambda *given: built.append(init(*given)))
    solutions = [s for s in legendre_solutions(11, 3) if abs(s.trace()) == 3]
    assert all(s.verify() and s.x_rational_map() for s in solutions)
    assert (len(solutions), len(built)) == (12, 1)


@pytest.mark.parametrize("D, row", [(9, 30), (16, 3), (30, 100), (41, 150)])
def test_the_identities_hold_in_sages_own_arithmetic(D, row):
    s = legendre_solutions(D)[row]
    h, lam, mu = s.x_rational_map(), s.curve().a4(), s.endomorphism().scaling_factor()
    for z in map(lam.parent(), (2, -3)):
        P, Q = h.numerator(), h.denominator()
        value, slope = P(z) / Q(z), (P.derivative()(z) - P(z) * Q.derivative()(z) / Q(z)) / Q(z)
        assert z * (z - 1) * (z - lam) * slope**2 == mu**2 * value * (value - 1) * (value - lam)
    assert close(lam, pari_lambda(s.tau())) and close(mu, s.multiplier())


@pytest.mark.parametrize("D", [1, 2, 3, 4, 6, 9])
def test_critical_points_are_the_roots_of_the_exact_polynomials(D):
    for s in legendre_solutions(D)[::2]:
        for roots, f in zip(s.critical_points(300), s.polynomials(), strict=True):
            expanded = prod((CB["x"]([-z, 1]) for z in roots), CB["x"].one())
            assert expanded.degree() == f.degree() and all(z.accuracy() > 295 for z in roots)
            assert all(close(a.mid(), QQbar(b), 270) for a, b in zip(expanded.list(), f.list()))


@pytest.mark.parametrize("row", [0, 700, 2500, -1])
def test_critical_points_of_a_large_degree_satisfy_the_first_identity(row):
    s = legendre_solutions(601)[row]
    field = ComplexBallField(600)
    z, lam, k = field(0.3, 0.7), field(pari_lambda(s.tau(), 600)), field(s.k())
    rough, fibres = s.critical_points(), s.critical_points(600)
    assert all(a.overlaps(CBF(b)) and a.accuracy() > 50 for a, b in zip(rough[1], fibres[1]))
    A, B, C, _ = (prod(z - root for root in fibre) for fibre in fibres)
    f0, f2 = {1: (z, z - 1), 2: (z, z - lam), 3: (z - lam, z)}[s.system()]
    assert close((k * f0 * A**2 - B**2).mid(), (k * f2 * C**2).mid(), 300)


@pytest.mark.slow
@pytest.mark.parametrize("D", [*range(1, 17), 25, 27, 36, 48, 75, 100])
def test_lifting_agrees_with_analytic(D):
    lifted = legendre_solutions(D, algorithm="lifting")
    assert lifted.algorithm() == "lifting"
    assert described(lifted) == described(legendre_solutions(D, algorithm="analytic"))


def test_lifting_evaluates_no_modular_function(monkeypatch):
    monkeypatch.setattr(_forms, "tau_ball", None)
    for disc, f in _lifting.j_polynomials([-3, -16, -175, -395, -431]).items():
        orders = [disc // n**2 for n in range(1, 6) if disc % n**2 == 0 and disc // n**2 % 4 < 2]
        assert f == prod(ZZ["x"](pari(order).polclass()) for order in orders)


@pytest.mark.slow
def test_lifting_refuses_what_it_cannot_prove(monkeypatch):
    monkeypatch.setattr(_lifting._ResidueEquations, "newton_step", lambda *_: None)
    with pytest.raises(ArithmeticError, match="could not prove"):
        _lifting.j_polynomials([-71])
    monkeypatch.undo()
    with_trace = _lifting._CURVES_WITH_TRACE
    monkeypatch.setattr(_lifting, "_CURVES_WITH_TRACE", lambda *given: list(with_trace(*given))[:4])
    with pytest.raises(ArithmeticError, match="could not prove"):
        _lifting.j_polynomials([-71])


def test_missing_and_repeated_solutions_fail_the_count():
    solutions = list(legendre_solutions(6))
    for damaged in (solutions[1:], [solutions[1], *solutions[1:]], []):
        assert [check for check, _, passed in cross_check(6, damaged) if not passed] == [
            "Kronecker-Hurwitz"
        ]


def test_a_long_list_prints_its_first_rows():
    text = repr(legendre_solutions(50))
    assert text.startswith("Solutions of degree 50: 232") and "... and 32 more rows" in text


def test_a_multiple_of_the_polynomial_fails_verify():
    solution = legendre_solutions(3, 2)[0]
    f = solution._conjugate_solutions.polynomial()
    solution._conjugate_solutions = ConjugateSolutions(
        3, int(solution.trace()), f * (f.parent().gen() - 5)
    )
    assert solution.verify() is False


def test_a_large_field_starts_from_a_small_generator():
    solution = legendre_solutions(2000, trace=1)[-1]
    lam = solution.curve().a4()
    f = lam.parent().polynomial()
    assert f.degree() == 148 and max(map(abs, f)) < 2**200
    assert close(QQbar(lam), pari_lambda(solution.tau()))
