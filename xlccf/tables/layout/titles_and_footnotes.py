"""Warnings of what the cells around a table say of its figures: titles, footnotes and cells under no header."""

import re
from collections.abc import Iterable, Iterator
from itertools import takewhile

from xlccf.tables.layout.find_header import filled_rows
from xlccf.tables.layout.match_header_text import is_unit
from xlccf.tables.layout.pick_columns import Layout
from xlccf.tables.schema.fields import NUMERIC
from xlccf.tables.values.parsing import is_blank, is_number, plain_number, shown

_UNITS = {
    "rate": re.compile(r"\bFITs?\b|\bFPMH\b|\bper (?:(?:million|1e\d|10\^\d) h\w*|year)"),
    "time": re.compile(r"(?<=\bin )(?:years|months|weeks|days|minutes)\b"),
}
_SHORT_SCALE = re.compile(r"(?!.*\b10\b)(?=.*(?:scale|rating|rank)).*?\b([01] ?(?:-|\u2013|to) ?([3-7]))\b", re.I)
_FOOTNOTES = 10
"""How many of a table's last rows may be footnotes."""
_Remark = tuple[int, int, str]
"""A row, a column and the text there."""


def check_margins(layout: Layout) -> None:
    _check_unheaded(layout)
    check_units(layout)
    _check_scale(layout, _remarks(layout))


def _check_unheaded(layout: Layout) -> None:
    """Warn of numbers that follow a column of numbers, under no header."""
    headed = {label.column for label in layout.header.labels}
    for heading in layout.headings:
        if heading.field.kind in NUMERIC and heading.column + 1 not in headed:
            cells = layout.cells(heading.column + 1).items()
            rows = (row for row, cell in cells if is_number(cell) or is_unit(shown(cell)))
            if (row := next(rows, None)) is not None:
                cause = f"This cell beside {heading.field.name} is not read, because its column has no header."
                layout.log.near_misses.append(layout.problem(row, heading.column + 1, cause, "Give it a header."))


def check_units(layout: Layout) -> None:
    """Warn of a unit that only a title or a footnote names."""
    for kind, pattern in _UNITS.items():
        bare = (e for e in layout.first.values() if e.field.kind == kind and not e.unit and e.unit_column is None)
        if used := next((each for each in bare if layout.cells(each.column)), None):
            for row, column, text in _remarks(layout):
                if (found := pattern.search(text)) and is_unit(found[0]):
                    header, what = used.label.text, "title" if row < layout.header.top else "note"
                    cause = f'This {what} speaks of "{found[0]}", but "{header}" is read by the Time unit of Settings.'
                    remedy = f'If that is its unit, name it in the header: "{header} ({found[0]})".'
                    layout.log.warnings.add(layout.problem(row, column, cause, remedy))


def _check_scale(layout: Layout, remarks: Iterable[_Remark]) -> None:
    """Warn where a title or a footnote names a scale such as 1 to 5, and no rating lies above it."""
    rated = [heading.column for heading in layout.headings if heading.field.kind == "rating"]
    for row, column, text in remarks if rated else ():
        found = _SHORT_SCALE.match(text)
        if found and all(plain_number(cell) <= int(found[2]) for each in rated for cell in layout.cells(each).values()):
            cause = f"This speaks of a scale of {found[1]}, but the ratings are read on a scale of 1 to 10."
            layout.log.warnings.add(layout.problem(row, column, cause, "Convert them, so that 10 is the worst."))
            return


def _remarks(layout: Layout) -> Iterator[_Remark]:
    """The texts above the header, and those that stand alone in the last rows."""
    rows = layout.grid.rows

    def texts(chosen: Iterable[int]) -> Iterator[_Remark]:
        return ((r, c, shown(cell)) for r in chosen for c, cell in enumerate(rows[r]) if isinstance(cell, str))

    yield from texts(takewhile(lambda row: row < layout.header.top, filled_rows(layout.grid)))
    last = reversed(layout.body[-_FOOTNOTES:])
    yield from texts(takewhile(lambda row: sum(not is_blank(cell) for cell in rows[row]) == 1, last))
