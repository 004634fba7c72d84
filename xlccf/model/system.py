"""The system as frozen dataclasses.

A model is clean: every name is spelled as where it is defined, counts are expanded, and times and rates are in the
model's time unit.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from xlccf.model.availability import Crew, Transition, Upkeep
from xlccf.model.design import Choice
from xlccf.model.failure import Failure, Interval, Lifetime, States
from xlccf.model.fmea import FailureMode, Worksheet
from xlccf.model.problems import About, InputError, Problem
from xlccf.model.safety import Subsystem

if TYPE_CHECKING:  # each class takes a millisecond to make, and most models have none of these
    from xlccf.model.eventtree import EventSequence, Initiator
    from xlccf.model.lifefit import LifeData
    from xlccf.model.scenarios import Scenario
    from xlccf.model.uncertainty import Uncertainty

IN, OUT = "IN", "OUT"
"""The terminals of a network."""

Logic = Literal["series", "parallel", "sum", "k-out-of-n", "network", "table", "not", "standby", "load sharing", "flow"]
CcfModel = Literal["propagated", "shock", "beta", "MGL", "alpha", "alpha staggered", "basic", "BFR", "cascade"]
Basis = Literal["total", "independent"]

SHARE_MODELS: tuple[CcfModel, ...] = ("beta", "MGL", "alpha", "alpha staggered")
"""The models whose events are shares of the members' own failure data, on a total or an independent basis."""


ALPHA_MODELS: tuple[CcfModel, ...] = ("alpha", "alpha staggered", "cascade")
"""The models whose factors add up to 1."""
HOURS_A_YEAR = 8760.0
_NO_UPKEEP = Upkeep()


@dataclass(frozen=True)
class Settings:
    title: str = ""
    time_unit: str = "hour"
    hours_per_unit: float = 1.0
    mission_time: float | None = None
    demand: float | None = None
    analyses: tuple[str, ...] = ()
    """Empty: those that the model has the data for."""
    time_points: int = 101
    samples: int = 100_000
    outer_samples: int = 200
    seed: int = 1
    goal_reliability: float | None = None
    minimum_availability: float | None = None
    target_sil: int | None = None
    credible_level: float = 0.9
    occurrence_intercept: float = -9.993
    """With `occurrence_slope`: a failure mode's rate per hour is exp(intercept + slope * occurrence)."""
    occurrence_slope: float = 0.7702
    severity_exponent: float = 0.8
    """An item's severity weighs exp(exponent * its highest rating)."""
    lowest_fraction: float = 1e-3
    """How far allocation may lower a failure probability where no lowest rate is given."""
    demand_mode: Literal["low", "high"] = "low"
    budget: float | None = None
    weight_limit: float | None = None
    tests_in_trees: bool = False
    result_sheets: Literal["report", "report and details", "full"] = "report"


@dataclass(frozen=True)
class Component:
    name: str
    failure: Failure
    performance: float = 1.0
    """What it gives while it works; infinite for `unlimited`. Unused where `failure` lists states."""
    type: str = ""
    intervals: tuple[Interval, ...] = ()
    difficulty: float = 1.0
    lowest_rate: float | None = None
    from_fmea: bool = False
    """Whether `failure` is the sum of the rates of its failure modes."""
    description: str = ""
    upkeep: Upkeep = _NO_UPKEEP

    @property
    def levels(self) -> tuple[float, ...]:
        """What it can give before common causes, in the order of its states."""
        if isinstance(self.failure, States):
            return tuple(state.performance for state in self.failure.states)
        return 0.0, self.performance


@dataclass(frozen=True)
class Link:
    start: str
    end: str
    one_way: bool = False


@dataclass(frozen=True)
class Rule:
    inputs: tuple[float | None, ...]
    """A performance for each member, None for any."""
    outputs: tuple[tuple[float, float], ...]
    """Pairs of performance and probability. The probabilities add up to 1."""


@dataclass(frozen=True)
class Block:
    name: str
    logic: Logic
    members: tuple[str, ...]
    """For a network, the nodes of its links without the terminals."""
    k: int | None = None
    links: tuple[Link, ...] = ()
    rules: tuple[Rule, ...] = ()
    load_exponent: float = 0.0
    gate: str = ""
    """Where it was typed as a gate of a fault tree, the gate's logic. `logic` and `k` still speak of working."""
    description: str = ""

    @property
    def needed(self) -> int:
        """How many members must work for a series, parallel or voting block to work, or a sum to give anything."""
        return len(self.members) if self.logic == "series" else self.k or 1


@dataclass(frozen=True)
class Group:
    """A common cause group.

    `factors[0]` is Factor 1, and factors left out at the end are 0. For `basic`, `factors[0]` is 0 and unused. Alpha
    and cascade factors add up to 1. A propagated group has `probability` or one factor; a shock has `probability` or
    `rate`.
    """

    name: str
    model: CcfModel
    members: tuple[str, ...]
    source: str | None = None
    probability: float | None = None
    rate: float | None = None
    lethal_rate: float = 0.0
    factors: tuple[float, ...] = ()
    basis: Basis = "total"
    performance: float = 0.0
    """What the cause caps its victims at."""
    difficulty: float = 1.0
    lowest_rate: float | None = None
    from_fmea: bool = False
    """Whether `rate` is the sum of the rates of its failure modes."""
    unlike: Literal["", "lowest", "geometric mean"] = ""
    """The convention for members whose data differ: see `model.unlike`."""

    @property
    def splits_total(self) -> bool:
        """Whether the group takes over some or all of the failures that its members' own data states."""
        return self.model == "cascade" or (self.model in SHARE_MODELS and self.basis == "total")


@dataclass(frozen=True)
class RepairLevel:
    block: str
    level: int
    threshold: int
    rate: float
    crews: int = 1
    cost: float | None = None
    fixed: bool = False


@dataclass(frozen=True)
class Evidence:
    node: str
    performance: float | None
    """None: it works, at any performance above 0."""


@dataclass(frozen=True)
class EventCount:
    group: str
    size: int
    events: float
    prior: float | None = None


@dataclass(frozen=True)
class Model:
    settings: Settings = Settings()
    components: tuple[Component, ...] = ()
    blocks: tuple[Block, ...] = ()
    top: str | None = None
    """The block (or lone component) that is the system; None where there is no structure."""
    groups: tuple[Group, ...] = ()
    modes: tuple[FailureMode, ...] = ()
    repair: tuple[RepairLevel, ...] = ()
    """Within a block, in rising order of level."""
    evidence: tuple[Evidence, ...] = ()
    events: tuple[EventCount, ...] = ()
    subsystems: tuple[Subsystem, ...] = ()
    crews: tuple[Crew, ...] = ()
    transitions: tuple[Transition, ...] = ()
    initiators: tuple["Initiator", ...] = ()
    sequences: tuple["EventSequence", ...] = ()
    choices: tuple[Choice, ...] = ()
    blueprint: "Model | None" = None
    """The model as typed, where today's design lacks a part of it: see `solvers.design.variant`."""
    uncertainty: "Uncertainty | None" = None
    scenarios: tuple["Scenario", ...] = ()
    life_data: tuple["LifeData", ...] = ()
    worksheet: Worksheet | None = None
    """The FMEA as it is ranked and classed. None where `modes` says it all."""
    obstacles: tuple[tuple[str, Problem], ...] = ()
    """Faults in input that only one analysis needs, each with that analysis. The model lacks that input."""

    @cached_property
    def component(self) -> dict[str, Component]:
        return {component.name: component for component in self.components}

    @cached_property
    def block(self) -> dict[str, Block]:
        return {block.name: block for block in self.blocks}

    @cached_property
    def group(self) -> dict[str, Group]:
        return {group.name: group for group in self.groups}

    @cached_property
    def groups_of(self) -> dict[str, list[Group]]:
        """The groups in which a component or block is a member or the source."""
        groups: dict[str, list[Group]] = {}
        for group in self.groups:
            for name in dict.fromkeys((*group.members, *filter(None, [group.source]))):
                groups.setdefault(name, []).append(group)
        return groups

    @property
    def roots(self) -> list[str]:
        """The top, and all that the sequences name."""
        named = (name for each in self.sequences for name in (*each.failed, *each.working))
        return list(dict.fromkeys((*filter(None, [self.top]), *named)))

    @property
    def has_upkeep(self) -> bool:
        """Whether anything but the Repair table repairs or tests a component."""
        return bool(self.transitions) or any(c.upkeep.repair_time or c.upkeep.test_interval for c in self.components)

    @property
    def has_capacities(self) -> bool:
        """Whether any component gives other than 0, 1 or `unlimited`. A standby block then adds up what runs."""
        return any(level not in (0, 1, math.inf) for component in self.components for level in component.levels)

    @property
    def needs_time(self) -> bool:
        """Whether anything has a rate or a lifetime."""
        return any(isinstance(component.failure, Lifetime) for component in self.components) or any(
            group.rate is not None or group.lethal_rate for group in self.groups
        )

    def require_input(self, analysis: str) -> None:
        """Raise the faults of the input that only this analysis needs."""
        if problems := [problem for name, problem in self.obstacles if name == analysis]:
            raise InputError(*problems)

    def require_top(self) -> str:
        if self.top is None:
            if self.blocks:
                remedy = 'Name the whole system as "Top" in Settings.'
                raise InputError(Problem("The model has no top.", remedy, About("Settings", "Top")))
            remedy = "Add a Structure table with at least one block, or a Gates table."
            if self.components:
                remedy += (
                    ' If every component is needed, one row does: a Block, the Logic "series", and all as Members.'
                )
            raise InputError(Problem("The model has no structure.", remedy, About("Structure")))
        return self.top

    def require_mission_time(self) -> float:
        if self.settings.mission_time is None:
            cause = "There is no mission time, and the result depends on it."
            raise InputError(Problem(cause, 'Give a "Mission time" in Settings.', About("Settings", "Mission time")))
        return self.settings.mission_time

    def bottom_up(self, roots: Iterable[str]) -> list[str]:
        """The roots and every component and block under them, once each, members before their blocks."""
        order: dict[str, None] = {}
        stack = [(root, False) for root in reversed(list(roots))]
        while stack:
            name, expanded = stack.pop()
            if name in order:
                continue
            if expanded or name not in self.block:
                order[name] = None
            else:
                stack.append((name, True))
                stack.extend((member, False) for member in reversed(self.block[name].members))
        return list(order)

    def without_ccf(self) -> "Model":
        """The same system with no common cause: every component keeps its given data."""
        return replace(self, groups=(), modes=tuple(mode for mode in self.modes if mode.item not in self.group))
