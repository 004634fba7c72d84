"""The FMEA table, as the source of its items' failure rates and severities."""

import math
from dataclasses import replace
from itertools import groupby
from operator import attrgetter

from xlccf.model import FailureMode, Model, Settings
from xlccf.model.fmea import RATINGS, Entry, worksheet_of
from xlccf.tables.layout.legends import short_scale
from xlccf.tables.readers.context import Context
from xlccf.tables.readers.records import Record, Records
from xlccf.tables.readers.row import Row
from xlccf.tables.values.parsing import cited, plain_number, shown


class Fmea:
    """The failure modes. The rows of a name with a count are those of each of its components.

    In a table that is `ranked` as a worksheet, a rating must run from 1 to 10 only where a rate or a weight needs it.
    """

    def __init__(self, context: Context, settings: Settings, ranked: bool) -> None:
        self._context, self._settings = context, settings
        self.modes: list[FailureMode] = []
        self._of: dict[str, list[tuple[int, Row]]] = {}
        self._checked: set[str] = set()
        rows = [row for row in context.rows("FMEA") if len(row.cells) > 1 or not row.named]
        allocated = settings.goal_reliability is not None and "allocation" in (settings.analyses or ("allocation",))
        strict = RATINGS if not ranked else ("Severity",) * (allocated or "allocation" in settings.analyses)
        self._other_scale = {name for name in RATINGS if name not in strict and not _is_one_to_ten(rows, name)}
        kept, above, title = set(map(id, rows)), None, ""
        for row, names in context.names.owners(context.rows("FMEA"), ("component", "group")):
            if id(row) not in kept:
                continue
            first = above is None or above.name.casefold() != row.name.casefold()
            title = shown(row.cell("Failure mode")) or ("" if first or row.named else title)
            above, mode = row, self._mode(row, title, first) if names else None
            for name in names:
                self._of.setdefault(name, []).append((len(self.modes), row))
                self.modes.append(replace(mode, item=name) if mode and mode.item != name else mode)  # type: ignore[arg-type]
                context.places.add(name, row)
            if not names:
                context.unsure.update(context.names.near(row.name))
        for item in self._of if allocated else ():
            self._require_severities(item)

    def __contains__(self, item: str) -> bool:
        return item in self._of

    def _modes(self, item: str) -> list[tuple[FailureMode, Row]]:
        return [(self.modes[index], row) for index, row in self._of.get(item, ())]

    def rate_of(self, item: str) -> float:
        """The sum of the rates of an item's modes. Each mode must then have one."""
        self._take_mean_lives(item)
        for mode, row in self._modes(item):
            unread = not row.has_value("Occurrence") or "Occurrence" in self._other_scale
            if "Occurrence" in row and unread and not mode.rate_given:
                row.number("Occurrence")
                if row.sound and "Occurrence" not in row.merged:  # the fault is in another item's row
                    self._fail_for_the_scale()
                    row.sound = False
            if mode.rate is None and row.sound and not _is_another_effect(mode, row):
                column = next((c for c in ("Occurrence", "Failure rate", "Mean life") if c in row.layout.first), None)
                why = "An item's rate is the sum over its modes, so each needs an Occurrence or a Failure rate."
                shares = " For shares of one rate, give that rate in Components." * ("Share" in row)
                row.require(column or "Occurrence", why=why + shares)
            elif mode.rate is not None and not mode.rate_given:
                self._doubt_scale(row, "Occurrence")
            _warn_of_unused(mode, row)
            if not row.sound:
                self._context.unsure.add(item)
        return math.fsum(mode.rate or 0.0 for mode, _ in self._modes(item))

    def has_rates(self, item: str) -> bool:
        return any(mode.rate is not None for mode, _ in self._modes(item))

    def _mode(self, row: Row, title: str, first: bool) -> FailureMode:
        """`first` says whether the row starts its item."""
        settings = self._settings
        source = next((column for column in ("Failure rate", "Occurrence") if column in row), "")
        shared = bool(source) and _counts_above(row, source, first)
        rate = None if shared else row.number("Failure rate")
        severity, occurrence, detection = (self._rating(row, name) for name in RATINGS)
        occurrence, given = None if shared else occurrence, rate is not None
        if rate is None and occurrence is not None:
            per_hour = math.exp(settings.occurrence_intercept + settings.occurrence_slope * occurrence)
            rate = per_hour * settings.hours_per_unit
        return FailureMode(row.name, title, severity, occurrence, detection, rate, given)

    def _rating(self, row: Row, name: str) -> float | None:
        usable = name not in self._other_scale and (name == "Severity" or row.has_value(name))
        return row.number(name) if usable else None

    def _fail_for_the_scale(self) -> None:
        if "scale" not in self._checked:
            self._checked.add("scale")
            for row in self._context.rows("FMEA"):
                if row.has_value("Occurrence"):
                    row.number("Occurrence")

    def _take_mean_lives(self, item: str) -> None:
        """Only where a mode would otherwise have no rate: a column of this name may be the user's own."""
        lacking = [(position, index, row) for position, (index, row) in enumerate(self._of[item])]
        lacking = [each for each in lacking if self.modes[each[1]].rate is None and "Mean life" in each[2]]
        if any(not _is_another_effect(self.modes[index], row) for _, index, row in lacking):
            for position, index, row in lacking:
                if not _counts_above(row, "Mean life", not position) and (life := row.number("Mean life")):
                    self.modes[index] = replace(self.modes[index], rate=1 / life, rate_given=True)

    def _doubt_scale(self, row: Row, rating: str) -> None:
        if rating not in self._checked:
            self._checked.add(rating)
            if doubt := short_scale(row.layout, rating):
                self._context.log.warnings.add(doubt)

    def _require_severities(self, item: str) -> None:
        """Allocation weighs an item by its highest severity, which may be the one left blank. A mode needs it once."""
        modes = self._modes(item)
        rated = {mode.name for mode, row in modes if "Severity" in row and mode.name}
        if any("Severity" in row for _, row in modes):
            self._doubt_scale(modes[0][1], "Severity")
            for mode, row in modes:
                if (mode.rate or "Mean life" in row) and mode.name not in rated and row.sound:
                    row.require("Severity", why="Allocation weighs an item by the highest severity of its modes.")


def _is_one_to_ten(rows: list[Row], rating: str) -> bool:
    """Whether each kind of cell in a rating's column can be read so."""
    samples = {
        shown(row.cell(rating)): row
        for row in rows
        if rating in row and (rating == "Severity" or row.has_value(rating))
    }
    if not samples:
        return True
    log = rows[0].layout.log
    with log.only_for(rating):
        for row in samples.values():
            row.number(rating)
    return not log.obstacles.pop(rating)


def _is_another_effect(mode: FailureMode, row: Row) -> bool:
    return bool(mode.name) and not row.named and ("Failure mode" not in row or "Failure mode" in row.merged)


def _counts_above(row: Row, column: str, first: bool) -> bool:
    """Whether a figure is merged with the row above, and counts there. Merged over two items, it counts for each."""
    if column not in row.merged:
        return False
    if "Failure mode" in row and "Failure mode" not in row.merged:
        cause = f"{row.subject(column)} is merged over several modes, so it may count once or for each."
        row.fail(column, cause, "Unmerge the cells, and give each mode its own figure.")
    elif first:
        cause = f"{row.subject(column)} is merged with that of the item above, so each of them has it in full."
        row.warn(column, cause, "If it is their sum, unmerge the cells and give each its own part.")
        return False
    return True


def _warn_of_unused(mode: FailureMode, row: Row) -> None:
    """Warn of the columns that seem to bear on a rate that is summed into its item's, but don't."""
    layout = row.layout
    if mode.rate is not None and not mode.rate_given and plain_number(row.cell("Mean life")):
        cause = "Where a mode has an Occurrence and a Mean life, its rate comes from the Occurrence."
        remedy = "To use the lives, add a Failure rate column with 1 / life."
        layout.log.warnings.add(layout.at_header(layout.first["Mean life"].label, cause, remedy))
    for column in ("Share", "Count"):
        if mode.rate and plain_number(row.cell(column)) not in (0, 1):
            label = layout.first[column].label
            cause = f"Column {cited(label.text)} has no part in an item's failure rate, which is the sum over its rows."
            remedy = "Give each row the whole rate of that one mode, or the item its rate and Count in Components."
            layout.log.warnings.add(layout.at_header(label, cause, remedy))


def write(model: Model, records: Records) -> None:
    sheet = worksheet_of(model)
    labels = {(rating, step): text for rating, step, text in sheet.labels}
    records["FMEA"] = [
        _record(replace(entry, item=name, count=1) if name else entry, labels)
        for _, entries in groupby(sheet.entries, attrgetter("full_name"))
        for alike in [list(entries)]
        for name in alike[0].members or ("",)
        for entry in alike
    ]


def _record(entry: Entry, labels: dict[tuple[str, float], str]) -> Record:
    words, unclassed = entry.description, entry.effect_class == "not dangerous"
    cells: Record = {} if entry.again else {"Component": entry.full_name, "Failure mode": entry.name}
    for when, ratings in (("", entry.ratings), (" after", entry.after)):
        cells |= {name + when: labels.get((name, step or 0), step) for name, step in zip(RATINGS, ratings, strict=True)}
    return cells | {
        "Failure rate": entry.rate,
        "Share": entry.share,
        "Count": None if entry.count == 1 else entry.count,
        "Effect": words.effect,
        "Cause": words.cause,
        "RPN": entry.sheet_rpn,
        "Action": words.action,
        "RPN after": entry.sheet_rpn_after,
        "Effect probability": entry.effect_probability,
        "Operating time": entry.operating_time,
        "Effect class": None if unclassed else entry.effect_class,
        "Diagnostic coverage": entry.coverage,
        "Single-point": "no" if unclassed else None,
        "Multiple-point": "yes" if entry.multiple_point else None,
        "Latent coverage": entry.latent_coverage,
    }
