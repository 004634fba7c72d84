"""The pieces as leaves of the core: the chances of their outputs, for any batch, and with any one event changed."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from xlccf.ccf.batch import Batch, rests_on_blocks
from xlccf.model import About, Component, Floats, Group, Model, Probability, Problem, TooLargeError, quoted
from xlccf.solvers.availability.markov import Indices
from xlccf.solvers.core import Cluster, Kind
from xlccf.solvers.logic import possible_levels
from xlccf.solvers.spares.ageing import Ageing, ageing_of
from xlccf.solvers.spares.chains import Chain, Change, chain_of, each_at
from xlccf.solvers.spares.kinds import ages, as_static
from xlccf.solvers.spares.pieces import WHOLE, Cut, Piece

_MOST_OUTCOMES = 70_000
"""Combinations of the levels of one piece's outputs."""
_RANKED, _RANKED_AGEING = 30, 8
"""The components of a piece, past which it is not solved again for the importance of each."""
_RANKED_MOVES = 20_000


class Spares:
    """What a solver of `node` needs where the model has standby or load sharing blocks."""

    def __init__(self, model: Model, node: str, bare: bool) -> None:
        cut = Cut(model, node)
        self.pieces = {piece.name: piece for piece in cut.pieces}
        self._levels = {name: _levels(piece, model) for name, piece in self.pieces.items()}
        self.clusters = tuple(map(self._cluster, self.pieces.values()))
        self.groups: dict[str, list[str]] = {}
        """The pieces that each group bears on."""
        for piece in cut.pieces:
            for group in piece.groups:
                self.groups.setdefault(group.name, []).append(piece.name)
        self.work = sum(_work(piece.alone(model)) for piece in cut.pieces)
        """About the multiplications that the pieces are worth, for each draw of their numbers."""
        outputs = {name for piece in cut.pieces for name in piece.outputs}
        blocks = [cut.model.block[name] for name in cut.above if name in cut.model.block and name not in outputs]
        if bare and node + WHOLE in cut.model.block:
            blocks[-1] = replace(blocks[-1], members=(node + WHOLE,))
        components = [each for each in cut.model.components if each.name not in outputs]
        components += [Component(name, Probability(0.0)) for piece in cut.pieces for name in piece.outputs]
        groups = [_plain(group, model, node if bare else None) for group in cut.outer_groups]
        self.model = Model(
            model.settings, tuple(components), tuple(blocks), node, tuple(g for g in groups if g.members)
        )
        """Says only what hits what above the pieces."""

    def _cluster(self, piece: Piece) -> Cluster:
        levels = self._levels[piece.name]
        if math.prod(map(len, levels)) > _MOST_OUTCOMES:
            raise _refusal(piece, [])
        grids = np.meshgrid(*levels, indexing="ij")
        return Cluster(piece.name, tuple(Kind.single(n, g.ravel()) for n, g in zip(piece.outputs, grids, strict=True)))

    def table(self, name: str, batch: Batch, change: Change | None = None) -> Floats:
        """The chance of each state of a piece's cluster, with a column for each entry of the batch."""
        piece = self.pieces[name]
        model = piece.alone(batch.model, batch.off)
        timed = model.needs_time or any(each.upkeep.standby_rate for each in model.components)
        times = np.atleast_1d(batch.times if batch.times is not None else model.require_mission_time() if timed else 0)
        times, models = times.astype(float), _entries(model)
        try:
            if len(models) > 1:
                return self._of_draws(piece, models, np.broadcast_to(times, len(models)))
            if ages(model):
                return self._by_ageing(piece, ageing_of(piece, models[0], change), times)
            chain = chain_of(piece, models[0], change)
            return self._by_outputs(piece, chain.outputs, chain.at(times).T)
        except TooLargeError:
            raise _refusal(piece, ages(model)) from None

    def _of_draws(self, piece: Piece, models: list[Model], times: Floats) -> Floats:
        found = np.empty((math.prod(map(len, self._levels[piece.name])), len(models)))
        alike: dict[object, dict[int, Chain]] = {}
        for entry, model in enumerate(models):
            if ages(model):
                found[:, [entry]] = self._by_ageing(piece, Ageing(piece, model), times[[entry]])
            else:
                chain = Chain(piece, model)
                alike.setdefault(chain.space, {})[entry] = chain
        for each in alike.values():
            entries, chains = list(each), list(each.values())
            found[:, entries] = self._by_outputs(piece, chains[0].outputs, each_at(chains, times[entries]).T)
        return found

    def _by_ageing(self, piece: Piece, ageing: Ageing, times: Floats) -> Floats:
        levels, chances = zip(*ageing.at(times), strict=True)
        found = self._by_outputs(piece, np.array(levels)[:, None], np.array(chances))
        return np.asarray(found / found.sum(axis=0))

    def _by_outputs(self, piece: Piece, outputs: Floats, chances: Floats) -> Floats:
        levels = self._levels[piece.name]
        places = [_nearest(each, column) for each, column in zip(levels, outputs.T, strict=True)]
        found = np.zeros((math.prod(map(len, levels)), chances.shape[1]))
        np.add.at(found, np.ravel_multi_index(places, [len(each) for each in levels]), chances)
        return found

    def conditions(self, name: str, moment: Batch) -> Iterator[tuple[str, float, Floats, Floats]]:
        """Each event of a piece with its probability, and the piece's table with and without it. NaN for unknown."""
        piece, table = self.pieces[name], self.table(name, moment)[:, 0]
        model, unknown = piece.alone(moment.model), np.full(len(table), np.nan)
        chain = None if ages(model) else chain_of(piece, model, None)
        few = len(piece.components) <= (_RANKED if chain else _RANKED_AGEING)

        def changed(change: Change) -> Floats:
            with suppress(TooLargeError):
                if change.to == "absent" or (few and (chain is None or len(chain.space.end) < _RANKED_MOVES)):
                    return self.table(name, moment, change)[:, 0]
            return unknown

        for each in filter(moment.model.component.__contains__, piece.components):
            yield each, math.nan, changed(Change(each, "failed")), changed(Change(each, "sound"))
        for group, cause in chain.plant.causes.items() if chain else ():
            absent, hazard = changed(Change(group, "absent")), sum(cause.numbers) * (moment.times or 0.0)
            struck = {"events": -math.expm1(-hazard), "draw": sum(cause.numbers[1:])}.get(cause.way, math.nan)
            present = np.maximum(table - (1 - struck) * absent, 0.0) / struck if struck > 1e-9 else unknown
            yield group, struck, present, absent


def _levels(piece: Piece, model: Model) -> list[Floats]:
    """Of each output, and some that it may never give. They are the same with any numbers."""
    alone = piece.alone(model)
    alone = as_static(replace(alone, blocks=alone.blocks[:-1]), piece.capacities)
    levels = possible_levels(alone)
    return [levels[name] for name in piece.outputs]


def _work(piece: Model) -> float:
    size = len(piece.components)
    return (5e6 if size < 3 else 5e7 * size) if ages(piece) else 1e5 * (2 + size)


def _nearest(levels: Floats, values: Floats) -> Indices:
    return levels.searchsorted(values * (1 - 1e-11))


def _plain(group: Group, model: Model, spared: str | None) -> Group:
    """One of the same shape that says nothing of where its numbers come from, and does not hit `spared` itself."""
    if spared in model.group[group.name].members:
        group = replace(group, members=tuple(name for name in group.members if name != spared))
    if not rests_on_blocks(model, model.group[group.name]):
        return group
    return replace(group, model="shock" if group.model == "beta" else "basic")


def _entries(record: Any) -> list[Any]:
    """One copy for each entry of the arrays that it holds. Itself, if it holds none."""
    if record is None or isinstance(record, str | float | int):
        return [record]
    if isinstance(record, np.ndarray):
        return list(record.ravel().tolist())
    names = [each.name for each in fields(record)] if is_dataclass(record) else []
    parts = [getattr(record, name) for name in names] or (record if isinstance(record, tuple) else ())
    each = [_entries(part) for part in parts]
    if all(len(entries) == 1 and entries[0] is part for entries, part in zip(each, parts, strict=True)):
        return [record]
    count = max(map(len, each))
    rows = zip(*(entries * (count // len(entries)) for entries in each), strict=True)
    return [type(record)(*row) for row in rows] if names else list(rows)


def _refusal(piece: Piece, ageing: list[str]) -> TooLargeError:
    if ageing:
        cause = (
            f'"{piece.name}" cannot be solved exactly, because the lives of {quoted(ageing, 3)} are not exponential. '
            "That takes a standby block with one member on duty, one spare, or like cold spares and no capacities, "
            "and whose common causes fail all of it."
        )
    else:
        cause = f'"{piece.name}" and its common causes tie too many unlike components together to be solved exactly.'
    remedy = 'List "simulation" under Analyses in Settings; it takes any such block.'
    return TooLargeError(Problem(cause, remedy, About("Structure", piece.name, "Logic")))
