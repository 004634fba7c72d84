"""What each block gives in many runs at once, and which components run and how hard. As `availability.duty`."""

import numpy as np

from xlccf.model import Floats
from xlccf.model.performance import meets
from xlccf.solvers.availability.cluster import require_sure_outputs
from xlccf.solvers.availability.markov import Mask
from xlccf.solvers.availability.ties import Ties
from xlccf.solvers.events.blocks import block_values


class Structure:
    """Arrays have a column for each run. The rows of `given` are the blocks, with the top as the last."""

    def __init__(self, ties: Ties, names: list[str], capacities: bool) -> None:
        self.names, self.blocks, self.capacities = names, ties.blocks, capacities
        self.top, self.demand = ties.model.require_top(), ties.model.settings.demand
        require_sure_outputs(ties, names, self.blocks, [self.top])
        self.on_duty = np.flatnonzero([name in ties.on_duty for name in names])
        inner = set(ties.model.bottom_up(name for duty in ties.duties for name in ties.model.block[duty].members))
        self._duties = [block for block in reversed(self.blocks) if block.name in inner or block.name in ties.duties]
        tied = {block.name for block in self._duties}
        self._running = {name for block in self.blocks if block.name not in tied for name in block.members}
        self._running |= tied - inner

    def given(self, levels: Floats) -> Floats:
        """Blocks that only select a member's level also take and give whether the demand is met."""
        values = dict(zip(self.names, levels, strict=True))
        unlimited = np.full(levels.shape[1], True if levels.dtype == bool else np.inf)
        for block in self.blocks:
            values[block.name] = block_values(block, values, unlimited, None, self.capacities)
        return np.array([values[block.name] for block in self.blocks] or [values[self.top]])

    def is_down(self, given: Floats) -> Mask:
        return ~meets(given[-1], self.demand)

    def paces(self, levels: Floats, given: Floats) -> Floats:
        """How many times as fast as its rate each component `on_duty` fails. 0 for one that waits."""
        values = dict(zip((*self.names, *(block.name for block in self.blocks)), (*levels, *given), strict=True))
        paces = dict.fromkeys(self._running, np.ones(levels.shape[1]))
        for block in self._duties:
            pace, ahead = paces[block.name], np.zeros(levels.shape[1], np.intp)
            if block.logic == "load sharing":
                n = len(block.members)
                loads = (n / np.arange(n + 1).clip(1)) ** block.load_exponent
                load = loads[sum(values[name] > 0 for name in block.members)]
            for name in block.members:
                own = pace
                if block.logic == "standby":
                    own = pace * ((values[name] > 0) & (ahead < block.needed))
                    ahead += values[name] > 0
                elif block.logic == "load sharing":
                    own = pace * np.where(values[name] > 0, load, 1.0)
                paces[name] = np.maximum(paces[name], own) if name in paces else own
        return np.array([paces[self.names[index]] for index in self.on_duty])
