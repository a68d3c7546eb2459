"""The rules that the package as a whole keeps."""

import ast
import inspect
import re
import shutil
from collections import Counter, defaultdict
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest
from helpers import python
from sage_session import TOP_LEVEL
from samples import SAMPLES

import sage_legendre
from sage_legendre import _storage

PACKAGE = Path(sage_legendre.__file__).parent
SOURCES = {path.relative_to(PACKAGE): path.read_text("utf-8") for path in PACKAGE.rglob("*.py")}
RELEASED = {
    "checks.cross_check": "CrossCheck cross_check",
    "cli": "main",
    "isogenies.endomorphisms": "cm_endomorphisms",
    "isogenies.formulas": "j_duplication j_triplication triplication_polynomial",
    "isogenies.glv": "GLVParameters glv_parameters",
    "isogenies.maps": "LegendreIsogeny legendre_isogenies",
    "isogenies.modular": "jacobi_modular_polynomial lambda_modular_polynomial",
    "isogenies.morphism": "ExplicitIsogeny",
    "isogenies.neighbours": "isogenous_j_invariants isogenous_j_polynomial j_of_multiple",
    "limits": "current_limits set_limit",
    "plots": "plot_cm_points plot_lambdas plot_map",
    "points.orbits": "CMPoint CMPoints cm_points",
    "solutions.listing": "LegendreSolutions",
    "solutions.solution": "LegendreSolution",
    "solutions.solve": "legendre_solutions",
    "solutions.system": "LegendreSystem",
    "systems": "",
    "values.class_fields": "lambda_class_polynomial ring_class_field",
    "values.invariants": "j_invariant lambda_invariant legendre_curve singular_modulus",
    "values.number": "CMValue",
    "values.radicals": "",
    "values.arithmetic": "",
    "values.cm_table": "CMTable cm_table",
    "values.galois": "",
    "values.series": "PiSeries pi_series",
    "curves.endomorphisms": "cm_endomorphisms",
    "curves.files": "CurveFile read_curves",
    "curves.glv": "GLVParameters glv_parameters",
    "curves.models": "edwards_curve montgomery_curve",
    "values.table": "CMTable cm_table",
    "values.periods": "cm_period",
    "values.integrals": "singular_integral",
    "values.modular_forms": "singular_eta singular_integral eta_quotient rogers_ramanujan",
    "values.ramanujan": "weber_invariant ramanujan_G ramanujan_g elliptic_alpha",
    "isogenies.legendre_isogenies": "LegendreIsogeny legendre_isogenies",
    "curves.construction": "cm_curve",
    "curves.cyclic": "cyclic_isogenies",
}


LAYERS = [  # from the top down
    "cli",
    "checks plots",
    "solutions",
    "curves",
    "systems",
    "isogenies",
    "maps",
    "values",
    "_modular",
    "points",
    "_algebra limits",
    "_runtime _storage",
]
ONE_HIERARCHY = [("maps", "_hom"), ("maps", "_operations.py")]  # these share protected members


def test_star_import_hides_none_of_sages_names():
    names = {}
    exec("from sage_legendre import *", names)
    assert set(names) - {"__builtins__"} == set(sage_legendre.__all__)
    assert not [name for name in sage_legendre.__all__ for top in TOP_LEVEL if hasattr(top, name)]


def test_only_the_cross_check_uses_known_answers():
    pattern = r"hilbert_class_pol|elliptic_j|algdep|polclass|polmodular|modular_j|ellj|has_cm"
    assert [str(path) for path, text in SOURCES.items() if re.search(pattern, text)] == [
        "checks/cross_check.py"
    ]


def test_every_public_function_has_an_example():
    def public(nodes):
        for node in nodes:
            if isinstance(node, (ast.FunctionDef, ast.ClassDef)) and node.name[0] != "_":
                yield node
                yield from public(node.body if isinstance(node, ast.ClassDef) else [])

    visible = [path for path in SOURCES if not re.search(r"(^|/)_[a-z]", str(path))]
    nodes = [node for path in visible for node in public(ast.parse(SOURCES[path]).body)]
    assert {node.name for node in nodes} >= set(sage_legendre.__all__)
    assert [node.name for node in nodes if "sage: " not in (ast.get_docstring(node) or "")] == []


def imports_of(path):
    """Yield the modules that a source file imports from the package, as tuples of names."""
    for node in ast.walk(ast.parse(SOURCES[path])):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = (*path.parts[: -node.level], *(node.module or "").split("."))
            module = tuple(filter(None, module))
            for alias in node.names:
                inner = PACKAGE.joinpath(*module, alias.name)
                is_module = inner.is_dir() or inner.with_suffix(".py").exists()
                yield (*module, alias.name if is_module else "__init__")


def test_the_members_of_every_folder_import_in_no_circle():
    graph = defaultdict(set)
    for path, text in SOURCES.items():
        own = path.with_suffix("").parts
        if not text.startswith('"""A released path'):
            for other in imports_of(path):
                depth = next((i for i, (a, b) in enumerate(zip(own, other)) if a != b), None)
                if depth is not None and other != ("__init__",):
                    graph[own[: depth + 1]].add(other[: depth + 1])
    assert ("_algebra",) in graph[("maps",)] and ("maps", "_hom") in graph[("maps", "_steps")]
    TopologicalSorter(graph).prepare()


def test_imports_point_down_the_layers():
    height = {name: -place for place, row in enumerate(LAYERS) for name in row.split()}
    tops = {path.with_suffix("").parts[0] for path in SOURCES} - {"__init__", "__main__"}
    assert set(height) == tops
    for path, text in SOURCES.items():
        own = path.with_suffix("").parts[0]
        if own in tops and not text.startswith('"""A released path'):
            used = {other[0] for other in imports_of(path)} & tops
            assert all(height[other] <= height[own] for other in used), path
            assert own != "curves" or "isogenies" not in used, path


def test_no_init_file_defines_a_class():
    inits = {path: text for path, text in SOURCES.items() if path.name == "__init__.py"}
    assert inits and not [path for path, text in inits.items() if re.search("^class ", text, re.M)]


def test_sages_private_parts_are_touched_in_few_places():
    def users(pattern):
        return {path.parts[:2] for path, text in SOURCES.items() if re.search(pattern, text)}

    numbers = r"(?<![.\w])qqbar\.[A-Za-z_]|(?<!self)\._(descr|value|interval_fast|more_precision)\b"
    assert users(numbers) == {("_algebra", "qqbar.py"), ("values", "_qqbar")}
    assert users(r"\(EllipticCurveHom\):|_composition_impl|\._(eval|m)\b") == {("maps", "_hom")}
    assert users(r'(?<!self)\._order\b|"_order"') == {("maps", "_points")}


@pytest.mark.parametrize(
    "pattern, places",
    [
        (r"\babsolute_model\(", "towers _presentation"),
        (r"\bTransported\(", "transported _presentation"),
        (r"\bprecisions\(", "balls _descent"),
        (r"\.arg\(\)|cmath\.phase", "balls"),
        (r"qfbclassno\(\)|quadclassunit", "_forms"),
    ],
)
def test_a_mechanism_has_its_one_place(pattern, places):
    found = {path.stem for path, text in SOURCES.items() if re.search(pattern, text)}
    assert found == set(places.split())


def test_every_stored_kind_names_its_restorer():
    for place in _storage._RESTORERS.values():
        module, name = place.split(":")
        assert callable(getattr(import_module(f"sage_legendre.{module}"), name))


def test_the_packages_help_lists_every_name():
    assert set(re.findall(r"``(\w+)``", sage_legendre.__doc__)) == set(sage_legendre.__all__)


@pytest.mark.parametrize("name", sage_legendre.__all__)
def test_help_shows_the_signature_and_the_file(name):
    from sage.misc.sageinspect import sage_getargspec, sage_getdef, sage_getfile

    function = getattr(sage_legendre, name)
    assert sage_getargspec(function).varargs != "args"
    assert all(word in sage_getdef(function) for word in inspect.signature(function).parameters)
    assert f" {name}(" in Path(sage_getfile(function)).read_text("utf-8")


def test_help_on_a_result_shows_an_example():
    for name, make in SAMPLES.items():
        result = make()
        result = result[0] if type(result) is list else result
        assert "sage: " in (result.__doc__ or ""), name
    for result in (sage_legendre.j_invariant("2i"), SAMPLES["edwards"]()[0].domain()):
        assert "sage: " in result.__doc__


@pytest.mark.slow
def test_no_module_uses_an_underscored_name_of_another():
    def is_private(name):
        return name.startswith("_") and not name.endswith("_")

    modules = {part for path in SOURCES for part in path.with_suffix("").parts}
    trees = {path: list(ast.walk(ast.parse(text))) for path, text in SOURCES.items()}
    defined = {
        path: {getattr(n, "name", None) for n in nodes if not isinstance(n, ast.alias)}
        | {
            getattr(n, "attr", getattr(n, "id", None))
            for n in nodes
            if isinstance(getattr(n, "ctx", None), ast.Store)
        }
        for path, nodes in trees.items()
    }
    # Names of Sage's own that our subclasses set too.
    sages = {
        "_root",
        "_set_descr",
        "_rational_",
        "_eval",
        "_value",
        "_descr",
        "_more_precision",
        "_interval_fast",
        "_minimal_polynomial",
    }
    ours = set().union(*defined.values()) - sages
    for path, nodes in trees.items():
        for node in nodes:
            if isinstance(node, ast.ImportFrom) and node.level:
                assert not [a.name for a in node.names if is_private(a.name)] or all(
                    a.name in modules or not is_private(a.name) for a in node.names
                ), path
            if isinstance(node, ast.Attribute) and is_private(node.attr) and node.attr in ours:
                inherited = ast.unparse(node.value) in ("self", "super()")
                inherited |= path.parts[:2] in ONE_HIERARCHY
                assert inherited or node.attr in defined[path], (path, node.attr)


@pytest.mark.parametrize("path", RELEASED)
def test_released_module_paths_import(path):
    module = import_module(f"sage_legendre.{path}")
    assert module is import_module(module.__name__)
    for name in RELEASED[path].split():
        assert getattr(module, name) is getattr(sage_legendre, name, getattr(module, name))


def test_without_sage_the_import_says_how_to_get_it(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "sage_legendre")

    def bare(*arguments):  # -S leaves out site-packages, and Sage with them
        return python("-S", "-E", *arguments, cwd=tmp_path)

    imported, solved = bare("-c", "import sage_legendre"), bare("-m", "sage_legendre", "solve", "3")
    for result in (imported, solved):
        assert result.returncode == 1 and "pip install '.[passagemath]'" in result.stderr
    assert solved.stderr.count("\n") == 1
    assert bare("-m", "sage_legendre", "--help").returncode == 0


@pytest.mark.slow
@pytest.mark.parametrize("module", ["values.number", "plots", "cli._commands.running"])
def test_a_submodule_can_be_imported_first(module):
    result = python("-c", f"import sage_legendre.{module}")
    assert (result.returncode, result.stderr) == (0, "")


def test_no_two_classes_share_a_name():
    """The templates are alternatives, of which a generated module holds one."""
    sources = (text for path, text in SOURCES.items() if "_templates" not in path.parts)
    names = Counter(name for text in sources for name in re.findall(r"^class (\w+)", text, re.M))
    assert len(names) > 100 and [name for name, count in names.items() if count > 1] == []
