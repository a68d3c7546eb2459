"""Tables that show as aligned text, as LaTeX, and typeset in a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

from .progress import showing_activity
from .sage_names import latex

_SHOWN_ROWS = 200
# These signs exist only in math mode, for LaTeX and for MathJax alike, so the text pauses for them.
_SIGNS = {"\\": r"\backslash", "^": r"\hat{}", "~": r"\sim", "<": r"<", ">": r">", "|": "|"}
_ESCAPES = {c: rf"}}{{{sign}}}\text{{" for c, sign in _SIGNS.items()} | {
    c: "\\" + c for c in "&%$#_{}"
}


class Cell(NamedTuple):
    """One entry of a table, as plain text and as LaTeX."""

    text: str
    latex: str


Entry = object  # a cell, words, or a Sage object


def cell(value: Entry) -> Cell:
    """Return the cell of some words, or of a Sage object."""
    if isinstance(value, Cell):
        return value
    if isinstance(value, str):
        return Cell(value, r"\text{" + "".join(_ESCAPES.get(c, c) for c in value) + "}")
    return Cell(str(value), str(latex(value)))


def printable(text: str) -> str:
    """Return a user's text, with escapes for what would act on a terminal or break a line."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


class Equation(NamedTuple):
    """The note ``left = right``. A map can fill megabytes, so each notation is made on demand."""

    left: Cell
    right: Entry

    @property
    def text(self) -> str:
        """The equation as plain text."""
        right = self.right.text if isinstance(self.right, Cell) else str(self.right)
        return f"{self.left.text} = {right}"

    @property
    def latex(self) -> str:
        """The equation as LaTeX."""
        is_written = isinstance(self.right, (Cell, str))
        right = cell(self.right).latex if is_written else str(latex(self.right))
        return f"{self.left.latex} = {right}"


class RepeatedNote:
    """A long equation that is printed many times. Each notation is made on first use, and kept."""

    def __init__(self, equation: Equation) -> None:
        self._equation = equation

    @cached_property
    def text(self) -> str:
        """The equation as plain text."""
        return self._equation.text

    @cached_property
    def latex(self) -> str:
        """The equation as LaTeX."""
        return self._equation.latex


Note = Cell | Equation | RepeatedNote


def polynomial_label(index: int) -> Cell:
    """Return the label f1, f2, … of the polynomial with this index among a table's notes."""
    return Cell(f"f{index + 1}", f"f_{{{index + 1}}}")


TAU = Cell("tau", r"\tau")
LAMBDA = Cell("lambda", r"\lambda")
MU = Cell("mu", r"\mu")
J = Cell("j", "j")


class Table:
    """A title, rows under a header, and notes below them. Each part may be empty."""

    def __init__(
        self,
        title: str,
        header: Sequence[Entry] = (),
        rows: Iterable[Sequence[Entry]] = (),
        notes: Iterable[Entry] = (),
    ) -> None:
        self.title = title
        self.header = [cell(entry) for entry in header]
        self.rows = [[cell(entry) for entry in row] for row in rows]
        self.notes: list[Note] = [n if isinstance(n, Equation) else cell(n) for n in notes]

    def text(self) -> str:
        """Return the table as plain text, with aligned columns."""
        return "".join(self.text_pieces())

    def latex(self) -> str:
        """Return the table as a LaTeX array, for math mode."""
        return "".join(self.latex_pieces())

    def text_pieces(self, more_notes: Iterable[Note] = ()) -> Iterator[str]:
        """Yield the plain text in pieces. Each of ``more_notes`` is taken only in its turn."""
        lines = [self.title] if self.title else []
        if self.rows:
            grid = [[entry.text for entry in row] for row in [self.header, *self.rows]]
            widths = [max(map(len, column)) for column in zip(*grid)]
            grid.insert(1, ["-" * width for width in widths])
            lines += [text_row(row, widths) for row in grid]
        lines += [note.text for note in self.notes]
        yield from _join_lazily("\n", lines, (note.text for note in more_notes))

    def latex_pieces(self, more_notes: Iterable[Note] = ()) -> Iterator[str]:
        """Yield the LaTeX array in pieces. Each of ``more_notes`` is taken only in its turn."""
        lines = [cell(self.title).latex] if self.title else []
        if self.rows:
            rows = [latex_row(row) for row in self.rows]
            lines.append("\n".join([latex_head(self.header), *rows, r"\end{array}"]))
        lines += [note.latex for note in self.notes]
        yield "\\begin{array}{l}\n"
        yield from _join_lazily(" \\\\\n", lines, (note.latex for note in more_notes))
        yield "\n\\end{array}"


def _join_lazily(separator: str, lines: list[str], more_lines: Iterable[str]) -> Iterator[str]:
    """Yield all lines joined by ``separator``: the ``lines`` in one piece, and then one by one."""
    first_piece = [separator.join(lines)] if lines else []
    for index, piece in enumerate(chain(first_piece, more_lines)):
        yield separator + piece if index else piece


def text_row(entries: Sequence[str], widths: Sequence[int]) -> str:
    """Return one line of a table, with each entry padded to the width of its column."""
    return "  ".join(entry.ljust(width) for entry, width in zip(entries, widths)).rstrip()


def latex_row(row: Sequence[Cell]) -> str:
    """Return one row of a LaTeX array."""
    return " & ".join(entry.latex for entry in row) + r" \\"


def latex_head(header: Sequence[Cell]) -> str:
    """Return the opening of a LaTeX array, with its header."""
    return r"\begin{array}{" + "l" * len(header) + "}\n" + latex_row(header) + r" \hline"


class Displayed:
    """Gives a class with a ``_table`` method its text, LaTeX and notebook forms."""

    def _table(self) -> Table:
        """Return the table that shows this object."""
        raise NotImplementedError

    def _repr_(self) -> str:
        with showing_activity("table"):
            return self._table().text()

    def __repr__(self) -> str:
        return self._repr_()

    def _latex_(self) -> str:
        with showing_activity("table"):
            return self._table().latex()

    def _repr_latex_(self) -> str:
        return f"$${self._latex_()}$$"


class Listing(Displayed, list):
    """A list that prints as a table. In a session, a long one shows its first rows only."""

    def _table_of(self, items: Sequence[Any]) -> Table:
        """Return the table whose rows show these items of the list."""
        raise NotImplementedError

    def _table(self) -> Table:
        """Return the table of the first items, with a note on how many more there are."""
        table = self._table_of(self[:_SHOWN_ROWS])
        if len(self) > _SHOWN_ROWS:
            table.notes.insert(0, cell(f"... and {len(self) - _SHOWN_ROWS} more rows"))
        return table


def whole_table(result: Any, **options: Any) -> Table:
    """Return the table of a result with all its rows. The options go to its own method."""
    if isinstance(result, Listing):
        return result._table_of(result, **options)
    return result._table(**options)
