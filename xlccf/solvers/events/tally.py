"""What runs show between two times, as weighted sums. Runs fall into groups, whose spread gives the standard errors."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from xlccf.model import Floats
from xlccf.solvers.availability.markov import Indices
from xlccf.solvers.events.fleet import Fleet
from xlccf.solvers.events.rig import Rig

GROUPS = 64
RUNS, DOWN, OUTAGES, LOST, FAILED, LIFE_LOST, FAILED_LATE, LIFE_LOST_LATE = range(8)
"""The sums: of runs, of the time down, of outages and of production lost; of first outages and of the time after them;
and of both again for the later half of the time."""


@dataclass(frozen=True)
class Trial:
    start: float
    end: float
    times: Floats = field(default_factory=lambda: np.empty(0))
    """Where the curves are wanted."""
    late: bool = False
    """Whether it stands for the long run."""
    details: bool = False
    """Whether causes, crews and blocks are wanted."""
    to_first_outage: bool = False

    @property
    def length(self) -> float:
        return self.end - self.start

    def plain(self) -> "Trial":
        return Trial(self.start, self.end, late=self.late)


class Tally:
    def __init__(self, rig: Rig, trial: Trial, forced: bool = False) -> None:
        self.rig, self.trial, self.forced = rig, trial, forced
        self.sums = np.zeros((8, GROUPS))
        self.runs = self.events = self.outages = 0
        self._moments = np.zeros(2)
        self.curves = np.zeros((2, len(trial.times) + 1))
        """The changes in the weight that is down, and in that which has been."""
        self.blame = np.zeros(2 * len(rig.likes) + len(rig.causes))
        self.jobs, self.waiting = np.zeros((2, len(rig.crews)))
        self.sound = rig.structure.given(rig.best[:, None])
        self.blocks = np.zeros((2, len(self.sound)))
        """Each block's time at 0, and its performance short of `sound`."""
        self.worst: deque[Floats] = deque(maxlen=256)
        """Until there is an outage: at each of the latest steps, the levels in the run with the most failures."""
        self._stopped: list[tuple[Floats, Indices, Floats]] = []

    def _add(self, row: int, groups: Indices, weights: Floats) -> None:
        self.sums[row] += np.bincount(groups, weights, GROUPS)

    def begin(self, fleet: Fleet) -> None:
        fleet.group = (self.runs + np.arange(len(fleet))) % GROUPS
        self.runs += len(fleet)
        self._add(RUNS, fleet.group, fleet.weight)
        self._first(fleet, np.flatnonzero(fleet.down), fleet.weight[fleet.down])

    def stay(self, fleet: Fleet, until: Floats, weights: Floats, natural: bool) -> None:
        """Each run stays as it is up to then. `weights` are those that count. Only `natural` runs speak for crews."""
        trial, demand = self.trial, self.rig.structure.demand
        lengths = np.maximum(np.minimum(until, trial.end) - np.maximum(fleet.now, trial.start), 0.0)
        if natural and trial.details and self.rig.crews:
            jobs, spent = fleet.jobs[:-1].astype(float), lengths * fleet.weight
            self.jobs += jobs @ spent
            self.waiting += np.maximum(jobs - self.rig.size[:-1, None], 0.0) @ spent
        lengths *= weights
        if trial.details:
            self.blocks[0] += (fleet.given == 0).astype(float) @ lengths
            with np.errstate(invalid="ignore"):
                self.blocks[1] += self.sound[:, 0] * lengths.sum() - fleet.given @ lengths
        runs = np.flatnonzero(fleet.down & (weights > 0))
        self._add(DOWN, fleet.group[runs], lengths[runs])
        self._add(LOST, fleet.group[runs], lengths[runs] * (1 - fleet.given[-1, runs] / (demand or 1.0)))
        for sign, times in ((1, fleet.now), (-1, until)) if len(trial.times) else ():
            np.add.at(self.curves[0], trial.times.searchsorted(times[runs]), sign * weights[runs])
        if trial.details and len(runs := runs[lengths[runs] > 0]):
            self._stopped.append((fleet.level.take(runs, 1), fleet.blame.take(runs, 1), lengths[runs]))
            if len(self._stopped) > 50 or sum(each[0].size for each in self._stopped) > 200_000:
                self.find_blame()

    def outage(self, fleet: Fleet, runs: Indices, weights: Floats) -> None:
        """These runs have just gone down."""
        within = weights * (fleet.now[runs] > self.trial.start)
        self.outages += int(np.count_nonzero(within))
        self._add(OUTAGES, fleet.group[runs], within)
        self._moments += weights.sum(), weights @ weights
        first = ~fleet.was_down[runs]
        self._first(fleet, runs[first], weights[first])

    def _first(self, fleet: Fleet, runs: Indices, weights: Floats) -> None:
        end, now = self.trial.end, fleet.now[runs]
        fleet.was_down[runs] = True
        if not self.trial.late:
            for row, each in enumerate(
                np.array([now >= 0, end - now, now > end / 2, end - np.maximum(now, end / 2)]), FAILED
            ):
                self._add(row, fleet.group[runs], weights * each)
            np.add.at(self.curves[1], self.trial.times.searchsorted(now), weights)

    def find_blame(self) -> None:
        """The time down in which the system would have been up, had one cause's victims been in order."""
        if self._stopped:
            levels, blame, lengths = (np.concatenate(each, axis=-1) for each in zip(*self._stopped, strict=True))
            best, structure, self._stopped = self.rig.best[:, None], self.rig.structure, []
            parts, runs = np.nonzero(levels < best)
            pairs = np.sort(runs * len(self.blame) + blame[parts, runs])
            pairs = pairs[np.diff(pairs, prepend=-1) > 0]
            for some in np.array_split(pairs, len(pairs) * len(best) // 1_000_000 + 1) if len(pairs) else ():
                runs, causes = np.divmod(some, len(self.blame))
                left = levels.take(runs, 1)
                healed = np.where(blame.take(runs, 1) == causes, np.maximum(best, left), left)
                saved = lengths[runs] * ~structure.is_down(structure.given(healed))
                self.blame += np.bincount(causes, saved, len(self.blame))

    @property
    def telling_weight(self) -> float:
        """The weight of the outages that carry the figures so far."""
        return float(self._moments[1] / (self._moments[0] or 1.0))

    @property
    def exposure(self) -> float:
        """The weighted time that the sums are of."""
        return float(self.sums[RUNS].sum() * self.trial.length)

    def estimate(self, figure: Callable[[Floats], Floats]) -> tuple[float, float]:
        """A function of the sums' means over the runs, and its standard error by the jackknife over the groups."""
        total = self.sums.sum(axis=1, keepdims=True)
        sums = np.hstack((total, total - self.sums))
        with np.errstate(divide="ignore", invalid="ignore"):
            found = figure(sums / sums[RUNS])
            spread = (found[1:] / found[0]).std() * abs(found[0]) if found[0] else found[1:].std()
        return float(found[0]), float(spread * np.sqrt(GROUPS - 1))
