"""The entries of a curve file. Each is checked when it is used, so a bad one spoils no other."""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, BinaryIO

from ..._algebra.fields import times
from ..._runtime.arguments import brief, positive
from ..._runtime.sage_names import ZZ, Element, Integer, SageObject, cached_method, trusting_primes
from ..._runtime.typesetting import Listing, Table, cell, printable
from ..._storage import Stored, stored
from ...maps._points import counting
from ..models._curve import Curve, Point, point_in, weierstrass_of, weierstrass_point
from . import _std_curves
from ._std_curves import Record, is_blank, member


class ListedCurve(SageObject):
    r"""
    An entry of a curve file. The functions that take a curve take it too.

    EXAMPLES::

        sage: from importlib.resources import files
        sage: from sage_legendre import read_curves
        sage: curves = read_curves(files("sage_legendre") / "sample.json")
        sage: curves[0]
        Curve 'toy' of a file
    """

    def __init__(self, record: Record) -> None:
        self._record = record

    def __reduce__(self) -> Stored:
        return stored("listed curve", self._record)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ListedCurve) and self._record == other._record

    def __hash__(self) -> int:
        return hash(self.name())

    def _repr_(self) -> str:
        return f"Curve {self.name()!r} of a file"

    def _latex_(self) -> str:
        return cell(printable(self.name())).latex

    def name(self) -> str:
        r"""
        Return the name, as the file has it.

        EXAMPLES::

            sage: from importlib.resources import files
            sage: from sage_legendre import read_curves
            sage: curves = read_curves(files("sage_legendre") / "sample.json")
            sage: curves[0].name()
            'toy'
        """
        return str(self._record["name"])

    @cached_method
    def curve(self) -> Curve:
        r"""
        Return the curve in its own model.

        The generator of an extension field is ``t``. If `p > 2^{400}`, the field is the one that
        ``GF`` makes with ``proof=False``.

        EXAMPLES::

            sage: from importlib.resources import files
            sage: from sage_legendre import read_curves
            sage: curves = read_curves(files("sage_legendre") / "sample.json")
            sage: curves[0].curve()
            Elliptic Curve defined by y^2 = x^3 + 7 over Finite Field of size 10477
        """
        with naming(self), trusting_primes():
            return _std_curves.curve_of_record(self._record)

    def j_invariant(self) -> Element:
        r"""
        Return the `j`-invariant of :meth:`curve`.

        EXAMPLES::

            sage: from importlib.resources import files
            sage: from sage_legendre import read_curves
            sage: read_curves(files("sage_legendre") / "sample.json")["toy"].j_invariant()
            0
        """
        return self.curve().j_invariant()

    @cached_method
    def subgroup_order(self) -> Integer | None:
        r"""
        Return the file's ``order``, if it has one. With the cofactor, it must fit the curve.

        EXAMPLES::

            sage: from importlib.resources import files
            sage: from sage_legendre import read_curves
            sage: curves = read_curves(files("sage_legendre") / "sample.json")
            sage: curves[0].subgroup_order()
            10639
        """
        curve = weierstrass_of(self.curve())
        with naming(self):
            r, cofactor = (self._positive(key) for key in ("order", "cofactor"))
            if r is not None and cofactor is not None:
                q, point = curve.base_ring().order(), next(counting.sample_points(curve, 1))
                if (q + 1 - r * cofactor) ** 2 > 4 * q or times(r * cofactor, point):
                    raise ValueError(
                        "the file's order is wrong: times the cofactor, it is not the number of "
                        "points of the curve"
                    )
        return r

    def _positive(self, key: str) -> Integer | None:
        value, what = self._record.get(key), f"the {key}"
        return None if is_blank(value) else ZZ(positive(_std_curves.number(value, what), what))

    def generator(self) -> Point:
        r"""
        Return the file's generator as a point of :meth:`curve`, if it has one.

        EXAMPLES::

            sage: from importlib.resources import files
            sage: from sage_legendre import read_curves
            sage: curves = read_curves(files("sage_legendre") / "sample.json")
            sage: curves[0].generator() is None
            True
        """
        curve, data = self.curve(), self._record.get("generator")
        if is_blank(data):
            return None
        with naming(self):
            pair = tuple(
                _std_curves.element(curve.base_ring(), member(data, key, "the generator"), key)
                for key in "xy"
            )
            try:
                return point_in(curve, weierstrass_point(curve, pair))
            except ValueError:
                raise ValueError("the file's generator is not on the curve") from None


@contextmanager
def naming(curve: Curve | ListedCurve) -> Iterator[None]:
    """Put the name of a file's curve in front of the cause for which it is refused."""
    try:
        yield
    except ValueError as error:
        if not isinstance(curve, ListedCurve):
            raise
        raise ValueError(_prefix(curve) + cause_of(error, curve)) from None


def _prefix(curve: ListedCurve) -> str:
    return f"curve {brief(curve.name())}: "


def cause_of(error: object, curve: ListedCurve) -> str:
    return str(error).removeprefix(_prefix(curve))


def _names_of(curve: ListedCurve) -> list[str]:
    """List the name and the aliases, each with and without its category."""
    aliases, category = curve._record.get("aliases"), curve._record.get("category")
    others = [a for a in aliases if isinstance(a, str)] if isinstance(aliases, list) else []
    others += [f"{category}/{curve.name()}"] * isinstance(category, str)
    return list(dict.fromkeys([curve.name(), *others, *(a.rpartition("/")[2] for a in others)]))


def unlisted(curve: Curve | ListedCurve) -> Curve:
    """Return the curve of an entry, and anything else as it is. A wrong order is only a warning."""
    if not isinstance(curve, ListedCurve):
        return curve
    model = curve.curve()
    try:
        curve.subgroup_order()
    except ValueError as error:
        warnings.warn(str(error), stacklevel=6)
    return model


class CurveFile(Listing):
    r"""
    What :func:`~sage_legendre.read_curves` returns: a list of entries, which a name indexes too.

    Names and aliases match without regard to case.

    EXAMPLES::

        sage: from importlib.resources import files
        sage: from sage_legendre import read_curves
        sage: curves = read_curves(files("sage_legendre") / "sample.json")
        sage: curves["TOY"]
        Curve 'toy' of a file
        sage: curves["tox"]
        Traceback (most recent call last):
        ...
        ValueError: the file has no curve 'tox'; the nearest names are 'toy', ...
    """

    def __reduce__(self) -> Stored:
        return stored("curve file", list(self))

    def _table_of(self, items: Sequence[ListedCurve]) -> Table:
        rows = ([printable(curve.name())] for curve in items)
        return Table(f"Curves: {len(self)}", ["name"], rows)

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return super().__getitem__(key)
        folded = key.strip().casefold()
        found = (
            [curve for curve in self if curve.name() == key]
            or [curve for curve in self if curve.name().strip().casefold() == folded]
            or [curve for curve in self if folded in map(str.casefold, _names_of(curve))]
        )
        if not found:
            names = {name.casefold()[:100]: name for curve in self for name in _names_of(curve)}
            nearest = difflib.get_close_matches(folded[:100], names, 3, 0)
            listed = ", ".join(brief(names[name]) for name in nearest)
            raise ValueError(f"the file has no curve {brief(key)}; the nearest names are {listed}")
        if any(curve != found[0] for curve in found):
            raise ValueError(f"{len(found)} different curves of the file go by {brief(key)}")
        return found[0]


def curves_in(file: BinaryIO, name: str) -> CurveFile:
    """Read an open file, which an error calls by this name."""
    records = data = _std_curves.read_json(file, name)
    if isinstance(data, dict):
        records = data.get("curves", [data] if "field" in data else None)
    if not isinstance(records, list) or not records:
        raise ValueError(f"the file {name} holds no curve, and no list 'curves'")
    return CurveFile(ListedCurve(_named(record, i)) for i, record in enumerate(records, 1))


def _named(record: object, index: int) -> Record:
    """Name an entry by its place if it has no name, so that it can be refused like any other."""
    record = record if isinstance(record, dict) else {}
    return record if isinstance(record.get("name"), str) else {**record, "name": f"entry {index}"}
