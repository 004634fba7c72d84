"""Which rows of a table only add up the rows above them, or only hold formulas that were filled down."""

import math
import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from xlccf.tables.grid import Cell, CellError
from xlccf.tables.readers.row import Row
from xlccf.tables.schema.fields import NUMERIC
from xlccf.tables.values.parsing import is_blank, is_number, plain_number, shown

_SUMS = r"(?:grand |sub-? ?)?totals?|sum|summe|gesamt|\u03c3|\u2211"
_STATISTICS = r"average|mean|max(?:imum)?|min(?:imum)?|count|check ?sum"
_OF = r"(?: (?:of )?(?:failure rates?|rates?|probabilit\w+|rpn|\u03bb))? ?[:=]?"
_LABEL = re.compile(rf"(?:{_SUMS}|{_STATISTICS}){_OF}")
_LOOSE_LABEL = re.compile(rf"(?:{_SUMS})\b.*|.*\b(?:{_SUMS}){_OF}")
_DEFINING = ("Logic", "Model", "Members", "Voting")
_NEVER_SUMMED = {
    "States": ("Performance",),
    "Structure": ("Logic", "Members"),
    "Links": ("From", "To"),
    "Rules": ("Inputs",),
    "CCF groups": ("Model", "Members"),
    "FMEA": ("Failure mode",),
    "Repair": ("Level", "Threshold"),
    "Evidence": ("Performance", "State"),
    "Events": ("Failed together",),
    "Safety function": ("Voting",),
}
"""The columns that a row of data fills, and that a totals row leaves blank or only labels."""


def is_labelled_total(row: Row) -> bool:
    """Whether the row's name is "Total" or the like, and it is no block or group."""
    if not _may_name_a_total(row.name):
        return False
    return not any(isinstance(cell := row.cell(column), str) and not is_number(cell) for column in _DEFINING)


@lru_cache(maxsize=4096)
def _may_name_a_total(name: str) -> bool:
    return bool(_LABEL.fullmatch(name.casefold()) or _LOOSE_LABEL.fullmatch(name.casefold()))


def is_total_word(text: str) -> bool:
    return _LABEL.fullmatch(text) is not None


def is_leftover(row: Row) -> bool:
    """Whether the row has only the zeros and errors that formulas give when they refer to blank cells."""
    if row.name not in ("", "0") or not all(is_blank(c) or c == 0 or isinstance(c, CellError) for c in _span(row)):
        return False
    own = [column for column in _NEVER_SUMMED.get(row.layout.spec.name, ()) if column in row]
    return all(map(row.has_value, own)) if row.name else not own


def _span(row: Row) -> Sequence[Cell]:
    """The row's cells under the header, and the one left of them."""
    labels = row.layout.labels
    return row.layout.grid.rows[row.index][max(labels[0].column - 1, 0) : labels[-1].column + 1]


class Totals:
    """Follows a table's rows of data, and judges each next row by them."""

    def __init__(self, is_mentioned: Callable[[str], bool]) -> None:
        self._is_mentioned = is_mentioned
        self._rows: list[Row] = []
        self._added = self._run = 0
        self._seen_a_total = False
        self._all: dict[str, float] = {}
        self._latest: dict[str, float] = {}

    def add(self, row: Row) -> None:
        self._rows.append(row)

    def is_total(self, row: Row) -> bool:
        found = self._judge(row)
        self._seen_a_total |= found
        return found

    def _judge(self, row: Row) -> bool:
        table, name = row.layout.spec.name, row.name.casefold()
        if row.layout.spec.only_for:  # lives of 100, 200 and 300 are no total, and a scenario may be called Max
            figures = len(_numbers(row)) == len(row.cells) - 1 > 0
            return figures and row.named and bool(_LABEL.fullmatch(name)) and not self._is_mentioned(name)
        if row.named and is_labelled_total(row) and not self._is_mentioned(name):
            if _LABEL.fullmatch(name) and table != "Evidence":
                return True
            if table == "Components" or (table == "Evidence" and self._rows and _numbers(row)):
                return self._adds_up(row)
            return not self._has_own_data(row)
        if (row.named and table not in ("States", "FMEA")) or self._has_own_data(row):
            return False
        return self._is_fmea_total(row) if table == "FMEA" else bool(self._labels(row)) or self._is_bare_total(row)

    def _has_own_data(self, row: Row) -> bool:
        for column in _NEVER_SUMMED.get(row.layout.spec.name, ()):
            if column in row.cells and column not in row.merged:
                cell = row.cell(column)
                if not (isinstance(cell, str) and self._is_label(row, shown(cell))):
                    return True
        return False

    def _is_label(self, row: Row, text: str) -> bool:
        """Whether the text is "Total" or the like, with or without the name of what is totalled."""
        name = (row.name or (self._rows[-1].name if self._rows else "")).casefold()
        word = text.casefold()
        return bool(
            _LABEL.fullmatch(word) or _LABEL.fullmatch(re.sub(r" (for|of)$", "", word.replace(name, "").strip(" -,:")))
        )

    def _labels(self, row: Row) -> list[str]:
        texts = [shown(cell).casefold() for cell in _span(row) if isinstance(cell, str)]
        return [text for text in texts if self._is_label(row, text)]

    def _is_bare_total(self, row: Row) -> bool:
        return not row.named and len(self._rows) > 1 and self._adds_up(row)

    def _is_fmea_total(self, row: Row) -> bool:
        """A row with no mode may be one more cause of the mode above, and "Total" may be a mode or an effect."""
        labels = self._labels(row)
        ratings = [plain_number(row.cell(column)) for column in _numbers(row) if column != "Failure rate"]
        if labels:
            in_mode = "Failure mode" in row and "Failure mode" not in row.merged
            if not ratings or max(ratings) > 10 or (in_mode and "total" not in labels):
                return True
            adds_up = (
                bool(self._rows) and self._adds_up(row) and row.name.casefold() in ("", self._rows[-1].name.casefold())
            )
            adds_up = adds_up and "partial" not in shown(self._rows[-1].cell("Failure mode")).casefold()
            if adds_up and self._run == 1 and in_mode and not self._seen_a_total:
                cause = "This row repeats the figures above it, so it may be their total or one more failure mode."
                row.fail("Failure mode", cause, "Type Subtotal, or give the mode a longer name.")
            return adds_up and (self._run > 1 or in_mode)
        if row.named or len(self._rows) < 2:
            return False
        if max(ratings, default=0) > 10:
            return self._adds_up(row)
        if not self._adds_up(row, only="Failure rate"):
            return False
        worded = any(map(_is_words, _span(row)))
        if self._is_described(row):
            return False
        if ratings or worded or "Failure mode" not in self._rows[-1]:
            cause = "This rate is the sum of those above it, so the row may be their total or one more failure mode."
            row.fail("Failure rate", cause, "Type Total in its first cell, or name its failure mode.")
        return True

    def _is_described(self, row: Row) -> bool:
        """Whether a row has words of its own where the row above has others, as one more mode or cause has."""
        above = self._rows[-1]
        pairs = [
            (shown(own), shown(other)) for own, other in zip(_span(row), _span(above), strict=False) if _is_words(own)
        ]
        differs = any(other and own != other for own, other in pairs)
        return differs and not any(_LOOSE_LABEL.fullmatch(own.casefold()) for own, _ in pairs)

    def _adds_up(self, row: Row, only: str = "") -> bool:
        """Whether each number of the row is the sum of its column: over all rows, or those with the latest name."""
        for position in range(self._added, len(self._rows)):
            earlier = self._rows[position]
            if position and earlier.name != self._rows[position - 1].name:
                self._latest, self._run = {}, 0
            self._run += 1
            for column in _numbers(earlier):
                for sums in (self._all, self._latest):
                    sums[column] = sums.get(column, 0.0) + plain_number(earlier.cell(column))
        self._added = len(self._rows)
        numbers = {column: plain_number(row.cell(column)) for column in _numbers(row) if only in ("", column)}
        return bool(numbers) and any(
            all(math.isclose(number, sums.get(column, 0), rel_tol=1e-3) for column, number in numbers.items())
            for sums in (self._all, self._latest)
        )


def _is_words(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_blank(cell) and not is_number(cell)


def _numbers(row: Row) -> list[str]:
    return [
        column
        for column, ((heading, cell), *_) in row.cells.items()
        if heading.field.kind in NUMERIC and is_number(cell) and column not in row.merged
    ]


def note_totals(rows: list[Row]) -> None:
    if rows:
        layout = rows[0].layout
        layout.totals |= {row.index for row in rows}
        numbers = ", ".join(str(layout.grid.origin[0] + row.index + 1) for row in rows[:8])
        more = f" and {len(rows) - 8} more" if len(rows) > 8 else ""
        layout.log.note(f"Row{'s' * (len(rows) > 1)} {numbers}{more} of {layout.sheet}: totals, which are not read.")
