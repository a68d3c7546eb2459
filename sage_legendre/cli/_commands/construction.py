"""The command curve: a curve over a prime field, or a search for discriminants."""

from __future__ import annotations

from argparse import Namespace

from ..._algebra.fields.finite_fields import prime_field
from ..._algebra.plain_data import Data
from ..._runtime.arguments import positive, within
from ..._runtime.sage_names import ZZ, Integer, Parent, trusting_primes
from ..._runtime.typesetting import Equation, Table, cell
from ...curves.construction import cm_search
from ...curves.construction._request import Request
from ...curves.construction._sized import curve_of_size
from ...curves.files._writing import category_of
from ...curves.models._curve import CurveModel, weierstrass_of
from ...points import _forms
from ...points._norms import large_prime
from .._output import json_curves
from .._output.writing import Columns, stream, write


def _search(arguments: Namespace, field: Parent | None, order: int | None) -> None:
    given = {k: v for k, v in vars(arguments).items() if v is not None}
    unfit = [f"--{k}" for k in ("discriminant", "bits", "a", "algorithm") if k in given]
    if unfit or arguments.form != "weierstrass":
        raise ValueError(f"--search lists discriminants, and takes no {(unfit or ['--form'])[0]}")
    rows = cm_search(field, order, **{k: given[k] for k in ("cofactor", "bound") if k in given})
    header, width = ("discriminant", "p", "order"), len(str(order or field and field.order()))

    def data(row: tuple[Integer, ...]) -> Data:
        return dict(zip(header, (int(row[0]), *map(str, row[1:]))))

    stream(arguments, Columns(header, (12, width, width), tuple, data), rows)


@trusting_primes()
def curve(arguments: Namespace) -> None:
    disc, p, order = arguments.discriminant, arguments.p, arguments.order
    if (arguments.bits is None) == (p is None and order is None):
        raise ValueError("give --p, --order or both, or else --bits")
    field = None if p is None else prime_field(ZZ(p))
    if arguments.search:
        _search(arguments, field, order)
        return
    if (arguments.cofactor, arguments.bound) != (None, None):
        raise ValueError("--cofactor and --bound belong to --search")
    if disc is None and None in (p, order):
        raise ValueError("give --discriminant, or both --p and --order, or --search")
    if disc is not None and arguments.bits is not None:
        bits = within("search_bits", positive(arguments.bits, "--bits"))
        disc = _forms.checked_discriminant(disc, "descent")
        E = curve_of_size(disc, bits, arguments.form, arguments.a, arguments.algorithm)
    else:
        request = Request(disc, field, order, arguments.form, arguments.a, arguments.algorithm)
        disc, E = request.first()
    total = weierstrass_of(E).order()
    r = large_prime(total)

    def table() -> Table:
        facts: Data = {"discriminant": disc, "p": E.base_ring().order()}
        if isinstance(E, CurveModel):
            facts |= E.parameters()
        else:
            legendre = arguments.form == "legendre"
            facts |= {"lambda": E.a4()} if legendre else {"a4": E.a4(), "a6": E.a6()}
        facts["order"] = total
        if r:
            facts["cofactor"] = total // r
        return Table("", notes=[Equation(cell(name), value) for name, value in facts.items()])

    data = {**json_curves.curve(E, None), "discriminant": disc, "order": str(total)}
    write(arguments, table, lambda: {**data, **category_of(E, disc, total, r)})
