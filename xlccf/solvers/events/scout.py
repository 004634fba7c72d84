"""Whether forced failures can bring a system down at all, at a small part of the cost of following them.

A branch is a natural state with at most `DEEPEST` forced failures. A probe is far worse off: it starts from one of the
worst natural states and takes three times as many, picked likewise, with none repaired and every cause at its widest.
There is a probe for each event that the simulation could pay for, while a deep branch takes dozens of them.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator

from xlccf.model import Floats
from xlccf.model.performance import meets
from xlccf.solvers.events.follow import DEEPEST, NEIGHBOURS
from xlccf.solvers.events.rig import Rig

_PLAIN = ("series", "parallel", "sum", "k-out-of-n", "network")
"""The logics that are quick to work out, never gain by a failure, and set off no other."""
_FEWEST_PROBES = 20_000
"""However few the samples, a simulation follows some thousands of branches."""
_FIRST_PROBES, _BYTES = 64, 1 << 23


def beyond_reach(
    rig: Rig, worst: Sequence[Floats], probes: float, random: Generator, pulse: Callable[[], None]
) -> bool:
    """`worst` has the components' levels in some natural states. False wherever probes can't tell."""
    spreading = (rig.wear.ends[rig.first[~rig.moving]] >= 0).any()
    if spreading or rig.has_draws or any(block.logic not in _PLAIN for block in rig.structure.blocks):
        return False
    starts, count = np.column_stack((rig.best, *worst)), _FIRST_PROBES
    adds = any(block.logic == "sum" for block in rig.structure.blocks)
    if not adds:  # then all that matters is who meets the demand
        starts = meets(starts, rig.structure.demand)
    probes = max(probes, _FEWEST_PROBES)
    while probes > 0:
        pulse()
        levels = starts.take(random.integers(starts.shape[1], size=count), axis=1)
        _fail(rig, levels, random)
        given = rig.structure.given(levels)
        if rig.structure.is_down(given).any() if adds else not given[-1].all():
            return False
        probes, count = probes - count, max(_BYTES // starts[:, 0].nbytes, _FIRST_PROBES)
    return True


def _fail(rig: Rig, levels: Floats, random: Generator) -> None:
    """Forcing passes over the sources that never fail, and so does this."""
    able = np.append(rig.moving | (rig.wear.total[rig.first] > 0), rig.common.total > 0)
    sources, count = rig.in_order[able[rig.in_order]], levels.shape[1]
    probes, places = np.arange(count), np.zeros(count, np.intp)
    causes = rig.strike_cause[rig.common.ends[:, 0][rig.common.total > 0]]
    members = np.full((rig.sources, rig.members.shape[1]), -1)
    members[rig.count :][able[rig.count :]] = rig.members[causes]
    for turn in range(3 * DEEPEST if len(sources) else 0):
        near = places + random.integers(-NEIGHBOURS, NEIGHBOURS + 1, count)
        anywhere = random.integers(2 * len(sources) if turn else len(sources), size=count)
        places = np.where(anywhere < len(sources), anywhere, near % len(sources))
        failed = sources[places]
        levels[rig.owner[failed], probes] = 0
        common = np.flatnonzero(failed >= rig.count)
        rows, columns = np.nonzero(members[failed[common]] >= 0)
        levels[members[failed[common[rows]], columns], common[rows]] = 0
