"""A model's random parts at a time. Only a group on blocks needs the core for them, so only such a group loads it."""

import math
from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np

from xlccf.ccf.numbers import Numbers
from xlccf.ccf.snapshot import Moment, Snapshot
from xlccf.model import About, Floats, InputError, Model, Problem
from xlccf.model.unlike import combined

if TYPE_CHECKING:
    from xlccf.solvers.core import Solver


def snapshot(model: Model, time: float | None = None, off: Collection[str] = ()) -> Snapshot:
    """The model's random parts at a time, by default the mission time, with the groups in `off` never acting."""
    moment = BlockFailures(model, time, off, {}).moment
    own = {component.name: moment.own(component) for component in model.components}
    return Snapshot(own, {group.name: moment.cause(group) for group in model.groups})


class BlockFailures(dict[str, Numbers]):
    """For each beta, MGL or alpha group on blocks, the probability that one of them gives 0, found when asked for."""

    def __init__(self, model: Model, time: Numbers, off: Collection[str], solvers: dict[str, "Solver"]) -> None:
        self.model, self.solvers = model, solvers
        self.moment = Moment(model, time, off, self)
        self._begun: set[str] = set()

    def __missing__(self, name: str) -> Numbers:
        group, about = self.model.group[name], About("CCF groups", name, "Members")
        if name in self._begun:
            cause = f'The failure probability of the blocks in group "{name}" depends on the group itself.'
            raise InputError(Problem(cause, "List blocks that don't hold one another, or use a shock.", about))
        self._begun.add(name)
        failures = np.array(np.broadcast_arrays(*map(self._failure, group.members)))
        if group.unlike:
            self[name] = combined(group.unlike, failures).squeeze()[()]
            return self[name]
        unlike = np.flatnonzero(np.ptp(failures, axis=0) > 1e-9 * failures.max(axis=0))
        if not self.moment.off and len(unlike):
            each = failures[:, unlike[0]]
            cause = (
                f'The {group.model} group "{name}" needs like members, but "{group.members[each.argmin()]}" fails with '
                f'probability {each.min():.10g} and "{group.members[each.argmax()]}" with {each.max():.10g}.'
            )
            remedy = 'Give them the same data, use a "shock", or set "Unlike members" to "lowest" or "geometric mean".'
            raise InputError(Problem(cause, remedy, about))
        self[name] = failures.mean(axis=0) if failures.shape[1] > 1 else math.fsum(failures[:, 0]) / len(failures)
        return self[name]

    def _failure(self, block: str) -> Floats:
        from xlccf.solvers.core import Distributions, Solver

        if block not in self.solvers:
            self.solvers[block] = Solver(self.model, block, bare=True)
        solver = self.solvers[block]
        return Distributions(solver.levels, solver.run(solver.tables(self.moment))[-1].T).unreliability(None)
