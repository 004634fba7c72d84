"""A model as parts and causes with rates. What has no meaning over time is refused here."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

from xlccf.ccf.parametric import added_events, event_multiples, shares
from xlccf.ccf.snapshot import Coupling, Moment, Shock
from xlccf.model import (
    SHARE_MODELS,
    About,
    Component,
    Exponential,
    Gamma,
    Group,
    InputError,
    Lifetime,
    Model,
    Probability,
    Problem,
    States,
    TooLargeError,
    Weibull,
    quoted,
)
from xlccf.model.failure import Failure
from xlccf.model.unlike import own_share, reference
from xlccf.solvers.availability.levels import with_blocks_as_components
from xlccf.solvers.availability.parts import RATE, REPAIR_RATE, STANDBY_RATE, START_FAILS, Cause, Form, Part


@dataclass(frozen=True, eq=False)
class Plant:
    model: Model
    """With each block of the Repair table as one component that has transitions."""
    parts: dict[str, Part]
    """In the order of the rows."""
    causes: dict[str, Cause]
    fixed: dict[str, tuple[str, ...]]
    """The components under each group that has no rate, and only members whose probabilities hold at any time."""
    repair_blocks: frozenset[str]
    capacities: bool

    def is_block(self, name: str) -> bool:
        return name in self.model.block or name in self.repair_blocks

    def pattern(self) -> Hashable:
        """All of the parts and causes but the size of their numbers: which are alike, and which numbers are 0."""
        first = {part: name for name, part in reversed(self.parts.items())}
        return (
            tuple((name, first[part], part.form, *map(bool, part.numbers)) for name, part in self.parts.items()),
            tuple((name, each._replace(numbers=tuple(map(bool, each.numbers)))) for name, each in self.causes.items()),
        )

    def never_repaired(self) -> list[str]:
        """The components that can fail as time goes on, and have neither a repair nor a test."""
        hit = {
            name for cause in self.causes.values() if cause.way != "draw" and any(cause.numbers) for name in cause.tied
        }
        return [
            name
            for name, (form, numbers) in self.parts.items()
            if not (form.moves or form.tests or numbers[REPAIR_RATE])
            and (name in hit or numbers[RATE] or numbers[STANDBY_RATE] or numbers[START_FAILS])
        ]


def plant_of(model: Model) -> Plant:
    """Raises TooLargeError for a life that is not exponential, which no chain holds."""
    repair_blocks, capacities = frozenset(level.block for level in model.repair), model.has_capacities
    model = with_blocks_as_components(model)
    moves: dict[str, dict[tuple[int, int], float]] = {}
    for move in model.transitions:
        moves.setdefault(move.component, {})[move.start, move.end] = move.rate
    under = {group.name: _components_under(model, group) for group in model.groups}
    fixed = {
        group.name: under[group.name]
        for group in model.groups
        if group.rate is None
        and not group.lethal_rate
        and not any(name in moves or isinstance(model.component[name].failure, Lifetime) for name in under[group.name])
    }
    rates = {each.name: constant_rate(each.name, each.failure) for each in model.components}
    causes: dict[str, Cause] = {}
    for group in model.groups:
        if group.name not in fixed and group.model != "propagated":
            causes[group.name] = _timed_cause(model, group, under[group.name], rates, moves)
    unspread = dict(rates)
    for group in model.groups:
        if group.name not in fixed and group.source:
            spreading = unspread[group.source] * _spread_share(model, group, unspread[group.source], moves)
            victims = tuple(name for name in under[group.name] if name != group.source)
            causes[group.name] = Cause("spread", victims, (spreading,), group.performance, group.source)
            rates[group.source] = max(rates[group.source] - spreading, 0.0)
        elif group.name in fixed and not group.source and model.block.keys().isdisjoint(group.members):
            causes[group.name] = _drawn_cause(model, group)
    parts = {each.name: _part(model, each, rates[each.name], moves.get(each.name, {})) for each in model.components}
    _check_caps(parts, causes)
    return Plant(model, parts, causes, fixed, repair_blocks, capacities)


def constant_rate(name: str, failure: Failure) -> float:
    if isinstance(failure, Exponential):
        return failure.rate
    if isinstance(failure, Weibull | Gamma) and failure.shape == 1:
        return 1 / failure.scale
    if isinstance(failure, Lifetime):
        cause = f'The life of "{name}" is not exponential, so no Markov chain holds it.'
        raise TooLargeError(
            Problem(cause, "Give it a constant failure rate.", About("Components", name, "Distribution"))
        )
    return 0.0


def _components_under(model: Model, group: Group) -> tuple[str, ...]:
    names = (*group.members, group.source) if group.source else group.members
    if model.block.keys().isdisjoint(names):
        return names
    return tuple(name for name in model.bottom_up(names) if name in model.component)


def _part(model: Model, component: Component, rate: float, moves: dict[tuple[int, int], float]) -> Part:
    upkeep, failure = component.upkeep, component.failure
    repair = 1 / upkeep.repair_time if upkeep.repair_time else 0.0
    numbers = (rate, upkeep.standby_rate or 0.0, upkeep.start_failure, 1 - upkeep.start_failure, repair)
    if moves:
        return Part(Form(component.levels, tuple(moves)), (*numbers, *moves.values()))
    interval = upkeep.test_interval
    tests = (interval if upkeep.first_test is None else upkeep.first_test, interval) if interval else None
    if not isinstance(failure, Probability | States):
        return Part(Form((component.performance,), crew=upkeep.crew, tests=tests), numbers)
    chances = dict.fromkeys((0.0, *(group.performance for group in model.groups_of.get(component.name, ()))), 0.0)
    for outcome in Moment(model, None, (), {}).own(component):
        chances[outcome.performance] = chances.get(outcome.performance, 0.0) + outcome.probability
    return Part(Form(tuple(chances), (), True, upkeep.crew, tests), (*numbers, *chances.values()))


def _refusal(group: Group, column: str, cause: str, remedy: str) -> InputError:
    return InputError(Problem(f'Group "{group.name}" {cause}', remedy, About("CCF groups", group.name, column)))


def _timed_cause(
    model: Model,
    group: Group,
    under: tuple[str, ...],
    rates: dict[str, float],
    moving: dict[str, dict[tuple[int, int], float]],
) -> Cause:
    """The group's events. What it takes over from its members' own failures is taken off `rates`."""
    if group.model == "shock":
        return Cause("events", under, (*[0.0] * len(under), _shock_rate(model, group)), group.performance)
    if under != group.members:
        cause = f"lists blocks, and {group.model} then gives no rate at which each of their components needs repair."
        raise _refusal(group, "Members", cause, 'List like components, or use a "shock" with a Rate.')
    if group.model != "BFR" and (odd := [name for name in under if name in moving]):
        cause = f"needs members with one failure rate, and {quoted(odd)} have Transitions instead."
        raise _refusal(group, "Model", cause, 'Use a "shock" with a Rate, or "BFR".')
    if group.model in ("basic", "BFR"):
        return Cause("events", under, tuple(added_events(group).tolist()))
    rate = constant_rate(under[0], reference(model, group))
    if group.model == "cascade":
        rates |= dict.fromkeys(under, rate * group.factors[0])
        return Cause("cascade", under, (0.0, 0.0, *(rate * factor for factor in group.factors[1:])))
    assert group.model in SHARE_MODELS
    if group.splits_total:
        alone = float(shares(group.model, group.factors, len(under))[1])
        for name in under:
            rates[name] *= own_share(model, group, name, alone)
    return Cause("events", under, (0.0, 0.0, *(rate * event_multiples(group)[2:]).tolist()))


def _shock_rate(model: Model, group: Group) -> float:
    if not group.probability:
        return group.rate or 0.0
    if group.probability == 1 or not model.settings.mission_time:
        cause = "has a probability, and availability needs to know how often it strikes."
        remedy = "Give it a Rate instead, or a Probability below 1 and the mission time within which that holds."
        raise _refusal(group, "Probability", cause, remedy)
    return -math.log1p(-group.probability) / model.settings.mission_time


def _spread_share(model: Model, group: Group, rate: float, moving: dict[str, dict[tuple[int, int], float]]) -> float:
    source = model.component[group.source or ""]
    if source.name in moving or not isinstance(source.failure, Lifetime):
        cause = f'spreads from "{source.name}", which has no failure rate, so nothing says how often it strikes.'
        raise _refusal(group, "Source", cause, 'Give the source a Failure rate, or use a "shock" with a Rate.')
    if not group.probability:
        return group.factors[0] if group.factors else 0.0
    if not (failed := -math.expm1(-rate * (model.settings.mission_time or 0.0))) >= group.probability * (1 - 1e-9):
        cause = "has a Probability, which needs a mission time within which its source fails at least that often."
        raise _refusal(group, "Probability", cause, "Give the share of the source's failures that spread, as Factor 1.")
    return min(group.probability / failed, 1.0)


def _drawn_cause(model: Model, group: Group) -> Cause:
    cause, m = Moment(model, None, (), {}).cause(group), len(group.members)
    if isinstance(cause, Shock):
        return Cause("draw", group.members, (cause.complement, *[0.0] * (m - 1), cause.probability), group.performance)
    assert isinstance(cause, Coupling)
    return Cause("draw", group.members, tuple(cause.counts.tolist()))


def _check_caps(parts: dict[str, Part], causes: dict[str, Cause]) -> None:
    """A failure from outside its Transitions puts a component in one of its states, so there must be one."""
    caps = [(name, cause.cap) for cause in causes.values() for name in cause.members]
    caps += [(name, 0.0) for name, part in parts.items() if part.numbers[STANDBY_RATE] or part.numbers[START_FAILS]]
    for name, cap in caps:
        if parts[name].form.moves and parts[name].form.state_under(cap) is None:
            cause = f'A common cause or a standby block can leave "{name}" with {cap:g}, but it has no state that low.'
            remedy = "Add such a state, with its repair in Transitions."
            raise InputError(Problem(cause, remedy, About("States", name, "Performance")))
