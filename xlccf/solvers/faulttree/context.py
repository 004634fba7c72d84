"""Drops the inputs of gates that can make no difference.

An input of an or-gate matters only where the inputs before it are false, and one of an and-gate where they are true.
What is known in that way at every use of a gate can be put into the gate.
"""

from dataclasses import replace

from xlccf.solvers.faulttree.circuit import FALSE, TRUE, Circuit, Gate, Walk

_MOST_BITS = 200_000_000
"""The nodes times the shared nodes. A larger tree is left as it is."""


def drop_known(circuit: Circuit, root: int) -> None:
    """Only the root keeps its meaning. Sets of literals are held as bits, which only shared nodes need."""
    nodes, order = circuit.nodes, circuit.bottom_up(root)
    uses = circuit.uses(order)
    shared = [number for number in order if uses[number] > 1 and number != TRUE]
    if not 0 < len(shared) * len(order) <= _MOST_BITS:
        return
    bit = {literal: 1 << i for i, literal in enumerate(each for number in shared for each in (number, -number))}
    follows, size = dict[int, int](), dict[int, int]()
    for number in order:
        size[number] = 1 + sum(size[abs(literal)] for literal in nodes[number].inputs)
        follows[number], follows[-number] = bit.get(number, 0), bit.get(-number, 0)
        if sign := _undecided(nodes[number]):
            for literal in nodes[number].inputs:
                follows[sign * number] |= follows[sign * literal]

    known, fixed = {root: 0}, dict[int, dict[int, int]]()
    for number in reversed(order):
        if number in known and nodes[number].inputs:
            here, sign, fixed[number] = known.pop(number), _undecided(nodes[number]), {}
            for literal in sorted(dict.fromkeys(nodes[number].inputs), key=lambda each: size[abs(each)]):
                if here & (bit.get(literal, 0) | bit.get(-literal, 0)):
                    fixed[number][literal] = TRUE if here & bit[literal] else FALSE
                else:
                    known[abs(literal)] = known.get(abs(literal), here) & here
                    here |= follows.get(sign * literal, 0)

    same: dict[int, int] = {}
    for number, constants in reversed(fixed.items()):
        node = nodes[number]
        assert isinstance(node, Gate | Walk)
        inputs = tuple(constants.get(literal) or same.get(literal, literal) for literal in node.inputs)
        if inputs == node.inputs:
            continue
        if isinstance(node, Walk):
            nodes[number] = replace(node, inputs=inputs)
        elif number == root:
            nodes[root] = Gate(1, (circuit.at_least(node.least, inputs),))
        else:
            same[number] = circuit.at_least(node.least, inputs)
            same[-number] = -same[number]


def _undecided(node: object) -> int:
    """The value of inputs that leave a gate undecided: 1 for true, -1 for false, and 0 for a node of another kind."""
    return {"and": 1, "or": -1}.get(node.kind, 0) if isinstance(node, Gate) else 0
