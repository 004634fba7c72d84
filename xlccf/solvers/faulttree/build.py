"""Builds the diagram of each module with the OxiDD library."""

import os
import tempfile
import threading
from collections.abc import Sequence
from pathlib import Path

from oxidd.bdd import BDDManager

from xlccf.model import Progress, silent
from xlccf.solvers.faulttree.circuit import TRUE, Circuit
from xlccf.solvers.faulttree.dddmp import read_diagrams
from xlccf.solvers.faulttree.diagram import Diagram, too_large
from xlccf.solvers.faulttree.race import race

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
                variables = _export(circuit, cones, room, progress, path)
                return dict(zip(modules, read_diagrams(path, variables, room), strict=True))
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


def _export(
    circuit: Circuit, cones: Sequence[Sequence[int]], room: int, progress: Progress, path: Path
) -> dict[int, int]:
    """Writes the diagrams, and gives the circuit's node for each of their variables. Holds twice `room` nodes."""
    os.environ.setdefault("OXIDD_STACK_SIZE", str(1 << 20))  # or its idle worker takes 1 GB of address space
    largest, modules = max(map(len, cones)), {cone[-1] for cone in cones}
    cache = 1 << 22 if largest > _LARGE and room > 1 << 20 else 1 << min(20, 12 + largest // 8)
    manager, roots, variables = BDDManager(2 * room, cache, 1), [], dict[int, int]()
    for *under, module in cones:
        gates = [number for number in under if circuit.nodes[number].inputs and number not in modules]
        root, own = race(manager, circuit, [*gates, module], sorted(set(under) - {TRUE, *gates}), room, progress)
        roots.append(root)
        variables |= own
    manager.export_dddmp(path, roots, ascii=True)
    return variables
