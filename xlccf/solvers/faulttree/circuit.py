"""A fault tree as numbered nodes. A literal is a node's number, or minus that for its negation."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from xlccf.solvers.logic.chain import Indices

TRUE, FALSE = 1, -1
"""Node 1 is a gate that needs none of its no inputs."""

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Event:
    """A basic event, independent of all others."""

    name: str
    probability: float
    complement: float
    stated: float
    """Its probability in a cut set. Among events that exclude each other, `probability` is given none before it."""
    group: str = ""
    """The CCF group that it belongs to."""
    inputs: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Hit:
    """Whether a parametric group fails one of its members. The hits of one group depend on each other."""

    group: str
    inputs: tuple[int, ...] = ()


@dataclass(frozen=True)
class Gate:
    """True when at least `least` of its inputs are."""

    least: int
    inputs: tuple[int, ...]

    @property
    def kind(self) -> str:
        return "or" if self.least == 1 else "and" if self.least == len(self.inputs) else "atleast"


@dataclass(frozen=True, eq=False)
class Walk:
    """A block's automaton.

    A step with n levels takes the next n - 1 inputs: the member has the level of the first that is true, or else the
    highest. The inputs left over are the walk's value in each last state.
    """

    steps: tuple[Indices, ...]
    inputs: tuple[int, ...]
    monotone: bool
    """Whether a lower level of a member never makes the walk false."""

    def fold(self, inputs: Sequence[Value], choose: Callable[[Value, Value, Value], Value]) -> Iterator[Value]:
        """Works back from the last states with an if-then-else, yielding after each state. The last is the walk's."""
        end = sum(step.shape[1] - 1 for step in self.steps)
        after = list(inputs[end:])
        for step in reversed(self.steps):
            tests = inputs[end - step.shape[1] + 1 : end][::-1]
            end -= len(tests)
            before = []
            for *lower, highest in step.tolist():
                value = after[highest]
                for test, state in zip(tests, reversed(lower), strict=True):
                    value = choose(test, after[state], value)
                before.append(value)
                yield value
            after = before
        yield after[0]


Node = Event | Hit | Gate | Walk


class Circuit:
    def __init__(self, nodes: Sequence[Node] = (Gate(0, ()),) * 2) -> None:
        self.nodes = list(nodes)

    def add(self, node: Node) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1

    def at_least(self, least: int, inputs: Iterable[int]) -> int:
        """The literal of a gate, without constant inputs and without a new node where none is needed."""
        given = list(inputs)
        least -= given.count(TRUE)
        kept = tuple(literal for literal in given if abs(literal) != TRUE)
        if not 0 < least <= len(kept):
            return TRUE if least <= 0 else FALSE
        if least in (1, len(kept)):
            kept = tuple(dict.fromkeys(kept))
        return kept[0] if len(kept) == 1 else self.add(Gate(min(least, len(kept)), kept))

    def any(self, inputs: Iterable[int]) -> int:
        return self.at_least(1, inputs)

    def every(self, inputs: Sequence[int]) -> int:
        return self.at_least(len(inputs), inputs)

    def both(self, first: int, second: int) -> int:
        return self.at_least(2, (first, second))

    def uses(self, users: Iterable[int]) -> Counter[int]:
        """How often each node is an input of these."""
        return Counter(abs(literal) for number in users for literal in self.nodes[number].inputs)

    def events(self, numbers: Iterable[int]) -> list[Event]:
        """In the order in which a cut set lists them."""
        return [node for number in sorted(numbers) if isinstance(node := self.nodes[number], Event)]

    def under(self, literals: Sequence[int]) -> list[int]:
        """Their nodes and all under those, inputs first."""
        return self.bottom_up(self.add(Gate(1, tuple(literals))))[:-1]

    def bottom_up(self, root: int, stop: Callable[[int], bool] = lambda number: False) -> list[int]:
        """The root and the nodes under it, inputs first. It does not look under the other nodes that `stop` picks."""
        order, seen = [], {root}
        stack = [(root, iter(self.nodes[root].inputs))]
        while stack:
            for literal in stack[-1][1]:
                number = abs(literal)
                if number not in seen:
                    seen.add(number)
                    stack.append((number, iter(() if stop(number) else self.nodes[number].inputs)))
                    break
            else:
                order.append(stack.pop()[0])
        return order


def as_gates(circuit: Circuit, roots: Sequence[int]) -> dict[int, int]:
    """For each literal under the roots, an equal one with no automaton under it, and no vote that repeats an input."""
    plain = {TRUE: TRUE, FALSE: FALSE}
    for number in circuit.under(roots):
        node, literal = circuit.nodes[number], number
        inputs = [plain[each] for each in node.inputs]
        if isinstance(node, Gate):
            if node.kind == "atleast" and len(set(inputs)) < len(inputs):
                inputs = [
                    circuit.add(Gate(1, (each,))) if each in inputs[:i] else each for i, each in enumerate(inputs)
                ]
            literal = circuit.at_least(node.least, inputs)
        elif isinstance(node, Walk):
            *_, literal = node.fold(inputs, partial(_choice, circuit, node.monotone))
        plain[number], plain[-number] = literal, -literal
    return plain


def _choice(circuit: Circuit, monotone: bool, test: int, then: int, otherwise: int) -> int:
    """Where failures never help, `otherwise` implies `then`, and no negation is needed."""
    unless = otherwise if monotone else circuit.both(-test, otherwise)
    return then if then == otherwise else circuit.any((circuit.both(test, then), unless))
