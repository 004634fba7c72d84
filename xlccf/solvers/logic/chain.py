"""A block's logic as a layered automaton that reads one member at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlccf.model import About, Block, Floats, Problem, TooLargeError
from xlccf.model.limits import SOLVER_BYTES

Indices = NDArray[np.intp]

_FEW_ROWS, _MANY_ROWS = 64, 1_000
"""Rows are sorted fastest without numpy up to the first, and by a hash past the second."""

_ADVICE = {
    "sum": ("different total capacities", "Round its members' capacities to fewer digits"),
    "flow": ("different flows", "Split it into smaller networks, or round its capacities"),
    "network": ("paths that cross", "Split it into smaller networks, or use fewer performance levels"),
}


@dataclass(frozen=True, eq=False)
class Chain:
    """From state 0, `steps[i][state, index of the level of members[i]]` is the next state."""

    members: tuple[str, ...]
    steps: tuple[Indices, ...]
    levels: Floats
    """What the block can give, rising."""
    chances: Floats | None = None
    """For a table with probabilities, P(level | last state). Otherwise the last state is the index of the level."""

    @cached_property
    def outputs(self) -> Floats:
        """P(level | last state), for any logic."""
        return np.eye(len(self.levels)) if self.chances is None else self.chances


class Budget:
    """Refuses a block as soon as its automaton is known to outgrow its part of the memory limit."""

    def __init__(self, block: Block, moves_so_far: int = 0) -> None:
        self.block, self.kept = block, 8 * moves_so_far

    def step(self, moves: int, bytes_per_state: int = 8, to_come: int = 0) -> None:
        """Call before making a step with this many pairs of a state and a level, and with so many sure to follow."""
        self.kept += 8 * moves
        if self.kept + 8 * to_come + moves * (4 * bytes_per_state + 64) > SOLVER_BYTES // 4:
            what, remedy = _ADVICE.get(self.block.logic, ("combinations of its members", "Use fewer members or levels"))
            cause = f'Block "{self.block.name}" has too many {what} to solve exactly within the memory limit.'
            about = About("Structure", self.block.name, "Logic")
            raise TooLargeError(Problem(cause, f'{remedy}, or run the "simulation" analysis.', about))


def distinct_rows(rows: NDArray[Any]) -> tuple[Indices, Indices]:
    """Where each distinct row first stands, in no set order, and each row's number among the distinct ones."""
    rows = rows.reshape(len(rows), -1)
    if len(rows) > _MANY_ROWS and rows[0].nbytes > 4 and rows.dtype.kind in "biu":
        return _by_hash(rows)
    packed = np.ascontiguousarray(rows)
    keys = packed if packed.shape[1] == 1 else packed.view(f"V{packed.shape[1] * packed.itemsize}")
    if len(rows) > _FEW_ROWS:
        _, first, number = np.unique(keys.ravel(), return_index=True, return_inverse=True)
        return first, number
    listed = keys.ravel().tolist()
    firsts = dict(zip(reversed(listed), range(len(listed) - 1, -1, -1), strict=True))
    numbers = {key: number for number, key in enumerate(sorted(firsts))}
    return np.array([*map(firsts.get, numbers)], np.intp), np.array([*map(numbers.get, listed)], np.intp)


def _by_hash(rows: NDArray[Any]) -> tuple[Indices, Indices]:
    """Sorting one number for each row is several times faster: its hash, above its place."""
    padded = np.zeros((len(rows), -(-rows[0].nbytes // 4) * 4 // rows.itemsize), rows.dtype)
    padded[:, : rows.shape[1]] = rows
    words, places, low = padded.view(np.uint32), np.arange(len(rows)), len(rows).bit_length()
    keys = np.einsum("rw,w->r", words, _factors(words.shape[1])).view(np.int64) & -1 << low | places
    keys.sort()
    order, hashes, starts = keys & (1 << low) - 1, keys >> low, np.ones(len(rows), bool)
    np.not_equal(hashes[1:], hashes[:-1], out=starts[1:])
    same = np.empty(len(rows), np.intp)
    same[order] = order.take(np.maximum.accumulate(places * starts))
    if (unequal := words.take(same, axis=0) != words).any():
        clashing = np.flatnonzero(unequal.any(axis=1))
        _, first, number = np.unique(words[clashing], axis=0, return_index=True, return_inverse=True)
        same[clashing] = clashing[first[number.ravel()]]
    leads = same == places
    return np.flatnonzero(leads), (leads.cumsum() - 1).take(same)


@lru_cache(maxsize=16)
def _factors(count: int) -> NDArray[np.uint64]:
    return np.random.default_rng(0).integers(2**64, size=count, dtype=np.uint64)


def merge_equal_states(steps: Sequence[Indices], last: Indices) -> tuple[Indices, ...]:
    """The steps with each last state renumbered by `last`, and states with the same future made one."""
    merged = []
    for step in reversed(steps):
        moves = last[step]
        first, last = distinct_rows(moves)
        merged.append(moves[first])
    return tuple(reversed(merged))
