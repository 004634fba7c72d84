"""A node of the model as random variables (leaves) and small tables that derive one variable from others (gates)."""

import math
from collections.abc import Collection, Hashable, Iterator, Mapping, MutableMapping
from typing import Literal, NamedTuple

import numpy as np

from xlccf.model import Block, Floats, Group, Model
from xlccf.model.performance import distinct_levels
from xlccf.solvers.core.clusters import Cluster, Urn
from xlccf.solvers.core.lattice import lattice_of
from xlccf.solvers.core.order import Orders
from xlccf.solvers.core.tensors import Axes, Entries
from xlccf.solvers.logic import chain_of, own_levels
from xlccf.solvers.logic.chain import Budget, Chain, Indices
from xlccf.solvers.logic.voting import checking_chain

LeafKind = Literal["own", "shock", "counts", "hit", "guess", "cluster", "pool"]


class Leaf(NamedTuple):
    """A table of probabilities.

    own: a component's level, by which of its groups it spreads through (0 for none). shock: absent or present.
    counts: how many members a parametric group fails. hit: whether it fails this member, which adds to that count.
    guess: the level of a voting block, 1 for each. cluster: the state of a cluster.
    pool: how many members of a parametric group work, their own failures included.
    """

    kind: LeafKind
    name: str
    axes: Axes


class Gate(NamedTuple):
    """`table[inputs]` is the output, or -1 for none. A table of floats holds the chance of each output."""

    inputs: tuple[int, ...]
    output: int
    table: Indices | Floats
    group: str = ""
    """The group whose cap this is."""
    tally: int | None = None
    """The count that this gate's hit belongs to."""


class Shift(NamedTuple):
    """The output is the first input plus `offsets[the second]`."""

    inputs: tuple[int, int]
    output: int
    offsets: list[int]
    group: str = ""
    tally: None = None


class Draw(NamedTuple):
    """Takes a node out of a cluster. The state that goes in becomes the node's level and the state of the `rest`."""

    inputs: tuple[int]
    output: int
    rest: tuple[int, ...]
    entries: Entries
    group: str
    """The node, which has a turn as a group does."""
    tally: None = None


AnyGate = Gate | Shift | Draw


class Circuit:
    """Of the top of a focused model. `spreads` has each source's groups, which its variable numbers from 1.

    `clusters` has each cluster under the name of the group that lists its nodes. `pools` are the components that
    stand for a whole group. `chains` keeps the blocks' tables for other circuits of this model.
    """

    def __init__(
        self,
        model: Model,
        orders: Orders,
        spreads: Mapping[str, list[str]],
        clusters: Mapping[str, Cluster],
        pools: Collection[str],
        chains: MutableMapping[Hashable, Chain],
    ) -> None:
        self.model, self._spreads, node = model, spreads, model.require_top()
        self.leaves: list[Leaf] = []
        self.gates: list[AnyGate] = []
        self.sizes: list[int] = []
        self.names: list[str] = []
        """What each variable belongs to."""
        self.causes: dict[str, int] = {}
        """The variable of each group, or of the source that it spreads from."""
        self.moves = 0
        """The entries in all the blocks' tables."""
        self.tallies: set[int] = set()
        self.variable: dict[str, int] = {}
        self.levels: dict[str, Floats] = {}
        self.pools = pools
        self._chains = chains
        self._caps: dict[Hashable, tuple[Floats, Indices]] = {}
        """Like blocks and like caps share their tables."""
        self._urns: dict[str, tuple[Urn, int]] = {}
        """For each cluster, what is left to draw, and the variable that holds it."""
        for group in model.groups:
            if cluster := clusters.get(group.name):
                state = self._leaf("cluster", cluster.name, self._new(cluster.name, cluster.states))
                self._urns[group.name] = Urn(cluster, group.members), state
            else:
                self._add_cause(group)
        stack = [self._add_node(node, orders)]
        while stack:
            member = next(stack[-1], None)
            if member is None:
                stack.pop()
            elif member not in self.variable:
                stack.append(self._add_node(member, orders))
        for source in dict.fromkeys(group.source for group in model.groups):
            if source is not None and source not in self.variable:
                self._leaf("own", source, self.causes[source])
        self.output = self.variable[node]
        self._chains, self._caps, self._urns = {}, {}, {}

    def spreads_of(self, source: str) -> list[str]:
        return self._spreads.get(source, [])

    def in_turn(self, turns: Mapping[str, float]) -> list[AnyGate]:
        """The gates in the order in which they are ready. A cap waits for its group's turn, if the group has one."""
        ready = {next(iter(leaf.axes)): turns.get(leaf.name, 0) for leaf in self.leaves if leaf.kind in ("own", "pool")}
        for gate in self.gates:
            ready[gate.output] = max(turns.get(gate.group, 0), *(ready.get(variable, 0) for variable in gate.inputs))
            if isinstance(gate, Draw):
                ready.update(dict.fromkeys(gate.rest, ready[gate.output]))
        return sorted(self.gates, key=lambda gate: ready[gate.output])

    def _new(self, name: str, size: int) -> int:
        self.sizes.append(size)
        self.names.append(name)
        return len(self.sizes) - 1

    def _leaf(self, kind: LeafKind, name: str, *variables: int) -> int:
        self.leaves.append(Leaf(kind, name, {variable: self.sizes[variable] for variable in variables}))
        return variables[0]

    def _add_cause(self, group: Group) -> None:
        if group.source is not None:
            if group.source not in self.causes:
                self.causes[group.source] = self._new(group.name, 1 + len(self.spreads_of(group.source)))
        elif group.model in ("shock", "beta"):
            self.causes[group.name] = self._leaf("shock", group.name, self._new(group.name, 2))
        else:
            count = self._new(group.name, 1 + len(group.members))
            self.causes[group.name] = self._leaf("counts", group.name, count)
            self.tallies.add(count)

    def _add_node(self, name: str, orders: Orders) -> Iterator[str]:
        """Yields each member that must be added before it can go on, so that deep nesting needs no recursion."""
        groups = self.model.groups_of.get(name, ())
        tie = next((group.name for group in groups if group.name in self._urns), None) if self._urns else None
        if tie:
            self._add_draw(name, tie)
        elif name in self.model.block:
            block, ready = self.model.block[name], {}
            for member in orders[name]:
                yield member
                ready[member] = len(self.gates)
            self._add_block(block, ready)
        else:
            self.levels[name] = own_levels(self.model.component[name])
            spread = [self.causes[name]] if name in self.causes else []
            kind: LeafKind = "pool" if name in self.pools else "own"
            self.variable[name] = self._leaf(kind, name, self._new(name, len(self.levels[name])), *spread)
        for group in groups:
            if name != group.source and group.name != tie:
                self._add_cap(name, group)

    def _add_draw(self, name: str, tie: str) -> None:
        urn, state = self._urns[tie]
        entries, left = urn.draw(name)
        self.moves += len(entries[1])
        self.levels[name] = own_levels(self.model.component[name])
        self.variable[name] = self._new(name, len(self.levels[name]))
        rest = (self._new(self.names[state], left),) if urn.waiting else ()
        self.gates.append(Draw((state,), self.variable[name], rest, entries, name))
        self._urns[tie] = urn, rest[0] if rest else state

    def _add_block(self, block: Block, ready: dict[str, int]) -> None:
        """`ready` has, for each member in order, the number of gates that it needs before it."""
        members = tuple(ready)
        state: tuple[int, ...] = ()
        if block.logic == "sum" and self._add_lattice(block, ready):
            return
        if block.logic == "k-out-of-n" and self._guessing_pays(block):
            chain = self._chain(block, members, guessed=True)
            state = (self._leaf("guess", block.name, self._new(block.name, len(chain.steps[0]))),)
        else:
            chain = self._chain(block, members)
        levels, chances, steps = chain.levels, chain.chances, chain.steps
        sizes = [*map(len, steps[1:]), len(levels if chances is None else chances)]
        self.moves += sum(step.size for step in steps)
        Budget(block, self.moves).step(0)
        place = done = 0
        for member, step, size in zip(members, steps, sizes, strict=True):
            place = max(place, ready[member])
            if not state and len(steps) > 1 and step[0].tolist() == list(range(size)):
                state = (self.variable[member],)  # the first state is the first member's level
                continue
            gate = Gate((*state, self.variable[member]), self._new(block.name, size), step if state else step[0])
            self.gates.insert(place + done, gate)
            state, done = (gate.output,), done + 1
        if chances is not None:
            self.gates.append(Gate(state, self._new(block.name, len(levels)), chances))
        self.variable[block.name], self.levels[block.name] = self.gates[-1].output, levels

    def _chain(self, block: Block, members: tuple[str, ...], guessed: bool = False) -> Chain:
        shape = (block, members) if block.links or block.rules else (block.logic, block.k)
        key = *shape, *[self.levels[member].tobytes() for member in members]
        build = checking_chain if guessed else chain_of
        chain = self._chains[key] = self._chains.get(key) or build(block, self.levels, members)
        return chain

    def _add_lattice(self, block: Block, ready: dict[str, int]) -> bool:
        lattice = lattice_of([self.levels[member] for member in ready])
        if lattice is None:
            return False
        place, state = 0, -1
        for done, (member, offsets) in enumerate(zip(ready, lattice.offsets, strict=True)):
            total = self._new(block.name, offsets[-1] + (self.sizes[state] if done else 1))
            place, given = max(place, ready[member]), self.variable[member]
            gate = Shift((state, given), total, offsets) if done else Gate((given,), total, np.array(offsets))
            self.gates.insert(place + done, gate)
            state = total
        self.moves += len(lattice.places)
        self.gates.append(Gate((state,), self._new(block.name, len(lattice.levels)), lattice.places))
        self.variable[block.name], self.levels[block.name] = self.gates[-1].output, lattice.levels
        return True

    def _guessing_pays(self, block: Block) -> bool:
        levels = len({level for member in block.members for level in self.levels[member].tolist()})
        k = block.k or 0
        open_places = min(k, len(block.members) - k + 1)
        return math.comb(open_places + levels - 1, open_places) > 2 * levels * open_places**2

    def _add_cap(self, name: str, group: Group) -> None:
        cause, tally = self.causes[group.source or group.name], None
        if cause in self.tallies:
            cause, tally = self._new(group.name, 2), cause
            self.leaves.append(Leaf("hit", name, {cause: 2, tally: 2}))
        striking = 1 + (self.spreads_of(group.source).index(group.name) if group.source else 0)
        key = self.levels[name].tobytes(), self.sizes[cause], striking, group.performance
        if key not in self._caps:
            caps = [group.performance if value == striking else math.inf for value in range(self.sizes[cause])]
            self._caps[key] = distinct_levels(np.minimum.outer(self.levels[name], caps))
        self.levels[name], table = self._caps[key]
        self.gates.append(
            Gate((self.variable[name], cause), self._new(name, len(self.levels[name])), table, group.name, tally)
        )
        self.variable[name] = self.gates[-1].output
