import contextlib
import csv
import io
import os
import pty
import signal
import subprocess
import sys
import threading
import time
from argparse import Namespace
from concurrent.futures import BrokenExecutor
from pathlib import Path

import pytest
from helpers import close, pari_lambda, python
from published_curves import PUBLISHED, SECP_BETA, SECP_LAMBDA, published
from sage_session import QQ, ZZ, ComplexField, NumberField, QQbar, pari

from sage_legendre import lambda_modular_polynomial
from sage_legendre.cli import main
from sage_legendre.cli._commands.workers import requested_executor
from sage_legendre.solutions.solution import LegendreSolution

COMMAND = [sys.executable, "-m", "sage_legendre"]
SMALL_CURVE = "--p 101 --coefficients 1 0"


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "solve 3",
        "solve 2 --maps --system 5",
        "solve 3 --critical-points --algorithm lifting",
        "orbits 5",
        "system 4 6",
        "verify 3",
        "lambda 2i --radicals",
        "j (1+sqrt(-23))/2",
        "modulus 2/3 --radicals",
        "table",
        "table --discriminants -3..-12",
        "modular-equation 3 --jacobi",
        "isogenous 2 --lambda 0.3",
        "isogenous 3 --tau i",
        f"endomorphism {SMALL_CURVE} --degree 2",
        "glv --p 10477 --coefficients 0,7 --r 10639",
        "glv --p 10009 --form montgomery --coefficients 0 7",
        f"isogenies {SMALL_CURVE} --degree 10",
        "isogenies --p 29 --form twisted-edwards --coefficients 2 3 --degree 2",
        "endomorphism --p 103 --coefficients 1 0 --degree 2 --extend",
    ],
)
def test_every_command_has_every_format(line, run, data):
    assert run(line).strip()
    document = data(line)
    assert (document["format_version"], document["command"]) == (1, line.split()[0])
    tex = run(line + " --format latex")
    assert tex.startswith(r"\begin{array}") and tex.count("{") == tex.count("}")
    assert tex.count(r"\begin") == tex.count(r"\end") and "sqrt(" not in tex


def test_solve_gives_maps_that_can_be_checked(data):
    document = data("solve 3 --system 3 --maps --digits 60")
    assert len(document["solutions"]) == 8 and document["algorithm"] == "elimination"
    for entry in document["solutions"]:
        a, b, c = map(int, entry["form"])
        value = ComplexField(300)(entry["lambda"]["real"], entry["lambda"]["imag"])
        assert close(value, pari_lambda((QQbar(b * b - 4 * a * c).sqrt() - b) / (2 * a)), 190)
        assert abs(ZZ["x"](document["polynomials"][entry["lambda"]["polynomial"]])(value)) < 1e-50
        maps = entry["maps"]
        field = NumberField(QQ["x"](maps["field"]), "a")
        x, (lam, k) = (
            field["x"].gen(),
            (field([QQ(c) for c in maps[key]]) for key in ("lambda", "k")),
        )
        A, B, C, E = (x.parent()([field([QQ(q) for q in c]) for c in maps[key]]) for key in "ABCE")
        assert k * (x - lam) * A**2 - B**2 == k * x * C**2
        assert k * (x - lam) * A**2 - lam * B**2 == k * (x - 1) * E**2
        assert close(lam.polynomial()(ComplexField(300)(*maps["generator"].values())), value, 170)


def test_critical_points_add_up_to_a_coefficient(data):
    for entry in data("solve 7 --system 2 --maps --critical-points --digits 40")["solutions"]:
        field, maps = ComplexField(200), entry["maps"]
        generator = field(*maps["generator"].values())
        for name, roots in zip("ABCE", entry["critical_points"].values(), strict=True):
            total = sum(field(*root.values()) for root in roots)
            assert close(-total, QQ["x"](maps[name][-2])(generator), 100)


def test_values(run, data):
    assert run("modulus 2 --digits 12 --radicals").splitlines() == [
        "r = 2",
        "k = 0.414213562373",
        "k = sqrt(2) - 1",
        "minimal polynomial = x^2 + 2*x - 1",
    ]
    assert data("j", "-1/2 + √163 i/2", "--radicals")["value"]["radicals"] == "-640320^3"
    assert data("lambda -1+i")["value"]["minimal_polynomial"] == ["1", "1"]
    assert data("lambda --digits 3 (1+sqrt(-7))/2")["value"]["imag"] == "0.248"
    assert len(data("lambda sqrt(-2) --digits 5000")["value"]["real"]) == 5002


@pytest.mark.slow
def test_tables(run, data):
    rows = run("table").splitlines()[2:]
    assert (
        len(rows) == 13
        and rows[0].split()[-2:] == ["20^3", "Z[sqrt(-2)]"]
        and "." not in "".join(rows)
    )
    assert [row["discriminant"] for row in data("table")["rows"]][:4] == [-8, -12, -7, -16]
    rows = list(csv.DictReader(io.StringIO(run("table --discriminants -60..0 --format csv"))))
    assert len(rows) == sum(pari(d).qfbclassno() for d in range(-60, 0) if d % 4 < 2)
    assert rows[-1]["j_polynomial"] == "x" and rows[0]["discriminant"] == "-60"
    assert data("table --discriminants=-1..-2")["rows"] == []


def test_isogenies(data):
    terms = {(i, k): int(c) for i, k, c in data("modular-equation 6")["terms"]}
    assert lambda_modular_polynomial(6).parent()(terms) == lambda_modular_polynomial(6)
    first = data("isogenous 2 --tau 1.17i --lambda 1/3")["neighbours"][0]
    assert first["matrix"] == [2, 0, 0, 1] and first["j"]["minimal_polynomial"] == ["-7301384", "3"]
    values = [
        entry["j"]["real"] for entry in data("isogenous 2 --j -3375 --digits 9")["neighbours"]
    ]
    assert sorted(map(float, values)) == [-3375, -3375, 16581375]
    digits = data("isogenous 2 --lambda 0.5 --digits 60")["neighbours"][0]["j"]["real"]
    assert digits == "287496." + "0" * 54


def test_glv_for_a_code_generator(data):
    p, _, r = PUBLISHED["secp256k1"]
    document = data(f"glv --p {hex(p)} --coefficients 0 7 --r {r}")
    assert document == data(f"glv --p 2^256-2^32-977 --coefficients [0,0,0,0,0x7] --r {hex(r)}")
    assert document["eigenvalue"] == str(SECP_LAMBDA)
    assert document["endomorphism"]["x_map"] == {
        "numerator": ["0", str(SECP_BETA)],
        "denominator": ["1"],
    }


def test_endomorphism_coefficients_evaluate(data):
    E = published("Bandersnatch")[0].change_weierstrass_model(1, 2, 3, 4)
    field, P = E.base_ring(), E.random_point()
    words = [str(ZZ(a) - field.order()) for a in E.a_invariants()]
    entry = data(f"endomorphism --p {field.order()} --degree 3 --trace -2 --coefficients", *words)[
        "endomorphisms"
    ][0]

    def phi(point):
        x, y = point.xy()
        X, Y = (
            {key: field["x"](c)(x) for key, c in entry[name].items()} for name in ("x_map", "y_map")
        )
        return E(
            X["numerator"] / X["denominator"],
            (Y["y_coefficient"] * y + Y["constant"]) / Y["denominator"],
        )

    assert phi(phi(P)) + 2 * phi(P) + 3 * P == E(0)


def test_verify_fails_with_status_1(run, monkeypatch):
    monkeypatch.setattr(LegendreSolution, "verify", lambda self: self.trace() != 0)
    assert "4 of 6 maps" in run("verify 2", status=1)


@pytest.mark.parametrize(
    "line, cause",
    [
        ("", "required"),
        ("solve", "required"),
        ("solve 0", "positive"),
        ("solve -3", "positive"),
        ("solve 2.5", "integer"),
        ("solve two", "integer"),
        ("solve 3 --system 4", "1, 2 or 3"),
        ("solve 5 --algorithm literal", "use elimination"),
        ("solve 10^10^10", "limit"),
        ("solve 99999999999", "--limit analytic=N"),
        ("solve 1000 --maps", "--limit maps=N"),
        ("solve 3 --jobs 0", "--jobs"),
        ("solve 3 --jobs 2 --scheduler tcp://127.0.0.1:1", "not both"),
        ("solve 3 --format gp --critical-points", "exact"),
        ("solve 1000 --format gp", "--limit maps=N"),
        ("solve 3 --format csv", "invalid choice"),
        ("solve 3 --limit speed=3", "no limit is named"),
        ("solve 3 --limit analytic", "NAME=N"),
        ("system 4 1", "4, 5 or 6"),
        ("lambda 1.41421356237*I", "sqrt(-2)"),
        ("lambda -i", "below"),
        ("lambda i --digits 0", "positive"),
        ("lambda i --digits 10^9", "limit"),
        ("lambda sqrt(-10001) --radicals", "minimal polynomial"),
        ("modulus -2", "positive"),
        ("table --discriminants 3..9", "negative"),
        ("table --discriminants -3", "range"),
        ("table --discriminants -3..-10^20", "limit"),
        ("modular-equation 4 --jacobi", "odd"),
        ("isogenous 2", "--tau"),
        ("isogenous 2 --lambda 1", "singular"),
        ("glv --p 100 --coefficients 0 7 --r 3", "prime"),
        ("glv --p 101 --coefficients 0 0 --r 3", "singular"),
        ("glv --p 101 --coefficients 1 2 3 --r 3", "2 coefficients"),
        (f"glv {SMALL_CURVE} --r 5 --point 1 1", "not on the curve"),
        ("plot points 3 -o picture.txt", ".png or .svg"),
        ("plot map 3 --index 99 -o picture.png", "16 solutions"),
        ("plot points 3 -o no/such/picture.png", "does not exist"),
    ],
)
def test_bad_input_is_one_line_and_status_2(line, cause, run):
    assert cause in run(line, status=2)


def test_an_error_without_a_message_is_named(monkeypatch, capsys):
    def exhausted(*arguments):
        raise MemoryError

    monkeypatch.setattr("sage_legendre.cli._commands.degrees.cm_points", exhausted)
    assert main(["orbits", "3"]) == 1
    assert capsys.readouterr().err == "sage-legendre: error: MemoryError\n"


def test_a_limit_is_raised_for_one_run(run):
    assert "limit of 5" in run("orbits 6 --limit orbits=5", status=2)
    assert "CM points of degree 6" in run("orbits 6")


@pytest.mark.slow
@pytest.mark.parametrize(
    "line", ["solve 30", "solve 45 --format json", "table --discriminants -3..-40"]
)
def test_jobs_do_not_change_the_output(line, run):
    assert run(line + " --jobs 2") == run(line)


def test_help_does_not_load_sage():
    result = python("-X", "importtime", *COMMAND[1:], "solve", "--help")
    imported = {line.split("|")[-1].strip().split(".")[0] for line in result.stderr.splitlines()}
    assert result.returncode == 0 and "--system" in result.stdout
    assert "sage_legendre" in imported and "sage" not in imported


def start(line, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.Popen([*COMMAND, *line.split()], start_new_session=True, **options)


def members(session):
    """List the living processes of a session."""
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, _, own = path.read_text().rpartition(")")[2].split()[:4]
        except OSError:
            continue
        if int(own) == session and state != "Z":
            found.append(int(path.parent.name))
    return found


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_rows_arrive_as_they_are_found_and_head_ends_the_run():
    with start("table --discriminants -3..-10^7 --jobs 2") as process:
        assert [process.stdout.readline().split()[0] for _ in range(3)] == [
            b"discriminant",
            b"-3",
            b"-4",
        ]
        process.stdout.close()
        assert process.wait(120) == 141 and process.stderr.read() == b""


def test_a_worker_that_dies_after_tasks_were_cancelled_leaves_no_traceback(monkeypatch):
    errors = []
    monkeypatch.setattr(threading, "excepthook", errors.append)
    with requested_executor(Namespace(jobs=2, scheduler=None)) as executor:
        futures = [executor.submit(time.sleep, 60) for _ in range(20)]
        time.sleep(0.2)
        for future in futures[10:]:
            future.cancel()
        os.kill(next(iter(executor._processes)), signal.SIGKILL)
        with pytest.raises(BrokenExecutor):
            futures[0].result()
    assert errors == []


@pytest.mark.slow
@pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="reads the process table in /proc")
@pytest.mark.parametrize("event", ["interrupt", "terminate", "kill", "worker dies"])
def test_a_stopped_run_leaves_no_worker_and_no_answer(event):
    with start("solve 200 --algorithm elimination --jobs 2") as process:
        wait_for(lambda: len(members(process.pid)) >= 3)
        time.sleep(0.5)
        if event == "interrupt":
            for pid in members(process.pid):  # as a terminal does
                os.kill(pid, signal.SIGINT)
        elif event == "worker dies":
            os.kill(max(set(members(process.pid)) - {process.pid}), signal.SIGKILL)
        else:
            getattr(process, event)()
        out, err = process.communicate(timeout=120)
        wait_for(lambda: not members(process.pid))
    expected = {"interrupt": 130, "terminate": 143, "kill": -9, "worker dies": 1}[event]
    assert (process.returncode, out) == (expected, b"") and b"Traceback" not in err
    assert (b"a worker stopped" in err) == (event == "worker dies")


@pytest.mark.slow
def test_progress_shows_on_a_terminal_and_only_for_long_runs():
    ours, theirs = pty.openpty()
    os.set_blocking(ours, False)
    seen = bytearray()

    def read():
        with contextlib.suppress(BlockingIOError):
            seen.extend(os.read(ours, 65536))
        return bytes(seen)

    with start("orbits 3", stderr=theirs) as process:
        assert process.communicate(timeout=120)[0] and read() == b""
    with start("solve 200 --algorithm elimination", stderr=theirs) as process:
        try:
            wait_for(lambda: b"primes" in read())
        finally:
            process.send_signal(signal.SIGINT)
        assert process.wait(120) == 130
    one_call = (
        "from sage_legendre._runtime.long_calls import long_call\n"
        "from sage_legendre._runtime.sage_names import pari\n"
        "def factoring(): pari('factor(2^1277 - 1)')\n"
        "long_call(factoring)()"
    )
    with subprocess.Popen([sys.executable, "-c", one_call], stderr=theirs) as process:
        try:
            wait_for(lambda: b"factoring: working, 3 s" in read())
        finally:
            process.kill()
    wait_for(lambda: read().endswith(b" \r"))  # the line is wiped
    os.close(ours)
    os.close(theirs)
