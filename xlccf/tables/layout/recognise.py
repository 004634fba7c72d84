"""Whether a grid is the table that its name says, and which table one without a name is."""

from dataclasses import replace
from functools import lru_cache
from itertools import islice

from xlccf.model import Problem, quoted
from xlccf.tables.grid import Grid, once_per_grid
from xlccf.tables.layout.find_header import Header, Label, filled_rows, find_header, first_text
from xlccf.tables.layout.match_header_text import Match, key_rank, match, near_miss
from xlccf.tables.log import Log
from xlccf.tables.schema import SETTINGS, TABLES, TableSpec
from xlccf.tables.schema.lookup import BASIC_EVENTS, OWN_NAMES, SETTING_NAMES
from xlccf.tables.values.parsing import cited, is_blank, shown
from xlccf.tables.values.spelling import keyword

_EVERYDAY_NAMES = ("Links", "Rules", "Repair", "Evidence", "Events")
"""Tables whose names a user's own sheet may well have."""


@once_per_grid
def _best_by_headers(grid: Grid, rows: int) -> list[tuple[TableSpec, Header]]:
    """The tables that the grid's headers fit best. An added one must clearly explain more of them than the others."""
    texts = frozenset(c for row in islice(filled_rows(grid), rows) for c in grid.rows[row] if isinstance(c, str))
    fits = [(spec, header) for spec in _keyed_by(texts) if (header := find_header(spec, grid, rows))]
    fits = [(spec, header) for spec, header in fits if header.is_of(spec)]
    first = _best([fit for fit in fits if not fit[0].only_for])
    added = [fit for fit in fits if fit[0].only_for and len(fit[1].names) > 1]
    added += [(BASIC_EVENTS, events)] if (events := event_header(grid, rows)) else []
    return _best([fit for fit in added if all(_explains_more(fit[1], header) for _, header in first)]) or first


@lru_cache(maxsize=128)
def _keyed_by(texts: frozenset[str]) -> list[TableSpec]:
    """The tables whose column of names one of these texts could head."""
    return [spec for spec in TABLES.values() if any(key_rank(spec, text) is not None for text in texts)]


def _best(fits: list[tuple[TableSpec, Header]]) -> list[tuple[TableSpec, Header]]:
    best = max((header.score for _, header in fits), default=0)
    return [(spec, header) for spec, header in fits if header.score == best]


def _explains_more(header: Header, other: Header) -> bool:
    own, theirs = ({label.column for label in each.labels if label.match} for each in (header, other))
    return own > theirs and (len(theirs) == 1 or len(own - theirs) > 1)


def event_header(grid: Grid, rows: int) -> Header | None:
    """A header of Components whose names are headed Event."""
    header = find_header(BASIC_EVENTS, grid, rows)
    keys = [label for label in header.labels if label.match and label.match.name == "Component"] if header else []
    return header if any("event" in keyword(label.text) for label in keys) else None


def added_header(spec: TableSpec, grid: Grid, log: Log) -> Header | None:
    """The header of a grid with an added table's name. Without one, the grid is taken to be the user's own."""
    header = find_header(spec, grid)
    if header and header.is_of(spec) and len(header.names) > 1:
        return header
    if first := first_text(grid):
        names = quoted([spec.key, *spec.marks[:2]] if spec is not BASIC_EVENTS else ["Event", "Probability"])
        cause = f'"{grid.table or grid.sheet}" is not read as {spec.name}: it has no header row with {names}.'
        remedy = "If it is a part of the model, add those headers. If not, give it another name."
        log.near_misses.append(Problem(cause, remedy, sheet=grid.label, cell=grid.address(*first)))
    return None


def by_headers(grid: Grid, log: Log) -> tuple[TableSpec | None, Header | None]:
    fits = _best_by_headers(grid, 1)
    if not fits or len(fits[0][1].names) < 2:
        fits = _best_by_headers(grid, 50)
    if not fits and (header := _bare_settings(grid)):
        return TABLES["Settings"], header
    names = [spec.name for spec, _ in fits]
    if len(fits) == 1 or (names[:1] == ["Components"] and "Evidence" not in names):
        return fits[-1]
    first = first_text(grid)
    if fits:
        cause, remedy = f"These headers fit the tables {quoted(names)} alike.", "Use the format's own column names."
    elif first:
        cause = f"This range starts with {cited(grid.at(*first))}, and its headers are not those of any table."
        remedy = 'Include the header row, such as "Block", "Logic" and "Members".'
    else:
        return None, None
    log.problems.add(Problem(cause, remedy, sheet=grid.label, cell=grid.address(*first or (0, 0))))
    return None, None


def named_header(spec: TableSpec, grid: Grid, log: Log) -> Header | None:
    """The header of a grid that has a table's name, or another name for it."""
    header = find_header(spec, grid)
    if spec.name == "Settings" and not (header and (header.is_of(spec) or len(header.labels) > 2)):
        header = _bare_settings(grid) or header
    if keyword(grid.table or grid.sheet) not in OWN_NAMES:
        return header if header and header.is_of(spec) and header.score > 1 else None
    if header or first_text(grid) is None:
        return header
    rows = [row for row, _ in zip(filled_rows(grid), range(50), strict=False)]
    texts = {row: [(c, shown(cell)) for c, cell in enumerate(grid.rows[row]) if not is_blank(cell)] for row in rows}
    row = max(rows, key=lambda row: (sum(match(spec, text) is not None for _, text in texts[row]), bool(texts[row])))
    known = sum(match(spec, text) is not None for _, text in texts[row])
    close = [(c, text) for c, text in texts[row] if (near_miss(spec, text) or [""])[0] == spec.key]
    column, text = (close or texts[row] or [(0, "")])[0]
    names = ", ".join(column.name for column in spec.columns[:4])
    remedy = f'If {cited(text)} heads the names, rename it "{spec.key}".' if close else f"Add the headers ({names})."
    cause = f'{spec.name} is not read: it has no header row with a column "{spec.key}".'
    if spec.name == "FMEA" and not close:
        cause = "FMEA is not read: no row of it has headers that xlccf knows for failure modes and their ratings."
        remedy = f"Rename its columns, to {names} and Detection."
    problem = Problem(cause, f"{remedy} If this is not a part of the model, give it another name.")
    problem = replace(problem, sheet=grid.label, cell=grid.address(row, column))
    mere_words = all(len(cells) < 2 for cells in texts.values()) and not close
    if known < 2 and (mere_words or spec.name in _EVERYDAY_NAMES):
        log.near_misses.append(problem)
    else:
        log.problems.add(problem)
    return None


def _bare_settings(grid: Grid) -> Header | None:
    """Settings need no header: their names say where they are."""
    for row, _ in zip(filled_rows(grid), range(50), strict=False):
        for column, cell in enumerate(grid.rows[row]):
            if (
                isinstance(cell, str)
                and (found := match(SETTING_NAMES, shown(cell)))
                and not SETTINGS[found.name].only_for
            ):
                names = enumerate(("Setting", "Value"), column)
                return Header(0, -1, tuple(Label(c, row, name, "", Match(name, "", 0)) for c, name in names))
    return None
