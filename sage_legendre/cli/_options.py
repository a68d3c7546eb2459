"""
The grammar of the command line: each command, its arguments, and the function that runs it.

This module does not load Sage, so that ``--help`` answers at once. For that reason it leaves the
numbers as text, and names each command's function without importing it.
"""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple, NoReturn

from .. import __version__
from .._runtime.arguments import LIMITS

PROGRAM = "sage-legendre"
_FORMATS = ("text", "json", "latex")
_FORMATS_WITH_CSV = (*_FORMATS, "csv")
_LONGEST_MESSAGE = 300  # characters of an error of argparse, which may quote a long argument


class UsageError(Exception):
    """The command line does not fit the grammar."""


class IntegerText(NamedTuple):
    """An argument that must be an integer. It may be a formula, so reading it needs Sage."""

    text: str
    what: str  # its name in an error message


class _RaisingParser(argparse.ArgumentParser):
    """A parser that raises an exception where argparse would print its usage and exit."""

    def error(self, message: str) -> NoReturn:
        """Raise a ``UsageError`` with the start of argparse's message."""
        raise UsageError(f"{message[:_LONGEST_MESSAGE]} (see {self.prog} --help)")


def _escape_minus(word: str) -> str:
    """Put a space before a value such as ``-1/2``, which argparse would take for an option."""
    is_option = word.startswith(("--", "-h", "-o"))
    if word.startswith("-") and not is_option:
        return " " + word
    return word


def _unescape_minus(word: str) -> str:
    """Return a word without the space that ``_escape_minus`` may have put before it."""
    return word[1:] if word.startswith(" -") else word


def _decode_word(word: str) -> str:
    """
    Return a word of the command line as the user typed it, read as UTF-8.

    In an ASCII locale, Python leaves the other bytes of an argument undecoded.
    """
    with suppress(UnicodeError):
        word = word.encode("utf-8", "surrogateescape").decode("utf-8")
    return _unescape_minus(word)


class _CommandArgument(NamedTuple):
    """One argument of a command, as the names and keywords for argparse's ``add_argument``."""

    names: list[str]
    keywords: dict[str, Any]


def _text_argument(usage: str, summary: str, **keywords: object) -> _CommandArgument:
    """
    Return an argument whose value is text, with ``summary`` as its line of help.

    Its ``usage`` is a name and perhaps a placeholder, as in ``TAU``, ``--name``, ``--curve FILE``
    or ``-o|--output FILE``. The ``keywords`` go to argparse, and take precedence.
    """
    names, _, placeholder = usage.partition(" ")
    keywords = {"type": lambda word: _decode_word(word).strip(), "help": summary, **keywords}
    if placeholder:
        keywords["metavar"] = placeholder
    return _CommandArgument(names.split("|"), keywords)


def _integer_argument(usage: str, what: str, summary: str, **keywords: object) -> _CommandArgument:
    """Return an argument whose value is an integer, and which error messages call ``what``."""
    return _text_argument(
        usage, summary, type=lambda word: IntegerText(_decode_word(word), what), **keywords
    )


def _choice_argument(name: str, choices: str, summary: str = "") -> _CommandArgument:
    """
    Return an argument whose value is one of the words in ``choices``.

    Without a ``summary`` for the help, the first word is the default. With one, it is ``None``.
    """
    words = choices.split()
    if summary:
        return _text_argument(name, summary, choices=words, default=None)
    return _text_argument(name, f"default: {words[0]}", choices=words, default=words[0])


def _flag(name: str, summary: str) -> _CommandArgument:
    """Return an option that takes no value, with ``summary`` as its line of help."""
    return _CommandArgument([name], {"action": "store_true", "help": summary})


class _Command(NamedTuple):
    """A command of the shell. It also takes ``--limit``, and ``--format`` if it has formats."""

    name: str
    function: str  # a module of ``_commands`` and a function in it, as in "degrees.solve"
    summary: str
    arguments: Sequence[_CommandArgument]
    formats: Sequence[str] = _FORMATS


# Arguments that several commands take.

_DEGREE_HELP = "the degree of the endomorphism, a positive integer"
_TAU_HELP = "an imaginary quadratic point, such as '(1+sqrt(-7))/2' or 2i, or a form such as 1,1,2"
_DIVISION_HELP = "a number of the field of tau, such as 1/5, or R1,R2 for R1*tau + R2"

_D = _integer_argument("D", "the degree", _DEGREE_HELP)
_TAU = _text_argument("TAU", _TAU_HELP)
_N = _integer_argument("N", "n", "a positive integer")
_R = _text_argument("R", "a positive rational, such as 58 or 2/3, or a range such as 1..100")
_P = _integer_argument("--p", "p", "the prime of the base field, in decimal or as 0x...")
_DIGITS = _integer_argument("--digits N", "--digits", "significant digits of decimal values")
_TRACE = _integer_argument("--trace T", "the trace", "only this trace")
_SYSTEM = _integer_argument(
    "--system N", "the system", "only this system: 1, 2, 3 for odd D; 4, 5, 6 for even D"
)
_DISCRIMINANT = _integer_argument(
    "--discriminant N", "the discriminant", "only curves with this discriminant, such as -19"
)
_ALGORITHM = _choice_argument(
    "--algorithm",
    "literal elimination lifting cycles analytic",
    "default: elimination for small degrees, analytic for the rest",
)
_WORKERS = [
    _integer_argument("--jobs N", "--jobs", "number of worker processes (default: 1)", default="1"),
    _text_argument("--scheduler ADDRESS", "hand the work to a running Dask scheduler"),
]
_CURVE = [
    _P,
    _text_argument(
        "--coefficients A",
        "a4 a6, or a1 a2 a3 a4 a6, of the Weierstrass equation; or the two of --form",
        nargs="+",
    ),
    _choice_argument(
        "--form",
        "weierstrass montgomery edwards twisted-edwards",
        "B*y^2 = x^3 + A*x^2 + x takes A B; x^2 + y^2 = c^2*(1 + d*x^2*y^2) takes c d; "
        "a*x^2 + y^2 = 1 + d*x^2*y^2 takes a d",
    ),
    _text_argument(
        "--curve FILE",
        "a std-curves file, or - for standard input; in place of --p",
        type=_unescape_minus,
    ),
    _text_argument("--name", "the curve of that file", type=_decode_word),
]


def _algebraic_value_command(
    name: str, function: str, summary: str, arguments: Sequence[_CommandArgument]
) -> _Command:
    """Return a command that prints a value, and so also takes --digits, --radicals and CSV."""
    radicals = _flag("--radicals", "also give the value in radicals")
    return _Command(name, function, summary, [*arguments, _DIGITS, radicals], _FORMATS_WITH_CSV)


# The commands, in the order in which the help lists them.
_COMMANDS = [
    _Command(
        "solve",
        "degrees.solve",
        "all Legendre curves with an endomorphism of degree D",
        [
            _D,
            _SYSTEM,
            _TRACE,
            _DISCRIMINANT,
            _ALGORITHM,
            _DIGITS,
            *_WORKERS,
            _flag("--families", "also give one formula for each family of conjugates"),
            _flag("--maps", "also give each field, h and A, B, C, E"),
            _flag("--critical-points", "also give the roots of A, B, C, E"),
        ],
        formats=(*_FORMATS, "gp"),
    ),
    _Command("orbits", "degrees.orbits", "the CM points of degree D", [_D, _TRACE, _DISCRIMINANT]),
    _Command(
        "system",
        "degrees.system",
        "the two identities of system N for degree D",
        [_D, _integer_argument("N", "the system", "the system, 1 to 6")],
    ),
    _Command(
        "verify",
        "degrees.verify",
        "solve degree D and check the result; status 1 if a check fails",
        [
            _D,
            _ALGORITHM,
            *_WORKERS,
            _flag("--maps", "check the identities of the maps also for D > 20"),
        ],
    ),
    _algebraic_value_command("lambda", "values.algebraic_value", "lambda(tau), exactly", [_TAU]),
    _algebraic_value_command("j", "values.algebraic_value", "j(tau), exactly", [_TAU]),
    _algebraic_value_command(
        "weber",
        "values.algebraic_value",
        "a value of Weber's functions",
        [_TAU, _choice_argument("--kind", "f f1 f2")],
    ),
    _algebraic_value_command("modulus", "ramanujan.values_at_r", "the singular modulus k_r", [_R]),
    _algebraic_value_command(
        "ramanujan", "ramanujan.values_at_r", "Ramanujan's class invariants G_r and g_r", [_R]
    ),
    _algebraic_value_command("alpha", "ramanujan.values_at_r", "the elliptic alpha function", [_R]),
    _algebraic_value_command(
        "integral",
        "ramanujan.values_at_r",
        "the elliptic integral K(k_r), or K at a point tau, in values of Gamma",
        [_R],
    ),
    _Command("eta", "values.closed_form", "Dedekind's eta, in values of Gamma", [_TAU, _DIGITS]),
    _Command(
        "theta",
        "values.closed_form",
        "a theta constant, in values of Gamma",
        [_TAU, _integer_argument("N", "N", "2, 3 or 4"), _DIGITS],
    ),
    _Command(
        "eisenstein",
        "values.closed_form",
        "an Eisenstein series, in values of Gamma",
        [_TAU, _integer_argument("K", "K", "the weight, a positive even integer"), _DIGITS],
    ),
    _algebraic_value_command(
        "eta-quotient",
        "values.algebraic_value",
        "a product of eta(n*tau)^e",
        [_TAU, _text_argument("TERMS N:E", "such as 5:1 1:-1; the E sum to 0", nargs="+")],
    ),
    _algebraic_value_command(
        "siegel",
        "values.algebraic_value",
        "a product of Siegel functions",
        [_TAU, _text_argument("TERMS R1,R2:E", "such as 0,2/7:1 0,1/7:-1", nargs="+")],
    ),
    _algebraic_value_command(
        "rogers-ramanujan", "values.algebraic_value", "the continued fraction R", [_TAU]
    ),
    _algebraic_value_command(
        "torsion",
        "division.torsion",
        "a torsion point (x, y) of the Legendre curve",
        [_TAU, _text_argument("Z", _DIVISION_HELP)],
    ),
    _algebraic_value_command(
        "jacobi",
        "division.jacobi",
        "one of Jacobi's elliptic functions, at U times K",
        [
            _text_argument("TAU", f"{_TAU_HELP}; or a positive rational r, for sqrt(-r)"),
            _text_argument("KIND", "sn, cn, dn, or any other two of the letters s, c, d, n"),
            _text_argument("U", _DIVISION_HELP),
        ],
    ),
    _Command(
        "class-polynomial",
        "class_fields.class_polynomial",
        "a small polynomial for a ring class field or a ray class field",
        [
            _integer_argument("DISCRIMINANT", "the discriminant", "negative, such as -23"),
            _text_argument(
                "--modulus M",
                "for a ray class field: an integer, or a form such as 5,4,1 for an ideal",
                default="1",
            ),
            _DIGITS,
        ],
    ),
    _Command(
        "pi",
        "ramanujan.pi",
        "series for 1/pi",
        [
            _text_argument("TAU", f"{_TAU_HELP}; default: all points with a rational x", nargs="?"),
            _DIGITS,
            _integer_argument("--level N", "--level", "1, 2, 3 or 4; default: each that converges"),
        ],
        formats=_FORMATS_WITH_CSV,
    ),
    _Command(
        "table",
        "values.table",
        "the paper's table, or one for a range of discriminants",
        [_DIGITS, *_WORKERS, _text_argument("--discriminants A..B", "a range such as -3..-100")],
        formats=_FORMATS_WITH_CSV,
    ),
    _Command(
        "modular-equation",
        "isogenous.modular_equation",
        "the polynomial between lambda(tau) and lambda(N*tau)",
        [_N, _flag("--jacobi", "Jacobi's equation in u and v, for odd N")],
    ),
    _Command(
        "isogenous",
        "isogenous.isogenous",
        "the j-invariants of the cyclically N-isogenous curves",
        [
            _N,
            _DIGITS,
            _text_argument("--tau T", "a period; labels each value by its matrix"),
            _text_argument("--lambda L", "exact, such as '3+2*sqrt(2)', or decimal", dest="lam"),
            _text_argument("--j J", "exact or decimal, in place of --lambda"),
        ],
    ),
    _Command(
        "endomorphism",
        "curves.endomorphism",
        "the endomorphisms of a curve over a finite field",
        [
            *_CURVE,
            _integer_argument("--degree D", "the degree", _DEGREE_HELP, required=True),
            _TRACE,
            _flag("--extend", "over the least field that has them all"),
        ],
    ),
    _Command(
        "isogenies",
        "curves.isogenies",
        "the cyclic isogenies of a curve over a finite field",
        [
            *_CURVE,
            _integer_argument(
                "--degree N", "the degree", "prime to the characteristic", required=True
            ),
            _integer_argument("--count N", "--count", "stop after this many maps"),
            _text_argument(
                "--codomain A", "only those to the curve with these coefficients", nargs="+"
            ),
        ],
    ),
    _Command(
        "glv",
        "curves.glv",
        "GLV parameters of a curve over a finite field",
        [
            *_CURVE,
            _integer_argument(
                "--r", "r", "the prime order of the subgroup; default: the large factor"
            ),
            _integer_argument(
                "--dimension N", "the dimension", "the number of parts (default: 2)", default="2"
            ),
            _text_argument(
                "--point",
                "a point of order r, if there are several subgroups",
                nargs=2,
                metavar=("X", "Y"),
            ),
        ],
        formats=(*_FORMATS, "python"),
    ),
    _Command(
        "identify",
        "identify.identify",
        "the CM point of a value of lambda, j or k, or the endomorphism behind a map",
        [
            _text_argument("VALUE", "exact, such as '3-2*sqrt(2)', or a decimal; or a map over Q"),
            _DIGITS,
            _choice_argument("--kind", "lambda j modulus map"),
            _flag("--all-signatures", "for a map: also quotients by the orders 3, 4 and 6"),
        ],
    ),
    _Command(
        "curve",
        "construction.curve",
        "a curve over a prime field, by the CM method",
        [
            _P,
            _integer_argument("--discriminant N", "the discriminant", "negative, such as -19"),
            _integer_argument("--order N", "the order", "the number of points"),
            _integer_argument(
                "--a", "a", "the coefficient a of the Weierstrass or the Edwards form"
            ),
            _choice_argument(
                "--algorithm",
                "descent polynomial fastest",
                "the curve of fastest may differ between releases",
            ),
            *_WORKERS,
            _flag("--small", "the model of the same curve with the smallest coefficients"),
            _flag("--search", "list the discriminants that fit --p or --order"),
            _integer_argument("--cofactor N", "--cofactor", "for --search with --p (default: 1)"),
            _integer_argument("--bound N", "--bound", "for --search (default: 10000000)"),
            _integer_argument(
                "--bits B",
                "--bits",
                "search for a field with a prime order times the least cofactor",
            ),
            _choice_argument("--form", "weierstrass legendre montgomery edwards"),
        ],
    ),
    _Command(
        "plot",
        "degrees.plot",
        "a picture of degree D, as PNG or SVG",
        [
            _choice_argument("kind", "points lambdas map", "CM points, their lambda, or one map h"),
            _D,
            _SYSTEM,
            _integer_argument("--index I", "--index", "for map: the row of solve (default: 1)"),
            _text_argument(
                "-o|--output FILE", "ending in .png or .svg", type=_unescape_minus, required=True
            ),
        ],
        formats=(),
    ),
]


def _build_parser() -> _RaisingParser:
    """Return the parser of the whole command line, with a subparser for each command."""
    parser = _RaisingParser(
        prog=PROGRAM,
        description="Elliptic curves with complex multiplication in Legendre form, exactly.",
        epilog="Exit status: 0 on success, 1 if a check or computation fails, 2 for bad input.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    limit = _text_argument("--limit NAME=N", f"raise a limit: {', '.join(LIMITS)}", action="append")
    for command in _COMMANDS:
        subparser = subparsers.add_parser(
            command.name, help=command.summary, description=command.summary, allow_abbrev=False
        )
        subparser.set_defaults(function=command.function, limit=[])
        arguments = list(command.arguments)
        if command.formats:
            arguments.append(_choice_argument("--format", " ".join(command.formats)))
        arguments.append(limit)
        for argument in arguments:
            subparser.add_argument(*argument.names, **argument.keywords)
    return parser


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    """Return the parsed command line. A value in ``argv`` may start with a minus sign."""
    return _build_parser().parse_args([_escape_minus(word) for word in argv])
