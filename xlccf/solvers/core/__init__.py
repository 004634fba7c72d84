"""The exact distribution of performance by universal generating functions (Qin & Li 2019), for every CCF model.

The paper conditions on all combinations of causes. Here a cause is carried only while it is open: while the part being
composed holds some but not all of what depends on it.
"""

from collections.abc import Sequence

from xlccf.model import Floats, Model
from xlccf.solvers.core.clusters import Cluster, Kind
from xlccf.solvers.core.levels import Distribution, Distributions
from xlccf.solvers.core.solver import Solver
from xlccf.solvers.moments import snapshot

__all__ = ["Cluster", "Distribution", "Distributions", "Kind", "Solver", "distribution", "distributions", "snapshot"]


def distribution(model: Model, time: float | None = None, node: str | None = None) -> Distribution:
    """What a component or block gives, by default the top at the mission time."""
    solver = Solver(model, node)
    return solver.distribution(solver.moment(time))


def distributions(model: Model, times: Sequence[float] | Floats) -> list[Distribution]:
    found = Solver(model).batch(times)
    return [found[entry] for entry in range(len(found))]
