"""What one cell holds: a name, a number with its unit, a list, a voting, yes or no."""

import datetime
import math
import re
from numbers import Real

from xlccf.tables.grid import Cell, CellError
from xlccf.tables.values.spelling import keyword, tidy
from xlccf.tables.values.unit_names import plain_signs

_NUMBER = re.compile(
    r"([-+]?) ?([0-9](?:[0-9.,]|[ '\u2019](?=[0-9]{3}(?![0-9])))*|[.,][0-9]+)"
    r"(?: ?[eE] ?([-+]?[0-9]{1,4})| ?[x*] ?10(?:\^|\*\*|(?=-))\(?([-+]?[0-9]{1,4})\)?)? ?(.*)"
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:([ '\u2019.,])[0-9]{3})(?:\1[0-9]{3})*(?:(?!\1)[.,]([0-9]+))?")
_DECIMAL = re.compile(r"[0-9]*(?:[.,][0-9]*)?")
_VOTING = re.compile(r"([0-9]{1,6})[ -]?(?:oo|out[ -]?of|of|/)[ -]?([0-9]{1,6}|n)(?: ?: ?g)?")
_SEMICOLON, _COMMA = re.compile("[;\uff1b\n\r\v\u2028]"), re.compile("[,\uff0c\u3001\u060c]")
_PLACEHOLDERS = frozenset(("", "-", "--", "\u2013", "\u2014", "n/a", "n.a."))
_YES = frozenset(("yes", "y", "true", "1", "x", "\u2713", "\u2714"))
_NO = frozenset(("no", "n", "false", "0"))
_UNLIMITED = frozenset(("unlimited", "infinite", "inf", "infinity", "\u221e"))
_REALS = (float, int, Real)
"""Real alone would do, but takes ten times as long to test."""
_DATES = (datetime.date, datetime.time, datetime.timedelta)

STATE_WORDS = {"failed": 0.0, "down": 0.0, "working": None, "up": None}
"""The performance that each word stands for; None for any above 0."""
THREE_DECIMALS = re.compile(r"[-+]?[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9.,eE])")
"""A number such as 1.200, which is 1200 to someone who writes decimal commas."""
THOUSANDS_POINTS = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:\.[0-9]{3}){2}|[-+]?[1-9][0-9]{0,2}\.[0-9]{3},")
DECIMAL_COMMA = re.compile(r"[-+]?(?:[0-9.]*,(?:[0-9]{1,2}|[0-9]{4,})|0,[0-9]{3})(?![0-9.,])")


class UnreadableError(Exception):
    """A cell doesn't hold what its column needs. `fault` ends a sentence whose subject is the cell."""

    def __init__(self, fault: str, remedy: str) -> None:
        super().__init__(fault, remedy)
        self.fault, self.remedy = fault, remedy


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or holds only a mark such as a dash that says so."""
    if isinstance(cell, str):
        return not (len(cell) > 1 and cell.isalnum()) and tidy(cell).casefold() in _PLACEHOLDERS
    return cell is None or (isinstance(cell, float) and cell != cell)


def is_number(cell: Cell) -> bool:
    """Whether a cell holds a number, or text that starts as one."""
    if isinstance(cell, str):
        return _NUMBER.fullmatch(plain_signs(tidy(cell)).removeprefix("'")) is not None
    return isinstance(cell, _REALS) and not isinstance(cell, bool) and cell == cell


def is_unlimited(cell: Cell) -> bool:
    return tidy(cell).casefold() in _UNLIMITED if isinstance(cell, str) else cell == math.inf


def shown(cell: Cell) -> str:
    """Any cell as text, much as a sheet shows it."""
    if isinstance(cell, str):
        return tidy(cell)
    if isinstance(cell, CellError):
        return cell.code
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.15g}" if cell == cell else ""
    return "" if cell is None else str(cell).removesuffix(" 00:00:00")


def cited(cell: Cell) -> str:
    """A cell's text for a message, in quotes and not too long."""
    text = shown(cell)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def text_of(cell: Cell) -> str:
    """A name or other text. The number 101 and the text "101" are one."""
    if isinstance(cell, str):
        return tidy(cell)
    _refuse_errors_and_dates(cell)
    return shown(cell)


def number_of(cell: Cell) -> tuple[float, str]:
    """A finite number, and any text after it, such as a percent sign or a unit."""
    if isinstance(cell, str):
        number, unit = _typed_number(cell)
    elif isinstance(cell, _REALS) and is_number(cell):
        number, unit = float(cell) if abs(cell) < 1e308 else math.inf, ""
    else:
        _refuse_errors_and_dates(cell)
        raise UnreadableError(f"is {shown(cell)}, which is not a number.", "Type a number.")
    if not math.isfinite(number):
        raise UnreadableError("is too large a number.", "Type a finite number.")
    return number + 0.0, unit


def plain_number(cell: Cell) -> float:
    """A cell's number whatever its unit, and 0 where it has none: for judging a layout, never for the model."""
    try:
        return number_of(cell)[0]
    except UnreadableError:
        return 0.0


def _typed_number(cell: str) -> tuple[float, str]:
    text = plain_signs(tidy(cell)).removeprefix("'")
    found = _NUMBER.fullmatch(re.sub(r"^10\^", "1e", text))
    if found:
        sign, digits, exponent, unit = found[1], found[2], found[3] or found[4], found[5]
        grouped = _GROUPED.fullmatch(digits)
        if _DECIMAL.fullmatch(digits):
            if grouped and grouped[1] == "," and not exponent:
                remedy = f"Type {digits.replace(',', '')} or {float(digits.replace(',', '.')):g}, whichever you mean."
                raise UnreadableError(f"is {cited(cell)}: its comma may mark thousands or decimals.", remedy)
            return float(f"{sign}{digits.replace(',', '.')}e{exponent or 0}"), unit
        if grouped:
            whole = digits[: grouped.start(2) - 1] if grouped[2] else digits
            return float(f"{sign}{whole.replace(grouped[1], '')}.{grouped[2] or 0}e{exponent or 0}"), unit
    remedy = "Type the formula again, so that it is worked out." if text.startswith("=") else "Type a number."
    raise UnreadableError(f"is {cited(cell)}, which is not a number.", remedy)


def flag_of(cell: Cell) -> bool:
    text = text_of(cell).casefold()
    if text not in _YES and text not in _NO:
        raise UnreadableError(f"is {cited(cell)}, which is neither yes nor no.", "Type yes or no.")
    return text in _YES


def voting_in(cell: Cell) -> tuple[int, int | None] | None:
    """k and n of text such as 2oo3; n is None for 2-out-of-n."""
    found = _VOTING.fullmatch(plain_signs(tidy(cell)).casefold()) if isinstance(cell, str) else None
    return (int(found[1]), None if found[2] == "n" else int(found[2])) if found else None


def voting_of(cell: Cell) -> tuple[int, int]:
    text, voting = text_of(cell), voting_in(cell)
    if voting is None or voting[1] is None:
        remedy = "Type it as 2oo3, for two of three channels that must work."
        if re.fullmatch(r"\d+oo\d+d", keyword(text)):
            remedy = "Voting that diagnostics switch has other equations, which xlccf lacks. Use a plain voting."
        raise UnreadableError(f"is {cited(cell)}, which is not a voting.", remedy)
    return voting[0], voting[1]


def parts_of(cell: Cell) -> list[str]:
    """The pieces of a list between its semicolons and line breaks. Commas are left to the caller."""
    if not isinstance(cell, str):
        return [text_of(cell)]
    return [part for piece in _SEMICOLON.split(cell) if (part := tidy(piece))]


def between_commas(text: str) -> list[str]:
    return [part for piece in _COMMA.split(text) if (part := piece.strip())]


def items_of(cell: Cell) -> list[str]:
    return [item for part in parts_of(cell) for item in between_commas(part)]


def _refuse_errors_and_dates(cell: Cell) -> None:
    if isinstance(cell, CellError):
        raise UnreadableError(f"is the error {cell.code}. {cell.cause}".strip(), "Mend the formula, or type a value.")
    if isinstance(cell, _DATES):
        remedy = (
            "A spreadsheet turns entries such as 2/3, 1-2 and 1.5 into dates. "
            "Format the cell as General for a number or as Text for the rest, and type it again."
        )
        raise UnreadableError(f"is a date or a time of day ({shown(cell)}).", remedy)
