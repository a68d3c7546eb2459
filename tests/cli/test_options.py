"""Every option of every command, in every format, changes what is printed."""

import re

import pytest

from sage_legendre.cli._options import _build_parser

CURVE = "--p 101 --coefficients 1 0"
LINES = {
    "solve": "solve 3",
    "orbits": "orbits 3",
    "system": "system 3 1",
    "verify": "verify 2",
    "lambda": "lambda sqrt(-71)",
    "j": "j sqrt(-14)",
    "weber": "weber sqrt(-14)",
    "modulus": "modulus 14",
    "ramanujan": "ramanujan 14",
    "alpha": "alpha 14",
    "integral": "integral 5",
    "eta": "eta 2i",
    "theta": "theta 2i 2",
    "eisenstein": "eisenstein 2i 2",
    "eta-quotient": "eta-quotient sqrt(-2) 3:2 1:-2",
    "siegel": "siegel 2i 0,1/2:2",
    "rogers-ramanujan": "rogers-ramanujan 2i",
    "torsion": "torsion i 1/3",
    "jacobi": "jacobi 2 sn 1/3",
    "class-polynomial": "class-polynomial -7 --modulus 3",
    "pi": "pi sqrt(-11)",
    "table": "table --discriminants -20..-23",
    "modular-equation": "modular-equation 3",
    "isogenous": "isogenous 2 --tau sqrt(-5)",
    "endomorphism": "endomorphism --p 103 --coefficients 1 0 --degree 5 --extend",
    "isogenies": f"isogenies {CURVE} --degree 2",
    "identify": "identify 3-2*sqrt(2)",
    "curve": "curve --discriminant -19 --p 101",
    "glv": "glv --p 10477 --coefficients 0 7",
}
VALUES = {
    "--system": "2",
    "--kind": "f2",
    "--level": "2",
    "--trace": "2",
    "--codomain": "1 0",
    "--discriminants": "-3..-4",
    "--count": "1",
    "--jacobi": "",
    "--maps": "",
    "--critical-points": "",
}
COMMANDS = _build_parser()._subparsers._group_actions[0].choices


def cases(wanted):
    for name, line in LINES.items():
        options = COMMANDS[name]._option_string_actions
        for flag in sorted(set(options) & set(wanted)):
            for form in options["--format"].choices:
                # A script for gp is exact and always holds the maps, as does a check below 21.
                if (form != "gp" or flag == "--system") and (name, flag) != ("verify", "--maps"):
                    if (name, flag) == ("identify", "--kind"):
                        continue
                    yield line, flag, form


def test_every_command_that_prints_is_tried():
    assert set(COMMANDS) - set(LINES) == {"plot"}


@pytest.mark.slow
@pytest.mark.parametrize("line, flag, form", list(cases(["--digits"])))
def test_digits(run, line, flag, form):
    shown = run(f"{line} --digits 60 --format {form}")
    lengths = {len(d.replace(".", "").lstrip("0")) for d in re.findall(r"\d+\.\d+", shown)}
    assert max(lengths) == 60


@pytest.mark.slow
@pytest.mark.parametrize("line, flag, form", list(cases(VALUES)))
def test_other_options(run, line, flag, form):
    assert run(f"{line} {flag} {VALUES[flag]} --format {form}") != run(f"{line} --format {form}")


@pytest.mark.slow
@pytest.mark.parametrize("line, flag, form", list(cases(["--radicals"])))
def test_radicals(run, line, flag, form):
    assert "sqrt" in run(f"{line} --radicals --format {form}").split(line.split()[1], 1)[-1]
