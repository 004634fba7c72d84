"""The rates, shares and effect classes of a worksheet's modes, for criticality and the FMEDA."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from xlccf.model import Exponential, Model
from xlccf.tables.log import Messages
from xlccf.tables.readers.context import Context
from xlccf.tables.readers.row import Row
from xlccf.tables.schema.worksheet import CLASSES, RATES
from xlccf.tables.values.parsing import cited, is_number, plain_number, shown
from xlccf.tables.values.spelling import keyword

Fields = dict[str, Any]
"""Those of an `Entry`, while it is read."""
_Part = list[tuple[Row, Fields]]

SHARE_SLACK = 0.0101
"""How far an item's shares may add up from 1, as three of 33% do."""
_OWN_RATES = ("Mode rate", "Failure rate", "Mean life")


def _is_classed(rows: Sequence[Row]) -> bool:
    return any(column in row for row in rows for column in CLASSES)


def _item(fields: Fields) -> tuple[str, str]:
    return fields["parent"], fields["item"]


def _own(row: Row, fields: Fields, column: str) -> bool:
    """Whether a row has a value that is not only that of the mode's first row."""
    return column in row and not (fields["again"] and column in row.merged)


def _as_percents(rows: Sequence[Row], *columns: str) -> None:
    """Read a column of 60, 90 and 99 as percent, where none of its numbers could be a fraction."""
    for heading in (rows[0].layout.first.get(column) for column in columns):
        if heading and not heading.unit and heading.unit_column is None:
            numbers = [plain_number(row.cell(heading.field.name)) for row in rows]
            if max(numbers) > 1 + SHARE_SLACK and not any(0 < number <= 1 for number in numbers):
                heading.unit = "%"
                rows[0].layout.log.note(f"{heading.field.name} is read in percent, since its numbers are above 1.")


def read_classes(rows: Sequence[Row], fields: Sequence[Fields]) -> None:
    if not _is_classed(rows):
        return
    related, above = True, fields[0]
    with rows[0].layout.log.only_for("fmeda"):
        _as_percents(rows, "Diagnostic coverage", "Latent coverage")
        for row, each in zip(rows, fields, strict=True):
            related = row.flag("Safety related") if "Safety related" in row else related or _item(each) != _item(above)
            if each["again"] and not any(_own(row, each, column) for column in (*CLASSES, "Share", *_OWN_RATES)):
                continue
            above = each
            each |= _class_of(row) if related else {"effect_class": "no effect"}


def _class_of(row: Row) -> Fields:
    kind: str | None = row.choice("Effect class")
    single = row.flag("Single-point")
    if "Effect class" not in row:
        if single or ("Single-point" in row.layout.first and "Effect class" not in row.layout.first):
            kind = "dangerous" if single else "not dangerous"
        elif row.flag("Multiple-point") or "Single-point" in row:
            kind = "not dangerous"
        else:
            row.require("Effect class", why="Use safe, dangerous or no effect.")
    elif "Single-point" in row and kind and single != (kind == "dangerous") and row.sound:
        row.fail(
            "Single-point", f"Single-point disagrees with the Effect class, {kind}.", "Mend either, or clear this."
        )
    coverage = row.number("Diagnostic coverage")
    word = keyword(shown(row.cell("Effect class")))
    if word in ("dd", "dangerousdetected") and coverage is None:
        coverage = 1.0
    elif word in ("du", "dangerousundetected"):
        row.refuse(["Diagnostic coverage"], "the mode is classed as undetected", 'Clear it, or class it "dangerous".')
    return {
        "effect_class": "no effect" if kind == "multiple-point" else kind or "",
        "coverage": coverage,
        "multiple_point": row.flag("Multiple-point") or kind == "multiple-point",
        "latent_coverage": row.number("Latent coverage"),
    }


def read_rates(context: Context, rows: Sequence[Row], fields: Sequence[Fields], model: Model) -> list[str]:
    """Give each mode its rate or share, and return what a reader must know. A fault here never stops the ranking."""
    if not any(column in row for row in rows for column in (*RATES, *CLASSES)):
        return []
    log, classed = context.log, _is_classed(rows)
    with log.only_for("fmeda" if classed else "criticality"):
        _as_percents(rows, "Share", "Effect probability")
        cautions = _Rates(context, model, rows, fields, classed).read()
    if faults := log.obstacles["fmeda"] if classed else log.obstacles.pop("criticality"):
        for each in fields:
            each |= {"rate": None, "share": None}
    for fault in (Messages() if classed or not any("Severity" in row for row in rows) else faults).listed():
        log.warnings.add(replace(fault, cause=f"Criticality is left out. {fault.cause}"))
    return [] if faults else cautions


class _Rates:
    def __init__(
        self, context: Context, model: Model, rows: Sequence[Row], fields: Sequence[Fields], classed: bool
    ) -> None:
        self.context, self.model, self.classed = context, model, classed
        self.layout = rows[0].layout
        self.parts = list(self._parts(rows, fields))
        self.by_mode = self._rates_are_the_modes()

    def _listed_rate(self, fields: Fields) -> float | None:
        """The rate that Components gives each unit of an item."""
        component = self.model.component.get((*fields["members"], fields["item"])[0])
        own = component is not None and not component.from_fmea and isinstance(component.failure, Exponential)
        return component.failure.rate if own else None  # type: ignore[union-attr]

    def _parts(self, rows: Sequence[Row], fields: Sequence[Fields]) -> Iterator[_Part]:
        """The rows of each item. A name such as Resistor may start again once its shares are full."""
        parts: dict[tuple[str, str], tuple[_Part, float]] = {}
        for row, each in zip(rows, fields, strict=True):
            each["share"] = row.number("Share") if _own(row, each, "Share") else None
            part, total = parts.get(_item(each), ([], 0.0))
            if row.named and total > 1 - SHARE_SLACK and each["share"] and self._listed_rate(each) is None:
                yield part
                part, total = [], 0.0
            part.append((row, each))
            parts[_item(each)] = part, total + (each["share"] or 0)
        yield from (part for part, _ in parts.values())

    def _rates_are_the_modes(self) -> bool:
        """Beside shares, a Failure rate is the whole part's, unless it differs between the modes of a part."""
        for part in self.parts:
            shared = [row for row, each in part if each["share"] is not None]
            for column in ("Failure rate", "Mean life"):
                if len({plain_number(row.cell(column)) for row in shared if is_number(row.cell(column))}) > 1:
                    return True
        return "Part rate" in self.layout.first

    def read(self) -> list[str]:
        cautions: dict[str, None] = {}
        for part in self.parts:
            first = part[0][1]
            modes = [(row, each) for row, each in part if each.get("effect_class") or not each["again"]]
            if self.classed and len(modes) == 1 and first["share"] is None and self._listed_rate(first) is not None:
                first["share"] = None if any(column in part[0][0] for column in _OWN_RATES) else 1.0
            if any(each["share"] is not None for _, each in part):
                cautions |= dict.fromkeys(self._from_shares(part))
            else:
                self._from_modes(part)
            self._counts_and_times(part)
        return list(cautions)

    def _counts_and_times(self, part: _Part) -> None:
        """A Count holds for the item's rows under it. Where Components has the item, the two must agree."""
        listed = part[0][1]["count"] if part[0][1]["members"] or self._listed_rate(part[0][1]) else None
        count = listed or 1
        for row, each in part:
            typed = row.whole("Count")
            if listed and typed not in (None, listed):
                row.fail("Count", f"Count is {typed} here, but Components has {listed} of this item.", "Mend either.")
            each["count"] = count = count if typed is None else typed
            each["operating_time"] = row.number("Operating time")
            if _own(row, each, "Effect probability"):
                each["effect_probability"] = row.number("Effect probability")

    def _from_modes(self, part: _Part) -> None:
        for position, (row, each) in enumerate(part):
            column = next((column for column in _OWN_RATES if _own(row, each, column)), None)
            if column in row.merged and position:
                cause = f"{column} is merged over several modes, so it may count once or for each."
                row.fail(column, cause, "Give each mode its own rate, or its Share of this one.")
            elif column:
                each["rate"] = _rate(row, column)
            elif len(part) == 1 and "Part rate" in row:
                each["rate"] = row.number("Part rate")
            elif each.get("effect_class", "no effect") != "no effect" or each.get("multiple_point"):
                column = next((column for column in ("Share", *_OWN_RATES) if column in self.layout.first), "Share")
                row.require(column, why="Each mode needs a Failure rate, or its Share of its component's.")

    def _from_shares(self, part: _Part) -> Iterator[str]:
        row, first = part[0]
        for other, each in part:
            if each["share"] is None and other.sound and (each.get("effect_class") or not each["again"]):
                other.require("Share", why="The other modes of its item have one.")
        total = math.fsum(each["share"] or 0 for _, each in part)
        if not all(other.sound for other, _ in part):
            return
        if not 1 - SHARE_SLACK <= total <= 1 + SHARE_SLACK and (self.classed or total > 1):
            cause = f"The shares of {cited(first['item'])} add up to {total:.6g}, and not to 1."
            row.fail("Share", cause, "Mend them, or add the modes that are missing.")
            return
        if not math.isclose(total, 1, abs_tol=1e-9) and total >= 1 - SHARE_SLACK:
            self.layout.log.note("Shares that add up to within 1% of 1 are scaled so that they add up to 1.")
            for _, each in part:
                each["share"] = each["share"] and each["share"] / total
        if self._listed_rate(first) is not None:
            return
        columns = ("Part rate",) if self.by_mode else ("Failure rate", "Mean life")
        given = [(other, column) for other, _ in part for column in columns if column in other][:1]
        if not given and any(column in row for column in _OWN_RATES):
            self._from_modes(part)
        elif not given and any(each.get("effect_class") != "no effect" for _, each in part):
            cause = f"{cited(first['item'])} has shares, but no constant failure rate for them to share."
            row.fail("Share", cause, "Give its Failure rate in Components, or its Part rate here.")
        for source, column in given:
            whole = _rate(source, column)
            for other, each in part:
                each["rate"] = None if each["share"] is None or whole is None else each["share"] * whole
                if column in other and whole is not None and not math.isclose(_rate(other, column) or 0, whole):
                    other.fail(column, f"{column} differs between the modes of one item.", "Give the item one.")
            if column != "Part rate":
                header = cited(self.layout.first[column].label.text)
                yield f"{header} is taken as that of one whole unit, which its modes share."
        for _, each in part:
            each["share"] = None


def _rate(row: Row, column: str) -> float | None:
    number = row.number(column)
    return 1 / number if number and column == "Mean life" else number
