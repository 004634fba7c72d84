"""Orders of a module's variables. The size of its diagram hangs on the order, and no one rule suits every tree."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from xlccf.solvers.faulttree.circuit import TRUE, Circuit, Event, Gate, Hit, Walk

_Key = Callable[[int], tuple[float, ...]]
_SMALL_GROUP = 11
"""The events of a group of four. The variables of a group with no more are first tried together."""
_TINY = 3
"""The top's inputs with no more variables come first. Further down, joining each would copy the whole diagram."""
_WIDE = 50
"""The inputs of a wider gate are ranked once, and not again after each visit."""


class Orders:
    """Iterating gives depth-first walks from the module's top. They differ in which input of a gate comes first, and in
    whether a CCF group's variables stay together or lie with their members."""

    def __init__(self, circuit: Circuit, gates: Sequence[int], variables: Sequence[int]) -> None:
        self._nodes, self._gates, self._root = circuit.nodes, gates, gates[-1]
        self._bit = {number: 1 << index for index, number in enumerate(variables)}
        self._support = {TRUE: 0, **self._bit}
        self._uses = circuit.uses(gates)
        for number in gates:
            support = 0
            for literal in self._nodes[number].inputs:
                support |= self._support[abs(literal)]
            self._support[number] = support
        self._groups: dict[str, list[int]] = {}
        for number in variables:
            if isinstance(node := self._nodes[number], Event | Hit) and node.group:
                self._groups.setdefault(node.group, []).append(number)
        self._placed = 0
        self.points = [*gates, *(number for number in variables if self._uses[number] > 1)]
        """What `lined_up` arranges. A variable with one use lies at its gate."""

    def __iter__(self) -> Iterator[list[int]]:
        """Distinct orders, the safest first."""
        seen = []
        sizes = {len(numbers) for numbers in self._groups.values()} - {1}
        limits = (_SMALL_GROUP, 1, math.inf)
        for together in dict.fromkeys(max((s for s in sizes if s <= most), default=1) for most in limits):
            for key in (self._fewest_new, self._largest, self._most_placed):
                order = self._walk(key, together)
                if order not in seen:
                    seen.append(order)
                    yield order

    def lined_up(self) -> list[list[int]]:
        """A line of the points that few wires pass at any place, read from either end. The top comes first in both."""
        from xlccf.solvers.faulttree.arrangement import arrange

        at, held = {number: i for i, number in enumerate(self.points)}, [[each] for each in self.points]
        wires = {number: [i] for number, i in at.items()}
        """From each point to its users. Minus a gate's number is the one wire from all inputs that only it uses."""
        for i, gate in enumerate(self._gates):
            for number in (abs(literal) for literal in self._nodes[gate].inputs if abs(literal) != TRUE):
                if self._uses[number] > 1:
                    wires[number].append(i)
                elif number in self._bit:
                    held[at.setdefault(number, i)].append(number)
                else:
                    wires.setdefault(-gate, [i]).append(at[number])
        hits = ([at[n] for n in numbers if isinstance(self._nodes[n], Hit)] for numbers in self._groups.values())
        line = arrange(len(self.points), [*wires.values(), *hits])
        ways = (dict.fromkeys([at[self._root], *each]) for each in (line, line[::-1]))
        return [[number for point in way for number in held[point] if number in self._bit] for way in ways]

    def unfolding(self, order: Sequence[int]) -> float:
        """About how many times the diagram grows when the counts of the groups' hits are added to its nodes."""
        seen: Counter[str] = Counter()
        states, total = 1, 0
        for number in order:
            total += states
            if isinstance(node := self._nodes[number], Hit):
                seen[node.group] += 1
                states //= seen[node.group]
                states *= 1 if seen[node.group] == len(self._groups[node.group]) else seen[node.group] + 1
        return max(1.0, min(total, 10**100) / max(len(order), 1))

    def _fewest_new(self, number: int) -> tuple[float, ...]:
        return (self._support[number] & ~self._placed).bit_count(), -self._uses[number]

    def _largest(self, number: int) -> tuple[float, ...]:
        return -self._support[number].bit_count(), -self._uses[number]

    def _most_placed(self, number: int) -> tuple[float, ...]:
        size = self._support[number].bit_count() or 1
        return self._fewest_new(number)[0] / size, -size

    def _walk(self, key: _Key, together: int) -> list[int]:
        """A group with at most `together` variables has them all placed with its first."""
        mates = {n: numbers for numbers in self._groups.values() if len(numbers) <= together for n in numbers}
        order: dict[int, None] = {}
        self._placed, seen = 0, {TRUE}
        stack = [self._ranked(self._root, key)]
        if isinstance(top := self._nodes[self._root], Gate):
            stack.append(iter([n for n in map(abs, top.inputs) if self._support[n].bit_count() <= _TINY]))
        while stack:
            number = next(stack[-1], None)
            if number is None:
                stack.pop()
            elif number in self._bit:
                for each in (number, *mates.get(number, ())):
                    order[each] = None
                    self._placed |= self._bit[each]
            elif number not in seen:
                seen.add(number)
                stack.append(self._ranked(number, key))
        return list(order)

    def _ranked(self, number: int, key: _Key) -> Iterator[int]:
        node = self._nodes[number]
        inputs = [abs(literal) for literal in node.inputs]
        if isinstance(node, Walk):
            yield from inputs
        elif len(inputs) > _WIDE:
            yield from sorted(inputs, key=key)
        else:
            while inputs:
                inputs.remove(best := min(inputs, key=key))
                yield best
