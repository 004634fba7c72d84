"""The steps that compose a circuit, worked out before any number is, so that their cost is known.

Parts of the system are composed apart. A part has an axis for each cause or repeated member that it shares with
others, until it covers all that depends on it. For a parametric group the axis counts the part's failed members.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from functools import partial

import numpy as np

from xlccf.model.limits import SOLVER_BYTES, SOLVER_STEPS
from xlccf.solvers.core.circuit import AnyGate, Circuit, Draw, Gate, Shift
from xlccf.solvers.core.tensors import Axes, Convolution, Entries, Fold, Join, Map, Pair, Product, size_of

ROOM = SOLVER_BYTES // 8
"""How many numbers fit in the memory limit."""


class TooWideError(Exception):
    """The plan passes a limit. `args` names what was open at that point."""


class Plan:
    """Parts are numbered: the leaves first, then the result of each step. The last is the distribution."""

    def __init__(self, circuit: Circuit, gates: Sequence[AnyGate], most_work: int = SOLVER_STEPS) -> None:
        self.circuit, self._most_work = circuit, most_work
        self.steps: list[Pair | Fold] = []
        self.axes = [leaf.axes for leaf in circuit.leaves]
        self._sizes = list(map(size_of, self.axes))
        self.work = 0
        """The number of multiplications."""
        self.room = ROOM - 3 * circuit.moves
        """How many numbers fit beside the gates' tables and their entries."""
        self.peak = self._live = self.kept = sum(self._sizes)
        """The most numbers held at once. `kept` is how many a backward pass needs from the forward one."""
        uses = Counter([variable for gate in gates for variable in gate.inputs])
        self._shared = {variable for variable, count in uses.items() if count > 1} | {*circuit.causes.values()}
        uses.update([circuit.output, *(gate.tally for gate in gates if gate.tally is not None)])
        self._pending = defaultdict(int, uses)
        self._holders: defaultdict[int, set[int]] = defaultdict(set)
        self._counts: dict[int, int] = {}
        self._maps: dict[tuple[int, ...], Map] = {}
        """By the identity of a table that like gates share, and by which of the inputs are read and written."""
        for part, leaf in enumerate(circuit.leaves):
            if leaf.kind == "counts":
                self._counts[next(iter(leaf.axes))] = part
            else:
                for variable in leaf.axes:
                    self._holders[variable].add(part)
        for gate in gates:
            self._apply(gate)
        self._merge(set().union(*self._holders.values()))
        del self._holders, self._pending, self._shared, self._maps

    def can_go_back(self, outcomes: int = 1) -> bool:
        """Whether there is room for the derivatives of so many figures by every part."""
        return self.kept + (outcomes + 1) * self.peak <= self.room

    def _add(self, step: Pair | Fold, axes: Axes, work: int, passing: int = 0) -> int:
        """`passing` is how many numbers the step holds besides its operands and its result."""
        part, size, used, holders = len(self.axes), math.prod(axes.values()), 0, self._holders
        for operand in step.operands:
            used += self._sizes[operand]
            for variable in self.axes[operand]:
                holders[variable if variable >= 0 else ~variable].discard(operand)
        for variable in axes:
            holders[variable if variable >= 0 else ~variable].add(part)
        self.steps.append(step)
        self.axes.append(axes)
        self._sizes.append(size)
        self.work += work
        if len(step.operands) == 2:
            self.kept += used
        if (held := self._live + used + size + passing) > self.peak:
            self.peak = held
        self._live += size - used
        if held > self.room or self.work > self._most_work or len(axes) > 60:
            widest = max([axes, *(self.axes[operand] for operand in step.operands)], key=size_of)
            shared = [_plain(variable) for variable in widest if _plain(variable) in self._shared]
            raise TooWideError(*dict.fromkeys(self.circuit.names[_plain(variable)] for variable in shared or widest))
        return part

    def _fold(self, part: int, read: Axes, written: Axes, moves: Map, count: int) -> int:
        given = self.axes[part]
        rest = {variable: size for variable, size in given.items() if variable not in read}
        work = count * (self._sizes[part] // moves.rows)
        return self._add(Fold(part, given, read, written, rest, moves), written | rest, work)

    def _apply(self, gate: AnyGate) -> None:
        inputs, sizes, pending, holders = gate.inputs, self.circuit.sizes, self._pending, self._holders
        for variable in inputs if gate.tally is None else (*inputs, gate.tally):
            pending[variable] -= 1
        if len(inputs) == 2 and self._join(gate):
            return
        own = {part for variable in inputs if variable not in self._shared for part in holders[variable]}
        if not own:
            own = {min(holders[inputs[0]], key=lambda part: (self._sizes[part], part))}
        part = own.pop() if len(own) == 1 else self._multiply(min(own), max(own), keep=inputs)
        axes = self.axes[part]
        read = {variable: sizes[variable] for variable in inputs if variable in axes}
        written = {gate.output: sizes[gate.output]}
        if isinstance(gate, Draw):
            written |= {variable: sizes[variable] for variable in gate.rest}
            moves, count = Map(size_of(read), size_of(written), lambda: gate.entries), len(gate.entries[1])
        else:
            for variable in inputs:
                if pending[variable] or len(holders[variable]) > (variable in axes):
                    written[variable] = sizes[variable]
            moves = self._map(gate, read, written)
            count = gate.table.size if isinstance(gate, Gate) else sizes[inputs[0]] * len(gate.offsets)
        self._settle(self._fold(part, read, written, moves, count))

    def _join(self, gate: AnyGate) -> bool:
        """The usual gate in one step: each input is a part by itself, which nothing else needs."""
        parts: list[int] = []
        for variable in gate.inputs:
            if self._pending[variable] or len(self._holders[variable]) != 1:
                return False
            parts += self._holders[variable]
            if len(self.axes[parts[-1]]) != 1:
                return False
        left, right = parts
        axes, pairs = {gate.output: self.circuit.sizes[gate.output]}, self._sizes[left] * self._sizes[right]
        if isinstance(gate, Shift):
            self._add(Convolution((left, right), gate.offsets), axes, pairs, 2 * self._sizes[left])
        else:
            assert isinstance(gate, Gate)
            moves = self._map(gate, self.axes[left] | self.axes[right], axes)
            self._add(Join((left, right), moves), axes, 2 * pairs, 2 * pairs)
        return True

    def _map(self, gate: Gate | Shift, read: Axes, written: Axes) -> Map:
        key = id(gate[2]), *map(read.__contains__, gate.inputs), *map(written.__contains__, gate.inputs)
        if isinstance(gate, Shift) or key not in self._maps:
            entries = partial(_gate_entries, gate, read, written, self.circuit.sizes)
            self._maps[key] = Map(size_of(read), size_of(written), entries, keep=isinstance(gate, Gate))
        return self._maps[key]

    def _multiply(self, left: int, right: int, keep: Collection[int] = ()) -> int:
        ours, theirs = self.axes[left], self.axes[right]
        common = [variable for variable in theirs if variable in ours]
        if tallies := common and [variable for variable in common if variable in self._counts]:
            theirs = {~variable if variable in tallies else variable: size for variable, size in theirs.items()}
        both = ours | theirs
        out = both.copy() if common else both
        for v in common:
            if v in theirs and v not in keep and not self._pending[v] and len(self._holders[v]) <= 2:
                del out[v]
        part = self._add(Product((left, right), ours, theirs, out), out, size_of(both))
        for tally in tallies:
            read = {tally: ours[tally], ~tally: theirs[~tally]}
            written = {tally: sum(read.values()) - 1}
            moves = Map(size_of(read), size_of(written), partial(_tally_entries, *read.values()))
            part = self._fold(part, read, written, moves, moves.rows)
        for tally, size in self.axes[part].items() if self._counts else ():
            if tally in self._counts and size == self.circuit.sizes[tally]:
                axes, counts = self.axes[part], self._counts[tally]
                out = {variable: size for variable, size in axes.items() if variable != tally}
                part = self._add(Product((part, counts), axes, self.axes[counts], out), out, size_of(axes))
        return part

    def _merged_size(self, parts: Collection[int]) -> int:
        sizes: Axes = {}
        held: dict[int, int] = {}
        for part in parts:
            for variable, size in self.axes[part].items():
                held[variable] = held.get(variable, 0) + 1
                sizes[variable] = size + (sizes.get(variable, 1) - 1 if variable in self._counts else 0)
        return math.prod(size for v, size in sizes.items() if self._pending[v] or held[v] < len(self._holders[v]))

    def _settle(self, part: int) -> None:
        """Sum out the shared variables that no gate waits for, wherever the parts that hold them don't grow by it."""
        while done := [variable for variable in self.axes[part] if not self._pending[variable]]:
            choices = [self._holders[variable] for variable in done]
            linked, queue = {part}, [part]
            for each in queue:
                for variable in self.axes[each]:
                    if not self._pending[variable]:
                        queue += self._holders[variable] - linked
                        linked |= self._holders[variable]
            for parts in choices if linked in choices else (*choices, linked):
                if len(parts) > 1 and self._merged_size(parts) <= sum(self._sizes[each] for each in parts):
                    part = self._merge(set(parts))
                    break
            else:
                return

    def _merge(self, parts: set[int]) -> int:
        part = max(parts, key=lambda each: (self._sizes[each], each))
        parts.remove(part)
        while parts:
            near = {other for variable in self.axes[part] for other in self._holders[variable]} & parts or parts
            other = min(near, key=lambda each: (self._merged_size((part, each)), each)) if len(near) > 1 else min(near)
            parts.remove(other)
            part = self._multiply(part, other)
        return part


def _plain(variable: int) -> int:
    """While two counts of one group are in a part, the second is named by the first's complement."""
    return max(variable, ~variable)


def _gate_entries(gate: Gate | Shift, read: Axes, written: Axes, sizes: list[int]) -> Entries:
    table = gate.table if isinstance(gate, Gate) else np.add.outer(np.arange(sizes[gate.inputs[0]]), gate.offsets)
    if table.dtype.kind == "f":
        *inputs, output = table.nonzero()
        weights = table[(*inputs, output)].astype(float)
    elif len(read) == table.ndim and len(written) == 1 and table.item(table.argmin()) >= 0:
        return None, table.ravel().astype(np.intp, copy=False), None
    else:
        inputs = list((table >= 0).nonzero())
        output, weights = table[tuple(inputs)].astype(np.intp, copy=False), None
    values = dict(zip((*gate.inputs, gate.output), (*inputs, output), strict=True))
    source, target = (np.ravel_multi_index([values[v] for v in axes], tuple(axes.values())) for axes in (read, written))
    return source, target, weights


def _tally_entries(left: int, right: int) -> Entries:
    """Two counts of failed members as one. All sets of a size are equally likely, so the split is hypergeometric."""
    i, j = np.indices((left, right)).reshape(2, -1)
    a, b = left - 1, right - 1
    if min(a, b) == 1:
        weights = np.where(j if b == 1 else i, i + j, a + b - i - j) / (a + b)
    else:
        sets = [np.array([math.comb(n, k) for k in range(n + 1)], object) for n in (a, b, a + b)]
        weights = (sets[0][i] * sets[1][j] / sets[2][i + j]).astype(float)
    return None, i + j, weights
