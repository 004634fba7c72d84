"""The way back from a part of the model to the cell that it was read from."""

from collections.abc import Mapping
from dataclasses import replace

from xlccf.model import About, Problem
from xlccf.tables.layout.pick_columns import Layout
from xlccf.tables.readers.row import Row

_STAND_INS = {
    "Failure rate": ("Mean life", "Scale", "Failure probability", "Occurrence", "Failure rate low", "Mean life low"),
    "Failure probability": ("Failure rate", "Mean life", "Scale", "Failure probability low"),
    "Probability": ("Rate", "Factor 1"),
    "Rate": ("Probability",),
    "Repair rate": ("Repair time",),
    "Performance": ("State",),
    "k": ("Logic",),
    "Members": ("Inputs",),
}
"""Where a figure may have come from when its own column is blank."""
_ALSO_IN = {"Components": ("States", "FMEA"), "Structure": ("Gates",)}


class Places:
    def __init__(self, layouts: Mapping[str, Layout]) -> None:
        self._layouts = layouts
        self._rows: dict[tuple[str, str], list[Row]] = {}
        self._blank_settings: dict[str, Row] = {}

    def add(self, name: str, row: Row) -> None:
        """Record a row of `name`, in the model's order."""
        self._rows.setdefault((row.layout.spec.name, name), []).append(row)

    def add_blank(self, setting: str, row: Row) -> None:
        self._blank_settings[setting] = row

    def row(self, about: About) -> Row | None:
        for table in (about.table, *_ALSO_IN.get(about.table, ())):
            if rows := self._rows.get((table, about.name)):
                return rows[min(about.index, len(rows) - 1)]
        return None

    def locate(self, problem: Problem) -> Problem:
        about = problem.about
        if about is None or problem.sheet:
            return problem
        row, layout = self.row(about), self._layouts.get(about.table)
        if row:
            column = about.name if about.table == "Settings" else about.column
            column = next((each for each in (column, *_STAND_INS.get(column, ())) if each in row), column)
            place = row.problem(column, "", "")
        elif about.table == "Settings" and about.name in self._blank_settings:
            place = self._blank_settings[about.name].problem("Value", "", "")
        elif layout:
            place = layout.at_header(layout.first.get(about.column, layout.first[layout.spec.key]).label, "", "")
        else:
            return replace(problem, sheet=about.table)
        return replace(problem, sheet=place.sheet, cell=place.cell)
