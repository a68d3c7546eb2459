"""Our objects keep what Sage promises of their kind, whatever the process did before."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
import sage_session
from helpers import close, python
from sage.misc.sage_eval import sage_eval
from sage.misc.sage_input import sage_input
from sage.misc.sage_unittest import TestSuite as Suite
from sage_session import (
    AA,
    CBF,
    GF,
    QQ,
    ZZ,
    EllipticCurve,
    I,
    NumberField,
    Qp,
    QQbar,
    QuadraticField,
    latex,
    matrix,
    prod,
)

import sage_legendre as sl
from sage_legendre._runtime.executors import run_tasks
from sage_legendre._runtime.sage_names import pari

x = QQ["x"].gen()
E = EllipticCurve(GF(101), [1, 0])


def test_a_failed_coercion_is_not_remembered():
    F, G = GF(43**2, "a"), GF(43**2, "a", modulus=[1, 0, 1])
    assert G.gen() not in sl.isogenous_j_invariants(5, F.gen() + 3)[-1].parent()
    for lam in (G.gen() + 6, F.gen() + 3):
        f, roots = sl.isogenous_j_polynomial(5, lam), sl.isogenous_j_invariants(5, lam)
        assert roots[-1].parent().degree() == 6 and [f(root) for root in roots] == [0] * 6


def test_stored_roots_coerce_in_a_new_process(tmp_path):
    lam = GF(43**2, "a", modulus=[1, 0, 1]).gen() + 6
    results = sl.isogenous_j_polynomial(5, lam), sl.isogenous_j_invariants(5, lam)
    (tmp_path / "stored").write_bytes(pickle.dumps((*results, sl.legendre_isogenies(5, lam), lam)))
    script = (
        "import pickle, sage_legendre._runtime.sage_names\n"
        "f, roots, maps, lam = pickle.load(open('stored', 'rb'))\n"
        "print({f(z) for z in roots}, {m.isogeny().codomain().a4() - lam for m in maps})"
    )
    result = python("-c", script, cwd=tmp_path)
    assert result.stdout == "{0} {0}\n", result.stderr


def test_an_embedding_need_not_be_complex():
    plain, real = (
        NumberField(x**4 - 2, "b"),
        NumberField(x**4 - 2, "b", embedding=AA(2).nth_root(4)),
    )
    adic = NumberField(x**2 - 2, "c", embedding=Qp(7)(2).sqrt())
    for lam, sign in [(L.subfield(L.gen() ** 2)[0].gen(), 1) for L in (plain, real)] + [
        (adic.gen(), -1)
    ]:
        for function in (lambda z: sl.isogenous_j_invariants(3, z), sl.j_triplication):
            found, expected = function(lam), function(sign * QQbar(2).sqrt())
            assert all(any(close(a, b) for b in expected) for a in found)
        assert all(neighbour.verify() for neighbour in sl.legendre_isogenies(2, lam))
    for L in (NumberField(x**4 + 1, "b"), NumberField(x**2 + 1, "b", embedding=Qp(5)(-1).sqrt())):
        tau = L.subfield(L.gen() ** 2)[0].gen() if L.degree() == 4 else L.gen()
        assert sl.j_invariant(tau) == 1728


@pytest.mark.slow
@pytest.mark.parametrize("name", ["I", "theta", "x", "y"])
@pytest.mark.parametrize("p", [43, 0])
def test_a_users_names_change_no_answer(name, p):
    def answers(name):
        field = GF(p**2, name, modulus=[1, 0, 1]) if p else QuadraticField(-1, name)
        curve, lam = EllipticCurve(field, [1, 0]), field.gen() + 3
        maps = sl.cm_endomorphisms(curve, 5) + sl.cm_endomorphisms(curve, 2)
        return (
            [
                (f.trace(), (f**4).trace(), f.dual().scaling_factor().polynomial().list())
                for f in maps
            ],
            [j.parent() is field for j in sl.isogenous_j_invariants(3, lam)],
            [c.polynomial().list() for c in sl.isogenous_j_polynomial(3, lam)],
            [n.verify() for n in sl.legendre_isogenies(6 if p else 2, lam)],
        )

    assert answers(name) == answers("a")


@pytest.mark.parametrize("name", ["I", "x"])
def test_a_users_names_in_small_characteristic_and_in_glv(name):
    ours, plain = (EllipticCurve(GF(49, n, modulus=[1, 0, 1]), [1, 0]) for n in (name, "a"))
    assert len(sl.cm_endomorphisms(ours, 3)) == len(sl.cm_endomorphisms(plain, 3)) > 0
    field = GF(43**2, name, modulus=[1, 0, 1])
    found = sl.glv_parameters(EllipticCurve(field, [0, field.gen() + 2]), 1933)
    assert (found.eigenvalue() ** 2 + found.eigenvalue() + 1) % 1933 == 0


def cm_values():
    lam, k = sl.lambda_invariant((2, 1, 3)), sl.singular_modulus(5)
    exact = sl.lambda_invariant("sqrt(-5)") + 1
    exact.exactify()
    return [lam, k, sl.j_invariant("2i"), 1 - lam, k**2 / 3, QQbar(k), lam.real(), abs(lam), exact]


def test_sage_input_reads_back():
    for value in cm_values():
        back = sage_eval(sage_input(value), dict(vars(sage_session)))
        assert back.parent() is value.parent() and back.minpoly() == value.minpoly()
        assert close(back, value)


def test_what_qqbar_asks_of_a_descriptor():
    for value in cm_values():
        plain = next(z for z in value.minpoly().roots(QQbar, False) if close(z, value))
        for ask in (
            lambda z: -z,
            lambda z: ~z,
            abs,
            lambda z: z.real(),
            lambda z: z.imag(),
            lambda z: z.conjugate(),
            lambda z: QQbar(z).norm(),
            lambda z: z.sqrt(),
            lambda z: z.as_number_field_element()[2](z.as_number_field_element()[1]),
            lambda z: z.simplify() or z,
            copy.deepcopy,
        ):
            assert close(ask(value), ask(plain))
        assert (
            hash(QQbar(value)) == hash(plain)
            and QQbar(value).rational_argument() == plain.rational_argument()
        )
        assert (value in AA) == (plain in AA)


def test_no_message_shows_a_private_class():
    for value in (*cm_values(), sl.cm_endomorphisms(E, 2)[0] ** 2):
        with pytest.raises(AttributeError) as caught:
            _ = value.no_such_method
        assert "'_" not in str(caught.value)


def test_a_product_of_a_thousand_factors():
    phi, P = sl.cm_endomorphisms(E, 5)[0], E.gens()[0]
    product, image = phi, phi(P)
    for _ in range(999):
        product, image = phi * product, phi(image)
    assert product(P) == image == -(-product)(P) and product.dual()(image) == 5**1000 * P
    assert product == phi**1000 == pickle.loads(pickle.dumps(product)) != -product
    assert hash(product) == hash(phi**1000) and str(5**1000) in latex(product)
    assert product.trace() == (matrix([[0, -5], [1, phi.trace()]]) ** 1000).trace()
    with pytest.raises(ValueError, match="past the limit"):
        product.x_rational_map()


def test_traces_of_products_that_do_not_commute():
    curve = EllipticCurve(GF(7**2, "a"), [1, 0])
    maps = sl.cm_endomorphisms(curve, 2)
    for product in (prod(maps[i::3]) for i in range(3)):
        for P in curve.gens():
            assert product(product(P)) + product.degree() * P == product.trace() * product(P)
        assert product.trace() == product.dual().trace() == -(-product).trace()


def test_inverses_and_powers():
    i, phi = sl.cm_endomorphisms(E, 1)[0], sl.cm_endomorphisms(E, 2)[0]
    assert ~i == -i == i**3 == i**-1 and (~i * i).is_identity() and phi**0 * phi == phi
    assert not i.is_identity() and i.is_injective() and not phi.is_injective()
    with pytest.raises(ValueError, match="no inverse"):
        _ = ~phi


def test_equal_morphisms_hash_alike():
    phi = sl.cm_endomorphisms(E, 5)[0]
    five = (getattr(E, "scalar_multiplication", None) or E.multiplication_by_m_isogeny)(ZZ(5))
    assert phi.dual() * phi == five == phi.dual() * phi and hash(phi.dual() * phi) == hash(five)
    assert set(sl.cm_endomorphisms(E, 1)) < set(E.automorphisms())


@pytest.mark.parametrize(
    "make",
    [
        lambda: sl.cm_endomorphisms(E, 5)[0],
        lambda: sl.cm_endomorphisms(E, 5)[0] ** 2,
        lambda: sl.cm_endomorphisms(E, 5)[0] ** 0,
        lambda: sl.legendre_solutions(3)[0].endomorphism(),
        lambda: sl.cm_points(2)[0],
        lambda: sl.legendre_solutions(2)[0],
        lambda: sl.LegendreSystem(3, 2),
        lambda: sl.cross_check(2),
        lambda: sl.legendre_isogenies(2, 16)[0],
        lambda: sl.glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639),
        lambda: sl.lambda_invariant("sqrt(-2)"),
        lambda: sl.singular_modulus(2),
        lambda: sl.isogenous_j_invariants(5, GF(43**2, "a").gen() + 3)[-1].parent(),
    ],
)
def test_sages_test_suite(make):
    Suite(make()).run(catch=False)


def test_a_helper_process_ignores_the_working_directory(tmp_path, monkeypatch):
    for name in ("random", "pickle", "sage_legendre"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit(3)")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend("")
    with ThreadPoolExecutor(1) as pool:
        assert list(run_tasks(sl.cm_points, [(2,)], pool, "test")) == [sl.cm_points(2)]


def test_an_exact_period_needs_no_more_digits():
    half = CBF(QQ(1) / 2).add_error(1e-30)
    assert sl.j_of_multiple(2, (1, 1, 1), j=0.0).contains_exact(ZZ(54000))
    assert sl.j_of_multiple(2, I, j=1728.0).contains_exact(ZZ(287496))
    assert sl.j_of_multiple(2, I, half).contains_exact(ZZ(287496))
    value = sl.lambda_of_multiple(2, I, half)
    assert value.overlaps(17 - 12 * CBF(2).sqrt()) and value.accuracy() > 45
    values = sl.isogenous_j_invariants(3, j=CBF(0).add_error(1e-40), tau=(1, 1, 1)).values()
    assert sum(z.contains_exact(ZZ(-12288000)) for z in values) == 3


@pytest.mark.slow
@pytest.mark.parametrize("q", [27, 25, 11])
def test_glv_passes_over_degrees_that_the_characteristic_divides(q):
    field = GF(q, "a")
    for j in field:
        curve = EllipticCurve(j=j)
        r = curve.order().prime_factors()[-1] if curve.order() > 1 else 2
        if curve.is_supersingular() or curve.order().valuation(r) != 1:
            continue
        found = sl.glv_parameters(curve, r)
        assert ZZ["x"](pari.polclass(found.discriminant()).Vecrev())(j) == 0
        killed = [point for point in curve if (r * point).is_zero()]
        assert all(found.endomorphism()(point) == found.eigenvalue() * point for point in killed)


def test_glv_in_characteristic_three():
    a = GF(27, "a").gen()
    found = sl.glv_parameters(EllipticCurve(j=2 * a**2 + 1), 5)
    assert (found.discriminant(), found.endomorphism().degree(), found.eigenvalue()) == (-44, 11, 2)
