import numpy
import pytest
from matplotlib.image import imread
from sage_session import QQbar

from sage_legendre import cm_points, legendre_solutions, plot_cm_points, plot_lambdas, plot_map
from sage_legendre.cli import main


def marks(picture):
    labelled = (p for p in picture if p.options().get("legend_label"))
    return {
        p.options()["legend_label"]: [complex(*z) for z in zip(p.xdata, p.ydata)] for p in labelled
    }


def near(values):
    return {complex(round(complex(z).real, 8), round(complex(z).imag, 8)) for z in values}


def test_cm_points_by_system():
    drawn = marks(plot_cm_points(12))
    assert sorted(drawn) == ["system 4", "system 5", "system 6"]
    for label, values in drawn.items():
        assert near(values) == near(
            p.tau() for p in cm_points(12) if label == f"system {p.system()}"
        )


def test_lambdas_with_their_orbits():
    drawn = marks(plot_lambdas(2, radius=30))
    assert near(drawn["system 5"]) == near([-1, 3 + 8**0.5, 3 - 8**0.5])
    assert len(near(drawn["$S_3$-images"])) == 3 + 6 + 6


def test_the_fibres_of_a_map():
    solution = legendre_solutions(5, 3)[0]
    drawn, h = marks(plot_map(solution)), solution.x_rational_map()
    top, bottom = (
        numpy.poly1d([complex(QQbar(c)) for c in f.list()[::-1]])
        for f in (h.numerator(), h.denominator())
    )
    for name, value in {"0": 0, "1": 1, r"\lambda": complex(solution.lambda_invariant())}.items():
        double, simple = (drawn[f"$h = {name}$, {kind}"] for kind in ("double", "simple"))
        assert (len(double), len(simple)) == (2, 1)
        assert numpy.allclose([top(z) / bottom(z) for z in double + simple], value)
    assert numpy.allclose([bottom(z) for z in drawn[r"$h = \infty$, double"]], [0, 0])


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["points", "lambdas", "map"])
def test_the_shell_writes_png_and_svg(kind, tmp_path):
    for degree, name in (("4", "picture.png"), ("1", "picture.svg")):
        assert main(["plot", kind, degree, "-o", str(tmp_path / name)]) == 0
    assert imread(tmp_path / "picture.png")[..., :3].std() > 0.05
    assert "</svg>" in (tmp_path / "picture.svg").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("row", [0, 3000, -1])
def test_a_map_of_degree_500_shows_most_double_points(row):
    drawn = marks(plot_map(legendre_solutions(500)[row]))
    double = [z for label, points in drawn.items() if "double" in label for z in points]
    assert 800 < len(set(double)) <= 2 * 500 - 2 and numpy.isfinite(double).all()
