"""The FMEA worksheets of a workbook, whatever their sheets are called, and what each of their columns is."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

from xlccf.model.fmea import RATINGS
from xlccf.tables.grid import Cell, Grid, once_per_grid
from xlccf.tables.layout.find_header import Header, Label, find_header
from xlccf.tables.layout.match_header_text import Match, is_after_actions, match, without_after
from xlccf.tables.layout.other_columns import holds_figures
from xlccf.tables.layout.pick_columns import Heading, Layout
from xlccf.tables.layout.side_tables import counts_rows
from xlccf.tables.log import Log
from xlccf.tables.schema import TableSpec
from xlccf.tables.schema.fields import NUMERIC
from xlccf.tables.schema.lookup import table_named
from xlccf.tables.schema.worksheet import CLASSES, RATES, WORKSHEETS
from xlccf.tables.values.parsing import cited, is_blank, is_number, shown
from xlccf.tables.values.ratings import mark_of
from xlccf.tables.values.spelling import keyword

_FIGURES = (*RATINGS, "RPN")
_SAMPLE = 300
"""How many cells of a column are looked at to tell what it holds."""
_UNNAMED_ROWS = 60
"""How many filled rows are searched for a header where nothing in the sheet's name speaks of an FMEA."""


class WorksheetLayout(Layout):
    """Its columns are told apart by what they hold as well as by their headers, and ratings may come twice."""

    def _headings(self, labels: list[Label]) -> list[Heading]:
        candidates: dict[str, list[Label]] = {}
        for label in self._before_and_after([each for each in map(self._relabelled, labels) if self._fits(each)]):
            candidates.setdefault(label.match.name if label.match else "", []).append(label)
        return [
            Heading(self.spec.column(name), label.column, label, label.match.unit)
            for name, alike in candidates.items()
            for label in self._best(name, alike)
            if label.match
        ]

    def _sample(self, label: Label) -> list[Cell]:
        cells = (self.grid.at(row, label.column) for row in self.body)
        return list(islice((c for c in cells if not is_blank(c) and shown(c) != label.text), _SAMPLE))

    def _relabelled(self, label: Label) -> Label:
        """A rating that its header marks as one after actions, under that name."""
        if is_after_actions(f"{label.above} {label.text}"):
            found = match(self.spec, without_after(label.text)) or label.match
            if found and found.name in _FIGURES:
                return _as_after(replace(label, match=found))
        return label

    def _fits(self, label: Label) -> bool:
        """Whether a column holds what its header suggests. Detection may head the controls, and Class anything."""
        if label.match is None:
            return False
        field, cells = self.spec.column(label.match.name), self._sample(label)
        fitting = len(cells)
        if field.kind == "rating":
            fitting = sum(mark_of(cell, field.name.split()[0]) is not None for cell in cells)
        elif field.kind == "choice" and label.match.rank:
            fitting = sum(len(word := keyword(shown(cell))) > 1 and word in field.choice_of for cell in cells)
            fitting += sum(shown(cell) in ("S", "D") for cell in cells) if label.match.rank < 100 else 0
        elif field.kind in NUMERIC and label.match.rank:
            fitting = len(cells) * any(map(is_number, cells))
        if 3 * fitting < len(cells):
            self.unread[label] = f"it does not hold what {field.name} does"
        return label not in self.unread

    def _before_and_after(self, labels: list[Label]) -> list[Label]:
        """Ratings that come again, past an RPN, an action or other ratings, are those after actions."""
        seen: dict[str, Label] = {}
        after, sorted_out = False, []
        for label in labels:
            name = label.match.name if label.match else ""
            if name in _FIGURES and (first := seen.get(name)):
                between = {other for other, each in seen.items() if each.column > first.column}
                numbers = all(any(map(is_number, self._sample(each))) for each in (first, label))
                after |= bool(between & {"RPN", "Action"}) or (numbers and bool(between & {*RATINGS}))
            seen.setdefault(name, label)
            sorted_out.append(_as_after(label) if after and name in _FIGURES else label)
        return sorted_out

    def _best(self, name: str, labels: list[Label]) -> list[Label]:
        field = self.spec.column(name)

        def order(label: Label) -> tuple[bool, bool, int]:
            cells = self._sample(label)
            numbers = 2 * sum(is_number(c) if field.kind in NUMERIC else shown(c).isdigit() for c in cells) > len(cells)
            return not cells, numbers != (field.kind in NUMERIC), label.match.rank if label.match else 0

        best = min(map(order, labels))
        equal = [label for label in labels if order(label) == best]
        kept = equal if field.kind in ("rate", "time") else equal[-1:] if name == "Effect" else equal[:1]
        for label in labels:
            if label not in kept:
                self.unread[label] = f"another is {name}"
                if field.kind in NUMERIC and order(label)[:2] == (False, False):
                    cause = f"Column {cited(label.text)} is not read, because {cited(kept[0].text)} is read as {name}."
                    self.log.warnings.add(self.at_header(label, cause, "If this one is meant, rename the other."))
        return kept

    def belongs(self, run: list[Label], main: list[Label]) -> bool:
        """Forms have spacer columns. A legend beyond one starts by counting, or repeats what the table has."""
        known = {label.match.name for label in main if label.match}
        names = {each.match.name for each in map(self._relabelled, run) if each.match}
        is_legend = run[0].column > main[0].column and not run[0].match and counts_rows(self, run[0])
        return bool(names - known) and self.spec.key not in names and not is_legend

    def _other_column(self, label: Label, compared: bool) -> str:
        reason = super()._other_column(label, compared=False)
        if reason == "your own" and holds_figures(label.text, self._sample(label)):
            self.strays.append(label)
        return reason

    def has(self, *names: str) -> bool:
        """Whether any of these columns is there, and filled."""
        return any(name in self.first and self._sample(self.first[name].label) for name in names)


def _as_after(label: Label) -> Label:
    return replace(label, match=label.match and Match(f"{label.match.name} after", label.match.unit, label.match.rank))


@once_per_grid
def worksheet_header(grid: Grid, rows: int) -> tuple[TableSpec, Header] | None:
    """The header of a grid that has ratings, classes or rates beside its failure modes or items."""
    for spec in WORKSHEETS:
        header = find_header(spec, grid, rows)
        figures = header and not header.names.isdisjoint((*RATINGS, *CLASSES, *RATES))
        if header and figures and (spec.key == "Failure mode" or "Component" in header.names):
            return spec, header
    return None


def is_named_so(grid: Grid) -> bool:
    name = grid.table or grid.sheet
    spec = table_named(name)
    return spec.name == "FMEA" if spec else re.search("fme[cd]?a", keyword(name)) is not None


def worksheet_in(grid: Grid) -> WorksheetLayout | None:
    """The worksheet that a grid holds. Unless its name says so, the headers must leave no doubt that it is one."""
    named = is_named_so(grid) or grid.by_headers
    if not (found := worksheet_header(grid, 200 if named else _UNNAMED_ROWS)):
        return None
    trial = WorksheetLayout(found[0], grid, found[1], Log())
    rated = sum(map(trial.has, RATINGS))
    critical = trial.has("Severity") and trial.has(*RATES)
    if "Failure mode" in trial.first:
        plain = rated > 1 or critical or trial.has(*CLASSES)
    else:
        plain = rated == len(RATINGS) or (named and (rated > 1 or critical))
    if not plain and not (named and rated and "Failure mode" in trial.first):
        return None
    return trial


def find_worksheets(grids: Sequence[Grid], layouts: Mapping[str, Layout], log: Log) -> list[WorksheetLayout]:
    """The model's FMEA table if it has one. Otherwise those among `grids`, of which one named FMEA stands for all."""
    if table := layouts.get("FMEA"):
        grids = [table.grid]
    found = [layout for grid in grids if (layout := worksheet_in(grid))]
    if table and found:
        found[0].totals = table.totals
    tables = [each.grid for each in found if each.grid.table]
    apart = {grid.sheet for grid in tables if is_named_so(grid) or sum(e.sheet == grid.sheet for e in tables) > 1}
    whole = {each.grid.sheet for each in found if not each.grid.table} - apart
    found = [each for each in found if bool(each.grid.table) != (each.grid.sheet in whole)]
    taken = [each for each in found if "fmea" in map(keyword, (each.grid.table, each.grid.sheet))] or found
    for layout in found:
        if layout not in taken:
            cause = 'This worksheet is not read, because another is named "FMEA".'
            log.near_misses.append(layout.at_header(layout.labels[0], cause, "To rank both, rename that one."))
    for layout in taken:
        for warning in layout.log.warnings.listed():
            log.warnings.add(warning)
        layout.log = log
    return taken
