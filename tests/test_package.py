"""The rules that the package as a whole keeps."""

import ast
import re
import shutil
from importlib import import_module
from pathlib import Path

import pytest
from helpers import python
from sage_session import TOP_LEVEL

import sage_legendre

PACKAGE = Path(sage_legendre.__file__).parent
SOURCES = {path.relative_to(PACKAGE): path.read_text("utf-8") for path in PACKAGE.rglob("*.py")}
LAYERS = [
    ["_runtime", "_storage"],
    ["_algebra", "limits"],
    ["points"],
    ["values", "maps"],
    ["systems", "isogenies"],
    ["solutions", "curves"],
    ["checks", "plots"],
    ["cli"],
    ["__init__", "__main__"],
]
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
    "values.table": "CMTable cm_table",
}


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


def test_imports_point_down():
    layer = {name: index for index, names in enumerate(LAYERS) for name in names}
    for path, text in SOURCES.items():
        own = path.with_suffix("").parts[0]
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.ImportFrom) and node.level == len(path.parts):
                for name in [node.module] if node.module else [a.name for a in node.names]:
                    other = name.split(".")[0]
                    assert other in (own, "__version__") or layer[other] < layer[own], path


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


@pytest.mark.parametrize("module", ["values.number", "plots", "cli._commands"])
def test_a_submodule_can_be_imported_first(module):
    result = python("-c", f"import sage_legendre.{module}")
    assert (result.returncode, result.stderr) == (0, "")
