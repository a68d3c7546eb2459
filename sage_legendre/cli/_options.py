"""The grammar of the command line. This module does not load Sage."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple, NoReturn

from .. import __version__
from .._runtime.arguments import LIMITS

PROGRAM = "sage-legendre"
_FORMATS = ("text", "json", "latex")
_TABULAR = (*_FORMATS, "csv")
_Argument = tuple[list[str], dict[str, Any]]  # for ``add_argument``


class UsageError(Exception):
    """The command line does not fit the grammar."""


class IntegerText(NamedTuple):
    """An argument that must be an integer. It may be a formula, so reading it needs Sage."""

    text: str
    what: str


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message[:300]} (see {self.prog} --help)")


def _shielded(word: str) -> str:
    """Keep argparse from taking a value that starts with a minus sign for an option."""
    return " " * (word.startswith("-") and not word.startswith(("--", "-h", "-o"))) + word


def _path(word: str) -> str:
    return word[word.startswith(" -") :]


def _decoded(word: str) -> str:
    """In an ASCII locale, Python leaves the other bytes of an argument undecoded."""
    with suppress(UnicodeError):
        word = word.encode("utf-8", "surrogateescape").decode("utf-8")
    return _path(word)


def _text(usage: str, summary: str, **more: Any) -> _Argument:
    """Describe an argument by its usage, such as ``TAU``, ``--name`` or ``--curve FILE``."""
    name, *shown = usage.split()
    more = {"type": lambda word: _decoded(word).strip(), "help": summary} | more
    return name.split("|"), more | ({"metavar": shown[0]} if shown else {})


def _integer(usage: str, what: str, summary: str, **more: Any) -> _Argument:
    """``what`` names the argument in an error."""
    return _text(usage, summary, type=lambda word: IntegerText(_decoded(word), what), **more)


def _choice(name: str, choices: str, summary: str = "") -> _Argument:
    """Without a summary, the first choice is the default."""
    default = None if summary else choices.split()[0]
    return _text(name, summary or f"default: {default}", choices=choices.split(), default=default)


def _switch(name: str, summary: str) -> _Argument:
    return [name], {"action": "store_true", "help": summary}


_DEGREE = "the degree of the endomorphism, a positive integer"
_POINT = "an imaginary quadratic point, such as '(1+sqrt(-7))/2' or 2i, or a form such as 1,1,2"
_D, _TAU = _integer("D", "the degree", _DEGREE), _text("TAU", _POINT)
_N = _integer("N", "n", "a positive integer")
_R = _text("R", "a positive rational, such as 58 or 2/3, or a range such as 1..100")
_P = _integer("--p", "p", "the prime of the base field, in decimal or as 0x...")
_DIGITS = _integer("--digits N", "--digits", "significant digits of decimal values")
_TRACE = _integer("--trace T", "the trace", "only this trace")
_SYSTEM = _integer(
    "--system N", "the system", "only this system: 1, 2, 3 for odd D; 4, 5, 6 for even D"
)
_DISCRIMINANT = _integer(
    "--discriminant N", "the discriminant", "only curves with this discriminant, such as -19"
)
_ALGORITHM = _choice(
    "--algorithm",
    "literal elimination lifting cycles analytic",
    "default: elimination for small degrees, analytic for the rest",
)
_WORKERS = [
    _integer("--jobs N", "--jobs", "number of worker processes (default: 1)", default="1"),
    _text("--scheduler ADDRESS", "hand the work to a running Dask scheduler"),
]
_CURVE = [
    _P,
    _text(
        "--coefficients A",
        "a4 a6, or a1 a2 a3 a4 a6, of the Weierstrass equation; or the two of --form",
        nargs="+",
    ),
    _choice(
        "--form",
        "weierstrass montgomery edwards twisted-edwards",
        "B*y^2 = x^3 + A*x^2 + x takes A B; x^2 + y^2 = c^2*(1 + d*x^2*y^2) takes c d; "
        "a*x^2 + y^2 = 1 + d*x^2*y^2 takes a d",
    ),
    _text(
        "--curve FILE", "a std-curves file, or - for standard input; in place of --p", type=_path
    ),
    _text("--name", "the curve of that file", type=_decoded),
]


def _parser() -> _Parser:
    parser = _Parser(
        prog=PROGRAM,
        description="Elliptic curves with complex multiplication in Legendre form, exactly.",
        epilog="Exit status: 0 on success, 1 if a check or computation fails, 2 for bad input.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    limit = _text("--limit NAME=N", f"raise a limit: {', '.join(LIMITS)}", action="append")

    def command(
        name: str, run: str, summary: str, *arguments: _Argument, formats: Sequence[str] = _FORMATS
    ) -> None:
        """``run`` names the module of ``_commands``, and the function in it."""
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(run=run, limit=[])
        shown = [_choice("--format", " ".join(formats))] if formats else []
        for names, options in (*arguments, *shown, limit):
            sub.add_argument(*names, **options)

    def value(name: str, run: str, summary: str, *arguments: _Argument) -> None:
        radicals = _switch("--radicals", "also give the value in radicals")
        command(name, run, summary, *arguments, _DIGITS, radicals, formats=_TABULAR)

    command(
        "solve",
        "degrees.solve",
        "all Legendre curves with an endomorphism of degree D",
        *(_D, _SYSTEM, _TRACE, _DISCRIMINANT, _ALGORITHM, _DIGITS, *_WORKERS),
        _switch("--maps", "also give each field, h and A, B, C, E"),
        _switch("--critical-points", "also give the roots of A, B, C, E"),
        formats=(*_FORMATS, "gp"),
    )
    command("orbits", "degrees.orbits", "the CM points of degree D", _D, _TRACE, _DISCRIMINANT)
    system = _integer("N", "the system", "the system, 1 to 6")
    command("system", "degrees.system", "the two identities of system N for degree D", _D, system)
    command(
        "verify",
        "degrees.verify",
        "solve degree D and check the result; status 1 if a check fails",
        *(_D, _ALGORITHM, *_WORKERS),
        _switch("--maps", "check the identities of the maps also for D > 20"),
    )
    value("lambda", "values.value", "lambda(tau), exactly", _TAU)
    value("j", "values.value", "j(tau), exactly", _TAU)
    value(
        "weber", "values.value", "a value of Weber's functions", _TAU, _choice("--kind", "f f1 f2")
    )
    value("modulus", "ramanujan.at_r", "the singular modulus k_r", _R)
    value("ramanujan", "ramanujan.at_r", "Ramanujan's class invariants G_r and g_r", _R)
    value("alpha", "ramanujan.at_r", "the elliptic alpha function", _R)
    summary = "the elliptic integral K(k_r), or K at a point tau, in values of Gamma"
    value("integral", "ramanujan.at_r", summary, _R)
    for name, summary, *more in (
        ("eta", "Dedekind's eta"),
        ("theta", "a theta constant", _integer("N", "N", "2, 3 or 4")),
        (
            "eisenstein",
            "an Eisenstein series",
            _integer("K", "K", "the weight, a positive even integer"),
        ),
    ):
        command(name, "values.closed", f"{summary}, in values of Gamma", _TAU, *more, _DIGITS)
    terms = _text("TERMS N:E", "such as 5:1 1:-1; the E sum to 0", nargs="+")
    value("eta-quotient", "values.value", "a product of eta(n*tau)^e", _TAU, terms)
    terms = _text("TERMS R1,R2:E", "such as 0,2/7:1 0,1/7:-1", nargs="+")
    value("siegel", "values.value", "a product of Siegel functions", _TAU, terms)
    value("rogers-ramanujan", "values.value", "the continued fraction R", _TAU)
    point = _text("TAU", f"{_POINT}; default: all points with a rational x", nargs="?")
    level = _integer("--level N", "--level", "1, 2, 3 or 4; default: each that converges")
    command("pi", "ramanujan.pi", "series for 1/pi", point, _DIGITS, level, formats=_TABULAR)
    summary = "the paper's table, or one for a range of discriminants"
    span = _text("--discriminants A..B", "a range such as -3..-100")
    command("table", "values.table", summary, _DIGITS, *_WORKERS, span, formats=_TABULAR)
    summary = "the polynomial between lambda(tau) and lambda(N*tau)"
    jacobi = _switch("--jacobi", "Jacobi's equation in u and v, for odd N")
    command("modular-equation", "neighbours.modular_equation", summary, _N, jacobi)
    command(
        "isogenous",
        "neighbours.isogenous",
        "the j-invariants of the cyclically N-isogenous curves",
        *(_N, _DIGITS, _text("--tau T", "a period; labels each value by its matrix")),
        _text("--lambda L", "exact, such as '3+2*sqrt(2)', or decimal", dest="lam"),
        _text("--j J", "exact or decimal, in place of --lambda"),
    )
    command(
        "endomorphism",
        "curves.endomorphism",
        "the endomorphisms of a curve over a finite field",
        *(*_CURVE, _integer("--degree D", "the degree", _DEGREE, required=True), _TRACE),
        _switch("--extend", "over the least field that has them all"),
    )
    command(
        "isogenies",
        "curves.isogenies",
        "the cyclic isogenies of a curve over a finite field",
        *_CURVE,
        _integer("--degree N", "the degree", "prime to the characteristic", required=True),
        _integer("--count N", "--count", "stop after this many maps"),
        _text("--codomain A", "only those to the curve with these coefficients", nargs="+"),
    )
    command(
        "glv",
        "curves.glv",
        "GLV parameters of a curve over a finite field",
        *_CURVE,
        _integer("--r", "r", "the prime order of the subgroup; default: the large factor"),
        _integer("--dimension N", "the dimension", "the number of parts (default: 2)", default="2"),
        _text(
            "--point",
            "a point of order r, if there are several subgroups",
            nargs=2,
            metavar=("X", "Y"),
        ),
        formats=(*_FORMATS, "python"),
    )
    command(
        "identify",
        "values.identify",
        "the CM point of a value of lambda, j or k, or the endomorphism behind a map",
        _text("VALUE", "exact, such as '3-2*sqrt(2)', or a decimal; or a map over Q"),
        *(_DIGITS, _choice("--kind", "lambda j modulus map")),
    )
    command(
        "curve",
        "construction.curve",
        "a curve over a prime field, by the CM method",
        *(_P, _integer("--discriminant N", "the discriminant", "negative, such as -19")),
        _integer("--order N", "the order", "the number of points"),
        _integer("--a", "a", "the coefficient a of the Weierstrass or the Edwards form"),
        _choice("--algorithm", "descent polynomial", "the descent is the quicker"),
        _switch("--search", "list the discriminants that fit --p or --order"),
        _integer("--cofactor N", "--cofactor", "for --search with --p (default: 1)"),
        _integer("--bound N", "--bound", "for --search (default: 10000000)"),
        _integer(
            "--bits B", "--bits", "search for a field with a prime order times the least cofactor"
        ),
        _choice("--form", "weierstrass legendre montgomery edwards"),
    )
    command(
        "plot",
        "degrees.plot",
        "a picture of degree D, as PNG or SVG",
        _choice("kind", "points lambdas map", "CM points, their lambda, or one map h"),
        *(_D, _SYSTEM, _integer("--index I", "--index", "for map: the row of solve (default: 1)")),
        _text("-o|--output FILE", "ending in .png or .svg", type=_path, required=True),
        formats=(),
    )
    return parser


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    """Parse the command line. A value may start with a minus sign."""
    return _parser().parse_args(list(map(_shielded, argv)))
