"""What a block gives in each of many runs, straight from its members' performances."""

from collections import deque
from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlccf.model import IN, OUT, Block, Floats
from xlccf.model.performance import same_level
from xlccf.model.rules.structure import onward_links
from xlccf.solvers.events.maxflow import maximum_flow
from xlccf.solvers.logic import chain_of

Values = NDArray[Any]


def block_values(
    block: Block, values: Mapping[str, Values], unlimited: Values, chance: Floats | None, capacities: bool = False
) -> Values:
    """`unlimited` is the highest value, once for each run. `chance` is a table's uniform draw, if it needs one.

    With `capacities`, a standby block gives the sum of its running members'.
    """
    members = [values[name] for name in block.members]
    if block.logic == "series":
        return reduce(np.minimum, members)
    if block.logic == "parallel":
        return reduce(np.maximum, members)
    if block.logic == "sum":
        return reduce(np.add, members)
    if block.logic == "not":
        return (members[0] == 0).astype(float)
    if block.logic in ("k-out-of-n", "load sharing"):
        return _ranked(members, block.needed)
    if block.logic == "standby":
        return _running(members, block.needed, capacities)
    if block.logic == "flow":
        return maximum_flow(block, members)
    if block.logic == "network":
        return _best_path(block, values, unlimited)
    return _by_rules(block, members, chance)


def _ranked(members: list[Values], k: int) -> Values:
    """The k-th highest. Near either end, keeping the few best or worst is quicker than sorting."""
    places = min(k, len(members) + 1 - k)
    if places > 4:
        by_run = np.stack(members, axis=1)
        by_run.sort()
        return by_run[:, len(members) - k].copy()
    keep, pass_on = (np.maximum, np.minimum) if places == k else (np.minimum, np.maximum)
    kept: list[Values] = []
    for value in members:
        for place, other in enumerate(kept):
            kept[place], value = keep(other, value), pass_on(other, value) if place < places - 1 else value
        kept += [value] * (len(kept) < places)
    return kept[-1]


def _running(members: list[Values], k: int, capacities: bool) -> Values:
    count, given = np.zeros(len(members[0]), np.intp), np.full(len(members[0]), 0.0 if capacities else np.inf)
    for value in members:
        runs = (value > 0) & (count < k)
        count += runs
        given = np.where(runs, given + value if capacities else np.minimum(given, value), given)
    return given if capacities else np.where(count == k, given, 0.0)


def _best_path(block: Block, values: Mapping[str, Values], unlimited: Values) -> Values:
    """Widen the best path to each node until none changes in any run."""
    onward = onward_links(block, IN)
    best = {name: np.zeros_like(unlimited) for name in (OUT, *block.members)} | {IN: unlimited}
    queue, queued = deque([IN]), {IN, OUT}
    while queue:
        start = queue.popleft()
        queued.discard(start)
        for end in sorted(set(onward.get(start, ())) - {IN}):
            width = best[start] if end == OUT else np.minimum(best[start], values[end])
            if (width > best[end]).any():
                np.maximum(best[end], width, out=best[end])
                if end not in queued:
                    queued.add(end)
                    queue.append(end)
    return best[OUT]


def _by_rules(block: Block, members: list[Values], chance: Floats | None) -> Values:
    output = np.zeros(len(members[0]))
    undecided = np.ones(len(output), bool)
    matches: dict[tuple[int, float], NDArray[np.bool_]] = {}
    for rule in block.rules:
        fits = undecided.copy()
        for index, level in enumerate(rule.inputs):
            if level is not None:
                if (index, level) not in matches:
                    matches[index, level] = same_level(members[index], level)
                fits &= matches[index, level]
        levels, probabilities = np.array(sorted(rule.outputs)).T
        drawn = 0 if chance is None else probabilities.cumsum()[:-1].searchsorted(chance[fits], side="right")
        output[fits] = levels[drawn]
        undecided &= ~fits
    if undecided.any():  # the block's own logic refuses these inputs, and names them
        chain_of(block, {name: each[undecided][:1] for name, each in zip(block.members, members, strict=True)})
    return output
