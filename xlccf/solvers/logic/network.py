"""A network's best path from IN to OUT, by a sweep that takes its nodes out one at a time.

The state is a matrix: the width of the best path between each two nodes beside the swept part, through that part.
Arrays have the states along their last axis.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from xlccf.model import IN, OUT, Block, Floats
from xlccf.solvers.logic.chain import Budget, Chain, distinct_rows, merge_equal_states
from xlccf.solvers.logic.voting import ranked

Neighbours = dict[str, set[str]]

_SIDE, _MOST_IN_BITS = 16, 150
"""The nodes beside the swept part, and the states, up to which a matrix of 0 and 1 is quicker as the bits of an int."""
_ROW, _COLUMN, _DIAGONAL = (sum(1 << gap * i for i in range(_SIDE)) for gap in (1, _SIDE, _SIDE + 1))


def network_chain(block: Block, members: tuple[str, ...], levels: Sequence[Floats]) -> Chain:
    arcs, neighbours = arcs_of(block), _neighbours(block)
    if small := _in_bits(arcs, neighbours, members, [each.tolist() for each in levels]):
        return small
    scale, (_, *places) = ranked([np.array([0.0, np.inf]), *levels])
    unlimited = len(scale) - 1
    budget, steps, met, beside = Budget(block), [], {IN, OUT}, [IN, OUT]
    widths = np.zeros((2, 2, 1), np.min_scalar_type(unlimited))
    widths[0, 1] = unlimited * ((IN, OUT) in arcs)
    for member, place in zip(members, places, strict=True):
        new = sorted((neighbours[member] | {member}) - met)
        met.update(new)
        old, beside, states = len(beside), beside + new, widths.shape[2]
        budget.step(states * len(place), len(beside) ** 2 * widths.itemsize)
        grown = np.empty((len(beside), len(beside), states), widths.dtype)
        grown[:] = np.array([[unlimited * ((a, b) in arcs) for b in beside] for a in beside], widths.dtype)[..., None]
        grown[:old, :old] = widths
        at = beside.index(member)
        rest = np.array([*range(at), *range(at + 1, len(beside))])
        del beside[at]
        rows, caps = grown.take(rest, axis=0), place.astype(widths.dtype)[:, None]
        after = np.minimum(np.minimum(rows[:, at, None, None], caps), grown[at].take(rest, axis=0)[:, None])
        after = np.maximum(after, rows.take(rest, axis=1)[:, :, None], out=after).reshape(len(rest), len(rest), -1)
        _forget_useless(after)
        first, number = distinct_rows(_packed(after.reshape(len(rest) ** 2, -1), unlimited).T)
        steps.append(number.reshape(len(place), states).T)
        widths = after.take(first, axis=2)
    given, last = np.unique(widths[0, 1], return_inverse=True)
    return Chain(members, merge_equal_states(steps, last), scale[given])


def _in_bits(
    arcs: set[tuple[str, str]], neighbours: Neighbours, members: tuple[str, ...], levels: list[list[float]]
) -> Chain | None:
    """The same sweep for a narrow network whose nodes all give one performance or none. None for any other."""
    gives = set().union(*levels) - {0}
    if len(gives) != 1 or (IN, OUT) in arcs:
        return None
    slot, free, met, states, steps = {IN: 0, OUT: 1}, list(range(2, _SIDE)), {IN, OUT}, {0: 0}, []
    through = 1 << slot[OUT]
    for member, each in zip(members, levels, strict=True):
        new = (neighbours[member] | {member}) - met
        if len(new) > len(free) or len(states) > _MOST_IN_BITS:
            return None
        met |= new
        slot |= {node: free.pop() for node in new}
        pairs = {pair for a in new for b in neighbours[a] if b in slot for pair in ((a, b), (b, a))}
        links, at = sum(1 << _SIDE * slot[a] + slot[b] for a, b in pairs & arcs), slot.pop(member)
        free.append(at)
        rest, before, states, step = ~(_ROW << _SIDE * at | _COLUMN << at | _DIAGONAL), states, {}, []
        for state in before:
            state |= links
            for level in each:
                paths = rest & (state | (state >> at & _COLUMN) * (state >> _SIDE * at & _ROW) if level else state)
                needless = (paths & _ROW) * (_COLUMN - 1) | (paths >> 1 & _COLUMN) * (_ROW - through)
                step.append(states.setdefault(through if paths & through else paths & ~needless, len(states)))
        steps.append(step)
    ends = sorted(states)
    kind, merged = [*map(ends.index, states)], []
    for step, each in zip(steps[::-1], levels[::-1], strict=True):
        futures: dict[tuple[int, ...], int] = {}
        moves = [map(kind.__getitem__, step)] * len(each)
        kind = [futures.setdefault(future, len(futures)) for future in zip(*moves, strict=True)]
        merged.append(np.array([*futures], np.intp))
    return Chain(members, tuple(merged[::-1]), np.where(ends, gives.pop(), 0.0))


def arcs_of(block: Block) -> set[tuple[str, str]]:
    """The steps that a path from IN to OUT may take."""
    arcs = {(link.start, link.end) for link in block.links}
    arcs |= {(link.end, link.start) for link in block.links if not link.one_way}
    return {(start, end) for start, end in arcs if start not in (OUT, end) and end != IN}


def _forget_useless(widths: np.ndarray) -> None:
    """Clear each path that a path from IN (row 0) or to OUT (column 1) makes needless, so that more states are one."""
    best = widths[0, 1].copy()
    inner = widths[2:, 2:]
    inner *= (inner > np.maximum(widths[:1, 2:], widths[2:, 1:2])).view(np.uint8)
    widths.reshape(len(widths) ** 2, -1)[:: len(widths) + 1] = 0
    widths *= (widths > best).view(np.uint8)
    widths[0, 1] = best


def _packed(columns: np.ndarray, largest: int) -> np.ndarray:
    """Many columns of small numbers, with several rows to a byte."""
    while columns.shape[1] > 1_000 and largest < 16:
        half = len(columns) // 2
        both = columns[half:] * (largest + 1)
        both[:half] += columns[:half]
        columns, largest = both, largest * (largest + 2)
    return columns


def _neighbours(block: Block) -> Neighbours:
    neighbours: Neighbours = {name: set() for name in (IN, OUT, *block.members)}
    for link in block.links:
        if link.start != link.end:
            neighbours[link.start].add(link.end)
            neighbours[link.end].add(link.start)
    return neighbours


@lru_cache(maxsize=64)
def sweep_order(block: Block, enough: int = 0) -> tuple[str, ...]:
    """The narrowest of a few orders of the nodes. None depends on the order in which the links are listed.

    The search ends at an order with about `enough` states or fewer, counted for nodes that work or fail.
    """
    neighbours = _neighbours(block)
    sweeps = []
    for terminal in (IN, OUT):
        distance = _distances(neighbours, terminal)
        preferences: list[Callable[[int, int], tuple[int, int]]] = [
            lambda growth, far: (far, growth),
            lambda growth, far: (growth, far),
            lambda growth, far: (growth, -far),
        ]
        for preference in preferences:
            sweeps.append(_sweep(neighbours, distance, preference))
            if sweeps[-1][0] <= enough:
                return sweeps[-1][1]
    return min(sweeps)[1]


def _distances(neighbours: Neighbours, terminal: str) -> dict[str, int]:
    """The nodes that the terminal reaches, with their distance from it."""
    distance, queue = {IN: 0, OUT: 0}, [terminal]
    for node in queue:
        for other in neighbours[node] - distance.keys():
            distance[other] = distance[node] + 1
            queue.append(other)
    return {node: far for node, far in distance.items() if far}


def _sweep(
    neighbours: Neighbours, distance: dict[str, int], preference: Callable[[int, int], tuple[int, int]]
) -> tuple[int, tuple[str, ...]]:
    """A greedy order, after an estimate of its number of states."""
    unmet = {node: others - {IN, OUT} for node, others in neighbours.items() if node not in (IN, OUT)}
    waiting = {node: len(others) for node, others in unmet.items()}
    starts = sorted(unmet, key=lambda node: (distance.get(node, len(unmet)), len(unmet[node]), node), reverse=True)
    order: dict[str, None] = {}
    beside: set[str] = set()
    edge: set[str] = set()
    cost = 0
    while len(order) < len(unmet):
        while starts[-1] in order:
            starts.pop()
        node = min(
            beside | {starts[-1]},
            key=lambda each: (*preference(len(unmet[each]) - (each in beside), distance.get(each, len(unmet))), each),
        )
        order[node] = None
        for met in (unmet[node] | {node}) - beside:
            beside.add(met)
            for other in neighbours[met] - {IN, OUT}:
                unmet[other].discard(met)
        beside.remove(node)
        for other in neighbours[node] - {IN, OUT}:
            waiting[other] -= 1
        edge = {each for each in edge | {node} if waiting[each]}
        cost += 3 ** min(len(beside), len(edge))
    return cost, tuple(order)
