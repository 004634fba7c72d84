"""A model as a Bayesian network in which no table grows exponentially.

Components and causes are drawn at random. A block reads its members one by one along a chain of helper nodes. A
parametric group draws its victims one by one, along chains that count them. A victim is the lowest of its own level
and the caps on it. The components, causes and hits fix every helper node, so the network's most probable state is also
the most probable state of those alone.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlccf.ccf.kernel import drop_member
from xlccf.ccf.parametric import log_sets
from xlccf.ccf.snapshot import Coupling, Outcome, Shock, Spread
from xlccf.model import Block, Component, Floats, Model
from xlccf.model.performance import distinct_levels
from xlccf.solvers.bayes.order import reading_order
from xlccf.solvers.logic import chain_of
from xlccf.solvers.moments import snapshot

_NO_YES = ("no", "yes")
_SMALL_TABLE = 64
"""A block of three members is one node if their levels have no more combinations than this."""


@dataclass(frozen=True, eq=False)
class Node:
    name: str
    """A component's, block's or group's name, or a description of a helper node."""
    states: tuple[str, ...]
    parents: tuple[int, ...]
    table: NDArray[Any]
    """One axis for each parent. It holds the node's state, or else probabilities along one more axis."""

    @property
    def is_random(self) -> bool:
        return self.table.ndim > len(self.parents)

    @property
    def entries(self) -> int:
        return self.table.size * (1 if self.is_random else len(self.states))

    def probabilities(self) -> Floats:
        if self.is_random:
            return self.table
        return np.asarray(self.table[..., None] == np.arange(len(self.states)), float)


@dataclass(frozen=True, eq=False)
class Levels:
    """A node, and the performance that each of its states stands for."""

    node: int
    levels: Floats

    @property
    def faulty(self) -> NDArray[np.bool_]:
        """Which states are failed or below the best."""
        return (self.levels == 0) | (self.levels < self.levels.max())


@dataclass(eq=False)
class Network:
    check: Callable[[Sequence[Node], int], None]
    """Sees the nodes and their entries as they grow, and raises once there are too many."""
    entries: int = 0
    nodes: list[Node] = field(default_factory=list)
    """Parents come before their children."""
    performance: dict[str, Levels] = field(default_factory=dict)
    """By component and block: its performance after common causes. The levels are distinct and rise."""
    own: dict[str, Levels] = field(default_factory=dict)
    """By component and block: its performance before the causes that strike it."""
    causes: dict[str, int] = field(default_factory=dict)
    """By group: a node whose state is 1 if a common cause event happened."""
    hits: dict[str, dict[str, int]] = field(default_factory=dict)
    """By group and member: a node whose state is 1 if the group capped that member."""

    def add(self, name: str, states: Sequence[str], parents: Sequence[int], table: NDArray[Any]) -> int:
        """Add a node. A parent that has only one state is left out."""
        fixed = tuple(axis for axis, parent in enumerate(parents) if len(self.nodes[parent].states) == 1)
        kept = tuple(parent for axis, parent in enumerate(parents) if axis not in fixed)
        self.nodes.append(Node(name, tuple(states), kept, table.squeeze(fixed)))
        self.entries += self.nodes[-1].entries
        self.check(self.nodes, self.entries)
        return len(self.nodes) - 1

    def add_levels(self, name: str, levels: Floats, parents: Sequence[int], table: NDArray[Any]) -> Levels:
        return Levels(self.add(name, [level_text(level) for level in levels], parents, table), levels)


def level_text(level: float) -> str:
    return "unlimited" if level == math.inf else f"{level:.13g}"


def network_of(model: Model, check: Callable[[Sequence[Node], int], None]) -> Network:
    """The network at the mission time."""
    parts, order, network = snapshot(model), reading_order(model), Network(check)
    outcomes = {name: _merged(own) for name, own in parts.own.items()}
    for component in model.components:
        _add_own(network, model, component, outcomes[component.name])
    for name, cause in parts.causes.items():
        if isinstance(cause, Coupling):
            _add_coupling(network, cause, order[name])
            continue
        if isinstance(cause, Shock):
            node = network.add(name, _NO_YES, (), np.array([cause.complement, cause.probability]))
        else:
            node = _add_spread(network, cause, outcomes[str(cause.group.source)])
        network.causes[name], network.hits[name] = node, dict.fromkeys(cause.group.members, node)
    for name in model.bottom_up([*model.block, *model.component]):
        if name in model.block:
            _add_block(network, model, model.block[name], order[name])
        _add_caps(network, model, name)
    return network


def _merged(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """The outcomes in rising order, with those that differ in nothing as one."""
    levels, index = distinct_levels(np.array([outcome.performance for outcome in outcomes]))
    merged: dict[tuple[int, str], float] = {}
    for level, outcome in zip(index, outcomes, strict=True):
        key = (level, outcome.spreads or "")
        merged[key] = merged.get(key, 0.0) + outcome.probability
    return [Outcome(levels[level], chance, spreads or None) for (level, spreads), chance in sorted(merged.items())]


def _own_name(model: Model, name: str) -> str:
    return f"{name} on its own" if name in model.groups_of else name


def _add_own(network: Network, model: Model, component: Component, outcomes: Sequence[Outcome]) -> None:
    states = [
        level_text(each.performance) + (f" spreading {each.spreads}" if each.spreads else "") for each in outcomes
    ]
    node = network.add(_own_name(model, component.name), states, (), np.array([each.probability for each in outcomes]))
    network.own[component.name] = Levels(node, np.array([each.performance for each in outcomes]))


def _add_spread(network: Network, spread: Spread, outcomes: Sequence[Outcome]) -> int:
    group = spread.group
    spreads = np.array([outcome.spreads == group.name for outcome in outcomes], np.intp)
    return network.add(group.name, _NO_YES, [network.own[str(group.source)].node], spreads)


def _add_coupling(network: Network, coupling: Coupling, members: Sequence[str]) -> None:
    """All sets of one size are equally likely, so a member's chance of a hit depends only on a count of hits.

    The first half of the members counts up, and the second half counts its own hits down. No count then passes half
    the group, which makes the junction tree several times smaller than one count through all members would.
    """
    name, m, half = coupling.group.name, len(members), len(members) // 2
    totals = np.add.outer(np.arange(half + 1), np.arange(m - half + 1))
    joint = coupling.counts[totals] * np.exp(np.add.outer(log_sets(half), log_sets(m - half)) - log_sets(m)[totals])
    network.hits[name] = {}
    first = _count_up(network, name, members[:half], joint.sum(axis=1))
    second = _count_down(network, name, members[half:], first, _conditional(*joint.T))
    struck = _conditional(coupling.quiet, coupling.struck)[totals]
    network.causes[name] = network.add(name, _NO_YES, [first, second], struck)


def _count_up(network: Network, group: str, members: Sequence[str], counts: Floats) -> int:
    """Adds the hits of members of which k are hit with probability `counts[k]`, and gives the node of their number."""
    among = [counts]
    for _ in members[1:]:
        among.append(drop_member(among[-1]))
    count = network.add(f"{group} hits {members[0]}", _NO_YES, (), among.pop())
    network.hits[group][members[0]] = count
    for seen, (member, weights) in enumerate(zip(members[1:], reversed(among), strict=True), 2):
        before = np.arange(seen)
        table = _conditional(weights[:-1] * (seen - before), weights[1:] * (before + 1))
        hit = network.hits[group][member] = network.add(f"{group} hits {member}", _NO_YES, [count], table)
        count = network.add(f"{group} count {seen}", _numbers(seen + 1), [count, hit], before[:, None] + np.arange(2))
    return count


def _count_down(network: Network, group: str, members: Sequence[str], parent: int, table: Floats) -> int:
    """Adds the hits of members whose number has this table given the parent, and gives the node of that number."""

    def add_count(left: int, parents: Sequence[int], table: NDArray[Any]) -> int:
        if left == 1:
            return network.add(f"{group} hits {members[-1]}", _NO_YES, parents, table)
        return network.add(f"{group} count of last {left}", _numbers(left + 1), parents, table)

    count = total = add_count(len(members), [parent], table)
    for left, member in zip(range(len(members), 1, -1), members, strict=False):
        due = np.arange(left + 1)
        hit = network.add(f"{group} hits {member}", _NO_YES, [count], np.column_stack((left - due, due)) / left)
        network.hits[group][member] = hit
        count = add_count(left - 1, [count, hit], (due[:, None] - np.arange(2)).clip(0, left - 1))
    network.hits[group][members[-1]] = count
    return total


def _numbers(count: int) -> list[str]:
    return [str(number) for number in range(count)]


def _conditional(*columns: Floats) -> Floats:
    """Rows of probabilities from a column of weights for each state. A row that is never reached takes the first."""
    weights = np.column_stack(columns)
    weights[~weights.any(axis=1), 0] = 1.0
    return weights / weights.sum(axis=1, keepdims=True)


def _add_block(network: Network, model: Model, block: Block, order: Sequence[str]) -> None:
    levels = {member: network.performance[member].levels for member in block.members}
    chain = chain_of(block, levels, order)
    parents: list[int] = []
    table: NDArray[Any] = np.zeros((), np.intp)
    for read, (member, step) in enumerate(zip(chain.members, chain.steps, strict=True)):
        if read >= 2 and (len(chain.members) > 3 or table.size * step.shape[1] > _SMALL_TABLE):
            state = network.add(f"{block.name} step {read}", _numbers(len(step)), parents, table)
            parents, table = [state], np.arange(len(step))
        parents, table = [*parents, network.performance[member].node], step[table]
    table = table if chain.chances is None else chain.chances[table]
    network.own[block.name] = network.add_levels(_own_name(model, block.name), chain.levels, parents, table)


def _add_caps(network: Network, model: Model, name: str) -> None:
    node = network.own[name]
    groups = [group for group in model.groups_of.get(name, ()) if name in network.hits[group.name]]
    for group in groups:
        levels, table = distinct_levels(np.column_stack((node.levels, np.minimum(node.levels, group.performance))))
        label = name if group is groups[-1] else f"{name} after {group.name}"
        node = network.add_levels(label, levels, [node.node, network.hits[group.name][name]], table)
    if name in model.groups_of and not groups:  # a source, whose own node tells its failures apart
        levels, table = distinct_levels(node.levels)
        node = network.add_levels(name, levels, [node.node], table)
    network.performance[name] = node
