"""The targets for a user's own curve: endomorphisms, isogenies and GLV."""

from __future__ import annotations

import os
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from harness import measure, report, worst

import sage_legendre as sl
from sage_legendre._runtime.sage_names import GF, QQ, EllipticCurve, QuadraticField, pari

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
    report("both isogenies of degree 983", measure(partial(both, 983)), 60, 2000)
    j, lam = GF(2**64 - 59)(3) ** 100, field(3) ** 200
    ours = measure(partial(sl.isogenous_j_polynomial, 127, j=j))
    report("isogenous_j_polynomial(127), 64 bits", ours, 0.5)
    report("legendre_isogenies(31), 255 bits", measure(partial(sl.legendre_isogenies, 31, lam)), 1)
    report("the same, reading each h", measure(partial(neighbours_with_maps, lam)))
    ours = measure(
        partial(written_out, 8, sl.cm_endomorphisms, EllipticCurve(GF(101), [1, 0]), 401)
    )
    report("endomorphisms of degree 401 over GF(101)", ours, 2)
    sike = EllipticCurve(gaussian(2**216 * 3**137 - 1).parent(), [0, 6, 0, 1, 0])
    report(
        "endomorphisms of degree 1021, SIKE", measure(partial(sl.cm_endomorphisms, sike, 1021)), 8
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
        worst(f"glv_parameters, {len(cases)} curves", cases, 2)
