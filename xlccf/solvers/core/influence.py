"""How the distribution answers to each component and cause, from one pass forward and one back.

The distribution is linear in each part. So the derivatives by a part give the distribution with that part replaced.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from xlccf.ccf.kernel import drop_member, union_counts
from xlccf.ccf.parametric import independent_counts
from xlccf.ccf.snapshot import Coupling
from xlccf.model import Floats, Group, Progress, silent
from xlccf.model.performance import meets
from xlccf.solvers.conditional import Conditional
from xlccf.solvers.core.circuit import Leaf
from xlccf.solvers.core.levels import Distribution
from xlccf.solvers.core.solver import HELD, Chances, Solver
from xlccf.solvers.logic import own_levels
from xlccf.solvers.moments import BlockFailures

Changes = dict[int, Floats]
"""Other tables for some leaves."""

_LOCAL = 16
"""The steps for each changed leaf within which a change counts as local."""
_MOST_TOGETHER = 256
_FIRST, _SECOND = np.eye(2)


class Influence:
    def __init__(self, solver: Solver, time: float | None = None, clusters: Chances | None = None) -> None:
        self.solver, self.model, self.plan, self.leaves = solver, solver.model, solver.plan, solver.circuit.leaves
        self.moment = solver.moment(time)
        self.fits = self.plan.can_go_back()
        """Whether there is room for the backward pass, which `conditionals` needs."""
        self._tables = solver.tables(self.moment, clusters)
        self._parts = solver.run(self._tables, keep=self.fits)
        self.distribution = Distribution(solver.levels, self._parts[-1][:, 0])
        self._used_by = {part: i for i, step in enumerate(self.plan.steps, len(self.leaves)) for part in step.operands}
        self._leaf = {
            leaf.name: i for i, leaf in enumerate(self.leaves) if leaf.kind not in ("hit", "guess", "cluster")
        }

        self._cluster = {leaf.name: i for i, leaf in enumerate(self.leaves) if leaf.kind == "cluster"}

    def conditionals(self, demand: float | None) -> list[Conditional]:
        """For each component and group that bears on the system. NaN where the condition has no meaning."""
        good = meets(self.solver.levels, demand)
        found = []
        for part, slope in self.solver.backward(self._parts, np.array([~good, good], float).T):
            if part < len(self.leaves):
                for name, probability, *tables in self._conditions(self.leaves[part], self._tables[part][..., 0]):
                    present, absent = (np.reshape(tables, (2, -1)) @ slope.reshape(-1, 2)).tolist()
                    found.append(Conditional(name, probability, tuple(present), tuple(absent)))
        return found

    def without_each_group(self, progress: Progress = silent) -> dict[str, Distribution]:
        """A change that stays local meets the derivatives from above it. The others are run again, many at once."""
        groups, count = self.solver.groups, len(self.solver.levels)
        found = dict.fromkeys(self.model.group, self.distribution)
        backward = count <= len(groups) and self.plan.can_go_back(count)
        meeting: dict[int, list[tuple[str, Changes, list[int]]]] = {}
        spread: list[tuple[str, Changes]] = []
        for group in groups:
            changes = self._changes(group)
            most = _LOCAL * len(changes)
            if backward and len(path := list(islice(self._path(changes, whole=False), most))) < most:
                meeting.setdefault(path[-1], []).append((group.name, changes, path))
            else:
                spread.append((group.name, changes))
        for part, slope in self.solver.backward(self._parts, np.eye(count)) if meeting else ():
            for name, changes, path in meeting.get(part, ()):
                row = self._replay(changes, path).ravel() @ slope.reshape(-1, count)
                found[name] = Distribution(self.solver.levels, row)
        step = min(max(1, HELD // self.plan.peak), _MOST_TOGETHER)
        for start in range(0, len(spread), step):
            progress("Removing each cause", start / len(spread))
            names, several = zip(*spread[start : start + step], strict=True)
            for name, row in zip(names, self._with_each(several).T, strict=True):
                found[name] = Distribution(self.solver.levels, row)
        return found

    def _with_each(self, several: Sequence[Changes]) -> Floats:
        """The distribution with each set of changes, as a batch."""
        tables: Changes = {}
        for entry, changes in enumerate(several):
            for part, table in changes.items():
                if part not in tables:
                    tables[part] = self._tables[part].repeat(len(several), axis=-1)
                tables[part][..., entry] = table[..., 0]
        if self.fits:
            return self._replay(tables, list(self._path(tables, whole=True)))
        return self.solver.run([tables.get(part, table) for part, table in enumerate(self._tables)])[-1]

    def _changes(self, group: Group) -> Changes:
        """The leaves' tables that differ without the group."""
        failures = BlockFailures(self.model, self.moment.times, {group.name}, self.solver.blocks)
        names = [group.source or group.name, *(group.members if group.splits_total else ())]
        for name, probability in self.moment.block_failure.items():
            other = self.model.group[name]
            if any(group in self.solver.blocks[member].groups for member in other.members):
                names.append(name)
            else:
                failures[name] = probability
        if group.splits_total:
            names += [
                each.name for each in self.model.groups_of[group.members[0]] if each.name in self.solver.circuit.pools
            ]
        parts = {self._leaf[name] for name in names if name in self._leaf}
        if self.solver.spares:
            parts |= {self._cluster[name] for name in self.solver.spares.groups.get(group.name, ())}
        return {part: self.solver.table(self.leaves[part], failures.moment) for part in parts}

    def _path(self, changes: Changes, whole: bool) -> Iterator[int]:
        """The parts that the changes alter, in order, up to where they all meet or (`whole`) to the end."""
        queue, waiting = sorted(changes), set(changes)
        while queue:
            part = heapq.heappop(queue)
            yield part
            above = self._used_by.get(part)
            if above is not None and above not in waiting and (whole or queue):
                waiting.add(above)
                heapq.heappush(queue, above)

    def _replay(self, changes: Changes, path: list[int]) -> Floats:
        values = dict(changes)
        for part in path[len(changes) :]:
            step = self.plan.steps[part - len(self.leaves)]
            values[part] = step.forward(*[values.pop(operand, self._parts[operand]) for operand in step.operands])
        return values[path[-1]]

    def _conditions(self, leaf: Leaf, table: Floats) -> Iterator[tuple[str, float, Floats, Floats]]:
        """For each event that the leaf holds: its name and probability, and the leaf's table with and without it."""
        groups = self.model.groups_of.get(leaf.name, ())
        cascade = next((group.name for group in groups if group.model == "cascade"), None)
        if leaf.kind == "shock":
            yield leaf.name, table[1], _SECOND, _FIRST
        elif leaf.kind == "counts":
            cause, quiet = self._coupling(self.model.group[leaf.name])
            yield leaf.name, cause.struck.sum(), self._given(leaf, cause.struck), self._given(leaf, quiet)
        elif leaf.kind == "cluster" and self.solver.spares:
            yield from self.solver.spares.conditions(leaf.name, self.moment)
        elif leaf.kind == "pool":
            yield from self._pool_conditions(self.model.group[leaf.name])
        elif leaf.kind == "hit" and cascade and self.solver.circuit.causes[cascade] in leaf.axes:
            counts = self._tables[self._leaf[cascade]][:, 0]
            failed = counts @ np.arange(len(counts)) / (len(counts) - 1)
            yield leaf.name, float(failed), np.array([[0.0, 0], [1, 1]]), np.array([[1.0, 1], [0, 0]])
        elif leaf.kind == "own" and table.shape == (2,) and self._fails_or_works(leaf.name) and not cascade:
            yield leaf.name, table[0], _FIRST, _SECOND
        elif leaf.kind == "own":
            whole = self.solver.own_table(leaf.name, self.moment)[..., 0]
            failing = own_levels(self.model.component[leaf.name])[:, None] == 0
            events = {} if cascade else {leaf.name: np.broadcast_to(failing, whole.shape).copy()}
            for column, name in enumerate(self.solver.circuit.spreads_of(leaf.name), 1):
                events[name] = np.zeros(whole.shape, bool)
                events[name][0, column] = True
            for name, cells in events.items():
                present, absent = (self._given(leaf, _within(whole, side)) for side in (cells, ~cells))
                yield name, whole[cells].sum(), present, absent

    def _fails_or_works(self, name: str) -> bool:
        return 0 in self.model.component[name].levels and not self.solver.circuit.spreads_of(name)

    def _coupling(self, group: Group) -> tuple[Coupling, Floats]:
        """With the weights of its counts given no common cause event."""
        cause = self.moment.cause(group)
        assert isinstance(cause, Coupling)
        return cause, cause.quiet if cause.quiet.any() else np.eye(1, len(cause.quiet))[0]

    def _pool_conditions(self, group: Group) -> Iterator[tuple[str, float, Floats, Floats]]:
        """Only the number failed counts, so every member has the same conditions."""
        (cause, quiet), m = self._coupling(group), len(group.members)
        hazard = self.moment.own_hazard(self.model.component[group.members[0]])
        given = np.array([each / (each.sum() or np.nan) for each in (cause.struck, quiet)])
        present, absent = union_counts(given, independent_counts(hazard, m))[:, ::-1]
        yield group.name, cause.struck.sum(), present, absent
        if group.model == "cascade":
            failed, others, common = cause.counts @ np.arange(m + 1) / m, drop_member(cause.counts), np.eye(1, m + 1)
        else:
            failed, others, common = -np.expm1(-hazard), independent_counts(hazard, m - 1), cause.counts
        present, absent = union_counts(np.array([[0, *others], [*others, 0]]), common)[:, ::-1]
        yield from ((name, float(failed), present, absent) for name in group.members)

    def _given(self, leaf: Leaf, table: Floats) -> Floats:
        return self.solver.seen_by(leaf, table / (table.sum() or np.nan))


def _within(table: Floats, cells: np.ndarray) -> Floats:
    """The table's weight on these cells. Where it has none, a sure event on the only one that doesn't spread, if so."""
    if table[cells].any():
        return table * cells
    plain = cells & (np.arange(table.shape[1]) == 0) if cells.sum() > 1 else cells
    return plain * float(plain.sum() == 1)
