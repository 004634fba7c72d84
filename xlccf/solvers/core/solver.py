"""Plans the composition of one node once, and runs it with any times and numbers."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise, product
from typing import TYPE_CHECKING, Any

import numpy as np

from xlccf.ccf.batch import Batch, rests_on_blocks
from xlccf.ccf.kernel import drop_member
from xlccf.ccf.numbers import Numbers
from xlccf.ccf.snapshot import Moment
from xlccf.model import About, Floats, Model, Problem, Progress, States, TooLargeError, silent
from xlccf.model.availability import DUTY_LOGICS
from xlccf.model.parameters import Values, changes_structure, with_values
from xlccf.solvers.cache import keep_freed_memory
from xlccf.solvers.core.circuit import Leaf
from xlccf.solvers.core.clusters import Cluster
from xlccf.solvers.core.levels import Distribution, Distributions
from xlccf.solvers.core.search import best_plan
from xlccf.solvers.core.tensors import Fold, Product, size_of
from xlccf.solvers.moments import BlockFailures

if TYPE_CHECKING:
    from xlccf.solvers.spares.leaves import Spares

Times = Sequence[float] | Floats | float | None
Chances = Mapping[str, Floats]
"""For each cluster, the chance of each state: one row, or one for each entry of the batch."""

HELD = 4_000_000
"""How many numbers one slice of a batch may hold."""
_LONGEST_SLICE = 2_500
"""Longer rows no longer fit the processor's cache."""
_UNBUFFERED = 256
"""NumPy copies rows that are shorter than its buffer before it multiplies them. From this length on, that is a loss."""
_HIT = np.eye(2)[..., None]


class Solver:
    """`node` is by default the top. `bare` leaves out the causes that hit the node itself.

    A model that differs from an earlier one only in probabilities, rates and factors gets the same plan at once.
    Unless `clusters` are given, standby and load sharing blocks become clusters that the solver fills by itself.
    """

    def __init__(
        self, model: Model, node: str | None = None, bare: bool = False, clusters: Sequence[Cluster] = ()
    ) -> None:
        self.model, self.clusters = model, clusters
        node = node or model.require_top()
        self.spares = spares = None if clusters else _spares_of(model, node, bare)
        self.plan = best_plan(
            *((spares.model, node, False, spares.clusters) if spares else (model, node, bare, clusters))
        )
        self.circuit = self.plan.circuit
        acting = {*self.circuit.model.group, *self.circuit.pools, *(spares.groups if spares else ())}
        self.groups = [group for group in model.groups if group.name in acting]
        """Those that bear on the node."""
        self.levels = self.circuit.levels[node]
        self.blocks: dict[str, Solver] = {}
        """The solvers of the blocks that are members of beta, MGL and alpha groups."""

    def moment(self, time: float | None = None, off: Collection[str] = ()) -> Moment:
        return BlockFailures(self.model, time, off, self.blocks).moment

    def distribution(self, moment: Moment, clusters: Chances | None = None) -> Distribution:
        return Distribution(self.levels, self.run(self.tables(moment, clusters))[-1][:, 0])

    def batch(
        self,
        times: Times = None,
        values: Values | None = None,
        clusters: Chances | None = None,
        progress: Progress = silent,
    ) -> Distributions:
        """The distribution for each entry of these arrays, which are of one length. None is the mission time."""
        slices = self.slices(times, values, clusters, progress)
        return Distributions(self.levels, np.vstack([each.probabilities for each in slices]))

    def slices(
        self,
        times: Times = None,
        values: Values | None = None,
        clusters: Chances | None = None,
        progress: Progress = silent,
    ) -> Iterator[Distributions]:
        """As `batch`, a slice at a time, for a caller that keeps only a few figures of many levels."""
        for count, tables in self._sliced(self.plan.peak, times, values or {}, clusters or {}, progress):
            yield Distributions(self.levels, np.broadcast_to(self.run(tables)[-1].T, (count, len(self.levels))))

    def given_states(self, weights: Floats, times: Times = None, clusters: Chances | None = None) -> dict[str, Floats]:
        """The mean of `weights[the node's level]` given each state of each cluster: a row for each entry of the batch.

        The mean is linear in a cluster's chances, so these are its derivatives by them.
        """
        if not self.plan.can_go_back():
            cause = "The model is too entangled to work out what each of its parts contributes within the memory limit."
            raise TooLargeError(Problem(cause, "Merge some causes or repeated members.", About("Structure")))
        leaves, slope = self.circuit.leaves, np.asarray(weights, float)[:, None]
        found: dict[str, list[Floats]] = {cluster.name: [] for cluster in self.clusters}
        for count, tables in self._sliced(self.plan.kept + self.plan.peak, times, {}, clusters or {}, silent):
            parts = self.run(tables, keep=True)
            slopes = {
                leaves[part].name: each
                for part, each in self.backward(parts, slope)
                if part < len(leaves) and leaves[part].kind == "cluster"
            }
            mean = slope.T @ parts[-1]
            for cluster in self.clusters:
                found[cluster.name].append(np.broadcast_to(slopes.get(cluster.name, mean).T, (count, cluster.states)))
        return {name: np.vstack(each) for name, each in found.items()}

    def _sliced(
        self, held: int, times: Times, values: Values, clusters: Chances, progress: Progress
    ) -> Iterator[tuple[int, list[Floats]]]:
        """The length and the tables of each slice of a batch, where one entry holds so many numbers."""
        if structural := [parameter for parameter in values if changes_structure(parameter)]:
            raise ValueError(f"{structural[0]} changes the structure, so it needs a solver of its own.")
        clusters = {name: np.atleast_2d(each) for name, each in clusters.items()}
        lengths = {*(np.asarray(each).size for each in (times, *values.values())), *map(len, clusters.values())} - {1}
        (count,) = lengths or {1}
        step = min(max(1, HELD // held), _LONGEST_SLICE)
        if count > step:
            keep_freed_memory()
        stride = step * self._slices_at_once(step) if count > step else step
        for start in range(0, count, stride):
            progress("Solving", start / count)
            rows, length = slice(start, start + stride), min(stride, count - start)
            model = with_values(self.model, {p: _cut(v, rows) for p, v in values.items()}) if values else self.model
            batch = BlockFailures(model, _cut(times, rows), (), self.blocks).moment
            chances = {name: each if len(each) == 1 else each[rows] for name, each in clusters.items()}
            tables = self.tables(batch, chances)
            for first in range(0, length, step):
                if first:
                    progress("Solving", (start + first) / count)
                cut = [each if each.shape[-1] == 1 else each[..., first : first + step] for each in tables]
                yield min(step, length - first), cut

    def _slices_at_once(self, step: int) -> int:
        """For how many the tables are made together. Those that take a solver of their own may need its memory."""
        if self.spares or any(rests_on_blocks(self.model, group) for group in self.groups):
            return 1
        held = sum(size_of(leaf.axes) ** (2 if leaf.kind in ("counts", "pool") else 1) for leaf in self.circuit.leaves)
        return max(1, min(HELD // held, 2 * _LONGEST_SLICE) // step)

    def tables(self, batch: Batch, clusters: Chances | None = None) -> list[Floats]:
        """Each leaf's table. Like components share theirs."""
        model, known = batch.model, dict[object, list[Floats]]()
        tables = []
        for leaf in self.circuit.leaves:
            if leaf.kind == "cluster" and not self.spares:
                tables.append(np.ascontiguousarray(np.atleast_2d((clusters or {})[leaf.name]).T, float))
            elif leaf.kind == "own" and not self.circuit.spreads_of(leaf.name):
                component, groups = model.component[leaf.name], model.groups_of.get(leaf.name, ())
                key = component.failure, component.performance, *[group.name for group in groups if group.splits_total]
                try:
                    shared = known.setdefault(key, [])
                except TypeError:  # arrays of draws have no hash
                    shared = []
                if not shared:
                    shared.append(self.table(leaf, batch))
                tables += shared
            else:
                tables.append(self.table(leaf, batch))
        return tables

    def table(self, leaf: Leaf, batch: Batch) -> Floats:
        if leaf.kind == "own":
            component = batch.model.component[leaf.name]
            plain = component.performance and not isinstance(component.failure, States)
            if plain and not self.circuit.spreads_of(leaf.name):
                return np.array(batch.own_chances(component)).reshape(2, -1)
            return self.seen_by(leaf, self.own_table(leaf.name, batch))
        if leaf.kind == "cluster" and self.spares:
            return self.spares.table(leaf.name, batch)
        if leaf.kind in ("hit", "guess"):
            return _HIT if leaf.kind == "hit" else np.ones((*leaf.axes.values(), 1))
        group = batch.model.group[leaf.name]
        if leaf.kind == "pool":
            return np.atleast_2d(batch.all_counts(group)).T[::-1]
        if leaf.kind == "shock":
            return np.array(batch.shock_chances(group)[::-1]).reshape(2, -1)
        return self.seen_by(leaf, np.atleast_2d(batch.counts(group)).T)

    def own_table(self, name: str, batch: Batch) -> Floats:
        """A component's own outcomes, by level and by the group that they spread through (0 for none)."""
        component = batch.model.component[name]
        levels, spreads = sorted(set(component.levels)), [None, *self.circuit.spreads_of(name)]
        cells = dict.fromkeys(product(levels, spreads), 0.0)
        for each in batch.outcomes(component):
            if each.performance in levels:
                cells[each.performance, each.spreads] += each.probability
        chances = np.broadcast_arrays(*cells.values()) if np.ndarray in map(type, cells.values()) else [*cells.values()]
        return np.array(chances).reshape(len(levels), len(spreads), -1)

    def seen_by(self, leaf: Leaf, table: Floats) -> Floats:
        """A component's or a group's whole table, without what has no bearing on this node."""
        if leaf.kind == "own":
            if leaf.name not in self.circuit.variable:
                return table.sum(axis=0)
            if leaf.name in self.circuit.causes:
                return table
            return table[:, 0] if table.shape[1] == 1 else table.sum(axis=1)
        while len(table) != next(iter(leaf.axes.values())):
            table = drop_member(table.T).T
        return np.ascontiguousarray(table)

    def run(self, tables: Sequence[Floats], keep: bool = False) -> list[Floats]:
        """Every part by its number. Only the last is kept, and with `keep` the operands of products."""
        if all(table.shape[-1] < _UNBUFFERED for table in tables):
            return self._run(tables, keep)
        before = np.setbufsize(_UNBUFFERED)
        try:
            return self._run(tables, keep)
        finally:
            np.setbufsize(before)

    def _run(self, tables: Sequence[Floats], keep: bool) -> list[Floats]:
        parts, gone = list(tables), np.empty(0)
        steps = pairwise((*self.plan.steps, None))
        for step, after in steps:
            if isinstance(step, Fold):
                (operand,) = step.operands
                parts.append(step.forward(parts[operand]))
                parts[operand] = gone
            elif step:
                left, right = step.operands
                if isinstance(step, Product) and isinstance(after, Fold) and after.operands[0] == len(parts):
                    parts += gone, after.of_product(step, parts[left], parts[right])
                    next(steps)
                else:
                    parts.append(step.forward(parts[left], parts[right]))
                if not keep:
                    parts[left] = parts[right] = gone
        return parts

    def backward(self, parts: Sequence[Floats], weights: Floats) -> Iterator[tuple[int, Floats]]:
        """Each part of a run that kept them, last first, with the derivatives by it of each column's mean."""
        slopes, leaves = {len(parts) - 1: weights}, len(self.circuit.leaves)
        for part in reversed(range(len(parts))):
            slope = slopes.pop(part)
            yield part, slope
            if part >= leaves:
                step = self.plan.steps[part - leaves]
                if isinstance(step, Fold):
                    slopes[step.operands[0]] = step.backward(slope)
                else:
                    left, right = step.operands
                    slopes[left], slopes[right] = step.backward(slope, parts[left], parts[right])


def _spares_of(model: Model, node: str, bare: bool) -> "Spares | None":
    if all(block.logic not in DUTY_LOGICS for block in model.blocks):
        return None
    from xlccf.solvers.spares.leaves import Spares  # which solves its trains with this class

    return Spares(model, node, bare)


def _cut(numbers: Any, rows: slice) -> Numbers:
    """The slice of an array. A lone number holds for all entries."""
    if numbers is None:
        return None
    array = np.asarray(numbers, float)
    return array.item() if array.size == 1 else array[rows]
