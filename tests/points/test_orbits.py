import pytest
from sage_session import QQ, ZZ, BinaryQF_reduced_representatives, QQbar, QuadraticField, pari

from sage_legendre import cm_points, legendre_solutions
from sage_legendre.points import _forms


@pytest.mark.parametrize("D", [1, 2, 3, 4, 7, 12, 25, 36, 101, 300])
def test_each_trace_has_its_hurwitz_class_number(D):
    weights = {}
    for point in cm_points(D):
        form, t = point.form(), point.trace()
        assert form.is_reduced() and form.discriminant() == t * t - 4 * D
        weights[t] = weights.get(t, 0) + QQ(1) / {-3: 3, -4: 2}.get(point.discriminant(), 1)
    traces = [t for t in range(-2 * D, 2 * D) if t * t < 4 * D]
    assert weights == {t: QQ(pari(4 * D - t * t).qfbhclassno()) for t in traces}


def test_tau_and_multiplier_solve_their_equations():
    for point in cm_points(6):
        tau, mu, (a, b, c) = point.tau(), point.multiplier(), point.form()
        assert a * tau**2 + b * tau + c == 0 and tau.imag() > 0
        assert mu**2 - point.trace() * mu + 6 == 0 and mu.imag() > 0


def test_conductor_comes_from_the_primitive_form():
    for point in cm_points(27):
        field = QuadraticField(point.discriminant())
        assert point.conductor() ** 2 * field.discriminant() == point.discriminant()
    # The paper's bound on the conductor would give 1 here.
    assert [p.conductor() for p in cm_points(3) if p.tau() == QQbar(-3).sqrt()] == [2]


def test_degree_four_has_the_seven_periods():
    # Example 3 lists six of them; sqrt(-3) is the one that it misses.
    forms = {tuple(ZZ(c) // p.form().content() for c in p.form()) for p in cm_points(4)}
    assert forms == {(1, 0, 1), (1, 0, 4), (1, 1, 1), (1, 1, 2), (1, 1, 4), (2, 1, 2), (1, 0, 3)}


@pytest.mark.slow
@pytest.mark.parametrize("primitive_only", [True, False])
def test_the_quick_lister_agrees_with_sages(primitive_only):
    small = [disc for disc in range(-3, -1100, -1) if disc % 4 < 2]
    for disc in [*small, -3 * 60**2, -4 * 45**2, -7 * 48**2, -40004, -99999]:
        sages = BinaryQF_reduced_representatives(disc, primitive_only=primitive_only)
        expected = sorted(map(tuple, sages))
        assert _forms._reduced_forms_by_divisors(disc, primitive_only) == expected
        assert _forms.reduced_forms(disc, primitive_only) == expected


@pytest.mark.parametrize("disc", [-3, -4, -23, -84, -420, -1031, -3299, -4004])
def test_the_quick_lister_gives_each_ideal_class_once(disc):
    field = QuadraticField(disc)
    group = field.class_group()
    forms = _forms._reduced_forms_by_divisors(disc, True)
    classes = {group(field.ideal(a, (field.gen() - b) / 2)).exponents() for a, b, _ in forms}
    assert len(classes) == len(forms) == group.order()


@pytest.mark.parametrize("disc, conductor", [(-3, 30), (-4, 18), (-23, 12)])
def test_imprimitive_forms_count_the_classes_of_the_larger_orders(disc, conductor):
    forms = _forms._reduced_forms_by_divisors(disc * conductor**2, False)
    orders = [_forms.order_discriminant(form) for form in forms]
    for index in ZZ(conductor).divisors():
        assert orders.count(disc * index**2) == ZZ(disc * index**2).class_number()
    assert orders.count(disc) == QuadraticField(disc).class_number()


@pytest.mark.parametrize("function", [cm_points, legendre_solutions])
def test_the_orbits_of_a_small_degree_come_from_sage(function, monkeypatch):
    asked = set()

    def recording(disc, **options):
        asked.add(disc)
        return BinaryQF_reduced_representatives(disc, **options)

    monkeypatch.setattr(_forms, "BinaryQF_reduced_representatives", recording)
    monkeypatch.delattr(_forms, "_reduced_forms_by_divisors")
    options = {"algorithm": "analytic"} if function is legendre_solutions else {}
    for degree in (3, 40):
        asked.clear()
        function(degree, **options)
        assert asked == {t * t - 4 * degree for t in range(degree + 1) if t * t < 4 * degree}


def test_large_discriminants_are_not_left_to_sage(monkeypatch):
    monkeypatch.delattr(_forms, "BinaryQF_reduced_representatives")
    assert len(cm_points(10007, trace=1)) == pari(4 * 10007 - 1).qfbhclassno()
