"""A block whose Rules say what it gives: the state is the set of rules that still match."""

from collections.abc import Sequence

import numpy as np

from xlccf.model import About, Block, Floats, InputError, Problem
from xlccf.model.performance import distinct_levels, same_level
from xlccf.solvers.logic.chain import Budget, Chain, distinct_rows, merge_equal_states


def table_chain(block: Block, members: tuple[str, ...], levels: Sequence[Floats]) -> Chain:
    columns = [block.members.index(member) for member in members]
    wanted = np.array([[rule.inputs[column] for column in columns] for rule in block.rules], float)
    wanted = wanted.reshape(len(block.rules), len(members))
    budget, steps = Budget(block), []
    matching, paths = np.ones((1, len(block.rules)), bool), np.zeros((1, 0))
    for i, each in enumerate(levels):
        budget.step(len(matching) * len(each), len(block.rules) + 8 * i)
        fits = np.array([np.isnan(wanted[:, i]) | same_level(wanted[:, i], level) for level in each])
        after = (matching[:, None] & fits).reshape(len(matching) * len(each), len(block.rules))
        paths = np.column_stack((paths.repeat(len(each), axis=0), np.tile(each, len(matching))))
        if not after.any(axis=1).all():
            path = [*paths[after.any(axis=1).argmin()], *(rest[0] for rest in levels[i + 1 :])]
            raise InputError(_uncovered(block, dict(zip(members, path, strict=True))))
        certain = after & np.isnan(wanted[:, i + 1 :]).all(axis=1)
        sure = np.where(certain.any(axis=1), certain.argmax(axis=1), len(block.rules))
        after &= np.arange(len(block.rules)) <= sure[:, None]  # a rule after one that is sure to match never decides
        first, number = distinct_rows(after)
        steps.append(number.reshape(len(matching), len(each)))
        matching, paths = after[first], paths[first]
    deciding = [block.rules[rule].outputs for rule in matching.argmax(axis=1)]
    states, outputs, probabilities = np.array([(i, *pair) for i, pairs in enumerate(deciding) for pair in pairs]).T
    scale, places = distinct_levels(outputs)
    if len(outputs) == len(deciding):
        return Chain(members, merge_equal_states(steps, places), scale)
    chances = np.zeros((len(deciding), len(scale)))
    np.add.at(chances, (states.astype(int), places), probabilities)
    first, last = distinct_rows(chances)
    return Chain(members, merge_equal_states(steps, last), scale, chances[first])


def _uncovered(block: Block, given: dict[str, float]) -> Problem:
    inputs = "; ".join(f"{given[member]:.12g}" for member in block.members)
    cause = f'No rule of block "{block.name}" covers the inputs "{inputs}" ({"; ".join(block.members)}).'
    remedy = f'Add a row for them to Rules, or end with a row for "{"; ".join("*" * len(block.members))}".'
    return Problem(cause, remedy, About("Rules", block.name, "Inputs"))
