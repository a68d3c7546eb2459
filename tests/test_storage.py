import pickle
from pathlib import Path

import pytest
from helpers import python
from sage_session import GF, TOP_LEVEL, EllipticCurve, QQbar, QuadraticField, latex, load, save

import sage_legendre as sl
from sage_legendre._storage import FORMAT_VERSION
from sage_legendre._storage import load as load_stored

# Written by pickle.dumps(portable()). A new format version adds a file, and this one stays.
VERSION_1 = Path(__file__).with_name("data") / "format_1.pickle"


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
        load_stored(FORMAT_VERSION + 1, "system", 3, 2)


def test_results_are_typeset_in_a_notebook():
    from IPython.core.formatters import DisplayFormatter

    for result in portable()[:5]:
        formats, _ = DisplayFormatter().format(result)
        assert formats["text/latex"] == f"$${latex(result)}$$" and r"\begin{array}" in latex(result)
        assert formats["text/plain"] == repr(result)


def test_format_1_with_sages_objects_opens():
    """These hold curves and fields, so each Sage opens the sample that it wrote."""
    kind = "sage_9.5" if len(TOP_LEVEL) == 1 else "passagemath"
    stored = pickle.loads(VERSION_1.with_name(f"format_1_{kind}.pickle").read_bytes())
    phi, lam = sl.cm_endomorphisms(EllipticCurve(GF(101), [1, 0]), 5)[0], "sqrt(-5)"
    assert stored["phi"] == phi and stored["product"] == phi * phi
    assert stored["glv"] == sl.glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639)
    assert stored["endomorphism"] == sl.legendre_solutions(3)[11].endomorphism()
    assert stored["curve"] == sl.legendre_curve(lam)
    assert all(neighbour.verify() for neighbour in stored["neighbours"])
    assert stored["sum"] == sl.lambda_invariant(lam) + 1 == stored["exact sum"]
    assert stored["in QQbar"] == QQbar(sl.singular_modulus(5))
    f = sl.isogenous_j_polynomial(3, GF(103)(6))
    assert [f(root) for root in stored["roots"]] == [0] * 4
    assert stored["function"] is sl.glv_parameters
