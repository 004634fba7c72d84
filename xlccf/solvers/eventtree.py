"""Event trees: the exact joint probability of what fails and what works on each path.

Each sequence is one fault tree, of its failures and the negations of its successes. So what the systems share, be it a
support system or a common cause, is counted once.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations

from xlccf.model import About, InputError, Model, Problem, Progress, silent
from xlccf.model.eventtree import EventSequence
from xlccf.model.performance import meets
from xlccf.model.rules.reach import best_levels
from xlccf.solvers.conditional import Conditional
from xlccf.solvers.faulttree import CutSet, Solution, TopEvent, as_tested, cut_sets
from xlccf.solvers.faulttree.influence import Influence
from xlccf.solvers.faulttree.tree import Tree, require_two_state
from xlccf.solvers.moments import snapshot


def solve(model: Model, progress: Progress = silent) -> "EventTrees":
    model.require_input("eventtree")
    if not model.sequences:
        remedy = "Add the tables Initiators and Sequences."
        raise InputError(Problem("The model has no sequences.", remedy, About("Sequences")))
    if names := _event(model.sequences).names:
        require_two_state(model, names)
    _require_within_reach(model)
    return EventTrees(as_tested(model), progress)


class EventTrees:
    def __init__(self, model: Model, progress: Progress) -> None:
        self.model, self._snapshot, self._progress = model, snapshot(model), progress
        self.initiating = {initiator.name: initiator.frequency for initiator in model.initiators}
        self.solutions: dict[EventSequence, Solution] = {}
        self._by_path: dict[TopEvent, Solution] = {}
        for done, sequence in enumerate(model.sequences):
            progress("Solving each sequence", done / len(model.sequences))
            if (event := _event([sequence])) not in self._by_path:
                self._by_path[event] = self._solve(event)
            self.solutions[sequence] = self._by_path[event]

    def _solve(self, event: TopEvent) -> Solution:
        def busy(stage: str, share: float) -> None:
            self._progress("Solving each sequence", len(self.solutions) / len(self.model.sequences))

        return Solution(Tree(self.model, self._snapshot, top_event=event), progress=busy)

    def probability(self, sequence: EventSequence) -> float:
        """Given its initiator."""
        return self.solutions[sequence].unreliability

    def frequency(self, *sequences: EventSequence) -> float:
        return math.fsum(self.initiating[each.initiator] * self.probability(each) for each in sequences)

    @cached_property
    def by_end_state(self) -> dict[str, list[EventSequence]]:
        found: dict[str, list[EventSequence]] = {}
        for sequence in self.model.sequences:
            found.setdefault(sequence.outcome, []).append(sequence)
        return found

    @cached_property
    def by_initiator(self) -> dict[str, list[EventSequence]]:
        found: dict[str, list[EventSequence]] = {}
        for sequence in self.model.sequences:
            found.setdefault(sequence.initiator, []).append(sequence)
        return found

    def overlap(self, initiator: str) -> tuple[EventSequence, EventSequence, float] | None:
        """Two of its sequences that can both take place, and the probability that they do."""
        pairs = list(_open_pairs(self.by_initiator[initiator]))
        doubtful = list(dict.fromkeys(sequence for pair in pairs for sequence in pair))
        if len(pairs) > 3 and not self._solve(_event(doubtful, 2)).unreliability:
            return None
        both = ((*pair, self._solve(_event(pair, 2)).unreliability) for pair in pairs)
        return next((each for each in both if each[2]), None)

    def gap(self, initiator: str) -> float:
        """The probability that none of its sequences takes place."""
        sequences = self.by_initiator[initiator]
        lengths = [len(each.failed) + len(each.working) for each in sequences]
        whole = sum(1 << (max(lengths) - length) for length in lengths) == 1 << max(lengths)
        return 0.0 if whole and not any(_open_pairs(sequences)) else self._solve(_event(sequences)).reliability

    def cut_sets(self, end_state: str, most: int) -> tuple[list[tuple[EventSequence, CutSet]], dict[str, float]]:
        """The end state's most frequent cut sets, of which none holds another of its initiator, and `left_out`."""
        found = {each: cut_sets(self.solutions[each], most) for each in self.by_end_state[end_state]}
        rows = [(sequence, each) for sequence, sets in found.items() for each in sets.leading]
        rows.sort(key=lambda row: (-self.initiating[row[0].initiator] * row[1].probability, len(row[1].events)))
        kept: list[tuple[EventSequence, CutSet]] = []
        for sequence, cut_set in rows:
            events = set(cut_set.events)
            if not any(other.initiator == sequence.initiator and events.issuperset(s.events) for other, s in kept):
                kept.append((sequence, cut_set))
            sets = found[sequence]
            if len(kept) == most or (cut_set is sets.leading[-1] and not sets.complete and not sets.left_out):
                break  # what follows might rank below a set of this sequence that was not found
        return kept, {name: highest for sets in found.values() for name, highest in sets.left_out.items()}

    def conditionals(self, end_state: str) -> tuple[list[Conditional], float]:
        """The end state's frequency with and without each event, as shares of the scale that comes with them."""
        sequences = self.by_end_state[end_state]
        scale = math.fsum(self.initiating[each.initiator] for each in sequences) or 1.0
        weighed = [
            {each.name: each for each in Influence(self.solutions[sequence]).conditionals(self._progress)}
            for sequence in sequences
        ]
        found = []
        for name, event in {name: each for events in weighed for name, each in events.items()}.items():
            sums = [0.0] * 4
            for sequence, events in zip(sequences, weighed, strict=True):
                solution, weight = self.solutions[sequence], self.initiating[sequence.initiator] / scale
                unmoved = (solution.unreliability, solution.reliability) * 2
                values = (*events[name].present, *events[name].absent) if name in events else unmoved
                sums = [total + weight * value for total, value in zip(sums, values, strict=True)]
            found.append(Conditional(name, event.probability, (sums[0], sums[1]), (sums[2], sums[3])))
        return found, scale


def _event(sequences: Sequence[EventSequence], least: int = 1) -> TopEvent:
    return TopEvent(tuple((each.failed, each.working) for each in sequences), least)


def _open_pairs(sequences: Sequence[EventSequence]) -> Iterator[tuple[EventSequence, EventSequence]]:
    return (pair for pair in combinations(sequences, 2) if not pair[0].excludes(pair[1]))


def _require_within_reach(model: Model) -> None:
    """A listed name is failed when it misses the demand. One that always does is a mistake."""
    demand = model.settings.demand
    best = best_levels(model, model.bottom_up(_event(model.sequences).names)) if demand else {}
    for sequence in model.sequences if best else ():
        for column, names in (("Failed", sequence.failed), ("Working", sequence.working)):
            if small := [name for name in names if not meets(best[name], demand)]:
                cause = f'"{small[0]}" is always below the Demand of {demand:g}, so it would always count as failed.'
                remedy = "List a block that can meet the Demand, or clear the Demand to count any output as working."
                raise InputError(Problem(cause, remedy, About("Sequences", sequence.name, column)))
