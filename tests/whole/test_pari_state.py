"""No result depends on what a user has done in PARI: variables, the seed, or the precision."""

import ast
import re
from pathlib import Path

import pytest
from helpers import python
from sage_session import GF, QQ, EllipticCurve, QQbar, pari

import sage_legendre as sl

NAMES = "a b c d e f h i j k n p q r s t u v w x y z D E L"

# Each call gives a text or plain numbers. They reach each module that hands a variable to PARI.
CALLS = """
artin_image(j_invariant((1, 1, 6)), (2, 1, 3)).n()
artin_image(lambda_invariant("sqrt(-14)"), (5, 2, 3)).n()
relative_minpoly(lambda_invariant((2, 1, 3)))
relative_minpoly(ramanujan_G(23))
cm_field(lambda_invariant((2, 1, 3)))
cm_field(siegel_product("i", {(0, QQ(1) / 3): 4}))
ring_class_field(-23, "small").relative_polynomial()
cm_period("-3375.00000000000", "j").n()
singular_modulus(11).radical_expression()
rogers_ramanujan("2i").radical_expression()
singular_eta((7, 3, 9))
singular_eisenstein("sqrt(-2)", 12)
singular_integral(5)
[list(map(str, legendre_solutions(5, algorithm=name))) for name in ("elimination", "lifting")]
list(map(str, legendre_solutions(7, algorithm="cycles")))
legendre_solutions(3)[5].x_rational_map()
identify_map("-3x/(4x^3 + 1)")
lambda_modular_polynomial(3)
[j.minpoly() for j in isogenous_j_invariants(3, GF(103)(6))]
cm_curve(-23, GF(59))
list(cm_search(order=103))
field_within_bound(199999999891 * (2**61 - 1) ** 2, 2 * 10**11)
[f.x_rational_map() for f in cyclic_isogenies(EllipticCurve(GF(10477), [0, 7]), 7)]
[f.x_rational_map() for f in cyclic_isogenies(EllipticCurve(square, [1, 0]), 5)]
[f.x_rational_map() for f in cyclic_isogenies(EllipticCurve(GF(9, "g"), [1, 0]), 5)]
[f.x_rational_map() for f in cyclic_isogenies(EllipticCurve(GF(16, "g"), [1, 0, 0, 0, 1]), 3)]
cm_endomorphisms(EllipticCurve(square, [1, 0]), 13, trace=4)[0].x_rational_map()
glv_parameters(EllipticCurve(GF(10477), [0, 7])).python_module()
""".strip().splitlines()

SETUP = """
from sage_legendre.points._norms import field_within_bound
square = GF((2**61 - 1) ** 2, "g", modulus=[1, 0, 1])
"""

# The session is a new one, so that no cache can hide a fault, and it is spoilt before the import.
SCRIPT = f"""
from sage_legendre._runtime.installation import top_level_modules
for module in top_level_modules():
    exec(f"from {{module}} import *")
for value, name in enumerate({NAMES.split()}, 5):
    pari(f"{{name}} = {{value}}")
pari.setrand(2024)
pari.set_real_precision(5)
pari.set_series_precision(2)
from sage_legendre import *
{SETUP}
for call in {CALLS}:
    try:
        print(repr(str(eval(call))))
    except Exception as error:
        print(repr(f"failed: {{error!r}}"))
"""


@pytest.fixture(scope="module")
def in_spoilt_session():
    result = python("-c", SCRIPT)
    assert result.returncode == 0, result.stderr
    return dict(zip(CALLS, map(ast.literal_eval, result.stdout.splitlines())))


@pytest.mark.slow
@pytest.mark.parametrize("call", CALLS)
def test_a_result_is_the_same_whatever_the_state_of_pari(call, in_spoilt_session):
    names = {name: getattr(sl, name) for name in sl.__all__}
    names |= {"GF": GF, "QQ": QQ, "QQbar": QQbar, "EllipticCurve": EllipticCurve}
    exec(SETUP, names)
    assert in_spoilt_session[call] == str(eval(call, names))


def test_the_order_of_the_conjugates_ignores_the_seed_and_keeps_it():
    from sage_legendre.values.galois._group import _ray_class_generators

    found = set()
    for seed in range(2, 8):
        pari.setrand(seed)
        before = pari.getrand()
        found.add(tuple(_ray_class_generators.__wrapped__(-7, 48 * 5 * 13)))
        assert pari.getrand() == before
    assert len(found) == 1


def free_variables(program):
    """List the names in a GP program that are no function, not quoted and not bound in it."""
    program = re.sub(r'"\w*"', "", program)  # a string is no variable
    headers = re.findall(r"(\([\w\s,]*\)|\w+)\s*->", program)
    bound = {name for header in headers for name in re.findall(r"\w+", header)}
    bound |= set(re.findall(r"(\w+)\s*<-", program))
    bound |= set(re.findall(r"\b(?:for|forstep|forprime|vector|sum|prod)\((\w+)\s*=", program))
    bound |= set(re.findall(r"\b(?:fordiv|foreach|vector)\([^,]*,\s*(\w+)\s*,", program))
    # The second argument of iferr binds the error, and its last one asks for that error's name.
    bound |= set(re.findall(r"\biferr\(.*,\s*(\w+),.*\berrname\(\1\)", program))
    for start in re.finditer(r"\bmy\(", program):
        depth, declarations = 1, ""
        for character in program[start.end() :]:
            depth += (character in "([") - (character in ")]")
            if depth == 0:
                break
            declarations += character if depth == 1 else ""
        bound |= set(re.findall(r"(?:^|,)\s*(\w+)", declarations))
        bound |= set(re.findall(r"\w+", re.match(r"(\[[^\]]*\])?", program[start.end() :])[0]))
    used = re.findall(r"(?<![\w'.])([A-Za-z]\w*)\b(?!\s*\()", program)
    return sorted(set(used) - bound - {"I", "Pi", "oo", "break", "next", "return"})


def programs(source):
    """Yield the text of each string that is given to ``pari``, with 1 for each inserted value."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "pari" and node.args:
            text = node.args[0]
            pieces = text.values if isinstance(text, ast.JoinedStr) else [text]
            program = "".join(str(p.value) if isinstance(p, ast.Constant) else "1" for p in pieces)
            yield program


def test_the_scan_finds_the_unsafe_spellings():
    source = """pari("y"); pari(f"O(x^{n})"); pari("(a) -> my(b = a); b*t"); pari("'y + O('x)")"""
    assert [free_variables(text) for text in programs(source)] == [["y"], ["x"], ["t"], []]
    assert free_variables('iferr(1/0, E, F, errname(E) == "e_INV")') == ["F"]


def test_no_program_reads_a_variable_of_the_user():
    """Write ``pari("'y")``: without the quote, it is whatever the user has assigned to y."""
    found = {
        (path.name, name)
        for path in Path(sl.__file__).parent.rglob("*.py")
        for program in programs(path.read_text("utf-8"))
        for name in free_variables(program)
    }
    assert not found
