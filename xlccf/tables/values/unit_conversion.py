"""A cell's number in the model's units, and within its column's range."""

import datetime
import math
import re

from xlccf.tables.grid import Cell
from xlccf.tables.layout.match_header_text import is_percent, is_unit
from xlccf.tables.layout.pick_columns import Heading, Layout
from xlccf.tables.log import Log
from xlccf.tables.schema import Field, Kind
from xlccf.tables.values import parsing
from xlccf.tables.values.parsing import UnreadableError, cited, shown
from xlccf.tables.values.unit_names import hours_in, per_hour, plain_signs

LARGEST, LARGEST_WHOLE = 1e100, 1e15
"""Past these, sums and products of figures could overflow, and whole numbers lose digits."""

_NO_UNIT = re.compile(r"-?|1|0 ?(-|\.\.+|to) ?1|fraction|(per|on) demand|per mission|dimensionless|p\.?u\.?")
_OWN_UNIT = re.compile(r"-?|(per |1 ?/ ?|in )?(time units?|units? (of )?time)")
_CAPACITY_UNIT = re.compile(r"%|(?![kKMmGeE]$)[^\W\d]{1,8}[23]?(/[^\W\d]{1,8})?")
_CURRENCY = re.compile(r"^[$\u00a3\u00a5\u20ac]|[$\u00a3\u00a5\u20ac]$")
_LEVEL = re.compile(r"(?:SIL|SC)[ -]?(\d)", re.IGNORECASE)
_SCALE = re.compile(r"(\w+) ?(?:-|\.\.+|to) ?(\w+)")
_UNIT_ADVICE = {
    "rate": "Use a unit of rate, such as 1/h, 1/year, per 1e6 h, FPMH or FIT.",
    "time": "Use a unit of time, such as h, days or years.",
    "probability": "A probability has no unit but %. Give a rate in a column for rates.",
}
_RESCALE = "Convert ratings on another scale, such as A to E or 0 to 100, to 1 to 10, where 10 is the worst."


class HeaderError(UnreadableError):
    """The fault is the header's, so it is reported there, once. `fault` is a whole sentence."""


def measure(layout: Layout, row: int, heading: Heading, cell: Cell, kind: Kind) -> float:
    """A unit in the cell comes first, then one beside it in the row, then the header's."""
    if (type(cell) is float or type(cell) is int) and -LARGEST < cell < LARGEST:
        number, typed = cell + 0.0, ""
    elif kind == "time" and isinstance(cell, datetime.timedelta):
        number, typed = cell.total_seconds() / 3600, "h"
        cause = (
            f"{heading.field.name} is a duration, read as {number:g} hours. A CCF_ formula would see {number / 24:g}."
        )
        remedy = "Format the cell as General, and type the time as a number."
        layout.log.warnings.add(layout.problem(row, heading.column, cause, remedy), "durations like these")
    elif heading.field.name in ("Cost", "Budget") and isinstance(cell, str):
        number, typed = parsing.number_of(_CURRENCY.sub("", shown(cell)))
    elif heading.field.name in ("Target SIL", "Systematic capability") and (level := _LEVEL.fullmatch(shown(cell))):
        number, typed = float(level[1]), ""
    elif kind == "rating" and isinstance(cell, str) and not parsing.is_number(cell):
        raise UnreadableError(f"is {cited(cell)}, which is not a rating from 1 to 10.", _RESCALE)
    else:
        number, typed = parsing.number_of(cell)
    if isinstance(cell, str):
        _record_marks(layout, row, heading, shown(cell))
    named = typed or heading.unit or heading.unit_column is not None
    factor = _Unit(layout, row, heading, cell, typed).factor(kind) if named else 1
    formats = layout.grid.formats
    if heading.field.name == "k" and formats and formats.shows_percent(*layout.grid.on_sheet(row, heading.column)):
        raise UnreadableError("is shown as a percentage.", "Type how many members must work, and clear the format.")
    if number and not typed and formats:
        _check_format(layout.log, formats.shows_words(*layout.grid.on_sheet(row, heading.column)), kind, factor)
    return _in_range(heading.field, kind, number if factor == 1 else float(f"{number * factor:.15g}"), cell)


def _check_format(log: Log, words: str, kind: Kind, factor: float) -> None:
    """A unit that only a number format shows is not used, since a CCF_ formula could not see it."""
    if not words:
        return
    wanted = 0.01 if kind == "probability" and is_percent(words) else _in_time_units(log, words, kind)
    if wanted and not math.isclose(wanted, factor, rel_tol=1e-9):
        fault = f"is shown in {cited(words)} by its number format, but would be read in another unit."
        raise UnreadableError(fault, "Type the unit after the number or in the header, or clear the format.")


def _in_time_units(log: Log, unit: str, kind: Kind) -> float | None:
    """What turns a time or a rate in this unit into the model's; None if it is no unit of that kind."""
    size = hours_in(unit) if kind == "time" else per_hour(unit) if kind == "rate" else None
    return size and (size / log.hours_per_unit if kind == "time" else size * log.hours_per_unit)


def _record_marks(layout: Layout, row: int, heading: Heading, text: str) -> None:
    log = layout.log
    if parsing.THREE_DECIMALS.match(text):
        cause = f'{heading.field.name} is "{text}": its point may mark thousands or decimals'
        if log.analysis and log.other_marks:
            raise UnreadableError(f'is "{text}": its point may mark thousands or decimals.', "Type it as a number.")
        if not log.analysis:
            log.three_decimals.append(layout.problem(row, heading.column, cause, "Type it as a number."))
        remedy = f"Type {text.replace('.', '', 1)} if it marks thousands, or else type it as a number."
        doubt = layout.problem(row, heading.column, f"{cause}. It is read as {parsing.plain_number(text):g}.", remedy)
        log.warnings.add(doubt, "numbers like these")
    elif log.analysis:
        return
    elif parsing.DECIMAL_COMMA.match(text):
        log.other_marks = log.other_marks or f"{layout.place(row, heading.column)} has a decimal comma"
    elif parsing.THOUSANDS_POINTS.match(text):
        log.other_marks = log.other_marks or f"{layout.place(row, heading.column)} marks thousands with points"


class _Unit:
    """The unit of one cell."""

    def __init__(self, layout: Layout, row: int, heading: Heading, cell: Cell, typed: str) -> None:
        self.layout, self.row, self.heading, self.cell, self.typed = layout, row, heading, cell, typed
        beside = None if heading.unit_column is None else layout.grid.at(*layout.grid.corner(row, heading.unit_column))
        self.beside = "" if parsing.is_blank(beside) else shown(beside)
        self.text = typed or self.beside or heading.unit
        self.plain = plain_signs(self.text).casefold().strip("()[] ")

    def factor(self, kind: Kind) -> float:
        if kind in ("rate", "time"):
            return self._in_time_unit(kind)
        if kind == "probability":
            return self._as_fraction()
        if kind == "performance":
            return self._as_performance()
        if kind == "rating":
            self._check_scale()
        elif self.typed:
            raise UnreadableError(f"is {cited(self.cell)}, which is not a plain number.", "Type only the number.")
        elif self.heading.field.name == "k" and "fail" in self.plain:
            raise HeaderError("k counts the members that must work, not those that fail.", "Give it that way.")
        elif (
            self.heading.field.name == "Cost"
            and self.layout.spec.name == "Repair"
            and (per := re.search(r"(/|per ).*", self.text))
        ):
            self.text = per[0]
            return self._in_time_unit("rate")
        return 1

    def _in_time_unit(self, kind: Kind) -> float:
        log = self.layout.log
        factor = _in_time_units(log, self.text, kind)
        if factor is None:
            if self.typed or not _OWN_UNIT.fullmatch(self.plain):
                raise self._unknown(kind)
            return 1
        if factor != 1:
            unit, wanted = self.text.strip("()[]"), f"{log.time_unit}s" if kind == "time" else f"per {log.time_unit}"
            self.heading.converted[unit] = None
            log.note(f'{self.heading.field.name} in {self.layout.spec.name} is converted from "{unit}" to {wanted}.')
        return factor

    def _as_fraction(self) -> float:
        if not is_percent(self.text):
            if self.typed or not _NO_UNIT.fullmatch(self.plain):
                raise self._unknown("probability")
            return 1
        if not isinstance(self.cell, str) and self._is_shown_as_percent():
            return 1
        self.heading.converted["%"] = None
        return 0.01

    def _is_shown_as_percent(self) -> bool:
        """Whether a number that is said to be in percent is a fraction that its cell's format shows as a percentage."""
        grid, column = self.layout.grid, self.heading.column
        if grid.formats:
            return grid.formats.shows_percent(*grid.on_sheet(self.row, column))
        if not self.cell or parsing.plain_number(self.cell) > 1 or column in self.layout.columns_above_one:
            return False
        raise HeaderError(
            f"{cited(self.heading.label.text)} is in percent, but may hold fractions that are only shown as such.",
            'Name no unit for it, and type each value with its own percent sign, as in "0.5%".',
        )

    def _as_performance(self) -> float:
        """Performance has the user's own unit, which only has to be the same everywhere."""
        if self.typed and not _CAPACITY_UNIT.fullmatch(self.typed):
            raise UnreadableError(f"is {cited(self.cell)}, which is not a number.", "Type one plain number.")
        fraction = self.typed == "%" and not is_percent(self.heading.unit)
        if self.plain not in ("", "-"):
            unit, log = "fractions of 1" if fraction else self.plain.removeprefix("in "), self.layout.log
            first, place = log.performance_unit or (unit, self.layout.place(self.row, self.heading.column))
            log.performance_unit = first, place
            if first != unit and ({first, unit} == {"%", "fractions of 1"} or _are_units(first, unit)):
                fault, remedy = f"is in {unit}, but {place} is in {first}.", "Give every performance in one unit."
                if self.typed:
                    raise UnreadableError(fault, remedy)
                raise HeaderError(f"{self.heading.field.name} {fault}", remedy)
            self._check_case(log)
        return 0.01 if fraction else 1

    def _check_case(self, log: Log) -> None:
        """Letter case is all that parts milli from mega, and bits from bytes."""
        unit = self.text.strip("()[] ").removeprefix("in ")
        place = self.layout.place(self.row, self.heading.column)
        for other, there in log.performance_spellings.items() if unit not in log.performance_spellings else ():
            if other.casefold() == unit.casefold() and _CAPACITY_UNIT.fullmatch(unit):
                fault, remedy = f"is in {unit}, but {there} is in {other}.", "Give every performance in one unit."
                if {unit[0], other[0]} == {"m", "M"} and unit[1:] == other[1:] and unit[1:2].isupper():
                    raise UnreadableError(fault, remedy)
                if any({*pair} in ({"m", "M"}, {"b", "B"}) for pair in zip(unit, other, strict=False)):
                    cause = f"{self.heading.field.name} {fault} They are read as one unit."
                    log.warnings.add(self.layout.problem(self.row, self.heading.column, cause, remedy))
        log.performance_spellings.setdefault(unit, place)

    def _check_scale(self) -> None:
        if self.typed and not re.fullmatch(r"[-:(=] ?[^\W\d].*", self.typed):
            raise UnreadableError(f"is {cited(self.cell)}, which is not a rating from 1 to 10.", _RESCALE)
        unit = plain_signs(self.heading.unit).casefold()
        scale = _SCALE.search(unit)
        if (scale and scale[1].isdigit() and {scale[1], scale[2]} != {"1", "10"}) or re.search("%|ppm|/|per ", unit):
            raise HeaderError(f"{cited(self.heading.label.text)} is not a rating from 1 to 10.", _RESCALE)

    def _unknown(self, kind: Kind) -> UnreadableError:
        what, remedy = f"not a unit of a {kind}" if is_unit(self.text) else "an unknown unit", _UNIT_ADVICE[kind]
        if self.typed:
            return UnreadableError(f"is {cited(self.cell)}, and {cited(self.typed)} is {what}.", remedy)
        if self.beside:
            return UnreadableError(f"has {cited(self.beside)} beside it, which is {what}.", remedy)
        return HeaderError(f"{cited(self.heading.label.text)} names {cited(self.text)}, which is {what}.", remedy)


def _are_units(*texts: str) -> bool:
    """Whether these are units of performance, rather than remarks such as "0 is failed"."""
    return all(text == "fractions of 1" or _CAPACITY_UNIT.fullmatch(text) for text in texts)


def _in_range(field: Field, kind: Kind, number: float, cell: Cell) -> float:
    most = LARGEST_WHOLE if kind == "whole number" else LARGEST
    if kind == "rating" and not 1 <= number <= 10:
        fault, remedy = "not a rating from 1 to 10", _RESCALE
    elif kind == "probability" and not 0 <= number <= 1 + 1e-12:
        fault = "not from 0 to 1"
        remedy = f'If you mean percent, type "{number:g}%".' if 1 < number <= 100 else "Type a number from 0 to 1."
    elif number < field.low or (field.positive and number < 1 / LARGEST):
        fault, remedy = "too low", f"Type a number {'above 0' if field.positive else f'of {field.low:g} or more'}."
    elif number > most or number > field.high:
        fault, remedy = f"above the limit of {min(most, field.high):,.15g}", "Type a lower number."
    elif kind == "whole number" and not math.isclose(number, round(number), rel_tol=0, abs_tol=1e-9):
        fault, remedy = "not a whole number", "Type a whole number."
    else:
        return float(round(number)) if kind == "whole number" else min(number, 1.0) if kind == "probability" else number
    raise UnreadableError(f"is {shown(cell)}, which is {fault}.", remedy)
