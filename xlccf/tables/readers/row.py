"""One row of a table. Its readers give None for a blank, and also for a bad cell, which goes to the log."""

import math
from collections.abc import Callable, Iterable
from typing import TypeVar

from xlccf.model import Problem
from xlccf.tables.grid import Cell, CellError
from xlccf.tables.layout.other_columns import likely_column
from xlccf.tables.layout.pick_columns import Heading, Layout
from xlccf.tables.schema import Field, Kind
from xlccf.tables.values import parsing
from xlccf.tables.values.parsing import UnreadableError, cited, shown
from xlccf.tables.values.spelling import did_you_mean, keyword
from xlccf.tables.values.unit_conversion import HeaderError, measure

T = TypeVar("T")


class Row:
    __slots__ = ("_stopped", "cells", "index", "layout", "merged", "name", "named")

    def __init__(self, layout: Layout, index: int, cells: dict[str, list[tuple[Heading, Cell]]]) -> None:
        self.layout, self.index, self.cells = layout, index, cells
        self.name = ""
        self.named = True
        """Whether the name is its own, rather than repeated from above."""
        self.merged: tuple[str, ...] = ()
        """The columns whose cell is merged with the one above."""
        self._stopped: tuple[str, ...] = ()

    def within(self, layout: Layout) -> "Row":
        """The row, as it was judged, in a copy of its table. It has no cells yet."""
        row = Row(layout, self.index, {})
        row.name, row.named, row.merged, row._stopped = self.name, self.named, self.merged, self._stopped
        return row

    @property
    def sound(self) -> bool:
        """Whether it has had no problem. One that stops a single analysis counts only while that one reads."""
        return not self._stopped or not {"", self.layout.log.analysis}.intersection(self._stopped)

    @sound.setter
    def sound(self, sound: bool) -> None:
        if not sound:
            self._stopped += (self.layout.log.analysis,)

    def __contains__(self, column: str) -> bool:
        return column in self.cells

    def cell(self, column: str) -> Cell:
        return self.cells[column][0][1] if column in self.cells else None

    def has_value(self, column: str) -> bool:
        """Whether the cell is filled, and not with an error."""
        pairs = self.cells.get(column)
        return bool(
            pairs and (not isinstance(pairs[0][1], CellError) or any(not isinstance(c, CellError) for _, c in pairs))
        )

    def subject(self, column: str) -> str:
        own = self.name and self.layout.spec.name != "Settings" and column != self.layout.spec.key
        return f"{column} of {cited(self.name)}" if own else column

    def problem(self, column: str, cause: str, remedy: str) -> Problem:
        """A problem at a column's cell, or at the row's name where there is no such column."""
        first = self.layout.first
        heading = self.cells[column][0][0] if column in self.cells else first.get(column, first[self.layout.spec.key])
        return self.layout.problem(self.index, heading.column, cause, remedy)

    def fail(self, column: str, cause: str, remedy: str) -> None:
        self.sound = False
        kind = f"problems in column {column} of {self.layout.spec.name}"
        self.layout.log.problems.add(self.problem(column, cause, remedy), kind)

    def warn(self, column: str, cause: str, remedy: str) -> None:
        kind = f"warnings in column {column} of {self.layout.spec.name}"
        self.layout.log.warnings.add(self.problem(column, cause, remedy), kind)

    def require(self, *columns: str, why: str = "") -> None:
        """Make a problem of each blank. A column that the table lacks is one problem, at the header."""
        layout = self.layout
        for column in columns:
            if column in self.cells:
                continue
            hint = why or layout.spec.column(column).hint
            if column in layout.first:
                self.fail(column, f"{self.subject(column)} is blank.", f"Fill it in. {hint}")
            else:
                self.sound = False
                cause = f'{layout.spec.name} has no column "{column}", which its rows need.'
                label = layout.first[layout.spec.key].label
                remedy = "Add it."
                if likely := likely_column(layout, column):
                    label, remedy = likely, f'If {cited(likely.text)} is that column, rename it "{column}".'
                layout.log.problems.add(layout.at_header(label, cause, f"{remedy} {hint}"))

    def refuse(self, columns: Iterable[str], reason: str, remedy: str = "Clear the cell.") -> None:
        """Make a problem of each value that would go unused, other than 0."""
        for column in columns:
            if self.has_value(column) and shown(self.cell(column)) != "0":
                self.fail(column, f"{self.subject(column)} is {cited(self.cell(column))}, but {reason}.", remedy)

    def read(self, column: str, parse: Callable[[Heading, Cell], T]) -> T | None:
        """A column's value. Where two columns mean the same, they must agree."""
        found: T | None = None
        for heading, cell in self.cells.get(column, ()):
            try:
                value = parse(heading, cell)
            except UnreadableError as error:
                self.sound = False
                cause = f"{self.subject(column)} {error.fault}"
                problem = self.layout.problem(self.index, heading.column, cause, error.remedy)
                if isinstance(error, HeaderError):
                    problem = self.layout.at_header(heading.label, error.fault, error.remedy)
                self.layout.log.problems.add(problem, f"problems in column {column} of {self.layout.spec.name}")
                return None
            if found is None:
                found = value
            elif not _agree(found, value):
                other = self.layout.grid.address(self.index, heading.column)
                cause = f"{self.subject(column)} is {cited(self.cell(column))} here, but {cited(cell)} in {other}."
                self.fail(column, cause, f"Two columns are read as {column}. Rename the one that is not meant.")
                return None
        return found

    def text(self, column: str) -> str | None:
        return self.read(column, lambda _, cell: parsing.text_of(cell)) if column in self.cells else None

    def flag(self, column: str) -> bool:
        return bool(self.read(column, lambda _, cell: parsing.flag_of(cell)))

    def choice(self, column: str) -> str | None:
        return self.read(column, lambda heading, cell: choice_of(heading.field, cell))

    def whole(self, column: str) -> int | None:
        number = self.number(column)
        return None if number is None else int(number)

    def number(self, column: str, kind: Kind | None = None, unlimited: bool = False) -> float | None:
        """A number within its column's range. Times and rates come in the model's time unit."""
        if column not in self.cells:
            return None
        if unlimited and parsing.is_unlimited(self.cells[column][0][1]):
            return math.inf
        return self.read(
            column, lambda head, cell: measure(self.layout, self.index, head, cell, kind or head.field.kind)
        )

    def measure(self, heading: Heading, cell: Cell, kind: Kind) -> float:
        return measure(self.layout, self.index, heading, cell, kind)


def choice_of(field: Field, cell: Cell) -> str:
    text = parsing.text_of(cell)
    word = keyword(text)
    if word in field.choice_of:
        return field.choice_of[word]
    remedy = f"Use one of {', '.join(field.choices)}."
    of_blocks = "series" in field.options
    if of_blocks and word in ("and", "or"):
        remedy = "Use series where every member must work (a fault tree's OR), and parallel where one is enough."
        remedy += " Or type gates in a Gates table."
    elif not (of_blocks and word.endswith("f")):
        remedy = f"{did_you_mean(text, field.choices, '')} {remedy}".strip()
    raise UnreadableError(f"is {cited(cell)}, which is not one of its choices.", remedy)


def _agree(first: object, second: object) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9)
    return str(first).casefold() == str(second).casefold()
