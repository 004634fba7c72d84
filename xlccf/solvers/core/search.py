"""Tries the ways to compose a model until one is cheap, and refuses a model for which none fits."""

from collections import ChainMap
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

from xlccf.model import About, Model, Problem, TooLargeError, quoted
from xlccf.model.limits import SOLVER_STEPS
from xlccf.solvers.cache import Cache
from xlccf.solvers.core import order
from xlccf.solvers.core.circuit import Circuit
from xlccf.solvers.core.clusters import Cluster, with_stand_ins
from xlccf.solvers.core.plan import Plan, TooWideError
from xlccf.solvers.core.rewriting import bundled, flattened, focused, pooled
from xlccf.solvers.logic import Chain
from xlccf.solvers.logic.network import sweep_order

Way = Callable[[Model], tuple[Model, order.Orders, dict[str, float]]]
"""Gives the model to compose, the order of its blocks' members, and turns unless it goes block by block."""


def block_by_block(model: Model) -> tuple[Model, order.Orders, dict[str, float]]:
    return model, order.block_by_block(model), {}


def across_like_blocks(model: Model) -> tuple[Model, order.Orders, dict[str, float]]:
    return block_by_block(flattened(model))


def side_by_side(model: Model) -> tuple[Model, order.Orders, dict[str, float]]:
    return model, *order.side_by_side(model)


def cause_by_cause(model: Model) -> tuple[Model, order.Orders, dict[str, float]]:
    """Each cause hits all its victims when the last has had its turn, so that victims stay open instead of causes."""
    orders, turns = order.side_by_side(model)
    for i, group in enumerate(model.groups):
        turns[group.name] = max(turns[member] for member in group.members) + i / len(model.groups)
    return replace(model, groups=tuple(sorted(model.groups, key=lambda group: turns[group.name]))), orders, turns


WAYS: list[Way] = [block_by_block, across_like_blocks, side_by_side, cause_by_cause]

PLANS: Cache[Plan | TooLargeError] = Cache(capacity=5_000_000)
"""By all that shapes a plan, which no probability, rate or factor does. The weight is about the numbers held."""


def shape_of(model: Model) -> Hashable:
    """Equal for models that differ only in probabilities, rates, factors and settings."""
    levels = tuple((component.name, component.levels) for component in model.components)
    groups = tuple((g.name, g.model, g.members, g.source, g.performance, g.unlike) for g in model.groups)
    return levels, model.blocks, groups


def best_plan(model: Model, node: str, bare: bool, clusters: Sequence[Cluster] = ()) -> Plan:
    key = node, bare, shape_of(model), tuple(cluster.shape for cluster in clusters), *WAYS
    found = PLANS.get(key)
    if found is None:
        weight = 10 * len(model.components)
        try:
            found = _search(model, node, bare, clusters)
            weight += found.circuit.moves + 50 * len(found.steps)
        except TooLargeError as error:
            found = TooLargeError(*error.problems)
        if weight <= PLANS.capacity:
            PLANS.put(key, found, weight)
    if isinstance(found, TooLargeError):
        raise TooLargeError(*found.problems)
    return found


def _search(whole: Model, node: str, bare: bool, clusters: Sequence[Cluster]) -> Plan:
    model, tied = with_stand_ins(whole, node, clusters)
    spreads: dict[str, list[str]] = {}
    for group in model.groups:
        if group.source is not None:
            spreads.setdefault(group.source, []).append(group.name)
    focus, pools = pooled(focused(model, node, bare), whole)
    focus = bundled(focus)
    networks = {block.name: sweep_order(block) for block in focus.blocks if block.links}
    best: Plan | None = None
    names: tuple[str, ...] = ()
    chains = ChainMap[Hashable, Chain]()
    for way in WAYS:
        layout, orders, turns = way(focus)
        circuit = Circuit(layout, orders | networks, spreads, tied, pools, chains)
        chains = ChainMap({}, chains.maps[0])  # only those that this way used, so that they don't pile up
        try:
            plan = Plan(
                circuit, circuit.in_turn(turns) if turns else circuit.gates, best.work if best else SOLVER_STEPS
            )
        except TooWideError as error:
            names = names or tuple(dict.fromkeys(name.strip() for name in error.args))
            continue
        best = plan if best is None or plan.work < best.work else best
        if best.work < 5_000_000 + 10_000 * len(circuit.gates):  # another try would cost more than it can save
            break
    if best is None:
        cause = f"The model is too entangled to solve exactly within the limits: {quoted(names, 12)} are open at once."
        remedy = (
            "Merge some of these causes or repeated members, or let them reach fewer blocks. "
            'Or list "simulation" under Analyses in Settings; it takes any model.'
        )
        table = "CCF groups" if names[0] in model.group else "Structure" if names[0] in whole.block else "Components"
        raise TooLargeError(Problem(cause, remedy, About(table, names[0])))
    return best
