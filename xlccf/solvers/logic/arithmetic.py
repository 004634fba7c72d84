"""Series, parallel, sum and not: the state is the performance so far."""

from collections.abc import Sequence

import numpy as np

from xlccf.model import Block, Floats
from xlccf.model.performance import as_decimals, distinct_levels
from xlccf.solvers.logic.chain import Budget, Chain, Indices


def running_chain(block: Block, members: tuple[str, ...], levels: Sequence[Floats]) -> Chain:
    combine: np.ufunc
    if block.logic == "series":
        combine, start = np.minimum, min(each[-1] for each in levels)
    elif block.logic == "parallel":
        combine, start = np.maximum, max(each[0] for each in levels)
    else:
        combine, start = np.add, 0.0
    budget, steps, so_far = Budget(block), [], np.array([start])
    only_grows = block.logic == "sum" and not any(each[0] for each in levels)
    waiting = sum(map(len, levels))
    known: dict[tuple[bytes, bytes], tuple[Floats, Indices]] = {}
    for each in levels:
        waiting -= len(each)
        budget.step(len(so_far) * len(each), to_come=len(so_far) * waiting * only_grows)
        if block.logic == "sum":
            so_far, step = distinct_levels(each[:, None] + so_far, rows_rise=True)
            step = np.ascontiguousarray(step.T)
        else:
            key = so_far.tobytes(), each.tobytes()
            so_far, step = known[key] = known.get(key) or _selected(combine, so_far, combine(each, start))
        steps.append(step)
    return Chain(members, tuple(steps), as_decimals(so_far) if block.logic == "sum" else so_far)


def _selected(combine: np.ufunc, first: Floats, second: Floats) -> tuple[Floats, Indices]:
    """The lower or the higher of two levels is one of them, so their ranks do."""
    levels, places = distinct_levels(np.concatenate((first, second)))
    return levels, combine(places[: len(first), None], places[len(first) :])


def not_chain(block: Block, members: tuple[str, ...], levels: Sequence[Floats]) -> Chain:
    outputs, step = distinct_levels((levels[0][None, :] == 0).astype(float))
    return Chain(members, (step,), outputs)
