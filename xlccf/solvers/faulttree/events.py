"""The common cause events of parametric groups, one for each set of members, for cut sets and for other tools."""

import math

from xlccf.ccf.parametric import per_set
from xlccf.ccf.snapshot import Coupling, Snapshot
from xlccf.model import Model
from xlccf.solvers.moments import BlockFailures

Sizes = dict[int, tuple[float, float]]
"""By size: the probability of the event of one particular set of members, and its complement."""


def set_events(model: Model, snapshot: Snapshot) -> dict[str, Sizes]:
    """For each parametric group but beta, the sizes that can occur. A cascade's event is that just that set fails."""
    moment = BlockFailures(model, None, (), {}).moment
    events: dict[str, Sizes] = {}
    for name, cause in snapshot.causes.items():
        if not isinstance(cause, Coupling):
            continue
        if cause.group.model == "cascade":
            events[name] = {k: (p, 1 - p) for k, p in enumerate(per_set(cause.counts).tolist()) if k and p}
        else:
            hazards = per_set(moment.event_hazards(cause.group)).tolist()
            events[name] = {k: (-math.expm1(-h), math.exp(-h)) for k, h in enumerate(hazards) if k and h}
    return events


def within(sizes: Sizes, members: int, most: int) -> Sizes:
    """The sizes with the fewest sets, and of equals the more probable, as far as they make at most so many events."""
    kept = {}
    for size in sorted(sizes, key=lambda size: (math.comb(members, size), -sizes[size][0])):
        most -= math.comb(members, size)
        if most >= 0:
            kept[size] = sizes[size]
    return dict(sorted(kept.items()))
