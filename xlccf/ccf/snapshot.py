"""The random parts of `ccf.batch` at one time, as the fault tree and the Bayesian network take them."""

from dataclasses import dataclass

import numpy as np

from xlccf.ccf.batch import Batch, Outcome, is_shock
from xlccf.ccf.kernel import cascade_counts
from xlccf.model import Component, Floats, Group

__all__ = ["Cause", "Coupling", "Moment", "Outcome", "Shock", "Snapshot", "Spread"]


@dataclass(frozen=True)
class Shock:
    """A cause that caps all members or none: a shock, or a beta group's common event."""

    group: Group
    probability: float
    complement: float


@dataclass(frozen=True)
class Spread:
    """A propagated group. Its probability is in its source's outcomes."""

    group: Group


@dataclass(frozen=True, eq=False)
class Coupling:
    """A parametric group that fails k of its members, any set of k being as likely as another.

    `struck[k]` is the probability of that with at least one common cause event, and `quiet[k]` with none. A cascade
    holds all failures of its members, so only there can `quiet` fail any.
    """

    group: Group
    quiet: Floats
    struck: Floats

    @property
    def counts(self) -> Floats:
        return self.quiet + self.struck


Cause = Shock | Spread | Coupling


@dataclass(frozen=True, eq=False)
class Snapshot:
    own: dict[str, tuple[Outcome, ...]]
    """By component: working outcomes, then the failure that does not spread (if it has one), then those that do."""
    causes: dict[str, Cause]


class Moment(Batch):
    """A batch of one, which works out a snapshot part by part. `solvers.moments.snapshot` gives a whole one."""

    def own(self, component: Component) -> tuple[Outcome, ...]:
        return tuple(
            Outcome(each.performance, float(each.probability), each.spreads) for each in self.outcomes(component)
        )

    def cause(self, group: Group) -> Cause:
        if group.model == "propagated":
            return Spread(group)
        if is_shock(group):
            return Shock(group, *map(float, self.shock_chances(group)))
        if group.model == "cascade" and group.name not in self.off:
            hazard = float(self.given_hazard(self.model.component[group.members[0]].failure))
            return Coupling(group, *cascade_counts(group.factors, len(group.members), hazard))
        struck = self.counts(group)
        quiet = np.zeros(len(struck))
        quiet[0], struck[0] = struck[0], 0.0
        return Coupling(group, quiet, struck)
