"""A network's maximum flow from IN to OUT, as its smallest cut, by a sweep that takes its nodes out one at a time.

A cut puts each node on the side of IN, in the cut, or on the side of OUT, and no link leads from the first side to the
last. The nodes beside the swept part are constrained by it only in which sides are left to them. The state holds, for
each such constraint, the least performance that the cut has taken so far.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from xlccf.model import IN, OUT, Block, Floats
from xlccf.model.performance import as_decimals, distinct_levels
from xlccf.solvers.logic.chain import Budget, Chain, distinct_rows, merge_equal_states
from xlccf.solvers.logic.network import arcs_of

Constraint = tuple[frozenset[str], frozenset[str]]
"""The nodes still to come that may not lie on the side of OUT, and those that may not lie on the side of IN."""


def flow_chain(block: Block, members: tuple[str, ...], levels: Sequence[Floats]) -> Chain:
    onward, back = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
    for start, end in arcs_of(block):
        onward[start].add(end)
        back[end].add(start)
    best = {member: each[-1] for member, each in zip(members, levels, strict=True)}
    most = min(sum(best.get(node, np.inf) for node in ends) for ends in (onward[IN], back[OUT]))
    constraints: list[Constraint] = [(frozenset(onward[IN]), frozenset(back[OUT]))]
    budget, steps, left, cuts = Budget(block), [], set(members), np.zeros((1, 1))
    for member, each in zip(members, levels, strict=True):
        left.remove(member)
        ways: dict[Constraint, list[tuple[int, bool]]] = {}
        for index, (fed, draining) in enumerate(constraints):
            rest = fed - {member}, draining - {member}
            ways.setdefault(rest, []).append((index, True))
            if member not in draining:
                ways.setdefault((rest[0] | (onward[member] & left), rest[1]), []).append((index, False))
            if member not in fed:
                ways.setdefault((rest[0], rest[1] | (back[member] & left)), []).append((index, False))
        budget.step(len(cuts) * len(each), 8 * len(ways))
        after = np.full((len(ways), len(cuts), len(each)), most)
        for least, origins in zip(after, ways.values(), strict=True):
            for index, cut in origins:
                np.minimum(least, cuts[:, index, None] + (each if cut else 0.0), out=least)
        constraints = list(ways)
        scale, places = distinct_levels(_tightened(after.reshape(len(ways), -1), constraints).T)
        first, number = distinct_rows(places)
        steps.append(number.reshape(len(cuts), len(each)))
        cuts = scale[places[first]]
    given, last = distinct_levels(cuts[:, 0])
    return Chain(members, merge_equal_states(steps, last), as_decimals(given))


def _tightened(cuts: Floats, constraints: list[Constraint]) -> Floats:
    """A cut that suits a constraint suits each stricter one. Saying so makes more states one."""
    number = {constraint: index for index, constraint in enumerate(constraints)}
    for fed, draining in sorted(constraints, key=lambda each: len(each[0]) + len(each[1])):
        looser = [(fed - {node}, draining) for node in fed] + [(fed, draining - {node}) for node in draining]
        for other in filter(number.__contains__, looser):
            np.minimum(cuts[number[fed, draining]], cuts[number[other]], out=cuts[number[fed, draining]])
    return cuts
