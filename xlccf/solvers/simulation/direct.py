"""Runs that work out the structure itself, for any model. Their cost grows only with its size."""

from collections.abc import Mapping

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from xlccf.ccf.batch import Batch
from xlccf.model import Floats, States
from xlccf.model.performance import meets
from xlccf.solvers.events.blocks import Values, block_values
from xlccf.solvers.simulation.clocks import Times
from xlccf.solvers.simulation.draws import Draws, Hit
from xlccf.solvers.simulation.spares import SpareDraws
from xlccf.solvers.spares.kinds import duty_blocks
from xlccf.solvers.survival.monotone import only_selects


class DirectRuns:
    def __init__(self, batch: Batch, block_counts: Mapping[str, Floats], monotone: bool) -> None:
        self._capacities = batch.model.has_capacities
        self._spares = SpareDraws(batch.model, batch.times) if duty_blocks(batch.model) else None
        batch = Batch(self._spares.rest, batch.times) if self._spares else batch
        model = self._model = batch.model
        self._order = dict.fromkeys(model.bottom_up([model.require_top()]))
        self._draws = Draws(batch, self._order, block_counts)
        self._points, self._monotone, self._selects = len(batch.times), monotone, only_selects(model)

    def __call__(self, random: Generator, runs: int) -> Floats:
        """At each time, the number of runs in which the system is failed; twice, as it is also the sum of squares."""
        hits: dict[str, list[Hit]] = {name: [] for name in self._order}
        for hit in self._draws.hits(random, runs):
            hits[hit.victim].append(hit)
        for hit in self._spares.hits(random, runs) if self._spares else ():
            hits.get(hit.victim, []).append(hit)
        drawn = {name: each for name in self._order if (each := self._draw(name, random, runs)) is not None}
        if self._monotone:
            lives = self._lives(hits, drawn, runs) if self._selects else self._bisect(hits, drawn, runs)
            failed = np.bincount(lives, minlength=self._points + 1)[:-1].cumsum()
        else:
            changes = np.eye(1, self._points + 1, dtype=bool)[0]
            for hit in (hit for each in hits.values() for hit in each):
                changes[hit.times] = True
            counts = [runs - self._works(hits, drawn, np.full(runs, time)).sum() for time in changes[:-1].nonzero()[0]]
            failed = np.array(counts)[changes[:-1].cumsum() - 1]
        return np.array([failed, failed], float)

    def _draw(self, name: str, random: Generator, runs: int) -> Floats | None:
        """What a component gives while it works, or the uniform draw of a table with probabilities."""
        if name in self._model.block:
            return random.random(runs) if any(len(rule.outputs) > 1 for rule in self._model.block[name].rules) else None
        component = self._model.component[name]
        if not isinstance(component.failure, States):
            return np.broadcast_to(float(component.performance), runs)
        states = [state for state in component.failure.states if state.performance > 0]
        if not states:
            return np.zeros(runs)
        edges = np.cumsum([state.probability for state in states])
        levels = np.array([state.performance for state in states], float)
        return np.asarray(levels[edges[:-1].searchsorted(random.random(runs) * edges[-1], side="right")])

    def _lives(self, hits: dict[str, list[Hit]], drawn: dict[str, Floats], runs: int) -> Times:
        """When the system stops meeting the demand. Blocks that select a performance select such a time likewise."""
        demand, never = self._model.settings.demand, np.full(runs, self._points, np.int16)
        lives: dict[str, Values] = {}
        for name in self._order:
            block = self._model.block.get(name)
            life = never * meets(drawn[name], demand) if block is None else block_values(block, lives, never, None)
            for hit in hits[name]:
                if not meets(hit.cap, demand):
                    life = np.minimum(life, hit.times)
            lives[name] = life
        return life

    def _bisect(self, hits: dict[str, list[Hit]], drawn: dict[str, Floats], runs: int) -> NDArray[np.intp]:
        """When the system stops meeting the demand, by halving the mission of each run that ends failed."""
        failed = np.flatnonzero(~self._works(hits, drawn, np.full(runs, self._points - 1)))
        hits = {name: [Hit(name, hit.cap, hit.times[failed]) for hit in each] for name, each in hits.items()}
        drawn = {name: each[failed] for name, each in drawn.items()}
        low, high = np.zeros(len(failed), np.intp), np.full(len(failed), self._points - 1)
        while (low < high).any():
            middle = (low + high) // 2
            works = self._works(hits, drawn, middle)
            low, high = np.where(works, middle + 1, low), np.where(works, high, middle)
        return high

    def _works(self, hits: dict[str, list[Hit]], drawn: dict[str, Floats], time: NDArray[np.intp]) -> Values:
        """Whether each run meets the demand at a time of its own."""
        unlimited, time = np.full(len(time), np.inf), time.astype(np.int16)
        values: dict[str, Values] = {}
        for name in self._order:
            block = self._model.block.get(name)
            value = (
                drawn[name]
                if block is None
                else block_values(block, values, unlimited, drawn.get(name), self._capacities)
            )
            for hit in hits[name]:
                value = np.where(hit.times <= time, np.minimum(value, hit.cap) if hit.cap else 0.0, value)
            values[name] = value
        return meets(value, self._model.settings.demand)
