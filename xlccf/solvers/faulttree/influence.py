"""The top probability with and without each component's own failure and each cause."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlccf.ccf.snapshot import Coupling, Shock
from xlccf.model import Floats, Progress, silent
from xlccf.solvers.conditional import Conditional
from xlccf.solvers.faulttree.circuit import Event
from xlccf.solvers.faulttree.probability import Chances, Flow, hit_chances
from xlccf.solvers.faulttree.solution import Solution
from xlccf.solvers.faulttree.tree import own_chances

_SURE = np.array([[[1.0, 0.0], [0.0, 1.0]]])
"""The chances of a variable that is true in the first case and false in the second."""


class Influence:
    """An event that is one variable comes from one pass down each diagram. Any other changes the chances of several
    variables, and their layers are worked out again."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.tree = solution, solution.tree
        self._user = {each: module for module, diagram in solution.diagrams.items() for each in diagram.variables}
        self._rank = {module: rank for rank, module in enumerate(solution.diagrams)}
        self._unmoved = solution.chances[solution.top][0].T.repeat(2, axis=0)
        self._given = {solution.top: np.eye(2)}
        self._flows: dict[int, Flow] = {}
        for module, diagram in reversed(solution.diagrams.items()):
            if module in self._given:
                self._flows[module] = Flow(diagram, solution.chances, self._given[module])
                self._given |= self._flows[module].given

    def conditionals(self, progress: Progress = silent) -> list[Conditional]:
        """For each component and group in the tree. NaN where the condition has no meaning."""
        found = []
        for done, name in enumerate(names := [*self.tree.own, *self.tree.victims]):
            progress("Weighing each event", done / len(names))
            for item, probability, outcomes in (
                self._of_component(name) if name in self.tree.own else self._of_group(name)
            ):
                (a, b), (c, d) = outcomes.tolist()
                found.append(Conditional(item, probability, (a, b), (c, d)))
        return found

    def _of_component(self, name: str) -> Iterator[tuple[str, float, Floats]]:
        cascade = next((group for group in self.tree.model.groups_of.get(name, ()) if group.model == "cascade"), None)
        if cascade is None:
            yield name, *self.of_event(self.tree.own[name][0])
        elif cascade.name in self.tree.victims:
            counts = self.solution.coupling(cascade.name).counts
            failed = float(counts @ np.arange(len(counts))) / (len(counts) - 1)
            yield name, failed, self._with(self._forced(cascade.name, self.tree.victims[cascade.name][name]))

    def of_event(self, number: int) -> tuple[float, Floats]:
        event = self.solution.circuit.nodes[number]
        assert isinstance(event, Event)
        return event.probability, self._given.get(number, self._unmoved)

    def _of_group(self, name: str) -> Iterator[tuple[str, float, Floats]]:
        cause = self.tree.snapshot.causes[name]
        if isinstance(cause, Shock):
            yield name, *self.of_event(self.tree.victims[name][cause.group.members[0]])
        elif isinstance(cause, Coupling):
            quiet = cause.quiet if cause.quiet.any() else np.eye(1, len(cause.quiet))[0]
            outcomes = self._with(self.solution.group_chances(name, np.array([cause.struck, quiet])))
            yield name, float(cause.struck.sum()), outcomes * [[1.0 if cause.struck.any() else np.nan], [1.0]]
        else:
            source = cause.group.source or ""
            own = self.tree.snapshot.own[source]
            present = [replace(each, probability=float(each.spreads == name)) for each in own]
            absent = [replace(each, probability=0.0) if each.spreads == name else each for each in own]
            cases = np.array([own_chances(present), own_chances(absent)]).transpose(1, 2, 0)[:, None]
            outcomes = self._with(dict(zip(self.tree.own[source], cases, strict=True)))
            probability = sum(each.probability for each in own if each.spreads == name)
            yield name, probability, outcomes * [[1.0], [1.0 if any(each.probability for each in absent) else np.nan]]

    def _forced(self, group: str, forced: int) -> Chances:
        """The chances of a group's hits with one made true and then false, while the others go on as before."""
        hits = self.solution.hits.get(group, {})
        if forced not in hits:
            return {}
        tables = hit_chances(self.solution.coupling(group).counts[None], len(hits))
        after = list(hits)[list(hits).index(forced) + 1 :]
        chances = {forced: _SURE}
        for hit, table in zip(after, tables[len(hits) - len(after) - 1 :], strict=False):
            cases = [table.take(hits[hit] - true, axis=0, mode="clip") for true in (1, 0)]
            chances[hit] = np.concatenate(cases, axis=2)
        return chances

    def _with(self, changes: Chances) -> Floats:
        """That the top is true and false (columns) in two cases (rows) of other chances for some variables."""
        modules = {self._user[variable] for variable in changes if self._user.get(variable) in self._flows}
        if not modules:
            return self._unmoved
        chances, moved = self.solution.chances | changes, set(changes)
        while len(modules) > 1:
            module = min(modules, key=self._rank.__getitem__)
            chances[module] = self.solution.module_chances(module, chances)
            moved.add(module)
            modules = modules - {module} | {self._user[module]}
        return self._flows[modules.pop()].changed(chances, moved)
