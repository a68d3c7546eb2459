"""Certificates, as PARI's own gp reads them."""

import random
import re
import shutil
import subprocess

import pytest
from helpers import python

from sage_legendre import legendre_solutions
from sage_legendre.cli import main

pytestmark = pytest.mark.skipif(not shutil.which("gp"), reason="needs gp, from Debian's pari-gp")


def gp(script, *options):
    command = ["gp", "-q", "-f", *options]
    return subprocess.run(command, input=script, capture_output=True, text=True, timeout=300)


@pytest.fixture(scope="module")
def script():
    return legendre_solutions(5, 3)[1].certificate()


@pytest.mark.slow
@pytest.mark.parametrize("D", [1, 2, 3, 4, 9, 12])
def test_a_degree_is_certified(D, capsys):
    assert main(["solve", str(D), "--format", "gp"]) == 0
    text = capsys.readouterr().out
    rows = [int(n) for line in re.findall(r"rows ([\d, ]+):", text) for n in line.split(",")]
    assert sorted(rows) == list(range(1, len(legendre_solutions(D)) + 1))
    result = gp(text)
    assert (result.returncode, result.stdout) == (0, "all checks passed\n"), result.stderr


@pytest.mark.slow
def test_a_list_that_is_not_whole_fails(capsys):
    def blocks(*arguments):
        assert main(["solve", *arguments, "--format", "gp"]) == 0
        return capsys.readouterr().out.split("\n\n")

    def failure(parts):
        result = gp("\n\n".join(parts))
        assert result.returncode != 0
        return result.stderr

    opening, *middle, end = blocks("7")
    assert len(middle) > 5
    for i, block in enumerate(middle):
        rest = middle[:i] + middle[i + 1 :]
        assert "list is whole" in failure([opening, *rest, end])
        assert "distinct" in failure([opening, *middle, block, end])
        assert "distinct" in failure([opening, *rest, rest[0], end])
    assert "belong" in failure([opening, *middle[1:], blocks("5")[1], end])
    assert gp("\n\n".join(blocks("6", "--system", "5"))).returncode == 0
    assert gp("\n\n".join(blocks("2", "--system", "4"))).returncode == 0


@pytest.mark.parametrize("part", [{"trace": 2}, {"discriminant": -3}, {"trace": 9}])
def test_a_part_is_certified_whole(part):
    solutions = legendre_solutions(7, **part)
    opening, *middle, end = solutions.certificate().split("\n\n")
    assert next(iter(part)) in opening
    assert gp("\n\n".join([opening, *middle, end])).stdout == "all checks passed\n"
    for i in range(len(middle) if solutions else 0):
        assert "whole" in gp("\n\n".join([opening, *middle[:i], *middle[i + 1 :], end])).stderr


def test_another_period_fails(script):
    altered = script.replace(
        "\ncertify();",
        "\nrows[1][3] += 2*rows[1][2]; rows[1][4] += rows[1][3] - rows[1][2]; certify();",
    )
    assert "lambda(tau)" in gp(altered).stderr


def test_each_solution_is_certified():
    assert [gp(s.certificate()).returncode for s in legendre_solutions(3)] == [0] * 16


def test_a_large_field_and_a_full_stack():
    solution = max(legendre_solutions(41), key=lambda s: s.lambda_invariant().degree())
    text = "default(parisize, 200000);\n" + solution.certificate()
    assert gp(text).returncode == 0
    result = gp(text.replace("if(default(parisizemax)", "\\\\"))
    assert result.returncode != 0 and "stack overflows" in result.stderr


def test_the_names_stay_defined(script):
    result = gp(script + "print([poldegree(B), h(0), h(1) == lambda, minpoly(mu)])")
    trace = legendre_solutions(5, 3)[1].trace()
    assert (
        result.stdout.splitlines()[-1]
        == f"[2, Mod(1, {script.split('T = ')[1].split(';')[0]}), 1, x^2 + {-trace}*x + 5]"
    )


@pytest.mark.parametrize(
    "name", ["D", "t", "T", "lambda", "mu", "A", "B", "C", "E", "f0", "f3", "number"]
)
def test_an_altered_value_fails(name, script):
    altered, count = re.subn(rf"(^|; )({name} = )", r"\1\g<2>1 + ", script, flags=re.M)
    assert count == 1 and gp(altered).returncode != 0


def test_each_claim_can_fail(script):
    def failure(change):
        return gp(script.replace("\ncertify();", f"\n{change}; certify();")).stderr

    assert "T is irreducible" in failure("T = T*(y + 1)")
    assert "smooth" in failure("lambda = 1")
    assert "trace t and norm D" in failure("mu = -mu")
    assert "h has degree D" in failure(
        "[A, B, C, E] = [A, B, C, E]*(x^2 + 1); D = 9;"
        'check = ((ok, claim) -> if(!ok && claim != "mu has trace t and norm D", error(claim)))'
    )


def test_damaged_text_fails(script):
    generator, start = random.Random(1), script.index("x = 'x")
    end = script.index(")}")
    for cut in generator.sample(range(start, end), 12):
        assert gp(script[:cut]).returncode != 0
    for stray in ("(", ")", '"', "/*", "}", "@"):
        assert gp(script.replace("\nA = ", f"\nA = {stray}")).returncode != 0


@pytest.mark.slow
def test_a_refusal_fails_in_gp_too():
    refused = python("-m", "sage_legendre", "solve", "5000", "--format", "gp")
    result = subprocess.run(["gp", "-q"], input=refused.stdout, capture_output=True, text=True)
    assert (refused.returncode, result.returncode) == (2, 1) and "nothing is" in result.stdout
