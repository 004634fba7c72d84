"""The rows of each table that are data, each with its name. Totals, repeated headers and remarks are not."""

import re
from collections.abc import Mapping
from datetime import timedelta
from functools import cached_property, lru_cache

from xlccf.model import TooLargeError
from xlccf.tables.grid import CellError
from xlccf.tables.layout.doubtful_rows import warn_of_lone_lives, warn_of_repeats, warn_of_struck
from xlccf.tables.layout.find_header import COLUMN_NUMBER
from xlccf.tables.layout.find_worksheets import WorksheetLayout
from xlccf.tables.layout.match_header_text import match
from xlccf.tables.layout.pick_columns import Layout
from xlccf.tables.layout.row_cells import DITTO, fill, filled
from xlccf.tables.layout.total_rows import Totals, is_labelled_total, note_totals
from xlccf.tables.layout.worksheet_rows import worksheet_rows
from xlccf.tables.readers.row import Row
from xlccf.tables.schema import TABLES
from xlccf.tables.schema.fields import NUMERIC
from xlccf.tables.values.parsing import STATE_WORDS, cited, is_number, items_of, shown, voting_in
from xlccf.tables.values.spelling import keyword

_OF_COMPONENTS = ("Components", "States", "FMEA")
_OF_LISTS = ("Structure", "CCF groups")
_MOST_WORDS = {"Evidence": 1, "Structure": 2, "CCF groups": 2, "Safety function": 2}
"""A row of words in more cells than this is mistyped data, and no remark, unless a blank row sets it apart."""
_LISTING = {"Gates": ("Inputs",), "Sequences": ("Failed", "Working")}


def read_rows(layouts: Mapping[str, Layout]) -> dict[str, list[Row]]:
    """What only one analysis needs has no say in which other rows are data, unless it takes the place of Structure."""
    found: dict[str, list[Row]] = {}
    for name, layout in layouts.items():
        only_for = "fmea" if isinstance(layout, WorksheetLayout) else layout.spec.only_for
        with layout.log.only_for(only_for):
            try:
                found[name] = list(filled(layout))
            except TooLargeError as error:
                if not only_for:
                    raise
                layout.log.problems.add(error.problems[0])
    trees = _LISTING if "Structure" not in layouts else ()
    telling = (name for name in found if name in trees or (name in TABLES and not TABLES[name].only_for))
    mentions, data = _Mentions({name: found[name] for name in telling}), {}
    for name, rows in found.items():
        layout = layouts[name]
        with layout.log.only_for(layout.spec.only_for):
            data[name] = worksheet_rows(rows) if isinstance(layout, WorksheetLayout) else _data(rows, mentions)
        for row in data[name] if layout.extras else ():
            fill(row, layout.extras)
        if name == "FMEA" and "Mean life" in layout.first:
            warn_of_lone_lives(layout, {row.index for row in rows})
        warn_of_struck(data[name], "Failure mode")
        warn_of_repeats(data[name])
    return data


class _Mentions:
    """Where each name appears. A row that no other speaks of, and that has no data, is a remark."""

    def __init__(self, tables: Mapping[str, list[Row]]) -> None:
        self._tables = tables

    @cached_property
    def _places(self) -> dict[str, set[str]]:
        """A totals row or a footer may be on every sheet, so neither counts."""
        places: dict[str, set[str]] = {}
        for table, rows in self._tables.items():
            for position, row in enumerate(rows):
                if (_has_data(row) or _heads(rows, position)) and not is_labelled_total(row):
                    places.setdefault(row.name.casefold(), set()).add(table)
                for name in listed_names(row):
                    places.setdefault(name, set()).add("a list")
        return places

    def elsewhere(self, name: str, table: str) -> bool:
        return bool(name) and bool(self._places.get(name.casefold(), set()) - {table})

    def is_only_a_block(self, name: str, table: str) -> bool:
        """Whether a name in a table of components is a block's, as the heading of a section may be."""
        places = self._places.get(name.casefold(), set())
        return places - {table, "a list", "Links", "Rules", "Repair", "Evidence"} == {"Structure"}

    @cached_property
    def states(self) -> set[str]:
        """The words that Evidence may give as a state."""
        return {*STATE_WORDS, *(shown(row.cell("State")).casefold() for row in self._tables.get("States", ()))}

    def connect(self, row: Row) -> bool:
        """Whether another table or a list has the row's name, or the row lists a name that has a row."""
        return self.elsewhere(row.name, row.layout.spec.name) or any(
            self.elsewhere(n, "a list") for n in listed_names(row)
        )


def listed_names(row: Row) -> list[str]:
    """The names that a row refers to, in lower case."""
    names: list[str] = []
    for column in _LISTING.get(row.layout.spec.name, ("Members", "Source", "From", "To", "Value")):
        if column in row.cells and (column != "Value" or keyword(row.name).startswith("top")):
            cell = row.cell(column)
            names += _names_in(cell if isinstance(cell, str) else shown(cell))
    return names


@lru_cache(maxsize=1024)
def _names_in(text: str) -> tuple[str, ...]:
    return tuple(name.casefold() for name in (*re.split(r" ?; ?", shown(text)), *items_of(text)))


def _data(rows: list[Row], mentions: _Mentions) -> list[Row]:
    if not rows or rows[0].layout.spec.name == "Settings":
        return [row for row in rows if not _is_header(row, mentions)]
    layout = rows[0].layout
    spec, skipped = layout.spec, []
    totals = Totals(lambda name: mentions.elsewhere(name, spec.name))
    data: list[Row] = []
    above, foreign = "", False
    for position, row in enumerate(rows):
        if spec.continues and row.name.casefold() in DITTO:
            row.name = ""
            del row.cells[spec.key]
        row.named = bool(row.name) and spec.key not in row.merged
        if _is_header(row, mentions):
            if not row.sound:
                break
            continue
        if totals.is_total(row):
            skipped.append(row)
            above = "" if row.named and row.name != above else above
            continue
        gap = position == 0 or row.index > rows[position - 1].index + 1
        foreign = foreign and not gap and bool(row.name) and not mentions.connect(row)
        foreign = foreign and not (spec.name in _OF_LISTS and _has_data(row))
        if foreign:
            continue
        if row.name:
            above = row.name
            heads = _heads(rows, position)
            if heads or _is_remark(row, mentions, apart=gap and position > 0):
                foreign = not heads and gap and len(row.cells) > 1 and spec.name in (*_OF_COMPONENTS, *_OF_LISTS)
                if not heads:
                    cause = f"The row {cited(row.name)} is not read: it has no data, so it seems to be a remark."
                    cause += " Nor are the rows with unknown names under it." if foreign else ""
                    row.warn(spec.key, cause, "If it is a part of the model, fill it in.")
                continue
            if row.text(spec.key) is None:
                continue
        elif spec.continues and above:
            row.name = above
        else:
            if any(map(row.has_value, row.cells)):
                remedy = "Type its name, or clear the row. A totals row needs the word Total in that cell."
                row.fail(spec.key, f'This row has data, but its "{spec.key}" is blank.', remedy)
            continue
        totals.add(row)
        data.append(row)
    note_totals(skipped)
    return data


def _is_header(row: Row, mentions: _Mentions) -> bool:
    """Whether the row repeats the header, as at a page break. Another header than the first is a problem."""
    layout = row.layout
    spec = layout.spec
    if COLUMN_NUMBER.fullmatch(row.name) and all(COLUMN_NUMBER.fullmatch(shown(row.cell(c))) for c in row.cells):
        return not mentions.elsewhere(row.name, spec.name)
    named = match(spec, row.name) if row.name and not _has_data(row) else None
    if not named or named.name != spec.key:
        return False
    texts = [(heading, shown(cell)) for pairs in row.cells.values() for heading, cell in pairs]
    same = all(keyword(text) == keyword(heading.label.text) for heading, text in texts)
    span = layout.grid.rows[row.index][layout.labels[0].column : layout.labels[-1].column + 1]
    found = sum(match(spec, shown(cell)) is not None for cell in span if isinstance(cell, str))
    if found < 2 and len(texts) < 2 and (not same or mentions.elsewhere(row.name, spec.name)):
        return False
    if same and found <= len(layout.header.labels) - sum(label.match is None for label in layout.header.labels):
        return True
    if named.rank and found < 2:
        return False
    remedy = "Keep one header for the table. Give another table a sheet of its own, or make each an Excel table."
    row.fail(spec.key, f"This row is a second header in {spec.name}, unlike the first.", remedy)
    return True


def _heads(rows: list[Row], position: int) -> bool:
    """Whether a row only gives the name for the rows under it."""
    row, below = rows[position], rows[position + 1 : position + 2]
    return row.layout.spec.continues and len(row.cells) == 1 and bool(below) and not below[0].name


def _has_data(row: Row) -> bool:
    """Whether any cell holds something other than words."""
    for pairs in row.cells.values():
        for heading, cell in pairs:
            field = heading.field
            if field.kind in NUMERIC and (is_number(cell) or isinstance(cell, CellError | timedelta)):
                return True
            is_choice = field.kind in ("choice", "voting") and field.name != "Setting"
            if is_choice and (keyword(shown(cell)) in field.choice_of or voting_in(cell)):
                return True
    return False


def _is_remark(row: Row, mentions: _Mentions, apart: bool) -> bool:
    spec = row.layout.spec
    if _has_data(row) or not row.has_value(spec.key):
        return False
    if spec.only_for:
        return len(row.cells) == 1 and not mentions.connect(row)
    if len(row.cells) == 1 and spec.name in _OF_COMPONENTS and mentions.is_only_a_block(row.name, spec.name):
        return True
    few = len(row.cells) <= _MOST_WORDS.get(spec.name, len(row.cells))
    observed = spec.name == "Evidence" and any(shown(row.cell(c)).casefold() in mentions.states for c in row.cells)
    return (few or (apart and not observed)) and not mentions.connect(row)
