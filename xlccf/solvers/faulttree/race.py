"""Builds one module's diagram. Several orders of its variables take turns at the same steps."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from oxidd.bdd import BDDFunction, BDDManager

from xlccf.model import Progress
from xlccf.solvers.faulttree.circuit import TRUE, Circuit, Gate, Walk
from xlccf.solvers.faulttree.orders import Orders

_HEAD_START = 30_000
"""The nodes that the first order may make before the others join the race."""
_TRIAL = 500_000
"""The most nodes that an order may make on trial."""
_LEAP, _FAR = 2_000_000, 500
"""An order is given up if it makes more nodes in one step, with more inputs of gates still to join."""


@dataclass(eq=False)
class _Attempt:
    variables: dict[int, int]
    """The circuit's node for each of OxiDD's variables."""
    work: Generator[int, None, BDDFunction]
    unfolding: float
    spent: list[int] = field(default_factory=lambda: [0])
    """The nodes made up to each step."""


def race(
    manager: BDDManager, circuit: Circuit, gates: Sequence[int], variables: Sequence[int], room: int, progress: Progress
) -> tuple[BDDFunction, dict[int, int]]:
    """The last gate's diagram and its variables, by the first order to finish.

    Raises MemoryError once they have made four times `room` nodes.
    """

    def start(order: Sequence[int]) -> _Attempt:
        numbered = _numbered(manager, order)
        return _Attempt(numbered, _work(manager, circuit, gates, numbered), orders.unfolding(order))

    orders = Orders(circuit, gates, variables)
    waiting = map(start, orders)
    running, made, tried = [next(waiting)], 0, False
    price = len(orders.points) * (300 + len(orders.points) // 5)  # lining up takes as long as making these nodes
    count, joins = manager.approx_num_inner_nodes, sum(len(circuit.nodes[number].inputs) for number in gates)
    while running and made < 4 * room:
        if made * running[0].unfolding >= _HEAD_START:
            running += waiting
        near_the_end = max(len(each.spent) for each in running) > 0.95 * joins
        if made >= max(price * (5 if near_the_end else 0.5), _HEAD_START) and not tried:
            nodes, tried = min(3 * max(price, _HEAD_START), _TRIAL, room), True
            if order := _on_trial(circuit, gates, orders, nodes, min(each.unfolding for each in running)):
                running = [start(order)]
        if len(running) > 1 and count() > 1.2 * room:
            running = [max(running, key=lambda each: len(each.spent))]
            manager.gc()
        running = _by_turn(running, made, room)
        spent, done = running[0].spent, 0
        until = 1.2 * spent[-1] + 1_000 / running[0].unfolding
        try:
            while spent[-1] <= until:
                before = count()
                done = next(running[0].work)
                new = 1 + max(count() - before, 0)
                spent.append(spent[-1] + new)
                made += new
                if new > _LEAP and joins - len(spent) > _FAR:
                    raise MemoryError
        except StopIteration as finished:
            return finished.value, running[0].variables
        except MemoryError:
            running, made = [*running[1:], *waiting], made + 3 * room
            if made < 4 * room:
                manager.gc()
        progress("Building the decision diagram", done / len(gates))
    raise MemoryError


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


def _on_trial(circuit: Circuit, gates: Sequence[int], orders: Orders, nodes: int, unfolding: float) -> list[int]:
    """A lined-up order that finishes within so many nodes, or fewer if it unfolds more. Empty if there is none.

    It is often ten times better than any walk. But where it is worse, one step can take minutes, so it is tried in a
    manager that is too small for that.
    """
    for order in orders.lined_up():
        manager = BDDManager(9 * nodes // 8, 1 << nodes.bit_length(), 1)
        most = nodes * min(unfolding / orders.unfolding(order), 1)
        with suppress(MemoryError):
            steps = _work(manager, circuit, gates, _numbered(manager, order))
            if all(manager.approx_num_inner_nodes() <= most and not manager.gc_count() for _ in steps):
                return order
    return []


def _numbered(manager: BDDManager, order: Sequence[int]) -> dict[int, int]:
    return dict(zip(manager.add_vars(len(order)), order, strict=True))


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
