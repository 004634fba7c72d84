"""Runs in batches on all cores. Each batch has its own random stream, so the number of cores changes no figure."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from xlccf.ccf.batch import Batch, acting_groups, rests_on_blocks
from xlccf.ccf.snapshot import Cause, Coupling, Moment, Shock
from xlccf.model import Floats, Group, Model, Progress, TooLargeError, silent
from xlccf.model.failure import with_parameters
from xlccf.model.limits import SOLVER_BYTES
from xlccf.solvers.cache import keep_freed_memory
from xlccf.solvers.core.solver import Solver
from xlccf.solvers.moments import BlockFailures
from xlccf.solvers.simulation.by_crowd import CrowdRuns, suits_crowds
from xlccf.solvers.simulation.by_signature import SignatureRuns
from xlccf.solvers.simulation.direct import DirectRuns
from xlccf.solvers.survival.bounds import imprecise_components, with_failures
from xlccf.solvers.survival.monotone import reversing_blocks
from xlccf.solvers.survival.signature import indirect_cause, signature_or_reason

Runs = Callable[[Generator, int], Floats]
"""Makes a batch of runs, and gives at each time the sum of their chances of failure, and the sum of the squares."""

_MOST_RUNS = 1 << 15
_MOST_CELLS = 1 << 23
"""A batch's runs times the values that each of them holds."""
_BYTES_A_CELL = 24
_RUNS, _PARAMETERS = range(2)
"""The purposes that have random streams of their own."""


@dataclass(frozen=True, eq=False)
class Estimate:
    unreliability: Floats
    standard_error: Floats
    """NaN where all runs agree, which does not make the estimate certain."""

    @property
    def reliability(self) -> Floats:
        return 1 - self.unreliability


class Simulator:
    """Simulates one model with its settings' samples and seed.

    `workers` is by default the number of cores. `waiting` names the groups on blocks that wait for this simulation.
    """

    def __init__(self, model: Model, workers: int | None = None, waiting: tuple[str, ...] = ()) -> None:
        self.model, self._waiting = model, waiting
        self._used = set(model.bottom_up([model.require_top()]))
        self.why_direct = indirect_cause(model)
        """Why the runs don't use the survival signature; empty if they do."""
        self.signature = None
        if not self.why_direct:
            self.signature, self.why_direct = signature_or_reason(model)
        self._monotone = self.signature is None and not reversing_blocks(model)
        self.estimated_groups: dict[str, None] = {}
        """The groups on blocks whose own failure probability had to be simulated too."""
        cells = len(self._used) + sum(len(group.members) for group in acting_groups(model, self._used))
        self._batch = int(np.clip(_MOST_CELLS // cells, 64, _MOST_RUNS))
        fitting = max(1, SOLVER_BYTES // (_BYTES_A_CELL * cells * self._batch))
        self._workers = min(workers or os.cpu_count() or 1, fitting)

    def estimate(self, times: Floats, progress: Progress = silent) -> Estimate:
        """The curve at rising times, with the point values of any intervals."""
        return self._estimate(self.model, times, lambda done: progress("Simulating", done))

    def double_loop(self, times: Floats, progress: Progress = silent) -> tuple[Floats, Floats]:
        """The lowest and highest reliability over parameters drawn uniformly from their intervals.

        Every draw reuses the same random numbers for its runs, so that their noise does not widen the band.
        """
        imprecise, outer = imprecise_components(self.model), self.model.settings.outer_samples
        random = self._random(_PARAMETERS)
        lower, upper = np.ones(len(times)), np.zeros(len(times))
        for loop in range(outer):
            boxes = dict.fromkeys(each.intervals for each in imprecise)
            drawn = {box: {each.parameter: random.uniform(each.low, each.high) for each in box} for box in boxes}
            failures = {each.name: with_parameters(each.failure, drawn[each.intervals]) for each in imprecise}
            model = with_failures(self.model, failures)
            reliability = self._estimate(model, times, lambda done: None).reliability
            lower, upper = np.minimum(lower, reliability), np.maximum(upper, reliability)
            progress("Sampling the intervals", (loop + 1) / outer)
        return lower, upper

    def _estimate(self, model: Model, times: Floats, report: Callable[[float], None]) -> Estimate:
        samples = model.settings.samples
        plans = self._plans(model, times)
        sums: list[Floats] = []
        for index, runs in enumerate(plans):
            total = np.zeros((2, 1))
            for done, batch in self._batches(runs, samples):
                total = total + batch
                report((index + done / samples) / len(plans))
            sums.append(total)
        mean, square = np.hstack(sums) / samples
        mean = np.where(mean > 1 - 1e-13, 1.0, np.maximum(mean, 0.0))  # the sums of a signature carry rounding error
        spread = np.where(square - mean**2 > 1e-12 * square, square - mean**2, np.nan)
        return Estimate(mean, np.sqrt(spread / max(samples - 1, 1)))

    def _plans(self, model: Model, times: Floats) -> list[Runs]:
        """One kind of run for all times, or one for each time where a cause can grow less likely."""
        if self.signature is not None:
            paired = imprecise_components(self.model)  # only separate runs can reuse their random numbers
            kind = CrowdRuns if not paired and suits_crowds(model, self.signature, len(times)) else SignatureRuns
            return [kind(self.signature, Batch(model, times))]
        groups = [group for group in acting_groups(model, self._used) if rests_on_blocks(model, group)]
        moments = self._moments(model, groups, times) if groups else []
        counts = {group.name: np.array([_hit_counts(moment.cause(group)) for moment in moments]) for group in groups}
        if all((np.diff(each.cumsum(axis=1), axis=0) <= 1e-12).all() for each in counts.values()):
            return [DirectRuns(Batch(model, times), counts, self._monotone)]
        return [
            DirectRuns(Batch(model, times[[j]]), {name: each[[j]] for name, each in counts.items()}, self._monotone)
            for j in range(len(times))
        ]

    def _moments(self, model: Model, groups: list[Group], times: Floats) -> list[Moment]:
        """The model at each time, knowing how likely the blocks of these groups are to fail."""
        solvers: dict[str, Solver] = {}
        failures = [BlockFailures(model, float(time), (), solvers) for time in times]
        for group in groups:
            try:
                failures[0].moment.cause(group)
            except TooLargeError:
                if group.name in self._waiting:
                    raise
                for known, failure in zip(failures, self._block_failure(model, group, times), strict=True):
                    known[group.name] = float(failure)
        return [each.moment for each in failures]

    def _block_failure(self, model: Model, group: Group, times: Floats) -> Floats:
        """The simulated chance that the group's first block gives 0, before any cause hits the block itself."""
        self.estimated_groups[group.name] = None
        bare = replace(model.block[group.members[0]], name=group.members[0] + " ")  # no group knows it by this name
        alone = replace(
            model, settings=replace(model.settings, demand=None), blocks=(*model.blocks, bare), top=bare.name
        )
        return Simulator(alone, self._workers, (*self._waiting, group.name)).estimate(times).unreliability

    def _batches(self, runs: Runs, samples: int) -> Iterator[tuple[int, Floats]]:
        """Each batch's sums in order, after the number of runs so far."""
        count = 2 * -(-samples // (2 * self._batch)) if samples > 1 and not isinstance(runs, CrowdRuns) else 1
        pending: deque[tuple[int, Future[Floats]]] = deque()
        keep_freed_memory()
        with ThreadPoolExecutor(self._workers) as pool:
            for index in range(count):
                start, end = samples * index // count, samples * (index + 1) // count
                pending.append((end, pool.submit(runs, self._random(_RUNS, index), end - start)))
                while pending and (len(pending) > 2 * self._workers or index == count - 1):
                    done, future = pending.popleft()
                    yield done, future.result()

    def _random(self, *key: int) -> Generator:
        seeds = np.random.SeedSequence(self.model.settings.seed, spawn_key=(len(self._waiting), *key))
        return Generator(np.random.SFC64(seeds))


def _hit_counts(cause: Cause) -> Floats:
    """P(the cause hits k of its members)."""
    if isinstance(cause, Coupling):
        return cause.counts
    assert isinstance(cause, Shock)
    return np.array([cause.complement, *[0.0] * (len(cause.group.members) - 1), cause.probability])
