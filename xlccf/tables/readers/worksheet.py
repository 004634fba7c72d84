"""An FMEA worksheet as it is: its rows, their ratings on whatever scale, and the sheet's own RPNs."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from xlccf.model import Model, quoted
from xlccf.model.fmea import RATINGS, UNRATED, Entry, Ratings, Words, Worksheet, entries_of
from xlccf.model.problems import in_words
from xlccf.solvers.fmea import filled_in, rpn_of
from xlccf.tables.layout.find_worksheets import WorksheetLayout
from xlccf.tables.layout.legends import explained_marks
from xlccf.tables.layout.titles_and_footnotes import check_units
from xlccf.tables.layout.worksheet_rows import is_again
from xlccf.tables.readers.context import Context
from xlccf.tables.readers.fmeda import read_classes, read_rates
from xlccf.tables.readers.namesakes import parents_of
from xlccf.tables.readers.row import Row
from xlccf.tables.values.parsing import cited, is_number, plain_number, shown
from xlccf.tables.values.ratings import Scale, scale_of

_USUAL = {"Component": ("Component", "Item"), "Severity": ("S",), "Occurrence": ("O",), "Detection": ("D",)}
"""How the headers start that need no word on how they were read."""


def worksheets_in(context: Context) -> list[tuple[WorksheetLayout, list[Row]]]:
    return [
        (rows[0].layout, rows)
        for rows in context.tables.values()
        if rows and isinstance(rows[0].layout, WorksheetLayout)
    ]


def read_worksheets(context: Context, model: Model) -> Worksheet | None:
    """Nothing in them stops a run. None where they say no more than the model's modes."""
    entries: list[Entry] = []
    labels: dict[tuple[str, float], str] = {}
    cautions: list[str] = []
    sheets = worksheets_in(context)
    parents = parents_of(context, model, [rows for _, rows in sheets])
    for layout, rows in sheets:
        sheet = _Sheet(context, layout, rows)
        entries += sheet.entries(model, parents)
        labels |= {(name, step): text for name, scale in sheet.scales.items() for step, text in scale.labels.items()}
        cautions += sheet.cautions
    if len(sheets) > 1:
        names = quoted([layout.grid.table or layout.sheet for layout, _ in sheets])
        cautions.append(f'The worksheets {names} are taken together. To take one alone, name its sheet "FMEA".')
    if not entries or (tuple(entries) == entries_of(model.modes) and not labels):
        return None
    return Worksheet(tuple(entries), tuple((*key, text) for key, text in sorted(labels.items())), tuple(cautions))


class _Sheet:
    def __init__(self, context: Context, layout: WorksheetLayout, rows: list[Row]) -> None:
        self.context, self.layout, self.rows = context, layout, rows
        self.cautions: list[str] = []
        self.scales = {name: self._scale(name) for name in RATINGS if any(name in row for row in rows)}
        check_units(layout)
        self._note_headers()
        for label in layout.unread:
            if label.match and label.match.name in RATINGS and label.match.name not in layout.first:
                what = "numbers" if label.match.name == "Detection" else "numbers, letters or known words"
                self.cautions.append(f"Column {cited(label.text)} has no part in the ranking: it holds no {what}.")

    def entries(self, model: Model, parents: Mapping[Row, str]) -> list[Entry]:
        pairs = zip(self.rows, (None, *self.rows), strict=False)
        fields = [self._fields(row, above, parents.get(row, "")) for row, above in pairs]
        for above, each in zip(fields, fields[1:], strict=False):  # noqa: RUF007 (each name is passed on in turn)
            each["again"] &= each["parent"] == above["parent"]
            each["name"] = above["name"] if each["again"] else each["name"]
        read_classes(self.rows, fields)
        self.cautions += read_rates(self.context, self.rows, fields, model)
        entries = [Entry(**each) for each in fields]
        return list(self._with_own_rpns(entries)) if self.layout.has("RPN", "RPN after") else entries

    def _fields(self, row: Row, above: Row | None, parent: str) -> dict[str, Any]:
        members, again = self.context.names.lookup(row.name), is_again(row, above)
        ratings = self._ratings(row, "")
        if again and "Occurrence" in row.merged:
            ratings = (ratings[0], None, ratings[2])
        effect, cause, action = (shown(row.cell(column)) for column in ("Effect", "Cause", "Action"))
        return {
            "item": members[0] if len(members) == 1 else row.name,
            "parent": parent,
            "name": shown(row.cell("Failure mode")),
            "ratings": ratings,
            "after": self._ratings(row, " after") if any(f"{name} after" in row for name in RATINGS) else UNRATED,
            "again": again,
            "count": max(len(members), 1),
            "members": members if len(members) > 1 else (),
            "description": Words(effect, cause, action, self.layout.sheet, self.layout.grid.origin[0] + row.index + 1),
        }

    def _ratings(self, row: Row, when: str) -> Ratings:
        ratings = []
        for name in RATINGS:
            cell = row.cell(name + when)
            ratings.append(None if cell is None or name not in self.scales else self.scales[name].steps.get(cell))
            if ratings[-1] is None and cell is not None and name in self.scales:
                cause = f"{name}{when} is {cited(cell)}, which is not on the scale of its column, so it is not used."
                row.warn(name + when, cause, "Type one rating, such as the others are.")
        return tuple(ratings)

    def _scale(self, name: str) -> Scale:
        layout, label = self.layout, self.layout.first[name].label
        cells = [row.cell(column) for row in self.rows for column in (name, f"{name} after") if column in row]
        lettered = any(shown(row.cell("Occurrence")) in tuple("ABCDE") for row in self.rows[:50])
        military = lettered or layout.has("Effect probability", "Share")
        scale = scale_of(name, cells, label.text, explained_marks(layout, name), military)
        if scale.labels:
            steps = in_words([f"{text} as {step:g}" for step, text in sorted(scale.labels.items(), reverse=True)], 7)
            mildest, worst = scale.labels[min(scale.labels)], scale.labels[max(scale.labels)]
            if mildest < worst and mildest.isupper():  # a header turns the scale round by naming its first step
                mildest = "I" if mildest[0] in "IV" else "A"
            turn = f' If it runs the other way, add "({mildest} = worst)" to its header.'
            turn *= len(scale.labels) > 1 and len(mildest) < 4 and mildest.isupper() | mildest.isdigit()
            self.cautions.append(f"{name} is ranked with {steps}, where the highest is the worst.{turn}")
        else:
            self._doubt_outliers(name, scale)
        return scale

    def _doubt_outliers(self, name: str, scale: Scale) -> None:
        """A rating far above all the others, such as 45 among ratings of up to 10, may be a slip."""
        stated = plain_number(self.layout.first[name].unit.replace("to", "-").replace("\u2013", "-").split("-")[-1])
        rated = [(row, scale.steps[cell]) for row in self.rows if (cell := row.cell(name)) in scale.steps]
        high = [row for row, step in rated if step > (stated or 10)]
        for row in high if stated or 5 * len(high) <= len(rated) + 2 else ():
            others = f"its header's scale ends at {stated:g}" if stated else "most of its column is 10 or less"
            row.warn(name, f"{name} is {shown(row.cell(name))}, though {others}. It is ranked as it is.", "Check it.")

    def _with_own_rpns(self, entries: list[Entry]) -> Iterator[Entry]:
        """The sheet's RPNs, where they are not the products of the ratings."""
        rated = [name in self.scales for name in RATINGS]
        comparable = sum(rated) > 1 and not any(scale.labels for scale in self.scales.values())
        for row, entry, (before, after) in zip(self.rows, entries, filled_in(entries), strict=True):
            own = {}
            for column, name, ratings in (("RPN", "sheet_rpn", before), ("RPN after", "sheet_rpn_after", after)):
                stated = plain_number(row.cell(column)) if is_number(row.cell(column)) else 0
                if not stated or not comparable or column in row.merged:
                    continue
                product = None if ratings is None else rpn_of(ratings, rated)
                if product is None or not math.isclose(stated, product, rel_tol=0.004 * (product % 1 > 0) + 1e-9):
                    own[name] = stated
                    if product is not None:
                        factors = " x ".join(f"{each:g}" for each in ratings or () if each is not None)
                        cause = f"{column} is {stated:g} here, but its ratings give {factors} = {product:g}."
                        row.warn(column, f"{cause} The product is used.", "Mend the RPN or the ratings.")
            yield replace(entry, **own) if own else entry  # type: ignore[arg-type]

    def _note_headers(self) -> None:
        layout = self.layout
        read = [(layout.first[name].label.text, name) for name in _USUAL if name in layout.first]
        other = [f"{cited(text)} as {name}" for text, name in read if not text.title().startswith(_USUAL[name])]
        other += [
            f"{cited(e.label.text)} as {n} actions"
            for n, e in reversed(layout.first.items())
            if "after" in n and n != e.label.text
        ]
        if other:
            layout.log.note(f"On {layout.sheet}, xlccf reads {in_words(other)}.")
