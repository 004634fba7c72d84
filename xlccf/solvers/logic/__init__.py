"""What each kind of block means, in one form that every exact solver can use."""

from collections.abc import Mapping, Sequence

import numpy as np

from xlccf.model import About, Block, Component, Floats, InputError, Model, Problem
from xlccf.model.availability import DUTY_LOGICS
from xlccf.model.performance import distinct_levels
from xlccf.solvers.logic.arithmetic import not_chain, running_chain
from xlccf.solvers.logic.chain import Budget, Chain
from xlccf.solvers.logic.flow import flow_chain
from xlccf.solvers.logic.network import network_chain, sweep_order
from xlccf.solvers.logic.table import table_chain
from xlccf.solvers.logic.voting import voting_chain

__all__ = ["Chain", "chain_of", "own_levels", "possible_levels", "refuse_duty"]

_BUILDERS = {
    "series": running_chain,
    "parallel": running_chain,
    "sum": running_chain,
    "k-out-of-n": voting_chain,
    "network": network_chain,
    "flow": flow_chain,
    "table": table_chain,
    "not": not_chain,
}


def chain_of(block: Block, levels: Mapping[str, Floats], order: Sequence[str] | None = None) -> Chain:
    """The block's logic, given each member's possible levels, rising. A network by default picks its own order."""
    refuse_duty(block)
    members = tuple(order or (sweep_order(block) if block.links else block.members))
    return _BUILDERS[block.logic](block, members, [levels[member] for member in members])


def refuse_duty(block: Block) -> None:
    """For a method that takes components as independent, which those of a standby or load sharing block are not."""
    if block.logic in DUTY_LOGICS:
        cause = (
            f'"{block.name}" is a {block.logic} block, whose members fail at rates that depend on one another. '
            "This analysis cannot take that."
        )
        remedy = 'Use the analysis "availability", "ugf", "survival" or "simulation", which can.'
        raise InputError(Problem(cause, remedy, About("Structure", block.name, "Logic")))


def own_levels(component: Component) -> Floats:
    """What a component can give before common causes, rising."""
    return np.array(sorted(set(component.levels)), float)


def possible_levels(model: Model) -> dict[str, Floats]:
    """What each component and block can give after common causes, rising."""
    levels: dict[str, Floats] = {}
    moves = 0
    for name in model.bottom_up((*model.component, *model.block)):
        own = chain_of(model.block[name], levels).levels if name in model.block else own_levels(model.component[name])
        if name in model.block and model.block[name].logic in ("sum", "flow"):
            moves += 2 * len(own)  # about the fewest that make so many levels
            Budget(model.block[name], moves).step(0)
        groups = model.groups_of.get(name, ())
        caps = [min(0.0 if group.source == name else group.performance, own[-1]) for group in groups]
        levels[name] = distinct_levels(np.concatenate((own, caps)))[0] if caps else own
    return levels
