"""The tables and rows of a formula's ranges, kept for as long as only numbers are edited.

They are found in copies of the ranges whose numbers are sealed. What was found without opening a number holds for any
numbers. Where one must be opened, as to tell whether a row is a total, all the numbers of its range count.
"""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple, NoReturn, TypeVar

from xlccf.solvers.cache import Cache
from xlccf.tables.grid import Grid
from xlccf.tables.layout.data_rows import read_rows
from xlccf.tables.layout.find_tables import find_tables
from xlccf.tables.layout.pick_columns import Heading, Layout
from xlccf.tables.log import Log
from xlccf.tables.readers.row import Row

_Item = TypeVar("_Item")
_NUMBERS, _HOLDERS = {float, int}, {list, set, dict}


class LaidOut(NamedTuple):
    layouts: dict[str, Layout]
    rows: dict[str, list[Row]] | None
    """None where the tables could not be found."""
    log: Log


class _OpenedError(Exception):
    """Its argument is the index of the range."""


@Real.register
class _Sealed:
    """A cell's number that tells only that it is one. Any other question raises."""

    def __init__(self, grid: int, row: int, column: int) -> None:
        self.grid, self.row, self.column = grid, row, column

    def __eq__(self, other: object) -> bool:
        return other is self or (isinstance(other, Real) and self._open())

    def _open(self, *_: object) -> NoReturn:
        raise _OpenedError(self.grid)

    __bool__ = __hash__ = __repr__ = __format__ = __float__ = __abs__ = _open
    __lt__ = __le__ = __gt__ = __ge__ = _open


_kept: Cache[tuple[list[Grid], LaidOut] | int] = Cache(capacity=200_000)
"""What was found, and in which copies; or else which range must be opened first."""


def lay_out(grids: Sequence[Grid], rates: bool) -> LaidOut:
    """The model's tables and their rows of data. `rates` is as for `find_tables`."""
    if not all(grid.by_headers and not (grid.formats or grid.struck or grid.merged) for grid in grids):
        return _lay_out(grids, rates)
    keys, opened = [*map(_but_for_numbers, grids)], set[int]()
    while True:
        found = _kept.get(key := (rates, *keys))
        if found is None:
            copies = [grid if index in opened else _sealed(grid, index) for index, grid in enumerate(grids)]
            try:
                found = copies, _lay_out(copies, rates)
            except _OpenedError as error:
                found = error.args[0]
            _kept.put(key, found, weight=10_000 + sum(len(row) for grid in grids for row in grid.rows))
        if not isinstance(found, int):
            return _unsealed(found[1], dict(zip(found[0], grids, strict=True)))
        opened.add(found)
        keys[found] = keys[found], repr(grids[found].rows)


def _lay_out(grids: Sequence[Grid], rates: bool) -> LaidOut:
    log = Log()
    layouts = find_tables(grids, log, rates)
    return LaidOut(layouts, None if log.problems else read_rows(layouts), log)


def _but_for_numbers(grid: Grid) -> Hashable:
    rows = [tuple([_Sealed if type(c) in _NUMBERS and c == c else c for c in row]) for row in grid.rows]
    return grid.sheet, grid.table, grid.origin, *rows


def _sealed(grid: Grid, index: int) -> Grid:
    rows: list[list[Any]] = [
        [_Sealed(index, r, c) if type(cell) in _NUMBERS and cell == cell else cell for c, cell in enumerate(row)]
        for r, row in enumerate(grid.rows)
    ]
    return replace(grid, rows=rows)


def _unsealed(kept: LaidOut, grids: dict[Grid, Grid]) -> LaidOut:
    """A copy with the numbers of these ranges. The readers may change any of it."""
    log = _copy(kept.log)
    log.problems, log.warnings = _copy(log.problems), _copy(log.warnings)
    log.obstacles = {name: _copy(each) for name, each in log.obstacles.items()}
    layouts, tables = {}, {}
    for table, old in kept.layouts.items():
        layout = layouts[table] = _copy(old)
        layout.log, layout.grid, layout.sheets = log, grids[old.grid], [grids[each] for each in old.sheets]
        new = {heading: _copy(heading) for heading in old.headings + old.extras}
        layout.headings, layout.extras = [new[each] for each in old.headings], [new[each] for each in old.extras]
        layout.first = {name: new[each] for name, each in old.first.items()}
        if kept.rows and table in kept.rows:
            tables[table] = [_row(row, layout, new) for row in kept.rows[table]]
    return LaidOut(layouts, None if kept.rows is None else tables, log)


def _row(old: Row, layout: Layout, headings: dict[Heading, Heading]) -> Row:
    lines, row = layout.grid.rows, old.within(layout)
    for name, pairs in old.cells.items():
        own = row.cells[name] = []
        for heading, cell in pairs:
            own.append((headings[heading], lines[cell.row][cell.column] if isinstance(cell, _Sealed) else cell))
    return row


def _copy(item: _Item) -> _Item:
    """With lists, sets and dictionaries of its own."""
    twin = object.__new__(type(item))
    twin.__dict__ = {name: v.copy() if type(v) in _HOLDERS else v for name, v in vars(item).items()}
    return twin
