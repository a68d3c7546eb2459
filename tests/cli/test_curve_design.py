"""What the command curve tells a designer, against Sage and PARI."""

import json
from random import Random

import pytest
from sage_session import GF, ZZ, EllipticCurve, Mod, pari

import sage_legendre as sl
from sage_legendre.cli import main


def lines_of(text):
    return dict(line.split(" = ") for line in text.splitlines())


def weierstrass_of(document):
    return EllipticCurve(GF(ZZ(document["p"])), [ZZ(c) for c in document["coefficients"]])


@pytest.mark.parametrize("form", ["weierstrass", "legendre", "montgomery", "edwards"])
def test_the_generator_follows_the_stated_rule(form, run, data, tmp_path):
    command = f"curve --discriminant -8 --bits 40 --form {form} --small"
    lines, document = lines_of(run(command)), data(command)
    (tmp_path / "curve.json").write_text(json.dumps(document))
    entry = sl.read_curves(tmp_path / "curve.json")[0]
    is_model = "model" in document
    E = entry.curve().weierstrass() if is_model else entry.curve()
    F, draws, points = E.base_ring(), Random(0), []
    while not points:
        points = E.lift_x(F(draws.randrange(int(F.order()))), all=True)
    expected = ZZ(lines["cofactor"]) * min(points, key=lambda point: ZZ(point[1]))
    assert expected.order() == entry.subgroup_order()

    pair = tuple(F(ZZ(c)) for c in document["generator"])
    assert lines["generator"] == str(pair)
    if is_model:
        assert pair == tuple(entry.generator()) == entry.curve().from_weierstrass(expected)
    else:
        assert entry.generator() == expected
        assert weierstrass_of(document)(pair).order() == expected.order()
        assert pair[1] == expected[1]

    twist_order = pari.ellinit(list(E.quadratic_twist().a_invariants())).ellcard()
    assert lines["twist order"] == document["twist_order"] == str(twist_order)
    assert Mod(F.order(), expected.order()).multiplicative_order() > 10000
    assert lines["embedding degree"] == "above 10000" and document["embedding_degree"] is None
    assert document["embedding_degree_bound"] == 10000 and document["anomalous"] is False
    assert r"\text{embedding degree}" in run(f"{command} --format latex")


@pytest.mark.parametrize(
    "p, order, r, warning",
    [
        (103, 97, 97, "embedding degree is only 12"),  # a Barreto-Naehrig curve
        (283, 284, 71, "embedding degree is only 2"),  # supersingular
        (103, 101, 101, None),  # the degree is 100
        (1009, 997, 997, "embedding degree is only 83"),
        (61, 61, 61, "anomalous"),
        (5, 10, 5, "anomalous"),
    ],
)
def test_the_embedding_degree_and_the_warnings(p, order, r, warning, capsys):
    degree = None if r == p else Mod(p, r).multiplicative_order()
    for form in ("text", "json"):
        assert main(f"curve --p {p} --order {order} --format {form}".split()) == 0
        out, err = capsys.readouterr()
        if warning is None:
            assert err == "" and degree >= 100
        else:
            assert err.startswith("sage-legendre: warning: ") and err.count("\n") == 1
            assert warning in err
        if form == "text":
            assert lines_of(out)["embedding degree"] == str(degree).lower()
        else:
            assert json.loads(out)["embedding_degree"] == degree
            assert json.loads(out)["anomalous"] is (r == p)


def test_a_curve_whose_only_affine_point_has_the_order_two(capsys):
    assert main(["curve", "--p", "5", "--order", "2"]) == 0
    assert lines_of(capsys.readouterr().out)["generator"] == "(0, 0)"


def test_nothing_is_said_of_a_subgroup_below_its_cofactor(run, data):
    assert list(lines_of(run("curve --p 59 --order 48")))[-1] == "cofactor"
    assert "twist_order" not in data("curve --p 59 --order 48")
