"""Files in the std-curves format, in Sage and in the shell, and the modules written from them."""

import json
import os
import pickle
import random
import runpy
import subprocess
import sys
from importlib.resources import files

import pytest
from helpers import python
from published_curves import four_q, gaussian, gls, koblitz, published
from sage_session import GF, ZZ, EllipticCurve, latex

from sage_legendre import (
    cm_endomorphisms,
    cyclic_isogenies,
    edwards_curve,
    glv_parameters,
    isogenous_j_polynomial,
    montgomery_curve,
    read_curves,
    set_limit,
)

TOY = EllipticCurve(GF(10477), [0, 7])
HOSTILE = 'a"""\'\\\n\x1b[2J$\\input{x}%&_#\nraise SystemExit(3) é'


def terms(f):
    return [{"power": i, "coeff": hex(ZZ(c))} for i, c in enumerate(f.list()) if c]


def entry(name, curve, r=None, **more):
    """Write a curve as the database does."""
    field = curve.base_ring()
    p, degree = field.characteristic(), int(field.degree())
    data = {"type": "Prime", "p": hex(p)}
    if degree > 1:
        kind = {"type": "Binary", "basis": "poly"} if p == 2 else {"type": "Extension"}
        data = {**kind, "base": hex(p), "degree": degree, "poly": terms(field.modulus())}
    if not hasattr(curve, "parameters"):
        form, values = "Weierstrass", {"a": curve.a2() if p == 2 else curve.a4(), "b": curve.a6()}
    elif "A" in (values := curve.parameters()):
        form, values = "Montgomery", {"a": values["A"], "b": values["B"]}
    else:
        form = "Edwards" if values["a"] == 1 else "TwistedEdwards"
    params = {key: written(value) for key, value in values.items()}
    order = {} if r is None else {"order": hex(r)}
    return {"name": name, "field": data, "form": form, "params": params, **order, **more}


def written(value):
    if value.parent().degree() == 1:
        return {"raw": hex(ZZ(value))}
    if value.parent().characteristic() == 2:
        return {"raw": hex(plain(value))}
    return {"poly": terms(value.polynomial())}


def plain(value):
    """Write an element as a generated module does."""
    field = value.parent()
    if field.degree() == 1:
        return int(value)
    coefficients = [int(c) for c in value.polynomial().padded_list(field.degree())]
    return int(ZZ(coefficients, 2)) if field.characteristic() == 2 else tuple(coefficients)


@pytest.fixture
def save(tmp_path):
    def save(*entries):
        path = tmp_path / "curves.json"
        path.write_text(json.dumps({"name": "test", "curves": entries}, indent=1))
        return str(path)

    return save


def binary_gls():
    t = GF(2**46, "t").gen()
    a = next(t**k for k in range(46) if (t**k).trace())
    curves = (EllipticCurve([1, a, 0, 0, t ** ((2**23 + 1) * k)]) for k in range(1, 200))
    return next((E, E.order() // 2) for E in curves if (E.order() // 2).is_prime())


CASES = {
    "prime": (lambda: published("secp256k1"), 2),
    "Montgomery": (lambda: (montgomery_curve(GF(10009), 0, 7), None), 2),
    "Edwards": (lambda: (edwards_curve(GF(211), 3, c=2), None), 2),
    "twisted": (lambda: (edwards_curve(GF(100057), 5, a=-5), None), 2),
    "Koblitz": (koblitz, 2),
    "binary GLS": (binary_gls, 2),
    "GLS": (gls, 2),
    "sextic": (lambda: (EllipticCurve([0, gaussian(43).gen() + 2]), 1933), 4),
    "cubic field": (lambda: (EllipticCurve([0, GF(19**3, "t").gen()]), None), 2),
    "FourQ": (four_q, 4),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_generated_module_against_sage(name, save, run, tmp_path):
    (curve, r), dimension = CASES[name][0](), CASES[name][1]
    path, script = save(entry(name, curve, r)), tmp_path / "generated.py"
    line = f"glv --dimension {dimension} --curve {path} --format"
    script.write_text(run(line, "python"))
    assert "not constant-time" in script.read_text()
    done = subprocess.run([sys.executable, "-I", "-S", script], capture_output=True, text=True)
    assert done.returncode == 0 and "vectors hold" in done.stdout, done.stderr
    module, document = runpy.run_path(str(script)), json.loads(run(line, "json"))
    assert read_curves(path)[0].curve().base_ring().modulus() == curve.base_ring().modulus()
    E, r = curve.weierstrass() if hasattr(curve, "weierstrass") else curve, module["R"]

    def pair(point):
        own = curve.from_weierstrass(point) if E is not curve else point and point.xy()
        return tuple(map(plain, own)) if own else None

    while not (P := E.order().prime_to_m_part(r) * E.random_point()):
        pass
    assert module["endomorphism"](pair(P)) == pair(module["EIGENVALUE"] * P)
    for k in (0, -1, r, random.Random(0).randrange(r), 7 * r + 2):
        assert module["multiply"](k, pair(P)) == pair(k * P)
        assert max(map(abs, module["decompose"](k))) <= module["BOUND"] == int(document["bound"])
    assert module["multiply"](5, pair(0 * P)) == pair(0 * P)
    assert len(document["basis"]) == len(document["eigenvalues"]) == dimension
    vectors = [(int(v["k"]), tuple(map(int, v["parts"]))) for v in document["test_vectors"]]
    assert vectors == [vector[:2] for vector in module["TEST_VECTORS"]]


def test_a_generated_module_notices_a_wrong_constant(run, tmp_path):
    text = run("glv --p 10477 --coefficients 0 7 --format python")
    (tmp_path / "wrong.py").write_text(text.replace("716", "717"))
    with pytest.raises(ArithmeticError):
        runpy.run_path(str(tmp_path / "wrong.py"), run_name="__main__")


def test_each_curve_gets_a_row_and_faults_are_named(save, run):
    singular = entry("flat", edwards_curve(GF(13), 2, a=-1))
    singular["params"]["a"] = {"poly": [{"power": 0, "coeff": "0x00"}]}
    normal = entry("normal", koblitz()[0])
    normal["field"]["basis"] = "normal"
    point = {"x": {"raw": "1"}, "y": {"raw": "1"}}
    causes = {
        "flat": (singular, "a = 0"),
        "normal": (normal, "normal basis"),
        "miscounted": (entry("miscounted", TOY, 10631, cofactor="0x1"), "order is wrong"),
        "astray": (entry("astray", TOY, 10639, generator=point), "generator is not on the curve"),
        "P-256": (entry("P-256", *published("P-256")), "too large for GLV"),
        "bare": ({"name": "bare"}, "has no 'field'"),
        "formula": (entry("formula", TOY, order="__import__('os')"), "hexadecimal integer"),
    }
    path = save(*(record for record, _ in causes.values()), entry("toy", TOY))
    *refused, last = json.loads(run(f"glv --format json --curve {path}"))["curves"]
    assert (last["name"], last["eigenvalue"]) == ("toy", "1893")
    rows = run(f"glv --curve {path}").splitlines()[-len(causes) - 1 :]
    for row, found, (name, (_, cause)) in zip(rows, refused, causes.items()):
        assert set(found) == {"name", "refused"} and found["name"] == name
        assert cause in found["refused"] and cause in row and row.startswith(name)
        message = run(f"glv --curve {path} --name {name}", status=2)
        assert name in message and cause in message
    assert "--name" in run(f"endomorphism --degree 1 --curve {path}", status=2)


@pytest.mark.parametrize("order", [13, 2**127 - 1, 43**2, (2**127 - 1) ** 2, 2**8, 2**163])
def test_the_field_is_the_one_that_a_user_makes(order, save):
    field = (
        GF(order, "t", modulus=GF(order, "t").modulus())
        if ZZ(order).is_perfect_power()
        else GF(order)
    )
    E = EllipticCurve(field, [1, 0, 0, 0, 1] if order % 2 == 0 else [1, 1])
    assert read_curves(save(entry("c", E)))[0].curve() is E


def test_names(save):
    curves = read_curves(save(entry("P-1", TOY, aliases=["secg/tiny"]), entry("other", TOY)))
    assert curves["p-1"] is curves["TINY"] is curves["SECG/tiny"] is curves[0]
    with pytest.raises(ValueError, match="nearest names are 'other'"):
        curves["othre"]
    assert pickle.loads(pickle.dumps(curves))["tiny"].curve() == TOY
    assert cm_endomorphisms(curves[0], 3) == cm_endomorphisms(TOY, 3)
    assert cyclic_isogenies(curves[0], 3, curves[1]) == cyclic_isogenies(TOY, 3, TOY)


def test_the_generator_fixes_the_subgroup(save):
    E, eigenvalues = EllipticCurve(GF(101), [1, 0]), set()  # Z/10 × Z/10
    i = cm_endomorphisms(E, 1)[0]
    for P in (P for P in E if P.order() == 5 and i(P) in (2 * P, 3 * P)):
        generator = dict(zip("xy", map(written, P.xy())))
        glv = glv_parameters(read_curves(save(entry("c", E, 5, generator=generator)))[0])
        assert glv.endomorphism()(P) == glv.eigenvalue() * P
        eigenvalues.add(glv.endomorphism().scaling_factor())
    assert len(eigenvalues) == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_however_the_file_was_saved(encoding, newline, tmp_path):
    text = json.dumps(entry("café", TOY, 10639), indent=1, ensure_ascii=False)
    text = text.replace('"0x28ed"', "10477.0").replace('"0x298f"', '"10639"').replace("\n", newline)
    assert "10477" in text and "10639" in text
    (tmp_path / "c.json").write_bytes(text.encode(encoding))
    curve = read_curves(tmp_path / "c.json")["CAFÉ"]
    assert (curve.curve(), curve.subgroup_order()) == (TOY, 10639)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("[" * 10**5, "file_depth"),
        (" " * 10**6, "file_bytes"),
        ("", "not valid JSON"),
        ("{}", "holds no curve"),
        ('{"field": 1, "field": 2}', "two different values"),
    ],
    ids=range(5),
)
def test_files_that_are_refused(text, cause, tmp_path):
    set_limit("file_bytes", 10**5)
    (tmp_path / "c.json").write_text(text)
    with pytest.raises(ValueError, match=cause):
        read_curves(tmp_path / "c.json")
    with pytest.raises(ValueError, match="cannot read"):
        read_curves(tmp_path)


def test_a_name_stays_text(save, run, tmp_path):
    path = save(entry(HOSTILE, TOY))
    (tmp_path / "named.py").write_text(run(f"glv --format python --curve {path}"))
    assert runpy.run_path(str(tmp_path / "named.py"))["NAME"] == HOSTILE
    assert json.loads(run(f"glv --format json --curve {path}"))["name"] == HOSTILE
    for entries in ([entry(HOSTILE, TOY)], [entry(HOSTILE, TOY), {"name": HOSTILE}]):
        path = save(*entries)
        typeset = run(f"glv --format latex --curve {path}") + latex(read_curves(path))
        assert r"\input" not in typeset and r"\%\&\_\#" in typeset
        for text in (run(f"glv --curve {path}"), repr(read_curves(path)), typeset):
            assert "\x1b" not in text and "\nraise" not in text


def test_isogenies_and_endomorphisms_in_the_shell(save, data):
    found = data("isogenies --p 67 --coefficients 0 11 --degree 7 --codomain 0 7")["isogenies"]
    assert ["65", "0", "0", "1"] in [phi["kernel"] for phi in found]
    assert all(phi["codomain"]["coefficients"] == list("00007") for phi in found)
    found = data("isogenies --p 419 --form montgomery --coefficients 0 1 --degree 3")["isogenies"]
    assert {phi["codomain"]["model"]["A"] for phi in found} == {"158", "261"}
    path = save(entry("K-163", *koblitz()))
    found = data(f"endomorphism --curve {path} --degree 2")["endomorphisms"]
    assert [phi["trace"] for phi in found] == [-1, -1, 1, 1]
    assert data(f"isogenies --curve {path} --degree 7")["name"] == "K-163"
    document = data("endomorphism --p 103 --coefficients 1 0 --degree 1 --extend")
    assert (len(document["modulus"]), len(document["endomorphisms"])) == (3, 2)
    found = data("endomorphism --p 13 --form edwards --coefficients 1 -1 --degree 1")
    model = found["endomorphisms"][0]["model"]
    assert model["y_map"] == {"numerator": ["1"], "denominator": ["0", "1"]}
    assert model["exceptional_points"] == [["1", "0"], ["12", "0"]]


@pytest.mark.parametrize("command", ["glv", "endomorphism --degree 1", "isogenies --degree 3"])
def test_text_says_what_the_generator_is(command, save, run):
    path = save(entry("sextic", EllipticCurve([0, gaussian(43).gen() + 2]), 1933))
    assert "\nt^2 + 1 = 0\n" in run(f"{command} --curve {path}")


def test_isogenous_j_invariants_of_a_curve_in_any_model(save):
    curve = edwards_curve(GF(101), 3)
    theirs = curve.weierstrass().isogenies_prime_degree(2)
    for given in (curve, read_curves(save(entry("edwards", curve)))[0]):
        roots = isogenous_j_polynomial(2, given).roots(multiplicities=False)
        assert set(roots) == {phi.codomain().j_invariant() for phi in theirs} != set()


def test_numbers_as_the_standards_print_them():
    from sage_legendre.curves.files._std_curves import read_integer

    assert read_integer("0xFFFFFFFF FFFFAC73", "p") == 0xFFFFFFFFFFFFAC73
    assert read_integer("01:b8:fa", "p") == 0x01B8FA


@pytest.mark.slow
def test_a_name_with_an_accent_in_an_ascii_locale(tmp_path):
    record = json.loads((files("sage_legendre") / "sample.json").read_text())["curves"][0]
    (tmp_path / "curves.json").write_text(json.dumps({"curves": [record | {"name": "Bézier"}] * 2}))
    locale = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    locale.pop("PYTHONIOENCODING", None)  # which tox sets
    for words in ([], ["--name", "Bézier"]):
        command = "-m", "sage_legendre", "glv", "--curve", tmp_path / "curves.json", *words
        result = python(*command, env=locale)
        assert "B\\xe9zier" in result.stdout and "1893" in result.stdout, result.stderr
