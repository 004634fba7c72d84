"""Builds the diagram of each module with the OxiDD library."""

import os
import tempfile
import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from oxidd.bdd import BDDFunction, BDDManager

from xlccf.model import Progress, silent
from xlccf.solvers.faulttree.circuit import TRUE, Circuit, Gate, Walk
from xlccf.solvers.faulttree.dddmp import read_diagrams
from xlccf.solvers.faulttree.diagram import Diagram, too_large
from xlccf.solvers.faulttree.orders import Orders

_HEAD_START = 30_000
"""The nodes that the first order may make before the others join the race."""
_TRIAL = 500_000
"""The most nodes that an order may make on trial."""
_FAR = 500
"""With more inputs still to join, an order that fills a quarter of the room in one step is given up."""
_LARGE = 500
"""A module with more gates and variables gets a larger cache, which takes a moment to set up. With some forty times
as many nodes as the cache has entries, one step can take minutes."""
_SHALLOW = 2_000
"""OxiDD recurses once for each variable. With more than these, it gets a thread with a stack to match."""
_STACK_BYTES = 64 << 20


def build_diagrams(circuit: Circuit, modules: Sequence[int], room: int, progress: Progress) -> dict[int, Diagram]:
    """A diagram for each module, with at most `room` nodes in all."""
    inner = set(modules)
    cones = [circuit.bottom_up(module, inner.__contains__) for module in modules]

    def work(progress: Progress) -> dict[int, Diagram]:
        try:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "diagrams")
                variables = _Builder(circuit, room, progress, cones, inner).export(path)
                return dict(zip(modules, read_diagrams(path, variables), strict=True))
        except MemoryError:
            pass  # leave the handler first, so that its traceback lets go of the diagrams
        raise too_large()

    if max(map(len, cones)) <= _SHALLOW:
        return work(progress)
    from concurrent.futures import ThreadPoolExecutor

    usual = threading.stack_size(_STACK_BYTES)
    try:
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(work, silent).result()  # a host takes calls only from its own thread
    finally:
        threading.stack_size(usual)


@dataclass(eq=False)
class _Attempt:
    variables: dict[int, int]
    """The circuit's node for each of OxiDD's variables."""
    work: Generator[int, None, BDDFunction]
    unfolding: float
    spent: list[int] = field(default_factory=lambda: [0])
    """The nodes made up to each step."""


def _by_turn(running: Sequence[_Attempt], made: int, room: int) -> list[_Attempt]:
    """The cheapest so far comes first. But one that is behind waits the longer, the more it has cost than the leader
    had at that step, the more others are ahead of it, and the more of the room it has taken."""
    ranked = sorted(running, key=lambda each: (-len(each.spent), each.spent[-1] * each.unfolding))
    leader, slight = ranked[0], 2_000 + made / 30

    def wait(attempt: _Attempt) -> float:
        spent, unfolding = attempt.spent[-1], attempt.unfolding
        dearer = (spent + slight) / (leader.spent[len(attempt.spent) - 1] + slight) * unfolding / leader.unfolding
        return (spent + 2_000) * unfolding * dearer**2 * (1 + ranked.index(attempt) * (2 + 16 * spent / room))

    return sorted(ranked, key=wait)


class _Builder:
    """Holds up to twice `room` nodes at a time, and gives up on a module that has taken four times as many."""

    def __init__(
        self, circuit: Circuit, room: int, progress: Progress, cones: Sequence[Sequence[int]], modules: set[int]
    ) -> None:
        os.environ.setdefault("OXIDD_STACK_SIZE", str(1 << 20))  # or its idle worker takes 1 GB of address space
        self.circuit, self.room, self.progress = circuit, room, progress
        largest = max(map(len, cones))
        cache = 1 << 22 if largest > _LARGE and room > 1 << 20 else 1 << min(20, 12 + largest // 8)
        self.manager = BDDManager(2 * room, cache, 1)
        self.variables: dict[int, int] = {}
        self.roots = []
        for *under, module in cones:
            gates = [number for number in under if circuit.nodes[number].inputs and number not in modules]
            variables = set(under) - {TRUE, *gates}
            self.roots.append(self._race([*gates, module], sorted(variables)))

    def export(self, path: Path) -> dict[int, int]:
        """Writes the diagrams, and gives the circuit's node for each of their variables."""
        if self.manager.num_inner_nodes() > self.room and sum(root.node_count() for root in self.roots) > self.room:
            raise MemoryError
        self.manager.export_dddmp(path, self.roots, ascii=True)
        return self.variables

    def _race(self, gates: Sequence[int], variables: Sequence[int]) -> BDDFunction:
        """The orders take turns at the same steps, and the first to finish wins."""
        orders = Orders(self.circuit, gates, variables)
        waiting = (_attempt(self.manager, self.circuit, gates, order, orders.unfolding(order)) for order in orders)
        running, made, tried = [next(waiting)], 0, False
        price = len(orders.points) * (300 + len(orders.points) // 5)  # lining up takes as long as making these nodes
        count, joins = self.manager.approx_num_inner_nodes, sum(len(self.circuit.nodes[n].inputs) for n in gates)
        while running and made < 4 * self.room:
            if made >= _HEAD_START:
                running += waiting
                if made >= price / 2 and not tried:
                    nodes = min(3 * max(price, _HEAD_START), _TRIAL, self.room)
                    running, tried = self._after_trial(running, gates, orders, nodes), True
            if len(running) > 1 and count() > 1.2 * self.room:
                running = [max(running, key=lambda each: len(each.spent))]
                self.manager.gc()
            running = _by_turn(running, made, self.room)
            spent, done = running[0].spent, 0
            until = 1.2 * spent[-1] + 1_000
            try:
                while spent[-1] <= until:
                    before = count()
                    done = next(running[0].work)
                    new = 1 + max(count() - before, 0)
                    spent.append(spent[-1] + new)
                    made += new
                    if new > self.room / 4 and joins - len(spent) > _FAR:
                        raise MemoryError
            except StopIteration as finished:
                self.variables |= running[0].variables
                return finished.value
            except MemoryError:
                running, made = [*running[1:], *waiting], made + 3 * self.room
                if made < 4 * self.room:
                    self.manager.gc()
            self.progress("Building the decision diagram", done / len(gates))
        raise MemoryError

    def _after_trial(self, running: list[_Attempt], gates: Sequence[int], orders: Orders, nodes: int) -> list[_Attempt]:
        """A lined-up order goes on alone if it can finish within so many nodes.

        It is often ten times better than any walk. But where it is worse, one step can take minutes, so it is tried in
        a manager that is too small for that.
        """
        least = min(each.unfolding for each in running)
        for order in orders.lined_up():
            unfolding = orders.unfolding(order)
            manager = BDDManager(3 * nodes // 2, 1 << nodes.bit_length(), 1)
            with suppress(MemoryError):
                steps = _attempt(manager, self.circuit, gates, order, unfolding).work
                most = nodes * min(least / unfolding, 1)
                if all(manager.approx_num_inner_nodes() <= most and not manager.gc_count() for _ in steps):
                    return [_attempt(self.manager, self.circuit, gates, order, unfolding)]
        return running


def _attempt(
    manager: BDDManager, circuit: Circuit, gates: Sequence[int], order: Sequence[int], unfolding: float
) -> _Attempt:
    variables = dict(zip(manager.add_vars(len(order)), order, strict=True))
    return _Attempt(variables, _work(manager, circuit, gates, variables), unfolding)


def _work(
    manager: BDDManager, circuit: Circuit, gates: Sequence[int], variables: dict[int, int]
) -> Generator[int, None, BDDFunction]:
    """Yields the number of finished gates after each step, and returns the last gate's diagram."""
    functions = {number: manager.var(variable) for variable, number in variables.items()}
    functions[TRUE] = manager.true()
    last_user = {abs(literal): number for number in gates for literal in circuit.nodes[number].inputs}
    for done, number in enumerate(gates):
        node = circuit.nodes[number]
        assert isinstance(node, Gate | Walk)
        inputs = [functions[literal] if literal > 0 else ~functions[-literal] for literal in node.inputs]
        steps = node.fold(inputs, BDDFunction.ite) if isinstance(node, Walk) else _at_least(manager, node, inputs)
        for function in steps:
            functions[number] = function
            yield done
        for literal in node.inputs:
            if last_user[abs(literal)] == number:
                functions.pop(abs(literal), None)
    return functions[gates[-1]]


def _at_least(manager: BDDManager, gate: Gate, inputs: list[BDDFunction]) -> Iterator[BDDFunction]:
    """Takes the inputs from the bottom up. `enough[k]` says that at least k of those so far are true."""
    inputs.sort(key=lambda function: -(function.node_level() or 0))
    enough = {0: manager.true()}
    for seen, function in enumerate(inputs, 1):
        fewest = gate.least - (len(inputs) - seen)
        for k in range(min(seen, gate.least), max(fewest, 1) - 1, -1):
            enough[k] = function.ite(enough[k - 1], enough.get(k, manager.false()))
            yield enough[k]
        enough.pop(fewest - 1, None)
