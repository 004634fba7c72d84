"""The clusters of a plant, and the structure above them. It serves for any numbers that leave like parts alike."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from xlccf.model import Component, Floats, Model, Progress, State, States
from xlccf.solvers import core
from xlccf.solvers.availability.cluster import Cluster, cluster_of
from xlccf.solvers.availability.plant import Plant
from xlccf.solvers.availability.space import Space
from xlccf.solvers.availability.ties import Ties
from xlccf.solvers.cache import Cache
from xlccf.solvers.survival.monotone import reversing_blocks

_FEW_KINDS = 8
"""Up to this many kinds of component in a cluster, like ones in different places are told apart."""

LAYOUTS: Cache["Layout"] = Cache(capacity=100_000)


def layout_of(plant: Plant, progress: Progress, whole: bool = False) -> "Layout":
    """`whole` takes the system as one cluster."""
    model = plant.model
    fixed = tuple((model.group[name], *(plant.parts[each] for each in under)) for name, under in plant.fixed.items())
    key = whole, model.top, model.blocks, model.crews, plant.repair_blocks, plant.capacities, plant.pattern(), fixed
    if (layout := LAYOUTS.get(key)) is None:
        layout = Layout(Ties(plant), progress, whole)
        LAYOUTS.put(key, layout, weight=1_000 + 20 * len(plant.parts) + sum(each.size for each in layout.spaces))
    return layout


class Layout:
    def __init__(self, ties: Ties, progress: Progress, whole: bool) -> None:
        self.ties, self.top = ties, ties.model.require_top()
        self.clusters: list[Cluster] = []
        self.fixed: list[list[str]] = []
        """The clusters in which nothing changes over time, and that the structure solver takes as they are."""
        if whole:
            used = {name for names in ties.clusters for name in names}
            names = [name for name in ties.plant.parts if name in used]
            self.clusters.append(cluster_of(ties, names, ties.interchangeable, [self.top]))
        for names in () if whole else ties.clusters:
            few = len({ties.interchangeable[name] for name in names}) <= _FEW_KINDS
            if ties.are_fixed(names) and (not few or any(name in ties.rateless for name in names)):
                self.fixed.append(names)
            else:
                self.clusters.append(cluster_of(ties, names, ties.interchangeable if few else ties.exchangeable))
        self.spaces = [cluster.space(progress) for cluster in self.clusters]
        left = {name for names in self.fixed for name in names}
        groups = (ties.model.group[name] for name, under in ties.plant.fixed.items() if under[0] in left)
        self.model = replace(ties.model, groups=tuple(groups))
        """With only the groups that no chain holds."""
        self._leaves = [_leaf(cluster, space) for cluster, space in zip(self.clusters, self.spaces, strict=True)]

    @cached_property
    def places(self) -> dict[str, tuple[int, int]]:
        """The cluster of each component and block that lies within one, and its number there."""
        return {name: (index, node) for index, each in enumerate(self.clusters) for node, name in enumerate(each.nodes)}

    @cached_property
    def solver(self) -> core.Solver:
        return self.solver_of(self.model, self.top)

    def solver_of(self, model: Model, node: str) -> core.Solver:
        return core.Solver(model, node, clusters=self._leaves)

    def named(self, views: Sequence[Floats]) -> Mapping[str, Floats]:
        """The chances of each cluster's views, as the structure solver takes them."""
        return {leaf.name: each for leaf, each in zip(self._leaves, views, strict=True)}

    @cached_property
    def is_monotone(self) -> bool:
        """Whether a move that brings the system down always lowers a cluster's outputs, and no test does."""
        for space in set(self.spaces):
            seen, view = np.hstack(space.views[0]), space.views[1]
            if not space.is_one_way or any((seen[view[ends]] < seen[view]).any() for ends in space.tests):
                return False
        outputs = {name: kind.levels for leaf in self._leaves for kind in leaf.kinds for name in kind.members}
        above = [block for block in self.ties.blocks if block.name not in self.places]
        if all(block.logic not in ("not", "table") for block in above):
            return True
        parts = [Component(name, States(tuple(State(each, 0) for each in levels))) for name, levels in outputs.items()]
        parts += [self.model.component[name] for names in self.fixed for name in names]
        return not reversing_blocks(replace(self.model, components=tuple(parts), blocks=tuple(above)))


def _leaf(cluster: Cluster, space: Space) -> core.Cluster:
    kinds = []
    for nodes, seen in zip(cluster.shape.outputs, space.views[0], strict=True):
        levels = np.unique(seen)
        counts = (seen[:, :, None] == levels).sum(axis=1)
        kinds.append(core.Kind(tuple(cluster.nodes[node] for node in nodes), levels, counts))
    return core.Cluster(cluster.nodes[0], tuple(kinds))
