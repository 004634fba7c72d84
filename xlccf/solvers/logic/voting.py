"""k-out-of-n: the block gives its k-th highest member's performance."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

import numpy as np

from xlccf.model import Block, Floats
from xlccf.model.performance import distinct_levels
from xlccf.solvers.logic.chain import Budget, Chain, Indices, distinct_rows


def ranked(levels: Sequence[Floats]) -> tuple[Floats, list[Indices]]:
    """All members' levels on one rising scale, and each member's places on it."""
    scale, places = distinct_levels(np.concatenate(levels))
    return scale, [places[start:end] for start, end in pairwise(accumulate(map(len, levels), initial=0))]


def voting_chain(block: Block, members: tuple[str, ...], levels: Sequence[Floats]) -> Chain:
    """The state holds, for each level, how many more members must reach it; -1 once too few are left."""
    scale, places = ranked(levels)
    reaching = np.arange(len(scale))
    able = sum((place[-1] >= reaching).astype(np.int32) for place in places)
    budget, steps = Budget(block), []
    missing = np.full((1, len(scale)), block.k, np.int32)
    for place in places:
        budget.step(len(missing) * len(place), missing[0].nbytes)
        able = able - (place[-1] >= reaching)
        after = (missing[:, None] - ((missing[:, None] > 0) & (place[:, None] >= reaching))).reshape(-1, len(scale))
        after[after > able] = -1
        first, number = distinct_rows(after)
        steps.append(number.reshape(len(missing), len(place)))
        missing = after[first]
    given, last = np.unique((missing == 0).sum(axis=1) - 1, return_inverse=True)
    return Chain(members, (*steps[:-1], last[steps[-1]]), scale[given])


def checking_chain(block: Block, levels: Mapping[str, Floats], members: tuple[str, ...]) -> Chain:
    """Steps that start from a guess of the block's level, and end in that level or, if it is wrong, drop out as -1.

    Their states grow with k squared, where those of `voting_chain` grow exponentially with the number of levels. A
    state is the guess, how many more members must reach it, and how many more may pass it.
    """
    scale, places = ranked([levels[member] for member in members])
    k, budget, steps = block.k or 0, Budget(block), []
    states = np.array([(guess, k, k - 1) for guess in range(len(scale))])
    for done, place in enumerate(places, 1):
        budget.step(len(states) * len(place), states[0].nbytes)
        left = len(places) - done
        guess, missing, spare = states.T[:, :, None]
        missing, spare = np.maximum(missing - (place >= guess), 0), np.minimum(spare - (place > guess), left)
        alive = (missing <= left) & (spare >= 0)
        after = np.stack(np.broadcast_arrays(guess, missing, spare), axis=-1)[alive]
        first, number = distinct_rows(after)
        step = np.full(alive.shape, -1)
        if not left:
            given, number = np.unique(after[:, 0], return_inverse=True)
        step[alive] = number
        steps.append(step)
        states = after[first]
    return Chain(members, tuple(steps), scale[given])
