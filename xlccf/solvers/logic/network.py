"""A network's best path from IN to OUT, by a sweep that takes its nodes out one at a time.

The state is a matrix: the width of the best path between each two nodes beside the swept part, through that part.
Arrays have the states along their last axis.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from xlccf.model import IN, OUT, Block, Floats, Problem, TooLargeError
from xlccf.solvers.cache import Cache
from xlccf.solvers.logic.chain import Budget, Chain, distinct_rows, merge_equal_states
from xlccf.solvers.logic.reach import reach
from xlccf.solvers.logic.voting import ranked

Neighbours = dict[str, set[str]]

REFUSED: Cache[tuple[Problem, ...]] = Cache(capacity=16)
"""A run's analyses ask for the same network in turn, and it takes a second or two to turn out too large."""


def network_chain(block: Block, members: tuple[str, ...], levels: Sequence[Floats]) -> Chain:
    arcs, neighbours, listed = arcs_of(block), _neighbours(block), [each.tolist() for each in levels]
    gives, works = set().union(*listed) - {0}, tuple(tuple(map(bool, each)) for each in listed)
    key = block, members, works if len(gives) == 1 else tuple(map(tuple, listed))
    if problems := REFUSED.get(key):
        raise TooLargeError(*problems)
    try:
        if len(gives) == 1 and (IN, OUT) not in arcs and (found := reach(block, members, works, arcs, neighbours)):
            return Chain(members, found[0], np.where(found[1], gives.pop(), 0.0))
        return _by_widths(block, members, levels, arcs, neighbours)
    except TooLargeError as error:
        REFUSED.put(key, error.problems, 1)
        raise


def _by_widths(
    block: Block, members: tuple[str, ...], levels: Sequence[Floats], arcs: set[tuple[str, str]], neighbours: Neighbours
) -> Chain:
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
        for other in neighbours[node]:
            if other not in distance:
                distance[other] = distance[node] + 1
                queue.append(other)
    return {node: far for node, far in distance.items() if far}


def _sweep(
    neighbours: Neighbours, distance: dict[str, int], preference: Callable[[int, int], tuple[int, int]]
) -> tuple[int, tuple[str, ...]]:
    """A greedy order, after an estimate of its number of states."""
    inner = {node: others - {IN, OUT} for node, others in neighbours.items() if node not in (IN, OUT)}
    unmet = {node: len(others) for node, others in inner.items()}
    far, waiting = {node: distance.get(node, len(inner)) for node in inner}, unmet.copy()
    starts = sorted(inner, key=lambda node: (far[node], unmet[node], node), reverse=True)
    order: dict[str, None] = {}
    beside: dict[str, tuple[int, int, str]] = {}
    """With the rank of each as the next node."""
    cost = edge = 0
    while len(order) < len(inner):
        while (start := starts[-1]) in order:
            starts.pop()
        node = min([beside.get(start) or (*preference(unmet[start], far[start]), start), *beside.values()])[2]
        for met in [each for each in (node, *inner[node]) if each not in beside and each not in order]:
            beside[met] = *preference(unmet[met] - 1, far[met]), met
            for other in inner[met]:
                unmet[other] -= 1
                if other in beside:
                    beside[other] = *preference(unmet[other] - 1, far[other]), other
        order[node] = None
        del beside[node]
        edge += waiting[node] > 0  # the swept nodes with a neighbour that is not
        for other in inner[node]:
            waiting[other] -= 1
            edge -= other in order and not waiting[other]
        cost += 3 ** min(len(beside), edge)
    return cost, tuple(order)
