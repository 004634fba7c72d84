"""Exact inference on a network, by pyAgrum's junction tree."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlccf.model import Floats
from xlccf.solvers.bayes.elimination import Elimination, moral_graph, plan
from xlccf.solvers.bayes.network import Network, Node
from xlccf.solvers.bayes.size import check_network, check_plan

Observed = Mapping[int, NDArray[np.bool_]]
"""By node: which of its states the evidence allows."""

_JOINT_ENTRIES = 2_000


@dataclass(frozen=True, eq=False)
class Beliefs:
    """The distribution of each component, block and cause."""

    network: Network
    by_node: Mapping[int, Floats]

    def performance(self, name: str) -> Floats:
        """The probability of each of `network.performance[name].levels`."""
        return self.by_node[self.network.performance[name].node]

    def own_fault(self, name: str) -> float:
        """The probability that a component fails or degrades on its own."""
        own = self.network.own[name]
        return min(float(self.by_node[own.node][own.faulty].sum()), 1.0)

    def hit(self, group: str, member: str) -> float:
        return float(self.by_node[self.network.hits[group][member]][1])

    def cause(self, group: str) -> float:
        return float(self.by_node[self.network.causes[group]][1])


class Engine:
    """Answers questions on one network. A network too large is refused before any table is written out."""

    def __init__(self, network: Network) -> None:
        self.network, self.plan = network, plan(network.nodes)
        check_plan(network.nodes, self.plan)
        nodes = [*network.nodes, *_joints(network.nodes, self.plan)]
        check_network(nodes, sum(node.entries for node in nodes))
        check_plan(nodes, self.plan)
        self._bn = _to_pyagrum(nodes)

    def beliefs(self, observed: Observed) -> Beliefs:
        """The beliefs given evidence whose probability is above 0."""
        network = self.network
        wanted = {each.node for each in (*network.performance.values(), *network.own.values())}
        wanted |= set(network.causes.values()).union(*(hits.values() for hits in network.hits.values()))
        inference = self.inference(observed)
        inference.makeInference()
        return Beliefs(network, {node: inference.posterior(node).toarray() for node in sorted(wanted)})

    def probability(self, observed: Observed) -> float:
        if not all(allowed.any() for allowed in observed.values()):
            return 0.0
        try:
            return min(float(self.inference(observed).evidenceProbability()), 1.0)
        except _pyagrum().IncompatibleEvidence:
            return 0.0

    def inference(self, observed: Observed) -> Any:
        inference = _pyagrum().ShaferShenoyInference(self._bn)
        inference.setNumberOfThreads(1)
        for node, allowed in observed.items():
            inference.addEvidence(node, allowed.astype(float).tolist())
        return inference


def support_of(network: Network) -> Network:
    """The network with all that can happen equally likely. Evidence is then possible, or not, without underflow."""
    nodes = [
        replace(node, table=(node.table > 0) / np.count_nonzero(node.table, axis=-1, keepdims=True))
        if node.is_random
        else node
        for node in network.nodes
    ]
    return replace(network, nodes=nodes)


def _joints(nodes: Sequence[Node], planned: Elimination) -> Iterator[Node]:
    """Children with one state, whose parents are nodes that the plan joins.

    pyAgrum takes no order of elimination, and its own can cost a thousand times more. But it keeps a graph that is
    already triangulated.
    """
    joined = moral_graph(nodes)
    for node in planned.order:
        apart = sorted(planned.neighbours[node] - joined[node], key=lambda other: -len(nodes[other].states))
        while apart:
            parents, shape = [node], [len(nodes[node].states)]
            while apart and (len(parents) == 1 or math.prod(shape) * len(nodes[apart[-1]].states) <= _JOINT_ENTRIES):
                parents.append(apart.pop())
                shape.append(len(nodes[parents[-1]].states))
            for parent in parents:
                joined[parent].update(parents)
            yield Node(nodes[node].name, ("",), tuple(parents), np.broadcast_to(0, shape))


def _pyagrum() -> Any:
    """The library, which is slow to import and only partly typed."""
    import pyagrum

    return pyagrum


def _to_pyagrum(nodes: Sequence[Node]) -> Any:
    gum = _pyagrum()
    bn = gum.BayesNet()
    for index, node in enumerate(nodes):
        bn.add(gum.RangeVariable(f"n{index}", "", 0, len(node.states) - 1), index)
        for parent in reversed(node.parents):  # pyAgrum's first variable varies fastest, and numpy's last
            bn.addArc(parent, index)
        bn.cpt(index).fillWith(np.ascontiguousarray(node.probabilities()).ravel())
    return bn
