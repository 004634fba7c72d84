"""How long runs must be, how many of them `Samples` buys, and whether their failures are forced."""

import math
import zlib
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.random import Generator

from xlccf.model import About, Problem, Progress, TooLargeError
from xlccf.solvers.availability.calendar import cycle_of
from xlccf.solvers.availability.parts import OWN, Part
from xlccf.solvers.events.fleet import Fleet
from xlccf.solvers.events.follow import Follower
from xlccf.solvers.events.lives import mean_of
from xlccf.solvers.events.rig import Rig
from xlccf.solvers.events.scout import beyond_reach
from xlccf.solvers.events.tally import DOWN, GROUPS, Tally, Trial

EVENTS_A_SAMPLE = 20
"""For a small model. A larger one gets fewer, so that it takes about as long."""
LONGEST_RUN = 3_000
"""Events of one run that may go on waiting for something slow."""
_MOST_WORK = 4e9
"""Events times clocks, for the fewest runs that give a standard error."""
_CELLS = 1 << 18
"""Runs times clocks that are taken at once. Fewer would pay more for each call, and more for each cache miss."""
_ENOUGH_OUTAGES = 1_000
"""In the first tenth of the work. With fewer, and fewer than one in 200 events, failures are forced."""


class Trials:
    def __init__(self, rig: Rig, progress: Progress) -> None:
        self.rig, self.progress, self.settings = rig, progress, rig.plant.model.settings
        means = np.array([*map(mean_of, rig.lives.distinct), 1.0])[rig.lives.kind]
        self._rates = rates = (
            np.append(np.maximum(rig.wear.total[rig.first], rig.standby_rate), rig.common.total) / means
        )
        with np.errstate(divide="ignore"):
            self.failure_rate = float((1 / (1 / rates + np.where(rig.haste > 0, 1 / rig.haste, 0))).sum())
        """About how often anything fails."""
        self._longest_life = max(map(mean_of, rig.lives.distinct), default=0.0)
        self._clocks = rig.sources + rig.count

    @property
    def affordable(self) -> float:
        return LONGEST_RUN / (2 * self.failure_rate) if self.failure_rate else 1.0

    @property
    def recovery(self) -> float:
        """A time after which repairs, queues, tests and transitions no longer show that the run began in order."""
        rig = self.rig
        repairs = np.divide(1, rig.repair_rate, np.zeros(rig.count), where=rig.repair_rate > 0)
        queues = []
        for index, size in enumerate(rig.size[:-1]):
            own = rig.crew == index
            load = (
                self._rates[: rig.count][own] @ repairs[own] + self._rates[rig.count :].sum() * repairs[own].sum()
            ) / size
            slack = max(1 - math.sqrt(load), 1e-3)  # a queue forgets in a repair time over the square of this
            queues.append(min(repairs[own].max() / slack**2, 3 * repairs[own].sum() / size))
        slowest = max(repairs.max(), *queues, *map(_relaxation, set(rig.parts)))
        cycles = rig.interval.max() * (2 + 4 * bool(len(rig.structure.on_duty)))
        return float(12 * slowest + rig.first_test.max() + cycles) or 1.0

    @property
    def forgetting(self) -> float:
        """The same, where ages too begin at 0."""
        return self.recovery + 6 * self._longest_life

    def long_run(self) -> Trial:
        """Ages begin near those of the long run, so lives that are too long to wait for matter little."""
        start = self.recovery + min(3 * self._longest_life, self.affordable / 10)
        short = self.rig.has_draws or self.rig.count > 100  # many runs then pay better than long ones
        return Trial(start, start + self.whole_cycles(start * (1 if short else 4)), late=True, details=True)

    def whole_cycles(self, length: float) -> float:
        """At least so long, in whole cycles of the tests, or of the rarest test where they hardly ever repeat."""
        if not (schedules := [part.form.tests for part in self.rig.parts if part.form.tests]):
            return length
        period = cycle_of(frozenset(schedules))[0]
        cycle = float(period if period <= Fraction(10 * length) else 20 * self.rig.interval.max())
        return cycle * math.ceil(length / cycle)

    def run(self, trial: Trial, share: float, words: str, force: bool = True) -> Tally:
        """With this share of the work. Each piece of work, by its `words`, has random numbers of its own."""
        events = share * self.settings.samples * EVENTS_A_SAMPLE * 60 / (max(self._clocks, 20) + 40)
        a_run = 1 + 2 * self.failure_rate * trial.end
        if self.rig.never_repaired and not self.rig.haste.any():
            a_run = min(a_run, self.rig.count + 1)
        if a_run * GROUPS * (self._clocks + 100) > _MOST_WORK * max(self.settings.samples / 100_000, 1):
            cause = f"One run of the simulation would take about {a_run:,.0f} events, which is past the limit."
            remedy = "Merge components that fail often and are in series, shorten the mission, or raise Samples."
            raise TooLargeError(Problem(cause, remedy, About("Settings", "Samples")))
        random = Generator(
            np.random.SFC64(np.random.SeedSequence(self.settings.seed, spawn_key=(zlib.crc32(words.encode()),)))
        )
        tally = Tally(self.rig, trial)
        self._spend(tally, random, 0.0, events / 10, a_run, words)
        enough = min(_ENOUGH_OUTAGES, max(tally.events / 200, 20), math.inf if trial.late else tally.runs / 4)
        common = not force or tally.outages >= enough
        if force and not tally.outages and not tally.sums[DOWN].any():
            apart = Generator(np.random.SFC64(self.settings.seed))
            if beyond_reach(self.rig, tally.worst, events, apart, lambda: self.progress(words, 0.1)):
                return tally
        urge = 0.0 if common else max(self.failure_rate, 2 / trial.end)
        tally = tally if common else Tally(self.rig, trial, forced=True)
        self._spend(
            tally,
            random,
            urge,
            events / (1 if common else 1.5),
            a_run * (1 if common else 6) + 12 * (not common),
            words,
        )
        return tally

    def _spend(self, tally: Tally, random: Generator, urge: float, events: float, a_run: float, words: str) -> None:
        width = max(_CELLS // self._clocks // GROUPS, 16) * GROUPS
        goal = max(events, GROUPS * a_run)
        follower = Follower(tally, urge, width, lambda: self.progress(words, min(tally.events / goal, 1.0)))
        while (spent := tally.events + tally.runs) < 0.9 * events or not tally.runs:
            wanted = (events - spent) / (spent / tally.runs if tally.runs else 3 * a_run)
            follower.follow(Fleet(self.rig, random, min(math.ceil(wanted / GROUPS) * GROUPS, width)))

    def with_crew(self, index: int) -> "Trials":
        """With one more repair at a time."""
        model = self.rig.model
        crews = (replace(each, size=each.size + (each == self.rig.crews[index])) for each in model.crews)
        return Trials(Rig(replace(model, crews=tuple(crews))), self.progress)


def _relaxation(part: Part) -> float:
    """The time in which the slowest transient of a component's transitions falls by a factor of e."""
    if not part.form.moves:
        return 0.0
    rates = np.zeros((len(part.form.levels),) * 2)
    rates[tuple(np.transpose(part.form.moves))] = part.numbers[OWN:]
    decays = -np.linalg.eigvals(rates - np.diag(rates.sum(axis=1))).real
    return float(1 / decays[decays > 1e-13 * rates.max()].min(initial=np.inf))
