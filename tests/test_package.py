"""The rules that the package as a whole keeps."""

import ast
import re
import shutil
from pathlib import Path

import pytest
from helpers import python
from sage_session import TOP_LEVEL

import sage_legendre

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = Path(sage_legendre.__file__).parent
SOURCES = {path.relative_to(PACKAGE): path.read_text("utf-8") for path in PACKAGE.rglob("*.py")}
LAYERS = ["points", "systems", "values", "isogenies", "solutions", "plots", "checks", "cli"]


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
    def layer(name):
        return LAYERS.index(name) if name in LAYERS else -1

    for path, text in SOURCES.items():
        own = path.with_suffix("").parts[0]
        for node in ast.walk(ast.parse(text)):
            if (
                isinstance(node, ast.ImportFrom)
                and node.level == len(path.parts)
                and own != "__main__"
            ):
                assert layer((node.module or "").split(".")[0]) <= layer(own), path


def test_the_manual_lists_every_limit_with_its_value():
    manual = (ROOT / "doc" / "limits.rst").read_text("utf-8")
    listed = dict(re.findall(r"^``(\w+)`` +([\d,]+) ", manual, re.MULTILINE))
    assert {
        name: int(value.replace(",", "")) for name, value in listed.items()
    } == sage_legendre.current_limits()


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
