"""Reads diagrams from DDDMP text, which is by far the quickest and leanest way to get them out of OxiDD."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from xlccf.solvers.faulttree.diagram import Diagram, Nodes, too_large

_ENDS = np.arange(2, dtype=np.int32)


def read_diagrams(path: Path, variables: Mapping[int, int], room: int) -> Iterator[Diagram]:
    """One for each root. `variables` gives the circuit's node for each of the file's variables.

    The file has a header, the constants, and then the other nodes by layer from the bottom up, numbered from 1. Each
    diagram has variables of its own, so its nodes lie in one run that ends with its root.
    """
    header, constants = _head(path)
    rows: Nodes = np.zeros((0, 3), np.int32)
    if (count := int(header[".nnodes"][0]) - len(constants)) > room:
        raise too_large()
    if count:
        skipped = len(header) + 1 + len(constants)
        rows = np.loadtxt(path, np.int32, comments=None, skiprows=skipped, usecols=(1, 2, 3), ndmin=2, max_rows=count)
    names = [variables[int(variable)] for variable in header[".ids"]]
    roots = [int(root) for root in header[".rootids"]]
    lasts = sorted(root for root in roots if root > len(constants))
    before = dict(zip(lasts, [len(constants), *lasts], strict=False))
    outcomes = np.array([0, *constants], np.int32)
    for root in roots:
        if root not in before:
            yield Diagram([], [2], _ENDS, _ENDS, constants[root - 1])
            continue
        start = before[root]
        layers, *children = rows[start - len(constants) : root - len(constants)].T
        high, low = (
            np.concatenate((_ENDS, np.where(ids > start, ids - start + 1, outcomes.take(ids, mode="clip"))))
            for ids in children
        )
        firsts = np.flatnonzero(np.diff(layers, prepend=-1))
        yield Diagram([names[i] for i in layers[firsts]], [*(firsts + 2).tolist(), len(low)], low, high, len(low) - 1)


def _head(path: Path) -> tuple[dict[str, list[str]], list[int]]:
    """The header's lines by their first word, and the value of each constant."""
    header, constants = {}, []
    with path.open(encoding="ascii") as file:
        for line in file:
            key, *words = line.split()
            if key == ".nodes":
                break
            header[key] = words
        while (words := file.readline().split())[0] != ".end" and words[1] in ("T", "F"):
            constants.append(int(words[1] == "T"))
    return header, constants
