"""Run Sage's doctester on the given files, or on the package, the manual and the README."""

import re
import sys
import tempfile
import textwrap
from pathlib import Path

import sage_session  # noqa: F401  (loads Sage)
from sage.doctest.control import DocTestController, DocTestDefaults

ROOT = Path(__file__).resolve().parent.parent


def readme_as_rst(folder):
    """Copy the README's Sage examples to a kind of file that the doctester reads."""
    blocks = re.findall(
        r"^```\w*\n(sage: .*?)^```", (ROOT / "README.md").read_text("utf-8"), re.M | re.S
    )
    path = Path(folder) / "README.rst"
    path.write_text(
        "".join(f"::\n\n{textwrap.indent(block, '    ')}\n" for block in blocks), "utf-8"
    )
    return path


def main():
    with tempfile.TemporaryDirectory() as folder:
        paths = [
            *ROOT.glob("sage_legendre/**/*.py"),
            *ROOT.glob("doc/*.rst"),
            readme_as_rst(folder),
        ]
        files = sys.argv[1:] or [str(path) for path in paths if "sage: " in path.read_text("utf-8")]
        options = DocTestDefaults(
            environment="sage_session", force_lib=True, nthreads=2, optional={"sage"}
        )
        return DocTestController(options, files).run()


if __name__ == "__main__":
    sys.exit(main())
