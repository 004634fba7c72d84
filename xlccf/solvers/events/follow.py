"""Takes runs from event to event, and forces rare failures on copies of them without bias.

Every moment is put down to the oldest failure that is not mended yet. So a natural run need only count the moments with
none. At each failure it hands a copy, a branch, the job of counting those in which that failure is the oldest.

Besides its failures at their true rate h, a run is forced to fail at a rate r, on a copy. Both kinds get the weight
h / (h + r), so that together they weigh what the true failures would. Branches are forced in turn, about once in the
time that a repair takes, and half the time at a neighbour of the last failure.
"""

from collections.abc import Callable

import numpy as np

from xlccf.model import Floats
from xlccf.solvers.availability.markov import Indices, Mask
from xlccf.solvers.events.fleet import Fleet
from xlccf.solvers.events.tally import Tally

NEIGHBOURS = 3
"""On each side, in the order of the structure."""
_URGE = 1.0
"""Forced failures of a branch for each repair."""
_SLIGHT = 1e-2
"""The share of a telling outage's weight, below which branches are thinned."""
DEEPEST = 24


class Follower:
    """`urge` is the rate at which natural runs are forced to fail; 0 for none. `width` is the runs to take at once."""

    def __init__(self, tally: Tally, urge: float, width: int, pulse: Callable[[], None]) -> None:
        self.tally, self.trial, self.rig = tally, tally.trial, tally.rig
        self.urge, self.width, self.pulse = urge, width, pulse

    def follow(self, fleet: Fleet) -> None:
        fleet.begin(evened=True, late=self.trial.late)
        self.tally.begin(fleet)
        fleet.urge[:] = self.urge
        born: list[Fleet] = []
        while len(fleet):
            clocks, forced, going = self._wait(fleet, natural=True)
            if self.urge:
                born.append(self._branches(fleet, clocks, forced, going))
            self._happen(fleet, clocks, np.flatnonzero(going & ~forced), natural=True)
            if not (self.urge or self.tally.outages):
                self.tally.worst.append(
                    fleet.level[:, (fleet.level < self.rig.best[:, None]).sum(axis=0).argmax()].copy()
                )
            if going.mean() < 0.8:
                fleet = fleet.only(np.flatnonzero(going))
            if born and (sum(map(len, born)) >= self.width or not len(fleet)):
                self._follow_branches(Fleet.joined(born))
                born = []
        self.tally.find_blame()

    def _counting(self, fleet: Fleet, natural: bool) -> Floats:
        if not self.urge:
            return fleet.weight
        oldest = fleet.since.min(axis=0)
        return np.asarray(fleet.weight * (((oldest == 0) | (oldest == np.inf)) if natural else oldest == fleet.birth))

    def _wait(self, fleet: Fleet, natural: bool) -> tuple[Indices, Mask, Mask]:
        """Moves each run to its next event. Gives its clock, whether it is forced, and whether the run goes on."""
        self.pulse()
        when, clocks = fleet.next_events()
        forced = np.zeros(len(fleet), bool)
        if self.urge:
            with np.errstate(divide="ignore"):
                extra = fleet.now + fleet.random.standard_exponential(len(fleet)) / fleet.urge
            forced, when = extra < when, np.minimum(when, extra)
            clocks[forced] = self._forced_sources(fleet, np.flatnonzero(forced), natural)
        self.tally.stay(fleet, when, self._counting(fleet, natural), natural)
        going = (when <= self.trial.end) & ~(fleet.was_down & self.trial.to_first_outage)
        fleet.now = np.minimum(when, 2 * self.trial.end + 1)
        fleet.weight = fleet.weight * going
        self.tally.events += int(np.count_nonzero(going))
        return clocks, forced, going

    def _happen(self, fleet: Fleet, clocks: Indices, runs: Indices, natural: bool) -> None:
        was_down = fleet.down
        fleet.happen(clocks[runs], runs)
        if len(runs := np.flatnonzero(fleet.down & ~was_down)):
            self.tally.outage(fleet, runs, self._counting(fleet, natural)[runs])

    def _forced_sources(self, fleet: Fleet, runs: Indices, natural: bool) -> Indices:
        count, random = self.rig.sources, fleet.random
        places = random.integers(count, size=len(runs))
        if not natural and count > 2 * NEIGHBOURS:
            near = fleet.near[runs] + random.integers(-NEIGHBOURS, NEIGHBOURS + 1, len(runs))
            places = np.where(random.random(len(runs)) < 0.5, near % count, places)
        return np.asarray(self.rig.in_order[places])

    def _odds(self, fleet: Fleet, sources: Indices, runs: Indices, natural: bool) -> Floats:
        """The weight of a failure of each source now."""
        count, share = self.rig.sources, np.full(len(runs), 1 / self.rig.sources)
        if not natural and count > 2 * NEIGHBOURS:
            near = (self.rig.place[sources] - fleet.near[runs] + NEIGHBOURS) % count <= 2 * NEIGHBOURS
            share = (share + near / (2 * NEIGHBOURS + 1)) / 2
        hazards, forcing = fleet.hazards(sources, runs), fleet.urge[runs] * share
        return np.asarray(np.divide(hazards, hazards + forcing, np.ones(len(runs)), where=forcing > 0))

    def _branches(self, fleet: Fleet, clocks: Indices, forced: Mask, going: Mask) -> Fleet:
        """A copy of each natural run that fails now, or is forced to."""
        runs = np.flatnonzero(going & (clocks < self.rig.sources))
        odds = self._odds(fleet, clocks[runs], runs, natural=True)
        runs, odds = runs[odds > 0], odds[odds > 0]
        born, sources = fleet.only(runs), clocks[runs]
        born.tilted, born.birth, born.weight = True, born.now.copy(), born.weight * odds
        self._note(born, sources, np.arange(len(born)), np.ones(len(born)))
        self._happen(born, sources, np.arange(len(born)), natural=False)
        return born

    def _note(self, fleet: Fleet, sources: Indices, runs: Indices, odds: Floats) -> None:
        """What a branch keeps of its last failure."""
        fleet.last[runs], fleet.odds[runs], fleet.near[runs] = np.nan, odds, self.rig.place[sources]
        fleet.depth[runs] += 1

    def _follow_branches(self, fleet: Fleet) -> None:
        while len(fleet := fleet.only(self._survivors(fleet))):
            able = (fleet.clocks[: self.rig.sources] < np.inf).sum(axis=0).clip(1) / self.rig.sources
            mending = (fleet.clocks[self.rig.sources :] < np.inf) & (fleet.since >= fleet.birth)
            haste = self.rig.haste[: self.rig.count] @ mending + 1 / self.trial.end
            fleet.urge = _URGE * haste / able * (~fleet.down & (fleet.depth < DEEPEST))
            clocks, forced, going = self._wait(fleet, natural=False)
            runs = np.flatnonzero(going & (clocks < self.rig.sources))
            odds = self._odds(fleet, clocks[runs], runs, natural=False)
            runs, odds = runs[odds > 0], odds[odds > 0]
            copied, size = runs[forced[runs]], len(fleet)
            fleet = Fleet.joined((fleet, fleet.only(copied)))
            runs[forced[runs]] = np.arange(size, len(fleet))
            clocks = np.append(clocks, clocks[copied])
            fleet.weight[runs] *= odds
            self._note(fleet, clocks[runs], runs, odds)
            self._happen(fleet, clocks, np.flatnonzero(np.append(going & ~forced, [True] * len(copied))), natural=False)

    def _survivors(self, fleet: Fleet) -> Indices:
        """The branches whose first failure lasts. Russian roulette thins those that matter little, and any crowd."""
        alive = (fleet.weight > 0) & (fleet.since == fleet.birth).any(axis=0)
        latest = np.where(fleet.since < np.inf, fleet.since, 0.0).max(axis=0)
        fleet.last = np.where(np.isnan(fleet.last), latest, fleet.last)
        over = ~fleet.down & (latest < fleet.last)
        chance = np.where(over, fleet.odds, 1.0)
        if least := _SLIGHT * self.tally.telling_weight:
            chance = np.minimum(chance, fleet.weight / least)
        chance = (chance * min(1.0, 3 * self.width / max(chance @ alive, 1))).clip(1e-300)
        fleet.odds[over] = 1.0
        fleet.weight /= chance
        return np.flatnonzero(alive & (fleet.random.random(len(fleet)) < chance))
