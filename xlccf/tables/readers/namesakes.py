"""Items of an FMEA that have one name and stand in different places, such as the seal of a pump and that of a valve."""

import re
from collections.abc import Iterator, Sequence

from xlccf.model import Model, quoted
from xlccf.tables.layout.row_cells import DITTO
from xlccf.tables.readers.context import Context
from xlccf.tables.readers.row import Row
from xlccf.tables.values.parsing import cited, is_blank, shown
from xlccf.tables.values.spelling import keyword

_PLACE = re.compile(
    r"((sub)?(system|assembly)|equipment|device|module|asset|block|board|area|process|(process)?step|item)(name)?"
    r"|tag(no|number)?|(reference)?designators?|refdes|componentid"
)
"""The headers that say where an item is, or which one. A function does not: one item may have several."""


def parents_of(context: Context, model: Model, sheets: Sequence[Sequence[Row]]) -> dict[Row, str]:
    """For the rows of such items, what tells them apart: the sheet, a heading, or a column such as Subsystem."""
    places = {row: place for rows in sheets for row, place in zip(rows, _places(rows), strict=True)}
    namesakes: dict[str, list[Row]] = {}
    for row in places:
        namesakes.setdefault(row.name.casefold(), []).append(row)
    parts = {*model.group, *model.groups_of, *(name for block in model.blocks for name in block.members)}
    parts |= {name for row in context.rows("Components") for name in context.names.lookup(row.name)}
    parents: dict[Row, str] = {}
    for rows in namesakes.values():
        distinct = dict.fromkeys(places[row] for row in rows)
        if len(distinct) == 1:
            continue
        shared = set.intersection(*map(set, distinct))
        own = {row: ", ".join(text for text in places[row] if text not in shared) or places[row][-1] for row in rows}
        if parts.isdisjoint(context.names.lookup(rows[0].name)):
            parents |= own
        elif len(names := list(dict.fromkeys(own.values()))) > 1:
            cause = f"{cited(rows[0].name)} stands under {quoted(names, 3)}, but is one part of the model."
            other = next(row for row in rows if own[row] == names[1])
            other.warn("Component", f"{cause} All these modes are taken as its own.", "If they are not, rename them.")
    return parents


def _places(rows: Sequence[Row]) -> Iterator[tuple[str, ...]]:
    """A blank is as above, until a column to its left changes."""
    layout, grid = rows[0].layout, rows[0].layout.grid
    item = layout.first["Component"].column if "Component" in layout.first else -1
    labels = [each for each in layout.labels if each.column != item and _PLACE.fullmatch(keyword(each.text))]
    columns = [each.column for each in labels if keyword(each.text) != "item" or not _numbers_rows(rows, each.column)]
    heading, texts, spelled = "", [""] * len(columns), dict[str, str]()
    first = max(item, layout.first[layout.spec.key].column) + 1
    for above, row in zip((None, *rows), rows, strict=False):
        for line in grid.rows[(above.index if above else layout.header.bottom) + 1 : row.index]:
            cells = {shown(cell) for cell in line if not is_blank(cell)}
            if len(cells) == 1 and not all(map(is_blank, line[:first])) and row.name not in cells:
                heading = cells.pop()
        if above and above.name != row.name:
            texts = [text * (column < item) for text, column in zip(texts, columns, strict=True)]
        for place, column in enumerate(columns):
            cell = grid.at(*grid.corner(row.index, column))
            text = spelled.setdefault(shown(cell).casefold(), shown(cell))
            if not is_blank(cell) and text.casefold() not in DITTO and text != texts[place]:
                texts[place:] = [text, *[""] * (len(columns) - place - 1)]
        yield tuple(dict.fromkeys(filter(None, (grid.table or layout.sheet, heading, *texts))))


def _numbers_rows(rows: Sequence[Row], column: int) -> bool:
    """Whether a column holds references such as 1.2 or FM-3, rather than names."""
    texts = [text for row in rows if (text := shown(row.layout.grid.at(row.index, column)))]
    return len({text.casefold() for text in texts}) == len(texts) and all(re.search(r"\d", text) for text in texts)
