"""Runs on the survival signature, made all at once: those with the same numbers failed are counted, not told apart.

From one time to the next, a multinomial draw splits each such crowd by what a cause does to it. The counts have just
the distribution that separate runs would give them, and their cost does not grow with the number of runs.
"""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from xlccf.ccf.batch import Batch, acting_groups, is_shock
from xlccf.ccf.evolution import evolve
from xlccf.ccf.kernel import CERTAIN
from xlccf.ccf.parametric import independent_counts
from xlccf.model import Floats, Group, Model
from xlccf.solvers.survival.signature import Signature

_LARGEST_TYPE, _MOST_CHANCES = 64, 2_000_000
_MOST_WORK, _WORK_A_CALL = 40_000_000, 1_000
"""In binomial draws, each of which takes about as long as three components of a separate run."""


def suits_crowds(model: Model, signature: Signature, points: int) -> bool:
    """Whether the numbers failed say all about a run's future, and counting is quicker than separate runs."""
    types = [frozenset(each.members) for each in signature.types]
    groups = acting_groups(model, frozenset().union(*types))
    for group in groups:
        if not is_shock(group) and (group.source is not None or frozenset(group.members) not in types):
            return False
        if group.model == "cascade" and len(_couplings(model, group.members[0])) > 1:
            return False  # it goes by the survivors of its own failures
    shape, shocks = np.array(signature.fails.shape), sum(map(is_shock, groups))
    work = points * (signature.fails.size * (shape.sum() // 2 + shocks) + _WORK_A_CALL * (len(types) + shocks))
    small = shape.max() <= _LARGEST_TYPE + 1 and points * (shape @ shape) <= _MOST_CHANCES
    return bool(small and work < min(model.settings.samples * sum(map(len, types)) // 3, _MOST_WORK))


class CrowdRuns:
    def __init__(self, signature: Signature, batch: Batch) -> None:
        types, shape = signature.types, signature.fails.shape
        fails = signature.fails.ravel()[::-1]  # by the numbers failed
        self._values, self._points = np.array([fails, fails**2]), len(batch.times)
        rows, failed = np.arange(fails.size), np.indices(shape).reshape(len(shape), -1)
        strides = np.cumprod((1, *shape[:0:-1]))[::-1]
        self._causes: list[tuple[Floats, NDArray[np.intp], NDArray[np.intp]]] = []
        """The chances by time, state and outcome; each row's state; and the row to which each outcome takes it."""
        for each, state, stride in zip(types, failed, strides, strict=True):
            to = rows[:, None] + stride * (np.arange(len(each.members) + 1) - state[:, None])
            self._causes.append((_moves(batch, each.members), state, to))
        for group in filter(is_shock, acting_groups(batch.model, {name for each in types for name in each.members})):
            hit = np.array([len(each.members) * (each.members[0] in group.members) for each in types])
            to = np.column_stack((rows, strides @ np.maximum(failed, hit[:, None])))
            chances = independent_counts(_increments(batch.shock_hazard(group).clip(max=CERTAIN)), 1)[:, None]
            self._causes.append((chances, np.zeros_like(rows), to))

    def __call__(self, random: Generator, runs: int) -> Floats:
        """At each time, the sum over the runs of the chance that the system is failed, and of its square."""
        crowds, sums = runs * np.eye(1, self._values.shape[1])[0], np.empty((2, self._points))
        for time in range(self._points):
            for chances, state, to in self._causes:
                rows = np.flatnonzero(crowds)
                split = random.multinomial(crowds[rows].astype(np.int64), chances[time, state[rows]])
                crowds = np.bincount(to[rows].ravel(), split.ravel(), len(crowds))
            sums[:, time] = self._values @ crowds
        return sums


def _couplings(model: Model, name: str) -> list[Group]:
    return [group for group in model.groups_of.get(name, ()) if not is_shock(group)]


def _increments(hazards: Floats) -> Floats:
    return np.diff(np.maximum.accumulate(hazards), prepend=0)


def _moves(batch: Batch, members: tuple[str, ...]) -> Floats:
    """The chance that a type goes from i to j failed on the way to each time."""
    m, own = len(members), _increments(batch.own_hazard(batch.model.component[members[0]]).clip(max=CERTAIN))
    moves = np.zeros((len(own), m + 1, m + 1))
    for failed in range(m + 1):
        moves[:, failed, failed:] = independent_counts(own, m - failed)
    for chain in map(batch.chain, _couplings(batch.model, members[0])):
        more = np.zeros_like(moves)
        for failed in range(m + 1):
            more[:, failed, failed:] = evolve(chain.jumps[failed:, failed:], _increments(chain.clock))
        moves = moves @ more
    return np.asarray(moves / moves.sum(axis=2, keepdims=True))
