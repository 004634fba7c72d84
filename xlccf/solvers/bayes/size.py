"""Refuses a network from its predicted size, before pyAgrum can exhaust the memory."""

import math
from collections.abc import Sequence

from xlccf.model import About, Problem, TooLargeError
from xlccf.model.limits import BAYES_NODES, JUNCTION_TREE_ENTRIES, SOLVER_BYTES
from xlccf.solvers.bayes.elimination import Elimination
from xlccf.solvers.bayes.network import Node

_BYTES_PER_PAIR = 13
"""What pyAgrum's triangulation was measured to hold for each pair of nodes."""


def check_network(nodes: Sequence[Node], entries: int) -> None:
    if len(nodes) > BAYES_NODES:
        cause = f"The Bayesian network would have more than {BAYES_NODES:,} nodes, which is the limit."
        raise _refusal(cause, "Diagnose one subsystem at a time")
    if 8 * entries > SOLVER_BYTES:
        raise _too_wide(max(nodes, key=lambda node: node.entries), entries)


def check_plan(nodes: Sequence[Node], plan: Elimination) -> None:
    messages = sum(entries // len(node.states) for node, entries in zip(nodes, plan.entries, strict=False))
    working = max(8 * (2 * messages + 3 * max(plan.entries)), _BYTES_PER_PAIR * len(nodes) ** 2)
    if sum(plan.entries) > JUNCTION_TREE_ENTRIES or 8 * sum(node.entries for node in nodes) + working > SOLVER_BYTES:
        widest = plan.entries.index(max(plan.entries))
        crowd = [nodes[node] for node in (widest, *plan.neighbours[widest])]
        raise _too_wide(max(crowd, key=lambda node: len(node.states)), sum(plan.entries))


def _too_wide(widest: Node, entries: int) -> TooLargeError:
    cause = (
        f"The Bayesian network is too large for exact inference: its tables would hold at least "
        f'1e{math.floor(math.log10(entries))} probabilities. It is widest at "{widest.name}".'
    )
    return _refusal(cause, "Use fewer distinct performances, smaller CCF groups or fewer that overlap")


def _refusal(cause: str, advice: str) -> TooLargeError:
    remedy = f'{advice}, or leave "bayes" out of Analyses: the other analyses reach further.'
    return TooLargeError(Problem(cause, remedy, About("Settings", "Analyses")))
