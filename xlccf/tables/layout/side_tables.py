"""The columns beyond an empty one: a part of the table, or a table of their own beside it."""

from dataclasses import replace
from operator import attrgetter
from typing import TYPE_CHECKING

from xlccf.tables.layout.find_header import Label
from xlccf.tables.layout.other_columns import NOTES
from xlccf.tables.values.parsing import plain_number
from xlccf.tables.values.spelling import keyword

if TYPE_CHECKING:
    from xlccf.tables.layout.pick_columns import Layout


def without_side_tables(layout: "Layout") -> list[Label]:
    """The labels that no empty column parts from the column of names, and those beyond that clearly belong."""
    runs: list[list[Label]] = []
    for label in layout.header.labels:
        between = range(runs[-1][-1].column + 1, label.column) if runs else None
        if between is None or any(not layout.cells(column) for column in between):
            runs.append([])
        runs[-1].append(label)
    if len(runs) == 1:
        return runs[0]
    keyed = [run for run in runs if layout.spec.key in names_of(run)]
    headers = [replace(layout.header, labels=tuple(run)) for run in keyed]
    main = keyed[0 if headers[0].is_plainly(layout.spec) else headers.index(max(headers, key=attrgetter("score")))]
    labels = list(main)
    for run in runs:
        if run is not main and layout.belongs(run, labels):
            labels += run
        elif run is not main:
            layout.unread |= dict.fromkeys(run, "part of a side table")
    return sorted(labels, key=lambda label: label.column)


def belongs(layout: "Layout", run: list[Label], main: list[Label]) -> bool:
    new = [label for label in run if label.match and label.match.name not in names_of(main)]
    if any(label.match and label.match.name == layout.spec.key and not label.match.rank for label in run):
        if len(names_of(run)) > 1:
            cause = f"This side table is not read: an empty column parts it from the {layout.spec.name} table."
            layout.log.near_misses.append(layout.at_header(run[0], cause, "If its data belongs there, move it."))
        return False
    if not new:
        return False
    own, theirs = (
        {row for label in labels if label.match for row in layout.cells(label.column)} for labels in (main, new)
    )
    only_columns = all(label in new or NOTES.fullmatch(keyword(label.text)) for label in run)
    if not theirs or (only_columns and (theirs <= own or _lacks_its_data(layout, main))):
        return True
    if theirs == own and names_of(run).isdisjoint(names_of(main)) and not counts_rows(layout, run[0]):
        return True
    cause = f'Column "{new[0].text}" is not read: an empty column parts it from the {layout.spec.name} table.'
    layout.log.near_misses.append(layout.at_header(new[0], cause, "If it belongs there, delete the empty column."))
    return False


def _lacks_its_data(layout: "Layout", main: list[Label]) -> bool:
    """Whether only the names are read so far, in a table where most rows may leave theirs blank."""
    return layout.spec.continues and names_of(main) == {layout.spec.key}


def counts_rows(layout: "Layout", label: Label) -> bool:
    """Whether a column holds 1, 2, 3 and so on in any order, as the first of a rating legend does."""
    numbers = sorted(map(plain_number, layout.cells(label.column).values()))
    return len(numbers) > 1 and numbers == list(range(1, len(numbers) + 1))


def names_of(labels: list[Label]) -> set[str]:
    return {label.match.name for label in labels if label.match}
