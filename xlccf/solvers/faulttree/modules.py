"""Rewrites a fault tree so that it has many modules: gates that share nothing with the rest, and are solved alone."""

from dataclasses import replace

from xlccf.solvers.faulttree.circuit import TRUE, Circuit, Event, Gate, Hit, Walk
from xlccf.solvers.faulttree.context import drop_known

_ROUNDS = 4
_DUAL = {"and": "or", "or": "and"}


def with_modules(given: Circuit, top: int) -> tuple[Circuit, list[int]]:
    """An equal circuit, and its modules, inputs first. The last is the top. Events and hits keep their numbers."""
    circuit = Circuit(given.nodes)
    root = circuit.add(Gate(1, (top,)))
    for done in range(_ROUNDS):
        _flatten(circuit, root)
        if done < 2:
            drop_known(circuit, root)
            _flatten(circuit, root)
        _gather(circuit, root)
        if not _share(circuit, root):
            break
    return circuit, _modules(circuit, root)


def _flatten(circuit: Circuit, root: int) -> None:
    """Merge each and-gate or or-gate into its only user, if that is of the same kind, or negates the other."""
    nodes, order = circuit.nodes, circuit.bottom_up(root)
    uses = circuit.uses(order)
    merged = {TRUE}
    for number in reversed(order):
        gate = nodes[number]
        if number in merged or not isinstance(gate, Gate) or (kind := gate.kind) == "atleast":
            continue
        inputs: dict[int, None] = {}
        stack = list(reversed(gate.inputs))
        while stack:
            literal = stack.pop()
            if (
                abs(literal) != TRUE
                and uses[abs(literal)] == 1
                and isinstance(inner := nodes[abs(literal)], Gate)
                and inner.kind == (kind if literal > 0 else _DUAL[kind])
            ):
                merged.add(abs(literal))
                stack += [each if literal > 0 else -each for each in reversed(inner.inputs)]
            else:
                inputs[literal] = None
        nodes[number] = Gate(1 if kind == "or" else len(inputs), tuple(inputs))


def _gather(circuit: Circuit, root: int) -> None:
    """Events and modules that always appear together, in gates of one kind, go under a gate of their own."""
    nodes, modules = circuit.nodes, set(_modules(circuit, root))
    users: dict[int, list[int]] = {}
    for number in circuit.bottom_up(root):
        for literal in nodes[number].inputs:
            users.setdefault(literal, []).append(number)
    together: dict[tuple[int, ...], list[int]] = {}
    for literal, gates in users.items():
        if -literal not in users and (abs(literal) in modules or isinstance(nodes[abs(literal)], Event)):
            together.setdefault(tuple(gates), []).append(literal)
    for numbers, literals in together.items():
        kinds = {gate.kind if isinstance(gate := nodes[number], Gate) else "walk" for number in numbers}
        if len(literals) < 2 or kinds not in ({"or"}, {"and"}):
            continue
        if len(numbers) == 1 and len(literals) == len(nodes[numbers[0]].inputs):
            continue
        new = circuit.at_least(1 if kinds == {"or"} else len(literals), literals)
        moved = dict.fromkeys(literals, new)
        for number in numbers:
            inputs = tuple(dict.fromkeys(moved.get(literal, literal) for literal in nodes[number].inputs))
            nodes[number] = Gate(1 if kinds == {"or"} else len(inputs), inputs)


def _share(circuit: Circuit, root: int) -> bool:
    """Skip gates with one input, and make equal or opposite gates one. Whether there were any."""
    nodes = circuit.nodes
    same: dict[int, int] = {}
    first: dict[tuple[int, ...], int] = {}
    for number in circuit.bottom_up(root):
        node = nodes[number]
        if number == TRUE or not isinstance(node, Gate | Walk):
            continue
        inputs = tuple(same.get(literal, literal) for literal in node.inputs)
        if isinstance(node, Gate) and node.kind != "atleast":
            inputs = tuple(dict.fromkeys(inputs))
            nodes[number] = node = Gate(min(node.least, len(inputs)), inputs)
        elif inputs != node.inputs:
            nodes[number] = replace(node, inputs=inputs)
        if isinstance(node, Gate) and number != root:
            equal = inputs[0] if len(inputs) == 1 else first.setdefault((node.least, *sorted(inputs)), number)
            first.setdefault((len(inputs) - node.least + 1, *sorted(-literal for literal in inputs)), -equal)
            if equal != number:
                same[number], same[-number] = equal, -equal
    return bool(same)


def _modules(circuit: Circuit, root: int) -> list[int]:
    """A gate is a module if a depth-first walk meets all that is under it only while inside it (Dutuit & Rauzy 1996).

    The hits of one group count as one node, so that they stay in one module.
    """
    nodes = circuit.nodes
    one_hit: dict[str, int] = {}
    first, last, left = {root: 0}, {}, {}
    under: dict[int, list[int]] = {root: []}
    clock, stack = 0, [(root, iter(nodes[root].inputs))]
    while stack:
        user, inputs = stack[-1]
        for literal in inputs:
            number = abs(literal)
            if number == TRUE:
                continue
            if isinstance(node := nodes[number], Hit):
                number = one_hit.setdefault(node.group, number)
            under[user].append(number)
            clock = last[number] = clock + 1
            if first.setdefault(number, clock) == clock and node.inputs:
                under[number] = []
                stack.append((number, iter(node.inputs)))
                break
        else:
            left[stack.pop()[0]] = clock
    modules = []
    for number, end in left.items():
        earliest = min((first[each] for each in under[number]), default=end + 1)
        latest = max((last[each] for each in under[number]), default=0)
        if number == root or (first[number] < earliest and latest <= end):
            modules.append(number)
        first[number], last[number] = min(first[number], earliest), max(last.get(number, 0), latest)
    return modules
