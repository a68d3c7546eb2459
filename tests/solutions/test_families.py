"""Families: one formula in λ and μ for all conjugate solutions."""

import pickle
import re

import pytest
from sage_session import QQ, ZZ, ComplexBallField, PolynomialRing, latex, prod, sage_eval

import sage_legendre as sl
from sage_legendre.solutions._exact_map import ExactMap
from sage_legendre.solutions._family_formulas import LambdaMuBasis

R = QQ["lam, mu"]
lam, mu = R.gens()
x = R["x"].gen()
B = ComplexBallField(300)
slow = pytest.mark.slow


def degrees(*quick, up_to):
    """List the degrees to a bound. All but the quick ones are marked as slow."""
    return [pytest.param(D, marks=() if D in quick else slow) for D in range(1, up_to + 1)]


def reduce(family, polynomial):
    """Reduce by the relations, which are a Gröbner basis in the lexicographic order."""
    ring = R.change_ring(order="lex")
    relations = [ring(relation) for relation in family.relations()]
    return R["x"]([R(ring(c).reduce(relations)) for c in R["x"](polynomial)])


def unknowns_of(family, ring):
    """Map each unknown of the paper's system to the family's formula for it."""
    values = {"k": family.k(), "lam": lam}
    for stem, polynomial in zip("abce", family.polynomials()):
        lower_terms = polynomial.list()[-2::-1]
        values |= {f"{stem}{i}": c for i, c in enumerate(lower_terms, 1)}
    return [values.get(name) for name in ring.variable_names()]


def signed_multipliers(family, solution):
    """List those of ±μ that satisfy the relations, together with the solution's λ."""
    z, multiplier = B(solution.lambda_invariant()), B(solution.multiplier())
    return [
        m
        for m in (multiplier, -multiplier)
        if all(B(relation(z, m)).contains_zero() for relation in family.relations())
    ]


def test_the_formulas_that_the_paper_prints():
    solutions = sl.legendre_solutions(3)
    assert (len(solutions), len(solutions.families())) == (16, 5)
    (family,) = sl.legendre_solutions(3, system=2, trace=0).families()
    A, poles, C, E = family.polynomials()
    assert family.relations() == (mu**2 + 3, lam**2 + 14 * lam + 1)
    assert x - (lam + 1) / 2 == A and x + 1 == C and x + lam == E and A.parent() is R["x"]
    assert reduce(family, -poles[0] * (lam + 1) - 2 * lam) == 0  # the paper's β = 2λ/(λ + 1)
    found = sl.legendre_solutions(5, system=1, trace=2)
    (solution,) = [s for s in found if s.lambda_invariant() == -1]
    assert solution.family().polynomials()[0] == x**2 - mu


@pytest.mark.parametrize("D", degrees(2, 3, 4, up_to=12))
def test_each_family_solves_the_papers_system(D):
    for family in sl.legendre_solutions(D, algorithm="analytic").families():
        ideal = sl.LegendreSystem(D, family.system()).ideal()
        values = unknowns_of(family, ideal.ring())
        assert all(reduce(family, R(equation(*values))) == 0 for equation in ideal.gens())
        assert reduce(family, family.k() * mu**2) == 1
        assert all(reduce(family, f) == f and f.is_monic() for f in family.polynomials())


@pytest.mark.parametrize("D", degrees(1, 2, up_to=4))
def test_singular_finds_no_other_solution(D):
    """The families give distinct solutions, and as many as the system has with multiplicity."""
    for number in (1, 2, 3) if D % 2 else (4, 5, 6):
        whole = sl.LegendreSystem(D, number).ideal(nondegenerate=True)
        basis = whole.ring().ideal(whole.groebner_basis("libsingular:slimgb"))
        # Over Q[lam, mu], a family has each solution once, or for μ and −μ if its trace is 0.
        points = 0
        components = set()
        for family in sl.legendre_solutions(D, system=number).families():
            relations = R.ideal(family.relations())
            assert relations.is_prime()
            values = unknowns_of(family, whole.ring())[1:]
            ring = PolynomialRing(QQ, ["l", "m", *whole.ring().variable_names()[1:]], order="lex")
            in_ring = [f(*ring.gens()[:2]) for f in (*family.relations(), *values)]
            graph = [*in_ring[:2], *(v - f for v, f in zip(ring.gens()[2:], in_ring[2:]))]
            prime = ring.ideal(graph).elimination_ideal(ring.gens()[:2])
            component = (prime + ring.ideal(ring.gens()[:2])).groebner_basis()
            components.add(tuple(component))
            points += ring.ideal(component).vector_space_dimension()
        assert len(components) == len(sl.legendre_solutions(D, system=number).families())
        assert points == (0 if basis.gens() == [1] else basis.vector_space_dimension())


@pytest.mark.parametrize("D", [*degrees(3, 4, up_to=9), pytest.param(16, marks=slow)])
def test_the_families_partition_the_solutions(D):
    solutions = sl.legendre_solutions(D)
    families = solutions.families()
    assert len(set(families)) == len({family.relations() for family in families}) == len(families)
    for family in families:
        members = family.solutions()
        assert members == [s for s in solutions if s.family() == family]
        assert f"with {len(members)} solution" in str(family)
        assert family.trace() >= 0 and {abs(s.trace()) for s in members} == {family.trace()}
        assert {s.system() for s in members} == {family.system()}
        assert {s.lambda_invariant().minpoly() for s in members} == {family.lambda_polynomial()}
        # The members are one Galois orbit: all roots of two relations that generate a field.
        of_mu, of_lambda = family.relations()
        K = QQ["mu"](of_mu).root_field("m")
        assert of_lambda(K["x"].gen(), K.gen()).is_irreducible()
        pairs = sum(len(signed_multipliers(family, s)) for s in members)
        assert pairs == 2 * of_lambda.degree(lam)


@pytest.mark.parametrize("D", degrees(3, 4, up_to=7))
def test_the_formula_gives_each_solution_its_own_critical_points(D):
    for solution in sl.legendre_solutions(D):
        family = solution.family()
        z, multipliers = B(solution.lambda_invariant()), signed_multipliers(family, solution)
        assert multipliers
        for m in multipliers:
            for formula, roots in zip(family.polynomials(), solution.critical_points(200)):
                expected = prod((B["x"]([-B(root), 1]) for root in roots), B["x"].one())
                assert len(formula.list()) == len(expected.list())
                assert all(B(c(z, m)).overlaps(e) for c, e in zip(formula, expected))


@pytest.mark.parametrize("D", degrees(2, 3, up_to=6))
def test_the_text_reads_back_as_true_identities(D):
    for family in sl.legendre_solutions(D).families():
        names = {"lam": lam, "mu": mu, "x": x, "k": family.k()}
        _, *equations = str(family).splitlines()
        assert len(equations) == 5
        for equation in equations:
            left, right = (sage_eval(side, names) for side in equation.split(" = "))
            assert reduce(family, left - right) == 0
        numerator, denominator = (sage_eval(part, names) for part in fibres_in(equations[3]))
        h = family.x_rational_map()
        assert h.numerator() == reduce(family, numerator)
        assert h.denominator() == reduce(family, denominator)
        typeset = latex(family)
        assert typeset.count("{") == typeset.count("}")
        assert sorted(re.findall(r"\d+", typeset)) == sorted(re.findall(r"\d+", str(family)))


def fibres_in(identity):
    """Split the left side of an identity at its one minus sign outside all brackets."""
    left, _ = identity.split(" = ")
    signs = (m.start() for m in re.finditer(" - ", left))
    (place,) = [i for i in signs if left[:i].count("(") == left[:i].count(")")]
    return left[:place], left[place + 3 :]


@pytest.mark.parametrize("D", degrees(3, up_to=4))
def test_the_formula_does_not_depend_on_the_solution_or_the_algorithm(D):
    families = sl.legendre_solutions(D, algorithm="analytic").families()
    texts = {family: str(family) for family in families}
    for solution in sl.legendre_solutions(D):
        alone = pickle.loads(pickle.dumps(solution))  # which shares no family with the others
        assert str(alone.family()) == texts[solution.family()]
    for family in families:
        assert str(pickle.loads(pickle.dumps(family))) == texts[family]
    assert pickle.loads(pickle.dumps(families)) == families


def test_a_selection_has_whole_families():
    (family,) = sl.legendre_solutions(3, trace=-1).families()
    assert [s.trace() for s in family.solutions()] == [-1] * 3 + [1] * 3
    assert family != sl.legendre_solutions(5, trace=3)[0].family() and family != 3
    assert sl.legendre_solutions(3, trace=7).families() == []


def test_a_large_degree_has_its_relations_and_needs_no_map(monkeypatch):
    monkeypatch.setattr(ExactMap, "__init__", None)
    D = ZZ(10) ** 12 + 1000
    families = sl.legendre_solutions(D, trace=2 * 10**6, discriminant=-40).families()
    factors = {f.monic() for f, _ in sl.lambda_class_polynomial(-40)}
    assert families and {family.lambda_polynomial() for family in families} <= factors
    assert "past the limit 'maps'" in str(families[0]) and "of solutions" in str(families)
    with pytest.raises(ValueError, match="past the limit.*relations"):
        families[0].polynomials()


def test_a_wrong_relation_is_refused():
    solution = sl.legendre_solutions(2, system=6, trace=1)[0]
    exact_map = ExactMap(solution._period)
    _, relation = solution.family().relations()
    LambdaMuBasis(exact_map, relation)
    for wrong in (relation + 1, relation * (lam + 1)):
        with pytest.raises(ArithmeticError, match="relation"):
            LambdaMuBasis(exact_map, wrong)


def test_the_shell_prints_each_family(run, data):
    solutions = sl.legendre_solutions(3)
    text, entries = run("solve 3 --families"), data("solve 3 --families")["families"]
    assert len(entries) == 5 and r"\frac{\lambda + 1}{2}" in run(
        "solve 3 --families --format latex"
    )

    def read(rows):
        return sum(QQ(c) * lam**i * mu**e for i, row in enumerate(rows) for e, c in enumerate(row))

    for family, entry in zip(solutions.families(), entries):
        assert str(family).partition("\n")[2] in text
        assert [solutions[row - 1] for row in entry["rows"]] == family.solutions()
        assert (entry["system"], entry["trace"]) == (family.system(), family.trace())
        assert QQ["x"](entry["lambda_polynomial"]).monic() == family.lambda_polynomial()
        assert tuple(map(read, entry["relations"])) == family.relations()
        assert tuple(R["x"](list(map(read, entry[n]))) for n in "ABCE") == family.polynomials()
        assert read(entry["k"]) == family.k()
        assert entry["identities"] == str(family).splitlines()[-2:]
    assert "past the limit" in run("solve 501 --families", status=2)
    assert "--families" in run("solve 3 --families --format gp", status=2)
