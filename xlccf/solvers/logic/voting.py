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
    state is one number: the guess, how many more members must reach it, and how many more may pass it.
    """
    scale, places = ranked([levels[member] for member in members])
    k, budget, steps = block.k or 0, Budget(block), []
    budget.step(0, to_come=_fewest_moves(places, len(scale), k))
    bits = k.bit_length()
    guesses: Indices = np.arange(len(scale), dtype=np.int32 if len(scale) << 2 * bits < 2**31 else np.int64)
    states, low = (guesses << bits | k) << bits | k - 1, (1 << bits) - 1
    for done, place in enumerate(places, 1):
        budget.step(len(states) * len(place), 24)
        left, guess, reaching = len(places) - done, states >> 2 * bits, place[:, None].astype(states.dtype)
        missing = np.maximum((states >> bits & low) - (reaching >= guess), 0)
        spare = np.minimum((states & low) - (reaching > guess), left)
        alive = (missing <= left) & (spare >= 0)
        after = ((guess << bits | missing) << bits | spare)[alive]
        states, _, number = np.unique(after, return_index=True, return_inverse=True)  # a stable sort merges the rows
        step = np.full(alive.shape, -1)
        step[alive] = number
        steps.append(np.ascontiguousarray(step.T))
    return Chain(members, tuple(steps), scale[states >> 2 * bits])


def _fewest_moves(places: Sequence[Indices], guesses: int, k: int) -> int:
    """A lower bound for `checking_chain`: a state for each guess and each undecided number of members above it."""
    guess, moves = np.arange(guesses), 0
    fewest, most = np.zeros((2, guesses), int)
    for done, place in enumerate(places):
        undecided = np.minimum(most, k - 1) - np.maximum(fewest, k - len(places) + done) + 1
        moves += len(place) * int(undecided.clip(0).sum())
        fewest, most = fewest + (place[0] > guess), most + (place[-1] > guess)
    return moves
