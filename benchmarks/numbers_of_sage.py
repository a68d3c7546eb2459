"""Our numbers and maps beside Sage's own, and what the hooks cost other numbers."""

from __future__ import annotations

from functools import partial
from typing import Any

from harness import measure, report

import sage_legendre as sl
from sage_legendre._runtime.sage_names import (
    GF,
    ZZ,
    EllipticCurve,
    QQbar,
    QuadraticField,
    pari,
    prod,
)
from sage_legendre.points._forms import reduced_forms


def ordinary_arithmetic(hooked: bool) -> None:
    if hooked:
        sl.singular_modulus(2)
    a, b = QQbar(2).sqrt(), QQbar(3).sqrt()
    for _ in range(500_000):
        a * b + a


def images(phi: Any, point: Any) -> None:
    for _ in range(1000):
        phi(point)


def through_a_curve() -> None:
    lam = sl.lambda_invariant("sqrt(-10001)")
    EllipticCurve([0, -1 - lam, 0, lam, 0])


def conjugates(disc: int) -> list[Any]:
    return [sl.j_invariant(form) for form in reduced_forms(disc)]


def gross_zagier() -> None:
    ZZ(prod(a - b for a in conjugates(-71) for b in conjugates(-47)))


def symmetric_functions() -> None:
    report("Gross and Zagier's product for -71 and -47", measure(gross_zagier), 1)
    report("PARI's resultant", measure(lambda: pari.polclass(-71).polresultant(pari.polclass(-47))))
    report("the trace of j for -9999", measure(lambda: ZZ(sum(conjugates(-9999)))), 1)
    report("PARI's class polynomial", measure(lambda: pari.polclass(-9999)))


def beside_sage() -> None:
    plain = report("QQbar alone", measure(partial(ordinary_arithmetic, False)))
    ours = measure(partial(ordinary_arithmetic, True))
    report("QQbar with the hooks", ours, 1.05 * (plain.seconds or plain.timeout))
    k, lam = sl.singular_modulus, partial(sl.lambda_invariant, "sqrt(-5001)")
    cases = {
        "k(2) + 1 == sqrt(2) of a number field": lambda: k(2) + 1 == QuadraticField(2).gen(),
        "a curve over QQbar from lambda(sqrt(-10001))": through_a_curve,
        "is_integer of a sum of four moduli": lambda: (k(5) + k(6) + k(7) + k(11)).is_integer(),
        "lambda(sqrt(-5001)) is a root of its polynomial": lambda: lam().minpoly()(lam()) == 0,
        "printing pi_series((4, 4, 5), 3)": lambda: repr(sl.pi_series((4, 4, 5), 3)),
    }
    for label, case in cases.items():
        report(label, measure(case), 2)
    symmetric_functions()
    curve = EllipticCurve(GF(2**256 - 2**32 - 977), [0, 7])
    point = curve.lift_x(curve.base_ring()(1))
    sages = next(phi for phi in curve.automorphisms() if phi(point)[0] != point[0])
    report("1000 images under Sage's automorphism", measure(partial(images, sages, point)))
    ours = sl.cm_endomorphisms(curve, 1)[0]
    report("1000 images under ours", measure(partial(images, ours, point)))
