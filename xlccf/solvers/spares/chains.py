"""A piece whose lives are exponential, as one Markov chain without repair."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import numpy as np

from xlccf.model import Block, Floats, Model, TooLargeError
from xlccf.solvers.availability.cluster import Cluster, cluster_of
from xlccf.solvers.availability.evolution import Evolution
from xlccf.solvers.availability.parts import Form, Part
from xlccf.solvers.availability.plant import Plant, plant_of
from xlccf.solvers.availability.space import Space, space_of
from xlccf.solvers.availability.ties import Ties
from xlccf.solvers.cache import Cache
from xlccf.solvers.spares.pieces import Piece, with_rate

_TOGETHER = 24
"""Up to this many states, the chains of many draws are solved as one array."""
_LAYOUTS: Cache[tuple[Cluster, Space, Floats]] = Cache(capacity=1_000_000)


class Change(NamedTuple):
    """A component that never fails by itself or is failed from the start, or a cause that never strikes."""

    name: str
    to: Literal["sound", "failed", "absent"]


class Chain:
    """`model` is the piece alone. Raises TooLargeError where it has too many states."""

    def __init__(self, piece: Piece, model: Model, change: Change | None = None) -> None:
        mission = model.settings.mission_time
        plant = plant_of(replace(model, groups=tuple(with_rate(group, mission) for group in model.groups)))
        self.plant = replace(
            plant,
            parts={name: plant.parts[name] for name in piece.components},
            causes={name: cause for name, cause in plant.causes.items() if name not in piece.lifted},
            fixed={name: under for name, under in plant.fixed.items() if name not in piece.lifted},
        )
        self.plant = _changed(self.plant, change) if change else self.plant
        cluster, self.space, self.outputs = _layout(piece, self.plant)
        self.numbers = cluster.numbers(self.plant)

    @cached_property
    def _course(self) -> tuple[Evolution, Floats]:
        moves, start = self.space.chain(self.numbers)
        return Evolution(moves), start

    def at(self, times: Floats) -> Floats:
        """A row of the states' chances for each time."""
        evolution, start = self._course
        return evolution.at(start[None], np.zeros(len(times), np.intp), times)


def _changed(plant: Plant, change: Change) -> Plant:
    name, parts, causes = change.name, dict(plant.parts), dict(plant.causes)
    if change.to == "absent":
        causes[name] = causes[name]._replace(numbers=causes[name].absent)
    elif change.to == "failed":
        parts[name] = Part(Form((0.0, max(parts[name].form.levels)), drawn=True), (0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0))
    else:
        parts[name] = Part(parts[name].form, Part(parts[name].form, parts[name].faultless).sure_to_start)
        for key, cause in plant.causes.items():
            if cause.source == name:
                causes[key] = cause._replace(numbers=cause.absent)
            elif cause.way == "cascade":
                causes[key] = cause._replace(members=tuple(each for each in cause.members if each != name))
    return replace(plant, parts=parts, causes=causes)


def _layout(piece: Piece, plant: Plant) -> tuple[Cluster, Space, Floats]:
    """With what each output gives in each state. It serves for any numbers that leave like parts alike."""
    key = piece.outputs, piece.running, piece.capacities, plant.model.blocks, plant.pattern()
    if (found := _LAYOUTS.get(key)) is None:
        apart = Block(";apart", "table", tuple(dict.fromkeys((*piece.running, *piece.outputs))))  # so none is lumped
        ties = Ties(replace(plant, model=replace(plant.model, blocks=(*plant.model.blocks, apart), top=apart.name)))
        ties.capacities = piece.capacities
        cluster = cluster_of(ties, piece.components, ties.interchangeable, piece.running)
        if (space := space_of(cluster.shape)) is None:
            raise TooLargeError
        values, row = space.values
        found = cluster, space, values[:, [cluster.nodes.index(name) for name in piece.outputs]][row]
        _LAYOUTS.put(key, found, len(space.end) + 100)
    return found


chain_of = lru_cache(maxsize=512)(Chain)


def each_at(chains: Sequence[Chain], times: Floats) -> Floats:
    """For chains with the same states, a row of chances for each, at a time of its own."""
    space = chains[0].space
    if space.size > _TOGETHER:
        return np.vstack([chain.at(time[None]) for chain, time in zip(chains, times, strict=True)])
    rates = np.zeros((len(chains), space.size + 1, space.size))
    np.add.at(
        rates,
        (np.arange(len(chains))[:, None], space.start, space.end),
        space.rates(np.array([each.numbers for each in chains])),
    )
    start, jumps = rates[:, -1:], rates[:, :-1] * times[:, None, None]
    leaving = jumps.sum(axis=2, keepdims=True)
    halvings = max(int(np.frexp(4 * leaving.max())[1]), 0)
    step = np.ldexp(jumps + np.eye(space.size) * (leaving.max(axis=1, keepdims=True) - leaving), -halvings)
    total = term = np.broadcast_to(np.eye(space.size), step.shape)
    for order in range(1, space.size + 13):  # the series of the exponential, in which no term is negative
        term = term @ step / order
        total = total + term
    for done in range(halvings + 1):
        total = total @ total if done else total
        total /= total.sum(axis=2, keepdims=True)
    return np.asarray(start @ total)[:, 0]
