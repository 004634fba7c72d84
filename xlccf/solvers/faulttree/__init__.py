"""Exact fault tree analysis of a two-state model, by binary decision diagrams."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from xlccf.model import Model, Progress, TooLargeError, silent
from xlccf.model.limits import DIAGRAM_NODES
from xlccf.solvers.faulttree.circuit import Event
from xlccf.solvers.faulttree.diagram import too_large
from xlccf.solvers.faulttree.events import set_events, within
from xlccf.solvers.faulttree.search import leading_cut_sets
from xlccf.solvers.faulttree.solution import Solution
from xlccf.solvers.faulttree.tested import as_tested
from xlccf.solvers.faulttree.tree import TopEvent, Tree, require_two_state
from xlccf.solvers.moments import snapshot

__all__ = ["CutSet", "CutSets", "Solution", "TopEvent", "as_tested", "cut_sets", "solve"]

_EVENTS_OF_A_GROUP = (255, 15, 1)
"""How many of a group's events the search for cut sets takes: the first with which its diagram fits."""


@dataclass(frozen=True)
class CutSet:
    events: tuple[str, ...]
    probability: float
    groups: tuple[str, ...]
    """The CCF groups whose events are among them."""


@dataclass(frozen=True)
class CutSets:
    leading: list[CutSet]
    """The most probable first."""
    complete: bool
    """Whether there are no others."""
    left_out: dict[str, float]
    """For each group with too many events to search them all, the highest probability of one that was left out."""


def solve(model: Model, progress: Progress = silent) -> Solution:
    """The fault tree of the top block's missing the demand at the mission time."""
    require_two_state(model)
    model = as_tested(model)
    return Solution(Tree(model, snapshot(model)), progress=progress)


def cut_sets(solution: Solution, most: int) -> CutSets:
    """The most probable minimal cut sets. Parametric groups need a second diagram, with their events written out."""
    model, parts = solution.tree.model, solution.tree.snapshot
    if not solution.hits:
        return _search(solution, most, {})
    events = {name: sizes for name, sizes in set_events(model, parts).items() if name in solution.tree.victims}
    room, tried = min(DIAGRAM_NODES // 2, 500_000 + 8 * solution.size), None
    for each in _EVENTS_OF_A_GROUP:
        kept = {name: within(sizes, len(model.group[name].members), each) for name, sizes in events.items()}
        missing = {name: [p for k, (p, _) in sizes.items() if k not in kept[name]] for name, sizes in events.items()}
        if kept != tried:
            with suppress(TooLargeError):
                written_out = Solution(Tree(model, parts, kept, top_event=solution.tree.top_event), room)
                return _search(written_out, most, {name: max(rest) for name, rest in missing.items() if rest})
        tried = kept
    raise too_large()


def cut_set(events: Sequence[Event]) -> CutSet:
    return CutSet(
        tuple(event.name for event in events),
        math.prod(sorted(event.stated for event in events), start=1.0),
        tuple(dict.fromkeys(event.group for event in events if event.group)),
    )


def _search(solution: Solution, most: int, left_out: dict[str, float]) -> CutSets:
    sets, complete = leading_cut_sets(solution.circuit, solution.diagrams, most, solution.tree.coherent)
    leading = [cut_set(events) for events in sets]
    leading.sort(key=lambda each: (-each.probability, len(each.events), each.events))
    return CutSets(leading, complete and not left_out, left_out)
