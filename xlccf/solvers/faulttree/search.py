"""The most probable minimal cut sets, without listing the others.

This is Rauzy's (1993) recursion for minimal solutions, on those nodes alone that a probable enough path can pass, and
with only the leading sets kept at each. A cost is -ln(probability) as a whole number, so that equal products tie.
"""

import heapq
import math
from bisect import bisect_right
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from xlccf.model.limits import CUT_SET_WORK
from xlccf.solvers.faulttree.circuit import Circuit, Event
from xlccf.solvers.faulttree.diagram import Diagram, Nodes, too_large

_UNIT = 2.0**24
_FIRST_NODES = 256
"""The first bound on the cost lets paths through this many nodes."""
_Sets = tuple[list[tuple[float, int]], float]
"""Sets of layers by rising cost, as bits, and the cost below which none is missing."""


@dataclass(frozen=True)
class _Ranking:
    """The cheapest ways to turn a variable from its value at rest, when nothing has failed that is not sure to."""

    at_rest: bool
    costs: list[float]
    ways: list[Any]
    """Each is an event, or a list of the ways of other variables."""
    horizon: float = math.inf
    """No way that costs less is missing."""


def leading_cut_sets(
    circuit: Circuit, diagrams: dict[int, Diagram], most: int, coherent: bool
) -> tuple[list[list[Event]], bool]:
    """At most so many minimal cut sets, the most probable first, and whether there are no others."""
    rankings: dict[int, _Ranking] = {}
    for number, node in enumerate(circuit.nodes):
        if isinstance(node, Event):
            ways = [number] if 0 < node.stated < 1 else []
            rankings[number] = _Ranking(
                node.stated >= 1, [round(-math.log(node.stated) * _UNIT) + 1 for _ in ways], ways
            )
    for module, diagram in diagrams.items():
        parts = [rankings[variable] for variable in diagram.variables]
        search = _Search(diagram, parts, coherent)
        rankings[module] = _expanded(search.leading(most + 1), parts, most + 1, search.at_rest)
    top = rankings[next(reversed(diagrams))]
    if top.at_rest:
        return [[]], True
    found = [_events(circuit, way) for way in top.ways[:most]]
    return found, len(top.ways) <= most and top.horizon == math.inf


class _Search:
    """The minimal sets of one module's variables whose turning turns the module."""

    def __init__(self, diagram: Diagram, parts: list[_Ranking], coherent: bool) -> None:
        self.coherent, self.layer_of = coherent, diagram.layer_of()
        self.root, self.prices = (
            diagram.root,
            [math.inf] + [part.costs[0] if part.costs else math.inf for part in parts],
        )
        swapped = np.array([False] + [part.at_rest for part in parts])[self.layer_of]
        self.stay: Nodes = np.where(swapped, diagram.high, diagram.low)
        self.turn: Nodes = np.where(swapped, diagram.low, diagram.high)
        end = diagram.root
        while end > 1:
            end = int(self.stay[end])
        self.at_rest = end == 1
        self.before, self.after = np.full((2, len(self.stay)), np.inf)
        """The cost of the cheapest path from the root to each node, and from there to the turned outcome."""
        self.before[diagram.root] = self.after[1 - end] = 0
        layers = [(price, nodes) for price, (_, nodes) in zip(self.prices[1:], diagram.layers(), strict=True)]
        for price, nodes in layers:
            self.after[nodes] = np.minimum(self.after[self.stay[nodes]], price + self.after[self.turn[nodes]])
        for price, nodes in reversed(layers):
            here = self.before[nodes].copy()
            np.minimum.at(self.before, self.stay[nodes], here)
            np.minimum.at(self.before, self.turn[nodes], here + price)

    def leading(self, most: int) -> _Sets:
        """Raises the bound on the cost until it lets enough sets through, or the work would be too much."""
        through = (self.before + self.after)[2:]
        costs = np.sort(through[through < np.inf])
        found: _Sets | None = None
        rank = _FIRST_NODES
        while True:
            bound = costs[rank] if rank < len(costs) else math.inf
            sets = self._within(bound, np.flatnonzero((through <= bound) & (through < np.inf)) + 2, most)
            if sets is None and found is None and most > 1:
                most //= 10 if most >= 10 else most
                continue
            found = sets or found
            if found is None:
                raise too_large()
            if sets is None or len(sets[0]) >= most or sets[1] < bound or bound == math.inf:
                return found
            rank = max(3 * rank, int(np.searchsorted(costs, bound, "right")))

    def _within(self, bound: float, nodes: np.ndarray, most: int) -> _Sets | None:
        """The sets that cost at most `bound`, given the nodes on their paths. None if that is too much work."""
        work = CUT_SET_WORK - 10 * len(nodes)
        if work < 0:
            return None
        nothing: _Sets = [], math.inf
        known = {int(not self.at_rest): ([(0.0, 0)], math.inf)}
        columns = (nodes, self.layer_of[nodes], self.stay[nodes], self.turn[nodes], bound - self.before[nodes])
        for node, layer, stay, turn, left in zip(*(column.tolist() for column in columns), strict=True):
            price, bit = self.prices[layer], 1 << layer
            without, horizon = known[node] = known.get(stay, nothing)
            further, beyond = known.get(turn, nothing)
            if price == math.inf or not further or further[0][0] + price > left:
                continue
            horizon = min(horizon, price + beyond)
            taken = {members for _, members in without}
            limit = min(left, horizon)
            new = [(cost, members) for cost, members in further if cost + price <= limit and members not in taken]
            if not self.coherent:
                work -= len(new) * len(taken) // 20
                new = [(cost, members) for cost, members in new if all(each & ~members for each in taken)]
            sets = sorted(without + [(cost + price, members | bit) for cost, members in new], key=lambda each: each[0])
            del sets[bisect_right(sets, (limit, math.inf)) :]
            if len(sets) > most:
                horizon = sets[most][0]
                del sets[most:]
            known[node] = sets, horizon
            work -= len(without) + len(new) * (1 + layer // 500)
            if work < 0:
                return None
        sets, horizon = known.get(self.root, nothing)
        return [each for each in sets if each[0] <= bound], min(horizon, bound)


def _expanded(found: _Sets, parts: list[_Ranking], most: int, at_rest: bool) -> _Ranking:
    """The cheapest ways to turn the sets of variables. Each choice of ways follows from one other by one step."""
    sets, horizon = found
    tie = count()
    heap: list[tuple[float, int, int, tuple[int, ...]]] = [(cost, next(tie), members, ()) for cost, members in sets]
    costs: list[float] = []
    ways: list[Any] = []
    while heap and heap[0][0] <= horizon:
        if len(ways) == most:
            return _Ranking(at_rest, costs, ways, heap[0][0])
        cost, _, members, steps = heapq.heappop(heap)
        picks = dict.fromkeys(_layers(members), 0)
        for layer in steps:
            picks[layer] += 1
        costs.append(cost)
        ways.append([parts[layer - 1].ways[pick] for layer, pick in picks.items()])
        for layer, pick in picks.items():
            part = parts[layer - 1]
            if steps and layer < steps[-1]:
                continue
            if pick + 1 < len(part.costs):
                heapq.heappush(
                    heap, (cost - part.costs[pick] + part.costs[pick + 1], next(tie), members, (*steps, layer))
                )
            else:
                horizon = min(horizon, cost - part.costs[pick] + part.horizon)
    return _Ranking(at_rest, costs, ways, horizon)


def _layers(members: int) -> list[int]:
    layers = []
    while members:
        layers.append(members.bit_length() - 1)
        members ^= 1 << layers[-1]
    return layers


def _events(circuit: Circuit, way: Any) -> list[Event]:
    numbers, stack = [], [way]
    while stack:
        part = stack.pop()
        if isinstance(part, list):
            stack += part
        else:
            numbers.append(part)
    return circuit.events(numbers)
