"""``solve --maps`` prints each solution's own map, though conjugates share their text."""

import gc
import weakref

import pytest
from sage_session import QQ, ZZ, QQbar, latex

from sage_legendre import legendre_solutions
from sage_legendre._algebra.fields import in_qqbar
from sage_legendre._algebra.plain_data import element, polynomial
from sage_legendre.cli._output.exact_maps import decimals_of_root, has_real_part, printed_maps
from sage_legendre.values._display import decimal_texts


@pytest.mark.slow
@pytest.mark.parametrize("degree", [3, 4])
def test_each_row_has_the_map_of_its_solution(degree, run, data):
    line = f"solve {degree} --maps"
    texts = run(line).split("over Q(a):")[1:]
    latex_texts = run(line + " --format latex").split("over Q(a):")[1:]
    entries = data(line)["solutions"]
    rows = zip(legendre_solutions(degree), texts, latex_texts, entries, strict=True)
    for solution, text, latex_text, entry in rows:
        mu = solution.endomorphism().scaling_factor()
        h = solution.x_rational_map()
        formulas = {"k": mu**-2, "h": h, **dict(zip("ABCE", solution.polynomials()))}
        assert f"\nlambda = {solution.curve().a4()}\nmu = {mu}\n" in text
        for name, formula in formulas.items():
            assert f"\n{name} = {formula}\n" in text
            assert f"\n{name} = {latex(formula)}" in latex_text
        maps = entry["maps"]
        assert maps["multiplier"] == element(mu) and maps["numerator"] == polynomial(h.numerator())
        assert tuple(maps["generator"].values()) == decimal_texts(in_qqbar(mu.parent().gen()), 10)


def test_formulas_are_shared_and_kept_only_until_their_last_row():
    maps = printed_maps(legendre_solutions(2), 10)  # rows 1 and 4 are conjugate, as are 2 and 3
    first, second, third, fourth = (weakref.ref(next(maps).formulas) for _ in range(4))
    gc.collect()
    assert first() is fourth() is not None
    assert second() is third() is None


def test_an_imaginary_generator_needs_no_exact_arithmetic(monkeypatch):
    x = ZZ["x"].gen()
    root = (1 + QQbar(-2).sqrt()) ** 2 + 1  # its balls do not show that it is imaginary
    monkeypatch.setattr(type(root), "exactify", None)
    assert decimals_of_root(root, x**2 + 8, 5) == ["0", "2.8284"]


def test_a_real_part_is_decided_even_if_it_is_very_close():
    x = ZZ["x"].gen()
    tiny = QQ(1) / 10**60
    for real, value in [(0, 0), (QQ(1) / 2, QQ(1) / 2), (tiny, 0)]:
        root = real + QQbar(-2).sqrt()
        assert has_real_part(root, (x - real) ** 2 + 2, value) == (real == value)
    # This polynomial is even, but its roots lie just beside the imaginary axis.
    root = tiny * QQbar(2).sqrt() + QQbar(-1).sqrt()
    even = (x**2 - 2 * tiny**2 + 1) ** 2 + 8 * tiny**2
    assert not has_real_part(root, even, QQ(0))


@pytest.mark.parametrize("output_format", ["text", "latex", "json"])
@pytest.mark.parametrize("limit", ["maps=2", "critical_points=2"])
def test_a_refusal_comes_before_any_row(limit, output_format, run):
    run(f"solve 3 --maps --critical-points --limit {limit} --format {output_format}", status=2)
