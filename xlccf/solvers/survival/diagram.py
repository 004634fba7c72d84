"""A whole structure of two-state components as one layered decision diagram.

Each block's logic is a chain that reads its members. All chains run side by side, and each reads a member as soon as
that is known, so a member of several blocks is read once and never stored.
"""

from dataclasses import dataclass

import numpy as np

from xlccf.model import Block, Floats, Model, Problem, TooLargeError
from xlccf.model.performance import meets
from xlccf.solvers.logic import Chain, chain_of
from xlccf.solvers.logic.chain import Indices, distinct_rows
from xlccf.solvers.logic.network import sweep_order
from xlccf.solvers.survival.monotone import only_selects

_ENTANGLED = Problem("The structure is too entangled for a decision diagram.")

WIDEST_FRONTIER = 11
"""The most nodes across a network. A wider one would take many seconds to turn out too large."""
_FEW_STATES = 2_000
"""A better order for a network with so few would cost more to find than it saves."""
WIDEST = 200_000
"""The most states in one layer."""
LARGEST = 5_000_000
"""The most states in all layers, each counted once for every block that is open there."""


@dataclass(frozen=True, eq=False)
class Layer:
    """`following[state, branch]` is the next state.

    A component's layer has the branches failed and working. A table with probabilities has a layer without a
    component, and with the chance of each branch.
    """

    following: Indices
    component: str | None = None
    chances: Floats | None = None


def decision_diagram(model: Model) -> list[Layer]:
    """The layers, from state 0 of the first to the outcomes 0 (the system misses its demand) and 1 (it meets it)."""
    top = model.require_top()
    if has_wide_network(model):
        raise TooLargeError(_ENTANGLED)
    demand = model.settings.demand
    two_valued = only_selects(model)
    levels: dict[str, Floats] = {}
    branches: dict[str, Indices] = {}
    chains: dict[str, Chain] = {}
    states = 0
    for name in model.bottom_up([top]):
        if block := model.block.get(name):
            if states > LARGEST:
                raise TooLargeError(_ENTANGLED)
            quick = sweep_order(block, _FEW_STATES) if two_valued and block.links else None
            chains[name] = chain_of(block, levels, quick)
            levels[name], states = chains[name].levels, states + sum(map(len, chains[name].steps))
        else:
            gives = max(model.component[name].levels)
            gives = float(meets(gives, demand)) if two_valued else gives
            levels[name], branches[name] = np.array([0.0, gives] if gives else [0.0]), np.array([0, gives > 0])
    outcomes = meets(levels[top], None if two_valued else demand).astype(np.intp)
    if [*chains] == [top] and model.block[top].links:  # a network's chain is such a diagram already
        members, steps = chains[top].members, [*chains[top].steps[:-1], outcomes[chains[top].steps[-1]]]
        return [Layer(step[:, branches[name]], name) for name, step in zip(members, steps, strict=True)]
    order = _reading_order(top, chains)
    place = {name: index for index, name in enumerate(order)}
    readers: dict[str, list[tuple[str, Indices]]] = {name: [] for name in order}
    for name, chain in chains.items():
        members = tuple(sorted(chain.members, key=place.__getitem__))
        if members != tuple(chain.members):
            chains[name] = chain_of(model.block[name], levels, members)
        for member, step in zip(members, chains[name].steps, strict=True):
            readers[member].append((name, step))

    sweep = _Sweep()
    for name in order:
        value = sweep.close(name, chains[name].chances) if name in chains else branches[name][sweep.branch(name)]
        for reader, step in readers[name]:
            sweep.open[reader] = step[sweep.open.get(reader, 0), value]
    return _reduced(sweep.finish(outcomes[value]))


def has_wide_network(model: Model) -> bool:
    blocks = (model.block[name] for name in model.bottom_up([model.require_top()]) if name in model.block)
    networks = (block for block in blocks if block.links and len(block.members) > 2 * WIDEST_FRONTIER)
    return any(_frontier(network) > WIDEST_FRONTIER for network in networks)


def _frontier(network: Block) -> int:
    """The most nodes that separate the swept part of a network from the rest."""
    place = {name: index for index, name in enumerate(sweep_order(network))}
    spans = np.arange(len(place)).repeat(2).reshape(-1, 2)
    for link in network.links:
        if link.start in place and link.end in place:
            first, last = sorted((place[link.start], place[link.end]))
            spans[first, 1], spans[last, 0] = max(spans[first, 1], last), min(spans[last, 0], first)
    steps = np.arange(len(place))
    ahead = np.searchsorted(np.sort(spans[:, 0]), steps, side="right") - (steps + 1)
    behind = (steps + 1) - np.searchsorted(np.sort(spans[:, 1]), steps, side="right")
    return int(np.minimum(ahead, behind).max(initial=0))


def _reading_order(top: str, chains: dict[str, Chain]) -> list[str]:
    """Depth first, members before their blocks, and in the order that suits each block."""
    order: dict[str, None] = {}
    stack = [(top, False)]
    while stack:
        name, expanded = stack.pop()
        if expanded or name not in chains:
            order[name] = None
        elif name not in order:
            stack.append((name, True))
            stack.extend((member, False) for member in reversed(chains[name].members))
    return list(order)


class _Sweep:
    """The layers so far. `open` holds each open block's chain state, for every branch of the last layer."""

    def __init__(self) -> None:
        self.open: dict[str, Indices] = {}
        self._layers: list[Layer] = []
        self._paths, self._size = 1, 0

    def branch(self, component: str) -> Indices:
        """Add a component's layer, and give 0 for each path on which it is failed and 1 where it works."""
        return self._split(self._merge(), 2, component, None)

    def close(self, block: str, chances: Floats | None) -> Indices:
        """The index of the block's level on each path, after a layer of its own if chance decides it."""
        self.open.setdefault(block, np.zeros(self._paths, np.intp))
        if chances is None:
            return self.open.pop(block)
        states = self._merge()
        return self._split(states, chances.shape[1], None, chances[self.open.pop(block)])

    def finish(self, outcome: Indices) -> list[Layer]:
        self._connect(outcome)
        return self._layers

    def _merge(self) -> int:
        """Make one state of the paths on which every open block is in the same state, and count the states."""
        kept, state = distinct_rows(np.column_stack([*self.open.values()] or [np.zeros(self._paths, np.intp)]))
        self._connect(state)
        self.open = {block: values[kept] for block, values in self.open.items()}
        self._size += len(kept) * len(self.open)
        if len(kept) > WIDEST or self._size > LARGEST:
            raise TooLargeError(_ENTANGLED)
        return len(kept)

    def _connect(self, state: Indices) -> None:
        if self._layers:
            self._layers[-1].following.flat[:] = state

    def _split(self, states: int, ways: int, component: str | None, chances: Floats | None) -> Indices:
        self._layers.append(Layer(np.empty((states, ways), np.intp), component, chances))
        self.open = {block: values.repeat(ways) for block, values in self.open.items()}
        self._paths = states * ways
        return np.arange(self._paths) % ways


def _reduced(layers: list[Layer]) -> list[Layer]:
    """The same diagram with one state for all those that have the same future."""
    kind = np.arange(2)
    reduced = []
    for layer in reversed(layers):
        following = kind[layer.following]
        if layer.chances is None:
            kept, kind = distinct_rows(following)
            following = following[kept]
        else:
            kind = np.arange(len(following))
        reduced.append(Layer(following, layer.component, layer.chances))
    return reduced[::-1]
