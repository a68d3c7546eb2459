import pickle
from pathlib import Path

import pytest
from helpers import python
from sage_session import GF, TOP_LEVEL, ZZ, EllipticCurve, QQbar, QuadraticField, latex, load, save
from samples import SAMPLES

import sage_legendre as sl
from sage_legendre import _storage

# Written by pickle.dumps(portable()). A new format version adds a file, and this one stays.
VERSION_1 = Path(__file__).parents[1] / "data" / "format_1.pickle"


def portable():
    """Results whose pickles hold nothing of Sage's, so that they open in every Sage version."""
    lam = sl.lambda_invariant((2, 1, 3))
    lam.minpoly()
    return [
        sl.cm_points(3),
        sl.LegendreSystem(3, 2),
        sl.legendre_solutions(4),
        sl.cross_check(2),
        sl.cm_table([-15]),
        lam,
        sl.j_invariant("2i"),
        sl.singular_modulus(58),
    ]


def results():
    phi = sl.cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 5)[0]
    solution = sl.legendre_solutions(3)[11]
    return [
        *portable(),
        phi,
        phi * phi,
        sl.cm_endomorphisms(EllipticCurve(QuadraticField(-1), [1, 0]), 2),
        sl.glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639),
        solution.endomorphism(),
        solution,
        sl.legendre_curve("sqrt(-5)"),
        sl.legendre_isogenies(3, 5),
        sl.legendre_isogenies(5, GF(49, "a").gen()),
        sl.isogenous_j_invariants(2, tau="sqrt(-5)"),
        sl.lambda_modular_polynomial(3),
        sl.lambda_class_polynomial(-7),
        sl.singular_modulus(14).radical_expression(),
    ]


def test_results_survive_pickle_and_save(tmp_path):
    for result in results():
        save(result, str(tmp_path / "result"))
        for copy in (pickle.loads(pickle.dumps(result)), load(str(tmp_path / "result"))):
            assert copy == result and type(copy) is type(result) and repr(copy) == repr(result)


@pytest.mark.slow
def test_loaded_results_work_in_a_new_process(tmp_path):
    (tmp_path / "stored").write_bytes(pickle.dumps([sl.legendre_solutions(3), *results()]))
    script = (
        "import pickle; found = pickle.load(open('stored', 'rb'))[0]\n"
        "print(found.algorithm(), found[11].verify(), found[2].j_invariant().radical_expression())"
    )
    result = python("-c", script, cwd=tmp_path)
    assert result.stdout == "elimination True 20^3\n", result.stderr


def test_format_1_opens():
    stored = pickle.loads(VERSION_1.read_bytes())
    assert stored == portable() and stored[2][0].verify()
    assert stored[5].minpoly() == sl.lambda_invariant((2, 1, 3)).minpoly()


def test_a_newer_format_is_refused():
    with pytest.raises(ValueError, match="newer"):
        _storage.load(_storage.FORMAT_VERSION + 1, "system", 3, 2)


def test_results_are_typeset_in_a_notebook():
    from IPython.core.formatters import DisplayFormatter

    for result in portable()[:5]:
        formats, _ = DisplayFormatter().format(result)
        assert formats["text/latex"] == f"$${latex(result)}$$" and r"\begin{array}" in latex(result)
        assert formats["text/plain"] == repr(result)


@pytest.mark.slow
@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("writer", ["sage_9.5", "sage_10.9", "passagemath"])
def test_what_any_sage_stored_opens_equal(version, writer):
    """Each file maps the names of the samples to their pickles."""
    stored = pickle.loads(VERSION_1.with_name(f"format_{version}_all_{writer}.pickle").read_bytes())
    assert [name for name in stored if pickle.loads(stored[name]) != SAMPLES[name]()] == []
    assert len(stored) >= 27 and "create_object" not in vars(GF)


def test_stored_glv_parameters_write_their_module():
    stored = pickle.loads(VERSION_1.with_name("format_1_all_sage_9.5.pickle").read_bytes())
    for name in ("glv", "glv in four parts"):
        module, fresh = {}, {}
        exec(pickle.loads(stored[name]).python_module(), module)
        exec(SAMPLES[name]().python_module(), fresh)
        module["check"]()
        assert module["decompose"](10**30) == fresh["decompose"](10**30)


@pytest.mark.slow
def test_a_computed_number_is_quick_in_a_process_that_imports_nothing(tmp_path):
    save(sl.ramanujan_G(1001), str(tmp_path / "G"))
    script = (
        f"from {TOP_LEVEL[0].__name__} import *; G = load('G'); print(G.degree(), G._is_exact())"
    )
    assert python("-c", script, cwd=tmp_path).stdout == "80 False\n"


@pytest.mark.parametrize("kind", ["sage_9.5", "passagemath"])
def test_format_1_with_sages_objects_opens(kind):
    stored = pickle.loads(VERSION_1.with_name(f"format_1_{kind}.pickle").read_bytes())
    phi, lam = sl.cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 5)[0], "sqrt(-5)"
    assert stored["phi"] == phi and stored["product"] == phi * phi
    assert stored["glv"] == sl.glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639)
    assert stored["endomorphism"] == sl.legendre_solutions(3)[11].endomorphism()
    assert str(stored["curve"]) == str(sl.legendre_curve(lam))  # an object of Sage's alone
    assert all(neighbour.verify() for neighbour in stored["neighbours"])
    assert stored["sum"] == sl.lambda_invariant(lam) + 1 == stored["exact sum"]
    assert stored["in QQbar"] == QQbar(sl.singular_modulus(5))
    f = sl.isogenous_j_polynomial(3, GF(103)(6)).change_ring(ZZ)
    assert [f(root) for root in stored["roots"]] == [0] * 4
    assert stored["function"] is sl.glv_parameters
