"""The targets for a user's own curve: endomorphisms, isogenies and GLV."""

from __future__ import annotations

import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from harness import Measure, measure, report, worst

import sage_legendre as sl
from sage_legendre._algebra.fields.finite_fields import each_root
from sage_legendre._runtime.sage_names import GF, QQ, ZZ, EllipticCurve, QuadraticField, pari
from sage_legendre.curves.construction._group_orders import frobenius_with_least_cofactor

BANDERSNATCH = (
    0x73EDA753299D7D483339D80809A1D80553BDA402FFFE5BFEFFFFFFFF00000001,
    [-3763200000, -78675968000000],
)


def written_out(count: int, function: Any, *arguments: Any) -> None:
    assert len([phi.x_rational_map() for phi in function(*arguments)]) == count


both_endomorphisms = partial(written_out, 2, sl.cm_endomorphisms)


def sages_isogeny(curve: Any, degree: int, trace: int) -> None:
    """Sage finds a normalised isogeny, so it gets the codomain that the multiplier scales to."""
    mu = (trace + curve.base_ring()(trace**2 - 4 * degree).sqrt()) / 2
    codomain = EllipticCurve([mu**4 * curve.a4(), mu**6 * curve.a6()])
    curve.isogeny(None, codomain=codomain, degree=degree).x_rational_map()


def endomorphisms() -> None:
    curve = EllipticCurve(GF(BANDERSNATCH[0]), BANDERSNATCH[1])
    peer = report("degree 1019, 255 bits: Sage", measure(partial(sages_isogeny, curve, 1019, 42)))
    ours = measure(partial(both_endomorphisms, curve, 1019, 42))
    report("degree 1019, 255 bits: cm_endomorphisms", ours, (peer.seconds or peer.timeout) / 10)
    # In Z[√−2], only the scalars ±100 have the norm 10000.
    report(
        "degree 10002, 255 bits: cm_endomorphisms",
        measure(partial(both_endomorphisms, curve, 10002, 200)),
        10,
    )
    curve = (
        EllipticCurve(j=QQ(-(640320**3)))
        .short_weierstrass_model()
        .change_ring(QuadraticField(-163))
    )
    report("degree 41 over Q(sqrt(-163)): Sage", measure(partial(sages_isogeny, curve, 41, 1), 90))
    report(
        "degree 41 over Q(sqrt(-163)): cm_endomorphisms",
        measure(partial(both_endomorphisms, curve, 41, 1)),
        2,
    )


def neighbours_with_maps(lam: Any) -> None:
    assert len([h for _, h, _ in sl.legendre_isogenies(31, lam)]) == 32


def gaussian(p: int) -> Any:
    return GF(p**2, "i", modulus=[1, 0, 1]).gen()


def isogenies() -> None:
    field = GF(2**255 - 19)
    both = partial(written_out, 2, sl.cyclic_isogenies, EllipticCurve(field, [12, 34]))
    for n, label, job, ratio in (
        (313, "both isogenies of degree 313", both, 3),
        (307, "jacobi_modular_polynomial(307)", sl.jacobi_modular_polynomial, 5),
    ):
        peer = report(f"pari.polmodular({n}, 1)", measure(partial(pari.polmodular, n, 1)))
        report(label, measure(partial(job, n)), ratio * (peer.seconds or peer.timeout))
    report("pari.polmodular(983, 1)", measure(partial(pari.polmodular, 983, 1)))
    report("both isogenies of degree 983", measure(partial(both, 983)), 5, 2000)
    j, lam = GF(2**64 - 59)(3) ** 100, field(3) ** 200
    ours = measure(partial(sl.isogenous_j_polynomial, 127, j=j))
    report("isogenous_j_polynomial(127), 64 bits", ours, 0.5)
    report("legendre_isogenies(31) with each h", measure(partial(neighbours_with_maps, lam)))
    ours = measure(
        partial(written_out, 8, sl.cm_endomorphisms, EllipticCurve(GF(101), [1, 0]), 401)
    )
    report("endomorphisms of degree 401 over GF(101)", ours, 2)
    sike = EllipticCurve(gaussian(2**216 * 3**137 - 1).parent(), [0, 6, 0, 1, 0])
    report(
        "endomorphisms of degree 1021, SIKE", measure(partial(sl.cm_endomorphisms, sike, 1021)), 8
    )


def large_degrees() -> None:
    def job(label: str, curve: Any, n: int, count: int, target: float, **options: Any) -> None:
        function = partial(sl.cyclic_isogenies, **options)
        report(label, measure(partial(written_out, count, function, curve, n)), target, 1000)

    def sage(label: str, curve: Any, n: int) -> float:
        found = report(f"{label}: Sage", measure(partial(curve.isogenies_prime_degree, ZZ(n)), 60))
        return found.seconds or found.timeout

    job("degree 2003, 53 bits", EllipticCurve(GF(8809287161813419), [1, 0]), 2003, 2, 0.3)
    p = next(p for k in range(2**40, 2**41) if (p := ZZ(400012 * k - 1)).is_prime())
    job("degree 100003, 59 bits", EllipticCurve(GF(p), [1, 0]), 100003, 2, 8)
    u = 4965661367192848881
    i = gaussian(36 * u**4 + 36 * u**3 + 24 * u**2 + 6 * u + 1)
    job("three of degree 193, G2 of BN254", EllipticCurve([0, 3 / (9 + i)]), 193, 3, 4, limit=3)
    z = GF(2)["z"].gen()
    field = GF(2**163, "z", modulus=z**163 + z**7 + z**6 + z**3 + 1)
    job("degree 43, K-163", EllipticCurve(field, [1, 1, 0, 0, 1]), 43, 2, 1)
    b = field(z.parent()(ZZ(0x20A601907B8C953CA1481EB10512F78744A3205FD).bits()))
    for n in (31, 37, 47):
        job(f"degree {n}, B-163", EllipticCurve(field, [1, 1, 0, 0, b]), n, 2, 8)
    a = GF(53**31, "a").gen()
    curve = EllipticCurve([a, a + 1])
    job("degree 13 over GF(53^31)", curve, 13, 2, sage("degree 13 over GF(53^31)", curve, 13))
    curve = EllipticCurve([0, 0, 1, -2174420, 1234136692])
    sage("degree 163 over Q", curve, 163)
    job("degree 163 over Q", curve, 163, 1, 1.5)


def paris_root(disc: int, invariant: int, field: Any) -> None:
    next(each_root(field["x"](pari.polclass(disc, invariant).Vecrev().sage()), splits=True))


def constructed(disc: int, field: Any, algorithm: str | None, jobs: int) -> None:
    if jobs == 1:
        sl.cm_curve(disc, field, algorithm=algorithm)
        return
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("fork")) as pool:
        sl.cm_curve(disc, field, algorithm=algorithm, executor=pool)


def large_discriminants() -> None:
    """Set HUGE_DISCRIMINANT to time two near 10^11 too, which take many minutes."""

    def timed(disc: int, algorithm: str | None, jobs: int = 1, timeout: float = 900) -> Measure:
        field = GF(frobenius_with_least_cofactor(disc, 256, "weierstrass").q)
        return measure(partial(constructed, disc, field, algorithm, jobs), timeout)

    for disc, share in ((-1000000011, 1 / 3), (-1000000052, 1 / 2)):
        descent = report(f"cm_curve({disc}), descent", timed(disc, "descent"))
        target = share * (descent.seconds or descent.timeout)
        report(f"cm_curve({disc}), fastest", timed(disc, "fastest"), target)
    alone = report("cm_curve(-1000000019), fastest", timed(-1000000019, "fastest"))
    target = (alone.seconds or alone.timeout) / 1.5
    report("cm_curve(-1000000019), fastest, 2 processes", timed(-1000000019, "fastest", 2), target)

    # Each has the median class number of the fundamental discriminants that are 5 modulo 8, lie
    # within 1000 below its power of ten, and like it are prime to 3, or divisible by 3.
    report("cm_curve(-10000000283), default", timed(-10000000283, None))
    report("cm_curve(-10000000283), fastest", timed(-10000000283, "fastest"))
    report("cm_curve(-10000000851), default", timed(-10000000851, None))
    report("cm_curve(-10000000851), fastest", timed(-10000000851, "fastest"))
    if os.environ.get("HUGE_DISCRIMINANT"):
        # The second has the median class number of all fundamental discriminants in that range.
        for disc in (-100000000099, -100000000340):
            huge = timed(disc, "fastest", 2, 3600)
            report(f"cm_curve({disc}), fastest, 2 processes", huge, 1800, 8000)


def construction() -> None:
    """The peer is PARI's class polynomial of its best invariant, and the same root finder."""
    for disc, invariant, share in (
        (-10000019, 9, 1 / 3),
        (-100000019, 9, 1 / 4),
        (-100000036, 10, 1 / 5),
        (-100000007, 1, None),
    ):
        field = GF(frobenius_with_least_cofactor(disc, 256, "weierstrass").q)
        peer = measure(partial(paris_root, disc, invariant, field))
        report(f"polclass({disc}, {invariant}) and a root", peer)
        whole = measure(partial(sl.cm_curve, disc, field, algorithm="polynomial"))
        report(f"cm_curve({disc}), polynomial", whole, 15 if disc == -100000019 else None)
        target = share * (peer.seconds or peer.timeout) if share else whole.seconds
        ours = measure(partial(sl.cm_curve, disc, field, algorithm="descent"))
        report(f"cm_curve({disc}), descent", ours, target)
        default = measure(partial(sl.cm_curve, disc, field))
        half_of_peer = (peer.seconds or peer.timeout) / 2
        report(f"cm_curve({disc}), default", default, half_of_peer if disc == -100000019 else None)
        best = min(other.seconds or other.timeout for other in (whole, ours))
        fastest = measure(partial(sl.cm_curve, disc, field, algorithm="fastest"))
        report(f"cm_curve({disc}), fastest", fastest, 1.1 * best)
    large_discriminants()
    p = 61099963271083128746073769567944870354270161646150914794603  # Freeman's curve
    order = 61099963271083128746073769567450502219087145916434839626301
    report("Freeman's curve of 196 bits", measure(partial(sl.cm_curve, None, GF(p), order)), 10)
    report("cm_search to 10^7", measure(lambda: list(sl.cm_search(GF(2**255 - 19)))), 15)
    solution = sl.legendre_solutions(10**4)[50000]
    field = GF(
        frobenius_with_least_cofactor(4 * int(solution.trace() ** 2 - 40000), 256, "weierstrass").q
    )
    report(
        "a reduction with its map, D = 10000",
        measure(lambda: solution.reduction(field).x_rational_map()),
    )


def found_or_refused(entry: Any) -> None:
    with suppress(ValueError):
        sl.glv_parameters(entry)


def glv() -> None:
    """Set STD_CURVES to a folder with files of the std-curves database to time those too."""
    r, u = BANDERSNATCH[0], -0xD201000000010000
    g2 = EllipticCurve([0, 4 + 4 * gaussian((u - 1) ** 2 * r // 3 + u)])
    report("G2 of BLS12-381, in four", measure(partial(sl.glv_parameters, g2, r, dimension=4)), 5)
    d = 0x5E472F846657E0FCB3821488F1FC0C8D * gaussian(2**127 - 1) + 0xE40000000000000142
    r = 0x29CBC14E5E0A72F05397829CBC14E5DFBD004DFE0F79992FB2540EC7768CE7
    four_q = sl.edwards_curve(d.parent(), d, a=-1)
    report("FourQ, in four", measure(partial(sl.glv_parameters, four_q, r, dimension=4)), 5)
    if folder := os.environ.get("STD_CURVES"):
        paths = sorted(path for path in Path(folder).glob("**/*.json") if path.stem != "schema")
        entries = {entry.name(): entry for path in paths for entry in sl.read_curves(path)}
        cases = {name: partial(found_or_refused, entry) for name, entry in entries.items()}
        worst(f"glv_parameters, {len(cases)} curves", cases, 3)
