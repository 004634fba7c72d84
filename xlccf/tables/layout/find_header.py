"""Where a table's header is in a grid, below any titles and over up to three rows, and what each column is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from xlccf.tables.grid import Grid
from xlccf.tables.layout.match_header_text import Match, is_unit, key_rank, kind_of_unit, match
from xlccf.tables.schema import TableSpec
from xlccf.tables.values.parsing import is_blank, is_number, shown
from xlccf.tables.values.spelling import keyword

SEARCHED_ROWS = 200
"""How many filled rows are searched for a header."""
_ROWS_PAST_A_FIND = 40
_UNIT_IN_WORDS = re.compile(r"(?:rates?|data|values?|times?|life|lives|probabilit\w+|all) (?:in |(?=per))(.*)", re.I)
COLUMN_NUMBER = re.compile(r"\(\d{1,2}\)")
"""Forms number their columns under the headers."""


@dataclass(frozen=True)
class Label:
    """One column's header."""

    column: int
    row: int
    text: str
    above: str
    """The text of the header's upper rows that is not part of `text`."""
    match: Match | None


@dataclass(frozen=True)
class Header:
    top: int
    bottom: int
    labels: tuple[Label, ...]
    row: int = 0
    """The one of its rows that heads the column of names."""

    @property
    def names(self) -> set[str]:
        return {label.match.name for label in self.labels if label.match}

    @property
    def score(self) -> int:
        """Two for each column under its own name, and one for each under another."""
        own = {label.match.name for label in self.labels if label.match and label.match.rank == 0}
        return len(self.names) + len(own)

    def is_of(self, spec: TableSpec) -> bool:
        """Whether the headers alone say that this is the table."""
        return not spec.marks or not self.names.isdisjoint(spec.marks)

    def is_plainly(self, spec: TableSpec) -> bool:
        """Whether it is the table, with its column of names under the format's own word."""
        return self.is_of(spec) and any(label.match == Match(spec.key, "", 0) for label in self.labels)


def filled_rows(grid: Grid, start: int = 0) -> Iterator[int]:
    """The rows that hold anything. Quick, because a sheet may be formatted down to its last row."""
    for index in range(start, len(grid.rows)):
        row = grid.rows[index]
        if row and row.count(None) < len(row) and row.count("") < len(row):
            yield index


def first_text(grid: Grid) -> tuple[int, int] | None:
    places = ((r, c) for r in filled_rows(grid) for c, cell in enumerate(grid.rows[r]) if not is_blank(cell))
    return next(places, None)


def find_header(spec: TableSpec, grid: Grid, rows: int = SEARCHED_ROWS) -> Header | None:
    """The row, with the column of names, that names most of the table's columns. A legend or a title names fewer."""
    best: Header | None = None
    first = 0
    for seen, index in enumerate(filled_rows(grid)):
        if seen >= rows:
            break
        key = _key_column(spec, grid, index)
        if key is None or (best and index <= best.bottom):
            continue
        header = _header_at(spec, grid, index, key)
        if spec.key not in header.names:
            continue
        if best and _are_side_by_side(grid, index, first, key):
            if key > first and best.is_plainly(spec):
                continue
            best = None if key < first and header.is_plainly(spec) else best
        if best is None or header.score > best.score:
            if best and first == key and len(best.names) > 2 and best.is_of(spec):
                break
            best, first = header, key
            if len(best.names) > 1 and best.is_of(spec):
                rows = min(rows, seen + _ROWS_PAST_A_FIND)
    return best


def _are_side_by_side(grid: Grid, row: int, earlier: int, key: int) -> bool:
    """Whether the names under an earlier header run on beside this row's header, beyond an empty column."""
    between = range(min(earlier, key) + 1, max(earlier, key))
    return not is_blank(grid.at(row, earlier)) and any(
        all(is_blank(grid.at(near, column)) for near in (row - 1, row, row + 1)) for column in between
    )


def _key_column(spec: TableSpec, grid: Grid, row: int) -> int | None:
    found = [
        (rank, column)
        for column, cell in enumerate(grid.rows[row])
        if isinstance(cell, str) and (rank := key_rank(spec, cell)) is not None
    ]
    return min(found)[1] if found else None


def _header_at(spec: TableSpec, grid: Grid, row: int, key: int) -> Header:
    top = bottom = row
    while bottom < row + 2 and _continues_header(spec, grid, row, bottom + 1, key):
        bottom += 1
    while top > max(bottom - 2, 0) and _heads_columns(grid, top - 1, key):
        top -= 1
    return Header(top, bottom, labels_in(spec, grid, top, row, bottom), row)


def labels_in(spec: TableSpec, grid: Grid, top: int, row: int, bottom: int) -> tuple[Label, ...]:
    if grid.merged:
        return _labels(spec, grid, top, row, bottom)
    texts = tuple(tuple(c if isinstance(c, str) else shown(c) for c in line) for line in grid.rows[top : bottom + 1])
    return _labels_of_texts(spec, texts, top, row)


@lru_cache(maxsize=256)
def _labels_of_texts(spec: TableSpec, texts: tuple[tuple[str, ...], ...], top: int, row: int) -> tuple[Label, ...]:
    """Kept by the header's own cells, which an edit to the rows under it leaves as they were."""
    return _labels(spec, Grid([*[()] * top, *texts]), top, row, top + len(texts) - 1)


def _labels(spec: TableSpec, grid: Grid, top: int, row: int, bottom: int) -> tuple[Label, ...]:
    width = max((len(grid.rows[index]) for index in range(top, bottom + 1)), default=0)
    return tuple(filter(None, (_label(spec, grid, top, row, bottom, column) for column in range(width))))


def _continues_header(spec: TableSpec, grid: Grid, first: int, row: int, key: int) -> bool:
    """Whether a row under the header is more of it: units, or the lower half of split headers."""
    if row >= len(grid.rows):
        return False
    if grid.corner(row, key)[0] < row:
        return True
    name = shown(grid.at(row, key))
    if not is_blank(name) and not re.fullmatch(r"units?:?|[\[(].*[\])]", name.casefold()):
        return False
    cells = [(column, cell) for column, cell in enumerate(grid.rows[row]) if column != key and not is_blank(cell)]
    texts = [(column, shown(cell)) for column, cell in cells if isinstance(cell, str)]
    halves = {c for c, text in texts if match(spec, f"{shown(grid.at(*grid.corner(first, c)))} {text}")}
    numbers = [text for column, text in texts if column not in halves and is_number(text)]
    if len(texts) < len(cells) or not all(re.match(r"1 ?(/|-|to)|10?[e^]", text.casefold()) for text in numbers):
        return False
    return bool(halves) or any(is_unit(t) or re.fullmatch(r"[\[(].*[\])]", t) or match(spec, t) for _, t in texts)


def _heads_columns(grid: Grid, row: int, key: int) -> bool:
    """Whether a row over the header may hold the upper halves of headers, rather than a title."""
    cells = [column for column, cell in enumerate(grid.rows[row]) if not is_blank(cell)]
    return any(column > key for column in cells) and all(isinstance(grid.at(row, c), str) for c in cells if c > key)


def _label(spec: TableSpec, grid: Grid, top: int, row: int, bottom: int, column: int) -> Label | None:
    corners = dict.fromkeys(grid.corner(index, column) for index in range(top, bottom + 1))
    parts = [(place[0], shown(grid.at(*place))) for place in corners if not is_blank(grid.at(*place))]
    parts = [(index, text) for index, text in parts if not COLUMN_NUMBER.fullmatch(text)]
    texts = [text for _, text in parts]
    lower = [text for index, text in parts if index >= row or grid.corner(row, column)[0] == index]
    if not lower and not (texts and grid.corner(parts[-1][0], column)[1] == column and match(spec, texts[-1])):
        return None
    for start in range(len(texts)):
        text = " ".join(texts[start:])
        found = match(spec, text)
        if found is None and start < len(texts) - 1 and bottom > row and _is_aside(spec, grid, parts[start:], column):
            found = match(spec, f"{' '.join(texts[start:-1])} ({texts[-1]})")
        if found is None and keyword(text) in spec.advice:
            return Label(column, parts[start][0], text, " ".join(texts[:start]), None)
        if found:
            above = " ".join(texts[:start])
            return Label(column, parts[start][0], text, above, _with_unit_from(above, found, spec))
    if len(parts) == 1 and parts[0][0] > top:
        # Without merged cells, as in a CSV file, a header over several columns is only in the first.
        lefts = (shown(grid.at(parts[0][0] - 1, left)) for left in range(column - 1, max(column - 30, -1), -1))
        text = f"{next(filter(None, lefts), '')} {texts[0]}"
        if found := match(spec, text):
            return Label(column, parts[0][0], text, "", found)
    return Label(column, parts[-1][0], " ".join(lower), " ".join(texts[: -len(lower)]), None)


def _is_aside(spec: TableSpec, grid: Grid, parts: list[tuple[int, str]], column: int) -> bool:
    """Whether the lowest part of a header only remarks on the part above, which has this one column to itself."""
    upper = parts[-2][0]
    corner = grid.corner(upper, column)
    shared = corner[1] != column or grid.corner(upper, column + 1) == corner
    return not shared and match(spec, parts[-1][1]) is None


def _with_unit_from(above: str, found: Match, spec: TableSpec) -> Match:
    """A header over several columns, such as "Failure rates (FIT)", gives its unit to those without one."""
    kind = spec.column(found.name).kind
    if above and not found.unit:
        bracketed = re.findall(r"[\[(]([^\[\]()]*)[\])]", above)
        for unit in (above, *bracketed, *_UNIT_IN_WORDS.findall(above)):
            if kind_of_unit(unit) in ((kind,) if kind != "factor" else ("probability", "rate")):
                return Match(found.name, unit, found.rank)
    return found
