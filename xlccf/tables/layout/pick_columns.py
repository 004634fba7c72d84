"""A table as it lies in a grid: which of its columns are read as what."""

from collections.abc import Sequence
from dataclasses import dataclass
from dataclasses import field as attribute
from functools import cached_property

from xlccf.model import Problem
from xlccf.tables.grid import Cell, Grid
from xlccf.tables.layout import side_tables
from xlccf.tables.layout.find_header import Header, Label, filled_rows, labels_in
from xlccf.tables.layout.other_columns import SIZE, other_column
from xlccf.tables.layout.twin_columns import chosen
from xlccf.tables.log import Log
from xlccf.tables.schema import Field, TableSpec
from xlccf.tables.values.parsing import is_blank, plain_number
from xlccf.tables.values.spelling import keyword

_MOST_COMPARED = 500
"""How many of a table's unknown headers are compared with the format's, which is slow."""


@dataclass(eq=False)
class Heading:
    """A column that is read."""

    field: Field
    column: int
    label: Label
    unit: str
    unit_column: int | None = None
    """The column that gives each row's unit."""
    converted: dict[str, None] = attribute(default_factory=dict)
    """The units that its values were converted from."""


class Layout:
    """One of the model's tables, as it lies in a grid."""

    def __init__(self, spec: TableSpec, grid: Grid, header: Header, log: Log) -> None:
        self.spec, self.grid, self.header, self.log = spec, grid, header, log
        self.unread: dict[Label, str] = {}
        """Why each other column is not read."""
        self.sheets: Sequence[Grid] = ()
        """All of the workbook's, where legends may be."""
        self.totals: set[int] = set()
        """The rows that were found to be totals."""
        self.strays: list[Label] = []
        """The columns of numbers that are not read, and of which nothing else is said."""
        self.labels = side_tables.without_side_tables(self)
        self.headings = self._headings(self.labels)
        self.extras = self._headings(self._extra_labels())
        """The columns that only one analysis needs. Rows are told from totals and remarks without them."""
        self.first = {heading.field.name: heading for heading in reversed(self.headings + self.extras)}
        taken = {heading.column for heading in self.headings + self.extras} | {label.column for label in self.unread}
        for count, label in enumerate(each for each in self.labels if not each.match and each.column not in taken):
            self.unread[label] = self._other_column(label, compared=count < _MOST_COMPARED)

    def _headings(self, labels: list[Label]) -> list[Heading]:
        candidates: dict[str, list[Label]] = {}
        for label in labels:
            if label.match:
                candidates.setdefault(label.match.name, []).append(label)
        return [
            Heading(self.spec.column(name), label.column, label, label.match.unit)
            for name, alike in candidates.items()
            for label in chosen(self, self.spec.column(name), alike)
            if label.match
        ]

    def _extra_labels(self) -> list[Label]:
        header, added = self.header, self.spec.added_columns
        known = {label.column for label in header.labels if label.match}
        found = labels_in(added, self.grid, header.top, header.row, header.bottom) if added.columns else ()
        found = tuple(label for label in found if label.match and label.column not in known)
        apart = {label.column for label in self.unread if label not in self.labels}
        for label in found:
            if label.column in apart and self.cells(label.column):
                cause = f'Column "{label.text}" is not read: an empty column parts it from the {self.spec.name} table.'
                self.log.near_misses.append(
                    self.at_header(label, cause, "If it belongs there, delete the empty column.")
                )
        return [label for label in found if label.column not in apart]

    @property
    def sheet(self) -> str:
        return self.grid.label or self.spec.name

    def promote(self, column: str) -> None:
        """Let one of the extra columns have its say in which rows are data."""
        self.headings += [each for each in self.extras if each.field.name == column]
        self.extras = [each for each in self.extras if each.field.name != column]

    def problem(self, row: int, column: int, cause: str, remedy: str) -> Problem:
        return Problem(cause, remedy, sheet=self.sheet, cell=self.grid.address(row, column))

    def place(self, row: int, column: int) -> str:
        return f"{self.sheet}!{self.grid.address(row, column)}"

    def at_header(self, label: Label, cause: str, remedy: str) -> Problem:
        return self.problem(label.row, label.column, cause, remedy)

    def describe(self) -> list[tuple[str, str, str, str, str]]:
        """For each header: the table, the sheet, the cell, its text, and what it was read as."""
        read = {label.column: (label, f"not read: {reason}") for label, reason in self.unread.items()}
        for heading in self.headings + self.extras:
            units = f", converted from {', '.join(heading.converted)}" if heading.converted else ""
            read[heading.column] = heading.label, heading.field.name + units
        return [
            (self.spec.name, self.sheet, self.grid.address(label.row, label.column), label.text, meaning)
            for _, (label, meaning) in sorted(read.items())
        ]

    @cached_property
    def body(self) -> list[int]:
        return list(filled_rows(self.grid, self.header.bottom + 1))

    def cells(self, column: int) -> dict[int, Cell]:
        """The filled cells under the header, by row."""
        rows = self.grid.rows
        return {r: cell for r in self.body if 0 <= column < len(rows[r]) and not is_blank(cell := rows[r][column])}

    @cached_property
    def sizes(self) -> list[Label]:
        """The columns that are not read, and that may give a number of members."""
        return [label for label in self.labels if not label.match and SIZE.fullmatch(keyword(label.text))]

    @cached_property
    def columns_above_one(self) -> set[int]:
        """The columns of probabilities with a number above 1, which can only be in percent."""
        columns = [each.column for each in self.headings + self.extras if each.field.kind in ("probability", "factor")]
        return {column for column in columns if any(plain_number(cell) > 1 for cell in self.cells(column).values())}

    def belongs(self, run: list[Label], main: list[Label]) -> bool:
        """Whether the columns beyond an empty one are a part of the table."""
        return side_tables.belongs(self, run, main)

    def _other_column(self, label: Label, compared: bool) -> str:
        return other_column(self, label, compared)
