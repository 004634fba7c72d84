"""The model in a formula's ranges, read once however many formulas name it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlccf.formulas.caches import Cache, digest
from xlccf.model import InputError, Problem
from xlccf.tables import Reading, read_model
from xlccf.tables.grid import Cell, Grid
from xlccf.tables.values.spelling import did_you_mean, tidy


@dataclass(frozen=True)
class Tables:
    """A formula's ranges, for a function that wants more of them than a valid `Model`."""

    ranges: tuple[Grid | Sequence[Sequence[Cell]], ...]


_readings: Cache[Reading | InputError] = Cache(capacity=1_000_000)


def tables_of(ranges: Sequence[Grid | Sequence[Sequence[Cell]]]) -> Tables:
    """The ranges without the arguments that were skipped."""
    return Tables(tuple(each for each in ranges if each not in ([[None]], [[""]])))


def reading_of(tables: Tables) -> Reading:
    if not tables.ranges:
        remedy = "End it with the model's tables, headers included, such as Components[#All] and Structure[#All]."
        raise InputError(Problem("The formula names no tables.", remedy))
    key = tuple(map(digest, tables.ranges))
    reading = _readings.get(key)
    if reading is None:
        grids = [_grid_of(each, number) for number, each in enumerate(tables.ranges, 1)]
        try:
            reading = read_model(grids)
        except InputError as error:
            reading = type(error)(*error.problems)
        _readings.put(key, reading, weight=20_000 + sum(len(row) for grid in grids for row in grid.rows))
    if isinstance(reading, InputError):
        raise type(reading)(*reading.problems)
    return reading


def _grid_of(cells: Grid | Sequence[Sequence[Cell]], number: int) -> Grid:
    if isinstance(cells, Grid):
        return replace(cells, by_headers=True)
    return Grid([list(row) for row in cells], f"Range {number}", by_headers=True)


def name_in(known: Sequence[str], text: str, what: str) -> str:
    """A name as the model spells it, given in any letter case. `what` is such as "a block"."""
    for name in known:
        if name.casefold() == tidy(text).casefold():
            return name
    raise InputError(Problem(f'"{text}" is not {what} of the model.', did_you_mean(text, known, "Check the name.")))
