"""Run Sage's doctester on the given files, or on the package, the manual and the README."""

import sys
from pathlib import Path

import sage_session  # noqa: F401  (loads Sage)
from sage.doctest.control import DocTestController, DocTestDefaults

ROOT = Path(__file__).resolve().parent.parent


def main():
    files = sys.argv[1:] or [
        str(path)
        for path in [*ROOT.glob("sage_legendre/**/*.py"), *ROOT.glob("doc/*.rst")]
        if "sage: " in path.read_text(encoding="utf-8")
    ]
    options = DocTestDefaults(
        environment="sage_session", force_lib=True, nthreads=2, optional={"sage"}
    )
    return DocTestController(options, files).run()


if __name__ == "__main__":
    sys.exit(main())
