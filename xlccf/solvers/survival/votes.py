"""The signature of a structure in which the numbers working settle the outcome, so that no diagram is needed."""

from collections import Counter
from typing import Any

import numpy as np

from xlccf.model import Floats, Model
from xlccf.model.performance import meets
from xlccf.solvers.logic import own_levels
from xlccf.solvers.survival.monotone import only_selects
from xlccf.solvers.survival.types import ComponentType


def settled_by_counts(model: Model, types: tuple[ComponentType, ...]) -> Floats | None:
    """1 where the system works and 0 where not, with an axis for each type's number working.

    None unless each block is series, parallel or k-out-of-n, and lists all of a type's members or none of them.
    """
    top = model.require_top()
    if top not in model.block or model.block[top].links or not only_selects(model):
        return None
    axis = {name: index for index, each in enumerate(types) for name in each.members}
    able = {name for name in axis if meets(own_levels(model.component[name])[-1], model.settings.demand)}
    shape = [len(each.members) + 1 for each in types]
    working = np.indices(shape, sparse=True)
    works: dict[str, Any] = {}
    for block in (model.block[name] for name in model.bottom_up([top]) if name in model.block):
        listed = Counter(axis[name] for name in block.members if name in able)
        if block.logic == "network" or any(count < len(types[index].members) for index, count in listed.items()):
            return None
        votes = sum(working[index] for index in listed) + sum(works.get(name, 0) for name in block.members)
        works[block.name] = votes >= block.needed
    return np.broadcast_to(works[top], shape).astype(float)
