"""Runs of one rig, each at a time of its own: where their components stand, and when each fails or is mended next.

Methods take pairs of arrays: components or sources, and their runs.
"""

import copy
from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.random import Generator

from xlccf.model import Floats
from xlccf.solvers.availability.markov import Indices, Mask
from xlccf.solvers.events.rig import Rig


class Runs:
    """Every array has a column for each run, and is contiguous, so that `ravel` is a view. One that the rig has no use
    for has no rows.
    """

    def __init__(self, rig: Rig, random: Generator, runs: int) -> None:
        self.rig, self.random, self.tilted, n = rig, random, False, rig.count
        self.now, self.weight, self.turn = np.zeros(runs), np.ones(runs), np.zeros(runs)
        self.clocks = np.full((rig.sources + n, runs), np.inf)
        """When each source fails next, and then when each component is tested, repaired or recovers."""
        self.state = rig.first[:, None].repeat(runs, axis=1)
        self.level, self.blame = rig.best[:, None].repeat(runs, axis=1), rig.kind[:, None].repeat(runs, axis=1)
        """`blame` numbers the kinds of component, then their failed starts, and then the causes."""
        self.since = np.full((n, runs), np.inf)
        """When each component that is not in order yet first failed."""
        self.hidden = np.zeros((n * bool(rig.interval.any()), runs), bool)
        self.ticket = np.full(((n + 1) * bool(rig.crews), runs), np.inf)
        self.jobs = np.zeros((len(rig.size) * bool(rig.crews), runs), np.int32)
        """The repairs that each crew has in hand or waiting."""
        self.given = rig.structure.given(self.level)
        self.pace = np.ones((n * bool(len(rig.structure.on_duty)), runs))
        self.age, self.stamp = np.zeros((2, rig.sources * bool(rig.lives.distinct), runs))
        """Each source's age at the time of its stamp."""
        self.group, self.was_down, self.down = np.zeros(runs, np.intp), *np.zeros((2, runs), bool)
        self.birth, self.last, self.odds, self.urge = np.zeros((4, runs))
        self.near, self.depth = np.zeros((2, runs), np.intp)
        """These, from `group` on, are for `follow`."""

    def __len__(self) -> int:
        return len(self.now)

    def _arrays(self) -> list[str]:
        return [name for name, value in vars(self).items() if isinstance(value, np.ndarray)]

    def only(self, runs: Indices) -> Self:
        """Copies of these runs."""
        other = copy.copy(self)
        vars(other).update({name: getattr(self, name).take(runs, axis=-1) for name in self._arrays()})
        return other

    @classmethod
    def joined(cls, fleets: Sequence[Self]) -> Self:
        whole = copy.copy(fleets[0])
        arrays = {name: np.concatenate([getattr(each, name) for each in fleets], axis=-1) for name in whole._arrays()}
        vars(whole).update({name: np.ascontiguousarray(array) for name, array in arrays.items()})
        return whole

    def hazards(self, sources: Indices, runs: Indices) -> Floats:
        """The rate at which each source fails now."""
        rates, pace, running = self._rates(sources, runs)
        if len(self.age):
            ages = self.age[sources, runs] + (self.now[runs] - self.stamp[sources, runs]) * pace
            rates[running] *= self.rig.lives.rates(sources[running], ages[running])
        return np.asarray(rates * np.where(running, pace, 1.0))

    def _rates(self, sources: Indices, runs: Indices) -> tuple[Floats, Floats, Mask]:
        """Each source's rate or its multiple of its life's hazard, its pace, and whether it runs."""
        rig = self.rig
        parts, common = rig.owner[sources], np.flatnonzero(sources >= rig.count)
        at = parts * len(self) + runs
        rates, pace = (
            rig.wear.total.take(self.state.take(at)),
            self.pace.take(at) if len(self.pace) else np.ones(len(at)),
        )
        if len(self.pace):
            rates = np.where(pace > 0, rates, rig.standby_rate[parts])
        rates *= self.level.take(at) > 0
        rates[common], pace[common] = rig.common.total[sources[common] - rig.count], 1.0
        return rates, pace, pace > 0

    def _wind(self, sources: Indices, runs: Indices) -> None:
        """Draws when each fails next, from where it stands now."""
        (rates, pace, running), at, now = self._rates(sources, runs), sources * len(self) + runs, self.now[runs]
        with np.errstate(divide="ignore", over="ignore"):
            left = self.random.standard_exponential(len(at)) / rates
        if len(self.age):
            ages = self.age.take(at) + (now - self.stamp.take(at)) * pace
            self.age.ravel()[at] = ages
            self.stamp.ravel()[at] = now
            aged = slice(None) if running.all() else running.nonzero()[0]
            left[aged] = self.rig.lives.left(sources[aged], ages[aged], left[aged])
        self.clocks.ravel()[at] = now + (left / np.where(running, pace, 1.0) if len(self.pace) else left)

    def _finish_later(self, parts: Indices, runs: Indices, rates: Floats) -> None:
        with np.errstate(divide="ignore"):
            ends = self.now[runs] + self.random.standard_exponential(len(parts)) / rates
        self.clocks[self.rig.sources :].ravel()[parts * len(self) + runs] = ends

    def _recover_later(self, parts: Indices, runs: Indices) -> None:
        self._finish_later(parts, runs, self.rig.recovery.total[self.state[parts, runs]])

    def next_events(self) -> tuple[Floats, Indices]:
        """The time of each run's next event, and its clock. Of tests at one time, that of the first row."""
        when = self.clocks.min(axis=0)
        rows = np.arange(len(self.clocks), 0, -1, dtype=np.min_scalar_type(len(self.clocks)))[:, None]
        return when, len(self.clocks) - ((self.clocks == when) * rows).max(axis=0).astype(np.intp)
