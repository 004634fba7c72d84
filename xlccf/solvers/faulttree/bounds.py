"""Bounds on the top probability of a tree that is too large for a diagram, from truncated cut sets."""

import math
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from xlccf.model import Model, Progress, TooLargeError
from xlccf.model.limits import CUT_SET_WORK
from xlccf.solvers.faulttree import CutSet, as_tested, cut_set
from xlccf.solvers.faulttree.circuit import TRUE, Circuit, Event, Gate, as_gates
from xlccf.solvers.faulttree.diagram import too_large
from xlccf.solvers.faulttree.events import set_events, within
from xlccf.solvers.faulttree.modules import with_modules
from xlccf.solvers.faulttree.products import Algebra, Products
from xlccf.solvers.faulttree.tree import Tree
from xlccf.solvers.moments import snapshot

_KEPT = (40, 150, 500, 1500)
"""The sets kept for each gate, in one pass after another while the work allows."""
_WORK = 300.0 * CUT_SET_WORK
_EVENTS_OF_A_GROUP = 255
_CLOSE = 1e-4
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Bounds:
    lower: float
    upper: float
    leading: list[CutSet]
    """The most probable cut sets that were found; none for a tree with negations."""
    horizon: float
    """Down to this probability, they are minimal and none is missing."""


def bounds(model: Model, most: int, progress: Progress) -> Bounds:
    """Raises TooLargeError where even these would take too much work, or say nothing."""
    model = as_tested(model)
    events = set_events(model, parts := snapshot(model))
    if any(
        within(sizes, len(model.group[name].members), _EVENTS_OF_A_GROUP) != sizes for name, sizes in events.items()
    ):
        raise too_large()
    tree = Tree(model, parts, events)
    top = as_gates(tree.circuit, [tree.top])[tree.top]
    circuit, modules = with_modules(tree.circuit, top)
    grouped = _Expansion(circuit, modules[-1], _plain_modules(circuit, modules))
    lower, upper, work = 0.0, 1.0, _WORK
    with suppress(TooLargeError):
        for kept in _KEPT:
            algebra, products = grouped.run(kept, work, progress)
            low, high = algebra.union(products)
            lower, upper = max(lower, low), min(upper, high + products.rest, products.most)
            if upper - lower <= _CLOSE * lower or algebra.work < 4 * (work - algebra.work):
                break
            work = algebra.work
    if not lower and upper == 1:
        raise too_large()
    leading, horizon = list[CutSet](), 1.0
    if tree.coherent:
        with suppress(TooLargeError):
            single = _Expansion(circuit, modules[-1], {})
            products = single.run(2 * most, _WORK / 3, progress)[1]
            leading, horizon = single.cut_sets(products)[:most], products.horizon
    return Bounds(lower * (1 - _ROUNDING), min(upper * (1 + _ROUNDING), 1.0), leading, horizon)


def _plain_modules(circuit: Circuit, modules: list[int]) -> dict[int, tuple[float, float]]:
    """The chances of each module that is an and-gate or an or-gate of events and of such modules."""
    known = {n: (node.probability, node.complement) for n, node in enumerate(circuit.nodes) if isinstance(node, Event)}
    for module in modules[:-1]:
        gate = circuit.nodes[module]
        distinct = {abs(literal) for literal in gate.inputs}
        if (
            isinstance(gate, Gate)
            and gate.kind != "atleast"
            and len(distinct) == len(gate.inputs)
            and distinct <= known.keys()
        ):
            every, some, turn = 1.0, 0.0, 1 if gate.kind == "and" else -1
            for literal in gate.inputs:
                stays, leaves = known[abs(literal)][:: turn if literal > 0 else -turn]
                every, some = every * stays, some + every * leaves
            known[module] = (every, some) if turn == 1 else (some, every)
    return {module: known[module] for module in modules if module in known}


class _Expansion:
    """Works up from the events. The modules in `whole` count as one event each."""

    def __init__(self, circuit: Circuit, top: int, whole: dict[int, tuple[float, float]]) -> None:
        self._circuit, self._nodes, self._top = circuit, circuit.nodes, top
        order = [number for number in circuit.bottom_up(top, whole.__contains__) if number != TRUE]
        chances = {n: (e.probability, e.complement) for n in order if isinstance(e := self._nodes[n], Event)}
        chances |= {number: whole[number] for number in order if number in whole}
        self._index = {number: index for index, number in enumerate(chances)}
        self._chances = np.array(list(chances.values())).ravel()
        self._support = {TRUE: 0} | {number: 1 << index for number, index in self._index.items()}
        gates = [number for number in order if number not in self._index]
        for number in gates:
            self._support[number] = 0
            for literal in self._nodes[number].inputs:
                self._support[number] |= self._support[abs(literal)]
        self._uses = Counter([top])
        for literal in (each for number in reversed(gates) for each in (number, -number)):
            self._uses.update(self._inputs(literal) if literal in self._uses else ())
        self._literals = [each for number in gates for each in (number, -number) if each in self._uses]

    def _inputs(self, literal: int) -> list[int]:
        return [each if literal > 0 else -each for each in self._nodes[abs(literal)].inputs]

    def run(self, kept: int, work: float, progress: Progress) -> tuple[Algebra, Products]:
        if kept * len(self._chances) * math.isqrt(len(self._literals)) > 200_000_000:
            raise too_large()
        algebra, uses, found = Algebra(self._chances, kept, work), self._uses.copy(), dict[int, Products]()

        def take(literal: int) -> tuple[Products, int]:
            uses[literal] -= 1
            if literal in found:
                return found[literal] if uses[literal] else found.pop(literal), self._support[abs(literal)]
            if abs(literal) == TRUE:
                return algebra.constant(literal > 0), 0
            return algebra.literal(2 * self._index[abs(literal)] + (literal < 0)), self._support[abs(literal)]

        for done, literal in enumerate(self._literals):
            progress("Bounding the top probability", done / len(self._literals))
            gate = self._nodes[abs(literal)]
            assert isinstance(gate, Gate)
            least = gate.least if literal > 0 else len(gate.inputs) - gate.least + 1
            found[literal] = _at_least(algebra, least, [take(each) for each in self._inputs(literal)])
        return algebra, found[self._top]

    def cut_sets(self, products: Products) -> list[CutSet]:
        numbers = np.array(list(self._index), int)
        found = [cut_set(self._circuit.events(numbers[np.flatnonzero(row) // 2])) for row in products.sets]
        return sorted(found, key=lambda each: (-each.probability, len(each.events), each.events))


def _at_least(algebra: Algebra, least: int, inputs: list[tuple[Products, int]]) -> Products:
    """The inputs come with their variables, as bits. `enough[k]` says that at least k of those so far are true."""
    inputs.sort(key=lambda each: len(each[0].sets))
    enough: dict[int, Products] = {}
    before = 0
    for seen, (products, support) in enumerate(inputs, 1):
        for k in range(min(seen, least), max(least - (len(inputs) - seen), 1) - 1, -1):
            with_it = algebra.both(enough[k - 1], products, not before & support) if k > 1 else products
            enough[k] = algebra.either(enough[k], with_it) if k in enough else with_it
        before |= support
    return enough[least]
