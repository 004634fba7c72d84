"""Plain cell values, as a file, a formula's range or a DataFrame hands them over."""

import datetime
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from operator import itemgetter
from typing import TypeVar
from weakref import WeakKeyDictionary


@dataclass(frozen=True)
class CellError:
    """A cell that has no value: an error such as #DIV/0!, or a formula that could not be worked out."""

    code: str = "#VALUE!"
    cause: str = ""
    """Why, as a whole sentence, where that is known."""


Cell = str | float | int | bool | datetime.date | datetime.time | datetime.timedelta | CellError | None
"""None, "" and NaN are blanks. A number shown as a date comes as a date, so that the reader can tell."""

Area = tuple[int, int, int, int]
"""First row, first column, last row and last column on a sheet, counted from 0, the last ones included."""


@dataclass(frozen=True)
class Formats:
    """What the number format of a sheet's cell, by its row and column, adds to the number."""

    shows_percent: Callable[[int, int], bool]
    """Under a header in percent, 0.05 may be shown as 0.05 or as 5%."""
    shows_words: Callable[[int, int], str]
    """Such as "years", or none."""


@dataclass(frozen=True, eq=False)
class Grid:
    """A rectangle of cells: a whole sheet, an Excel table on it, a formula's range or a DataFrame. Rows may be ragged.

    - A file gives one grid for each sheet and one more, headers included, for each Excel table.
    - A DataFrame gives a grid with its headers as the first row, and its table's name, if known, as `table`.
    - A formula's range gives a grid with `by_headers` set. Its `sheet` says in messages which range is meant.

    A grid with neither `sheet` nor `table` is also recognised by its headers.
    """

    rows: Sequence[Sequence[Cell]]
    sheet: str = ""
    origin: tuple[int, int] = (0, 0)
    """The row and column of `rows[0][0]` on the sheet, counted from 0."""
    table: str = ""
    """The Excel table's name."""
    merged: Sequence[Area] = ()
    """The sheet's merged ranges."""
    by_headers: bool = False
    """Whether the grid must be one of the model's tables, whatever its name: its headers tell which."""
    formats: Formats | None = None
    """None where they can't be known."""
    struck: Collection[tuple[int, int]] = frozenset()
    """The sheet's row and column of each filled cell whose font is struck through."""

    def at(self, row: int, column: int) -> Cell:
        """A cell by its place in `rows`; a blank beyond them."""
        inside = 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row])
        return self.rows[row][column] if inside else None

    def on_sheet(self, row: int, column: int) -> tuple[int, int]:
        """The sheet's row and column of the cell that holds the value of a place in `rows`."""
        row, column = self.corner(row, column)
        return self.origin[0] + row, self.origin[1] + column

    def address(self, row: int, column: int) -> str:
        return address(self.origin[0] + row, self.origin[1] + column)

    def without(self, areas: Iterable[Area]) -> "Grid":
        """The grid with these areas of the sheet blank."""
        down, across = self.origin
        rows = list(self.rows)
        for top, left, bottom, right in areas:
            for row in range(max(top - down, 0), min(bottom - down + 1, len(rows))):
                if cells := rows[row]:
                    rows[row] = [None if left <= c + across <= right else cell for c, cell in enumerate(cells)]
        return replace(self, rows=rows)

    @property
    def area(self) -> Area:
        top, left = self.origin
        return top, left, top + len(self.rows) - 1, left + max(map(len, self.rows), default=0) - 1

    @property
    def label(self) -> str:
        """What messages call the grid."""
        return self.sheet or self.table

    @cached_property
    def _merges(self) -> tuple[dict[int, list[Area]], dict[int, list[Area]]]:
        """The wide merged ranges by row, from the left, and the tall ones by column, from the top."""
        down, across = self.origin
        by_row: dict[int, list[Area]] = {}
        by_column: dict[int, list[Area]] = {}
        for top, left, bottom, right in sorted(self.merged, key=itemgetter(1)):
            area = (top - down, left - across, bottom - down, right - across)
            if bottom - top > right - left:
                for column in range(area[1], area[3] + 1):
                    by_column.setdefault(column, []).append(area)
            else:
                for row in range(max(area[0], 0), min(area[2] + 1, len(self.rows))):
                    by_row.setdefault(row, []).append(area)
        return by_row, {column: sorted(areas) for column, areas in by_column.items()}

    def corner(self, row: int, column: int) -> tuple[int, int]:
        """The place in `rows` that holds a cell's value: its own, or the first of the cells it is merged with."""
        if not self.merged:
            return row, column
        by_row, by_column = self._merges
        for areas, start, edge in ((by_row.get(row), column, 1), (by_column.get(column), row, 0)):
            if areas and (after := bisect_right(areas, start, key=itemgetter(edge))):
                top, left, bottom, right = areas[after - 1]
                if row <= bottom and column <= right:
                    return top, left
        return row, column


def address(row: int, column: int) -> str:
    """A cell's name, such as C3, from its row and column counted from 0."""
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


_Found = TypeVar("_Found")


def once_per_grid(search: Callable[[Grid, int], _Found]) -> Callable[[Grid, int], _Found]:
    """Keeps what a search of so many rows found, since an FMEA may be read in two ways."""
    known: WeakKeyDictionary[Grid, dict[int, _Found]] = WeakKeyDictionary()

    @wraps(search)
    def kept(grid: Grid, rows: int) -> _Found:
        found = known.setdefault(grid, {})
        if rows not in found:
            found[rows] = search(grid, rows)
        return found[rows]

    return kept
