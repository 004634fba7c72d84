"""A model as independent random parts, at many times or draws at once. This is what every CCF model means.

Each component draws one outcome of its own. Each common cause then caps its victims: a shock when it strikes, a spread
when its source's outcome says so, and a coupling for a random set of its members. A component's or block's performance
is the lowest of its own and the caps on it.

The parts and their outcomes are the same at every time, and with any groups switched off. Only probabilities differ.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from xlccf.ccf.evolution import Evolution, evolve, evolve_each
from xlccf.ccf.kernel import CERTAIN, cascade_jumps, event_jumps, failed_counts, union_counts
from xlccf.ccf.numbers import Numbers, chances_of, hazard_from, holds_for_any, product, ratio, total_of, where
from xlccf.ccf.parametric import added_events, event_multiples, hazards_of, independent_counts, own_share, per_set
from xlccf.model import (
    SHARE_MODELS,
    About,
    Component,
    Failure,
    Floats,
    Group,
    InputError,
    Lifetime,
    Model,
    Probability,
    Problem,
    States,
    quoted,
    unlike,
)


@dataclass(frozen=True)
class Outcome:
    """One thing that a component does on its own. A failure that spreads names its propagated group."""

    performance: float
    probability: Numbers
    spreads: str | None = None


@dataclass(frozen=True, eq=False)
class GroupChain:
    """The number of members that a group has failed: a Markov chain that has run for `clock[j]` at time j."""

    jumps: Floats
    clock: Floats


def is_shock(group: Group) -> bool:
    """Whether one event hits all members."""
    return group.model in ("shock", "beta")


def rests_on_blocks(model: Model, group: Group) -> bool:
    """Whether the group's events are a share of the failures of blocks, so that it has no hazards of its own."""
    return group.model in SHARE_MODELS and group.members[0] in model.block


def acting_groups(model: Model, used: Collection[str]) -> list[Group]:
    """The groups that can hit any of these components and blocks."""
    return [group for group in model.groups if any(name in used for name in group.members)]


def spread_groups(model: Model, name: str) -> list[Group]:
    """The propagated groups of which this component is the source."""
    return [group for group in model.groups_of.get(name, ()) if group.source == name]


class Batch:
    """`times` and any of the model's numbers (see `with_values`) may be arrays of one length. None is the mission time.

    Groups in `off` never act, and their members keep their given data. `block_failure` has, for each active group on
    blocks, the probability that one of those blocks gives 0. Figures by number of members have that as their last axis.
    """

    def __init__(
        self,
        model: Model,
        times: Numbers = None,
        off: Collection[str] = (),
        block_failure: Mapping[str, Numbers] | None = None,
    ) -> None:
        self.model, self.off = model, off
        self.block_failure = {} if block_failure is None else block_failure
        self.times: Numbers = model.settings.mission_time if times is None else times

    def outcomes(self, component: Component) -> tuple[Outcome, ...]:
        """Working outcomes, then the failure that does not spread (if it has one), then those that do."""
        failed, working = self._own_chances(component, self.times)
        groups = spread_groups(self.model, component.name)
        outcomes = [Outcome(component.performance, working)]
        if isinstance(component.failure, States):
            states = [state for state in component.failure.states if state.performance > 0]
            total = total_of(state.probability for state in states)
            outcomes = [
                Outcome(state.performance, working * ratio(state.probability, total, 1 / len(states)))
                for state in states
            ]
            failed = failed if states else 1.0
            if not groups and len(states) == len(component.failure.states):
                return tuple(outcomes)
        if not groups:
            return *outcomes, Outcome(0.0, failed)
        shares = zip((None, *(group.name for group in groups)), self.spread_shares(component), strict=True)
        return *outcomes, *(Outcome(0.0, failed * share, name) for name, share in shares)

    def own_chances(self, component: Component) -> tuple[Numbers, Numbers]:
        """The probabilities of failing and of working on its own, once a group has taken its share."""
        return self._own_chances(component, self.times)

    def spread_shares(self, source: Component) -> list[Numbers]:
        """The shares of a source's own failures: first those that do not spread, then one for each of its groups."""
        groups = spread_groups(self.model, source.name)
        spread = [self._spread_share(group, source) for group in groups]
        rest = 1 - total_of(spread)
        if holds_for_any(rest < -1e-9):
            names = quoted([group.name for group in groups])
            cause = f'More failures of "{source.name}" spread through {names} than it has of its own.'
            remedy = "The spreading failures are a part of the source's own: lower them, or raise the source's."
            raise InputError(Problem(cause, remedy, About("CCF groups", groups[0].name, "Probability")))
        return [rest * (rest > 1e-15) + 0.0, *spread]

    def given_hazard(self, failure: Failure) -> Floats:
        """The cumulative hazard that this failure data states, at each time."""
        return self._at_each_time(self._hazard(failure))

    def own_hazard(self, component: Component) -> Floats:
        """At each time, the hazard of a component's own failures, once a group has taken its share."""
        if not isinstance(component.failure, Lifetime):
            return self._at_each_time(hazard_from(*self._own_chances(component, self.times)))
        return self._at_each_time(product(self._own_share(component), self._hazard(component.failure)))

    def shock_hazard(self, group: Group) -> Floats:
        """At each time, the hazard of a shock, or of a beta group's common event."""
        return self._at_each_time(self._shock_hazard(group))

    def shock_chances(self, group: Group) -> tuple[Numbers, Numbers]:
        """The probabilities that a shock, or a beta group's common event, has struck and that it has not."""
        struck, spared = chances_of(self._shock_hazard(group))
        if group.probability is None or group.name in self.off:
            return struck, spared
        mission = self.model.settings.mission_time
        as_typed = mission is None or (mission == 0) | (self.times == mission)
        return where(as_typed, group.probability, struck), where(as_typed, 1 - group.probability, spared)

    def event_hazards(self, group: Group) -> Floats:
        """The summed cumulative hazard of a parametric group's events by size, without the members' own failures."""
        events, clock = self._events(group)
        return np.asarray(product(events, np.asarray(clock)[..., None]))

    def counts(self, group: Group) -> Floats:
        """The probability that a parametric group has failed k of its members. A cascade holds all their failures."""
        if group.model == "cascade" and group.name not in self.off:
            jumps = cascade_jumps(group.factors, len(group.members))
            clock = np.minimum(self._hazard(self.model.component[group.members[0]].failure), CERTAIN)
            if jumps.ndim > 2:
                return evolve_each(jumps * np.reshape(clock, (-1, 1, 1)))
            return evolve(jumps, clock).reshape(*np.shape(clock), -1)
        events, clock = self._events(group)
        if not events[..., 1:-1].any():  # as in a pair: the one event takes all
            struck, spared = chances_of(np.asarray(product(events[..., -1], clock)))
            counts = np.zeros((*np.shape(struck), events.shape[-1]))
            counts[..., 0], counts[..., -1] = spared, struck
            return counts
        if events.ndim == 1 and np.ndim(clock):
            chain = self.chain(group)
            return evolve(chain.jumps, chain.clock)
        return failed_counts(product(events, np.asarray(clock)[..., None]))

    def all_counts(self, group: Group, evolutions: dict[str, Evolution] | None = None) -> Floats:
        """As `counts`, with the like members' own failures. `evolutions` keeps work for other times of this model."""
        member, m = self.model.component[group.members[0]], len(group.members)
        share, timed = self._own_share(member), isinstance(member.failure, Lifetime)
        if timed and group.model in SHARE_MODELS and not np.ndim(share) and group.name not in self.off:
            events, clock = self._events(group)
            if events.ndim == 1:  # own failures run on the same clock, so one chain holds them all
                events[1] = m * share
                known = {} if evolutions is None else evolutions
                evolution = known[group.name] = known.get(group.name) or Evolution(event_jumps(events))
                return evolution(np.minimum(clock, CERTAIN / evolution.jumps[-2, -1])).reshape(*np.shape(clock), -1)
        if group.model == "cascade" and group.name not in self.off:
            return self.counts(group)
        return union_counts(independent_counts(self.own_hazard(member), m), self.counts(group))

    def chain(self, group: Group) -> GroupChain:
        """The chain of a parametric group whose factors are the same for the whole batch."""
        if group.model == "cascade" and group.name not in self.off:
            jumps = cascade_jumps(group.factors, len(group.members))
            clock = self._hazard(self.model.component[group.members[0]].failure)
        else:
            events, clock = self._events(group)
            if np.isinf(events).any():
                events = CERTAIN * np.eye(1, len(events), len(events) - 1)[0]
            jumps = event_jumps(events)
        each_member = jumps[-2, -1]
        return GroupChain(jumps, self._at_each_time(np.minimum(clock, CERTAIN / each_member if each_member else 0)))

    def _events(self, group: Group) -> tuple[Floats, Numbers]:
        """The summed rates of a group's events by size, and the clock that they run on."""
        if group.name in self.off:
            return np.zeros(len(group.members) + 1), 1.0
        member = self.model.component.get(group.members[0])
        timed = member is not None and isinstance(member.failure, Lifetime)
        if group.model in SHARE_MODELS:
            data = None if member is None else unlike.reference(self.model, group)
            events = event_multiples(group)
            events[..., 1] = 0
            if isinstance(data, Lifetime):
                return events, self._hazard(data)
            failed = self.block_failure[group.name] if data is None else _fixed_chances(data)[0]
            events = product(events, np.asarray(failed)[..., None])
        else:
            events = added_events(group)
            if group.model == "BFR" or timed:
                return events, self._required(self.times)
        if per_set(events).max() > 1 + 1e-12:
            cause = f'Group "{group.name}" gives a common cause event a probability above 1.'
            remedy = "Lower its factors, or give the members' data on the total basis."
            raise InputError(Problem(cause, remedy, About("CCF groups", group.name, "Factor 1")))
        return hazards_of(events), 1.0

    def _shock_hazard(self, group: Group) -> Numbers:
        if group.name in self.off:
            return 0.0
        if group.model == "beta":
            life = None if group.members[0] in self.model.block else unlike.reference(self.model, group)
            if isinstance(life, Lifetime) and group.basis == "total":  # the usual case, without its table of events
                return product(group.factors[0], self._hazard(life))
            events, clock = self._events(group)
            return product(events[..., -1][()], clock)
        if group.probability is None:
            return (0.0 if group.rate is None else group.rate) * self._required(self.times)
        hazard, mission = hazard_from(group.probability, 1 - group.probability), self.model.settings.mission_time
        return hazard if mission is None else product(hazard, ratio(self.times, mission, 1.0))

    def _own_share(self, component: Component) -> Numbers:
        for group in self.model.groups_of.get(component.name, ()):
            if group.splits_total and group.name not in self.off:
                if group.model == "cascade":
                    return 0.0
                return unlike.own_share(self.model, group, component.name, own_share(group))
        return 1.0

    def _own_chances(self, component: Component, times: Numbers) -> tuple[Numbers, Numbers]:
        share = self._own_share(component)
        if not isinstance(component.failure, Lifetime):
            failed, working = _fixed_chances(component.failure)
            return share * failed, working + (1 - share) * failed
        if not holds_for_any(share != 0):
            return 0.0, 1.0
        return chances_of(product(share, component.failure.hazard(self._required(times))[()]))

    def _spread_share(self, group: Group, source: Component) -> Numbers:
        if group.name in self.off:
            return 0.0
        if group.probability is None:
            return group.factors[0]
        if not holds_for_any(group.probability != 0):
            return 0.0
        mission = self.model.settings.mission_time
        failed = self._own_chances(source, self.times if mission is None else mission)[0]
        return where(group.probability == 0, 0.0, ratio(group.probability, failed, math.inf))

    def _hazard(self, failure: Failure) -> Numbers:
        if isinstance(failure, Lifetime):
            return failure.hazard(self._required(self.times))[()]
        return hazard_from(*_fixed_chances(failure))

    def _required(self, times: Numbers) -> Numbers:
        return self.model.require_mission_time() if times is None else times

    def _at_each_time(self, value: Numbers) -> Floats:
        return np.asarray(value + np.zeros(np.shape(self.times)))


def _fixed_chances(failure: Failure) -> tuple[Numbers, Numbers]:
    """The probabilities of failing and of working, as data that holds at any time states them."""
    if isinstance(failure, Probability):
        return failure.probability, 1 - failure.probability
    assert isinstance(failure, States)
    return (
        total_of(state.probability for state in failure.states if state.performance == 0),
        total_of(state.probability for state in failure.states if state.performance > 0),
    )
