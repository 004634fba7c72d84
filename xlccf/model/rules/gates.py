"""The rules of gates beside capacities, where "failed" needs a measure."""

import math
from collections.abc import Collection, Iterator

from xlccf.model.performance import meets
from xlccf.model.problems import About, Problem, quoted
from xlccf.model.rules.reach import best_levels
from xlccf.model.system import Model


def gate_problems(model: Model, unsure: Collection[str]) -> Iterator[Problem]:
    """NOT and XOR work when an input has failed, so no input says what capacity they then give."""
    reversing = [block for block in model.blocks if block.gate in ("NOT", "XOR") and block.name not in unsure]
    if reversing and _gives_amounts(model):
        for block in reversing:
            cause = f'Gate "{block.name}" is {block.gate}, and the model has capacities, so what it gives is not known.'
            remedy = 'Make it a block with the Logic "table" in Structure, and say in Rules what it gives.'
            yield Problem(cause, remedy, About("Structure", block.name, "Logic"))


def gate_doubts(model: Model) -> Iterator[Problem]:
    """Warn of an input that is too small for the demand, so that its gate always counts it as failed."""
    demand = model.settings.demand
    if demand is None or not any(block.gate for block in model.blocks):
        return
    order = model.bottom_up(model.roots)
    best, judged = best_levels(model, order), set(model.roots)
    for block in (model.block[name] for name in reversed(order) if name in model.block):
        if block.name not in judged or block.logic not in ("series", "parallel", "k-out-of-n", "network"):
            continue
        judged.update(block.members)
        small = [name for name in block.members if not meets(best[name], demand)]
        if block.gate and (small := [name for name in small if not (name in model.block and model.block[name].gate)]):
            cause = f'Gate "{block.name}" always counts {quoted(small)} as failed: below the Demand of {demand:g}.'
            remedy = 'If capacities add, put them in a "sum" block in Structure, and make that the input.'
            yield Problem(cause, remedy, About("Structure", block.name, "Members"))


def _gives_amounts(model: Model) -> bool:
    """Also where only the blocks make other performances than 0 and 1."""
    outputs = {output for block in model.blocks for rule in block.rules for output, _ in rule.outputs}
    adding = any(block.logic in ("sum", "flow") for block in model.blocks)
    return model.has_capacities or adding or bool(outputs - {0, 1, math.inf})
