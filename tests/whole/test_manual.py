"""The shell examples in the manual and the README print what they show."""

import doctest
import re
import shlex
import shutil
import textwrap
from pathlib import Path

import pytest

from sage_legendre.cli import main

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = re.compile(r"^( *)\$ sage-legendre (.*)\n((?:\1[^$`\n].*\n)*)", re.MULTILINE)
EXAMPLES = [
    (line, textwrap.dedent(output))
    for path in [ROOT / "README.md", *sorted(ROOT.glob("doc/*.rst"))]
    for _, line, output in EXAMPLE.findall(path.read_text("utf-8"))
]


def test_there_are_examples():
    assert len(EXAMPLES) > 15


@pytest.mark.slow
@pytest.mark.parametrize("line, expected", EXAMPLES, ids=[line for line, _ in EXAMPLES])
def test_shell_example(line, expected, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "sage_legendre" / "sample.json", tmp_path)
    assert main(shlex.split(line)) == (2 if "error:" in expected else 0)
    printed = "".join(capsys.readouterr())
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.OutputChecker().check_output(expected, printed, flags), printed
