"""The sweep of `network` where every node works or fails, so that its matrix says only who reaches whom, in bits.

Each node beside the swept part has a slot: its row, and its bit in every row. IN has slot 0 and OUT slot 1.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from xlccf.model import IN, OUT, Block
from xlccf.solvers.cache import keep_freed_memory
from xlccf.solvers.logic.chain import Budget, Indices, distinct_rows, merge_equal_states

Steps = tuple[tuple[Indices, ...], list[int]]
"""A chain's steps, and for each last state whether IN reaches OUT."""

_THROUGH = 1 << 1
"""The one state in which IN reaches OUT."""
_SIDE, _FEW_STATES = 16, 150
"""Up to so many slots and states, a whole matrix is one int, and NumPy's calls would cost more than the work."""
_ROW, _COLUMN, _DIAGONAL = (sum(1 << gap * i for i in range(_SIDE)) for gap in (1, _SIDE, _SIDE + 1))


class _Turn(NamedTuple):
    """One node is taken out, once the arcs of its neighbours are in."""

    slot: int
    works: tuple[bool, ...]
    arcs: set[tuple[int, int]]
    beside: int
    side: int
    """The slots used so far."""


def reach(
    block: Block,
    members: Sequence[str],
    works: Sequence[tuple[bool, ...]],
    arcs: set[tuple[str, str]],
    neighbours: Mapping[str, set[str]],
) -> Steps | None:
    """`works` says of each member's levels whether it is above 0. None where a row needs more than 64 bits."""

    def turns() -> Iterator[_Turn]:
        slot, met, free = {IN: 0, OUT: 1}, {IN, OUT}, list[int]()
        for member, each in zip(members, works, strict=True):
            new = set()
            for node in sorted((neighbours[member] | {member}) - met):
                met.add(node)
                slot[node] = free.pop() if free else len(slot)
                pairs = (pair for other in neighbours[node] if other in slot for pair in ((node, other), (other, node)))
                new |= {(slot[a], slot[b]) for a, b in pairs if (a, b) in arcs}
            free.append(slot.pop(member))
            yield _Turn(free[-1], each, new, len(slot) + 1, len(slot) + len(free))

    return _in_ints(turns()) or _in_arrays(turns(), Budget(block))


def _in_ints(turns: Iterator[_Turn]) -> Steps | None:
    states, steps = {0: 0}, []
    for at, works, arcs, _, side in turns:
        if side > _SIDE or len(states) > _FEW_STATES:
            return None
        new, rest = sum(1 << _SIDE * a + b for a, b in arcs), ~(_ROW << _SIDE * at | _COLUMN << at | _DIAGONAL)
        before, states, step = states, {}, []
        for state in before:
            state |= new
            for each in works:
                paths = rest & (state | (state >> at & _COLUMN) * (state >> _SIDE * at & _ROW) if each else state)
                if not paths & _THROUGH:  # no use is left in a path to what IN reaches, or from what reaches OUT
                    paths &= ~((paths & _ROW) * (_COLUMN - 1) | (paths >> 1 & _COLUMN) * (_ROW - _THROUGH))
                step.append(states.setdefault(_THROUGH if paths & _THROUGH else paths, len(states)))
        steps.append((step, len(works)))
    ends = sorted(states)
    kind, merged = [*map(ends.index, states)], []
    for step, ways in reversed(steps):
        futures: dict[tuple[int, ...], int] = {}
        moves = [map(kind.__getitem__, step)] * ways
        kind = [futures.setdefault(future, len(futures)) for future in zip(*moves, strict=True)]
        merged.append(np.array([*futures], np.intp))
    return tuple(merged[::-1]), ends


def _in_arrays(turns: Iterator[_Turn], budget: Budget) -> Steps | None:
    """With a row of the array for each row of the matrix, and a column for each state."""
    keep_freed_memory()
    states, steps = np.zeros((2, 1), np.uint8), []
    for at, works, arcs, beside, side in turns:
        if side > 64:
            return None
        budget.step(states.shape[1] * len(works), beside**2)
        bits = (1 << np.arange(side, dtype=np.uint64)).astype(np.min_scalar_type(1 << side - 1))[:, None]
        rows = np.zeros((side, states.shape[1]), bits.dtype)
        rows[: len(states)] = states
        for a, b in arcs:
            rows[a] |= bits[b]
        paths = np.hstack([rows | (rows >> at & 1) * rows[at] if each else rows for each in works])
        paths[at] = 0
        paths &= ~(bits | bits[at])
        paths[1:] &= ~paths[0]
        paths &= (paths >> 1 & 1) - 1 | _THROUGH
        paths[1:] *= (paths[0] & _THROUGH == 0).astype(bits.dtype)
        first, number = distinct_rows(paths.T)
        steps.append(number.reshape(len(works), -1).T)
        states = paths.take(first, axis=1)
    ends, last = np.unique(states[0], return_inverse=True)
    return merge_equal_states(steps, last), ends.tolist()
