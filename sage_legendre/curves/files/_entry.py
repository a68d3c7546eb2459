"""
A curve file, and its entries. An entry gives a field, an equation, and perhaps a subgroup.

Each entry is checked when it is used, so a bad one spoils no other.
"""

from __future__ import annotations

import difflib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, BinaryIO

from ..._algebra.fields import times
from ..._runtime.arguments import checked_positive, quote
from ..._runtime.sage_names import (
    ZZ,
    Element,
    EllipticCurve_generic,
    Integer,
    SageObject,
    cached_method,
    trusting_primes,
)
from ..._runtime.typesetting import Listing, Table, cell, printable
from ..._runtime.user_warnings import warn_user
from ..._storage import Stored, stored_as
from ...maps._points import counting
from ..models._curve import Curve, Point, point_in, weierstrass_of, weierstrass_point
from . import _std_curves
from ._std_curves import Record, is_blank, required_member

_SUGGESTED_NAMES = 3  # in the error for a name that the file lacks
_COMPARED_CHARACTERS = 100  # of each name, which keeps the comparison quick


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
        return stored_as("listed curve", self._record)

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
        Return the name, as the string that the file has.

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

        OUTPUT:

        An elliptic curve of Sage's for the Weierstrass form, and otherwise a
        :class:`~sage_legendre.curves.models._curve.CurveModel`.

        EXAMPLES::

            sage: from importlib.resources import files
            sage: from sage_legendre import read_curves
            sage: curves = read_curves(files("sage_legendre") / "sample.json")
            sage: curves[0].curve()
            Elliptic Curve defined by y^2 = x^3 + 7 over Finite Field of size 10477
        """
        with name_in_errors(self), trusting_primes():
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

        OUTPUT: an integer, or ``None``

        EXAMPLES::

            sage: from importlib.resources import files
            sage: from sage_legendre import read_curves
            sage: curves = read_curves(files("sage_legendre") / "sample.json")
            sage: curves[0].subgroup_order()
            10639

        .. SEEALSO:: :meth:`generator`
        """
        curve = weierstrass_of(self.curve())
        with name_in_errors(self):
            r = self._positive_member("order")
            cofactor = self._positive_member("cofactor")
            if r is not None and cofactor is not None and not _may_have_order(curve, r * cofactor):
                raise ValueError(
                    "the file's order is wrong: times the cofactor, it is not the number of "
                    "points of the curve"
                )
        return r

    def _positive_member(self, key: str) -> Integer | None:
        """Return the positive integer that the entry has at this ``key``, or ``None`` if blank."""
        value = self._record.get(key)
        if is_blank(value):
            return None
        what = f"the {key}"
        return ZZ(checked_positive(_std_curves.read_integer(value, what), what))

    def generator(self) -> Point:
        r"""
        Return the file's generator as a point of :meth:`curve`, or ``None`` if it has none.

        EXAMPLES::

            sage: from importlib.resources import files
            sage: from sage_legendre import read_curves
            sage: curves = read_curves(files("sage_legendre") / "sample.json")
            sage: curves[0].generator() is None
            True

        .. SEEALSO:: :meth:`subgroup_order`
        """
        curve = self.curve()
        data = self._record.get("generator")
        if is_blank(data):
            return None
        with name_in_errors(self):
            field = curve.base_ring()
            x = _std_curves.read_element(field, required_member(data, "x", "the generator"), "x")
            y = _std_curves.read_element(field, required_member(data, "y", "the generator"), "y")
            try:
                return point_in(curve, weierstrass_point(curve, (x, y)))
            except ValueError:
                raise ValueError("the file's generator is not on the curve") from None


def _may_have_order(curve: EllipticCurve_generic, order: Integer) -> bool:
    """Tell whether ``order`` lies in Hasse's interval, and kills a sample point of the curve."""
    q = curve.base_ring().order()
    point = next(counting.sample_points(curve, 1))
    return bool((q + 1 - order) ** 2 <= 4 * q and times(order, point).is_zero())


@contextmanager
def name_in_errors(curve: Curve | ListedCurve) -> Iterator[None]:
    """Put the name of the ``curve``, if it is a file's entry, in front of any ``ValueError``."""
    try:
        yield
    except ValueError as error:
        if not isinstance(curve, ListedCurve):
            raise
        raise ValueError(_error_prefix(curve) + message_without_name(error, curve)) from None


def _error_prefix(entry: ListedCurve) -> str:
    """Return the words that name the ``entry`` at the start of an error."""
    return f"curve {quote(entry.name())}: "


def message_without_name(error: object, entry: ListedCurve) -> str:
    """Return the message of the ``error``, without the name of the ``entry`` in front."""
    return str(error).removeprefix(_error_prefix(entry))


def _all_names(entry: ListedCurve) -> list[str]:
    """List the name and the aliases of the ``entry``, with and without a category before them."""
    other_names = []
    aliases = entry._record.get("aliases")
    if isinstance(aliases, list):
        other_names += [alias for alias in aliases if isinstance(alias, str)]
    category = entry._record.get("category")
    if isinstance(category, str):
        other_names.append(f"{category}/{entry.name()}")
    short_names = [name.rpartition("/")[2] for name in other_names]
    return list(dict.fromkeys([entry.name(), *other_names, *short_names]))


def underlying_curve(curve: Curve | ListedCurve) -> Curve:
    """Return the curve of an entry, and anything else as it is. A wrong order is only a warning."""
    if not isinstance(curve, ListedCurve):
        return curve
    model = curve.curve()
    try:
        curve.subgroup_order()
    except ValueError as error:
        warn_user(str(error))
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
        return stored_as("curve file", list(self))

    def _table_of(self, items: Sequence[ListedCurve]) -> Table:
        """Return the table that shows the names of the entries ``items``."""
        rows = ([printable(entry.name())] for entry in items)
        return Table(f"Curves: {len(self)}", ["name"], rows)

    def __getitem__(self, key: Any) -> Any:
        """Return the entry that has the name ``key``. An integer or a slice indexes the list."""
        if not isinstance(key, str):
            return super().__getitem__(key)
        matches = self._entries_named(key)
        if not matches:
            nearest = ", ".join(map(quote, self._nearest_names(key)))
            raise ValueError(f"the file has no curve {quote(key)}; the nearest names are {nearest}")
        if any(entry != matches[0] for entry in matches):
            raise ValueError(f"{len(matches)} different curves of the file go by {quote(key)}")
        return matches[0]

    def _entries_named(self, name: str) -> list[ListedCurve]:
        """List the entries with exactly this ``name``, or else in any case, or else as an alias."""
        folded = name.strip().casefold()
        return (
            [entry for entry in self if entry.name() == name]
            or [entry for entry in self if entry.name().strip().casefold() == folded]
            or [entry for entry in self if folded in map(str.casefold, _all_names(entry))]
        )

    def _nearest_names(self, name: str) -> list[str]:
        """List the few names and aliases in the file that are most like ``name``."""
        spellings = {
            known.casefold()[:_COMPARED_CHARACTERS]: known
            for entry in self
            for known in _all_names(entry)
        }
        folded = name.strip().casefold()[:_COMPARED_CHARACTERS]
        nearest = difflib.get_close_matches(folded, spellings, n=_SUGGESTED_NAMES, cutoff=0)
        return [spellings[match] for match in nearest]


def read_curve_file(file: BinaryIO, name: str) -> CurveFile:
    """Return the entries of an open ``file``, which an error calls by this ``name``."""
    records = _records_in(_std_curves.read_json(file, name))
    if not records:
        raise ValueError(f"the file {name} holds no curve, and no list 'curves'")
    return CurveFile(
        ListedCurve(_record_with_name(record, place)) for place, record in enumerate(records, 1)
    )


def _records_in(data: object) -> list[object]:
    """List the curves in a file's ``data``, which is a category, a single curve, or a list."""
    if isinstance(data, dict):
        if "curves" in data:
            data = data["curves"]
        elif "field" in data:
            return [data]
    return data if isinstance(data, list) else []


def _record_with_name(record: object, place: int) -> Record:
    """Return the ``record``, named by its ``place`` if need be, so that an error can name it."""
    if not isinstance(record, dict):
        record = {}
    if isinstance(record.get("name"), str):
        return record
    return {**record, "name": f"entry {place}"}
