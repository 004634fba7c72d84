"""What blocks give, and which components run and how hard, when each component's performance is known."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlccf.model import Block
from xlccf.solvers.logic import Chain, chain_of


class Node(NamedTuple):
    """A block whose members are numbered: the components first, and then the blocks, members before their blocks."""

    logic: str
    members: tuple[int, ...]
    needed: int
    load_exponent: float
    block: Block | None
    """The block itself, where its links or rules say what it gives."""


def node_of(block: Block, members: tuple[int, ...]) -> Node:
    return Node(block.logic, members, block.needed, block.load_exponent, block if block.links or block.rules else None)


class Duty:
    """`roots` run all the time. With `capacities`, a standby block gives the sum of its running members'."""

    def __init__(self, nodes: Sequence[Node], roots: Sequence[int], capacities: bool) -> None:
        self.nodes, self.roots, self.capacities = nodes, roots, capacities
        self._chains: dict[Node, tuple[list[list[float]], Chain]] = {}

    def values(self, levels: Sequence[float]) -> list[float]:
        """What each component and block gives."""
        values = list(levels)
        for node in self.nodes:
            given = [values[member] for member in node.members]
            if node.logic == "series":
                values.append(min(given))
            elif node.logic == "parallel":
                values.append(max(given))
            elif node.logic == "sum":
                values.append(_added(given))
            elif node.logic == "standby":
                running = [level for level in given if level][: node.needed]
                enough = len(running) == node.needed
                values.append(_added(running) if self.capacities else min(running) if enough else 0.0)
            elif node.logic == "not":
                values.append(float(not given[0]))
            else:
                values.append(self._looked_up(node, given) if node.block else sorted(given)[-node.needed])
        return values

    def paces(self, levels: Sequence[float]) -> list[float]:
        """How many times as fast as its rate each component fails. 0 for one that waits."""
        values = self.values(levels)
        paces = [0.0] * len(values)
        for root in self.roots:
            paces[root] = 1.0
        for index, node in reversed(list(enumerate(self.nodes, len(levels)))):
            pace, working = paces[index], [member for member in node.members if values[member]]
            for member in working[: node.needed] if node.logic == "standby" else node.members:
                loaded = node.logic == "load sharing" and values[member]
                load = (len(node.members) / len(working)) ** node.load_exponent if loaded else 1.0
                paces[member] = max(paces[member], pace * load)
        return paces[: len(levels)]

    def _looked_up(self, node: Node, given: list[float]) -> float:
        """By the block's own logic, which is built again whenever a member shows a new level."""
        assert node.block
        known, chain = self._chains.get(node, ([[] for _ in given], None))
        if chain is None or any(level not in seen for level, seen in zip(given, known, strict=True)):
            off = [0.0] if node.block.links else []
            known = [sorted({level, *seen, *off}) for level, seen in zip(given, known, strict=True)]
            chain = chain_of(node.block, dict(zip(node.block.members, map(np.array, known), strict=True)))
            self._chains[node] = known, chain
        place = {name: seen.index(level) for name, level, seen in zip(node.block.members, given, known, strict=True)}
        state = 0
        for member, step in zip(chain.members, chain.steps, strict=True):
            state = step[state, place[member]]
        return float(chain.levels[state])


def _added(levels: Sequence[float]) -> float:
    """As decimals add, so that equal sums are one level."""
    return float(f"{math.fsum(levels):.14g}")
