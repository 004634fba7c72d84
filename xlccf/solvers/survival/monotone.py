"""Whether a system can only get worse when a component does."""

import math

import numpy as np

from xlccf.model import Block, Floats, Model, TooLargeError
from xlccf.solvers.logic import chain_of, possible_levels
from xlccf.solvers.spares.kinds import as_static

SELECTING = ("series", "parallel", "k-out-of-n", "network")
"""The logics that give the performance of one of the members."""

LARGEST_TABLE = 1_000_000
"""The most combinations of inputs that are compared to find out whether a table is monotone."""


def only_selects(model: Model) -> bool:
    """Whether each block selects a member's performance by rank, so that it only counts who meets the demand."""
    blocks = (model.block[name] for name in model.bottom_up([model.require_top()]) if name in model.block)
    demand = model.settings.demand
    return (demand is None or demand > 0) and all(block.logic in SELECTING for block in blocks)


def reversing_blocks(model: Model) -> list[str]:
    """The blocks that may give more when a member gives less."""
    blocks = [model.block[name] for name in model.bottom_up([model.require_top()]) if name in model.block]
    reversing = [block.name for block in blocks if block.logic == "not"]
    unsure = [block for block in blocks if block.logic in ("table", "standby")]
    try:
        levels = possible_levels(as_static(model, model.has_capacities)) if unsure else {}
        return reversing + [block.name for block in unsure if not _is_monotone(block, levels)]
    except TooLargeError:
        return reversing + [block.name for block in unsure]


def _has_no_better_spare(block: Block, levels: dict[str, Floats]) -> bool:
    """Whether no spare can give more than a member that it takes over from."""
    least = np.minimum.accumulate([levels[name][levels[name] > 0].min(initial=np.inf) for name in block.members])
    return all(levels[name][-1] <= least[at - 1] for at, name in enumerate(block.members) if at >= block.needed)


def _is_monotone(table: Block, levels: dict[str, Floats]) -> bool:
    if table.logic == "standby":
        return _has_no_better_spare(table, levels)
    chain = chain_of(table, levels)
    if math.prod(len(levels[member]) for member in chain.members) * len(chain.levels) > LARGEST_TABLE:
        return False
    state = np.zeros((), np.intp)
    for step in chain.steps:
        state = step[state]
    at_most = chain.outputs.cumsum(axis=1)[state]
    return all((np.diff(at_most, axis=axis) <= 1e-14).all() for axis in range(state.ndim))
