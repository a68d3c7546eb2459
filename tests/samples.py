"""One result of each kind that can be stored, over each kind of field."""

from pathlib import Path

from sage_session import GF, QQ, EllipticCurve, NumberField, QQbar, QuadraticField

import sage_legendre as sl


def _endomorphism(field, coefficients, degree):
    return sl.cm_endomorphisms(EllipticCurve(field, coefficients), degree)[0]


def _quadratic(p):
    return GF(p**2, "i", modulus=[1, 0, 1])


def _tower():
    base = NumberField(QQ["x"]([-2, 0, 1]), "r")
    return base.extension(base["x"]([1, 0, 1]), "i")


def _g2():
    field = _quadratic(43)
    return sl.glv_parameters(EllipticCurve(field, [0, field.gen() + 2]), 1933, dimension=4)


SAMPLES = {
    "prime field": lambda: _endomorphism(GF(101), [1, 0], 5),
    "product": lambda: _endomorphism(GF(101), [1, 0], 5) ** 2,
    "large prime field": lambda: _endomorphism(GF(2**255 - 19), [1, 0], 5),
    "small extension": lambda: _endomorphism(_quadratic(43), [1, 0], 2),
    "large extension": lambda: _endomorphism(_quadratic(2**127 - 1), [1, 0], 2),
    "small binary field": lambda: _endomorphism(GF(16, "a"), [1, 1, 0, 0, 1], 2),
    "large binary field": lambda: _endomorphism(GF(2**17, "a"), [1, 1, 0, 0, 1], 2),
    "extended field": lambda: sl.cm_endomorphisms(EllipticCurve(GF(103), [1, 0]), 2, 2, True),
    "rationals": lambda: sl.cyclic_isogenies(EllipticCurve([0, -1, 1, -10, -20]), 5),
    "quadratic field": lambda: _endomorphism(QuadraticField(-1, "i"), [1, 0], 2),
    "relative field": lambda: _endomorphism(_tower(), [1, 0], 2),
    "embedded field": lambda: sl.legendre_solutions(5)[11].endomorphism(),
    "neighbours": lambda: sl.legendre_isogenies(3, 5),
    "finite neighbours": lambda: sl.legendre_isogenies(5, GF(49, "a").gen()),
    "montgomery": lambda: sl.cyclic_isogenies(sl.montgomery_curve(GF(419), 0), 3),
    "edwards": lambda: sl.cm_endomorphisms(sl.edwards_curve(GF(13), -1), 1),
    "glv": lambda: sl.glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639),
    "glv in four parts": _g2,
    "curve file": lambda: sl.read_curves(Path(sl.__file__).with_name("sample.json")),
    "solutions": lambda: sl.legendre_solutions(4),
    "families": lambda: sl.legendre_solutions(4).families(),
    "table": lambda: sl.cm_table([-15]),
    "series": lambda: sl.pi_series("sqrt(-58)/2", 2),
    "G": lambda: sl.ramanujan_G(1001),
    "alpha": lambda: sl.elliptic_alpha(7),
    "sum": lambda: sl.lambda_invariant("sqrt(-5)") + 1,
    "root": lambda: QQbar(sl.singular_modulus(5)).sqrt(),
    "radicals": lambda: sl.singular_modulus(14).radical_expression(),
    "closed form": lambda: sl.elliptic_alpha(11) * sl.singular_integral(11) + sl.singular_eta("i"),
}
