"""The rows of an FMEA worksheet that are failure modes, each with its item."""

import math
import re
from itertools import pairwise

from xlccf.model.fmea import RATINGS
from xlccf.tables.grid import CellError
from xlccf.tables.layout.find_header import COLUMN_NUMBER
from xlccf.tables.layout.row_cells import DITTO
from xlccf.tables.layout.total_rows import is_total_word, note_totals
from xlccf.tables.readers.row import Row
from xlccf.tables.schema.worksheet import CLASSES, RATES
from xlccf.tables.values.parsing import is_blank, is_number, plain_number, shown
from xlccf.tables.values.ratings import mark_of
from xlccf.tables.values.spelling import keyword

_NAMES = ("Component", "Failure mode")
_MODE_DATA = (*RATINGS, "Share", *CLASSES, "Effect", "Cause")
_HINT = re.compile(r"\(?\d ?(-|\u2013|to) ?\d+\)?|.*\?")
"""What a form writes under a rating's header."""
_OF_TOTALS = re.compile(r"(?:(?:sub-? ?|grand )?total|sum) (?:for |of )?(.*)|(.*?),? (?:sub-? ?)?total")


def worksheet_rows(filled: list[Row]) -> list[Row]:
    """An item's name holds for the rows under it, as a blank name or a heading."""
    rows: list[Row] = []
    spelling: dict[str, str] = {}
    item, totals = "", []
    for row in _without_footer(filled):
        layout = row.layout
        for column in _NAMES:
            if shown(row.cell(column)).casefold() in DITTO:
                del row.cells[column]
        if _is_header(row) or all(c == 0 or isinstance(c, CellError) for c in map(row.cell, row.cells)):
            continue
        name = shown(row.cell("Component")) or _new_parent(row, rows)
        if row.index in layout.totals or _is_total(row, rows, name or item):
            totals.append(row)
            continue
        row.named = bool(name) and "Component" not in row.merged
        row.name = item = spelling.setdefault(name.casefold(), name) or item
        if _is_heading(row):
            item = item if "Component" in layout.first else shown(row.cell("Failure mode"))
        elif any(column in row for column in ("Failure mode", *_MODE_DATA, *RATES)):
            rows.append(row)
    note_totals(totals)
    return rows


def is_again(row: Row, above: Row | None) -> bool:
    """Whether a row gives one more cause or effect of the mode above."""
    if above is None or above.name != row.name or "Failure mode" not in row.layout.first:
        return False
    return "Failure mode" in row.merged or ("Failure mode" not in row and not row.named)


def _new_parent(row: Row, above: list[Row]) -> str:
    """With no item of its own, a row that starts another subsystem or function does not go on with the item above."""
    layout = row.layout
    item = layout.first["Component"].column if "Component" in layout.first else -1
    for label in (each for each in layout.labels if each.column < item and each.match):
        own, other = (
            shown(layout.grid.at(*layout.grid.corner(e.index, label.column))) for e in (row, *above[-1:], row)[:2]
        )
        if (
            label.match
            and label.match.name == "Component"
            and not is_blank(own)
            and not is_number(own)
            and own != other
        ):
            return own
    return ""


def _is_heading(row: Row) -> bool:
    """Whether a row holds only an item's name, or one text that is merged across the table."""
    if len(row.cells) != 1:
        return False
    column = next(iter(row.cells.values()))[0][0].column
    across = row.layout.grid.corner(row.index, column + 2) == (row.index, column)
    return "Component" in row or ("Failure mode" in row and across)


def _has_figures(row: Row) -> bool:
    rated = any(name in row and mark_of(row.cell(name), name) for name in RATINGS)
    return rated or any(is_number(row.cell(column)) for column in RATES) or "Effect class" in row


def _without_footer(rows: list[Row]) -> list[Row]:
    """Legends and signatures stand under a blank row, and hold no row with a mode and all its figures."""
    if not rows:
        return rows
    rated = [name for name in RATINGS if any(name in row for row in rows[:20])]

    def is_whole(row: Row) -> bool:
        worded = any(isinstance(cell := row.cell(name), str) and not is_number(cell) for name in _NAMES)
        legend = any(name in row and mark_of(row.cell(name), "Severity") for name in _NAMES)
        return worded and not legend and _has_figures(row) and sum(name in row for name in rated) >= len(rated) - 1

    last = next((position for position in reversed(range(len(rows))) if is_whole(rows[position])), len(rows))
    for position, (above, row) in enumerate(pairwise(rows[last:]), last + 1):
        if row.index > above.index + 1 and not _has_figures(row):
            cause = "This row and any under it are not read: they seem to be notes or a legend under the table."
            if len(row.cells) > 1 or position + 1 < len(rows) or "Failure mode" in row:
                row.warn(next(iter(row.cells)), cause, "If they are failure modes, delete the blank row above them.")
            return rows[:position]
    return rows


def _is_header(row: Row) -> bool:
    """Whether a row repeats a part of the header, or numbers or explains its columns."""
    if any(not isinstance(pairs[0][1], str) for pairs in row.cells.values()):
        line = row.layout.grid.rows[row.index] if row.index == row.layout.body[0] else ()
        numbers = [cell for cell in line if not is_blank(cell)]
        return len(numbers) > 3 and numbers == list(range(1, len(numbers) + 1))
    texts = [(heading, shown(cell)) for pairs in row.cells.values() for heading, cell in pairs]
    hints = [text for each, text in texts if each.field.name in RATINGS and _HINT.fullmatch(text)]
    if row.index == row.layout.body[0] and len(hints) > 1:
        return True
    same = sum(keyword(text) == keyword(each.label.text) or bool(COLUMN_NUMBER.fullmatch(text)) for each, text in texts)
    return same > 1 and 2 * same > len(texts)


def _is_total(row: Row, above: list[Row], item: str) -> bool:
    """A mode may be called Total or "Total loss", so beside ratings the word counts only where they are sums."""
    own = [column for column in row.cells if column not in row.merged]
    names = [text for column in _NAMES if column in own and (text := shown(row.cell(column)).casefold())]
    if not names:
        if any(column in own for column in _MODE_DATA[len(RATINGS) + 1 :]):
            return False
        texts = [shown(cell).casefold() for cell in row.layout.grid.rows[row.index] if isinstance(cell, str)]
        worded = any(not is_number(text) and not is_blank(text) for text in texts)
        return any(map(is_total_word, texts)) or (not worded and _adds_up(row, above, item, own))
    found = _OF_TOTALS.fullmatch(names[-1])
    if found and item and (found[1] or found[2]) in (item.casefold(), above[-1].name.casefold() if above else ""):
        return True
    if len(names) > 1 and is_total_word(names[0]) and "total" in names[0]:
        return True
    if not is_total_word(names[-1]):
        return False
    is_mode = names[-1] == "total" and "Failure mode" in own and any(column in own for column in _MODE_DATA)
    return not is_mode or _adds_up(row, above, item, own)


def _adds_up(row: Row, above: list[Row], item: str, columns: list[str]) -> bool:
    """Whether a row's figures are the sums of two or more rows above it: of all, or of its item's."""
    columns = [column for column in columns if column in (*RATINGS, *RATES) and is_number(row.cell(column))]
    start = len(above)
    while start and above[start - 1].name == item:
        start -= 1
    last = row.index in row.layout.body[-3:]
    return bool(columns) and any(
        len(rows) > 1
        and all(
            math.isclose(plain_number(row.cell(column)), sum(plain_number(e.cell(column)) for e in rows), rel_tol=1e-3)
            for column in columns
        )
        for rows in (above[start:] if len(above) - start < 500 else [], above if last else [])
    )
