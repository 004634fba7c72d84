"""Random times of failure. A time is held as the index of the first time point at or after it.

The number of time points stands for never.
"""

from functools import cached_property

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from xlccf.ccf.batch import GroupChain
from xlccf.model import Floats

Times = NDArray[np.int16]

_BITS = 13
_CELLS = 1 << _BITS


class Clock:
    """A rising cumulative hazard. One look-up in a table of cells settles most draws, and a search the others."""

    def __init__(self, hazards: Floats) -> None:
        self.hazards = np.maximum.accumulate(hazards)
        self._failed = -np.expm1(-self.hazards)
        self._end = float(np.clip(1.01 * self.hazards[-1], 1e-200, 40))

    @cached_property
    def _by_hazard(self) -> Times:
        return _guide(np.minimum(self.hazards, self._end) * (_CELLS / self._end))

    @cached_property
    def _by_probability(self) -> Times:
        return _guide(self._failed * _CELLS)

    def times(self, hazards: Floats) -> Times:
        """When the clock first passes each of these hazards."""
        cells = np.minimum(hazards, self._end)
        cells *= _CELLS / self._end
        times = self._by_hazard.take(cells.astype(np.int32))
        unsure = np.flatnonzero(times < 0)
        times[unsure] = self.hazards.searchsorted(hazards[unsure], side="right")
        return times

    def draw(self, random: Generator, runs: int) -> Times:
        """Lifetimes. Only a uniform draw's leading bits are made, unless its cell holds a time point."""
        cells = random.bit_generator.random_raw(-(-runs // 4)).view(np.uint16)[:runs] >> (16 - _BITS)
        times = self._by_probability.take(cells)
        unsure = np.flatnonzero(times < 0)
        times[unsure] = self._failed.searchsorted((cells[unsure] + random.random(len(unsure))) / _CELLS, side="right")
        return times


def _guide(places: Floats) -> Times:
    """For each cell, how many of the places lie before it; -1 where one lies within it."""
    cells = places.astype(np.intp)
    guide = np.bincount(cells, minlength=_CELLS + 1).cumsum().astype(np.int16)
    guide[cells] = -1
    return guide


class ChainDraw:
    """Follows a group from event to event: wait for the next, and draw how many members it takes.

    The first event is drawn as a lifetime is, and only the runs that have one are followed further.
    """

    def __init__(self, chain: GroupChain) -> None:
        self._clock = Clock(chain.clock)
        self._leaving = chain.jumps.sum(axis=1)[:-1]
        self._first = Clock(self._clock.hazards * self._leaving[0])
        self._starts = np.append(0.0, self._clock.hazards[:-1])
        self._steps = np.expm1((self._starts - self._clock.hazards) * self._leaving[0])
        """Minus the chance of a first event on the way to each time point, given none before."""
        self._sizes = [np.trim_zeros(row[failed + 1 :], "b") / row.sum() for failed, row in enumerate(chain.jumps[:-1])]

    def __call__(self, random: Generator, runs: int) -> Times:
        """The time of the first member's failure in each run, then of the second's, and so on."""
        m, never = len(self._leaving), len(self._clock.hazards)
        times = np.empty((m, runs), np.int16)
        times[:] = first = self._first.draw(random, runs)
        if not self._sizes[0][: m - 1].any():  # the first event takes all
            return times
        struck = np.flatnonzero(first < never)
        state, step = _size(self._sizes[0], random, len(struck)), first[struck].astype(np.intp)
        now = self._starts[step] - np.log1p(random.random(len(step)) * self._steps[step]) / self._leaving[0]
        for failed in range(1, m):
            times[failed] = times[failed - 1]  # right for the runs whose last event took this member too, or never came
            waiting = np.flatnonzero(state == failed)
            with np.errstate(over="ignore"):
                then = now[waiting] + random.standard_exponential(len(waiting)) / self._leaving[failed]
            times[failed][struck[waiting]] = found = self._clock.times(then)
            if failed < m - 1:
                now[waiting] = then
                state[waiting] = (failed + _size(self._sizes[failed], random, len(then))) * (found < never)
        return times


def _size(chances: Floats, random: Generator, runs: int) -> NDArray[np.int16]:
    """How many members each event takes, where `chances[0]` is the chance of one."""
    edges = chances.cumsum()[:-1]
    size = np.full(runs, 1 + np.count_nonzero(edges == 0), np.int16)
    if edges.any():
        chance = random.random(runs)
        for edge in edges[edges > 0]:
            more = chance >= edge
            if not more.any():
                break
            size += more
    return size
