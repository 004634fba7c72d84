"""Sets of designs, and how those of independent parts combine into the ones that nothing beats."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlccf.model import Floats
from xlccf.solvers.logic.chain import Indices

Counts = NDArray[np.int16]
"""A row for each design, and a column for each free choice."""

_CELLS = 512
_PAIRS = 2_000_000
_THINNED = 48
"""Past `MOST_OPTIONS`, one design is kept for each cell of a grid with this many each way."""
MOST_OPTIONS = 20_000
_SLACK = 1 + 1e-12


@dataclass(frozen=True, eq=False)
class Options:
    """Designs of a part of the system. The choices of other parts count 0."""

    counts: Counts
    cost: Floats
    weight: Floats
    failure: Floats
    whole: bool = True
    """False once some that nothing beats were left out, for their number."""

    def __len__(self) -> int:
        return len(self.cost)

    def __getitem__(self, rows: Any) -> "Options":
        return Options(self.counts[rows], self.cost[rows], self.weight[rows], self.failure[rows], self.whole)


@dataclass(frozen=True)
class Room:
    """What a part may cost and weigh."""

    cost: float = math.inf
    weight: float = math.inf

    def fits(self, cost: Floats, weight: Floats) -> NDArray[np.bool_]:
        return (cost <= self.cost) & (weight <= self.weight)

    def less(self, cost: float, weight: float) -> "Room":
        return Room(self.cost - cost, self.weight - weight)


def room_of(budget: float | None, weight_limit: float | None) -> Room:
    """With what sums of decimals are off by."""
    return Room(*(math.inf if limit is None else limit * _SLACK for limit in (budget, weight_limit)))


def stacked(sets: list[Options]) -> Options:
    columns = zip(*((each.counts, each.cost, each.weight, each.failure) for each in sets), strict=True)
    counts, cost, weight, failure = map(np.concatenate, columns)
    return Options(counts, cost, weight, failure, all(each.whole for each in sets))


def either_fails(first: Floats, second: Floats) -> Floats:
    return first + (1 - first) * second


def joined(first: Options, second: Options, series: bool, room: Room) -> Options:
    """The unbeaten designs of two independent parts in series or in parallel."""
    if not len(first) or not len(second):
        return first[:0]
    step, found, whole = max(1, _PAIRS // len(second)), [], first.whole and second.whole
    for start in range(0, len(first), step):
        some = first[start : start + step]
        failure = (either_fails if series else np.multiply)(some.failure[:, None], second.failure).ravel()
        pairs = _by_whole_numbers(some, second, failure, room) if whole else None
        if pairs is None:
            cost, weight = np.add.outer(some.cost, second.cost), np.add.outer(some.weight, second.weight)
            pairs = np.flatnonzero(room.fits(cost, weight))
            kept, whole = _unbeaten(cost.ravel()[pairs], weight.ravel()[pairs], failure[pairs], room, whole)
            pairs = pairs[kept]
        ours, theirs = some[pairs // len(second)], second[pairs % len(second)]
        sums = ours.counts + theirs.counts, ours.cost + theirs.cost, ours.weight + theirs.weight
        found.append(Options(*sums, failure[pairs], whole))
    return found[0] if len(found) == 1 else unbeaten(stacked(found), room)


def _by_whole_numbers(first: Options, second: Options, failure: Floats, room: Room) -> Indices | None:
    """The unbeaten pairs, where their sums are few enough for a cell each, so that no pair's sums need be formed."""
    steps, sizes, fitting = [], [], []
    for ours, theirs, limit in ((first.cost, second.cost, room.cost), (first.weight, second.weight, room.weight)):
        above = np.concatenate((ours - ours.min(), theirs - theirs.min()))
        if math.isinf(room.weight) or above.max() > 2**52 or (above % 1).any():
            return None
        unit = np.gcd.reduce(above.astype(np.intp)) or 1
        steps.append(np.split(above.astype(np.intp) // unit, [len(ours)]))
        sizes.append(int(sum(each.max() for each in steps[-1])) + 1)
        fitting.append(ours.min() + theirs.min() + unit * np.arange(min(sizes[-1], _CELLS**2)) <= limit)
    if sizes[0] * sizes[1] > _CELLS**2:
        return None
    cells = np.add.outer(*(rows * sizes[1] + columns for rows, columns in zip(*steps, strict=True))).ravel()
    best, within = _grid(cells, failure, *sizes)
    wins = (best < np.minimum(within[:-1, 1:], within[1:, :-1])) & np.outer(*fitting)
    pairs = np.flatnonzero(failure == np.where(wins, best, -1).take(cells))
    return pairs[np.unique(cells[pairs], return_index=True)[1]] if wins.sum() <= MOST_OPTIONS else None


def _grid(cells: Indices, failure: Floats, rows: int, columns: int) -> tuple[Floats, Floats]:
    """The least failure in each cell, and at [r, c] the least in all before row r and column c."""
    best, within = np.full((rows, columns), np.inf), np.full((rows + 1, columns + 1), np.inf)
    np.minimum.at(best.ravel(), cells, failure)
    within[1:, 1:] = np.minimum.accumulate(np.minimum.accumulate(best), axis=1)
    return best, within


def unbeaten(options: Options, room: Room) -> Options:
    """Without those that cost no less, weigh no less and fail no less often than another."""
    kept, whole = _unbeaten(
        options.cost, options.weight, options.failure, room, options.whole or math.isinf(room.weight)
    )
    return replace(options[kept], whole=whole and options.whole)


def _unbeaten(cost: Floats, weight: Floats, failure: Floats, room: Room, whole: bool) -> tuple[Indices, bool]:
    """The best design of each cell in a grid of cost and weight beats those in the cells beyond it."""
    if not len(cost):
        return np.zeros(0, np.intp), whole
    size, weighed = _CELLS if whole else _THINNED, math.isfinite(room.weight)
    (rows, by_cost), (columns, by_weight) = _cells(cost, size), _cells(weight * weighed, size)
    cells = rows * (columns.max() + 1) + columns
    best, within = _grid(cells, failure, rows.max() + 1, columns.max() + 1)
    if not whole:
        kept = np.flatnonzero(
            failure == np.where(best < np.minimum(within[:-1, 1:], within[1:, :-1]), best, -1).take(cells)
        )
        return np.union1d(kept[np.unique(cells[kept], return_index=True)[1]], [cost.argmin(), weight.argmin()]), False
    beaten = failure >= within[rows, columns + by_weight]
    kept = np.flatnonzero(~(beaten | (failure >= within[rows + 1, columns]) if by_cost else beaten))
    kept = kept[np.lexsort((failure[kept], weight[kept] * weighed, cost[kept]))]
    if weighed:
        kept = kept[np.append(True, np.diff([cost[kept], weight[kept]]).any(axis=0))]
    else:
        kept = kept[failure[kept] < np.minimum.accumulate(np.append(np.inf, failure[kept]))[:-1]]
    return (kept, True) if len(kept) <= MOST_OPTIONS else _unbeaten(cost, weight, failure, room, False)


def _cells(values: Floats, most: int) -> tuple[Indices, bool]:
    """Each value's cell, and whether the values of one cell are equal."""
    above = values - values.min()
    if above.max() <= most and not (above % 1).any():
        return above.astype(np.intp), True
    return (above * (most / above.max())).astype(np.intp), False
