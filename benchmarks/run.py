"""
The speed and memory targets, each beside its peer.

Run ``python benchmarks/run.py [SECTION ...]``. All sections take about fifty minutes; the one
called ``peers`` needs the extra ``benchmarks``, for msolve.
"""

from __future__ import annotations

import multiprocessing
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

from class_fields import class_fields
from class_invariants import class_invariants
from curves import construction, endomorphisms, glv, isogenies, large_degrees
from division_values import division_values
from exact_roots import exact_roots
from harness import measure, report, worst
from numbers_of_sage import beside_sage
from ray_class_fields import ray_class_fields

import sage_legendre as sl
from sage_legendre._algebra.polynomials import fraction, homogeneous_value, rational_factors
from sage_legendre._runtime.sage_names import (
    AA,
    SR,
    ZZ,
    ComplexIntervalField,
    QQbar,
    pari,
    singular_function,
)
from sage_legendre.cli import main
from sage_legendre.points._forms import reduced_forms


def solved(algorithm: str, degree: int, jobs: int = 1) -> None:
    if jobs == 1:
        sl.legendre_solutions(degree, algorithm=algorithm)
        return
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("fork")) as pool:
        sl.legendre_solutions(degree, algorithm=algorithm, executor=pool)


eliminate, lift = partial(solved, "elimination"), partial(solved, "lifting")


def all_maps(degree: int) -> None:
    for solution in sl.legendre_solutions(degree):
        assert solution.x_rational_map() and solution.polynomials() and solution.verify()


def solve() -> None:
    for largest, target in ((12, 2), (40, 20)):
        cases = {D: partial(eliminate, D) for D in range(1, largest + 1)}
        worst(f"elimination, D <= {largest}", cases, target, 2000)
    for degree in (60, 61):
        report(f"elimination, D = {degree}", measure(partial(eliminate, degree)), 60, 2000)
    report("elimination, D = 100", measure(partial(eliminate, 100)))
    report("lifting, D = 100", measure(partial(lift, 100)), 2)
    report("lifting, D = 200", measure(partial(lift, 200)))
    for degree in (499, 500):
        report(f"lifting on two cores, D = {degree}", measure(partial(lift, degree, 2)), 60, 1000)


def in_shell(line: str) -> None:
    """Run a command line of ``sage-legendre``, and discard what it prints."""
    with open(os.devnull, "w") as nowhere, redirect_stdout(nowhere):
        assert main(line.split()) == 0


def families() -> None:
    for degree, seconds, megabytes in ((60, 15, 600), (101, 60, 1000)):
        line = f"solve {degree} --families"
        report(line, measure(partial(in_shell, line), 240), seconds, megabytes)


def maps() -> None:
    # These come first, as what this section prepares later would count as their memory.
    for output_format in ("text", "latex", "json"):
        line = f"solve 60 --maps --format {output_format}"
        report(line, measure(partial(in_shell, line), 240), 33, 600)
    one_of_each = {
        (s.trace(), s.lambda_invariant().minpoly()): s
        for s in sl.legendre_solutions(101)
        if s.trace() >= 0
    }
    cases = {
        f"trace {t}, {i}": s.x_rational_map for i, ((t, _), s) in enumerate(one_of_each.items())
    }
    worst("one exact map, D = 101", cases, 2)
    report("all maps with verify(), D = 60", measure(partial(all_maps, 60), 240), 120)
    solutions = sl.legendre_solutions(10**4)
    cases = {row: solutions[row].critical_points for row in range(0, len(solutions), 20000)}
    worst("critical_points(), D = 10000", cases, 5)


def conjugated(solution: Any) -> Any:
    h = solution.x_rational_map()
    x = h.numerator().parent().gen()
    top, bottom = (
        homogeneous_value(f, 5 * x - 1, 2 - 3 * x, solution.degree())
        for f in (h.numerator(), h.denominator())
    )
    return fraction(2 * top + bottom, 3 * top + 5 * bottom)


def first_map(degree: int, trace: int, field_degree: int) -> None:
    """Compute the map of the first solution with this trace, and check the degree of its field."""
    h = sl.legendre_solutions(degree, trace=trace)[0].x_rational_map()
    assert h.base_ring().degree() == field_degree


def single_solutions() -> None:
    for algorithm in ("analytic", "cycles"):
        job = partial(sl.legendre_solutions, 10**12 + 1000, None, algorithm, trace=2 * 10**6)
        report(f"one trace of D = 10^12 + 1000, {algorithm}", measure(job), 1)
    # The median is taken over all 2404 solutions. A case that takes over 5 s is run only once.
    for case, trace, size, timeout in (
        ("small", 26, 8, 60),
        ("median", 8, 32, 120),
        ("worst", 3, 96, 600),
    ):
        ours = measure(partial(first_map, 401, trace, size), timeout)
        report(f"x_rational_map(), D = 401, {case}: a field of degree {size}", ours)
    ours = measure(lambda: sl.legendre_solutions(2000, trace=1)[-1].curve())
    report("curve(), D = 2000, trace 1", ours)
    report("legendre_curve((1, -1, 2000))", measure(partial(sl.legendre_curve, (1, -1, 2000))), 0.5)
    for degree, size, target in ((20, 16, 1), (50, 12, 10)):
        found = (s for s in sl.legendre_solutions(degree) if s.curve().base().degree() == size)
        ours = measure(partial(sl.identify_map, conjugated(next(found))))
        report(f"identify_map, degree {degree} over a field of degree {size}", ours, target)


def reach() -> None:
    """Find how far a minute goes. Degrees with many divisors are slower than odd ones."""
    for degree in (660, 720, 799, 901):
        report(f"lifting on two cores, D = {degree}", measure(partial(lift, degree, 2), 60))
    for degree in (20000, 40001):
        report(f"cycles, D = {degree}", measure(partial(with_polynomials, "cycles", degree), 60))


def msolve(ideal: Any) -> None:
    from sage.features.msolve import msolve as feature

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "system.ms"
        equations = ",\n".join(str(f).replace(" ", "") for f in ideal.gens())
        path.write_text(f"{','.join(ideal.ring().variable_names())}\n0\n{equations}\n")
        command = [feature().absolute_filename(), "-t", "2", "-P", "2", "-f", str(path)]
        subprocess.run(command, check=True, capture_output=True)


def peers() -> None:
    for degree, number in ((4, 5), (5, 2), (6, 6)):
        label, system = f"D = {degree}, system {number}", sl.LegendreSystem(degree, number)
        ideal = system.ideal(nondegenerate=True)
        report(f"{label}: elimination", measure(partial(system.solutions, "elimination")))
        report(
            f"{label}: Singular, literal", measure(partial(singular_function("slimgb"), ideal), 60)
        )
        report(f"{label}: msolve, literal", measure(partial(msolve, ideal), 60))


def hilbert(disc: int) -> Any:
    from sage.schemes.elliptic_curves.cm import hilbert_class_polynomial

    return hilbert_class_polynomial(disc)


def by_factoring(disc: int) -> None:
    """Factor H(j(λ)) in stages, through u = λ(1 − λ), for j = 256(1 − u)³/u²."""
    x = ZZ["x"].gen()
    for f in rational_factors(homogeneous_value(hilbert(disc), 256 * (1 - x) ** 3, x**2)):
        rational_factors(f(x * (1 - x)))


def minimal_polynomial(n: int) -> None:
    sl.lambda_invariant((1, 0, n)).minpoly()


def webers_polynomial(r: int) -> None:
    (sl.weber_invariant((1, 0, r)) / AA(2).sqrt()).minpoly()


def values() -> None:
    peer = report(
        "factoring H(j(lambda)) in stages, -40004", measure(partial(by_factoring, -40004))
    )
    ours = measure(partial(minimal_polynomial, 10001))
    report("minpoly of lambda(sqrt(-10001))", ours, peer.seconds)
    for n in (100001, 1000001):
        peer = report(f"hilbert_class_polynomial({-4 * n})", measure(partial(hilbert, -4 * n), 300))
        target = peer.seconds if n == 100001 else None
        report(
            f"minpoly of lambda(sqrt({-n}))",
            measure(partial(minimal_polynomial, n), 300),
            target,
            1000,
        )
    report("minpoly of lambda(sqrt(-1000031))", measure(partial(minimal_polynomial, 1000031)), 4.5)
    for r in (1000031, 10000079):
        peer = report(f"polclass({-r}, 1)", measure(partial(pari.polclass, -r, 1)))
        ours = measure(partial(webers_polynomial, r))
        report(
            f"minpoly of f(sqrt({-r}))/sqrt(2)",
            ours,
            (peer.seconds or peer.timeout) / 2 if r > 10**7 else None,
        )


def with_polynomials(algorithm: str, degree: int) -> None:
    for family in sl.legendre_solutions(degree, algorithm=algorithm).families():
        family.lambda_polynomial()


def one_of_many() -> None:
    solutions = sl.legendre_solutions(10**5)
    assert repr(solutions) and solutions[600000].lambda_invariant().minpoly()


def large_lists() -> None:
    """The peer is FLINT, which gives the class polynomials alone, for the same discriminants."""
    for degree, share in ((2000, 1), (9973, 1.4), (10007, 1.2)):
        largest = [t * t - 4 * degree for t in range(ZZ(4 * degree - 1).isqrt() + 1)]
        discs = {d // f**2 for d in largest for f in ZZ(d).divisors() if d % f**2 == 0}
        peer = measure(lambda discs=discs: [hilbert(d) for d in discs if d % 4 < 2])
        report(f"hilbert_class_polynomial, those of D = {degree}", peer)
        for algorithm, factor in (("analytic", share), ("cycles", 2.5 * (degree == 10007))):
            ours = measure(partial(with_polynomials, algorithm, degree))
            target = factor * (peer.seconds or peer.timeout) or None
            report(f"{algorithm} with all polynomials, D = {degree}", ours, target, 1000)
    report("analytic, D = 100000: printed, and one polynomial", measure(one_of_many), 15, 1500)


def forms() -> None:
    def written(function: Any, *arguments: Any) -> None:
        str(function(*arguments))

    points = {d: reduced_forms(d)[-1] for d in range(-3, -401, -1) if d % 4 < 2}
    for name, function, more in (
        ("eta", sl.singular_eta, ()),
        ("theta 2", sl.singular_theta, (2,)),
        ("E2", sl.singular_eisenstein, (2,)),
        ("E6", sl.singular_eisenstein, (6,)),
    ):
        cases = {d: partial(written, function, f, *more) for d, f in points.items()}
        worst(f"{name}, discriminants to -400", cases, 3)
    ours = measure(lambda: sl.eta_quotient("sqrt(-101)", {13: 2, 1: -2}).minpoly())
    report("minpoly of (eta(13 tau)/eta(tau))^2", ours, 3)
    value = sl.lambda_invariant((3, 2, 2000))
    root = QQbar.polynomial_root(value.minpoly(), ComplexIntervalField(53)(value))
    report("cm_period of a root, class number 90", measure(partial(sl.cm_period, root)), 2)


def closed_forms() -> None:
    eta, integral = sl.singular_eta, sl.singular_integral
    cases = {
        "digits of K(k_86)": lambda: integral(86).n(),
        "digits of E6 at -143": lambda: sl.singular_eisenstein("(1+sqrt(-143))/2", 6).n(),
        "digits of theta2 at -96": lambda: sl.singular_theta("sqrt(-24)", 2).n(),
        "100 digits of eta(128i)": lambda: eta("128i").n(digits=100),
        "digits of k_71 in radicals": lambda: sl.singular_modulus(71).radical_expression().n(),
        "float of eta(sqrt(-71))": lambda: float(eta("sqrt(-71)")),
        "eta(i/3) == sqrt(3)*eta(3i)": lambda: bool(eta("i/3") == SR(3).sqrt() * eta("3i")),
        "2*eta(2i), printed": lambda: str(2 * eta("2i")),
        "alpha(3)*K(k_3), printed": lambda: str(sl.elliptic_alpha(3) * integral(3)),
        "minpoly of eta(3i)/eta(6i)": lambda: (eta("3i") / eta("6i")).minpoly(),
        "real part of eta at -23, printed": lambda: str(eta("(1+sqrt(-23))/4").real()),
        "digits of eta, class number 100": lambda: eta(reduced_forms(-7991)[-1]).n(),
    }
    for label, case in cases.items():
        report(label, measure(case), 1)
    ours = measure(lambda: sl.eta_quotient("3i", {1: 1, 2: -1}).minpoly())
    report("minpoly of the same quotient from eta_quotient", ours)


def arithmetic() -> None:
    k, root = sl.singular_modulus, "sqrt(-1001)"
    cases = {
        "k^2 + k'^2 == 1": lambda: k(1001) ** 2 + k("1/1001") ** 2 == 1,
        "1 - lambda": lambda: (1 - sl.lambda_invariant("sqrt(-10001)")).minpoly(),
        "radicals read back": lambda: k(47) == AA(k(47).radical_expression()),
        "cube root of j": lambda: sl.j_invariant(root).real().nth_root(3).minpoly(),
        "k' in radicals": lambda: (1 - k(29) ** 2).sqrt().radical_expression(),
    }
    for label, case in cases.items():
        report(label, measure(case), 2)


def modular() -> None:
    for n in (61, 101):
        peer = report(f"pari.polmodular({n})", measure(partial(pari.polmodular, n)))
        report(f"pari.polmodular({n}, 1)", measure(partial(pari.polmodular, n, 1)))
        report(f"jacobi_modular_polynomial({n})", measure(partial(sl.jacobi_modular_polynomial, n)))
        ours = measure(partial(sl.lambda_modular_polynomial, n))
        report(f"lambda_modular_polynomial({n})", ours, peer.seconds, 1000)


def in_radicals(r: int) -> None:
    sl.singular_modulus(r).radical_expression()


def radicals() -> None:
    cases = {r: partial(in_radicals, r) for r in range(1, 101)}
    total = worst("k_r in radicals, r <= 100", cases, 10)
    report("all hundred", total, 180)
    worst(
        "K(k_r), r <= 100", {r: lambda r=r: str(sl.singular_integral(r)) for r in range(1, 101)}, 10
    )


SECTIONS = {
    f.__name__: f
    for f in (
        solve,
        large_lists,
        families,
        maps,
        single_solutions,
        exact_roots,
        division_values,
        peers,
        values,
        arithmetic,
        beside_sage,
        class_fields,
        class_invariants,
        ray_class_fields,
        forms,
        closed_forms,
        modular,
        endomorphisms,
        isogenies,
        large_degrees,
        glv,
        construction,
        radicals,
        reach,
    )
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"no section {', '.join(unknown)}; choose from {', '.join(SECTIONS)}")
    for name in sys.argv[1:] or SECTIONS:
        print(f"== {name}", flush=True)
        # What one section prepares must not count as the memory of the next.
        section = multiprocessing.get_context("fork").Process(target=SECTIONS[name])
        section.start()
        section.join()
        if section.exitcode:
            sys.exit(f"the section {name} failed")
