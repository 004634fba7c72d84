"""A model as the tables that a simulation looks things up in."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlccf.ccf.parametric import event_multiples
from xlccf.model import SHARE_MODELS, Model
from xlccf.model.unlike import reference
from xlccf.solvers.availability.cluster import require_rates
from xlccf.solvers.availability.parts import OWN, RATE, REPAIR_RATE, STANDBY_RATE, START_FAILS, Part
from xlccf.solvers.availability.plant import plant_of
from xlccf.solvers.availability.ties import Ties, grouped
from xlccf.solvers.events.lives import Life, Lives, lives_of, mean_of, stand_in_rates, with_rates
from xlccf.solvers.events.structure import Structure


def padded(rows: Sequence[Sequence[float]], filler: float = 0.0) -> NDArray[Any]:
    """As one array, of the filler's type."""
    table = np.full((len(rows), max([1, *map(len, rows)])), filler)
    for row, values in zip(table, rows, strict=True):
        row[: len(values)] = values
    return table


class Ways:
    """For each row, the ways in which something can go: their total rate, their chances, and where each leads."""

    def __init__(self, rows: Sequence[Sequence[tuple[float, int]]]) -> None:
        rows = [[way for way in row if way[0]] for row in rows]
        rates = padded([[rate for rate, _ in row] for row in rows])
        self.total = rates.sum(axis=1)
        self.chances = rates / np.where(self.total, self.total, 1)[:, None]
        self.ends = padded([[end for _, end in row] for row in rows], -1)


class Rig:
    """Components are numbered in the order of their rows, and all their states in one list.

    A source of failures is a component, or the clock of a common cause. A strike is a cause with a number of victims.
    `capacities` is that of the whole model, where this is a piece of one.
    """

    def __init__(self, model: Model, capacities: bool | None = None) -> None:
        self.model, self._lives, self._stand_ins = model, lives_of(model), stand_in_rates(model)
        self.plant = plant = plant_of(with_rates(model, self._stand_ins))
        ties = Ties(plant)
        used = {name for names in ties.clusters for name in names}
        self.names = [name for name in plant.parts if name in used]
        require_rates(ties, self.names)
        self.number = {name: index for index, name in enumerate(self.names)}
        self.count, self.parts = len(self.names), [plant.parts[name] for name in self.names]
        self.structure = Structure(ties, self.names, ties.capacities if capacities is None else capacities)
        self.never_repaired = [name for name in plant.never_repaired() if name in used]
        self.likes = grouped(self.names, ties.interchangeable)
        kinds = {name: index for index, names in enumerate(self.likes) for name in names}
        self.kind = np.array([kinds[name] for name in self.names], np.intp)
        self._read_upkeep(plant.model)
        self._read_causes(model)
        self._read_states()
        self._read_order(ties)

    def _read_upkeep(self, model: Model) -> None:
        numbers, forms = np.array([part.numbers[:OWN] for part in self.parts]), [part.form for part in self.parts]
        self.standby_rate, self.repair_rate = numbers[:, STANDBY_RATE], numbers[:, REPAIR_RATE]
        self.starts = Ways([[(1 - risk, 0), (risk, 1)] for risk in numbers[:, START_FAILS]])
        self.risky = numbers[:, START_FAILS] > 0
        self.first_test, self.interval = np.array([form.tests or (0.0, 0.0) for form in forms]).T
        self.moving = np.array([bool(form.moves) for form in forms])
        served = [form.crew if rate else None for form, rate in zip(forms, self.repair_rate, strict=True)]
        self.crews = [crew for crew in model.crews if crew.name in served]
        number: dict[str | None, int] = {crew.name: index for index, crew in enumerate(self.crews)}
        self.crew = np.array([number.get(name, -1) for name in served], np.intp)
        self.size = np.array([*(crew.size for crew in self.crews), self.count], np.intp)
        """The last is that of all the components without a crew."""
        self.served = padded([np.flatnonzero(self.crew == index).tolist() for index in range(len(self.crews))], -1)

    def _read_causes(self, model: Model) -> None:
        causes = {name: cause for name, cause in self.plant.causes.items() if cause.tied[0] in self.number}
        self.causes = list(causes)
        self.members = padded([sorted(self.number[name] for name in cause.members) for cause in causes.values()], -1)
        self.cap = np.array([cause.cap for cause in causes.values()], float)
        self.spreads = np.array([cause.way == "cascade" for cause in causes.values()], bool)
        """Whether a cause picks its victims among the survivors."""
        strikes: list[tuple[int, int]] = []
        clocks: list[tuple[list[tuple[float, int]], Life | None, int]] = []
        self._marks: dict[str, list[tuple[float, int]]] = {}
        draws = []
        for index, (name, cause) in enumerate(causes.items()):
            group, m = model.group[name], len(cause.members)
            life = reference(model, group) if group.model in SHARE_MODELS and cause.members[0] in self._lives else None
            rates = cause.numbers
            if isinstance(life, Life):  # members that are renewed have no one age, so their mean life sets the rate
                renewed = not set(self.never_repaired).issuperset(cause.members)
                rates = (0, 0, *event_multiples(group)[2:] / (mean_of(life) if renewed else 1.0))
                life = None if renewed else life
            sizes = [m] if cause.source else [size - (cause.way == "cascade") for size in range(len(rates))]
            ways = [(rate, len(strikes) + place) for place, rate in enumerate(rates)]
            strikes += [(index, size) for size in sizes]
            if cause.way == "draw":
                draws.append(ways)
            elif cause.way == "events":
                clocks.append((ways, life if isinstance(life, Life) else None, self.number[cause.members[0]]))
            else:
                for member in [cause.source] if cause.source else cause.members:
                    self._marks.setdefault(member, []).extend(ways)
        self.strike_cause, self.strike_size = np.array(strikes, np.intp).reshape(-1, 2).T
        self.common, self.drawn_causes = Ways([ways for ways, _, _ in clocks]), Ways(draws)
        self.sources = self.count + len(clocks)
        self.owner = np.array([*range(self.count), *(member for _, _, member in clocks)], np.intp)
        """The component that each source belongs to, or stands beside."""
        self.lives = Lives([*map(self._lives.get, self.names), *(life for _, life, _ in clocks)])

    def _read_states(self) -> None:
        self.first = np.cumsum([0, *(len(part.form.levels) for part in self.parts)])[:-1]
        self.level = np.array([level for part in self.parts for level in part.form.levels])
        self.best = np.array([max(p.form.levels) if p.form.drawn else p.form.levels[0] for p in self.parts], float)
        wear, recovery, drawn = [], [], []
        for name, part, first in zip(self.names, self.parts, self.first, strict=True):
            own = [(part.numbers[RATE], -1), *self._marks.get(name, ())]
            for state in range(len(part.form.levels)):
                moves = _moves(part, state, first, True) if part.form.moves else own
                wear.append([(rate / self._stand_ins.get(name, 1.0), end) for rate, end in moves])
                recovery.append(_moves(part, state, first, False))
            drawn += [[(chance, first + state) for state, chance in enumerate(part.numbers[OWN:])]] * part.form.drawn
        self.wear, self.recovery, self.drawn_states = Ways(wear), Ways(recovery), Ways(drawn)
        """A component without transitions wears into a failure, with the strike that it sets off or -1."""
        self.drawn = np.flatnonzero([part.form.drawn for part in self.parts])
        self.has_draws = any(ways.ends.shape[1] > 1 for ways in (self.drawn_states, self.drawn_causes))
        """Whether runs differ for good by what they draw at time 0."""
        self.caps = np.union1d(self.cap, 0.0)
        self.under = self.first[:, None] + [[p.form.state_under(cap) or 0 for cap in self.caps] for p in self.parts]

    def _read_order(self, ties: Ties) -> None:
        """What the forcing of failures goes by: which sources are neighbours, and how soon a failure is over."""
        places = np.array([ties.order.get(name, math.inf) for name in self.names])
        self.in_order = places[self.owner].argsort(kind="stable")
        self.place = self.in_order.argsort()
        with np.errstate(divide="ignore"):
            repair = np.where(self.repair_rate > 0, 1 / self.repair_rate, np.where(self.interval > 0, 0.0, np.inf))
        ends = self.first + [len(part.form.levels) for part in self.parts]
        moving = np.array([self.recovery.total[a:b].max() for a, b in zip(self.first, ends, strict=True)])
        self.haste = np.where(self.moving, moving, 1 / (repair + self.interval / 2))[self.owner]


def _moves(part: Part, state: int, first: int, wearing: bool) -> list[tuple[float, int]]:
    moves = zip(part.form.moves, part.numbers[OWN:] if part.form.moves else (), strict=True)
    return [(rate, first + end) for (at, end), rate in moves if at == state and part.form.wears(at, end) == wearing]
